//! What psqc knows of templates and of the C++ library, which is little more than their names.

use super::C;
use super::function::RoutineId;
use super::names::{Meaning, Path};
use super::overload::Candidate;
use super::types::{Kind, Rank, Ty};
use super::value::{Category, Literal};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::ExprId;
use ir_specs::source::Span;

/// As the name of a type, a class that may run code of the program's own.
pub(super) const TEMPLATES: &str = "templates";
/// A class that runs none.
pub(super) const LIBRARY_CLASSES: &str = "the templates of the C++ library";
/// These may be any type.
pub(super) const ALIASES: &str = "aliases and members of templates";
pub(super) const LIBRARY: &str = "the C++ library";

pub(super) const MEMBER_POINTERS: &str = "pointers to members";

impl C {
    /// Makes every use of a template's name unsupported.
    pub(super) fn template(&mut self, node: &SyntaxNode) {
        let Some(name) = node.find(SyntaxKind::Reference) else { return };
        let path = Path::of(&name);
        let meaning = match node.tokens().next().as_ref().map(|first| first.text()) {
            Some("using") => Meaning::Type(Ty::unmodelled(ALIASES)),
            Some("class" | "struct" | "union") => {
                let is_of_library = self.spaces[self.context.space].prefix.starts_with("std::");
                Meaning::Type(Ty::unmodelled(if is_of_library {
                    LIBRARY_CLASSES
                } else {
                    TEMPLATES
                }))
            }
            _ => Meaning::Unsupported(TEMPLATES, Ty::unmodelled(TEMPLATES)),
        };
        // The initialiser of a static member runs even if only dead code has named its class.
        let value = node
            .last_child()
            .filter(|rest| rest.first_token().is_some_and(|first| first.text() == "="));
        let runs_at_startup =
            path.is_template && value.is_some_and(|value| self.names_code(&value));
        match self.spaces[self.context.space].record {
            Some(record)
                if self.is_special_member(record, &path.last)
                    || path.last.starts_with("operator") =>
            {
                self.classes[record].refusal = Some(TEMPLATES);
            }
            None if runs_at_startup || super::special::is_hidden_operator(&path.last) => {
                self.refuse_program(TEMPLATES, self.span(&name));
            }
            _ if path.owners.is_empty() && !path.is_template => {
                self.bind_in(self.context.space, &path.last, meaning, node);
            }
            _ => {}
        }
    }

    /// The type that a `Reference` node with template arguments names.
    pub(super) fn instance(&self, node: &SyntaxNode) -> Ty {
        let ends_in_arguments =
            node.tokens().last().is_some_and(|last| last.text().starts_with('>'));
        match self.look_up(&Path { is_template: false, ..Path::of(node) })[..] {
            [Meaning::Type(ty)]
                if ends_in_arguments && self.unmodelled(ty).is_some() && !self.names_code(node) =>
            {
                ty
            }
            [Meaning::Type(ty)] if ends_in_arguments && self.is_unmodelled_class(ty) => {
                Ty::unmodelled(TEMPLATES)
            }
            _ => Ty::unmodelled(ALIASES),
        }
    }

    /// Whether making or destroying an object of type `ty` could call a function of the program.
    pub(super) fn may_run_code(&self, ty: Ty) -> bool {
        let (traits, is_class) = (self.traits(ty), self.types.innermost(ty).record().is_some());
        traits.needs_construction
            || traits.needs_destruction
            || self
                .unmodelled(ty)
                .is_some_and(|name| is_class || [TEMPLATES, ALIASES].contains(&name))
    }

    pub(super) fn is_unmodelled_class(&self, ty: Ty) -> bool {
        let name = self.unmodelled(ty).filter(|_| !ty.is_array());
        name.is_some_and(|name| {
            ty.record().is_some() || [TEMPLATES, LIBRARY_CLASSES].contains(&name)
        })
    }

    /// The name of what keeps psqc from telling `ty` from other types.
    pub(super) fn unknown_in(&self, ty: Ty) -> Option<&'static str> {
        if let Kind::Unmodelled(name, None) = self.types.base(ty).kind { Some(name) } else { None }
    }

    /// Whether the bundled headers define `routine` in place of an instance of a template.
    pub(super) fn is_instance(&self, routine: RoutineId) -> bool {
        ["std::min", "std::max", "std::swap"].contains(&self.functions.all[routine].name.as_str())
    }

    /// A call of such an instance for an enumeration, by way of the one for its underlying type.
    pub(super) fn call_on_enumerations(
        &mut self,
        meanings: &[Meaning],
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let &[one, other] = arguments else { return None };
        let ty = self.type_of(one);
        let is_instance =
            |meaning: &Meaning| meaning.routine().is_some_and(|own| self.is_instance(own));
        if !matches!(ty.kind, Kind::Enumeration(_))
            || self.type_of(other).kind != ty.kind
            || meanings.is_empty()
            || !meanings.iter().all(is_instance)
            || self.functions.all.values().any(|own| own.short_name() == "operator<")
        {
            return None;
        }
        let view = |c: &mut Self, object: ExprId, kind: Kind| {
            let own = Ty { kind, ..c.type_of(object) };
            let (address, pointer) = (c.address(object), c.types.pointer(own));
            let address = c.retype(address, pointer);
            c.dereference(address, span)
        };
        let underlying = self.underlying(ty).kind;
        let numbers = [one, other].map(|argument| view(self, argument, underlying));
        let result = self.call_best(meanings, None, None, &numbers, span);
        Some(if self.type_of(result).is_integer() { view(self, result, ty.kind) } else { result })
    }

    /// Drops the instances for other types than the arguments'. Gives whether one is lacking.
    pub(super) fn drop_unfit_instances(&self, candidates: &mut Vec<Candidate>) -> bool {
        let Some(first) = candidates.iter().find(|one| self.is_instance(one.routine)) else {
            return false;
        };
        let kinds: Vec<Kind> = first.arguments.iter().map(|&one| self.type_of(one).kind).collect();
        let is_deduced = match kinds[..] {
            [a, b] | [a, b, _] => a == b,
            _ => first.arguments.first().is_some_and(|&one| self.is_list(one)),
        };
        candidates.retain(|one| {
            let parameters = self.functions.all[one.routine].signature.parameters.iter();
            let own = parameters.map(|&ty| self.types.referent(ty).unwrap_or(ty).kind);
            !self.is_instance(one.routine) || own.eq(kinds.iter().copied())
        });
        let is_instantiated = candidates.iter().any(|one| self.is_instance(one.routine));
        // A third argument would have to be something to call.
        is_deduced
            && !is_instantiated
            && kinds.get(2).is_none_or(|&last| !Ty::of(last).is_integer())
    }

    /// `std::move(object)`, if that is what a call of `path` with these `meanings` is.
    pub(super) fn moved(
        &mut self,
        path: &Path,
        meanings: &[Meaning],
        arguments: &[ExprId],
    ) -> Option<ExprId> {
        let is_of_library = match *meanings {
            [] => self.uses_library(path.offset),
            _ => meanings == [Meaning::Type(Ty::unmodelled(LIBRARY))],
        };
        let [object] = *arguments else { return None };
        (is_of_library && path.last == "move" && !self.is_list(object)).then(|| {
            let reference = self.types.reference(self.type_of(object), true);
            let address = self.cast(object, reference);
            // As the result of a call, it does not keep a temporary alive.
            let mut statements = Vec::new();
            let address = self.hold_operand(address, &mut statements);
            let object = self.through_reference(address);
            let object = self.preceded(statements, object);
            self.with_category(object, Category::Xvalue)
        })
    }

    /// `argument` of `routine`, once its characters are read if that prints it as a string.
    pub(super) fn read_if_printed(&mut self, routine: RoutineId, argument: ExprId) -> ExprId {
        let (facts, span) = (self.facts(argument), self.span_of(argument));
        let pointer = self.types.decayed(facts.ty);
        let is_text = self
            .types
            .pointee(pointer)
            .is_some_and(|to| matches!(to.kind, Kind::Integer(Rank::Char, _)));
        if self.functions.all[routine].name != "std::ostream::operator<<"
            || !is_text
            || facts.literal == Some(Literal::String)
        {
            return argument;
        }
        let value = self.value(argument);
        let (held, declaration) = self.hold(value);
        let [text, result] = [(); 2].map(|()| self.variable(held, span));
        let length = self.call_prelude("strlen", &[text], span).expect("the prelude has `strlen`");
        let statements = vec![declaration, self.builder.evaluate(length)];
        self.after(statements, Some(result), span)
    }

    /// Whether a word of `node` names a function, or a type that could call one.
    fn names_code(&self, node: &SyntaxNode) -> bool {
        let mut meanings =
            node.tokens().flat_map(|word| self.look_up(&Path::plain(word.text(), node)));
        meanings.any(|meaning| match meaning {
            Meaning::Type(ty) => self.may_run_code(ty),
            _ => meaning.is_overloadable(),
        })
    }
}
