//! The functions that verifiers share: assertions, assumptions and arbitrary values.

use super::ERROR_FUNCTIONS;
use crate::c::C;
use crate::c::types::{Rank, Sign, Ty};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

impl C {
    pub(super) fn verification_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        result: Ty,
        span: Span,
    ) -> Option<ExprId> {
        if let Some(suffix) =
            name.strip_prefix("__VERIFIER_nondet_").or(name.strip_prefix("nondet_"))
            && name != "__VERIFIER_nondet_memory"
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
            ("__VERIFIER_nondet_memory", &[to, bytes]) => return Some(self.havoc(to, bytes, span)),
            (_, &[condition, text]) if let Some((kind, failure)) = claim(name) => {
                if !counts {
                    let effects = self.discard(arguments);
                    return Some(self.after(effects, None, span));
                }
                let text = self.literal_text(text).filter(|text| !text.is_empty());
                let message = text.map_or(failure.into(), |text| format!("{failure}: {text}"));
                return Some(self.requirement(kind, condition, &message, span));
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
            _ => return self.cprover_call(name.strip_prefix("__CPROVER_")?, arguments, span),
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
            "char" if sign == Sign::Signed => Ty::CHAR,
            "char" | "8" => Ty::integer(Rank::Char, sign),
            "short" | "16" => Ty::integer(Rank::Short, sign),
            "int" | "32" => Ty::integer(Rank::Int, sign),
            "long" => Ty::integer(Rank::Long, sign),
            "longlong" | "64" => Ty::integer(Rank::LongLong, sign),
            "int128" => Ty::integer(Rank::Int128, sign),
            "unsigned" => Ty::UNSIGNED,
            "size_t" => self.size_type(),
            "float" => Ty::FLOAT,
            "double" => Ty::DOUBLE,
            "pointer" => self.types.pointer(Ty::VOID),
            "pchar" => self.types.pointer(Ty::CHAR),
            _ => return None,
        })
    }
}

/// The check that a call of `name` makes of its first argument, and what its failure is called.
fn claim(name: &str) -> Option<(CheckKind, &'static str)> {
    Some(match name {
        "__CPROVER_assert" | "__ESBMC_assert" => (CheckKind::Assert, "the assertion fails"),
        "__CPROVER_precondition" => (CheckKind::Pre, "the precondition does not hold"),
        "__CPROVER_postcondition" => (CheckKind::Post, "the postcondition does not hold"),
        _ => return None,
    })
}
