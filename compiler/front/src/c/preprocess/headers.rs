//! The headers that psqc brings along, so that no data model needs those of the system.

use super::system::{self, Library, OVERLAY};
use ir_specs::ast::Language;
use std::io;
use std::path::Path;

/// The name of the directory in which the preprocessor finds them.
pub(super) const DIRECTORY: &str = "psqc-include";

macro_rules! headers {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../include/", $name)))),*] };
}

const C: &[(&str, &str)] = headers! {
    "assert.h" "ctype.h" "errno.h" "fcntl.h" "fenv.h" "float.h" "inttypes.h" "iso646.h" "limits.h"
    "math.h" "pthread.h" "setjmp.h" "signal.h" "stdarg.h" "stdbool.h" "stddef.h" "stdint.h" "stdio.h"
    "stdalign.h" "stdlib.h" "stdnoreturn.h" "string.h" "time.h" "unistd.h"
    "__byte_order.h" "__glibc.h" "__math.h"
};

/// Headers whose contents another has.
#[rustfmt::skip]
const ALIASES: [(&str, &str); 6] = [
    ("alloca.h", "stdlib.h"), ("malloc.h", "stdlib.h"), ("memory.h", "string.h"),
    ("strings.h", "string.h"),
    ("sys/types.h", "unistd.h"), ("sys/time.h", "time.h"),
];

/// Mostly these name what the C++ library has, so that each use is refused and no `#include` is.
const CPP: &[(&str, &str)] = headers! { "algorithm.hpp" "cmath" "library.hpp" };

const CPP_NAMES: &str = "algorithm array atomic bitset chrono deque exception fstream functional \
    initializer_list iomanip iostream istream iterator limits list map memory mutex new numeric \
    optional ostream queue random set sstream stack stdexcept string string_view thread tuple \
    type_traits typeinfo unordered_map unordered_set utility variant vector";

/// The functions of ISO C that use memory, the locale or rounding, and that psqc neither declares
/// nor models.
const OTHER_FUNCTIONS: &str = "c16rtomb c32rtomb feclearexcept fegetenv fegetexceptflag \
    feholdexcept feraiseexcept fesetenv fesetexceptflag fetestexcept \
    feupdateenv fgetwc getwc getwchar localeconv mblen mbrlen mbrtoc16 mbrtoc32 mbrtowc mbsinit \
    mbsrtowcs mbtowc setlocale ungetwc vfscanf vfwscanf vscanf vsscanf vswscanf vwscanf wcrtomb \
    wctomb fgetpos fsetpos strtold strfromd strfromf strfroml erand48";

/// The same for math.h. Each also comes with the suffixes `f` and `l`.
const OTHER_MATH_FUNCTIONS: &str = "acosh asinh atanh erf erfc exp10 gamma iseqsig issignaling j0 j1 jn \
    lgamma nan nextdown nexttoward nextup remquo roundeven scalb significand sincos tgamma y0 y1 yn";

/// Whether `name` is a function of the C library.
pub(in crate::c) fn declares_function(name: &str) -> bool {
    let is_in_name = |c: char| c == '_' || c.is_ascii_alphanumeric();
    let declared = format!("{name}(");
    // The standard reserves every name of this form.
    let is_wide = name.strip_prefix("wcs").is_some_and(|rest| rest.starts_with(char::is_lowercase));
    let is_of_math = |stem| {
        name.trim_start_matches("__")
            .strip_prefix(stem)
            .is_some_and(|rest| ["", "f", "l"].contains(&rest))
    };
    is_wide
        || OTHER_MATH_FUNCTIONS.split(' ').any(is_of_math)
        || OTHER_FUNCTIONS.split(' ').any(|other| other == name)
        || C.iter().any(|(_, text)| {
            text.match_indices(&declared).any(|(at, _)| !text[..at].ends_with(is_in_name))
        })
}

pub(super) fn write(directory: &Path, language: Language, library: Library) -> io::Result<()> {
    let overlay = (library == Library::System).then(|| overlay(language));
    for (name, text) in all(language).chain(overlay.into_iter().flatten()) {
        let path = directory.join(name);
        std::fs::create_dir_all(path.parent().unwrap_or(directory))?;
        std::fs::write(path, text)?;
    }
    Ok(())
}

/// The name in reports and the text of the header that has been written to `path`.
pub(super) fn at_path(path: &str) -> Option<(String, String)> {
    let name = path.rsplit_once(DIRECTORY)?.1.strip_prefix('/')?;
    let name = name.rsplit("/../").next()?;
    let mut headers = all(Language::Cpp).chain(overlay(Language::Cpp));
    headers.find(|(known, _)| known == name).map(|(_, text)| (format!("<{name}>"), text))
}

/// Those that stand in front of the system's.
fn overlay(language: Language) -> impl Iterator<Item = (String, String)> {
    let staying = all(language).filter(move |(name, _)| system::stays(name, language));
    let staying = staying.map(|(name, _)| (format!("#include \"../{name}\"\n"), name));
    let amendments = system::amendments().map(|(name, text)| (text, name.into()));
    staying.chain(amendments).map(|(text, name)| (format!("{OVERLAY}/{name}"), text))
}

fn all(language: Language) -> impl Iterator<Item = (String, String)> {
    let owned = |&(name, text): &(&str, &str)| (name.to_owned(), text.to_owned());
    let c = C.iter().map(owned);
    let aliases =
        ALIASES.iter().map(|&(name, other)| (name.into(), format!("#include <{other}>\n")));
    let wrappers = C.iter().filter(|&&(name, _)| name != "math.h").map(|(name, _)| {
        let text = format!("#include <{name}>\nnamespace std {{}}\n");
        (format!("c{}", name.trim_end_matches(".h")), text)
    });
    let library = CPP_NAMES.split(' ').map(|name| {
        let own = if ["algorithm", "numeric"].contains(&name) { "algorithm" } else { "library" };
        (name.into(), format!("#include <{own}.hpp>\n"))
    });
    let cpp = wrappers.chain(library).chain(CPP.iter().map(owned));
    c.chain(aliases).chain(cpp.filter(move |_| language == Language::Cpp))
}
