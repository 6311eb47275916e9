//! The protocol's life cycle, and the notifications that keep the documents up to date.

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, LogMessage, Notification as _,
};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use lsp_types::{
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, LogMessageParams, MessageType,
    TextDocumentSyncKind,
};
use serde_json::{Value, json};

use super::documents::Documents;
use super::job::isolated;
use super::service::{Answer, Service, error, notify, parameters};

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Uninitialized,
    Running,
    ShutDown,
}

pub struct Server {
    pub phase: Phase,
    documents: Documents,
    service: Box<dyn Service>,
}

impl Server {
    pub fn new(service: Box<dyn Service>) -> Server {
        Server { phase: Phase::Uninitialized, documents: Documents::default(), service }
    }

    /// Returns the answer, if the message needs one.
    pub fn handle(&mut self, message: Message) -> Option<Message> {
        match message {
            Message::Request(Request { id, method, params }) => {
                let response_result =
                    isolated(|| self.request(&method, params)).unwrap_or_else(|| {
                        Err(error(ErrorCode::InternalError, "the server has failed"))
                    });
                Some(Response { id, response_result }.into())
            }
            Message::Notification(Notification { method, params })
                if self.phase == Phase::Running =>
            {
                // A notification has no response, so its error can only be logged.
                let message = format!("{method}: {}", self.notice(&method, params).err()?.message);
                Some(notify::<LogMessage>(LogMessageParams { typ: MessageType::ERROR, message }))
            }
            Message::Notification(_) | Message::Response(_) => None,
        }
    }

    pub fn idle(&mut self) -> Vec<Message> {
        let idle = || self.service.idle(&self.documents);
        let idle = (self.phase == Phase::Running).then_some(idle);
        idle.and_then(isolated).unwrap_or_default()
    }

    fn request(&mut self, method: &str, params: Value) -> Answer {
        match (self.phase, method) {
            (Phase::Uninitialized, Initialize::METHOD) => {
                self.phase = Phase::Running;
                let mut capabilities = self.service.initialize(&params);
                capabilities.text_document_sync = Some(TextDocumentSyncKind::INCREMENTAL.into());
                let about = json!({ "name": "pgen", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": capabilities, "serverInfo": about }))
            }
            (Phase::Uninitialized, _) => {
                Err(error(ErrorCode::ServerNotInitialized, "`initialize` must come first"))
            }
            (Phase::Running, Initialize::METHOD) => {
                Err(error(ErrorCode::InvalidRequest, "`initialize` comes only once"))
            }
            (Phase::Running, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Running, _) => self.service.request(&self.documents, method, params),
            (Phase::ShutDown, _) => {
                Err(error(ErrorCode::InvalidRequest, "the server has shut down"))
            }
        }
    }

    fn notice(&mut self, method: &str, params: Value) -> Answer<()> {
        match method {
            DidOpenTextDocument::METHOD => {
                let DidOpenTextDocumentParams { text_document } = parameters(params)?;
                self.documents.insert(text_document);
            }
            DidChangeTextDocument::METHOD => self.documents.change(parameters(params)?),
            DidCloseTextDocument::METHOD => {
                let DidCloseTextDocumentParams { text_document } = parameters(params)?;
                self.documents.remove(&text_document.uri);
            }
            _ => {}
        }
        Ok(())
    }
}
