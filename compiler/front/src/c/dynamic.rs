//! The statics of C++ whose initialisation is code: when that runs, and in which order.

use super::C;
use super::function::Routine;
use super::plan::Plan;
use super::program::Mentions;
use super::types::{Signature, Ty};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// The code that initialises a global.
pub(super) struct Initialiser {
    variable: VariableId,
    unit: usize,
    code: StmtId,
    /// What the startup code has for it: that code, or a call of it.
    statement: StmtId,
}

/// When a compiler initialises a global.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    /// Before anything runs.
    Constant,
    /// It depends on the path that the code takes.
    Unknown,
    /// In the order of the text, unless the compiler sees a way to do it earlier.
    Dynamic,
}

impl C {
    /// Gives what has to run where the static `variable` is declared. It is zero by then, and
    /// `statements` are those that would initialise a local.
    pub(super) fn initialise_dynamically(
        &mut self,
        variable: VariableId,
        mut statements: Vec<StmtId>,
        span: Span,
    ) -> Vec<StmtId> {
        if let StmtKind::Declare(_, Initial::Value(value)) =
            self.builder.program[statements.remove(0)].kind
        {
            let place = self.builder.place(variable, span);
            let assignment = self.builder.assign(place, value, span);
            statements.insert(0, self.builder.evaluate(assignment));
        }
        // Only the locals of a function can come to an end.
        let needs_function = self.local.depth > 0 || self.has_temporaries(&statements);
        self.builder.program.variables[variable].is_read_only &= !needs_function;
        if self.local.depth > 0 {
            return self.run_once(statements, span);
        }
        let code = self.builder.statement(StmtKind::Sequence(statements), span);
        let statement = if needs_function { self.call_of(code, variable) } else { code };
        self.globals.initialisers.push(Initialiser {
            variable,
            unit: self.context.unit,
            code,
            statement,
        });
        self.run_once(vec![statement], span)
    }

    /// Runs `statements` at startup or, in a function, when a run first comes to them.
    pub(super) fn run_once(&mut self, mut statements: Vec<StmtId>, span: Span) -> Vec<StmtId> {
        if self.local.depth == 0 {
            self.globals.dynamic.extend(statements);
            return Vec::new();
        }
        self.note_unchecked(span, "the initialiser of a static does not come back to it");
        let done = self.hidden_global("initialised", Plan::zero(Ty::BOOL), span);
        let (flag, truth) = (self.variable(done, span), self.constant(1, Ty::BOOL, span));
        let set = self.builder.assign(flag, truth, span);
        statements.push(self.builder.evaluate(set));
        let (done, then) = (self.variable(done, span), StmtKind::Sequence(statements));
        let condition = self.not(done, span);
        let then = self.builder.statement(then, span);
        vec![self.builder.statement(StmtKind::If { condition, then, otherwise: None }, span)]
    }

    /// Moves constant initialisation to the start, and notes where the order of the rest is open.
    pub(super) fn order_initialisers(&mut self) {
        let statics = self
            .globals
            .all
            .values()
            .filter_map(|one| one.variable.zip(one.initialisation.clone()));
        let (statics, mut seen) = (statics.collect(), Mentions::default());
        let (mut early, mut first_unit) = (FxHashSet::default(), None);
        for own in std::mem::take(&mut self.globals.initialisers) {
            let Variable { name, span, .. } = self.builder.program[own.variable].clone();
            let message = match (self.phase(&own), seen.variables.contains(&own.variable)) {
                (Phase::Constant, _) => {
                    early.insert(own.statement);
                    continue;
                }
                (Phase::Unknown, true) => {
                    self.refuse_program(
                        "globals that are used before an initialisation that may be constant",
                        span,
                    );
                    early.extend(self.globals.dynamic.last());
                    None
                }
                (_, true) => {
                    Some(format!("`{name}` is still zero in the initialisers before its own"))
                }
                _ if *first_unit.get_or_insert(own.unit) != own.unit => {
                    Some("globals are initialised in the order of their files".into())
                }
                _ if !self.functions.before_main.is_empty() => {
                    Some("globals are initialised before `constructor` functions run".into())
                }
                _ => None,
            };
            if let Some(message) = message {
                self.builder.rely(Assumption::LeftToRight, span, &message);
            }
            self.add_reached(&mut seen, own.code, &statics);
        }
        self.globals.dynamic.sort_by_key(|statement| !early.contains(statement));
    }

    /// A call of a new function that runs `code`, which initialises `variable`.
    fn call_of(&mut self, code: StmtId, variable: VariableId) -> StmtId {
        let Variable { ref name, span, .. } = self.builder.program[variable];
        let routine =
            Routine::new(format!("the initialiser of {name}"), span, Signature::default());
        let routine = self.functions.all.push(routine);
        let (function, program) = (self.function_of(routine), &self.builder.program);
        let locals = program.descendants(Child::Statement(code)).filter_map(|part| match part {
            Child::Statement(part) if let StmtKind::Declare(local, _) = program[part].kind => {
                Some(local)
            }
            _ => None,
        });
        for local in locals.collect::<Vec<_>>() {
            self.builder.program.variables[local].owner = Some(function);
        }
        self.builder.program.functions[function].body =
            Some(self.builder.statement(StmtKind::Scope(vec![code]), span));
        let call =
            self.make(ExprKind::Call(Callee::Function(function), Vec::new()), Ty::VOID, span);
        self.builder.evaluate(call)
    }

    /// Adds all that `code` can come to through calls, and through the addresses in `statics`.
    fn add_reached(
        &self,
        seen: &mut Mentions,
        code: StmtId,
        statics: &FxHashMap<VariableId, Vec<StmtId>>,
    ) {
        let (program, mut pending) = (&self.builder.program, vec![code]);
        while let Some(code) = pending.pop() {
            let Mentions { functions, variables } =
                Mentions::of(program, [Child::Statement(code)].into_iter());
            let functions = functions.into_iter().filter(|&one| seen.functions.insert(one));
            pending.extend(functions.filter_map(|one| program[one].body));
            let variables = variables.into_iter().filter(|&one| seen.variables.insert(one));
            pending.extend(variables.filter_map(|one| statics.get(&one)).flatten());
        }
    }

    fn phase(&self, own: &Initialiser) -> Phase {
        use ExprKind::*;
        if self.variables[own.variable].is_constexpr {
            return Phase::Constant;
        }
        let program = &self.builder.program;
        let is_other_global = |variable: VariableId| {
            let known = &program[variable];
            variable != own.variable && known.owner.is_none() && !known.is_hidden
        };
        let (mut phase, mut called) = (Phase::Constant, FxHashSet::default());
        let (mut has_address, mut follows_pointers) = (false, false);
        // Each part comes with the phase that it leads to if it is no constant.
        let mut pending = vec![(Child::Statement(own.code), Phase::Dynamic)];
        while let Some((part, otherwise)) = pending.pop() {
            let mut inner = otherwise;
            match part {
                Child::Statement(part) if matches!(program[part].kind, StmtKind::If { .. }) => {
                    inner = Phase::Unknown
                }
                Child::Statement(_) => {}
                Child::Expression(part) => match program[part].kind {
                    Call(Callee::Function(function), _)
                        if self.functions.constexpr.contains(&function) =>
                    {
                        let body = program[function].body.filter(|_| called.insert(function));
                        pending.extend(body.map(|body| (Child::Statement(body), Phase::Unknown)));
                    }
                    Conditional(..) | Logical(..) => inner = Phase::Unknown,
                    AddressOf(place)
                        if self.is_fixed(place)
                            && self.root_variable(place).is_some_and(is_other_global) =>
                    {
                        has_address = true;
                        continue;
                    }
                    Deref(pointer) => follows_pointers |= !self.is_object_being_built(pointer),
                    Variable(variable) if is_other_global(variable) => {
                        let facts = self.variables[variable];
                        has_address |= !self.types.innermost(facts.ty).is_number();
                        if self.types.referent(facts.ty).is_some() {
                            phase = phase.max(Phase::Unknown);
                        } else if facts.constant.is_none() && !facts.is_constexpr {
                            phase = phase.max(otherwise);
                        }
                    }
                    Call(Callee::Pointer(_), _) => phase = phase.max(Phase::Unknown),
                    Call(..) | Allocate { .. } | Arbitrary(_) | Unsupported(_) => {
                        phase = phase.max(otherwise)
                    }
                    _ => {}
                },
            }
            pending.extend(program.children(part).into_iter().map(|child| (child, inner)));
        }
        if has_address && follows_pointers { phase.max(Phase::Unknown) } else { phase }
    }

    /// Whether `pointer` is the `this` of a constructor, or of the default of a member.
    fn is_object_being_built(&self, pointer: ExprId) -> bool {
        let program = &self.builder.program;
        let ExprKind::Variable(variable) = program[pointer].kind else { return false };
        let name = program[variable].owner.map_or("", |function| &program[function].name);
        let mut names = name.rsplit("::");
        program[variable].name == "this"
            && (program[variable].is_hidden || names.next() == names.next())
    }
}
