//! The invariants that each entry of a table keeps by itself.

use crate::ast::*;
use crate::source::Span;
use crate::stage::{Invalid, ensure};
use crate::word::MAX_WIDTH;
use petgraph::algo::toposort;
use petgraph::graph::{DiGraph, NodeIndex};

/// No size or offset is larger, so that sums of them cannot overflow.
const MOST_BYTES: u64 = 1 << 60;

pub(super) fn validate(program: &Program) -> Result<(), Invalid> {
    ensure!(matches!(program.pointer_bytes, 4 | 8), "a pointer has 4 or 8 bytes");
    validate_types(program)?;
    let placed = |span: Span| program.sources.contains(span);
    let has_function = |function: &FunctionId| program.functions.is_valid(*function);
    ensure!(
        program
            .script
            .iter()
            .chain(&program.main)
            .chain(&program.annotated)
            .chain(program.launchers.iter().flat_map(<[_; 2]>::from))
            .all(has_function),
        "the entry is not declared"
    );
    for (function, reliance) in &program.reliances {
        let is_sound = function.iter().all(has_function) && reliance.span.is_none_or(placed);
        ensure!(is_sound, "an assumption refers to something that does not exist");
    }
    let is_global =
        |&one: &VariableId| program.variables.get(one).is_some_and(|own| own.owner.is_none());
    ensure!(program.external.iter().all(is_global), "an external variable is no global");
    let exists = |part: Child| match part {
        Child::Statement(statement) => program.statements.is_valid(statement),
        Child::Expression(expression) => program.expressions.is_valid(expression),
    };
    ensure!(
        program.startup.iter().all(|&statement| exists(Child::Statement(statement))),
        "the startup code refers to something that does not exist"
    );
    for (id, variable) in &program.variables {
        let is_sound = placed(variable.span)
            && program.types.is_valid(variable.ty)
            && variable.owner.iter().all(has_function);
        ensure!(is_sound, "{id} refers to something that does not exist");
        ensure!(is_alignment(variable.alignment), "{id} has an impossible alignment");
    }
    for (id, function) in &program.functions {
        let is_sound = placed(function.span)
            && function.body.is_none_or(|body| exists(Child::Statement(body)))
            && function.postconditions.iter().all(|&clause| exists(Child::Expression(clause)));
        ensure!(is_sound, "{id} refers to something that does not exist");
        let result = program.types.get(function.result);
        ensure!(
            !matches!(result, None | Some(Type::Array(..) | Type::Exact)),
            "{id} has an impossible result"
        );
        for &parameter in &function.parameters {
            let is_own = |variable: &Variable| {
                variable.owner == Some(id) && program[variable.ty] != Type::Exact
            };
            ensure!(
                program.variables.get(parameter).is_some_and(is_own),
                "{parameter} cannot be a parameter of {id}"
            );
        }
    }
    for (id, statement) in &program.statements {
        let has_label = |label: LabelId| program.labels.is_valid(label);
        let has_names = match statement.kind {
            StmtKind::Declare(variable, _) => program.variables.is_valid(variable),
            StmtKind::Label(label) | StmtKind::Goto(label) => has_label(label),
            StmtKind::Switch { ref cases, default, .. } => {
                has_label(default) && cases.iter().all(|case| has_label(case.label))
            }
            StmtKind::Snapshot(snapshot) => program.snapshots.is_valid(snapshot),
            _ => true,
        };
        let has_parts = program.children(Child::Statement(id)).into_iter().all(exists);
        ensure!(
            placed(statement.span) && has_names && has_parts,
            "{id} refers to something that does not exist"
        );
    }
    for (id, expression) in &program.expressions {
        let has_names = match expression.kind {
            ExprKind::Variable(variable) | ExprKind::Quantified { index: variable, .. } => {
                program.variables.is_valid(variable)
            }
            ExprKind::FunctionAddress(function) | ExprKind::Call(Callee::Function(function), _) => {
                has_function(&function)
            }
            ExprKind::Old(snapshot, _) => program.snapshots.is_valid(snapshot),
            _ => true,
        };
        let has_parts = program.children(Child::Expression(id)).into_iter().all(exists);
        ensure!(
            placed(expression.span)
                && program.types.is_valid(expression.ty)
                && has_names
                && has_parts,
            "{id} refers to something that does not exist"
        );
    }
    Ok(())
}

fn is_alignment(alignment: Option<u64>) -> bool {
    alignment.is_none_or(|bytes| bytes.is_power_of_two() && bytes <= MOST_BYTES)
}

fn validate_types(program: &Program) -> Result<(), Invalid> {
    // An edge leads from each type to one that it holds by value.
    let mut holds = DiGraph::<(), ()>::new();
    program.types.keys().for_each(|_| _ = holds.add_node(()));
    let node = |ty: TypeId| NodeIndex::new(ty.as_u32() as usize);
    for (id, record) in &program.records {
        ensure!(record.bytes <= MOST_BYTES, "{id} is too large");
        ensure!(is_alignment(record.alignment), "{id} has an impossible alignment");
        for field in &record.fields {
            let bits = match program.types.get(field.ty) {
                Some(Type::Integer(integer)) => Some(u64::from(integer.bytes) * 8),
                Some(Type::Bool) => Some(8),
                other => other.map(|_| 0),
            };
            let end = field.bit_field.map_or(0, |bits| u64::from(bits.low) + u64::from(bits.width));
            ensure!(
                field.offset <= record.bytes && Some(end) <= bits,
                "`{}` of {id} is impossible",
                field.name
            );
        }
    }
    for (id, ty) in &program.types {
        let (is_possible, parts) = match *ty {
            Type::Integer(IntegerType { bits, bytes, .. }) => {
                (bytes <= MAX_WIDTH / 8 && (1..=bytes * 8).contains(&bits), Vec::new())
            }
            Type::Float(FloatType { bits, bytes }) => (
                crate::float::Format::of(bits).is_some()
                    && (bits / 8..=MAX_WIDTH / 8).contains(&bytes),
                Vec::new(),
            ),
            Type::Pointer(target) => (target < id, Vec::new()),
            Type::Array(element, Length::Computed(length)) => {
                (element < id && program.expressions.is_valid(length), vec![element])
            }
            Type::Array(element, _) => (element < id, vec![element]),
            Type::Record(record) => match program.records.get(record) {
                Some(record) => (true, record.fields.iter().map(|field| field.ty).collect()),
                None => (false, Vec::new()),
            },
            Type::Unmodelled { bytes, .. } => (bytes <= MOST_BYTES, Vec::new()),
            Type::Void | Type::Bool | Type::Word | Type::Exact | Type::Function => {
                (true, Vec::new())
            }
        };
        ensure!(is_possible, "{id} is impossible");
        parts.into_iter().for_each(|part| _ = holds.add_edge(node(id), node(part), ()));
    }
    ensure!(toposort(&holds, None).is_ok(), "a record holds itself");
    Ok(())
}
