//! What depends on the classes of objects, and so on the whole program.
//!
//! While code is checked, a virtual call, a cast and their like become *queries*. A points-to
//! analysis then follows the objects from the entries on. It builds the call graph as it goes, and
//! makes a function of a method of the library only when a call comes to it, a new one for each
//! call. At last each query is replaced by code for just the classes that can come there.

mod bind;
mod points_to;
mod resolve;
mod walk;

use super::Java;
use super::class::{ClassId, FieldId, MethodId};
use super::unwind::{Position, SiteId};
use bind::Instances;
use cranelift_entity::{PrimaryMap, entity_impl};
use indexmap::{IndexMap, IndexSet};
use ir_specs::ast::*;
use ir_specs::source::Span;
use points_to::{NodeId, PointsTo};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct QueryId(u32);
entity_impl!(QueryId);

#[derive(Clone)]
pub(super) enum Question {
    /// A call with these operands, of which the first is the object unless the method is static.
    Call { method: MethodId, is_virtual: bool },
    /// The operand as the type of the query.
    Cast,
    /// Whether the operand is an instance of this type.
    Instance(TypeId),
    /// Whether two references are the same, where they may be boxes from a cache.
    Same,
    /// Throws unless the array that is the first operand can hold the second.
    Store,
    /// Tells the site which classes the operand can have.
    Throw(SiteId),
    /// Whether the exception on its way is of one of these classes, or else with `is_exact` of a subclass.
    Caught { classes: Vec<ClassId>, is_exact: bool },
}

pub(super) struct Query {
    pub(super) question: Question,
    /// Whether it is a call whose result nothing uses.
    pub(super) is_discarded: bool,
    position: Position,
    /// Where it was first put, if it lies in a specification.
    in_specification: Option<ExprId>,
}

/// What the analysis has found for a query in code that an entry can come to.
struct Answer {
    query: QueryId,
    /// Of those that are references.
    operands: Vec<Option<NodeId>>,
    result: Option<NodeId>,
    targets: IndexMap<bind::Selector, bind::Target>,
}

#[derive(Default)]
pub(super) struct Flow {
    pub(super) queries: PrimaryMap<QueryId, Query>,
    /// Each function that makes a lambda, with the lambda's function.
    pub(super) lambdas: Vec<(FunctionId, FunctionId)>,
    /// The functions that are not made by annotations.
    pub(super) own_functions: FxHashSet<FunctionId>,
    /// The static fields of the library that no code has been found to read yet.
    pub(super) idle_statics: FxHashMap<VariableId, FieldId>,
    pointers: PointsTo,
    answers: IndexMap<ExprId, Answer>,
    instances: Instances,
    reached: IndexSet<FunctionId>,
    /// How many of those have been walked.
    walked: usize,
    /// What gives constants their fields, and then the static fields of the library their values.
    startup: [Vec<StmtId>; 2],
}

impl Java {
    /// The expression that stands for the answer to `question`. Until then it is a call through a
    /// pointer, which Java has no other use for, and that pointer is the number of the query.
    pub(super) fn ask(
        &mut self,
        question: Question,
        operands: Vec<ExprId>,
        ty: TypeId,
        span: Span,
    ) -> ExprId {
        let (number, void) = (self.flow.queries.len() as i128, self.builder.void());
        let callee = Callee::Pointer(self.number(number, void, span));
        let expression = self.builder.expression(ExprKind::Call(callee, operands), ty, span);
        let in_specification = self.in_specification().then_some(expression);
        self.flow.queries.push(Query {
            question,
            is_discarded: false,
            position: self.position(),
            in_specification,
        });
        expression
    }

    /// The query that `value` stands for, with its operands.
    pub(super) fn query_of(&self, value: ExprId) -> Option<(QueryId, &[ExprId])> {
        let program = &self.builder.program;
        let ExprKind::Call(Callee::Pointer(number), operands) = &program[value].kind else {
            return None;
        };
        let ExprKind::Constant(number) = program[*number].kind else { return None };
        Some((QueryId::from_u32(number as u32), operands))
    }

    /// The functions that the query `value` has been found to call.
    pub(super) fn targets_of(&self, value: ExprId) -> impl Iterator<Item = FunctionId> {
        let targets =
            self.flow.answers.get(&value).into_iter().flat_map(|answer| answer.targets.values());
        targets.filter_map(|target| target.function)
    }

    /// The calls of the user's functions that queries may become, whichever objects come there.
    pub(super) fn possible_calls(&mut self) -> Vec<(FunctionId, FunctionId)> {
        let (mut calls, users) = (self.flow.lambdas.clone(), self.classes.users());
        for query in self.flow.queries.keys() {
            let Query { question: Question::Call { method, is_virtual: true }, position, .. } =
                self.flow.queries[query]
            else {
                continue;
            };
            for &class in &users {
                if self.classes.inherits(class, self.classes[method].class) {
                    let target = self.implementation(class, method);
                    calls.extend(position.function.zip(self.classes[target].function));
                }
            }
        }
        calls
    }
}
