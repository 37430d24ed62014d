//! Choosing among overloaded functions and operators, by how well the arguments convert.

use super::C;
use super::function::RoutineId;
use super::names::{Meaning, Path};
use super::types::{Kind, Ty};
use super::value::Facts;
use crate::syntax::SyntaxNode;
use ir_specs::ast::ExprId;
use ir_specs::source::Span;

/// How far an argument is from its parameter: a rank of the standard, and what breaks a tie in it.
type Cost = (Conversion, usize);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Conversion {
    Exact,
    Promotion,
    Standard,
    Constructor,
    Ellipsis,
}

/// A function that could be called, with its arguments.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) routine: RoutineId,
    pub(super) object: Option<ExprId>,
    pub(super) arguments: Vec<ExprId>,
}

impl C {
    /// Calls the function among `meanings` that suits the arguments best.
    pub(super) fn call_best(
        &mut self,
        meanings: &[Meaning],
        object: Option<ExprId>,
        arguments: Vec<ExprId>,
        node: &SyntaxNode,
    ) -> ExprId {
        let mut plain = meanings.to_vec();
        plain.retain(|meaning| matches!(meaning, Meaning::Function(_)));
        // No template beats a function whose parameters are exactly the arguments' types.
        let found = candidates(meanings, object, &arguments).or_else(|| {
            let mut exact = candidates(&plain, object, &arguments)?;
            let is_exact =
                |costs: Vec<Cost>| costs.iter().all(|&cost| cost == (Conversion::Exact, 0));
            exact.retain(|candidate| self.costs(candidate).is_some_and(is_exact));
            Some(exact).filter(|exact| !exact.is_empty())
        });
        match found {
            Some(candidates) => self.call_candidate(candidates, self.span(node)),
            None => self.unsupported("templates", Ty::unmodelled("templates"), self.span(node)),
        }
    }

    pub(super) fn call_candidate(&mut self, mut candidates: Vec<Candidate>, span: Span) -> ExprId {
        let Candidate { routine, arguments, .. } = candidates[0].clone();
        if candidates.len() > 1 {
            if let Some(refused) = self.refusal(&arguments, span) {
                return refused;
            }
            let name = self.functions.all[routine].name.clone();
            candidates = self.best(candidates);
            match candidates.len() {
                0 => {
                    return self
                        .builder
                        .error(span, format!("no overload of `{name}` takes these arguments"));
                }
                1 => {}
                _ => {
                    return self.builder.error(span, format!("this call of `{name}` is ambiguous"));
                }
            }
        }
        let Candidate { routine, object, arguments } = candidates.swap_remove(0);
        self.call_routine(routine, object, arguments, span)
    }

    /// A call of `operator symbol`, if the program has one for these operands.
    pub(super) fn overloaded_operator(
        &mut self,
        symbol: &str,
        operands: &[ExprId],
        node: &SyntaxNode,
    ) -> Option<ExprId> {
        let is_own = |&operand: &ExprId| {
            matches!(self.type_of(operand).kind, Kind::Record(_) | Kind::Enumeration(_))
        };
        if !self.is_cpp() || !operands.iter().any(is_own) {
            return None;
        }
        let (path, span) = (Path::plain(&format!("operator{symbol}"), node), self.span(node));
        if let Some(refused) = self.refusal(operands, span) {
            return Some(refused);
        }
        let class =
            self.type_of(operands[0]).record().and_then(|record| self.classes[record].space);
        let members = class.map_or(Vec::new(), |class| self.look_up_in(class, &path.last, 0));
        let mut free = self.in_space(self.namespace_of(self.context.space), |c| c.look_up(&path));
        self.add_associated_functions(&mut free, &path, operands);
        let all = candidates(&members, Some(operands[0]), &operands[1..])
            .zip(candidates(&free, None, operands));
        let Some((members, free)) = all else {
            return Some(self.unsupported("templates", Ty::unmodelled("templates"), span));
        };
        let mut viable: Vec<Candidate> = members.into_iter().chain(free).collect();
        // Without a class among the operands, the built-in operator wins over any conversion.
        let has_class = operands.iter().any(|&operand| self.type_of(operand).record().is_some());
        viable.retain(|candidate| {
            let costs = self.costs(candidate);
            costs.is_some_and(|costs| {
                has_class || costs.iter().all(|cost| cost.0 <= Conversion::Promotion)
            })
        });
        (!viable.is_empty()).then(|| self.call_candidate(viable, span))
    }

    /// Adds the functions in the namespaces of the arguments' types.
    pub(super) fn add_associated_functions(
        &self,
        meanings: &mut Vec<Meaning>,
        path: &Path,
        arguments: &[ExprId],
    ) {
        let is_free = |meaning: &Meaning| match *meaning {
            Meaning::Function(routine) => self.functions.all[routine].receiver.is_none(),
            _ => false,
        };
        if !self.is_cpp() || !meanings.iter().all(is_free) {
            return;
        }
        for &argument in arguments {
            let ty = self.types.innermost(self.type_of(argument));
            let spaces: Vec<_> = match self.types.pointee(ty).unwrap_or(ty).kind {
                Kind::Enumeration(space) => self.spaces[space].parent.into_iter().collect(),
                Kind::Record(record) => {
                    let bases =
                        std::iter::successors(Some(record), |&record| self.classes[record].base);
                    bases.filter_map(|record| self.classes[record].space).collect()
                }
                _ => continue,
            };
            for space in spaces {
                for found in self.look_up_in(self.namespace_of(space), &path.last, path.offset) {
                    if matches!(found, Meaning::Function(_) | Meaning::Unsupported(..))
                        && !meanings.contains(&found)
                    {
                        meanings.push(found);
                    }
                }
            }
        }
    }

    /// The cost of the implicit conversion of `operand` to `to`, if C++ has one.
    pub(super) fn conversion_cost(
        &mut self,
        operand: ExprId,
        to: Ty,
        may_construct: bool,
    ) -> Option<Cost> {
        let Facts { ty: from, is_lvalue, bits } = self.facts(operand);
        if let (Some(referent), Kind::Reference { is_rvalue, .. }) =
            (self.types.referent(to), to.kind)
        {
            let steps = if from.kind == referent.kind {
                Some(0)
            } else {
                self.distance_to_base(from, referent)
            };
            let takes_temporaries = is_rvalue || referent.is_const;
            let Some(steps) = steps else {
                let value =
                    if referent.is_function() { self.types.pointer(referent) } else { referent };
                let cost = self.conversion_cost(operand, value, may_construct);
                let cost = cost.map(|(rank, tie)| (rank, tie + usize::from(!is_rvalue)));
                return cost.filter(|_| takes_temporaries || referent.is_function());
            };
            let binds = if is_lvalue { !is_rvalue } else { takes_temporaries };
            let tie = usize::from(referent.is_const && !from.is_const);
            let rank = if steps == 0 { Conversion::Exact } else { Conversion::Standard };
            return (binds && referent.is_const >= from.is_const)
                .then_some((rank, 2 * steps + tie));
        }
        let from = self.types.decayed(from);
        let is_scoped = self.enumeration_of(from).is_some_and(|known| known.is_scoped);
        let standard = |tie| Some((Conversion::Standard, tie));
        match (from.kind, to.kind) {
            (a, b) if a == b => Some((Conversion::Exact, 0)),
            (_, Kind::Record(_)) if let Some(steps) = self.distance_to_base(from, to) => {
                standard(2 * steps)
            }
            (_, Kind::Record(record)) if may_construct => {
                let converts =
                    self.classes[record].constructors.clone().into_iter().any(|routine| {
                        let known = &self.functions.all[routine];
                        let first = known.signature.parameters.first().copied();
                        let first = first.filter(|_| !known.is_explicit && self.takes(routine, 1));
                        first.is_some_and(|first| {
                            self.conversion_cost(operand, first, false).is_some()
                        })
                    });
                converts.then_some((Conversion::Constructor, 0))
            }
            _ if to.is_pointer() && self.is_null_constant(operand) => standard(0),
            (Kind::Pointer(_), Kind::Bool) => standard(usize::MAX - 1),
            (Kind::Pointer(_), Kind::Pointer(_)) => self.pointer_cost(from, to),
            _ if is_scoped || !from.is_integer() => None,
            (_, Kind::Unmodelled(_, Some(_))) => standard(0),
            (_, Kind::Enumeration(_)) => None,
            _ if self.enumeration_of(from).is_some_and(|known| known.promoted.kind == to.kind) => {
                Some((Conversion::Promotion, 0))
            }
            _ if self.promoted(from, bits).kind == to.kind => Some((Conversion::Promotion, 1)),
            _ => standard(0).filter(|_| to.is_integer()),
        }
    }

    fn pointer_cost(&self, from: Ty, to: Ty) -> Option<Cost> {
        let (from, to) = (self.types.pointee(from)?, self.types.pointee(to)?);
        let tie = usize::from(gains_const(from.is_const, to.is_const)?);
        match self.distance_to_base(from, to) {
            _ if self.are_compatible(Ty::of(from.kind), Ty::of(to.kind)) => {
                Some((Conversion::Exact, tie))
            }
            Some(steps) => Some((Conversion::Standard, 2 * steps + tie)),
            None if to.kind == Kind::Void => Some((Conversion::Standard, usize::MAX / 2 + tie)),
            None => {
                let (Conversion::Exact, inner) = self.pointer_cost(from, to)? else { return None };
                to.is_const.then_some((Conversion::Exact, tie + inner))
            }
        }
    }

    /// The one candidate that is best for every argument, or else all that could be called.
    fn best(&mut self, candidates: Vec<Candidate>) -> Vec<Candidate> {
        let costed = candidates
            .into_iter()
            .filter_map(|candidate| Some((self.costs(&candidate)?, candidate)));
        let viable: Vec<(Vec<Cost>, Candidate)> = costed.collect();
        let beats = |a: &[Cost], b: &[Cost]| {
            let pairs = || a.iter().rev().zip(b.iter().rev());
            pairs().all(|(a, b)| a <= b) && pairs().any(|(a, b)| a < b)
        };
        let winner = viable.iter().find(|(costs, own)| {
            viable
                .iter()
                .all(|(others, other)| other.routine == own.routine || beats(costs, others))
        });
        // What the bundled headers overload in `std` stands for templates, which lose a tie.
        let own = || {
            viable
                .iter()
                .filter(|(_, one)| !self.functions.all[one.routine].name.starts_with("std::"))
        };
        let tied = own().find(|(costs, _)| {
            own().count() == 1
                && viable.iter().all(|(others, _)| costs == others || beats(costs, others))
        });
        match winner.or(tied) {
            Some((_, winner)) => vec![winner.clone()],
            None => viable.into_iter().map(|(_, candidate)| candidate).collect(),
        }
    }

    /// The cost of the object, for a member function, and of each argument.
    fn costs(&mut self, candidate: &Candidate) -> Option<Vec<Cost>> {
        let known = self.functions.all[candidate.routine].clone();
        let mut costs = Vec::new();
        if let Some(object) = candidate.object.filter(|_| known.receiver.is_some()) {
            let tie = gains_const(self.type_of(object).is_const, known.signature.is_const)?;
            costs.push((Conversion::Exact, tie.into()));
        }
        for (position, &argument) in candidate.arguments.iter().enumerate() {
            costs.push(match known.signature.parameters.get(position) {
                Some(&ty) => self.conversion_cost(argument, ty, true)?,
                None => (Conversion::Ellipsis, 0),
            });
        }
        self.takes(candidate.routine, candidate.arguments.len()).then_some(costs)
    }

    fn takes(&self, routine: RoutineId, arguments: usize) -> bool {
        let known = &self.functions.all[routine];
        let parameters = known.signature.parameters.len();
        let has_default = |position| known.defaults.get(position).is_some_and(Option::is_some);
        (arguments..parameters).all(has_default)
            && (arguments <= parameters || known.signature.is_variadic)
    }
}

/// Whether a conversion adds `const`. One that would drop it does not exist.
fn gains_const(from: bool, to: bool) -> Option<bool> {
    (to >= from).then_some(to != from)
}

/// Nothing if a template is among `meanings`, since it might be the best.
fn candidates(
    meanings: &[Meaning],
    object: Option<ExprId>,
    arguments: &[ExprId],
) -> Option<Vec<Candidate>> {
    let each = meanings.iter().map(|meaning| match *meaning {
        Meaning::Function(routine) => {
            Some(Candidate { routine, object, arguments: arguments.into() })
        }
        _ => None,
    });
    each.collect()
}
