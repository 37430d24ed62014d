//! Numbers, characters and strings.

use super::C;
use super::plan::Plan;
use super::types::{Extent, Rank, Sign, Ty};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::{ExprId, ExprKind, VariableId};
use ir_specs::source::Span;
use rustc_hash::FxHashMap;

/// The string literals so far.
#[derive(Default)]
pub(super) struct Strings {
    variables: FxHashMap<(Ty, Vec<i128>), VariableId>,
    texts: FxHashMap<VariableId, Vec<i128>>,
}

impl C {
    pub(super) fn literal(&mut self, node: &SyntaxNode) -> ExprId {
        let (token, span) = (node.token(), self.span(node));
        let result = match token.kind() {
            SyntaxKind::Number => self.number(token.text(), span),
            SyntaxKind::Character => self.character(token.text(), span),
            _ => self.string_units(node).map(|(element, units)| self.string(element, &units, span)),
        };
        result.unwrap_or_else(|message| self.error(node, message))
    }

    /// The type and the values of the elements of a string `Literal`, without the final zero.
    pub(super) fn string_units(&self, node: &SyntaxNode) -> Result<(Ty, Vec<i128>), String> {
        let prefixed =
            node.tokens().map(|token| element_type(token.text())).find(|&ty| ty != Ty::CHAR);
        let (element, mut units) = (prefixed.unwrap_or(Ty::CHAR), Vec::new());
        for token in node.tokens() {
            decode(token.text(), element, &mut units)?;
        }
        Ok((element, units))
    }

    /// An array that holds `units` and a zero. As with GCC, equal literals are one object.
    pub(super) fn string(&mut self, element: Ty, units: &[i128], span: Span) -> ExprId {
        let key = (element.constant_if(self.is_cpp()), units.to_vec());
        if let Some(&variable) = self.strings.variables.get(&key) {
            return self.variable(variable, span);
        }
        let extent = Extent::Fixed(units.len() as u64 + 1);
        let mut plan = Plan::zero(self.types.array(element.constant_if(self.is_cpp()), extent));
        self.add_units(&mut plan, &[], element, units, span);
        let variable = self.hidden_global("string", plan, span);
        self.builder.program.variables[variable].is_read_only = true;
        self.strings.variables.insert(key, variable);
        self.strings.texts.insert(variable, units.to_vec());
        self.variable(variable, span)
    }

    /// What `operand` holds before its first zero, if it is a string literal or the address of one.
    pub(super) fn literal_text(&self, operand: ExprId) -> Option<String> {
        let units = self.strings.texts[&self.literal_variable(operand)?].iter();
        let letter = |&unit| char::from_u32(unit as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
        Some(units.take_while(|&&unit| unit != 0).map(letter).collect())
    }

    /// The bytes in each element of such a literal.
    pub(super) fn literal_unit(&self, operand: ExprId) -> Option<u64> {
        self.size_of(self.types.innermost(self.variables[self.literal_variable(operand)?].ty))
    }

    fn literal_variable(&self, mut operand: ExprId) -> Option<VariableId> {
        loop {
            match self.builder.program[operand].kind {
                ExprKind::AddressOf(inner) | ExprKind::Convert(inner) => operand = inner,
                ExprKind::Variable(variable) => {
                    return self.strings.texts.contains_key(&variable).then_some(variable);
                }
                _ => return None,
            }
        }
    }

    fn number(&mut self, text: &str, span: Span) -> Result<ExprId, String> {
        let text = text.to_ascii_lowercase().replace('\'', "");
        let (radix, rest) = match text.as_bytes() {
            [b'0', b'x', ..] => (16, &text[2..]),
            [b'0', b'b', ..] => (2, &text[2..]),
            [b'0', ..] => (8, &text[..]),
            _ => (10, &text[..]),
        };
        if rest.contains(['.', if radix == 16 { 'p' } else { 'e' }]) {
            return self.floating_literal(&text, span);
        }
        let digits = rest.trim_end_matches(['u', 'l']);
        let suffix = &rest[digits.len()..];
        let least = ["", "l", "ll"].iter().position(|&length| {
            [length.to_owned(), format!("u{length}"), format!("{length}u")]
                .iter()
                .any(|form| form == suffix)
        });
        let is_number = !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
        let least =
            least.filter(|_| is_number).ok_or_else(|| format!("`{text}` is not a number"))?;
        let signs: &[Sign] = match (suffix.contains('u'), radix) {
            (true, _) => &[Sign::Unsigned],
            (false, 10) if !self.unit().positions.is_c90 => &[Sign::Signed],
            (false, _) => &[Sign::Signed, Sign::Unsigned],
        };
        let ranks = &[Rank::Int, Rank::Long, Rank::LongLong][least..];
        let types =
            ranks.iter().flat_map(|&rank| signs.iter().map(move |&sign| Ty::integer(rank, sign)));
        // In C90 a decimal constant may be an `unsigned long`, but no `unsigned int`.
        let types = types.filter(|&ty| ty != Ty::UNSIGNED || radix != 10 || suffix.contains('u'));
        let last_resort = match self.types.model.pointer_bytes {
            4 => Ty::integer(Rank::LongLong, Sign::Unsigned),
            _ => Ty::integer(Rank::Int128, Sign::Signed),
        };
        let too_large = || "this number is too large for any integer type".to_owned();
        let value = i128::from(u64::from_str_radix(digits, radix).map_err(|_| too_large())?);
        let ty =
            types.chain([last_resort]).find(|&ty| self.fits(value, ty)).ok_or_else(too_large)?;
        Ok(self.constant(value, ty, span))
    }

    fn character(&mut self, text: &str, span: Span) -> Result<ExprId, String> {
        let (element, mut units) = (element_type(text), Vec::new());
        decode(text, element, &mut units)?;
        let (value, ty) = match units[..] {
            [] => return Err("a character constant cannot be empty".into()),
            [unit] => (unit, element),
            [_, _] | [_, _, _] | [_, _, _, _] if element == Ty::CHAR => {
                (units.iter().fold(0, |all, unit| all << 8 | unit), Ty::INT)
            }
            _ => return Err("this is more than one character".into()),
        };
        let value = self.unit_constant(value, ty, span);
        Ok(if ty == Ty::CHAR && !self.is_cpp() { self.retype(value, Ty::INT) } else { value })
    }

    /// A code unit as a value of `ty`, in which it may be negative.
    pub(super) fn unit_constant(&mut self, unit: i128, ty: Ty, span: Span) -> ExprId {
        let wide = self.constant(unit, Ty::integer(Rank::LongLong, Sign::Signed), span);
        self.retype(wide, ty)
    }
}

pub(super) fn is_string(node: &SyntaxNode) -> bool {
    node.kind() == SyntaxKind::Literal && node.token().kind() == SyntaxKind::String
}

fn element_type(quoted: &str) -> Ty {
    match quoted.as_bytes() {
        [b'L', ..] => Ty::INT,
        [b'U', ..] => Ty::UNSIGNED,
        [b'u', b'"' | b'\'', ..] => Ty::integer(Rank::Short, Sign::Unsigned),
        _ => Ty::CHAR,
    }
}

/// Adds the code units of a character or string token.
fn decode(quoted: &str, element: Ty, units: &mut Vec<i128>) -> Result<(), String> {
    let start = quoted.find(['"', '\'']).map_or(0, |quote| quote + 1);
    let mut rest = quoted[start..quoted.len() - 1].chars().peekable();
    while let Some(mut next) = rest.next() {
        if next == '\\' {
            let escape = rest.peek().copied().unwrap_or_default();
            let (radix, most) = match escape {
                '0'..='7' => (8, 3),
                'x' => (16, 16),
                'u' => (16, 4),
                'U' => (16, 8),
                _ => (8, 0),
            };
            if !escape.is_digit(8) {
                rest.next();
            }
            let digits: String =
                (0..most).map_while(|_| rest.next_if(|digit| digit.is_digit(radix))).collect();
            let invalid = || format!("`\\{escape}` needs the code of a character after it");
            let code = u32::from_str_radix(&digits, radix).map_err(|_| invalid());
            next = match escape {
                '0'..='7' | 'x' => {
                    units.push(code?.into());
                    continue;
                }
                'u' | 'U' => char::from_u32(code?).ok_or_else(invalid)?,
                'a' => '\x07',
                'b' => '\x08',
                'e' | 'E' => '\x1b',
                'f' => '\x0c',
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'v' => '\x0b',
                other => other,
            };
        }
        match element {
            Ty::CHAR => units.extend(next.encode_utf8(&mut [0; 4]).bytes().map(i128::from)),
            Ty::INT | Ty::UNSIGNED => units.push(u32::from(next).into()),
            _ => units.extend(next.encode_utf16(&mut [0; 2]).iter().map(|&unit| i128::from(unit))),
        }
    }
    Ok(())
}
