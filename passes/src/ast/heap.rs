//! Blocks: allocating, measuring, copying, filling and freeing them.

use super::Translator;
use ir_specs::assumption::Assumption;
use ir_specs::ast::{self, ExprId, ExprKind, TypeId};
use ir_specs::mir::*;
use ir_specs::origin::{Check, Event, Limit};
use ir_specs::source::Span;
use ir_specs::value::{MAX_LENGTH, Scalar};

/// The bytes of one object that any system has room for.
const USUAL_STACK: i128 = 1 << 20;
/// Likewise in each of many recursive calls.
const USUAL_FRAME: i128 = 1 << 12;
const USUAL_HEAP: i128 = 1 << 26;
/// The bytes that a process can address on any x86-64. Where `malloc` may fail, it must for more.
const ADDRESS_SPACE: i128 = 1 << 56;

impl Translator<'_> {
    pub(super) fn allocate(
        &mut self,
        allocation: ExprId,
        count: ExprId,
        zeroed: bool,
        lifetime: ast::Lifetime,
    ) -> Expr {
        let (ty, span) = (self.pointee(allocation), self.ast[allocation].span);
        if self.size_of(ty).1.is_some() {
            self.out.unsupported(span, "an allocation of variable-length arrays");
        }
        let [mut count] = self.operands([count]);
        let is_instance = zeroed
            && lifetime == ast::Lifetime::Collected
            && self.is_record(ty)
            && self.out.mir.fold(count, None) == Some(1);
        let known = self.known.classes.get(&ty).copied().filter(|_| is_instance);
        let site = known.unwrap_or_else(|| self.block_site(ty, lifetime, span));
        match is_instance {
            true => self.known.classes.insert(ty, site),
            false => self.known.nameless.insert(allocation, site),
        };
        let contents = match zeroed {
            true => Contents::Zero,
            false => {
                let input = self.out.input(self.out.mir[site].name.clone(), span);
                // What lasts for ever holds the arguments of `main`.
                (self.out.mir[site].lifetime != Lifetime::Forever).then(|| self.note_unset(input));
                Contents::Arbitrary(input)
            }
        };
        let into = self.out.mir.temporary("new", Type::Pointer, Scope::Statement);
        let may_fail = lifetime == ast::Lifetime::Heap
            && !self.assumes(Assumption::AllocationSucceeds, span, "allocation never gives null");
        if may_fail {
            self.out.settle([&mut count]);
        } else if !matches!(lifetime, ast::Lifetime::Heap | ast::Lifetime::Growing) {
            self.note_size(site, &[count]);
        }
        let allocate = Allocate { into, site, extents: vec![count], contents, depth: None };
        let mut kind = Kind::Allocate(allocate.into());
        if may_fail {
            let name = format!("{} fails", self.ast.sources.excerpt(span));
            let (fails, mir) = (self.out.arbitrary(&name, Type::BOOL, span), &mut self.out.mir);
            let (count, most) =
                (mir.convert(count, Type::Exact), ADDRESS_SPACE / i128::from(mir.unit(site)));
            let fits = mir.with_constant(BinaryOp::LessEqual, count, most);
            let condition = mir.implies(fits, fails);
            let null = Kind::Assign(into, self.out.mir.constant(0, Type::Pointer, span));
            let [then, otherwise] = [null, kind].map(|arm| vec![arm.at(self.out.span)]);
            kind = Kind::If { condition, then, otherwise };
        }
        self.out.emit(kind);
        if self.out.mir[site].lifetime.is_local() {
            self.frame.epilogue.push(Kind::ReleaseAll(site, None));
        }
        self.out.mir.read(into, span)
    }

    pub(super) fn outgrow(&mut self, span: Span) {
        let message = "this grows longer than the model allows".into();
        let check = Check { event: Event::Limit(Limit::ObjectLength), span, message };
        let never = self.out.mir.constant(0, Type::BOOL, span);
        self.out.emit(Kind::check(check, never));
    }

    /// Notes an object of `site` that may be too large for the stack, or for `new`.
    pub(super) fn note_size(&mut self, site: SiteId, extents: &[Expr]) {
        let mir = &self.out.mir;
        let most = if mir[site].lifetime.is_local() { USUAL_STACK } else { USUAL_HEAP };
        let bytes = extents.iter().try_fold(i128::from(mir.unit(site)), |bytes, &extent| {
            Some(bytes.saturating_mul(mir.fold(extent, None)?))
        });
        let is_real = self.ast.language != ast::Language::Psq && !self.is_launching();
        let Site { span, is_block, ref lifetime, .. } = mir[site];
        if !is_real || self.frame.is_specifying {
            return;
        } else if lifetime.is_local() && is_block {
            self.known.stack_block.get_or_insert(span);
        } else if lifetime.is_local() && bytes > Some(USUAL_FRAME) {
            self.known.large_local.get_or_insert(span);
        }
        if bytes.is_none_or(|bytes| bytes > most) {
            self.rely(Assumption::EnoughMemory, span, "there is room for an object of any size");
        }
    }

    fn block_site(&mut self, ty: TypeId, lifetime: ast::Lifetime, span: Span) -> SiteId {
        let is_read_only = lifetime == ast::Lifetime::ReadOnly;
        let is_growing = lifetime == ast::Lifetime::Growing;
        let is_hidden = is_growing || lifetime == ast::Lifetime::Separate;
        let allocator = match lifetime {
            ast::Lifetime::New { is_array } => allocator_of_new(is_array),
            _ => Allocator::Malloc,
        };
        let lifetime = match lifetime {
            ast::Lifetime::Heap | ast::Lifetime::New { .. } => Lifetime::Heap,
            ast::Lifetime::Frame | ast::Lifetime::ReadOnly => Lifetime::Frame(Scope::Block(0)),
            ast::Lifetime::Collected | ast::Lifetime::Separate | ast::Lifetime::Growing => {
                Lifetime::Forever
            }
        };
        let is_untyped = matches!(self.ast[ty], ast::Type::Void | ast::Type::Function);
        // `malloc` aligns for every type. What stands for an entry's argument is aligned for its own.
        let site = self.site("block", span, lifetime, ty);
        let alignment = if self.is_launching() {
            site.alignment
        } else {
            2 * u64::from(self.ast.pointer_bytes)
        };
        let element = (!is_untyped).then(|| self.layout(ty));
        self.add_site(Site {
            element,
            is_block: true,
            is_read_only,
            is_growing,
            is_hidden,
            allocator,
            alignment,
            ..site
        })
    }

    /// Calls a block after the place that it is first assigned to.
    pub(super) fn name_allocation(&mut self, mut value: ExprId, name: &str) {
        while let ExprKind::Then(_, Some(last)) | ExprKind::Conditional(_, last, _) =
            self.ast[value].kind
        {
            value = last;
        }
        if let Some(site) = self.known.nameless.remove(&self.uncast(value)) {
            self.out.mir.sites[site].name = name.into();
        }
    }

    /// `pointer` as it was before any casts between pointer types.
    pub(super) fn uncast(&self, mut pointer: ExprId) -> ExprId {
        while let ExprKind::Convert(inner) = self.ast[pointer].kind
            && matches!(self.ast.type_of(inner), ast::Type::Pointer(_))
        {
            pointer = inner;
        }
        pointer
    }

    pub(super) fn length(&mut self, pointer: ExprId, ty: TypeId, span: Span) -> Expr {
        let unit =
            if self.rules.counts_elements { self.size_of(self.pointee(pointer)).0 } else { 1 };
        let [pointer] = self.operands([pointer]);
        self.typed(Node::Size(pointer, unit.max(1)), ty, span)
    }

    /// Whether `count` elements from `pointer` on lie in a living object.
    pub(super) fn is_valid(&mut self, pointer: ExprId, count: ExprId, span: Span) -> Expr {
        let element = self.pointee(pointer);
        let (size, layout) = (self.size_of(element).0.max(1), self.element_layout(element));
        let mut operands = self.operands([pointer, count]);
        self.out.settle(&mut operands);
        let mir = &mut self.out.mir;
        let (first, count) = (operands[0], mir.convert(operands[1], Type::Exact));
        let others = mir.with_constant(BinaryOp::Subtract, count, 1);
        let last = mir.add(Node::Offset(first, others, size), Type::Pointer, span);
        let bytes = mir.constant(size, Type::Exact, span);
        // The two ends are tested as accesses, which is cheaper than a range of bytes.
        let [first_inside, last_inside] = [first, last].map(|end| {
            let end = Place::at(end, layout, Safety::Trusted, span);
            mir.add(Node::Inside(end.into(), bytes), Type::BOOL, span)
        });
        let conditions = [
            mir.with_constant(BinaryOp::GreaterEqual, count, 1),
            mir.with_constant(BinaryOp::LessEqual, count, MAX_LENGTH.into()),
            mir.has(Property::Alive, first),
            first_inside,
            last_inside,
        ];
        let is_data = mir.has(Property::Data, first);
        conditions.into_iter().fold(is_data, |all, next| mir.and(all, next))
    }

    /// Whether `bytes` bytes from `pointer` on lie in a living object. Neither may fault.
    pub(super) fn is_accessible(&mut self, pointer: Expr, bytes: Expr) -> Expr {
        let (layout, mir) = (self.unsigned(1), &mut self.out.mir);
        let (span, bytes) = (mir[pointer].span, mir.convert(bytes, Type::Exact));
        let at = Place::at(pointer, layout, Safety::Trusted, span);
        let is_inside = mir.add(Node::Inside(at.into(), bytes), Type::BOOL, span);
        let [is_data, is_alive] =
            [Property::Data, Property::Alive].map(|one| mir.has(one, pointer));
        let is_there = mir.and(is_alive, is_inside);
        mir.and(is_data, is_there)
    }

    /// `free`, `memmove`, `memcpy` or `memset`.
    pub(super) fn memory_effect(&mut self, effect: &ExprKind, span: Span) {
        let kind = match *effect {
            ExprKind::Free(pointer) => self.free(pointer, Allocator::Malloc, span),
            ExprKind::Delete { pointer, is_array } => {
                self.free(pointer, allocator_of_new(is_array), span)
            }
            ExprKind::CopyBytes { to, from, bytes, are_apart } => {
                let [mut target, mut source, mut bytes] = self.operands([to, from, bytes]);
                self.forbid_null([&mut target, &mut source], &mut bytes, span);
                if are_apart {
                    self.forbid_overlap(target, source, bytes, span);
                }
                self.confine_transfer([&mut target, &mut source, &mut bytes], span);
                let transfer = self.transfer(target, &[to, from], bytes, span);
                let from = Place { base: source, ..transfer.to.clone() };
                let undefined = self.undefined_read(&from);
                Kind::Copy(transfer.into(), from.into(), undefined)
            }
            ExprKind::FillBytes { to, value, bytes } => {
                let [mut target, mut byte, mut bytes] = self.operands([to, value, bytes]);
                self.forbid_null([&mut target], &mut bytes, span);
                self.confine_transfer([&mut target, &mut byte, &mut bytes], span);
                Kind::Fill(self.transfer(target, &[to], bytes, span).into(), byte)
            }
            _ => unreachable!("nothing else comes here"),
        };
        self.out.emit(kind);
    }

    fn free(&mut self, pointer: ExprId, allocator: Allocator, span: Span) -> Kind {
        let [mut pointer] = self.operands([pointer]);
        if self.rules.has_several_allocators
            && let Some(check) = Fault::ForeignBlock.check(&self.out.mir, span)
        {
            self.out.settle([&mut pointer]);
            let is_foreign = self.out.mir.has(Property::Foreign(allocator), pointer);
            let is_own = self.out.mir.not(is_foreign);
            self.out.emit(Kind::check(check, is_own));
        }
        self.confine_free(&mut pointer, span);
        Kind::Free { pointer, is_partial: true, span }
    }

    fn forbid_overlap(&mut self, target: Expr, source: Expr, bytes: Expr, span: Span) {
        let mir = &mut self.out.mir;
        let Some(check) = Fault::Overlap.check(mir, span) else { return };
        let (bytes, gap) =
            (mir.convert(bytes, Type::Exact), Type::Scalar(Scalar::Signed(mir.pointer_bits())));
        let [is_above, is_below] = [(target, source), (source, target)].map(|(high, low)| {
            let gap = mir.add(Node::Distance(high, low, 1), gap, span);
            let gap = mir.convert(gap, Type::Exact);
            mir.binary(BinaryOp::GreaterEqual, gap, bytes)
        });
        let (is_not_above, share_an_object) =
            (mir.not(is_above), mir.add(Node::SameObject(target, source), Type::BOOL, span));
        let are_apart = Kind::check(check, mir.implies(is_not_above, is_below));
        self.out.emit(Kind::when(share_an_object, vec![are_apart.at(self.out.span)]));
    }

    /// Its layout is the largest that one of `pointers` had and that `bytes` is a whole number of.
    fn transfer(&mut self, to: Expr, pointers: &[ExprId], bytes: Expr, span: Span) -> Transfer {
        let (divisor, mut layout) = (self.out.mir.divisor(bytes), self.unsigned(1));
        for &pointer in pointers {
            let own = self.element_layout(self.pointee(self.uncast(pointer)));
            let size = self.out.mir.bytes(own);
            if size > 1 && size >= self.out.mir.bytes(layout) && divisor.is_multiple_of(size) {
                layout = own;
            }
        }
        Transfer { to: Place::at(to, layout, self.unknown(), span), bytes, is_assignment: false }
    }
}

fn allocator_of_new(is_array: bool) -> Allocator {
    if is_array { Allocator::NewArray } else { Allocator::New }
}
