//! A list in braces where C++ expects a value: as an argument, a result, or the right of `=`.
//!
//! Such a list has no type. Its elements are checked at once, for the choice among overloads, and
//! are put to use when it is converted.

use super::C;
use super::construction::Form;
use super::ranking::Cost;
use super::types::{Extent, Kind, Ty};
use crate::syntax::{SyntaxKind, SyntaxNode};
use ir_specs::ast::ExprId;
use ir_specs::diagnostic::Diagnostic;

/// Each level multiplies the work of choosing among overloads.
const MAX_DEPTH: usize = 8;

/// A list, with the node and the value of each element.
#[derive(Clone)]
pub(super) struct Braces {
    node: SyntaxNode,
    elements: Vec<(SyntaxNode, ExprId)>,
}

impl C {
    /// An `InitialiserList` node as an operand.
    pub(super) fn braces(&mut self, node: &SyntaxNode) -> ExprId {
        let name = "`std::initializer_list` and this use of braces";
        let list = self.unsupported(name, Ty::unmodelled(name), self.span(node));
        let around =
            node.ancestors().take_while(|outer| outer.kind() == SyntaxKind::InitialiserList);
        if around.count() <= MAX_DEPTH {
            let values = node.children().map(|element| match element.kind() {
                SyntaxKind::Designated => element.last_child().expect("a designator has its value"),
                _ => element,
            });
            let elements = values.map(|value| (value.clone(), self.operand(&value))).collect();
            self.lists.insert(list, Braces { node: node.clone(), elements });
        }
        list
    }

    pub(super) fn is_list(&self, operand: ExprId) -> bool {
        self.lists.contains_key(&operand)
    }

    /// `list` converted to `to`. For a reference, the result is the address.
    pub(super) fn convert_list(&mut self, list: ExprId, to: Ty) -> ExprId {
        if let Some(referent) = self.types.referent(to) {
            let object = self.related_element(list, referent);
            let object = object.unwrap_or_else(|| self.convert_list(list, referent));
            return self.cast(object, to);
        }
        let (checked, node) = (self.all_elements(list), self.lists[&list].node.clone());
        let outer = std::mem::replace(&mut self.local.checked, checked.into_iter().collect());
        let plan = self.plan_from(to, &node);
        self.local.checked = outer;
        self.prvalue(plan, self.span_of(list))
    }

    /// The cost of converting `list` to `to`, which is no reference.
    pub(super) fn list_cost(&mut self, list: ExprId, to: Ty) -> Option<Cost> {
        let elements = self.elements(list);
        match (to.kind, &elements[..]) {
            _ if let Some(only) = self.related_element(list, to) => self.cost(only, to, true),
            (Kind::Array(..), _) => {
                let is_viable = self.takes_all(list, to);
                is_viable.then_some(Cost::doubtful(to, "temporary arrays"))
            }
            (Kind::Record(_), _) if self.is_aggregate(to) => {
                self.takes_all(list, to).then_some(Cost::by_constructor(to))
            }
            (Kind::Record(record), _) => self.constructor_cost(record, &elements, Form::CopyList),
            (_, []) => Some(Cost::exact(to)),
            (_, &[only]) if !self.is_list(only) => self.cost(only, to, true),
            _ => None,
        }
    }

    /// The only element of `list`, if a reference to `to` could refer to it.
    pub(super) fn related_element(&self, list: ExprId, to: Ty) -> Option<ExprId> {
        let [(_, only)] = self.lists.get(&list)?.elements[..] else { return None };
        self.is_related(self.type_of(only), to).then_some(only)
    }

    /// Reports an element of a list that can lose its value in `to`. As in GCC, that is an error
    /// only for a constant.
    pub(super) fn check_narrowing(&mut self, value: ExprId, to: Ty) {
        let (facts, span) = (self.facts(value), self.span_of(value));
        let from = self.enumeration_of(facts.ty).map_or(facts.ty, |known| known.promoted);
        // With `--width`, a literal may be too large for the `int` that it was written for.
        let is_checked = self.is_cpp() && self.options.int_width.is_none();
        let loses_fraction = from.is_floating() && to.is_integer();
        if !is_checked
            || !from.is_integer() && !loses_fraction
            || !matches!(to.kind, Kind::Integer(..) | Kind::Bool)
        {
            return;
        }
        let message =
            format!("braces cannot narrow this value to `{}`", self.type_name(Ty::of(to.kind)));
        match (self.constant_value(value), from.kind) {
            (Some(constant), _) if loses_fraction || !self.fits(constant, to) => {
                _ = self.builder.error(span, message)
            }
            (None, Kind::Integer(rank, sign)) if self.enumeration_of(facts.ty).is_none() => {
                let bits = facts.bits.unwrap_or(self.types.model.bits(rank)).min(127);
                let is_signed = self.types.model.is_signed(rank, sign);
                let largest = i128::MAX >> (127 - bits + u32::from(is_signed));
                if !self.fits(largest, to) || is_signed && !self.fits(-1, to) {
                    self.builder.diagnostics.push(Diagnostic::warning(span, message));
                }
            }
            _ => {}
        }
    }

    fn elements(&self, list: ExprId) -> Vec<ExprId> {
        self.lists[&list].elements.iter().map(|&(_, value)| value).collect()
    }

    /// Those of inner lists too.
    fn all_elements(&self, operand: ExprId) -> Vec<(SyntaxNode, ExprId)> {
        let own = self.lists.get(&operand).map_or(&[][..], |list| &list.elements);
        let inner = own.iter().flat_map(|&(_, value)| self.all_elements(value));
        inner.chain(own.iter().cloned()).collect()
    }

    /// Whether `list` can initialise the aggregate `ty`.
    fn takes_all(&mut self, list: ExprId, ty: Ty) -> bool {
        let mut elements = self.lists[&list].node.children();
        let is_designated = elements.any(|element| element.kind() == SyntaxKind::Designated);
        is_designated || self.left_over(&self.elements(list), ty).is_some_and(<[_]>::is_empty)
    }

    /// The `elements` that remain once the parts of the aggregate `ty` have theirs, if those fit.
    fn left_over<'e>(&mut self, mut elements: &'e [ExprId], ty: Ty) -> Option<&'e [ExprId]> {
        let class = ty.record().map(|record| self.classes[record].clone()).unwrap_or_default();
        let is_open = matches!(ty.kind, Kind::Array(_, Extent::Unknown));
        for position in 0..if class.is_union { 1 } else { u64::MAX } {
            let Some(part) = self.part_type(ty, position, is_open) else { break };
            elements = match *elements {
                [] if ty.is_array() => break,
                [] if class.members[position as usize].default.is_some() => elements,
                [] => self.can_be_left_out(part).then_some(elements)?,
                [first, ref rest @ ..] if self.initialises(first, part) => rest,
                [first, ..] if self.is_aggregate(part) && !self.is_list(first) => {
                    self.left_over(elements, part).filter(|rest| rest.len() < elements.len())?
                }
                _ => return None,
            };
        }
        Some(elements)
    }

    fn initialises(&mut self, element: ExprId, part: Ty) -> bool {
        let is_text = part.is_array() && self.type_of(element).is_array();
        is_text && self.types.innermost(part).is_integer()
            || self.cost(element, part, true).is_some()
    }

    fn can_be_left_out(&mut self, part: Ty) -> bool {
        match self.types.innermost(part).record() {
            Some(record) if !self.classes[record].is_aggregate => {
                self.constructor_cost(record, &[], Form::CopyList).is_some()
            }
            _ => self.types.referent(part).is_none(),
        }
    }
}
