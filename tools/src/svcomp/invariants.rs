//! The invariants of a proof as expressions of C.
//!
//! An engine's lemmas speak of the program after its passes, where a name may be gone or stand for
//! one inlined copy. So each is written into the loop's condition, and kept only if that is proved.

use crate::views::Subject;
use driver::database::{self, Build};
use ir_specs::ast::{Program, StmtKind};
use ir_specs::origin::{CheckKind, Event};
use ir_specs::source::Span;
use passes::settings::Settings;
use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};
use verify::{Options, Report, Verdict};

/// For finding and confirming, where the user's time limit leaves that much.
const PATIENCE: Duration = Duration::from_secs(10);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    /// Where its test is inserted: at the condition, or at the body if the loop has none.
    place: Span,
    is_in_condition: bool,
    statement: Span,
    holds: String,
}

/// Each loop that has invariants, with their conjunction.
pub(super) fn confirmed(
    subject: &Subject,
    program: &Program,
    report: &Report,
    options: &Options,
) -> BTreeMap<Span, String> {
    let deadline = options.deadline.into_iter().chain([Instant::now() + PATIENCE]).min();
    let options = Options { deadline, ..options.clone() };
    let mut lemmas = report.invariants.clone();
    if lemmas.is_empty() {
        // Only one engine can put its lemmas in the source's terms.
        let half = deadline.map(|end| end - end.saturating_duration_since(Instant::now()) / 2);
        let options =
            Options { engines: vec!["invariants".into()], deadline: half, ..options.clone() };
        let mut settings = subject.settings.clone();
        settings.passes.skipped.insert("merge-copies".into());
        lemmas = verify::verify(&subject.db, subject.project, &settings, &options).invariants;
    }
    let claims = lemmas.iter().filter_map(|lemma| claim(program, lemma.span, lemma.in_c.clone()?));
    let own_files = subject.project.files(&subject.db).len();
    let claims: BTreeSet<Claim> =
        claims.filter(|claim| (claim.place.0.as_u32() as usize) < own_files).collect();
    let mut claims = Vec::from_iter(claims);
    while !claims.is_empty() {
        let Some(wrong) = refute(subject, &claims, &options) else { return BTreeMap::new() };
        if wrong.is_empty() {
            break;
        }
        wrong.into_iter().rev().for_each(|position| drop(claims.remove(position)));
    }
    let conjunction = |claims: &[Claim]| {
        let each: Vec<String> = claims.iter().map(|claim| format!("({})", claim.holds)).collect();
        (claims[0].statement, each.join(" && "))
    };
    claims.chunk_by(|one, next| one.statement == next.statement).map(conjunction).collect()
}

/// `holds` as a claim about the innermost loop around `span`.
fn claim(program: &Program, span: Span, holds: String) -> Option<Claim> {
    let loops = program.statements.values().filter_map(|statement| match &statement.kind {
        StmtKind::Loop(repeat) if statement.span.contains(span) => Some((statement.span, repeat)),
        _ => None,
    });
    let (statement, repeat) = loops.min_by_key(|(span, _)| span.range().len())?;
    let place =
        repeat.condition.map_or(program[repeat.body].span, |condition| program[condition].span);
    Some(Claim { place, is_in_condition: repeat.condition.is_some(), statement, holds })
}

/// The positions of some claims that are no C or do not hold; none if all are proved.
fn refute(
    Subject { db, project, settings }: &Subject,
    claims: &[Claim],
    options: &Options,
) -> Option<BTreeSet<usize>> {
    let (mut texts, mut tests) = (Vec::new(), Vec::new());
    for (id, file) in project.sources(db).files.iter().take(project.files(db).len()) {
        let (mut text, mut copied) = (String::new(), 0);
        for Claim { place, is_in_condition, holds, .. } in
            claims.iter().filter(|claim| claim.place.0 == id)
        {
            text += &file.text[std::mem::replace(&mut copied, place.1 as usize)..copied];
            let start = text.len() as u32;
            text += &if *is_in_condition {
                format!("1 / !!({holds}), ")
            } else {
                format!("if (1 / !!({holds})) ")
            };
            tests.push(Span(id, start, text.len() as u32));
        }
        texts.push((file.name.clone(), text + &file.text[copied..]));
    }
    let test_at = |span: Span| {
        tests.iter().position(|test| test.0 == span.0 && (test.1..test.2).contains(&span.1))
    };
    let project = driver::input::from_texts(db, texts, project.options(db).clone()).ok()?;
    let mut settings = Settings::clone(settings);
    let undefined = [
        CheckKind::DivZero,
        CheckKind::Overflow,
        CheckKind::Shift,
        CheckKind::Bounds,
        CheckKind::Pointer,
    ];
    settings.checks.added = undefined.into();
    settings.checks.removed = [CheckKind::Termination].into();
    let lowered = database::lowered(db, Build::new(db, project, settings.clone()));
    let blamed: BTreeSet<usize> =
        lowered.diagnostics.iter().filter_map(|found| test_at(found.span?)).collect();
    if !blamed.is_empty() {
        return Some(blamed);
    }
    // As for a validator, a run on which the program itself is undefined does not count.
    let checks = lowered.program.as_ref()?.origins.checks.values();
    let own = checks
        .filter(|check| matches!(check.event, Event::Failure(_)) && test_at(check.span).is_none());
    settings.checks.assumed = own.cloned().collect();
    let report = verify::verify(db, project, &settings, options);
    match report.counterexample {
        Some(run) => Some([test_at(run.check.span)?].into()),
        None => (report.verdict == Verdict::Proved).then(BTreeSet::new),
    }
}
