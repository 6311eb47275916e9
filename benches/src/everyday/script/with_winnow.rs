//! winnow, with a loop that climbs the precedences. Each token takes the trivia after it.

use winnow::Parser;
use winnow::ascii::{digit1, multispace1, till_line_ending};
use winnow::combinator::{
    alt, delimited, dispatch, fail, opt, peek, preceded, repeat, separated, terminated,
};
use winnow::error::EmptyError;
use winnow::token::{any, take_till, take_while};

use super::Operator::{self, *};
use super::{Block, Expr, Statement, binary};

type Parsed<T> = Result<T, EmptyError>;

/// The binary operators with their levels, each before those that start it.
#[rustfmt::skip]
const OPERATORS: [(&str, Operator, u8); 14] = [
    ("+", Plus, 8), ("-", Minus, 8), ("*", Times, 9), ("/", Divide, 9), ("<<", Left, 7),
    (">>", Right, 7), ("<", Less, 4), (">", Greater, 4), ("==", Equal, 3), ("!=", Unequal, 3),
    ("&&", And, 2), ("||", Or, 1), ("&", BitAnd, 6), ("|", BitOr, 5),
];
const TIGHTEST: u8 = 10;

pub fn program(text: &str) -> Parsed<Block<'_>> {
    preceded(trivia, repeat(0.., statement)).parse(text).or(Err(EmptyError))
}

pub fn expression(text: &str) -> Parsed<Expr<'_>> {
    preceded(trivia, expr).parse(text).or(Err(EmptyError))
}

fn trivia(input: &mut &str) -> Parsed<()> {
    repeat(0.., alt((multispace1, preceded("//", till_line_ending)))).parse_next(input)
}

fn sign<'a>(sign: char) -> impl Parser<&'a str, char, EmptyError> {
    terminated(sign, trivia)
}

fn name<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    terminated(take_while(1.., ('A'..='Z', 'a'..='z', '0'..='9', '_')), trivia).parse_next(input)
}

fn keyword<'a>(word: &'static str) -> impl Parser<&'a str, &'a str, EmptyError> {
    name.verify(move |name: &str| name == word)
}

fn block<'a>(input: &mut &'a str) -> Parsed<Block<'a>> {
    delimited(sign('{'), repeat(0.., statement), sign('}')).parse_next(input)
}

fn statement<'a>(input: &mut &'a str) -> Parsed<Statement<'a>> {
    let (start, mut assigned) = (*input, preceded(sign('='), expr));
    let simple = match opt(name).parse_next(input)? {
        Some("if") => {
            let mut otherwise = opt(preceded(keyword("else"), block));
            return Ok(Statement::If(expr(input)?, block(input)?, otherwise.parse_next(input)?));
        }
        Some("while") => return Ok(Statement::While(expr(input)?, block(input)?)),
        Some("for") => {
            let name = terminated(name, keyword("in")).parse_next(input)?;
            return Ok(Statement::For(name, expr(input)?, block(input)?));
        }
        Some("fn") => {
            let mut names = delimited(sign('('), separated(0.., name, sign(',')), sign(')'));
            return Ok(Statement::Function(name(input)?, names.parse_next(input)?, block(input)?));
        }
        Some("let") => Statement::Let(name(input)?, assigned.parse_next(input)?),
        Some("return") => Statement::Return(opt(expr).parse_next(input)?),
        Some("break") => Statement::Break,
        _ => {
            *input = start;
            match (expr, opt(assigned)).parse_next(input)? {
                (target, Some(value)) => Statement::Assign(target, value),
                (value, None) => Statement::Expr(value),
            }
        }
    };
    sign(';').parse_next(input).and(Ok(simple))
}

fn expr<'a>(input: &mut &'a str) -> Parsed<Expr<'a>> {
    above(input, 0)
}

fn list<'a>(open: char, close: char) -> impl Parser<&'a str, Vec<Expr<'a>>, EmptyError> {
    delimited(sign(open), separated(0.., expr, sign(',')), sign(close))
}

/// An expression whose binary operators all have a level above `level`.
fn above<'a>(input: &mut &'a str, level: u8) -> Parsed<Expr<'a>> {
    let mut left = primary(input)?;
    loop {
        left = match input.as_bytes().first() {
            Some(b'(') => Expr::Call(Box::new(left), list('(', ')').parse_next(input)?),
            Some(b'[') => {
                binary(left, Index, delimited(sign('['), expr, sign(']')).parse_next(input)?)
            }
            Some(b'.') => Expr::Field(Box::new(left), preceded(sign('.'), name).parse_next(input)?),
            _ => {
                let found = OPERATORS.iter().find(|it| input.starts_with(it.0));
                let Some(&(text, operator, own)) = found.filter(|it| it.2 > level) else {
                    return Ok(left);
                };
                (text, trivia).parse_next(input)?;
                binary(left, operator, above(input, own)?)
            }
        };
    }
}

fn primary<'a>(input: &mut &'a str) -> Parsed<Expr<'a>> {
    let unary = |own, operator| {
        let operand = |input: &mut &'a str| above(input, TIGHTEST);
        preceded(sign(own), operand).map(move |it| Expr::Unary(operator, Box::new(it)))
    };
    let inside =
        || repeat::<_, _, (), _, _>(0.., alt((take_till(1.., ['"', '\\']), ('\\', any).take())));
    dispatch! {peek(any);
        '0'..='9' => terminated(digit1.parse_to(), trivia).map(Expr::Number),
        '"' => terminated(('"', inside(), '"').take(), trivia).map(Expr::String),
        '[' => list('[', ']').map(Expr::List),
        '(' => delimited(sign('('), expr, sign(')')),
        '-' => unary('-', Minus),
        '!' => unary('!', Not),
        'A'..='Z' | 'a'..='z' | '_' => name.map(|name| name.parse().map_or(Expr::Name(name), Expr::Bool)),
        _ => fail,
    }
    .parse_next(input)
}
