//! `stdin`, `stdout` and `stderr`, and the streams that may come from outside the library.

use crate::c::C;
use crate::c::types::Ty;
use crate::c::variable::Global;
use ir_specs::ast::*;
use ir_specs::source::Span;

impl C {
    /// Points those that the program uses, and does not define, to their state.
    pub(in crate::c) fn open_standard_streams(&mut self) {
        for global in self.globals.all.keys() {
            let known = &mut self.globals.all[global];
            let (Some(variable), Some(descriptor), false) =
                (known.variable, known.descriptor(), known.is_defined)
            else {
                continue;
            };
            known.is_defined = true;
            // A trace shows the first use, and not the header.
            let mut expressions = self.builder.program.expressions.values();
            let used = expressions.find(|used| used.kind == ExprKind::Variable(variable));
            known.span = used.map_or(known.span, |used| used.span);
            let (ty, span) = (known.ty, known.span);
            let descriptor = self.constant(descriptor as i128, Ty::INT, span);
            let state = self.call_prelude("__psqc_standard_stream", &[descriptor], span);
            let state = self.cast(state.expect("the prelude has the standard streams"), ty);
            let place = self.variable(variable, span);
            let assignment = self.builder.assign(place, state, span);
            self.globals.dynamic.insert(0, self.builder.evaluate(assignment));
        }
    }

    pub(super) fn is_standard_stream(&self, stream: ExprId) -> bool {
        let ExprKind::Variable(variable) = self.builder.program[stream].kind else { return false };
        let is_it = |global: &Global| global.variable == Some(variable) && global.is_stream();
        self.globals.all.values().any(is_it)
    }

    /// For a `stream` that the program gives to the library.
    pub(super) fn note_stream(&mut self, stream: ExprId, span: Span) {
        if !self.options.is_memory_unchecked && !self.is_standard_stream(stream) {
            self.note_unchecked(span, "a stream that is neither null nor closed is open");
        }
    }
}
