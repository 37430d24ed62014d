//! The prelude: the functions that psqc models in C.
//!
//! Each call gets a copy of its own, in which every position is that of the call. The text is not
//! preprocessed.

use crate::c::names::{Meaning, Path};
use crate::c::preprocess::Positions;
use crate::c::specifier::declared_name;
use crate::c::types::Ty;
use crate::c::{C, Context, grammar};
use crate::syntax::{NodeExt, SyntaxKind};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use std::sync::Arc;

const PRELUDE: &str = concat!(
    include_str!("../prelude/library.c"),
    include_str!("../prelude/builtins.c"),
    include_str!("../prelude/verification.c"),
);

impl C {
    /// A call of a fresh copy of a function of the prelude.
    pub(in crate::c) fn call_prelude(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        if !PRELUDE.contains(&format!("{name}(")) {
            return None;
        }
        let prelude = self.prelude(span);
        let mut functions = self.units[prelude.unit].parse.root().find_all(SyntaxKind::Function);
        let node = functions
            .find(|node| declared_name(&node.child(1)).is_some_and(|own| own.text() == name))?;
        let space = self.in_space(prelude.space, |c| c.new_space(""));
        self.spaces[space].prefix.clear();
        let copy = self.within(Context { space, site: Some(span), ..prelude }, |c| {
            let link_name = c.link_name(name, true);
            let implicit = c.functions.by_link_name.remove(&link_name);
            c.function_definition(&node);
            c.functions.by_link_name.remove(&link_name);
            c.functions.by_link_name.extend(implicit.map(|implicit| (link_name, implicit)));
            c.look_up(&Path::plain(name, &node)).pop()
        });
        let Some(Meaning::Function(copy)) = copy else { return None };
        let first = self.builder.program.variables.len();
        self.check_body(copy);
        self.builder
            .program
            .variables
            .values_mut()
            .skip(first)
            .for_each(|variable| variable.is_hidden = true);
        let parameters = self.functions.all[copy].signature.parameters.clone();
        let converted = arguments.iter().enumerate().map(|(position, &argument)| match parameters
            .get(position)
        {
            Some(&ty) => self.cast(argument, ty),
            None => argument,
        });
        let converted = converted.collect();
        Some(self.call_routine(copy, None, converted, span))
    }

    fn prelude(&mut self, site: Span) -> Context {
        if let Some(prelude) = self.functions.prelude {
            return prelude;
        }
        let prelude = self.add_unit(
            false,
            grammar::parse_text(PRELUDE, false),
            Arc::new(Positions::default()),
        );
        self.spaces[prelude.space].is_internal = true;
        self.within(Context { site: Some(site), ..prelude }, |c| {
            c.unit().parse.root().find_all(SyntaxKind::Declaration).for_each(|item| c.item(&item));
        });
        *self.functions.prelude.insert(prelude)
    }

    /// The functions that serve the prelude.
    pub(super) fn prelude_intrinsic(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        Some(match (name, arguments) {
            ("__psqc_same_object", &[one, other]) => {
                let [one, other] = [one, other].map(|pointer| self.value(pointer));
                self.make(ExprKind::SameObject(one, other), Ty::BOOL, span)
            }
            ("__psqc_require_bounds", &[holds, text]) => {
                self.requirement(CheckKind::Bounds, holds, &self.literal_text(text)?, span)
            }
            ("__psqc_require_pointer", &[holds, text]) => {
                self.requirement(CheckKind::Pointer, holds, &self.literal_text(text)?, span)
            }
            ("__psqc_require_given", &[holds]) => {
                let message = "giving the library null for no bytes is no fault";
                match self.builder.assumes(Assumption::PointersInRange, span, message) {
                    true => self.after(Vec::new(), None, span),
                    false => self.requirement(
                        CheckKind::Undefined,
                        holds,
                        "the argument must not be null",
                        span,
                    ),
                }
            }
            ("__psqc_refuse", &[text]) => {
                self.unsupported(&self.literal_text(text)?, Ty::VOID, span)
            }
            _ => return None,
        })
    }
}
