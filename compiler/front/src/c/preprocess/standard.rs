//! The editions of C and C++ that `-std` names.

use super::Flag;
use ir_specs::ast::Language;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Standard {
    pub language: Language,
    pub(super) year: u16,
    /// Whether GNU's keywords and the macros outside the reserved names are left out.
    pub(super) is_strict: bool,
}

/// Each edition's year, and what may follow `c` or `gnu` in its name.
#[rustfmt::skip]
const EDITIONS: [(u16, &[&str]); 8] = [
    (1990, &["90", "89"]), (1999, &["99", "9x"]), (2011, &["11", "1x"]), (2017, &["17", "18"]),
    (2020, &["2x"]), (2011, &["++11", "++0x"]), (2014, &["++14", "++1y"]), (2017, &["++17", "++1z"]),
];

#[rustfmt::skip]
const ISO_NAMES: [(&str, &str); 6] = [
    ("1990", "c90"), ("1999", "c99"), ("199x", "c99"), ("2011", "c11"), ("2017", "c17"), ("2018", "c17"),
];

impl Standard {
    /// `None` unless psqc can honour it.
    pub fn named(name: &str) -> Option<Self> {
        if let Some(year) = name.strip_prefix("iso9899:") {
            return Self::named(ISO_NAMES.iter().find(|(own, _)| *own == year)?.1);
        }
        let edition = name.strip_prefix("gnu").or(name.strip_prefix('c'))?;
        let &(year, _) = EDITIONS.iter().find(|(_, names)| names.contains(&edition))?;
        Some(Self { language: language_of(edition), year, is_strict: name.starts_with('c') })
    }

    /// The last that `flags` name for `language`, or else GCC's default.
    pub(super) fn chosen(flags: &[Flag], language: Language) -> Self {
        let last = flags.iter().rev().find_map(|flag| match *flag {
            Flag::Standard(standard) if standard.language == language => Some(standard),
            _ => None,
        });
        last.unwrap_or(Self { language, year: 2017, is_strict: false })
    }

    /// Whether `word`, a keyword by default, is a plain name here.
    pub(super) fn frees(self, word: &str) -> bool {
        let is_c = self.language == Language::C;
        match word {
            "typeof" => self.is_strict,
            "asm" => self.is_strict && is_c,
            "inline" => self.is_strict && self.year < 1999,
            "restrict" => self.year < 1999,
            _ => false,
        }
    }
}

impl fmt::Display for Standard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut editions = EDITIONS.iter().map(|(year, names)| (*year, names[0]));
        let own =
            editions.find(|&(year, name)| (year, language_of(name)) == (self.year, self.language));
        write!(f, "{}{}", if self.is_strict { "c" } else { "gnu" }, own.ok_or(fmt::Error)?.1)
    }
}

fn language_of(edition: &str) -> Language {
    if edition.starts_with("++") { Language::Cpp } else { Language::C }
}
