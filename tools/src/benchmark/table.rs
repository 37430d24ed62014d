//! The results as Markdown.

use super::{Answer, Attempt, Row, Tool};
use std::fmt::Write;

/// One table of the correct programs, and one of the defects.
pub(super) fn tables(tools: &[Tool], rows: &[Row]) -> String {
    let names: String = tools.iter().map(|tool| format!(" {} |", tool.name)).collect();
    let rule = |columns: usize| format!("|{}\n", "---|".repeat(columns + tools.len()));
    let mut text = String::from("## Proofs\n\n");
    text += "Each time is wall / CPU seconds, followed by peak memory.\n\n";
    text += &format!("| Program | Width | Size | Latches | Gates | Levels | Engine |{names}\n");
    text += &rule(7);
    for row in rows.iter().filter(|row| row.defect.is_none()) {
        let circuit = row.circuit.map_or([""; 3].map(String::from), |[before, after]| {
            [0, 1, 2].map(|measure| format!("{} / {}", before[measure], after[measure]))
        });
        let engine = row.attempts.iter().flatten().find_map(|attempt| attempt.engine.as_deref());
        let (program, circuit, engine) = (row.program, circuit.join(" | "), engine.unwrap_or(""));
        let _ = write!(
            text,
            "| {} | {} | {} | {circuit} | {engine} |",
            program.name, program.width, row.size
        );
        text += &cells(row);
    }
    if rows.iter().any(|row| row.defect.is_some()) {
        text += &format!("\n## Defects\n\n| Program | Size | Defect |{names}\n{}", rule(3));
    }
    for row in rows {
        if let Some(defect) = row.defect {
            text +=
                &format!("| {} | {} | {} |{}", row.program.name, row.size, defect.name, cells(row));
        }
    }
    text
}

fn cells(row: &Row) -> String {
    let cells = row.attempts.iter().map(|attempt| attempt.as_ref().map_or(String::new(), cell));
    cells.map(|cell| format!(" {cell} |")).chain(["\n".to_owned()]).collect()
}

pub(super) fn cell(Attempt { answer, cost, .. }: &Attempt) -> String {
    match answer {
        Answer::Right => format!("{:.2} / {:.2}, {} MB", cost.wall, cost.cpu, cost.megabytes),
        Answer::Wrong => "**wrong**".to_owned(),
        Answer::Timeout => format!("over {:.0} s", cost.wall),
        Answer::None => "no answer".to_owned(),
    }
}
