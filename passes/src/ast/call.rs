//! Calls: by name, through a pointer, and of functions that have no body.

use super::Translator;
use super::expression::Operand;
use super::place::Target;
use ir_specs::assumption::Assumption;
use ir_specs::ast::{self, Callee, ExprId, ExprKind, TypeId};
use ir_specs::mir::*;
use ir_specs::origin::{Check, CheckKind};
use ir_specs::source::Span;

impl Translator<'_> {
    pub(super) fn call(
        &mut self,
        call: ExprId,
        callee: Callee,
        arguments: &[ExprId],
        is_used: bool,
    ) -> Operand {
        let pointer = if let Callee::Pointer(pointer) = callee { Some(pointer) } else { None };
        let operands: Vec<ExprId> = pointer.iter().chain(arguments).copied().collect();
        let mut operands = self.in_order(&operands, |this, operand| {
            let ast::Expr { ref kind, ty, span } = this.ast[operand];
            match this.value(operand) {
                Operand::Record(from) if !matches!(kind, ExprKind::Call(..)) => {
                    let copy = this.temporary("copy", ty, span, true);
                    this.copy_record(copy.clone(), from);
                    Operand::Record(copy)
                }
                operand => operand,
            }
        });
        if let Callee::Function(function) = callee {
            let launcher = self.ast.launchers.get(&function);
            let is_entry = launcher.is_some_and(|&launcher| self.frame.body == Some(launcher));
            return self.call_function(function, operands, self.ast[call].span, is_used, is_entry);
        }
        self.out.settle(operands.iter_mut().flat_map(Operand::parts));
        let pointer = self.coerced(operands.remove(0), Type::Pointer);
        self.dispatch(call, pointer, arguments, &operands)
    }

    pub(super) fn call_function(
        &mut self,
        callee: ast::FunctionId,
        mut operands: Vec<Operand>,
        span: Span,
        is_used: bool,
        is_entry: bool,
    ) -> Operand {
        let ast::Function { body, result: ty, .. } = self.ast[callee];
        if body.is_none() {
            return self.call_external(callee, operands, span, is_used);
        }
        let (signature, mut arguments) = (self.signature(callee), Vec::new());
        if signature.parameters.contains(&None) {
            self.out.settle(operands.iter_mut().flat_map(Operand::parts));
        }
        for (parameter, operand) in signature.parameters.into_iter().zip(operands) {
            arguments.extend(parameter.map(|parameter| match operand {
                Operand::Record(copy) => self.address(copy),
                operand => self.coerced(operand, self.out.mir[parameter].ty),
            }));
        }
        let record = self.is_record(ty).then(|| self.temporary("copy", ty, span, true));
        arguments.extend(record.as_ref().map(|destination| destination.base));
        self.known.functions[&callee].is_result_used |= is_used;
        let (function, roots, mir) = (signature.function, self.roots(), &mut self.out.mir);
        let result = mir[function].result.filter(|_| is_used);
        let result = result.map(|own| mir.temporary("result", mir[own].ty, Scope::Statement));
        self.emit_call(Call { function, arguments, result, is_entry, roots, span });
        let result = result.map(|result| Operand::Value(self.out.mir.read(result, span)));
        result.or(record.map(Operand::Record)).unwrap_or(Operand::Void)
    }

    /// A call through a pointer gets an arm for each function of its type whose address is taken.
    fn dispatch(
        &mut self,
        call: ExprId,
        pointer: Expr,
        arguments: &[ExprId],
        operands: &[Operand],
    ) -> Operand {
        let ast::Expr { ty, span, .. } = self.ast[call];
        let is_code = self.out.mir.has(Property::Code, pointer);
        let is_checked = !self.rules.is_guarded && self.out.is_on(CheckKind::Pointer);
        if is_checked {
            let message = "the pointer that is called points to no function";
            self.out.require(CheckKind::Pointer, span, message, is_code);
        }
        let result = match self.register_type(ty) {
            Some(own) => Target::Register(self.out.mir.temporary("chosen", own, Scope::Statement)),
            None if self.is_record(ty) => {
                Target::Memory(self.temporary("copy", ty, span, true), None)
            }
            None => Target::Nowhere,
        };
        let (is_used, mut arms) = (!matches!(result, Target::Nowhere), Vec::new());
        for &function in &self.survey.address_taken {
            if self.accepts(function, ty, arguments) {
                let arm = self.block(|this| {
                    let given = this.call_function(function, operands.into(), span, is_used, false);
                    this.write(result.clone(), given, ty);
                });
                let types = self.ast[function].parameters.iter().map(|&one| self.ast[one].ty);
                if self.can_be_undefined()
                    && !types.eq(arguments.iter().map(|&one| self.ast[one].ty))
                {
                    let message = "a function may be called through a pointer of a similar type";
                    self.rely(Assumption::DefinedBehaviour, span, message);
                }
                arms.push((self.code_site(function), arm.0));
            }
        }
        let is_function = is_checked || self.rules.is_guarded;
        let (otherwise, ()) = self.block(|this| {
            let is_other = this.out.mir.not(is_code);
            let check = Check::unsupported(span, "a call through a pointer of another type");
            this.out.emit(Kind::check(check, is_other));
            if !is_function {
                let given = this.arbitrary(&this.ast.sources.excerpt(span), ty, span);
                this.write(result.clone(), given, ty);
            }
        });
        self.out.emit(Kind::Dispatch(Dispatch { pointer, arms, is_function, otherwise }.into()));
        self.read(result, ty, span)
    }

    /// Whether `function` takes `arguments`, and gives what a call of type `ty` expects.
    fn accepts(&self, function: ast::FunctionId, ty: TypeId, arguments: &[ExprId]) -> bool {
        let agree = |one: TypeId, other: TypeId| match (&self.ast[one], &self.ast[other]) {
            (ast::Type::Pointer(_), ast::Type::Pointer(_)) => true,
            (ast::Type::Integer(one), ast::Type::Integer(other)) => one.bits == other.bits,
            (one, other) => one == other,
        };
        let ast::Function { ref parameters, result, .. } = self.ast[function];
        let mut pairs = arguments.iter().zip(parameters);
        parameters.len() <= arguments.len()
            && pairs
                .all(|(&argument, &parameter)| agree(self.ast[argument].ty, self.ast[parameter].ty))
            && (self.ast[ty] == ast::Type::Void || agree(ty, result))
    }

    pub(super) fn code_site(&mut self, function: ast::FunctionId) -> SiteId {
        if let Some(&known) = self.known.code.get(&function) {
            return known;
        }
        let ast::Function { ref name, span, result, .. } = self.ast[function];
        let site = self.site(name, span, Lifetime::Code, result);
        let site = self.add_site(Site { is_hidden: true, element: None, alignment: 1, ..site });
        self.known.code.insert(function, site);
        site
    }
}
