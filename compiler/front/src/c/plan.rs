//! How an object gets its first value, and the statements that do that.

use super::C;
use super::call::Arguments;
use super::construction::Form;
use super::function::RoutineId;
use super::types::Ty;
use ir_specs::ast::*;
use ir_specs::source::Span;
use std::collections::BTreeMap;

/// Its operands are converted, so that carrying it out changes none of them.
#[derive(Clone)]
pub(super) struct Plan {
    /// With the length that the initialiser gives an array.
    pub(super) ty: Ty,
    /// Whether the parts without an entry are zero.
    pub(super) is_zeroed: bool,
    /// By the positions of elements and fields that lead to each part, which is also their order.
    pub(super) entries: BTreeMap<Vec<u64>, Entry>,
}

#[derive(Clone)]
pub(super) enum Entry {
    Value(ExprId),
    Construct(RoutineId, Arguments),
    /// By the default that its class gives this member.
    Default,
    Nested(Box<Plan>),
    /// Every element of an array alike.
    Each(Box<Plan>),
}

impl Plan {
    pub(super) fn zero(ty: Ty) -> Self {
        Self { ty, is_zeroed: true, entries: BTreeMap::new() }
    }

    /// The plan that is just `entry`.
    pub(super) fn of(ty: Ty, entry: Entry) -> Self {
        match entry {
            Entry::Nested(plan) => Self { ty, ..*plan },
            _ => Self { ty, is_zeroed: false, entries: [(Vec::new(), entry)].into() },
        }
    }

    pub(super) fn root(&self) -> Option<&Entry> {
        self.entries.get(&[][..])
    }

    pub(super) fn values(&self) -> Vec<ExprId> {
        let value =
            |entry: &Entry| if let Entry::Value(value) = *entry { Some(value) } else { None };
        self.entries.values().filter_map(value).collect()
    }

    /// Forgets what has been said about the part at `path`, and the wholes around it.
    pub(super) fn clear(&mut self, path: &[u64]) {
        let inside: Vec<Vec<u64>> = self.paths_in(path).cloned().collect();
        let around = (0..path.len()).map(|length| &path[..length]);
        around
            .chain(inside.iter().map(Vec::as_slice))
            .for_each(|known| _ = self.entries.remove(known));
    }

    /// The paths that have an entry, of the part at `path` and of its own parts.
    pub(super) fn paths_in<'p>(&'p self, path: &'p [u64]) -> impl Iterator<Item = &'p Vec<u64>> {
        let later = self.entries.range(path.to_vec()..).map(|(known, _)| known);
        later.take_while(|known| known.starts_with(path))
    }
}

impl C {
    /// The plan of a declaration without an initialiser or, if `is_value`, with an empty one.
    pub(super) fn default_plan(&mut self, ty: Ty, is_value: bool, form: Form, span: Span) -> Plan {
        if self.unmodelled(ty).is_some() || !self.traits(ty).needs_construction {
            return Plan { is_zeroed: is_value, ..Plan::zero(ty) };
        } else if let Some((element, _)) = self.types.element(ty) {
            let each = self.default_plan(element, is_value, form, span);
            return Plan { is_zeroed: each.is_zeroed, ..Plan::of(ty, Entry::Each(each.into())) };
        }
        let entry = self.construct(ty, Vec::new(), form, span);
        let routines = &self.functions.all;
        let is_implicit = matches!(entry, Entry::Construct(own, _) if routines[own].is_defaulted);
        Plan { is_zeroed: is_value && is_implicit, ..Plan::of(ty, entry) }
    }

    /// Gives the part at `path` an entry. The values of a plain aggregate join those of `plan`.
    pub(super) fn enter_part(&self, plan: &mut Plan, path: Vec<u64>, entry: Entry) {
        match entry {
            Entry::Nested(own) if !path.is_empty() && !self.traits(own.ty).needs_construction => {
                let entries = own.entries.into_iter();
                plan.entries
                    .extend(entries.map(|(rest, entry)| ([&path[..], &rest].concat(), entry)));
            }
            _ => _ = plan.entries.insert(path, entry),
        }
    }

    /// `plan` with entries for the parts that it leaves out, where zero is not their value.
    pub(super) fn completed(&mut self, mut plan: Plan, span: Span) -> Plan {
        let (ty, traits) = (plan.ty, self.traits(plan.ty));
        if let Some(entry) = plan.entries.remove(&[][..]) {
            return Plan::of(ty, entry);
        }
        // What a constructor does not set has no value, whatever list the object stands in.
        plan.is_zeroed = !traits.has_constructor;
        self.complete(&mut plan, &mut Vec::new(), ty, !traits.has_constructor, span);
        plan
    }

    /// The declaration of `variable`, and then what else gives it its value.
    pub(super) fn initialise(
        &mut self,
        variable: VariableId,
        mut plan: Plan,
        span: Span,
    ) -> Vec<StmtId> {
        let (ty, is_zeroed) = (plan.ty, plan.is_zeroed);
        self.set_type(variable, ty);
        self.protect(variable);
        let initial = match plan.root() {
            // Only what is not modelled passes for a whole array, and a run stops there.
            Some(&Entry::Value(refused)) if ty.is_array() => {
                let declaration = StmtKind::Declare(variable, Initial::Zero);
                return vec![
                    self.builder.statement(declaration, span),
                    self.builder.evaluate(refused),
                ];
            }
            Some(&Entry::Value(value)) if !self.is_built_in_place(value) => {
                let is_constant = ty.is_const && !ty.is_volatile && ty.is_number();
                self.variables[variable].constant =
                    is_constant.then(|| self.constant_value(value)).flatten();
                plan.entries.clear();
                Initial::Value(value)
            }
            _ if is_zeroed => Initial::Zero,
            _ => Initial::Arbitrary,
        };
        let declaration = self.builder.statement(StmtKind::Declare(variable, initial), span);
        let place = self.variable(variable, span);
        [vec![declaration], self.carry_out(plan, place, is_zeroed)].concat()
    }

    /// What `plan` does to `object`, a place without effects that may be known to be zero.
    pub(super) fn carry_out(&mut self, plan: Plan, object: ExprId, is_zero: bool) -> Vec<StmtId> {
        let span = self.span_of(object);
        let mut statements = Vec::new();
        if plan.is_zeroed && !is_zero && self.unmodelled(plan.ty).is_none() {
            let whole = self.copy(object);
            statements.push(self.zero_out(whole));
        }
        let is_zero = is_zero || plan.is_zeroed;
        for (path, entry) in plan.entries {
            let is_default = matches!(entry, Entry::Default);
            let mut place = self.copy(object);
            for &position in &path[..path.len() - usize::from(is_default)] {
                place = self.part(place, position, span);
            }
            statements.extend(match entry {
                Entry::Value(value)
                    if is_zero && self.builder.program[value].kind == ExprKind::Constant(0) =>
                {
                    continue;
                }
                Entry::Value(value) => self.initialise_from(place, value, is_zero),
                Entry::Construct(routine, arguments) => {
                    self.run_constructor(place, routine, arguments)
                }
                Entry::Default => self.default_member(place, path[path.len() - 1] as u32),
                Entry::Nested(own) => self.carry_out(*own, place, is_zero),
                Entry::Each(own) => self.for_each_element(place, false, |c, element| {
                    c.carry_out(*own, element, is_zero)
                }),
            });
        }
        statements
    }

    /// Whether `plan` needs no run, in which case its integers become plain constants. What is not
    /// modelled counts as constant, unless there `may_be_effects` in it.
    pub(super) fn make_constant(&mut self, plan: &mut Plan, may_be_effects: bool) -> bool {
        plan.entries.values_mut().all(|entry| {
            let Entry::Value(value) = entry else { return false };
            let Some(constant) = self.constant_value(*value) else {
                return !may_be_effects && self.is_static(*value);
            };
            *value = self.constant(constant, self.type_of(*value), self.span_of(*value));
            true
        })
    }

    fn complete(
        &mut self,
        plan: &mut Plan,
        path: &mut Vec<u64>,
        ty: Ty,
        is_zero: bool,
        span: Span,
    ) {
        if plan.entries.contains_key(path) {
            return;
        }
        let (traits, first) =
            (self.traits(ty), plan.paths_in(path).next().map(|known| known[path.len()]));
        if first.is_none() && traits.needs_construction {
            let entry = match self.types.element(ty) {
                Some((element, _)) => {
                    Some(Entry::Each(self.completed(Plan::zero(element), span).into()))
                }
                None if self.is_aggregate(ty) => None,
                None => {
                    Some(Entry::Nested(self.default_plan(ty, true, Form::CopyList, span).into()))
                }
            };
            if let Some(entry) = entry {
                plan.entries.insert(path.clone(), entry);
                return;
            }
        }
        if !is_zero && !traits.has_constructor {
            plan.entries.insert(path.clone(), Entry::Nested(Plan::zero(ty).into()));
        }
        if !traits.needs_construction {
            return;
        }
        let class = ty.record().map(|record| self.classes[record].clone()).unwrap_or_default();
        let has_default =
            |at: u64| class.members.get(at as usize).is_some_and(|member| member.default.is_some());
        let active =
            || first.or((0..class.members.len() as u64).find(|&at| has_default(at))).unwrap_or(0);
        for position in if class.is_union { active()..active() + 1 } else { 0..u64::MAX } {
            let Some(part) = self.part_type(ty, position, false) else { break };
            path.push(position);
            if has_default(position) && plan.paths_in(path).next().is_none() {
                plan.entries.insert(path.clone(), Entry::Default);
            } else {
                self.complete(plan, path, part, is_zero || !traits.has_constructor, span);
            }
            path.pop();
        }
    }

    /// Whether the prvalue `value` could tell if it were built elsewhere and then copied.
    fn is_built_in_place(&self, value: ExprId) -> bool {
        let traits = self.traits(self.type_of(value));
        (traits.needs_construction || traits.needs_destruction) && !self.plans_of(value).is_empty()
    }

    fn initialise_from(&mut self, place: ExprId, value: ExprId, is_zero: bool) -> Vec<StmtId> {
        let (span, is_in_place) = (self.span_of(value), self.is_built_in_place(value));
        match self.builder.program[value].kind.clone() {
            _ if is_in_place && let Some(plan) = self.temporaries.plan(value) => {
                self.carry_out(plan.clone(), place, is_zero)
            }
            ExprKind::Then(statements, Some(last)) if is_in_place => {
                [statements, self.initialise_from(place, last, is_zero)].concat()
            }
            ExprKind::Conditional(condition, then, otherwise) if is_in_place => {
                let [then, otherwise] = [then, otherwise].map(|arm| {
                    let place = self.copy(place);
                    let statements = self.initialise_from(place, arm, is_zero);
                    self.builder.statement(StmtKind::Sequence(statements), span)
                });
                let choice = StmtKind::If { condition, then, otherwise: Some(otherwise) };
                vec![self.builder.statement(choice, span)]
            }
            _ => {
                let assignment = self.builder.assign(place, value, span);
                vec![self.builder.evaluate(assignment)]
            }
        }
    }

    fn zero_out(&mut self, place: ExprId) -> StmtId {
        let (ty, span) = (self.type_of(place), self.span_of(place));
        let zeroing = if ty.is_scalar() {
            let zero = self.constant(0, ty, span);
            self.builder.assign(place, zero, span)
        } else {
            let (to, value) = (self.address(place), self.constant(0, Ty::INT, span));
            let bytes = self.size_expression(ty, span);
            self.make(ExprKind::FillBytes { to, value, bytes }, Ty::VOID, span)
        };
        self.builder.evaluate(zeroing)
    }

    /// An element or a field.
    fn part(&mut self, whole: ExprId, position: u64, span: Span) -> ExprId {
        if !self.type_of(whole).is_array() {
            return self.field_at(whole, position as u32, span);
        }
        let index = self.constant(position.into(), self.size_type(), span);
        self.element(whole, index, span)
    }

    /// Whether `value` is made of constants and the addresses of what lasts for the whole run.
    fn is_static(&self, value: ExprId) -> bool {
        let program = &self.builder.program;
        let mut place = match program[value].kind {
            ExprKind::AddressOf(place) => place,
            ExprKind::Variable(variable) => return self.variables[variable].constant.is_some(),
            ExprKind::Unsupported(_) => return true,
            ExprKind::Index(..) | ExprKind::Field(..) | ExprKind::Deref(_) => return false,
            ExprKind::Call(..) | ExprKind::Then(..) | ExprKind::Assign { .. } => return false,
            ExprKind::Arbitrary(_) | ExprKind::Allocate { .. } => return false,
            _ => {
                let mut operands = program.children(Child::Expression(value)).into_iter();
                return operands
                    .all(|part| matches!(part, Child::Expression(part) if self.is_static(part)));
            }
        };
        loop {
            place = match program[place].kind {
                ExprKind::Variable(variable) => return program[variable].owner.is_none(),
                ExprKind::Deref(pointer) => return self.is_static(pointer),
                ExprKind::Index(array, index) if self.is_static(index) => array,
                ExprKind::Field(record, _) => record,
                ref other => return matches!(other, ExprKind::Unsupported(_)),
            };
        }
    }
}
