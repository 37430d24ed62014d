//! The output functions. They read what they print, and give any result.

use crate::c::C;
use crate::c::types::{Kind, Rank, Sign, Ty};
use crate::c::variable::Global;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

/// What a conversion of `printf` does with memory, by the positions of its arguments.
#[derive(Debug, PartialEq)]
enum Conversion {
    Number(usize, Passed),
    Text {
        argument: usize,
        is_wide: bool,
        precision: Precision,
    },
    /// `%n`
    Count,
}

/// The type that a conversion expects, but for its sign.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Passed {
    Integer(Rank),
    Pointer,
    /// Floating point, or the conversion is undefined.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Precision {
    None,
    Given(usize),
    Argument(usize),
}

/// An argument that has been evaluated.
#[derive(Clone, Copy, PartialEq)]
enum Printed {
    /// A whole string, of characters with so many bytes.
    Literal(Option<u64>),
    Held(VariableId),
}

impl C {
    pub(super) fn output_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let stream = match name {
            "printf" | "wprintf" | "puts" | "perror" | "putchar" | "putwchar" => None,
            "fprintf" | "fwprintf" | "dprintf" | "fflush" => Some(0),
            "fputs" | "fputws" | "fputc" | "putc" => Some(1),
            _ => return None,
        };
        if let Some(refused) = self.refusal(arguments, span) {
            return Some(self.cast(refused, Ty::INT));
        }
        let mut arguments = arguments.to_vec();
        let stream = stream.filter(|&at| at < arguments.len()).map(|at| arguments.remove(at));
        let first = stream.map_or(Vec::new(), |stream| {
            self.use_stream(stream, !matches!(name, "fflush" | "dprintf"), span)
        });
        let format = arguments.first().and_then(|&format| self.literal_text(format));
        let (printed, mut steps) = self.evaluate_unordered(first, &arguments);
        let reads = match (name, format, &printed[..]) {
            (_, Some(format), [_, rest @ ..]) if name.ends_with("printf") => {
                self.print(&format, rest, span)
            }
            ("wprintf" | "fwprintf", ..) => {
                vec![self.unsupported("a wide format that is no literal", Ty::VOID, span)]
            }
            _ if name.ends_with("printf") => self.print_computed(&printed, span),
            ("puts" | "fputs", _, &[text]) => {
                Vec::from_iter(self.read_text(text, "strlen", None, span))
            }
            ("fputws", _, &[text]) => Vec::from_iter(self.read_text(text, "wcslen", None, span)),
            ("perror", _, &[text]) => {
                let read = self.read_text(text, "strlen", None, span);
                Vec::from_iter(read.map(|read| self.unless_null(text, read, span)))
            }
            _ => Vec::new(),
        };
        steps.extend(reads.into_iter().map(|read| self.builder.evaluate(read)));
        let result = self.make(ExprKind::Arbitrary(format!("{name}()")), Ty::INT, span);
        Some(self.after(steps, Some(result), span))
    }

    fn use_stream(&mut self, stream: ExprId, is_needed: bool, span: Span) -> Vec<StmtId> {
        let is_standard = |global: &Global| {
            global.is_stream()
                && global.variable.map(ExprKind::Variable).as_ref()
                    == Some(&self.builder.program[stream].kind)
        };
        if !is_needed
            || self.options.is_memory_unchecked
            || self.globals.all.values().any(is_standard)
        {
            return self.discard(&[stream]);
        }
        self.note_unchecked(span, "a stream that is not null is open");
        let check = self.requirement(CheckKind::Pointer, stream, "the stream is null", span);
        vec![self.builder.evaluate(check)]
    }

    /// Holds each of `arguments` in a variable. They and `stream` are operands of one expression,
    /// since C leaves their order open.
    fn evaluate_unordered(
        &mut self,
        stream: Vec<StmtId>,
        arguments: &[ExprId],
    ) -> (Vec<Printed>, Vec<StmtId>) {
        let (mut printed, mut groups) = (Vec::new(), vec![stream]);
        for &argument in arguments {
            // Most literals are only ever printed, and then they need no object.
            if self.literal_text(argument).is_some() {
                let pointer = self.types.decayed(self.type_of(argument));
                let unit = self.types.pointee(pointer).and_then(|unit| self.size_of(unit));
                printed.push(Printed::Literal(unit));
                continue;
            }
            let value = self.value(argument);
            let (variable, declaration) = self.hold(value);
            groups.push(vec![declaration]);
            printed.push(Printed::Held(variable));
        }
        (printed, Vec::from_iter(self.in_open_order(groups)))
    }

    /// What `printf` reads under a literal `format`.
    fn print(&mut self, format: &str, printed: &[Printed], span: Span) -> Vec<ExprId> {
        let mut reads = Vec::new();
        for conversion in conversions(format) {
            match conversion {
                Conversion::Count => {
                    reads.push(self.unsupported("the conversion `%n`", Ty::VOID, span))
                }
                Conversion::Number(argument, _) | Conversion::Text { argument, .. }
                    if argument >= printed.len() =>
                {
                    let (never, message) =
                        (self.constant(0, Ty::BOOL, span), "the format needs more arguments");
                    reads.push(self.requirement(CheckKind::Bounds, never, message, span));
                }
                Conversion::Number(argument, wanted) => {
                    if !self.is_passed_as(printed[argument], wanted) {
                        let message = "an argument may have another type than its format says";
                        self.builder.rely(Assumption::FreeAliasing, span, message);
                    }
                }
                Conversion::Text { argument, is_wide: true, .. }
                    if printed[argument] == Printed::Literal(Some(1))
                        && !self.options.is_memory_unchecked =>
                {
                    reads.push(self.unsupported("a narrow literal for `%ls`", Ty::VOID, span))
                }
                Conversion::Text { argument, is_wide, precision } => {
                    let limit = match precision {
                        Precision::None => None,
                        Precision::Given(limit) => {
                            Some(self.constant(limit as i128, self.size_type(), span))
                        }
                        // A negative precision is none, and so is what it converts to.
                        Precision::Argument(limit) => match printed.get(limit) {
                            Some(&Printed::Held(limit)) => Some(self.variable(limit, span)),
                            _ => None,
                        },
                    };
                    let reader = match (is_wide, limit) {
                        (false, None) => "strlen",
                        (false, Some(_)) => "strnlen",
                        (true, None) => "wcslen",
                        (true, Some(_)) => "wcsnlen",
                    };
                    reads.extend(self.read_text(printed[argument], reader, limit, span));
                }
            }
        }
        reads
    }

    fn is_passed_as(&self, printed: Printed, wanted: Passed) -> bool {
        let Printed::Held(held) = printed else { return wanted == Passed::Pointer };
        let ty = self.variables[held].ty;
        match wanted {
            Passed::Integer(rank) if ty.is_integer() => {
                self.size_of(self.promoted(ty, None))
                    == self.size_of(Ty::integer(rank, Sign::Signed))
            }
            _ => wanted == Passed::Pointer && matches!(ty.kind, Kind::Pointer(_) | Kind::Null),
        }
    }

    /// What it reads under a format, the first of `printed`, that is known only in the run.
    fn print_computed(&mut self, printed: &[Printed], span: Span) -> Vec<ExprId> {
        let mut reads = Vec::new();
        for position in 1..=printed.len() {
            let is_past = position == printed.len();
            // Then only `%n` could matter, and it needs somewhere to write.
            if self.options.is_memory_unchecked && (is_past || !self.is_writable(printed[position]))
            {
                continue;
            }
            let argument = match printed.get(position) {
                Some(&argument) if self.needs_no_reading(argument) => {
                    self.string(Ty::CHAR, &[], span)
                }
                Some(&argument) => self.printed_pointer(argument, span),
                None => self.constant(0, Ty::INT, span),
            };
            let arguments = [
                self.printed_pointer(printed[0], span),
                self.constant(position as i128 - 1, Ty::INT, span),
                argument,
                self.constant(is_past.into(), Ty::BOOL, span),
            ];
            reads.extend(self.call_prelude("__psqc_print", &arguments, span));
        }
        reads
    }

    fn needs_no_reading(&self, text: Printed) -> bool {
        matches!(text, Printed::Literal(_)) || self.options.is_memory_unchecked
    }

    fn is_writable(&self, printed: Printed) -> bool {
        let Printed::Held(held) = printed else { return false };
        self.types.pointee(self.variables[held].ty).is_some_and(|target| !target.is_const)
    }

    fn read_text(
        &mut self,
        text: Printed,
        reader: &str,
        limit: Option<ExprId>,
        span: Span,
    ) -> Option<ExprId> {
        if self.needs_no_reading(text) {
            return None;
        }
        let arguments = Vec::from_iter([self.printed_pointer(text, span)].into_iter().chain(limit));
        self.call_prelude(reader, &arguments, span)
    }

    /// Null stands for an argument that is no pointer.
    fn printed_pointer(&mut self, printed: Printed, span: Span) -> ExprId {
        match printed {
            Printed::Held(held) if matches!(self.variables[held].ty.kind, Kind::Pointer(_)) => {
                self.variable(held, span)
            }
            _ => self.constant(0, Ty::INT, span),
        }
    }

    fn unless_null(&mut self, text: Printed, read: ExprId, span: Span) -> ExprId {
        let (pointer, then) = (self.printed_pointer(text, span), self.builder.evaluate(read));
        let condition = self.cast(pointer, Ty::BOOL);
        self.builder.perform(StmtKind::If { condition, then, otherwise: None }, span)
    }
}

fn conversions(format: &str) -> Vec<Conversion> {
    let (mut found, mut rest, mut next) = (Vec::new(), format, 0);
    // An argument is the one that `N$` names, or else the next.
    let mut take = |named: Option<usize>| {
        next += usize::from(named.is_none());
        named.unwrap_or(next).saturating_sub(1)
    };
    while let Some((_, specification)) = rest.split_once('%') {
        rest = specification;
        let named = position(&mut rest);
        rest =
            rest.trim_start_matches(|flag: char| "-+ #'I".contains(flag) || flag.is_ascii_digit());
        if eat(&mut rest, '*') {
            found.push(Conversion::Number(take(position(&mut rest)), Passed::Integer(Rank::Int)));
        }
        let precision = match () {
            _ if !eat(&mut rest, '.') => Precision::None,
            _ if eat(&mut rest, '*') => Precision::Argument(take(position(&mut rest))),
            _ => Precision::Given(number(&mut rest).unwrap_or(0)),
        };
        let is_long = rest.starts_with('l');
        let rank = match rest.as_bytes() {
            [b'l', b'l', ..] | [b'L' | b'q' | b'j', ..] => Rank::LongLong,
            [b'l' | b'z' | b'Z' | b't', ..] => Rank::Long,
            _ => Rank::Int,
        };
        let mut letters = rest.trim_start_matches(['h', 'l', 'L', 'q', 'j', 'z', 'Z', 't']).chars();
        found.extend(match letters.next() {
            None | Some('%' | 'm') => None,
            Some('n') => Some(Conversion::Count),
            Some(letter @ ('s' | 'S')) => {
                let is_wide = is_long || letter == 'S';
                Some(Conversion::Text { argument: take(named), is_wide, precision })
            }
            Some(letter) => {
                let passed = match letter {
                    'd' | 'i' | 'o' | 'u' | 'x' | 'X' => Passed::Integer(rank),
                    'c' | 'C' => Passed::Integer(Rank::Int),
                    'p' => Passed::Pointer,
                    _ => Passed::Other,
                };
                Some(Conversion::Number(take(named), passed))
            }
        });
        rest = letters.as_str();
    }
    found
}

fn eat(rest: &mut &str, sign: char) -> bool {
    rest.strip_prefix(sign).map(|after| *rest = after).is_some()
}

fn number(rest: &mut &str) -> Option<usize> {
    let digits = rest.len() - rest.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let (digits, after) = rest.split_at(digits);
    *rest = after;
    (!digits.is_empty()).then(|| digits.parse::<u32>().unwrap_or(u32::MAX) as usize)
}

/// The `N` of `N$`.
fn position(rest: &mut &str) -> Option<usize> {
    let mut after = *rest;
    number(&mut after).filter(|_| eat(&mut after, '$')).inspect(|_| *rest = after)
}

#[test]
fn a_format_gives_each_argument_its_use() {
    use Conversion::{Count, Number, Text};
    let int = |argument| Number(argument, Passed::Integer(Rank::Int));
    let text = |argument, is_wide, precision| Text { argument, is_wide, precision };
    assert_eq!(
        conversions("100%% %-08lld%m%hhn %"),
        [Number(0, Passed::Integer(Rank::LongLong)), Count]
    );
    let starred =
        [int(0), text(2, true, Precision::Argument(1)), text(3, false, Precision::Given(0))];
    assert_eq!(conversions("%*.*ls%.s"), starred);
    assert_eq!(conversions("%2$s %1$d"), [text(1, false, Precision::None), int(0)]);
}
