//! A recorded run as a value change dump, with one unit of time for each step, and the file that
//! tells GTKWave which signals to show.

use super::Recording;
use crate::output::Artifact;
use crate::report::values;
use indexmap::IndexMap;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::names::UniqueNames;
use ir_specs::run::Outcome;
use ir_specs::source::Span;
use ir_specs::term::Var;
use ir_specs::value::{Scalar, Type, Value};
use ir_specs::word::Word;
use std::collections::BTreeSet;
use std::io;
use std::path::Path;
use vcd::{IdCode, ReferenceIndex, TimescaleUnit, VarType, Writer};

/// Of a longer array, those that differ from the rest come first.
const MOST_ELEMENTS: usize = 64;
const TOP: &str = "psqc";

/// The copies that inlining makes of a variable are one signal.
type Declaration<'a> = (Option<Span>, &'a str, &'a Type);

struct Dump {
    writer: Writer<Vec<u8>>,
    /// The lines of the save file that list the signals.
    shown: String,
    reals: BTreeSet<IdCode>,
}

/// The waveform at `path`, and beside it the save file.
pub(crate) fn files(recording: &Recording, path: &Path) -> Result<Vec<Artifact>, Diagnostic> {
    let mut dump =
        Dump { writer: Writer::new(Vec::new()), shown: String::new(), reals: BTreeSet::new() };
    (dump.write(recording))
        .map_err(|error| Diagnostic::fault(format!("cannot make a waveform: {error}")))?;
    let waveform =
        Artifact { path: Some(path.to_owned()), bytes: std::mem::take(dump.writer.writer()) };
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let (name, save) = (absolute.to_string_lossy(), path.with_extension("gtkw"));
    if crate::output::is_stream(path) || save == path || name.contains(['\n', '"']) {
        return Ok(vec![waveform]);
    }
    // This fits a short run into the window, and leaves the values of a long one readable.
    let zoom = -(recording.steps.len().clamp(8, 24) as f64).log2() + 1.0;
    let text = format!(
        "[dumpfile] \"{name}\"\n[timestart] 0\n[size] 1400 800\n*{zoom:.6} {}\n[treeopen] {TOP}.\n\
         [signals_width] 260\n{}",
        recording.steps.len(),
        dump.shown
    );
    Ok(vec![waveform, Artifact { path: Some(save), bytes: text.into_bytes() }])
}

impl Dump {
    fn write(&mut self, recording: &Recording) -> io::Result<()> {
        self.writer.timescale(1, TimescaleUnit::NS)?;
        self.writer.add_module(TOP)?;
        let line = self.declare(TOP, "line", Scalar::Unsigned(32))?;
        let fails = self.declare(TOP, "fails", Scalar::Bool)?;
        let signals = self.declare_variables(recording)?;
        self.writer.upscope()?;
        self.writer.enddefinitions()?;
        self.writer.timestamp(0)?;
        self.change(fails, Word::zero(1))?;
        for (number, step) in (1..).zip(&recording.steps) {
            self.writer.timestamp(number as u64)?;
            self.change(line, Word::new(32, recording.line(number).into()))?;
            let mut last = IndexMap::new();
            for (variable, element, value) in &step.changes {
                let own = signals[&declaration(recording, *variable)].iter();
                let set = own.filter(|(index, _)| element.is_none_or(|only| only == *index));
                last.extend(set.map(|&(index, code)| (code, value.element(index))));
            }
            last.into_iter().try_for_each(|(code, word)| self.change(code, word))?;
        }
        if let Outcome::Failed(_) = recording.outcome {
            self.change(fails, Word::new(1, 1))?;
        }
        self.writer.timestamp(recording.steps.len() as u64 + 1)
    }

    /// A scope for each function, and a signal for each word and element that the run sets.
    fn declare_variables<'a>(
        &mut self,
        recording: &'a Recording,
    ) -> io::Result<IndexMap<Declaration<'a>, Vec<(u32, IdCode)>>> {
        let mut scopes = IndexMap::<Option<usize>, IndexMap<Declaration, BTreeSet<u32>>>::new();
        for (variable, element, value) in recording.steps.iter().flat_map(|step| &step.changes) {
            let scope = scopes.entry(recording.owner(*variable)).or_default();
            let indexes = scope.entry(declaration(recording, *variable)).or_default();
            let room = MOST_ELEMENTS.saturating_sub(indexes.len());
            match value {
                Value::Array(array) => {
                    indexes.extend(array.cells().map(|(index, _)| index).take(room))
                }
                Value::Word(_) => indexes.extend([element.unwrap_or(0)].into_iter().take(room)),
            }
        }
        let (mut signals, mut scope_names) = (IndexMap::new(), UniqueNames::default());
        for (function, variables) in scopes {
            let name =
                if function.is_some() { recording.functions.name(function) } else { "global" };
            let (scope, mut names) = (scope_names.claim(&identifier(name)), UniqueNames::default());
            self.writer.add_module(&scope)?;
            for (declaration @ (_, name, ty), mut indexes) in variables {
                let (name, mut first) = (names.claim(&identifier(name)), 0..ty.length());
                indexes.retain(|&index| u64::from(index) < ty.length());
                while let Some(index) = first.next().filter(|_| indexes.len() < MOST_ELEMENTS) {
                    indexes.insert(index as u32);
                }
                let declare = |index: u32| {
                    let element = format!("{name}{}", values::subscripts(ty, index));
                    Ok((index, self.declare(&format!("{TOP}.{scope}"), &element, ty.scalar)?))
                };
                signals.insert(
                    declaration,
                    indexes.into_iter().map(declare).collect::<io::Result<_>>()?,
                );
            }
            self.writer.upscope()?;
        }
        Ok(signals)
    }

    fn declare(&mut self, scope: &str, name: &str, scalar: Scalar) -> io::Result<IdCode> {
        // GTKWave's flags for binary, signed decimal and decimal, each aligned to the right.
        let (flags, kind) = match scalar {
            Scalar::Bool => ("28", VarType::Wire),
            Scalar::Signed(_) => ("420", VarType::Reg),
            Scalar::Unsigned(_) => ("24", VarType::Wire),
            Scalar::Float(32 | 64) => ("20", VarType::Real),
            // No real number of VCD holds a `long double`, so this is its bits in hexadecimal.
            Scalar::Float(_) => ("22", VarType::Wire),
        };
        let is_vector = scalar.width() > 1 && kind != VarType::Real;
        let bits = is_vector.then(|| ReferenceIndex::Range(scalar.width() as i32 - 1, 0));
        let range = bits.map_or(String::new(), |bits| bits.to_string());
        self.shown += &format!("@{flags}\n{scope}.{name}{range}\n");
        let code = self.writer.add_var(kind, scalar.width(), name, bits)?;
        self.reals.extend((kind == VarType::Real).then_some(code));
        Ok(code)
    }

    fn change(&mut self, code: IdCode, word: Word) -> io::Result<()> {
        let (bits, is_real) = (word.unsigned(), self.reals.contains(&code));
        match word.width() {
            32 if is_real => self.writer.change_real(code, f32::from_bits(bits as u32).into()),
            64 if is_real => self.writer.change_real(code, f64::from_bits(bits as u64)),
            1 => self.writer.change_scalar(code, word.bit(0)),
            width => {
                self.writer.change_vector(code, (0..width).rev().map(|at| word.bit(at).into()))
            }
        }
    }
}

fn declaration(recording: &Recording, variable: Var) -> Declaration<'_> {
    let variable = &recording.run.program.terms[variable];
    (variable.declared, &variable.name, &variable.ty)
}

/// A VCD name ends at a space, `$` starts a keyword, and `.` parts scopes.
fn identifier(name: &str) -> String {
    name.chars().map(|c| if c.is_alphanumeric() { c } else { '_' }).collect()
}
