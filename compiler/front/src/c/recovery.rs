//! Going on after an error in a declaration of C.
//!
//! Whatever it may declare is not modelled, so no run gets past a use. The error becomes a warning
//! if no entry comes to one.

use super::C;
use super::function::RoutineId;
use super::grammar::Guess;
use super::names::{Meaning, Path, tag};
use super::preprocess::declares_function;
use super::types::{Signature, Ty};
use crate::syntax::{SyntaxKind, SyntaxNode, SyntaxToken};
use ir_specs::ast::*;
use ir_specs::diagnostic::{Diagnostic, Severity};
use ir_specs::source::Span;
use rustc_hash::FxHashSet;

const BROKEN: &str = "what a declaration with an error declares";

/// The attributes with which an item takes effect even if nothing uses it.
const ACTIVE_WORDS: [&str; 6] =
    ["constructor", "destructor", "section", "alias", "weakref", "ifunc"];

#[derive(Default)]
pub(super) struct Recovery {
    items: Vec<Broken>,
    /// How often two declarations have contradicted each other, which is always an error.
    conflicts: usize,
}

struct Broken {
    unit: usize,
    span: Span,
    error: Diagnostic,
    guess: Guess,
}

impl C {
    /// An item at the top level of a file.
    pub(super) fn top_item(&mut self, node: &SyntaxNode) {
        if self.is_cpp() {
            return self.item(node);
        }
        let (reported, conflicts) = (self.builder.diagnostics.len(), self.recovery.conflicts);
        // The guess must not take for known the types that the item itself declares.
        let guess = |c: &Self| {
            let is_type =
                |name: &str| matches!(c.look_up(&Path::plain(name, node))[..], [Meaning::Type(_)]);
            let words: Vec<SyntaxToken> = words_of(node).collect();
            Guess::of(&words.iter().map(SyntaxToken::text).collect::<Vec<_>>(), is_type)
        };
        let is_typedef =
            node.first_child().is_some_and(|ty| words_of(&ty).any(|word| word.text() == "typedef"));
        let early = is_typedef.then(|| guess(self));
        if node.kind() == SyntaxKind::Error {
            let error = self.first_syntax_error(node, true);
            self.builder.diagnostics.push(
                error.unwrap_or(Diagnostic::error(self.span(node), "this is not understood")),
            );
        } else {
            self.item(node);
        }
        let is_understood =
            node.kind() == SyntaxKind::Assert || self.recovery.conflicts > conflicts;
        if is_understood || !self.builder.diagnostics[reported..].iter().any(Diagnostic::is_fatal) {
            return;
        }
        let guess = early.unwrap_or_else(|| guess(self));
        let is_recoverable = !is_active(node)
            && names(&guess).next().is_some()
            && names(&guess).all(|name| name != "main");
        self.spoil_declared(&guess, node);
        if is_recoverable {
            let errors: Vec<_> =
                self.builder.diagnostics.extract_if(reported.., |found| found.is_fatal()).collect();
            self.recovery.items.push(Broken {
                unit: self.context.unit,
                span: self.span(node),
                error: errors[0].clone(),
                guess,
            });
        }
    }

    /// Reports that `node` contradicts an earlier declaration.
    pub(super) fn conflict(&mut self, node: &SyntaxNode, message: String) {
        self.recovery.conflicts += 1;
        self.error(node, message);
    }

    /// Once all files are read: what has no definition may have had it in such an item.
    pub(super) fn spoil_undefined(&mut self) {
        for position in 0..self.recovery.items.len() {
            let Broken { unit, span, ref guess, .. } = self.recovery.items[position];
            let is_own = |name: &&String| !name.starts_with("__") && !declares_function(name);
            let all = names(guess).chain(&guess.doubtful).filter(is_own);
            for name in all.cloned().collect::<Vec<_>>() {
                let own = self.bound_in(self.units[unit].root, &name).pop();
                let routine = own
                    .and_then(Meaning::routine)
                    .unwrap_or_else(|| self.linked_routine(name.clone(), &name, span));
                if self.functions.all[routine].definition.is_none() {
                    self.functions.all[routine].refusal = Some(BROKEN);
                }
                let global = self
                    .globals
                    .by_link_name
                    .get(&name)
                    .map(|&global| &mut self.globals.all[global]);
                if let Some(global) = global.filter(|global| !global.is_defined) {
                    global.ty = Ty::unmodelled(BROKEN);
                }
            }
        }
        for routine in self.broken_routines() {
            self.functions.all[routine].is_checked = true;
        }
    }

    /// Makes such a function stop a run that comes to it through a pointer, or as its entry.
    pub(super) fn refuse_broken_functions(&mut self) {
        for routine in self.broken_routines() {
            let known = self.functions.all[routine].clone();
            let Some(function) =
                known.function.or(known.definition.as_ref().map(|_| self.function_of(routine)))
            else {
                continue;
            };
            let mut parts = known.definition.iter().flat_map(|own| own.node.descendants());
            let has_contract = !known.contracts.is_empty()
                || parts.any(|part| part.kind() == SyntaxKind::Contract);
            let refused = self.unsupported(BROKEN, Ty::VOID, known.span);
            let body = Some(self.builder.evaluate(refused));
            let own = &mut self.builder.program.functions[function];
            (own.body, own.has_contract) = (body, has_contract);
        }
    }

    /// Reports each item, as a warning unless the functions that are `reached` use what it declares.
    pub(super) fn report_broken_items(&mut self, reached: Option<&FxHashSet<FunctionId>>) {
        let program = &self.builder.program;
        let is_broken = |part| matches!(part, Child::Expression(part) if matches!(&program[part].kind, ExprKind::Unsupported(name) if name == BROKEN));
        let mut used = FxHashSet::default();
        for known in self.functions.all.values() {
            let Some(function) =
                known.function.filter(|own| reached.is_some_and(|all| all.contains(own)))
            else {
                continue;
            };
            if program[function].roots().flat_map(|root| program.descendants(root)).any(is_broken) {
                let words = known.definition.iter().flat_map(|own| words_of(&own.node));
                used.extend(words.map(|word| word.to_string()).chain([known.name.clone()]));
            }
        }
        for Broken { error, guess, .. } in std::mem::take(&mut self.recovery.items) {
            let is_needed = reached.is_none() || names(&guess).any(|name| used.contains(name));
            let help = "psqc goes on without what this declares, and refuses a run that needs it";
            self.builder.diagnostics.push(match is_needed {
                true => error,
                false => Diagnostic { severity: Severity::Warning, ..error }.with_help(help),
            });
        }
    }

    pub(super) fn has_broken_items(&self) -> bool {
        !self.recovery.items.is_empty()
    }

    pub(super) fn is_broken(&self, routine: RoutineId) -> bool {
        self.functions.all[routine].refusal == Some(BROKEN)
    }

    fn broken_routines(&self) -> Vec<RoutineId> {
        self.functions.all.keys().filter(|&routine| self.is_broken(routine)).collect()
    }

    fn spoil_declared(&mut self, guess: &Guess, node: &SyntaxNode) {
        let (root, ty, span) = (self.unit().root, Ty::unmodelled(BROKEN), self.span(node));
        for name in guess.tags.iter().map(|name| tag(name)) {
            match self.bound_in(root, &name)[..] {
                [Meaning::Type(known)] if let Some(record) = known.record() => {
                    self.classes[record].refusal = Some(BROKEN);
                }
                _ => _ = self.bind_in(root, &name, Meaning::Type(ty), node),
            }
        }
        for name in &guess.constants {
            self.bind_in(root, name, Meaning::Unsupported(BROKEN, ty), node);
        }
        for (name, has_parameters) in &guess.declared {
            let known = self.bound_in(root, name).pop();
            let meaning = match known {
                Some(known @ (Meaning::Function(_) | Meaning::Global(_))) => known,
                _ if guess.is_typedef => Meaning::Type(ty),
                Some(_) => continue,
                None if *has_parameters => {
                    let link_name = self.function_link_name(name, guess.is_static, node);
                    Meaning::Function(self.linked_routine(link_name, name, span))
                }
                None => Meaning::Global(self.linked_global(
                    self.link_name(name, guess.is_static),
                    name,
                    ty,
                    span,
                )),
            };
            match meaning {
                Meaning::Function(routine) => {
                    let known = &mut self.functions.all[routine];
                    (known.refusal, known.signature) =
                        (Some(BROKEN), Signature { result: ty, ..Signature::default() });
                }
                Meaning::Global(global) => self.globals.all[global].ty = ty,
                _ => {}
            }
            self.bind_in(root, name, meaning, node);
        }
    }
}

/// Whether the item `node` may have a contract, an attribute of that kind, or a name for the linker.
fn is_active(node: &SyntaxNode) -> bool {
    let words: Vec<String> =
        words_of(node).map(|word| word.text().trim_matches('_').into()).collect();
    let has = |wanted: &str| words.iter().any(|word| word == wanted);
    let mut head = words.iter().take_while(|&word| word != "{");
    has("@pre")
        || has("@post")
        || head.any(|word| word == "asm")
        || (has("attribute") || has("gnu")) && ACTIVE_WORDS.into_iter().any(has)
}

fn names(guess: &Guess) -> impl Iterator<Item = &String> {
    guess.declared.iter().map(|(name, _)| name).chain(&guess.tags).chain(&guess.constants)
}

/// The tokens in `node`, less trivia.
pub(super) fn words_of(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    let tokens = node.descendants_with_tokens().filter_map(|part| part.into_token());
    tokens.filter(|token| token.kind() != SyntaxKind::Trivia)
}

/// Whether `node` ends as an item does, with its brackets closed. Otherwise it may have taken in
/// the items after it.
pub(super) fn is_closed(node: &SyntaxNode) -> bool {
    let brackets = if node.kind() == SyntaxKind::Error { &["{}", "()", "[]"][..] } else { &["{}"] };
    let count = |text: &str| words_of(node).filter(|word| word.text() == text).count();
    words_of(node).last().is_some_and(|last| [";", "}"].contains(&last.text()))
        && brackets.iter().all(|pair| count(&pair[..1]) == count(&pair[1..]))
}
