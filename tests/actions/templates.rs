//! Templates with values, `@trivia`, and generic parameters.

use std::ops::Range;

type Spanned<T> = (T, Range<usize>);

pgen::grammar! {
    mod calls;
    token N = r"[0-9]+";
    token W = r"[a-z]+";
    skip SPACE = " ";

    call -> (Spanned<&'input str>, Vec<Spanned<u8>>):
        name=spanned<W> "(" args=list<spanned<byte>> ")" => named { (name, args) };
    byte -> u8: n=N => { n.parse()? };
    list<X> -> Vec<X>: [items=X ("," items=X)*] => { Vec::<X>::from_iter(items) };
    spanned<X> -> (X, Range<usize>): value=X => { (value, span) };
}

#[test]
fn each_use_has_the_type_of_its_argument() {
    for parser in [calls::Parser::new(), calls::Parser::new().on_tables()] {
        assert_eq!(parser.build("f(1, 22)"), Ok((("f", 0..1), vec![(1, 2..3), (22, 5..7)])));
        assert_eq!(parser.build("f()"), Ok((("f", 0..1), vec![])));
    }
}

#[test]
fn the_untyped_tree_has_no_node_for_a_use() {
    for (text, wanted) in [("f(1,2)", "f ( 1 , 2 )"), ("f()", "f ( )")] {
        let tree = calls::parse(text).unwrap();
        let children = Vec::from_iter(tree.root().children().map(|it| it.text()));
        assert_eq!(children.join(" "), wanted);
        let [first, last] = [0, text.len() - 1].map(|at| tree.token_at(at).unwrap());
        assert_eq!(first.parent(), tree.root());
        assert_eq!(last.previous_sibling().unwrap().text(), children[children.len() - 2]);
        let open = tree.token_at(1).unwrap();
        assert_eq!(open.next_sibling().unwrap().text(), children[2]);
    }
    assert_eq!(
        calls::parse("f(1)").unwrap().sexp().to_string(),
        r#"(named "f" "(" (byte "1") ")")"#
    );
}

#[test]
fn a_template_with_a_value_may_use_itself() {
    pgen::grammar! {
        mod g;
        top -> usize: depth=nest<"(", ")"> other=nest<"[", "]"> => { 10 * depth + other };
        nest<L, R> -> usize: L [inner=nest<L, R>] R => { 1 + inner.unwrap_or(0) };
    }
    assert_eq!(g::build("((()))[[]]"), Ok(32));
}

#[test]
fn trivia_reaches_the_action() {
    pgen::grammar! {
        mod g;
        token W = r"[a-z]+";
        skip SPACE = r"\s+";
        skip COMMENT = r"#.*";
        file -> (Vec<String>, &'input str): items=item* last=@trivia => { (items, last) };
        item -> String: docs=@trivia name=W gap=@trivia ";" => { format!("{docs}|{name}|{gap}|{span:?}") }
            | docs=@trivia "!" => { docs.to_owned() };
    }
    let text = "# one\na;b ;#two\n! #end";
    let wanted = (["# one\n|a||6..8", "|b| |8..11", "#two\n"].map(str::to_owned).to_vec(), " #end");
    assert_eq!(g::build(text), Ok(wanted.clone()));
    assert_eq!(g::Parser::new().on_tables().build(text), Ok(wanted.clone()));
    assert_eq!(g::Parser::new().build_recovering(text), (Some(wanted), vec![]));
    assert_eq!(g::parse("a;").unwrap().sexp().to_string(), r#"(file (item "a" ";"))"#);
}

#[test]
fn values_can_borrow_from_a_generic_context() {
    pgen::grammar! {
        mod g<'a, T: Clone + Into<u64> + 'a, const N: usize>;
        token W = r"[a-z]+";
        skip SPACE = " ";
        context table: &'a [T; N];
        words -> (Vec<&'a T>, u64): all=word* sum=last => { (all, sum) };
        word -> &'a T: w=W => { &table[w.len() % N] };
        last -> u64: "." => { table.iter().cloned().map(T::into).sum() };
    }
    let table = [5_u8, 6, 7];
    let value = g::build(&String::from("ab abc ."), &mut &table).unwrap();
    assert_eq!(value, (vec![&7, &5], 18));
}
