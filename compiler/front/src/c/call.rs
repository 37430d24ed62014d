//! Calls, and the addresses of functions.

use super::C;
use super::function::{Routine, RoutineId};
use super::names::{Meaning, Path};
use super::types::{Signature, Ty};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

impl C {
    pub(super) fn call(&mut self, node: &SyntaxNode) -> ExprId {
        let (mut callee, span) = (node.child(0), self.span(node));
        while callee.kind() == SyntaxKind::Parenthesised {
            callee = callee.child(0);
        }
        let object = (callee.kind() == SyntaxKind::Member).then(|| self.object_of(&callee));
        let arguments: Vec<ExprId> =
            node.child(1).children().map(|argument| self.operand(&argument)).collect();
        self.effects += 1;
        let meanings = match (callee.kind(), object) {
            (_, Some(object)) => self.member_meanings(object, &callee.child(1)),
            (SyntaxKind::Reference, _) => {
                self.callee_meanings(&Path::of(&callee), &arguments, span)
            }
            _ => Vec::new(),
        };
        if meanings.iter().any(|meaning| matches!(meaning, Meaning::Function(_))) {
            let takes_object = |meaning: &Meaning| matches!(*meaning, Meaning::Function(routine) if self.functions.all[routine].receiver.is_some());
            let object = match object {
                None if meanings.iter().any(takes_object) => self.this_object(span),
                _ => object,
            };
            return self.call_best(&meanings, object, arguments, node);
        }
        let pointer = match object {
            Some(object) => self.member_of(object, &callee),
            None => self.operand(&callee),
        };
        let operands = [&[pointer], &arguments[..]].concat();
        let overloaded = self.overloaded_operator("()", &operands, node);
        overloaded.unwrap_or_else(|| self.call_pointer(pointer, &arguments, span))
    }

    /// A call of a function that has been chosen. `object` is what a member function is called on.
    pub(super) fn call_routine(
        &mut self,
        routine: RoutineId,
        object: Option<ExprId>,
        mut arguments: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        self.effects += 1;
        self.prepare(routine);
        let known = self.functions.all[routine].clone();
        let name = &known.name;
        if let Some(refusal) = self.refusal_of(routine) {
            let refused = self.unsupported(refusal, known.signature.result, span);
            return self.through_reference(refused);
        } else if known.is_deleted {
            return self.builder.error(span, format!("`{name}` is deleted"));
        }
        for (context, default) in
            known.defaults.iter().skip(arguments.len()).map_while(Clone::clone)
        {
            let ty = known.signature.parameters[arguments.len()];
            arguments.push(self.within(context, |c| c.operand_for(&default.child(0), ty)));
        }
        if let Some(modelled) = self.library_call(routine, &arguments, span) {
            return modelled;
        }
        let (mut passed, mut statements) = (Vec::new(), Vec::new());
        match (known.receiver, object) {
            (Some(class), Some(object)) => {
                let part = self.base_part(object, class);
                passed.push(self.address(part));
            }
            (Some(_), None) => {
                return self.builder.error(span, format!("`{name}` needs an object"));
            }
            (None, _) => statements = self.discard(object.as_slice()),
        }
        if let Err(error) =
            self.pass(&known.signature, &arguments, &mut passed, &mut statements, span)
        {
            return error;
        }
        let callee = Callee::Function(self.function_of(routine));
        let call = self.finish_call(callee, passed, statements, known.signature.result, span);
        self.as_error_call(routine, call, span)
    }

    pub(super) fn function_address(&mut self, routine: RoutineId, span: Span) -> ExprId {
        self.prepare(routine);
        let known = &mut self.functions.all[routine];
        known.is_address_taken = true;
        let is_absent = known.is_weak && known.definition.is_none();
        let refusal = (known.refusal.or(known.receiver.map(|_| "pointers to members")))
            .or(is_absent.then_some("weak symbols without a definition"));
        let ty = self.types.function(known.signature.clone());
        let (pointer, function) = (self.types.pointer(ty), self.function_of(routine));
        let address = match refusal {
            Some(name) => self.unsupported(name, pointer, span),
            None => self.make(ExprKind::FunctionAddress(function), pointer, span),
        };
        self.value(address)
    }

    /// The name of what is not modelled about a call of `routine`.
    pub(super) fn refusal_of(&self, routine: RoutineId) -> Option<&'static str> {
        let known = &self.functions.all[routine];
        let of_class = known.receiver.and_then(|class| self.classes[class].refusal);
        known.refusal.or(of_class).or(known.is_defaulted.then_some("this use of `= default`"))
    }

    /// What a name that is called stands for. An unknown one is declared by that, as in old C.
    fn callee_meanings(&mut self, path: &Path, arguments: &[ExprId], span: Span) -> Vec<Meaning> {
        let mut meanings = self.look_up(path);
        if path.owners.is_empty() {
            self.add_associated_functions(&mut meanings, path, arguments);
        }
        let name = &path.last;
        let is_built_in =
            name.starts_with("__") || ["assert", "assume", "reach_error"].contains(&name.as_str());
        if !meanings.is_empty() || self.is_cpp() && !is_built_in {
            return meanings;
        }
        // The prelude calls its own functions, whatever the program has under their names.
        let link_name = self.link_name(name, self.context.site.is_some());
        let routine = *self.functions.by_link_name.entry(link_name).or_insert_with(|| {
            let (result, parameters) = (Ty::INT, Vec::new());
            let signature = Signature {
                result,
                parameters,
                is_variadic: false,
                is_prototype: false,
                is_const: false,
            };
            self.functions
                .all
                .push(Routine { is_implicit: true, ..Routine::new(name.clone(), span, signature) })
        });
        vec![Meaning::Function(routine)]
    }

    /// Checks a body ahead of its turn, if its result's type or value may be needed now.
    fn prepare(&mut self, routine: RoutineId) {
        let Routine { is_constexpr, ref signature, .. } = self.functions.all[routine];
        if is_constexpr || self.has_auto(signature.result) {
            self.check_body(routine);
        }
        if is_constexpr {
            let function = self.function_of(routine);
            self.functions.constexpr.insert(function);
        }
    }

    fn call_pointer(&mut self, pointer: ExprId, arguments: &[ExprId], span: Span) -> ExprId {
        let pointer = self.value(pointer);
        let to = self.types.pointee(self.type_of(pointer));
        let Some(mut signature) = to.and_then(|to| self.types.signature(to)).cloned() else {
            let refused = self.refusal(&[pointer], span);
            return refused.unwrap_or_else(|| {
                self.builder.error(self.span_of(pointer), "this is not a function")
            });
        };
        if !signature.is_prototype {
            let promoted = arguments.iter().map(|&argument| match self.facts(argument) {
                facts if facts.ty.is_integer() => self.promoted(facts.ty, facts.bits),
                facts => self.types.decayed(facts.ty),
            });
            signature.parameters = promoted.collect();
        }
        let (mut passed, mut statements) = (Vec::new(), Vec::new());
        match self.pass(&signature, arguments, &mut passed, &mut statements, span) {
            Ok(()) => self.finish_call(
                Callee::Pointer(pointer),
                passed,
                statements,
                signature.result,
                span,
            ),
            Err(error) => error,
        }
    }

    /// Converts the arguments that have a parameter, and evaluates the rest among `statements`.
    fn pass(
        &mut self,
        signature: &Signature,
        arguments: &[ExprId],
        passed: &mut Vec<ExprId>,
        statements: &mut Vec<StmtId>,
        span: Span,
    ) -> Result<(), ExprId> {
        let (wanted, given) = (signature.parameters.len(), arguments.len());
        if given < wanted || given > wanted && signature.is_prototype && !signature.is_variadic {
            let noun = if wanted == 1 { "argument" } else { "arguments" };
            return Err(self
                .builder
                .error(span, format!("this function takes {wanted} {noun}, not {given}")));
        }
        for (&argument, &ty) in arguments.iter().zip(&signature.parameters) {
            passed.push(self.implicitly(argument, ty));
        }
        statements.extend(self.discard(&arguments[wanted..]));
        match self.refusal(passed, span) {
            Some(refused) => Err(self
                .cast(refused, self.types.referent(signature.result).unwrap_or(signature.result))),
            None => Ok(()),
        }
    }

    /// Evaluates `arguments` for their effects and checks alone.
    pub(super) fn discard(&mut self, arguments: &[ExprId]) -> Vec<StmtId> {
        let mut statements = Vec::new();
        for &argument in arguments {
            if !matches!(
                self.builder.program[argument].kind,
                ExprKind::Variable(_) | ExprKind::Constant(_)
            ) {
                let value = self.value(argument);
                statements.push(self.builder.evaluate(value));
            }
        }
        statements
    }

    fn finish_call(
        &mut self,
        callee: Callee,
        passed: Vec<ExprId>,
        before: Vec<StmtId>,
        result: Ty,
        span: Span,
    ) -> ExprId {
        if self.has_auto(result) {
            return self.builder.error(span, "the result type of this function is not known yet");
        }
        let call = self.make(ExprKind::Call(callee, passed), result, span);
        let call = self.after(before, Some(call), span);
        self.through_reference(call)
    }
}
