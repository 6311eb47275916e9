use crate::grammar::python;
use crate::{check, outline};

fn sexp(text: &str) -> String {
    let tree = python::parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    tree.sexp().to_string().replace('"', "")
}

#[test]
fn operators_bind_as_in_python() {
    assert_eq!(
        sexp("not -a ** b * c < d or e"),
        "(module (simple_statements (boolean (negation not (comparison \
         (binary (unary - (binary a ** b)) * c) < d)) or e) NEWLINE))"
    );
}

#[test]
fn soft_keywords_are_names_elsewhere() {
    for text in [
        "match = case = _ = 1",
        "match(x)",
        "match (a, b)[c:d]",
        "match[x]: int = 1",
        "match -x",
        "match * x, case",
        "match",
        "match.case(_, match=case)",
        "if match: match(case)",
        "def match(case, _): return match",
        "from match import case as _",
    ] {
        assert!(!sexp(text).contains("match_stmt"), "{text}");
    }
    for subject in ["x", "(x)", "-x", "[x]", "*x, y", "match", "case", "_", "(a, b)[c:d]"] {
        let text = format!("match {subject}:\n  case case: match(x)\n  case _: _ = case\n");
        assert!(sexp(&text).contains("match_stmt"), "{text}");
    }
}

#[test]
fn a_match_without_its_colon_is_one_error() {
    let (_, errors) = python::recover("match x\n  case 1: pass\n");
    assert_eq!(errors.iter().map(|error| error.hint()).collect::<Vec<_>>(), [Some("missing `:`")]);
}

#[test]
fn patterns_have_their_kinds() {
    let tree = python::parse("match x:\n case [_, _a, a.b, P(_=1), {1: (c)}]: pass").unwrap();
    struct Kinds(Vec<String>);
    impl<'t> python::Visitor<'t> for Kinds {
        fn visit_closed_pattern(&mut self, pattern: python::ast::ClosedPattern<'t>) -> pgen::Flow {
            self.0.push(pattern.node().kind().to_string().replace("_pattern", ""));
            pgen::Flow::Continue
        }
    }
    let mut kinds = Kinds(Vec::new());
    python::Visitor::walk(&mut kinds, tree.ast());
    let expected = "sequence wildcard capture value class literal mapping group capture";
    assert_eq!(kinds.0.join(" "), expected);
}

#[test]
fn parentheses_after_with_hold_items_or_an_expression() {
    for (items, count) in [
        ("(a as b, c as d,)", 2),
        ("(a, b)", 2),
        ("(a, b) as c", 1),
        ("(a).b, (c)", 2),
        ("(yield a, b)", 1),
        ("(a for a, b in c)", 1),
        ("(a, *b)", 1),
        ("(a := 1, b)", 1),
        ("()", 1),
    ] {
        struct Items(usize);
        impl<'t> python::Visitor<'t> for Items {
            fn visit_with_items(&mut self, items: python::ast::WithItems<'t>) -> pgen::Flow {
                self.0 = items.items().count();
                pgen::Flow::Stop
            }
        }
        let (text, mut found) = (format!("with {items}: pass"), Items(0));
        python::Visitor::walk(&mut found, python::parse(&text).unwrap().ast());
        assert_eq!(found.0, count, "{text}");
    }
}

#[test]
fn accepts_the_rarer_forms() {
    for text in [
        "try: pass\nexcept* A as a: pass\nexcept* B: pass\nelse: pass\nfinally: pass",
        "def f(a, b=1, /, c=2, *d: *Ts, e, f=3, **g,): pass",
        "lambda a, /, *, b=1, **c: (yield)",
        "f(a, *b, c=1, *d, **e, f=2)",
        "a[b:=1, ::, *c]",
        "[a, (b, *c)], d.e, f()[0] = 1if x else 0x_f, 1_0.e-1j, rb'\\'', '''a''b'''",
        "del (a), [b, c.d]",
        "x = 1 + \\\n  2\r\n",
    ] {
        assert_eq!(check("test", text).err(), None);
    }
}

#[test]
fn rejects_ordinary_mistakes() {
    for text in [
        "if x\n  pass",
        "if x:\npass",
        "if x:\n    a\n  b",
        "print 'a'",
        "x = (1, 2",
        "x = 'a",
        "x = '''a'",
        "b \\\n",
        "b \\\r\n",
        "x = 0777",
        "a + not b",
        "a := 1",
        "def f(a=1, b): pass",
        "def f(*): pass",
        "f(a=1, b)",
        "f(a for a in b, c)",
        "{a: 1, b}",
        "try: pass",
        "try: pass\nexcept A: pass\nexcept* B: pass",
        "from a import b,",
        "class = 1",
        "case x: pass",
        "match x:\n  pass",
        "f() = 1",
        "a, 1 = b",
        "a + b = c",
        "a, b += 1",
        "del *a",
        "del (a, *b)",
        "for f() in x: pass",
        "with a as 1: pass",
    ] {
        assert!(check("test", text).is_err(), "{text}");
    }
}

#[test]
fn a_line_that_starts_with_a_backslash_is_indented_like_the_next() {
    assert_eq!(sexp("if a:\n  b\n\\\n  c"), sexp("if a:\n  b\n  c"));
}

#[test]
fn outlines_nested_definitions() {
    let text = "class A:\n  @x\n  async def f(self):\n    def g(): pass\nif x:\n  def h(): pass\n";
    let expected = "    1 class A\n    3   def f\n    4     def g\n    6 def h\n";
    assert_eq!(outline::of(&python::parse(text).unwrap()), expected);
}
