//! The tokens that lelwel's parser asks for: with spaces, and with its two kinds of its own.

#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
pub enum Token {
    #[expect(clippy::upper_case_acronyms, reason = "the generated parser uses this name")]
    EOF,
    Error,
    #[regex(r"[ \t\n\r]+")]
    Space,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[regex(r#""([^"\\\x00-\x1F]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#)]
    String,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
}
