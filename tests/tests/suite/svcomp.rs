//! Task definitions, witnesses and BenchExec.

use crate::{in_workspace, psqc, python};
use psqc_tests::command::{Finished, Scratch, run};
use std::path::Path;

const REACH: &str = "CHECK( init(main()), LTL(G ! call(reach_error())) )";
const HEAD: &str = "extern int __VERIFIER_nondet_int(void); void reach_error(void);\n";
/// It fails only where a `long` has four bytes.
const WRONG: &str = "int main(void) {
  int x = __VERIFIER_nondet_int();
  if (x == -3 && __VERIFIER_nondet_int() == sizeof(long) && sizeof(long) == 4) reach_error();
}";
const RIGHT: &str = "int main(void) {
  int n = __VERIFIER_nondet_int(), i = 0, j = 0;
  while (i < n) { i++; j++; }
  if (i != j) reach_error();
}";

/// Two tasks, laid out as the competition's are.
fn tasks() -> Scratch {
    let scratch = Scratch::default();
    for folder in ["properties", "loops"] {
        std::fs::create_dir_all(scratch.directory().join("sv-benchmarks/c").join(folder)).unwrap();
    }
    scratch.write("sv-benchmarks/c/properties/unreach-call.prp", REACH);
    scratch.write(
        "sv-benchmarks/c/properties/cover.prp",
        "COVER( init(main()), FQL(COVER EDGES(@DECISIONEDGE)) )",
    );
    for (name, text, holds) in [("wrong", WRONG, false), ("right", RIGHT, true)] {
        scratch.write(format!("sv-benchmarks/c/loops/{name}.c"), [HEAD, text].concat());
        let task = format!(
            "format_version: '2.0'\ninput_files: '{name}*.c'\nproperties:\n\
             - {{property_file: ../properties/unreach-call.prp, expected_verdict: {holds}}}\n\
             - {{property_file: ../properties/cover.prp}}\noptions: {{language: C, data_model: ILP32}}\n"
        );
        scratch.write(format!("sv-benchmarks/c/loops/{name}.yml"), task);
    }
    scratch
}

fn solve(scratch: &Scratch, arguments: &[&str]) -> Finished {
    run(psqc().current_dir(scratch.directory().join("sv-benchmarks/c/loops")).args(arguments))
}

/// The witness of a task, as an independent reader of YAML sees it.
fn witness(task: &str) -> serde_json::Value {
    let scratch = tasks();
    solve(&scratch, &[task, "--witness", "../../../witness.yml"]);
    let convert =
        "import json, yaml; print(json.dumps(yaml.safe_load(open('witness.yml'))[0], default=str))";
    run(python().current_dir(scratch.directory()).args(["-c", convert])).json()
}

#[test]
fn a_task_gives_the_files_the_property_and_the_data_model() {
    let scratch = tasks();
    assert_eq!(solve(&scratch, &["wrong.yml"]).code, Some(10));
    assert_eq!(solve(&scratch, &["wrong.yml", "--data-model=LP64"]).code, Some(0));
    assert_eq!(solve(&scratch, &["wrong.yml", "--property=no-overflow"]).code, Some(0));
    assert!(solve(&scratch, &["wrong.yml", "--witness=wrong.yml"]).stderr.contains("is an input"));
}

#[test]
fn a_bad_task_is_refused() {
    let scratch = tasks();
    scratch.write("sv-benchmarks/c/loops/race.prp", "CHECK( init(main()), LTL(G ! data-race) )");
    for (task, message) in [
        ("format_version: [", "cannot load the task"),
        ("{format_version: '3.0', input_files: right.c}", "versions 1 and 2"),
        ("{format_version: '2.0', input_files: right.c}", "lists no property"),
        (
            "{format_version: '2.0', input_files: no.c, properties: [property_file: race.prp]}",
            "no file matches",
        ),
        (
            "{format_version: '2.0', input_files: right.c, properties: [property_file: race.prp]}",
            "not a property that",
        ),
    ] {
        scratch.write("sv-benchmarks/c/loops/bad.yml", task);
        let done = solve(&scratch, &["--json", "bad.yml"]);
        assert!(done.code == Some(2) && done.json().to_string().contains(message), "{done:?}");
    }
}

#[test]
fn a_java_task_is_its_folders() {
    let scratch = Scratch::default();
    scratch
        .write("Main.java", "class Main { public static void main(String[] a) { assert 1 > 2; } }");
    assert_eq!(run(psqc().arg(scratch.directory())).code, Some(10));
}

#[test]
fn a_violation_witness_fixes_each_input_and_the_target() {
    let witness = witness("wrong.yml");
    let task = &witness["metadata"]["task"];
    assert_eq!([&task["specification"], &task["data_model"]], [REACH, "ILP32"]);
    assert_eq!(task["input_file_hashes"]["wrong.c"].as_str().unwrap().len(), 64);
    let waypoints = witness["content"].as_array().unwrap().iter().map(|segment| {
        let waypoint = &segment["segment"][0]["waypoint"];
        let (at, value) = (&waypoint["location"], &waypoint["constraint"]["value"]);
        format!(
            "{} {}:{} {}",
            waypoint["type"],
            at["line"],
            at["column"],
            value.as_str().unwrap_or("")
        )
        .replace('"', "")
    });
    let expected = [
        "function_return 3:33 \\result == -3",
        "function_return 4:40 \\result == 4",
        "target 4:80 ",
    ];
    assert_eq!(waypoints.collect::<Vec<_>>(), expected);
}

#[test]
fn a_correctness_witness_has_the_invariant_as_c() {
    let witness = witness("right.yml");
    let invariant = &witness["content"][0]["invariant"];
    assert_eq!(witness["entry_type"], "invariant_set");
    assert_eq!([&invariant["location"]["line"], &invariant["location"]["column"]], [4, 3]);
    let holds = invariant["value"].as_str().unwrap();
    assert!(holds.contains("(i == j)") || holds.contains("(j == i)"), "{holds}");
}

#[test]
fn benchexec_reads_the_verdicts() {
    let (scratch, own) = (tasks(), in_workspace("tools/benchexec"));
    scratch.write("psqc.xml", std::fs::read(own.join("psqc.xml")).unwrap());
    std::fs::create_dir_all(scratch.directory().join("sv-benchmarks/java/properties")).unwrap();
    scratch.write("sv-benchmarks/java/properties/assert_java.prp", "");
    for other in ["no-overflow", "termination", "valid-memsafety"] {
        scratch.write(format!("sv-benchmarks/c/properties/{other}.prp"), "");
    }
    std::os::unix::fs::symlink(psqc().get_program(), scratch.directory().join("psqc")).unwrap();
    let mut benchexec = python();
    benchexec.current_dir(scratch.directory()).env("PYTHONPATH", Path::new(&own));
    benchexec.args([
        "-m",
        "benchexec.benchexec",
        "psqc.xml",
        "--tool-directory=.",
        "--no-container",
    ]);
    // Limits need control groups, which a test cannot count on.
    benchexec.args(["-r", "unreach-call", "--timelimit=-1", "--memorylimit=-1", "--limitCores=-1"]);
    let output = run(&mut benchexec).success().split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(output.contains("correct true: 1 correct false: 1 incorrect: 0"), "{output}");
}
