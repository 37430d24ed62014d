//! Abstract interpretation of floating point, by intervals and affine arithmetic.
//!
//! It works on a `core` that keeps each operation whole. Paths stay apart until the head of a loop,
//! whose first rounds stay apart too; after those it widens. Where a check may fail, it bisects the
//! floating-point inputs of the innermost round that has any, and tries each half.

mod form;
mod graph;
mod real;
mod state;
mod value;

use super::{Answer, GaveUp, Proof, Task};
use graph::{Action, Graph};
use ir_specs::core::{Instruction, Program};
use ir_specs::origin::{Guess, InputId};
use real::{Ranks, Real};
use rustc_hash::FxHashMap;
use state::{Domain, State};
use std::collections::BTreeMap;
use value::{Thresholds, Value};

/// How many rounds of each loop stay apart at first, and by what each further attempt multiplies that.
const FIRST_ROUNDS: u64 = 3;
const GROWTH: u64 = 64;
/// More states at one statement are joined.
const MOST_PATHS: usize = 32;
/// After so many statements it gets less of the time, and after so many it gives up.
const PATIENCE: u64 = 20_000_000;
const MOST_STATEMENTS: u64 = 1_000_000_000;

/// The states that wait at each position of the graph.
type Pending = BTreeMap<usize, Vec<State>>;

enum Stop {
    MayFail,
    Over(GaveUp),
}

struct Analysis<'a> {
    task: &'a Task,
    program: &'a Program,
    graph: &'a Graph,
    domain: Domain<'a>,
    thresholds: Thresholds,
    /// Whether it is of any use to bisect an input, once that has been asked.
    is_read: FxHashMap<InputId, bool>,
    rounds: u64,
    /// Whether more rounds could tell more than the last attempt has.
    has_widened: bool,
    statements: u64,
}

/// What one try of a region gives its floating-point inputs.
#[derive(Clone, Default)]
struct Piece(FxHashMap<InputId, Ranks>);

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    let is_floating = |variable: &ir_specs::term::Variable| variable.ty.scalar.format().is_some();
    if !task.lowered()?.terms.variables().values().any(is_floating) {
        return Err(GaveUp::Exhausted);
    }
    task.settings.refinement.keeps_floats = true;
    let program = &*task.lowered()?;
    let graph = &Graph::new(program).ok_or(GaveUp::Exhausted)?;
    let (domain, thresholds) = (Domain::new(&program.terms), Thresholds::new(&program.terms));
    let mut analysis = Analysis {
        task,
        program,
        graph,
        domain,
        thresholds,
        is_read: FxHashMap::default(),
        rounds: FIRST_ROUNDS,
        has_widened: true,
        statements: 0,
    };
    while std::mem::take(&mut analysis.has_widened) {
        let start = only(graph.start, &analysis.domain.start());
        match analysis.bisecting(None, &start) {
            Ok(left) => {
                assert!(left.is_empty(), "only jumps to the head of a loop go back");
                return Ok(Answer::Proof(Proof::default()));
            }
            Err(Stop::MayFail) => analysis.rounds *= GROWTH,
            Err(Stop::Over(reason)) => return Err(reason),
        }
    }
    Err(GaveUp::Exhausted)
}

impl Analysis<'_> {
    /// The states that leave one round of the loop at `head`, or else the program.
    fn bisecting(&mut self, head: Option<usize>, entering: &Pending) -> Result<Pending, Stop> {
        let (mut pieces, mut leaving) = (vec![Piece::default()], Pending::new());
        while let Some(mut piece) = pieces.pop() {
            match self.region(head, entering.clone(), &mut piece) {
                Ok(own) => self.send_all(&mut leaving, own),
                Err(Stop::MayFail) => pieces.extend(piece.halves().ok_or(Stop::MayFail)?),
                Err(stop) => return Err(stop),
            }
        }
        Ok(leaving)
    }

    /// The same for one `piece`, which learns of the inputs that the region takes.
    fn region(
        &mut self,
        head: Option<usize>,
        mut pending: Pending,
        piece: &mut Piece,
    ) -> Result<Pending, Stop> {
        let mut rest =
            head.map_or(0..self.graph.actions.len(), |head| head..self.graph.loop_ends[&head]);
        while let Some((&at, _)) = pending.range(rest.clone()).next() {
            let mut inner = self.graph.loop_ends.range(rest.start..=at);
            if let Some((&own, &end)) = inner.find(|&(&own, &end)| Some(own) != head && at < end) {
                let entering = pending.extract_if(own..end, |_, _| true).collect();
                let leaving = self.repeat(own, entering)?;
                self.send_all(&mut pending, leaving);
                rest.start = end;
                continue;
            }
            for state in pending.remove(&at).unwrap_or_default() {
                self.step(at, state, piece, &mut pending)?;
            }
            rest.start = at + 1;
        }
        Ok(pending)
    }

    /// The states that leave the loop at `head`.
    fn repeat(&mut self, head: usize, entering: Pending) -> Result<Pending, Stop> {
        let mut leaving = Pending::new();
        let (mut last, mut next) = (None, self.round(head, entering, &mut leaving)?);
        for _ in 0..self.rounds {
            let Some(state) = next else { return Ok(leaving) };
            next = self.round(head, only(head, &state), &mut leaving)?;
            last = Some(state);
        }
        let (Some(mut widened), Some(mut state)) = (last, next) else { return Ok(leaving) };
        self.has_widened = true;
        loop {
            widened = self.domain.widen(&widened, &state, &self.thresholds);
            let Some(after) = self.round(head, only(head, &widened), &mut Pending::new())? else {
                return Ok(leaving);
            };
            // Each later round starts in `after`, which has the relations that widening has dropped.
            if self.domain.includes(&widened, &after) {
                self.round(head, only(head, &after), &mut leaving)?;
                return Ok(leaving);
            }
            state = after;
        }
    }

    /// The join of the states that come back to `head`. The others are added to `leaving`.
    fn round(
        &mut self,
        head: usize,
        mut entering: Pending,
        leaving: &mut Pending,
    ) -> Result<Option<State>, Stop> {
        let joined = self.take_joined(&mut entering, head);
        self.send(&mut entering, head, joined);
        let mut own = self.bisecting(Some(head), &entering)?;
        let back = self.take_joined(&mut own, head);
        self.send_all(leaving, own);
        Ok(back)
    }

    fn take_joined(&mut self, pending: &mut Pending, at: usize) -> Option<State> {
        pending.remove(&at)?.into_iter().reduce(|all, one| self.domain.join(&all, &one))
    }

    fn step(
        &mut self,
        at: usize,
        mut state: State,
        piece: &mut Piece,
        pending: &mut Pending,
    ) -> Result<(), Stop> {
        self.count()?;
        let (origins, domain) = (&self.program.origins, &mut self.domain);
        let (instruction, next) = match self.graph.actions[at] {
            Action::Halt => return Ok(()),
            Action::Jump(next) => {
                self.send(pending, next, [state]);
                return Ok(());
            }
            Action::Branch(condition, targets) => {
                for (target, own) in targets.into_iter().zip(domain.split(state, condition)) {
                    self.send(pending, target, own);
                }
                return Ok(());
            }
            Action::Do(instruction, next) => (instruction, next),
        };
        let after = match instruction {
            Instruction::Assign(target, value) => domain.assign(state, target, value),
            Instruction::Store { array, index, value } => {
                domain.store(&mut state, array, index, value);
                [Some(state), None]
            }
            Instruction::Havoc(target, input) => match origins.guesses.get(&input) {
                Some(guess @ Guess { operands: Some(_), .. }) => {
                    domain.operate(state, target, guess)
                }
                _ => {
                    let ty = &origins.inputs[input].ty;
                    let is_read =
                        || !ty.is_array() && self.graph.is_live(self.program, target, next);
                    let ranks = Ranks::all(ty.scalar)
                        .filter(|_| *self.is_read.entry(input).or_insert_with(is_read));
                    let own = ranks.map(|all| *piece.0.entry(input).or_insert(all));
                    domain.havoc(
                        &mut state,
                        target,
                        own.map(|own| Value::Real(Real::of_ranks(own))),
                    );
                    [Some(state), None]
                }
            },
            Instruction::Assume(condition) => [domain.narrow(state, condition, true), None],
            Instruction::Check(check, condition) => match domain.split(state, condition) {
                [_, Some(_)] if self.task.goal.includes(origins, check) => {
                    return Err(Stop::MayFail);
                }
                [passing, _] => [passing, None],
            },
        };
        self.send(pending, next, after.into_iter().flatten());
        Ok(())
    }

    fn send(&mut self, pending: &mut Pending, to: usize, states: impl IntoIterator<Item = State>) {
        for state in states {
            match pending.entry(to).or_default() {
                waiting if waiting.len() < MOST_PATHS => waiting.push(state),
                waiting => {
                    waiting[MOST_PATHS - 1] = self.domain.join(&waiting[MOST_PATHS - 1], &state)
                }
            }
        }
    }

    fn send_all(&mut self, pending: &mut Pending, others: Pending) {
        others.into_iter().for_each(|(to, states)| self.send(pending, to, states));
    }

    fn count(&mut self) -> Result<(), Stop> {
        self.statements += 1;
        match self.statements {
            PATIENCE => self.task.turn.reweigh(0.2),
            MOST_STATEMENTS => return Err(Stop::Over(GaveUp::Exhausted)),
            count if count.is_multiple_of(512) => self.task.checkpoint().map_err(Stop::Over)?,
            _ => {}
        }
        Ok(())
    }
}

fn only(at: usize, state: &State) -> Pending {
    Pending::from([(at, vec![state.clone()])])
}

impl Piece {
    /// Cut at the input that has the most values, unless each has only one.
    fn halves(self) -> Option<[Self; 2]> {
        let (&input, ranks) = self.0.iter().max_by_key(|&(input, ranks)| (ranks.count(), input))?;
        Some(ranks.halves()?.map(|half| {
            let mut own = self.clone();
            own.0.insert(input, half);
            own
        }))
    }
}
