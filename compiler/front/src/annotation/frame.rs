//! ACSL's `assigns`, and the frame of a loop: that all which is not listed keeps its value.

use super::memory::Range;
use super::reach::variable_of;
use super::set::{Family, is_set};
use super::term::{Binding, Scope, Terms};
use super::tree::{self, Kind, Term, TypeName};
use super::writes::innermost;
use super::{Host, Sight, Understood, gap};
use ir_specs::ast::*;
use ir_specs::source::Span;
use std::rc::Rc;

/// A name that no annotation can mention.
const ELEMENT: &str = "the element";

/// What a clause lets change.
pub(super) struct Frame {
    pub(super) locations: Vec<Term>,
    pub(super) scope: Scope,
    pub(super) span: Span,
}

/// What could change.
#[derive(Clone, Default)]
pub(super) struct Universe {
    /// By name, and with whether only the globals are in sight.
    pub(super) variables: Vec<(String, bool)>,
    pub(super) ranges: Vec<Range>,
}

/// The claim that the globals which a frame cannot name keep their values. It is made once every
/// function is known.
#[derive(Clone)]
pub(super) struct Unnamed {
    pub(super) claim: ExprId,
    pub(super) then: SnapshotId,
    pub(super) named: Vec<VariableId>,
}

impl Frame {
    /// `scope` is the one in which the addresses are computed.
    pub(super) fn new(locations: Vec<Term>, scope: Scope, span: Span) -> Self {
        Self { locations, scope, span }
    }

    pub(super) fn is_everything(&self) -> bool {
        self.locations
            .iter()
            .any(|location| location.is("\\everything") || location.is("\\not_specified"))
    }

    fn lists(&self, name: &str) -> bool {
        let is_it = |location: &Term| match &location.kind {
            Kind::Member(this, field) => this.is("this") && (field == name || field == "*"),
            _ => location.is(name),
        };
        self.locations.iter().any(is_it)
    }
}

impl<H: Host> Terms<'_, H> {
    /// What completes [`Self::keeps`] for the globals that are not in `universe`.
    pub(super) fn unnamed(&mut self, universe: &Universe, then: SnapshotId, span: Span) -> Unnamed {
        let named = universe.variables.iter().filter_map(|&(ref name, is_global)| {
            let place = self.host.named(name, Sight { is_global, ..Sight::default() }, span)?;
            variable_of(&self.b().program, place)
        });
        Unnamed { named: named.collect(), claim: self.truth(true, span), then }
    }

    /// That nothing of `universe` outside `frame` differs from what it was at `then`.
    pub(super) fn keeps(
        &mut self,
        frame: &Frame,
        universe: &Universe,
        then: SnapshotId,
    ) -> Understood<ExprId> {
        let (span, mut all) = (frame.span, Vec::new());
        for (name, is_global) in universe.variables.iter().filter(|(name, _)| !frame.lists(name)) {
            let (variable, scope) = (
                tree::node(Kind::Name(name.clone()), span),
                Scope {
                    sight: Sight { is_global: *is_global, ..Sight::default() },
                    ..Scope::default()
                },
            );
            all.push(self.is_kept(&variable, &scope, frame, then)?);
        }
        for range in &universe.ranges {
            let (is_kept, builder) = (self.each_is_kept(range, frame, then)?, self.b());
            builder
                .annotations
                .marks
                .kept_memory
                .extend(builder.frame.function.map(|owner| (owner, is_kept)));
            all.push(is_kept);
        }
        Ok(self.join(LogicalOp::And, all, span))
    }

    fn each_is_kept(
        &mut self,
        range: &Range,
        frame: &Frame,
        then: SnapshotId,
    ) -> Understood<ExprId> {
        let span = frame.span;
        let [base, index] =
            ["the base", ELEMENT].map(|name| tree::node(Kind::Name(name.into()), span));
        let (element, outer) =
            (tree::node(Kind::Index(base, index), span), Rc::new(range.scope.clone()));
        let pointer = tree::unary(tree::AS_POINTER, &range.base);
        let scope =
            Scope::default().with("the base", Binding::Argument(pointer, outer.clone(), false));
        if let (Kind::Number(0), Kind::Number(0)) = (&range.low.kind, &range.high.kind) {
            let scope = scope.with(ELEMENT, Binding::Argument(range.low.clone(), outer, true));
            return self.is_kept(&element, &scope, frame, then);
        }
        self.quantify(
            Fold::Forall,
            ELEMENT,
            [&range.low, &range.high],
            &range.scope,
            span,
            |terms, inner| {
                terms.is_kept(
                    &element,
                    &scope.with(ELEMENT, inner.names[ELEMENT].clone()),
                    frame,
                    then,
                )
            },
        )
    }

    fn is_kept(
        &mut self,
        place: &Term,
        scope: &Scope,
        frame: &Frame,
        then: SnapshotId,
    ) -> Understood<ExprId> {
        let (span, now) = (frame.span, self.operand(place, scope)?);
        match self.ty(now) {
            Type::Array(_, Length::Fixed(length)) => {
                let [low, high] =
                    [0, i128::from(length) - 1].map(|end| tree::node(Kind::Number(end), span));
                return self.each_is_kept(
                    &Range { base: place.clone(), low, high, scope: scope.clone() },
                    frame,
                    then,
                );
            }
            Type::Record(record) => {
                let (mut each, program) = (Vec::new(), &self.b().program);
                let (names, gaps) = parts_of(program, &program[record]);
                for name in names {
                    let field = tree::node(Kind::Member(place.clone(), name), span);
                    each.push(self.is_kept(&field, scope, frame, then)?);
                }
                for [first, end] in gaps {
                    let byte =
                        TypeName { words: vec!["unsigned".into(), "char".into()], pointers: 1 };
                    let base = tree::node(Kind::Cast(byte, tree::unary("&", place)), span);
                    let [low, high] =
                        [i128::from(first), i128::from(end) - 1].map(|at| tree::number(at, span));
                    each.push(self.each_is_kept(
                        &Range { base, low, high, scope: scope.clone() },
                        frame,
                        then,
                    )?);
                }
                return Ok(self.join(LogicalOp::And, each, span));
            }
            Type::Float(_) => {}
            ty if !ty.is_scalar() => {
                return gap(span, "`assigns` beside an array of variable length");
            }
            _ => {}
        }
        let mut reasons = Vec::new();
        for location in &frame.locations {
            if is_beside_bit_field(&self.b().program, now, location) {
                continue;
            }
            reasons.extend(self.lies_in(place, scope, location, frame)?);
        }
        let before = self.operand(place, &Scope { now: Some(then), ..scope.clone() })?;
        let [now, before] = [now, before].map(|value| self.bits(value));
        reasons.push(self.b().binary(BinaryOp::Equal, now, before, span));
        Ok(self.join(LogicalOp::Or, reasons, span))
    }

    /// Whether the scalar `place` is part of `location`, unless it is plain that it is not.
    fn lies_in(
        &mut self,
        place: &Term,
        scope: &Scope,
        location: &Term,
        frame: &Frame,
    ) -> Understood<Option<ExprId>> {
        let is_variable = |term: &Term| matches!(term.kind, Kind::Name(_));
        let is_element = |term: &Term| matches!(term.kind, Kind::Index(..));
        if self.b().annotations.is_jml && !(is_element(place) && is_element(location))
            || is_variable(place) && is_variable(location)
        {
            return Ok(None);
        }
        // A local can be reached by a pointer only if the program takes its address.
        for (term, scope) in [(place, scope), (location, &frame.scope)] {
            if let Kind::Name(name) = &term.kind
                && let variable = self.variable(name, scope, term.span)?
                && (self.ty(variable).is_scalar() || self.is_fractional(variable))
                && self.is_private(variable)
            {
                return Ok(None);
            }
        }
        let own = Binding::Argument(place.clone(), Rc::new(scope.clone()), false);
        let claim = overlaps(&tree::name("the place", frame.span), location);
        self.side(&claim, &frame.scope.with("the place", own)).map(Some)
    }

    fn is_private(&mut self, place: ExprId) -> bool {
        let program = &self.b().program;
        let ExprKind::Variable(variable) = program[place].kind else { return false };
        let takes_address = |expression: &Expr| match expression.kind {
            ExprKind::AddressOf(other) => program[other].kind == program[place].kind,
            _ => false,
        };
        program[variable].owner.is_some() && !program.expressions.values().any(takes_address)
    }
}

/// The fields that a term can read, and the bytes of the others. A union of numbers has only bytes,
/// since a member may be listed and another be longer.
fn parts_of(program: &Program, record: &Record) -> (Vec<String>, Vec<[u64; 2]>) {
    let fields = &record.fields;
    let is_union = fields.len() > 1
        && fields.iter().all(|field| field.offset == 0 && field.bit_field.is_none());
    if is_union && !fields.iter().any(|field| program.holds_pointers(field.ty)) {
        return (Vec::new(), vec![[0, record.bytes]]);
    }
    let (mut names, mut gaps) = (Vec::new(), Vec::new());
    for field in fields {
        if names.contains(&field.name) || matches!(program[field.ty], Type::Unmodelled { .. }) {
            let next =
                fields.iter().map(|other| other.offset).find(|&offset| offset > field.offset);
            gaps.push([field.offset, next.unwrap_or(record.bytes)]);
        } else {
            names.push(field.name.clone());
        }
    }
    (names, gaps)
}

/// Whether `place` and `location` are two fields of a record, which their addresses may not tell apart.
fn is_beside_bit_field(program: &Program, place: ExprId, location: &Term) -> bool {
    let (ExprKind::Field(record, position), Kind::Member(_, name)) =
        (&program[innermost(program, place)].kind, &location.kind)
    else {
        return false;
    };
    let Type::Record(record) = *program.type_of(*record) else { return false };
    let fields = &program[record].fields;
    let own = &fields[*position as usize];
    let listed = fields.iter().find(|field| field.name == *name && own.name != *name);
    listed.is_some_and(|listed| own.bit_field.is_some() || listed.bit_field.is_some())
}

fn overlaps(place: &Term, location: &Term) -> Term {
    let [own, listed] = [place, location].map(|one| tree::unary("&", one));
    let is_scattered =
        is_set(&Range::of(&listed, &Scope::default()).base) || location.binds().is_some();
    match Family::of(location, place).filter(|_| is_scattered) {
        Some(family) => family.some(&overlaps(place, &family.set)),
        None => tree::unary("!", &tree::call("\\separated", vec![own, listed], place.span)),
    }
}
