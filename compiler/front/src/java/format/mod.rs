//! `printf` and `String.format`. A constant format becomes calls of the library, one for each specifier.

mod specifier;

use super::Java;
use super::call::{Argument, Message};
use super::class::ClassId;
use super::imports::names_in;
use super::types::Sort;
use crate::common::Checker;
use crate::syntax::{SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;
use specifier::{Piece, Specifier, pieces};

impl Java {
    /// `message` to `class`, or to its `object`, if it formats its arguments.
    pub(super) fn formatting(
        &mut self,
        class: ClassId,
        object: Option<ExprId>,
        message: &Message,
    ) -> Option<ExprId> {
        let is_printer = ["PrintStream", "PrintWriter"]
            .iter()
            .any(|name| self.classes.descends_from(class, name));
        let (span, is_string) = (message.span, self.classes.is(class, "String"));
        let prints = is_printer && object.is_some() && matches!(message.name, "printf" | "format");
        let formats = matches!((message.name, object), ("format", None) | ("formatted", _));
        if !(prints || is_string && formats) {
            return None;
        }
        let Some(values) =
            message.arguments.iter().map(Argument::value).collect::<Option<Vec<ExprId>>>()
        else {
            return Some(self.unsupported(
                "a format for a lambda, or for a call whose type is inferred from it",
                span,
            ));
        };
        let mut values: Vec<ExprId> = object.into_iter().chain(values).collect();
        if let Some(spoilt) = self.spoilt(&values) {
            return Some(spoilt);
        }
        let first = usize::from(prints);
        let has_locale = matches!(self.sort_of(*values.get(first)?), Sort::Class(class) if self.classes.is(class, "Locale"));
        let format = *values.get(first + usize::from(has_locale))?;
        if let Some(&void) = values.iter().find(|&&value| self.sort_of(value) == Sort::Void) {
            return Some(self.mismatch(void, "a value"));
        }
        let text = self.constants.text(&self.builder.program, format).map(String::from_utf16_lossy);
        let mut steps = self.settle_all(&mut values);
        // The objects that are formatted may change the variables that were passed.
        for value in values.iter_mut().filter(|value| **value != format) {
            if self.sort_of(*value) != Sort::Null && !self.is_never_null(*value) {
                let kept = self.keep(&mut steps, "argument", *value);
                *value = self.builder.place(kept, span);
            }
        }
        let printer = prints.then(|| values.remove(0));
        printer.into_iter().for_each(|printer| self.guard_null(&mut steps, printer, span));
        let result = match text {
            Some(text) => self.formatted(&text, &values[1 + usize::from(has_locale)..], span),
            None if self.is_null(format) => {
                self.guard_null(&mut steps, format, span);
                self.string_of("", span)
            }
            None => self.unsupported("a format that is not a constant", self.span_of(format)),
        };
        let Some(printer) = printer.filter(|_| self.spoilt(&[result]).is_none()) else {
            return Some(self.after(steps, result, span));
        };
        steps.push(self.discard(result));
        Some(self.after(steps, printer, span))
    }

    fn is_null(&self, value: ExprId) -> bool {
        self.sort_of(value).is_reference()
            && self.builder.program[value].kind == ExprKind::Constant(0)
    }

    /// The new string that `format` makes of the settled `values`.
    fn formatted(&mut self, format: &str, values: &[ExprId], span: Span) -> ExprId {
        let Ok(pieces) = pieces(format) else { return self.format_fault(span) };
        if let Some(name) = self.unmodelled_formatting(&pieces, values) {
            return self.unsupported(name, span);
        }
        // A lone `null` is the array of arguments, and then every argument is null.
        let are_all_null = matches!(*values, [only] if self.sort_of(only) == Sort::Null);
        let mut text = self.string_of("", span);
        for piece in pieces {
            let part = match piece {
                Piece::Text(text) => self.string_of(&text, span),
                Piece::Specifier(specifier) if specifier.conversion == '%' => {
                    let sign = self.string_of("%", span);
                    self.converted(&specifier, sign, span)
                }
                Piece::Specifier(specifier) => match specifier
                    .argument
                    .and_then(|own| values.get(if are_all_null { 0 } else { own }))
                {
                    Some(&value) => self.converted(&specifier, value, span),
                    None => self.format_fault(span),
                },
            };
            text = self.library_call("String", "plus", vec![text, part], span);
        }
        text
    }

    fn unmodelled_formatting(&self, pieces: &[Piece], values: &[ExprId]) -> Option<&'static str> {
        let mut specifiers = pieces
            .iter()
            .filter_map(|piece| if let Piece::Specifier(one) = piece { Some(one) } else { None })
            .peekable();
        specifiers.peek()?;
        match *values {
            _ if specifiers.any(|one| one.conversion == 't') => {
                Some("a format for dates and times")
            }
            [only] if matches!(self.sort_of(only), Sort::Array(element) if self.sort(element).is_reference()) => {
                Some("an array that holds the arguments of a format")
            }
            _ if self.names_format_exception() => {
                Some("the subclasses of `IllegalFormatException`")
            }
            _ => {
                self.classes.opaque.contains_key("Formattable").then_some("`Formattable.formatTo`")
            }
        }
    }

    fn converted(&mut self, specifier: &Specifier, value: ExprId, span: Span) -> ExprId {
        let (int, unit, value) = (self.int(), self.integer_type(2, false), self.copy(value));
        let method = match specifier.conversion {
            'b' => "truth",
            'h' => "hash",
            's' | '%' => "text",
            'c' => "character",
            'd' | 'o' | 'x' => "integer",
            _ => "decimal",
        };
        let (conversion, flags) = (
            self.fitting(u32::from(specifier.conversion).into(), unit, span),
            self.fitting(specifier.flag_bits().into(), int, span),
        );
        let [width, precision] = [specifier.width, specifier.precision]
            .map(|number| self.fitting(number.unwrap_or(-1).into(), int, span));
        let value = match self.sort_of(value) {
            _ if method == "character" && self.type_of(value) == int => value,
            _ => self.as_object(value),
        };
        self.library_call(
            "Conversion",
            method,
            vec![conversion, flags, width, precision, value],
            span,
        )
    }

    /// Throws an `IllegalFormatException`, which stands for its subclasses too.
    fn format_fault(&mut self, span: Span) -> ExprId {
        match self.names_format_exception() {
            true => self.unsupported("the subclasses of `IllegalFormatException`", span),
            false => self.library_call("Conversion", "illegal", Vec::new(), span),
        }
    }

    fn names_format_exception(&self) -> bool {
        let is_subclass = |name: &String| {
            name.contains("Format")
                && name.ends_with("Exception")
                && !super::library::declares(name)
        };
        let names_one = |node: SyntaxNode| {
            node.kind() == SyntaxKind::Type && names_in(&node).iter().any(is_subclass)
        };
        *self
            .classes
            .names_format_exception
            .get_or_init(|| self.classes.users_syntax().any(names_one))
    }
}
