use super::*;
use ir_specs::term::{Environment, INDEX_WIDTH, Var};
use ir_specs::value::{Array, Scalar, Type, Value};
use ir_specs::word::{Operator, Word};

/// Three words of two bits, and an array of which only four elements of one bit are used.
fn variables(terms: &mut Terms, length: u64) -> ([Var; 3], Var) {
    let words = [(); 3].map(|()| terms.temporary("x", Scalar::Unsigned(2)));
    (words, terms.temporary("a", Type::array(Scalar::Bool, length)))
}

fn random_conditions(terms: &mut Terms, words: [Var; 3], array: Var, seed: u64) -> Vec<Term> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut words = words.map(|word| terms.variable(word)).to_vec();
    words.extend((0..4).map(|value| terms.integer(2, value)));
    let (mut arrays, mut truths) = (vec![terms.variable(array)], vec![terms.is(words[0], 1)]);
    for _ in 0..200 {
        let [[x, y], [a, b], [p, q]] = [&words, &arrays, &truths]
            .map(|pool| [(); 2].map(|()| pool[random.usize(..pool.len())]));
        let index = terms.resize(x, INDEX_WIDTH, false);
        match random.u8(..10) {
            0 => words.push(terms.binary(Operator::Add, x, y)),
            1 => words.push(terms.select(p, x, y)),
            2 => arrays.push(terms.write(a, index, p)),
            3 => arrays.push(terms.select(p, a, b)),
            4 => truths.push(terms.less(false, x, y)),
            5 => truths.push(terms.binary(Operator::Xor, p, q)),
            _ => truths.push(terms.read(a, index)),
        }
    }
    truths
}

#[test]
fn answers_and_models_agree_with_trying_every_input() {
    for (seed, length) in (0..24).zip([4, 1_000_000].into_iter().cycle()) {
        let (mut terms, mut solver) = (Terms::default(), Solver::new(&Turn::endless()));
        let (words, array) = variables(&mut terms, length);
        let conditions = random_conditions(&mut terms, words, array, seed);
        let inputs =
            [words[0], words[1], words[2], array].map(|input| (input, terms.variable(input)));
        let mut state = Environment::new(&terms);
        let mut rows: Vec<Vec<bool>> = Vec::new();
        for row in 0..1 << 10 {
            for (word, low) in words.into_iter().zip([0, 2, 4]) {
                state.set(word, Word::new(2, row >> low).into());
            }
            (0..4).for_each(|index| state.store(array, index, Word::new(1, row >> (6 + index))));
            rows.push(conditions.iter().map(|&condition| state.holds(condition)).collect());
        }
        let mut random = fastrand::Rng::with_seed(seed);
        for round in 0..30 {
            let places = [(); 3].map(|()| random.usize(..conditions.len()));
            let asked = places.map(|place| conditions[place]);
            let can_hold = |places: &[usize]| rows.iter().any(|row| places.iter().all(|&p| row[p]));
            let answer = solver.solve_within(&mut terms, &asked, None).unwrap();
            assert_eq!(answer, Some(can_hold(&places)), "seed {seed}");
            if answer == Some(false) {
                let core = places.into_iter().filter(|&place| solver.failed(conditions[place]));
                assert!(!can_hold(&core.collect::<Vec<_>>()), "seed {seed}");
                continue;
            }
            let mut state = Environment::new(&terms);
            inputs
                .into_iter()
                .for_each(|(input, term)| state.set(input, solver.value(&terms, term)));
            assert!(asked.iter().all(|&condition| state.holds(condition)), "seed {seed}");
            for &condition in &conditions {
                assert_eq!(solver.holds(&terms, condition), state.holds(condition), "seed {seed}");
            }
            if round % 8 == 0 {
                solver.assume(&mut terms, asked[0]);
                rows.retain(|row| row[places[0]]);
            }
        }
    }
}

#[test]
fn many_reads_of_a_huge_array_agree_and_the_model_is_sparse() {
    let (mut terms, mut solver) = (Terms::default(), Solver::new(&Turn::endless()));
    let array = terms.temporary("a", Type::array(Scalar::Unsigned(8), 1 << 30));
    let index = terms.temporary("i", Scalar::Unsigned(INDEX_WIDTH));
    let (array, index) = (terms.variable(array), terms.variable(index));
    let mut expected = Array::filled(Word::zero(8));
    for value in 0..100 {
        let position = terms.position(1_000_000 + value);
        let element = terms.read(array, position);
        let is_value = terms.is(element, value.into());
        solver.assume(&mut terms, is_value);
        expected.set(1_000_000 + value as u32, Word::new(8, value.into()));
    }
    let (first, last) = (terms.position(1_000_000), terms.position(1_000_099));
    let (within, element) = (terms.between(first, index, last), terms.read(array, index));
    let [is_absent, is_present] = [100, 42].map(|value| terms.is(element, value));
    assert_eq!(solver.solve_within(&mut terms, &[within, is_absent], None).unwrap(), Some(false));
    assert_eq!(solver.solve_within(&mut terms, &[within, is_present], None).unwrap(), Some(true));
    assert_eq!(solver.word(&terms, index).unsigned(), 1_000_042);
    assert_eq!(solver.value(&terms, array), Value::from(expected));
}
