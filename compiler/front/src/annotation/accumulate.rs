//! The binders that `ast` has no quantifier for. Each becomes a loop.

use super::quantifier::Nest;
use super::term::{Binding, Scope, Terms};
use super::tree::{self, Kind, Term, binary};
use super::{Host, Understood, gap};
use ir_specs::ast::*;

/// The binder that gives its body at the least value which meets its guard. Only axioms lead to it.
pub(super) const LEAST: &str = "a search";

impl<H: Host> Terms<'_, H> {
    /// `\product`, `\max`, `\min` or [`LEAST`], over one variable.
    pub(super) fn accumulate(&mut self, term: &Term, scope: &Scope) -> Understood<ExprId> {
        let Kind::Binder(word, (ty, name), ..) = &term.kind else {
            unreachable!("only binders come here")
        };
        let (mut nest, span, scope) =
            (Nest::of(Fold::Sum, word, term), term.span, &scope.with_goal(None));
        let ty = self.type_named(ty, span)?;
        let [low, high] = self.range(&mut nest, 0, ty)?;
        let high = high.or((word == LEAST).then(|| tree::number(i32::MAX.into(), span)));
        let (Some(low), Some(high), [_], Some(body)) = (low, high, &nest.variables[..], &nest.body)
        else {
            return gap(
                span,
                format!("{} over several variables, or one without bounds", title(word)),
            );
        };
        let (first, last, mut steps) =
            (self.integer(&low, scope)?, self.integer(&high, scope)?, Vec::new());
        let (one, none) = (self.number(1, span), self.truth(false, span));
        let [counter, result, has_any] =
            [first, one, none].map(|value| self.hold(value, &mut steps));
        let variables = [(&**name, counter), ("so far", result), ("has any", has_any)].into_iter();
        let inner = variables
            .fold(scope.clone(), |scope, (name, own)| scope.with(name, Binding::Logical(own)));
        let [so_far, is_started] = ["so far", "has any"].map(|name| tree::name(name, span));
        let next = match &**word {
            "\\product" => binary("*", &so_far, body),
            LEAST => body.clone(),
            _ => tree::conditional(
                &is_started,
                &tree::call(word, vec![so_far.clone(), body.clone()], span),
                body,
            ),
        };
        let next = self.integer(&next, &inner).map(|next| self.within_64_bits(next))?;
        let update = vec![self.set(result, next), self.set_flag(has_any, true)];
        let is_in_range = self.side(&tree::join("&&", nest.guards, span), &inner)?;
        let round = vec![self.when(is_in_range, update)];
        let repeat = self.count_to(counter, last, true, round);
        if let (LEAST, StmtKind::Loop(own)) = (&**word, self.b().program[repeat].kind.clone()) {
            let goes_on = self.side(&tree::unary("!", &is_started), &inner)?;
            let condition =
                own.condition.map(|has_more| self.logical(LogicalOp::And, goes_on, has_more));
            self.b().program.statements[repeat].kind = StmtKind::Loop(Loop { condition, ..own });
        }
        steps.push(repeat);
        let undefined =
            tree::node(Kind::Refusal(format!("{} over an empty range", title(word))), span);
        let value = if word == "\\product" {
            so_far
        } else {
            tree::conditional(&is_started, &so_far, &undefined)
        };
        self.integer(&value, &inner).map(|value| self.after(steps, value))
    }
}

fn title(word: &str) -> String {
    if word == LEAST { word.into() } else { format!("`{word}`") }
}
