//! The kinds of token and node, for all languages.

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        /// Keywords and punctuation are told apart by their text.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub(crate) enum SyntaxKind {
            $($(#[$doc])* $kind,)*
        }

        impl SyntaxKind {
            pub(super) const ALL: &[SyntaxKind] = &[$(Self::$kind,)*];
        }
    };
}

kinds! {
    // Tokens.
    /// White space, a comment, or a line that a preprocessor left.
    Trivia,
    Name,
    Keyword,
    /// `@pre` and the like.
    Annotation,
    Number,
    Character,
    String,
    /// `R"(...)"`
    RawString,
    Punctuation,
    /// Text that is no token of any language.
    Unknown,
    End,

    // Nodes of C and C++ alone.
    /// The statement `asm`.
    Assembly,
    Attribute,
    Attributes,
    /// A quantifier of CBMC.
    Binder,
    /// The `[a, b]` of a structured binding.
    Bindings,
    BitWidth,
    /// A clause of one of CBMC's contracts.
    Clause,
    CompoundLiteral,
    /// A `Declaration` whose variable is tested.
    Condition,
    /// `T(a, b)` or `T{a, b}`.
    Construction,
    Delete,
    Designated,
    Designator,
    Enumeration,
    Goto,
    /// `*`, `&`, `&&` or `T::*` in a declarator.
    Indirection,
    Initialiser,
    /// `&&label`
    LabelAddress,
    /// `extern "C"`.
    Linkage,
    /// `__label__ a, b;`
    LocalLabels,
    MemberInitialiser,
    Members,
    Namespace,
    /// An output or an input of `asm`.
    Operand,
    SizeOf,
    /// Text that is passed over by its brackets.
    Skipped,
    StatementExpression,
    /// A group of the targets of a `Clause`.
    Targets,
    Template,
    TypeName,
    TypeOf,
    /// `_Generic`, or a built-in function that takes a type.
    TypeQuery,
    Using,

    // Nodes of every language.
    File,
    Error,
    Block,
    Empty,
    ExpressionStatement,
    If,
    While,
    Do,
    For,
    /// One of the three parts of a `for`, perhaps empty, or the initialiser of an `if` or `switch`.
    ForPart,
    Break,
    Continue,
    Return,
    Contract,
    Clauses,
    Literal,
    Reference,
    Parenthesised,
    Prefix,
    Postfix,
    Binary,
    Assignment,
    Conditional,
    Comma,
    Call,
    Arguments,
    Index,
    Quantifier,
    Function,
    Parameters,
    Parameter,
    Declaration,
    Declarator,
    Type,
    Dimension,
    InitialiserList,

    // Nodes of Java, some of which C and C++ have too.
    Package,
    Import,
    Class,
    /// The types after `extends` or `implements`.
    Supertypes,
    EnumConstant,
    Modifiers,
    /// Type parameters, or type arguments.
    TypeParameters,
    ForEach,
    Labelled,
    Switch,
    Case,
    Yield,
    Assert,
    Throw,
    Try,
    Resources,
    Catch,
    Finally,
    Synchronized,
    Member,
    Cast,
    InstanceOf,
    New,
    NewArray,
    Lambda,
    MethodReference,
}
