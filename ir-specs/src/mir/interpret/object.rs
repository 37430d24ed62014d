//! The bytes of one object, kept sparsely, and which of them are whole pointers.

use super::Bytes;
use super::memory::Pointer;
use crate::mir::SiteId;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::ops::Range;

const PAGE: u64 = 32;

#[derive(Clone)]
pub(super) struct Object {
    pub(super) site: SiteId,
    pub(super) depth: i128,
    pub(super) address: u64,
    pub(super) size: u64,
    pub(super) extents: Vec<u64>,
    pub(super) is_alive: bool,
    /// How often it has been reset.
    pub(super) generation: u64,
    pub(super) data: Data,
}

#[derive(Clone)]
pub(super) struct Data {
    background: Background,
    pages: FxHashMap<u64, Page>,
    /// By their first byte. The bytes themselves hold the address.
    pub(super) pointers: BTreeMap<u64, Pointer>,
}

/// The bytes that no page holds.
#[derive(Clone)]
pub(super) enum Background {
    Filled(u8),
    Arbitrary(Bytes),
}

type Page = [Option<Byte>; PAGE as usize];

#[derive(Clone, Copy)]
pub(super) struct Byte {
    pub(super) value: u8,
    /// False for what an object held at first without being initialised, and for copies of that.
    pub(super) is_written: bool,
}

impl Background {
    pub(super) fn at(&self, offset: u64) -> Byte {
        match self {
            &Self::Filled(value) => Byte { value, is_written: true },
            Self::Arbitrary(bytes) => Byte { value: bytes(offset), is_written: false },
        }
    }
}

impl Data {
    pub(super) fn new(background: Background) -> Self {
        Self { background, pages: FxHashMap::default(), pointers: BTreeMap::new() }
    }

    pub(super) fn read(&self, offset: u64) -> Byte {
        let page = self.pages.get(&(offset / PAGE));
        let own = page.and_then(|page| page[(offset % PAGE) as usize]);
        own.unwrap_or_else(|| self.background.at(offset))
    }

    pub(super) fn write(&mut self, offset: u64, byte: Byte) {
        let page = self.pages.entry(offset / PAGE).or_insert([None; _]);
        page[(offset % PAGE) as usize] = Some(byte);
    }

    /// The pointers, of `size` bytes each, that have a byte in `range`.
    pub(super) fn pointers_over(&self, range: Range<u64>, size: u64) -> Vec<(u64, Pointer)> {
        let starts = range.start.saturating_sub(size - 1)..range.end;
        self.pointers.range(starts).map(|(&start, &pointer)| (start, pointer)).collect()
    }
}
