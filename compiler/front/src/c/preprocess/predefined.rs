//! The predefined macros: those of GCC 12 for Linux on x86, under the data model.

use super::{Standard, floating};
use crate::c::types::{Model, Rank};
use crate::{DataModel, Options};
use ir_specs::ast::Language;

/// What every preprocessor replaces by itself.
pub(super) const BUILT_IN: &str = "__LINE__ __FILE__ __FILE_NAME__ __BASE_FILE__ __DATE__ __TIME__ \
    __TIMESTAMP__ __COUNTER__ __INCLUDE_LEVEL__ __STDC__ __STDC_VERSION__ __STDC_HOSTED__ \
    __STDC_UTF_16__ __STDC_UTF_32__ __cplusplus _GNU_SOURCE _Pragma __has_attribute \
    __has_builtin";

// In these lists a name alone stands for 1, as after `-D`.

const COMMON: &str = "__PSQC__ __GNUC__=12 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=0 \
    __VERSION__=\"12.2.0\" __NO_INLINE__ __GXX_ABI_VERSION=1017 \
    __USER_LABEL_PREFIX__= __REGISTER_PREFIX__= __ELF__ __PIC__=2 __pic__=2 __PIE__=2 __pie__=2 \
    __linux__ __linux linux __gnu_linux__ __unix__ __unix unix __BIGGEST_ALIGNMENT__=16 \
    __ORDER_LITTLE_ENDIAN__=1234 __ORDER_BIG_ENDIAN__=4321 __ORDER_PDP_ENDIAN__=3412 \
    __BYTE_ORDER__=1234 __FLOAT_WORD_ORDER__=1234 __STDC_ISO_10646__=201706L \
    __ATOMIC_RELAXED=0 __ATOMIC_CONSUME=1 __ATOMIC_ACQUIRE=2 __ATOMIC_RELEASE=3 __ATOMIC_ACQ_REL=4 \
    __ATOMIC_SEQ_CST=5 __GCC_ATOMIC_TEST_AND_SET_TRUEVAL __GCC_HAVE_SYNC_COMPARE_AND_SWAP_1 \
    __GCC_HAVE_SYNC_COMPARE_AND_SWAP_2 __GCC_HAVE_SYNC_COMPARE_AND_SWAP_4 \
    __GCC_HAVE_SYNC_COMPARE_AND_SWAP_8 __STDC_IEC_559__ __STDC_IEC_559_COMPLEX__ __GCC_IEC_559=2 \
    __FINITE_MATH_ONLY__=0 __FLT_RADIX__=2 __DECIMAL_DIG__=21 __SIZEOF_FLOAT__=4 \
    __SIZEOF_DOUBLE__=8 __SIZEOF_FLOAT128__=16 _STDC_PREDEF_H __ATOMIC_HLE_ACQUIRE=65536 \
    __ATOMIC_HLE_RELEASE=131072 __DECIMAL_BID_FORMAT__ __DEC_EVAL_METHOD__=2 __SEG_FS __SEG_GS \
    __GCC_ASM_FLAG_OUTPUTS__ __GCC_CONSTRUCTIVE_SIZE=64 __GCC_DESTRUCTIVE_SIZE=64 \
    __GCC_HAVE_DWARF2_CFI_ASM __GCC_IEC_559_COMPLEX=2 __GNUC_EXECUTION_CHARSET_NAME=\"UTF-8\" \
    __GNUC_WIDE_EXECUTION_CHARSET_NAME=\"UTF-32LE\" __HAVE_SPECULATION_SAFE_VALUE \
    __PRAGMA_REDEFINE_EXTNAME __STDC_IEC_60559_BFP__=201404L __STDC_IEC_60559_COMPLEX__=201404L";

const ILP32: &str = "__i386__ __i386 i386 __i686__ __i686 __ILP32__ _ILP32 __FLT_EVAL_METHOD__=2 \
    __SIZEOF_LONG_DOUBLE__=12 __SIZEOF_FLOAT80__=12 __FLT_EVAL_METHOD_TS_18661_3__=2 __LAHF_SAHF__ \
    __code_model_32__ __pentiumpro __pentiumpro__";

const LP64: &str = "__x86_64__ __x86_64 __amd64__ __amd64 __LP64__ _LP64 __FLT_EVAL_METHOD__=0 \
    __SIZEOF_LONG_DOUBLE__=16 __SIZEOF_INT128__=16 __MMX__ __SSE__ __SSE2__ __SSE_MATH__ \
    __SSE2_MATH__ __MMX_WITH_SSE__ __FXSR__ __SIZEOF_FLOAT80__=16 __FLT_EVAL_METHOD_TS_18661_3__=0 \
    __code_model_small__ __k8 __k8__";

const CPP: &str = "__GNUG__=12 __EXCEPTIONS __DEPRECATED __GXX_RTTI __GXX_WEAK__ \
    __GXX_EXPERIMENTAL_CXX0X__ __STDCPP_THREADS__";

/// The macros of C++ that `__int128` brings, outside the strict standards.
const CPP_INT128: &str = "__GLIBCXX_BITSIZE_INT_N_0=128 __GLIBCXX_TYPE_INT_N_0=__int128";

/// The feature tests of C++, without their `__cpp_`, under the date that each stands for. A later
/// row replaces an earlier one.
#[rustfmt::skip]
const CPP_FEATURES: [(u32, &str); 20] = [
    (198712, "runtime_arrays"), (199711, "exceptions rtti"), (200410, "static_assert"),
    (200604, "delegating_constructors"),
    (200610, "rvalue_reference rvalue_references"),
    (200704, "alias_templates constexpr unicode_characters variadic_templates"),
    (200707, "decltype"), (200710, "raw_strings ref_qualifiers unicode_literals"),
    (200806, "initializer_lists threadsafe_static_init"),
    (200809, "attributes nsdmi user_defined_literals"), (200907, "lambdas range_based_for"),
    (201304, "aggregate_nsdmi binary_literals constexpr decltype_auto generic_lambdas init_captures \
              return_type_deduction variable_templates"),
    (201309, "digit_separators sized_deallocation"),
    (201411, "enumerator_attributes namespace_attributes nested_namespace_definitions \
              nontype_template_args static_assert unicode_characters"),
    (201510, "noexcept_function_type"), (201511, "inheriting_constructors"),
    (201603, "aggregate_bases capture_star_this constexpr fold_expressions hex_float range_based_for"),
    (201606, "aligned_new guaranteed_copy_elision if_constexpr inline_variables \
              nontype_template_parameter_auto structured_bindings template_auto"),
    (201611, "template_template_args variadic_using"), (201703, "deduction_guides"),
];

/// The features that GCC has under every standard.
const EARLY_FEATURES: [&str; 3] = ["binary_literals", "inheriting_constructors", "hex_float"];

/// Each macro's name, with any parameters, and its text.
pub(super) fn macros(options: &Options, standard: Standard) -> Vec<(String, String)> {
    let (is_cpp, is_lp64) =
        (standard.language == Language::Cpp, options.data_model == DataModel::Lp64);
    let lists = [
        (true, COMMON),
        (true, if is_lp64 { LP64 } else { ILP32 }),
        (true, if standard.year < 1999 { "__GNUC_GNU_INLINE__" } else { "__GNUC_STDC_INLINE__" }),
        (standard.is_strict, "__STRICT_ANSI__"),
        (options.is_char_unsigned, "__CHAR_UNSIGNED__"),
        (is_cpp, CPP),
        (is_cpp && standard.year >= 2017, "__STDCPP_DEFAULT_NEW_ALIGNMENT__=16"),
        (is_cpp && is_lp64 && !standard.is_strict, CPP_INT128),
    ];
    let listed = lists.into_iter().filter(|list| list.0).flat_map(|list| list.1.split_whitespace());
    let listed = listed.filter(|one| !standard.is_strict || one.starts_with('_'));
    let listed = listed.map(|one| one.split_once('=').unwrap_or((one, "1")));
    let mut macros: Vec<_> = listed.map(|(name, text)| (name.into(), text.into())).collect();
    let published = u32::from(standard.year) * 100 + 3;
    for (date, names) in CPP_FEATURES.into_iter().filter(|_| is_cpp) {
        let is_there = |name: &&str| date <= published || EARLY_FEATURES.contains(name);
        let names = names.split_whitespace().filter(is_there);
        macros.extend(names.map(|name| (format!("__cpp_{name}"), format!("{date}L"))));
    }
    macros.extend(floating::macros(is_lp64));
    for ty in "BOOL CHAR CHAR16_T CHAR32_T WCHAR_T SHORT INT LONG LLONG POINTER".split(' ') {
        macros.push((format!("__GCC_ATOMIC_{ty}_LOCK_FREE"), "2".into()));
    }
    let mut integers = Integers { model: Model::new(options), macros };
    integers.describe_all();
    integers.macros
}

/// The macros that describe the integer types.
struct Integers {
    model: Model,
    macros: Vec<(String, String)>,
}

impl Integers {
    fn describe_all(&mut self) {
        use Rank::*;
        let (word, wide) =
            if self.model.pointer_bytes == 4 { (Int, LongLong) } else { (Long, Long) };
        for (name, size, rank) in [
            ("SCHAR", "CHAR", Char),
            ("SHRT", "SHORT", Short),
            ("INT", "INT", Int),
            ("LONG", "LONG", Long),
            ("LONG_LONG", "LONG_LONG", LongLong),
        ] {
            self.limits(name, rank, true);
            self.define(format!("__SIZEOF_{size}__"), self.model.bytes(rank));
        }
        for (bits, rank, fast) in
            [(8, Char, Char), (16, Short, word), (32, Int, word), (64, wide, wide)]
        {
            self.both_signs(&format!("INT{bits}"), rank);
            self.both_signs(&format!("INT_LEAST{bits}"), rank);
            self.both_signs(&format!("INT_FAST{bits}"), fast);
        }
        self.both_signs("INTMAX", wide);
        self.both_signs("INTPTR", word);
        for (name, rank, is_signed) in [
            ("PTRDIFF", word, true),
            ("SIZE", word, false),
            ("WCHAR", Int, true),
            ("WINT", Int, false),
            ("SIG_ATOMIC", Int, true),
            ("CHAR16", Short, false),
            ("CHAR32", Int, false),
        ] {
            self.describe(name, rank, is_signed);
            self.define(format!("__SIZEOF_{name}_T__"), self.model.bytes(rank));
            let least = if is_signed { format!("(-__{name}_MAX__ - 1)") } else { "0U".into() };
            self.define(format!("__{name}_MIN__"), least);
        }
        self.define("__SIZEOF_POINTER__".into(), self.model.pointer_bytes);
        self.define("__CHAR_BIT__".into(), self.model.bits(Char));
    }

    fn both_signs(&mut self, name: &str, rank: Rank) {
        for (name, is_signed) in [(name, true), (&format!("U{name}"), false)] {
            self.describe(name, rank, is_signed);
            let suffix = self.suffix(rank, is_signed);
            let paste = if suffix.is_empty() { "" } else { " ## " };
            self.define(format!("__{name}_C(n)"), format!("n{paste}{suffix}"));
        }
    }

    fn describe(&mut self, name: &str, rank: Rank, is_signed: bool) {
        let sign = match (is_signed, rank) {
            (false, _) => "unsigned ",
            (true, Rank::Char) => "signed ",
            (true, _) => "",
        };
        let ty = ["char", "short", "int", "long", "long long"][rank as usize];
        self.define(format!("__{name}_TYPE__"), format!("{sign}{ty}"));
        self.limits(name, rank, is_signed);
    }

    fn limits(&mut self, name: &str, rank: Rank, is_signed: bool) {
        let bits = self.model.bits(rank);
        let largest = (1_u128 << (bits - u32::from(is_signed))) - 1;
        self.define(
            format!("__{name}_MAX__"),
            format!("{largest}{}", self.suffix(rank, is_signed)),
        );
        self.define(format!("__{name}_WIDTH__"), bits);
    }

    /// Of a constant that has the promoted type.
    fn suffix(&self, rank: Rank, is_signed: bool) -> String {
        let stays_unsigned = !is_signed && self.model.bits(rank) >= self.model.bits(Rank::Int);
        let length = ["", "", "", "L", "LL"][rank as usize];
        format!("{}{length}", if stays_unsigned { "U" } else { "" })
    }

    fn define(&mut self, name: String, text: impl ToString) {
        self.macros.push((name, text.to_string()));
    }
}
