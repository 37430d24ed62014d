//! The memory that a C harness fills: the entry's arguments, and variables that no file defines.

use super::c::literal;
use super::{Replay, runs};
use ir_specs::ast::{
    ExprKind, FloatType, Initial, Length, Program, StmtKind, Type, TypeId, Variable,
};
use ir_specs::source::Span;
use verify::InputValue;

/// Where the integers of one name lie in an object.
#[derive(Clone)]
struct Column {
    name: String,
    offset: u64,
    /// For each array around them, outermost first, its length and the bytes of an element.
    dimensions: Vec<(u64, u64)>,
}

/// The function that runs in place of `main`, if the run needs one.
pub(super) fn start(replay: &mut Replay) -> Option<String> {
    let program = replay.program;
    let entry = &program[replay.entry];
    let body = if program.main == Some(replay.entry) {
        command_line(replay)?
    } else if entry.parameters.iter().any(|&parameter| program[parameter].name == "this") {
        replay.caveat(format!(
            "the harness cannot make an object for `{}`, so call it yourself",
            entry.name
        ));
        return None;
    } else {
        let mut text = String::new();
        let arguments = (entry.parameters.iter().enumerate()).map(|(position, &parameter)| {
            argument(replay, &program[parameter], position, &mut text)
        });
        let arguments = arguments.collect::<Vec<_>>().join(", ");
        format!("{text}  {}({arguments});\n  return 0;\n", entry.name)
    };
    Some(format!("\nPSQC_DEFINE(int, __wrap_main, (void)) {{\n{body}}}\n"))
}

/// Definitions of the `extern` variables, and what gives them their values before the run.
pub(super) fn undefined_variables(replay: &mut Replay) -> String {
    let program = replay.program;
    let mut text = String::new();
    for &statement in &program.startup {
        let StmtKind::Declare(id, Initial::Arbitrary) = program[statement].kind else { continue };
        let Variable { name, ty, span, .. } = &program[id];
        if matches!(&**name, "stdin" | "stdout" | "stderr") || name.contains(':') {
            continue;
        }
        let (object, bytes) = (format!("psqc_variable_{name}"), size(replay, *ty).max(1));
        let stores = fill(replay, &object, Column::whole(name), *ty, *span);
        text += &format!(
            "\nchar {object}[{bytes}] __asm__(\"{name}\") __attribute__((weak, aligned));\n\
             __attribute__((constructor(101))) static void psqc_set_{name}(void) {{\n{stores}}}\n"
        );
    }
    text
}

/// Calls `main` with as many arguments as the run has, all empty.
fn command_line(replay: &mut Replay) -> Option<String> {
    let program = replay.program;
    let main = &program[replay.entry];
    let StmtKind::Scope(statements) = &program[main.body?].kind else { return None };
    let StmtKind::Declare(count, Initial::Value(any)) = program[*statements.first()?].kind else {
        return None;
    };
    // No program can write what the front end gives `argc`: an input under the variable's own name.
    if program[any].kind != ExprKind::Arbitrary(program[count].name.clone()) {
        return None;
    }
    let count = take(replay, &program[count].name, program[count].span)?.value.word().signed();
    Some(format!(
        "  int psqc_main(int, char **) __asm__(\"__real_main\");\n  \
         char **words = (char **)__builtin_calloc({count}ul + 1, sizeof *words);\n  \
         for (long at = 0; words && at < {count} && at < 1000000; at++) words[at] = (char *)\"\";\n  \
         return psqc_main({count}, words);\n"
    ))
}

/// The expression for a parameter. The statements that prepare it are added to `text`.
fn argument(
    replay: &mut Replay,
    parameter: &Variable,
    position: usize,
    text: &mut String,
) -> String {
    let (program, count) = (replay.program, replay.array_size);
    let Variable { name, ty, span, .. } = parameter;
    let object = format!("psqc_argument{position}");
    let mut allocate = |object: &str, bytes: u64, stores: String| {
        *text += &format!("  char *{object} = (char *)__builtin_calloc(1, {bytes});\n{stores}");
    };
    let written = written_type(program, *span);
    let element = match program[*ty] {
        Type::Pointer(element) | Type::Array(element, _) => element,
        Type::Record(_) => {
            let stores = fill(replay, &object, Column::whole(name), *ty, *span);
            allocate(&object, size(replay, *ty), stores);
            return format!("*({written} *){object}");
        }
        Type::Float(FloatType { bits: 80, .. }) => return "0".into(),
        ref scalar => {
            let input = take(replay, name, *span);
            let number = input.map_or(0, |input| super::queue(&[input])[0].0);
            return match scalar {
                Type::Float(own) => format!("psqc_float{}({})", own.bits, literal(number)),
                _ => format!("({written})({})", literal(number)),
            };
        }
    };
    let bytes = size(replay, element);
    if let Type::Pointer(inner) = program[element] {
        let row = size(replay, inner);
        let rows =
            Column::whole(&format!("{name}[]")).within(count, count * row).within(count, row);
        let stores = fill(replay, &format!("{object}_rows"), rows, inner, *span);
        allocate(&format!("{object}_rows"), count * count * row, stores);
        // Each row is an object of its own, so that a sanitizer sees its ends.
        let (row, copy) = (count * row, "__builtin_memcpy(__builtin_malloc");
        let stores = format!(
            "  for (long at = 0; at < {count}; at++)\n    \
             ((void **){object})[at] = {copy}({row}), {object}_rows + at * {row}, {row});\n"
        );
        allocate(&object, count * bytes, stores);
    } else {
        let stores =
            fill(replay, &object, Column::whole(name).within(count, bytes), element, *span);
        allocate(&object, count * bytes, stores);
    }
    match written.strip_suffix('&') {
        Some(referent) => format!("*({referent} *){object}"),
        None => format!("PSQC_POINTER({object})"),
    }
}

/// The type that stands before the parameter named at `name`, where that is a plain one.
fn written_type(program: &Program, name: Span) -> String {
    let before = &program.sources.files[name.file()].text[..name.range().start];
    let written = before.rsplit(['(', ',']).next().unwrap_or_default();
    let words: Vec<&str> = written.split_whitespace().filter(|&word| word != "register").collect();
    let is_plain = |c: char| c.is_alphanumeric() || "_:&".contains(c);
    match !words.is_empty() && words.iter().all(|word| word.chars().all(is_plain)) {
        true => words.join(" "),
        false => "long long".to_owned(),
    }
}

/// The statements that set each integer of `column`, which is of type `ty`, in `object`.
fn fill(replay: &mut Replay, object: &str, column: Column, ty: TypeId, declared: Span) -> String {
    let program = replay.program;
    match program[ty] {
        Type::Array(element, length) => {
            let column = column.within(elements(replay, length), size(replay, element));
            fill(replay, object, column, element, declared)
        }
        Type::Record(record) => {
            let fields = program[record].fields.iter().filter(|field| field.bit_field.is_none());
            let stores = fields.map(|field| {
                let dot = if field.name.is_empty() { "" } else { "." };
                let name = format!("{}{dot}{}", column.name, field.name);
                let column =
                    Column { name, offset: column.offset + field.offset, ..column.clone() };
                fill(replay, object, column, field.ty, declared)
            });
            stores.collect()
        }
        Type::Bool | Type::Integer(_) | Type::Float(FloatType { bits: ..=64, .. }) => {
            let Some(input) = take(replay, &column.name, declared) else { return String::new() };
            let (bytes, mut text, mut index) = (size(replay, ty), String::new(), 0);
            let (row, is_packed) =
                column.dimensions.last().map_or((1, false), |&(row, step)| (row, step == bytes));
            for (word, count) in runs(&input) {
                let number = literal(word.resize(128, input.ty.scalar.is_signed()).signed());
                let end = index + count;
                while index < end && !word.is_zero() {
                    let together = if is_packed { (row - index % row).min(end - index) } else { 1 };
                    let offset = column.offset_of(index);
                    text += &format!(
                        "  psqc_set({object}, {offset}, {bytes}, {together}, {number});\n"
                    );
                    index += together;
                }
                index = end;
            }
            text
        }
        _ => String::new(),
    }
}

/// Removes the input of that name that belongs to the variable declared at `declared`.
fn take(replay: &mut Replay, name: &str, declared: Span) -> Option<InputValue> {
    let inputs = replay.inputs.get_mut(name)?;
    let position = inputs.iter().position(|input| input.span == declared).unwrap_or(0);
    (!inputs.is_empty()).then(|| inputs.remove(position))
}

fn size(replay: &Replay, ty: TypeId) -> u64 {
    let program = replay.program;
    match program[ty] {
        Type::Integer(integer) => integer.bytes.into(),
        Type::Float(float) => float.bytes.into(),
        Type::Pointer(_) => program.pointer_bytes.into(),
        Type::Array(element, length) => elements(replay, length) * size(replay, element),
        Type::Record(record) => program[record].bytes,
        Type::Unmodelled { bytes, .. } => bytes,
        _ => 1,
    }
}

fn elements(replay: &Replay, length: Length) -> u64 {
    if let Length::Fixed(length) = length { length } else { replay.array_size }
}

impl Column {
    fn whole(name: &str) -> Self {
        Self { name: name.to_owned(), offset: 0, dimensions: Vec::new() }
    }

    fn within(mut self, length: u64, element_bytes: u64) -> Self {
        self.dimensions.push((length.max(1), element_bytes));
        self
    }

    fn offset_of(&self, mut index: u64) -> u64 {
        self.dimensions.iter().rev().fold(self.offset, |offset, &(length, bytes)| {
            let position = index % length;
            index /= length;
            offset + position * bytes
        })
    }
}
