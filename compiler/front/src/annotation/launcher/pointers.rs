//! The pointers that the preconditions of an entry call valid, and the order in which they get
//! objects.

use super::Launch;
use crate::annotation::function::Specified;
use crate::annotation::memory::{Extent, InvalidRead, Range};
use crate::annotation::term::{Binding, Scope};
use crate::annotation::tree::{self, Kind, Term};
use crate::annotation::{Host, Understood, gap, reach, set};
use indexmap::IndexMap;
use ir_specs::ast::*;

/// All that the preconditions say of one pointer.
#[derive(Default)]
pub(super) struct Described {
    /// By their shapes.
    pub(super) extents: IndexMap<String, Extent>,
    /// The pointers that are followed to find this one or its bounds.
    needs: Vec<String>,
    /// Whether its bounds depend on its own elements, as those of a string do.
    pub(super) is_circular: bool,
}

/// By the shape of the pointer.
pub(super) type Pointers = IndexMap<String, Described>;

/// The pointers in groups, each of which needs only those after it. There is always one group.
pub(super) fn stages(pointers: &Pointers) -> Understood<Vec<Vec<&Described>>> {
    let (mut rest, mut stages): (Vec<_>, _) = (pointers.iter().collect(), Vec::new());
    loop {
        let needed: Vec<&String> = rest.iter().flat_map(|(_, one)| &one.needs).collect();
        let (later, stage): (Vec<_>, Vec<_>) =
            rest.into_iter().partition(|(key, _)| needed.contains(key));
        match (later.first(), stage.is_empty()) {
            (Some((_, one)), true) => {
                return gap(
                    one.extents[0].range.base.span,
                    "ranges of `\\valid` that depend on one another, at the start of a run",
                );
            }
            _ => stages.push(stage.into_iter().map(|(_, one)| one).collect()),
        }
        if later.is_empty() {
            return Ok(stages);
        }
        rest = later;
    }
}

impl<H: Host> Launch<'_, '_, H> {
    pub(super) fn described_pointers(
        &mut self,
        specified: &Specified,
        arguments: &[VariableId],
    ) -> Understood<Pointers> {
        let mut pointers = Pointers::new();
        for (holds, names, is_certain) in &specified.requirements {
            let scope = scope_of(names, arguments);
            self.terms.clause(holds.span, |terms| terms.condition(holds, &scope));
            for extent in std::mem::take(&mut self.terms.extents) {
                self.describe(
                    Extent { is_certain: extent.is_certain && *is_certain, ..extent },
                    &mut pointers,
                )?;
            }
            for conjunct in holds.conjuncts().iter().filter(|_| *is_certain) {
                let sets = conjunct.arguments_of("\\separated").unwrap_or_default().iter();
                let ranges = sets
                    .filter(|one| set::members(one).len() == 1)
                    .map(|one| Range::of(one, &scope));
                let shapes =
                    ranges.filter_map(|range| Some(self.lowered(&range).ok()?.1)).collect();
                self.separated.push(shapes);
            }
        }
        Ok(pointers)
    }

    fn describe(&mut self, extent: Extent, pointers: &mut Pointers) -> Understood<()> {
        let (range, span) = (&extent.range, extent.range.base.span);
        if extent.is_bound {
            return gap(span, "`\\valid` under a quantifier, at the start of a run");
        }
        let ([base, low, high], whole) = self.lowered(range)?;
        let (holder, scope) = self.holder(range);
        let place = self.terms.place(&holder, &scope)?;
        let Some(place) = place.filter(|&place| self.terms.is_pointer(place)) else {
            let program = &self.terms.b().program;
            // An array, or the address of a variable or of a part of what is valid, needs no
            // object.
            let is_address = shape(program, base).starts_with('&');
            // The object that a launcher makes would cut a trailing array short.
            let is_trailing = place.is_some_and(|place| matches!(program.type_of(place), Type::Array(_, length) if !matches!(length, Length::Fixed(2..))));
            if is_trailing && !followed(program, base).is_empty() {
                return gap(span, "`\\valid` of a flexible array member, at the start of a run");
            }
            return match is_address
                && followed(program, base).iter().all(|one| pointers.contains_key(one))
            {
                true => Ok(()),
                false => gap(span, "`\\valid` of this pointer, at the start of a run"),
            };
        };
        let program = &self.terms.b().program;
        let ends =
            [low, high].into_iter().flat_map(|end| program.descendants(Child::Expression(end)));
        if reach::expressions(program, ends).any(|kind| matches!(kind, ExprKind::Distance(..))) {
            return gap(span, "a `\\valid` that reaches to another pointer, at the start of a run");
        }
        let (own, parts) = (shape(program, place), [place, low, high].into_iter());
        let (circular, needs): (Vec<_>, Vec<_>) =
            parts.flat_map(|part| followed(program, part)).partition(|one| *one == own);
        let described = pointers.entry(own).or_default();
        described.needs.extend(needs);
        described.is_circular |= !circular.is_empty();
        let key = format!("{whole} {}", extent.is_writable);
        let is_certain = extent.is_certain;
        described.extents.entry(key).or_insert(extent).is_certain |= is_certain;
        Ok(())
    }

    /// The term for the place that holds the base of `range`, behind any casts and definitions.
    pub(super) fn holder(&mut self, range: &Range) -> (Term, Scope) {
        let (mut term, mut scope) = (range.base.clone(), range.scope.clone());
        loop {
            match (&term.kind, self.terms.unfold(&term, &scope)) {
                (Kind::Cast(_, inner) | Kind::Unary(tree::AS_POINTER, inner), _) => {
                    term = inner.clone()
                }
                (_, Ok(Some(meaning))) if self.terms.spend() => (term, scope) = meaning,
                _ => return (term, scope),
            }
        }
    }

    /// The base and the ends of `range`, and the shape of them all.
    pub(super) fn lowered(&mut self, range: &Range) -> Understood<([ExprId; 3], String)> {
        let base = self.terms.pointer_at(range, &tree::number(0, self.span))?;
        let parts = [
            base,
            self.terms.integer(&range.low, &range.scope)?,
            self.terms.integer(&range.high, &range.scope)?,
        ];
        let program = &self.terms.b().program;
        Ok((
            parts,
            format!("{} {}", program[base].ty, parts.map(|part| shape(program, part)).join(" ")),
        ))
    }

    /// Leaves out the states in which evaluating the preconditions would read outside an object.
    pub(super) fn assume_readable(&mut self, specified: &Specified, arguments: &[VariableId]) {
        self.terms.invalid_read = InvalidRead::EndsRun;
        for (holds, names, _) in
            specified.requirements.iter().filter(|(.., is_certain)| *is_certain)
        {
            let holds = self
                .terms
                .clause(holds.span, |terms| terms.condition(holds, &scope_of(names, arguments)));
            self.steps.push(self.terms.assume(holds));
        }
    }
}

fn scope_of(names: &[String], arguments: &[VariableId]) -> Scope {
    let formals = arguments.iter().map(|&variable| Binding::Formal(variable, None));
    let labels = ["Pre", "Here", "Old"].map(|label| (label.to_owned(), None)).into();
    Scope { names: names.iter().cloned().zip(formals).collect(), labels, ..Scope::global() }
}

/// A text that two expressions share only if they have the same value.
fn shape(program: &Program, value: ExprId) -> String {
    let of = |part| shape(program, part);
    match program[value].kind {
        ExprKind::Variable(variable) => variable.to_string(),
        ExprKind::Constant(value) => value.to_string(),
        ExprKind::Convert(inner) => of(inner),
        ExprKind::Offset(pointer, count) if program[count].kind == ExprKind::Constant(0) => {
            of(pointer)
        }
        ExprKind::Offset(pointer, count) => format!("({} + {})", of(pointer), of(count)),
        ExprKind::Binary(operator, left, right) => {
            format!("({} {operator:?} {})", of(left), of(right))
        }
        ExprKind::Field(record, position) => format!("({}).{position}", of(record)),
        ExprKind::Deref(pointer) => format!("*{}", of(pointer)),
        ExprKind::AddressOf(place) => format!("&{}", of(place)),
        _ => value.to_string(),
    }
}

/// The shapes of the pointers through which `value` accesses memory.
fn followed(program: &Program, value: ExprId) -> Vec<String> {
    let accesses = program.descendants(Child::Expression(value)).filter_map(|part| {
        let Child::Expression(part) = part else { return None };
        let ExprKind::Deref(mut pointer) = program[part].kind else { return None };
        while let ExprKind::Offset(inner, _) | ExprKind::Convert(inner) = program[pointer].kind {
            pointer = inner;
        }
        Some(shape(program, pointer)).filter(|own| !own.starts_with('&'))
    });
    accesses.collect()
}
