//! Trees as plain values, to be compared.

use std::fmt;

use pgen::__private::{Dynamic, Handle};
use pgen::Element;

use crate::consistency::labelled_children;
use crate::model::{END, NAME};
use crate::support::Runtime;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    pub label: Option<String>,
    /// A node's kind, or a token's character in quotes.
    pub name: String,
    pub children: Vec<Shape>,
}

impl Shape {
    pub fn node(kind: &str, children: Vec<Shape>) -> Shape {
        Shape { label: None, name: kind.to_owned(), children }
    }

    pub fn token(token: char) -> Shape {
        Shape::node(&format!("{token:?}"), Vec::new())
    }

    pub fn labelled(self, label: Option<char>) -> Shape {
        Shape { label: label.map(String::from), ..self }
    }

    /// What typed views see.
    pub fn typed(runtime: &Runtime, handle: Handle<'_>) -> Shape {
        let Some(kind) = handle.kind() else {
            return Shape::token(character(runtime, handle.token().unwrap()));
        };
        let children = labelled_children(runtime, handle).into_iter().map(|(label, child)| Shape {
            label: label.map(str::to_owned),
            ..Shape::typed(runtime, child)
        });
        Shape::node(&runtime.analysis.grammar.kinds[usize::from(kind)].text, children.collect())
    }

    /// What the untyped API sees.
    pub fn untyped(runtime: &Runtime, element: Element<'_, Dynamic>) -> Shape {
        match element {
            Element::Token(token) => Shape::token(character(runtime, token.kind())),
            Element::Node(node) => Shape::node(
                &runtime.analysis.grammar.kinds[usize::from(node.kind())].text,
                node.children().map(|child| Shape::untyped(runtime, child)).collect(),
            ),
        }
    }
}

/// The character that stands for a kind of token.
pub fn character(runtime: &Runtime, kind: u16) -> char {
    match &runtime.analysis.grammar.tokens[usize::from(kind)].text {
        Some(text) => text.chars().next().unwrap(),
        None if kind == 0 => END,
        None => NAME,
    }
}

impl fmt::Debug for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.label.iter().try_for_each(|label| write!(out, "{label}="))?;
        if self.name.starts_with('\'') {
            return out.write_str(&self.name);
        }
        write!(out, "({}", self.name)?;
        self.children.iter().try_for_each(|child| write!(out, " {child:?}"))?;
        out.write_str(")")
    }
}
