//! Puts fragments in their places.
//!
//! `(?&NAME)` stands for a group around the pattern of the fragment or the token `NAME`. Each
//! pattern is parsed by itself, so `(?x)` does not reach into it. The other flags do.

use regex_syntax::ast::Ast;
use regex_syntax::hir::Hir;
use regex_syntax::hir::translate::TranslatorBuilder;

use super::written::{Written, bad_pattern, parts_of};
use super::{case, describe};
use crate::check::{Checked, defined_twice};
use crate::diagnostic::{Diagnostic, Diagnostics, suggestion};
use crate::syntax::Pattern;
use crate::util::Map;

/// The most bytes that fragments may add to one pattern.
const MAX_ADDED: usize = 100_000;
/// How deep a pattern may nest with its fragments in place.
const MAX_DEPTH: usize = 250;

/// The patterns of a grammar: one for each definition, and then one for each fragment.
pub struct Patterns<'g> {
    grammar: &'g Checked,
    entries: Vec<Entry<'g>>,
}

struct Entry<'g> {
    pattern: &'g Pattern,
    ignore_case: bool,
    /// Exact text is read only if a pattern names it.
    written: Option<Written>,
    /// The entries that its uses name.
    parts: Vec<usize>,
    status: Status,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Unread,
    /// Its parts are being read.
    Open,
    /// With its parts in place, it is this large.
    Sound {
        length: usize,
        depth: usize,
    },
    /// It has a mistake, or a part has. That has been reported.
    Wrong,
}

impl<'g> Patterns<'g> {
    /// Reads all patterns, and reports what is wrong with their syntax and their names.
    pub fn new(grammar: &'g Checked, diagnostics: &mut Diagnostics) -> Self {
        let definitions = grammar.definitions.iter().map(|it| (&it.pattern, it.ignore_case));
        let fragments = grammar.fragments.iter().map(|it| (&it.pattern, false));
        let entries = definitions.chain(fragments).map(|(pattern, ignore_case)| Entry {
            pattern,
            ignore_case,
            written: None,
            parts: Vec::new(),
            status: Status::Unread,
        });
        let mut patterns = Patterns { grammar, entries: entries.collect() };
        let names = patterns.names(diagnostics);
        for (index, definition) in grammar.definitions.iter().enumerate() {
            if !definition.pattern.exact {
                patterns.read_with_parts(index, &names, diagnostics);
            }
        }
        let fragments = (grammar.definitions.len()..).zip(&grammar.fragments);
        let (excused, others): (Vec<_>, _) =
            fragments.partition(|it| it.1.name.text.starts_with('_'));
        excused.iter().for_each(|it| patterns.read_with_parts(it.0, &names, diagnostics));
        for (_, fragment) in
            others.iter().filter(|it| patterns.entries[it.0].status == Status::Unread)
        {
            let name = &fragment.name;
            let message = format!("the fragment `{}` is never used", name.text);
            let help = format!(
                "write `(?&{})` in a pattern, remove it, or start its name with `_`",
                name.text
            );
            diagnostics.push(Diagnostic::warning("unused", name.span, message).help(help));
        }
        others.iter().for_each(|it| patterns.read_with_parts(it.0, &names, diagnostics));
        patterns
    }

    /// The pattern of a definition that is no exact text, unless a mistake in it is reported.
    pub fn translate(&self, definition: usize, diagnostics: &mut Diagnostics) -> Option<Hir> {
        let Entry { written: Some(written), status: Status::Sound { .. }, .. } =
            &self.entries[definition]
        else {
            return None;
        };
        let translated = translate(&written.text, &self.expand(definition), self.grammar);
        translated.map_err(|why| diagnostics.push(self.error(definition, &why))).ok()
    }

    fn expand(&self, index: usize) -> Ast {
        fn fill(ast: &mut Ast, part_at: &dyn Fn(usize) -> Option<Ast>) {
            if let Ast::Group(group) = ast
                && let Some(part) = part_at(group.span.start.offset)
            {
                *group.ast = part;
            } else {
                parts_of(ast).iter_mut().for_each(|inner| fill(inner, part_at));
            }
        }
        let entry = &self.entries[index];
        let Written { ast, uses, .. } =
            entry.written.as_ref().expect("a sound entry has been read");
        let mut ast = ast.clone();
        fill(&mut ast, &|offset| {
            let number = uses.binary_search_by_key(&offset, |it| it.offset).ok()?;
            Some(self.expand(entry.parts[number]))
        });
        if entry.ignore_case {
            case::ignore(&mut ast, !self.grammar.is_bytes);
        }
        ast
    }

    /// The entry for each name. A token whose pattern depends on the mode has none.
    fn names(&self, diagnostics: &mut Diagnostics) -> Map<&'g str, Option<usize>> {
        let (grammar, mut names) = (self.grammar, Map::default());
        for (index, definition) in grammar.definitions.iter().enumerate() {
            let Some(name) = &grammar.tokens[definition.token].name else { continue };
            let first = names.get_or_insert(name.as_str(), Some(index));
            let key = |it: &Entry<'g>| (&it.pattern.text.text, it.pattern.exact, it.ignore_case);
            first.take_if(|first| key(&self.entries[*first]) != key(&self.entries[index]));
        }
        let tokens = grammar.tokens.iter().filter(|token| !token.built_in);
        let mut places: Map<_, _> =
            tokens.filter_map(|it| Some((it.name.as_deref()?, it.span))).collect();
        for (index, fragment) in (grammar.definitions.len()..).zip(&grammar.fragments) {
            match places.insert(&fragment.name.text, fragment.name.span) {
                Some(first) => diagnostics.push(defined_twice(&fragment.name, first)),
                None => _ = names.insert(&fragment.name.text, Some(index)),
            }
        }
        names
    }

    /// A chain of fragments can be long, so this keeps a stack of its own.
    fn read_with_parts(
        &mut self,
        first: usize,
        names: &Map<&str, Option<usize>>,
        diagnostics: &mut Diagnostics,
    ) {
        // Each open entry, and how many of its parts have been seen to.
        let mut open = vec![(first, 0)];
        while let Some((index, done)) = open.pop() {
            if self.entries[index].status == Status::Unread {
                let read = self.read(index, names).map_err(|error| diagnostics.push(error));
                self.entries[index].status = read.map_or(Status::Wrong, |()| Status::Open);
            }
            if self.entries[index].status != Status::Open {
                continue;
            }
            self.entries[index].status = match self.entries[index].parts.get(done) {
                Some(&part) if self.entries[part].status == Status::Open => {
                    let path =
                        open.iter().map(|it| it.0).chain([index]).skip_while(|&it| it != part);
                    diagnostics.push(self.cycle(&path.collect::<Vec<_>>()));
                    Status::Wrong
                }
                Some(&part) => {
                    open.extend([(index, done + 1), (part, 0)]);
                    Status::Open
                }
                None => self.measure(index).unwrap_or_else(|why| {
                    diagnostics.push(self.error(index, &why));
                    Status::Wrong
                }),
            };
        }
    }

    fn read(&mut self, index: usize, names: &Map<&str, Option<usize>>) -> Result<(), Diagnostic> {
        let written =
            Written::new(self.entries[index].pattern).map_err(|why| self.error(index, &why))?;
        if index >= self.grammar.definitions.len() {
            // Once it is in its place, a mistake in it would be blamed on the token.
            translate(&written.text, &written.ast, self.grammar)
                .map_err(|why| self.error(index, &why))?;
        }
        let part = |name: &str| {
            let error = |why| self.error(index, &format!("has `(?&{name})`, but {why}"));
            match names.get(name) {
                Some(&Some(part)) => Ok(part),
                Some(None) => {
                    Err(error(format!("`{name}` has different patterns in different modes")))
                }
                None => {
                    let error = error(format!("there is no fragment `{name}`"));
                    Err(suggestion(error, name, names.keys().iter().copied()))
                }
            }
        };
        let parts = written.uses.iter().map(|it| part(&it.name)).collect::<Result<_, _>>()?;
        (self.entries[index].parts, self.entries[index].written) = (parts, Some(written));
        Ok(())
    }

    /// The status of an entry whose parts have theirs.
    fn measure(&self, index: usize) -> Result<Status, String> {
        let Entry { written, parts, .. } = &self.entries[index];
        let written = written.as_ref().expect("an open entry has been read");
        let (mut added, mut deepest) = (0_usize, written.depth);
        for (place, &part) in written.uses.iter().zip(parts) {
            let Status::Sound { length, depth } = self.entries[part].status else {
                return Ok(Status::Wrong);
            };
            (added, deepest) = (added.saturating_add(length), deepest.max(place.depth + 1 + depth));
        }
        if added > MAX_ADDED {
            Err(format!("grows by more than {MAX_ADDED} bytes when its fragments are put in"))
        } else if deepest > MAX_DEPTH {
            Err(format!("nests more than {MAX_DEPTH} levels deep when its fragments are put in"))
        } else {
            Ok(Status::Sound { length: written.text.len() + added, depth: deepest })
        }
    }

    /// Each entry on `path` names the next, and the last names the first.
    fn cycle(&self, path: &[usize]) -> Diagnostic {
        let others: Vec<_> = path[1..].iter().take(5).map(|&it| self.name(it)).collect();
        let why = match others.is_empty() {
            true => "contains itself".to_owned(),
            false => format!("contains itself, through {}", others.join(" and ")),
        };
        self.error(path[0], &why).help("a pattern cannot nest; a rule, a mode or `#[scan]` can")
    }

    fn name(&self, index: usize) -> String {
        match index.checked_sub(self.grammar.definitions.len()) {
            Some(fragment) => format!("`{}`", self.grammar.fragments[fragment].name.text),
            None => describe(self.grammar, self.grammar.definitions[index].token),
        }
    }

    fn error(&self, index: usize, why: &str) -> Diagnostic {
        let what = if index < self.grammar.definitions.len() { "token" } else { "fragment" };
        let message = format!("the {what} {} {why}", self.name(index));
        Diagnostic::error(self.entries[index].pattern.text.span, message)
    }
}

fn translate(text: &str, ast: &Ast, grammar: &Checked) -> Result<Hir, String> {
    let is_text = !grammar.is_bytes;
    let translated =
        TranslatorBuilder::new().unicode(is_text).utf8(is_text).build().translate(text, ast);
    translated.map_err(|error| bad_pattern(text, error.kind(), error.span()))
}
