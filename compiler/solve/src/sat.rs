//! CaDiCaL over an and-inverter graph that grows between calls.
//!
//! Only the cones of what is asked about become clauses. Exclusive ors, multiplexers and wide
//! conjunctions get one variable each.

use super::GaveUp;
use super::scheduler::Turn;
use cadical_sys::{CaDiCal, Status, Terminator};
use cranelift_entity::{EntityRef, SecondaryMap};
use ir_specs::aig::{Graph, Literal, Node, NodeId};
use ir_specs::word::Word;

/// The most operands that are merged into one conjunction.
const WIDEST_AND: usize = 32;

pub struct Solver {
    /// Add to it at any time.
    pub graph: Graph,
    cadical: CaDiCal,
    turn: Turn,
    /// CaDiCaL's variable for each node, or 0.
    variables: SecondaryMap<NodeId, i32>,
    last_variable: i32,
    /// How many gates read each node, for those that were there at the last encoding.
    readers: Vec<u8>,
    /// Each node's value, as twice the number of the model that it is from, plus the value.
    values: SecondaryMap<NodeId, u32>,
    model: u32,
}

enum Gate {
    And(Vec<Literal>),
    /// `condition ? then : otherwise`.
    Select([Literal; 3]),
}

impl Solver {
    /// A solver that pauses and stops with `turn`.
    pub fn new(turn: &Turn) -> Self {
        let mut cadical = CaDiCal::new();
        // False first gives small inputs. The lucky phases cost a sweep of the formula each call.
        cadical.set("phase", 0);
        cadical.set("lucky", 0);
        cadical.connect_terminator(turn.clone());
        Self {
            graph: Graph::default(),
            cadical,
            turn: turn.clone(),
            variables: SecondaryMap::new(),
            last_variable: 0,
            readers: Vec::new(),
            values: SecondaryMap::new(),
            model: 0,
        }
    }

    /// From now on, `literal` holds.
    pub fn require(&mut self, literal: Literal) {
        self.require_any(&[literal]);
    }

    /// From now on, one of `literals` holds.
    pub fn require_any(&mut self, literals: &[Literal]) {
        let clause: Vec<i32> = literals.iter().map(|&literal| self.encode(literal)).collect();
        self.add_clause(&clause);
    }

    /// From now on, the two words are equal wherever `condition` holds.
    pub fn require_equal_if(&mut self, condition: Literal, one: &[Literal], other: &[Literal]) {
        for (&a, &b) in one.iter().zip(other).filter(|(a, b)| a != b) {
            self.require_any(&[!condition, !a, b]);
            self.require_any(&[!condition, a, !b]);
        }
    }

    /// Whether the assumptions can all hold.
    pub fn solve(&mut self, assumptions: &[Literal]) -> Result<bool, GaveUp> {
        self.solve_within(assumptions, None)?.ok_or(GaveUp::Exhausted)
    }

    /// As [`Solver::solve`], but `None` if it takes more than `conflicts`.
    pub fn solve_within(
        &mut self,
        assumptions: &[Literal],
        conflicts: Option<u32>,
    ) -> Result<Option<bool>, GaveUp> {
        self.turn.checkpoint()?;
        let assumptions: Vec<i32> =
            assumptions.iter().map(|&literal| self.encode(literal)).collect();
        assumptions.into_iter().for_each(|assumption| self.cadical.assume(assumption));
        if let Some(conflicts) = conflicts {
            self.cadical.limit("conflicts", conflicts.try_into().unwrap_or(i32::MAX));
        }
        self.model += 1;
        match self.cadical.solve() {
            Status::SATISFIABLE => Ok(Some(true)),
            Status::UNSATISFIABLE => Ok(Some(false)),
            Status::UNKNOWN => self.turn.checkpoint().map(|()| None),
        }
    }

    /// The value of any literal, even a newer one, in the model that has just been found. Leaves
    /// that the solver has never seen are false. Requiring anything drops the model.
    pub fn value(&mut self, literal: Literal) -> bool {
        let mut pending = Vec::new();
        let mut node = literal.node();
        loop {
            if self.known(node.into()).is_none() {
                let value = match (self.variables[node], self.graph.nodes()[node]) {
                    (0, Node::And(left, right)) => match (self.known(left), self.known(right)) {
                        (Some(false), _) | (_, Some(false)) => false,
                        (Some(true), Some(true)) => true,
                        (known, _) => {
                            pending.push(node);
                            node = if known.is_none() { left } else { right }.node();
                            continue;
                        }
                    },
                    (0, _) => false,
                    (variable, _) => self.cadical.val(variable) > 0,
                };
                self.values[node] = self.model << 1 | u32::from(value);
            }
            match pending.pop() {
                Some(reader) => node = reader,
                None => return self.known(literal) == Some(true),
            }
        }
    }

    /// The value of `bits`, least significant first.
    pub fn word(&mut self, bits: &[Literal]) -> Word {
        let value = bits.iter().rev().fold(0, |word, &bit| word << 1 | u128::from(self.value(bit)));
        Word::new(bits.len() as u32, value)
    }

    /// Whether the refutation that has just been found needed `assumption`.
    pub fn failed(&mut self, assumption: Literal) -> bool {
        self.cadical.failed(self.number(assumption))
    }

    /// The value that `literal` has in every model, if the solver has noticed that it has one.
    pub fn fixed(&self, literal: Literal) -> Option<bool> {
        let number = Some(self.number(literal)).filter(|&number| number != 0)?;
        Some(self.cadical.fixed(number)).filter(|&sign| sign != 0).map(|sign| sign > 0)
    }

    fn known(&self, literal: Literal) -> Option<bool> {
        let stamped = self.values[literal.node()];
        (stamped >> 1 == self.model).then_some((stamped & 1 == 1) != literal.is_negated())
    }

    fn number(&self, literal: Literal) -> i32 {
        let variable = self.variables[literal.node()];
        if literal.is_negated() { -variable } else { variable }
    }

    fn add_clause(&mut self, clause: &[i32]) {
        clause.iter().chain(&[0]).for_each(|&literal| self.cadical.add(literal));
    }

    fn encode(&mut self, root: Literal) -> i32 {
        if self.number(root) != 0 {
            return self.number(root);
        }
        self.count_readers();
        let mut pending = vec![(root.node(), None)];
        while let Some((node, gate)) = pending.pop() {
            match (gate, self.graph.nodes()[node]) {
                _ if self.variables[node] != 0 => {}
                (None, Node::And(left, right)) => {
                    let gate = self.select_of(left, right);
                    let gate = gate.unwrap_or_else(|| self.conjunction_of(left, right));
                    let operands = match &gate {
                        Gate::And(operands) => operands.clone(),
                        Gate::Select(operands) => operands.to_vec(),
                    };
                    pending.push((node, Some(gate)));
                    pending.extend(operands.into_iter().map(|operand| (operand.node(), None)));
                }
                (gate, kind) => {
                    self.last_variable += 1;
                    self.variables[node] = self.last_variable;
                    match gate {
                        Some(gate) => self.define(self.last_variable, gate),
                        None if kind == Node::False => self.add_clause(&[-self.last_variable]),
                        None => {}
                    }
                    if self.last_variable % 4096 == 0 {
                        // A stopped engine learns of it from the call to `solve` that follows.
                        let _ = self.turn.checkpoint();
                    }
                }
            }
        }
        self.number(root)
    }

    fn define(&mut self, output: i32, gate: Gate) {
        match gate {
            Gate::And(operands) => {
                let mut clause: Vec<i32> = operands.iter().map(|&a| -self.number(a)).collect();
                clause.iter().for_each(|&negated| self.add_clause(&[-output, -negated]));
                clause.push(output);
                self.add_clause(&clause);
            }
            Gate::Select(operands) => {
                let [condition, then, otherwise] = operands.map(|operand| self.number(operand));
                for sign in [1, -1] {
                    self.add_clause(&[-condition, sign * then, -sign * output]);
                    self.add_clause(&[condition, sign * otherwise, -sign * output]);
                    if then != -otherwise {
                        self.add_clause(&[sign * then, sign * otherwise, -sign * output]);
                    }
                }
            }
        }
    }

    /// Recognises `!(c && t) && !(!c && e)`, which is `c ? !t : !e`.
    fn select_of(&self, left: Literal, right: Literal) -> Option<Gate> {
        let operands = |literal: Literal| match self.graph.nodes()[literal.node()] {
            Node::And(a, b) if literal.is_negated() => Some([(a, b), (b, a)]),
            _ => None,
        };
        let (lefts, rights) = (operands(left)?, operands(right)?);
        lefts.into_iter().find_map(|(condition, then)| {
            let (_, otherwise) = rights.into_iter().find(|&(other, _)| other == !condition)?;
            Some(Gate::Select([condition, !then, !otherwise]))
        })
    }

    /// Looks through the gates that nothing else reads.
    fn conjunction_of(&self, left: Literal, right: Literal) -> Gate {
        let (mut pending, mut operands) = (vec![left, right], Vec::new());
        while let Some(literal) = pending.pop() {
            match self.graph.nodes()[literal.node()] {
                Node::And(a, b)
                    if !literal.is_negated()
                        && self.readers[literal.node().index()] == 1
                        && self.number(literal) == 0
                        && operands.len() + pending.len() < WIDEST_AND
                        && self.select_of(a, b).is_none() =>
                {
                    pending.extend([a, b])
                }
                _ => operands.push(literal),
            }
        }
        Gate::And(operands)
    }

    fn count_readers(&mut self) {
        for index in self.readers.len()..self.graph.nodes().len() {
            self.readers.push(0);
            if let Node::And(left, right) = self.graph.nodes()[NodeId::new(index)] {
                for operand in [left, right] {
                    let readers = &mut self.readers[operand.node().index()];
                    *readers = readers.saturating_add(1);
                }
            }
        }
    }
}

impl Terminator for Turn {
    fn terminated(&mut self) -> bool {
        self.checkpoint().is_err()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each literal comes with its truth table over six leaves.
    fn grow(graph: &mut Graph, pool: &mut Vec<(Literal, u64)>, random: &mut fastrand::Rng) {
        let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| {
            let (literal, table) = pool[random.usize(..pool.len())];
            if random.bool() { (literal, table) } else { (!literal, !table) }
        });
        pool.push(match random.u8(..4) {
            0 => (graph.and(a, b), x & y),
            1 => (graph.xor(a, b), x ^ y),
            2 => (graph.all([a, b, c]), x & y & z),
            _ => (graph.select(a, b, c), x & y | !x & z),
        });
    }

    #[test]
    fn answers_models_and_cores_agree_with_truth_tables() {
        for seed in 0..40 {
            let (mut random, mut solver) =
                (fastrand::Rng::with_seed(seed), Solver::new(&Turn::endless()));
            let column = |leaf: u32| (0..64).fold(0, |table, row| table | (row >> leaf & 1) << row);
            let mut pool: Vec<_> = (0..6).map(|leaf| (solver.graph.leaf(), column(leaf))).collect();
            let leaves: Vec<Literal> = pool.iter().map(|&(leaf, _)| leaf).collect();
            pool.push((Literal::FALSE, 0));
            for _ in 0..20 {
                (0..4).for_each(|_| grow(&mut solver.graph, &mut pool, &mut random));
                let asked = [(); 3].map(|()| pool[random.usize(..pool.len())]);
                let rows = asked.iter().fold(u64::MAX, |rows, (_, table)| rows & table);
                assert_eq!(solver.solve(&asked.map(|(literal, _)| literal)).unwrap(), rows != 0);
                if rows == 0 {
                    let core = asked.iter().filter(|&&(literal, _)| solver.failed(literal));
                    assert_eq!(core.fold(u64::MAX, |rows, (_, table)| rows & table), 0);
                    continue;
                }
                let row = solver.word(&leaves).unsigned();
                assert_eq!(rows >> row & 1, 1);
                for &(literal, table) in &pool {
                    assert_eq!(solver.value(literal), table >> row & 1 == 1);
                }
            }
        }
    }
}
