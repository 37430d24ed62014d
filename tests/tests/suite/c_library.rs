//! The models of the C library agree with glibc. `PSQC_LIBRARY_ROUNDS=N` sets how often each exact
//! one is called.

use crate::{in_workspace, psqc};
use driver::database::{self, Build, Database};
use front::{DataModel, Options};
use ir_specs::mir::{Ending, Machine};
use ir_specs::stack::with_large_stack;
use passes::mir::memory::Script;
use passes::settings::Settings;
use psqc_tests::command::{Scratch, run};
use psqc_tests::library_calls::{CONTRACTS, EXACT, blocks, names, support};
use std::collections::BTreeSet;
use std::process::Command;

/// glibc 2.36 lacks these, so `tests/cases/c/library/bounded_copies.c` holds their values.
const NEWER: [&str; 2] = ["strlcpy", "strlcat"];

#[test]
fn exact_models_give_what_glibc_does() {
    let rounds = std::env::var("PSQC_LIBRARY_ROUNDS").map_or(2, |count| count.parse().unwrap());
    for seed in 0..rounds {
        // Only a longer test needs a 32-bit glibc.
        let data_model = if seed % 3 == 2 { DataModel::Ilp32 } else { DataModel::Lp64 };
        let blocks = blocks(EXACT, seed).concat();
        let calls: String = blocks.iter().map(|block| format!("{block}\nnext();\n")).collect();
        let see = "static unsigned long long sum;\nstatic void see(long long n) { sum = (sum ^ n) * 1099511628211 + 1; }";
        let support = support(&calls);
        let program = |next: &str| format!("{see}\n{support}{next}\nint main(void) {{\n{calls}}}");
        let (scratch, flag) =
            (Scratch::default(), if data_model == DataModel::Lp64 { "-m64" } else { "-m32" });
        compile(&scratch, &program("#define next() dprintf(2, \"%lluull,\", sum)"), flag);
        let sums = run(&mut Command::new(scratch.directory().join("real")));
        assert_eq!(sums.code, Some(0), "seed {seed}");
        let next = format!(
            "static unsigned long long sums[] = {{ {} }}, *wanted = sums;
             #define next() if (sum != *wanted++) reach_error()",
            sums.stderr
        );
        let text = preprocessed(&scratch, &program(&next), flag);
        with_large_stack(|| expect_no_failure(&text, data_model, seed));
    }
}

/// psqc must find the run in which all that is seen is what glibc gave.
#[test]
fn what_glibc_gives_is_within_each_contract() {
    let (scratch, lines) = (Scratch::default(), blocks(CONTRACTS, 0));
    let cases = lines
        .iter()
        .enumerate()
        .map(|(at, own)| format!("if (line == {at}) {{ {} }}\n", own.concat()));
    let cases: String = cases.collect();
    let see = "int dprintf(int, const char *, ...), seen;\nstatic void see(long long n) { dprintf(seen, \"%lluull,\", n); }";
    let main = "int main(int count, char **words) { int line = atoi(words[1]); seen = creat(\"seen\", 0600);";
    compile(&scratch, &format!("{see}\n{}{main}\n{cases}}}", support(&cases)), "-m64");
    scratch.write("text", "a\n12 b");
    let mut faults = Vec::new();
    for (at, own) in lines.iter().enumerate() {
        let mut real = Command::new(scratch.directory().join("real"));
        run(real.arg(at.to_string()).env_clear().env("SET", "ab").current_dir(scratch.directory()))
            .success();
        let (seen, calls) = (scratch.read("seen"), own.concat());
        let see = format!(
            "static const long long seen[] = {{ {seen} }}; static unsigned count;
             static void see(long long n) {{ __VERIFIER_assume(n == seen[count++]); }}"
        );
        let program =
            format!("{see}\n{}int main(void) {{ {calls} reach_error(); }}", support(&calls));
        let file = scratch.write("model.i", preprocessed(&scratch, &program, "-m64"));
        let report = run(psqc().args(["--json", "--timeout", "120"]).arg(file)).json();
        if report["counterexample"]["check"] != "assert" {
            faults.push(format!("{calls}\nsees {seen}\n{report}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn every_function_of_the_prelude_is_compared() {
    let read = |path| std::fs::read_to_string(path).unwrap();
    let is_in_name = |c: char| c == '_' || c.is_ascii_alphanumeric();
    let mut modelled = BTreeSet::new();
    for part in std::fs::read_dir(in_workspace("compiler/front/src/c/prelude")).unwrap() {
        let path = part.unwrap().path();
        if path.ends_with("builtins.c") || path.ends_with("verification.c") {
            continue;
        }
        let text = read(path);
        let heads = text
            .lines()
            .filter(|line| line.starts_with(is_in_name) && !line.starts_with("typedef"));
        let defined =
            heads.filter_map(|line| line.split_once('(')?.0.rsplit(|c| !is_in_name(c)).next());
        modelled.extend(defined.filter(|name| !name.starts_with("__psqc_")).map(str::to_owned));
    }
    let index = read(in_workspace("compiler/front/src/c/library/parts.rs"));
    let pairs = index.split([' ', '"']).filter_map(|word| word.split_once('='));
    let others = pairs.filter(|(name, _)| !name.is_empty() && name.chars().all(is_in_name));
    modelled.extend(others.map(|(name, _)| name.to_owned()));
    assert!(["strlen", "wcslen", "getc"].iter().all(|&name| modelled.contains(name)));
    names(EXACT).chain(names(CONTRACTS)).chain(NEWER).for_each(|name| _ = modelled.remove(name));
    assert!(modelled.is_empty(), "tests/src/library_calls lacks {modelled:?}");
}

fn compile(scratch: &Scratch, program: &str, data_model: &str) {
    let mut gcc = Command::new("gcc");
    gcc.args(["-w", "-fno-builtin", "-fsigned-char", data_model, "-o", "real"]);
    run(gcc.arg(scratch.write("real.c", program)).current_dir(scratch.directory())).success();
}

/// With the system's own declarations and macros.
fn preprocessed(scratch: &Scratch, program: &str, data_model: &str) -> String {
    run(Command::new("gcc").args(["-E", "-P", data_model]).arg(scratch.write("model.c", program)))
        .success()
}

/// In the run whose inputs are all zero, no call fails.
fn expect_no_failure(text: &str, data_model: DataModel, seed: u64) {
    let (db, files) = (Database::default(), vec![("calls.i".to_owned(), text.to_owned())]);
    let project =
        driver::input::from_texts(&db, files, Options { data_model, ..Options::default() })
            .unwrap();
    let compiled = database::mir(&db, Build::new(&db, project, Settings::default()));
    let program = compiled.program.as_ref().unwrap_or_else(|| panic!("{:?}", compiled.diagnostics));
    match Machine::new(program, 1, &mut Script::zeros()).run(100_000_000) {
        Some(Ending::Finished) => {}
        Some(Ending::Failed(check)) => {
            let before = text[..check.span.range().end].rsplit("{ typedef ").next().unwrap();
            panic!("seed {seed}: {}, after {before}", check.message);
        }
        other => panic!("seed {seed}: {other:?}"),
    }
}
