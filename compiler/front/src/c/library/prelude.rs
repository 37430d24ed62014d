//! The prelude: the functions that psqc models in C.
//!
//! Each call gets a copy of its own, in which every position is that of the call. A part is parsed
//! when it is first needed. The text is not preprocessed.

use super::parts;
use crate::c::function::RoutineId;
use crate::c::names::{Meaning, Path};
use crate::c::preprocess::Positions;
use crate::c::specifier::declared_name;
use crate::c::types::Ty;
use crate::c::{C, Context, grammar};
use crate::common::Checker;
use crate::common::statement::substatement;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::Arc;

const COMMON: &str = include_str!("../prelude/common.c");

/// The name of the function in a text that is written for one call.
pub(super) const SPECIALISED: &str = "__psqc_specialised";

#[derive(Default)]
pub(in crate::c) struct Prelude {
    /// By their text, and by whether `unit` is wide in them.
    loaded: FxHashMap<(String, bool), Rc<Loaded>>,
    wide_units: FxHashSet<usize>,
    /// For each argument of a copy that is a string literal, the bytes in its elements.
    literals: FxHashMap<FunctionId, Vec<Option<u64>>>,
    /// The functions that show the library's state, as far as the program names them.
    pub(super) observers: FxHashSet<&'static str>,
    pub(super) caller: Caller,
}

/// What is known about the program's call that is being modelled.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Caller {
    #[default]
    UsesResult,
    IgnoresResult,
    /// Any call through a pointer, whose arguments for `...` are not at hand.
    Pointer,
}

struct Loaded {
    context: Context,
    functions: FxHashMap<String, SyntaxNode>,
}

impl C {
    /// A call of a fresh copy of a function of the prelude, if there is one that takes `arguments`.
    pub(in crate::c) fn call_prelude(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let entry = parts::find(name)?;
        let is_in_wide = self.functions.prelude.wide_units.contains(&self.context.unit);
        let is_wide = entry.part.has_twin && (entry.is_wide || is_in_wide);
        let part = self.load(entry.part.text, is_wide, span);
        self.call_copy(&part, entry.name, name, arguments, span)
    }

    /// A call of the function in `text`, which is written for this call of the library's `name`.
    pub(super) fn call_specialised(
        &mut self,
        name: &str,
        text: &str,
        is_wide: bool,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let part = self.load(text, is_wide, span);
        self.call_copy(&part, SPECIALISED, name, arguments, span)
    }

    /// The bytes in each element of `operand`, if that is a literal or a parameter that is given one.
    pub(super) fn passed_literal_unit(&self, operand: ExprId) -> Option<u64> {
        self.literal_unit(operand).or_else(|| {
            let program = &self.builder.program;
            let ExprKind::Variable(variable) = program[operand].kind else { return None };
            let copy = program[variable].owner?;
            let position = program[copy].parameters.iter().position(|&own| own == variable)?;
            *self.functions.prelude.literals.get(&copy)?.get(position)?
        })
    }

    /// An `if`, without the arm that a constant rules out. The prelude has no labels.
    pub(in crate::c) fn branch_of_prelude(&mut self, node: &SyntaxNode) -> StmtKind {
        let condition = self.condition(&node.child(0));
        let known = self.constant_value(condition);
        let mut arm = |position| Some(substatement(self, &node.children().nth(position)?));
        match known {
            Some(holds) => StmtKind::Sequence(Vec::from_iter(arm(if holds == 0 { 2 } else { 1 }))),
            None => {
                StmtKind::If { condition, then: arm(1).expect("it has parsed"), otherwise: arm(2) }
            }
        }
    }

    fn call_copy(
        &mut self,
        part: &Loaded,
        defined: &str,
        shown: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let node = part.functions.get(defined)?;
        let copy = self.declare_copy(part.context, node, defined, arguments, span)?;
        if !self.is_meant(copy, arguments) {
            self.functions.all[copy].definition = None;
            return None;
        }
        self.functions.all[copy].name = shown.into();
        let literals = arguments.iter().map(|&argument| self.passed_literal_unit(argument));
        let (literals, function) = (literals.collect(), self.function_of(copy));
        self.functions.prelude.literals.insert(function, literals);
        if let Some((_, stream)) = argument_of_type(node, "FILE", arguments) {
            self.note_stream(stream, span);
        }
        let first = self.builder.program.variables.len();
        self.check_body(copy);
        self.hide_variables(first);
        let parameters = self.functions.all[copy].signature.parameters.clone();
        let converted = arguments.iter().enumerate().map(|(position, &argument)| match parameters
            .get(position)
        {
            Some(&ty) => self.cast(argument, ty),
            None => argument,
        });
        let converted = converted.collect();
        Some(self.call_routine(copy, None, converted, span))
    }

    fn declare_copy(
        &mut self,
        part: Context,
        node: &SyntaxNode,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<RoutineId> {
        let space = self.in_space(part.space, |c| c.new_space(""));
        self.spaces[space].prefix.clear();
        if let Some(element) = self.deduce_element(node, arguments) {
            self.bind_in(space, "element", Meaning::Type(element), node);
        }
        self.within(Context { space, site: Some(span), ..part }, |c| {
            let link_name = c.link_name(name, true);
            let implicit = c.functions.by_link_name.remove(&link_name);
            c.function_definition(node);
            c.functions.by_link_name.remove(&link_name);
            c.functions.by_link_name.extend(implicit.map(|implicit| (link_name, implicit)));
            c.look_up(&Path::plain(name, node)).pop()?.routine()
        })
    }

    fn deduce_element(&mut self, function: &SyntaxNode, arguments: &[ExprId]) -> Option<Ty> {
        let (parameter, argument) = argument_of_type(function, "element", arguments)?;
        let passed = self.types.decayed(self.type_of(argument));
        let is_pointer = parameter.text().contains_char('*');
        let element = if is_pointer { self.types.pointee(passed)? } else { passed };
        (element.kind != Ty::VOID.kind).then(|| Ty::of(element.kind))
    }

    /// Whether `copy` takes `arguments`. If not, the program has a function of its own by this name.
    fn is_meant(&self, copy: RoutineId, arguments: &[ExprId]) -> bool {
        let signature = &self.functions.all[copy].signature;
        let fits = |(&argument, &parameter): (&ExprId, &Ty)| {
            let given = self.type_of(argument);
            let is_address = given.is_pointer() || given.is_array();
            given.record().is_none()
                && !(is_address && parameter.is_integer() && parameter != Ty::BOOL)
        };
        let wanted = signature.parameters.len();
        (arguments.len() == wanted || signature.is_variadic && arguments.len() > wanted)
            && arguments.iter().zip(&signature.parameters).all(fits)
    }

    fn load(&mut self, text: &str, is_wide: bool, site: Span) -> Rc<Loaded> {
        let key = (text.to_owned(), is_wide);
        if let Some(loaded) = self.functions.prelude.loaded.get(&key) {
            return loaded.clone();
        }
        let unit = if is_wide { "int" } else { "char" };
        let parse = grammar::parse_text(&format!("typedef {unit} unit;\n{COMMON}{text}"), false);
        debug_assert!(parse.errors.is_empty(), "{:?} in {text}", parse.errors);
        let (root, context) =
            (parse.root(), self.add_unit(false, parse, Arc::new(Positions::default())));
        self.spaces[context.space].is_internal = true;
        let (variables, globals) = (self.builder.program.variables.len(), self.globals.all.len());
        self.within(Context { site: Some(site), ..context }, |c| {
            root.find_all(SyntaxKind::Declaration).for_each(|item| c.item(&item));
        });
        self.hide_variables(variables);
        self.globals.all.values_mut().skip(globals).for_each(|global| global.is_hidden = true);
        let functions = root.find_all(SyntaxKind::Function);
        let functions =
            functions.filter_map(|node| Some((declared_name(&node.child(1))?.to_string(), node)));
        let loaded = Rc::new(Loaded { context, functions: functions.collect() });
        self.functions.prelude.wide_units.extend(is_wide.then_some(context.unit));
        self.functions.prelude.loaded.insert(key, loaded.clone());
        loaded
    }

    fn hide_variables(&mut self, first: usize) {
        let variables = self.builder.program.variables.values_mut().skip(first);
        variables.for_each(|variable| variable.is_hidden = true);
    }
}

/// The first parameter of `function` whose specifiers have the name `ty`, and its argument.
fn argument_of_type(
    function: &SyntaxNode,
    ty: &str,
    arguments: &[ExprId],
) -> Option<(SyntaxNode, ExprId)> {
    let list =
        function.child(1).descendants().find(|node| node.kind() == SyntaxKind::Parameters)?;
    let mut pairs = list.children().zip(arguments.iter().copied());
    pairs.find(|(parameter, _)| {
        parameter.first_child().is_some_and(|specifiers| {
            let mut parts = specifiers.descendants_with_tokens();
            parts.any(|part| part.as_token().is_some_and(|token| token.text() == ty))
        })
    })
}
