//! The objects that are constants, which are strings and classes, and `+` on strings.

use super::Java;
use super::class::Form;
use super::types::Sort;
use indexmap::IndexMap;
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// The longest constant that is built by `+`, as in a class file.
const LONGEST_CONSTANT: usize = 65_535;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Constant {
    Text(Vec<u16>),
    Class(TypeId),
}

/// The global that is the object of each constant. It gets its fields only if a run may read them.
#[derive(Default)]
pub(super) struct Constants {
    objects: IndexMap<Constant, VariableId>,
    positions: FxHashMap<VariableId, usize>,
}

impl Constants {
    /// The text of `value`, if it is a constant string.
    pub(super) fn text(&self, program: &Program, value: ExprId) -> Option<&[u16]> {
        let ExprKind::AddressOf(place) = program[value].kind else { return None };
        let ExprKind::Variable(object) = program[place].kind else { return None };
        if let Constant::Text(text) = self.of(object)? { Some(text) } else { None }
    }

    /// The texts of the constants whose objects are among `variables`.
    pub(super) fn texts_among(&self, variables: &FxHashSet<VariableId>) -> Vec<Vec<u16>> {
        let used = self.objects.iter().filter(|(_, object)| variables.contains(object));
        used.filter_map(
            |(constant, _)| {
                if let Constant::Text(text) = constant { Some(text.clone()) } else { None }
            },
        )
        .collect()
    }

    fn of(&self, object: VariableId) -> Option<&Constant> {
        Some(self.objects.get_index(*self.positions.get(&object)?)?.0)
    }
}

impl Java {
    /// Equal constants are one object.
    pub(super) fn string_literal(&mut self, text: &[u16], span: Span) -> ExprId {
        self.constant_object(Constant::Text(text.to_vec()), "String", span)
    }

    pub(super) fn string_of(&mut self, text: &str, span: Span) -> ExprId {
        self.string_literal(&text.encode_utf16().collect::<Vec<_>>(), span)
    }

    /// `ty.class`
    pub(super) fn class_literal(&mut self, ty: TypeId, span: Span) -> ExprId {
        self.unusable(ty, span)
            .unwrap_or_else(|| self.constant_object(Constant::Class(ty), "Class", span))
    }

    /// The steps that give `global` its fields, if it is the object of a constant.
    pub(super) fn fill_constant(&mut self, global: VariableId, span: Span) -> Vec<StmtId> {
        let Some(constant) = self.constants.of(global).cloned() else { return Vec::new() };
        let object = self.address_of(global, span);
        let Sort::Class(class) = self.sort_of(object) else { unreachable!("it is an object") };
        let values = match constant {
            Constant::Text(text) => {
                let unit = self.integer_type(2, false);
                let units = text.iter().map(|&one| self.fitting(one.into(), unit, span)).collect();
                let ty = self.builder.ty(Type::Pointer(unit));
                vec![("value", self.array_of(ty, units, span))]
            }
            Constant::Class(ty) => {
                let names = ["name", "simpleName"]
                    .into_iter()
                    .zip(self.class_names(ty).into_iter().flatten());
                names.map(|(field, name)| (field, self.string_of(&name, span))).collect()
            }
        };
        let stores = values
            .into_iter()
            .map(|(name, value)| self.store_field(object, self.classes[class].fields[name], value));
        stores.collect()
    }

    pub(super) fn is_string(&self, value: ExprId) -> bool {
        matches!(self.sort_of(value), Sort::Class(class) if self.classes.is(class, "String"))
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
        // The right operand is evaluated before the left one is asked for its text.
        let mut operands = [left, right];
        let is_object = self.sort_of(left).is_reference() && !self.is_string(left);
        let steps = if is_object && self.sort_of(right) != Sort::Void {
            self.settle_all(&mut operands)
        } else {
            Vec::new()
        };
        let texts = operands.map(|operand| self.text_of(operand));
        let joined = self.library_call("String", "plus", texts.into(), span);
        self.after(steps, joined, span)
    }

    /// `value` as a string, which may be null.
    fn text_of(&mut self, value: ExprId) -> ExprId {
        let span = self.span_of(value);
        if let Some(text) = self.constant_text(value) {
            return self.string_literal(&text, span);
        }
        let value = match self.sort_of(value) {
            _ if self.is_string(value) => return value,
            Sort::Void => return self.mismatch(value, "a value"),
            sort if sort.is_reference() => self.as_object(value),
            _ => value,
        };
        self.library_call("String", "valueOf", vec![value], span)
    }

    fn constant_object(&mut self, constant: Constant, class: &str, span: Span) -> ExprId {
        let global = self.constants.objects.get(&constant).copied().unwrap_or_else(|| {
            let name = class.to_lowercase();
            let class = self.library(class);
            let record = self.record_type(class);
            let global = self.hidden_global(&name, record, span);
            self.constants.positions.insert(global, self.constants.objects.len());
            self.constants.objects.insert(constant, global);
            global
        });
        self.address_of(global, span)
    }

    /// What `getName` and `getSimpleName` give, unless javac numbers the class or it is an array.
    fn class_names(&self, ty: TypeId) -> Option<[String; 2]> {
        let class = match self.sort(ty) {
            Sort::Class(class) => class,
            sort => return sort.is_primitive().then(|| [(); 2].map(|()| self.type_name(ty))),
        };
        let declared = &self.classes[class];
        let package = match declared.form {
            _ if declared.is_local => return None,
            Form::Opaque => return None,
            _ if self.classes.is_users(class) => self.classes.unit(class).package.join("."),
            _ => super::library::package_of(declared.name.split('.').next()?)?.into(),
        };
        let name = format!("{package}.{}", declared.name.replace('.', "$"));
        Some([name.trim_start_matches('.').into(), declared.simple_name().into()])
    }

    fn constant_text(&self, value: ExprId) -> Option<Vec<u16>> {
        if let Some(text) = self.constants.text(&self.builder.program, value) {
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
