//! Reading the user's files into the database.

use crate::database::{Database, Project};
use front::{File, Options, SourceSet, language_of, read_text};
use ir_specs::ast::Language;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Sources;
use std::path::{Path, PathBuf};

/// Reads the files of one program. Their extensions give the language.
pub fn load(db: &Database, paths: &[PathBuf], options: Options) -> Result<Project, Diagnostic> {
    reload(db, None, paths, options)
}

/// As [`load`], but what is the same as in `old` keeps all that has been computed from it.
pub fn reload(
    db: &Database,
    old: Option<Project>,
    paths: &[PathBuf],
    options: Options,
) -> Result<Project, Diagnostic> {
    if paths.iter().any(|path| crate::emit::ron::is_dump(path)) {
        return crate::emit::ron::load(db, paths, options);
    }
    let texts = paths.iter().map(|path| Ok((path.display().to_string(), read_text(path)?)));
    let mut texts = texts.collect::<Result<Vec<_>, Diagnostic>>()?;
    front::add_neighbours(&mut texts, &options.include_directories)?;
    build(db, old, texts, options)
}

/// As [`reload`] of the one file at `path`, whose `text` an editor holds.
pub fn edit(
    db: &Database,
    old: Option<Project>,
    path: &Path,
    text: &str,
    options: Options,
) -> Result<Project, Diagnostic> {
    let mut texts = vec![(path.display().to_string(), text.to_owned())];
    front::add_neighbours(&mut texts, &options.include_directories)?;
    build(db, old, texts, options)
}

/// A project of texts, each under the name of its file. Those of C and C++ are preprocessed.
pub fn from_texts(
    db: &Database,
    texts: Vec<(String, String)>,
    options: Options,
) -> Result<Project, Diagnostic> {
    build(db, None, texts, options)
}

/// The texts of `project` under other options. Only headers are read again.
pub fn with_options(
    db: &Database,
    project: Project,
    options: Options,
) -> Result<Project, Diagnostic> {
    let sources = project.sources(db);
    match project.dump(db) {
        _ if *project.options(db) == options => Ok(project),
        Some(dump) => Ok(Project::of_dump(db, sources.clone(), options, dump.clone())),
        None => {
            let own = sources.files.values().take(project.files(db).len());
            build(
                db,
                Some(project),
                own.map(|file| (file.name.clone(), file.text.to_string())).collect(),
                options,
            )
        }
    }
}

fn build(
    db: &Database,
    old: Option<Project>,
    texts: Vec<(String, String)>,
    options: Options,
) -> Result<Project, Diagnostic> {
    let (mut sources, mut files) = (Sources::default(), Vec::new());
    for (name, text) in texts {
        sources.add(name, text);
    }
    for (id, source) in sources.files.clone() {
        let language = language_of(Path::new(&source.name))?;
        let (text, positions) = match language {
            Language::C | Language::Cpp => front::preprocess(&mut sources, id, language, &options),
            _ => (source.text.clone(), Default::default()),
        };
        let same = old.and_then(|old| old.files(db).get(files.len()).copied()).filter(|file| {
            (file.name(db), file.text(db), &**file.positions(db))
                == (&source.name, &text, &positions)
        });
        let file = File::builder(source.name.clone(), language, text).positions(positions.into());
        files.push(same.unwrap_or_else(|| file.new(db)));
    }
    let same = old.filter(|old| {
        (old.files(db), old.sources(db), old.options(db)) == (&files, &sources, &options)
    });
    Ok(same.unwrap_or_else(|| Project::new(db, SourceSet::new(db, files, sources, options), None)))
}

/// Whether the extension of `path` is that of a source file or a dump.
pub fn is_program(path: &Path) -> bool {
    language_of(path).is_ok() || crate::emit::ron::is_dump(path)
}
