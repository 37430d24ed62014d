//! The special members of a class, written or implicit, and the traits that it has.

use super::C;
use super::access::Access;
use super::function::{Routine, RoutineId};
use super::names::{Meaning, Path};
use super::order::Order;
use super::specifier::Specifiers;
use super::types::{Kind, Signature, Ty};
use super::value::Category;
use crate::syntax::SyntaxNode;
use ir_specs::ast::*;
use ir_specs::source::Span;

/// The name under which a class binds its constructors.
pub(super) const CONSTRUCTORS: &str = "constructors of";
const ASSIGNMENTS: &str = "operator=";

/// What holds of a class if it holds of any of its parts.
#[derive(Clone, Copy, Default)]
pub(super) struct Traits {
    /// It has a constructor that is not the compiler's.
    pub(super) has_constructor: bool,
    /// It has such a constructor, or a member with a default.
    pub(super) needs_construction: bool,
    pub(super) needs_destruction: bool,
    pub(super) has_mutable: bool,
    pub(super) has_volatile: bool,
    /// It can be neither copied nor moved.
    pub(super) is_pinned: bool,
    /// It has a member that is `const` or a reference.
    pub(super) is_unassignable: bool,
    /// By `using`, it has a function of a base class that assigns from the class itself.
    pub(super) borrows_assignment: bool,
    /// It is more than a struct of C, so that GCC lets a derived class use its padding.
    pub(super) lends_padding: bool,
    /// GCC puts a member where psqc has the end of a base class.
    pub(super) is_misplaced: bool,
}

impl Traits {
    fn add(&mut self, part: Traits) {
        self.has_constructor |= part.has_constructor;
        self.needs_construction |= part.needs_construction;
        self.needs_destruction |= part.needs_destruction;
        self.has_mutable |= part.has_mutable;
        self.has_volatile |= part.has_volatile;
        self.is_pinned |= part.is_pinned;
        self.is_unassignable |= part.is_unassignable;
        self.borrows_assignment |= part.borrows_assignment;
        self.lends_padding |= part.lends_padding;
        self.is_misplaced |= part.is_misplaced;
    }
}

/// Whether `name` is of an operator that a compiler calls where psqc does not look for one.
pub(super) fn is_hidden_operator(name: &str) -> bool {
    let symbol = name.strip_prefix("operator").unwrap_or_default();
    ["->", ",", "&&", "||", " "].iter().any(|start| symbol.starts_with(start))
        && !symbol.contains('"')
}

impl C {
    /// Those of the class that `ty` is, or is an array of.
    pub(super) fn traits(&self, ty: Ty) -> Traits {
        self.types
            .innermost(ty)
            .record()
            .map_or(Traits::default(), |record| self.classes[record].traits)
    }

    /// Whether the values of a list in braces go to the parts of `ty`, and not to a constructor.
    pub(super) fn is_aggregate(&self, ty: Ty) -> bool {
        ty.is_array() || ty.record().is_some_and(|record| self.classes[record].is_aggregate)
    }

    /// Whether `name` is that of a constructor or the destructor of `class`.
    pub(super) fn is_special_member(&self, class: RecordId, name: &str) -> bool {
        name.starts_with('~') || self.builder.program[class].name.rsplit("::").next() == Some(name)
    }

    /// The constructors or assignments of `record`.
    pub(super) fn special_members(&self, record: RecordId, name: &str) -> Vec<Meaning> {
        self.classes[record].space.map_or(Vec::new(), |space| self.bound_in(space, name))
    }

    /// Whether a constructor or an assignment is one that copies or moves.
    pub(super) fn copies(&self, routine: RoutineId) -> bool {
        self.class_taken_by(routine) == self.functions.all[routine].class && self.takes(routine, 1)
    }

    /// The class of the first parameter of `routine`, or the one that it refers to.
    fn class_taken_by(&self, routine: RoutineId) -> Option<RecordId> {
        let first = *self.functions.all[routine].signature.parameters.first()?;
        self.types.referent(first).unwrap_or(first).record()
    }

    pub(super) fn add_member_function(
        &mut self,
        record: RecordId,
        routine: RoutineId,
        specifiers: &Specifiers,
        name: &SyntaxNode,
    ) {
        let (text, known) = (Path::of(name).last, &self.functions.all[routine]);
        let is_constructor = self.is_special_member(record, &text) && !text.starts_with('~');
        let is_provided = !known.is_defaulted && !known.is_deleted;
        let takes_list =
            name.parent().is_some_and(|all| all.to_string().contains("initializer_list"));
        let refusal = match text.as_str() {
            _ if specifiers.is_virtual => "virtual functions",
            _ if (is_constructor || text == ASSIGNMENTS) && is_provided && self.copies(routine) => {
                "copy constructors and copy assignments"
            }
            _ if is_hidden_operator(&text) => {
                "classes that overload conversions, allocation, `->`, `,`, `&&` or `||`"
            }
            _ if is_constructor && takes_list => "`std::initializer_list`",
            _ if text.starts_with('~') => return self.classes[record].destructor = Some(routine),
            _ => {
                let text = if is_constructor { CONSTRUCTORS } else { &text };
                return self.bind(text, Meaning::Function(routine), name);
            }
        };
        self.classes[record].refusal = Some(refusal);
    }

    /// `using Base::Base;`
    pub(super) fn inherit_constructors(&mut self, base: RecordId, node: &SyntaxNode) {
        let space = self.context.space;
        if self.spaces[space].record.and_then(|own| self.classes[own].base) != Some(base) {
            // It may be one of several, and then the class is refused.
            if self.spaces[space].record.is_none_or(|own| self.classes[own].refusal.is_none()) {
                self.error(node, "only the constructors of a direct base can be inherited");
            }
            return;
        }
        let outer = std::mem::take(&mut self.spaces[space].access);
        for meaning in self.special_members(base, CONSTRUCTORS) {
            if meaning.routine().is_some_and(|routine| !self.copies(routine)) {
                self.bind_in(space, CONSTRUCTORS, meaning, node);
            }
        }
        self.spaces[space].access = outer;
    }

    /// Finds the traits of `record`, which has been laid out, and declares its implicit members.
    pub(super) fn complete_class(&mut self, record: RecordId, node: &SyntaxNode) {
        let class = &self.classes[record];
        let mut traits = Traits::default();
        for member in &class.members {
            let is_reference = self.types.referent(member.ty).is_some();
            traits.add(self.traits(member.ty));
            traits.add(Traits {
                needs_construction: member.default.is_some(),
                has_mutable: member.is_mutable,
                has_volatile: member.ty.is_volatile,
                is_unassignable: is_reference || member.ty.is_const,
                lends_padding: is_reference || member.default.is_some(),
                ..Traits::default()
            });
        }
        let [constructors, assignments] = [CONSTRUCTORS, ASSIGNMENTS].map(|name| {
            self.special_members(record, name)
                .iter()
                .filter_map(|one| one.routine())
                .collect::<Vec<_>>()
        });
        let routines = &self.functions.all;
        let is_written = |&one: &RoutineId| !routines[one].is_defaulted && !self.copies(one);
        let forbids_lists = |&one: &RoutineId| {
            let known = &routines[one];
            known.is_explicit
                || known.class != Some(record)
                || !known.is_defaulted && !known.is_deleted
        };
        let is_aggregate = class.is_aggregate && !constructors.iter().any(forbids_lists);
        let has_constructor = constructors.iter().any(is_written);
        traits.add(Traits {
            has_constructor,
            needs_construction: has_constructor,
            needs_destruction: class.destructor.is_some_and(|own| !routines[own].is_defaulted),
            borrows_assignment: assignments
                .iter()
                .any(|&one| self.class_taken_by(one) == Some(record) && !self.copies(one)),
            lends_padding: !is_aggregate
                || class.base.is_some()
                || class.destructor.is_some()
                || constructors.len() + assignments.len() > 0,
            ..Traits::default()
        });
        (self.classes[record].is_aggregate, self.classes[record].traits) = (is_aggregate, traits);
        self.compare_layout_with_gcc(record);
        if self.is_cpp() {
            self.declare_implicit_members(record, [constructors, assignments], node);
        }
    }

    /// `object = source` by an implicit assignment of `class`, which copies all members.
    pub(super) fn assign_object(
        &mut self,
        class: RecordId,
        [object, source]: [ExprId; 2],
        order: Order,
        span: Span,
    ) -> ExprId {
        let (ty, mut statements) = (Ty::of(Kind::Record(class)), Vec::new());
        if self.classes[class].members.iter().any(|part| self.traits(part.ty).borrows_assignment) {
            return self.unsupported(
                "implicit assignments that call a function for a part",
                ty,
                span,
            );
        }
        let (mut object, mut source) =
            (self.base_part(object, class), self.copied_part(source, class));
        if self.is_prvalue(object) {
            let address = self.address(object);
            object = self.dereference(address, span);
        }
        // The parameter is a reference, so an object on the right is read only at the very end.
        if order != Order::Backwards {
            object = self.settle(object, &mut statements);
        } else if self.sides_interfere(object, source, false) {
            source = match self.is_prvalue(source) {
                true => self.hold_operand(source, &mut statements),
                false => self.settle(source, &mut statements),
            };
            if self.has_effects(object) {
                object = self.settle(object, &mut statements);
            }
        }
        let value = self.value(source);
        let stored = self.at_place(object, |c, place| {
            let stored = c.make(ExprKind::Assign { place, value, yields_old: false }, ty, span);
            c.with_category(stored, Category::Lvalue)
        });
        self.preceded(statements, stored)
    }

    /// What the reference of a copy constructor or assignment of `class` binds to.
    pub(super) fn copied_part(&mut self, source: ExprId, class: RecordId) -> ExprId {
        let ty = Ty::of(Kind::Record(class));
        let source = self.related_element(source, ty).unwrap_or(source);
        match self.distance_to_base(self.type_of(source), ty) {
            Some(_) => self.base_part(source, class),
            None => self.cast(source, ty),
        }
    }

    /// `declared` are the constructors and the assignments that the class has so far.
    fn declare_implicit_members(
        &mut self,
        record: RecordId,
        mut declared: [Vec<RoutineId>; 2],
        node: &SyntaxNode,
    ) {
        let (ty, traits) = (Ty::of(Kind::Record(record)), self.classes[record].traits);
        declared
            .iter_mut()
            .for_each(|all| all.retain(|&one| self.functions.all[one].class == Some(record)));
        if declared[0].is_empty() {
            self.declare_implicit(record, CONSTRUCTORS, Signature::default(), false, node);
        }
        declared.iter_mut().for_each(|all| all.retain(|&one| self.copies(one)));
        let moves = |&one: &RoutineId| {
            let first = self.functions.all[one].signature.parameters[0];
            matches!(first.kind, Kind::Reference { is_rvalue: true, .. })
        };
        let has_move = declared.iter().flatten().any(moves);
        let lacks_copy = declared.each_ref().map(|all| all.iter().all(moves));
        let gets_move =
            declared.iter().all(Vec::is_empty) && self.classes[record].destructor.is_none();
        let is_usable = declared[0].iter().any(|&one| !self.functions.all[one].is_deleted);
        self.classes[record].traits.is_pinned |= !is_usable && (has_move || !lacks_copy[0]);

        let (copy, moved) =
            (self.types.reference(ty.constant(), false), self.types.reference(ty, true));
        let kinds = [
            (CONSTRUCTORS, Ty::VOID, traits.is_pinned),
            (ASSIGNMENTS, self.types.reference(ty, false), traits.is_unassignable),
        ];
        for ((name, result, is_impossible), lacks_copy) in kinds.into_iter().zip(lacks_copy) {
            for parameter in
                [lacks_copy.then_some(copy), gets_move.then_some(moved)].into_iter().flatten()
            {
                let signature =
                    Signature { result, parameters: vec![parameter], ..Signature::default() };
                self.declare_implicit(record, name, signature, is_impossible || has_move, node);
            }
        }
    }

    fn declare_implicit(
        &mut self,
        record: RecordId,
        name: &str,
        signature: Signature,
        is_deleted: bool,
        node: &SyntaxNode,
    ) {
        let Some(space) = self.classes[record].space else { return };
        let class = self.builder.program[record].name.rsplit("::").next().unwrap_or_default();
        let qualified = format!(
            "{}{}",
            self.spaces[space].prefix,
            if name == CONSTRUCTORS { class } else { name }
        );
        let mut routine =
            Routine::new(qualified, self.span(node), Signature { is_prototype: true, ..signature });
        (routine.class, routine.is_defaulted, routine.is_deleted) =
            (Some(record), true, is_deleted);
        let routine = self.functions.all.push(routine);
        self.spaces[space].access = Access::Public;
        self.bind_in(space, name, Meaning::Function(routine), node);
    }
}
