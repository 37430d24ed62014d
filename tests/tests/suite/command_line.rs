//! What a user or a script sees: reports, errors, exit codes, files and limits.

use crate::{SEARCH, psqc, search_in};
use expect_test::expect;
use psqc_tests::command::{Finished, Scratch, run};
use serde_json::json;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

/// At width 64, the failure lies further off than any engine gets.
const ENDLESS: &str =
    "int x = 1; while (x != 12345) x = x * 6364136223846793005 + 1; assert(false);";

fn on(program: impl AsRef<[u8]>, flags: &[&str]) -> Finished {
    let scratch = Scratch::default();
    scratch.write("p.psq", program);
    run(psqc().current_dir(scratch.directory()).args(flags).arg("p.psq"))
}

/// The report without its last line, which holds the engine and the time.
fn evidence(done: &Finished) -> &str {
    done.stdout.trim_end().rsplit_once('\n').expect("several lines").0
}

#[test]
fn a_violation_shows_the_clause_the_inputs_and_the_steps() {
    let program = "void f(int n) {\n  @pre { n == 2 }\n  int a[2];\n  assume(a[0] == 5 && a[1] == -1);\n  \
                   for (int i = 0; i < n; i++) a[i] += i;\n  assert(a[1] != 0);\n}\n";
    let done = on(program, &["--width=8", "--engine=embedded"]);
    assert_eq!(done.code, Some(10));
    expect![[r#"
        violated: the assertion does not hold
         --> p.psq:6:3
          |
        6 |   assert(a[1] != 0);
          |   ^^^^^^^^^^^^^^^^^ assert

        inputs:
          n = 2
          a = [5, -1]

        steps:
          1 | f                                 n = 2
          2 | n == 2
          3 | int a[2];                         a = [5, -1]
          4 | assume(a[0] == 5 && a[1] == -1)
          5 | int i = 0;                        i = 0
          5 | i < n                             true
          5 | a[i] += i;                        a[0] = 5
          5 | i++                               i = 1
          5 | i < n                             true
          5 | a[i] += i;                        a[1] = 0
          5 | i++                               i = 2
          5 | i < n                             false
          6 | assert(a[1] != 0)                 fails
    "#]]
    .assert_eq(evidence(&done));
    assert!(done.stdout.contains("\nat width 8; "), "{done:?}");

    let report = on(program, &["--width=8", "--engine=embedded", "--json"]).json();
    assert_eq!(report["bounds"], json!({"width": 8, "array_size": 8}));
    let counterexample = &report["counterexample"];
    assert_eq!(counterexample["inputs"], json!({"n": 2, "a": [5, -1]}));
    assert_eq!((&counterexample["check"], &counterexample["line"]), (&json!("assert"), &json!(6)));
    let trace = counterexample["trace"].as_array().unwrap();
    assert_eq!(
        Vec::from_iter(trace.iter().filter_map(|step| step["taken"].as_bool())),
        [true, true, false]
    );
    assert!(trace.iter().any(|step| step["line"] == 5 && step["values"] == json!({"a[1]": 0})));
}

#[test]
fn an_input_that_is_used_again_gets_a_suffix() {
    let program =
        "int s = 0; for (int i = 0; i < 2; i++) { bool b; assume(b == (i == 0)); } assert(false);";
    let report = on(program, &["--json", "--engine=embedded"]).json();
    assert_eq!(report["counterexample"]["inputs"], json!({"b": true, "b#2": false}));
}

#[test]
fn the_middle_of_a_long_trace_is_left_out() {
    let done = on("int i = 0;\nwhile (i < 40)\n  i++;\nassert(i != 40);", &["--engine=embedded"]);
    assert!(
        done.stdout.contains("| ... 43 steps ...\n") && done.stdout.contains("i = 40"),
        "{done:?}"
    );
}

#[test]
fn vacuous_and_bounded_say_where_runs_stop() {
    let vacuous =
        on("void f(int n) {\n  @pre { n < n }\n  assert(false);\n}", &["--engine=embedded"]);
    assert_eq!(vacuous.code, Some(5));
    expect![[r#"
        vacuous: nothing fails, but only because no run meets the assumptions
         --> p.psq:2:10
          |
        2 |   @pre { n < n }
          |          ^^^^^ no run gets past this
          |
          = help: weaken them, or see whether the bounds rule them out
    "#]]
    .assert_eq(evidence(&vacuous));
    let deep = "int f(int n) { return n > 0 ? f(n - 1) : 0; }\nassert(f(9) == 0);";
    let bounded = on(deep, &["--engine=embedded", "--depth=2", "--width=8"]);
    assert_eq!(bounded.code, Some(5));
    expect![[r#"
        bounded: no failure found, but a run outgrows the model
         --> p.psq:1:31
          |
        1 | int f(int n) { return n > 0 ? f(n - 1) : 0; }
          |                               ^^^^^^^^ the stack of recursive calls is full
          |
          = help: try a larger --depth, or bound the recursion with a @pre
    "#]]
    .assert_eq(evidence(&bounded));
}

#[test]
fn one_run_reports_several_errors_with_carets() {
    let syntax = on("int a = ;\nint b = (1 + 2;\n", &[]);
    assert_eq!((syntax.code, &*syntax.stdout), (Some(2), ""));
    expect![[r#"
        error: expected an expression, found `;`
         --> p.psq:1:9
          |
        1 | int a = ;
          |         ^

        error: expected `)`, found `;`
         --> p.psq:2:15
          |
        2 | int b = (1 + 2;
          |               ^

    "#]]
    .assert_eq(&syntax.stderr);

    let types = on("int total = 0;\ntotl = 1;\n\t/* é */ total[0] = 2;", &["--json"]);
    assert_eq!((types.code, &types.json()["verdict"]), (Some(2), &json!("error")));
    let places: Vec<_> = (types.json()["diagnostics"].as_array().unwrap().iter())
        .map(|one| json!([one["severity"], one["file"], one["line"], one["column"]]))
        .collect();
    assert_eq!(places, [json!(["error", "p.psq", 2, 1]), json!(["error", "p.psq", 3, 10])]);
}

#[test]
fn an_error_in_a_very_long_line_shows_only_its_surroundings() {
    let filler = "/* é */".repeat(50_000);
    let done = on(format!("{filler} int a = missing; {filler}"), &[]);
    assert!(done.stderr.contains("p.psq:1:350010") && done.stderr.contains("^^^^^^^"), "{done:?}");
    assert!(done.stderr.len() < 1000);
}

#[test]
fn every_bad_flag_or_file_is_one_json_error() {
    let mistakes: [(&[&str], &str); 16] = [
        (&["--wdith=8"], "--width"),
        (&["--width=1"], "2..=64"),
        (&["--width=65"], "2..=64"),
        (&["--array-size=0"], "--array-size"),
        (&["--timeout=nan"], "positive number"),
        (&["--engine=oracle"], "embedded"),
        (&["--check=overflw"], "'overflow'"),
        (&["--check=shift", "--no-check=shift"], "both"),
        (&["--skip-pass=slise"], "'slice'"),
        (&["--skip-pass=expand-quantifiers"], "cannot be skipped"),
        (&["--property=no-races"], "no such property"),
        (&["--property=absent.prp"], "absent.prp"),
        (&["--entry=absent"], "absent"),
        (&["--emit=ast"], "--emit"),
        (&["absent.psq"], "cannot read `absent.psq`"),
        (&["other.ron"], "the only file"),
    ];
    for (flags, mention) in mistakes {
        let done = on(SEARCH, &[flags, &["--json"]].concat());
        assert_eq!((done.code, &done.json()["verdict"]), (Some(2), &json!("error")), "{done:?}");
        assert!(done.stdout.contains(mention), "{done:?}");
        assert_eq!(on(SEARCH, &[flags, &["--emit=aig", "--format=png"]].concat()).code, Some(2));
    }
    assert_eq!(run(psqc().arg("--json")).json()["verdict"], "error");
}

#[test]
fn a_property_replaces_the_default_checks() {
    let verdict = |property| {
        let flags = ["--json", "--engine=embedded", "--property", property];
        on("int x = nondet(); x++; assert(x == x);", &flags).json()["verdict"].clone()
    };
    assert_eq!(verdict("unreach-call"), "proved");
    assert_eq!(verdict("no-overflow"), "violated");
}

#[test]
fn passes_are_listed_chosen_dumped_and_timed() {
    let listed = run(psqc().arg("--list-passes")).success();
    assert!(passes::registry::PASSES.iter().all(|pass| listed.contains(pass.name)));
    let done = on(SEARCH, &["--emit=netlist", "--stats", "--passes=slice", "--dump-after=slice"]);
    assert!(done.stderr.starts_with("// after slice\n// cfg of p.psq"), "{done:?}");
    assert!(
        done.stderr.contains(", memories 1, ") && !done.stderr.contains("fold-constants"),
        "{done:?}"
    );
    assert!(done.success().starts_with("// netlist of p.psq"));
}

#[test]
fn the_extension_of_the_output_picks_the_format() {
    let starts = [
        ("a.aig", "aig "),
        ("a.aag", "aag "),
        ("a.BLIF", ".model"),
        ("a.dot", "digraph"),
        ("a", "// aig"),
    ];
    for (name, start) in starts {
        let (scratch, mut command) = search_in();
        run(command.args(["--emit=aig", "-o", name])).success();
        assert!(
            std::fs::read(scratch.directory().join(name)).unwrap().starts_with(start.as_bytes())
        );
    }
    for flags in
        [["--emit=cfg", "-oa.aig"], ["--emit=cfg", "-oa.png"], ["--emit=ast,core", "-oa.ron"]]
    {
        assert_eq!(on(SEARCH, &flags).code, Some(2));
    }
}

#[test]
fn an_output_never_harms_a_file() {
    let scratch = Scratch::default();
    scratch.write("p.psq", SEARCH);
    scratch.write("broken.psq", "int = ;");
    let old = scratch.write("old.txt", "old");
    std::fs::set_permissions(&old, PermissionsExt::from_mode(0o640)).unwrap();
    for (target, link) in [("p.psq", "input.txt"), ("old.txt", "link.txt")] {
        std::os::unix::fs::symlink(target, scratch.directory().join(link)).unwrap();
    }
    let emit = |input, output| {
        run(psqc().current_dir(scratch.directory()).args(["--emit=ast", input, "-o", output]))
    };
    for (input, output) in [
        ("p.psq", "./p.psq"),
        ("p.psq", "input.txt"),
        ("broken.psq", "old.txt"),
        ("p.psq", "no/such.txt"),
    ] {
        assert_eq!(emit(input, output).code, Some(2));
    }
    assert_eq!((scratch.read("p.psq"), scratch.read("old.txt")), (SEARCH.into(), "old".into()));
    emit("p.psq", "link.txt").success();
    assert_eq!(scratch.read("old.txt"), emit("p.psq", "/dev/stdout").success());
    assert_eq!(old.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(std::fs::read_dir(scratch.directory()).unwrap().count(), 5);
}

#[test]
fn a_full_disk_is_an_error_and_spares_the_old_file() {
    let (scratch, command) = search_in();
    scratch.write("old.txt", "good");
    // Past this limit a write fails as on a full disk.
    let mut limited = std::process::Command::new("sh");
    limited.current_dir(scratch.directory()).args([
        "-c",
        "trap '' XFSZ; ulimit -f 1; exec \"$@\"",
        "sh",
    ]);
    let done = run(limited.arg(command.get_program()).args(command.get_args()).args([
        "--emit=aig",
        "-o",
        "old.txt",
    ]));
    assert!(done.code == Some(2) && done.stderr.contains("cannot write `old.txt`"), "{done:?}");
    assert_eq!(scratch.read("old.txt"), "good");
    assert_eq!(std::fs::read_dir(scratch.directory()).unwrap().count(), 2);
}

#[test]
fn a_closed_pipe_changes_nothing_but_the_output() {
    let (_scratch, mut command) = search_in();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let done = run(command.arg("--engine=embedded").stdout(writer));
    assert_eq!((done.code, &*done.stderr), (Some(10), ""));
}

#[test]
fn a_limit_gives_unknown_with_its_reason() {
    for (flag, reason) in [("--timeout=0.3", "time"), ("--memory-limit=1", "memory")] {
        let done = on(ENDLESS, &["--width=64", "--property=assert", "--json", flag]);
        assert_eq!((done.code, &done.json()["stopped"]), (Some(5), &json!(reason)), "{done:?}");
    }
}

#[test]
fn the_time_limit_holds_while_the_input_is_still_being_read() {
    let scratch = Scratch::default();
    run(Command::new("mkfifo").arg(scratch.directory().join("p.psq"))).success();
    let done = run(psqc().current_dir(scratch.directory()).args(["--timeout=0.2", "p.psq"]));
    assert!(done.code == Some(5) && done.stdout.starts_with("unknown: out of time"), "{done:?}");
}

#[test]
fn a_signal_gets_an_answer_and_leaves_no_child_and_no_file() {
    let (scratch, temporary) = (Scratch::default(), Scratch::default());
    scratch.write("p.psq", ENDLESS);
    let started = scratch.directory().join("started");
    let abc = scratch
        .write("abc", format!("#!/bin/sh\necho $$ > '{}'\nexec sleep 600\n", started.display()));
    std::fs::set_permissions(&abc, PermissionsExt::from_mode(0o755)).unwrap();
    let mut command = psqc();
    command.current_dir(scratch.directory()).env("TMPDIR", temporary.directory());
    command.args([
        "--json",
        "--width=64",
        "--property=assert",
        "--timeout=60",
        "--engine=pdr",
        "--abc=./abc",
        "p.psq",
    ]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !std::fs::read_to_string(&started).is_ok_and(|id| id.ends_with('\n')) {
        assert!(child.try_wait().unwrap().is_none(), "{:?}", child.wait_with_output());
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    let kill = |signal: &str, id: &str| {
        run(Command::new("sh").args(["-c", &format!("kill -{signal} {id}")]))
    };
    kill("TERM", &child.id().to_string()).success();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.signal(), &ended.stderr[..]), (Some(15), &b""[..]));
    let report: serde_json::Value = serde_json::from_slice(&ended.stdout).unwrap();
    assert_eq!((&report["verdict"], &report["stopped"]), (&json!("unknown"), &json!("signal")));
    assert_ne!(kill("0", scratch.read("started").trim()).code, Some(0), "ABC is still running");
    assert_eq!(std::fs::read_dir(temporary.directory()).unwrap().count(), 0);
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let text = "// café\nint x = nondet();\n/* é */ assert(x != 3);";
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = text.chars().map(|c| c as u8).collect();
    let [marked, crlf, cr] =
        [format!("\u{feff}{text}"), text.replace('\n', "\r\n"), text.replace('\n', "\r")];
    for saved in [utf16, latin1, marked.into_bytes(), crlf.into_bytes(), cr.into_bytes()] {
        let found = &on(saved, &["--json", "--engine=embedded"]).json()["counterexample"];
        assert_eq!((&found["line"], &found["column"]), (&json!(3), &json!(9)));
    }
}
