//! Where a run starts, and the arbitrary arguments that it starts with.

use super::Translator;
use super::expression::Operand;
use super::survey::runs_startup;
use ir_specs::assumption::Assumption;
use ir_specs::ast::{self, FunctionId, Length, TypeId, VariableId};
use ir_specs::mir::{
    Allocate, BinaryOp, Contents, Expr, Function, Kind, Lifetime, Node, Place, Safety, Scope, Site,
    Step, Type, Variable,
};
use ir_specs::value::Scalar;

impl Translator<'_> {
    /// Writes the function that initialises the globals and calls one of `entries`.
    pub(super) fn start(&mut self, entries: &[FunctionId]) {
        let (name, span, parameters) = ("<start>".into(), self.out.span, Vec::new());
        let start = Function { name, span, parameters, result: None, body: Vec::new() };
        self.out.mir.start = self.out.mir.functions.push(start);
        self.define(self.out.mir.start, |this| {
            if runs_startup(this.ast, entries) {
                let needed = this.ast.startup.iter().filter(|one| !this.survey.idle.contains(one));
                needed.for_each(|&statement| this.statement(statement));
                this.place_exit();
            }
            let (&last, others) = entries.split_last().expect("there is an entry");
            if !others.is_empty() {
                let ty = Type::Scalar(Scalar::Unsigned(others.len().ilog2() + 1));
                let choice = this.out.arbitrary("entry", ty, span);
                for (position, &entry) in (0..).zip(others) {
                    let is_chosen = this.out.mir.with_constant(BinaryOp::Equal, choice, position);
                    this.when(is_chosen, |this| {
                        this.start_in(entry);
                        this.out.emit(Kind::Halt);
                    });
                }
            }
            this.start_in(last);
        });
    }

    /// Whether the function that is being translated prepares an entry.
    pub(super) fn is_launching(&self) -> bool {
        self.frame.body.is_some_and(|function| self.survey.launchers.contains(&function))
    }

    fn start_in(&mut self, entry: FunctionId) {
        let ast::Function { span, ref parameters, .. } = self.ast[entry];
        self.out.span = span;
        self.age_globals(entry);
        let arguments = parameters.iter().map(|&parameter| self.argument(entry, parameter));
        let mut arguments: Vec<Operand> = arguments.collect();
        self.loosen(entry, &mut arguments);
        let is_main = self.ast.main == Some(entry);
        self.call_function(entry, arguments, span, !is_main, true);
        if is_main {
            self.find_leaks(false);
        }
    }

    fn argument(&mut self, entry: FunctionId, parameter: VariableId) -> Operand {
        let ast::Variable { ref name, ty, span, is_hidden, .. } = self.ast[parameter];
        if let Some(target) = self.referent(ty) {
            let mut size = match self.survey.mentioned.contains(&parameter) {
                true => self.max_size(span),
                false => self.out.mir.add(Node::MaxSize, Type::Exact, span),
            };
            if matches!(self.ast[ty], ast::Type::Pointer(_)) && self.is_open_input(entry, parameter)
            {
                size = self.any_length(name, size, span);
            }
            return Operand::Value(self.argument_object(parameter, target, size, 0));
        }
        if self.is_record(ty) {
            self.note_inner_pointers(ty, span);
            let record = self.temporary(name, ty, span, is_hidden);
            let contents = Contents::Arbitrary(self.out.input(name, span));
            self.out.emit(Kind::Reset(record.base, contents));
            return Operand::Record(record);
        }
        let Some(own) = self.register_type(ty) else { return Operand::Void };
        let declared = (!is_hidden && !self.survey.is_in_memory(parameter)).then_some(span);
        let variable = Variable { name: name.clone(), ty: own, declared, scope: Scope::Block(0) };
        let register = self.out.mir.registers.push(variable);
        self.set_arbitrary(register, ty);
        Operand::Value(self.out.mir.read(register, span))
    }

    /// The lengths and the element of the object that an argument of type `ty` refers to.
    fn referent(&self, ty: TypeId) -> Option<(Vec<Length>, TypeId)> {
        match self.ast[ty] {
            ast::Type::Array(..) => Some(self.peel(ty)),
            ast::Type::Pointer(target) if self.ast[target] != ast::Type::Function => {
                let (inner, element) = self.peel(target);
                Some(([Length::Open].into_iter().chain(inner).collect(), element))
            }
            _ => None,
        }
    }

    /// An object of arbitrary elements, or of pointers that each lead to an object of their own.
    fn argument_object(
        &mut self,
        parameter: VariableId,
        (lengths, element): (Vec<Length>, TypeId),
        size: Expr,
        level: usize,
    ) -> Expr {
        let ast::Variable { ref name, span, is_hidden, .. } = self.ast[parameter];
        let name = format!("{name}{}", "[]".repeat(level));
        let inner = self.referent(element).filter(|_| lengths.len() == 1);
        let extents = lengths.into_iter().map(|length| match length {
            Length::Open => size,
            Length::Computed(_) if !self.is_lifted(Assumption::ArraySize) => {
                self.closed_length(length, span).unwrap_or(size)
            }
            _ => self.extent(length, span),
        });
        let extents = extents.collect();
        let is_closed = self.out.mir[size].node == Node::MaxSize;
        let population = (level > 0 && is_closed).then(|| {
            (1..level).fold(size, |all, _| self.out.mir.binary(BinaryOp::Multiply, all, size))
        });
        let own = self.site(&name, span, Lifetime::Forever, element);
        let site = self.add_site(Site { is_hidden, population, ..own });
        let contents = match inner {
            Some(_) => Contents::Unset,
            None => Contents::Arbitrary(self.out.input(&name, span)),
        };
        let into =
            self.out.mir.temporary(format!("{name}.instance"), Type::Pointer, Scope::Block(0));
        self.out
            .emit(Kind::Allocate(Allocate { into, site, extents, contents, depth: None }.into()));
        let start = self.out.mir.read(into, span);
        if let Some(inner) = inner.filter(|_| self.survey.mentioned.contains(&parameter)) {
            let row = Place::at(start, self.layout(element), Safety::Trusted, span);
            self.for_each_element(row, size, |this, element| {
                let value = this.argument_object(parameter, inner, size, level + 1);
                this.out.emit(Kind::Store(element.into(), value));
            });
        }
        start
    }

    /// Visits each of the first `length` elements from `first` on.
    pub(super) fn for_each_element(
        &mut self,
        first: Place,
        length: Expr,
        visit: impl FnOnce(&mut Self, Place),
    ) {
        let (span, done, mir) = (first.span, self.out.label("done"), &mut self.out.mir);
        let counter = mir.temporary("round", Type::Scalar(Scalar::Signed(64)), Scope::Block(0));
        let (index, zero) = (mir.read(counter, span), mir.constant(0, mir[counter].ty, span));
        let (is_within, next) =
            (mir.is_index(index, length), mir.with_constant(BinaryOp::Add, index, 1));
        let step = Step::Index {
            index,
            scale: None,
            stride: mir.bytes(first.layout),
            length: Some(length),
        };
        let is_done = mir.not(is_within);
        self.out.emit(Kind::Assign(counter, zero));
        let (round, ()) = self.block(|this| {
            this.when(is_done, |this| this.out.emit(Kind::Goto(done)));
            visit(this, Place { path: vec![step], ..first });
            this.out.emit(Kind::Assign(counter, next));
        });
        self.out.emit(Kind::Loop(round));
        self.out.emit(Kind::Label(done));
    }
}
