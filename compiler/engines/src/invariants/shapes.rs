//! Recognising common shapes of terms, whatever widths they pass through.

use ir_specs::term::{Node, Rewriter, Term, Terms, Var};

/// `term` without the extensions and truncations around it.
pub(super) fn unresized(terms: &Terms, mut term: Term) -> Term {
    while let Node::Extend { value, .. } | Node::Extract { value, low: 0, .. } = terms[term] {
        term = value;
    }
    term
}

/// `term` as a variable plus a constant.
pub(crate) fn as_offset(terms: &Terms, term: Term) -> Option<(Var, i128)> {
    let (base, offset) = terms.split_offset(unresized(terms, term));
    Some((terms.as_variable(unresized(terms, base?))?, offset.signed()))
}

/// The variable that an array was made from by writes.
pub(super) fn base_array(terms: &Terms, mut array: Term) -> Term {
    while let Node::Write(before, ..) | Node::Select(_, _, before) = terms[array] {
        array = before;
    }
    array
}

/// `term` as if no write had come before its reads.
pub(super) fn without_writes(terms: &mut Terms, rewriter: &mut Rewriter, term: Term) -> Term {
    rewriter.rewrite(terms, term, |terms, _, node| match node {
        Node::Write(before, ..) => Some(before),
        Node::Select(_, then, otherwise) if terms.sort(then).is_array() => {
            Some(if terms.as_variable(then).is_some() { then } else { otherwise })
        }
        _ => None,
    })
}

/// Whether `term` has at most `most` nodes. It looks at no more than that.
pub(super) fn is_small(terms: &Terms, term: Term, most: usize) -> bool {
    let (mut pending, mut seen) = (vec![term], 0);
    while let Some(next) = pending.pop().filter(|_| seen <= most) {
        seen += 1;
        pending.extend(terms[next].operands());
    }
    seen <= most
}

/// The arms of a tree of selections.
pub(super) fn outcomes(terms: &Terms, value: Term) -> Vec<Term> {
    let (mut pending, mut found, mut seen) =
        (vec![value], Vec::new(), rustc_hash::FxHashSet::default());
    while let Some(term) = pending.pop() {
        match terms[term] {
            _ if !seen.insert(term) => {}
            Node::Select(_, then, otherwise) => pending.extend([otherwise, then]),
            _ => found.push(term),
        }
    }
    found
}
