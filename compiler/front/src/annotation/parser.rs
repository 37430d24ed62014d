//! The grammar of the terms and predicates of ACSL and JML.

use super::lexer::Token;
use super::literal::{number, real};
use super::tree::{self, Kind, OPEN_END, Term, TypeName, binary, node};
use super::{Gap, Understood, gap, set};
use ir_specs::source::Span;

const DEEPEST: usize = 2_000;
#[rustfmt::skip]
const TYPE_WORDS: [&str; 19] = [
    "integer", "boolean", "int", "unsigned", "signed", "long", "short", "char", "byte", "struct",
    "union", "enum", "const", "void", "_Bool", "\\bigint", "float", "double", "real",
];
#[rustfmt::skip]
const BINDERS: [&str; 8] = [
    "\\forall", "\\exists", "\\lambda", "\\sum", "\\num_of", "\\product", "\\max", "\\min",
];
/// The words that can follow an operand.
const INFIX_WORDS: [&str; 4] = ["\\in", "\\from", "\\with", "instanceof"];

/// From the weakest to the strongest. Only `==>` groups to the right, and comparisons form chains.
const LEVELS: [&[&str]; 13] = [
    &["<==>", "<=!=>"],
    &["==>", "<=="],
    &["||"],
    &["^^"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>", ">>>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const EQUALITY: usize = 8;
const ORDER: usize = 9;

pub(super) struct Parser {
    pub(super) tokens: Vec<Token>,
    pub(super) at: usize,
    /// Where the text ends.
    pub(super) end: Span,
    pub(super) is_jml: bool,
    pub(super) depth: usize,
    /// Whether a `:` would end the middle of a conditional, and so names nothing.
    pub(super) awaits_colon: bool,
}

impl Parser {
    pub(super) fn nth(&self, ahead: usize) -> &str {
        self.tokens.get(self.at + ahead).map_or("", |token| &token.text)
    }

    pub(super) fn span(&self) -> Span {
        self.tokens.get(self.at).map_or(self.end, |token| token.span)
    }

    /// From `start` to the last token that was taken.
    pub(super) fn since(&self, start: Span) -> Span {
        self.tokens.get(self.at.wrapping_sub(1)).map_or(start, |last| start.cover(last.span))
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let is_there = self.nth(0) == text;
        self.at += usize::from(is_there);
        is_there
    }

    pub(super) fn expect(&mut self, text: &str) -> Understood<()> {
        if self.eat(text) { Ok(()) } else { self.unexpected(&format!("`{text}`")) }
    }

    /// A syntax error, unless the token starts something of ACSL or JML that psqc lacks.
    fn unexpected<T>(&self, wanted: &str) -> Understood<T> {
        let previous = self.tokens.get(self.at.wrapping_sub(1)).map_or("", |token| &token.text);
        let what = match (previous, self.nth(0), self.nth(1)) {
            (_, text, _) if text.starts_with('"') => "strings in annotations".into(),
            (digits, ".", _) | (_, ".", digits) if number(digits).is_some() => {
                "a real number without digits on both sides of its point".into()
            }
            (">", "(" | "{", _) => "polymorphic definitions".into(),
            (_, "*", "^") | ("*", "^", _) => "lists".into(),
            ("\\match", ..) => "`\\match`".into(),
            (_, text, _) if text.starts_with('\'') && number(text).is_none() => {
                "this character in an annotation".into()
            }
            (_, "[", "|") | ("[", "|", _) => "lists".into(),
            (_, "--", ">") | ("<", "--", _) => "bitwise implications".into(),
            ("{", "." | "[", _) => "initialisers in annotations".into(),
            ("[", "]", _) => "an array type here".into(),
            ("<", ":", _) => "`<:`".into(),
            ("L" | "u" | "U" | "u8", text, _) if text.starts_with('\'') => "wide characters".into(),
            ("new", ..) => "`new` in an annotation".into(),
            (_, word @ ("\\with" | "for" | "else"), _) => format!("`{word}` in this form"),
            (_, "", _) => {
                return Err(Gap::syntax(self.span(), format!("expected {wanted} before its end")));
            }
            (_, found, _) => {
                return Err(Gap::syntax(
                    self.span(),
                    format!("expected {wanted}, found `{found}`"),
                ));
            }
        };
        gap(self.span(), what)
    }

    pub(super) fn is_name(&self, ahead: usize) -> bool {
        self.nth(ahead).starts_with(|first: char| first.is_alphabetic() || "_$\\".contains(first))
    }

    pub(super) fn name(&mut self) -> Understood<String> {
        if !self.is_name(0) {
            return self.unexpected("a name");
        }
        self.at += 1;
        Ok(self.tokens[self.at - 1].text.clone())
    }

    pub(super) fn list<T>(
        &mut self,
        item: impl Fn(&mut Self) -> Understood<T>,
    ) -> Understood<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `{K, L}`, or nothing.
    pub(super) fn labels(&mut self) -> Understood<Vec<String>> {
        if !self.eat("{") {
            return Ok(Vec::new());
        }
        let labels = self.list(Self::name)?;
        self.expect("}").map(|()| labels)
    }

    /// A type and a name. Without a type of its own, the name has the `previous` one.
    pub(super) fn declaration(
        &mut self,
        previous: Option<&TypeName>,
    ) -> Understood<(TypeName, String)> {
        let mut words = Vec::new();
        while self.is_name(0)
            && (self.is_name(1)
                || matches!(self.nth(1), "*" | "<")
                || self.is_dimension(1) && self.is_jml && previous.is_none())
        {
            words.push(self.name()?);
            // The parameters of a type, as in `set<integer>`.
            if self.eat("<") {
                while !self.nth(0).is_empty() && !self.eat(">") && !self.eat(">>") {
                    self.at += 1;
                }
            }
        }
        let mut pointers = self.dimensions();
        while self.eat("*") {
            pointers += 1;
            self.eat("const");
        }
        let name = self.name()?;
        pointers += self.dimensions();
        if self.nth(0) == "[" {
            return gap(self.span(), "an array type with a length");
        }
        match previous.filter(|_| words.is_empty()) {
            Some(previous) => Ok((TypeName { words: previous.words.clone(), pointers }, name)),
            None => Ok((TypeName { words, pointers }, name)),
        }
    }

    fn is_dimension(&self, ahead: usize) -> bool {
        (self.nth(ahead), self.nth(ahead + 1)) == ("[", "]")
    }

    fn dimensions(&mut self) -> usize {
        let count = (0..).take_while(|pair| self.is_dimension(2 * pair)).count();
        self.at += 2 * count;
        count
    }

    /// A class of Java, such as `java.io.IOException`.
    pub(super) fn class(&mut self) -> Understood<TypeName> {
        let mut path = self.name()?;
        while self.eat(".") {
            path = format!("{path}.{}", self.name()?);
        }
        Ok(TypeName { words: vec![path], pointers: self.dimensions() })
    }

    pub(super) fn declarations(&mut self) -> Understood<Vec<(TypeName, String)>> {
        let mut all = vec![self.declaration(None)?];
        while self.eat(",") {
            all.push(self.declaration(all.last().map(|(ty, _)| ty))?);
        }
        Ok(all)
    }

    fn is_at_label(&self) -> bool {
        !self.is_jml && (self.is_name(0) || self.nth(0).starts_with('"')) && self.nth(1) == ":"
    }

    /// A term, after any names such as `sorted:`.
    pub(super) fn named_term(&mut self) -> Understood<Term> {
        while self.is_at_label() {
            self.at += 2;
        }
        let open = tree::name(OPEN_END, self.span());
        let low = if self.nth(0) == ".." { open.clone() } else { self.term()? };
        if !self.eat("..") {
            return Ok(low);
        }
        let high = if matches!(self.nth(0), "]" | ")") { open } else { self.term()? };
        Ok(binary("..", &low, &high))
    }

    pub(super) fn term(&mut self) -> Understood<Term> {
        let condition = self.level(0)?;
        if !self.eat("?") {
            return Ok(condition);
        }
        self.deepen()?;
        let outer = std::mem::replace(&mut self.awaits_colon, true);
        let then = self.term();
        self.awaits_colon = outer;
        let then = then?;
        self.expect(":")?;
        let (otherwise, start) = (self.term()?, condition.span);
        Ok(node(Kind::Conditional(condition, then, otherwise), self.since(start)))
    }

    /// Counts the operators of a clause, which bounds the depth of its tree.
    fn deepen(&mut self) -> Understood<()> {
        self.depth += 1;
        if self.depth > DEEPEST { gap(self.span(), "a clause that is so long") } else { Ok(()) }
    }

    fn operator(&mut self, operators: &[&'static str]) -> Option<&'static str> {
        operators.iter().copied().find(|operator| self.eat(operator))
    }

    fn level(&mut self, level: usize) -> Understood<Term> {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        let mut left = self.level(level + 1)?;
        if level == ORDER {
            return self.chain(left);
        }
        while !self.is_at_comprehension()
            && let Some(operator) = self.operator(operators)
        {
            self.deepen()?;
            let right = self.level(if operator == "==>" { level } else { level + 1 })?;
            left = if operator == "<==" {
                binary("==>", &right, &left)
            } else {
                binary(operator, &left, &right)
            };
        }
        Ok(left)
    }

    /// Whether a `|` stands before the variables of `{ a[i] | integer i; .. }`.
    fn is_at_comprehension(&self) -> bool {
        self.nth(0) == "|"
            && self.is_name(1)
            && self.is_name(2)
            && !INFIX_WORDS.contains(&self.nth(2))
    }

    /// `a < b <= c`. In ACSL, `==` and `!=` are links too.
    fn chain(&mut self, mut left: Term) -> Understood<Term> {
        let links =
            if self.is_jml { LEVELS[ORDER].to_vec() } else { LEVELS[EQUALITY..=ORDER].concat() };
        if self.eat("\\in") {
            return Ok(set::membership(&left, &self.level(ORDER + 1)?));
        } else if self.is_jml && self.eat("instanceof") {
            let start = self.span();
            return Ok(binary("instanceof", &left, &node(Kind::Type(self.class()?), start)));
        }
        let mut all: Option<Term> = None;
        while let Some(operator) = self.operator(&links) {
            self.deepen()?;
            let right = self.level(ORDER + 1)?;
            let link = binary(operator, &left, &right);
            (all, left) = (Some(all.map_or(link.clone(), |all| binary("&&", &all, &link))), right);
        }
        Ok(all.unwrap_or(left))
    }

    fn unary(&mut self) -> Understood<Term> {
        self.deepen()?;
        let start = self.span();
        if self.is_jml && (self.nth(0), self.nth(1)) == ("(", "*") {
            return gap(start, "informal descriptions");
        }
        if !self.awaits_colon && self.is_at_label() {
            return self.named_term();
        }
        if self.eat("sizeof") {
            let ty = self.parenthesised_type(true).map(|ty| Ok(node(Kind::Type(ty), start)));
            let operand = ty.unwrap_or_else(|| self.unary())?;
            return Ok(node(Kind::Unary("sizeof", operand), self.since(start)));
        }
        if let Some(operator) = self.operator(&["-", "+", "!", "~", "*", "&"]) {
            if operator == "*" && self.nth(0) == "]" {
                return Ok(node(Kind::Name("*".into()), start));
            }
            return Ok(node(Kind::Unary(operator, self.unary()?), self.since(start)));
        }
        if let Some(ty) = self.parenthesised_type(false) {
            return Ok(node(Kind::Cast(ty, self.unary()?), self.since(start)));
        }
        let mut term = self.primary()?;
        loop {
            let kind = match self.nth(0) {
                "{" | "(" if matches!(term.kind, Kind::Name(_) | Kind::Member(..)) => {
                    self.call(term)?
                }
                _ => match self.operator(&["[", ".", "->"]) {
                    Some("[") => Kind::Index(
                        term,
                        self.named_term().and_then(|index| self.expect("]").map(|()| index))?,
                    ),
                    Some(".") if self.is_jml && self.eat("*") => Kind::Member(term, "*".into()),
                    Some(".") => Kind::Member(term, self.name()?),
                    Some(_) => Kind::Member(node(Kind::Unary("*", term), start), self.name()?),
                    None => return Ok(term),
                },
            };
            self.deepen()?;
            term = node(kind, self.since(start));
        }
    }

    fn call(&mut self, function: Term) -> Understood<Kind> {
        let (labels, mut arguments) = (self.labels()?, Vec::new());
        if self.eat("(") && !self.eat(")") {
            arguments = self.list(Self::named_term)?;
            self.expect(")")?;
        }
        Ok(Kind::Call(function, labels, arguments))
    }

    /// `(name)` counts only before an operand, unless it `is_alone`.
    fn parenthesised_type(&mut self, is_alone: bool) -> Option<TypeName> {
        let words = (1..).take_while(|&ahead| self.is_name(ahead)).count();
        let pointers = (1 + words..).take_while(|&ahead| self.nth(ahead) == "*").count();
        let (after, first) = (2 + words + pointers, self.nth(1));
        let is_operand = self.is_name(after) && !INFIX_WORDS.contains(&self.nth(after))
            || self.nth(after).starts_with(|c: char| "('~".contains(c) || c.is_ascii_digit())
            || first.ends_with("_t") && self.nth(after) == "-";
        let is_type =
            TYPE_WORDS.contains(&first) || pointers > 0 || words == 1 && is_operand && !is_alone;
        (self.nth(0) == "(" && words > 0 && self.nth(after - 1) == ")" && is_type).then(|| {
            let words = (1..=words).map(|ahead| self.nth(ahead).to_owned()).collect();
            self.at += after;
            TypeName { words, pointers }
        })
    }

    fn primary(&mut self) -> Understood<Term> {
        let (start, text) = (self.span(), self.nth(0).to_owned());
        if self.eat("(") {
            return self.named_term().and_then(|term| self.expect(")").map(|()| term));
        }
        if !self.is_jml && self.eat("{") {
            return self.set(start);
        }
        if let Some(value) = number(&text) {
            self.at += 1;
            return Ok(self.literal(&text, value, start));
        }
        if let Some((digits, suffix)) = real(&text) {
            self.at += 1;
            return Ok(self.real(digits, suffix, start));
        }
        let name = if self.is_name(0) { self.name()? } else { return self.unexpected("a term") };
        let kind = match &*name {
            "\\let" => {
                let (_, name) = self.declaration(None)?;
                let value = self.expect("=").and_then(|()| self.term())?;
                Kind::Let(name, value, self.expect(";").and_then(|()| self.named_term())?)
            }
            word if BINDERS.contains(&word) && self.is_name(0) => return self.binder(word, start),
            _ => Kind::Name(name),
        };
        Ok(node(kind, self.since(start)))
    }

    /// Java's literals have the type `int` or `long`, in which hexadecimal ones may be negative.
    fn literal(&self, text: &str, value: i128, span: Span) -> Term {
        let number = tree::number(value, span);
        match (text.ends_with(['l', 'L']), text.starts_with('0') && value > i32::MAX.into()) {
            (true, _) if self.is_jml => node(Kind::Cast(TypeName::plain("long"), number), span),
            (_, true) if self.is_jml => node(Kind::Cast(TypeName::plain("int"), number), span),
            _ => number,
        }
    }

    /// Without a suffix, it is a `double` in JML and exact in ACSL.
    fn real(&self, digits: String, suffix: Option<char>, span: Span) -> Term {
        let exact = node(Kind::Real(digits), span);
        let ty = match suffix {
            Some('f') => "float",
            Some('l') => "long double",
            None if !self.is_jml => return exact,
            _ => "double",
        };
        node(
            Kind::Cast(
                TypeName { words: ty.split(' ').map(Into::into).collect(), pointers: 0 },
                exact,
            ),
            span,
        )
    }

    /// What follows the `{` of `{a, b}` or of `{ a[i] | integer i; 0 <= i < n }`.
    fn set(&mut self, start: Span) -> Understood<Term> {
        let mut members = if self.nth(0) == "}" { Vec::new() } else { self.list(Self::term)? };
        if members.len() == 1 && self.eat("|") {
            let variables = self.declarations()?;
            let mut range = if self.eat(";") { Some(self.term()?) } else { None };
            for variable in variables.into_iter().rev() {
                let kind = Kind::Binder("\\set".into(), variable, range.take(), members.remove(0));
                members.push(node(kind, self.since(start)));
            }
        }
        self.expect("}")?;
        Ok(tree::call("\\union", members, self.since(start)))
    }

    /// A binder of several variables becomes several, of which the innermost has the range.
    fn binder(&mut self, word: &str, start: Span) -> Understood<Term> {
        let variables = self.declarations()?;
        self.expect(";")?;
        self.eat(";");
        let (mut range, mut body) = (None, self.named_term()?);
        let goes_on = !matches!(self.nth(1), "" | ")") && !super::clauses::is_keyword(self.nth(1));
        if self.is_jml && goes_on && self.eat(";") {
            (range, body) = (Some(body), self.term()?);
        }
        let span = self.since(start);
        let bind =
            |body, variable| node(Kind::Binder(word.into(), variable, range.take(), body), span);
        Ok(variables.into_iter().rev().fold(body, bind))
    }
}

/// The term that psqc has written as `text`, all of which lies at `span`.
pub(super) fn parse(text: &str, span: Span) -> Understood<Term> {
    let tokens =
        super::lexer::split(text).map(|(text, _)| Token { text: text.into(), span }).collect();
    Parser { tokens, at: 0, end: span, is_jml: false, depth: 0, awaits_colon: false }.term()
}
