//! Cuts a circuit down to what one output depends on, over any number of steps.

use ir_specs::aig::{self, Literal};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::netlist;
use ir_specs::origin::{CheckId, Origins};
use passes::registry::{self, AnyProgram};
use passes::settings::Settings;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The most outputs that a message lists.
const MOST_LISTED: usize = 20;

/// The cone of the output `name`. It is only for looking at: it no longer says when a run ends.
pub fn cone(program: &AnyProgram, name: &str) -> Result<AnyProgram, Diagnostic> {
    match program {
        AnyProgram::Netlist(circuit) => {
            let check = output_named(name, &circuit.outputs, &circuit.origins)?;
            Ok(AnyProgram::Netlist(Arc::new(of_words((**circuit).clone(), check))))
        }
        AnyProgram::Aig(circuit) => {
            let check = output_named(name, &circuit.outputs, &circuit.origins)?;
            Ok(AnyProgram::Aig(Arc::new(of_bits((**circuit).clone(), check)?)))
        }
        _ => Err(Diagnostic::error(None, "only `netlist` and `aig` have a cone")),
    }
}

fn output_named<T>(
    name: &str,
    outputs: &BTreeMap<CheckId, T>,
    origins: &Origins,
) -> Result<CheckId, Diagnostic> {
    let names = origins.check_names();
    outputs.keys().copied().find(|&check| names[check] == name).ok_or_else(|| {
        let mut known: Vec<&str> =
            outputs.keys().take(MOST_LISTED).map(|&check| &*names[check]).collect();
        known.extend((outputs.len() > MOST_LISTED).then_some("..."));
        let help = match known[..] {
            [] => "it has none, since no check can fail".to_owned(),
            _ => format!("its outputs are {}", known.join(", ")),
        };
        Diagnostic::error(None, format!("the circuit has no output `{name}`")).with_help(help)
    })
}

fn of_words(mut circuit: netlist::Program, check: CheckId) -> netlist::Program {
    circuit.outputs.retain(|&other, _| other == check);
    let (mut pending, mut seen) = (vec![circuit.outputs[&check]], BTreeSet::new());
    let mut variables = BTreeSet::new();
    while let Some(term) = pending.pop() {
        if seen.insert(term) {
            pending.extend(circuit.terms[term].operands());
            if let Some(variable) = circuit.terms.as_variable(term) {
                variables.insert(variable);
                pending.extend(circuit.registers.get(&variable));
            }
        }
    }
    circuit.registers.retain(|register, _| variables.contains(register));
    circuit.inputs.retain(|_, input| variables.contains(&input.variable));
    let never = circuit.terms.truth(false);
    (circuit.finishes, circuit.continues) = (never, never);
    circuit
}

fn of_bits(mut circuit: aig::Program, check: CheckId) -> Result<aig::Program, Diagnostic> {
    circuit.outputs.retain(|&other, _| other == check);
    (circuit.finishes, circuit.continues) = (Literal::FALSE, Literal::FALSE);
    circuit.inputs.values_mut().for_each(|input| input.used = Literal::FALSE);
    let mut settings = Settings::default();
    settings.passes.only = Some(["sweep".to_owned()].into());
    let mut circuit = registry::run_passes(circuit, &settings, &mut Vec::new())?;
    let roots = || circuit.latches().map(|latch| latch.next).chain([circuit.outputs[&check]]);
    let gates = circuit.gates_under(roots());
    let operands = gates.iter().flat_map(|&(_, left, right)| [left, right]);
    let read: BTreeSet<_> = operands.chain(roots()).map(Literal::node).collect();
    circuit.inputs.retain(|_, input| input.bits.iter().any(|bit| read.contains(bit)));
    Ok(circuit)
}
