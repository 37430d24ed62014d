//! ACSL's sets. They are never values: what is said of one becomes a formula about its members.

use super::term::{Binding, Scope, Terms};
use super::tree::{self, Kind, OPEN_END, Term, TypeName, binary};
use super::{Host, Understood};
use ir_specs::ast::ExprId;
use std::rc::Rc;

/// The members of `set` that meet `guard`, for each value of `variable`.
pub(super) struct Family {
    variable: (TypeName, String),
    guard: Term,
    pub(super) set: Term,
}

/// The operands of a tree of unions.
pub(super) fn members(set: &Term) -> Vec<Term> {
    match set.arguments_of("\\union") {
        Some(operands) => operands.iter().flat_map(members).collect(),
        None if set.is("\\empty") => Vec::new(),
        // A label reaches each member.
        None if let Kind::Call(word, labels, arguments) = &set.kind
            && (word.is("\\old") || word.is("\\at"))
            && let Some((inner, rest)) = arguments.split_first()
            && inner.arguments_of("\\union").is_some() =>
        {
            let labelled =
                |member| Kind::Call(word.clone(), labels.clone(), [&[member], rest].concat());
            members(inner)
                .into_iter()
                .map(|member| tree::node(labelled(member), set.span))
                .collect()
        }
        None => vec![set.clone()],
    }
}

/// `element \in set`. Only a name or a call, which may stand for a set, is left as that.
pub(super) fn membership(element: &Term, set: &Term) -> Term {
    let each = members(set).into_iter().map(|set| match &set.kind {
        Kind::Binary("..", low, high) => {
            let ends = [(low, element), (element, high)].into_iter();
            let closed = ends.filter(|(low, high)| !low.is(OPEN_END) && !high.is(OPEN_END));
            tree::join("&&", closed.map(|(low, high)| binary("<=", low, high)), set.span)
        }
        _ if let Some(operands) = set.arguments_of("\\inter") => {
            tree::join("&&", operands.iter().map(|one| membership(element, one)), set.span)
        }
        Kind::Name(_) | Kind::Call(..) => binary("\\in", element, &set),
        _ if let Some(family) = Family::of(&set, element) => {
            family.some(&membership(element, &family.set))
        }
        _ => binary("==", element, &set),
    });
    tree::join("||", each, set.span)
}

/// Whether `term` is written as a set.
pub(super) fn is_set(term: &Term) -> bool {
    members(term) != [term.clone()]
        || term.arguments_of("\\inter").is_some()
        || Family::of(term, term).is_some()
}

/// `\subset(small, large)`
pub(super) fn inclusion(small: &Term, large: &Term) -> Term {
    for_each(small, large, &|member| membership(member, large))
}

/// That `claim`, which is made of `other`, holds of each member of `set`.
fn for_each(set: &Term, other: &Term, claim: &dyn Fn(&Term) -> Term) -> Term {
    let each = members(set).into_iter().map(|set| match set.arguments_of("\\inter") {
        Some([first, rest @ ..]) => {
            let rest = tree::call("\\inter", rest.to_vec(), set.span);
            let both = binary("&&", other, &rest);
            for_each(first, &both, &|member| {
                binary("==>", &membership(member, &rest), &claim(member))
            })
        }
        _ => match Family::of(&set, other) {
            Some(family) => family.all(&for_each(&family.set, other, claim)),
            None => claim(&set),
        },
    });
    tree::join("&&", each, set.span)
}

impl Family {
    /// A comprehension, or a term over the values of a range within it, as `a[0 .. n].x` is.
    /// Its variable is new to `other` too.
    pub(super) fn of(set: &Term, other: &Term) -> Option<Self> {
        let mut names = (0..).map(|number| format!("member {number}"));
        let name = names.find(|name| !set.mentions(name) && !other.mentions(name))?;
        let fresh = tree::name(&name, set.span);
        if let Kind::Binder(word, (ty, own), guard, member) = &set.kind {
            let guard = tree::join("&&", guard.clone(), set.span).substitute(own, &fresh);
            let set = member.substitute(own, &fresh);
            return (word == "\\set").then(|| Self { variable: (ty.clone(), name), guard, set });
        }
        let mut range = None;
        let rest = without_range(set, &fresh, &mut range);
        let guard = membership(&fresh, &range?);
        Some(Self { variable: (TypeName::plain("integer"), name), guard, set: rest })
    }

    pub(super) fn some(&self, claim: &Term) -> Term {
        tree::binder("\\exists", self.variable.clone(), &binary("&&", &self.guard, claim))
    }

    pub(super) fn all(&self, claim: &Term) -> Term {
        tree::binder("\\forall", self.variable.clone(), &binary("==>", &self.guard, claim))
    }
}

/// `term` with `variable` in place of its first range, which is put in `found`.
fn without_range(term: &Term, variable: &Term, found: &mut Option<Term>) -> Term {
    match term.kind {
        _ if found.is_some() => term.clone(),
        Kind::Binary("..", ..) => {
            *found = Some(term.clone());
            variable.clone()
        }
        Kind::Binary("+" | "-", ..)
        | Kind::Unary("*" | "&", _)
        | Kind::Index(..)
        | Kind::Member(..) => term.map(|operand| without_range(operand, variable, found)),
        _ => term.clone(),
    }
}

impl<H: Host> Terms<'_, H> {
    /// `formula` with an equation for each `\in` whose right side turns out to be no set.
    pub(super) fn with_equations(&mut self, formula: &Term, scope: &Scope) -> Term {
        let Kind::Binary("\\in", element, set) = &formula.kind else {
            return formula.map(|operand| self.with_equations(operand, scope));
        };
        let mut meaning = (set.clone(), scope.clone());
        while let (true, Ok(Some(next))) = (self.spend(), self.unfold(&meaning.0, &meaning.1)) {
            meaning = next;
        }
        let is_plain =
            !is_set(&meaning.0) && !matches!(meaning.0.kind, Kind::Conditional(..) | Kind::Let(..));
        if is_plain && matches!(set.kind, Kind::Name(_)) {
            binary("==", element, set)
        } else {
            formula.clone()
        }
    }

    /// `element \in set`, where `set` is a name or a call.
    pub(super) fn contains(
        &mut self,
        set: &Term,
        element: &Term,
        scope: &Scope,
    ) -> Understood<ExprId> {
        let Some((set, inner)) = self.unfold(set, scope)? else {
            return self.relate("==", element, set, scope);
        };
        let name = "the member";
        let binding = Binding::Argument(element.clone(), Rc::new(scope.clone()), false);
        let member = tree::name(name, element.span);
        self.side(&membership(&member, &set), &inner.with(name, binding))
    }
}
