//! Loads of bytes that hold no value.
//!
//! A run watches one byte of its choice, from when that is made without a value until it is written.
//! A copy may take the watch along. So no object needs a shadow, and some run sees every such load.

use super::{Code, Monitor, Shadowing, Unset};
use crate::ast::assumptions::rely;
use ir_specs::assumption::Assumption;
use ir_specs::mir::*;
use ir_specs::origin::CheckKind;
use ir_specs::value::Scalar;
use rustc_hash::FxHashSet;

const ASSUMED: &str = "reading what has no value yet is no fault";

pub(super) fn check_unset(shadowing: &mut Shadowing, unset: &Unset) {
    let program = &*shadowing.program;
    let first = program.statements().find_map(|statement| unset_contents(&statement.kind, unset));
    let Some(span) = first.map(|input| program[input].span) else { return };
    let is_load = |value: Expr| matches!(program[value].node, Node::Load(..));
    if !program.used_expressions().any(is_load)
        || !shadowing.checks(Assumption::InitialisedReads, span, ASSUMED)
    {
        return;
    }
    let program = &mut *shadowing.program;
    if let Some(span) = unset.neighbours.iter().min().map(|&load| program[load].span) {
        let message = "writing a bit-field gives its neighbours a value too";
        rely(program, Assumption::InitialisedReads, span, message);
    }
    let watched = program.temporary("watched", Type::Pointer, Scope::Global);
    program.weak.push(watched);
    let copied = program.statements().filter_map(|one| copied_byte(program, &one.kind)).collect();
    shadowing.instrument(&mut Watch { unset, watched, copied });
}

/// The input for the contents of an object that `kind` leaves without a value.
fn unset_contents(kind: &Kind, unset: &Unset) -> Option<InputId> {
    let contents = match kind {
        Kind::Allocate(allocate) => allocate.contents,
        &Kind::Reset(_, contents) => contents,
        _ => return None,
    };
    let Contents::Arbitrary(input) = contents else { return None };
    unset.variables.contains(&input).then_some(input)
}

/// The load of `*to = *from` on bytes, which C lets a program apply to anything.
fn copied_byte(program: &Program, kind: &Kind) -> Option<Expr> {
    let Kind::Store(to, value) = kind else { return None };
    let Node::Load(from, _) = &program[*value].node else { return None };
    (program.bytes(to.layout) == 1 && to.layout == from.layout).then_some(*value)
}

struct Watch<'a> {
    unset: &'a Unset,
    /// The byte, or null.
    watched: Register,
    copied: FxHashSet<Expr>,
}

impl Watch<'_> {
    /// If the byte is among `bytes` from `place` on, what `write` makes of its position there.
    fn among(
        &self,
        code: &mut Code,
        place: &Place,
        bytes: Expr,
        write: impl FnOnce(&mut Code, Expr),
    ) {
        let (watched, start) = (code.program.read(self.watched, code.span), code.address(place));
        code.in_one_object(watched, start, |code, position| {
            let is_among = code.program.is_index(position, bytes);
            code.when(is_among, |code| write(code, position));
        });
    }

    fn overwrite(&self, code: &mut Code, place: &Place, bytes: Expr) {
        self.among(code, place, bytes, |code, _| code.set(self.watched, 0));
    }

    fn copy(&self, code: &mut Code, to: &Place, from: &Place, bytes: Expr) {
        let copy = code.program.temporary("watched", Type::Pointer, Scope::Statement);
        code.program.weak.push(copy);
        code.set(copy, 0);
        self.among(code, from, bytes, |code, position| {
            let follows = code.arbitrary("the unset byte is followed".into(), Type::BOOL);
            let target = code.address(to);
            let moved =
                code.program.add(Node::Offset(target, position, 1), Type::Pointer, code.span);
            code.when(follows, |code| code.emit(Kind::Assign(copy, moved)));
        });
        self.overwrite(code, to, bytes);
        let copy = code.program.read(copy, code.span);
        let is_followed = code.program.with_constant(BinaryOp::NotEqual, copy, 0);
        code.when(is_followed, |code| code.emit(Kind::Assign(self.watched, copy)));
    }
}

impl Monitor for Watch<'_> {
    fn evaluation(&mut self, code: &mut Code, value: Expr) {
        let Expression { node: Node::Load(place, _), span, .. } = code.program[value].clone()
        else {
            return;
        };
        if !self.copied.contains(&value) && !self.unset.neighbours.contains(&value) {
            let bytes = code.size(&place);
            self.among(code, &place, bytes, |code, _| {
                let never = code.program.constant(0, Type::BOOL, span);
                code.require(
                    CheckKind::Undefined,
                    span,
                    "this is read before it has a value",
                    never,
                );
            });
        }
    }

    fn before(&mut self, code: &mut Code, kind: &mut Kind) {
        match kind {
            Kind::Store(to, value) => match (code.size(to), code.program[*value].node.clone()) {
                (bytes, Node::Load(from, _)) if self.copied.contains(value) => {
                    self.copy(code, to, &from, bytes)
                }
                (bytes, _) => self.overwrite(code, to, bytes),
            },
            Kind::Copy(transfer, from, _) => self.copy(code, &transfer.to, from, transfer.bytes),
            Kind::Fill(transfer, _) => self.overwrite(code, &transfer.to, transfer.bytes),
            _ => {}
        }
    }

    fn after(&mut self, code: &mut Code, kind: &Kind) {
        let span = code.span;
        let start = match kind {
            Kind::Allocate(allocate) => code.program.read(allocate.into, span),
            &Kind::Reset(pointer, _) | &Kind::Overwrite(pointer, _) => pointer,
            _ => return,
        };
        // The watch is weak, so a new object may take the place of the one that it was on.
        let watched = code.program.read(self.watched, span);
        let is_replaced = code.program.add(Node::SameObject(watched, start), Type::BOOL, span);
        code.when(is_replaced, |code| code.set(self.watched, 0));
        if let Some(input) = unset_contents(kind, self.unset) {
            let name = format!("the unset byte of {}", code.program[input].name);
            let position =
                code.arbitrary(name, Type::Scalar(Scalar::Signed(code.program.pointer_bits())));
            let is_chosen = code.program.with_constant(BinaryOp::GreaterEqual, position, 0);
            let byte = code.program.add(Node::Offset(start, position, 1), Type::Pointer, span);
            code.when(is_chosen, |code| code.emit(Kind::Assign(self.watched, byte)));
        }
    }
}

/// Notes a `long double` in memory, and the assignment of a record with padding if the program could look at that.
pub(super) fn note_padding(program: &mut Program) {
    let extended = Scalar::Float(80);
    let is_extended =
        |layout: &Layout| matches!(*layout, Layout::Integer { scalar, .. } if scalar == extended);
    let value = program.expressions.values().find(|value| value.ty == Type::Scalar(extended));
    if let Some(span) =
        value.map(|value| value.span).filter(|_| program.layouts.values().any(is_extended))
    {
        rely(
            program,
            Assumption::InitialisedReads,
            span,
            "storing a `long double` sets its padding",
        );
    }
    let views_bytes = |value: &Expression| matches!(value.node, Node::View(_, layout) if program.bytes(layout) == 1);
    if !program.expressions.values().any(views_bytes) {
        return;
    }
    let copies_padding = |statement: &&Statement| matches!(&statement.kind, Kind::Copy(to, ..) if to.is_assignment && has_padding(program, to.to.layout));
    let first = program.statements().find(copies_padding).map(|statement| statement.span);
    if let Some(span) = first {
        rely(program, Assumption::InitialisedReads, span, "assigning a record copies its padding");
    }
}

fn has_padding(program: &Program, layout: LayoutId) -> bool {
    match &program[layout] {
        &Layout::Array(element, _) => has_padding(program, element),
        Layout::Record { bytes, fields, .. } => {
            fields.iter().map(|field| program.bytes(field.layout)).fold(0, u64::saturating_add)
                < *bytes
                || fields.iter().any(|field| has_padding(program, field.layout))
        }
        _ => false,
    }
}

/// Requires a `_Bool` that is loaded to be 0 or 1, if anything can write it as another type.
pub(super) fn check_truth_values(shadowing: &mut Shadowing) {
    let program = &*shadowing.program;
    let is_truth = |&value: &Expr| {
        matches!(program[value], Expression { node: Node::Load(..), ty: Type::BOOL, .. })
    };
    let Some(load) = program.used_expressions().find(is_truth) else { return };
    let is_union = |layout: &Layout| matches!(layout, Layout::Record { fields, .. } if fields.iter().skip(1).any(|one| one.offset == 0));
    let moves_bytes = |statement: &Statement| match &statement.kind {
        Kind::Copy(transfer, ..) | Kind::Fill(transfer, _) => !transfer.is_assignment,
        _ => false,
    };
    let may_be_punned = program.layouts.values().any(is_union)
        || program.statements().any(moves_bytes)
        || program.expressions.values().any(|value| matches!(value.node, Node::View(..)));
    let (span, message) = (program[load].span, "a `_Bool` that holds neither 0 nor 1 is no fault");
    if may_be_punned && shadowing.checks(Assumption::InitialisedReads, span, message) {
        shadowing.instrument(&mut TruthValues);
    }
}

struct TruthValues;

impl Monitor for TruthValues {
    fn evaluation(&mut self, code: &mut Code, value: Expr) {
        let Expression { node: Node::Load(place, undefined), ty: Type::BOOL, span } =
            code.program[value].clone()
        else {
            return;
        };
        if undefined.is_none() {
            let scalar = Scalar::Unsigned(8);
            let layout = code.program.intern(Layout::Integer { scalar, bytes: 1 });
            let byte = Place::at(code.address(&place), layout, place.safety, span);
            let byte = code.program.add(Node::Load(byte.into(), None), Type::Scalar(scalar), span);
            let holds = code.program.with_constant(BinaryOp::LessEqual, byte, 1);
            code.require(CheckKind::Undefined, span, "this `_Bool` holds neither 0 nor 1", holds);
        }
    }
}
