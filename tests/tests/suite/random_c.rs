//! Random C programs give on the interpreter of `core` what they give when compiled by gcc.
//! `PSQC_C_PROGRAMS=N` sets how many are tried.

use driver::database::{Build, Database, lowered};
use ir_specs::run::{Choices, Outcome, Run};
use ir_specs::stack::with_large_stack;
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
    let (db, text) = (Database::default(), (program(seed) + &main).replace('$', "p_"));
    let files = vec![("random.c".into(), text.clone())];
    let project = driver::input::from_texts(&db, files, Default::default()).unwrap();
    let compiled = lowered(&db, Build::new(&db, project, passes::settings::Settings::default()));
    let Some(core) = &compiled.program else {
        panic!("seed {seed}: {:?}\n{text}", compiled.diagnostics)
    };
    let ending = match core.run(&Choices::default(), 100_000_000) {
        Outcome::Failed(check) => {
            let check = &core.origins.checks[check];
            format!("{}: {}", core.origins.sources.text(check.span), check.message)
        }
        other => format!("{other:?}"),
    };
    assert!(ending == "reach_error(): `reach_error` is called", "seed {seed}: {ending}\n{text}");
}
