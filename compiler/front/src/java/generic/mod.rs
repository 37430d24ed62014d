//! Types with their type arguments. They decide what a name, a call or a lambda means; the `ast`
//! gets only their erasures, and the casts that erasure needs.

mod infer;
mod member;

pub(super) use infer::{Inference, Relation};

use super::Java;
use super::class::{ClassId, OBJECT};
use super::types::Sort;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use indexmap::IndexMap;
use ir_specs::ast::*;
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TypeVariable(usize);

pub(super) type Bindings = Rc<[(TypeVariable, Ty)]>;

#[derive(Clone, PartialEq)]
pub(super) enum Ty {
    /// One that is its own erasure. That of a generic class is raw.
    Plain(TypeId),
    /// A class with what its type parameters stand for, and those of the classes around it.
    Applied(ClassId, Bindings),
    /// An array whose element is not plain.
    Array(Rc<Ty>),
    Variable(TypeVariable),
    /// `? extends T`
    Extends(Rc<Ty>),
    /// `? super T`
    Super(Rc<Ty>),
    /// Each of these class types at once.
    Intersection(Rc<[Ty]>),
    /// A type parameter of the call that is being checked, which is still to be inferred.
    Hole(TypeVariable),
    /// A reference type that inference has not found. What depends on it is refused.
    Unknown,
}

type Bounds = Rc<[Ty]>;

#[derive(Default)]
pub(super) struct Generics {
    /// The `Parameter` node of each type variable, with its class and its bounds.
    variables: IndexMap<SyntaxNode, (ClassId, Option<Bounds>)>,
    /// The types of the expressions and of the variables that are not plain.
    expressions: FxHashMap<ExprId, Ty>,
    locals: FxHashMap<VariableId, Ty>,
    /// The casts that erasure has added, each with its operand.
    casts: FxHashMap<ExprId, ExprId>,
}

impl Ty {
    /// Whether it or any part of it passes `test`.
    pub(super) fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Applied(_, bindings) => bindings.iter().any(|(_, ty)| ty.contains(test)),
                Self::Array(ty) | Self::Extends(ty) | Self::Super(ty) => ty.contains(test),
                Self::Intersection(all) => all.iter().any(|ty| ty.contains(test)),
                _ => false,
            }
    }

    pub(super) fn has_holes(&self) -> bool {
        self.contains(&|ty| matches!(ty, Self::Hole(_)))
    }

    /// The bound of a wildcard, and any other type as it is.
    pub(super) fn without_wildcard(&self) -> &Self {
        if let Self::Extends(bound) | Self::Super(bound) = self { bound } else { self }
    }

    pub(super) fn bindings(&self) -> &[(TypeVariable, Ty)] {
        if let Self::Applied(_, bindings) = self { bindings } else { &[] }
    }
}

impl Java {
    pub(super) fn ty_of(&self, value: ExprId) -> Ty {
        match (self.generics.expressions.get(&value), self.as_variable(value)) {
            (Some(ty), _) => ty.clone(),
            (None, Some(variable)) => self.variable_ty(variable),
            (None, None) => Ty::Plain(self.type_of(value)),
        }
    }

    pub(super) fn variable_ty(&self, variable: VariableId) -> Ty {
        let known = self.generics.locals.get(&variable).cloned();
        known.unwrap_or(Ty::Plain(self.builder.program[variable].ty))
    }

    /// `value`, which from now on has the type `ty`.
    pub(super) fn with_ty(&mut self, value: ExprId, ty: Ty) -> ExprId {
        let is_news = !matches!(ty, Ty::Plain(_)) || self.ty_of(value) != ty;
        if is_news && self.sort_of(value).is_reference() {
            self.generics.expressions.insert(value, ty);
        }
        value
    }

    pub(super) fn give_ty(&mut self, variable: VariableId, ty: Ty) {
        if !matches!(ty, Ty::Plain(_)) {
            self.generics.locals.insert(variable, ty);
        }
    }

    /// `value`, whose declared type is erased further than `ty`, with the cast that Java adds.
    pub(super) fn narrowed(&mut self, value: ExprId, ty: Ty) -> ExprId {
        let (from, to) = (self.type_of(value), self.erasure(&ty));
        if from == to || self.spoilt(&[value]).is_some() {
            return self.with_ty(value, ty);
        } else if self.is_subtype(from, to) {
            // A wildcard says less than the bound of the variable that it stands for.
            return if ty == Ty::Unknown { self.with_ty(value, ty) } else { value };
        }
        let cast = self.checked_cast(value, to, self.span_of(value));
        self.generics.casts.insert(cast, value);
        self.with_ty(cast, ty)
    }

    /// `value` without such a cast, which Java leaves out where nothing needs it.
    pub(super) fn unnarrowed(&self, value: ExprId) -> ExprId {
        self.generics.casts.get(&value).copied().unwrap_or(value)
    }

    pub(super) fn erasure(&mut self, ty: &Ty) -> TypeId {
        match ty {
            &Ty::Plain(ty) => ty,
            &Ty::Applied(class, _) => self.class_type(class),
            Ty::Array(element) => {
                let element = self.erasure(element);
                self.builder.ty(Type::Pointer(element))
            }
            &(Ty::Variable(variable) | Ty::Hole(variable)) => match self.bounds(variable).first() {
                Some(first) => self.erasure(first),
                None => self.class_type(OBJECT),
            },
            Ty::Extends(bound) => self.erasure(bound),
            Ty::Intersection(all) => self.erasure(&all[0]),
            Ty::Super(_) | Ty::Unknown => self.class_type(OBJECT),
        }
    }

    pub(super) fn array_ty(&mut self, element: Ty) -> Ty {
        match element {
            Ty::Plain(element) => Ty::Plain(self.builder.ty(Type::Pointer(element))),
            _ => Ty::Array(element.into()),
        }
    }

    /// The element of `ty`, if that is an array.
    pub(super) fn element_ty(&mut self, ty: &Ty) -> Option<Ty> {
        match ty {
            Ty::Array(element) => Some(Ty::clone(element)),
            Ty::Extends(bound) => self.element_ty(bound),
            _ => {
                let erased = self.erasure(ty);
                let Sort::Array(element) = self.sort(erased) else { return None };
                Some(Ty::Plain(element))
            }
        }
    }

    /// The type parameters of a class or a method, whose `node` lies in `class`.
    pub(super) fn type_parameters(
        &mut self,
        node: Option<&SyntaxNode>,
        class: ClassId,
    ) -> Vec<TypeVariable> {
        let list = node.and_then(|node| node.find(SyntaxKind::TypeParameters));
        list.iter()
            .flat_map(SyntaxNode::children)
            .map(|one| self.type_variable(one, class))
            .collect()
    }

    pub(super) fn class_parameters(&mut self, class: ClassId) -> Vec<TypeVariable> {
        self.type_parameters(self.classes[class].node.clone().as_ref(), class)
    }

    /// The type variable that `name` stands for at `node`.
    pub(super) fn type_variable_named(
        &mut self,
        node: &SyntaxNode,
        name: &str,
    ) -> Option<TypeVariable> {
        // The text of a generated member lies outside that of its class.
        let class = self.classes[self.context.class].node.clone();
        let owners = node.ancestors().chain(class);
        let declared = owners
            .filter(|owner| matches!(owner.kind(), SyntaxKind::Function | SyntaxKind::Class))
            .filter_map(|owner| owner.find(SyntaxKind::TypeParameters))
            .flat_map(|list| list.children())
            .find(|parameter| parameter.token().text() == name)?;
        Some(self.type_variable(declared, self.context.class))
    }

    /// What `variable` extends. While they are being found, it has none.
    fn bounds(&mut self, variable: TypeVariable) -> Rc<[Ty]> {
        let (node, (class, known)) =
            self.generics.variables.get_index_mut(variable.0).expect("it is declared");
        if let Some(known) = known {
            return known.clone();
        }
        *known = Some(Rc::default());
        let (node, class) = (node.clone(), *class);
        let mut bounds: Vec<Ty> = self.within(class, self.classes[class].span, |java| {
            node.children().map(|bound| java.named_ty(&bound)).collect()
        });
        bounds.retain(|bound| !self.leads_to(bound, variable));
        self.generics.variables[variable.0].1.insert(bounds.into()).clone()
    }

    /// Whether `bound` is `variable`, or another that extends it.
    fn leads_to(&mut self, bound: &Ty, variable: TypeVariable) -> bool {
        match *bound {
            Ty::Variable(other) => {
                other == variable
                    || self.bounds(other).iter().any(|next| self.leads_to(next, variable))
            }
            Ty::Array(ref element) => self.leads_to(element, variable),
            _ => false,
        }
    }

    fn type_variable(&mut self, node: SyntaxNode, class: ClassId) -> TypeVariable {
        let entry = self.generics.variables.entry(node);
        let variable = TypeVariable(entry.index());
        entry.or_insert((class, None));
        variable
    }
}
