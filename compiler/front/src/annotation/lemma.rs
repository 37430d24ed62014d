//! Lemmas, each as a function that asserts it.

use super::build::new_function;
use super::definition::Statement;
use super::quantifier::SAMPLE_BITS;
use super::term::{Scope, Terms};
use super::{Host, reach};
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::CheckKind;

/// Makes an entry of each lemma of the `unit` that needs neither pointers nor recursion, and gives
/// those.
pub(crate) fn add_lemmas(host: &mut impl Host, unit: usize) -> Vec<FunctionId> {
    let (mut terms, mut entries) = (Terms::new(host), Vec::new());
    for lemma in terms.b().annotations.lemmas.get(unit).cloned().unwrap_or_default() {
        // A test of a few values must not be all that a proof consists of.
        let may_sample =
            terms.b().program.main.is_some() || !terms.b().program.annotated.is_empty();
        match terms.lemma(&lemma, may_sample) {
            Some(function) => entries.push(function),
            None => terms.b().annotations.unchecked.push(lemma),
        }
    }
    terms.b().program.annotated.extend(&entries);
    entries
}

impl<H: Host> Terms<'_, H> {
    fn lemma(&mut self, lemma: &Statement, may_sample: bool) -> Option<FunctionId> {
        let Statement { name, span, labels, claim } = lemma;
        let (claim, void) = (claim.as_ref().ok().filter(|_| labels.len() <= 1)?, self.b().void());
        let function = new_function(self.b(), format!("lemma {name}"), &[], void, *span);
        let labels = labels.iter().cloned().chain(["Here".into()]).map(|label| (label, None));
        let scope = Scope { labels: labels.collect(), goal: Some(true), ..Scope::global() };
        let (mut has_sampled, mut has_recursion) = (false, false);
        self.define(function, |terms| {
            terms.may_sample = may_sample;
            let holds = terms.clause(*span, |terms| terms.condition(claim, &scope));
            (has_sampled, has_recursion) = (terms.has_sampled, terms.has_recursion);
            vec![terms.check(CheckKind::Assert, holds, "the lemma does not hold", *span)]
        });
        let builder = self.b();
        let is_refusal = |kind: &ExprKind| matches!(kind, ExprKind::Unsupported(_));
        let code = reach::code(&builder.program, function);
        if reach::expressions(&builder.program, code).any(is_refusal) || has_recursion {
            builder.program.functions[function].body = None;
            return None;
        }
        let most = 1 << (SAMPLE_BITS - 1);
        builder.diagnostics.extend(has_sampled.then(|| {
            let range = format!("from -{most} to {}", most - 1);
            Diagnostic::warning(
                *span,
                format!(
                    "the lemma `{name}` is not proved, but only tested on the integers {range}"
                ),
            )
        }));
        Some(function)
    }
}
