//! The library's functions whose model depends on the types at the call.

use crate::c::C;
use crate::c::types::Ty;
use ir_specs::ast::*;
use ir_specs::source::Span;

impl C {
    pub(super) fn typed_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        result: Ty,
        span: Span,
    ) -> Option<ExprId> {
        let is_wider_than_long = self.size_of(result) > self.size_of(self.size_type());
        match (name, arguments) {
            ("div" | "ldiv" | "lldiv" | "imaxdiv", &[a, b]) if result.record().is_some() => {
                self.divide([a, b], result, span)
            }
            ("qsort", &[all, count, size, compare]) => {
                let all = self.as_elements(all, size);
                self.call_prelude(name, &[all, count, size, compare], span)
            }
            ("bsearch", &[key, all, count, size, compare]) => {
                let all = self.as_elements(all, size);
                self.call_prelude(name, &[key, all, count, size, compare], span)
            }
            // `off_t` has 64 bits on request.
            ("lseek" | "ftello", _) if is_wider_than_long => {
                self.call_prelude(&format!("{name}64"), arguments, span)
            }
            _ => None,
        }
    }

    fn divide(&mut self, [a, b]: [ExprId; 2], result: Ty, span: Span) -> Option<ExprId> {
        let pair = self.hidden_variable("temporary", result, span);
        let [place, value] = [(); 2].map(|()| self.variable(pair, span));
        let address = self.address(place);
        let division = self.call_prelude("__psqc_divide", &[address, a, b], span)?;
        let declaration = self.builder.statement(StmtKind::Declare(pair, Initial::Zero), span);
        let statements = vec![declaration, self.builder.evaluate(division)];
        Some(self.after(statements, Some(value), span))
    }

    /// `array` as a pointer to its own type if `size` bytes are a whole number of those, or to bytes.
    fn as_elements(&mut self, array: ExprId, size: ExprId) -> ExprId {
        let pointer = self.types.decayed(self.type_of(array));
        let element = self.types.pointee(pointer).map(|to| self.types.innermost(to));
        let element = element.filter(|&ty| {
            let sizes = self.constant_value(size).zip(self.size_of(ty).filter(|&own| own > 0));
            !self.may_run_code(ty) && sizes.is_some_and(|(size, own)| size % i128::from(own) == 0)
        });
        let pointer = self.types.pointer(element.unwrap_or(Ty::CHAR.constant()));
        self.cast(array, pointer)
    }
}
