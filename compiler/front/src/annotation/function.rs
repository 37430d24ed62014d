//! The contract of a function.

use super::build::new_snapshot;
use super::clauses::{Clause, ClauseKind, Role};
use super::contract::{Behaviour, Contract};
use super::exits::{self, Exits};
use super::frame::{Frame, Universe, Unnamed};
use super::memory::{Extent, InvalidRead, Range};
use super::term::{Binding, Scope, Terms};
use super::termination::Ending;
use super::tree::Term;
use super::{Host, Sight, Understood, gap};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

/// What the annotations within the function that is being checked need of its contract.
#[derive(Clone, Default)]
pub(super) struct Current {
    pub(super) scope: Scope,
    pub(super) ranges: Vec<Range>,
    /// The name of each behaviour, and when it applies.
    pub(super) behaviours: Vec<(String, Guard)>,
}

/// The assumptions of a behaviour, and what their names mean.
pub(super) type Guard = (Vec<Term>, Scope);

/// What can be done with a contract only once every function is known.
#[derive(Clone, Default)]
pub(super) struct Specified {
    /// Each precondition and assumption, with the names of the parameters, and whether it always applies.
    pub(super) requirements: Vec<(Term, Vec<String>, bool)>,
    /// What the launcher sets, if the function must know that a run has started in it.
    pub(super) launched: Option<VariableId>,
    pub(super) ending: Ending,
    /// Whether it allows an exception, which no summary throws.
    pub(super) may_throw: bool,
    pub(super) exits: Vec<Exits>,
    /// Whether an `exits` speaks of every behaviour.
    pub(super) covers_exits: bool,
    /// The clauses that forbid to allocate, or with `true` to free.
    pub(super) heap_bans: Vec<(Span, bool)>,
    /// One for each `assigns`.
    pub(super) frames: Vec<Unnamed>,
}

/// A behaviour, with its names before the function and after it.
pub(super) struct Case<'c> {
    pub(super) behaviour: &'c Behaviour,
    pub(super) before: Scope,
    /// After the function, looking back.
    pub(super) entry: Scope,
    after: Scope,
}

pub(super) struct Writer<'h, H> {
    pub(super) terms: Terms<'h, H>,
    pub(super) id: FunctionId,
    pub(super) has_body: bool,
    entry: SnapshotId,
    pub(super) specified: Specified,
    /// What runs first, before the snapshot, and after it.
    first: Vec<StmtId>,
    steps: Vec<StmtId>,
    pub(super) checks: Vec<StmtId>,
    /// One that holds in every behaviour.
    pub(super) frame: Option<Frame>,
    /// What the preconditions call valid.
    pub(super) extents: Vec<Extent>,
    /// What a call does besides assigning, where the contract stands for it.
    pub(super) effects: Vec<StmtId>,
    is_entry: Option<VariableId>,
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
    let (entry, span) = (new_snapshot(builder, "Pre"), builder.program[id].span);
    let is_specified = has_body && !contracts.is_empty();
    builder.program.functions[id].has_contract |= is_specified;
    let labels = [("Pre".into(), Some(entry)), ("Here".into(), None)].into();
    let scope = Scope { labels, goal: Some(true), ..Scope::default() };
    builder.annotations.current = Current { scope, ..Current::default() };
    let mut writer = Writer {
        terms: Terms::new(host),
        id,
        has_body,
        entry,
        specified: Specified::default(),
        first: Vec::new(),
        steps: Vec::new(),
        checks: Vec::new(),
        frame: None,
        extents: Vec::new(),
        effects: Vec::new(),
        is_entry: None,
    };
    let cases: Vec<Vec<Case>> = contracts.iter().map(|contract| writer.cases(contract)).collect();
    for (cases, contract) in cases.iter().zip(contracts) {
        writer.preconditions(cases, contract.span);
    }
    for cases in &cases {
        cases.iter().for_each(|case| writer.postconditions(case, cases));
        writer.specified.covers_exits |= exits::are_covered(cases);
    }
    let summary = writer.summary();
    let Writer { mut terms, specified, first, steps, checks, .. } = writer;
    terms.b().annotations.specified.extend(is_specified.then_some((id, specified)));
    let snapshot = terms.b().statement(StmtKind::Snapshot(entry), span);
    [first, steps, vec![snapshot], checks, Vec::from_iter(summary)].concat()
}

impl<H: Host> Writer<'_, H> {
    fn cases<'c>(&mut self, contract: &'c Contract) -> Vec<Case<'c>> {
        let (then, builder) = (Some(self.entry), self.terms.b());
        let Function { parameters, result, .. } = builder.program[self.id].clone();
        let has_result = builder.program[result] != Type::Void;
        let case = |behaviour: &'c Behaviour| {
            let scope = |now, entry| {
                let formals = behaviour.parameters.iter().rev().zip(parameters.iter().rev());
                let names = formals.map(|(name, &own)| (name.clone(), Binding::Formal(own, entry)));
                let labels = [("Pre", entry), ("Old", entry), ("Here", now), ("Post", None)];
                Scope {
                    names: names.collect(),
                    labels: labels.map(|(label, moment)| (label.into(), moment)).into(),
                    now,
                    sight: Sight { is_global: true, ..behaviour.sight },
                    ..Scope::default()
                }
            };
            let after = Scope { has_result, goal: Some(true), ..scope(None, then) };
            let case =
                Case { behaviour, before: scope(None, None), entry: scope(then, then), after };
            let guard = (behaviour.assumptions.clone(), case.entry.clone());
            builder.annotations.current.behaviours.push((behaviour.name.clone(), guard));
            case
        };
        contract.behaviours.iter().map(case).collect()
    }

    fn preconditions(&mut self, cases: &[Case], span: Span) {
        if self.terms.b().annotations.is_jml && cases.len() > 1 {
            let guards: Vec<Guard> = cases.iter().map(Case::guard).collect();
            let some = self.terms.clause(span, |terms| terms.some_applies(&guards, span));
            self.require(some, span);
            self.terms.b().annotations.guarded.insert(self.id);
        }
        if cases[0].behaviour.assumptions.is_empty() {
            self.hoist_plain_conjuncts(&cases[0]);
        }
        for case in cases {
            // A behaviour that assumes valid memory must get some.
            let is_acsl = !self.terms.b().annotations.is_jml;
            for holds in case.behaviour.assumptions.iter().filter(|_| is_acsl) {
                self.offer_memory(holds, case, false);
            }
            for clause in &case.behaviour.clauses {
                match &clause.kind {
                    ClauseKind::Requires(holds) => {
                        self.terms.b().annotations.guarded.insert(self.id);
                        self.precondition(holds, clause, case)
                    }
                    ClauseKind::ClassInvariant { holds, .. } | ClauseKind::NotNull(holds) => {
                        self.precondition(holds, clause, case)
                    }
                    ClauseKind::Unknown(gap) => {
                        let refusal = self.terms.clause(clause.span, |_| Err(gap.clone()));
                        self.require(refusal, clause.span);
                    }
                    _ => {}
                }
            }
        }
    }

    fn precondition(&mut self, holds: &Term, &Clause { span, role, .. }: &Clause, case: &Case) {
        if role != Role::OnlyChecked {
            self.offer_memory(holds, case, case.behaviour.assumptions.is_empty());
        }
        let scope = case.before.with_goal((role == Role::OnlyChecked).then_some(true));
        let holds = self.terms.clause(span, |terms| {
            terms.under(&case.guard(), |terms| terms.condition(holds, &scope))
        });
        match role {
            Role::Whole => self.require(holds, span),
            Role::OnlyAssumed => self.steps.push(self.terms.assume(holds)),
            Role::OnlyChecked => {
                let is_entry = self.is_entry();
                let holds = self.terms.logical(LogicalOp::Or, is_entry, holds);
                self.steps.push(self.terms.check(
                    CheckKind::Pre,
                    holds,
                    "the precondition does not hold",
                    span,
                ));
            }
        }
    }

    /// Lowers `holds` once more as seen from the end, to learn the memory that it calls valid.
    fn offer_memory(&mut self, holds: &Term, case: &Case, is_certain: bool) {
        self.specified.requirements.push((
            holds.clone(),
            case.behaviour.parameters.clone(),
            is_certain,
        ));
        self.terms.extents.clear();
        self.terms.clause(holds.span, |terms| terms.condition(holds, &case.entry));
        for mut extent in std::mem::take(&mut self.terms.extents) {
            if !is_certain || !extent.is_certain {
                self.terms.invalid_read = InvalidRead::IsArbitrary;
            }
            extent.range = extent.range.unless_invalid(is_certain && extent.is_certain);
            let ranges = &mut self.terms.b().annotations.current.ranges;
            ranges.extend((!extent.is_bound).then(|| extent.range.clone()));
            self.extents.push(extent);
        }
    }

    fn require(&mut self, holds: ExprId, span: Span) {
        self.steps.push(self.terms.b().statement(StmtKind::Require(holds), span));
    }

    /// Whether the run has started in this activation.
    pub(super) fn is_entry(&mut self) -> ExprId {
        let Function { ref name, span, .. } = self.terms.b().program[self.id];
        if name == "main" {
            return self.terms.truth(true, span);
        }
        let own = *self.is_entry.get_or_insert_with(|| {
            let launched = *self.specified.launched.insert(self.terms.flag("launched", span));
            let value = self.terms.place_of(launched);
            let own = self.terms.hold(value, &mut self.first);
            self.first.push(self.terms.set_flag(launched, false));
            own
        });
        self.terms.place_of(own)
    }

    /// Requires first what cannot fail and stands after what can, since it may be the guard of that.
    fn hoist_plain_conjuncts(&mut self, case: &Case) {
        let mut is_late = false;
        for clause in case.behaviour.clauses.iter().filter(|clause| clause.role == Role::Whole) {
            let ClauseKind::Requires(whole) = &clause.kind else { continue };
            for conjunct in whole.conjuncts() {
                let is_plain = !self.terms.can_fail(&conjunct, &case.before);
                is_late |= !is_plain;
                if is_late && is_plain {
                    let holds = self
                        .terms
                        .clause(clause.span, |terms| terms.condition(&conjunct, &case.before));
                    self.require(holds, clause.span);
                }
            }
        }
    }

    /// `all` are the cases of the same contract.
    fn postconditions(&mut self, case: &Case, all: &[Case]) {
        let (mut locations, mut listed) = (Vec::new(), None::<Span>);
        for clause @ &Clause { ref kind, span, .. } in &case.behaviour.clauses {
            match kind {
                _ if !clause.behaviours.is_empty() => {
                    _ = self.ensure(case, span, |_| gap(span, "`for` before a function"))
                }
                ClauseKind::Ensures(holds) => self.postcondition(holds, clause, case),
                ClauseKind::ClassInvariant { holds, .. } => {
                    let post = self.ensure(case, span, |terms| terms.condition(holds, &case.after));
                    self.terms.b().annotations.marks.unconditional.insert(post);
                }
                ClauseKind::Signals(..) | ClauseKind::SignalsOnly(_) => {
                    self.specified.may_throw |=
                        !matches!(kind, ClauseKind::SignalsOnly(none) if none.is_empty());
                    let scope = Scope { has_result: false, ..case.after.clone() };
                    let post = self.ensure(case, span, |terms| terms.signals(clause, &scope));
                    self.terms.b().annotations.marks.unconditional.insert(post);
                }
                ClauseKind::Assigns(own) => {
                    locations.extend(own.iter().cloned());
                    listed.get_or_insert(span);
                }
                ClauseKind::Complete(names) => self.cover(true, names, &all[1..], span),
                ClauseKind::Disjoint(names) => self.cover(false, names, &all[1..], span),
                ClauseKind::Terminates(condition) => self.terminates(condition, case, span),
                ClauseKind::Decreases(measure) | ClauseKind::LoopVariant(measure, None) => {
                    self.decreases(measure, case, span)
                }
                ClauseKind::Exits(holds) => self.exits(holds, case, span),
                ClauseKind::AllocatesNothing => self.specified.heap_bans.push((span, false)),
                ClauseKind::FreesNothing => self.specified.heap_bans.push((span, true)),
                ClauseKind::Requires(_) | ClauseKind::NotNull(_) | ClauseKind::Unknown(_) => {}
                _ => _ = self.ensure(case, span, |_| gap(span, "this clause before a function")),
            }
        }
        let frame = listed.map(|span| Frame::new(locations, case.entry.clone(), span));
        if let Some(frame) = frame.filter(|frame| !frame.is_everything()) {
            match self.terms.b().annotations.is_jml {
                true => self.assignable(&frame, case),
                false => self.assigns(&frame, case),
            }
            if case.behaviour.assumptions.is_empty() {
                self.frame = Some(frame);
            }
        }
    }

    fn postcondition(&mut self, holds: &Term, &Clause { span, role, .. }: &Clause, case: &Case) {
        let is_summarised = (role == Role::OnlyChecked).then(|| {
            let no = self.terms.truth(false, span);
            let flag = self.terms.hold(no, &mut self.first);
            self.effects.push(self.terms.set_flag(flag, true));
            flag
        });
        if role == Role::OnlyAssumed {
            self.terms.b().rely(
                Assumption::TrustedContracts,
                span,
                "this admitted postcondition holds",
            );
        }
        self.ensure(case, span, |terms| {
            let holds = terms.in_role(holds, role, &case.after)?;
            let excuse = is_summarised.map(|flag| terms.place_of(flag));
            Ok(excuse.map_or(holds, |excuse| terms.logical(LogicalOp::Or, excuse, holds)))
        });
    }

    /// Adds the postcondition that `claim` holds if `case` applies.
    pub(super) fn ensure(
        &mut self,
        case: &Case,
        span: Span,
        claim: impl FnOnce(&mut Terms<H>) -> Understood<ExprId>,
    ) -> ExprId {
        let guard = (case.behaviour.assumptions.clone(), case.entry.clone());
        let post = self.terms.clause(span, |terms| terms.under(&guard, |terms| claim(terms)));
        self.terms.b().program.functions[self.id].postconditions.push(post);
        post
    }

    fn assigns(&mut self, frame: &Frame, case: &Case) {
        let (names, then) = (self.terms.host.shared_variables(), self.entry);
        let variables = names.into_iter().map(|name| (name, true)).collect();
        let universe =
            Universe { variables, ranges: self.terms.b().annotations.current.ranges.clone() };
        let unnamed = self.terms.unnamed(&universe, then, frame.span);
        let is_bound = self.extents.iter().any(|extent| extent.is_bound && extent.is_writable);
        let post = self.ensure(case, frame.span, |terms| match is_bound {
            true => gap(frame.span, "`assigns` beside a `\\valid` under a quantifier"),
            false => terms
                .keeps(frame, &universe, then)
                .map(|are_kept| terms.logical(LogicalOp::And, are_kept, unnamed.claim)),
        });
        self.terms.b().annotations.marks.frames.insert(post);
        self.specified.frames.push(unnamed);
    }
}

impl Case<'_> {
    /// When it applies, as seen at the start of the function.
    pub(super) fn guard(&self) -> Guard {
        (self.behaviour.assumptions.clone(), self.before.clone())
    }
}
