//! `--coverage`. In each program `// +` ends a line that some run reaches, and `// -` one that none does.

use crate::psqc;
use psqc_tests::command::{Finished, Scratch, run};
use std::process::Command;

fn measure(name: &str, text: &str, flags: &[&str]) -> (Scratch, Finished) {
    let scratch = Scratch::default();
    scratch.write(name, text);
    let mut command = psqc();
    command.current_dir(scratch.directory()).args(["--assume=all", "--coverage=a.info", name]);
    let done = run(command.args(flags));
    (scratch, done)
}

#[track_caller]
fn check(name: &str, text: &str, flags: &[&str], code: i32) -> (Scratch, Finished) {
    let (scratch, done) = measure(name, text, flags);
    assert_eq!(done.code, Some(code), "{done:?}");
    let expected = text.lines().zip(1..).filter_map(|(line, number)| {
        let hits = ["// -", "// +"].iter().position(|mark| line.ends_with(mark))?;
        Some(format!("DA:{number},{hits}"))
    });
    let tracefile = scratch.read("a.info");
    let found: Vec<&str> = tracefile.lines().filter(|line| line.starts_with("DA:")).collect();
    assert_eq!(found, expected.collect::<Vec<_>>(), "{done:?}");
    (scratch, done)
}

const C: &str = "\
#include <string.h>
int unused(void) { // -
  return 1; // -
}
int main(void) { // +
  unsigned n = __VERIFIER_nondet_uint(), calls = 0; // +
  char text[4];
  __CPROVER_assume(n > 10); // +
  if (n * 7919u == 0x12345679u) // +
    strcpy(text, \"abc\"); // +
  if (n < 5) // +
    return 2; // -
  __CPROVER_cover(n == 123456 + calls++); // +
  __CPROVER_cover(n == 3); // +
  assert(calls == 1 && n != 77); // +
  if (n == 77) // +
    return 3; // -
  return 0; // +
}
";

#[test]
fn runs_end_at_a_failed_check_and_genhtml_reads_the_result() {
    let (scratch, done) = check("a.c", C, &["--html=a.html"], 10);
    for line in ["11 reached, 4 unreached\n", " reached    a.c:13:", " unreached  a.c:14:"] {
        assert!(done.stdout.contains(line), "{}", done.stdout);
    }
    let tracefile = scratch.read("a.info");
    let records = "FN:2,unused\nFNDA:0,unused\nFN:5,main\nFNDA:1,main\nFNF:2\nFNH:1\n\
        BRDA:13,0,0,1\nBRDA:14,1,0,0\n";
    assert!(tracefile.contains(records), "{tracefile}");
    let mut genhtml = Command::new("genhtml");
    let read = run(genhtml.current_dir(scratch.directory()).args(["--branch-coverage", "a.info"]));
    assert!(read.stderr.is_empty() && read.success().contains("(11 of 15 lines)"));
    let marks =
        r#""coverage":{"0:2":"unreached","0:3":"unreached","0:12":"unreached","0:17":"unreached"}"#;
    assert!(scratch.read("a.html").contains(marks));
}

#[test]
fn a_check_that_is_off_ends_no_run() {
    let text = "int main(void) { // +\n  __CPROVER_assert(0, \"\"); // +\n  return 0; // +\n}";
    check("a.c", text, &["--property=termination"], 0);
    let text = text.replace("return 0; // +", "return 0; // -");
    let report = check("a.c", &text, &["--json"], 10).1.json();
    assert_eq!(
        report["coverage"].to_string(),
        r#"{"reached":2,"unreached":1,"undecided":0,"goals":[]}"#
    );
}

#[test]
fn what_lies_past_a_limit_or_a_refusal_is_neither() {
    let deep = "int down(int n) { return n ? down(n - 1) : 0; } // +\n\
        int main(void) { // +\n  down(2000000); // +\n  return 0;\n}";
    let (_, done) = check("a.c", deep, &["--depth=2"], 5);
    assert!(done.stdout.contains("3 reached, 0 unreached, 1 undecided"), "{done:?}");
    let refused = "void handler(int n) {}\nint main(void) { // +\n  assert(nondet_int()); // +\n\
        __builtin_unknown(handler); // +\n  return 0;\n}";
    check("a.c", refused, &["--engine=trivial", "--engine=simulate"], 10);
}

#[test]
fn every_entry_counts() {
    let text = "\
int sign(int n) { // +
  if (n < 0) // +
    return -1; // +
  if (n == 0) // +
    return 0; // -
  return 1; // +
}
/*@ requires n < 0;
    ensures \\result == -1; */
int below(int n) { return sign(n); } // +
//@ requires n > 0;
int above(int n) { return sign(n); } // +
";
    check("a.c", text, &[], 0);
}

#[test]
fn the_other_languages_have_lines_too() {
    let psq = "\
int find(int a[], int n) { // +
  @pre { 0 < n && n <= MAXSIZE }
  for (int i = 0; i < n; i++) // +
    if (i > MAXSIZE) // +
      return i; // -
  return 0; // +
}
";
    check("a.psq", psq, &[], 0);
    let java = "\
class A {
  public static void main(String[] arguments) { // +
    int[] a = new int[Verifier.nondetBoolean() ? 1 : 2]; // +
    try { // +
      a[1] = Math.abs(-1); // +
    } catch (ArrayIndexOutOfBoundsException e) { // +
      return; // +
    }
    if (a.length == 1) // +
      System.out.println(a[0]); // -
  }
}
";
    check("A.java", java, &[], 0);
    let cpp = "\
int gone;
struct Guard {
  ~Guard() { gone++; } // +
};
int twice(int n) { return 2 * n; } // +
long twice(long n) { return 2 * n; } // -
int main() // +
{
  Guard guard;
  return twice(gone); // +
}
";
    let (scratch, _) = check("a.cpp", cpp, &[], 0);
    assert!(scratch.read("a.info").contains("FNDA:1,twice\nFN:6,twice:6\nFNDA:0,twice:6\n"));
}

#[test]
fn no_file_is_written_for_a_program_with_errors_or_over_a_source() {
    let (scratch, done) = measure("a.c", "int main(void) { return n; }", &[]);
    assert!(done.code == Some(2) && !scratch.directory().join("a.info").exists());
    let (scratch, done) = measure("a.c", C, &["--coverage=a.c"]);
    assert!(done.code == Some(2) && scratch.read("a.c") == C, "{done:?}");
}
