//! JML's `non_null` and `nullable`.
//!
//! What is marked `non_null` is checked everywhere. A parameter, a result or a field without a mark
//! is not null either, and that is checked in the methods that have a specification.

use super::Java;
use super::class::{CONSTRUCTOR, ClassId, FieldId, MethodId};
use super::place::Place;
use super::statement::initialiser;
use super::types::Sort;
use crate::annotation::{Contract, Modifier, Specification};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub(super) struct Nullness {
    /// The parameters and the declarations that may be null, and those that are marked `non_null`.
    nullable: FxHashSet<SyntaxNode>,
    marked: FxHashSet<SyntaxNode>,
    /// The locals of those that are marked.
    locals: FxHashSet<VariableId>,
    /// The fields without a mark that a method without a specification assigns.
    unchecked: FxHashSet<FieldId>,
}

impl Nullness {
    /// Whether JML lets a parameter or a field be null, and the elements in it.
    pub(super) fn is_nullable(&self, declaration: &SyntaxNode) -> bool {
        self.nullable.contains(declaration)
    }
}

impl Java {
    /// Takes the marks of the variables that `class` declares, outside its nested classes.
    pub(super) fn read_nullness(&mut self, class: ClassId) {
        let is_default = self.is_nullable_by_default(class);
        let members = self.classes[class].node.iter().flat_map(SyntaxNode::children);
        let nodes = members
            .filter(|member| member.kind() != SyntaxKind::Class)
            .flat_map(|member| member.descendants());
        for node in nodes
            .filter(|node| matches!(node.kind(), SyntaxKind::Parameter | SyntaxKind::Declaration))
            .collect::<Vec<_>>()
        {
            let end = node
                .find(SyntaxKind::Declarator)
                .map_or(node.text_range().end(), |first| first.text_range().start());
            let Some(span) = self.span_in(class, node.text_range().start(), end) else { continue };
            let allowed = [Modifier::Nullable, Modifier::NonNull];
            let mut marks =
                Specification::take_modifiers(&mut self.builder.annotations, span, &allowed);
            self.add_java_annotations(&mut marks, class, &node);
            if marks.find(Modifier::NonNull).is_some() && !self.builder.annotations.is_empty() {
                self.nullness.marked.insert(node);
            } else if is_default || marks.find(Modifier::Nullable).is_some() {
                self.nullness.nullable.insert(node);
            }
        }
    }

    fn is_nullable_by_default(&mut self, class: ClassId) -> bool {
        self.default_mark(class) == Some(Modifier::NullableByDefault)
    }

    /// That of the innermost class around `class` that has one.
    fn default_mark(&mut self, class: ClassId) -> Option<Modifier> {
        self.classes.enclosing(class).into_iter().find_map(|class| {
            let modifiers = self.class_modifiers(class);
            [Modifier::NullableByDefault, Modifier::NonNullByDefault]
                .into_iter()
                .find(|&mark| modifiers.find(mark).is_some())
        })
    }

    /// Whether a parameter of `method` is marked, or its class, or a field that it must initialise.
    pub(super) fn promises_non_null(&mut self, method: MethodId) -> bool {
        let is_default =
            self.default_mark(self.classes[method].class) == Some(Modifier::NonNullByDefault);
        let declared = &self.classes[method];
        is_default
            || self.has_marked_parameter(method)
            || declared.name == CONSTRUCTOR
                && !self.non_null_fields(declared.class, false, false).is_empty()
    }

    pub(super) fn has_marked_parameter(&self, method: MethodId) -> bool {
        self.classes[method].parameters.iter().any(|one| self.nullness.marked.contains(one))
    }

    /// What `method`, which has a specification, requires and ensures not to be null.
    pub(super) fn non_null_contracts(&mut self, method: MethodId) -> Vec<Contract> {
        let (class, node, signature) =
            (self.classes[method].class, self.classes[method].node.clone(), self.signature(method));
        let (overridden, mut names, mut required) =
            (self.overridden(method), Vec::new(), Vec::new());
        for (position, (parameter, ty)) in self.classes[method]
            .parameters
            .clone()
            .into_iter()
            .zip(signature.parameters.clone())
            .enumerate()
        {
            // An override must take all that the overridden method does, and the library has no
            // marks.
            let takes_null = |&other: &MethodId| {
                let theirs = &self.classes[other].parameters;
                !self.classes.is_users(self.classes[other].class)
                    || theirs.get(position).is_some_and(|one| self.nullness.is_nullable(one))
            };
            if overridden.iter().any(takes_null) && !self.nullness.marked.contains(&parameter) {
                self.nullness.nullable.insert(parameter.clone());
            }
            let name = parameter.name().expect("a parameter has a name").text().to_owned();
            if self.sort(ty).is_reference() && !self.nullness.is_nullable(&parameter) {
                required.push((name.clone(), self.builder.span(&parameter)));
                self.rely_on_elements(&name, ty, self.builder.span(&parameter));
            }
            names.push(name);
        }
        let result = node.as_ref().and_then(|node| node.find(SyntaxKind::Type));
        let result = result.filter(|_| {
            self.sort(signature.result).is_reference() && !self.may_return_null(method)
        });
        let ensured =
            Vec::from_iter(result.map(|ty| ("\\result".to_owned(), self.builder.span(&ty))));
        for (name, span) in &ensured {
            self.rely_on_elements(name, signature.result, *span);
        }
        let fields = match self.classes[method].name == CONSTRUCTOR {
            true => self.non_null_fields(class, false, node.is_some()),
            false => Vec::new(),
        };
        let all = [
            Contract::of_non_null(names, &required, &ensured),
            Contract::of_non_null(Vec::new(), &[], &fields),
        ];
        all.into_iter().flatten().collect()
    }

    fn may_return_null(&mut self, method: MethodId) -> bool {
        let is_default = self.is_nullable_by_default(self.classes[method].class);
        let all = [vec![method], self.overridden(method)].concat();
        let all: Vec<Specification> =
            all.into_iter().filter_map(|one| Some(self.declaration(one)?.specification)).collect();
        let has = |modifier| all.iter().any(|one| one.find(modifier).is_some());
        (is_default || has(Modifier::Nullable)) && !has(Modifier::NonNull)
    }

    /// The static fields of `class` or the others that are marked, and `with_unmarked` all but the
    /// nullable.
    pub(super) fn non_null_fields(
        &mut self,
        class: ClassId,
        are_static: bool,
        with_unmarked: bool,
    ) -> Vec<(String, Span)> {
        let mut found = Vec::new();
        for (name, field) in self.classes[class].fields.clone() {
            let (ty, Some(declaration)) =
                (self.field_type(field), self.classes[field].declaration())
            else {
                continue;
            };
            let is_bound = self.nullness.marked.contains(&declaration)
                || with_unmarked && !self.nullness.is_nullable(&declaration);
            if is_bound
                && self.classes[field].is_static == are_static
                && self.sort(ty).is_reference()
            {
                let range = declaration.text_range();
                found.extend(
                    self.span_in(class, range.start(), range.end()).map(|span| (name, span)),
                );
            }
        }
        found
    }

    /// `value` as the first of a local `variable`, checked if its `declaration` is marked.
    pub(super) fn initially_non_null(
        &mut self,
        declaration: &SyntaxNode,
        variable: VariableId,
        value: Option<ExprId>,
    ) -> Option<ExprId> {
        if self.nullness.marked.contains(declaration) {
            self.nullness.locals.insert(variable);
        }
        let local = super::Local { variable, is_fixed: false, constant: None };
        value.map(|value| self.stored_non_null(&Place::Local(local), value))
    }

    /// `value`, checked if `place` must not get null. A constructor is judged by what it leaves.
    pub(super) fn stored_non_null(&mut self, place: &Place, value: ExprId) -> ExprId {
        let function = self.builder.frame.function;
        let (is_marked, name) = match *place {
            _ if self.builder.annotations.is_empty()
                || !self.sort_of(value).is_reference()
                || self.initialises(place) =>
            {
                return value;
            }
            Place::Local(local) if self.nullness.locals.contains(&local.variable) => {
                (true, self.builder.program[local.variable].name.clone())
            }
            Place::Static(_, field) | Place::Field(_, field)
                if let Some(declaration) = self.classes[field].declaration()
                    && self.classes.is_users(self.classes[field].class)
                    && !self.nullness.is_nullable(&declaration) =>
            {
                let is_marked = self.nullness.marked.contains(&declaration);
                if !is_marked && !function.is_some_and(|own| self.specified.contains(&own)) {
                    self.nullness.unchecked.insert(field);
                    return value;
                }
                (is_marked, self.classes[field].name.clone())
            }
            _ => return value,
        };
        self.builder.annotations.annotated.extend(function.filter(|_| is_marked));
        let (span, mut steps) = (self.span_of(value), Vec::new());
        let held = self.keep(&mut steps, &name, value);
        let [tested, value] = [(); 2].map(|()| self.builder.place(held, span));
        let (condition, message) =
            (self.compare(BinaryOp::NotEqual, tested, 0), format!("`{name}` is not `nullable`"));
        steps.push(
            self.builder.statement(
                StmtKind::Check { kind: CheckKind::Invariant, condition, message },
                span,
            ),
        );
        self.after(steps, value, span)
    }

    /// `non_null` covers the elements of an array too.
    fn rely_on_elements(&mut self, name: &str, ty: TypeId, span: Span) {
        if matches!(self.sort(ty), Sort::Array(element) if self.sort(element).is_reference()) {
            let message = format!("no element of `{name}` is null, which nothing checks");
            self.builder.rely(Assumption::SimpleInputs, span, &message);
        }
    }

    /// Has a proof say so if an input's `field` is taken not to be null, and some code need not see
    /// to that.
    pub(super) fn rely_on_unmarked(&mut self, field: FieldId, span: Span) {
        let ty = self.field_type(field);
        self.rely_on_elements(&self.classes[field].name.clone(), ty, span);
        let declared = &self.classes[field];
        if !self.sort(ty).is_reference()
            || declared.declaration().is_none_or(|node| self.nullness.marked.contains(&node))
            || !self.classes.is_users(declared.class)
        {
            return;
        }
        let is_initialised = declared.node.as_ref().and_then(initialiser).is_some_and(|value| {
            matches!(
                value.kind(),
                SyntaxKind::New | SyntaxKind::NewArray | SyntaxKind::InitialiserList
            )
        });
        let is_checked = |&method: &MethodId| {
            self.classes[method].node.is_some()
                && self.classes[method].function.is_some_and(|own| self.specified.contains(&own))
        };
        let is_established = is_initialised
            || self.classes[declared.class]
                .methods
                .get(CONSTRUCTOR)
                .into_iter()
                .flatten()
                .all(is_checked);
        if !is_established || self.nullness.unchecked.contains(&field) {
            let message =
                format!("the code without a specification leaves `{}` not null", declared.name);
            self.builder.rely(Assumption::SimpleInputs, span, &message);
        }
    }
}
