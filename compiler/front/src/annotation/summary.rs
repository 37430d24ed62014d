//! A contract in place of a body: the code that changes all that it lets change.

use super::frame::Frame;
use super::function::Writer;
use super::memory::Range;
use super::term::{Binding, Scope, Terms};
use super::tree::{self, Kind};
use super::{Gap, Host, Understood, gap};
use crate::common::Builder;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;

impl<H: Host> Writer<'_, H> {
    /// What stands for the function at a call, if anything does.
    pub(super) fn summary(&mut self) -> Option<StmtId> {
        let Builder { program, annotations, .. } = self.terms.b();
        let Function { ref name, span, result, .. } = program[self.id];
        let (message, is_modular) =
            (format!("`{name}` keeps its contract"), annotations.is_modular);
        let effects = match &self.frame {
            _ if self.has_body
                && (!is_modular || self.frame.is_none() || self.specified.may_throw) =>
            {
                return None;
            }
            _ if program.holds_pointers(result) => {
                gap(span, "a contract that stands for a function which returns a pointer")
            }
            Some(frame) => self.terms.forget(frame),
            None => self.forget_everything(),
        };
        if !self.has_body {
            self.terms.b().rely(Assumption::TrustedContracts, span, &message);
        }
        match effects {
            Ok(effects) => {
                let effects =
                    StmtKind::Scope([std::mem::take(&mut self.effects), effects].concat());
                let effects = self.terms.b().statement(effects, span);
                Some(self.terms.b().statement(StmtKind::Summary(effects), span))
            }
            Err(_) if self.has_body => None,
            Err(gap) => {
                let refusal = self.terms.clause(span, |_| Err(gap));
                Some(self.terms.b().evaluate(refusal))
            }
        }
    }

    /// Without `assigns`, that is the globals and the memory which the preconditions make writable.
    fn forget_everything(&mut self) -> Understood<Vec<StmtId>> {
        let Function { name, span, parameters, .. } = self.terms.b().program[self.id].clone();
        let (mut steps, mut described) = (Vec::new(), Vec::new());
        for extent in self.extents.clone().into_iter().filter(|extent| !extent.is_bound) {
            let base = self.terms.operand(&extent.range.base, &extent.range.scope)?;
            described
                .extend(super::reach::variables(&self.terms.b().program, Child::Expression(base)));
            if extent.is_writable {
                self.terms.forget_range(&extent.range, &mut steps)?;
            }
        }
        let program = &self.terms.b().program;
        if parameters
            .iter()
            .any(|&one| program.holds_pointers(program[one].ty) && !described.contains(&one))
        {
            return gap(
                span,
                "a function without a body, with neither `assigns` nor a `\\valid` for each pointer",
            );
        }
        let globals = self.terms.host.shared_variables();
        let globals = globals.iter().map(|global| tree::name(global, span)).collect();
        steps.extend(self.terms.forget(&Frame::new(globals, Scope::global(), span))?);
        let message =
            format!("`{name}` changes only globals, and what its precondition calls `\\valid`");
        self.terms.b().rely(Assumption::TrustedContracts, span, &message);
        Ok(steps)
    }
}

impl<H: Host> Terms<'_, H> {
    fn forget(&mut self, frame: &Frame) -> Understood<Vec<StmtId>> {
        let mut steps = Vec::new();
        for location in &frame.locations {
            let range = Range::of(&tree::unary("&", location), &frame.scope);
            if matches!(location.kind, Kind::Index(..)) || range.low != range.high {
                self.forget_range(&range, &mut steps)?;
                continue;
            }
            let place = self.place(location, &frame.scope)?;
            let place = place.ok_or(Gap::new(location.span, "this as a location"))?;
            self.forget_place(place, &mut steps)?;
        }
        Ok(steps)
    }

    fn forget_range(&mut self, range: &Range, steps: &mut Vec<StmtId>) -> Understood<()> {
        let (first, last) =
            (self.integer(&range.low, &range.scope)?, self.integer(&range.high, &range.scope)?);
        let (span, mut round) = (range.base.span, Vec::new());
        let (base, counter) =
            (self.pointer_at(range, &tree::number(0, span))?, self.hold(first, steps));
        let index = self.place_of(counter);
        let pointer = self.offset(base, index);
        let element = self.dereference(pointer, span)?;
        self.forget_place(element, &mut round)?;
        steps.push(self.count_to(counter, last, true, round));
        Ok(())
    }

    fn forget_place(&mut self, place: ExprId, steps: &mut Vec<StmtId>) -> Understood<()> {
        let Expr { ty, span, .. } = self.b().program[place];
        if self.b().program.holds_pointers(ty) {
            return gap(span, "a contract that stands for a function which assigns pointers");
        }
        if let Type::Array(_, length) = self.ty(place) {
            let Length::Fixed(length) = length else {
                return gap(span, "`assigns` of an array of variable length");
            };
            let start = self.address(place);
            let scope =
                Scope::default().with("the array", Binding::Logical(self.hold(start, steps)));
            let [low, high] = [0, i128::from(length) - 1].map(|end| tree::number(end, span));
            return self.forget_range(
                &Range { base: tree::name("the array", span), low, high, scope },
                steps,
            );
        }
        let name = self.b().program.sources.excerpt(span);
        let value = self.declare(&name, ty, Initial::Arbitrary, span, steps);
        let value = self.place_of(value);
        steps.push(self.store(place, value));
        Ok(())
    }
}
