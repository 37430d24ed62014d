//! `__atomic_*` and `__sync_*`, as they are with one thread.

use crate::c::C;
use crate::c::expansion::Bindings;
use crate::c::types::{Kind, Sign, Ty};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// As on x86, even a weak one fails only if the values differ.
const COMPARE_EXCHANGE: &str =
    "T old = *p; _Bool same = old == *(T *)a; if (same) *p = new; else *(T *)a = old; same;";

impl C {
    pub(super) fn atomic_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let (name, is_old) = match name.strip_prefix("__sync_") {
            Some(name) => (name, true),
            None => (name.strip_prefix("__atomic_")?, false),
        };
        if ["synchronize", "thread_fence", "signal_fence"].contains(&name) {
            let effects = self.discard(arguments);
            return Some(self.after(effects, None, span));
        } else if let ("always_lock_free" | "is_lock_free", &[bytes, _]) = (name, arguments) {
            let bytes = self.constant_value(bytes).filter(|bytes| [1, 2, 4, 8].contains(bytes));
            let is_plain = self.constant_value(arguments[1]) == Some(0);
            return bytes.filter(|_| is_plain).map(|_| self.constant(1, Ty::BOOL, span));
        }
        let pointer = self.types.decayed(self.type_of(*arguments.first()?));
        let ty = Ty::of(self.types.pointee(pointer)?.kind);
        let (text, result) = match (name, is_old, arguments.len()) {
            ("test_and_set", false, 2) => {
                ("_Bool old = *(char *)p; *(char *)p = 1; old;".into(), Ty::BOOL)
            }
            ("clear", false, 2) => ("*(char *)p = 0;".into(), Ty::VOID),
            _ if self.size_of(ty).is_none() || ty == Ty::VOID => return None,
            ("load", false, 3) => ("*(T *)a = *p;".into(), Ty::VOID),
            ("store", false, 3) => ("*p = *(T *)a;".into(), Ty::VOID),
            ("exchange", false, 4) => ("T old = *p; *p = *(T *)a; *(T *)b = old;".into(), Ty::VOID),
            _ if !ty.is_scalar() => return None,
            ("load_n", false, 2) => ("*p;".into(), ty),
            ("store_n", false, 3) => ("*p = a;".into(), Ty::VOID),
            ("lock_release", true, 1) => ("*p = 0;".into(), Ty::VOID),
            ("exchange_n", false, 3) | ("lock_test_and_set", true, 2) => {
                ("T old = *p; *p = a; old;".into(), ty)
            }
            ("compare_exchange_n", false, 6) => {
                (format!("T new = b; {COMPARE_EXCHANGE}"), Ty::BOOL)
            }
            ("compare_exchange", false, 6) => {
                (format!("T new = *(T *)b; {COMPARE_EXCHANGE}"), Ty::BOOL)
            }
            ("val_compare_and_swap", true, 3) => {
                ("T old = *p; if (old == (T)a) *p = b; old;".into(), ty)
            }
            ("bool_compare_and_swap", true, 3) => {
                ("_Bool same = *p == (T)a; if (same) *p = b; same;".into(), Ty::BOOL)
            }
            (_, true, 2) | (_, false, 3) => (update(&name.replace("_and_", "_"), ty)?, ty),
            _ => return None,
        };
        let unsigned = match ty.kind {
            Kind::Integer(rank, _) => Ty::integer(rank, Sign::Unsigned),
            _ => self.size_type(),
        };
        let names = ["p", "a", "b", "c", "d", "e"];
        let values: Vec<_> = names.into_iter().zip(arguments.iter().copied()).collect();
        let types = &[("T", ty), ("U", unsigned)];
        Some(self.expand(&text, Bindings { values: &values, types }, result, span))
    }
}

/// The text of `fetch_add`, `add_fetch` and their kin. They wrap, and move a pointer by bytes.
fn update(name: &str, ty: Ty) -> Option<String> {
    let (operation, given) = match name.strip_prefix("fetch_") {
        Some(operation) => (operation, "old"),
        None => (name.strip_suffix("_fetch")?, "new"),
    };
    let new = match operation {
        "add" if ty.is_pointer() => "(char *)old + (long)a",
        "sub" if ty.is_pointer() => "(char *)old - (long)a",
        "add" => "(U)old + 0u + (U)a",
        "sub" => "(U)old + 0u - (U)a",
        "and" => "(U)old & (U)a",
        "or" => "(U)old | (U)a",
        "xor" => "(U)old ^ (U)a",
        "nand" => "~((U)old & (U)a)",
        _ => return None,
    };
    Some(format!("T old = *p, new = (T)({new}); *p = new; {given};"))
}
