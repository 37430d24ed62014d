//! What other tools take from psqc: a verdict for each check, SARIF, the language server, help.

use crate::{in_workspace, psqc, python};
use psqc_tests::command::{Finished, Scratch, run};
use serde_json::{Value, json};

const TWO_FAULTS: &str = "int f(int x, int y) {
  @pre { 0 <= x && x < 9 }
  assert(x != 3);
  assert(x < 9);
  return 10 / y;
}
int g(int z) { @post { rv != 5 } return z; }
";

fn on_two_faults(scratch: &Scratch, flags: &[&str]) -> Finished {
    scratch.write("a b.psq", TWO_FAULTS);
    run(psqc().current_dir(scratch.directory()).args(flags).arg("a b.psq"))
}

fn verdicts(report: &Value) -> Vec<(u64, &str)> {
    let checks = report["checks"].as_array().unwrap().iter();
    let mut all: Vec<_> = checks
        .map(|one| (one["line"].as_u64().unwrap(), one["verdict"].as_str().unwrap()))
        .collect();
    all.sort();
    all
}

#[test]
fn each_check_of_each_entry_gets_its_own_verdict() {
    let done = on_two_faults(&Scratch::default(), &["--json", "--all-checks"]);
    let report = done.json();
    assert_eq!(
        verdicts(&report),
        [(3, "violated"), (4, "proved"), (5, "violated"), (7, "violated")]
    );
    assert_eq!(report["other_counterexamples"].as_array().unwrap().len(), 2);
    assert_eq!(done.code, Some(10));
    let text = on_two_faults(&Scratch::default(), &["--all-checks"]).stdout;
    assert_eq!(text.matches("violated: ").count(), 3, "{text}");
    assert!(text.contains("proved    assert     a b.psq:4:"), "{text}");
}

#[test]
fn an_endless_run_is_one_failure_among_others() {
    let scratch = Scratch::default();
    let file =
        scratch.write("a.psq", "int x;\nassert(x != 1);\nwhile (x == 2) {}\nassert(x != 2);");
    let report =
        run(psqc().args(["--json", "--all-checks", "--check=termination"]).arg(file)).json();
    assert_eq!(verdicts(&report), [(2, "violated"), (3, "violated"), (4, "proved")]);
}

#[test]
fn sarif_has_a_result_with_a_trace_for_each_failure() {
    let scratch = Scratch::default();
    on_two_faults(&scratch, &["--sarif", "out.sarif"]);
    let log: Value = serde_json::from_str(&scratch.read("out.sarif")).unwrap();
    let results = log["runs"][0]["results"].as_array().unwrap();
    assert_eq!((&log["version"], results.len()), (&json!("2.1.0"), 3));
    let post = results.iter().find(|result| result["ruleId"] == "post").unwrap();
    let region = json!({"startLine": 7, "startColumn": 24, "endLine": 7, "endColumn": 31});
    assert_eq!(
        post["locations"][0]["physicalLocation"],
        json!({"artifactLocation": {"uri": "a%20b.psq"}, "region": region})
    );
    assert_eq!(post["message"]["text"], "Violated: the postcondition does not hold, for z = 5.");
    assert_eq!(
        post["codeFlows"][0]["threadFlows"][0]["locations"][0]["location"]["message"]["text"],
        "z = 5"
    );
}

#[test]
fn sarif_tells_of_an_error_too() {
    let scratch = Scratch::default();
    scratch.write("bad.c", "int main() { return y; }");
    run(psqc().current_dir(scratch.directory()).args(["--sarif", "out.sarif", "bad.c"]));
    let log: Value = serde_json::from_str(&scratch.read("out.sarif")).unwrap();
    let invocation = &log["runs"][0]["invocations"][0];
    assert_eq!(invocation["executionSuccessful"], false);
    assert_eq!(invocation["toolExecutionNotifications"][0]["level"], "error");
}

#[test]
fn a_real_language_client_drives_the_server() {
    let (scratch, script) = (Scratch::default(), in_workspace("tests/clients/editor.py"));
    run(python().arg(script).arg(psqc().get_program()).arg(scratch.directory())).success();
}

#[test]
fn help_starts_with_examples_and_reaches_the_shell_and_man() {
    assert!(run(psqc().arg("--help")).success().starts_with("Examples:\n  psqc find.psq"));
    assert!(run(psqc().arg("man")).success().contains("\\-\\-array\\-size"));
    let script = run(psqc().args(["completions", "bash"])).success();
    let complete =
        "COMP_WORDS=(psqc --arr); COMP_CWORD=1; _psqc psqc --arr psqc; echo ${COMPREPLY[@]}";
    let scratch = Scratch::default();
    let script = scratch.write("complete", format!("{script}\n{complete}"));
    assert_eq!(run(std::process::Command::new("bash").arg(script)).success(), "--array-size\n");
}
