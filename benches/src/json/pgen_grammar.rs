//! JSON for pgen. The `build` section compiles this file too.

pgen::grammar! {
    pub mod json;

    token STRING = r#""([^"\\\x00-\x1F]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#;
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    skip SPACE = r"[ \t\n\r]+";

    value: object | array | STRING | NUMBER | "true" | "false" | "null";
    array: "[" [value ("," value)*] "]";
    object: "{" [member ("," member)*] "}";
    member: STRING ":" value;
}
