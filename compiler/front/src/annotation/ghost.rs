//! ACSL's rules for ghost code. It runs as part of the program, so it must not change what that
//! does.

use super::{Annotations, reach};
use crate::common::Builder;
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;
use rustc_hash::FxHashMap;

struct Rules<'b> {
    program: &'b Program,
    annotations: &'b Annotations,
    function: FunctionId,
    /// Whether each label of the function stands in ghost code.
    labels: FxHashMap<LabelId, bool>,
}

/// Reports the ghost code that breaks a rule, and counts all other as an annotation of its
/// function.
pub(crate) fn check_ghost_code(Builder { program, annotations, diagnostics, .. }: &mut Builder) {
    for function in program
        .functions
        .keys()
        .filter(|_| !annotations.comments.ghost_code.is_empty())
        .collect::<Vec<_>>()
    {
        let (mut labels, mut has_ghost_code) = (FxHashMap::default(), false);
        for Stmt { kind, span } in reach::statements(program, reach::code(program, function)) {
            has_ghost_code |= annotations.is_ghost(*span);
            if let StmtKind::Label(label) = kind {
                labels.insert(*label, annotations.is_ghost(*span));
            }
        }
        let rules = Rules { program, annotations, function, labels };
        diagnostics.extend(reach::code(program, function).filter_map(|part| {
            let (span, complaint) = match part {
                Child::Statement(id) => (program[id].span, rules.statement(&program[id])),
                Child::Expression(id) => (program[id].span, rules.expression(&program[id])),
            };
            Some(Diagnostic::error(span, complaint?))
        }));
        annotations.annotated.extend(has_ghost_code.then_some(function));
    }
}

impl Annotations {
    pub(super) fn is_ghost(&self, span: Span) -> bool {
        self.comments.ghost_code.iter().any(|code| code.contains(span))
    }
}

const DIVERTS: &str = "ghost code must not change where the program goes on";
const WRITES: &str = "ghost code may write only ghost variables, or through a pointer to `\\ghost`";
const ESCAPES: &str = "a pointer to `\\ghost` must point to a ghost variable, and have no address";

impl Rules<'_> {
    fn statement(&self, Stmt { kind, span }: &Stmt) -> Option<&'static str> {
        let is_ghost = self.annotations.is_ghost(*span);
        let crosses = |label: &LabelId| self.labels.get(label).is_some_and(|&own| own != is_ghost);
        match kind {
            StmtKind::Goto(label) => crosses(label).then_some(DIVERTS),
            StmtKind::Switch { cases, default, .. } => cases
                .iter()
                .map(|case| &case.label)
                .chain([default])
                .any(crosses)
                .then_some(DIVERTS),
            StmtKind::Return(_) => {
                (is_ghost && !self.is_ghost_function(self.function)).then_some(DIVERTS)
            }
            StmtKind::Halt => is_ghost.then_some(DIVERTS),
            &StmtKind::Declare(variable, Initial::Value(value)) => {
                self.escapes(variable, value).then_some(ESCAPES)
            }
            _ => None,
        }
    }

    fn expression(&self, Expr { kind, span, .. }: &Expr) -> Option<&'static str> {
        let program = self.program;
        if let ExprKind::Call(Callee::Function(callee), arguments) = kind
            && program[*callee]
                .parameters
                .iter()
                .zip(arguments)
                .any(|(&own, &given)| self.escapes(own, given))
        {
            return Some(ESCAPES);
        }
        if !self.annotations.is_ghost(*span) {
            let uses_ghost = match *kind {
                ExprKind::Variable(variable) => {
                    !program[variable].is_hidden && self.is_ghost_variable(variable)
                }
                ExprKind::Call(Callee::Function(function), _)
                | ExprKind::FunctionAddress(function) => {
                    self.is_ghost_function(function) && !program[function].name.starts_with('<')
                }
                _ => false,
            };
            let is_annotation =
                || self.annotations.comments.spans.iter().any(|own| own.contains(*span));
            return (uses_ghost && !is_annotation())
                .then_some("only annotations and ghost code may use what ghost code declares");
        }
        match *kind {
            ExprKind::Assign { place, .. } if !self.is_ghost_place(place) => Some(WRITES),
            ExprKind::Assign { place, value, .. }
                if let ExprKind::Variable(variable) = program[place].kind =>
            {
                self.escapes(variable, value).then_some(ESCAPES)
            }
            ExprKind::AddressOf(place)
                if let ExprKind::Variable(variable) = program[place].kind =>
            {
                self.is_ghost_pointer(variable).then_some(ESCAPES)
            }
            ExprKind::CopyBytes { to, .. }
            | ExprKind::FillBytes { to, .. }
            | ExprKind::HavocBytes { to, .. }
            | ExprKind::Free(to) => (!self.points_to_ghost(to)).then_some(WRITES),
            ExprKind::Call(Callee::Function(callee), _)
                if self.is_ghost_function(callee) || !self.has_effects(callee) =>
            {
                None
            }
            ExprKind::Call(..) => {
                Some("ghost code may call only ghost functions, and those without effects")
            }
            _ => None,
        }
    }

    fn has_effects(&self, function: FunctionId) -> bool {
        let mut statements = reach::statements(self.program, reach::parts(self.program, function));
        reach::writes_memory(self.program, function)
            || statements.any(|one| one.kind == StmtKind::Halt)
    }

    /// Whether `value` lets ghost code write real memory through `variable`.
    fn escapes(&self, variable: VariableId, value: ExprId) -> bool {
        self.is_ghost_pointer(variable) && !self.points_to_ghost(value)
    }

    fn is_ghost_place(&self, place: ExprId) -> bool {
        match self.program[place].kind {
            ExprKind::Variable(variable) => {
                self.program[variable].is_hidden || self.is_ghost_variable(variable)
            }
            ExprKind::Index(whole, _) | ExprKind::Field(whole, _) => self.is_ghost_place(whole),
            ExprKind::Deref(pointer) => self.points_to_ghost(pointer),
            _ => true,
        }
    }

    fn points_to_ghost(&self, pointer: ExprId) -> bool {
        match self.program[pointer].kind {
            // A prototype has only hidden parameters, and its contract says what it assigns.
            ExprKind::Variable(variable) => {
                self.is_ghost_pointer(variable)
                    || self.program[variable].is_hidden
                        && self.program[self.function].parameters.contains(&variable)
            }
            ExprKind::AddressOf(place) => self.is_ghost_place(place),
            ExprKind::Offset(inner, _)
            | ExprKind::Convert(inner)
            | ExprKind::Old(_, inner)
            | ExprKind::Then(_, Some(inner))
            | ExprKind::Assign { place: inner, .. } => self.points_to_ghost(inner),
            ExprKind::Conditional(_, then, otherwise) => {
                self.points_to_ghost(then) && self.points_to_ghost(otherwise)
            }
            ExprKind::Constant(_) | ExprKind::Current | ExprKind::Allocate { .. } => true,
            _ => false,
        }
    }

    fn is_ghost_variable(&self, variable: VariableId) -> bool {
        self.annotations.is_ghost(self.program[variable].span)
    }

    fn is_ghost_pointer(&self, variable: VariableId) -> bool {
        let Variable { ty, span, .. } = self.program[variable];
        matches!(self.program[ty], Type::Pointer(_))
            && self.annotations.comments.ghost_pointers.contains(&span)
    }

    fn is_ghost_function(&self, function: FunctionId) -> bool {
        self.annotations.is_ghost(self.program[function].span)
    }
}
