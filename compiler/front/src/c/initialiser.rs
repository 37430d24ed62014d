//! Initialisers: lists with designators and left-out braces, strings, and plain values.

use super::C;
use super::construction::Form;
use super::literal::is_string;
use super::plan::Entry;
use super::plan::Plan;
use super::types::{Extent, Kind, Ty};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;

/// How many elements one `[low ... high]` may initialise.
const MAX_RANGE: u64 = 1 << 16;

/// The aggregates that a list has entered, outermost first, each with its present position.
type Cursor = Vec<(Ty, u64)>;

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
            return self.default_plan(ty, false, Form::Direct, self.span(name));
        };
        self.plan_from(ty, &initialiser.child(0))
    }

    /// The plan of an expression, a list or `Arguments`.
    pub(super) fn plan_from(&mut self, ty: Ty, node: &SyntaxNode) -> Plan {
        let (mut plan, span) = (Plan::zero(ty), self.span(node));
        if self.unmodelled(ty).is_some() {
            return Plan::of(ty, Entry::Value(self.constant(0, ty, span)));
        }
        let length = self.fill(&mut plan, &[], ty, node);
        if let Some((element, Extent::Unknown)) = self.types.element(ty) {
            plan.ty = self.types.array(element, Extent::Fixed(length));
        }
        if !self.is_cpp() {
            let message = "the values of this list are evaluated from left to right";
            self.rely_on_order(&plan.values(), message);
        }
        self.completed(plan, span)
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

    /// Initialises the part at `path` from `node`. Gives how many elements that has for an array.
    fn fill(&mut self, plan: &mut Plan, path: &[u64], ty: Ty, node: &SyntaxNode) -> u64 {
        plan.clear(path);
        let (form, span) = (Form::of(node), self.span(node));
        let is_list = matches!(node.kind(), SyntaxKind::InitialiserList | SyntaxKind::Arguments);
        let only = node.first_child().filter(|first| is_list && first.next_sibling().is_none());
        let is_constructed = match form {
            Form::Direct => self.types.innermost(ty).record().is_some(),
            _ => ty.record().is_some() && !self.is_aggregate(ty),
        };
        let entry = match node.kind() {
            _ if self.takes_string(ty, node) => return self.fill_string(plan, path, ty, node),
            _ if let Some(only) = only.as_ref().filter(|only| self.takes_string(ty, only)) => {
                return self.fill_string(plan, path, ty, only);
            }
            SyntaxKind::Parenthesised if ty.is_array() => {
                return self.fill(plan, path, ty, &node.child(0));
            }
            SyntaxKind::CompoundLiteral if let Some(list) = self.list_of_literal(ty, node) => {
                return self.fill(plan, path, ty, &list);
            }
            _ if !is_list || form != Form::Direct && self.types.referent(ty).is_some() => {
                let value = self.operand(node);
                self.entry_of(value, ty, node)
            }
            _ if self.unmodelled(ty).is_some() => Entry::Value(self.constant(0, ty, span)),
            _ if is_constructed && node.first_child().is_none() => {
                Entry::Nested(self.default_plan(ty, true, form, span).into())
            }
            _ if is_constructed && !ty.is_array() => {
                let arguments = node.children().map(|argument| self.operand(&argument)).collect();
                self.construct(ty, arguments, form, span)
            }
            _ if self.is_aggregate(ty) => return self.fill_aggregate(plan, path, ty, node),
            _ if let Some(only) = only => return self.fill(plan, path, ty, &only),
            _ if node.first_child().is_none() && ty.is_scalar() => {
                Entry::Value(self.constant(0, Ty::of(ty.kind), span))
            }
            _ => Entry::Value(
                self.error(node, format!("`{}` is initialised with one value", self.type_name(ty))),
            ),
        };
        self.enter_part(plan, path.into(), entry);
        1
    }

    /// What the `value` of `node` does to a part of type `ty`.
    fn entry_of(&mut self, value: ExprId, ty: Ty, node: &SyntaxNode) -> Entry {
        let form = node.parent().map_or(Form::Copy, |list| Form::of(&list));
        let from = self.type_of(value);
        if form.is_list() {
            self.check_narrowing(value, ty);
        }
        match (ty.kind, form) {
            (Kind::Record(_), _) if self.is_cpp() => {
                self.construct(ty, vec![value], Form::Copy, self.span(node))
            }
            (Kind::Enumeration(_), Form::DirectList) if from.is_integer() => {
                Entry::Value(self.cast(value, ty))
            }
            (Kind::Bool, Form::Direct | Form::DirectList) if from.kind == Kind::Null => {
                Entry::Value(self.cast(value, ty))
            }
            _ => Entry::Value(self.implicitly(value, ty)),
        }
    }

    /// The list in `(T){...}`, if `T` is the record `ty`, so that no copy is made.
    fn list_of_literal(&mut self, ty: Ty, node: &SyntaxNode) -> Option<SyntaxNode> {
        let named = node.child(0);
        let is_candidate = !self.is_cpp()
            && ty.record().is_some()
            && named.descendants().all(|part| part.kind() != SyntaxKind::Members);
        (is_candidate && self.type_of_name(&named).kind == ty.kind).then(|| node.child(1))
    }

    fn takes_string(&self, ty: Ty, node: &SyntaxNode) -> bool {
        is_string(node) && self.types.element(ty).is_some_and(|(element, _)| element.is_integer())
    }

    fn fill_string(&mut self, plan: &mut Plan, path: &[u64], ty: Ty, node: &SyntaxNode) -> u64 {
        let (element, extent) = self.types.element(ty).unwrap_or((ty, Extent::Unknown));
        let room = if let Extent::Fixed(room) = extent {
            room
        } else if self.may_grow(path.len(), node) {
            u64::MAX
        } else {
            0
        };
        let complaint = match self.string_units(node) {
            Ok((own, _)) if self.size_of(own) != self.size_of(element) => {
                "this string has elements of another size".into()
            }
            Ok((_, units))
                if units.len() as u64 > room || room == 0 && extent == Extent::Unknown =>
            {
                "this string is longer than its array".into()
            }
            Ok((_, units)) => {
                let is_flexible = extent == Extent::Unknown && !path.is_empty();
                let end = if is_flexible { &[0][..] } else { &[] };
                self.add_units(plan, path, element, &[&units, end].concat(), self.span(node));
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
            } else if self.is_cpp() {
                let value = self.operand(&node);
                let entry = match length == 0 && ty.record().is_some() {
                    true => self.entry_of(value, ty, &node),
                    false => {
                        Entry::Value(self.error(&node, "the object has no room for this value"))
                    }
                };
                self.enter_part(plan, path.into(), entry);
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
            let Some(ty) = self.part_type(whole, position, self.may_grow(path.len() - 1, node))
            else {
                self.error(node, "psqc does not model the initialisation of a part without a size");
                return;
            };
            let is_aggregate = self.unmodelled(ty).is_none() && self.is_aggregate(ty);
            let is_alone =
                node.parent().is_some_and(|list| list.kind() == SyntaxKind::InitialiserList)
                    && node.next_sibling().is_none();
            let may_be_copy =
                self.is_cpp() && is_alone && whole.record().is_some() && cursor == &[(whole, 0)];
            if value.is_none()
                && (is_list || !is_aggregate && !may_be_copy || self.takes_string(ty, node))
            {
                self.fill(plan, &path, ty, node);
                return;
            }
            if !ty.is_array() && !is_string(node) || !is_aggregate {
                let given = *value.get_or_insert_with(|| self.operand(node));
                let from = self.type_of(given);
                let (path, ty) = match from.kind {
                    _ if may_be_copy && self.distance_to_base(from, whole).is_some() => {
                        (outer.to_vec(), whole)
                    }
                    Kind::Unmodelled(_, None) => (path, ty),
                    _ if !is_aggregate || self.distance_to_base(from, ty).is_some() => (path, ty),
                    _ => {
                        cursor.push((ty, 0));
                        continue;
                    }
                };
                plan.clear(&path);
                let entry = self.entry_of(given, ty, node);
                return self.enter_part(plan, path, entry);
            }
            cursor.push((ty, 0));
        }
    }

    /// Whether an array without a length takes that of `node`, where it lies `depth` parts deep.
    fn may_grow(&self, depth: usize, node: &SyntaxNode) -> bool {
        let mut around =
            node.ancestors().take_while(|outer| outer.kind() != SyntaxKind::CompoundLiteral);
        depth == 0 || depth == 1 && around.any(|outer| Some(&outer) == self.local.growing.as_ref())
    }

    /// Only the last member of a union that a list names has a value.
    fn leave_other_members(&self, plan: &mut Plan, outer: usize, path: &[u64], cursor: &Cursor) {
        for (depth, &(ty, position)) in (outer..).zip(cursor) {
            if ty.record().is_some_and(|record| self.classes[record].is_union) {
                let known = plan.paths_in(&path[..depth]).next();
                if known.is_some_and(|known| known.get(depth) != Some(&position)) {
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
                let part = range.filter(is_small).and_then(|(_, high)| {
                    self.part_type(
                        ty,
                        high,
                        cursors[0].is_empty() || self.may_grow(cursors[0].len(), node),
                    )
                });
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
