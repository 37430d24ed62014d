//! Strings, as references with an identity and no contents.

use super::Java;
use super::callback::Callback;
use super::types::Sort;
use indexmap::IndexMap;
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// The longest constant that is built by `+`, as in a class file.
const LONGEST_CONSTANT: usize = 65_535;

/// The global that is the object of each constant string.
#[derive(Default)]
pub(super) struct Strings {
    objects: IndexMap<Vec<u16>, VariableId>,
    positions: FxHashMap<VariableId, usize>,
}

impl Strings {
    /// The text of `value`, if it is a constant string.
    pub(super) fn text(&self, program: &Program, value: ExprId) -> Option<&[u16]> {
        let ExprKind::AddressOf(place) = program[value].kind else { return None };
        let ExprKind::Variable(object) = program[place].kind else { return None };
        Some(self.objects.get_index(*self.positions.get(&object)?)?.0)
    }

    /// The texts of the constants whose objects are among `variables`.
    pub(super) fn among(&self, variables: &FxHashSet<VariableId>) -> Vec<Vec<u16>> {
        let used = self.objects.iter().filter(|(_, object)| variables.contains(object));
        used.map(|(text, _)| text.clone()).collect()
    }
}

impl Java {
    /// Equal constants are one object.
    pub(super) fn string_literal(&mut self, text: &[u16], span: Span) -> ExprId {
        let string = self.classes.library("String");
        let (record, ty) = (self.record_type(string), self.class_type(string));
        if !self.strings.objects.contains_key(text) {
            let object = self.hidden_global("string", record, span);
            self.strings.positions.insert(object, self.strings.objects.len());
            self.strings.objects.insert(text.to_vec(), object);
        }
        let object = self.builder.place(self.strings.objects[text], span);
        self.builder.expression(ExprKind::AddressOf(object), ty, span)
    }

    /// Makes the run start by giving the constants that are `used` their tags.
    pub(super) fn tag_literals(&mut self, used: &FxHashSet<VariableId>) {
        let mut stores = Vec::new();
        for (text, object) in self.strings.objects.clone() {
            if used.contains(&object) {
                let literal = self.string_literal(&text, self.builder.program[object].span);
                stores.push(self.give_tag(literal, self.classes.library("String")));
            }
        }
        self.builder.program.startup.splice(0..0, stores);
    }

    pub(super) fn is_string(&self, value: ExprId) -> bool {
        self.sort_of(value) == Sort::Class(self.classes.library("String"))
    }

    /// `left + right`: a constant if both are, and otherwise a new object.
    pub(super) fn concatenation(&mut self, left: ExprId, right: ExprId, span: Span) -> ExprId {
        if let Some(end) = self.constant_text(right)
            && let Some(start) = self.constant_text(left)
        {
            if start.len() + end.len() > LONGEST_CONSTANT {
                return self.builder.error(span, "this constant string is too long");
            }
            return self.string_literal(&[start, end].concat(), span);
        }
        if [left, right]
            .iter()
            .all(|&side| self.constant(side).is_some() || self.constant_text(side).is_some())
        {
            return self.unsupported(
                "a constant string with the text of this floating-point number",
                span,
            );
        }
        let steps = self.describe(&mut [left, right], Callback::Text);
        let string = self.allocate(self.classes.library("String"), span);
        self.after(steps, string, span)
    }

    fn constant_text(&self, value: ExprId) -> Option<Vec<u16>> {
        if let Some(text) = self.strings.text(&self.builder.program, value) {
            return Some(text.to_vec());
        }
        let number = self.constant(value)?;
        let text = match *self.builder.program.type_of(value) {
            Type::Integer(IntegerType { signed: false, .. }) => return Some(vec![number as u16]),
            Type::Float(_) => self.floating_text(number, self.type_of(value))?,
            Type::Bool => (number != 0).to_string(),
            _ => number.to_string(),
        };
        Some(text.encode_utf16().collect())
    }
}
