//! Lists the commands that POSIX shell scripts call. It never runs them.
//!
//! ```text
//! cargo run --example shell -- configure
//! ```

use std::collections::BTreeSet;
use std::process::ExitCode;

use pgen::View;
use shell::{Leaf, Rule, Token, ast};

mod documents;
#[cfg(test)]
mod tests;

pgen::grammar! {
    mod shell;
    include "examples/shell/shell.pgen";
}

fn main() -> ExitCode {
    let mut code = ExitCode::SUCCESS;
    for path in std::env::args().skip(1) {
        let text = std::fs::read(&path).map_err(|error| format!("{path}: {error}\n"));
        // The shell reads bytes, so a script need not be UTF-8.
        match text.and_then(|text| commands(&path, &String::from_utf8_lossy(&text))) {
            Ok(names) => names.iter().for_each(|name| println!("{path}: {name}")),
            Err(message) => {
                eprint!("{message}");
                code = ExitCode::FAILURE;
            }
        }
    }
    code
}

/// The first word of each simple command. Backquotes and here-documents are single tokens, whose end
/// does not depend on the code in them, so each gets a parse of its own.
fn commands(path: &str, text: &str) -> Result<BTreeSet<String>, String> {
    let mut names = BTreeSet::new();
    let mut todo = vec![(path.to_owned(), text.to_owned(), false)];
    while let Some((place, text, is_document)) = todo.pop() {
        let failed = |error: shell::Error| error.render(&place, &text).to_string();
        let (document, script);
        let (root, lines) = if is_document {
            document = shell::parse_document(&text).map_err(failed)?;
            (document.root(), document.lines())
        } else {
            script = shell::parse(&text).map_err(failed)?;
            (script.root(), script.lines())
        };
        let calls = root.descendants().filter_map(ast::SimpleCommand::cast);
        names.extend(calls.filter_map(|call| Some(call.words().next()?.text().to_owned())));
        for token in root.tokens() {
            let inner = match token.kind() {
                Token::Document => token.text()[1..].to_owned(),
                Token::Backquoted => unescape(token),
                _ => continue,
            };
            let (line, _) = lines.locate(token.span().start);
            todo.push((
                format!("{place}, inside line {line}"),
                inner,
                token.kind() == Token::Document,
            ));
        }
    }
    Ok(names)
}

/// The script between two backquotes.
fn unescape(token: Leaf<'_>) -> String {
    let around = token.parent().parent().map(|node| node.kind());
    let quoted = matches!(around, Some(Rule::DoubleQuoted | Rule::Document));
    let escaped = if quoted { "$`\\\"" } else { "$`\\" };
    let mut rest = token.text()[1..token.text().len() - 1].chars().peekable();
    let mut script = String::new();
    while let Some(next) = rest.next() {
        script.push(rest.next_if(|&it| next == '\\' && escaped.contains(it)).unwrap_or(next));
    }
    script
}
