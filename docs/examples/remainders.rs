//! psqc with one more pass, which turns `x % 8 == 0` into `(x & 7) == 0`.

use psqc::ir::term::{Node, Rewriter, Term, Terms};
use psqc::ir::word::Operator;
use psqc::ir::{Settings, cfg};

fn main() -> Result<(), psqc::Error> {
    let summary = "test for a multiple of a power of two with a mask";
    psqc::register(psqc::Pass::on_cfg("mask-remainders", summary, mask_remainders))?;
    psqc::main()
}

fn mask_remainders(program: &mut cfg::Program, _: &Settings) {
    let mut rewriter = Rewriter::default();
    for block in program.graph.node_weights_mut() {
        for term in block.terms_mut() {
            *term = rewriter.rewrite(&mut program.terms, *term, |terms, _, node| {
                let Node::Binary(Operator::Equal, left, right) = node else { return None };
                masked(terms, left, right).or_else(|| masked(terms, right, left))
            });
        }
    }
}

/// `remainder == zero` without the division, if it has that form.
fn masked(terms: &mut Terms, remainder: Term, zero: Term) -> Option<Term> {
    let Node::Binary(Operator::SignedRemainder, value, divisor) = terms[remainder] else {
        return None;
    };
    // A negative number has a negative remainder, so only a comparison with zero will do.
    if !terms.as_constant(zero)?.is_zero()
        || !terms.as_constant(divisor)?.unsigned().is_power_of_two()
    {
        return None;
    }
    let mask = terms.offset(divisor, -1);
    let low_bits = terms.binary(Operator::And, value, mask);
    Some(terms.equal(low_bits, zero))
}
