//! Differential fuzzing of whole verdicts.
//!
//! A seed picks a program, its checks, the passes and the engines. The verdict must agree with all
//! the runs of `core`, on which no pass has worked.

use crate::array_programs::array_program;
use crate::exhaustive::failing_checks;
use crate::loop_programs::{looping_program, recursive_program};
use crate::pick;
use crate::pointer_programs::pointer_program;
use driver::database::{self, Build, Database};
use fastrand::Rng;
use ir_specs::origin::{Check, CheckKind, Event};
use passes::registry::{PASSES, When};
use passes::settings::{Capacity, Quantifiers, Settings, StepSize};
use std::collections::BTreeSet;
use std::time::{Duration, Instant};
use verify::{Options, Report, Verdict};

/// What the runs have room for. A program that needs more is not judged.
const ROOM: Capacity = Capacity { depth: 16, heap_objects: 16, object_length: 8 };

#[derive(Clone)]
pub struct Trial {
    file: &'static str,
    text: String,
    settings: Settings,
    engines: Vec<String>,
    decides_each_check: bool,
}

pub enum Judgement {
    /// The program does not compile, or its runs cannot all be tried.
    None,
    Agrees(Verdict),
    Wrong(String),
}

impl Trial {
    pub fn new(seed: u64) -> Self {
        let random = &mut Rng::with_seed(!seed);
        let (file, width, text) = match seed % 8 {
            0..3 => ("random.psq", 3, array_program(seed)),
            3..6 => ("random.c", 4, pointer_program(random)),
            6 => ("random.psq", 4, looping_program(random, "i < 5")),
            _ => ("random.psq", 4, recursive_program(random)),
        };
        let mut settings = Settings {
            width,
            array_size: pick(random, &[2, 2, 2, 2, 3]),
            step: pick(random, &[StepSize::Region, StepSize::Region, StepSize::Statement]),
            quantifiers: pick(random, &[Quantifiers::Auto, Quantifiers::Loop, Quantifiers::Unroll]),
            ..Settings::default()
        };
        settings.checks.removed.extend((random.u8(..3) > 0).then_some(CheckKind::Overflow));
        settings.checks.added.extend(random.bool().then_some(CheckKind::Leak));
        for pass in PASSES {
            let (names, odds) = match pass.when {
                When::Required => continue,
                When::OnRequest => (&mut settings.passes.added, 16),
                _ => (&mut settings.passes.skipped, 5),
            };
            names.extend((random.u8(..odds) == 0).then(|| pass.name.to_owned()));
        }
        // The portfolio hides a slow engine's wrong answer behind a quick one's, so most run alone.
        let names: Vec<&str> = verify::engines().into_iter().map(|(name, _)| name).collect();
        let names: Vec<&str> =
            names.into_iter().filter(|name| !["ranking", "lasso"].contains(name)).collect();
        let engines =
            (random.u8(..4) > 0).then(|| pick(random, &names).to_owned()).into_iter().collect();
        Self { file, text, settings, engines, decides_each_check: random.u8(..4) == 0 }
    }

    /// Running out of `patience` gives `unknown`, which is never wrong.
    pub fn judge(&self, patience: Duration) -> Judgement {
        let (db, texts) = (Database::default(), vec![(self.file.to_owned(), self.text.clone())]);
        let int_width = self.file.ends_with(".c").then_some(self.settings.width);
        let options = front::Options { int_width, ..Default::default() };
        let project =
            driver::input::from_texts(&db, texts, options).expect("the extension is known");
        let roomy = Build::new(&db, project, Settings { capacity: ROOM, ..self.settings.clone() });
        let failing = database::lowered(&db, roomy).program.as_ref().and_then(|program| {
            let ids = failing_checks(program, 40_000, 5_000)?;
            Some(
                ids.into_iter()
                    .map(|id| program.origins.checks[id].clone())
                    .collect::<BTreeSet<_>>(),
            )
        });
        let is_failure = |check: &Check| matches!(check.event, Event::Failure(_));
        let Some(failing) = failing.filter(|failing| failing.iter().all(is_failure)) else {
            return Judgement::None;
        };
        let options = Options {
            engines: self.engines.clone(),
            decides_each_check: self.decides_each_check,
            deadline: Some(Instant::now() + patience),
            jobs: Some(1),
            ..Options::default()
        };
        let report = verify::verify(&db, project, &self.settings, &options);
        contradiction(&report, &failing).map_or(Judgement::Agrees(report.verdict), Judgement::Wrong)
    }

    /// A trial that `is_wrong` still, with as many runs of statements taken out as can be.
    pub fn shrunk(mut self, is_wrong: impl Fn(&Self) -> bool) -> Self {
        for length in [8, 4, 3, 2, 1, 2, 1] {
            let mut first = 0;
            loop {
                let pieces: Vec<&str> = self.text.split_inclusive([';', '{', '}']).collect();
                let Some(rest) = pieces.get(first + length..) else { break };
                let smaller =
                    Self { text: pieces[..first].concat() + &rest.concat(), ..self.clone() };
                if is_wrong(&smaller) { self = smaller } else { first += 1 }
            }
        }
        self
    }

    pub fn text(&self) -> &str {
        &self.text
    }
}

impl std::fmt::Display for Trial {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { text, settings, engines, decides_each_check, .. } = self;
        write!(f, "{text}\nengines {engines:?}, each check {decides_each_check}, {settings:?}")
    }
}

/// How `report` differs from the runs, of which some fail each one of `failing`.
fn contradiction(report: &Report, failing: &BTreeSet<Check>) -> Option<String> {
    let is_wrong = |verdict, fails: bool| match verdict {
        Verdict::Proved | Verdict::Vacuous => fails,
        Verdict::Violated => !fails,
        Verdict::Bounded | Verdict::Unknown => false,
        Verdict::Error => true,
    };
    if is_wrong(report.verdict, !failing.is_empty()) {
        let Report { verdict, engine, diagnostics, .. } = report;
        return Some(format!(
            "{verdict:?} by {engine:?}, and the runs fail {failing:?}; {diagnostics:?}"
        ));
    }
    let wrong =
        report.checks.iter().find(|(check, verdict)| is_wrong(*verdict, failing.contains(check)));
    wrong.map(|(check, verdict)| format!("{check:?} is {verdict:?}"))
}
