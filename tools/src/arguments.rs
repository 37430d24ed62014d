//! The flags, and the settings and options that they stand for.

use crate::emit::Target;
use crate::property::Property;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Parser, value_parser};
use compiler::emit::Format;
use compiler::front::{self, DataModel};
use compiler::verify;
use ir_specs::ast::Language;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{CheckKind, Limit};
use ir_specs::stage::Stage;
use ir_specs::value::MAX_LENGTH;
use passes::registry::{PASSES, When};
use passes::settings::{Capacity, Checks, Quantifiers, Selection, Settings, StepSize};
use std::path::PathBuf;
use std::time::Duration;

const BOUNDS: &str = "Bounds";
const CHECKS: &str = "What to check";
const C: &str = "C and C++";
const ENGINES: &str = "Engines and limits";
const OUTPUT: &str = "Output";
const PIPELINE: &str = "Pipeline";

const AFTER_HELP: &str = "\
Exit codes:
  0 proved   10 violated   5 bounded, vacuous or unknown   2 bad input or flags   6 fault in psqc

Examples:
  psqc --width 8 --array-size 4 find.psq
  psqc --emit=oneloop find.psq
  psqc --emit=cfg --format=dot find.psq | dot -Tsvg > cfg.svg";

/// Proves that a PSQ, C, C++ or Java program meets its specification, or shows a run that fails.
#[derive(Parser)]
#[command(name = "psqc", bin_name = "psqc", version, after_help = AFTER_HELP)]
#[command(arg_required_else_help = true, args_override_self = true)]
pub(crate) struct Arguments {
    /// The source files of one program, or one dumped stage (.ron)
    #[arg(value_name = "FILE", required_unless_present = "list_passes")]
    pub(crate) files: Vec<PathBuf>,

    /// Bits in an `int` [default: 32]
    #[arg(long, value_name = "N", help_heading = BOUNDS, value_parser = value_parser!(u32).range(2..=64))]
    pub(crate) width: Option<u32>,
    /// MAXSIZE: the length of an input array that declares none [default: 8]
    #[arg(long, value_name = "N", help_heading = BOUNDS, value_parser = value_parser!(u64).range(1..=MAX_LENGTH))]
    pub(crate) array_size: Option<u64>,
    /// Frames for recursive calls [default: grown as needed]
    #[arg(long, value_name = "N", help_heading = BOUNDS, value_parser = value_parser!(u32).range(1..=1 << 20))]
    depth: Option<u32>,
    /// Objects for each place that allocates [default: grown as needed]
    #[arg(long, value_name = "N", help_heading = BOUNDS, value_parser = value_parser!(u32).range(1..=1 << 16))]
    heap_objects: Option<u32>,
    /// Elements in an object whose length is computed [default: grown as needed]
    #[arg(long, value_name = "N", help_heading = BOUNDS, value_parser = value_parser!(u64).range(1..=MAX_LENGTH))]
    object_length: Option<u64>,

    /// Where to start [default: top-level statements, else `main`, else each contract]
    #[arg(long, value_name = "NAME", help_heading = CHECKS)]
    entry: Option<String>,
    /// Turn on a kind of check
    #[arg(long, value_name = "KIND", help_heading = CHECKS, value_delimiter = ',', value_parser = check_kinds())]
    check: Vec<CheckKind>,
    /// Turn off a kind of check
    #[arg(long, value_name = "KIND", help_heading = CHECKS, value_delimiter = ',', value_parser = check_kinds(), hide_possible_values = true)]
    no_check: Vec<CheckKind>,
    /// Check only this: unreach-call, no-overflow, termination, valid-memsafety, assert, or a .prp file
    #[arg(long, value_name = "P", help_heading = CHECKS)]
    property: Option<PathBuf>,

    /// The sizes of `long` and of pointers [default: LP64]
    #[arg(long, value_name = "MODEL", help_heading = C, ignore_case = true,
        value_parser = one_of([("ILP32", DataModel::Ilp32), ("LP64", DataModel::Lp64)]))]
    data_model: Option<DataModel>,
    /// Look for headers, or Java classes, here
    #[arg(short = 'I', value_name = "DIRECTORY", help_heading = C)]
    include_directories: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]", help_heading = C)]
    definitions: Vec<String>,
    /// A label that no run may reach
    #[arg(long, value_name = "NAME", help_heading = C)]
    error_label: Option<String>,

    /// Answer within this time
    #[arg(long, value_name = "SECONDS", help_heading = ENGINES, value_parser = seconds)]
    pub(crate) timeout: Option<Duration>,
    /// Use at most this much memory, child processes included
    #[arg(long, value_name = "MB", help_heading = ENGINES, value_parser = value_parser!(u64).range(1..=1 << 30))]
    pub(crate) memory_limit: Option<u64>,
    /// Engines to run at once [default: one for each core]
    #[arg(long, value_name = "N", help_heading = ENGINES, value_parser = value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// Run only these engines
    #[arg(long, value_name = "NAME", help_heading = ENGINES, value_delimiter = ',', value_parser = engines())]
    engine: Vec<String>,
    /// The ABC program [default: $PSQC_ABC, abc, berkeley-abc or yosys-abc]
    #[arg(long, value_name = "PATH", help_heading = ENGINES)]
    abc: Option<PathBuf>,
    /// Run these ABC commands in place of the portfolio
    #[arg(long, value_name = "FILE", help_heading = ENGINES, conflicts_with = "engine")]
    abc_script: Option<PathBuf>,

    /// Print the verdict as one JSON object
    #[arg(long, help_heading = OUTPUT, conflicts_with_all = ["emit", "list_passes"])]
    pub(crate) json: bool,
    /// After a proof, print the invariants that it used
    #[arg(long, help_heading = OUTPUT)]
    pub(crate) show_invariants: bool,
    /// Print the time and the sizes after each pass
    #[arg(long, help_heading = OUTPUT)]
    pub(crate) stats: bool,
    /// Write stages or circuits, and do not verify
    #[arg(long, value_name = "WHAT", help_heading = OUTPUT, value_delimiter = ',', value_parser = one_of(Target::all()))]
    pub(crate) emit: Vec<Target>,
    /// The form of a stage [default: by the extension of -o, else text]
    #[arg(long, value_name = "FORMAT", help_heading = OUTPUT,
        value_parser = one_of([("text", Format::Text), ("ron", Format::Ron), ("dot", Format::Dot)]))]
    pub(crate) format: Option<Format>,
    /// Write to this file, or into this directory
    #[arg(short, long, value_name = "PATH", help_heading = OUTPUT, requires = "emit")]
    pub(crate) output: Option<PathBuf>,

    /// What the circuit does in one step [default: region]
    #[arg(long, value_name = "SIZE", help_heading = PIPELINE,
        value_parser = one_of([("region", StepSize::Region), ("statement", StepSize::Statement)]))]
    step: Option<StepSize>,
    /// What quantifiers become [default: auto]
    #[arg(long, value_name = "HOW", help_heading = PIPELINE,
        value_parser = one_of([("auto", Quantifiers::Auto), ("loop", Quantifiers::Loop), ("unroll", Quantifiers::Unroll)]))]
    quantifiers: Option<Quantifiers>,
    /// Let products and quotients of two variables be arbitrary, as the paper does
    #[arg(long, help_heading = PIPELINE)]
    abstract_arithmetic: bool,
    /// List the passes, in the order in which they run
    #[arg(long, help_heading = PIPELINE)]
    pub(crate) list_passes: bool,
    /// Run only these passes, or `none`, besides the required ones
    #[arg(long, value_name = "PASS", help_heading = PIPELINE, value_delimiter = ',', value_parser = passes_and(["none"]), hide_possible_values = true)]
    passes: Option<Vec<String>>,
    /// Run this pass too
    #[arg(long, value_name = "PASS", help_heading = PIPELINE, value_delimiter = ',', value_parser = passes_and([]), hide_possible_values = true)]
    add_pass: Vec<String>,
    /// Do not run this pass
    #[arg(long, value_name = "PASS", help_heading = PIPELINE, value_delimiter = ',', value_parser = passes_and([]), hide_possible_values = true)]
    skip_pass: Vec<String>,
    /// Print the program on standard error after a pass, or after the lowering to a stage
    #[arg(long, value_name = "PASS", help_heading = PIPELINE, value_delimiter = ',', hide_possible_values = true,
        value_parser = passes_and(Stage::ALL[1..].iter().map(|stage| stage.name())))]
    pub(crate) dump_after: Vec<String>,
}

impl Arguments {
    /// What the flags tell the passes and the front ends.
    pub(crate) fn configuration(&self) -> Result<(Settings, front::Options), Diagnostic> {
        let property = self.property.as_deref().map(Property::named).transpose()?;
        let Property { checks: only, entry, error_label, only_error_calls } =
            property.unwrap_or_default();
        let defaults = Settings::default();
        let settings = Settings {
            width: self.width.unwrap_or(defaults.width),
            array_size: self.array_size.unwrap_or(defaults.array_size),
            capacity: Capacity {
                depth: self.depth.unwrap_or(defaults.capacity.depth),
                heap_objects: self.heap_objects.unwrap_or(defaults.capacity.heap_objects),
                object_length: self.object_length.unwrap_or(defaults.capacity.object_length),
            },
            entry: self.entry.clone().or(entry),
            checks: Checks {
                only: self.property.is_some().then_some(only),
                added: self.check.iter().copied().collect(),
                removed: self.no_check.iter().copied().collect(),
            },
            quantifiers: self.quantifiers.unwrap_or_default(),
            step: self.step.unwrap_or_default(),
            passes: Selection {
                only: self.passes.as_ref().map(|names| names.iter().cloned().collect()),
                added: (self.add_pass.iter().cloned())
                    .chain(self.abstract_arithmetic.then(|| "abstract-arithmetic".to_owned()))
                    .collect(),
                skipped: self.skip_pass.iter().cloned().collect(),
                dumped: self.dump_after.iter().cloned().collect(),
            },
            refinement: defaults.refinement,
        };
        reject_contradictions(&settings)?;
        let is_psq = |file: &PathBuf| compiler::input::language_of(file) == Ok(Language::Psq);
        let front = front::Options {
            data_model: self.data_model.unwrap_or_default(),
            int_width: self.width.filter(|_| !self.files.iter().any(is_psq)),
            include_directories: self.include_directories.clone(),
            definitions: self.definitions.clone(),
            error_label: self.error_label.clone().or(error_label),
            only_error_calls,
        };
        Ok((settings, front))
    }

    /// What the flags tell the engines, apart from the limits.
    pub(crate) fn engine_options(&self) -> Result<verify::Options, Diagnostic> {
        let given = [
            self.depth.map(|_| Limit::Depth),
            self.heap_objects.map(|_| Limit::HeapObjects),
            self.object_length.map(|_| Limit::ObjectLength),
        ];
        Ok(verify::Options {
            jobs: self.jobs.map(usize::from),
            engines: self.engine.clone(),
            abc: self.abc.clone(),
            abc_script: self.abc_script.as_deref().map(compiler::input::read_text).transpose()?,
            fixed: given.into_iter().flatten().collect(),
            ..Default::default()
        })
    }
}

fn reject_contradictions(settings: &Settings) -> Result<(), Diagnostic> {
    let error = |message: String| Diagnostic::error(None, message);
    if let Some(kind) = settings.checks.added.intersection(&settings.checks.removed).next() {
        return Err(error(format!("`{}` is given to both --check and --no-check", kind.name())));
    }
    for pass in PASSES {
        let (name, selection) = (pass.name, &settings.passes);
        if selection.skipped.contains(name) && pass.when == When::Required {
            return Err(error(format!("`{name}` cannot be skipped: the next stage needs it")));
        }
        if selection.skipped.contains(name) && selection.added.contains(name) {
            return Err(error(format!("`{name}` is given to both --add-pass and --skip-pass")));
        }
        if selection.dumped.contains(name) && !pass.runs(settings) {
            return Err(error(format!("`{name}` does not run, so there is nothing to dump"))
                .with_help(format!("run it with `--add-pass {name}`")));
        }
    }
    Ok(())
}

/// Takes one of the names, and suggests one for a near miss.
fn one_of<T: Clone + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<(&str, T)> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|(name, _)| *name)).map(move |given| {
        let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&given));
        chosen.expect("clap lets only the names through").1.clone()
    })
}

fn check_kinds() -> impl TypedValueParser<Value = CheckKind> {
    one_of(CheckKind::ALL.map(|kind| (kind.name(), kind)))
}

fn passes_and(others: impl IntoIterator<Item = &'static str>) -> PossibleValuesParser {
    PossibleValuesParser::new(PASSES.iter().map(|pass| pass.name).chain(others))
}

fn engines() -> PossibleValuesParser {
    let engines = verify::engines().into_iter();
    PossibleValuesParser::new(engines.map(|(name, _)| PossibleValue::new(name)))
}

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds| 0.0 < *seconds && *seconds <= 1e9);
    seconds.map(Duration::from_secs_f64).ok_or("expected a positive number of seconds".into())
}
