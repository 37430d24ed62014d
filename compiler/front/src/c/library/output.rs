//! `printf` and its kin. A literal format becomes a function in C with a statement for each of its
//! directives. Any other goes to the prelude's `vprintf` and its kin.

use super::format::{
    Amount, Conversion, Directive, Family, LACKS_ARGUMENT, MAY_NOT_FIT, directives,
};
use super::prelude::{Caller, SPECIALISED};
use crate::c::C;
use crate::c::types::{Kind, Rank, Sign, Ty};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;

/// Longer text is copied by a loop.
const LONGEST_SPELT_OUT: usize = 32;

/// Where the text goes.
#[derive(Clone, Copy, PartialEq)]
enum Sink {
    Output,
    Stream,
    Descriptor,
    Unbounded,
    Bounded,
    Allocated,
}

impl Sink {
    /// The type and the name of each parameter before the format, and the function for a `va_list`.
    fn interface(self) -> (&'static [[&'static str; 2]], &'static str) {
        match self {
            Self::Output => (&[], "vprintf"),
            Self::Stream => (&[["FILE *", "stream"]], "vfprintf"),
            Self::Descriptor => (&[["int ", "descriptor"]], "vdprintf"),
            Self::Unbounded => (&[["unit *", "to"]], "vsprintf"),
            Self::Bounded => (&[["unit *", "to"], ["size_t ", "room"]], "vsnprintf"),
            Self::Allocated => (&[["unit **", "result"]], "vasprintf"),
        }
    }

    fn is_string(self) -> bool {
        matches!(self, Self::Unbounded | Self::Bounded | Self::Allocated)
    }
}

/// How much of the text matters.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    /// Only that its strings are there.
    Reads,
    Length,
    Text,
}

/// A call whose format is known.
struct Printing<'a> {
    /// Those after the format.
    arguments: &'a [ExprId],
    need: Need,
    is_wide: bool,
    span: Span,
}

impl C {
    pub(super) fn output_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let sink = match name {
            "printf" | "wprintf" | "puts" => Sink::Output,
            "fprintf" | "fwprintf" => Sink::Stream,
            "dprintf" => Sink::Descriptor,
            "sprintf" => Sink::Unbounded,
            "snprintf" | "swprintf" => Sink::Bounded,
            "asprintf" => Sink::Allocated,
            _ => return None,
        };
        if let Some(refused) = self.refusal(arguments, span) {
            return Some(self.cast(refused, Ty::INT));
        }
        let (fixed, rest) = arguments.split_at_checked(sink.interface().0.len())?;
        let (is_wide, &first) = (name.ends_with("wprintf"), rest.first()?);
        let caller = self.functions.prelude.caller;
        let need = match () {
            _ if sink.is_string() => Need::Text,
            _ if caller == Caller::IgnoresResult => Need::Reads,
            _ => Need::Length,
        };
        let (format, rest) = match self.literal_of_width(first, is_wide) {
            _ if name == "puts" => ("%s\n".into(), rest),
            Some(format) => (format, &rest[1..]),
            // Then only `%n` could matter, and it needs somewhere to write.
            None if need == Need::Reads
                && self.options.is_memory_unchecked
                && !rest[1..].iter().any(|&argument| self.is_writable(argument)) =>
            {
                (String::new(), rest)
            }
            None => {
                return self.call_specialised(
                    name,
                    &forwarder(sink, caller),
                    is_wide,
                    arguments,
                    span,
                );
            }
        };
        let printing = Printing { arguments: rest, need, is_wide, span };
        let steps =
            directives(&format, Family::Print).into_iter().map(|directive| match directive {
                Directive::Text(text) => printing.text(&text),
                Directive::Conversion(conversion) => self.conversion(&printing, &conversion),
            });
        let steps: String = steps.collect();
        let mut parameters: Vec<_> = sink.interface().0.iter().map(|pair| pair.concat()).collect();
        let mut passed = fixed.to_vec();
        // Most literals are only ever printed, and then they need no object.
        for (position, &argument) in rest.iter().enumerate() {
            if self.literal_text(argument).is_none() || steps.contains(&parameter(position)) {
                let ty = self.passed_type(argument);
                parameters.push(format!("{ty} {}", parameter(position)));
                passed.push(argument);
            }
        }
        let body = self.body_around(&steps, sink, &printing, fixed);
        let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
        let text = format!("int {SPECIALISED}({parameters}) {{ {body} }}");
        self.call_specialised(name, &text, is_wide, &passed, span)
    }

    fn body_around(
        &self,
        steps: &str,
        sink: Sink,
        printing: &Printing,
        fixed: &[ExprId],
    ) -> String {
        let (counting, length) = match printing.need {
            Need::Reads => (steps.to_owned(), "0"),
            _ => (
                format!("unit *to = 0; size_t room = 0; unsigned long long at = 0; {steps}"),
                "__psqc_end(to, room, at)",
            ),
        };
        let end = if printing.is_wide { "__psqc_end_wide" } else { "__psqc_end" };
        let writing =
            format!("{{ unsigned long long at = 0; {steps} return {end}(to, room, at); }}");
        let is_unseen = printing.need == Need::Reads
            && self.functions.prelude.observers.is_empty()
            && (sink != Sink::Stream || self.is_standard_stream(fixed[0]));
        match sink {
            _ if is_unseen => format!("{counting} return 0;"),
            Sink::Output => {
                format!("{counting} return __psqc_written(__psqc_standard_stream(1), {length});")
            }
            Sink::Stream => format!("{counting} return __psqc_written(stream, {length});"),
            Sink::Descriptor => format!("{counting} return __psqc_status() ? -1 : {length};"),
            Sink::Unbounded => format!("size_t room = -1; {writing}"),
            Sink::Bounded => writing,
            Sink::Allocated => format!(
                "size_t size; {{ {counting} if ({length} < 0) return -1; size = at + 1; }}
                 unit *to = *result = (unit *)malloc(size); size_t room = size;
                 if (!to) return -1; {writing}"
            ),
        }
    }

    /// The statement for one conversion.
    fn conversion(&mut self, printing: &Printing, own: &Conversion) -> String {
        let starred = [own.width, own.precision].into_iter().filter_map(|amount| match amount {
            Some(Amount::Argument(position)) => Some(position),
            _ => None,
        });
        if own.letter == 'n' {
            return own.refusal();
        } else if starred.clone().chain(own.argument).any(|at| at >= printing.arguments.len()) {
            return LACKS_ARGUMENT.into();
        }
        let is_int = |at: usize| self.is_passed_as(printing.arguments[at], Rank::Int);
        if !starred.clone().all(is_int)
            || own.argument.is_some_and(|at| !self.fits_conversion(printing.arguments[at], own))
        {
            self.builder.rely(Assumption::FreeAliasing, printing.span, MAY_NOT_FIT);
        }
        let amount = |amount, absent: &str| match amount {
            Some(Amount::Given(number)) => number.to_string(),
            Some(Amount::Argument(position)) => format!("(int){}", parameter(position)),
            None => absent.to_owned(),
        };
        let has = |flag| u8::from(own.flags.contains(flag));
        let width = match has('-') {
            0 => amount(own.width, "0"),
            _ => format!("__psqc_width({}, 1)", amount(own.width, "0")),
        };
        let (precision, zeros) = (amount(own.precision, "-1"), has('0'));
        let sign = ['+', ' '].into_iter().find(|&flag| has(flag) == 1).map_or(0, u32::from);
        let value = own.argument.map(parameter).unwrap_or_default();
        let place = format!("to, room, at, {width}");
        let call = match (own.letter, own.character_type(), own.integer_type()) {
            ('%', ..) => return printing.text("%"),
            ('s' | 'S', Some(unit), _) => {
                let string = format!("(const {unit} *){value}");
                let argument = printing.arguments[own.argument.unwrap_or_default()];
                match printing.need {
                    Need::Reads if self.options.is_memory_unchecked => return String::new(),
                    _ if unit == "int" && self.literal_unit(argument) == Some(1) => {
                        return "__psqc_refuse(\"a narrow literal for `%ls`\");".into();
                    }
                    Need::Reads if self.literal_text(argument).is_some() => return String::new(),
                    Need::Reads if own.precision.is_none() => {
                        return format!("__psqc_read({string});");
                    }
                    Need::Reads => return format!("__psqc_read_prefix({string}, {precision});"),
                    _ => format!("string({string}, {place}, {precision})"),
                }
            }
            _ if printing.need == Need::Reads => return String::new(),
            (_, Some(unit), _) => format!("character(({unit}){value}, {place})"),
            ('p', ..) => format!("pointer({value}, {place}, {precision}, {sign}, {zeros})"),
            ('d' | 'i', _, Some(ty)) => {
                format!("signed(({ty}){value}, {place}, {precision}, {sign}, {zeros})")
            }
            (letter, _, Some(ty)) => format!(
                "unsigned(({ty}){value}, {place}, {precision}, '{letter}', 0, {}, {zeros})",
                has('#')
            ),
            _ => return own.refusal(),
        };
        format!("at = __psqc_put_{call};")
    }

    fn fits_conversion(&self, argument: ExprId, conversion: &Conversion) -> bool {
        let ty = self.type_of(argument);
        match (conversion.letter, conversion.integer_type()) {
            ('s' | 'S' | 'p', _) => {
                ty.is_array() || matches!(ty.kind, Kind::Pointer(_) | Kind::Null)
            }
            ('a' | 'e' | 'f' | 'g' | 'A' | 'E' | 'F' | 'G', _) => {
                ty.is_floating() && (ty.kind == Ty::LONG_DOUBLE.kind) == (conversion.size == "L")
            }
            ('c' | 'C', _) => self.is_passed_as(argument, Rank::Int),
            (_, Some(wanted)) => {
                let rank = [Rank::Int, Rank::Long, Rank::LongLong][wanted.matches("long").count()];
                self.is_passed_as(argument, rank)
            }
            _ => false,
        }
    }

    fn is_passed_as(&self, argument: ExprId, rank: Rank) -> bool {
        let ty = self.type_of(argument);
        ty.is_integer()
            && self.size_of(self.promoted(ty, None))
                == self.size_of(Ty::integer(rank, Sign::Signed))
    }

    /// The type in C of a parameter that keeps what a conversion can take from `argument`.
    fn passed_type(&mut self, argument: ExprId) -> &'static str {
        let ty = self.types.decayed(self.type_of(argument));
        match self.types.pointee(ty).map(|to| to.kind) {
            Some(kind) if kind == Ty::CHAR.kind => "const char *",
            Some(kind) if kind == Ty::INT.kind => "const int *",
            _ if ty.kind == Ty::LONG_DOUBLE.kind => "long double",
            _ if ty.is_floating() => "double",
            _ if !ty.is_integer() => "const void *",
            _ if self.promoted(ty, None).kind == Ty::INT.kind => "int",
            _ => "unsigned long long",
        }
    }

    fn is_writable(&mut self, argument: ExprId) -> bool {
        let pointer = self.types.decayed(self.type_of(argument));
        self.literal_text(argument).is_none()
            && self.types.pointee(pointer).is_some_and(|target| !target.is_const)
    }
}

impl Printing<'_> {
    /// The statements for `text` that is printed as it is.
    fn text(&self, text: &str) -> String {
        let codes = text.chars().map(u32::from);
        match self.need {
            Need::Reads => String::new(),
            Need::Length => format!("at += {};", codes.count()),
            Need::Text if text.len() <= LONGEST_SPELT_OUT => {
                codes.map(|code| format!("at = __psqc_put(to, room, at, {code});")).collect()
            }
            Need::Text => {
                let escaped: String = codes.map(|code| format!("\\x{code:x}")).collect();
                let prefix = if self.is_wide { "L" } else { "" };
                format!("at = __psqc_put_string({prefix}\"{escaped}\", to, room, at, 0, -1);")
            }
        }
    }
}

/// The name for the argument at `position` after the format. None is the start of another.
fn parameter(position: usize) -> String {
    format!("argument_{position}_")
}

/// The function that hands its arguments on as a `va_list`.
fn forwarder(sink: Sink, caller: Caller) -> String {
    let guard = match caller {
        Caller::Pointer => {
            "if (strchr(format, '%')) __psqc_refuse(\"a conversion in a call through a pointer\");"
        }
        _ => "",
    };
    let (fixed, callee) = sink.interface();
    let parameters: String = fixed.iter().map(|[ty, name]| format!("{ty}{name}, ")).collect();
    let names: String = fixed.iter().map(|[_, name]| format!("{name}, ")).collect();
    format!(
        "int {SPECIALISED}({parameters}const unit *format, ...) {{
           {guard}
           __builtin_va_list list;
           __builtin_va_start(list, format);
           int length = {callee}({names}format, list);
           __builtin_va_end(list);
           return length;
         }}"
    )
}
