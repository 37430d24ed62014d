//! The functions that psqc knows without a definition: those of verification, and the C library.
//!
//! A library function is modelled here or in the prelude, or else refused. Only a function that
//! nobody knows is assumed to change nothing.

mod atomics;
mod bits;
mod builtins;
mod cover;
mod format;
mod hints;
mod input;
mod intrinsics;
mod math;
mod output;
mod overflow;
mod parts;
mod prelude;
mod stdlib;
mod streams;
mod verification;

pub use cover::COVER;
pub(super) use prelude::Prelude;

use super::C;
use super::function::{Routine, RoutineId};
use super::linking::is_exported;
use super::preprocess::declares_function;
use super::types::Ty;
use crate::common;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use prelude::Caller;

/// The functions whose call is the error under SV-COMP's `unreach-call`.
const ERROR_FUNCTIONS: [&str; 2] = ["reach_error", "__VERIFIER_error"];

/// How the names of functions start that are refused, and what they belong to.
#[rustfmt::skip]
const REFUSED_FAMILIES: [(&str, &str); 15] = [
    ("pthread_", "threads"), ("thrd_", "threads"), ("mtx_", "threads"), ("cnd_", "threads"),
    ("sem_", "threads"), ("omp_", "threads"), ("__VERIFIER_atomic", "threads"),
    ("__sync_", "atomic operations"), ("__atomic_", "atomic operations"),
    ("__builtin_va_", "variadic arguments"), ("__builtin_", ""), ("__VERIFIER_", ""),
    ("__CPROVER_", ""), ("__ESBMC_", ""), ("__isoc", ""),
];

impl C {
    /// What a call does, if psqc knows better than the program.
    pub(super) fn library_call(
        &mut self,
        routine: RoutineId,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        self.define_uninterpreted(routine);
        let known = &self.functions.all[routine];
        if known.definition.is_some() || known.is_removed || is_exported(&known.name) {
            return None;
        }
        let Routine { name, signature, is_implicit, is_noreturn, is_of_library, .. } =
            known.clone();
        let result = self.types.referent(signature.result).unwrap_or(signature.result);
        let plain = name.strip_prefix("__builtin_").unwrap_or(&name);
        let modelled = (self.verification_call(&name, arguments, result, span))
            .or_else(|| self.extension_call(&name, arguments, span))
            .or_else(|| self.cover_call(&name, arguments, span))
            .or_else(|| self.builtin_call(plain, arguments, span))
            .or_else(|| self.prelude_intrinsic(plain, arguments, span))
            .or_else(|| self.math_call(plain, arguments, span))
            .or_else(|| self.output_call(plain, arguments, span))
            .or_else(|| self.input_call(plain, arguments, span))
            .or_else(|| self.typed_call(plain, arguments, result, span))
            .or_else(|| self.memory_call(plain, arguments, span))
            .or_else(|| self.call_prelude(&name, arguments, span))
            .or_else(|| self.call_prelude(plain, arguments, span));
        if self.is_left_to_contract(routine, modelled.is_some()) {
            return None;
        }
        if name == "__errno_location" {
            self.builder.rely(
                Assumption::PureExternals,
                span,
                "allocation, and a call of the library that succeeds, leave `errno` as it is",
            );
        }
        let modelled = modelled.map(|call| self.with_exit_status(plain, arguments, call));
        let value =
            match (modelled, REFUSED_FAMILIES.iter().find(|(start, _)| name.starts_with(start))) {
                (Some(value), _) => value,
                (None, Some((_, family))) if !family.is_empty() => {
                    self.unsupported(&format!("{family} (`{name}`)"), result, span)
                }
                (None, family) if family.is_some() || is_of_library || declares_function(&name) => {
                    let refusal = match self.unmodelled(result) {
                        Some(family) => format!("{family} (`{name}`)"),
                        None => format!("the library function `{name}`"),
                    };
                    self.unsupported(&refusal, result, span)
                }
                _ if is_noreturn => self.halt(arguments, span),
                _ => return None,
            };
        Some(match self.type_of(value) {
            _ if is_implicit && self.type_of(value) != Ty::VOID => value,
            Ty::VOID if result != Ty::VOID && result.is_scalar() => {
                let (done, zero) = (self.builder.evaluate(value), self.constant(0, result, span));
                if is_implicit { value } else { self.after(vec![done], Some(zero), span) }
            }
            _ => self.cast(value, result),
        })
    }

    /// `call`, after a failing check if it is of `reach_error`. Without that check its body runs.
    pub(super) fn as_error_call(&mut self, routine: RoutineId, call: ExprId, span: Span) -> ExprId {
        match self.error_check(routine, span) {
            Some(check) => self.after(vec![check], Some(call), span),
            None => call,
        }
    }

    /// Gives a function that is used but not defined its parameters. If psqc knows it, a call
    /// through a pointer finds a body that does what a direct call does.
    pub(super) fn complete_library_function(&mut self, routine: RoutineId) {
        let known = self.functions.all[routine].clone();
        let Some(function) = known.function else { return };
        let span = known.span;
        if let Some(body) = self.builder.program[function].body {
            if let Some(check) =
                known.is_address_taken.then(|| self.error_check(routine, span)).flatten()
            {
                let body = self.builder.statement(StmtKind::Scope(vec![check, body]), span);
                self.builder.program.functions[function].body = Some(body);
            }
            return;
        }
        let outer = self.builder.frame.function.replace(function);
        let types = self.passed_types(routine);
        let parameters: Vec<VariableId> =
            types.into_iter().map(|ty| self.hidden_variable("", ty, span)).collect();
        let arguments: Vec<ExprId> =
            parameters.iter().map(|&parameter| self.variable(parameter, span)).collect();
        self.functions.prelude.caller = Caller::Pointer;
        let value = self.library_call(routine, &arguments, span);
        self.builder.frame.function = outer;
        let result = self.lower_type(known.signature.result);
        self.builder.program.functions[function].parameters = parameters;
        self.builder.program.functions[function].result = result;
        if let Some(value) = value {
            let is_void = known.signature.result == Ty::VOID || self.type_of(value) == Ty::VOID;
            let kind = if is_void {
                StmtKind::Evaluate(value)
            } else {
                StmtKind::Return(Some(self.cast(value, known.signature.result)))
            };
            common::statement::function_body(self, function, span, |c| {
                vec![c.builder.statement(kind, span)]
            });
        }
    }

    /// A check that fails, with this message.
    pub(super) fn failure(&mut self, message: String, span: Span) -> StmtId {
        let condition = self.constant(0, Ty::BOOL, span);
        self.builder
            .statement(StmtKind::Check { kind: CheckKind::Assert, condition, message }, span)
    }

    fn error_check(&mut self, routine: RoutineId, span: Span) -> Option<StmtId> {
        let name = &self.functions.all[routine].name;
        ERROR_FUNCTIONS
            .contains(&name.as_str())
            .then(|| format!("`{name}` is called"))
            .map(|message| self.failure(message, span))
    }

    /// A check that the library or the language makes.
    pub(super) fn requirement(
        &mut self,
        kind: CheckKind,
        holds: ExprId,
        message: &str,
        span: Span,
    ) -> ExprId {
        let condition = self.cast(holds, Ty::BOOL);
        self.builder.perform(StmtKind::Check { kind, condition, message: message.into() }, span)
    }

    fn halt(&mut self, arguments: &[ExprId], span: Span) -> ExprId {
        let mut statements = self.discard(arguments);
        statements.push(self.builder.statement(StmtKind::Halt, span));
        self.after(statements, None, span)
    }
}
