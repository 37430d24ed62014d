//! The commands of the manual work, and the dumps in `docs/ir` are what psqc prints.
//! `UPDATE_EXPECT=1` writes them, and the pictures, anew.

use crate::{in_workspace, psqc};
use expect_test::expect_file;
use ir_specs::stage::Stage;
use psqc_tests::command::{Scratch, run};
use std::process::Command;

/// Those are the blocks marked `sh`, run in order from the top of a checkout.
#[test]
fn every_command_exits_as_the_manual_says() {
    let pages = std::fs::read_dir(in_workspace("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let mut commands = 0;
    for page in pages.chain([in_workspace("README.md")]) {
        let (text, scratch) =
            (std::fs::read_to_string(&page).unwrap().replace("\\\n", ""), Scratch::default());
        for folder in ["docs", "tests"] {
            std::os::unix::fs::symlink(in_workspace(folder), scratch.directory().join(folder))
                .unwrap();
        }
        for command in text
            .split("```sh\n")
            .skip(1)
            .flat_map(|block| block.lines().take_while(|line| *line != "```"))
        {
            let done = run(shell(command).current_dir(scratch.directory()));
            let exit = stated_exit(command);
            assert_eq!(done.code, Some(exit), "{}: {command}: {done:?}", page.display());
            commands += 1;
        }
    }
    assert!(commands > 15, "only {commands} commands were found");
}

/// 0, unless the command's comment ends in `exit N`.
fn stated_exit(command: &str) -> i32 {
    let stated = command.split_once(" #").and_then(|(_, comment)| comment.rsplit_once(" exit "));
    stated.map_or(0, |(_, code)| code.parse().expect(command))
}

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
    run(shell(&command).current_dir(in_workspace("docs/examples"))).success()
}

fn shell(command: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.env("PSQC", psqc().get_program());
    shell.args(["-c", &format!("psqc() {{ \"$PSQC\" \"$@\"; }}; {command}")]);
    shell
}
