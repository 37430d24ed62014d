//! The functions that psqc knows without a definition: those of verification, and the C library.
//!
//! A library function is modelled here or in `prelude.c`, or else refused. Only a function that
//! nobody knows is assumed to change nothing.

mod output;

use super::function::{Routine, RoutineId};
use super::names::{Meaning, Path};
use super::preprocess::{Positions, declares_function};
use super::specifier::declared_name;
use super::types::{Rank, Sign, Ty};
use super::{C, Context, grammar};
use crate::common;
use crate::syntax::{NodeExt, SyntaxKind};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use std::sync::Arc;

const PRELUDE: &str = include_str!("prelude.c");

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
        let known = &self.functions.all[routine];
        if known.definition.is_some() {
            return None;
        }
        let Routine { name, signature, is_implicit, is_noreturn, is_of_library, .. } =
            known.clone();
        let result = self.types.referent(signature.result).unwrap_or(signature.result);
        let plain = name.strip_prefix("__builtin_").unwrap_or(&name);
        let modelled = (self.verification_call(&name, arguments, result, span))
            .or_else(|| self.intrinsic(plain, arguments, span))
            .or_else(|| self.output_call(plain, arguments, span))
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
                "the library leaves `errno` as it is",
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

    /// A call of a fresh copy of a function of the prelude.
    pub(super) fn call_prelude(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        if !PRELUDE.contains(&format!("{name}(")) {
            return None;
        }
        let prelude = self.prelude(span);
        let mut functions = self.units[prelude.unit].parse.root().find_all(SyntaxKind::Function);
        let node = functions
            .find(|node| declared_name(&node.child(1)).is_some_and(|own| own.text() == name))?;
        let space = self.in_space(prelude.space, |c| c.new_space(""));
        self.spaces[space].prefix.clear();
        let copy = self.within(Context { space, site: Some(span), ..prelude }, |c| {
            let link_name = c.link_name(name, true);
            let implicit = c.functions.by_link_name.remove(&link_name);
            c.function_definition(&node);
            c.functions.by_link_name.remove(&link_name);
            c.functions.by_link_name.extend(implicit.map(|implicit| (link_name, implicit)));
            c.look_up(&Path::plain(name, &node)).pop()
        });
        let Some(Meaning::Function(copy)) = copy else { return None };
        let first = self.builder.program.variables.len();
        self.check_body(copy);
        self.builder
            .program
            .variables
            .values_mut()
            .skip(first)
            .for_each(|variable| variable.is_hidden = true);
        let parameters = self.functions.all[copy].signature.parameters.clone();
        let converted = arguments.iter().enumerate().map(|(position, &argument)| match parameters
            .get(position)
        {
            Some(&ty) => self.cast(argument, ty),
            None => argument,
        });
        let converted = converted.collect();
        Some(self.call_routine(copy, None, converted, span))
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

    fn prelude(&mut self, site: Span) -> Context {
        if let Some(prelude) = self.functions.prelude {
            return prelude;
        }
        let prelude = self.add_unit(
            false,
            grammar::parse_text(PRELUDE, false),
            Arc::new(Positions::default()),
        );
        self.spaces[prelude.space].is_internal = true;
        self.within(Context { site: Some(site), ..prelude }, |c| {
            c.unit().parse.root().find_all(SyntaxKind::Declaration).for_each(|item| c.item(&item));
        });
        *self.functions.prelude.insert(prelude)
    }

    fn verification_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        result: Ty,
        span: Span,
    ) -> Option<ExprId> {
        if let Some(suffix) =
            name.strip_prefix("__VERIFIER_nondet_").or(name.strip_prefix("nondet_"))
        {
            // Some test generators pass a name for the value.
            let named = self.nondeterministic_type(suffix);
            let ty = named.or(arguments.is_empty().then_some(result))?;
            if !ty.is_scalar() && self.unmodelled(ty).is_none() {
                return None;
            }
            let call =
                self.context.site.map(|site| self.builder.program.sources.text(site).to_owned());
            let input = ExprKind::Arbitrary(call.unwrap_or(format!("{name}()")));
            let (statements, value) = (self.discard(arguments), self.make(input, ty, span));
            return Some(self.after(statements, Some(value), span));
        }
        let counts = !self.options.only_error_calls;
        let abort = |c: &mut Self| c.builder.statement(StmtKind::Halt, span);
        let kind = match (name, arguments) {
            (
                "__VERIFIER_assume" | "__CPROVER_assume" | "__ESBMC_assume" | "__builtin_assume"
                | "assume",
                &[condition],
            ) => StmtKind::Assume(self.cast(condition, Ty::BOOL)),
            ("__CPROVER_assert" | "__ESBMC_assert", &[condition, _]) if counts => {
                let (condition, message) =
                    (self.cast(condition, Ty::BOOL), "the assertion fails".into());
                StmtKind::Check { kind: CheckKind::Assert, condition, message }
            }
            ("__CPROVER_assert" | "__ESBMC_assert", [_, _]) => {
                StmtKind::Sequence(self.discard(arguments))
            }
            // Where the check is off, the run ends as the real program's does.
            ("assert" | "__VERIFIER_assert", &[condition]) => {
                let holds = self.cast(condition, Ty::BOOL);
                let check = (counts || name != "assert")
                    .then(|| self.failure("the assertion fails".into(), span));
                let then = StmtKind::Sequence(check.into_iter().chain([abort(self)]).collect());
                let (condition, then) = (self.not(holds, span), self.builder.statement(then, span));
                StmtKind::If { condition, then, otherwise: None }
            }
            (
                "__assert_fail"
                | "__assert"
                | "__assert_rtn"
                | "__assert_perror_fail"
                | "__builtin_unreachable",
                _,
            ) => {
                let check = counts.then(|| self.failure("the assertion fails".into(), span));
                StmtKind::Sequence(check.into_iter().chain([abort(self)]).collect())
            }
            _ if ERROR_FUNCTIONS.contains(&name) => StmtKind::Sequence(vec![
                self.failure(format!("`{name}` is called"), span),
                abort(self),
            ]),
            _ => return None,
        };
        Some(self.builder.perform(kind, span))
    }

    fn nondeterministic_type(&mut self, suffix: &str) -> Option<Ty> {
        let (sign, rank) = match suffix.strip_prefix('u').filter(|_| suffix != "unsigned") {
            Some(rest) => (Sign::Unsigned, rest),
            None => (Sign::Signed, suffix),
        };
        Some(match rank {
            "bool" | "_Bool" => Ty::BOOL,
            "char" | "8" => Ty::integer(Rank::Char, sign),
            "short" | "16" => Ty::integer(Rank::Short, sign),
            "int" | "32" => Ty::integer(Rank::Int, sign),
            "long" => Ty::integer(Rank::Long, sign),
            "longlong" | "64" => Ty::integer(Rank::LongLong, sign),
            "int128" => Ty::integer(Rank::Int128, sign),
            "unsigned" => Ty::UNSIGNED,
            "size_t" => self.size_type(),
            "float" => Ty::floating(4),
            "double" => Ty::floating(8),
            "pointer" => self.types.pointer(Ty::VOID),
            "pchar" => self.types.pointer(Ty::CHAR),
            _ => return None,
        })
    }

    /// The functions that end a run, give hints, or serve the prelude.
    fn intrinsic(&mut self, name: &str, arguments: &[ExprId], span: Span) -> Option<ExprId> {
        Some(match (name, arguments) {
            ("abort" | "trap", _) => self.halt(arguments, span),
            ("exit" | "_Exit" | "_exit", _) => self.halt(arguments, span),
            ("expect", &[value, _]) => self.cast(value, Ty::integer(Rank::Long, Sign::Signed)),
            ("constant_p", &[value]) => {
                self.constant(self.constant_value(value).is_some().into(), Ty::INT, span)
            }
            ("__psqc_same_object", &[one, other]) => {
                let [one, other] = [one, other].map(|pointer| self.value(pointer));
                self.make(ExprKind::SameObject(one, other), Ty::BOOL, span)
            }
            ("__psqc_require_bounds", &[holds, text]) => {
                self.requirement(CheckKind::Bounds, holds, &self.literal_text(text)?, span)
            }
            ("__psqc_require_pointer", &[holds, text]) => {
                self.requirement(CheckKind::Pointer, holds, &self.literal_text(text)?, span)
            }
            ("__psqc_require_given", &[holds]) => {
                let message = "giving the library null for no bytes is no fault";
                match self.builder.assumes(Assumption::PointersInRange, span, message) {
                    true => self.after(Vec::new(), None, span),
                    false => self.requirement(
                        CheckKind::Undefined,
                        holds,
                        "the argument must not be null",
                        span,
                    ),
                }
            }
            ("__psqc_refuse", &[text]) => {
                self.unsupported(&self.literal_text(text)?, Ty::VOID, span)
            }
            _ => return None,
        })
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
