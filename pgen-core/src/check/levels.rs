//! Warns of operators whose levels are not those that arithmetic has taught everyone to expect.

use super::{Alternative, Atom, Checked, Expr, RuleId, Symbol};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Span;
use crate::syntax::Associativity;

/// The operators that share a level wherever they are known.
const PAIRS: [[&str; 2]; 2] = [["+", "-"], ["*", "/"]];

/// Groups of operators, the tightest first. Languages differ in how the two ladders interleave.
const LADDERS: [&[&[&str]]; 2] = [
    &[&["**"], &["*", "/", "%"], &["+", "-"], &["==", "!=", "<", ">", "<=", ">="]],
    &[&["&&", "and"], &["||", "or"]],
];

/// The token in `e "+" e`.
struct Operator<'a> {
    text: &'a str,
    span: Span,
    alternative: &'a Alternative,
    level: usize,
    /// Tells apart the sequences in `e "+" e | e "*" e`.
    sequence: usize,
}

pub fn warn(grammar: &Checked, diagnostics: &mut Diagnostics) {
    for (id, rule) in grammar.rules.iter().enumerate() {
        let (mut operators, mut level) = (Vec::new(), 0);
        for alternative in &rule.alternatives {
            level += usize::from(alternative.same_level.is_none());
            let first = operators.len();
            Finder { grammar, rule: id, alternative, level }
                .find(&alternative.body, &mut operators);
            let merged = merged_levels(&rule.name.text, &operators[first..]);
            merged.into_iter().for_each(|warning| diagnostics.push(warning));
        }
        let split = PAIRS.iter().filter_map(|pair| split_level(&rule.name.text, pair, &operators));
        split.for_each(|warning| diagnostics.push(warning));
        inverted_levels(&rule.name.text, &operators)
            .into_iter()
            .for_each(|it| diagnostics.push(it));
    }
}

/// The ladder written from its loosest step down, as other generators want it.
fn inverted_levels(rule: &str, operators: &[Operator]) -> Option<Diagnostic> {
    let find = |text| operators.iter().find(|it| it.text == text);
    let pairs = [["*", "+"], ["/", "+"], ["*", "-"], ["&&", "||"], ["and", "or"]];
    let found = pairs.into_iter().filter_map(|[tight, loose]| find(tight).zip(find(loose)));
    let (tight, loose) = found.into_iter().find(|(tight, loose)| loose.level < tight.level)?;
    let (span, tight, loose) = (tight.alternative.span, tight.text, loose.text);
    let message = format!(
        "`{loose}` binds tighter than `{tight}` in `{rule}`, so `a {loose} b {tight} c` is `(a {loose} b) {tight} c`"
    );
    let help = format!(
        "the tightest operator comes first; move this alternative before that of `{loose}`"
    );
    Some(Diagnostic::warning("inverted_levels", span, message).help(help))
}

fn split_level(rule: &str, pair: &[&str; 2], operators: &[Operator]) -> Option<Diagnostic> {
    let mut of_pair = operators.iter().filter(|operator| pair.contains(&operator.text));
    let first = of_pair.next()?;
    let second = of_pair.find(|it| it.text != first.text).filter(|it| it.level != first.level)?;
    let (tight, loose) = (first.text, second.text);
    let message = format!(
        "`{tight}` binds tighter than `{loose}` in `{rule}`, so `1 {loose} 2 {tight} 3` is `1 {loose} (2 {tight} 3)`"
    );
    let fix = match second.level - first.level {
        1 => "put `#[same_level]` before this one".to_owned(),
        _ => format!("move this one right after that of `{tight}`, with `#[same_level]` before it"),
    };
    let warning = Diagnostic::warning("split_level", second.alternative.span, message);
    Some(warning.help(format!("each alternative is a level of its own; {fix}")))
}

/// `operators` are those of one alternative. Those in one plain choice were put together on
/// purpose.
fn merged_levels(rule: &str, operators: &[Operator]) -> Option<Diagnostic> {
    let is_copied = |it: &Operator| !it.alternative.span.contains(it.span);
    let (tight, loose) = LADDERS.iter().find_map(|ladder| {
        let mut present = ladder
            .iter()
            .filter_map(|group| operators.iter().find(|operator| group.contains(&operator.text)));
        let (tight, loose) = (present.next()?, present.next()?);
        let is_hidden = tight.sequence != loose.sequence || is_copied(tight) || is_copied(loose);
        is_hidden.then_some((tight, loose))
    })?;
    let Alternative { span, associativity, .. } = *tight.alternative;
    let (place, tight, loose) = (tight.span, tight.text, loose.text);
    let example = match associativity.map_or(Associativity::Left, |it| it.0) {
        Associativity::Left => format!("`a {loose} b {tight} c` is `(a {loose} b) {tight} c`"),
        Associativity::Right => format!("`a {tight} b {loose} c` is `a {tight} (b {loose} c)`"),
        Associativity::None => format!("`a {loose} b {tight} c` is an error"),
    };
    let message = format!("`{tight}` and `{loose}` are on one level in `{rule}`, so {example}");
    let help = format!(
        "only the top-level alternatives of `{rule}` are levels; give each its own, the tightest first: \
         `{rule} {tight:?} {rule} | {rule} {loose:?} {rule}`"
    );
    let warning = Diagnostic::warning("merged_levels", span, message).help(help);
    Some(match span.contains(place) {
        true => warning,
        false => warning.label(place, format!("`{tight}` comes from another rule")),
    })
}

struct Finder<'a> {
    grammar: &'a Checked,
    rule: RuleId,
    alternative: &'a Alternative,
    level: usize,
}

impl<'a> Finder<'a> {
    fn find(&self, expr: &Expr, operators: &mut Vec<Operator<'a>>) {
        match &expr.items()[..] {
            [Expr::Choice(parts)] => parts.iter().for_each(|part| self.find(part, operators)),
            [left, middle, right] if self.is_operand(left) && self.is_operand(right) => {
                self.tokens(middle, operators.len(), operators);
            }
            [left, Expr::Choice(tails)] if self.is_operand(left) => {
                for tail in tails {
                    if let [middle, right] = tail.items()[..]
                        && self.is_operand(right)
                    {
                        self.tokens(middle, 0, operators);
                    }
                }
            }
            _ => {}
        }
    }

    fn is_operand(&self, expr: &Expr) -> bool {
        expr.symbol() == Some(Symbol::Rule(self.rule))
    }

    fn tokens(&self, expr: &Expr, sequence: usize, operators: &mut Vec<Operator<'a>>) {
        let Finder { grammar, alternative, level, .. } = *self;
        match expr.items()[..] {
            [Expr::Choice(parts)] => {
                parts.iter().for_each(|it| self.tokens(it, sequence, operators))
            }
            // The rules that it uses in turn are not followed, since they may lead back to it.
            [&Expr::Atom(Atom { symbol: Symbol::Rule(rule), .. }, _)] if rule != self.rule => {
                let bodies = grammar.rules[rule].bodies().filter(|it| it.rules().is_empty());
                bodies.for_each(|body| self.tokens(body, sequence, operators));
            }
            [&Expr::Atom(atom, span)] => {
                if let Symbol::Token(token) = atom.symbol
                    && let Some(text) = &grammar.tokens[token].text
                {
                    operators.push(Operator { text, span, alternative, level, sequence });
                }
            }
            _ => {}
        }
    }
}
