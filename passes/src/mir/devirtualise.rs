//! Devirtualisation: a call through a pointer becomes a choice among the functions that points-to
//! analysis lets the pointer lead to.

use super::analysis::PointsTo;
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use ir_specs::mir::*;

pub(crate) const PASS: Pass = Pass {
    name: "devirtualise",
    summary: "turn each call through a pointer into a choice of calls",
    when: When::Required,
    transform: Transform::Mir { run, after: &[Construct::Faults, Construct::Contracts] },
};

fn run(program: &mut Program, settings: &Settings) {
    if !program.statements().any(|statement| matches!(statement.kind, Kind::Dispatch(_))) {
        return;
    }
    let pointers = PointsTo::new(program, settings);
    program.rewrite_bodies(|program, _, body| {
        super::expand(body, &mut |Statement { kind, span }, block| {
            let Kind::Dispatch(dispatch) = kind else { return block.push(kind.at(span)) };
            let Dispatch { pointer, mut arms, is_function, mut otherwise } = *dispatch;
            let targets = pointers.callees(pointer);
            arms.retain(|(site, _)| targets.objects.contains_key(site));
            let is_code = |site: &&SiteId| program[**site].lifetime == Lifetime::Code;
            let is_covered = match is_function {
                true => targets.objects.keys().filter(is_code).count() == arms.len(),
                false => targets.objects.len() == arms.len() && !targets.may_be_invalid(),
            };
            if let Some((_, last)) = arms.pop_if(|_| is_covered) {
                otherwise = last;
            }
            block.extend(arms.into_iter().rev().fold(otherwise, |otherwise, (site, then)| {
                let function = program.add(Node::Static(site), Type::Pointer, span);
                let condition = program.add(Node::SameObject(pointer, function), Type::BOOL, span);
                vec![Kind::If { condition, then, otherwise }.at(span)]
            }));
        });
    });
}
