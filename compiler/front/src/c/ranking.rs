//! The implicit conversions of C++: which exist, and which of two is the better.

use super::C;
use super::construction::Form;
use super::overload::Failure;
use super::types::{Kind, Ty};
use super::value::{Category, Facts, Literal};
use ir_specs::ast::{ExprId, RecordId};
use std::cmp::Ordering;

/// An implicit conversion sequence, as far as a comparison needs it.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub(super) rank: Conversion,
    /// What breaks a tie in the rank, such as the steps up to a base class.
    distance: usize,
    /// What it converts to, or what the reference that it binds refers to.
    target: Ty,
    /// Whether it converts one pointer to another.
    is_between_pointers: bool,
    is_binding: bool,
    /// Whether the reference is to rvalues, unless it is the object of a function that takes both.
    pub(super) is_for_rvalues: Option<bool>,
    /// What is not modelled about it. It is then as good as it could be.
    pub(super) doubt: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Conversion {
    Exact,
    Promotion,
    Standard,
    Constructor,
    Ellipsis,
}

/// The distances of the conversions of a pointer that are worse than those to any base class.
const TO_VOID: usize = usize::MAX - 1;
const TO_BOOL: usize = usize::MAX;

impl Cost {
    pub(super) fn exact(target: Ty) -> Self {
        Self::new(Conversion::Exact, 0, target)
    }

    pub(super) fn by_constructor(target: Ty) -> Self {
        Self::new(Conversion::Constructor, 0, target)
    }

    pub(super) fn doubtful(target: Ty, name: &'static str) -> Self {
        Self { doubt: Some(name), ..Self::exact(target) }
    }

    pub(super) fn new(rank: Conversion, distance: usize, target: Ty) -> Self {
        let (is_between_pointers, is_binding, is_for_rvalues, doubt) = Default::default();
        Self { rank, distance, target, is_between_pointers, is_binding, is_for_rvalues, doubt }
    }

    fn up(steps: usize, target: Ty) -> Self {
        Self::new(if steps == 0 { Conversion::Exact } else { Conversion::Standard }, steps, target)
    }

    fn bound(self, referent: Ty, is_rvalue: bool) -> Self {
        Self { target: referent, is_binding: true, is_for_rvalues: Some(is_rvalue), ..self }
    }
}

impl C {
    /// The cost of the implicit conversion of `operand` to `to`, if there is one.
    pub(super) fn cost(&mut self, operand: ExprId, to: Ty, may_construct: bool) -> Option<Cost> {
        let Kind::Reference { is_rvalue, .. } = to.kind else {
            return self.value_cost(operand, to, may_construct);
        };
        let referent = self.types.referent(to)?;
        let operand = self.related_element(operand, referent).unwrap_or(operand);
        if referent.is_function() {
            let pointer = self.types.pointer(referent);
            return self.value_cost(operand, pointer, false);
        } else if self.is_related(self.type_of(operand), referent) {
            return self.binding_cost(operand, referent, is_rvalue);
        }
        let cost = self.value_cost(operand, referent, may_construct)?;
        let is_unknown = cost.doubt.is_some() && cost.rank == Conversion::Exact;
        (is_unknown || takes_rvalues(referent, is_rvalue))
            .then_some(cost.bound(referent, is_rvalue))
    }

    /// The cost of binding a reference to `object` itself.
    pub(super) fn binding_cost(
        &self,
        object: ExprId,
        referent: Ty,
        is_rvalue: bool,
    ) -> Option<Cost> {
        let from = self.type_of(object);
        let binds =
            if self.is_lvalue(object) { !is_rvalue } else { takes_rvalues(referent, is_rvalue) };
        let cost = Cost::up(self.distance_to_base(from, referent).unwrap_or(0), referent);
        (binds && self.is_related(from, referent) && referent.has_qualifiers_of(from)).then_some(
            Cost { is_between_pointers: from.is_pointer(), ..cost.bound(referent, is_rvalue) },
        )
    }

    /// The cost of making a `record` of `arguments`. An ambiguity shows only if that is chosen.
    pub(super) fn constructor_cost(
        &mut self,
        record: RecordId,
        arguments: &[ExprId],
        form: Form,
    ) -> Option<Cost> {
        let cost = Cost::by_constructor(Ty::of(Kind::Record(record)));
        match self.choose_constructor(record, arguments, form) {
            Ok(_) | Err(Failure::Ambiguous) => Some(cost),
            Err(Failure::Unmodelled(name)) => Some(Cost { doubt: Some(name), ..cost }),
            Err(Failure::NotViable) => None,
        }
    }

    /// Whether a reference to `to` refers to an object of type `from` itself, and not to a copy.
    pub(super) fn is_related(&self, from: Ty, to: Ty) -> bool {
        from.kind == to.kind
            || self.distance_to_base(from, to).is_some()
            || to.is_const && self.only_adds_qualifiers(from, to)
    }

    /// `Less` if `a` is the better of two conversions of one argument.
    pub(super) fn compare_costs(&self, a: &Cost, b: &Cost) -> Ordering {
        let is_same_target = a.target.kind == b.target.kind;
        if a.rank == Conversion::Constructor && !is_same_target {
            return a.rank.cmp(&b.rank);
        }
        let less_if = |applies: bool, is_less: &dyn Fn(Ty, Ty) -> bool| match applies {
            true => is_less(b.target, a.target).cmp(&is_less(a.target, b.target)),
            false => Ordering::Equal,
        };
        let are_pointers = a.is_between_pointers && b.is_between_pointers;
        let by_category = a.is_for_rvalues.zip(b.is_for_rvalues).map(|(a, b)| b.cmp(&a));
        ((a.rank, a.distance).cmp(&(b.rank, b.distance)))
            .then(less_if(are_pointers, &|a, b| self.only_adds_qualifiers(a, b)))
            .then(by_category.unwrap_or(Ordering::Equal))
            .then(less_if(a.is_binding && b.is_binding && is_same_target, &|a, b| {
                b.has_qualifiers_of(a)
            }))
    }

    /// Whether no parameter could suit `operand` better than one that it reaches at this `cost`.
    pub(super) fn is_unbeatable(&mut self, operand: ExprId, cost: &Cost) -> bool {
        let Facts { ty, category, .. } = self.facts(operand);
        let is_rvalue = category != Category::Lvalue;
        let is_identity = match cost.is_binding {
            true => cost.target == ty && cost.is_for_rvalues.is_none_or(|own| own == is_rvalue),
            false => cost.target.kind == self.types.decayed(ty).kind,
        };
        is_identity && cost.doubt.is_none()
    }

    fn value_cost(&mut self, operand: ExprId, to: Ty, may_construct: bool) -> Option<Cost> {
        // To GCC, a bit-field has its declared type here.
        let Facts { ty, literal, .. } = self.facts(operand);
        let (from, is_list) = (self.types.decayed(ty), self.is_list(operand));
        let is_scoped = self.enumeration_of(from).is_some_and(|known| known.is_scoped);
        let is_number = from.is_integer() && !is_scoped || from.is_floating();
        let standard = |distance| Some(Cost::new(Conversion::Standard, distance, to));
        match (from.kind, to.kind) {
            _ if let Some(name) = self.unmodelled(to) => {
                let is_class = !is_list && self.is_unmodelled_class(to) && from.kind != to.kind;
                match is_class {
                    true => may_construct
                        .then_some(Cost { doubt: Some(name), ..Cost::by_constructor(to) }),
                    false => Some(Cost::doubtful(to, name)),
                }
            }
            _ if is_list => self.list_cost(operand, to),
            (Kind::Unmodelled(name, _), _) => Some(Cost::doubtful(to, name)),
            (Kind::Pointer(_), Kind::Pointer(_)) => self.pointer_cost(from, to, literal),
            (a, b) if a == b => Some(Cost::exact(to)),
            (_, Kind::Record(record)) => match self.distance_to_base(from, to) {
                Some(steps) => Some(Cost::up(steps, to)),
                None if may_construct => self.constructor_cost(record, &[operand], Form::Copy),
                None => None,
            },
            _ if to.is_pointer() && self.is_null_constant(operand) => standard(0),
            (Kind::Pointer(_), Kind::Bool) => standard(TO_BOOL),
            (_, Kind::Enumeration(_)) => None,
            _ if !is_number || !to.is_number() => None,
            _ if self.enumeration_of(from).is_some_and(|known| known.promoted.kind == to.kind) => {
                Some(Cost::new(Conversion::Promotion, 0, to))
            }
            _ if from.is_integer() && self.promoted(from, None).kind == to.kind
                || from == Ty::FLOAT && to.kind == Ty::DOUBLE.kind =>
            {
                Some(Cost::new(Conversion::Promotion, 1, to))
            }
            _ => standard(0),
        }
    }

    fn pointer_cost(&self, from: Ty, to: Ty, literal: Option<Literal>) -> Option<Cost> {
        let (source, target) = (self.types.pointee(from)?, self.types.pointee(to)?);
        let (rank, distance) = match self.distance_to_base(source, target) {
            _ if let Some(name) = self.unknown_in(to) => return Some(Cost::doubtful(to, name)),
            _ if self.only_adds_qualifiers(from, to) => (Conversion::Exact, 0),
            // GCC lets this pass, with a warning.
            _ if literal == Some(Literal::String) && source.kind == target.kind => {
                (Conversion::Exact, 1)
            }
            _ if !target.has_qualifiers_of(source) => return None,
            Some(steps) => (Conversion::Standard, steps),
            None if target.kind == Kind::Void && !source.is_function() => {
                (Conversion::Standard, TO_VOID)
            }
            None => return self.unknown_in(from).map(|name| Cost::doubtful(to, name)),
        };
        Some(Cost { is_between_pointers: true, ..Cost::new(rank, distance, to) })
    }

    /// Whether two pointers differ at most by qualifiers that `to` may add.
    fn only_adds_qualifiers(&self, from: Ty, to: Ty) -> bool {
        let (Some(from), Some(to)) = (self.types.pointee(from), self.types.pointee(to)) else {
            return false;
        };
        to.has_qualifiers_of(from)
            && (self.are_compatible(Ty::of(from.kind), Ty::of(to.kind))
                || to.is_const && self.only_adds_qualifiers(from, to))
    }
}

fn takes_rvalues(referent: Ty, is_rvalue: bool) -> bool {
    is_rvalue || referent.is_const && !referent.is_volatile
}
