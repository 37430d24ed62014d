//! psqc with the faulty pass that `$FAULT` names, registered as `faulty`.

use psqc::ir::core::Instruction;
use psqc::ir::term::Term;
use psqc::ir::{Settings, cfg, mir};

fn main() -> Result<(), psqc::Error> {
    let fault = std::env::var("FAULT");
    if let Ok(fault) = fault.as_deref()
        && let Some(fault) = fault.strip_prefix("mir-")
    {
        let run: fn(&mut mir::Program, &Settings) = match fault {
            "flips-comparisons" => |program, _| flip_comparisons(program),
            "ill-formed" => |program, _| program.expressions.clear(),
            _ => |_, _| {},
        };
        psqc::register(psqc::Pass::on_mir("faulty", "go wrong", run))?;
        psqc::main()
    }
    let run: fn(&mut cfg::Program, &Settings) = match fault.as_deref() {
        Ok("passes-checks") => |program, _| set_checks(program, true),
        Ok("fails-checks") => |program, _| set_checks(program, false),
        Ok("ill-formed") => |program, _| {
            let terms = program.graph.node_weights_mut().flat_map(cfg::Block::terms_mut);
            terms.for_each(|term| *term = Term::from_u32(1 << 20));
        },
        Ok("renames-inputs") => |program, _| {
            let origins = std::sync::Arc::make_mut(&mut program.origins);
            origins.inputs.values_mut().for_each(|input| input.name.clear());
        },
        _ => |_, _| panic!("on purpose"),
    };
    psqc::register(psqc::Pass::on_cfg("faulty", "go wrong", run))?;
    psqc::main()
}

fn flip_comparisons(program: &mut mir::Program) {
    for expression in program.expressions.values_mut() {
        if let mir::Node::Binary(operator @ mir::BinaryOp::NotEqual, ..) = &mut expression.node {
            *operator = mir::BinaryOp::Equal;
        }
    }
}

fn set_checks(program: &mut cfg::Program, truth: bool) {
    for block in program.graph.node_weights_mut() {
        for (instruction, _) in &mut block.instructions {
            if let Instruction::Check(_, holds) = instruction {
                *holds = program.terms.truth(truth);
            }
        }
    }
}
