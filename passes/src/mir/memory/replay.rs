//! From a run of `core` back to the run of `mir` that it stands for.
//!
//! `core` has an input for each copy of a statement and for each column of an object, where `mir`
//! has one for the statement and one for the object's bytes. So the run of `core` is watched, and
//! what it takes is written down in the order of time.

use super::object::Object;
use crate::mir::analysis::leaves::Leaf;
use cranelift_entity::SecondaryMap;
use ir_specs::core::{Instruction, Kind, Label, Observation};
use ir_specs::mir::{self, Bytes, SiteId};
use ir_specs::origin::InputId;
use ir_specs::term::{Environment, Term, Var};
use ir_specs::value::Value;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

/// What the inputs and the marks of one `core` stand for.
#[derive(Clone, Debug, Default)]
pub struct Replay {
    /// With the bytes that a unit of the value stands for, where that is the offset of a pointer.
    inputs: SecondaryMap<InputId, Option<(mir::InputId, u64)>>,
    marks: FxHashMap<Label, Event>,
}

#[derive(Clone, Debug)]
enum Event {
    /// An instance has been given this address.
    Placed(SiteId, Term),
    /// The instance with this index has been given arbitrary contents.
    Filled { input: mir::InputId, instance: Term, columns: Vec<Var>, rows: Arc<Rows> },
}

/// How the bytes of an instance lie in its columns.
#[derive(Debug)]
struct Rows {
    count: u64,
    bytes: u64,
    /// For each column, its leaf, whether its cells are signed, and the bytes that a unit of one
    /// stands for.
    leaves: Vec<(Leaf, bool, u64)>,
}

/// The arbitrary values of one run of `mir`.
#[derive(Default)]
pub struct Script {
    values: FxHashMap<mir::InputId, VecDeque<i128>>,
    contents: FxHashMap<mir::InputId, VecDeque<Bytes>>,
    addresses: FxHashMap<SiteId, VecDeque<u64>>,
    /// Whether all further values are zero. Otherwise the run is cut short where it needs one.
    pub is_complete: bool,
}

impl Script {
    /// The run in which every arbitrary value is zero.
    pub fn zeros() -> Self {
        Self { is_complete: true, ..Self::default() }
    }
}

impl Replay {
    /// Adds to `script` what a statement of `core` that has just run has taken.
    pub fn observe(&self, seen: Observation<'_>, state: &mut Environment<'_>, script: &mut Script) {
        match seen.statement.kind {
            Kind::Do(Instruction::Havoc(target, input))
                if let Some((input, unit)) = self.inputs[input] =>
            {
                let value = state.get(target).word().signed().wrapping_mul(unit.into());
                script.values.entry(input).or_default().push_back(value);
            }
            Kind::Label(label) => match self.marks.get(&label) {
                Some(&Event::Placed(site, address)) => script
                    .addresses
                    .entry(site)
                    .or_default()
                    .push_back(state.word(address).unsigned() as u64),
                Some(Event::Filled { input, instance, columns, rows }) => {
                    let instance = state.word(*instance).unsigned() as u64;
                    let cells = columns.iter().zip(&rows.leaves).map(|(&column, (leaf, ..))| {
                        let length = rows.count * leaf.count();
                        match state.get(column) {
                            Value::Array(all) => {
                                all.slice((instance * length) as u32, length).into()
                            }
                            word => word.clone(),
                        }
                    });
                    let (cells, rows): (Vec<Value>, _) = (cells.collect(), rows.clone());
                    let bytes = Rc::new(move |offset| rows.byte(&cells, offset));
                    script.contents.entry(*input).or_default().push_back(bytes);
                }
                None => {}
            },
            _ => {}
        }
    }

    /// Whether `core` makes assumptions of its own, about addresses.
    pub fn has_addresses(&self) -> bool {
        self.marks.values().any(|event| matches!(event, Event::Placed(..)))
    }

    pub(super) fn note_input(&mut self, own: InputId, input: mir::InputId, unit: u64) {
        self.inputs[own] = Some((input, unit));
    }

    pub(super) fn note_address(&mut self, mark: Label, site: SiteId, address: Term) {
        self.marks.insert(mark, Event::Placed(site, address));
    }

    pub(super) fn note_contents(
        &mut self,
        mark: Label,
        input: mir::InputId,
        object: &Object,
        instance: Term,
    ) {
        let (columns, leaves) = (object.columns.iter())
            .filter_map(|column| {
                let leaf =
                    (column.leaf.clone(), column.leaf.is_signed(), column.targets.unit.max(1));
                Some((column.data?, leaf))
            })
            .unzip();
        let shape = &object.plan.shape;
        let rows = Rows { count: shape.capacity, bytes: shape.element_bytes, leaves }.into();
        self.marks.insert(mark, Event::Filled { input, instance, columns, rows });
    }

    pub(super) fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.marks.values_mut().map(|event| {
            let (Event::Placed(_, term) | Event::Filled { instance: term, .. }) = event;
            term
        })
    }

    pub(super) fn variables_mut(&mut self) -> impl Iterator<Item = &mut Var> {
        self.marks.values_mut().flat_map(|event| match event {
            Event::Placed(..) => &mut [],
            Event::Filled { columns, .. } => &mut columns[..],
        })
    }
}

impl Rows {
    /// A byte that lies in no cell is zero.
    fn byte(&self, cells: &[Value], offset: u64) -> u8 {
        let (row, offset) = (offset / self.bytes, offset % self.bytes);
        let in_leaf = |((leaf, is_signed, unit), cells): (&(Leaf, bool, u64), &Value)| {
            let (mut index, mut within) = (row, offset.checked_sub(leaf.offset)?);
            for dimension in &leaf.dimensions {
                let position =
                    Some(within / dimension.stride).filter(|&at| at < dimension.count)?;
                (index, within) = (index * dimension.count + position, within % dimension.stride);
            }
            let cell = cells.element(index as u32).resize(128, *is_signed).unsigned();
            (within < leaf.bytes).then(|| (cell.wrapping_mul((*unit).into()) >> (within * 8)) as u8)
        };
        self.leaves
            .iter()
            .zip(cells)
            .take_while(|_| row < self.count)
            .find_map(in_leaf)
            .unwrap_or(0)
    }
}

impl mir::Oracle for Script {
    fn value(&mut self, input: mir::InputId, _: mir::Type) -> Option<i128> {
        self.values.get_mut(&input).and_then(VecDeque::pop_front).or(self.is_complete.then_some(0))
    }

    fn bytes(&mut self, input: mir::InputId) -> Option<Bytes> {
        let zeros = || self.is_complete.then(|| Rc::new(|_| 0u8) as Bytes);
        self.contents.get_mut(&input).and_then(VecDeque::pop_front).or_else(zeros)
    }

    fn address(&mut self, site: SiteId) -> Option<u64> {
        self.addresses.get_mut(&site)?.pop_front()
    }
}
