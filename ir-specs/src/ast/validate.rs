//! The invariants of `ast`.

use super::Program;
use crate::stage::{Invalid, Ir, Size, Stage};

impl Ir for Program {
    const STAGE: Stage = Stage::Ast;

    fn validate(&self) -> Result<(), Invalid> {
        Ok(())
    }

    fn size(&self) -> Size {
        vec![
            ("functions", self.functions.len()),
            ("statements", self.statements.len()),
            ("expressions", self.expressions.len()),
        ]
    }
}
