//! Coverage as a few lines of text, as JSON, and as a tracefile of lcov.

use ir_specs::source::{FileId, Sources, Span};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use verify::{Coverage, Goal, Reach};

pub(crate) fn name(reach: Reach) -> &'static str {
    match reach {
        Reach::Reached => "reached",
        Reach::Unreached => "unreached",
        Reach::Undecided => "undecided",
    }
}

pub(super) fn text(coverage: &Coverage, sources: &Sources) -> String {
    let [reached, unreached, undecided] = line_counts(coverage);
    let mut text = format!("coverage of lines: {reached} reached, {unreached} unreached");
    if undecided > 0 {
        _ = write!(text, ", {undecided} undecided and so not in the tracefile");
    }
    for (span, reach) in covers(coverage) {
        let (place, quote) =
            (sources.place(span), sources.summary(span, super::text::QUOTE_LENGTH));
        _ = write!(text, "\n  {:9}  {place}: {quote}", name(reach));
    }
    text + "\n"
}

pub(super) fn json(coverage: &Coverage, sources: &Sources) -> Value {
    let [reached, unreached, undecided] = line_counts(coverage);
    let goals = covers(coverage).map(|(span, reach)| {
        super::json::merge(super::json::position(span, sources), json!({"status": name(reach)}))
    });
    json!({"reached": reached, "unreached": unreached, "undecided": undecided, "goals": Value::from_iter(goals)})
}

/// The format has no word for what is undecided, so that is left out.
pub(crate) fn lcov(coverage: &Coverage, sources: &Sources) -> String {
    let mut records: BTreeMap<FileId, Record> = BTreeMap::new();
    for (goal, &reach) in coverage.iter().filter(|(_, reach)| **reach != Reach::Undecided) {
        let (Goal::Line(file, _) | Goal::Function(Span(file, ..), _) | Goal::Cover(Span(file, ..))) =
            goal;
        let (record, hits) =
            (records.entry(*file).or_default(), u32::from(reach == Reach::Reached));
        match goal {
            Goal::Line(_, line) => record.lines.push((*line, hits)),
            Goal::Function(span, name) => record.functions.push((sources.line(*span), name, hits)),
            Goal::Cover(span) => record.branches.push((sources.line(*span), hits)),
        }
    }
    let mut text = String::new();
    for (file, record) in records.into_iter().filter(|(_, record)| !record.lines.is_empty()) {
        let name = &sources.files[file].name;
        let path = std::path::absolute(name).unwrap_or(name.into());
        _ = write!(text, "TN:\nSF:{}\n{record}end_of_record\n", path.display());
    }
    text
}

/// Of one file. Each item has its line first, and last 1 if it is reached.
#[derive(Default)]
struct Record<'a> {
    functions: Vec<(u32, &'a str, u32)>,
    branches: Vec<(u32, u32)>,
    lines: Vec<(u32, u32)>,
}

impl std::fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut taken = BTreeSet::new();
        for &(line, name, hits) in &self.functions {
            // A name is the key of its records, and ends at a comma. Overloads share one.
            let name = name.replace(',', ";");
            let name = if taken.insert(name.clone()) { name } else { format!("{name}:{line}") };
            writeln!(f, "FN:{line},{name}\nFNDA:{hits},{name}")?;
        }
        totals(f, "FN", self.functions.iter().map(|function| function.2))?;
        for (number, (line, hits)) in self.branches.iter().enumerate() {
            writeln!(f, "BRDA:{line},{number},0,{hits}")?;
        }
        totals(f, "BR", self.branches.iter().map(|branch| branch.1))?;
        self.lines.iter().try_for_each(|(line, hits)| writeln!(f, "DA:{line},{hits}"))?;
        totals(f, "L", self.lines.iter().map(|line| line.1))
    }
}

fn totals(
    f: &mut impl Write,
    key: &str,
    hits: impl ExactSizeIterator<Item = u32>,
) -> std::fmt::Result {
    writeln!(f, "{key}F:{}\n{key}H:{}", hits.len(), hits.sum::<u32>())
}

fn line_counts(coverage: &Coverage) -> [usize; 3] {
    let lines = coverage.iter().filter(|(goal, _)| matches!(goal, Goal::Line(..)));
    [Reach::Reached, Reach::Unreached, Reach::Undecided]
        .map(|wanted| lines.clone().filter(|(_, reach)| **reach == wanted).count())
}

fn covers(coverage: &Coverage) -> impl Iterator<Item = (Span, Reach)> {
    coverage.iter().filter_map(|(goal, &reach)| match *goal {
        Goal::Cover(span) => Some((span, reach)),
        _ => None,
    })
}
