//! The verdict of every file under `tests/cases`. `PSQC_CASE=TEXT` runs only the paths with that text.

use crate::{in_workspace, psqc};
use psqc_tests::case::{Case, cases_under};

#[test]
fn every_case_gets_its_verdict() {
    check(picked(), &[]);
}

#[test]
fn the_psq_cases_need_no_abc() {
    let mut cases = cases_under(&in_workspace("tests/cases/psq"));
    cases.retain(|case| !case.arguments.iter().any(|argument| argument.starts_with("--engine")));
    assert!(!cases.is_empty());
    let picked = picked();
    cases.retain(|case| picked.iter().any(|other| other.path == case.path));
    check(cases, &["--engine", "embedded"]);
}

/// Never empty. The place of the checkout is no part of a path, or its name would pick every case.
fn picked() -> Vec<Case> {
    let (wanted, root) = (std::env::var("PSQC_CASE").unwrap_or_default(), in_workspace(""));
    let mut cases = cases_under(&in_workspace("tests/cases"));
    cases.retain(|case| case.path.strip_prefix(&root).unwrap().to_string_lossy().contains(&wanted));
    assert!(!cases.is_empty(), "PSQC_CASE: no case has `{wanted}` in its path");
    cases
}

fn check(cases: Vec<Case>, flags: &[&str]) {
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
