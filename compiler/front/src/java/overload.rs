//! Which method a call means, and which one overrides it in a class.

use super::Java;
use super::class::{CONSTRUCTOR, ClassId, MethodId, Signature, Visibility};
use super::types::{Fit, GENERICS};
use crate::common::Checker;
use ir_specs::ast::*;
use ir_specs::source::Span;

/// A method with its arguments converted, or else what stands for the call: an error, or a
/// construct that is not modelled.
pub(super) type Choice = Result<(MethodId, Vec<ExprId>), ExprId>;

impl Java {
    /// The methods called `name` that `class` declares or inherits.
    pub(super) fn overloads(&mut self, class: ClassId, name: &str) -> Vec<MethodId> {
        let ancestors = self.classes[class].ancestors.clone();
        let mut found: Vec<MethodId> = Vec::new();
        for owner in ancestors.into_iter().filter(|&owner| name != CONSTRUCTOR || owner == class) {
            for method in self.classes[owner].methods.get(name).cloned().unwrap_or_default() {
                let stays_behind =
                    self.classes[method].is_static && self.classes[owner].is_interface;
                if self.is_member(class, owner, self.classes[method].visibility)
                    && (owner == class || !stays_behind)
                    && !found.iter().any(|&other| self.have_same_parameters(method, other))
                {
                    found.push(method);
                }
            }
        }
        found
    }

    /// The most specific method of `class` that takes `arguments`.
    pub(super) fn choose(
        &mut self,
        class: ClassId,
        name: &str,
        arguments: Vec<ExprId>,
        span: Span,
    ) -> Choice {
        if let Some(spoilt) = self.spoilt(&arguments) {
            return Err(spoilt);
        }
        let overloads = self.overloads(class, name);
        let signatures: Vec<Signature> =
            overloads.iter().map(|&method| self.signature(method)).collect();
        for is_spread in [false, true] {
            let mut candidates = Vec::new();
            for (&method, signature) in overloads.iter().zip(&signatures) {
                if let Some(types) = self.parameter_types(signature, arguments.len(), is_spread) {
                    let fits = arguments
                        .iter()
                        .zip(&types)
                        .map(|(&value, &ty)| self.fit(self.type_of(value), ty));
                    candidates.push((fits.min().unwrap_or(Fit::Yes), method, types));
                }
            }
            let best = candidates.iter().map(|(fit, ..)| *fit).max().unwrap_or(Fit::No);
            candidates.retain(|(fit, ..)| *fit != Fit::No && *fit >= best.min(Fit::Maybe));
            let is_below = |types: &[TypeId], others: &[TypeId]| {
                types
                    .iter()
                    .zip(others)
                    .all(|(&ty, &other)| ty == other || self.fit(ty, other) == Fit::Yes)
            };
            let chosen = candidates.iter().find(|(_, _, types)| {
                candidates.iter().all(|(_, _, others)| is_below(types, others))
            });
            match chosen {
                // Where the fit is in doubt, the conversion of an argument is refused.
                Some((_, method, types)) => {
                    return self.pass(*method, arguments, types, is_spread, span);
                }
                None if candidates.is_empty() => {}
                None => {
                    return Err(
                        self.unsupported(&format!("the choice among overloads of `{name}`"), span)
                    );
                }
            }
        }
        if name != CONSTRUCTOR && (overloads.is_empty() || self.classes.is_open(class)) {
            return Err(self.no_member(class, name, span));
        }
        let given: Vec<String> =
            arguments.iter().map(|&value| self.type_name(self.type_of(value))).collect();
        let (owner, given) = (&self.classes[class].name, given.join(", "));
        let what =
            if name == CONSTRUCTOR { "constructor".into() } else { format!("method `{name}`") };
        Err(self.builder.error(span, format!("`{owner}` has no {what} that takes `({given})`")))
    }

    /// What a virtual call of `method` runs on an object of `class`.
    pub(super) fn implementation(&mut self, class: ClassId, method: MethodId) -> MethodId {
        let lineage = self.classes.lineage(class).to_vec();
        let interfaces = self.classes[class].ancestors[lineage.len()..].to_vec();
        let mut found = method;
        for owner in interfaces.into_iter().chain(lineage.into_iter().rev()) {
            let (name, present) = (&self.classes[method].name, self.classes[found].class);
            // Any class wins over an interface.
            let is_below = self.classes.inherits(owner, present)
                || self.classes[present].is_interface && !self.classes[owner].is_interface;
            let is_interface = self.classes[owner].is_interface;
            if !is_below || is_interface && !self.classes[present].is_interface {
                continue;
            }
            for other in self.classes[owner].methods.get(name).cloned().unwrap_or_default() {
                if !self.classes[other].is_static
                    && self.classes[other].visibility != Visibility::Private
                    && self.classes.sees(owner, present, self.classes[found].visibility)
                    && self.have_same_parameters(method, other)
                {
                    found = other;
                }
            }
        }
        found
    }

    pub(super) fn have_same_parameters(&mut self, one: MethodId, other: MethodId) -> bool {
        self.signature(one).parameters == self.signature(other).parameters
    }

    /// The type of each of `count` arguments. With `is_spread`, the last ones fill an array.
    fn parameter_types(
        &self,
        signature: &Signature,
        count: usize,
        is_spread: bool,
    ) -> Option<Vec<TypeId>> {
        let mut types = signature.parameters.clone();
        if is_spread {
            let last = types.pop().filter(|_| signature.is_variadic)?;
            types.resize(count.max(types.len()), self.element_type(last));
        }
        (types.len() == count).then_some(types)
    }

    fn pass(
        &mut self,
        method: MethodId,
        arguments: Vec<ExprId>,
        types: &[TypeId],
        is_spread: bool,
        span: Span,
    ) -> Choice {
        let Signature { parameters, result, .. } = self.signature(method);
        if parameters.iter().chain([&result]).any(|&ty| self.is_generic(ty)) {
            return Err(self.unsupported(GENERICS, span));
        }
        let mut arguments: Vec<ExprId> =
            arguments.into_iter().zip(types).map(|(value, &ty)| self.convert(value, ty)).collect();
        if is_spread {
            let rest = arguments.split_off(parameters.len() - 1);
            arguments.push(self.array_of(parameters[parameters.len() - 1], rest, span));
        }
        match self.spoilt(&arguments).or_else(|| self.unusable(result, span)) {
            Some(spoilt) => Err(spoilt),
            None => Ok((method, arguments)),
        }
    }
}
