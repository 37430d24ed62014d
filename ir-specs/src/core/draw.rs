//! The DOT form of `core`: a card for each list of statements, with those inside it to its right.

use super::print::Writer;
use super::{Kind, Program, Statement};
use crate::listing;
use crate::picture::{Direction, Picture, Role, Row};

impl Program {
    pub fn to_dot(&self) -> String {
        let mut picture = Picture::new(&listing::title(self, &self.origins), Direction::Right);
        let mut writer = Writer::new(self);
        let mut count = 0;
        // Each list with its card's number, its heading, and the statement that it is inside.
        let mut pending = vec![(count, "program", &self.body, None::<&Statement>)];
        while let Some((card, heading, block, parent)) = pending.pop() {
            let (mut rows, mut quoted) = (Vec::new(), parent.map(|parent| parent.span));
            for (position, statement) in block.iter().enumerate() {
                if quoted.replace(statement.span) != Some(statement.span) {
                    rows.push(Row::Source(
                        statement.span,
                        listing::quote(&self.origins.sources, statement.span),
                    ));
                }
                let mut lines = writer.head(statement);
                let headings: &[&str] = match &statement.kind {
                    Kind::Do(instruction) => {
                        rows.extend(instruction.rows(lines));
                        continue;
                    }
                    Kind::Label(_) | Kind::Goto(_) | Kind::Halt => {
                        rows.extend(lines.into_iter().map(|line| Row::Marked(Role::Control, line)));
                        continue;
                    }
                    Kind::If { then, .. } if then.is_empty() => &["", "then"],
                    Kind::If { .. } => &["then", "else"],
                    Kind::Loop(_) => &["loop"],
                    Kind::Quantify(quantify) => &[quantify.quantifier.name()],
                };
                let last = lines.pop().unwrap_or_default();
                rows.extend(lines.into_iter().map(Row::Code));
                rows.push(Row::Port(format!("row{position}"), last));
                let is_if = matches!(statement.kind, Kind::If { .. });
                for (inner, &heading) in statement.blocks().zip(headings) {
                    if !(is_if && inner.is_empty()) {
                        count += 1;
                        let (from, to) =
                            (format!("list{card}:row{position}"), format!("list{count}"));
                        picture.edge(&from, &to, Role::Plain, "", &[]);
                        pending.push((count, heading, inner, Some(statement)));
                    }
                }
            }
            let role = match parent.map(|parent| &parent.kind) {
                Some(Kind::Quantify(quantify)) => {
                    rows.extend(writer.yields(quantify).into_iter().map(Row::Code));
                    Role::Check
                }
                Some(Kind::Loop(_)) => Role::Control,
                Some(_) => Role::Plain,
                None => Role::Data,
            };
            picture.card(&format!("list{card}"), role, heading, rows);
        }
        picture.finish()
    }
}
