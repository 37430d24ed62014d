//! Each assumption with a program that breaks it, and with a twin that does not.

use crate::psqc;
use psqc_tests::command::{Finished, Scratch, run};
use serde_json::{Value, json};

const HEADERS: &str =
    "#include <assert.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";

/// The assumption, the entry, and a program in which `«broken¦mended»` makes the difference.
#[rustfmt::skip]
const BROKEN: &[(&str, &str, &str)] = &[
    ("allocation-succeeds", "main", "int main() { int *p = malloc(4); «¦if (p)» *p = 1; free(p); }"),
    ("allocation-succeeds", "main", "int main() { char *p = calloc(1, 1), *q = realloc(p, 2); free(q«¦ ? q : p»); «if (!q) *q = 0;¦» }"),
    ("allocation-succeeds", "main", "int main() { char *p = strdup(\"a\"); «¦if (p)» puts(p); free(p); }"),
    ("array-size", "f", "int f(int *a) { return a ? a[«3¦0»] : 0; }"),
    ("simple-inputs", "f", "int f(int *a) { return «¦!a ? 0 :» *a; }"),
    ("simple-inputs", "f", "void f(int *a, int *b) { if (a && b) { *a = 1; *b = 2; assert(*a «==¦>=» 1); } }"),
    ("simple-inputs", "f", "void f(int *a, char *b) { if (a && b) { *a = 0; *b = «1¦0»; assert(!*a); } }"),
    ("simple-inputs", "f", "«¦static» int n; void f(int *p) { if (p) { n = 0; *p = 1; assert(!n); } }"),
    ("simple-inputs", "main", "int main(int argc, char **argv) { return 1 / (argc «¦| 1»); }"),
    ("fresh-globals", "f", "static int used, log[4]; void f(void) { «¦if (0 <= used && used < 4)» log[used++] = 1; }"),
    ("pure-externals", "main", "void fill(int *); int main() { int n = 1; fill(«&n¦0»); return 1 / n; }"),
    ("pure-externals", "main", "void poll(void); «¦static» int n = 1; int main() { poll(); return 1 / n; }"),
    ("plain-volatile", "main", "«volatile¦» int n = 1; int main() { return 1 / n; }"),
    ("initialised-reads", "main", "int main() { int n; if (nondet_int()) n = 1; «¦else n = 2;» printf(\"%d\", n); }"),
    ("initialised-reads", "main", "int main() { int a[3]; for (int i = 0; i < «2¦3»; i++) a[i] = i; return a[2]; }"),
    ("initialised-reads", "main", "int main() { struct { int a, b; } s, t; s.a = 1; t = s; return t.«b¦a»; }"),
    ("initialised-reads", "main", "int main() { char *p = «malloc(2)¦calloc(2, 1)»; int c = p ? p[1] : 0; free(p); return c; }"),
    ("initialised-reads", "main", "int main() { _Bool b; memset(&b, «2¦1», 1); return b; }"),
    ("initialised-reads", "main", "int main() { float a[2]; a[0] = 1; return a[«1¦0»] > 0; }"),
    ("values-returned", "main", "int f(int n) { if (n) return 1; } int main() { f(0); return f(«0¦1»); }"),
    ("aligned-accesses", "main", "int main() { int a[2] = { 0 }; return *(int *)((char *)a + «2¦4»); }"),
    ("aligned-accesses", "main", "struct «__attribute__((packed))¦» { char c; int n; } s; int main() { int *p = &s.n; return *p; }"),
    ("member-bounds", "main", "struct { char a[4]; int n; } s; int main() { char *p = s.a; p[«4¦3»] = 1; }"),
    ("member-bounds", "main", "struct { char a[4]; int n; } s; int main() { strcpy(s.a, \"abc«d¦»\"); }"),
    ("member-bounds", "main", "struct S { int a, b; } s; int main() { memset(«&s.a¦(struct S *)&s.a», 0, 8); }"),
    ("member-bounds", "main", "int m[2][3]; int main() { int *p = m[0], (*q)[3] = &m[0]; return p[«3¦2»] + q[1][0]; }"),
    ("pointers-in-range", "main", "int main() { int a[2] = { 0 }, *p = a + «3¦2»; return p[-2]; }"),
    ("pointers-in-range", "main", "int a[2], b[2]; int main() { return a < «b¦a + 1»; }"),
    ("pointers-in-range", "main", "int main() { char a[1], *p = «0¦a»; memset(p, 0, 0); }"),
    ("pointers-in-range", "main", "int main() { char *p = malloc(2); if (!p) return 0; «free(p); p++¦p++; free(p - 1)»; }"),
    ("defined-behaviour", "main", "int main() { int n = «0¦1»; typedef int row[n]; return sizeof(row); }"),
    ("objects-apart", "main", "int a, b; int main() { assert(&a «+ 1¦» != &b); }"),
    ("left-to-right", "main", "int n; int next(void) { return ++n; } int main() { assert(next() «-¦-1 - 3 +» next() == -1); }"),
    ("left-to-right", "main", "int i, a[2]; int f(void) { return i = 1; } int main() { a[i] = f(); assert(a[0] «¦+ a[1]»); }"),
    ("left-to-right", "main", "int main() { int i = 0, j = 0; printf(\"%d %d\", i++, «i¦j»); }"),
    ("left-to-right", "main", "int main() { int i = 0, j = 0; i = «i¦j»++; }"),
    ("left-to-right", "main", "int main() { int i = 0, j = 0; i += «i¦j»++; }"),
    ("left-to-right", "main", "int main() { int i = 0, j = 0; i = -«i¦j»++ + 1; }"),
    ("left-to-right", "main", "int main() { int a[2] = { 0 }, *p = a; *p = a[«0¦1»]++; }"),
    ("left-to-right", "main", "struct { int a : 4, b : 4; } s; int main() { s.a = s.«a¦b»++; }"),
    ("left-to-right", "main", "int i, a[2]; int f(void) { return i = 1; } int main() { a[i] += f(); assert(a[1] «¦+ a[0]»); }"),
    ("left-to-right", "main", "char a[4], *p = a; int f(void) { p = «0¦a + 1»; return 1; } int main() { memset(p, 0, f()); }"),
    ("values-returned", "main", "int f(int n) { if (n) return 1; return; } int main() { f(0); return f(«0¦1»); }"),
    ("left-to-right", "main", "FILE *to; int f(void) { to = 0; return 1; } int main() { to = stdout; fprintf(«to¦stdout», \"%d\", f()); }"),
    ("left-to-right", "main", "int quit(void) { exit(0); } int f(int n) { return 1 << n; } int main() { return quit() + f(«40¦4»); }"),
    ("initialised-reads", "main", "int f(int n, ...) { return n; } int main() { int m «¦= 0»; return f(1, m); }"),
    ("values-returned", "main", "_Noreturn void die(int n) { if (n) exit(n); } int main() { die(«0¦1»); }"),
    ("initialised-reads", "main", "int main() { int status «¦= 0»; exit(status); }"),
    ("aligned-accesses", "main", "int main() { int a[2] = { 0 }; union { char *c; int *n; } u = { (char *)a + «1¦4» }; return *u.n; }"),
    ("member-bounds", "main", "struct I { int x; }; struct { struct I a[2]; int n; } s; int main() { struct I *p = s.a; int *q = &p[«2¦1»].x; *q = 1; }"),
    ("member-bounds", "main", "struct { union { char a[2]; int i; }; int n; } s; int main() { char *p = s.a; p[«4¦3»] = 1; }"),
    ("pointers-in-range", "main", "int main() { char *p = «0¦\"\"»; return memcmp(p, p, 0) + strncmp(p, p, 0); }"),
    ("no-leaks", "main", "int main() { void *p = malloc(1); «p = 0¦free(p)»; }"),
    ("runs-end", "main", "int main() { for (unsigned char i = 0; i != 7; i += «2¦1») {} }"),
    ("runs-end", "main", "int main() { int i = 0; again: «¦i++;» if (i < 3) goto again; }"),
    ("assertions-reachable", "main", "int main() { unsigned n = nondet_uint(); if (n «<¦==» 0) assert(n < 5); }"),
    ("assertions-reachable", "main", "int main() { «exit(0);¦» assert(sizeof(int) > 1); if (0) assert(!\"meant\"); }"),
];

/// Those that a proof lists even under `--strict`.
#[rustfmt::skip]
const UNLIFTED: &[(&str, &str)] = &[
    ("enough-memory", "int main() { char big[1 << 24]; big[0] = 1; return big[0]; }"),
    ("enough-memory", "int f(int n) { return n > 0 ? f(n - 1) : 0; } int main() { return f(5000); }"),
    ("enough-memory", "int main() { for (int i = 0; i < 20; i++) *(char *)alloca(1 << 19) = 1; }"),
    ("enough-memory", "int f(int n) { char big[1 << 19]; big[0] = 0; return n ? f(n - 1) : big[0]; } int main() { return f(0); }"),
    ("free-aliasing", "__attribute__((nonnull)) int f(int *p) { return p ? *p : 0; } int main() { return f(0); }"),
    ("free-aliasing", "int main() { long n = 0; *(short *)&n = 1; return n; }"),
    ("free-aliasing", "void f(int *restrict p, int *restrict q) { *p = *q; } int main() { int n = 0; f(&n, &n); }"),
    ("trusted-contracts", "/*@ assigns \\nothing; ensures \\result; */ int f(void); int main() { return 1 / f(); }"),
    ("member-bounds", "struct { char a[4]; int n; } s; char *kept[1]; int main() { kept[0] = s.a; kept[0][5] = 1; }"),
    ("free-aliasing", "int main() { long n = 0; void *any = &n; short *part = any; *part = 1; return n; }"),
    ("free-aliasing", "int main() { printf(\"%ld\", 1); }"),
    ("member-bounds", "struct { int n; char a[1]; } s[2]; int main() { char *p = s[0].a; p[5] = 1; }"),
    ("pure-externals", "void keep(int *), poll(void); int main() { int n; keep(&n); n = 1; poll(); return 1 / n; }"),
    ("pure-externals", "void scan(int, ...); int main() { int n = 1; scan(1, &n); return 1 / n; }"),
    ("pure-externals", "void poll(void); static int n = 1; void hook(void) { n = 0; } int main() { poll(); return 1 / n; }"),
    ("pure-externals", "#include <errno.h>\nint main() { assert(puts(\"\") < 0 || !errno); }"),
    ("pure-externals", "void fill(int **); int main() { int n = 1, *p = &n; fill(&p); return 1 / n; }"),
    ("initialised-reads", "int main() { struct { int a : 2, b : 2; } s; s.a = 1; return s.b; }"),
    ("left-to-right", "int main() { int a[2] = { 0 }, *p = a, *q = a; return (*p)++ + (*q)++; }"),
    ("left-to-right", "int n; int f(void) { return n++; } int main() { return (f() && f()) + f(); }"),
    ("initialised-reads", "struct { char c; int n; } s, t; int main() { s = t; assert(!memcmp(&s, &t, 8)); }"),
    ("initialised-reads", "int main() { long double a = 1, b = 1; assert(!memcmp(&a, &b, sizeof a)); }"),
    ("standard-floats", "double x = 0.1; int main() { assert(x * 10 - 1 == 0); }"),
    ("objects-apart", "int main() { char *s = \"on\", *t = \"button\"; assert(s != t + 4); }"),
    ("objects-apart", "int main() { void *p = malloc(2), *q = realloc(p, 1); assert(p != q); }"),
    ("objects-apart", "int a, b; int main() { long n = (long)&a | 0, m = (long)&b | 0; return *(int *)n + !m; }"),
];

fn variant(program: &str, is_mended: bool) -> String {
    let mut parts = program.split(['«', '»']);
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| match part.split_once('¦') {
        Some((broken, mended)) => text + if is_mended { mended } else { broken },
        None => text + part,
    })
}

fn verify(name: &str, text: &str, flags: &[&str]) -> Finished {
    let scratch = Scratch::default();
    let headers = if name.ends_with(".c") { HEADERS } else { "" };
    run(psqc()
        .args(flags)
        .arg("--timeout=120")
        .arg(scratch.write(name, format!("{headers}{text}"))))
}

fn report(text: &str, flags: &[&str]) -> Value {
    verify("a.c", text, &[flags, &["--json"]].concat()).json()
}

fn lists(report: &Value, name: &str) -> bool {
    report["verdict"] == "proved"
        && report["assumptions"].as_array().unwrap().iter().any(|one| one["name"] == name)
}

#[test]
fn a_proof_lists_what_its_program_breaks_and_fails_without_it() {
    let mut faults = Vec::new();
    for &(name, entry, program) in BROKEN {
        let text = variant(program, false);
        let kept = report(&text, &["--entry", entry, "--assume=all"]);
        let lifted = report(&text, &["--entry", entry, "--no-assume", name]);
        let expected = if name == "assertions-reachable" { "vacuous" } else { "violated" };
        if !lists(&kept, name) || lifted["verdict"] != expected {
            faults.push(format!("{name}: {text}\n{kept}\n{lifted}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn a_mended_program_is_proved_with_nothing_assumed() {
    let mut faults = Vec::new();
    for (_, entry, program) in BROKEN {
        let text = variant(program, true);
        let strict = report(&text, &["--entry", entry, "--strict"]);
        if strict["verdict"] != "proved" || strict["assumptions"] != json!([]) {
            faults.push(format!("{text}\n{strict}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn what_cannot_be_lifted_stays_listed() {
    let reports = UNLIFTED
        .iter()
        .map(|&(name, text)| (name, report(text, &["--no-assume", name, "--assume=all"])));
    let silent: Vec<_> = reports.filter(|(name, report)| !lists(report, name)).collect();
    assert!(silent.is_empty(), "{silent:#?}");
}

#[test]
fn the_second_look_warns_with_inputs_unless_the_user_has_settled_it() {
    let text = variant(BROKEN[0].2, false);
    let looked = verify("a.c", &text, &[]);
    assert_eq!(looked.code, Some(0));
    assert!(looked.stdout.contains("\nassuming allocation-succeeds"), "{looked:?}");
    for part in ["without `allocation-succeeds`, the pointer is null", "malloc(4) fails = true"] {
        assert!(looked.stderr.contains(part), "{looked:?}");
    }
    for flag in ["--assume=allocation-succeeds", "--property=valid-memsafety"] {
        let settled = report(&text, &[flag]);
        assert!(
            lists(&settled, "allocation-succeeds") && settled["diagnostics"] == json!([]),
            "{settled}"
        );
    }
    let kept = report(&text, &["--strict", "--assume=allocation-succeeds"]);
    assert_eq!(
        kept["assumptions"][0],
        json!({
            "name": "allocation-succeeds", "message": "allocation never gives null",
            "file": kept["assumptions"][0]["file"], "line": 5, "column": 23,
        })
    );
    assert_eq!(verify("a.c", &text, &["--assume=no-leaks", "--no-assume=no-leaks"]).code, Some(2));
}

#[test]
fn a_verdict_names_only_the_bounds_that_it_depends_on() {
    let last = "int last(int a[], int n) { @pre { 0 < n && n <= MAXSIZE } return a[n - 1]; }";
    for (name, text, flags, facts) in [
        ("a.c", "int main() { return 1; }", &["--engine=trivial"][..], "every run ends"),
        ("a.psq", "assert(true);", &[], "at width 32; "),
        ("a.psq", last, &["--assume=all"], "at width 32, array size 8; "),
        ("a.psq", last, &["--array-size=any"], "for every length, at width 32; "),
    ] {
        let output = verify(name, text, flags).success();
        assert!(output.lines().last().unwrap().starts_with(facts), "{output}");
    }
}

#[test]
fn shallow_recursion_assumes_nothing_of_the_stack() {
    let text =
        "int f(int n) { return n > 0 ? n * f(n - 1) : 1; } int main() { assert(f(5) == 120); }";
    assert_eq!(report(text, &["--strict"])["assumptions"], json!([]));
}

#[test]
fn what_cpp_leaves_undefined_and_psqc_does_not_check_is_listed() {
    for body in [
        "enum E { one = 1 }; int n = 9; return static_cast<E>(n);",
        "union { int n; short s; } u; u.n = 0; return u.s;",
        "B b{}; return static_cast<D *>(&b) == nullptr;",
        "D d[2]{}; B *b = d; return b[1].n;",
        "K k; k.~K();",
        "const K k; const_cast<K &>(k).n = 1;",
        "static int n = nondet_int();",
    ] {
        let classes =
            "struct B { int n; }; struct D : B { int m; }; struct K { int n = 0; ~K() {} };";
        let text = format!("int nondet_int(); {classes} int main() {{ {body} }}");
        let strict = verify("a.cpp", &text, &["--strict", "--json"]).json();
        assert!(lists(&strict, "defined-behaviour"), "{body}: {strict}");
    }
}

#[test]
fn a_reference_is_never_null() {
    let text = "struct S { int n; int get(const int &other) { return n ^ other; } };";
    verify("a.cpp", text, &["--strict", "--entry=get"]).success();
}

#[test]
fn cpp_needs_an_object_for_each_reference_and_each_result() {
    for (name, program) in [
        ("pointers-in-range", "int main() { int n, *p = «0¦&n»; int &r = *p; }"),
        (
            "pointers-in-range",
            "struct S { void f() {} }; int main() { S *p = new S; «delete p;¦» p->f(); }",
        ),
        ("values-returned", "struct S { int n; }; S f() { «¦return {};» } int main() { f(); }"),
    ] {
        let [broken, mended] = [false, true].map(|is_mended| variant(program, is_mended));
        assert!(lists(&verify("a.cpp", &broken, &["--json"]).json(), name), "{broken}");
        assert_eq!(verify("a.cpp", &broken, &["--no-assume", name]).code, Some(10), "{broken}");
        verify("a.cpp", &mended, &["--no-assume", name]).success();
    }
}

#[test]
fn the_pointers_in_a_record_that_an_entry_takes_stay_listed() {
    let text = "struct S { int *p; }; int f(struct S s) { return !s.p; }";
    assert!(lists(&report(text, &["--strict", "--entry=f"]), "simple-inputs"));
}

#[test]
fn a_proof_of_plain_functions_says_where_it_starts() {
    let proved = verify("a.c", "int f(int n) { return 1 / n; } int g(void) { return f(1); }", &[]);
    assert!(proved.code == Some(0) && proved.stderr.contains("so runs start in `g`"), "{proved:?}");
}

#[test]
fn a_proof_of_termination_says_so() {
    let text = "int main() { for (int i = 0; i < 3; i++) {} }";
    let output = verify("a.c", text, &["--property=termination"]).success();
    assert!(output.starts_with("proved: the program terminates"), "{output}");
    assert_eq!(report(text, &["--check=termination"])["terminates"], true);
}

#[test]
fn a_contract_that_is_no_entry_gets_a_warning() {
    let text = "int f(int n) { return n; @post { rv > 0 } } int main() { return f(1); }";
    let warned = verify("a.psq", text, &[]);
    assert!(
        warned.code == Some(0) && warned.stderr.contains("`--entry f` verifies it"),
        "{warned:?}"
    );
    assert_eq!(verify("a.psq", text, &["--entry=main"]).stderr, "");
}

#[test]
fn psq_arrays_may_be_the_same_and_globals_may_have_changed() {
    for (name, text) in [
        ("simple-inputs", "void f(int a[], int b[]) { a[0] = 1; b[0] = 2; @post { a[0] == 1 } }"),
        ("fresh-globals", "int n = 0; void f() { n = n + 1; @post { n == 1 } }"),
    ] {
        assert!(lists(&verify("a.psq", text, &["--json"]).json(), name), "{text}");
        assert_eq!(verify("a.psq", text, &["--no-assume", name]).code, Some(10), "{text}");
    }
}
