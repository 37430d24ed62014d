//! Terms as C-like text, with the user's names.
//!
//! Text is put together from the leaves up. A part that is long, or used twice and not short, is
//! given a name, so the output is linear in the number of nodes and nothing recurses.

use super::notation::{Notation, Piece, Precedence, notation, signs};
use super::{Node, Term, Terms, Var};
use crate::names::UniqueNames;
use rustc_hash::FxHashMap;

impl Terms {
    /// `term` on one line. Only a very large one ends in `where t1 = ...`.
    pub fn show(&self, term: Term) -> String {
        let variables = self.cone([term]).into_iter().filter_map(|part| match self[part] {
            Node::Variable(variable) | Node::Quantified { index: variable, .. } => Some(variable),
            _ => None,
        });
        let mut printer = Printer::naming(self, variables.collect());
        let group = printer.group([(term, true)], Inline { once: 1000, repeated: 100 });
        let parts: Vec<String> = (group.definitions.iter())
            .map(|definition| format!("{} = {}", definition.name, definition.value.text))
            .collect();
        let whole = printer.text(&group, term, true).text;
        if parts.is_empty() { whole } else { format!("{whole} where {}", parts.join(", ")) }
    }
}

/// The names in one dump.
pub(crate) struct Printer<'a> {
    pub(crate) terms: &'a Terms,
    /// Holds the names of the variables, so that what a dump adds differs from them.
    pub(crate) names: UniqueNames,
    variables: FxHashMap<Var, String>,
}

/// The longest text that stays in place, by how often it is used.
#[derive(Clone, Copy)]
pub(crate) struct Inline {
    pub(crate) once: usize,
    pub(crate) repeated: usize,
}

/// Terms that are evaluated in one state, and so can share the parts that have names.
pub(crate) struct Group {
    /// Each before its uses.
    pub(crate) definitions: Vec<Definition>,
    texts: FxHashMap<Term, Text>,
}

pub(crate) struct Definition {
    pub(crate) term: Term,
    pub(crate) name: String,
    pub(crate) value: Text,
}

#[derive(Clone)]
pub(crate) struct Text {
    pub(crate) text: String,
    precedence: Precedence,
    /// The variables and definitions that it names.
    pub(crate) reads: Vec<Term>,
}

impl Inline {
    /// Keeps most lines of a listing under a hundred characters.
    pub(crate) const LISTING: Inline = Inline { once: 64, repeated: 20 };
}

impl<'a> Printer<'a> {
    /// Names every variable, so that it has one name at all stages.
    pub(crate) fn new(terms: &'a Terms) -> Self {
        Self::naming(terms, terms.variables().keys().collect())
    }

    fn naming(terms: &'a Terms, mut variables: Vec<Var>) -> Self {
        variables.sort_by_key(|&variable| (terms[variable].declared.is_none(), variable));
        variables.dedup();
        let mut names = UniqueNames::default();
        let variables = (variables.into_iter())
            .map(|variable| (variable, names.identifier(&terms[variable].name)))
            .collect();
        Self { terms, names, variables }
    }

    pub(crate) fn name(&self, variable: Var) -> &str {
        &self.variables[&variable]
    }

    /// Prepares the text of `roots`, each with whether its value is read as signed.
    pub(crate) fn group(
        &mut self,
        roots: impl IntoIterator<Item = (Term, bool)>,
        inline: Inline,
    ) -> Group {
        // For each term that is shown: how its first user reads it, and how many users it has.
        let mut shown: FxHashMap<Term, (bool, usize)> = FxHashMap::default();
        let roots: Vec<(Term, bool)> = roots.into_iter().collect();
        for &(root, signed) in &roots {
            shown.entry(root).or_insert((signed, 0)).1 += 1;
        }
        let root_uses = shown.clone();
        let cone = self.terms.cone(roots.iter().map(|&(root, _)| root));
        let signs = signs(self.terms, &cone);
        let mut notations = Vec::new();
        for &term in cone.iter().rev() {
            let Some(&(signed, uses)) = shown.get(&term) else { continue };
            let written = notation(self.terms, &signs, term, *signs.get(&term).unwrap_or(&signed));
            for piece in &written.pieces {
                if let Piece::Operand { term, signed, .. } = *piece {
                    shown.entry(term).or_insert((signed, 0)).1 += 1;
                }
            }
            notations.push((term, uses, written));
        }
        let mut group = Group { definitions: Vec::new(), texts: FxHashMap::default() };
        for (term, uses, written) in notations.into_iter().rev() {
            let mut value = self.join(&group, term, written);
            let limit = match uses {
                1 if root_uses.contains_key(&term) => usize::MAX,
                1 => inline.once,
                _ => inline.repeated,
            };
            if value.text.len() > limit && self.terms[term].operands().next().is_some() {
                let name = self.names.numbered("t");
                let reference =
                    Text { text: name.clone(), precedence: Precedence::Atom, reads: vec![term] };
                let value = std::mem::replace(&mut value, reference);
                group.definitions.push(Definition { term, name, value });
            }
            group.texts.insert(term, value);
        }
        group
    }

    /// The text of one of the group's terms. `signed` says how to read a constant.
    pub(crate) fn text(&self, group: &Group, term: Term, signed: bool) -> Text {
        match self.terms[term] {
            Node::Constant(_) => {
                self.join(group, term, notation(self.terms, &Default::default(), term, signed))
            }
            _ => group.texts[&term].clone(),
        }
    }

    fn join(&self, group: &Group, whole: Term, notation: Notation) -> Text {
        let mut text = String::new();
        let mut reads = Vec::from_iter(self.terms.as_variable(whole).map(|_| whole));
        for piece in notation.pieces {
            match piece {
                Piece::Text(part) => text += &part,
                Piece::Name(variable) => text += self.name(variable),
                Piece::Operand { term, precedence, signed } => {
                    let operand = self.text(group, term, signed);
                    text += &operand.within(precedence);
                    reads.extend(operand.reads);
                }
            }
        }
        reads.sort_unstable();
        reads.dedup();
        Text { text, precedence: notation.precedence, reads }
    }
}

impl Group {
    /// A `let` for each definition.
    pub(crate) fn lets(&self) -> impl Iterator<Item = String> + '_ {
        let definitions = self.definitions.iter();
        definitions.map(|Definition { name, value, .. }| format!("let {name} = {};", value.text))
    }
}

impl Text {
    /// The text, in parentheses if it binds less tightly than `precedence`.
    pub(crate) fn within(&self, precedence: Precedence) -> String {
        if self.precedence < precedence { format!("({})", self.text) } else { self.text.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::value::{Scalar, Type};
    use crate::word::Operator;

    fn declare(terms: &mut Terms, name: &str, ty: impl Into<Type>) -> Term {
        let variable = terms.temporary(name, ty);
        terms.variable(variable)
    }

    #[test]
    fn what_the_simplifier_took_away_is_put_back() {
        let terms = &mut Terms::default();
        let [i, other] = ["i", "i"].map(|name| declare(terms, name, Scalar::Signed(8)));
        let a = declare(terms, "a", Type::array(Scalar::Signed(8), 4));
        let before = terms.offset(i, -1);
        let index = terms.resize(before, 32, true);
        let (element, minus_one) = (terms.read(a, index), terms.integer(8, -1));
        let (differs, within) = (terms.differ(element, minus_one), terms.at_most(true, i, other));
        let both = terms.and(within, differs);
        assert_eq!(terms.show(both), "i <= i_2 && a[i - 1] != -1");
    }

    #[test]
    fn parentheses_stand_only_where_they_are_needed() {
        let terms = &mut Terms::default();
        let [x, y, z] = ["x", "y", "z"].map(|name| declare(terms, name, Scalar::Signed(8)));
        let difference = terms.binary(Operator::Subtract, y, z);
        let [left, right] =
            [(difference, x), (x, difference)].map(|(a, b)| terms.binary(Operator::Subtract, a, b));
        let masked = terms.and(left, right);
        let is_zero = terms.is(masked, 0);
        assert_eq!(terms.show(is_zero), "(y - z - x & x - (y - z)) == 0");
    }

    #[test]
    fn unsigned_words_have_unsigned_constants_and_marked_operators() {
        let terms = &mut Terms::default();
        let u = declare(terms, "u", Scalar::Unsigned(8));
        let large = terms.integer(8, 200);
        let (equal, less) = (terms.equal(u, large), terms.less(false, large, u));
        let either = terms.or(equal, less);
        assert_eq!(terms.show(either), "u == 200 || u >u 200");
    }

    #[test]
    fn a_deep_term_that_shares_everything_has_linear_text() {
        let terms = &mut Terms::default();
        let mut power = declare(terms, "x", Scalar::Signed(8));
        for _ in 0..50_000 {
            power = terms.binary(Operator::Multiply, power, power);
        }
        assert!(terms.show(power).len() < 50_000 * 100);
    }
}
