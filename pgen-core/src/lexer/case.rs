//! `#[ignore_case]`, under which ASCII letters fold only to ASCII.
//!
//! Unicode also folds `ſ` to `s` and the Kelvin sign to `k`, which no language wants of its
//! keywords. regex-syntax has no switch for that, so the folding is done here, and each literal
//! and class is handed back with its cases spelt out.

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetBinaryOpKind, ClassSetItem, Flag};
use regex_syntax::hir::translate::Translator;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::written::parts_of;

/// Makes `ast` match letters in any case, except where it says `(?-i)`.
pub fn ignore(ast: &mut Ast, unicode: bool) {
    fold_parts(ast, &mut Flags { ignore_case: true, unicode });
}

/// The cases of one character.
pub fn cases_of(character: char) -> ClassUnicode {
    if character.is_ascii() {
        let cases = [character.to_ascii_lowercase(), character.to_ascii_uppercase()];
        return ClassUnicode::new(cases.map(|case| ClassUnicodeRange::new(case, case)));
    }
    fold(&range(character, character))
}

#[derive(Clone, Copy)]
struct Flags {
    ignore_case: bool,
    unicode: bool,
}

impl Flags {
    fn set(&mut self, flags: &ast::Flags) {
        self.ignore_case = flags.flag_state(Flag::CaseInsensitive).unwrap_or(self.ignore_case);
        self.unicode = flags.flag_state(Flag::Unicode).unwrap_or(self.unicode);
    }
}

fn fold_parts(ast: &mut Ast, flags: &mut Flags) {
    let item = match ast {
        Ast::Flags(set) => return flags.set(&set.flags),
        Ast::Group(group) => {
            let mut inner = *flags;
            group.flags().into_iter().for_each(|own| inner.set(own));
            return fold_parts(&mut group.ast, &mut inner);
        }
        Ast::Literal(literal) => ClassSetItem::Literal((**literal).clone()),
        Ast::ClassUnicode(class) => ClassSetItem::Unicode((**class).clone()),
        Ast::ClassBracketed(class) => ClassSetItem::Bracketed(class.clone()),
        _ => return parts_of(ast).iter_mut().for_each(|part| fold_parts(part, flags)),
    };
    let span = *ast.span();
    if flags.ignore_case && !flags.unicode {
        *ast = with_folding(true, ast.clone());
    } else if flags.ignore_case
        && let Some(set) = fold_item(&item)
    {
        let literal = |c| ast::Literal { span, kind: ast::LiteralKind::Verbatim, c };
        let range = |it: &ClassUnicodeRange| {
            let (start, end) = (literal(it.start()), literal(it.end()));
            ClassSetItem::Range(ast::ClassSetRange { span, start, end })
        };
        let items = set.iter().map(range).collect();
        *ast =
            with_folding(false, bracketed(ClassSetItem::Union(ast::ClassSetUnion { span, items })));
    }
}

/// What a part of a class matches. One with a mistake is left for regex-syntax to report.
fn fold_item(item: &ClassSetItem) -> Option<ClassUnicode> {
    let mut set = ClassUnicode::empty();
    let is_negated = match item {
        ClassSetItem::Union(union) => {
            for item in &union.items {
                set.union(&fold_item(item)?);
            }
            false
        }
        ClassSetItem::Bracketed(class) => {
            set = fold_set(&class.kind)?;
            class.negated
        }
        _ => {
            let is_negated = match item {
                ClassSetItem::Ascii(class) => class.negated,
                ClassSetItem::Unicode(class) => class.is_negated(),
                _ => false,
            };
            // `\P{Lu}` is what is no case of any `\p{Lu}`, so folding comes before negating.
            set = as_written(item)?;
            if is_negated {
                set.negate();
            }
            set = fold(&set);
            is_negated
        }
    };
    if is_negated {
        set.negate();
    }
    Some(set)
}

fn fold_set(set: &ClassSet) -> Option<ClassUnicode> {
    let operation = match set {
        ClassSet::Item(item) => return fold_item(item),
        ClassSet::BinaryOp(operation) => operation,
    };
    let (mut left, right) = (fold_set(&operation.lhs)?, fold_set(&operation.rhs)?);
    match operation.kind {
        ClassSetBinaryOpKind::Intersection => left.intersect(&right),
        ClassSetBinaryOpKind::Difference => left.difference(&right),
        ClassSetBinaryOpKind::SymmetricDifference => left.symmetric_difference(&right),
    }
    Some(left)
}

fn as_written(item: &ClassSetItem) -> Option<ClassUnicode> {
    Some(match Translator::new().translate("", &bracketed(item.clone())).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => class,
        HirKind::Literal(literal) => {
            let only = str::from_utf8(&literal.0).ok()?.chars().next()?;
            range(only, only)
        }
        _ => ClassUnicode::empty(),
    })
}

fn fold(set: &ClassUnicode) -> ClassUnicode {
    let mut folded = ClassUnicode::empty();
    for half in [range('\0', '\x7f'), range('\u{80}', char::MAX)] {
        let mut part = set.clone();
        part.intersect(&half);
        part.case_fold_simple();
        part.intersect(&half);
        folded.union(&part);
    }
    folded
}

fn range(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}

/// `[item]`.
fn bracketed(item: ClassSetItem) -> Ast {
    let span = *item.span();
    Ast::class_bracketed(ast::ClassBracketed { span, negated: false, kind: ClassSet::Item(item) })
}

/// `(?i:ast)` or `(?-i:ast)`.
fn with_folding(is_on: bool, ast: Ast) -> Ast {
    let span = *ast.span();
    let kinds = [ast::FlagsItemKind::Negation, ast::FlagsItemKind::Flag(Flag::CaseInsensitive)];
    let items = kinds.into_iter().skip(is_on.into()).map(|kind| ast::FlagsItem { span, kind });
    let kind = ast::GroupKind::NonCapturing(ast::Flags { span, items: items.collect() });
    Ast::group(ast::Group { span, kind, ast: Box::new(ast) })
}
