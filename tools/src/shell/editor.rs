//! Line editing, history and completion on a terminal.

use super::commands::{Command, Flags};
use clap::CommandFactory;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::{CompletionType, Config, Context, Editor};
use std::path::PathBuf;

struct Completion(FilenameCompleter);

/// Hands each line to `run`, until that says to stop or the input ends.
pub(super) fn converse(mut run: impl FnMut(&str) -> bool) -> rustyline::Result<()> {
    let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List);
    let (mut editor, history) = (Editor::with_config(config.build())?, history_file());
    editor.set_helper(Some(Completion(FilenameCompleter::new())));
    // The shell works without a history, so a file that cannot be used is no error.
    history.iter().for_each(|path| _ = editor.load_history(path));
    super::say(&format!("psqc {}. `help` lists the commands.\n", env!("CARGO_PKG_VERSION")));
    loop {
        let line = match editor.readline("psqc> ") {
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            line => line?,
        };
        history.iter().for_each(|path| _ = editor.append_history(path));
        if !run(&line) {
            return Ok(());
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let state =
        std::env::var_os("XDG_STATE_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
    let directory =
        state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("psqc");
    std::fs::create_dir_all(&directory).ok().map(|()| directory.join("history"))
}

/// What can be the next word after `before`, or `None` where that is a file.
fn candidates(before: &[&str], is_flag: bool) -> Option<Vec<String>> {
    let (commands, flags) = (Command::command(), Flags::command());
    let command = match before {
        [] | ["help"] => {
            let names = commands.get_subcommands().map(|command| command.get_name());
            return Some(names.chain(["help"]).map(str::to_owned).collect());
        }
        ["start-prove" | "read", ..] => &flags,
        [name, ..] => commands.find_subcommand(name)?,
    };
    if is_flag {
        return Some(
            command
                .get_arguments()
                .filter_map(|flag| Some(format!("--{}", flag.get_long()?)))
                .collect(),
        );
    }
    let long = before.last().and_then(|word| word.strip_prefix("--"));
    let values =
        command.get_arguments().find(|argument| argument.get_long() == long)?.get_possible_values();
    (!values.is_empty()).then(|| values.iter().map(|value| value.get_name().to_owned()).collect())
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        end: usize,
        context: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let start = line[..end].rfind(' ').map_or(0, |space| space + 1);
        let (before, word): (Vec<&str>, _) =
            (line[..start].split_whitespace().collect(), &line[start..end]);
        let Some(names) = candidates(&before, word.starts_with('-')) else {
            return self.0.complete(line, end, context);
        };
        let matching = names.into_iter().filter(|name| name.starts_with(word));
        Ok((
            start,
            matching.map(|name| Pair { replacement: format!("{name} "), display: name }).collect(),
        ))
    }
}

impl rustyline::hint::Hinter for Completion {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Completion {}

impl rustyline::validate::Validator for Completion {}

impl rustyline::Helper for Completion {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_flags_and_their_values_are_completed() {
        let offers = |before: &[&str], word: &str| {
            candidates(before, word.starts_with('-')).is_some_and(|all| all.contains(&word.into()))
        };
        assert!(offers(&[], "prove-scheme1") && offers(&["show"], "oneloop"));
        assert!(
            offers(&["start-prove"], "--width") && offers(&["start-prove", "--check"], "overflow")
        );
        assert_eq!(candidates(&["read"], false), None);
    }
}
