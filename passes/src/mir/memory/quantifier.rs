//! Quantifiers, whose index and sum get as many bits as they need.

use super::Lowering;
use super::number::{Number, fits, range_after, signed_range};
use super::register::Value;
use ir_specs::core::{self, Kind, Quantify, Statement};
use ir_specs::mir::{self, Fold, Type};
use ir_specs::term::{Quantifier, Term};
use ir_specs::value::Scalar;
use ir_specs::word::Operator;
use rustc_hash::FxHashSet;

impl Lowering<'_> {
    pub(super) fn quantifier(&mut self, quantify: &mir::Quantify) {
        let mir::Quantify { fold, result, index, low, high, ref body, value } = *quantify;
        let quantifier = match fold {
            Fold::Forall => Quantifier::Forall,
            Fold::Exists => Quantifier::Exists,
            Fold::Count | Fold::Sum => Quantifier::Sum,
        };
        let mir::Variable { ref name, ty, .. } = self.program[index];
        let width = if let Type::Scalar(scalar) = ty { Some(scalar.width()) } else { None };
        // A forwarded value may read what an earlier round has written.
        if !mir::walk(body).all(|statement| self.writes_only_temporaries(&statement.kind)) {
            self.registers.forget();
        }
        let bounds = [low, high].map(|bound| self.integer(bound));
        let folded = self.quantify(quantifier, name, bounds, width, |this, counter| {
            let home =
                if width.is_some() { Value::Scalar(counter.term) } else { Value::Exact(counter) };
            this.registers.homes[index] = Some(home);
            this.note_written(index);
            let opened = this.registers.open_block();
            this.open_statements(body);
            let value = if quantifier == Quantifier::Sum {
                Value::Exact(this.integer(value))
            } else {
                this.value(value)
            };
            this.registers.close_block(opened);
            value
        });
        match self.registers.homes[result] {
            None => self.registers.homes[result] = Some(folded),
            Some(_) => self.set(result, folded),
        }
    }

    fn writes_only_temporaries(&self, kind: &mir::Kind) -> bool {
        use mir::Kind::{Assign, Check, Havoc, If, Quantify};
        let is_fresh = |register| self.registers.homes[register].is_none();
        matches!(kind, Assign(..) | Havoc(..) | Check { .. } | If { .. } | Quantify(_))
            && kind.written().all(is_fresh)
    }

    /// Whether `holds` for each number from zero to before `count`.
    pub(super) fn for_all(
        &mut self,
        count: Number,
        holds: impl FnOnce(&mut Self, Number) -> Term,
    ) -> Term {
        let bounds = [self.out.literal(0), self.out.plus_constant(count, -1)];
        if count.as_constant() == Some(1) {
            return holds(self, bounds[0]);
        }
        let body = |this: &mut Self, index| Value::Scalar(holds(this, index));
        self.quantify(Quantifier::Forall, "each", bounds, None, body).terms()[0]
    }

    /// Likewise, but as a loop unless `count` is a constant.
    pub(super) fn for_all_in_turn(
        &mut self,
        count: Number,
        holds: impl Fn(&mut Self, Number) -> Term,
    ) -> Term {
        if count.as_constant().is_some() {
            return self.for_all(count, holds);
        }
        let all = self.out.local("forall", Scalar::Bool, None);
        let so_far = self.out.terms.variable(all);
        self.out.assign_integer(all, 1);
        self.repeat(count, |this, index| {
            let holds = holds(this, index);
            let both = this.out.terms.and(so_far, holds);
            this.out.assign(all, both);
        });
        so_far
    }

    /// Folds `body` over the indexes from `low` to `high`. The index has `width` bits, or else as
    /// many as it needs.
    fn quantify(
        &mut self,
        quantifier: Quantifier,
        name: &str,
        [low, high]: [Number; 2],
        width: Option<u32>,
        body: impl FnOnce(&mut Self, Number) -> Value,
    ) -> Value {
        let (least, most) = (low.low, high.high.max(low.low));
        let width = width.unwrap_or(self.out.width_for(least, most));
        let index = self.out.local(name, Scalar::Signed(width), None);
        let counter = Number { term: self.out.terms.variable(index), low: least, high: most };
        let (body, value) = self.block(|this| body(this, counter));
        let (ty, value, range) = match value {
            Value::Exact(term) => {
                let rounds = most.checked_sub(least).and_then(|span| span.checked_add(1));
                let range = rounds.and_then(|rounds| {
                    range_after(Operator::Multiply, (0, rounds), (term.low, term.high))
                });
                let (low, high) = self.out.within_reach(range);
                let width = self.out.width_for(low, high);
                (Scalar::Signed(width), self.out.bits(term, width), Some((low, high)))
            }
            value => (Scalar::Bool, value.terms()[0], None),
        };
        let result = self.out.local(quantifier.name(), ty, None);
        // A bound that does not fit the index makes the range empty.
        let limits = signed_range(width);
        let may_start = if fits(low, limits) && fits(high, limits) {
            self.out.terms.truth(true)
        } else {
            self.out.is_at_most(low, high)
        };
        let (low, high) = (self.out.bits(low, width), self.out.bits(high, width));
        let has_jumps = jumps_out(&body);
        let quantify = Quantify { quantifier, result, index, low, high, body, value };
        let folding = if has_jumps {
            crate::core::quantifier_loop(
                quantify,
                self.out.span,
                &mut self.out.terms,
                &mut self.out.labels,
            )
        } else {
            vec![Statement { kind: Kind::Quantify(Box::new(quantify)), span: self.out.span }]
        };
        let identity = self.out.terms.constant(quantifier.identity(ty.width()));
        let (empty, ()) = self.block(|this| this.out.assign(result, identity));
        self.out.branch(may_start, folding, empty);
        let term = self.out.terms.variable(result);
        range.map_or(Value::Scalar(term), |(low, high)| Value::Exact(Number { term, low, high }))
    }
}

fn jumps_out(block: &[Statement]) -> bool {
    let (mut placed, mut targets) = (FxHashSet::default(), FxHashSet::default());
    for statement in core::walk(block) {
        match statement.kind {
            Kind::Label(label) => placed.extend([label]),
            Kind::Goto(label) => targets.extend([label]),
            _ => {}
        }
    }
    !targets.is_subset(&placed)
}
