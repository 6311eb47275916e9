//! pgen with actions.

use super::Operator::{self, *};
use super::{Block, Expr, Statement, binary};

pgen::grammar! {
    pub mod script;
    start program, expr;

    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
    token NUMBER = r"[0-9]+";
    token STRING = r#""([^"\\]|\\.)*""#;
    skip SPACE = r"[ \t\r\n]+";
    skip COMMENT = r"//[^\n]*";

    program -> Block<'input>: all=statement* => { all };
    block -> Block<'input>: "{" all=statement* "}" => { all };

    statement -> Statement<'input>:
        | "let" name=NAME "=" value=expr ";"                 => { Statement::Let(name, value) }
        | target=expr "=" value=expr ";"                     => { Statement::Assign(target, value) }
        | value=expr ";"                                     => { Statement::Expr(value) }
        | "if" test=expr then=block ["else" otherwise=block] => { Statement::If(test, then, otherwise) }
        | "while" test=expr body=block                       => { Statement::While(test, body) }
        | "for" name=NAME "in" list=expr body=block          => { Statement::For(name, list, body) }
        | "fn" name=NAME "(" [list<all=NAME>] ")" body=block => { Statement::Function(name, all, body) }
        | "return" [value=expr] ";"                          => { Statement::Return(value) }
        | "break" ";"                                        => { Statement::Break };

    expr -> Expr<'input>:
        | l=expr "(" [list<all=expr>] ")"        => { Expr::Call(Box::new(l), all) }
        | #[same_level] l=expr "[" r=expr "]"    => { binary(l, Index, r) }
        | #[same_level] l=expr "." name=NAME     => { Expr::Field(Box::new(l), name) }
        | op=("-" | "!") r=expr                  => { Expr::Unary(either(op == "-", Minus, Not), Box::new(r)) }
        | l=expr op=("*" | "/") r=expr           => { binary(l, either(op == "*", Times, Divide), r) }
        | l=expr op=("+" | "-") r=expr           => { binary(l, either(op == "+", Plus, Minus), r) }
        | l=expr op=("<<" | ">>") r=expr         => { binary(l, either(op == "<<", Left, Right), r) }
        | l=expr "&" r=expr                      => { binary(l, BitAnd, r) }
        | l=expr "|" r=expr                      => { binary(l, BitOr, r) }
        | l=expr op=("<" | ">") r=expr           => { binary(l, either(op == "<", Less, Greater), r) }
        | l=expr "==" r=expr                     => { binary(l, Equal, r) }
        | #[same_level] l=expr "!=" r=expr       => { binary(l, Unequal, r) }
        | l=expr "&&" r=expr                     => { binary(l, And, r) }
        | l=expr "||" r=expr                     => { binary(l, Or, r) }
        | digits=NUMBER                          => { Expr::Number(digits.parse()?) }
        | text=STRING                            => { Expr::String(text) }
        | "true"                                 => { Expr::Bool(true) }
        | "false"                                => { Expr::Bool(false) }
        | name=NAME                              => { Expr::Name(name) }
        | "[" [list<all=expr>] "]"               => { Expr::List(all) }
        | "(" expr ")";

    list<X>: X ("," X)*;
}

pub fn build_recovering(text: &str) -> Result<Block<'_>, Vec<script::Error>> {
    let (value, errors) = script::Parser::new().build_recovering(text);
    value.filter(|_| errors.is_empty()).ok_or(errors)
}

fn either(is_first: bool, first: Operator, second: Operator) -> Operator {
    if is_first { first } else { second }
}
