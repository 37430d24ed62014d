//! All objects, their addresses, and pointers with provenance.
//!
//! This is the model that the C standard's study group calls PNVI-ae: an integer has no provenance,
//! and a cast finds the object at its address among those that have been exposed.

use super::Oracle;
use super::object::{Background, Byte, Data, Object};
use crate::mir::{Lifetime, Program, RESERVED, SiteId};
use crate::word::Word;
use cranelift_entity::SecondaryMap;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// What the interpreter leaves free after each object that it places.
const GAP: u64 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pointer {
    /// By the order of birth.
    pub(super) object: Option<usize>,
    /// Without an object, the address, read as signed.
    pub(super) offset: i128,
}

/// Shared with snapshots until one side writes.
pub(super) type Objects = Rc<Vec<Rc<Object>>>;

pub(super) struct Memory {
    objects: Objects,
    /// The objects of the snapshot that is being looked back to. Later ones are seen as they are now.
    past: Option<Objects>,
    statics: SecondaryMap<SiteId, usize>,
    is_temporary: SecondaryMap<SiteId, bool>,
    /// The address and the number of each living object that is exposed.
    exposed: BTreeSet<(u64, usize)>,
    /// How many objects there were when each epoch began.
    epochs: BTreeMap<u32, usize>,
    next_address: u64,
    pointer_bytes: u64,
    /// What a dead object's bytes are replaced by, so that they take no room.
    nothing: Data,
}

impl Pointer {
    pub(super) const NULL: Self = Self { object: None, offset: 0 };
}

impl Memory {
    pub(super) fn new(program: &Program, array_size: u64, oracle: &mut dyn Oracle) -> Self {
        let mut memory = Self {
            objects: Rc::default(),
            past: None,
            statics: SecondaryMap::new(),
            is_temporary: SecondaryMap::new(),
            exposed: BTreeSet::new(),
            epochs: BTreeMap::new(),
            next_address: RESERVED << 12,
            pointer_bytes: program.pointer_bytes.into(),
            nothing: Data::new(Background::Filled(0)),
        };
        for (site, declared) in &program.sites {
            memory.is_temporary[site] = declared.lifetime == Lifetime::Temporary;
            let extent = |&extent| program.fold(extent, Some(array_size))?.try_into().ok();
            let extents = match &declared.lifetime {
                Lifetime::Static(all) => all.iter().map(|one| extent(one).unwrap_or(0)).collect(),
                Lifetime::Code => vec![0],
                _ => continue,
            };
            memory.statics[site] = memory.births();
            memory.allocate(
                program,
                (site, 0),
                extents,
                Background::Filled(0),
                oracle.address(site),
            );
        }
        memory
    }

    pub(super) fn births(&self) -> usize {
        self.objects.len()
    }

    pub(super) fn allocate(
        &mut self,
        program: &Program,
        (site, depth): (SiteId, i128),
        extents: Vec<u64>,
        background: Background,
        given: Option<u64>,
    ) -> Pointer {
        let size = extents.iter().fold(program.unit(site), |size, &one| size.saturating_mul(one));
        let mask = program[site].alignment - 1;
        let free = self.next_address.wrapping_add(mask) & !mask;
        self.next_address = free.wrapping_add(size).wrapping_add(GAP);
        let (address, number) = (self.wrapped(given.unwrap_or(free).into()), self.births());
        self.exposed.extend(given.map(|_| (address, number)));
        let data = Data::new(background);
        let object =
            Object { site, depth, address, size, extents, is_alive: true, generation: 0, data };
        Rc::make_mut(&mut self.objects).push(Rc::new(object));
        Pointer { object: Some(number), offset: 0 }
    }

    pub(super) fn kill(&mut self, pointer: Pointer) {
        let nothing = self.nothing.clone();
        if let (Some(number), Some(object)) = (pointer.object, self.get_mut(pointer)) {
            (object.is_alive, object.data) = (false, nothing);
            let address = object.address;
            self.exposed.remove(&(address, number));
        }
    }

    /// Kills the objects of `site` and `depth`, from number `first` on.
    pub(super) fn kill_all(&mut self, site: SiteId, first: usize, depth: i128) {
        for number in first..self.births() {
            if (self.objects[number].site, self.objects[number].depth) == (site, depth) {
                self.kill(Pointer { object: Some(number), offset: 0 });
            }
        }
    }

    pub(super) fn reset(&mut self, pointer: Pointer, background: Background) {
        if let Some(number) = pointer.object {
            let object = Rc::make_mut(&mut Rc::make_mut(&mut self.objects)[number]);
            (object.generation, object.data) = (object.generation + 1, Data::new(background));
        }
    }

    pub(super) fn overwrite(&mut self, pointer: Pointer, background: Background) {
        if let Some(object) = self.get_mut(pointer) {
            object.data = Data::new(background);
        }
    }

    pub(super) fn begin_epoch(&mut self, epoch: u32) {
        self.epochs.insert(epoch, self.births());
    }

    pub(super) fn is_recent(&self, pointer: Pointer, epoch: u32) -> bool {
        pointer.object >= self.epochs.get(&epoch).copied()
    }

    pub(super) fn snapshot(&self) -> Objects {
        self.objects.clone()
    }

    /// Gives what was being looked at before.
    pub(super) fn look_at(&mut self, past: Option<Objects>) -> Option<Objects> {
        std::mem::replace(&mut self.past, past)
    }

    fn is_past(&self, number: usize) -> bool {
        let then = self.past.as_ref().and_then(|past| past.get(number));
        let is_same = |then: &Rc<Object>| then.generation == self.objects[number].generation;
        then.is_some_and(|then| !self.is_temporary[then.site] && is_same(then))
    }

    pub(super) fn get(&self, pointer: Pointer) -> Option<&Object> {
        let number = pointer.object?;
        let past = self.past.as_ref().filter(|_| self.is_past(number));
        Some(&past.unwrap_or(&self.objects)[number])
    }

    fn get_mut(&mut self, pointer: Pointer) -> Option<&mut Object> {
        let (number, is_past) = (pointer.object?, self.is_past(pointer.object?));
        let objects = self.past.as_mut().filter(|_| is_past).unwrap_or(&mut self.objects);
        Some(Rc::make_mut(&mut Rc::make_mut(objects)[number]))
    }

    pub(super) fn site(&self, pointer: Pointer) -> Option<SiteId> {
        self.get(pointer).map(|object| object.site)
    }

    pub(super) fn start_of(&self, site: SiteId) -> Pointer {
        Pointer { object: Some(self.statics[site]), offset: 0 }
    }

    pub(super) fn bare(&self, address: i128) -> Pointer {
        let address = Word::from_signed(self.pointer_bytes as u32 * 8, address);
        Pointer { object: None, offset: address.signed() }
    }

    fn wrapped(&self, address: i128) -> u64 {
        Word::from_signed(self.pointer_bytes as u32 * 8, address).unsigned() as u64
    }

    /// An offset does not wrap, so a pointer that has gone far does not come back into its object.
    pub(super) fn moved(&self, pointer: Pointer, count: Word, stride: u64) -> Pointer {
        let offset = pointer.offset.wrapping_add(count.signed().wrapping_mul(stride.into()));
        if pointer.object.is_some() { Pointer { offset, ..pointer } } else { self.bare(offset) }
    }

    pub(super) fn address(&self, pointer: Pointer) -> u64 {
        let base = self.get(pointer).map_or(0, |object| object.address);
        self.wrapped(pointer.offset.wrapping_add(base.into()))
    }

    pub(super) fn expose(&mut self, pointer: Pointer) -> u64 {
        if let Some(object) = self.get(pointer).filter(|object| object.is_alive) {
            self.exposed.extend(pointer.object.map(|number| (object.address, number)));
        }
        self.address(pointer)
    }

    /// The pointer that an integer is cast to.
    pub(super) fn at(&self, address: u64) -> Pointer {
        match self.exposed.range(..=(address, usize::MAX)).next_back() {
            Some(&(start, number)) if address - start <= self.objects[number].size => {
                Pointer { object: Some(number), offset: (address - start).into() }
            }
            _ => self.bare(address.into()),
        }
    }

    pub(super) fn is_whole(&self, pointer: Pointer, bytes: i128) -> bool {
        pointer.offset == 0 && self.get(pointer).is_some_and(|object| bytes == object.size.into())
    }

    /// Like all that follow, for an access that is known to be good.
    fn data(&self, at: Pointer) -> &Data {
        self.get(at).map_or(&self.nothing, |object| &object.data)
    }

    /// The data at `at`, in which the pointers over the next `bytes` bytes have become plain bytes.
    fn overwritten(&mut self, at: Pointer, bytes: u64) -> &mut Data {
        let (start, size) = (at.offset as u64, self.pointer_bytes);
        let lost = self.data(at).pointers_over(start..start + bytes, size);
        for &(first, pointer) in &lost {
            if first < start || first + size > start + bytes {
                self.expose(pointer);
            }
        }
        let data = &mut self.get_mut(at).expect("the access is good").data;
        lost.iter().for_each(|(first, _)| _ = data.pointers.remove(first));
        data
    }

    pub(super) fn read_integer(&mut self, at: Pointer, bytes: u64) -> u128 {
        let range = at.offset as u64..at.offset as u64 + bytes;
        for (_, pointer) in self.data(at).pointers_over(range.clone(), self.pointer_bytes) {
            self.expose(pointer);
        }
        let data = self.data(at);
        range.rev().fold(0, |bits, offset| bits << 8 | u128::from(data.read(offset).value))
    }

    pub(super) fn read_pointer(&mut self, at: Pointer) -> Pointer {
        let (data, start) = (self.data(at), at.offset as u64);
        if let Some(&pointer) = data.pointers.get(&start) {
            return pointer;
        }
        let is_written = (start..start + self.pointer_bytes).any(|one| data.read(one).is_written);
        let address = self.read_integer(at, self.pointer_bytes) as u64;
        if is_written { self.at(address) } else { self.bare(address.into()) }
    }

    pub(super) fn write_integer(&mut self, at: Pointer, bytes: u64, bits: u128) {
        let data = self.overwritten(at, bytes);
        for (offset, value) in (at.offset as u64..).zip(bits.to_le_bytes()).take(bytes as usize) {
            data.write(offset, Byte { value, is_written: true });
        }
    }

    pub(super) fn write_pointer(&mut self, at: Pointer, pointer: Pointer) {
        self.write_integer(at, self.pointer_bytes, self.address(pointer).into());
        self.overwritten(at, 0).pointers.insert(at.offset as u64, pointer);
    }

    pub(super) fn fill(&mut self, at: Pointer, bytes: u64, with: Background) {
        if self.is_whole(at, bytes.into()) {
            return *self.overwritten(at, 0) = Data::new(with);
        }
        let data = self.overwritten(at, bytes);
        (0..bytes).for_each(|offset| data.write(at.offset as u64 + offset, with.at(offset)));
    }

    pub(super) fn copy(&mut self, to: Pointer, from: Pointer, bytes: u64) {
        if self.is_whole(to, bytes.into()) && self.is_whole(from, bytes.into()) {
            let data = self.data(from).clone();
            return *self.overwritten(to, 0) = data;
        }
        let (source, target, size) = (from.offset as u64, to.offset as u64, self.pointer_bytes);
        let range = source..source + bytes;
        let values: Vec<Byte> = range.clone().map(|offset| self.data(from).read(offset)).collect();
        let (whole, cut): (Vec<_>, Vec<_>) =
            (self.data(from).pointers_over(range, size).into_iter())
                .partition(|&(first, _)| first >= source && first + size <= source + bytes);
        cut.into_iter().for_each(|(_, pointer)| _ = self.expose(pointer));
        let data = self.overwritten(to, bytes);
        (target..).zip(values).for_each(|(offset, byte)| data.write(offset, byte));
        data.pointers.extend(whole.into_iter().map(|(first, one)| (first - source + target, one)));
    }

    /// The site of the first living block that nothing leads to, by mark and sweep.
    pub(super) fn lost(&self, program: &Program, roots: Vec<Pointer>) -> Option<SiteId> {
        let is_heap = |object: &Object| program[object.site].lifetime == Lifetime::Heap;
        let living = || self.objects.iter().enumerate().filter(|(_, object)| object.is_alive);
        let held = living().filter(|(_, one)| !is_heap(one) && !self.is_temporary[one.site]);
        let mut pending: Vec<usize> = held.map(|(number, _)| number).collect();
        pending.extend(roots.iter().filter_map(|root| root.object));
        let mut is_marked = vec![false; self.births()];
        while let Some(number) = pending.pop() {
            if !std::mem::replace(&mut is_marked[number], true) {
                let pointers = self.objects[number].data.pointers.values();
                pending.extend(pointers.filter_map(|pointer| pointer.object));
            }
        }
        let mut lost = living().filter(|&(number, object)| is_heap(object) && !is_marked[number]);
        lost.next().map(|(_, object)| object.site)
    }
}
