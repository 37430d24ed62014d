//! Reading the user's files into the database.

use crate::database::{Database, Project};
use front::{Checked, File, Library, Options, Positions, SourceSet, language_of, read_text};
use ir_specs::ast::Language;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Sources;
use salsa::Setter;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Reads the files of one program. Their extensions give the language.
pub fn load(db: &Database, paths: &[PathBuf], options: Options) -> Result<Project, Diagnostic> {
    reload(db, None, paths, options)
}

/// As [`load`], but what is the same as in `old` keeps all that has been computed from it. `old`
/// stays as it is, for a shell that must go back to it after an error.
pub fn reload(
    db: &Database,
    old: Option<Project>,
    paths: &[PathBuf],
    mut options: Options,
) -> Result<Project, Diagnostic> {
    if paths.iter().any(|path| crate::emit::ron::is_dump(path)) {
        return crate::emit::ron::load(db, paths, options);
    }
    let texts = paths.iter().map(|path| Ok((path.display().to_string(), read_text(path)?)));
    let mut texts = texts.collect::<Result<Vec<_>, Diagnostic>>()?;
    complete(&mut texts, &mut options)?;
    build(db, old, texts, options)
}

/// Adds the files that belong to the program although they are not among its `texts`.
fn complete(texts: &mut Vec<(String, String)>, options: &mut Options) -> Result<(), Diagnostic> {
    for stub in &options.stubs {
        if !matches!(language_of(Path::new(stub))?, Language::C | Language::Cpp) {
            return Err(Diagnostic::error(None, format!("the stubs in `{stub}` are not C or C++")));
        }
        if texts.iter().all(|(name, _)| name != stub) {
            texts.push((stub.clone(), read_text(Path::new(stub))?));
        }
    }
    let named = texts.len();
    front::add_neighbours(texts, &options.include_directories)?;
    options.neighbours = texts.len() - named;
    Ok(())
}

/// The project of the one file at `path`, whose `text` an editor holds. If there is an `old` one,
/// that is changed: those of its inputs are set that differ. No clone of `db` may be in use.
pub fn edit(
    db: &mut Database,
    old: Option<Project>,
    path: &Path,
    text: &str,
    mut options: Options,
) -> Result<Project, Diagnostic> {
    let mut texts = vec![(path.display().to_string(), text.to_owned())];
    complete(&mut texts, &mut options)?;
    let Some(project) = old else { return build(db, None, texts, options) };
    with_enough_headers(|library| {
        update(db, project, preprocess(&texts, &options, library)?, options.clone());
        Ok((project, shortfall(db, project, library)))
    })
}

fn update(
    db: &mut Database,
    project: Project,
    (sources, units): (Sources, Vec<Unit>),
    options: Options,
) {
    let set = project.source_set(db);
    let mut files = Vec::new();
    for unit in units {
        let Some(&file) = set.files(db).iter().find(|file| *file.name(db) == unit.name) else {
            files.push(unit.into_file(db));
            continue;
        };
        if *file.text(db) != unit.text {
            file.set_text(db).to(unit.text);
        }
        if **file.positions(db) != unit.positions {
            file.set_positions(db).to(unit.positions.into());
        }
        files.push(file);
    }
    if *set.files(db) != files {
        set.set_files(db).to(files);
    }
    if *set.sources(db) != sources {
        set.set_sources(db).to(sources);
    }
    if *set.options(db) != options {
        set.set_options(db).to(options);
    }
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
    let options = Options { neighbours: project.options(db).neighbours, ..options };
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
    with_enough_headers(|library| {
        let project = assemble(db, old, preprocess(&texts, &options, library)?, options.clone());
        Ok((project, shortfall(db, project, library)))
    })
}

/// The project that `read` gives with psqc's headers or, if those fall short, with the system's.
fn with_enough_headers(
    mut read: impl FnMut(Library) -> Result<(Project, Shortfall), Diagnostic>,
) -> Result<Project, Diagnostic> {
    let (project, first) = read(Library::Bundled)?;
    if first == Shortfall::None {
        return Ok(project);
    }
    let (project, second) = read(Library::System)?;
    Ok(if second > first { read(Library::Bundled)?.0 } else { project })
}

/// What other headers might mend.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Shortfall {
    None,
    Names,
    Errors,
}

fn shortfall(db: &Database, project: Project, library: Library) -> Shortfall {
    let may_lack_names = project.files(db).iter().any(|file| file.positions(db).may_lack_names);
    if library == Library::Bundled && !may_lack_names {
        return Shortfall::None;
    }
    match front::check(db, project.source_set(db)) {
        Checked { program: None, .. } => Shortfall::Errors,
        Checked { lacks_names: true, .. } => Shortfall::Names,
        _ => Shortfall::None,
    }
}

fn assemble(
    db: &Database,
    old: Option<Project>,
    (sources, units): (Sources, Vec<Unit>),
    options: Options,
) -> Project {
    let mut files = Vec::new();
    for unit in units {
        let same = old.and_then(|old| old.files(db).get(files.len()).copied()).filter(|file| {
            (file.name(db), file.text(db), &**file.positions(db))
                == (&unit.name, &unit.text, &unit.positions)
        });
        files.push(same.unwrap_or_else(|| unit.into_file(db)));
    }
    let same = old.filter(|old| {
        (old.files(db), old.sources(db), old.options(db)) == (&files, &sources, &options)
    });
    same.unwrap_or_else(|| Project::new(db, SourceSet::new(db, files, sources, options), None))
}

/// What a [`File`] holds.
struct Unit {
    name: String,
    language: Language,
    text: Arc<str>,
    positions: Positions,
}

impl Unit {
    fn into_file(self, db: &Database) -> File {
        File::builder(self.name, self.language, self.text).positions(self.positions.into()).new(db)
    }
}

/// The files as the user wrote them, with those that they include, and what the parsers see.
fn preprocess(
    texts: &[(String, String)],
    options: &Options,
    library: Library,
) -> Result<(Sources, Vec<Unit>), Diagnostic> {
    let (mut sources, mut files) = (Sources::default(), Vec::new());
    for (name, text) in texts {
        let language = language_of(Path::new(name))?;
        files.push((sources.add(name, &**text), language));
    }
    let is_c = |language| matches!(language, Language::C | Language::Cpp);
    let of_c: Vec<_> = files.iter().copied().filter(|file| is_c(file.1)).collect();
    let mut preprocessed = front::preprocess(&mut sources, &of_c, options, library).into_iter();
    let units = files.into_iter().map(|(id, language)| {
        let (source, own) = (&sources.files[id], is_c(language).then(|| preprocessed.next()));
        let (text, positions) = own.flatten().unwrap_or((source.text.clone(), Default::default()));
        Unit { name: source.name.clone(), language, text, positions }
    });
    let units = units.collect();
    Ok((sources, units))
}

/// Whether the extension of `path` is that of a source file or a dump.
pub fn is_program(path: &Path) -> bool {
    language_of(path).is_ok() || crate::emit::ron::is_dump(path)
}
