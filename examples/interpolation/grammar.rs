//! A language with the three hard kinds of token.

pgen::grammar! {
    /// Statements with interpolated strings, nested comments and keywords in any case.
    pub mod script;
    #![ignore_case]

    #[label = "a name"]
    token NAME = r"[a-zA-Z_][a-zA-Z0-9_]*";
    skip SPACE = r"\s+";
    #[scan(nested_comment)]
    #[label = "a comment"]
    skip COMMENT = "/*";

    // A quote enters `string`, where a brace enters `main` again, and so on to any depth.
    #[push(string)]
    token OPEN_QUOTE = "\"";
    #[pop]
    token CLOSE_HOLE = "}";

    mode string {
        #[label = "text"]
        token TEXT = r#"([^"{\\]|\\["{\\])+"#;
        #[push(main)]
        token OPEN_HOLE = "{";
        #[pop]
        token CLOSE_QUOTE = "\"";
    }

    program: stmts=stmt*;

    stmt: "let" name=NAME "=" value=expr ";" => binding
        | "print" value=expr ";"             => print;

    #[label = "an expression"]
    expr: NAME                                        => variable
        | OPEN_QUOTE parts=(TEXT | hole)* CLOSE_QUOTE => string;

    hole: OPEN_HOLE value=expr CLOSE_HOLE;
}

/// The length of the comment that `rest` starts with, if it is closed. No pattern can count.
fn nested_comment(rest: &str) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, 0);
    loop {
        match rest.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}
