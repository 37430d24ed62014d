//! The call stack of a run. `core` has no calls, so it is read off the statements' positions, and
//! off the depth of each recursion.

use ir_specs::ast::{self, Callee, ExprKind};
use ir_specs::source::Span;
use ir_specs::term::{Terms, Var};
use ir_specs::value::Value;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Functions(Vec<Function>);

#[derive(Clone, Serialize, Deserialize)]
struct Function {
    name: String,
    /// Where its text and its postconditions are.
    parts: Vec<Span>,
    /// `None` if it calls through a pointer.
    callees: Option<BTreeSet<usize>>,
}

/// One activation.
pub(crate) struct Frame {
    /// An index into [`Functions`]; `None` at the top level.
    pub(crate) function: Option<usize>,
    /// The frame below, and its statement that is in progress.
    pub(crate) caller: Option<(Arc<Frame>, Span)>,
    pub(crate) depth: usize,
}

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
    pub(crate) fn of(program: &ast::Program) -> Self {
        let each = program.functions.iter().map(|(id, function)| {
            let body = function.body.filter(|_| program.script != Some(id));
            let body = body.map(|body| program.statements[body].span);
            let whole = body.map(|body| match body.file() == function.span.file() {
                true => function.span.cover(body),
                false => body,
            });
            let clauses =
                function.postconditions.iter().map(|&post| program.expressions[post].span);
            let parts = whole.into_iter().chain(clauses).collect();
            Function { name: function.name.clone(), parts, callees: Some(BTreeSet::new()) }
        });
        let mut functions = Self(each.collect());
        for expression in program.expressions.values() {
            if let ExprKind::Call(callee, ..) = &expression.kind
                && let Some(caller) = functions.around(expression.span)
            {
                match (callee, &mut functions.0[caller].callees) {
                    (Callee::Function(id), Some(callees)) => {
                        _ = callees.insert(id.as_u32() as usize)
                    }
                    (_, callees) => *callees = None,
                }
            }
        }
        functions
    }

    /// The innermost function whose text holds `span`.
    pub(super) fn around(&self, span: Span) -> Option<usize> {
        let holds = |part: &&Span| part.contains(span);
        let size =
            |function: &Function| function.parts.iter().find(holds).map(|part| part.range().len());
        let sized =
            self.0.iter().enumerate().filter_map(|(index, each)| Some((size(each)?, index)));
        sized.min().map(|(_, index)| index)
    }

    pub(crate) fn name(&self, function: Option<usize>) -> &str {
        function.and_then(|index| self.0.get(index)).map_or("(top level)", |found| &found.name)
    }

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
    pub(super) fn new(functions: &'a Functions) -> Self {
        let top = Arc::new(Frame { function: None, caller: None, depth: 0 });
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
        if let (passes::ast::RECURSION_DEPTH, Value::Word(depth)) = (&*terms[variable].name, value)
        {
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

/// Two activations of one function are different frames.
impl PartialEq for Frame {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
