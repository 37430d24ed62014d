//! Variables: locals, and the globals and statics that the startup code sets up.

use super::C;
use super::dynamic::Initialiser;
use super::names::{Meaning, Path};
use super::namespace::c_linkage;
use super::plan::Plan;
use super::specifier::{Declared, Specifiers};
use super::types::{Extent, Kind, Ty};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use cranelift_entity::PrimaryMap;
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct GlobalId(u32);
cranelift_entity::entity_impl!(GlobalId);

#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    pub(super) ty: Ty,
    /// The value of a `const` that is known before a run.
    pub(super) constant: Option<i128>,
    pub(super) is_constexpr: bool,
}

#[derive(Default)]
pub(super) struct Globals {
    pub(super) all: PrimaryMap<GlobalId, Global>,
    pub(super) by_link_name: FxHashMap<String, GlobalId>,
    /// What runs after all globals have their constant values, in the order of the text.
    pub(super) dynamic: Vec<StmtId>,
    /// Those of them that initialise a global.
    pub(super) initialisers: Vec<Initialiser>,
}

/// An object that lasts for the whole run.
pub(super) struct Global {
    pub(super) name: String,
    pub(super) ty: Ty,
    pub(super) span: Span,
    /// It gets one once it is defined or used.
    pub(super) variable: Option<VariableId>,
    pub(super) is_defined: bool,
    /// Its declaration and what gives it its value, if that has no effects.
    pub(super) initialisation: Option<Vec<StmtId>>,
    /// Whether it is left out of a program that never mentions it.
    pub(super) is_hidden: bool,
    /// The most that any of its declarations asks for.
    alignment: Option<u64>,
    /// Whether a stub defines it.
    is_stub: bool,
}

impl Global {
    pub(super) fn is_stream(&self) -> bool {
        self.descriptor().is_some()
    }

    /// That of a standard stream.
    pub(super) fn descriptor(&self) -> Option<usize> {
        let position = ["stdin", "stdout", "stderr"].iter().position(|&name| name == self.name);
        position.filter(|_| self.ty.is_pointer())
    }
}

impl C {
    /// Gives what has to run where the declaration stands.
    pub(super) fn declare_variable(
        &mut self,
        specifiers: &Specifiers,
        declared: Declared,
        node: &SyntaxNode,
        name: &SyntaxNode,
    ) -> Vec<StmtId> {
        let initialiser = node.find(SyntaxKind::Initialiser);
        let mut ty = declared.ty.constant_if(specifiers.is_constexpr);
        if self.has_auto(ty) {
            ty = self.deduce_variable(ty, initialiser.as_ref(), name);
        } else if ty.kind == Kind::Void && !specifiers.is_extern {
            self.error(name, "a variable cannot be `void`");
            ty = Ty::ERRONEOUS;
        }
        let alignment = declared.attributes.alignment;
        if self.local.depth == 0 || specifiers.is_extern {
            if declared.attributes.is_weak && specifiers.is_extern {
                ty = Ty::unmodelled("weak symbols without a definition");
            }
            let label = declared.attributes.label;
            self.linked_variable(specifiers, ty, label, alignment, name, initialiser.as_ref());
            return Vec::new();
        }
        let (text, span) = (name.to_string(), self.span(name));
        if specifiers.is_static {
            let global = self.new_global(&text, ty, span);
            self.align_global(global, alignment);
            self.bind(&text, Meaning::Global(global), name);
            return self.define_global(global, specifiers, initialiser.as_ref(), name);
        }
        if let Some(refusal) = self.unmodelled(ty) {
            self.bind(&text, Meaning::Unsupported(refusal, ty), name);
            let is_inert = !self.is_cpp() && declared.attributes.refusal.is_none()
                || matches!(self.types.innermost(ty).kind, Kind::Unmodelled(_, Some(_)));
            if is_inert && initialiser.is_none() && declared.attributes.cleanup.is_none() {
                return Vec::new();
            }
            let refused = self.unsupported(refusal, Ty::VOID, self.span(node));
            return vec![self.builder.evaluate(refused)];
        }
        let variable = self.new_variable(&text, ty, span);
        self.align(variable, alignment);
        self.bind(&text, Meaning::Variable(variable), name);
        let plan = self.plan(ty, initialiser.as_ref(), name);
        let whole = node.parent().filter(|declaration| declaration.children().count() == 2);
        self.require_size(plan.ty, name);
        let span = self.span(whole.as_ref().unwrap_or(node));
        let (lasting, statements) = self.initialise_named(variable, plan, span);
        self.begin_lifetime(
            variable,
            [lasting, statements].concat(),
            declared.attributes.cleanup.as_deref(),
            node,
        )
    }

    pub(super) fn new_variable(&mut self, name: &str, ty: Ty, span: Span) -> VariableId {
        let lowered = self.lower_type(ty);
        let variable = self.builder.variable(name, lowered, span);
        self.variables[variable].ty = ty;
        self.align(variable, None);
        variable
    }

    pub(super) fn hidden_variable(&mut self, name: &str, ty: Ty, span: Span) -> VariableId {
        let variable = self.new_variable(name, ty, span);
        self.builder.program.variables[variable].is_hidden = true;
        variable
    }

    pub(super) fn set_type(&mut self, variable: VariableId, ty: Ty) {
        self.variables[variable].ty = ty;
        self.builder.program.variables[variable].ty = self.lower_type(ty);
        self.align(variable, None);
    }

    /// Raises the alignment of `variable` to that of its type, and to the `requested` one.
    fn align(&mut self, variable: VariableId, requested: Option<u64>) {
        let natural = self.alignment_of(self.variables[variable].ty);
        let known = &mut self.builder.program.variables[variable].alignment;
        *known = requested.max(*known).max(Some(natural));
    }

    fn align_global(&mut self, global: GlobalId, requested: Option<u64>) {
        let known = &mut self.globals.all[global];
        known.alignment = known.alignment.max(requested);
        if let Some(variable) = known.variable {
            self.align(variable, requested);
        }
    }

    pub(super) fn new_global(&mut self, name: &str, ty: Ty, span: Span) -> GlobalId {
        self.globals.all.push(Global {
            name: name.into(),
            ty,
            span,
            variable: None,
            is_defined: false,
            initialisation: None,
            is_hidden: false,
            alignment: None,
            is_stub: false,
        })
    }

    /// A global without a name in the program, such as a string literal.
    pub(super) fn hidden_global(&mut self, name: &str, plan: Plan, span: Span) -> VariableId {
        let global = self.new_global(name, plan.ty, span);
        self.globals.all[global].is_hidden = true;
        let variable = self.variable_of(global);
        self.globals.all[global].initialisation = Some(self.initialise(variable, plan, span));
        self.globals.all[global].is_defined = true;
        variable
    }

    pub(super) fn variable_of(&mut self, global: GlobalId) -> VariableId {
        let Global { ref name, ty, span, variable, is_hidden, .. } = self.globals.all[global];
        if let Some(variable) = variable {
            return variable;
        }
        let variable = self.new_variable(&name.clone(), ty, span);
        let entry = &mut self.builder.program.variables[variable];
        (entry.owner, entry.is_hidden) = (None, is_hidden);
        self.align(variable, self.globals.all[global].alignment);
        *self.globals.all[global].variable.insert(variable)
    }

    /// The name under which all declarations of one function or variable meet.
    pub(super) fn link_name(&self, name: &str, is_internal: bool) -> String {
        if is_internal { format!("{} {name}", self.context.unit) } else { name.into() }
    }

    /// The globals with external linkage, apart from the library's.
    pub(super) fn external_variables(&self) -> Vec<VariableId> {
        let linked = self.globals.by_link_name.iter().filter(|(name, _)| !name.contains(' '));
        let own = linked.map(|(_, &id)| &self.globals.all[id]).filter(|global| !global.is_stream());
        let mut variables: Vec<VariableId> = own.filter_map(|global| global.variable).collect();
        variables.sort();
        variables
    }

    /// The global under `link_name`, which is new if there is none yet.
    pub(super) fn linked_global(
        &mut self,
        link_name: String,
        name: &str,
        ty: Ty,
        span: Span,
    ) -> GlobalId {
        if let Some(&global) = self.globals.by_link_name.get(&link_name) {
            return global;
        }
        let global = self.new_global(name, ty, span);
        *self.globals.by_link_name.entry(link_name).or_insert(global)
    }

    fn linked_variable(
        &mut self,
        specifiers: &Specifiers,
        ty: Ty,
        label: Option<String>,
        alignment: Option<u64>,
        name: &SyntaxNode,
        initialiser: Option<&SyntaxNode>,
    ) {
        let path = Path::of(name);
        let mut space = match self.owner(&path) {
            Ok(space) => space,
            Err(Some(_)) => return,
            Err(None) => {
                self.undeclared(name);
                return;
            }
        };
        if self.local.depth > 0 {
            space = self.namespace_of(space);
        }
        let is_member = self.spaces[space].record.is_some();
        let linkage = c_linkage(name);
        let is_extern = specifiers.is_extern
            || linkage
                .as_ref()
                .is_some_and(|block| block.tokens().all(|token| token.text() != "{"));
        let is_static = specifiers.is_static || self.is_cpp() && ty.is_const && !is_extern;
        let is_internal = self.spaces[space].is_internal || is_static && !is_member;
        let prefix = if linkage.is_some() { "" } else { &self.spaces[space].prefix };
        let qualified = format!("{prefix}{}", path.last);
        let link_name = self.link_name(label.as_ref().unwrap_or(&qualified), is_internal);
        let global = match self.look_up_in(space, &path.last, u32::MAX)[..] {
            [Meaning::Global(global)] if self.globals.all[global].name == qualified => global,
            _ => self.linked_global(link_name, &qualified, ty, self.span(name)),
        };
        if path.owners.is_empty() {
            self.bind(&path.last, Meaning::Global(global), name);
        }
        self.merge_type(global, ty, name);
        self.align_global(global, alignment);

        let is_inline = specifiers.is_inline || is_member && path.owners.is_empty();
        let is_definition = initialiser.is_some()
            || !is_extern && (!is_member || specifiers.is_inline || !path.owners.is_empty());
        let is_stub = self.unit().is_stub;
        if self.globals.all[global].is_stub && !is_stub {
            return;
        }
        self.globals.all[global].is_stub |= is_stub && is_definition;
        if self.globals.all[global].initialisation.is_some() {
            if initialiser.is_some() && !is_inline {
                self.conflict(name, format!("`{name}` is defined twice"));
            }
        } else if is_definition {
            self.in_space(space, |c| c.define_global(global, specifiers, initialiser, name));
        }
    }

    fn merge_type(&mut self, global: GlobalId, ty: Ty, name: &SyntaxNode) {
        let known = self.globals.all[global].ty;
        let is_modelled = self.unmodelled(ty).or(self.unmodelled(known)).is_none();
        if is_modelled && !self.are_compatible(Ty::of(known.kind), Ty::of(ty.kind)) {
            let (known, ty) = (self.type_name(known), self.type_name(ty));
            self.conflict(name, format!("`{name}` is `{ty}` here, but was declared as `{known}`"));
        } else if matches!(known.kind, Kind::Array(_, Extent::Unknown))
            || self.unmodelled(ty).is_some()
        {
            self.globals.all[global].ty = ty;
        }
        let known = &mut self.globals.all[global];
        known.ty.is_const &= ty.is_const || known.is_defined;
        known.ty.is_volatile |= ty.is_volatile;
    }

    /// Gives what has to run where a static of C++ is declared, if it starts with no constant.
    fn define_global(
        &mut self,
        global: GlobalId,
        specifiers: &Specifiers,
        initialiser: Option<&SyntaxNode>,
        name: &SyntaxNode,
    ) -> Vec<StmtId> {
        let (ty, span) = (self.globals.all[global].ty, self.span(name));
        (self.globals.all[global].is_defined, self.globals.all[global].span) = (true, span);
        if self.traits(ty).needs_destruction {
            self.refuse_program("destructors of static objects", span);
        }
        if let Some(refusal) = self.unmodelled(ty) {
            use SyntaxKind::*;
            let is_effect =
                |part: SyntaxNode| matches!(part.kind(), Call | Assignment | Postfix | New);
            let has_effects = initialiser.is_some_and(|node| node.descendants().any(is_effect));
            if self.is_cpp() && !specifiers.is_constexpr && (self.may_run_code(ty) || has_effects) {
                let refused = self.unsupported(refusal, Ty::VOID, span);
                let refused = self.builder.evaluate(refused);
                return self.run_once(vec![refused], span);
            }
            return Vec::new();
        }
        let variable = self.variable_of(global);
        self.builder.program.variables[variable].span = span;
        self.variables[variable].is_constexpr = specifiers.is_constexpr;
        self.protect(variable);
        if initialiser.is_none() && !self.traits(ty).needs_construction {
            return Vec::new();
        }
        // In C even a temporary of the initialiser lasts for the whole run.
        let (function, effects) = (self.builder.frame.function, self.effects);
        self.builder.frame.function = function.filter(|_| self.is_cpp());
        let may_grow = !self.is_cpp() && self.flexible_member(ty).is_some();
        self.local.growing =
            initialiser.filter(|_| may_grow).map(|initialiser| initialiser.child(0));
        let mut plan = self.plan(ty, initialiser, name);
        self.require_size(plan.ty, name);
        self.globals.all[global].ty = plan.ty;
        let is_constant = self.make_constant(&mut plan, self.is_cpp() && self.effects > effects);
        self.make_room(&mut plan, variable);
        let (lasting, statements) = self.initialise_named(variable, plan, span);
        self.builder.frame.function = function;
        if is_constant {
            self.globals.all[global].initialisation = Some(statements);
            return Vec::new();
        } else if !self.is_cpp() {
            self.error(name, format!("the initial value of `{name}` must be a constant"));
        } else if specifiers.is_thread_local && self.local.depth == 0 {
            self.refuse_program("`thread_local` objects that are initialised in the run", span);
        }
        let zero = self.builder.statement(StmtKind::Declare(variable, Initial::Zero), span);
        self.globals.all[global].initialisation = Some(vec![zero]);
        lasting.into_iter().for_each(|declaration| self.make_static(declaration));
        self.initialise_dynamically(variable, statements, span)
    }

    /// Makes the temporary that `declaration` declares last for the whole run.
    fn make_static(&mut self, declaration: StmtId) {
        let Stmt { kind: StmtKind::Declare(variable, _), span } = self.builder.program[declaration]
        else {
            return;
        };
        let global = self.new_global("temporary", self.variables[variable].ty, span);
        let (global, known) =
            (&mut self.globals.all[global], &mut self.builder.program.variables[variable]);
        (global.variable, global.is_hidden, global.is_defined) = (Some(variable), true, true);
        (known.owner, known.is_read_only) = (None, false);
    }

    fn require_size(&mut self, ty: Ty, name: &SyntaxNode) {
        let is_open = matches!(ty.kind, Kind::Array(_, Extent::Unknown));
        let innermost = self.types.innermost(ty);
        if self.unmodelled(ty).is_none() && (is_open || self.size_of(innermost).is_none()) {
            self.error(name, format!("the size of `{name}` is not known"));
        }
    }
}
