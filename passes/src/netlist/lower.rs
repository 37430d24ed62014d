//! Bit-blasting, from `netlist` to `aig`: a latch for every bit of state, and a circuit for every
//! term.

use super::circuit::{self, Bits};
use super::memory::Memory;
use cranelift_entity::SecondaryMap;
use ir_specs::aig::{self, Graph, Latch, Literal, Register};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::netlist::Program;
use ir_specs::term::{Node, Term, Terms, Var};
use ir_specs::value::Type;
use rustc_hash::FxHashMap;

/// A gate takes about 40 bytes, so this keeps a circuit within 2 GB.
const MOST_GATES: u64 = 40_000_000;
/// Arrays are counted before any gate is built, and get less since no engine gets far with them.
const MOST_ARRAY_GATES: u64 = 8_000_000;

/// Fails if the circuit would be too large, or holds an abstraction's quantifiers.
pub fn lower(program: &Program) -> Result<aig::Program, Diagnostic> {
    let (terms, cone) = (&program.terms, program.terms.cone(program.roots()));
    refuse_large_arrays(program, &cone)?;
    let mut blaster = Blaster {
        terms,
        graph: Graph::default(),
        words: SecondaryMap::new(),
        memories: FxHashMap::default(),
        variables: FxHashMap::default(),
    };
    let input_bits: Vec<Bits> = program
        .inputs
        .values()
        .map(|input| blaster.declare(input.variable, &terms[input.variable].ty))
        .collect();
    let stored = |register: Var| {
        let ty = terms[register].ty.clone();
        Type { scalar: program.narrowed.get(&register).copied().unwrap_or(ty.scalar), ..ty }
    };
    let latch_bits: Vec<Bits> = program
        .registers
        .keys()
        .map(|&register| blaster.declare(register, &stored(register)))
        .collect();
    for term in cone {
        blaster.blast(term)?;
    }
    let registers = program.registers.iter().zip(latch_bits).map(|((&register, &next), bits)| {
        let ty = stored(register);
        let next = blaster
            .cells(next)
            .into_iter()
            .flat_map(|cell| cell.into_iter().take(ty.scalar.width() as usize));
        let latches = (0..).zip(bits.into_iter().zip(next)).map(|(bit, (latch, next))| Latch {
            bit,
            node: latch.node(),
            next,
        });
        Register { name: terms[register].name.clone(), latches: latches.collect(), ty }
    });
    let registers = registers.collect();
    let truth = |condition: Term| blaster.words[condition][0];
    let inputs = program.inputs.iter().zip(input_bits).map(|((&id, input), bits)| {
        (
            id,
            aig::Input {
                bits: bits.into_iter().map(Literal::node).collect(),
                used: truth(input.used),
            },
        )
    });
    Ok(aig::Program {
        inputs: inputs.collect(),
        registers,
        outputs: program.outputs.iter().map(|(&check, &output)| (check, truth(output))).collect(),
        finishes: truth(program.finishes),
        continues: truth(program.continues),
        graph: blaster.graph,
        origins: program.origins.clone(),
    })
}

fn refuse_large_arrays(program: &Program, cone: &[Term]) -> Result<(), Diagnostic> {
    let terms = &program.terms;
    let cost = |term: Term| {
        let array = match terms[term] {
            Node::Read(array, index) if terms.as_constant(index).is_none() => array,
            Node::Write(_, index, _) if terms.as_constant(index).is_some() => {
                return terms.sort(term).length() / 8;
            }
            _ => term,
        };
        if terms.sort(array).is_array() {
            3 * terms.sort(array).length() * u64::from(terms.width(array))
        } else {
            0
        }
    };
    let declared = program
        .registers
        .keys()
        .copied()
        .chain(program.inputs.values().map(|input| input.variable));
    let leaves = declared
        .map(|variable| terms[variable].ty.length() * u64::from(terms[variable].ty.scalar.width()));
    match cone.iter().map(|&term| cost(term)).chain(leaves).fold(0, u64::saturating_add) {
        gates if gates <= MOST_ARRAY_GATES => Ok(()),
        gates => Err(too_large(&format!(
            "its arrays alone would take about {} million gates",
            gates / 1_000_000
        ))),
    }
}

fn too_large(reason: &str) -> Diagnostic {
    Diagnostic::error(None, format!("the exact circuit is too large to build: {reason}")).with_help(
        "lower `--array-size` or `--width`, or use `--emit=btor2`, which keeps arrays whole",
    )
}

struct Blaster<'a> {
    terms: &'a Terms,
    graph: Graph,
    words: SecondaryMap<Term, Bits>,
    memories: FxHashMap<Term, Memory>,
    /// The cells of each input and register, until its term is blasted. A word is one cell.
    variables: FxHashMap<Var, Vec<Bits>>,
}

impl Blaster<'_> {
    /// Makes the leaves that store `variable` as the type `stored`.
    fn declare(&mut self, variable: Var, stored: &Type) -> Bits {
        let (width, full) =
            (stored.scalar.width() as usize, self.terms[variable].ty.scalar.width() as usize);
        let leaves: Bits =
            (0..stored.length() as usize * width).map(|_| self.graph.leaf()).collect();
        let cells =
            leaves.chunks(width).map(|cell| circuit::resize(cell, full, stored.scalar.is_signed()));
        self.variables.insert(variable, cells.collect());
        leaves
    }

    fn cells(&mut self, term: Term) -> Vec<Bits> {
        self.memories
            .get(&term)
            .map_or_else(|| vec![self.words[term].clone()], |memory| memory.cells(&mut self.graph))
    }

    fn blast(&mut self, term: Term) -> Result<(), Diagnostic> {
        let Self { terms, graph, words, memories, variables } = self;
        if graph.nodes().len() as u64 > MOST_GATES {
            return Err(too_large(&format!(
                "it has more than {} million gates",
                MOST_GATES / 1_000_000
            )));
        }
        let no_circuit =
            || Diagnostic::error(None, "a quantifier that an abstraction has kept has no circuit");
        let memory = match terms[term] {
            Node::Variable(variable) => {
                let mut cells = variables.remove(&variable).ok_or_else(no_circuit)?;
                if !terms.sort(term).is_array() {
                    words[term] = cells.remove(0);
                    return Ok(());
                }
                Memory::new(cells)
            }
            Node::Fill { value, length } => {
                Memory::new(vec![words[value].clone(); length as usize])
            }
            Node::Write(array, index, value) => {
                memories[&array].clone().write(graph, &words[index], &words[value])
            }
            Node::Select(condition, then, otherwise) if terms.sort(term).is_array() => {
                Memory::select(graph, words[condition][0], &memories[&then], &memories[&otherwise])
            }
            node => {
                words[term] = match node {
                    Node::Read(array, index) => memories[&array].read(graph, &words[index]),
                    _ => circuit::of_node(graph, node, |operand| &words[operand])
                        .ok_or_else(no_circuit)?,
                };
                return Ok(());
            }
        };
        memories.insert(term, memory);
        Ok(())
    }
}
