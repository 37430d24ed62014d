//! What a run does before its entry method: it initialises the method's class, and makes the
//! objects that the method is given.
//!
//! That is the work of the method's launcher, whose own parameters are all the numbers and arrays
//! of numbers in those objects, so that a counterexample names them as `this.size`.

use super::Java;
use super::class::{CONSTRUCTOR, ClassId, MethodId};
use super::types::Sort;
use crate::common::{self, Checker};
use crate::syntax::SyntaxKind;
use ir_specs::ast::*;
use ir_specs::source::Span;

/// The most objects and arrays that a launcher describes.
const MOST_PARTS: usize = 64;

struct Launch {
    launcher: FunctionId,
    span: Span,
    /// The classes of the objects that lead to the present one.
    path: Vec<ClassId>,
    parts: usize,
    /// Under JML, the arrays and objects so far, any of which a later one of its type may be.
    references: Option<Vec<VariableId>>,
}

impl Java {
    pub(super) fn add_launchers(&mut self) {
        let main = self.main_method();
        self.builder.program.main = main.and_then(|main| self.classes[main].function);
        for method in self.classes.methods.keys() {
            if let (Some(function), Some(_)) =
                (self.classes[method].function, &self.classes[method].node)
            {
                self.add_launcher(method, function, Some(method) == main);
            }
        }
    }

    fn add_launcher(&mut self, method: MethodId, function: FunctionId, is_main: bool) {
        let class = self.classes[method].class;
        let Function { span, parameters, body, .. } = self.builder.program[function].clone();
        let program = &self.builder.program;
        let is_ignored = |parameter: VariableId| {
            let mut parts =
                body.into_iter().flat_map(|body| program.descendants(Child::Statement(body)));
            is_main && !program[function].has_contract
                && !parts.any(|part| matches!(part, Child::Expression(value) if self.as_variable(value) == Some(parameter)))
        };
        let ignored: Vec<bool> =
            parameters.iter().map(|&parameter| is_ignored(parameter)).collect();
        let is_given = |(&parameter, &is_ignored): (&VariableId, &bool)| {
            is_ignored || self.is_plain(program[parameter].ty)
        };
        let is_specified = self.specified.contains(&function);
        if self.classes[class].initialiser.is_none()
            && !is_specified
            && parameters.iter().zip(&ignored).all(is_given)
        {
            return;
        }
        let (name, void) = (format!("<start {}>", self.classes[method].name), self.builder.void());
        let launcher = self.function(class, &name, void, true, span);
        self.builder.program.launchers.insert(function, launcher);
        self.within(self.classes.library("Object"), span, |java| {
            common::statement::function_body(java, launcher, span, |java| {
                let mut steps = Vec::from_iter(java.trigger(class, span));
                if is_specified {
                    steps.extend(java.forget_statics(class, span));
                }
                let (mut launch, mut arguments) = (
                    Launch {
                        launcher,
                        span,
                        path: Vec::new(),
                        parts: 0,
                        references: is_specified.then(Vec::new),
                    },
                    Vec::new(),
                );
                for (parameter, is_ignored) in parameters.into_iter().zip(ignored) {
                    let Variable { name, ty, .. } = java.builder.program[parameter].clone();
                    let value =
                        match java.classes[method].name == CONSTRUCTOR && arguments.is_empty() {
                            true => Some(java.allocate(class, span)),
                            false if is_ignored => Some(java.number(0, ty, span)),
                            false if is_main && java.takes_strings(method) => {
                                Some(java.command_line(&name, ty, span))
                            }
                            false => java.input(&mut launch, &name, ty, false),
                        };
                    arguments.push(value.unwrap_or_else(|| {
                        let name =
                            format!("an entry that is given an arbitrary `{}`", java.type_name(ty));
                        java.builder.expression(ExprKind::Unsupported(name), ty, span)
                    }));
                }
                let call = java
                    .spoilt(&arguments)
                    .unwrap_or_else(|| java.invoke(function, arguments, false, span));
                steps.push(java.builder.evaluate(call));
                steps
            })
        });
    }

    /// Makes the numbers and truth values arbitrary that earlier calls may have left in `class`.
    fn forget_statics(&mut self, class: ClassId, span: Span) -> Vec<StmtId> {
        let fields =
            self.classes.fields.values().filter(|field| field.class == class && !field.is_final);
        let mut globals: Vec<VariableId> = fields.filter_map(|field| field.variable).collect();
        globals.retain(|&global| {
            matches!(self.sort(self.builder.program[global].ty), Sort::Integer | Sort::Boolean)
        });
        let forget =
            |global| self.builder.statement(StmtKind::Declare(global, Initial::Arbitrary), span);
        globals.into_iter().map(forget).collect()
    }

    /// Up to `MAXSIZE` strings, in an array of type `ty`.
    fn command_line(&mut self, name: &str, ty: TypeId, span: Span) -> ExprId {
        let (steps, count) = self.any_length(name, span);
        let (array, string) = (
            self.nested_arrays(ty, &[count], span),
            self.allocate(self.classes.library("String"), span),
        );
        let array = self.filled(array, string);
        self.after(steps, array, span)
    }

    /// Up to `MAXSIZE` arbitrary elements.
    fn any_array(&mut self, name: &str, ty: TypeId, span: Span) -> ExprId {
        let (steps, count) = self.any_length(name, span);
        let (held, int) =
            (self.as_variable(count).expect("the length has been settled"), self.int());
        let most = [(); 2].map(|()| self.builder.expression(ExprKind::MaxSize, int, span));
        // This changes nothing, but tells the lowering how much room the array needs.
        let count = self.builder.least(held, most);
        let allocation = ExprKind::Allocate { count, zeroed: false, lifetime: Lifetime::Collected };
        let array = self.builder.expression(allocation, ty, span);
        self.after(steps, array, span)
    }

    /// Under JML, either `fresh` or an earlier reference of its type.
    fn or_earlier(&mut self, launch: &mut Launch, name: &str, fresh: ExprId) -> ExprId {
        let Some(references) = &mut launch.references else { return fresh };
        let (span, truth, ty) = (launch.span, self.builder.bool(), self.builder.program[fresh].ty);
        let variable = self.builder.hidden_variable(name, ty, span);
        let mut steps =
            vec![self.builder.statement(StmtKind::Declare(variable, Initial::Value(fresh)), span)];
        for &earlier in references.iter() {
            if self.builder.program[earlier].ty == ty {
                let choice = format!("{name} == {}", self.builder.program[earlier].name);
                let condition = self.builder.expression(ExprKind::Arbitrary(choice), truth, span);
                let [own, earlier] = [variable, earlier].map(|one| self.builder.place(one, span));
                let then = self.store(own, earlier);
                steps.push(
                    self.builder.statement(StmtKind::If { condition, then, otherwise: None }, span),
                );
            }
        }
        references.push(variable);
        let chosen = self.builder.place(variable, span);
        self.after(steps, chosen, span)
    }

    /// A number up to `MAXSIZE`, and the steps that choose it.
    fn any_length(&mut self, name: &str, span: Span) -> (Vec<StmtId>, ExprId) {
        let int = self.int();
        let [count, most] = [ExprKind::Arbitrary(format!("{name}.length")), ExprKind::MaxSize]
            .map(|kind| self.builder.expression(kind, int, span));
        let (mut steps, [count]) = self.settle([count]);
        let copy = self.copy(count);
        for bound in [
            self.compare(BinaryOp::GreaterEqual, count, 0),
            self.builder.binary(BinaryOp::LessEqual, copy, most, span),
        ] {
            steps.push(self.builder.statement(StmtKind::Assume(bound), span));
        }
        (steps, count)
    }

    /// Whether `ty` is a number, a truth value or an array of them, which any entry can be given.
    fn is_plain(&self, ty: TypeId) -> bool {
        match self.sort(ty) {
            Sort::Array(element) => self.is_plain(element),
            sort => matches!(sort, Sort::Integer | Sort::Boolean),
        }
    }

    /// An arbitrary value, if `ty` has such values. Where it
    /// `repeats`, each evaluation gives a new one.
    fn input(
        &mut self,
        launch: &mut Launch,
        name: &str,
        ty: TypeId,
        repeats: bool,
    ) -> Option<ExprId> {
        let span = launch.span;
        match self.sort(ty) {
            Sort::Array(element)
                if launch.references.is_some()
                    && !repeats
                    && matches!(self.sort(element), Sort::Integer | Sort::Boolean) =>
            {
                let array = self.any_array(name, ty, span);
                Some(self.or_earlier(launch, name, array))
            }
            _ if self.is_plain(ty) && !repeats => {
                let parameter = self.parameter(launch.launcher, name, ty, span);
                Some(self.builder.place(parameter, span))
            }
            Sort::Integer | Sort::Boolean => {
                Some(self.builder.expression(ExprKind::Arbitrary(name.into()), ty, span))
            }
            Sort::Array(element) => {
                let (int, element) =
                    (self.int(), self.input(launch, &format!("{name}[]"), element, true)?);
                let length = self.builder.expression(ExprKind::MaxSize, int, span);
                let array = self.nested_arrays(ty, &[length], span);
                Some(self.filled(array, element))
            }
            Sort::Class(class) if self.classes[class].is_enum => {
                let mut constants = self.enum_constants(class, span).into_iter();
                let (first, truth) = (constants.next()?, self.builder.bool());
                Some(constants.fold(first, |others, constant| {
                    let is_chosen =
                        self.builder.expression(ExprKind::Arbitrary(name.into()), truth, span);
                    self.builder.expression(
                        ExprKind::Conditional(is_chosen, constant, others),
                        ty,
                        span,
                    )
                }))
            }
            Sort::Class(class) => {
                let object = self.input_object(launch, name, class, repeats)?;
                Some(if repeats { object } else { self.or_earlier(launch, name, object) })
            }
            _ => None,
        }
    }

    /// A field that nothing reads stays zero.
    fn input_object(
        &mut self,
        launch: &mut Launch,
        name: &str,
        class: ClassId,
        repeats: bool,
    ) -> Option<ExprId> {
        let (span, lineage) = (launch.span, self.classes.lineage(class).to_vec());
        launch.parts += 1;
        if self.classes[class].is_abstract
            || lineage.iter().any(|&class| self.classes.is_opaque(class))
            || launch.path.contains(&class)
            || launch.parts > MOST_PARTS
        {
            return None;
        }
        launch.path.push(class);
        let mut steps = Vec::from_iter(self.trigger(class, span));
        let object = self.blank_object(&mut steps, class, span);
        steps.push(self.give_tag(object, class));
        for owner in lineage.into_iter().rev() {
            for (own, field) in self.classes[owner].fields.clone() {
                let is_declared = self.classes[field]
                    .node
                    .iter()
                    .any(|node| node.kind() == SyntaxKind::Declarator);
                if !self.classes[field].is_static && (self.classes[field].is_read || !is_declared) {
                    let ty = self.field_type(field);
                    let (value, copy) = (
                        self.input(launch, &format!("{name}.{own}"), ty, repeats)?,
                        self.copy(object),
                    );
                    let place = self.field_place(copy, field, span);
                    steps.push(self.store(place, value));
                }
            }
        }
        launch.path.pop();
        Some(self.after(steps, object, span))
    }
}
