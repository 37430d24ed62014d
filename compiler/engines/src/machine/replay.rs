//! Replays a run that is too long for the interpreter of `core`.

use super::compile::compile;
use super::{Machine, Source};
use crate::{GaveUp, Task};
use cranelift_entity::SecondaryMap;
use ir_specs::core;
use ir_specs::origin::InputId;
use ir_specs::run::{Choices, Outcome};
use ir_specs::value::Value;
use passes::registry;
use passes::settings::{Quantifiers, Selection, Settings};

/// Runs `program` to its end, after no pass but those that `cfg` needs. `None` if the machine cannot.
pub fn run_quickly(
    task: &Task,
    program: &core::Program,
    choices: &Choices,
) -> Result<Option<Outcome>, GaveUp> {
    let passes = Selection { only: Some([].into()), ..Selection::default() };
    let settings = Settings { passes, quantifiers: Quantifiers::Loop, ..task.settings.clone() };
    let program = registry::run_passes(program.clone(), &settings, &mut Vec::new());
    let mut program = passes::core::lower(&program.map_err(GaveUp::Because)?);
    // Steps only pace the checkpoints, so one on every cycle is enough.
    let order = program.reverse_postorder();
    let mut is_behind = vec![false; petgraph::visit::NodeIndexable::node_bound(&program.graph)];
    for &block in &order {
        is_behind[block.index()] = true;
        program.graph[block].starts_step = block == program.entry;
        let heads: Vec<_> =
            program.graph.neighbors(block).filter(|next| is_behind[next.index()]).collect();
        heads.into_iter().for_each(|head| program.graph[head].starts_step = true);
    }
    let Some(code) = compile(&program) else { return Ok(None) };
    let (mut machine, mut script) = (Machine::new(&code), Script::new(choices));
    loop {
        match machine.run(20_000, &mut script) {
            Outcome::OutOfFuel => task.checkpoint()?,
            outcome => return Ok(Some(outcome)),
        }
    }
}

pub(super) struct Script<'a> {
    choices: &'a Choices,
    uses: SecondaryMap<InputId, u32>,
}

impl<'a> Script<'a> {
    pub(super) fn new(choices: &'a Choices) -> Self {
        Self { choices, uses: SecondaryMap::new() }
    }
}

impl Source for Script<'_> {
    fn word(&mut self, input: InputId) -> u128 {
        let uses = self.array(input);
        self.element(input, uses, 0)
    }

    fn array(&mut self, input: InputId) -> u32 {
        let uses = self.uses[input];
        self.uses[input] = uses.saturating_add(1);
        uses
    }

    fn element(&mut self, input: InputId, uses: u32, index: u32) -> u128 {
        let value = self.choices.0.get(&input).and_then(|values| values.get(uses as usize));
        value.map_or(0, |value: &Value| value.element(index).unsigned())
    }
}
