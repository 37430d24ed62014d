//! The predefined macros: those of GCC on x86 that describe the data model.

use crate::c::types::{Model, Rank};
use crate::{DataModel, Options};
use ir_specs::ast::Language;

/// What every preprocessor replaces by itself.
#[rustfmt::skip]
pub(super) const BUILT_IN: [&str; 12] = [
    "__LINE__", "__FILE__", "__FILE_NAME__", "__DATE__", "__TIME__", "__TIMESTAMP__", "__COUNTER__",
    "__STDC__", "__STDC_VERSION__", "__STDC_HOSTED__", "__cplusplus", "_Pragma",
];

#[rustfmt::skip]
const COMMON: [(&str, &str); 19] = [
    ("__PSQC__", "1"), ("__GNUC__", "6"), ("__GNUC_MINOR__", "5"), ("__GNUC_PATCHLEVEL__", "0"),
    ("__GNUC_STDC_INLINE__", "1"), ("__NO_INLINE__", "1"), ("__USER_LABEL_PREFIX__", ""),
    ("__linux__", "1"), ("__unix__", "1"), ("__ELF__", "1"),
    ("__ORDER_LITTLE_ENDIAN__", "1234"), ("__ORDER_BIG_ENDIAN__", "4321"),
    ("__ORDER_PDP_ENDIAN__", "3412"), ("__BYTE_ORDER__", "1234"),
    ("__WCHAR_TYPE__", "int"), ("__WINT_TYPE__", "unsigned int"), ("__WCHAR_MAX__", "__INT_MAX__"),
    ("__CHAR16_TYPE__", "unsigned short"), ("__CHAR32_TYPE__", "unsigned int"),
];

#[rustfmt::skip]
const ILP32: [(&str, &str); 7] = [
    ("__i386__", "1"), ("__ILP32__", "1"), ("_ILP32", "1"), ("__SIZE_TYPE__", "unsigned int"),
    ("__PTRDIFF_TYPE__", "int"), ("__INT64_TYPE__", "long long"), ("__PTRDIFF_MAX__", "__INT_MAX__"),
];

#[rustfmt::skip]
const LP64: [(&str, &str); 8] = [
    ("__x86_64__", "1"), ("__LP64__", "1"), ("_LP64", "1"), ("__SIZE_TYPE__", "unsigned long"),
    ("__PTRDIFF_TYPE__", "long"), ("__INT64_TYPE__", "long"), ("__PTRDIFF_MAX__", "__LONG_MAX__"),
    ("__SIZEOF_INT128__", "16"),
];

/// Each macro's name and text.
pub(super) fn predefined(options: &Options, language: Language) -> Vec<(String, String)> {
    let model = Model::new(options);
    let own: &[_] = if options.data_model == DataModel::Ilp32 { &ILP32 } else { &LP64 };
    let cpp = (language == Language::Cpp).then_some(&("__GNUG__", "6"));
    let mut macros: Vec<(String, String)> = COMMON
        .iter()
        .chain(own)
        .chain(cpp)
        .map(|&(name, text)| (name.into(), text.into()))
        .collect();
    for (rank, limit, size, suffix) in [
        (Rank::Char, "SCHAR", "CHAR", ""),
        (Rank::Short, "SHRT", "SHORT", ""),
        (Rank::Int, "INT", "INT", ""),
        (Rank::Long, "LONG", "LONG", "L"),
        (Rank::LongLong, "LONG_LONG", "LONG_LONG", "LL"),
    ] {
        let largest = (1_u128 << (model.bits(rank) - 1)) - 1;
        macros.push((format!("__{limit}_MAX__"), format!("{largest}{suffix}")));
        macros.push((format!("__SIZEOF_{size}__"), model.bytes(rank).to_string()));
    }
    for name in ["__SIZEOF_POINTER__", "__SIZEOF_SIZE_T__", "__SIZEOF_PTRDIFF_T__"] {
        macros.push((name.into(), model.pointer_bytes.to_string()));
    }
    macros.push(("__CHAR_BIT__".into(), model.bits(Rank::Char).to_string()));
    macros
}
