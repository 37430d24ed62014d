//! Files as people name, type and paste them, and files past the limits.

use crate::psqc;
use psqc_tests::command::{Finished, Scratch, run};

/// Each fails an assertion on its last line, and has `HERE` where an expression can stand.
const PROGRAMS: [(&str, &str); 3] = [
    ("PSQ", "int main() { int n = HERE;\r\n\tassert(n != 3); return 0; }"),
    ("C", "#include <assert.h>\r\nint main() { int n = HERE;\r\n\tassert(n != 3); }"),
    (
        "JAVA",
        "class A { public static void main(String[] a) { int n = HERE;\r\n\tassert n != 3; } }",
    ),
];

fn on(name: &str, text: &str) -> Finished {
    let scratch = Scratch::default();
    scratch.write(name, text);
    run(psqc().current_dir(scratch.directory()).args(["--json", "--engine=bmc", "--", name]))
}

#[test]
fn a_name_may_hold_anything() {
    for (extension, program) in PROGRAMS {
        let name = format!("-it's \"a\"; $(b) Файл 文.{extension}");
        let report = on(&name, &format!("\u{feff}{}", program.replace("HERE", "3"))).json();
        let found = &report["counterexample"];
        assert_eq!(found["file"], name, "{report}");
        assert_eq!(found["line"], program.lines().count(), "{report}");
    }
}

#[test]
fn pasted_characters_are_named() {
    for (extension, program) in PROGRAMS {
        for (pasted, name) in [("\u{a0}3", "no-break space"), ("‘3’", "typographic quote")] {
            let refused = on(&format!("A.{extension}"), &program.replace("HERE", pasted));
            assert!(refused.code == Some(2) && refused.stdout.contains(name), "{}", refused.stdout);
        }
    }
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let deep = format!("{}3{}", "(".repeat(10_001), ")".repeat(10_001));
    for (extension, program) in PROGRAMS {
        let refused = on(&format!("A.{extension}"), &program.replace("HERE", &deep));
        assert!(refused.stdout.contains("nested more than 10000"), "{}", refused.stdout);
    }
}

#[test]
fn a_file_past_the_limit_is_refused() {
    let scratch = Scratch::default();
    let path = scratch.write("sparse.c", "");
    std::fs::File::create(&path).unwrap().set_len((1 << 30) + 1).unwrap();
    let refused = run(psqc().arg(path));
    assert!(refused.code == Some(2) && refused.stderr.contains("1 GiB"), "{}", refused.stderr);
}
