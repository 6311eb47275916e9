//! What the two kinds of server have in common.

use lsp_server::{ErrorCode, Message, Notification, ResponseError};
use lsp_types::notification::{self, PublishDiagnostics};
use lsp_types::request::Request;
use lsp_types::{Diagnostic, PublishDiagnosticsParams, ServerCapabilities, Uri};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::documents::Documents;

pub type Answer<T = Value> = Result<T, ResponseError>;

pub trait Service: Send {
    /// Takes what it needs of the client's parameters, and says what it can do.
    fn initialize(&mut self, params: &Value) -> ServerCapabilities;

    fn request(&mut self, documents: &Documents, method: &str, params: Value) -> Answer;

    /// Catches up with the documents, the disk and its jobs. Returns what the client has to know.
    fn idle(&mut self, documents: &Documents) -> Vec<Message>;
}

/// Answers a request of the type `R` by `handler`.
pub fn answer<R: Request>(
    params: Value,
    handler: impl FnOnce(R::Params) -> Answer<R::Result>,
) -> Answer {
    Ok(json!(handler(parameters(params)?)?))
}

pub fn parameters<T: DeserializeOwned>(params: Value) -> Answer<T> {
    serde_json::from_value(params)
        .map_err(|why| error(ErrorCode::InvalidParams, format!("wrong parameters: {why}")))
}

pub fn error(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

pub fn unknown(method: &str) -> ResponseError {
    error(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))
}

pub fn notify<N: notification::Notification>(params: N::Params) -> Message {
    Notification::new(N::METHOD.to_owned(), params).into()
}

pub fn publish(uri: Uri, diagnostics: Vec<Diagnostic>, version: Option<i32>) -> Message {
    notify::<PublishDiagnostics>(PublishDiagnosticsParams { uri, diagnostics, version })
}
