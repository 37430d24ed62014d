//! The clauses and the definitions that annotations consist of.

use super::lexer::Token;
use super::parser::{Parser, Term, TypeName};
use super::{Gap, Understood, gap};
use ir_specs::source::Span;

/// JML's words that say nothing which psqc would not check anyway.
const MODIFIERS: [&str; 9] = [
    "public",
    "private",
    "protected",
    "spec_public",
    "spec_protected",
    "non_null",
    "instance",
    "normal_behavior",
    "normal_behaviour",
];

#[rustfmt::skip]
const KEYWORDS: [&str; 72] = [
    "admit", "allocates", "also", "assert", "assignable", "assigns", "assume", "assumes", "axiom",
    "axiomatic", "behavior", "behaviour", "breaks", "callable", "check", "complete", "constraint",
    "continues", "decreases", "decreasing", "disjoint", "diverges", "ensures", "exceptional_behavior",
    "exceptional_behaviour", "exits", "for", "forall", "frees", "ghost", "global", "helper",
    "inductive", "initially", "invariant", "lemma", "logic", "loop", "loop_assigns", "loop_decreases",
    "loop_invariant", "loop_modifies", "loop_writes", "maintaining", "maintains", "measured_by",
    "model", "modifiable", "modifies", "nullable", "nullable_by_default", "old", "post", "pre",
    "predicate", "pure", "represents", "requires", "returns", "set", "signals", "signals_only",
    "spec_pure", "static", "strictly_pure", "strong", "terminates", "type", "unreachable", "weak",
    "when", "writes",
];

pub(super) enum Item {
    Clause(Clause),
    Definition(Definition),
    /// Or an axiom.
    Lemma(Span),
}

#[derive(Debug)]
pub(super) struct Clause {
    pub(super) kind: ClauseKind,
    pub(super) span: Span,
}

#[derive(Debug)]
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
    Terminates,
    NeverExits,
    Assert(Term),
    Assume(Term),
    LoopInvariant(Term),
    LoopAssigns(Vec<Term>),
    LoopVariant(Term),
    ClassInvariant(Term),
    /// JML's mark of a method that the invariants of its class do not bind.
    Helper,
    Unknown(Gap),
}

/// A predicate or a logic function.
pub(super) struct Definition {
    pub(super) name: String,
    pub(super) labels: Vec<String>,
    pub(super) parameters: Vec<(TypeName, String)>,
    pub(super) is_predicate: bool,
    pub(super) body: Understood<Term>,
}

pub(super) fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(&word) || MODIFIERS.contains(&word)
}

pub(super) fn parse(tokens: Vec<Token>, comment: Span, is_jml: bool) -> Vec<Item> {
    let mut parser = Parser { tokens, at: 0, end: comment, is_jml, depth: 0 };
    let mut items = Vec::new();
    while !parser.nth(0).is_empty() {
        let (first, start) = (parser.at, parser.span());
        parser.depth = 0;
        items.extend(parser.item().unwrap_or_else(|gap| {
            parser.skip_from(first);
            Some(Item::Clause(Clause { kind: ClauseKind::Unknown(gap), span: parser.since(start) }))
        }));
    }
    items
}

impl Clause {
    pub(super) fn is_of_loop(&self) -> bool {
        use ClauseKind::*;
        matches!(self.kind, LoopInvariant(_) | LoopAssigns(_) | LoopVariant(_))
    }
}

impl Parser {
    fn item(&mut self) -> Understood<Option<Item>> {
        use ClauseKind::*;
        if self.eat("}") || self.eat(";") {
            return Ok(None);
        }
        let (first, start, mut word) = (self.at, self.span(), self.name()?);
        if word == "loop" || word == "check" && is_keyword(self.nth(0)) {
            word = if word == "loop" { format!("loop_{}", self.name()?) } else { self.name()? };
        }
        let mark = |kind| Ok(Some(Item::Clause(Clause { kind, span: start })));
        let kind = match &*word {
            _ if MODIFIERS.contains(&&*word) => return Ok(None),
            "axiomatic" => return self.name().and_then(|_| self.expect("{")).map(|()| None),
            "lemma" | "axiom" => {
                self.skip_from(first);
                return Ok(Some(Item::Lemma(start)));
            }
            "predicate" | "logic" | "inductive" => return self.definition(&word, first).map(Some),
            "behavior" | "behaviour" if self.is_jml => return Ok(None),
            "behavior" | "behaviour" => {
                return self.name().and_then(|name| self.expect(":").and(mark(Behaviour(name))));
            }
            "also" => return mark(Behaviour(String::new())),
            "pure" | "strictly_pure" | "spec_pure" => return mark(Assigns(Vec::new())),
            "helper" => return mark(Helper),
            "requires" | "pre" => Requires(self.named_term()?),
            "ensures" | "post" => Ensures(self.named_term()?),
            "assumes" => Assumes(self.named_term()?),
            "assigns" | "assignable" | "modifies" | "modifiable" | "writes" => {
                Assigns(self.locations()?)
            }
            "complete" => Complete(self.behaviours()?),
            "disjoint" => Disjoint(self.behaviours()?),
            "terminates" if self.eat("\\true") => Terminates,
            "terminates" if self.eat("\\false") => return Ok(None),
            "exits" if self.eat("\\false") => NeverExits,
            "assert" | "check" => Assert(self.named_term()?),
            "assume" | "admit" => Assume(self.named_term()?),
            "invariant" if self.is_jml => ClassInvariant(self.term()?),
            "loop_invariant" | "maintaining" | "maintains" => LoopInvariant(self.named_term()?),
            "loop_assigns" | "loop_modifies" | "loop_writes" => LoopAssigns(self.locations()?),
            "loop_variant" | "loop_decreases" => LoopVariant(self.named_term()?),
            "decreases" | "decreasing" => LoopVariant(self.named_term()?),
            _ => return gap(start, format!("the clause `{}`", word.replace("loop_", "loop "))),
        };
        let span = self.since(start);
        if !self.nth(0).is_empty() {
            self.expect(";")?;
        }
        Ok(Some(Item::Clause(Clause { kind, span })))
    }

    fn locations(&mut self) -> Understood<Vec<Term>> {
        let mut locations = self.list(Self::named_term)?;
        locations.retain(|location| !location.is("\\nothing") && !location.is("\\result"));
        Ok(locations)
    }

    fn behaviours(&mut self) -> Understood<Vec<String>> {
        self.name()?;
        if self.is_name(0) { self.list(Self::name) } else { Ok(Vec::new()) }
    }

    /// What is wrong with its body matters only where it is used.
    fn definition(&mut self, word: &str, first: usize) -> Understood<Item> {
        let (result, name) = self.declaration(None)?;
        let (labels, mut parameters) = (self.labels()?, Vec::new());
        if self.eat("(") && !self.eat(")") {
            parameters = self.declarations()?;
            self.expect(")")?;
        }
        let body = match self.eat("=") {
            true => self.named_term().and_then(|body| self.expect(";").map(|()| body)),
            false => {
                gap(self.tokens[first].span, format!("`{name}`, which only axioms or cases define"))
            }
        };
        if body.is_err() {
            self.skip_from(first);
        }
        let is_predicate = word != "logic" || result.words == ["boolean"];
        Ok(Item::Definition(Definition { name, labels, parameters, is_predicate, body }))
    }

    /// Goes to the start of the next item after the token `first`.
    fn skip_from(&mut self, first: usize) {
        self.at = first + 1;
        while !self.nth(0).is_empty() {
            let has_ended = matches!(&*self.tokens[self.at - 1].text, ";" | "}");
            // A keyword can be a variable's name too, but then an operator follows it.
            let is_operand =
                ["==", "!=", "<", "<=", ">", ">=", "[", ".", "->", "=", "+"].contains(&self.nth(1));
            if has_ended && is_keyword(self.nth(0)) && !is_operand {
                return;
            }
            self.at += 1;
        }
    }
}
