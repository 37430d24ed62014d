//! Reads of a register that has no value yet. Each that may be read so gets a flag.

use super::{Code, Monitor, Shadowing, Unset};
use crate::mir::analysis::liveness::read_after;
use ir_specs::assumption::Assumption;
use ir_specs::mir::*;
use ir_specs::origin::CheckKind;
use rustc_hash::{FxHashMap, FxHashSet};

/// The registers that may be read while they hold one of `inputs`, each with its function.
fn exposed(program: &Program, inputs: &FxHashSet<InputId>) -> Vec<(FunctionId, Register)> {
    let gives_one = |statement: &Statement| matches!(statement.kind, Kind::Havoc(_, input) if inputs.contains(&input));
    let functions = program.functions.keys().filter(|&one| walk(&program[one].body).any(gives_one));
    let each = |function| {
        read_after(program, function, inputs).into_iter().map(move |one| (function, one))
    };
    functions.flat_map(each).collect()
}

pub(super) fn check_variables(shadowing: &mut Shadowing, unset: &Unset) {
    let mut flags = FxHashMap::default();
    for (function, register) in exposed(shadowing.program, &unset.variables) {
        let Variable { name, declared, scope, .. } = shadowing.program[register].clone();
        let span = declared.unwrap_or(shadowing.program[function].span);
        let message = "reading what has no value yet is no fault";
        if shadowing.checks(Assumption::InitialisedReads, span, message) {
            let flag = shadowing.program.temporary(format!("{name}.is_set"), Type::BOOL, scope);
            flags.insert(register, flag);
        }
    }
    if !flags.is_empty() {
        shadowing.instrument(&mut Variables { unset, flags });
    }
}

struct Variables<'a> {
    unset: &'a Unset,
    flags: FxHashMap<Register, Register>,
}

impl Monitor for Variables<'_> {
    fn evaluation(&mut self, code: &mut Code, value: Expr) {
        let Expression { node: Node::Register(register), span, .. } = code.program[value] else {
            return;
        };
        if let Some(&flag) = self.flags.get(&register) {
            let message =
                format!("`{}` is read before it has a value", code.program[register].name);
            let is_set = code.program.read(flag, span);
            code.require(CheckKind::Undefined, span, &message, is_set);
        }
    }

    fn after(&mut self, code: &mut Code, kind: &Kind) {
        let is_unset =
            matches!(kind, Kind::Havoc(_, input) if self.unset.variables.contains(input));
        for flag in kind.written().filter_map(|register| self.flags.get(&register)) {
            code.set(*flag, (!is_unset).into());
        }
    }
}

pub(super) fn check_results(shadowing: &mut Shadowing, unset: &Unset) {
    let mut functions = FxHashMap::default();
    for (function, result) in exposed(shadowing.program, &unset.results) {
        let is_used = |statement: &Statement| matches!(&statement.kind, Kind::Call(call) if call.function == function && call.result.is_some());
        let Function { ref name, span, .. } = shadowing.program[function];
        let message = format!("it is no fault if `{name}` ends without a result");
        if (unset.results_are_required || shadowing.program.statements().any(is_used))
            && shadowing.checks(Assumption::ValuesReturned, span, &message)
        {
            functions.insert(result, function);
        }
    }
    if !functions.is_empty() {
        let is_missing = shadowing.program.temporary("is_missing", Type::BOOL, Scope::Global);
        shadowing.instrument(&mut Results { unset, functions, is_missing });
    }
}

struct Results<'a> {
    unset: &'a Unset,
    /// Those that may end without a result, by the register for that.
    functions: FxHashMap<Register, FunctionId>,
    /// Set from such an end until the caller has gone on.
    is_missing: Register,
}

impl Monitor for Results<'_> {
    fn after(&mut self, code: &mut Code, kind: &Kind) {
        match kind {
            Kind::Havoc(result, input)
                if self.functions.contains_key(result) && self.unset.results.contains(input) =>
            {
                code.set(self.is_missing, 1)
            }
            Kind::Call(call) if self.functions.values().any(|&one| one == call.function) => {
                if call.result.is_some() || self.unset.results_are_required {
                    let message =
                        format!("`{}` ends without a result", code.program[call.function].name);
                    let is_missing = code.program.read(self.is_missing, call.span);
                    let is_given = code.program.not(is_missing);
                    code.require(CheckKind::Undefined, call.span, &message, is_given);
                }
                code.set(self.is_missing, 0);
            }
            _ => {}
        }
    }
}
