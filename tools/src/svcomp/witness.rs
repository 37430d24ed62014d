//! Witnesses in format 2.0: the inputs of a counterexample, or the loop invariants of a proof.

use super::invariants;
use crate::views::{Subject, all_inputs};
use driver::database;
use front::DataModel;
use ir_specs::ast::{Child, ExprKind, Language, Program, StmtKind};
use ir_specs::origin::{CheckKind, Event};
use ir_specs::source::Span;
use ir_specs::value::Scalar;
use ir_specs::value::Value as Held;
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::time::SystemTime;
use verify::{Counterexample, InputValue, Options, Report, Verdict};

/// No validator follows more calls than this.
const MOST_WAYPOINTS: usize = 100_000;

/// The witness for `report`, or why there is none. `options` limit the search for invariants.
pub(crate) fn witness(
    subject: &Subject,
    report: &Report,
    options: &Options,
) -> Result<String, String> {
    let Subject { db, project, .. } = subject;
    let program = database::ast(db, *project).program.filter(|_| project.dump(db).is_none());
    let program = program.filter(|program| program.language == Language::C);
    let program = program.ok_or("format 2.0 is for C programs only")?;
    let (entry_type, content) = match (report.verdict, &report.counterexample) {
        (_, Some(run)) => ("violation_sequence", violation(&program, run)?),
        (Verdict::Proved | Verdict::Vacuous, _) => {
            let found = invariants::confirmed(subject, &program, report, options).into_iter();
            let each = found.map(|(span, holds)| {
                json!({"invariant": {
                    "type": "loop_invariant",
                    "location": location(&program, span),
                    "value": holds,
                    "format": "c_expression",
                }})
            });
            ("invariant_set", each.collect())
        }
        _ => return Err("the verdict is neither `proved` nor `violated`".into()),
    };
    let entry =
        json!({"entry_type": entry_type, "metadata": metadata(subject)?, "content": content});
    serde_norway::to_string(&[entry]).map_err(|error| error.to_string())
}

fn metadata(subject @ Subject { db, project, .. }: &Subject) -> Result<Value, String> {
    let names: Vec<&String> = project.files(db).iter().map(|file| file.name(db)).collect();
    let mut hashes = Map::new();
    for &name in &names {
        let bytes =
            std::fs::read(name).map_err(|error| format!("cannot read `{name}`: {error}"))?;
        let digits = Sha256::digest(bytes).into_iter().map(|byte| format!("{byte:02x}"));
        hashes.insert(name.clone(), digits.collect::<String>().into());
    }
    let random = fastrand::u128(..).to_le_bytes();
    Ok(json!({
        "format_version": "2.0",
        "uuid": uuid::Builder::from_random_bytes(random).into_uuid().to_string(),
        "creation_time": humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
        "producer": {"name": "psqc", "version": env!("CARGO_PKG_VERSION")},
        "task": {
            "input_files": names,
            "input_file_hashes": hashes,
            "specification": specification(subject),
            "data_model": if project.options(db).data_model == DataModel::Ilp32 { "ILP32" } else { "LP64" },
            "language": "C",
        },
    }))
}

/// The formulas of SV-COMP for the checks that are on.
fn specification(Subject { db, project, settings }: &Subject) -> String {
    let is_old = project.sources(db).files.values().all(|file| !file.text.contains("reach_error"))
        && project.sources(db).files.values().any(|file| file.text.contains("__VERIFIER_error"));
    let error = match &project.options(db).error_label {
        Some(label) => format!("G ! label({label})"),
        None => format!("G ! call({}())", if is_old { "__VERIFIER_error" } else { "reach_error" }),
    };
    let formulas = [
        (CheckKind::Assert, &*error),
        (CheckKind::Overflow, "G ! overflow"),
        (CheckKind::Pointer, "G valid-free"),
        (CheckKind::Bounds, "G valid-deref"),
        (CheckKind::Leak, "G valid-memtrack"),
        (CheckKind::Termination, "F end"),
    ];
    let entry = settings.entry.as_deref().unwrap_or("main");
    let on = formulas.into_iter().filter(|&(kind, _)| settings.checks.is_on(kind, Language::C));
    let lines: Vec<String> =
        on.map(|(_, formula)| format!("CHECK( init({entry}()), LTL({formula}) )")).collect();
    lines.join("\n")
}

/// A segment for the result of each call that gives an input, and one for the failure.
fn violation(program: &Program, run: &Counterexample) -> Result<Vec<Value>, String> {
    if run.check.event == Event::Failure(CheckKind::Termination) {
        return Err("format 2.0 cannot describe a run that never ends".into());
    }
    let is_call = |kind: &ExprKind| matches!(kind, ExprKind::Arbitrary(_) | ExprKind::Call(..));
    let calls = program.expressions.values().filter(|one| is_call(&one.kind)).map(|call| call.span);
    let calls: BTreeSet<Span> =
        calls.filter(|&span| program.sources.text(span).ends_with(')')).collect();
    let result = |InputValue { span: span @ Span(file, _, end), ty, value, .. }| {
        let Held::Word(word) = value else { return None };
        let number = match ty.scalar.format() {
            // ACSL has no literal for an infinity or a NaN.
            Some(format) => Some(format.show(word)).filter(|text| !text.contains(['n', '(']))?,
            None => word.resize(128, ty.scalar.is_signed()).signed().to_string(),
        };
        let number = number
            + match ty.scalar {
                Scalar::Float(32) => "f",
                Scalar::Float(80) => "L",
                _ => "",
            };
        calls.contains(&span).then(|| json!({
            "type": "function_return",
            "action": "follow",
            "constraint": {"value": format!("\\result == {number}"), "format": "acsl_expression"},
            "location": location(program, Span(file, end - 1, end)),
        }))
    };
    let place = location(program, statement_around(program, run.check.span));
    let target = json!({"type": "target", "action": "follow", "location": place});
    let waypoints =
        all_inputs(run).0.into_iter().filter_map(result).take(MOST_WAYPOINTS).chain([target]);
    Ok(waypoints.map(|waypoint| json!({"segment": [{"waypoint": waypoint}]})).collect())
}

/// The statement, or the condition of one, that `span` is part of.
fn statement_around(program: &Program, span: Span) -> Span {
    let holds = |outer: &Span| outer.contains(span);
    let is_conditional = |kind: &StmtKind| {
        matches!(
            kind,
            StmtKind::If { .. }
                | StmtKind::Loop(_)
                | StmtKind::Switch { .. }
                | StmtKind::Declare(..)
        )
    };
    let whole = program.statements.iter().flat_map(|(id, statement)| match statement.kind {
        StmtKind::Evaluate(_) | StmtKind::Return(_) => vec![statement.span],
        ref kind if is_conditional(kind) => {
            let parts = program.children(Child::Statement(id)).into_iter();
            parts
                .filter_map(|part| {
                    if let Child::Expression(part) = part { Some(program[part].span) } else { None }
                })
                .collect()
        }
        _ => Vec::new(),
    });
    whole.filter(holds).min_by_key(|outer| (outer.1, outer.2)).unwrap_or(span)
}

fn location(program: &Program, span: Span) -> Value {
    let at = program.sources.position(span);
    let mut location = json!({"file_name": at.file, "line": at.line, "column": at.column});
    let function = program
        .functions
        .values()
        .find(|function| function.body.is_some_and(|body| program[body].span.contains(span)));
    if let Some(function) = function {
        location["function"] = function.name.clone().into();
    }
    location
}
