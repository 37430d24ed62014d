//! The program that an argument is about, and the argument's terms brought into it.

use super::evidence::{Argument, Part, Recipe};
use super::{GoOn, Refusal, refusal, require, solver};
use driver::database::{self, Build, Database, Project};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::oneloop::{Location, Program};
use ir_specs::term::{Node, Rewriter, Sort, Term, Terms, Var};
use passes::mir::memory::summary::Summaries;
use passes::registry::run_passes;
use passes::settings::{Capacity, Selection, Settings, StepSize};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

const KEEP_QUANTIFIERS: &str = "keep-quantifiers";
/// No model has this pass, so the ranges that it finds are not trusted.
pub const NARROW_RANGES: &str = "narrow-ranges";

pub(super) struct Model<'a> {
    /// Its terms have been moved to `terms`.
    pub(super) program: Program,
    pub(super) terms: Terms,
    pub(super) registers: BTreeSet<Var>,
    /// Where recursive calls have been replaced.
    pub(super) summaries: Option<Summaries>,
    pub(super) go_on: GoOn<'a>,
    /// What each variable of the certificate stands for: a register, or else a new variable.
    variables: FxHashMap<Var, Var>,
    /// Each term of the certificate, with the variables that are free in it and are no registers.
    imported: FxHashMap<Term, (Term, BTreeSet<Var>)>,
    /// The terms of the certificate that read a register.
    stateful: BTreeSet<Term>,
}

/// The values of registers. One that is missing stands for itself.
pub(super) type State = BTreeMap<Var, Term>;

impl<'a> Model<'a> {
    pub(super) fn new(
        db: &Database,
        project: Project,
        settings: &Settings,
        part: &Part,
        go_on: GoOn<'a>,
    ) -> Result<Self, Refusal> {
        let settings = part.recipe.apply(settings)?;
        let (mut program, summaries) = if let Argument::Summaries { .. } = part.argument {
            let found = with_summaries(db, project, &settings).map_err(Refusal::Program)?;
            let (program, summaries) =
                found.ok_or_else(|| refusal("the program has no recursion to summarise"))?;
            (program, Some(summaries))
        } else {
            let compiled = database::oneloop(db, Build::new(db, project, settings));
            let error = compiled.diagnostics.iter().find(|diagnostic| diagnostic.is_fatal());
            let failure =
                || error.cloned().map_or(refusal("there is no program"), Refusal::Program);
            (Program::clone(compiled.program.as_ref().ok_or_else(failure)?), None)
        };
        require(program.narrowed.is_empty(), "the dump has narrowed variables")?;
        let (registers, terms) = (program.registers(), std::mem::take(&mut program.terms));
        let (variables, imported, stateful) = Default::default();
        let mut model =
            Self { program, terms, registers, summaries, go_on, variables, imported, stateful };
        model.import(&part.terms)?;
        Ok(model)
    }

    /// A word of the certificate that reads nothing but registers.
    pub(super) fn word(&self, term: Term) -> Result<Term, Refusal> {
        match self.imported.get(&term) {
            Some((word, free)) if free.is_empty() && !self.terms.sort(*word).is_array() => {
                Ok(*word)
            }
            _ => Err(refusal(format!("{term} is not a word over the program's variables"))),
        }
    }

    pub(super) fn condition(&self, term: Term) -> Result<Term, Refusal> {
        let word = self.word(term)?;
        require(self.terms.sort(word) == Sort::BOOL, format!("{term} is not a condition"))?;
        Ok(word)
    }

    /// A condition of the certificate that reads nothing but `formals`, with `arguments` for them.
    pub(super) fn apply(
        &mut self,
        term: Term,
        formals: &[Var],
        arguments: &[Term],
    ) -> Result<Term, Refusal> {
        let fitting = formals.iter().zip(arguments).filter_map(|(formal, &argument)| {
            let formal = *self.variables.get(formal)?;
            (self.terms[formal].ty.sort() == self.terms.sort(argument))
                .then_some((formal, argument))
        });
        let values: State = fitting.collect();
        match self.imported.get(&term) {
            Some(&(holds, ref free))
                if !self.stateful.contains(&term)
                    && self.terms.sort(holds) == Sort::BOOL
                    && free.iter().all(|variable| values.contains_key(variable)) =>
            {
                Ok(self.within(&values, &mut Rewriter::default(), holds))
            }
            _ => Err(refusal(format!("{term} is not a condition on a function's values"))),
        }
    }

    /// The value of `term` in `state`. A `rewriter` serves one state.
    pub(super) fn within(&mut self, state: &State, rewriter: &mut Rewriter, term: Term) -> Term {
        rewriter.substitute(&mut self.terms, term, |variable| state.get(&variable).copied())
    }

    pub(super) fn initial_state(&mut self) -> State {
        let zero = |&register: &Var| (register, self.terms.zero(self.terms[register].ty.sort()));
        self.registers.iter().map(zero).collect()
    }

    /// The state after the step at `location`, in terms of the one before.
    pub(super) fn next_state(&self, location: Location) -> State {
        self.program.steps[location].updates.clone()
    }

    /// Whether `condition` cannot hold in any of the `cases`.
    pub(super) fn rules_out(&mut self, cases: &[Term], condition: Term) -> Result<bool, Refusal> {
        for &case in cases {
            if !solver::rules_out(&mut self.terms, case, condition, self.go_on)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn is_impossible(&mut self, condition: Term) -> Result<bool, Refusal> {
        let always = self.terms.truth(true);
        self.rules_out(&[always], condition)
    }

    /// `file:line` of the step at `location`.
    pub(super) fn place(&self, location: Location) -> String {
        self.program.origins.sources.place(self.program.steps[location].span)
    }

    fn import(&mut self, foreign: &Terms) -> Result<(), Refusal> {
        let mut namesakes: FxHashMap<_, Vec<Var>> = FxHashMap::default();
        for (id, variable) in self.terms.variables().iter().rev() {
            namesakes.entry((variable.name.clone(), variable.ty.sort())).or_default().push(id);
        }
        for (id, variable) in foreign.variables() {
            let own = namesakes.get_mut(&(variable.name.clone(), variable.ty.sort()));
            let register = own.and_then(Vec::pop).filter(|own| self.registers.contains(own));
            let own =
                register.unwrap_or_else(|| self.terms.temporary("bound", variable.ty.clone()));
            self.variables.insert(id, own);
        }
        for (term, &node) in foreign.nodes() {
            let mut free = BTreeSet::new();
            node.operands().for_each(|operand| free.extend(&self.imported[&operand].1));
            let mut is_stateful = node.operands().any(|operand| self.stateful.contains(&operand));
            let mut own = node.map_operands(|operand| self.imported[&operand].0);
            match (&mut own, node) {
                (Node::Variable(variable), _) => {
                    *variable = self.variables[variable];
                    is_stateful = self.registers.contains(variable);
                    free.extend((!is_stateful).then_some(*variable));
                }
                (Node::Quantified { index, low, high, body, .. }, Node::Quantified { .. }) => {
                    // Substitution must never meet a variable that is bound twice, or is also free.
                    let (bound, ty) = (self.variables[index], foreign[*index].ty.clone());
                    let is_in_range = self.terms.support([*low, *high]).contains(&bound);
                    let is_proper = !is_in_range && !self.registers.contains(&bound);
                    require(is_proper, format!("{term} binds a variable that it must not"))?;
                    *index = self.terms.temporary("index", ty);
                    let renamed = self.terms.variable(*index);
                    *body = self.terms.instantiate(*body, bound, renamed);
                    free.remove(&bound);
                }
                _ => {}
            }
            self.stateful.extend(is_stateful.then_some(term));
            self.imported.insert(term, (self.terms.build(own), free));
        }
        Ok(())
    }
}

/// The program with a precondition and a summary in place of each recursive call, if it can have them.
pub fn with_summaries(
    db: &Database,
    project: Project,
    settings: &Settings,
) -> Result<Option<(Program, Summaries)>, Diagnostic> {
    let mir = database::inlined(db, Build::new(db, project, settings.clone())).program.as_ref();
    let mir = mir.filter(|mir| mir.depth.is_none());
    let lowered = mir.and_then(|mir| passes::mir::memory::summary::lower(mir, settings));
    let Some((core, summaries)) = lowered else { return Ok(None) };
    // Other passes could part the arguments of a relation from the step that uses it.
    let passes = Selection { only: Some(["merge-steps".into()].into()), ..Selection::default() };
    let settings = Settings { passes, step: StepSize::Region, ..settings.clone() };
    let core = run_passes(core, &settings, &mut Vec::new())?;
    let cfg = run_passes(passes::core::lower(&core), &settings, &mut Vec::new())?;
    Ok(Some((passes::cfg::lower(&cfg), summaries)))
}

impl Recipe {
    pub fn of(settings: &Settings) -> Self {
        let Capacity { depth, heap_objects, object_length } = settings.capacity;
        Self {
            depth,
            heap_objects,
            object_length,
            steps_are_regions: settings.step == StepSize::Region,
            keeps_quantifiers: settings.passes.added.contains(KEEP_QUANTIFIERS),
            exact_addresses: settings.refinement.exact_addresses,
            skipped_passes: settings.passes.skipped.clone(),
        }
    }

    fn apply(&self, settings: &Settings) -> Result<Settings, Refusal> {
        let Self { depth, heap_objects, object_length, .. } = *self;
        let is_possible = (1..=1 << 20).contains(&depth)
            && (1..=1 << 16).contains(&heap_objects)
            && (1..=Capacity::BOUNDLESS).contains(&object_length);
        require(is_possible, "its stack or heap has an impossible size")?;
        let mut settings = settings.clone();
        settings.capacity = Capacity { depth, heap_objects, object_length };
        settings.step = if self.steps_are_regions { StepSize::Region } else { StepSize::Statement };
        settings.passes.added.extend(self.keeps_quantifiers.then(|| KEEP_QUANTIFIERS.into()));
        settings.refinement.exact_addresses |= self.exact_addresses;
        settings.passes.skipped = self.skipped_passes.clone();
        settings.passes.skipped.insert(NARROW_RANGES.into());
        Ok(settings)
    }
}
