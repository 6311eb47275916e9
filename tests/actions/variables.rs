//! What an action is given, and the ways into `build`.

pgen::grammar! {
    mod g;
    token NAME = r"[a-z]+";
    skip SPACE = " ";
    start pair, names, plain;

    pair -> (&'input str, usize): type=NAME span=NAME? self=size => { (span.unwrap_or(r#type), self_) };
    size -> usize: dots;
    dots -> Count: dots="."* => { dots.len() };
    names -> Vec<&'input str>: names=NAME* => { names.sort(); names };
    plain: pair nothing;
    nothing -> (): ";" | "!" pair;
}

type Count = usize;

#[test]
fn labels_may_be_keywords_and_hide_span() {
    assert_eq!(g::build("a .."), Ok(("a", 2)));
    assert_eq!(g::build_pair("a b"), Ok(("b", 0)));
}

#[test]
fn each_start_rule_has_a_build() {
    assert_eq!(g::build_names("c a b"), Ok(vec!["a", "b", "c"]));
    assert_eq!(g::Parser::new().start::<g::start::Names>().build(""), Ok(vec![]));
    assert_eq!(g::build_plain("a ! b"), Ok(()));
    assert_eq!(g::build_names(&"a ".repeat(10_000)).unwrap().len(), 10_000);
}

#[test]
fn the_tree_shows_no_sign_of_the_actions() {
    use g::Rule::*;
    assert_eq!(g::Rule::ALL, [Pair, Size, Dots, Names, Plain, Nothing]);
    let tree = g::parse("a .").unwrap();
    assert_eq!(tree.sexp().to_string(), r#"(pair "a" (size (dots ".")))"#);
    assert!(<g::ast::Pair<'_> as pgen::View>::cast(tree.root()).is_some());

    struct Count(usize);
    impl g::Visitor<'_> for Count {
        fn visit_dots(&mut self, _: g::ast::Dots<'_>) -> pgen::Flow {
            self.0 += 1;
            pgen::Flow::Continue
        }
    }
    let mut count = Count(0);
    g::Visitor::walk(&mut count, tree.ast());
    assert_eq!(count.0, 1);
}

#[test]
fn an_outside_lexer_may_give_the_tokens() {
    let tokens = [(Ok::<_, ()>(g::Token::Name), 1..3), (Ok(g::Token::Dot), 4..5)];
    assert_eq!(g::Parser::new().build_tokens("<A1>?", tokens), Ok(("A1", 1)));
    let error = g::Parser::new().build_tokens("?", [(Err(()), 0..1)]).unwrap_err();
    assert_eq!(error.kind(), pgen::ErrorKind::InvalidText);
}

#[test]
fn blocks_have_the_spans_of_the_tree() {
    pgen::grammar! {
        mod blocks;
        indent;
        skip SPACE = " ";
        file -> Vec<std::ops::Range<usize>>: all=line* => { all.concat() };
        line -> Vec<std::ops::Range<usize>>:
            "x" NEWLINE [INDENT inner=line+ DEDENT] => { [inner.concat(), vec![span]].concat() };
    }
    let text = "x\n  x\n\n  x\n    x\n\n\nx\n  x".to_owned() + &"\nx\n x\n".repeat(2000);
    let tree = blocks::parse(&text).unwrap();
    let ends = tree.root().walk().filter_map(|event| match event {
        pgen::WalkEvent::Leave(node) if node.kind() == blocks::Rule::Line => Some(node.span()),
        _ => None,
    });
    assert_eq!(blocks::build(&text).unwrap(), ends.collect::<Vec<_>>());
}

#[test]
fn only_the_reading_that_wins_runs_its_actions() {
    pgen::grammar! {
        mod late;
        token N = r"[a-z]";
        context log: String;
        s -> (): pattern "=" | value;
        pattern -> (): n=N => { *log += &n.to_uppercase() } | "(" pattern+ ")" => { *log += "]" };
        value -> (): n=N => { *log += n } | "(" value+ ")" => { *log += ")" };
    }
    let log = |text: &str| {
        let mut log = String::new();
        late::build(text, &mut log).map(|()| log)
    };
    assert_eq!([log("(a(b))=").unwrap(), log("(a(b))").unwrap()], ["AB]]", "ab))"]);
    let long = "ab".repeat(20_000);
    assert_eq!(log(&format!("({long})=")).unwrap(), long.to_uppercase() + "]");
}

#[test]
fn order_chooses_between_actions_for_the_same_children() {
    pgen::grammar! {
        mod ordered;
        token N = r"[a-z]";
        #[ordered]
        s -> String: a=N b=N => { format!("{b}{a}") } | all=N+ => { all.concat() };
    }
    assert_eq!(["x", "xy", "xyz"].map(|it| ordered::build(it).unwrap()), ["x", "yx", "xyz"]);
}

#[test]
fn tests_and_contextual_tokens_work_in_every_batch() {
    pgen::grammar! {
        mod lines;
        token N = r"[a-z]+";
        #[contextual] token REST = r"[^\n ][^\n]*";
        skip SPACE = r"\s+";
        file -> Vec<&'input str>: all=line* => { all };
        line -> &'input str: N "=" rest=REST => { rest } | "!" [!@newline n=N] (@newline | &ENDMARKER)
            => { n.unwrap_or("none") };
    }
    let text = "a = b = c!\n! x\n!\n".repeat(3000);
    assert_eq!(lines::build(&text).unwrap(), ["b = c!", "x", "none"].repeat(3000));
}
