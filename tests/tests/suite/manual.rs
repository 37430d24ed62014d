//! The dumps in `docs/ir` are what psqc prints. `UPDATE_EXPECT=1` writes them, and the pictures, anew.

use crate::{in_workspace, psqc};
use expect_test::expect_file;
use ir_specs::stage::Stage;
use psqc_tests::command::run;
use std::process::Command;

#[test]
fn the_page_of_each_stage_shows_real_dumps() {
    for stage in Stage::ALL {
        let path = in_workspace(&format!("docs/ir/{}.md", stage.name()));
        let (mut page, mut is_output) = (String::new(), false);
        for line in std::fs::read_to_string(&path).unwrap().lines() {
            let command = line.strip_prefix("$ ");
            if !is_output || command.is_some() || line == "```" {
                page += &format!("{line}\n");
                page += &command.map(output_of).unwrap_or_default();
                is_output = command.is_some();
            }
        }
        expect_file![path].assert_eq(&page);
    }
}

fn output_of(command: &str) -> String {
    // A picture depends on the fonts and on the version of Graphviz, so it is only ever updated.
    let command = match command.split_once(" > ") {
        Some((drawing, _)) if std::env::var_os("UPDATE_EXPECT").is_none() => {
            format!("{drawing} > /dev/null")
        }
        _ => command.to_owned(),
    };
    let mut shell = Command::new("sh");
    shell.current_dir(in_workspace("docs/examples")).env("PSQC", psqc().get_program());
    run(shell.args(["-c", &format!("psqc() {{ \"$PSQC\" \"$@\"; }}; {command}")])).success()
}
