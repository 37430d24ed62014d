//! The DOT form of `cfg`. A block where a step starts is blue, and an edge that ends a step is dashed.
//! The path of a run is red, and all else is then grey.

use super::print::name;
use super::{Edge, Path, Program};
use crate::core::print::Code;
use crate::listing;
use crate::picture::{Direction, Picture, Role};

impl Program {
    pub fn to_dot(&self) -> String {
        self.draw(None)
    }

    pub fn to_dot_with(&self, path: &Path) -> String {
        self.draw(Some(path))
    }

    fn draw(&self, path: Option<&Path>) -> String {
        let mut picture = Picture::new(&listing::title(self, &self.origins), Direction::Down);
        picture.set(&[("ranksep", "0.3"), ("nodesep", "0.4")]);
        let mut code = Code::new(&self.terms, &self.origins);
        for block in self.blocks_in_order() {
            let times = |edge| path.and_then(|path| path.taken.get(&(block, edge)).copied());
            let fails = path.is_some_and(|path| path.failure == Some(block));
            let (mut role, mut heading) = match self.graph[block].starts_step {
                true => (Role::Data, format!("{}: a step starts", name(block))),
                false => (Role::Plain, name(block)),
            };
            if fails {
                heading += " (the run fails here)";
            } else if self.successors(block).next().is_none() {
                heading += " (the run finishes)";
            }
            if path.is_some() {
                let is_left = self.successors(block).any(|(edge, _)| times(edge).is_some());
                role = if fails || is_left { Role::Check } else { Role::Plain };
            }
            picture.card(&name(block), role, &heading, self.rows(&mut code, block, ""));
            for (edge, next) in self.successors(block) {
                let (role, text) = match edge {
                    Edge::Always => (Role::Plain, ""),
                    Edge::True => (Role::Input, "true"),
                    Edge::False => (Role::Control, "false"),
                };
                let mut style =
                    vec![("style", if self.graph[next].starts_step { "dashed" } else { "solid" })];
                let (role, text) = match times(edge) {
                    Some(times) => {
                        style.push(("penwidth", "2.5"));
                        (Role::Check, format!("{text} ×{times}"))
                    }
                    None => (if path.is_some() { Role::Plain } else { role }, text.to_owned()),
                };
                picture.edge(&name(block), &name(next), role, &text, &style);
            }
        }
        picture.finish()
    }
}
