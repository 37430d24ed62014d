//! What a function without a body does: nothing, or else anything that it could.

use super::Translator;
use super::expression::Operand;
use ir_specs::assumption::Assumption;
use ir_specs::ast::{self, VariableId};
use ir_specs::mir::*;
use ir_specs::source::Span;

impl Translator<'_> {
    pub(super) fn call_external(
        &mut self,
        callee: ast::FunctionId,
        mut operands: Vec<Operand>,
        span: Span,
        is_used: bool,
    ) -> Operand {
        let ast::Function { ref name, ref parameters, result: ty, .. } = self.ast[callee];
        let is_pure =
            self.assumes(Assumption::PureExternals, span, &format!("`{name}` changes nothing"));
        if !is_pure {
            self.out.settle(operands.iter_mut().flat_map(Operand::parts));
        }
        for &mut part in operands.iter_mut().flat_map(Operand::parts) {
            self.out.emit(Kind::Evaluate(part));
        }
        let effect = if is_pure { "changes nothing" } else { "may change what it can reach" };
        let gives =
            if self.ast[ty] == ast::Type::Void { "" } else { " and gives an arbitrary value" };
        let message = format!("`{name}` has no body, so psqc assumes that it {effect}{gives}");
        self.out.emit(Kind::Warn { span, message, help: None });
        if !is_pure {
            let mut types = parameters.iter().map(|&parameter| self.ast[parameter].ty);
            let hides_pointers = types.any(|ty| self.is_record(ty) && self.ast.holds_pointers(ty));
            let mut is_exact =
                !hides_pointers && !self.ast.holds_pointers(ty) && !self.has_private_state();
            for operand in operands {
                if let Operand::Value(pointer) = operand
                    && self.out.mir[pointer].ty == Type::Pointer
                    && !matches!(self.out.mir[pointer].node, Node::Constant(_))
                {
                    self.overwrite_target(pointer, name, span);
                    is_exact = false;
                }
            }
            for &global in
                self.ast.external.iter().filter(|one| self.survey.mentioned.contains(one))
            {
                is_exact &= self.forget(global);
            }
            if !is_exact {
                let message = format!(
                    "`{name}` follows, keeps, frees and returns no pointer of the program, and calls nothing back"
                );
                self.rely(Assumption::PureExternals, span, &message);
            }
        }
        if is_used { self.arbitrary(&format!("{name}()"), ty, span) } else { Operand::Void }
    }

    /// Whether a function without a body could change a `static` by calling one that has a body.
    fn has_private_state(&mut self) -> bool {
        let mut globals = self.changeable_globals().into_iter();
        globals.any(|one| !self.ast[one].is_read_only && !self.ast.external.contains(&one))
    }

    fn overwrite_target(&mut self, pointer: Expr, callee: &str, span: Span) {
        let mir = &mut self.out.mir;
        let name = format!("what {callee}() leaves at {}", mir.sources.excerpt(mir[pointer].span));
        let [is_data, is_alive, is_read_only] =
            [Property::Data, Property::Alive, Property::ReadOnly].map(|one| mir.has(one, pointer));
        let (is_there, is_writable) = (mir.and(is_data, is_alive), mir.not(is_read_only));
        let can_write = mir.and(is_there, is_writable);
        self.when(can_write, |this| {
            // It may also leave the pointers there as they are, which no arbitrary bytes do.
            let writes = this.out.arbitrary(&format!("{callee}() writes"), Type::BOOL, span);
            let input = this.out.input(name, span);
            this.when(writes, |this| this.out.emit(Kind::Overwrite(pointer, input)));
        });
    }

    /// Gives a global that can be written an arbitrary value. False if it holds pointers, which stay.
    pub(super) fn forget(&mut self, global: VariableId) -> bool {
        let ast::Variable { ty, is_read_only, .. } = self.ast[global];
        if !is_read_only && !self.ast.holds_pointers(ty) {
            self.overwrite(global);
        }
        is_read_only || !self.ast.holds_pointers(ty)
    }
}
