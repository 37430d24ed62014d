//! The grammar of ACSL's predicates, logic functions, lemmas and axioms.

use super::clauses::{Item, Role};
use super::parser::Parser;
use super::tree::{Term, TypeName};
use super::{Understood, equations, gap};
use ir_specs::source::Span;

/// A predicate or a logic function.
pub(super) struct Definition {
    pub(super) name: String,
    pub(super) span: Span,
    pub(super) labels: Vec<String>,
    pub(super) parameters: Vec<(TypeName, String)>,
    pub(super) is_predicate: bool,
    /// Whether it is only declared, so that axioms may define it.
    pub(super) is_abstract: bool,
    /// What is wrong with it matters only where it is used.
    pub(super) body: Understood<Term>,
}

/// A lemma, an axiom, or a case of an inductive predicate.
#[derive(Clone)]
pub(super) struct Statement {
    pub(super) name: String,
    pub(super) span: Span,
    pub(super) labels: Vec<String>,
    pub(super) claim: Understood<Term>,
}

impl Parser {
    /// What follows the keyword `word`, in the item that starts with the token `first`.
    pub(super) fn logic_item(&mut self, word: &str, role: Role, first: usize) -> Understood<Item> {
        Ok(match word {
            "lemma" if role != Role::OnlyAssumed => Item::Lemma(self.statement(first)?),
            "lemma" | "axiom" => Item::Axiom(self.statement(first)?),
            _ => Item::Definition(self.definition(word, first)?),
        })
    }

    fn statement(&mut self, first: usize) -> Understood<Statement> {
        let (span, name, labels) = (self.span(), self.name()?, self.labels()?);
        let claim = self.expect(":").and_then(|()| self.body());
        if claim.is_err() {
            self.skip_from(first);
        }
        Ok(Statement { name, span, labels, claim })
    }

    fn definition(&mut self, word: &str, first: usize) -> Understood<Definition> {
        let (start, (result, name)) = (self.tokens[first].span, self.declaration(None)?);
        // The cases of an inductive predicate stand in braces too.
        let labels = if self.nth(1) == "case" { Vec::new() } else { self.labels()? };
        let mut parameters = Vec::new();
        if self.eat("(") && !self.eat(")") {
            parameters = self.declarations()?;
            self.expect(")")?;
        }
        let mut definition = Definition {
            body: gap(start, format!("`{name}`, which no axiom defines by an equation")),
            name,
            span: self.since(start),
            labels,
            parameters,
            is_predicate: word != "logic" || result.is("boolean"),
            is_abstract: word != "inductive" && self.nth(0) != "=",
        };
        if self.eat("=") {
            definition.body = self.body();
        } else if word == "inductive" {
            definition.body = self.cases().and_then(|all| equations::inductive(&definition, &all));
        } else if !matches!(self.nth(0), "reads" | "") {
            self.expect(";")?;
        }
        if definition.body.is_err() {
            self.skip_from(self.at - 1);
        }
        Ok(definition)
    }

    fn body(&mut self) -> Understood<Term> {
        let body = self.named_term()?;
        if self.nth(0).is_empty() { Ok(body) } else { self.expect(";").map(|()| body) }
    }

    fn cases(&mut self) -> Understood<Vec<Statement>> {
        let mut cases = Vec::new();
        self.expect("{")?;
        while self.eat("case") {
            let case = self.statement(self.at)?;
            case.claim.clone()?;
            cases.push(case);
        }
        self.expect("}").map(|()| cases)
    }
}
