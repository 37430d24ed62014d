//! Text, RON and DOT, at every stage.

use crate::{SEARCH, SMALL, in_workspace, psqc, search_in};
use driver::database::{Build, Database, compile};
use driver::emit::{Format, render};
use ir_specs::diagnostic::Severity;
use ir_specs::stage::Stage;
use passes::registry::AnyProgram;
use passes::settings::Settings;
use psqc_tests::command::{Scratch, run};
use std::path::{Path, PathBuf};
use std::process::Command;

const EVERY_STAGE: &str = "--emit=ast,mir,core,cfg,oneloop,netlist,aig";

fn fixture(stage: Stage) -> PathBuf {
    in_workspace(&format!("tests/fixtures/version-1/{}.ron", stage.name()))
}

fn load(path: &Path) -> AnyProgram {
    let db = Database::default();
    let project = driver::input::load(&db, &[path.to_owned()], Default::default()).unwrap();
    project.dump(&db).clone().unwrap()
}

fn text(program: &AnyProgram, format: Format) -> String {
    String::from_utf8(render(program, format).unwrap()).unwrap()
}

#[test]
fn a_dump_reads_back_as_it_was_and_goes_on_to_the_same_verdict() {
    let mended = SEARCH.replace("rv < n", "rv <= n");
    for (program, verdict) in [(SEARCH, "violated"), (&mended, "proved")] {
        let (scratch, mut command) = search_in();
        scratch.write("search.psq", program);
        run(command.args([EVERY_STAGE, "--format=ron", "-o."])).success();
        for stage in Stage::ALL {
            let name = format!("search.{}.ron", stage.name());
            let (path, written) = (scratch.directory().join(&name), scratch.read(&name));
            assert_eq!(text(&load(&path), Format::Ron), written);
            let report =
                run(psqc().args(SMALL).args(["--json", "--engine=embedded"]).arg(&path)).json();
            assert_eq!(report["verdict"], verdict, "{name}: {report}");
            assert!(run(psqc().arg("--emit=aag").arg(&path)).success().starts_with("aag "));
        }
    }
}

#[test]
fn a_bad_dump_is_refused_with_the_reason() {
    let [core, aig] =
        [Stage::Core, Stage::Aig].map(|stage| std::fs::read_to_string(fixture(stage)).unwrap());
    let nested = "(kind: Loop([".repeat(100_000);
    let dumps = [
        (
            "(version: 2, program: Quantum(<>))".to_owned(),
            "format version 2, which needs a newer psqc",
        ),
        (core[..core.len() / 2].to_owned(), "it ends too early"),
        (String::new(), "it ends too early"),
        (core.replace("version: 1,", ""), "version"),
        (core.replace("Signed(4)", "Signed(300)"), "impossible type"),
        (aig.replace("finishes: ", "finishes: 9999"), "it is damaged"),
        (format!("(version: 1, program: Core((body: [{nested}"), "nested too deeply"),
    ];
    let scratch = Scratch::default();
    for (dump, reason) in dumps {
        let done = run(psqc().arg(scratch.write("bad.ron", dump)));
        assert!(done.code == Some(2) && done.stderr.contains(reason), "{reason}: {done:?}");
    }
    let earlier = run(psqc().arg("--emit=ast").arg(fixture(Stage::Cfg)));
    assert!(earlier.code == Some(2) && earlier.stderr.contains("`cfg`"), "{earlier:?}");
}

#[test]
fn a_dump_with_one_number_changed_is_refused_or_goes_on_without_a_panic() {
    let (scratch, mut random) = (Scratch::default(), fastrand::Rng::with_seed(1));
    for stage in Stage::ALL {
        let whole = match stage {
            Stage::Mir => {
                let (_scratch, mut command) = search_in();
                run(command.args(["--emit=mir", "--format=ron"])).success().into_bytes()
            }
            _ => std::fs::read(fixture(stage)).unwrap(),
        };
        let digits = Vec::from_iter((0..whole.len()).filter(|&at| whole[at].is_ascii_digit()));
        let mut refused = 0;
        for _ in 0..100 {
            let (mut changed, db) = (whole.clone(), Database::default());
            changed[digits[random.usize(..digits.len())]] = random.u8(b'0'..=b'9');
            let paths = [scratch.write("changed.ron", changed)];
            let Ok(project) = driver::input::load(&db, &paths, Default::default()) else {
                refused += 1;
                continue;
            };
            for format in [Format::Text, Format::Dot] {
                text(project.dump(&db).as_ref().unwrap(), format);
            }
            let settings = Settings { width: 4, array_size: 2, ..Settings::default() };
            let compiled = compile(&db, Build::new(&db, project, settings), Stage::Aig);
            let faults = compiled.diagnostics.iter().filter(|one| one.severity == Severity::Fault);
            assert_eq!(faults.count(), 0, "{:?}", compiled.diagnostics);
        }
        assert!((1..100).contains(&refused), "{stage:?}: {refused}");
    }
}

#[test]
fn a_bound_that_a_dump_has_already_fixed_gets_a_warning() {
    let done = run(psqc().args(["--emit=netlist", "--width=9"]).arg(fixture(Stage::Cfg)));
    assert!(done.stderr.contains("--width has no effect on this dump"), "{done:?}");
}

#[test]
fn the_deepest_program_dumps_in_linear_space_and_reads_back() {
    const DEPTH: usize = 3000;
    let scratch = Scratch::default();
    let nest = "if (nondet() > 0) {".repeat(DEPTH) + "assert(nondet() > 0);" + &"}".repeat(DEPTH);
    let program = scratch.write("deep.psq", nest);
    for format in ["text", "ron", "dot"] {
        let dump = run(psqc().args(["--emit=core", "--format", format]).arg(&program)).success();
        assert!(dump.len() < DEPTH * 2000, "{format}: {}", dump.len());
        if format == "ron" {
            run(psqc().arg("--emit=core").arg(scratch.write("deep.ron", dump))).success();
        }
    }
}

#[test]
fn dot_draws_every_stage_and_text_stays_text() {
    let scratch = Scratch::default();
    let name = "a \"b\" <i>&amp; \\N ]]>\n.psq";
    let hostile =
        "void f(int node, int digraph) { assert(node /* </td>\" \\G \x07 */ < digraph); }";
    let programs = [(SEARCH, "search"), (hostile, "f"), ("void f() {}", "f")];
    for (program, entry) in programs {
        scratch.write(name, program);
        let flags = [EVERY_STAGE, "--format=dot", "-oall.dot", "--entry", entry, name];
        run(psqc().current_dir(scratch.directory()).args(SMALL).args(flags)).success();
        let drawn =
            run(Command::new("dot").current_dir(scratch.directory()).args(["-Tsvg", "all.dot"]));
        assert!(!drawn.stderr.contains("Error") && !drawn.stderr.contains("Warning"), "{drawn:?}");
        let svg = drawn.success();
        assert_eq!(svg.matches("&lt;i&gt;&amp;amp; \\N ]]&gt;").count(), Stage::ALL.len(), "{svg}");
        assert!(program != hostile || svg.contains("&lt;/td&gt;&quot; \\G"), "{svg}");
    }
}
