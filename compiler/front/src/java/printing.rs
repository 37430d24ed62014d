//! `System.out` and `System.err`. What is printed is dropped, but printing can throw.

use super::Java;
use super::callback::Callback;
use super::expression::{Meaning, member_name};
use super::format::{Specifier, specifiers};
use super::imports::names_in;
use super::types::Sort;
use crate::syntax::{SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

const LAST_CODE_POINT: i128 = 0x10_ffff;

/// What a specifier does with its argument, beyond printing it.
#[derive(Clone, Copy)]
enum Effect {
    Calls(Callback),
    Throws,
    ThrowsUnlessNull,
    ThrowsUnlessCodePoint,
}

impl Java {
    /// Whether `qualifier.name` is a method that writes to `System.out` or `System.err`.
    pub(super) fn is_printing(&mut self, qualifier: &SyntaxNode, name: &str) -> bool {
        let is_named = |node: &SyntaxNode, names: &[&str]| {
            matches!(node.kind(), SyntaxKind::Member | SyntaxKind::Reference)
                && names.contains(&member_name(node).text())
        };
        matches!(name, "print" | "println" | "printf" | "format" | "flush")
            && is_named(qualifier, &["out", "err"])
            && qualifier.first_child().is_some_and(|owner| {
                is_named(&owner, &["System"])
                    && matches!(self.meaning(&owner), Meaning::Class(class) if class == self.classes.library("System"))
            })
    }

    /// A call of such a method.
    pub(super) fn print(&mut self, name: &str, mut arguments: Vec<ExprId>, span: Span) -> ExprId {
        let characters = Sort::Array(self.integer_type(2, false));
        let steps = match (name, &mut arguments[..]) {
            (_, values) if let Some(spoilt) = self.spoilt(values) => {
                vec![self.builder.evaluate(spoilt)]
            }
            ("printf" | "format", [format, values @ ..]) => self.formatted(*format, values, span),
            (_, &mut [value]) if self.sort_of(value) == characters => self.non_null(value, span).0,
            ("print", values) => self.describe(values, Callback::TextThatIsNotNull),
            (_, values) => self.describe(values, Callback::Text),
        };
        self.builder.perform(StmtKind::Sequence(steps), span)
    }

    fn formatted(&mut self, format: ExprId, values: &mut [ExprId], span: Span) -> Vec<StmtId> {
        let text = self.strings.text(&self.builder.program, format).map(String::from_utf16_lossy);
        let Some(text) = text else {
            if self.sort_of(self.unconverted(format)) != Sort::Null {
                return vec![self.refusal("a format that is not a constant", self.span_of(format))];
            }
            let mut steps = self.hold(values, &[]);
            self.guard_null(&mut steps, format, span);
            return steps;
        };
        match specifiers(&text) {
            Ok(specifiers) => match self.unmodelled_formatting(&specifiers, values) {
                Some(name) => vec![self.refusal(name, span)],
                None => self.conversions(&specifiers, values, span),
            },
            Err(illegal) => {
                let mut steps = self.hold(values, &[]);
                steps.push(self.format_fault(&format!("`{illegal}` is no legal specifier"), span));
                steps
            }
        }
    }

    fn unmodelled_formatting(
        &self,
        specifiers: &[Specifier],
        values: &[ExprId],
    ) -> Option<&'static str> {
        let is_formattable = |&value: &ExprId| {
            let (Sort::Class(class), Some(&formattable)) =
                (self.sort_of(value), self.classes.foreign.get("Formattable"))
            else {
                return false;
            };
            self.classes[class].instances.iter().any(|&own| self.classes.inherits(own, formattable))
        };
        match *values {
            _ if specifiers.is_empty() => None,
            _ if specifiers.iter().any(|one| one.conversion == 't') => {
                Some("a format for dates and times")
            }
            [only] if matches!(self.sort_of(only), Sort::Array(element) if self.sort(element).is_reference()) => {
                Some("an array that holds the arguments of a format")
            }
            _ => values.iter().any(is_formattable).then_some("`Formattable.formatTo`"),
        }
    }

    /// Evaluates `values`, and then does what each specifier does, in their order.
    fn conversions(
        &mut self,
        specifiers: &[Specifier],
        values: &mut [ExprId],
        span: Span,
    ) -> Vec<StmtId> {
        // A lone `null` is the array of arguments, and then every argument is null.
        let are_all_null = matches!(*values, [only] if self.sort_of(only) == Sort::Null);
        let (mut effects, mut missing) = (Vec::new(), None);
        for specifier in specifiers {
            let position = specifier.argument.map(|own| if are_all_null { 0 } else { own });
            let Some(position) = position.filter(|&position| position < values.len()) else {
                missing = Some(format!("`{}` has no argument", specifier.text));
                break;
            };
            let effect = self.effect_of(specifier, values[position]);
            effects.extend(effect.map(|effect| (position, effect, specifier.text)));
        }
        let needed: Vec<usize> = effects.iter().map(|&(position, ..)| position).collect();
        let mut steps = self.hold(values, &needed);
        for (position, effect, specifier) in effects {
            steps.extend(self.take_effect(effect, specifier, values[position], span));
        }
        steps.extend(missing.map(|reason| self.format_fault(&reason, span)));
        steps
    }

    fn effect_of(&mut self, specifier: &Specifier, value: ExprId) -> Option<Effect> {
        let ty = self.type_of(value);
        let is_char = ty == self.integer_type(2, false);
        let callback = match (specifier.conversion, self.sort(ty)) {
            ('s', _) if specifier.has_any("#") => return Some(Effect::Throws),
            ('s', _) if specifier.edits_text() => Callback::TextThatIsNotNull,
            ('s', _) => Callback::Text,
            ('h', _) => Callback::Hash,
            ('b', _) | (_, Sort::Null) => return None,
            (_, Sort::Class(_) | Sort::Array(_)) => return Some(Effect::ThrowsUnlessNull),
            ('c', _) if is_char => return None,
            ('c', Sort::Integer) if self.rank(ty) <= 4 => {
                return Some(Effect::ThrowsUnlessCodePoint);
            }
            ('a' | 'e' | 'f' | 'g', Sort::Floating) => return None,
            ('d', Sort::Integer) if !is_char => return None,
            ('o' | 'x', Sort::Integer) if !is_char && !specifier.has_any("+ (") => return None,
            _ => return Some(Effect::Throws),
        };
        self.overrides(value, callback).then_some(Effect::Calls(callback))
    }

    /// `value` is settled.
    fn take_effect(
        &mut self,
        effect: Effect,
        specifier: &str,
        value: ExprId,
        span: Span,
    ) -> Vec<StmtId> {
        let name = self.type_name(self.type_of(value));
        let throws = match effect {
            Effect::Calls(callback) => return self.call_back(value, callback),
            Effect::Throws => self.truth(true, span),
            Effect::ThrowsUnlessNull => self.compare(BinaryOp::NotEqual, value, 0),
            Effect::ThrowsUnlessCodePoint => {
                let unsigned = self.integer_type(8, false);
                let value = self.builder.cast(value, unsigned);
                self.compare(BinaryOp::Greater, value, LAST_CODE_POINT)
            }
        };
        let fault = self.format_fault(&format!("`{specifier}` does not take this `{name}`"), span);
        vec![self.when(throws, vec![fault])]
    }

    /// Throws an `IllegalFormatException`. Its superclass stands for it and its subclasses, unless
    /// the program names one and so could tell.
    fn format_fault(&mut self, reason: &str, span: Span) -> StmtId {
        let is_of_formats = |name: &String| {
            name.contains("Format")
                && name.ends_with("Exception")
                && name != "NumberFormatException"
        };
        let names_one = |node: SyntaxNode| {
            node.kind() == SyntaxKind::Type && names_in(&node).iter().any(is_of_formats)
        };
        if self.classes.users_syntax().any(names_one) {
            return self.refusal("`IllegalFormatException` and its subclasses", span);
        }
        let message = format!("{reason}, and nothing catches the `IllegalFormatException`");
        self.raise_in_library(self.classes.library("IllegalArgumentException"), message, span)
    }
}
