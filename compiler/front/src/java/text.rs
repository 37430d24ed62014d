//! The escapes of Java's source text, and of its strings and characters.

use ir_specs::source::{FileId, Span};
use rowan::{TextRange, TextSize};
use std::borrow::Cow;
use std::rc::Rc;

/// Where a text has become shorter: each position in it after a Unicode escape, with how many bytes
/// have gone by then.
#[derive(Clone, Default)]
pub(super) struct Shifts(Rc<[(u32, u32)]>);

impl Shifts {
    /// Where `range` was in `file`.
    pub(super) fn span(&self, file: FileId, range: TextRange) -> Span {
        Span(file, self.original(range.start()), self.original(range.end()))
    }

    fn original(&self, position: TextSize) -> u32 {
        let position = u32::from(position);
        let earlier = &self.0[..self.0.partition_point(|&(after, _)| after <= position)];
        position + earlier.last().map_or(0, |&(_, gone)| gone)
    }
}

/// Java translates Unicode escapes before it finds tokens and comments. Those of surrogates stay,
/// for [`unescaped`].
pub(super) fn without_unicode_escapes(text: &str) -> (Cow<'_, str>, Shifts) {
    if !text.contains("\\u") {
        return (text.into(), Shifts::default());
    }
    let (mut plain, mut shifts, mut rest) = (String::new(), Vec::new(), text);
    while let Some((before, escape)) = rest.split_once('\\') {
        plain += before;
        let found = unicode_escape(escape);
        if let Some((letter, length)) =
            found.and_then(|(unit, length)| Some((char::from_u32(unit.into())?, length)))
        {
            plain.push(letter);
            rest = &escape[length..];
            shifts.push((plain.len() as u32, (text.len() - rest.len() - plain.len()) as u32));
        } else {
            rest = escape.strip_prefix('\\').unwrap_or(escape);
            plain += if rest.len() < escape.len() { "\\\\" } else { "\\" };
        }
    }
    ((plain + rest).into(), Shifts(shifts.into()))
}

/// The UTF-16 units of a string, a text block or a character.
pub(super) fn literal_units(quoted: &str) -> Option<Vec<u16>> {
    match quoted.strip_prefix("\"\"\"") {
        Some(block) => unescaped(&without_indentation(block.strip_suffix("\"\"\"")?)),
        None => unescaped(quoted.strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])?),
    }
}

/// The unit and the length of what follows a backslash, if that is `u` and four digits.
fn unicode_escape(escape: &str) -> Option<(u16, usize)> {
    let start = escape.strip_prefix('u')?.find(|letter| letter != 'u')? + 1;
    let digits = escape.get(start..start + 4).filter(|digits| !digits.starts_with('+'))?;
    Some((u16::from_str_radix(digits, 16).ok()?, start + 4))
}

/// The lines of a text block after its first, less their common indentation and their trailing spaces.
fn without_indentation(block: &str) -> String {
    let is_space = |letter: char| {
        matches!(letter, '\u{1c}'..='\u{1f}')
            || letter.is_whitespace() && !"\u{85}\u{a0}\u{2007}\u{202f}".contains(letter)
    };
    let block = block.replace("\r\n", "\n").replace('\r', "\n");
    let lines: Vec<&str> = block.split('\n').skip(1).collect();
    let counted = lines.iter().filter(|line| !line.chars().all(is_space)).chain(lines.last());
    let indentations = counted.map(|line| line.chars().take_while(|&one| is_space(one)).count());
    let common = indentations.min().unwrap_or(0);
    let stripped = lines.iter().map(|line| line.trim_end_matches(is_space).chars().skip(common));
    stripped.map(String::from_iter).collect::<Vec<_>>().join("\n")
}

fn unescaped(mut rest: &str) -> Option<Vec<u16>> {
    let mut units = Vec::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (unit, length) = match escape.chars().next()? {
            '\n' => (None, 1),
            'u' => unicode_escape(escape).map(|(unit, length)| (Some(unit), length))?,
            first @ '0'..='7' => {
                let digits = escape.bytes().take(if first <= '3' { 3 } else { 2 });
                let length = digits.take_while(|digit| matches!(digit, b'0'..=b'7')).count();
                (Some(u16::from_str_radix(&escape[..length], 8).ok()?), length)
            }
            letter => (Some(b"\x08 \t\n\x0c\r\"'\\"["bstnfr\"'\\".find(letter)?].into()), 1),
        };
        units.extend(unit);
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    Some(units)
}

#[test]
fn positions_lead_back_past_escapes() {
    let text = r"a\u0062 \\u0063 \uuu00e9 \ud83d z";
    let (plain, shifts) = without_unicode_escapes(text);
    assert_eq!(plain, r"ab \\u0063 é \ud83d z");
    let last = TextSize::new(plain.len() as u32 - 1);
    assert_eq!(shifts.original(last) as usize, text.len() - 1);
}
