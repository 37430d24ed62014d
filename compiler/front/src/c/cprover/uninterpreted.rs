//! `__CPROVER_uninterpreted_` functions: arbitrary at each first call, and the same for the same arguments.

use crate::c::function::RoutineId;
use crate::c::names::Meaning;
use crate::c::preprocess::Positions;
use crate::c::{C, Context, grammar};
use crate::syntax::{NodeExt, SyntaxKind};
use std::sync::Arc;

/// One integer of at most so many bytes can index a table.
const TABLE_BYTES: u64 = 2;

impl C {
    /// Gives `routine` a body that remembers its calls, if it is such a function and has none.
    pub(in crate::c) fn define_uninterpreted(&mut self, routine: RoutineId) {
        let known = &self.functions.all[routine];
        if known.definition.is_some()
            || known.is_implicit
            || !known.name.starts_with("__CPROVER_uninterpreted_")
        {
            return;
        }
        let (name, signature, span) = (known.name.clone(), known.signature.clone(), known.span);
        let types = [&[signature.result], &signature.parameters[..]].concat();
        if signature.is_variadic
            || !types.iter().all(|ty| ty.is_scalar())
            || signature.parameters.iter().any(|ty| ty.is_floating())
        {
            return;
        }
        let narrow = match signature.parameters[..] {
            [only] if only.is_integer() => self.size_of(only).filter(|&bytes| bytes <= TABLE_BYTES),
            _ => None,
        };
        let text = definition(&name, signature.parameters.len(), narrow);
        let unit =
            self.add_unit(false, grammar::parse_text(&text, false), Arc::new(Positions::default()));
        let (first_global, first_variable) =
            (self.globals.all.len(), self.builder.program.variables.len());
        self.within(Context { site: Some(span), ..unit }, |c| {
            let root = c.unit().parse.root();
            for (position, &ty) in types.iter().enumerate() {
                c.bind(&format!("T{position}"), Meaning::Type(ty), &root);
            }
            let declarations = root.find_all(SyntaxKind::Declaration).skip(types.len());
            declarations.chain(root.find(SyntaxKind::Function)).for_each(|item| c.item(&item));
        });
        self.check_body(routine);
        self.globals.all.values_mut().skip(first_global).for_each(|global| global.is_hidden = true);
        let variables = self.builder.program.variables.values_mut().skip(first_variable);
        variables.for_each(|variable| variable.is_hidden = true);
    }
}

/// `T0` is the type of the result, and `T1` and so on are those of the parameters. The first lines
/// only tell the parser so.
fn definition(name: &str, parameters: usize, narrow: Option<u64>) -> String {
    let each = |pattern: &str, between: &str| {
        let all = (1..=parameters).map(|position| pattern.replace('#', &position.to_string()));
        all.collect::<Vec<_>>().join(between)
    };
    let body = match narrow.map(|bytes| 1 << (8 * bytes)) {
        Some(length) => format!(
            "static _Bool is_known[{length}];
             static T0 results[{length}];
             unsigned at = a1 & ({length} - 1);
             if (!is_known[at]) results[at] = nondet_result();
             is_known[at] = 1;
             return results[at];"
        ),
        None => format!(
            "static struct call {{ struct call *earlier; T0 result; {} }} *calls;
             struct call *call;
             for (call = calls; call; call = call->earlier)
               if (1 {}) return call->result;
             call = (struct call *)__psqc_allocate_for_ever(sizeof *call);
             call->earlier = calls;
             {}
             calls = call;
             return call->result = nondet_result();",
            each("T# a#;", " "),
            each("&& call->a# == a#", " "),
            each("call->a# = a#;", " "),
        ),
    };
    let list = Some(each("T# a#", ", ")).filter(|list| !list.is_empty()).unwrap_or("void".into());
    format!(
        "typedef int T0; {} static T0 nondet_result(void); T0 {name}({list}) {{ {body} }}",
        each("typedef int T#;", " ")
    )
}
