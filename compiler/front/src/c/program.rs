//! The program as a whole: the order of checking, the startup code and the entry.

use super::function::{Routine, RoutineId};
use super::recovery::is_closed;
use super::types::{Extent, Ty};
use super::variable::Global;
use super::{C, Context};
use crate::syntax::{SyntaxKind, SyntaxNode};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::diagnostic::{Diagnostic, Severity};
use ir_specs::source::Span;
use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

impl C {
    pub(super) fn program(&mut self) {
        let units = self.units.len();
        let (stubs, others): (Vec<_>, Vec<_>) =
            (0..units).partition(|&unit| self.units[unit].is_stub);
        for unit in stubs.into_iter().chain(others) {
            self.enter(Context { unit, space: self.units[unit].root, site: None });
            if units > 1 {
                self.note_record_texts();
            }
            self.unit().parse.root().children().for_each(|item| self.top_item(&item));
        }
        self.remove_unrivalled_bodies();
        self.spoil_undefined();
        self.resolve_aliases();
        self.complete_tentative_arrays();
        self.complete_functions(0);
        let completed = self.functions.all.len();
        self.entry();
        self.exit_from_main();
        self.complete_functions(completed);
        self.refuse_broken_functions();
        let completed = self.functions.all.len();
        self.add_launchers();
        self.complete_functions(completed);
        self.unwind_after_jumps();
        self.refuse_variadic_entries();
        self.startup();
        self.describe_interface();
        self.report_deferred_errors();
        self.warn_of_unmatched_removals();
    }

    /// Reports the syntax errors of the present unit. Those in a function's body, in a declaration of C
    /// or among the members of a class of C++ wait until that is needed.
    pub(super) fn report_syntax_errors(&mut self) {
        let parse = self.unit().parse.clone();
        for (range, message) in &parse.errors {
            if confining_node(&parse.root(), *range, self.is_cpp()).is_none() {
                self.builder.error((self.builder.locate)(*range), message);
            }
        }
    }

    /// The first syntax error in `node`, counting those in bodies within it or not.
    pub(super) fn first_syntax_error(
        &self,
        node: &SyntaxNode,
        in_bodies: bool,
    ) -> Option<Diagnostic> {
        let (parse, whole) = (&self.unit().parse, node.text_range());
        let first = parse.errors.partition_point(|(range, _)| range.start() < whole.start());
        let mut inside =
            parse.errors[first..].iter().take_while(|(range, _)| range.start() < whole.end());
        let (range, message) = inside.find(|(range, _)| {
            in_bodies || confining_node(&parse.root(), *range, true).as_ref() == Some(node)
        })?;
        Some(Diagnostic::error((self.builder.locate)(*range), message))
    }

    /// Makes every run stop at once, at something that is not modelled.
    pub(super) fn refuse_program(&mut self, name: &str, span: Span) {
        let refused = self.unsupported(name, Ty::VOID, span);
        self.globals.dynamic.push(self.builder.evaluate(refused));
    }

    /// `int a[];` has one element, if nothing else says.
    fn complete_tentative_arrays(&mut self) {
        for global in self.globals.all.keys() {
            let known = &self.globals.all[global];
            if let (Some((element, Extent::Unknown)), true) =
                (self.types.element(known.ty), known.is_defined)
            {
                self.globals.all[global].ty = self.types.array(element, Extent::Fixed(1));
            }
            let Global { variable, ty, .. } = self.globals.all[global];
            if let Some(variable) =
                variable.filter(|&own| !self.has_room(self.variables[own].ty, ty))
            {
                self.set_type(variable, ty);
            }
        }
    }

    /// Checks the functions from the `first` on, and those that this brings in.
    fn complete_functions(&mut self, mut first: usize) {
        while first < self.functions.all.len() {
            let routines: Vec<RoutineId> = self.functions.all.keys().skip(first).collect();
            first = self.functions.all.len();
            routines.iter().for_each(|&routine| self.check_body(routine));
            routines.iter().for_each(|&routine| self.stand_in(routine));
            routines.iter().for_each(|&routine| self.complete_library_function(routine));
        }
    }

    fn entry(&mut self) {
        let Some(&routine) = self.functions.by_link_name.get("main") else { return };
        let Routine { function: Some(main), definition: Some(_), span, .. } =
            self.functions.all[routine]
        else {
            return;
        };
        self.builder.program.main = Some(main);
        let Function { parameters, body: Some(body), .. } = self.builder.program[main].clone()
        else {
            return;
        };
        let Some(&count) =
            parameters.first().filter(|&&count| self.variables[count].ty.kind == Ty::INT.kind)
        else {
            return;
        };
        let mentions = Mentions::of(
            &self.builder.program,
            self.builder.program.functions.values().flat_map(Function::roots),
        );
        if mentions.functions.contains(&main) {
            return;
        }
        let name = self.builder.program[count].name.clone();
        let any = Initial::Value(self.make(ExprKind::Arbitrary(name), Ty::INT, span));
        let mut statements = vec![self.builder.statement(StmtKind::Declare(count, any), span)];
        let outer = self.builder.frame.function.replace(main);
        let has_name = !parameters.iter().any(|one| mentions.variables.contains(one))
            || self.builder.assumes(Assumption::SimpleInputs, span, "`argc` is positive");
        self.builder.frame.function = outer;
        let (given, zero) = (self.variable(count, span), self.constant(0, Ty::INT, span));
        let order = if has_name { BinaryOp::Greater } else { BinaryOp::GreaterEqual };
        let is_count = self.builder.binary(order, given, zero, span);
        statements.push(self.builder.statement(StmtKind::Assume(is_count), span));
        for (position, &parameter) in parameters.iter().enumerate().skip(1) {
            let (ty, count) = (self.variables[parameter].ty, self.variable(count, span));
            let value = match position {
                _ if !mentions.variables.contains(&parameter) => continue,
                1 => self.call_prelude("__psqc_arguments", &[count], span).unwrap_or(count),
                _ => self.unsupported("the environment", ty, span),
            };
            let value = Initial::Value(self.cast(value, ty));
            statements.push(self.builder.statement(StmtKind::Declare(parameter, value), span));
        }
        statements.push(body);
        let body =
            self.builder.statement(StmtKind::Scope(statements), self.builder.program[body].span);
        let entry = &mut self.builder.program.functions[main];
        (entry.parameters, entry.body) = (Vec::new(), Some(body));
    }

    /// Sets up the globals, leaving out what would stop every run although nothing uses it.
    fn startup(&mut self) {
        self.order_initialisers();
        self.open_standard_streams();
        for routine in self.functions.before_main.clone() {
            let call =
                self.call_routine(routine, None, Vec::new(), self.functions.all[routine].span);
            self.globals.dynamic.push(self.builder.evaluate(call));
        }
        self.refuse_spoilt_globals();
        let mentions = self.mentions_outside_unused_literals();
        let (mut declarations, mut assignments) = (Vec::new(), Vec::new());
        for global in self.globals.all.values() {
            let is_mentioned = |variable: &VariableId| mentions.variables.contains(variable);
            let is_optional = global.is_hidden || !global.is_defined;
            let Some(variable) =
                global.variable.filter(|variable| !is_optional || is_mentioned(variable))
            else {
                continue;
            };
            let initial = if global.is_defined { Initial::Zero } else { Initial::Arbitrary };
            let statements = global.initialisation.clone().unwrap_or_default();
            let Some(&first) = statements.first() else {
                declarations.push(
                    self.builder.statement(StmtKind::Declare(variable, initial), global.span),
                );
                if !global.is_defined {
                    let message = format!(
                        "`{}` is never defined, so it starts with an arbitrary value",
                        global.name
                    );
                    self.builder.diagnostics.push(Diagnostic::warning(global.span, message));
                }
                continue;
            };
            // A value may hold the address of a global that is declared later.
            if is_computed(&self.builder.program, first) {
                declarations.push(
                    self.builder.statement(StmtKind::Declare(variable, initial), global.span),
                );
                assignments.push(first);
            } else {
                declarations.push(first);
            }
            assignments.extend(&statements[1..]);
        }
        self.builder.program.startup =
            [declarations, assignments, self.globals.dynamic.clone()].concat();
    }

    /// Says what code outside the program can name, and what it cannot make null.
    fn describe_interface(&mut self) {
        self.builder.program.external = self.external_variables();
        let program = &self.builder.program;
        let parameters = program.functions.values().flat_map(|function| &function.parameters);
        let is_reference = |&&one: &&VariableId| {
            self.types.referent(self.variables[one].ty).is_some()
                || program.language == Language::Cpp && program[one].name == "this"
        };
        self.builder.program.references = parameters.filter(is_reference).copied().collect();
    }

    fn mentions_outside_unused_literals(&self) -> Mentions {
        let program = &self.builder.program;
        let mut mentions =
            Mentions::of(program, program.functions.values().flat_map(Function::roots));
        mentions.add(program, self.globals.dynamic.iter().copied().map(Child::Statement));
        let (hidden, named): (Vec<_>, Vec<_>) =
            self.globals.all.values().partition(|global| global.is_hidden);
        // A literal is made after those that it mentions.
        for global in named.into_iter().chain(hidden.into_iter().rev()) {
            if !global.is_hidden
                || global.variable.is_some_and(|own| mentions.variables.contains(&own))
            {
                mentions.add(
                    program,
                    global.initialisation.iter().flatten().copied().map(Child::Statement),
                );
            }
        }
        mentions
    }

    /// A global whose initial value is not modelled is refused where it is used. Also gives each
    /// use of a global the type that it has in the end.
    fn refuse_spoilt_globals(&mut self) {
        let program = &self.builder.program;
        let (mut spoilt, mut pending) = (FxHashMap::default(), Vec::new());
        let mut users: FxHashMap<VariableId, Vec<VariableId>> = FxHashMap::default();
        for global in self.globals.all.values() {
            let Some(variable) = global.variable else { continue };
            pending.extend(self.unmodelled(global.ty).map(|name| (variable, name.to_owned())));
            let statements = global.initialisation.iter().flatten();
            for part in
                statements.flat_map(|&statement| program.descendants(Child::Statement(statement)))
            {
                let Child::Expression(part) = part else { continue };
                match &program[part].kind {
                    ExprKind::Unsupported(name) => pending.push((variable, name.clone())),
                    &ExprKind::Variable(used) if used != variable => {
                        users.entry(used).or_default().push(variable)
                    }
                    _ => {}
                }
            }
        }
        while let Some((variable, name)) = pending.pop() {
            pending.extend(
                users.remove(&variable).into_iter().flatten().map(|user| (user, name.clone())),
            );
            spoilt.insert(variable, name);
        }
        for global in self.globals.all.values_mut() {
            if global.variable.take_if(|variable| spoilt.contains_key(variable)).is_some() {
                global.initialisation = None;
            }
        }
        let Program { expressions, variables, .. } = &mut self.builder.program;
        for expression in expressions.values_mut() {
            if let ExprKind::Variable(variable) = expression.kind {
                expression.ty = variables[variable].ty;
                if let Some(name) = spoilt.get(&variable) {
                    expression.kind = ExprKind::Unsupported(name.clone());
                }
            }
        }
    }

    /// An error in what no entry can come to is only a warning.
    fn report_deferred_errors(&mut self) {
        let errors = self.functions.errors.clone();
        if errors.is_empty() && !self.has_broken_items() {
            return;
        }
        let reached = self.reached_functions();
        self.report_broken_items(reached.as_ref());
        for (function, errors) in errors {
            let name = &self.builder.program[function].name;
            let help = format!("`{name}` is never called, so psqc goes on without it");
            self.builder.diagnostics.extend(
                match reached.as_ref().is_none_or(|all| all.contains(&function)) {
                    true => errors,
                    false => vec![
                        Diagnostic { severity: Severity::Warning, ..errors[0].clone() }
                            .with_help(help),
                    ],
                },
            );
        }
    }

    /// Those that the entries can call, unless any function may be an entry.
    fn reached_functions(&self) -> Option<FxHashSet<FunctionId>> {
        let program = &self.builder.program;
        let is_named = |name: &str| {
            self.options.entry.as_ref().is_some_and(|entry| {
                name.strip_suffix(entry)
                    .is_some_and(|outer| outer.is_empty() || outer.ends_with("::"))
            })
        };
        let mut pending: Vec<FunctionId> =
            program.functions.keys().filter(|&id| is_named(&program[id].name)).collect();
        if pending.is_empty() {
            pending.push(program.main?);
            pending.extend(program.functions.keys().filter(|&id| program[id].has_contract));
        }
        pending.extend(
            Mentions::of(program, program.startup.iter().copied().map(Child::Statement)).functions,
        );
        let mut reached = FxHashSet::default();
        while let Some(function) = pending.pop() {
            if reached.insert(function) {
                pending.extend(Mentions::of(program, program[function].roots()).functions);
            }
        }
        Some(reached)
    }
}

/// The functions and variables that some code names.
#[derive(Default)]
pub(super) struct Mentions {
    pub(super) functions: FxHashSet<FunctionId>,
    pub(super) variables: FxHashSet<VariableId>,
}

impl Mentions {
    pub(super) fn of(program: &Program, code: impl Iterator<Item = Child>) -> Self {
        let mut all = Self::default();
        all.add(program, code);
        all
    }

    fn add(&mut self, program: &Program, code: impl Iterator<Item = Child>) {
        for part in code.flat_map(|root| program.descendants(root)) {
            let Child::Expression(part) = part else { continue };
            match program[part].kind {
                ExprKind::Call(Callee::Function(function), _)
                | ExprKind::FunctionAddress(function) => {
                    self.functions.insert(function);
                }
                ExprKind::Variable(variable) => _ = self.variables.insert(variable),
                _ => {}
            }
        }
    }
}

fn is_computed(program: &Program, declaration: StmtId) -> bool {
    matches!(program[declaration].kind, StmtKind::Declare(_, Initial::Value(value))
        if !matches!(program[value].kind, ExprKind::Constant(_)))
}

/// What a syntax error spoils: in C++ the innermost body of a function or list of a class's members
/// around it, and in C the outermost body or the whole item.
fn confining_node(root: &SyntaxNode, error: TextRange, is_cpp: bool) -> Option<SyntaxNode> {
    let token = root.token_at_offset(error.start()).right_biased()?;
    token.parent_ancestors().find(|node| {
        let kinds = (node.kind(), node.parent().map(|parent| parent.kind()));
        let is_outermost = node.ancestors().nth(2).as_ref() == Some(root);
        let confines = match kinds {
            (SyntaxKind::Block, Some(SyntaxKind::Function)) => is_cpp || is_outermost,
            (SyntaxKind::Members, Some(SyntaxKind::Class)) => is_cpp,
            (SyntaxKind::Error, Some(SyntaxKind::File)) => !is_cpp,
            _ => false,
        };
        confines && error.start() < node.text_range().end() && is_closed(node)
    })
}
