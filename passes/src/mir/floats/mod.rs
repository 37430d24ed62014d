//! Floating point as operations on words: each statement becomes the circuit for its format.
//!
//! A function of the library stays, and the circuit only bounds its result.
//!
//! Registers and cells keep their floating types, which from here on only say how to show their bits.

mod arithmetic;
mod bounds;
mod conversion;
mod number;
mod wire;

use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use ir_specs::float::Operation;
use ir_specs::mir::{
    BinaryOp, Construct, Expr, Float, Kind, Node, Program, Register, Statement, Type,
};
use ir_specs::source::Span;
use ir_specs::value::Scalar;
use ir_specs::word::Word;
use number::{Rounder, Unpacked};
use rustc_hash::FxHashMap;
use wire::Circuit;

pub(crate) const PASS: Pass = Pass {
    name: "floats",
    summary: "turn floating point into operations on words",
    when: When::Required,
    transform: Transform::Mir { run, after: &[Construct::Faults] },
};

/// Any exponent on the way to a result fits this many more bits than its field has, or than an
/// integer's width takes.
const SPARE_EXPONENT_BITS: u32 = 3;

/// For each register, one value that it is given.
type Assigned = FxHashMap<Register, Expr>;

fn run(program: &mut Program, settings: &Settings) {
    let assigned: Assigned = (program.statements())
        .filter_map(
            |one| if let Kind::Assign(to, value) = one.kind { Some((to, value)) } else { None },
        )
        .collect();
    program.rewrite_bodies(|program, _, body| {
        super::expand(body, &mut |statement, block| match &statement.kind {
            Kind::Float(float) if settings.refinement.keeps_floats && is_plain(program, float) => {
                block.push(statement)
            }
            Kind::Float(float) => {
                block.extend(circuit_of(program, float, &assigned, statement.span))
            }
            _ => block.push(statement),
        });
    });
}

/// Whether it has a constant rounding mode, and no `long double`.
fn is_plain(program: &Program, float: &Float) -> bool {
    let types = [program[float.into].ty, program[float.operands[0]].ty];
    float.rounding.is_none_or(|mode| program.fold(mode, None).is_some())
        && !types.contains(&Type::Scalar(Scalar::Float(80)))
}

/// A constant that `value` is likely to be, since assignments lead from that to it.
fn likely_constant(program: &Program, assigned: &Assigned, value: Expr) -> Option<Word> {
    let source = |&value: &Expr| assigned.get(&program[value].node.register()?).copied();
    let origin =
        &program[std::iter::successors(Some(value), source).take(assigned.len() + 1).last()?];
    let Node::Constant(bits) = origin.node else { return None };
    Some(Word::from_signed(origin.ty.scalar()?.width(), bits))
}

fn circuit_of(
    program: &mut Program,
    float: &Float,
    assigned: &Assigned,
    span: Span,
) -> Vec<Statement> {
    let scalar = |ty: Type| ty.scalar().expect("the program is valid");
    let type_of = |operand: Expr| scalar(program[operand].ty);
    let (from, to) = (type_of(float.operands[0]), scalar(program[float.into].ty));
    let rounding = float.rounding.map(|mode| (mode, type_of(mode)));
    let field = |side: Scalar| side.format().map_or(0, |format| format.exponent_bits);
    let exponent_width = field(from).max(field(to)).max(u8::BITS) + SPARE_EXPONENT_BITS;

    let constant = |&operand: &Expr| likely_constant(program, assigned, operand);
    let known: Option<Vec<Word>> = matches!(float.operation, Operation::Library(_))
        .then(|| float.operands.iter().map(constant).collect())
        .flatten();

    let circuit = Circuit::new(program, span);
    let words: Vec<_> =
        float.operands.iter().map(|&operand| circuit.input(operand, from)).collect();
    let mode = rounding
        .map_or_else(|| circuit.constant(u8::BITS, 0), |(mode, ty)| circuit.input(mode, ty));
    let unpack = |&word| Some(Unpacked::new(word, from.format()?, exponent_width));
    let operands: Vec<Unpacked> = words.iter().filter_map(unpack).collect();
    if let (Operation::Library(function), Some(format)) = (float.operation, to.format()) {
        circuit.emit(Kind::Float(float.clone().into()));
        let result = Unpacked::new(circuit.read(float.into, to), format, exponent_width);
        circuit.assume(bounds::allows(function, &operands, result));
        if let Some(known) = known {
            circuit.assume(bounds::allows_at(function, (&words, &known), result));
        }
        return circuit.finish();
    }
    let result = match (
        float.operation,
        &operands[..],
        to.format().map(|format| Rounder { format, mode }),
    ) {
        (Operation::Binary(operator), &[a, b], None) => conversion::compare(operator, [a, b]),
        (Operation::Binary(operator), &[a, b], Some(rounder)) => match operator {
            BinaryOp::Add => rounder.add([a, b], false),
            BinaryOp::Subtract => rounder.add([a, b], true),
            BinaryOp::Multiply => rounder.multiply([a, b]),
            BinaryOp::Divide => rounder.divide([a, b]),
            _ => rounder.remainder(&circuit, [a, b]),
        },
        (Operation::MultiplyAdd, &[a, b, c], Some(rounder)) => rounder.multiply_add([a, b, c]),
        (Operation::SquareRoot, &[a], Some(rounder)) => rounder.square_root(a),
        (Operation::Round, &[a], Some(rounder)) => rounder.round_to_whole(a),
        (Operation::Convert, &[a], Some(rounder)) => rounder.in_place_of(a, a.number),
        (Operation::Convert, &[a], None) => conversion::to_integer(a, to),
        (Operation::Convert, [], Some(rounder)) => {
            rounder.of_integer(words[0], from.is_signed(), exponent_width)
        }
        _ => unreachable!("the program is valid"),
    };
    circuit.output(float.into, result);
    circuit.finish()
}
