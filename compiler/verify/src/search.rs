//! Runs the portfolio on one entry, and grows the model's capacity while runs exhaust it.
//!
//! When a run reaches a limit, the engines first look for a while for real failures within the
//! capacity, and then it doubles. Lifted engines choose their own capacity and run throughout. If a
//! block is too long even for them, some start again on a model in which it has no limit.

use super::confirm::{self, Finding};
use super::{Counterexample, Job, Report, Stop, Verdict};
use driver::database::{self, Build, Project};
use engines::{Board, Context, Engine, GaveUp, Goal, Proof, Question, Task};
use ir_specs::diagnostic::{Diagnostic, Severity};
use ir_specs::origin::{Bounds, Check, CheckKind, Event, Limit};
use passes::registry::AnyProgram;
use passes::settings::{Capacity, Settings};
use solve::scheduler::Turn;
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

/// No circuit engine gets anywhere beyond this.
const LARGEST: Capacity = Capacity { depth: 1 << 10, heap_objects: 1 << 8, object_length: 1 << 16 };
/// The least time for finding real failures before the capacity grows.
const SHORTEST_STAY: Duration = Duration::from_millis(150);
/// The share of their time that engines keep once their model is known to be too small.
const OUTGROWN_WEIGHT: f64 = 0.2;
/// A failed check tells more than a run that never ends, and gets this long to turn up after one.
const HEAD_START: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(super) struct Problem {
    pub(super) context: Arc<Context>,
    pub(super) settings: Settings,
    /// Not [`Goal::Termination`].
    pub(super) goal: Goal,
    /// Whether a run that never ends counts as one that reaches the goal.
    pub(super) needs_termination: bool,
    pub(super) engines: Vec<&'static Engine>,
    /// A deadline of its own, beside that of the whole verification.
    pub(super) until: Option<Instant>,
}

struct Search<'a> {
    job: &'a Job,
    problem: &'a Problem,
    start: Instant,
    sender: mpsc::Sender<Message>,
    batches: Vec<Batch>,
    /// The settings of the engines that are not lifted.
    settings: Settings,
    /// The limits that some run reaches under those settings.
    reached: BTreeSet<Limit>,
    grow_at: Option<Instant>,
    /// Whether a block has been too long for a lifted engine, and would not be without a limit.
    needs_boundless: bool,
    /// The last limit that was reached.
    limit: Option<Check>,
    /// No run reaches the goal, and nothing is left to try.
    safe: Option<Proved>,
    /// No run reaches the goal before it reaches a limit.
    safe_within: Option<Proved>,
    terminates: Vec<Proved>,
    /// A run that never ends, and until when the engines may find one that fails a check instead.
    endless: Option<(Report, Instant)>,
    /// Why engines have given up.
    excuses: Vec<Diagnostic>,
}

/// Engines that were started together. Dropping it stops them.
struct Batch {
    goal: Goal,
    room: Room,
    board: Arc<Board>,
    turns: Vec<Turn>,
    unfinished: usize,
}

/// The capacity that the engines of a batch work at.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Room {
    /// That of the search, which grows.
    Growing,
    /// Each engine's own.
    Lifted,
    /// The same, with blocks of any length.
    Boundless,
}

struct Message {
    /// It tells the batch.
    board: Arc<Board>,
    engine: &'static str,
    goal: Goal,
    capacity: Capacity,
    result: Result<(Finding, Bounds), GaveUp>,
}

#[derive(Clone)]
struct Proved {
    engine: &'static str,
    proof: Proof,
    bounds: Bounds,
    ignores_limits: bool,
}

pub(super) fn context(job: &Job, project: Project) -> Arc<Context> {
    let mut fixed = job.options.fixed.clone();
    match project.dump(&job.db) {
        None | Some(AnyProgram::Ast(_)) => {}
        Some(AnyProgram::Mir(program)) => fixed.extend(program.depth.map(|_| Limit::Depth)),
        Some(_) => fixed.extend([Limit::Depth, Limit::HeapObjects, Limit::ObjectLength]),
    }
    Arc::new(Context {
        project,
        fixed,
        abc: job.abc.clone(),
        abc_script: job.options.abc_script.clone(),
        abc_transcript: job.options.abc_transcript.clone(),
        has_live_run: false.into(),
        records: Default::default(),
        reduction: Default::default(),
        evidence: None,
    })
}

/// `violated` stands for any run that reaches the goal, and `proved` may still be vacuous.
pub(super) fn decide(job: &Job, problem: &Problem) -> Report {
    let (sender, receiver) = mpsc::channel();
    let mut search = Search {
        job,
        problem,
        start: Instant::now(),
        sender,
        batches: Vec::new(),
        settings: problem.settings.clone(),
        reached: BTreeSet::new(),
        grow_at: None,
        needs_boundless: false,
        limit: None,
        safe: None,
        safe_within: None,
        terminates: Vec::new(),
        endless: None,
        excuses: Vec::new(),
    };
    loop {
        if let Some(report) = search.proof() {
            return cross_checked(report, receiver.try_iter());
        }
        if search.grow_at.is_some_and(|time| Instant::now() >= time) {
            search.grow();
        }
        search.heed_long_blocks();
        search.launch_missing();
        job.watch.steps_searched.store(search.steps_searched(), Ordering::Relaxed);
        let is_late = problem.until.is_some_and(|time| Instant::now() >= time);
        let is_exhausted = search.batches.iter().all(|batch| batch.unfinished == 0);
        let is_over =
            is_late || is_exhausted || job.watch.stop.get().is_some() || search.safe.is_some();
        if let Some((report, _)) =
            search.endless.take_if(|(_, end)| is_over || Instant::now() >= *end)
        {
            return report;
        }
        match job.watch.stop.get() {
            Some(&stop) => return search.undecided(stop),
            None if is_late => return search.undecided(Stop::Time),
            None if is_exhausted && search.grow_at.is_none() => {
                return search.undecided(Stop::Engines);
            }
            None => {}
        }
        let message = receiver.recv_timeout(Duration::from_millis(20));
        if let Some(report) = message.ok().and_then(|message| search.receive(message)) {
            return cross_checked(report, receiver.try_iter());
        }
    }
}

/// `report`, or a fault if one of the answers that have come in `late` contradicts it.
fn cross_checked(report: Report, late: impl Iterator<Item = Message>) -> Report {
    let is_endless =
        |run: &Counterexample| run.check.event == Event::Failure(CheckKind::Termination);
    let fails = report.counterexample.as_ref().is_some_and(|run| !is_endless(run));
    let own = report.engine.as_deref().unwrap_or_default();
    for Message { engine, goal, result, .. } in late {
        match (goal, result) {
            (Goal::Safety { ignored }, Ok((Finding::Proof(_), _)))
                if fails && ignored.is_empty() =>
            {
                return Report::disagreement(engine, own);
            }
            (Goal::Safety { .. }, Ok((Finding::Reached(_), _)))
                if report.verdict == Verdict::Proved =>
            {
                return Report::disagreement(own, engine);
            }
            _ => {}
        }
    }
    report
}

impl Search<'_> {
    /// Turns to the model without a limit once a block has been too long for a lifted engine.
    fn heed_long_blocks(&mut self) {
        let is_outgrown = |batch: &Batch| batch.board.is_outgrown.swap(false, Ordering::Relaxed);
        if self.needs_boundless || !self.batches.iter().any(is_outgrown) {
            return;
        }
        let (db, project) = (&self.job.db, self.problem.context.project);
        let build = Build::new(db, project, self.settings_at(Room::Boundless));
        self.needs_boundless = database::has_tails(db, build);
        self.batches.iter().for_each(|batch| self.demote(batch));
    }

    /// Engines whose model is known to be too small are left to look for failures.
    fn demote(&self, batch: &Batch) {
        if self.needs_boundless && batch.room != Room::Boundless {
            batch.turns.iter().for_each(|turn| turn.reweigh(OUTGROWN_WEIGHT));
        }
    }

    /// Makes the batches those that the open questions need.
    fn launch_missing(&mut self) {
        let mut wanted = Vec::new();
        for room in [Room::Growing, Room::Lifted]
            .into_iter()
            .chain(self.needs_boundless.then_some(Room::Boundless))
        {
            let mut goal = self.problem.goal.clone();
            if let Goal::Safety { ignored } = &mut goal {
                let fixed = &self.problem.context.fixed;
                ignored.extend(
                    self.reached
                        .iter()
                        .filter(|&limit| room == Room::Growing || fixed.contains(limit)),
                );
            }
            wanted.extend(self.safe.is_none().then_some((goal, room)));
            wanted.extend(self.problem.needs_termination.then_some((Goal::Termination, room)));
        }
        self.batches.retain(|batch| wanted.contains(&(batch.goal.clone(), batch.room)));
        for (goal, room) in wanted {
            if !self.batches.iter().any(|batch| batch.goal == goal && batch.room == room) {
                let batch = self.launch(goal, room);
                self.demote(&batch);
                self.batches.push(batch);
            }
        }
        self.job.watch.scheduler.tick();
    }

    fn launch(&self, goal: Goal, room: Room) -> Batch {
        let board = Arc::<Board>::default();
        let fits = |engine: &&&Engine| {
            engine.is_lifted == (room != Room::Growing)
                && (room != Room::Boundless || engine.takes_boundless)
                && engine.questions.contains(&goal.question())
        };
        let turns = self.problem.engines.iter().filter(fits).map(|&engine| {
            let (goal, board, sender) = (goal.clone(), board.clone(), self.sender.clone());
            let settings = self.settings_at(room);
            let (context, db) = (self.problem.context.clone(), self.job.db.clone());
            self.job.watch.scheduler.add(engine.name, engine.weight, engine.delay, move |turn| {
                let (is_abstract, circuit) = (false.into(), None);
                let mut task =
                    Task { goal, settings, turn, board, context, is_abstract, circuit, db };
                let result = attempt(engine, &mut task);
                let (board, goal, capacity) = (task.board, task.goal, task.settings.capacity);
                drop(sender.send(Message { board, engine: engine.name, goal, capacity, result }));
            })
        });
        let turns: Vec<Turn> = turns.collect();
        Batch { goal, room, board, unfinished: turns.len(), turns }
    }

    fn settings_at(&self, room: Room) -> Settings {
        let mut settings =
            if room == Room::Growing { &self.settings } else { &self.problem.settings }.clone();
        if room == Room::Boundless {
            settings.capacity.object_length = Capacity::BOUNDLESS;
        }
        settings
    }

    /// The report, if the message ends the search.
    fn receive(
        &mut self,
        Message { board, engine, capacity, result, .. }: Message,
    ) -> Option<Report> {
        let batch = self.batches.iter_mut().find(|batch| Arc::ptr_eq(&batch.board, &board))?;
        batch.unfinished -= 1;
        let (finding, bounds) = match result {
            Ok(found) => found,
            Err(GaveUp::Stopped | GaveUp::Exhausted) => return None,
            Err(GaveUp::Because(fault)) if fault.severity == Severity::Fault => {
                return Some(Report::error(fault));
            }
            Err(GaveUp::Because(excuse)) => {
                let excuse = Diagnostic { severity: Severity::Warning, ..excuse };
                self.excuses.extend((!self.excuses.contains(&excuse)).then_some(excuse));
                return None;
            }
        };
        let found =
            Report { engine: Some(engine.into()), bounds: Some(bounds), ..Report::default() };
        match finding {
            Finding::Reached(counterexample) => {
                let report = Report { verdict: Verdict::Violated, counterexample, ..found };
                let has_other_checks = self.problem.settings.checks.only.is_none()
                    && self.problem.goal != Goal::Ending;
                if batch.goal != Goal::Termination || !has_other_checks || self.safe.is_some() {
                    return Some(report);
                }
                batch.finish();
                self.endless.get_or_insert((report, Instant::now() + HEAD_START));
            }
            Finding::Unsupported(check) => {
                let diagnostics = vec![Diagnostic::error(check.span, check.message)];
                return Some(Report { verdict: Verdict::Error, diagnostics, ..found });
            }
            Finding::Limit(limit, check) => {
                let is_fixed = self.problem.context.fixed.contains(&limit);
                if is_fixed || batch.room == Room::Growing {
                    self.reached.insert(limit);
                    self.limit = Some(check);
                } else if limit == Limit::ObjectLength {
                    batch.board.is_outgrown.store(true, Ordering::Relaxed);
                }
                if self.grown() != self.settings.capacity {
                    let stay = SHORTEST_STAY.max(self.start.elapsed() / 4);
                    self.grow_at.get_or_insert(Instant::now() + stay);
                }
            }
            Finding::Proof(proof) => {
                let ignored = match &batch.goal {
                    Goal::Safety { ignored } => ignored.clone(),
                    Goal::Termination | Goal::Ending => BTreeSet::new(),
                };
                let proved = Proved { engine, proof, bounds, ignores_limits: !ignored.is_empty() };
                let is_termination = batch.goal.question() == Question::Termination;
                if is_termination || proved.proof.theta.is_some() {
                    self.terminates.push(proved.clone());
                }
                batch.finish();
                if is_termination {
                    return None;
                }
                if ignored.is_subset(&self.problem.context.fixed) {
                    (self.safe, self.grow_at) = (Some(proved), None);
                    self.resize(capacity);
                } else {
                    self.safe_within = Some(proved);
                    self.grow_at = self.grow_at.map(|_| Instant::now());
                }
            }
        }
        None
    }

    /// The capacity with every limit doubled that has been reached and may grow.
    fn grown(&self) -> Capacity {
        let mut capacity = self.settings.capacity;
        fn double<T: Copy + Ord + std::ops::Add<Output = T> + From<u8>>(size: &mut T, largest: T) {
            if *size < largest {
                *size = (*size + *size).clamp(1.into(), largest);
            }
        }
        for limit in self.reached.difference(&self.problem.context.fixed) {
            match limit {
                Limit::Depth => double(&mut capacity.depth, LARGEST.depth),
                Limit::HeapObjects => double(&mut capacity.heap_objects, LARGEST.heap_objects),
                Limit::ObjectLength => double(&mut capacity.object_length, LARGEST.object_length),
            }
        }
        capacity
    }

    fn grow(&mut self) {
        self.resize(self.grown());
        self.reached.retain(|limit| self.problem.context.fixed.contains(limit));
        self.grow_at = None;
    }

    fn resize(&mut self, capacity: Capacity) {
        if capacity != self.settings.capacity {
            self.settings.capacity = capacity;
            self.batches.retain(|batch| batch.room != Room::Growing);
        }
    }

    /// The report, once all that was asked has been proved.
    fn proof(&self) -> Option<Report> {
        let safe = self.safe.as_ref().filter(|_| self.endless.is_none())?;
        if !self.problem.needs_termination {
            return Some(self.report(safe));
        }
        // A limit ends a run, so termination counts only with room for every run.
        let ends = self.terminates.iter().find(|ends| ends.bounds.has_room_for(safe.bounds))?;
        let mut report = self.report(safe);
        if ends.engine != safe.engine {
            report.invariants.extend(ends.proof.invariants.iter().cloned());
        }
        Some(Report { engine: Some(ends.engine.into()), theta: ends.proof.theta, ..report })
    }

    fn report(&self, proved: &Proved) -> Report {
        Report {
            verdict: if proved.ignores_limits { Verdict::Bounded } else { Verdict::Proved },
            bounds: Some(proved.bounds),
            engine: Some(proved.engine.into()),
            theta: proved.proof.theta,
            invariants: proved.proof.invariants.clone(),
            limit: self.limit.clone().filter(|_| proved.ignores_limits),
            ..Report::default()
        }
    }

    fn undecided(&self, stop: Stop) -> Report {
        let bounded =
            self.safe.iter().chain(&self.safe_within).find(|proved| proved.ignores_limits);
        let mut report = bounded.map_or_else(Report::default, |proved| self.report(proved));
        report.stopped = Some(stop);
        report.steps_searched = Some(self.steps_searched()).filter(|&steps| steps > 0);
        report.diagnostics = self.excuses.clone();
        let decides_termination =
            |engine: &&Engine| engine.questions.contains(&Question::Termination);
        if self.problem.needs_termination && !self.problem.engines.iter().any(decides_termination) {
            let warning =
                Diagnostic::warning(None, "none of the chosen engines decides termination");
            report.diagnostics.push(warning.with_help("add `--engine embedded`"));
        }
        report
    }

    fn steps_searched(&self) -> u64 {
        let boards = self.batches.iter().map(|batch| &batch.board);
        boards.map(|board| board.steps_searched.load(Ordering::Relaxed)).max().unwrap_or(0)
    }
}

/// Runs the engine and checks its answer, both on the engine's turns.
fn attempt(engine: &Engine, task: &mut Task) -> Result<(Finding, Bounds), GaveUp> {
    let work = || (engine.run)(task).and_then(|answer| confirm::confirm(engine.name, task, answer));
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        let message = format!("the engine `{}` panicked: {text}", engine.name);
        Err(GaveUp::Because(Diagnostic::fault(message)))
    })
}

impl Batch {
    fn finish(&mut self) {
        self.turns.iter().for_each(Turn::stop);
        // What the stopped engines still send no longer counts.
        let steps_searched = self.board.steps_searched.load(Ordering::Relaxed);
        (self.board, self.unfinished) = (Arc::default(), 0);
        self.board.steps_searched.store(steps_searched, Ordering::Relaxed);
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        self.turns.iter().for_each(Turn::stop);
    }
}

#[test]
fn a_late_failure_turns_a_proof_into_a_fault() {
    let late = |finding| Message {
        board: Arc::default(),
        engine: "bmc",
        goal: Goal::Safety { ignored: [].into() },
        capacity: LARGEST,
        result: Ok((finding, Bounds::default())),
    };
    let proved = Report { verdict: Verdict::Proved, ..Report::default() };
    assert!(cross_checked(proved.clone(), [late(Finding::Reached(None))].into_iter()).is_fault());
    let agreed = cross_checked(proved, [late(Finding::Proof(Proof::default()))].into_iter());
    assert_eq!(agreed.verdict, Verdict::Proved);
}
