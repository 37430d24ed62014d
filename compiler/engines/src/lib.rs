//! The engines, and the share of the cores that each gets in the portfolio.
//!
//! An engine is a plain function from a [`Task`] to an [`Answer`]. It knows nothing of verdicts,
//! and nothing that it says about a run is believed before the crate `verify` has replayed it.

mod abc;
mod abstraction;
mod affine;
mod bmc;
mod enumerate;
mod explore;
mod ground;
mod horn;
mod ic3;
mod induction;
mod intervals;
mod invariants;
mod lasso;
mod machine;
mod ranking;
mod simulate;
mod summaries;
mod symbolic;
mod task;
mod trivial;
mod unrolling;

pub use machine::run_quickly;
pub use solve::GaveUp;
pub use task::{Board, Context, Goal, Task};

use certificate::Argument;
use ir_specs::origin::{Input, InputId};
use ir_specs::run::{Choices, Oracle};
use ir_specs::source::Span;
use ir_specs::term::Terms;
use ir_specs::value::Value;
use std::sync::Arc;
use std::time::Duration;

/// Every engine. Among those that have had equal shares, the first runs first.
pub const ENGINES: &[Engine] = {
    use Question::*;
    const ALL: &[Question] = &[Safety, Termination, Ending];
    &[
        embedded(
            "trivial",
            trivial::run,
            ALL,
            4,
            "see whether the passes have left anything to do",
        ),
        embedded("simulate", simulate::run, ALL, 3, "run the program on random inputs").lifted(),
        embedded("symbolic", symbolic::run, ALL, 8, "symbolic execution, up to the bound θ")
            .lifted()
            .boundless(),
        embedded("shrink", symbolic::shrink, &[Safety, Ending], 1, "stretch a run of a small copy")
            .without_evidence()
            .lifted()
            .after(100),
        embedded("paths", symbolic::paths, ALL, 1, "symbolic execution, path by path")
            .lifted()
            .after(20),
        embedded("intervals", intervals::run, &[Safety], 3, "intervals for each class of states")
            .lifted()
            .after(5),
        embedded(
            "affine",
            affine::run,
            &[Safety],
            8,
            "intervals and affine forms of floating point",
        )
        .without_evidence()
        .lifted()
        .after(5),
        embedded("explore", explore::run, &[Safety], 3, "visit every state").lifted().after(5),
        embedded("enumerate", enumerate::run, &[Safety], 3, "one run for each class of inputs")
            .without_evidence()
            .lifted()
            .after(20),
        embedded("summaries", summaries::run, &[Safety], 32, "summaries of recursive functions")
            .lifted()
            .after(5),
        embedded("ranking", ranking::run, &[Termination], 16, "lexicographic ranking functions"),
        embedded("bmc", bmc::run, &[Safety, Ending], 2, "bounded search, up to the bound θ")
            .after(10),
        embedded("induction", induction::run, &[Safety], 1, "k-induction").after(10),
        embedded("invariants", invariants::run, ALL, 6, "induction over guessed invariants")
            .lifted()
            .boundless(),
        embedded("deductive", symbolic::deductive, &[Safety], 3, "cut each loop at its invariants")
            .without_evidence()
            .lifted()
            .boundless()
            .after(30),
        embedded("lasso", lasso::run, &[Termination], 3, "search for a repeated state, up to θ"),
        embedded("ic3", ic3::run, &[Safety], 3, "IC3, if none of ABC's engines runs")
            .after(60)
            .without_evidence(),
        embedded("abstraction", abstraction::run, &[Safety], 2, "prove and refine an abstraction")
            .after(100)
            .lifted()
            .helped_by_abc()
            .without_evidence(),
        abc("pdr", abc::pdr, 6, "ABC's property-directed reachability").after(60),
        abc("int", abc::interpolate, 3, "ABC's interpolation").after(200),
        abc("dprove", abc::dprove, 1, "ABC's sequential equivalence prover").after(1500),
        abc("bmc3", abc::bmc3, 1, "ABC's bounded search").after(3000),
        abc("ind", abc::induct, 1, "ABC's k-induction, with its base case").after(10_000),
    ]
};

/// What runs the user's `--abc-script`.
pub const SCRIPT: Engine = abc("abc-script", abc::script, 1, "");

/// The names that stand for several engines.
pub const GROUPS: [(&str, &str); 2] =
    [("embedded", "every engine that needs no ABC"), ("abc", "every engine of ABC")];

pub struct Engine {
    pub name: &'static str,
    pub summary: &'static str,
    pub run: fn(&mut Task) -> Result<Answer, GaveUp>,
    pub questions: &'static [Question],
    /// Its share of the time, against the weights of the others.
    pub weight: u32,
    /// How long the engines without a delay have to themselves.
    pub delay: Duration,
    pub needs_abc: bool,
    /// Whether, when it is asked for by name, it uses ABC if that can be found.
    pub is_helped_by_abc: bool,
    /// Whether it chooses its own capacity, and so goes on when that of the others grows.
    pub is_lifted: bool,
    /// Whether it also runs on the model in which blocks have no limit, once that is needed.
    pub takes_boundless: bool,
    /// Whether its proofs have [`Proof::evidence`].
    pub gives_evidence: bool,
}

/// The kinds of [`Goal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    Safety,
    Termination,
    Ending,
}

/// What an engine has found out about the program under the settings that it leaves in its task.
pub enum Answer {
    /// No run reaches the goal; for [`Goal::Termination`], every run ends.
    Proof(Proof),
    /// No run reaches the goal, with a stack of any depth.
    ProofAtAnyDepth(Proof),
    /// This run reaches the goal.
    Run(Choices),
    /// This run never ends.
    Lasso(Lasso),
}

#[derive(Clone, Debug, Default)]
pub struct Proof {
    /// Every run has ended after this many steps.
    pub theta: Option<u64>,
    /// What the proof rests on, in source terms.
    pub invariants: Vec<SourceInvariant>,
    /// Why it holds of `oneloop`, over these terms. An engine may leave it out unless it is
    /// [wanted](Task::wants_evidence).
    pub evidence: Option<Arc<(Argument, Terms)>>,
}

/// A lemma, a summary or a rank, as a user would write it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceInvariant {
    /// The loop or the function that it is about.
    pub span: Span,
    pub text: String,
    /// For a lemma, if C can say it. See [`Terms::in_c`].
    pub in_c: Option<String>,
}

/// A run in which each input gives its values of `stem`, and then those of `cycle` for ever.
#[derive(Clone, Debug, Default)]
pub struct Lasso {
    pub stem: Choices,
    pub cycle: Choices,
}

const fn embedded(
    name: &'static str,
    run: fn(&mut Task) -> Result<Answer, GaveUp>,
    questions: &'static [Question],
    weight: u32,
    summary: &'static str,
) -> Engine {
    let delay = Duration::ZERO;
    Engine {
        name,
        summary,
        run,
        questions,
        weight,
        delay,
        needs_abc: false,
        is_helped_by_abc: false,
        is_lifted: false,
        takes_boundless: false,
        gives_evidence: true,
    }
}

const fn abc(
    name: &'static str,
    run: fn(&mut Task) -> Result<Answer, GaveUp>,
    weight: u32,
    summary: &'static str,
) -> Engine {
    Engine {
        needs_abc: true,
        ..embedded(name, run, &[Question::Safety], weight, summary).without_evidence()
    }
}

impl Engine {
    const fn after(self, milliseconds: u64) -> Self {
        Self { delay: Duration::from_millis(milliseconds), ..self }
    }

    const fn helped_by_abc(self) -> Self {
        Self { is_helped_by_abc: true, ..self }
    }

    const fn without_evidence(self) -> Self {
        Self { gives_evidence: false, ..self }
    }

    const fn boundless(self) -> Self {
        Self { takes_boundless: true, ..self }
    }

    const fn lifted(self) -> Self {
        Self { is_lifted: true, ..self }
    }

    pub fn group(&self) -> &'static str {
        GROUPS[usize::from(self.needs_abc)].0
    }
}

impl Proof {
    /// One by an argument that needs no terms.
    fn by(argument: Argument) -> Self {
        Self::over(argument, Terms::default())
    }

    fn over(argument: Argument, terms: Terms) -> Self {
        Self { evidence: Some(Arc::new((argument, terms))), ..Self::default() }
    }
}

impl Answer {
    /// A proof by the paper's termination bound.
    fn ended_after(steps: u64) -> Self {
        Self::Proof(Proof { theta: Some(steps), ..Proof::by(Argument::Bound { theta: steps }) })
    }
}

impl Lasso {
    /// Which of its values `input` gives after `uses` earlier uses. Equal phases have equal futures.
    pub fn phase(&self, input: InputId, uses: usize) -> usize {
        let [stem, cycle] =
            [&self.stem, &self.cycle].map(|part| part.0.get(&input).map_or(0, Vec::len));
        if uses < stem { uses } else { stem + (uses - stem) % cycle.max(1) }
    }
}

impl Oracle for Lasso {
    fn value(&self, id: InputId, input: &Input, uses: usize) -> Value {
        let (phase, stem) = (self.phase(id, uses), self.stem.0.get(&id).map_or(0, Vec::len));
        match phase.checked_sub(stem) {
            None => self.stem.value(id, input, phase),
            Some(within) => self.cycle.value(id, input, within),
        }
    }
}
