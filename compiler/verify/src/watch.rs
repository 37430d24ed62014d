//! Keeps the deadline and the memory limit, drives the scheduler and tells of progress, on a thread
//! that does no other work and so is never late.

use super::{Options, Progress, Report, Stop};
use front::child::resident_bytes;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::stack::LARGE_STACK;
use solve::scheduler::Scheduler;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

/// How long the work has to say how far it got, once it is told to stop.
pub(super) const LAST_WORDS: Duration = Duration::from_millis(100);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// What the work and its supervisor share.
pub(super) struct Watch {
    pub(super) scheduler: Arc<Scheduler>,
    /// Set when the work must end.
    pub(super) stop: OnceLock<Stop>,
    pub(super) entry: Mutex<Option<String>>,
    pub(super) steps_searched: AtomicU64,
}

/// Runs `work` on a thread of its own, and gives up on it if it outstays a limit.
pub(super) fn supervise(
    options: &Options,
    work: impl FnOnce(Arc<Watch>) -> Report + Send + 'static,
) -> Report {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let watch = Arc::new(Watch {
        scheduler: Scheduler::new(options.jobs.unwrap_or_else(cores)),
        stop: OnceLock::new(),
        entry: Mutex::new(None),
        steps_searched: AtomicU64::new(0),
    });
    let ((sender, receiver), shared) = (mpsc::channel(), watch.clone());
    let thread = std::thread::Builder::new().name("verify".into()).stack_size(LARGE_STACK);
    if let Err(error) = thread.spawn(move || drop(sender.send(work(shared)))) {
        return Report::error(Diagnostic::fault(format!("cannot start a thread: {error}")));
    }
    let start = Instant::now();
    let mut next_progress = start + PROGRESS_INTERVAL;
    let report = loop {
        let tick = (start.elapsed() / 50).clamp(Duration::from_millis(1), Duration::from_millis(8));
        match receiver.recv_timeout(tick) {
            Ok(report) => break report,
            Err(RecvTimeoutError::Disconnected) => {
                break Report::error(Diagnostic::fault("the compiler panicked"));
            }
            Err(RecvTimeoutError::Timeout) => watch.scheduler.tick(),
        }
        if let Some(stop) = reason_to_stop(options, &watch.scheduler) {
            watch.stop.get_or_init(|| stop);
            watch.scheduler.shut_down();
            let silent = Report { stopped: Some(stop), ..Report::default() };
            break receiver.recv_timeout(LAST_WORDS).unwrap_or(silent);
        }
        if let Some(observe) = options.progress.as_ref().filter(|_| Instant::now() >= next_progress)
        {
            next_progress = Instant::now() + PROGRESS_INTERVAL;
            observe(&Progress {
                entry: watch.entry.lock().ok().and_then(|entry| entry.clone()),
                engines: watch.scheduler.engines(),
                steps_searched: Some(watch.steps_searched.load(Ordering::Relaxed))
                    .filter(|&n| n > 0),
            });
        }
    };
    watch.scheduler.shut_down();
    report
}

/// Over the memory limit, the largest child goes first, and the other engines go on without it.
fn reason_to_stop(options: &Options, scheduler: &Scheduler) -> Option<Stop> {
    if options.cancel.load(Ordering::Relaxed) {
        return Some(Stop::Cancelled);
    }
    if options.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
        return Some(Stop::Time);
    }
    let limit = options.memory_limit?;
    let own = resident_bytes("self");
    let children: Vec<_> =
        scheduler.children().into_iter().map(|child| (resident_bytes(child), child)).collect();
    if own + children.iter().map(|(bytes, _)| bytes).sum::<u64>() > limit {
        children.iter().max().inspect(|&&(_, largest)| scheduler.kill(largest));
    }
    (own > limit).then_some(Stop::Memory)
}
