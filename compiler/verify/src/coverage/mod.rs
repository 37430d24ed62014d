//! Which lines some run reaches.
//!
//! Each question is put to a copy of the program that has a probe at every open goal. Random runs
//! of its `mir` answer most. For the rest the engines find a run to some probe, which random changes
//! carry further, or they prove that there is none. Goals that resist together are tried in halves.

mod fuzz;
mod probes;
mod tape;

use super::watch::{Watch, supervise};
use super::{Options, Report, Stop, Verdict, decide, entries};
use driver::database::{self, Build, Database, Project};
use fuzz::Fuzzer;
use ir_specs::origin::{CheckKind, Event};
use ir_specs::source::{FileId, Span};
use ir_specs::{ast, mir};
use passes::registry::AnyProgram;
use passes::settings::Settings;
use probes::{Goals, Probes};
use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// The least time for the first question about some goals. Each later one has half as much again.
const LEAST_TURN: Duration = Duration::from_secs(3);

/// What a run may reach.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Goal {
    /// One on which a statement starts, or a function has its name.
    Line(FileId, u32),
    Function(Span, String),
    /// A call of `__CPROVER_cover`, with a condition that holds.
    Cover(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Reached,
    Unreached,
    Undecided,
}

pub type Coverage = BTreeMap<Goal, Reach>;

/// The goals of one entry that are asked about together.
struct Question {
    entry: usize,
    goals: Goals,
    /// `None` until random runs have been tried.
    turn: Option<Duration>,
}

struct Entry {
    settings: Settings,
    fuzzer: Fuzzer,
    /// Whether some run comes to a construct that is not modelled, and may then go anywhere.
    is_opaque: bool,
}

struct Measurement {
    program: Arc<ast::Program>,
    front: front::Options,
    probes: Probes,
    /// The kind that the probes' checks pass for.
    kind: CheckKind,
    /// Whether it is known that no run comes to a construct that is not modelled.
    is_modelled: bool,
    first_turn: Duration,
    entries: Vec<Entry>,
    /// For each goal, how many entries have not been shown to miss it.
    doubts: Vec<usize>,
    coverage: Arc<Mutex<Coverage>>,
    options: Options,
    watch: Arc<Watch>,
}

/// The coverage of the project whose `report` has taken this `effort`, as far as the limits allow.
/// `None` if there is no `ast` to measure.
pub fn coverage(
    db: &Database,
    project: Project,
    settings: &Settings,
    options: &Options,
    report: &Report,
    effort: Duration,
) -> Option<Coverage> {
    let program = database::ast(db, project).program?;
    let mut settings = settings.clone();
    settings.checks.removed.insert(CheckKind::Termination);
    let is_usable = |&kind: &CheckKind| {
        kind != CheckKind::Leak && settings.checks.is_on(kind, program.language)
    };
    let kind = CheckKind::ALL.into_iter().find(is_usable).unwrap_or(CheckKind::Undefined);
    settings.checks.added.insert(kind);
    let names = entries::names(db, project, &settings).ok()?;
    let names: Vec<_> = if names.len() > 1 {
        names.into_iter().map(Some).collect()
    } else {
        vec![settings.entry.clone()]
    };
    let system_headers =
        project.files(db).iter().flat_map(|file| file.positions(db).system_headers());
    let probes = Probes::new(&program, &system_headers.collect());
    let coverage = probes.goals.iter().map(|goal| (goal.clone(), Reach::Undecided)).collect();
    let coverage = Arc::new(Mutex::new(coverage));

    let is_modelled = matches!(report.verdict, Verdict::Proved | Verdict::Vacuous);
    let (front, shared) = (project.options(db).clone(), coverage.clone());
    let own = Options {
        abc_script: None,
        decides_each_check: false,
        certifies: false,
        ..options.clone()
    };
    supervise(options, move |watch| {
        let entries = names.into_iter().map(|entry| Entry {
            settings: Settings { entry, ..settings.clone() },
            fuzzer: Fuzzer::new(&program),
            is_opaque: false,
        });
        let entries: Vec<Entry> = entries.collect();
        let doubts = vec![entries.len(); probes.goals.len()];
        let (coverage, options) = (shared, own);
        Measurement {
            program,
            front,
            probes,
            kind,
            is_modelled,
            first_turn: LEAST_TURN.max(2 * effort),
            entries,
            doubts,
            coverage,
            options,
            watch,
        }
        .take();
        Report::default()
    });
    Some(coverage.lock().ok()?.clone())
}

impl Measurement {
    fn take(&mut self) {
        let all =
            |entry| Question { entry, goals: (0..self.probes.goals.len()).collect(), turn: None };
        let mut questions: VecDeque<Question> = (0..self.entries.len()).map(all).collect();
        while let Some(mut question) = questions.pop_front() {
            self.keep_open(&mut question.goals);
            if self.watch.stop.get().is_some() {
                return;
            } else if !question.goals.is_empty() {
                let is_last = questions.is_empty();
                self.ask(question, is_last, &mut questions);
            }
        }
    }

    /// Settles some goals of `question`, or adds what is left of it to the `later` ones.
    fn ask(
        &mut self,
        question: Question,
        is_last: bool,
        later: &mut VecDeque<Question>,
    ) -> Option<()> {
        let Question { entry, goals, turn } = question;
        // All that is built for one question goes with it.
        let db = Database::default();
        let probed = AnyProgram::Ast(self.probes.insert(&self.program, &goals, self.kind).into());
        let project =
            Project::of_dump(&db, self.program.sources.clone(), self.front.clone(), probed);
        let mut settings = self.entries[entry].settings.clone();
        let mir = database::mir(&db, Build::new(&db, project, settings.clone())).program.clone()?;
        let Some(turn) = turn else {
            let present: Goals = self.probes.goals_in(&mir).collect();
            let (uncalled, turn) = (&goals - &present, Some(self.first_turn));
            self.fuzz(entry, &mir, None);
            later.push_back(Question { entry, goals: &goals & &present, turn });
            // What is not modelled may hide a call.
            match self.is_modelled || !has_refusal(&mir) {
                true => self.miss(uncalled),
                false => later.push_back(Question { entry, goals: uncalled, turn }),
            }
            return None;
        };

        let model =
            database::memory(&db, Build::new(&db, project, settings.clone())).program.clone()?;
        let is_opaque = self.entries[entry].is_opaque;
        let endings = model.program.origins.checks.values().filter(|check| match check.event {
            Event::Failure(_) => self.probes.named(&check.message).is_none(),
            Event::Unsupported => is_opaque,
            Event::Limit(_) => false,
        });
        settings.checks.assumed.extend(endings.cloned());
        let own = (!is_last || goals.len() > 1).then(|| Instant::now() + turn);
        let deadline = own.into_iter().chain(self.options.deadline).min();
        let found = decide(&db, project, &settings, &Options { deadline, ..self.options.clone() });
        let again = Question { entry, goals, turn: Some(turn) };
        match (found.verdict, &found.counterexample) {
            (_, Some(run)) => {
                match self.probes.named(&run.check.message) {
                    Some(reached) => self.settle(reached.iter().copied(), Reach::Reached),
                    None => {
                        _ = self.entries[entry].settings.checks.assumed.insert(run.check.clone())
                    }
                }
                let build = Build::new(&db, project, found.settings(settings));
                let script = (database::memory(&db, build).program.as_ref())
                    .and_then(|model| fuzz::script(model, run.execution.as_ref()?));
                self.fuzz(entry, &mir, script);
                later.push_front(again);
            }
            (Verdict::Proved | Verdict::Vacuous, _) if !is_opaque => self.miss(again.goals),
            (Verdict::Error, _) if !is_opaque && !found.is_fault() => {
                self.entries[entry].is_opaque = true;
                later.push_front(again);
            }
            (Verdict::Unknown | Verdict::Bounded, _) if found.stopped == Some(Stop::Time) => {
                let mut goals = again.goals;
                let present: Goals = self.probes.goals_in(&mir).collect();
                let middle = goals.intersection(&present).copied().nth(goals.len() / 2);
                let rest = goals.split_off(&middle.unwrap_or(0));
                let turn = Some(turn * 3 / 2);
                later.extend([goals, rest].map(|goals| Question { entry, goals, turn }));
            }
            _ => {}
        }
        None
    }

    fn fuzz(&mut self, entry: usize, mir: &mir::Program, script: Option<fuzz::Script>) {
        let Entry { settings, fuzzer, .. } = &mut self.entries[entry];
        let (probes, coverage, watch) = (&self.probes, &self.coverage, &self.watch);
        let subject = fuzz::Subject { mir, array_size: settings.array_size, probes, watch };
        fuzzer.explore(subject, script, |goals| settle(coverage, probes, goals, Reach::Reached));
    }

    /// Notes that no run of one more entry reaches `goals`.
    fn miss(&mut self, goals: Goals) {
        goals.iter().for_each(|&goal| self.doubts[goal] -= 1);
        self.settle(goals.into_iter().filter(|&goal| self.doubts[goal] == 0), Reach::Unreached);
    }

    fn settle(&self, goals: impl IntoIterator<Item = usize>, reach: Reach) {
        settle(&self.coverage, &self.probes, goals, reach);
    }

    fn keep_open(&self, goals: &mut Goals) {
        let coverage = self.coverage.lock().expect("nothing panics under this lock");
        goals.retain(|&goal| coverage[&self.probes.goals[goal]] == Reach::Undecided);
    }
}

fn has_refusal(program: &mir::Program) -> bool {
    let mut statements = program.functions.values().flat_map(|function| mir::walk(&function.body));
    statements.any(|statement| {
        matches!(&statement.kind, mir::Kind::Check { check, .. } if check.event == Event::Unsupported)
    })
}

/// Whether that is news of any of the `goals`.
fn settle(
    coverage: &Mutex<Coverage>,
    probes: &Probes,
    goals: impl IntoIterator<Item = usize>,
    reach: Reach,
) -> bool {
    let mut coverage = coverage.lock().expect("nothing panics under this lock");
    let earlier = goals.into_iter().map(|goal| coverage.insert(probes.goals[goal].clone(), reach));
    earlier.filter(|&earlier| earlier != Some(reach)).count() > 0
}
