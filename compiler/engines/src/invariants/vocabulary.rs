//! The comparisons that the invariants of one location are made of.

use super::classes::{Class, Classes};
use super::harvest::{Harvest, Indexes};
use super::shapes::{as_offset, unresized};
use indexmap::{IndexMap, IndexSet};
use ir_specs::term::{Node, Term, Terms, Var};
use ir_specs::word::{Operator, Word};
use std::cmp::Ordering;
use std::collections::BTreeSet;

/// In a class with more members than this, only what the program itself compares is compared.
const ALL_PAIRS: usize = 16;
/// With more variables than this, there are too many bounds to try.
const FEW_VARIABLES: usize = 8;
/// The most comparisons of each arity.
const COMPARISONS: usize = 320;

#[derive(Default)]
pub(super) struct Vocabulary {
    pub(super) operands: IndexMap<Term, Operand>,
    /// Positions in `operands`.
    pub(super) comparisons: IndexSet<[usize; 2]>,
    /// The comparisons that make a lemma only by themselves. They are many, and would drown the rest.
    pub(super) solitary: BTreeSet<usize>,
}

#[derive(Clone)]
pub(super) struct Operand {
    pub(super) signed: bool,
    /// Which of the two quantified indexes it uses.
    pub(super) uses: [bool; 2],
    /// Whether it reads an array at one of them.
    pub(super) is_cell: bool,
    /// Whether it reads an array anywhere.
    pub(super) is_element: bool,
    /// Whether it holds a quantifier, and so has a value only in a query that asks for it.
    pub(super) is_quantified: bool,
    /// Whether it says where in an array something is, or is a flag.
    pub(super) is_guard: bool,
    pub(super) variables: Vec<Var>,
    /// Grows with its size, so that plain invariants are preferred.
    pub(super) cost: u32,
}

/// What a comparison can say. Each is a bit of the byte that [`Relation::all_true`] gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Less,
    Greater,
    Differs,
    Equal,
}

/// A comparison's position in the vocabulary, and what it says.
pub(super) type Claim = (usize, Relation);

/// What a vocabulary is drawn from.
pub(super) struct Material {
    pub(super) harvest: Harvest,
    pub(super) classes: Classes,
    pub(super) indexes: Indexes,
}

impl Relation {
    pub(super) const ALL: [Relation; 6] =
        [Self::AtMost, Self::AtLeast, Self::Less, Self::Greater, Self::Differs, Self::Equal];

    pub(super) fn bit(self) -> u8 {
        1 << self as u8
    }

    pub(super) fn all_true(ordering: Ordering) -> u8 {
        match ordering {
            Ordering::Less => Self::Less.bit() | Self::AtMost.bit() | Self::Differs.bit(),
            Ordering::Equal => Self::Equal.bit() | Self::AtMost.bit() | Self::AtLeast.bit(),
            Ordering::Greater => Self::Greater.bit() | Self::AtLeast.bit() | Self::Differs.bit(),
        }
    }
}

impl Operand {
    pub(super) fn integer(&self, word: Word) -> i128 {
        if self.signed { word.signed() } else { word.unsigned() as i128 }
    }
}

impl Vocabulary {
    pub(super) fn new(terms: &mut Terms, material: &Material, live: &BTreeSet<Var>) -> Self {
        let Material { harvest, classes, indexes } = material;
        let is_live = |terms: &Terms, term: Term| {
            terms
                .support([term])
                .iter()
                .all(|read| live.contains(read) || indexes.variables.contains(read))
        };
        let mut members: IndexMap<Class, IndexSet<Term>> = IndexMap::new();
        let mut pairs: Vec<(Term, Term)> = Vec::new();
        for &variable in live {
            let (whole, zero) =
                (terms.variable(variable), terms.integer(terms[variable].ty.scalar.width(), 0));
            let word = if terms.sort(whole).is_array() {
                terms.read(whole, indexes.terms[0])
            } else {
                whole
            };
            pairs.push((word, zero));
            if (harvest.has_bit_operators || harvest.period % 2 == 0)
                && word == whole
                && terms.width(word) > 1
            {
                pairs.push((terms.extract(word, 0, 1), terms.truth(false)));
            }
            if terms.width(word) > 1 {
                members.entry(classes.of_variable(variable)).or_default().extend([word, zero]);
            }
        }
        let has_arrays = live.iter().any(|&variable| terms[variable].ty.is_array());
        if has_arrays {
            members
                .entry(classes.of_variable(indexes.variables[0]))
                .or_default()
                .insert(indexes.terms[0]);
        }
        for &(left, right) in &harvest.pairs {
            let class = classes.of(terms, left).or(classes.of(terms, right));
            let sides = [left, right].map(|side| Some(side).filter(|&side| is_live(terms, side)));
            pairs.extend(sides[0].zip(sides[1]));
            if let Some(class) =
                class.and_then(|class| members.get_mut(&class)).filter(|_| terms.width(left) > 1)
            {
                let is_member = |&side: &Term| {
                    let is_spare_bound = sides.contains(&None)
                        && terms.split_offset(unresized(terms, side)).0
                            != Some(unresized(terms, side))
                        && terms.as_constant(side).is_none();
                    !is_spare_bound && !terms.support([side]).contains(&indexes.variables[1])
                };
                class.extend(sides.into_iter().flatten().filter(is_member));
            }
        }
        for cell in
            harvest.cells.iter().flat_map(|&cell| neighbours(terms, cell)).collect::<Vec<_>>()
        {
            let Node::Read(_, index) = terms[cell] else { continue };
            for part in [cell, index]
                .into_iter()
                .filter(|&part| is_live(terms, part) && terms.width(part) > 1)
            {
                classes.of(terms, part).map(|class| members.entry(class).or_default().insert(part));
            }
        }
        let mut vocabulary = Self::default();
        for (left, right) in pairs {
            vocabulary.add(terms, material, left, right);
        }
        for class in members.into_values() {
            vocabulary.add_class(terms, material, class);
        }
        if has_arrays {
            vocabulary.add_second_index(terms, material);
        }
        vocabulary.add_bounds(terms, material, live);
        let never = terms.truth(false);
        for &condition in harvest.existentials.iter().chain(&harvest.hints) {
            if is_live(terms, condition) {
                let add =
                    if harvest.hints.contains(&condition) { Self::add_solitary } else { Self::add };
                add(&mut vocabulary, terms, material, condition, never);
            }
        }
        vocabulary
    }

    pub(super) fn add_solitary(
        &mut self,
        terms: &mut Terms,
        material: &Material,
        left: Term,
        right: Term,
    ) {
        let known = self.comparisons.len();
        self.insert(terms, material, [left, right], known + 1);
        self.solitary.extend(known..self.comparisons.len());
    }

    pub(super) fn add(&mut self, terms: &mut Terms, material: &Material, left: Term, right: Term) {
        if let Some(comparison) =
            self.insert(terms, material, [left, right], COMPARISONS + self.solitary.len())
        {
            self.solitary.remove(&comparison);
        }
    }

    /// Adds a comparison, unless it is there already, its outcome is fixed, or there are `most` of
    /// its arity. Gives its position, if it has one.
    fn insert(
        &mut self,
        terms: &mut Terms,
        material: &Material,
        sides: [Term; 2],
        most: usize,
    ) -> Option<usize> {
        let [left, right] = sides.map(|side| canonical(terms, side));
        let is_fixed = match (as_offset(terms, left), as_offset(terms, right)) {
            (Some((one, _)), Some((other, _))) => one == other,
            _ => left == right || terms.as_constant(left).and(terms.as_constant(right)).is_some(),
        };
        if is_fixed || terms.width(left).max(terms.width(right)) > 120 {
            return None;
        }
        let [one, other] = [left, right].map(|side| {
            let entry = self.operands.entry(side);
            let position = entry.index();
            entry.or_insert_with(|| describe(terms, material, side));
            position
        });
        let has_room = self.comparisons.len() < most || {
            let arity = self.arity([one, other]);
            self.comparisons.iter().filter(|&&known| self.arity(known) == arity).count() < most
        };
        let known = self
            .comparisons
            .get_index_of(&[other, one])
            .or(self.comparisons.get_index_of(&[one, other]));
        known.or_else(|| has_room.then(|| self.comparisons.insert_full([one, other]).0))
    }

    /// How many indexes an invariant with this comparison quantifies over.
    pub(super) fn arity(&self, comparison: [usize; 2]) -> usize {
        let uses = |which: usize| comparison.iter().any(|&side| self.operands[side].uses[which]);
        if uses(1) { 2 } else { uses(0).into() }
    }

    pub(super) fn sides(&self, comparison: usize) -> [&Operand; 2] {
        self.comparisons[comparison].map(|side| &self.operands[side])
    }

    pub(super) fn side_terms(&self, comparison: usize) -> [Term; 2] {
        self.comparisons[comparison]
            .map(|side| *self.operands.get_index(side).expect("a comparison names operands").0)
    }

    /// The condition that `claim` stands for.
    pub(super) fn term(&self, terms: &mut Terms, (comparison, relation): Claim) -> Term {
        let sides = self.side_terms(comparison).map(|term| (term, self.operands[&term].signed));
        // Both sides are compared as the integers that they stand for.
        let is_natural = |(term, signed): (Term, bool)| {
            !signed || terms.as_constant(term).is_some_and(|word| word.signed() >= 0)
        };
        let signed = !sides.into_iter().all(is_natural) || sides.iter().all(|&(_, signed)| signed);
        let bits = |(term, own): (Term, bool)| match terms.as_constant(term) {
            Some(word) if own => {
                128 - word.signed().max(!word.signed()).leading_zeros() + u32::from(signed)
            }
            _ => terms.width(term) + u32::from(signed && !own),
        };
        let width = bits(sides[0]).max(bits(sides[1])).max(1);
        let [left, right] = sides.map(|(term, signed)| terms.resize(term, width, signed));
        match relation {
            Relation::AtMost => terms.at_most(signed, left, right),
            Relation::AtLeast => terms.at_most(signed, right, left),
            Relation::Less => terms.less(signed, left, right),
            Relation::Greater => terms.less(signed, right, left),
            Relation::Differs => terms.differ(left, right),
            Relation::Equal => terms.equal(left, right),
        }
    }

    fn add_class(&mut self, terms: &mut Terms, material: &Material, class: IndexSet<Term>) {
        let class: IndexSet<Term> =
            class.into_iter().map(|member| canonical(terms, member)).collect();
        let (constants, mut words): (Vec<Term>, Vec<Term>) =
            class.into_iter().partition(|&member| terms.as_constant(member).is_some());
        words.sort_by_key(|&word| {
            terms.cone([word]).len().saturating_sub(
                2 * usize::from(terms.support([word]).contains(&material.indexes.variables[0])),
            )
        });
        words.truncate(ALL_PAIRS);
        for (position, &word) in words.iter().enumerate() {
            // Other words are compared with the constants that the program compares them with.
            let is_indexed = terms.support([word]).contains(&material.indexes.variables[0]);
            let takes_constants =
                is_indexed && as_offset(terms, word).is_none_or(|(_, offset)| offset == 0);
            for &other in words[..position]
                .iter()
                .chain(constants.iter().take(if takes_constants { ALL_PAIRS } else { 0 }))
            {
                self.add(terms, material, word, other);
            }
        }
    }

    /// Bounds on each variable: by constants, by other variables, by their multiples and by sums.
    fn add_bounds(&mut self, terms: &mut Terms, material: &Material, live: &BTreeSet<Var>) {
        let is_word = |variable: &Var| {
            !terms[*variable].ty.is_array()
                && (2..=64).contains(&terms[*variable].ty.scalar.width())
        };
        let variables: Vec<Var> = live.iter().copied().filter(is_word).collect();
        let width =
            variables.iter().map(|&variable| terms[variable].ty.scalar.width()).max().unwrap_or(0)
                + 32;
        let words: Vec<Term> = variables.iter().map(|&variable| terms.variable(variable)).collect();
        let wide: Vec<Term> =
            words.iter().map(|&word| terms.resize(word, width, is_signed(terms, word))).collect();
        let sides = material.harvest.pairs.iter().flat_map(|&(left, right)| [left, right]);
        let constants: IndexSet<Term> = sides
            .filter(|&side| terms.as_constant(side).is_some() && terms.width(side) > 1)
            .collect();
        let mut bounds: Vec<(Term, Term)> = Vec::new();
        for (position, &word) in
            words.iter().enumerate().take(if words.len() <= FEW_VARIABLES { usize::MAX } else { 0 })
        {
            bounds.extend(
                constants
                    .iter()
                    .take(ALL_PAIRS)
                    .chain(&words[..position])
                    .map(|&bound| (word, bound)),
            );
            let others: Vec<Term> =
                wide.iter().copied().filter(|&other| other != wide[position]).collect();
            for (earlier, &other) in others.iter().enumerate() {
                let factors = constants
                    .iter()
                    .filter_map(|&constant| terms.as_constant(constant))
                    .map(Word::signed);
                let factors: IndexSet<i128> = [2, -1]
                    .into_iter()
                    .chain(factors.filter(|factor| (2..1 << 24).contains(&factor.abs())))
                    .take(6)
                    .collect();
                for factor in factors {
                    let factor = terms.integer(width, factor);
                    bounds.push((word, terms.binary(Operator::Multiply, other, factor)));
                }
                let offsets = constants
                    .iter()
                    .filter_map(|&constant| terms.as_constant(constant))
                    .map(Word::signed)
                    .take(4);
                for offset in [1, -1].into_iter().chain(offsets).collect::<Vec<_>>() {
                    bounds.push((word, terms.offset(other, offset)));
                }
                bounds.extend(
                    others[..earlier]
                        .iter()
                        .map(|&third| (word, terms.binary(Operator::Add, other, third))),
                );
            }
        }
        for (left, right) in bounds {
            self.add_solitary(terms, material, left, right);
        }
    }

    /// Says of the second index all that is said of the first, and compares the cells at the two.
    fn add_second_index(&mut self, terms: &mut Terms, material: &Material) {
        let Material { classes, indexes, .. } = material;
        let second = |terms: &mut Terms, term| {
            indexes.at(terms, &mut Default::default(), term, [indexes.terms[1]; 2])
        };
        let is_guard = |&comparison: &usize| {
            self.arity(self.comparisons[comparison]) == 1
                && self.sides(comparison).iter().all(|side| side.is_guard)
        };
        let guards: Vec<[Term; 2]> = (0..self.comparisons.len())
            .filter(is_guard)
            .map(|comparison| self.side_terms(comparison))
            .collect();
        let is_plain_cell =
            |&cell: &Term| matches!(terms[cell], Node::Read(_, index) if index == indexes.terms[0]);
        let cells: Vec<Term> = self.operands.keys().copied().filter(is_plain_cell).collect();
        self.add(terms, material, indexes.terms[0], indexes.terms[1]);
        for (position, &cell) in cells.iter().enumerate() {
            for &other in &cells[position..] {
                if classes.of(terms, cell) == classes.of(terms, other) {
                    let other = second(terms, other);
                    self.add(terms, material, cell, other);
                }
            }
        }
        for guard in guards {
            let [left, right] = guard.map(|side| second(terms, side));
            self.add(terms, material, left, right);
        }
    }
}

/// The cell, and for `a[i + c]` also `a[i]`.
fn neighbours(terms: &mut Terms, cell: Term) -> Vec<Term> {
    let Node::Read(array, index) = terms[cell] else { return Vec::new() };
    let plain = terms.split_offset(index).0.map(|base| terms.read(array, base));
    [cell].into_iter().chain(plain).collect()
}

/// One form for a word however it was resized, so that it is one operand.
fn canonical(terms: &mut Terms, term: Term) -> Term {
    let inner = unresized(terms, term);
    match terms[inner] {
        _ if terms.width(term) < 8 => term,
        Node::Constant(word) if i32::try_from(word.signed()).is_ok() => {
            terms.integer(32, word.signed())
        }
        _ if let Some((variable, offset @ -64..=64)) = as_offset(terms, term)
            && terms[variable].ty.scalar.width() > 7 =>
        {
            let base = terms.variable(variable);
            let base = if offset == 0 {
                base
            } else {
                terms.resize(base, terms.width(base).max(32), terms[variable].ty.scalar.is_signed())
            };
            terms.offset(base, offset)
        }
        _ if terms.width(inner) <= terms.width(term)
            && matches!(terms[inner], Node::Read(..) | Node::Quantified { .. }) =>
        {
            inner
        }
        _ => term,
    }
}

fn describe(terms: &Terms, material: &Material, term: Term) -> Operand {
    let Material { classes, indexes, .. } = material;
    let (variables, cone) = (terms.support([term]), terms.cone([term]));
    let is_indexed =
        |part: Term| terms.support([part]).iter().any(|read| indexes.variables.contains(read));
    let is_cell =
        cone.iter().any(|&part| matches!(terms[part], Node::Read(_, index) if is_indexed(index)));
    let is_index = classes
        .of(terms, term)
        .is_none_or(|class| class == classes.of_variable(indexes.variables[0]));
    let is_quantified = cone.iter().any(|&part| matches!(terms[part], Node::Quantified { .. }));
    Operand {
        signed: is_signed(terms, term),
        uses: indexes.variables.map(|index| variables.contains(&index)),
        is_cell,
        is_element: cone.iter().any(|&part| matches!(terms[part], Node::Read(..))),
        is_quantified,
        is_guard: !is_cell
            && !is_quantified
            && (is_index
                || terms.width(term) == 1
                || variables.iter().all(|variable| material.harvest.flags.contains(variable))),
        variables,
        cost: cone.len() as u32 / 2 + u32::from(terms.as_constant(term).is_some()),
    }
}

fn is_signed(terms: &Terms, term: Term) -> bool {
    match terms[term] {
        _ if terms.width(term) == 1 => false,
        Node::Variable(variable) => terms[variable].ty.scalar.is_signed(),
        Node::Read(base, _)
        | Node::Binary(Operator::Add | Operator::Subtract | Operator::Multiply, base, _) => {
            is_signed(terms, base)
        }
        _ => true,
    }
}
