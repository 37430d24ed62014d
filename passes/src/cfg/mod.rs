//! x

pub fn lower(_: &ir_specs::cfg::Program) -> ir_specs::oneloop::Program {
    unreachable!("not written yet")
}
