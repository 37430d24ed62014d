//! Long runs of the fuzzers, of which the suite runs a slice.
//!
//! ```text
//! psqc-fuzz verdicts FIRST_SEED COUNT
//! psqc-fuzz psq|c|cpp|java|annotations|ron FIRST_SEED SECONDS
//! ```

use ir_specs::stack::with_large_stack;
use psqc_tests::command::Scratch;
use psqc_tests::damage::{self, Samples};
use psqc_tests::verdicts::{Judgement, Trial};
use std::collections::BTreeMap;
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(250);
/// A reader that takes this long for one small file hangs.
const HANG: Duration = Duration::from_secs(20);

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let numbers: Vec<u64> = arguments.iter().filter_map(|word| word.parse().ok()).collect();
    let faults = match (&arguments[..], &numbers[..]) {
        ([mode, _, _], &[first, count]) if mode == "verdicts" => {
            with_large_stack(|| verdicts(first, count))
        }
        ([mode, _, _], &[first, seconds]) if let Some(samples) = Samples::of(mode) => {
            reader(&samples, first, Duration::from_secs(seconds))
        }
        _ => {
            eprintln!("usage: psqc-fuzz verdicts SEED COUNT, or psqc-fuzz READER SEED SECONDS");
            return 2.into();
        }
    };
    u8::from(faults > 0).into()
}

fn verdicts(first: u64, count: u64) -> u64 {
    let mut tally = BTreeMap::<&str, u64>::new();
    for seed in first..first + count {
        let trial = Trial::new(seed);
        let outcome = match trial.judge(PATIENCE) {
            Judgement::None => "not judged",
            Judgement::Agrees(verdict) => verdict.name(),
            Judgement::Wrong(how) => {
                let small = trial.shrunk(|one| matches!(one.judge(PATIENCE), Judgement::Wrong(_)));
                println!("seed {seed}: {how}\n{small}\n");
                "wrong"
            }
        };
        *tally.entry(outcome).or_default() += 1;
    }
    println!("{tally:?}");
    tally.get("wrong").copied().unwrap_or(0)
}

/// A file that shows a fault is left in the working directory.
fn reader(samples: &Samples, first: u64, time: Duration) -> u64 {
    let (start, mut tally) = (Instant::now(), BTreeMap::<&str, u64>::new());
    for seed in (first..).take_while(|_| start.elapsed() < time) {
        let ((extension, text), (sender, receiver)) = (samples.damaged(seed), mpsc::channel());
        let own = text.clone();
        let read = move || sender.send(damage::read(&Scratch::default(), extension, &own));
        std::thread::spawn(move || with_large_stack(read));
        let result = receiver.recv_timeout(HANG);
        let outcome = match result {
            Ok(true) => "lowered",
            Ok(false) => "refused",
            Err(RecvTimeoutError::Disconnected) => "panic",
            Err(RecvTimeoutError::Timeout) => "hang",
        };
        *tally.entry(outcome).or_default() += 1;
        if result.is_err() {
            let name = format!("{outcome}-{seed}.{extension}");
            println!("{name}: {:?}", std::fs::write(&name, text));
        }
        if outcome == "hang" {
            break;
        }
    }
    println!("{tally:?} in {:.0?}", start.elapsed());
    ["panic", "hang"].iter().filter_map(|outcome| tally.get(outcome)).sum()
}
