//! Coverage-guided random testing on the interpreter of `mir`, whose every run is evidence.

use super::probes::{Goals, Probes};
use super::tape::{Tape, Variation};
use crate::Execution;
use crate::confirm::STRIDE;
use crate::watch::Watch;
use fastrand::Rng;
use ir_specs::mir::{self, Bytes, InputId, Machine, Oracle, SiteId};
use ir_specs::{ast, core};
use passes::mir::memory::Lowered;
pub(super) use passes::mir::memory::Script;
use std::cell::RefCell;
use std::time::{Duration, Instant};

/// Testing ends after so many runs in a row, or so long, without news.
const PATIENCE: (u32, Duration) = (300, Duration::from_millis(100));
/// In strides: how far the first run goes, and each of the others.
const FIRST_RUN: u64 = 100;
const OTHER_RUNS: u64 = 3;

pub(super) struct Fuzzer {
    /// The runs that have reached something new.
    corpus: Vec<Tape>,
    dictionary: Vec<i128>,
    random: Rng,
}

#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub(super) mir: &'a mir::Program,
    pub(super) array_size: u64,
    pub(super) probes: &'a Probes,
    pub(super) watch: &'a Watch,
}

enum Source<'a> {
    Script(Script),
    Variation(Variation<'a>),
}

/// Passes every probe, and writes down what else the run takes.
struct Recorder<'a> {
    source: Source<'a>,
    program: &'a mir::Program,
    /// The goals of each input that is a probe's.
    goals: &'a [Option<&'a [usize]>],
    reached: &'a RefCell<Goals>,
    tape: Tape,
}

impl Fuzzer {
    pub(super) fn new(program: &ast::Program) -> Self {
        let constants =
            program.expressions.values().filter_map(|expression| match expression.kind {
                ast::ExprKind::Constant(value) => Some(vec![value]),
                _ => None,
            });
        let cases = program.statements.values().filter_map(|statement| match &statement.kind {
            ast::StmtKind::Switch { cases, .. } => {
                Some(cases.iter().map(|case| case.low).collect())
            }
            _ => None,
        });
        let dictionary: std::collections::BTreeSet<i128> =
            constants.chain(cases).flatten().collect();
        Self {
            corpus: Vec::new(),
            dictionary: Vec::from_iter(dictionary),
            random: Rng::with_seed(0),
        }
    }

    /// Makes the run of `script`, or else of zeros, and then others while `enter` finds news in the
    /// goals that they reach.
    pub(super) fn explore(
        &mut self,
        subject: Subject,
        script: Option<Script>,
        enter: impl Fn(Goals) -> bool,
    ) {
        let inputs = subject.mir.inputs.values();
        let goals: Vec<_> = inputs.map(|input| subject.probes.named(&input.name)).collect();
        let script = Source::Script(script.unwrap_or_else(Script::zeros));
        self.corpus.push(subject.run(script, &goals, FIRST_RUN, &enter).0);
        let (mut in_vain, mut since, blank) = (0, Instant::now(), Tape::default());
        while in_vain < PATIENCE.0 && since.elapsed() < PATIENCE.1 {
            let model = match self.random.u8(..8) {
                0 => &blank,
                1..4 => &self.corpus[self.random.usize(..self.corpus.len())],
                _ => &self.corpus[self.corpus.len() - 1],
            };
            let source =
                Source::Variation(Variation::new(model, &self.dictionary, self.random.fork()));
            let (tape, is_news) = subject.run(source, &goals, OTHER_RUNS, &enter);
            in_vain += 1;
            if is_news {
                self.corpus.push(tape);
                (in_vain, since) = (0, Instant::now());
            }
        }
    }
}

impl Subject<'_> {
    /// The values that the run has taken, and whether `enter` has found news.
    fn run(
        self,
        source: Source,
        goals: &[Option<&[usize]>],
        strides: u64,
        enter: impl Fn(Goals) -> bool,
    ) -> (Tape, bool) {
        let (reached, tape) = (&RefCell::default(), Tape::default());
        let mut recorder = Recorder { source, program: self.mir, goals, reached, tape };
        let (mut machine, mut is_news) =
            (Machine::new(self.mir, self.array_size, &mut recorder), false);
        for _ in (0..strides).take_while(|_| self.watch.stop.get().is_none()) {
            let ending = machine.run(STRIDE);
            is_news |= enter(reached.take());
            if ending.is_some() {
                break;
            }
        }
        (recorder.tape, is_news)
    }
}

impl Oracle for Recorder<'_> {
    fn value(&mut self, input: InputId, ty: mir::Type) -> Option<i128> {
        if let Some(goals) = self.goals[input.as_u32() as usize] {
            self.reached.borrow_mut().extend(goals);
            return Some(0);
        }
        let place = self.program[input].span;
        let value = match &mut self.source {
            Source::Script(script) => script.value(input, ty)?,
            Source::Variation(variation) => variation.value(place, &self.tape, ty),
        };
        self.tape.values.entry(place).or_default().push(value);
        Some(value)
    }

    fn bytes(&mut self, input: InputId) -> Option<Bytes> {
        let place = self.program[input].span;
        let bytes = match &mut self.source {
            Source::Script(script) => script.bytes(input)?,
            Source::Variation(variation) => variation.bytes(place, &self.tape),
        };
        self.tape.contents.entry(place).or_default().push(bytes.clone());
        Some(bytes)
    }

    fn address(&mut self, site: SiteId) -> Option<u64> {
        if let Source::Script(script) = &mut self.source { script.address(site) } else { None }
    }
}

/// The run of `mir` that `execution` stands for, if that is one of `model`.
pub(super) fn script(model: &Lowered, execution: &Execution) -> Option<Script> {
    let mut script = Script::zeros();
    (model.program.origins.inputs == execution.program.origins.inputs).then_some(())?;
    core::Machine::new(&model.program, &execution.choices)
        .run(FIRST_RUN * STRIDE, |seen, state| model.replay.observe(seen, state, &mut script));
    Some(script)
}
