use crate::javascript::{self, Token, Tree};
use crate::targets;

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
        "(assignment a = (conditional (logical b || (binary (prefix ! (postfix c ++)) * \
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
fn in_is_an_operator_in_the_head_of_a_for_only_inside_brackets() {
    parse("for (var a = (b in c), d = [e in f], g = h ? i in j : () => { k in l }; m in n;);");
    for text in ["for (a in b;;);", "for (var a = b in c;;);", "for (a => b in c;;);"] {
        assert!(javascript::parse(text).is_err(), "{text:?}");
    }
}

#[test]
fn yield_and_await_are_operators_or_names_by_their_function() {
    for (head, has_yield, has_await) in [
        ("function a()", false, false),
        ("function* a()", true, false),
        ("async function a()", false, true),
        ("async function* a()", true, true),
        ("() =>", false, false),
        ("async () =>", false, true),
    ] {
        for (word, is_operator) in [("yield", has_yield), ("await", has_await)] {
            let fits = |body: String| {
                javascript::parse(&format!("async function* b() {{ {head} {{ {body} }} }}")).is_ok()
            };
            assert_eq!(fits(format!("{word} c")), is_operator, "{word} in {head}");
            assert_eq!(fits(format!("var {word}")), !is_operator, "{word} in {head}");
        }
    }
    assert!(javascript::parse("await a").is_ok() && javascript::parse("var await").is_err());
    assert!(javascript::parse_script("await a").is_err());
    assert!(javascript::parse_script("var await").is_ok());
}

#[test]
fn only_variables_members_and_patterns_are_assigned_to() {
    for (text, wanted) in [
        ("[a, , (b.c) = 1, { d = 2, e: [f] = g, ...h[0] }, ...[i]] = j; (a?.b).c++", None),
        ("for ({ a = 1 } of b) for (const c in d);", None),
        ("a() = 1", Some("a()")),
        ("a?.b.c++", Some("a?.b.c")),
        ("[a] += b", Some("[a]")),
        ("[...a, b] = c", Some("...a")),
        ("for ({ a: 1 } of b);", Some("1")),
        ("a = { b = 1 }", Some("b = 1")),
    ] {
        assert_eq!(targets::first_wrong(parse(text).root()).map(|it| it.text()), wanted, "{text}");
    }
}

#[test]
fn accepts_the_rarer_forms() {
    for text in [
        "let = of = async = get = yield = static",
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
        "class A { a; #b = 1\n static c\n static {} get #d() { return #b in this?.#b } get; 'e' }",
        "a ||= b &&= c ??= 1_000.0_1e1_0 + 0xa_bn",
        "export { a as 'b', 'c' } from 'd'; import { 'e' as f } from 'g' with { type: 'json' }",
        "(a ?? b ?? c) || (-d) ** -e + ++f ** g",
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
        "a ?? b || c",
        "a && b ?? c",
        "-a ** b",
        "const a",
        "let [a]",
        "while (a) function b() {}",
        "class A { a b }",
        "({ #a: 1 })",
        "1__0",
        "a\n#!b",
    ] {
        assert!(javascript::parse(text).is_err(), "{text:?}");
    }
}
