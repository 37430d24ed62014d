//! Choosing among overloaded functions and operators, by how well the arguments convert.

use super::C;
use super::function::RoutineId;
use super::names::{Meaning, Path};
use super::order::Order;
use super::ranking::{Conversion, Cost};
use super::types::{Kind, Ty};
use super::unmodelled::TEMPLATES;
use crate::syntax::SyntaxNode;
use ir_specs::ast::{ExprId, RecordId};
use ir_specs::source::Span;
use std::cmp::Ordering;

/// A function that could be called, with its arguments.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) routine: RoutineId,
    pub(super) object: Option<ExprId>,
    pub(super) arguments: Vec<ExprId>,
}

/// The cost of a candidate's object, if it has one, and of each argument. Any object suits a
/// static member function as well as it does another.
type Costs = Vec<Option<Cost>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Failure {
    NotViable,
    Ambiguous,
    Unmodelled(&'static str),
}

impl C {
    /// Calls the function among `meanings` that suits the arguments best. `class` is where they
    /// were looked up.
    pub(super) fn call_best(
        &mut self,
        meanings: &[Meaning],
        class: Option<RecordId>,
        object: Option<ExprId>,
        arguments: &[ExprId],
        span: Span,
    ) -> ExprId {
        let all = candidates(meanings, object, arguments);
        let first = all[0].routine;
        // Without a choice, the call itself says best what is wrong with an argument.
        let is_only = meanings.len() == 1
            && object.is_none_or(|object| self.object_cost(object, first).is_some());
        let chosen = match is_only {
            true => Ok(all[0].clone()),
            false => self.choose(all, has_template(meanings)),
        };
        match chosen {
            Ok(chosen) => {
                let order = if object.is_some() { Order::FirstBeforeRest } else { Order::Open };
                self.call_chosen(chosen, class, order, span)
            }
            Err(failure) => {
                self.report_failure(failure, &self.functions.all[first].name.clone(), span)
            }
        }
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
        if let Some(refused) = self.refusal(&operands[..1], span) {
            return Some(refused);
        }
        let class = self.type_of(operands[0]).record();
        let space = class.and_then(|record| self.classes[record].space);
        let members = space.map_or(Vec::new(), |space| self.look_up_in(space, &path.last, 0));
        let mut free = self.in_space(self.namespace_of(self.context.space), |c| c.look_up(&path));
        self.add_associated_functions(&mut free, &path, operands);
        let mut all = candidates(&members, Some(operands[0]), &operands[1..]);
        all.extend(candidates(&free, None, operands));
        if operands.iter().all(|&operand| self.type_of(operand).record().is_none()) {
            all.retain(|candidate| self.beats_built_in(candidate, symbol));
        }
        match self.choose(all, has_template(&members) || has_template(&free)) {
            Ok(chosen) => Some(self.call_chosen(chosen, class, Order::of_operator(symbol), span)),
            Err(Failure::NotViable) => None,
            Err(failure) => Some(self.report_failure(failure, &path.last, span)),
        }
    }

    /// The one candidate that is best for every argument.
    pub(super) fn best(
        &mut self,
        candidates: Vec<Candidate>,
        may_construct: bool,
    ) -> Result<Candidate, Failure> {
        let arguments = candidates.iter().flat_map(|candidate| &candidate.arguments);
        let types = arguments.filter(|&&one| !self.is_list(one)).map(|&one| self.type_of(one));
        let (floating, others): (Vec<Ty>, Vec<Ty>) = types.partition(|ty| ty.is_floating());
        if let Some(name) = others.iter().find_map(|&ty| self.unmodelled(ty)) {
            return Err(Failure::Unmodelled(name));
        }
        let costed =
            candidates.into_iter().filter_map(|one| Some((self.costs(&one, may_construct)?, one)));
        let mut viable: Vec<(Costs, Candidate)> = costed.collect();
        let winner = (0..viable.len()).find(|&own| {
            (0..viable.len()).all(|other| own == other || self.beats(&viable[own], &viable[other]))
        });
        let doubt = |costs: &Costs| costs.iter().flatten().find_map(|cost| cost.doubt);
        let doubt = match winner {
            Some(winner) => doubt(&viable[winner].0).filter(|_| viable.len() > 1),
            // The bundled headers lack some overloads of the library.
            None if !floating.is_empty() => Some("this overload for floating point"),
            None => viable.iter().find_map(|(costs, _)| doubt(costs)),
        };
        match (doubt, winner) {
            (Some(name), _) => Err(Failure::Unmodelled(name)),
            (None, Some(winner)) => Ok(viable.swap_remove(winner).1),
            (None, None) if viable.is_empty() => Err(Failure::NotViable),
            (None, None) => Err(Failure::Ambiguous),
        }
    }

    /// What stands for a call of `name` that has no best function.
    pub(super) fn report_failure(&mut self, failure: Failure, name: &str, span: Span) -> ExprId {
        let message = match failure {
            Failure::NotViable => format!("no overload of `{name}` takes these arguments"),
            Failure::Ambiguous => format!("this call of `{name}` is ambiguous"),
            Failure::Unmodelled(name) => return self.unsupported(name, Ty::unmodelled(name), span),
        };
        self.builder.error(span, message)
    }

    /// As [`Self::best`], but a template may take part, of which psqc knows only the name.
    fn choose(
        &mut self,
        mut candidates: Vec<Candidate>,
        has_template: bool,
    ) -> Result<Candidate, Failure> {
        let has_template = self.drop_unfit_instances(&mut candidates) || has_template;
        let chosen = self.best(candidates, true);
        if !has_template {
            return chosen;
        }
        let chosen = chosen.ok().filter(|chosen| {
            let costs = self.costs(chosen, true).unwrap_or_default();
            let mut pairs = chosen.object.iter().chain(&chosen.arguments).zip(costs);
            pairs.all(|(&operand, cost)| cost.is_none_or(|cost| self.is_unbeatable(operand, &cost)))
        });
        chosen.ok_or(Failure::Unmodelled(TEMPLATES))
    }

    fn call_chosen(
        &mut self,
        chosen: Candidate,
        class: Option<RecordId>,
        order: Order,
        span: Span,
    ) -> ExprId {
        let Candidate { routine, object, arguments } = chosen;
        let name = self.functions.all[routine].short_name().to_owned();
        self.check_access(class, &name, Meaning::Function(routine), span);
        self.call_in_order(routine, object, arguments, order, span)
    }

    fn beats(&self, (own, one): &(Costs, Candidate), (others, other): &(Costs, Candidate)) -> bool {
        let pairs = own.iter().zip(others).filter_map(|(a, b)| a.zip(*b));
        let orders: Vec<Ordering> = pairs.map(|(a, b)| self.compare_costs(&a, &b)).collect();
        // A member hides its twin from a base class, and an instance of a template loses a tie.
        let [own_class, other_class] = [one, other].map(|candidate| {
            self.functions.all[candidate.routine].class.map(|class| Ty::of(Kind::Record(class)))
        });
        let steps =
            own_class.zip(other_class).and_then(|(own, other)| self.distance_to_base(own, other));
        let wins_tie =
            steps > Some(0) || self.is_instance(other.routine) && !self.is_instance(one.routine);
        !orders.contains(&Ordering::Greater) && (orders.contains(&Ordering::Less) || wins_tie)
    }

    /// Whether `candidate` is better than the built-in operator, where no operand is of a class.
    fn beats_built_in(&mut self, candidate: &Candidate, symbol: &str) -> bool {
        let Some(costs) = self.costs(candidate, true) else { return false };
        let types: Vec<Ty> =
            candidate.arguments.iter().map(|&operand| self.type_of(operand)).collect();
        let enumerations: Vec<_> = types.iter().map(|&ty| self.enumeration_of(ty)).collect();
        let ranks: Vec<Conversion> = costs.iter().flatten().map(|cost| cost.rank).collect();
        let is_assignment =
            Order::of_operator(symbol) == Order::Backwards || ["++", "--"].contains(&symbol);
        let is_comparison = ["==", "!=", "<", "<=", ">", ">="].contains(&symbol);
        let worst = match &types[..] {
            [left, right] if is_comparison && left.kind == right.kind => Conversion::Exact,
            _ if enumerations.iter().flatten().any(|known| known.is_scoped) => Conversion::Ellipsis,
            _ if is_assignment && enumerations[0].is_some() => Conversion::Ellipsis,
            _ => Conversion::Promotion,
        };
        let mut pairs = enumerations.iter().zip(&ranks);
        pairs.any(|(known, &rank)| known.is_some() && rank == Conversion::Exact)
            && ranks.iter().all(|&rank| rank <= worst)
    }

    fn costs(&mut self, candidate: &Candidate, may_construct: bool) -> Option<Costs> {
        let Candidate { routine, object, ref arguments } = *candidate;
        if !self.takes(routine, arguments.len()) {
            return None;
        }
        let mut costs = Vec::new();
        if let Some(object) = object {
            costs.push(self.object_cost(object, routine)?);
        }
        for (position, &argument) in arguments.iter().enumerate() {
            costs.push(Some(
                match self.functions.all[routine].signature.parameters.get(position) {
                    Some(&ty) => self.cost(argument, ty, may_construct)?,
                    None => Cost::new(Conversion::Ellipsis, 0, Ty::VOID),
                },
            ));
        }
        Some(costs)
    }

    /// One of [`Costs`], if `routine` can be called on `object`.
    fn object_cost(&self, object: ExprId, routine: RoutineId) -> Option<Option<Cost>> {
        let known = &self.functions.all[routine];
        let Some(receiver) = known.receiver else { return Some(None) };
        // What `using` brings into a class counts as a member of that class.
        let has_it = |&class: &RecordId| {
            self.access_in(class, known.short_name(), Meaning::Function(routine)).is_some()
        };
        let class = self.lineage(self.type_of(object).record()?).find(has_it).unwrap_or(receiver);
        let referent = Ty { kind: Kind::Record(class), ..known.signature.qualifiers };
        let is_for_rvalues = known.signature.is_for_rvalues;
        let mut cost =
            self.binding_cost(object, referent, is_for_rvalues.unwrap_or(!self.is_lvalue(object)))?;
        cost.is_for_rvalues = is_for_rvalues;
        Some(Some(cost))
    }

    /// Whether `routine` can be called with so many arguments.
    pub(super) fn takes(&self, routine: RoutineId, arguments: usize) -> bool {
        let known = &self.functions.all[routine];
        let parameters = known.signature.parameters.len();
        (arguments..parameters)
            .all(|position| known.defaults.contains_key(&(self.context.unit, position)))
            && (arguments <= parameters || known.signature.is_variadic)
    }
}

pub(super) fn candidates(
    meanings: &[Meaning],
    object: Option<ExprId>,
    arguments: &[ExprId],
) -> Vec<Candidate> {
    let each = meanings.iter().filter_map(|meaning| meaning.routine());
    each.map(|routine| Candidate { routine, object, arguments: arguments.into() }).collect()
}

fn has_template(meanings: &[Meaning]) -> bool {
    meanings.iter().any(|meaning| meaning.routine().is_none())
}
