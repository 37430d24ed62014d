//! Which words are worth comparing: those that the program compares, copies or adds, directly or
//! through others. That keeps indexes apart from data.

use super::harvest::Indexes;
use ir_specs::oneloop::{Program, Step};
use ir_specs::term::{Node, Term, Terms, Var};
use ir_specs::word::Operator;
use petgraph::unionfind::UnionFind;

/// The class of an array is that of its elements.
pub(super) struct Classes(UnionFind<u32>);

pub(super) type Class = u32;

impl Classes {
    pub(super) fn new(program: &Program, indexes: Indexes) -> Self {
        let terms = &program.terms;
        let mut classes = Self(UnionFind::new(terms.variables().len()));
        let index = Some(indexes.variables[0]);
        classes.unite(index, Some(indexes.variables[1]));
        // One variable of the class of each term, so that a term is looked at once.
        let mut members: cranelift_entity::SecondaryMap<Term, Option<Var>> = Default::default();
        for term in terms.cone(program.steps.values().flat_map(Step::terms)) {
            members[term] = match terms[term] {
                Node::Read(array, at) => {
                    classes.unite(index, members[at]);
                    members[array]
                }
                Node::Write(array, at, value) => {
                    classes.unite(index, members[at]);
                    classes.unite(members[array], members[value])
                }
                Node::Quantified { index: counter, low, high, .. } => {
                    [members[low], members[high]]
                        .into_iter()
                        .for_each(|bound| _ = classes.unite(Some(counter), bound));
                    None
                }
                _ if terms.width(term) == 1 && terms.as_variable(term).is_none() => {
                    super::shapes::as_comparison(terms, term)
                        .map(|(_, left, right)| classes.unite(members[left], members[right]));
                    None
                }
                Node::Variable(variable) => Some(variable),
                Node::Binary(Operator::Add | Operator::Subtract, a, b) | Node::Select(_, a, b) => {
                    classes.unite(members[a], members[b])
                }
                node => node.operands().find_map(|operand| members[operand]),
            };
        }
        for (&variable, &next) in program.steps.values().flat_map(|step| &step.updates) {
            classes.unite(Some(variable), members[next]);
        }
        classes
    }

    pub(super) fn of_variable(&self, variable: Var) -> Class {
        self.0.find(variable.as_u32())
    }

    /// The class of a small term. A constant has none.
    pub(super) fn of(&self, terms: &Terms, term: Term) -> Option<Class> {
        match terms[term] {
            Node::Variable(variable) => Some(self.of_variable(variable)),
            Node::Read(array, _) => self.of(terms, array),
            Node::Select(_, a, b) => self.of(terms, a).or_else(|| self.of(terms, b)),
            Node::Quantified { .. } => None,
            node => node.operands().find_map(|operand| self.of(terms, operand)),
        }
    }

    fn unite(&mut self, one: Option<Var>, other: Option<Var>) -> Option<Var> {
        if let (Some(one), Some(other)) = (one, other) {
            self.0.union(one.as_u32(), other.as_u32());
        }
        one.or(other)
    }
}
