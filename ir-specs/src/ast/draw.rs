//! The DOT form of `ast`: a tree for each function, with the type under each expression.

use super::notation::operator;
use super::print::Writer;
use super::{Callee, Child, ExprId, ExprKind, Program, StmtId, StmtKind};
use crate::listing;
use crate::picture::{Direction, Picture, Role};

impl Program {
    pub fn to_dot(&self) -> String {
        let title = format!("ast of {}", listing::first_file(&self.sources));
        let mut picture = Picture::new(&title, Direction::Right);
        picture.set(&[("ordering", "out"), ("ranksep", "0.3"), ("nodesep", "0.1")]);
        let mut writer = Writer::new(self);
        if self.script.is_none() && !self.startup.is_empty() {
            picture.card("startup", Role::Control, "startup", Vec::new());
            for &statement in &self.startup {
                self.tree(&mut picture, &mut writer, "startup", Child::Statement(statement));
            }
        }
        for (id, function) in &self.functions {
            let (id, signature) =
                (id.to_string(), writer.part(|writer| writer.signature(function)));
            picture.card(&id, Role::Control, &signature, Vec::new());
            if let Some(body) = function.body {
                self.tree(&mut picture, &mut writer, &id, Child::Statement(body));
            }
            for &clause in &function.postconditions {
                let (post, line) = (format!("post_{clause}"), self.sources.line(self[clause].span));
                picture.node(&post, Role::Check, "@post", &format!("line {line}"));
                link(&mut picture, &id, &post);
                self.tree(&mut picture, &mut writer, &post, Child::Expression(clause));
            }
        }
        picture.finish()
    }

    fn tree(&self, picture: &mut Picture, writer: &mut Writer, parent: &str, root: Child) {
        let mut pending = vec![(parent.to_owned(), root)];
        while let Some((parent, part)) = pending.pop() {
            let is_sequence = matches!(part, Child::Statement(id) if matches!(self[id].kind, StmtKind::Sequence(_)));
            let owner = if is_sequence { parent.clone() } else { name(part) };
            pending
                .extend(self.children(part).into_iter().rev().map(|child| (owner.clone(), child)));
            if is_sequence {
                continue;
            }
            let ((role, text), note) = match part {
                Child::Statement(statement) => {
                    let line = self.sources.line(self[statement].span);
                    (self.statement_label(writer, statement), format!("line {line}"))
                }
                Child::Expression(expression) => {
                    let ty = writer.part(|writer| writer.ty(self[expression].ty));
                    (self.expression_label(writer, expression), ty)
                }
            };
            picture.node(&name(part), role, &text, &note);
            link(picture, &parent, &name(part));
        }
    }

    fn statement_label(&self, writer: &mut Writer, statement: StmtId) -> (Role, String) {
        let (role, word) = match &self[statement].kind {
            StmtKind::Declare(variable, _) => {
                return (Role::Data, writer.part(|writer| writer.declaration(*variable)));
            }
            StmtKind::Check { kind, .. } => return (Role::Check, format!("check {}", kind.name())),
            StmtKind::Label(_) | StmtKind::Goto(_) | StmtKind::Snapshot(_) | StmtKind::Halt => {
                return (Role::Control, writer.part(|writer| writer.statement(statement)));
            }
            StmtKind::Evaluate(_) => (Role::Data, "evaluate"),
            StmtKind::Assigns(_) => (Role::Check, "assigns"),
            StmtKind::Summary(_) => (Role::Control, "summary"),
            StmtKind::Sequence(_) | StmtKind::Scope(_) => (Role::Control, "{ }"),
            StmtKind::If { .. } => (Role::Control, "if"),
            StmtKind::Loop(_) => (Role::Control, "loop"),
            StmtKind::Switch { .. } => (Role::Control, "switch"),
            StmtKind::Return(_) => (Role::Control, "return"),
            StmtKind::Assume(_) => (Role::Input, "assume"),
            StmtKind::Require(_) => (Role::Input, "@pre"),
            StmtKind::Ensure(_) => (Role::Check, "@post"),
        };
        (role, word.to_owned())
    }

    fn expression_label(&self, writer: &mut Writer, expression: ExprId) -> (Role, String) {
        let kind = &self[expression].kind;
        let symbol = operator(kind).0;
        let text = match *kind {
            ExprKind::Field(record, position) => format!(".{}", self.field_name(record, position)),
            ExprKind::Call(Callee::Function(function), _) => format!("{}( )", self[function].name),
            ExprKind::Quantified { index, .. } => format!("{symbol} {}", writer.variables[index]),
            _ if self.children(Child::Expression(expression)).is_empty() => {
                writer.part(|writer| writer.around("", expression, ""))
            }
            _ => symbol.to_owned(),
        };
        (if matches!(kind, ExprKind::Variable(_)) { Role::Data } else { Role::Plain }, text)
    }
}

fn link(picture: &mut Picture, parent: &str, child: &str) {
    picture.edge(parent, child, Role::Plain, "", &[("arrowhead", "none")]);
}

fn name(part: Child) -> String {
    match part {
        Child::Statement(statement) => statement.to_string(),
        Child::Expression(expression) => expression.to_string(),
    }
}
