//! The `ast` under construction, and the diagnostics found on the way.

use super::contract::Contracts;
use crate::Checked;
use crate::SourceSet;
use crate::annotation::{self, Annotations};
use crate::syntax::{Parse, SyntaxNode, SyntaxToken};
use ir_specs::assumption::{Assumption, Reliance};
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::{FileId, Span};
use ir_specs::stage::Ir;
use rowan::TextRange;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(crate) struct Builder {
    pub(crate) program: Program,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) frame: Frame,
    /// Where a range of the tree that is being checked lies in the user's files.
    pub(crate) locate: Box<dyn Fn(TextRange) -> Span>,
    pub(crate) annotations: Annotations,
    types: FxHashMap<Type, TypeId>,
}

/// What is known about the function that is being checked.
#[derive(Default)]
pub(crate) struct Frame {
    pub(crate) function: Option<FunctionId>,
    /// Where `break` goes, innermost last.
    pub(crate) breaks: Vec<LabelId>,
    pub(crate) continues: Vec<LabelId>,
    pub(crate) contracts: Contracts,
}

impl Builder {
    pub(crate) fn new(language: Language, db: &dyn salsa::Database, source_set: SourceSet) -> Self {
        let mut annotations = Annotations::default();
        annotations.is_modular = source_set.options(db).is_modular;
        let lifted = source_set.options(db).lifted.clone();
        Self {
            program: Program { lifted, ..Program::new(language, source_set.sources(db).clone()) },
            diagnostics: Vec::new(),
            frame: Frame::default(),
            locate: verbatim(FileId::from_u32(0)),
            annotations,
            types: FxHashMap::default(),
        }
    }

    /// Whether `assumption` is in force. If so, the present function [relies](Self::rely) on it.
    pub(crate) fn assumes(&mut self, assumption: Assumption, span: Span, message: &str) -> bool {
        let is_in_force = !self.program.lifted.contains(&assumption);
        if is_in_force {
            self.rely(assumption, span, message);
        }
        is_in_force
    }

    /// Has every proof list `assumption`, lifted or not, if the entry can call the present function.
    pub(crate) fn rely(&mut self, assumption: Assumption, span: Span, message: &str) {
        let reliance = Reliance { assumption, span: Some(span), message: message.into() };
        self.program.reliances.push((self.frame.function, reliance));
    }

    /// The lesser of `variable` and a constant, which is given twice, in the constant's type.
    pub(crate) fn least(&mut self, variable: VariableId, [limit, most]: [ExprId; 2]) -> ExprId {
        let Expr { ty, span, .. } = self.program[most];
        let [tested, own] = [(); 2].map(|()| {
            let place = self.place(variable, span);
            self.cast(place, ty)
        });
        let is_less = self.binary(BinaryOp::Less, tested, limit, span);
        self.expression(ExprKind::Conditional(is_less, own, most), ty, span)
    }

    pub(crate) fn finish(mut self) -> Checked {
        annotation::finish(&mut self);
        if self.annotations.is_modular && !self.diagnostics.iter().any(Diagnostic::is_fatal) {
            annotation::add_summaries(&mut self);
        }
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        self.diagnostics.dedup();
        if cfg!(debug_assertions)
            && !self.diagnostics.iter().any(Diagnostic::is_fatal)
            && let Err(invalid) = self.program.validate()
        {
            self.diagnostics.push(Diagnostic::fault(format!("after the front end: {invalid}")));
        }
        let sound = !self.diagnostics.iter().any(Diagnostic::is_fatal);
        let program = sound.then(|| Arc::new(self.program));
        Checked { program, diagnostics: self.diagnostics, lacks_names: false }
    }

    /// Turns to a tree that was parsed from `file` as it is.
    pub(crate) fn enter_file(&mut self, file: FileId) {
        self.locate = verbatim(file);
    }

    pub(crate) fn report_syntax_errors(&mut self, parse: &Parse) {
        for (range, message) in &parse.errors {
            self.error((self.locate)(*range), message);
        }
    }

    pub(crate) fn span(&self, node: &SyntaxNode) -> Span {
        (self.locate)(node.text_range())
    }

    pub(crate) fn token_span(&self, token: &SyntaxToken) -> Span {
        (self.locate)(token.text_range())
    }

    /// Reports an error, and gives an expression that causes no further ones.
    pub(crate) fn error(&mut self, span: Span, message: impl Into<String>) -> ExprId {
        self.diagnostics.push(Diagnostic::error(span, message));
        self.erroneous(span)
    }

    /// What stands for an expression whose error has been reported.
    pub(crate) fn erroneous(&mut self, span: Span) -> ExprId {
        let ty = self.ty(Type::Unmodelled { name: String::new(), bytes: 1 });
        self.expression(ExprKind::Unsupported(String::new()), ty, span)
    }

    pub(crate) fn is_erroneous(&self, value: ExprId) -> bool {
        matches!(self.program.type_of(value), Type::Unmodelled { name, .. } if name.is_empty())
    }

    pub(crate) fn ty(&mut self, ty: Type) -> TypeId {
        *self.types.entry(ty).or_insert_with_key(|ty| self.program.types.push(ty.clone()))
    }

    pub(crate) fn bool(&mut self) -> TypeId {
        self.ty(Type::Bool)
    }

    pub(crate) fn void(&mut self) -> TypeId {
        self.ty(Type::Void)
    }

    pub(crate) fn exact(&mut self) -> TypeId {
        self.ty(Type::Exact)
    }

    pub(crate) fn expression(&mut self, kind: ExprKind, ty: TypeId, span: Span) -> ExprId {
        self.program.expressions.push(Expr { kind, ty, span })
    }

    pub(crate) fn statement(&mut self, kind: StmtKind, span: Span) -> StmtId {
        self.program.statements.push(Stmt { kind, span })
    }

    pub(crate) fn label(&mut self, name: &str) -> LabelId {
        self.program.labels.push(name.into())
    }

    /// A variable of the function that is being checked, or outside any a global.
    pub(crate) fn variable(&mut self, name: &str, ty: TypeId, span: Span) -> VariableId {
        let owner = self.frame.function;
        self.program.variables.push(Variable {
            name: name.into(),
            ty,
            span,
            owner,
            is_hidden: false,
            is_read_only: false,
            alignment: None,
        })
    }

    pub(crate) fn hidden_variable(&mut self, name: &str, ty: TypeId, span: Span) -> VariableId {
        let variable = self.variable(name, ty, span);
        self.program.variables[variable].is_hidden = true;
        variable
    }

    pub(crate) fn place(&mut self, variable: VariableId, span: Span) -> ExprId {
        self.expression(ExprKind::Variable(variable), self.program[variable].ty, span)
    }

    /// `value` as `ty`, whether or not the language would allow it.
    pub(crate) fn cast(&mut self, value: ExprId, ty: TypeId) -> ExprId {
        let Expr { ty: from, span, .. } = self.program[value];
        if from == ty { value } else { self.expression(ExprKind::Convert(value), ty, span) }
    }

    /// `place = value`, which have one type.
    pub(crate) fn assign(&mut self, place: ExprId, value: ExprId, span: Span) -> ExprId {
        self.expression(
            ExprKind::Assign { place, value, yields_old: false },
            self.program[place].ty,
            span,
        )
    }

    pub(crate) fn evaluate(&mut self, value: ExprId) -> StmtId {
        self.statement(StmtKind::Evaluate(value), self.program[value].span)
    }

    /// A statement as an expression of type `Void`.
    pub(crate) fn perform(&mut self, kind: StmtKind, span: Span) -> ExprId {
        let (statement, void) = (self.statement(kind, span), self.void());
        self.expression(ExprKind::Then(vec![statement], None), void, span)
    }

    /// Evaluates `effects` for nothing else, and then yields `value`.
    pub(crate) fn then(&mut self, effects: &[ExprId], value: ExprId, span: Span) -> ExprId {
        let effects = effects.iter().map(|&effect| self.evaluate(effect)).collect();
        self.expression(ExprKind::Then(effects, Some(value)), self.program[value].ty, span)
    }
}

fn verbatim(file: FileId) -> Box<dyn Fn(TextRange) -> Span> {
    Box::new(move |range| Span(file, range.start().into(), range.end().into()))
}
