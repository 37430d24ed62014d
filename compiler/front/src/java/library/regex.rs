//! The regular expressions that are rows of character classes, each with a greedy count. A constant
//! one becomes the table that the library's `Regex` runs.

use std::iter::Peekable;
use std::str::Chars;

/// As a count, any number.
const MANY: u16 = u16::MAX;

const SPACES: &[[u16; 2]] = &[[9, 13], [32, 32]];
const DIGITS: &[[u16; 2]] = &[[48, 57]];
const WORD: &[[u16; 2]] = &[[48, 57], [65, 90], [95, 95], [97, 122]];
const LINE_ENDS: &[[u16; 2]] = &[[10, 10], [13, 13], [0x85, 0x85], [0x2028, 0x2029]];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Within,
    Outside,
    Start,
    End,
}

type Rest<'a> = Peekable<Chars<'a>>;

/// The length of a row, and then a row for each item: its kind, its least and its greatest count,
/// and its ranges. `None` for any other pattern.
pub(super) fn table(pattern: &str) -> Option<Vec<u16>> {
    let (mut rest, mut rows) = (pattern.chars().peekable(), Vec::new());
    while let Some(first) = rest.next() {
        let (kind, ranges) = match first {
            '^' => (Kind::Start, Vec::new()),
            '$' => (Kind::End, Vec::new()),
            '.' => (Kind::Outside, LINE_ENDS.into()),
            '[' => class(&mut rest)?,
            '\\' => escape(rest.next()?)?,
            '(' | ')' | '|' | '*' | '+' | '?' | '{' => return None,
            _ => (Kind::Within, vec![[unit(first)?; 2]]),
        };
        let counts = if ranges.is_empty() { [1, 1] } else { counts(&mut rest)? };
        rows.push([&[kind as u16][..], &counts, ranges.as_flattened()].concat());
    }
    let length = rows.iter().map(Vec::len).max().unwrap_or(3);
    let empty_ranges = || [1, 0].into_iter().cycle();
    let padded =
        rows.into_iter().flat_map(|row| row.into_iter().chain(empty_ranges()).take(length));
    Some(std::iter::once(length.try_into().ok()?).chain(padded).collect())
}

fn unit(letter: char) -> Option<u16> {
    u16::try_from(u32::from(letter)).ok().filter(|_| letter != char::REPLACEMENT_CHARACTER)
}

/// What stands after a backslash.
fn escape(letter: char) -> Option<(Kind, Vec<[u16; 2]>)> {
    let ranges = match letter.to_ascii_lowercase() {
        's' => SPACES.into(),
        'd' => DIGITS.into(),
        'w' => WORD.into(),
        _ if !letter.is_ascii_alphanumeric() => vec![[unit(letter)?; 2]],
        _ => vec![[b"\t\n\r\x0c"["tnrf".find(letter)?].into(); 2]],
    };
    Some((if letter.is_ascii_uppercase() { Kind::Outside } else { Kind::Within }, ranges))
}

/// What stands after a `[`.
fn class(rest: &mut Rest) -> Option<(Kind, Vec<[u16; 2]>)> {
    let kind = if rest.next_if_eq(&'^').is_some() { Kind::Outside } else { Kind::Within };
    let mut ranges = Vec::new();
    while ranges.is_empty() || rest.next_if_eq(&']').is_none() {
        let mut own = member(rest)?;
        if rest.peek() == Some(&'-') && rest.clone().nth(1) != Some(']') {
            rest.next();
            let (&[[low, first]], &[[last, high]]) = (&own[..], &member(rest)?[..]) else {
                return None;
            };
            own = (low == first && last == high && low <= high).then(|| vec![[low, high]])?;
        }
        ranges.extend(own);
    }
    Some((kind, ranges))
}

fn member(rest: &mut Rest) -> Option<Vec<[u16; 2]>> {
    match rest.next()? {
        '\\' => {
            escape(rest.next()?).filter(|(kind, _)| *kind == Kind::Within).map(|(_, ranges)| ranges)
        }
        '[' | ']' => None,
        '&' if rest.peek() == Some(&'&') => None,
        letter => Some(vec![[unit(letter)?; 2]]),
    }
}

/// `*`, `+`, `?`, `{2,5}` or nothing.
fn counts(rest: &mut Rest) -> Option<[u16; 2]> {
    Some(match rest.next_if(|&sign| "*+?{".contains(sign)) {
        None => [1, 1],
        Some('*') => [0, MANY],
        Some('+') => [1, MANY],
        Some('?') => [0, 1],
        Some(_) => {
            let inside: String =
                std::iter::from_fn(|| rest.next_if(|&one| one == ',' || one.is_ascii_digit()))
                    .collect();
            rest.next_if_eq(&'}')?;
            let (least, most) = inside.split_once(',').unwrap_or((&inside, &inside));
            let count = |digits: &str| digits.parse().ok().filter(|&count| count < MANY);
            let counts = [count(least)?, if most.is_empty() { MANY } else { count(most)? }];
            (counts[0] <= counts[1]).then_some(counts)?
        }
    })
}
