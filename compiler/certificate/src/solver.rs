//! Decides conditions with a fresh CaDiCaL: words become gates, and each gate three clauses.

use super::{GoOn, Refusal, proceed, quantifiers, require};
use cadical_sys::{CaDiCal, Status};
use cranelift_entity::{EntityRef, EntitySet};
use ir_specs::aig::{self, Graph, Literal, NodeId};
use ir_specs::term::{Node, Rewriter, Term, Terms, Var};
use ir_specs::word::Operator;
use passes::netlist::circuit::{self, Bits};
use rustc_hash::FxHashMap;

/// Between two chances to stop.
const CONFLICTS: i32 = 1_000;
const MOST_GATES: usize = 8_000_000;

struct Solver<'a> {
    terms: &'a mut Terms,
    go_on: GoOn<'a>,
    graph: Graph,
    bits: FxHashMap<Term, Bits>,
    /// For each array variable, the index and the value of every read.
    reads: FxHashMap<Term, Vec<(Bits, Bits)>>,
    cadical: CaDiCal,
    encoded: EntitySet<NodeId>,
}

/// Whether `condition` is seen to be impossible where `case` holds.
pub(super) fn rules_out(
    terms: &mut Terms,
    case: Term,
    condition: Term,
    go_on: GoOn,
) -> Result<bool, Refusal> {
    proceed(go_on)?;
    // A variable that the case fixes gives way to its value, which spares the solver arithmetic.
    let fixed = terms.conjuncts(case, &mut Default::default()).into_iter().filter_map(|fact| {
        let Node::Binary(Operator::Equal, left, right) = terms[fact] else { return None };
        let (word, value) =
            if terms.as_constant(left).is_some() { (right, left) } else { (left, right) };
        terms.as_constant(value).and(terms.as_variable(word)).map(|variable| (variable, value))
    });
    let fixed: FxHashMap<Var, Term> = fixed.collect();
    let both = terms.and(case, condition);
    let both =
        Rewriter::default().substitute(terms, both, |variable| fixed.get(&variable).copied());
    if terms.as_truth(both) == Some(false) {
        return Ok(true);
    }
    let facts = quantifiers::facts(terms, &[both]);
    let (graph, bits, reads, encoded) = Default::default();
    let mut solver = Solver { terms, go_on, graph, bits, reads, cadical: CaDiCal::new(), encoded };
    solver.cadical.set("lucky", 0);
    solver.cadical.set("quiet", 1);
    for fact in facts.into_iter().chain([both]) {
        let holds = solver.literal(fact)?;
        solver.require(holds);
    }
    Ok(!solver.is_possible()?)
}

impl Solver<'_> {
    fn is_possible(&mut self) -> Result<bool, Refusal> {
        loop {
            proceed(self.go_on)?;
            self.cadical.limit("conflicts", CONFLICTS);
            match self.cadical.solve() {
                Status::SATISFIABLE => return Ok(true),
                Status::UNSATISFIABLE => return Ok(false),
                Status::UNKNOWN => {}
            }
        }
    }

    fn literal(&mut self, condition: Term) -> Result<Literal, Refusal> {
        let mut pending = vec![condition];
        while let Some(&term) = pending.last() {
            if self.bits.contains_key(&term) {
                pending.pop();
                continue;
            }
            proceed(self.go_on)?;
            require(self.graph.nodes().len() <= MOST_GATES, "it is too large to check")?;
            let (node, simpler) = (self.terms[term], self.simpler_read(term));
            let needed = match (node, simpler) {
                (_, Some(simpler)) => vec![simpler],
                (Node::Read(_, index), None) => vec![index],
                (Node::Quantified { .. }, None) => Vec::new(),
                (node, None) => node.operands().collect(),
            };
            let waiting = pending.len();
            pending.extend(needed.into_iter().filter(|operand| !self.bits.contains_key(operand)));
            if pending.len() == waiting {
                let bits = match (node, simpler) {
                    (_, Some(simpler)) => self.bits[&simpler].clone(),
                    (Node::Read(array, index), None) => self.element(array, index),
                    _ => circuit::of_node(&mut self.graph, node, |operand| &self.bits[&operand])
                        .unwrap_or_else(|| self.unknown(self.terms.width(term))),
                };
                self.bits.insert(term, bits);
            }
        }
        Ok(self.bits[&condition][0])
    }

    /// For a read of an array that is not a variable, an equal word that reads simpler arrays.
    fn simpler_read(&mut self, term: Term) -> Option<Term> {
        let (Node::Read(array, index), terms) = (self.terms[term], &mut *self.terms) else {
            return None;
        };
        let (condition, then, otherwise) = match terms[array] {
            Node::Fill { value, .. } => return Some(value),
            Node::Write(before, at, value) => (terms.equal(index, at), value, before),
            Node::Select(condition, then, otherwise) => {
                (condition, terms.read(then, index), otherwise)
            }
            _ => return None,
        };
        let otherwise = terms.read(otherwise, index);
        Some(terms.select(condition, then, otherwise))
    }

    /// An unknown word, which equals every earlier read of the same element.
    fn element(&mut self, array: Term, index: Term) -> Bits {
        let (index, value) = (self.bits[&index].clone(), self.unknown(self.terms.width(array)));
        let mut reads = self.reads.remove(&array).unwrap_or_default();
        for (other_index, other_value) in &reads {
            let same_place = circuit::equal(&mut self.graph, &index, other_index);
            if same_place != Literal::FALSE {
                let same_value = circuit::equal(&mut self.graph, &value, other_value);
                let agree = self.graph.or(!same_place, same_value);
                self.require(agree);
            }
        }
        reads.push((index, value.clone()));
        self.reads.insert(array, reads);
        value
    }

    fn unknown(&mut self, width: u32) -> Bits {
        (0..width).map(|_| self.graph.leaf()).collect()
    }

    fn require(&mut self, literal: Literal) {
        let holds = self.encode(literal);
        self.add(&[holds]);
    }

    /// Adds the clauses of the gates under `root`, and gives CaDiCaL's literal for it.
    fn encode(&mut self, root: Literal) -> i32 {
        let number = |literal: Literal| {
            let variable = literal.node().index() as i32 + 1;
            if literal.is_negated() { -variable } else { variable }
        };
        let mut pending = vec![root.node()];
        while let Some(node) = pending.pop() {
            let gate = number(node.into());
            match self.graph.nodes()[node] {
                _ if !self.encoded.insert(node) => {}
                aig::Node::And(left, right) => {
                    pending.extend([left.node(), right.node()]);
                    let (left, right) = (number(left), number(right));
                    self.add(&[-gate, left]);
                    self.add(&[-gate, right]);
                    self.add(&[gate, -left, -right]);
                }
                _ if node == Literal::FALSE.node() => self.add(&[-gate]),
                _ => {}
            }
        }
        number(root)
    }

    fn add(&mut self, clause: &[i32]) {
        clause.iter().chain(&[0]).for_each(|&literal| self.cadical.add(literal));
    }
}
