//! The untyped tree.

use crate::lang::{self, Rule, Token};
use crate::texts;

#[test]
fn nodes_know_their_neighbours() {
    let tree = lang::parse(" a ; f( 1 ) ; ").unwrap();
    let call = tree.root().descendants().find(|node| node.kind() == Rule::Call).unwrap();
    assert_eq!((tree.root().span(), call.span(), call.text()), (1..13, 5..11, "f( 1 )"));
    assert_eq!(call.children().map(|it| it.text()).collect::<Vec<_>>(), ["f", "(", "1", ")"]);
    assert_eq!(call.ancestors().map(|it| it.kind()).collect::<Vec<_>>(), [Rule::Eval, Rule::File]);
    assert_eq!(call.next_sibling().unwrap().as_token().unwrap().kind(), Token::Semicolon);
    assert_eq!(call.parent().unwrap().previous_sibling().unwrap().text(), "a ;");
    assert_eq!((call.previous_sibling(), tree.root().parent()), (None, None));
    assert_eq!(texts(call.tokens()), ["f", "(", " ", "1", " ", ")"]);
}

#[test]
fn any_offset_leads_to_its_token_and_line() {
    let tree = lang::parse("\u{feff}é;\r\n  b;\rc;\n").unwrap();
    let at = |offset| tree.token_at(offset).map(|token| token.text());
    assert_eq!(
        [0, 3, 4, 7, 16].map(at),
        [Some("\u{feff}"), Some("é"), Some("é"), Some("\r\n  "), None]
    );
    let lines = tree.lines();
    let places = [0, 3, 5, 10, 13, 16, 99].map(|offset| lines.locate(offset));
    assert_eq!(places, [(1, 1), (1, 1), (1, 2), (2, 3), (3, 1), (4, 1), (4, 1)]);
}

#[test]
fn lines_are_right_throughout_a_long_text() {
    let text = "é€\r\n".repeat(1_000);
    let lines = pgen::Lines::new(&text);
    for line in 0..1_000 {
        assert_eq!(
            [0, 2, 5].map(|at| lines.locate(7 * line + at)),
            [1, 2, 3].map(|it| (line + 1, it))
        );
    }
}

#[test]
fn a_token_has_the_comments_around_it() {
    let tree = lang::parse("// one\n// two\na; // three").unwrap();
    let name = tree.token_at(14).unwrap();
    assert_eq!(texts(name.leading_trivia()), ["// one", "\n", "// two", "\n"]);
    assert_eq!(name.trailing_trivia().count(), 0);
    assert_eq!(texts(name.next_token().unwrap().trailing_trivia()), [" ", "// three"]);
    assert_eq!(name.previous_token().unwrap().parent(), tree.root());
}

#[test]
fn an_input_of_trivia_has_an_empty_root() {
    let tree = lang::parse(" // x").unwrap();
    assert_eq!((tree.root().text(), tree.sexp().to_string()), ("", "(file)".to_owned()));
    assert_eq!(texts(tree.tokens()), [" ", "// x"]);
    assert_eq!(lang::parse("").unwrap().tokens().count(), 0);
}

#[test]
fn a_kind_comes_back_from_its_number() {
    assert_eq!(Token::ALL[Token::Comment as usize], Token::Comment);
    assert_eq!((Rule::ALL[Rule::Paren as usize], Rule::ALL.len()), (Rule::Paren, 12));
}

#[test]
fn debug_is_an_outline() {
    let outline = r#"file@0..4
  eval@0..4
    negate@0..3
      "-"@0..1
      variable@2..3
        NAME@2..3 "a"
    ";"@3..4"#;
    assert_eq!(format!("{:?}", lang::parse("- a;").unwrap()), outline);
}

#[test]
fn trees_views_and_errors_cross_threads() {
    let (tree, error) = (lang::parse("a; b;").unwrap(), lang::parse("a").unwrap_err());
    let (view, shared) = (tree.ast(), &tree);
    let mut push = lang::Parser::new().push();
    let seen = std::thread::scope(|scope| {
        let look = move || {
            (view.stmts().count(), shared.text(), error.column(), push.feed(Token::Let, "let"))
        };
        scope.spawn(look).join().unwrap()
    });
    assert_eq!(seen, (2, "a; b;", 2, true));
}

#[test]
fn an_owned_tree_frees_its_text() {
    pgen::grammar! { mod g; token N = r"[a-z]+"; skip SPACE = r"\s+"; names: N*; }
    let kept = allocation_counter::measure(|| {
        let tree = g::parse(&["a", "bc"].join("\n")).unwrap().into_owned().clone().into_owned();
        assert!(tree.ast().n().map(|name| name.text()).eq(["a", "bc"]));
        assert_eq!((tree.source(), tree.lines().locate(3)), ("a\nbc", (2, 2)));
        assert_eq!(std::panic::catch_unwind(|| tree.text()).unwrap(), "a\nbc");
    });
    assert_eq!(kept.bytes_current, 0);
}

/// In quadratic time, this test and the next two would not end.
#[test]
fn each_token_of_much_trivia_knows_its_neighbours() {
    let comments = "//\n".repeat(40_000);
    let text = format!("a;{comments}f({comments});");
    let tree = lang::parse(&text).unwrap();
    let statements: Vec<_> = tree.root().children().collect();
    let call = tree.root().descendants().find(|node| node.kind() == Rule::Call).unwrap();
    let (trivia, inner): (Vec<_>, Vec<_>) =
        (tree.tokens().filter(|it| it.is_trivia()).collect(), call.children().collect());
    let around = [(tree.root(), statements[0], statements[1]), (call, inner[1], inner[2])];
    for (run, (parent, before, after)) in trivia.chunks(80_000).zip(around) {
        for (index, &token) in run.iter().enumerate() {
            let found = (token.parent(), token.previous_sibling(), token.next_sibling());
            assert_eq!(found, (parent, Some(before), Some(after)));
            assert_eq!(token.leading_trivia().next().as_ref(), run[..index].first());
            assert_eq!(token.trailing_trivia().next_back().as_ref(), run[index + 1..].last());
        }
    }

    // This tree's root is not stored.
    pgen::grammar! { mod g; skip SPACE = " "; s: "a"; }
    let text = " ".repeat(200_000) + "a";
    let tree = g::parse(&text).unwrap();
    assert!(tree.tokens().all(|token| token.parent().span() == (200_000..200_001)));
}

#[test]
fn each_token_of_a_deep_tree_knows_its_neighbours() {
    let text = format!("{}{}1{};", "( ".repeat(30_000), "1*1+".repeat(50_000), ")".repeat(30_000));
    let tree = lang::Parser::new().max_depth(100_000).parse(&text).unwrap();
    let around = |it: pgen::Leaf<'_, _>| {
        let siblings = [it.previous_sibling(), it.next_sibling()];
        (it.parent().span(), siblings.map(|it| it.map(|it| it.span())))
    };
    for node in tree.root().descendants() {
        let children: Vec<_> = node.children().collect();
        for (index, child) in children.iter().enumerate().filter(|it| it.1.as_token().is_some()) {
            let siblings = [children[..index].last(), children.get(index + 1)];
            let wanted = (node.span(), siblings.map(|it| it.map(|it| it.span())));
            // A token that is not reached from its parent has to look that up.
            assert_eq!(around(tree.token_at(child.span().start).unwrap()), wanted);
        }
    }
    let mut spaces = tree.tokens().filter(|token| token.is_trivia());
    assert!(spaces.all(|space| space.parent() == space.previous_token().unwrap().parent()));
}

#[test]
fn each_of_many_missing_tokens_knows_its_trivia() {
    pgen::grammar! { mod g; skip SPACE = " "; s: "(" s ")" | "a"; }
    let text = "(".repeat(60_000) + "a ";
    let (tree, _) = g::Parser::new().max_depth(100_000).recover(&text);
    let missing: Vec<_> = tree.tokens().filter(|token| token.is_missing()).collect();
    assert_eq!(missing.len(), 60_000);
    for token in missing {
        assert_eq!(texts(token.leading_trivia().rev().chain(token.trailing_trivia())), [" "]);
    }
}

#[test]
fn nodes_are_keys_of_a_set() {
    let tree = lang::parse("a; a;").unwrap();
    let parents: std::collections::HashSet<_> = tree.tokens().map(|it| it.parent()).collect();
    assert_eq!(parents.len(), 5);
}
