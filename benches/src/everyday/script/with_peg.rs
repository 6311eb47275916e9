//! rust-peg, with its precedence climbing. Each token takes the trivia after it.

use super::Operator::*;
use super::{Block, Expr, Statement, binary};

peg::parser! {
    pub grammar script() for str {
        pub rule program() -> Block<'input> = _ all:statement()* { all }
        pub rule expression() -> Expr<'input> = _ value:expr() { value }
        rule block() -> Block<'input> = "{" _ all:statement()* "}" _ { all }

        rule statement() -> Statement<'input>
            = "let" end() name:name() "=" _ value:expr() ";" _ { Statement::Let(name, value) }
            / "if" end() test:expr() then:block() otherwise:("else" end() it:block() { it })?
              { Statement::If(test, then, otherwise) }
            / "while" end() test:expr() body:block() { Statement::While(test, body) }
            / "for" end() name:name() "in" end() list:expr() body:block() { Statement::For(name, list, body) }
            / "fn" end() name:name() "(" _ all:(name() ** ("," _)) ")" _ body:block()
              { Statement::Function(name, all, body) }
            / "return" end() value:expr()? ";" _ { Statement::Return(value) }
            / "break" end() ";" _ { Statement::Break }
            / first:expr() value:("=" _ it:expr() { it })? ";" _ {
                match value {
                    Some(value) => Statement::Assign(first, value),
                    None => Statement::Expr(first),
                }
            }

        rule expr() -> Expr<'input> = precedence! {
            l:(@) "||" _ r:@ { binary(l, Or, r) }
            --
            l:(@) "&&" _ r:@ { binary(l, And, r) }
            --
            l:(@) "==" _ r:@ { binary(l, Equal, r) }
            l:(@) "!=" _ r:@ { binary(l, Unequal, r) }
            --
            l:(@) "<" _ r:@ { binary(l, Less, r) }
            l:(@) ">" _ r:@ { binary(l, Greater, r) }
            --
            l:(@) "|" _ r:@ { binary(l, BitOr, r) }
            --
            l:(@) "&" _ r:@ { binary(l, BitAnd, r) }
            --
            l:(@) "<<" _ r:@ { binary(l, Left, r) }
            l:(@) ">>" _ r:@ { binary(l, Right, r) }
            --
            l:(@) "+" _ r:@ { binary(l, Plus, r) }
            l:(@) "-" _ r:@ { binary(l, Minus, r) }
            --
            l:(@) "*" _ r:@ { binary(l, Times, r) }
            l:(@) "/" _ r:@ { binary(l, Divide, r) }
            --
            "-" _ r:(@) { Expr::Unary(Minus, Box::new(r)) }
            "!" _ r:(@) { Expr::Unary(Not, Box::new(r)) }
            --
            l:@ "(" _ all:list() ")" _ { Expr::Call(Box::new(l), all) }
            l:@ "[" _ r:expr() "]" _ { binary(l, Index, r) }
            l:@ "." _ name:name() { Expr::Field(Box::new(l), name) }
            --
            digits:$(['0'..='9']+) _ { Expr::Number(digits.parse().unwrap_or(u64::MAX)) }
            text:$("\"" ([^ '"' | '\\'] / "\\" [_])* "\"") _ { Expr::String(text) }
            "true" end() { Expr::Bool(true) }
            "false" end() { Expr::Bool(false) }
            name:name() { Expr::Name(name) }
            "[" _ all:list() "]" _ { Expr::List(all) }
            "(" _ inner:expr() ")" _ { inner }
        }

        rule list() -> Vec<Expr<'input>> = expr() ** ("," _)
        rule name() -> &'input str = name:$(['A'..='Z' | 'a'..='z' | '_'] letter()*) _ { name }
        rule letter() = ['A'..='Z' | 'a'..='z' | '0'..='9' | '_']
        rule end() = !letter() _
        rule _ = quiet! { ([' ' | '\t' | '\r' | '\n'] / "//" [^ '\n']*)* }
    }
}
