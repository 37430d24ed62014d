//! Types as text, for messages and for the names under which overloads link.

use super::C;
use super::types::{Extent, Kind, Rank, Sign, Signature, Ty};

impl C {
    pub(super) fn type_name(&self, ty: Ty) -> String {
        let part = |part: Option<Ty>| self.type_name(part.unwrap_or_default());
        let name = match ty.kind {
            Kind::Void => "void".into(),
            Kind::Bool => "bool".into(),
            Kind::Truth | Kind::Exact => "int".into(),
            Kind::Integer(rank, sign) => integer_name(rank, sign),
            Kind::Floating(precision) => {
                ["float", "double", "long double"][precision as usize].into()
            }
            Kind::Enumeration(space) => self.spaces[space].prefix.trim_end_matches(':').into(),
            Kind::Pointer(_) => {
                return format!("{} *{}", part(self.types.pointee(ty)), qualifiers(ty).trim_end());
            }
            Kind::Null => "nullptr_t".into(),
            Kind::Reference { is_rvalue, .. } => {
                format!("{} {}", part(self.types.referent(ty)), reference_mark(is_rvalue))
            }
            Kind::Array(_, extent) => {
                let element = part(self.types.element(ty).map(|(element, _)| element));
                return match extent {
                    Extent::Fixed(length) => format!("{element}[{length}]"),
                    _ => format!("{element}[]"),
                };
            }
            Kind::Record(record) => format!("struct {}", self.builder.program[record].name),
            Kind::Function(_) => {
                let signature = self.types.signature(ty).expect("it is a function");
                format!("{} {}", self.type_name(signature.result), self.parameter_list(signature))
            }
            Kind::Auto => "auto".into(),
            Kind::Unmodelled(name, bytes) => format!("{name} of {} bytes", bytes.unwrap_or(1)),
        };
        qualifiers(ty) + &name
    }

    /// What tells overloads apart.
    pub(super) fn parameter_list(&self, signature: &Signature) -> String {
        let named = signature.parameters.iter().map(|&parameter| self.type_name(parameter));
        let all: Vec<String> = named.chain(signature.is_variadic.then(|| "...".into())).collect();
        let mark = signature.is_for_rvalues.map_or("", reference_mark);
        format!("({}) {}{mark}", all.join(", "), qualifiers(signature.qualifiers)).trim_end().into()
    }
}

fn integer_name(rank: Rank, sign: Sign) -> String {
    let name = ["char", "short", "int", "long", "long long", "__int128"][rank as usize];
    match (rank, sign) {
        (Rank::Char, Sign::Signed) => format!("signed {name}"),
        (_, Sign::Unsigned) => format!("unsigned {name}"),
        (Rank::Short, Sign::Unicode) => "char16_t".into(),
        (Rank::Int, Sign::Unicode) => "char32_t".into(),
        (Rank::Int, Sign::Plain) => "wchar_t".into(),
        _ => name.into(),
    }
}

/// Each with a space after it.
fn qualifiers(ty: Ty) -> String {
    let words = [ty.is_const.then_some("const "), ty.is_volatile.then_some("volatile ")];
    words.into_iter().flatten().collect()
}

fn reference_mark(is_rvalue: bool) -> &'static str {
    if is_rvalue { "&&" } else { "&" }
}
