//! The harness for C and C++.
//!
//! It defines functions under assembler names, so it need not repeat their declared types. It is a
//! unit of its own, unless it must see the program's declarations: then it includes the entry's file.

use super::{Replay, c_objects, fill, queue, quoted, quoted_path};
use front::DataModel;
use ir_specs::ast::{Callee, Child, ExprId, ExprKind, FunctionId, Language, StmtKind, Type};
use ir_specs::origin::CheckKind;
use ir_specs::value::Scalar;
use std::collections::{BTreeMap, BTreeSet};
use verify::InputValue;

const SUPPORT: &str = include_str!("support.c");

const ERRORS: [&str; 2] = ["reach_error", "__VERIFIER_error"];
const ASSUMPTIONS: [&str; 4] =
    ["__VERIFIER_assume", "__CPROVER_assume", "__ESBMC_assume", "assume"];
const ASSERTIONS: [&str; 4] = ["__VERIFIER_assert", "__CPROVER_assert", "__ESBMC_assert", "assert"];

pub(super) fn harness(replay: &mut Replay) -> String {
    let program = replay.program;
    let is_cpp = program.language == Language::Cpp;
    let is_main = program.main == Some(replay.entry);
    let home = program.sources.files[program[replay.entry].span.file()].name.clone();
    let home = if replay.files.contains(&home) { home } else { replay.files[0].clone() };
    let included = (is_cpp || !is_main).then_some(home);

    follow_gcc_argument_order(replay);
    let mut body = verification_functions(replay, included.is_some());
    body += &library_functions(replay);
    body += &undefined_functions(replay);
    body += &c_objects::undefined_variables(replay);
    let start = c_objects::start(replay);
    let error =
        ERRORS.iter().find(|name| replay.run.check.message == format!("`{name}` is called"));
    // The call is the failure, whatever the program's own definition goes on to do.
    let watch = error.filter(|_| !is_cpp).map(|name| format!("PSQC_WATCH({name})\n"));

    let mut words = vec![if is_cpp { "g++" } else { "gcc" }.to_owned()];
    words.extend(flags(replay));
    words.extend(watch.as_ref().map(|_| "-finstrument-functions".to_owned()));
    words.extend(start.as_ref().map(|_| "-Wl,--wrap=main".to_owned()));
    let command = build(replay, words.join(" "), included.as_deref());
    let header = replay.header(&command);
    format!("{header}\n{SUPPORT}\n{body}{}{}", watch.unwrap_or_default(), start.unwrap_or_default())
}

/// The command that builds the program and its harness with `compiler`, and runs it.
fn build(replay: &Replay, compiler: String, included: Option<&str>) -> String {
    let source = |file: &str, like: &str| {
        let is_cpp = front::language_of(like.as_ref()) == Ok(Language::Cpp);
        format!("-x {} {}", if is_cpp { "c++" } else { "c" }, quoted_path(file))
    };
    let spelled = |flags: &[front::Flag]| -> Vec<String> {
        flags.iter().flat_map(front::Flag::words).map(|word| quoted(&word)).collect()
    };
    let own = replay.options.flags_of(included.unwrap_or(&replay.files[0]));
    let (mut steps, mut words) = (vec!["d=$(mktemp -d)".to_owned()], spelled(&own));
    let others = replay.files.iter().filter(|file| Some(file.as_str()) != included);
    for (number, file) in others.enumerate() {
        let flags = replay.options.flags_of(file);
        if flags != own || included.is_some() {
            let (flags, source) = (spelled(&flags).join(" "), source(file, file));
            steps.push(format!("{compiler} {flags} -c {source} -o \"$d/{number}.o\""));
            words.push(format!("-x none \"$d/{number}.o\""));
        } else {
            words.push(source(file, file));
        }
    }
    words.extend(included.map(|file| format!("-include {}", quoted_path(file))));
    words.push(source(&replay.path, included.unwrap_or_default()));
    steps.push(format!("{compiler} {} -o \"$d/replay\"", words.join(" ")));
    steps.join(" && ") + " && \"$d/replay\""
}

fn flags(replay: &mut Replay) -> Vec<String> {
    let sanitizer = match replay.kind() {
        Some(CheckKind::Overflow) => "signed-integer-overflow,float-cast-overflow",
        Some(CheckKind::DivZero) => "integer-divide-by-zero",
        Some(CheckKind::Shift) => "shift",
        Some(CheckKind::Bounds | CheckKind::Pointer) => "address,bounds,null",
        Some(CheckKind::Leak) => "address",
        _ => "",
    };
    let mut flags = vec!["-g -w -fpermissive".to_owned(), fill::choose(replay).to_owned()];
    flags.push(match sanitizer {
        "" => "-fwrapv".to_owned(),
        _ => format!("-fsanitize={sanitizer} -fno-sanitize-recover=all"),
    });
    // A function that the run does not call needs no definition.
    flags.push("-no-pie -Wl,--wrap=malloc,--unresolved-symbols=ignore-all".to_owned());
    let options = replay.options;
    flags.extend((options.data_model == DataModel::Ilp32).then(|| "-m32".to_owned()));
    if replay.program.expressions.values().any(|value| matches!(value.kind, ExprKind::Float { .. }))
    {
        flags.push("-msse2 -mfpmath=sse -frounding-math -Wl,--no-as-needed -lm".to_owned());
    }
    if let Some(label) = &options.error_label {
        replay.caveat(format!("coming to the label `{label}` does not stop a real program"));
    }
    flags
}

/// The functions that psqc knows without a definition. They are weak, so the program's own win.
fn verification_functions(replay: &mut Replay, is_included: bool) -> String {
    let program = replay.program;
    let defined = program.functions.values().filter(|function| {
        is_included && function.body.is_some_and(|body| program[body].span != function.span)
    });
    let defined: BTreeSet<&str> = defined.map(|function| &*function.name).collect();
    let mut text = String::new();
    for name in replay.words().iter().filter(|name| !defined.contains(name.as_str())) {
        let (kind, mangled_parameters): (_, &[&str]) = match name.as_str() {
            name if ERRORS.contains(&name) => ("ERROR", &["v"]),
            name if ASSUMPTIONS.contains(&name) => ("ASSUMPTION", &["i", "b"]),
            name if ASSERTIONS.contains(&name) => ("ASSERTION", &["i", "b"]),
            front::COVER => ("COVER", &["i", "b"]),
            _ if name.starts_with("__VERIFIER_nondet_") || name.starts_with("nondet_") => {
                let Some(inputs) = replay.inputs.remove(&format!("{name}()")).or_else(|| {
                    let is_called = |kind: &ExprKind| matches!(kind, ExprKind::Arbitrary(call) if call.strip_suffix("()") == Some(name));
                    let is_pointer = name.ends_with("pointer") || name.ends_with("pchar");
                    (is_pointer || program.expressions.values().any(|value| is_called(&value.kind))).then(Vec::new)
                }) else {
                    continue;
                };
                text += &values(name, &inputs);
                (input_macro(replay, name, &inputs), &["v"])
            }
            _ => continue,
        };
        text += &format!("PSQC_{kind}({name}, {name})\n");
        if program.language == Language::Cpp {
            for parameters in mangled_parameters {
                let truth = if *parameters == "b" { "_OF_BOOL" } else { "" };
                text +=
                    &format!("PSQC_{kind}{truth}({name}, _Z{}{name}{parameters})\n", name.len());
            }
        }
    }
    text
}

/// The macro that defines the function `name`, which gives `inputs`.
fn input_macro(replay: &mut Replay, name: &str, inputs: &[InputValue]) -> &'static str {
    match inputs.first().map(|input| input.ty.scalar) {
        Some(Scalar::Float(32)) => "FLOAT",
        Some(Scalar::Float(64)) => "DOUBLE",
        Some(Scalar::Float(_)) => {
            replay.caveat(format!(
                "`{name}` returns a `long double`, and the harness lacks its values"
            ));
            "INPUT"
        }
        _ => "INPUT",
    }
}

/// The functions of the C library that psqc lets give any value.
fn library_functions(replay: &mut Replay) -> String {
    let mut text = String::new();
    for name in ["rand", "random", "time", "getchar"] {
        let calls = replay.inputs.extract_if(.., |call, _| {
            call.split_once('(').is_some_and(|(callee, _)| callee.trim_end() == name)
        });
        let inputs: Vec<InputValue> = calls.flat_map(|(_, inputs)| inputs).collect();
        if !inputs.is_empty() {
            text += &format!("{}PSQC_{}\n", values(name, &inputs), name.to_uppercase());
        }
    }
    text
}

/// The program's own functions that have no body.
fn undefined_functions(replay: &mut Replay) -> String {
    let program = replay.program;
    let callee = |value: ExprId| match program[value].kind {
        ExprKind::Call(Callee::Function(function), _) | ExprKind::FunctionAddress(function) => {
            Some(function).filter(|&function| program[function].body.is_none())
        }
        _ => None,
    };
    let used: BTreeSet<FunctionId> = program.expressions.keys().filter_map(callee).collect();
    let discarded = program.statements.values().filter_map(|statement| match statement.kind {
        StmtKind::Evaluate(value) => callee(unconverted(replay, value)),
        _ => None,
    });
    let discarded: BTreeSet<FunctionId> = discarded.collect();
    let mut text = String::new();
    for id in used {
        let function = &program[id];
        let inputs = replay.inputs.remove(&format!("{}()", function.name)).unwrap_or_default();
        let name = &function.name;
        if discarded.contains(&id) && queue(&inputs).iter().any(|&(number, _)| number != 0) {
            replay.caveat(format!("a call of `{name}` whose result is not used takes a value too"));
        }
        let label =
            format!("{}_{}", name.replace(|c: char| !c.is_alphanumeric(), "_"), id.as_u32());
        let is_record = matches!(program[function.result], Type::Record(_));
        let file = &program.sources.files[function.span.file()].text;
        let rest = file[function.span.range().end..].split_once(';').map(|(rest, _)| rest);
        text += &values(&label, &inputs);
        text += &match rest {
            // The symbol depends on the parameters' types, which only the declaration has.
            Some(rest) if program.language == Language::Cpp => format!(
                "PSQC_RESULT(&{name}) {name}{rest} {{ return {}; }}\n",
                match is_record {
                    true => "{}".to_owned(),
                    false if let Type::Float(own) = program[function.result] => {
                        format!("psqc_float{}(PSQC_NEXT({label}))", own.bits.min(64))
                    }
                    false => format!("(PSQC_RESULT(&{name}))PSQC_NEXT({label})"),
                }
            ),
            _ if is_record => {
                replay.caveat(format!("`{name}` returns a struct, and the harness lacks it"));
                continue;
            }
            _ => format!("PSQC_{}({label}, {name})\n", input_macro(replay, name, &inputs)),
        };
    }
    text
}

/// psqc evaluates arguments from the left, and gcc on x86 from the right. That matters where one
/// function gives several arguments of a call.
fn follow_gcc_argument_order(replay: &mut Replay) {
    let program = replay.program;
    let source = |value: ExprId| match &program[value].kind {
        ExprKind::Arbitrary(name) => Some(name.clone()),
        &ExprKind::Call(Callee::Function(function), _) if program[function].body.is_none() => {
            Some(format!("{}()", program[function].name))
        }
        _ => None,
    };
    let sources_under = |value: ExprId| {
        program.descendants(Child::Expression(value)).filter_map(|part| match part {
            Child::Expression(part) => source(part),
            Child::Statement(_) => None,
        })
    };
    for call in program.expressions.values() {
        let ExprKind::Call(_, arguments) = &call.kind else { continue };
        if arguments.len() < 2 {
            continue;
        }
        let mut counts: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (position, &argument) in arguments.iter().enumerate() {
            sources_under(argument).for_each(|name| counts.entry(name).or_default().push(position));
        }
        for (name, positions) in counts.into_iter().filter(|(_, at)| at[0] != at[at.len() - 1]) {
            let Some(inputs) = replay.inputs.get_mut(&name) else { continue };
            let is_here = |input: &InputValue| call.span.contains(input.span);
            let places: Vec<usize> = (0..inputs.len()).filter(|&at| is_here(&inputs[at])).collect();
            for places in places.chunks_exact(positions.len()) {
                let mut moved: Vec<_> = places
                    .iter()
                    .zip(&positions)
                    .map(|(&at, by)| (by, inputs[at].clone()))
                    .collect();
                moved.sort_by_key(|&(&position, _)| std::cmp::Reverse(position));
                places.iter().zip(moved).for_each(|(&at, (_, input))| inputs[at] = input);
            }
            if !places.is_empty() {
                let place = replay.place(call.span);
                replay.caveat(format!(
                    "it takes the arguments at {place} from the right, as gcc does on x86"
                ));
            }
        }
    }
}

fn unconverted(replay: &Replay, mut value: ExprId) -> ExprId {
    while let ExprKind::Convert(inner) = replay.program[value].kind {
        value = inner;
    }
    value
}

/// The queue `label`, as pairs of a value and how often it comes.
fn values(label: &str, inputs: &[InputValue]) -> String {
    let pairs: Vec<String> = queue(inputs)
        .iter()
        .map(|&(number, count)| format!("{{{}, {count}}},", literal(number)))
        .collect();
    let rows: String = pairs.chunks(6).map(|row| format!("  {}\n", row.join(" "))).collect();
    format!(
        "\nstatic struct psqc_run psqc_values_{label}[] = {{\n{rows}  {{0, -1}}\n}};\nPSQC_QUEUE({label})\n"
    )
}

/// The low 64 bits of `number`, as a `long long`.
pub(super) fn literal(number: i128) -> String {
    match number as i64 {
        i64::MIN => "-9223372036854775807 - 1".to_owned(),
        number => number.to_string(),
    }
}
