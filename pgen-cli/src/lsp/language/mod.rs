//! The server for the language of one grammar, `pgen lsp --grammar G`. Each request parses its
//! document anew.

mod build;
mod features;

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_server::{Message, Request};
use lsp_types::notification::ShowMessage;
use lsp_types::request::{
    CodeActionRequest, Completion, FoldingRangeRequest, Request as _, SelectionRangeRequest,
    SemanticTokensFullRequest, SemanticTokensRefresh,
};
use lsp_types::{self as lsp, MessageType, ServerCapabilities, ShowMessageParams, Uri};
use serde_json::Value;

use super::documents::{Documents, path_of};
use super::job::{self, Job, Jobs};
use super::service::{Answer, Service, answer, notify, publish, unknown};
use super::snapshot::Snapshot;
use crate::disk::Disk;
use crate::editor::highlight::Class;
use crate::failure::Outcome;
use crate::grammar::Location;
use crate::runtime::Runtime;
use build::Build;
use features::Input;

pub struct Language {
    location: Location,
    start: Option<String>,
    jobs: Jobs,
    /// The parser of the last grammar that had no errors.
    runtime: Option<Runtime>,
    /// The files of the last grammar that was tried.
    snapshot: Snapshot,
    reload: Option<Job<Build>>,
    /// The address of each document that has diagnostics, and the revision that they are for.
    published: BTreeMap<PathBuf, (Uri, Option<u64>)>,
    /// The messages for the next idle moment.
    outbox: Vec<Message>,
    can_refresh: bool,
    /// How many requests the client has been sent.
    requests: i32,
}

impl Language {
    /// Fails for wrong arguments. A grammar that has errors can still be mended while the server runs.
    pub fn new(location: Location, start: Option<String>, jobs: Jobs) -> Outcome<Language> {
        location.load()?;
        let build = Build::new(&location, start.as_deref());
        let mut language = Language {
            location,
            start,
            jobs,
            runtime: None,
            snapshot: Snapshot::default(),
            reload: None,
            published: BTreeMap::new(),
            outbox: Vec::new(),
            can_refresh: false,
            requests: 0,
        };
        language.adopt(build);
        Ok(language)
    }

    fn adopt(&mut self, Build { snapshot, runtime, report }: Build) {
        self.snapshot = snapshot;
        if !report.is_empty() {
            let typ = if runtime.is_some() { MessageType::WARNING } else { MessageType::ERROR };
            self.outbox.push(notify::<ShowMessage>(ShowMessageParams { typ, message: report }));
        }
        if runtime.is_none() {
            return;
        }
        self.runtime = runtime;
        self.published.values_mut().for_each(|(_, revision)| *revision = None);
        if self.can_refresh {
            self.requests += 1;
            let method = SemanticTokensRefresh::METHOD.to_owned();
            self.outbox.push(Request::new(self.requests.into(), method, ()).into());
        }
    }

    fn input<'a>(&'a self, documents: &'a Documents, uri: &Uri) -> Option<Input<'a>> {
        Some(Input {
            runtime: self.runtime.as_ref()?,
            document: documents.open.get(&path_of(uri))?,
        })
    }
}

impl Service for Language {
    fn initialize(&mut self, params: &Value) -> ServerCapabilities {
        self.can_refresh =
            params["capabilities"]["workspace"]["semanticTokens"]["refreshSupport"] == true;
        let token_types = Class::NAMES.map(lsp::SemanticTokenType::new).to_vec();
        let semantic_tokens = lsp::SemanticTokensOptions {
            legend: lsp::SemanticTokensLegend { token_types, token_modifiers: Vec::new() },
            full: Some(lsp::SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        ServerCapabilities {
            code_action_provider: Some(true.into()),
            completion_provider: Some(lsp::CompletionOptions::default()),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            semantic_tokens_provider: Some(semantic_tokens.into()),
            ..Default::default()
        }
    }

    fn request(&mut self, documents: &Documents, method: &str, params: Value) -> Answer {
        let input = |id: &lsp::TextDocumentIdentifier| self.input(documents, &id.uri);
        match method {
            CodeActionRequest::METHOD => answer::<CodeActionRequest>(params, |it| {
                Ok(input(&it.text_document).map(|input| input.quick_fixes(it.range)))
            }),
            Completion::METHOD => answer::<Completion>(params, |it| {
                let at = it.text_document_position;
                Ok(input(&at.text_document).map(|input| input.keywords(at.position).into()))
            }),
            FoldingRangeRequest::METHOD => answer::<FoldingRangeRequest>(params, |it| {
                Ok(input(&it.text_document).and_then(Input::folds))
            }),
            SelectionRangeRequest::METHOD => answer::<SelectionRangeRequest>(params, |it| {
                Ok(input(&it.text_document).and_then(|input| input.selections(&it.positions)))
            }),
            SemanticTokensFullRequest::METHOD => {
                answer::<SemanticTokensFullRequest>(params, |it| {
                    Ok(input(&it.text_document).and_then(Input::semantic_tokens).map(Into::into))
                })
            }
            _ => Err(unknown(method)),
        }
    }

    fn idle(&mut self, documents: &Documents) -> Vec<Message> {
        if let Some(build) = job::finish(&mut self.reload) {
            self.adopt(build);
        }
        // The engine never frees a parser's tables, so only other content is worth a new one.
        if self.reload.is_none() && self.snapshot.is_stale(&Disk) {
            let (location, start) = (self.location.clone(), self.start.clone());
            self.reload = Some(self.jobs.start(move || Build::new(&location, start.as_deref())));
        }
        let mut messages = std::mem::take(&mut self.outbox);
        self.published.retain(|path, (uri, _)| {
            let is_open = documents.open.contains_key(path);
            messages.extend((!is_open).then(|| publish(uri.clone(), Vec::new(), None)));
            is_open
        });
        let Some(runtime) = &self.runtime else { return messages };
        for (path, document) in &documents.open {
            let (uri, revision) = (document.uri.clone(), Some(document.revision));
            let old = self.published.insert(path.clone(), (uri.clone(), revision));
            if old.is_none_or(|(_, old)| old != revision) {
                let diagnostics = Input { runtime, document }.diagnostics();
                messages.push(publish(uri, diagnostics, Some(document.version)));
            }
        }
        messages
    }
}
