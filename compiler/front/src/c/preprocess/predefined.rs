//! The predefined macros: those of GCC 12 for Linux on x86, under the data model.

use crate::c::types::{Model, Rank};
use crate::{DataModel, Options};
use ir_specs::ast::Language;

/// What every preprocessor replaces by itself.
pub(super) const BUILT_IN: &str = "__LINE__ __FILE__ __FILE_NAME__ __BASE_FILE__ __DATE__ __TIME__ \
    __TIMESTAMP__ __COUNTER__ __INCLUDE_LEVEL__ __STDC__ __STDC_VERSION__ __STDC_HOSTED__ \
    __STDC_UTF_16__ __STDC_UTF_32__ __cplusplus _Pragma";

// In these lists a name alone stands for 1, as after `-D`.

const COMMON: &str = "__PSQC__ __GNUC__=12 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=0 \
    __VERSION__=\"12.2.0\" __GNUC_STDC_INLINE__ __NO_INLINE__ __GXX_ABI_VERSION=1017 \
    __USER_LABEL_PREFIX__= __REGISTER_PREFIX__= __ELF__ __PIC__=2 __pic__=2 __PIE__=2 __pie__=2 \
    __linux__ __linux linux __gnu_linux__ __unix__ __unix unix __BIGGEST_ALIGNMENT__=16 \
    __ORDER_LITTLE_ENDIAN__=1234 __ORDER_BIG_ENDIAN__=4321 __ORDER_PDP_ENDIAN__=3412 \
    __BYTE_ORDER__=1234 __FLOAT_WORD_ORDER__=1234 __STDC_ISO_10646__=201706L \
    __ATOMIC_RELAXED=0 __ATOMIC_CONSUME=1 __ATOMIC_ACQUIRE=2 __ATOMIC_RELEASE=3 __ATOMIC_ACQ_REL=4 \
    __ATOMIC_SEQ_CST=5 __GCC_ATOMIC_TEST_AND_SET_TRUEVAL __GCC_HAVE_SYNC_COMPARE_AND_SWAP_1 \
    __GCC_HAVE_SYNC_COMPARE_AND_SWAP_2 __GCC_HAVE_SYNC_COMPARE_AND_SWAP_4 \
    __GCC_HAVE_SYNC_COMPARE_AND_SWAP_8 __STDC_IEC_559__ __STDC_IEC_559_COMPLEX__ __GCC_IEC_559=2 \
    __FINITE_MATH_ONLY__=0 __FLT_RADIX__=2 __DECIMAL_DIG__=21 __SIZEOF_FLOAT__=4 \
    __SIZEOF_DOUBLE__=8 __SIZEOF_FLOAT128__=16";

const ILP32: &str = "__i386__ __i386 i386 __i686__ __i686 __ILP32__ _ILP32 __FLT_EVAL_METHOD__=2 \
    __SIZEOF_LONG_DOUBLE__=12";

const LP64: &str = "__x86_64__ __x86_64 __amd64__ __amd64 __LP64__ _LP64 __FLT_EVAL_METHOD__=0 \
    __SIZEOF_LONG_DOUBLE__=16 __SIZEOF_INT128__=16 __MMX__ __SSE__ __SSE2__ __SSE_MATH__ \
    __SSE2_MATH__";

const CPP: &str = "__GNUG__=12 __EXCEPTIONS __DEPRECATED __GXX_RTTI __GXX_WEAK__ \
    __GXX_EXPERIMENTAL_CXX0X__ __STDCPP_THREADS__ __STDCPP_DEFAULT_NEW_ALIGNMENT__=16";

/// C++17's feature tests, without their `__cpp_`, under the date that each stands for.
#[rustfmt::skip]
const CPP_FEATURES: [(u32, &str); 19] = [
    (198712, "runtime_arrays"), (199711, "exceptions rtti"), (200604, "delegating_constructors"),
    (200610, "rvalue_reference rvalue_references"), (200704, "alias_templates variadic_templates"),
    (200707, "decltype"), (200710, "raw_strings ref_qualifiers unicode_literals"),
    (200806, "initializer_lists threadsafe_static_init"),
    (200809, "attributes nsdmi user_defined_literals"), (200907, "lambdas"),
    (201304, "aggregate_nsdmi binary_literals decltype_auto generic_lambdas init_captures \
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

/// The properties of floating-point types, and their values for `FLT`, `DBL` and `LDBL`.
#[rustfmt::skip]
const FLOATING: [(&str, [&str; 3]); 13] = [
    ("MANT_DIG", ["24", "53", "64"]), ("DIG", ["6", "15", "18"]), ("DECIMAL_DIG", ["9", "17", "21"]),
    ("MAX_EXP", ["128", "1024", "16384"]), ("MIN_EXP", ["(-125)", "(-1021)", "(-16381)"]),
    ("MAX_10_EXP", ["38", "308", "4932"]), ("MIN_10_EXP", ["(-37)", "(-307)", "(-4931)"]),
    ("HAS_DENORM", ["1"; 3]), ("HAS_INFINITY", ["1"; 3]), ("HAS_QUIET_NAN", ["1"; 3]),
    ("MAX", ["3.40282347e+38F", "1.7976931348623157e+308", "1.18973149535723176502e+4932L"]),
    ("MIN", ["1.17549435e-38F", "2.2250738585072014e-308", "3.36210314311209350626e-4932L"]),
    ("EPSILON", ["1.19209290e-7F", "2.2204460492503131e-16", "1.08420217248550443401e-19L"]),
];

/// Each macro's name, with any parameters, and its text.
pub(super) fn macros(options: &Options, language: Language) -> Vec<(String, String)> {
    let is_cpp = language == Language::Cpp;
    let own = if options.data_model == DataModel::Ilp32 { ILP32 } else { LP64 };
    let listed = [COMMON, own, if is_cpp { CPP } else { "" }].map(str::split_whitespace);
    let listed = listed.into_iter().flatten().map(|one| one.split_once('=').unwrap_or((one, "1")));
    let mut macros: Vec<_> = listed.map(|(name, text)| (name.into(), text.into())).collect();
    for (date, names) in CPP_FEATURES {
        let names = names.split_whitespace().filter(|_| is_cpp);
        macros.extend(names.map(|name| (format!("__cpp_{name}"), format!("{date}L"))));
    }
    for (property, values) in FLOATING {
        let each = ["FLT", "DBL", "LDBL"].into_iter().zip(values);
        macros.extend(each.map(|(ty, text)| (format!("__{ty}_{property}__"), text.into())));
    }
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
