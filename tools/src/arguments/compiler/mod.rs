//! The flags of the C compiler, from the command line and from a compilation database.

mod database;
mod gcc;
mod harmless;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use database::Database;
use front::DataModel;
use gcc::Meaning;
use ir_specs::diagnostic::Diagnostic;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const CFLAGS_HELP: &str = "Flags as gcc takes them. These also work on their own: -include FILE, \
    -isystem DIR, -iquote DIR, -std=NAME, -funsigned-char, -m32 and the like";

#[derive(Clone, Default)]
pub(crate) struct CompilerFlags {
    /// As GCC takes them, in their order.
    words: Vec<String>,
    database: Option<PathBuf>,
    /// What each file is read with, once the database has been consulted.
    recorded: BTreeMap<String, Meaning>,
}

impl CompilerFlags {
    /// The files that `given` stands for. A database gives them, and the `stubs`, their flags.
    pub(super) fn sources(
        &mut self,
        given: &[PathBuf],
        stubs: &[PathBuf],
    ) -> Result<Vec<PathBuf>, Diagnostic> {
        let (named, mut files): (Vec<_>, Vec<_>) =
            given.iter().cloned().partition(|path| is_database(path));
        let database = match &named.iter().chain(&self.database).collect::<Vec<_>>()[..] {
            [] => return Ok(files),
            [path] => Database::read(path)?,
            _ => {
                return Err(Diagnostic::error(None, "there is more than one compilation database"));
            }
        };
        if files.is_empty() {
            files = database.files();
        }
        for file in files.iter().chain(stubs) {
            self.recorded.insert(file.display().to_string(), database.meaning(file)?);
        }
        self.database = Some(database.path);
        Ok(files)
    }

    pub(super) fn database(&self) -> &[PathBuf] {
        self.database.as_slice()
    }

    /// The options that these flags set. `chosen` is psqc's own word on the data model.
    pub(super) fn options(
        &self,
        files: &[PathBuf],
        chosen: Option<DataModel>,
    ) -> Result<front::Options, Diagnostic> {
        let mut given = Meaning::of(&self.words, Path::new(""))?;
        files
            .iter()
            .flat_map(|file| front::language_of(file))
            .for_each(|own| given.require_language(own));
        if let Some(word) = given.operands.first() {
            return Err(Diagnostic::error(None, format!("`{word}` in --cflags is no flag")));
        }
        given.require_honoured(&Meaning::default(), "")?;
        if chosen.zip(given.data_model).is_some_and(|(one, other)| one != other) {
            return Err(Diagnostic::error(None, "`-m32` or `-m64` contradicts the data model"));
        }
        for (file, own) in &self.recorded {
            own.require_honoured(&given, &format!(", which `{file}` is compiled with"))?;
        }
        let data_model = chosen.or(given.data_model);
        let own_flags = self.recorded.iter().map(|(file, own)| (file.clone(), own.flags.clone()));
        Ok(front::Options {
            data_model: self.agreed(data_model, |own| own.data_model, ["-m32", "-m64"])?,
            is_char_unsigned: self.agreed(
                given.is_char_unsigned,
                |own| own.is_char_unsigned,
                ["-funsigned-char", "-fsigned-char"],
            )?,
            flags: given.flags,
            own_flags: own_flags.collect(),
            ..Default::default()
        })
    }

    /// What all files of a program must share, unless it is `given` for all.
    fn agreed<T: Default + PartialEq>(
        &self,
        given: Option<T>,
        of: impl Fn(&Meaning) -> Option<T>,
        [flag, opposite]: [&str; 2],
    ) -> Result<T, Diagnostic> {
        let mut each = self.recorded.iter().map(|(file, own)| (file, of(own).unwrap_or_default()));
        let (None, Some((first, value))) = (&given, each.next()) else {
            return Ok(given.unwrap_or_default());
        };
        let Some((other, _)) = each.find(|(_, own)| *own != value) else { return Ok(value) };
        let message = format!("only one of `{first}` and `{other}` is compiled with `{flag}`");
        Err(Diagnostic::error(None, message)
            .with_help(format!("give `{flag}` or `{opposite}` for all")))
    }
}

pub(crate) fn is_database(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

/// Whether the word after `flag` is its value, as GCC has it.
pub(crate) fn takes_value(flag: &str) -> bool {
    ["-D", "-U", "-p", "--cflags"].contains(&flag) || front::Flag::WITH_PATH.contains(&flag)
}

/// `words` with those flags of GCC inside `--cflags` that clap would take for a row of letters.
pub(crate) fn respelled(words: impl IntoIterator<Item = impl Into<OsString>>) -> Vec<OsString> {
    let (mut words, mut all) = (words.into_iter().map(Into::into), Vec::<OsString>::new());
    while let Some(word) = words.next() {
        let mut own = match word.to_str() {
            Some("--" | "--cflags") => {
                let count = if word == "--" { usize::MAX } else { 1 };
                all.extend([word].into_iter().chain(words.by_ref().take(count)));
                continue;
            }
            Some(flag) if is_only_of_gcc(flag) => vec![flag.to_owned()],
            _ => {
                all.push(word);
                continue;
            }
        };
        if takes_value(&own[0]) {
            own.extend(words.next().map(|value| value.to_string_lossy().into_owned()));
        }
        let joined = shlex::try_join(own.iter().map(String::as_str)).unwrap_or(own.join(" "));
        all.push(format!("--cflags={joined}").into());
    }
    all
}

fn is_only_of_gcc(word: &str) -> bool {
    let has_path = |flag: &&str| word.strip_prefix(flag).is_some_and(|path| !is_assignment(path));
    front::Flag::WITH_PATH[1..].iter().any(has_path)
        || ["-std=", "-f", "-m", "-O", "-W", "-g", "-pedantic"]
            .iter()
            .any(|it| word.starts_with(it))
        || ["-ansi", "-trigraphs", "-pthread", "-pipe", "-w"].contains(&word)
}

/// `psqc sim -isystem=3` gives an input.
fn is_assignment(rest: &str) -> bool {
    rest.contains('=') && !rest.contains('/')
}

// By hand, since `derive` loses the order among different flags.
impl clap::Args for CompilerFlags {
    fn augment_args(command: Command) -> Command {
        let flag = |id: &'static str, value: &'static str, help: &'static str| {
            let flag = Arg::new(id).value_name(value).help(help).help_heading(super::program::C);
            flag.action(ArgAction::Append)
        };
        let database =
            "Take each file's flags from this compile_commands.json, or the one in this folder";
        command.args([
            flag("-D", "NAME[=VALUE]", "Define a macro").short('D'),
            flag("-U", "NAME", "Undefine a macro").short('U'),
            flag("cflags", "FLAGS", CFLAGS_HELP).long("cflags").allow_hyphen_values(true),
            (flag("database", "PATH", database).short('p').action(ArgAction::Set))
                .value_parser(value_parser!(PathBuf)),
        ])
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for CompilerFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut ordered = BTreeMap::new();
        for id in ["-D", "-U", "cflags"] {
            let values = matches.get_many::<String>(id).into_iter().flatten();
            for (index, value) in matches.indices_of(id).into_iter().flatten().zip(values) {
                let words = match id {
                    "cflags" => shlex::split(value).ok_or_else(|| {
                        let message = "a quotation in --cflags is never closed\n";
                        clap::Error::raw(clap::error::ErrorKind::InvalidValue, message)
                    })?,
                    _ => vec![id.to_owned(), value.clone()],
                };
                ordered.insert(index, words);
            }
        }
        let words = ordered.into_values().flatten().collect();
        Ok(Self { words, database: matches.get_one("database").cloned(), ..Self::default() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}
