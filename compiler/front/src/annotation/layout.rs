//! Where the pointers of a launcher point.
//!
//! Each has an object of its own. Where the function could tell, those of one type may also lie
//! anywhere in one object, or in a global.

use super::launcher::{Launch, Region, formula, spelling};
use super::parser::Kind;
use super::{Host, Understood, reach};
use ir_specs::ast::*;

impl<H: Host> Launch<'_, H> {
    pub(super) fn lay_out(&mut self, ty: TypeId, regions: &[Region]) -> Understood<()> {
        let Type::Pointer(element) = self.terms.b().program[ty] else { return Ok(()) };
        let spellings: Vec<String> = regions
            .iter()
            .map(|region| spelling(&region.extent.range, &self.terms.b().program))
            .collect();
        let is_apart = |one: usize, other: usize| {
            let [one, other] = [&spellings[one], &spellings[other]];
            one != other
                && self.separated.iter().any(|sets| sets.contains(one) && sets.contains(other))
        };
        let are_apart = (0..regions.len()).all(|late| (0..late).all(|early| is_apart(early, late)));
        let mut own = Vec::new();
        for region in regions {
            let count = match region.extent.range.count().kind {
                Kind::Number(count @ 1..) if !self.is_merged(region) => {
                    self.terms.number(count, self.span)
                }
                _ => {
                    let count = self.formula("+count", &[("count", region.count)])?;
                    self.capped(count, std::slice::from_ref(region))
                }
            };
            let object = self.object(ty, count);
            own.push(self.point(region, object, None)?);
        }
        let can_tell = self.writes || self.compares;
        let mut otherwise = self.terms.b().statement(StmtKind::Sequence(own), self.span);
        if regions.len() > 1 && (self.compares || self.writes && !are_apart) {
            let (condition, then) =
                (self.choice("the pointers share an object"), self.share(ty, regions)?);
            otherwise = self
                .terms
                .b()
                .statement(StmtKind::If { condition, then, otherwise: Some(otherwise) }, self.span);
        }
        self.steps.push(otherwise);
        for region in regions {
            for global in self.globals.clone().into_iter().filter(|_| can_tell) {
                self.point_into(region, global, element)?;
            }
            if !region.extent.is_certain || self.compares {
                let (null, pointer) = (self.terms.null(self.span), self.pointer(&region.extent)?);
                let (condition, clear) =
                    (self.choice("the pointer is null"), self.terms.store(pointer, null));
                self.steps.push(self.terms.when(condition, vec![clear]));
            }
        }
        Ok(())
    }

    /// Whether `region` covers several ranges, and so more than its own.
    fn is_merged(&mut self, region: &Region) -> bool {
        let program = &self.terms.b().program;
        self.steps.iter().any(|&step| {
            reach::exposed(program, Child::Statement(step))
                .any(|variable| variable == Some(region.count))
        })
    }

    /// Puts the regions anywhere in one object, which ends where the last of them does.
    fn share(&mut self, ty: TypeId, regions: &[Region]) -> Understood<StmtId> {
        let (mut steps, long, span) = (Vec::new(), self.terms.signed_type(64), self.span);
        let [end, total] = ["end", "total"]
            .map(|name| self.terms.declare(name, long, Initial::Zero, span, &mut steps));
        let mut starts = Vec::new();
        for region in regions {
            let name = format!(
                "the start of {}",
                self.terms.b().program.sources.text(region.extent.range.base.span)
            );
            let int = self.terms.host.int();
            let start = self.terms.declare(&name, int, Initial::Arbitrary, span, &mut steps);
            let variables =
                [("start", start), ("count", region.count), ("end", end), ("total", total)];
            for (target, text) in [(end, "\\max(end, start + count)"), (total, "total + count")] {
                let (value, place) = (self.formula(text, &variables)?, self.terms.place_of(target));
                steps.push(self.terms.store(place, value));
            }
            let is_inside = self.formula("0 <= start", &variables)?;
            steps.push(self.terms.b().statement(StmtKind::Assume(is_inside), span));
            starts.push(start);
        }
        let is_tight = self.formula("end <= total", &[("end", end), ("total", total)])?;
        steps.push(self.terms.b().statement(StmtKind::Assume(is_tight), span));
        let count = self.formula("+end", &[("end", end)])?;
        let count = self.capped(count, regions);
        let object = self.object(ty, count);
        let object = self.terms.declare("shared", ty, Initial::Value(object), span, &mut steps);
        for (region, start) in regions.iter().zip(starts) {
            let object = self.terms.place_of(object);
            steps.push(self.point(region, object, Some(start))?);
        }
        Ok(self.terms.b().statement(StmtKind::Sequence(steps), span))
    }

    /// Lets the region lie in `global`, if that is an `element` or an array of them.
    fn point_into(
        &mut self,
        region: &Region,
        global: VariableId,
        element: TypeId,
    ) -> Understood<()> {
        let program = &self.terms.b().program;
        let (Variable { name, ty, .. }, span) = (program[global].clone(), self.span);
        if ty != element && !matches!(program[ty], Type::Array(own, _) if own == element) {
            return Ok(());
        }
        let (condition, mut steps, int) = (
            self.choice(&format!("the pointer points into {name}")),
            Vec::new(),
            self.terms.host.int(),
        );
        let start = (ty != element)
            .then(|| self.terms.declare("the start", int, Initial::Arbitrary, span, &mut steps));
        let place = self.terms.place_of(global);
        let address = self.terms.address(place);
        steps.push(self.point(region, address, start)?);
        self.steps.push(self.terms.when(condition, steps));
        Ok(())
    }

    /// Sets the pointer of `region`, so that its first element lies `start` elements into `object`.
    fn point(
        &mut self,
        region: &Region,
        mut object: ExprId,
        start: Option<VariableId>,
    ) -> Understood<StmtId> {
        if let Some(start) = start {
            let start = self.terms.place_of(start);
            object = self.terms.offset(object, start);
        }
        if !matches!(region.extent.range.low.kind, Kind::Number(0)) || self.is_merged(region) {
            let back = self.formula("-first", &[("first", region.first)])?;
            object = self.terms.offset(object, back);
        }
        let pointer = self.pointer(&region.extent)?;
        Ok(self.terms.store(pointer, object))
    }

    /// `count`, which is at most that of all the `regions`, in a form that tells the lowering so.
    fn capped(&mut self, count: ExprId, regions: &[Region]) -> ExprId {
        if regions.iter().any(|region| region.is_fixed && self.is_merged(region)) {
            return count;
        }
        let (terms, mut steps) = (&mut self.terms, Vec::new());
        let [limit, most] = [(); 2].map(|()| {
            let each = regions.iter().map(|region| match region.extent.range.count().kind {
                Kind::Number(count) if region.is_fixed => ExprKind::Constant(count.max(0)),
                _ => ExprKind::MaxSize,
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

    fn object(&mut self, ty: TypeId, count: ExprId) -> ExprId {
        self.terms.b().expression(
            ExprKind::Allocate { count, zeroed: false, lifetime: Lifetime::Frame },
            ty,
            self.span,
        )
    }

    fn choice(&mut self, name: &str) -> ExprId {
        self.terms.predicate(ExprKind::Arbitrary(name.into()), self.span)
    }

    fn formula(&mut self, text: &str, variables: &[(&str, VariableId)]) -> Understood<ExprId> {
        formula(&mut self.terms, text, variables, self.span)
    }
}
