//! What relations start from: the program's own comparisons, and simple bounds and equations.

use super::Relation;
use cranelift_entity::SecondaryMap;
use indexmap::IndexSet;
use ir_specs::oneloop::{Location, Program, Step};
use ir_specs::term::{Node, Rewriter, Term, Terms, Var};
use ir_specs::word::{Operator, Word};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Of more variables than this, pairs are not tried.
const MOST_PAIRED: usize = 8;
const MOST_CONSTANTS: usize = 12;
/// The last input in a table. What grows exponentially has overflowed an `int` by then.
const TABLE_END: i128 = 48;

/// For each location, guesses about the variables that are live there.
pub(super) fn invariants(
    terms: &mut Terms,
    program: &Program,
    live: &SecondaryMap<Location, BTreeSet<Var>>,
) -> Vec<Relation> {
    let mut atoms: IndexSet<Term> =
        comparisons(terms, program.steps.values().flat_map(Step::terms)).collect();
    // A step also tests values that it is about to store.
    for step in program.steps.values() {
        let stored = step.updates.iter().filter(|&(_, &value)| terms.as_constant(value).is_none());
        let stored: FxHashMap<Term, Var> =
            stored.map(|(&variable, &value)| (value, variable)).collect();
        let mut rewriter = Rewriter::default();
        for atom in comparisons(terms, step.terms()).collect::<Vec<_>>() {
            atoms
                .insert(rewriter.rewrite(terms, atom, |terms, old, _| {
                    Some(terms.variable(*stored.get(&old)?))
                }));
        }
    }
    let (constants, always) = (constants(&program.terms), terms.truth(true));
    let relation = |location: Location| {
        let words =
            live[location].iter().copied().filter(|&variable| !terms[variable].ty.is_array());
        let words: Vec<Var> = words.collect();
        let mut guesses = bounds(terms, &words, &words, &constants);
        guesses.extend(both_ways(terms, atoms.iter().copied(), &words));
        let mut measures: Vec<Term> = words.iter().map(|&word| terms.variable(word)).collect();
        for (a, b) in pairs(terms, &words) {
            measures.extend(
                [Operator::Subtract, Operator::Add].map(|operator| terms.binary(operator, a, b)),
            );
        }
        Relation { guesses, measures, cases: vec![(always, None)] }
    };
    program.steps.keys().map(relation).collect()
}

/// What the summaries of one attempt can say. Each is cheap where it fits, and they are tried apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// Bounds, sums and parities that always hold.
    Plain,
    /// The same, for each outcome of each of the function's tests.
    ByTest,
    /// Products of two inputs, for each outcome of each test.
    Products,
    /// Equations with multiples and powers of two too, for the smallest values of each tested input.
    ClosedForms,
    /// The result for each small value of the one tested input, and for each outcome of a test.
    Table,
}

/// Guesses about a function. `tests` are the comparisons of its inputs that it makes. Without
/// outputs it is a precondition.
pub(crate) fn function(
    terms: &mut Terms,
    inputs: &[Var],
    outputs: &[Var],
    tests: &[Term],
    constants: &[i128],
    form: Form,
) -> Relation {
    let tested = terms.support(tests.iter().copied());
    let mut guards = IndexSet::from([terms.truth(true)]);
    let tests = both_ways(terms, tests.iter().copied(), inputs);
    let (mut guesses, mut measures) = (Vec::new(), Vec::new());
    if outputs.is_empty() {
        // An entry's own `@pre` is assumed of the outermost call, which a made-up input tells apart.
        let is_made_up = |read: &Var| terms[*read].declared.is_none();
        guards.extend(tests.iter().filter(|&&test| terms.support([test]).iter().all(is_made_up)));
        guesses = [bounds(terms, inputs, inputs, constants), tests].concat();
    } else if let Form::Plain | Form::ByTest = form {
        guards.extend(tests.iter().filter(|_| form == Form::ByTest));
        guesses = bounds(terms, outputs, inputs, constants);
    } else if form == Form::Products {
        guards.extend(tests);
        guesses = outputs.iter().flat_map(|&output| products(terms, output, inputs)).collect();
    } else {
        guards.extend(tests.iter().filter(|_| form == Form::Table));
        let last = if form == Form::Table && tested.len() == 1 { TABLE_END } else { 3 };
        for &input in &tested {
            let input = terms.variable(input);
            guards.extend((0..=last).map(|value| terms.is(input, value)));
        }
    }
    for &output in outputs.iter().filter(|_| form != Form::Products) {
        measures.extend(differences(terms, output, inputs, &tested, form));
    }
    Relation { guesses, measures, cases: guards.into_iter().map(|guard| (guard, None)).collect() }
}

/// That `output` is the product of two inputs, by itself or added to a third.
fn products(terms: &mut Terms, output: Var, inputs: &[Var]) -> Vec<Term> {
    let (output, mut guesses) = (terms.variable(output), Vec::new());
    let mut inputs = inputs.to_vec();
    inputs.retain(|&input| terms[input].ty.sort() == terms.sort(output));
    for (a, b) in pairs(terms, &inputs) {
        let product = terms.binary(Operator::Multiply, a, b);
        guesses.push(terms.equal(output, product));
        for &input in &inputs {
            let base = terms.variable(input);
            if base != a && base != b {
                let sum = terms.binary(Operator::Add, base, product);
                guesses.push(terms.equal(output, sum));
            }
        }
    }
    guesses
}

/// `output`, less an input or none, less a multiple, parity or power of two of a tested input.
fn differences(
    terms: &mut Terms,
    output: Var,
    inputs: &[Var],
    tested: &[Var],
    form: Form,
) -> IndexSet<Term> {
    let (output, width) = (terms.variable(output), terms[output].ty.scalar.width());
    let fitted = |terms: &mut Terms, input: Var| {
        let (value, signed) = (terms.variable(input), terms[input].ty.scalar.is_signed());
        terms.resize(value, width, signed)
    };
    let [zero, one] = [0, 1].map(|value| terms.integer(width, value));
    let mut shapes = vec![zero];
    for &input in tested.iter().filter(|_| form != Form::Table) {
        let value = fitted(terms, input);
        shapes.extend([value, terms.negate(value)]);
        if form == Form::ClosedForms {
            shapes.push(terms.binary(Operator::Add, value, value));
            let factors = [1, 2, 4, 8].map(|factor| terms.integer(width, factor));
            shapes.extend(factors.map(|factor| terms.binary(Operator::ShiftLeft, factor, value)));
        } else {
            let parity = terms.and(value, one);
            shapes.extend([parity, terms.negate(parity)]);
        }
    }
    let bases: Vec<Term> = inputs.iter().map(|&input| fitted(terms, input)).collect();
    let mut differences = IndexSet::new();
    for base in [zero].into_iter().chain(bases) {
        let rest = terms.binary(Operator::Subtract, output, base);
        differences
            .extend(shapes.iter().map(|&shape| terms.binary(Operator::Subtract, rest, shape)));
    }
    differences
}

/// Each of `subjects` against the constants, against limits that rule out wrapping, and against
/// each of `others`.
fn bounds(terms: &mut Terms, subjects: &[Var], others: &[Var], constants: &[i128]) -> Vec<Term> {
    let mut guesses = IndexSet::new();
    for &subject in subjects {
        let (scalar, value) = (terms[subject].ty.scalar, terms.variable(subject));
        let (width, signed) = (scalar.width(), scalar.is_signed());
        let large = [width / 2 + 1, width.saturating_sub(3), width.saturating_sub(2)]
            .map(|bits| 1i128 << bits);
        let limits =
            large.into_iter().flat_map(|limit| [limit, -limit]).chain(constants.iter().copied());
        let mut limits: Vec<Term> = limits.map(|limit| terms.integer(width, limit)).collect();
        if others.len() <= MOST_PAIRED {
            let alike = others.iter().filter(|&&other| terms[other].ty.scalar.width() == width);
            limits.extend(
                alike.copied().collect::<Vec<_>>().into_iter().map(|other| terms.variable(other)),
            );
        }
        for limit in limits {
            guesses
                .extend([terms.at_most(signed, value, limit), terms.at_most(signed, limit, value)]);
        }
        let (is_zero, largest) = (terms.is(value, 0), terms.constant(Word::signed_max(width)));
        guesses.extend([terms.not(is_zero), terms.differ(value, largest)]);
    }
    guesses.into_iter().filter(|&guess| terms.as_truth(guess).is_none()).collect()
}

/// Those of `atoms` that read only `variables`, and their negations.
fn both_ways(terms: &mut Terms, atoms: impl Iterator<Item = Term>, variables: &[Var]) -> Vec<Term> {
    let is_own = |&atom: &Term| terms.support([atom]).iter().all(|read| variables.contains(read));
    let atoms: Vec<Term> = atoms.filter(is_own).collect();
    atoms.into_iter().flat_map(|atom| [atom, terms.not(atom)]).collect()
}

/// The comparisons of words under `roots`.
pub(crate) fn comparisons<I: Iterator<Item = Term>>(
    terms: &Terms,
    roots: I,
) -> impl Iterator<Item = Term> + use<'_, I> {
    use Operator::*;
    terms.cone(roots).into_iter().filter(|&term| {
        matches!(terms[term], Node::Binary(Equal | UnsignedLess | SignedLess, left, _) if terms.width(left) > 1)
    })
}

/// The pairs of `variables` that have one width, unless there are too many.
pub(crate) fn pairs(terms: &mut Terms, variables: &[Var]) -> Vec<(Term, Term)> {
    let values: Vec<Term> = variables.iter().map(|&variable| terms.variable(variable)).collect();
    let all = (0..values.len()).flat_map(|first| (0..first).map(move |second| (first, second)));
    let all = all.filter(|_| values.len() <= MOST_PAIRED).map(|(a, b)| (values[a], values[b]));
    all.filter(|&(a, b)| terms.width(a) == terms.width(b)).collect()
}

/// -1, 0, 1 and the smallest numbers that the program mentions.
pub(crate) fn constants(terms: &Terms) -> Vec<i128> {
    let mentioned = terms.nodes().keys().filter_map(|term| terms.as_constant(term));
    let mut constants: Vec<i128> = mentioned.map(Word::signed).chain(-1..=1).collect();
    constants.sort_unstable_by_key(|&constant| (constant.unsigned_abs(), constant));
    constants.dedup();
    constants.truncate(MOST_CONSTANTS);
    constants
}
