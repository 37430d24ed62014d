//! How far the address of a local can get.

use super::calls::CallGraph;
use super::outline::WHOLE_BODY;
use super::points_to::{PointsTo, Register};
use super::targets::{ObjectId, Source};
use cranelift_entity::SecondaryMap;
use ir_specs::ast::{ExprKind, FunctionId, Lifetime, Program, VariableId};
use std::ops::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// Only its own activation, and the calls that it makes outside its recursion, see it.
    #[default]
    Activation,
    /// A deeper activation of its own function may see it.
    Recursion,
    /// A pointer to it may outlive it.
    Afterlife,
}

/// The function whose activations hold an object, and the positions at which it lives.
pub(in crate::ast) type Home = (FunctionId, Range<u32>);

pub(super) fn home(program: &Program, pointers: &PointsTo, object: ObjectId) -> Option<Home> {
    let usage = &pointers.objects[object];
    let function = match usage.source {
        Source::Variable(variable) => return variable_home(program, pointers, variable),
        Source::Result(function) => function,
        Source::Temporary(_) => usage.sites.first()?.0?,
        Source::Allocation(site) => match program[site].kind {
            ExprKind::Allocate { lifetime: Lifetime::Frame, .. } => usage.sites.first()?.0?,
            _ => return None,
        },
        _ => return None,
    };
    Some((function, WHOLE_BODY))
}

fn variable_home(program: &Program, pointers: &PointsTo, variable: VariableId) -> Option<Home> {
    let function = program[variable].owner?;
    let declaration = pointers.outlines.get(&Some(function))?.declaration(variable);
    Some((function, declaration.map_or(WHOLE_BODY, |declaration| declaration.scope.clone())))
}

/// The reach of every object that has a home, judged by what may hold a pointer to it.
pub(super) fn reaches(
    program: &Program,
    pointers: &PointsTo,
    calls: &CallGraph,
) -> SecondaryMap<ObjectId, Reach> {
    let mut reaches = SecondaryMap::<ObjectId, Reach>::new();
    let mut note = |object: ObjectId, reach: &dyn Fn(&Home) -> Reach| {
        if let Some(home) = home(program, pointers, object) {
            reaches[object] = reaches[object].max(reach(&home));
        }
    };
    let escape = Escape { program, pointers, calls };
    for (&register, targets) in &pointers.registers {
        for &object in targets.objects.keys() {
            note(object, &|home| escape.through_register(register, home));
        }
    }
    for (holder, usage) in &pointers.objects {
        for object in usage.referents() {
            note(object, &|home| escape.through_memory(holder, home));
        }
    }
    reaches
}

struct Escape<'a> {
    program: &'a Program,
    pointers: &'a PointsTo,
    calls: &'a CallGraph,
}

impl Escape<'_> {
    /// A caller's register can get the pointer only through a result or through memory.
    fn through_register(&self, register: Register, (function, scope): &Home) -> Reach {
        let variable = match register {
            Register::Result(other) if other == *function => return Reach::Afterlife,
            Register::Result(_) => return Reach::Activation,
            Register::Variable(variable) => variable,
        };
        let Some((owner, outer)) = variable_home(self.program, self.pointers, variable) else {
            return Reach::Afterlife;
        };
        let is_parameter = self.program[owner].parameters.contains(&variable);
        let is_set =
            !is_parameter || self.pointers.outlines[&Some(owner)].assigned.contains(&variable);
        if owner == *function && is_set && outer.start < scope.start {
            Reach::Afterlife
        } else if is_parameter && self.calls.rank(Some(owner)) == self.calls.rank(Some(*function)) {
            Reach::Recursion
        } else {
            Reach::Activation
        }
    }

    fn through_memory(&self, holder: ObjectId, (function, scope): &Home) -> Reach {
        let source = self.pointers.objects[holder].source;
        // These are copied on at once, to a holder that is judged by itself.
        if matches!(source, Source::Temporary(_) | Source::Argument(_)) {
            return Reach::Activation;
        }
        let Some((owner, outer)) = home(self.program, self.pointers, holder) else {
            return Reach::Afterlife;
        };
        let is_inside = owner == *function
            && outer.start >= scope.start
            && source != Source::Result(owner)
            && !self.calls.component(Some(owner)).is_recursive;
        let is_below = self.calls.rank(Some(owner)) < self.calls.rank(Some(*function));
        if is_inside || is_below { Reach::Activation } else { Reach::Afterlife }
    }
}
