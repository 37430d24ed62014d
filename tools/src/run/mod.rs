//! One run of a program, recorded line by line, for the debugger, the simulator and waveforms.

mod frames;
pub(crate) mod inputs;
pub(crate) mod listing;
mod unmarked;
pub(crate) mod waveform;

pub(crate) use frames::{Frame, Functions};

use frames::Stack;
use indexmap::IndexMap;
use ir_specs::core::{self, Instruction, Kind, Machine};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{Input, InputId};
use ir_specs::run::{Choices, Oracle, Outcome};
use ir_specs::source::Span;
use ir_specs::term::Var;
use ir_specs::value::Value;
use ir_specs::word::Word;
use std::sync::Arc;
use verify::Counterexample;

/// The lines that a recording keeps, unless the user asks for another number.
pub(crate) const MOST_STEPS: usize = 200_000;
/// One line may take this many statements, on average, before the run is cut off.
const STATEMENTS_FOR_A_STEP: usize = 100;

/// All that fixes a run.
#[derive(Clone)]
pub(crate) struct Run {
    pub(crate) program: Arc<core::Program>,
    pub(crate) choices: Choices,
    /// For the inputs beyond `choices`. Without it they are zero.
    pub(crate) seed: Option<u64>,
    pub(crate) edits: Vec<Edit>,
    pub(crate) most_steps: usize,
}

/// A value that the user sets after a step.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub(crate) struct Edit {
    pub(crate) step: usize,
    pub(crate) variable: Var,
    /// Flat indexes and their values; a word has only index 0.
    pub(crate) elements: Vec<(u32, Word)>,
}

pub(crate) struct Recording {
    pub(crate) run: Run,
    pub(crate) functions: Functions,
    /// Never empty.
    pub(crate) steps: Vec<Step>,
    pub(crate) inputs: Vec<(InputId, Value)>,
    pub(crate) outcome: Outcome,
}

/// One execution of a source line.
pub(crate) struct Step {
    pub(crate) span: Span,
    pub(crate) frame: Arc<Frame>,
    /// What it did to the user's variables: one element, or else the whole.
    pub(crate) changes: Vec<(Var, Option<u32>, Value)>,
}

impl Run {
    pub(crate) fn of(counterexample: &Counterexample) -> Result<Self, Diagnostic> {
        let execution = counterexample.execution.as_ref().ok_or_else(|| {
            Diagnostic::error(None, "this counterexample cannot be followed line by line")
                .with_help("that takes a failed check, in sources or in a dump down to `core`")
        })?;
        let (program, choices) = (execution.program.clone(), execution.choices.clone());
        Ok(Self { program, choices, seed: None, edits: Vec::new(), most_steps: MOST_STEPS })
    }

    pub(crate) fn record(self, functions: Functions) -> Result<Recording, Diagnostic> {
        let program = self.program.clone();
        let mut stack = Stack::new(&program, &functions);
        let line_starts = |span: Span| (span.file(), program.origins.sources.line(span));
        let (mut steps, mut inputs) = (Vec::<Step>::new(), Vec::new());
        let (mut machine, mut outcome) = (Machine::new(&program, &self), Outcome::OutOfFuel);
        let mut is_open = false;
        for _ in 0..self.most_steps.saturating_mul(STATEMENTS_FOR_A_STEP) {
            match machine.upcoming().map(|statement| (&statement.kind, statement)) {
                Some((Kind::Loop(_), _)) => is_open = false,
                Some((Kind::Goto(_) | Kind::Label(_), statement)) => {
                    is_open &= !stack.pass(statement)
                }
                Some((Kind::Halt, _)) | None => {}
                Some((
                    Kind::Do(_) | Kind::If { .. } | Kind::Quantify(_),
                    &core::Statement { span, .. },
                )) => {
                    let frame = stack.at(span);
                    let goes_on = |last: &Step| {
                        line_starts(last.span) == line_starts(span) && last.frame == frame
                    };
                    if !is_open || !steps.last().is_some_and(goes_on) {
                        self.edit(&mut machine, &mut steps);
                        if steps.len() == self.most_steps {
                            break;
                        }
                        steps.push(Step { span, frame, changes: Vec::new() });
                        is_open = true;
                    }
                }
            }
            outcome = machine.run(1, |seen, state| {
                let Kind::Do(instruction) = seen.statement.kind else { return };
                let (Some(target), Some(step)) = (instruction.target(), steps.last_mut()) else {
                    return;
                };
                let whole = state.get(target);
                if let Instruction::Havoc(_, input) = instruction {
                    inputs.push((input, whole.clone()));
                }
                if program.terms[target].declared.is_some() {
                    let value = seen.element.map_or(whole.clone(), |at| whole.element(at).into());
                    step.changes.push((target, seen.element, value));
                } else {
                    stack.note(target, whole);
                }
            });
            if outcome != Outcome::OutOfFuel {
                break;
            }
        }
        drop(machine);
        if steps.is_empty() {
            return Err(Diagnostic::error(None, "the run executes no statement"));
        }
        Ok(Recording { run: self, functions, steps, inputs, outcome })
    }

    /// Makes the edits that follow the last of `steps`.
    fn edit(&self, machine: &mut Machine, steps: &mut [Step]) {
        let number = steps.len();
        let Some(step) = steps.last_mut() else { return };
        for edit in self.edits.iter().filter(|edit| edit.step == number) {
            let is_array = self.program.terms[edit.variable].ty.is_array();
            for &(index, word) in &edit.elements {
                match is_array {
                    true => machine.state().store(edit.variable, index, word),
                    false => machine.state().set(edit.variable, word.into()),
                }
                step.changes.push((edit.variable, is_array.then_some(index), word.into()));
            }
        }
    }
}

impl Oracle for Run {
    fn value(&self, id: InputId, input: &Input, uses: usize) -> Value {
        let is_chosen = self.choices.0.get(&id).is_some_and(|values| uses < values.len());
        match self.seed {
            Some(seed) if !is_chosen => inputs::random(seed, id, input, uses),
            _ => self.choices.value(id, input, uses),
        }
    }
}

impl Recording {
    /// The user's variables after step `number`, counted from 1. The last was set most recently.
    pub(crate) fn state(&self, number: usize) -> IndexMap<Var, Value> {
        let mut state = IndexMap::<Var, Value>::new();
        for (variable, element, value) in self.steps[..number].iter().flat_map(|step| &step.changes)
        {
            let old = state.shift_remove(variable);
            let new = match *element {
                Some(index) => {
                    let sort = self.run.program.terms[*variable].ty.sort();
                    with_element(old.unwrap_or_else(|| Value::zero(sort)), index, value.word())
                }
                None => value.clone(),
            };
            state.insert(*variable, new);
        }
        state
    }

    /// The variable that `name` means after step `number`: the running function's, or else the one
    /// that was set last.
    pub(crate) fn find(&self, name: &str, number: usize) -> Result<(Var, Value), Diagnostic> {
        let (terms, mut state) = (&self.run.program.terms, self.state(number));
        let known: Vec<&str> = state.keys().map(|&variable| &*terms[variable].name).collect();
        state.retain(|&variable, _| terms[variable].name == name);
        let own = state.iter().rfind(|(variable, _)| self.is_local(**variable, number));
        let found = own.or(state.last()).map(|(&variable, value)| (variable, value.clone()));
        found.ok_or_else(|| unknown_name(name, &format!("a variable at step {number}"), known))
    }

    pub(crate) fn is_local(&self, variable: Var, number: usize) -> bool {
        self.owner(variable) == self.steps[number - 1].frame.function
    }

    /// The index of the function that declares `variable`.
    pub(crate) fn owner(&self, variable: Var) -> Option<usize> {
        self.functions.around(self.run.program.terms[variable].declared?)
    }

    /// The run in which `assignment`, such as `a[2]=5`, follows step `number`.
    pub(crate) fn with_edit(&self, number: usize, assignment: &str) -> Result<Self, Diagnostic> {
        if !(1..self.steps.len()).contains(&number) {
            let message = format!("the run does not go on after step {number}");
            return Err(Diagnostic::error(None, message));
        }
        let assignment = inputs::Assignment::parse(assignment)?;
        let (variable, _) = self.find(&assignment.name, number)?;
        let elements = assignment.elements(&self.run.program.terms[variable].ty)?;
        let mut run = self.run.clone();
        run.edits.retain(|edit| edit.step <= number);
        run.edits.push(Edit { step: number, variable, elements });
        run.record(self.functions.clone())
    }
}

/// `value` with `word` at `index`. A word is its own only element.
pub(crate) fn with_element(value: Value, index: u32, word: Word) -> Value {
    match value {
        Value::Word(_) => word.into(),
        Value::Array(mut array) => {
            Arc::make_mut(&mut array).set(index, word);
            Value::Array(array)
        }
    }
}

fn unknown_name(name: &str, what: &str, mut known: Vec<&str>) -> Diagnostic {
    known.sort_unstable();
    known.dedup();
    let error = Diagnostic::error(None, format!("`{name}` is not {what}"));
    match known.len() {
        0 => error,
        1..=20 => error.with_help(format!("there are {}", known.join(", "))),
        _ => {
            let nearest = known.into_iter().min_by_key(|other| strsim::levenshtein(name, other));
            error.with_help(format!("the nearest is `{}`", nearest.unwrap_or_default()))
        }
    }
}
