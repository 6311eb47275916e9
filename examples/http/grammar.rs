//! The head of an HTTP/1.1 request, after RFC 9112. It is bytes, since a field need not be UTF-8.

#[derive(Debug, PartialEq)]
pub struct Head<'a> {
    pub method: &'a [u8],
    pub target: &'a [u8],
    pub version: &'a [u8],
    pub fields: Vec<(&'a [u8], &'a [u8])>,
}

pgen::grammar! {
    pub mod http;
    #![bytes]

    token NAME = r"[!#$%&'*+.^_`|~0-9A-Za-z-]+";
    #[contextual] token TARGET = r"[\x21-\x7e]+";
    #[contextual] token VERSION = r"HTTP/1\.[01]";
    #[contextual] token VALUE = r"[\t\x20-\x7e\x80-\xff]+";

    head -> Head<'input>: method=NAME " " target=TARGET " " version=VERSION "\r\n" fields=field* "\r\n"
        => { Head { method, target, version, fields } };

    field -> (&'input [u8], &'input [u8]): name=NAME ":" [value=VALUE] "\r\n"
        => { (name, value.unwrap_or_default().trim_ascii()) };
}
