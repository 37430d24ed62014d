//! The DOT form of `oneloop`: a state machine, with a state for each value of `pc`.

use super::Program;
use super::print::Names;
use crate::listing;
use crate::picture::{Direction, Picture, Role, Row};
use crate::term::Term;
use crate::term::print::{Inline, Printer};

impl Program {
    pub fn to_dot(&self) -> String {
        let mut picture = Picture::new(&listing::title(self, &self.origins), Direction::Down);
        picture.set(&[("nodesep", "0.4")]);
        let mut printer = Printer::new(&self.terms);
        let names = Names::new(self, &mut printer);
        picture.node("start", Role::Input, "start", "");
        picture.edge("start", &self.entry().to_string(), Role::Input, "", &[]);
        for (&check, name) in &names.checks {
            picture.node(
                &check.to_string(),
                Role::Check,
                name,
                &self.origins.checks[check].message,
            );
        }
        let can_hold = |condition: Term| self.terms.as_truth(condition) != Some(false);
        if self.steps.values().any(|step| can_hold(step.finishes)) {
            picture.node("done", Role::Input, "done", "");
        }
        for (location, step) in &self.steps {
            let group = printer.group(self.shown(step), Inline::LISTING);
            let mut rows =
                vec![Row::Source(step.span, listing::quote(&self.origins.sources, step.span))];
            rows.extend(group.lets().map(|line| Row::Marked(Role::Plain, line)));
            rows.extend(step.updates.iter().map(|(&variable, &next)| {
                let next = printer.text(&group, next, self.terms[variable].ty.scalar.is_signed());
                Row::Code(format!("{} = {};", printer.name(variable), next.text))
            }));
            picture.card(&location.to_string(), Role::Data, &names.locations[location], rows);
            let jumps = step.jumps.iter().map(|(to, &taken)| (to.to_string(), Role::Data, taken));
            let failures =
                step.failures.iter().map(|(to, &fails)| (to.to_string(), Role::Check, fails));
            let exits = jumps.chain(failures).chain([("done".into(), Role::Input, step.finishes)]);
            for (to, role, condition) in exits.filter(|&(.., condition)| can_hold(condition)) {
                let text = match self.terms.as_truth(condition) {
                    Some(_) => String::new(),
                    None => printer.text(&group, condition, true).text,
                };
                picture.edge(&location.to_string(), &to, role, &text, &[]);
            }
        }
        picture.finish()
    }
}
