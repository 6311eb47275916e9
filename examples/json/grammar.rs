//! JSON, as in RFC 8259.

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
    value: object | array | STRING | NUMBER | "true" | "false" | "null";

    object: "{" [list<members=member>] "}";
    member: key=STRING ":" value;
    array: "[" [list<items=value>] "]";

    list<X>: X ("," X)*;
}
