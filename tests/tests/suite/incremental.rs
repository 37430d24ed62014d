//! What salsa computes again after a change, and what it does not.

use driver::database::{self, Build, Database, Project};
use passes::settings::Settings;
use psqc_tests::command::Scratch;
use std::sync::{Arc, Mutex};

const TRANSLATION: [&str; 2] = ["check", "mir"];
const ANALYSES: [&str; 4] = ["resolved", "inlined", "mir_after_passes", "points_to"];
const MEMORY: [&str; 5] = ["layouts", "memory", "lowered", "core_after_passes", "cfg"];
const CIRCUIT: [&str; 3] = ["oneloop", "netlist", "aig"];

const MAIN: &str =
    "class Main { static void main(int[] a) { assert Other.twice(a.length) != 1; } }";
const OTHER: &str = "class Other { static int twice(int n) { return 2 * n; } }";

/// Two files in an editor, which have been compiled once.
struct Editor {
    db: Database,
    project: Option<Project>,
    scratch: Scratch,
    executed: Arc<Mutex<Vec<String>>>,
}

impl Editor {
    fn new() -> Self {
        let (scratch, executed) = (Scratch::default(), Arc::<Mutex<Vec<String>>>::default());
        let log = executed.clone();
        let db = Database::observed(move |query| {
            log.lock().unwrap().push(query.split('(').next().unwrap().to_owned())
        });
        scratch.write("Other.java", OTHER);
        let mut editor = Self { db, project: None, scratch, executed };
        editor.edit(MAIN);
        editor.expect(|_| {}, &[&["parse"; 2], &TRANSLATION, &ANALYSES, &MEMORY, &CIRCUIT]);
        editor
    }

    fn edit(&mut self, text: &str) {
        let path = self.scratch.directory().join("Main.java");
        let project =
            driver::input::edit(&mut self.db, self.project, &path, text, Default::default());
        self.project = Some(project.unwrap());
    }

    /// Compiles under changed settings, which must execute exactly these queries.
    #[track_caller]
    fn expect(&self, change: impl FnOnce(&mut Settings), queries: &[&[&str]]) {
        let mut settings = Settings::default();
        change(&mut settings);
        let compiled =
            database::aig(&self.db, Build::new(&self.db, self.project.unwrap(), settings));
        assert!(compiled.program.is_some(), "{:?}", compiled.diagnostics);
        let (mut executed, mut expected) =
            (std::mem::take(&mut *self.executed.lock().unwrap()), queries.concat());
        executed.sort();
        expected.sort();
        assert_eq!(executed, expected);
    }
}

#[test]
fn an_edit_parses_only_the_file_that_has_changed() {
    let mut editor = Editor::new();
    editor.edit(MAIN);
    editor.expect(|_| {}, &[]);
    editor.edit(&MAIN.replace("!= 1", "!= 3"));
    editor.expect(|_| {}, &[&["parse"], &TRANSLATION, &ANALYSES, &MEMORY, &CIRCUIT]);
}

#[test]
fn a_new_array_size_or_capacity_repeats_no_analysis_of_calls_or_pointers() {
    let editor = Editor::new();
    editor.expect(|settings| settings.array_size = 3, &[&MEMORY, &CIRCUIT]);
    editor.expect(|settings| settings.capacity.heap_objects = 9, &[&MEMORY, &CIRCUIT]);
    editor.expect(|_| {}, &[]);
}

#[test]
fn a_refinement_starts_at_the_stage_that_it_refines() {
    Editor::new().expect(|settings| settings.refinement.exact_length = 5, &[&CIRCUIT]);
}

#[test]
fn a_new_width_repeats_neither_parsing_nor_type_checking() {
    Editor::new().expect(|settings| settings.width = 8, &[&["mir"], &ANALYSES, &MEMORY, &CIRCUIT]);
}
