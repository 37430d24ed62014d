//! What salsa computes again after a change, and what it does not.

use driver::database::{self, Build, Database};
use passes::settings::Settings;
use std::sync::{Arc, Mutex};

#[test]
fn a_new_bound_repeats_neither_parsing_nor_type_checking() {
    let executed = Arc::new(Mutex::new(Vec::new()));
    let log = executed.clone();
    let db = Database::observed(move |query| {
        log.lock().unwrap().push(query.split('(').next().unwrap().to_owned())
    });
    let text = include_str!("../../../docs/examples/find.psq");
    let project =
        driver::input::from_texts(&db, vec![("find.psq".into(), text.into())], Default::default())
            .unwrap();
    let queries = |settings: Settings| {
        assert!(database::aig(&db, Build::new(&db, project, settings)).program.is_some());
        std::mem::take(&mut *executed.lock().unwrap())
    };
    let stages = ["aig", "netlist", "oneloop", "cfg", "core_after_passes", "lowered"];
    assert_eq!(queries(Settings::default()), [&stages[..], &["check", "parse"]].concat());
    assert_eq!(queries(Settings { width: 8, ..Settings::default() }), stages);
    assert_eq!(queries(Settings { array_size: 3, ..Settings::default() }), stages);
    assert_eq!(queries(Settings::default()), [""; 0]);
}
