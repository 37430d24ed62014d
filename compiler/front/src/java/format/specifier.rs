//! The format strings of `java.util.Formatter`: which it accepts, and the arguments that they take.

/// The flags, in the order of their bits in the library's `Conversion`. Upper case is the next bit.
const FLAGS: &str = "-#+ 0,(";

pub(super) enum Piece<'a> {
    Text(String),
    /// One that takes an argument, or a `%` with a width.
    Specifier(Specifier<'a>),
}

/// A `%` and what belongs to it.
pub(super) struct Specifier<'a> {
    text: &'a str,
    /// The position of its argument. `None` for a `<` that nothing comes before.
    pub(super) argument: Option<usize>,
    /// In lower case; `t` for any date or time.
    pub(super) conversion: char,
    pub(super) width: Option<i32>,
    pub(super) precision: Option<i32>,
    is_upper_case: bool,
    flags: &'a str,
}

/// The pieces of `format`, or else the text of an illegal specifier.
pub(super) fn pieces(format: &str) -> Result<Vec<Piece<'_>>, &str> {
    let (mut found, mut text, mut rest) = (Vec::new(), String::new(), format);
    let (mut in_turn, mut last) = (0.., None);
    while let Some(start) = rest.find('%') {
        let mut specifier = Specifier::parse(&rest[start..])?;
        text += &rest[..start];
        rest = &rest[start + specifier.text.len()..];
        match specifier.conversion {
            'n' => text += "\n",
            '%' if specifier.width.is_none() => text += "%",
            _ => {
                if specifier.conversion != '%' && !specifier.has_any("<") {
                    last = specifier.argument.or_else(|| in_turn.next());
                }
                specifier.argument = last;
                found.extend((!text.is_empty()).then(|| Piece::Text(std::mem::take(&mut text))));
                found.push(Piece::Specifier(specifier));
            }
        }
    }
    text += rest;
    found.extend((!text.is_empty() || found.is_empty()).then_some(Piece::Text(text)));
    Ok(found)
}

impl<'a> Specifier<'a> {
    pub(super) fn flag_bits(&self) -> u32 {
        let set = FLAGS.chars().map(|flag| self.flags.contains(flag)).chain([self.is_upper_case]);
        set.enumerate().map(|(position, is_set)| u32::from(is_set) << position).sum()
    }

    fn has_any(&self, flags: &str) -> bool {
        self.flags.contains(|flag| flags.contains(flag))
    }

    /// `%[index$][flags][width][.precision]conversion` at the start of `format`.
    fn parse(format: &'a str) -> Result<Self, &'a str> {
        let (mut rest, digits) = (&format[1..], "0123456789");
        let is_indexed = rest.trim_start_matches(|c| digits.contains(c)).starts_with('$');
        let index = is_indexed.then(|| take(&mut rest, digits));
        rest = &rest[usize::from(is_indexed)..];
        let flags = take(&mut rest, "-#+ 0,(<");
        let width = Some(take(&mut rest, digits)).filter(|width| !width.is_empty());
        let precision = rest.strip_prefix('.').map(|after| {
            rest = after;
            take(&mut rest, digits)
        });
        let letter = rest.chars().next().ok_or(format)?;
        let text = &format[..format.len() - rest.len() + letter.len_utf8()];
        let number = |digits: Option<&str>| digits.map(str::parse::<i32>).transpose().or(Err(text));
        let argument = match number(index)? {
            Some(0) => return Err(text),
            index => index.map(|index| index as usize - 1),
        };
        let specifier = Self {
            text,
            argument,
            conversion: letter.to_ascii_lowercase(),
            is_upper_case: letter.is_ascii_uppercase(),
            flags,
            width: number(width)?,
            precision: number(precision)?,
        };
        if specifier.is_legal() { Ok(specifier) } else { Err(text) }
    }

    fn is_legal(&self) -> bool {
        let (flags, takes_precision) = match self.conversion {
            'b' | 'h' => ("-<", true),
            's' => ("-#<", true),
            'c' | 't' => ("-<", false),
            'd' => ("-+ 0,(<", false),
            'o' | 'x' => ("-#+ 0(<", false),
            'e' => ("-#+ 0(<", true),
            'f' => ("-#+ 0,(<", true),
            'g' => ("-+ 0,(<", true),
            'a' => ("-#+ 0<", true),
            '%' => ("-", false),
            'n' if self.width.is_none() => ("", false),
            _ => return false,
        };
        self.flags.chars().all(|flag| flags.contains(flag) && self.flags.matches(flag).count() == 1)
            && (takes_precision || self.precision.is_none())
            && (self.width.is_some() || !self.has_any("-0"))
            && !(self.has_any("+") && self.has_any(" "))
            && !(self.has_any("-") && self.has_any("0"))
            && !(self.is_upper_case && "dofn".contains(self.conversion))
    }
}

/// Takes the leading characters of `rest` that are among `characters`.
fn take<'a>(rest: &mut &'a str, characters: &str) -> &'a str {
    let taken;
    (taken, *rest) = rest.split_at(rest.find(|c| !characters.contains(c)).unwrap_or(rest.len()));
    taken
}
