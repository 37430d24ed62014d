//! AIGER, binary and ASCII, with a symbol for every input, latch and output.
//!
//! Inputs are in the order of [`Program::input_bits`], and latches in that of
//! [`Program::latches`]. Every latch resets to zero. Gates that nothing needs are left out.

use cranelift_entity::SecondaryMap;
use ir_specs::aig::{Literal, NodeId, Program};
use std::io::Write;

/// Binary AIGER. The names of `outputs` are unique, hold no white space and do not end in `]`.
pub fn binary(program: &Program, outputs: &[(String, Literal)]) -> Vec<u8> {
    write(program, outputs, true).expect("a vector takes every byte")
}

/// ASCII AIGER, numbered as [`binary`] is.
pub fn ascii(program: &Program, outputs: &[(String, Literal)]) -> Vec<u8> {
    write(program, outputs, false).expect("a vector takes every byte")
}

/// One output for each check. Where no check can fail there is one that never rises, since ABC
/// refuses a circuit without outputs.
pub fn check_outputs(program: &Program) -> Vec<(String, Literal)> {
    if program.outputs.is_empty() {
        return vec![("never".to_owned(), Literal::FALSE)];
    }
    let names = program.origins.check_names();
    program.outputs.iter().map(|(&check, &output)| (names[check].clone(), output)).collect()
}

fn write(
    program: &Program,
    outputs: &[(String, Literal)],
    is_binary: bool,
) -> std::io::Result<Vec<u8>> {
    let inputs: Vec<NodeId> = program.input_bits().collect();
    let latches: Vec<NodeId> = program.latches().map(|latch| latch.node).collect();
    let gates = program.gates_under(outputs.iter().map(|(_, output)| *output));
    let mut numbers = SecondaryMap::<NodeId, u64>::new();
    let numbered = inputs.iter().chain(&latches).chain(gates.iter().map(|(gate, ..)| gate));
    for (number, &node) in (1..).zip(numbered) {
        numbers[node] = 2 * number;
    }
    let number = |literal: Literal| numbers[literal.node()] + u64::from(literal.is_negated());

    let mut out = Vec::new();
    let (i, l, o, a) = (inputs.len(), latches.len(), outputs.len(), gates.len());
    writeln!(out, "{} {} {i} {l} {o} {a}", if is_binary { "aig" } else { "aag" }, i + l + a)?;
    if !is_binary {
        inputs.iter().try_for_each(|&input| writeln!(out, "{}", numbers[input]))?;
    }
    for latch in program.latches() {
        if !is_binary {
            write!(out, "{} ", numbers[latch.node])?;
        }
        writeln!(out, "{}", number(latch.next))?;
    }
    outputs.iter().try_for_each(|(_, output)| writeln!(out, "{}", number(*output)))?;
    for (gate, left, right) in gates {
        let (left, right) = (number(left), number(right));
        let (high, low) = (left.max(right), left.min(right));
        if is_binary {
            push_delta(&mut out, numbers[gate] - high);
            push_delta(&mut out, high - low);
        } else {
            writeln!(out, "{} {high} {low}", numbers[gate])?;
        }
    }

    let names = program.leaf_names();
    for (kind, leaves) in [('i', inputs), ('l', latches)] {
        for (position, leaf) in leaves.into_iter().enumerate() {
            writeln!(out, "{kind}{position} {}", names[leaf])?;
        }
    }
    for (position, (name, _)) in outputs.iter().enumerate() {
        writeln!(out, "o{position} {name}")?;
    }
    Ok(out)
}

/// Seven bits a byte, least significant first, with the top bit set on all bytes but the last.
fn push_delta(out: &mut Vec<u8>, mut delta: u64) {
    while delta >= 0x80 {
        out.push(delta as u8 | 0x80);
        delta >>= 7;
    }
    out.push(delta as u8);
}
