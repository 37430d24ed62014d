//! What evaluating an expression reads and writes, as far as the order of operands depends on it.

use super::survey::Survey;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// An access or a call. Another operand may be evaluated between two events, but not within one.
#[derive(Clone)]
pub(super) struct Event {
    effects: Rc<Effects>,
    pub(super) is_call: bool,
    /// The scalar of the user's that it accesses, if every evaluation of the expression does that.
    pub(super) certain: Option<VariableId>,
}

#[derive(Clone, Default)]
struct Effects {
    reads: Objects,
    writes: Objects,
    /// It may end the run without a fault, and so hide that of another operand.
    may_stop: bool,
    may_fault: bool,
}

#[derive(Clone, Default)]
struct Objects {
    variables: FxHashSet<VariableId>,
    /// Whether a pointer can lead to one of `variables`.
    are_addressable: bool,
    /// Whatever a pointer leads to.
    has_pointees: bool,
}

impl Event {
    pub(super) fn may_stop(&self) -> bool {
        self.effects.may_stop
    }

    pub(super) fn conflicts_with(&self, other: &Self) -> bool {
        let disturbs = |one: &Effects, other: &Effects| {
            one.writes.overlap(&other.reads)
                || one.writes.overlap(&other.writes)
                || one.may_stop && other.may_fault
        };
        disturbs(&self.effects, &other.effects) || disturbs(&other.effects, &self.effects)
    }
}

impl Objects {
    fn overlap(&self, other: &Self) -> bool {
        self.has_pointees && (other.has_pointees || other.are_addressable)
            || other.has_pointees && self.are_addressable
            || !self.variables.is_disjoint(&other.variables)
    }

    fn add(&mut self, other: &Self) {
        self.variables.extend(&other.variables);
        self.are_addressable |= other.are_addressable;
        self.has_pointees |= other.has_pointees;
    }
}

impl Effects {
    fn add(&mut self, other: &Self) {
        self.reads.add(&other.reads);
        self.writes.add(&other.writes);
        self.may_stop |= other.may_stop;
        self.may_fault |= other.may_fault;
    }
}

/// What is known of the functions so far.
#[derive(Default)]
pub(super) struct Summaries {
    /// Of each body without its calls, and the functions that it calls.
    own: FxHashMap<FunctionId, Rc<(Effects, Vec<FunctionId>)>>,
    whole: FxHashMap<FunctionId, Rc<Effects>>,
}

impl Summaries {
    pub(super) fn events(
        &mut self,
        program: &Program,
        survey: &Survey,
        root: ExprId,
    ) -> Vec<Event> {
        let mut walk = Walk::new(program, survey, true);
        walk.visit(Child::Expression(root), true);
        let calls = walk.calls.iter().map(|&callee| {
            let effects = self.whole(program, survey, callee);
            Event { effects, is_call: true, certain: None }
        });
        calls.collect::<Vec<_>>().into_iter().chain(walk.accesses).collect()
    }

    fn whole(&mut self, program: &Program, survey: &Survey, function: FunctionId) -> Rc<Effects> {
        if let Some(known) = self.whole.get(&function) {
            return known.clone();
        }
        let (mut all, mut pending) = (Effects::default(), vec![function]);
        let mut seen = FxHashSet::from_iter([function]);
        while let Some(next) = pending.pop() {
            if let Some(known) = self.whole.get(&next) {
                all.add(known);
                continue;
            }
            let own = self.own.entry(next).or_insert_with(|| own(program, survey, next).into());
            all.add(&own.0);
            pending.extend(own.1.iter().filter(|&&callee| seen.insert(callee)));
        }
        self.whole.entry(function).or_insert(all.into()).clone()
    }
}

fn own(program: &Program, survey: &Survey, function: FunctionId) -> (Effects, Vec<FunctionId>) {
    let (mut walk, mut all) = (Walk::new(program, survey, false), Effects::default());
    match program[function].body {
        Some(body) => walk.visit(Child::Statement(body), false),
        None if program.lifted.contains(&Assumption::PureExternals) => {
            all.writes.has_pointees = true;
            all.writes.variables.extend(&program.external);
        }
        None => {}
    }
    walk.accesses.iter().for_each(|access| all.add(&access.effects));
    (all, walk.calls)
}

struct Walk<'a> {
    program: &'a Program,
    survey: &'a Survey,
    /// A caller cannot tell what becomes of them.
    sees_locals: bool,
    accesses: Vec<Event>,
    calls: Vec<FunctionId>,
}

impl<'a> Walk<'a> {
    fn new(program: &'a Program, survey: &'a Survey, sees_locals: bool) -> Self {
        Self { program, survey, sees_locals, accesses: Vec::new(), calls: Vec::new() }
    }

    fn visit(&mut self, part: Child, mut is_certain: bool) {
        let (program, mut effects) = (self.program, Effects::default());
        match part {
            Child::Statement(statement) => match program[statement].kind {
                StmtKind::Sequence(ref parts) if is_failure(program, parts) => {
                    return self.visit(Child::Statement(parts[0]), false);
                }
                StmtKind::Halt | StmtKind::Assume(_) => effects.may_stop = true,
                StmtKind::Check { .. } => effects.may_fault = true,
                StmtKind::Declare(..) | StmtKind::Evaluate(_) => {}
                _ => is_certain = false,
            },
            Child::Expression(expression) => match program[expression].kind {
                ExprKind::Unsupported(_) => {}
                ref kind if kind.is_place() => return self.access(expression, false, is_certain),
                ExprKind::AddressOf(place) => return self.visit_operands(place, is_certain),
                ExprKind::Assign { place, value, .. } => {
                    self.visit(Child::Expression(value), is_certain);
                    return self.access(place, true, is_certain);
                }
                ExprKind::Call(Callee::Function(callee), _) => self.calls.push(callee),
                ExprKind::Call(..) => self.calls.extend(&self.survey.address_taken),
                ExprKind::Free(_)
                | ExprKind::Delete { .. }
                | ExprKind::CopyBytes { .. }
                | ExprKind::FillBytes { .. }
                | ExprKind::HavocBytes { .. } => {
                    (effects.writes.has_pointees, effects.may_fault) = (true, true)
                }
                ExprKind::Binary(BinaryOp::Divide | BinaryOp::Remainder, ..) => {
                    effects.may_fault = true
                }
                // In the operand itself, an operator comes after all that is unordered.
                ExprKind::Binary(operator, ..) if !operator.is_comparison() => {
                    effects.may_fault = !self.sees_locals
                }
                ExprKind::Unary(UnaryOp::Negate, _) => effects.may_fault = !self.sees_locals,
                ExprKind::Logical(..) | ExprKind::Conditional(..) => is_certain = false,
                _ => {}
            },
        }
        if effects.may_stop || effects.may_fault {
            self.accesses.push(Event { effects: effects.into(), is_call: true, certain: None });
        }
        program.children(part).into_iter().for_each(|child| self.visit(child, is_certain));
    }

    fn visit_operands(&mut self, place: ExprId, is_certain: bool) {
        for operand in operands_of(self.program, place).1 {
            self.visit(Child::Expression(operand), is_certain);
        }
    }

    fn access(&mut self, place: ExprId, is_write: bool, is_certain: bool) {
        self.visit_operands(place, is_certain);
        let (program, mut objects) = (self.program, Objects::default());
        let root = operands_of(program, place).0;
        match root {
            None => objects.has_pointees = true,
            Some(variable) if self.sees_locals || program[variable].owner.is_none() => {
                objects.are_addressable =
                    self.survey.is_in_memory(variable) && !program[variable].is_read_only;
                objects.variables.insert(variable);
            }
            Some(_) => {}
        }
        let mut effects = Effects { may_fault: true, ..Effects::default() };
        *if is_write { &mut effects.writes } else { &mut effects.reads } = objects;
        let is_whole = matches!(program[place].kind, ExprKind::Variable(_));
        let certain = root.filter(|&root| is_certain && is_whole && !program[root].is_hidden);
        self.accesses.push(Event { effects: effects.into(), is_call: false, certain });
    }
}

/// Whether `parts` fail a check and then end the run, as a failed `assert` does.
fn is_failure(program: &Program, parts: &[StmtId]) -> bool {
    matches!(*parts, [check, end] if matches!(program[check].kind, StmtKind::Check { .. })
        && program[end].kind == StmtKind::Halt)
}

/// The variable that `place` lies in, unless a pointer leads there, and the values that locate it.
pub(super) fn operands_of(program: &Program, place: ExprId) -> (Option<VariableId>, Vec<ExprId>) {
    match program[place].kind {
        ExprKind::Variable(variable) => (Some(variable), Vec::new()),
        ExprKind::Deref(pointer) => (None, vec![pointer]),
        ExprKind::Field(record, _) => operands_of(program, record),
        ExprKind::Index(array, index) => {
            let (root, mut operands) = operands_of(program, array);
            operands.push(index);
            (root, operands)
        }
        ExprKind::Unsupported(_) => (None, Vec::new()),
        _ => (None, vec![place]),
    }
}
