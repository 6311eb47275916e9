//! The generated visitor.

use pgen::Flow;

use crate::lang::{self, Visitor, ast};

/// Notes each call, and answers `flow` to the one that it notes as `at`.
struct Log {
    calls: Vec<String>,
    at: &'static str,
    flow: Flow,
}

impl Log {
    fn note(&mut self, call: String) -> Flow {
        let flow = if call == self.at { self.flow } else { Flow::Continue };
        self.calls.push(call);
        flow
    }
}

impl<'t> Visitor<'t> for Log {
    fn visit_stmt(&mut self, stmt: ast::Stmt<'t>) -> Flow {
        self.note(format!("stmt@{}", stmt.span().start))
    }

    fn leave_stmt(&mut self, _: ast::Stmt<'t>) {
        self.note("/stmt".into());
    }

    fn visit_eval(&mut self, _: ast::Eval<'t>) -> Flow {
        self.note("eval".into())
    }

    fn visit_call(&mut self, _: ast::Call<'t>) -> Flow {
        self.note("call".into())
    }

    fn leave_call(&mut self, _: ast::Call<'t>) {
        self.note("/call".into());
    }

    fn token(&mut self, token: lang::Leaf<'t>) -> Flow {
        self.note(token.text().into())
    }
}

fn calls(at: &'static str, flow: Flow) -> String {
    let mut log = Log { calls: Vec::new(), at, flow };
    log.walk(lang::parse("f(x); y;").unwrap().ast());
    log.calls.join(" ")
}

#[test]
fn a_rules_methods_are_called_around_those_of_its_kind() {
    let all = "stmt@0 eval call f ( x ) /call ; /stmt stmt@6 eval y ; /stmt";
    assert_eq!(calls("", Flow::Continue), all);
    assert_eq!(calls("x", Flow::Skip), all, "a token has no children to skip");
}

#[test]
fn a_skipped_node_is_still_left() {
    assert_eq!(calls("call", Flow::Skip), "stmt@0 eval call /call ; /stmt stmt@6 eval y ; /stmt");
    assert_eq!(calls("stmt@0", Flow::Skip), "stmt@0 /stmt stmt@6 eval y ; /stmt");
}

#[test]
fn nothing_is_called_after_stop() {
    assert_eq!(calls("stmt@0", Flow::Stop), "stmt@0");
    assert_eq!(calls("x", Flow::Stop), "stmt@0 eval call f ( x");
}

#[test]
fn a_walk_stays_inside_its_view() {
    let tree = lang::parse("a; b; c;").unwrap();
    let mut log = Log { calls: Vec::new(), at: "", flow: Flow::Continue };
    log.walk(tree.ast().stmts().nth(1).unwrap());
    assert_eq!(log.calls.join(" "), "stmt@3 eval b ; /stmt");
}
