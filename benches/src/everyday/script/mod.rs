//! A scripting language with ten levels of operators and nine statements, to a boxed AST.

mod generate;
mod with_logos;
mod with_peg;
mod with_pgen;
mod with_winnow;

use super::{Language, contestant};

pub const EXPRESSION: Language = Language {
    name: "An expression",
    parsers: &[
        contestant!("pgen", with_pgen::script::build_expr),
        contestant!("peg", with_peg::script::expression),
        contestant!("logos", with_logos::expression),
        contestant!("winnow", with_winnow::expression),
    ],
    text: generate::expression,
    count: 10_000,
    goals: &[("peg", 1.5), ("logos", 1.0)],
};

pub const SCRIPT: Language = Language {
    name: "A script",
    parsers: &[
        contestant!("pgen", with_pgen::script::build),
        contestant!("pgen-recovering", with_pgen::build_recovering),
        contestant!("peg", with_peg::script::program),
        contestant!("logos", with_logos::program),
        contestant!("winnow", with_winnow::program),
    ],
    text: generate::script,
    count: 40,
    ..EXPRESSION
};

#[derive(Debug)]
#[expect(dead_code, reason = "it is only printed")]
pub enum Expr<'a> {
    Number(u64),
    String(&'a str),
    Bool(bool),
    Name(&'a str),
    List(Vec<Expr<'a>>),
    Unary(Operator, Box<Expr<'a>>),
    Binary(Operator, Box<[Expr<'a>; 2]>),
    Call(Box<Expr<'a>>, Vec<Expr<'a>>),
    Field(Box<Expr<'a>>, &'a str),
}

#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Index,
    Not,
    Times,
    Divide,
    Plus,
    Minus,
    Left,
    Right,
    BitAnd,
    BitOr,
    Less,
    Greater,
    Equal,
    Unequal,
    And,
    Or,
}

#[derive(Debug)]
#[expect(dead_code, reason = "it is only printed")]
pub enum Statement<'a> {
    Let(&'a str, Expr<'a>),
    Assign(Expr<'a>, Expr<'a>),
    Expr(Expr<'a>),
    If(Expr<'a>, Block<'a>, Option<Block<'a>>),
    While(Expr<'a>, Block<'a>),
    For(&'a str, Expr<'a>, Block<'a>),
    Function(&'a str, Vec<&'a str>, Block<'a>),
    Return(Option<Expr<'a>>),
    Break,
}

pub type Block<'a> = Vec<Statement<'a>>;

fn binary<'a>(left: Expr<'a>, operator: Operator, right: Expr<'a>) -> Expr<'a> {
    Expr::Binary(operator, Box::new([left, right]))
}
