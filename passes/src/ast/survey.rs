//! What must be known about the whole program before its first function is translated.

use super::carriers::Carriers;
use indexmap::IndexSet;
use ir_specs::ast::*;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub(super) struct Survey {
    /// The functions that code which can run takes the address of.
    pub(super) address_taken: IndexSet<FunctionId>,
    pub(super) mentioned: FxHashSet<VariableId>,
    /// The snapshots that something looks back to.
    pub(super) snapshots: FxHashSet<SnapshotId>,
    pub(super) launchers: FxHashSet<FunctionId>,
    pub(super) carriers: Carriers,
    in_memory: FxHashSet<VariableId>,
}

/// The code of a function, or with `None` the program's startup code.
pub(super) type Body = Option<FunctionId>;

impl Survey {
    pub(super) fn new(program: &Program, entries: &[FunctionId]) -> Self {
        let launchers = program.launchers.values().copied().collect();
        let mut survey = Self { launchers, ..Self::default() };
        let startup = runs_startup(program, entries).then_some(None);
        let mut bodies: IndexSet<Body> =
            startup.into_iter().chain(entries.iter().copied().map(Some)).collect();
        let (mut next, mut addressed) = (0, FxHashSet::default());
        while let Some(&body) = bodies.get_index(next) {
            next += 1;
            for part in parts(program, body) {
                match part {
                    Child::Statement(statement) => {
                        if let StmtKind::Declare(variable, Initial::Value(_)) =
                            program[statement].kind
                        {
                            survey.mentioned.insert(variable);
                        }
                    }
                    Child::Expression(expression) => match program[expression].kind {
                        ExprKind::Call(Callee::Function(callee), _) => {
                            _ = bodies.insert(Some(callee))
                        }
                        ExprKind::FunctionAddress(function) => {
                            bodies.insert(Some(function));
                            survey.address_taken.insert(function);
                        }
                        ExprKind::Variable(variable) => _ = survey.mentioned.insert(variable),
                        ExprKind::Old(snapshot, _) => _ = survey.snapshots.insert(snapshot),
                        ExprKind::AddressOf(place) => {
                            if let ExprKind::Variable(variable) = program[place].kind {
                                addressed.insert(variable);
                            }
                        }
                        _ => {}
                    },
                }
            }
        }
        let parameters: FxHashSet<VariableId> =
            program.functions.values().flat_map(|function| &function.parameters).copied().collect();
        let is_in_memory = |variable: &VariableId| match program[program[*variable].ty] {
            Type::Array(..) => !parameters.contains(variable),
            Type::Record(_) => true,
            Type::Exact => false,
            _ => addressed.contains(variable),
        };
        survey.in_memory = program.variables.keys().filter(is_in_memory).collect();
        survey.carriers = Carriers::new(program, bodies.into_iter(), &survey.in_memory);
        survey
    }

    /// Whether it is an array, a record, or a scalar whose address is taken.
    pub(super) fn is_in_memory(&self, variable: VariableId) -> bool {
        self.in_memory.contains(&variable)
    }
}

/// A script declares the globals itself.
pub(super) fn runs_startup(program: &Program, entries: &[FunctionId]) -> bool {
    program.script.is_none_or(|script| !entries.contains(&script))
}

/// All statements and expressions of a body, its postconditions among them.
pub(super) fn parts(program: &Program, body: Body) -> impl Iterator<Item = Child> {
    let (statements, clauses) = match body {
        Some(function) => {
            (program[function].body.as_slice(), &program[function].postconditions[..])
        }
        None => (&program.startup[..], &[][..]),
    };
    let statements = statements.iter().copied().map(Child::Statement);
    let roots = statements.chain(clauses.iter().copied().map(Child::Expression));
    roots.flat_map(|root| program.descendants(root))
}
