//! JML's `assignable`, which judges each write, whatever value it leaves.
//!
//! While a method runs, globals hold the locations of its frame, and each write that it can come to
//! is checked against them. One to an object that the method has allocated is always allowed.

use super::build::{keep, rewrite};
use super::function::{Case, Writer};
use super::memory::Range;
use super::term::{Scope, Terms};
use super::tree::{self, Kind, Term};
use super::watch::{self, Watch};
use super::{Host, Understood, frame, gap, reach};
use crate::common::Builder;
use indexmap::IndexSet;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// The frames of a program.
#[derive(Default)]
pub(crate) struct Writes {
    frames: Vec<Frame>,
    /// The variables that hold an object under construction.
    pub(crate) unborn: FxHashSet<VariableId>,
    /// The functions that initialise classes, which no frame binds.
    pub(crate) initialisers: FxHashSet<FunctionId>,
}

struct Frame {
    function: FunctionId,
    is_active: VariableId,
    locations: Vec<Location>,
    /// What sets the globals, and the postcondition that ends their use.
    start: StmtId,
    end: ExprId,
    span: Span,
}

/// Each `VariableId` but a static field's is a global that holds a value from the start of the
/// method.
#[derive(Clone, Copy)]
enum Location {
    Static(VariableId),
    /// An object, and a read of one of its fields unless all are meant.
    Fields(VariableId, Option<ExprId>),
    /// An array, and the first and the last index unless it is whole.
    Elements(VariableId, Option<[VariableId; 2]>),
}

#[derive(Clone, Copy)]
pub(super) struct Write {
    function: FunctionId,
    pub(super) assignment: ExprId,
    pub(super) target: Target,
    pub(super) origin: Origin,
}

/// Where the object of a write comes from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Allocation,
    Variable(VariableId),
    /// Any other expression. For a static field, that is the assignment.
    Value(ExprId),
}

/// What an assignment writes.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Static(VariableId),
    Field(ExprId, (TypeId, u32)),
    Element(ExprId, ExprId),
}

impl Writes {
    /// Whether `function` has a frame that lists nothing.
    pub(super) fn is_pure(&self, function: FunctionId) -> bool {
        self.frames.iter().any(|frame| frame.function == function && frame.locations.is_empty())
    }
}

impl<H: Host> Writer<'_, H> {
    pub(super) fn assignable(&mut self, listed: &frame::Frame, case: &Case) {
        let (span, terms, mut steps) = (listed.span, &mut self.terms, Vec::new());
        let builder = terms.b();
        let is_constructor = builder.program[self.id]
            .parameters
            .first()
            .is_some_and(|this| builder.annotations.writes.unborn.contains(this));
        let own = is_constructor
            .then(|| tree::node(Kind::Member(tree::name("this", span), "*".into()), span));
        let locations = listed
            .locations
            .iter()
            .chain(&own)
            .map(|one| terms.location(one, &case.before, &mut steps));
        let locations = match locations.collect::<Understood<Vec<_>>>() {
            Ok(locations) => locations,
            Err(gap) => {
                self.ensure(case, span, |_| Err(gap));
                return;
            }
        };
        let is_active = terms.flag("has a frame", span);
        steps.push(terms.set_flag(is_active, true));
        // A recursive call is bound by the frame of the outermost one, and by its own as an entry.
        let starts = terms.clause(span, |terms| {
            let (is_inner, applies) =
                (terms.place_of(is_active), terms.some_applies(&[case.guard()], span)?);
            let is_outermost = terms.not(is_inner);
            Ok(terms.logical(LogicalOp::And, is_outermost, applies))
        });
        let mut start = Vec::new();
        let has_started = terms.hold(starts, &mut start);
        let [opens, closes] = [(); 2].map(|()| terms.place_of(has_started));
        start.push(terms.when(opens, steps));
        let (start, stop) = (
            terms.b().statement(StmtKind::Sequence(start), span),
            terms.set_flag(is_active, false),
        );
        let (stop, truth) = (terms.when(closes, vec![stop]), terms.truth(true, span));
        let (end, builder) = (terms.after(vec![stop], truth), terms.b());
        builder.program.functions[self.id].postconditions.push(end);
        builder.annotations.marks.unconditional.insert(end);
        builder.annotations.writes.frames.push(Frame {
            function: self.id,
            is_active,
            locations,
            start,
            end,
            span,
        });
        self.checks.push(start);
    }
}

impl<H: Host> Terms<'_, H> {
    /// `steps` get what stores its parts.
    fn location(
        &mut self,
        location: &Term,
        scope: &Scope,
        steps: &mut Vec<StmtId>,
    ) -> Understood<Location> {
        let span = location.span;
        let mut remember = |terms: &mut Self, term: &Term| {
            let value = terms.operand(term, scope)?;
            let ty = if terms.is_pointer(value) {
                terms.b().program[value].ty
            } else {
                terms.signed_type(128)
            };
            let global = terms.global("assignable", ty, span);
            steps.push(terms.set(global, value));
            Ok(global)
        };
        let object = match &location.kind {
            Kind::Index(array, index) if index.is("*") => {
                return Ok(Location::Elements(remember(self, array)?, None));
            }
            Kind::Index(array, _) => {
                let Range { low, high, .. } = Range::of(&tree::unary("&", location), scope);
                let high = if high.is(tree::OPEN_END) {
                    tree::number(i64::MAX.into(), span)
                } else {
                    high
                };
                let ends = [remember(self, &low)?, remember(self, &high)?];
                return Ok(Location::Elements(remember(self, array)?, Some(ends)));
            }
            Kind::Member(object, all) if all == "*" => {
                return Ok(Location::Fields(remember(self, object)?, None));
            }
            Kind::Member(object, _) => object.clone(),
            _ => tree::name("this", span),
        };
        let read = self.operand(location, scope)?;
        let program = &self.b().program;
        let read = innermost(program, read);
        match target(program, read) {
            Some(Target::Static(field)) => Ok(Location::Static(field)),
            Some(Target::Field(..)) => Ok(Location::Fields(remember(self, &object)?, Some(read))),
            _ => gap(span, "this as a location"),
        }
    }
}

/// Checks the writes under each frame, and takes out the frames that have none.
pub(super) fn check_all(builder: &mut Builder) {
    let mut watch = Watch::default();
    for frame in std::mem::take(&mut builder.annotations.writes.frames) {
        let functions = bound_functions(builder, frame.function);
        let is_listed = |target: &Target| {
            let Target::Static(field) = target else { return false };
            frame.locations.iter().any(|one| matches!(one, Location::Static(own) if own == field))
        };
        let mut writes: Vec<_> =
            functions.iter().flat_map(|&function| writes_in(builder, function)).collect();
        writes.retain(|write| write.origin != Origin::Allocation && !is_listed(&write.target));
        if writes.is_empty() {
            builder.program.statements[frame.start].kind = StmtKind::Sequence(Vec::new());
            builder.program.expressions[frame.end].kind = ExprKind::Constant(1);
            continue;
        }
        let (allocated, mut old) = (watch::allocated_types(&builder.program, &functions), None);
        for Write { function, assignment, target, .. } in writes {
            let may_be_new = match target {
                Target::Static(_) => false,
                Target::Field(object, _) | Target::Element(object, _) => {
                    watch::may_be_one_of(&builder.program, object, &allocated)
                }
            };
            let old = may_be_new.then(|| {
                *old.get_or_insert_with(|| watch.before(builder, frame.is_active, frame.start))
            });
            check(builder, &frame, function, assignment, target, old);
        }
    }
    watch.finish(builder);
}

/// `function` and all that it can call, short of initialising a class.
pub(super) fn bound_functions(
    Builder { program, annotations, .. }: &Builder,
    function: FunctionId,
) -> IndexSet<FunctionId> {
    let (mut all, mut next) = (IndexSet::from([function]), 0);
    while let Some(&caller) = all.get_index(next) {
        all.extend(
            reach::callees(program, caller)
                .into_iter()
                .filter(|one| !annotations.writes.initialisers.contains(one)),
        );
        next += 1;
    }
    all
}

/// The assignments in `function`, apart from those to the object under construction.
pub(super) fn writes_in(
    Builder { program, annotations, .. }: &Builder,
    function: FunctionId,
) -> Vec<Write> {
    let (mut values, mut writes) = (FxHashMap::default(), Vec::new());
    for part in reach::code(program, function) {
        match part {
            Child::Statement(one)
                if let StmtKind::Declare(variable, Initial::Value(value)) = program[one].kind =>
            {
                values.insert(variable, value);
            }
            Child::Expression(write)
                if let ExprKind::Assign { place, .. } = program[write].kind =>
            {
                writes.extend(target(program, place).map(|target| (write, target)));
            }
            _ => {}
        }
    }
    for variable in reach::code(program, function).filter_map(|part| reach::target(program, part)?)
    {
        values.remove(&variable);
    }
    let origin = |mut object: ExprId| loop {
        match program[innermost(program, object)].kind {
            ExprKind::Variable(variable) if annotations.writes.unborn.contains(&variable) => {
                break None;
            }
            ExprKind::Variable(variable) if let Some(&value) = values.get(&variable) => {
                object = value
            }
            ExprKind::Variable(variable) => break Some(Origin::Variable(variable)),
            ExprKind::Allocate { .. } => break Some(Origin::Allocation),
            _ => break Some(Origin::Value(innermost(program, object))),
        }
    };
    let write = |(assignment, target)| {
        let origin = match target {
            Target::Static(field) => {
                (!program[field].is_hidden).then_some(Origin::Value(assignment))
            }
            Target::Field(object, _) | Target::Element(object, _) => origin(object),
        }?;
        Some(Write { function, assignment, target, origin })
    };
    writes.into_iter().filter_map(write).collect()
}

/// `value` without the steps before it and the casts around it.
pub(super) fn innermost(program: &Program, mut value: ExprId) -> ExprId {
    while let ExprKind::Then(_, Some(inner)) | ExprKind::Convert(inner) = program[value].kind {
        value = inner;
    }
    value
}

fn field_of(program: &Program, place: ExprId) -> Option<(TypeId, u32)> {
    let Target::Field(_, field) = target(program, place)? else { return None };
    Some(field)
}

pub(super) fn target(program: &Program, place: ExprId) -> Option<Target> {
    match program[place].kind {
        ExprKind::Variable(variable) => {
            program[variable].owner.is_none().then_some(Target::Static(variable))
        }
        ExprKind::Deref(pointer) if let ExprKind::Offset(array, index) = program[pointer].kind => {
            Some(Target::Element(array, index))
        }
        ExprKind::Field(record, position) if let ExprKind::Deref(object) = program[record].kind => {
            Some(Target::Field(object, (program[record].ty, position)))
        }
        _ => None,
    }
}

/// Adds the check after `write`. With `old`, only a write to that object can fail it.
fn check(
    builder: &mut Builder,
    frame: &Frame,
    function: FunctionId,
    write: ExprId,
    target: Target,
    old: Option<VariableId>,
) {
    rewrite(builder, Some(function), write, |builder, write| {
        let (Expr { ty, span, .. }, mut steps) = (builder.program[write].clone(), Vec::new());
        let (truth, exact) = (builder.bool(), builder.exact());
        let mut hoist = |operand: ExprId| {
            let moved = builder.program.expressions.push(builder.program[operand].clone());
            let held = keep(builder, moved, &mut steps);
            builder.program.expressions[operand].kind = ExprKind::Variable(held);
            held
        };
        let (object, index) = match target {
            Target::Static(_) => (None, None),
            Target::Field(object, _) => (Some(hoist(object)), None),
            Target::Element(array, index) => (Some(hoist(array)), Some(hoist(index))),
        };
        let result = keep(builder, write, &mut steps);
        let logical = |builder: &mut Builder, operator, left, right| {
            builder.expression(ExprKind::Logical(operator, left, right), truth, span)
        };
        let is_object = |builder: &mut Builder, other: VariableId| {
            let [own, other] = [object?, other].map(|one| builder.place(one, span));
            Some(builder.expression(ExprKind::SameObject(own, other), truth, span))
        };
        let mut is_listed = builder.expression(ExprKind::Constant(0), truth, span);
        for &location in &frame.locations {
            let (other, ends) = match (location, target) {
                (Location::Fields(other, listed), Target::Field(_, field))
                    if listed
                        .is_none_or(|read| field_of(&builder.program, read) == Some(field)) =>
                {
                    (other, None)
                }
                (Location::Elements(other, ends), Target::Element(..)) => (other, ends.zip(index)),
                _ => continue,
            };
            let mut matches =
                is_object(builder, other).expect("a field or an element has an object");
            for pair in
                ends.into_iter().flat_map(|([low, high], index)| [[low, index], [index, high]])
            {
                let [less, more] = pair.map(|one| {
                    let place = builder.place(one, span);
                    builder.cast(place, exact)
                });
                let is_ordered = builder.binary(BinaryOp::LessEqual, less, more, span);
                matches = logical(builder, LogicalOp::And, matches, is_ordered);
            }
            is_listed = logical(builder, LogicalOp::Or, is_listed, matches);
        }
        let mut is_bound = builder.place(frame.is_active, span);
        if let Some(is_old) = old.and_then(|old| is_object(builder, old)) {
            is_bound = logical(builder, LogicalOp::And, is_bound, is_old);
        }
        let condition = logical(builder, LogicalOp::Implies, is_bound, is_listed);
        let message = format!(
            "`{}` may not assign this, by its clause in line {}",
            builder.program[frame.function].name,
            builder.program.sources.line(frame.span)
        );
        steps.push(
            builder.statement(StmtKind::Check { kind: CheckKind::Post, condition, message }, span),
        );
        let result = builder.place(result, span);
        builder.expression(ExprKind::Then(steps, Some(result)), ty, span)
    });
}
