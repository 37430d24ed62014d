//! The DOT form of `cfg`. A block where a step starts is blue, and an edge that ends a step is dashed.

use super::print::name;
use super::{Edge, Program};
use crate::core::print::Code;
use crate::listing;
use crate::picture::{Direction, Picture, Role};

impl Program {
    pub fn to_dot(&self) -> String {
        let mut picture = Picture::new(&listing::title(self, &self.origins), Direction::Down);
        picture.set(&[("ranksep", "0.3"), ("nodesep", "0.4")]);
        let mut code = Code::new(&self.terms, &self.origins);
        for block in self.blocks_in_order() {
            let (role, mut heading) = match self.graph[block].starts_step {
                true => (Role::Data, format!("{}: a step starts", name(block))),
                false => (Role::Plain, name(block)),
            };
            if self.successors(block).next().is_none() {
                heading += " (the run finishes)";
            }
            picture.card(&name(block), role, &heading, self.rows(&mut code, block, ""));
            for (edge, next) in self.successors(block) {
                let (role, text) = match edge {
                    Edge::Always => (Role::Plain, ""),
                    Edge::True => (Role::Input, "true"),
                    Edge::False => (Role::Control, "false"),
                };
                let style = if self.graph[next].starts_step { "dashed" } else { "solid" };
                picture.edge(&name(block), &name(next), role, text, &[("style", style)]);
            }
        }
        picture.finish()
    }
}
