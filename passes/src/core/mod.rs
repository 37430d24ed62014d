//! x

pub fn lower(_: &ir_specs::core::Program) -> ir_specs::cfg::Program {
    unreachable!("not written yet")
}
