//! One page that needs nothing else. All of the user's text reaches it as JSON, and its script
//! shows that only as text.

use super::Subject;
use crate::report;
use driver::database::{self, Build};
use ir_specs::names::UniqueNames;
use ir_specs::source::{Sources, Span};
use ir_specs::stack::with_large_stack;
use ir_specs::stage::Stage;
use passes::registry::AnyProgram;
use serde_json::{Value as Json, json};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use verify::{Coverage, Goal, Reach, Report, Step};

const PAGE: &str = include_str!("report.html");

/// How long the stages may take. A time limit cuts that short, but not below the least.
const MOST_TIME: Duration = Duration::from_secs(20);
const LEAST_TIME: Duration = Duration::from_millis(500);
const POLL: Duration = Duration::from_millis(20);
const MOST_LINES: usize = 30_000;
const MOST_COLUMNS: usize = 400;
/// A netlist with more bits of state is not taken apart into gates.
const MOST_BITS: u64 = 50_000;

pub(super) fn page(
    subject: Option<Subject>,
    report: &Report,
    coverage: Option<&Coverage>,
    seconds: f64,
    deadline: Option<Instant>,
) -> String {
    let sources = &report.sources;
    let files = sources.files.values().map(|file| json!({"name": file.name, "text": &*file.text}));
    let checks = report.checks.iter().map(|(check, verdict)| {
        json!([line(sources, check.span), verdict.name(), check.event.name(), check.message])
    });
    let run = report.counterexample.as_ref();
    let mut names = UniqueNames::default();
    let inputs = run.iter().flat_map(|run| &run.inputs).map(|input| {
        let value = report::values::text(&input.ty, &input.value);
        json!([line(sources, input.span), format!("{} = {value}", names.claim(&input.name))])
    });
    let missed = coverage.into_iter().flatten().filter_map(|(goal, &reach)| match goal {
        Goal::Line(file, line) if reach != Reach::Reached => {
            Some((format!("{}:{line}", file.as_u32()), report::coverage::name(reach)))
        }
        _ => None,
    });
    let text = report::text(report, seconds, Default::default(), false);
    let data = json!({
        "verdict": report.verdict.name(),
        "headline": text.lines().next().and_then(|line| line.split_once(": ")).map(|(_, rest)| rest),
        "facts": text.lines().last(),
        "failure": run.map(|run| line(sources, run.check.span)),
        "files": files.collect::<Json>(),
        "checks": checks.collect::<Json>(),
        "coverage": missed.collect::<Json>(),
        "inputs": inputs.collect::<Json>(),
        "steps": run.iter().flat_map(|run| &run.steps).map(|one| step(sources, one)).collect::<Json>(),
        "stages": stages(subject, report, deadline),
    });
    // Without `<`, nothing can close the element that holds the data.
    PAGE.replace("/* data */", &data.to_string().replace('<', "\\u003c"))
}

/// A line of the source, as the page knows it.
fn line(sources: &Sources, span: Span) -> String {
    match sources.contains(span) {
        true => format!("{}:{}", span.file().as_u32(), sources.line(span)),
        false => String::new(),
    }
}

fn step(sources: &Sources, step: &Step) -> Json {
    let changes = step.changes.iter().map(|change| {
        let value = report::values::text(&change.ty, &change.value);
        format!("{} = {value}", report::values::target(change))
    });
    let effects: Vec<String> = step.taken.iter().map(bool::to_string).chain(changes).collect();
    json!([
        line(sources, step.span),
        step.number,
        sources.summary(step.span, 40),
        effects.join(", ")
    ])
}

/// The stages that are ready in time. The others say how to get them.
fn stages(subject: Option<Subject>, report: &Report, deadline: Option<Instant>) -> Json {
    let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
    let deadline = Instant::now() + left.unwrap_or(MOST_TIME).clamp(LEAST_TIME, MOST_TIME);
    let (sender, receiver) = mpsc::channel();
    if let Some(mut subject) = subject {
        subject.settings = report.settings(subject.settings);
        let sources = report.sources.clone();
        // Compilation cannot be interrupted, so a late thread ends with the process.
        std::thread::spawn(move || with_large_stack(move || compile(&subject, &sources, &sender)));
    } else {
        drop(sender);
    }
    let mut ready = BTreeMap::new();
    while Instant::now() < deadline && !crate::signals::is_asked_to_end() {
        match receiver.recv_timeout(POLL) {
            Ok((stage, listing)) => drop(ready.insert(stage, listing)),
            Err(mpsc::RecvTimeoutError::Timeout) => {}
            Err(mpsc::RecvTimeoutError::Disconnected) => break,
        }
    }
    let all = Stage::ALL.map(|stage| {
        ready.remove(&stage).unwrap_or_else(|| absent(stage, "It was not ready in time."))
    });
    all.into_iter().collect()
}

fn compile(subject: &Subject, sources: &Sources, results: &mpsc::Sender<(Stage, Json)>) {
    let build = Build::new(&subject.db, subject.project, subject.settings.clone());
    let mut bits = 0;
    for stage in Stage::ALL {
        let listing = if bits > MOST_BITS {
            absent(stage, &format!("It has {bits} bits of state, too many to read."))
        } else if let Some(program) = database::compile(&subject.db, build, stage).program {
            if let AnyProgram::Netlist(circuit) = &program {
                let types = circuit.registers.keys().map(|&register| &circuit.terms[register].ty);
                bits = types.map(|ty| ty.length() * u64::from(ty.scalar.width())).sum();
            }
            listing(&program, sources)
        } else {
            absent(stage, "psqc cannot make it from this input.")
        };
        if results.send((stage, listing)).is_err() {
            return;
        }
    }
}

fn listing(program: &AnyProgram, sources: &Sources) -> Json {
    let (name, mut lines) = (program.stage().name(), driver::emit::located_lines(program));
    // The end stays, since a circuit has its latches and outputs there.
    if let Some(excess @ 1..) = lines.len().checked_sub(MOST_LINES) {
        let gap = (format!("// {excess} more lines: see `--emit={name}`"), None);
        lines.splice(MOST_LINES / 2..MOST_LINES / 2 + excess, [gap]);
    }
    let rows = lines.iter().map(|(text, _)| match text.char_indices().nth(MOST_COLUMNS) {
        Some((end, _)) => format!("{} ...", &text[..end]),
        None => text.clone(),
    });
    let rows: Vec<String> = rows.collect();
    let places =
        lines.iter().map(|(_, span)| span.map_or(String::new(), |span| line(sources, span)));
    let mut names: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    if let AnyProgram::Core(program) = program {
        for (span, name) in program.names_by_statement() {
            names.entry(line(sources, span)).or_default().insert(name);
        }
    }
    json!({"name": name, "rows": rows, "places": places.collect::<Json>(), "names": names})
}

fn absent(stage: Stage, reason: &str) -> Json {
    let rows = [format!("// {reason}"), format!("// Try `--emit={}`.", stage.name())];
    json!({"name": stage.name(), "rows": rows, "places": [], "names": {}})
}
