//! A session in a file. The serialised form of these types is format version 1.
//!
//! The file holds the program itself and each run's `core`, so it does not depend on the sources,
//! nor on how a later psqc would lower them.

use super::Failure;
use super::debugger::Cursor;
use super::session::Session;
use crate::output::Artifact;
use crate::run::{Edit, Functions, Run};
use driver::database::{self, Database};
use driver::emit::ron::{self, Version1};
use ir_specs::core;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::InputId;
use ir_specs::run::Choices;
use ir_specs::stage::Ir;
use ir_specs::value::{Array, Type, Value};
use ir_specs::word::Word;
use passes::registry::AnyProgram;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Saved {
    version: Version1,
    files: Vec<PathBuf>,
    flags: Vec<String>,
    abc: Vec<String>,
    counterexample: Option<SavedRun>,
    /// The run that is being stepped through, its functions, and the step.
    cursor: Option<(SavedRun, Functions, usize)>,
    program: AnyProgram,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedRun {
    choices: BTreeMap<InputId, Vec<SavedValue>>,
    seed: Option<u64>,
    edits: Vec<Edit>,
    most_steps: u32,
    program: Arc<core::Program>,
}

/// A word; or what most elements of an array are, and the others.
#[derive(Serialize, Deserialize)]
struct SavedValue(Word, Vec<(u32, Word)>);

pub(super) fn save(session: &Session, path: &Path) -> Result<String, Failure> {
    let (db, project) = (&session.db, session.project()?);
    let program = match project.dump(db) {
        Some(dump) => dump.clone(),
        None => AnyProgram::Ast(crate::compiled(database::ast(db, project))?),
    };
    let cursor = session.cursor.as_ref().map(|Cursor { recording, step }| {
        (SavedRun::of(&recording.run), recording.functions.clone(), *step)
    });
    let Session { files, flags, abc, .. } = session.clone();
    let counterexample = session.counterexample.as_ref().map(SavedRun::of);
    let saved = Saved { version: Version1, files, flags, abc, counterexample, cursor, program };
    let bytes =
        ron::to_text("A session of `psqc shell`, which its `load` reads.", &saved)?.into_bytes();
    Ok(session.write(vec![Artifact { path: Some(path.to_owned()), bytes }])?)
}

pub(super) fn load(db: &Database, path: &Path) -> Result<Session, Diagnostic> {
    let refuse = |problem: String| {
        Diagnostic::error(None, format!("cannot load the session {}{problem}", path.display()))
    };
    let Saved { files, flags, abc, counterexample, cursor, program, .. } =
        ron::from_text(&front::read_text(path)?).map_err(refuse)?;
    let mut session = Session { files, flags, abc, ..Session::new(db.clone()) };
    let (_, front) = session.parsed_flags()?.program.configuration(&session.files)?;
    session.project = Some(ron::project(db, program, front).map_err(refuse)?);
    let restore =
        |run: SavedRun| run.restore().ok_or_else(|| refuse(": a run in it is damaged".into()));
    session.counterexample = counterexample.map(restore).transpose()?;
    if let Some((run, functions, step)) = cursor {
        let recording = Arc::new(restore(run)?.record(functions)?);
        session.cursor = Some(Cursor { step: step.clamp(1, recording.steps.len()), recording });
    }
    Ok(session)
}

impl SavedRun {
    fn of(run: &Run) -> Self {
        let value = |value: &Value| match value {
            Value::Word(word) => SavedValue(*word, Vec::new()),
            Value::Array(array) => SavedValue(array.fill(), array.cells().collect()),
        };
        let choices =
            run.choices.0.iter().map(|(&id, values)| (id, values.iter().map(value).collect()));
        let Run { program, seed, edits, most_steps, .. } = run.clone();
        Self { choices: choices.collect(), seed, edits, most_steps: most_steps as u32, program }
    }

    /// `None` if a part does not fit the program.
    fn restore(self) -> Option<Run> {
        let Self { choices, seed, edits, most_steps, program } = self;
        program.validate().ok()?;
        let fit = |ty: &Type, cells: &[(u32, Word)]| {
            cells.iter().all(|(_, word)| word.width() == ty.scalar.width())
        };
        let mut restored = Choices::default();
        for (id, SavedValue(fill, cells)) in choices
            .into_iter()
            .flat_map(|(id, values)| values.into_iter().map(move |value| (id, value)))
        {
            let ty = &program.origins.inputs.get(id)?.ty;
            (fit(ty, &cells) && fit(ty, &[(0, fill)])).then_some(())?;
            let mut array = Array::filled(fill);
            cells.into_iter().for_each(|(index, word)| array.set(index, word));
            restored.push(id, if ty.is_array() { array.into() } else { fill.into() });
        }
        let variables = program.terms.variables();
        let fits = |edit: &Edit| {
            variables.get(edit.variable).is_some_and(|one| fit(&one.ty, &edit.elements))
        };
        edits.iter().all(fits).then(|| Run {
            program: program.clone(),
            choices: restored,
            seed,
            edits: edits.clone(),
            most_steps: most_steps as usize,
        })
    }
}
