//! Pointers into other objects, wherever C's rule of effective types allows an access.

use super::Launch;
use super::region::Region;
use crate::annotation::build::size_of;
use crate::annotation::{Host, Understood};
use ir_specs::ast::*;

/// The most parts of one object that a pointer is tried in.
const MOST_VIEWS: usize = 32;

/// Where in an object the elements of another type can lie.
pub(super) enum View {
    /// In the part that these steps lead to.
    Part(Vec<Step>),
    /// At any byte, for characters.
    Bytes,
}

/// From a record or an array to one of its parts, which has the type.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Field(u32, TypeId),
    Element(Length, TypeId),
}

/// Whether two types differ in their signs at most.
pub(super) fn are_alike(program: &Program, one: TypeId, other: TypeId) -> bool {
    match (&program[one], &program[other]) {
        (Type::Integer(one), Type::Integer(other)) => {
            (one.bits, one.bytes) == (other.bits, other.bytes)
        }
        _ => one == other,
    }
}

pub(super) fn views(program: &Program, host: TypeId, guest: TypeId) -> Vec<View> {
    let (mut pending, mut found, mut has_others) = (vec![(host, Vec::new())], Vec::new(), false);
    while let Some((ty, path)) = pending.pop().filter(|_| found.len() <= MOST_VIEWS) {
        let steps: Vec<Step> = match program[ty] {
            _ if are_alike(program, ty, guest) => {
                found.push(View::Part(path));
                continue;
            }
            Type::Array(element, length) => vec![Step::Element(length, element)],
            Type::Record(record) => {
                let fields = (0..).zip(&program[record].fields);
                has_others |= fields.clone().any(|(_, field)| field.bit_field.is_some());
                let whole = fields.filter(|(_, field)| field.bit_field.is_none());
                whole.map(|(position, field)| Step::Field(position, field.ty)).collect()
            }
            _ => {
                has_others = true;
                continue;
            }
        };
        pending.extend(steps.into_iter().map(
            |step @ (Step::Field(_, ty) | Step::Element(_, ty))| {
                (ty, [&path[..], &[step]].concat())
            },
        ));
    }
    let is_character =
        matches!(program[guest], Type::Void | Type::Integer(IntegerType { bytes: 1, .. }));
    if is_character && (has_others || found.len() > 1) { vec![View::Bytes] } else { found }
}

impl<H: Host> Launch<'_, '_, H> {
    pub(super) fn point_into_global(
        &mut self,
        region: &Region,
        global: VariableId,
    ) -> Understood<()> {
        if !(self.survey.writes || self.survey.equates || self.survey.orders) {
            return Ok(());
        }
        let Variable { name, ty, .. } = self.terms.b().program[global].clone();
        let choices = self.point_into(region, ty, &name, |launch, _| {
            let (place, pointer) =
                (launch.terms.place_of(global), launch.terms.b().ty(Type::Pointer(ty)));
            Ok(launch.terms.b().expression(ExprKind::AddressOf(place), pointer, launch.span))
        })?;
        self.steps.extend(choices);
        Ok(())
    }

    /// `host` has its object already, since `region` could not be measured without it.
    pub(super) fn point_into_region(&mut self, region: &Region, host: &Region) -> Understood<()> {
        if !self.may_overlap(host, region) {
            return Ok(());
        }
        let program = &self.terms.b().program;
        let [own, name] = [region, host].map(|one| program.sources.excerpt(one.span()));
        let may_enclose = !views(program, region.element, host.element).is_empty();
        let may_jut = matches!(views(program, host.element, region.element)[..], [View::Bytes]);
        let is_single = region.is_fixed && region.room <= 1;
        if may_enclose && !(is_single && are_alike(program, region.element, host.element))
            || may_jut && !is_single
        {
            self.leave_out(
                region.span(),
                &format!("`{own}` lies wholly inside or wholly outside `{name}`"),
            );
        }
        self.note_unrelated(host, region);
        let choices = self.point_into(region, host.element, &name, |launch, steps| {
            let (start, pointer) = (launch.index("the start", steps)?, launch.pointer(host)?);
            let is_inside =
                launch.formula("start < count", &[("start", start), ("count", host.count)])?;
            steps.push(launch.terms.assume(is_inside));
            let ty = launch.terms.b().ty(Type::Pointer(host.element));
            let pointer = launch.terms.b().cast(pointer, ty);
            Ok(host.first.into_iter().chain([start]).fold(pointer, |pointer, count| {
                let count = launch.terms.place_of(count);
                launch.terms.offset(pointer, count)
            }))
        })?;
        self.steps.extend(choices);
        Ok(())
    }

    /// Only a union or a cast could let such pointers overlap.
    pub(super) fn note_unrelated(&mut self, one: &Region, other: &Region) {
        let (program, mut pair) = (&self.terms.b().program, [one, other]);
        pair.sort_by_key(|region| region.span());
        if [(one, other), (other, one)]
            .iter()
            .all(|(host, guest)| views(program, host.element, guest.element).is_empty())
        {
            let [first, second] = pair.map(|region| program.sources.excerpt(region.span()));
            self.leave_out(
                pair[1].span(),
                &format!("`{first}` and `{second}`, whose types are unrelated, do not overlap"),
            );
        }
    }

    /// The choices that put `region` in a part of the `host`, called `name`, that `locate` points
    /// to.
    pub(super) fn point_into(
        &mut self,
        region: &Region,
        host: TypeId,
        name: &str,
        locate: impl Fn(&mut Self, &mut Vec<StmtId>) -> Understood<ExprId>,
    ) -> Understood<Vec<StmtId>> {
        let program = &self.terms.b().program;
        let (mut views, own) =
            (views(program, host, region.element), program.sources.excerpt(region.span()));
        if views.len() > MOST_VIEWS {
            views.truncate(MOST_VIEWS);
            self.leave_out(
                region.span(),
                &format!("`{own}` points into none but the last {MOST_VIEWS} parts of {name}"),
            );
        }
        let mut choices = Vec::new();
        for view in views {
            let (condition, mut steps) =
                (self.terms.choice(&format!("{own} points into {name}"), self.span), Vec::new());
            let whole = locate(self, &mut steps)?;
            let start = match view {
                View::Part(path) => self.part(whole, &path, region, &mut steps)?,
                View::Bytes => self.byte(whole, host, region, &mut steps)?,
            };
            steps.push(self.point(region, start)?);
            choices.push(self.terms.when(condition, steps));
        }
        Ok(choices)
    }

    /// A pointer along `path` from `whole`, after which there is room for `region`.
    fn part(
        &mut self,
        whole: ExprId,
        path: &[Step],
        region: &Region,
        steps: &mut Vec<StmtId>,
    ) -> Understood<ExprId> {
        if path.is_empty() {
            return Ok(whole);
        }
        let mut place = match self.terms.b().program[whole].kind {
            ExprKind::AddressOf(place) => place,
            _ => self.terms.dereference(whole, self.span)?,
        };
        for (position, &step) in path.iter().enumerate() {
            let (is_last, mut variables) =
                (position + 1 == path.len(), vec![("count", region.count)]);
            let (kind, ty, room) = match step {
                Step::Field(field, ty) => {
                    (ExprKind::Field(place, field), ty, is_last.then(|| "count <= 1".to_owned()))
                }
                Step::Element(length, ty) => {
                    let index = self.index("the start", steps)?;
                    variables.push(("index", index));
                    let room = match length {
                        Length::Fixed(length @ 1..) => Some(format!(
                            "index + {} <= {length}",
                            if is_last { "count" } else { "1" }
                        )),
                        _ => None,
                    };
                    (ExprKind::Index(place, self.terms.place_of(index)), ty, room)
                }
            };
            if let Some(room) = room {
                let fits = self.formula(&room, &variables)?;
                steps.push(self.terms.assume(fits));
            }
            place = self.terms.b().expression(kind, ty, self.span);
        }
        Ok(self.terms.address(place))
    }

    /// A pointer to any byte of the `host` at `whole`.
    fn byte(
        &mut self,
        whole: ExprId,
        host: TypeId,
        region: &Region,
        steps: &mut Vec<StmtId>,
    ) -> Understood<ExprId> {
        let index = self.index("the byte", steps)?;
        if let Some(bytes) = size_of(&self.terms.b().program, host) {
            let is_inside = self.formula(&format!("index < {bytes}"), &[("index", index)])?;
            steps.push(self.terms.assume(is_inside));
        }
        let (ty, index) =
            (self.terms.b().ty(Type::Pointer(region.element)), self.terms.place_of(index));
        let start = self.terms.b().cast(whole, ty);
        Ok(self.terms.offset(start, index))
    }
}
