//! If-conversion of quantifiers: turns each one without effects into one term, for the abstractions
//! to reason about.
//!
//! Its checks are made at one arbitrary index, even past the index that decides it. A run that
//! passed them all can choose the first index, so none is lost.

use crate::cfg::{Paths, Progress, VariableMap};
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use ir_specs::core::{self, Instruction, Kind, Label, Program, Quantify, Statement};
use ir_specs::origin::{Input, Origins};
use ir_specs::source::Span;
use ir_specs::term::{Node, Quantifier, Rewriter, Sort, Term, Terms, Var};
use ir_specs::word::Operator;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub(crate) const PASS: Pass = Pass {
    name: "keep-quantifiers",
    summary: "keep each quantifier as one term, and make its checks at one arbitrary index",
    when: When::OnRequest,
    transform: Transform::Core(run),
};

fn run(program: &mut Program, _: &Settings) {
    if !core::walk(&program.body).any(|statement| matches!(statement.kind, Kind::Quantify(_))) {
        return;
    }
    let readers = readers(&program.terms, &mut program.body, None);
    let origins = Arc::make_mut(&mut program.origins);
    origins.is_abstract = true;
    Keeping { terms: &mut program.terms, origins, readers }.block(&mut program.body);
}

/// How many of the terms in `block`, and `value`, read each variable.
fn readers(terms: &Terms, block: &mut [Statement], value: Option<Term>) -> FxHashMap<Var, usize> {
    let mut readers = FxHashMap::default();
    for term in core::terms_mut(block).into_iter().map(|term| *term).chain(value) {
        terms.support([term]).into_iter().for_each(|read| *readers.entry(read).or_default() += 1);
    }
    readers
}

fn written(block: &[Statement]) -> BTreeSet<Var> {
    let targets = core::walk(block).filter_map(|statement| match &statement.kind {
        Kind::Do(instruction) => instruction.target(),
        Kind::Quantify(quantify) => Some(quantify.result),
        _ => None,
    });
    targets.collect()
}

struct Keeping<'a> {
    terms: &'a mut Terms,
    origins: &'a mut Origins,
    readers: FxHashMap<Var, usize>,
}

impl Keeping<'_> {
    /// A quantifier that stays keeps those inside it, so that no copy of a binder nests in another.
    fn block(&mut self, block: &mut Vec<Statement>) {
        for mut statement in std::mem::take(block) {
            if let Kind::Quantify(quantify) = &statement.kind {
                let kept = self.quantifier((**quantify).clone(), statement.span);
                block.extend(kept.unwrap_or_else(|| vec![statement]));
            } else {
                statement.blocks_mut().for_each(|inner| self.block(inner));
                block.push(statement);
            }
        }
    }

    fn quantifier(&mut self, quantify: Quantify, span: Span) -> Option<Vec<Statement>> {
        let Quantify { quantifier, result, index, low, high, mut body, value } = quantify;
        let inside = readers(self.terms, &mut body, Some(value));
        let is_own = |variable: &Var| inside.get(variable) == self.readers.get(variable);
        if inside.contains_key(&result) || !written(&body).iter().all(is_own) {
            return None;
        }
        self.block(&mut body);
        let temporaries = written(&body);
        let Summary { value, checks, mut arbitrary } = summarise(self.terms, &body, value)?;
        // What a temporary holds before the body sets it comes from the index before.
        arbitrary.extend(&temporaries);
        let is_arbitrary = depends_on(self.terms, value, &arbitrary);
        if self.terms.as_truth(is_arbitrary) == Some(true) {
            return None;
        }

        let at = |kind: Kind| Statement { kind, span };
        let mut statements = Vec::new();
        if !checks.is_empty() {
            let mut unset = self.terms.support(checks);
            unset.retain(|variable| temporaries.contains(variable));
            statements.extend(unset.into_iter().chain([index]).map(|to| self.havoc(to, span)));
            let position = self.terms.variable(index);
            let condition = self.terms.between(low, position, high);
            statements.push(at(Kind::If { condition, then: body, otherwise: Vec::new() }));
        }
        let mut fold = |quantifier: Quantifier, body: Term| {
            let bound = self.terms.declare(self.terms[index].clone());
            let body =
                Rewriter::default().rewrite(self.terms, body, |terms, term, node| match node {
                    Node::Variable(read) if read == index => Some(terms.variable(bound)),
                    Node::Variable(read) if arbitrary.contains(&read) => {
                        Some(terms.zero(terms.sort(term)))
                    }
                    _ => None,
                });
            self.terms.build(Node::Quantified { quantifier, index: bound, low, high, body })
        };
        let (exact, is_arbitrary) =
            (fold(quantifier, value), fold(Quantifier::Exists, is_arbitrary));
        if self.terms.as_truth(is_arbitrary) != Some(false) {
            statements.push(self.havoc(result, span));
        }
        let any = self.terms.variable(result);
        let value = self.terms.select(is_arbitrary, any, exact);
        statements.push(at(Kind::Do(Instruction::Assign(result, value))));
        Some(statements)
    }

    fn havoc(&mut self, target: Var, span: Span) -> Statement {
        let variable = &self.terms[target];
        let input = Input {
            name: variable.name.clone(),
            ty: variable.ty.clone(),
            span,
            is_undefined: false,
        };
        let input = self.origins.inputs.push(input);
        Statement { kind: Kind::Do(Instruction::Havoc(target, input)), span }
    }
}

/// One run of a body, in terms of the state before it.
struct Summary {
    value: Term,
    /// For each check, when it fails.
    checks: Vec<Term>,
    /// The variables that stand for the inputs that it uses.
    arbitrary: BTreeSet<Var>,
}

/// `None` if the body can loop, block or halt.
fn summarise(terms: &mut Terms, body: &[Statement], value: Term) -> Option<Summary> {
    let values = VariableMap::new(terms.variables().len());
    let start = Progress { path: Paths::START, is_sound: terms.truth(true), values };
    let mut execution = Execution {
        paths: Paths::new(terms),
        terms,
        jumps: BTreeMap::new(),
        summary: Summary { value, checks: Vec::new(), arbitrary: BTreeSet::new() },
    };
    let ends = execution.block(body, vec![start])?;
    let end = execution.meet(ends).filter(|_| execution.jumps.is_empty())?;
    Some(Summary { value: execution.value(value, &end), ..execution.summary })
}

struct Execution<'a> {
    terms: &'a mut Terms,
    paths: Paths,
    /// The paths that wait for each label. One that jumps back waits for ever.
    jumps: BTreeMap<Label, Vec<Progress>>,
    summary: Summary,
}

impl Execution<'_> {
    /// Gives the paths that get to the end of `block`.
    fn block(&mut self, block: &[Statement], mut arrivals: Vec<Progress>) -> Option<Vec<Progress>> {
        for statement in block {
            if let Kind::Label(label) = statement.kind {
                arrivals.extend(self.jumps.remove(&label).into_iter().flatten());
                continue;
            }
            let mut here = self.meet(std::mem::take(&mut arrivals));
            match &statement.kind {
                Kind::Do(instruction) => {
                    if let Some(progress) = &mut here {
                        self.execute(*instruction, progress)?;
                    }
                    arrivals.extend(here);
                }
                Kind::If { condition, then, otherwise } => {
                    for (arm, condition) in
                        [(then, *condition), (otherwise, self.terms.not(*condition))]
                    {
                        let taken = here.iter().map(|progress| {
                            let holds = self.value(condition, progress);
                            let path = self.paths.fork(self.terms, progress.path, holds);
                            Progress { path, ..progress.clone() }
                        });
                        let taken = taken.collect();
                        arrivals.extend(self.block(arm, taken)?);
                    }
                }
                Kind::Goto(label) => self.jumps.entry(*label).or_default().extend(here),
                Kind::Label(_) | Kind::Loop(_) | Kind::Halt | Kind::Quantify(_) => return None,
            }
        }
        Some(arrivals)
    }

    fn execute(&mut self, instruction: Instruction, progress: &mut Progress) -> Option<()> {
        let (target, value) = match instruction {
            Instruction::Assign(target, value) => (target, self.value(value, progress)),
            Instruction::Store { array, index, value } => {
                let whole = self.terms.variable(array);
                let stored = self.terms.write(whole, index, value);
                (array, self.value(stored, progress))
            }
            Instruction::Havoc(target, _) => {
                let any = self.terms.temporary("any", self.terms[target].ty.clone());
                self.summary.arbitrary.insert(any);
                (target, self.terms.variable(any))
            }
            Instruction::Check(_, condition) => {
                let holds = self.value(condition, progress);
                let fails = self.terms.not(holds);
                self.summary.checks.push(self.terms.and(self.paths.taken(progress.path), fails));
                return Some(());
            }
            Instruction::Assume(_) => return None,
        };
        progress.values.set(target, Some(value));
        Some(())
    }

    fn meet(&mut self, arrivals: Vec<Progress>) -> Option<Progress> {
        (!arrivals.is_empty()).then(|| self.paths.meet(self.terms, arrivals, |_| true))
    }

    fn value(&mut self, term: Term, progress: &Progress) -> Term {
        Rewriter::default().substitute(self.terms, term, |variable| progress.values.get(variable))
    }
}

/// A condition that, where it is false for some values of `arbitrary`, shows `root` to have the
/// same value for all of them.
fn depends_on(terms: &mut Terms, root: Term, arbitrary: &BTreeSet<Var>) -> Term {
    let mut depends: FxHashMap<Term, Term> = FxHashMap::default();
    for term in terms.cone([root]) {
        let when = match terms[term] {
            Node::Variable(variable) => terms.truth(arbitrary.contains(&variable)),
            Node::Select(condition, then, otherwise) => {
                let arm = terms.select(condition, depends[&then], depends[&otherwise]);
                terms.or(depends[&condition], arm)
            }
            Node::Binary(operator @ (Operator::And | Operator::Or), left, right)
                if terms.sort(term) == Sort::BOOL =>
            {
                let undecided = if operator == Operator::And { left } else { terms.not(left) };
                let rest = terms.and(undecided, depends[&right]);
                terms.or(depends[&left], rest)
            }
            Node::Quantified { index, low, high, body, .. } => {
                let (quantifier, body) = (Quantifier::Exists, depends[&body]);
                let within = terms.build(Node::Quantified { quantifier, index, low, high, body });
                terms.any([depends[&low], depends[&high], within])
            }
            node => terms.any(node.operands().map(|operand| depends[&operand])),
        };
        depends.insert(term, when);
    }
    depends[&root]
}
