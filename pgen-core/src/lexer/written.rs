//! Reads the text of a pattern, with pgen's additions to the syntax of the `regex` crate.
//!
//! regex-syntax knows neither `(?&NAME)` nor look-ahead. Both are shown to it as plain `(?:…)`
//! groups, which have the same length, and are found again by their places in the text.

use regex_syntax::ast::{self, Ast, GroupKind};

use crate::limits;
use crate::syntax::Pattern;

/// Look-ahead goes through regex-syntax as capture groups, with numbers that no others reach.
pub const FOLLOWED_BY: u32 = u32::MAX;
pub const NOT_FOLLOWED_BY: u32 = u32::MAX - 1;

pub const SEES_ONE_CHARACTER: &str = "a token sees only its own text and the next character, \
    through `(?=[…])`, `(?![…])` or `\\b` at the end of its pattern; `(?![\\s\\S])` is the end of \
    input, and `#[scan]` can look further";

/// A pattern whose fragments are not yet in place.
pub struct Written {
    /// A regular expression, even for exact text.
    pub text: String,
    pub ast: Ast,
    /// Each `(?&NAME)`, from left to right.
    pub uses: Vec<Use>,
    /// How deep its parts nest.
    pub depth: usize,
}

pub struct Use {
    pub name: String,
    /// Where it starts in the text.
    pub offset: usize,
    /// How many parts it is inside.
    pub depth: usize,
}

impl Written {
    /// The error completes the sentence "the token X …".
    pub fn new(pattern: &Pattern) -> Result<Written, String> {
        let text = &pattern.text.text;
        let text = if pattern.exact { regex_syntax::escape(text) } else { text.clone() };
        let is_addition =
            |&at: &usize| matches!(text.as_bytes().get(at + 2), Some(b'&' | b'=' | b'!'));
        let candidates: Vec<_> =
            text.match_indices("(?").map(|it| it.0).filter(is_addition).collect();
        let mut ast = parse(&text, &candidates)?;
        // The others are in a class or a comment, or their bracket is escaped.
        let mut additions = Vec::new();
        for_each_part(&mut ast, 0, &mut |part, _| {
            if let Ast::Group(group) = part {
                let offset = group.span.start.offset;
                additions.extend(candidates.binary_search(&offset).map(|_| offset));
            }
        });
        if additions != candidates {
            ast = parse(&text, &additions)?;
        }
        let (mut uses, mut deepest) = (Vec::new(), 0);
        for_each_part(&mut ast, 0, &mut |part, depth| {
            deepest = deepest.max(depth);
            let Ast::Group(group) = part else { return };
            let offset = group.span.start.offset;
            let inside = &text[offset + 1..group.span.end.offset - 1];
            if let Some(name) = inside.strip_prefix("?&") {
                uses.push(Use { name: name.trim().to_owned(), offset, depth });
                *group.ast = Ast::empty(group.span);
            } else if inside.starts_with("?=") {
                group.kind = GroupKind::CaptureIndex(FOLLOWED_BY);
            } else if inside.starts_with("?!") {
                group.kind = GroupKind::CaptureIndex(NOT_FOLLOWED_BY);
            }
        });
        Ok(Written { text, ast, uses, depth: deepest })
    }
}

/// Parses `text` as if the groups that start at `additions` were plain ones.
fn parse(text: &str, additions: &[usize]) -> Result<Ast, String> {
    let mut shown = text.to_owned();
    additions.iter().for_each(|&at| shown.replace_range(at..at + 3, "(?:"));
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(limits::NESTING as u32).build();
    parser.parse(&shown).map_err(|error| match error.kind() {
        ast::ErrorKind::UnsupportedLookAround => {
            format!("has look-behind, but {SEES_ONE_CHARACTER}")
        }
        why => bad_pattern(text, why, error.span()),
    })
}

pub fn bad_pattern(text: &str, why: &dyn std::fmt::Display, span: &ast::Span) -> String {
    let Some((before, after)) = text.split_at_checked(span.start.offset) else {
        return format!("has a bad pattern: {why}");
    };
    let place: String = after.chars().take(20).collect();
    format!("has a bad pattern: {why}, at character {} (`{place}`)", before.chars().count() + 1)
}

/// Calls `visit` with each part and its depth, before the parts inside it.
fn for_each_part(ast: &mut Ast, depth: usize, visit: &mut dyn FnMut(&mut Ast, usize)) {
    visit(ast, depth);
    parts_of(ast).iter_mut().for_each(|part| for_each_part(part, depth + 1, visit));
}

pub fn parts_of(ast: &mut Ast) -> &mut [Ast] {
    match ast {
        Ast::Repetition(repetition) => std::slice::from_mut(&mut repetition.ast),
        Ast::Group(group) => std::slice::from_mut(&mut group.ast),
        Ast::Alternation(alternation) => &mut alternation.asts,
        Ast::Concat(concat) => &mut concat.asts,
        _ => &mut [],
    }
}
