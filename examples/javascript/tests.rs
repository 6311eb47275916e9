use crate::javascript::{self, Token, Tree};

fn parse(text: &str) -> Tree<'_> {
    javascript::parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

/// The tree of a program with one expression in it.
fn shape(text: &str) -> String {
    let tree = parse(text);
    let statement = tree
        .root()
        .children()
        .next()
        .unwrap()
        .as_node()
        .unwrap()
        .sexp()
        .to_string()
        .replace('"', "");
    statement["(expression_statement ".len()..statement.len() - 1].to_owned()
}

/// `marked` has `¦` between its statements.
#[track_caller]
fn check_statements(marked: &str) {
    let text = marked.replace('¦', "");
    let tree = parse(&text);
    let found: Vec<_> = tree.root().children().map(|statement| statement.text()).collect();
    assert_eq!(found, marked.split('¦').map(str::trim).collect::<Vec<_>>());
}

#[test]
fn operators_bind_as_in_javascript() {
    assert_eq!(
        shape("a = b || !c++ * d ** e ** f ? g : h => i"),
        "(assignment a = (conditional (binary b || (binary (prefix ! (postfix c ++)) * \
         (binary d ** (binary e ** f)))) ? g : (arrow h => i)))"
    );
    assert_eq!(shape("a?.5:b?.c"), "(conditional a ? .5 : (member b ?. c))");
}

#[test]
fn new_takes_the_first_arguments() {
    assert_eq!(
        shape("new a.b()()"),
        "(call (new new (constructor a . b) (arguments ( ))) (arguments ( )))"
    );
    assert_eq!(shape("new new a().b"), "(new new (constructor (new new a (arguments ( ))) . b))");
}

#[test]
fn a_semicolon_is_inserted_only_where_the_statement_cannot_go_on() {
    for marked in [
        "a\n¦b",
        "a\n(b)\n[c]\n`d`\n+ e\n.f",
        "a\n/b/g",
        "var a = b\n/c/g",
        "var a\n¦/b/g",
        "a\n¦++\nb",
        "a++\n¦(b)",
        "a => {}\n¦(b)",
        "a\n;¦;",
        "return\n¦a",
        "break\n¦a",
        "yield\n¦a",
        "async\n¦function a() {}",
        "async function a() {}\n¦(b)",
        "let\na",
        "if (a) b\nelse c\n¦d",
        "do a\nwhile (b) ¦c",
        "{ a }¦{}¦/b/",
    ] {
        check_statements(marked);
    }
}

#[test]
fn a_slash_starts_a_regular_expression_where_an_operand_can_stand() {
    for (text, wanted) in [
        ("a / b / c", ""),
        ("(a) /b/ c; a[0] /= b /c; a++ /b/ c; x = {} /b/ c; a.if /b/ c", ""),
        ("if (a) /b/.test(c)", "/b/"),
        ("a = /=[/]\\//gi / /b/", "/=[/]\\//gi /b/"),
        ("function a() {} /b/; typeof /c/ // d/", "/b/ /c/"),
    ] {
        let tree = parse(text);
        let found = tree.tokens().filter(|token| token.kind() == Token::Regex);
        assert_eq!(found.map(|token| token.text()).collect::<Vec<_>>().join(" "), wanted);
    }
}

#[test]
fn templates_nest() {
    assert_eq!(
        shape("`a${ {b} }$${ `${ () => {} }` }}`"),
        "(template `a${ (object { (shorthand b) }) }$${ \
         (template `${ (arrow (parameters ( )) => (block { })) }`) }}`)"
    );
}

#[test]
fn accepts_the_rarer_forms() {
    for text in [
        "let = of = async = get = yield = await = static",
        "for (let of of of) for (let in a) for (async of => 1;;) for await (a.b of c);",
        "({ get, get: 1, get() {}, get get() {}, async *async() {}, if: 2, [a]: 3, ...b, })",
        "class A extends b() { static static() {}; static async *[c]() { super.d(new.target) } }",
        "async ({ a = 1, b: [, c, ...d] }, ...e) => await f; async (a, b)",
        "a /*\n*/ b",
        "[a, , { b = 1 }] = c",
        "import a, { default as b } from 'c'; import * as d from 'e'; import('f'); import.meta",
        "export * as a from 'b'; export { c as if }; export default class {} export let d",
        "1..a + 0x1Fn + 017.b + 09.5e-1 + '\\u{61}\\\n' + \\u0061",
        "#!/bin/sh\n<!-- a\n--> b\nc --> d",
        "a: try {} catch {} finally { switch (b) { default: case c: continue a } }",
    ] {
        parse(text);
    }
}

#[test]
fn refuses_ordinary_mistakes() {
    for text in [
        "a b",
        "a /* */ b",
        "if (a) b else c",
        "if (a) const b = 1",
        "for (a\nb\n) c",
        "throw\na",
        "a\n=> b",
        "(a + b) => c",
        "a + b = c",
        "function () {}",
        "{ a: 1, b: 2 }",
        "var if",
        "3in a",
        "1.a",
        "a = /b",
        "`${a`",
        "'\\x1'",
        "{ import 'a' }",
    ] {
        assert!(javascript::parse(text).is_err(), "{text:?}");
    }
}
