//! The static state that an entry finds, once other code may have run.

use super::Launch;
use super::arbitrary::MOST_PARTS;
use super::sharing::Repetition;
use crate::java::Java;
use crate::java::class::{ClassId, FieldId, Visibility};
use crate::java::types::Sort;
use indexmap::IndexSet;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;

/// What is done to each object that the static fields lead to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    /// Inputs may refer to it.
    Offer,
    /// What can change in it becomes arbitrary.
    Change,
}

impl Java {
    /// Earlier calls may have initialised the classes of `statics`, as they have that of the entry.
    pub(super) fn earlier_initialisations(
        &mut self,
        statics: &[FieldId],
        own: ClassId,
        span: Span,
    ) -> Vec<StmtId> {
        let mut steps = Vec::new();
        for class in self.owners(statics) {
            if !self.classes.lineage(own).contains(&class)
                && let Some(trigger) = self.trigger(class, span)
            {
                let was_used = self.choice(format!("{} was used", self.classes[class].name), span);
                steps.push(self.when(was_used, vec![trigger]));
            }
        }
        steps
    }

    /// Those initialisations come before any change, which an initialiser could have seen.
    pub(super) fn rely_on_early_initialisation(&mut self, statics: &[FieldId], span: Span) {
        for class in self.owners(statics) {
            let Some(initialiser) = self.classes[class].initialiser else { continue };
            let footprint = self.footprint_of(initialiser.function);
            if let Some(field) = (self.statics_in(&footprint).into_iter()).find(|&field| {
                self.classes[field].class != class && self.can_differ(&footprint, field)
            }) {
                let (global, class) = (self.static_variable(field), &self.classes[class].name);
                let global = &self.builder.program[global].name;
                let message = format!("`{class}` is not initialised between changes of `{global}`");
                self.builder.rely(Assumption::FreshGlobals, span, &message);
            }
        }
    }

    pub(super) fn change_statics(
        &mut self,
        launch: &mut Launch,
        statics: &[FieldId],
    ) -> Vec<StmtId> {
        self.visit_statics(launch, Visit::Change, statics)
    }

    /// Lets the inputs refer to what `statics` lead to, and to the constant strings.
    pub(super) fn offer_statics(
        &mut self,
        launch: &mut Launch,
        statics: &[FieldId],
    ) -> Vec<StmtId> {
        if !launch.sharing.has_slots() {
            return Vec::new();
        }
        let mut steps = self.visit_statics(launch, Visit::Offer, statics);
        for text in self.constants.texts_among(&launch.footprint.variables) {
            let name = format!("{:?}", String::from_utf16_lossy(&text));
            let literal = self.string_literal(&text, launch.span);
            steps.extend(self.visit_value(launch, Visit::Offer, &name, literal, None));
        }
        steps
    }

    fn owners(&self, fields: &[FieldId]) -> IndexSet<ClassId> {
        fields.iter().map(|&field| self.classes[field].class).collect()
    }

    fn visit_statics(
        &mut self,
        launch: &mut Launch,
        visit: Visit,
        statics: &[FieldId],
    ) -> Vec<StmtId> {
        let (mut steps, span) = (Vec::new(), launch.span);
        for &field in statics {
            let global = self.static_variable(field);
            let (name, place) =
                (self.builder.program[global].name.clone(), self.builder.place(global, span));
            let ty = self.field_ty(field);
            let place = self.with_ty(place, ty);
            launch.parts = 0;
            let own = launch.with(Repetition::AtMostOnce, |launch| {
                self.visit_field(launch, visit, &name, place, field)
            });
            match self.classes[self.classes[field].class].initialiser {
                Some(initialiser) if !own.is_empty() => {
                    let has_started = self.builder.place(initialiser.has_started, span);
                    steps.push(self.when(has_started, own));
                }
                _ => steps.extend(own),
            }
        }
        steps
    }

    /// `place` is settled, and is the `field` of a class or of an object.
    fn visit_field(
        &mut self,
        launch: &mut Launch,
        visit: Visit,
        name: &str,
        place: ExprId,
        field: FieldId,
    ) -> Vec<StmtId> {
        let mut steps = match self.sort_of(place) {
            Sort::Array(_) if self.is_table(field) => Vec::new(),
            _ => self.visit_value(launch, visit, name, place, Some(field)),
        };
        if visit == Visit::Change && self.can_be_assigned(field) {
            let declared = &self.classes[field];
            let mut may_be_null = self.may_be_null(launch, declared.declaration());
            // Only code that psqc has not been given, in the same package, could make it null.
            if may_be_null
                && self.sort_of(place).is_reference()
                && !declared.is_reassigned
                && declared.visibility == Visibility::Package
                && declared.is_static
            {
                let message = format!("no other file sets `{name}` to null");
                self.builder.rely(Assumption::FreshGlobals, launch.span, &message);
                may_be_null = false;
            }
            steps.extend(self.change(launch, name, place, may_be_null));
        }
        steps
    }

    /// Visits what the settled `value` refers to. It is in `field`, or in an array there.
    fn visit_value(
        &mut self,
        launch: &mut Launch,
        visit: Visit,
        name: &str,
        value: ExprId,
        field: Option<FieldId>,
    ) -> Vec<StmtId> {
        let (sort, mut steps) = (self.sort_of(value), Vec::new());
        if !sort.is_reference() {
            return steps;
        }
        if self.has_hidden_state(launch.footprint, self.type_of(value)) {
            self.rely_on_unvisited(visit, name, launch.span);
        }
        let value = self.copy(value);
        let held = self.keep(&mut steps, "held", value);
        let mut inner = match sort {
            Sort::Class(class) => {
                let is_constant = field.is_some_and(|field| self.classes[field].is_enum_constant());
                let views = self.views(launch.footprint, class, is_constant).into_iter();
                views.flat_map(|view| self.visit_object(launch, visit, name, held, view)).collect()
            }
            _ => self.visit_elements(launch, visit, name, held, field),
        };
        if visit == Visit::Offer {
            inner.extend(self.offer_held(launch, name, held));
        }
        if inner.is_empty() {
            return inner;
        }
        let object = self.builder.place(held, launch.span);
        let exists = self.compare(BinaryOp::NotEqual, object, 0);
        steps.push(self.when(exists, inner));
        steps
    }

    fn visit_elements(
        &mut self,
        launch: &mut Launch,
        visit: Visit,
        name: &str,
        array: VariableId,
        field: Option<FieldId>,
    ) -> Vec<StmtId> {
        let (mut steps, span, name) = (Vec::new(), launch.span, format!("{name}[]"));
        if !self.reads_elements(launch.footprint, self.builder.program[array].ty) {
            return steps;
        }
        let (element, repeat) = self.walk(&mut steps, array, span);
        let body = launch.with(Repetition::Unbounded, |launch| {
            let mut body = self.visit_value(launch, visit, &name, element, field);
            if visit == Visit::Change {
                let declaration = field.and_then(|field| self.classes[field].declaration());
                let may_be_null = self.may_be_null(launch, declaration);
                body.extend(self.change(launch, &name, element, may_be_null));
            }
            body
        });
        if body.is_empty() {
            return body;
        }
        let repeat = repeat(self.builder.statement(StmtKind::Scope(body), span));
        steps.push(self.builder.statement(StmtKind::Loop(repeat), span));
        steps
    }

    /// Visits the fields that the object in `held`, which is not null, has as a `view`.
    fn visit_object(
        &mut self,
        launch: &mut Launch,
        visit: Visit,
        name: &str,
        held: VariableId,
        view: ClassId,
    ) -> Vec<StmtId> {
        let (mut steps, span) = (Vec::new(), launch.span);
        let mut fields = self.fields_in(launch.footprint, view);
        fields.retain(|&field| match visit {
            Visit::Change => self.can_differ(launch.footprint, field),
            Visit::Offer => {
                let ty = self.field_type(field);
                self.sort(ty).is_reference()
            }
        });
        if fields.is_empty() {
            return steps;
        }
        launch.parts += 1;
        if launch.path.contains(&view) || launch.parts > MOST_PARTS {
            self.rely_on_unvisited(visit, name, span);
            return steps;
        }
        launch.path.push(view);
        for field in fields {
            let (name, object) =
                (format!("{name}.{}", self.classes[field].name), self.builder.place(held, span));
            let place = self.field_place(object, field, span);
            steps.extend(self.visit_field(launch, visit, &name, place, field));
        }
        launch.path.pop();
        let object = self.builder.place(held, span);
        if steps.is_empty() || self.sort_of(object) == Sort::Class(view) {
            return steps;
        }
        let ty = self.class_type(view);
        let has_class = self.is_instance(object, ty);
        vec![self.when(has_class, steps)]
    }

    fn rely_on_unvisited(&mut self, visit: Visit, name: &str, span: Span) {
        let (assumption, message) = match visit {
            Visit::Offer => (Assumption::SimpleInputs, "no input refers to what is in"),
            Visit::Change => (Assumption::FreshGlobals, "nothing has changed what is in"),
        };
        self.builder.rely(assumption, span, &format!("{message} `{name}`"));
    }

    /// Makes `place` arbitrary. A reference may also stay as it is, which no new object can stand for.
    fn change(
        &mut self,
        launch: &mut Launch,
        name: &str,
        place: ExprId,
        may_be_null: bool,
    ) -> Option<StmtId> {
        let (ty, span) = (self.type_of(place), launch.span);
        let Some(value) = self.any_value(launch, name, &self.ty_of(place), may_be_null) else {
            let message = format!("nothing has assigned `{name}` since the start");
            self.builder.rely(Assumption::FreshGlobals, span, &message);
            return None;
        };
        let store = self.store(place, value);
        if self.is_primitive(ty) {
            return Some(store);
        }
        let was_assigned = self.choice(format!("{name} was assigned"), span);
        Some(self.when(was_assigned, vec![store]))
    }
}
