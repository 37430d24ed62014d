//! Initialisers: lists with designators and left-out braces, strings, and plain values.

use super::C;
use super::literal::is_string;
use super::types::{Extent, Kind, Ty};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;
use std::collections::BTreeMap;

/// How many elements one `[low ... high]` may initialise.
const MAX_RANGE: u64 = 1 << 16;

/// How an object gets its first value.
pub(super) struct Plan {
    /// With the length that the initialiser gives an array.
    pub(super) ty: Ty,
    /// Whether the parts without an entry are zero.
    pub(super) is_zeroed: bool,
    /// By the positions of elements and fields that lead to each part. None lies in another.
    pub(super) entries: BTreeMap<Vec<u64>, Entry>,
    has_effects: bool,
}

pub(super) enum Entry {
    Value(ExprId),
    /// By a constructor with these arguments or, without any, as its members say.
    Construct(Vec<ExprId>),
    /// By the default that its class gives this member.
    Default,
}

/// The aggregates that a list has entered, outermost first, each with its present position.
type Cursor = Vec<(Ty, u64)>;

impl Plan {
    pub(super) fn zero(ty: Ty) -> Self {
        Self { ty, is_zeroed: true, entries: BTreeMap::new(), has_effects: false }
    }

    /// Forgets what has been said about the part at `path`, and the wholes around it.
    fn clear(&mut self, path: &[u64]) {
        let inside = self.entries.range(path.to_vec()..).map(|(known, _)| known);
        let inside: Vec<Vec<u64>> =
            inside.take_while(|known| known.starts_with(path)).cloned().collect();
        let around = (0..path.len()).map(|length| &path[..length]);
        around
            .chain(inside.iter().map(Vec::as_slice))
            .for_each(|known| _ = self.entries.remove(known));
    }
}

impl C {
    /// The plan of an `Initialiser` node, or of a declaration of `name` without one.
    pub(super) fn plan(
        &mut self,
        ty: Ty,
        initialiser: Option<&SyntaxNode>,
        name: &SyntaxNode,
    ) -> Plan {
        let Some(initialiser) = initialiser else {
            if self.types.referent(ty).is_some() {
                self.error(name, "a reference must be initialised");
            }
            let mut plan = Plan { is_zeroed: false, ..Plan::zero(ty) };
            plan.entries.extend(
                self.needs_construction(ty).then(|| (Vec::new(), Entry::Construct(Vec::new()))),
            );
            return plan;
        };
        self.plan_from(ty, &initialiser.child(0))
    }

    /// The plan of an expression, a list or `Arguments`.
    pub(super) fn plan_from(&mut self, ty: Ty, node: &SyntaxNode) -> Plan {
        let (mut plan, effects) = (Plan::zero(ty), self.effects);
        if self.unmodelled(ty).is_some() {
            let refused = self.constant(0, ty, self.span(node));
            plan.entries.insert(Vec::new(), Entry::Value(refused));
            return plan;
        }
        let length = self.fill(&mut plan, &[], ty, node);
        if let Some((element, Extent::Unknown)) = self.types.element(ty) {
            plan.ty = self.types.array(element, Extent::Fixed(length));
        }
        if self.needs_construction(ty) {
            let whole = plan.ty;
            self.construct_the_rest(&mut plan, &mut Vec::new(), whole);
        }
        let has_constructor =
            ty.record().is_some_and(|record| !self.classes[record].constructors.is_empty());
        plan.is_zeroed = !has_constructor || self.is_value_initialised(ty, node);
        plan.has_effects = self.effects > effects;
        plan
    }

    /// The declaration of `variable`, and then what else gives it its value.
    pub(super) fn initialise(
        &mut self,
        variable: VariableId,
        mut plan: Plan,
        span: Span,
    ) -> Vec<StmtId> {
        self.set_type(variable, plan.ty);
        let initial = match plan.entries.get(&[][..]) {
            // Only what is not modelled passes for a whole array, and a run stops there.
            Some(&Entry::Value(refused)) if self.types.element(plan.ty).is_some() => {
                let declaration = StmtKind::Declare(variable, Initial::Zero);
                return vec![
                    self.builder.statement(declaration, span),
                    self.builder.evaluate(refused),
                ];
            }
            Some(&Entry::Value(value)) => {
                let is_constant = plan.ty.is_const && plan.ty.is_integer();
                self.variables[variable].constant =
                    is_constant.then(|| self.constant_value(value)).flatten();
                plan.entries.clear();
                Initial::Value(value)
            }
            _ if plan.is_zeroed => Initial::Zero,
            _ => Initial::Arbitrary,
        };
        let declaration = self.builder.statement(StmtKind::Declare(variable, initial), span);
        let place = self.variable(variable, span);
        [vec![declaration], self.carry_out(plan, place)].concat()
    }

    /// What the entries of `plan` do to `object`, a place without effects that is zero if need be.
    pub(super) fn carry_out(&mut self, plan: Plan, object: ExprId) -> Vec<StmtId> {
        let (span, mut statements) = (self.span_of(object), Vec::new());
        for (path, entry) in plan.entries {
            let is_default = matches!(entry, Entry::Default);
            let mut place = self.copy(object);
            for &position in &path[..path.len() - usize::from(is_default)] {
                place = self.part(place, position, span);
            }
            match entry {
                Entry::Value(value)
                    if plan.is_zeroed
                        && !path.is_empty()
                        && self.builder.program[value].kind == ExprKind::Constant(0) => {}
                Entry::Value(value) => {
                    let assignment = self.builder.assign(place, value, self.span_of(value));
                    statements.push(self.builder.evaluate(assignment));
                }
                Entry::Construct(arguments) => statements.extend(self.construct(place, arguments)),
                Entry::Default => {
                    statements.extend(self.default_member(place, path[path.len() - 1] as u32))
                }
            }
        }
        statements
    }

    /// An element or a field.
    pub(super) fn part(&mut self, whole: ExprId, position: u64, span: Span) -> ExprId {
        if !self.type_of(whole).is_array() {
            return self.field_at(whole, position as u32, span);
        }
        let index = self.constant(position.into(), self.size_type(), span);
        self.element(whole, index, span)
    }

    /// Whether `plan` needs no run, in which case its integers become plain constants.
    pub(super) fn make_constant(&mut self, plan: &mut Plan) -> bool {
        plan.entries.values_mut().all(|entry| {
            let Entry::Value(value) = entry else { return false };
            let Some(constant) = self.constant_value(*value) else {
                return !(plan.has_effects && self.is_cpp()) && self.is_static(*value);
            };
            *value = self.constant(constant, self.type_of(*value), self.span_of(*value));
            true
        })
    }

    pub(super) fn add_units(
        &mut self,
        plan: &mut Plan,
        path: &[u64],
        element: Ty,
        units: &[i128],
        span: Span,
    ) {
        for (position, &unit) in (0..).zip(units) {
            let value = self.unit_constant(unit, Ty::of(element.kind), span);
            plan.entries.insert([path, &[position]].concat(), Entry::Value(value));
        }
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

    /// Initialises the part at `path` from `node`. Gives how many elements that has for an array.
    fn fill(&mut self, plan: &mut Plan, path: &[u64], ty: Ty, node: &SyntaxNode) -> u64 {
        plan.clear(path);
        let is_list = matches!(node.kind(), SyntaxKind::InitialiserList | SyntaxKind::Arguments);
        let only = node.first_child().filter(|first| is_list && first.next_sibling().is_none());
        let has_constructor =
            ty.record().is_some_and(|record| !self.classes[record].constructors.is_empty());
        let entry = match node.kind() {
            _ if self.takes_string(ty, node) => return self.fill_string(plan, path, ty, node),
            _ if let Some(only) = only.as_ref().filter(|only| self.takes_string(ty, only)) => {
                return self.fill_string(plan, path, ty, only);
            }
            SyntaxKind::Parenthesised if ty.is_array() => {
                return self.fill(plan, path, ty, &node.child(0));
            }
            SyntaxKind::CompoundLiteral | SyntaxKind::Construction
                if let Some(inner) = self.same_object(ty, node) =>
            {
                return self.fill(plan, path, ty, &inner);
            }
            _ if !is_list => {
                let value = self.operand(node);
                self.entry_of(value, ty)
            }
            _ if self.unmodelled(ty).is_some() => {
                Entry::Value(self.constant(0, ty, self.span(node)))
            }
            _ if has_constructor
                || ty.record().is_some() && node.kind() == SyntaxKind::Arguments =>
            {
                Entry::Construct(node.children().map(|argument| self.operand(&argument)).collect())
            }
            _ if ty.is_array() || ty.record().is_some() => {
                return self.fill_aggregate(plan, path, ty, node);
            }
            _ if let Some(only) = only => return self.fill(plan, path, ty, &only),
            _ if node.first_child().is_none() && ty.is_scalar() => {
                Entry::Value(self.constant(0, Ty::of(ty.kind), self.span(node)))
            }
            _ => Entry::Value(
                self.error(node, format!("`{}` is initialised with one value", self.type_name(ty))),
            ),
        };
        plan.entries.insert(path.into(), entry);
        1
    }

    fn entry_of(&mut self, value: ExprId, ty: Ty) -> Entry {
        let is_converted = self.distance_to_base(self.type_of(value), ty).is_none();
        match ty.record() {
            Some(record) if is_converted && !self.classes[record].constructors.is_empty() => {
                Entry::Construct(vec![value])
            }
            _ => Entry::Value(self.implicitly(value, ty)),
        }
    }

    /// The initialiser in `(T){...}` or `T(...)`, if `T` is `ty`, so that no copy is made.
    fn same_object(&mut self, ty: Ty, node: &SyntaxNode) -> Option<SyntaxNode> {
        let (named, inner) = (node.child(0), node.child(1));
        if ty.record().is_none()
            || named.descendants().any(|part| part.kind() == SyntaxKind::Members)
        {
            return None;
        }
        let (own, inner) = match node.kind() {
            SyntaxKind::Construction => (self.specifiers(&named).ty, inner.child(0)),
            _ => (self.type_of_name(&named), inner),
        };
        (own.kind == ty.kind).then_some(inner)
    }

    fn takes_string(&self, ty: Ty, node: &SyntaxNode) -> bool {
        is_string(node) && self.types.element(ty).is_some_and(|(element, _)| element.is_integer())
    }

    fn fill_string(&mut self, plan: &mut Plan, path: &[u64], ty: Ty, node: &SyntaxNode) -> u64 {
        let (element, extent) = self.types.element(ty).unwrap_or((ty, Extent::Unknown));
        let room = if let Extent::Fixed(room) = extent {
            room
        } else if path.is_empty() {
            u64::MAX
        } else {
            0
        };
        let complaint = match self.string_units(node) {
            Ok((own, _)) if self.size_of(own) != self.size_of(element) => {
                "this string has elements of another size".into()
            }
            Ok((_, units)) if units.len() as u64 > room => {
                "this string is longer than its array".into()
            }
            Ok((_, units)) => {
                self.add_units(plan, path, element, &units, self.span(node));
                return units.len() as u64 + 1;
            }
            Err(message) => message,
        };
        self.error(node, complaint);
        1
    }

    fn fill_aggregate(&mut self, plan: &mut Plan, path: &[u64], ty: Ty, list: &SyntaxNode) -> u64 {
        let (mut cursor, mut length): (Cursor, _) = (vec![(ty, 0)], 0);
        for element in list.children() {
            let mut node = element.clone();
            let mut cursors = Vec::new();
            if element.kind() == SyntaxKind::Designated {
                node = element.last_child().expect("a designator has its value");
                cursors = self.designate(ty, &element);
            } else if self.find_next_part(&mut cursor, path.is_empty()) {
                cursors.push(cursor.clone());
            } else {
                let warning = "the object has no room for this value, so it is left out";
                self.builder.diagnostics.push(Diagnostic::warning(self.span(&node), warning));
            }
            let (effects, is_repeated) = (self.effects, cursors.len() > 1);
            for target in cursors {
                cursor = target;
                self.fill_part(plan, path, &mut cursor, &node);
                length = length.max(cursor[0].1.saturating_add(1));
                self.advance(&mut cursor);
                if is_repeated && self.effects > effects {
                    self.error(&node, "psqc does not model effects in the value for a range");
                    break;
                }
            }
        }
        length
    }

    /// Initialises the part under `cursor` or, if `node` has no braces, the first in it that fits.
    fn fill_part(
        &mut self,
        plan: &mut Plan,
        outer: &[u64],
        cursor: &mut Cursor,
        node: &SyntaxNode,
    ) {
        let (mut value, is_list) = (None, node.kind() == SyntaxKind::InitialiserList);
        loop {
            let (whole, position) = cursor[cursor.len() - 1];
            let path: Vec<u64> =
                outer.iter().copied().chain(cursor.iter().map(|part| part.1)).collect();
            self.leave_other_members(plan, outer.len(), &path, cursor);
            let Some(ty) = self.part_type(whole, position, outer.is_empty() && cursor.len() == 1)
            else {
                self.error(node, "psqc does not model the initialisation of a part without a size");
                return;
            };
            let is_aggregate = self.unmodelled(ty).is_none()
                && (ty.is_array()
                    || ty
                        .record()
                        .is_some_and(|record| self.classes[record].constructors.is_empty()));
            let may_be_copy = self.is_cpp() && whole.record().is_some() && cursor == &[(whole, 0)];
            if value.is_none()
                && (is_list || !is_aggregate && !may_be_copy || self.takes_string(ty, node))
            {
                self.fill(plan, &path, ty, node);
                return;
            }
            if !ty.is_array() && !is_string(node) || !is_aggregate {
                let given = *value.get_or_insert_with(|| self.operand(node));
                let (path, ty) = match self.type_of(given).kind {
                    kind if may_be_copy && kind == whole.kind => (outer.to_vec(), whole),
                    Kind::Unmodelled(_, None) => (path, ty),
                    kind if !is_aggregate || kind == ty.kind => (path, ty),
                    _ => {
                        cursor.push((ty, 0));
                        continue;
                    }
                };
                plan.clear(&path);
                plan.entries.insert(path, self.entry_of(given, ty));
                return;
            }
            cursor.push((ty, 0));
        }
    }

    /// Only the last member of a union that a list names has a value.
    fn leave_other_members(&self, plan: &mut Plan, outer: usize, path: &[u64], cursor: &Cursor) {
        for (depth, &(ty, position)) in (outer..).zip(cursor) {
            if ty.record().is_some_and(|record| self.classes[record].is_union) {
                let known =
                    plan.entries.range(path[..depth].to_vec()..).next().map(|(known, _)| known);
                if known.is_some_and(|known| {
                    known.starts_with(&path[..depth]) && known.get(depth) != Some(&position)
                }) {
                    plan.clear(&path[..depth]);
                }
            }
        }
    }

    /// The type of the part at `position`, if there is one.
    pub(super) fn part_type(&self, whole: Ty, position: u64, may_grow: bool) -> Option<Ty> {
        match self.types.element(whole) {
            Some((element, Extent::Fixed(length))) => (position < length).then_some(element),
            Some((element, extent)) => (may_grow && extent == Extent::Unknown).then_some(element),
            None => {
                Some(self.classes[whole.record()?].members.get(usize::try_from(position).ok()?)?.ty)
            }
        }
    }

    /// Leaves the aggregates that are full. Gives whether the outermost has room.
    fn find_next_part(&self, cursor: &mut Cursor, may_grow: bool) -> bool {
        loop {
            let (whole, position) = cursor[cursor.len() - 1];
            let is_flexible = matches!(whole.kind, Kind::Array(_, Extent::Unknown));
            if is_flexible || self.part_type(whole, position, may_grow).is_some() {
                return true;
            } else if cursor.len() == 1 {
                return false;
            }
            cursor.pop();
            self.advance(cursor);
        }
    }

    fn advance(&self, cursor: &mut Cursor) {
        if let Some((whole, position)) = cursor.last_mut() {
            let is_union = whole.record().is_some_and(|record| self.classes[record].is_union);
            *position = if is_union { u64::MAX } else { position.saturating_add(1) };
        }
    }

    /// The parts of `ty` that a `Designated` node names.
    fn designate(&mut self, mut ty: Ty, node: &SyntaxNode) -> Vec<Cursor> {
        let mut cursors: Vec<Cursor> = vec![Vec::new()];
        for step in node.find_all(SyntaxKind::Designator) {
            loop {
                let (range, is_done) = match (step.name(), ty.record()) {
                    (Some(name), Some(record)) => {
                        let class = &self.classes[record];
                        let position = class.positions.get(name.text()).copied();
                        let is_done =
                            position.is_none_or(|at| !class.members[at as usize].name.is_empty());
                        (position.map(|at| (u64::from(at), u64::from(at))), is_done)
                    }
                    (None, None) => {
                        let bounds: Vec<Option<u64>> = step
                            .children()
                            .map(|bound| self.constant_expression(&bound)?.try_into().ok())
                            .collect();
                        (bounds[0].zip(bounds[bounds.len() - 1]), true)
                    }
                    _ => (None, true),
                };
                let is_small = |&(low, high): &(u64, u64)| {
                    low <= high
                        && high >> 48 == 0
                        && (high - low + 1).saturating_mul(cursors.len() as u64) <= MAX_RANGE
                };
                let part = range
                    .filter(is_small)
                    .and_then(|(_, high)| self.part_type(ty, high, cursors[0].is_empty()));
                let Some(((low, high), part)) = range.zip(part) else {
                    self.error(
                        &step,
                        format!(
                            "`{}` has no such part, or the range is too long",
                            self.type_name(ty)
                        ),
                    );
                    return Vec::new();
                };
                let extended = |cursor: Cursor| {
                    (low..=high).map(move |at| [&cursor[..], &[(ty, at)]].concat())
                };
                (cursors, ty) = (cursors.into_iter().flat_map(extended).collect(), part);
                if is_done {
                    break;
                }
            }
        }
        cursors
    }
}
