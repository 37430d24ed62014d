//! Laws of multiplication, which a SAT solver cannot find in the gates of two multipliers.

use ir_specs::term::{Node, Term, Terms};
use ir_specs::word::Operator::{Add, Multiply};

/// Of more products than this, pairs are not related.
const MOST_PRODUCTS: usize = 8;

/// Conditions that always hold, and tie together the products of variables under `roots`.
pub(super) fn laws(terms: &mut Terms, roots: &[Term]) -> Vec<Term> {
    let products = under(terms, roots);
    let products: Vec<(Term, Term, Term)> = products.take(MOST_PRODUCTS).collect();
    let both_ways = |(product, a, b)| [(product, a, b), (product, b, a)];
    let mut laws = Vec::new();
    for (first, a, b) in products.iter().copied().flat_map(both_ways) {
        for (second, c, d) in products.iter().copied().flat_map(both_ways) {
            if first == second || terms.width(first) != terms.width(second) {
                continue;
            }
            let cases = [
                (d, second),
                (terms.offset(d, 1), terms.binary(Add, second, c)),
                (terms.negate(d), terms.negate(second)),
            ];
            for (factor, value) in cases {
                let premises = [terms.equal(a, c), terms.equal(b, factor)];
                let (premise, conclusion) = (terms.all(premises), terms.equal(first, value));
                laws.push(terms.implies(premise, conclusion));
            }
        }
    }
    laws
}

pub(super) fn has_product(terms: &Terms, root: Term) -> bool {
    under(terms, &[root]).next().is_some()
}

/// Each product of two variables, with its factors.
fn under<'a>(
    terms: &'a Terms,
    roots: &[Term],
) -> impl Iterator<Item = (Term, Term, Term)> + use<'a> {
    terms.cone(roots.iter().copied()).into_iter().filter_map(|product| match terms[product] {
        Node::Binary(Multiply, a, b) if terms.as_constant(b).is_none() => Some((product, a, b)),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use ir_specs::term::Environment;
    use ir_specs::value::Scalar;
    use ir_specs::word::Word;

    #[test]
    fn every_law_holds_for_all_values() {
        let mut terms = Terms::default();
        let variables = [(); 4].map(|()| terms.temporary("x", Scalar::Signed(3)));
        let [a, b, c, d] = variables.map(|variable| terms.variable(variable));
        let products = [terms.binary(Multiply, a, b), terms.binary(Multiply, c, d)];
        let laws = laws(&mut terms, &products);
        assert_eq!(laws.len(), 24);
        let mut environment = Environment::new(&terms);
        for bits in 0..1 << 12 {
            for (place, variable) in variables.into_iter().enumerate() {
                environment.set(variable, Word::new(3, bits >> (3 * place)).into());
            }
            assert!(laws.iter().all(|&law| !environment.word(law).is_zero()), "{bits:o}");
        }
    }
}
