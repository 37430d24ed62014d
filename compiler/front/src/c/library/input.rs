//! `scanf` and its kin. The format must be a literal, and becomes a function in C with statements
//! for each of its directives. A string is read exactly, and a stream holds anything.

use super::format::{
    Amount, Conversion, Directive, Family, LACKS_ARGUMENT, MAY_NOT_FIT, directives,
};
use super::prelude::SPECIALISED;
use crate::c::C;
use crate::c::types::Ty;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;

const SPACES: &str = " \t\n\x0b\x0c\r";

/// The statements for a format so far.
struct Scanning {
    is_string: bool,
    /// The type in C that each argument after the format points to.
    targets: Vec<Option<String>>,
    steps: String,
    /// How many conversions have been stored.
    done: usize,
}

impl C {
    pub(super) fn input_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let plain = name.strip_prefix("__isoc99_").unwrap_or(name);
        let (source, start) = match plain {
            "sscanf" | "swscanf" => (Some("const unit *s"), "size_t at = 0, n; __psqc_read(s);"),
            "fscanf" | "fwscanf" => (Some("FILE *stream"), ""),
            "scanf" | "wscanf" => (None, "FILE *stream = __psqc_standard_stream(0);"),
            _ => return None,
        };
        let (is_wide, is_string) =
            (plain.ends_with("wscanf"), plain.starts_with("ss") || plain.starts_with("sw"));
        let (fixed, rest) = arguments.split_at_checked(source.iter().len())?;
        let (&format, rest) = rest.split_first()?;
        let Some(format) = self.literal_of_width(format, is_wide) else {
            return Some(self.unsupported("a format for input that is no literal", Ty::INT, span));
        };
        let mut scanning =
            Scanning { is_string, targets: vec![None; rest.len()], steps: start.into(), done: 0 };
        scanning.format(&format);
        let mut parameters = Vec::from_iter(source.map(str::to_owned));
        for (position, target) in scanning.targets.iter().enumerate() {
            parameters
                .push(format!("{} *argument_{position}", target.as_deref().unwrap_or("void")));
        }
        if !rest.is_empty() {
            let mut pairs = rest.iter().zip(&scanning.targets);
            if !pairs.all(|(&argument, target)| self.points_to(argument, target.as_deref())) {
                self.builder.rely(Assumption::FreeAliasing, span, MAY_NOT_FIT);
            }
        }
        let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
        let text = format!("int {SPECIALISED}({parameters}) {{ {} }}", scanning.steps);
        self.call_specialised(name, &text, is_wide, &[fixed, rest].concat(), span)
    }

    /// Whether `argument` points to the `target` type, but for its sign.
    fn points_to(&mut self, argument: ExprId, target: Option<&str>) -> bool {
        let pointer = self.types.decayed(self.type_of(argument));
        let own = self.types.pointee(pointer).map(|to| self.type_name(Ty::of(to.kind)));
        let rank = |name: &str| name.replace("unsigned ", "").replace("signed ", "");
        target.is_none_or(|target| own.is_some_and(|own| rank(&own) == rank(target)))
    }
}

impl Scanning {
    fn format(&mut self, format: &str) {
        if !self.is_string {
            self.steps += "__psqc_use(stream); __psqc_take_pushed(stream);";
        }
        for directive in directives(format, Family::Scan) {
            match directive {
                Directive::Text(text) => text.chars().for_each(|c| self.character(c)),
                Directive::Conversion(own) if own.letter == '%' => {
                    " %".chars().for_each(|c| self.character(c))
                }
                Directive::Conversion(own) => self.conversion(&own),
            }
        }
        // To see where a field ends, the last directive may have come to the end of the input.
        if !self.is_string {
            self.steps += "__psqc_scan_result(stream, 0, 1);";
        }
        self.steps += &format!("return {};", self.done);
    }

    fn character(&mut self, c: char) {
        if SPACES.contains(c) {
            return self.skip_spaces();
        }
        self.require_input(true);
        if self.is_string {
            self.steps += &format!("if (s[at++] != (unit){}) return {};", u32::from(c), self.done);
        }
    }

    fn skip_spaces(&mut self) {
        if self.is_string {
            self.steps += "at += __psqc_spaces(s + at);";
        }
    }

    /// Returns at the end of the input, or where a stream `may_differ` from what is wanted.
    fn require_input(&mut self, may_differ: bool) {
        let (done, may_differ) = (self.done, u8::from(may_differ));
        self.steps += &match self.is_string {
            true => format!("if (!s[at]) return {};", if done == 0 { -1 } else { done as i64 }),
            false => format!(
                "if (__psqc_scan_stops(stream)) return __psqc_scan_result(stream, {done}, {may_differ});"
            ),
        };
    }

    fn conversion(&mut self, own: &Conversion) {
        let (integer, set) = (own.integer_type(), set_of(own));
        let real = own.floating_type().filter(|_| own.width.is_none() || !self.is_string);
        let other = real.or(set.as_ref().and(own.character_type()));
        let Some(ty) = integer.or(other.map(Into::into)) else {
            return self.steps += &own.refusal();
        };
        let target = match own.argument.map(|position| (position, self.targets.get_mut(position))) {
            Some((_, None)) => return self.steps += LACKS_ARGUMENT,
            Some((position, Some(known))) => {
                known.get_or_insert(ty.clone());
                Some(format!("(({ty} *)argument_{position})"))
            }
            None => None,
        };
        if own.letter == 'n' {
            let count = if self.is_string {
                "at"
            } else {
                "__psqc_up_to(\"count from\", -1ul / 2) & (~0u >> 1)"
            };
            return self.steps.extend(target.map(|target| format!("*{target} = {count};")));
        }
        if !"cC[".contains(own.letter) {
            self.skip_spaces();
        }
        self.require_input(!"cCsS".contains(own.letter));
        let is_character = "cC".contains(own.letter);
        let width = match own.width {
            Some(Amount::Given(width @ 1..)) => width.to_string(),
            _ => if is_character { "1" } else { "-1" }.to_owned(),
        };
        let base = match own.letter {
            'i' => 0,
            'o' => 8,
            'x' | 'X' => 16,
            _ => 10,
        };
        let (is_ended, done) = (u8::from(!is_character), self.done);
        let taking = |call: String| format!("if (!(n = {call})) return {done}; at += n;");
        self.done += usize::from(target.is_some());
        self.steps += &match (self.is_string, target, set) {
            (true, target, _) if real.is_some() => {
                let call =
                    format!("__psqc_scan_real({}, s + at)", target.as_deref().unwrap_or("&unused"));
                format!("{{ {ty} unused; {} }}", taking(call))
            }
            (false, Some(target), _) if real.is_some() => {
                format!("*{target} = __VERIFIER_nondet_{ty}();")
            }
            (true, Some(target), None) => {
                taking(format!("__psqc_fitting_numeral({target}, s + at, {width}, {base}, 1)"))
            }
            (true, None, None) => {
                let call = format!("__psqc_numeral(&unused, &fits, s + at, {width}, {base}, 1)");
                format!("{{ __typeof__(({ty})0 + 0l) unused; _Bool fits; {} }}", taking(call))
            }
            (true, target, Some(set)) => {
                let is_stored = u8::from(target.is_some());
                let target = target.unwrap_or("(unit *)0".into());
                taking(format!(
                    "__psqc_scan_string({target}, {is_stored}, {is_ended}, s + at, {width}, {set})"
                ))
            }
            (false, Some(target), None) => {
                format!("__psqc_scan_integer({target}, {width}, {base});")
            }
            (false, Some(target), Some(set)) => {
                format!("__psqc_scan_stream({target}, {is_ended}, stream, {width}, {set});")
            }
            (false, None, _) => String::new(),
        };
    }
}

/// The characters that a conversion takes, as the arguments that `scan.c` has for a set.
fn set_of(conversion: &Conversion) -> Option<String> {
    let (is_complement, listed) = match conversion.letter {
        'c' | 'C' => (true, ""),
        's' | 'S' => (true, SPACES),
        '[' => {
            conversion.set.strip_prefix('^').map_or((false, &*conversion.set), |rest| (true, rest))
        }
        _ => return None,
    };
    let codes: Vec<u8> = listed.chars().map(|c| u8::try_from(c).ok()).collect::<Option<_>>()?;
    let mut words = [0u64; 4];
    for (at, &code) in codes.iter().enumerate() {
        let range = match (at.checked_sub(1).map(|before| codes[before]), codes.get(at + 1)) {
            (Some(low), Some(&high)) if code == b'-' && low <= high => low..=high,
            _ => code..=code,
        };
        range.for_each(|member| words[usize::from(member / 64)] |= 1 << (member % 64));
    }
    let words = words.map(|word| format!("{:#x}ull", if is_complement { !word } else { word }));
    Some(format!("{}, {}", words.join(", "), u8::from(is_complement)))
}
