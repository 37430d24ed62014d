//! Random C++ programs give on `mir` what they give when compiled by g++.
//! `PSQC_CPP_PROGRAMS=N` sets how many are tried.

use driver::database::{self, Build, Database};
use ir_specs::mir::{Ending, Machine};
use ir_specs::origin::{CheckKind, Event};
use ir_specs::stack::with_large_stack;
use passes::mir::memory::Script;
use passes::settings::Settings;
use psqc_tests::command::{Scratch, run};
use psqc_tests::random_cpp::{Program, program};
use std::collections::HashSet;
use std::process::Command;

/// How many programs one call of g++ compiles.
const BATCH: usize = 40;

/// The last three only save time: unused functions and the tables for exceptions are left out.
const FLAGS: &str = "-std=c++17 -O0 -fsigned-char -pedantic-errors -fdiagnostics-plain-output \
    -ftoplevel-reorder -fno-exceptions -fno-asynchronous-unwind-tables";

const FUEL: u64 = 10_000_000;

#[test]
fn random_programs_agree_with_gxx() {
    let count = std::env::var("PSQC_CPP_PROGRAMS").map_or(40, |count| count.parse().unwrap());
    let (mut faults, mut drawn, mut kept) = (Vec::new(), 0, 0);
    let optional = |programs: &[Program]| {
        programs.iter().flat_map(|one| &one.lines).filter(|line| line.starts_with('\t')).count()
    };
    for seeds in (0..count).collect::<Vec<u64>>().chunks(BATCH) {
        let mut programs: Vec<Program> = seeds.iter().map(|&seed| program(seed)).collect();
        drawn += optional(&programs);
        let checksums = checksums_by_gxx(&mut programs);
        kept += optional(&programs);
        assert_eq!(checksums.len(), seeds.len());
        for ((seed, program), checksum) in seeds.iter().zip(&programs).zip(checksums) {
            let fault = with_large_stack(|| fault(program, &checksum));
            faults.extend(fault.map(|fault| format!("seed {seed}: {fault}")));
        }
    }
    println!("g++ accepts {kept} of {drawn} optional lines");
    assert!(2 * kept > drawn, "most lines are ill-formed");
    assert!(faults.is_empty(), "{} programs differ:\n{}", faults.len(), faults.join("\n"));
}

/// Also takes the lines that g++ rejects out of `programs`.
fn checksums_by_gxx(programs: &mut [Program]) -> Vec<String> {
    let scratch = Scratch::default();
    let binary = scratch.directory().join("all");
    loop {
        let (mut text, mut calls) = (String::new(), String::new());
        for (index, program) in programs.iter().enumerate() {
            text +=
                &format!("namespace {{ namespace p{index} {{ {} }} }}\n", program.lines.join("\n"));
            calls += &format!("printf(\"%llu\\n\", p{index}::run());");
        }
        text += &format!("extern \"C\" int printf(const char *, ...); int main() {{ {calls} }}");
        let source = scratch.write("all.cpp", text);
        let compiled = run(Command::new("g++")
            .env("LC_ALL", "C")
            .args(FLAGS.split_whitespace())
            .arg("-o")
            .args([&binary, &source]));
        if compiled.code == Some(0) {
            return run(&mut Command::new(binary)).success().lines().map(Into::into).collect();
        }
        let errors = compiled.stderr.lines().filter(|line| line.contains(" error: "));
        let errors: Vec<&str> = errors.collect();
        let rejected: HashSet<usize> =
            errors.iter().filter_map(|line| line.split(':').nth(1)?.parse().ok()).collect();
        let (mut number, mut has_shrunk) = (0, false);
        for program in &mut *programs {
            program.lines.retain(|line| {
                number += 1;
                let is_dropped = line.starts_with('\t') && rejected.contains(&number);
                has_shrunk |= is_dropped;
                !is_dropped
            });
        }
        assert!(has_shrunk, "{}\n{}", errors.join("\n"), scratch.read("all.cpp"));
    }
}

/// The run must pass every check up to the last line, which only the right checksum leads to.
fn fault(program: &Program, checksum: &str) -> Option<String> {
    let (last, kind) = match &program.dangling {
        Some(dangling) => (dangling.as_str(), CheckKind::Pointer),
        None => ("reach_error();", CheckKind::Assert),
    };
    let start = format!(
        "{}\nint main() {{ if (run() != {checksum}ull) return 0;\n",
        program.lines.join("\n")
    );
    let (db, text) = (Database::default(), format!("{start}{last} }}"));
    let files = vec![("random.cpp".to_owned(), text.clone())];
    let project =
        driver::input::from_texts(&db, files, Default::default()).expect("a known extension");
    let compiled = database::mir(&db, Build::new(&db, project, Settings::default()));
    let ending =
        compiled.program.as_ref().map(|mir| Machine::new(mir, 1, &mut Script::zeros()).run(FUEL));
    let sources = project.sources(&db);
    let fault = match ending {
        Some(Some(Ending::Failed(check)))
            if check.event == Event::Failure(kind) && check.span.1 as usize >= start.len() =>
        {
            return None;
        }
        Some(Some(Ending::Failed(check))) => {
            format!("{}: {}", sources.position(check.span), check.message)
        }
        Some(other) => format!("{other:?}"),
        None => format!("{:?}", compiled.diagnostics),
    };
    Some(format!("{fault}\n{text}"))
}
