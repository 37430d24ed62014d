//! Which method a call means, and what its arguments become.

use super::Java;
use super::call::Argument;
use super::class::{CONSTRUCTOR, ClassId, MethodId};
use super::generic::{Inference, Relation, Ty};
use super::types::Fit;
use crate::common::Checker;
use ir_specs::ast::*;
use ir_specs::source::Span;

/// A call, as far as it is known before a method is chosen.
pub(super) struct Request<'a> {
    pub(super) class: ClassId,
    /// The type of the object, or of the one that a constructor makes.
    pub(super) owner: Ty,
    pub(super) name: &'a str,
    pub(super) type_arguments: Vec<Ty>,
    pub(super) arguments: Vec<Argument>,
    pub(super) span: Span,
}

/// A call whose method is known, and whose type arguments are still being inferred.
pub(super) struct Choice {
    pub(super) method: MethodId,
    pub(super) result: Ty,
    pub(super) span: Span,
    arguments: Vec<Argument>,
    /// The type that each argument is passed as.
    formals: Vec<Ty>,
    /// The array that the last arguments fill, if they do.
    rest: Option<Ty>,
    inference: Inference,
}

/// Java tries these in turn.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Strict,
    Boxing,
    Variadic,
}

impl Java {
    /// The most specific method that takes the arguments, or else what stands for the call: an error,
    /// or a construct that is not modelled.
    pub(super) fn choose(&mut self, request: Request) -> Result<Choice, ExprId> {
        let values: Vec<ExprId> = request.arguments.iter().filter_map(Argument::value).collect();
        if let Some(spoilt) = self.spoilt(&values) {
            return Err(spoilt);
        }
        let Request { class, name, span, .. } = request;
        let overloads = self.overloads(class, name);
        let is_in_doubt = values.iter().any(|&value| self.is_unknown(value));
        for phase in [Phase::Strict, Phase::Boxing, Phase::Variadic] {
            let mut candidates: Vec<Choice> = overloads
                .iter()
                .filter_map(|&method| self.candidate(&request, method, phase))
                .collect();
            if candidates.len() > 1 {
                candidates.retain(|candidate| self.has_agreeing_arguments(&request, candidate));
            }
            let best = (0..candidates.len()).find(|&one| {
                candidates
                    .iter()
                    .all(|other| self.is_as_specific(&request, &candidates[one], other))
            });
            match best.filter(|_| !is_in_doubt || self.is_alone(&request, &overloads)) {
                Some(best) => {
                    return Ok(Choice {
                        arguments: request.arguments,
                        ..candidates.swap_remove(best)
                    });
                }
                None if candidates.is_empty() => {}
                None => {
                    return Err(
                        self.unsupported(&format!("the choice among overloads of `{name}`"), span)
                    );
                }
            }
        }
        let owner = self.classes[class].name.clone();
        if name == CONSTRUCTOR && !self.classes.is_users(class) {
            return Err(self.unsupported(&format!("this constructor of `{owner}`"), span));
        } else if name != CONSTRUCTOR && (overloads.is_empty() || self.classes.is_open(class)) {
            return Err(self.no_member(class, name, span));
        }
        let given: Vec<String> =
            request.arguments.iter().map(|argument| self.argument_name(argument)).collect();
        let what =
            if name == CONSTRUCTOR { "constructor".into() } else { format!("method `{name}`") };
        Err(self
            .builder
            .error(span, format!("`{owner}` has no {what} that takes `({})`", given.join(", "))))
    }

    /// The operands for the parameters of the method, and the type of the call. That is to be an
    /// `expected`, if anything is.
    pub(super) fn pass(
        &mut self,
        choice: Choice,
        expected: Option<&Ty>,
    ) -> Result<(Vec<ExprId>, Ty), ExprId> {
        let Choice { method, result, span, arguments, formals, rest, mut inference } = choice;
        let mut values: Vec<Option<ExprId>> = arguments.iter().map(Argument::value).collect();
        for (value, formal) in values.iter().zip(&formals) {
            if let Some(value) = *value {
                self.constrain(&mut inference, formal, &self.ty_of(value), Relation::Below);
            }
        }
        if let Some(expected) =
            expected.filter(|ty| !matches!(**ty, Ty::Plain(ty) if self.sort(ty).is_primitive()))
        {
            self.constrain(&mut inference, &result, expected, Relation::Above);
        }
        let mut waiting: Vec<(usize, Argument)> =
            arguments.into_iter().enumerate().filter(|(_, one)| one.value().is_none()).collect();
        while !waiting.is_empty() {
            let is_ready = |(position, argument): &(usize, Argument)| match argument {
                Argument::Function(_) => self.knows_parameters(&inference, &formals[*position]),
                _ => true,
            };
            let (position, argument) =
                waiting.remove(waiting.iter().position(is_ready).unwrap_or(0));
            values[position] =
                Some(self.deferred_argument(argument, &formals[position], &mut inference));
        }
        let mut values: Vec<ExprId> = values.into_iter().flatten().collect();
        let signature = self.signature(method);
        if let Some(rest) = rest {
            let (rest, last) = (self.inferred(&inference, &rest), signature.parameters.len() - 1);
            let array = self.variadic_array(
                values.split_off(last),
                &rest,
                signature.parameters[last],
                span,
            );
            values.push(array);
        }
        let values: Vec<ExprId> = values
            .into_iter()
            .zip(&signature.parameters)
            .map(|(value, &ty)| self.convert(value, ty))
            .collect();
        match self.spoilt(&values).or_else(|| self.unusable(signature.result, span)) {
            Some(spoilt) => Err(spoilt),
            None => Ok((values, self.inferred(&inference, &result))),
        }
    }

    fn deferred_argument(
        &mut self,
        argument: Argument,
        formal: &Ty,
        inference: &mut Inference,
    ) -> ExprId {
        if let Argument::Function(node) = argument {
            return self.function_value(&node, formal.without_wildcard(), inference);
        }
        let expected = self.inferred(inference, formal);
        let value = self.finish(argument, Some(expected.without_wildcard()));
        self.constrain(inference, formal, &self.ty_of(value), Relation::Below);
        value
    }

    /// An array of type `inferred` that holds `values`, or else one of the `declared` type.
    fn variadic_array(
        &mut self,
        values: Vec<ExprId>,
        inferred: &Ty,
        declared: TypeId,
        span: Span,
    ) -> ExprId {
        let ty = Some(self.erasure(inferred))
            .filter(|&ty| self.is_subtype(ty, declared))
            .unwrap_or(declared);
        let values =
            values.into_iter().map(|value| self.convert(value, self.element_type(ty))).collect();
        self.array_of(ty, values, span)
    }

    /// The choice of `method`, without its arguments, unless it cannot take them in this `phase`.
    fn candidate(&mut self, request: &Request, method: MethodId, phase: Phase) -> Option<Choice> {
        let (count, declared) = (request.arguments.len(), self.classes[method].parameters.len());
        if if phase == Phase::Variadic { count + 1 < declared } else { count != declared } {
            return None;
        }
        let signature = self.signature(method);
        let given = request.type_arguments.iter().cloned().map(Some).chain(std::iter::repeat(None));
        let own: Vec<_> = signature
            .variables
            .iter()
            .zip(given)
            .map(|(&one, given)| (one, given.unwrap_or(Ty::Hole(one))))
            .collect();
        let (class, is_static) = (self.classes[method].class, self.classes[method].is_static);
        let mut instantiated = |ty: &Ty| {
            let ty = self.substituted(ty, &own);
            if is_static { ty } else { self.member_ty(&request.owner, class, &ty) }
        };
        let mut formals: Vec<Ty> =
            signature.generic_parameters.iter().map(&mut instantiated).collect();
        let result = if request.name == CONSTRUCTOR {
            request.owner.clone()
        } else {
            instantiated(&signature.generic_result)
        };
        let mut rest = None;
        if phase == Phase::Variadic {
            let last = rest.insert(formals.pop().filter(|_| signature.is_variadic)?);
            formals.resize(count, self.element_ty(last)?);
        }
        let fits = request.arguments.iter().zip(&formals).all(|(argument, formal)| {
            let ty = self.erasure(formal.without_wildcard());
            let fit = match argument {
                &Argument::Value(value) => self.value_fit(value, ty, phase != Phase::Strict),
                Argument::Function(_) if matches!(formal, Ty::Hole(_)) => Fit::Maybe,
                Argument::Function(node) => self.can_implement(node, ty),
                Argument::Call(call) => {
                    let result = self.erasure(&call.choice.result);
                    self.fit(result, ty)
                }
            };
            fit != Fit::No
        });
        let (span, arguments, inference) = (request.span, Vec::new(), Inference::default());
        fits.then_some(Choice { method, result, span, arguments, formals, rest, inference })
    }

    fn has_agreeing_arguments(&mut self, request: &Request, candidate: &Choice) -> bool {
        let values = request.arguments.iter().map(Argument::value).zip(&candidate.formals);
        values.into_iter().all(|(value, formal)| {
            value.is_none_or(|value| self.agrees(&self.ty_of(value), formal))
        })
    }

    fn is_as_specific(&mut self, request: &Request, one: &Choice, other: &Choice) -> bool {
        let rests = one
            .rest
            .iter()
            .zip(&other.rest)
            .filter(|_| one.formals.len() < self.classes[one.method].parameters.len());
        let pairs: Vec<(&Ty, &Ty)> = one.formals.iter().zip(&other.formals).chain(rests).collect();
        pairs.into_iter().enumerate().all(|(position, (own, theirs))| {
            let [mut own, mut theirs] = [own, theirs].map(|ty| self.erasure(ty.without_wildcard()));
            if position == one.formals.len() {
                [own, theirs] = [own, theirs].map(|ty| self.element_type(ty));
            }
            self.is_subtype(own, theirs)
                || matches!(request.arguments.get(position), Some(Argument::Function(node)) if self.prefers_result(node, own, theirs))
        })
    }

    /// Whether only one of `overloads` can take so many arguments.
    fn is_alone(&mut self, request: &Request, overloads: &[MethodId]) -> bool {
        let takes = |&&method: &&MethodId| {
            self.classes[method].parameters.len() == request.arguments.len()
                || self.signature(method).is_variadic
        };
        overloads.iter().filter(takes).count() == 1
    }

    fn argument_name(&mut self, argument: &Argument) -> String {
        let ty = match argument {
            &Argument::Value(value) => self.type_of(value),
            Argument::Function(_) => return "a lambda".into(),
            Argument::Call(call) => self.erasure(&call.choice.result),
        };
        self.type_name(ty)
    }
}
