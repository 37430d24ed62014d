//! The built-in functions that speak to the optimiser, and those of `_FORTIFY_SOURCE`.

use crate::c::C;
use crate::c::expansion::Bindings;
use crate::c::types::{Rank, Sign, Ty};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;

impl C {
    /// `name` is without its `__builtin_`.
    pub(super) fn hint_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        Some(match (name, arguments) {
            ("choose_expr", &[condition, then, otherwise]) => {
                match self.constant_value(condition)? {
                    0 => otherwise,
                    _ => then,
                }
            }
            ("expect_with_probability", &[value, expected, _]) if !self.has_effects(expected) => {
                self.cast(value, Ty::integer(Rank::Long, Sign::Signed))
            }
            ("prefetch", [_, ..]) => {
                let effects = self.discard(arguments);
                self.after(effects, None, span)
            }
            ("assume_aligned", &[pointer, _, ref offset @ ..])
                if !offset.iter().any(|&offset| self.has_effects(offset)) =>
            {
                let message = "the compiler does not build on `__builtin_assume_aligned`";
                self.builder.rely(Assumption::FreeAliasing, span, message);
                let untyped = self.types.pointer(Ty::VOID);
                self.cast(pointer, untyped)
            }
            ("object_size" | "dynamic_object_size", &[pointer, mode]) => {
                self.object_size(pointer, self.constant_value(mode)?, span)
            }
            _ => self.fortified(name.strip_prefix("__")?.strip_suffix("_chk")?, arguments, span)?,
        })
    }

    /// The size of a variable that is named outright. Of any other object nothing is known.
    fn object_size(&mut self, pointer: ExprId, mode: i128, span: Span) -> ExprId {
        let message = "`__builtin_object_size` knows the size of a named variable, and no other";
        self.note_unchecked(span, message);
        let mut pointer = self.value(pointer);
        while let ExprKind::Convert(inner) = self.builder.program[pointer].kind {
            pointer = inner;
        }
        let known = match self.builder.program[pointer].kind {
            ExprKind::AddressOf(place)
                if matches!(self.builder.program[place].kind, ExprKind::Variable(_)) =>
            {
                self.size_of(self.type_of(place))
            }
            _ => None,
        };
        let unknown = if mode & 2 == 0 { -1 } else { 0 };
        let bytes = self.constant(
            known.map_or(unknown, i128::from),
            Ty::integer(Rank::LongLong, Sign::Signed),
            span,
        );
        self.cast(bytes, self.size_type())
    }

    /// `__builtin___memcpy_chk` and its kin, whose last argument is the room at the first.
    fn fortified(&mut self, name: &str, arguments: &[ExprId], span: Span) -> Option<ExprId> {
        let (names, needed, passed) = match (name, arguments.len()) {
            ("memcpy" | "memmove" | "memset" | "strncpy", 4) => {
                (&["to", "from", "n", "room"][..], "(Size)n", "to, from, n")
            }
            ("strcpy", 3) => (&["to", "from", "room"][..], "strlen(from) + 1", "to, from"),
            ("strcat", 3) => {
                (&["to", "from", "room"][..], "strlen(to) + strlen(from) + 1", "to, from")
            }
            _ => return None,
        };
        let text = format!(
            r#"__psqc_require_bounds({needed} <= (Size)room, "the target is too small"); {name}({passed});"#
        );
        let values: Vec<_> = names.iter().copied().zip(arguments.iter().copied()).collect();
        let result = self.types.pointer(if name.starts_with("mem") { Ty::VOID } else { Ty::CHAR });
        let types = &[("Size", self.size_type())];
        Some(self.expand(&text, Bindings { values: &values, types }, result, span))
    }
}
