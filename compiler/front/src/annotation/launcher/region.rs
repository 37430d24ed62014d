//! The elements that each pointer of an entry must have.

use super::Launch;
use super::pointers::{Described, Pointers};
use crate::annotation::memory::{Extent, Range};
use crate::annotation::term::{Binding, Scope};
use crate::annotation::tree::{self, Kind, Term};
use crate::annotation::{Gap, Host, Understood, gap};
use indexmap::IndexMap;
use ir_specs::ast::*;
use ir_specs::source::Span;

pub(super) struct Region {
    /// The place that holds the pointer.
    pub(super) pointer: (Term, Scope),
    pub(super) element: TypeId,
    /// The index of the first element unless that is zero, and the number of elements.
    pub(super) first: Option<VariableId>,
    pub(super) count: VariableId,
    /// The count is at most this number, and `MAXSIZE` more if it `is_open`.
    pub(super) room: i128,
    pub(super) is_open: bool,
    /// Whether the count is `room` in every run.
    pub(super) is_fixed: bool,
    pub(super) is_certain: bool,
    pub(super) is_writable: bool,
    /// That of its range, if it has only one.
    pub(super) shape: Option<String>,
}

impl<H: Host> Launch<'_, '_, H> {
    /// The least range that covers all those of one pointer.
    pub(super) fn measure(&mut self, described: &Described) -> Understood<Region> {
        let extents: Vec<&Extent> = described.extents.values().collect();
        let (Range { base, .. }, is_alone) = (&extents[0].range, extents.len() == 1);
        let (mut bounds, mut fixed, mut types) = (Vec::new(), Vec::new(), Vec::new());
        let (mut is_open, mut starts_at_zero, mut own_shape) = (false, true, None);
        for Extent { range, is_certain, .. } in &extents {
            let ([base, low, _], whole) = self.lowered(range)?;
            let count = self.terms.integer(&range.count(), &range.scope)?;
            let [low, count] = [low, count].map(|value| self.terms.constant(value));
            match (low, count) {
                (Some(low), Some(count)) => fixed.extend([low, low.saturating_add(count.max(0))]),
                (None, Some(count)) if is_alone => fixed.extend([0, count.max(0)]),
                _ => is_open = true,
            }
            is_open |= described.is_circular;
            starts_at_zero &= low == Some(0);
            own_shape = is_alone.then_some(whole);
            types.push(self.terms.ty(base));
            bounds.push(match described.is_circular {
                true if low == Some(0) => self.any_bounds(range.base.span)?,
                true => return gap(range.base.span, "such a `\\valid` at the start of a run"),
                false => self.within_bounds(range, [low, count], !is_alone && !is_certain)?,
            });
        }
        types.dedup();
        let [Type::Pointer(element)] = types[..] else {
            return gap(
                base.span,
                "a `\\valid` of one pointer as several types, at the start of a run",
            );
        };
        let room =
            fixed.iter().max().unwrap_or(&0).saturating_sub(*fixed.iter().min().unwrap_or(&0));
        let [first, count] = bounds[0];
        if !is_alone {
            bounds[1..].iter().try_for_each(|&other| self.widen(bounds[0], other))?;
            let beyond = self.formula(&format!("count - {room}"), &[("count", count)])?;
            self.assume_small(beyond, base.span);
            let name = self.terms.b().program.sources.excerpt(base.span);
            self.leave_out(
                base.span,
                &format!(
                    "the ranges of `{name}` have no gaps between them, and all or none is writable"
                ),
            );
        }
        Ok(Region {
            pointer: self.holder(&extents[0].range),
            element,
            first: (!starts_at_zero).then_some(first),
            count,
            room,
            is_open,
            is_fixed: is_alone && !is_open,
            is_certain: extents.iter().any(|extent| extent.is_certain),
            is_writable: extents.iter().any(|extent| extent.is_writable),
            shape: own_shape,
        })
    }

    /// Makes a range, given by its first element and its count, cover another.
    fn widen(
        &mut self,
        [first, count]: [VariableId; 2],
        [low, more]: [VariableId; 2],
    ) -> Understood<()> {
        let variables = [("first", first), ("count", count), ("low", low), ("more", more)];
        for (test, target, value) in [
            ("count == 0", first, "low"),
            ("more > 0 && low < first", count, "count + first - low"),
            ("more > 0 && low < first", first, "low"),
            ("more > 0 && first + count < low + more", count, "low + more - first"),
        ] {
            let (test, value) = (self.formula(test, &variables)?, self.formula(value, &variables)?);
            let update = self.terms.set(target, value);
            self.steps.push(self.terms.when(test, vec![update]));
        }
        Ok(())
    }

    /// The first element of `range` and their number. `MAXSIZE` limits those that are not
    /// `constant`.
    fn within_bounds(
        &mut self,
        range: &Range,
        constant: [Option<i128>; 2],
        is_optional: bool,
    ) -> Understood<[VariableId; 2]> {
        let (count, span, mut scope) = (range.count(), range.base.span, range.scope.clone());
        let zero = tree::number(0, span);
        let mut is_empty = tree::binary("<=", &count, &zero);
        if is_optional {
            let choice = self.terms.choice("the range is left out", span);
            scope = scope
                .with("is left out", Binding::Logical(self.terms.hold(choice, &mut self.steps)));
            is_empty = tree::binary("||", &tree::name("is left out", span), &is_empty);
        }
        let unless_empty = |term: &Term| match term.kind {
            Kind::Number(0) => term.clone(),
            Kind::Number(1..) if !is_optional => term.clone(),
            _ => tree::conditional(&is_empty, &zero, term),
        };
        let back = tree::unary("-", &range.low);
        for (value, limited) in
            [(constant[1], &count), (constant[0], &range.low), (constant[0], &back)]
        {
            if value.is_none() {
                let value = self.terms.integer(&unless_empty(limited), &scope)?;
                self.assume_small(value, span);
            }
        }
        let [first, count] =
            [&range.low, &count].map(|term| self.terms.integer(&unless_empty(term), &scope));
        Ok([first?, count?].map(|value| self.terms.hold(value, &mut self.steps)))
    }

    /// Zero, and any count up to `MAXSIZE`.
    fn any_bounds(&mut self, span: Span) -> Understood<[VariableId; 2]> {
        let (name, mut steps) =
            (format!("the length of {}", self.terms.b().program.sources.excerpt(span)), Vec::new());
        let (count, zero) = (self.index(&name, &mut steps)?, self.terms.number(0, span));
        self.steps.extend(steps);
        let [limited, count] = [
            self.formula("+count", &[("count", count)])?,
            self.formula("+count", &[("count", count)])?,
        ];
        self.assume_small(limited, span);
        Ok([zero, count].map(|value| self.terms.hold(value, &mut self.steps)))
    }

    fn assume_small(&mut self, value: ExprId, span: Span) {
        let exact = self.terms.b().exact();
        let most = self.terms.b().expression(ExprKind::MaxSize, exact, span);
        let fits = self.terms.compute(BinaryOp::LessEqual, value, most);
        self.steps.push(self.terms.b().statement(StmtKind::Assume(fits), span));
    }

    /// An argument without a `\valid` has no elements, but need not be null.
    ///
    /// ACSL's own reads never fault. So where only annotations read through it, as in a lemma
    /// function, it has elements for those.
    pub(super) fn undescribed_regions(
        &mut self,
        pointers: &Pointers,
        arguments: &[VariableId],
    ) -> Vec<Region> {
        let is_logical = !self.survey.needs_validity && self.survey.has_logical_reads;
        let (is_told_apart, mut regions) = (self.survey.tests || self.survey.equates, Vec::new());
        for &argument in arguments.iter().filter(|one| !pointers.contains_key(&one.to_string())) {
            let Variable { name, ty, span, .. } = self.terms.b().program[argument].clone();
            let Type::Pointer(element) = self.terms.b().program[ty] else { continue };
            if !is_logical && !is_told_apart {
                continue;
            } else if matches!(
                self.terms.b().program[element],
                Type::Function | Type::Unmodelled { .. }
            ) {
                self.leave_out(span, &format!("`{name}` is null"));
                continue;
            }
            let (kind, exact) = (
                if is_logical { ExprKind::MaxSize } else { ExprKind::Constant(0) },
                self.terms.b().exact(),
            );
            let count = self.terms.b().expression(kind, exact, span);
            regions.push(Region {
                pointer: (
                    tree::name(&name, span),
                    Scope::default().with(&name, Binding::Formal(argument, None)),
                ),
                element,
                first: None,
                count: self.terms.hold(count, &mut self.steps),
                room: 0,
                is_open: is_logical,
                is_fixed: !is_logical,
                is_certain: true,
                is_writable: true,
                shape: None,
            });
            if is_logical {
                let message =
                    format!("annotations read at most `--array-size` elements of `{name}`");
                self.leave_out(span, &message);
            }
        }
        if is_logical && !regions.is_empty() {
            self.be_lenient();
        }
        let program = &self.terms.b().program;
        let mut others =
            self.globals.iter().map(|&one| program[one].ty).chain(arguments.iter().map(|&one| {
                match program[program[one].ty] {
                    Type::Pointer(element) => element,
                    _ => program[one].ty,
                }
            }));
        if self.survey.equates && others.any(|ty| program.holds_pointers(ty)) {
            let message = "a stored pointer without `\\valid` equals no valid one";
            self.leave_out(self.span, message);
        }
        regions
    }

    /// Leaves out the runs in which an annotation reads outside an object.
    fn be_lenient(&mut self) {
        let known = self.terms.b().annotations.marks.lenient.take();
        let (flag, mut accesses) =
            known.unwrap_or_else(|| (self.terms.flag("is lenient", self.span), IndexMap::new()));
        accesses.extend(&self.survey.logical_accesses);
        self.terms.b().annotations.marks.lenient = Some((flag, accesses));
        self.steps.push(self.terms.set_flag(flag, true));
    }

    pub(super) fn pointer(&mut self, region: &Region) -> Understood<ExprId> {
        let place = self.terms.place(&region.pointer.0, &region.pointer.1)?;
        place.ok_or(Gap::new(region.span(), "this as a pointer"))
    }
}

impl Region {
    pub(super) fn span(&self) -> Span {
        self.pointer.0.span
    }
}
