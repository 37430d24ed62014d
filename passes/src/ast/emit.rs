//! Writing `core`: variables, statements and checks, and keeping a term's value across effects.

use super::Lowering;
use cranelift_entity::SecondaryMap;
use ir_specs::ast::Language;
use ir_specs::core::{self, Instruction, Kind, Label, Statement};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{Check, CheckId, CheckKind, Event, Input};
use ir_specs::source::Span;
use ir_specs::term::{Node, Term, Var, Variable};
use ir_specs::value::{Scalar, Type};

/// A term with more nodes is saved without a look at what it reads.
const NODES_INSPECTED: usize = 200;
/// More checks than this stay behind a branch instead of each taking its condition.
const CHECKS_GUARDED: usize = 32;

/// When, in the order of lowering, each variable was declared and last written.
#[derive(Default)]
pub(super) struct History {
    pub(super) clock: u64,
    pub(super) variables: SecondaryMap<Var, Past>,
    /// When the last call by a jump was made, which may write all but private variables.
    pub(super) last_jump: u64,
    pub(super) activations: u64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Past {
    pub(super) declared: u64,
    pub(super) written: u64,
    /// Whether no call can change it.
    pub(super) is_private: bool,
    /// Whether it only gives one operation its arbitrary result, so that writing it is no effect.
    is_scratch: bool,
}

/// A place in the current block.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    position: usize,
    pub(super) clock: u64,
}

impl Lowering<'_> {
    pub(super) fn refuse(&mut self, error: Diagnostic) {
        self.error.get_or_insert(error);
    }

    /// A variable that is not a part of any activation.
    pub(super) fn global(
        &mut self,
        name: &str,
        ty: impl Into<Type>,
        declared: Option<Span>,
    ) -> Var {
        let variable = self.terms.declare(Variable { name: name.into(), ty: ty.into(), declared });
        self.history.variables[variable].declared = self.history.clock;
        variable
    }

    /// A variable of the current activation.
    pub(super) fn local(&mut self, name: &str, ty: impl Into<Type>, declared: Option<Span>) -> Var {
        let variable = self.global(name, ty, declared);
        self.history.variables[variable].is_private = true;
        self.locals.push(variable);
        variable
    }

    pub(super) fn label(&mut self, name: impl Into<String>) -> Label {
        self.labels.push(name.into())
    }

    pub(super) fn emit(&mut self, kind: Kind) {
        if let Kind::Do(instruction) = kind
            && let Some(target) = instruction.target()
            && !self.history.variables[target].is_scratch
        {
            self.history.variables[target].written = self.tick();
        }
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

    /// Gives `variable` an arbitrary value, which counterexamples call by its name.
    pub(super) fn havoc(&mut self, variable: Var) {
        let Variable { name, ty, declared } = self.terms[variable].clone();
        let input = self.origins.inputs.push(Input {
            name,
            ty,
            span: declared.unwrap_or(self.span),
            is_undefined: false,
        });
        self.emit(Kind::Do(Instruction::Havoc(variable, input)));
    }

    /// `value` where `is_defined` holds, and else an arbitrary one for the operation at `span`.
    pub(super) fn or_arbitrary(
        &mut self,
        value: Term,
        ty: Scalar,
        is_defined: Term,
        span: Span,
    ) -> Term {
        if self.terms.as_truth(is_defined) == Some(true) {
            return value;
        }
        let result = self.local("undefined", ty, None);
        self.history.variables[result].is_scratch = true;
        let name = self.excerpt(span);
        let input =
            self.origins.inputs.push(Input { name, ty: ty.into(), span, is_undefined: true });
        self.assign(result, value);
        let is_undefined = self.terms.not(is_defined);
        self.when(is_undefined, |this| this.emit(Kind::Do(Instruction::Havoc(result, input))));
        self.terms.variable(result)
    }

    /// The source text at `span`, cut to a length that suits a name.
    pub(super) fn excerpt(&self, span: Span) -> String {
        let text = self.program.sources.text(span);
        let end = text.char_indices().find(|&(at, character)| at > 40 || character == '\n');
        end.map_or_else(|| text.into(), |(end, _)| format!("{}...", text[..end].trim_end()))
    }

    /// Lowers a part of the source that is a statement of its own to the user.
    pub(super) fn at<T>(&mut self, span: Span, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.span, span);
        let result = write(self);
        self.span = outer;
        result
    }

    /// What `write` emits, as a block of its own.
    pub(super) fn block<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Vec<Statement>, T) {
        let outer = std::mem::take(&mut self.body);
        let result = write(self);
        (std::mem::replace(&mut self.body, outer), result)
    }

    pub(super) fn branch(
        &mut self,
        condition: Term,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    ) {
        match self.terms.as_truth(condition) {
            Some(true) if !has_label(&otherwise) => self.body.extend(then),
            Some(false) if !has_label(&then) => self.body.extend(otherwise),
            _ => self.emit(Kind::If { condition, then, otherwise }),
        }
    }

    pub(super) fn when(&mut self, condition: Term, write: impl FnOnce(&mut Self)) {
        match self.terms.as_truth(condition) {
            Some(true) => write(self),
            Some(false) => {}
            None => {
                let then = self.block(write).0;
                if !then.is_empty() {
                    self.emit(Kind::If { condition, then, otherwise: Vec::new() });
                }
            }
        }
    }

    /// Whether `block` only checks, so that the terms after it need no branch.
    pub(super) fn is_effect_free(&self, block: &[Statement]) -> bool {
        core::walk(block).all(|statement| match statement.kind {
            Kind::Do(Instruction::Check(..)) | Kind::If { .. } => true,
            Kind::Do(Instruction::Assign(target, _) | Instruction::Havoc(target, _)) => {
                self.history.variables[target].is_scratch
            }
            _ => false,
        })
    }

    /// Emits an effect-free `block` so that it counts only where `guard` holds.
    pub(super) fn guard(&mut self, guard: Term, block: Vec<Statement>) {
        if block.len() > CHECKS_GUARDED {
            return self.branch(guard, block, Vec::new());
        }
        for mut statement in block {
            match &mut statement.kind {
                Kind::Do(Instruction::Check(_, holds)) => {
                    *holds = self.terms.implies(guard, *holds);
                    if self.terms.as_truth(*holds) == Some(true) {
                        continue;
                    }
                }
                Kind::If { condition, otherwise, .. } if otherwise.is_empty() => {
                    *condition = self.terms.and(guard, *condition);
                }
                Kind::Do(Instruction::Assign(..)) => {}
                _ => {
                    self.branch(guard, vec![statement], Vec::new());
                    continue;
                }
            }
            self.body.push(statement);
        }
    }

    pub(super) fn is_on(&self, kind: CheckKind) -> bool {
        self.settings.checks.is_on(kind, self.program.language)
    }

    /// The one id of a check in the source, however often it is lowered.
    pub(super) fn check_id(&mut self, event: Event, span: Span, message: &str) -> CheckId {
        let checks = &mut self.origins.checks;
        let declare = || checks.push(Check { event, span, message: message.into() });
        *self.checks.entry((span, event, message.into())).or_insert_with(declare)
    }

    pub(super) fn check(&mut self, event: Event, span: Span, message: &str, holds: Term) {
        if self.terms.as_truth(holds) != Some(true) {
            let check = self.check_id(event, span, message);
            self.emit(Kind::Do(Instruction::Check(check, holds)));
        }
    }

    /// An implicit check. Gives the condition under which the operation is defined afterwards,
    /// which is simply true if the check is on.
    pub(super) fn require(
        &mut self,
        kind: CheckKind,
        span: Span,
        message: &str,
        holds: Term,
    ) -> Term {
        let is_guarded = self.program.language == Language::Java && kind != CheckKind::Overflow;
        if !is_guarded {
            if !self.is_on(kind) {
                return holds;
            }
            self.check(Event::Failure(kind), span, message, holds);
        }
        self.terms.truth(true)
    }

    /// Ends the runs in which `is_modelled` fails, at a construct that psqc does not model.
    pub(super) fn unsupported_unless(&mut self, is_modelled: Term, span: Span, construct: &str) {
        let message = format!("psqc does not model {construct}");
        self.check(Event::Unsupported, span, &message, is_modelled);
    }

    pub(super) fn unsupported(&mut self, span: Span, construct: &str) {
        let never = self.terms.truth(false);
        self.unsupported_unless(never, span, construct);
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { position: self.body.len(), clock: self.history.clock }
    }

    /// Makes `terms` keep the values that they had at `mark`. Later marks become invalid.
    pub(super) fn hold<'t>(&mut self, mark: Mark, terms: impl IntoIterator<Item = &'t mut Term>) {
        let saves = self.saves(mark, terms);
        self.insert(mark, saves);
    }

    pub(super) fn insert(&mut self, mark: Mark, statements: Vec<Statement>) {
        self.body.splice(mark.position..mark.position, statements);
    }

    /// What [`Self::hold`] inserts.
    pub(super) fn saves<'t>(
        &mut self,
        mark: Mark,
        terms: impl IntoIterator<Item = &'t mut Term>,
    ) -> Vec<Statement> {
        if self.history.clock == mark.clock {
            return Vec::new();
        }
        let has_jumped = self.history.last_jump > mark.clock;
        self.save_if(terms, |past| past.written > mark.clock || has_jumped && !past.is_private)
    }

    /// Makes `terms` keep their values through calls and through writes to memory.
    pub(super) fn stabilise<'t>(&mut self, terms: impl IntoIterator<Item = &'t mut Term>) {
        let saves = self.save_if(terms, |past| !past.is_private);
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

    fn may_read(&self, root: Term, is_sought: impl Fn(Past) -> bool) -> bool {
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

/// Whether a jump may enter `block`.
pub(super) fn has_label(block: &[Statement]) -> bool {
    core::walk(block).any(|statement| matches!(statement.kind, Kind::Label(_)))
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
