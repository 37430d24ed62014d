//! What C does not understand costs one message, and stops only what can come to it.

use crate::psqc;
use psqc_tests::command::{Scratch, run};

/// Each item with an error, and a statement that needs what it declares.
const BROKEN: [(&str, &str); 14] = [
    ("int f(int x) { x +; if (x { return 1; } ) }", "f(1);"),
    (
        "int f(int x)\n  promises(x > good)\n  promises(all { int i; i < x })\n{ return x; }",
        "f(1);",
    ),
    ("DEFINE(f, 1) { good = 2; }", "f();"),
    ("int f(int x) promises(*x; good);\nint f(int x) { return x; }", "f(1);"),
    ("void f(void);\nDEFINE(f, 1) { good = 2; }", "f();"),
    ("static int (*f(void))(int) promises(1) { return 0; }", "f();"),
    ("int table[2];\nint table[2] = { 1, ? }, other;", "return table[0];"),
    ("int n = good +;\nint *p = &n;", "return *p;"),
    ("int n = unknown;", "return n;"),
    ("unknown_t f(void) { return 0; }", "return good && f();"),
    ("struct s { unknown_t *p; } one;", "struct s own; return good && *own.p;"),
    ("typedef struct { int a b; } pair;\nvoid f(pair *p) { pair q = *p; }", "f(0);"),
    ("struct s { unknown_t a; } one;\nint f(struct s *p) { return p->a; }", "return one.a;"),
    ("enum { low, high = ; };\nint f(void) { return high; }", "return high;"),
];

/// The exit code, and how many messages there are.
fn verified(item: &str, statement: &str, flags: &[&str]) -> (Option<i32>, usize) {
    let scratch = Scratch::default();
    let text = format!(
        "int good = 1;\n{item}\nint after(void) {{ return good; }}\n\
         int main(void) {{ assert(after() == 1); {statement} }}\n"
    );
    scratch.write("a.c", text);
    let done =
        run(psqc().current_dir(scratch.directory()).args(["--assume=all", "a.c"]).args(flags));
    let is_message = |line: &&str| line.starts_with("error") || line.starts_with("warning");
    (done.code, done.stderr.lines().filter(is_message).count())
}

#[test]
fn an_error_that_no_entry_comes_to_is_one_warning() {
    for (item, statement) in BROKEN {
        assert_eq!(verified(item, "", &[]), (Some(0), 1), "{item}");
        assert_eq!(verified(item, statement, &["--entry=after"]).0, Some(0), "{item}");
    }
}

#[test]
fn what_an_item_with_an_error_declares_is_never_used() {
    for (item, statement) in BROKEN {
        let (code, messages) = verified(item, statement, &[]);
        assert!(code == Some(2) && messages <= 2, "{item}: {code:?}, {messages}");
    }
}

#[test]
fn an_error_that_may_affect_any_run_is_one_error() {
    for item in [
        "__attribute__((constructor)) void f(void) promises(1) { good = 2; }",
        "__attribute__((constructor)) void f(void) { good = ; }",
        "void f(void) { if (good) { }",
        "void f(int x { }",
        "int f(int);\nint (*p)(int) = f;\nint f(int x) promises(x) { return x; }",
        "}",
        "1 + 2;",
    ] {
        assert_eq!(verified(item, "", &[]), (Some(2), 1), "{item}");
    }
}
