//! How each object is stored: its fields, its room, how many there are of it, and their tags.

use super::calls::{CallGraph, UNBOUNDED};
use super::escape::{self, Home, Reach};
use super::layout::{Cell, Layouts, Leaf};
use super::offsets::Footprint;
use super::points_to::{PointsTo, input_type};
use super::targets::{ObjectId, Source, Usage};
use cranelift_entity::PrimaryMap;
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use ir_specs::value::MAX_LENGTH;
use ir_specs::word::Word;
use num_integer::gcd;

/// A place that allocates at most this often gets room for all its objects.
const FEW_LIVES: u64 = 32;

pub(in crate::ast) struct Plan {
    pub name: String,
    pub span: Span,
    pub is_hidden: bool,
    pub home: Option<Home>,
    pub shape: Shape,
    pub storage: Storage,
    pub instances: u64,
    /// The tag of the first instance; the others follow. Zero if no pointer to it is ever made.
    pub first_tag: u64,
    /// Whether a pointer to it may be used after its life, or its life is watched for leaks.
    pub is_mortal: bool,
    /// Whether `free` accepts it.
    pub is_heap: bool,
    /// Whether one activation may make several that all live until it returns.
    pub piles_up: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ast) enum Storage {
    Single,
    /// One instance for each depth of recursion.
    Stacked,
    /// A new instance for each life, so that an old pointer never comes to mean a new object.
    Pool {
        may_run_out: bool,
    },
}

/// One instance: a row of elements that have the same leaves.
pub(in crate::ast) struct Shape {
    pub leaves: Vec<Leaf>,
    pub element_bytes: u64,
    /// The elements that there is room for.
    pub capacity: u64,
    /// Its size is the product of these and `grain`, in bytes.
    pub extents: Vec<Extent>,
    pub grain: u64,
    /// The size of what `Allocate` and `Length` count.
    pub counted_bytes: u64,
    /// Why it cannot be stored, which matters only if it is used.
    pub refusal: Option<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ast) enum Extent {
    Fixed(u64),
    /// Known at run time, and at most this.
    UpTo(u64),
}

impl Extent {
    pub(in crate::ast) fn most(self) -> u64 {
        let (Self::Fixed(most) | Self::UpTo(most)) = self;
        most
    }
}

impl Shape {
    /// The bytes of a leaf in all elements.
    pub(in crate::ast) fn footprint(&self, leaf: &Leaf) -> Footprint {
        leaf.footprint(if self.capacity > 1 { self.element_bytes } else { 0 })
    }

    pub(in crate::ast) fn is_fixed(&self) -> bool {
        self.extents.iter().all(|extent| matches!(extent, Extent::Fixed(_)))
    }

    /// The most that the product of the extents can be.
    pub(in crate::ast) fn most_grains(&self) -> u64 {
        self.capacity.saturating_mul(self.element_bytes) / self.grain
    }

    /// The most elements for which every column still fits an array.
    fn room(&self) -> u64 {
        MAX_LENGTH / self.leaves.iter().map(Leaf::count).max().unwrap_or(1)
    }
}

pub(super) fn plan_objects(
    layouts: Layouts,
    pointers: &PointsTo,
    calls: &CallGraph,
) -> PrimaryMap<ObjectId, Plan> {
    let reaches = escape::reaches(layouts.program, pointers, calls);
    let planner = Planner { layouts, program: layouts.program, pointers, calls };
    let mut next_tag = 1;
    let plans = pointers.objects.iter().map(|(object, usage)| {
        let mut plan = planner.plan(object, reaches[object]);
        if usage.is_addressed {
            plan.first_tag = next_tag;
            next_tag += plan.instances;
        }
        plan
    });
    plans.collect()
}

struct Planner<'a> {
    layouts: Layouts<'a>,
    program: &'a Program,
    pointers: &'a PointsTo,
    calls: &'a CallGraph,
}

impl Planner<'_> {
    fn plan(&self, object: ObjectId, reach: Reach) -> Plan {
        let usage = &self.pointers.objects[object];
        let (name, span, is_hidden) = self.describe(usage);
        let home = escape::home(self.program, self.pointers, object);
        let is_on = |kind| self.layouts.settings.checks.is_on(kind, self.program.language);
        let is_heap = matches!(usage.source, Source::Allocation(site)
            if matches!(self.program[site].kind, ExprKind::Allocate { lifetime: Lifetime::Heap, .. }));
        let escapes = reach == Reach::Afterlife && !matches!(usage.source, Source::Temporary(_));
        let piles_up = matches!(usage.source, Source::Allocation(_))
            && home.is_some()
            && usage.sites.iter().any(|&(body, site)| self.repeats(body, site));
        let (storage, instances) = match (&home, usage.source) {
            (Some((function, _)), _) if !(piles_up || escapes && is_on(CheckKind::Pointer)) => {
                if reach > Reach::Activation && self.calls.component(Some(*function)).is_recursive {
                    (Storage::Stacked, u64::from(self.layouts.settings.capacity.depth) + 1)
                } else {
                    (Storage::Single, 1)
                }
            }
            (_, Source::Input(_, level @ 1..)) => (
                Storage::Pool { may_run_out: false },
                self.layouts.settings.array_size.saturating_pow(level).max(1),
            ),
            _ => self.pool(&self.lives(usage, &home)),
        };
        let mut plan = Plan {
            shape: self.shape(usage, span),
            name,
            span,
            is_hidden,
            home,
            storage,
            instances,
            first_tag: 0,
            is_mortal: escapes || is_heap && (usage.is_freed || is_on(CheckKind::Leak)),
            is_heap,
            piles_up,
        };
        plan.fit_arrays();
        plan
    }

    fn describe(&self, usage: &Usage) -> (String, Span, bool) {
        let program = self.program;
        match usage.source {
            Source::Variable(variable)
            | Source::Argument(variable)
            | Source::Input(variable, _) => {
                let Variable { ref name, span, is_hidden, .. } = program[variable];
                let level = if let Source::Input(_, level) = usage.source { level } else { 0 };
                (format!("{name}{}", "[]".repeat(level as usize)), span, is_hidden)
            }
            Source::Temporary(value) => ("copy".into(), program[value].span, true),
            Source::Result(function) => ("rv".into(), program[function].span, false),
            Source::Function(function) => {
                (program[function].name.clone(), program[function].span, true)
            }
            Source::Allocation(_) | Source::Class(_) => {
                let site = usage.sites[0].1;
                let record = self.element_type(usage, site).and_then(|ty| match program[ty] {
                    Type::Record(record) => Some(program[record].name.clone()),
                    _ => None,
                });
                let name = record.filter(|name| !name.is_empty()).or(usage.namesake.clone());
                (name.unwrap_or_else(|| "block".into()), program[site].span, false)
            }
        }
    }

    fn repeats(&self, body: super::Body, site: ExprId) -> bool {
        let outline = &self.pointers.outlines[&body];
        outline.repeats(outline.position(Child::Expression(site)))
    }

    /// How often each place that creates the object can run.
    fn lives(&self, usage: &Usage, home: &Option<Home>) -> Vec<u64> {
        let runs =
            |body, repeats| if repeats { UNBOUNDED } else { self.calls.component(body).runs };
        match (usage.source, home) {
            (Source::Allocation(_) | Source::Class(_), _) => usage
                .sites
                .iter()
                .map(|&(body, site)| runs(body, self.repeats(body, site)))
                .collect(),
            (Source::Variable(variable), &Some((function, _))) => {
                let outline = &self.pointers.outlines[&Some(function)];
                let repeats =
                    outline.declaration(variable).is_some_and(|at| outline.repeats(at.position));
                vec![runs(Some(function), repeats)]
            }
            _ => vec![1],
        }
    }

    fn pool(&self, lives: &[u64]) -> (Storage, u64) {
        let limit = u64::from(self.layouts.settings.capacity.heap_objects).max(1);
        let room = |&lives: &u64| if lives <= FEW_LIVES { lives } else { lives.min(limit) };
        let instances: u64 = lives.iter().map(room).sum();
        match lives.iter().any(|lives| room(lives) < *lives) {
            false if instances <= 1 => (Storage::Single, 1),
            may_run_out => (Storage::Pool { may_run_out }, instances),
        }
    }

    fn shape(&self, usage: &Usage, span: Span) -> Shape {
        let program = self.program;
        let mut shape = match usage.source {
            Source::Variable(variable) | Source::Argument(variable) => {
                self.declared(program[variable].ty, Vec::new(), span)
            }
            Source::Temporary(value) => self.declared(program[value].ty, Vec::new(), span),
            Source::Result(function) => self.declared(program[function].result, Vec::new(), span),
            Source::Input(parameter, level) => {
                let ty = input_type(program, parameter, level).expect("the input exists");
                let is_array = ty == program[parameter].ty;
                self.declared(ty, if is_array { Vec::new() } else { vec![Length::Open] }, span)
            }
            Source::Allocation(_) | Source::Class(_) => self.allocated(usage, usage.sites[0].1),
            Source::Function(_) => return Shape::row(Vec::new(), 1, vec![Extent::Fixed(0)]),
        };
        if matches!(program.language, Language::C | Language::Cpp) {
            self.fit_accesses(&mut shape, usage);
        }
        shape
    }

    /// An array of `lengths` of `ty`.
    fn declared(&self, ty: TypeId, mut lengths: Vec<Length>, span: Span) -> Shape {
        let settings = self.layouts.settings;
        let (inner, element) = self.layouts.peel(ty);
        lengths.extend(inner);
        let mut refusal = None;
        let mut extent = |length: Length| match (length, self.layouts.length(length)) {
            (Length::Fixed(length), _) => Extent::Fixed(length),
            (Length::Computed(length), None) => {
                Extent::UpTo(settings.capacity.object_length.min(self.largest(length)))
            }
            (Length::Computed(_), Some(value @ 1..)) => {
                Extent::Fixed(value.try_into().unwrap_or(u64::MAX))
            }
            (Length::Open, _) if settings.array_size > 0 => Extent::Fixed(settings.array_size),
            (_, value) => {
                let at =
                    if let Length::Computed(at) = length { self.program[at].span } else { span };
                let message = format!("an array cannot have {} elements", value.unwrap_or(0));
                let help = format!("`MAXSIZE` is {}; `--array-size` sets it", settings.array_size);
                refusal = Some(Diagnostic::error(at, message).with_help(help));
                Extent::Fixed(1)
            }
        };
        let extents = lengths.into_iter().map(&mut extent).collect();
        let shape = Shape::row(self.layouts.leaves(element), self.layouts.grain(element), extents);
        Shape { refusal, counted_bytes: shape.grain, ..shape }
    }

    fn allocated(&self, usage: &Usage, site: ExprId) -> Shape {
        let ExprKind::Allocate { count, .. } = self.program[site].kind else {
            unreachable!("only an allocation is the site of one")
        };
        let counted_bytes = self.layouts.grain(self.layouts.pointee(site)).max(1);
        let mut shape = match self.element_type(usage, site) {
            Some(ty) => Shape::row(self.layouts.leaves(ty), self.layouts.grain(ty), Vec::new()),
            None => {
                let size =
                    usage.accesses.keys().fold(8, |size, access| gcd(size, access.cells.bytes));
                Shape::row(vec![Leaf::raw(0, size, size)], size, Vec::new())
            }
        };
        let constant = self.layouts.constant(count).and_then(|count| u64::try_from(count).ok());
        let bytes = constant.and_then(|count| count.checked_mul(counted_bytes));
        let fixed = bytes.filter(|bytes| bytes / shape.element_bytes <= shape.room());
        let divisor = fixed.unwrap_or(self.layouts.divisor(count).saturating_mul(counted_bytes));
        shape.grain = gcd(shape.element_bytes, divisor);
        let extent = fixed.map(|bytes| Extent::Fixed(bytes / shape.grain)).unwrap_or_else(|| {
            let by_type = u128::from(self.largest(count)) * u128::from(counted_bytes);
            let limit = self.layouts.settings.capacity.object_length.max(1);
            let by_limit = u128::from(limit) * u128::from(shape.element_bytes);
            Extent::UpTo((by_type.min(by_limit) / u128::from(shape.grain)).min(1 << 62) as u64)
        });
        shape.capacity = extent.most().div_ceil(shape.element_bytes / shape.grain).max(1);
        Shape { extents: vec![extent], counted_bytes, ..shape }
    }

    /// The type of an allocation's elements: the one written, or else the largest that it is used
    /// as. `None` if there is none, or if a flexible array makes it longer than its type.
    fn element_type(&self, usage: &Usage, site: ExprId) -> Option<TypeId> {
        let written = self.layouts.peel(self.layouts.pointee(site)).1;
        let is_data = |ty: &TypeId| !matches!(self.program[*ty], Type::Void | Type::Function);
        let used = usage.views.iter().copied().filter(is_data).rev().max_by_key(|&ty| {
            (self.layouts.grain(ty), matches!(self.program[ty], Type::Record(_)))
        });
        Some(written).filter(is_data).or(used).filter(|&ty| match self.program[ty] {
            Type::Record(record) => self.program[record].fields.last().is_none_or(|last| {
                !matches!(self.program[last.ty], Type::Array(_, Length::Open | Length::Fixed(0)))
            }),
            _ => true,
        })
    }

    /// The most that a count can be. Where it is a negative number made unsigned, this is too
    /// small, so the run ends at a limit.
    fn largest(&self, count: ExprId) -> u64 {
        let by_type = |value: ExprId| {
            let Some(scalar) = self.layouts.scalar(self.program[value].ty) else { return u64::MAX };
            let ones = (!Word::zero(scalar.width())).unsigned() >> u32::from(scalar.is_signed());
            ones.try_into().unwrap_or(u64::MAX)
        };
        let by_parts = match self.program[count].kind {
            ExprKind::Constant(value) => value.try_into().unwrap_or(u64::MAX),
            ExprKind::Convert(value) if by_type(value) < by_type(count) / 2 => self.largest(value),
            ExprKind::Then(_, Some(value)) => self.largest(value),
            // The lesser of something and a constant.
            ExprKind::Conditional(test, then, otherwise)
                if let ExprKind::Binary(BinaryOp::Less, tested, limit) =
                    self.program[test].kind
                    && self.is_same_variable(tested, then)
                    && let Some(most @ 0..) = self.layouts.constant(otherwise)
                    && self.layouts.constant(limit) == Some(most) =>
            {
                most.try_into().unwrap_or(u64::MAX)
            }
            ExprKind::Binary(BinaryOp::Multiply, left, right) => {
                self.largest(left).saturating_mul(self.largest(right))
            }
            ExprKind::Binary(BinaryOp::Divide, left, right)
                if let Some(by @ 1..) = self.layouts.constant(right) =>
            {
                (i128::from(self.largest(left)) / by) as u64
            }
            ExprKind::Binary(BinaryOp::ShiftRight, left, right)
                if let Some(by @ 0..64) = self.layouts.constant(right) =>
            {
                self.largest(left) >> by
            }
            _ => u64::MAX,
        };
        by_parts.min(by_type(count))
    }

    fn is_same_variable(&self, one: ExprId, other: ExprId) -> bool {
        match (&self.program[one].kind, &self.program[other].kind) {
            (&ExprKind::Convert(one), &ExprKind::Convert(other)) => {
                self.is_same_variable(one, other)
            }
            (ExprKind::Variable(one), ExprKind::Variable(other)) => one == other,
            _ => false,
        }
    }

    /// Makes room for what the program keeps where its types have none: pointers among integers,
    /// and data in padding.
    fn fit_accesses(&self, shape: &mut Shape, usage: &Usage) {
        let gaps = padding(&shape.leaves, 0, 0, shape.element_bytes);
        // A block without a written type may serve several, as when all come from one allocator.
        let is_guessed = matches!(usage.source, Source::Allocation(site)
            if self.program[self.layouts.pointee(site)] == Type::Void);
        let has_home = |access: Footprint| {
            let leaves = shape.leaves.iter().chain(&gaps);
            let met: Vec<&Leaf> =
                leaves.filter(|leaf| shape.footprint(leaf).overlaps(access)).collect();
            let homes = met.iter().filter(|leaf| leaf.holds_pointers()).count();
            if is_guessed { homes == met.len() } else { homes > 0 }
        };
        let size = u64::from(self.program.pointer_bytes);
        let bytes = shape.capacity.saturating_mul(shape.element_bytes);
        let mut accesses = usage.accesses.iter();
        if bytes >= size && accesses.any(|(&at, access)| access.as_pointer && !has_home(at)) {
            shape.leaves = vec![Leaf::cells(0, size, size, Cell::Mixed)];
            (shape.capacity, shape.element_bytes) = (bytes.div_ceil(size), size);
            return;
        }
        let is_used =
            |gap: &Leaf| usage.accesses.keys().any(|at| at.overlaps(shape.footprint(gap)));
        shape.leaves.extend(gaps.into_iter().filter(is_used).collect::<Vec<_>>());
    }
}

/// The bytes from `start` to `end` that are in none of `leaves`, which lie there and share their
/// first `depth` dimensions.
fn padding(leaves: &[Leaf], depth: usize, start: u64, end: u64) -> Vec<Leaf> {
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
            gaps.extend(padding(&rest[..inside], depth + 1, first.offset, element_end));
            covered = first.offset.saturating_add(dimension.stride.saturating_mul(dimension.count));
        }
        rest = &rest[inside..];
    }
    gaps.extend(gap(covered, end));
    gaps
}

impl Shape {
    fn row(leaves: Vec<Leaf>, element_bytes: u64, extents: Vec<Extent>) -> Self {
        let element_bytes = element_bytes.max(1);
        let capacity = extents.iter().fold(1u64, |all, extent| all.saturating_mul(extent.most()));
        Self {
            leaves,
            element_bytes,
            capacity: capacity.max(1),
            extents,
            grain: element_bytes,
            counted_bytes: element_bytes,
            refusal: None,
        }
    }
}

impl Plan {
    /// Gives up instances or elements until every column fits an array.
    fn fit_arrays(&mut self) {
        let (room, shape) = (self.shape.room(), &mut self.shape);
        if !shape.is_fixed() {
            if self.storage == (Storage::Pool { may_run_out: true }) {
                self.instances = self.instances.min(room.isqrt().max(room / shape.capacity)).max(1);
            }
            shape.capacity = shape.capacity.min(room / self.instances).max(1);
        }
        if let Storage::Pool { may_run_out: true } = self.storage {
            self.instances = self.instances.min(room / shape.capacity).max(1);
        }
        if shape.capacity.saturating_mul(self.instances) > room {
            let message = format!("`{}` is too large", self.name);
            let help = format!("an array holds at most {MAX_LENGTH} elements");
            shape.refusal.get_or_insert(Diagnostic::error(self.span, message).with_help(help));
            (shape.leaves, shape.capacity, self.instances) = (Vec::new(), 1, 1);
        }
    }
}
