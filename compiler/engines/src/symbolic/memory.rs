//! Array terms that keep the constants stored in them, across merges and any number of writes.

use ir_specs::term::{Node, Sort, Term, Terms};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// How many writes two merged arrays may differ in, and still be merged element by element.
const MERGED_WRITES: usize = 16;

/// How many different arrays, and words, merged values may be a choice of and still be regrouped.
const FEW_ARRAYS: usize = 4;
const FEW_WORDS: usize = 2;

/// How many indexes are remembered for one array, and sought for it and its forerunners.
const LOOKS: usize = 2;
const LANDMARKS: usize = 12;

/// Builds writes, merges and reads. A read at a constant index comes out in terms of the values
/// that were written, so only elements of input arrays are left as reads.
#[derive(Default)]
pub(super) struct Memory {
    /// Each array that a write at a constant index gave, as a log and how much of it applies.
    places: FxHashMap<Term, (usize, usize)>,
    logs: Vec<Log>,
    elements: FxHashMap<(Term, Term), Term>,
    /// The first few indexes at which each array has been read.
    looks: FxHashMap<Term, Vec<Term>>,
}

/// Successive writes at constant indexes.
struct Log {
    before: Term,
    length: usize,
    /// For each index, the values written and the length of the log before each.
    writes: FxHashMap<Term, Vec<(usize, Term)>>,
}

impl Memory {
    pub(super) fn write(
        &mut self,
        terms: &mut Terms,
        array: Term,
        index: Term,
        value: Term,
    ) -> Term {
        let written = terms.write(array, index, value);
        // An older term is left alone, so that a log always leads to terms older than its own.
        if terms.as_constant(index).is_none()
            || written <= array
            || self.places.contains_key(&written)
        {
            return written;
        }
        let number = match self.places.get(&array) {
            Some(&(number, length)) if self.logs[number].length == length => number,
            _ => {
                self.logs.push(Log { before: array, length: 0, writes: FxHashMap::default() });
                self.logs.len() - 1
            }
        };
        let log = &mut self.logs[number];
        log.writes.entry(index).or_default().push((log.length, value));
        log.length += 1;
        self.places.insert(written, (number, log.length));
        written
    }

    /// [`Terms::select`], for words too.
    pub(super) fn select(
        &mut self,
        terms: &mut Terms,
        condition: Term,
        then: Term,
        otherwise: Term,
    ) -> Term {
        let (mut arrays, mut indexes) = ([then, otherwise], Vec::new());
        while arrays[0] != arrays[1] {
            let later = usize::from(arrays[1] > arrays[0]);
            match terms[arrays[later]] {
                Node::Write(before, index, _)
                    if terms.as_constant(index).is_some() && indexes.len() < MERGED_WRITES =>
                {
                    arrays[later] = before;
                    indexes.push(index);
                }
                _ => return select_among_few(terms, condition, [then, otherwise]),
            }
        }
        indexes.sort_unstable();
        indexes.dedup();
        indexes.into_iter().fold(arrays[0], |merged, index| {
            let [then, otherwise] = [then, otherwise].map(|array| self.read(terms, array, index));
            let value = terms.select(condition, then, otherwise);
            self.write(terms, merged, index, value)
        })
    }

    pub(super) fn read(&mut self, terms: &mut Terms, array: Term, index: Term) -> Term {
        if terms.as_constant(index).is_none() {
            let looks = self.looks.entry(array).or_default();
            looks.extend((looks.len() < LOOKS && !looks.contains(&index)).then_some(index));
            return terms.read(array, index);
        }
        let mut pending = vec![array];
        loop {
            let array = pending[pending.len() - 1];
            match self.element(terms, array, index) {
                Err(needed) => pending.push(needed),
                Ok(element) if pending.len() == 1 => return element,
                Ok(element) => {
                    self.elements.insert((array, index), element);
                    pending.pop();
                }
            }
        }
    }

    /// Some indexes at which `array`, or one that it was made from, has been read or given a constant.
    pub(super) fn landmarks(&self, terms: &Terms, array: Term) -> BTreeSet<Term> {
        let (mut pending, mut found) = (BTreeSet::from([array]), BTreeSet::new());
        while let Some(array) = pending.pop_last().filter(|_| found.len() < LANDMARKS) {
            found.extend(self.looks.get(&array).into_iter().flatten());
            match terms[array] {
                Node::Write(before, index, value) => {
                    found.extend(terms.as_constant(value).map(|_| index));
                    pending.insert(before);
                }
                Node::Select(_, then, otherwise) => pending.extend([then, otherwise]),
                _ => {}
            }
        }
        found
    }

    /// The element at a constant index, or an array whose element must be found first.
    fn element(&self, terms: &mut Terms, array: Term, index: Term) -> Result<Term, Term> {
        let known = |array: Term| self.elements.get(&(array, index)).copied().ok_or(array);
        if let Some(&(number, length)) = self.places.get(&array) {
            let log = &self.logs[number];
            let writes = log.writes.get(&index).map_or(&[][..], Vec::as_slice);
            let applied = &writes[..writes.partition_point(|&(before, _)| before < length)];
            return applied.last().map_or_else(|| known(log.before), |&(_, value)| Ok(value));
        }
        Ok(match terms[array] {
            Node::Write(_, written, value) if written == index => value,
            Node::Write(before, written, value) => {
                let (older, hits) = (known(before)?, terms.equal(written, index));
                terms.select(hits, value, older)
            }
            Node::Select(condition, then, otherwise) => {
                let (then, otherwise) = (known(then)?, known(otherwise)?);
                terms.select(condition, then, otherwise)
            }
            _ => terms.read(array, index),
        })
    }
}

/// A selection in which a value that both arms may have stands only once. The exits of a loop
/// mostly have the same few values, and so their merge does not grow with the loop.
fn select_among_few(terms: &mut Terms, condition: Term, arms: [Term; 2]) -> Term {
    let most = if terms.sort(arms[0]).is_array() { FEW_ARRAYS } else { FEW_WORDS };
    let chains = arms.map(|arm| {
        let (mut chain, mut rest) = (Vec::new(), arm);
        while let Node::Select(test, then, otherwise) = terms[rest]
            && chain.len() + 1 < most
        {
            let goes_on_left = matches!(terms[then], Node::Select(..));
            chain.push(if goes_on_left { (terms.not(test), otherwise) } else { (test, then) });
            rest = if goes_on_left { then } else { otherwise };
        }
        (chain, rest)
    });
    let listed =
        chains.iter().flat_map(|(chain, rest)| chain.iter().map(|case| case.1).chain([*rest]));
    let mut values: Vec<Term> = listed.collect();
    let repeats = values.len();
    values.sort_unstable();
    values.dedup();
    if values.len() == repeats || values.len() > most || terms.sort(arms[0]) == Sort::BOOL {
        return terms.select(condition, arms[0], arms[1]);
    }
    values[1..].iter().fold(values[0], |others, &value| {
        let [then, otherwise] = chains.each_ref().map(|(chain, rest)| {
            chain.iter().rfold(terms.truth(*rest == value), |later, &(test, case)| {
                let is_it = terms.truth(case == value);
                terms.select(test, is_it, later)
            })
        });
        let is_chosen = terms.select(condition, then, otherwise);
        terms.select(is_chosen, value, others)
    })
}
