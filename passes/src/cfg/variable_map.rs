//! The state of a dataflow analysis: a value for every variable.
//!
//! Copies share their storage, so copying takes constant time, and joining two maps takes time in
//! proportion to where they differ. That keeps analyses linear however many variables there are.

use ir_specs::term::Var;
use std::rc::Rc;

const DIGIT: u32 = 4;
const FAN: usize = 1 << DIGIT;

#[derive(Clone)]
pub(crate) struct VariableMap<T> {
    root: Trie<T>,
    /// How many inner levels lie above the leaves.
    height: u32,
}

#[derive(Clone, Default)]
enum Trie<T> {
    /// Every value is the default.
    #[default]
    Empty,
    Leaf(Rc<[T; FAN]>),
    Inner(Rc<[Trie<T>; FAN]>),
}

impl<T: Copy + Default + PartialEq> VariableMap<T> {
    pub(crate) fn new(variables: usize) -> Self {
        Self { root: Trie::Empty, height: variables.max(1).ilog2() / DIGIT }
    }

    pub(crate) fn get(&self, variable: Var) -> T {
        let (mut trie, mut level) = (&self.root, self.height);
        while let Trie::Inner(children) = trie {
            trie = &children[digit(variable, level)];
            level -= 1;
        }
        trie.value(digit(variable, 0))
    }

    pub(crate) fn set(&mut self, variable: Var, value: T) {
        if self.get(variable) == value {
            return;
        }
        let (mut trie, mut level) = (&mut self.root, self.height);
        loop {
            match trie {
                Trie::Empty if level == 0 => *trie = Trie::Leaf(Rc::default()),
                Trie::Empty => *trie = Trie::Inner(Rc::default()),
                Trie::Leaf(values) => return Rc::make_mut(values)[digit(variable, 0)] = value,
                Trie::Inner(children) => {
                    trie = &mut Rc::make_mut(children)[digit(variable, level)];
                    level -= 1;
                }
            }
        }
    }

    /// Gives each variable on which the maps differ what `join` makes of its two values, and says
    /// whether any changed.
    pub(super) fn join(&mut self, other: &Self, mut join: impl FnMut(Var, T, T) -> T) -> bool {
        let mut changed = false;
        for (variable, own, others) in self.differences(other) {
            let joined = join(variable, own, others);
            changed |= joined != own;
            self.set(variable, joined);
        }
        changed
    }

    /// The variables whose value is not the default, in rising order.
    pub(super) fn entries(&self) -> impl Iterator<Item = (Var, T)> + use<T> {
        let empty = Self { root: Trie::Empty, height: self.height };
        self.differences(&empty).into_iter().map(|(variable, value, _)| (variable, value))
    }

    fn differences(&self, other: &Self) -> Vec<(Var, T, T)> {
        let mut found = Vec::new();
        self.root.differences(&other.root, 0, &mut found);
        found
    }
}

impl<T: Copy + Default + PartialEq> Trie<T> {
    fn value(&self, digit: usize) -> T {
        if let Self::Leaf(values) = self { values[digit] } else { T::default() }
    }

    fn differences(&self, other: &Self, prefix: u32, found: &mut Vec<(Var, T, T)>) {
        let key = |digit: usize| prefix << DIGIT | digit as u32;
        match (self, other) {
            (Self::Empty, Self::Empty) => {}
            (Self::Leaf(a), Self::Leaf(b)) if Rc::ptr_eq(a, b) => {}
            (Self::Inner(a), Self::Inner(b)) if Rc::ptr_eq(a, b) => {}
            (Self::Leaf(_), _) | (_, Self::Leaf(_)) => {
                let pairs = (0..FAN).map(|digit| {
                    (Var::from_u32(key(digit)), self.value(digit), other.value(digit))
                });
                found.extend(pairs.filter(|(_, own, others)| own != others));
            }
            _ => {
                for digit in 0..FAN {
                    let [own, others] = [self, other].map(|trie| {
                        if let Self::Inner(children) = trie { &children[digit] } else { trie }
                    });
                    own.differences(others, key(digit), found);
                }
            }
        }
    }
}

fn digit(variable: Var, level: u32) -> usize {
    (variable.as_u32() >> (level * DIGIT)) as usize % FAN
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_is_independent_and_a_join_sees_just_the_differences() {
        let [a, b, c] = [0, 255, 256].map(Var::from_u32);
        let mut one = VariableMap::<u8>::new(257);
        one.set(a, 1);
        let mut other = one.clone();
        one.set(b, 2);
        other.set(c, 3);
        assert_eq!((one.get(c), other.get(b)), (0, 0));
        assert!(one.join(&other, |_, own, others| 10 * own + others));
        assert_eq!(one.entries().collect::<Vec<_>>(), [(a, 1), (b, 20), (c, 3)]);
    }
}
