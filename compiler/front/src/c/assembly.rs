//! Inline assembly. An empty text does nothing; any other may do whatever its operands allow.

use super::C;
use super::expansion::Bindings;
use super::names::{Meaning, Path};
use super::types::Ty;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;

/// Gives any value to the bytes from `start` to the end of its object, if they can be written.
const OVERWRITE: &str = "unsigned char *bytes = (unsigned char *)start;
    for (Size at = 0; __psqc_can_write(bytes, at + 1); at++) bytes[at] = __psqc_assembly_byte();";

struct Operand {
    /// The name in brackets, if it has one.
    name: Option<String>,
    constraint: String,
    /// A place without effects, which for an input outside memory holds its value.
    value: ExprId,
}

impl C {
    pub(super) fn assembly(&mut self, node: &SyntaxNode) -> StmtKind {
        let (span, text) = (self.span(node), self.assembly_text(&node.child(0)));
        let sections: Vec<SyntaxNode> = node.find_all(SyntaxKind::Arguments).collect();
        let section =
            |position: usize| sections.get(position).into_iter().flat_map(SyntaxNode::children);
        self.effects += 1;
        let mut statements = Vec::new();
        let outputs: Vec<_> =
            section(0).map(|one| self.assembly_operand(&one, true, &mut statements)).collect();
        let inputs: Vec<_> =
            section(1).map(|one| self.assembly_operand(&one, false, &mut statements)).collect();
        let values: Vec<ExprId> = outputs.iter().chain(&inputs).map(|one| one.value).collect();
        if let Some(refused) = self.refusal(&values, span) {
            return StmtKind::Evaluate(refused);
        }

        let is_empty = text.trim().is_empty();
        if !is_empty {
            let message = "this assembly code goes on after itself or at one of its labels, \
                           and writes only what its operands and its text name";
            self.builder.rely(Assumption::DeclaredAssembly, span, message);
            if section(2).any(|clobber| self.assembly_text(&clobber) == "memory") {
                let message = "assembly code writes only forwards from an operand, within its object, \
                               and follows no integer and no pointer that it finds in memory";
                self.builder.rely(Assumption::DeclaredAssembly, span, message);
                for operand in outputs.iter().chain(&inputs) {
                    statements.extend(self.overwrite_through(operand, span));
                }
            }
            statements.extend(self.overwrite_named(&text, node));
        }
        for (position, output) in outputs.iter().enumerate() {
            let source =
                inputs.iter().find(|input| is_tied(input, output, position)).filter(|input| {
                    let [from, to] = [input, output].map(|one| self.type_of(one.value));
                    from.is_scalar() && to.is_scalar() && self.size_of(from) >= self.size_of(to)
                });
            let place = self.copy(output.value);
            match source {
                _ if is_empty && output.constraint.contains('+') => {
                    statements.extend(self.discard(&[place]))
                }
                Some(input) if is_empty => {
                    let value = self.copy(input.value);
                    let value = self.cast(value, self.type_of(place));
                    let assignment = self.builder.assign(place, value, span);
                    statements.push(self.builder.evaluate(assignment));
                }
                _ => statements.extend(self.overwrite(place, span)),
            }
        }
        let labels = sections.get(3).into_iter().flat_map(|labels| labels.tokens());
        for label in labels.filter(|label| label.kind() == SyntaxKind::Name && !is_empty) {
            let input = ExprKind::Arbitrary(format!(
                "the assembly code, which psqc does not read, jumps to {label}"
            ));
            let (condition, jump) = (self.make(input, Ty::BOOL, span), self.jump_to(&label, span));
            let then = self.builder.statement(jump, span);
            statements.push(self.when(condition, then));
        }
        StmtKind::Sequence(statements)
    }

    /// The functions that serve [`OVERWRITE`].
    pub(super) fn assembly_intrinsic(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        Some(match (name, arguments) {
            ("__psqc_can_write", &[bytes, count]) => {
                let again = self.copy(bytes);
                let [is_valid, is_writable] =
                    [ExprKind::Valid(bytes, count), ExprKind::Writable(again)]
                        .map(|kind| self.make(kind, Ty::BOOL, span));
                self.make(ExprKind::Logical(LogicalOp::And, is_valid, is_writable), Ty::BOOL, span)
            }
            ("__psqc_assembly_byte", []) => {
                self.make(ExprKind::Arbitrary(left_in("memory")), Ty::CHAR, span)
            }
            _ => return None,
        })
    }

    fn assembly_text(&self, literal: &SyntaxNode) -> String {
        match self.string_units(literal) {
            Ok((_, units)) if literal.tokens().all(|token| token.kind() == SyntaxKind::String) => {
                units.iter().map(|&unit| char::from(unit as u8)).collect()
            }
            _ => literal.to_string(),
        }
    }

    fn assembly_operand(
        &mut self,
        node: &SyntaxNode,
        is_output: bool,
        statements: &mut Vec<StmtId>,
    ) -> Operand {
        let (constraint, operand) =
            (self.assembly_text(&node.child(0)), self.operand(&node.child(1)));
        let ty = self.type_of(operand);
        let value = match self.is_lvalue(operand) {
            _ if self.unmodelled(ty).is_some() => operand,
            true if is_output && !ty.is_const => self.settle(operand, statements),
            _ if is_output => self.error(&node.child(1), "this cannot be an output"),
            true if is_in_memory(&constraint) => self.settle(operand, statements),
            _ => {
                let value = self.value(operand);
                let (held, declaration) = self.hold(value);
                statements.push(declaration);
                self.variable(held, self.span_of(value))
            }
        };
        Operand { name: node.name().map(|name| name.to_string()), constraint, value }
    }

    /// Gives any value to a `place` without effects.
    fn overwrite(&mut self, place: ExprId, span: Span) -> Vec<StmtId> {
        let message = "assembly code gives no pointer into an object of the program";
        let ty = self.type_of(place);
        if !self.types.innermost(ty).is_integer() {
            self.builder.rely(Assumption::DeclaredAssembly, span, message);
        }
        if self.size_of(ty).is_none() {
            let start = self.address(place);
            return vec![self.overwrite_from(start, span)];
        }
        let first = self.builder.program.expressions.len();
        let statements = self.forget(place, false);
        for made in self.builder.program.expressions.values_mut().skip(first) {
            if let ExprKind::Arbitrary(name) = &mut made.kind {
                *name = left_in(name);
            }
        }
        statements
    }

    /// What code that clobbers memory may do with an `operand` that lies there, or is a pointer.
    fn overwrite_through(&mut self, operand: &Operand, span: Span) -> Vec<StmtId> {
        let to = self.types.pointee(self.type_of(operand.value));
        let is_read = !operand.constraint.contains('=');
        let mut starts = Vec::new();
        if is_read && to.is_some_and(|to| !to.is_function()) {
            starts.push(self.copy(operand.value));
        }
        if is_in_memory(&operand.constraint) && self.facts(operand.value).bits.is_none() {
            let place = self.copy(operand.value);
            starts.push(self.address(place));
        }
        starts.into_iter().map(|start| self.overwrite_from(start, span)).collect()
    }

    fn overwrite_from(&mut self, start: ExprId, span: Span) -> StmtId {
        let bindings =
            Bindings { values: &[("start", start)], types: &[("Size", self.size_type())] };
        let effect = self.expand(OVERWRITE, bindings, Ty::VOID, span);
        self.builder.evaluate(effect)
    }

    /// Overwrites the globals that `text` names. A function that it names is not modelled.
    fn overwrite_named(&mut self, text: &str, node: &SyntaxNode) -> Vec<StmtId> {
        let (span, mut statements) = (self.span(node), Vec::new());
        for word in symbols(text) {
            match self.look_up_in(self.unit().root, word, Path::plain(word, node).offset)[..] {
                [global @ Meaning::Global(_)] => {
                    let place = self.meaning(&[global], node);
                    if !self.type_of(place).is_const {
                        statements.extend(self.overwrite(place, span));
                    }
                }
                [Meaning::Function(_), ..] => {
                    let refused =
                        self.unsupported("assembly code that names a function", Ty::VOID, span);
                    statements.push(self.builder.evaluate(refused));
                }
                _ => {}
            }
        }
        statements
    }
}

/// The name of an input. A counterexample shows it, and so says what it rests on.
fn left_in(place: &str) -> String {
    format!("what assembly code, which psqc does not read, leaves in {place}")
}

fn is_in_memory(constraint: &str) -> bool {
    constraint.contains(['m', 'o', 'V']) && !constraint.contains(['r', '@', '['])
}

/// Whether `input` starts in the register of the `output` at `position`.
fn is_tied(input: &Operand, output: &Operand, position: usize) -> bool {
    input.constraint == position.to_string()
        || output.name.as_ref().is_some_and(|name| input.constraint == format!("[{name}]"))
}

/// The words of `text` that may be symbols: not the mnemonics, the registers or the operands.
fn symbols(text: &str) -> impl Iterator<Item = &str> {
    let instructions =
        text.split(['\n', ';']).filter_map(|line| line.trim().split_once(char::is_whitespace));
    let words = instructions
        .flat_map(|(_, rest)| rest.split(|c: char| !"_%[".contains(c) && !c.is_alphanumeric()));
    words
        .filter(|word| !word.is_empty() && !word.contains('%'))
        .map(|word| word.trim_start_matches('['))
}
