//! Where the pointers of a launcher point.
//!
//! Each has an object of its own. Where the function could tell, those of one type may also lie
//! anywhere in one object, and those of other types in its parts.

use super::Launch;
use super::alias::{are_alike, views};
use super::region::Region;
use crate::annotation::{Host, Understood};
use ir_specs::ast::*;

impl<H: Host> Launch<'_, '_, H> {
    /// The `earlier` regions have their objects already.
    pub(super) fn lay_out(&mut self, regions: &[Region], earlier: &[Region]) -> Understood<()> {
        let mut groups: Vec<Vec<&Region>> = Vec::new();
        for region in regions {
            let program = &self.terms.b().program;
            match groups
                .iter_mut()
                .find(|group| are_alike(program, group[0].element, region.element))
            {
                Some(group) => group.push(region),
                None => groups.push(vec![region]),
            }
        }
        groups.iter().try_for_each(|group| self.lay_out_group(group))?;
        for (position, hosts) in groups.iter().enumerate() {
            let (mut guests, element) = (Vec::new(), hosts[0].element);
            let others = groups.iter().enumerate().filter(|(other, _)| *other != position);
            for &other in others.flat_map(|(_, group)| group) {
                if hosts.iter().any(|host| self.may_overlap(host, other)) {
                    let is_guest =
                        !views(&self.terms.b().program, element, other.element).is_empty();
                    guests.extend(is_guest.then_some(other));
                    self.note_unrelated(hosts[0], other);
                }
            }
            if !guests.is_empty() {
                let (condition, then) = (
                    self.terms.choice("pointers of several types share an object", self.span),
                    self.share(hosts, &guests)?,
                );
                self.steps.push(self.terms.when(condition, then));
            }
        }
        for region in regions {
            earlier.iter().try_for_each(|host| self.point_into_region(region, host))?;
            self.globals
                .clone()
                .into_iter()
                .try_for_each(|global| self.point_into_global(region, global))?;
        }
        Ok(())
    }

    fn lay_out_group(&mut self, group: &[&Region]) -> Understood<()> {
        let mut own = Vec::new();
        for &region in group {
            let count = match region.is_fixed {
                true => self.terms.number(region.room, self.span),
                false => self
                    .formula("+count", &[("count", region.count)])
                    .map(|count| self.capped(count, &[region]))?,
            };
            let object = self.object(region.element, count, region.is_writable);
            own.push(self.point(region, object)?);
        }
        let mut choice = StmtKind::Sequence(own);
        let mut pairs = (0..group.len()).flat_map(|late| (0..late).map(move |early| (early, late)));
        if pairs.any(|(early, late)| self.may_overlap(group[early], group[late])) {
            let (condition, then) = (
                self.terms.choice("the pointers share an object", self.span),
                StmtKind::Sequence(self.share(group, &[])?),
            );
            let [then, otherwise] =
                [then, choice].map(|kind| self.terms.b().statement(kind, self.span));
            choice = StmtKind::If { condition, then, otherwise: Some(otherwise) };
        }
        self.steps.push(self.terms.b().statement(choice, self.span));
        Ok(())
    }

    /// Whether two regions may lie in one object, in a way that the function could tell.
    pub(super) fn may_overlap(&self, one: &Region, other: &Region) -> bool {
        let is_empty = |region: &Region| region.is_fixed && region.room == 0;
        let is_listed = |sets: &Vec<String>, region: &Region| {
            region.shape.as_ref().is_some_and(|own| sets.contains(own))
        };
        let are_apart =
            self.separated.iter().any(|sets| is_listed(sets, one) && is_listed(sets, other));
        let is_written = self.survey.writes && (one.is_writable || other.is_writable);
        self.survey.equates
            || (is_written || self.survey.orders)
                && !are_apart
                && !is_empty(one)
                && !is_empty(other)
    }

    /// Puts the `hosts` anywhere in one object, and perhaps the `guests` in parts of its elements.
    /// The object ends where the last of them may.
    fn share(&mut self, hosts: &[&Region], guests: &[&Region]) -> Understood<Vec<StmtId>> {
        let (mut steps, long, span) = (Vec::new(), self.terms.signed_type(64), self.span);
        let [end, total] = ["end", "total"]
            .map(|name| self.terms.declare(name, long, Initial::Zero, span, &mut steps));
        let (all, element, mut starts) = ([hosts, guests].concat(), hosts[0].element, Vec::new());
        for region in &all {
            let name =
                format!("the start of {}", self.terms.b().program.sources.text(region.span()));
            let start = self.index(&name, &mut steps)?;
            let variables =
                [("start", start), ("count", region.count), ("end", end), ("total", total)];
            for (target, text) in [(end, "\\max(end, start + count)"), (total, "total + count")] {
                let value = self.formula(text, &variables)?;
                steps.push(self.terms.set(target, value));
            }
            starts.push(start);
        }
        let is_tight = self.formula("end <= total", &[("end", end), ("total", total)])?;
        steps.push(self.terms.assume(is_tight));
        let count = self.formula("+end", &[("end", end)]).map(|count| self.capped(count, &all))?;
        let object = self.object(element, count, all.iter().any(|region| region.is_writable));
        let ty = self.terms.b().program[object].ty;
        let object = self.terms.declare("shared", ty, Initial::Value(object), span, &mut steps);
        for (position, (region, start)) in all.iter().zip(starts).enumerate() {
            let locate = |launch: &mut Self, _: &mut Vec<StmtId>| {
                launch.formula("object + start", &[("object", object), ("start", start)])
            };
            match position < hosts.len() {
                true => steps
                    .push(locate(self, &mut Vec::new()).and_then(|own| self.point(region, own))?),
                false => {
                    steps.extend(self.point_into(region, element, "the shared object", locate)?)
                }
            }
        }
        Ok(steps)
    }

    /// An arbitrary number that is not negative.
    pub(super) fn index(&mut self, name: &str, steps: &mut Vec<StmtId>) -> Understood<VariableId> {
        let int = self.terms.host.int();
        let index = self.terms.declare(name, int, Initial::Arbitrary, self.span, steps);
        let is_natural = self.formula("0 <= index", &[("index", index)])?;
        steps.push(self.terms.assume(is_natural));
        Ok(index)
    }

    /// Sets the pointer of `region`, so that its first element lies at `start`.
    pub(super) fn point(&mut self, region: &Region, start: ExprId) -> Understood<StmtId> {
        let ty = self.terms.b().ty(Type::Pointer(region.element));
        let mut start = self.terms.b().cast(start, ty);
        if let Some(first) = region.first {
            let back = self.formula("-first", &[("first", first)])?;
            start = self.terms.offset(start, back);
        }
        let pointer = self.pointer(region)?;
        Ok(self.terms.store(pointer, start))
    }

    pub(super) fn allow_null(&mut self, region: &Region) -> Understood<()> {
        if !region.is_certain || self.survey.tests || self.survey.equates {
            let (null, pointer) = (self.terms.null(self.span), self.pointer(region)?);
            let (condition, clear) = (
                self.terms.choice("the pointer is null", self.span),
                self.terms.store(pointer, null),
            );
            self.steps.push(self.terms.when(condition, vec![clear]));
        }
        Ok(())
    }

    /// `count`, which is at most that of all the `regions`, in a form that tells the lowering so.
    fn capped(&mut self, count: ExprId, regions: &[&Region]) -> ExprId {
        let (terms, mut steps) = (&mut *self.terms, Vec::new());
        let [limit, most] = [(); 2].map(|()| {
            let each = regions.iter().flat_map(|region| {
                let room =
                    (region.room > 0 || !region.is_open).then_some(ExprKind::Constant(region.room));
                room.into_iter().chain(region.is_open.then_some(ExprKind::MaxSize))
            });
            let exact = terms.b().exact();
            let each: Vec<ExprId> =
                each.map(|kind| terms.b().expression(kind, exact, self.span)).collect();
            each.into_iter()
                .reduce(|sum, next| terms.compute(BinaryOp::Add, sum, next))
                .expect("there is a region")
        });
        let held = terms.hold(count, &mut steps);
        let count = terms.b().least(held, [limit, most]);
        terms.after(steps, count)
    }

    fn object(&mut self, element: TypeId, count: ExprId, is_writable: bool) -> ExprId {
        let lifetime = if is_writable { Lifetime::Frame } else { Lifetime::ReadOnly };
        let ty = self.terms.b().ty(Type::Pointer(element));
        self.terms.b().expression(
            ExprKind::Allocate { count, zeroed: false, lifetime },
            ty,
            self.span,
        )
    }
}
