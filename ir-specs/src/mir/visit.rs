//! The parts of statements and expressions, for walks that treat most of them alike.

use super::{Expr, Kind, Label, Node, Place, Program, Register, Safety, Statement, Step};
use cranelift_entity::EntitySet;

/// What a statement mentions itself, and not through the statements inside it.
#[derive(Clone, Copy, Debug)]
pub enum Part<'a> {
    Expr(&'a Expr),
    Read(&'a Register),
    Write(&'a Register),
    Label(&'a Label),
}

#[derive(Debug)]
pub enum PartMut<'a> {
    Expr(&'a mut Expr),
    Read(&'a mut Register),
    Write(&'a mut Register),
    Label(&'a mut Label),
}

/// Every statement in `block`, however deep, in the order of the text.
pub fn walk(block: &[Statement]) -> impl Iterator<Item = &Statement> {
    let mut pending = vec![block.iter()];
    std::iter::from_fn(move || {
        loop {
            if let Some(next) = pending.last_mut()?.next() {
                pending.extend(next.kind.blocks().into_iter().rev().map(|inner| inner.iter()));
                return Some(next);
            }
            pending.pop();
        }
    })
}

/// Calls `visit` on every statement in `block`, before those inside it.
pub fn walk_mut(block: &mut [Statement], visit: &mut impl FnMut(&mut Statement)) {
    for statement in block {
        visit(statement);
        statement.kind.blocks_mut().into_iter().for_each(|inner| walk_mut(inner, visit));
    }
}

/// Defines each list of parts once, for shared and for mutable references.
macro_rules! parts {
    ($part:ident, $blocks:ident, $parts:ident, $operands:ident $(, $mutable:tt)?) => {
        impl Kind {
            /// The lists of statements directly inside it.
            pub fn $blocks(&$($mutable)? self) -> Vec<&$($mutable)? Vec<Statement>> {
                match self {
                    Self::If { then, otherwise, .. } => vec![then, otherwise],
                    Self::Loop(body) | Self::Summarise(body) | Self::Past(_, body) => vec![body],
                    Self::Quantify(quantify) => vec![&$($mutable)? quantify.body],
                    Self::Clause(clause) => vec![&$($mutable)? clause.setup],
                    Self::Dispatch(dispatch) => {
                        let super::Dispatch { arms, otherwise, .. } = &$($mutable)? **dispatch;
                        arms.into_iter().map(|(_, arm)| arm).chain([otherwise]).collect()
                    }
                    _ => Vec::new(),
                }
            }

            /// What it reads, in the order of evaluation, and then what it writes.
            pub fn $parts(&$($mutable)? self) -> Vec<$part<'_>> {
                use $part::{Expr, Label, Read, Write};
                match self {
                    Self::Assign(target, value) | Self::Pop(target, value) => {
                        vec![Expr(value), Write(target)]
                    }
                    Self::Havoc(target, _) => vec![Write(target)],
                    Self::Evaluate(value)
                    | Self::Assume(value)
                    | Self::Check { holds: value, .. }
                    | Self::If { condition: value, .. }
                    | Self::Reset(value, _)
                    | Self::Overwrite(value, _)
                    | Self::Release(value)
                    | Self::Free { pointer: value, .. } => vec![Expr(value)],
                    Self::Label(label) | Self::Goto(label) => vec![Label(label)],
                    Self::Push(register, depth) => vec![Read(register), Expr(depth)],
                    Self::ReleaseAll(_, depth) => depth.into_iter().map(Expr).collect(),
                    Self::Past(snapshot, _) => vec![Read(snapshot)],
                    Self::Snapshot(into, kept) => {
                        kept.into_iter().map(Read).chain([Write(into)]).collect()
                    }
                    Self::Dispatch(dispatch) => vec![Expr(&$($mutable)? dispatch.pointer)],
                    Self::Clause(clause) => vec![Expr(&$($mutable)? clause.holds)],
                    Self::FindLeaks(search) => {
                        (&$($mutable)? search.roots).into_iter().map(Expr).collect()
                    }
                    Self::Quantify(quantify) => {
                        let super::Quantify { result, index, low, high, value, .. } =
                            &$($mutable)? **quantify;
                        vec![Expr(low), Expr(high), Expr(value), Write(result), Write(index)]
                    }
                    Self::Call(call) => {
                        let super::Call { arguments, roots, result, .. } = &$($mutable)? **call;
                        let read = arguments.into_iter().chain(roots).map(Expr);
                        read.chain(result.into_iter().map(Write)).collect()
                    }
                    Self::Float(float) => {
                        let super::Float { into, operands, rounding, .. } = &$($mutable)? **float;
                        operands.into_iter().chain(rounding).map(Expr).chain([Write(into)]).collect()
                    }
                    Self::Allocate(allocate) => {
                        let super::Allocate { into, extents, depth, .. } = &$($mutable)? **allocate;
                        extents.into_iter().chain(depth).map(Expr).chain([Write(into)]).collect()
                    }
                    Self::Store(place, value) => {
                        place.$operands().into_iter().chain([value]).map(Expr).collect()
                    }
                    Self::Copy(transfer, from, _) => {
                        let super::Transfer { to, bytes, .. } = &$($mutable)? **transfer;
                        let places = to.$operands().into_iter().chain(from.$operands());
                        places.chain([bytes]).map(Expr).collect()
                    }
                    Self::Fill(transfer, byte) => {
                        let super::Transfer { to, bytes, .. } = &$($mutable)? **transfer;
                        to.$operands().into_iter().chain([byte, bytes]).map(Expr).collect()
                    }
                    Self::Loop(_)
                    | Self::Halt
                    | Self::Epoch(_)
                    | Self::Enter(..)
                    | Self::Leave
                    | Self::Summarise(_)
                    | Self::Warn { .. } => Vec::new(),
                }
            }
        }

        impl Node {
            /// In the order of evaluation.
            pub fn $operands(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                match self {
                    Self::Constant(_)
                    | Self::MaxSize
                    | Self::Register(_)
                    | Self::IsEntry
                    | Self::Static(_) => Vec::new(),
                    Self::Unary(_, a)
                    | Self::Convert(a)
                    | Self::Partial { operation: a, .. }
                    | Self::View(a, _)
                    | Self::Start(a)
                    | Self::Size(a, _)
                    | Self::Extent(a, _)
                    | Self::Has(_, a)
                    | Self::Old(_, a) => vec![a],
                    Self::Binary(_, a, b)
                    | Self::Overflows(_, a, b)
                    | Self::Within { index: a, length: b, .. }
                    | Self::Offset(a, b, _)
                    | Self::Distance(a, b, _)
                    | Self::SameAddress(a, b)
                    | Self::SameObject(a, b) => vec![a, b],
                    Self::Select(a, b, c) => vec![a, b, c],
                    Self::AddressOf(place) | Self::Load(place, _) => place.$operands(),
                    Self::Inside(place, bytes) => {
                        place.$operands().into_iter().chain([bytes]).collect()
                    }
                }
            }
        }

        impl Place {
            /// In the order of evaluation.
            pub fn $operands(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                let Self { base, path, safety, .. } = self;
                let mut operands = vec![base];
                for step in path {
                    if let Step::Index { index, scale, length, .. } = step {
                        operands.extend([index].into_iter().chain(scale).chain(length));
                    }
                }
                if let Safety::If(condition) = safety {
                    operands.push(condition);
                }
                operands
            }
        }
    };
}

parts!(Part, blocks, parts, operands);
parts!(PartMut, blocks_mut, parts_mut, operands_mut, mut);

impl Kind {
    pub fn expressions(&self) -> impl Iterator<Item = Expr> {
        let expression = |part| if let Part::Expr(&value) = part { Some(value) } else { None };
        self.parts().into_iter().filter_map(expression)
    }

    pub fn written(&self) -> impl Iterator<Item = Register> {
        let target = |part| if let Part::Write(&target) = part { Some(target) } else { None };
        self.parts().into_iter().filter_map(target)
    }
}

impl Node {
    /// The register that it reads itself.
    pub fn register(&self) -> Option<Register> {
        let (Self::Register(register) | Self::Old(register, _)) = *self else { return None };
        Some(register)
    }
}

impl Program {
    /// `roots` and their operands, however deep, less those that are not new.
    pub fn cone<'a>(
        &'a self,
        roots: impl IntoIterator<Item = Expr>,
        mut is_new: impl FnMut(Expr) -> bool + 'a,
    ) -> impl Iterator<Item = Expr> + 'a {
        let mut pending = Vec::from_iter(roots);
        std::iter::from_fn(move || {
            let next = std::iter::from_fn(|| pending.pop()).find(|&next| is_new(next))?;
            pending.extend(self[next].node.operands());
            Some(next)
        })
    }

    /// Each expression that some statement uses, once.
    #[doc(hidden)]
    pub fn used_expressions(&self) -> impl Iterator<Item = Expr> {
        let mut seen = EntitySet::new();
        let roots = self.statements().flat_map(|statement| statement.kind.expressions());
        self.cone(roots, move |expression| seen.insert(expression))
    }

    /// `roots` and their operands, however deep, each once.
    pub fn parts_of(&self, roots: impl IntoIterator<Item = Expr>) -> impl Iterator<Item = Expr> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.cone(roots, move |expression| seen.insert(expression))
    }

    /// The registers that `roots` read, some more than once.
    pub fn support(&self, roots: impl IntoIterator<Item = Expr>) -> impl Iterator<Item = Register> {
        self.parts_of(roots).filter_map(|expression| self[expression].node.register())
    }

    /// The registers that a function mentions, globals too, each once and in order.
    #[doc(hidden)]
    pub fn registers_of(&self, function: super::FunctionId) -> Vec<Register> {
        let function = &self[function];
        let mut registers =
            Vec::from_iter(function.parameters.iter().chain(&function.result).copied());
        let mut roots = Vec::new();
        for part in walk(&function.body).flat_map(|statement| statement.kind.parts()) {
            match part {
                Part::Expr(&root) => roots.push(root),
                Part::Read(&register) | Part::Write(&register) => registers.push(register),
                Part::Label(_) => {}
            }
        }
        registers.extend(self.support(roots));
        registers.sort_unstable();
        registers.dedup();
        registers
    }
}
