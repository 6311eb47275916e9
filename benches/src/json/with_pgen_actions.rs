//! pgen with actions, which make the same values as peg's.

use super::ValueCounts;
use super::value::{Member, Value, unquote};
use crate::contestant::{Contestant, accepted};

pub const PARSER: Contestant<ValueCounts> = Contestant {
    name: "pgen-actions",
    builds: "values: borrowed strings, vectors",
    parse: |text| accepted(json::build(text)),
    summarize: |text| Some(json::build(text).ok()?.counts()),
    recover: None,
};

pub const WITHOUT_HINTS: Contestant<ValueCounts> = Contestant {
    name: "pgen-actions-no-hints",
    parse: |text| accepted(json::Parser::new().hints(false).build(text)),
    ..PARSER
};

pgen::grammar! {
    mod json;

    token STRING = r#""([^"\\\x00-\x1F]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#;
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    skip SPACE = r"[ \t\n\r]+";

    value -> Value<'input>:
        | "{" [list<members=member>] "}" => { Value::Object(members) }
        | "[" [list<values=value>] "]"   => { Value::Array(values) }
        | token=STRING                   => { Value::String(unquote(token)) }
        | token=NUMBER                   => { Value::number(token) }
        | "true"                         => { Value::Bool(true) }
        | "false"                        => { Value::Bool(false) }
        | "null"                         => { Value::Null };
    member -> Member<'input>: key=STRING ":" value=value => { (unquote(key), value) };
    list<X>: X ("," X)*;
}
