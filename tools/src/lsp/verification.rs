//! One verification of a document, on a thread of its own.

use super::document::Document;
use super::{Client, LspArguments, findings};
use crate::report;
use crate::watchdog::Limits;
use driver::database;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::stack::with_large_stack;
use lsp_server::Request;
use serde_json::{Value, json};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use verify::Options;

/// Without `--timeout`, since nobody has asked for this particular run.
const PATIENCE: Duration = Duration::from_secs(60);

static STARTED: AtomicU64 = AtomicU64::new(0);

/// Once it is dropped, it stops and publishes nothing.
pub(super) struct Verification {
    /// Names its progress.
    pub(super) token: String,
    cancel: Arc<AtomicBool>,
    publishing: Arc<Mutex<()>>,
}

impl Verification {
    /// `None` while the document has errors, which the editor shows already.
    pub(super) fn start(
        document: Document,
        flags: &LspArguments,
        client: &Client,
    ) -> Result<Option<Self>, Diagnostic> {
        let compiles = |project: &_| database::ast(&document.db, *project).program.is_some();
        let Some(project) = document.project.filter(compiles) else { return Ok(None) };
        let (settings, _) = flags.program.configuration(std::slice::from_ref(&document.path))?;
        let limits = Limits::new(
            Instant::now(),
            flags.engines.timeout.or(Some(PATIENCE)),
            flags.engines.memory_limit,
        );
        let options = Options {
            decides_each_check: true,
            ..limits.applied_to(flags.engines.options(&flags.program)?)
        };
        let token = format!("psqc/{}", STARTED.fetch_add(1, Ordering::Relaxed));
        let own = Self { token: token.clone(), cancel: limits.cancel, publishing: Arc::default() };

        let (client, publishing) = (client.clone(), own.publishing.clone());
        if client.shows_progress {
            client.send(Request::new(
                token.clone().into(),
                "window/workDoneProgress/create".into(),
                json!({"token": token}),
            ));
        }
        client
            .progress(&token, json!({"kind": "begin", "title": "Verifying", "cancellable": true}));
        let work = move || {
            let report = verify::verify(&document.db, project, &settings, &options);
            let found = findings::of_report(
                &document,
                &report,
                &crate::sim::functions(&document.db, project),
            );
            let mut summary = report::summary(&report);
            let _turn = publishing.lock();
            if options.cancel.load(Ordering::SeqCst) {
                summary = "cancelled".into();
            } else {
                document.publish(&client, found);
                client.show(&summary);
            }
            client.progress(&token, json!({"kind": "end", "message": summary}));
        };
        std::thread::spawn(move || with_large_stack(work));
        Ok(Some(own))
    }
}

impl Drop for Verification {
    fn drop(&mut self) {
        let _turn = self.publishing.lock();
        self.cancel.store(true, Ordering::SeqCst);
    }
}

impl Client {
    fn progress(&self, token: &str, value: Value) {
        if self.shows_progress {
            self.notify("$/progress", json!({"token": token, "value": value}));
        }
    }
}
