//! `geo lsp`: the Language Server Protocol on standard input and output.
//!
//! Questions are answered at once from the tokens of the text. Faults are found on another thread,
//! which an edit cancels.

mod answers;

mod diagnose;
mod places;

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

use answers::{Asked, TOKEN_TYPES};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Position,
    PublishDiagnosticsParams, TextDocumentIdentifier, TextDocumentSyncKind, Uri,
};
use serde_json::{from_value, json};

use crate::app::host::surviving;
use crate::kernel::context::BuildContext;
use crate::lang::eval::{Error, Result, with_deep_stack};

/// A document as the editor has it.
#[derive(Clone)]
struct Open {
    uri: Uri,
    version: i32,
    text: Arc<str>,
}

/// What all the requests have in common.
#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct Question {
    text_document: TextDocumentIdentifier,
    #[serde(default)]
    position: Position,
}

fn broken(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the editor's connection failed: {cause}"))
        .hint("`geo lsp` is for an editor to start")
}

/// As the protocol asks, the status is 0 only if the editor said `shutdown` before it left.
pub fn run() -> Result<ExitCode> {
    let (connection, threads) = Connection::stdio();
    let (id, _) = connection.initialize_start().map_err(broken)?;
    let about = json!({ "name": "geo", "version": env!("CARGO_PKG_VERSION") });
    connection
        .initialize_finish(
            id,
            json!({ "capabilities": capabilities(), "serverInfo": about }),
        )
        .map_err(broken)?;

    let (batches, to_diagnose) = channel();
    let context = BuildContext::default();
    let mut server = Server {
        context: context.clone(),
        open: Vec::new(),
        batches,
    };
    let was_shut_down = std::thread::scope(|scope| {
        let publish = |faults| send(&connection, diagnostics_notice(faults));
        scope.spawn(move || {
            with_deep_stack(move || diagnose::serve(&to_diagnose, &publish, &context))
        });
        let ended = server.converse(&connection);
        server.open.clear();
        server.diagnose();
        drop(server);
        ended
    })?;
    drop(connection);
    threads.join().map_err(broken)?;
    Ok(if was_shut_down {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

fn capabilities() -> serde_json::Value {
    json!({
        "textDocumentSync": {
            "openClose": true,
            "change": TextDocumentSyncKind::FULL,
            "save": true,
        },
        "completionProvider": { "triggerCharacters": ["."] },
        "signatureHelpProvider": { "triggerCharacters": ["(", ",", ":"] },
        "hoverProvider": true,
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentSymbolProvider": true,
        "semanticTokensProvider": {
            "legend": { "tokenTypes": TOKEN_TYPES, "tokenModifiers": [] },
            "full": true,
        },
    })
}

/// If the editor has gone, the end of its messages will say so.
fn send(connection: &Connection, message: impl Into<Message>) {
    let _ = connection.sender.send(message.into());
}

fn diagnostics_notice(faults: PublishDiagnosticsParams) -> Notification {
    Notification::new("textDocument/publishDiagnostics".into(), faults)
}

struct Server {
    /// The last edited is at the end.
    open: Vec<Open>,
    batches: Sender<Vec<Open>>,
    /// That of the thread which finds faults.
    context: BuildContext,
}

impl Server {
    /// Gives whether the editor said `shutdown`.
    fn converse(&mut self, connection: &Connection) -> Result<bool> {
        for message in &connection.receiver {
            match message {
                Message::Request(request)
                    if connection.handle_shutdown(&request).map_err(broken)? =>
                {
                    return Ok(true);
                }
                Message::Request(request) => send(connection, self.answer(request)),
                // A notification cannot be refused, so one that is malformed is passed over.
                Message::Notification(notification) => _ = self.note(notification, connection),
                Message::Response(_) => {}
            }
        }
        Ok(false)
    }

    fn answer(&self, Request { id, method, params }: Request) -> Response {
        let ask: fn(&Asked) -> serde_json::Value = match method.as_str() {
            "textDocument/completion" => |asked| json!(asked.completion()),
            "textDocument/hover" => |asked| json!(asked.hover()),
            "textDocument/signatureHelp" => |asked| json!(asked.signature_help()),
            "textDocument/definition" => |asked| json!(asked.definition()),
            "textDocument/formatting" => |asked| json!(asked.formatting()),
            "textDocument/documentSymbol" => |asked| json!(asked.symbols()),
            "textDocument/semanticTokens/full" => |asked| json!(asked.semantic_tokens()),
            _ => {
                return Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    format!("geo has no `{method}`"),
                );
            }
        };
        let Question {
            text_document,
            position,
        } = match from_value(params) {
            Ok(question) => question,
            Err(cause) => {
                return Response::new_err(id, ErrorCode::InvalidParams as i32, cause.to_string());
            }
        };
        let open = self.open.iter().find(|open| open.uri == text_document.uri);
        match surviving(|| Ok(open.map(|open| ask(&Asked::new(open, position))))) {
            Ok(answer) => Response::new_ok(id, answer),
            Err(error) => Response::new_err(id, ErrorCode::InternalError as i32, error.to_string()),
        }
    }

    fn note(
        &mut self,
        Notification { method, params }: Notification,
        connection: &Connection,
    ) -> serde_json::Result<()> {
        match method.as_str() {
            "textDocument/didOpen" => {
                let DidOpenTextDocumentParams {
                    text_document: opened,
                } = from_value(params)?;
                self.keep(Open {
                    uri: opened.uri,
                    version: opened.version,
                    text: opened.text.into(),
                });
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams {
                    text_document: edited,
                    mut content_changes,
                } = from_value(params)?;
                let Some(whole) = content_changes.pop() else {
                    return Ok(());
                };
                self.keep(Open {
                    uri: edited.uri,
                    version: edited.version,
                    text: whole.text.into(),
                });
            }
            "textDocument/didClose" => {
                let DidCloseTextDocumentParams {
                    text_document: closed,
                } = from_value(params)?;
                self.open.retain(|open| open.uri != closed.uri);
                self.context.cancel();
                send(
                    connection,
                    diagnostics_notice(PublishDiagnosticsParams::new(closed.uri, Vec::new(), None)),
                );
            }
            "textDocument/didSave" => {}
            _ => return Ok(()),
        }
        self.diagnose();
        Ok(())
    }

    fn keep(&mut self, document: Open) {
        self.open.retain(|open| open.uri != document.uri);
        self.open.push(document);
    }

    /// One document may use another, so all are run again.
    fn diagnose(&self) {
        self.context.cancel();
        let _ = self.batches.send(self.open.clone());
    }
}
