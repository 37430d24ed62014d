//! What ACSL needs of C: its names and types, and the contracts of its declarations.

use super::function::RoutineId;
use super::names::{Meaning, Path, tag};
use super::specifier::{Declared, declared_name};
use super::types::{Rank, Sign, Ty};
use super::variable::{Global, GlobalId};
use super::{C, Context};
use crate::annotation::{self, Contract, Host, Sight, TypeName};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use crate::{Reading, common};
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;

impl C {
    /// Keeps the contract before the declaration that `declarator` is part of.
    pub(super) fn take_contract(
        &mut self,
        routine: RoutineId,
        declared: &Declared,
        declarator: &SyntaxNode,
    ) {
        let has_any =
            !self.builder.annotations.is_empty() || declarator.find(SyntaxKind::Clause).is_some();
        let Some(declaration) =
            declarator.parent().filter(|_| has_any && self.context.site.is_none())
        else {
            return;
        };
        let Span(file, start, _) = self.span(&declaration);
        let parameters = declared.parameters.iter().flat_map(SyntaxNode::children);
        let names = parameters.map(|one| {
            one.children()
                .nth(1)
                .and_then(|one| declared_name(&one))
                .map(|name| name.to_string())
                .unwrap_or_default()
        });
        let names: Vec<String> = names.collect();
        self.take_clauses(routine, declarator, &names);
        // ACSL has no references, so a clause that names one is refused.
        let types = self.types.signature(declared.ty).into_iter().flat_map(|own| &own.parameters);
        let are_references =
            types.map(|&ty| self.types.referent(ty).is_some()).chain(std::iter::repeat(false));
        let names = names
            .into_iter()
            .zip(are_references)
            .map(|(name, is_reference)| if is_reference { String::new() } else { name });
        let names = names.collect();
        let contract =
            Contract::take(&mut self.builder.annotations, Span(file, start, start), names);
        let known = &mut self.functions.all[routine];
        known.contracts.extend(contract);
        known.context.get_or_insert(self.context);
    }

    /// Makes a function that has a contract, and no body, do what that says.
    pub(super) fn stand_in(&mut self, routine: RoutineId) {
        let known = self.functions.all[routine].clone();
        let (Some(function), None, Some(context), true) =
            (known.function, &known.definition, known.context, self.has_contract(routine))
        else {
            return;
        };
        if self.builder.program[function].body.is_some() {
            return;
        }
        self.within(context, |c| {
            common::statement::function_body(c, function, known.span, |c| {
                let parameters = c
                    .passed_types(routine)
                    .into_iter()
                    .map(|ty| c.hidden_variable("", ty, known.span))
                    .collect();
                let result = c.lower_type(known.signature.result);
                let entry = &mut c.builder.program.functions[function];
                (entry.parameters, entry.result) = (parameters, result);
                let has_acsl = !known.contracts.is_empty();
                let first = if has_acsl {
                    annotation::function(c, &known.contracts, false)
                } else {
                    Vec::new()
                };
                [first, c.clause_statements(routine)].concat()
            });
        });
    }

    /// Whether the contract of `routine`, which has no body, says what a call does.
    pub(super) fn is_left_to_contract(&mut self, routine: RoutineId, is_modelled: bool) -> bool {
        let known = &self.functions.all[routine];
        if is_modelled && self.has_contract(routine) {
            let span = known.contracts.first().map_or(known.span, |contract| contract.span);
            let message = format!(
                "psqc has its own model of `{}`, and does not read this contract",
                known.name
            );
            self.builder.diagnostics.push(Diagnostic::warning(span, message));
        }
        !is_modelled && self.has_contract(routine)
    }

    fn has_contract(&self, routine: RoutineId) -> bool {
        !self.functions.all[routine].contracts.is_empty() || self.contracts.contains_key(&routine)
    }

    /// `call`, after noting the status if it is of `exit` with a constant or a variable.
    pub(super) fn with_exit_status(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        call: ExprId,
    ) -> ExprId {
        let (&[status], "exit" | "_Exit") = (arguments, name) else { return call };
        let status = self.builder.program[status].clone();
        if !matches!(status.kind, ExprKind::Constant(_) | ExprKind::Variable(_)) {
            return call;
        }
        let (span, status) = (status.span, self.builder.program.expressions.push(status));
        let steps = annotation::note_exit_status(self, status);
        if steps.is_empty() { call } else { self.after(steps, Some(call), span) }
    }

    /// Chooses the entries that annotations ask for, and gives each the state that it starts from.
    pub(super) fn add_launchers(&mut self) {
        annotation::check_ghost_code(&mut self.builder);
        let defined = self.functions.all.values().filter(|known| known.definition.is_some());
        let defined: Vec<_> = defined
            .filter_map(|known| {
                // No `\valid` describes `this` or a reference, so such a function keeps simple inputs.
                let is_reference = |&ty: &Ty| self.types.referent(ty).is_some();
                let is_of_c = known.receiver.is_none()
                    && !known.signature.parameters.iter().any(is_reference);
                Some((known.function?, known.context.filter(|_| is_of_c)))
            })
            .collect();
        let functions: Vec<FunctionId> = defined.iter().map(|(function, _)| *function).collect();
        let may_be_plain = self.builder.program.language == Language::C
            && self.options.annotations != Reading::None;
        let (with_clauses, own): (Vec<RoutineId>, Vec<FunctionId>) =
            self.with_clauses().into_iter().unzip();
        let entries =
            annotation::choose_entries(&mut self.builder, &functions, &own, &[], may_be_plain);
        let main = self.builder.program.main;
        let is_launched = |function| entries.contains(&function) && Some(function) != main;
        let mut entries: Vec<(FunctionId, Context)> = defined
            .into_iter()
            .filter_map(|(function, context)| Some((function, context?)))
            .filter(|(one, _)| is_launched(*one))
            .collect();
        for unit in 0..self.units.len() {
            let context = Context { unit, space: self.units[unit].root, site: None };
            let lemmas = self.within(context, |c| annotation::add_lemmas(c, unit));
            entries.extend(lemmas.into_iter().map(|lemma| (lemma, context)));
        }
        let globals: Vec<VariableId> =
            self.changeable_globals().filter_map(|(_, global)| global.variable).collect();
        for (function, context) in entries {
            self.within(context, |c| annotation::add_launcher(c, function, &globals));
        }
        for (routine, function) in with_clauses.into_iter().zip(own) {
            if self.builder.program.launchers.contains_key(&function) {
                let message = "a function cannot have the contracts of both ACSL and CBMC";
                self.builder.error(self.builder.program[function].span, message);
            } else if Some(function) != main && !self.functions.errors.contains_key(&function) {
                self.launch_with_clauses(routine, &globals);
            }
        }
    }

    /// Static locals too.
    fn changeable_globals(&self) -> impl Iterator<Item = (GlobalId, &Global)> {
        self.globals.all.iter().filter(|(_, global)| {
            !global.is_hidden
                && !global.ty.is_const
                && !global.is_stream()
                && self.unmodelled(global.ty).is_none()
        })
    }

    fn meaning_of(&self, name: &str) -> Option<Meaning> {
        let path =
            Path { owners: Vec::new(), last: name.into(), is_template: false, offset: u32::MAX };
        self.look_up(&path).first().copied()
    }
}

impl Host for C {
    fn named(&mut self, name: &str, sight: Sight, span: Span) -> Option<ExprId> {
        let context: Context = self.context;
        let meaning = if sight.is_global {
            self.within(context, |c| c.meaning_of(name))
        } else {
            self.meaning_of(name)
        };
        let variable = match meaning {
            Some(Meaning::Variable(variable)) => variable,
            Some(Meaning::Global(global)) => self.variable_of(global),
            Some(Meaning::Constant(value, ty)) => return Some(self.constant(value, ty, span)),
            None if name == "MAXSIZE" => {
                return Some(self.make(ExprKind::MaxSize, Ty::EXACT, span));
            }
            _ => return None,
        };
        let variable = self.variable(variable, span);
        Some(self.through_reference(variable))
    }

    fn type_named(&mut self, name: &TypeName) -> Option<TypeId> {
        let words: Vec<&str> =
            name.words.iter().map(String::as_str).filter(|&word| word != "const").collect();
        let count = |word| words.iter().filter(|&&own| own == word).count();
        let named = match words[..] {
            ["struct" | "union" | "enum", name] => self.meaning_of(&tag(name)),
            [name] => self.meaning_of(name),
            _ => None,
        };
        let ty = match named {
            Some(Meaning::Type(ty)) => ty,
            _ if words == ["bool"] => Ty::BOOL,
            _ if words == ["void"] => Ty::VOID,
            _ if words == ["char"] => Ty::CHAR,
            _ if words == ["float"] => Ty::FLOAT,
            _ if words == ["double"] => Ty::DOUBLE,
            _ if words == ["long", "double"] => Ty::LONG_DOUBLE,
            _ if !words.is_empty()
                && words.iter().all(|word| {
                    ["signed", "unsigned", "char", "short", "int", "long"].contains(word)
                }) =>
            {
                let rank = match (count("char"), count("short"), count("long")) {
                    (1, ..) => Rank::Char,
                    (_, 1, _) => Rank::Short,
                    (.., 0) => Rank::Int,
                    (.., 1) => Rank::Long,
                    _ => Rank::LongLong,
                };
                Ty::integer(rank, if count("unsigned") > 0 { Sign::Unsigned } else { Sign::Signed })
            }
            _ => return None,
        };
        Some(self.lower_type(ty))
    }

    fn shared_variables(&mut self) -> Vec<String> {
        let globals = self.changeable_globals().map(|(id, global)| (id, global.name.clone()));
        let (globals, context): (Vec<_>, _) = (globals.collect(), self.context);
        let is_in_sight =
            |c: &C, (id, name): &(_, String)| c.meaning_of(name) == Some(Meaning::Global(*id));
        self.within(context, |c| {
            globals
                .into_iter()
                .filter(|global| is_in_sight(c, global))
                .map(|(_, name)| name)
                .collect()
        })
    }
}
