//! A recorded run as text.

use super::{Recording, Step, unknown_name};
use crate::report::values;
use indexmap::IndexMap;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::names::UniqueNames;
use ir_specs::run::Outcome;
use ir_specs::source::Span;
use verify::Change;

/// A longer list shows its start and its end.
const MOST_LINES: usize = 200;
const MOST_CHANGES: usize = 12;
const QUOTE_LENGTH: usize = 72;

impl Recording {
    /// The inputs, one a line.
    pub(crate) fn list_inputs(&self) -> String {
        let (inputs, mut names) = (&self.run.program.origins.inputs, UniqueNames::default());
        let lines = self.inputs.iter().map(|(id, value)| {
            let input = &inputs[*id];
            format!("  {} = {}\n", names.claim(&input.name), values::text(&input.ty, value))
        });
        let heading = if self.inputs.is_empty() { "" } else { "inputs:\n" };
        heading.to_owned() + &abridge(lines.collect())
    }

    /// Every step, or with `names` those that change one of these variables.
    pub(crate) fn list_steps(&self, names: &[String]) -> Result<String, Diagnostic> {
        let variables = self.run.program.terms.variables().values();
        let known: Vec<&str> =
            variables.filter(|one| one.declared.is_some()).map(|one| &*one.name).collect();
        if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
            return Err(unknown_name(name, "a variable", known));
        }
        let lines = (1..).zip(&self.steps).filter_map(|(number, step)| {
            let changes = self.changes(step, names);
            let arrow = if changes.is_empty() { "" } else { "=> " };
            let line = format!("{number:6}  {:48}  {arrow}{changes}", self.quote(step.span));
            (names.is_empty() || !changes.is_empty()).then(|| line.trim_end().to_owned() + "\n")
        });
        Ok(format!("  step  line\n{}", abridge(lines.collect())))
    }

    /// Where step `number` is and what it did, and after the last how the run ends.
    pub(crate) fn describe(&self, number: usize) -> String {
        let (step, count) = (&self.steps[number - 1], self.steps.len());
        let function = self.functions.name(step.frame.function);
        let mut text =
            format!("step {number} of {count}, in {function} at {}\n", self.place(step.span));
        text += &format!("  {}\n", self.quote(step.span));
        if !step.changes.is_empty() {
            text += &format!("       {}\n", self.changes(step, &[]));
        }
        if number == count { text + &self.ending() } else { text }
    }

    /// The running function's variables, the globals, and the arrays, which calls pass on.
    pub(crate) fn list_variables(&self, number: usize) -> String {
        let terms = &self.run.program.terms;
        let state = self.state(number).into_iter().filter(|&(variable, _)| {
            let is_shared = self.owner(variable).is_none() || terms[variable].ty.is_array();
            is_shared || self.is_local(variable, number)
        });
        // Each inlined call has its own copy of a variable, and the last to be set is the live one.
        let mut lines: IndexMap<_, String> = IndexMap::new();
        for (id, value) in state {
            let (variable, text) = (&terms[id], values::text(&terms[id].ty, &value));
            let start = variable.declared.map(|span| span.range().start);
            lines.insert((start, &variable.name), format!("  {} = {text}\n", variable.name));
        }
        lines.sort_keys();
        abridge(lines.into_values().collect())
    }

    pub(crate) fn list_calls(&self, number: usize) -> String {
        let step = &self.steps[number - 1];
        let frames = std::iter::successors(Some((&step.frame, step.span)), |(frame, _)| {
            frame.caller.as_ref().map(|(below, call)| (below, *call))
        });
        let has_script = self.steps.iter().any(|step| step.frame.function.is_none());
        let frames = frames.filter(|(frame, _)| has_script || frame.function.is_some());
        let lines = frames.enumerate().map(|(position, (frame, span))| {
            format!(
                "  #{position} {} at {}\n",
                self.functions.name(frame.function),
                self.place(span)
            )
        });
        abridge(lines.collect())
    }

    pub(crate) fn ending(&self) -> String {
        let (count, last) = (self.steps.len(), self.steps[self.steps.len() - 1].span);
        match self.outcome {
            Outcome::Finished => {
                format!("the run finishes after {count} steps, and fails no check\n")
            }
            Outcome::Blocked => format!("the run ends at an assumption, {}\n", self.place(last)),
            Outcome::OutOfFuel => format!("the run is still going after {count} steps\n"),
            Outcome::Failed(check) => {
                let check = &self.run.program.origins.checks[check];
                let (kind, place) = (check.event.name(), self.place(check.span));
                format!("the run fails `{kind}` at {place}: {}\n", check.message)
            }
        }
    }

    pub(crate) fn line(&self, number: usize) -> u32 {
        self.run.program.origins.sources.line(self.steps[number - 1].span)
    }

    /// The last value that `step` gives each variable or element; with `names`, only those.
    fn changes(&self, step: &Step, names: &[String]) -> String {
        let mut last = IndexMap::new();
        for (variable, element, value) in &step.changes {
            let variable = &self.run.program.terms[*variable];
            if names.is_empty() || names.contains(&variable.name) {
                let (name, ty) = (variable.name.clone(), variable.ty.clone());
                let change = Change { name, ty, element: *element, value: value.clone() };
                last.insert(values::target(&change), values::text(&change.ty, value));
            }
        }
        let shown =
            last.iter().take(MOST_CHANGES).map(|(target, value)| format!("{target} = {value}"));
        let more = (last.len() > MOST_CHANGES).then(|| "...".to_owned());
        shown.chain(more).collect::<Vec<_>>().join(", ")
    }

    /// The number and the text of the line that `span` starts on.
    fn quote(&self, span: Span) -> String {
        let sources = &self.run.program.origins.sources;
        let (text, at) = (&sources.files[span.file()].text, span.range().start);
        let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
        let line = text[start..].lines().next().unwrap_or_default().trim();
        let plain = line.chars().take(QUOTE_LENGTH).map(|c| if c.is_control() { ' ' } else { c });
        format!("{:4} | {}", sources.line(span), plain.collect::<String>())
    }

    fn place(&self, span: Span) -> String {
        self.run.program.origins.sources.place(span)
    }
}

fn abridge(mut lines: Vec<String>) -> String {
    if let Some(omitted) = lines.len().checked_sub(MOST_LINES).filter(|&omitted| omitted > 1) {
        let gap = MOST_LINES / 2..MOST_LINES / 2 + omitted;
        lines.splice(gap, [format!("  ... {omitted} more ...\n")]);
    }
    lines.concat()
}
