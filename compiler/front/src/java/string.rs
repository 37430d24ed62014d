//! Strings, as references with an identity and no contents.

use super::Java;
use super::types::Sort;
use indexmap::IndexMap;
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// The methods of the user's that turning an object into text may call.
const DESCRIBING_METHODS: [&str; 4] = ["toString", "hashCode", "getMessage", "getLocalizedMessage"];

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
        let steps = self.describe(&mut [left, right]);
        let string = self.allocate(self.classes.library("String"), span);
        self.after(steps, string, span)
    }

    /// The steps that evaluate `values` and then turn each into text, which is dropped.
    pub(super) fn describe(&mut self, values: &mut [ExprId]) -> Vec<StmtId> {
        if let Some(spoilt) = self.spoilt(values) {
            return vec![self.builder.evaluate(spoilt)];
        }
        if let Some(&void) = values.iter().find(|&&value| self.sort_of(value) == Sort::Void) {
            self.mismatch(void, "a value");
        }
        if !values.iter().any(|&value| self.describes_itself(value)) {
            return values.iter().map(|&value| self.discard(value)).collect();
        }
        let mut steps = self.settle_all(values);
        for value in values.iter_mut() {
            if self.describes_itself(*value) {
                let kept = self.keep(&mut steps, "object", *value);
                *value = self.builder.place(kept, self.span_of(*value));
            }
        }
        for &object in &*values {
            if self.describes_itself(object) {
                let exists = self.compare(BinaryOp::NotEqual, object, 0);
                let text = self.call_on(object, "toString", Vec::new(), true, self.span_of(object));
                let text = self.discard(text);
                steps.push(self.when(exists, vec![text]));
            }
        }
        steps
    }

    /// Whether turning `value` into text may run the user's code.
    fn describes_itself(&self, value: ExprId) -> bool {
        let (Sort::Class(class), classes) = (self.sort_of(value), &self.classes) else {
            return false;
        };
        let mut owners = classes[class].instances.iter().flat_map(|&class| classes.lineage(class));
        owners.any(|&owner| {
            classes.is_users(owner)
                && DESCRIBING_METHODS.iter().any(|&name| classes[owner].methods.contains_key(name))
        })
    }

    fn constant_text(&self, value: ExprId) -> Option<Vec<u16>> {
        if let Some(text) = self.strings.text(&self.builder.program, value) {
            return Some(text.to_vec());
        }
        let number = self.constant(value)?;
        let text = match *self.builder.program.type_of(value) {
            Type::Integer(IntegerType { signed: false, .. }) => return Some(vec![number as u16]),
            Type::Bool => (number != 0).to_string(),
            _ => number.to_string(),
        };
        Some(text.encode_utf16().collect())
    }
}
