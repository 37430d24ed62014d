//! Functions: their declarations, and how those link.

use super::linking::has_same_words;
use super::linking::is_exported;
use super::names::{Meaning, Path};
use super::namespace::{c_linkage, friend};
use super::special::is_hidden_operator;
use super::specifier::{Declared, Specifiers};
use super::types::{Kind, Signature, Ty};
use super::{C, Context, variadic};
use crate::annotation;
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use cranelift_entity::PrimaryMap;
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct RoutineId(u32);
cranelift_entity::entity_impl!(RoutineId);

#[derive(Default)]
pub(super) struct Functions {
    pub(super) all: PrimaryMap<RoutineId, Routine>,
    pub(super) by_link_name: FxHashMap<String, RoutineId>,
    /// The errors in each body that has any. They count only if the function can be called.
    pub(super) errors: FxHashMap<FunctionId, Vec<Diagnostic>>,
    /// Those whose calls may be evaluated before a run.
    pub(super) constexpr: FxHashSet<FunctionId>,
    pub(super) before_main: Vec<RoutineId>,
    /// Each with its unit and the name of what it stands for, until all files are read.
    pub(super) aliases: Vec<(RoutineId, usize, String)>,
    pub(super) prelude: super::library::Prelude,
    /// The unit in which built-in operations are expanded, once it is needed.
    pub(super) expansions: Option<Context>,
    pub(super) variadic: Option<variadic::Records>,
    /// Whether any of the program's own looks at the arguments for its `...`.
    pub(super) some_reads_rest: bool,
}

/// A function as C and C++ know it.
#[derive(Clone)]
pub(super) struct Routine {
    pub(super) name: String,
    pub(super) span: Span,
    pub(super) signature: Signature,
    /// It gets one once it is defined or used.
    pub(super) function: Option<FunctionId>,
    pub(super) definition: Option<Definition>,
    /// The function that it is an alias of.
    pub(super) target: Option<RoutineId>,
    /// The class that it is a member of.
    pub(super) class: Option<RecordId>,
    /// The class that its hidden first parameter points to.
    pub(super) receiver: Option<RecordId>,
    /// The `Initialiser` node of each parameter that has a default, by its unit and its position.
    pub(super) defaults: FxHashMap<(usize, usize), (Context, SyntaxNode)>,
    /// The name of what is not modelled about it.
    pub(super) refusal: Option<&'static str>,
    pub(super) is_noreturn: bool,
    /// Whether some call may see no prototype.
    pub(super) lacks_prototype: bool,
    /// Whether it has an attribute such as `nonnull` or `pure`.
    pub(super) has_promise: bool,
    pub(super) is_weak: bool,
    pub(super) is_constexpr: bool,
    pub(super) is_explicit: bool,
    pub(super) is_deleted: bool,
    /// Whether it is a special member that is implicit, or `= default` in its class.
    pub(super) is_defaulted: bool,
    /// Whether it is known to belong to the system's C library.
    pub(super) is_of_library: bool,
    pub(super) is_address_taken: bool,
    /// Whether only a call has declared it.
    pub(super) is_implicit: bool,
    pub(super) is_checked: bool,
    /// Whether the user wants it without a body, unless a stub gives it one.
    pub(super) is_removed: bool,
    pub(super) contracts: Vec<annotation::Contract>,
    /// Where it is first declared, in a program with annotations.
    pub(super) context: Option<Context>,
}

#[derive(Clone)]
pub(super) struct Definition {
    pub(super) context: Context,
    /// A `Function` node.
    pub(super) node: SyntaxNode,
    pub(super) parameters: SyntaxNode,
    /// Whether another definition may stand in for it.
    pub(super) is_replaceable: bool,
    /// Whether it looks at the arguments for its `...`.
    pub(super) reads_rest: bool,
}

impl Routine {
    pub(super) fn new(name: String, span: Span, signature: Signature) -> Self {
        Self {
            name,
            span,
            signature,
            function: None,
            definition: None,
            target: None,
            class: None,
            receiver: None,
            defaults: FxHashMap::default(),
            refusal: None,
            is_noreturn: false,
            lacks_prototype: false,
            has_promise: false,
            is_weak: false,
            is_constexpr: false,
            is_explicit: false,
            is_deleted: false,
            is_defaulted: false,
            is_of_library: false,
            is_address_taken: false,
            is_implicit: false,
            is_checked: false,
            is_removed: false,
            contracts: Vec::new(),
            context: None,
        }
    }

    /// Without its class or namespace.
    pub(super) fn short_name(&self) -> &str {
        self.name.rsplit("::").next().unwrap_or_default()
    }
}

impl C {
    /// Declares the function of a `Function` node, whose body is checked later.
    pub(super) fn function_definition(&mut self, node: &SyntaxNode) {
        let (specifiers, declarator) = (self.specifiers(&node.child(0)), node.child(1));
        let mut declared = self.qualified_declarator(&specifiers, &declarator);
        let (Some(name), Some(parameters)) = (declared.name.clone(), declared.parameters.clone())
        else {
            return;
        };
        let Some(mut signature) = self.types.signature(declared.ty).cloned() else { return };
        if !signature.is_prototype {
            let declared_types = self.scoped(|c| c.old_style_parameters(node, &parameters));
            signature.parameters = declared_types.iter().map(|(_, ty)| Ty::of(ty.kind)).collect();
            declared.ty = self.types.function(signature.clone());
        }
        if let Some(refusal) = declared.attributes.refusal_of_program {
            self.refuse_program(refusal, self.span(&name));
        }
        let Some(routine) = self.declare_function(&specifiers, &declared, &declarator, &name)
        else {
            return;
        };
        if self.functions.all[routine].receiver.is_none()
            && is_hidden_operator(&Path::of(&name).last)
        {
            self.refuse_program("overloads of allocation, `,`, `&&` and `||`", self.span(&name));
        }
        if self.sets_definition_aside(routine, &name) {
            return self.require_same_signature(routine, &signature, &name);
        }
        let is_in_class = self.spaces[self.context.space].record.is_some();
        let is_replaceable = specifiers.is_inline
            || specifiers.is_constexpr
            || declared.attributes.is_weak
            || is_in_class;
        let space = self.owner(&Path::of(&name)).unwrap_or(self.context.space);
        let (context, span) = (Context { space, ..self.context }, self.span(&name));
        let unknown = signature.parameters.iter().find_map(|&ty| self.unknown_in(ty));
        let known = &self.functions.all[routine];
        match &known.definition {
            // These may be overloads that psqc cannot tell apart.
            Some(_) if unknown.is_some() && self.is_cpp() => {
                return self.functions.all[routine].refusal = unknown;
            }
            Some(_) if is_replaceable => return,
            // Two files have it from one header, as they do where a proof defines `static` away.
            Some(earlier)
                if earlier.context.unit != context.unit
                    && self.is_same_place(known.span, span)
                    && has_same_words(&earlier.node, node) =>
            {
                return;
            }
            Some(earlier) if !earlier.is_replaceable || known.is_checked => {
                self.conflict(&name, format!("`{name}` is defined twice"));
                return;
            }
            _ => self.require_same_signature(routine, &signature, &name),
        }
        let reads_rest = signature.is_variadic && variadic::starts_a_list(node);
        self.functions.some_reads_rest |= reads_rest && context.site.is_none();
        let definition =
            Definition { context, node: node.clone(), parameters, is_replaceable, reads_rest };
        let known = &mut self.functions.all[routine];
        if known.receiver.is_some() && known.signature.result == Ty::VOID {
            signature.result = Ty::VOID;
        }
        (known.definition, known.signature, known.span) = (Some(definition), signature, span);
    }

    /// `declared` is of a function type. Gives nothing for what no call can name.
    pub(super) fn declare_function(
        &mut self,
        specifiers: &Specifiers,
        declared: &Declared,
        declarator: &SyntaxNode,
        name: &SyntaxNode,
    ) -> Option<RoutineId> {
        let (path, mut signature) = (Path::of(name), self.types.signature(declared.ty)?.clone());
        let mut space = match self.owner(&path) {
            Ok(space) => space,
            Err(unmodelled) => {
                unmodelled.is_none().then(|| self.undeclared(name));
                return None;
            }
        };
        if path.owners.is_empty() && (specifiers.is_friend || self.local.depth > 0) {
            space = self.namespace_of(space);
        }
        let class = self.spaces[space].record;
        let has_no_result = class.is_some_and(|class| self.is_special_member(class, &path.last));
        if has_no_result {
            signature.result = Ty::VOID;
        }
        let is_plain = !self.is_cpp()
            || class.is_none() && c_linkage(name).is_some()
            || space == self.unit().root && path.last == "main";
        let (prefix, suffix) = match is_plain {
            true => ("", String::new()),
            false => (self.spaces[space].prefix.as_str(), self.parameter_list(&signature)),
        };
        let qualified = format!("{prefix}{}", path.last);
        let is_internal = self.spaces[space].is_internal || specifiers.is_static && class.is_none();
        let link_name = declared.attributes.label.clone().unwrap_or(format!("{qualified}{suffix}"));
        let link_name = self.function_link_name(&link_name, is_internal, name);

        let mut earlier = self.look_up_in(space, &path.last, u32::MAX).into_iter();
        let earlier = earlier.find_map(|meaning| {
            let Meaning::Function(routine) = meaning else { return None };
            let known = &self.functions.all[routine];
            let is_same = !self.is_cpp()
                || self.parameter_list(&known.signature) == self.parameter_list(&signature);
            (known.name == qualified && is_same).then_some(routine)
        });
        let routine = match earlier.or(self.functions.by_link_name.get(&link_name).copied()) {
            Some(routine) => routine,
            None => {
                let mut routine =
                    Routine::new(qualified.clone(), self.span(name), signature.clone());
                (routine.class, routine.receiver) =
                    (class, class.filter(|_| !specifiers.is_static));
                let routine = self.functions.all.push(routine);
                *self.functions.by_link_name.entry(link_name).or_insert(routine)
            }
        };
        if is_exported(&self.functions.all[routine].name) {
            self.functions.all[routine].name = qualified;
        }
        self.note_removal(routine, name);
        self.merge_declaration(routine, specifiers, declared, declarator, signature);
        self.take_contract(routine, declared, declarator);
        let meaning = Meaning::Function(routine);
        match class {
            Some(_) if !path.owners.is_empty() => {}
            Some(class) => self.add_member_function(class, routine, specifiers, name),
            None if specifiers.is_friend && path.owners.is_empty() => {
                self.bind(&friend(&path.last), meaning, name)
            }
            None if self.is_cpp()
                && self.is_in_block()
                && self.bound_here(&path.last).is_some() =>
            {
                self.bind_overloads(&path.last, &[meaning], name);
            }
            None => self.in_space(space, |c| c.bind(&path.last, meaning, name)),
        }
        Some(routine)
    }

    /// The function under `link_name`. If there is none yet, it is declared as in old C.
    pub(super) fn linked_routine(
        &mut self,
        link_name: String,
        name: &str,
        span: Span,
    ) -> RoutineId {
        *self.functions.by_link_name.entry(link_name).or_insert_with(|| {
            let signature = Signature { result: Ty::INT, ..Signature::default() };
            self.functions
                .all
                .push(Routine { is_implicit: true, ..Routine::new(name.into(), span, signature) })
        })
    }

    pub(super) fn function_of(&mut self, routine: RoutineId) -> FunctionId {
        let Routine { ref name, span, function, .. } = self.functions.all[routine];
        if let Some(function) = function {
            return function;
        }
        let (name, result) = (name.clone(), self.builder.void());
        let function = self.builder.program.functions.push(Function {
            name,
            span,
            parameters: Vec::new(),
            result,
            body: None,
            postconditions: Vec::new(),
            has_contract: false,
            is_hidden: false,
        });
        *self.functions.all[routine].function.insert(function)
    }

    /// The types of the arguments that a call passes, `this` included.
    pub(super) fn passed_types(&mut self, routine: RoutineId) -> Vec<Ty> {
        let Routine { signature, receiver, .. } = self.functions.all[routine].clone();
        let object = receiver.map(|class| Ty { kind: Kind::Record(class), ..signature.qualifiers });
        let this = object.map(|object| self.types.pointer(object));
        this.into_iter().chain(signature.parameters).collect()
    }

    fn merge_declaration(
        &mut self,
        routine: RoutineId,
        specifiers: &Specifiers,
        declared: &Declared,
        declarator: &SyntaxNode,
        signature: Signature,
    ) {
        let is_definition =
            declarator.parent().is_some_and(|node| node.kind() == SyntaxKind::Function);
        if self.functions.all[routine].definition.is_some() && !is_definition {
            self.require_same_signature(routine, &signature, declarator);
        }
        let (attributes, context) = (&declared.attributes, self.context);
        let is_of_system = self.unit().positions.system_headers.contains(&self.span(declarator).0);
        let known = &mut self.functions.all[routine];
        known.lacks_prototype |= !signature.is_prototype;
        if known.definition.is_none() && !known.signature.is_prototype {
            known.signature = signature;
        }
        let has = |text| declarator.tokens().any(|token| token.text() == text);
        known.is_implicit = false;
        known.is_deleted |= has("delete");
        known.is_defaulted |= has("default");
        known.is_constexpr |= specifiers.is_constexpr;
        known.is_explicit |= specifiers.is_explicit;
        known.is_noreturn |= attributes.is_noreturn;
        known.has_promise |= attributes.has_promise;
        known.is_weak |= attributes.is_weak;
        known.is_of_library |= attributes.is_leaf || is_of_system;
        let is_comparison =
            known.short_name().strip_prefix("operator").is_some_and(|symbol| symbol != "=");
        let defaulted =
            (known.is_defaulted && is_comparison).then_some("comparisons that are `= default`");
        known.refusal = known.refusal.or(attributes.refusal).or(defaulted);
        let parameters = declared.parameters.iter().flat_map(SyntaxNode::children);
        for (position, parameter) in parameters.enumerate() {
            if let Some(default) = parameter.child(1).find(SyntaxKind::Initialiser) {
                known.defaults.insert((context.unit, position), (context, default));
            }
        }
        if attributes.runs_at_exit && !self.exit.destructors.contains(&routine) {
            self.exit.destructors.push(routine);
        }
        self.functions
            .aliases
            .extend(attributes.alias.clone().map(|name| (routine, context.unit, name)));
        if attributes.runs_before_main && !self.functions.before_main.contains(&routine) {
            self.functions.before_main.push(routine);
        }
    }

    /// Calls follow the definition. So a declaration that disagrees with it would change them.
    fn require_same_signature(&mut self, routine: RoutineId, given: &Signature, node: &SyntaxNode) {
        if self.is_broken(routine) {
            return;
        }
        let Routine { name, signature: known, .. } = self.functions.all[routine].clone();
        let is_same = |a: Ty, b: Ty| {
            a.is_pointer() && b.is_pointer() || self.has_auto(b) || self.are_compatible(a, b)
        };
        let mut pairs = known.parameters.iter().zip(&given.parameters);
        let same_parameters =
            known.parameters.len() == given.parameters.len() && pairs.all(|(&a, &b)| is_same(a, b));
        let same_result = is_same(known.result, given.result) || self.is_cpp();
        if !same_result || known.is_prototype && given.is_prototype && !same_parameters {
            let [known, given] = [known, given.clone()].map(|signature| {
                let ty = self.types.function(signature);
                self.type_name(ty)
            });
            self.conflict(
                node,
                format!("`{name}` is `{given}` here, but was declared as `{known}`"),
            );
        }
    }

    /// The names in `list`, with the types that the declarations before the body give them.
    fn old_style_parameters(
        &mut self,
        function: &SyntaxNode,
        list: &SyntaxNode,
    ) -> Vec<(String, Ty)> {
        let mut all: Vec<(String, Ty)> =
            list.children().map(|name| (name.to_string(), Ty::INT)).collect();
        for declaration in function.find_all(SyntaxKind::Declaration) {
            let specifiers = self.specifiers(&declaration.child(0));
            for declarator in declaration.find_all(SyntaxKind::Declarator) {
                let Declared { ty, name, .. } = self.parameter_declarator(&specifiers, &declarator);
                let name = name.map_or(String::new(), |name| name.to_string());
                match all.iter_mut().find(|(known, _)| *known == name) {
                    Some(parameter) => parameter.1 = ty,
                    None => _ = self.error(&declarator, format!("`{name}` is not a parameter")),
                }
            }
        }
        all
    }
}
