//! The text form of `oneloop`, laid out as in the paper: declarations, an init list, and one next
//! list with an assignment for each variable.

use super::{Location, Program, Step};
use crate::listing::{self, QUOTE_LENGTH};
use crate::origin::CheckId;
use crate::term::notation::Precedence;
use crate::term::print::{Group, Inline, Printer};
use crate::term::{Node, Term, Var};
use crate::value::Scalar;
use cranelift_entity::PrimaryMap;
use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "// {}\n", listing::title(self, &self.origins))?;
        let mut printer = Printer::new(&self.terms);
        let names = Names::new(self, &mut printer);
        let group = printer.group(self.steps.values().flat_map(|s| self.shown(s)), Inline::LISTING);
        let writer = Writer { program: self, printer, names, group };
        writer.declarations(f)?;
        writer.init_list(f)?;
        writer.next_list(f)
    }
}

/// What a dump names besides the variables.
pub(super) struct Names {
    /// After the source line where each step begins.
    pub(super) locations: PrimaryMap<Location, String>,
    /// The checks that can fail.
    pub(super) checks: BTreeMap<CheckId, String>,
    pc: String,
    notdone: String,
    /// The value of `pc` once the run has finished.
    done: String,
    /// Its value once a check has failed or an assumption has blocked the run.
    stopped: String,
}

impl Names {
    pub(super) fn new(program: &Program, printer: &mut Printer) -> Self {
        let (names, all_checks) = (&mut printer.names, program.origins.check_names());
        let lines = program.steps.values().map(|step| program.origins.sources.line(step.span));
        let locations = lines.map(|line| names.identifier(&format!("L{line}"))).collect();
        let failures = program.steps.values().flat_map(|step| step.failures.keys());
        let checks = failures.map(|&check| (check, all_checks[check].clone())).collect();
        let [pc, notdone, done, stopped] =
            ["pc", "notdone", "done", "stopped"].map(|name| names.identifier(name));
        Self { locations, checks, pc, notdone, done, stopped }
    }
}

impl Program {
    /// The terms of a step that dumps show, each with whether it is signed.
    pub(super) fn shown(&self, step: &Step) -> Vec<(Term, bool)> {
        let updates = (step.updates.iter())
            .map(|(&variable, &next)| (next, self.terms[variable].ty.scalar.is_signed()));
        let conditions = step.jumps.values().chain(step.failures.values()).chain([&step.finishes]);
        updates.chain(conditions.map(|&condition| (condition, true))).collect()
    }
}

struct Writer<'a> {
    program: &'a Program,
    printer: Printer<'a>,
    names: Names,
    group: Group,
}

/// What a variable becomes at each location that changes it.
type Cases = Vec<(Location, String)>;

impl Writer<'_> {
    fn declarations(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { program, printer, names, .. } = self;
        let declare = |variable| listing::declaration(printer, variable, &program.narrowed);
        for &primary in program.primaries.values() {
            writeln!(f, "primary {};", declare(primary))?;
        }
        for register in program.registers() {
            writeln!(f, "{};", declare(register))?;
        }
        for (&check, name) in &names.checks {
            let message = listing::on_one_line(&program.origins.checks[check].message);
            writeln!(f, "output bool {name};  // {message}")?;
        }
        writeln!(f, "bool {};\nenum {{", names.notdone)?;
        let width = names.locations.values().map(String::len).max().unwrap_or(0) + 1;
        for (location, step) in &program.steps {
            let quote = program.origins.sources.summary(step.span, QUOTE_LENGTH);
            writeln!(f, "  {:width$}  // {quote}", format!("{},", names.locations[location]))?;
        }
        writeln!(f, "  {}, {}\n}} {};\n", names.done, names.stopped, names.pc)
    }

    fn init_list(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { program, printer, names, .. } = self;
        let zeros = program.registers().into_iter().map(|register| {
            let ty = &program.terms[register].ty;
            let zero = if ty.scalar == Scalar::Bool { "false" } else { "0" };
            let zero = if ty.is_array() { format!("{{{zero}, ...}}") } else { zero.to_owned() };
            format!("{} = {zero};", printer.name(register))
        });
        let outputs = names.checks.values().map(|name| format!("{name} = false;"));
        writeln!(f, "@dotogether {{  // init-list")?;
        let mut line = String::new();
        for assignment in zeros.chain(outputs) {
            if !line.is_empty() && line.len() + assignment.len() > 90 {
                writeln!(f, " {}", std::mem::take(&mut line))?;
            }
            line = line + " " + &assignment;
        }
        if !line.is_empty() {
            writeln!(f, " {line}")?;
        }
        let entry = &names.locations[program.entry()];
        writeln!(f, "  {} = {entry}; {} = true;\n}}", names.pc, names.notdone)
    }

    fn next_list(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { program, printer, names, .. } = self;
        let Names { pc, notdone, done, stopped, .. } = names;
        let mut updates: BTreeMap<Var, Cases> = BTreeMap::new();
        let mut failures: BTreeMap<CheckId, Cases> = BTreeMap::new();
        for (location, step) in &program.steps {
            for (&variable, &next) in &step.updates {
                let next = self.arm(next, program.terms[variable].ty.scalar.is_signed());
                updates.entry(variable).or_default().push((location, next));
            }
            for (&check, &fails) in &step.failures {
                failures.entry(check).or_default().push((location, self.arm(fails, true)));
            }
        }
        writeln!(f, "while ({notdone}) @dotogether {{  // next-list")?;
        self.group.lets().try_for_each(|line| writeln!(f, "  {line}"))?;
        for (variable, cases) in updates {
            self.assignment(f, printer.name(variable), cases, printer.name(variable))?;
        }
        for (check, cases) in failures {
            self.assignment(f, &names.checks[&check], cases, "false")?;
        }
        let jumps = program.steps.iter().map(|(location, step)| (location, self.next_pc(step)));
        self.assignment(f, pc, jumps.collect(), pc)?;
        writeln!(f, "  {notdone} = {pc} != {done} && {pc} != {stopped};\n}}")
    }

    fn assignment(
        &self,
        f: &mut Formatter<'_>,
        target: &str,
        cases: Cases,
        otherwise: &str,
    ) -> fmt::Result {
        let mut arms: Vec<String> = (cases.into_iter())
            .map(|(at, value)| {
                format!("({} == {}) ? {value}", self.names.pc, self.names.locations[at])
            })
            .collect();
        arms.push(otherwise.to_owned());
        writeln!(f, "  {target} = {};", join_arms(&arms, 3 + target.chars().count().min(30)))
    }

    fn next_pc(&self, step: &Step) -> String {
        let (terms, names) = (&self.program.terms, &self.names);
        let jumps = step.jumps.iter().map(|(&to, &taken)| (taken, &names.locations[to]));
        let mut exits: Vec<(Term, &String)> = jumps.chain([(step.finishes, &names.done)]).collect();
        exits.retain(|&(taken, _)| terms.as_truth(taken) != Some(false));
        // Where one exit is always taken, the last needs no condition.
        let is_total = match exits[..] {
            [(only, _)] => terms.as_truth(only) == Some(true),
            [(a, _), (b, _)] => terms[a] == Node::Not(b) || terms[b] == Node::Not(a),
            _ => false,
        };
        let last = exits.pop_if(|_| is_total).map_or(&names.stopped, |(_, target)| target);
        let mut arms: Vec<String> = (exits.iter())
            .map(|&(taken, target)| format!("{} ? {target}", self.arm(taken, true)))
            .collect();
        arms.push(last.clone());
        if exits.is_empty() { last.clone() } else { format!("({})", join_arms(&arms, 16)) }
    }

    fn arm(&self, term: Term, signed: bool) -> String {
        self.printer.text(&self.group, term, signed).within(Precedence::Implies)
    }
}

/// The arms of a conditional, on one line if they fit, and otherwise each after `margin` spaces.
fn join_arms(arms: &[String], margin: usize) -> String {
    let fits = margin + arms.iter().map(|arm| arm.len() + 3).sum::<usize>() < 96;
    arms.join(&if fits { " : ".to_owned() } else { format!("\n{:margin$}: ", "") })
}
