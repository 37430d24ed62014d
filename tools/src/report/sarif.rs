//! A verdict as SARIF 2.1.0, for code scanning.
//!
//! Only what needs attention is a result, because scanners raise an alert even for one that passes.

use super::json::drop_nulls;
use super::text::{self, changes, inputs};
use ir_specs::origin::{Check, CheckKind};
use ir_specs::source::{Sources, Span};
use serde_json::{Value, json};
use std::path::Path;
use verify::{Counterexample, Report, Verdict};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

pub(crate) fn sarif(report: &Report) -> String {
    let sources = &report.sources;
    let rules = CheckKind::ALL
        .map(|kind| json!({"id": kind.name(), "shortDescription": message(rule(kind))}));
    let failures = report.counterexamples().map(|run| failure(run, sources));
    let open = report
        .checks
        .iter()
        .filter(|(_, verdict)| !matches!(verdict, Verdict::Proved | Verdict::Violated));
    let open = open.map(|(check, verdict)| {
        let text = format!("Not ruled out ({}): {}.", verdict.name(), check.message);
        result(check, "warning", &text, sources)
    });
    let notifications = report.diagnostics.iter().map(|found| {
        let place = found.span.filter(|&span| sources.contains(span));
        json!({
            "level": if found.is_fatal() { "error" } else { "warning" },
            "message": message(&found.message),
            "locations": place.map(|span| [location(span, sources)]),
        })
    });
    let proved = report.checks.iter().filter(|(_, verdict)| *verdict == Verdict::Proved).count();
    let driver = json!({"name": "psqc", "version": env!("CARGO_PKG_VERSION"), "rules": rules});
    let mut log = json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": driver},
            "invocations": [{
                "executionSuccessful": report.verdict != Verdict::Error,
                "exitCode": super::exit_code(report),
                "toolExecutionNotifications": Value::from_iter(notifications),
            }],
            "columnKind": "unicodeCodePoints",
            "results": Value::from_iter(failures.chain(open)),
            "properties": {
                "verdict": report.verdict.name(),
                "summary": text::summary(report),
                "provedChecks": proved,
            },
        }],
    });
    drop_nulls(&mut log);
    format!("{log:#}\n")
}

fn rule(kind: CheckKind) -> &'static str {
    match kind {
        CheckKind::Post => "A postcondition holds at every return.",
        CheckKind::Pre => "A precondition holds at every call.",
        CheckKind::Assert => "An assertion holds.",
        CheckKind::Invariant => "A loop keeps its invariant.",
        CheckKind::Bounds => "An index lies within its array.",
        CheckKind::Pointer => "A pointer leads to a living object.",
        CheckKind::Overflow => "Signed arithmetic does not overflow.",
        CheckKind::DivZero => "A divisor is not zero.",
        CheckKind::Shift => "A shift count lies within the width.",
        CheckKind::Exception => "Every exception is caught.",
        CheckKind::Undefined => "Nothing else happens that the language leaves undefined.",
        CheckKind::Leak => "No allocated memory is lost.",
        CheckKind::Termination => "Every run ends.",
    }
}

fn failure(run: &Counterexample, sources: &Sources) -> Value {
    let given = if run.inputs.is_empty() {
        String::new()
    } else {
        format!(", for {}", inputs(run).join(", "))
    };
    let mut result =
        result(&run.check, "error", &format!("Violated: {}{given}.", run.check.message), sources);
    let steps = run.steps.iter().map(|step| {
        let mut place = location(step.span, sources);
        let effect = Some(changes(&step.changes)).filter(|text| !text.is_empty());
        let effect = effect.or(step.taken.map(|taken| taken.to_string()));
        place["message"] = effect.map_or(Value::Null, |text| message(&text));
        json!({"location": place})
    });
    if !run.steps.is_empty() {
        result["codeFlows"] = json!([{"threadFlows": [{"locations": Value::from_iter(steps)}]}]);
    }
    result
}

fn result(check: &Check, level: &str, text: &str, sources: &Sources) -> Value {
    json!({
        "ruleId": check.event.name(),
        "level": level,
        "message": message(text),
        "locations": [location(check.span, sources)],
    })
}

/// In SARIF, braces mark an argument, and `[text](target)` is a link.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (")})
}

fn location(span @ Span(file, _, end): Span, sources: &Sources) -> Value {
    let (start, end) = (sources.position(span), sources.position(Span(file, end, end)));
    let path = Path::new(start.file);
    // Scanners look for a file from the top of the repository, where CI runs.
    let within = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
    json!({"physicalLocation": {
        "artifactLocation": {"uri": crate::uri::of(within.unwrap_or(path))},
        "region": {
            "startLine": start.line,
            "startColumn": start.column,
            "endLine": end.line,
            "endColumn": end.column,
        },
    }})
}
