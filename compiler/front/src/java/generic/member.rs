//! Substitution, the supertypes of a type, and the types that members have in it.

use super::{Ty, TypeVariable};
use crate::java::Java;
use crate::java::class::{ClassId, Form, OBJECT};
use crate::java::types::Sort;

impl Java {
    /// `ty`, with what `replace` gives in the place of each variable and hole.
    pub(in crate::java) fn replaced(
        &mut self,
        ty: &Ty,
        replace: &impl Fn(&Ty) -> Option<Ty>,
    ) -> Ty {
        let object = |java: &mut Self| Ty::Plain(java.class_type(OBJECT)).into();
        match ty {
            Ty::Plain(_) | Ty::Unknown => ty.clone(),
            Ty::Variable(_) | Ty::Hole(_) => replace(ty).unwrap_or_else(|| ty.clone()),
            Ty::Applied(class, bindings) => {
                let each =
                    bindings.iter().map(|(variable, ty)| (*variable, self.replaced(ty, replace)));
                Ty::Applied(*class, each.collect())
            }
            Ty::Array(element) => {
                let element = self.replaced(element, replace);
                self.array_ty(element)
            }
            Ty::Extends(bound) => match self.replaced(bound, replace) {
                Ty::Super(_) => Ty::Extends(object(self)),
                bound => Ty::Extends(bound.without_wildcard().clone().into()),
            },
            Ty::Super(bound) => match self.replaced(bound, replace) {
                Ty::Super(_) => Ty::Super(object(self)),
                bound => Ty::Super(bound.without_wildcard().clone().into()),
            },
            Ty::Intersection(all) => {
                Ty::Intersection(all.iter().map(|ty| self.replaced(ty, replace)).collect())
            }
        }
    }

    pub(in crate::java) fn substituted(&mut self, ty: &Ty, bindings: &[(TypeVariable, Ty)]) -> Ty {
        self.replaced(ty, &|part| {
            let bound = bindings.iter().find(|(variable, _)| *part == Ty::Variable(*variable));
            bound.map(|(_, ty)| ty.clone())
        })
    }

    /// The type of `this` in `class`.
    pub(in crate::java) fn own_ty(&mut self, class: ClassId) -> Ty {
        let own = self.class_parameters(class).into_iter().map(Ty::Variable).collect();
        let outer =
            self.classes[class].outer.filter(|_| self.classes[class].outer_instance.is_some());
        let outer = outer.map(|outer| self.own_ty(outer));
        self.applied(class, own, outer.as_ref())
    }

    /// `class` with `arguments`, inside an object of type `outer`. Without them it is raw.
    pub(in crate::java) fn applied(
        &mut self,
        class: ClassId,
        arguments: Vec<Ty>,
        outer: Option<&Ty>,
    ) -> Ty {
        let parameters = self.class_parameters(class);
        let inherited = outer.map(Ty::bindings).unwrap_or_default();
        if parameters.len() != arguments.len() || parameters.is_empty() && inherited.is_empty() {
            return Ty::Plain(self.class_type(class));
        }
        Ty::Applied(
            class,
            parameters.into_iter().zip(arguments).chain(inherited.iter().cloned()).collect(),
        )
    }

    /// The class types that a value of type `ty` has, apart from their supertypes.
    pub(in crate::java) fn class_bounds(&mut self, ty: &Ty) -> Vec<(ClassId, Ty)> {
        let all = match ty {
            &Ty::Variable(variable) => self.bounds(variable),
            Ty::Intersection(all) => all.clone(),
            Ty::Extends(bound) => return self.class_bounds(bound),
            _ => {
                let erased = self.erasure(ty);
                let Sort::Class(class) = self.sort(erased) else { return Vec::new() };
                return vec![(
                    class,
                    if matches!(ty, Ty::Applied(..)) { ty.clone() } else { Ty::Plain(erased) },
                )];
            }
        };
        match all.is_empty() {
            true => self.class_bounds(&Ty::Unknown),
            false => all.iter().flat_map(|bound| self.class_bounds(bound)).collect(),
        }
    }

    /// The supertype of `ty` whose class is `target`.
    pub(in crate::java) fn view(&mut self, ty: &Ty, target: ClassId) -> Option<Ty> {
        let mut bounds = self.class_bounds(ty).into_iter();
        let (class, ty) = bounds.find(|&(class, _)| self.classes.inherits(class, target))?;
        if class == target {
            return Some(ty);
        }
        let parents = if self.is_raw(class, &ty) { Vec::new() } else { self.supertypes(class) };
        let found = parents.iter().find_map(|parent| {
            let parent = self.substituted(parent, ty.bindings());
            self.view(&parent, target)
        });
        Some(found.unwrap_or_else(|| Ty::Plain(self.class_type(target))))
    }

    /// The type `ty` in a member that `class` declares, as one of an object of type `owner`.
    pub(in crate::java) fn member_ty(&mut self, owner: &Ty, class: ClassId, ty: &Ty) -> Ty {
        if matches!(ty, Ty::Plain(_)) {
            return ty.clone();
        }
        match self.view(owner, class) {
            Some(view) if self.is_raw(class, &view) => Ty::Plain(self.erasure(ty)),
            Some(view) => self.substituted(ty, view.bindings()),
            None => ty.clone(),
        }
    }

    fn is_raw(&mut self, class: ClassId, ty: &Ty) -> bool {
        matches!(ty, Ty::Plain(_)) && !self.class_parameters(class).is_empty()
    }

    fn supertypes(&mut self, class: ClassId) -> Vec<Ty> {
        if let Some(known) = &self.classes[class].supertypes {
            return known.clone();
        }
        self.classes[class].supertypes = Some(Vec::new());
        let (written, span) = (self.classes[class].written_supertypes(), self.classes[class].span);
        let mut all: Vec<Ty> = self.within(class, span, |java| {
            written.iter().map(|(node, _)| java.named_ty(node)).collect()
        });
        // One that has been refused as a supertype would lead in a circle.
        all.retain(|parent| {
            let bounds = self.class_bounds(parent);
            bounds.iter().all(|&(parent, _)| !self.classes.inherits(parent, class))
        });
        if self.classes[class].form == Form::Enum {
            let (parent, own) = (self.library("Enum"), self.own_ty(class));
            all.push(self.applied(parent, vec![own], None));
        }
        self.classes[class].supertypes.insert(all).clone()
    }
}
