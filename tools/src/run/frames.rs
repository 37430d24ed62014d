//! The call stack of a run, from the marks that `core` has where calls begin and end.

use super::unmarked;
use ir_specs::ast::{self, Callee, ExprKind};
use ir_specs::core::{Kind, Program, Statement};
use ir_specs::origin::CallMark;
use ir_specs::source::Span;
use ir_specs::term::Var;
use ir_specs::value::Value;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Functions(pub(super) Vec<Function>);

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Function {
    name: String,
    /// Where its text and its postconditions are.
    parts: Vec<Span>,
    /// Where its name stands, unless it is top-level code or only starts the entry.
    #[serde(default)]
    declared: Option<Span>,
    /// `None` if it calls through a pointer.
    pub(super) callees: Option<BTreeSet<usize>>,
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
    program: &'a Program,
    functions: &'a Functions,
    /// The frame of each call in progress, innermost last, above that of the top level.
    calls: Vec<Arc<Frame>>,
    unmarked: Option<unmarked::Stack<'a>>,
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
            let is_start =
                program.script == Some(id) || program.launchers.values().any(|&one| one == id);
            let declared = (!is_start).then_some(function.span);
            Function {
                name: function.name.clone(),
                declared,
                parts,
                callees: Some(BTreeSet::new()),
            }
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
}

impl<'a> Stack<'a> {
    pub(super) fn new(program: &'a Program, functions: &'a Functions) -> Self {
        let top = Arc::new(Frame { function: None, caller: None, depth: 0 });
        let unmarked =
            program.origins.calls.is_empty().then(|| unmarked::Stack::new(functions, top.clone()));
        Self { program, functions, calls: vec![top], unmarked }
    }

    /// The frame of the statement at `span`, which runs next.
    pub(super) fn at(&mut self, span: Span) -> Arc<Frame> {
        self.unmarked
            .as_mut()
            .map_or_else(|| self.calls[self.calls.len() - 1].clone(), |own| own.at(span))
    }

    /// Sees a label or a jump, and says whether a line ends there although its frame may stay.
    pub(super) fn pass(&mut self, statement: &Statement) -> bool {
        let mark = match (&statement.kind, &mut self.unmarked) {
            (Kind::Goto(_), Some(unmarked)) => return unmarked.jump(),
            (Kind::Label(label), None) => self.program.origins.calls.get(label),
            _ => None,
        };
        let top = self.calls[self.calls.len() - 1].clone();
        match mark {
            Some(CallMark::Enter(name, span)) => {
                let is_it = |own: &Function| own.declared == Some(*span) && own.name == **name;
                let frame = self.functions.0.iter().position(is_it).map(|index| {
                    let caller = Some((top.clone(), statement.span));
                    Arc::new(Frame { function: Some(index), caller, depth: top.depth + 1 })
                });
                self.calls.push(frame.unwrap_or(top));
            }
            Some(CallMark::Leave) => self.calls.truncate((self.calls.len() - 1).max(1)),
            None => {}
        }
        false
    }

    /// Sees that a variable which psqc made up has been set.
    pub(super) fn note(&mut self, variable: Var, value: &Value) {
        self.unmarked.iter_mut().for_each(|own| own.note(&self.program.terms, variable, value));
    }
}

/// Two activations of one function are different frames.
impl PartialEq for Frame {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
