//! psqc with children that are missing, crash, hang or lie, and with the user's own script.

use crate::psqc;
use psqc_tests::command::{Finished, Scratch, run};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

/// It fails at its fourth step, for one input only.
const WRONG: &str =
    "int main() { int x; for (int i = 0; i < 2; i++) x++; assert(x != 77); return 0; }";

/// psqc on [`WRONG`], with its temporary files in the scratch directory's `tmp; dir`.
fn command(scratch: &Scratch, flags: &[&str]) -> Command {
    let (mut command, temporary) = (psqc(), scratch.directory().join("tmp; dir"));
    std::fs::create_dir_all(&temporary).expect("the scratch directory is writable");
    command
        .args(["--json", "--width", "8", "--no-check", "overflow"])
        .args(flags)
        .arg(scratch.write("wrong.psq", WRONG));
    command.env("TMPDIR", temporary).current_dir(scratch.directory());
    command
}

/// A shell writes the script, since a file that a thread of ours has open cannot be run.
fn install_mock(scratch: &Scratch, body: &str) {
    scratch.write("mock.txt", format!("#!/bin/sh\n{body}\n"));
    run(Command::new("install").args(["mock.txt", "mock"]).current_dir(scratch.directory()))
        .success();
}

fn with_mock(body: &str, flags: &[&str]) -> Finished {
    let scratch = Scratch::default();
    install_mock(&scratch, body);
    let finished = run(command(&scratch, flags).args(["--abc", "./mock"]));
    let left =
        std::fs::read_dir(scratch.directory().join("tmp; dir")).expect("it was made").count();
    assert_eq!(left, 0, "temporary files are left behind");
    finished
}

#[test]
fn what_is_not_a_known_answer_is_none() {
    let mocks = [
        "kill -SEGV $$",
        "echo 'Property proved.'; kill -ABRT $$",
        "echo 'Error: Property proved. is not a command'",
        "echo 'Networks are equivalent.'",
        "echo 'Output 0 of miter \"c\" was asserted in frame 1.'; echo 'Property proved.'",
        "echo 'Output 0 of miter \"c\" was asserted in frame 1.'; echo '0 1 # DONE' > trace.txt",
        "head -c 3000 /dev/urandom",
        "yes",
    ];
    for mock in mocks {
        let finished = with_mock(mock, &["--engine", "pdr"]);
        assert_eq!(
            (finished.code, &finished.json()["verdict"]),
            (Some(5), &"unknown".into()),
            "{mock}"
        );
    }
}

#[test]
fn a_trace_that_does_not_replay_is_a_fault() {
    let mock = "echo 'Output 0 of miter \"c\" was asserted in frame 0.'; printf '0\\n00000000# DONE' > trace.txt";
    let finished = with_mock(mock, &["--engine", "pdr"]);
    assert_eq!(finished.code, Some(6), "{finished:#?}");
    assert!(finished.stdout.contains("does not replay"));
}

#[test]
fn a_false_proof_is_a_fault_once_a_second_engine_is_asked() {
    let finished = with_mock("echo 'Property proved.'", &["--engine=pdr", "--certificate=out"]);
    assert_eq!(finished.code, Some(6), "{finished:#?}");
    assert!(finished.stdout.contains("`pdr` proved the program, but"));
}

#[test]
fn a_hanging_abc_holds_up_neither_the_deadline_nor_other_engines() {
    let alone = with_mock("sleep 600", &["--engine", "pdr", "--timeout", "1"]);
    assert_eq!(alone.json()["stopped"], "time");
    let beside = with_mock("sleep 600", &["--engine", "pdr", "--engine", "bmc", "--jobs", "1"]);
    assert_eq!(beside.json()["verdict"], "violated");
}

#[test]
fn abc_dies_with_psqc() {
    let scratch = Scratch::default();
    install_mock(&scratch, "echo $$ > ../../pid.tmp; mv ../../pid.tmp ../../pid; exec sleep 600");
    assert_killed_with(command(&scratch, &["--engine", "pdr", "--abc", "./mock"]), &scratch);
}

#[test]
fn a_hanging_preprocessor_and_its_child_end_with_psqc() {
    let scratch = Scratch::default();
    install_mock(&scratch, "sleep 600 & echo $! > pid.tmp; mv pid.tmp pid; wait");
    let file = scratch.write("a.c", "#define A\nint main() {}");
    let on_file = |flags: &[&str]| {
        let mut command = psqc();
        command.current_dir(scratch.directory()).env("CPP", "./mock").args(flags).arg(&file);
        command
    };
    assert_killed_with(on_file(&[]), &scratch);
    let report = run(&mut on_file(&["--json", "--timeout=1"])).json();
    assert_eq!([&report["verdict"], &report["stopped"]], ["unknown", "time"]);
}

/// Kills psqc once a descendant has written its number to `pid`, and waits for that one's end.
fn assert_killed_with(mut command: Command, scratch: &Scratch) {
    let mut child = command.stdout(Stdio::null()).spawn().expect("psqc starts");
    let eventually = |holds: &dyn Fn() -> bool| {
        (0..6000).any(|_| {
            holds() || {
                std::thread::sleep(Duration::from_millis(10));
                false
            }
        })
    };
    let has_started = eventually(&|| scratch.directory().join("pid").exists());
    child.kill().and_then(|()| child.wait()).expect("psqc can be killed");
    assert!(has_started);
    let status = Path::new("/proc").join(scratch.read("pid").trim()).join("stat");
    assert!(eventually(
        &|| std::fs::read_to_string(&status).map_or(true, |stat| stat.contains(") Z "))
    ));
}

#[test]
fn a_missing_abc_is_an_error_only_if_it_was_asked_for() {
    let scratch = Scratch::default();
    let without =
        |flags: &[&str]| run(command(&scratch, flags).env("PATH", "").env_remove("PSQC_ABC")).code;
    assert_eq!(without(&[]), Some(10));
    assert_eq!(without(&["--engine", "abc"]), Some(2));
    assert_eq!(without(&["--abc", "./nothing"]), Some(2));
}

#[test]
fn a_script_can_refute_but_a_bare_induction_step_proves_nothing() {
    let scratch = Scratch::default();
    let verdict = |script: &str| {
        scratch.write("script", script);
        run(&mut command(&scratch, &["--abc-script", "script"])).json()["verdict"].clone()
    };
    assert_eq!(verdict("scleanup; bmc3 -F 10"), "violated");
    assert_eq!(verdict("ind -F 300"), "unknown");
    assert_eq!(verdict("no-such-command"), "unknown");
}

#[test]
fn the_reductions_are_reported() {
    let finished = run(&mut command(&Scratch::default(), &["--engine", "pdr", "--stats"]));
    let reduction = &finished.json()["stats"]["reduction"];
    let [before, after] = ["before", "after"].map(|when| reduction[when]["gates"].as_u64());
    assert!(Some(0) < after && after <= before, "{finished:#?}");
}
