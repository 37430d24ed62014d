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
        if self.get(variable) != value {
            self.root.set(variable, self.height, value);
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

    /// A part that is left with defaults alone becomes empty, so that no walk pays for it.
    fn set(&mut self, variable: Var, level: u32, value: T) {
        if let Self::Empty = self {
            *self = if level == 0 { Self::Leaf(Rc::default()) } else { Self::Inner(Rc::default()) };
        }
        let is_empty = match self {
            Self::Leaf(values) => {
                Rc::make_mut(values)[digit(variable, 0)] = value;
                values.iter().all(|&value| value == T::default())
            }
            Self::Inner(children) => {
                Rc::make_mut(children)[digit(variable, level)].set(variable, level - 1, value);
                children.iter().all(|child| matches!(child, Self::Empty))
            }
            Self::Empty => true,
        };
        if is_empty {
            *self = Self::Empty;
        }
    }

    fn is_shared_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Empty, Self::Empty) => true,
            (Self::Leaf(a), Self::Leaf(b)) => Rc::ptr_eq(a, b),
            (Self::Inner(a), Self::Inner(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }

    fn differences(&self, other: &Self, prefix: u32, found: &mut Vec<(Var, T, T)>) {
        let key = |digit: usize| prefix << DIGIT | digit as u32;
        match (self, other) {
            _ if self.is_shared_with(other) => {}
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

impl VariableMap<bool> {
    /// Adds the variables of `other`, without visiting a part that only one of the sets has.
    pub(super) fn unite(&mut self, other: &Self) {
        self.root = self.root.union(&other.root);
    }
}

impl Trie<bool> {
    fn union(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Empty, _) => other.clone(),
            (Self::Leaf(a), Self::Leaf(b)) => {
                match std::array::from_fn(|digit| a[digit] || b[digit]) {
                    both if both == **a => self.clone(),
                    both if both == **b => other.clone(),
                    both => Self::Leaf(Rc::new(both)),
                }
            }
            (Self::Inner(a), Self::Inner(b)) if !Rc::ptr_eq(a, b) => {
                let both: [Self; FAN] = std::array::from_fn(|digit| a[digit].union(&b[digit]));
                let is = |own: &[Self; FAN]| {
                    own.iter().zip(&both).all(|(own, new)| own.is_shared_with(new))
                };
                if is(a) {
                    self.clone()
                } else if is(b) {
                    other.clone()
                } else {
                    Self::Inner(Rc::new(both))
                }
            }
            _ => self.clone(),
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
