//! The seeded inputs of one run, for any stage.

use crate::report::values;
use cranelift_entity::SecondaryMap;
use ir_specs::mir::{self, Bytes};
use ir_specs::origin::{Input, InputId};
use ir_specs::run::Oracle;
use ir_specs::source::Sources;
use ir_specs::value::{Scalar, Type, Value};
use passes::sample::{Bias, Sampler};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// The elements of an input array beyond these are all the same.
const VARIED_ELEMENTS: u64 = 64;
const SHOWN_INPUTS: usize = 20;

pub(super) struct Inputs<'a> {
    seed: u64,
    sampler: Sampler<'a>,
    /// The first that were asked for, by their use and their input.
    asked: RefCell<BTreeMap<(usize, u32), String>>,
}

/// They, for one run of a `mir`.
struct Supply<'a> {
    inputs: &'a Inputs<'a>,
    program: &'a mir::Program,
    uses: SecondaryMap<mir::InputId, usize>,
}

/// The numbers in the source, which are where its conditions change.
pub(super) fn constants(sources: &Sources) -> Vec<i128> {
    let texts = sources.files.values().map(|file| &file.text);
    let words = texts.flat_map(|text| text.split(|c: char| !c.is_ascii_alphanumeric()));
    let numbers = words.filter_map(|word| {
        let word = word.trim_end_matches(['u', 'U', 'l', 'L']);
        let (digits, radix) = word.strip_prefix("0x").map_or((word, 10), |digits| (digits, 16));
        u64::from_str_radix(digits, radix).ok().map(i128::from)
    });
    numbers.chain([0]).collect::<BTreeSet<_>>().into_iter().collect()
}

impl<'a> Inputs<'a> {
    /// Half of the runs take only small numbers, since most preconditions want those.
    pub(super) fn new(seed: u64, constants: &'a [i128]) -> Self {
        let small = 1 + i128::from(seed / 2 % 8);
        let bias = if seed.is_multiple_of(2) {
            Bias::Between(-1, small)
        } else {
            Bias::Boundaries { small }
        };
        Self { seed, sampler: Sampler { bias, dictionary: constants }, asked: RefCell::default() }
    }

    pub(super) fn for_mir(&'a self, program: &'a mir::Program) -> impl mir::Oracle {
        Supply { inputs: self, program, uses: SecondaryMap::new() }
    }

    /// `name = value` for each of the first.
    pub(super) fn first(&self) -> Vec<String> {
        self.asked.borrow().values().cloned().collect()
    }

    fn draw(&self, input: u32, uses: usize, name: &str, ty: &Type) -> Value {
        let mut random =
            fastrand::Rng::with_seed(self.seed << 48 ^ u64::from(input) << 24 ^ uses as u64);
        let (value, mut asked) =
            (self.sampler.value(&mut random, ty, VARIED_ELEMENTS), self.asked.borrow_mut());
        if asked.len() < SHOWN_INPUTS {
            asked
                .entry((uses, input))
                .or_insert_with(|| format!("{name} = {}", values::text(ty, &value)));
        }
        value
    }
}

impl Oracle for Inputs<'_> {
    fn value(&self, id: InputId, input: &Input, uses: usize) -> Value {
        self.draw(id.as_u32(), uses, &input.name, &input.ty)
    }
}

impl Supply<'_> {
    fn draw(&mut self, input: mir::InputId, ty: Type) -> Value {
        self.uses[input] += 1;
        self.inputs.draw(input.as_u32(), self.uses[input] - 1, &self.program[input].name, &ty)
    }
}

impl mir::Oracle for Supply<'_> {
    fn value(&mut self, input: mir::InputId, ty: mir::Type) -> Option<i128> {
        let scalar =
            if let mir::Type::Scalar(own) = ty { own } else { Scalar::Signed(self.program.width) };
        Some(self.draw(input, scalar.into()).word().signed())
    }

    /// The bytes are those of an array of `int`s.
    fn bytes(&mut self, input: mir::InputId) -> Option<Bytes> {
        let size = u64::from(self.program.width.div_ceil(8));
        let words =
            self.draw(input, Type::array(Scalar::Signed(self.program.width), VARIED_ELEMENTS));
        Some(Rc::new(move |offset| {
            let word = words.element((offset / size).min(VARIED_ELEMENTS) as u32);
            (word.signed() >> (offset % size * 8)) as u8
        }))
    }
}
