//! A class of the library is checked only when a program uses it, so here all of them are.

use super::{INDEX, SOURCES};
use crate::SourceSet;
use crate::common::Builder;
use crate::java::Java;
use crate::java::class::OBJECT;
use ir_specs::ast::{ExprKind, Language};
use ir_specs::stack::with_large_stack;

#[test]
fn the_library_uses_only_what_is_modelled() {
    let faults = with_large_stack(|| {
        let db = salsa::DatabaseImpl::default();
        let nothing = SourceSet::new(&db, Vec::new(), Default::default(), Default::default());
        let builder = Builder::new(Language::Java, &db, nothing);
        faults(Java::new(builder, Default::default(), 32))
    });
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// The errors in every method, and the refusals that the library's text does not ask for.
fn faults(mut java: Java) -> Vec<String> {
    let mut names = Vec::from_iter(INDEX.keys());
    names.sort();
    names.into_iter().for_each(|name| _ = java.library(name));
    java.classes.all.keys().for_each(|class| java.link(class));
    let is_meant = |text| SOURCES.iter().any(|source| source.contains(&format!("\"{text}\"")));
    let (mut faults, mut next, int) = (Vec::new(), 0, java.integer_type(4, true));
    while let Some(method) = java.classes.methods.keys().nth(next) {
        next += 1;
        let (declared, first) = (&java.classes[method], java.builder.program.expressions.len());
        let class = declared.class;
        let name = format!("{}.{}", java.classes[class].name, declared.name);
        if declared.has_body() && (class != OBJECT || declared.node.is_some()) {
            let element = java.classes.is(class, "Array").then_some(int);
            java.instantiate(method, element, java.classes[class].span);
        }
        for value in java.builder.program.expressions.values().skip(first) {
            if let ExprKind::Unsupported(text) = &value.kind
                && !is_meant(text.clone())
            {
                faults.push(format!("{name}: {text}"));
            }
        }
        let errors = java.builder.diagnostics.drain(..);
        faults.extend(errors.map(|error| format!("{name}: {}", error.message)));
    }
    faults.extend(java.classes.opaque.keys().map(|name| format!("there is no class {name}")));
    faults
}
