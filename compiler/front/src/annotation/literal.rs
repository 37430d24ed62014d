//! The values of the numbers and the characters in annotations.

use ir_specs::float::Format;

pub(super) fn number(text: &str) -> Option<i128> {
    if let Some(inside) = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
        return character(inside);
    }
    text.starts_with(|first: char| first.is_ascii_digit()).then_some(())?;
    let digits = text.to_lowercase().replace('_', "");
    let digits = digits.trim_end_matches(['u', 'l']);
    let (digits, radix) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (rest, 16),
        Some(("0b", rest)) => (rest, 2),
        _ => (digits, if digits.starts_with('0') { 8 } else { 10 }),
    };
    i128::from_str_radix(digits, radix).ok()
}

/// The digits of a real number, and the letter of its type if it has one.
pub(super) fn real(text: &str) -> Option<(String, Option<char>)> {
    let text = text.to_lowercase().replace('_', "");
    let has_suffix = text.ends_with(['f', 'd', 'l']);
    let (digits, suffix) = text.split_at(text.len() - usize::from(has_suffix));
    let is_marked = if digits.starts_with("0x") {
        digits.contains('p')
    } else {
        has_suffix || digits.contains(['.', 'e'])
    };
    let is_real = is_marked && digits.starts_with(|first: char| first.is_ascii_digit());
    (is_real && Format::of(64)?.parse(digits).is_some())
        .then(|| (digits.into(), suffix.chars().next()))
}

/// The code of the character between two quotes, where C and Java agree on it.
fn character(inside: &str) -> Option<i128> {
    let named = [('a', 7), ('b', 8), ('t', 9), ('n', 10), ('v', 11), ('f', 12), ('r', 13)];
    let code = match inside.as_bytes() {
        [plain] | [b'\\', plain @ (b'\\' | b'\'' | b'"' | b'?')] => (*plain).into(),
        [b'\\', b'x' | b'u', ..] => i128::from_str_radix(&inside[2..], 16).ok()?,
        [b'\\', b'0'..=b'7', ..] => i128::from_str_radix(&inside[1..], 8).ok()?,
        [b'\\', letter] => named.into_iter().find(|(own, _)| *own == char::from(*letter))?.1,
        _ => return None,
    };
    (code < 128).then_some(code)
}
