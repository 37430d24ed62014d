//! The scalar fields that a layout is made of, as scalar replacement of aggregates finds them.

use super::offsets::{Congruence, Footprint, Strip};
use ir_specs::mir::{Field, Layout, LayoutId, Program};
use ir_specs::value::Scalar;
use num_integer::gcd;

/// A scalar field, with its copies in the arrays around it. No two leaves of a type overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::mir) struct Leaf {
    /// Such as `.corner.x`.
    pub path: String,
    pub offset: u64,
    pub bytes: u64,
    /// Outermost first.
    pub dimensions: Vec<Dimension>,
    pub cell: Cell,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::mir) struct Dimension {
    pub stride: u64,
    pub count: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::mir) enum Cell {
    Integer(Scalar),
    Pointer,
    /// A pointer or an integer of that size, as in a union.
    Mixed,
}

/// The leaves of `layout` by rising offset, without padding.
pub(in crate::mir) fn leaves(program: &Program, layout: LayoutId) -> Vec<Leaf> {
    let bytes = program.bytes(layout);
    match program[layout] {
        _ if bytes == 0 => Vec::new(),
        Layout::Integer { scalar, .. } => vec![Leaf::cells(0, bytes, bytes, Cell::Integer(scalar))],
        Layout::Pointer => vec![Leaf::cells(0, bytes, bytes, Cell::Pointer)],
        Layout::Opaque { .. } => vec![Leaf::raw(0, bytes, gcd(bytes, 8))],
        Layout::Array(element, count) => {
            let (mut leaves, stride) = (leaves(program, element), program.bytes(element));
            leaves
                .iter_mut()
                .for_each(|leaf| leaf.dimensions.insert(0, Dimension { stride, count }));
            leaves
        }
        Layout::Record { ref fields, .. } => record_leaves(program, fields),
    }
}

/// Leaves that cover every bit of `layout`, for copying and filling it.
pub(in crate::mir) fn cover(program: &Program, layout: LayoutId) -> Vec<Leaf> {
    let mut cover = leaves(program, layout);
    cover.extend(padding(&cover, program.bytes(layout)));
    cover.iter_mut().for_each(Leaf::widen);
    cover
}

fn record_leaves(program: &Program, fields: &[Field]) -> Vec<Leaf> {
    let mut fields: Vec<&Field> = fields.iter().collect();
    fields.sort_by_key(|field| field.offset);
    let (mut leaves, mut fields) = (Vec::new(), fields.into_iter().peekable());
    let end_of = |field: &Field| field.offset + program.bytes(field.layout);
    while let Some(first) = fields.next() {
        let (mut group, mut end) = (field_leaves(program, first), end_of(first));
        let mut is_shared = false;
        while let Some(next) = fields.next_if(|next| next.offset < end) {
            is_shared |= !group.is_empty();
            group.extend(field_leaves(program, next));
            end = end.max(end_of(next));
        }
        if is_shared {
            let path = group[0].path.clone();
            group = shared_cells(program, &group, first.offset, end - first.offset);
            group.iter_mut().for_each(|leaf| leaf.path.clone_from(&path));
        }
        leaves.extend(group);
    }
    leaves
}

fn field_leaves(program: &Program, field: &Field) -> Vec<Leaf> {
    let mut leaves = leaves(program, field.layout);
    for leaf in &mut leaves {
        leaf.offset += field.offset;
        if !field.name.is_empty() {
            leaf.path = format!(".{}{}", field.name, leaf.path);
        }
    }
    leaves
}

/// Uniform cells for `bytes` bytes at `offset`, in which `members` overlap.
fn shared_cells(program: &Program, members: &[Leaf], offset: u64, bytes: u64) -> Vec<Leaf> {
    let size = u64::from(program.pointer_bytes);
    if !members.iter().any(Leaf::holds_pointers) {
        let size = members.iter().fold(gcd(bytes, 16), |size, member| gcd(size, member.bytes));
        return vec![Leaf::raw(offset, bytes, size)];
    }
    let whole = bytes - bytes % size;
    let mut cells = vec![Leaf::cells(offset, whole, size, Cell::Mixed)];
    cells.extend((whole < bytes).then(|| Leaf::raw(offset + whole, bytes - whole, 1)));
    cells
}

/// The first `bytes` bytes, less those of `leaves`.
pub(super) fn padding(leaves: &[Leaf], bytes: u64) -> Vec<Leaf> {
    padding_within(leaves, 0, 0, bytes)
}

/// The bytes from `start` to `end` that are in none of `leaves`, which lie there and share their
/// first `depth` dimensions.
fn padding_within(leaves: &[Leaf], depth: usize, start: u64, end: u64) -> Vec<Leaf> {
    let (mut gaps, mut covered, mut rest) = (Vec::new(), start, leaves);
    let gap = |from: u64, to: u64| {
        let mut gap = Leaf { path: ".padding".into(), ..Leaf::raw(from, to.checked_sub(from)?, 1) };
        let outer = leaves.first().map_or(&[][..], |leaf| &leaf.dimensions[..depth]);
        gap.dimensions.splice(..0, outer.iter().copied());
        (from < to).then_some(gap)
    };
    while let Some(first) = rest.first() {
        gaps.extend(gap(covered, first.offset));
        let mut inside = 1;
        covered = first.offset + first.bytes;
        if let Some(dimension) = first.dimensions.get(depth) {
            let element_end = first.offset + dimension.stride;
            let is_inside =
                |leaf: &&Leaf| leaf.offset < element_end && leaf.dimensions.len() > depth;
            inside = rest.iter().take_while(is_inside).count().max(1);
            gaps.extend(padding_within(&rest[..inside], depth + 1, first.offset, element_end));
            covered = first.offset.saturating_add(dimension.stride.saturating_mul(dimension.count));
        }
        rest = &rest[inside..];
    }
    gaps.extend(gap(covered, end));
    gaps
}

impl Leaf {
    /// `bytes` bytes at `offset`, in cells of `size` bytes.
    pub(in crate::mir) fn cells(offset: u64, bytes: u64, size: u64, cell: Cell) -> Self {
        let repeated = (bytes > size).then(|| Dimension { stride: size, count: bytes / size });
        let dimensions = repeated.into_iter().collect();
        Self { path: String::new(), offset, bytes: size, dimensions, cell }
    }

    pub(in crate::mir) fn raw(offset: u64, bytes: u64, size: u64) -> Self {
        Self::cells(offset, bytes, size, Cell::Integer(Scalar::Unsigned(size as u32 * 8)))
    }

    /// One cell that holds a pointer or an integer.
    pub(in crate::mir) fn word(program: &Program) -> Self {
        Self::cells(0, program.pointer_bytes.into(), program.pointer_bytes.into(), Cell::Mixed)
    }

    pub(in crate::mir) fn holds_pointers(&self) -> bool {
        !matches!(self.cell, Cell::Integer(_))
    }

    /// Whether its cells keep fewer bits than its bytes have, as those of a `bool` do.
    pub(in crate::mir) fn is_narrow(&self) -> bool {
        matches!(self.cell, Cell::Integer(scalar) if u64::from(scalar.width()) < self.bytes * 8)
    }

    /// Whether its cells are extended by their sign, as the offsets of pointers are.
    pub(in crate::mir) fn is_signed(&self) -> bool {
        !matches!(self.cell, Cell::Integer(scalar) if !scalar.is_signed())
    }

    /// Makes its cells keep all bits.
    pub(in crate::mir) fn widen(&mut self) {
        if self.is_narrow() {
            self.cell = Cell::Integer(Scalar::Unsigned(self.bytes as u32 * 8));
        }
    }

    /// How many copies of the field there are.
    pub(in crate::mir) fn count(&self) -> u64 {
        self.dimensions.iter().fold(1, |count, dimension| count.saturating_mul(dimension.count))
    }

    /// Its bytes, in elements that repeat every `period` bytes, or with zero in a single one.
    pub(in crate::mir) fn footprint(&self, period: u64) -> Footprint {
        let start = Congruence::new(self.offset.into(), period);
        let mut footprint = Footprint {
            cells: Strip { start, bytes: self.bytes },
            extent: Strip { start, bytes: self.bytes },
        };
        for &Dimension { stride, count } in &self.dimensions {
            footprint.cells = footprint.cells.moved(Congruence::multiples(stride));
            footprint.extent.bytes =
                footprint.extent.bytes.saturating_add(stride.saturating_mul(count - 1));
        }
        footprint
    }
}
