//! The typed views.

use pgen::View;

use crate::lang::ast::{Expr, Stmt};
use crate::{lang, texts};

/// The expression with all its brackets.
fn bracketed(expr: Expr<'_>) -> String {
    match expr {
        Expr::Call(call) => {
            let args: Vec<_> = call.args().map(bracketed).collect();
            format!("{}[{}]", bracketed(call.callee()), args.join(" "))
        }
        Expr::Binary(it) => {
            format!("({} {} {})", bracketed(it.lhs()), it.op().text(), bracketed(it.rhs()))
        }
        Expr::Negate(negate) => format!("(-{})", bracketed(negate.operand())),
        Expr::Paren(paren) => bracketed(paren.inner()),
        Expr::Number(number) => number.number().text().to_owned(),
        Expr::Variable(variable) => variable.name().text().to_owned(),
    }
}

#[test]
fn a_small_language_reads_through_its_views() {
    let input = "let x = f(1, 2,) + 3; g()(x) = -2 ^ 3 ^ -y * 4; (1 - 2 - é) / 3; // done";
    let tree = lang::parse(input).unwrap();
    let statement = |stmt| match stmt {
        Stmt::Binding(it) => format!("{} := {}", it.name().text(), bracketed(it.value())),
        Stmt::Assign(it) => format!("{} = {}", bracketed(it.target()), bracketed(it.value())),
        Stmt::Eval(it) => bracketed(it.value()),
    };
    assert_eq!(
        tree.ast().stmts().map(statement).collect::<Vec<_>>(),
        ["x := (f[1 2] + 3)", "g[][x] = ((-(2 ^ (3 ^ (-y)))) * 4)", "(((1 - 2) - é) / 3)"]
    );
}

#[test]
fn a_view_and_its_node_lead_to_each_other() {
    let tree = lang::parse(" a + 1 ; ").unwrap();
    let stmt = tree.ast().stmts().next().unwrap();
    assert_eq!((stmt.text(), stmt.span(), stmt.node().kind()), ("a + 1 ;", 1..8, lang::Rule::Eval));
    assert_eq!(stmt.node().parent(), Some(tree.ast().node()));

    let sum = tree.root().descendants().find_map(lang::ast::Binary::cast).unwrap();
    assert_eq!(sum.op().kind(), lang::Token::Plus);
    assert!(matches!(Expr::cast(sum.node()), Some(Expr::Binary(_))));
    assert!(Stmt::cast(sum.node()).is_none() && lang::ast::Call::cast(sum.node()).is_none());
    assert_eq!(tree.root().descendants().filter_map(Expr::cast).count(), 3);
    assert_eq!(format!("{:?}", sum.rhs()), "Number(number@5..6)");
}

#[test]
fn walking_allocates_nothing() {
    fn size(expr: Expr<'_>) -> usize {
        match expr {
            Expr::Call(call) => size(call.callee()) + call.args().map(size).sum::<usize>(),
            Expr::Binary(it) => size(it.lhs()) + it.op().text().len() + size(it.rhs()),
            other => other.span().len(),
        }
    }
    struct Names(usize);
    impl<'t> lang::Visitor<'t> for Names {
        fn leave_variable(&mut self, _: lang::ast::Variable<'t>) {
            self.0 += 1;
        }
    }
    let input = "f(a, 1 + b * 22);".repeat(100);
    let tree = lang::parse(&input).unwrap();
    let heap = allocation_counter::measure(|| {
        let values = tree.ast().stmts().map(|stmt| match stmt {
            Stmt::Eval(eval) => size(eval.value()),
            _ => 0,
        });
        assert_eq!(values.sum::<usize>(), 800);
        let mut names = Names(0);
        lang::Visitor::walk(&mut names, tree.ast());
        assert_eq!((names.0, tree.root().descendants().count()), (300, 901));
    });
    assert_eq!(heap.count_total, 0);
    assert!(allocation_counter::measure(|| drop(tree.clone())).count_total > 0);
}

pgen::grammar! {
    mod shapes;
    token NAME = r"[a-z]+";
    token NUMBER = r"[0-9]+";
    token DOT = ".";
    skip SPACE = " ";
    start counts, choices, late, mixed, own, first, second, flat, padded;

    counts: "<" one=NAME [maybe=NUMBER] ("+" some=NAME)+ (":" twice=NAME twice=NAME)
        ("?" both=NAME | "!" both=NAME only=NAME) word* "."?;
    word: "'" NAME;
    choices: sign=("+" | "-") item=(word | NUMBER | "nil") rest=(word | group)*;
    group: "(" ")";
    late: (keys=word)* ":" | (values=word)* last=NUMBER ";" | (others=word)* NUMBER;
    mixed: "-" mixed => minus | word | NUMBER;
    own: "-" own => negative | "(" NAME ")" | "[" NAME NAME "]";
    first: "@" name=NAME => named | "#" => bare;
    second: "$" name=NAME extra=NAME => named;
    flat: entries;
    #[inline] entries: entry ["," entries];
    #[inline] entry: keys=NAME "=" values=NUMBER;
    padded: before=gap NAME after=gap;
    gap: "~"*;
}

#[test]
fn an_accessor_has_the_type_that_the_grammar_allows() {
    let tree = shapes::parse_counts("<a +b +c :d e ?f 'g 'h .").unwrap();
    let counts = tree.ast();
    let (one, both): (shapes::Leaf<'_>, shapes::Leaf<'_>) = (counts.one(), counts.both());
    assert_eq!((one.text(), both.text()), ("a", "f"));
    assert_eq!((counts.maybe(), counts.only()), (None, None));
    assert_eq!(texts(counts.some()), ["b", "c"]);
    assert_eq!(texts(counts.twice()), ["d", "e"]);
    assert_eq!(texts(counts.word().map(|word| word.name())), ["g", "h"]);
    assert_eq!(counts.dot().map(|dot| dot.span()), Some(23..24));
}

#[test]
fn a_label_on_a_choice_gives_a_token_or_an_enum() {
    use shapes::ast::{ChoicesItem, ChoicesRest};
    let item = |input| match shapes::parse_choices(input).unwrap().ast().item() {
        ChoicesItem::Word(word) => format!("word {}", word.name().text()),
        ChoicesItem::Number(number) => format!("number {}", number.text()),
        ChoicesItem::Nil(nil) => format!("nil {:?}", nil.span()),
    };
    assert_eq!(["+'a", "-12", "+nil"].map(item), ["word a", "number 12", "nil 1..4"]);

    let tree = shapes::parse_choices("-1 () 'b").unwrap();
    assert_eq!(tree.ast().sign().kind(), shapes::Token::Minus);
    let rest: Vec<_> = tree.ast().rest().collect();
    assert!(matches!(rest[..], [ChoicesRest::Group(_), ChoicesRest::Word(_)]));
    assert_eq!((rest[0].text(), rest[1].span()), ("()", 6..8));
}

#[test]
fn labels_may_be_settled_any_number_of_children_later() {
    let counts = |input| {
        let tree = shapes::parse_late(input).unwrap();
        let late = tree.ast();
        let lists = [late.keys().count(), late.values().count(), late.others().count()];
        (lists, late.last().is_some(), late.number().is_some())
    };
    assert_eq!(counts("'a 'b 'c :"), ([3, 0, 0], false, false));
    assert_eq!(counts("'a 'b 1 ;"), ([0, 2, 0], true, false));
    assert_eq!(counts("'a 'b 1"), ([0, 0, 2], false, true));
}

#[test]
fn a_rule_may_mix_kinds_with_plain_alternatives() {
    use shapes::ast::{Mixed, Own};
    let tree = shapes::parse_mixed("-'a").unwrap();
    let Mixed::Minus(minus) = tree.ast() else { panic!("{tree:?}") };
    let Mixed::Word(word) = minus.mixed() else { panic!("{tree:?}") };
    assert_eq!(minus.mixed().node().kind(), shapes::Rule::Mixed);
    assert_eq!(word.node().parent(), Some(minus.mixed().node()));
    assert!(matches!(shapes::parse_mixed("7").unwrap().ast(), Mixed::Number(_)));

    let tree = shapes::parse_own("[a b]").unwrap();
    let Own::Own(own) = tree.ast() else { panic!("{tree:?}") };
    assert_eq!(texts(own.name()), ["a", "b"]);
}

#[test]
fn rules_may_share_a_kind() {
    let (first, second) =
        (shapes::parse_first("@a").unwrap(), shapes::parse_second("$b c").unwrap());
    let shapes::ast::First::Named(one) = first.ast() else { panic!("{first:?}") };
    let shapes::ast::Second::Named(other) = second.ast();
    assert_eq!((one.name().text(), one.extra()), ("a", None));
    assert_eq!((other.name().text(), other.extra().unwrap().text()), ("b", "c"));
    assert!(shapes::ast::First::cast(second.root()).is_none());
}

#[test]
fn the_labels_of_an_inline_rule_go_to_its_parent() {
    let tree = shapes::parse_flat("a=1, b=2").unwrap();
    assert_eq!(texts(tree.ast().keys()), ["a", "b"]);
    assert_eq!(texts(tree.ast().values()), ["1", "2"]);
}

#[test]
fn an_empty_node_has_a_view() {
    let tree = shapes::parse_padded(" a ").unwrap();
    assert_eq!((tree.ast().before().span(), tree.ast().after().span()), (1..1, 2..2));
    assert_eq!(tree.ast().span(), 1..2);
}

#[test]
fn collapsing_hides_nodes_from_the_untyped_tree_only() {
    pgen::grammar! {
        mod g;
        #![collapse]
        token N = r"[0-9]";
        list: sum ("," sum)*;
        sum: atom ("+" atom)*;
        atom: N => digit | "(" list ")" => group;
    }
    let tree = g::parse("1,2+3").unwrap();
    assert_eq!(tree.sexp().to_string(), r#"(list "1" "," (sum "2" "+" "3"))"#);
    let sum = tree.ast().sum().next().unwrap();
    let Some(g::ast::Atom::Digit(digit)) = sum.atom().next() else { panic!("{tree:?}") };
    assert_eq!((sum.node().kind(), digit.node().kind()), (g::Rule::Sum, g::Rule::Digit));
    assert_eq!(digit.n().parent(), tree.root());
    assert_eq!(g::ast::Sum::cast(sum.node()).unwrap().span(), 0..1);
}

#[test]
fn a_classic_grammar_has_views() {
    pgen::grammar! {
        mod g;
        token NAME = r"[a-z]+";
        skip SPACE = " ";
        include "tests/api/grammars/Commands";
    }
    let tree = g::parse("if a then if b then run c d else stop").unwrap();
    let g::ast::Command::IfCommand(outer) = tree.ast().command() else { panic!("{tree:?}") };
    assert_eq!((outer.name().text(), outer.command().count()), ("a", 1));
    assert_eq!(tree.ast().endmarker().span(), 37..37);
    let run = tree.root().descendants().find_map(g::ast::RunCommand::cast).unwrap();
    assert_eq!(texts(run.name()), ["c", "d"]);
}
