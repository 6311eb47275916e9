//! Turns a tree into an owned value, through the typed views.

use crate::grammar::json::ast;

/// Making, printing and dropping a [`Value`] all recurse, so the parser is told to stop here.
pub const MAX_DEPTH: usize = 512;

#[derive(Debug, PartialEq)]
pub enum Value {
    Null,
    Bool(bool),
    Number(f64),
    String(String),
    Array(Vec<Value>),
    Object(Vec<(String, Value)>),
}

impl From<ast::Value<'_>> for Value {
    fn from(value: ast::Value<'_>) -> Value {
        let entry = |member: ast::Member<'_>| (unquote(member.key().text()), member.value().into());
        match value {
            ast::Value::Object(object) => Value::Object(object.members().map(entry).collect()),
            ast::Value::Array(array) => Value::Array(array.items().map(Value::from).collect()),
            ast::Value::String(string) => Value::String(unquote(string.text())),
            ast::Value::Number(number) => {
                Value::Number(number.text().parse().expect("a NUMBER is one to Rust too"))
            }
            ast::Value::True(_) => Value::Bool(true),
            ast::Value::False(_) => Value::Bool(false),
            ast::Value::Null(_) => Value::Null,
        }
    }
}

/// What a STRING stands for. Half a surrogate pair becomes U+FFFD.
fn unquote(string: &str) -> String {
    let mut rest = &string[1..string.len() - 1];
    // `\u` escapes are UTF-16 units, which pair up only once they are side by side.
    let mut units = Vec::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (unit, length) = match escape.as_bytes()[0] {
            b'u' => (u16::from_str_radix(&escape[1..5], 16).expect("STRING has four digits"), 5),
            b'b' => (0x08, 1),
            b'f' => (0x0c, 1),
            b'n' => (0x0a, 1),
            b'r' => (0x0d, 1),
            b't' => (0x09, 1),
            itself => (itself.into(), 1),
        };
        units.extend(plain.encode_utf16().chain([unit]));
        rest = &escape[length..];
    }
    String::from_utf16_lossy(&units) + rest
}
