//! Compilation databases: the `compile_commands.json` that CMake, Meson and Bear write.

use super::gcc::Meaning;
use front::{language_of, read_text};
use indexmap::IndexMap;
use ir_specs::ast::Language;
use ir_specs::diagnostic::Diagnostic;
use serde::Deserialize;
use std::path::{Path, PathBuf};

/// How the names of compilers start that are not for x86 and Linux.
const OTHER_TARGETS: &str = "aarch64 arm avr loongarch m68k mips msp430 powerpc ppc riscv s390 \
    sparc xtensa wasm i686-w64 x86_64-w64";

pub(super) struct Database {
    pub(super) path: PathBuf,
    /// The first for each file of C or C++, by its whole path.
    entries: IndexMap<PathBuf, Entry>,
}

#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

impl Database {
    /// `path` is the file, or the folder that has it.
    pub(super) fn read(path: &Path) -> Result<Self, Diagnostic> {
        let path = if path.is_dir() { path.join("compile_commands.json") } else { path.into() };
        let mut database = Self { entries: IndexMap::new(), path };
        let listed: Vec<Entry> = serde_json::from_str(&read_text(&database.path)?)
            .map_err(|cause| database.error(&cause.to_string()))?;
        let folder = database.path.parent().unwrap_or(Path::new(""));
        for mut entry in listed {
            entry.directory = whole(&folder.join(&entry.directory));
            if matches!(language_of(&entry.file), Ok(Language::C | Language::Cpp)) {
                database.entries.entry(whole(&entry.directory.join(&entry.file))).or_insert(entry);
            }
        }
        match database.entries.is_empty() {
            true => Err(database.error("it lists no file of C or C++")),
            false => Ok(database),
        }
    }

    pub(super) fn files(&self) -> Vec<PathBuf> {
        let paths = self.entries.values().map(|entry| entry.directory.join(&entry.file));
        paths.map(|path| shortened(&path)).collect()
    }

    /// What `file` is compiled with. One that is not listed, as a harness, takes after the nearest.
    pub(super) fn meaning(&self, file: &Path) -> Result<Meaning, Diagnostic> {
        let (wanted, language) = (whole(file), language_of(file)?);
        let nearness = |path: &Path| {
            let shared = path.iter().zip(&wanted).take_while(|(one, other)| one == other).count();
            (language_of(path) == Ok(language), shared)
        };
        let nearest = || self.entries.iter().rev().max_by_key(|(path, _)| nearness(path));
        let (_, entry) = (self.entries.get_key_value(&wanted).or_else(nearest))
            .expect("a database has an entry");
        let words = entry.arguments.clone().or_else(|| shlex::split(entry.command.as_ref()?));
        let problem = |text| self.error(&format!("`{}` {text}", entry.file.display()));
        let words = words.filter(|words| !words.is_empty());
        let words = words.ok_or_else(|| problem("has no `arguments` and no whole `command`"))?;
        let mut meaning = Meaning::of(&words, &entry.directory)?;
        // A launcher such as `ccache` may come first.
        let programs = words.iter().take_while(|word| !word.starts_with(['-', '@'])).take(2);
        for program in programs.filter(|word| language_of(word.as_ref()).is_err()) {
            let name = program.rsplit(['/', '\\']).next().unwrap_or_default();
            let name = name.trim_end_matches(".exe");
            if ["cl", "clang-cl"].contains(&name) {
                return Err(problem(
                    "is compiled with the flags of MSVC, which psqc does not read",
                ));
            } else if OTHER_TARGETS.split(' ').any(|start| name.starts_with(start)) {
                let target = name.rsplit_once('-').map_or(name, |(target, _)| target);
                meaning.refused.push(format!("--target={target}"));
            } else if name.contains("++") {
                meaning.language.get_or_insert("c++".into());
            }
        }
        meaning.require_language(language_of(&entry.file)?);
        Ok(meaning)
    }

    fn error(&self, problem: &str) -> Diagnostic {
        let path = self.path.display();
        Diagnostic::error(None, format!("cannot use the compilation database {path}: {problem}"))
    }
}

fn whole(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or(path.into())
}

/// `path` from the working directory, if it lies in that. Its last part stays, though it be a link.
pub(super) fn shortened(path: &Path) -> PathBuf {
    let path = match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => whole(parent).join(name),
        _ => whole(path),
    };
    path.strip_prefix(whole(Path::new("."))).map_or(path.clone(), Path::to_owned)
}
