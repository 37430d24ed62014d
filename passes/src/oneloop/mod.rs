//! x

pub fn lower(_: &ir_specs::oneloop::Program) -> ir_specs::netlist::Program {
    unreachable!("not written yet")
}
