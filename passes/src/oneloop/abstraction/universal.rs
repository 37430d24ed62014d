//! Conditions as `forall` over a matrix, and their instances.

use ir_specs::term::{INDEX_WIDTH, Node, Quantifier, Rewriter, Sort, Term, Terms, Var};
use ir_specs::word::Operator;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// Quantifiers stay in the matrix once there are this many indexes.
const MOST_INDEXES: usize = 4;
const MOST_INSTANCES: usize = 100;

/// That `matrix` holds for all values of `indexes`.
pub(super) struct Universal {
    pub(super) indexes: Vec<Var>,
    matrix: Term,
}

/// What a condition may need of a quantifier in order to hold.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Needs {
    /// That the body of a `forall` holds at every index, or that of an `exists` at none.
    pub(super) every_index: bool,
    /// The opposite, which one index shows.
    pub(super) witness: bool,
}

/// The indexes at which a step reads arrays of each sort.
pub(super) type Sites = BTreeMap<Sort, BTreeSet<Term>>;

/// The outermost `forall` and `exists` under the roots. A root comes with whether it is a
/// condition that need only hold, as opposed to a value that must be exact.
pub(super) fn quantifiers(
    terms: &Terms,
    roots: impl IntoIterator<Item = (Term, bool)>,
) -> BTreeMap<Term, Needs> {
    let mut pending = Vec::new();
    for (root, need_only_hold) in roots {
        pending.push((root, true));
        pending.extend((!need_only_hold).then_some((root, false)));
    }
    let (mut seen, mut found) = (BTreeSet::new(), BTreeMap::<Term, Needs>::new());
    while let Some((term, truth)) = pending.pop() {
        if !seen.insert((term, truth)) {
            continue;
        }
        match terms[term] {
            Node::Quantified { quantifier: Quantifier::Sum, .. } => {}
            Node::Quantified { quantifier, .. } if truth == (quantifier == Quantifier::Forall) => {
                found.entry(term).or_default().every_index = true
            }
            Node::Quantified { .. } => found.entry(term).or_default().witness = true,
            Node::Not(value) => pending.push((value, !truth)),
            Node::Binary(Operator::And | Operator::Or, left, right) => {
                pending.extend([(left, truth), (right, truth)])
            }
            Node::Select(condition, then, otherwise) => {
                pending.extend([(condition, true), (condition, false)]);
                pending.extend([(then, truth), (otherwise, truth)]);
            }
            node => pending.extend(node.operands().flat_map(|it| [(it, true), (it, false)])),
        }
    }
    found
}

impl Universal {
    /// The same as `condition`, with the quantifiers that act as `forall` pulled to the front.
    pub(super) fn new(terms: &mut Terms, condition: Term) -> Self {
        let mut universal = Self { indexes: Vec::new(), matrix: condition };
        while universal.indexes.len() < MOST_INDEXES {
            let found = quantifiers(terms, [(universal.matrix, true)]);
            let Some((&next, _)) = found.iter().find(|(_, needs)| !needs.witness) else { break };
            let Node::Quantified { quantifier, index, low, high, body } = terms[next] else {
                break;
            };
            let free = terms.declare(terms[index].clone());
            let position = terms.variable(free);
            let (body, identity) =
                (terms.instantiate(body, index, position), terms.constant(quantifier.identity(1)));
            let in_range = terms.between(low, position, high);
            let opened = terms.select(in_range, body, identity);
            universal.indexes.push(free);
            universal.matrix =
                Rewriter::default().rewrite(terms, universal.matrix, |_, term, node| match node {
                    Node::Quantified { .. } => Some(if term == next { opened } else { term }),
                    _ => None,
                });
        }
        universal
    }

    /// As [`Universal::new`], but what it says of neighbours it says of all pairs, where it can.
    pub(super) fn transitive(terms: &mut Terms, condition: Term) -> Self {
        let closed = Rewriter::default().rewrite(terms, condition, |terms, _, node| {
            let Node::Quantified { quantifier: Quantifier::Forall, index, low, high, body } = node
            else {
                return None;
            };
            let (near, far) = neighbours(terms, body, index)?;
            let second = terms.declare(terms[index].clone());
            let (first, later) = (terms.variable(index), terms.variable(second));
            let moved = terms.instantiate(far, index, later);
            let body = Rewriter::default().rewrite(terms, body, |_, term, _| {
                [(near, near), (far, moved)].into_iter().find(|it| it.0 == term).map(|it| it.1)
            });
            let quantifier = Quantifier::Forall;
            let body =
                terms.build(Node::Quantified { quantifier, index: second, low: first, high, body });
            Some(terms.build(Node::Quantified { quantifier, index, low, high, body }))
        });
        Self::new(terms, closed)
    }

    pub(super) fn instance(&self, terms: &mut Terms, values: &[Term]) -> Term {
        Rewriter::default().substitute(terms, self.matrix, |variable| {
            Some(values[self.indexes.iter().position(|&index| index == variable)?])
        })
    }

    /// All the instances that read arrays at `sites`, as one condition.
    pub(super) fn instances(&self, terms: &mut Terms, sites: &Sites) -> Term {
        let cone = terms.cone([self.matrix]);
        let mut bound = self.indexes.clone();
        bound.extend(cone.iter().filter_map(|&term| match terms[term] {
            Node::Quantified { index, .. } => Some(index),
            _ => None,
        }));
        let mut candidates: FxHashMap<Var, BTreeSet<Term>> = FxHashMap::default();
        for term in cone {
            let Node::Read(array, position) = terms[term] else { continue };
            let mut read = terms.support([position]);
            read.retain(|variable| bound.contains(variable) || terms[*variable].ty.is_array());
            let &[index] = &read[..] else { continue };
            if !self.indexes.contains(&index) {
                continue;
            }
            // This takes the position for `index` plus a rest. If it is not, no harm is done.
            let width = terms[index].ty.scalar.width();
            let zero = terms.integer(width, 0);
            let rest = terms.instantiate(position, index, zero);
            for &site in sites.get(&terms.sort(array)).into_iter().flatten() {
                let value = terms.binary(Operator::Subtract, site, rest);
                candidates.entry(index).or_default().insert(terms.resize(value, width, true));
            }
        }
        let mut tuples = vec![Vec::new()];
        for index in &self.indexes {
            let values = candidates.remove(index).unwrap_or_default();
            let longer = tuples.iter().flat_map(|tuple: &Vec<Term>| {
                values.iter().map(move |&value| [&tuple[..], &[value]].concat())
            });
            tuples = longer.take(MOST_INSTANCES).collect();
        }
        let instances: Vec<Term> = tuples.iter().map(|tuple| self.instance(terms, tuple)).collect();
        terms.all(instances)
    }
}

/// If `body` relates `a[p]` and `a[p + 1]` transitively, where `p` goes up with `index`: those two.
fn neighbours(terms: &Terms, body: Term, index: Var) -> Option<(Term, Term)> {
    use Operator::{Equal, SignedLess, UnsignedLess};
    let (left, right) = match terms[body] {
        Node::Binary(Equal | SignedLess | UnsignedLess, left, right) => (left, right),
        Node::Not(opposite) => match terms[opposite] {
            Node::Binary(SignedLess | UnsignedLess, left, right) => (left, right),
            _ => return None,
        },
        _ => return None,
    };
    let (Node::Read(array, one), Node::Read(same, other)) = (terms[left], terms[right]) else {
        return None;
    };
    let (one, other) = (progression(terms, one, index)?, progression(terms, other, index)?);
    if array != same || one.0 != other.0 || terms.support([array]).contains(&index) {
        return None;
    }
    match other.1.wrapping_sub(one.1) {
        1 => Some((left, right)),
        -1 => Some((right, left)),
        _ => None,
    }
}

/// If `position` is the signed value of `index` plus terms that do not read it plus a constant,
/// wrapped to [`INDEX_WIDTH`] bits: those terms and that constant.
pub(super) fn progression(terms: &Terms, position: Term, index: Var) -> Option<(Vec<Term>, i128)> {
    let (mut term, mut rest, mut constant) = (position, Vec::new(), 0_i128);
    let own_width = terms[index].ty.scalar.width();
    let is_index = |term: Term| match terms[term] {
        Node::Extend { value, signed: true, .. } => terms.as_variable(value) == Some(index),
        node => node == Node::Variable(index),
    };
    let reads_index = |term: Term| terms.support([term]).contains(&index);
    while !is_index(term) {
        let is_wide = terms.width(term) >= INDEX_WIDTH;
        term = match terms[term] {
            Node::Extend { value, signed, .. } if signed || terms.width(value) >= INDEX_WIDTH => {
                value
            }
            Node::Extract { value, low: 0, .. } if is_wide => value,
            Node::Binary(Operator::Add, base, offset)
                if let Some(offset) = terms.as_constant(offset) =>
            {
                let cannot_wrap = is_index(base)
                    && terms.width(base) > own_width
                    && offset.signed().unsigned_abs() <= 1 << (own_width - 1);
                constant = constant.wrapping_add(offset.signed());
                (is_wide || cannot_wrap).then_some(base)?
            }
            Node::Binary(Operator::Add, left, right) if is_wide => {
                let (inner, other) = if reads_index(left) { (left, right) } else { (right, left) };
                rest.push(other);
                (!reads_index(other)).then_some(inner)?
            }
            _ => return None,
        };
    }
    Some((rest, constant))
}
