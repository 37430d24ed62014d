//! The front end of Java. This file holds the checker's state, and the order of its work.
//!
//! An erased type is an `ast` type: a class is a pointer to its record, `T[]` a pointer to `T`, and
//! the type of `null` a pointer to `Void`. An expression of an unmodelled type is always
//! `Unsupported`, and so is anything that has one as an operand.

mod annotations;
mod array;
mod attempt;
mod call;
mod class;
mod constant;
mod conversion;
mod creation;
mod entry;
mod expression;
mod floating;
mod flow;
mod format;
mod generic;
mod grammar;
mod imports;
mod initialise;
mod lambda;
mod library;
mod member;
mod method;
mod name;
mod nullness;
mod object;
mod operand;
mod operator;
mod overload;
mod pattern;
mod place;
mod statement;
mod string;
mod switch;
mod text;
mod types;
mod unwind;

pub use imports::add_neighbours;

use super::Checked;
use super::annotation;
use super::common::{Builder, Checker, Scopes};
use crate::syntax::SyntaxNode;
use crate::{Options, Reading, SourceSet};
use class::{ClassId, Classes, MethodId, OBJECT};
use generic::Ty;
use imports::Unit;
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

struct Java {
    builder: Builder,
    options: Options,
    /// Bits in an `int`.
    width: u32,
    classes: Classes,
    context: Context,
    /// The user's functions whose bodies are still to be checked.
    unchecked: VecDeque<(MethodId, FunctionId)>,
    generics: generic::Generics,
    flow: flow::Flow,
    objects: object::Objects,
    constants: string::Constants,
    exceptions: unwind::Exceptions,
    /// The function that looks a code point up in each of Unicode's tables.
    tables: FxHashMap<String, FunctionId>,
    /// What each switch expression can yield, where nothing has said what type it has.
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
    patterns: Vec<pattern::Pattern>,
    local_classes: Vec<(String, ClassId)>,
    code: Code,
    /// The element type of the array that a method of the library runs on.
    element: Option<TypeId>,
    /// Whether an expression is checked only to see if it is a constant, and then dropped.
    is_probing: bool,
    /// Whether a query of a specification is being resolved.
    is_sealed: bool,
    /// Whether private members count as visible, as `spec_public` makes them in JML.
    sees_all: bool,
}

/// What a lambda does not share with the code around it.
#[derive(Default)]
struct Code {
    /// What it is to return, and the types of what it does.
    result: Option<Ty>,
    results: Vec<Ty>,
    /// The variables of its patterns.
    matched: Vec<VariableId>,
    labels: Vec<statement::StatementLabel>,
    /// The switch expressions around, innermost last.
    switches: Vec<switch::Yields>,
    region: Option<unwind::RegionId>,
}

#[derive(Clone, Copy)]
struct Local {
    variable: VariableId,
    /// Whether it is `final` and has its value already.
    is_fixed: bool,
    constant: Option<ExprId>,
}

pub(super) fn check(db: &dyn salsa::Database, source_set: SourceSet) -> Checked {
    let (mut builder, options) =
        (Builder::new(Language::Java, db, source_set), source_set.options(db).clone());
    let (mut units, mut comments) = (Vec::new(), annotation::Comments::default());
    for (&file, id) in source_set.files(db).iter().zip(source_set.sources(db).files.keys()) {
        let parse = grammar::parse(db, file);
        let is_read = options.annotations != Reading::None && parse.errors.is_empty();
        let uncommented = is_read
            .then(|| annotation::read_jml(source_set.sources(db), id, &mut comments))
            .flatten();
        let with_ghosts = uncommented.as_ref().map(|text| grammar::parse_text(text));
        let (parse, text) = (
            with_ghosts.as_ref().unwrap_or(parse),
            uncommented.as_deref().unwrap_or(file.text(db)),
        );
        let (root, shifts) = (parse.root(), text::without_unicode_escapes(text).1);
        let unit = Unit::new(Some(id), &root, shifts);
        unit.enter(&mut builder);
        builder.report_syntax_errors(parse);
        units.push((unit, root));
    }
    let width = options.int_width.unwrap_or(32);
    if !(2..=32).contains(&width) {
        builder.diagnostics.push(Diagnostic::error(None, "an `int` of Java has 2 to 32 bits"));
    }
    if !builder.diagnostics.is_empty() {
        return builder.finish();
    }
    annotation::read(&mut builder, &comments, options.annotations);
    let mut java = Java::new(builder, options, width);
    java.check_classes(units);
    if !java.builder.diagnostics.iter().any(Diagnostic::is_fatal) {
        java.complete();
    }
    java.builder.finish()
}

impl Java {
    fn new(builder: Builder, options: Options, width: u32) -> Self {
        let mut java = Self {
            builder,
            options,
            width,
            classes: Classes { units: vec![Unit::of_library()], ..Classes::default() },
            context: Context::new(OBJECT),
            unchecked: VecDeque::new(),
            generics: Default::default(),
            flow: Default::default(),
            objects: Default::default(),
            constants: Default::default(),
            exceptions: Default::default(),
            tables: FxHashMap::default(),
            switch_results: FxHashMap::default(),
            resolved_assignments: FxHashSet::default(),
            globals: Vec::new(),
            specified: FxHashSet::default(),
            nullness: Default::default(),
        };
        java.library("Object");
        java
    }

    fn check_classes(&mut self, units: Vec<(Unit, SyntaxNode)>) {
        for (unit, root) in units {
            self.declare_unit(unit, &root);
        }
        let own = self.classes.users();
        own.iter().for_each(|&class| self.link(class));
        own.iter().for_each(|&class| self.classes.list_instance(class));
        self.admit(&own);
        self.check_bodies();
        self.warn_of_finalisers();
        self.warn_of_unseen_overrides();
    }

    /// Makes the functions of the user's `classes`, which are linked.
    fn admit(&mut self, classes: &[ClassId]) {
        classes.iter().for_each(|&class| self.declare_methods(class));
        classes.iter().for_each(|&class| self.read_declarations(class));
        self.initialise_classes(classes);
        classes.iter().for_each(|&class| self.add_implicit_entries(class));
    }

    /// Does what depends on the whole program.
    fn complete(&mut self) {
        self.add_launchers();
        self.resolve_queries();
        self.route_exceptions();
        self.lay_out_objects(&self.hashed_classes());
        let (used, mut startup) = (self.used_variables(), Vec::new());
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
        (program.functions.values().flat_map(Function::roots))
            .chain(program.startup.iter().copied().map(Child::Statement))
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
        if self.classes.all.is_valid(class) {
            self.classes.unit(class).enter(&mut self.builder);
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
        self.context.is_sealed || self.builder.frame.contracts.is_exact()
    }

    fn in_library(&self) -> bool {
        !self.classes.is_users(self.context.class)
    }
}

impl Context {
    fn new(class: ClassId) -> Self {
        Self {
            class,
            this: None,
            locals: Scopes::default(),
            patterns: Vec::new(),
            local_classes: Vec::new(),
            code: Code::default(),
            element: None,
            is_probing: false,
            is_sealed: false,
            sees_all: false,
        }
    }
}

impl Code {
    fn returning(result: Ty) -> Self {
        Self { result: Some(result), ..Self::default() }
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
        self.any_expression(node, None)
    }

    fn convert(&mut self, value: ExprId, ty: TypeId) -> ExprId {
        self.assignable(value, ty)
    }

    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let classes = self.context.local_classes.len();
        self.context.locals.enter();
        let result = check(self);
        self.context.locals.leave();
        self.context.local_classes.truncate(classes);
        result
    }

    fn bind_constant(&mut self, variable: VariableId) {
        self.bind(Local { variable, is_fixed: true, constant: None });
    }
}
