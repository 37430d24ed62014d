//! Reading the user's files into the database.

use crate::database::{Database, File, Project};
use crate::front::{self, Options};
use ir_specs::ast::Language;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Sources;
use std::io::Read;
use std::path::{Path, PathBuf};

/// Far above real programs, and low enough that positions fit 32 bits after any decoding.
const LARGEST_FILE: u64 = 1 << 30;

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
    crate::front::add_neighbours(&mut texts, &options.include_directories)?;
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
    crate::front::add_neighbours(&mut texts, &options.include_directories)?;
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
        Some(dump) => {
            Ok(Project::new(db, Vec::new(), sources.clone(), options, Some(dump.clone())))
        }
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
    Ok(same.unwrap_or_else(|| Project::new(db, files, sources, options, None)))
}

/// Whether the extension of `path` is that of a source file or a dump.
pub fn is_program(path: &Path) -> bool {
    language_of(path).is_ok() || crate::emit::ron::is_dump(path)
}

/// The language that the extension of `path` stands for, in either case.
pub fn language_of(path: &Path) -> Result<Language, Diagnostic> {
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "psq" => Ok(Language::Psq),
        "c" | "i" | "h" => Ok(Language::C),
        "cpp" | "cc" | "cxx" | "c++" | "ii" | "hpp" => Ok(Language::Cpp),
        "java" => Ok(Language::Java),
        _ => Err(Diagnostic::error(
            None,
            format!("cannot tell the language of `{}`", path.display()),
        )
        .with_help("the extension must be .psq, .c, .i, .cpp or .java, or .ron for a dump")),
    }
}

/// A file's text: UTF-8 or UTF-16 as its byte-order mark says, or else UTF-8, or else Windows-1252.
pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    let error = |reason: String| {
        Diagnostic::error(None, format!("cannot read `{}`: {reason}", path.display()))
    };
    let file = std::fs::File::open(path).map_err(|cause| error(cause.to_string()))?;
    // A pipe or a device has no length, so reading has the limit too.
    let (length, mut bytes) = (file.metadata().map_or(0, |file| file.len()), Vec::new());
    if length <= LARGEST_FILE {
        file.take(LARGEST_FILE + 1)
            .read_to_end(&mut bytes)
            .map_err(|cause| error(cause.to_string()))?;
    }
    if length.max(bytes.len() as u64) > LARGEST_FILE {
        return Err(error("it is larger than the limit of 1 GiB".to_owned()));
    }
    Ok(decode(&bytes))
}

pub(crate) fn decode(bytes: &[u8]) -> String {
    let unmarked = if std::str::from_utf8(bytes).is_ok() {
        encoding_rs::UTF_8
    } else {
        encoding_rs::WINDOWS_1252
    };
    let text = unmarked.decode(bytes).0;
    // Lines are counted by `\n`, so a file that ends them with `\r` alone must get those.
    if text.contains('\n') { text.into_owned() } else { text.replace('\r', "\n") }
}
