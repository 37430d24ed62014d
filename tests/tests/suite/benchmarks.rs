//! The benchmark programs are right, and each of their defects is wrong.

use psqc::benchmark::{DEFECT_SIZE, Defect, PROGRAMS, Program};
use psqc_tests::command::{Scratch, run};

fn verdict(program: &Program, size: u64, defect: Option<&Defect>) -> String {
    let scratch = Scratch::default();
    let arguments = program.write_psq(scratch.directory(), size, defect).unwrap();
    let report =
        run(super::psqc().args(arguments).args(["--json", "--engine=symbolic,paths"])).json();
    report["verdict"].as_str().unwrap_or_default().to_owned()
}

#[test]
fn each_program_is_proved_at_a_tiny_size() {
    for program in PROGRAMS {
        assert_eq!(verdict(program, 3, None), "proved", "{}", program.name);
    }
}

#[test]
fn each_defect_is_found_and_fits_the_twin() {
    for program in PROGRAMS {
        assert!(program.defects.len() >= 2, "{}", program.name);
        for defect in program.defects {
            // A large array costs a search nothing, but a large linked structure does.
            let size = if program.defect_size > 1000 { program.defect_size } else { DEFECT_SIZE };
            let found = verdict(program, size, Some(defect));
            assert_eq!(found, "violated", "{} {}", program.name, defect.name);
            let scratch = Scratch::default();
            let twin = program.write_twin(scratch.directory(), size, Some(defect)).unwrap();
            let flags = ["-fsyntax-only", "-D__CPROVER_assume=assert"];
            run(std::process::Command::new("gcc").args(flags).args(twin)).success();
        }
    }
}
