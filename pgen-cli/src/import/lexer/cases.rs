//! What ignoring case adds to a set of characters, in ANTLR and in pgen.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use crate::import::syntax::Member;

/// `members` with the cases that ANTLR adds to them, unless pgen adds just the same.
pub fn spelt_out(members: &[Member]) -> Option<Vec<Member>> {
    let in_antlr: Vec<_> = members.iter().flat_map(with_cases_of_ends).collect();
    let set = |members: &[Member]| ClassUnicode::new(members.iter().flat_map(ranges));
    (set(&in_antlr) != with_all_cases(&set(members))).then_some(in_antlr)
}

/// ANTLR goes by the two ends of a range alone, and adds nothing to a property.
fn with_cases_of_ends(member: &Member) -> Vec<Member> {
    let &Member::Range(first, last) = member else { return vec![member.clone()] };
    let one = |all: String, own: char| all.parse().unwrap_or(own);
    let lower = [first, last].map(|it| one(it.to_lowercase().to_string(), it));
    let upper = [first, last].map(|it| one(it.to_uppercase().to_string(), it));
    let width = |[first, last]: [char; 2]| u32::from(last).checked_sub(first.into());
    let is_mixed = (lower[0] == first) != (lower[1] == last);
    if lower == upper || is_mixed || width(lower).is_none() || width(lower) != width(upper) {
        return vec![member.clone()];
    }
    [lower, upper].map(|[first, last]| Member::Range(first, last)).to_vec()
}

/// As in pgen's patterns, ASCII letters fold only to ASCII, so the Kelvin sign is no `k`.
pub fn with_all_cases(set: &ClassUnicode) -> ClassUnicode {
    let mut all = ClassUnicode::empty();
    for (first, last) in [('\0', '\x7f'), ('\u{80}', char::MAX)] {
        let (side, mut part) =
            (ClassUnicode::new([ClassUnicodeRange::new(first, last)]), set.clone());
        part.intersect(&side);
        part.case_fold_simple();
        part.intersect(&side);
        all.union(&part);
    }
    all
}

pub fn ranges(member: &Member) -> Vec<ClassUnicodeRange> {
    match member {
        &Member::Range(first, last) => vec![ClassUnicodeRange::new(first, last)],
        Member::Property(property) => {
            match regex_syntax::parse(property).map(|it| it.into_kind()) {
                Ok(HirKind::Class(Class::Unicode(class))) => class.ranges().to_vec(),
                Ok(HirKind::Literal(only)) => {
                    let only = String::from_utf8_lossy(&only.0);
                    only.chars().map(|it| ClassUnicodeRange::new(it, it)).collect()
                }
                _ => Vec::new(),
            }
        }
    }
}
