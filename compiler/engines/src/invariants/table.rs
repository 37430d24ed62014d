//! What has been seen at a location, and the search for a short description of what has not.
//!
//! A row holds a byte for each comparison: the relations that were true in one state, at one
//! choice of indexes. A cube is a set of claims. One that no row satisfies is a guess at an invariant.

use super::vocabulary::{Claim, Relation};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// How many partial cubes one search may try.
const EFFORT: u32 = 2000;
/// How many of the rows that are hardest to exclude a search keeps at hand.
const HARD_ROWS: usize = 600;

pub(super) struct Table {
    /// The comparisons that it has a byte for. A bit of a row is a claim.
    columns: Vec<usize>,
    /// Eight bytes to a word.
    rows: IndexSet<Box<[u64]>, FxBuildHasher>,
    /// For each claim, the set of rows in which it is true.
    holders: Vec<Vec<u64>>,
}

/// A search for a cube that holds in one new row and in none of the table's.
pub(super) struct Separation<'a> {
    table: &'a Table,
    claims: Box<[u64]>,
    /// The rows that the fewest claims exclude, in that order.
    hardest: Vec<usize>,
}

/// A branch of that search.
struct Branch {
    cube: Vec<usize>,
    /// The claims whose branches are done, so that no cube is found twice.
    tried: Vec<usize>,
    size: usize,
    effort: u32,
    found: Vec<Vec<usize>>,
}

impl Table {
    pub(super) fn new(columns: Vec<usize>) -> Self {
        Self { holders: vec![Vec::new(); columns.len() * 8], columns, rows: IndexSet::default() }
    }

    pub(super) fn columns(&self) -> &[usize] {
        &self.columns
    }

    /// Adds the row that `byte` gives for each comparison.
    pub(super) fn add(&mut self, byte: impl FnMut(usize) -> u8) {
        let (row, true) = self.rows.insert_full(self.pack(byte)) else { return };
        if row % 64 == 0 {
            self.holders.iter_mut().for_each(|holders| holders.push(0));
        }
        for claim in members(self.rows[row].iter().copied()) {
            self.holders[claim][row / 64] |= 1 << (row % 64);
        }
    }

    /// Whether the claim about the comparison in column `position` is true in some row.
    pub(super) fn has_seen(&self, position: usize, relation: Relation) -> bool {
        self.holders[position * 8 + relation as usize].iter().any(|&rows| rows != 0)
    }

    /// Whether some row has all the claims that `byte` gives, so that no cube of them will do.
    pub(super) fn has_all(&self, byte: impl FnMut(usize) -> u8) -> bool {
        let claims = self.pack(byte);
        self.rows.iter().any(|row| claims.iter().zip(row).all(|(claims, row)| claims & !row == 0))
    }

    /// Prepares to find a cube among the claims that `byte` gives.
    pub(super) fn separate(&self, byte: impl FnMut(usize) -> u8) -> Separation<'_> {
        let mut separation =
            Separation { table: self, claims: self.pack(byte), hardest: Vec::new() };
        let mut rows: Vec<(u32, usize)> =
            (0..self.rows.len()).map(|row| (separation.ease(row), row)).collect();
        if rows.len() > HARD_ROWS {
            rows.select_nth_unstable(HARD_ROWS);
            rows.truncate(HARD_ROWS);
        }
        rows.sort_unstable();
        separation.hardest = rows.into_iter().map(|(_, row)| row).collect();
        separation
    }

    fn pack(&self, mut byte: impl FnMut(usize) -> u8) -> Box<[u64]> {
        let word = |columns: &[usize]| {
            columns.iter().rfold(0, |word, &comparison| word << 8 | u64::from(byte(comparison)))
        };
        self.columns.chunks(8).map(word).collect()
    }
}

impl Separation<'_> {
    /// The cubes of at most `size` claims that start with `first` and that no row satisfies.
    pub(super) fn cubes(&self, first: Option<Claim>, size: usize) -> Vec<Vec<Claim>> {
        let Table { columns, rows, holders } = self.table;
        let first = first.and_then(|(comparison, relation)| {
            Some(columns.iter().position(|&column| column == comparison)? * 8 + relation as usize)
        });
        let all = || {
            (0..rows.len())
                .step_by(64)
                .map(|start| u64::MAX >> (start + 64).saturating_sub(rows.len()))
                .collect()
        };
        let mut branch = Branch {
            cube: first.into_iter().collect(),
            tried: Vec::new(),
            size,
            effort: EFFORT,
            found: Vec::new(),
        };
        self.extend(&first.map_or_else(all, |claim| holders[claim].clone()), &mut branch);
        let claim = |bit: usize| (columns[bit / 8], Relation::ALL[bit % 8]);
        branch.found.into_iter().map(|cube| cube.into_iter().map(claim).collect()).collect()
    }

    /// Tries each claim that excludes a hard one of the `open` rows, which satisfy the cube so far.
    fn extend(&self, open: &[u64], branch: &mut Branch) {
        let known_hard =
            self.hardest.iter().copied().find(|row| open[row / 64] >> (row % 64) & 1 == 1);
        let Some(row) = known_hard
            .or_else(|| members(open.iter().copied()).take(24).min_by_key(|&row| self.ease(row)))
        else {
            return branch.found.push(branch.cube.clone());
        };
        if branch.cube.len() >= branch.size || branch.effort == 0 {
            return;
        }
        branch.effort -= 1;
        let before = branch.tried.len();
        for claim in members(self.excuses(row)) {
            let mut rest =
                open.iter().zip(&self.table.holders[claim]).map(|(open, holders)| open & holders);
            if branch.tried.contains(&claim) {
                continue;
            }
            branch.cube.push(claim);
            if branch.cube.len() < branch.size {
                self.extend(&rest.collect::<Vec<_>>(), branch);
            } else if rest.all(|rows| rows == 0) {
                branch.found.push(branch.cube.clone());
            }
            branch.cube.pop();
            branch.tried.push(claim);
        }
        branch.tried.truncate(before);
    }

    /// The claims that exclude `row`.
    fn excuses(&self, row: usize) -> impl Iterator<Item = u64> + '_ {
        self.claims.iter().zip(&self.table.rows[row]).map(|(claims, row)| claims & !row)
    }

    fn ease(&self, row: usize) -> u32 {
        self.excuses(row).map(u64::count_ones).sum()
    }
}

/// The positions of the bits that are set.
fn members(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(position, word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| position * 64 + rest.trailing_zeros() as usize)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cmp::Ordering::{self, *};

    #[test]
    fn a_cube_holds_in_the_new_row_and_in_no_old_one() {
        let row =
            |orderings: [Ordering; 3]| move |column: usize| Relation::all_true(orderings[column]);
        let mut table = Table::new(vec![0, 1, 2]);
        for seen in [[Less, Greater, Less], [Greater, Less, Less], [Greater, Less, Greater]] {
            table.add(row(seen));
        }
        assert!(table.has_all(row([Less, Greater, Less])));
        let separation = table.separate(row([Less, Less, Less]));
        assert!(separation.cubes(None, 1).is_empty());
        let is_widest = |cube: &Vec<Claim>| {
            [0, 1].iter().all(|&column| cube.contains(&(column, Relation::AtMost)))
        };
        assert!(separation.cubes(None, 2).iter().any(is_widest));
    }
}
