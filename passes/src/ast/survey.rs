//! What must be known about the whole program before its first function is translated.

use super::carriers::Carriers;
use super::startup::idle_statements;
use super::types::alignment;
use cranelift_entity::EntitySet;
use indexmap::IndexSet;
use ir_specs::assumption::Assumption;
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
    /// The frame conditions in that code.
    pub(super) frames: Vec<StmtId>,
    /// The statements of the startup code that are left out.
    pub(super) idle: FxHashSet<StmtId>,
    pub(super) carriers: Carriers,
    /// The user's globals that a function mentions.
    pub(super) globals: IndexSet<VariableId>,
    /// The types of the string literals.
    pub(super) literals: FxHashSet<TypeId>,
    /// The types that an object is tested for.
    pub(super) tested: FxHashSet<TypeId>,
    /// Whether a pointer may have less than the alignment of its target.
    pub(super) may_misalign: bool,
    in_memory: FxHashSet<VariableId>,
    with_effects: EntitySet<ExprId>,
}

/// The code of a function, or with `None` the program's startup code.
pub(super) type Body = Option<FunctionId>;

impl Survey {
    pub(super) fn new(program: &Program, entries: &[FunctionId]) -> Self {
        let launchers = program.launchers.values().copied().collect();
        let mut survey =
            Self { launchers, idle: idle_statements(program, entries), ..Self::default() };
        let startup = runs_startup(program, entries).then_some(None);
        let mut bodies: IndexSet<Body> =
            startup.into_iter().chain(entries.iter().copied().map(Some)).collect();
        let (mut next, mut addressed) = (0, FxHashSet::default());
        while let Some(&body) = bodies.get_index(next) {
            next += 1;
            let is_needed =
                |root: &Child| !matches!(root, Child::Statement(one) if survey.idle.contains(one));
            let needed: Vec<Child> = roots(program, body).filter(is_needed).collect();
            for part in needed.into_iter().flat_map(|root| program.descendants(root)) {
                match part {
                    Child::Statement(statement) => match program[statement].kind {
                        StmtKind::Declare(variable, Initial::Value(_)) => {
                            _ = survey.mentioned.insert(variable)
                        }
                        StmtKind::Assigns(_) => survey.frames.push(statement),
                        _ => {}
                    },
                    Child::Expression(expression) => match program[expression].kind {
                        ExprKind::Call(Callee::Function(callee), _) => {
                            _ = bodies.insert(Some(callee))
                        }
                        ExprKind::FunctionAddress(function) => {
                            bodies.insert(Some(function));
                            survey.address_taken.insert(function);
                        }
                        ExprKind::Variable(variable) => {
                            let Variable { ty, owner, is_hidden, is_read_only, .. } =
                                program[variable];
                            survey.literals.extend(
                                (is_hidden && is_read_only && owner.is_none()).then_some(ty),
                            );
                            survey.mentioned.insert(variable);
                            if body.is_some() && owner.is_none() && !is_hidden {
                                survey.globals.insert(variable);
                            }
                        }
                        ExprKind::Convert(operand) => {
                            survey.may_misalign |= is_pointer_cast(program, operand, expression)
                        }
                        ExprKind::Field(..) => {
                            survey.may_misalign |= is_pointer_in_union(program, expression)
                        }
                        ExprKind::CopyBytes { to, .. } => {
                            survey.may_misalign |= matches!(*program.type_of(to),
                                Type::Pointer(target) if matches!(program[target], Type::Pointer(_)))
                        }
                        ExprKind::IsOf(_, ty) => _ = survey.tested.insert(ty),
                        ExprKind::Old(snapshot, _) => _ = survey.snapshots.insert(snapshot),
                        ExprKind::AddressOf(place) => {
                            if let ExprKind::Variable(variable) = program[place].kind {
                                addressed.insert(variable);
                            }
                            survey.may_misalign |= is_packed(program, place);
                        }
                        _ => {}
                    },
                }
            }
        }
        let has_pointers = |&entry: &FunctionId| {
            let mut types = program[entry].parameters.iter().map(|&one| &program[program[one].ty]);
            types.any(|ty| matches!(ty, Type::Pointer(_)))
        };
        if program.lifted.contains(&Assumption::SimpleInputs) && entries.iter().any(has_pointers) {
            addressed.extend(&program.external);
        }
        for &body in &bodies {
            roots(program, body).for_each(|root| _ = survey.find_effects(program, root));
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

    /// Whether `part` assigns, calls or runs statements.
    fn find_effects(&mut self, program: &Program, part: Child) -> bool {
        let children = program.children(part).into_iter();
        let has_some = children.fold(false, |any, child| self.find_effects(program, child) | any);
        let Child::Expression(expression) = part else { return true };
        let is_one = matches!(
            program[expression].kind,
            ExprKind::Assign { .. } | ExprKind::Call(..) | ExprKind::Outgrown
        );
        self.with_effects.extend((has_some || is_one).then_some(expression));
        has_some || is_one
    }

    pub(super) fn has_effects(&self, expression: ExprId) -> bool {
        self.with_effects.contains(expression)
    }

    /// Whether it is an array, a record, or a scalar whose address is taken.
    pub(super) fn is_in_memory(&self, variable: VariableId) -> bool {
        self.in_memory.contains(&variable)
    }
}

/// Whether `cast` makes a pointer that needs alignment out of anything but null or a new block.
fn is_pointer_cast(program: &Program, operand: ExprId, cast: ExprId) -> bool {
    let Type::Pointer(target) = *program.type_of(cast) else { return false };
    alignment(program, target) > 1
        && !matches!(program[operand].kind, ExprKind::Constant(_) | ExprKind::Allocate { .. })
}

/// Whether `member` is a pointer that can be written as another type without a cast.
fn is_pointer_in_union(program: &Program, member: ExprId) -> bool {
    let ExprKind::Field(outer, field) = program[member].kind else { return false };
    let (Type::Pointer(_), &Type::Record(record)) =
        (program.type_of(member), program.type_of(outer))
    else {
        return false;
    };
    let fields = &program[record].fields;
    fields.iter().filter(|other| other.offset == fields[field as usize].offset).count() > 1
}

/// Whether `place` lies in a member that has less than the alignment of its type.
fn is_packed(program: &Program, place: ExprId) -> bool {
    match program[place].kind {
        ExprKind::Index(array, _) => is_packed(program, array),
        ExprKind::Field(outer, field) if let Type::Record(record) = *program.type_of(outer) => {
            let Field { offset, ty, .. } = program[record].fields[field as usize];
            let given = offset | alignment(program, program[outer].ty);
            !given.is_multiple_of(alignment(program, ty)) || is_packed(program, outer)
        }
        _ => false,
    }
}

/// A script declares the globals itself.
pub(super) fn runs_startup(program: &Program, entries: &[FunctionId]) -> bool {
    program.script.is_none_or(|script| !entries.contains(&script))
}

/// All statements and expressions of a body, its postconditions among them.
pub(super) fn parts(program: &Program, body: Body) -> impl Iterator<Item = Child> {
    roots(program, body).flat_map(|root| program.descendants(root))
}

fn roots(program: &Program, body: Body) -> impl Iterator<Item = Child> {
    let startup = program.startup.iter().take_while(move |_| body.is_none());
    let own = body.into_iter().flat_map(|function| program[function].roots());
    startup.copied().map(Child::Statement).chain(own)
}
