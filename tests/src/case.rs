//! Programs that state their own verdict, in comments:
//!
//! - `// args: FLAGS`, which is optional.
//! - `// expect: VERDICT [CHECK]`, where `a|b` accepts either verdict.
//! - `// mentions: TEXT`, which is optional, and must appear in the output.

use crate::command::run;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Case {
    pub path: PathBuf,
    pub arguments: Vec<String>,
    verdicts: String,
    check: String,
    mentions: String,
}

/// Every case in or below `directory`, in the order of their paths. A file without `// expect:`
/// must be a header, or a source that a case beside it names.
pub fn cases_under(directory: &Path) -> Vec<Case> {
    let entries = std::fs::read_dir(directory).expect("a directory of cases");
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.expect("an entry").path()).collect();
    paths.sort();
    let (directories, files): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path.is_dir());
    let read = |path| String::from_utf8_lossy(&std::fs::read(path).expect("a file")).into_owned();
    let texts: Vec<String> = files.iter().map(read).collect();
    let mut cases = Vec::new();
    for (path, text) in files.iter().zip(&texts) {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let is_named = || texts.iter().any(|other| other != text && other.contains(&*stem));
        match Case::parse(path, text) {
            Some(case) => cases.push(case),
            None => assert!(is_named(), "{} has no `// expect:` line", path.display()),
        }
    }
    cases.extend(directories.iter().flat_map(|inner| cases_under(inner)));
    cases
}

impl Case {
    fn parse(path: &Path, text: &str) -> Option<Self> {
        let header = |name: &str| {
            let prefix = format!("// {name}: ");
            text.lines().find_map(|line| line.strip_prefix(&prefix)).map(str::trim)
        };
        let expected = header("expect")?;
        let (verdicts, check) = expected.split_once(' ').unwrap_or((expected, ""));
        Some(Self {
            path: path.to_owned(),
            arguments: header("args").unwrap_or("").split_whitespace().map(Into::into).collect(),
            verdicts: verdicts.to_owned(),
            check: check.to_owned(),
            mentions: header("mentions").unwrap_or("").to_owned(),
        })
    }

    /// What is wrong with the answer of `psqc`, which runs in the directory of the case.
    pub fn fault(&self, psqc: &mut Command) -> Option<String> {
        psqc.current_dir(self.path.parent()?).args(["--json", "--timeout", "120"]);
        // The second look changes no verdict, and takes longer than most proofs.
        let is_about_assumptions =
            |flag: &String| flag.contains("assume") || flag == "--strict" || flag == "any";
        if self.mentions.is_empty() && !self.arguments.iter().any(is_about_assumptions) {
            psqc.arg("--assume=all");
        }
        let done = run(psqc.args(&self.arguments).arg(&self.path));
        let report: serde_json::Value = serde_json::from_str(&done.stdout).unwrap_or_default();
        let verdict = report["verdict"].as_str().unwrap_or("no verdict");
        let failed = report["counterexample"]["check"].as_str().unwrap_or("nothing");
        let code = match verdict {
            "proved" => 0,
            "violated" => 10,
            "error" => 2,
            _ => 5,
        };
        let problem = if !self.verdicts.split('|').any(|expected| expected == verdict) {
            format!("{verdict}, expected {}", self.verdicts)
        } else if done.code != Some(code) {
            format!("{verdict} with exit {:?}", done.code)
        } else if verdict == "violated" && !self.check.is_empty() && failed != self.check {
            format!("violated {failed}, expected {}", self.check)
        } else if !done.stdout.contains(&self.mentions) && !done.stderr.contains(&self.mentions) {
            format!("does not mention {}", self.mentions)
        } else {
            return None;
        };
        Some(format!(
            "{}: {problem} {} {}",
            self.path.display(),
            report["diagnostics"],
            done.stderr
        ))
    }
}
