//! The inputs of an entry whose types are the library's, or are type variables.

use super::Launch;
use crate::java::Java;
use crate::java::class::{ClassId, OBJECT};
use crate::java::generic::Ty;
use crate::java::types::Sort;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;

/// The class that is taken for each type that has many.
const REPRESENTATIVES: [(&str, &str); 14] = [
    ("Comparable", "Integer"),
    ("Number", "Integer"),
    ("CharSequence", "String"),
    ("Iterable", "ArrayList"),
    ("Collection", "ArrayList"),
    ("List", "ArrayList"),
    ("Queue", "ArrayDeque"),
    ("Deque", "ArrayDeque"),
    ("Set", "HashSet"),
    ("SortedSet", "TreeSet"),
    ("NavigableSet", "TreeSet"),
    ("Map", "HashMap"),
    ("SortedMap", "TreeMap"),
    ("NavigableMap", "TreeMap"),
];

/// How one kind of input makes the value with a name and a type, each time that it is evaluated.
pub(super) type Maker = fn(&mut Java, &mut Launch, &str, &Ty) -> Option<ExprId>;

impl Java {
    /// The type of which the input `name` is made, where it is declared as a `ty`.
    pub(super) fn representative(&mut self, launch: &Launch, name: &str, ty: &Ty) -> Ty {
        let (ty, bounds) = (ty.without_wildcard(), self.class_bounds(ty.without_wildcard()));
        let chosen = match bounds.first() {
            Some(&(OBJECT, _)) if matches!(ty, Ty::Variable(_)) => "Integer",
            Some(&(class, _))
                if let Some((_, chosen)) =
                    REPRESENTATIVES.iter().find(|(own, _)| self.classes.is(class, own)) =>
            {
                chosen
            }
            Some((_, bound)) => return bound.clone(),
            None => return ty.clone(),
        };
        let mut arguments: Vec<Ty> =
            bounds[0].1.bindings().iter().map(|(_, ty)| ty.clone()).collect();
        let is_text = matches!(arguments[..], [Ty::Plain(ty)] if chosen == "Integer" && self.type_name(ty) == "String");
        let class = self.library(if is_text { "String" } else { chosen });
        arguments.truncate(self.class_parameters(class).len());
        self.rely_on_class(launch, name, class);
        self.applied(class, arguments, None)
    }

    pub(super) fn rely_on_class(&mut self, launch: &Launch, name: &str, class: ClassId) {
        let message = format!("`{name}` is of the class `{}`", self.classes[class].name);
        self.builder.rely(Assumption::SimpleInputs, launch.span, &message);
    }

    /// Whether an input of `class` is made by the library's own methods.
    pub(super) fn is_container(&self, class: ClassId) -> bool {
        let kinds = ["Collection", "Map", "StringBuilder", "Random"];
        !self.classes.is_users(class)
            && kinds.iter().any(|kind| self.classes.descends_from(class, kind))
    }

    /// Adds the steps that make such an input, with `count` parts from `make`, and gives its variable.
    pub(super) fn container(
        &mut self,
        steps: &mut Vec<StmtId>,
        launch: &mut Launch,
        (name, ty): (&str, &Ty),
        count: ExprId,
        make: Maker,
    ) -> Option<VariableId> {
        let (class, span) = (self.class_bounds(ty).first()?.0, launch.span);
        let (object, anything) = (
            self.library_object(&self.classes[class].name.clone(), Vec::new(), span),
            Ty::Plain(self.class_type(OBJECT)),
        );
        let object =
            self.spoilt(&[object]).is_none().then(|| self.keep(steps, "object", object))?;
        self.objects.never_null.insert(object);
        let argument = |position: usize| {
            ty.bindings().get(position).map_or(anything.clone(), |(_, ty)| ty.clone())
        };
        let (method, parts) = match () {
            _ if self.classes.descends_from(class, "Map") => {
                ("put", vec![(".keys[]", argument(0)), (".values[]", argument(1))])
            }
            _ if self.classes.descends_from(class, "Collection") => {
                ("add", vec![("[]", argument(0))])
            }
            _ if self.classes.is(class, "StringBuilder") => {
                ("append", vec![("[]", Ty::Plain(self.integer_type(2, false)))])
            }
            _ => {
                self.builder.rely(Assumption::SimpleInputs, span, &format!("`{name}` has no seed"));
                return Some(object);
            }
        };
        let mut values = Vec::new();
        for (part, ty) in &parts {
            values.push(launch.with(launch.repetition.for_each_element(), |launch| {
                make(self, launch, &format!("{name}{part}"), ty)
            })?);
        }
        if ["PriorityQueue", "TreeSet", "TreeMap"]
            .iter()
            .any(|sorted| self.classes.is(class, sorted))
        {
            let first = self.representative(launch, name, &parts[0].1);
            self.class_bounds(&first)
                .iter()
                .any(|&(class, _)| self.classes.descends_from(class, "Comparable"))
                .then_some(())?;
            self.builder.rely(
                Assumption::SimpleInputs,
                span,
                &format!("`{name}` is in natural order"),
            );
        }
        let message = format!("`{name}` has been filled one part at a time, and none is null");
        self.builder.rely(Assumption::SimpleInputs, span, &message);
        let (erased, receiver) = (self.class_type(class), self.builder.place(object, span));
        let receiver = self.with_ty(receiver, Ty::Plain(erased));
        let call = self.send(receiver, method, values, span);
        let (call, repeat) = (self.discard(call), self.count_to(steps, count).1);
        steps.push(self.builder.statement(StmtKind::Loop(repeat(call)), span));
        Some(object)
    }

    /// Sets what the entry reads of the library's part of the settled `object`, which is a `class`.
    pub(super) fn standard_fields(
        &mut self,
        launch: &mut Launch,
        name: &str,
        object: ExprId,
        class: ClassId,
        make: Maker,
    ) -> Option<Vec<StmtId>> {
        let mut steps = Vec::new();
        for field in self.classes.instance_fields(class) {
            let owner = self.classes[field].class;
            if self.classes.is_users(owner)
                || owner == OBJECT
                || !launch.footprint.reads(&self.classes[field])
            {
                continue;
            } else if self.classes.descends_from(owner, "Throwable") {
                self.builder.rely(
                    Assumption::SimpleInputs,
                    launch.span,
                    &format!("`{name}` has no message and no cause"),
                );
                continue;
            }
            let (ty, own) = (self.field_ty(field), &self.classes[field].name);
            let name = if own == "value" && self.is_box(class) {
                name.into()
            } else {
                format!("{name}.{own}")
            };
            let value = make(self, launch, &name, &ty)?;
            steps.push(self.store_field(object, field, value));
        }
        Some(steps)
    }

    /// Whether the entry can read state that psqc does not vary, in an object of type `ty`.
    pub(super) fn has_hidden_state(&self, footprint: &super::Footprint, ty: TypeId) -> bool {
        let Sort::Class(class) = self.sort(ty) else { return false };
        footprint.fields.iter().any(|&(owner, _)| {
            let declared = &self.classes[owner];
            let is_fixed = owner == OBJECT
                || self.is_box(owner)
                || ["String", "Enum", "Class"].iter().any(|name| self.classes.is(owner, name));
            let is_related =
                self.classes.inherits(owner, class) || self.classes.inherits(class, owner);
            is_related && !is_fixed && (declared.is_local || !self.classes.is_users(owner))
        })
    }
}
