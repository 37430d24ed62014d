//! The properties of code points, as trees of comparisons.
//!
//! `unicode.txt` has a line for each property: its name, and then its runs of code points, each as
//! `length` or `length:value` in base 36. A run without a value has 0 or 1, whichever the one before
//! it has not. A value that starts with `=` is added to the code point.

use crate::common::Checker;
use crate::java::Java;
use crate::java::class::OBJECT;
use ir_specs::ast::*;
use ir_specs::source::Span;

const TABLES: &str = include_str!("unicode.txt");

struct Run {
    start: i128,
    value: i128,
    is_offset: bool,
}

impl Java {
    /// The `property` of the code point `point`. The last run of a table is that of what is none.
    pub(super) fn look_up(&mut self, property: &str, point: ExprId, span: Span) -> ExprId {
        let int = self.int();
        if self.width < 32 {
            return self.unsupported_as(&format!("Unicode in {} bits", self.width), int, span);
        }
        let function = self.tables.get(property).copied().unwrap_or_else(|| {
            let (function, unsigned) = (
                self.function(OBJECT, &format!("<{property}>"), int, true, span),
                self.integer_type(4, false),
            );
            let parameter = self.parameter(function, "code point", unsigned, span);
            self.builder.program.variables[parameter].is_hidden = true;
            let value = self.search(parameter, &runs(property), span);
            let value = self.retype(value, int);
            self.builder.program.functions[function].body =
                Some(self.builder.statement(StmtKind::Return(Some(value)), span));
            function
        });
        self.tables.insert(property.into(), function);
        self.invoke(function, vec![point], false, span)
    }

    fn search(&mut self, parameter: VariableId, runs: &[Run], span: Span) -> ExprId {
        let (point, ty) = (self.builder.place(parameter, span), self.builder.program[parameter].ty);
        if let [Run { value, is_offset, .. }] = *runs {
            let value = self.number(self.wrapped(value, ty), ty, span);
            return if is_offset {
                self.builder.binary(BinaryOp::Add, point, value, span)
            } else {
                value
            };
        }
        let (low, high) = runs.split_at(runs.len() / 2);
        let is_low = self.compare(BinaryOp::Less, point, high[0].start);
        let [low, high] = [low, high].map(|half| self.search(parameter, half, span));
        self.builder.expression(ExprKind::Conditional(is_low, low, high), ty, span)
    }
}

fn runs(property: &str) -> Vec<Run> {
    let mut lines = TABLES.lines().map(|line| line.split(' '));
    let words = lines.find_map(|mut words| (words.next() == Some(property)).then_some(words));
    let number = |digits: &str| i128::from_str_radix(digits, 36).expect("a table holds numbers");
    let (mut start, mut value) = (0, 1);
    let each = words.expect("the library names a table").map(|word| {
        let (length, given) =
            word.split_once(':').map_or((word, None), |(length, own)| (length, Some(own)));
        value = given.map_or(1 - value, |own| number(own.trim_start_matches('=')));
        start += number(length);
        Run { start: start - number(length), value, is_offset: word.contains('=') }
    });
    each.collect()
}
