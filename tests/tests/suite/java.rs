//! The Java front end against javac and the JVM. `PSQC_JAVA_PROGRAMS=N` sets how many random
//! programs run, and `PSQC_JAVA_SEED=N` the seed of the first.

use ir_specs::mir::Ending;
use ir_specs::origin::Event;
use ir_specs::stack::with_large_stack;
use passes::settings::{Capacity, Settings};
use psqc_tests::command::{Scratch, run};
use psqc_tests::java_programs::open_class;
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
