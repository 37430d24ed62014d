//! Replaces each query by code, once the analysis is complete.

use super::points_to::Origin;
use super::{Answer, Question};
use crate::java::Java;
use crate::java::class::OBJECT;
use crate::java::types::{Fit, Sort};
use crate::java::unwind::Fault;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;

impl Java {
    /// Also leaves out the allocations that no run could notice, and completes the startup code.
    pub(in crate::java) fn resolve_queries(&mut self) {
        let mut queries: Vec<ExprId> = self
            .builder
            .program
            .expressions
            .keys()
            .filter(|&value| self.query_of(value).is_some())
            .collect();
        // The other queries tell which exceptions are thrown.
        queries.sort_by_key(|&value| matches!(self.question(value), Question::Caught { .. }));
        for value in queries {
            let (query, operands) = self.query_of(value).expect("nothing has replaced it");
            let (operands, span) = (operands.to_vec(), self.span_of(value));
            let (position, is_sealed) = (
                self.flow.queries[query].position,
                self.flow.queries[query].in_specification.is_some(),
            );
            let replacement = self.within(OBJECT, span, |java| {
                (java.builder.frame.function, java.context.code.region) =
                    (position.function, position.region);
                java.context.is_sealed = is_sealed;
                java.resolve(value, operands)
            });
            self.replace(value, replacement);
        }
        self.drop_unseen_allocations();
        let startup = std::mem::take(&mut self.flow.startup).concat();
        self.builder.program.startup.splice(0..0, startup);
    }

    fn question(&self, value: ExprId) -> &Question {
        &self.flow.queries[self.query_of(value).expect("it is a query").0].question
    }

    fn resolve(&mut self, value: ExprId, operands: Vec<ExprId>) -> ExprId {
        let (question, Expr { ty, span, .. }) =
            (self.question(value).clone(), self.builder.program[value].clone());
        if let Question::Caught { classes, is_exact } = &question {
            return self.is_caught(classes, *is_exact, span);
        }
        let Some(answer) = self.flow.answers.swap_remove(&value) else {
            return self.unsupported_as("code that no entry was seen to reach", ty, span);
        };
        let types: Vec<Vec<TypeId>> =
            answer.operands.iter().map(|&node| self.flow.pointers.types_in(node)).collect();
        match question {
            Question::Call { .. } => self.choice_of_calls(&answer, operands, &types, ty, span),
            Question::Cast => self.cast_among(operands[0], &types[0], ty, span),
            Question::Instance(wanted) => self.instance_among(operands[0], &types[0], wanted, span),
            Question::Same if answer.targets.is_empty() => self.identity(&answer, &operands, span),
            Question::Same => self.choice_of_calls(&answer, operands, &types, ty, span),
            Question::Store => self.store_check(&operands, &types, span),
            Question::Throw(site) => {
                let classes = types[0].iter().filter_map(|&ty| {
                    if let Sort::Class(class) = self.sort(ty) { Some(class) } else { None }
                });
                self.exceptions.set_classes(site, classes.collect());
                self.builder.expression(ExprKind::Then(Vec::new(), None), ty, span)
            }
            Question::Caught { .. } => unreachable!("it has been answered"),
        }
    }

    /// The call of the target that the class of the first operand picks.
    fn choice_of_calls(
        &mut self,
        answer: &Answer,
        mut operands: Vec<ExprId>,
        types: &[Vec<TypeId>],
        ty: TypeId,
        span: Span,
    ) -> ExprId {
        let may_misfit = |function: FunctionId| {
            let mut passed = self.builder.program[function].parameters.iter().zip(types).skip(1);
            passed.any(|(&one, types)| {
                types.iter().any(|&own| !self.is_subtype(own, self.builder.program[one].ty))
            })
        };
        let is_plain = matches!(answer.targets.values().collect::<Vec<_>>()[..], [only] if only.function.is_some_and(|one| !may_misfit(one)));
        let mut steps = if is_plain { Vec::new() } else { self.settle_all(&mut operands) };
        let mut result = None;
        for (&(method, _), target) in answer.targets.iter().rev() {
            let call = match target.function {
                Some(function) => {
                    let own: Vec<ExprId> = operands
                        .iter()
                        .map(|&one| if is_plain { one } else { self.copy(one) })
                        .collect();
                    self.bridged_call(function, own, types, ty, span)
                }
                None if target.lacks_body => self.missing_body(method, ty, span),
                None => self.no_result(ty, span),
            };
            result = Some(result.map_or(call, |others| {
                let test = self.is_one_of(operands[0], &target.types);
                self.builder.expression(ExprKind::Conditional(test, call, others), ty, span)
            }));
        }
        // No object comes here, so the run has ended at the test for null, or before.
        let result = result.unwrap_or_else(|| {
            steps.push(self.builder.statement(StmtKind::Halt, span));
            self.no_result(ty, span)
        });
        self.after(steps, result, span)
    }

    /// Stands for a result that no run uses.
    fn no_result(&mut self, ty: TypeId, span: Span) -> ExprId {
        match self.sort(ty) {
            Sort::Void => self.builder.expression(ExprKind::Then(Vec::new(), None), ty, span),
            _ => self.number(0, ty, span),
        }
    }

    /// An override may take narrower types than the erasure of the method that is called.
    fn bridged_call(
        &mut self,
        function: FunctionId,
        mut operands: Vec<ExprId>,
        types: &[Vec<TypeId>],
        ty: TypeId,
        span: Span,
    ) -> ExprId {
        for (position, parameter) in
            self.builder.program[function].parameters.clone().into_iter().enumerate().skip(1)
        {
            operands[position] = self.cast_among(
                operands[position],
                &types[position],
                self.builder.program[parameter].ty,
                span,
            );
        }
        let call = self.invoke(function, operands, false, span);
        self.builder.cast(call, ty)
    }

    /// `(ty) value`, whose object has one of `types`.
    fn cast_among(&mut self, value: ExprId, types: &[TypeId], ty: TypeId, span: Span) -> ExprId {
        let [misfits, doubtful] = [Fit::No, Fit::Maybe].map(|fit| self.with_fit(types, ty, fit));
        if misfits.is_empty() && doubtful.is_empty() {
            return self.builder.cast(value, ty);
        }
        let (mut steps, [object]) = self.settle([value]);
        self.refuse_doubtful(&mut steps, object, &doubtful, ty);
        if !misfits.is_empty() {
            let fails = self.is_one_of(object, &misfits);
            self.guard(&mut steps, fails, Fault::Cast, span);
        }
        let converted = self.builder.cast(object, ty);
        self.after(steps, converted, span)
    }

    /// `value instanceof ty`, where its object has one of `types`.
    fn instance_among(
        &mut self,
        value: ExprId,
        types: &[TypeId],
        ty: TypeId,
        span: Span,
    ) -> ExprId {
        let [fitting, doubtful] = [Fit::Yes, Fit::Maybe].map(|fit| self.with_fit(types, ty, fit));
        let (mut steps, [object]) = self.settle([value]);
        self.refuse_doubtful(&mut steps, object, &doubtful, ty);
        let test = match fitting.len() == types.len() {
            true => self.compare(BinaryOp::NotEqual, object, 0),
            false => self.is_one_of(object, &fitting),
        };
        self.after(steps, test, span)
    }

    /// Both operands are settled.
    fn store_check(&mut self, operands: &[ExprId], types: &[Vec<TypeId>], span: Span) -> ExprId {
        let mut steps = Vec::new();
        for &array in &types[0] {
            let (element, mut own) = (self.element_type(array), Vec::new());
            let [misfits, doubtful] =
                [Fit::No, Fit::Maybe].map(|fit| self.with_fit(&types[1], element, fit));
            self.refuse_doubtful(&mut own, operands[1], &doubtful, element);
            if !misfits.is_empty() {
                let fails = self.is_one_of(operands[1], &misfits);
                self.guard(&mut own, fails, Fault::Store, span);
            }
            if !own.is_empty() {
                let is_it = self.is_one_of(operands[0], &[array]);
                steps.push(self.when(is_it, own));
            }
        }
        let void = self.builder.void();
        self.builder.expression(ExprKind::Then(steps, None), void, span)
    }

    /// `==`. Which strings the library makes anew is its own choice.
    fn identity(&mut self, answer: &Answer, operands: &[ExprId], span: Span) -> ExprId {
        let strings = answer.operands.iter().map(|&side| {
            let objects = self.flow.pointers.objects_in(side).filter_map(|one| self.flow.pointers.objects.get_index(one));
            let strings = objects.filter(|(_, object)| matches!(self.sort(object.ty), Sort::Class(class) if self.classes.is(class, "String")));
            strings.map(|(origin, _)| matches!(origin, Origin::Expression(_))).max()
        });
        if strings.collect::<Option<Vec<bool>>>().is_some_and(|are_made| are_made.contains(&true)) {
            self.builder.rely(
                Assumption::UsualLibrary,
                span,
                "a method of the library gives a new string just where OpenJDK's does",
            );
        }
        self.builder.binary(BinaryOp::Equal, operands[0], operands[1], span)
    }

    fn with_fit(&self, types: &[TypeId], ty: TypeId, fit: Fit) -> Vec<TypeId> {
        types.iter().copied().filter(|&own| self.fit(own, ty) == fit).collect()
    }

    fn refuse_doubtful(
        &mut self,
        steps: &mut Vec<StmtId>,
        object: ExprId,
        doubtful: &[TypeId],
        ty: TypeId,
    ) {
        if !doubtful.is_empty() {
            let name = format!("a test for `{}`", self.type_name(ty));
            let (is_doubtful, refusal) =
                (self.is_one_of(object, doubtful), self.refusal(&name, self.span_of(object)));
            steps.push(self.when(is_doubtful, vec![refusal]));
        }
    }

    /// Whether the settled `object` was made as one of `types`.
    pub(in crate::java) fn is_one_of(&mut self, object: ExprId, types: &[TypeId]) -> ExprId {
        let (truth, span, mut any) = (self.builder.bool(), self.span_of(object), None);
        for &ty in types {
            let kind = ExprKind::IsOf(self.copy(self.unconverted(object)), self.element_type(ty));
            let test = self.builder.expression(kind, truth, span);
            any = Some(any.map_or(test, |any| self.logical(LogicalOp::Or, any, test)));
        }
        any.unwrap_or_else(|| self.truth(false, span))
    }

    /// One object stands for all of the library's that are neither read nor compared, so that a
    /// loop which prints needs no heap.
    fn drop_unseen_allocations(&mut self) {
        let unseen = self.flow.pointers.objects.iter().filter_map(|(origin, object)| {
            match (*origin, self.sort(object.ty)) {
                (Origin::Expression(made), Sort::Class(class))
                    if !object.is_read && !object.is_compared =>
                {
                    Some((made, class))
                }
                _ => None,
            }
        });
        for (made, class) in unseen.collect::<Vec<_>>() {
            if matches!(self.builder.program[made].kind, ExprKind::Allocate { .. }) {
                let only = self.only_object(class, self.span_of(made));
                self.replace(made, only);
            }
        }
    }
}
