//! The state that an entry of ACSL is verified from: any that its precondition allows.
//!
//! Globals are arbitrary. A pointer has exactly the elements that `\valid` gives it. The launcher
//! may offer more states than the precondition allows, since the entry assumes that afterwards.

mod alias;
mod layout;
mod pointers;
mod region;
mod survey;

use super::build::new_function;
use super::function::Specified;
use super::term::{Binding, Scope, Terms};
use super::{Host, Understood, parser};
use crate::common::Builder;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;
use survey::Survey;

struct Launch<'t, 'h, H> {
    terms: &'t mut Terms<'h, H>,
    steps: Vec<StmtId>,
    /// Those that the entry's code can tell a pointer into from any other.
    globals: Vec<VariableId>,
    survey: Survey,
    /// The shapes of the ranges that a precondition keeps wholly apart.
    separated: Vec<Vec<String>>,
    span: Span,
}

/// The launcher of `function`, without a body yet.
pub(crate) fn new_launcher(builder: &mut Builder, function: FunctionId) -> FunctionId {
    let (span, void) = (builder.program[function].span, builder.void());
    let name = format!("<start {}>", builder.program[function].name);
    let launcher = new_function(builder, name, &[], void, span);
    builder.program.launchers.insert(function, launcher);
    launcher
}

/// Gives `function` a launcher that makes `globals` arbitrary.
pub(crate) fn add_launcher(host: &mut impl Host, function: FunctionId, globals: &[VariableId]) {
    let builder = host.builder();
    let specified = builder.annotations.specified.get(&function).cloned().unwrap_or_default();
    let (span, launcher) = (builder.program[function].span, new_launcher(builder, function));
    let (first_statement, first_expression) =
        (builder.program.statements.len(), builder.program.expressions.len());
    let survey = Survey::of(builder, function);
    Terms::new(host).define(launcher, |terms| {
        let forget =
            |&global| terms.b().statement(StmtKind::Declare(global, Initial::Arbitrary), span);
        let steps = globals.iter().map(forget).collect();
        // What cannot change matters only to a comparison of addresses.
        let program = &terms.b().program;
        let is_constant = |one: VariableId| {
            program[one].owner.is_none() && (program[one].is_read_only || !program[one].is_hidden)
        };
        let is_host =
            |one: &VariableId| globals.contains(one) || survey.equates && is_constant(*one);
        let globals = survey.variables.iter().copied().filter(is_host).collect();
        let mut launch = Launch { terms, steps, globals, survey, separated: Vec::new(), span };
        launch.call(function, launcher, &specified);
        launch.steps
    });
    // A trace then shows this in few steps. A refusal and an assumption keep their spans, and so
    // does a place, whose text names the object that it is given.
    let program = &mut host.builder().program;
    for value in program.expressions.values_mut().skip(first_expression) {
        let stays = value.kind.is_place() || matches!(value.kind, ExprKind::Unsupported(_));
        value.span = if stays { value.span } else { span };
    }
    for statement in program.statements.values_mut().skip(first_statement) {
        statement.span =
            if let StmtKind::Assume(_) = statement.kind { statement.span } else { span };
    }
}

impl<H: Host> Launch<'_, '_, H> {
    fn call(&mut self, function: FunctionId, launcher: FunctionId, specified: &Specified) {
        let parameters = self.terms.b().program[function].parameters.clone();
        let variables: Vec<VariableId> =
            parameters.iter().map(|&one| self.argument(launcher, one)).collect();
        if let Err(gap) = self.allocate(specified, &variables) {
            let refusal = self.terms.clause(self.span, |_| Err(gap));
            self.steps.push(self.terms.b().evaluate(refusal));
        }
        self.steps.extend(specified.launched.map(|flag| self.terms.set_flag(flag, true)));
        let arguments =
            variables.into_iter().map(|variable| self.terms.place_of(variable)).collect();
        let call = self.terms.invoke(function, arguments, self.span);
        self.steps.push(self.terms.b().evaluate(call));
    }

    /// A pointer is null until it is laid out, and all else is a parameter of the launcher.
    fn argument(&mut self, launcher: FunctionId, parameter: VariableId) -> VariableId {
        let builder = self.terms.b();
        let Variable { name, ty, span, alignment, .. } = builder.program[parameter].clone();
        let variable = builder.variable(&name, ty, span);
        builder.program.variables[variable].alignment = alignment;
        match builder.program[ty] {
            Type::Pointer(_) => {
                self.steps.push(builder.statement(StmtKind::Declare(variable, Initial::Zero), span))
            }
            _ => builder.program.functions[launcher].parameters.push(variable),
        }
        variable
    }

    fn allocate(&mut self, specified: &Specified, arguments: &[VariableId]) -> Understood<()> {
        let pointers = self.described_pointers(specified, arguments)?;
        let (mut stages, mut earlier) = (pointers::stages(&pointers)?, Vec::new());
        while let Some(stage) = stages.pop() {
            let mut regions =
                stage.into_iter().map(|one| self.measure(one)).collect::<Understood<Vec<_>>>()?;
            if stages.is_empty() {
                regions.extend(self.undescribed_regions(&pointers, arguments));
            }
            self.lay_out(&regions, &earlier)?;
            earlier.extend(regions);
        }
        // What a pointer is stored in must stay until that is set.
        earlier.iter().rev().try_for_each(|region| self.allow_null(region))?;
        if pointers.values().any(|one| one.is_circular) {
            self.assume_readable(specified, arguments);
        }
        Ok(())
    }

    /// Has each proof say that the launcher leaves out some states.
    fn leave_out(&mut self, span: Span, assumed: &str) {
        self.terms.b().rely(Assumption::SimpleInputs, span, assumed);
    }

    /// The term `text`, over `variables`.
    fn formula(&mut self, text: &str, variables: &[(&str, VariableId)]) -> Understood<ExprId> {
        let names =
            variables.iter().map(|&(name, variable)| (name.to_owned(), Binding::Logical(variable)));
        let scope = Scope { names: names.collect(), ..Scope::default() };
        self.terms.operand(&parser::parse(text, self.span)?, &scope)
    }
}
