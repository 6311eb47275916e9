//! A grammar as it was written, and the readers that make one.
//!
//! A [`Grammar`] is lists of declarations. A [`Rule`] has alternatives, and the body of each is a
//! tree of [`Expr`]. Names are still text, and everything has a span for messages:
//!
//! ```text
//! list: "[" item* "]";      Sequence
//!                             Text("[")
//!                             Repeat(Reference("item"), Any)
//!                             Text("]")
//! ```
//!
//! pgen's own format and CPython's classic one are both first cut into [`Lexeme`]s, and share the
//! reader of a rule's right-hand side. A reader reports each mistake and goes on with the next
//! declaration.

mod attributes;
mod body;
mod classic;
mod cursor;
mod include;
mod inline;
mod lexeme;
mod lints;
mod print;
mod rust;

use crate::source::Span;

pub use include::{Reader, Root};
pub use lexeme::{Lexeme, LexemeKind};
pub use lints::Lint;
pub(crate) use print::raw;

/// A grammar as it was written, with its included files in place.
#[derive(Default)]
pub struct Grammar {
    /// The place for errors about the whole grammar.
    pub span: Span,
    /// The name after `mod`.
    pub module: Option<Name>,
    /// The generic parameters after that, each with its bounds.
    pub generics: Vec<Name>,
    /// The `#![…]` attributes.
    pub attributes: Attributes,
    /// The `token` and `skip` declarations. One that stands in several modes is here for each.
    pub tokens: Vec<TokenDeclaration>,
    /// The named parts of patterns.
    pub fragments: Vec<Fragment>,
    /// The rules and templates.
    pub rules: Vec<Rule>,
    /// The declared modes.
    pub modes: Vec<Name>,
    /// The names after `start`.
    pub starts: Vec<Name>,
    /// Each of those that has `in` after it, with that mode.
    pub start_modes: Vec<[Name; 2]>,
    /// The names after `flag`.
    pub flags: Vec<Name>,
    /// The type after `state`.
    pub state: Option<Name>,
    /// The bracket pairs after `indent`, if that is there.
    pub indent: Option<Vec<[Name; 2]>>,
    /// The name and the type after `context`.
    pub context: Option<(Name, Name)>,
    /// The texts after `soft`.
    pub soft: Vec<Name>,
    /// The levels that attributes give the lints of rustc and clippy.
    pub lints: Vec<Lint>,
    /// Whether a part could not be read, so that a name which seems undefined may not be.
    pub incomplete: bool,
    /// Whether undeclared upper-case names are tokens, as in a classic file on its own.
    pub implicit_tokens: bool,
    /// Whether the untyped tree is to hide no node, for a tool that follows the rules.
    pub shows_all_nodes: bool,
}

/// An identifier, a quoted text or a piece of Rust, with its place.
#[derive(Clone, Default)]
pub struct Name {
    /// Without quotes and without `r#`.
    pub text: String,
    /// Where it stands.
    pub span: Span,
}

/// A line of a doc comment, or another `#[doc…]`.
#[derive(Clone)]
pub struct Doc {
    /// Its text, unless only rustc can work that out.
    pub line: Option<String>,
    /// Where the whole attribute stands.
    pub span: Span,
}

impl Doc {
    /// A line that the user has not written.
    pub fn generated(line: String) -> Doc {
        Doc { line: Some(line), span: Span::default() }
    }
}

/// The attributes of anything. The reader lets through only those that belong there.
#[derive(Clone, Default)]
pub struct Attributes {
    /// The lines of the doc comments.
    pub docs: Vec<Doc>,
    /// `#[collapse]`.
    pub collapse: bool,
    /// `#[inline]`.
    pub inline: bool,
    /// `#[greedy]`.
    pub greedy: bool,
    /// `#[ordered]`.
    pub ordered: Option<Span>,
    /// `#[leftmost]`.
    pub leftmost: Option<Span>,
    /// `#[loose]`.
    pub loose: Option<Span>,
    /// `#[ignore_case]`.
    pub ignore_case: bool,
    /// How many modes `#[pop]` leaves.
    pub pop: usize,
    /// `#[contextual]`.
    pub contextual: Option<Span>,
    /// What stands in its brackets.
    pub timing: Timing,
    /// `#[same_level]`.
    pub same_level: Option<Span>,
    /// `#[right]` or `#[nonassoc]`.
    pub associativity: Option<(Associativity, Span)>,
    /// `#[label = "…"]`.
    pub label: Option<String>,
    /// The modes in `#[push(…)]`.
    pub push: Vec<Name>,
    /// The path in `#[scan(…)]` or `#[when(…)]`.
    pub function: Option<Name>,
    /// `#![bytes]`.
    pub bytes: bool,
    /// `#![lookahead = N]`.
    pub lookahead: Option<usize>,
}

/// When a contextual token is tried.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Timing {
    /// After trivia, and against the ordinary token.
    #[default]
    Usual,
    /// Before trivia.
    Immediate,
    /// Only if the parser cannot take the ordinary token.
    Fallback,
}

/// How an operator groups with itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Associativity {
    /// `(a - b) - c`.
    Left,
    /// `a ^ (b ^ c)`.
    Right,
    /// `a < b < c` is an error.
    None,
}

/// `token NAME = …;` or `skip NAME = …;`.
pub struct TokenDeclaration {
    /// The token's name.
    pub name: Name,
    /// Its attributes.
    pub attributes: Attributes,
    /// Whether it is trivia.
    pub skip: bool,
    /// The mode it is declared in, unless that is the outer one.
    pub mode: Option<Name>,
    /// What it matches; nothing if only an outside lexer produces it.
    pub pattern: Option<Pattern>,
}

/// `fragment NAME = …;`.
#[derive(Clone)]
pub struct Fragment {
    /// Its name.
    pub name: Name,
    /// Its doc comment.
    pub docs: Vec<Doc>,
    /// What it matches.
    pub pattern: Pattern,
}

/// What a token matches.
#[derive(Clone)]
pub struct Pattern {
    /// The regular expression or the exact text.
    pub text: Name,
    /// Whether it is exact text.
    pub exact: bool,
}

/// A rule or a template.
pub struct Rule {
    /// Its name.
    pub name: Name,
    /// Its attributes.
    pub attributes: Attributes,
    /// A template's parameters.
    pub parameters: Vec<Name>,
    /// The type after `->`.
    pub value_type: Option<Name>,
    /// Its alternatives; none if it could not be read.
    pub alternatives: Vec<Alternative>,
    /// Whether it comes from a file in the classic format.
    pub classic: bool,
}

/// A top-level alternative.
pub struct Alternative {
    /// Its attributes.
    pub attributes: Attributes,
    /// What it matches.
    pub body: Expr,
    /// The name after `=>`.
    pub kind: Option<Name>,
    /// The block after `=>`, with its braces.
    pub action: Option<Name>,
}

impl Rule {
    /// Whether it is a template that has a value. Each of its uses is a rule to the parser.
    pub fn is_typed_template(&self) -> bool {
        !self.parameters.is_empty() && self.value_type.is_some()
    }

    /// All the expressions in its alternatives, in pre-order.
    pub fn walk(&self) -> Vec<&Expr> {
        let (mut all, mut todo) =
            (Vec::new(), Vec::from_iter(self.alternatives.iter().rev().map(|it| &it.body)));
        while let Some(expr) = todo.pop() {
            all.push(expr);
            todo.extend(expr.parts().iter().rev());
        }
        all
    }

    /// `name: …;`, with nothing else said of it.
    pub fn plain(name: Name, bodies: Vec<Expr>) -> Rule {
        let (attributes, parameters) = (Attributes::default(), Vec::new());
        let alternative = |body| Alternative {
            attributes: Attributes::default(),
            body,
            kind: None,
            action: None,
        };
        let alternatives = bodies.into_iter().map(alternative).collect();
        Rule { name, attributes, parameters, value_type: None, alternatives, classic: false }
    }
}

/// A part of a rule.
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Where it stands.
    pub span: Span,
}

impl Expr {
    /// Whether it is `@` and this word.
    pub fn is_at(&self, word: &str) -> bool {
        matches!(&self.kind, ExprKind::Flag { negated: false, name } if name.text == word)
    }

    /// Its operands, or a template's arguments.
    pub fn parts(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Text(_) | ExprKind::Any | ExprKind::Trivia { .. } | ExprKind::Flag { .. } => {
                &[]
            }
            ExprKind::Reference(_, parts) | ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
                parts
            }
            ExprKind::Labelled(_, inner)
            | ExprKind::Repeat(inner, _)
            | ExprKind::Lazy(inner, _)
            | ExprKind::Counted(inner, _)
            | ExprKind::Flagged(inner, _)
            | ExprKind::Ahead { inner, .. } => std::slice::from_ref(inner),
        }
    }
}

/// The EBNF operators and their operands.
pub enum ExprKind {
    /// A rule, a token or a parameter; with arguments, a template.
    Reference(Name, Vec<Expr>),
    /// `"text"`.
    Text(String),
    /// `label=item`.
    Labelled(Name, Box<Expr>),
    /// `a b`.
    Sequence(Vec<Expr>),
    /// `a | b`.
    Choice(Vec<Expr>),
    /// `a?`, `[a]`, `a*`, `a+`.
    Repeat(Box<Expr>, Repeat),
    /// `a??`, `a*?`, `a+?`.
    Lazy(Box<Expr>, Repeat),
    /// `a{3}`, `a{0,2}`, `a{2,}`.
    Counted(Box<Expr>, Bounds),
    /// `rule<+name, -other>`: a reference, and each flag with the value that it gets.
    Flagged(Box<Expr>, Vec<(Name, bool)>),
    /// `@name`, `!@name`.
    Flag {
        /// Whether `!` stands before it.
        negated: bool,
        /// The flag.
        name: Name,
    },
    /// `.`.
    Any,
    /// `&a`, `!a`.
    Ahead {
        /// Whether it is `!`.
        negated: bool,
        /// What is looked for.
        inner: Box<Expr>,
    },
    /// `@newline`, `@space`.
    Trivia {
        /// Whether `!` stands before it.
        negated: bool,
        /// Whether it is `@newline`.
        newline: bool,
    },
}

/// What stands in the braces of a counted repeat.
#[derive(Clone, Copy)]
pub struct Bounds {
    /// The least count.
    pub least: usize,
    /// The greatest, if there is one.
    pub most: Option<usize>,
    /// Whether `?` stands after the braces.
    pub is_lazy: bool,
}

/// How often something may come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repeat {
    /// `?`.
    Optional,
    /// `*`.
    Any,
    /// `+`.
    AtLeastOnce,
}

impl Repeat {
    /// The character that writes it.
    pub fn sign(self) -> char {
        match self {
            Repeat::Optional => '?',
            Repeat::Any => '*',
            Repeat::AtLeastOnce => '+',
        }
    }
}
