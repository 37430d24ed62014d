//! Checks that need shadow state, as a sanitiser keeps it beside the program's own.
//!
//! They are added to the finished translation, and only where their assumption is lifted. Since they
//! are part of what the program means, counterexamples replay on them.

mod bytes;
mod members;
mod registers;

use super::assumptions::rely;
use ir_specs::assumption::Assumption;
use ir_specs::mir::*;
use ir_specs::origin::{Check, CheckKind, Event};
use ir_specs::source::Span;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// What the translation knows about values that the program has not given.
#[derive(Default)]
pub(super) struct Unset {
    /// The inputs that stand for variables and blocks without an initialiser.
    pub(super) variables: FxHashSet<InputId>,
    /// Those that stand for the result of a function that ends without one.
    pub(super) results: FxHashSet<InputId>,
    /// Whether such an end is a fault even if the caller ignores the result.
    pub(super) results_are_required: bool,
    /// The loads that only keep the neighbours of a bit-field.
    pub(super) neighbours: FxHashSet<Expr>,
}

pub(super) fn add_checks(program: &mut Program, unset: &Unset, lifted: &BTreeSet<Assumption>) {
    let mut shadowing = Shadowing { program, lifted };
    registers::check_results(&mut shadowing, unset);
    registers::check_variables(&mut shadowing, unset);
    bytes::check_unset(&mut shadowing, unset);
    bytes::check_truth_values(&mut shadowing);
    members::check(&mut shadowing);
    bytes::note_padding(program);
}

struct Shadowing<'a> {
    program: &'a mut Program,
    lifted: &'a BTreeSet<Assumption>,
}

/// What one kind of check does around the program's statements.
trait Monitor {
    /// For each expression that is evaluated, after its operands.
    fn evaluation(&mut self, _: &mut Code, _: Expr) {}
    /// After the statement's operands, and before its effect.
    fn before(&mut self, _: &mut Code, _: &mut Kind) {}
    fn after(&mut self, _: &mut Code, _: &Kind) {}
}

/// The statements that a monitor writes.
struct Code<'a> {
    program: &'a mut Program,
    block: Vec<Statement>,
    span: Span,
    /// In a contract nothing is checked, though the shadows keep up.
    is_specifying: bool,
}

impl Shadowing<'_> {
    /// Whether `assumption`, which bears on the program at `span`, is lifted.
    fn checks(&mut self, assumption: Assumption, span: Span, message: &str) -> bool {
        if !self.lifted.contains(&assumption) {
            rely(self.program, assumption, span, message);
        }
        self.lifted.contains(&assumption)
    }

    fn instrument(&mut self, monitor: &mut impl Monitor) {
        self.program.rewrite_bodies(|program, function, body| {
            let span = program[function].span;
            let mut code = Code { program, block: Vec::new(), span, is_specifying: false };
            *body = code.nested(|code| code.statements(std::mem::take(body), monitor));
        });
    }
}

impl Code<'_> {
    fn statements(&mut self, block: Vec<Statement>, monitor: &mut impl Monitor) {
        for Statement { mut kind, span } in block {
            let outer = self.is_specifying;
            self.is_specifying |=
                matches!(kind, Kind::Clause(_) | Kind::Quantify(_) | Kind::Past(..));
            for inner in kind.blocks_mut() {
                *inner = self.nested(|code| code.statements(std::mem::take(inner), monitor));
            }
            self.span = span;
            let evaluated = match &kind {
                Kind::Call(call) => call.arguments.clone(),
                _ if self.is_specifying => Vec::new(),
                Kind::FindLeaks(_) => Vec::new(),
                _ => kind.expressions().collect(),
            };
            evaluated.into_iter().for_each(|value| self.evaluate(value, monitor));
            monitor.before(self, &mut kind);
            let after = self.nested(|code| monitor.after(code, &kind));
            self.emit(kind);
            self.block.extend(after);
            self.is_specifying = outer;
        }
    }

    fn evaluate(&mut self, value: Expr, monitor: &mut impl Monitor) {
        match self.program[value].node.clone() {
            Node::Old(..) => return,
            Node::Select(condition, then, otherwise) => {
                self.evaluate(condition, monitor);
                let [then, otherwise] =
                    [then, otherwise].map(|arm| self.nested(|code| code.evaluate(arm, monitor)));
                if !then.is_empty() || !otherwise.is_empty() {
                    self.emit(Kind::If { condition, then, otherwise });
                }
            }
            node => node.operands().into_iter().for_each(|&part| self.evaluate(part, monitor)),
        }
        monitor.evaluation(self, value);
    }

    fn emit(&mut self, kind: Kind) {
        self.block.push(kind.at(self.span));
    }

    fn nested(&mut self, write: impl FnOnce(&mut Self)) -> Vec<Statement> {
        let outer = std::mem::take(&mut self.block);
        write(self);
        std::mem::replace(&mut self.block, outer)
    }

    fn when(&mut self, condition: Expr, write: impl FnOnce(&mut Self)) {
        let then = self.nested(write);
        self.emit(Kind::when(condition, then));
    }

    fn set(&mut self, register: Register, value: i128) {
        let value = self.program.constant(value, self.program[register].ty, self.span);
        self.emit(Kind::Assign(register, value));
    }

    fn require(&mut self, kind: CheckKind, span: Span, message: &str, holds: Expr) {
        if !self.is_specifying {
            let check = Check { event: Event::Failure(kind), span, message: message.into() };
            self.emit(Kind::check(check, holds));
        }
    }

    fn arbitrary(&mut self, name: String, ty: Type) -> Expr {
        let register = self.program.temporary(&name, ty, Scope::Statement);
        let input = self.program.inputs.push(Input { name, span: self.span, is_undefined: false });
        self.emit(Kind::Havoc(register, input));
        self.program.read(register, self.span)
    }

    fn address(&mut self, place: &Place) -> Expr {
        let place = Place { safety: Safety::Trusted, ..place.clone() };
        self.program.add(Node::AddressOf(place.into()), Type::Pointer, self.span)
    }

    /// The size of what lies at `place`.
    fn size(&mut self, place: &Place) -> Expr {
        self.program.constant(self.program.bytes(place.layout), Type::Exact, self.span)
    }

    /// If `to` and `from` lead into one object, what `write` makes of the bytes between them.
    fn in_one_object(&mut self, to: Expr, from: Expr, write: impl FnOnce(&mut Self, Expr)) {
        let share = self.program.add(Node::SameObject(to, from), Type::BOOL, self.span);
        let ty = Type::Scalar(ir_specs::value::Scalar::Signed(self.program.pointer_bits()));
        let gap = self.program.add(Node::Distance(to, from, 1), ty, self.span);
        let gap = self.program.convert(gap, Type::Exact);
        self.when(share, |code| write(code, gap));
    }
}
