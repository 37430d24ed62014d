//! A slice of each fuzzer. `psqc-fuzz` runs them at length.

use ir_specs::stack::with_large_stack;
use psqc_tests::command::Scratch;
use psqc_tests::damage::{self, READERS, Samples};
use psqc_tests::verdicts::{Judgement, Trial};
use std::time::Duration;
use verify::Verdict;

#[test]
fn whole_verdicts_agree_with_exhaustive_execution() {
    let (mut verdicts, mut not_judged) = (Vec::new(), 0);
    for seed in 0..64 {
        let trial = Trial::new(seed);
        match with_large_stack(|| trial.judge(Duration::from_millis(500))) {
            Judgement::Wrong(how) => panic!("seed {seed}: {how}\n{trial}"),
            Judgement::Agrees(verdict) => verdicts.push(verdict),
            Judgement::None => not_judged += 1,
        }
    }
    let [proved, violated, unknown] = [Verdict::Proved, Verdict::Violated, Verdict::Unknown]
        .map(|wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count());
    let tally =
        format!("{proved} proved, {violated} violated, {unknown} unknown, {not_judged} not judged");
    println!("{tally}");
    // `unknown` agrees with any runs, so it shows nothing. The floors leave room for a busy machine.
    assert!(not_judged <= 10 && proved >= 10 && violated >= 10, "{tally}");
}

#[test]
fn shrinking_keeps_only_what_the_fault_needs() {
    let small = Trial::new(3).shrunk(|trial| trial.text().contains("n->key = key;"));
    assert_eq!(small.text().trim(), "n->key = key;");
}

#[test]
fn a_damaged_file_gives_errors_or_a_valid_program() {
    let scratch = Scratch::default();
    for (reader, ..) in READERS {
        let samples = Samples::of(reader).unwrap();
        let damaged = (0..120).map(|seed| samples.damaged(seed));
        let read = |(extension, text): &(&str, String)| {
            with_large_stack(|| damage::read(&scratch, extension, text))
        };
        let programs = damaged.filter(read).count();
        assert!((1..120).contains(&programs), "{reader}: {programs}");
    }
}
