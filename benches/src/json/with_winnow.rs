//! winnow: combinators. It follows the library's advice on speed: `dispatch!` rather than `alt`,
//! whole runs with `take_while`, and no `ErrMode`.

use std::borrow::Cow;

use winnow::ascii::{digit1, multispace0};
use winnow::combinator::{
    alt, delimited, dispatch, empty, fail, opt, peek, preceded, repeat, separated, separated_pair,
    terminated,
};
use winnow::token::{any, one_of, take_while};
use winnow::{Parser, Result};

use super::ValueCounts;
use super::value::{Member, Value, unquote};
use crate::contestant::{Contestant, accepted};

pub const PARSER: Contestant<ValueCounts> = Contestant {
    name: "winnow",
    builds: "values: borrowed strings, vectors",
    parse: |text| accepted(document.parse(text)),
    summarize: |text| Some(document.parse(text).ok()?.counts()),
    recover: None,
};

fn document<'a>(input: &mut &'a str) -> Result<Value<'a>> {
    preceded(multispace0, value).parse_next(input)
}

/// Takes the spaces after it too, so that none are read twice.
fn value<'a>(input: &mut &'a str) -> Result<Value<'a>> {
    let bare = dispatch! { peek(any);
        '{' => delimited(mark('{'), separated(0.., member, mark(',')), '}').map(Value::Object),
        '[' => delimited(mark('['), separated(0.., value, mark(',')), ']').map(Value::Array),
        '"' => string.map(Value::String),
        't' => "true".value(Value::Bool(true)),
        'f' => "false".value(Value::Bool(false)),
        'n' => "null".value(Value::Null),
        _ => number.map(Value::number),
    };
    terminated(bare, multispace0).parse_next(input)
}

fn member<'a>(input: &mut &'a str) -> Result<Member<'a>> {
    separated_pair(string, (multispace0, mark(':')), value).parse_next(input)
}

fn mark<'a>(punctuation: char) -> impl FnMut(&mut &'a str) -> Result<()> {
    move |input| (punctuation, multispace0).void().parse_next(input)
}

fn string<'a>(input: &mut &'a str) -> Result<Cow<'a, str>> {
    let plain = || take_while(0.., |next: char| next >= ' ' && next != '"' && next != '\\');
    let escaped = repeat::<_, _, (), _, _>(0.., (escape, plain()));
    ('"', plain(), escaped, '"').take().map(unquote).parse_next(input)
}

fn escape(input: &mut &str) -> Result<()> {
    dispatch! { preceded('\\', any);
        '"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't' => empty,
        'u' => take_while(4, |next: char| next.is_ascii_hexdigit()).void(),
        _ => fail,
    }
    .parse_next(input)
}

/// Not winnow's `float`, which accepts more than JSON does.
fn number<'a>(input: &mut &'a str) -> Result<&'a str> {
    let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
    (opt('-'), alt(("0", digit1)), opt(('.', digit1)), opt(exponent)).take().parse_next(input)
}
