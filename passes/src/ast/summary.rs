//! Recursion without a stack: each call is replaced by relations that an engine must find.
//!
//! A function has a *precondition* over its inputs and a *summary* over its inputs and outputs. A
//! call requires the first, gives arbitrary values to all that the recursion writes, and assumes the
//! second. Beside the outermost call stands each body, which starts from arbitrary values, assumes
//! its precondition and requires its summary. If there are relations under which nothing fails, then
//! by induction on the depth nothing fails in the program, however deep it recurs.

use super::Lowering;
use super::call::Interface;
use super::emit::fill_in;
use super::liveness;
use super::recursion::Recursion;
use indexmap::{IndexMap, IndexSet};
use ir_specs::ast::FunctionId;
use ir_specs::core::{self, Instruction, Kind, Statement};
use ir_specs::origin::{Check, CheckId, Event, InputId};
use ir_specs::source::Span;
use ir_specs::term::Var;
use ir_specs::value::Scalar;

/// How many global variables a relation speaks of. The others are arbitrary after a call.
const MOST_GLOBALS: usize = 4;

/// The relations of a program, and where it uses them.
#[derive(Default)]
pub struct Summaries {
    pub relations: Vec<Relation>,
    pub uses: Vec<Use>,
    /// Set if a function keeps objects in its frames, which a summary cannot tell apart.
    pub(super) is_inapplicable: bool,
}

pub struct Relation {
    /// Of the function.
    pub span: Span,
    /// The parameters and globals when the function is called.
    pub inputs: Vec<Var>,
    /// The result and globals when it returns. A precondition has none.
    pub outputs: Vec<Var>,
    /// The inputs that the body starts from.
    pub start: Vec<InputId>,
}

#[derive(Clone)]
pub struct Use {
    /// An index into [`Summaries::relations`].
    pub relation: usize,
    /// The values of the relation's inputs and then outputs, all taken in one basic block.
    pub arguments: Vec<InputId>,
    pub role: Role,
}

#[derive(Clone, Copy)]
pub enum Role {
    /// This truth value, which is assumed, stands for the relation.
    Assumed(InputId),
    /// Wherever this check fails, the relation must hold. That is no failure of the program.
    Required(CheckId),
}

/// A function's precondition and summary, by their index.
#[derive(Clone, Copy)]
struct Contract {
    precondition: usize,
    summary: usize,
}

impl Lowering<'_> {
    /// Writes the outermost call of the first of `members`, and beside it their `bodies`. `depth`
    /// only tells the outermost call from the others.
    pub(super) fn summarise(
        &mut self,
        members: &IndexMap<FunctionId, Interface>,
        bodies: Vec<Vec<Statement>>,
        mut recursion: Recursion,
        locals: &[Var],
        (depth, is_entry): (Var, bool),
    ) {
        let parts = recursion.calls.values().flat_map(|call| [&call.passing, &call.receiving]);
        let mut written: IndexSet<Var> =
            bodies.iter().chain(parts).flat_map(|part| changed(part)).collect();
        let is_global = |&variable: &Var| {
            let declared = &self.terms[variable];
            !self.history.variables[variable].is_private
                && declared.declared.is_some()
                && !declared.ty.is_array()
        };
        let globals: Vec<Var> =
            written.iter().copied().filter(is_global).take(MOST_GLOBALS).collect();
        let mut contracts = IndexMap::new();
        for (&member, Interface { parameters, result, .. }) in members {
            let mut inputs = self.terms.support(parameters.iter().flat_map(|value| value.terms()));
            let mut outputs = self.terms.support(result.terms());
            inputs.extend(globals.iter().copied().chain(is_entry.then_some(depth)));
            outputs.extend(&globals);
            written.extend(inputs.iter().chain(&outputs));
            let has_objects =
                self.analysis.residents(Some(member)).any(|object| self.objects[object].is_some());
            let (span, summaries) = (self.program[member].span, self.summaries());
            summaries.is_inapplicable |= has_objects;
            let precondition = summaries.relations.len();
            summaries.relations.extend([Vec::new(), outputs].map(|outputs| Relation {
                span,
                inputs: inputs.clone(),
                outputs,
                start: Vec::new(),
            }));
            contracts.insert(member, Contract { precondition, summary: precondition + 1 });
        }
        written.insert(depth);

        for (&member, mut body) in members.keys().zip(bodies) {
            let live = self.live_across_calls(member, &body, &recursion, locals);
            fill_in(&mut body, &mut |label| {
                let call = recursion.calls.swap_remove(&label)?;
                let expand = |this: &mut Self| {
                    let kept: Vec<Var> = live[&label].iter().copied().chain([depth]).collect();
                    let copies = this.copies(&kept);
                    this.body.extend(call.passing);
                    this.assign_integer(depth, 1);
                    this.summarised_call(contracts[&call.callee], &written);
                    this.body.extend(call.receiving);
                    for (variable, copy) in kept.into_iter().zip(copies) {
                        let value = this.terms.variable(copy);
                        this.assign(variable, value);
                    }
                };
                Some(self.block(expand).0)
            });
            let (_, is_chosen) = self.choice();
            let is_chosen = self.terms.variable(is_chosen);
            self.when(is_chosen, |this| this.body_alone(contracts[&member], body, &written));
        }
        self.summarised_call(contracts[0], &written);
        self.history.last_jump = self.tick();
    }

    fn summarised_call(&mut self, contract: Contract, written: &IndexSet<Var>) {
        let Relation { inputs, outputs, .. } = &self.summaries().relations[contract.summary];
        let (inputs, outputs) = (inputs.clone(), outputs.clone());
        let mut arguments = self.probes(&inputs);
        let (_, goes_on) = self.choice();
        self.require_relation(contract.precondition, arguments.clone(), Some(goes_on));
        let values = self.havoc_all(written);
        arguments.extend(outputs.iter().map(|output| values[output]));
        self.assume_relation(contract.summary, arguments);
    }

    fn body_alone(&mut self, contract: Contract, body: Vec<Statement>, written: &IndexSet<Var>) {
        let Relation { inputs, outputs, .. } = &self.summaries().relations[contract.summary];
        let (inputs, outputs) = (inputs.clone(), outputs.clone());
        let values = self.havoc_all(written);
        let start: Vec<InputId> = inputs.iter().map(|input| values[input]).collect();
        for relation in [contract.precondition, contract.summary] {
            self.summaries().relations[relation].start = start.clone();
        }
        self.assume_relation(contract.precondition, start);
        let copies = self.copies(&inputs);
        self.body.extend(body);
        let arguments = self.probes(&[copies, outputs].concat());
        self.require_relation(contract.summary, arguments, None);
    }

    fn assume_relation(&mut self, relation: usize, arguments: Vec<InputId>) {
        let (input, holds) = self.choice();
        let holds = self.terms.variable(holds);
        self.emit(Kind::Do(Instruction::Assume(holds)));
        self.summaries().uses.push(Use { relation, arguments, role: Role::Assumed(input) });
    }

    /// The run ends here, unless `goes_on`.
    fn require_relation(&mut self, relation: usize, arguments: Vec<InputId>, goes_on: Option<Var>) {
        let message = "a relation is required".to_owned();
        let check =
            self.origins.checks.push(Check { event: Event::Unsupported, span: self.span, message });
        let goes_on = match goes_on {
            Some(variable) => self.terms.variable(variable),
            None => self.terms.truth(false),
        };
        self.emit(Kind::Do(Instruction::Check(check, goes_on)));
        self.summaries().uses.push(Use { relation, arguments, role: Role::Required(check) });
    }

    /// Inputs that are assumed to equal `variables`, so that later stages still name those values.
    fn probes(&mut self, variables: &[Var]) -> Vec<InputId> {
        let probe = |&variable: &Var| {
            let probe = self.twin(variable);
            let input = self.havoc_input(probe);
            let [probe, value] = [probe, variable].map(|variable| self.terms.variable(variable));
            let is_equal = self.terms.equal(probe, value);
            self.emit(Kind::Do(Instruction::Assume(is_equal)));
            input
        };
        variables.iter().map(probe).collect()
    }

    fn copies(&mut self, variables: &[Var]) -> Vec<Var> {
        let copy = |&variable: &Var| {
            let (copy, value) = (self.twin(variable), self.terms.variable(variable));
            self.assign(copy, value);
            copy
        };
        variables.iter().map(copy).collect()
    }

    fn twin(&mut self, variable: Var) -> Var {
        let original = self.terms[variable].clone();
        self.global(&original.name, original.ty, None)
    }

    fn choice(&mut self) -> (InputId, Var) {
        let choice = self.global("choice", Scalar::Bool, None);
        (self.havoc_input(choice), choice)
    }

    fn havoc_all(&mut self, variables: &IndexSet<Var>) -> IndexMap<Var, InputId> {
        variables.iter().map(|&variable| (variable, self.havoc_input(variable))).collect()
    }

    fn havoc_input(&mut self, variable: Var) -> InputId {
        let input = self.origins.inputs.next_key();
        self.havoc(variable);
        input
    }

    fn summaries(&mut self) -> &mut Summaries {
        self.summaries.get_or_insert_default()
    }
}

/// The variables that `block` writes, by instructions or by quantifiers.
fn changed(block: &[Statement]) -> Vec<Var> {
    let mut variables = liveness::written(block);
    for statement in core::walk(block) {
        if let Kind::Quantify(quantify) = &statement.kind {
            variables.extend([quantify.result, quantify.index]);
        }
    }
    variables
}
