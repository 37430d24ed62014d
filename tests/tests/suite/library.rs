//! The library, the tutorial's pass, and what keeps a faulty pass from doing harm.

use crate::in_workspace;
use psqc_tests::command::{Finished, Scratch, run};
use std::process::Command;

const SAFE: &str = "int main() { int n; assert((n & 1) != 2); assert(n * n != 2); return 0; }";
const UNSAFE: &str = "int main() { int n; assert(n != 77); return 0; }";

fn with_fault(fault: &str, program: &str, flags: &[&str]) -> Finished {
    let scratch = Scratch::default();
    let mut command = Command::new(env!("CARGO_BIN_EXE_psqc-faulty-passes"));
    command.env("FAULT", fault).args(["--width=8", "--no-check=overflow"]);
    run(command.args(flags).arg(scratch.write("a.psq", program)))
}

#[test]
fn the_tutorial_shows_its_file_and_the_pass_does_what_it_says() {
    let read = |path| std::fs::read_to_string(in_workspace(path)).unwrap();
    assert!(read("docs/library.md").contains(&read("docs/examples/remainders.rs")));
    let tutorial = |flags: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_psqc-tutorial"));
        run(command.args(flags).arg(in_workspace("docs/examples/leap.c")))
    };
    assert!(tutorial(&["--emit=cfg"]).success().contains("year & 3"));
    assert!(
        !tutorial(&["--emit=cfg", "--skip-pass=mask-remainders"]).success().contains("year & 3")
    );
    let checked = tutorial(&["--check-pass=mask-remainders"]);
    assert!(checked.stderr.contains("`mask-remainders` keeps the outcome"), "{}", checked.stderr);
    assert!(checked.success().starts_with("proved"));
}

#[test]
fn checking_catches_a_pass_that_hides_a_failure() {
    let caught = with_fault("passes-checks", UNSAFE, &["--check-pass=faulty"]);
    assert_eq!(caught.code, Some(6));
    let is_explained = caught.stderr.contains("fails `assert@1` before it, and finishes after");
    assert!(is_explained && caught.stderr.contains("n = 77"), "{}", caught.stderr);
}

#[test]
fn a_pass_on_mir_from_another_crate_is_checked() {
    let kept = with_fault("mir-none", SAFE, &["--check-pass=faulty"]);
    assert!(kept.code == Some(0) && kept.stderr.contains("`faulty` keeps the outcome"), "{kept:?}");
    let caught = with_fault("mir-flips-comparisons", UNSAFE, &["--check-pass=faulty"]);
    assert!(caught.code == Some(6) && caught.stderr.contains("`faulty` is wrong"), "{caught:?}");
}

#[test]
fn built_in_passes_can_be_checked() {
    let passes = "--check-pass=expand-quantifiers,slice,merge-copies,sweep";
    let checked = run(crate::search_in().1.arg(passes));
    assert_eq!(checked.stderr.matches("keeps the outcome").count(), 4, "{}", checked.stderr);
    assert_eq!(checked.code, Some(10));
}

#[test]
fn a_pass_cannot_make_a_safe_program_violated() {
    for (fault, message) in [
        ("fails-checks", "does not replay"),
        ("ill-formed", "gives an invalid program"),
        ("renames-inputs", "has changed `origins`"),
        ("mir-flips-comparisons", "does not replay"),
        ("mir-ill-formed", "gives an invalid program"),
        ("panics", "has panicked"),
    ] {
        let stopped = with_fault(fault, SAFE, &["--engine=bmc"]);
        assert!(stopped.code == Some(6) && stopped.stderr.contains(message), "{}", stopped.stderr);
    }
}

#[test]
fn another_crate_compiles_and_verifies() {
    let scratch = Scratch::default();
    let file = scratch.write("a.psq", UNSAFE);
    let answer = psqc::verify([&file]).unwrap();
    assert_eq!(answer.verdict, psqc::Verdict::Violated);
    assert!(answer.json.contains("77"));
    assert!(psqc::compile("aag", [&file]).unwrap().starts_with(b"aag "));
    assert!(psqc::verify(["absent.psq"]).unwrap_err().to_string().contains("cannot read"));
    let taken = psqc::register(psqc::Pass::on_aig("sweep", "", |_, _| {}));
    assert_eq!(taken.unwrap_err().to_string(), "the name `sweep` is taken");
}
