//! A logos lexer under recursive descent and precedence climbing, as people write them by hand.

use logos::Logos;

use super::{Block, Expr, Operator, Statement, binary};

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\r\n]+", skip(r"//[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
enum Token {
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")] Name,
    #[regex(r"[0-9]+")] Number,
    #[regex(r#""([^"\\]|\\.)*""#)] String,
    #[token("let")] Let, #[token("if")] If, #[token("else")] Else, #[token("while")] While,
    #[token("for")] For, #[token("in")] In, #[token("fn")] Fn, #[token("return")] Return,
    #[token("break")] Break, #[token("true")] True, #[token("false")] False,
    #[token("(")] Open, #[token(")")] Close, #[token("[")] OpenList, #[token("]")] CloseList,
    #[token("{")] OpenBlock, #[token("}")] CloseBlock, #[token(",")] Comma, #[token(";")] Semicolon,
    #[token(".")] Dot, #[token("=")] Assign, #[token("!")] Not, #[token("*")] Times,
    #[token("/")] Divide, #[token("+")] Plus, #[token("-")] Minus, #[token("<<")] Left,
    #[token(">>")] Right, #[token("&")] BitAnd, #[token("|")] BitOr, #[token("<")] Less,
    #[token(">")] Greater, #[token("==")] Equal, #[token("!=")] Unequal, #[token("&&")] And,
    #[token("||")] Or,
    Invalid, End,
}

/// The error is where the wrong token starts.
type Parsed<T> = Result<T, usize>;

/// The level of a prefix operator's operand, which takes no binary operator.
const TIGHTEST: u8 = 10;

struct Parser<'a> {
    lexer: logos::Lexer<'a, Token>,
    token: Token,
}

pub fn program(text: &str) -> Parsed<Block<'_>> {
    Parser::new(text).statements(Token::End)
}

pub fn expression(text: &str) -> Parsed<Expr<'_>> {
    Parser::new(text).expr_before(Token::End)
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        let mut parser = Parser { lexer: Token::lexer(text), token: Token::End };
        parser.bump();
        parser
    }

    fn bump(&mut self) -> &'a str {
        let text = self.lexer.slice();
        self.token = self.lexer.next().map_or(Token::End, |token| token.unwrap_or(Token::Invalid));
        text
    }

    fn eat(&mut self, token: Token) -> bool {
        self.expect(token).is_ok()
    }

    fn expect(&mut self, token: Token) -> Parsed<&'a str> {
        if self.token == token { Ok(self.bump()) } else { Err(self.lexer.span().start) }
    }

    fn statements(&mut self, closer: Token) -> Parsed<Block<'a>> {
        let mut all = Vec::new();
        while !self.eat(closer) {
            all.push(self.statement()?);
        }
        Ok(all)
    }

    fn block(&mut self) -> Parsed<Block<'a>> {
        self.expect(Token::OpenBlock)?;
        self.statements(Token::CloseBlock)
    }

    fn statement(&mut self) -> Parsed<Statement<'a>> {
        Ok(if self.eat(Token::Let) {
            let name = self.expect(Token::Name)?;
            self.expect(Token::Assign)?;
            Statement::Let(name, self.expr_before(Token::Semicolon)?)
        } else if self.eat(Token::If) {
            let (test, then) = (self.expr(0)?, self.block()?);
            Statement::If(test, then, self.eat(Token::Else).then(|| self.block()).transpose()?)
        } else if self.eat(Token::While) {
            Statement::While(self.expr(0)?, self.block()?)
        } else if self.eat(Token::For) {
            let name = self.expect(Token::Name)?;
            self.expect(Token::In)?;
            Statement::For(name, self.expr(0)?, self.block()?)
        } else if self.eat(Token::Fn) {
            let name = self.expect(Token::Name)?;
            self.expect(Token::Open)?;
            Statement::Function(
                name,
                self.list(Token::Close, |it| it.expect(Token::Name))?,
                self.block()?,
            )
        } else if self.eat(Token::Return) {
            Statement::Return(
                (!self.eat(Token::Semicolon))
                    .then(|| self.expr_before(Token::Semicolon))
                    .transpose()?,
            )
        } else if self.eat(Token::Break) {
            self.expect(Token::Semicolon)?;
            Statement::Break
        } else {
            let first = self.expr(0)?;
            if self.eat(Token::Semicolon) {
                return Ok(Statement::Expr(first));
            }
            self.expect(Token::Assign)?;
            Statement::Assign(first, self.expr_before(Token::Semicolon)?)
        })
    }

    fn list<T>(&mut self, closer: Token, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut all = Vec::new();
        while !self.eat(closer) {
            if !all.is_empty() {
                self.expect(Token::Comma)?;
            }
            all.push(item(self)?);
        }
        Ok(all)
    }

    fn expr_before(&mut self, closer: Token) -> Parsed<Expr<'a>> {
        let value = self.expr(0)?;
        self.expect(closer).and(Ok(value))
    }

    /// An expression whose binary operators all have a level above `level`.
    fn expr(&mut self, level: u8) -> Parsed<Expr<'a>> {
        let mut left = self.primary()?;
        loop {
            let (operator, own) = match self.token {
                Token::Open | Token::OpenList | Token::Dot => {
                    left = self.suffix(left)?;
                    continue;
                }
                Token::Times => (Operator::Times, 9),
                Token::Divide => (Operator::Divide, 9),
                Token::Plus => (Operator::Plus, 8),
                Token::Minus => (Operator::Minus, 8),
                Token::Left => (Operator::Left, 7),
                Token::Right => (Operator::Right, 7),
                Token::BitAnd => (Operator::BitAnd, 6),
                Token::BitOr => (Operator::BitOr, 5),
                Token::Less => (Operator::Less, 4),
                Token::Greater => (Operator::Greater, 4),
                Token::Equal => (Operator::Equal, 3),
                Token::Unequal => (Operator::Unequal, 3),
                Token::And => (Operator::And, 2),
                Token::Or => (Operator::Or, 1),
                _ => return Ok(left),
            };
            if own <= level {
                return Ok(left);
            }
            self.bump();
            left = binary(left, operator, self.expr(own)?);
        }
    }

    fn suffix(&mut self, left: Expr<'a>) -> Parsed<Expr<'a>> {
        Ok(match (self.token, self.bump()) {
            (Token::Open, _) => {
                Expr::Call(Box::new(left), self.list(Token::Close, |it| it.expr(0))?)
            }
            (Token::OpenList, _) => {
                binary(left, Operator::Index, self.expr_before(Token::CloseList)?)
            }
            _ => Expr::Field(Box::new(left), self.expect(Token::Name)?),
        })
    }

    fn primary(&mut self) -> Parsed<Expr<'a>> {
        let start = self.lexer.span().start;
        Ok(match (self.token, self.bump()) {
            (Token::Number, digits) => Expr::Number(digits.parse().or(Err(start))?),
            (Token::String, text) => Expr::String(text),
            (Token::True, _) => Expr::Bool(true),
            (Token::False, _) => Expr::Bool(false),
            (Token::Name, name) => Expr::Name(name),
            (Token::OpenList, _) => Expr::List(self.list(Token::CloseList, |it| it.expr(0))?),
            (Token::Open, _) => self.expr_before(Token::Close)?,
            (Token::Minus, _) => Expr::Unary(Operator::Minus, Box::new(self.expr(TIGHTEST)?)),
            (Token::Not, _) => Expr::Unary(Operator::Not, Box::new(self.expr(TIGHTEST)?)),
            _ => return Err(start),
        })
    }
}
