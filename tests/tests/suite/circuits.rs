//! AIGER, BLIF, Btor2 and the ABC script, each read by something other than psqc.

use crate::{SEARCH, psqc, search_in};
use driver::database::{self, Build, Database};
use driver::emit::{Format, render};
use ir_specs::origin::{Input, InputId};
use ir_specs::run::{Outcome, Run};
use ir_specs::value::Value;
use ir_specs::word::Word;
use passes::registry::AnyProgram;
use passes::settings::{Settings, StepSize};
use psqc_tests::command::{Scratch, abc, run};
use std::collections::BTreeSet;

/// Names that a format could confuse with its own, and every operator.
const OPERATORS: &str = "
    void f(int n0, int pc, int never, int a[3], int b[2][2]) {
      int c[3];
      for (int i = 0; i < 3; i++) c[i] = a[i] ^ n0;
      b[pc & 1][never & 1] = c[2] | ~pc;
      assert(n0 / pc != 2 || n0 % pc > 0);
      assert((never >> (pc & 3)) - b[1][0] != n0 * a[1]);
      assert((1 << (n0 & 1)) + c[0] != -never);
    }";

#[test]
fn abc_finds_the_aiger_and_the_blif_equivalent() {
    let programs = [(SEARCH, "search"), (OPERATORS, "f"), ("void nothing() {}", "nothing")];
    for (program, entry) in programs {
        let scratch = Scratch::default();
        scratch.write("p.psq", program);
        let flags = ["--width=4", "--array-size=3", "--emit=aiger,blif", "-o.", "--entry", entry];
        run(psqc().current_dir(scratch.directory()).args(flags).arg("p.psq")).success();
        // Comparing the logic between the latches also shows that the two agree on every name.
        let commands = "read_aiger p.aig; comb; write_blif a.blif; read_blif p.blif; strash; \
                        write_aiger -s b.aig; read_aiger b.aig; comb; cec a.blif";
        let said = run(abc().current_dir(scratch.directory()).args(["-c", commands])).success();
        assert!(said.contains("Networks are equivalent"), "{entry}: {said}");
    }
}

#[test]
fn ascii_aiger_is_the_binary_one_spelt_out() {
    let (scratch, mut command) = search_in();
    run(command.args(["--emit=aiger,aag", "-o."])).success();
    let ascii = scratch.read("search.aag");
    let lines: Vec<&str> = ascii.lines().collect();
    let numbers = |line: &str| line.split(' ').filter_map(|word| word.parse().ok()).collect();
    let header: Vec<usize> = numbers(lines[0]);
    let [inputs, latches, outputs, gates] = [1, 2, 3, 4].map(|field| header[field]);
    let mut rest = lines[1 + inputs..].iter();
    let mut expected = format!("{}\n", lines[0].replace("aag", "aig")).into_bytes();
    for line in rest.by_ref().take(latches + outputs) {
        expected.extend(format!("{}\n", line.rsplit(' ').next().unwrap()).bytes());
    }
    for gate in rest.by_ref().take(gates) {
        let gate: Vec<usize> = numbers(gate);
        for delta in [gate[0] - gate[1], gate[1] - gate[2]] {
            assert!(delta < 1 << 14);
            let [low, high] = [delta % 128, delta / 128].map(|part| part as u8);
            expected.extend(if high == 0 { vec![low] } else { vec![low | 128, high] });
        }
    }
    assert_eq!(rest.len(), inputs + latches + outputs, "a symbol for each");
    expected.extend(rest.flat_map(|symbol| format!("{symbol}\n").into_bytes()));
    assert_eq!(std::fs::read(scratch.directory().join("search.aig")).unwrap(), expected);
    assert!(ascii.contains(" key.in[0]\n") && ascii.contains(" post@6"), "{ascii}");
}

#[test]
fn the_abc_script_runs_by_itself_from_anywhere() {
    let mended = SEARCH.replace("rv < n", "rv <= n");
    let runs = [("with space.abc", SEARCH, "asserted"), ("a;b.abc", &mended, "Property proved")];
    for (script, program, expected) in runs {
        let (scratch, mut command) = search_in();
        scratch.write("search.psq", program);
        run(command.env("TMPDIR", scratch.directory()).args(["--emit=abc-script", "-o", script]))
            .success();
        let elsewhere = Scratch::default();
        elsewhere.write("moved.abc", scratch.read(script));
        let said =
            run(abc().current_dir(elsewhere.directory()).args(["-f", "moved.abc"])).success();
        assert!(said.contains(expected), "{said}");
    }
}

#[test]
fn btor2_fails_the_checks_that_the_netlist_fails() {
    const STEPS: u64 = 40;
    let mut seen = BTreeSet::new();
    for (program, entry, step) in [
        (SEARCH, "search", StepSize::Region),
        (OPERATORS, "f", StepSize::Region),
        (OPERATORS, "f", StepSize::Statement),
    ] {
        let db = Database::default();
        let texts = vec![("p.psq".to_owned(), program.to_owned())];
        let project = driver::input::from_texts(&db, texts, Default::default()).unwrap();
        let entry = Some(entry.to_owned());
        let settings = Settings { width: 4, array_size: 3, entry, step, ..Settings::default() };
        let netlist =
            database::netlist(&db, Build::new(&db, project, settings)).program.clone().unwrap();
        let text = render(&AnyProgram::Netlist(netlist.clone()), Format::Btor2).unwrap();
        let text = String::from_utf8(text).unwrap();
        assert!(text.contains("sort array"));
        let (ids, names) = (Vec::from_iter(netlist.inputs.keys()), netlist.origins.check_names());
        for seed in 0..100 {
            let element = |id: InputId, at: u32| {
                let bits = fastrand::Rng::with_seed(seed << 16 | u64::from(id.as_u32() << 8 | at))
                    .u128(..);
                Word::new(netlist.origins.inputs[id].ty.scalar.width(), bits)
            };
            let oracle = |id: InputId, input: &Input, _| {
                let mut value = Value::zero(input.ty.sort());
                (0..input.ty.length() as u32).for_each(|at| value.set_element(at, element(id, at)));
                value
            };
            let expected = match netlist.run(&oracle, STEPS) {
                Outcome::Failed(check) => Some(names[check].clone()),
                _ => None,
            };
            let found =
                psqc_tests::btor2::simulate(&text, STEPS, |n, at| element(*ids[n], at).unsigned());
            assert_eq!(found, expected, "seed {seed}\n{text}");
            seen.insert(found);
        }
    }
    assert!(seen.len() > 5, "the runs end in too few ways: {seen:?}");
}
