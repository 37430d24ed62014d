//! JML's specifications of methods, as contracts: cases, their nesting, and what they inherit.

use super::clauses::{Clause, ClauseKind, Modifier};
use super::contract::{Behaviour, Contract};
use super::tree::{self, Kind, Term, TypeName};
use super::{Annotations, Gap, Sight};
use ir_specs::source::Span;

/// The most cases that nested ones multiply to.
const MOST_CASES: usize = 256;

/// The clauses and the modifiers of one declaration.
#[derive(Clone, Default)]
pub(crate) struct Specification(Vec<Clause>);

/// One declaration of a method: its own, or one that it overrides.
#[derive(Clone)]
pub(crate) struct Method {
    pub(crate) specification: Specification,
    pub(crate) parameters: Vec<String>,
    pub(crate) sight: Sight,
    pub(crate) throws: Vec<TypeName>,
}

impl Specification {
    /// What stands before the tokens that start within the `spans`, apart from the class's
    /// invariants.
    pub(crate) fn take(annotations: &mut Annotations, spans: &[Span]) -> Self {
        let is_own = |clause: &Clause| {
            !matches!(clause.kind, ClauseKind::ClassInvariant { .. } | ClauseKind::Assert(_))
        };
        Self(spans.iter().flat_map(|&span| annotations.take(span, is_own)).collect())
    }

    /// Only those of its modifiers that are `allowed`.
    pub(crate) fn take_modifiers(
        annotations: &mut Annotations,
        span: Span,
        allowed: &[Modifier],
    ) -> Self {
        Self(annotations.take(
            span,
            |clause| matches!(clause.kind, ClauseKind::Modifier(own) if allowed.contains(&own)),
        ))
    }

    /// The invariants before the tokens at `members`.
    pub(crate) fn take_invariants(annotations: &mut Annotations, members: &[Span]) -> Self {
        let is_invariant =
            |clause: &Clause| matches!(clause.kind, ClauseKind::ClassInvariant { .. });
        Self(members.iter().flat_map(|&member| annotations.take(member, is_invariant)).collect())
    }

    pub(crate) fn add(&mut self, modifier: Modifier, span: Span) {
        self.0.push(Clause::new(ClauseKind::Modifier(modifier), span));
    }

    /// Where it has `modifier`.
    pub(crate) fn find(&self, modifier: Modifier) -> Option<Span> {
        let found = self
            .0
            .iter()
            .find(|clause| matches!(clause.kind, ClauseKind::Modifier(own) if own == modifier));
        found.map(|clause| clause.span)
    }

    /// Whether it claims or requires anything.
    pub(crate) fn says_anything(&self) -> bool {
        self.0.iter().any(|clause| {
            !matches!(clause.kind, ClauseKind::Modifier(Modifier::Helper | Modifier::Nullable))
        })
    }

    /// The invariants of the class in `sight` that bind a method, as its contract.
    ///
    /// `is_assumed` is told whether one is static. With `true` the method may assume it and must
    /// keep it, with `false` it must establish it, and with `None` it is not bound.
    pub(crate) fn as_invariants(
        &self,
        sight: Sight,
        is_assumed: impl Fn(bool) -> Option<bool>,
    ) -> Option<Contract> {
        let clauses = self.0.iter().filter_map(|clause| {
            let ClauseKind::ClassInvariant { holds, is_static } = &clause.kind else { return None };
            Some(match is_assumed(*is_static)? {
                true => clause.clone(),
                false => Clause::new(ClauseKind::Ensures(holds.clone()), clause.span),
            })
        });
        let mut contract = Contract::of(clauses.collect(), Vec::new())?;
        contract.behaviours[0].sight = sight;
        Some(contract)
    }
}

impl Contract {
    /// That the `required` parameters are not null at the start, and the `ensured` names at the
    /// end.
    pub(crate) fn of_non_null(
        parameters: Vec<String>,
        required: &[(String, Span)],
        ensured: &[(String, Span)],
    ) -> Option<Self> {
        let clause = |kind: fn(Term) -> ClauseKind| {
            move |(name, span): &(String, Span)| {
                let holds =
                    tree::binary("!=", &tree::name(name, *span), &tree::name("\\null", *span));
                Clause::new(kind(holds), *span)
            }
        };
        let clauses = required.iter().map(clause(ClauseKind::NotNull));
        Self::of(
            clauses.chain(ensured.iter().map(clause(ClauseKind::Ensures))).collect(),
            parameters,
        )
    }

    /// What the `declarations` of one method say together. Each case of each holds where its
    /// precondition does.
    pub(crate) fn of_method(declarations: &[Method]) -> Vec<Self> {
        let may_throw = declarations.iter().any(|one| !one.exceptions().is_empty());
        let mut cases: Vec<Behaviour> =
            declarations.iter().flat_map(|one| one.cases(may_throw)).collect();
        let span = cases.iter().flat_map(|case| &case.clauses).map(|clause| clause.span).next();
        if cases.len() > 1 {
            for Behaviour { clauses, assumptions, .. } in &mut cases {
                clauses.retain(|clause| {
                    let ClauseKind::Requires(holds) = &clause.kind else { return true };
                    assumptions.push(holds.clone());
                    false
                });
            }
        }
        let pure = declarations.iter().find_map(|one| one.specification.find(Modifier::Pure));
        let pure = pure.and_then(|span| {
            Self::of(vec![Clause::new(ClauseKind::Assigns(Vec::new()), span)], Vec::new())
        });
        span.map(|span| Self { behaviours: cases, span }).into_iter().chain(pure).collect()
    }
}

impl Method {
    /// The classes of the exceptions that some case allows.
    pub(crate) fn exceptions(&self) -> Vec<TypeName> {
        match &self.flattened()[..] {
            [] => self.throws.clone(),
            cases => cases.iter().flat_map(|case| self.allowed(case)).collect(),
        }
    }

    /// Without `signals_only`, those are the ones that the method declares or that `signals` names.
    fn allowed(&self, case: &[Clause]) -> Vec<TypeName> {
        let (mut named, mut is_exceptional) = (self.throws.clone(), false);
        for clause in case {
            match &clause.kind {
                ClauseKind::SignalsOnly(classes) => return classes.clone(),
                ClauseKind::Modifier(Modifier::Normal) => return Vec::new(),
                ClauseKind::Modifier(Modifier::Exceptional) => is_exceptional = true,
                ClauseKind::Signals(class, ..) => named.push(class.clone()),
                _ => {}
            }
        }
        named.extend(
            (is_exceptional && named.is_empty()).then(|| TypeName::plain("java.lang.Exception")),
        );
        named
    }

    fn flattened(&self) -> Vec<Vec<Clause>> {
        let is_of_case = |clause: &&Clause| match clause.kind {
            ClauseKind::Modifier(modifier) => {
                matches!(modifier, Modifier::Normal | Modifier::Exceptional)
            }
            _ => true,
        };
        flatten(&mut self.specification.0.iter().filter(is_of_case), None)
    }

    fn cases(&self, may_throw: bool) -> Vec<Behaviour> {
        let behaviour = |case: Vec<Clause>| {
            let (mut clauses, mut olds) = (Vec::new(), Vec::new());
            let is_limited = |clause: &Clause| {
                matches!(
                    clause.kind,
                    ClauseKind::SignalsOnly(_) | ClauseKind::Modifier(Modifier::Normal)
                )
            };
            if may_throw && !case.iter().any(is_limited) {
                clauses
                    .push(Clause::new(ClauseKind::SignalsOnly(self.allowed(&case)), case[0].span));
            }
            for mut clause in case {
                let span = clause.span;
                match &mut clause.kind {
                    ClauseKind::Old(name, value) => {
                        olds.push((name.clone(), tree::call("\\old", vec![value.clone()], span)));
                        continue;
                    }
                    ClauseKind::Modifier(Modifier::Normal) => {
                        clause.kind = ClauseKind::SignalsOnly(Vec::new())
                    }
                    ClauseKind::Modifier(_) => {
                        clause.kind = ClauseKind::Ensures(tree::name("\\false", span))
                    }
                    ClauseKind::Requires(holds)
                    | ClauseKind::Ensures(holds)
                    | ClauseKind::Signals(_, _, holds) => *holds = with_olds(holds, &olds),
                    ClauseKind::Assigns(locations) => locations.iter_mut().for_each(|location| {
                        *location =
                            olds.iter().rev().fold(location.clone(), |own, (name, value)| {
                                own.substitute(name, value)
                            })
                    }),
                    _ => {}
                }
                clauses.push(clause);
            }
            Behaviour {
                clauses,
                parameters: self.parameters.clone(),
                sight: self.sight,
                ..Behaviour::default()
            }
        };
        self.flattened().into_iter().map(behaviour).collect()
    }
}

fn with_olds(term: &Term, olds: &[(String, Term)]) -> Term {
    olds.iter().rev().fold(term.clone(), |body, (name, value)| {
        tree::node(Kind::Let(name.clone(), value.clone(), body), term.span)
    })
}

/// The cases up to the `|}` for the `{|` at `opening`, each with the clauses that stand before it.
fn flatten<'c>(
    clauses: &mut impl Iterator<Item = &'c Clause>,
    opening: Option<Span>,
) -> Vec<Vec<Clause>> {
    let (mut all, mut open) = (Vec::new(), vec![Vec::new()]);
    let refusal = |span, what: &str| Clause::new(ClauseKind::Unknown(Gap::new(span, what)), span);
    loop {
        let next = clauses.next();
        let clause = match (next.map(|clause| (&clause.kind, clause)), opening) {
            (None, None) | (Some((ClauseKind::CloseCases, _)), Some(_)) => break,
            (None, Some(span)) => return vec![vec![refusal(span, "a `{|` that is never closed")]],
            (Some((ClauseKind::Behaviour(_), _)), _) => {
                all.append(&mut std::mem::replace(&mut open, vec![Vec::new()]));
                continue;
            }
            (Some((ClauseKind::OpenCases, clause)), _) => {
                let inner = flatten(clauses, Some(clause.span));
                if open.len() * inner.len() > MOST_CASES {
                    return vec![vec![refusal(clause.span, "so many cases")]];
                } else if !inner.is_empty() {
                    open = open
                        .iter()
                        .flat_map(|outer| inner.iter().map(move |own| [&outer[..], own].concat()))
                        .collect();
                }
                continue;
            }
            (Some((_, clause)), _) => clause,
        };
        open.iter_mut().for_each(|case| case.push(clause.clone()));
    }
    all.extend(open);
    all.retain(|case| !case.is_empty());
    all
}
