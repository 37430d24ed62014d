//! BLIF, with the inputs, latches and outputs of the AIGER form, in the same order and under the
//! same names.

use super::aiger::check_outputs;
use ir_specs::aig::{Literal, Program};

pub(super) fn write(program: &Program) -> String {
    let (leaves, outputs) = (program.leaf_names(), check_outputs(program));
    // The names of leaves end in `]` and those of checks hold a `@`, so none is like a gate's.
    let net = |literal: Literal| match &leaves[literal.node()] {
        leaf if leaf.is_empty() => literal.node().to_string(),
        leaf => leaf.clone(),
    };
    let cube = |literal: Literal| u8::from(!literal.is_negated());
    let buffer = |from: Literal, to: &str| format!(".names {} {to}\n{} 1\n", net(from), cube(from));

    let mut text = String::from(".model psqc\n");
    let inputs: Vec<&str> = program.input_bits().map(|bit| &*leaves[bit]).collect();
    text.extend(inputs.chunks(8).map(|names| format!(".inputs {}\n", names.join(" "))));
    text.extend(outputs.iter().map(|(name, _)| format!(".outputs {name}\n")));
    let latches = || program.latches().map(|latch| (&leaves[latch.node], latch.next));
    text.extend(latches().map(|(name, _)| format!(".latch {name}.next {name} 0\n")));
    text += &format!(".names {}\n", net(Literal::FALSE));
    for (gate, left, right) in program.gates_under(outputs.iter().map(|(_, output)| *output)) {
        text += &format!(
            ".names {} {} {gate}\n{}{} 1\n",
            net(left),
            net(right),
            cube(left),
            cube(right)
        );
    }
    text.extend(latches().map(|(name, next)| buffer(next, &format!("{name}.next"))));
    text.extend(outputs.iter().map(|(name, output)| buffer(*output, name)));
    text + ".end\n"
}
