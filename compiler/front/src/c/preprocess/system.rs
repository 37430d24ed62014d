//! When a program is read with the system's headers, and what psqc puts in front of those.
//!
//! The C library's headers lean on each other's inner names, and lay out records that psqc's only
//! hint at. So all units of a program see the same library: psqc's if that serves, else the system's.

use ir_specs::ast::Language;

/// The folder, among psqc's headers, of those that stand in front of the system's.
pub(super) const OVERLAY: &str = "overlay";

/// Of these psqc has so small a part that a C program is better served by the system's.
const SKETCHES: [&str; 4] = ["fcntl.h", "pthread.h", "signal.h", "unistd.h"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Library {
    /// Unless the preprocessor finds it lacking.
    Bundled,
    /// psqc's headers stand behind it, for a system that has none.
    System,
}

/// Whether the header of this name in reports is only a sketch of the system's.
pub(super) fn is_sketch(name: &str) -> bool {
    let name = name.trim_matches(['<', '>']);
    SKETCHES.contains(&name) || name.starts_with("sys/")
}

/// Whether psqc's header `name` also serves a unit that sees the system's.
pub(super) fn stays(name: &str, language: Language) -> bool {
    // glibc leaves the overloads of these to the C++ library.
    let has_overloads = ["math.h", "__math.h", "stdlib.h", "string.h"].contains(&name);
    name == "assert.h" || language == Language::Cpp && (has_overloads || !name.ends_with(".h"))
}

/// The headers that amend the system's.
pub(super) fn amendments() -> [(&'static str, String); 5] {
    let next = |name| format!("#if __has_include_next(<{name}>)\n#include_next <{name}>\n#endif\n");
    let own = |name| format!("#include \"../{name}\"\n");
    let features = "#if __has_include(<features.h>)\n#include <features.h>\n#else\n";
    [
        ("__glibc.h", format!("{features}{}#endif\n", own("__glibc.h"))),
        // Its macros would hide the calls that psqc has models of.
        ("ctype.h", "#define __NO_CTYPE 1\n#include_next <ctype.h>\n".into()),
        // A system without 32-bit libraries lacks nothing else for ILP32.
        ("gnu/stubs-32.h", next("gnu/stubs-32.h")),
        // The limits follow `--width`.
        ("limits.h", next("limits.h") + &own("limits.h")),
        ("stdint.h", next("stdint.h") + &own("stdint.h")),
    ]
}
