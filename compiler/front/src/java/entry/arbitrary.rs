//! Any value that a caller could pass: null, an array of any length, or an object of any subclass.
//! [`super::sharing`] later lets each reference be an earlier one.

use super::Launch;
use super::sharing::Repetition;
use crate::common::Checker;
use crate::java::Java;
use crate::java::class::{ClassId, FieldId, MethodId, OBJECT};
use crate::java::generic::Ty;
use crate::java::place::Place;
use crate::java::types::Sort;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;

/// The most objects that are described for one argument or static field.
pub(super) const MOST_PARTS: usize = 256;

impl Java {
    /// Any value of type `ty`, if all can be built. `may_be_null` holds for its elements too.
    pub(super) fn any_value(
        &mut self,
        launch: &mut Launch,
        name: &str,
        declared: &Ty,
        may_be_null: bool,
    ) -> Option<ExprId> {
        let (span, wanted, own) = (
            launch.span,
            self.erasure(declared.without_wildcard()),
            self.representative(launch, name, declared),
        );
        let ty = self.erasure(&own);
        if self.is_primitive(ty) {
            return self.simple_value(launch, name, &own, launch.repetition != Repetition::Certain);
        }
        if self.shows_covariance(launch.footprint, ty) {
            let message = format!("`{name}` is no array of another type than its declared one");
            self.builder.rely(Assumption::SimpleInputs, span, &message);
        }
        let repetition = launch.repetition.optional_if(may_be_null);
        let value = launch.with(repetition, |launch| {
            self.slot(launch, name, |java, launch| match java.sort(ty) {
                Sort::Array(_) => java.any_array(launch, name, &own, may_be_null),
                Sort::Class(class) if java.is_container(class) => {
                    java.any_container(launch, name, &own)
                }
                Sort::Class(class) => {
                    let instances = java.classes[class].instances.clone();
                    java.any_object(launch, name, &own, instances)
                }
                _ => None,
            })
        })?;
        let value = self.retype(value, wanted);
        if !may_be_null {
            return Some(value);
        }
        let (is_null, null) =
            (self.choice(format!("{name} == null"), span), self.number(0, wanted, span));
        Some(self.either(is_null, null, value))
    }

    /// Any primitive, or any array of them that nothing else refers to.
    pub(super) fn unshared_value(
        &mut self,
        launch: &mut Launch,
        name: &str,
        ty: &Ty,
    ) -> Option<ExprId> {
        let erased = self.erasure(ty);
        if self.is_primitive(erased) {
            return self.simple_value(launch, name, ty, true);
        }
        let (steps, count) = self.bounded_length(name, launch.span);
        let array = self.arbitrary_array(name, erased, count, launch.span);
        Some(self.after(steps, array, launch.span))
    }

    /// Any `this` of `method`.
    pub(super) fn any_receiver(&mut self, launch: &mut Launch, method: MethodId) -> Option<ExprId> {
        let (ty, receivers) = (self.own_ty(self.classes[method].class), self.receivers(method));
        self.slot(launch, "this", |java, launch| java.any_object(launch, "this", &ty, receivers))
    }

    /// The classes of the objects on which `method` can run.
    pub(super) fn receivers(&mut self, method: MethodId) -> Vec<ClassId> {
        let mut instances = self.classes[self.classes[method].class].instances.clone();
        instances
            .extend(Some(self.classes[method].class).filter(|&own| self.classes[own].is_local));
        if self.classes[method].is_virtual() && !self.classes[method].is_called_as_super {
            instances.retain(|&instance| self.implementation(instance, method) == method);
        }
        instances
    }

    /// Any `this` of a constructor of `class`, which that of a subclass may have called.
    pub(super) fn any_new_object(&mut self, launch: &mut Launch, class: ClassId) -> ExprId {
        let span = launch.span;
        self.rely_on_named_classes(launch, "this", class);
        let mut value = self.allocate(class, span);
        if !self.is_tested(launch.footprint, class) {
            return value;
        }
        let mut subclasses = self.classes[class].instances.clone();
        subclasses.retain(|&subclass| subclass != class);
        for (position, subclass) in subclasses.into_iter().enumerate() {
            // Only the objects around it are set before the constructor of its superclass runs.
            let mut outers = self.fields_in(launch.footprint, subclass);
            outers.retain(|&field| {
                let field = &self.classes[field];
                field.node.is_none() && !self.classes.inherits(class, field.class)
            });
            let object = launch.with(Repetition::AtMostOnce, |launch| {
                let (mut steps, object) = self.input_object(subclass, span);
                steps.extend(self.set_fields(launch, "this", (object, &Ty::Unknown), outers)?);
                Some(self.after(steps, object, span))
            });
            let Some(object) = object else {
                self.rely_on_no_subclass("this", subclass, span);
                continue;
            };
            value = match position == 0 && self.classes[class].is_abstract {
                true => self.retype(object, self.type_of(value)),
                false => self.or_subclass("this", subclass, object, value),
            };
        }
        value
    }

    /// A number up to `MAXSIZE`, and the steps that choose it.
    pub(super) fn any_length(&mut self, name: &str, span: Span) -> (Vec<StmtId>, ExprId) {
        let int = self.int();
        let [count, most] = [ExprKind::Arbitrary(format!("{name}.length")), ExprKind::MaxSize]
            .map(|kind| self.builder.expression(kind, int, span));
        let (mut steps, [count]) = self.settle([count]);
        let copy = self.copy(count);
        for bound in [
            self.compare(BinaryOp::GreaterEqual, count, 0),
            self.builder.binary(BinaryOp::LessEqual, copy, most, span),
        ] {
            steps.push(self.builder.statement(StmtKind::Assume(bound), span));
        }
        (steps, count)
    }

    /// Any constant of the enum `class`, if it has one.
    pub(super) fn any_constant(
        &mut self,
        name: &str,
        class: ClassId,
        span: Span,
    ) -> Option<ExprId> {
        let mut fields: Vec<FieldId> = self.classes[class].fields.values().copied().collect();
        fields.retain(|&field| self.classes[field].is_enum_constant());
        let constants: Vec<ExprId> = fields
            .into_iter()
            .map(|field| self.read(Place::Static(Vec::new(), field), span))
            .collect();
        constants.into_iter().reduce(|others, constant| {
            let is_chosen = self.choice(name.into(), span);
            self.either(is_chosen, constant, others)
        })
    }

    /// Whether `class` has objects that psqc models, and none of them leads to the present one.
    pub(super) fn can_make(&self, launch: &Launch, class: ClassId) -> bool {
        let has_no_invariant = |&owner: &ClassId| {
            self.classes.is_users(owner)
                || self.is_box(owner)
                || ["Number", "Throwable"]
                    .iter()
                    .any(|name| self.classes.descends_from(owner, name))
                || ["Object", "Record", "String"].iter().any(|name| self.classes.is(owner, name))
        };
        !self.classes[class].is_abstract
            && self.classes.lineage(class).iter().all(has_no_invariant)
            && !launch.path.contains(&class)
    }

    /// The steps that make an object on which no constructor has run, and the object, settled.
    pub(super) fn input_object(&mut self, class: ClassId, span: Span) -> (Vec<StmtId>, ExprId) {
        let mut steps = Vec::from_iter(self.trigger(class, span));
        let object = self.blank_object(&mut steps, class, span);
        (steps, object)
    }

    /// Like [`Java::any_length`], in a form that tells the lowering how much room an array needs.
    fn bounded_length(&mut self, name: &str, span: Span) -> (Vec<StmtId>, ExprId) {
        let ((steps, count), int) = (self.any_length(name, span), self.int());
        let held = self.as_variable(count).expect("the length has been settled");
        let most = [(); 2].map(|()| self.builder.expression(ExprKind::MaxSize, int, span));
        (steps, self.builder.least(held, most))
    }

    fn any_container(&mut self, launch: &mut Launch, name: &str, ty: &Ty) -> Option<ExprId> {
        let (mut steps, count) = self.any_length(name, launch.span);
        let object =
            self.container(&mut steps, launch, (name, ty), count, |java, launch, name, ty| {
                java.any_value(launch, name, ty, false)
            })?;
        steps.push(self.offer_new(launch, name, object));
        let object = self.builder.place(object, launch.span);
        Some(self.after(steps, object, launch.span))
    }

    /// A new array of up to `MAXSIZE` elements. References that the entry never reads stay null.
    fn any_array(
        &mut self,
        launch: &mut Launch,
        name: &str,
        declared: &Ty,
        may_hold_null: bool,
    ) -> Option<ExprId> {
        let (span, ty, element) = (launch.span, self.erasure(declared), self.element_ty(declared)?);
        let zeroed = match self.sort(self.element_type(ty)) {
            Sort::Unmodelled => return None,
            sort => sort.is_reference(),
        };
        let (choice, count) = self.bounded_length(name, span);
        let allocation = ExprKind::Allocate { count, zeroed, lifetime: Lifetime::Collected };
        let allocation = self.builder.expression(allocation, ty, span);
        let (allocation, mut steps) = (self.after(choice, allocation, span), Vec::new());
        let array = self.keep(&mut steps, name, allocation);
        steps.push(self.offer_new(launch, name, array));
        if zeroed && self.reads_elements(launch.footprint, ty) {
            let value = launch.with(launch.repetition.for_each_element(), |launch| {
                self.any_value(launch, &format!("{name}[]"), &element, may_hold_null)
            })?;
            let (place, repeat) = self.walk(&mut steps, array, span);
            let value = self.retype(value, self.element_type(ty));
            let repeat = repeat(self.store(place, value));
            steps.push(self.builder.statement(StmtKind::Loop(repeat), span));
        }
        let array = self.builder.place(array, span);
        Some(self.after(steps, array, span))
    }

    /// An object of the `declared` type whose own class is any of `instances`.
    fn any_object(
        &mut self,
        launch: &mut Launch,
        name: &str,
        declared: &Ty,
        mut instances: Vec<ClassId>,
    ) -> Option<ExprId> {
        let class = self.class_bounds(declared).first()?.0;
        let (span, footprint, ty) = (launch.span, launch.footprint, self.class_type(class));
        let (is_object, is_tested) = (class == OBJECT, self.is_tested(footprint, class));
        self.rely_on_named_classes(launch, name, class);
        // `class` itself, if it has objects, and then the others that the entry can tell from it.
        instances.sort_by_key(|&instance| instance != class);
        let first = *instances.first()?;
        let can_tell = is_tested || self.shows_sharing_as(footprint, class);
        instances.retain(|&instance| {
            let is_asked_for = |&ty: &TypeId| matches!(self.sort(ty), Sort::Class(asked) if self.classes.inherits(instance, asked));
            let is_known = self.classes.is_users(instance) || footprint.asked_for.iter().any(is_asked_for);
            instance == first || can_tell && (is_known || !is_object)
        });
        let mut value = None;
        for &instance in &instances {
            let repetition = launch.repetition.optional_if(instances.len() > 1);
            let object = launch
                .with(repetition, |launch| self.any_instance(launch, name, instance, declared));
            match (object, value) {
                (Some(object), None) => value = Some(self.retype(object, ty)),
                (Some(object), Some(others)) => {
                    value = Some(self.or_subclass(name, instance, object, others))
                }
                (None, Some(_)) if is_object || !is_tested => {
                    self.rely_on_no_subclass(name, instance, span)
                }
                (None, _) => return None,
            }
        }
        value
    }

    /// An object of exactly `class`. A field that the entry never reads stays zero.
    fn any_instance(
        &mut self,
        launch: &mut Launch,
        name: &str,
        class: ClassId,
        declared: &Ty,
    ) -> Option<ExprId> {
        let span = launch.span;
        if self.classes[class].is_enum() {
            return self.any_constant(name, class, span);
        }
        launch.parts = if launch.path.is_empty() { 0 } else { launch.parts + 1 };
        if !self.can_make(launch, class) || launch.parts > MOST_PARTS {
            return None;
        }
        let (mut steps, object) = self.input_object(class, span);
        let variable = self.as_variable(object).expect("a new object is in a variable");
        steps.push(self.offer_new(launch, name, variable));
        launch.path.push(class);
        steps.extend(self.standard_fields(launch, name, object, class, Self::unshared_value)?);
        let stores = self.set_fields(
            launch,
            name,
            (object, declared),
            self.fields_in(launch.footprint, class),
        );
        launch.path.pop();
        steps.extend(stores?);
        Some(self.after(steps, object, span))
    }

    fn set_fields(
        &mut self,
        launch: &mut Launch,
        name: &str,
        (object, owner): (ExprId, &Ty),
        fields: Vec<FieldId>,
    ) -> Option<Vec<StmtId>> {
        let set = |field: FieldId| {
            let (name, ty) = (format!("{name}.{}", self.classes[field].name), self.field_ty(field));
            let ty = self.member_ty(owner, self.classes[field].class, &ty);
            let may_be_null = self.may_be_null(launch, self.classes[field].declaration());
            if !may_be_null {
                self.rely_on_unmarked(field, launch.span);
            }
            let value = self.any_value(launch, &name, &ty, may_be_null)?;
            Some(self.store_field(object, field, value))
        };
        fields.into_iter().map(set).collect()
    }

    /// Either `object`, which is a `subclass`, or `others`.
    fn or_subclass(
        &mut self,
        name: &str,
        subclass: ClassId,
        object: ExprId,
        others: ExprId,
    ) -> ExprId {
        let choice = format!("{name} instanceof {}", self.classes[subclass].name);
        let is_chosen = self.choice(choice, self.span_of(object));
        self.either(is_chosen, object, others)
    }

    /// A lambda, a box or an object of an anonymous class could be a `class` too.
    fn rely_on_named_classes(&mut self, launch: &Launch, name: &str, class: ClassId) {
        if self.classes[class].is_abstract
            || self.classes.has_local_subclass(class)
            || class == OBJECT && self.is_tested(launch.footprint, class)
        {
            let message = format!("`{name}` is of a class that the program declares by name");
            self.builder.rely(Assumption::SimpleInputs, launch.span, &message);
        }
    }

    fn rely_on_no_subclass(&mut self, name: &str, subclass: ClassId, span: Span) {
        let message = format!("`{name}` is no further `{}`", self.classes[subclass].name);
        self.builder.rely(Assumption::SimpleInputs, span, &message);
    }
}
