//! The shape of one object: typed cells where the program's accesses show that they lose nothing,
//! and plain bytes elsewhere.

use super::leaves::{Cell, Leaf, leaves, padding};
use super::offsets::Footprint;
use super::points_to::{Access, Usage};
use crate::settings::Settings;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::mir::*;
use ir_specs::value::MAX_LENGTH;
use ir_specs::word::Word;
use num_integer::gcd;

/// How many far elements of a very long block are remembered.
const TAIL_ROWS: u64 = 4;

/// The most bytes in a block, so that no offset into one wraps.
const LARGEST_BLOCK: u128 = 1 << 62;

/// A row of elements that have the same leaves.
#[derive(Debug)]
pub(in crate::mir) struct Shape {
    pub leaves: Vec<Leaf>,
    /// The padding that nothing can observe. It has no cells, and what is copied there is dropped.
    pub gaps: Vec<Leaf>,
    pub element_bytes: u64,
    /// The elements that there is room for.
    pub capacity: u64,
    /// If it can be longer still, how many of its far elements are remembered.
    pub tail: u64,
    /// Its size is the product of these and `grain`, in bytes.
    pub extents: Vec<Extent>,
    pub grain: u64,
    /// For a block of records, their name.
    pub(super) record: Option<String>,
    /// Why it cannot be stored, which matters only if it is used.
    pub refusal: Option<Diagnostic>,
    /// Whether the settings allow a tail.
    may_have_tail: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::mir) enum Extent {
    Fixed(u64),
    /// Known at run time, and at most this.
    UpTo(u64),
}

impl Extent {
    pub(in crate::mir) fn most(self) -> u64 {
        let (Self::Fixed(most) | Self::UpTo(most)) = self;
        most
    }
}

impl Shape {
    pub(super) fn new(program: &Program, usage: &Usage, settings: &Settings, id: SiteId) -> Self {
        let (site, sizes) = (&program[id], Sizes { program, settings });
        let given: Vec<&[Expr]> = match &site.lifetime {
            Lifetime::Static(extents) => vec![extents],
            _ => usage.extents.iter().map(Vec::as_slice).collect(),
        };
        let mut shape = match given[..] {
            [] => Self::row(Vec::new(), 1, vec![Extent::Fixed(0)]),
            _ if site.is_block => sizes.block(id, usage, given.iter().map(|one| one[0]).collect()),
            _ => sizes.variable(id, &given),
        };
        if !site.is_typed && !given.is_empty() {
            // A block without a written type may serve several, as when all come from one allocator.
            let is_doubted = site.element.is_none() || settings.refinement.exact_addresses;
            shape.fit_accesses(program, usage, is_doubted);
        }
        shape
    }

    fn row(leaves: Vec<Leaf>, element_bytes: u64, extents: Vec<Extent>) -> Self {
        let element_bytes = element_bytes.max(1);
        let capacity = extents.iter().fold(1u64, |all, extent| all.saturating_mul(extent.most()));
        Self {
            leaves,
            gaps: Vec::new(),
            element_bytes,
            capacity: capacity.max(1),
            tail: 0,
            extents,
            grain: element_bytes,
            record: None,
            refusal: None,
            may_have_tail: false,
        }
    }

    /// The bytes of a leaf in all elements.
    pub(in crate::mir) fn footprint(&self, leaf: &Leaf) -> Footprint {
        leaf.footprint(if self.capacity > 1 { self.element_bytes } else { 0 })
    }

    pub(in crate::mir) fn is_fixed(&self) -> bool {
        self.extents.iter().all(|extent| matches!(extent, Extent::Fixed(_)))
    }

    /// The most that the product of the extents can be.
    pub(in crate::mir) fn most_grains(&self) -> u64 {
        if self.tail > 0 {
            u64::MAX
        } else {
            self.capacity.saturating_mul(self.element_bytes) / self.grain
        }
    }

    /// The most elements for which every column still fits an array.
    pub(super) fn room(&self) -> u64 {
        MAX_LENGTH / self.leaves.iter().chain(&self.gaps).map(Leaf::count).max().unwrap_or(1)
    }

    /// Leaves room for no more than `most` elements. A search for leaks must see every pointer.
    pub(super) fn shorten(&mut self, most: u64, finds_leaks: bool) {
        let is_plain = !finds_leaks || !self.leaves.iter().any(Leaf::holds_pointers);
        let rows = if self.leaves.iter().all(|leaf| leaf.count() == 1) { TAIL_ROWS } else { 1 };
        let has_tail = self.may_have_tail && is_plain && (rows + 2..self.capacity).contains(&most);
        self.tail = if has_tail { rows } else { 0 };
        self.capacity = self.capacity.min(most).max(1);
    }

    pub(super) fn give_up(&mut self, refusal: Diagnostic) {
        self.refusal.get_or_insert(refusal);
        (self.leaves, self.gaps, self.capacity) = (Vec::new(), Vec::new(), 1);
    }

    /// Gives cells to the padding at `at`, and all their bits to the narrow cells there that
    /// `widens` picks. Says whether that changed anything.
    pub(super) fn keep(&mut self, at: Footprint, widens: impl Fn(&Leaf) -> bool) -> bool {
        let period = if self.capacity > 1 { self.element_bytes } else { 0 };
        let (is_met, before) =
            (|leaf: &Leaf| leaf.footprint(period).overlaps(at), self.leaves.len());
        self.leaves.extend(self.gaps.extract_if(.., |gap| is_met(gap)));
        let narrow =
            self.leaves.iter_mut().filter(|leaf| leaf.is_narrow() && is_met(leaf) && widens(leaf));
        narrow.map(Leaf::widen).count() > 0 || self.leaves.len() > before
    }

    /// Makes room for what the program keeps where its types have none: pointers among integers,
    /// data in padding, and any byte in a `bool`.
    fn fit_accesses(&mut self, program: &Program, usage: &Usage, is_doubted: bool) {
        self.gaps = padding(&self.leaves, self.element_bytes);
        let has_home = |at: Footprint, access: &Access| {
            let leaves = self.leaves.iter().chain(&self.gaps);
            let met: Vec<&Leaf> = leaves.filter(|leaf| self.footprint(leaf).overlaps(at)).collect();
            let homes = met.iter().filter(|leaf| leaf.holds_pointers()).count();
            if is_doubted || access.is_mixed { homes == met.len() } else { homes > 0 }
        };
        let size = u64::from(program.pointer_bytes);
        let bytes = u128::from(self.capacity) * u128::from(self.element_bytes);
        let is_homeless =
            usage.accesses.iter().any(|(&at, access)| access.as_pointer && !has_home(at, access));
        if usage.is_raw || is_homeless && bytes >= size.into() {
            let cell = if usage.is_raw { Leaf::raw(0, 1, 1) } else { Leaf::word(program) };
            self.capacity = bytes.div_ceil(cell.bytes.into()).try_into().unwrap_or(u64::MAX);
            (self.element_bytes, self.leaves, self.gaps) = (cell.bytes, vec![cell], Vec::new());
        }
        for (&at, access) in usage.accesses.iter().filter(|(_, access)| access.width > 0) {
            self.keep(at, |leaf| {
                let is_alike =
                    matches!(leaf.cell, Cell::Integer(own) if own.width() >= access.width);
                !is_alike || leaf.bytes != at.cells.bytes
            });
        }
    }
}

/// What the program and the bounds say about extents.
struct Sizes<'a> {
    program: &'a Program,
    settings: &'a Settings,
}

impl Sizes<'_> {
    /// The value that all of `counts` have, if they are closed.
    fn constant(&self, counts: impl IntoIterator<Item = Expr>) -> Option<i128> {
        let mut values =
            counts.into_iter().map(|one| self.program.fold(one, Some(self.settings.array_size)));
        let first = values.next()?;
        first.filter(|_| values.all(|other| other == first))
    }

    fn variable(&self, site: SiteId, given: &[&[Expr]]) -> Shape {
        let (settings, mut refusal) = (self.settings, None);
        let extents = given[0].iter().enumerate().map(|(position, &first)| {
            let lengths = || given.iter().filter_map(|extents| extents.get(position).copied());
            match self.constant(lengths()) {
                Some(length @ 1..) => Extent::Fixed(length.try_into().unwrap_or(u64::MAX)),
                Some(length) => {
                    let message = format!("an array cannot have {length} elements");
                    let help =
                        format!("`MAXSIZE` is {}; `--array-size` sets it", settings.array_size);
                    refusal =
                        Some(Diagnostic::error(self.program[first].span, message).with_help(help));
                    Extent::Fixed(1)
                }
                None => {
                    let largest = lengths().map(|length| self.largest(length)).max().unwrap_or(0);
                    Extent::UpTo(settings.capacity.object_length.min(MAX_LENGTH).min(largest))
                }
            }
        });
        let extents = extents.collect();
        let leaves = self.program[site].element.map(|element| leaves(self.program, element));
        Shape {
            refusal,
            ..Shape::row(leaves.unwrap_or_default(), self.program.unit(site), extents)
        }
    }

    fn block(&self, site: SiteId, usage: &Usage, counts: Vec<Expr>) -> Shape {
        let (program, unit) = (self.program, self.program.unit(site));
        let element = self.element(site, usage);
        let mut shape = match element {
            Some(element) => {
                Shape::row(leaves(program, element), program.bytes(element), Vec::new())
            }
            None => {
                let size =
                    usage.accesses.keys().fold(8, |size, access| gcd(size, access.cells.bytes));
                Shape::row(vec![Leaf::raw(0, size, size)], size, Vec::new())
            }
        };
        if let Some(Layout::Record { name, .. }) = element.map(|element| &program[element]) {
            shape.record = Some(name.clone()).filter(|name| !name.is_empty());
        }
        let constant =
            self.constant(counts.iter().copied()).and_then(|count| u64::try_from(count).ok());
        let bytes = constant.and_then(|count| count.checked_mul(unit));
        let may_shrink = program[site].is_growing;
        let fixed =
            bytes.filter(|bytes| !may_shrink && bytes / shape.element_bytes <= shape.room());
        let divisor = counts.iter().fold(0, |all, &count| gcd(all, program.divisor(count)));
        shape.grain = gcd(shape.element_bytes, fixed.unwrap_or(divisor.saturating_mul(unit)));
        let limit = self.settings.capacity.object_length.max(1);
        let extent = fixed.map(|bytes| Extent::Fixed(bytes / shape.grain)).unwrap_or_else(|| {
            let largest = counts.iter().map(|&count| self.largest(count)).max().unwrap_or(0);
            let by_type = u128::from(largest) * u128::from(unit);
            let by_limit = u128::from(limit) * u128::from(shape.element_bytes);
            Extent::UpTo(
                (by_type.min(by_limit).min(LARGEST_BLOCK) / u128::from(shape.grain)) as u64,
            )
        });
        shape.capacity = extent.most().div_ceil(shape.element_bytes / shape.grain).max(1);
        Shape { extents: vec![extent], may_have_tail: limit > MAX_LENGTH && !may_shrink, ..shape }
    }

    /// The layout of a block's elements: the one written, or else the largest that it is used as.
    /// `None` if there is none, or if a flexible array makes it longer than its type.
    fn element(&self, site: SiteId, usage: &Usage) -> Option<LayoutId> {
        let program = self.program;
        let is_record = |layout: LayoutId| matches!(program[layout], Layout::Record { .. });
        let used = usage
            .views
            .iter()
            .copied()
            .rev()
            .max_by_key(|&one| (program.bytes(one), is_record(one)));
        program[site].element.or(used).filter(|&layout| match &program[layout] {
            Layout::Record { fields, .. } => fields
                .last()
                .is_none_or(|last| !matches!(program[last.layout], Layout::Array(_, 0))),
            _ => true,
        })
    }

    /// The most that a count can be. Where it is a negative number made unsigned, this is too
    /// small, so the run ends at a limit.
    fn largest(&self, count: Expr) -> u64 {
        let by_type = |value: Expr| {
            let Type::Scalar(scalar) = self.program[value].ty else { return u64::MAX };
            let ones = (!Word::zero(scalar.width())).unsigned() >> u32::from(scalar.is_signed());
            ones.try_into().unwrap_or(u64::MAX)
        };
        let constant =
            |value: Expr| self.constant([value]).and_then(|value| u64::try_from(value).ok());
        let by_parts = match self.program[count].node {
            Node::Constant(_) | Node::MaxSize => constant(count).unwrap_or(u64::MAX),
            Node::Convert(value) if by_type(value) < by_type(count) / 2 => self.largest(value),
            // The lesser of something and a constant.
            Node::Select(test, then, otherwise)
                if let Node::Binary(BinaryOp::Less, tested, limit) = self.program[test].node
                    && self.is_same_register(tested, then)
                    && let Some(most) = constant(otherwise)
                    && constant(limit) == Some(most) =>
            {
                most
            }
            Node::Select(_, then, otherwise) => self.largest(then).max(self.largest(otherwise)),
            Node::Binary(BinaryOp::Multiply, left, right) => {
                self.largest(left).saturating_mul(self.largest(right))
            }
            Node::Binary(BinaryOp::Divide, left, right) if let Some(by @ 1..) = constant(right) => {
                self.largest(left) / by
            }
            Node::Binary(BinaryOp::ShiftRight, left, right)
                if let Some(by @ 0..64) = constant(right) =>
            {
                self.largest(left) >> by
            }
            _ => u64::MAX,
        };
        by_parts.min(by_type(count))
    }

    fn is_same_register(&self, one: Expr, other: Expr) -> bool {
        match (&self.program[one].node, &self.program[other].node) {
            (&Node::Convert(one), &Node::Convert(other)) => self.is_same_register(one, other),
            (Node::Register(one), Node::Register(other)) => one == other,
            _ => false,
        }
    }
}
