//! What the code under an entry can observe. Its launcher varies nothing else.

use crate::java::Java;
use crate::java::class::{ClassId, FieldId};
use crate::java::types::{Fit, Sort};
use cranelift_entity::SecondaryMap;
use ir_specs::ast::*;
use rustc_hash::FxHashSet;

#[derive(Clone, Default)]
pub(super) struct Footprint {
    /// Those that are read.
    pub(super) variables: FxHashSet<VariableId>,
    /// The types of the arrays whose elements are read.
    pub(super) elements: FxHashSet<TypeId>,
    /// The fields that are read, by class and position.
    fields: FxHashSet<(ClassId, u32)>,
    /// The types of the references whose tags are read.
    tested: FxHashSet<TypeId>,
    /// The types of the references that are written through, or compared with one another.
    identified: FxHashSet<TypeId>,
    callees: FxHashSet<FunctionId>,
}

/// The footprint of each function without its callees.
pub(super) struct Footprints(SecondaryMap<FunctionId, Footprint>);

impl Footprints {
    /// Of `function` and all that it can call.
    pub(super) fn of(&self, function: FunctionId) -> Footprint {
        let (mut all, mut pending) = (Footprint::default(), vec![function]);
        while let Some(function) = pending.pop() {
            let own = &self.0[function];
            all.variables.extend(&own.variables);
            all.elements.extend(&own.elements);
            all.fields.extend(&own.fields);
            all.tested.extend(&own.tested);
            all.identified.extend(&own.identified);
            pending.extend(own.callees.iter().filter(|&&callee| all.callees.insert(callee)));
        }
        all
    }
}

impl Java {
    pub(super) fn footprints(&self) -> Footprints {
        let mut footprints = SecondaryMap::new();
        for (id, function) in &self.builder.program.functions {
            footprints[id] = self.footprint(function);
        }
        Footprints(footprints)
    }

    /// The fields of an object of `class` that are read.
    pub(super) fn fields_in(&self, footprint: &Footprint, class: ClassId) -> Vec<FieldId> {
        let mut fields = self.classes.instance_fields(class);
        fields.retain(|&field| {
            footprint.fields.contains(&(self.classes[field].class, self.classes[field].position))
        });
        fields
    }

    /// The static fields that are read, and the constants of the enums whose fields are.
    pub(super) fn statics_in(&self, footprint: &Footprint) -> Vec<FieldId> {
        let statics = self.classes.fields.iter().filter(|(_, field)| {
            field.variable.is_some_and(|global| footprint.variables.contains(&global))
                || field.is_enum_constant()
                    && footprint.fields.iter().any(|&(owner, _)| owner == field.class)
        });
        statics.map(|(field, _)| field).collect()
    }

    /// Whether it can matter which class an object of type `class` has. That of an exception
    /// decides where it goes, which is not in the code yet.
    pub(super) fn is_tested(&self, footprint: &Footprint, class: ClassId) -> bool {
        self.classes.inherits(class, self.classes.library("Throwable"))
            || footprint.tested.iter().any(|&tested| self.meets(class, tested))
    }

    /// Whether one object of type `ty` can be told from two equal ones. With contracts in place of
    /// bodies, the writes are not in the code yet.
    pub(super) fn shows_sharing(&self, footprint: &Footprint, ty: TypeId) -> bool {
        self.builder.annotations.is_modular
            || footprint.identified.iter().any(|&other| match self.sort(ty) {
                Sort::Class(class) => self.meets(class, other),
                _ => ty == other,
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
                matches!(self.sort(other), Sort::Array(_)) && self.fit(other, ty) == Fit::Yes
            })
    }

    /// Whether an object can be both a `class` and of type `ty`.
    fn meets(&self, class: ClassId, ty: TypeId) -> bool {
        let Sort::Class(other) = self.sort(ty) else { return false };
        self.classes[class].instances.iter().any(|&own| self.classes.inherits(own, other))
    }

    fn footprint(&self, function: &Function) -> Footprint {
        let (program, mut footprint) = (&self.builder.program, Footprint::default());
        let expressions = |root: Child| {
            program.descendants(root).filter_map(|part| match part {
                Child::Expression(value) => Some(value),
                Child::Statement(_) => None,
            })
        };
        let clauses = function.postconditions.iter().copied().map(Child::Expression);
        let roots = function.body.map(Child::Statement).into_iter().chain(clauses);
        let mut overwritten = FxHashSet::default();
        for value in roots.flat_map(expressions) {
            match program[value].kind {
                ExprKind::Assign { place, value, yields_old } => {
                    let mut parts = expressions(Child::Expression(value));
                    if !yields_old && !parts.any(|part| program[part].kind == ExprKind::Current) {
                        overwritten.insert(place);
                    }
                    footprint.identified.extend(match self.access(place) {
                        Some((_, Some(0))) | None => None,
                        Some((reference, _)) => Some(self.type_of(reference)),
                    });
                }
                ExprKind::Binary(_, left, right) | ExprKind::SameObject(left, right) => {
                    let sides = [left, right].map(|side| self.unconverted(side));
                    let is_object = |&side: &ExprId| {
                        self.sort_of(side).is_reference()
                            && program[side].kind != ExprKind::Constant(0)
                    };
                    if sides.iter().all(is_object) {
                        footprint.identified.extend(sides.map(|side| self.type_of(side)));
                    }
                }
                ExprKind::Call(Callee::Function(callee), _) => _ = footprint.callees.insert(callee),
                _ if overwritten.contains(&value) => {}
                ExprKind::Variable(variable) => _ = footprint.variables.insert(variable),
                _ => self.add_read(&mut footprint, value),
            }
        }
        footprint
    }

    fn add_read(&self, footprint: &mut Footprint, value: ExprId) {
        let Some((reference, position)) = self.access(value) else { return };
        match (self.sort_of(reference), position) {
            (_, Some(0)) => footprint.tested.insert(self.type_of(self.unconverted(reference))),
            (Sort::Class(class), Some(position)) => footprint.fields.insert((class, position)),
            _ => footprint.elements.insert(self.type_of(reference)),
        };
    }

    /// The reference through which `place` is reached, and the position if it is a field or the tag.
    fn access(&self, place: ExprId) -> Option<(ExprId, Option<u32>)> {
        let program = &self.builder.program;
        match program[place].kind {
            ExprKind::Field(record, position) => match program[record].kind {
                ExprKind::Deref(object) => Some((object, Some(position))),
                _ => None,
            },
            ExprKind::Deref(address) if matches!(self.sort_of(address), Sort::Array(_)) => {
                Some((address, None))
            }
            _ => None,
        }
    }
}
