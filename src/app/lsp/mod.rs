//! `geo lsp`: the Language Server Protocol on standard input and output.
//!
//! Questions are answered at once from the tokens of the text. Faults are found on another thread,
//! which an edit cancels.

mod answers;
mod diagnose;
mod markup;
mod places;

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

use answers::{Asked, TOKEN_TYPES};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::{Diagnostic, Position, TextDocumentSyncKind};
use markup::Markups;
use serde_json::{from_value, json};

use crate::app::host::surviving;
use crate::kernel::context::BuildContext;
use crate::lang::eval::{Error, Result, with_deep_stack};

/// A document as the editor has it.
#[derive(Clone)]
struct Open {
    /// As the editor spells it, which need not be by the rules: it knows the document by that.
    uri: String,
    version: i32,
    /// A lone CR has become LF, which keeps every position.
    text: Arc<str>,
    line_end: &'static str,
}

impl Open {
    fn new(Named { uri, version, .. }: Named, text: &str) -> Self {
        let line_end = ["\r\n", "\n", "\r"]
            .into_iter()
            .find(|end| text.contains(end));
        let pieces: Vec<String> = text
            .split("\r\n")
            .map(|piece| piece.replace('\r', "\n"))
            .collect();
        Self {
            uri,
            version: version.unwrap_or_default(),
            text: pieces.join("\r\n").into(),
            line_end: line_end.unwrap_or("\n"),
        }
    }
}

/// What the messages about a document have in common.
#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct About {
    text_document: Named,
    #[serde(default)]
    position: Position,
    #[serde(default)]
    content_changes: Vec<Change>,
}

#[derive(serde::Deserialize)]
struct Named {
    uri: String,
    version: Option<i32>,
    text: Option<String>,
}

#[derive(serde::Deserialize)]
struct Change {
    text: String,
}

fn broken(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the editor's connection failed: {cause}"))
        .hint("`geo lsp` is for an editor to start")
}

/// As the protocol asks, the status is 0 only if the editor said `shutdown` before it left.
pub fn run() -> Result<ExitCode> {
    let (connection, threads) = Connection::stdio();
    let (id, client) = connection.initialize_start().map_err(broken)?;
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
        markups: Markups::of(&client),
    };
    let was_shut_down = std::thread::scope(|scope| {
        let publish = |open: &Open, faults| {
            send(
                &connection,
                diagnostics_notice(&open.uri, Some(open.version), faults),
            )
        };
        scope.spawn(move || {
            with_deep_stack(move || diagnose::serve(&to_diagnose, &publish, &context))
        });
        let ended = server.converse(&connection);
        server.open.clear();
        server.diagnose();
        drop(server);
        ended
    });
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

fn diagnostics_notice(uri: &str, version: Option<i32>, faults: Vec<Diagnostic>) -> Notification {
    let mut params = json!({ "uri": uri, "diagnostics": faults });
    if let Some(version) = version {
        params["version"] = version.into();
    }
    Notification::new("textDocument/publishDiagnostics".into(), params)
}

struct Server {
    /// The last edited is at the end.
    open: Vec<Open>,
    batches: Sender<Vec<Open>>,
    /// That of the thread which finds faults.
    context: BuildContext,
    markups: Markups,
}

impl Server {
    /// Gives whether the editor said `shutdown`.
    fn converse(&mut self, connection: &Connection) -> bool {
        let mut is_shut_down = false;
        for message in &connection.receiver {
            match message {
                Message::Notification(notification) if notification.method == "exit" => break,
                Message::Request(request) if is_shut_down => {
                    let (code, cause) =
                        (ErrorCode::InvalidRequest as i32, "geo has been shut down");
                    send(
                        connection,
                        Response::new_err(request.id, code, cause.into()),
                    );
                }
                Message::Request(request) if request.method == "shutdown" => {
                    is_shut_down = true;
                    self.open.clear();
                    self.diagnose();
                    send(connection, Response::new_ok(request.id, ()));
                }
                Message::Request(request) => send(connection, self.answer(request)),
                // A notification cannot be refused, so one that is malformed is passed over.
                Message::Notification(notification) if !is_shut_down => {
                    _ = self.note(notification, connection)
                }
                _ => {}
            }
        }
        is_shut_down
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
        let About {
            text_document,
            position,
            ..
        } = match from_value(params) {
            Ok(question) => question,
            Err(cause) => {
                return Response::new_err(id, ErrorCode::InvalidParams as i32, cause.to_string());
            }
        };
        let open = self.open.iter().find(|open| open.uri == text_document.uri);
        match surviving(|| Ok(open.map(|open| ask(&Asked::new(open, position, &self.markups))))) {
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
            "textDocument/didOpen" | "textDocument/didChange" => {
                let About {
                    text_document: mut named,
                    mut content_changes,
                    ..
                } = from_value(params)?;
                let changed = content_changes.pop().map(|whole| whole.text);
                let Some(text) = changed.or(named.text.take()) else {
                    return Ok(());
                };
                self.keep(Open::new(named, &text));
            }
            "textDocument/didClose" => {
                let closed = from_value::<About>(params)?.text_document.uri;
                self.open.retain(|open| open.uri != closed);
                self.context.cancel();
                send(connection, diagnostics_notice(&closed, None, Vec::new()));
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
