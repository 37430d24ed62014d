//! Random C programs give on `mir`, and after each pass, what they give when compiled by gcc.
//! `PSQC_C_PROGRAMS=N` sets how many are tried.

use ir_specs::mir::Ending;
use ir_specs::stack::with_large_stack;
use passes::settings::Settings;
use psqc_tests::command::{Scratch, run};
use psqc_tests::random_c::program;
use std::process::Command;

/// How many programs one call of gcc compiles.
const BATCH: usize = 100;

#[test]
fn random_programs_agree_with_gcc() {
    let count = std::env::var("PSQC_C_PROGRAMS").map_or(30, |count| count.parse().unwrap());
    for seeds in (0..count).collect::<Vec<u64>>().chunks(BATCH) {
        let checksums = checksums_by_gcc(seeds);
        assert_eq!(checksums.len(), seeds.len());
        for (&seed, checksum) in seeds.iter().zip(checksums) {
            with_large_stack(|| expect_checksum(seed, &checksum));
        }
    }
}

fn checksums_by_gcc(seeds: &[u64]) -> Vec<String> {
    let programs = seeds.iter().map(|seed| program(*seed).replace('$', &format!("p{seed}_")));
    let calls = seeds.iter().map(|seed| format!("printf(\"%llu\\n\", p{seed}_run());"));
    let (programs, calls): (String, String) = (programs.collect(), calls.collect());
    let scratch = Scratch::default();
    let text = format!("#include <stdio.h>\n{programs}int main(void) {{ {calls} }}");
    let (source, binary) = (scratch.write("all.c", text), scratch.directory().join("all"));
    run(Command::new("gcc").args(["-O0", "-w", "-fsigned-char", "-o"]).args([&binary, &source]))
        .success();
    run(&mut Command::new(binary)).success().lines().map(Into::into).collect()
}

/// The run must pass every check, and fail the call that only the right checksum leads to.
fn expect_checksum(seed: u64, checksum: &str) {
    let main = format!("int main(void) {{ if ($run() == {checksum}ull) reach_error(); }}");
    let (text, settings) = ((program(seed) + &main).replace('$', "p_"), Settings::default());
    let ending = match psqc_tests::stages::ending("random.c", &text, settings) {
        Ok((Ending::Failed(check), sources)) => {
            format!("{}: {}", sources.text(check.span), check.message)
        }
        Ok((other, _)) => format!("{other:?}"),
        Err(fault) => fault,
    };
    assert!(ending == "reach_error(): `reach_error` is called", "seed {seed}: {ending}\n{text}");
}
