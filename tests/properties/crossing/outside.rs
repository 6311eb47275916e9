//! The entry points that are given tokens, and not text.

use std::ops::Range;

use pgen::ErrorKind;
use pgen_tables::kind;

use super::{Error, Tree, values};
use crate::consistency::{Token, can_wait};
use crate::support::Runtime;

/// What an outside lexer gives for a token.
pub type Lexed = (Result<u16, ()>, Range<usize>);

/// An outside lexer that finds the same tokens leads to the same result, whether it gives the
/// trivia or leaves that out.
pub fn check_outside_lexer(
    runtime: &Runtime,
    text: &str,
    tokens: &[Token],
    gives_trivia: bool,
    parsed: &Result<Tree<'_>, Error>,
) {
    let header = runtime.language.tables.header();
    let lexed = tokens.iter().filter(|(_, span)| !span.is_empty()).map(|(kind, span)| {
        // Layout has turned some line ends into the built-in trivia.
        let is_line_end = *kind == header.significant && text[span.clone()].ends_with(['\n', '\r']);
        let kind = if is_line_end { kind::NEWLINE } else { *kind };
        (if kind == kind::INVALID { Err(()) } else { Ok(kind) }, span.clone())
    });
    let is_trivia = |kind: u16| kind >= header.significant;
    let lexed: Vec<Lexed> = lexed.filter(|it| gives_trivia || !it.0.is_ok_and(is_trivia)).collect();
    let outside = runtime.parser.parse_tokens(text, lexed.clone());
    assert_eq!(outline(&outside), outline(parsed), "from the tokens {lexed:?}");
    let (tree, errors) = runtime.parser.recover_tokens(text, lexed.clone());
    assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text);
    let recovered = errors.into_iter().next().map_or(Ok(tree), Err);
    assert_eq!(format!("{recovered:?}"), format!("{outside:?}"), "`recover_tokens`");
    values::check_build_tokens(runtime, text, &lexed, &outside);
}

/// All of a result that does not depend on how the trivia is cut, or on why a text is no token.
fn outline(parsed: &Result<Tree<'_>, Error>) -> String {
    match parsed {
        Ok(tree) => format!("{:?}", Vec::from_iter(tree.root().walk())),
        Err(error) if error.kind() == ErrorKind::InvalidText => "invalid text".into(),
        Err(error) => {
            let expected = Vec::from_iter(error.expected());
            format!(
                "{:?} at {:?}: {:?}, not {expected:?}",
                error.kind(),
                error.span(),
                error.found()
            )
        }
    }
}

/// At every place, the push parser takes a token just if it has said that it expects it.
pub fn check_completions(runtime: &Runtime, text: &str, tokens: &[Token]) {
    let (mut push, lexer) = (runtime.parser.push(), &runtime.analysis.lexer);
    for (kind, span) in tokens {
        let is_trivia = *kind >= runtime.language.tables.header().significant;
        let expected = if is_trivia { vec![*kind] } else { Vec::from_iter(push.expected()) };
        let is_taken = push.feed(*kind, &text[span.clone()]);
        // A keyword may be taken as a name, and `expected` cannot know the text that is waited for.
        let is_soft = lexer.soft.iter().any(|it| it.keyword == usize::from(*kind));
        let is_excused = if is_taken { is_soft } else { can_wait(runtime) };
        assert!(
            is_taken == expected.contains(kind) || is_excused,
            "the push parser expects {expected:?}, and answers {is_taken} to {kind} at {span:?}"
        );
        if !is_taken {
            break;
        }
    }
}
