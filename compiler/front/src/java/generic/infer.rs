//! Inference of type arguments.
//!
//! The program is taken to be one that javac accepts, so bounds are only collected and never checked
//! against each other. What they leave open is [`Ty::Unknown`].

use super::{Ty, TypeVariable};
use crate::java::Java;
use crate::java::class::{ClassId, OBJECT};
use crate::java::types::Sort;

/// How a type that is known stands to one that has holes. A hole is filled by the first that it has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::java) enum Relation {
    Same,
    Below,
    Above,
}

#[derive(Default)]
pub(in crate::java) struct Inference {
    bounds: Vec<(TypeVariable, Relation, Ty)>,
}

impl Inference {
    /// Whether each hole in `ty` has a bound, and with `is_exact` one that it must equal.
    pub(in crate::java) fn settles(&self, ty: &Ty, is_exact: bool) -> bool {
        !ty.contains(&|part| {
            let is_bound = |(hole, relation, _): &(TypeVariable, Relation, Ty)| {
                *part == Ty::Hole(*hole) && (!is_exact || *relation == Relation::Same)
            };
            matches!(part, Ty::Hole(_)) && !self.bounds.iter().any(is_bound)
        })
    }
}

impl Java {
    /// Notes what follows for the holes of `formal`, if `known` has `relation` to it.
    pub(in crate::java) fn constrain(
        &mut self,
        inference: &mut Inference,
        formal: &Ty,
        known: &Ty,
        relation: Relation,
    ) {
        let erased = self.erasure(known);
        if !formal.has_holes()
            || *known == Ty::Unknown
            || matches!(self.sort(erased), Sort::Null | Sort::Void | Sort::Unmodelled)
        {
            return;
        }
        match (formal, known, relation) {
            (&Ty::Hole(hole), ..) => {
                let bound = (hole, relation, self.boxed_ty(known));
                if !inference.bounds.contains(&bound) {
                    inference.bounds.push(bound);
                    self.constrain_by_bounds(inference, hole, known, relation);
                }
            }
            (Ty::Extends(_), Ty::Super(_), _) => {}
            (Ty::Extends(bound), ..) => {
                self.constrain(inference, bound, known.without_wildcard(), Relation::Below)
            }
            (Ty::Super(bound), ..) => {
                self.constrain(inference, bound, known.without_wildcard(), Relation::Above)
            }
            (Ty::Array(element), ..) => {
                if let Some(own) = self.element_ty(known) {
                    self.constrain(inference, element, &own, relation);
                }
            }
            (Ty::Applied(..), _, Relation::Above) => {
                self.constrain_from_above(inference, formal, known.without_wildcard())
            }
            (Ty::Applied(class, bindings), ..) => {
                let view = self.view(known, *class).unwrap_or(Ty::Unknown);
                for ((_, formal), (_, known)) in bindings.iter().zip(view.bindings()) {
                    self.constrain(inference, formal, known, Relation::Same);
                }
            }
            _ => {}
        }
    }

    /// `ty`, with each hole filled as well as is known by now.
    pub(in crate::java) fn inferred(&mut self, inference: &Inference, ty: &Ty) -> Ty {
        let mut solutions: Vec<(Ty, Ty)> = Vec::new();
        for &(hole, ..) in &inference.bounds {
            if ty.contains(&|part| *part == Ty::Hole(hole))
                && solutions.iter().all(|(known, _)| *known != Ty::Hole(hole))
            {
                solutions.push((Ty::Hole(hole), self.solution(inference, hole)));
            }
        }
        self.replaced(ty, &|part| {
            let found = solutions.iter().find(|(hole, _)| hole == part).map(|(_, ty)| ty.clone());
            found.or(matches!(part, Ty::Hole(_)).then_some(Ty::Unknown))
        })
    }

    /// The least type that holds values of all `types`, which are references.
    pub(in crate::java) fn least_upper_bound(&mut self, types: &[Ty]) -> Ty {
        let mut types = types.to_vec();
        types.retain(|ty| !matches!(*ty, Ty::Plain(ty) if self.sort(ty) == Sort::Null));
        types.dedup();
        if let [only] = &types[..] {
            return only.clone();
        }
        if let Some(elements) =
            types.iter().map(|ty| self.element_ty(ty)).collect::<Option<Vec<Ty>>>()
            && elements
                .iter()
                .all(|ty| !matches!(*ty, Ty::Plain(ty) if self.sort(ty).is_primitive()))
            && !elements.is_empty()
        {
            let element = self.least_upper_bound(&elements);
            return self.array_ty(element);
        }
        let mut shared: Vec<Ty> = self
            .nearest_ancestors(&types)
            .into_iter()
            .map(|class| self.shared_view(&types, class))
            .collect();
        match shared.len() {
            _ if types.contains(&Ty::Unknown) => Ty::Unknown,
            0 => Ty::Plain(self.class_type(OBJECT)),
            1 => shared.remove(0),
            _ => Ty::Intersection(shared.into()),
        }
    }

    /// Whether `known` can be a `formal`, as far as type arguments that are plain classes tell.
    pub(in crate::java) fn agrees(&mut self, known: &Ty, formal: &Ty) -> bool {
        let Ty::Applied(class, bindings) = formal else { return true };
        let view = self.view(known, *class).unwrap_or(Ty::Unknown);
        bindings.iter().zip(view.bindings()).all(|((_, formal), (_, known))| {
            let is_concrete = |ty: &Ty| matches!(ty, Ty::Plain(_) | Ty::Applied(..));
            let [wanted, given] = [formal.without_wildcard(), known].map(|ty| self.erasure(ty));
            match formal {
                _ if !is_concrete(formal.without_wildcard()) || !is_concrete(known) => true,
                Ty::Extends(_) => self.may_be_subtype(given, wanted),
                Ty::Super(_) => self.may_be_subtype(wanted, given),
                _ => wanted == given,
            }
        })
    }

    fn solution(&mut self, inference: &Inference, hole: TypeVariable) -> Ty {
        let [same, below, above] =
            [Relation::Same, Relation::Below, Relation::Above].map(|wanted| {
                let own = inference
                    .bounds
                    .iter()
                    .filter(|(other, relation, _)| (*other, *relation) == (hole, wanted));
                own.map(|(.., ty)| ty.clone()).collect::<Vec<Ty>>()
            });
        if let Some(ty) =
            same.into_iter().min_by_key(|ty| ty.contains(&|part| *part == Ty::Unknown))
        {
            return ty;
        } else if !below.is_empty() {
            return self.least_upper_bound(&below);
        }
        let least = above.into_iter().reduce(|least, next| {
            let [own, other] = [&least, &next].map(|ty| self.erasure(ty));
            if own != other && self.is_subtype(other, own) { next } else { least }
        });
        least.unwrap_or(Ty::Unknown)
    }

    /// With `C extends Collection<T>`, what is known of `C` tells of `T`.
    fn constrain_by_bounds(
        &mut self,
        inference: &mut Inference,
        hole: TypeVariable,
        known: &Ty,
        relation: Relation,
    ) {
        let siblings =
            self.generics.variables.get_index(hole.0).and_then(|(node, _)| node.parent());
        for bound in self.bounds(hole).iter().filter(|_| relation != Relation::Above) {
            let variables = &self.generics.variables;
            let others: Vec<(TypeVariable, Ty)> = (siblings
                .iter()
                .flat_map(|list| list.children()))
            .filter_map(|node| variables.get_index_of(&node).filter(|&other| other != hole.0))
            .map(|other| (TypeVariable(other), Ty::Hole(TypeVariable(other))))
            .collect();
            let bound = self.substituted(bound, &others);
            self.constrain(inference, &bound, known, Relation::Below);
        }
    }

    /// `formal` is to be a subtype of `known`.
    fn constrain_from_above(&mut self, inference: &mut Inference, formal: &Ty, known: &Ty) {
        let &Ty::Applied(class, ref bindings) = known else { return };
        let view = self.view(formal, class).unwrap_or(Ty::Unknown);
        for ((_, formal), (_, known)) in view.bindings().iter().zip(bindings.iter()) {
            let relation = match known {
                Ty::Extends(_) => Relation::Above,
                Ty::Super(_) => Relation::Below,
                _ => Relation::Same,
            };
            self.constrain(
                inference,
                formal.without_wildcard(),
                known.without_wildcard(),
                relation,
            );
        }
    }

    /// The classes that all `types` have, less `Object` and the supertypes of others among them.
    fn nearest_ancestors(&mut self, types: &[Ty]) -> Vec<ClassId> {
        let each = types.iter().map(|ty| {
            let bounds = self.class_bounds(ty).into_iter();
            bounds.flat_map(|(class, _)| self.classes[class].ancestors.clone()).collect::<Vec<_>>()
        });
        let shared =
            each.reduce(|all, own| all.into_iter().filter(|class| own.contains(class)).collect());
        let shared = shared.unwrap_or_default();
        let is_nearest = |&class: &ClassId| {
            class != OBJECT
                && shared
                    .iter()
                    .all(|&other| other == class || !self.classes.inherits(other, class))
        };
        shared.iter().copied().filter(is_nearest).collect()
    }

    /// `class`, with the type arguments on which `types` agree.
    fn shared_view(&mut self, types: &[Ty], class: ClassId) -> Ty {
        let views: Vec<Ty> = types.iter().filter_map(|ty| self.view(ty, class)).collect();
        if let Some(raw) = views.iter().find(|view| matches!(view, Ty::Plain(_))) {
            return raw.clone();
        }
        let agreed = views[0].bindings().iter().enumerate().map(|(position, (variable, _))| {
            let all = views.iter().filter_map(|view| Some(&view.bindings().get(position)?.1));
            let mut known: Vec<&Ty> = all.filter(|ty| **ty != Ty::Unknown).collect();
            known.dedup();
            (*variable, if let [only] = known[..] { only.clone() } else { Ty::Unknown })
        });
        Ty::Applied(class, agreed.collect())
    }
}
