//! Makes one mistake in a valid text.

use std::ops::Range;

use fastrand::Rng;

#[derive(Clone, Copy, Debug)]
pub enum Edit {
    Delete,
    /// The token alone goes, so that a blank after it may join its line's indentation.
    Erase,
    Insert,
    Replace,
}

pub const EDITS: [Edit; 4] = [Edit::Delete, Edit::Erase, Edit::Insert, Edit::Replace];

pub struct Mutant<'a> {
    pub text: String,
    pub offset: usize,
    pub removed: &'a str,
    pub added: &'a str,
}

/// Edits at a random one of `tokens`. A new token is another random one, so that each kind
/// is as likely as it is common.
pub fn mutate<'a>(
    text: &'a str,
    tokens: &[Range<usize>],
    edit: Edit,
    random: &mut Rng,
) -> Mutant<'a> {
    let mut any_token = || tokens[random.usize(..tokens.len())].clone();
    let (place, other) = (any_token(), &text[any_token()]);
    let (removed, added) = match edit {
        Edit::Delete | Edit::Erase => (place, ""),
        Edit::Insert => (place.start..place.start, other),
        Edit::Replace => (place, other),
    };
    Mutant {
        text: match edit {
            Edit::Erase => [&text[..removed.start], &text[removed.end..]].concat(),
            _ => splice(text, removed.clone(), added),
        },
        offset: removed.start,
        removed: &text[removed],
        added,
    }
}

/// Keeps neighbours apart and indentation as it was: to change either would be a second mistake.
fn splice(text: &str, removed: Range<usize>, added: &str) -> String {
    let before = &text[..removed.start];
    let after = text[removed.end..].trim_start_matches([' ', '\t']);
    let left_gap = if before.ends_with(|last: char| !last.is_whitespace()) { " " } else { "" };
    let right_gap = if added.is_empty() { "" } else { " " };
    [before, left_gap, added, right_gap, after].concat()
}

#[cfg(test)]
mod tests {
    use super::splice;

    #[test]
    fn indentation_stays() {
        assert_eq!(splice("  if a", 2..4, ""), "  a");
        assert_eq!(splice("  a", 2..2, "if"), "  if a");
    }

    #[test]
    fn neighbours_do_not_join() {
        assert_eq!(splice("a.b", 1..2, ""), "a b");
        assert_eq!(splice("a.b", 1..2, "c"), "a c b");
    }
}
