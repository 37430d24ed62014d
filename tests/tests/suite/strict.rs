//! `--strict` never proves a random C program in which gcc's sanitisers report a fault.
//! `PSQC_UNDEFINED_PROGRAMS=N` sets how many are tried.

use psqc::Verdict;
use psqc_tests::command::{Scratch, run};
use psqc_tests::random_c::undefined::program;
use std::process::Command;

/// How many programs one call of gcc compiles.
const BATCH: usize = 100;

/// Runs each function of `all` in a process of its own, and prints whether that ended well.
const DRIVER: &str = r#"
int fork(void), wait(int *), close(int), dprintf(int, const char *, ...);
int main(void) {
  for (unsigned at = 0; at < sizeof all / sizeof *all; at++) {
    int status;
    if (fork() == 0) { close(1); close(2); all[at](); exit(0); }
    wait(&status);
    dprintf(1, "%d\n", status != 0);
  }
}"#;

#[test]
fn what_a_sanitiser_reports_is_never_proved() {
    let count = std::env::var("PSQC_UNDEFINED_PROGRAMS").map_or(60, |count| count.parse().unwrap());
    let (mut reported, mut refuted, mut proved, mut missed) = (0, 0, 0, Vec::new());
    for seeds in (0..count).collect::<Vec<u64>>().chunks(BATCH) {
        for (&seed, is_faulty) in seeds.iter().zip(faults_by_gcc(seeds)) {
            let verdict = strict_verdict(seed);
            reported += u64::from(is_faulty);
            refuted += u64::from(is_faulty && verdict == Verdict::Violated);
            proved += u64::from(verdict == Verdict::Proved);
            missed.extend((is_faulty && verdict == Verdict::Proved).then(|| program(seed)));
        }
    }
    println!(
        "of {count} programs gcc reports {reported}, psqc refutes {refuted} of those, and proves {proved}"
    );
    assert!(missed.is_empty(), "these are proved:\n{}", missed.join("\n"));
    assert!(4 * refuted >= count && 5 * proved >= count, "the programs are too much alike");
}

fn faults_by_gcc(seeds: &[u64]) -> Vec<bool> {
    let programs = seeds.iter().map(|seed| program(*seed).replace('$', &format!("p{seed}_")));
    let names = seeds.iter().map(|seed| format!("p{seed}_run, "));
    let (programs, names, scratch): (String, String, _) =
        (programs.collect(), names.collect(), Scratch::default());
    let text = format!("{programs}void (*all[])(void) = {{ {names} }};{DRIVER}");
    let (source, binary) = (scratch.write("all.c", text), scratch.directory().join("all"));
    let sanitisers = "-fsanitize=address,undefined,bounds-strict,pointer-compare,pointer-subtract";
    let flags = ["-O0", "-w", sanitisers, "-fno-sanitize-recover=all", "-o"];
    run(Command::new("gcc").args(flags).args([&binary, &source])).success();
    let options = "symbolize=0:detect_invalid_pointer_pairs=2:detect_stack_use_after_return=1";
    let verdicts = run(Command::new(binary).env("ASAN_OPTIONS", options)).success();
    let faults: Vec<bool> = verdicts.lines().map(|line| line == "1").collect();
    assert_eq!(faults.len(), seeds.len());
    faults
}

fn strict_verdict(seed: u64) -> Verdict {
    let (scratch, text) = (Scratch::default(), program(seed) + "int main(void) { $run(); }\n");
    let file = scratch.write("undefined.c", text.replace('$', "p_"));
    let flags = ["--strict", "--engine=embedded", "--timeout=10", file.to_str().unwrap()];
    psqc::verify(flags).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}")).verdict
}
