//! Makes undefined behaviour explicit, as a sanitiser does. Each operation that can fault becomes
//! checks and then a total operation. Where a check is off, a bad result becomes an input.
//!
//! The checks of an operand that is evaluated only under a condition are predicated on it, so that
//! an expression without effects gives no branch.

use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use cranelift_entity::EntitySet;
use ir_specs::mir::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use ir_specs::word::Word;

pub(crate) const PASS: Pass = Pass {
    name: "checks",
    summary: "turn each fault of an operation into a check",
    when: When::Required,
    transform: Transform::Mir { run, after: &[] },
};

fn run(program: &mut Program, _: &Settings) {
    let mut partial = EntitySet::new();
    for (id, Expression { node, .. }) in &program.expressions {
        let inherits = node.operands().into_iter().any(|&operand| partial.contains(operand));
        partial.extend((inherits || node.construct() == Some(Construct::Faults)).then_some(id));
    }
    let has_read_only = program.sites.values().any(|site| site.is_read_only);
    program.rewrite_bodies(|program, _, body| {
        super::expand(body, &mut |Statement { kind, span }, block| {
            let (guard, snapshots, before) = (None, Vec::new(), Vec::new());
            let mut checks = Checks {
                program,
                partial: &partial,
                has_read_only,
                span,
                guard,
                snapshots,
                before,
            };
            let kind = checks.statement(kind);
            block.extend(checks.before.into_iter().chain(kind.map(|kind| kind.at(span))));
        });
    });
}

/// The work on one statement.
struct Checks<'a> {
    program: &'a mut Program,
    /// The expressions that have a fault somewhere inside.
    partial: &'a EntitySet<Expr>,
    has_read_only: bool,
    span: Span,
    /// The condition under which the present operand is evaluated, and the `old`s around it.
    guard: Option<Expr>,
    snapshots: Vec<Register>,
    /// What must run before the statement.
    before: Vec<Statement>,
}

impl Checks<'_> {
    fn statement(&mut self, mut kind: Kind) -> Option<Kind> {
        match &mut kind {
            Kind::Quantify(quantify) => {
                quantify.value = self.total(quantify.value);
                quantify.body.append(&mut self.before);
            }
            Kind::Clause(clause) => {
                clause.holds = self.total(clause.holds);
                clause.setup.append(&mut self.before);
            }
            _ => {}
        }
        for part in kind.parts_mut() {
            if let PartMut::Expr(operand) = part {
                *operand = self.total(*operand);
            }
        }
        match &mut kind {
            Kind::Evaluate(_) => return None,
            Kind::Store(place, _) => self.write(place, None),
            Kind::Copy(transfer, from, _) => {
                self.guard_by_size(transfer.bytes);
                self.access(from, Some(transfer.bytes));
                self.write(&mut transfer.to, Some(transfer.bytes));
            }
            Kind::Fill(transfer, _) => {
                self.guard_by_size(transfer.bytes);
                self.write(&mut transfer.to, Some(transfer.bytes));
            }
            Kind::Free { pointer, is_partial: is_partial @ true, span } => {
                let is_null = self.program.with_constant(BinaryOp::Equal, *pointer, 0);
                let [is_block, is_alive] =
                    [Property::Block, Property::Alive].map(|one| self.program.has(one, *pointer));
                let is_given = self.program.not(is_null);
                let is_accepted = self.program.implies(is_given, is_block);
                self.require(Fault::NoBlock, *span, is_accepted);
                let is_alive = self.program.implies(is_block, is_alive);
                self.require(Fault::DeadBlock, *span, is_alive);
                *is_partial = false;
            }
            _ => {}
        }
        Some(kind)
    }

    /// A transfer of no bytes cannot fault.
    fn guard_by_size(&mut self, bytes: Expr) {
        if self.program.fold(bytes, None).is_none_or(|bytes| bytes == 0) {
            self.guard = Some(self.program.with_constant(BinaryOp::NotEqual, bytes, 0));
        }
    }

    /// Writes the checks of `value`, and gives what is left of it.
    fn total(&mut self, value: Expr) -> Expr {
        if !self.partial.contains(value) {
            return value;
        }
        let Expression { mut node, ty, span } = self.program[value].clone();
        match &mut node {
            Node::Partial { operation, hazards, undefined } => {
                let operation = self.total(*operation);
                return self.operation(operation, hazards, *undefined, span);
            }
            Node::Select(condition, then, otherwise) => {
                *condition = self.total(*condition);
                *then = self.guarded(*then, |_| *condition);
                *otherwise = self.guarded(*otherwise, |program| program.not(*condition));
            }
            Node::Old(snapshot, operand) => {
                self.snapshots.push(*snapshot);
                *operand = self.total(*operand);
                self.snapshots.pop();
            }
            node => node.operands_mut().into_iter().for_each(|part| *part = self.total(*part)),
        }
        let bad_read = match &mut node {
            &mut Node::Within { index, length, array } => {
                let is_within = self.program.is_index(index, length);
                self.require(Fault::Index(array), span, is_within);
                return index;
            }
            Node::Load(place, undefined) => self.access(place, None).zip(undefined.take()),
            _ => None,
        };
        let total = self.program.add(node, ty, span);
        bad_read.map_or(total, |(is_good, input)| self.or_arbitrary(total, is_good, input))
    }

    fn guarded(&mut self, arm: Expr, condition: impl FnOnce(&mut Program) -> Expr) -> Expr {
        if !self.partial.contains(arm) {
            return arm;
        }
        let (outer, condition) = (self.guard, condition(self.program));
        self.guard = Some(self.where_evaluated(condition));
        let total = self.total(arm);
        self.guard = outer;
        total
    }

    /// Whether the present operand is evaluated, and `condition` holds where it is.
    fn where_evaluated(&mut self, condition: Expr) -> Expr {
        let condition = self.in_context(condition);
        self.guard.map_or(condition, |guard| self.program.and(guard, condition))
    }

    fn in_context(&mut self, value: Expr) -> Expr {
        let Expression { ty, span, .. } = self.program[value];
        let wrap = |inner, &snapshot| self.program.add(Node::Old(snapshot, inner), ty, span);
        self.snapshots.iter().rev().fold(value, wrap)
    }

    /// Gives `holds` back if the check is off, so that the run goes on whatever it is.
    fn require(&mut self, fault: Fault, span: Span, holds: Expr) -> Option<Expr> {
        let Some(check) = fault.check(self.program, span) else { return Some(holds) };
        let holds = self.in_context(holds);
        let holds = self.guard.map_or(holds, |guard| self.program.implies(guard, holds));
        self.before.push(Kind::check(check, holds).at(self.span));
        None
    }

    fn both(&mut self, one: Option<Expr>, other: Option<Expr>) -> Option<Expr> {
        one.zip(other).map(|(one, other)| self.program.and(one, other)).or(one).or(other)
    }

    fn or_arbitrary(&mut self, value: Expr, is_defined: Expr, input: InputId) -> Expr {
        let result = self.program.temporary("undefined", self.program[value].ty, Scope::Statement);
        let (value, is_undefined) = (self.in_context(value), self.program.not(is_defined));
        let (is_undefined, span) = (self.where_evaluated(is_undefined), self.span);
        let forget = Kind::when(is_undefined, vec![Kind::Havoc(result, input).at(span)]);
        self.before.extend([Kind::Assign(result, value), forget].map(|kind| kind.at(span)));
        self.program.read(result, span)
    }

    fn write(&mut self, place: &mut Place, bytes: Option<Expr>) {
        if place.safety == Safety::Unknown && self.has_read_only {
            let is_alive = self.program.has(Property::Alive, place.base);
            let is_read_only = self.program.has(Property::ReadOnly, place.base);
            let is_forbidden = self.program.and(is_read_only, is_alive);
            let is_allowed = self.program.not(is_forbidden);
            self.require(Fault::ReadOnly, place.span, is_allowed);
        }
        self.access(place, bytes);
    }

    /// Checks an access, by default of one element. Gives the condition under which it is good
    /// afterwards, unless it always is.
    fn access(&mut self, place: &mut Place, bytes: Option<Expr>) -> Option<Expr> {
        if let Safety::Trusted | Safety::If(_) = place.safety {
            return None;
        }
        let has_length = |step: &Step| matches!(step, Step::Index { length: Some(_), .. });
        let may_miss = !self.program.checks.contains(&CheckKind::Bounds);
        let mut is_good = (may_miss && place.path.iter().any(has_length))
            .then(|| self.program.has_indexes_within(place));
        if std::mem::replace(&mut place.safety, Safety::Trusted) == Safety::Unknown {
            for (fault, property) in
                [(Fault::NoObject, Property::Data), (Fault::DeadObject, Property::Alive)]
            {
                let holds = self.program.has(property, place.base);
                let holds = self.require(fault, place.span, holds);
                is_good = self.both(is_good, holds);
            }
            let size = self.program.bytes(place.layout);
            let bytes =
                bytes.unwrap_or_else(|| self.program.constant(size, Type::Exact, place.span));
            let inside =
                self.program.add(Node::Inside(place.clone().into(), bytes), Type::BOOL, place.span);
            let matters = is_good.filter(|_| !may_miss);
            let inside = matters.map_or(inside, |is_good| self.program.implies(is_good, inside));
            let inside = self.require(Fault::OutsideObject, place.span, inside);
            is_good = self.both(is_good, inside);
        }
        place.safety = is_good.map_or(Safety::Trusted, Safety::If);
        is_good
    }

    fn operation(
        &mut self,
        operation: Expr,
        hazards: &[Hazard],
        undefined: Option<InputId>,
        span: Span,
    ) -> Expr {
        let (node, mut is_defined) = (self.program[operation].node.clone(), None);
        for &hazard in hazards {
            let mut is_spared = is_spared(self.program, hazard, operation);
            if let (Hazard::Overflow, Node::Binary(BinaryOp::ShiftLeft, ..), Some(is_count)) =
                (hazard, &node, is_defined)
            {
                is_spared = self.program.implies(is_count, is_spared);
            }
            let open = self.require(Fault::Hazard(hazard, &node), span, is_spared);
            is_defined = self.both(is_defined, open.filter(|_| hazard.leaves_undefined()));
        }
        let open = is_defined.zip(undefined);
        open.map_or(operation, |(is_defined, input)| {
            self.or_arbitrary(operation, is_defined, input)
        })
    }
}

/// The condition under which `hazard` does not befall `operation`.
fn is_spared(program: &mut Program, hazard: Hazard, operation: Expr) -> Expr {
    let Expression { node, ty, span } = program[operation].clone();
    let operands = node.operands();
    let (first, last) = (*operands[0], *operands[operands.len() - 1]);
    let width = if let Type::Scalar(scalar) = ty { Some(scalar.width()) } else { None };
    let least = width.map_or(0, |width| Word::signed_min(width).signed());
    match (hazard, node) {
        (Hazard::ZeroDivisor, _) => program.with_constant(BinaryOp::NotEqual, last, 0),
        (Hazard::ShiftCount, _) => {
            program.is_between(0, last, width.map_or(i128::MAX, |width| i128::from(width) - 1))
        }
        (Hazard::NegativeShift, _) => program.with_constant(BinaryOp::GreaterEqual, first, 0),
        (Hazard::Overflow, Node::Binary(BinaryOp::ShiftLeft, ..)) => {
            let back = program.binary(BinaryOp::ShiftRight, operation, last);
            program.binary(BinaryOp::Equal, back, first)
        }
        (Hazard::Overflow, Node::Binary(operator, ..)) => {
            let overflows = if operator.overflow().is_some() {
                program.add(Node::Overflows(operator, first, last), Type::BOOL, span)
            } else {
                let is_least = program.with_constant(BinaryOp::Equal, first, least);
                let negates = program.with_constant(BinaryOp::Equal, last, -1);
                program.and(is_least, negates)
            };
            program.not(overflows)
        }
        (Hazard::Overflow, Node::Unary(..)) => {
            program.with_constant(BinaryOp::NotEqual, first, least)
        }
        (Hazard::Overflow, _) if ty.is_signed() => program.is_between(least, first, !least),
        (Hazard::Overflow, _) => program.is_between(0, first, (!least).saturating_mul(2) | 1),
    }
}
