//! The front end of C and C++.
//!
//! It reads the declarations of all files first, and links them by name. Then it checks the bodies
//! of functions, so that every call knows whether its function is defined, and how.

mod access;
mod alias;
mod allocation;
mod annotations;
mod assembly;
mod assignment;
mod attribute;
mod body;
mod braces;
mod call;
mod class;
mod constant;
mod construction;
mod conversion;
mod cprover;
mod declaration;
mod deduction;
mod destruction;
mod dynamic;
mod enumeration;
mod exit;
mod expansion;
mod expression;
mod flexible;
mod floating;
mod function;
mod grammar;
mod initialiser;
mod jump;
mod label_address;
mod layout;
mod library;
mod linking;
mod literal;
mod long_jump;
mod member;
mod memory;
mod names;
mod namespace;
mod operator;
mod order;
mod overload;
mod plan;
mod preprocess;
mod program;
mod qualifier;
mod ranking;
mod recovery;
mod special;
mod specifier;
mod spelling;
mod statement;
mod temporary;
mod types;
mod unchecked;
mod union;
mod unmodelled;
mod value;
mod variable;
mod variadic;

pub use library::COVER;
pub use preprocess::{Flag, Library, Positions, Standard, preprocess};

use super::annotation;
use super::common::{Builder, Checker, Scopes};
use super::{Checked, Options};
use crate::SourceSet;
use crate::syntax::{Parse, SyntaxKind, SyntaxNode};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;
use names::{Meaning, Space, SpaceId};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use types::{Ty, Types};

struct C {
    builder: Builder,
    options: Options,
    types: Types,
    units: Vec<Unit>,
    context: Context,
    local: Local,
    spaces: PrimaryMap<SpaceId, Space>,
    classes: SecondaryMap<RecordId, class::Class>,
    /// The records at the top level of all files, by name, each with the text of its members.
    shared_records: FxHashMap<String, Vec<(Option<String>, RecordId)>>,
    /// Likewise the enumerations of C++, by their qualified name and their text.
    shared_enumerations: FxHashMap<String, SpaceId>,
    functions: function::Functions,
    linking: linking::Linking,
    contracts: cprover::Contracts,
    exit: exit::Exit,
    recovery: recovery::Recovery,
    globals: variable::Globals,
    variables: SecondaryMap<VariableId, variable::Facts>,
    expressions: SecondaryMap<ExprId, Option<value::Facts>>,
    strings: literal::Strings,
    long_jumps: long_jump::LongJumps,
    /// The variable that holds the rounding mode, once it is needed.
    rounding: Option<VariableId>,
    /// The operands that stand for lists in braces.
    lists: FxHashMap<ExprId, braces::Braces>,
    temporaries: temporary::Temporaries,
    /// The defaults of parameters and members that are being checked.
    open_defaults: Vec<SyntaxNode>,
    /// How many calls and assignments have been made, to tell whether an operand has any.
    effects: usize,
}

/// A translation unit.
struct Unit {
    is_cpp: bool,
    /// Whether its definitions take the place of any others.
    is_stub: bool,
    parse: Parse,
    positions: Arc<Positions>,
    root: SpaceId,
    packing: Vec<layout::Packing>,
    /// Where there are several units, the text of the members of each record that this defines.
    record_texts: FxHashMap<String, String>,
}

/// Where the text that is being checked stands.
#[derive(Clone, Copy)]
struct Context {
    unit: usize,
    space: SpaceId,
    /// The call that a function of the prelude has been copied for.
    site: Option<Span>,
}

/// What is known inside the function that is being checked.
#[derive(Default)]
struct Local {
    names: Scopes<Meaning>,
    /// How many block scopes are open.
    depth: usize,
    /// The namespaces of `using namespace` in those.
    used_spaces: Vec<SpaceId>,
    routine: Option<function::RoutineId>,
    this: Option<VariableId>,
    /// The hidden parameter that stands for `...`.
    rest: Option<VariableId>,
    /// What the types that were last read need run first: the lengths of their arrays.
    setup: Vec<StmtId>,
    in_prototype: bool,
    view: cprover::View,
    /// The initialiser of a static record, which may give its flexible member elements.
    growing: Option<SyntaxNode>,
    jumps: jump::Jumps,
    /// The locals in scope that have destructors, or the attribute `cleanup`.
    live: Vec<destruction::Live>,
    /// The elements of the list that is being converted, which must not be checked again.
    checked: FxHashMap<SyntaxNode, ExprId>,
}

pub(super) fn check(db: &dyn salsa::Database, source_set: SourceSet) -> Checked {
    let files = source_set.files(db);
    let is_cpp = files.iter().any(|file| *file.language(db) == Language::Cpp);
    let language = if is_cpp { Language::Cpp } else { Language::C };
    let mut c = C::new(Builder::new(language, db, source_set), source_set.options(db));
    for &file in files {
        let (parse, positions) = (grammar::parse(db, file).clone(), file.positions(db).clone());
        let errors = positions.errors.iter().map(|(span, text)| Diagnostic::error(*span, text));
        c.builder.diagnostics.extend(errors);
        c.functions.prelude.note_observers(file.text(db), &parse);
        annotation::read(&mut c.builder, &positions.comments, c.options.annotations);
        let unit = c.add_unit(*file.language(db) == Language::Cpp, parse, positions);
        c.units[unit.unit].is_stub = c.options.stubs.iter().any(|stub| stub == file.name(db));
        c.linking.note_exported_names(file.text(db));
        c.enter(unit);
        c.read_pragmas(file.text(db));
        c.note_exit_handlers(file.text(db));
        c.report_syntax_errors();
    }
    if !c.builder.diagnostics.iter().any(Diagnostic::is_fatal) {
        c.program();
    }
    let is_unknown = |own: &function::Routine| {
        own.is_implicit && own.function.is_some_and(|own| c.builder.program[own].body.is_none())
    };
    let lacks_names = c.has_broken_items()
        || !c.functions.errors.is_empty()
        || c.functions.all.values().any(is_unknown);
    Checked { lacks_names, ..c.builder.finish() }
}

impl C {
    fn new(mut builder: Builder, options: &Options) -> Self {
        let types = Types::new(options);
        builder.program.pointer_bytes = types.model.pointer_bytes;
        Self {
            builder,
            options: options.clone(),
            types,
            units: Vec::new(),
            context: Context { unit: 0, space: SpaceId::from_u32(0), site: None },
            local: Local::default(),
            spaces: PrimaryMap::new(),
            classes: SecondaryMap::new(),
            shared_records: FxHashMap::default(),
            shared_enumerations: FxHashMap::default(),
            functions: function::Functions::default(),
            linking: linking::Linking::default(),
            contracts: cprover::Contracts::default(),
            exit: exit::Exit::default(),
            recovery: recovery::Recovery::default(),
            globals: variable::Globals::default(),
            variables: SecondaryMap::new(),
            expressions: SecondaryMap::new(),
            strings: literal::Strings::default(),
            long_jumps: Default::default(),
            rounding: None,
            lists: FxHashMap::default(),
            temporaries: temporary::Temporaries::default(),
            open_defaults: Vec::new(),
            effects: 0,
        }
    }

    /// Gives the context of the new unit's top level.
    fn add_unit(&mut self, is_cpp: bool, parse: Parse, positions: Arc<Positions>) -> Context {
        let root = self.spaces.push(Space::default());
        let (packing, record_texts) = Default::default();
        self.units.push(Unit {
            is_cpp,
            is_stub: false,
            parse,
            positions,
            root,
            packing,
            record_texts,
        });
        Context { unit: self.units.len() - 1, space: root, site: None }
    }

    fn unit(&self) -> &Unit {
        &self.units[self.context.unit]
    }

    fn is_cpp(&self) -> bool {
        self.unit().is_cpp
    }

    fn enter(&mut self, context: Context) {
        self.context = context;
        let positions = self.unit().positions.clone();
        self.builder.locate =
            Box::new(move |range| context.site.unwrap_or_else(|| positions.locate(range)));
    }

    /// Runs `check` on text that stands elsewhere, and sees none of the present locals.
    fn within<T>(&mut self, context: Context, check: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, local) = (self.context, std::mem::take(&mut self.local));
        self.enter(context);
        let result = check(self);
        self.enter(outer);
        self.local = local;
        result
    }

    fn span(&self, node: &SyntaxNode) -> Span {
        self.builder.span(node)
    }

    /// Reports an error, and gives an expression that causes no further ones.
    fn error(&mut self, node: &SyntaxNode, message: impl Into<String>) -> ExprId {
        self.builder.error(self.span(node), message)
    }
}

impl Checker for C {
    fn builder(&mut self) -> &mut Builder {
        &mut self.builder
    }

    fn int(&mut self) -> TypeId {
        self.lower_type(Ty::INT)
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

    fn with_loop_contract(
        &mut self,
        node: &SyntaxNode,
        start: &[StmtId],
        repeat: StmtId,
    ) -> StmtId {
        self.with_loop_clauses(node, start, repeat)
    }

    fn expression(&mut self, node: &SyntaxNode) -> ExprId {
        let is_statement = |parent: SyntaxNode| {
            matches!(parent.kind(), SyntaxKind::ExpressionStatement | SyntaxKind::ForPart)
        };
        if self.is_cpp() && node.parent().is_some_and(is_statement) {
            return self.discarded_expression(node);
        }
        let operand = self.operand(node);
        self.value(operand)
    }

    fn condition(&mut self, node: &SyntaxNode) -> ExprId {
        let operand = self.operand(node);
        let truth = self.cast(operand, Ty::BOOL);
        self.tested(truth, node)
    }

    fn convert(&mut self, value: ExprId, ty: TypeId) -> ExprId {
        let ty = match self.builder.program[ty] {
            Type::Bool => Ty::BOOL,
            Type::Exact => Ty::EXACT,
            _ => Ty::INT,
        };
        self.cast(value, ty)
    }

    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let used_spaces = self.local.used_spaces.len();
        self.local.names.enter();
        self.local.depth += 1;
        let result = check(self);
        self.local.depth -= 1;
        self.local.names.leave();
        self.local.used_spaces.truncate(used_spaces);
        result
    }

    fn bind_constant(&mut self, variable: VariableId) {
        let Variable { name, ty, .. } = &self.builder.program[variable];
        let ty = if self.builder.program[*ty] == Type::Exact { Ty::EXACT } else { Ty::INT };
        self.variables[variable].ty = ty.constant();
        self.local.names.bind(name, Meaning::Variable(variable));
    }
}
