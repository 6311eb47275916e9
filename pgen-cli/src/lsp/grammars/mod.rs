//! The server for `.pgen` files. Requests need only a grammar's syntax, so they never wait for the
//! generator.

mod completion;
mod describe;
mod discover;
mod grammar;
mod navigate;
mod workspace;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use lsp_server::Message;
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentSymbolRequest, GotoDefinition, HoverRequest,
    PrepareRenameRequest, References, Rename, Request as _,
};
use lsp_types::{self as lsp, OneOf, ServerCapabilities, Uri};
use serde_json::Value;

use super::documents::{Documents, path_of};
use super::job::Jobs;
use super::service::{Answer, Service, answer, publish, unknown};
use grammar::Grammar;
use navigate::Cursor;
use workspace::Workspace;

pub struct Grammars {
    workspace: Workspace,
    jobs: Jobs,
    /// The address of each file that has been sent diagnostics, and its document's revision then.
    published: BTreeMap<PathBuf, (Uri, Option<u64>)>,
    /// The grammars that were being checked at the last idle moment.
    active: BTreeSet<crate::grammar::Location>,
}

impl Grammars {
    pub fn new(jobs: Jobs) -> Grammars {
        let (published, active) = Default::default();
        Grammars { workspace: Workspace::default(), jobs, published, active }
    }

    /// The active grammars that have the file at `path`, each with its number for it.
    fn owners(&self, path: &Path) -> impl Iterator<Item = (&Grammar, usize)> {
        let active = self.active.iter().filter_map(|it| self.workspace.grammars.get(it));
        active.filter_map(move |grammar| Some((grammar, grammar.source(path)?)))
    }

    /// The diagnostics of a file in all its grammars, unless one of those is still being checked.
    fn diagnostics(&self, documents: &Documents, path: &Path) -> Option<Vec<lsp::Diagnostic>> {
        let mut all = Vec::new();
        for (grammar, source) in self.owners(path) {
            let (problems, places) = (grammar.problems.as_ref()?, grammar.places(documents));
            let own = problems.iter().filter(|problem| problem.span.source == source);
            extend_distinct(&mut all, own.map(|problem| places.diagnostic(problem)));
        }
        Some(all)
    }

    fn quick_fixes(
        &self,
        documents: &Documents,
        params: &lsp::CodeActionParams,
    ) -> lsp::CodeActionResponse {
        let mut all = Vec::new();
        for (grammar, source) in self.owners(&path_of(&params.text_document.uri)) {
            let problems = grammar.problems.as_deref().unwrap_or_default();
            extend_distinct(
                &mut all,
                grammar.places(documents).quick_fixes(problems, source, params.range),
            );
        }
        all.into_iter().map(Into::into).collect()
    }
}

impl Service for Grammars {
    fn initialize(&mut self, params: &Value) -> ServerCapabilities {
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        self.workspace.folders =
            uris.filter_map(|it| Some(path_of(&it.as_str()?.parse().ok()?))).collect();
        self.workspace.folders.dedup();
        let rename = lsp::RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        };
        let trigger_characters = Some(["@", "&"].map(str::to_owned).to_vec());
        ServerCapabilities {
            code_action_provider: Some(true.into()),
            completion_provider: Some(lsp::CompletionOptions {
                trigger_characters,
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            hover_provider: Some(true.into()),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Right(rename)),
            ..Default::default()
        }
    }

    fn request(&mut self, documents: &Documents, method: &str, params: Value) -> Answer {
        match method {
            // These must not miss a file, or go by an old text of one.
            References::METHOD | Rename::METHOD => self.workspace.search(documents, true),
            _ => self.workspace.refresh(documents),
        }
        let cursor = |at: &_| Cursor::new(&self.workspace, documents, at);
        match method {
            CodeActionRequest::METHOD => {
                answer::<CodeActionRequest>(params, |it| Ok(Some(self.quick_fixes(documents, &it))))
            }
            Completion::METHOD => answer::<Completion>(params, |it| {
                Ok(cursor(&it.text_document_position).map(|it| completion::at(&it).into()))
            }),
            DocumentSymbolRequest::METHOD => answer::<DocumentSymbolRequest>(params, |it| {
                let start =
                    lsp::TextDocumentPositionParams::new(it.text_document, Default::default());
                Ok(cursor(&start).map(|it| describe::outline(&it).into()))
            }),
            GotoDefinition::METHOD => answer::<GotoDefinition>(params, |it| {
                Ok(cursor(&it.text_document_position_params).map(|it| it.definitions().into()))
            }),
            HoverRequest::METHOD => answer::<HoverRequest>(params, |it| {
                Ok(cursor(&it.text_document_position_params).and_then(|it| describe::hover(&it)))
            }),
            PrepareRenameRequest::METHOD => answer::<PrepareRenameRequest>(params, |it| {
                Ok(cursor(&it)
                    .and_then(|it| it.name_range())
                    .map(lsp::PrepareRenameResponse::Range))
            }),
            References::METHOD => answer::<References>(params, |it| {
                let cursor = cursor(&it.text_document_position);
                Ok(cursor.map(|cursor| cursor.references(it.context.include_declaration)))
            }),
            Rename::METHOD => answer::<Rename>(params, |it| {
                cursor(&it.text_document_position).map(|at| at.rename(&it.new_name)).transpose()
            }),
            _ => Err(unknown(method)),
        }
    }

    fn idle(&mut self, documents: &Documents) -> Vec<Message> {
        self.workspace.refresh(documents);
        let active = self.workspace.active();
        let (mut has_news, mut files) = (active != self.active, BTreeSet::new());
        for location in &active {
            if let Some(grammar) = self.workspace.grammars.get_mut(location) {
                has_news |= grammar.advance_check(location, &self.jobs);
                files.extend(grammar.files.iter().cloned());
            }
        }
        self.active = active;

        // A file that has left the active grammars gets an empty list, once.
        let mut messages = Vec::new();
        self.published.retain(|path, (uri, _)| {
            messages
                .extend((!files.contains(path)).then(|| publish(uri.clone(), Vec::new(), None)));
            files.contains(path)
        });
        for path in files {
            let document = documents.open.get(&path);
            let revision = document.map(|document| document.revision);
            if (has_news || self.published.get(&path).is_none_or(|it| it.1 != revision))
                && let Some((uri, diagnostics)) =
                    documents.uri(&path).zip(self.diagnostics(documents, &path))
            {
                messages.push(publish(uri.clone(), diagnostics, document.map(|it| it.version)));
                self.published.insert(path, (uri, revision));
            }
        }
        messages
    }
}

/// Two grammars that share a file mostly say the same of it.
fn extend_distinct<T: PartialEq>(all: &mut Vec<T>, more: impl IntoIterator<Item = T>) {
    let new: Vec<_> = more.into_iter().filter(|it| !all.contains(it)).collect();
    all.extend(new);
}
