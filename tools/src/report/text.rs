//! A verdict for people: what was found, the evidence, and last the bounds that it holds at.

use super::{Extras, values};
use crate::excerpt::{self, Message};
use annotate_snippets::Level;
use ir_specs::ast::Language;
use ir_specs::origin::{Bounds, Check, Event, Limit};
use ir_specs::source::Sources;
use verify::{Change, Counterexample, Report, Step, Stop, Verdict};

/// How many inputs, and how many steps, are shown at each end of a long run.
const SHOWN_AT_EACH_END: usize = 20;
/// The most characters of a statement that a step quotes.
pub(super) const QUOTE_LENGTH: usize = 48;

pub(crate) fn text(report: &Report, seconds: f64, extras: Extras, colour: bool) -> String {
    let sources = &report.sources;
    let mut text = excerpt::render(headline(report), sources, colour);
    if let Some(run) = &report.counterexample {
        text += &counterexample(run, sources);
    }
    for run in &report.other_counterexamples {
        text += &format!("\n{}", excerpt::render(failure(&run.check), sources, colour));
        text += &counterexample(run, sources);
    }
    if extras.each_check && !report.checks.is_empty() {
        let mut checks: Vec<_> = report.checks.iter().collect();
        checks.sort_by_key(|(check, _)| check.span);
        text += "\nchecks:\n";
        for (Check { event, span, .. }, verdict) in checks {
            let (place, quote) = (sources.position(*span), sources.summary(*span, QUOTE_LENGTH));
            text += &format!("  {:8}  {:9}  {place}: {quote}\n", verdict.name(), event.name());
        }
    }
    if extras.invariants && report.verdict == Verdict::Proved {
        text += if report.invariants.is_empty() {
            "\nthe proof has no invariants in source terms\n"
        } else {
            "\ninvariants:\n"
        };
        for invariant in &report.invariants {
            text += &format!("  {}: {}\n", sources.place(invariant.span), invariant.text);
        }
    }
    if let Some(coverage) = &report.coverage {
        text += &format!("\n{}", super::coverage::text(coverage, sources));
    }
    let gap = if text.lines().count() > 1 { "\n" } else { "" };
    let assumed = assumptions(report).map(|names| format!("{names}\n")).unwrap_or_default();
    let facts = [
        bounds(report),
        report.theta.map(|theta| format!("every run ends within θ = {}", count(theta, "step"))),
        report.engine.as_ref().map(|engine| format!("engine {engine}")),
        Some(format!("{seconds:.2} s")),
    ];
    text + gap + &assumed + &facts.into_iter().flatten().collect::<Vec<_>>().join("; ") + "\n"
}

/// The verdict and its reason, on one line.
pub(crate) fn summary(report: &Report) -> String {
    let terms: Vec<String> = [bounds(report), assumptions(report)].into_iter().flatten().collect();
    let terms = if terms.is_empty() { String::new() } else { format!(" ({})", terms.join("; ")) };
    format!("{}: {}{terms}", report.verdict.name(), headline(report).title)
}

/// The names of what a proof assumes.
fn assumptions(report: &Report) -> Option<String> {
    let mut names: Vec<&str> = report.reliances.iter().map(|one| one.assumption.name()).collect();
    names.dedup();
    (report.verdict == Verdict::Proved && !names.is_empty())
        .then(|| format!("assuming {}", names.join(", ")))
}

/// The bounds that the verdict depends on. C and Java have a width of their own, and a proof holds
/// for any capacity.
fn bounds(report: &Report) -> Option<String> {
    let Bounds { width, array_size, depth, heap_objects, object_length } = report.bounds?;
    let first = report.sources.files.values().next();
    let is_psq =
        first.is_some_and(|file| front::language_of(file.name.as_ref()) == Ok(Language::Psq));
    let is_proved = report.verdict == Verdict::Proved;
    let is_general = report.is_for_every_length && is_proved;
    let all = [
        ("width", (is_psq || width != 32).then_some(width.into())),
        ("array size", (report.has_array_size && !is_general).then_some(array_size)),
        ("depth", depth.map(u64::from).filter(|_| !is_proved)),
        ("heap objects", heap_objects.map(u64::from).filter(|_| !is_proved)),
        ("object length", object_length.filter(|_| !is_proved)),
    ];
    let named = all.into_iter().filter_map(|(name, size)| Some(format!("{name} {}", size?)));
    let named = Some(named.collect::<Vec<_>>().join(", ")).filter(|named| !named.is_empty());
    let parts = [
        is_general.then(|| "for every length".to_owned()),
        named.map(|named| format!("at {named}")),
    ];
    Some(parts.into_iter().flatten().collect::<Vec<_>>().join(", ")).filter(|all| !all.is_empty())
}

/// The first inputs of `run`, each as `name = value`.
pub(crate) fn inputs(run: &Counterexample) -> Vec<String> {
    let mut names = ir_specs::names::UniqueNames::default();
    let mut lines: Vec<String> = (run.inputs.iter().take(2 * SHOWN_AT_EACH_END))
        .map(|input| {
            format!("{} = {}", names.claim(&input.name), values::text(&input.ty, &input.value))
        })
        .collect();
    let omitted = (run.inputs.len() - lines.len()) as u64 + run.omitted_inputs;
    lines.extend((omitted > 0).then(|| format!("... and {omitted} more")));
    lines
}

fn failure(check: &Check) -> Message<'_> {
    let (level, place) =
        (Level::ERROR.with_name(Verdict::Violated.name()), (check.span, check.event.name()));
    Message { level, title: check.message.clone(), place: Some(place), help: None }
}

fn headline(report: &Report) -> Message<'_> {
    let searched = (report.steps_searched.filter(|&steps| steps > 0))
        .map(|steps| format!("no run fails within {}", count(steps, "step")));
    let (level, title, place, help) = match (report.verdict, &report.counterexample, &report.limit)
    {
        (Verdict::Proved, ..) => {
            let title = match report.checks.len() {
                0 if report.terminates => "has no check that can fail".to_owned(),
                0 => "the program has no check that can fail".to_owned(),
                1 => "no run fails the one check".to_owned(),
                checks => format!("no run fails any of the {checks} checks"),
            };
            let ends = if report.terminates { "the program terminates, and " } else { "" };
            (Level::NOTE, format!("{ends}{title}"), None, None)
        }
        (_, Some(run), _) => return failure(&run.check),
        (Verdict::Error, ..)
            if let Some(error) = report.diagnostics.iter().find(|one| one.is_fatal()) =>
        {
            (Level::ERROR, error.message.clone(), None, None)
        }
        (Verdict::Vacuous, ..) if let Some(span) = report.unreached_assertion => {
            let title = "nothing fails, but an assertion is never tested".to_owned();
            (Level::WARNING, title, Some((span, "no run comes here")), None)
        }
        (Verdict::Vacuous, ..) => {
            let place = report.vacuous_assumption.map(|span| (span, "no run gets past this"));
            let title = "nothing fails, but only because no run meets the assumptions".to_owned();
            (
                Level::WARNING,
                title,
                place,
                Some("weaken them, or see whether the bounds rule them out"),
            )
        }
        (Verdict::Bounded, _, Some(limit)) => {
            let title = match reason(report.stopped) {
                Some(reason) => {
                    format!("no failure found, but a run outgrows the model ({reason})")
                }
                None => "no failure found, but a run outgrows the model".to_owned(),
            };
            (Level::WARNING, title, Some((limit.span, &*limit.message)), Some(raise(limit)))
        }
        _ => {
            let parts = [reason(report.stopped).map(str::to_owned), searched];
            let parts: Vec<String> = parts.into_iter().flatten().collect();
            let title = if parts.is_empty() { "no answer".to_owned() } else { parts.join("; ") };
            (Level::WARNING, title, None, advice(report.stopped))
        }
    };
    Message { level: level.with_name(report.verdict.name()), title, place, help }
}

fn reason(stop: Option<Stop>) -> Option<&'static str> {
    Some(match stop? {
        Stop::Time => "out of time",
        Stop::Memory => "out of memory",
        Stop::Cancelled => "interrupted",
        Stop::Engines => "every engine gave up",
    })
}

fn advice(stop: Option<Stop>) -> Option<&'static str> {
    match stop? {
        Stop::Time => {
            Some("try a longer --timeout, a smaller --width or --array-size, or an @invariant")
        }
        Stop::Memory => Some("try a higher --memory-limit, or a smaller --width or --array-size"),
        Stop::Engines => {
            Some("try other engines, a smaller --width or --array-size, or an @invariant")
        }
        Stop::Cancelled => None,
    }
}

fn raise(limit: &Check) -> &'static str {
    match limit.event {
        Event::Limit(Limit::Depth) => "try a larger --depth, or bound the recursion with a @pre",
        Event::Limit(Limit::HeapObjects) => "try a larger --heap-objects",
        Event::Limit(Limit::ObjectLength) => "try a larger --object-length",
        Event::Failure(_) | Event::Unsupported => "psqc cannot follow a run past this point",
    }
}

fn counterexample(run: &Counterexample, sources: &Sources) -> String {
    let mut text = String::new();
    if !run.inputs.is_empty() {
        let of = run.entry.as_ref().map_or(String::new(), |entry| format!(" of `{entry}`"));
        text += &format!("\ninputs{of}:\n");
        text.extend(inputs(run).iter().map(|line| format!("  {line}\n")));
    }
    if !run.steps.is_empty() {
        text += "\nsteps:\n";
        text += &steps(run, sources);
    }
    if let Some(cycle) = &run.repetition {
        let state = if cycle.state.is_empty() {
            String::new()
        } else {
            format!(", each time from {}", changes(&cycle.state))
        };
        let what =
            if run.steps.is_empty() { "the run repeats" } else { "the steps marked * repeat" };
        text += &format!("\n{what} for ever{state}\n");
    }
    text
}

fn steps(run: &Counterexample, sources: &Sources) -> String {
    let shown: Vec<&Step> = match run.steps.len().checked_sub(SHOWN_AT_EACH_END) {
        Some(tail) if tail > SHOWN_AT_EACH_END + 5 => {
            run.steps[..SHOWN_AT_EACH_END].iter().chain(&run.steps[tail..]).collect()
        }
        _ => run.steps.iter().collect(),
    };
    let is_in_one_file = shown.iter().all(|step| step.span.file() == run.check.span.file());
    let columns: Vec<[String; 2]> = (shown.iter().map(|step| step.span))
        .map(|span| {
            let at =
                if is_in_one_file { sources.line(span).to_string() } else { sources.place(span) };
            [at, sources.summary(span, QUOTE_LENGTH)]
        })
        .collect();
    let [at_width, quote_width] =
        [0, 1].map(|at| columns.iter().map(|row| row[at].chars().count()).max().unwrap_or(0));
    let (mut text, mut expected) = (String::new(), 0);
    for (position, (step, [at, quote])) in shown.iter().zip(&columns).enumerate() {
        if step.number > expected {
            let skipped = count(step.number - expected, "step");
            text += &format!("  {:at_width$} | ... {skipped} ...\n", "");
        }
        expected = step.number + 1;
        let fails = position + 1 == shown.len() && run.repetition.is_none();
        let effects = [
            step.taken.filter(|_| !fails).map(|taken| taken.to_string()),
            (!step.changes.is_empty()).then(|| changes(&step.changes)),
            fails.then(|| "fails".to_owned()),
        ];
        let effects = effects.into_iter().flatten().collect::<Vec<_>>().join(", ");
        let repeats = run.repetition.as_ref().is_some_and(|cycle| step.number >= cycle.first_step);
        let mark = if repeats { '*' } else { ' ' };
        text += format!("{mark} {at:>at_width$} | {quote:quote_width$}   {effects}").trim_end();
        text += "\n";
    }
    text
}

pub(super) fn changes(changes: &[Change]) -> String {
    let each = changes.iter().map(|change| {
        format!("{} = {}", values::target(change), values::text(&change.ty, &change.value))
    });
    each.collect::<Vec<_>>().join(", ")
}

fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
