//! The harness for Java: the class `Verifier`, whose `main` makes the entry's arguments by
//! reflection, under the names that the front end gives their parts.

use super::{Replay, queue, quoted_path};
use ir_specs::origin::CheckKind;
use ir_specs::value::{Scalar, Type, Value};
use std::collections::{BTreeMap, VecDeque};
use verify::InputValue;

const CLASS: &str = include_str!("Verifier.java");
const NONDET_OBJECT: &str = "  public static <T> T nondetObject(Class<T> type, ObjectFactory<T> f) { return f.createObject(); }\n";
/// A string constant holds 65,535 bytes.
const RUNS_IN_A_STRING: usize = 1000;

pub(super) fn harness(replay: &mut Replay) -> String {
    let program = replay.program;
    let entry = &program[replay.entry];
    let home = &program.sources.files[entry.span.file()].text;
    let texts = program.sources.files.values().map(|file| &file.text);
    let imported = texts.flat_map(|text| declared(text, "import")).find_map(|name| {
        let name = name.strip_prefix("static ").unwrap_or(name).trim();
        let package = name
            .split_once(".Verifier")
            .filter(|(_, rest)| rest.is_empty() || rest.starts_with('.'));
        package
            .map(|(package, _)| package)
            .or(name.strip_suffix(".*").filter(|name| name.ends_with("sv_benchmarks")))
    });
    let own_package = declared(home, "package").next();
    let [package, own_package] = [imported.or(own_package), own_package]
        .map(|package| package.map_or(String::new(), |package| format!("{package}.")));

    let (class, method) = entry.name.rsplit_once('.').unwrap_or(("", &entry.name));
    let class = format!(
        "{own_package}{}",
        class.strip_prefix(&own_package).unwrap_or(class).replace('.', "$")
    );
    let parameters = entry.parameters.iter().map(|&parameter| &program[parameter].name);
    let mut steps = String::new();
    cut_strings(replay);
    let is_given = |name: &String| {
        let root = name.split(['.', '[']).next().unwrap_or_default();
        name.starts_with("nondet") || parameters.clone().any(|parameter| parameter == root)
    };
    for (name, inputs) in replay.inputs.extract_if(.., |name, _| is_given(name)) {
        for runs in queue(&inputs).chunks(RUNS_IN_A_STRING) {
            let runs = runs.iter().map(|&(number, count)| match count {
                1 => number.to_string(),
                _ => format!("{number}*{count}"),
            });
            steps += &format!(
                "    give({}, \"{}\");\n",
                string(&name),
                runs.collect::<Vec<_>>().join(" ")
            );
        }
    }
    // The rest are results of the library, or locals without a value, which javac lets no run read.
    replay.inputs.retain(|name, _| name.ends_with("()"));
    let names: String = parameters.map(|name| format!(", {}", string(name))).collect();
    steps += &format!("    start({}, {}{names});", string(&class), string(method));

    if replay.kind() == Some(CheckKind::Overflow) {
        replay.caveat("Java wraps without a word when a number overflows");
    }
    let files = replay.files.iter().filter(|file| !format!("/{file}").ends_with("/Verifier.java"));
    let files: Vec<String> = files.map(|file| quoted_path(file)).collect();
    // javac wants a public class in a file of its name.
    let command = format!(
        "d=$(mktemp -d) && cp {} \"$d/Verifier.java\" && javac -nowarn -encoding UTF-8 -d \"$d\" \
         \"$d/Verifier.java\" {} && java -ea -Xss256m -cp \"$d\" {}",
        quoted_path(&replay.path),
        files.join(" "),
        super::quoted(&format!("{package}Verifier")),
    );
    let package = package.strip_suffix('.').map(|package| format!("package {package};\n\n"));
    let class = CLASS.replace("/* MAXSIZE */ 0", &replay.array_size.to_string());
    let class = class.replace("    /* the run */", &steps);
    // That interface is a file of SV-COMP's, which only such a program has.
    let has_factory = program.sources.files.values().any(|file| file.text.contains("nondetObject"));
    let class = class.replace("  /* more */\n", if has_factory { NONDET_OBJECT } else { "" });
    format!("{}\n{}{class}", replay.header(&command), package.unwrap_or_default())
}

/// Leaves just the characters of each string whose length is an input. The model has room for more,
/// may keep the strings of one place in the rows of one array, and has none that nothing reads.
fn cut_strings(replay: &mut Replay) {
    let lengths = replay.inputs.iter().filter_map(|(name, lengths)| {
        let name = name.strip_suffix(".length")?;
        (name == "nondetString()" || name.ends_with(".value"))
            .then(|| (name.to_owned(), lengths.clone()))
    });
    for (name, lengths) in Vec::from_iter(lengths) {
        let mut rows = BTreeMap::<_, VecDeque<Value>>::new();
        for InputValue { ty, span, value, .. } in replay.inputs.remove(&name).unwrap_or_default() {
            let (Value::Array(array), Some(&room)) = (value, ty.dimensions.last()) else {
                continue;
            };
            let starts = (0..ty.length()).step_by(room.max(1) as usize);
            rows.entry(span)
                .or_default()
                .extend(starts.map(|start| array.slice(start as u32, room).into()));
        }
        let strings = lengths.into_iter().map(|length| {
            let count = length.value.word().unsigned() as u64;
            let ty = Type { scalar: Scalar::Unsigned(16), dimensions: vec![count] };
            let value = match rows.get_mut(&length.span).and_then(VecDeque::pop_front) {
                Some(Value::Array(row)) => row.slice(0, count).into(),
                _ => Value::zero(ty.sort()),
            };
            InputValue { ty, value, ..length }
        });
        replay.inputs.insert(name, strings.filter(|string| string.ty.length() > 0).collect());
    }
}

/// What follows `keyword` in each declaration that starts a line, or follows another.
fn declared<'a>(text: &'a str, keyword: &'a str) -> impl Iterator<Item = &'a str> {
    let statements = text.lines().flat_map(|line| line.split_inclusive(';'));
    statements.filter_map(move |statement| {
        let name = statement.trim().strip_prefix(keyword)?.strip_prefix([' ', '\t'])?;
        let is_plain = |c: char| c.is_alphanumeric() || "_$.* ".contains(c);
        Some(name.strip_suffix(';')?.trim()).filter(|name| name.chars().all(is_plain))
    })
}

/// Names hold no control characters, which alone JSON and Java write differently.
fn string(name: &str) -> String {
    serde_json::Value::from(name).to_string()
}
