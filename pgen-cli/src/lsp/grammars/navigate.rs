//! Definitions, references and renaming.

use std::collections::BTreeMap;
use std::path::Path;

use lsp_server::ErrorCode;
use lsp_types::{self as lsp, TextDocumentPositionParams, WorkspaceEdit};
use pgen_core::source::Span;
use pgen_core::syntax::Reader;

use super::grammar::Grammar;
use super::workspace::Workspace;
use crate::editor::index::{Mention, Namespace, is_word};
use crate::lsp::convert::workspace_edit;
use crate::lsp::documents::{Documents, path_of};
use crate::lsp::service::{Answer, error};

/// A place in a file, seen as a part of the first grammar that has the file.
pub struct Cursor<'a> {
    workspace: &'a Workspace,
    pub documents: &'a Documents,
    pub grammar: &'a Grammar,
    /// The place, which is empty.
    pub span: Span,
}

impl<'a> Cursor<'a> {
    pub fn new(
        workspace: &'a Workspace,
        documents: &'a Documents,
        at: &TextDocumentPositionParams,
    ) -> Option<Cursor<'a>> {
        let path = path_of(&at.text_document.uri);
        let &(_, grammar, source) = workspace.roots_of(&path).first()?;
        let offset =
            documents.positions(&path, &grammar.loaded.sources[source].text).offset(at.position);
        Some(Cursor {
            workspace,
            documents,
            grammar,
            span: Span { source, start: offset, end: offset },
        })
    }

    /// The file's text before the cursor, and after it.
    pub fn sides(&self) -> (&'a str, &'a str) {
        self.grammar.loaded.sources[self.span.source].text.split_at(self.span.start)
    }

    /// A mention of what the name at the cursor means.
    pub fn mention(&self) -> Option<&'a Mention> {
        let Grammar { index, loaded, .. } = self.grammar;
        index.mention_at(self.span).or_else(|| {
            // The index has nothing of a rule that is half written.
            loaded.diagnostics.has_errors().then_some(())?;
            let (before, after) = self.sides();
            let word = before.rsplit(|it| !is_word(it)).next()?.to_owned()
                + after.split(|it| !is_word(it)).next()?;
            index
                .mentions
                .iter()
                .find(|it| it.namespace == Namespace::Symbol && it.name.text == word)
        })
    }

    pub fn name_range(&self) -> Option<lsp::Range> {
        Some(
            self.grammar
                .places(self.documents)
                .range(self.grammar.index.mention_at(self.span)?.name.span),
        )
    }

    /// Where the name is defined, or the start of the file that an `include` names.
    pub fn definitions(&self) -> Vec<lsp::Location> {
        let Grammar { index, loaded, .. } = self.grammar;
        let is_named = |at: Option<Span>| at.is_some_and(|path| path.contains(self.span));
        let spans = match loaded.sources.iter().position(|source| is_named(source.included_at)) {
            Some(source) => vec![Span { source, ..Span::default() }],
            None => {
                let mentions = self.mention().into_iter().flat_map(|mention| index.like(mention));
                mentions.filter(|it| it.is_definition).map(|it| it.name.span).collect()
            }
        };
        let places = self.grammar.places(self.documents);
        spans.into_iter().filter_map(|span| places.location(span)).collect()
    }

    pub fn references(&self, with_definitions: bool) -> Vec<lsp::Location> {
        let mut found = BTreeMap::new();
        for (grammar, meant) in self.meanings() {
            let places = grammar.places(self.documents);
            for mention in
                grammar.index.like(meant).filter(|it| with_definitions || !it.is_definition)
            {
                found.insert(place(grammar, mention), places.location(mention.name.span));
            }
        }
        found.into_values().flatten().collect()
    }

    pub fn rename(&self, name: &str) -> Answer<WorkspaceEdit> {
        self.check_rename(name).map_err(|why| error(ErrorCode::RequestFailed, why))?;
        Ok(workspace_edit(self.references(true).into_iter().map(|location| (location, name))))
    }

    fn check_rename(&self, name: &str) -> Result<(), String> {
        let meanings = self.meanings();
        let &(_, first) = meanings.first().ok_or("there is no name here")?;
        let Reader { grammar, diagnostics, .. } = Reader::from_text(&format!("{name}: {name};"));
        if !name.chars().all(is_word) || diagnostics.has_errors() || grammar.rules.len() != 1 {
            return Err(format!("`{name}` is not a name"));
        }
        let mut mentions = meanings.iter().flat_map(|(grammar, meant)| grammar.index.like(meant));
        if !mentions.any(|mention| mention.is_definition) {
            return Err(format!("the grammar does not define `{}`", first.name.text));
        }
        for (Grammar { loaded, index, .. }, meant) in &meanings {
            if loaded.diagnostics.has_errors() {
                let file = &loaded.sources[0].name;
                return Err(format!(
                    "`{file}` has a syntax error, which could hide a use of the name"
                ));
            }
            let is_symbol = |it: Namespace| !matches!(it, Namespace::Mode | Namespace::Flag);
            let mut rivals =
                index.mentions.iter().filter(|it| match (it.namespace, meant.namespace) {
                    (Namespace::Parameter(one), Namespace::Parameter(other)) => one == other,
                    (one, other) => one == other || (is_symbol(one) && is_symbol(other)),
                });
            let alternatives = loaded.syntax.rules.iter().flat_map(|rule| &rule.alternatives);
            let is_kind = alternatives.flat_map(|it| &it.kind).any(|kind| kind.text == name);
            let is_taken = rivals.any(|it| it.is_definition && it.name.text == name)
                || (is_kind && meant.namespace == Namespace::Symbol)
                || is_built_in(meant.namespace, name, loaded.syntax.indent.is_some());
            if is_taken && name != meant.name.text {
                return Err(format!("the name `{name}` is taken"));
            }
        }
        Ok(())
    }

    /// Each grammar that shares a mention of the name at the cursor, with a mention in it. A rule in
    /// a shared file is used by grammars that know nothing of each other.
    fn meanings(&self) -> Vec<(&'a Grammar, &'a Mention)> {
        let mut found = Vec::from_iter(self.mention().map(|mention| (self.grammar, mention)));
        let mut done = 0;
        while let Some(&(grammar, meant)) = found.get(done) {
            done += 1;
            let mut spans: Vec<_> = grammar.index.like(meant).map(|it| it.name.span).collect();
            spans.dedup_by_key(|span| span.source);
            for span in spans {
                for (_, other, source) in self.workspace.roots_of(&grammar.files[span.source]) {
                    if found.iter().all(|(known, _)| !std::ptr::eq(*known, other)) {
                        found.extend(
                            other.index.mention_at(Span { source, ..span }).map(|it| (other, it)),
                        );
                    }
                }
            }
        }
        found
    }
}

/// Whether `name` means something with no declaration.
fn is_built_in(namespace: Namespace, name: &str, has_indent: bool) -> bool {
    match namespace {
        Namespace::Mode => name == "main",
        Namespace::Flag => matches!(name, "error" | "newline" | "space" | "trivia"),
        _ => name == "ENDMARKER" || (has_indent && matches!(name, "NEWLINE" | "INDENT" | "DEDENT")),
    }
}

/// Where a mention is, in terms that all grammars share.
fn place<'a>(grammar: &'a Grammar, mention: &Mention) -> (&'a Path, usize) {
    (&grammar.files[mention.name.span.source], mention.name.span.start)
}
