//! The front end of Java. This file holds the checker's state, and the order of its work.
//!
//! A Java type is an `ast` type: a class is a pointer to its record, `T[]` a pointer to `T`, and
//! the type of `null` a pointer to `Void`. An expression of an unmodelled type is always
//! `Unsupported`, and so is anything that has one as an operand.

mod annotations;
mod array;
mod attempt;
mod call;
mod callback;
mod class;
mod constant;
mod entry;
mod expression;
mod floating;
mod format;
mod grammar;
mod imports;
mod initialise;
mod library;
mod member;
mod method;
mod name;
mod nullness;
mod object;
mod operand;
mod operator;
mod overload;
mod place;
mod printing;
mod statement;
mod string;
mod switch;
mod types;
mod unwind;

pub use imports::add_neighbours;

use super::Checked;
use super::annotation;
use super::common::{Builder, Checker, Scopes};
use crate::syntax::SyntaxNode;
use crate::{Reading, SourceSet};
use class::{ClassId, Classes};
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

struct Java {
    builder: Builder,
    /// Bits in an `int`.
    width: u32,
    classes: Classes,
    context: Context,
    /// The functions whose bodies are still to be checked.
    unchecked: Vec<method::Body>,
    objects: object::Objects,
    strings: string::Strings,
    exceptions: unwind::Exceptions,
    causes: callback::Causes,
    /// What each switch expression can yield.
    switch_results: FxHashMap<ExprId, Vec<ExprId>>,
    /// The assignments whose target is known.
    resolved_assignments: FxHashSet<SyntaxNode>,
    /// Hidden globals, which start as zero. Only those that the program uses are declared.
    globals: Vec<VariableId>,
    /// The methods that have a contract of JML.
    specified: FxHashSet<FunctionId>,
    nullness: nullness::Nullness,
}

/// Where in the program the checker is.
struct Context {
    class: ClassId,
    this: Option<VariableId>,
    locals: Scopes<Local>,
    local_classes: Vec<String>,
    labels: Vec<statement::StatementLabel>,
    /// The switch expressions around, innermost last.
    switches: Vec<switch::Yields>,
    region: Option<unwind::RegionId>,
    /// What `T` stands for in a method of the library.
    element: Option<TypeId>,
    /// Whether an expression is checked only to see if it is a constant, and then dropped.
    is_probing: bool,
    /// Whether private members count as visible, as `spec_public` makes them in JML.
    sees_all: bool,
}

#[derive(Clone, Copy)]
struct Local {
    variable: VariableId,
    /// Whether it is `final` and has its value already.
    is_fixed: bool,
    constant: Option<ExprId>,
}

pub(super) fn check(db: &dyn salsa::Database, source_set: SourceSet) -> Checked {
    let mut builder = Builder::new(Language::Java, db, source_set);
    let (mut roots, mut comments) = (Vec::new(), annotation::Comments::default());
    let reading = source_set.options(db).annotations;
    for (&file, id) in source_set.files(db).iter().zip(source_set.sources(db).files.keys()) {
        let parse = grammar::parse(db, file);
        builder.enter_file(id);
        builder.report_syntax_errors(parse);
        if let Some(range) = grammar::escaped_end_of_comment(&parse.root()) {
            builder.error(
                (builder.locate)(range),
                "a Unicode escape may end this comment; write the character itself",
            );
        }
        let is_read = reading != Reading::None && parse.errors.is_empty();
        let uncommented =
            is_read.then(|| annotation::read_jml(source_set.sources(db), id, &mut comments));
        let with_ghosts = uncommented.flatten().map(|text| grammar::parse_text(&text));
        with_ghosts.iter().for_each(|parse| builder.report_syntax_errors(parse));
        roots.push((id, with_ghosts.as_ref().unwrap_or(parse).root()));
    }
    let width = source_set.options(db).int_width.unwrap_or(32);
    if !(2..=32).contains(&width) {
        builder.diagnostics.push(Diagnostic::error(None, "an `int` of Java has 2 to 32 bits"));
    }
    if !builder.diagnostics.is_empty() {
        return builder.finish();
    }
    annotation::read(&mut builder, &comments, reading);
    let classes = Classes::collect(&mut builder, &roots);
    let mut java = Java {
        builder,
        width,
        context: Context::new(classes.library("Object")),
        classes,
        unchecked: Vec::new(),
        objects: Default::default(),
        strings: Default::default(),
        exceptions: Default::default(),
        causes: Default::default(),
        switch_results: FxHashMap::default(),
        resolved_assignments: FxHashSet::default(),
        globals: Vec::new(),
        specified: FxHashSet::default(),
        nullness: Default::default(),
    };
    java.program();
    java.builder.finish()
}

impl Java {
    fn program(&mut self) {
        self.link_classes();
        self.declare_methods();
        self.read_declarations();
        self.initialise_classes();
        self.add_implicit_entries();
        while let Some(body) = self.unchecked.pop() {
            self.check_body(body);
        }
        self.report_lost_callbacks();
        self.add_launchers();
        self.route_exceptions();
        let used = self.used_variables();
        self.tag_literals(&used);
        self.lay_out_objects();
        let mut startup = Vec::new();
        for global in std::mem::take(&mut self.globals) {
            if used.contains(&global) {
                let span = self.builder.program[global].span;
                startup
                    .push(self.builder.statement(StmtKind::Declare(global, Initial::Zero), span));
            }
        }
        self.builder.program.startup.splice(0..0, startup);
    }

    fn used_variables(&self) -> FxHashSet<VariableId> {
        let program = &self.builder.program;
        let bodies = program.functions.values().flat_map(|function| function.body);
        let clauses = program.functions.values().flat_map(|function| &function.postconditions);
        (bodies.chain(program.startup.iter().copied()).map(Child::Statement))
            .chain(clauses.copied().map(Child::Expression))
            .flat_map(|root| program.descendants(root))
            .filter_map(|part| match part {
                Child::Expression(value) => self.as_variable(value),
                Child::Statement(_) => None,
            })
            .collect()
    }

    /// Runs `check` in `class`, outside any method. The library has no text that the user could
    /// see, so all of it lies at `user`.
    fn within<T>(&mut self, class: ClassId, user: Span, check: impl FnOnce(&mut Self) -> T) -> T {
        let context = std::mem::replace(&mut self.context, Context::new(class));
        let frame = std::mem::take(&mut self.builder.frame);
        let locate = std::mem::replace(&mut self.builder.locate, Box::new(move |_| user));
        if let Some(file) = self.classes.unit(class).file {
            self.builder.enter_file(file);
        }
        let result = check(self);
        (self.context, self.builder.frame, self.builder.locate) = (context, frame, locate);
        result
    }

    fn hidden_global(&mut self, name: &str, ty: TypeId, span: Span) -> VariableId {
        let global = self.builder.hidden_variable(name, ty, span);
        self.builder.program.variables[global].owner = None;
        self.globals.push(global);
        global
    }

    fn bind(&mut self, local: Local) {
        let Variable { name, span, .. } = self.builder.program[local.variable].clone();
        if self.context.locals.bind(&name, local).is_some() {
            self.builder.error(span, format!("`{name}` is declared twice in this scope"));
        }
    }

    fn bind_variable(&mut self, variable: VariableId) {
        self.bind(Local { variable, is_fixed: false, constant: None });
    }

    fn in_specification(&self) -> bool {
        self.builder.frame.contracts.is_exact()
    }
}

impl Context {
    fn new(class: ClassId) -> Self {
        Self {
            class,
            this: None,
            locals: Scopes::default(),
            local_classes: Vec::new(),
            labels: Vec::new(),
            switches: Vec::new(),
            region: None,
            element: None,
            is_probing: false,
            sees_all: false,
        }
    }
}

impl Checker for Java {
    fn builder(&mut self) -> &mut Builder {
        &mut self.builder
    }

    fn int(&mut self) -> TypeId {
        self.integer_type(4, true)
    }

    fn statement(&mut self, node: &SyntaxNode) -> StmtId {
        annotation::annotated(self, node, |this| this.any_statement(node))
    }

    fn closing_assertions(&mut self, block: &SyntaxNode) -> Vec<StmtId> {
        annotation::at_end(self, block)
    }

    fn annotate_loop(
        &mut self,
        span: Span,
        before: &mut Vec<StmtId>,
        check: impl FnOnce(&mut Self) -> Loop,
    ) -> Loop {
        annotation::annotate_loop(self, span, before, check)
    }

    fn expression(&mut self, node: &SyntaxNode) -> ExprId {
        self.any_expression(node)
    }

    fn convert(&mut self, value: ExprId, ty: TypeId) -> ExprId {
        self.assignable(value, ty)
    }

    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.context.locals.enter();
        let result = check(self);
        self.context.locals.leave();
        result
    }

    fn bind_constant(&mut self, variable: VariableId) {
        self.bind(Local { variable, is_fixed: true, constant: None });
    }
}
