//! The local rewrites that every term goes through as it is built.
//!
//! Each rule looks a fixed distance into its operands, so building a term takes constant time.

use super::{Node, Sort, Term, Terms};
use crate::word::Operator::{self, *};
use crate::word::Word;

/// How many writes to other elements a read looks past.
const WRITES_SKIPPED: usize = 256;

impl Terms {
    /// A term equal to `node`. Panics if the operands do not fit it.
    pub fn build(&mut self, node: Node) -> Term {
        debug_assert!(self.sort_of(node).is_some(), "{node:?} is ill-sorted");
        self.simplify(node).unwrap_or_else(|| self.intern(node))
    }

    /// `term` as a base and a constant that is added to it.
    pub fn split_offset(&self, term: Term) -> (Option<Term>, Word) {
        match self[term] {
            Node::Constant(word) => (None, word),
            Node::Binary(Add, base, offset) if let Some(offset) = self.as_constant(offset) => {
                (Some(base), offset)
            }
            _ => (Some(term), Word::zero(self.width(term))),
        }
    }

    fn simplify(&mut self, node: Node) -> Option<Term> {
        match node {
            Node::Constant(_) | Node::Variable(_) | Node::Fill { .. } => None,
            Node::Not(value) => match self[value] {
                Node::Constant(word) => Some(self.constant(!word)),
                Node::Not(inner) => Some(inner),
                _ => None,
            },
            Node::Binary(operator, left, right) => self.simplify_binary(operator, left, right),
            Node::Select(condition, then, otherwise) => {
                self.simplify_select(condition, then, otherwise)
            }
            Node::Extend { value, width, signed } => match self[value] {
                Node::Constant(word) => Some(self.constant(word.resize(width, signed))),
                Node::Extend { value, signed: inner, .. } if signed || !inner => {
                    Some(self.resize(value, width, inner))
                }
                _ => None,
            },
            Node::Extract { value, low, width } => self.simplify_extract(value, low, width),
            Node::Read(array, index) => self.simplify_read(array, index),
            Node::Write(array, index, value) => match self[array] {
                _ if self[value] == Node::Read(array, index) => Some(array),
                Node::Write(before, same, _) if same == index => {
                    Some(self.intern(Node::Write(before, index, value)))
                }
                _ => None,
            },
            Node::Quantified { quantifier, low, high, body, .. } => {
                let identity = quantifier.identity(self.width(body));
                let empty = self.less(true, high, low);
                (self.as_truth(empty) == Some(true) || self.as_constant(body) == Some(identity))
                    .then(|| self.constant(identity))
            }
        }
    }

    fn simplify_binary(&mut self, operator: Operator, left: Term, right: Term) -> Option<Term> {
        let simpler = match (self.as_constant(left), self.as_constant(right)) {
            (Some(left), Some(right)) => Some(self.constant(operator.apply(left, right))),
            (Some(_), None) if operator.is_commutative() => {
                Some(self.binary(operator, right, left))
            }
            (Some(constant), None) => self.simplify_constant_left(operator, constant),
            (None, Some(constant)) => self.simplify_constant_right(operator, left, constant),
            (None, None) => self.simplify_related(operator, left, right),
        };
        simpler.or_else(|| self.compare_unextended(operator, left, right)).or_else(|| {
            // Sharing with the mirror image, instead of sorting operands, keeps the user's order.
            let mirrored = operator.is_commutative().then_some(Node::Binary(operator, right, left));
            self.interned.get(&mirrored?).copied()
        })
    }

    fn simplify_constant_left(&mut self, operator: Operator, left: Word) -> Option<Term> {
        match operator {
            UnsignedLess if left.is_all_ones() => Some(self.truth(false)),
            SignedLess if left == Word::signed_max(left.width()) => Some(self.truth(false)),
            ShiftLeft | UnsignedShiftRight | SignedShiftRight if left.is_zero() => {
                Some(self.constant(left))
            }
            _ => None,
        }
    }

    fn simplify_constant_right(
        &mut self,
        operator: Operator,
        left: Term,
        right: Word,
    ) -> Option<Term> {
        let width = right.width();
        let (zero, ones, one) = (right.is_zero(), right.is_all_ones(), right.signed() == 1);
        Some(match (operator, self[left]) {
            (And | Multiply, _) if zero => self.constant(right),
            (Or, _) if ones => self.constant(right),
            (And, _) if ones => left,
            (Or | Xor | Add | Subtract, _) if zero => left,
            (ShiftLeft | UnsignedShiftRight | SignedShiftRight, _) if zero => left,
            (Multiply | UnsignedDivide | SignedDivide, _) if one => left,
            (UnsignedRemainder | SignedRemainder, _) if one => self.integer(width, 0),
            (Xor, _) if ones => self.not(left),
            (UnsignedLess | AddOverflows | SubtractOverflows | MultiplyOverflows, _) if zero => {
                self.truth(false)
            }
            (MultiplyOverflows, _) if one => self.truth(false),
            (SignedLess, _) if right == Word::signed_min(width) => self.truth(false),
            (Subtract, _) => self.offset(left, right.signed().wrapping_neg()),
            (Equal, _) if width == 1 && zero => self.not(left),
            (Equal, _) if width == 1 => left,
            (Add | Multiply | And | Or | Xor, Node::Binary(inner, base, first))
                if inner == operator
                    && let Some(first) = self.as_constant(first) =>
            {
                let both = self.constant(operator.apply(first, right));
                self.binary(operator, base, both)
            }
            (Equal, Node::Binary(Add, base, offset))
                if let Some(offset) = self.as_constant(offset) =>
            {
                self.is(base, Subtract.apply(right, offset).signed())
            }
            (_, Node::Select(condition, then, otherwise))
                if let (Some(then), Some(otherwise)) =
                    (self.as_constant(then), self.as_constant(otherwise)) =>
            {
                let [then, otherwise] =
                    [then, otherwise].map(|arm| self.constant(operator.apply(arm, right)));
                self.select(condition, then, otherwise)
            }
            _ => return None,
        })
    }

    /// The rules for two operands that are equal, opposite, or one a part of the other.
    fn simplify_related(&mut self, operator: Operator, left: Term, right: Term) -> Option<Term> {
        let width = self.width(left);
        let ((left_base, left_offset), (right_base, right_offset)) =
            (self.split_offset(left), self.split_offset(right));
        Some(match operator {
            And | Or if left == right => left,
            Xor if left == right => self.integer(width, 0),
            UnsignedLess | SignedLess | SubtractOverflows if left == right => self.truth(false),
            And if self.are_opposite(left, right) => self.integer(width, 0),
            Or | Xor if self.are_opposite(left, right) => self.integer(width, -1),
            Equal | Subtract if left_base == right_base => {
                self.constant(operator.apply(left_offset, right_offset))
            }
            Subtract => match self[left] {
                Node::Binary(Add, a, b) if a == right => b,
                Node::Binary(Add, a, b) if b == right => a,
                _ => return None,
            },
            Equal => self.product_fits(left, right).or_else(|| self.product_fits(right, left))?,
            And | Or => match (self[left], self[right]) {
                (Node::Binary(inner, a, b), _)
                    if inner == operator && (a == right || b == right) =>
                {
                    left
                }
                (_, Node::Binary(inner, a, b)) if inner == operator && (a == left || b == left) => {
                    right
                }
                // Where the two arms of a branch meet again.
                (Node::Binary(And, a, b), Node::Binary(And, c, d)) if operator == Or => {
                    let pairings = [(a, b, c, d), (a, b, d, c), (b, a, c, d), (b, a, d, c)];
                    pairings.into_iter().find(|&(a, b, c, d)| a == c && self.are_opposite(b, d))?.0
                }
                _ => return None,
            },
            _ => return None,
        })
    }

    /// `wrapped == exact` for the two products of unsigned words, with half of the gates.
    fn product_fits(&mut self, wrapped: Term, exact: Term) -> Option<Term> {
        let unextended = |term: Term| match self[term] {
            Node::Extend { value, signed: false, .. } => Some(value),
            _ => None,
        };
        let (Node::Binary(Multiply, a, b), Node::Binary(Multiply, c, d)) =
            (self[unextended(wrapped)?], self[exact])
        else {
            return None;
        };
        let (width, factors) = (self.width(a), [unextended(c)?, unextended(d)?]);
        if self.width(exact) < 2 * width || factors != [a, b] && factors != [b, a] {
            return None;
        }
        let [a, b] = factors.map(|factor| self.resize(factor, width + 1, false));
        let overflows = self.binary(MultiplyOverflows, a, b);
        Some(self.not(overflows))
    }

    fn are_opposite(&self, left: Term, right: Term) -> bool {
        self[left] == Node::Not(right) || self[right] == Node::Not(left)
    }

    /// Compares two extended words, or one and a constant, at the width that they came from.
    fn compare_unextended(&mut self, operator: Operator, left: Term, right: Term) -> Option<Term> {
        let extension = |term: Term| match self[term] {
            Node::Extend { value, signed, .. } => Some((self.width(value), signed)),
            _ => None,
        };
        let (width, signed) = match (operator, extension(left), extension(right)) {
            (Equal | SignedLess | UnsignedLess, Some(a), Some(b)) if a.1 == b.1 => a.max(b),
            (Equal | SignedLess | UnsignedLess, Some(one), None)
            | (Equal | SignedLess | UnsignedLess, None, Some(one)) => {
                let constant = self.as_constant(left).or(self.as_constant(right))?;
                if constant.resize(one.0, false).resize(constant.width(), one.1) != constant {
                    if operator == UnsignedLess && one.1 {
                        return None;
                    }
                    // The constant lies beyond every value of the other side, zero among them.
                    let stand_in =
                        |term| self.as_constant(term).unwrap_or(Word::zero(constant.width()));
                    return Some(self.constant(operator.apply(stand_in(left), stand_in(right))));
                }
                one
            }
            _ => return None,
        };
        let [left, right] = [left, right].map(|side| self.extract(side, 0, width));
        let operator = if operator == SignedLess && !signed { UnsignedLess } else { operator };
        Some(self.binary(operator, left, right))
    }

    fn simplify_select(&mut self, condition: Term, then: Term, otherwise: Term) -> Option<Term> {
        Some(match (self[condition], self[then], self[otherwise]) {
            _ if then == otherwise => then,
            (Node::Constant(truth), ..) if truth.is_zero() => otherwise,
            (Node::Constant(_), ..) => then,
            (Node::Not(opposite), ..) => self.select(opposite, otherwise, then),
            (_, Node::Select(same, inner, _), _) if same == condition => {
                self.select(condition, inner, otherwise)
            }
            (_, _, Node::Select(same, _, inner)) if same == condition => {
                self.select(condition, then, inner)
            }
            _ if self.sort(then) != Sort::BOOL => return None,
            (_, Node::Constant(truth), _) if truth.is_zero() => {
                let opposite = self.not(condition);
                self.and(opposite, otherwise)
            }
            (_, Node::Constant(_), _) => self.or(condition, otherwise),
            (_, _, Node::Constant(truth)) if truth.is_zero() => self.and(condition, then),
            (_, _, Node::Constant(_)) => self.implies(condition, then),
            _ => return None,
        })
    }

    fn simplify_extract(&mut self, value: Term, low: u32, width: u32) -> Option<Term> {
        let is_widened = |term: Term| matches!(self[term], Node::Extend { .. } | Node::Constant(_));
        Some(match self[value] {
            _ if width == self.width(value) => value,
            Node::Constant(word) => self.constant(word.extract(low, width)),
            Node::Extract { value, low: base, .. } => self.extract(value, base + low, width),
            Node::Extend { value, signed, .. } if low == 0 => self.resize(value, width, signed),
            Node::Extend { value, .. } | Node::Binary(Concat, _, value)
                if low + width <= self.width(value) =>
            {
                self.extract(value, low, width)
            }
            Node::Binary(Concat, high, rest) if low >= self.width(rest) => {
                self.extract(high, low - self.width(rest), width)
            }
            Node::Binary(operator @ (Add | Subtract | Multiply | And | Or | Xor), left, right)
                if low == 0 && is_widened(left) && is_widened(right) =>
            {
                let [left, right] = [left, right].map(|side| self.extract(side, 0, width));
                self.binary(operator, left, right)
            }
            _ => return None,
        })
    }

    fn simplify_read(&mut self, array: Term, index: Term) -> Option<Term> {
        let (base, _) = self.split_offset(index);
        let mut source = array;
        for _ in 0..WRITES_SKIPPED {
            match self[source] {
                Node::Fill { value, .. } => return Some(value),
                Node::Write(_, written, value) if written == index => return Some(value),
                Node::Write(before, written, _) if self.split_offset(written).0 == base => {
                    source = before
                }
                _ => break,
            }
        }
        (source != array).then(|| self.intern(Node::Read(source, index)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Environment;
    use crate::value::Scalar;

    /// A node over `pool`, which may well be ill-sorted.
    fn random_node(random: &mut fastrand::Rng, pool: &[Term]) -> Node {
        let [a, b, c] = [(); 3].map(|()| pool[random.usize(..pool.len())]);
        let width = random.u32(1..=4);
        match random.u8(..12) {
            0 => Node::Constant(Word::new(width, random.u128(..))),
            1 => Node::Not(a),
            2 | 3 => Node::Select(a, b, c),
            4 => Node::Extend { value: a, width, signed: random.bool() },
            5 => Node::Extract { value: a, low: random.u32(..2), width },
            6 | 7 => Node::Binary([And, Or, Add, Equal][random.usize(..4)], a, b),
            _ => Node::Binary(Operator::ALL[random.usize(..Operator::ALL.len())], a, b),
        }
    }

    #[test]
    fn a_product_is_compared_with_its_exact_value_by_a_test_for_overflow() {
        let mut terms = Terms::default();
        let variables = [(); 2].map(|()| terms.temporary("x", Scalar::Unsigned(3)));
        let [a, b] = variables.map(|variable| terms.variable(variable));
        let [wrapped, wide_a, wide_b] =
            [terms.binary(Multiply, a, b), a, b].map(|narrow| terms.resize(narrow, 6, false));
        let exact = terms.binary(Multiply, wide_a, wide_b);
        let fits = terms.equal(wrapped, exact);
        assert!(!terms.cone([fits]).contains(&exact));
        let mut environment = Environment::new(&terms);
        for (x, y) in (0..8).flat_map(|x| (0..8).map(move |y| (x, y))) {
            environment.set(variables[0], Word::new(3, x).into());
            environment.set(variables[1], Word::new(3, y).into());
            assert_eq!(environment.holds(fits), x * y < 8, "{x} * {y}");
        }
    }

    #[test]
    fn every_rewrite_keeps_the_value() {
        for seed in 0..1500 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut terms = Terms::default();
            let variables = [1, 2, 3].map(|width| terms.temporary("x", Scalar::Unsigned(width)));
            let mut pool = variables.map(|variable| terms.variable(variable)).to_vec();
            let mut pairs = Vec::new();
            while pairs.len() < 60 {
                let node = random_node(&mut random, &pool);
                if terms.sort_of(node).is_some() {
                    let simplified = terms.build(node);
                    pool.push(simplified);
                    pairs.push((terms.intern(node), simplified));
                }
            }
            let mut environment = Environment::new(&terms);
            for bits in 0..64 {
                for (variable, (width, low)) in variables.into_iter().zip([(1, 0), (2, 1), (3, 3)])
                {
                    environment.set(variable, Word::new(width, bits >> low).into());
                }
                for &(plain, simplified) in &pairs {
                    let expected = environment.word(plain);
                    assert_eq!(
                        environment.word(simplified),
                        expected,
                        "seed {seed}: {:?}",
                        terms[plain]
                    );
                }
            }
        }
    }

    #[test]
    fn a_read_looks_past_writes_to_other_elements() {
        let mut terms = Terms::default();
        let i = terms.temporary("i", Scalar::Signed(32));
        let (i, seven) = (terms.variable(i), terms.integer(8, 7));
        let (zeros, next) = (terms.zero(Sort::Array { width: 8, length: 4 }), terms.offset(i, 1));
        let written = terms.write(zeros, next, seven);
        assert_eq!(terms.read(written, next), seven);
        assert_eq!(terms.read(written, i), terms.integer(8, 0));
        let first = terms.position(0);
        let unknown = terms.read(written, first);
        assert_eq!(terms[unknown], Node::Read(written, first));
    }
}
