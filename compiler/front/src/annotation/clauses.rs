//! The clauses that annotations consist of.

use super::definition::{Definition, Statement};
use super::lexer::Token;
use super::parser::Parser;
use super::tree::{self, Term, TypeName};
use super::{Gap, Understood};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;

/// JML's words that change no check.
#[rustfmt::skip]
pub(super) const MODIFIERS: [&str; 10] = [
    "public", "private", "protected", "spec_public", "spec_protected", "instance",
    "code_java_math", "code_safe_math", "spec_bigint_math", "final",
];

#[rustfmt::skip]
const KEYWORDS: [&str; 87] = [
    "accessible", "admit", "allocates", "also", "assert", "assignable", "assigns", "assume",
    "assumes", "axiom", "axiomatic", "behavior", "behaviour", "breaks", "callable", "check",
    "code_bigint_math", "complete", "constraint", "continues", "decreases", "decreasing",
    "disjoint", "diverges", "ensures", "exceptional_behavior", "exceptional_behaviour", "exits",
    "exsures", "for", "forall", "frees", "function", "ghost", "global", "helper", "inductive",
    "initially", "invariant", "lemma", "logic", "loop", "loop_assigns", "loop_decreases",
    "loop_invariant", "loop_modifies", "loop_writes", "maintaining", "maintains", "measured_by",
    "model", "modifiable", "modifies", "no_state", "non_null", "NonNull", "normal_behavior",
    "normal_behaviour", "nullable", "Nullable", "nullable_by_default", "old", "post", "pre",
    "predicate", "pure", "Pure", "represents", "requires", "returns", "set", "signals",
    "signals_only", "skipesc", "spec_java_math", "spec_pure", "spec_safe_math", "static",
    "strictly_pure", "strong", "terminates", "type", "unreachable", "weak", "when", "writes",
    "non_null_by_default",
];

/// What JML adds to the keyword of a clause that follows from the others.
const REDUNDANTLY: &str = "_redundantly";

pub(super) enum Item {
    Clause(Clause),
    Definition(Definition),
    Lemma(Statement),
    Axiom(Statement),
    /// What must be said of the annotation wherever the runs go.
    Remark(Diagnostic),
}

#[derive(Clone, Debug)]
pub(super) struct Clause {
    pub(super) kind: ClauseKind,
    pub(super) span: Span,
    pub(super) role: Role,
    /// Those after ACSL's `for`, of which one must apply for the clause to.
    pub(super) behaviours: Vec<String>,
}

/// What ACSL's `check` and `admit` leave of a clause.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Whole,
    OnlyChecked,
    OnlyAssumed,
}

#[derive(Clone, Debug)]
pub(super) enum ClauseKind {
    Requires(Term),
    Ensures(Term),
    Assigns(Vec<Term>),

    /// Starts one of ACSL's behaviours, or with `also` one of JML's cases.
    Behaviour(String),
    Assumes(Term),
    /// The behaviours that are named, or else all.
    Complete(Vec<String>),
    Disjoint(Vec<String>),
    Terminates(Term),
    Decreases(Term),
    Exits(Term),
    AllocatesNothing,
    FreesNothing,
    Assert(Term),
    LoopInvariant(Term),
    LoopAssigns(Vec<Term>),
    /// With the relation after `for`, if that is not the order of the natural numbers.
    LoopVariant(Term, Option<String>),
    ClassInvariant {
        holds: Term,
        is_static: bool,
    },
    /// The precondition that JML implies for a parameter.
    NotNull(Term),
    /// JML's `{|` and `|}`.
    OpenCases,
    CloseCases,
    /// A name for a value of the state before the call.
    Old(String, Term),
    /// The class of an exception, the name for it, and what holds if one is thrown.
    Signals(TypeName, Option<String>, Term),
    SignalsOnly(Vec<TypeName>),
    Modifier(Modifier),
    Unknown(Gap),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Modifier {
    Normal,
    Exceptional,
    Pure,
    /// Of a method that the invariants of its class do not bind.
    Helper,
    Nullable,
    NonNull,
    NullableByDefault,
    NonNullByDefault,
}

pub(super) fn is_keyword(word: &str) -> bool {
    let word = word.trim_end_matches(REDUNDANTLY);
    KEYWORDS.contains(&word) || MODIFIERS.contains(&word)
}

pub(super) fn parse(tokens: Vec<Token>, is_jml: bool) -> Vec<Item> {
    let Some(end) = tokens.last().map(|last| last.span) else { return Vec::new() };
    let mut parser = Parser { tokens, at: 0, end, is_jml, depth: 0, awaits_colon: false };
    let (mut items, mut behaviours) = (Vec::new(), Vec::new());
    while !parser.nth(0).is_empty() {
        let (first, start) = (parser.at, parser.span());
        parser.depth = 0;
        let is_invariant = parser.is_at_invariant();
        if let Err(gap) = parser.item(&mut items, &mut behaviours) {
            parser.skip_from(first);
            items.push(match is_invariant {
                true => Item::Remark(gap.error()),
                false => Item::Clause(Clause::new(ClauseKind::Unknown(gap), parser.since(start))),
            });
        }
    }
    items
}

impl Clause {
    pub(super) fn new(kind: ClauseKind, span: Span) -> Self {
        Self { kind, span, role: Role::Whole, behaviours: Vec::new() }
    }

    pub(super) fn is_of_loop(&self) -> bool {
        use ClauseKind::*;
        matches!(self.kind, LoopInvariant(_) | LoopAssigns(_) | LoopVariant(..))
    }
}

impl Modifier {
    /// The one that JML calls `word`, or that a Java annotation of that name stands for.
    pub(crate) fn named(word: &str) -> Option<Self> {
        Some(match word {
            "normal_behavior" | "normal_behaviour" => Self::Normal,
            "exceptional_behavior" | "exceptional_behaviour" => Self::Exceptional,
            "pure" | "strictly_pure" | "spec_pure" | "function" | "no_state" | "Pure" => Self::Pure,
            "helper" | "Helper" => Self::Helper,
            "nullable" | "Nullable" | "CheckForNull" => Self::Nullable,
            "non_null" | "NonNull" | "Nonnull" | "NotNull" => Self::NonNull,
            "nullable_by_default" | "NullableByDefault" => Self::NullableByDefault,
            "non_null_by_default" | "NonNullByDefault" => Self::NonNullByDefault,
            _ => return None,
        })
    }
}

impl Parser {
    /// Adds the next item. `behaviours` are those of the last `for`, which goes on over a loop's
    /// clauses.
    fn item(&mut self, items: &mut Vec<Item>, behaviours: &mut Vec<String>) -> Understood<()> {
        use ClauseKind::*;
        let (first, start) = (self.at, self.span());
        let remark = match self.nth(0) {
            _ if !self.is_jml => None,
            "code_safe_math" => Some("overflow is checked only with `--check overflow`"),
            "function" | "no_state" => Some("this is checked as `pure`, and may read any state"),
            _ => None,
        };
        items.extend(remark.map(|remark| Item::Remark(Diagnostic::warning(start, remark))));
        if let Some(mark) = self.mark()? {
            items.extend(mark.map(|kind| Item::Clause(Clause::new(kind, start))));
            return Ok(());
        }
        if !self.is_jml && self.eat("for") {
            *behaviours = self.list(Self::name)?;
            return self.expect(":");
        }
        let (role, is_static) = (self.role(), self.is_jml && self.eat("static"));
        while is_static && MODIFIERS.contains(&self.nth(0)) {
            self.at += 1;
        }
        let mut word = self.name()?.trim_end_matches(REDUNDANTLY).to_owned();
        if word == "loop" {
            word = format!("loop_{}", self.name()?);
        }
        let role = match &*word {
            "admit" | "assume" => Role::OnlyAssumed,
            _ => role,
        };
        let kind = match &*word {
            "lemma" | "axiom" | "predicate" | "logic" | "inductive" if !self.is_jml => {
                items.push(self.logic_item(&word, role, first)?);
                return Ok(());
            }
            // The declaration of a logic type claims nothing, and its uses are refused.
            "type" if !self.is_jml && self.nth(0) != "invariant" => {
                self.skip_from(first);
                return Ok(());
            }
            "old" if self.is_jml => {
                for kind in self.list(Self::old)? {
                    items.push(Item::Clause(Clause::new(kind, self.since(start))));
                }
                return self.expect(";");
            }
            "invariant" if self.is_jml => ClassInvariant { holds: self.term()?, is_static },
            _ => self.clause(&word, start)?,
        };
        let span = self.since(start);
        if matches!(kind, Assigns(_) | LoopAssigns(_)) && self.eat("\\from") {
            let from = self.span();
            self.locations()?;
            let message = "psqc checks what is assigned, but not what that depends on";
            items.push(Item::Remark(Diagnostic::warning(self.since(from), message)));
        }
        if !self.nth(0).is_empty() {
            self.expect(";")?;
        }
        // A variant holds in every behaviour.
        if matches!(kind, LoopVariant(..)) {
            behaviours.clear();
        }
        let clause = Clause { kind, span, role, behaviours: behaviours.clone() };
        if !clause.is_of_loop() {
            behaviours.clear();
        }
        items.push(Item::Clause(clause));
        Ok(())
    }

    /// What ends in no `;`, if that is next: a modifier, a bracket or the heading of a behaviour.
    fn mark(&mut self) -> Understood<Option<Option<ClauseKind>>> {
        let (length, kind) = match (self.nth(0), self.nth(1), self.is_jml) {
            ("{", "|", true) => (2, Some(ClauseKind::OpenCases)),
            ("|", "}", true) => (2, Some(ClauseKind::CloseCases)),
            ("also", _, true) => (1, Some(ClauseKind::Behaviour(String::new()))),
            (word, _, true) if let Some(modifier) = Modifier::named(word) => {
                (1, Some(ClauseKind::Modifier(modifier)))
            }
            (word, _, true) if MODIFIERS.contains(&word) => (1, None),
            ("behavior" | "behaviour", _, true) | ("}", _, false) | (";", ..) => (1, None),
            (word @ ("behavior" | "behaviour" | "axiomatic"), _, false) => {
                let is_behaviour = word != "axiomatic";
                self.at += 1;
                let name = self.name()?;
                self.expect(if is_behaviour { ":" } else { "{" })?;
                (0, is_behaviour.then_some(ClauseKind::Behaviour(name)))
            }
            _ => return Ok(None),
        };
        self.at += length;
        Ok(Some(kind))
    }

    /// `check` and `admit` stand before another clause, or else are assertions themselves.
    fn role(&mut self) -> Role {
        let is_prefix = match self.nth(1) {
            "loop" => self.nth(2) == "invariant",
            "requires" | "ensures" | "lemma" | "invariant" | "exits" => !self.is_operator(2),
            _ => false,
        };
        match self.nth(0) {
            _ if !is_prefix => Role::Whole,
            _ if self.eat("check") => Role::OnlyChecked,
            _ if self.eat("admit") => Role::OnlyAssumed,
            _ => Role::Whole,
        }
    }

    /// What follows the keyword `word`.
    fn clause(&mut self, word: &str, start: Span) -> Understood<ClauseKind> {
        use ClauseKind::*;
        Ok(match word {
            "requires" | "pre" => Requires(self.named_term()?),
            "ensures" | "post" => Ensures(self.named_term()?),
            "assumes" => Assumes(self.named_term()?),
            "assigns" | "assignable" | "modifies" | "modifiable" | "writes" => {
                Assigns(self.locations()?)
            }
            "complete" => Complete(self.behaviours()?),
            "disjoint" => Disjoint(self.behaviours()?),
            "terminates" => Terminates(self.named_term()?),
            "diverges" => Terminates(tree::unary("!", &self.term()?)),
            "measured_by" => Decreases(self.term()?),
            "decreases" if !self.is_jml => Decreases(self.named_term()?),
            "exits" => Exits(self.named_term()?),
            "allocates" if self.eat("\\nothing") => AllocatesNothing,
            "frees" if self.eat("\\nothing") => FreesNothing,
            "assert" | "check" | "assume" | "admit" => Assert(self.assertion()?),
            "unreachable" => Assert(tree::name("\\false", start)),
            "loop_invariant" | "maintaining" | "maintains" => LoopInvariant(self.named_term()?),
            "loop_assigns" | "loop_modifies" | "loop_writes" => LoopAssigns(self.locations()?),
            "loop_variant" | "loop_decreases" | "decreases" | "decreasing" => {
                let measure = self.named_term()?;
                LoopVariant(measure, self.eat("for").then(|| self.name()).transpose()?)
            }

            "signals" | "exsures" => self.signals(start)?,
            "signals_only" if self.eat("\\nothing") => SignalsOnly(Vec::new()),
            "signals_only" => SignalsOnly(self.list(Self::class)?),
            _ => return Err(unknown_clause(word, start)),
        })
    }

    fn old(&mut self) -> Understood<ClauseKind> {
        let (_, name) = self.declaration(None)?;
        self.expect("=")?;
        Ok(ClauseKind::Old(name, self.term()?))
    }

    /// Whether the next item binds a whole program or class, and not just the code after it.
    fn is_at_invariant(&self) -> bool {
        let mut words = (0..).map(|ahead| self.nth(ahead));
        let word = words.find(|word| *word != "static" && !MODIFIERS.contains(word));
        match word.unwrap_or_default().trim_end_matches(REDUNDANTLY) {
            "invariant" | "constraint" | "initially" => self.is_jml,
            word => ["global", "type", "strong", "weak"].contains(&word),
        }
    }

    /// JML's message is for a failure only.
    fn assertion(&mut self) -> Understood<Term> {
        let holds = self.named_term()?;
        if self.is_jml && self.eat(":") {
            while !matches!(self.nth(0), ";" | "") {
                self.at += 1;
            }
        }
        Ok(holds)
    }

    fn signals(&mut self, start: Span) -> Understood<ClauseKind> {
        self.expect("(")?;
        let class = self.class()?;
        let name = if self.is_name(0) { Some(self.name()?) } else { None };
        self.expect(")")?;
        let holds = if self.nth(0) == ";" { tree::name("\\true", start) } else { self.term()? };
        Ok(ClauseKind::Signals(class, name, holds))
    }

    fn locations(&mut self) -> Understood<Vec<Term>> {
        let listed = self.list(Self::named_term)?;
        let is_none = |location: &Term| {
            ["\\nothing", "\\strictly_nothing", "\\result", "\\exit_status"]
                .iter()
                .any(|word| location.is(word))
        };
        Ok(listed.iter().flat_map(super::set::members).filter(|one| !is_none(one)).collect())
    }

    fn behaviours(&mut self) -> Understood<Vec<String>> {
        if !self.eat("behaviours") {
            self.expect("behaviors")?;
        }
        if self.is_name(0) { self.list(Self::name) } else { Ok(Vec::new()) }
    }

    /// A keyword can be a variable's name too, but then an operator follows it.
    fn is_operator(&self, ahead: usize) -> bool {
        ["==", "!=", "<", "<=", ">", ">=", "[", ".", "->", "=", "+"].contains(&self.nth(ahead))
    }

    /// Goes to the start of the next item after the token `first`.
    pub(super) fn skip_from(&mut self, first: usize) {
        self.at = first + 1;
        while !self.nth(0).is_empty() {
            let has_ended = matches!(&*self.tokens[self.at - 1].text, ";" | "}");
            if has_ended && is_keyword(self.nth(0)) && !self.is_operator(1) {
                return;
            }
            self.at += 1;
        }
    }
}

/// A slip of the pen if it is nearly a keyword, and otherwise something that psqc lacks.
fn unknown_clause(word: &str, span: Span) -> Gap {
    let clause = format!("the clause `{}`", word.replace("loop_", "loop "));
    let known = KEYWORDS.iter().chain(&["loop_variant"]);
    match known.map(|known| (strsim::damerau_levenshtein(word, known), known)).min() {
        Some((1..=2, known)) if word.len() > 4 => {
            let known = known.replace("loop_", "loop ");
            Gap::syntax(span, format!("{clause} does not exist; did you mean `{known}`?"))
        }
        _ => Gap::new(span, clause),
    }
}
