//! Finds what the grammar lets through in place of a target: `f() = 1`, `del 2`, `a, b += 1`.

use std::ops::Range;

use pgen::{Flow, View};

use crate::grammar::python::{Element, Grammar, Rule, Token, Tree, Visitor, ast};

/// The places of what is assigned to or deleted, and cannot be.
pub fn wrong_ones(tree: &Tree<'_>) -> Vec<Range<usize>> {
    let mut targets = Targets { wrong: Vec::new() };
    targets.walk(tree.ast());
    targets.wrong.sort_by_key(|span| span.start);
    targets.wrong
}

struct Targets {
    wrong: Vec<Range<usize>>,
}

/// The kinds that are a target if all that is in them is one: anywhere, and in two wider settings.
const SINGLE: &[Rule] = &[Rule::Assigned, Rule::Exprs, Rule::Target, Rule::Group];
const DELETED: &[Rule] = &[Rule::Tuple, Rule::ListDisplay];
const UNPACKED: &[Rule] =
    &[Rule::Tuple, Rule::ListDisplay, Rule::BareTuple, Rule::Starred, Rule::StarredTarget];

impl Targets {
    fn check<'t>(
        &mut self,
        targets: impl IntoIterator<Item: View<'t, Grammar = Grammar>>,
        holders: &[Rule],
    ) -> Flow {
        use Token::{Comma, LBracket, LParen, Name, RBracket, RParen, Star};
        let mut todo: Vec<_> = targets.into_iter().map(|it| Element::Node(it.node())).collect();
        while let Some(element) = todo.pop() {
            match element {
                // With `#![collapse]`, a variable or a number among the children is a bare token.
                Element::Token(token) => match token.kind() {
                    Name | Comma | Star | LParen | RParen | LBracket | RBracket => {}
                    _ => self.wrong.push(token.span()),
                },
                Element::Node(node) => match node.kind() {
                    Rule::Variable | Rule::Attribute | Rule::Subscript => {}
                    kind if SINGLE.contains(&kind) || holders.contains(&kind) => {
                        todo.extend(node.children());
                    }
                    _ => self.wrong.push(node.span()),
                },
            }
        }
        Flow::Continue
    }
}

impl<'t> Visitor<'t> for Targets {
    fn visit_assign(&mut self, assign: ast::Assign<'t>) -> Flow {
        self.check(assign.targets(), UNPACKED)
    }

    fn visit_augmented_assign(&mut self, assign: ast::AugmentedAssign<'t>) -> Flow {
        self.check([assign.target()], &[])
    }

    fn visit_annotated_assign(&mut self, assign: ast::AnnotatedAssign<'t>) -> Flow {
        self.check([assign.target()], &[])
    }

    fn visit_del_stmt(&mut self, del: ast::DelStmt<'t>) -> Flow {
        self.check(del.targets(), DELETED)
    }

    /// The targets of `for` and of `with`.
    fn visit_target(&mut self, target: ast::Target<'t>) -> Flow {
        self.check([target], UNPACKED)
    }
}
