//! The machine's arrays, which cost only the elements that a run has written.

use super::{Source, Spare};
use ir_specs::origin::InputId;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// How far beyond twice its length a write may make the dense part grow.
const LEAP: usize = 1 << 8;

#[derive(Clone, Default)]
pub(crate) struct Memory {
    dense: Vec<Option<u64>>,
    /// Elements that were far beyond the dense part when they were written. That part overrides it.
    sparse: FxHashMap<u32, u64>,
    /// What the elements that have not been written are, unless they are `arbitrary`.
    fill: u64,
    arbitrary: Option<(InputId, u32, Spare)>,
}

impl Memory {
    #[inline]
    pub(super) fn read(&self, index: u32, source: &mut impl Source) -> u64 {
        if let Some(&Some(value)) = self.dense.get(index as usize) {
            return value;
        }
        match (self.sparse.get(&index), self.arbitrary) {
            (Some(&value), _) => value,
            (None, Some((input, array, spare))) => {
                source.element(input, array, index) as u64 & (u64::MAX >> spare)
            }
            (None, None) => self.fill,
        }
    }

    #[inline]
    pub(super) fn write(&mut self, index: u32, value: u64) {
        let position = index as usize;
        if position >= self.dense.len() {
            if position > 2 * (self.dense.len() + self.sparse.len()) + LEAP {
                self.sparse.insert(index, value);
                return;
            }
            self.dense.resize(position + 1, None);
        }
        self.dense[position] = Some(value);
    }

    pub(super) fn fill(&mut self, value: u64) {
        self.dense.clear();
        if !self.sparse.is_empty() {
            self.sparse = FxHashMap::default();
        }
        (self.fill, self.arbitrary) = (value, None);
    }

    /// Appends the contents to `state`. Of arbitrary elements it keeps only that they are.
    pub(crate) fn save(&self, state: &mut Vec<u64>) {
        let dense = (0..).zip(&self.dense).filter_map(|(index, value)| Some((index, (*value)?)));
        let mut cells: BTreeMap<u32, u64> =
            self.sparse.iter().map(|(&index, &value)| (index, value)).chain(dense).collect();
        cells.retain(|_, value| self.arbitrary.is_some() || *value != self.fill);
        state.extend([self.fill, self.arbitrary.is_some().into(), cells.len() as u64]);
        state.extend(cells.into_iter().flat_map(|(index, value)| [index.into(), value]));
    }

    pub(crate) fn load(&mut self, mut next: impl FnMut() -> u64) {
        self.fill(next());
        self.arbitrary = (next() == 1).then_some((InputId::from_u32(0), 0, 0));
        (0..next()).for_each(|_| self.write(next() as u32, next()));
    }

    pub(super) fn havoc(&mut self, input: InputId, array: u32, spare: Spare) {
        self.fill(0);
        self.arbitrary = Some((input, array, spare));
    }
}
