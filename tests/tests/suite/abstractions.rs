//! The abstractions, and every engine alone, against exhaustive execution of random array programs.
//!
//! `PSQC_ARRAY_PROGRAMS=N` sets how many programs, and `PSQC_ARRAY_SEED=N` the first seed.

use crate::{in_workspace, psqc};
use driver::database::{self, Build, Database, Project};
use ir_specs::origin::{CheckId, CheckKind};
use passes::registry::{PASSES, When};
use passes::settings::Settings;
use psqc_tests::array_programs::array_program;
use psqc_tests::command::{Scratch, run};
use psqc_tests::exhaustive::failing_checks;
use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};
use verify::{Options, Verdict};

const ABSTRACTIONS: [&str; 6] = [
    "keep-quantifiers",
    "free-indexes",
    "count-registers",
    "abstract-cells",
    "abstract-arithmetic",
    "predicate-latches",
];

#[test]
fn no_abstraction_or_engine_contradicts_exhaustive_execution() {
    let number = |name: &str| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let first = number("PSQC_ARRAY_SEED").unwrap_or(0);
    let (count, mut tally) = (number("PSQC_ARRAY_PROGRAMS").unwrap_or(10), Tally::default());
    for seed in first..first + count {
        compare(seed, &mut tally);
    }
    for ((who, is_correct), verdicts) in &tally.verdicts {
        println!(
            "{who}, on {} programs: {verdicts:?}",
            if *is_correct { "correct" } else { "wrong" }
        );
    }
    println!("seeds with too many runs to try: {:?}", tally.skipped);
    assert!(tally.faults.is_empty(), "{}", tally.faults.join("\n"));
    assert!(tally.skipped.len() as u64 <= count / 5, "too many were skipped: {:?}", tally.skipped);
    // Only `violated` shows that an abstraction has kept the failing runs.
    for (name, _) in combinations() {
        let verdicts = &tally.verdicts[&(format!("pass {name}"), false)];
        let kept = verdicts.get("violated").copied().unwrap_or(0);
        assert!(2 * kept >= verdicts.values().sum(), "{name}, on wrong programs: {verdicts:?}");
    }
    for (is_correct, verdict) in [(true, "proved"), (false, "violated")] {
        assert!(tally.verdicts[&("engine abstraction".into(), is_correct)].contains_key(verdict));
    }
}

#[test]
fn every_pass_on_request_is_compared() {
    let on_request = PASSES.iter().filter(|pass| pass.when == When::OnRequest);
    assert_eq!(on_request.map(|pass| pass.name).collect::<Vec<_>>(), ABSTRACTIONS);
}

#[test]
fn the_circuit_does_not_grow_with_the_array() {
    let gates = |size: &str| -> u64 {
        let mut command = psqc();
        command.args(["--emit=aag", "--array-size", size, "--add-pass", &ABSTRACTIONS.join(",")]);
        let text = run(command.arg(in_workspace("tests/cases/abstraction/binary_search.psq")));
        text.success().lines().next().unwrap().split(' ').nth(5).unwrap().parse().unwrap()
    };
    let (small, large) = (gates("1000"), gates("1000000"));
    assert!(large < 2 * small && large < 20_000, "{small} and {large} gates");
}

#[test]
fn the_engine_leaves_out_a_pass_that_is_skipped() {
    let verdict = |flags: &[&str]| {
        let mut command = psqc();
        command.args(["--json", "--engine=abstraction", "--array-size=1000000"]).args(flags);
        run(command.arg(in_workspace("tests/cases/abstraction/search.psq"))).json()["verdict"]
            .take()
    };
    assert_eq!(verdict(&[]), "proved");
    assert_eq!(verdict(&["--skip-pass=free-indexes"]), "unknown");
    assert_eq!(verdict(&["--skip-pass=abstract-cells"]), "unknown");
}

#[test]
fn a_run_that_needs_a_wrong_product_is_not_reported() {
    let scratch = Scratch::default();
    let file = scratch.write("square.psq", "int x; assume(-9 < x && x < 9); assert(x * x != 2);");
    let verdict = |flags: &[&str]| run(psqc().arg("--json").args(flags).arg(&file)).json();
    assert_eq!(verdict(&["--engine=bmc"])["verdict"], "proved");
    assert_eq!(verdict(&["--engine=bmc", "--abstract-arithmetic"])["verdict"], "unknown");
    assert_eq!(verdict(&["--engine=abstraction"])["verdict"], "proved");
}

#[derive(Default)]
struct Tally {
    /// By who gave them, and whether the program was correct.
    verdicts: BTreeMap<(String, bool), BTreeMap<&'static str, usize>>,
    faults: Vec<String>,
    /// The seeds whose runs are too many or too long to try.
    skipped: Vec<u64>,
}

fn compare(seed: u64, tally: &mut Tally) {
    let (db, text) = (Database::default(), array_program(seed));
    let files = vec![("random.psq".to_owned(), text.clone())];
    let project = driver::input::from_texts(&db, files, Default::default()).unwrap();
    let mut settings = Settings { width: 3, array_size: 3, ..Settings::default() };
    settings.entry = Some("f".into());
    match seed % 8 {
        0 | 1 => settings.checks.removed.extend([CheckKind::Overflow]),
        2 => settings.checks.removed.extend([CheckKind::Bounds, CheckKind::DivZero]),
        _ => {}
    }
    let lowered = database::lowered(&db, Build::new(&db, project, settings.clone())).clone();
    let program = lowered.program.unwrap_or_else(|| panic!("{text}\n{:?}", lowered.diagnostics));
    let Some(failing) = failing_checks(&program, 300_000, 2_000) else {
        return tally.skipped.push(seed);
    };

    let mut judge = |who: String, verdict: Verdict| {
        let is_wrong = match verdict {
            Verdict::Proved | Verdict::Vacuous => !failing.is_empty(),
            Verdict::Violated => failing.is_empty(),
            Verdict::Unknown => false,
            Verdict::Bounded | Verdict::Error => true,
        };
        if is_wrong {
            let checks = &settings.checks.removed;
            tally
                .faults
                .push(format!("seed {seed}, without {checks:?}: {who}: {verdict:?}\n{text}"));
        }
        let verdicts = tally.verdicts.entry((who, failing.is_empty())).or_default();
        *verdicts.entry(verdict.name()).or_default() += 1;
    };
    for (name, added) in combinations() {
        let mut settings = settings.clone();
        settings.passes.added.extend(added.into_iter().map(str::to_owned));
        judge(format!("pass {name}"), abstract_verdict(&db, project, settings, &failing));
    }
    let is_group = |name: &str| ["embedded", "abc"].contains(&name);
    for (engine, _) in verify::engines().into_iter().filter(|(name, _)| !is_group(name)) {
        // Several never give up on a correct program, and running out of time is not a fault.
        let patience = match engine {
            "abstraction" => Duration::from_secs(60),
            "simulate" | "bmc3" => Duration::from_millis(100),
            _ => patience(),
        };
        judge(format!("engine {engine}"), verdict(&db, project, &settings, engine, patience));
    }
}

/// Each abstraction with the least that leaves a circuit, and all of them together.
fn combinations() -> Vec<(&'static str, Vec<&'static str>)> {
    let [keep, free, count, cells, arithmetic, predicates] = ABSTRACTIONS;
    vec![
        ("free-indexes and count-registers", vec![keep, free, count]),
        ("count-registers and abstract-cells", vec![keep, count, cells]),
        (cells, vec![cells]),
        (arithmetic, vec![arithmetic]),
        (predicates, vec![predicates]),
        ("all", ABSTRACTIONS.into()),
    ]
}

/// The verdict on the abstraction, which must be able to fail each one of the `failing` checks.
fn abstract_verdict(
    db: &Database,
    project: Project,
    settings: Settings,
    failing: &BTreeSet<CheckId>,
) -> Verdict {
    if failing.is_empty() {
        return verdict(db, project, &settings, "ic3", patience());
    }
    let compiled = database::aig(db, Build::new(db, project, settings.clone()));
    let Some(circuit) = &compiled.program else { return Verdict::Error };
    let verdicts = failing.iter().map(|check| {
        // The circuit stands for itself here, so that its runs count whether or not they are real.
        let mut circuit = (**circuit).clone();
        circuit.outputs.retain(|output, _| output == check);
        std::sync::Arc::make_mut(&mut circuit.origins).is_abstract = false;
        let (sources, dump) =
            (circuit.origins.sources.clone(), passes::registry::AnyProgram::Aig(circuit.into()));
        let project = Project::of_dump(db, sources, Default::default(), dump);
        verdict(db, project, &Settings::default(), "ic3", patience())
    });
    verdicts
        .min_by_key(|verdict| {
            [Verdict::Unknown, Verdict::Violated].iter().position(|it| it == verdict)
        })
        .unwrap()
}

fn verdict(
    db: &Database,
    project: Project,
    settings: &Settings,
    engine: &str,
    patience: Duration,
) -> Verdict {
    let (engines, deadline) = (vec![engine.to_owned()], Some(Instant::now() + patience));
    verify::verify(db, project, settings, &Options { engines, deadline, ..Options::default() })
        .verdict
}

/// How long an engine gets. A long run can afford to wait for more verdicts.
fn patience() -> Duration {
    let is_long_run = std::env::var_os("PSQC_ARRAY_PROGRAMS").is_some();
    Duration::from_millis(if is_long_run { 5_000 } else { 700 })
}
