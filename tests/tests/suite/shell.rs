//! `psqc shell`, `psqc sim` and waveforms.

use crate::{SEARCH, in_workspace, psqc, search_in};
use psqc_tests::command::{Finished, Scratch, run};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

const CALLS: &str = "int twice(int x) {
  return x + x;
}
int down(int n) {
  if (n == 0) return twice(4);
  int r = down(n - 1);
  return r + n;
}
int main() {
  int n;
  assume(0 <= n && n <= 2);
  assert(down(n) != 11);
  return 0;
}";

fn shell(scratch: &Scratch, script: &str) -> Finished {
    scratch.write("script", script);
    run(psqc().current_dir(scratch.directory()).args(["shell", "script"]))
}

fn with(name: &str, text: &str) -> Scratch {
    let scratch = Scratch::default();
    scratch.write(name, text);
    scratch
}

#[track_caller]
fn assert_in_order(text: &str, parts: &[&str]) {
    parts.iter().fold(text, |rest, part| {
        rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in its place in\n{text}")).1
    });
}

#[test]
fn the_papers_story_ends_in_a_proof() {
    let text =
        run(psqc().current_dir(in_workspace("")).args(["shell", "docs/examples/find.shell"]))
            .success();
    assert_in_order(
        &text,
        &["violated", "step 1 of", "fails `post`", "  i = ", "lat =", "proved: "],
    );
    let gates = text
        .lines()
        .filter_map(|line| line.split_once("and =")?.1.split_whitespace().next()?.parse().ok());
    assert!(
        matches!(gates.collect::<Vec<u32>>()[..], [first, second, third] if first > second && second > third),
        "{text}"
    );
}

#[test]
fn a_counterexample_after_reductions_comes_back_in_source_terms() {
    let script = "read a.psq --width 4\nabc scorr; dc2\nabc bmc3 -F 30\ndebug\ncontinue\n";
    assert_in_order(
        &shell(&with("a.psq", SEARCH), script).success(),
        &["violated", "a.psq:6", "fails `post`"],
    );
}

#[test]
fn a_command_that_changes_the_meaning_yields_no_proof() {
    let scratch = with("a.psq", "int x = 0; while (x < 5) x++; int y; assert(y != x);");
    for command in ["frames -i -F 1; pdr", "echo Property proved.", "bmc3 -S 20 -F 21", "ind"] {
        let text = shell(&scratch, &format!("read a.psq --width 4\nabc {command}\n")).stdout;
        assert!(!text.contains("proved: ") && !text.contains("vacuous"), "{text}");
    }
    let text =
        shell(&scratch, "read a.psq --width 4\nabc frames -i -F 1\nabc pdr\nundo\nabc pdr\n")
            .success();
    assert_in_order(
        &text,
        &["Property proved", "do not count", "unknown", "abc: none", "violated"],
    );
}

#[test]
fn the_debugger_moves_both_ways_and_knows_the_calls() {
    let script = "read a.psq\nprove\ndebug\ncontinue 2\nstack\nprint x\ncontinue 7\nprint n r\nnext\nstep\nprint n\nback 99\n";
    let stack = "  #0 twice at a.psq:2\n  #1 down at a.psq:5\n  #2 down at a.psq:6\n  #3 down at a.psq:6\n  #4 main at a.psq:12\n";
    let parts = [stack, "x = 4\n", "n = 1\nr = 8\n", "in down at a.psq:6", "n = 2\n", "step 1 of"];
    assert_in_order(&shell(&with("a.psq", CALLS), script).success(), &parts);
}

#[test]
fn a_mistake_is_explained_and_loses_nothing() {
    let scratch = with("a.psq", CALLS);
    scratch.write("broken.psq", "int x = ;");
    let mistakes = "reed a.psq\nread absent.psq\nread broken.psq\nstart-prove width=1\nabc frobnicate\nset m=1\nload a.psq\n";
    let done =
        shell(&scratch, &format!("read a.psq\nstart-sim n=1\nstep 2\n{mistakes}status\nstep\n"));
    let messages = [
        "'read'",
        "`absent.psq`",
        "broken.psq:1",
        "--width",
        "unknown command",
        "`m` is not",
        "cannot load",
    ];
    assert_in_order(&done.stderr, &messages);
    assert_in_order(&done.stdout, &["program: a.psq\nflags: none\nabc: none\nstep 4 of"]);
    assert_eq!(done.code, Some(2));
}

#[test]
fn a_saved_session_outlives_its_sources() {
    let scratch = with("a.psq", CALLS);
    shell(
        &scratch,
        "read a.psq --width 8\nabc scorr\nprove\nstart-sim n=1\nstep\nset n=2\nsave new\n",
    )
    .success();
    std::fs::remove_file(scratch.directory().join("a.psq")).unwrap();
    assert_in_order(
        &shell(&scratch, "load new\nprint n\ncontinue\ndebug\nprove\n").success(),
        &["flags: --width 8\nabc: scorr\n", "n = 2\n", "fails `assert`", "step 1 of", "violated"],
    );
}

#[test]
fn only_what_has_changed_is_read_again_and_ctrl_c_stops_only_the_engine() {
    let scratch = with("a.psq", "int f(int x) { return x; }");
    scratch.write("b.psq", "int main() { return f(1); }");
    scratch.write("endless.psq", "int x; int y; int z; assert((x * y) * z == x * (y * z));");
    let mut command = psqc();
    command
        .current_dir(scratch.directory())
        .arg("shell")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut input, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let mut ask = |command: &str| writeln!(input, "{command}").unwrap();
    let mut expect = |part: &str| assert!(lines.any(|line| line.unwrap().contains(part)), "{part}");
    ask("read a.psq b.psq\nread");
    expect("nothing has changed");
    scratch.write("b.psq", "int main() { return f(2); }");
    ask("read");
    expect("parsed 1 of them");
    ask("read endless.psq --no-check overflow --engine bmc\nprove");
    expect("read endless.psq");
    // The engine has a thread of its name, so the signal cannot come too early.
    let is_searching = || {
        let threads = std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().flatten();
        threads
            .filter_map(|thread| std::fs::read(thread.path().join("comm")).ok())
            .any(|name| name == b"bmc\n")
    };
    while !is_searching() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    run(std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]))
        .success();
    expect("interrupted");
    ask("status\nquit");
    expect("program: endless.psq");
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

fn sim(scratch: &Scratch, flags: &str) -> Finished {
    run(psqc().current_dir(scratch.directory()).arg("sim").args(flags.split(' ')))
}

#[test]
fn a_simulation_takes_given_inputs_and_a_change_midway() {
    let scratch = with("a.psq", CALLS);
    assert_in_order(
        &sim(&scratch, "a.psq -i n=1 --show r").success(),
        &["n = 1", "=> r = 8", "finishes"],
    );
    assert_eq!(sim(&scratch, "a.psq -i n=1 --set 2:n=2").code, Some(10));
    for (flags, message) in
        [("-i n=7", "do not meet"), ("-i m=1", "there are n"), ("-i n=x", "not an assignment")]
    {
        let done = sim(&scratch, &format!("a.psq {flags}"));
        assert!(done.code == Some(2) && done.stderr.contains(message), "{done:#?}");
    }
}

#[test]
fn random_inputs_meet_a_tight_precondition_and_follow_the_seed() {
    let text = "void f(int a[8], int x) { @pre p { x == 123456; forall (int k) [0 .. 6] { a[k] < a[k + 1] } } }";
    let scratch = with("a.psq", text);
    let [first, again, other] =
        [1, 1, 2].map(|seed| sim(&scratch, &format!("a.psq --seed {seed}")).success());
    assert!(first == again && first != other && other.contains("x = 123456"), "{first}{other}");
}

#[test]
fn a_waveform_has_source_names_elements_and_signed_values() {
    let scratch = with("a.c", "int main(void) {\n  signed char a[2] = {1, 2};\n  a[1] = -3;\n}");
    sim(&scratch, "a.c --vcd a.vcd").success();
    let (waveform, save) = (scratch.read("a.vcd"), scratch.read("a.gtkw"));
    assert_in_order(
        &waveform,
        &["$scope module main", "$var reg 8 $ a[1] [7:0]", "#2\n", "b11111101 $\n"],
    );
    assert_in_order(&save, &["a.vcd", "@24\npsqc.line[31:0]", "@420\npsqc.main.a[1][7:0]"]);
    let (scratch, mut command) = search_in();
    assert_eq!(run(command.args(["--vcd", "run.vcd"])).code, Some(10));
    assert_in_order(&scratch.read("run.vcd"), &["$var wire 1 \" fails", "0\"\n", "1\"\n"]);
}

#[test]
fn a_waveform_has_real_numbers_with_the_librarys_own_results() {
    let scratch =
        with("a.c", "double cos(double); int main() { double x = 0.1;\n x = cos(x - x) / 4; }");
    sim(&scratch, "a.c --vcd a.vcd").success();
    assert_in_order(&scratch.read("a.vcd"), &["$var real 64 # x", "r0.1 #", "r0.25 #"]);
}

#[test]
fn the_stack_has_a_caller_that_has_run_no_statement() {
    let text = "int g(int x) { assert(x != 1); return x; }
                int f() { return g(1); }
                int main() { return f(); }";
    let printed = shell(&with("a.psq", text), "read a.psq\nprove\ndebug\ncontinue\nstack\n");
    assert_in_order(
        &printed.success(),
        &["#0 g at a.psq:1", "#1 f at a.psq:2", "#2 main at a.psq:3"],
    );
}
