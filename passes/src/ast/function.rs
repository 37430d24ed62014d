//! Functions: their signatures, and what happens at their start and their end.
//!
//! A record is passed as a pointer to a copy, and returned through a pointer that comes last.

use super::Translator;
use super::assertions::assertions;
use super::carriers::Holder;
use super::contract::{Lookback, Snapshot};
use super::expression::{Current, Operand};
use super::outline::{Outline, WHOLE_BODY};
use super::place::Target;
use super::stores::Stores;
use super::survey::Body;
use super::variable::Home;
use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexMap;
use ir_specs::assumption::Assumption;
use ir_specs::ast::{self, ExprId, Initial, VariableId};
use ir_specs::mir::*;
use ir_specs::origin::CheckKind;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

#[derive(Clone)]
pub(super) struct Signature {
    pub(super) function: FunctionId,
    /// For each parameter of the source, the register that receives it, if it has values.
    pub(super) parameters: Vec<Option<Register>>,
    /// Whether a caller or a postcondition uses the result.
    pub(super) is_result_used: bool,
}

/// The state of the translation of one body.
pub(super) struct Frame {
    pub(super) body: Body,
    pub(super) outline: Outline,
    pub(super) labels: FxHashMap<ast::LabelId, Label>,
    pub(super) exit: Option<Label>,
    pub(super) result: Target,
    /// What runs before the body, and what runs last of all.
    pub(super) prologue: Vec<Kind>,
    pub(super) epilogue: Vec<Kind>,
    /// The sites whose objects the epilogue releases.
    pub(super) released: EntitySet<SiteId>,
    /// The other objects that live here, and the registers in scope that hold pointers.
    pub(super) living: Vec<(VariableId, Expr)>,
    pub(super) roots: Vec<Register>,
    /// For the start of a scope, the variables whose objects are made there, and where it ends.
    pub(super) hoisted: BTreeMap<u32, Vec<(u32, VariableId)>>,
    /// When each register was last declared.
    pub(super) declared: SecondaryMap<Register, u64>,
    pub(super) snapshots: IndexMap<ast::SnapshotId, Snapshot>,
    /// The `old`s and the assignments that are being translated, innermost last.
    pub(super) lookbacks: Vec<Lookback>,
    pub(super) currents: Vec<Current>,
    /// The operands that have been evaluated ahead of their turn.
    pub(super) evaluated: FxHashMap<ExprId, Operand>,
    pub(super) stores: Stores,
    /// The frame conditions around the statement at hand, each with whether this activation began it.
    pub(super) confinements: Vec<(usize, Expr)>,
    /// Whether this is a contract or an assertion, in which C's undefined behaviour is not looked for.
    pub(super) is_specifying: bool,
}

impl Frame {
    pub(super) fn new(program: &ast::Program, body: Body) -> Self {
        Self {
            body,
            outline: Outline::new(program, body),
            labels: FxHashMap::default(),
            exit: None,
            result: Target::Nowhere,
            prologue: Vec::new(),
            epilogue: Vec::new(),
            released: EntitySet::new(),
            living: Vec::new(),
            roots: Vec::new(),
            hoisted: BTreeMap::new(),
            declared: SecondaryMap::new(),
            snapshots: IndexMap::new(),
            lookbacks: Vec::new(),
            currents: Vec::new(),
            evaluated: FxHashMap::default(),
            stores: Stores::default(),
            confinements: Vec::new(),
            is_specifying: false,
        }
    }

    pub(super) fn note_root(&mut self, program: &Program, register: Register) {
        if program[register].ty == Type::Pointer && program[register].scope != Scope::Global {
            self.roots.push(register);
        }
    }
}

impl Translator<'_> {
    /// Declares a function when it is first called. Its body follows later.
    pub(super) fn signature(&mut self, source: ast::FunctionId) -> Signature {
        if let Some(known) = self.known.functions.get(&source) {
            return known.clone();
        }
        let ast::Function {
            ref name, span, ref parameters, result: ty, ref postconditions, ..
        } = self.ast[source];
        let parameters: Vec<_> = parameters.iter().map(|&one| self.parameter(one)).collect();
        let destination = (self.is_record(ty))
            .then(|| self.out.mir.temporary("destination", Type::Pointer, Scope::Block(0)));
        let result = self.holder_type(Holder::Result(source), ty).filter(|&ty| ty != Type::Exact);
        let result = result.map(|ty| {
            let (name, declared) = ("rv".into(), (!self.ast[source].is_hidden).then_some(span));
            self.out.mir.registers.push(Variable { name, ty, declared, scope: Scope::Block(0) })
        });
        let function = self.out.mir.functions.push(Function {
            name: name.clone(),
            span,
            parameters: parameters.iter().flatten().copied().chain(destination).collect(),
            result,
            body: Vec::new(),
        });
        let signature =
            Signature { function, parameters, is_result_used: !postconditions.is_empty() };
        self.known.functions.insert(source, signature.clone());
        signature
    }

    fn parameter(&mut self, parameter: VariableId) -> Option<Register> {
        let ast::Variable { ref name, ty, .. } = self.ast[parameter];
        if self.survey.is_in_memory(parameter) {
            let ty = self.register_type(ty).or(self.is_record(ty).then_some(Type::Pointer))?;
            return Some(self.out.mir.temporary(name, ty, Scope::Block(0)));
        }
        let Home::Register(register) = self.home(parameter) else { return None };
        Some(register).filter(|&register| self.out.mir[register].ty != Type::Exact)
    }

    pub(super) fn translate_functions(&mut self) {
        let mut next = 0;
        while let Some((&source, signature)) = self.known.functions.get_index(next) {
            let signature = signature.clone();
            self.frame = Frame::new(self.ast, Some(source));
            self.out.span = self.ast[source].span;
            self.define(signature.function, |this| this.function_body(source, &signature));
            next += 1;
        }
    }

    /// A result that nobody uses is no input of a counterexample.
    pub(super) fn drop_unused_results(&mut self) {
        for signature in self.known.functions.values().filter(|known| !known.is_result_used) {
            let Function { result, ref mut body, .. } = self.out.mir.functions[signature.function];
            crate::mir::retain(
                body,
                &|kind| !matches!(*kind, Kind::Havoc(own, _) if Some(own) == result),
            );
        }
    }

    /// Gives `function` what `write` emits, between the prologue and the epilogue.
    pub(super) fn define(&mut self, function: FunctionId, write: impl FnOnce(&mut Self)) {
        let (span, mut written) = (self.out.span, self.block(write).0);
        self.complete_snapshots(&mut written);
        let [prologue, epilogue] = [&mut self.frame.prologue, &mut self.frame.epilogue]
            .map(|kinds| std::mem::take(kinds).into_iter().map(move |kind| kind.at(span)));
        self.out.mir.functions[function].body = prologue.chain(written).chain(epilogue).collect();
    }

    fn function_body(&mut self, source: ast::FunctionId, signature: &Signature) {
        let ast::Function { span, ref parameters, result: ty, body, ref postconditions, .. } =
            self.ast[source];
        self.frame.result = match self.out.mir[signature.function].result {
            Some(register) => Target::Register(register),
            None if self.is_record(ty) => {
                Target::Memory(self.temporary("rv", ty, span, false), None)
            }
            None => Target::Nowhere,
        };
        for (&parameter, &register) in parameters.iter().zip(&signature.parameters) {
            self.receive(parameter, register);
        }
        self.find_hoisted();
        self.begin_hoisted(WHOLE_BODY.start);
        let early = self.frame.outline.declarations.iter().filter(|own| own.is_read_early);
        for variable in early.map(|own| own.variable).collect::<Vec<_>>() {
            self.at(self.ast[variable].span, |this| this.declare(variable, Initial::Arbitrary));
        }
        body.into_iter().for_each(|body| self.statement(body));
        if self.out.is_reached() {
            self.give_back(None);
        }
        self.place_exit();
        self.specifying(|this| {
            postconditions.iter().for_each(|&one| this.clause(ClauseKind::Ensures, one))
        });
        if let Some((_, span)) = assertions(self.ast, Some(source)).next() {
            self.rely(Assumption::AssertionsReachable, span, "some run comes to each assertion");
        }
        if let (Target::Memory(result, _), Some(&destination)) =
            (self.frame.result.clone(), self.out.mir[signature.function].parameters.last())
        {
            let base = self.out.mir.read(destination, span);
            self.copy_record(Place { base, ..result.clone() }, result);
        }
    }

    /// Moves an argument into memory, if that is where its parameter is.
    fn receive(&mut self, parameter: VariableId, register: Option<Register>) {
        let ast::Variable { ty, span, .. } = self.ast[parameter];
        match self.home(parameter) {
            Home::Register(register) => self.frame.note_root(&self.out.mir, register),
            Home::Object(site, pointer) => {
                self.begin(
                    parameter,
                    if register.is_some() { Contents::Unset } else { Contents::Zero },
                );
                let Some(argument) = register.map(|one| self.out.mir.read(one, span)) else {
                    return;
                };
                let (start, layout) = (self.start_of(site, pointer, span), self.layout(ty));
                let argument = match self.is_record(ty) {
                    true => Operand::Record(Place::at(argument, layout, Safety::Trusted, span)),
                    false => Operand::Value(argument),
                };
                let own = Place::at(start, layout, Safety::Trusted, span);
                self.write(Target::Memory(own, None), argument, ty);
            }
            Home::Nowhere => {}
        }
    }

    pub(super) fn give_back(&mut self, value: Option<ExprId>) {
        let ty = self.frame.body.map(|function| self.ast[function].result);
        match (value, self.frame.result.clone(), ty) {
            (Some(value), Target::Nowhere, _) => self.discard(value),
            (Some(value), result, Some(ty)) => {
                let operand = self.value(value);
                self.write(result, operand, ty);
            }
            // Java returns nothing only with an exception, and then nobody reads the result.
            (None, result @ Target::Register(_), Some(ty)) if self.rules.assigns_before_use => {
                let zero = self.zero(ty);
                self.write(result, zero, ty);
            }
            (None, Target::Register(register), Some(ty)) => {
                let input = self.set_arbitrary(register, ty);
                if self.can_be_undefined() && self.frame.body != self.ast.main {
                    self.unset.results.extend(input);
                }
            }
            (None, Target::Memory(result, _), _) => {
                let message = "it is no fault if a function ends without its result";
                if self.rules.requires_results
                    && self.checks(Assumption::ValuesReturned, result.span, message)
                {
                    let never = self.out.mir.constant(0, Type::BOOL, result.span);
                    let message = "the function ends without a result";
                    self.out.require(CheckKind::Undefined, result.span, message, never);
                }
                let input = self.out.input("rv", result.span);
                self.note_unset(input);
                self.out.emit(Kind::Reset(result.base, Contents::Arbitrary(input)));
            }
            _ => {}
        }
        self.end_lives(0, None);
        let name = self.frame.body.map_or("startup", |function| &self.ast[function].name);
        let exit = *self.frame.exit.get_or_insert_with(|| self.out.label(format!("{name}_end")));
        self.out.emit(Kind::Goto(exit));
    }

    /// Places the label that each return jumps to.
    pub(super) fn place_exit(&mut self) {
        let Some(exit) = self.frame.exit.take() else { return };
        self.out.body.pop_if(|last| last.kind == Kind::Goto(exit));
        if walk(&self.out.body).any(|statement| statement.kind == Kind::Goto(exit)) {
            self.out.emit(Kind::Label(exit));
        }
    }
}
