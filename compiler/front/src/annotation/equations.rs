//! Definitions out of axioms and inductive cases, each read as `guards ==> f(patterns) == value`.
//!
//! A value that is computed this way follows from the axioms. Where no guard holds they leave it
//! open, so a run that asks for it is refused. An inductive predicate is false there, as in Clark's
//! completion.

use super::accumulate::LEAST;
use super::definition::{Definition, Statement};
use super::tree::{self, Kind, Term, TypeName, binary, node};
use super::{Gap, Understood};

/// One conclusion of an axiom, under its quantifiers and hypotheses.
#[derive(Clone)]
struct Rule {
    variables: Vec<(TypeName, String)>,
    guards: Vec<Term>,
    conclusion: Term,
}

/// In terms of the parameters and the labels of the definition.
struct Equation {
    guards: Vec<Term>,
    value: Term,
}

/// Gives the abstract `definitions` the bodies that `axioms` imply, and gives back the other
/// axioms.
pub(super) fn solve(definitions: &mut [Definition], axioms: Vec<Statement>) -> Vec<Statement> {
    let signatures: Vec<_> =
        definitions.iter().map(|one| (one.name.clone(), one.parameters.len())).collect();
    let mut open: Vec<(&mut Definition, Vec<Equation>)> = Vec::new();
    for (definition, own) in definitions.iter_mut().zip(&signatures) {
        if definition.is_abstract && signatures.iter().filter(|other| *other == own).count() == 1 {
            open.push((definition, Vec::new()));
        }
    }
    let mut unused = Vec::new();
    for axiom in axioms {
        let mut is_used = axiom.claim.is_ok();
        for rule in axiom.claim.iter().flat_map(rules) {
            let found = rule.orientations().into_iter().find_map(|(call, value)| {
                open.iter().enumerate().find_map(|(position, (definition, _))| {
                    Some((position, rule.equation(definition, &axiom, &call, &value)?))
                })
            });
            is_used &= found.is_some();
            found.into_iter().for_each(|(position, equation)| open[position].1.push(equation));
        }
        unused.extend((!is_used).then_some(axiom));
    }
    for (definition, equations) in open.into_iter().filter(|(_, own)| !own.is_empty()) {
        let what = format!("`{}` where its axioms do not define it", definition.name);
        let otherwise = node(Kind::Refusal(what), definition.span);
        definition.body = Ok(by_cases(definition, equations, otherwise));
    }
    unused
}

pub(super) fn inductive(definition: &Definition, cases: &[Statement]) -> Understood<Term> {
    let (mut equations, truth) = (Vec::new(), tree::name("\\true", definition.span));
    for case in cases {
        for rule in case.claim.iter().flat_map(rules) {
            let equation = rule.equation(definition, case, &rule.conclusion, &truth);
            equations.push(equation.ok_or_else(|| {
                let what = "whose conclusion does not determine its variables and labels";
                Gap::new(case.span, format!("`{}` with a case {what}", definition.name))
            })?);
        }
    }
    Ok(by_cases(definition, equations, tree::name("\\false", definition.span)))
}

/// The value of the first equation that applies. Those that do not recur come first, and a guard
/// that the earlier ones have settled is left out.
fn by_cases(definition: &Definition, mut equations: Vec<Equation>, mut last: Term) -> Term {
    let recurs = |term: &Term| term.mentions(&definition.name);
    equations.sort_by_key(|one| one.guards.iter().chain([&one.value]).any(recurs));
    let (mut settled, mut arms) = (Vec::new(), Vec::new());
    for Equation { mut guards, value } in equations {
        guards.retain(|guard| !settled.contains(guard) && !settled.contains(&mirror(guard)));
        match &guards[..] {
            [] => {
                last = value;
                break;
            }
            [only] => settled.push(tree::negation(only)),
            _ => {}
        }
        arms.push((tree::join("&&", guards, definition.span), value));
    }
    let choose = |rest, (test, value)| tree::conditional(&test, &value, &rest);
    let body = arms.into_iter().rev().fold(last, choose);
    // The body names the parameters by their positions, so that none of its binders captures one.
    let named = definition.parameters.iter().enumerate();
    let binds = |name: &str| body.parts().iter().any(|part| part.binds() == Some(name));
    named.fold(body.clone(), |body, (position, (_, name))| {
        let (own, value) = (parameter(position), tree::name(name, definition.span));
        match binds(name) {
            true => node(Kind::Let(own, value, body), definition.span),
            false => body.substitute(&own, &value),
        }
    })
}

/// `b > a` for `a < b`.
fn mirror(term: &Term) -> Term {
    let Kind::Binary(operator, left, right) = &term.kind else { return term.clone() };
    let mirrors = [("<", ">"), (">", "<"), ("<=", ">="), (">=", "<="), ("==", "=="), ("!=", "!=")];
    let found = mirrors.iter().find(|(own, _)| own == operator);
    found.map_or(term.clone(), |(_, mirror)| binary(mirror, right, left))
}

fn parameter(position: usize) -> String {
    format!("parameter {position}")
}

fn rules(claim: &Term) -> Vec<Rule> {
    let whole = Rule { variables: Vec::new(), guards: Vec::new(), conclusion: claim.clone() };
    let (mut pending, mut found) = (vec![whole], Vec::new());
    while let Some(mut rule) = pending.pop() {
        match &rule.conclusion.clone().kind {
            Kind::Binder(word, variable, None, body)
                if word == "\\forall"
                    && !rule.variables.iter().any(|(_, name)| *name == variable.1)
                    && !rule.guards.iter().any(|guard| guard.mentions(&variable.1)) =>
            {
                rule.variables.push(variable.clone());
                pending.push(Rule { conclusion: body.clone(), ..rule });
            }
            Kind::Binary("==>", guard, rest) => {
                rule.guards.extend(guard.conjuncts());
                pending.push(Rule { conclusion: rest.clone(), ..rule });
            }
            Kind::Binary("&&", left, right) => pending
                .extend([right, left].map(|one| Rule { conclusion: one.clone(), ..rule.clone() })),
            _ => found.push(rule),
        }
    }
    found
}

impl Rule {
    /// The ways to read the conclusion as a call and its value, the likeliest first.
    fn orientations(&self) -> Vec<(Term, Term)> {
        let truth = |word| tree::name(word, self.conclusion.span);
        let mut all = match &self.conclusion.kind {
            Kind::Binary("==" | "<==>", left, right) => {
                vec![(left.clone(), right.clone()), (right.clone(), left.clone())]
            }
            Kind::Unary("!", call) => vec![(call.clone(), truth("\\false"))],
            _ => vec![(self.conclusion.clone(), truth("\\true"))],
        };
        // `f(n - 1) == f(n)` defines `f(n)`.
        let is_difference = |argument: &Term| matches!(argument.kind, Kind::Binary("-", ..));
        all.sort_by_key(|(call, _)| call.operands().iter().any(is_difference));
        all
    }

    /// That `call`, if it is one of `definition`, has `value`.
    fn equation(
        &self,
        definition: &Definition,
        source: &Statement,
        call: &Term,
        value: &Term,
    ) -> Option<Equation> {
        let (labels, arguments) = match &call.kind {
            Kind::Call(function, labels, arguments) if function.is(&definition.name) => {
                (&labels[..], &arguments[..])
            }
            _ => call.is(&definition.name).then_some((&[][..], &[][..]))?,
        };
        (arguments.len() == definition.parameters.len()).then_some(())?;
        let mut free = self.variables.clone();
        let (mut guards, mut solved) = (Vec::new(), Vec::<(String, Term)>::new());
        let apply = |term: &Term, solved: &[(String, Term)]| {
            solved.iter().fold(term.clone(), |term, (name, value)| term.substitute(name, value))
        };
        // Plain variables are matched first, since the other patterns may use them.
        let mut patterns: Vec<_> = arguments.iter().enumerate().collect();
        patterns.sort_by_key(|(_, pattern)| !matches!(pattern.kind, Kind::Name(_)));
        for (position, pattern) in patterns {
            let (given, pattern) =
                (tree::name(&parameter(position), call.span), apply(pattern, &solved));
            let mut unknown = (0..free.len()).filter(|&at| pattern.mentions(&free[at].1));
            let (Some(at), None) = (unknown.next(), unknown.next()) else {
                free.iter().all(|(_, name)| !pattern.mentions(name)).then_some(())?;
                guards.push(binary("==", &given, &pattern));
                continue;
            };
            let (ty, name) = free.remove(at);
            let value = isolate(&name, &pattern, &given)?;
            if !ty.is("integer") && (ty != definition.parameters[position].0 || value != given) {
                guards.push(binary("==", &value, &node(Kind::Cast(ty, value.clone()), call.span)));
            }
            solved.push((name, value));
        }
        let labels = label_map(definition, source, labels)?;
        let translate = |term: &Term| relabel(&apply(term, &solved), &labels);
        let mut own: Vec<Term> = self.guards.iter().map(translate).collect();
        let mut value = translate(value);
        for variable in free.into_iter().rev() {
            let guard = tree::join("&&", own.iter().cloned(), call.span);
            match (guard.mentions(&variable.1), value.mentions(&variable.1)) {
                // `P(i) ==> f(x) == i` gives the value for any `i` that meets `P`.
                (true, true) if value.is(&variable.1) => {
                    value =
                        node(Kind::Binder(LEAST.into(), variable, Some(guard), value), call.span);
                    own.clear();
                }
                (_, true) => return None,
                (true, false) => own = vec![tree::binder("\\exists", variable, &guard)],
                (false, false) => {}
            }
        }
        // A parameter must not hide a global that the axiom reads.
        let guards = [guards, own].concat();
        let is_hidden = |term: &Term| {
            let bound = |name: &str| term.parts().iter().any(|part| part.binds() == Some(name));
            definition.parameters.iter().any(|(_, name)| term.mentions(name) && !bound(name))
        };
        let is_sound = !guards.iter().chain([&value]).any(is_hidden);
        is_sound.then_some(Equation { guards, value })
    }
}

/// What `name` is if `pattern` equals `given`.
fn isolate(name: &str, pattern: &Term, given: &Term) -> Option<Term> {
    match &pattern.kind {
        _ if pattern.is(name) => Some(given.clone()),
        Kind::Binary("+", own, other) | Kind::Binary("+", other, own)
            if own.is(name) && !other.mentions(name) =>
        {
            Some(binary("-", given, other))
        }
        Kind::Binary("-", own, other) if own.is(name) && !other.mentions(name) => {
            Some(binary("+", given, other))
        }
        _ => None,
    }
}

/// The label of `definition` for each of `source`, whose conclusion passes `given`.
fn label_map(
    definition: &Definition,
    source: &Statement,
    given: &[String],
) -> Option<Vec<(String, String)>> {
    if definition.labels.len() <= 1 {
        let same = |label: &String| (label.clone(), "Here".to_owned());
        return (source.labels.len() <= 1).then(|| source.labels.iter().map(same).collect());
    }
    let are_all = given.len() == definition.labels.len()
        && given.len() == source.labels.len()
        && source.labels.iter().all(|label| given.contains(label));
    are_all.then(|| given.iter().cloned().zip(definition.labels.iter().cloned()).collect())
}

fn relabel(term: &Term, labels: &[(String, String)]) -> Term {
    let new = |old: &String| {
        labels.iter().find(|(own, _)| own == old).map_or(old, |(_, new)| new).clone()
    };
    let inner = term.map(|operand| relabel(operand, labels));
    let Kind::Call(function, old, arguments) = &inner.kind else { return inner };
    let mut arguments = arguments.clone();
    if let (true, [_, label]) = (function.is("\\at"), &mut arguments[..])
        && let Kind::Name(old) = &label.kind
    {
        *label = tree::name(&new(old), label.span);
    }
    node(Kind::Call(function.clone(), old.iter().map(new).collect(), arguments), term.span)
}
