//! The typing rules of statements and expressions, whose operands are known to be declared.

use crate::mir::*;
use crate::value::Scalar;

pub(super) fn statement(program: &Program, kind: &Kind) -> bool {
    let is = |value: Expr, ty: Type| program[value].ty == ty;
    let is_integer = |value: Expr| program[value].ty.is_integer();
    let are_pointers = |values: &[Expr]| values.iter().all(|&value| is(value, Type::Pointer));
    let is_input = |input: InputId| program.inputs.is_valid(input);
    let is_filled = |contents| !matches!(contents, Contents::Arbitrary(input) if !is_input(input));
    let is_transfer = |transfer: &Transfer| {
        place(program, &transfer.to)
            && program.bytes(transfer.to.layout) > 0
            && is_integer(transfer.bytes)
    };
    let lifetime = |site: SiteId| program.sites.get(site).map(|site| &site.lifetime);
    match *kind {
        Kind::Assign(target, value) => is(value, program[target].ty),
        Kind::Havoc(target, input) => program[target].ty != Type::Snapshot && is_input(input),
        Kind::Float(ref float) => {
            let types: Option<Vec<_>> =
                float.operands.iter().map(|&one| program[one].ty.scalar()).collect();
            let both = types.zip(program[float.into].ty.scalar());
            both.is_some_and(|(types, result)| float.operation.fits(&types, result))
                && float
                    .rounding
                    .is_none_or(|mode| program[mode].ty.scalar().is_some_and(|own| own.width() > 3))
        }
        Kind::Assume(holds) | Kind::If { condition: holds, .. } => is(holds, Type::BOOL),
        Kind::Check { ref check, holds, .. } => {
            is(holds, Type::BOOL) && program.sources.contains(check.span)
        }
        Kind::Clause(ref clause) => is(clause.holds, Type::BOOL),
        Kind::Quantify(ref quantify) => {
            let (counter, total) = (program[quantify.index].ty, program[quantify.result].ty);
            let folds = match quantify.fold {
                Fold::Forall | Fold::Exists => total == Type::BOOL && is(quantify.value, total),
                Fold::Count | Fold::Sum => total == Type::Exact && is_integer(quantify.value),
            };
            let is_own = |one: Register| program[one].scope != Scope::Global;
            folds
                && counter.is_signed()
                && is(quantify.low, counter)
                && is(quantify.high, counter)
                && [quantify.index, quantify.result].into_iter().all(is_own)
        }
        Kind::Call(ref call) => program.functions.get(call.function).is_some_and(|callee| {
            let given = call.arguments.iter().map(|&argument| program[argument].ty);
            let gives = |target: Register| {
                callee.result.is_some_and(|result| program[result].ty == program[target].ty)
            };
            call.function != program.start
                && given.eq(callee.parameters.iter().map(|&parameter| program[parameter].ty))
                && call.result.is_none_or(gives)
                && are_pointers(&call.roots)
                && program.sources.contains(call.span)
        }),
        Kind::Dispatch(ref dispatch) => {
            let mut sites = dispatch.arms.iter().map(|&(site, _)| lifetime(site));
            is(dispatch.pointer, Type::Pointer) && sites.all(|one| one == Some(&Lifetime::Code))
        }
        Kind::Push(_, depth) | Kind::Pop(_, depth) => is_integer(depth) && program.depth.is_some(),
        Kind::Allocate(ref allocate) => {
            lifetime(allocate.site)
                .is_some_and(|it| !matches!(it, Lifetime::Static(_) | Lifetime::Code))
                && (!program[allocate.site].is_block || allocate.extents.len() == 1)
                && program[allocate.into].ty == Type::Pointer
                && allocate.extents.iter().chain(&allocate.depth).copied().all(is_integer)
                && is_filled(allocate.contents)
        }
        Kind::Reset(pointer, contents) => is(pointer, Type::Pointer) && is_filled(contents),
        Kind::Overwrite(pointer, input) => is(pointer, Type::Pointer) && is_input(input),
        Kind::Epoch(_) => true,
        Kind::Release(pointer) => is(pointer, Type::Pointer),
        Kind::ReleaseAll(site, depth) => {
            lifetime(site).is_some_and(Lifetime::is_local) && depth.is_none_or(is_integer)
        }
        Kind::Free { pointer, span, .. } => {
            is(pointer, Type::Pointer) && program.sources.contains(span)
        }
        Kind::Store(ref to, value) => place(program, to) && holds(program, to, program[value].ty),
        Kind::Copy(ref transfer, ref from, undefined) => {
            is_transfer(transfer) && place(program, from) && undefined.is_none_or(is_input)
        }
        Kind::Fill(ref transfer, byte) => is_transfer(transfer) && is_integer(byte),
        Kind::FindLeaks(ref search) => are_pointers(&search.roots),
        Kind::Snapshot(snapshot, ref kept) => {
            let is_plain =
                |&one: &Register| matches!(program[one].ty, Type::Scalar(_) | Type::Pointer);
            program[snapshot].ty == Type::Snapshot && kept.iter().all(is_plain)
        }
        Kind::Past(snapshot, _) => program[snapshot].ty == Type::Snapshot,
        Kind::Enter(_, span) | Kind::Warn { span, .. } => program.sources.contains(span),
        Kind::Evaluate(_)
        | Kind::Loop(_)
        | Kind::Label(_)
        | Kind::Goto(_)
        | Kind::Halt
        | Kind::Leave
        | Kind::Summarise(_) => true,
    }
}

pub(super) fn expression(program: &Program, &Expression { ref node, ty, .. }: &Expression) -> bool {
    let is = |value: Expr, ty: Type| program[value].ty == ty;
    let is_integer = |value: Expr| program[value].ty.is_integer();
    let is_pointer = |value: Expr| is(value, Type::Pointer);
    let is_input = |input: Option<InputId>| input.is_none_or(|one| program.inputs.is_valid(one));
    let type_of = |register: Register| program.registers.get(register).map(|variable| variable.ty);
    match *node {
        _ if ty == Type::Snapshot => false,
        Node::Constant(value) => ty != Type::Pointer || value == 0,
        Node::MaxSize => ty.is_integer(),
        Node::Register(register) => type_of(register) == Some(ty),
        Node::IsEntry => ty == Type::BOOL,
        Node::Unary(_, value) => ty.is_integer() && is(value, ty),
        Node::Binary(operator, left, right) if operator.is_comparison() => {
            ty == Type::BOOL && is(right, program[left].ty)
        }
        Node::Binary(operator, left, right) => {
            ty.is_integer()
                && is(left, ty)
                && (is(right, ty) || operator.is_shift() && is_integer(right))
        }
        Node::Overflows(operator, left, right) => {
            let is_machine = matches!(program[left].ty, Type::Scalar(Scalar::Signed(_)));
            ty == Type::BOOL
                && operator.overflow().is_some()
                && is_machine
                && is(right, program[left].ty)
        }
        Node::Select(condition, then, otherwise) => {
            is(condition, Type::BOOL) && is(then, ty) && is(otherwise, ty)
        }
        Node::Convert(_) => true,
        Node::Partial { operation, ref hazards, undefined } => {
            let operation = Some(&program[operation]).filter(|one| one.ty == ty && ty.is_integer());
            let applies =
                |&hazard: &Hazard| operation.is_some_and(|one| befits(program, hazard, one));
            !hazards.is_empty() && hazards.iter().all(applies) && is_input(undefined)
        }
        Node::Within { index, length, array } => {
            is(index, ty)
                && ty.is_integer()
                && is_integer(length)
                && program.sources.contains(array)
        }
        Node::Static(site) => {
            let lifetime = program.sites.get(site).map(|site| &site.lifetime);
            ty == Type::Pointer && matches!(lifetime, Some(Lifetime::Static(_) | Lifetime::Code))
        }
        Node::AddressOf(ref at) => ty == Type::Pointer && place(program, at),
        Node::Load(ref at, undefined) => {
            place(program, at) && holds(program, at, ty) && is_input(undefined)
        }
        Node::Offset(pointer, count, _) => {
            ty == Type::Pointer && is_pointer(pointer) && is_integer(count)
        }
        Node::Distance(to, from, stride) => {
            ty.is_integer() && is_pointer(to) && is_pointer(from) && stride > 0
        }
        Node::View(pointer, layout) => {
            ty == Type::Pointer && is_pointer(pointer) && program.layouts.is_valid(layout)
        }
        Node::SameAddress(one, other) | Node::SameObject(one, other) => {
            ty == Type::BOOL && is_pointer(one) && is_pointer(other)
        }
        Node::Start(pointer) => ty == Type::Pointer && is_pointer(pointer),
        Node::Size(pointer, unit) => ty.is_integer() && is_pointer(pointer) && unit > 0,
        Node::Extent(pointer, _) => ty.is_integer() && is_pointer(pointer),
        Node::Has(Property::Aligned(bytes), _) if !bytes.is_power_of_two() => false,
        Node::Has(_, pointer) => ty == Type::BOOL && is_pointer(pointer),
        Node::Inside(ref at, bytes) => ty == Type::BOOL && place(program, at) && is_integer(bytes),
        Node::Old(snapshot, value) => type_of(snapshot) == Some(Type::Snapshot) && is(value, ty),
    }
}

/// Whether `hazard` is one that `operation` can have.
fn befits(program: &Program, hazard: Hazard, operation: &Expression) -> bool {
    use BinaryOp::{Divide, Remainder, ShiftLeft};
    let is_signed = matches!(operation.ty, Type::Scalar(Scalar::Signed(_)));
    match (hazard, &operation.node) {
        (Hazard::ZeroDivisor, Node::Binary(Divide | Remainder, ..)) => true,
        (Hazard::ShiftCount, Node::Binary(operator, ..)) => operator.is_shift(),
        (Hazard::NegativeShift, Node::Binary(ShiftLeft, ..))
        | (Hazard::Overflow, Node::Binary(Divide | Remainder | ShiftLeft, ..))
        | (Hazard::Overflow, Node::Unary(UnaryOp::Negate, _)) => is_signed,
        (Hazard::Overflow, Node::Binary(operator, ..)) => {
            is_signed && operator.overflow().is_some()
        }
        (Hazard::Overflow, &Node::Convert(value)) => {
            program[value].ty == Type::Exact && !matches!(operation.ty, Type::Exact | Type::BOOL)
        }
        _ => false,
    }
}

fn place(program: &Program, place: &Place) -> bool {
    let is_step = |step: &Step| match *step {
        Step::Field(record, position) => matches!(
            program.layouts.get(record),
            Some(Layout::Record { fields, .. }) if (position as usize) < fields.len()
        ),
        Step::Index { index, scale, length, .. } => {
            [index].iter().chain(&scale).chain(&length).all(|&one| program[one].ty.is_integer())
        }
    };
    program[place.base].ty == Type::Pointer
        && place.path.iter().all(is_step)
        && program.layouts.is_valid(place.layout)
        && program.sources.contains(place.span)
        && !matches!(place.safety, Safety::If(condition) if program[condition].ty != Type::BOOL)
}

/// Whether a value of type `ty` is what lies at `place`.
fn holds(program: &Program, place: &Place, ty: Type) -> bool {
    match program[place.layout] {
        Layout::Integer { scalar, .. } => ty == Type::Scalar(scalar),
        Layout::Pointer => ty == Type::Pointer,
        _ => false,
    }
}
