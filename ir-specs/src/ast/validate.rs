//! The invariants of `ast`:
//!
//! - Every id is declared, and every span lies in the sources.
//! - A type comes after its parts, no record holds itself, and sizes, alignments and bit-fields
//!   are possible.
//! - Each body is a tree of limited depth, and so is each computed length.
//! - A body mentions only globals and its own variables, and jumps only to labels that it places.
//! - Operands have the types that their statement or expression asks for.

mod operands;
mod tables;

use super::*;
use crate::stage::{Invalid, Ir, Size, Stage, ensure};
use cranelift_entity::EntitySet;
use rustc_hash::FxHashSet;

/// Deeper than any front end nests, and shallow enough to recurse over.
const MOST_DEPTH: u32 = 60_000;

impl Ir for Program {
    const STAGE: Stage = Stage::Ast;

    fn validate(&self) -> Result<(), Invalid> {
        tables::validate(self)?;
        let startup = self.startup.iter().map(|&statement| Child::Statement(statement));
        validate_body(self, None, startup.collect(), &mut FxHashSet::default())?;
        let mut seen = FxHashSet::default();
        for (id, function) in &self.functions {
            validate_body(self, Some(id), function.roots().collect(), &mut seen)?;
            for &clause in &function.postconditions {
                ensure!(*self.type_of(clause) == Type::Bool, "{clause} is no truth value");
            }
        }
        for (id, ty) in &self.types {
            if let Type::Array(_, Length::Computed(length)) = *ty {
                validate_length(self, id, length)?;
            }
        }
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

/// Where a statement or an expression stands.
#[derive(Clone, Copy)]
struct Context {
    function: Option<FunctionId>,
    /// The type of the place that the nearest assignment writes.
    current: Option<TypeId>,
    depth: u32,
}

fn validate_body(
    program: &Program,
    function: Option<FunctionId>,
    roots: Vec<Child>,
    seen: &mut FxHashSet<Child>,
) -> Result<(), Invalid> {
    let context = Context { function, current: None, depth: 0 };
    let mut pending: Vec<(Child, Context)> =
        roots.into_iter().map(|root| (root, context)).collect();
    let (mut placed, mut targets) = (EntitySet::<LabelId>::new(), Vec::new());
    while let Some((part, context)) = pending.pop() {
        let complaint = if !seen.insert(part) {
            Some("has more than one parent")
        } else if context.depth > MOST_DEPTH {
            Some("is nested too deeply")
        } else {
            (!operands::fit(program, part, context))
                .then_some("does not fit its operands or its place")
        };
        if let Some(complaint) = complaint {
            return Err(blame(program, part, complaint));
        }
        let inner = Context { depth: context.depth + 1, ..context };
        pending.extend(program.children(part).into_iter().map(|child| (child, inner)));
        match part {
            Child::Statement(statement) => match program[statement].kind {
                StmtKind::Label(label) => {
                    ensure!(placed.insert(label), "{label} is placed twice");
                }
                StmtKind::Goto(label) => targets.push(label),
                StmtKind::Switch { ref cases, default, .. } => {
                    targets.extend(cases.iter().map(|case| case.label).chain([default]));
                }
                _ => {}
            },
            Child::Expression(expression) => {
                if let ExprKind::Assign { place, .. } = program[expression].kind
                    && let Some((_, of_value)) = pending.last_mut()
                {
                    of_value.current = Some(program[place].ty);
                }
            }
        }
    }
    for label in targets {
        ensure!(placed.contains(label), "{label} is jumped to from a body that does not place it");
    }
    Ok(())
}

/// Requires a length to be integer arithmetic over constants and variables.
fn validate_length(program: &Program, array: TypeId, length: ExprId) -> Result<(), Invalid> {
    let (mut pending, mut seen) = (vec![Child::Expression(length)], FxHashSet::default());
    while let Some(part) = pending.pop() {
        let is_plain = |part: ExprId| {
            use ExprKind::*;
            let function = match program[part].kind {
                Variable(variable) => program[variable].owner,
                Constant(_) | MaxSize | Unary(..) | Binary(..) | Convert(_) => None,
                _ => return false,
            };
            let context = Context { function, current: None, depth: 0 };
            matches!(
                program.type_of(part),
                Type::Bool | Type::Integer(_) | Type::Word | Type::Exact
            ) && operands::fit(program, Child::Expression(part), context)
        };
        let is_new = seen.insert(part) && seen.len() < MOST_DEPTH as usize;
        ensure!(
            is_new && matches!(part, Child::Expression(part) if is_plain(part)),
            "the length of {array} is not plain arithmetic"
        );
        pending.extend(program.children(part));
    }
    Ok(())
}

fn blame(program: &Program, part: Child, complaint: &str) -> Invalid {
    let (name, span) = match part {
        Child::Statement(id) => (format!("{id}, {:?},", program[id].kind), program[id].span),
        Child::Expression(id) => (format!("{id}, {:?},", program[id].kind), program[id].span),
    };
    Invalid(format!("{name} at {} {complaint}", program.sources.position(span)))
}
