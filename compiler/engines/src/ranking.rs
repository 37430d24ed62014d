//! Termination by lexicographic ranking functions.
//!
//! An endless run ends up within one strongly connected set of jumps. A word has only so many
//! values, so a term that none of those jumps raises is constant from some time on, and the jumps
//! can be taken to keep it. Once no cycle of possible jumps is left, every run ends. No rank needs
//! a lower bound, and one that could wrap is not accepted.

use super::horn::{Body, System, guesses};
use super::{Answer, GaveUp, Proof, SourceInvariant, Task};
use certificate::{Argument, Descent, Rank};
use indexmap::IndexSet;
use ir_specs::oneloop::{Location, Program};
use ir_specs::term::{Node, Rewriter, Term, Terms, Var};
use ir_specs::word::{MAX_WIDTH, Operator};
use passes::predicates::comparisons;
use petgraph::graphmap::DiGraphMap;
use solve::{Solver, WordSolver};

const MOST_TERMS: usize = 20_000;
const CONFLICTS: u32 = 20_000;
/// How many conditions a loop is split by.
const MOST_SPLITS: usize = 16;

#[derive(Clone, Copy)]
struct Jump {
    from: Location,
    to: Location,
    /// When it is taken, with the invariant and what is known to stay constant.
    condition: Term,
}

struct Prover<'a> {
    program: &'a Program,
    terms: Terms,
    solver: WordSolver,
    /// The ranks that were used, for the user.
    used: Vec<SourceInvariant>,
    /// The same, and the cases, for a certificate.
    descent: Vec<Descent>,
}

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    task.settings.passes.skipped.insert("narrow-ranges".into());
    let program = task.oneloop()?;
    let is_quantified = |node: &Node| matches!(node, Node::Quantified { .. });
    let nodes = program.terms.nodes();
    if !program.narrowed.is_empty() || nodes.len() > MOST_TERMS || nodes.values().any(is_quantified)
    {
        return Err(GaveUp::Exhausted);
    }
    let mut system = System::of(&program, |_| Vec::new());
    for has_invariants in [false, true] {
        if has_invariants {
            system.solve(task, &[])?;
        }
        let mut jumps = Vec::new();
        for (from, step) in &program.steps {
            for (&to, &taken) in &step.jumps {
                let body = Body::at(&mut system.terms, from, taken, Vec::new());
                let conditions =
                    if has_invariants { system.conditions(&body) } else { vec![taken] };
                jumps.push(Jump { from, to, condition: system.terms.all(conditions) });
            }
        }
        let invariant = if has_invariants { system.invariant(&program) } else { [].into() };
        let (terms, solver) = (system.terms.clone(), WordSolver::new(&task.turn));
        let mut prover =
            Prover { program: &program, terms, solver, used: Vec::new(), descent: Vec::new() };
        if prover.all_end(jumps, has_invariants)? {
            let Prover { terms, used, descent, .. } = prover;
            let proof = Proof::over(Argument::Ranking { invariant, descent }, terms);
            return Ok(Answer::Proof(Proof { invariants: used, ..proof }));
        }
    }
    Err(GaveUp::Exhausted)
}

impl Prover<'_> {
    /// Whether no endless run takes only `jumps`.
    fn all_end(&mut self, jumps: Vec<Jump>, may_split: bool) -> Result<bool, GaveUp> {
        let mut pending = vec![jumps];
        while let Some(jumps) = pending.pop() {
            let mut possible = Vec::new();
            for jump in jumps {
                possible.extend((self.is_possible(jump.condition)? != Some(false)).then_some(jump));
            }
            for mut cycle in components(&possible) {
                let ranks = self.ranks(&cycle);
                if !(self.fix_a_rank(&mut cycle, ranks)?
                    || may_split && self.rule_out_a_case(&mut cycle)?)
                {
                    return Ok(false);
                }
                pending.push(cycle);
            }
        }
        Ok(true)
    }

    /// Finds a rank that some jump lowers and none raises, and leaves the jumps that keep it.
    fn fix_a_rank(&mut self, jumps: &mut [Jump], mut ranks: Vec<Rank>) -> Result<bool, GaveUp> {
        ranks.reverse();
        while let Some(rank) = ranks.pop() {
            let worsens = self.moves(jumps, Rank { rises: !rank.rises, ..rank });
            match self.is_possible(worsens)? {
                Some(false) => {}
                None => continue,
                Some(true) => {
                    // One example usually refutes many ranks.
                    ranks.retain(|&other| {
                        let worsens = self.moves(jumps, Rank { rises: !other.rises, ..other });
                        !self.solver.holds(&self.terms, worsens)
                    });
                    continue;
                }
            }
            let improves = self.moves(jumps, rank);
            if self.is_possible(improves)? == Some(true) {
                for jump in jumps.iter_mut() {
                    let next = self.after(jump.from, rank.value);
                    let is_kept = self.terms.equal(rank.value, next);
                    jump.condition = self.terms.and(jump.condition, is_kept);
                }
                let verb = if rank.rises { "increases" } else { "decreases" };
                let text = format!("{} {verb}", self.terms.show(rank.value));
                let span = self.program.steps[jumps[0].from].span;
                self.used.push(SourceInvariant { span, text, in_c: None });
                self.descent.push(Descent::Rank(jumps[0].from, rank));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Finds a condition that no jump changes and under which all runs end, and leaves the rest.
    fn rule_out_a_case(&mut self, jumps: &mut [Jump]) -> Result<bool, GaveUp> {
        let (variables, mut tests) = self.vocabulary(jumps);
        for variable in variables {
            let value = self.terms.variable(variable);
            let zero = self.terms.zero(self.terms.sort(value));
            tests.push(self.terms.less(true, value, zero));
        }
        for test in tests.into_iter().take(MOST_SPLITS) {
            let changes = [true, false]
                .map(|rises| self.moves(jumps, Rank { value: test, signed: false, rises }));
            let changes = self.terms.any(changes);
            if self.is_possible(changes)? != Some(false) {
                continue;
            }
            let negated = self.terms.not(test);
            for (case, rest) in [(test, negated), (negated, test)] {
                let (within, used) = (self.restrict(jumps, case), self.used.len());
                let is_taken = self.terms.any(within.iter().map(|jump| jump.condition));
                let outer = std::mem::take(&mut self.descent);
                let ends =
                    self.is_possible(is_taken)? == Some(true) && self.all_end(within, false)?;
                let inner = std::mem::replace(&mut self.descent, outer);
                if ends {
                    self.descent.push(Descent::Case(jumps[0].from, case, inner));
                    jumps.copy_from_slice(&self.restrict(jumps, rest));
                    return Ok(true);
                }
                self.used.truncate(used);
            }
        }
        Ok(false)
    }

    /// Variables first, then what the jumps compare, then sums and differences that cannot wrap.
    fn ranks(&mut self, jumps: &[Jump]) -> Vec<Rank> {
        let (variables, tests) = self.vocabulary(jumps);
        let terms = &mut self.terms;
        let is_signed = |terms: &Terms, value: Term| {
            terms.as_variable(value).map(|variable| terms[variable].ty.scalar.is_signed())
        };
        let mut values: IndexSet<(Term, bool)> = variables
            .iter()
            .map(|&variable| (terms.variable(variable), terms[variable].ty.scalar.is_signed()))
            .collect();
        let mut pairs = Vec::new();
        for &test in &tests {
            let Node::Binary(operator, left, right) = terms[test] else { continue };
            let signed = match operator {
                Operator::Equal => {
                    is_signed(terms, left).or(is_signed(terms, right)).unwrap_or(true)
                }
                _ => operator == Operator::SignedLess,
            };
            values
                .extend([left, right].map(|side| (side, is_signed(terms, side).unwrap_or(signed))));
            pairs.push((Operator::Subtract, left, right, signed));
        }
        for (left, right) in guesses::pairs(terms, &variables) {
            let signed = is_signed(terms, left) == Some(true);
            pairs.extend(
                [Operator::Subtract, Operator::Add].map(|operator| (operator, left, right, signed)),
            );
        }
        for (operator, left, right, signed) in pairs {
            let width = terms.width(left) + 2;
            if width <= MAX_WIDTH {
                let [left, right] = [left, right].map(|side| terms.resize(side, width, signed));
                values.insert((terms.binary(operator, left, right), true));
            }
        }
        values.extend(tests.into_iter().map(|test| (test, false)));
        let values = values.into_iter().filter(|&(value, _)| terms.as_constant(value).is_none());
        values
            .flat_map(|(value, signed)| [false, true].map(|rises| Rank { value, signed, rises }))
            .collect()
    }

    /// The words of state that the jumps' steps read, and the comparisons of state that they make.
    fn vocabulary(&self, jumps: &[Jump]) -> (Vec<Var>, Vec<Term>) {
        let roots = || jumps.iter().flat_map(|jump| self.program.steps[jump.from].terms());
        let is_state =
            |variable: &Var| !self.program.primaries.values().any(|primary| primary == variable);
        let mut variables = self.terms.support(roots());
        variables.retain(|variable| is_state(variable) && !self.terms[*variable].ty.is_array());
        let tests = comparisons(&self.terms, roots());
        (variables, tests.filter(|&test| self.terms.support([test]).iter().all(is_state)).collect())
    }

    /// Whether one of the jumps is taken, and moves the rank its way.
    fn moves(&mut self, jumps: &[Jump], Rank { value, signed, rises }: Rank) -> Term {
        let each = jumps.iter().map(|jump| {
            let next = self.after(jump.from, value);
            let (low, high) = if rises { (value, next) } else { (next, value) };
            let moves = self.terms.less(signed, low, high);
            self.terms.and(jump.condition, moves)
        });
        let each: Vec<Term> = each.collect();
        self.terms.any(each)
    }

    fn restrict(&mut self, jumps: &[Jump], condition: Term) -> Vec<Jump> {
        let restrict =
            |&jump: &Jump| Jump { condition: self.terms.and(jump.condition, condition), ..jump };
        jumps.iter().map(restrict).collect()
    }

    /// The value of `term` after the step at `location`.
    fn after(&mut self, location: Location, term: Term) -> Term {
        let updates = &self.program.steps[location].updates;
        Rewriter::default()
            .substitute(&mut self.terms, term, |variable| updates.get(&variable).copied())
    }

    fn is_possible(&mut self, condition: Term) -> Result<Option<bool>, GaveUp> {
        self.solver.solve_within(&mut self.terms, &[condition], Some(CONFLICTS))
    }
}

/// The jumps within each strongly connected set of locations that has any.
fn components(jumps: &[Jump]) -> Vec<Vec<Jump>> {
    let graph: DiGraphMap<Location, ()> = jumps.iter().map(|jump| (jump.from, jump.to)).collect();
    let within = |locations: Vec<Location>| -> Vec<Jump> {
        let is_inside =
            |jump: &&Jump| locations.contains(&jump.from) && locations.contains(&jump.to);
        jumps.iter().filter(is_inside).copied().collect()
    };
    petgraph::algo::tarjan_scc(&graph)
        .into_iter()
        .map(within)
        .filter(|jumps| !jumps.is_empty())
        .collect()
}
