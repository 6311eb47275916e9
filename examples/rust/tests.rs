use crate::rust::{self, Rule};

fn in_function(body: &str) -> String {
    format!("fn f() {{ {body} }}")
}

/// The texts of the nodes of one kind in a function's body, outer ones first.
#[track_caller]
fn texts_of(kind: Rule, body: &str) -> Vec<String> {
    let text = in_function(body);
    let tree = rust::parse(&text).unwrap_or_else(|error| panic!("{body:?}: {error}"));
    let nodes = tree.root().descendants().filter(|node| node.kind() == kind);
    nodes.map(|node| node.text().to_owned()).collect()
}

#[test]
fn the_example_parses_itself() {
    for text in [include_str!("main.rs"), include_str!("tests.rs")] {
        assert_eq!(rust::parse(text).err().map(|error| error.to_string()), None);
    }
}

#[test]
fn operators_bind_as_in_rust() {
    assert_eq!(
        texts_of(Rule::Binary, "a = -b? as u8 * c << d == e && f"),
        [
            "-b? as u8 * c << d == e && f",
            "-b? as u8 * c << d == e",
            "-b? as u8 * c << d",
            "-b? as u8 * c"
        ]
    );
    assert_eq!(texts_of(Rule::Let, "if let A = b == c && d {}"), ["let A = b == c"]);
    assert_eq!(
        texts_of(Rule::Closure, "a(|| b || c, |d||e| f)"),
        ["|| b || c", "|d||e| f", "|e| f"]
    );
}

#[test]
fn a_condition_has_a_struct_literal_only_in_brackets() {
    let body = "if a == B { c } while d(E { f }) && { G {} }.h {} match I { _ => J {} }";
    assert_eq!(texts_of(Rule::StructLiteral, body), ["E { f }", "G {}", "J {}"]);
    assert_eq!(texts_of(Rule::Range, "for a in 0.. { b }"), ["0.."]);
    assert!(rust::parse(&in_function("if A { b: 1 }.c {}")).is_err());
}

#[test]
fn a_statement_that_starts_with_a_block_ends_with_it() {
    let statements = |body| texts_of(Rule::ExpressionStatement, body);
    assert_eq!(statements("if a {} *b = 1; {} (c);"), ["if a {}", "*b = 1;", "{}", "(c);"]);
    assert_eq!(statements("match a {}.b() - 1;"), ["match a {}.b() - 1;"]);
}

#[test]
fn a_long_token_is_split_where_its_parts_are_meant() {
    assert_eq!(texts_of(Rule::Arguments, "let a: B<C<D>>= e >> f;"), ["<C<D>>", "<D>"]);
    assert_eq!(texts_of(Rule::Unary, "&&a && b"), ["&&a", "&a"]);
    assert_eq!(texts_of(Rule::Access, "a.0.1 + 1.b + 2."), ["a.0.1", "a.0", "1.b"]);
}

#[test]
fn comments_nest_and_raw_strings_count_their_hashes() {
    let body = r###"/* /* a(); */ b(); */ c(r##"d"#); e("##, r"\");"###;
    assert_eq!(texts_of(Rule::Call, body), [r###"c(r##"d"#); e("##, r"\")"###]);
}

#[test]
fn accepts_the_rarer_forms() {
    for text in [
        "#!/usr/bin/env cargo\n#![a] #[unsafe(no_mangle)] fn b() {}",
        "unsafe extern \"C\" { safe fn a(b: u8, ...); safe static C: u8; }",
        "fn a<'b, const C: u8 = 1>() -> impl Fn(u8) -> u8 + use<'b> where for<'d> &'d E: ?F {}",
        "struct A(pub (u8, u8), pub(crate) <<B as C>::D>::E); union F { g: u8 }",
        "impl<T> !A for T {} impl dyn A + B { type C<'d> = u8 where Self: 'd; }",
        "macro_rules! a { ($($b:tt)*) => { do ~ $($b)* } } a![];",
        "fn a() { let [b @ .., 1..=2] = &raw const union else { 'c: { break 'c raw } }; }",
        "fn a() { async move |b| -> u8 { b.await }; const { c\"d\" }; r#fn::<{ 1 }>() }",
    ] {
        assert_eq!(rust::parse(text).err().map(|error| error.to_string()), None, "{text:?}");
    }
}

#[test]
fn refuses_ordinary_mistakes() {
    for body in [
        "a b",
        "let a = 1",
        "a < b < c",
        "a..b..c",
        "a<b>()",
        "a as usize < b",
        "a as u8.b()",
        "a!(x\"c\")",
        "let a: &dyn B + C;",
        "match a { b => 1 c => 2 }",
        "fn a(b: u8, self) {}",
        "impl A { struct B; }",
        "a!(]",
        "0b12",
        "'ab'",
        "\"\\q\"",
        "r#\"a\"",
        "/* /* */",
        "a; /// b\n",
    ] {
        assert!(rust::parse(&in_function(body)).is_err(), "{body:?}");
    }
}
