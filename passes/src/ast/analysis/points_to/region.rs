//! How pointers flow into and out of memory.

use super::flow::{Flow, Flowing};
use crate::ast::analysis::layout::{Cell, Leaf};
use crate::ast::analysis::offsets::{Congruence, Footprint, Strip};
use crate::ast::analysis::targets::{ObjectId, Source, Targets, Usage};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;

/// The addresses that a place in memory may have.
#[derive(Clone, Default)]
pub(super) struct Region {
    pub(super) base: Targets,
    pub(super) displacement: Congruence,
    /// The outermost array field that it lies in, from `base`.
    pub(super) array: Option<Strip>,
    /// Whether an access that no check stops may miss it.
    pub(super) may_miss: bool,
}

impl Flow<'_> {
    /// `memcpy` or `memset`, whose destination comes first.
    pub(super) fn transfer(&mut self, pointers: &[ExprId], bytes: ExprId, clears: bool) -> Targets {
        let unit = self.layouts.unit_of_transfer(pointers, bytes);
        let size = unit.map_or(1, |ty| self.layouts.grain(ty));
        let is_single = self.layouts.constant(bytes) == Some(size.into());
        let displacement = Congruence::multiples(if is_single { 0 } else { size });
        let may_miss = !self.is_stopped(CheckKind::Pointer) || !self.is_stopped(CheckKind::Bounds);
        let regions: Vec<Region> = (pointers.iter())
            .map(|&pointer| Region { displacement, may_miss, ..self.value(pointer) })
            .collect();
        self.value(bytes);
        let Some(ty) = unit else {
            regions.iter().for_each(|region| drop(self.touch(region, 1, None)));
            return Targets::default();
        };
        regions.iter().for_each(|region| self.view(&region.base, ty));
        for leaf in self.layouts.leaves(ty) {
            let value = match regions.get(1) {
                Some(from) => self.load_leaf(from, &leaf),
                None if clears => Targets::null(),
                None => Targets::integers(),
            };
            self.store_leaf(&regions[0], &leaf, &value);
        }
        Targets::default()
    }

    /// Whether a check, or Java's own guards, keep a run from going on after a fault.
    pub(super) fn is_stopped(&self, kind: CheckKind) -> bool {
        let language = self.program.language;
        language == Language::Java || self.layouts.settings.checks.is_on(kind, language)
    }

    pub(super) fn object(&mut self, source: Source) -> ObjectId {
        let objects = &mut self.known.objects;
        *self.known.sources.entry(source).or_insert_with(|| objects.push(Usage::new(source)))
    }

    pub(super) fn variable(&mut self, variable: VariableId) -> Region {
        let object = self.object(Source::Variable(variable));
        self.known.objects[object].is_mentioned = true;
        Region::of(object)
    }

    pub(super) fn place(&mut self, place: ExprId) -> Region {
        match self.program[place].kind {
            ExprKind::Variable(variable) if self.known.is_in_memory(variable) => {
                self.variable(variable)
            }
            ExprKind::Deref(pointer) => {
                let base = self.value(pointer).base;
                self.view(&base, self.program[place].ty);
                let is_safe =
                    self.is_stopped(CheckKind::Pointer) && self.is_stopped(CheckKind::Bounds);
                Region { base, may_miss: !is_safe, ..Region::default() }
            }
            ExprKind::Field(record, field) => {
                let mut region = self.place(record);
                if let Type::Record(record) = *self.program.type_of(record) {
                    let offset = self.program[record].fields[field as usize].offset;
                    region.displacement = region.displacement.plus(Congruence::exactly(offset));
                }
                region
            }
            ExprKind::Index(array, index) => {
                let mut region = self.place(array);
                self.value(index);
                if let ExprKind::Field(..) = self.program[array].kind
                    && let Some(bytes @ 1..) = self.layouts.bytes(self.program[array].ty)
                {
                    region.array.get_or_insert(Strip { start: region.displacement, bytes });
                }
                if self.layouts.constant(index) != Some(0) {
                    // A parameter has the rows of its argument, whatever its own type says.
                    let ty = self.program[place].ty;
                    let is_psq = self.program.language == Language::Psq;
                    let stride =
                        self.layouts.grain(if is_psq { self.layouts.peel(ty).1 } else { ty });
                    region.displacement = region.displacement.plus(Congruence::multiples(stride));
                }
                region.may_miss |= !self.is_stopped(CheckKind::Bounds);
                region
            }
            _ => self.value(place),
        }
    }

    pub(super) fn address(&mut self, region: Region) -> Targets {
        for &object in region.base.objects.keys() {
            self.known.objects[object].is_addressed = true;
        }
        region.base.moved(region.displacement)
    }

    pub(super) fn read(&mut self, region: Region, ty: TypeId) -> Flowing {
        match self.program[ty] {
            Type::Record(_) => region,
            Type::Array(..) => Targets { null: region.may_miss, ..Targets::default() }
                .with(&self.address(region))
                .into(),
            _ => {
                let leaves = self.layouts.leaves(ty);
                leaves.first().map(|leaf| self.load_leaf(&region, leaf)).unwrap_or_default().into()
            }
        }
    }

    pub(super) fn write(&mut self, region: &Region, ty: TypeId, value: &Flowing) {
        for leaf in self.layouts.leaves(ty) {
            let targets = match self.program[ty] {
                Type::Record(_) => self.load_leaf(value, &leaf),
                _ => value.base.clone(),
            };
            self.store_leaf(region, &leaf, &targets);
        }
    }

    fn load_leaf(&mut self, region: &Region, leaf: &Leaf) -> Targets {
        let nothing = Targets::default();
        let mut loaded = Targets::default();
        let touched =
            self.touch(&region.at(leaf), leaf.bytes, leaf.holds_pointers().then_some(&nothing));
        if leaf.holds_pointers() {
            for (object, footprint) in touched {
                loaded.absorb(&self.known.objects[object].contents(footprint));
            }
            loaded.garbage |= region.may_miss;
        }
        if leaf.cell == Cell::Mixed { loaded.with(&Targets::integers()) } else { loaded }
    }

    fn store_leaf(&mut self, region: &Region, leaf: &Leaf, value: &Targets) {
        self.touch(&region.at(leaf), leaf.bytes, leaf.holds_pointers().then_some(value));
    }

    /// Notes an access as an integer, or as a pointer that adds `stored` to what is there.
    fn touch(
        &mut self,
        region: &Region,
        bytes: u64,
        stored: Option<&Targets>,
    ) -> Vec<(ObjectId, Footprint)> {
        if stored.is_none() && matches!(self.program.language, Language::Java | Language::Psq) {
            return Vec::new();
        }
        let cells = Strip { start: region.displacement, bytes };
        let footprint = Footprint { cells, extent: region.array.unwrap_or(cells) };
        let objects = region.base.objects.iter();
        let touched: Vec<_> = objects.map(|(&object, &at)| (object, footprint.moved(at))).collect();
        for &(object, footprint) in &touched {
            let access = self.known.objects[object].accesses.entry(footprint).or_default();
            access.as_pointer |= stored.is_some();
            self.has_changed |= match stored {
                Some(stored) => access.stored.absorb(stored),
                None => !std::mem::replace(&mut access.as_integer, true),
            };
        }
        touched
    }
}

impl Region {
    pub(super) fn of(object: ObjectId) -> Self {
        Targets::start_of(object).into()
    }

    /// The part of it that `leaf` is.
    fn at(&self, leaf: &Leaf) -> Self {
        let footprint = leaf.footprint(0).moved(self.displacement);
        let array = self.array.or(Some(footprint.extent));
        Self { displacement: footprint.cells.start, array, ..self.clone() }
    }
}

impl From<Targets> for Region {
    fn from(base: Targets) -> Self {
        Self { base, ..Self::default() }
    }
}
