//! Turns the advice under a grammar's diagnostic into edits, where it leaves nothing to decide.
//!
//! The advice is recognised by its words. `tests/command/lsp/cures.rs` applies each of these edits,
//! so a change of wording in the generator fails there.

use pgen_core::diagnostic::Diagnostic;
use pgen_core::source::Span;

use super::index::{Declaration, Declares, Index, is_word, text_at};
use super::problem::Fix;
use crate::grammar::Loaded;

pub fn of(diagnostic: &Diagnostic, loaded: &Loaded, index: &Index) -> Vec<Fix> {
    let cures = Cures { diagnostic, loaded, index };
    let advice = diagnostic.help.iter().flat_map(|help| help.lines());
    let ideas = [Cures::meant, Cures::pattern, Cures::mark_rules, Cures::attribute, Cures::unused];
    let fixes = advice.flat_map(|line| {
        let line = line.strip_prefix("or ").unwrap_or(line);
        ideas.iter().filter_map(|idea| idea(&cures, line)).collect::<Vec<_>>()
    });
    fixes.chain(cures.semicolon()).chain(cures.allow()).collect()
}

struct Cures<'a> {
    diagnostic: &'a Diagnostic,
    loaded: &'a Loaded,
    index: &'a Index,
}

impl Cures<'_> {
    fn meant(&self, advice: &str) -> Option<Fix> {
        let meant = between(advice, "did you mean `", "`?")?;
        let Diagnostic { message, span, .. } = self.diagnostic;
        let wrong = if message.starts_with("expected") {
            // A misspelt keyword is reported at the name after it.
            let before = text_at(&self.loaded.sources, Span { start: 0, end: span.start, ..*span });
            let before = before.trim_end();
            Span { start: before.trim_end_matches(is_word).len(), end: before.len(), ..*span }
        } else if let Some(name) = between(message, "there is no fragment `", "`") {
            let names = self.index.mentions.iter().map(|mention| &mention.name);
            names.into_iter().find(|it| it.text == name && span.contains(it.span))?.span
        } else {
            *span
        };
        let written = text_at(&self.loaded.sources, wrong);
        (!written.is_empty() && written.chars().all(is_word))
            .then(|| Fix::new(format!("Change to `{meant}`"), [(wrong, meant)]))
    }

    fn pattern(&self, advice: &str) -> Option<Fix> {
        let pattern =
            advice.strip_prefix("a pattern has an `r` before it: `")?.strip_suffix('`')?;
        Some(Fix::new(format!("Change to `{pattern}`"), [(self.diagnostic.span, pattern)]))
    }

    /// The cure of a conflict, as in "mark `a` and `b` `#[leftmost]`, to take the first way".
    fn mark_rules(&self, advice: &str) -> Option<Fix> {
        let (names, rest) = advice.strip_prefix("mark ")?.split_once(" `#[")?;
        let attribute = format!("#[{}] ", rest.split_once(']')?.0);
        let named = |name| self.index.declarations.iter().find(|it| it.name.text == name);
        let edits = names
            .split('`')
            .skip(1)
            .step_by(2)
            .map(|name| Some((self.place_for_attribute(named(name)?)?, attribute.as_str())));
        let edits = edits.collect::<Option<Vec<_>>>().filter(|edits| !edits.is_empty())?;
        Some(Fix::new(format!("M{}", &advice[1..]), edits))
    }

    /// An attribute for the alternative or the declaration that the diagnostic is in.
    fn attribute(&self, advice: &str) -> Option<Fix> {
        let around =
            || self.place_for_attribute(self.index.declaration_around(self.diagnostic.span)?);
        let (attribute, place) = if advice.ends_with("put `#[same_level]` before this one") {
            ("#[same_level]", before(self.diagnostic.span))
        } else if advice.starts_with("with `#[contextual]` before it") {
            ("#[contextual]", around()?)
        } else if advice.contains("mark the rule `#[leftmost]`") {
            ("#[leftmost]", self.place_for_attribute(self.blamed_rule()?)?)
        } else {
            return None;
        };
        Some(Fix::new(format!("Add `{attribute}`"), [(place, &*format!("{attribute} "))]))
    }

    /// The rule that the message names first. The place itself may be in a template that it uses.
    fn blamed_rule(&self) -> Option<&Declaration> {
        let name = self.diagnostic.message.split('`').nth(1)?;
        self.index.declarations.iter().find(|declaration| declaration.name.text == name)
    }

    fn unused(&self, advice: &str) -> Option<Fix> {
        advice.ends_with("start its name with `_`").then_some(())?;
        let mention = self.index.mention_at(self.diagnostic.span)?;
        let name = format!("_{}", mention.name.text);
        let edits = self.index.like(mention).map(|it| (it.name.span, name.as_str()));
        Some(Fix::new(format!("Rename to `{name}`"), edits))
    }

    fn semicolon(&self) -> Option<Fix> {
        let Diagnostic { message, span, .. } = self.diagnostic;
        let after = Span { start: span.end, ..*span };
        message.starts_with("missing `;`").then(|| Fix::new("Add `;`".to_owned(), [(after, ";")]))
    }

    /// Silences a warning in its declaration, or else in the whole grammar.
    fn allow(&self) -> Option<Fix> {
        let Diagnostic { is_error: false, name, span, .. } = self.diagnostic else { return None };
        let around = self.index.declaration_around(*span);
        let (attribute, place, gap) = match around.and_then(|it| self.place_for_attribute(it)) {
            Some(place) => (format!("#[allow({name})]"), place, " "),
            None => {
                // Only a .pgen file has a place for it at its very start.
                let root = self.loaded.sources.first()?;
                root.path.extension().filter(|it| it.eq_ignore_ascii_case("pgen"))?;
                let line_end = if root.text.contains("\r\n") { "\r\n" } else { "\n" };
                (format!("#![allow({name})]"), Span::default(), line_end)
            }
        };
        Some(Fix::new(format!("Add `{attribute}`"), [(place, &*(attribute.clone() + gap))]))
    }

    /// There is none in CPython's format, which has no attributes.
    fn place_for_attribute(&self, declaration: &Declaration) -> Option<Span> {
        match declaration.declares {
            Declares::Rule(id) if self.loaded.syntax.rules[id].classic => None,
            _ => Some(before(declaration.span)),
        }
    }
}

fn before(span: Span) -> Span {
    Span { end: span.start, ..span }
}

fn between<'a>(text: &'a str, opener: &str, closer: &str) -> Option<&'a str> {
    Some(text.split_once(opener)?.1.split_once(closer)?.0)
}
