//! The shell's `abc` command.
//!
//! Each run of ABC starts from the program's circuit, and repeats the commands that have changed it.
//! So a counterexample is replayed as any other, and a stack that is too small can still grow.

use super::Failure;
use super::session::Session;
use ir_specs::diagnostic::Diagnostic;
use std::sync::{Arc, Mutex};
use std::time::Instant;
use verify::{Options, Report, Stop, Verdict};

/// ABC runs without its start-up file, which is where these are defined.
const ALIASES: [(&str, &str); 12] = [
    ("b", "balance"),
    ("ps", "print_stats"),
    ("rf", "refactor"),
    ("rfz", "refactor -z"),
    ("rs", "resub"),
    ("rw", "rewrite"),
    ("rwz", "rewrite -z"),
    ("scl", "scleanup"),
    ("st", "strash"),
    ("dret", "dretime"),
    ("resyn", "b; rw; rwz; b; rwz; b"),
    ("resyn2", "b; rw; rf; b; rw; rwz; b; rfz; rwz; b"),
];

/// Commands after which the output rises in exactly the same runs, each with its harmless options.
const REDUCTIONS: [(&str, &str); 14] = [
    ("balance", "ldsxv"),
    ("dc2", "blfpv"),
    ("dretime", "v"),
    ("drf", "lzv"),
    ("drw", "lzv"),
    ("fraig", "v"),
    ("ifraig", "v"),
    ("lcorr", "v"),
    ("refactor", "Nlzv"),
    ("resub", "KNlzv"),
    ("rewrite", "lzv"),
    ("scleanup", "v"),
    ("scorr", "FCv"),
    ("strash", ""),
];

/// Commands that leave the circuit alone, and that speak of a proof only if they have one.
const PROVERS: [(&str, &str); 7] = [
    ("bmc", "FCv"),
    ("bmc2", "FTCv"),
    ("bmc3", "FTCv"),
    ("dprove", "Tv"),
    ("ind", "FCv"),
    ("int", "FTCv"),
    ("pdr", "FTCv"),
];

/// ABC prints these around the new commands. It stops at an error, before the second.
const MARKS: [&str; 2] = ["psqc-begin", "psqc-end"];

/// Commands, with the aliases spelt out.
pub(super) struct Script(Vec<String>);

impl Session {
    pub(super) fn run_abc(&mut self, commands: &str) -> Result<String, Failure> {
        let (start, new, [begin, end]) = (Instant::now(), Script::parse(commands), MARKS);
        let script =
            format!("{}\necho {begin}\n{}\necho {end}", self.abc.join("\n"), new.0.join("\n"));
        let transcript = Arc::<Mutex<String>>::default();
        let (abc_script, abc_transcript) = (Some(script), Some(transcript.clone()));
        let mut report = self.verify(&Options {
            abc_script,
            abc_transcript,
            engines: Vec::new(),
            ..self.options()?
        })?;
        let doubtful = self.abc.iter().chain(&new.0).find(|command| !is_harmless(command)).cloned();
        let transcript = transcript.lock().map(|text| text.clone()).unwrap_or_default();
        let printed = transcript.split_once(begin).map_or(&*transcript, |(_, rest)| rest);
        let (printed, has_ended) =
            printed.split_once(end).map_or((printed, false), |(own, _)| (own, true));
        let lines = printed.lines().map(str::trim_end).filter(|line| !line.is_empty());
        let mut text: String = lines.map(|line| without_colours(line) + "\n").collect();
        let is_undecided =
            report.verdict == Verdict::Unknown && report.stopped == Some(Stop::Engines);
        if is_undecided && !has_ended {
            let error = Diagnostic::error(None, format!("ABC did not finish `{commands}`"));
            return Err(error.with_help(text.trim_end().to_owned()).into());
        }
        if has_ended {
            self.abc.extend(new.0.iter().filter(|command| !is_query(command)).cloned());
        }
        if let Some(command) = doubtful {
            text += &format!(
                "`{command}` may change what the circuit means, so ABC's proofs do not count"
            );
            text += if is_query(&command) { "\n" } else { " until `undo` or `start-prove`\n" };
            if report.verdict != Verdict::Violated
                && (report.verdict != Verdict::Error || report.is_fault())
            {
                report = Report { bounds: report.bounds, ..Report::default() };
            }
        }
        if is_undecided && !new.0.iter().any(|command| options_of(&PROVERS, command).is_some()) {
            return Ok(text);
        }
        report.diagnostics.retain(|diagnostic| !is_undecided || diagnostic.span.is_some());
        Ok(text + &self.accept(report, start)?)
    }
}

impl Script {
    pub(super) fn parse(text: &str) -> Self {
        let mut commands = Vec::new();
        for command in text.split([';', '\n']).map(str::trim).filter(|command| !command.is_empty())
        {
            let (name, options) =
                command.split_at(command.find(char::is_whitespace).unwrap_or(command.len()));
            match ALIASES.iter().find(|(alias, _)| *alias == name) {
                Some((_, meaning)) => {
                    commands.extend(Self::parse(&format!("{meaning}{options}")).0)
                }
                None => commands.push(command.to_owned()),
            }
        }
        Self(commands)
    }

    pub(super) fn changes_the_circuit(&self) -> bool {
        !self.0.iter().all(|command| is_query(command))
    }
}

/// Whether the command is known to keep the answer, and to print nothing that looks like one.
fn is_harmless(command: &str) -> bool {
    let Some(allowed) = options_of(&REDUCTIONS, command).or(options_of(&PROVERS, command)) else {
        return is_report(command);
    };
    command.split_whitespace().skip(1).all(|word| match word.strip_prefix('-') {
        Some(letters) => letters.chars().all(|letter| allowed.contains(letter)),
        None => word.parse::<u32>().is_ok(),
    })
}

/// Whether the command leaves the circuit as it is.
fn is_query(command: &str) -> bool {
    is_report(command) || options_of(&PROVERS, command).is_some()
}

fn is_report(command: &str) -> bool {
    let is_plain = !command.contains(char::is_whitespace);
    command.starts_with("print_") && is_plain || command.starts_with("write_") || command == "help"
}

fn options_of(table: &[(&str, &'static str)], command: &str) -> Option<&'static str> {
    let name = command.split_whitespace().next()?;
    table.iter().find(|(known, _)| *known == name).map(|&(_, options)| options)
}

fn without_colours(line: &str) -> String {
    let mut parts = line.split('\x1b');
    let first = parts.next().unwrap_or_default();
    parts.fold(first.to_owned(), |plain, part| {
        plain + part.split_once('m').map_or(part, |(_, rest)| rest)
    })
}
