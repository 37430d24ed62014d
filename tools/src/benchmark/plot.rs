//! The times of the proofs as SVG: one panel for each program, with both axes logarithmic.

use super::{Answer, Row, Tool};

const COLUMNS: usize = 5;
/// A panel's width and height, and the room around it.
const PANEL: (f64, f64) = (150.0, 130.0);
const MARGIN: (f64, f64) = (52.0, 52.0);
const COLOURS: [&str; 3] = ["#0072b2", "#d55e00", "#009e73"];
/// The powers of ten of the seconds that the vertical axis spans.
const DECADES: std::ops::RangeInclusive<i32> = -2..=2;

pub(super) fn plot(tools: &[Tool], rows: &[Row]) -> String {
    let proofs: Vec<&Row> = rows.iter().filter(|row| row.defect.is_none()).collect();
    let panels: Vec<&[&Row]> = proofs.chunk_by(|a, b| a.program.name == b.program.name).collect();
    let (across, down) = (PANEL.0 + MARGIN.0, PANEL.1 + MARGIN.1);
    let width = across * COLUMNS as f64 + 30.0;
    let height = down * panels.len().div_ceil(COLUMNS) as f64 + MARGIN.1;
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' \
         font-family='sans-serif' font-size='11'>\n<rect width='100%' height='100%' fill='white'/>\n\
         <text x='{}' y='18'>Wall time of a proof by size. A cross marks no answer.</text>\n",
        MARGIN.0
    );
    for (place, (tool, colour)) in tools.iter().zip(COLOURS).enumerate() {
        let x = 2.0 * across + 70.0 * place as f64;
        svg += &format!("<text x='{x}' y='18' fill='{colour}'>● {}</text>\n", tool.name);
    }
    for (place, rows) in panels.into_iter().enumerate() {
        let x = MARGIN.0 + across * (place % COLUMNS) as f64;
        let y = MARGIN.1 + down * (place / COLUMNS) as f64;
        svg += &format!("<g transform='translate({x} {y})'>\n{}</g>\n", panel(rows, tools.len()));
    }
    svg + "</svg>\n"
}

fn panel(rows: &[&Row], tools: usize) -> String {
    let (width, height) = PANEL;
    let [least, most] = [rows[0], rows[rows.len() - 1]].map(|row| (row.size as f64).ln());
    let x = |size: u64| width * ((size as f64).ln() - least) / (most - least).max(1e-9);
    let (bottom, top) = (f64::from(*DECADES.start()), f64::from(*DECADES.end()));
    let y = |seconds: f64| height * (top - seconds.log10().clamp(bottom, top)) / (top - bottom);
    let mut svg = format!("<text y='-9' font-weight='bold'>{}</text>\n", rows[0].program.name);
    for seconds in DECADES.map(|decade| 10_f64.powi(decade)) {
        svg += &format!(
            "<path d='M0 {0:.1}H{width}' stroke='#ddd'/>\
             <text x='-6' y='{0:.1}' dy='4' text-anchor='end'>{seconds} s</text>\n",
            y(seconds)
        );
    }
    let mut free = f64::MIN;
    for size in rows.iter().map(|row| row.size) {
        let half = 3.5 * size.to_string().len() as f64 + 2.0;
        if x(size) - half > free {
            free = x(size) + half;
            let (x, y) = (x(size), height + 16.0);
            svg += &format!("<text x='{x:.1}' y='{y}' text-anchor='middle'>{size}</text>\n");
        }
    }
    for (tool, colour) in COLOURS.into_iter().enumerate().take(tools).rev() {
        let mut line = String::new();
        for row in rows {
            let Some(attempt) = &row.attempts[tool] else { continue };
            let (x, y) = (x(row.size), y(attempt.cost.wall));
            if attempt.answer == Answer::Right {
                line += &format!("{x:.1},{y:.1} ");
                svg += &format!("<circle cx='{x:.1}' cy='{y:.1}' r='2.5' fill='{colour}'/>\n");
            } else {
                svg +=
                    &format!("<path d='M{x:.1} {y:.1}m-3 -3l6 6m0 -6l-6 6' stroke='{colour}'/>\n");
            }
        }
        svg += &format!("<polyline points='{line}' fill='none' stroke='{colour}'/>\n");
    }
    svg
}
