//! The back ends: every stage as text, RON and DOT, and circuits in the formats of other tools.

/// Evaluates `$body` with `$inner` bound to the program, whichever stage it is at.
macro_rules! at_any_stage {
    ($program:expr, $inner:ident => $body:expr) => {
        match $program {
            AnyProgram::Ast($inner) => $body,
            AnyProgram::Mir($inner) => $body,
            AnyProgram::Core($inner) => $body,
            AnyProgram::Cfg($inner) => $body,
            AnyProgram::Oneloop($inner) => $body,
            AnyProgram::Netlist($inner) => $body,
            AnyProgram::Aig($inner) => $body,
        }
    };
}

pub mod aiger;
mod analysis;
mod blif;
mod btor2;
mod cone;
pub mod ron;
mod svg;

pub use analysis::Analysis;
pub use cone::cone;
pub use svg::svg;

use ir_specs::diagnostic::Diagnostic;
use ir_specs::stage::Stage;
use passes::registry::AnyProgram;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Ron,
    Dot,
    /// DOT, laid out by Graphviz.
    Svg,
    /// Binary AIGER.
    Aiger,
    /// ASCII AIGER.
    Aag,
    Blif,
    Btor2,
}

/// `program` as the contents of a file.
pub fn render(program: &AnyProgram, format: Format) -> Result<Vec<u8>, Diagnostic> {
    format.applies_to(program.stage())?;
    let text = match (format, program) {
        (Format::Ron, _) => ron::write(program)?,
        (Format::Aiger, AnyProgram::Aig(circuit)) => {
            return Ok(aiger::binary(circuit, &aiger::check_outputs(circuit)));
        }
        (Format::Aag, AnyProgram::Aig(circuit)) => {
            return Ok(aiger::ascii(circuit, &aiger::check_outputs(circuit)));
        }
        (Format::Blif, AnyProgram::Aig(circuit)) => blif::write(circuit),
        (Format::Btor2, AnyProgram::Netlist(circuit)) => btor2::write(circuit)?,
        (Format::Dot, _) => at_any_stage!(program, stage => stage.to_dot()),
        (Format::Svg, _) => svg(&at_any_stage!(program, stage => stage.to_dot()))?,
        _ => at_any_stage!(program, stage => stage.to_string()),
    };
    Ok(text.into_bytes())
}

/// The lines of the text form, each with the statement that it came from where the stage knows it.
pub fn located_lines(program: &AnyProgram) -> Vec<(String, Option<ir_specs::source::Span>)> {
    at_any_stage!(program, stage => ir_specs::located_lines(stage))
}

/// A script for `abc -f` that runs `commands` on the binary AIGER file at `circuit`.
pub fn abc_script(circuit: &Path, commands: &str) -> Result<String, Diagnostic> {
    // ABC has quotes but no escapes, and some of its readers split a name again.
    let is_plain = |c: char| c.is_alphanumeric() || "/._-+@,= ".contains(c);
    let Some(path) = circuit.to_str().filter(|path| path.chars().all(is_plain)) else {
        let message = format!("an ABC script cannot name the file `{}`", circuit.display());
        return Err(Diagnostic::error(None, message));
    };
    Ok(format!(
        "# Run this with `abc -f`. Each output of the circuit rises when its check fails.\n\
         read_aiger \"{path}\"\n{}\n",
        commands.trim_end()
    ))
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Ron => "ron",
            Self::Dot => "dot",
            Self::Svg => "svg",
            Self::Aiger => "aiger",
            Self::Aag => "aag",
            Self::Blif => "blif",
            Self::Btor2 => "btor2",
        }
    }

    /// The stage that a format of circuits is written from.
    pub fn only_stage(self) -> Option<Stage> {
        match self {
            Self::Text | Self::Ron | Self::Dot | Self::Svg => None,
            Self::Aiger | Self::Aag | Self::Blif => Some(Stage::Aig),
            Self::Btor2 => Some(Stage::Netlist),
        }
    }

    pub fn applies_to(self, stage: Stage) -> Result<(), Diagnostic> {
        if self.only_stage().is_none_or(|only| only == stage) {
            return Ok(());
        }
        let message = format!("`{}` cannot be written as {}", stage.name(), self.name());
        Err(Diagnostic::error(None, message).with_help(format!("use `--emit={}`", self.name())))
    }
}
