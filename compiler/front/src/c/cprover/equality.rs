//! `==` and `!=` on whole structures, which C lacks and CBMC reads member by member.

use crate::c::C;
use crate::c::expansion::Bindings;
use crate::c::types::{Extent, Kind, Ty};
use ir_specs::ast::*;
use ir_specs::source::Span;

impl C {
    /// `left operator right`, if it is such a comparison in a file that was written for CBMC.
    pub(in crate::c) fn compare_structures(
        &mut self,
        operator: BinaryOp,
        [left, right]: [ExprId; 2],
        span: Span,
    ) -> Option<ExprId> {
        let ty = self.type_of(left);
        let is_for_cbmc = self.builder.program.sources.files[span.0].text.contains("__CPROVER_");
        if !is_for_cbmc || ty.record()? != self.type_of(right).record()? {
            return None;
        }
        let result = match operator {
            BinaryOp::Equal => "same",
            BinaryOp::NotEqual => "!same",
            _ => return None,
        };
        let text = format!("_Bool same = 1; {} {result};", self.comparison_of(ty, "")?);
        let bindings = Bindings { values: &[("a", left), ("b", right)], types: &[] };
        Some(self.expand(&text, bindings, self.truth_type(), span))
    }

    /// Statements that clear `same` if `a` and `b` differ in the part at `path`, which is a `ty`.
    fn comparison_of(&self, ty: Ty, path: &str) -> Option<String> {
        match ty.kind {
            Kind::Record(record) if !self.classes[record].is_union => {
                let members = self.classes[record].members.iter();
                let each = members.map(|member| match member.name.as_str() {
                    "" if member.bits.is_some() => Some(String::new()),
                    "" => self.comparison_of(member.ty, path),
                    name => self.comparison_of(member.ty, &format!("{path}.{name}")),
                });
                each.collect()
            }
            Kind::Array(_, Extent::Fixed(length)) => {
                let index = format!("i{}", path.len());
                let inner =
                    self.comparison_of(self.types.element(ty)?.0, &format!("{path}[{index}]"))?;
                Some(format!("for (long {index} = 0; {index} < {length}; {index}++) {{ {inner} }}"))
            }
            _ => ty.is_scalar().then(|| format!("same &= a{path} == b{path};")),
        }
    }
}
