//! Where the members of a record lie, by the System V ABI for x86, and the pragmas that change it.

use super::C;
use super::attribute::Attributes;
use super::class::Member;
use super::types::{Extent, Kind, Rank, Ty};
use crate::syntax::{SyntaxKind, SyntaxNode, tokens};
use ir_specs::ast::{BitField, Field, RecordId};
use rowan::TextRange;

/// A member that has yet to be placed.
pub(super) struct Request {
    pub(super) member: Member,
    pub(super) attributes: Attributes,
    pub(super) node: SyntaxNode,
}

/// From this offset on, `#pragma pack` allows members at most this alignment.
pub(super) type Packing = (u32, Option<u64>);

pub(super) const MISPLACED: &str = "the bytes of a class whose base is empty or ends in padding";

/// Pragmas that change what a program means, and are not modelled.
const REFUSED_PRAGMAS: [&str; 5] =
    ["weak", "redefine_extname", "scalar_storage_order", "ms_struct", "wrapv"];

impl C {
    /// Reads the pragmas in the preprocessed `text` of the present unit.
    pub(super) fn read_pragmas(&mut self, text: &str) {
        if !text.contains("pragma") {
            return;
        }
        let (mut limit, mut saved) = (None, Vec::new());
        for (_, range) in tokens(text, true).filter(|(kind, _)| *kind == SyntaxKind::Trivia) {
            let Some(directive) = text[range.clone()].strip_prefix('#') else { continue };
            let words = directive.split(|c: char| c != '_' && !c.is_alphanumeric());
            let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
            let number = words.last().and_then(|last| last.parse::<u64>().ok());
            let number = number.filter(|number| number.is_power_of_two());
            match words[..] {
                ["pragma", "pack"] => limit = None,
                ["pragma", "pack", "pop"] => limit = saved.pop().flatten(),
                ["pragma", "pack", "push"] => saved.push(limit),
                ["pragma", "pack", "push", _] if number.is_some() => {
                    saved.push(std::mem::replace(&mut limit, number));
                }
                ["pragma", "pack", _] if number.is_some() => limit = number,
                ["pragma", first, ..] | ["pragma", "GCC", "optimize", .., first]
                    if first == "pack"
                        || REFUSED_PRAGMAS.contains(&first.trim_start_matches('f')) =>
                {
                    let [start, end] = [range.start, range.end].map(|at| (at as u32).into());
                    let span = (self.builder.locate)(TextRange::new(start, end));
                    self.builder
                        .error(span, format!("psqc does not model `#{}`", directive.trim()));
                }
                _ => continue,
            }
            self.units[self.context.unit].packing.push((range.start as u32, limit));
        }
    }

    /// Completes `record`, which `node` defines.
    pub(super) fn lay_out(
        &mut self,
        record: RecordId,
        requests: Vec<Request>,
        attributes: &Attributes,
        node: &SyntaxNode,
    ) {
        let (packing, offset) = (&self.unit().packing, u32::from(node.text_range().start()));
        let in_force = packing[..packing.partition_point(|&(since, _)| since < offset)].last();
        let limit = in_force.and_then(|&(_, limit)| limit).unwrap_or(u64::MAX);
        let mut refusal = self.classes[record].refusal.or(attributes.refusal);
        let (mut members, mut fields) = (Vec::new(), Vec::new());
        // Positions and sizes are in bits.
        let (mut end, mut size, mut reach) = (0_u128, 0, 0);
        let mut record_alignment = attributes.alignment.unwrap_or(1);
        let mut tight = Vec::new();
        for Request { member, attributes: own, node } in requests {
            let bytes = self.member_size(&member, &node).unwrap_or_else(|name| {
                refusal = refusal.or(Some(name));
                1
            });
            let natural = self.alignment_of(member.ty);
            let packed = if attributes.is_packed || own.is_packed { 1 } else { natural };
            let alignment = packed.max(own.alignment.unwrap_or(1)).min(limit);
            let (unit, step) = (u128::from(bytes) * 8, u128::from(alignment) * 8);
            let free = if self.classes[record].is_union { 0 } else { end };
            // Any packing lets a bit-field start at the next bit, but none affects one without bits.
            let is_tight = member.bits.is_some()
                && own.alignment.is_none()
                && (attributes.is_packed || own.is_packed || limit != u64::MAX);
            let (start, width) = match member.bits.map(u128::from) {
                Some(0) if is_tight => (free.next_multiple_of(u128::from(natural) * 8), 0),
                Some(width) if width > 0 && (is_tight || free % step + width <= unit) => {
                    (free, width)
                }
                width => (free.next_multiple_of(step), width.unwrap_or(unit)),
            };
            end = start + width;
            size = size.max(end);
            if member.bits.is_some() && own.alignment.is_some() {
                refusal = refusal.or(Some("aligned bit-fields"));
            }
            if member.bits.is_some() && member.name.is_empty() {
                continue;
            }
            let (low, offset) = (start % step, start - start % step);
            match is_tight {
                true => tight.push((members.len(), start)),
                false => reach = reach.max(offset + unit),
            }
            let is_capped = is_tight && limit != u64::MAX;
            record_alignment =
                record_alignment.max(if is_capped { natural.min(limit) } else { alignment });
            fields.push(Field {
                name: member.name.clone(),
                ty: self.lower_type(member.ty),
                offset: (offset / 8) as u64,
                bit_field: member.bits.map(|width| BitField { low: low as u32, width }),
            });
            members.push(member);
        }
        let size =
            size.max(self.is_cpp().into()).next_multiple_of(u128::from(record_alignment) * 8);
        let mut has_units = true;
        for (position, start) in tight {
            has_units &= self
                .choose_unit(&mut members[position], &mut fields[position], start, size)
                .is_some();
        }
        if reach > size || !has_units {
            refusal = refusal.or(Some("bit-fields whose type reaches past their record"));
        } else if size >> 62 > 0 {
            refusal = refusal.or(Some("records of this size"));
        }
        let class = &mut self.classes[record];
        (class.is_complete, class.alignment, class.refusal) = (true, record_alignment, refusal);
        let layout = &mut self.builder.program.records[record];
        if refusal.is_none() {
            (class.members, layout.fields, layout.bytes) = (members, fields, (size / 8) as u64);
            layout.alignment = Some(record_alignment);
        }
    }

    /// Gives a packed bit-field, which begins at the bit `start` of a record of `size` bits, the type
    /// and the place of an integer that holds it and lies within the record. In C, all types that are
    /// wide enough promote alike.
    fn choose_unit(
        &mut self,
        member: &mut Member,
        field: &mut Field,
        start: u128,
        size: u128,
    ) -> Option<()> {
        let (width, declared) = (member.bits?, member.ty);
        let ranks = [Rank::Char, Rank::Short, Rank::Int, Rank::LongLong];
        let others = ranks.into_iter().filter_map(|rank| match declared.kind {
            Kind::Integer(_, sign) if !self.is_cpp() => {
                Some(Ty { kind: Kind::Integer(rank, sign), ..declared })
            }
            _ => None,
        });
        let (ty, offset) = [declared].into_iter().chain(others).find_map(|ty| {
let unit = u128::from(self.size_of(ty)?) * 8;
let is_whole = !matches!(ty.kind, Kind::Integer(rank, _) if u128::from(self.types.model.bits(rank)) < unit);
let mut offsets = [start - start % unit, start - start % 8, size.checked_sub(unit)?].into_iter();
let holds = |&at: &u128| at <= start && start + u128::from(width) <= at + unit && at + unit <= size;
Some((ty, offsets.find(holds).filter(|_| is_whole)?))
})?;
        (member.ty, field.ty, field.offset) = (ty, self.lower_type(ty), (offset / 8) as u64);
        field.bit_field = Some(BitField { low: (start - offset) as u32, width });
        Some(())
    }

    /// Notes whether GCC has a member of `record` within the size of its base, where psqc has none.
    pub(super) fn compare_layout_with_gcc(&mut self, record: RecordId) {
        let (class, layout) = (&self.classes[record], &self.builder.program[record]);
        let base = class
            .base
            .map(|base| (self.classes[base].data_bytes, self.builder.program[base].bytes));
        let is_misplaced = base.zip(class.members.get(1)).is_some_and(|((used, bytes), next)| {
            let step = if next.bits.is_some() {
                1
            } else {
                self.alignment_of(next.ty).min(class.alignment)
            };
            used.next_multiple_of(step) < bytes.next_multiple_of(step)
        });
        let data_bytes = match (base, class.members.last().zip(layout.fields.last())) {
            (_, None) => 0,
            (Some((used, _)), _) if class.members.len() == 1 => used,
            _ if !class.traits.lends_padding => layout.bytes,
            (_, Some((last, field))) => match field.bit_field {
                Some(bits) => field.offset + u64::from(bits.low + bits.width).div_ceil(8),
                None => field.offset + self.size_of(last.ty).unwrap_or(0),
            },
        };
        self.classes[record].data_bytes = data_bytes;
        self.classes[record].traits.is_misplaced |= is_misplaced;
    }

    /// Whether a cast lets a program see the bytes of a class whose layout is not GCC's.
    pub(super) fn exposes_layout(&self, from: Ty, to: Ty) -> bool {
        let Some((from, to)) = self.types.pointee(from).zip(self.types.pointee(to)) else {
            return false;
        };
        let [from, to] = [from, to].map(|ty| self.types.innermost(ty));
        (self.traits(from).is_misplaced || self.traits(to).is_misplaced)
            && self.distance_to_base(from, to).or(self.distance_to_base(to, from)).is_none()
    }

    /// The size of a member's type, or else the name of what is not modelled about it.
    fn member_size(&mut self, member: &Member, node: &SyntaxNode) -> Result<u64, &'static str> {
        let (ty, lowered) = (member.ty, self.lower_type(member.ty));
        if let (Some(bits), None) = (member.bits, self.unmodelled(ty)) {
            let available = match self.builder.program[lowered] {
                ir_specs::ast::Type::Integer(integer) => integer.bits,
                _ => u32::from(ty.kind == Kind::Bool),
            };
            if bits > available || bits == 0 && !member.name.is_empty() {
                return Err("bit-fields that do not fit their type");
            }
        }
        let bytes = match self.types.element(ty) {
            Some((element, Extent::Unknown)) => self.size_of(element).map(|_| 0),
            _ => self.size_of(ty).filter(|_| ty.kind != Ty::VOID.kind),
        };
        bytes.ok_or_else(|| {
            self.unmodelled(ty).unwrap_or_else(|| {
                self.error(node, format!("the size of `{}` is not known here", self.type_name(ty)));
                ""
            })
        })
    }
}
