//! rust-peg: recursive descent over characters, with actions.

use std::borrow::Cow;

use super::ValueCounts;
use super::value::{Member, Value, unquote};
use crate::contestant::{Contestant, accepted};

pub const PARSER: Contestant<ValueCounts> = Contestant {
    name: "peg",
    builds: "values: borrowed strings, vectors",
    parse: |text| accepted(json::document(text)),
    summarize: |text| Some(json::document(text).ok()?.counts()),
    recover: None,
};

peg::parser! {
    grammar json() for str {
        pub rule document() -> Value<'input> = _ value:value() { value }

        // Each value takes the spaces after it, so that none are read twice.
        rule value() -> Value<'input> = value:bare_value() _ { value }

        rule bare_value() -> Value<'input>
            = text:string() { Value::String(text) }
            / token:$(number()) { Value::number(token) }
            / "{" _ members:(member() ** ("," _)) "}" { Value::Object(members) }
            / "[" _ values:(value() ** ("," _)) "]" { Value::Array(values) }
            / "true" { Value::Bool(true) }
            / "false" { Value::Bool(false) }
            / "null" { Value::Null }

        rule member() -> Member<'input> = key:string() _ ":" _ value:value() { (key, value) }

        rule string() -> Cow<'input, str>
            = token:$("\"" ([^ '"' | '\\' | '\0'..='\x1f'] / escape())* "\"") { unquote(token) }

        rule escape()
            = "\\" (['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] / "u" hex_digit()*<4>)

        rule number()
            = "-"? ("0" / digits()) ("." digits())? (['e' | 'E'] ['+' | '-']? digits())?

        rule digits() = ['0'..='9']+
        rule hex_digit() = ['0'..='9' | 'a'..='f' | 'A'..='F']
        rule _ = quiet! { [' ' | '\t' | '\n' | '\r']* }
    }
}
