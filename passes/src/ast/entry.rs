//! Where a run starts, and the arbitrary arguments that it starts with.

use super::Lowering;
use super::analysis::points_to::input_type;
use super::analysis::targets::Source;
use super::call::Context;
use super::memory::Location;
use super::number::{Number, unsigned_bits};
use super::value::Value;
use crate::settings::Settings;
use ir_specs::ast::{FunctionId, Program, VariableId};
use ir_specs::core::Kind;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::value::Scalar;

/// How many functions an error lists.
const NAMES_SHOWN: usize = 10;

/// The functions that verification starts in, each on its own.
pub fn entries(program: &Program, settings: &Settings) -> Result<Vec<FunctionId>, Diagnostic> {
    let matching = |test: &dyn Fn(FunctionId) -> bool| {
        let defined = program.functions.keys().filter(|&function| program[function].body.is_some());
        Some(defined.filter(|&function| test(function)).collect::<Vec<_>>())
            .filter(|all| !all.is_empty())
    };
    let found = match &settings.entry {
        Some(entry) => matching(&|function| program[function].name == *entry).or_else(|| {
            matching(&|function| {
                let outer = program[function].name.strip_suffix(entry.as_str());
                outer.is_some_and(|outer| outer.ends_with('.') || outer.ends_with("::"))
            })
        }),
        None => matching(&|function| {
            Some(function) == program.script.or(program.main)
                || program.is_modular && program[function].has_contract
        })
        .or_else(|| matching(&|function| program[function].has_contract)),
    };
    found.ok_or_else(|| {
        let defined = matching(&|function| Some(function) != program.script).unwrap_or_default();
        let mut names: Vec<String> =
            defined.iter().map(|&one| format!("`{}`", program[one].name)).collect();
        if names.len() > NAMES_SHOWN {
            names.splice(NAMES_SHOWN.., ["...".into()]);
        }
        let error = match &settings.entry {
            Some(entry) => {
                Diagnostic::error(None, format!("no function named `{entry}` has a body"))
            }
            None => Diagnostic::error(
                defined.first().map(|&first| program[first].span),
                "there is nothing to verify: no `main`, and no function with a contract",
            ),
        };
        if names.is_empty() {
            error
        } else {
            error.with_help(format!("`--entry` can name {}", names.join(", ")))
        }
    })
}

impl Lowering<'_> {
    pub(super) fn start(&mut self, entries: &[FunctionId]) {
        if self.analysis.pointers.outlines.contains_key(&None) {
            let context = Context { is_entry: self.terms.truth(true), depth: None };
            self.enter(None, Value::Void, context);
            self.program.startup.iter().for_each(|&statement| self.statement(statement));
            self.emit(Kind::Label(self.frame().exit));
            self.frames.pop();
        }
        let Some((&last, others @ [_, ..])) = entries.split_last() else {
            return self.start_in(entries[0]);
        };
        let choice =
            self.global("entry", Scalar::Unsigned(unsigned_bits(others.len() as u64)), None);
        self.havoc(choice);
        let choice = self.terms.variable(choice);
        for (position, &entry) in others.iter().enumerate() {
            let is_chosen = self.terms.is(choice, position as i128);
            self.when(is_chosen, |this| {
                this.start_in(entry);
                this.emit(Kind::Halt);
            });
        }
        self.start_in(last);
    }

    fn start_in(&mut self, entry: FunctionId) {
        self.span = self.program[entry].span;
        let parameters = &self.program[entry].parameters;
        let arguments = parameters.iter().map(|&parameter| self.input(parameter)).collect();
        let is_main = self.program.main == Some(entry);
        self.inline(entry, arguments, true, !is_main);
        if is_main {
            self.check_leaks();
        }
    }

    fn input(&mut self, parameter: VariableId) -> Value {
        if input_type(self.program, parameter, 0).is_none() {
            let register = self.parameter_register(parameter);
            self.set_arbitrary(&register);
            return register;
        }
        let object = self.analysis.pointers.object(Source::Input(parameter, 0));
        self.initialise_input(parameter, 0);
        Value::Pointer(self.start_of(object))
    }

    /// Makes the objects at `level` arbitrary, or each of their pointers lead to an object of its own.
    fn initialise_input(&mut self, parameter: VariableId, level: u32) {
        let object_at = |level| self.analysis.pointers.object(Source::Input(parameter, level));
        let outer = object_at(level);
        if input_type(self.program, parameter, level + 1).is_none() {
            return self.havoc_all_instances(outer);
        }
        let inner = object_at(level + 1);
        if self.analysis.pointers.objects[outer].accesses.is_empty() {
            return;
        }
        self.initialise_input(parameter, level + 1);
        let (count, leaves) = (
            self.literal(self.analysis.plans[inner].instances),
            &self.analysis.plans[outer].shape.leaves,
        );
        let Some(leaf) = leaves.first() else { return };
        self.repeat(count, |this, position: Number| {
            let (instance, element) = this.divided(position, this.settings.array_size.max(1));
            let row = this.instance(outer, instance);
            let mut cell: Location = this.trusted(row);
            cell.offset.add(element, leaf.bytes);
            let pointer = this.instance(inner, position);
            this.store(&cell, leaf.cell, leaf.bytes, Value::Pointer(pointer));
        });
    }
}
