//! The predefined macros that describe the floating-point types.

/// What a format's row in [`BINARY`] gives.
const PROPERTIES: [&str; 11] = [
    "MANT_DIG",
    "DIG",
    "DECIMAL_DIG",
    "MAX_EXP",
    "MIN_EXP",
    "MAX_10_EXP",
    "MIN_10_EXP",
    "MAX",
    "MIN",
    "EPSILON",
    "DENORM_MIN",
];

/// The types of each format, each with the suffix of its constants, and the format's properties.
#[rustfmt::skip]
const BINARY: [(&[(&str, &str)], &str); 5] = [
    (&[("FLT16", "F16")], "11 3 5 16 (-13) 4 (-4) 6.5504e+4 6.103515625e-5 9.765625e-4 5.9604644775390625e-8"),
    (&[("FLT", "F"), ("FLT32", "F32")],
        "24 6 9 128 (-125) 38 (-37) 3.40282347e+38 1.17549435e-38 1.19209290e-7 1.40129846e-45"),
    (&[("DBL", ""), ("FLT64", "F64"), ("FLT32X", "F32x")],
        "53 15 17 1024 (-1021) 308 (-307) 1.7976931348623157e+308 2.2250738585072014e-308 \
         2.2204460492503131e-16 4.9406564584124654e-324"),
    (&[("LDBL", "L"), ("FLT64X", "F64x")],
        "64 18 21 16384 (-16381) 4932 (-4931) 1.18973149535723176502e+4932 \
         3.36210314311209350626e-4932 1.08420217248550443401e-19 3.64519953188247460253e-4951"),
    (&[("FLT128", "F128")],
        "113 33 36 16384 (-16381) 4932 (-4931) 1.18973149535723176508575932662800702e+4932 \
         3.36210314311209350626267781732175260e-4932 1.92592994438723585305597794258492732e-34 \
         6.47517511943802511092443895822764655e-4966"),
];

/// The bits, the suffix, the digits and the largest power of ten of each decimal format.
const DECIMAL: [(u32, &str, usize, u32); 3] =
    [(32, "DF", 7, 96), (64, "DD", 16, 384), (128, "DL", 34, 6144)];

/// `_Float16` needs SSE2.
pub(super) fn macros(has_half: bool) -> Vec<(String, String)> {
    let mut macros = Vec::new();
    for (types, values) in &BINARY[usize::from(!has_half)..] {
        for (ty, suffix) in *types {
            let mut define = |property, text| macros.push((format!("__{ty}_{property}__"), text));
            for (property, value) in PROPERTIES.into_iter().zip(values.split_whitespace()) {
                let text = format!("{value}{}", if value.contains('.') { suffix } else { "" });
                (property == "MAX").then(|| define("NORM_MAX", text.clone()));
                define(property, text);
            }
            for property in ["HAS_DENORM", "HAS_INFINITY", "HAS_QUIET_NAN"] {
                define(property, "1".into());
            }
            define("IS_IEC_60559", "2".into());
        }
    }
    for (bits, suffix, digits, power) in DECIMAL {
        let properties = [
            ("MANT_DIG", digits.to_string()),
            ("MAX_EXP", (power + 1).to_string()),
            ("MIN_EXP", format!("(-{})", power - 2)),
            ("MAX", format!("9.{}E{power}{suffix}", "9".repeat(digits - 1))),
            ("MIN", format!("1E-{}{suffix}", power - 1)),
            ("EPSILON", format!("1E-{}{suffix}", digits - 1)),
            ("SUBNORMAL_MIN", format!("0.{}1E-{}{suffix}", "0".repeat(digits - 2), power - 1)),
        ];
        macros
            .extend(properties.map(|(property, text)| (format!("__DEC{bits}_{property}__"), text)));
    }
    macros
}
