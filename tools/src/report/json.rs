//! The object of `--json`. A field that has no value is left out.

use super::{Extras, values};
use ir_specs::diagnostic::Severity;
use ir_specs::names::UniqueNames;
use ir_specs::origin::Check;
use ir_specs::source::{Sources, Span};
use serde_json::{Map, Value, json};
use verify::{Change, CircuitSize, Counterexample, Report, Stop, Verdict};

pub(crate) fn json(report: &Report, seconds: f64, extras: Extras) -> String {
    let sources = &report.sources;
    let checks = (report.checks.iter())
        .map(|(one, verdict)| merge(check(one, sources), json!({"verdict": verdict.name()})));
    let diagnostics = report.diagnostics.iter().map(|diagnostic| {
        let severity = match diagnostic.severity {
            Severity::Warning => "warning",
            Severity::Error => "error",
            Severity::Fault => "fault",
        };
        let fields =
            json!({"severity": severity, "message": diagnostic.message, "help": diagnostic.help});
        merge(fields, diagnostic.span.map_or(Value::Null, |span| position(span, sources)))
    });
    let invariants = (report.invariants.iter())
        .map(|own| merge(position(own.span, sources), json!({"invariant": own.text})));
    let assumptions = report.reliances.iter().map(|reliance| {
        let fields = json!({"name": reliance.assumption.name(), "message": reliance.message});
        merge(fields, reliance.span.map_or(Value::Null, |span| position(span, sources)))
    });
    let is_proved = report.verdict == Verdict::Proved;
    let mut object = json!({
        "verdict": report.verdict.name(),
        "bounds": report.bounds.map(|bounds| json!({
            "width": bounds.width,
            "array_size": bounds.array_size,
            "depth": bounds.depth,
            "heap_objects": bounds.heap_objects,
            "object_length": bounds.object_length,
        })),
        "engine": report.engine,
        "seconds": (seconds * 1e3).round() / 1e3,
        "for_every_length": (is_proved && report.is_for_every_length).then_some(true),
        "terminates": (is_proved && report.terminates).then_some(true),
        "theta": report.theta,
        "steps_searched": report.steps_searched,
        "stopped": report.stopped.map(|stop| match stop {
            Stop::Time => "time",
            Stop::Memory => "memory",
            Stop::Cancelled => "signal",
            Stop::Engines => "engines",
        }),
        "limit": report.limit.as_ref().map(|limit| check(limit, sources)),
        "assumption": report.vacuous_assumption.or(report.unreached_assertion).map(|span| position(span, sources)),
        "assumptions": is_proved.then(|| Value::from_iter(assumptions)),
        "checks": Value::from_iter(checks),
        "counterexample": report.counterexample.as_ref().map(|run| counterexample(run, sources)),
        "other_counterexamples": (!report.other_counterexamples.is_empty()).then(|| {
            Value::from_iter(report.other_counterexamples.iter().map(|run| counterexample(run, sources)))
        }),
        "invariants": extras.invariants.then(|| Value::from_iter(invariants)),
        "coverage": report.coverage.as_ref().map(|own| super::coverage::json(own, sources)),
        "stats": extras.stats.then(|| statistics(report)),
        "diagnostics": Value::from_iter(diagnostics),
    });
    drop_nulls(&mut object);
    format!("{object}\n")
}

fn counterexample(run: &Counterexample, sources: &Sources) -> Value {
    let mut names = UniqueNames::default();
    let inputs: Map<String, Value> = (run.inputs.iter())
        .map(|input| (names.claim(&input.name), values::json(&input.ty, &input.value)))
        .collect();
    let trace = run.steps.iter().map(|step| {
        let place = merge(json!({"step": step.number}), position(step.span, sources));
        merge(place, json!({"taken": step.taken, "values": changes(&step.changes)}))
    });
    let repeats = (run.repetition.as_ref())
        .map(|cycle| json!({"from_step": cycle.first_step, "state": changes(&cycle.state)}));
    let fields = json!({
        "entry": run.entry,
        "inputs": inputs,
        "omitted_inputs": (run.omitted_inputs > 0).then_some(run.omitted_inputs),
        "trace": Value::from_iter(trace),
        "repeats": repeats,
    });
    merge(check(&run.check, sources), fields)
}

fn changes(changes: &[Change]) -> Map<String, Value> {
    let mut names = UniqueNames::default();
    (changes.iter())
        .map(|change| {
            (names.claim(&values::target(change)), values::json(&change.ty, &change.value))
        })
        .collect()
}

fn statistics(report: &Report) -> Value {
    let passes = report.records.iter().map(|record| {
        let size: Map<String, Value> = record
            .size
            .iter()
            .map(|&(what, count)| (what.replace(' ', "_"), count.into()))
            .collect();
        let (stage, seconds) = (record.stage.name(), record.time.as_secs_f64());
        json!({"pass": record.name, "stage": stage, "seconds": seconds, "size": size})
    });
    let circuit = |CircuitSize { latches, gates, levels }| json!({"latches": latches, "gates": gates, "levels": levels});
    let reduction = (report.reduction)
        .map(|sizes| json!({"before": circuit(sizes.before), "after": circuit(sizes.after)}));
    json!({"passes": Value::from_iter(passes), "reduction": reduction})
}

fn check(check: &Check, sources: &Sources) -> Value {
    let place = merge(json!({"check": check.event.name()}), position(check.span, sources));
    merge(place, json!({"message": check.message}))
}

pub(super) fn position(span: Span, sources: &Sources) -> Value {
    let at = sources.contains(span).then(|| sources.position(span));
    at.map_or(Value::Null, |at| json!({"file": at.file, "line": at.line, "column": at.column}))
}

/// The fields of both objects.
pub(super) fn merge(mut first: Value, second: Value) -> Value {
    if let (Value::Object(fields), Value::Object(more)) = (&mut first, second) {
        fields.extend(more);
    }
    first
}

pub(super) fn drop_nulls(value: &mut Value) {
    match value {
        Value::Object(fields) => {
            fields.retain(|_, field| !field.is_null());
            fields.values_mut().for_each(drop_nulls);
        }
        Value::Array(items) => items.iter_mut().for_each(drop_nulls),
        _ => {}
    }
}
