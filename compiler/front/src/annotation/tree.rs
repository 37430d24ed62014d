//! The terms and predicates of ACSL and JML, as trees.

use ir_specs::source::Span;
use std::rc::Rc;

/// The name that stands for the missing end of a range.
pub(super) const OPEN_END: &str = "..";

/// The operator that makes a pointer of an array.
pub(super) const AS_POINTER: &str = "as a pointer";

pub(super) type Term = Rc<Node>;

#[derive(Debug)]
pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    /// Also a word such as `\result`, and the `*` of `a[*]`.
    Name(String),
    Number(i128),
    /// The digits of a number with a point or an exponent.
    Real(String),
    Unary(&'static str, Term),
    /// A chain of comparisons is a conjunction of these. `a..b` is one too.
    Binary(&'static str, Term, Term),
    Conditional(Term, Term, Term),
    Index(Term, Term),
    Member(Term, String),
    /// The function, the labels in braces, and the arguments. `{a, b}` is a `\union`.
    Call(Term, Vec<String>, Vec<Term>),
    /// `\forall` and its like, over one variable. JML's range is the third part, and so is the
    /// condition of `{ a[i] | integer i; .. }`, whose word is `\set`.
    Binder(String, (TypeName, String), Option<Term>, Term),
    Let(String, Term, Term),
    Cast(TypeName, Term),
    /// The operand of `sizeof` or `instanceof`.
    Type(TypeName),
    /// Stops a run that evaluates it, at what this names.
    Refusal(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TypeName {
    pub(crate) words: Vec<String>,
    pub(crate) pointers: usize,
}

pub(super) fn node(kind: Kind, span: Span) -> Term {
    Rc::new(Node { kind, span })
}

pub(super) fn name(text: &str, span: Span) -> Term {
    node(Kind::Name(text.into()), span)
}

pub(super) fn number(value: i128, span: Span) -> Term {
    node(Kind::Number(value), span)
}

pub(super) fn unary(operator: &'static str, operand: &Term) -> Term {
    node(Kind::Unary(operator, operand.clone()), operand.span)
}

pub(super) fn binary(operator: &'static str, left: &Term, right: &Term) -> Term {
    node(Kind::Binary(operator, left.clone(), right.clone()), left.span.cover(right.span))
}

pub(super) fn conditional(test: &Term, then: &Term, otherwise: &Term) -> Term {
    node(Kind::Conditional(test.clone(), then.clone(), otherwise.clone()), then.span)
}

pub(super) fn call(function: &str, arguments: Vec<Term>, span: Span) -> Term {
    node(Kind::Call(name(function, span), Vec::new(), arguments), span)
}

pub(super) fn binder(word: &str, variable: (TypeName, String), body: &Term) -> Term {
    node(Kind::Binder(word.into(), variable, None, body.clone()), body.span)
}

pub(super) fn plus(term: &Term, amount: i128) -> Term {
    match term.kind {
        _ if amount == 0 => term.clone(),
        Kind::Number(value) => number(value.saturating_add(amount), term.span),
        _ => binary("+", term, &number(amount, term.span)),
    }
}

/// `terms` joined by `&&` or by `||`.
pub(super) fn join(
    operator: &'static str,
    terms: impl IntoIterator<Item = Term>,
    span: Span,
) -> Term {
    let joined = terms.into_iter().reduce(|left, right| binary(operator, &left, &right));
    joined.unwrap_or_else(|| name(if operator == "&&" { "\\true" } else { "\\false" }, span))
}

/// The opposite of `term`, without a `!` where a comparison can say it.
pub(super) fn negation(term: &Term) -> Term {
    let opposites =
        [("<", ">="), (">=", "<"), (">", "<="), ("<=", ">"), ("==", "!="), ("!=", "==")];
    match &term.kind {
        Kind::Unary("!", operand) => operand.clone(),
        Kind::Binary("||", left, right) => binary("&&", &negation(left), &negation(right)),
        Kind::Binary("&&", left, right) => binary("||", &negation(left), &negation(right)),
        Kind::Binary(own, left, right)
            if let Some((_, opposite)) = opposites.iter().find(|(one, _)| one == own) =>
        {
            binary(opposite, left, right)
        }
        _ => unary("!", term),
    }
}

impl TypeName {
    pub(crate) fn plain(word: &str) -> Self {
        Self { words: vec![word.into()], pointers: 0 }
    }

    pub(super) fn in_java(&self) -> String {
        self.words.concat() + &"[]".repeat(self.pointers)
    }

    pub(super) fn is(&self, word: &str) -> bool {
        self.words == [word] && self.pointers == 0
    }
}

/// Two terms are equal if they are written alike, wherever they stand.
impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Node {
    pub(super) fn is(&self, name: &str) -> bool {
        matches!(&self.kind, Kind::Name(own) if own == name)
    }

    /// The arguments, if this is a call of `function`.
    pub(super) fn arguments_of(&self, function: &str) -> Option<&[Term]> {
        match &self.kind {
            Kind::Call(own, _, arguments) if own.is(function) => Some(arguments),
            _ => None,
        }
    }

    /// This term with what `replace` makes of each of its operands.
    pub(super) fn map(&self, mut replace: impl FnMut(&Term) -> Term) -> Term {
        let mut kind = self.kind.clone();
        let operands = match &mut kind {
            Kind::Name(_) | Kind::Number(_) | Kind::Real(_) | Kind::Type(_) | Kind::Refusal(_) => {
                Vec::new()
            }
            Kind::Unary(_, a) | Kind::Member(a, _) | Kind::Cast(_, a) => vec![a],
            Kind::Binary(_, a, b) | Kind::Index(a, b) | Kind::Let(_, a, b) => vec![a, b],
            Kind::Conditional(a, b, c) => vec![a, b, c],
            Kind::Call(function, _, arguments) => arguments.iter_mut().chain([function]).collect(),
            Kind::Binder(_, _, range, body) => range.iter_mut().chain([body]).collect(),
        };
        operands.into_iter().for_each(|operand| *operand = replace(operand));
        node(kind, self.span)
    }

    pub(super) fn operands(&self) -> Vec<Term> {
        let mut all = Vec::new();
        self.map(|operand| {
            all.push(operand.clone());
            operand.clone()
        });
        all
    }

    /// This term and all within it.
    pub(super) fn parts(self: &Term) -> Vec<Term> {
        let (mut all, mut next) = (vec![self.clone()], 0);
        while let Some(term) = all.get(next) {
            all.extend(term.operands());
            next += 1;
        }
        all
    }

    pub(super) fn mentions(self: &Term, name: &str) -> bool {
        self.parts().iter().any(|part| part.is(name))
    }

    /// The variable that this term itself binds.
    pub(super) fn binds(&self) -> Option<&str> {
        let (Kind::Let(bound, ..) | Kind::Binder(_, (_, bound), ..)) = &self.kind else {
            return None;
        };
        Some(bound)
    }

    /// This term with `value` for the free `name`. No binder in it may capture a name of `value`.
    pub(super) fn substitute(self: &Term, name: &str, value: &Term) -> Term {
        match &self.kind {
            Kind::Name(own) if own == name => node(value.kind.clone(), self.span),
            Kind::Let(own, first, body) if own == name => {
                node(Kind::Let(own.clone(), first.substitute(name, value), body.clone()), self.span)
            }
            Kind::Binder(_, (_, own), ..) if own == name => self.clone(),
            Kind::Call(function, labels, arguments) if matches!(function.kind, Kind::Name(_)) => {
                let arguments = arguments.iter().map(|own| own.substitute(name, value)).collect();
                node(Kind::Call(function.clone(), labels.clone(), arguments), self.span)
            }
            _ => self.map(|operand| operand.substitute(name, value)),
        }
    }

    /// The operands of a tree of `&&`.
    pub(super) fn conjuncts(self: &Term) -> Vec<Term> {
        match &self.kind {
            Kind::Binary("&&", left, right) => [left.conjuncts(), right.conjuncts()].concat(),
            _ => vec![self.clone()],
        }
    }
}
