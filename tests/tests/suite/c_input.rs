//! How C comes in: the preprocessor, positions, encodings, the system's headers, and errors.

use crate::psqc;
use driver::database::{Database, ast};
use expect_test::expect;
use ir_specs::stage::Ir;
use psqc_tests::command::{Scratch, run};
use std::process::Command;

/// Each diagnostic of the front end, with its position and the text that it points at.
fn diagnostics(name: &str, text: &str) -> String {
    let db = Database::default();
    let files = vec![(name.into(), text.into())];
    let project = driver::input::from_texts(&db, files, Default::default()).unwrap();
    let (sources, checked) = (project.sources(&db), ast(&db, project));
    if let Some(Err(invalid)) = checked.program.map(|program| program.validate()) {
        panic!("{invalid:?}\n{text}");
    }
    let lines = checked.diagnostics.into_iter().map(|found| match found.span {
        Some(span) => {
            format!("{} {}: {}\n", sources.position(span), sources.text(span), found.message)
        }
        None => found.message,
    });
    lines.collect()
}

#[test]
fn positions_are_those_of_the_file_as_written() {
    let text = "#define TWICE(x) ((x) + (x))\n#define N 4\n#line 90 \"other.c\"\n\
        int main(void) {\n\tint  a = /* é */ N +   first, b = TWICE(second) + été;\n\
        \x20 return TWICE(a +\n    b) + fourth + \\\n  fifth;\n}\n";
    expect![[r#"
        a.c:5:25 first: `first` is not declared
        a.c:5:36 TWICE(second): `second` is not declared
        a.c:5:52 été: `été` is not declared
        a.c:7:10 fourth: `fourth` is not declared
        a.c:8:3 fifth: `fifth` is not declared
    "#]]
    .assert_eq(&diagnostics("a.c", text));
}

#[test]
fn the_preprocessor_reports_at_a_position() {
    let report = diagnostics("a.c", "int x;\n  #include <absent.h>\n");
    assert!(report.starts_with("a.c:2:3 #include <absent.h>: "), "{report}");
}

#[test]
fn errors_name_what_is_wrong() {
    let text = "struct s { int a; };\nint twice = 1, twice = 2;\nlong f(void);\nint f(void) { return 0; }\n\
        _Static_assert(sizeof(int) == 2, \"small\");\n#pragma pack(3)\n";
    expect!["a.c:6:1 #pragma pack(3): psqc does not model `#pragma pack(3)`\n"]
        .assert_eq(&diagnostics("a.c", text));
    let body = "int main(void) {\n const int c = 1; struct s v;\n c = v.b; v + 1; f(1);\n\
        switch (c) { case 1: case 1: goto nowhere; }\n return 09;\n}";
    expect![[r#"
        a.c:2:16 twice: `twice` is defined twice
        a.c:4:5 f: `f` is `int ()` here, but was declared as `long ()`
        a.c:5:1 _Static_assert(sizeof(int) == 2, "small");: this static assertion fails: "small"
        a.c:8:2 c: this is `const`, so it cannot be assigned
        a.c:8:6 v.b: `struct s` has no member `b`
        a.c:8:11 v + 1: this operator does not apply to `struct s` and `int`
        a.c:8:18 f(1): this function takes 0 arguments, not 1
        a.c:9:22 case 1:: an earlier case has this value too
        a.c:9:35 nowhere: this function has no label `nowhere`
        a.c:10:9 09: `09` is not a number
    "#]]
    .assert_eq(&diagnostics("a.c", &text.replace("#pragma pack(3)", body)));
}

#[test]
fn odd_paths_and_encodings_are_read() {
    let scratch = Scratch::default();
    std::fs::create_dir(scratch.directory().join("-in c")).unwrap();
    scratch.write("-in c/given.h", b"/* caf\xe9 */\r\nint divide(int n) { return 1 / n; }\r\n");
    scratch.write("beside.h", "\u{feff}#include <given.h>\n");
    let text = "\u{feff}#include \"beside.h\"\r\nint main(void) { return divide(ZERO); }\r\n";
    let name = "a \"b\" \\ é.c";
    scratch.write(name, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    let flags = ["--json", "-I=-in c", "-DZERO=0", name];
    let report = run(psqc().current_dir(scratch.directory()).args(flags)).json();
    assert_eq!(report["counterexample"]["check"], "div-zero", "{report}");
    assert_eq!(report["checks"][0]["file"], "-in c/given.h");
    assert_eq!(report["checks"][0]["line"], 2);
}

#[test]
fn only_text_that_needs_a_preprocessor_asks_for_one() {
    let scratch = Scratch::default();
    let verify = |text| run(psqc().env("CPP", "absent-cpp").arg(scratch.write("a.c", text)));
    verify("# 1 \"a.c\"\nint main(void) { return 0; }").success();
    let refused = verify("int main(void) { return __INT_MAX__; }");
    assert_eq!(refused.code, Some(2));
    assert!(refused.stderr.contains("found no `absent-cpp`"), "{refused:?}");
}

#[test]
fn the_headers_of_the_system_parse() {
    let headers = "assert complex ctype errno math pthread setjmp signal stdarg stdatomic stdint \
        stdio stdlib string sys/socket sys/stat time unistd wchar";
    let includes: String =
        headers.split(' ').map(|name| format!("#include <{name}.h>\n")).collect();
    let main = "int main(void) { int *p = malloc(4); *p = 3; assert(*p + strlen(\"ab\") != 5); }";
    let scratch = Scratch::default();
    let source = scratch.write("all.c", includes + main);
    let expanded = run(Command::new("gcc").args(["-E", "-D_GNU_SOURCE"]).arg(source)).success();
    let report = run(psqc().arg("--json").arg(scratch.write("all.i", expanded))).json();
    assert_eq!(report["counterexample"]["check"], "assert", "{report}");
}

#[test]
fn records_and_variables_carry_their_alignment() {
    let alignments = |name: &str, text: &str| {
        let (db, files) = (Database::default(), vec![(name.into(), text.into())]);
        let project = driver::input::from_texts(&db, files, Default::default()).unwrap();
        let program = ast(&db, project).program.expect(text);
        let records = program.records.values().map(|it| (&it.name, it.alignment));
        let variables = program.variables.values().map(|it| (&it.name, it.alignment));
        let stated =
            records.chain(variables).filter_map(|(name, bytes)| Some(format!("{name}={}", bytes?)));
        stated.collect::<Vec<_>>().join(" ")
    };
    let c = "struct plain { char a; long b; } record;
        struct __attribute__((packed)) tight { char a; long b; } packed;
        struct wide { _Alignas(32) char a; } wides[2];
        extern _Alignas(64) char early; char early;
        char late; extern char late __attribute__((aligned(128)));
        struct later tentative; struct later { short a; };
        int f(short parameter) {
          _Alignas(16) char local[] = \"text\"; static _Alignas(long) char kept;
          int weaker __attribute__((aligned(2))); char *pointer;
          return 0;
        }";
    expect!["plain=8 tight=1 wide=32 later=2 record=8 packed=1 wides=32 early=64 late=128 tentative=2 parameter=2 local=16 kept=8 weaker=4 pointer=8"]
        .assert_eq(&alignments("a.c", c));
    let cpp = "struct alignas(16) S { char a; }; S s; alignas(8) bool flag;";
    expect!["S=16 s=16 flag=8"].assert_eq(&alignments("a.cpp", cpp));
    assert_eq!(alignments("a.psq", "int x;"), "");
    assert_eq!(alignments("A.java", "class A { int x; static void f(A a) {} }"), "");

    let scratch = Scratch::default();
    let dump =
        run(psqc().args(["--emit=ast", "--format=ron"]).arg(scratch.write("a.c", c))).success();
    for (stated, odd) in [
        ("alignment: Some(32)", "alignment: Some(24)"),
        ("alignment: Some(64)", "alignment: Some(0)"),
    ] {
        let done = run(psqc().arg(scratch.write("a.ron", dump.replacen(stated, odd, 1))));
        assert!(done.code == Some(2) && done.stderr.contains("impossible alignment"), "{done:?}");
    }
}

#[test]
fn a_preprocessor_in_traditional_mode_is_refused() {
    let scratch = Scratch::default();
    let file = scratch.write("a.c", "#define ONE 1\nint main(void) { return ONE; }");
    let refused = run(psqc().env("CPP", "cpp -traditional-cpp").arg(file));
    assert!(refused.code == Some(2) && refused.stderr.contains("traditional mode"), "{refused:?}");
}

#[test]
fn the_macros_for_integer_types_are_those_of_gcc() {
    for (model, flag) in [("LP64", "-m64"), ("ILP32", "-m32")] {
        let scratch = Scratch::default();
        let mut gcc = std::process::Command::new("gcc");
        let defined =
            run(gcc.args([flag, "-dM", "-E"]).arg(scratch.write("empty.c", ""))).success();
        let mut text = String::from("int main(void) {}\n");
        for (name, value) in
            defined.lines().filter_map(|line| line["#define ".len()..].split_once(' '))
        {
            let is_number = ["_MAX__", "_WIDTH__"].iter().any(|end| name.ends_with(end))
                || name.starts_with("__SIZEOF");
            let plain = name.split('(').next().unwrap_or(name);
            text += &format!("#ifndef {plain}\n#error {plain}\n#endif\n");
            if ["FLT", "DBL", "DEC", "FLOAT80", "BITINT", "WCHAR_TYPE"]
                .iter()
                .any(|part| name.contains(part))
            {
                continue;
            } else if is_number {
                text += &format!("#if {name} != {value}\n#error {name}\n#endif\n");
            } else if name.ends_with("_TYPE__") {
                text += &format!(
                    "_Static_assert(__builtin_types_compatible_p({name}, {value}), \"{name}\");\n"
                );
            }
        }
        assert!(text.contains("__SIZE_MAX__") && text.contains("__INT_FAST16_TYPE__"));
        run(psqc().args(["--data-model", model]).arg(scratch.write("a.c", text))).success();
    }
}
