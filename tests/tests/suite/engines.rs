//! Each engine alone against every run of small random programs, and what the driver reports.
//! `PSQC_SEEDS=FROM..TO` chooses other programs.

use driver::database::{self, Build, Database};
use fastrand::Rng;
use ir_specs::origin::{CheckKind, Event, Limit};
use passes::settings::Settings;
use psqc_tests::exhaustive::failing_checks;
use psqc_tests::loop_programs::{condition, looping_program, recursive_program};
use psqc_tests::needle_programs::{byte_program, floating_program};
use psqc_tests::seeds;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use verify::{Counterexample, Options, Report, Stop, Verdict, check_certificate, verify};

fn settings(width: u32, check: CheckKind) -> Settings {
    let mut settings = Settings { width, ..Settings::default() };
    settings.checks.only = Some([check].into());
    settings
}

fn only(engines: &[&str]) -> Options {
    Options {
        engines: engines.iter().map(|&name| name.into()).collect(),
        jobs: Some(1),
        ..Options::default()
    }
}

fn load(db: &Database, text: &str) -> database::Project {
    let name = if text.starts_with("// C") { "test.c" } else { "test.psq" };
    let texts = vec![(name.to_owned(), text.to_owned())];
    driver::input::from_texts(db, texts, Default::default()).expect("the extension is known")
}

fn report(text: &str, settings: &Settings, options: &Options) -> Report {
    let db = Database::default();
    verify(&db, load(&db, text), settings, options)
}

/// Whether some run fails a check; `None` if one never ends.
fn has_failure(text: &str, settings: &Settings) -> Option<bool> {
    let (db, mut settings) = (Database::default(), settings.clone());
    settings.capacity.depth = 32;
    let lowered = database::lowered(&db, Build::new(&db, load(&db, text), settings));
    let program =
        lowered.program.as_ref().unwrap_or_else(|| panic!("{text}\n{:?}", lowered.diagnostics));
    Some(!failing_checks(program, 1 << 12, 20_000)?.is_empty())
}

/// No engine may contradict the runs, and each must give each of its verdicts to at least half of
/// the programs that deserve it.
fn compare(
    programs: impl Iterator<Item = (String, bool)>,
    settings: &Settings,
    engines: &[(&str, &[Verdict])],
) {
    let (mut deserved, mut given) = (Vec::new(), BTreeMap::<_, usize>::new());
    for (text, is_wrong) in programs {
        let db = Database::default();
        let project = load(&db, &text);
        let right = if is_wrong { Verdict::Violated } else { Verdict::Proved };
        deserved.push(right);
        for &(engine, _) in engines {
            // `trivial` shows that there is nothing to fail beside termination.
            let helper = settings.checks.only == Some([CheckKind::Termination].into());
            let options = only(&[engine, if helper { "trivial" } else { engine }]);
            let report = verify(&db, project, settings, &options);
            assert!(
                [right, Verdict::Unknown].contains(&report.verdict),
                "{engine}: {text}\n{report:#?}"
            );
            *given.entry((report.engine, report.verdict.name())).or_default() += 1;
        }
    }
    for &(engine, verdicts) in engines {
        for verdict in verdicts {
            let all = deserved.iter().filter(|&right| right == verdict).count();
            let own = given.get(&(Some(engine.into()), verdict.name())).copied().unwrap_or(0);
            println!("{engine} says {verdict:?} of {own} in {all}");
            assert!(own > 0 && 2 * own >= all, "{engine} says {verdict:?} of only {own} in {all}");
        }
    }
}

const BOTH: &[Verdict] = &[Verdict::Proved, Verdict::Violated];
const PROOFS: &[Verdict] = &[Verdict::Proved];

#[test]
fn no_engine_contradicts_the_runs_of_a_loop() {
    let settings = settings(4, CheckKind::Assert);
    let programs = || {
        seeds(0..30).map(|seed| {
            let text = looping_program(&mut Rng::with_seed(seed), "i < 5");
            let is_wrong = has_failure(&text, &settings).expect("the loop is counted");
            (text, is_wrong)
        })
    };
    compare(
        programs(),
        &settings,
        &[
            ("bmc", BOTH),
            ("induction", BOTH),
            ("explore", BOTH),
            ("enumerate", BOTH),
            ("intervals", PROOFS),
            ("symbolic", BOTH),
            ("deductive", PROOFS),
            ("paths", BOTH),
            ("invariants", PROOFS),
            ("ic3", BOTH),
        ],
    );
    let with_abc = ["pdr", "dprove", "ind"].map(|engine| (engine, PROOFS));
    compare(programs().filter(|(_, is_wrong)| !is_wrong).take(2), &settings, &with_abc);
    let with_abc = ["pdr", "dprove", "ind", "int", "bmc3"].map(|engine| (engine, &BOTH[1..]));
    compare(programs().filter(|(_, is_wrong)| *is_wrong).take(2), &settings, &with_abc);
}

#[test]
fn enumeration_finds_the_one_input_that_fails() {
    let programs = seeds(0..24).map(|seed| (byte_program(&mut Rng::with_seed(seed)), true));
    compare(programs, &settings(32, CheckKind::Assert), &[("enumerate", &BOTH[1..])]);
}

#[test]
fn affine_forms_prove_only_what_holds() {
    let programs = seeds(0..24).map(|seed| {
        let is_wrong = seed % 3 > 0;
        (floating_program(&mut Rng::with_seed(seed), is_wrong), is_wrong)
    });
    compare(programs, &settings(32, CheckKind::Assert), &[("affine", PROOFS)]);
}

#[test]
fn no_engine_is_wrong_about_termination() {
    let settings = settings(4, CheckKind::Termination);
    let programs = seeds(0..30).map(|seed| {
        let mut random = Rng::with_seed(seed);
        let guard = condition(&mut random);
        let text = looping_program(&mut random, &guard);
        let is_endless = has_failure(&text, &settings).is_none();
        (text, is_endless)
    });
    compare(programs, &settings, &[("lasso", BOTH), ("ranking", PROOFS)]);
}

#[test]
fn summaries_never_prove_a_wrong_recursion() {
    let settings = settings(4, CheckKind::Assert);
    let programs = seeds(0..10).map(|seed| {
        let text = recursive_program(&mut Rng::with_seed(seed));
        let is_wrong = has_failure(&text, &settings).expect("the recursion counts down");
        (text, is_wrong)
    });
    compare(programs, &settings, &[("summaries", PROOFS)]);
}

/// The programs of one shape have the same variables, so each one's evidence fits all the others.
#[test]
fn no_certificate_is_accepted_for_a_wrong_program() {
    type Shape = fn(&mut Rng) -> String;
    let endless: Shape = |random| {
        let guard = condition(random);
        looping_program(random, &guard)
    };
    let counted: Shape = |random| looping_program(random, "i < 5");
    let shapes = [
        (counted, CheckKind::Assert),
        (recursive_program, CheckKind::Assert),
        (endless, CheckKind::Termination),
    ];
    for (shape, check) in shapes {
        let (settings, db) = (settings(4, check), Database::default());
        let is_wrong = |text: &String| match check {
            CheckKind::Termination => has_failure(text, &settings).is_none(),
            _ => has_failure(text, &settings) == Some(true),
        };
        let (wrong, right): (Vec<String>, Vec<String>) =
            seeds(0..16).map(|seed| shape(&mut Rng::with_seed(seed))).partition(is_wrong);
        assert!(!wrong.is_empty() && !right.is_empty());
        let wrong: Vec<_> = wrong.iter().map(|text| (text, load(&db, text))).collect();
        let options = Options { certifies: true, ..only(&["embedded"]) };
        for text in right {
            let certificate = report(&text, &settings, &options).certificate.expect(&text);
            let verdict = |project| {
                check_certificate(&db, project, &settings, &options, certificate.clone()).verdict
            };
            assert_eq!(verdict(load(&db, &text)), Verdict::Proved, "{text}");
            for &(other, project) in &wrong {
                assert_eq!(verdict(project), Verdict::Error, "{text}\n{other}");
            }
        }
    }
}

fn counterexample(text: &str, check: CheckKind, engine: &str) -> Counterexample {
    let report = report(text, &settings(32, check), &only(&[engine, "trivial"]));
    report.counterexample.unwrap_or_else(|| panic!("{:?} {:?}", report.verdict, report.diagnostics))
}

#[test]
fn the_termination_bound_is_the_length_of_the_longest_run() {
    let text = "int main() { int n; assume(0 <= n && n <= 20); int i = 0; while (i < n) i++; assert(i * i < 500); return 0; }";
    let report = report(text, &settings(16, CheckKind::Assert), &only(&["bmc"]));
    assert_eq!((report.verdict, report.theta), (Verdict::Proved, Some(22)));
}

#[test]
fn inputs_are_shrunk_and_loop_conditions_read_as_written() {
    let text = "int main() { int x; int y; int i = 0; while (i < 1) i++; assert(x < 1000 || y >= -5); return 0; }";
    let run = counterexample(text, CheckKind::Assert, "simulate");
    let inputs: Vec<_> =
        run.inputs.iter().map(|input| (&*input.name, input.value.word().signed())).collect();
    assert_eq!(inputs, [("x", 1000), ("y", -6)]);
    assert_eq!(run.steps.iter().filter_map(|step| step.taken).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn a_very_long_run_keeps_its_start_and_its_failure() {
    let text = "int main() { int i = 0; while (i < 1000000) i++; assert(i % 7 != 1); return 0; }";
    let run = counterexample(text, CheckKind::Assert, "simulate");
    assert_eq!((run.steps.len(), run.steps[0].number), (501, 0));
    assert_eq!(run.steps[500].span, run.check.span);
}

#[test]
fn a_repeated_state_leaves_out_what_cannot_affect_control() {
    let text = "int main() { int x; int laps = 0; while (x == 77) laps++; return laps; }";
    let repetition = counterexample(text, CheckKind::Termination, "lasso").repetition;
    let state = repetition.expect("the state repeats").state;
    assert_eq!(
        state.iter().map(|part| (&*part.name, part.value.word().signed())).collect::<Vec<_>>(),
        [("x", 77)]
    );
}

#[test]
fn the_assumption_that_no_run_passes_is_named() {
    let text = "int main() { int x; assume(x == 12345); assume(x * 2 < 7); assume(x > 0); assert(x == 1); return 0; }";
    let report = report(text, &settings(32, CheckKind::Assert), &only(&["embedded"]));
    assert_eq!(report.verdict, Verdict::Vacuous);
    assert!(
        report.sources.text(report.vacuous_assumption.expect("it is named")).contains("x * 2 < 7")
    );
}

#[test]
fn the_stack_grows_unless_it_is_fixed_and_failures_within_it_are_still_found() {
    let text = |wrong: u32| {
        format!(
            "int height(int n) {{ return n <= 0 ? 0 : 1 + height(n - 1); }}
         int main() {{ int n; assume(n < 12); assert(height(n) != {wrong}); return 0; }}"
        )
    };
    let (settings, free) = (settings(8, CheckKind::Assert), only(&["bmc"]));
    let fixed = Options { fixed: [Limit::Depth].into(), ..free.clone() };
    let proof = report(&text(50), &settings, &free);
    assert_eq!(
        (proof.verdict, proof.bounds.and_then(|bounds| bounds.depth)),
        (Verdict::Proved, Some(16))
    );
    assert_eq!(report(&text(9), &settings, &free).verdict, Verdict::Violated);
    assert_eq!(report(&text(3), &settings, &fixed).verdict, Verdict::Violated);
    let bounded = report(&text(9), &settings, &fixed);
    assert_eq!(bounded.verdict, Verdict::Bounded);
    assert_eq!(bounded.limit.map(|check| check.event), Some(Event::Limit(Limit::Depth)));
}

#[test]
fn each_entry_has_its_own_verdict() {
    let text = "int good(int x) { @pre a { x > 0 } return x; @post a { rv > 0 } }
                int bad(int x) { @pre b { x > 0 } return x - 1; @post b { rv > 0 } }";
    let report = report(text, &settings(32, CheckKind::Post), &only(&["embedded"]));
    let verdicts: Vec<Verdict> = report.checks.iter().map(|&(_, verdict)| verdict).collect();
    assert_eq!(verdicts, [Verdict::Proved, Verdict::Violated]);
    assert_eq!(report.counterexample.and_then(|run| run.entry).as_deref(), Some("bad"));
}

#[test]
fn a_search_can_be_cancelled_and_heeds_its_memory_limit() {
    let text =
        "int main() { int x; while (true) { x = x * x + nondet() * 2; assert(x * x != 3); } }";
    let (settings, options) = (settings(32, CheckKind::Assert), only(&["simulate"]));
    let starved = report(text, &settings, &Options { memory_limit: Some(1), ..options.clone() });
    assert_eq!((starved.verdict, starved.stopped), (Verdict::Unknown, Some(Stop::Memory)));
    let cancel = options.cancel.clone();
    let progress = Arc::new(move |_: &_| cancel.store(true, Ordering::Relaxed));
    let cancelled = report(text, &settings, &Options { progress: Some(progress), ..options });
    assert_eq!((cancelled.verdict, cancelled.stopped), (Verdict::Unknown, Some(Stop::Cancelled)));
}
