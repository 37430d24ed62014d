//! The paper's ten programs, with their sizes and their seeded defects.

use std::io;
use std::path::{Path, PathBuf};

/// The least size at which every defect shows.
pub const DEFECT_SIZE: u64 = 4;

pub struct Program {
    pub name: &'static str,
    pub entry: &'static str,
    /// Bits in an `int`: enough to tell apart all elements at every size.
    pub width: u32,
    pub sizes: &'static [u64],
    /// The size at which defects are looked for.
    pub defect_size: u64,
    pub defects: &'static [Defect],
    sources: &'static Sources,
}

/// A change to one line of a program, which the twin shares.
pub struct Defect {
    pub name: &'static str,
    pub right: &'static str,
    pub wrong: &'static str,
}

struct Sources {
    psq: &'static str,
    c: &'static str,
}

macro_rules! sources {
    ($stem:literal) => {
        &Sources {
            psq: include_str!(concat!("../../benchmarks/", $stem, ".psq")),
            c: include_str!(concat!("../../benchmarks/", $stem, ".c")),
        }
    };
}

const fn defect(name: &'static str, right: &'static str, wrong: &'static str) -> Defect {
    Defect { name, right, wrong }
}

const fn on_array(name: &'static str, entry: &'static str, defects: &'static [Defect]) -> Program {
    let (sizes, sources) = (&[3, 7, 15, 31, 63, 255, 1000, 1_000_000], sources!("arrays"));
    Program { name, entry, width: 32, sizes, defect_size: 1_000_000, defects, sources }
}

const fn on_list(name: &'static str, entry: &'static str, defects: &'static [Defect]) -> Program {
    let (sizes, sources) = (&[3, 7, 15, 31], sources!("list"));
    Program { name, entry, width: 8, sizes, defect_size: 15, defects, sources }
}

const fn on_tree(name: &'static str, entry: &'static str, defects: &'static [Defect]) -> Program {
    let (sizes, sources) = (&[3, 7], sources!("red_black"));
    Program { name, entry, width: 8, sizes, defect_size: 7, defects, sources }
}

pub const PROGRAMS: &[Program] = &[
    on_array(
        "search",
        "search",
        &[
            defect("misses the last element", "i <= hi; i++", "i < hi; i++"),
            defect("takes a larger key", "if (a[i] == key)", "if (a[i] >= key)"),
        ],
    ),
    on_array(
        "binary-search",
        "binary_search",
        &[
            defect("skips an element", "lo = mid + 1;", "lo = mid + 2;"),
            defect("starts past the end", "int hi = n - 1;", "int hi = n;"),
        ],
    ),
    on_array(
        "bubble-sort",
        "bubble_sort",
        &[
            defect("stops a pass early", "i > 0; i--", "i > 1; i--"),
            defect("loses an element", "a[j] = a[j + 1]; a[j + 1] = t;", "a[j + 1] = t;"),
        ],
    ),
    on_array(
        "selection-sort",
        "selection_sort",
        &[
            defect("compares with the first", "a[j] < a[least]", "a[j] < a[i]"),
            defect("loses an element", "a[least] = t;", "a[least] = a[i];"),
        ],
    ),
    on_array(
        "partition",
        "partition",
        &[
            defect("moves the pivot left", "if (a[j] < pivot)", "if (a[j] <= pivot)"),
            defect("loses an element", "a[j] = t; cursor++;", "cursor++;"),
        ],
    ),
    on_list(
        "list-insert",
        "insert",
        &[
            defect("drops the tail", "next[fresh] = after;", "next[fresh] = NIL;"),
            defect("closes a cycle", "next[fresh] = after;", "next[fresh] = head;"),
        ],
    ),
    on_list(
        "list-remove",
        "remove",
        &[
            defect("drops the tail", "next[before] = next[node];", "next[before] = NIL;"),
            defect("takes a larger key", "node == NIL || key[node] != value", "node == NIL"),
        ],
    ),
    on_tree(
        "red-black-insert",
        "insert",
        &[
            defect(
                "leaves the uncle red",
                "red[p] = false; red[uncle] = false;",
                "red[p] = false;",
            ),
            defect("skips an inner rotation", "if (n == left[p]) {", "if (false) {"),
        ],
    ),
    on_tree(
        "red-black-remove",
        "remove",
        &[
            defect("keeps the successor's colour", "red[y] = red[z];", ""),
            defect("leaves a nephew red", "red[p] = false; red[far] = false;", "red[p] = false;"),
        ],
    ),
    Program {
        name: "memory-manager",
        entry: "serve",
        width: 16,
        sizes: &[4, 16, 64],
        defect_size: 64,
        defects: &[
            defect("grants a busy chunk", "if (!busy[b][c] && fits", "if (fits"),
            defect("leaves the top where it was", "top[b] = start[b][chunk];", ""),
        ],
        sources: sources!("memory_manager"),
    },
];

impl Program {
    /// Writes the program, with `defect` if there is one, and gives the arguments of psqc for it.
    pub fn write_psq(
        &self,
        directory: &Path,
        size: u64,
        defect: Option<&Defect>,
    ) -> io::Result<Vec<String>> {
        let path = write(directory.join("program.psq"), self.sources.psq, defect)?;
        let flags = [
            format!("--entry={}", self.entry),
            format!("--width={}", self.width),
            format!("--array-size={size}"),
            "--assume=all".to_owned(),
        ];
        Ok([path].into_iter().chain(flags).collect())
    }

    /// Writes the C twin, and gives the arguments of a C compiler for it.
    pub fn write_twin(
        &self,
        directory: &Path,
        size: u64,
        defect: Option<&Defect>,
    ) -> io::Result<Vec<String>> {
        std::fs::write(directory.join("twin.h"), include_str!("../../benchmarks/twin.h"))?;
        let path = write(directory.join("twin.c"), self.sources.c, defect)?;
        let macros = [
            format!("-DENTRY=check_{}", self.entry),
            format!("-DWIDTH={}", self.width),
            format!("-DMAXSIZE={size}"),
        ];
        Ok([path].into_iter().chain(macros).collect())
    }
}

fn write(path: PathBuf, text: &str, defect: Option<&Defect>) -> io::Result<String> {
    let text = defect.map_or(text.to_owned(), |Defect { right, wrong, .. }| {
        assert_eq!(text.matches(right).count(), 1, "`{right}` must stand in one place");
        text.replace(right, wrong)
    });
    std::fs::write(&path, text)?;
    Ok(path.display().to_string())
}
