//! Every run of a small program, as the reference that no engine or abstraction may contradict.

use ir_specs::core::Program;
use ir_specs::origin::{CheckId, Input, InputId};
use ir_specs::run::{Outcome, Run};
use ir_specs::value::Value;
use ir_specs::word::Word;
use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

/// The checks that some run fails. `None` if there are more than `runs` runs, or one that takes
/// more than `fuel` statements.
pub fn failing_checks(program: &Program, runs: usize, fuel: u64) -> Option<BTreeSet<CheckId>> {
    // The words that the present run takes, in order. They count up like the digits of a number.
    let (words, taken) = (RefCell::new(Vec::<Word>::new()), Cell::new(0));
    let oracle = |_: InputId, input: &Input, _: usize| {
        let (mut words, mut value) = (words.borrow_mut(), Value::zero(input.ty.sort()));
        for element in 0..input.ty.length() as u32 {
            if taken.get() == words.len() {
                words.push(Word::zero(input.ty.scalar.width()));
            }
            value.set_element(element, words[taken.replace(taken.get() + 1)]);
        }
        value
    };
    let mut failing = BTreeSet::new();
    for _ in 0..runs {
        taken.set(0);
        match program.run(&oracle, fuel) {
            Outcome::Failed(check) => _ = failing.insert(check),
            Outcome::Finished | Outcome::Blocked => {}
            Outcome::OutOfFuel => return None,
        }
        let mut words = words.borrow_mut();
        let Some(last) = words.iter().rposition(|word| !word.is_all_ones()) else {
            return Some(failing);
        };
        words.truncate(last + 1);
        words[last] = Word::new(words[last].width(), words[last].unsigned() + 1);
    }
    None
}
