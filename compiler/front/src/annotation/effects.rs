//! The writes of a Java program that would undermine its JML, and that no check sees.

use super::writes::{self, Origin, Target, Write};
use super::{ClauseKind, reach};
use crate::common::Builder;
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;
use rustc_hash::FxHashSet;

/// A field, whatever its object.
#[derive(PartialEq, Eq, Hash)]
enum Field {
    Static(VariableId),
    Instance((TypeId, u32)),
}

pub(super) fn report(builder: &mut Builder) {
    for one in [impure_calls(builder), writes_past_invariants(builder)].concat() {
        if !builder.diagnostics.contains(&one) {
            builder.diagnostics.push(one);
        }
    }
}

/// An annotation runs as part of the program, so it must not change what that does.
fn impure_calls(builder: &Builder) -> Vec<Diagnostic> {
    let Builder { program, annotations, .. } = builder;
    let has_effects = |callee| {
        let mut functions = writes::bound_functions(builder, callee).into_iter();
        !annotations.writes.initialisers.contains(&callee)
            && !annotations.writes.is_pure(callee)
            && functions.any(|one| {
                !annotations.writes.is_pure(one)
                    && writes::writes_in(builder, one)
                        .iter()
                        .any(|write| write.origin != Origin::Allocation)
            })
    };
    let parts = program.functions.keys().flat_map(|function| reach::code(program, function));
    let complaint = |part| {
        let Child::Expression(call) = part else { return None };
        let Expr { kind: ExprKind::Call(Callee::Function(callee), _), span, .. } = program[call]
        else {
            return None;
        };
        let is_annotation = annotations.comments.spans.iter().any(|own| own.contains(span));
        (is_annotation && has_effects(callee)).then(|| {
            Diagnostic::error(
                span,
                "an annotation may call only `pure` methods, and those without effects",
            )
        })
    };
    parts.filter_map(complaint).collect()
}

/// A method answers only for the invariants of its own class and of its arguments.
fn writes_past_invariants(builder: &Builder) -> Vec<Diagnostic> {
    let Builder { program, annotations, .. } = builder;
    let clauses = annotations.clauses.values().flatten();
    let invariants =
        clauses.filter(|clause| matches!(clause.kind, ClauseKind::ClassInvariant { .. }));
    let invariants: FxHashSet<Span> = invariants.map(|clause| clause.span).collect();
    let guarded_by = |function: &Function| -> FxHashSet<Field> {
        let own =
            function.postconditions.iter().filter(|&&one| invariants.contains(&program[one].span));
        let read = |part| match part {
            Child::Expression(place) => Field::of(writes::target(program, place)?),
            Child::Statement(_) => None,
        };
        own.flat_map(|&one| program.descendants(Child::Expression(one))).filter_map(read).collect()
    };
    let guarded: FxHashSet<Field> = program.functions.values().flat_map(guarded_by).collect();
    let mut found = Vec::new();
    for (id, function) in program.functions.iter().filter(|_| !guarded.is_empty()) {
        if annotations.writes.initialisers.contains(&id)
            || program.launchers.values().any(|&one| one == id)
        {
            continue;
        }
        let checked = guarded_by(function);
        for Write { assignment, target, origin, .. } in writes::writes_in(builder, id) {
            // An array counts as part of the field that it is read from.
            let field = match (target, origin) {
                (Target::Element(..), Origin::Value(array)) => writes::target(program, array),
                _ => Some(target),
            };
            let field = field.and_then(Field::of);
            if let (Target::Element(array, _), None) = (target, &field)
                && origin != Origin::Allocation
                && guarded
                    .difference(&checked)
                    .any(|one| one.ty(program) == Some(program[array].ty))
            {
                let message =
                    "an invariant may read this array, and this method is not checked to keep it";
                found.push(Diagnostic::warning(program[assignment].span, message));
            }
            let Some(field) = field.filter(|field| guarded.contains(field)) else { continue };
            let is_checked = match (target, origin) {
                (Target::Static(_) | Target::Element(..), _) => checked.contains(&field),
                (_, Origin::Variable(one)) => {
                    program[one].name == "this"
                        || function.parameters.contains(&one) && checked.contains(&field)
                }
                _ => false,
            };
            let message =
                "an invariant reads this field, and this method is not checked to keep it";
            found.extend(
                (!is_checked).then(|| Diagnostic::warning(program[assignment].span, message)),
            );
        }
    }
    found
}

impl Field {
    fn ty(&self, program: &Program) -> Option<TypeId> {
        match *self {
            Self::Static(variable) => Some(program[variable].ty),
            Self::Instance((class, position)) => {
                let Type::Record(record) = program[class] else { return None };
                Some(program[record].fields[position as usize].ty)
            }
        }
    }

    fn of(target: Target) -> Option<Self> {
        match target {
            Target::Static(variable) => Some(Self::Static(variable)),
            Target::Field(_, field) => Some(Self::Instance(field)),
            Target::Element(..) => None,
        }
    }
}
