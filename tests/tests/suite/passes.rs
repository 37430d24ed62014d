//! Each optimisation keeps the outcome of every run, and makes something smaller.

use ::passes::settings::{Quantifiers, Settings, StepSize};
use driver::database::{self, Build, Database};
use ir_specs::origin::{Input, InputId};
use ir_specs::run::Run;
use ir_specs::stage::Stage;
use ir_specs::value::{Array, Value};
use ir_specs::word::Word;

/// The count `what` of the program at `stage`, after checking its circuit against `core`.
fn size(text: &str, settings: Settings, stage: Stage, what: &str) -> usize {
    let db = Database::default();
    let project =
        driver::input::from_texts(&db, vec![("test.psq".into(), text.into())], Default::default())
            .unwrap();
    let build = Build::new(&db, project, Settings { width: 8, array_size: 4, ..settings });
    let compiled = database::aig(&db, build);
    assert_eq!(compiled.diagnostics, []);
    let (core, aig) = (
        database::lowered(&db, build).program.as_ref().unwrap(),
        compiled.program.as_ref().unwrap(),
    );
    for seed in 0..100 {
        let oracle = |id: InputId, input: &Input, uses: usize| -> Value {
            let mut random =
                fastrand::Rng::with_seed(seed << 20 | u64::from(id.as_u32()) << 10 | uses as u64);
            let mut word = || Word::from_signed(input.ty.scalar.width(), random.i128(-1..6));
            let mut value =
                if input.ty.is_array() { Array::filled(word()).into() } else { word().into() };
            (0..input.ty.length() as u32)
                .for_each(|index| Value::set_element(&mut value, index, word()));
            value
        };
        assert_eq!(aig.run(&oracle, 10_000), core.run(&oracle, 100_000), "seed {seed}");
    }
    let last = compiled.records.iter().rfind(|record| record.stage == stage).unwrap();
    last.size.iter().find(|(name, _)| *name == what).unwrap().1
}

/// The count without `pass`, and with it.
fn effect(pass: &str, text: &str, stage: Stage, what: &str) -> (usize, usize) {
    let mut without = Settings::default();
    without.passes.skipped.insert(pass.into());
    (size(text, without, stage, what), size(text, Settings::default(), stage, what))
}

const COUNT_UP: &str = "int main() { int n; assume(0 <= n && n <= 5); int i = 0; while (i < n) i++; assert(i != 4); return 0; }";

#[test]
fn merge_steps_leaves_a_step_for_the_entry_and_one_for_the_loop() {
    let paper = Settings { step: StepSize::Statement, ..Settings::default() };
    assert!(size(COUNT_UP, paper, Stage::Oneloop, "locations") >= 6);
    assert_eq!(size(COUNT_UP, Settings::default(), Stage::Oneloop, "locations"), 2);
}

#[test]
fn narrow_ranges_keeps_three_bits_of_a_counter_to_five() {
    assert_eq!(effect("narrow-ranges", COUNT_UP, Stage::Aig, "latches"), (8 + 8 + 2, 3 + 3 + 2));
}

#[test]
fn fold_constants_removes_a_loop_that_ranges_rule_out() {
    let text = "int main() { int n; assume(n < 3); if (n > 7) while (nondet()) n--; assert(n != 2); return 0; }";
    assert_eq!(effect("fold-constants", text, Stage::Cfg, "steps"), (2, 1));
}

#[test]
fn slice_removes_a_variable_and_the_branch_that_only_feeds_it() {
    let text = "int main() { int noise = 0; for (int i = 0; i < 3; i++) if (nondet()) noise ^= i; assert(nondet()); return 0; }";
    let (before, after) = effect("slice", text, Stage::Cfg, "blocks");
    assert!(after + 2 <= before, "{before} blocks became {after}");
}

#[test]
fn merge_copies_keeps_one_register_for_a_copy_and_its_original() {
    let text = "int main() { int n; int copy = n; while (nondet()) { n ^= 1; copy ^= 1; } assert(n + copy != 4); return 0; }";
    assert_eq!(effect("merge-copies", text, Stage::Oneloop, "variables"), (2, 1));
}

#[test]
fn dead_variables_removes_what_only_decides_its_own_updates() {
    let text = "int main() { int c = 0; for (int i = 0; i < 3; i++) if (c < 2) c ^= 3; assert(nondet()); return 0; }";
    assert_eq!(effect("dead-variables", text, Stage::Oneloop, "variables"), (2, 1));
}

#[test]
fn sweep_removes_the_bits_that_no_check_sees() {
    let text = "int main() { int x; while (nondet()) x ^= 5; assert((x & 1) == 0); return 0; }";
    assert_eq!(effect("sweep", text, Stage::Aig, "latches"), (8 + 2, 1 + 2));
}

#[test]
fn an_unrolled_quantifier_needs_no_step_of_its_own() {
    let text = "void f(int[] a, int n) { @pre { n < MAXSIZE } @post { count (int k) [0 .. n] { a[k] > 2 } < 2 } }";
    let locations = |quantifiers| {
        size(text, Settings { quantifiers, ..Settings::default() }, Stage::Oneloop, "locations")
    };
    assert_eq!(
        [Quantifiers::Loop, Quantifiers::Unroll, Quantifiers::Auto].map(locations),
        [2, 1, 1]
    );
}
