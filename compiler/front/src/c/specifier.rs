//! From specifiers and declarators to types.

use super::C;
use super::attribute::Attributes;
use super::floating::OTHER_FLOATS;
use super::names::{Meaning, Path};
use super::types::{Extent, Kind, Rank, Sign, Signature, Ty};
use super::unmodelled::{LIBRARY, MEMBER_POINTERS, TEMPLATES};
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::{Initial, StmtKind};

/// What a `Type` node says.
#[derive(Clone, Default)]
pub(super) struct Specifiers {
    pub(super) ty: Ty,
    pub(super) is_typedef: bool,
    pub(super) is_extern: bool,
    pub(super) is_static: bool,
    pub(super) is_thread_local: bool,
    pub(super) is_inline: bool,
    pub(super) is_constexpr: bool,
    pub(super) is_explicit: bool,
    pub(super) is_friend: bool,
    pub(super) is_mutable: bool,
    pub(super) is_virtual: bool,
    pub(super) attributes: Attributes,
}

/// What a `Declarator` node says.
pub(super) struct Declared {
    pub(super) ty: Ty,
    /// A `Reference` node.
    pub(super) name: Option<SyntaxNode>,
    /// The `Parameters` next to the name.
    pub(super) parameters: Option<SyntaxNode>,
    pub(super) attributes: Attributes,
}

/// The `Reference` node in a `Declarator`.
pub(super) fn declared_name(declarator: &SyntaxNode) -> Option<SyntaxNode> {
    let inner = || declared_name(&declarator.find(SyntaxKind::Declarator)?);
    declarator.find(SyntaxKind::Reference).or_else(inner)
}

/// The qualifiers among the tokens of `node`, as those of `void`.
fn qualifiers(node: &SyntaxNode) -> Ty {
    let has = |word| node.tokens().any(|token| token.text().trim_matches('_') == word);
    Ty::VOID.constant_if(has("const")).volatile_if(has("volatile"))
}

impl C {
    /// A `TypeName` node.
    pub(super) fn type_of_name(&mut self, node: &SyntaxNode) -> Ty {
        let specifiers = self.specifiers(&node.child(0));
        self.declarator(&specifiers, &node.child(1)).ty
    }

    pub(super) fn specifiers(&mut self, node: &SyntaxNode) -> Specifiers {
        let mut all = Specifiers::default();
        let (mut named, mut rank, mut sign, mut refusal) = (None, None, None, None);
        self.note_restrict(node);
        for token in node.tokens() {
            match token.text().trim_matches('_') {
                "typedef" => all.is_typedef = true,
                "extern" => all.is_extern = true,
                "static" => all.is_static = true,
                "Thread_local" | "thread" | "thread_local" => {
                    all.is_thread_local = true;
                    all.is_static |= self.local.depth > 0;
                }
                "inline" => all.is_inline = true,
                "constexpr" | "consteval" => all.is_constexpr = true,
                "explicit" => all.is_explicit = true,
                "friend" => all.is_friend = true,
                "mutable" => all.is_mutable = true,
                "virtual" => all.is_virtual = true,
                "Noreturn" => all.attributes.is_noreturn = true,
                "signed" => sign = Some(Sign::Signed),
                "unsigned" => sign = Some(Sign::Unsigned),
                "char" => rank = Some(Rank::Char),
                "short" => rank = Some(Rank::Short),
                "long" => rank = Some(if rank.is_some() { Rank::LongLong } else { Rank::Long }),
                "int128" | "int128_t" => rank = Some(Rank::Int128),
                "uint128_t" => (rank, sign) = (Some(Rank::Int128), Some(Sign::Unsigned)),
                "void" => named = Some(Ty::VOID),
                "Bool" | "bool" => named = Some(Ty::BOOL),
                "float" => named = Some(Ty::FLOAT),
                "double" => named = Some(Ty::DOUBLE),
                "float128" => named = Some(Ty::of(Kind::Unmodelled(OTHER_FLOATS, Some(16)))),
                "auto" if !self.is_cpp() => {}
                "auto" | "auto_type" => named = Some(Ty::of(Kind::Auto)),
                "builtin_va_list" => named = Some(self.list_type()),
                "Complex" | "complex" => refusal = Some("complex numbers"),
                "Atomic" => refusal = Some("atomic types"),
                _ => {}
            }
        }
        self.read_attributes(node, &mut all.attributes);
        for part in node.children() {
            named = Some(match part.kind() {
                SyntaxKind::Class => self.record_specifier(&part),
                SyntaxKind::Enumeration => self.enumeration(&part),
                SyntaxKind::TypeOf => self.type_operator(&part),
                SyntaxKind::Reference => self.named_type(&part),
                _ => continue,
            });
        }
        let ty = match (named, rank) {
            (Some(Ty::DOUBLE), Some(Rank::Long)) => Ty::LONG_DOUBLE,
            (Some(_), _) if rank.is_some() || sign.is_some() => {
                self.error(node, "this names two types");
                Ty::ERRONEOUS
            }
            (Some(ty), _) => ty,
            (None, Some(Rank::Char)) => Ty::integer(Rank::Char, sign.unwrap_or(Sign::Plain)),
            (None, _) => Ty::integer(rank.unwrap_or(Rank::Int), sign.unwrap_or(Sign::Signed)),
        };
        all.ty = refusal.map_or(ty, Ty::unmodelled).qualified_like(qualifiers(node));
        all
    }

    pub(super) fn declarator(&mut self, specifiers: &Specifiers, node: &SyntaxNode) -> Declared {
        let (ty, attributes) = (specifiers.ty, specifiers.attributes.clone());
        let mut declared = Declared { ty, name: None, parameters: None, attributes };
        let mut next = Some(node.clone());
        while let Some(node) = next.take() {
            self.read_attributes(&node, &mut declared.attributes);
            let mut suffixes = Vec::new();
            for part in node.children() {
                match part.kind() {
                    SyntaxKind::Indirection => declared.ty = self.indirection(declared.ty, &part),
                    SyntaxKind::Dimension | SyntaxKind::Parameters => suffixes.push(part),
                    SyntaxKind::Reference => declared.name = Some(part),
                    SyntaxKind::Declarator => next = Some(part),
                    _ => {}
                }
            }
            for suffix in suffixes.into_iter().rev() {
                if suffix.kind() == SyntaxKind::Dimension {
                    declared.ty = self.array_type(declared.ty, &suffix);
                } else {
                    declared.ty = self.function_type(declared.ty, &suffix, &node);
                    declared.parameters = Some(suffix);
                }
            }
        }
        declared.ty = self.with_attributes(declared.ty, &declared.attributes);
        declared
    }

    /// A `Parameter` node, with its type as the function's body sees it.
    pub(super) fn parameter(&mut self, node: &SyntaxNode) -> Declared {
        let specifiers = self.specifiers(&node.child(0));
        self.parameter_declarator(&specifiers, &node.child(1))
    }

    pub(super) fn parameter_declarator(&mut self, of: &Specifiers, node: &SyntaxNode) -> Declared {
        let declared = self.declarator(of, node);
        let ty = match declared.ty.kind {
            Kind::Array(..) | Kind::Function(_) => self.types.decayed(declared.ty),
            _ if self.has_auto(declared.ty) => Ty::unmodelled(TEMPLATES),
            Kind::Void => {
                self.error(node, "a parameter cannot be `void`");
                Ty::ERRONEOUS
            }
            _ => declared.ty,
        };
        Declared { ty, ..declared }
    }

    /// The type of arrays of `element` with the length that a `Dimension` node gives.
    pub(super) fn array_type(&mut self, element: Ty, node: &SyntaxNode) -> Ty {
        if matches!(element.kind, Kind::Void | Kind::Function(_) | Kind::Reference { .. }) {
            self.error(node, format!("there is no array of `{}`", self.type_name(element)));
            return Ty::ERRONEOUS;
        }
        self.note_restrict(node);
        if node.tokens().any(|token| token.text() == "static") {
            self.note_unchecked(
                self.span(node),
                "an argument has the elements that `static` promises",
            );
        }
        let Some(length) = node.first_child() else {
            return self.types.array(element, Extent::Unknown);
        };
        let length = self.integer_operand(&length);
        let is_in_body = self.is_in_block() && !self.local.in_prototype;
        let extent = match self.constant_value(length).map(u64::try_from) {
            Some(Ok(length)) => Extent::Fixed(length),
            Some(Err(_)) => {
                self.error(node, "the length of an array cannot be negative");
                return Ty::ERRONEOUS;
            }
            None if self.local.in_prototype && !self.may_be_constant(length) => Extent::Unknown,
            None if self.is_unsupported(length) || !is_in_body && self.may_be_constant(length) => {
                return Ty::unmodelled("array lengths that depend on what is not modelled");
            }
            None if self.local.depth == 0 => {
                self.error(node, "the length of this array must be a constant");
                return Ty::ERRONEOUS;
            }
            None => {
                let (ty, span) = (self.type_of(length), self.span(node));
                let variable = self.hidden_variable("length", ty, span);
                let declare = StmtKind::Declare(variable, Initial::Value(length));
                self.local.setup.push(self.builder.statement(declare, span));
                self.require_positive(variable, span);
                Extent::Variable(variable)
            }
        };
        let ty = self.types.array(element, extent);
        let is_sized = matches!(extent, Extent::Fixed(_)) && self.size_of(element).is_some();
        if is_sized && self.size_of(ty).is_none_or(|bytes| bytes >> 59 > 0) {
            self.error(node, "this array is too large");
            return Ty::ERRONEOUS;
        }
        ty
    }

    pub(super) fn named_type(&mut self, node: &SyntaxNode) -> Ty {
        let path = Path::of(node);
        match (&self.look_up(&path)[..], path.last.as_str()) {
            _ if path.is_template => self.instance(node),
            ([Meaning::Type(ty) | Meaning::Unsupported(TEMPLATES, ty), ..], _) => *ty,
            ([], "bool" | "__CPROVER_bool") => Ty::BOOL,
            ([], "__CPROVER_size_t") => self.size_type(),
            ([], "__CPROVER_ssize_t") => self.types.model.pointer_sized(Sign::Signed),
            ([], "wchar_t") if self.is_cpp() => Ty::WCHAR,
            ([], "char16_t") if self.is_cpp() => Ty::CHAR16,
            ([], "char32_t") if self.is_cpp() => Ty::CHAR32,
            ([], name) if name.starts_with("_Float") || name.starts_with("_Decimal") => {
                Ty::unmodelled(OTHER_FLOATS)
            }
            ([], _) if self.uses_library(path.offset) => Ty::unmodelled(LIBRARY),
            _ => {
                self.error(node, format!("`{node}` is not a type"));
                Ty::ERRONEOUS
            }
        }
    }

    /// `ty` as the result of a function, where only a class of C++ keeps its qualifiers.
    pub(super) fn as_result(&self, ty: Ty) -> Ty {
        let is_kept = self.is_cpp() && matches!(ty.kind, Kind::Record(_) | Kind::Auto);
        if is_kept { ty } else { Ty::of(ty.kind) }
    }

    fn indirection(&mut self, to: Ty, node: &SyntaxNode) -> Ty {
        self.note_restrict(node);
        match node.token().text() {
            _ if node.tokens().any(|token| token.text() == "_Atomic") => {
                Ty::unmodelled("atomic types")
            }
            "*" => self.types.pointer(to).qualified_like(qualifiers(node)),
            mark @ ("&" | "&&") => self.types.reference(to, mark == "&&"),
            _ => Ty::unmodelled(MEMBER_POINTERS),
        }
    }

    fn function_type(&mut self, result: Ty, list: &SyntaxNode, declarator: &SyntaxNode) -> Ty {
        let outer = std::mem::replace(&mut self.local.in_prototype, true);
        let (mut parameters, result) = self.scoped(|c| {
            let parameters = list.children().map(|parameter| c.prototype_parameter(&parameter));
            let parameters: Vec<Ty> = parameters.collect();
            let trailing = declarator.find(SyntaxKind::TypeName);
            (parameters, trailing.map_or(result, |trailing| c.type_of_name(&trailing)))
        });
        self.local.in_prototype = outer;
        if result.is_array() || result.is_function() {
            self.error(list, "a function cannot return an array or a function");
        }
        let has = |node: &SyntaxNode, text: &str| node.tokens().any(|token| token.text() == text);
        let is_typed = |parameter: SyntaxNode| !parameter.child(0).text_range().is_empty();
        let is_prototype = self.is_cpp() || has(list, "void") || list.children().any(is_typed);
        if !is_prototype {
            parameters.clear();
        }
        let mark = ["&", "&&"].into_iter().find(|mark| has(declarator, mark));
        self.types.function(Signature {
            result: self.as_result(result),
            parameters,
            is_variadic: has(list, "..."),
            is_prototype,
            qualifiers: if self.is_cpp() { qualifiers(declarator) } else { Ty::VOID },
            is_for_rvalues: mark.map(|mark| mark == "&&"),
        })
    }

    /// Later parameters may mention this one in their types.
    fn prototype_parameter(&mut self, node: &SyntaxNode) -> Ty {
        let Declared { ty, name, .. } = self.parameter(node);
        if let Some(name) = name {
            let meaning = Meaning::Unsupported("parameters in a prototype", ty);
            self.local.names.bind(&name.to_string(), meaning);
        }
        Ty::of(ty.kind)
    }
}
