//! Task definitions: a `.yml` file that names a program, its properties and its data model.

use crate::arguments::ProgramFlags;
use front::DataModel;
use front::{language_of, read_text};
use ir_specs::ast::Language;
use ir_specs::diagnostic::Diagnostic;
use serde::Deserialize;
use std::path::{Path, PathBuf};

/// The verdicts that a task expects are not read.
#[derive(Deserialize)]
struct Task {
    format_version: serde_norway::Value,
    input_files: Patterns,
    #[serde(default)]
    properties: Vec<Listed>,
    #[serde(default)]
    options: Options,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`input_files` must be a name or a list of names")]
enum Patterns {
    One(String),
    Several(Vec<String>),
}

#[derive(Deserialize)]
struct Listed {
    property_file: PathBuf,
}

#[derive(Default, Deserialize)]
struct Options {
    data_model: Option<String>,
}

/// The source files that `given` stands for. A task fills in the `flags` that the user left out.
pub(crate) fn expand(
    given: &[PathBuf],
    flags: &mut ProgramFlags,
) -> Result<Vec<PathBuf>, Diagnostic> {
    let is_task = |path: &PathBuf| {
        path.extension()
            .is_some_and(|end| ["yml", "yaml"].iter().any(|own| end.eq_ignore_ascii_case(own)))
    };
    let paths = match given {
        [task] if is_task(task) => read(task, flags)?,
        _ if given.iter().any(is_task) => {
            return Err(Diagnostic::error(None, "a task definition must be the only file"));
        }
        _ => given.to_vec(),
    };
    // A Java task is its folders, each the top of a tree of packages.
    let (folders, mut files): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path.is_dir());
    for folder in &folders {
        let within = matches(folder, "*").unwrap_or_default().into_iter();
        files.extend(within.filter(|path| language_of(path) == Ok(Language::Java)));
    }
    if let (Some(folder), []) = (folders.last(), &files[..]) {
        let message = format!("`{}` is a directory, and holds no Java file", folder.display());
        return Err(Diagnostic::error(None, message).with_help("name the source files"));
    }
    flags.include_directories.extend(folders);
    Ok(files)
}

fn read(path: &Path, flags: &mut ProgramFlags) -> Result<Vec<PathBuf>, Diagnostic> {
    let error = |problem: &dyn std::fmt::Display| {
        Diagnostic::error(None, format!("cannot load the task {}: {problem}", path.display()))
    };
    let task: Task = serde_norway::from_str(&read_text(path)?).map_err(|cause| error(&cause))?;
    let version = &task.format_version;
    let version = version.as_f64().or_else(|| version.as_str()?.parse().ok());
    if !version.is_some_and(|version| (1.0..3.0).contains(&version)) {
        return Err(error(&"psqc reads the format versions 1 and 2"));
    }
    let model = match task.options.data_model.as_deref() {
        None => None,
        Some("ILP32") => Some(DataModel::Ilp32),
        Some("LP64") => Some(DataModel::Lp64),
        Some(other) => return Err(error(&format!("there is no data model `{other}`"))),
    };
    flags.data_model = flags.data_model.or(model);
    let folder = path.parent().unwrap_or(Path::new(""));
    if flags.properties().is_empty() {
        for Listed { property_file } in task.properties {
            // A goal for the generation of tests is nothing that a program could violate.
            let file = folder.join(property_file);
            if !read_text(&file)?.trim_start().starts_with("COVER") {
                flags.task_properties.push(file);
            }
        }
    }
    if flags.properties().is_empty() {
        return Err(
            error(&"it lists no property to verify").with_help("choose one with `--property`")
        );
    }
    let patterns = match task.input_files {
        Patterns::One(pattern) => vec![pattern],
        Patterns::Several(patterns) => patterns,
    };
    let each = patterns.iter().map(|pattern| {
        matches(folder, pattern).ok_or_else(|| error(&format!("no file matches `{pattern}`")))
    });
    let files = each.collect::<Result<Vec<_>, _>>()?.concat();
    if files.is_empty() { Err(error(&"it lists no file")) } else { Ok(files) }
}

fn matches(folder: &Path, pattern: &str) -> Option<Vec<PathBuf>> {
    if folder.join(pattern).exists() {
        return Some(vec![folder.join(pattern)]);
    }
    let whole = Path::new(&glob::Pattern::escape(folder.to_str()?)).join(pattern);
    let found: Vec<PathBuf> = glob::glob(whole.to_str()?).ok()?.flatten().collect();
    (!found.is_empty()).then_some(found)
}
