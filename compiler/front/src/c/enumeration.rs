//! Enumerations, with the types that GCC gives them.

use super::C;
use super::attribute::Attributes;
use super::class::text_of;
use super::names::{self, Meaning, Path};
use super::types::{Kind, Rank, Sign, Ty};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};

/// An enumeration of C++.
#[derive(Clone, Copy)]
pub(super) struct Enumeration {
    underlying: Ty,
    /// What its values become in arithmetic.
    pub(super) promoted: Ty,
    pub(super) is_scoped: bool,
}

impl C {
    pub(super) fn enumeration(&mut self, node: &SyntaxNode) -> Ty {
        let path = node.find(SyntaxKind::Reference).map(|name| Path::of(&name));
        let name = path.as_ref().map_or(String::new(), |path| path.last.clone());
        let is_scoped = node.tokens().any(|token| ["class", "struct"].contains(&token.text()));
        let given = node.find(SyntaxKind::Type).map(|ty| Ty::of(self.specifiers(&ty).ty.kind));
        let given = given.or(is_scoped.then_some(Ty::INT));
        let Some(members) = node.find(SyntaxKind::Members) else {
            let known = path.map(|mut path| {
                path.last = names::tag(&name);
                self.look_up(&path)
            });
            if let Some([Meaning::Type(ty)]) = known.as_deref() {
                return *ty;
            }
            let ty = Ty::unmodelled("enumerations that are used before their definition");
            self.bind_tag(&name, ty, node);
            return ty;
        };
        if given.is_some_and(|given| !matches!(given.kind, Kind::Integer(..) | Kind::Bool)) {
            self.error(node, "an enumeration must be based on an integer type");
            return Ty::ERRONEOUS;
        }

        // The constants see each other as integers, in a scope that ends with the list.
        let constants = crate::common::Checker::scoped(self, |c| c.constants(&members, given));
        let mut attributes = Attributes::default();
        self.read_attributes(node, &mut attributes);
        let values: Option<Vec<i128>> = constants.iter().map(|&(_, value)| value).collect();
        let holder = |ranks: &[Rank], signs: &[Sign]| {
            let all = ranks.iter().flat_map(|&rank| signs.iter().map(move |&sign| (rank, sign)));
            let mut all = all.map(|(rank, sign)| Ty::integer(rank, sign));
            all.find(|&ty| values.iter().flatten().all(|&value| self.fits(value, ty)))
        };
        let ranks = [Rank::Char, Rank::Short, Rank::Int, Rank::Long, Rank::LongLong];
        let least = &ranks[if attributes.is_packed { 0 } else { 2 }..];
        let underlying = given.or(holder(least, &[Sign::Unsigned, Sign::Signed]));
        let promoted = given.or(holder(&ranks[2..], &[Sign::Signed, Sign::Unsigned]));
        let mut space = self.new_space(&name);
        if self.units.len() > 1 && self.local.depth == 0 && !self.spaces[space].is_internal {
            let key = self.spaces[space].prefix.clone() + &text_of(node);
            space = *self.shared_enumerations.entry(key).or_insert(space);
        }
        let ty = match (underlying.zip(promoted), &values) {
            (Some((underlying, promoted)), Some(_)) if self.is_cpp() => {
                self.spaces[space].enumeration =
                    Some(Enumeration { underlying, promoted, is_scoped });
                Ty::of(Kind::Enumeration(space))
            }
            (Some((underlying, _)), Some(_)) => underlying,
            _ => Ty::unmodelled("enumerations that depend on what is not modelled"),
        };
        let ty = self.with_attributes(ty, &attributes);
        self.bind_tag(&name, ty, node);
        for (constant, value) in constants {
            let meaning = match (value, self.unmodelled(ty)) {
                (Some(value), _)
                    if !self.is_cpp() && given.is_none() && self.fits(value, Ty::INT) =>
                {
                    Meaning::Constant(value, Ty::INT)
                }
                (Some(value), None) => Meaning::Constant(value, ty),
                (_, name) => Meaning::Unsupported(name.unwrap_or_default(), ty),
            };
            let name = constant.token();
            self.bind_in(space, name.text(), meaning, node);
            if !is_scoped {
                self.bind(name.text(), meaning, &constant);
            }
        }
        ty
    }

    /// The integer type that holds a value of the integer type `ty`.
    pub(super) fn underlying(&self, ty: Ty) -> Ty {
        self.enumeration_of(ty).map_or(ty, |enumeration| enumeration.underlying)
    }

    pub(super) fn enumeration_of(&self, ty: Ty) -> Option<Enumeration> {
        if let Kind::Enumeration(space) = ty.kind { self.spaces[space].enumeration } else { None }
    }

    /// Each `EnumConstant` node, with its value if that is known.
    fn constants(
        &mut self,
        list: &SyntaxNode,
        given: Option<Ty>,
    ) -> Vec<(SyntaxNode, Option<i128>)> {
        let (mut next, mut all) = (Some(0), Vec::new());
        for constant in list.children() {
            let written = constant.children().find(|part| part.kind() != SyntaxKind::Attributes);
            let value = written.map_or(next, |written| self.constant_expression(&written));
            let wide = [Sign::Signed, Sign::Unsigned].map(|sign| Ty::integer(Rank::LongLong, sign));
            let mut holders = given.into_iter().chain([Ty::INT, Ty::UNSIGNED]).chain(wide);
            let meaning = value.and_then(|value| {
                holders.find(|&ty| self.fits(value, ty)).map(|ty| Meaning::Constant(value, ty))
            });
            if value.zip(given).is_some_and(|(value, given)| !self.fits(value, given)) {
                self.error(&constant, "this value does not fit the type of the enumeration");
            }
            let unknown = Meaning::Unsupported("constants that are not modelled", Ty::INT);
            self.local.names.bind(constant.token().text(), meaning.unwrap_or(unknown));
            next = value.and_then(|value| value.checked_add(1));
            all.push((constant, value));
        }
        all
    }
}
