//! `__CPROVER_forall` and `__CPROVER_exists`. The range is what the guard leaves of the variable's type.

use super::{as_binary, conjuncts, unwrapped};
use crate::c::C;
use crate::c::names::Meaning;
use crate::c::types::Ty;
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;

/// A conjunct of the guard that compares the variable with something else.
struct Bound {
    other: SyntaxNode,
    is_upper: bool,
    is_strict: bool,
}

impl C {
    /// A `Binder` node.
    pub(in crate::c) fn binder(&mut self, node: &SyntaxNode) -> ExprId {
        let (specifiers, span) = (self.specifiers(&node.child(0)), self.span(node));
        let declared = self.declarator(&specifiers, &node.child(1));
        let (Some(name), Some(range)) = (declared.name, self.range_of(declared.ty)) else {
            return self.unsupported("a quantifier over this type", Ty::BOOL, span);
        };
        let (text, is_forall) = (name.to_string(), node.token().text().ends_with("forall"));
        let (guard, claim) =
            if is_forall { premises(&node.child(2)) } else { (conjuncts(&node.child(2)), None) };
        let (fold, connective) = if is_forall {
            (Fold::Forall, LogicalOp::Implies)
        } else {
            (Fold::Exists, LogicalOp::And)
        };
        // What comes before any use of the variable may be what makes the bounds safe to evaluate.
        let (outer, guard) =
            guard.split_at(guard.iter().take_while(|one| !mentions(one, &text)).count());
        let outer: Vec<ExprId> = outer.iter().map(|premise| self.condition(premise)).collect();
        let (mut ends, mut inner) = ([None, None], Vec::new());
        for premise in guard {
            let bound = as_bound(premise, &text)
                .filter(|bound| inner.is_empty() && ends[usize::from(bound.is_upper)].is_none());
            let end = bound
                .and_then(|bound| Some((bound.is_upper, self.end(&bound, declared.ty, range)?)));
            if let Some((is_upper, (end, _))) = end {
                ends[usize::from(is_upper)] = Some(end);
            }
            inner.extend(end.is_none_or(|(_, (_, is_all))| !is_all).then_some(premise));
        }
        let [low, high] = [0, 1]
            .map(|side| ends[side].unwrap_or_else(|| self.constant(range[side], Ty::EXACT, span)));
        let index = self.hidden_variable(&text, Ty::EXACT, self.span(&name));
        let body = self.scoped(|c| {
            let variable = c.hidden_variable(&text, declared.ty.constant(), c.span(&name));
            c.bind(&text, Meaning::Variable(variable), &name);
            let value = c.held(index);
            let value = Initial::Value(c.cast(value, declared.ty));
            let declaration = c.builder.statement(StmtKind::Declare(variable, value), span);
            let mut parts: Vec<ExprId> =
                inner.into_iter().chain(&claim).map(|part| c.condition(part)).collect();
            let last = parts.pop().unwrap_or_else(|| c.constant(1, Ty::BOOL, span));
            let body =
                parts.into_iter().rfold(last, |rest, premise| c.join(connective, premise, rest));
            c.after(vec![declaration], Some(body), span)
        });
        let whole = self.make(
            ExprKind::Quantified { fold, index, low, high, body },
            self.truth_type(),
            span,
        );
        outer.into_iter().rfold(whole, |rest, premise| self.join(connective, premise, rest))
    }

    /// The least and the greatest value of an integer type of at most 64 bits.
    fn range_of(&mut self, ty: Ty) -> Option<[i128; 2]> {
        let lowered = self.lower_type(ty);
        match self.builder.program[lowered] {
            Type::Bool => Some([0, 1]),
            Type::Integer(IntegerType { bits: bits @ ..=64, signed, .. }) => {
                let least = if signed { -1 << (bits - 1) } else { 0 };
                Some([least, least + (1 << bits) - 1])
            }
            _ => None,
        }
    }

    /// The last value on its side that `bound` allows a variable of type `ty` with the `range`, and
    /// whether that is all that it says.
    fn end(&mut self, bound: &Bound, ty: Ty, range: [i128; 2]) -> Option<(ExprId, bool)> {
        let (span, side) = (self.span(&bound.other), usize::from(bound.is_upper));
        let exact = |c: &mut Self| {
            let (own, other) = (c.constant(0, ty, span), c.expression(&bound.other));
            let other = c.type_of(other).is_integer().then(|| c.balance(own, other)[1])?;
            let compared = c.range_of(c.type_of(other))?;
            let step = if bound.is_upper { -1 } else { 1 };
            let [other, step] = [
                c.cast(other, Ty::EXACT),
                c.constant(step * i128::from(bound.is_strict), Ty::EXACT, span),
            ];
            let end = if bound.is_strict {
                c.make(ExprKind::Binary(BinaryOp::Add, other, step), Ty::EXACT, span)
            } else {
                other
            };
            Some((end, compared))
        };
        let (mut end, compared) = exact(self)?;
        // A negative variable is large to an unsigned comparison.
        let is_faithful = compared[0] <= range[0];
        if !is_faithful && !bound.is_upper {
            return None;
        }
        if compared[side] != range[side] {
            let [limit, again] = [(); 2].map(|()| self.constant(range[side], Ty::EXACT, span));
            let order = if bound.is_upper { BinaryOp::Less } else { BinaryOp::Greater };
            let (is_within, own) = (self.builder.binary(order, end, limit, span), exact(self)?.0);
            end = self.make(ExprKind::Conditional(is_within, own, again), Ty::EXACT, span);
        }
        Some((end, is_faithful))
    }
}

/// The conjuncts of `a` and the `b` in `a ==> b` or `!a || b`.
fn premises(body: &SyntaxNode) -> (Vec<SyntaxNode>, Option<SyntaxNode>) {
    let (premise, rest) = match as_binary(body) {
        Some((operator, left, right)) if operator == "==>" => (left, right),
        Some((operator, left, right))
            if let negation = unwrapped(&left)
                && operator == "||"
                && negation.kind() == SyntaxKind::Prefix
                && negation.token().text() == "!" =>
        {
            (negation.child(0), right)
        }
        _ => return (Vec::new(), Some(body.clone())),
    };
    let (more, claim) = premises(&rest);
    ([conjuncts(&premise), more].concat(), claim)
}

fn as_bound(conjunct: &SyntaxNode, variable: &str) -> Option<Bound> {
    let (operator, left, right) = as_binary(conjunct)?;
    let is_left = unwrapped(&left).text() == variable;
    let (own, other) = if is_left { (left, right) } else { (right, left) };
    let is_bound = ["<", "<=", ">", ">="].contains(&operator.as_str())
        && unwrapped(&own).text() == variable
        && !mentions(&other, variable);
    is_bound.then(|| Bound {
        other,
        is_upper: operator.starts_with('<') == is_left,
        is_strict: operator.len() == 1,
    })
}

fn mentions(node: &SyntaxNode, name: &str) -> bool {
    node.descendants().any(|part| part.kind() == SyntaxKind::Reference && part.text() == name)
}
