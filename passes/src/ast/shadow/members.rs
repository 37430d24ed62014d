//! Accesses that leave the member, or the row, which their pointer was made for.
//!
//! Each register that may hold such a pointer gets two more, for the member's start and size. A cast
//! to a pointer to a record gives the whole object back, as `container_of` needs.

use super::{Code, Monitor, Shadowing};
use crate::ast::assumptions::rely;
use indexmap::IndexMap;
use ir_specs::assumption::Assumption;
use ir_specs::mir::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use ir_specs::value::Scalar;
use rustc_hash::FxHashSet;

/// Of a member's size. A null start stands for the whole object.
const SIZE: Type = Type::Scalar(Scalar::Unsigned(64));

pub(super) fn check(shadowing: &mut Shadowing) {
    let program = &*shadowing.program;
    let makes_one = |value: &Expression| matches!(&value.node, Node::AddressOf(place) if member(program, place).is_some());
    if !program.checks.contains(&CheckKind::Bounds) || !program.expressions.values().any(makes_one)
    {
        return;
    }
    let narrow = Narrow::find(program);
    let lost = narrow.first_loss(program);
    let Some(span) = narrow.first_access(program).or(lost) else { return };
    let message = "a pointer to a member or a row may reach the whole object";
    if !shadowing.checks(Assumption::MemberBounds, span, message) {
        return;
    }
    let program = &mut *shadowing.program;
    if let Some(span) = lost {
        let message = "a pointer to a member or a row may reach the whole object once it is stored or returned";
        rely(program, Assumption::MemberBounds, span, message);
    }
    let mut shadows = IndexMap::new();
    for register in program.registers.keys().filter(|one| narrow.0.contains(one)) {
        let Variable { name, scope, .. } = program[register].clone();
        let parts = [("member", Type::Pointer), ("size", SIZE)];
        let parts = parts.map(|(part, ty)| program.temporary(format!("{name}.{part}"), ty, scope));
        shadows.insert(register, parts);
    }
    for function in program.functions.values_mut() {
        let more = function.parameters.iter().filter_map(|one| shadows.get(one)).flatten();
        function.parameters.extend(more.copied().collect::<Vec<_>>());
    }
    shadowing.instrument(&mut Members { narrow, shadows });
}

/// The last member or row on the way to `place`, as the number of steps to it and its size. A member of
/// a union stands for the union, and an array at the end of a record may be meant to reach further.
fn member(program: &Program, place: &Place) -> Option<(usize, u64)> {
    if let [.., Step::Index { scale: None, stride, .. }, Step::Index { .. }] = place.path[..] {
        return Some((place.path.len() - 1, stride));
    }
    let (steps, record, position) =
        place.path.iter().enumerate().rev().find_map(|(at, step)| {
            if let &Step::Field(record, position) = step {
                Some((at + 1, record, position))
            } else {
                None
            }
        })?;
    let Layout::Record { fields, .. } = &program[record] else { return None };
    let own = &fields[position as usize];
    let is_flexible = |field: &_| matches!(program[*field], Layout::Array(_, 0 | 1));
    if fields.iter().filter(|other| other.offset == own.offset).count() > 1 {
        let is_closed = steps > 1 && !fields.iter().any(|field| is_flexible(&field.layout));
        return is_closed.then(|| (steps - 1, program.bytes(record)));
    }
    let is_open = position as usize + 1 == fields.len() && is_flexible(&own.layout);
    (!is_open && !own.name.is_empty()).then(|| (steps, program.bytes(own.layout)))
}

/// Where the bounds of a pointer come from.
enum Source {
    Whole,
    Member(Box<Place>, u64),
    Register(Register),
    Choice(Expr, [Expr; 2]),
}

fn source(program: &Program, pointer: Expr) -> Source {
    match program[pointer].node {
        Node::Register(register) => Source::Register(register),
        Node::View(_, layout) if matches!(program[layout], Layout::Record { .. }) => Source::Whole,
        Node::View(inner, _) | Node::Offset(inner, ..) => source(program, inner),
        Node::Select(condition, then, otherwise) => Source::Choice(condition, [then, otherwise]),
        Node::AddressOf(ref place) => match member(program, place) {
            Some((steps, bytes)) => {
                let path = place.path[..steps].to_vec();
                Source::Member(Place { path, ..(**place).clone() }.into(), bytes)
            }
            None => source(program, place.base),
        },
        _ => Source::Whole,
    }
}

/// The places that `kind` writes or copies, each with the number of bytes unless that is its size.
fn transfers(kind: &Kind) -> Vec<(&Place, Option<Expr>)> {
    match kind {
        Kind::Store(place, _) => vec![(place, None)],
        Kind::Copy(to, from, _) => vec![(&to.to, Some(to.bytes)), (from, Some(to.bytes))],
        Kind::Fill(to, _) => vec![(&to.to, Some(to.bytes))],
        _ => Vec::new(),
    }
}

/// The registers that may hold a pointer to a member.
struct Narrow(FxHashSet<Register>);

impl Narrow {
    fn find(program: &Program) -> Self {
        let flows = program.statements().flat_map(|statement| match &statement.kind {
            &Kind::Assign(target, value) => vec![(target, value)],
            Kind::Call(call) => {
                let parameters = program[call.function].parameters.iter().copied();
                parameters.zip(call.arguments.iter().copied()).collect()
            }
            _ => Vec::new(),
        });
        let mut flows: Vec<_> =
            flows.filter(|&(_, value)| program[value].ty == Type::Pointer).collect();
        let mut narrow = Self(FxHashSet::default());
        loop {
            let before = flows.len();
            flows.retain(|&(target, value)| {
                let is_narrow = narrow.holds(program, value);
                narrow.0.extend(is_narrow.then_some(target));
                !is_narrow
            });
            if flows.len() == before {
                return narrow;
            }
        }
    }

    fn holds(&self, program: &Program, pointer: Expr) -> bool {
        match source(program, pointer) {
            Source::Whole => false,
            Source::Member(..) => true,
            Source::Register(register) => self.0.contains(&register),
            Source::Choice(_, arms) => arms.into_iter().any(|arm| self.holds(program, arm)),
        }
    }

    fn first_access(&self, program: &Program) -> Option<Span> {
        let loads = program.used_expressions().filter_map(|value| match &program[value].node {
            Node::Load(place, _) => Some(&**place),
            _ => None,
        });
        let others =
            program.statements().flat_map(|one| transfers(&one.kind)).map(|(place, _)| place);
        others.chain(loads).find(|place| self.holds(program, place.base)).map(|place| place.span)
    }

    /// Where such a pointer goes without its bounds.
    fn first_loss(&self, program: &Program) -> Option<Span> {
        let loses = |statement: &&Statement| match &statement.kind {
            &Kind::Store(_, value) => self.holds(program, value),
            Kind::Call(call) => call
                .result
                .and(program[call.function].result)
                .is_some_and(|one| self.0.contains(&one)),
            _ => false,
        };
        program.statements().find(loses).map(|statement| statement.span)
    }
}

struct Members {
    narrow: Narrow,
    shadows: IndexMap<Register, [Register; 2]>,
}

impl Members {
    /// The start and the size of the member that `pointer` was made for.
    fn bounds(&self, code: &mut Code, pointer: Expr) -> [Expr; 2] {
        let span = code.span;
        match source(code.program, pointer) {
            Source::Member(place, bytes) => {
                [code.address(&place), code.program.constant(bytes, SIZE, span)]
            }
            Source::Register(register) if let Some(shadows) = self.shadows.get(&register) => {
                shadows.map(|shadow| code.program.read(shadow, span))
            }
            Source::Choice(condition, arms) => {
                let [then, otherwise] = arms.map(|arm| self.bounds(code, arm));
                [0, 1].map(|part| code.program.select(condition, then[part], otherwise[part]))
            }
            _ => [Type::Pointer, SIZE].map(|ty| code.program.constant(0, ty, span)),
        }
    }

    fn confine(&self, code: &mut Code, place: &Place, bytes: Option<Expr>) {
        if !self.narrow.holds(code.program, place.base) {
            return;
        }
        let ([start, size], address) = (self.bounds(code, place.base), code.address(place));
        let bytes = bytes.unwrap_or_else(|| code.size(place));
        code.in_one_object(address, start, |code, position| {
            let [bytes, size] = [bytes, size].map(|one| code.program.convert(one, Type::Exact));
            let end = code.program.binary(BinaryOp::Add, position, bytes);
            let starts_inside = code.program.with_constant(BinaryOp::GreaterEqual, position, 0);
            let ends_inside = code.program.binary(BinaryOp::LessEqual, end, size);
            let holds = code.program.and(starts_inside, ends_inside);
            code.require(
                CheckKind::Bounds,
                place.span,
                "the access is outside the member or row",
                holds,
            );
        });
    }
}

impl Monitor for Members {
    fn evaluation(&mut self, code: &mut Code, value: Expr) {
        match code.program[value].node.clone() {
            Node::Load(place, _) => self.confine(code, &place, None),
            // New bounds must lie within the old ones, which they replace.
            Node::AddressOf(_)
                if let Source::Member(place, bytes) = source(code.program, value)
                    && self.narrow.holds(code.program, place.base)
                    && matches!(place.path.last(), Some(Step::Field(..))) =>
            {
                let bytes = code.program.constant(bytes, Type::Exact, code.span);
                self.confine(code, &place, Some(bytes));
            }
            _ => {}
        }
    }

    fn before(&mut self, code: &mut Code, kind: &mut Kind) {
        transfers(kind).into_iter().for_each(|(place, bytes)| self.confine(code, place, bytes));
        match kind {
            Kind::Assign(target, value) if let Some(shadows) = self.shadows.get(target) => {
                for (&shadow, bound) in shadows.iter().zip(self.bounds(code, *value)) {
                    code.emit(Kind::Assign(shadow, bound));
                }
            }
            Kind::Call(call) => {
                let parameters = code.program[call.function].parameters.clone();
                for (parameter, argument) in parameters.iter().zip(call.arguments.clone()) {
                    if self.shadows.contains_key(parameter) {
                        call.arguments.extend(self.bounds(code, argument));
                    }
                }
            }
            _ => {}
        }
    }

    fn after(&mut self, code: &mut Code, kind: &Kind) {
        if !matches!(kind, Kind::Assign(..)) {
            let shadows = kind.written().filter_map(|register| self.shadows.get(&register));
            shadows.flatten().for_each(|&shadow| code.set(shadow, 0));
        }
    }
}
