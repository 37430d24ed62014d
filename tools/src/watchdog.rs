//! Keeps `--timeout` and `--memory-limit` in every phase, and turns a panic into a report.
//!
//! The engines stop by themselves, a little earlier, and can say how far they got. The watchdog
//! answers for work that cannot be interrupted, such as parsing or printing a huge program.

use crate::{Outcome, failure, signals};
use front::child;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::stack::with_large_stack;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use verify::{Options, Report, Stop};

/// How long before the time limit the answer is out: a caller may kill psqc at the limit.
const MARGIN: Duration = Duration::from_millis(150);
/// How long work that was told to stop has to clean up and report.
const GRACE: Duration = Duration::from_millis(100);
const OVERTIME: Duration = Duration::from_millis(900);
const POLL: Duration = Duration::from_millis(5);

static FIRST_PANIC: OnceLock<String> = OnceLock::new();

#[derive(Clone)]
pub(crate) struct Limits {
    /// When the work must stop.
    pub(crate) deadline: Option<Instant>,
    /// In bytes.
    pub(crate) memory: Option<u64>,
    pub(crate) cancel: Arc<AtomicBool>,
    grace: Duration,
}

impl Limits {
    pub(crate) fn new(start: Instant, timeout: Option<Duration>, megabytes: Option<u64>) -> Self {
        let grace = timeout.map_or(GRACE, |timeout| GRACE.min(timeout / 10));
        let deadline = timeout.map(|timeout| start + timeout - MARGIN.min(timeout / 10) - grace);
        Self { deadline, memory: megabytes.map(|mb| mb << 20), cancel: Arc::default(), grace }
    }

    /// For the files that follow a verdict, which may have used all the time.
    pub(crate) fn extended(&self) -> Self {
        Self {
            deadline: self.deadline.map(|deadline| deadline + OVERTIME),
            cancel: Arc::default(),
            ..self.clone()
        }
    }

    pub(crate) fn applied_to(&self, options: Options) -> Options {
        Options {
            deadline: self.deadline,
            memory_limit: self.memory,
            cancel: self.cancel.clone(),
            ..options
        }
    }

    /// The reason to stop, if there is one, and how long the work has to do so.
    fn reached(&self) -> Option<(Stop, Duration)> {
        if signals::is_asked_to_end() {
            Some((Stop::Cancelled, GRACE * 10))
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some((Stop::Time, self.grace))
        } else if self
            .memory
            .is_some_and(|limit| child::total_resident_bytes() > limit + limit / 50)
        {
            Some((Stop::Memory, POLL * 2))
        } else {
            None
        }
    }
}

/// Runs `work` on a large stack until it ends or reaches a limit, and calls `tick` meanwhile.
pub(crate) fn watch(
    limits: &Limits,
    work: impl FnOnce() -> Outcome + Send + 'static,
    tick: impl FnMut(),
) -> Outcome {
    let print_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        FIRST_PANIC.get_or_init(|| panic.to_string().replace('\n', " "));
        if std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0") {
            print_panic(panic);
        }
    }));
    let mut outcome = match within(limits, work, tick) {
        Ok(outcome) => outcome,
        Err(Cut { reason: None, .. }) => failure(Diagnostic::fault("psqc has crashed")).into(),
        Err(Cut { reason, last_words }) => {
            let mut outcome = last_words
                .unwrap_or_else(|| Report { stopped: reason, ..Report::default() }.into());
            if outcome.report.stopped == Some(Stop::Cancelled) {
                outcome.report.stopped = reason;
            }
            outcome
        }
    };
    if let Some(panic) = FIRST_PANIC.get().filter(|_| outcome.report.is_fault()) {
        outcome.report.diagnostics.push(Diagnostic::fault(panic));
    }
    outcome
}

/// How work has ended that did not end by itself.
pub(crate) struct Cut<T> {
    /// `None` for a panic.
    pub(crate) reason: Option<Stop>,
    /// Its result, if it heeded the request to stop.
    pub(crate) last_words: Option<T>,
}

/// As [`watch`], for any work.
pub(crate) fn within<T: Send + 'static>(
    limits: &Limits,
    work: impl FnOnce() -> T + Send + 'static,
    mut tick: impl FnMut(),
) -> Result<T, Cut<T>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || with_large_stack(move || sender.send(work()).is_ok()));
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Cut { reason: None, last_words: None });
            }
            Err(RecvTimeoutError::Timeout) => tick(),
        }
        if let Some((reason, grace)) = limits.reached() {
            limits.cancel.store(true, Ordering::SeqCst);
            // The work would take the death of a child for an error in the input.
            let is_misled = child::kill_all();
            // It then needs a moment to remove the child's files.
            let grace = if is_misled { grace.max(GRACE) } else { grace };
            let last_words = receiver.recv_timeout(grace).ok().filter(|_| !is_misled);
            return Err(Cut { reason: Some(reason), last_words });
        }
    }
}
