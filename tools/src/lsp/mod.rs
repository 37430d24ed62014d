//! `psqc lsp`: errors as one types, hover, definitions, and verification on save.
//!
//! One thread answers the editor, from the salsa database. Each verification has a thread of its own.

mod document;
mod findings;
mod positions;
mod symbols;
mod verification;

use crate::arguments::{EngineFlags, ProgramFlags};
use crate::signals;
use document::Document;
use ir_specs::stack::with_large_stack;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    DidSaveTextDocumentParams, ExecuteCommandParams, TextDocumentPositionParams, Uri,
    WorkDoneProgressCancelParams,
};
use serde_json::{Value, from_value, json};
use std::collections::BTreeMap;
use std::sync::Arc;
use verification::Verification;

#[derive(clap::Args)]
pub(crate) struct LspArguments {
    /// Editors pass this, and it is the only way
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    program: ProgramFlags,
    #[command(flatten)]
    engines: EngineFlags,
}

/// The way to the editor, for any thread.
#[derive(Clone)]
struct Client {
    connection: Arc<Connection>,
    shows_progress: bool,
}

struct Server {
    client: Client,
    flags: LspArguments,
    /// By the text of their URIs.
    documents: BTreeMap<String, Document>,
    /// The latest of each document. Dropping one cancels it.
    verifications: BTreeMap<String, Verification>,
}

/// Gives the code to exit with: as the protocol asks, 1 if the editor leaves without `shutdown`.
pub(crate) fn main(flags: LspArguments) -> u8 {
    signals::release();
    let usable = flags.program.configuration(&[]).and(flags.engines.options(&flags.program));
    if let Err(error) = usable {
        return crate::refuse(error, false, std::time::Instant::now());
    }
    let (connection, _threads) = Connection::stdio();
    let Ok((id, parameters)) = connection.initialize_start() else { return 1 };
    let answer = json!({
        "serverInfo": {"name": "psqc", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "textDocumentSync": {"openClose": true, "change": 2, "save": true},
            "hoverProvider": true,
            "definitionProvider": true,
            "executeCommandProvider": {"commands": ["psqc.verify", "psqc.cancel"]},
        },
    });
    if connection.initialize_finish(id, answer).is_err() {
        return 1;
    }
    let shows_progress = parameters["capabilities"]["window"]["workDoneProgress"] == true;
    let client = Client { connection: Arc::new(connection), shows_progress };
    let server =
        Server { client, flags, documents: BTreeMap::new(), verifications: BTreeMap::new() };
    u8::from(!with_large_stack(|| server.serve()))
}

impl Server {
    /// Whether the editor has asked it to end.
    fn serve(mut self) -> bool {
        let connection = Arc::clone(&self.client.connection);
        for message in &connection.receiver {
            match message {
                Message::Request(request) if request.method == "shutdown" => {
                    self.verifications.clear();
                    return connection.handle_shutdown(&request).is_ok();
                }
                Message::Request(Request { id, method, params }) => {
                    let response = match self.answer(&method, params) {
                        Ok(Some(result)) => Response::new_ok(id, result),
                        Ok(None) => Response::new_err(
                            id,
                            ErrorCode::MethodNotFound as i32,
                            format!("psqc has no `{method}`"),
                        ),
                        Err(error) => Response::new_err(
                            id,
                            ErrorCode::InvalidParams as i32,
                            error.to_string(),
                        ),
                    };
                    self.client.send(response);
                }
                Message::Notification(note) if note.method == "exit" => return false,
                Message::Notification(Notification { method, params }) => {
                    if let Err(error) = self.notice(&method, params) {
                        self.client.notify(
                            "window/logMessage",
                            json!({"type": 1, "message": format!("{method}: {error}")}),
                        );
                    }
                }
                Message::Response(_) => {}
            }
            // Keys that were typed during one check are all taken in before the next.
            if connection.receiver.is_empty() {
                for document in self.documents.values_mut() {
                    document.refresh(&self.flags.program, &self.client);
                }
            }
        }
        false
    }

    fn answer(&mut self, method: &str, parameters: Value) -> serde_json::Result<Option<Value>> {
        Ok(Some(match method {
            "textDocument/hover" | "textDocument/definition" => {
                let TextDocumentPositionParams { text_document, position } =
                    from_value(parameters)?;
                let found = self.current(&text_document.uri).and_then(|document| {
                    let symbol = document.symbol_at(position)?;
                    Some(match method {
                        "textDocument/hover" => symbol.hover(),
                        _ => json!(symbol.definition.and_then(|span| document.location(span))),
                    })
                });
                found.unwrap_or_default()
            }
            "workspace/executeCommand" => {
                let ExecuteCommandParams { command, arguments, .. } = from_value(parameters)?;
                match &*command {
                    "psqc.verify" => {
                        self.verify(&from_value(arguments.into_iter().next().unwrap_or_default())?)
                    }
                    "psqc.cancel" => self.verifications.clear(),
                    _ => return Ok(None),
                }
                Value::Null
            }
            _ => return Ok(None),
        }))
    }

    fn notice(&mut self, method: &str, parameters: Value) -> serde_json::Result<()> {
        match method {
            "textDocument/didOpen" => {
                let opened = from_value::<DidOpenTextDocumentParams>(parameters)?.text_document;
                self.verifications.remove(opened.uri.as_str());
                self.documents.insert(opened.uri.as_str().into(), Document::new(opened));
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document: changed, content_changes } =
                    from_value(parameters)?;
                self.verifications.remove(changed.uri.as_str());
                if let Some(document) = self.documents.get_mut(changed.uri.as_str()) {
                    document.change(changed.version, content_changes);
                }
            }
            "textDocument/didSave" => {
                self.verify(&from_value::<DidSaveTextDocumentParams>(parameters)?.text_document.uri)
            }
            "textDocument/didClose" => {
                let uri = from_value::<DidCloseTextDocumentParams>(parameters)?.text_document.uri;
                self.verifications.remove(uri.as_str());
                self.documents.remove(uri.as_str());
                self.client.notify(
                    "textDocument/publishDiagnostics",
                    json!({"uri": uri, "diagnostics": []}),
                );
            }
            "window/workDoneProgress/cancel" => {
                let token = json!(from_value::<WorkDoneProgressCancelParams>(parameters)?.token);
                self.verifications.retain(|_, running| token != running.token);
            }
            _ => {}
        }
        Ok(())
    }

    fn current(&mut self, uri: &Uri) -> Option<&Document> {
        let document = self.documents.get_mut(uri.as_str())?;
        document.refresh(&self.flags.program, &self.client);
        Some(document)
    }

    fn verify(&mut self, uri: &Uri) {
        self.verifications.remove(uri.as_str());
        // A header may have changed, though the text has not.
        self.documents.get_mut(uri.as_str()).into_iter().for_each(Document::outdate);
        let Some(document) = self.current(uri).map(Document::detach) else { return };
        match Verification::start(document, &self.flags, &self.client) {
            Ok(running) => {
                self.verifications.extend(running.map(|running| (uri.as_str().into(), running)))
            }
            Err(error) => self.client.show(&error.message),
        }
    }
}

impl Client {
    /// If the editor has gone, the main loop ends by itself.
    fn send(&self, message: impl Into<Message>) {
        _ = self.connection.sender.send(message.into());
    }

    fn notify(&self, method: &str, parameters: Value) {
        self.send(Notification::new(method.into(), parameters));
    }

    fn show(&self, text: &str) {
        self.notify("window/showMessage", json!({"type": 3, "message": format!("psqc: {text}")}));
    }
}
