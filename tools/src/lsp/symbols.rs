//! What the name under the cursor means.

use super::positions;
use indexmap::IndexSet;
use ir_specs::ast::{Callee, Child, ExprKind, FunctionId, Program, StmtKind, VariableId};
use ir_specs::source::{FileId, Span};
use lsp_types::Range;
use serde_json::{Value, json};

/// The most characters of a declaration or a clause that are quoted.
const QUOTE_LENGTH: usize = 160;

pub(super) struct Symbol {
    name: Range,
    description: String,
    pub(super) definition: Option<Span>,
}

pub(super) fn at(program: &Program, file: FileId, offset: usize) -> Option<Symbol> {
    let text = &program.sources.files[file].text;
    let is_letter = |letter: char| letter.is_alphanumeric() || "_$".contains(letter);
    let start = text[..offset].trim_end_matches(is_letter).len();
    let end = text.len() - text[offset..].trim_start_matches(is_letter).len();
    let (word, span) = (&text[start..end], Span(file, start as u32, end as u32));
    let is_here = |outer: Span| outer.contains(span);
    let is_named = |name: &str| !word.is_empty() && name.rsplit(['.', ':']).next() == Some(word);

    let of_variable = |id| is_named(&program.variables[id].name).then(|| variable(program, id));
    let of_function = |id| is_named(&program.functions[id].name).then(|| function(program, id));
    let uses = program.expressions.values().filter(|one| is_here(one.span)).filter_map(|one| {
        let meaning = match one.kind {
            ExprKind::Variable(id) => of_variable(id),
            ExprKind::Call(Callee::Function(id), _) | ExprKind::FunctionAddress(id) => {
                of_function(id)
            }
            ExprKind::Field(record, position) => (program.field_name(record, position) == word)
                .then(|| (format!("{word}: {}, a field", program.show_type(one.ty)), None)),
            _ => None,
        };
        Some((one.span, meaning?))
    });
    let variables = program.variables.iter().filter(|(_, one)| is_here(one.span));
    let functions = program.functions.iter().filter(|(_, one)| is_here(one.span));
    let declarations = (variables.filter_map(|(id, one)| Some((one.span, of_variable(id)?))))
        .chain(functions.filter_map(|(id, one)| Some((one.span, of_function(id)?))));
    let (_, (description, definition)) =
        uses.chain(declarations).min_by_key(|(span, _)| span.range().len())?;
    Some(Symbol { name: positions::range(&program.sources, span), description, definition })
}

impl Symbol {
    pub(super) fn hover(&self) -> Value {
        json!({"contents": {"kind": "plaintext", "value": self.description}, "range": self.name})
    }
}

fn variable(program: &Program, id: VariableId) -> (String, Option<Span>) {
    let variable = &program[id];
    let role = match variable.owner.map(|owner| &program[owner]) {
        Some(owner) if owner.parameters.contains(&id) => format!("a parameter of {}", owner.name),
        Some(owner) => format!("local to {}", owner.name),
        None => "global".to_owned(),
    };
    (format!("{}: {}, {role}", variable.name, program.show_type(variable.ty)), Some(variable.span))
}

/// Its signature, and then its contract as the user wrote it.
fn function(program: &Program, id: FunctionId) -> (String, Option<Span>) {
    let function = &program[id];
    let parameters = function
        .parameters
        .iter()
        .map(|&one| format!("{}: {}", program[one].name, program.show_type(program[one].ty)));
    let parameters = parameters.collect::<Vec<_>>().join(", ");
    let mut text =
        format!("{}({parameters}): {}", function.name, program.show_type(function.result));
    let parts = function.body.iter().flat_map(|&body| program.descendants(Child::Statement(body)));
    let before = parts.filter_map(|part| match part {
        Child::Statement(step) if let StmtKind::Require(clause) = program[step].kind => {
            Some(("before", clause))
        }
        _ => None,
    });
    let all = before.chain(function.postconditions.iter().map(|&clause| ("after", clause)));
    let all: IndexSet<_> = all.map(|(moment, clause)| (moment, program[clause].span)).collect();
    for (moment, span) in all {
        text += &format!("\n  {moment}: {}", program.sources.summary(span, QUOTE_LENGTH));
    }
    (text, Some(function.span))
}
