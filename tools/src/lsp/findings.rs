//! Errors and verdicts as the protocol's diagnostics.

use super::document::Document;
use crate::report::{self, values};
use crate::run::{Functions, Run};
use indexmap::IndexSet;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::run::Outcome;
use ir_specs::source::Span;
use lsp_types::{DiagnosticSeverity as Severity, Range};
use serde_json::{Value, json};
use verify::{Counterexample, Report, Verdict};

pub(super) fn diagnostic(document: &Document, found: &Diagnostic) -> Value {
    let help = found.help.as_ref().map(|help| format!("\n{help}")).unwrap_or_default();
    let severity = if found.is_fatal() { Severity::ERROR } else { Severity::WARNING };
    finding(document, found.span, severity, format!("{}{help}", found.message))
}

pub(super) fn of_report(document: &Document, report: &Report, functions: &Functions) -> Vec<Value> {
    let failures = report.counterexamples().map(|run| {
        let mut text = run.check.message.clone();
        for (heading, values) in
            [("here", values_at_failure(run, functions)), ("inputs", report::inputs(run))]
        {
            text.extend(
                (!values.is_empty()).then(|| format!("\n{heading}: {}", values.join(", "))),
            );
        }
        let mut failure = finding(document, Some(run.check.span), Severity::ERROR, text);
        failure["code"] = run.check.event.name().into();
        failure
    });
    let open = report
        .checks
        .iter()
        .filter(|(_, verdict)| matches!(verdict, Verdict::Unknown | Verdict::Bounded));
    let open = open.filter(|_| report.verdict != Verdict::Error).map(|(check, _)| {
        finding(
            document,
            Some(check.span),
            Severity::INFORMATION,
            format!("not ruled out: {}", check.message),
        )
    });
    let place = report
        .vacuous_assumption
        .or(report.unreached_assertion)
        .or(report.limit.as_ref().map(|limit| limit.span));
    let reason =
        place.map(|span| finding(document, Some(span), Severity::WARNING, report::summary(report)));
    let others = report.diagnostics.iter().filter(|found| found.span.is_some());
    failures
        .chain(open)
        .chain(reason)
        .chain(others.map(|found| diagnostic(document, found)))
        .collect()
}

/// The variables that the failed clause names, as they are when it fails.
fn values_at_failure(run: &Counterexample, functions: &Functions) -> Vec<String> {
    let recording = Run::of(run).and_then(|run| run.record(functions.clone())).ok();
    let Some(recording) = recording.filter(|one| matches!(one.outcome, Outcome::Failed(_))) else {
        return Vec::new();
    };
    let program = &recording.run.program;
    let clause = program.origins.sources.text(run.check.span);
    let words: IndexSet<&str> =
        clause.split(|letter: char| !letter.is_alphanumeric() && !"_\\".contains(letter)).collect();
    let each = words.into_iter().filter_map(|word| {
        let name = if word == "\\result" { "rv" } else { word };
        let (variable, value) = recording.find(name, recording.steps.len()).ok()?;
        Some(format!("{word} = {}", values::text(&program.terms[variable].ty, &value)))
    });
    each.collect()
}

/// What lies in another file stands at the top of this one, with a link.
fn finding(document: &Document, span: Option<Span>, severity: Severity, message: String) -> Value {
    let mut finding = json!({"range": Range::default(), "severity": severity, "source": "psqc", "message": message});
    match span.and_then(|span| Some((span.file().as_u32(), document.location(span)?))) {
        Some((0, location)) => finding["range"] = json!(location.range),
        Some((_, location)) => {
            finding["relatedInformation"] = json!([{"location": location, "message": "it is here"}])
        }
        None => {}
    }
    finding
}
