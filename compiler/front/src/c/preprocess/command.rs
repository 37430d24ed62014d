//! Starts the preprocessor. The headers are written once for all units, which run side by side.

use super::flags::plain;
use super::system::{Library, OVERLAY};
use super::unit::Unit;
use super::{Flag, headers};
use ir_specs::ast::Language;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The name of a file that every unit starts with.
pub(super) const GUARD: &str = "psqc-guard";

/// A preprocessor in traditional mode would leave `#`, `##` and `//` as they are.
const TRADITIONAL_MODE_GUARD: &str = "#ifndef __STDC__\n\
    #error the preprocessor runs in traditional mode; name a standard one in `CPP`\n#endif\n";

pub(super) struct Preprocessor<'u> {
    units: &'u [Unit],
    scratch: tempfile::TempDir,
    pub(super) library: Library,
    /// Whether C++ sees the headers of the system's C++ library, which psqc cannot read.
    pub(super) shows_cpp_library: bool,
}

impl<'u> Preprocessor<'u> {
    pub(super) fn new(units: &'u [Unit], library: Library) -> io::Result<Self> {
        let scratch = tempfile::Builder::new().prefix("psqc").tempdir()?;
        std::fs::write(scratch.path().join(GUARD), TRADITIONAL_MODE_GUARD)?;
        let own = Self { units, scratch, library, shows_cpp_library: false };
        for language in [Language::C, Language::Cpp] {
            if units.iter().any(|unit| unit.standard.language == language) {
                headers::write(&own.headers(language), language, library)?;
            }
        }
        Ok(own)
    }

    /// The output for each unit. Once one `is_last`, those that have not begun are left out.
    pub(super) fn run_all(
        &self,
        is_last: impl Fn(&Unit, &Output) -> bool + Sync,
    ) -> io::Result<Vec<Output>> {
        let outputs: Vec<_> = self.units.iter().map(|_| OnceLock::new()).collect();
        let next = AtomicUsize::new(0);
        let work = || {
            loop {
                let at = next.fetch_add(1, Ordering::Relaxed);
                let Some(unit) = self.units.get(at) else { return };
                let output = outputs[at].get_or_init(|| self.run(unit, &[]));
                if !output.as_ref().is_ok_and(|output| !is_last(unit, output)) {
                    next.store(self.units.len(), Ordering::Relaxed);
                }
            }
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        std::thread::scope(|scope| {
            for _ in 1..cores.min(self.units.len()) {
                // Without a further thread this one does it all.
                _ = std::thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        outputs.into_iter().map_while(OnceLock::into_inner).collect()
    }

    pub(super) fn run(&self, unit: &Unit, further: &[&str]) -> io::Result<Output> {
        let arguments = self.arguments(unit)?;
        let chosen = std::env::var("CPP").ok().filter(|chosen| !chosen.trim().is_empty());
        let candidates = chosen.as_deref().map_or(vec!["cc -E", "cpp"], |chosen| vec![chosen]);
        for candidate in &candidates {
            let mut words = candidate.split_whitespace();
            let mut command = Command::new(words.next().unwrap_or_default());
            command.args(words).args(further).args(&arguments);
            match crate::child::output(command.env("LC_ALL", "C").stdin(Stdio::null())) {
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                result => return result,
            }
        }
        Err(io::Error::other(format!(
            "found no `{}`; install a C compiler, or name its preprocessor in `CPP`",
            candidates.join("` and no `")
        )))
    }

    fn arguments(&self, unit: &Unit) -> io::Result<Vec<String>> {
        let language = unit.standard.language;
        let is_cpp = language == Language::Cpp;
        let mut words: Vec<String> =
            ["-undef", "-w", "-x", if is_cpp { "c++" } else { "c" }].map(Into::into).into();
        words.extend(unit.macros.iter().map(|(name, text)| format!("-D{name}={text}")));
        let guard = Flag::Path("-include", self.scratch.path().join(GUARD));
        let mut flags = vec![Flag::Standard(unit.standard), guard];
        let input = self.input(unit, &mut flags)?;
        flags.extend(unit.flags.iter().filter(|flag| !matches!(flag, Flag::Standard(_))).cloned());
        let headers = self.headers(language);
        if self.library == Library::Bundled {
            words.push("-nostdinc".into());
            flags.push(Flag::Path("-isystem", headers));
        } else {
            words.extend((is_cpp && !self.shows_cpp_library).then(|| "-nostdinc++".into()));
            flags.push(Flag::Path("-isystem", headers.join(OVERLAY)));
            flags.push(Flag::Path("-idirafter", headers));
        }
        words.extend(flags.iter().flat_map(Flag::words).chain([input]));
        Ok(words)
    }

    /// The path of the unit's own file, or of a copy if that holds anything else than its input.
    fn input(&self, unit: &Unit, flags: &mut Vec<Flag>) -> io::Result<String> {
        let path = Path::new(&unit.name);
        let is_as_given = plain(path) == unit.name
            && path.is_file()
            && std::fs::read(path).is_ok_and(|bytes| bytes == unit.input.as_bytes());
        if is_as_given {
            return Ok(unit.name.clone());
        }
        // The copy has a directory to itself, so that `#include "x"` finds nothing beside it.
        let own = self.scratch.path().join(unit.file.as_u32().to_string());
        std::fs::create_dir_all(&own)?;
        let quoted = unit.name.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
        std::fs::write(own.join("input"), format!("#line 1 \"{quoted}\"\n{}\n", unit.input))?;
        flags.push(Flag::Path("-iquote", path.parent().unwrap_or(Path::new("")).to_owned()));
        Ok(plain(&own.join("input")))
    }

    fn headers(&self, language: Language) -> PathBuf {
        self.scratch.path().join(format!("{language:?}")).join(headers::DIRECTORY)
    }
}
