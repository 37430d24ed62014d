//! The format strings of `java.util.Formatter`: which it accepts, and the arguments that they take.

/// A `%` and what belongs to it.
pub(super) struct Specifier<'a> {
    pub(super) text: &'a str,
    /// The position of its argument. `None` for a `<` that nothing comes before.
    pub(super) argument: Option<usize>,
    /// In lower case; `t` for any date or time.
    pub(super) conversion: char,
    is_upper_case: bool,
    flags: &'a str,
    has_width: bool,
    has_precision: bool,
}

/// The specifiers of `format` that take an argument, or else the text of an illegal one.
pub(super) fn specifiers(format: &str) -> Result<Vec<Specifier<'_>>, &str> {
    let (mut found, mut rest) = (Vec::<Specifier>::new(), format);
    let mut in_turn = 0..;
    while let Some(start) = rest.find('%') {
        let mut specifier = Specifier::parse(&rest[start..])?;
        rest = &rest[start + specifier.text.len()..];
        if !matches!(specifier.conversion, '%' | 'n') {
            specifier.argument = match specifier.has_any("<") {
                true => found.last().and_then(|last| last.argument),
                false => specifier.argument.or_else(|| in_turn.next()),
            };
            found.push(specifier);
        }
    }
    Ok(found)
}

impl<'a> Specifier<'a> {
    pub(super) fn has_any(&self, flags: &str) -> bool {
        self.flags.contains(|flag| flags.contains(flag))
    }

    /// Whether the text of the argument is measured or changed, and so must not be null.
    pub(super) fn edits_text(&self) -> bool {
        self.is_upper_case || self.has_width || self.has_precision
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
            has_width: number(width)?.is_some(),
            has_precision: number(precision)?.is_some(),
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
            'n' if !self.has_width => ("", false),
            _ => return false,
        };
        self.flags.chars().all(|flag| flags.contains(flag) && self.flags.matches(flag).count() == 1)
            && (takes_precision || !self.has_precision)
            && (self.has_width || !self.has_any("-0"))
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
