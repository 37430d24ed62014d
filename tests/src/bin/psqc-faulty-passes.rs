//! psqc with the faulty pass that `$FAULT` names, registered as `faulty`.

use psqc::ir::core::Instruction;
use psqc::ir::term::Term;
use psqc::ir::{Settings, cfg};

fn main() -> Result<(), psqc::Error> {
    let run: fn(&mut cfg::Program, &Settings) = match std::env::var("FAULT").as_deref() {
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

fn set_checks(program: &mut cfg::Program, truth: bool) {
    for block in program.graph.node_weights_mut() {
        for (instruction, _) in &mut block.instructions {
            if let Instruction::Check(_, holds) = instruction {
                *holds = program.terms.truth(truth);
            }
        }
    }
}
