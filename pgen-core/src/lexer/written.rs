//! Reads the text of a pattern, with pgen's additions to the syntax of the `regex` crate.
//!
//! regex-syntax knows neither `(?&NAME)`, look-around nor `\1`. They are shown to it as plain groups
//! and as `\a`, which have the same lengths, and are found again by their places in the text.

use regex_syntax::ast::{self, Ast, GroupKind};

use crate::limits;
use crate::syntax::Pattern;

/// The additions go through regex-syntax as capture groups, with numbers that no others reach.
pub const FOLLOWED_BY: u32 = u32::MAX;
pub const NOT_FOLLOWED_BY: u32 = u32::MAX - 1;
pub const PRECEDED_BY: u32 = u32::MAX - 2;
pub const NOT_PRECEDED_BY: u32 = u32::MAX - 3;
/// A fragment, whose groups have numbers of their own.
pub const FRAGMENT: u32 = u32::MAX - 4;
/// A backreference has this plus its group's number.
pub const BACKREFERENCE: u32 = u32::MAX - 20;

/// How each added sort of group starts, what regex-syntax is shown instead, and its number.
const GROUPS: [(&str, &str, u32); 5] = [
    ("(?&", "(?:", FRAGMENT),
    ("(?=", "(?:", FOLLOWED_BY),
    ("(?!", "(?:", NOT_FOLLOWED_BY),
    ("(?<=", "(?u:", PRECEDED_BY),
    ("(?<!", "(?u:", NOT_PRECEDED_BY),
];

/// What is shown in place of the addition that `rest` starts with, and its number.
fn addition(rest: &str) -> Option<(&'static str, u32)> {
    match rest.as_bytes() {
        [b'\\', _, b'0'..=b'9', ..] => None,
        [b'\\', digit @ b'1'..=b'9', ..] => Some((r"\a", BACKREFERENCE + u32::from(digit - b'0'))),
        _ => GROUPS.iter().find(|it| rest.starts_with(it.0)).map(|it| (it.1, it.2)),
    }
}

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
        let starts = text.match_indices(['(', '\\']).map(|it| it.0);
        let candidates: Vec<_> = starts.filter(|&at| addition(&text[at..]).is_some()).collect();
        let mut ast = parse(&text, &candidates)?;
        // The others are in a class or a comment, or start with a character that is escaped.
        let offset_of = |part: &Ast| match part {
            Ast::Group(_) | Ast::Literal(_) => {
                Some(part.span().start.offset).filter(|it| candidates.binary_search(it).is_ok())
            }
            _ => None,
        };
        let mut additions = Vec::new();
        for_each_part(&mut ast, 0, &mut |part, _| additions.extend(offset_of(part)));
        if additions != candidates {
            ast = parse(&text, &additions)?;
        }
        let (mut uses, mut deepest) = (Vec::new(), 0);
        for_each_part(&mut ast, 0, &mut |part, depth| {
            deepest = deepest.max(depth);
            let Some(offset) = offset_of(part) else { return };
            let (span, number) = (*part.span(), addition(&text[offset..]).map_or(0, |it| it.1));
            let inside = match part {
                Ast::Group(group) if number != FRAGMENT => {
                    return group.kind = GroupKind::CaptureIndex(number);
                }
                Ast::Group(_) => {
                    let name = text[offset + 3..span.end.offset - 1].trim().to_owned();
                    uses.push(Use { name, offset, depth });
                    Ast::empty(span)
                }
                // A repeat of nothing would be simplified away.
                _ => Ast::dot(span),
            };
            *part = Ast::group(ast::Group {
                span,
                kind: GroupKind::CaptureIndex(number),
                ast: inside.into(),
            });
        });
        Ok(Written { text, ast, uses, depth: deepest })
    }
}

/// Parses `text` with plain syntax in place of what starts at `additions`.
fn parse(text: &str, additions: &[usize]) -> Result<Ast, String> {
    let mut shown = text.to_owned();
    for (at, (plain, _)) in additions.iter().filter_map(|&at| Some((at, addition(&text[at..])?))) {
        shown.replace_range(at..at + plain.len(), plain);
    }
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(limits::NESTING as u32).build();
    parser.parse(&shown).map_err(|error| bad_pattern(text, error.kind(), error.span()))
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
