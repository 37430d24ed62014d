//! Projects as they are: the compiler's flags, compilation databases, the system's headers, and stubs.

use crate::psqc;
use psqc_tests::command::{Finished, Scratch, run};
use serde_json::json;
use std::process::Command;

fn project(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::default();
    for (name, text) in files {
        std::fs::create_dir_all(scratch.directory().join(name).parent().unwrap()).unwrap();
        scratch.write(name, text);
    }
    scratch
}

fn psqc_in(scratch: &Scratch, arguments: &str) -> Finished {
    run(psqc().current_dir(scratch.directory()).args(arguments.split(' ')))
}

#[track_caller]
fn refuses(scratch: &Scratch, arguments: &str, message: &str) {
    let done = psqc_in(scratch, arguments);
    assert!(done.code == Some(2) && done.stderr.contains(message), "{arguments}: {done:?}");
}

/// Two files that need different flags, and divide by zero only if both get theirs.
fn with_database(further: &str) -> Scratch {
    let database = json!([
        {"directory": ".", "file": "../src/main.c", "command": format!(
            "ccache cc -O2 -g -Wall -MD -MF main.d '-DTEXT=\"a b\"' -DN=3 {further} -o main.o -c ../src/main.c"
        )},
        {"directory": "../lib", "file": "part.c", "arguments": ["gcc", "@flags", "-c", "part.c"]},
        {"directory": ".", "file": "start.S", "command": "cc -mthumb start.S"},
    ]);
    project(&[
        ("build/compile_commands.json", &database.to_string()),
        (
            "src/main.c",
            "int part(void);\nint main(void) { return 1 / (part() - sizeof TEXT - N); }",
        ),
        ("lib/part.c", "#include <base.h>\nint part(void) { return BASE + N + FORCED; }"),
        ("lib/harness.c", "int main(void) { assert(N == 1); }"),
        ("lib/flags", "-I include -DN=1\n-include forced.h -Wp,-D_FORTIFY_SOURCE=2"),
        ("lib/forced.h", "#define FORCED 2"),
        ("lib/include/base.h", "#define BASE 4"),
    ])
}

#[test]
fn headers_are_searched_in_the_order_of_gcc() {
    let scratch = project(&[
        (
            "src/a.c",
            "#include \"x.h\"\n#include <limits.h>\nint main(void) { int n = ORDER; assert(FIRST && n == 3 && INT_MAX > OWN); }",
        ),
        ("src/own.h", "#error only beside the file that includes it"),
        ("quote/x.h", "#define ONE 1\n#include_next <x.h>"),
        ("plain/x.h", "#define TWO (ONE + 1)\n#include_next <x.h>"),
        ("system/x.h", "#define ORDER (TWO + 1)\n#include \"own.h\""),
        ("plain/own.h", "#define OWN 0"),
        ("system/limits.h", "#include_next <limits.h>"),
        ("first.h", "#define FIRST 1"),
    ]);
    let flags = "src/a.c -isystem system -Iplain -iquotequote -include first.h";
    psqc_in(&scratch, flags).success();
    psqc_in(&scratch, &format!("sim {flags}")).success();
    refuses(&scratch, "src/a.c --cflags=-xc++", "cannot honour `-x c++`");
    refuses(&scratch, "b.cpp -ansi", "cannot honour `-std=c++98`");
    refuses(&scratch, "src/a.c -include", "`-include` needs a value");
    refuses(&scratch, "src/a.c -include absent.h", "absent.h");
    refuses(&scratch, "src/a.c -m32 --data-model LP64", "contradicts");
}

#[test]
fn a_compilation_database_gives_each_file_its_flags() {
    let scratch = with_database("");
    for given in ["build/compile_commands.json", "-p build", "-p build src/main.c lib/part.c"] {
        let report = psqc_in(&scratch, &format!("--json {given}")).json();
        assert_eq!(report["counterexample"]["check"], "div-zero", "{given}: {report}");
        assert_eq!(report["checks"][0]["file"], "src/main.c");
    }
    psqc_in(&scratch, "-p build -DTEXT=1L").success();
    psqc_in(&scratch, "build/compile_commands.json lib/harness.c").success();
    assert_eq!(psqc_in(&scratch, "sim -p build").code, Some(10));

    psqc_in(&scratch, "-p build --replay replay.c");
    let replay = scratch.read("replay.c");
    let command = replay.lines().find_map(|line| line.strip_prefix("// $ ")).unwrap();
    let done = run(Command::new("sh").current_dir(scratch.directory()).args(["-c", command]));
    assert!(done.stderr.contains("division by zero"), "{done:?}");
}

#[test]
fn no_flag_of_a_database_is_dropped() {
    for flag in ["-fwrapv", "-fpack-struct=2", "-fshort-wchar", "-march=native", "-x c++", "-fnew"]
    {
        refuses(&with_database(flag), "-p build", &format!("`{flag}`, which `src/main.c`"));
    }
    assert_eq!(psqc_in(&with_database("-fwrapv"), "-p build -fno-wrapv").code, Some(10));
    let mixed = with_database("-m32");
    refuses(&mixed, "-p build", "is compiled with `-m32`");
    assert_eq!(psqc_in(&mixed, "-p build -m64").code, Some(10));

    let scratch = with_database("");
    scratch.write("lib/flags", "@flags");
    refuses(&scratch, "-p build", "response files without end");
    for (text, message) in [
        ("{", "cannot use the compilation database"),
        ("[]", "lists no file"),
        (r#"[{"directory": ".", "file": "a.c", "command": "cc 'a"}]"#, "no whole `command`"),
        (
            r#"[{"directory": ".", "file": "a.c", "command": "arm-none-eabi-gcc a.c"}]"#,
            "arm-none-eabi",
        ),
    ] {
        scratch.write("build/compile_commands.json", text);
        refuses(&scratch, "-p build", message);
    }
}

#[test]
fn the_headers_of_the_system_stand_in_for_missing_ones() {
    let names = "arpa/inet assert dirent endian errno inttypes limits math netdb pthread setjmp \
        signal stdatomic stddef stdint stdio stdio_ext stdlib string sys/mman sys/stat time wchar";
    let includes: String = names.split(' ').map(|name| format!("#include <{name}.h>\n")).collect();
    let scratch = project(&[
        (
            "a.c",
            &(includes
                + "int size(void);\nint main(void) { assert(size() == sizeof(struct tm)); }"),
        ),
        ("b.c", "#include <time.h>\nint size(void) { return sizeof(struct tm); }"),
    ]);
    for model in ["-m64", "-m32"] {
        let done = psqc_in(&scratch, &format!("--assume=all {model} a.c b.c"));
        assert_eq!((done.code, &*done.stderr), (Some(0), ""));
    }
}

const LIBRARY: &str = "static int scale(int n) { return 2 * n; }\nint zero(void) { return 0; }\n\
    int main(void) { assert(scale(1) + zero() == EXPECTED); }";

#[test]
fn stubs_and_removed_bodies_take_the_place_of_definitions() {
    let stubs = "int own = 1;\nint scale(int n) { return 5 * n; }\nint zero(void) { return 1; }";
    let scratch = project(&[("a.c", LIBRARY), ("stubs.c", stubs), ("other.c", stubs)]);
    psqc_in(&scratch, "a.c -DEXPECTED=2").success();
    psqc_in(&scratch, "a.c -DEXPECTED=6 --stubs stubs.c").success();
    psqc_in(&scratch, "a.c ./stubs.c -DEXPECTED=6 --stubs stubs.c --remove-body zero").success();
    let removed = psqc_in(&scratch, "a.c -DEXPECTED=2 --remove-body zero,absent");
    assert!(removed.code == Some(10) && removed.stderr.contains("`absent`"), "{removed:?}");
    refuses(&scratch, "a.c -DEXPECTED=6 --stubs stubs.c --stubs other.c", "defined twice");
    refuses(&scratch, "a.c --stubs absent.c", "cannot read `absent.c`");
}

#[test]
fn a_proof_links_as_with_goto_cc() {
    let scratch = project(&[
        ("twice.h", "static int twice(int n) { return 2 * n; }"),
        (
            "lib/part.c",
            "#include \"../twice.h\"\nint zero(void) { return 0; }\nint part(void) { return twice(zero()); }",
        ),
        (
            "harness.c",
            "#include \"twice.h\"\nint part(void);\nint zero(void) { return 1; }\nint main(void) { assert(part() == twice(1)); }",
        ),
        ("stubs.c", ""),
    ]);
    let proof = psqc_in(&scratch, "-Dstatic= harness.c lib/part.c --stubs stubs.c");
    assert!(proof.code == Some(0) && proof.stderr.contains("defines `zero` too"), "{proof:?}");
    refuses(&scratch, "-Dstatic= harness.c lib/part.c", "`zero` is defined twice");
}

#[test]
fn a_saved_session_keeps_the_flags_and_outlives_the_sources() {
    let scratch = with_database("");
    scratch.write("stubs.c", "int part(void) { return (char)-1 + N; }");
    let read = "read build/compile_commands.json -funsigned-char -U N -D N=2 -std=c99 \
        --stubs stubs.c --remove-body part";
    let shell = |commands: &[&str]| {
        let commands = commands.iter().flat_map(|command| ["-c", command]);
        run(psqc().current_dir(scratch.directory()).arg("shell").args(commands)).success()
    };
    shell(&[read, "save kept"]);
    let again = shell(&["load kept", "read", "prove"]);
    assert!(again.contains("-funsigned-char -U N") && again.contains("proved"), "{again}");
    std::fs::remove_dir_all(scratch.directory().join("build")).unwrap();
    assert!(shell(&["load kept", "prove"]).contains("proved"));
}
