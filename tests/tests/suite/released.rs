//! What users made with an earlier release still works: dumps, certificates, saved sessions, and a
//! pass written against the library.
//!
//! The files in `fixtures/version-1` stand for those that users keep, so they are never made anew.
//! If one no longer opens, it is psqc that has to change.

use crate::{SMALL, in_workspace, psqc};
use expect_test::expect_file;
use ir_specs::stage::Stage;
use psqc_tests::command::{Scratch, run};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;

/// Those that the release could dump.
const STAGES: [Stage; 6] =
    [Stage::Ast, Stage::Core, Stage::Cfg, Stage::Oneloop, Stage::Netlist, Stage::Aig];

fn fixture(path: &str) -> PathBuf {
    in_workspace("tests/fixtures/version-1").join(path)
}

fn read(path: &str) -> String {
    std::fs::read_to_string(fixture(path)).unwrap()
}

#[test]
fn dumps_keep_their_verdict() {
    // An `ast` holds no bound, so it needs the flags that it was made with.
    let programs: [(&str, &[&str], &str, u32); 3] = [
        (".", &SMALL, "post", 6),
        ("c", &["--width=8"], "assert", 14),
        ("java", &SMALL, "post", 6),
    ];
    for (folder, flags, check, line) in programs {
        for stage in STAGES {
            let path = fixture(&format!("{folder}/{}.ron", stage.name()));
            let report =
                run(psqc().args(["--json", "--engine=embedded"]).args(flags).arg(&path)).json();
            let failed = &report["counterexample"];
            assert!(
                report["verdict"] == "violated"
                    && failed["check"] == check
                    && failed["line"] == line,
                "{}: {report}",
                path.display()
            );
        }
    }
}

/// The dumps are fixed, so no pass can change these snapshots.
#[test]
fn dumps_keep_their_text() {
    for stage in STAGES {
        let path = fixture(&format!("{}.ron", stage.name()));
        let text = run(psqc().args(["--emit", stage.name()]).arg(&path)).success();
        expect_file![path.with_extension("txt")].assert_eq(&text);
    }
}

/// From `cfg` on, `--all-checks` leaves the other checks of a dump undecided.
#[test]
fn early_dumps_prove_their_other_checks() {
    for (folder, flags) in [("c", &["--width=8"][..]), ("java", &SMALL)] {
        for dump in ["ast.ron", "core.ron"] {
            let mut command = psqc();
            command.args(["--json", "--all-checks", "--engine=embedded"]).args(flags);
            let report = run(command.arg(fixture(folder).join(dump))).json();
            let checks = report["checks"].as_array().unwrap();
            let proved = checks.iter().filter(|check| check["verdict"] == "proved").count();
            assert!(proved > 0 && proved + 1 == checks.len(), "{folder}/{dump}: {report}");
        }
    }
}

/// Each program, with the kind of argument in the certificate beside it.
const CERTIFIED: [(&str, &str); 17] = [
    ("count.psq", "Invariant"),
    ("search.psq", "Invariant"),
    ("climb.psq", "Summaries"),
    ("direction.psq", "Ranking"),
    ("calls.c", "Invariant"),
    ("contract.c", "Invariant"),
    ("pointer_choice.c", "Invariant"),
    ("pointer_walk.c", "Invariant"),
    ("record_on_the_heap.c", "Invariant"),
    ("recursion_with_a_global.c", "Summaries"),
    ("recursive_entry.c", "Summaries"),
    ("ring.c", "Induction"),
    ("list.c", "Bound"),
    ("sieve.c", "SoleRun"),
    ("countdown.c", "Ranking"),
    ("Find.java", "Invariant"),
    ("Tally.java", "Invariant"),
];

#[test]
fn certificates_are_accepted() {
    let (mut faults, mut files) = (Vec::new(), BTreeSet::new());
    for (program, argument) in CERTIFIED {
        let certificate = format!("{}.cert", program.split_once('.').unwrap().0);
        let [text, proof] =
            [program, &certificate].map(|name| read(&format!("certificates/{name}")));
        assert!(proof.contains(&format!("argument: {argument}(")), "{certificate}");
        let flags = text.lines().find_map(|line| line.strip_prefix("// args: ")).unwrap_or("");
        let mut command = psqc();
        command.current_dir(fixture("certificates")).args(flags.split_whitespace());
        let report =
            run(command.args(["--json", "--check-certificate", &certificate, program])).json();
        if [&report["verdict"], &report["engine"]] != ["proved", "certificate"] {
            faults.push(format!("{program}: {} {}", report["verdict"], report["diagnostics"]));
        }
        files.extend([program.to_owned(), certificate]);
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    let present = fixture("certificates").read_dir().unwrap();
    let present = present.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    assert_eq!(files, present.collect(), "every certificate must be checked");
}

#[test]
fn a_certificate_is_refused_once_it_is_tampered_with() {
    let (scratch, proof) = (Scratch::default(), read("certificates/count.cert"));
    let changes = [
        ("SignedLess", "Equal", "its invariant"),
        ("{1:", "{9:", "a step that the program lacks"),
        ("name: \"n\"", "name: \"m\"", "not a word over the program's variables"),
        ("depth: 4", "depth: 0", "impossible size"),
        ("version: 1", "version: 2", "format version 2"),
        ("termination: None\n)", "", "ends too early"),
    ];
    for (old, new, reason) in changes {
        assert!(proof.contains(old), "{old}");
        let files =
            [scratch.write("proof", proof.replace(old, new)), fixture("certificates/count.psq")];
        let checked = run(psqc().arg("--check-certificate").args(files));
        assert!(checked.code == Some(2) && checked.stderr.contains(reason), "{checked:#?}");
    }
}

/// What the shell prints for `script`, where there is the saved session and none of its sources.
fn resumed(session: &str, script: &str) -> String {
    let (scratch, file) = (Scratch::default(), format!("{session}.session"));
    scratch.write(&file, read(&format!("sessions/{file}")));
    scratch.write("script", script);
    run(psqc().current_dir(scratch.directory()).args(["shell", "script"])).success()
}

/// Each `.txt` is what the release printed for the `.shell` beside it.
#[test]
fn sessions_come_back_with_their_calls_and_variables() {
    for session in ["recursion", "heap", "Box", "reduced"] {
        let [script, printed] =
            ["shell", "txt"].map(|end| read(&format!("sessions/{session}.{end}")));
        assert_eq!(resumed(session, &script), printed, "{session}");
    }
}

#[test]
fn sessions_can_be_verified_again() {
    let failures = [
        ("recursion", "`assert` at recursion.c:15"),
        ("heap", "`pointer` at heap.c:10"),
        ("Box", "`post` at Box.java:6"),
        ("reduced", "`assert` at a.psq:12"),
    ];
    for (session, failure) in failures {
        let text = resumed(session, &format!("load {session}.session\nprove\ndebug\ncontinue\n"));
        assert!(text.contains("violated: ") && text.contains(failure), "{text}");
    }
}

#[test]
fn the_pass_of_the_tutorial_compiles_and_runs() {
    let tutorial = |flags: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_psqc-released-tutorial"));
        run(command.args(flags).arg(fixture("leap.c")))
    };
    let masks = |flags: &[&str]| tutorial(flags).success().contains("year & 3");
    assert!(masks(&["--emit=cfg"]) && !masks(&["--emit=cfg", "--skip-pass=mask-remainders"]));
    let checked = tutorial(&["--check-pass=mask-remainders"]);
    assert!(checked.stderr.contains("`mask-remainders` keeps the outcome"), "{}", checked.stderr);
    assert!(checked.success().starts_with("proved"));
}
