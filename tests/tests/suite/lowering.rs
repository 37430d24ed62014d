//! The shape of what lowering writes, and its answer to a damaged `ast` or `mir`.

use crate::in_workspace;
use driver::database::{self, Build, Database, Project};
use driver::emit::{Format, render};
use ir_specs::ast::{self, ExprId, StmtId, TypeId};
use ir_specs::core::{self, Kind};
use ir_specs::diagnostic::Severity;
use ir_specs::mir;
use ir_specs::origin::{CheckKind, Event};
use ir_specs::source::Sources;
use ir_specs::stage::Ir;
use ir_specs::term::Sort;
use ir_specs::value::MAX_LENGTH;
use passes::mir::memory::Script;
use passes::registry::AnyProgram;
use passes::settings::{Capacity, Settings};
use psqc_tests::case::cases_under;
use std::path::PathBuf;
use std::sync::Arc;

#[test]
fn a_pointer_without_aliases_costs_nothing() {
    let text =
        "int sum(int *p, int n) { int s = 0; for (int i = 0; i < n; i++) s ^= p[i]; return s; }
                int main(void) { int a[9]; return sum(a, 9); }";
    let core = lowered("sum.c", text, &Settings::default());
    assert_eq!(names(&core), ["a", "n", "s", "i", "rv"]);
    assert_eq!(events(&core), [CheckKind::Bounds, CheckKind::Overflow].map(Event::Failure));
    assert_eq!((core.origins.bounds.depth, core.origins.bounds.heap_objects), (None, None));
}

#[test]
fn exact_arithmetic_that_fits_an_int_stays_one() {
    let text = "void f(int a[], int n) { @post sorted { forall (int k) [0 .. n - 2] { a[k] <= a[k + 1] } } }";
    let core = lowered("sorted.psq", text, &Settings::default());
    assert!(core.terms.nodes().keys().all(|term| core.terms.width(term) <= 32));
}

#[test]
fn a_recursive_call_saves_only_what_is_live() {
    let text = "int f(int n, int dead) { return n <= 0 ? dead : n ^ f(n - 1, 0); } int main() { return f(3, 1); }";
    let core = lowered("live.psq", text, &Settings::default());
    let stacks: Vec<&str> =
        names(&core).into_iter().filter(|name| name.ends_with("_stack")).collect();
    assert_eq!(stacks, ["n_stack"]);
}

#[test]
fn a_condition_without_effects_has_no_branches() {
    let text = "bool f(int a[], int i) { return 0 <= i && (i > 9 || a[i] > 0 -> a[a[i]] > 1); @pre any { true } }";
    let core = lowered("pure.psq", text, &Settings::default());
    assert!(
        core::walk(&core.body)
            .all(|statement| matches!(statement.kind, Kind::Do(_) | Kind::Label(_)))
    );
}

#[test]
fn size_does_not_depend_on_capacities() {
    let text = "void *calloc(unsigned long, unsigned long); void *memset(void *, int, unsigned long);
                struct node { struct node *next; };
                int f(unsigned short n) {
                  int a[n + 1], *b = calloc(n, sizeof *b);
                  memset(a, 0, sizeof a);
                  struct node *list = 0;
                  for (int i = 0; i < n; i++) { struct node *new = calloc(1, sizeof *new); new->next = list; list = new; }
                  return a[0] + b[0];
                }";
    let at = |heap_objects, object_length| {
        let capacity = Capacity { depth: 4, heap_objects, object_length };
        lowered(
            "heap.c",
            text,
            &Settings { capacity, entry: Some("f".into()), ..Settings::default() },
        )
    };
    let (small, large) = (at(100, 100), at(u32::MAX, MAX_LENGTH));
    assert!(core::walk(&large.body).count() <= core::walk(&small.body).count());
    assert!(!events(&large).iter().any(|event| event.name() == "object-too-long"));
    let mut lengths =
        large.terms.variables().values().map(|variable| variable.ty.sort()).map(Sort::length);
    assert!(
        lengths.any(|length| length == u64::from(u32::MAX)),
        "a column has a cell for each node"
    );
}

#[test]
fn a_damaged_ast_is_refused_or_lowered_soundly() {
    let (mut random, mut accepted, mut refused) = (fastrand::Rng::with_seed(1), 0, 0);
    let cases =
        ["tests/cases/memory", "tests/cases/psq"].map(|folder| cases_under(&in_workspace(folder)));
    for (program, sources) in cases.into_iter().flatten().filter_map(|case| checked(case.path)) {
        for _ in 0..25 {
            let mut damaged = ast::Program::clone(&program);
            damage(&mut damaged, &mut random);
            if damaged.validate().is_err() {
                refused += 1;
            } else {
                accepted += u32::from(lowers(AnyProgram::Ast(damaged.into()), &sources));
            }
        }
    }
    assert!(accepted > 100 && refused > 100, "{accepted} accepted, {refused} refused");
}

#[test]
fn a_damaged_mir_is_refused_or_lowered_soundly() {
    let (mut random, mut accepted, mut refused) = (fastrand::Rng::with_seed(1), 0, 0);
    let folders = ["memory", "psq", "contracts"].map(|name| in_workspace("tests/cases").join(name));
    for (program, sources) in
        folders.iter().flat_map(|folder| cases_under(folder)).filter_map(|case| checked(case.path))
    {
        let Ok(program) = passes::ast::lower(&program, &Settings::default()) else { continue };
        for _ in 0..10 {
            let mut damaged = program.clone();
            damage_mir(&mut damaged, &mut random);
            if damaged.validate().is_err() {
                refused += 1;
                continue;
            }
            mir::Machine::new(&damaged, 8, &mut Script::zeros()).run(1000);
            accepted += u32::from(lowers(AnyProgram::Mir(damaged.into()), &sources));
        }
    }
    assert!(accepted > 100 && refused > 100, "{accepted} accepted, {refused} refused");
}

fn damage_mir(program: &mut mir::Program, random: &mut fastrand::Rng) {
    let mut below = |count: usize| random.u32(..count.max(1) as u32);
    let [first, second] = [(); 2].map(|()| mir::Expr::from_u32(below(program.expressions.len())));
    let function = mir::FunctionId::from_u32(below(program.functions.len()));
    let body = &mut program.functions[function].body;
    let [one, other] = [(); 2].map(|()| below(body.len()) as usize);
    match below(5) {
        _ if body.is_empty() || program.expressions.is_empty() => {}
        0 => program.expressions[first].ty = program.expressions[second].ty,
        1 => program.expressions[first].node = program.expressions[second].node.clone(),
        2 => drop(body.remove(one)),
        3 => body.insert(one, body[other].clone()),
        _ => body.swap(one, other),
    }
}

fn damage(program: &mut ast::Program, random: &mut fastrand::Rng) {
    let mut below = |count: usize| random.u32(..count as u32);
    let [first, second] = [(); 2].map(|()| ExprId::from_u32(below(program.expressions.len())));
    let [one, other] = [(); 2].map(|()| StmtId::from_u32(below(program.statements.len())));
    let (ty, unknown) =
        (TypeId::from_u32(below(program.types.len())), below(program.types.len() + 1));
    match below(6) {
        0 => program.expressions[first].ty = TypeId::from_u32(unknown),
        1 => program.expressions[first].kind = program[second].kind.clone(),
        2 => {
            let moved = program[first].clone();
            program.expressions[first] = std::mem::replace(&mut program.expressions[second], moved);
        }
        3 => {
            let moved = program[one].clone();
            program.statements[one] = std::mem::replace(&mut program.statements[other], moved);
        }
        4 => {
            program.types[ty] =
                program.types.get(TypeId::from_u32(unknown)).cloned().unwrap_or(ast::Type::Exact)
        }
        _ => {
            for record in program.records.values_mut() {
                record.fields.iter_mut().for_each(|field| field.offset = below(9).into());
                record.bytes = below(32).into();
            }
        }
    }
}

fn checked(path: PathBuf) -> Option<(Arc<ast::Program>, Sources)> {
    let db = Database::default();
    let project = driver::input::load(&db, &[path], Default::default()).expect("it can be read");
    Some((database::ast(&db, project).program?, project.sources(&db).clone()))
}

/// Whether a valid dump gets as far as `core`. It may be refused, but must not come to a fault.
fn lowers(dump: AnyProgram, sources: &Sources) -> bool {
    let db = Database::default();
    let project = Project::of_dump(&db, sources.clone(), Default::default(), dump.clone());
    let compiled = database::lowered(&db, Build::new(&db, project, Settings::default()));
    let fault = compiled.diagnostics.iter().find(|found| found.severity == Severity::Fault);
    assert!(fault.is_none(), "{fault:?}\n{}", text(&dump));
    compiled.program.as_ref().inspect(|core| assert_eq!(core.validate(), Ok(()))).is_some()
}

fn text(dump: &AnyProgram) -> String {
    String::from_utf8(render(dump, Format::Text).unwrap()).unwrap()
}

fn lowered(name: &str, text: &str, settings: &Settings) -> Arc<core::Program> {
    let (db, files) = (Database::default(), vec![(name.into(), text.into())]);
    let project = driver::input::from_texts(&db, files, Default::default()).unwrap();
    let compiled = database::lowered(&db, Build::new(&db, project, settings.clone()));
    compiled.program.clone().expect("it can be lowered")
}

fn names(core: &core::Program) -> Vec<&str> {
    core.terms.variables().values().map(|variable| &variable.name[..]).collect()
}

fn events(core: &core::Program) -> Vec<Event> {
    core.origins.checks.values().map(|check| check.event).collect()
}
