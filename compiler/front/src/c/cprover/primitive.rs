//! The functions that CBMC has built in, apart from its assertions and assumptions.

use crate::c::C;
use crate::c::expansion::Bindings;
use crate::c::types::{Rank, Sign, Ty};
use ir_specs::ast::*;
use ir_specs::source::Span;

impl C {
    /// A call of `__CPROVER_` and then `name`.
    pub(in crate::c) fn cprover_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let size = self.size_type();
        Some(match (name, arguments) {
            ("r_ok" | "w_ok" | "rw_ok", &[pointer, ref bytes @ ..]) if bytes.len() < 2 => {
                let pointer = self.data_pointer(pointer);
                let bytes = match *bytes {
                    [bytes] => self.cast(bytes, size),
                    _ => self.size_expression(self.types.pointee(self.type_of(pointer))?, span),
                };
                self.with_held([pointer], |c, [pointer]| {
                    c.is_accessible(pointer, bytes, name != "r_ok")
                })
            }
            ("same_object", &[one, other]) => {
                let [one, other] = [one, other].map(|pointer| self.start_of(pointer));
                self.builder.binary(BinaryOp::Equal, one, other, span)
            }
            ("POINTER_OBJECT", &[pointer]) => {
                let start = self.start_of(pointer);
                self.cast(start, size)
            }
            ("POINTER_OFFSET", &[pointer]) => {
                let pointer = self.data_pointer(pointer);
                let offset = self.with_held([pointer], |c, [pointer]| c.offset_in_object(pointer));
                self.cast(offset, size)
            }
            ("OBJECT_SIZE", &[pointer]) => {
                let start = self.start_of(pointer);
                self.with_held([start], |c, [start]| c.size_of_object(start))
            }
            ("havoc_object", &[to]) => {
                let to = self.data_pointer(to);
                self.make(ExprKind::HavocBytes { to, bytes: None }, Ty::VOID, span)
            }
            ("havoc_slice", &[to, bytes]) => self.havoc(to, bytes, span),
            ("pointer_equals", &[one, other]) => self.operation(BinaryOp::Equal, one, other, span),
            ("pointer_in_range" | "pointer_in_range_dfcc", &[low, pointer, high]) => {
                let operands = [low, pointer, high].map(|pointer| self.data_pointer(pointer));
                self.with_held(operands, |c, [low, pointer, high]| {
                    let (above, below) =
                        (c.is_not_past(low, pointer), c.is_not_past(pointer, high));
                    c.join(LogicalOp::And, above, below)
                })
            }
            ("is_fresh", &[pointer, bytes]) => self.is_fresh(pointer, bytes, span),
            ("old" | "loop_entry", &[operand]) => self.look_back(name, operand, span),
            ("input" | "output" | "printf", _) => {
                let effects = self.discard(arguments);
                self.after(effects, None, span)
            }
            _ => return self.overflow_test(name.strip_prefix("overflow_")?, arguments, span),
        })
    }

    /// Writes `bytes` arbitrary bytes.
    pub(in crate::c) fn havoc(&mut self, to: ExprId, bytes: ExprId, span: Span) -> ExprId {
        let (to, bytes) = (self.data_pointer(to), Some(self.cast(bytes, self.size_type())));
        self.make(ExprKind::HavocBytes { to, bytes }, Ty::VOID, span)
    }

    /// What `build` makes of variables that hold `values`.
    pub(super) fn with_held<const N: usize>(
        &mut self,
        values: [ExprId; N],
        build: impl FnOnce(&mut Self, [VariableId; N]) -> ExprId,
    ) -> ExprId {
        let held = values.map(|value| self.hold(value));
        let value = build(self, held.map(|(variable, _)| variable));
        self.after(
            held.map(|(_, declaration)| declaration).into(),
            Some(value),
            self.span_of(value),
        )
    }

    pub(super) fn held(&mut self, variable: VariableId) -> ExprId {
        self.variable(variable, self.builder.program[variable].span)
    }

    pub(super) fn is_accessible(
        &mut self,
        pointer: VariableId,
        bytes: ExprId,
        for_writing: bool,
    ) -> ExprId {
        let (at, span) = (self.held(pointer), self.builder.program[pointer].span);
        let is_there = self.make(ExprKind::Accessible(at, bytes), self.truth_type(), span);
        if !for_writing {
            return is_there;
        }
        let at = self.held(pointer);
        let is_writable = self.make(ExprKind::Writable(at), self.truth_type(), span);
        self.join(LogicalOp::And, is_there, is_writable)
    }

    /// The first byte of the object under `pointer`, or null.
    pub(super) fn start_of(&mut self, pointer: ExprId) -> ExprId {
        let (pointer, ty) = (self.data_pointer(pointer), self.types.pointer(Ty::VOID));
        self.make(ExprKind::Start(pointer), ty, self.span_of(pointer))
    }

    /// In bytes. For a pointer into no object it is the address.
    pub(super) fn offset_in_object(&mut self, pointer: VariableId) -> ExprId {
        let [at, again] = [pointer; 2].map(|pointer| self.held(pointer));
        let (start, span) = (self.start_of(again), self.span_of(at));
        let at = self.cast(at, self.type_of(start));
        self.make(ExprKind::Distance(at, start), self.types.model.pointer_sized(Sign::Signed), span)
    }

    /// In bytes, and zero for a pointer into no object.
    pub(super) fn size_of_object(&mut self, pointer: VariableId) -> ExprId {
        let ([tested, measured], size) =
            ([pointer; 2].map(|pointer| self.held(pointer)), self.size_type());
        let (start, span) = (self.start_of(tested), self.span_of(tested));
        let (has_object, zero) = (self.cast(start, Ty::BOOL), self.constant(0, size, span));
        let bytes = self.make(ExprKind::Length(measured), size, span);
        self.make(ExprKind::Conditional(has_object, bytes, zero), size, span)
    }

    /// Whether both lead into one object, and the first no further than the second.
    fn is_not_past(&mut self, one: VariableId, other: VariableId) -> ExprId {
        let ([first, second], span) =
            ([one, other].map(|pointer| self.held(pointer)), self.builder.program[one].span);
        let share = self.make(ExprKind::SameObject(first, second), self.truth_type(), span);
        let [first, second] = [one, other].map(|pointer| self.offset_in_object(pointer));
        let are_in_order = self.builder.binary(BinaryOp::LessEqual, first, second, span);
        self.join(LogicalOp::And, share, are_in_order)
    }

    /// Whether the bytes are there, and apart from those that earlier such tests of the contract have accepted.
    fn is_fresh(&mut self, pointer: ExprId, bytes: ExprId, span: Span) -> ExprId {
        let Some(earlier) = self.local.view.fresh.clone() else {
            return self.unsupported(
                "`__CPROVER_is_fresh` outside the clauses of a function",
                Ty::BOOL,
                span,
            );
        };
        let (pointer, bytes) = (self.data_pointer(pointer), self.cast(bytes, self.size_type()));
        let byte_pointer = self.types.pointer(Ty::CHAR);
        let ends = [(); 2].map(|()| self.hidden_variable("fresh", byte_pointer, span));
        self.local.view.fresh = Some([&earlier[..], &ends].concat());
        let pointer = self.cast(pointer, byte_pointer);
        self.with_held([pointer, bytes], |c, [start, bytes]| {
            let [first, again, count, needed] = [start, start, bytes, bytes].map(|one| c.held(one));
            let (is_there, end) =
                (c.is_accessible(start, needed, false), c.offset(again, count, span));
            let notes = ends.into_iter().zip([first, end]).map(|(variable, value)| {
                let place = c.held(variable);
                c.set_place(place, value)
            });
            let (notes, yes) = (notes.collect(), c.constant(1, Ty::BOOL, span));
            let noted = c.after(notes, Some(yes), span);
            let is_fresh = c.join(LogicalOp::And, is_there, noted);
            earlier.chunks(2).fold(is_fresh, |all, other| {
                let are_apart = c.are_apart(&ends, other);
                c.join(LogicalOp::And, all, are_apart)
            })
        })
    }

    /// Whether two ranges, each given by its start and its end, share no byte.
    fn are_apart(&mut self, one: &[VariableId], other: &[VariableId]) -> ExprId {
        let ([first, second], span) =
            ([one[0], other[0]].map(|start| self.held(start)), self.builder.program[one[0]].span);
        let share = self.make(ExprKind::SameObject(first, second), Ty::BOOL, span);
        let (before, after) =
            (self.is_not_past(one[1], other[0]), self.is_not_past(other[1], one[0]));
        let (elsewhere, beside) = (self.not(share, span), self.join(LogicalOp::Or, before, after));
        self.join(LogicalOp::Or, elsewhere, beside)
    }

    /// Whether the operation, in the type that C gives it, does not have its exact result.
    fn overflow_test(
        &mut self,
        operation: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        if !arguments.iter().all(|&argument| self.type_of(argument).is_integer()) {
            return None;
        }
        let (builtin, [left, right]) = match (operation, arguments) {
            ("plus", &[left, right]) => ("add", self.balance(left, right)),
            ("minus", &[left, right]) => ("sub", self.balance(left, right)),
            ("mult", &[left, right]) => ("mul", self.balance(left, right)),
            ("unary_minus", &[operand]) => {
                let zero = self.constant(0, Ty::INT, span);
                ("sub", self.balance(zero, operand))
            }
            ("shl", &[value, count]) => return Some(self.loses_bits(value, count, span)),
            _ => return None,
        };
        let ty = self.constant(0, self.type_of(left), span);
        self.overflow_call(&format!("{builtin}_overflow_p"), &[left, right, ty], span)
    }

    /// Whether `value << count` cannot be shifted back. Only zero survives a count that is out of range.
    fn loses_bits(&mut self, value: ExprId, count: ExprId, span: Span) -> ExprId {
        let value = self.promote(value);
        let text = "(Wide)count >= 8 * sizeof(T) ? a != 0 : (T)((Wide)a << count) >> count != a;";
        let types =
            &[("T", self.type_of(value)), ("Wide", Ty::integer(Rank::Int128, Sign::Unsigned))];
        self.expand(
            text,
            Bindings { values: &[("a", value), ("count", count)], types },
            Ty::BOOL,
            span,
        )
    }
}
