//! Gives a rule a copy for each setting of the flags that it is used with, so that no later stage
//! knows of flags.
//!
//! ```text
//! s: "if" e<+c> block | e;          s:     "if" e<+c> block | e;
//! e: N | !@c N "{" "}";             e:     N | N "{" "}";
//!                                   e<+c>: N;
//! ```
//!
//! A copy has the kinds of its original, which itself stands for the first setting that is met. Only
//! the flags that a rule can test, by itself or through others, tell its copies apart.

use super::{Alternative, Atom, Checked, Expr, Rule, RuleId, Symbol, defined_twice};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::source::Span;
use crate::syntax::{Grammar, Repeat};
use crate::util::{Budget, Interner, TooLarge};

/// A bit for each flag.
type Flags = u32;

/// What one use of a rule does to the flags.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Debug)]
pub struct FlagChanges {
    changed: Flags,
    /// The new values of those.
    values: Flags,
}

/// The index of the [`Expr::Test`] that holds where `flag` has this value. No real test has it.
pub(super) fn test(flag: usize, value: bool) -> usize {
    usize::MAX - (2 * flag + usize::from(value))
}

/// The flag and the value that `expr` tests for, if it is such a test.
fn tested(expr: &Expr) -> Option<(Flags, bool)> {
    let Expr::Test(index, _) = expr else { return None };
    let number = usize::MAX - index;
    (number < 2 * limits::FLAGS).then(|| (1 << (number / 2), number % 2 == 1))
}

/// The expression that matches nothing at all.
fn never() -> Expr {
    Expr::Choice(Vec::new())
}

/// Sets or clears `flag` for all of `expr`, but for the parts that have changed it themselves.
pub(super) fn change(expr: &mut Expr, flag: usize, value: bool) {
    let bit: Flags = 1 << flag;
    expr.edit(&|expr| match (tested(expr), expr) {
        (Some((own, wanted)), expr) if own == bit => {
            *expr = if wanted == value { Expr::default() } else { never() }
        }
        (_, Expr::Atom(Atom { symbol: Symbol::Rule(_), flags, .. }, _)) => {
            flags.values |= if value { bit & !flags.changed } else { 0 };
            flags.changed |= bit;
        }
        _ => {}
    });
}

pub(super) fn check_names(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    for (index, flag) in grammar.flags.iter().enumerate().take(limits::FLAGS + 1) {
        if index == limits::FLAGS {
            diagnostics.error(flag.span, format!("there are more than {index} flags"));
        } else if let Some(first) = grammar.flags[..index].iter().find(|it| it.text == flag.text) {
            diagnostics.push(defined_twice(flag, first.span));
        } else if matches!(&*flag.text, "newline" | "space" | "trivia" | "error") {
            let message =
                format!("`@{}` has a meaning of its own, so no flag can have that name", flag.text);
            diagnostics.error(flag.span, message);
        }
    }
}

/// Replaces the rules of `checked` by their copies. It has no start rule if they are too many.
pub(super) fn copy_rules(grammar: &Grammar, checked: &mut Checked, diagnostics: &mut Diagnostics) {
    let Some(first) = grammar.flags.first() else { return };
    let mut copier = Copier {
        rules: &checked.rules,
        relevant: relevant_flags(&checked.rules),
        settings: Interner::default(),
        held: Interner::default(),
        size: Budget(limits::GRAMMAR_SIZE),
    };
    let Ok(mut copies) = copier.run(&checked.starts) else {
        let (symbols, rules) = (limits::GRAMMAR_SIZE, limits::NAMES);
        let message = format!(
            "with a copy of each rule for its flags, the grammar has more than {symbols} symbols or {rules} rules"
        );
        let help = "clear a flag where the rules below no longer need it, as in `rule<-name>`";
        diagnostics.push(Diagnostic::error(first.span, message).help(help));
        return checked.starts.clear();
    };
    copier.warn_of_tests_that_never_hold(diagnostics);
    let settings = copier.settings.into_vec();

    // A rule that cannot end under any flags is left for the later stages to report.
    let written = can_end(&Vec::from_iter(checked.rules.iter().map(|it| &it.alternatives[..])));
    let ends = can_end(&Vec::from_iter(copies.iter().map(Vec::as_slice)));
    let mut is_live =
        Vec::from_iter(ends.iter().zip(&settings).map(|(&ends, it)| ends || !written[it.0]));
    // The start rules' settings are the first.
    for (copy, &rule) in checked.starts.iter().enumerate().filter(|it| !is_live[it.0]) {
        let name = &checked.rules[rule].name;
        let message = format!(
            "the start rule `{}` matches nothing, since all flags are off at the start",
            name.text
        );
        diagnostics.error(name.span, message);
        copies[copy] = vec![Alternative { kind: rule, ..Alternative::default() }];
    }
    is_live[..checked.starts.len()].fill(true);

    let (count, mut numbers) = (checked.rules.len(), Vec::new());
    let mut is_taken = vec![false; count];
    for (&(rule, flags), &is_live) in settings.iter().zip(&is_live) {
        let is_copy = is_live && std::mem::replace(&mut is_taken[rule], true);
        numbers.push(is_live.then_some(if is_copy { checked.rules.len() } else { rule }));
        if is_copy {
            // The name lists the flags that are on, or else all of them as off.
            let sign = if flags == 0 { '-' } else { '+' };
            let all = grammar.flags.iter().take(limits::FLAGS).enumerate();
            let listed = all.filter(|&(bit, _)| flags == 0 || flags >> bit & 1 == 1);
            let listed = Vec::from_iter(listed.map(|(_, flag)| format!("{sign}{}", flag.text)));
            let mut copy = Rule { original: Some(rule), ..checked.rules[rule].clone() };
            copy.name.text += &format!("<{}>", listed.join(", "));
            checked.rules.push(copy);
        }
    }
    for rule in &mut checked.rules[..count] {
        // Nothing leads to a rule that has no copy, so it need only be sound.
        let stand_in =
            vec![Alternative { kind: rule.alternatives[0].kind, ..Alternative::default() }];
        let mut written = std::mem::replace(&mut rule.alternatives, stand_in);
        written
            .iter_mut()
            .for_each(|it| it.body.edit_atoms(&|atom, _| atom.flags = FlagChanges::default()));
        rule.for_all_flags = Some(written);
    }
    for (alternatives, number) in copies.into_iter().zip(&numbers) {
        if let Some(number) = *number {
            checked.rules[number].alternatives = renumbered(alternatives, &numbers);
        }
    }
}

/// For each rule, the flags whose values at its start can make a difference to it.
fn relevant_flags(rules: &[Rule]) -> Vec<Flags> {
    let mut users = vec![Vec::new(); rules.len()];
    let mut relevant = vec![0; rules.len()];
    for (id, rule) in rules.iter().enumerate() {
        for expr in rule.bodies().flat_map(Expr::walk) {
            relevant[id] |= tested(expr).map_or(0, |it| it.0);
            if let Expr::Atom(Atom { symbol: Symbol::Rule(used), flags, .. }, _) = expr {
                users[*used].push((id, flags.changed));
            }
        }
    }
    let mut todo = Vec::from_iter(0..rules.len());
    while let Some(rule) = todo.pop() {
        for &(user, changed) in &users[rule] {
            let new = relevant[rule] & !changed & !relevant[user];
            relevant[user] |= new;
            todo.extend((new != 0).then_some(user));
        }
    }
    relevant
}

struct Copier<'a> {
    rules: &'a [Rule],
    relevant: Vec<Flags>,
    /// Each copy's rule and flags. The copies refer to each other by their numbers here.
    settings: Interner<(RuleId, Flags)>,
    /// The tests that hold in some copy.
    held: Interner<Span>,
    size: Budget,
}

impl Copier<'_> {
    /// The alternatives of each copy.
    fn run(&mut self, starts: &[RuleId]) -> Result<Vec<Vec<Alternative>>, TooLarge> {
        let (mut copies, mut unused) = (Vec::new(), 0..self.rules.len());
        let mut is_met = vec![false; self.rules.len()];
        starts.iter().for_each(|&rule| _ = self.settings.intern((rule, 0)));
        loop {
            if copies.len() == self.settings.len() {
                // A rule that nothing uses is still checked.
                let Some(rule) = unused.find(|&it| !is_met[it]) else { return Ok(copies) };
                self.settings.intern((rule, 0));
            } else if self.settings.len() > limits::NAMES {
                return Err(TooLarge);
            }
            let (rule, flags) = self.settings[copies.len()];
            let mut alternatives = self.rules[rule].alternatives.clone();
            for Alternative { body, .. } in &mut alternatives {
                self.size.spend(body.walk().len())?;
                self.apply(body, flags);
            }
            is_met[rule] = true;
            copies.push(alternatives);
        }
    }

    fn apply(&mut self, expr: &mut Expr, flags: Flags) {
        // What the tests rule out must not ask for copies, so they come first.
        for each in expr.walk() {
            if let (Some((flag, value)), Expr::Test(_, span)) = (tested(each), each)
                && (flags & flag != 0) == value
            {
                self.held.insert(*span);
            }
        }
        expr.edit(&|expr| {
            if let Some((flag, value)) = tested(expr) {
                *expr = if (flags & flag != 0) == value { Expr::default() } else { never() };
            }
            prune(expr);
        });
        let setting = |atom: &Atom| {
            let (rule, FlagChanges { changed, values }) = (atom.symbol.rule()?, atom.flags);
            Some((rule, (flags & !changed | values) & self.relevant[rule]))
        };
        expr.atoms().iter().filter_map(setting).for_each(|it| _ = self.settings.intern(it));
        expr.edit_atoms(&|atom, _| {
            if let Some(copy) = setting(atom).and_then(|it| self.settings.find(&it)) {
                (atom.symbol, atom.flags) = (Symbol::Rule(copy), FlagChanges::default());
            }
        });
    }

    fn warn_of_tests_that_never_hold(&self, diagnostics: &mut Diagnostics) {
        for expr in self.rules.iter().flat_map(Rule::bodies).flat_map(Expr::walk) {
            if let (Some((_, value)), Expr::Test(_, span)) = (tested(expr), expr)
                && self.held.find(span).is_none()
            {
                let (state, sign) = if value { ("off", '+') } else { ("on", '-') };
                let message =
                    format!("no text can get past this test: the flag is always {state} here");
                let help =
                    format!("change the flag where the rule is used, as in `rule<{sign}name>`");
                diagnostics.push(Diagnostic::warning("unreachable", *span, message).help(help));
            }
        }
    }
}

fn is_never(expr: &Expr) -> bool {
    matches!(expr, Expr::Choice(parts) if parts.is_empty())
}

/// Takes out the parts of the outermost operator that match nothing, or only the empty input.
fn prune(expr: &mut Expr) {
    match expr {
        Expr::Choice(parts) => parts.retain(|part| !is_never(part)),
        Expr::Sequence(parts) if parts.iter().any(is_never) => *expr = never(),
        Expr::Sequence(parts) => {
            parts.retain(|it| !matches!(it, Expr::Sequence(it) if it.is_empty()))
        }
        Expr::Repeat(inner, repeat, ..) if is_never(inner) => {
            *expr = if *repeat == Repeat::AtLeastOnce { never() } else { Expr::default() }
        }
        _ => {}
    }
    if let Expr::Choice(parts) | Expr::Sequence(parts) = expr
        && parts.len() == 1
    {
        *expr = parts.remove(0);
    }
}

/// Whether each of `rules` matches any input at all.
fn can_end(rules: &[&[Alternative]]) -> Vec<bool> {
    fn ends(expr: &Expr, known: &[bool]) -> bool {
        match expr {
            Expr::Atom(atom, _) => atom.symbol.rule().is_none_or(|rule| known[rule]),
            Expr::Choice(parts) => parts.iter().any(|part| ends(part, known)),
            Expr::Repeat(_, Repeat::Optional | Repeat::Any, ..) => true,
            _ => expr.parts().iter().all(|part| ends(part, known)),
        }
    }
    let (mut known, mut users) = (vec![false; rules.len()], vec![Interner::default(); rules.len()]);
    for (user, alternatives) in rules.iter().enumerate() {
        alternatives
            .iter()
            .flat_map(|it| it.body.rules())
            .for_each(|it| _ = users[it].insert(user));
    }
    let mut todo = Vec::from_iter(0..rules.len());
    while let Some(rule) = todo.pop() {
        if !known[rule] && rules[rule].iter().any(|it| ends(&it.body, &known)) {
            known[rule] = true;
            todo.extend(users[rule].iter());
        }
    }
    known
}

/// `alternatives` with the final `numbers` of the copies, and without the ways through those that
/// have none.
fn renumbered(alternatives: Vec<Alternative>, numbers: &[Option<RuleId>]) -> Vec<Alternative> {
    let (mut kept, mut starts_level) = (Vec::new(), false);
    for mut alternative in alternatives {
        alternative.body.edit(&|expr| match expr {
            Expr::Atom(Atom { symbol: Symbol::Rule(copy), .. }, _) => match numbers[*copy] {
                Some(number) => *copy = number,
                None => *expr = never(),
            },
            _ => prune(expr),
        });
        // If the first alternative of a level is gone, the next one takes its place.
        starts_level |= alternative.same_level.is_none();
        if !is_never(&alternative.body) {
            let is_first = std::mem::take(&mut starts_level);
            alternative.same_level.take_if(|_| is_first);
            kept.push(alternative);
        }
    }
    kept
}
