//! The literal formats of `printf` and `scanf`, taken apart.

use crate::c::C;
use ir_specs::ast::ExprId;

#[derive(Debug, PartialEq)]
pub(super) enum Directive {
    /// Never empty.
    Text(String),
    Conversion(Conversion),
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Conversion {
    /// The position of its argument among those after the format, if it has one.
    pub(super) argument: Option<usize>,
    pub(super) flags: String,
    pub(super) width: Option<Amount>,
    pub(super) precision: Option<Amount>,
    /// The length modifier.
    pub(super) size: String,
    /// Zero at the end of the format.
    pub(super) letter: char,
    /// What stands between the brackets of `%[...]`.
    pub(super) set: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Amount {
    Given(u32),
    Argument(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Family {
    Print,
    Scan,
}

impl Conversion {
    /// The type in C of an integer that it converts.
    pub(super) fn integer_type(&self) -> Option<String> {
        let sign = match self.letter {
            'd' | 'i' | 'n' => "signed",
            'o' | 'u' | 'x' | 'X' => "unsigned",
            _ => return None,
        };
        let rank = match self.size.as_str() {
            "hh" => "char",
            "h" => "short",
            "" => "int",
            "l" | "z" | "Z" | "t" => "long",
            "ll" | "L" | "q" | "j" => "long long",
            _ => return None,
        };
        Some(format!("{sign} {rank}"))
    }

    /// The type in C of a floating-point number that it reads.
    pub(super) fn floating_type(&self) -> Option<&'static str> {
        match self.size.as_str() {
            _ if !"aefgAEFG".contains(self.letter) => None,
            "" => Some("float"),
            "l" => Some("double"),
            _ => None,
        }
    }

    /// The type in C of the characters that it converts.
    pub(super) fn character_type(&self) -> Option<&'static str> {
        match (self.letter, self.size.as_str()) {
            ('c' | 's' | '[', "") => Some("char"),
            ('c' | 's' | '[', "l") | ('C' | 'S', "") => Some("int"),
            _ => None,
        }
    }

    /// The statement that stands for it where it is not modelled.
    pub(super) fn refusal(&self) -> String {
        let name = match self.letter {
            'a' | 'e' | 'f' | 'g' | 'A' | 'E' | 'F' | 'G' => "floating point as text".to_owned(),
            letter if letter.is_ascii_alphabetic() => {
                format!("the conversion `%{}{letter}`", self.size)
            }
            _ => "a malformed conversion".to_owned(),
        };
        format!("__psqc_refuse(\"{name}\");")
    }
}

/// The statement that stands for a conversion without its argument.
pub(super) const LACKS_ARGUMENT: &str =
    "__psqc_require_bounds(0, \"the format needs more arguments\");";
pub(super) const MAY_NOT_FIT: &str = "an argument may have another type than its format says";

impl C {
    /// The text of `operand`, if it is a literal of narrow or of wide characters, as asked.
    pub(super) fn literal_of_width(&self, operand: ExprId, is_wide: bool) -> Option<String> {
        let is_unit =
            |c: char| if is_wide { c != char::REPLACEMENT_CHARACTER } else { c <= '\u{ff}' };
        let is_right = self.literal_unit(operand)? == if is_wide { 4 } else { 1 };
        self.literal_text(operand).filter(|text| is_right && text.chars().all(is_unit))
    }
}

pub(super) fn directives(format: &str, family: Family) -> Vec<Directive> {
    let (mut reader, mut found) = (Reader { rest: format, next: 0 }, Vec::new());
    while !reader.rest.is_empty() {
        found.push(match reader.eat('%') {
            true => Directive::Conversion(reader.conversion(family)),
            false => Directive::Text(reader.run(|c| c != '%').into()),
        });
    }
    found
}

struct Reader<'a> {
    rest: &'a str,
    /// How many arguments have been taken in their order.
    next: usize,
}

impl<'a> Reader<'a> {
    fn conversion(&mut self, family: Family) -> Conversion {
        let named = self.position();
        let flags = if family == Family::Print { "-+ #'I0" } else { "*'I" };
        let mut own =
            Conversion { flags: self.run(|c| flags.contains(c)).into(), ..Conversion::default() };
        own.width = self.amount(family);
        if family == Family::Print && self.eat('.') {
            own.precision = self.amount(family).or(Some(Amount::Given(0)));
        }
        own.size = self.run(|c| "hlLqjzZt".contains(c)).into();
        let mut letters = self.rest.chars();
        own.letter = letters.next().unwrap_or_default();
        self.rest = letters.as_str();
        if own.letter == '[' {
            match self.set().filter(|_| family == Family::Scan) {
                Some(set) => own.set = set.into(),
                None => own.letter = '\0',
            }
        }
        let has_argument = !"%m\0".contains(own.letter) && !own.flags.contains('*');
        Conversion { argument: has_argument.then(|| self.argument(named)), ..own }
    }

    /// A closing bracket that comes first is a member.
    fn set(&mut self) -> Option<&'a str> {
        let first = ["^]", "]"].iter().find(|start| self.rest.starts_with(*start));
        let first = first.map_or(0, |start| start.len());
        let (set, after) = self.rest.split_at(first + self.rest[first..].find(']')?);
        self.rest = &after[1..];
        Some(set)
    }

    fn amount(&mut self, family: Family) -> Option<Amount> {
        if family == Family::Print && self.eat('*') {
            let named = self.position();
            return Some(Amount::Argument(self.argument(named)));
        }
        self.number().map(Amount::Given)
    }

    /// The one that `N$` names, or else the next.
    fn argument(&mut self, named: Option<u32>) -> usize {
        self.next += usize::from(named.is_none());
        named.map_or(self.next, |named| named as usize).saturating_sub(1)
    }

    /// The `N` of `N$`.
    fn position(&mut self) -> Option<u32> {
        let before = self.rest;
        let position = self.number().filter(|_| self.eat('$'));
        self.rest = if position.is_some() { self.rest } else { before };
        position
    }

    fn number(&mut self) -> Option<u32> {
        let digits = self.run(|c| c.is_ascii_digit());
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
    }

    fn run(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let (run, after) =
            self.rest.split_at(self.rest.find(|c| !is_wanted(c)).unwrap_or(self.rest.len()));
        self.rest = after;
        run
    }

    fn eat(&mut self, sign: char) -> bool {
        self.rest.strip_prefix(sign).map(|after| self.rest = after).is_some()
    }
}

#[test]
fn a_format_gives_each_argument_its_use() {
    let uses = |format, family| -> Vec<_> {
        let found = directives(format, family).into_iter();
        let conversions = found.filter_map(|directive| match directive {
            Directive::Conversion(own) => Some((own.letter, own.argument, own.precision, own.set)),
            Directive::Text(_) => None,
        });
        conversions.collect()
    };
    let plain = |letter, argument| (letter, argument, None, String::new());
    assert_eq!(
        uses("100%% %-08lld%m%hhn %", Family::Print),
        [
            plain('%', None),
            plain('d', Some(0)),
            plain('m', None),
            plain('n', Some(1)),
            plain('\0', None)
        ]
    );
    let text = |argument, precision| ('s', Some(argument), Some(precision), String::new());
    assert_eq!(
        uses("%*.*ls%.s", Family::Print),
        [text(2, Amount::Argument(1)), text(3, Amount::Given(0))]
    );
    assert_eq!(uses("%2$s %1$d", Family::Print), [plain('s', Some(1)), plain('d', Some(0))]);
    assert_eq!(
        uses("%*d%3[^]%]", Family::Scan),
        [plain('d', None), ('[', Some(0), None, "^]%".into())]
    );
}
