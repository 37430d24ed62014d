//! Writing `core`: variables, statements and checks, and keeping a term's value across writes.

use super::Lowering;
use super::number::Number;
use crate::settings::Settings;
use cranelift_entity::{PrimaryMap, SecondaryMap};
use indexmap::IndexMap;
use ir_specs::core::{self, Instruction, Kind, Label, Statement};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::mir;
use ir_specs::origin::{Bounds, Check, CheckId, Input, InputId, Origins};
use ir_specs::source::Span;
use ir_specs::term::{INDEX_WIDTH, Node, Term, Terms, Var, Variable};
use ir_specs::value::{Scalar, Type};
use ir_specs::word::{Operator, Word};
use rustc_hash::{FxHashMap, FxHashSet};

/// A term with more nodes is saved without a look at what it reads.
const NODES_INSPECTED: usize = 200;
/// A fixed number of rounds up to this is written out.
pub(super) const ROUNDS_UNROLLED: i128 = 16;

pub(super) struct Builder {
    pub(super) terms: Terms,
    pub(super) labels: PrimaryMap<Label, String>,
    /// The labels that only mark a place, and that nothing jumps to.
    pub(super) marks: FxHashSet<Label>,
    pub(super) origins: Origins,
    checks: FxHashMap<Check, CheckId>,
    /// The innermost block that is being written, and the span that its next statement gets.
    pub(super) body: Vec<Statement>,
    pub(super) span: Span,
    pub(super) history: History,
    /// The first error. Lowering goes on after it with placeholder values.
    pub(super) error: Option<Diagnostic>,
    pub(super) warnings: IndexMap<String, Diagnostic>,
}

/// When, in the order of lowering, things happened.
#[derive(Default)]
pub(super) struct History {
    pub(super) clock: u64,
    pub(super) variables: SecondaryMap<Var, Past>,
    /// How many statements have been emitted.
    pub(super) emitted: u64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Past {
    pub(super) written: u64,
    /// Whether it is a global or a part of an object, which stores and calls can change.
    pub(super) is_shared: bool,
    /// When its object was last made anew. Snapshots from before then do not hold it.
    pub(super) born: u64,
}

/// A place in the current block.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    position: usize,
    clock: u64,
}

impl Builder {
    /// Of warnings with one message, the first is kept.
    pub(super) fn warn(&mut self, warning: Diagnostic) {
        self.warnings.entry(warning.message.clone()).or_insert(warning);
    }

    pub(super) fn new(program: &mir::Program, settings: &Settings) -> Self {
        let (width, depth, array_size) = (program.width, program.depth, settings.array_size);
        let bounds = Bounds { width, array_size, depth, ..Bounds::default() };
        Self {
            terms: Terms::default(),
            labels: PrimaryMap::new(),
            marks: FxHashSet::default(),
            origins: Origins {
                bounds,
                reliances: program.reliances.clone(),
                sources: program.sources.clone(),
                ..Origins::default()
            },
            checks: FxHashMap::default(),
            body: Vec::new(),
            span: program[program.start].span,
            history: History::default(),
            error: None,
            warnings: IndexMap::new(),
        }
    }

    pub(super) fn refuse(&mut self, error: Diagnostic) {
        self.error.get_or_insert(error);
    }

    /// A variable for a global or a part of an object.
    pub(super) fn global(
        &mut self,
        name: &str,
        ty: impl Into<Type>,
        declared: Option<Span>,
    ) -> Var {
        let variable = self.local(name, ty, declared);
        self.history.variables[variable].is_shared = true;
        variable
    }

    pub(super) fn local(&mut self, name: &str, ty: impl Into<Type>, declared: Option<Span>) -> Var {
        self.terms.declare(Variable { name: name.into(), ty: ty.into(), declared })
    }

    pub(super) fn label(&mut self, name: impl Into<String>) -> Label {
        self.labels.push(name.into())
    }

    /// Places a label that nothing jumps to.
    pub(super) fn leave_mark(&mut self, name: impl Into<String>) -> Label {
        let label = self.label(name);
        self.marks.insert(label);
        self.emit(Kind::Label(label));
        label
    }

    pub(super) fn emit(&mut self, kind: Kind) {
        if let Kind::Do(instruction) = kind
            && let Some(target) = instruction.target()
        {
            self.history.variables[target].written = self.tick();
        }
        self.history.emitted += 1;
        self.body.push(Statement { kind, span: self.span });
    }

    pub(super) fn tick(&mut self) -> u64 {
        self.history.clock += 1;
        self.history.clock
    }

    pub(super) fn assign(&mut self, variable: Var, value: Term) {
        if self.terms.as_variable(value) != Some(variable) {
            self.emit(Kind::Do(Instruction::Assign(variable, value)));
        }
    }

    pub(super) fn assign_integer(&mut self, variable: Var, value: i128) {
        let value = self.terms.integer(self.terms[variable].ty.scalar.width(), value);
        self.assign(variable, value);
    }

    /// Adds `step` to a variable.
    pub(super) fn increase(&mut self, variable: Var, step: i128) {
        let value = self.terms.variable(variable);
        let value = self.terms.offset(value, step);
        self.assign(variable, value);
    }

    /// An element of a variable, which may be a scalar and then is its only one.
    pub(super) fn element(&mut self, variable: Var, index: Term) -> Term {
        let whole = self.terms.variable(variable);
        if self.terms[variable].ty.is_array() { self.terms.read(whole, index) } else { whole }
    }

    pub(super) fn set_element(&mut self, variable: Var, index: Term, value: Term) {
        if self.terms[variable].ty.is_array() {
            self.emit(Kind::Do(Instruction::Store { array: variable, index, value }));
        } else {
            self.assign(variable, value);
        }
    }

    /// Sets every element of a variable.
    pub(super) fn fill(&mut self, variable: Var, value: Term) {
        let ty = &self.terms[variable].ty;
        let whole = if ty.is_array() {
            self.terms.build(Node::Fill { value, length: ty.length() })
        } else {
            value
        };
        self.assign(variable, whole);
    }

    /// `outer * count + inner`, as an index.
    pub(super) fn nested_index(&mut self, outer: Term, count: u64, inner: Number) -> Term {
        let (count, inner) = (self.terms.position(count), self.bits(inner, INDEX_WIDTH));
        let start = self.terms.binary(Operator::Multiply, outer, count);
        self.terms.binary(Operator::Add, start, inner)
    }

    /// `word` with `part` in place of its bits from `low` on.
    pub(super) fn insert_bits(&mut self, word: Term, low: Number, part: Term) -> Term {
        let width = self.terms.width(word);
        let (low, ones) =
            (self.bits(low, width), self.terms.constant(!Word::zero(self.terms.width(part))));
        let [mask, part] = [ones, part].map(|bits| {
            let wide = self.terms.resize(bits, width, false);
            self.terms.binary(Operator::ShiftLeft, wide, low)
        });
        let outside = self.terms.not(mask);
        let kept = self.terms.and(word, outside);
        self.terms.or(kept, part)
    }

    /// Gives `variable` an arbitrary value, which counterexamples call by its name.
    pub(super) fn havoc(&mut self, variable: Var) -> InputId {
        let Variable { name, ty, declared } = self.terms[variable].clone();
        let span = declared.unwrap_or(self.span);
        let input = self.origins.inputs.push(Input { name, ty, span, is_undefined: false });
        self.emit(Kind::Do(Instruction::Havoc(variable, input)));
        input
    }

    /// A fresh arbitrary word.
    pub(super) fn arbitrary(&mut self, name: &str, scalar: Scalar) -> Term {
        let variable = self.local(name, scalar, None);
        self.havoc(variable);
        self.terms.variable(variable)
    }

    pub(super) fn assume(&mut self, holds: Term) {
        self.emit(Kind::Do(Instruction::Assume(holds)));
    }

    pub(super) fn branch(
        &mut self,
        condition: Term,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    ) {
        match self.terms.as_truth(condition) {
            Some(true) if !self.can_be_entered(&otherwise) => self.body.extend(then),
            Some(false) if !self.can_be_entered(&then) => self.body.extend(otherwise),
            _ if then.is_empty() && otherwise.is_empty() => {}
            _ => self.emit(Kind::If { condition, then, otherwise }),
        }
    }

    fn can_be_entered(&self, block: &[Statement]) -> bool {
        core::walk(block)
            .any(|one| matches!(one.kind, Kind::Label(own) if !self.marks.contains(&own)))
    }

    /// The one id of a check in the source, however often it is lowered.
    pub(super) fn check_id(&mut self, check: &Check) -> CheckId {
        let known = self.checks.get(check).copied();
        known.unwrap_or_else(|| {
            *self.checks.entry(check.clone()).or_insert(self.origins.checks.push(check.clone()))
        })
    }

    pub(super) fn check(&mut self, check: &Check, holds: Term) {
        if self.terms.as_truth(holds) != Some(true) {
            let check = self.check_id(check);
            self.emit(Kind::Do(Instruction::Check(check, holds)));
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { position: self.body.len(), clock: self.history.clock }
    }

    /// Makes `terms` keep the values that they had at `mark`. Later marks become invalid.
    pub(super) fn hold<'t>(&mut self, mark: Mark, terms: impl IntoIterator<Item = &'t mut Term>) {
        if self.history.clock != mark.clock {
            let saves = self.save_if(terms, |past| past.written > mark.clock);
            self.body.splice(mark.position..mark.position, saves);
        }
    }

    /// Makes `terms` keep their values through writes to memory.
    pub(super) fn stabilise<'t>(&mut self, terms: impl IntoIterator<Item = &'t mut Term>) {
        let saves = self.save_if(terms, |past| past.is_shared);
        self.body.extend(saves);
    }

    /// Replaces each term that reads a variable that `changes` by a temporary, and gives the
    /// assignments to those. They do not count as writes, since they go back in time.
    fn save_if<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t mut Term>,
        changes: impl Fn(Past) -> bool,
    ) -> Vec<Statement> {
        let mut saves = Vec::new();
        for term in terms {
            if self.may_read(*term, &changes) {
                let ty = match (self.terms.as_variable(*term), self.terms.width(*term)) {
                    (Some(variable), _) => self.terms[variable].ty.scalar,
                    (None, 1) => Scalar::Bool,
                    (None, width) => Scalar::Signed(width),
                };
                let saved = self.local("saved", ty, None);
                let kind = Kind::Do(Instruction::Assign(saved, *term));
                saves.push(Statement { kind, span: self.span });
                *term = self.terms.variable(saved);
            }
        }
        saves
    }

    pub(super) fn may_read(&self, root: Term, is_sought: impl Fn(Past) -> bool) -> bool {
        let mut pending = vec![root];
        for _ in 0..NODES_INSPECTED {
            match pending.pop().map(|term| self.terms[term]) {
                None => return false,
                Some(Node::Variable(variable)) if is_sought(self.history.variables[variable]) => {
                    return true;
                }
                Some(node) => pending.extend(node.operands()),
            }
        }
        true
    }
}

impl Lowering<'_> {
    /// Lowers a part of the source that is a statement of its own to the user.
    pub(super) fn at<T>(&mut self, span: Span, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.out.span, span);
        let result = write(self);
        self.out.span = outer;
        result
    }

    /// What `write` emits, as a block of its own.
    pub(super) fn block<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Vec<Statement>, T) {
        let outer = std::mem::take(&mut self.out.body);
        let result = write(self);
        (std::mem::replace(&mut self.out.body, outer), result)
    }

    pub(super) fn when(&mut self, condition: Term, write: impl FnOnce(&mut Self)) {
        if self.out.terms.as_truth(condition) != Some(false) {
            let then = self.block(write).0;
            self.out.branch(condition, then, Vec::new());
        }
    }

    /// Runs `body` for each number from zero to before `count`, which it must not change.
    pub(super) fn repeat(&mut self, count: Number, body: impl Fn(&mut Self, Number)) {
        if let Some(count @ ..=ROUNDS_UNROLLED) = count.as_constant() {
            for round in 0..count {
                let round = self.out.literal(round);
                body(self, round);
            }
            return;
        }
        let high = count.high.max(1);
        let (counter, done) = (
            self.out.local("round", Scalar::Signed(self.out.width_for(0, high)), None),
            self.out.label("done"),
        );
        let round = Number { term: self.out.terms.variable(counter), low: 0, high };
        let work = self.block(|this| body(this, round.assuming(0, high - 1))).0;
        if work.is_empty() {
            return;
        }
        self.out.assign_integer(counter, 0);
        let (rounds, ()) = self.block(|this| {
            let is_done = this.out.is_at_most(count, round);
            this.when(is_done, |this| this.out.emit(Kind::Goto(done)));
            this.out.body.extend(work);
            this.out.increase(counter, 1);
        });
        self.out.emit(Kind::Loop(rounds));
        self.out.emit(Kind::Label(done));
    }
}

/// Replaces the labels that stand for statements which were not known when they were placed.
pub(super) fn fill_in(
    block: &mut Vec<Statement>,
    replacement: &mut impl FnMut(Label) -> Option<Vec<Statement>>,
) {
    for mut statement in std::mem::take(block) {
        if let Kind::Label(label) = statement.kind
            && let Some(statements) = replacement(label)
        {
            block.extend(statements);
        } else {
            statement.blocks_mut().for_each(|inner| fill_in(inner, replacement));
            block.push(statement);
        }
    }
}
