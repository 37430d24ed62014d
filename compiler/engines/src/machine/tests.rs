//! Every operator, at widths on both sides of a register's, against its definition.

use super::replay::Script;
use super::{Machine, compile::compile};
use ir_specs::core::{self, Instruction, Kind, Statement};
use ir_specs::origin::{Check, Event, Input, Origins};
use ir_specs::run::{Choices, Outcome};
use ir_specs::source::Span;
use ir_specs::term::{Term, Terms};
use ir_specs::value::Scalar;
use ir_specs::word::{Operator, Word};

/// Whether the machine finds that `build` of two inputs with these values gives `expected`.
fn computes(
    operands: [Word; 2],
    expected: Word,
    build: impl Fn(&mut Terms, Term, Term) -> Term,
) -> bool {
    let (mut terms, mut origins, mut choices) =
        (Terms::default(), Origins::default(), Choices::default());
    let (span, mut body) = (Span(origins.sources.add("test", ""), 0, 0), Vec::new());
    let [left, right, wanted] = [operands[0], operands[1], expected].map(|word| {
        let ty = Scalar::Unsigned(word.width());
        let input = origins.inputs.push(Input {
            name: "x".into(),
            ty: ty.into(),
            span,
            is_undefined: false,
        });
        let variable = terms.temporary("x", ty);
        choices.push(input, word.into());
        body.push(Instruction::Havoc(variable, input));
        terms.variable(variable)
    });
    let (result, value) = (
        terms.temporary("result", Scalar::Unsigned(expected.width())),
        build(&mut terms, left, right),
    );
    let check =
        origins.checks.push(Check { event: Event::Unsupported, span, message: String::new() });
    let stored = terms.variable(result);
    body.extend([
        Instruction::Assign(result, value),
        Instruction::Check(check, terms.equal(stored, wanted)),
    ]);
    let body = body
        .into_iter()
        .map(|instruction| Statement { kind: Kind::Do(instruction), span })
        .collect();
    let program =
        core::Program { body, labels: Default::default(), terms, origins: origins.into() };
    let code = compile(&passes::core::lower(&program)).expect("it has no arrays");
    Machine::new(&code).run(100, &mut Script::new(&choices)) == Outcome::Finished
}

#[test]
fn every_operator_means_what_it_does_on_words() {
    let mut random = fastrand::Rng::with_seed(1);
    for width in [1, 5, 32, 63, 64, 65, 128].repeat(12) {
        let [a, b] = [(); 2].map(|()| match random.u8(..4) {
            0 => Word::from_signed(width, random.i128(-2..70)),
            1 => Word::signed_min(width),
            _ => Word::new(width, random.u128(..)),
        });
        for operator in
            Operator::ALL.into_iter().filter(|&it| it != Operator::Concat || width <= 64)
        {
            let expected = operator.apply(a, b);
            let by_constant = |terms: &mut Terms, left, _| {
                let right = terms.constant(b);
                terms.binary(operator, left, right)
            };
            assert!(
                computes([a, b], expected, |terms, x, y| terms.binary(operator, x, y)),
                "{operator:?} {a:?} {b:?}"
            );
            assert!(computes([a, b], expected, by_constant), "{operator:?} {a:?} constant {b:?}");
        }
        let (other, signed, low) = (random.u32(1..=128), random.bool(), random.u32(..width));
        assert!(
            computes([a, b], a.resize(other, signed), |terms, x, _| terms.resize(x, other, signed))
        );
        assert!(computes([a, b], a.extract(low, width - low), |terms, x, _| terms.extract(
            x,
            low,
            width - low
        )));
        assert!(computes([a, b], !a, |terms, x, _| terms.not(x)));
    }
}
