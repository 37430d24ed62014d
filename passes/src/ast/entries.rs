//! Which functions are verified.

use crate::settings::Settings;
use ir_specs::ast::{self, FunctionId};
use ir_specs::diagnostic::Diagnostic;

/// How many functions an error lists.
const NAMES_SHOWN: usize = 10;

/// The functions that verification starts in, each on its own.
pub fn entries(program: &ast::Program, settings: &Settings) -> Result<Vec<FunctionId>, Diagnostic> {
    let matching = |test: &dyn Fn(FunctionId) -> bool| {
        let defined = program.functions.keys().filter(|&function| program[function].body.is_some());
        Some(defined.filter(|&function| test(function)).collect::<Vec<_>>())
            .filter(|all| !all.is_empty())
    };
    let found = match &settings.entry {
        Some(entry) => matching(&|function| program[function].name == *entry).or_else(|| {
            matching(&|function| {
                let outer = program[function].name.strip_suffix(entry.as_str());
                outer.is_some_and(|outer| outer.ends_with('.') || outer.ends_with("::"))
            })
        }),
        None => matching(&|function| {
            let start = program.script.or(program.main);
            Some(function) == start
                || program[function].has_contract && (program.is_modular || start.is_none())
                || program.annotated.contains(&function)
        }),
    };
    found.ok_or_else(|| {
        let is_made_up =
            |one| program.launchers.values().chain(&program.script).any(|&own| own == one);
        let defined = matching(&|function| !is_made_up(function)).unwrap_or_default();
        let mut names: Vec<String> =
            defined.iter().map(|&one| format!("`{}`", program[one].name)).collect();
        if names.len() > NAMES_SHOWN {
            names.splice(NAMES_SHOWN.., ["...".into()]);
        }
        let error = match &settings.entry {
            Some(entry) => {
                Diagnostic::error(None, format!("no function named `{entry}` has a body"))
            }
            None => Diagnostic::error(
                defined.first().map(|&first| program[first].span),
                "there is nothing to verify: no `main`, and no function with a contract",
            ),
        };
        if names.is_empty() {
            error
        } else {
            error.with_help(format!("`--entry` can name {}", names.join(", ")))
        }
    })
}
