//! Frame conditions, checked at each write.
//!
//! What a frame lists is kept in globals, so that the functions which its body calls can see it. Each
//! frame has an epoch, which tells the objects that its body has made from those that were there.
//! Where a frame is begun again inside itself, the outermost one counts.

use super::Translator;
use super::effects::operands_of;
use super::expression::Operand;
use super::place::Target;
use super::survey::parts;
use super::variable::Home;
use ir_specs::ast::{
    Assigns, Callee, Child, ExprId, ExprKind, FunctionId, StmtId, StmtKind, VariableId,
};
use ir_specs::mir::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use ir_specs::value::Scalar;
use rustc_hash::FxHashSet;

/// A frame condition that is checked. Its position among all is its epoch.
pub(super) struct Watch {
    statement: StmtId,
    kind: CheckKind,
    /// Those that it lists, and those that its body declares.
    variables: FxHashSet<VariableId>,
    /// All that its body can call.
    callees: FxHashSet<FunctionId>,
    /// Whether such a call is in progress.
    is_calling: Register,
    ranges: Vec<Range>,
    blocks: Vec<Register>,
}

/// The bytes of `object` from `low` to before `high`.
#[derive(Clone, Copy)]
struct Range {
    object: Register,
    low: Register,
    high: Register,
}

impl Translator<'_> {
    pub(super) fn prepare_frames(&mut self) {
        for &statement in &self.survey.frames {
            let StmtKind::Assigns(frame) = &self.ast[statement].kind else { continue };
            if !self.out.is_on(frame.kind) {
                continue;
            }
            let own = || self.ast.descendants(Child::Statement(frame.body));
            let declared = own().filter_map(|part| match part {
                Child::Statement(one) if let StmtKind::Declare(own, _) = self.ast[one].kind => {
                    Some(own)
                }
                _ => None,
            });
            let variables = declared.chain(frame.variables.iter().copied()).collect();
            let callees = self.reached_from(own().collect());
            let objects = frame.variables.iter().filter(|&&one| self.survey.is_in_memory(one));
            let (count, mir) = (objects.count() + frame.ranges.len(), &mut self.out.mir);
            let offset = Type::Scalar(Scalar::Unsigned(mir.pointer_bits()));
            let mut global = |name: &str, ty: Type| {
                let register = mir.temporary(format!("assigns.{name}"), ty, Scope::Global);
                mir.weak.extend((ty == Type::Pointer).then_some(register));
                register
            };
            let ranges = (0..count).map(|_| Range {
                object: global("object", Type::Pointer),
                low: global("low", offset),
                high: global("high", offset),
            });
            let ranges = ranges.collect();
            let blocks = frame.blocks.iter().map(|_| global("block", Type::Pointer)).collect();
            let (kind, is_calling) = (frame.kind, global("calling", Type::BOOL));
            self.known.frames.push(Watch {
                statement,
                kind,
                variables,
                callees,
                is_calling,
                ranges,
                blocks,
            });
        }
    }

    fn reached_from(&self, mut pending: Vec<Child>) -> FxHashSet<FunctionId> {
        let mut reached = FxHashSet::default();
        while let Some(part) = pending.pop() {
            let Child::Expression(part) = part else { continue };
            let callees = match self.ast[part].kind {
                ExprKind::Call(Callee::Function(callee), _) => vec![callee],
                ExprKind::Call(..) => self.survey.address_taken.iter().copied().collect(),
                _ => continue,
            };
            let new = callees.into_iter().filter(|&callee| reached.insert(callee));
            pending.extend(new.flat_map(|callee| parts(self.ast, Some(callee))));
        }
        reached
    }

    pub(super) fn confined(&mut self, statement: StmtId, frame: &Assigns) {
        let Some(epoch) = self.known.frames.iter().position(|one| one.statement == statement)
        else {
            return self.statement(frame.body);
        };
        let (span, mir) = (self.out.span, &mut self.out.mir);
        let is_calling = mir.read(self.known.frames[epoch].is_calling, span);
        let (is_first, flag) =
            (mir.not(is_calling), mir.temporary("outermost", Type::BOOL, Scope::Block(0)));
        let is_outermost = mir.read(flag, span);
        self.out.emit(Kind::Assign(flag, is_first));
        self.when(is_outermost, |this| this.specifying(|this| this.begin_frame(epoch, frame)));
        self.frame.confinements.push((epoch, is_outermost));
        self.statement(frame.body);
        self.frame.confinements.pop();
    }

    fn begin_frame(&mut self, epoch: usize, frame: &Assigns) {
        let (span, watch) = (self.out.span, &self.known.frames[epoch]);
        let (mut ranges, blocks) = (watch.ranges.clone().into_iter(), watch.blocks.clone());
        for &variable in &frame.variables {
            if let Home::Object(site, pointer) = self.home(variable) {
                let start = self.start_of(site, pointer, span);
                let size = self.size_or_zero(start);
                self.list_range(ranges.next().expect("each object has one"), [start, size]);
            }
        }
        for (&listed, range) in frame.ranges.iter().zip(ranges) {
            let operands = self.operands(listed);
            self.list_range(range, operands);
        }
        for (&block, register) in frame.blocks.iter().zip(blocks) {
            let [block] = self.operands([block]);
            self.out.emit(Kind::Assign(register, block));
        }
        self.out.emit(Kind::Epoch(epoch as u32));
    }

    fn list_range(&mut self, range: Range, mut operands: [Expr; 2]) {
        self.out.settle(&mut operands);
        let ([start, bytes], mir) = (operands, &mut self.out.mir);
        let (ty, object) =
            (mir[range.low].ty, mir.add(Node::Start(start), Type::Pointer, self.out.span));
        let (low, bytes) =
            (mir.add(Node::Distance(start, object, 1), ty, self.out.span), mir.convert(bytes, ty));
        let high = mir.binary(BinaryOp::Add, low, bytes);
        for (register, value) in [(range.object, object), (range.low, low), (range.high, high)] {
            self.out.emit(Kind::Assign(register, value));
        }
    }

    /// Has the callee see the frames around the call.
    pub(super) fn emit_call(&mut self, mut call: Call) {
        let (span, around) = (self.out.span, self.frame.confinements.clone());
        let tell = |this: &mut Self, is_calling: bool| {
            for &(epoch, is_outermost) in &around {
                let value = this.out.mir.constant(is_calling, Type::BOOL, span);
                let assignment = Kind::Assign(this.known.frames[epoch].is_calling, value);
                this.out.emit(Kind::when(is_outermost, vec![assignment.at(span)]));
            }
        };
        self.out.settle(call.arguments.iter_mut().filter(|_| !around.is_empty()));
        tell(self, true);
        self.out.emit(Kind::Call(call.into()));
        tell(self, false);
    }

    /// The frames that may be in force, each with when it is. A write to `variable` is left to those
    /// that do not allow it outright.
    fn frames_in_force(&mut self, variable: Option<VariableId>) -> Vec<(usize, Expr)> {
        let (frames, span) = (&self.known.frames, self.out.span);
        let is_local = variable.is_some_and(|one| self.ast[one].owner.is_some());
        let is_callee =
            |watch: &Watch| self.frame.body.is_some_and(|own| watch.callees.contains(&own));
        let of_callers =
            frames.iter().enumerate().filter(|(_, watch)| !is_local && is_callee(watch));
        let of_callers =
            of_callers.map(|(epoch, watch)| (epoch, self.out.mir.read(watch.is_calling, span)));
        let is_allowed = |epoch: usize| {
            variable.is_some_and(|one| {
                self.ast[one].is_hidden || frames[epoch].variables.contains(&one)
            })
        };
        let all = self.frame.confinements.iter().copied().chain(of_callers);
        all.filter(|&(epoch, _)| !is_allowed(epoch)).collect()
    }

    /// For the assignment of `value` to `target`, which `place` has become.
    pub(super) fn confine_assignment(
        &mut self,
        place: ExprId,
        target: &mut Target,
        value: &mut Operand,
    ) {
        if self.known.frames.is_empty() {
            return;
        }
        let (variable, span) = (operands_of(self.ast, place).0, self.ast[place].span);
        let frames = self.frames_in_force(variable);
        if frames.is_empty() {
            return;
        }
        self.out.settle(target.parts().into_iter().chain(value.parts()));
        let Target::Memory(place, _) = target.clone() else {
            let never = self.out.mir.constant(0, Type::BOOL, span);
            return frames.into_iter().for_each(|frame| self.require_allowed(frame, never, span));
        };
        let bytes = self.out.mir.constant(self.out.mir.bytes(place.layout), Type::Exact, span);
        let start = self.address(place);
        self.confine_range(start, bytes, variable, span);
    }

    /// For a copy or a fill: its destination, its source and its bytes.
    pub(super) fn confine_transfer(&mut self, mut operands: [&mut Expr; 3], span: Span) {
        if !self.frames_in_force(None).is_empty() {
            self.out.settle(operands.iter_mut().map(|operand| &mut **operand));
            let [to, _, bytes] = operands.map(|operand| *operand);
            let has_bytes = self.out.mir.convert(bytes, Type::BOOL);
            self.when(has_bytes, |this| this.confine_range(to, bytes, None, span));
        }
    }

    /// For a write of `bytes` at `start`. One that is bad anyway is left to the checks of memory.
    pub(super) fn confine_range(
        &mut self,
        start: Expr,
        bytes: Expr,
        variable: Option<VariableId>,
        span: Span,
    ) {
        for frame @ (epoch, _) in self.frames_in_force(variable) {
            let (is_good, mir) = (self.is_accessible(start, bytes), &mut self.out.mir);
            let object = mir.add(Node::Start(start), Type::Pointer, span);
            let (low, bytes) = (
                mir.add(Node::Distance(start, object, 1), Type::Exact, span),
                mir.convert(bytes, Type::Exact),
            );
            let high = mir.binary(BinaryOp::Add, low, bytes);
            let listed = self.known.frames[epoch].ranges.iter().map(|range| {
                let [own, first, end] =
                    [range.object, range.low, range.high].map(|one| mir.read(one, span));
                let [is_after, is_before] = [(first, low), (high, end)].map(|(less, more)| {
                    let [less, more] = [less, more].map(|side| mir.convert(side, Type::Exact));
                    mir.binary(BinaryOp::LessEqual, less, more)
                });
                let (is_it, is_within) = (
                    mir.add(Node::SameObject(start, own), Type::BOOL, span),
                    mir.and(is_after, is_before),
                );
                mir.and(is_it, is_within)
            });
            let listed = listed.collect();
            self.require_listed(frame, start, is_good, listed, span);
        }
    }

    pub(super) fn confine_free(&mut self, pointer: &mut Expr, span: Span) {
        for frame @ (epoch, _) in self.frames_in_force(None) {
            self.out.settle([&mut *pointer]);
            let (pointer, mir) = (*pointer, &mut self.out.mir);
            let listed = self.known.frames[epoch].blocks.iter().map(|&block| {
                let block = mir.read(block, span);
                mir.binary(BinaryOp::Equal, pointer, block)
            });
            let (listed, is_good) = (listed.collect(), mir.has(Property::Block, pointer));
            self.require_listed(frame, pointer, is_good, listed, span);
        }
    }

    /// Requires a change at `pointer` that `is_good` to be of a recent object, or one of `listed`.
    fn require_listed(
        &mut self,
        frame: (usize, Expr),
        pointer: Expr,
        is_good: Expr,
        listed: Vec<Expr>,
        span: Span,
    ) {
        let mir = &mut self.out.mir;
        let is_recent = mir.has(Property::Recent(frame.0 as u32), pointer);
        let is_allowed = listed.into_iter().fold(is_recent, |others, is_listed| {
            let is_not = mir.not(is_listed);
            mir.implies(is_not, others)
        });
        let holds = mir.implies(is_good, is_allowed);
        self.require_allowed(frame, holds, span);
    }

    fn require_allowed(&mut self, (epoch, is_in_force): (usize, Expr), holds: Expr, span: Span) {
        let kind = self.known.frames[epoch].kind;
        let owner = if kind == CheckKind::Invariant { "loop" } else { "function" };
        let holds = self.out.mir.implies(is_in_force, holds);
        self.out.require(
            kind,
            span,
            &format!("the {owner}'s contract does not allow this change"),
            holds,
        );
    }
}
