//! Attributes. One that changes what a program means is modelled or refused; the rest are hints.

use super::C;
use super::types::{Kind, Rank, Ty};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};

#[derive(Clone, Default)]
pub(super) struct Attributes {
    pub(super) is_noreturn: bool,
    pub(super) is_packed: bool,
    pub(super) is_weak: bool,
    /// Set on the functions of the system's C library.
    pub(super) is_leaf: bool,
    pub(super) runs_before_main: bool,
    pub(super) runs_at_exit: bool,
    /// Whether a union takes an argument of any of its members' types.
    pub(super) is_transparent: bool,
    /// The function that gets the address of a local when its scope is left.
    pub(super) cleanup: Option<String>,
    /// The symbol that it is another name for.
    pub(super) alias: Option<String>,
    /// Whether it promises something of a function that a compiler may build on.
    pub(super) has_promise: bool,
    pub(super) alignment: Option<u64>,
    /// The name for the linker.
    pub(super) label: Option<String>,
    /// The name of an attribute that is not modelled, and so spoils what it is on.
    pub(super) refusal: Option<&'static str>,
    /// Likewise, but it takes effect whether or not the program uses what it is on.
    pub(super) refusal_of_program: Option<&'static str>,
    /// The size that `mode` asks for.
    bytes: Option<u32>,
}

impl C {
    /// Adds the attributes that are children of `node`.
    pub(super) fn read_attributes(&mut self, node: &SyntaxNode, all: &mut Attributes) {
        for attribute in node.find_all(SyntaxKind::Attributes).flat_map(|list| list.children()) {
            let words: Vec<String> =
                attribute.tokens().map(|token| token.text().trim_matches('_').into()).collect();
            let argument = words.get(2).map_or("", String::as_str);
            let mut refuse = |name| all.refusal = Some(name);
            match words[0].as_str() {
                "noreturn" => all.is_noreturn = true,
                "packed" => all.is_packed = true,
                "weak" => all.is_weak = true,
                "leaf" => all.is_leaf = true,
                "nonnull" | "returns_nonnull" | "pure" | "const" | "malloc" | "assume_aligned" => {
                    all.has_promise = true
                }
                "asm" => {
                    let strings = words.iter().filter(|word| word.starts_with('"'));
                    all.label = Some(strings.map(|word| word.trim_matches('"')).collect());
                }
                "aligned" | "Alignas" | "alignas" => match self.requested_alignment(&attribute) {
                    Some(bytes) => all.alignment = all.alignment.max(Some(bytes)),
                    None => refuse("this alignment"),
                },
                "mode" => match argument {
                    "QI" | "byte" => all.bytes = Some(1),
                    "HI" => all.bytes = Some(2),
                    "SI" => all.bytes = Some(4),
                    "DI" => all.bytes = Some(8),
                    "TI" => all.bytes = Some(16),
                    "word" | "pointer" => all.bytes = Some(self.types.model.pointer_bytes),
                    _ => refuse("the attribute `mode`"),
                },
                "constructor" if argument.is_empty() => all.runs_before_main = true,
                "constructor" => all.refusal_of_program = Some("constructors with a priority"),
                "destructor" if argument.is_empty() => all.runs_at_exit = true,
                "destructor" => all.refusal_of_program = Some("destructors with a priority"),
                "section"
                    if ["init_array", "fini_array", "tors"]
                        .iter()
                        .any(|part| argument.contains(part)) =>
                {
                    all.refusal_of_program = Some("sections that the loader runs");
                }
                "cleanup" => all.cleanup = attribute.tokens().nth(2).map(|name| name.to_string()),
                "alias" if words.len() == 4 => all.alias = Some(argument.trim_matches('"').into()),
                "alias" | "weakref" | "ifunc" => refuse("aliases of symbols"),
                "vector_size" | "ext_vector_type" => refuse("vector types"),
                "transparent_union" => all.is_transparent = true,
                "scalar_storage_order" => refuse("the attribute `scalar_storage_order`"),
                "ms_struct" => refuse("the attribute `ms_struct`"),
                "no_unique_address" => refuse("the attribute `no_unique_address`"),
                "init_priority" => all.refusal_of_program = Some("the attribute `init_priority`"),
                "copy" => refuse("the attribute `copy`"),
                "naked" => refuse("naked functions"),
                "noinit" => refuse("the attribute `noinit`"),
                "optimize" if words.iter().any(|word| word.contains("wrapv")) => {
                    refuse("the option `wrapv`");
                }
                _ => {}
            }
        }
    }

    /// `ty` as the attributes on its declaration make it.
    pub(super) fn with_attributes(&self, ty: Ty, attributes: &Attributes) -> Ty {
        let alias = attributes.alias.as_ref().map(|_| "aliases of variables");
        match (attributes.refusal.or(alias), attributes.bytes, ty.kind) {
            (_, _, Kind::Function(_)) | (None, None, _) => ty,
            (Some(name), ..) => Ty::unmodelled(name),
            (None, Some(bytes), Kind::Integer(_, sign)) => {
                let ranks = [Rank::Int, Rank::Char, Rank::Short, Rank::Long, Rank::LongLong];
                let rank = ranks.into_iter().find(|&rank| self.types.model.bytes(rank) == bytes);
                Ty { kind: Kind::Integer(rank.unwrap_or(Rank::Int128), sign), ..ty }
            }
            (None, Some(_), _) => Ty::unmodelled("the attribute `mode`"),
        }
    }

    fn requested_alignment(&mut self, attribute: &SyntaxNode) -> Option<u64> {
        let Some(argument) = attribute.first_child() else { return Some(16) };
        if argument.kind() == SyntaxKind::TypeName {
            let ty = self.type_of_name(&argument);
            return self.size_of(ty).map(|_| self.alignment_of(ty));
        }
        let bytes = u32::try_from(self.constant_expression(&argument)?).ok()?.max(1);
        bytes.is_power_of_two().then_some(bytes.into())
    }
}
