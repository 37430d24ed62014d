//! Turns the code that an entry can come to into the constraints of the analysis.

use super::points_to::{Holder, NodeId, Origin, Part, Use};
use super::{Answer, QueryId, Question};
use crate::java::Java;
use crate::java::class::OBJECT;
use crate::java::types::Sort;
use ir_specs::ast::*;

/// Where the walk is.
#[derive(Clone, Copy)]
struct Around {
    function: Option<FunctionId>,
    /// The place of the nearest assignment.
    assigned: Option<ExprId>,
}

impl Java {
    /// Follows the objects of the code that runs before any entry. What annotations have made may
    /// be called later on, with any objects.
    pub(in crate::java) fn start_analysis(&mut self) {
        for statement in self.builder.program.startup.clone() {
            self.walk_statement(statement, Around { function: None, assigned: None });
        }
        let anything = self.class_type(OBJECT);
        let all = self.flow.pointers.held(Holder::All, anything);
        for function in self.builder.program.functions.keys() {
            if !self.flow.own_functions.contains(&function) {
                self.flow.reached.insert(function);
                for parameter in self.builder.program[function].parameters.clone() {
                    let node = self.variable_node(parameter);
                    self.flow.pointers.connect(Some(all), node);
                }
            }
        }
    }

    /// Follows the objects of a run that starts in `function`, whose arrays are inputs.
    pub(in crate::java) fn analyse(&mut self, function: FunctionId) {
        for parameter in self.builder.program[function].parameters.clone() {
            let (mut ty, mut node) =
                (self.builder.program[parameter].ty, self.variable_node(parameter));
            while let (Sort::Array(element), Some(holder)) = (self.sort(ty), node) {
                let array = self.abstract_object(Origin::Input(ty), ty);
                self.flow.pointers.put(array, holder);
                (ty, node) = (element, Some(self.part_node(array, Part::Element, element)));
            }
        }
        self.analyse_code(function);
    }

    /// Likewise, with no objects in its parameters but those that calls pass.
    pub(in crate::java) fn analyse_code(&mut self, function: FunctionId) {
        // A launcher may have got a new body.
        if !self.flow.reached.insert(function) {
            self.walk_function(function);
        }
        loop {
            while self.propagate() {}
            let Some(&next) = self.flow.reached.get_index(self.flow.walked) else { return };
            self.flow.walked += 1;
            self.check_bodies();
            self.walk_function(next);
        }
    }

    /// Adds `steps` to a `stage` of the library's part of the startup code.
    pub(super) fn add_to_startup(&mut self, stage: usize, steps: Vec<StmtId>) {
        for &step in &steps {
            self.walk_statement(step, Around { function: None, assigned: None });
        }
        self.flow.startup[stage].extend(steps);
    }

    pub(super) fn variable_node(&mut self, variable: VariableId) -> Option<NodeId> {
        let is_thrown = self.exceptions.holds_thrown_object(variable);
        let holder = if is_thrown { Holder::Thrown } else { Holder::Variable(variable) };
        self.holder_node(holder, self.builder.program[variable].ty)
    }

    pub(super) fn result_node(&mut self, function: FunctionId) -> Option<NodeId> {
        self.holder_node(Holder::Result(function), self.builder.program[function].result)
    }

    fn holder_node(&mut self, holder: Holder, ty: TypeId) -> Option<NodeId> {
        self.sort(ty).is_reference().then(|| self.flow.pointers.held(holder, ty))
    }

    fn new_node(&mut self, ty: TypeId) -> Option<NodeId> {
        self.sort(ty).is_reference().then(|| self.flow.pointers.node(ty))
    }

    fn walk_function(&mut self, function: FunctionId) {
        let around = Around { function: Some(function), assigned: None };
        let mut roots: Vec<Child> = self.builder.program[function].roots().collect();
        // Annotations keep some of their clauses aside until all code is known.
        if !self.builder.annotations.is_empty() {
            let own = self
                .flow
                .queries
                .values()
                .filter(|query| query.position.function == Some(function));
            roots.extend(own.filter_map(|query| query.in_specification.map(Child::Expression)));
        }
        roots.into_iter().for_each(|root| self.walk_part(root, around));
    }

    fn walk_part(&mut self, part: Child, around: Around) {
        match part {
            Child::Statement(statement) => self.walk_statement(statement, around),
            Child::Expression(value) => _ = self.node_of(value, around),
        }
    }

    fn walk_statement(&mut self, statement: StmtId, around: Around) {
        let (value, into) = match (&self.builder.program[statement].kind, around.function) {
            (&StmtKind::Declare(variable, Initial::Value(value)), _) => {
                (value, self.variable_node(variable))
            }
            (&StmtKind::Return(Some(value)), Some(function)) => (value, self.result_node(function)),
            _ => {
                let parts = self.builder.program.children(Child::Statement(statement));
                return parts.into_iter().for_each(|part| self.walk_part(part, around));
            }
        };
        let from = self.node_of(value, around);
        self.flow.pointers.connect(from, into);
    }

    /// The node that holds what `value` may refer to, unless that is nothing.
    fn node_of(&mut self, value: ExprId, around: Around) -> Option<NodeId> {
        if let Some(&known) = self.flow.pointers.values.get(&value) {
            return known;
        }
        let node = match self.query_of(value) {
            Some((query, operands)) => {
                let operands = operands.to_vec();
                self.query_node(value, query, &operands, around)
            }
            None => self.plain_node(value, around),
        };
        self.flow.pointers.values.insert(value, node);
        node
    }

    fn plain_node(&mut self, value: ExprId, around: Around) -> Option<NodeId> {
        let Expr { kind, ty, span } = self.builder.program[value].clone();
        if let Some((object, part)) = self.accessed(value) {
            let (object, node) = (self.node_of(object, around), self.new_node(ty));
            self.flow.pointers.add_use(object, Use::Load(part, node));
            return node;
        }
        match kind {
            ExprKind::Variable(variable) => {
                if let Some(field) = self.flow.idle_statics.remove(&variable) {
                    let step = self.initialise_library_static(field, span);
                    self.add_to_startup(1, vec![step]);
                }
                return self.variable_node(variable);
            }
            ExprKind::Assign { place, value, yields_old } => {
                return self.assignment_node(place, value, yields_old, around);
            }
            ExprKind::Current => return self.node_of(around.assigned?, around),
            ExprKind::Result => return self.result_node(around.function?),
            _ => {}
        }
        let parts = self.builder.program.children(Child::Expression(value));
        parts.into_iter().for_each(|part| self.walk_part(part, around));
        match kind {
            ExprKind::Allocate { lifetime, .. } => match self.sort(ty) {
                Sort::Class(class) if lifetime == Lifetime::Collected => {
                    self.object_node(Origin::Class(class), ty)
                }
                _ => self.object_node(Origin::Expression(value), ty),
            },
            ExprKind::AddressOf(place) => self.address_node(value, place, around),
            ExprKind::Offset(inner, _)
            | ExprKind::Then(_, Some(inner))
            | ExprKind::Old(_, inner) => self.node_of(inner, around),
            ExprKind::Convert(operand) => self.joined(&[operand], ty, around),
            ExprKind::Conditional(_, then, otherwise) => {
                self.joined(&[then, otherwise], ty, around)
            }
            ExprKind::Binary(_, left, right) | ExprKind::SameObject(left, right) => {
                let sides = [left, right].map(|side| self.node_of(side, around));
                self.note_comparison(&sides);
                None
            }
            ExprKind::Call(Callee::Function(callee), arguments) => {
                self.flow.reached.insert(callee);
                for (argument, parameter) in
                    arguments.into_iter().zip(self.builder.program[callee].parameters.clone())
                {
                    let (from, into) =
                        (self.node_of(argument, around), self.variable_node(parameter));
                    self.flow.pointers.connect(from, into);
                }
                self.result_node(callee)
            }
            _ => None,
        }
    }

    fn query_node(
        &mut self,
        value: ExprId,
        query: QueryId,
        operands: &[ExprId],
        around: Around,
    ) -> Option<NodeId> {
        let operands: Vec<Option<NodeId>> =
            operands.iter().map(|&one| self.node_of(one, around)).collect();
        let result = self.new_node(self.type_of(value));
        self.flow.answers.insert(
            value,
            Answer { query, operands: operands.clone(), result, targets: Default::default() },
        );
        match self.flow.queries[query].question {
            Question::Call { method, .. } if self.classes[method].is_static => {
                self.bind_static(value, method)
            }
            Question::Call { .. } => self.flow.pointers.add_use(operands[0], Use::Decides(value)),
            Question::Cast => self.flow.pointers.connect(operands[0], result),
            Question::Same => {
                self.note_comparison(&operands);
                operands
                    .iter()
                    .for_each(|&side| self.flow.pointers.add_use(side, Use::Decides(value)));
            }
            Question::Throw(_) => {
                let throwable = self.library("Throwable");
                let ty = self.class_type(throwable);
                let thrown = self.holder_node(Holder::Thrown, ty);
                self.flow.pointers.connect(operands[0], thrown);
            }
            Question::Instance(_) | Question::Store | Question::Caught { .. } => {}
        }
        result
    }

    fn assignment_node(
        &mut self,
        place: ExprId,
        value: ExprId,
        yields_old: bool,
        around: Around,
    ) -> Option<NodeId> {
        let object =
            self.accessed(place).map(|(object, part)| (self.node_of(object, around), part));
        let from = self.node_of(value, Around { assigned: Some(place), ..around });
        match (object, self.as_variable(place), from) {
            (Some((object, part)), _, Some(from)) => {
                self.flow.pointers.add_use(object, Use::Store(part, from, self.type_of(place)))
            }
            (None, Some(variable), _) => {
                let into = self.variable_node(variable);
                self.flow.pointers.connect(from, into);
            }
            _ => {}
        }
        if yields_old { self.node_of(place, around) } else { from }
    }

    /// Only constants and annotations take addresses. That of a field is like an array that holds it.
    fn address_node(&mut self, address: ExprId, place: ExprId, around: Around) -> Option<NodeId> {
        let ty = self.type_of(address);
        match (self.sort(ty), &self.builder.program[place].kind) {
            (Sort::Class(_), &ExprKind::Variable(global)) => {
                self.object_node(Origin::Global(global), ty)
            }
            (_, &ExprKind::Deref(pointer)) => self.node_of(pointer, around),
            _ => {
                let (node, held) = (
                    self.object_node(Origin::Expression(address), ty),
                    self.node_of(place, around),
                );
                held.into_iter().for_each(|held| {
                    self.flow.pointers.add_use(node, Use::Store(Part::Element, held, ty))
                });
                node
            }
        }
    }

    fn object_node(&mut self, origin: Origin, ty: TypeId) -> Option<NodeId> {
        let (object, node) = (self.abstract_object(origin, ty), self.new_node(ty)?);
        self.flow.pointers.put(object, node);
        Some(node)
    }

    /// A node of type `ty` for all of `values`.
    fn joined(&mut self, values: &[ExprId], ty: TypeId, around: Around) -> Option<NodeId> {
        let parts: Vec<NodeId> =
            values.iter().filter_map(|&value| self.node_of(value, around)).collect();
        let node = self.new_node(ty).filter(|_| !parts.is_empty());
        parts.into_iter().for_each(|part| self.flow.pointers.connect(Some(part), node));
        node
    }

    /// A comparison with null tells no objects apart.
    fn note_comparison(&mut self, sides: &[Option<NodeId>]) {
        if sides.iter().all(Option::is_some) {
            sides.iter().for_each(|&side| self.flow.pointers.add_use(side, Use::Compare));
        }
    }

    /// The reference through which `place` is reached, and which part of its object that is.
    fn accessed(&self, place: ExprId) -> Option<(ExprId, Part)> {
        let (reference, field) = self.access(place)?;
        Some((
            reference,
            field.map_or(Part::Element, |(class, position)| Part::Field(class, position)),
        ))
    }
}
