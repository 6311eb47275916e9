//! Lists classes and functions. The visitor handles those two kinds and walks past the rest.

use pgen::{Flow, Lines};

use crate::grammar::python::{Leaf, Tree, Visitor, ast};

/// One line for each class and function: its line number, and its name under its owner's.
pub fn of(tree: &Tree<'_>) -> String {
    let mut outline = Outline { lines: tree.lines(), depth: 0, text: String::new() };
    outline.walk(tree.ast());
    outline.text
}

struct Outline<'t> {
    lines: Lines<'t>,
    depth: usize,
    text: String,
}

impl Outline<'_> {
    fn enter(&mut self, keyword: &str, name: Leaf<'_>) -> Flow {
        let (line, _) = self.lines.locate(name.span().start);
        self.text += &format!("{line:5} {}{keyword} {}\n", "  ".repeat(self.depth), name.text());
        self.depth += 1;
        Flow::Continue
    }
}

impl<'t> Visitor<'t> for Outline<'t> {
    fn visit_class_def(&mut self, class: ast::ClassDef<'t>) -> Flow {
        self.enter("class", class.name())
    }

    fn visit_function_def(&mut self, function: ast::FunctionDef<'t>) -> Flow {
        self.enter("def", function.name())
    }

    fn leave_class_def(&mut self, _: ast::ClassDef<'t>) {
        self.depth -= 1;
    }

    fn leave_function_def(&mut self, _: ast::FunctionDef<'t>) {
        self.depth -= 1;
    }

    fn visit_simple_statements(&mut self, _: ast::SimpleStatements<'t>) -> Flow {
        Flow::Skip
    }
}
