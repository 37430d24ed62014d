//! What the code under an entry can observe. Its launcher varies nothing else.

use crate::java::Java;
use crate::java::class::{ClassId, DeclaredField, FieldId};
use crate::java::flow::Question;
use crate::java::types::Sort;
use indexmap::IndexSet;
use ir_specs::ast::*;
use rustc_hash::FxHashSet;

#[derive(Default, PartialEq)]
pub(super) struct Footprint {
    /// Those that are read.
    pub(super) variables: FxHashSet<VariableId>,
    /// The types of the arrays whose elements are read.
    elements: FxHashSet<TypeId>,
    /// The fields that are read, by class and position.
    pub(super) fields: FxHashSet<(ClassId, u32)>,
    /// The types of the references whose classes matter, and the types that they are tested for.
    tested: FxHashSet<TypeId>,
    pub(super) asked_for: FxHashSet<TypeId>,
    /// The types of the references that are written through, or compared with one another.
    identified: FxHashSet<TypeId>,
    functions: IndexSet<FunctionId>,
}

impl Footprint {
    pub(super) fn reads(&self, field: &DeclaredField) -> bool {
        self.fields.contains(&(field.class, field.position))
    }
}

impl Java {
    /// Of `function`, and of all that it has been found to call.
    pub(super) fn footprint_of(&mut self, function: FunctionId) -> Footprint {
        let (mut footprint, mut next) =
            (Footprint { functions: [function].into(), ..Footprint::default() }, 0);
        while let Some(&function) = footprint.functions.get_index(next) {
            self.add_function(&mut footprint, function);
            next += 1;
        }
        footprint
    }

    /// Whether the elements of an array of type `ty` are read, perhaps as those of a supertype.
    pub(super) fn reads_elements(&self, footprint: &Footprint, ty: TypeId) -> bool {
        footprint
            .elements
            .iter()
            .any(|&read| self.is_subtype(ty, read) || self.is_subtype(read, ty))
    }

    /// The fields of an object of `class` that the user has declared, and that are read.
    pub(super) fn fields_in(&self, footprint: &Footprint, class: ClassId) -> Vec<FieldId> {
        let mut fields = self.classes.instance_fields(class);
        fields.retain(|&field| {
            self.classes.is_users(self.classes[field].class)
                && footprint.reads(&self.classes[field])
        });
        fields
    }

    /// The static fields that are read, and the constants of the enums whose fields are.
    pub(super) fn statics_in(&self, footprint: &Footprint) -> Vec<FieldId> {
        let statics = self.classes.fields.iter().filter(|(_, field)| {
            self.classes.is_users(field.class)
                && field.variable.is_some_and(|global| footprint.variables.contains(&global))
                || field.is_enum_constant()
                    && footprint.fields.iter().any(|&(owner, _)| owner == field.class)
        });
        statics.map(|(field, _)| field).collect()
    }

    /// Whether it can matter which class an object of type `class` has. That of an exception
    /// decides where it goes, which is not in the code yet.
    pub(super) fn is_tested(&self, footprint: &Footprint, class: ClassId) -> bool {
        self.classes.descends_from(class, "Throwable")
            || footprint.tested.iter().any(|&tested| self.meets(class, tested))
    }

    /// Whether one object of type `ty` can be told from two equal ones. With contracts in place of
    /// bodies, the writes are not in the code yet.
    pub(super) fn shows_sharing(&self, footprint: &Footprint, ty: TypeId) -> bool {
        self.builder.annotations.is_modular
            || footprint.identified.iter().any(|&other| match self.sort(ty) {
                Sort::Class(class) => self.meets(class, other),
                _ => self.is_subtype(ty, other) || self.is_subtype(other, ty),
            })
    }

    /// Likewise, through a reference that is never cast to a subtype of `class`.
    pub(super) fn shows_sharing_as(&self, footprint: &Footprint, class: ClassId) -> bool {
        let is_above = |&ty: &TypeId| matches!(self.sort(ty), Sort::Class(other) if self.classes.inherits(class, other));
        self.builder.annotations.is_modular || footprint.identified.iter().any(is_above)
    }

    /// Whether it can matter that a reference of type `ty` may lead to an array of another type.
    pub(super) fn shows_covariance(&self, footprint: &Footprint, ty: TypeId) -> bool {
        let mut element = ty;
        while let Sort::Array(inner) = self.sort(element) {
            element = inner;
        }
        let Sort::Class(class) = self.sort(element) else { return false };
        self.classes[class].instances != [class]
            && footprint.identified.iter().any(|&other| {
                matches!(self.sort(other), Sort::Array(_)) && self.is_subtype(other, ty)
            })
    }

    /// Whether an object can be both a `class` and of type `ty`.
    fn meets(&self, class: ClassId, ty: TypeId) -> bool {
        let Sort::Class(other) = self.sort(ty) else { return false };
        self.classes[class].instances.iter().any(|&own| self.classes.inherits(own, other))
    }

    fn add_function(&mut self, footprint: &mut Footprint, function: FunctionId) {
        let program = &self.builder.program;
        let expressions = |root: Child| {
            program.descendants(root).filter_map(|part| match part {
                Child::Expression(value) => Some(value),
                Child::Statement(_) => None,
            })
        };
        let (mut overwritten, mut queries) = (FxHashSet::default(), Vec::new());
        for value in program[function].roots().flat_map(expressions) {
            match program[value].kind {
                ExprKind::Assign { place, value, yields_old } => {
                    let mut parts = expressions(Child::Expression(value));
                    if !yields_old && !parts.any(|part| program[part].kind == ExprKind::Current) {
                        overwritten.insert(place);
                    }
                    footprint
                        .identified
                        .extend(self.access(place).map(|(reference, _)| self.type_of(reference)));
                }
                ExprKind::Binary(_, left, right) | ExprKind::SameObject(left, right) => {
                    self.add_comparison(footprint, &[left, right])
                }
                ExprKind::Call(Callee::Function(callee), _) => {
                    _ = footprint.functions.insert(callee)
                }
                ExprKind::Call(..) => queries.push(value),
                _ if overwritten.contains(&value) => {}
                ExprKind::Variable(variable) => _ = footprint.variables.insert(variable),
                _ => match self.access(value) {
                    Some((_, Some(field))) => _ = footprint.fields.insert(field),
                    Some((array, None)) => _ = footprint.elements.insert(self.type_of(array)),
                    None => {}
                },
            }
        }
        queries.into_iter().for_each(|query| self.add_query(footprint, query));
    }

    fn add_comparison(&self, footprint: &mut Footprint, sides: &[ExprId]) {
        let sides = sides.iter().map(|&side| self.unconverted(side));
        let is_object = |side: ExprId| {
            self.sort_of(side).is_reference()
                && self.builder.program[side].kind != ExprKind::Constant(0)
        };
        if sides.clone().all(is_object) {
            footprint.identified.extend(sides.map(|side| self.type_of(side)));
        }
    }

    fn add_query(&mut self, footprint: &mut Footprint, value: ExprId) {
        footprint.functions.extend(self.targets_of(value));
        let (query, operands) =
            self.query_of(value).expect("Java has no other calls through pointers");
        let Some(first) = operands.first().map(|&first| self.type_of(self.unconverted(first)))
        else {
            return;
        };
        let wanted = match (&self.flow.queries[query].question, self.sort(first)) {
            (Question::Same, _) => return self.add_comparison(footprint, operands),
            (&Question::Call { method, is_virtual: true }, Sort::Class(class)) => {
                let targets = self.classes[class]
                    .instances
                    .clone()
                    .into_iter()
                    .map(|one| self.implementation(one, method));
                let is_choice = targets.collect::<FxHashSet<_>>().len() > 1
                    || self.classes[method].name == "getClass";
                return footprint.tested.extend(is_choice.then_some(first));
            }
            (Question::Cast, _) => self.type_of(value),
            (&Question::Instance(wanted), _) if !self.is_subtype(first, wanted) => wanted,
            _ => return,
        };
        footprint.tested.insert(first);
        footprint.asked_for.insert(wanted);
    }

    /// The reference through which `place` is reached, with the class and the position if it is a field.
    pub(in crate::java) fn access(
        &self,
        place: ExprId,
    ) -> Option<(ExprId, Option<(ClassId, u32)>)> {
        let program = &self.builder.program;
        let (whole, position) = match program[place].kind {
            ExprKind::Field(record, position) => (record, Some(position)),
            _ => (place, None),
        };
        let ExprKind::Deref(reference) = program[whole].kind else { return None };
        match (self.sort_of(reference), position) {
            (Sort::Class(class), Some(position)) => Some((reference, Some((class, position)))),
            (Sort::Array(_), None) => Some((reference, None)),
            _ => None,
        }
    }
}
