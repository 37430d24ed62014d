//! Runs the system's C preprocessor, with psqc's own headers and predefined macros.

mod comments;
mod headers;
mod positions;
mod predefined;

use comments::Candidates;
pub(super) use headers::declares_function;
pub use positions::Positions;

use crate::syntax::{SyntaxKind, tokens};
use crate::{Options, Reading};
use ir_specs::ast::Language;
use ir_specs::source::{FileId, Sources, Span};
use std::fmt::Write;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::sync::Arc;

/// What `__LINE__` stands for after a `#line`, which the preprocessor is not shown.
pub(super) const UNKNOWN_LINE: &str = "__psqc_unknown_line";

/// A preprocessor in traditional mode would leave `#`, `##` and `//` as they are.
const TRADITIONAL_MODE_GUARD: &str = "#ifndef __STDC__\n\
    #error the preprocessor runs in traditional mode; name a standard one in `CPP`\n#endif\n";

/// The text that the parser sees for `file`. The files that it includes join `sources`.
pub fn preprocess(
    sources: &mut Sources,
    file: FileId,
    language: Language,
    options: &Options,
) -> (Arc<str>, Positions) {
    let source = sources.files[file].clone();
    let macros = predefined::macros(options, language);
    let has_annotations = options.annotations != Reading::None;
    let Some(input) = input_if_needed(&source.text, &macros, options) else {
        let mut positions = Positions::verbatim(file);
        let mut text = source.text.clone();
        if has_annotations && let Some(comments) = Candidates::of(sources, [file]) {
            text = comments.attach(&source.text, text, &mut positions, sources);
        }
        return (with_plain_operators(text, language), positions);
    };
    let failed = |errors| (Arc::from(""), Positions::failed(errors));
    let run = |flags: &[&str]| run(&source.name, &input, &macros, language, options, flags);
    let mut hiding = &["-nostdinc"][..];
    let mut output = run(hiding);
    // Only a preprocessor that sees the system's headers can tell which there are.
    if output.as_ref().is_ok_and(|output| asks_for_headers(output, sources, file)) {
        hiding = &[];
        output = run(hiding);
    }
    let output = match output {
        Ok(output) => output,
        Err(error) => return failed(vec![(None, format!("cannot preprocess: {error}"))]),
    };
    if !output.status.success() {
        return failed(errors(&String::from_utf8_lossy(&output.stderr), sources, file));
    }
    let mut text: Arc<str> = with_plain_letters(&crate::text::decode(&output.stdout)).into();
    let mut positions = Positions::align(&text, sources, file);
    let files = Positions::files(&text, sources, file);
    if has_annotations && let Some(comments) = Candidates::of(sources, files) {
        match run(&[hiding, &["-C", "-dD"]].concat()) {
            Ok(output) if output.status.success() => {
                let commented = with_plain_letters(&crate::text::decode(&output.stdout));
                text = comments.attach(&commented, text, &mut positions, sources);
            }
            _ => {
                return failed(vec![(
                    None,
                    "cannot preprocess with the annotations left in".into(),
                )]);
            }
        }
    }
    (with_plain_operators(text, language), positions)
}

/// Whether a file that went into `output` uses `__has_include`.
fn asks_for_headers(output: &Output, sources: &mut Sources, main: FileId) -> bool {
    let files = Positions::files(&crate::text::decode(&output.stdout), sources, main);
    files.into_iter().any(|file| sources.files[file].text.contains("__has_include"))
}

/// Undoes the spelling `\U000000e9`, which GCC gives the letters of names outside ASCII.
fn with_plain_letters(text: &str) -> String {
    let (mut plain, mut copied) = (String::new(), 0);
    for (_, range) in tokens(text, true).filter(|(kind, _)| *kind == SyntaxKind::Unknown) {
        let code = text[range.start..].strip_prefix("\\U").and_then(|rest| rest.get(..8));
        if let Some(letter) =
            code.and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?))
        {
            plain.push_str(&text[copied..range.start]);
            plain.push(letter);
            copied = range.start + 10;
        }
    }
    plain + &text[copied..]
}

/// `text` with C++'s words for operators replaced by their symbols, so that nothing moves.
fn with_plain_operators(text: Arc<str>, language: Language) -> Arc<str> {
    if language != Language::Cpp {
        return text;
    }
    let plain = tokens(&text, true).map(|(_, range)| match &text[range] {
        "and" => "&& ",
        "or" => "||",
        "not" => "!  ",
        "xor" => " ^ ",
        "compl" => "~    ",
        "bitand" => "  &   ",
        "bitor" => "  |  ",
        "not_eq" => " !=   ",
        "and_eq" => " &=   ",
        "or_eq" => " |=  ",
        "xor_eq" => " ^=   ",
        other => other,
    });
    plain.collect::<String>().into()
}

/// What to give the preprocessor, unless it would change nothing. It has the lines of `text`.
fn input_if_needed(text: &str, macros: &[(String, String)], options: &Options) -> Option<String> {
    let given = options.definitions.iter().filter_map(|text| text.split(['=', '(']).next());
    // A file without directives may have been preprocessed already, and then `linux` is its own name.
    let own = macros.iter().filter_map(|(name, _)| name.split('(').next());
    let names: rustc_hash::FxHashSet<&str> = (own.filter(|name| name.starts_with('_')))
        .chain(given)
        .chain(predefined::BUILT_IN.split(' '))
        .collect();
    let has_definitions =
        !options.definitions.is_empty() && (text.contains("/*@") || text.contains("//@"));
    let mut is_needed = has_definitions || has_splice(text);
    let (mut input, mut copied, mut previous) = (String::new(), 0, SyntaxKind::Trivia);
    for (kind, range) in tokens(text, false) {
        let token = &text[range.clone()];
        let edit = match kind {
            SyntaxKind::Name => {
                is_needed |= names.contains(token);
                None
            }
            // To the preprocessor `0..N` is one number, in which it would not expand `N`.
            _ if previous == SyntaxKind::Number && token.starts_with("..") => {
                Some(format!(" {token}"))
            }
            SyntaxKind::Unknown if token.starts_with('#') => {
                let directive = token[1..].trim_start();
                let sets_line = directive.starts_with("line")
                    || directive.starts_with(|first: char| first.is_ascii_digit());
                is_needed |= !sets_line && !directive.starts_with("pragma") || token.contains("/*");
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

fn run(
    name: &str,
    input: &str,
    macros: &[(String, String)],
    language: Language,
    options: &Options,
    flags: &[&str],
) -> io::Result<Output> {
    let scratch = tempfile::Builder::new().prefix("psqc").tempdir()?;
    let (bundled, own) = (scratch.path().join(headers::DIRECTORY), scratch.path().join("source"));
    headers::write(&bundled, language)?;
    // The copy has a directory to itself, so that `#include "x"` finds nothing beside it.
    std::fs::create_dir(&own)?;
    let (copy, predefined) = (own.join("input"), scratch.path().join("predefined"));
    let quoted = name.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
    std::fs::write(&copy, format!("#line 1 \"{quoted}\"\n{input}\n"))?;
    let definitions =
        macros.iter().fold(String::from(TRADITIONAL_MODE_GUARD), |mut text, (name, value)| {
            _ = writeln!(text, "#define {name} {value}");
            text
        });
    std::fs::write(&predefined, definitions)?;

    let beside = Path::new(name).parent().filter(|parent| *parent != Path::new(""));
    let configure = |command: &mut Command| {
        let dialect = match language {
            Language::Cpp => ["c++", "-std=gnu++17"],
            _ => ["c", "-std=gnu17"],
        };
        command.args(flags).args(["-undef", "-w", "-x"]).args(dialect);
        command.arg("-iquote").arg(Path::new(".").join(beside.unwrap_or(Path::new(""))));
        for directory in options.include_directories.iter().chain([&bundled]) {
            let is_odd = directory.to_string_lossy().starts_with(['-', '@', '=']);
            command.arg("-I").arg(Path::new(if is_odd { "." } else { "" }).join(directory));
        }
        command.args(options.definitions.iter().map(|definition| format!("-D{definition}")));
        command.arg("-include").arg(&predefined).arg(&copy);
        command.env("LC_ALL", "C").stdin(Stdio::null());
    };
    let chosen = std::env::var("CPP").ok().filter(|chosen| !chosen.trim().is_empty());
    let candidates = chosen.as_deref().map_or(vec!["cc -E", "cpp"], |chosen| vec![chosen]);
    for candidate in &candidates {
        let mut words = candidate.split_whitespace();
        let mut command = Command::new(words.next().unwrap_or_default());
        configure(command.args(words));
        match crate::child::output(&mut command) {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            result => return result,
        }
    }
    Err(io::Error::other(format!(
        "found no `{}`; install a C compiler, or name its preprocessor in `CPP`",
        candidates.join("` and no `")
    )))
}

/// The errors in the preprocessor's report, which have the form `file:line:column: error: text`.
fn errors(report: &str, sources: &mut Sources, main: FileId) -> Vec<(Option<Span>, String)> {
    let mut errors = Vec::new();
    for line in report.lines() {
        let split = line.split_once(": fatal error: ").or_else(|| line.split_once(": error: "));
        if let Some((place, message)) = split {
            errors.push((error_span(place, sources, main), message.to_owned()));
        }
    }
    if errors.is_empty() {
        errors.push((None, format!("the C preprocessor failed: {}", report.trim())));
    }
    errors
}

fn error_span(place: &str, sources: &mut Sources, main: FileId) -> Option<Span> {
    let last_number = |text| {
        let (rest, number) = str::rsplit_once(text, ':')?;
        Some((rest, number.parse::<usize>().ok()?))
    };
    let (rest, last) = last_number(place)?;
    let (name, line) = last_number(rest).unwrap_or((rest, last));
    let file = if name == sources.files[main].name { main } else { included(sources, name)? };
    let source = &sources.files[file];
    let start = *source.line_starts().get(line.checked_sub(1)?)? as usize;
    let text = source.text[start..].lines().next().unwrap_or_default();
    let indent = text.len() - text.trim_start().len();
    Some(Span(file, (start + indent) as u32, (start + text.len()) as u32))
}

/// The file that the preprocessor calls `path`, which joins `sources` if it is new.
fn included(sources: &mut Sources, path: &str) -> Option<FileId> {
    let bundled = headers::at_path(path);
    let name = bundled.as_ref().map_or(path.trim_start_matches("./"), |(name, _)| name).to_owned();
    if let Some((known, _)) = sources.files.iter().find(|(_, file)| file.name == name) {
        return Some(known);
    }
    let text = match bundled {
        Some((_, text)) => text,
        None if Path::new(path).is_file() => crate::text::read_text(Path::new(path)).ok()?,
        None => return None,
    };
    Some(sources.add(name, text))
}
