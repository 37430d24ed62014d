//! The circuit of every operator on words. Bits are listed least significant first.

mod arithmetic;

use arithmetic::{add, divide, multiply, multiply_overflows, signed_divide, subtract};
use ir_specs::aig::{Graph, Literal};
use ir_specs::term::{Node, Term};
use ir_specs::word::{Operator, Word};

pub type Bits = Vec<Literal>;

/// The bits of `node`, given those of its operands. `None` for a variable, a quantifier and all
/// that involves arrays.
pub fn of_node<'a>(
    graph: &mut Graph,
    node: Node,
    bits: impl Fn(Term) -> &'a [Literal],
) -> Option<Bits> {
    Some(match node {
        Node::Constant(word) => constant(word),
        Node::Not(value) => not(bits(value)),
        Node::Binary(operator, left, right) => binary(graph, operator, bits(left), bits(right)),
        Node::Select(condition, then, otherwise) => {
            select(graph, bits(condition)[0], bits(then), bits(otherwise))
        }
        Node::Extend { value, width, signed } => resize(bits(value), width as usize, signed),
        Node::Extract { value, low, width } => {
            bits(value)[low as usize..][..width as usize].to_vec()
        }
        Node::Variable(_)
        | Node::Read(..)
        | Node::Write(..)
        | Node::Fill { .. }
        | Node::Quantified { .. } => return None,
    })
}

pub fn binary(graph: &mut Graph, operator: Operator, left: &[Literal], right: &[Literal]) -> Bits {
    let width = left.len();
    // Repeated sign bits carry no information, so operators work only as wide as their operands are.
    let (left_width, right_width) = (signed_width(left), signed_width(right));
    let common = left_width.max(right_width);
    let at = |bits: usize| (resize(left, bits, true), resize(right, bits, true));
    let ((a, b), (wider_a, wider_b)) = (at(common), at(width.min(common + 1)));
    let mut bitwise = |gate: fn(&mut Graph, Literal, Literal) -> Literal| {
        left.iter().zip(right).map(|(&a, &b)| gate(graph, a, b)).collect()
    };
    match operator {
        Operator::And => bitwise(Graph::and),
        Operator::Or => bitwise(Graph::or),
        Operator::Xor => bitwise(Graph::xor),
        Operator::Add => resize(&add(graph, &wider_a, &wider_b, Literal::FALSE).0, width, true),
        Operator::Subtract => resize(&subtract(graph, &wider_a, &wider_b).0, width, true),
        Operator::Multiply => {
            let (a, b) = at(width.min(left_width + right_width));
            resize(&multiply(graph, &a, &b), width, true)
        }
        Operator::UnsignedDivide => divide(graph, left, right).0,
        Operator::UnsignedRemainder => divide(graph, left, right).1,
        Operator::SignedDivide | Operator::SignedRemainder => {
            let (a, b) = at(width.min(common + 2));
            let (quotient, remainder) = signed_divide(graph, &a, &b);
            resize(
                if operator == Operator::SignedDivide { &quotient } else { &remainder },
                width,
                true,
            )
        }
        Operator::ShiftLeft => {
            let reversed: Bits = left.iter().rev().copied().collect();
            shift_right(graph, reversed, right, Literal::FALSE).into_iter().rev().collect()
        }
        Operator::UnsignedShiftRight => shift_right(graph, left.to_vec(), right, Literal::FALSE),
        Operator::SignedShiftRight => shift_right(graph, left.to_vec(), right, left[width - 1]),
        Operator::Equal => vec![equal(graph, &a, &b)],
        Operator::UnsignedLess => vec![less(graph, &a, &b, false)],
        Operator::SignedLess => vec![less(graph, &a, &b, true)],
        Operator::AddOverflows | Operator::SubtractOverflows if common < width => {
            vec![Literal::FALSE]
        }
        Operator::AddOverflows | Operator::SubtractOverflows => {
            let subtracts = operator == Operator::SubtractOverflows;
            let addend = if subtracts { not(right) } else { right.to_vec() };
            let (sum, _) = add(graph, left, &addend, subtracts.into());
            let (opposed, flipped) = (
                graph.xor(left[width - 1], addend[width - 1]),
                graph.xor(left[width - 1], sum[width - 1]),
            );
            vec![graph.and(!opposed, flipped)]
        }
        Operator::MultiplyOverflows if left_width + right_width <= width => vec![Literal::FALSE],
        Operator::MultiplyOverflows => vec![multiply_overflows(graph, left, right)],
        Operator::Concat => [right, left].concat(),
    }
}

pub fn constant(word: Word) -> Bits {
    (0..word.width()).map(|position| word.bit(position).into()).collect()
}

pub fn resize(bits: &[Literal], width: usize, signed: bool) -> Bits {
    let mut resized = bits.to_vec();
    resized.resize(width, if signed { bits[bits.len() - 1] } else { Literal::FALSE });
    resized
}

pub fn select(
    graph: &mut Graph,
    condition: Literal,
    then: &[Literal],
    otherwise: &[Literal],
) -> Bits {
    then.iter()
        .zip(otherwise)
        .map(|(&then, &otherwise)| graph.select(condition, then, otherwise))
        .collect()
}

pub fn equal(graph: &mut Graph, left: &[Literal], right: &[Literal]) -> Literal {
    // From the top, so that comparisons of one word with small constants share their gates.
    let same: Bits = left.iter().zip(right).rev().map(|(&a, &b)| !graph.xor(a, b)).collect();
    graph.all(same)
}

fn less(graph: &mut Graph, left: &[Literal], right: &[Literal], signed: bool) -> Literal {
    (0..left.len()).fold(Literal::FALSE, |below, position| {
        let is_sign = signed && position == left.len() - 1;
        arithmetic::majority(
            graph,
            left[position].negate_if(!is_sign),
            right[position].negate_if(is_sign),
            below,
        )
    })
}

fn shift_right(graph: &mut Graph, mut value: Bits, count: &[Literal], fill: Literal) -> Bits {
    let stages = value.len().next_power_of_two().ilog2() as usize;
    for (stage, &shifts) in count[..stages].iter().enumerate() {
        let shifted: Bits = (0..value.len())
            .map(|position| value.get(position + (1 << stage)).copied().unwrap_or(fill))
            .collect();
        value = select(graph, shifts, &shifted, &value);
    }
    let all_out = graph.any(count[stages..].iter().copied());
    select(graph, all_out, &vec![fill; value.len()], &value)
}

fn not(bits: &[Literal]) -> Bits {
    bits.iter().map(|&bit| !bit).collect()
}

/// How many bits are left without the repeats of the sign.
fn signed_width(bits: &[Literal]) -> usize {
    bits.len() + 1 - bits.iter().rev().take_while(|&bit| Some(bit) == bits.last()).count()
}

fn as_constant(bits: &[Literal]) -> Option<Word> {
    let value = bits.iter().rev().try_fold(0_u128, |value, bit| {
        value.checked_mul(2).zip(bit.as_constant()).map(|(value, bit)| value | u128::from(bit))
    });
    (bits.len() <= ir_specs::word::MAX_WIDTH as usize)
        .then_some(value?)
        .map(|value| Word::new(bits.len() as u32, value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use ir_specs::aig::Node as Gate;

    /// A word of `width` bits in every shape that a circuit treats apart: constant, or extended from
    /// fewer free bits.
    fn operands(graph: &mut Graph, width: u32) -> Vec<Bits> {
        let free: Bits = (0..width).map(|_| graph.leaf()).collect();
        let extended = (1..=free.len())
            .flat_map(|bits| [true, false].map(|signed| resize(&free[..bits], free.len(), signed)));
        extended.chain((0..1 << width).map(|value| constant(Word::new(width, value)))).collect()
    }

    #[test]
    fn every_operator_agrees_with_its_definition_on_all_small_words() {
        for (operator, width) in Operator::ALL
            .into_iter()
            .flat_map(|operator| (1..=5).map(move |width| (operator, width)))
        {
            let mut graph = Graph::default();
            let (lefts, rights) = (operands(&mut graph, width), operands(&mut graph, width));
            let pairs = lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)));
            let circuits: Vec<_> = pairs
                .map(|(left, right)| (left, right, binary(&mut graph, operator, left, right)))
                .collect();
            for leaves in 0..1_u32 << (2 * width) {
                let mut values: Vec<bool> = Vec::new();
                let get = |values: &[bool], bit: Literal| {
                    values[bit.node().as_u32() as usize] != bit.is_negated()
                };
                for (id, gate) in graph.nodes() {
                    values.push(match *gate {
                        Gate::False => false,
                        Gate::Leaf => leaves >> (id.as_u32() - 1) & 1 == 1,
                        Gate::And(a, b) => get(&values, a) && get(&values, b),
                    });
                }
                let word = |bits: &Bits| {
                    Word::new(
                        bits.len() as u32,
                        bits.iter()
                            .rfold(0, |word, &bit| word << 1 | u128::from(get(&values, bit))),
                    )
                };
                for (left, right, result) in &circuits {
                    assert_eq!(
                        word(result),
                        operator.apply(word(left), word(right)),
                        "{operator:?} on {:?}, {:?}",
                        word(left),
                        word(right)
                    );
                }
            }
        }
    }
}
