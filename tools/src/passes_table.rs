//! The tables of `--list-passes` and `--stats`.

use passes::registry::{self, When};
use verify::{CircuitSize, Report};

pub(crate) fn list() -> String {
    let rows = registry::all().into_iter().map(|pass| {
        let when = match pass.when {
            When::Required => "always",
            When::Default => "by default",
            When::Optimising => "with --step region",
            When::OnRequest => "with --add-pass",
        };
        [pass.name, pass.stage().name(), when, pass.summary].map(str::to_owned)
    });
    table(["pass", "stage", "runs", "what it does"], rows)
}

pub(crate) fn statistics(report: &Report) -> String {
    let passes = report.records.iter().map(|record| {
        let is_lowering = record.name == record.stage.name();
        let sizes: Vec<String> =
            record.size.iter().map(|(what, count)| format!("{what} {count}")).collect();
        [
            record.stage.name().to_owned(),
            if is_lowering { "(lowering)" } else { record.name }.to_owned(),
            format!("{:7.1}", record.time.as_secs_f64() * 1e3),
            sizes.join(", "),
        ]
    });
    let circuit = |when: &str, CircuitSize { latches, gates, levels }| {
        let sizes = format!("latches {latches}, gates {gates}, levels {levels}");
        ["abc".to_owned(), format!("{when} reductions"), String::new(), sizes]
    };
    let reductions = (report.reduction.iter()).flat_map(|reduction| {
        [circuit("before", reduction.before), circuit("after", reduction.after)]
    });
    table(["stage", "pass", "     ms", "size"], passes.chain(reductions))
}

fn table(header: [&str; 4], rows: impl Iterator<Item = [String; 4]>) -> String {
    let rows: Vec<[String; 4]> = [header.map(str::to_owned)].into_iter().chain(rows).collect();
    let [a, b, c] = [0, 1, 2].map(|at| rows.iter().map(|row| row[at].len()).max().unwrap_or(0));
    rows.iter().map(|[w, x, y, z]| format!("{w:a$}  {x:b$}  {y:c$}  {z}\n")).collect()
}
