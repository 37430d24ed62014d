//! The terms and predicates of ACSL and JML, as trees.

use super::lexer::Token;
use super::{Understood, gap};
use ir_specs::source::Span;
use std::rc::Rc;

const DEEPEST: usize = 2_000;
const TYPE_WORDS: [&str; 12] = [
    "integer", "boolean", "int", "unsigned", "signed", "long", "short", "char", "byte", "struct",
    "const", "\\bigint",
];

/// From the weakest to the strongest. `==>` groups to the right, and comparisons form chains.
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
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const IMPLICATION: usize = 1;
const EQUALITY: usize = 8;
const ORDER: usize = 9;

pub(super) type Term = Rc<Node>;

#[derive(Debug)]
pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) enum Kind {
    /// Also a word such as `\result`, and the `*` of `a[*]`.
    Name(String),
    Number(i128),
    Unary(&'static str, Term),
    /// A chain of comparisons is a conjunction of these. `a..b` is one too.
    Binary(&'static str, Term, Term),
    Conditional(Term, Term, Term),
    Index(Term, Term),
    Member(Term, String),
    /// The function, the labels in braces, and the arguments.
    Call(Term, Vec<String>, Vec<Term>),
    /// `\forall` and its like, over one variable. JML's range is the third part.
    Binder(String, (TypeName, String), Option<Term>, Term),
    Let(String, Term, Term),
    Cast(TypeName, Term),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TypeName {
    pub(crate) words: Vec<String>,
    pub(super) pointers: usize,
}

pub(super) struct Parser {
    pub(super) tokens: Vec<Token>,
    pub(super) at: usize,
    /// Where the text ends.
    pub(super) end: Span,
    pub(super) is_jml: bool,
    pub(super) depth: usize,
}

pub(super) fn node(kind: Kind, span: Span) -> Term {
    Rc::new(Node { kind, span })
}

pub(super) fn binary(operator: &'static str, left: &Term, right: &Term) -> Term {
    node(Kind::Binary(operator, left.clone(), right.clone()), left.span.cover(right.span))
}

pub(super) fn plus(term: &Term, amount: i128) -> Term {
    if amount == 0 {
        term.clone()
    } else {
        binary("+", term, &node(Kind::Number(amount), term.span))
    }
}

impl Node {
    pub(super) fn is(&self, name: &str) -> bool {
        matches!(&self.kind, Kind::Name(own) if own == name)
    }

    /// This term and all within it.
    pub(super) fn parts(self: &Term) -> Vec<Term> {
        let (mut all, mut next) = (vec![self.clone()], 0);
        while let Some(term) = all.get(next).cloned() {
            all.extend(
                match &term.kind {
                    Kind::Name(_) | Kind::Number(_) => Vec::new(),
                    Kind::Unary(_, a) | Kind::Member(a, _) | Kind::Cast(_, a) => vec![a],
                    Kind::Binary(_, a, b) | Kind::Index(a, b) | Kind::Let(_, a, b) => vec![a, b],
                    Kind::Conditional(a, b, c) => vec![a, b, c],
                    Kind::Call(function, _, arguments) => {
                        arguments.iter().chain([function]).collect()
                    }
                    Kind::Binder(_, _, range, body) => range.iter().chain([body]).collect(),
                }
                .into_iter()
                .cloned(),
            );
            next += 1;
        }
        all
    }

    pub(super) fn mentions(self: &Term, name: &str) -> bool {
        self.parts().iter().any(|part| part.is(name))
    }

    /// The operands of a tree of `&&`.
    pub(super) fn conjuncts(self: &Term) -> Vec<Term> {
        match &self.kind {
            Kind::Binary("&&", left, right) => [left.conjuncts(), right.conjuncts()].concat(),
            _ => vec![self.clone()],
        }
    }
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

    fn unexpected<T>(&self, wanted: &str) -> Understood<T> {
        let found =
            if self.nth(0).is_empty() { "nothing".into() } else { format!("`{}`", self.nth(0)) };
        gap(self.span(), format!("an annotation with {found} in place of {wanted}"))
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
        while self.is_name(0) && (self.is_name(1) || self.nth(1) == "*") {
            words.push(self.name()?);
        }
        let mut pointers = 0;
        while self.eat("*") {
            pointers += 1;
        }
        let name = self.name()?;
        while self.eat("[") {
            pointers += usize::from(self.expect("]").map(|()| true)?);
        }
        match previous.filter(|_| words.is_empty()) {
            Some(previous) => Ok((TypeName { words: previous.words.clone(), pointers }, name)),
            None => Ok((TypeName { words, pointers }, name)),
        }
    }

    pub(super) fn declarations(&mut self) -> Understood<Vec<(TypeName, String)>> {
        let mut all = vec![self.declaration(None)?];
        while self.eat(",") {
            all.push(self.declaration(all.last().map(|(ty, _)| ty))?);
        }
        Ok(all)
    }

    /// A term, after any names such as `sorted:`.
    pub(super) fn named_term(&mut self) -> Understood<Term> {
        while !self.is_jml
            && (self.is_name(0) || self.nth(0).starts_with('"'))
            && self.nth(1) == ":"
        {
            self.at += 2;
        }
        let low = self.term()?;
        if self.eat("..") { Ok(binary("..", &low, &self.term()?)) } else { Ok(low) }
    }

    pub(super) fn term(&mut self) -> Understood<Term> {
        let condition = self.level(0)?;
        if !self.eat("?") {
            return Ok(condition);
        }
        self.deepen()?;
        let then = self.term()?;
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
        while let Some(operator) = self.operator(operators) {
            self.deepen()?;
            let right = self.level(if level == IMPLICATION { level } else { level + 1 })?;
            left = if operator == "<==" {
                binary("==>", &right, &left)
            } else {
                binary(operator, &left, &right)
            };
        }
        Ok(left)
    }

    /// `a < b <= c`. In ACSL, `==` and `!=` are links too.
    fn chain(&mut self, mut left: Term) -> Understood<Term> {
        let links =
            if self.is_jml { LEVELS[ORDER].to_vec() } else { LEVELS[EQUALITY..=ORDER].concat() };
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
        if let Some(operator) = self.operator(&["-", "+", "!", "~", "*", "&"]) {
            if operator == "*" && self.nth(0) == "]" {
                return Ok(node(Kind::Name("*".into()), start));
            }
            return Ok(node(Kind::Unary(operator, self.unary()?), self.since(start)));
        }
        if let Some(ty) = self.cast() {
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
            arguments = self.list(Self::term)?;
            self.expect(")")?;
        }
        Ok(Kind::Call(function, labels, arguments))
    }

    /// `(name)` is a cast only before an operand.
    fn cast(&mut self) -> Option<TypeName> {
        let words = (1..).take_while(|&ahead| self.is_name(ahead)).count();
        let pointers = (1 + words..).take_while(|&ahead| self.nth(ahead) == "*").count();
        let after = 2 + words + pointers;
        let is_operand = self.is_name(after)
            || self.nth(after).starts_with(|c: char| c == '(' || c.is_ascii_digit());
        let is_type = TYPE_WORDS.contains(&self.nth(1)) || pointers > 0 || words == 1 && is_operand;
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
        if let Some(value) = number(&text) {
            self.at += 1;
            return Ok(node(Kind::Number(value), start));
        }
        let name = if self.is_name(0) { self.name()? } else { return self.unexpected("a term") };
        let kind = match &*name {
            "\\let" => {
                let name = self.name()?;
                let value = self.expect("=").and_then(|()| self.term())?;
                Kind::Let(name, value, self.expect(";").and_then(|()| self.named_term())?)
            }
            _ if name.starts_with('\\') && self.is_name(0) => return self.binder(&name, start),
            _ => Kind::Name(name),
        };
        Ok(node(kind, self.since(start)))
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

fn number(text: &str) -> Option<i128> {
    match text.as_bytes() {
        [b'\'', plain, b'\''] => return Some((*plain).into()),
        b"'\\0'" => return Some(0),
        b"'\\n'" => return Some(10),
        [b'0'..=b'9', ..] => {}
        _ => return None,
    }
    let digits = text.to_lowercase().replace('_', "");
    let digits = digits.trim_end_matches(['u', 'l']);
    let (digits, radix) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (rest, 16),
        Some(("0b", rest)) => (rest, 2),
        _ => (digits, if digits.starts_with('0') { 8 } else { 10 }),
    };
    i128::from_str_radix(digits, radix).ok()
}

/// The term that psqc has written as `text`, all of which lies at `span`.
pub(super) fn parse(text: &str, span: Span) -> Understood<Term> {
    let tokens =
        super::lexer::split(text).map(|(text, _)| Token { text: text.into(), span }).collect();
    Parser { tokens, at: 0, end: span, is_jml: false, depth: 0 }.term()
}
