//! Recursion without a stack: each call is replaced by relations that an engine must find. These
//! are the constrained Horn clauses of procedure summaries, and take the place of `stacks`.
//!
//! A function has a *precondition* over its inputs and a *summary* over its inputs and outputs. A
//! call requires the first, gives arbitrary values to all that the recursion writes, and assumes the
//! second. Beside the outermost call stands each body, which starts from arbitrary values, assumes
//! its precondition and requires its summary. If there are relations under which nothing fails, then
//! by induction on the depth nothing fails in the program, however deep it recurs.

use super::builder::fill_in;
use super::snapshot::written;
use super::{Layouts, Lowering, PointsTo};
use crate::mir::analysis::CallGraph;
use crate::mir::unsigned_bits;
use crate::settings::Settings;
use indexmap::{IndexMap, IndexSet};
use ir_specs::core::{self, Instruction, Kind, Label, Statement};
use ir_specs::mir::{self, Call, FunctionId, Site};
use ir_specs::origin::{Check, CheckId, Event, InputId};
use ir_specs::source::Span;
use ir_specs::term::{Term, Var};
use ir_specs::value::Scalar;

/// How many global variables a relation speaks of. The others are arbitrary after a call.
const MOST_GLOBALS: usize = 4;

/// The relations of a program, and where it uses them.
#[derive(Default)]
pub struct Summaries {
    pub relations: Vec<Relation>,
    pub uses: Vec<Use>,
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

pub(super) struct Summariser {
    calls: CallGraph,
    found: Summaries,
    /// Set if a function keeps objects in its frames, which a summary cannot tell apart.
    is_inapplicable: bool,
    /// The recursions whose bodies are being lowered, innermost last.
    open: Vec<Recursion>,
}

struct Recursion {
    members: Vec<FunctionId>,
    /// It only tells the outermost call from the others.
    depth: Var,
    /// The calls within it, each by the mark that stands for it until the relations are known.
    calls: IndexMap<Label, InnerCall>,
}

struct InnerCall {
    callee: FunctionId,
    passing: Vec<Statement>,
    receiving: Vec<Statement>,
}

/// Lowers a program that has been through the passes before `stacks`, if its calls can be summarised.
pub fn lower(program: &mir::Program, settings: &Settings) -> Option<(core::Program, Summaries)> {
    let calls = CallGraph::new(program);
    // What a subroutine writes is not seen in its callers.
    if calls.functions().skip(1).any(|function| !calls.component(function).is_recursive) {
        return None;
    }
    let pointers = PointsTo::new(program, settings);
    let layouts = Layouts::new(program, &pointers, settings);
    let mut lowering = Lowering::new(program, &pointers, &layouts, settings);
    lowering.summaries = Some(Summariser {
        calls,
        found: Summaries::default(),
        is_inapplicable: false,
        open: Vec::new(),
    });
    lowering.out.origins.bounds.depth = Some(settings.capacity.depth);
    lowering.start();
    let mut found = lowering.summaries.take().filter(|own| !own.is_inapplicable)?.found;
    let variables =
        found.relations.iter_mut().flat_map(|one| one.inputs.iter_mut().chain(&mut one.outputs));
    let lowered = lowering.finish(variables.collect()).ok()?;
    Some((std::sync::Arc::unwrap_or_clone(lowered.program), found))
}

impl Lowering<'_> {
    pub(super) fn note_allocation(&mut self, site: &Site) {
        if let Some(summariser) = &mut self.summaries {
            summariser.is_inapplicable |= site.census().is_recursive;
        }
    }

    pub(super) fn is_outermost_call(&mut self) -> Term {
        let Some(depth) = self.summariser().open.last().map(|recursion| recursion.depth) else {
            return self.out.terms.truth(false);
        };
        let depth = self.out.terms.variable(depth);
        self.out.terms.is(depth, 0)
    }

    pub(super) fn summarised_call(&mut self, call: &Call) {
        let is_inner =
            self.summariser().open.last().is_some_and(|own| own.members.contains(&call.function));
        if !is_inner {
            self.outermost_call(call);
            self.registers.forget();
            return self.receive(call);
        }
        let passing = self.block(|this| this.pass(call)).0;
        self.registers.forget();
        let receiving = self.block(|this| this.receive(call)).0;
        self.registers.forget();
        let (mark, inner) =
            (self.out.leave_mark("call"), InnerCall { callee: call.function, passing, receiving });
        self.summariser().open.last_mut().expect("the call is in it").calls.insert(mark, inner);
    }

    /// Writes all arguments at once, since they may read the parameters.
    fn pass(&mut self, call: &Call) {
        let arguments: Vec<_> =
            call.arguments.iter().map(|&argument| self.value(argument)).collect();
        let start = self.out.mark();
        for (&parameter, mut argument) in
            self.program[call.function].parameters.iter().zip(arguments)
        {
            self.out.hold(start, argument.terms_mut());
            self.set(parameter, argument);
        }
    }

    fn receive(&mut self, call: &Call) {
        if let Some((target, result)) = call.result.zip(self.program[call.function].result) {
            let value = self.home(result);
            self.set(target, value);
        }
    }

    /// The variables of the parameters of `function`, and those of its result.
    fn interface(&mut self, function: FunctionId) -> [Vec<Var>; 2] {
        let mir::Function { parameters, result, .. } = &self.program[function];
        [&parameters[..], result.as_slice()]
            .map(|registers| registers.iter().flat_map(|&one| self.variables_of(one)).collect())
    }

    /// Writes a call from outside a recursion, and beside it the bodies of all its functions.
    fn outermost_call(&mut self, call: &Call) {
        let mut members = self.summariser().calls.component(call.function).members.clone();
        members.sort_by_key(|&member| member != call.function);
        let interfaces: Vec<_> = members.iter().map(|&member| self.interface(member)).collect();
        let depth = self.out.local(
            "depth",
            Scalar::Unsigned(unsigned_bits(self.settings.capacity.depth.into())),
            None,
        );
        self.pass(call);
        self.out.assign_integer(depth, 0);
        self.summariser().open.push(Recursion {
            members: members.clone(),
            depth,
            calls: IndexMap::new(),
        });
        let bodies: Vec<Vec<Statement>> = (members.iter())
            .map(|&member| {
                self.registers.forget();
                self.block(|this| this.statements(&this.program[member].body)).0
            })
            .collect();
        let mut calls = self.summariser().open.pop().expect("it was pushed").calls;

        let mut changed: IndexSet<Var> = bodies.iter().flat_map(|body| written(body)).collect();
        changed.retain(|&variable| self.out.history.variables[variable].is_shared);
        let is_plain = |&variable: &Var| {
            self.out.terms[variable].declared.is_some() && !self.out.terms[variable].ty.is_array()
        };
        let globals: Vec<Var> =
            changed.iter().copied().filter(is_plain).take(MOST_GLOBALS).collect();
        let own: Vec<Var> = interfaces.iter().flatten().flatten().copied().chain([depth]).collect();
        changed.extend(&own);
        let mut contracts = IndexMap::new();
        for (&member, [mut inputs, mut outputs]) in members.iter().zip(interfaces) {
            inputs.extend(globals.iter().copied().chain(call.is_entry.then_some(depth)));
            outputs.extend(&globals);
            let (span, relations) = (self.program[member].span, &mut self.summaries().relations);
            contracts.insert(
                member,
                Contract { precondition: relations.len(), summary: relations.len() + 1 },
            );
            let relation =
                |outputs| Relation { span, inputs: inputs.clone(), outputs, start: Vec::new() };
            relations.extend([Vec::new(), outputs].map(relation));
        }

        for (member, mut body) in members.into_iter().zip(bodies) {
            let kept = [self.interface(member).concat(), vec![depth]].concat();
            fill_in(&mut body, &mut |mark| {
                let InnerCall { callee, passing, receiving } = calls.swap_remove(&mark)?;
                let expand = |this: &mut Self| {
                    let copies = this.copies(&kept);
                    this.out.body.extend(passing);
                    this.out.assign_integer(depth, 1);
                    this.use_contract(contracts[&callee], &changed);
                    this.out.body.extend(receiving);
                    for (&variable, copy) in kept.iter().zip(copies) {
                        let value = this.out.terms.variable(copy);
                        this.out.assign(variable, value);
                    }
                };
                Some(self.block(expand).0)
            });
            let (_, is_chosen) = self.choice();
            let is_chosen = self.out.terms.variable(is_chosen);
            self.when(is_chosen, |this| this.body_alone(contracts[&member], body, &changed));
        }
        self.use_contract(contracts[0], &changed);
    }

    fn use_contract(&mut self, contract: Contract, written: &IndexSet<Var>) {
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
        self.out.body.extend(body);
        let arguments = self.probes(&[copies, outputs].concat());
        self.require_relation(contract.summary, arguments, None);
    }

    fn assume_relation(&mut self, relation: usize, arguments: Vec<InputId>) {
        let (input, holds) = self.choice();
        let holds = self.out.terms.variable(holds);
        self.out.assume(holds);
        self.summaries().uses.push(Use { relation, arguments, role: Role::Assumed(input) });
    }

    /// The run ends here, unless `goes_on`.
    fn require_relation(&mut self, relation: usize, arguments: Vec<InputId>, goes_on: Option<Var>) {
        let message = "a relation is required".to_owned();
        let check = self.out.origins.checks.push(Check {
            event: Event::Unsupported,
            span: self.out.span,
            message,
        });
        let goes_on = match goes_on {
            Some(variable) => self.out.terms.variable(variable),
            None => self.out.terms.truth(false),
        };
        self.out.emit(Kind::Do(Instruction::Check(check, goes_on)));
        self.summaries().uses.push(Use { relation, arguments, role: Role::Required(check) });
    }

    /// Inputs that are assumed to equal `variables`, so that later stages still name those values.
    fn probes(&mut self, variables: &[Var]) -> Vec<InputId> {
        let probe = |&variable: &Var| {
            let probe = self.twin(variable);
            let input = self.out.havoc(probe);
            let [probe, value] =
                [probe, variable].map(|variable| self.out.terms.variable(variable));
            let is_equal = self.out.terms.equal(probe, value);
            self.out.assume(is_equal);
            input
        };
        variables.iter().map(probe).collect()
    }

    fn copies(&mut self, variables: &[Var]) -> Vec<Var> {
        let copy = |&variable: &Var| {
            let (copy, value) = (self.twin(variable), self.out.terms.variable(variable));
            self.out.assign(copy, value);
            copy
        };
        variables.iter().map(copy).collect()
    }

    fn twin(&mut self, variable: Var) -> Var {
        let original = self.out.terms[variable].clone();
        self.out.local(&original.name, original.ty, None)
    }

    fn choice(&mut self) -> (InputId, Var) {
        let choice = self.out.local("choice", Scalar::Bool, None);
        (self.out.havoc(choice), choice)
    }

    fn havoc_all(&mut self, variables: &IndexSet<Var>) -> IndexMap<Var, InputId> {
        variables.iter().map(|&variable| (variable, self.out.havoc(variable))).collect()
    }

    fn summariser(&mut self) -> &mut Summariser {
        self.summaries.as_mut().expect("`stacks` has left no calls")
    }

    fn summaries(&mut self) -> &mut Summaries {
        &mut self.summariser().found
    }
}
