//! JSON, as in RFC 8259, and the owned value that its actions build.

#[derive(Debug, PartialEq)]
pub enum Value {
    Null,
    Bool(bool),
    Number(f64),
    String(String),
    Array(Vec<Value>),
    Object(Vec<(String, Value)>),
}

pgen::grammar! {
    /// The syntax of JSON.
    pub mod json;

    #[label = "a string"]
    token STRING = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    #[label = "a number"]
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    skip SPACE = r"[ \t\r\n]+";

    #[collapse]
    #[label = "a value"]
    value -> Value:
        | object
        | array
        | string=STRING => { Value::String(unquote(string)) }
        | number=NUMBER => { Value::Number(number.parse()?) }
        | "true"        => { Value::Bool(true) }
        | "false"       => { Value::Bool(false) }
        | "null"        => { Value::Null };

    object -> Value: "{" [list<members=member>] "}" => { Value::Object(members) };
    member -> (String, Value): key=STRING ":" value=value => { (unquote(key), value) };
    array -> Value: "[" [list<items=value>] "]" => { Value::Array(items) };

    list<X>: X ("," X)*;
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
