//! `--property`: SV-COMP's properties, by name or as a file.

use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::CheckKind::{self, *};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

const RUNTIME_EXCEPTIONS: &[CheckKind] = &[Bounds, Pointer, DivZero, Exception];

const NAMED: [(&str, &[CheckKind]); 6] = [
    ("unreach-call", &[Assert]),
    ("no-overflow", &[Overflow]),
    ("termination", &[Termination]),
    ("valid-memsafety", &[Bounds, Pointer, Leak]),
    ("assert", &[Assert]),
    ("no-runtime-exception", RUNTIME_EXCEPTIONS),
];

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Property {
    pub(crate) checks: BTreeSet<CheckKind>,
    /// Where a file says to start, unless that is the usual `main`.
    pub(crate) entry: Option<String>,
    pub(crate) error_label: Option<String>,
    /// Whether it is about calls and labels alone, and not about `assert`.
    pub(crate) only_error_calls: bool,
}

impl Property {
    pub(crate) fn named(name: &Path) -> Result<Self, Diagnostic> {
        if let Some((_, checks)) = NAMED.iter().find(|(known, _)| name == Path::new(known)) {
            let only_error_calls = name == Path::new("unreach-call");
            return Ok(Self {
                checks: checks.iter().copied().collect(),
                only_error_calls,
                ..Self::default()
            });
        }
        let is_file = name.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("prp"));
        let parsed = match is_file {
            true => Self::parse(&front::read_text(name)?),
            false => Err("there is no such property".to_owned()),
        };
        parsed.map_err(|problem| {
            let names = NAMED.map(|(name, _)| name).join(", ");
            Diagnostic::error(None, format!("--property {}: {problem}", name.display()))
                .with_help(format!("psqc checks {names}, by name or as a .prp file"))
        })
    }

    /// That all the properties of `names` hold.
    pub(crate) fn all(names: &[PathBuf]) -> Result<Self, Diagnostic> {
        names.iter().try_fold(Self::default(), |all, name| {
            let one = Self::named(name)?;
            let is_first = all.checks.is_empty();
            let labels_differ =
                all.error_label.as_ref().zip(one.error_label.as_ref()).is_some_and(|(a, b)| a != b);
            if !is_first && all.entry != one.entry || labels_differ {
                return Err(Diagnostic::error(
                    None,
                    "the properties of the task name different entries or labels",
                )
                .with_help("choose one with `--property`"));
            }
            Ok(Self {
                checks: &all.checks | &one.checks,
                entry: one.entry,
                error_label: all.error_label.or(one.error_label),
                only_error_calls: all.only_error_calls || one.only_error_calls,
            })
        })
    }

    /// Each line is `CHECK( init(ENTRY()), LTL(FORMULA) )`.
    fn parse(text: &str) -> Result<Self, String> {
        let mut property = Self::default();
        for (number, line) in (1..).zip(text.lines()) {
            let line: String = line.split_whitespace().collect();
            if !line.is_empty() && !line.starts_with("//") && property.add(&line).is_none() {
                return Err(format!("line {number} is not a property that psqc knows"));
            }
        }
        if property.checks.is_empty() { Err("the file is empty".to_owned()) } else { Ok(property) }
    }

    fn add(&mut self, line: &str) -> Option<()> {
        let inside = line.strip_prefix("CHECK(init(")?.strip_suffix("))")?;
        let (entry, formula) = inside.split_once("()),LTL(")?;
        self.entry = (!matches!(entry, "main" | "Main.main")).then(|| entry.to_owned());
        self.only_error_calls |= formula.starts_with("G!call(") || formula.starts_with("G!label(");
        self.checks.extend(match formula {
            "G!call(reach_error())" | "G!call(__VERIFIER_error())" | "Gassert" => &[Assert][..],
            "G!overflow" => &[Overflow],
            "G!uncaught(java.lang.RuntimeException)" => RUNTIME_EXCEPTIONS,
            "Fend" => &[Termination],
            "Gvalid-deref" => &[Bounds, Pointer],
            "Gvalid-free" => &[Pointer],
            "Gvalid-memtrack" => &[Leak],
            _ => {
                let label = formula.strip_prefix("G!label(")?.strip_suffix(')')?;
                self.error_label = Some(label.to_owned());
                &[Assert]
            }
        });
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_means_what_its_name_does() {
        let memory = ["free", "deref", "memtrack"]
            .map(|part| format!("CHECK( init(main()), LTL(G valid-{part}) )\r\n"));
        let files = [
            ("unreach-call", "CHECK( init(main()), LTL(G ! call(reach_error())) )\n\n"),
            ("no-overflow", "CHECK( init(main()), LTL(G ! overflow) )"),
            ("termination", "CHECK( init(main()), LTL(F end) )"),
            ("assert", "CHECK( init(Main.main()), LTL(G assert) )"),
            (
                "no-runtime-exception",
                "CHECK(init(Main.main()), LTL(G ! uncaught(java.lang.RuntimeException)))",
            ),
            ("valid-memsafety", &memory.concat()),
        ];
        for (name, text) in files {
            assert_eq!(Property::parse(text).ok(), Property::named(Path::new(name)).ok());
        }
    }

    #[test]
    fn a_file_can_name_the_entry_and_a_label() {
        let property = Property::parse("CHECK( init(start()), LTL(G ! label(ERROR)) )").unwrap();
        assert_eq!(property.entry.as_deref(), Some("start"));
        assert_eq!(property.error_label.as_deref(), Some("ERROR"));
    }

    #[test]
    fn an_unknown_formula_is_refused() {
        let problem = Property::parse("\nCHECK( init(main()), LTL(G ! data-race) )").unwrap_err();
        assert_eq!(problem, "line 2 is not a property that psqc knows");
    }
}
