//! A file that the editor has open, and the program that it is.

use super::symbols::{self, Symbol};
use super::{Client, findings, positions};
use crate::arguments::ProgramFlags;
use crate::uri;
use driver::database::{self, Database, Project};
use ir_specs::source::{FileId, Span};
use lsp_types::{Location, Position, TextDocumentContentChangeEvent, TextDocumentItem};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

pub(super) struct Document {
    item: TextDocumentItem,
    pub(super) path: PathBuf,
    pub(super) db: Database,
    pub(super) project: Option<Project>,
    is_current: bool,
}

impl Document {
    pub(super) fn new(item: TextDocumentItem) -> Self {
        let mut path = uri::path(item.uri.as_str());
        if front::language_of(&path).is_err() {
            path.add_extension(item.language_id.replace('/', ""));
        }
        Self { item, path, db: Database::default(), project: None, is_current: false }
    }

    /// A copy with a database of its own. Edits need not wait for work on it, and all that the work
    /// has built goes with it.
    pub(super) fn detach(&self) -> Self {
        let db = Database::default();
        let project = self.project.map(|project| project.copy(&self.db, &db));
        Self {
            item: self.item.clone(),
            path: self.path.clone(),
            db,
            project,
            is_current: self.is_current,
        }
    }

    pub(super) fn change(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let text = &mut self.item.text;
        for change in changes {
            let ends = change
                .range
                .map(|range| [range.start, range.end].map(|end| positions::offset(text, end)));
            let [start, end] = ends.unwrap_or([0, text.len()]);
            text.replace_range(start..end.max(start), &change.text);
        }
        self.item.version = version;
        self.outdate();
    }

    pub(super) fn outdate(&mut self) {
        self.is_current = false;
    }

    /// Reads the text, if it has changed, and tells the editor what is wrong with it.
    pub(super) fn refresh(&mut self, flags: &ProgramFlags, client: &Client) {
        if std::mem::replace(&mut self.is_current, true) {
            return;
        }
        let mut flags = flags.clone();
        let files = flags.sources(std::slice::from_ref(&self.path));
        let project =
            files.and_then(|files| flags.configuration(&files)).and_then(|(_, options)| {
                driver::input::edit(
                    &mut self.db,
                    self.project,
                    &self.path,
                    &self.item.text,
                    options,
                )
            });
        self.project = project.as_ref().ok().copied();
        let found = project.map_or_else(
            |error| vec![error],
            |project| database::ast(&self.db, project).diagnostics,
        );
        self.publish(client, found.iter().map(|found| findings::diagnostic(self, found)).collect());
    }

    pub(super) fn publish(&self, client: &Client, diagnostics: Vec<Value>) {
        let TextDocumentItem { uri, version, .. } = &self.item;
        client.notify(
            "textDocument/publishDiagnostics",
            json!({"uri": uri, "version": version, "diagnostics": diagnostics}),
        );
    }

    /// `None` also while the program has errors.
    pub(super) fn symbol_at(&self, position: Position) -> Option<Symbol> {
        let program = database::ast(&self.db, self.project?).program?;
        symbols::at(&program, FileId::from_u32(0), positions::offset(&self.item.text, position))
    }

    /// `None` in a file that is built into psqc.
    pub(super) fn location(&self, span: Span) -> Option<Location> {
        let sources = self.project?.sources(&self.db);
        let name =
            Path::new(&sources.files.get(span.file()).filter(|_| sources.contains(span))?.name);
        let uri = match span.file().as_u32() {
            0 => self.item.uri.clone(),
            _ => uri::of(&name.canonicalize().ok()?).parse().ok()?,
        };
        Some(Location { uri, range: positions::range(sources, span) })
    }
}
