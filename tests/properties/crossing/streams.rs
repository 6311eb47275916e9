//! Prefixes, streams, unfinished texts and completion.

use pgen::ErrorKind;

use super::{Error, Tree};
use crate::random::Random;
use crate::support::Runtime;

/// However a text is cut into chunks, a stream gives the same items and errors.
pub fn check_chunks(runtime: &Runtime, text: &str, random: &mut Random) {
    let whole = items(runtime, text, &mut || usize::MAX);
    assert_eq!(items(runtime, text, &mut || 1), whole, "byte by byte");
    assert_eq!(items(runtime, text, &mut || random.within(1..=7)), whole, "in random chunks");
}

/// The outline of each item, and each error, after which a line is skipped.
fn items(runtime: &Runtime, text: &str, size: &mut dyn FnMut() -> usize) -> Vec<String> {
    let (mut stream, mut rest, mut items) = (runtime.parser.stream(), text.as_bytes(), Vec::new());
    loop {
        let chunk;
        (chunk, rest) = rest.split_at(size().min(rest.len()));
        stream.feed(chunk);
        if chunk.is_empty() {
            stream.finish();
        }
        while let Some(item) = stream.parse_next().transpose() {
            let is_wrong = item.is_err();
            items.push(
                item.map_or_else(|it| format!("{:?} {it}", it.span()), |it| format!("{it:?}")),
            );
            if is_wrong {
                stream.skip_past(b'\n');
            }
        }
        if chunk.is_empty() {
            return items;
        }
    }
}

/// A valid text is its own longest prefix, and more text makes each of its prefixes valid.
pub fn check_prefixes(runtime: &Runtime, tree: &Tree<'_>, random: &mut Random) {
    let (text, has_tests) = (tree.text(), !runtime.analysis.grammar.tests.is_empty());
    let last = tree.tokens().rfind(|it| !it.is_trivia() && !it.span().is_empty());
    let end = last.map_or(0, |it| it.span().end);
    let (prefix, rest) = match runtime.parser.parse_prefix(text) {
        // Without the trivia at its end, the text may have two trees where a test has ruled one out.
        Err(error) if error.kind() == ErrorKind::Ambiguous && has_tests => {
            let bare = runtime.parser.parse(&text[..end]).map(drop).map_err(|it| it.kind());
            return assert_eq!(bare, Err(ErrorKind::Ambiguous), "only the prefix is ambiguous");
        }
        found => found.unwrap(),
    };
    assert!(prefix.text().len() >= end, "{rest:?} is left");
    // A test can tell the end of the prefix from that of the text, by the trivia before it.
    if rest.is_empty() || !has_tests {
        assert_eq!(prefix.sexp().to_string(), tree.sexp().to_string());
    }
    assert_eq!(prefix.text().to_owned() + rest, text);

    let cut = (0..=random.within(0..=text.len())).rfind(|&it| text.is_char_boundary(it)).unwrap();
    let is_final = |error: Error| !error.is_incomplete() && error.kind() != ErrorKind::Ambiguous;
    assert!(!runtime.parser.parse(&text[..cut]).is_err_and(is_final), "cut at {cut}");
}

/// A word of a valid text is among the candidates at its own end, unless a `#[when]` function, which is
/// shown a candidate without any text, refuses that.
pub fn check_completion(runtime: &Runtime, tree: &Tree<'_>, random: &mut Random) {
    let text = tree.text();
    let is_word = |it: &str| !it.is_empty() && it.chars().all(char::is_alphanumeric);
    let words: Vec<_> = tree.tokens().filter(|it| !it.is_trivia() && is_word(it.text())).collect();
    if !words.is_empty() && runtime.analysis.grammar.guards.is_empty() {
        let word = random.pick(&words);
        let found = runtime.parser.complete(text, word.span().end);
        assert!(
            found.range() != word.span() || found.candidates().any(|it| it.token() == word.kind()),
            "{word:?} is not in {found:?}"
        );
    }
}
