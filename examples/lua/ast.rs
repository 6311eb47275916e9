//! A Lua program, which owns all that it holds.

use std::ops::Range;

pub type Name = Spanned<String>;
pub type Block = Vec<Spanned<Statement>>;

/// A part of the program, and its place in the text.
#[derive(Debug, PartialEq)]
pub struct Spanned<T>(pub T, pub Range<usize>);

#[derive(Debug, PartialEq)]
pub enum Statement {
    Assign(Vec<Expr>, Vec<Expr>),
    Call(Expr),
    Label(Name),
    Break,
    Goto(Name),
    Do(Block),
    While(Expr, Block),
    Repeat(Block, Expr),
    If {
        branches: Vec<(Expr, Block)>,
        otherwise: Option<Block>,
    },
    For {
        name: Name,
        from: Expr,
        to: Expr,
        step: Option<Expr>,
        body: Block,
    },
    ForIn {
        names: Vec<Name>,
        values: Vec<Expr>,
        body: Block,
    },
    Function {
        path: Vec<Name>,
        method: Option<Name>,
        function: Function,
    },
    LocalFunction(Name, Function),
    Local(Vec<(Name, Option<Attribute>)>, Vec<Expr>),
    Return(Vec<Expr>),
    /// One with an error in it, which has been reported.
    Error,
}

#[derive(Debug, PartialEq)]
pub enum Attribute {
    Const,
    Close,
}

#[derive(Debug, PartialEq)]
pub struct Function {
    pub parameters: Vec<Name>,
    pub is_variadic: bool,
    pub body: Block,
}

#[derive(Debug, PartialEq)]
pub enum Expr {
    Nil,
    Bool(bool),
    Integer(i64),
    Float(f64),
    String(Vec<u8>),
    Dots,
    Name(Name),
    Function(Box<Function>),
    Table(Vec<Field>),
    /// Brackets matter in Lua: they cut a list of values down to one.
    Group(Box<Expr>),
    Suffixed(Box<Expr>, Vec<Suffix>),
    Operation(Box<Operation>),
    /// One with an error in it, which has been reported.
    Error(Range<usize>),
}

#[derive(Debug, PartialEq)]
pub enum Suffix {
    Index(Expr),
    Call(Vec<Expr>),
    Method(Name, Vec<Expr>),
}

#[derive(Debug, PartialEq)]
pub struct Field {
    pub key: Option<Expr>,
    pub value: Expr,
}

#[derive(Debug, PartialEq)]
pub struct Operation {
    /// A prefix operator has none.
    pub left: Option<Expr>,
    pub operator: String,
    pub right: Expr,
}

impl Expr {
    pub fn operation(left: impl Into<Option<Expr>>, operator: &str, right: Expr) -> Expr {
        let (left, operator) = (left.into(), operator.to_owned());
        Expr::Operation(Box::new(Operation { left, operator, right }))
    }

    pub fn is_call(&self) -> bool {
        matches!(self, Expr::Suffixed(_, suffixes) if !matches!(suffixes[..], [.., Suffix::Index(_)]))
    }

    pub fn is_variable(&self) -> bool {
        matches!(self, Expr::Name(_) | Expr::Suffixed(..)) && !self.is_call()
    }
}
