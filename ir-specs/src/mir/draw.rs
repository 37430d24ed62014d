//! The DOT form of `mir`: a card for each list of statements, with those inside it to its right.

use super::notation::Notation;
use super::{Kind, Program, Statement};
use crate::listing;
use crate::picture::{Direction, Picture, Role, Row};

impl Program {
    pub fn to_dot(&self) -> String {
        let mut picture = Picture::new(&self.title(), Direction::Right);
        let (mut notation, mut count) = (Notation::new(self), self.functions.len());
        // Each list with its card's number, its heading, and the statement that it is inside.
        let functions = self.functions.iter().enumerate().rev().map(|(card, (id, function))| {
            (card, notation.signature(id), &function.body[..], None::<&Statement>)
        });
        let mut pending: Vec<_> = functions.collect();
        while let Some((card, heading, block, parent)) = pending.pop() {
            let (mut rows, mut quoted) = (Vec::new(), parent.map(|parent| parent.span));
            for (position, statement) in block.iter().enumerate() {
                if quoted.replace(statement.span) != Some(statement.span) {
                    rows.push(Row::Source(
                        statement.span,
                        listing::quote(&self.sources, statement.span),
                    ));
                }
                let mut lines = notation.head(statement);
                let (last, port) = (lines.pop().unwrap_or_default(), format!("row{position}"));
                rows.extend(lines.into_iter().map(Row::Code));
                let (from, blocks) =
                    (format!("list{card}:{port}"), notation.blocks(&statement.kind));
                rows.push(match statement.kind {
                    _ if !blocks.is_empty() => Row::Port(port, last),
                    Kind::Call(ref call) => {
                        let (to, style) = (call.function.as_u32(), [("style", "dashed")]);
                        picture.edge(&from, &format!("list{to}"), Role::Control, "", &style);
                        Row::Port(port, last)
                    }
                    Kind::Check { .. } | Kind::Clause(_) => Row::Marked(Role::Check, last),
                    Kind::Havoc(..) | Kind::Assume(_) => Row::Marked(Role::Input, last),
                    Kind::Label(_) | Kind::Goto(_) | Kind::Halt => Row::Marked(Role::Control, last),
                    _ => Row::Code(last),
                });
                for (heading, inner) in blocks {
                    picture.edge(&from, &format!("list{count}"), Role::Plain, "", &[]);
                    pending.push((count, heading, inner, Some(statement)));
                    count += 1;
                }
            }
            rows.extend(parent.into_iter().flat_map(|parent| notation.tail(parent)).map(Row::Code));
            let role = match parent.map(|parent| &parent.kind) {
                Some(Kind::Quantify(_) | Kind::Clause(_)) => Role::Check,
                Some(Kind::Loop(_)) => Role::Control,
                Some(_) => Role::Plain,
                None => Role::Data,
            };
            picture.card(&format!("list{card}"), role, &heading, rows);
        }
        picture.finish()
    }
}
