//! The contract of a function.

use super::clauses::{Clause, ClauseKind};
use super::frame::{Frame, Universe};
use super::memory::Range;
use super::parser::{self, Kind, Term};
use super::term::{Binding, Scope, Terms};
use super::{Annotations, Gap, Host, Understood, gap};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use std::rc::Rc;

/// The clauses before one declaration of a function, and what that calls the parameters.
#[derive(Clone)]
pub(crate) struct Contract {
    clauses: Vec<Rc<Clause>>,
    names: Vec<String>,
}

/// What the annotations within the function that is being checked need of its contract.
#[derive(Clone, Default)]
pub(super) struct Current {
    pub(super) scope: Scope,
    pub(super) ranges: Vec<Range>,
}

/// What can be done only once every function is known.
#[derive(Clone, Default)]
pub(super) struct Finished {
    /// Each precondition, with the names of the parameters, and whether it always applies.
    pub(super) requirements: Vec<(Term, Vec<String>, bool)>,
    pub(super) terminates: bool,
    pub(super) never_exits: Option<Span>,
}

/// The clauses that apply under the same assumptions.
#[derive(Default)]
struct Behaviour<'a> {
    name: &'a str,
    assumptions: Vec<Term>,
    clauses: Vec<&'a Clause>,
}

/// One contract's names before the function and after it.
struct Scopes {
    before: Scope,
    /// After the function, looking back.
    entry: Scope,
    after: Scope,
}

impl Contract {
    /// The contract before the tokens that start within `header`, if there is one.
    pub(crate) fn take(
        annotations: &mut Annotations,
        header: Span,
        names: Vec<String>,
    ) -> Option<Self> {
        let clauses = annotations.take(header, |clause| {
            !matches!(clause.kind, ClauseKind::ClassInvariant(_) | ClauseKind::Assert(_))
        });
        (!clauses.is_empty()).then_some(Self { clauses, names })
    }

    /// The invariants before the tokens at `members`, as the contract of a method of their class.
    pub(crate) fn of_class(
        annotations: &mut Annotations,
        members: &[Span],
        own: Option<&Self>,
        is_constructor: bool,
    ) -> Option<Self> {
        let mut clauses = Vec::new();
        for invariant in members.iter().flat_map(|&member| {
            annotations.take(member, |clause| matches!(clause.kind, ClauseKind::ClassInvariant(_)))
        }) {
            let (ClauseKind::ClassInvariant(holds), span) = (&invariant.kind, invariant.span)
            else {
                continue;
            };
            clauses.extend(
                (!is_constructor)
                    .then(|| Rc::new(Clause { kind: ClauseKind::Requires(holds.clone()), span })),
            );
            clauses.push(Rc::new(Clause { kind: ClauseKind::Ensures(holds.clone()), span }));
        }
        let is_helper = own.is_some_and(|own| {
            own.clauses.iter().any(|clause| matches!(clause.kind, ClauseKind::Helper))
        });
        (!clauses.is_empty() && !is_helper).then_some(Self { clauses, names: Vec::new() })
    }

    /// JML's cases each have their own precondition, of which one must hold.
    fn behaviours(&self, is_jml: bool) -> Vec<Behaviour<'_>> {
        let has_cases = is_jml
            && self
                .clauses
                .iter()
                .skip(1)
                .any(|clause| matches!(clause.kind, ClauseKind::Behaviour(_)));
        let mut all = vec![Behaviour::default()];
        for clause in &self.clauses {
            let last = all.last_mut().expect("there is a default behaviour");
            match &clause.kind {
                ClauseKind::Behaviour(name)
                    if !is_jml || !last.clauses.is_empty() || !last.assumptions.is_empty() =>
                {
                    all.push(Behaviour { name, ..Behaviour::default() })
                }
                ClauseKind::Behaviour(_) => {}
                ClauseKind::Assumes(holds) => last.assumptions.push(holds.clone()),
                ClauseKind::Requires(holds) if has_cases => last.assumptions.push(holds.clone()),
                _ => last.clauses.push(clause),
            }
        }
        all
    }
}

/// Gives the present function its postconditions, and gives the statements that it starts with.
/// Unless it `has_body`, those are all that it does.
pub(crate) fn function(
    host: &mut impl Host,
    contracts: &[Contract],
    has_body: bool,
) -> Vec<StmtId> {
    let builder = host.builder();
    let Some(id) = builder.frame.function.filter(|_| !builder.annotations.is_empty()) else {
        return Vec::new();
    };
    let (entry, span) = (builder.program.snapshots.push("Pre".into()), builder.program[id].span);
    builder.program.functions[id].has_contract |= has_body && !contracts.is_empty();
    let stands_in = !has_body || builder.annotations.is_modular;
    let labels = [("Pre".into(), Some(entry)), ("Here".into(), None)].into();
    builder.annotations.current = Current {
        scope: Scope { labels, goal: Some(true), ..Scope::default() },
        ranges: Vec::new(),
    };
    let mut writer = Writer {
        terms: Terms::new(host),
        id,
        entry,
        finished: Finished::default(),
        steps: Vec::new(),
        checks: Vec::new(),
        frame: None,
    };
    for contract in contracts {
        writer.preconditions(contract);
    }
    contracts.iter().for_each(|contract| writer.postconditions(contract));
    let Writer { mut terms, finished, mut steps, checks, frame, .. } = writer;
    steps.push(terms.b().statement(StmtKind::Snapshot(entry), span));
    steps.extend(checks);
    let result = terms.b().program[id].result;
    let effects = match &frame {
        _ if super::reach::holds_pointers(&terms.b().program, result) => {
            gap(span, "a contract that stands for a function which returns a pointer")
        }
        Some(frame) if stands_in && !frame.is_everything() => terms.forget(frame),
        _ => gap(span, "a function with a contract, but no body and no `assigns`"),
    };
    match effects {
        Ok(effects) => {
            let effects = terms.b().statement(StmtKind::Scope(effects), span);
            steps.push(terms.b().statement(StmtKind::Summary(effects), span));
        }
        Err(_) if has_body => {}
        Err(gap) => {
            let refusal = terms.clause(span, |_| Err(gap));
            steps.push(terms.b().evaluate(refusal));
        }
    }
    terms
        .b()
        .annotations
        .finished
        .extend((has_body && !contracts.is_empty()).then_some((id, finished)));
    steps
}

struct Writer<'h, H> {
    terms: Terms<'h, H>,
    id: FunctionId,
    entry: SnapshotId,
    finished: Finished,
    /// Before the snapshot, and after it.
    steps: Vec<StmtId>,
    checks: Vec<StmtId>,
    /// One that holds in every behaviour.
    frame: Option<Frame>,
}

impl<H: Host> Writer<'_, H> {
    fn scopes(&mut self, contract: &Contract) -> Scopes {
        let (then, builder) = (Some(self.entry), self.terms.b());
        let Function { parameters, result, .. } = builder.program[self.id].clone();
        let scope = |now, entry| {
            let formals = contract.names.iter().rev().zip(parameters.iter().rev());
            let names = formals
                .map(|(name, &variable)| (name.clone(), Binding::Formal(variable, entry)))
                .collect();
            let labels = [("Pre", entry), ("Old", entry), ("Here", now), ("Post", None)];
            Scope {
                names,
                labels: labels.map(|(label, moment)| (label.into(), moment)).into(),
                now,
                is_global: true,
                ..Scope::default()
            }
        };
        let after = Scope {
            has_result: builder.program[result] != Type::Void,
            goal: Some(true),
            ..scope(None, then)
        };
        Scopes { before: scope(None, None), entry: scope(then, then), after }
    }

    fn preconditions(&mut self, contract: &Contract) {
        let (Scopes { before, entry, .. }, is_jml) =
            (self.scopes(contract), self.terms.b().annotations.is_jml);
        let behaviours = contract.behaviours(is_jml);
        if is_jml && behaviours.len() > 1 {
            let span = contract.clauses[0].span;
            let some = self
                .terms
                .clause(span, |terms| terms.some_applies(behaviours.iter(), &before, span));
            self.steps.push(self.terms.b().statement(StmtKind::Require(some), span));
        }
        if behaviours[0].assumptions.is_empty() {
            self.hoist_plain_conjuncts(&behaviours[0].clauses, &before);
        }
        for (behaviour, clause) in
            behaviours.iter().flat_map(|one| one.clauses.iter().map(move |clause| (one, clause)))
        {
            let holds = match &clause.kind {
                ClauseKind::Requires(holds) => {
                    let is_certain = behaviour.assumptions.is_empty();
                    self.finished.requirements.push((
                        holds.clone(),
                        contract.names.clone(),
                        is_certain,
                    ));
                    // Lowered once more as seen from the end, to learn the memory that it calls valid.
                    self.terms.extents.clear();
                    _ = self.terms.condition(holds, &entry);
                    let extents = std::mem::take(&mut self.terms.extents)
                        .into_iter()
                        .filter(|extent| !extent.is_bound);
                    let ranges: Vec<Range> = extents
                        .map(|extent| extent.range.unless_invalid(is_certain && extent.is_certain))
                        .collect();
                    self.terms.b().annotations.current.ranges.extend(ranges);
                    self.terms.clause(clause.span, |terms| {
                        terms.under(behaviour, &before, |terms| terms.condition(holds, &before))
                    })
                }
                ClauseKind::Unknown(gap) => self.terms.clause(clause.span, |_| Err(gap.clone())),
                _ => continue,
            };
            self.steps.push(self.terms.b().statement(StmtKind::Require(holds), clause.span));
        }
    }

    /// Requires first what cannot fail and stands after what can, since it may be the guard of that.
    fn hoist_plain_conjuncts(&mut self, clauses: &[&Clause], scope: &Scope) {
        let can_fail = |part: &Term| match part.kind {
            Kind::Call(ref function, ..) => !function.is("\\valid") && !function.is("\\valid_read"),
            Kind::Unary(operator, _) => operator == "*",
            Kind::Binary(operator, ..) => ["/", "%", "<<", ">>"].contains(&operator),
            Kind::Index(..) | Kind::Member(..) | Kind::Binder(..) => true,
            _ => false,
        };
        let mut is_late = false;
        for clause in clauses {
            let ClauseKind::Requires(whole) = &clause.kind else { continue };
            for conjunct in whole.conjuncts() {
                let is_plain = !conjunct.parts().iter().any(can_fail);
                is_late |= !is_plain;
                if is_late && is_plain {
                    let holds =
                        self.terms.clause(clause.span, |terms| terms.condition(&conjunct, scope));
                    self.steps
                        .push(self.terms.b().statement(StmtKind::Require(holds), clause.span));
                }
            }
        }
    }

    fn postconditions(&mut self, contract: &Contract) {
        let (Scopes { before, entry, after }, is_jml) =
            (self.scopes(contract), self.terms.b().annotations.is_jml);
        let (behaviours, mut posts) = (contract.behaviours(is_jml), Vec::new());
        for behaviour in &behaviours {
            let (mut locations, mut listed) = (Vec::new(), None::<Span>);
            for &&Clause { ref kind, span } in &behaviour.clauses {
                match kind {
                    ClauseKind::Ensures(holds) => {
                        posts.push(self.terms.clause(span, |terms| {
                            terms.under(behaviour, &entry, |terms| terms.condition(holds, &after))
                        }));
                    }
                    ClauseKind::Assigns(own) => {
                        locations.extend(own.iter().cloned());
                        listed.get_or_insert(span);
                    }
                    ClauseKind::Complete(names) | ClauseKind::Disjoint(names) => self.cover(
                        matches!(kind, ClauseKind::Complete(_)),
                        names,
                        &behaviours[1..],
                        &before,
                        span,
                    ),
                    // The measure of a recursion serves only to show that it ends.
                    ClauseKind::Terminates | ClauseKind::LoopVariant(_) => {
                        self.finished.terminates = true
                    }
                    ClauseKind::NeverExits => self.finished.never_exits = Some(span),
                    ClauseKind::Requires(_) | ClauseKind::Unknown(_) | ClauseKind::Helper => {}
                    _ => posts.push(
                        self.terms.clause(span, |_| gap(span, "this clause before a function")),
                    ),
                }
            }
            let Some(frame) = listed.map(|span| Frame::new(locations.clone(), entry.clone(), span))
            else {
                continue;
            };
            if !frame.is_everything() {
                let (universe, then) = (self.universe(contract, &entry, frame.span), self.entry);
                posts.push(self.terms.clause(frame.span, |terms| {
                    terms.under(behaviour, &entry, |terms| terms.keeps(&frame, &universe?, then))
                }));
            }
            if behaviour.assumptions.is_empty() {
                self.frame = Some(frame);
            }
        }
        self.terms.b().program.functions[self.id].postconditions.extend(posts);
    }

    /// In Java, where no `\valid` tells, it is the arrays of the parameters and the fields.
    fn universe(&mut self, contract: &Contract, entry: &Scope, span: Span) -> Understood<Universe> {
        let names = self.terms.host.shared_variables();
        let mut ranges = self.terms.b().annotations.current.ranges.clone();
        for name in contract
            .names
            .iter()
            .chain(&names)
            .filter(|_| self.terms.b().annotations.is_jml)
            .collect::<Vec<_>>()
        {
            let variable = parser::node(Kind::Name(name.clone()), span);
            let value = self.terms.operand(&variable, entry)?;
            let Type::Pointer(to) = self.terms.ty(value) else { continue };
            if !matches!(self.terms.b().program[to], Type::Integer(_) | Type::Bool) {
                return gap(
                    span,
                    format!("what a method assigns, beside the objects that `{name}` leads to"),
                );
            }
            let [zero, length] = [Kind::Number(0), Kind::Member(variable.clone(), "length".into())]
                .map(|kind| parser::node(kind, span));
            let length =
                parser::node(Kind::Conditional(variable.clone(), length, zero.clone()), span);
            ranges.push(Range {
                base: variable,
                low: zero,
                high: parser::plus(&length, -1),
                scope: entry.clone(),
            });
        }
        self.terms.b().annotations.current.ranges.clone_from(&ranges);
        Ok(Universe { variables: names.into_iter().map(|name| (name, true)).collect(), ranges })
    }

    /// Checks that some of the behaviours applies, or that no two do.
    fn cover(
        &mut self,
        is_complete: bool,
        names: &[String],
        all: &[Behaviour],
        scope: &Scope,
        span: Span,
    ) {
        let chosen: Vec<&Behaviour> = all
            .iter()
            .filter(|one| names.is_empty() || names.iter().any(|name| name == one.name))
            .collect();
        let condition = self.terms.clause(span, |terms| {
            if chosen.len() < names.len() {
                return gap(span, "a list with a behaviour that the contract lacks");
            } else if is_complete {
                return terms.some_applies(chosen.iter().copied(), scope, span);
            }
            let mut pairs = Vec::new();
            for (late, one) in chosen.iter().enumerate().skip(1) {
                let another = terms.some_applies(chosen[..late].iter().copied(), scope, span)?;
                pairs.push(terms.under(one, scope, |terms| Ok(terms.not(another)))?);
            }
            Ok(terms.join(LogicalOp::And, pairs, span))
        });
        let message =
            if is_complete { "no behaviour applies" } else { "two behaviours apply" }.into();
        self.checks.push(
            self.terms
                .b()
                .statement(StmtKind::Check { kind: CheckKind::Post, condition, message }, span),
        );
    }
}

impl<H: Host> Terms<'_, H> {
    fn applies(&mut self, behaviour: &Behaviour, scope: &Scope) -> Understood<Option<ExprId>> {
        let each: Result<Vec<ExprId>, Gap> =
            behaviour.assumptions.iter().map(|holds| self.side(holds, scope)).collect();
        Ok(each?.into_iter().reduce(|left, right| self.logical(LogicalOp::And, left, right)))
    }

    fn some_applies<'a>(
        &mut self,
        behaviours: impl Iterator<Item = &'a Behaviour<'a>>,
        scope: &Scope,
        span: Span,
    ) -> Understood<ExprId> {
        let each = behaviours
            .map(|one| Ok(self.applies(one, scope)?.unwrap_or_else(|| self.truth(true, span))))
            .collect::<Understood<_>>()?;
        Ok(self.join(LogicalOp::Or, each, span))
    }

    /// That `claim` holds if `behaviour` applies.
    fn under(
        &mut self,
        behaviour: &Behaviour,
        scope: &Scope,
        claim: impl FnOnce(&mut Self) -> Understood<ExprId>,
    ) -> Understood<ExprId> {
        let (applies, holds) = (self.applies(behaviour, scope)?, claim(self)?);
        Ok(applies.map_or(holds, |applies| self.logical(LogicalOp::Implies, applies, holds)))
    }
}
