//! Certificates, as a user writes and checks them.

use crate::{in_workspace, psqc};
use psqc_tests::command::{Finished, Scratch, run};

const COUNT: &str = "int main() { int n; assume(0 <= n && n < 1000000); int i = 0; int j = 0;
    while (i < n) { i++; j += 2; } assert(j == 2 * n); return 0; }";

fn with(scratch: &Scratch, flag: &str, flags: &[&str]) -> Finished {
    run(psqc().current_dir(scratch.directory()).args(flags).args([flag, "proof", "program.psq"]))
}

fn certified(text: &str, flags: &[&str]) -> Scratch {
    let scratch = Scratch::default();
    scratch.write("program.psq", text);
    with(&scratch, "--certificate", flags).success();
    scratch
}

#[track_caller]
fn assert_refused(scratch: &Scratch, flags: &[&str], reason: &str) {
    let checked = with(scratch, "--check-certificate", flags);
    assert!(checked.code == Some(2) && checked.stderr.contains(reason), "{checked:#?}");
}

#[test]
fn each_kind_of_argument_is_written_and_accepted() {
    let case = |name| std::fs::read_to_string(in_workspace("tests/cases").join(name)).unwrap();
    let alone = "int s = 1; for (int i = 0; i < 30000; i++) s = s * 5 % 1001; assert(s != 7);";
    let programs: [(String, &[&str], &str); 7] = [
        (case("psq/mutual_recursion.psq"), &["--engine=symbolic"], "Bound"),
        (
            "int x = 2; while (nondet() != 0) { x = x * 6; assert(x != 1); }".into(),
            &["--engine=induction", "--no-check=overflow"],
            "Induction",
        ),
        (COUNT.into(), &["--engine=invariants"], "Invariant"),
        (alone.into(), &["--engine=simulate"], "SoleRun"),
        (case("engines/nested_recursion_has_a_summary.psq"), &["--engine=summaries"], "Summaries"),
        (case("engines/rank_depends_on_a_direction.psq"), &["--property=termination"], "Ranking"),
        (case("psq/search_mended.psq"), &["--array-size=1000000"], "Quantified"),
    ];
    for (text, flags, argument) in programs {
        let scratch = certified(&text, flags);
        assert!(scratch.read("proof").contains(argument), "{text}\n{}", scratch.read("proof"));
        let report = with(&scratch, "--check-certificate", &[flags, &["--json"]].concat()).json();
        assert_eq!([&report["verdict"], &report["engine"]], ["proved", "certificate"], "{text}");
    }
}

#[test]
fn a_certificate_does_not_prove_a_changed_program_or_other_checks() {
    let scratch = certified(COUNT, &[]);
    assert_refused(&scratch, &["--check=termination"], "no argument that every run ends");
    scratch.write("program.psq", COUNT.replace("i++", "i += 2"));
    assert_refused(&scratch, &[], "the certificate is refused");
}

#[test]
fn a_failure_leaves_the_file_alone() {
    let scratch = Scratch::default();
    scratch.write("program.psq", "int x; assert(x != 3);");
    scratch.write("proof", "mine");
    assert_eq!(with(&scratch, "--certificate", &[]).code, Some(10));
    assert_eq!(scratch.read("proof"), "mine");
}
