//! Names for dumps: the user's own where they can be, but unique, and safe in every format.

use crate::origin::{CheckId, Origins};
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

/// The names that have been given out.
#[derive(Clone, Debug, Default)]
pub struct UniqueNames {
    /// For each, the last suffix that was tried after it.
    taken: FxHashMap<String, u32>,
    last_number: u64,
}

impl UniqueNames {
    /// `wanted` the first time, and then `wanted#2`, `wanted#3` and so on.
    pub fn claim(&mut self, wanted: &str) -> String {
        self.claim_with(wanted, '#')
    }

    /// A name with no space, quote or comment sign in it: `wanted`, `wanted_2` and so on.
    pub fn identifier(&mut self, wanted: &str) -> String {
        let is_safe = |c: char| c.is_alphanumeric() || "_.$@:".contains(c);
        let parts: Vec<&str> =
            wanted.split(|c| !is_safe(c)).filter(|part| !part.is_empty()).collect();
        self.claim_with(&if parts.is_empty() { "_".to_owned() } else { parts.join("_") }, '_')
    }

    /// `prefix1`, `prefix2` and so on, less those that are taken.
    pub(crate) fn numbered(&mut self, prefix: &str) -> String {
        loop {
            self.last_number += 1;
            let name = format!("{prefix}{}", self.last_number);
            if !self.taken.contains_key(&name) {
                return self.claim(&name);
            }
        }
    }

    fn claim_with(&mut self, wanted: &str, separator: char) -> String {
        let mut name = wanted.to_owned();
        while self.taken.contains_key(&name) {
            let suffix = self.taken.get_mut(wanted).expect("the first name tried is `wanted`");
            *suffix += 1;
            name = format!("{wanted}{separator}{suffix}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}

impl Origins {
    /// The kind and line of each check, as in `post@11`. It is the same at every stage.
    pub fn check_names(&self) -> PrimaryMap<CheckId, String> {
        let mut names = UniqueNames::default();
        let wanted = self.checks.values().map(|check| {
            format!("{}@{}", check.event.name().replace('-', "_"), self.sources.line(check.span))
        });
        wanted.map(|name| names.identifier(&name)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_suffix_never_collides_with_a_name_of_the_user() {
        let mut names = UniqueNames::default();
        let given = ["i_2", "i", "i", "i_3", "f(x) # \"y\"", ""].map(|name| names.identifier(name));
        assert_eq!(given, ["i_2", "i", "i_3", "i_3_2", "f_x_y", "_"]);
    }
}
