//! Problems, trees and highlights as the page takes them.

use std::ops::Range;

use pgen::WalkEvent;
use pgen_core::check::{Checked, Symbol};
use serde_json::{Value, json};

use crate::editor::highlight::{self, Class};
use crate::editor::problem::{self, Fix, Problem};
use crate::runtime::{Runtime, Tree};

/// For each byte of a text and for its end, the UTF-16 units before it.
pub struct Offsets(Vec<usize>);

impl Offsets {
    fn new(text: &str, mut units: usize) -> Offsets {
        let mut offsets = Vec::with_capacity(text.len() + 1);
        for character in text.chars() {
            offsets.resize(offsets.len() + character.len_utf8(), units);
            units += character.len_utf16();
        }
        offsets.push(units);
        Offsets(offsets)
    }

    /// For a grammar, whose spans do not count a byte-order mark.
    pub fn after_mark(text: &str) -> Offsets {
        text.strip_prefix('\u{feff}')
            .map_or_else(|| Offsets::new(text, 0), |it| Offsets::new(it, 1))
    }

    /// `object` with the fields `from` and `to`.
    fn placed(&self, span: Range<usize>, mut object: Value) -> Value {
        let units = |offset: usize| json!(self.0.get(offset).or(self.0.last()));
        (object["from"], object["to"]) = (units(span.start), units(span.end));
        object
    }

    pub fn problems(&self, problems: &[Problem]) -> Value {
        let fix = |Fix { title, edits }: &Fix| {
            let changes = edits
                .iter()
                .map(|(at, new)| self.placed(at.start..at.end, json!({ "insert": new })));
            json!({ "title": title, "changes": changes.collect::<Value>() })
        };
        let problem = |Problem { severity, message, span, fixes, .. }: &Problem| {
            let fixes: Value = fixes.iter().map(fix).collect();
            self.placed(
                span.start..span.end,
                json!({ "severity": severity, "message": message, "fixes": fixes }),
            )
        };
        problems.iter().map(problem).collect()
    }

    /// A row for each node and token, in pre-order. A flat list can be as deep as it likes.
    fn rows(&self, tree: &Tree<'_>, grammar: &Checked) -> Vec<Value> {
        let (mut rows, mut depth) = (Vec::new(), 0);
        for event in tree.root().walk() {
            let (span, role, kind, label) = match event {
                WalkEvent::Enter(node) => {
                    let kind = grammar.kinds[usize::from(node.kind())].text.clone();
                    (node.span(), "node", kind, node.label())
                }
                WalkEvent::Token(leaf) => {
                    let token = usize::from(leaf.kind());
                    let role = match grammar.tokens[token].text {
                        _ if leaf.is_missing() => "missing",
                        Some(_) => "text",
                        None => "token",
                    };
                    (leaf.span(), role, grammar.symbol_name(Symbol::Token(token)), leaf.label())
                }
                WalkEvent::Leave(_) => {
                    depth -= 1;
                    continue;
                }
            };
            rows.push(self.placed(
                span,
                json!({ "depth": depth, "role": role, "kind": kind, "label": label }),
            ));
            depth += usize::from(role == "node");
        }
        rows
    }
}

pub fn parsed(runtime: &Runtime, text: &str) -> Value {
    let (grammar, offsets) = (&runtime.analysis.grammar, Offsets::new(text, 0));
    let findings = runtime.recover(text.as_bytes());
    let tree = findings.tree.as_ref().ok();
    let highlights = tree.into_iter().flat_map(|tree| highlight::of(tree, text, grammar));
    let highlights = highlights.map(|(span, class)| {
        offsets.placed(span, json!({ "class": Class::NAMES[class as usize] }))
    });
    let mut parsed =
        json!({ "problems": offsets.problems(&problem::of_input(runtime, text, &findings)) });
    parsed["rows"] = tree.map(|tree| offsets.rows(tree, grammar)).unwrap_or_default().into();
    parsed["highlights"] = highlights.collect();
    parsed
}
