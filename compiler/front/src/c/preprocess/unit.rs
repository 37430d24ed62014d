//! One translation unit as the preprocessor gets it, and whether it needs a preprocessor at all.

use super::{Flag, Standard, UNKNOWN_LINE, predefined};
use crate::Options;
use crate::syntax::{SyntaxKind, tokens};
use ir_specs::ast::Language;
use ir_specs::source::{FileId, Sources};
use rustc_hash::FxHashSet;

pub(super) struct Unit {
    pub(super) file: FileId,
    pub(super) name: String,
    /// It has the lines of the file.
    pub(super) input: String,
    pub(super) standard: Standard,
    pub(super) macros: Vec<(String, String)>,
    pub(super) flags: Vec<Flag>,
    /// Whether psqc reads all of the system's headers in this language, and at this width.
    pub(super) suits_system: bool,
}

impl Unit {
    /// `None` if the preprocessor would change nothing.
    pub(super) fn if_needed(
        sources: &Sources,
        (file, language): (FileId, Language),
        options: &Options,
    ) -> Option<Self> {
        let source = &sources.files[file];
        let flags = options.flags_of(&source.name);
        let standard = Standard::chosen(&flags, language);
        let macros = predefined::macros(options, standard);
        let input = input_if_needed(&source.text, &macros, &flags, standard)?;
        let suits_system = language == Language::C && options.int_width.unwrap_or(32) == 32;
        Some(Self { file, name: source.name.clone(), input, standard, macros, flags, suits_system })
    }
}

fn input_if_needed(
    text: &str,
    macros: &[(String, String)],
    flags: &[Flag],
    standard: Standard,
) -> Option<String> {
    let given = flags.iter().filter_map(|flag| match flag {
        Flag::Define(definition) => definition.split(['=', '(']).next(),
        _ => None,
    });
    let has_definitions =
        given.clone().next().is_some() && (text.contains("/*@") || text.contains("//@"));
    // A file without directives may have been preprocessed already, and then `linux` is its own name.
    let own = macros.iter().filter_map(|(name, _)| name.split('(').next());
    let names: FxHashSet<&str> = (own.filter(|name| name.starts_with('_')))
        .chain(given)
        .chain(predefined::BUILT_IN.split(' '))
        .collect();
    let has_trigraphs = standard.is_strict || flags.contains(&Flag::Trigraphs);
    let mut is_needed = has_definitions
        || has_splice(text)
        || flags.iter().any(Flag::is_prefix)
        || has_trigraphs && text.contains("??")
        || standard.year < 1999;
    let hashes = ["#", "%:"].into_iter().chain(has_trigraphs.then_some("??="));
    let (mut input, mut copied, mut previous) = (String::new(), 0, SyntaxKind::Trivia);
    for (kind, mut range) in tokens(text, false) {
        let (token, rest) = (&text[range.clone()], &text[range.start..]);
        let edit = match kind {
            _ if range.start < copied => None,
            SyntaxKind::Name => {
                is_needed |= names.contains(token) || standard.frees(token);
                None
            }
            // To the preprocessor `0..N` is one number, in which it would not expand `N`.
            _ if previous == SyntaxKind::Number && token.starts_with("..") => {
                Some(format!(" {token}"))
            }
            _ if let Some(hash) = hashes.clone().find(|hash| rest.starts_with(hash)) => {
                let line = &rest[..rest.find(['\r', '\n']).unwrap_or(rest.len())];
                let directive = line[hash.len()..].trim_start();
                let sets_line = directive.starts_with("line")
                    || directive.starts_with(|first: char| first.is_ascii_digit());
                let is_passed_over = hash == "#" && (sets_line || directive.starts_with("pragma"));
                is_needed |= !is_passed_over || line.contains("/*");
                range.end = range.start + line.len();
                sets_line.then(|| format!("#define __LINE__ {UNKNOWN_LINE}"))
            }
            _ => None,
        };
        if let Some(edit) = edit {
            input.extend([&text[copied..range.start], &edit]);
            copied = range.end;
        }
        previous = kind;
    }
    is_needed.then(|| input + &text[copied..])
}

/// Whether a line ends in a backslash. GCC lets blanks follow it.
fn has_splice(text: &str) -> bool {
    let blanks = [' ', '\t', '\x0b', '\x0c', '\0'];
    text.split('\\').skip(1).any(|rest| rest.trim_start_matches(blanks).starts_with(['\n', '\r']))
}
