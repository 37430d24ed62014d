//! Reading the user's files into the database.

use crate::database::{Database, File, Project};
use crate::front::Options;
use ir_specs::ast::Language;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Sources;
use std::path::{Path, PathBuf};

/// Reads the files of one program. Their extensions give the language.
pub fn load(db: &Database, paths: &[PathBuf], options: Options) -> Result<Project, Diagnostic> {
    if paths.iter().any(|path| crate::emit::ron::is_dump(path)) {
        return crate::emit::ron::load(db, paths, options);
    }
    let texts = paths.iter().map(|path| Ok((path.display().to_string(), read_text(path)?)));
    from_texts(db, texts.collect::<Result<Vec<_>, Diagnostic>>()?, options)
}

/// A project of texts that need no preprocessing, each under the name of its file.
pub fn from_texts(
    db: &Database,
    texts: Vec<(String, String)>,
    options: Options,
) -> Result<Project, Diagnostic> {
    let (mut sources, mut files) = (Sources::default(), Vec::new());
    for (name, text) in texts {
        let language = language_of(Path::new(&name))?;
        let id = sources.add(name.clone(), text);
        files.push(File::new(db, name, language, sources.files[id].text.clone()));
    }
    Ok(Project::new(db, files, sources, options, None))
}

/// The language that the extension of `path` stands for, in either case.
pub fn language_of(path: &Path) -> Result<Language, Diagnostic> {
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "psq" => Ok(Language::Psq),
        _ => Err(Diagnostic::error(
            None,
            format!("cannot tell the language of `{}`", path.display()),
        )
        .with_help("the extension must be .psq, or .ron for a dump")),
    }
}

/// A file's text: UTF-8 or UTF-16 as its byte-order mark says, or else UTF-8, or else Windows-1252.
pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    let bytes = std::fs::read(path).map_err(|error| {
        Diagnostic::error(None, format!("cannot read `{}`: {error}", path.display()))
    })?;
    let unmarked = if std::str::from_utf8(&bytes).is_ok() {
        encoding_rs::UTF_8
    } else {
        encoding_rs::WINDOWS_1252
    };
    Ok(unmarked.decode(&bytes).0.into_owned())
}
