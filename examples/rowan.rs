//! Parses JSON straight into a `rowan` tree, through a [`pgen::Sink`].
//!
//! ```text
//! cargo run --example rowan -- '[1, {"a": null}]'
//! ```

#[path = "json/grammar.rs"]
mod grammar;

use std::io::{self, Write};
use std::process::ExitCode;

use grammar::json::{self, Rule, Token};
use rowan::{Checkpoint, GreenNodeBuilder, SyntaxKind, SyntaxNode};

/// Dropping a `rowan` tree recurses.
const MAX_DEPTH: usize = 512;

fn main() -> ExitCode {
    let argument = std::env::args_os().nth(1).map(|text| text.display().to_string());
    let text = argument.as_deref().unwrap_or(r#"[1, {"a": null}]"#);
    match parse(text) {
        Ok(root) => _ = write!(io::stdout(), "{root:#?}"),
        Err(error) => {
            eprint!("{}", error.render("input", text));
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

fn parse(text: &str) -> Result<SyntaxNode<Kind>, json::Error> {
    let mut builder = Builder(GreenNodeBuilder::new());
    // The start rule's node leaves out the trivia at both ends, and `rowan` wants one root.
    builder.0.start_node(Kind::File.raw());
    json::Parser::new().max_depth(MAX_DEPTH).parse_into(text, &mut builder)?;
    builder.0.finish_node();
    Ok(SyntaxNode::new_root(builder.0.finish()))
}

struct Builder(GreenNodeBuilder<'static>);

impl pgen::Sink<json::Grammar> for Builder {
    type Mark = Checkpoint;

    fn mark(&mut self) -> Checkpoint {
        self.0.checkpoint()
    }

    fn token(&mut self, token: json::Lexeme<'_>) {
        self.0.token(Kind::Token(token.kind()).raw(), token.text());
    }

    fn node(&mut self, kind: Rule, start: Checkpoint) {
        self.0.start_node_at(start, Kind::Node(kind).raw());
        self.0.finish_node();
    }
}

/// `rowan` has one set of kinds for nodes and tokens, and stores them as numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Kind {
    File,
    Node(Rule),
    Token(Token),
}

impl Kind {
    /// Tokens come first, then nodes, then the file.
    fn raw(self) -> SyntaxKind {
        let number = match self {
            Kind::Token(token) => token as usize,
            Kind::Node(rule) => Token::ALL.len() + rule as usize,
            Kind::File => Token::ALL.len() + Rule::ALL.len(),
        };
        SyntaxKind(number as u16)
    }
}

impl rowan::Language for Kind {
    type Kind = Kind;

    fn kind_from_raw(raw: SyntaxKind) -> Kind {
        let tokens = Token::ALL.iter().copied().map(Kind::Token);
        let nodes = Rule::ALL.iter().copied().map(Kind::Node);
        tokens.chain(nodes).nth(raw.0.into()).unwrap_or(Kind::File)
    }

    fn kind_to_raw(kind: Kind) -> SyntaxKind {
        kind.raw()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tree_is_lossless_and_has_the_nodes_of_pgens_own() {
        let text = "\u{feff} [1, {\"a\": null, \"b\": [true, false]}, []] \n";
        let (root, own) = (parse(text).unwrap(), json::parse(text).unwrap());
        assert_eq!(root.to_string(), text);
        let nodes = root.descendants().skip(1).map(|node| (node.kind(), node.text_range().into()));
        let own_nodes = own.root().descendants().map(|node| (Kind::Node(node.kind()), node.span()));
        assert_eq!(nodes.collect::<Vec<_>>(), own_nodes.collect::<Vec<_>>());
    }

    #[test]
    fn gives_the_error_of_parse() {
        for text in ["[1 2]", "[1, ?]", "[1] ?", "", "{\"a"] {
            assert_eq!(parse(text).unwrap_err(), json::parse(text).unwrap_err());
        }
    }

    #[test]
    fn no_depth_overflows_the_stack() {
        let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
        assert!(parse(&nested(MAX_DEPTH)).is_ok());
        assert_eq!(parse(&nested(100_000)).unwrap_err().kind(), pgen::ErrorKind::TooDeep);
    }
}
