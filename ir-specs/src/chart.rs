//! The dump of an analysis: cards with rows of text and edges between them, as text and as DOT.

use crate::listing::{first_file, on_one_line};
use crate::picture::{Direction, Picture, Role, Row};
use crate::source::Sources;
use std::fmt::{self, Display, Formatter};

#[derive(Clone, Debug)]
pub struct Chart {
    title: String,
    cards: Vec<Card>,
}

#[derive(Clone, Debug, Default)]
pub struct Card {
    pub heading: String,
    pub rows: Vec<String>,
    /// Each to a card by its position, with a label that may be empty.
    pub edges: Vec<(usize, String)>,
}

impl Chart {
    pub fn new(what: &str, sources: &Sources, cards: Vec<Card>) -> Self {
        Self { title: format!("{what} of {}", first_file(sources)), cards }
    }

    pub fn to_dot(&self) -> String {
        let mut picture = Picture::new(&self.title, Direction::Right);
        for (position, Card { heading, rows, edges }) in self.cards.iter().enumerate() {
            let id = format!("card{position}");
            picture.card(&id, Role::Data, heading, rows.iter().cloned().map(Row::Code).collect());
            for (target, label) in edges {
                picture.edge(&id, &format!("card{target}"), Role::Plain, label, &[]);
            }
        }
        picture.finish()
    }
}

impl Display for Chart {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "// {}", self.title)?;
        for Card { heading, rows, edges } in &self.cards {
            writeln!(f, "\n{}", on_one_line(heading))?;
            rows.iter().try_for_each(|row| writeln!(f, "  {}", on_one_line(row)))?;
            for (target, label) in edges {
                let label = if label.is_empty() { String::new() } else { format!("  ({label})") };
                writeln!(
                    f,
                    "  -> {}",
                    on_one_line(&(self.cards[*target].heading.clone() + &label))
                )?;
            }
        }
        Ok(())
    }
}
