//! Calls, and the addresses of functions.

use super::function::{Routine, RoutineId};
use super::layout::MISPLACED;
use super::names::{Meaning, Path};
use super::order::Order;
use super::temporary::WITH_DESTRUCTORS;
use super::types::{Signature, Ty};
use super::unmodelled::MEMBER_POINTERS;
use super::{C, Context};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

/// What a call passes.
#[derive(Clone)]
pub(super) struct Arguments {
    /// What runs first.
    pub(super) setup: Vec<StmtId>,
    /// Converted, one for each parameter.
    pub(super) values: Vec<ExprId>,
    /// Of the call.
    pub(super) span: Span,
}

impl C {
    /// The call `node` of `callee`, with the `Arguments` in `list`.
    pub(super) fn call_with(
        &mut self,
        mut callee: SyntaxNode,
        list: &SyntaxNode,
        node: &SyntaxNode,
    ) -> ExprId {
        let (span, is_bare) = (self.span(node), callee.kind() == SyntaxKind::Reference);
        while callee.kind() == SyntaxKind::Parenthesised {
            callee = callee.child(0);
        }
        let path = (callee.kind() == SyntaxKind::Reference).then(|| Path::of(&callee));
        if let Some(&[Meaning::Type(ty)]) = path.as_ref().map(|path| self.look_up(path)).as_deref()
            && self.is_cpp()
            && self.unmodelled(ty).is_none()
        {
            return self.functional_cast(ty, list, span);
        }
        let object = (callee.kind() == SyntaxKind::Member).then(|| self.object_of(&callee));
        let arguments: Vec<ExprId> =
            list.children().map(|argument| self.operand(&argument)).collect();
        self.effects += 1;
        let (class, meanings) = match (&path, object) {
            (_, Some(object)) if Path::of(&callee.child(1)).last.starts_with('~') => {
                return self.destructor_call(object, &callee.child(1), span);
            }
            (_, Some(object)) => self.member_meanings(object, &callee.child(1)),
            (Some(path), _) => {
                let meanings = self.callee_meanings(path, is_bare, &arguments, span);
                if let Some(moved) = self.moved(path, &meanings, &arguments) {
                    return moved;
                } else if let Some(call) = self.call_on_enumerations(&meanings, &arguments, span) {
                    return call;
                }
                (self.naming_class(path), meanings)
            }
            _ => (None, Vec::new()),
        };
        if meanings.iter().any(|meaning| meaning.routine().is_some()) {
            let mut routines = meanings.iter().filter_map(|meaning| meaning.routine());
            let receiver = routines.find_map(|routine| self.functions.all[routine].receiver);
            let object = object.or_else(|| self.this_of(receiver?, span));
            self.note_use_of_result(node);
            return self.call_best(&meanings, class, object, &arguments, span);
        }
        let pointer = match (object, &meanings[..]) {
            (Some(object), _) => self.member_of(object, &callee),
            (None, [Meaning::Unsupported(..), ..]) => self.meaning(&meanings, &callee),
            (None, _) => self.operand(&callee),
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
        arguments: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        self.call_in_order(routine, object, arguments, Order::Open, span)
    }

    /// Likewise, where the language says in which `order` the object and the arguments come.
    pub(super) fn call_in_order(
        &mut self,
        routine: RoutineId,
        object: Option<ExprId>,
        arguments: Vec<ExprId>,
        order: Order,
        span: Span,
    ) -> ExprId {
        let routine = self.aliased(routine);
        self.effects += 1;
        if let Err(stop) = self.require_callable(routine, span) {
            return self.stop_as_result(stop, self.functions.all[routine].signature.result);
        }
        let known = self.functions.all[routine].clone();
        if let (true, Some((class, object)), &[source]) =
            (known.is_defaulted, known.class.zip(object), &arguments[..])
        {
            return self.assign_object(class, [object, source], order, span);
        }
        let mut arguments = self.with_defaults(routine, arguments);
        arguments
            .iter_mut()
            .for_each(|argument| *argument = self.read_if_printed(routine, *argument));
        let shows_bytes =
            |&argument: &ExprId| self.traits(self.types.base(self.type_of(argument))).is_misplaced;
        if known.definition.is_none()
            && known.name.contains("mem")
            && arguments.iter().any(shows_bytes)
        {
            let stop = self.unsupported(MISPLACED, Ty::VOID, span);
            return self.stop_as_result(stop, known.signature.result);
        } else if let Some(modelled) = self.library_call(routine, &arguments, span) {
            return modelled;
        }
        let (mut this, mut before) = (None, Vec::new());
        match (known.receiver, object) {
            (Some(class), Some(object)) => {
                let object = self.existing(object);
                let part = self.base_part(object, class);
                this = Some(self.address(part));
            }
            (Some(_), None) => {
                return self.builder.error(span, format!("`{}` needs an object", known.name));
            }
            (None, Some(object)) => {
                let object = self.unread(object);
                before.push(self.builder.evaluate(object));
            }
            (None, None) => {}
        }
        if known.lacks_prototype && known.definition.is_some() {
            self.note_loose_call(&known.signature, &arguments, span);
        }
        if known.has_promise {
            let message =
                format!("the compiler does not build on the attributes of `{}`", known.name);
            self.builder.rely(Assumption::FreeAliasing, span, &message);
        }
        let mut unnamed = arguments.iter().skip(known.signature.parameters.len());
        if known.definition.is_none()
            && unnamed.any(|&argument| !self.type_of(argument).is_number())
        {
            let message = format!(
                "`{}` does nothing with the pointers that it has no parameter for",
                known.name
            );
            self.builder.rely(Assumption::PureExternals, span, &message);
        }
        let order = if before.is_empty() { order } else { Order::Open };
        let passed =
            self.pass(&known.signature, this, &arguments, order, self.reads_rest(routine), span);
        let callee = Callee::Function(self.function_of(routine));
        let call = self
            .finish_call(passed, known.signature.result, |values| ExprKind::Call(callee, values));
        let call = self.preceded(before, call);
        let call = if known.is_noreturn { self.without_return(call, span) } else { call };
        self.as_error_call(routine, call, span)
    }

    /// `call`, which is of a `noreturn` function.
    fn without_return(&mut self, call: ExprId, span: Span) -> ExprId {
        let message = "it is no fault if a `noreturn` function returns";
        if self.type_of(call) != Ty::VOID {
            self.builder.rely(Assumption::ValuesReturned, span, message);
            return call;
        } else if self.builder.assumes(Assumption::ValuesReturned, span, message) {
            return call;
        }
        let (done, never) = (self.builder.evaluate(call), self.constant(0, Ty::BOOL, span));
        let check =
            self.requirement(CheckKind::Undefined, never, "a `noreturn` function returns", span);
        self.after(vec![done], Some(check), span)
    }

    /// Gives what stands for a call of `routine`, if that is deleted or not modelled.
    pub(super) fn require_callable(
        &mut self,
        routine: RoutineId,
        span: Span,
    ) -> Result<(), ExprId> {
        self.prepare(routine);
        let known = &self.functions.all[routine];
        match known.refusal.or(known.receiver.and_then(|class| self.classes[class].refusal)) {
            Some(name) => Err(self.unsupported(name, Ty::VOID, span)),
            None if known.is_deleted => {
                Err(self.builder.error(span, format!("`{}` is deleted", known.name)))
            }
            None => Ok(()),
        }
    }

    /// `arguments`, and the defaults of the parameters after them.
    pub(super) fn with_defaults(
        &mut self,
        routine: RoutineId,
        mut arguments: Vec<ExprId>,
    ) -> Vec<ExprId> {
        let Routine { defaults, signature, span, .. } = self.functions.all[routine].clone();
        for (position, &ty) in signature.parameters.iter().enumerate().skip(arguments.len()) {
            let Some((context, default)) = defaults.get(&(self.context.unit, position)) else {
                break;
            };
            let value = self.expand_default(*context, default, |c| {
                let operand = c.operand(&default.child(0));
                let converted = c.implicitly(operand, ty);
                c.through_result(converted)
            });
            arguments.push(value.unwrap_or_else(|| self.builder.erroneous(span)));
        }
        arguments
    }

    /// Runs `check` on the `default` of a parameter or a member, unless that needs itself.
    pub(super) fn expand_default<T>(
        &mut self,
        context: Context,
        default: &SyntaxNode,
        check: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        self.within(context, |c| {
            if c.open_defaults.contains(default) {
                c.error(default, "this default depends on itself");
                return None;
            }
            c.open_defaults.push(default.clone());
            let result = check(c);
            c.open_defaults.pop();
            Some(result)
        })
    }

    pub(super) fn function_address(&mut self, routine: RoutineId, span: Span) -> ExprId {
        let routine = self.aliased(routine);
        self.prepare(routine);
        let known = &mut self.functions.all[routine];
        known.is_address_taken = true;
        let is_absent = known.is_weak && known.definition.is_none();
        let refusal = (known.refusal.or(known.receiver.map(|_| MEMBER_POINTERS)))
            .or(is_absent.then_some("weak symbols without a definition"));
        let ty = self.types.function(known.signature.clone());
        let (pointer, function) = (self.types.pointer(ty), self.function_of(routine));
        let address = match refusal {
            Some(name) => self.unsupported(name, pointer, span),
            None => self.make(ExprKind::FunctionAddress(function), pointer, span),
        };
        self.value(address)
    }

    /// What a name that is called stands for. An unknown one is declared by that, as in old C.
    fn callee_meanings(
        &mut self,
        path: &Path,
        is_bare: bool,
        arguments: &[ExprId],
        span: Span,
    ) -> Vec<Meaning> {
        let mut meanings = self.look_up(path);
        if is_bare && path.owners.is_empty() {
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
        let routine = self.linked_routine(link_name, name, span);
        self.functions.all[routine].lacks_prototype = true;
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
                facts if facts.ty.kind == Ty::FLOAT.kind => Ty::DOUBLE,
                facts => self.types.decayed(facts.ty),
            });
            signature.parameters = promoted.collect();
        }
        let packs = signature.is_variadic && self.functions.some_reads_rest;
        let passed =
            self.pass(&signature, Some(pointer), arguments, Order::FirstBeforeRest, packs, span);
        self.finish_call(passed, signature.result, |values| {
            ExprKind::Call(Callee::Pointer(values[0]), values[1..].into())
        })
    }

    /// Converts the arguments that have a parameter, and evaluates the rest first. The values start
    /// with `first`, which is `this` or the function that is called. If it `packs` the rest, they end
    /// with what stands for that.
    pub(super) fn pass(
        &mut self,
        signature: &Signature,
        first: Option<ExprId>,
        arguments: &[ExprId],
        order: Order,
        packs: bool,
        span: Span,
    ) -> Result<Arguments, ExprId> {
        let (wanted, given) = (signature.parameters.len(), arguments.len());
        if given < wanted || given > wanted && signature.is_prototype && !signature.is_variadic {
            let noun = if wanted == 1 { "argument" } else { "arguments" };
            return Err(self
                .builder
                .error(span, format!("this function takes {wanted} {noun}, not {given}")));
        }
        let mut values = Vec::from_iter(first);
        let pairs = arguments.iter().zip(&signature.parameters);
        values.extend(pairs.map(|(&argument, &ty)| {
            let argument = self.through_union(argument, ty);
            self.hand_over(argument, ty)
        }));
        if let Some(refused) = self.refusal(&values, span) {
            return Err(refused);
        }
        let named = values.len();
        values.extend(&arguments[wanted..]);
        let mut setup = self.put_in_order(&mut values, order);
        if given > wanted {
            self.rely_on_order(
                &values,
                "the arguments for `...` are evaluated first, from left to right",
            );
        }
        let rest = values.split_off(named);
        if packs && self.builder.frame.contracts.is_exact() {
            return Err(self.unsupported("variadic arguments in a specification", Ty::VOID, span));
        } else if packs {
            values.push(self.pack(&rest, &mut setup, span));
        } else {
            setup.extend(self.discard(&rest));
        }
        Ok(Arguments { setup, values, span })
    }

    /// `operand` as an argument or a result of type `ty`.
    pub(super) fn hand_over(&mut self, operand: ExprId, ty: Ty) -> ExprId {
        let (value, traits) = (self.implicitly(operand, ty), self.traits(ty));
        // psqc copies such a value, which only a class that can be copied allows.
        match traits.is_pinned && traits.needs_construction {
            true => self.unsupported(
                "arguments and results that cannot be copied",
                ty,
                self.span_of(value),
            ),
            false => value,
        }
    }

    /// Evaluates `arguments` for their effects and checks alone.
    pub(super) fn discard(&mut self, arguments: &[ExprId]) -> Vec<StmtId> {
        let mut statements = Vec::new();
        for &argument in arguments {
            // An argument is read, so it must have a value.
            if self.type_of(argument).is_number() && !self.builder.frame.contracts.is_exact() {
                self.hold_operand(argument, &mut statements);
            } else if !matches!(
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
        passed: Result<Arguments, ExprId>,
        result: Ty,
        call: impl FnOnce(Vec<ExprId>) -> ExprKind,
    ) -> ExprId {
        let stop = match passed {
            Err(stop) => stop,
            Ok(Arguments { span, .. }) if self.has_auto(result) => {
                return self
                    .builder
                    .error(span, "the result type of this function is not known yet");
            }
            Ok(Arguments { span, .. }) if self.traits(result).needs_destruction => {
                self.unsupported(WITH_DESTRUCTORS, result, span)
            }
            Ok(Arguments { setup, values, span }) => {
                let call = self.make(call(values), result, span);
                let call = self.after(setup, Some(call), span);
                return self.through_result(call);
            }
        };
        self.stop_as_result(stop, result)
    }

    /// What has an error or is not modelled, in place of a call that gives a `result`.
    fn stop_as_result(&mut self, stop: ExprId, result: Ty) -> ExprId {
        if self.builder.is_erroneous(stop) || self.has_auto(result) {
            return stop;
        }
        let stop = self.stop_as(stop, result);
        self.through_result(stop)
    }
}
