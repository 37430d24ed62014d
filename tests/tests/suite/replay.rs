//! A replay file, built by the command at its top, makes the real program fail.

use crate::psqc;
use psqc_tests::command::{Finished, Scratch, run};
use std::process::Command;

/// What psqc said, and what the replay did.
fn replayed(name: &str, program: &str, flags: &[&str]) -> (Finished, Finished) {
    let scratch = Scratch::default();
    scratch.write(name, program);
    let verified = run(psqc()
        .current_dir(scratch.directory())
        .args(["--array-size=3", "--replay", "the replay", name])
        .args(flags));
    assert_eq!(verified.code, Some(10), "{}", verified.stderr);
    let harness = scratch.read("the replay");
    let command = harness.lines().find_map(|line| line.strip_prefix("// $ ")).unwrap();
    let mut shell = Command::new("sh");
    shell.current_dir(scratch.directory()).env("TMPDIR", scratch.directory());
    (verified, run(shell.args(["-c", command])))
}

#[track_caller]
fn fails_with(name: &str, program: &str, flags: &[&str], message: &str) {
    let (verified, ran) = replayed(name, program, flags);
    assert!(!verified.stderr.contains("no harness can force"), "{}", verified.stderr);
    assert!(ran.code != Some(0) && ran.stderr.contains(message), "{}", ran.stderr);
}

#[test]
fn every_source_of_values_in_c_is_forced() {
    let program = "#include <stdlib.h>
        extern int limit, table[3]; short sensor(int); void never(void); int __VERIFIER_nondet_int();
        unsigned long __VERIFIER_nondet_ulong(void); void reach_error(void) {}
        int rises(int a, int b) { return a == -4 && b == 5; }
        int main(int argc, char **argv) {
          __VERIFIER_nondet_int();
          __VERIFIER_assume(__VERIFIER_nondet_ulong() == -1ul);
          if (argc == 1) never();
          if (rises(__VERIFIER_nondet_int(), __VERIFIER_nondet_int()) && sensor(1) == -7
              && limit == 9 && table[2] == 4 && rand() == 77 && argc == 3) reach_error();
        }";
    fails_with("it's; a.c", program, &[], "replay: `reach_error` is called");
}

#[test]
fn floating_point_inputs_keep_their_bits() {
    let program =
        "float __VERIFIER_nondet_float(void); double sensor(void); void reach_error(void);
        void f(double x) { float y = __VERIFIER_nondet_float();
          if (x == 0.1 && y != y && 1 / sensor() < -1e308) reach_error(); }";
    fails_with("floats.c", program, &["--entry=f"], "replay: `reach_error` is called");
    let program = "class F { static void f(double x, float[] y) {
        assert !(x == -0.1 && y[1] == -2.5f && Double.isNaN(Verifier.nondetDouble())); } }";
    fails_with("F.java", program, &["--entry=f"], "AssertionError\n\tat F.f(F.java:2)");
}

#[test]
fn more_inputs_than_a_trace_lists_are_given() {
    let program = "int __VERIFIER_nondet_int(void); void reach_error(void);
        int main() { int last; for (int i = 0; i < 10100; i++) last = __VERIFIER_nondet_int();
          if (last) reach_error(); }";
    fails_with("long.c", program, &["--engine=simulate"], "replay: `reach_error` is called");
}

#[test]
fn an_entry_gets_its_numbers_arrays_and_structs() {
    let program = "#include <assert.h>
        typedef struct { int x; char y; struct { short q[2]; } z; } P;
        static void f(int a[], long n, P *p, P v, int **m) {
          assert(!(a[1] == 5 && n == -3 && p[1].x == 4 && p[2].z.q[1] == -2 && v.y == 7 && m[1][2] == 9));
        }
        int main(void) { return 0; }";
    fails_with("entry.c", program, &["--entry=f"], "f: Assertion");
}

#[test]
fn cpp_symbols_are_defined() {
    let program = "#include <cassert>
        int __VERIFIER_nondet_int(); namespace io { long read(const char *name, bool raw); }
        void f(int &r, const short *a) {
          assert(!(r == 2 && a[1] == 3 && __VERIFIER_nondet_int() == 4 && io::read(\"x\", true) == 5));
        }";
    fails_with("entry.cpp", program, &["--entry=f"], "Assertion");
}

#[test]
fn a_sanitizer_shows_the_other_checks() {
    let faults = [
        ("return n + 5;", "signed integer overflow"),
        ("return n > 0 ? 10 / (n - 4) : 0;", "division by zero"),
        ("int *p = malloc(4); if (n == 3) free(p); return *p;", "heap-use-after-free"),
    ];
    for (body, message) in faults {
        let program = format!(
            "#include <stdlib.h>\nint input(void); int main() {{ int n = input(); {body} }}"
        );
        fails_with("fault.c", &program, &[], message);
    }
}

#[test]
fn uninitialised_memory_is_filled_so_that_the_run_fails() {
    let program = "#include <assert.h>\n#include <stdlib.h>
        int main() { int unset, *fresh = malloc(4); assert(unset >= 0 || *fresh == 0); }";
    fails_with("unset.c", program, &[], "Assertion");
}

#[test]
fn what_cannot_be_forced_is_said() {
    let program = "#include <assert.h>\nint main() { int unset; assert(unset != 7); }";
    let said = replayed("unset.c", program, &["--width=8"]).0.stderr;
    assert!(said.contains("`--width 8`") && said.contains("operations: `unset`"), "{said}");
}

#[test]
fn a_java_method_gets_its_objects_and_nondet_values() {
    let program = "package a.b;
        import org.sosy_lab.sv_benchmarks.Verifier;
        class S { enum E { A, B, C } static class K { int k; }
          static class I { long v; int[] w; E e; K[] r;
            void f(int[][] m, boolean b) {
              Verifier.nondetInt();
              assert !(v == -3 && w[1] == 2 && m[1][0] == 7 && b && e == E.B && r[1].k == 6
                && Verifier.nondetInt() == 8 && Verifier.nondetChar() == 65535); } } }";
    fails_with("S.java", program, &["--entry=f"], "AssertionError\n\tat a.b.S$I.f(S.java:7)");
}

#[test]
fn java_gets_its_strings_boxes_and_collections() {
    let program = "import java.util.*; class T {
        static void f(String s, Integer n, List<Long> list, String[] words) {
          String first = Verifier.nondetString(), unread = Verifier.nondetString(), rest = \"\";
          for (int i = 0; i < 2; i++) rest = Verifier.nondetString();
          assert !(s.charAt(1) == 'x' && n == 4 && list.get(2) == 5 && words[1].charAt(0) == 'q'
            && first.equals(\"ab\") && rest.equals(\"c\")); } }";
    fails_with("T.java", program, &["--entry=f"], "AssertionError\n\tat T.f(T.java:5)");
    let program = "class M { public static void main(String[] a) {
        if (a.length == 2 && a[1].equals(\"hi\")) assert !new java.util.Scanner(System.in).hasNext(); } }";
    fails_with("M.java", program, &[], "AssertionError\n\tat M.main(M.java:2)");
}

#[test]
fn a_replay_never_replaces_the_program() {
    let (scratch, program) = (Scratch::default(), "int main() { reach_error(); }");
    scratch.write("a.c", program);
    let refused = run(psqc().current_dir(scratch.directory()).args(["--replay=a.c", "a.c"]));
    assert_eq!((refused.code, scratch.read("a.c").as_str()), (Some(2), program));
}

#[test]
fn a_program_with_extensions_is_replayed() {
    let program = r#"#include <stdarg.h>
        #include <stdlib.h>
        int __VERIFIER_nondet_int(void); void reach_error(void); int kept;
        static int first(int n, ...) { va_list list; va_start(list, n); n = va_arg(list, int); va_end(list); return n; }
        static void last(void) { if (__builtin_add_overflow_p(kept, 1, 0)) reach_error(); }
        int main(void) { atexit(last); __asm__("pause"); kept = first(1, __VERIFIER_nondet_int()); }"#;
    fails_with("a.c", program, &[], "replay: `reach_error` is called");
}
