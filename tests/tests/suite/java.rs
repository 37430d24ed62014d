//! The Java front end against javac and the JVM. `PSQC_JAVA_PROGRAMS=N` sets how many random
//! programs run, and `PSQC_JAVA_SEED=N` the seed of the first.

use crate::in_workspace;
use ir_specs::mir::Ending;
use ir_specs::origin::Event;
use ir_specs::stack::with_large_stack;
use passes::settings::{Capacity, Settings};
use psqc_tests::command::{Scratch, run};
use psqc_tests::java_programs::open_class;
use psqc_tests::stages::on_mir;
use std::process::Command;

/// How many programs one run of javac takes.
const BATCH: usize = 250;

/// Prints each program's hash, or the check and the line that psqc should report.
const DRIVER: &str = r#"
class Driver {
  public static void main(String[] names) throws Exception {
    for (String name : names) {
      try {
        System.out.println(Class.forName(name).getDeclaredMethod("run").invoke(null));
      } catch (java.lang.reflect.InvocationTargetException wrapper) {
        Throwable e = wrapper.getCause();
        int at = 0;
        while (!e.getStackTrace()[at].getFileName().equals(name + ".java")) at++;
        String check =
            e instanceof ArithmeticException && e.getMessage().contains("zero") ? "div-zero"
            : e instanceof NullPointerException || e instanceof ClassCastException ? "pointer"
            : e instanceof IndexOutOfBoundsException || e instanceof NegativeArraySizeException
                ? "bounds" : "exception";
        System.out.println(check + " " + e.getStackTrace()[at].getLineNumber());
      }
    }
  }
}"#;

/// `show` prints a text as the inside of a literal.
const PROBE: &str = r#"import java.util.*; import java.util.function.*; import java.util.stream.*;
class Probe {
  static StringBuilder log;
  static String outcome(java.util.concurrent.Callable<Object> probe) {
    log = new StringBuilder();
    try { return String.valueOf(probe.call()); }
    catch (Exception e) { return "!" + e.getClass().getSimpleName(); }
  }
  static void show(String text) {
    for (int c : text.toCharArray()) {
      System.out.printf(c < 32 || c == 34 || c == 92 ? "\\%03o" : c > 126 ? "\\u%04x" : "%c", c);
    }
    System.out.println();
  }
"#;

#[test]
fn random_programs_do_what_they_do_on_the_jvm() {
    let setting = |name: &str, default: u64| {
        std::env::var(name).map_or(default, |text| text.parse().expect("a number"))
    };
    let (first, count) = (setting("PSQC_JAVA_SEED", 0), setting("PSQC_JAVA_PROGRAMS", 20));
    let (seeds, mut faults) = (Vec::from_iter(first..first + count), Vec::new());
    for batch in seeds.chunks(BATCH) {
        let names: Vec<String> = batch.iter().map(|seed| format!("P{seed}")).collect();
        let classes: Vec<String> =
            names.iter().zip(batch).map(|(name, &seed)| open_class(name, seed)).collect();
        for ((name, class), expected) in
            names.iter().zip(&classes).zip(on_the_jvm(&names, &classes))
        {
            let hash = expected.parse::<i64>().ok();
            // The assertion fails exactly if the hash is right, so a run that stops early is noticed.
            let text = format!(
                "{class}static void main() {{ assert run() != {}L; }} }}\n",
                hash.unwrap_or(0)
            );
            let expected = hash.map_or(expected, |_| format!("assert {}", text.lines().count()));
            let found = with_large_stack(|| on_every_stage(name, &text));
            // psqc blames the statement that throws an exception again, and Java the first.
            let is_rethrown = found
                .strip_prefix("exception ")
                .and_then(|line| line.parse().ok())
                .is_some_and(|line: usize| {
                    text.lines().nth(line - 1).is_some_and(|line| line.ends_with("// again"))
                });
            if found != expected && !(is_rethrown && hash.is_none()) {
                let path =
                    std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.java"));
                std::fs::write(&path, text).expect("the target directory is writable");
                faults.push(format!("{}: {found}, expected {expected}", path.display()));
            }
        }
    }
    assert!(faults.is_empty(), "{} of {count} differ:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn formats_throw_just_where_they_do_on_the_jvm() {
    let options = [
        "",
        "5",
        "-",
        "-5",
        "05",
        "-05",
        "#",
        "+",
        "+ ",
        ",",
        "(",
        "##",
        ".2",
        ".",
        "<",
        "0$",
        "2$",
        "s%<",
        "99999999999",
    ];
    let values = ["1", "-1", "1L", "'c'", "true", "null", "(Object) null", "new Mute()"];
    let groups =
        ["b", "H", "s", "S", "c", "d", "D", "o", "X", "f", "%", "n", "q", ""].map(|letter| {
            let calls = options.iter().flat_map(|option| {
                values.map(|value| format!("System.err.printf(\"%{option}{letter}\", {value});"))
            });
            let attempt = |call| {
                format!("t = false; try {{ {call} }} catch (RuntimeException e) {{ t = true; }}")
            };
            Vec::from_iter(calls.map(attempt))
        });
    let start = "class F { static boolean t; \
        static class Mute { public String toString() { return null; } }";

    let (scratch, mut methods, mut calls) = (Scratch::default(), String::new(), String::new());
    for (number, group) in groups.iter().enumerate() {
        let body = group.iter().map(|attempt| format!("{attempt} System.out.println(t);"));
        methods += &format!("static void m{number}() {{ {} }}", String::from_iter(body));
        calls += &format!("m{number}();");
    }
    let text = format!("{start} {methods} public static void main(String[] a) {{ {calls} }} }}");
    let printed = run(Command::new("java").arg(scratch.write("F.java", text))).success();

    let mut outcomes = printed.lines();
    for group in &groups {
        let lines = group.iter().map(|attempt| {
            format!("{attempt} assert t == {};\n", outcomes.next().expect("one for each"))
        });
        let body = String::from_iter(lines);
        let text = format!("{start} static void main() {{ {body} assert false; }} }}");
        let found = with_large_stack(|| on_every_stage("F", &text));
        let line = found.strip_prefix("assert ").and_then(|line| line.parse::<usize>().ok());
        let wrong = line.and_then(|line| group.get(line - 1));
        assert_eq!(line, Some(group.len() + 1), "{found}: {wrong:?}");
    }
}

/// In each file, a line `= expression` or `{ statements }` is a probe, and any other is a member of
/// the class around them. `<LF>` breaks a line.
#[test]
fn the_language_and_the_library_give_what_they_give_on_the_jvm() {
    for name in ["language", "strings", "collections", "streams"] {
        let path = in_workspace(&format!("tests/fixtures/java/{name}.txt"));
        let file = std::fs::read_to_string(path).unwrap();
        let (probes, members): (Vec<&str>, Vec<&str>) =
            file.lines().partition(|line| line.starts_with(['=', '{']));
        let mut class = format!("{PROBE} {}", members.join("\n"));
        for (number, probe) in probes.iter().enumerate() {
            let body = probe
                .strip_prefix('=')
                .map_or(probe.to_string(), |it| format!("{{ return {it}; }}"));
            class += &format!("static Object p{number}() throws Exception {body}\n");
        }
        let class = class.replace("<LF>", "\n");
        let outcomes = Vec::from_iter((0..probes.len()).map(|n| format!("outcome(Probe::p{n})")));

        let shown = String::from_iter(outcomes.iter().map(|it| format!("show({it});")));
        let text = format!("{class} public static void main(String[] a) {{ {shown} }} }}");
        let scratch = Scratch::default();
        let printed = run(Command::new("java").arg(scratch.write("Probe.java", text))).success();
        let expected = Vec::from_iter(printed.lines());

        let checks = outcomes.iter().zip(&expected);
        let checks =
            checks.map(|(outcome, text)| format!("assert {outcome}.equals(\"{text}\");\n"));
        let text = format!(
            "{class} static void main() {{ {} assert false; }} }}",
            String::from_iter(checks)
        );
        let (ending, sources) = with_large_stack(|| on_mir("Probe.java", &text)).unwrap();
        let Ending::Failed(check) = ending else { panic!("{name}: {ending:?}") };
        let reached = (sources.line(check.span) as usize).checked_sub(class.lines().count() + 1);
        let wrong = reached.and_then(|number| probes.get(number).zip(expected.get(number)));
        assert_eq!(reached, Some(probes.len()), "{name}: {check:?}: {wrong:?}");
    }
}

#[test]
fn the_tables_of_unicode_are_the_jdks() {
    let printed =
        run(Command::new("java").arg(in_workspace("tests/fixtures/java/UnicodeTables.java")));
    let path = in_workspace("compiler/front/src/java/library/unicode.txt");
    let (printed, kept) = (printed.success(), std::fs::read_to_string(path).unwrap());
    // A later JDK has more letters, and the first 256 have stayed as they are.
    let version = run(Command::new("java").arg("--version")).success();
    let length =
        if version.split_whitespace().nth(1).unwrap().starts_with("17") { usize::MAX } else { 40 };
    let starts = |text: &str| {
        Vec::from_iter(text.lines().map(|line| String::from_iter(line.chars().take(length))))
    };
    assert!(starts(&printed) == starts(&kept));
}

#[test]
fn a_proof_lists_what_the_jdk_is_free_to_change() {
    let body =
        "for (int n : new java.util.HashSet<>(java.util.List.of(2, 1))) { assert n == 1; break; }";
    let (scratch, text) =
        (Scratch::default(), format!("class A {{ static void main() {{ {body} }} }}"));
    let report = run(crate::psqc().arg("--json").arg(scratch.write("A.java", text))).json();
    assert!(report["assumptions"].to_string().contains("usual-library"), "{report}");
}

#[test]
fn only_a_runtime_exception_violates_the_property_of_that_name() {
    let scratch = Scratch::default();
    for (body, code) in [
        ("Integer.parseInt(\"x\");", 10),
        ("int[] none = {}; none[0]++;", 10),
        ("try { assert false; } finally { throw new IllegalStateException(); }", 10),
        ("assert false; throw new IllegalStateException();", 0),
        ("throw new Exception();", 0),
        ("try { Integer.parseInt(\"x\"); } catch (RuntimeException e) {}", 0),
    ] {
        let text = format!("class A {{ static void main() throws Exception {{ {body} }} }}");
        let file = scratch.write("A.java", text);
        let finished = run(crate::psqc().arg("--property=no-runtime-exception").arg(file));
        assert_eq!(finished.code, Some(code), "{body}: {finished:?}");
    }
}

#[test]
fn a_plain_file_is_checked_without_the_methods_of_its_neighbours() {
    let scratch = Scratch::default();
    let other =
        "class B { static int one() { return 1; } static int bad(int n) { return 1 / n; } }";
    let files = [
        scratch.write("A.java", "class A { static int f() { return 1 / B.one(); } }"),
        scratch.write("B.java", other),
    ];
    assert_eq!(run(crate::psqc().arg(&files[0])).code, Some(0));
    assert_eq!(run(crate::psqc().args(&files)).code, Some(10));
}

#[test]
fn an_entry_lists_just_the_assumptions_that_it_could_depend_on() {
    let scratch = Scratch::default();
    let file = scratch.write(
        "A.java",
        "class A {
          private static final int[] TABLE = {1, 2};
          private static int fixed = 1, calls;
          int count;
          int[] items;
          static int constant(int[] unused) { return TABLE[fixed]; }
          static void reset() { calls = 0; }
          static int counted() { return calls; }
          int scalar() { return count; }
          int size() { return items.length; }
          static int both(int[] a) { return a.length + counted(); }
          public static void main(String[] args) { both(new int[args.length]); }
        }",
    );
    for (entry, expected) in [
        ("constant", [false, false]),
        ("reset", [false, false]),
        ("counted", [false, true]),
        ("scalar", [false, false]),
        ("size", [true, false]),
        ("both", [true, true]),
        ("main", [false, false]),
    ] {
        let report =
            run(crate::psqc().args(["--json", "--assume=all", "--entry", entry]).arg(&file)).json();
        assert_eq!(report["verdict"], "proved", "{entry}");
        let listed = report["assumptions"].to_string();
        let found = ["simple-inputs", "fresh-globals"].map(|name| listed.contains(name));
        assert_eq!(found, expected, "{entry}: {listed}");
    }
}

fn on_the_jvm(names: &[String], classes: &[String]) -> Vec<String> {
    let scratch = Scratch::default();
    let files = names
        .iter()
        .zip(classes)
        .map(|(name, class)| scratch.write(format!("{name}.java"), format!("{class}}}")));
    let mut javac = Command::new("javac");
    javac.args(["-J-XX:TieredStopAtLevel=1", "-nowarn", "-proc:none"]).args(files);
    run(javac.arg(scratch.write("Driver.java", DRIVER))).success();
    let mut java = Command::new("java");
    java.args(["-Xint", "-cp"]).arg(scratch.directory()).arg("Driver").args(names);
    let results: Vec<String> = run(&mut java).success().lines().map(Into::into).collect();
    assert_eq!(results.len(), names.len());
    results
}

/// The check that the program fails on `mir` and after each pass, and its line.
fn on_every_stage(name: &str, text: &str) -> String {
    let capacity = Capacity { depth: 8, heap_objects: 250, object_length: 8 };
    let settings = Settings { capacity, ..Settings::default() };
    match psqc_tests::stages::ending(&format!("{name}.java"), text, settings) {
        Ok((Ending::Failed(check), sources)) => {
            let remark = if matches!(check.event, Event::Failure(_)) { "" } else { &check.message };
            format!("{} {}{remark}", check.event.name(), sources.line(check.span))
        }
        Ok((other, _)) => format!("{other:?}"),
        Err(fault) => fault,
    }
}
