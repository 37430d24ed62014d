//! The circuits of arrays.
//!
//! An array is its cells and the guarded writes made to them since. A conditional store then costs
//! one multiplexer a bit, and reads before and after it share their tree over the cells.

use super::circuit::{self, Bits};
use ir_specs::aig::{Graph, Literal};
use ir_specs::word::Word;
use std::rc::Rc;

/// How many writes are kept before they are applied to the cells.
const PENDING_WRITES: usize = 48;

#[derive(Clone)]
pub(super) struct Memory {
    cells: Rc<Vec<Bits>>,
    writes: Vec<Write>,
}

#[derive(Clone, PartialEq)]
struct Write {
    guard: Literal,
    index: Rc<[Literal]>,
    value: Rc<[Literal]>,
}

impl Memory {
    pub(super) fn new(cells: Vec<Bits>) -> Self {
        Self { cells: Rc::new(cells), writes: Vec::new() }
    }

    pub(super) fn read(&self, graph: &mut Graph, index: &[Literal]) -> Bits {
        let index = self.address(index);
        self.writes.iter().fold(choose(graph, &self.cells, index), |older, write| {
            let same = circuit::equal(graph, index, &write.index);
            let hits = graph.and(write.guard, same);
            circuit::select(graph, hits, &write.value, &older)
        })
    }

    pub(super) fn write(mut self, graph: &mut Graph, index: &[Literal], value: &[Literal]) -> Self {
        self.writes.push(Write {
            guard: Literal::TRUE,
            index: self.address(index).into(),
            value: value.into(),
        });
        self.limit_writes(graph)
    }

    pub(super) fn select(
        graph: &mut Graph,
        condition: Literal,
        then: &Self,
        otherwise: &Self,
    ) -> Self {
        let shared = then.writes.iter().zip(&otherwise.writes).take_while(|(a, b)| a == b).count();
        let cells = if Rc::ptr_eq(&then.cells, &otherwise.cells) {
            then.cells.clone()
        } else {
            let pairs = then.cells.iter().zip(otherwise.cells.iter());
            Rc::new(
                pairs
                    .map(|(then, otherwise)| circuit::select(graph, condition, then, otherwise))
                    .collect(),
            )
        };
        let mut writes = then.writes[..shared].to_vec();
        for (arm, taken) in [(then, condition), (otherwise, !condition)] {
            writes.extend(
                arm.writes[shared..]
                    .iter()
                    .map(|write| Write { guard: graph.and(taken, write.guard), ..write.clone() }),
            );
        }
        Self { cells, writes }.limit_writes(graph)
    }

    /// The cells after all writes.
    pub(super) fn cells(&self, graph: &mut Graph) -> Vec<Bits> {
        let mut cells = self.cells.to_vec();
        for write in &self.writes {
            for (position, cell) in cells.iter_mut().enumerate() {
                let position =
                    circuit::constant(Word::new(write.index.len() as u32, position as u128));
                let same = circuit::equal(graph, &write.index, &position);
                let hits = graph.and(write.guard, same);
                if hits != Literal::FALSE {
                    *cell = circuit::select(graph, hits, &write.value, cell);
                }
            }
        }
        cells
    }

    fn limit_writes(self, graph: &mut Graph) -> Self {
        if self.writes.len() > PENDING_WRITES { Self::new(self.cells(graph)) } else { self }
    }

    /// The bits of `index` that tell the cells apart. No run depends on an index past the end.
    fn address<'a>(&self, index: &'a [Literal]) -> &'a [Literal] {
        &index[..self.cells.len().next_power_of_two().ilog2().max(1) as usize]
    }
}

/// A tree of multiplexers over the cells, from the highest bit of the address down.
fn choose(graph: &mut Graph, cells: &[Bits], address: &[Literal]) -> Bits {
    let Some((&top, rest)) = address.split_last() else { return cells[0].clone() };
    let (low, high) = cells.split_at(cells.len().min(1 << rest.len()));
    match top {
        _ if high.is_empty() || top == Literal::FALSE => choose(graph, low, rest),
        Literal::TRUE => choose(graph, high, rest),
        _ => {
            let (low, high) = (choose(graph, low, rest), choose(graph, high, rest));
            circuit::select(graph, top, &high, &low)
        }
    }
}
