//! The call stack of a run whose `core` has no marks of calls, as in some saved sessions and dumps of
//! format version 1. It is read off the statements' positions, and off the depth of each recursion.

use super::frames::{Frame, Functions};
use ir_specs::source::Span;
use ir_specs::term::{Terms, Var};
use ir_specs::value::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The name of the variable that counts a recursion's frames. A jump follows each change of it.
const RECURSION_DEPTH: &str = "depth";

pub(super) struct Stack<'a> {
    functions: &'a Functions,
    top: Arc<Frame>,
    last: Option<Span>,
    /// The counter of each recursion.
    depths: BTreeMap<Var, u128>,
    /// Whether a counter has risen or fallen, until the jump that calls or returns.
    change: Option<bool>,
    is_entering: bool,
}

impl Functions {
    /// Whether a call of `caller` can lead to `callee`, perhaps through functions that run no statement.
    fn leads_to(&self, caller: Option<usize>, callee: Option<usize>) -> bool {
        let (mut pending, mut seen) = (Vec::from_iter(caller), BTreeSet::new());
        while let Some(next) = pending.pop() {
            match self.0.get(next).and_then(|function| function.callees.as_ref()) {
                Some(callees) if callee.is_some_and(|callee| callees.contains(&callee)) => {
                    return true;
                }
                Some(callees) => {
                    pending.extend(callees.iter().filter(|&&other| seen.insert(other)))
                }
                None => return callee.is_some(),
            }
        }
        caller.is_none()
    }
}

impl<'a> Stack<'a> {
    pub(super) fn new(functions: &'a Functions, top: Arc<Frame>) -> Self {
        Self { functions, top, last: None, depths: [].into(), change: None, is_entering: false }
    }

    /// The frame of the statement at `span`, which runs next.
    pub(super) fn at(&mut self, span: Span) -> Arc<Frame> {
        let last = self.last.replace(span);
        if last == Some(span) && !self.is_entering {
            return self.top.clone();
        }
        let function = self.functions.around(span);
        if !std::mem::take(&mut self.is_entering) {
            let frames = std::iter::successors(Some(&self.top), |frame| {
                frame.caller.as_ref().map(|(below, _)| below)
            });
            if let Some(frame) = frames.take(64).find(|frame| frame.function == function) {
                self.top = frame.clone();
                return self.top.clone();
            }
        }
        let mut call = last.unwrap_or(span);
        while let Some((below, at)) = self.top.caller.clone()
            && !self.functions.leads_to(self.top.function, function)
        {
            (self.top, call) = (below, at);
        }
        let (caller, depth) = (Some((self.top.clone(), call)), self.top.depth + 1);
        self.top = Arc::new(Frame { function, caller, depth });
        self.top.clone()
    }

    /// Sees that a variable which psqc made up has been set.
    pub(super) fn note(&mut self, terms: &Terms, variable: Var, value: &Value) {
        if let (RECURSION_DEPTH, Value::Word(depth)) = (&*terms[variable].name, value) {
            let old = self.depths.insert(variable, depth.unsigned()).unwrap_or(0);
            self.change = (old != depth.unsigned()).then_some(depth.unsigned() > old);
        }
    }

    /// Sees a jump, and says whether it is a recursive call or its return.
    pub(super) fn jump(&mut self) -> bool {
        let Some(has_risen) = self.change.take() else { return false };
        self.is_entering = has_risen;
        if let Some((below, at)) = self.top.caller.clone().filter(|_| !has_risen) {
            (self.top, self.last) = (below, Some(at));
        }
        true
    }
}
