//! The front end of PSQ. This file checks a program's top level.

mod declaration;
mod expression;
mod grammar;

use super::Checked;
use super::common::{self, Builder, Checker, Scopes};
use crate::SourceSet;
use crate::syntax::{NodeExt, Parse, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::{FileId, Span};
use rustc_hash::FxHashMap;

struct Psq {
    builder: Builder,
    names: Scopes<Meaning>,
    /// The initialiser of each `const` whose value is known before a run.
    constants: FxHashMap<VariableId, ExprId>,
}

#[derive(Clone, Copy)]
enum Meaning {
    Variable { variable: VariableId, is_constant: bool },
    Function(FunctionId),
}

/// Something at the top level of a file.
type Item = (FileId, SyntaxNode);

pub(super) fn check(db: &dyn salsa::Database, source_set: SourceSet) -> Checked {
    let mut psq = Psq {
        builder: Builder::new(Language::Psq, db, source_set),
        names: Scopes::default(),
        constants: FxHashMap::default(),
    };
    let (mut items, mut broken_bodies, mut is_readable) = (Vec::new(), Vec::new(), true);
    for (&file, id) in source_set.files(db).iter().zip(source_set.sources(db).files.keys()) {
        let parse = grammar::parse(db, file);
        psq.builder.enter_file(id);
        psq.builder.report_syntax_errors(parse);
        items.extend(parse.root().children().map(|item| (id, item)));
        match bodies_with_errors(parse) {
            Some(bodies) => broken_bodies.extend(bodies),
            None => is_readable = false,
        }
    }
    if is_readable {
        psq.program(items, &broken_bodies);
    }
    psq.builder.finish()
}

/// The function bodies that hold the syntax errors, if all lie in one. Then the rest of the file
/// is still worth checking.
fn bodies_with_errors(parse: &Parse) -> Option<Vec<SyntaxNode>> {
    let root = parse.root();
    let bodies = parse.errors.iter().map(|(range, _)| {
        let function = root
            .child_or_token_at_range(*range)?
            .into_node()
            .filter(|item| item.kind() == SyntaxKind::Function)?;
        let is_closed =
            |body: &SyntaxNode| body.tokens().last().is_some_and(|last| last.text() == "}");
        function
            .find(SyntaxKind::Block)
            .filter(|body| body.text_range().start() < range.start() && is_closed(body))
    });
    bodies.collect()
}

impl Psq {
    fn program(&mut self, items: Vec<Item>, broken_bodies: &[SyntaxNode]) {
        let (functions, mut rest): (Vec<Item>, Vec<Item>) =
            items.into_iter().partition(|(_, item)| item.kind() == SyntaxKind::Function);
        rest.retain(|(_, item)| item.kind() != SyntaxKind::Empty);
        let (definitions, prototypes): (Vec<Item>, Vec<Item>) = functions
            .into_iter()
            .partition(|(_, function)| function.find(SyntaxKind::Block).is_some());
        // Constants come first, since the length of an array parameter may be one.
        let (constants, rest): (Vec<Item>, Vec<Item>) =
            rest.into_iter().partition(|(_, item)| declaration::is_plain_constant(item));
        self.builder.program.startup = self.each(&constants, Self::statement);
        let functions = self.each(&definitions, Self::signature);
        self.each(&prototypes, Self::prototype);
        self.top_level(&rest);
        for ((file, node), function) in definitions.iter().zip(functions) {
            let body = node.find(SyntaxKind::Block).expect("a definition has a body");
            if !broken_bodies.contains(&body) {
                self.builder.enter_file(*file);
                self.body(function, &body);
            }
        }
        if let Some(&Meaning::Function(main)) = self.names.get("main") {
            self.builder.program.main = Some(main);
        }
    }

    fn each<T>(
        &mut self,
        items: &[Item],
        mut check: impl FnMut(&mut Self, &SyntaxNode) -> T,
    ) -> Vec<T> {
        let in_its_file = |(file, item): &Item| {
            self.builder.enter_file(*file);
            check(self, item)
        };
        items.iter().map(in_its_file).collect()
    }

    /// Checks globals and statements in their order, into the startup code and perhaps a script.
    fn top_level(&mut self, items: &[Item]) {
        let constants = std::mem::take(&mut self.builder.program.startup);
        let Some((file, first)) =
            items.iter().find(|(_, item)| item.kind() != SyntaxKind::Declaration)
        else {
            let declarations = self.each(items, Self::statement);
            self.builder.program.startup =
                self.declare_before_calls([constants, declarations].concat());
            return;
        };
        self.builder.enter_file(*file);
        let (span, result) = (self.builder.span(first), self.builder.void());
        let script = self.function("top level", span, result);
        self.builder.program.script = Some(script);
        let mut declarations = constants.clone();
        common::statement::function_body(self, script, span, |psq| {
            let statements = psq.each(items, |psq, item| {
                if item.kind() != SyntaxKind::Declaration {
                    return psq.statement(item);
                }
                let script = psq.builder.frame.function.take();
                declarations.push(psq.statement(item));
                psq.builder.frame.function = script;
                declarations[declarations.len() - 1]
            });
            psq.declare_before_calls([constants, statements].concat())
        });
        self.builder.program.startup = self.declare_before_calls(declarations);
    }

    /// A function may read a global whose declaration has not run yet. So each that comes after
    /// a call is first declared at the start, as arbitrary.
    fn declare_before_calls(&mut self, statements: Vec<StmtId>) -> Vec<StmtId> {
        let program = &self.builder.program;
        let (mut early, mut has_called) = (Vec::new(), false);
        for part in statements
            .iter()
            .flat_map(|&statement| program.descendants(Child::Statement(statement)))
        {
            match part {
                Child::Expression(value) => {
                    has_called |= matches!(program[value].kind, ExprKind::Call(..))
                }
                Child::Statement(statement) => match program[statement].kind {
                    StmtKind::Declare(global, _)
                        if has_called && program[global].owner.is_none() =>
                    {
                        early.push(global)
                    }
                    _ => {}
                },
            }
        }
        let declare = |global: VariableId| {
            self.builder.statement(
                StmtKind::Declare(global, Initial::Arbitrary),
                self.builder.program[global].span,
            )
        };
        early.into_iter().map(declare).chain(statements).collect()
    }

    fn function(&mut self, name: &str, span: Span, result: TypeId) -> FunctionId {
        self.builder.program.functions.push(Function {
            name: name.into(),
            span,
            parameters: Vec::new(),
            result,
            body: None,
            postconditions: Vec::new(),
            has_contract: false,
            is_hidden: false,
        })
    }

    fn body(&mut self, function: FunctionId, body: &SyntaxNode) {
        self.scoped(|psq| {
            let declared = body.parent().into_iter().flat_map(|node| node.child(1).children());
            for (variable, node) in
                psq.builder.program[function].parameters.clone().into_iter().zip(declared)
            {
                psq.bind_variable(variable, declaration::is_constant(&node));
            }
            common::statement::function_body(psq, function, psq.builder.span(body), |psq| {
                common::statement::statements(psq, body)
            });
        });
    }

    fn bind_variable(&mut self, variable: VariableId, is_constant: bool) {
        let Variable { name, span, .. } = self.builder.program[variable].clone();
        self.bind(&name, span, Meaning::Variable { variable, is_constant });
    }

    fn bind(&mut self, name: &str, span: Span, meaning: Meaning) {
        if name == "MAXSIZE" {
            self.builder.error(span, "`MAXSIZE` is built in; set it with `--array-size`");
        } else if self.names.bind(name, meaning).is_some() && !name.is_empty() {
            self.builder.error(span, format!("`{name}` is declared twice in this scope"));
        }
    }
}

impl Checker for Psq {
    fn builder(&mut self) -> &mut Builder {
        &mut self.builder
    }

    fn int(&mut self) -> TypeId {
        self.builder.ty(Type::Word)
    }

    fn statement(&mut self, node: &SyntaxNode) -> StmtId {
        match node.kind() {
            SyntaxKind::Declaration => self.declaration(node),
            SyntaxKind::Function => {
                let error = self.builder.error(
                    self.builder.span(&node.child(1)),
                    "a function can be declared only at the top level",
                );
                self.builder.evaluate(error)
            }
            _ => common::statement::statement(self, node),
        }
    }

    fn expression(&mut self, node: &SyntaxNode) -> ExprId {
        self.any_expression(node)
    }

    fn convert(&mut self, value: ExprId, ty: TypeId) -> ExprId {
        let Expr { ty: from, span, .. } = self.builder.program[value];
        if self.builder.program[from].is_scalar() {
            self.builder.cast(value, ty)
        } else if self.builder.is_erroneous(value) {
            value
        } else {
            self.builder.error(
                span,
                format!("expected `{}`, found `{}`", self.type_name(ty), self.type_name(from)),
            )
        }
    }

    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.names.enter();
        let result = check(self);
        self.names.leave();
        result
    }

    fn bind_constant(&mut self, variable: VariableId) {
        self.bind_variable(variable, true);
    }
}
