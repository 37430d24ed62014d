//! Shares a fixed number of cores among the engines, by weight.
//!
//! Each engine has a thread, which sleeps in [`Turn::checkpoint`] while it has no core. A child
//! process is paused and resumed by signals. Whoever owns the scheduler calls [`Scheduler::tick`]
//! every few milliseconds.

use super::GaveUp;
use ir_specs::stack::LARGE_STACK;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

/// How long an engine that has been told to pause keeps its core. One that is building a stage
/// cannot pause, and must not hold up the others for seconds.
const GRACE: Duration = Duration::from_millis(40);
/// Short turns find an easy answer soon, and long ones keep the caches warm.
const SHORTEST_TURN: Duration = Duration::from_millis(2);
const LONGEST_TURN: Duration = Duration::from_millis(60);

pub struct Scheduler {
    state: Mutex<State>,
    cleaned_up: Condvar,
}

/// An engine's right to a core. Clones stand for the same engine.
#[derive(Clone)]
pub struct Turn {
    scheduler: Arc<Scheduler>,
    id: u64,
    signal: Arc<Signal>,
}

/// While one lives, [`Scheduler::shut_down`] waits, so that files and children are not left behind.
pub struct Cleanup<'a>(&'a Scheduler);

struct State {
    jobs: usize,
    /// By order of arrival.
    slots: BTreeMap<u64, Slot>,
    next_id: u64,
    cleanups: usize,
    is_shut_down: bool,
}

struct Slot {
    name: &'static str,
    weight: f64,
    /// Seconds on a core, over the weight. The least goes next.
    charge: f64,
    status: Status,
    arrival: Instant,
    /// It waits till then, unless a delay would leave every core idle.
    delayed_until: Instant,
    resting_until: Instant,
    /// Until its thread is started.
    work: Option<Box<dyn FnOnce() + Send>>,
    signal: Arc<Signal>,
    /// The process group that works for it.
    child: Option<libc::pid_t>,
}

#[derive(Clone, Copy)]
enum Status {
    Waiting,
    Running {
        since: Instant,
    },
    /// Told to pause, and not yet at a checkpoint.
    Pausing {
        since: Instant,
        told: Instant,
    },
}

#[derive(Default)]
struct Signal {
    order: AtomicU8,
    changed: Condvar,
}

const PAUSE: u8 = 0;
const RUN: u8 = 1;
const STOP: u8 = 2;

impl Scheduler {
    pub fn new(jobs: usize) -> Arc<Self> {
        let (jobs, slots) = (jobs.max(1), BTreeMap::new());
        let state = State { jobs, slots, next_id: 0, cleanups: 0, is_shut_down: false };
        Arc::new(Self { state: Mutex::new(state), cleaned_up: Condvar::new() })
    }

    /// Adds `work`, whose thread starts when a [`tick`](Self::tick) first gives it a core.
    pub fn add(
        self: &Arc<Self>,
        name: &'static str,
        weight: u32,
        delay: Duration,
        work: impl FnOnce(Turn) + Send + 'static,
    ) -> Turn {
        let mut state = self.lock();
        state.next_id += 1;
        let turn = Turn { scheduler: self.clone(), id: state.next_id, signal: Arc::default() };
        let (now, own) = (Instant::now(), turn.clone());
        let slot = Slot {
            name,
            weight: weight.into(),
            charge: 0.0,
            status: Status::Waiting,
            arrival: now,
            delayed_until: now + delay,
            resting_until: now,
            work: Some(Box::new(move || {
                work(own.clone());
                own.stop();
                own.scheduler.tick();
            })),
            signal: turn.signal.clone(),
            child: None,
        };
        if !state.is_shut_down {
            state.slots.insert(turn.id, slot);
        }
        turn
    }

    /// Ends the turns that have lasted long enough, and fills the free cores.
    pub fn tick(&self) {
        self.lock().schedule(Instant::now());
    }

    /// The engines that have started and not ended.
    pub fn engines(&self) -> Vec<&'static str> {
        let mut names = Vec::new();
        for slot in self.lock().slots.values().filter(|slot| slot.work.is_none()) {
            if !names.contains(&slot.name) {
                names.push(slot.name);
            }
        }
        names
    }

    pub fn children(&self) -> Vec<libc::pid_t> {
        self.lock().slots.values().filter_map(|slot| slot.child).collect()
    }

    /// Kills `child` if it is still one of ours. Its engine then gives up.
    pub fn kill(&self, child: libc::pid_t) {
        let state = self.lock();
        let owner = state.slots.values().find(|slot| slot.child == Some(child));
        owner.inspect(|slot| slot.signal_child(libc::SIGKILL));
    }

    /// Stops everything, now and from now on, and waits for children and their files to go.
    pub fn shut_down(&self) {
        let mut state = self.lock();
        state.is_shut_down = true;
        std::mem::take(&mut state.slots).values().for_each(Slot::stop);
        let patience = Duration::from_millis(500);
        drop(self.cleaned_up.wait_timeout_while(state, patience, |state| state.cleanups > 0));
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Turn {
    /// Blocks while the engine has no core, and errs once it has been stopped.
    #[inline]
    pub fn checkpoint(&self) -> Result<(), GaveUp> {
        match self.signal.order.load(Ordering::Relaxed) {
            RUN => Ok(()),
            _ => self.wait(self.scheduler.lock()),
        }
    }

    /// Leaves the core to others for a moment, while the engine waits for one of them.
    pub fn rest(&self) -> Result<(), GaveUp> {
        let (mut state, now) = (self.scheduler.lock(), Instant::now());
        if let Some(slot) = state.slots.get_mut(&self.id) {
            slot.resting_until = now + Duration::from_millis(20);
            slot.pause(now);
        }
        self.wait(state)
    }

    /// Waits until `delay` after the engine was added, as if it had been added with that delay.
    pub fn postpone(&self, delay: Duration) -> Result<(), GaveUp> {
        let (mut state, now) = (self.scheduler.lock(), Instant::now());
        if let Some(slot) = state.slots.get_mut(&self.id).filter(|slot| slot.arrival + delay > now)
        {
            slot.delayed_until = slot.arrival + delay;
            slot.pause(now);
        }
        self.wait(state)
    }

    /// Multiplies the engine's weight, as its prospects rise or fall.
    pub fn reweigh(&self, factor: f64) {
        self.with_slot(|slot| slot.weight *= factor);
    }

    /// Does `work` without counting its time against the engine's share.
    pub fn free_of_charge<T>(&self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.with_slot(|slot| slot.charge -= start.elapsed().as_secs_f64() / slot.weight);
        result
    }

    /// Ends the engine at its next checkpoint, and its child at once.
    pub fn stop(&self) {
        let removed = self.scheduler.lock().slots.remove(&self.id).inspect(Slot::stop);
        drop(removed);
    }

    pub fn cleanup(&self) -> Result<Cleanup<'_>, GaveUp> {
        let mut state = self.scheduler.lock();
        if !state.slots.contains_key(&self.id) {
            return Err(GaveUp::Stopped);
        }
        state.cleanups += 1;
        Ok(Cleanup(&self.scheduler))
    }

    /// Lets the process group `child` use the engine's turns while `wait` runs. The caller must not
    /// reap it before this returns, or its id could be another's.
    pub fn lend<T>(&self, child: libc::pid_t, wait: impl FnOnce() -> T) -> Result<T, GaveUp> {
        let mut state = self.scheduler.lock();
        let slot = state.slots.get_mut(&self.id).ok_or(GaveUp::Stopped)?;
        slot.child = Some(child);
        // The turn may have ended while the child was started.
        if !matches!(slot.status, Status::Running { .. }) {
            slot.signal_child(libc::SIGSTOP);
            slot.settle(Instant::now());
        }
        drop(state);
        let result = wait();
        self.with_slot(|slot| slot.child = None);
        Ok(result)
    }

    fn with_slot(&self, change: impl FnOnce(&mut Slot)) {
        self.scheduler.lock().slots.get_mut(&self.id).map(change);
    }

    fn wait(&self, mut state: MutexGuard<'_, State>) -> Result<(), GaveUp> {
        let now = Instant::now();
        if let Some(slot) = state.slots.get_mut(&self.id) {
            slot.settle(now);
        }
        state.schedule(now);
        let order = || self.signal.order.load(Ordering::Relaxed);
        while order() == PAUSE {
            // `schedule` can pause this very engine, here or before its thread wakes.
            if let Some(slot) = state.slots.get_mut(&self.id) {
                slot.settle(Instant::now());
            }
            state = self.signal.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        if order() == RUN { Ok(()) } else { Err(GaveUp::Stopped) }
    }
}

impl Drop for Cleanup<'_> {
    fn drop(&mut self) {
        self.0.lock().cleanups -= 1;
        self.0.cleaned_up.notify_all();
    }
}

impl State {
    fn schedule(&mut self, now: Instant) {
        let is_all_delayed = self.slots.values().all(|slot| slot.delayed_until > now);
        let is_ready = |slot: &Slot| {
            matches!(slot.status, Status::Waiting)
                && slot.resting_until <= now
                && (is_all_delayed || slot.delayed_until <= now)
        };
        // One that starts late must not make up for the time before.
        let is_away = |slot: &Slot| {
            slot.work.is_some()
                || slot.resting_until > now
                || !is_all_delayed && slot.delayed_until > now
        };
        let present = self.slots.values().filter(|slot| !is_away(slot));
        let level = present.map(|slot| slot.charge).reduce(f64::min).unwrap_or(0.0);
        for slot in self.slots.values_mut().filter(|slot| is_away(slot)) {
            slot.charge = slot.charge.max(level);
        }
        let least = self.slots.values().filter(|slot| is_ready(slot)).map(|slot| slot.charge);
        let Some(least) = least.reduce(f64::min) else { return };
        if self.busy(now) >= self.jobs {
            for slot in self.slots.values_mut() {
                let Status::Running { since } = slot.status else { continue };
                let length = ((now - slot.arrival) / 16).clamp(SHORTEST_TURN, LONGEST_TURN);
                let charge = slot.charge + (now - since).as_secs_f64() / slot.weight;
                if now - since >= length && charge > least {
                    slot.pause(now);
                }
            }
        }
        while self.busy(now) < self.jobs {
            let ready = self.slots.values_mut().filter(|slot| is_ready(slot));
            // One that has yet to start is always level with another, so it must win the tie.
            let has_started = |slot: &Slot| slot.work.is_none();
            let next = ready.min_by(|a, b| {
                a.charge.total_cmp(&b.charge).then(has_started(a).cmp(&has_started(b)))
            });
            let Some(next) = next else { break };
            next.resume(now);
        }
    }

    fn busy(&self, now: Instant) -> usize {
        let holds_core = |slot: &&Slot| match slot.status {
            Status::Waiting => false,
            Status::Running { .. } => true,
            Status::Pausing { told, .. } => now - told < GRACE,
        };
        self.slots.values().filter(holds_core).count()
    }
}

impl Slot {
    fn resume(&mut self, now: Instant) {
        self.status = Status::Running { since: now };
        self.order(RUN);
        self.signal_child(libc::SIGCONT);
        if let Some(work) = self.work.take() {
            let thread = std::thread::Builder::new().name(self.name.into()).stack_size(LARGE_STACK);
            // A limit on memory can refuse the stack until another engine has ended.
            let (sender, receiver) = mpsc::channel::<Box<dyn FnOnce() + Send>>();
            if thread.spawn(move || receiver.recv().map(|work| work())).is_ok() {
                drop(sender.send(work));
            } else {
                (self.work, self.status) = (Some(work), Status::Waiting);
                self.resting_until = now + LONGEST_TURN;
            }
        }
    }

    fn pause(&mut self, now: Instant) {
        let Status::Running { since } = self.status else { return };
        self.status = Status::Pausing { since, told: now };
        self.order(PAUSE);
        if self.child.is_some() {
            self.signal_child(libc::SIGSTOP);
            self.settle(now);
        }
    }

    /// Notes that the engine has paused, if it was told to.
    fn settle(&mut self, now: Instant) {
        if let Status::Pausing { since, .. } = self.status {
            self.charge += (now - since).as_secs_f64() / self.weight;
            self.status = Status::Waiting;
        }
    }

    fn stop(&self) {
        self.order(STOP);
        self.signal_child(libc::SIGKILL);
    }

    fn order(&self, order: u8) {
        self.signal.order.store(order, Ordering::Relaxed);
        self.signal.changed.notify_all();
    }

    fn signal_child(&self, signal: libc::c_int) {
        if let Some(child) = self.child {
            // SAFETY: `kill` touches no memory, and the group is ours until its leader is reaped.
            unsafe { libc::kill(-child, signal) };
        }
    }
}

#[cfg(test)]
impl Turn {
    /// A turn that never ends, for testing what an engine is built from.
    pub fn endless() -> Self {
        let signal = Arc::new(Signal { order: RUN.into(), changed: Condvar::new() });
        Self { scheduler: Scheduler::new(1), id: 0, signal }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_child_that_starts_after_the_turn_waits_for_the_next() {
        use std::os::unix::process::CommandExt;
        let (scheduler, (sender, receiver)) = (Scheduler::new(1), mpsc::channel());
        scheduler.add("late", 1, Duration::ZERO, move |turn| {
            turn.with_slot(|slot| {
                slot.pause(Instant::now());
                slot.resting_until += Duration::from_secs(3600);
            });
            let mut child = std::process::Command::new("sleep")
                .arg("60")
                .process_group(0)
                .spawn()
                .expect("it starts");
            let (id, mut status) = (child.id() as libc::pid_t, 0);
            // SAFETY: `status` is an `int` that outlives the call.
            let waited =
                turn.lend(id, || unsafe { libc::waitpid(id, &raw mut status, libc::WUNTRACED) });
            drop((child.kill(), child.wait()));
            sender.send(waited.is_ok() && libc::WIFSTOPPED(status)).expect("the test waits");
        });
        scheduler.tick();
        assert_eq!(receiver.recv_timeout(Duration::from_secs(60)), Ok(true));
    }

    #[test]
    fn an_engine_that_ends_its_own_turn_gets_another() {
        let (scheduler, (sender, receiver)) = (Scheduler::new(1), mpsc::channel());
        scheduler.add("first", 1, Duration::ZERO, move |turn| {
            std::thread::sleep(2 * SHORTEST_TURN);
            sender.send(turn.postpone(Duration::ZERO).is_ok()).expect("the test waits");
        });
        scheduler.add("second", 1, Duration::ZERO, drop);
        scheduler.tick();
        std::thread::sleep(10 * SHORTEST_TURN);
        let answer = (0..2000).find_map(|_| {
            scheduler.tick();
            receiver.recv_timeout(Duration::from_millis(10)).ok()
        });
        assert_eq!(answer, Some(true));
    }
}
