//! Writing `mir` statements, and keeping the value of an expression across later effects.

use crate::settings::Settings;
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use ir_specs::ast;
use ir_specs::mir::*;
use ir_specs::origin::{Check, CheckKind, Event};
use ir_specs::source::Span;

/// An expression with more nodes is saved without a look at what it reads.
const NODES_INSPECTED: usize = 200;

pub(super) struct Writer {
    pub(super) mir: Program,
    /// The innermost block that is being written, and the span that its next statement gets.
    pub(super) body: Vec<Statement>,
    pub(super) span: Span,
    /// It ticks for each statement. The times below say when something was last written.
    pub(super) clock: u64,
    written: SecondaryMap<Register, u64>,
    memory_written: u64,
    last_call: u64,
    /// For each expression that has been looked at, whether it may fault.
    is_partial: Vec<bool>,
}

/// A place in the current block.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    position: usize,
    clock: u64,
}

impl Writer {
    pub(super) fn new(program: &ast::Program, settings: &Settings, span: Span) -> Self {
        let is_on = |&kind: &CheckKind| settings.checks.is_on(kind, program.language);
        let undefined = (!program.lifted.is_empty()).then_some(CheckKind::Undefined);
        let mir = Program {
            start: FunctionId::new(0),
            width: settings.width,
            pointer_bytes: program.pointer_bytes,
            depth: None,
            checks: CheckKind::ALL.into_iter().filter(is_on).chain(undefined).collect(),
            functions: PrimaryMap::new(),
            registers: PrimaryMap::new(),
            expressions: PrimaryMap::new(),
            sites: PrimaryMap::new(),
            layouts: PrimaryMap::new(),
            labels: PrimaryMap::new(),
            inputs: PrimaryMap::new(),
            weak: Vec::new(),
            reliances: Vec::new(),
            sources: program.sources.clone(),
        };
        let (body, written, is_partial) = Default::default();
        Self { mir, body, span, clock: 1, written, memory_written: 0, last_call: 0, is_partial }
    }

    pub(super) fn is_on(&self, kind: CheckKind) -> bool {
        self.mir.checks.contains(&kind)
    }

    pub(super) fn emit(&mut self, kind: Kind) {
        self.clock += 1;
        kind.written().for_each(|target| self.written[target] = self.clock);
        match kind {
            Kind::Call(_) => (self.last_call, self.memory_written) = (self.clock, self.clock),
            Kind::Store(..)
            | Kind::Copy(..)
            | Kind::Fill(..)
            | Kind::Allocate(_)
            | Kind::Reset(..)
            | Kind::Overwrite(..)
            | Kind::Epoch(_)
            | Kind::Release(_)
            | Kind::Free { .. } => self.memory_written = self.clock,
            _ => {}
        }
        self.body.push(kind.at(self.span));
    }

    pub(super) fn label(&mut self, name: impl Into<String>) -> Label {
        self.mir.labels.push(name.into())
    }

    pub(super) fn input(&mut self, name: impl Into<String>, span: Span) -> InputId {
        self.mir.inputs.push(Input { name: name.into(), span, is_undefined: false })
    }

    /// The input for the result of the operation at `span`, where that is undefined.
    pub(super) fn undefined(&mut self, span: Span) -> InputId {
        self.mir.inputs.push(Input {
            name: self.mir.sources.excerpt(span),
            span,
            is_undefined: true,
        })
    }

    /// A fresh arbitrary value. Nothing that waits for it can tell, so it counts as no effect.
    pub(super) fn arbitrary(&mut self, name: &str, ty: Type, span: Span) -> Expr {
        let register = self.mir.temporary(name, ty, Scope::Statement);
        let input = self.input(name, span);
        self.body.push(Kind::Havoc(register, input).at(self.span));
        self.mir.read(register, span)
    }

    /// The present value of `value`, in a register of its own.
    pub(super) fn keep(&mut self, name: &str, value: Expr) -> Expr {
        let register = self.mir.temporary(name, self.mir[value].ty, Scope::Statement);
        self.emit(Kind::Assign(register, value));
        self.mir.read(register, self.mir[value].span)
    }

    pub(super) fn require(&mut self, kind: CheckKind, span: Span, message: &str, holds: Expr) {
        let check = Check { event: Event::Failure(kind), span, message: message.into() };
        self.emit(Kind::check(check, holds));
    }

    /// Ends the run at a construct that psqc does not model.
    pub(super) fn unsupported(&mut self, span: Span, construct: &str) {
        let never = self.mir.constant(0, Type::BOOL, span);
        self.emit(Kind::check(Check::unsupported(span, construct), never));
    }

    /// Whether a run may get to the end of what has been written.
    pub(super) fn is_reached(&self) -> bool {
        falls_through(&self.body)
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { position: self.body.len(), clock: self.clock }
    }

    /// Makes `values` have their faults at `mark`, and keep the values that they had there. Later
    /// marks become invalid.
    pub(super) fn hold<'v>(&mut self, mark: Mark, values: impl IntoIterator<Item = &'v mut Expr>) {
        let saves = self.saves(mark, values);
        self.insert(mark, saves);
    }

    /// Makes `values` have their faults now, so that they can be used any number of times.
    pub(super) fn settle<'v>(&mut self, values: impl IntoIterator<Item = &'v mut Expr>) {
        for value in values {
            if let Some(save) = self.save(self.mark(), value) {
                self.emit(save.kind);
            }
        }
    }

    /// What [`Self::hold`] inserts.
    pub(super) fn saves<'v>(
        &mut self,
        mark: Mark,
        values: impl IntoIterator<Item = &'v mut Expr>,
    ) -> Vec<Statement> {
        if self.clock == mark.clock {
            return Vec::new();
        }
        values.into_iter().filter_map(|value| self.save(mark, value)).collect()
    }

    /// A pointer that is saved keeps its block from being lost in the calls after it.
    pub(super) fn insert(&mut self, mark: Mark, saves: Vec<Statement>) {
        for saved in saves.iter().flat_map(|save| save.kind.written()) {
            if self.mir[saved].ty == Type::Pointer && self.is_on(CheckKind::Leak) {
                let root = self.mir.read(saved, self.span);
                walk_mut(&mut self.body[mark.position..], &mut |later| match &mut later.kind {
                    Kind::Call(call) => call.roots.push(root),
                    Kind::FindLeaks(search) => search.roots.push(root),
                    _ => {}
                });
            }
        }
        self.body.splice(mark.position..mark.position, saves);
    }

    fn save(&mut self, mark: Mark, value: &mut Expr) -> Option<Statement> {
        let (original, is_partial) = (*value, self.is_partial(*value));
        let is_stable = !self.has_changed(original, mark);
        if is_stable && !is_partial {
            return None;
        }
        if is_stable && let Some(total) = self.total(original, &mut NODES_INSPECTED.clone()) {
            *value = total;
            return Some(Kind::Evaluate(original).at(self.span));
        }
        let saved = self.mir.temporary("saved", self.mir[original].ty, Scope::Statement);
        *value = self.mir.read(saved, self.mir[original].span);
        Some(Kind::Assign(saved, original).at(self.span))
    }

    pub(super) fn is_partial(&mut self, value: Expr) -> bool {
        for next in self.is_partial.len()..=value.index() {
            let node = &self.mir[Expr::new(next)].node;
            let inherits = node.operands().into_iter().any(|one| self.is_partial[one.index()]);
            self.is_partial.push(inherits || node.construct() == Some(Construct::Faults));
        }
        self.is_partial[value.index()]
    }

    fn has_changed(&self, root: Expr, mark: Mark) -> bool {
        let mut cone = self.mir.cone([root], |_| self.clock > mark.clock);
        let has_changed = |part: Expr| match self.mir[part].node {
            Node::Register(register) => {
                let is_global = self.mir[register].scope == Scope::Global;
                self.written[register] > mark.clock || is_global && self.last_call > mark.clock
            }
            _ => self.mir.reads_memory(part) && self.memory_written > mark.clock,
        };
        cone.by_ref().take(NODES_INSPECTED).any(has_changed) || cone.next().is_some()
    }

    /// `value` for use after it has been evaluated once, unless it may have taken an input.
    fn total(&mut self, value: Expr, budget: &mut usize) -> Option<Expr> {
        if !self.is_partial(value) {
            return Some(value);
        }
        *budget = budget.checked_sub(1)?;
        let Expression { mut node, ty, span } = self.mir[value].clone();
        match &mut node {
            Node::Partial { undefined: Some(_), .. } | Node::Load(_, Some(_)) => return None,
            Node::Partial { operation: inner, .. } | Node::Within { index: inner, .. } => {
                return self.total(*inner, budget);
            }
            Node::Load(place, None) => place.safety = Safety::Trusted,
            _ => {}
        }
        for operand in node.operands_mut() {
            *operand = self.total(*operand, budget)?;
        }
        Some(self.mir.add(node, ty, span))
    }
}

fn falls_through(block: &[Statement]) -> bool {
    match block.last().map(|last| &last.kind) {
        Some(Kind::Goto(_) | Kind::Halt | Kind::Loop(_)) => false,
        Some(Kind::If { then, otherwise, .. }) => falls_through(then) || falls_through(otherwise),
        _ => true,
    }
}

impl super::Translator<'_> {
    /// Translates a part of the source that is a statement of its own to the user.
    pub(super) fn at<T>(&mut self, span: Span, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.out.span, span);
        let result = write(self);
        self.out.span = outer;
        result
    }

    /// What `write` emits, as a block of its own.
    pub(super) fn block<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Vec<Statement>, T) {
        let outer = std::mem::take(&mut self.out.body);
        let result = write(self);
        (std::mem::replace(&mut self.out.body, outer), result)
    }

    pub(super) fn when(&mut self, condition: Expr, write: impl FnOnce(&mut Self)) {
        let then = self.block(write).0;
        self.out.emit(Kind::when(condition, then));
    }
}
