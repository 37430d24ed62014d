//! The analyses of `mir`, as text and as pictures.

use super::{Format, svg};
use crate::database::{self, Build, Compiled};
use ir_specs::chart::Chart;
use ir_specs::diagnostic::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Analysis {
    CallGraph,
    PointsTo,
    Layouts,
}

impl Analysis {
    pub const ALL: [Self; 3] = [Self::CallGraph, Self::PointsTo, Self::Layouts];

    pub fn name(self) -> &'static str {
        match self {
            Self::CallGraph => "call-graph",
            Self::PointsTo => "points-to",
            Self::Layouts => "layouts",
        }
    }

    pub fn chart<'db>(self, db: &'db dyn salsa::Database, build: Build<'db>) -> Compiled<Chart> {
        let program = match self {
            Self::CallGraph => database::resolved(db, build),
            Self::PointsTo | Self::Layouts => database::mir_after_passes(db, build),
        };
        let pointers = || database::points_to(db, build).program.as_deref();
        let chart = program.program.as_ref().and_then(|program| match self {
            Self::CallGraph => {
                Some(database::call_graph(db, build).program.as_ref()?.chart(program))
            }
            Self::PointsTo => Some(pointers()?.chart(program)),
            Self::Layouts => {
                Some(database::layouts(db, build).program.as_ref()?.chart(program, pointers()?))
            }
        });
        Compiled {
            program: chart,
            diagnostics: program.diagnostics.clone(),
            records: program.records.clone(),
        }
    }

    /// `chart` as the contents of a file.
    pub fn render(self, chart: &Chart, format: Format) -> Result<Vec<u8>, Diagnostic> {
        let text = match format {
            Format::Text => chart.to_string(),
            Format::Dot => chart.to_dot(),
            Format::Svg => svg(&chart.to_dot())?,
            _ => {
                let message = format!("`{}` cannot be written as {}", self.name(), format.name());
                return Err(Diagnostic::error(None, message).with_help("it has text, DOT and SVG"));
            }
        };
        Ok(text.into_bytes())
    }
}
