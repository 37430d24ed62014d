//! What each pass on `mir` makes of a small program, and what the analyses find.
//!
//! `UPDATE_EXPECT=1` writes the snapshots anew.

use crate::{in_workspace, psqc};
use expect_test::{Expect, expect};
use psqc_tests::command::{Scratch, run};

/// What psqc prints for a C program with these flags, without the heading.
fn dump(flags: &[&str], text: &str) -> String {
    let scratch = Scratch::default();
    scratch.write("a.c", text);
    let done = run(psqc().current_dir(scratch.directory()).args(flags).arg("a.c"));
    assert_eq!(done.code, Some(0), "{done:?}");
    let printed = if flags[0] == "--emit" { done.stdout } else { done.stderr };
    printed.split_once("\n\n").expect("a heading").1.to_owned()
}

/// The program after `pass`, which must also keep the outcome of random runs.
fn after(pass: &str, text: &str, expected: Expect) {
    expected.assert_eq(&dump(&["--dump-after", pass, "--emit=core"], text));
    let scratch = Scratch::default();
    let checked =
        run(psqc().args(["--emit=core", "--check-pass", pass]).arg(scratch.write("a.c", text)));
    assert!(checked.code == Some(0) && checked.stderr.contains("keeps the outcome"), "{checked:?}");
}

#[test]
fn checks_guards_an_operation_only_where_it_is_evaluated() {
    after(
        "checks",
        "int a, b; int main(void) { return b > 0 ? a % b : -a; }",
        expect![[r#"
            int32 a;
            int32 b;

            fn start() {
               1 | a = 0;
                 | b = 0;
                 | entry main();
            }

            fn main() -> int32 rv {
               1 | check div-zero (b > 0 -> b != 0);
                 | check overflow (b > 0 -> !(a == -2147483648 && b == -1));
                 | check overflow (!(b > 0) -> a != -2147483648);
                 | rv = b > 0 ? a % b : -a;
                 | goto main_end;
                 | rv = 0;
                 | main_end:
            }
        "#]],
    );
}

#[test]
fn contracts_assumes_a_precondition_in_the_entry_and_checks_it_at_a_call() {
    let text = "//@ requires n > 0; ensures \\result < \\old(n);
                int halve(int n) { return n >>= 1; }
                int main(void) { return halve(3); }";
    after(
        "contracts",
        text,
        expect![[r#"
            fn start() {
                 | uint1 entry;
                 | int32 n;
               2 | entry = nondet();
                 | if (entry == 0) {
                 |   n = nondet();
                 |   entry start_halve(n);
                 |   halt;
                 | }
               3 | entry main();
            }

            fn start_halve(int32 n_2) {
               2 | entry halve(n_2);
            }

            fn main() -> int32 rv {
                 | int32 result;
               3 | result = halve(3);
                 | rv = result;
                 | goto main_end;
                 | rv = 0;
                 | main_end:
            }

            fn halve(int32 n_3) -> int32 rv_2 {
                 | snapshot Pre;
                 | int32 old_n;
               1 | if (IS_ENTRY) {
                 |   assume(n_3 > 0);
                 | } else {
                 |   check pre (n_3 > 0);
                 | }
               2 | old_n = n_3;
                 | Pre = snapshot();
                 | n_3 = n_3 >> 1;
                 | rv_2 = n_3;
               1 | check post (rv_2 < old_n);
            }
        "#]],
    );
}

const CHOICE: &str = "int one(void) { return 1; } int two(void) { return 2; }
                      int nondet_int(void);
                      int main(void) { int (*f)(void) = nondet_int() ? one : two; return f(); }";

#[test]
fn devirtualise_tests_for_each_function_whose_address_is_taken() {
    after(
        "devirtualise",
        CHOICE,
        expect![[r#"
        site one: code;
        site two: code;

        fn start() {
           3 | entry main();
        }

        fn main() -> int32 rv {
             | ptr f;
             | int32 nondet_int;
             | int32 chosen;
             | int32 result;
             | int32 result_2;
           3 | nondet_int = nondet();
             | f = (bool)nondet_int ? @one : @two;
             | check pointer (is_code(f));
             | if (same_object(f, @one)) {
             |   result = one();
             |   chosen = result;
             | } else {
             |   result_2 = two();
             |   chosen = result_2;
             | }
             | rv = chosen;
             | goto main_end;
             | rv = 0;
             | main_end:
        }

        fn one() -> int32 rv_2 {
           1 | rv_2 = 1;
        }

        fn two() -> int32 rv_3 {
           1 | rv_3 = 2;
        }
    "#]],
    );
}

#[test]
fn escape_finds_the_local_that_a_pointer_outlives() {
    let text = "int *kept; void set(int *p) { *p = 1; }
                int main(void) { { int stays, leaves; set(&stays); kept = &leaves; } }";
    after(
        "escape",
        text,
        expect![[r#"
        site stays: frame int32;  // at most 1
        site leaves: frame int32;  // at most 1, escapes
        ptr kept;

        fn start() {
           1 | kept = null;
           2 | entry main();
        }

        fn main() -> int32 rv {
             | ptr stays.instance;
             | ptr leaves.instance;
           2 | stays.instance = allocate(stays, nondet);
             | leaves.instance = allocate(leaves, nondet);
             | set(stays.instance);
             | kept = leaves.instance;
             | release(leaves.instance);
             | release(stays.instance);
             | rv = 0;
        }

        fn set(ptr p) {
           1 | check pointer (is_data(p));
             | check pointer (is_alive(p));
             | check bounds (inside([p], 4));
             | [p] = 1;
        }
    "#]],
    );
}

#[test]
fn inline_copies_a_function_to_each_call() {
    let text = "int flip(int n) { return ~n; } int main(void) { return flip(flip(1)); }";
    after(
        "inline",
        text,
        expect![[r#"
        fn start() {
             | int32 n;
             | int32 rv;
             | int32 n_2;
             | int32 rv_2;
           1 | // enter main
             | n = 1;
             | // enter flip
             | rv = ~n;
             | // leave
             | n_2 = rv;
             | // enter flip
             | rv_2 = ~n_2;
             | // leave
             | goto main_end;
             | main_end:
             | // leave
        }
    "#]],
    );
}

const RECURSION: &str = "int mix(int n) { return n > 0 ? n ^ mix(n >> 1) : 0; }
                         int main(void) { return mix(5); }";

#[test]
fn stacks_saves_what_is_live_across_a_recursive_call() {
    after(
        "stacks",
        RECURSION,
        expect![[r#"
        fn start() {
             | int32 n;
             | int32 rv;
             | int32 result;
             | int32 chosen;
             | int32 result_2;
             | uint3 depth;
           2 | // enter main
             | n = 5;
             | depth = 0;
             | // enter mix
           1 | mix:
             | if (n > 0) {
             |   check stack-full (depth < 4);
             |   push(n, depth);
             |   n = n >> 1;
             |   depth = depth + 1;
             |   // enter mix
             |   goto mix;
             |   after_mix:
             |   // leave
             |   result = rv;
             |   n = pop(depth);
             |   chosen = n ^ result;
             | } else {
             |   chosen = 0;
             | }
             | rv = chosen;
             | if (depth == 0) {
             |   goto after_mix_2;
             | }
             | depth = depth - 1;
             | goto after_mix;
           2 | after_mix_2:
             | // leave
             | result_2 = rv;
             | goto main_end;
             | main_end:
             | // leave
        }
    "#]],
    );
}

const LIST: &str = "void *malloc(unsigned long);
                    struct node { char key; struct node *next; } last;
                    int main(void) { struct node *first = malloc(sizeof *first); first->next = &last; return first->next->key; }";

#[test]
fn memory_gives_each_field_a_column() {
    after(
        "memory",
        LIST,
        expect![[r#"
        int8 last.key;
        int8 node.key;
        uint2 node.next;
        int2 node.next.offset;

           2 | last.key = 0;
           3 | enter_main:
             | node.key = nondet();
             | node.next.offset = nondet();
             | node.next = 0;
             | node_filled:
             | node.next = 1;
             | node.next.offset = 0;
             | check pointer@3 (node.next != 0);
             | leave:
    "#]],
    );
}

#[test]
fn the_call_graph_has_calls_through_pointers_and_marks_recursion() {
    expect![[r#"
        start
          runs at most once
          -> main

        main
          runs at most once
          -> one
          -> two

        one
          runs at most once

        two
          runs at most once
    "#]]
    .assert_eq(&dump(&["--emit", "call-graph"], CHOICE));
    expect![[r#"
        start
          runs at most once
          -> main

        main
          runs at most once
          -> mix

        mix
          recurs
          -> mix
    "#]]
    .assert_eq(&dump(&["--emit", "call-graph"], RECURSION));
}

#[test]
fn points_to_sets_and_layouts_go_by_field() {
    expect![[r#"
        @last

        @first
          at byte 8: may be unset
          -> @last  (at byte 8: to byte 0)

        first
          -> @first  (to byte 0)
    "#]]
    .assert_eq(&dump(&["--emit", "points-to"], LIST));
    expect![[r#"
        @last
          one object of 1 x 16 bytes
          byte 0: int8 last.key
          byte 1: padding[7], not kept
          byte 8: ptr last.next

        @first
          one object of 1 x 16 bytes
          byte 0: int8 node.key
          byte 1: padding[7], not kept
          byte 8: ptr node.next
          -> @last  (byte 8)
    "#]]
    .assert_eq(&dump(&["--emit", "layouts"], LIST));
}

#[test]
fn dot_draws_each_analysis() {
    let scratch = Scratch::default();
    let name = "a \"b\" <i>.c";
    scratch.write(name, LIST);
    for (analysis, shown) in [("call-graph", "main"), ("points-to", "last"), ("layouts", "next")] {
        let flags = ["--emit", analysis, "--format=svg", name];
        let picture = run(psqc().current_dir(scratch.directory()).args(flags)).success();
        assert!(picture.contains(shown) && picture.contains("&lt;i&gt;.c"), "{picture}");
    }
}

#[test]
fn every_pass_is_timed() {
    let done =
        run(psqc().args(["--emit=core", "--stats"]).arg(in_workspace("docs/examples/find.psq")));
    let rows = done.stderr.lines().filter_map(|line| line.split_whitespace().nth(1));
    let passes =
        ["checks", "contracts", "devirtualise", "escape", "inline", "floats", "stacks", "memory"];
    assert_eq!(Vec::from_iter(rows.filter(|name| passes.contains(name))), passes, "{done:?}");
}
