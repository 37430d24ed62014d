//! Where the languages differ.

use ir_specs::ast::Language;

#[derive(Clone, Copy)]
pub(super) struct Rules {
    /// The front end tests each access, division and shift itself, so none can fault.
    pub(super) is_guarded: bool,
    /// Nothing is read before it is set, and a reference without a value is null.
    pub(super) assigns_before_use: bool,
    /// An object is only ever accessed as the fields of its own type.
    pub(super) is_type_safe: bool,
    /// The least integer modulo -1 is 0, although the quotient overflows.
    pub(super) has_exact_remainder: bool,
    /// A signed left shift must not start from a negative value, nor overflow.
    pub(super) has_strict_shift: bool,
    /// An array's length counts its elements and not its bytes.
    pub(super) counts_elements: bool,
    /// `malloc`, `new` and `new[]` each have their own way to give a block back.
    pub(super) has_several_allocators: bool,
    /// Arguments never interleave, and an assignment follows the effects of its operands.
    pub(super) sequences_more: bool,
    /// Floating point is defined to the last bit, and a conversion to an integer saturates.
    pub(super) has_exact_floats: bool,
    /// A function must not end without its result, even if the caller ignores that.
    pub(super) requires_results: bool,
}

impl Rules {
    pub(super) fn of(language: Language) -> Self {
        let (is_java, is_cpp) = (language == Language::Java, language == Language::Cpp);
        Self {
            is_guarded: is_java,
            assigns_before_use: is_java,
            is_type_safe: is_java || language == Language::Psq,
            has_exact_remainder: is_java,
            has_strict_shift: language == Language::C,
            counts_elements: is_java,
            has_several_allocators: is_cpp,
            sequences_more: is_cpp,
            has_exact_floats: is_java,
            requires_results: is_cpp,
        }
    }
}
