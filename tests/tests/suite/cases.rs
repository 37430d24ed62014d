//! The verdict of every file under `tests/cases`. `PSQC_CASE=TEXT` runs only the paths with that text.

use crate::{in_workspace, psqc};
use psqc_tests::case::{Case, cases_under};

#[test]
fn every_case_gets_its_verdict() {
    check(cases_under(&in_workspace("tests/cases")), &[]);
}

#[test]
fn the_psq_cases_need_no_abc() {
    let mut cases = cases_under(&in_workspace("tests/cases/psq"));
    cases.retain(|case| !case.arguments.iter().any(|argument| argument.starts_with("--engine")));
    check(cases, &["--engine", "embedded"]);
}

fn check(mut cases: Vec<Case>, flags: &[&str]) {
    assert!(!cases.is_empty());
    let wanted = std::env::var("PSQC_CASE").unwrap_or_default();
    cases.retain(|case| case.path.to_string_lossy().contains(&wanted));
    let faults: Vec<String> =
        cases.iter().filter_map(|case| case.fault(psqc().args(flags))).collect();
    assert!(
        faults.is_empty(),
        "{} of {} failed:\n{}",
        faults.len(),
        cases.len(),
        faults.join("\n")
    );
}
