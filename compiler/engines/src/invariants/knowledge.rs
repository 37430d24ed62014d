//! What is believed about one location: the states seen there, and guesses that none contradicts.

use super::samples::{CELLS, State};
use super::scale::Scale;
use super::table::{Separation, Table};
use super::vocabulary::{Claim, Material, Relation, Vocabulary};
use crate::SourceInvariant;
use ir_specs::source::Span;
use ir_specs::term::{Environment, INDEX_WIDTH, Term, Terms, Var};
use ir_specs::word::Word;
use std::collections::BTreeSet;

pub(super) struct Knowledge {
    pub(super) vocabulary: Vocabulary,
    /// For guesses about no index, one and two.
    tables: [Table; 3],
}

/// Which cubes a search admits.
pub(super) struct Search<'a> {
    /// The most claims in a cube about no index, one and two.
    pub(super) sizes: [usize; 3],
    /// Whether more than one claim may read an array. Such cubes often fit the samples by chance.
    pub(super) has_many_reads: bool,
    pub(super) is_allowed: &'a dyn Fn(usize) -> bool,
    /// Ranks cubes of one size, and refuses one with `None`.
    pub(super) cost: &'a dyn Fn(&[Claim]) -> Option<u32>,
}

/// The search in one table at one choice of indexes, with the claims that a cube may start with.
struct Start<'a> {
    arity: usize,
    firsts: Vec<Option<Claim>>,
    separation: Separation<'a>,
}

/// The integer value of each operand at one choice of indexes, where it is known.
pub(super) type Values = Vec<Option<i128>>;

/// The values of the operands in one state, at several choices of indexes.
pub(super) struct Observer<'a> {
    pub(super) environment: Environment<'a>,
    pub(super) vocabulary: &'a Vocabulary,
    /// The term to evaluate for each operand.
    pub(super) operands: &'a [Option<Term>],
    pub(super) indexes: [Var; 2],
}

impl Knowledge {
    pub(super) fn new(vocabulary: Vocabulary) -> Self {
        let tables = [0, 1, 2].map(|arity| {
            let belongs = |&comparison: &usize| {
                let (own, sides) = (
                    vocabulary.arity(vocabulary.comparisons[comparison]),
                    vocabulary.sides(comparison),
                );
                match arity {
                    0 => own == 0,
                    _ if vocabulary.solitary.contains(&comparison) => false,
                    1 => own <= 1,
                    _ => own == 2 || sides.iter().all(|side| side.is_guard),
                }
            };
            let has_cells = (0..vocabulary.comparisons.len())
                .any(|comparison| is_about_cells(&vocabulary, comparison, arity));
            Table::new(
                (0..vocabulary.comparisons.len())
                    .filter(belongs)
                    .filter(|_| arity == 0 || has_cells)
                    .collect(),
            )
        });
        Self { vocabulary, tables }
    }

    /// Adds the states of sample runs, at all small indexes.
    pub(super) fn add_samples(
        &mut self,
        terms: &mut Terms,
        material: &Material,
        scale: &mut Scale,
        live: &BTreeSet<Var>,
        states: &[State],
    ) {
        let operands: Vec<Option<Term>> = self
            .vocabulary
            .operands
            .keys()
            .map(|&operand| Some(scale.apply(terms, operand)))
            .collect();
        let vocabulary = std::mem::take(&mut self.vocabulary);
        let mut observer = Observer {
            environment: Environment::new(terms),
            vocabulary: &vocabulary,
            operands: &operands,
            indexes: material.indexes.variables,
        };
        let positions: Vec<u32> =
            (0..if self.tables[1].columns().is_empty() { 1 } else { CELLS }).collect();
        for state in states {
            load(&mut observer.environment, scale, live, state);
            observer.each_choice(&positions, |[x, y], values| {
                let wanted = [x == 0 && y == 0, x == y, true];
                for (table, _) in self.tables.iter_mut().zip(wanted).filter(|&(_, wanted)| wanted) {
                    table.add(|comparison| byte(&vocabulary, values, comparison));
                }
            });
        }
        self.vocabulary = vocabulary;
    }

    /// Adds a state that could not be ruled out, in which `cube` holds.
    pub(super) fn add_state(&mut self, values: &Values, cube: &[Claim]) {
        let arity = self.arity(cube);
        let byte = |comparison: usize| {
            let claimed = cube
                .iter()
                .filter(|&&(own, _)| own == comparison)
                .fold(0, |byte, (_, relation)| byte | relation.bit());
            claimed | byte(&self.vocabulary, values, comparison)
        };
        self.tables[..=arity].iter_mut().for_each(|table| table.add(byte));
    }

    pub(super) fn arity(&self, cube: &[Claim]) -> usize {
        cube.iter()
            .map(|&(comparison, _)| self.vocabulary.arity(self.vocabulary.comparisons[comparison]))
            .max()
            .unwrap_or(0)
    }

    pub(super) fn satisfies(&self, values: &Values, cube: &[Claim]) -> bool {
        cube.iter().all(|&(comparison, relation)| {
            byte(&self.vocabulary, values, comparison) & relation.bit() != 0
        })
    }

    /// The lemma that no state satisfies `cube`, as a user would write it.
    pub(super) fn describe(
        &self,
        terms: &mut Terms,
        cube: &[Claim],
        span: Span,
    ) -> SourceInvariant {
        let mut cube = cube.to_vec();
        cube.sort_by_key(|&(comparison, _)| {
            self.vocabulary.sides(comparison).iter().filter(|side| !side.is_guard).count()
        });
        let mut claims: Vec<Term> =
            cube.iter().map(|&claim| self.vocabulary.term(terms, claim)).collect();
        let denied = claims.pop().unwrap_or_else(|| terms.truth(true));
        let (premise, conclusion) = (terms.all(claims.iter().copied()), terms.not(denied));
        let excuse = terms.not(premise);
        let lemma = terms.or(excuse, conclusion);
        let in_c = terms.in_c(lemma).filter(|_| self.arity(&cube) == 0);
        let premise =
            if claims.is_empty() { String::new() } else { format!("{} -> ", terms.show(premise)) };
        let prefix = ["", "forall x >= 0: ", "forall x, y >= 0: "][self.arity(&cube)];
        SourceInvariant { span, text: format!("{prefix}{premise}{}", terms.show(conclusion)), in_c }
    }

    /// The guesses to start from: equalities, what has a quantifier, and the order of plain words.
    /// That the order is strict is often chance, so that is guessed only when a proof asks for it.
    pub(super) fn first_guesses(&self) -> Vec<Claim> {
        use Relation::*;
        let guesses =
            self.tables[0].columns().iter().enumerate().filter_map(|(position, &comparison)| {
                let has_seen = |relation: Relation| self.tables[0].has_seen(position, relation);
                let weakest =
                    [Differs, Less, Greater].into_iter().find(|&relation| !has_seen(relation))?;
                let sides = self.vocabulary.sides(comparison);
                let is_plain = sides[0].cost + sides[1].cost <= 1
                    && !self.vocabulary.solitary.contains(&comparison);
                let is_wanted =
                    weakest == Differs || is_plain || sides.iter().any(|side| side.is_quantified);
                (is_wanted && (has_seen(AtMost) || has_seen(AtLeast)))
                    .then_some((comparison, weakest))
            });
        guesses.collect()
    }

    /// The simplest cube that is true at one of `choices` and in no state seen, of those that `search`
    /// admits.
    pub(super) fn generalise(
        &self,
        choices: &[([u32; 2], Values)],
        search: &Search,
    ) -> Option<Vec<Claim>> {
        let mut starts = Vec::new();
        for size in 1..=search.sizes[2] {
            // A table joins the search at the size of its shortest useful cubes, which spares the large ones.
            starts.truncate(if size == 2 { 0 } else { usize::MAX });
            for arity in (0..3).filter(|&arity| size == 1 && arity == 0 || size == [2, 2, 3][arity])
            {
                let fitting = choices
                    .iter()
                    .filter(|([x, y], _)| (x != y) == (arity == 2))
                    .take(if arity == 0 { 1 } else { usize::MAX });
                starts.extend(
                    fitting.filter_map(|(_, values)| self.start(values, arity, size, search)),
                );
            }
            let open = starts.iter().filter(|start| size <= search.sizes[start.arity]);
            let cubes = open.flat_map(|start| {
                start.firsts.iter().flat_map(|&first| start.separation.cubes(first, size))
            });
            let ranked = cubes.filter_map(|mut cube| {
                cube.sort_unstable();
                Some((cube.len(), (search.cost)(&cube)?, cube))
            });
            if let Some((.., best)) = ranked.min() {
                return Some(best);
            }
        }
        None
    }

    fn start(
        &self,
        values: &Values,
        arity: usize,
        size: usize,
        search: &Search,
    ) -> Option<Start<'_>> {
        let (vocabulary, table) = (&self.vocabulary, &self.tables[arity]);
        let claims = |comparison: usize| {
            let is_usable = (search.is_allowed)(comparison)
                && (size == 1 || !vocabulary.solitary.contains(&comparison));
            if is_usable { byte(vocabulary, values, comparison) } else { 0 }
        };
        let reads =
            |comparison: usize| vocabulary.sides(comparison).iter().any(|side| side.is_element);
        let leads = |&comparison: &usize| {
            if arity == 0 {
                !search.has_many_reads && reads(comparison)
            } else {
                is_about_cells(vocabulary, comparison, arity)
            }
        };
        let leading = table.columns().iter().copied().filter(leads).flat_map(|comparison| {
            Relation::ALL
                .into_iter()
                .filter(move |relation| claims(comparison) & relation.bit() != 0)
                .map(move |relation| Some((comparison, relation)))
        });
        let firsts: Vec<Option<Claim>> = leading.chain((arity == 0).then_some(None)).collect();
        let rest = |comparison: usize| {
            if search.has_many_reads || !reads(comparison) { claims(comparison) } else { 0 }
        };
        (!firsts.is_empty() && !table.has_all(claims)).then(|| Start {
            arity,
            firsts,
            separation: table.separate(rest),
        })
    }
}

impl Observer<'_> {
    /// Shows `visit` the values at every pair of `positions`.
    pub(super) fn each_choice(
        &mut self,
        positions: &[u32],
        mut visit: impl FnMut([u32; 2], &Values),
    ) {
        let mut values = vec![None; self.operands.len()];
        self.evaluate([false, false], [0, 0], &mut values);
        let seconds: Vec<Values> = positions
            .iter()
            .map(|&y| {
                self.evaluate([false, true], [0, y], &mut values);
                values.clone()
            })
            .collect();
        for &x in positions {
            self.evaluate([true, false], [x, 0], &mut values);
            for (&y, second) in positions.iter().zip(&seconds) {
                for (position, _) in self
                    .vocabulary
                    .operands
                    .values()
                    .enumerate()
                    .filter(|(_, operand)| operand.uses == [false, true])
                {
                    values[position] = second[position];
                }
                self.evaluate([true, true], [x, y], &mut values);
                visit([x, y], &values);
            }
        }
    }

    /// Evaluates the operands that use just the indexes `uses`.
    fn evaluate(&mut self, uses: [bool; 2], at: [u32; 2], values: &mut Values) {
        for (variable, position) in self.indexes.into_iter().zip(at) {
            self.environment.set(variable, Word::new(INDEX_WIDTH, position.into()).into());
        }
        for (position, operand) in self
            .vocabulary
            .operands
            .values()
            .enumerate()
            .filter(|(_, operand)| operand.uses == uses)
        {
            values[position] =
                self.operands[position].map(|term| operand.integer(self.environment.word(term)));
        }
    }
}

pub(super) fn load(
    environment: &mut Environment,
    scale: &Scale,
    live: &BTreeSet<Var>,
    state: &State,
) {
    for (variable, value) in
        live.iter().copied().chain(scale.size.map(|(variable, _)| variable)).zip(state)
    {
        environment.set(variable, value.clone());
    }
}

fn byte(vocabulary: &Vocabulary, values: &Values, comparison: usize) -> u8 {
    let [left, right] = vocabulary.comparisons[comparison];
    values[left].zip(values[right]).map_or(0, |(left, right)| Relation::all_true(left.cmp(&right)))
}

/// Whether a comparison has this arity and reads an array at a quantified index.
fn is_about_cells(vocabulary: &Vocabulary, comparison: usize, arity: usize) -> bool {
    vocabulary.arity(vocabulary.comparisons[comparison]) == arity
        && vocabulary.sides(comparison).iter().any(|side| side.is_cell)
}
