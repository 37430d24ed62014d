//! Runs the system's C preprocessor, with psqc's own headers and predefined macros.

mod command;
mod comments;
mod flags;
mod floating;
mod headers;
mod positions;
mod predefined;
mod spelling;
mod standard;
mod system;
mod unit;

pub use flags::Flag;
pub(super) use headers::declares_function;
pub use positions::Positions;
pub use standard::Standard;
pub use system::Library;

use crate::text::decode;
use crate::{Options, Reading};
use command::Preprocessor;
use comments::Candidates;
use ir_specs::ast::Language;
use ir_specs::source::{FileId, Sources, Span};
use positions::Originals;
use spelling::{with_plain_names, with_plain_operators};
use std::io;
use std::path::Path;
use std::process::Output;
use std::sync::Arc;
use unit::Unit;

/// What `__LINE__` stands for after a `#line`, which the preprocessor is not shown.
pub(super) const UNKNOWN_LINE: &str = "__psqc_unknown_line";

type Preprocessed = (Arc<str>, Positions);

/// The text that the parser sees for each of `files`. The files that they include join `sources`.
pub fn preprocess(
    sources: &mut Sources,
    files: &[(FileId, Language)],
    options: &Options,
    library: Library,
) -> Vec<Preprocessed> {
    let has_annotations = options.annotations != Reading::None;
    let units: Vec<Unit> =
        files.iter().filter_map(|&file| Unit::if_needed(sources, file, options)).collect();
    let expanded = expand(&units, library, has_annotations, sources).unwrap_or_else(|error| {
        let mut once = vec![(None, format!("cannot preprocess: {error}"))];
        units.iter().map(|_| failed(std::mem::take(&mut once))).collect()
    });
    let mut expanded = units.iter().zip(expanded).peekable();
    let each = files.iter().map(|&(file, language)| {
        let (text, positions) = match expanded.next_if(|(unit, _)| unit.file == file) {
            Some((_, expanded)) => expanded,
            None => verbatim(file, has_annotations, sources),
        };
        (with_plain_operators(text, language), positions)
    });
    each.collect()
}

fn verbatim(file: FileId, has_annotations: bool, sources: &mut Sources) -> Preprocessed {
    let (mut text, mut positions) = (sources.files[file].text.clone(), Positions::verbatim(file));
    if has_annotations && let Some(comments) = Candidates::of(sources, [file]) {
        text = comments.attach(&text.clone(), text, &mut positions, sources);
    }
    (text, positions)
}

fn failed(errors: Vec<(Option<Span>, String)>) -> Preprocessed {
    (Arc::from(""), Positions::failed(errors))
}

fn expand(
    units: &[Unit],
    library: Library,
    has_annotations: bool,
    sources: &mut Sources,
) -> io::Result<Vec<Preprocessed>> {
    if units.is_empty() {
        return Ok(Vec::new());
    }
    let (preprocessor, outputs) = match library {
        Library::Bundled => run(units, sources)?,
        Library::System => run_on_system(units, false)?,
    };
    let (mut all, mut originals) = (Vec::new(), Originals::default());
    for (unit, output) in units.iter().zip(outputs) {
        if !output.status.success() {
            all.push(failed(errors(&String::from_utf8_lossy(&output.stderr), sources, unit.file)));
            continue;
        }
        let text_of = |output: &Output| with_plain_names(decode(&output.stdout), unit.standard);
        let mut text: Arc<str> = text_of(&output).into();
        let mut positions = Positions::align(&text, sources, unit.file, &mut originals);
        positions.may_lack_names = preprocessor.library == Library::Bundled
            && unit.suits_system
            && !positions.system_headers.is_empty();
        positions.is_c90 = unit.standard.year < 1999;
        let files = Positions::files(&text, sources, unit.file);
        if has_annotations && let Some(comments) = Candidates::of(sources, files) {
            let commented = preprocessor.run(unit, &["-C", "-dD"])?;
            if !commented.status.success() {
                return Err(io::Error::other("it fails with the annotations left in"));
            }
            text = comments.attach(&text_of(&commented), text, &mut positions, sources);
        }
        all.push((text, positions));
    }
    Ok(all)
}

/// The output for each unit, and what has made it.
fn run<'u>(units: &'u [Unit], sources: &Sources) -> io::Result<(Preprocessor<'u>, Vec<Output>)> {
    let lacks_headers = |unit: &Unit, output: &Output| {
        let text = String::from_utf8_lossy(&output.stdout);
        let mut names = positions::entered(&text).filter_map(|path| headers::at_path(&path));
        String::from_utf8_lossy(&output.stderr).contains("error: ")
            || unit.suits_system && names.any(|(name, _)| system::is_sketch(&name))
    };
    let bundled = Preprocessor::new(units, Library::Bundled)?;
    let outputs = bundled.run_all(lacks_headers)?;
    let (mut done, mut seen) = (units.iter().zip(&outputs), sources.clone());
    let files = done.clone().flat_map(|(unit, output)| {
        Positions::files(&String::from_utf8_lossy(&output.stdout), &mut seen, unit.file)
    });
    let files: rustc_hash::FxHashSet<FileId> = files.collect();
    // Only a preprocessor that sees the system's headers can tell which there are.
    let asks = files.into_iter().any(|file| seen.files[file].text.contains("__has_include"));
    if !asks && !done.any(|(unit, output)| lacks_headers(unit, output)) {
        return Ok((bundled, outputs));
    }
    run_on_system(units, asks)
}

fn run_on_system(
    units: &[Unit],
    shows_cpp_library: bool,
) -> io::Result<(Preprocessor<'_>, Vec<Output>)> {
    let mut system = Preprocessor::new(units, Library::System)?;
    system.shows_cpp_library = shows_cpp_library;
    let outputs = system.run_all(|_, _| false)?;
    Ok((system, outputs))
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
    if [command::GUARD, "/stdc-predef.h"].iter().any(|implicit| path.ends_with(implicit)) {
        return None;
    }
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
