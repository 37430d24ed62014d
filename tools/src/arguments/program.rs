//! The flags that say how a program is read, what is checked, and which passes run.

use super::assumptions::{ArraySize, AssumptionFlags, array_size};
use super::compiler::CompilerFlags;
use super::one_of;
use crate::svcomp::Property;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, value_parser};
use front::DataModel;
use ir_specs::ast::Language;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{CheckKind, Limit};
use ir_specs::stage::Stage;
use ir_specs::value::MAX_LENGTH;
use passes::registry::{self, When};
use passes::settings::{Capacity, Checks, Quantifiers, Refinement, Selection, Settings, StepSize};
use std::collections::BTreeSet;
use std::path::PathBuf;
use verify::SecondLook;

const BOUNDS: &str = "Bounds";
const CHECKS: &str = "What to check";
pub(super) const C: &str = "C and C++";
const PIPELINE: &str = "Pipeline";

#[derive(Args, Clone)]
pub(crate) struct ProgramFlags {
    /// Bits in an `int` [default: 32]
    #[arg(long, value_name = "N", help_heading = BOUNDS, value_parser = value_parser!(u32).range(2..=64))]
    pub(crate) width: Option<u32>,
    /// MAXSIZE: the length of an input array that declares none, or `any` [default: 8]
    #[arg(long, value_name = "N", help_heading = BOUNDS, value_parser = array_size)]
    array_size: Option<ArraySize>,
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
    /// Check only this: unreach-call, no-overflow, termination, valid-memsafety, assert, no-runtime-exception, or a .prp file
    #[arg(long, value_name = "P", help_heading = CHECKS)]
    property: Option<PathBuf>,
    /// What a task definition lists.
    #[arg(skip)]
    pub(crate) task_properties: Vec<PathBuf>,
    /// At a call, use the function's contract in place of its body
    #[arg(long, help_heading = CHECKS)]
    modular: bool,
    /// Leave out the loop clauses of ACSL and JML
    #[arg(long, help_heading = CHECKS)]
    ignore_loop_annotations: bool,
    /// Read ACSL and JML as plain comments
    #[arg(long, help_heading = CHECKS)]
    ignore_annotations: bool,

    #[command(flatten)]
    assumptions: AssumptionFlags,

    /// The sizes of `long` and of pointers [default: LP64]
    #[arg(long, value_name = "MODEL", help_heading = C, ignore_case = true,
        value_parser = one_of([("ILP32", DataModel::Ilp32), ("LP64", DataModel::Lp64)]))]
    pub(crate) data_model: Option<DataModel>,
    /// Look for headers, or Java classes, here
    #[arg(short = 'I', value_name = "DIRECTORY", help_heading = C)]
    pub(crate) include_directories: Vec<PathBuf>,
    #[command(flatten)]
    compiler: CompilerFlags,
    /// A source file whose definitions take the place of any others
    #[arg(long, value_name = "FILE", help_heading = C)]
    stubs: Vec<PathBuf>,
    /// Forget the definitions of these functions, outside --stubs files
    #[arg(long, value_name = "NAME", help_heading = C, value_delimiter = ',')]
    remove_body: Vec<String>,
    /// A label that no run may reach
    #[arg(long, value_name = "NAME", help_heading = C)]
    error_label: Option<String>,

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
    /// Give an address to each object that may need one [default: once a run does]
    #[arg(long, help_heading = PIPELINE)]
    addresses: bool,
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

impl ProgramFlags {
    /// The files that `given` stands for. From now on a compilation database's flags count.
    pub(crate) fn sources(&mut self, given: &[PathBuf]) -> Result<Vec<PathBuf>, Diagnostic> {
        self.compiler.sources(given, &self.stubs)
    }

    /// The files that these flags name, and that no output may replace.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        [&self.stubs, self.compiler.database(), self.properties()].concat()
    }

    /// What the flags tell the passes and the front ends.
    pub(crate) fn configuration(
        &self,
        files: &[PathBuf],
    ) -> Result<(Settings, front::Options), Diagnostic> {
        let Property { checks: only, entry, error_label, only_error_calls } =
            Property::all(self.properties())?;
        let (has_property, only_runtime_exceptions) =
            (!only.is_empty(), only.contains(&CheckKind::Exception));
        let defaults = Settings::default();
        let lifted = self.assumptions.lifted(self.array_size, &self.no_check)?;
        let settings = Settings {
            width: self.width.unwrap_or(defaults.width),
            array_size: self.array_size().unwrap_or(defaults.array_size),
            capacity: Capacity {
                depth: self.depth.unwrap_or(defaults.capacity.depth),
                heap_objects: self.heap_objects.unwrap_or(defaults.capacity.heap_objects),
                object_length: self.object_length.unwrap_or(defaults.capacity.object_length),
            },
            entry: self.entry.clone().or(entry),
            checks: Checks {
                only: has_property.then_some(only),
                added: self
                    .assumptions
                    .checks(&lifted, &self.no_check)
                    .chain(self.check.clone())
                    .collect(),
                removed: self.no_check.iter().copied().collect(),
                assumed: BTreeSet::new(),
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
            refinement: Refinement { exact_addresses: self.addresses, ..defaults.refinement },
        };
        reject_contradictions(&settings)?;
        let is_psq = |file: &PathBuf| front::language_of(file) == Ok(Language::Psq);
        let front = front::Options {
            int_width: self.width.filter(|_| !files.iter().any(is_psq)),
            include_directories: self.include_directories.clone(),
            stubs: self
                .stubs
                .iter()
                .map(|stub| as_among(files, stub).display().to_string())
                .collect(),
            removed_bodies: self.remove_body.clone(),
            error_label: self.error_label.clone().or(error_label),
            only_error_calls,
            only_runtime_exceptions,
            checks_assertions: settings.checks.is_on(CheckKind::Assert, Language::Java),
            is_memory_unchecked: ![CheckKind::Bounds, CheckKind::Pointer]
                .iter()
                .any(|&kind| settings.checks.is_on(kind, Language::C)),
            annotations: match () {
                _ if self.ignore_annotations || has_property => front::Reading::None,
                _ if self.ignore_loop_annotations => front::Reading::WithoutLoops,
                _ => front::Reading::All,
            },
            is_modular: self.modular,
            entry: settings.entry.clone(),
            lifted,
            ..self.compiler.options(files, self.data_model)?
        };
        Ok((settings, front))
    }

    /// The one that the user has given.
    pub(crate) fn array_size(&self) -> Option<u64> {
        if let Some(ArraySize::Fixed(size)) = self.array_size { Some(size) } else { None }
    }

    /// A property takes none, as SV-COMP's rules settle what is assumed.
    pub(crate) fn second_look(&self) -> Option<SecondLook> {
        let kept = self.assumptions.kept(&self.no_check);
        self.properties()
            .is_empty()
            .then_some(SecondLook { kept, show_inputs: crate::report::inputs })
    }

    pub(crate) fn properties(&self) -> &[PathBuf] {
        if self.property.is_some() { self.property.as_slice() } else { &self.task_properties }
    }

    /// The capacities that the user chose, and psqc must not grow.
    pub(crate) fn fixed_limits(&self) -> BTreeSet<Limit> {
        let given = [
            self.depth.map(|_| Limit::Depth),
            self.heap_objects.map(|_| Limit::HeapObjects),
            self.object_length.map(|_| Limit::ObjectLength),
        ];
        given.into_iter().flatten().collect()
    }
}

/// `path` as `files` spell it, if it is one of them.
fn as_among<'p>(files: &'p [PathBuf], path: &'p PathBuf) -> &'p PathBuf {
    let Ok(whole) = path.canonicalize() else { return path };
    files.iter().find(|file| file.canonicalize().is_ok_and(|own| own == whole)).unwrap_or(path)
}

fn reject_contradictions(settings: &Settings) -> Result<(), Diagnostic> {
    let error = |message: String| Diagnostic::error(None, message);
    if let Some(kind) = settings.checks.added.intersection(&settings.checks.removed).next() {
        return Err(error(format!("`{}` is given to both --check and --no-check", kind.name())));
    }
    for pass in registry::all() {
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

fn check_kinds() -> impl TypedValueParser<Value = CheckKind> {
    one_of(CheckKind::ALL.map(|kind| (kind.name(), kind)))
}

pub(crate) fn passes_and(others: impl IntoIterator<Item = &'static str>) -> PossibleValuesParser {
    PossibleValuesParser::new(registry::all().into_iter().map(|pass| pass.name).chain(others))
}
