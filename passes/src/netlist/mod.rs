//! x

pub fn lower(
    _: &ir_specs::netlist::Program,
) -> Result<ir_specs::aig::Program, ir_specs::diagnostic::Diagnostic> {
    unreachable!("not written yet")
}
