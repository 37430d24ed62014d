//! Which assumptions are in force, and the list of those that the program relies on.

use super::Translator;
use crate::mir::analysis::CallGraph;
use crate::mir::analysis::cycles::with_repetition;
use ir_specs::assumption::{Assumption, Reliance};
use ir_specs::ast;
use ir_specs::mir::{Kind, Lifetime, Program};
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

/// Leaks are looked for where a run ends, and in some loops.
pub const NO_ENDLESS_LEAK: &str = "a run that never ends loses no block";

impl Translator<'_> {
    pub(super) fn is_lifted(&self, assumption: Assumption) -> bool {
        self.ast.lifted.contains(&assumption)
    }

    /// Whether `assumption` is in force. If so, the program relies on it here.
    pub(super) fn assumes(&mut self, assumption: Assumption, span: Span, message: &str) -> bool {
        if !self.is_lifted(assumption) {
            self.rely(assumption, span, message);
        }
        !self.is_lifted(assumption)
    }

    /// Has every proof list `assumption`, even if it is lifted.
    pub(super) fn rely(&mut self, assumption: Assumption, span: Span, message: &str) {
        rely(&mut self.out.mir, assumption, span, message);
    }

    /// Takes over what the front end has assumed in the functions that were translated.
    pub(super) fn inherit_reliances(&mut self) {
        let is_reached = |function: &ast::FunctionId| self.known.functions.contains_key(function);
        for (function, reliance) in &self.ast.reliances {
            let can_tell =
                reliance.assumption != Assumption::ObjectsApart || self.known.compares_pointers;
            if can_tell && function.iter().all(is_reached) {
                Reliance::add(&mut self.out.mir.reliances, reliance.clone());
            }
        }
    }

    /// Notes the faults that the program might have, and that no check looks for.
    pub(super) fn note_unchecked(&mut self) {
        let mir = &self.out.mir;
        let block = mir.sites.values().find(|site| site.lifetime == Lifetime::Heap);
        let (block, calls) = (block.map(|site| site.span), CallGraph::new(mir));
        let recursion = calls.functions().find(|&function| calls.component(function).is_recursive);
        let recursion = recursion.map(|function| mir[function].span);
        let endless = first_loop(mir).or(recursion);
        let unwatched =
            if self.settings.refinement.finds_leaks_in_loops { recursion } else { endless };
        let leak = match self.out.is_on(CheckKind::Leak) {
            true => block.and(unwatched).map(|span| (span, NO_ENDLESS_LEAK)),
            false => block.map(|span| (span, "a block that is lost is no fault")),
        };
        if let Some((span, message)) = leak {
            self.rely(Assumption::NoLeaks, span, message);
        }
        if let Some(span) =
            endless.and(self.known.stack_block).or(recursion.and(self.known.large_local))
        {
            self.rely(Assumption::EnoughMemory, span, "the stack has room for any number of these");
        }
        if let Some(span) = endless {
            self.rely(Assumption::RunsEnd, span, "a run that never ends is no fault");
        }
    }
}

fn first_loop(program: &Program) -> Option<Span> {
    let mut statements = program.functions.values().flat_map(|one| with_repetition(&one.body));
    let is_head = |kind: &Kind| matches!(kind, Kind::Loop(_) | Kind::Label(_));
    statements.find(|(one, repeats)| *repeats && is_head(&one.kind)).map(|(one, _)| one.span)
}

pub(crate) fn rely(program: &mut Program, assumption: Assumption, span: Span, message: &str) {
    let reliance = Reliance { assumption, span: Some(span), message: message.into() };
    Reliance::add(&mut program.reliances, reliance);
}
