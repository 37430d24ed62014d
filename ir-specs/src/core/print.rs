//! The text form of `core`, with source lines in the margin, and of the instructions that `cfg`
//! shares with it.

use super::{Instruction, Kind, Label, Program, Quantify, Statement, walk};
use crate::listing::{self, indentation};
use crate::origin::{CheckId, Origins};
use crate::picture::{Role, Row};
use crate::source::Span;
use crate::term::print::{Inline, Printer};
use crate::term::{Node, Term, Terms, Var};
use crate::value::Scalar;
use cranelift_entity::PrimaryMap;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display, Formatter};

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "// {}\n", listing::title(self, &self.origins))?;
        let mut writer = Writer::new(self);
        let (mut terms, mut targets) = (Vec::new(), Vec::new());
        for statement in walk(&self.body) {
            match &statement.kind {
                Kind::Do(instruction) => {
                    terms.extend(instruction.terms());
                    targets.extend(instruction.target());
                }
                Kind::If { condition, .. } => terms.push(*condition),
                Kind::Quantify(quantify) => {
                    terms.extend([quantify.low, quantify.high, quantify.value]);
                    targets.extend([quantify.result, quantify.index]);
                }
                Kind::Loop(_) | Kind::Label(_) | Kind::Goto(_) | Kind::Halt => {}
            }
        }
        writer.code.declare(f, terms, targets, &BTreeMap::new())?;
        writer.block(f, &self.body, 0)
    }
}

impl Program {
    /// Each statement's variable or check, by the name that it has down to `netlist`.
    pub fn names_by_statement(&self) -> Vec<(Span, String)> {
        let code = Code::new(&self.terms, &self.origins);
        let mut names = Vec::new();
        for statement in walk(&self.body) {
            match statement.kind {
                Kind::Do(Instruction::Check(check, _)) => {
                    names.push((self.origins.checks[check].span, code.checks[check].clone()));
                }
                Kind::Do(instruction) => {
                    let name = instruction.target().map(|target| code.printer.name(target));
                    names.extend(name.map(|name| (statement.span, name.to_owned())));
                }
                Kind::If { .. } | Kind::Loop(_) => names.push((statement.span, "pc".to_owned())),
                _ => {}
            }
        }
        names
    }
}

/// Turns instructions and conditions into lines: any `let`s that they need, and then themselves.
pub(crate) struct Code<'a> {
    printer: Printer<'a>,
    checks: PrimaryMap<CheckId, String>,
}

impl<'a> Code<'a> {
    pub(crate) fn new(terms: &'a Terms, origins: &Origins) -> Self {
        Self { printer: Printer::new(terms), checks: origins.check_names() }
    }

    /// Declares `targets` and what `terms` read.
    pub(crate) fn declare(
        &self,
        f: &mut Formatter<'_>,
        terms: Vec<Term>,
        targets: Vec<Var>,
        narrowed: &BTreeMap<Var, Scalar>,
    ) -> fmt::Result {
        let read = self.printer.terms.support(terms);
        let variables: BTreeSet<Var> = targets.into_iter().chain(read).collect();
        for &variable in &variables {
            writeln!(f, "{};", listing::declaration(&self.printer, variable, narrowed))?;
        }
        if variables.is_empty() { Ok(()) } else { writeln!(f) }
    }

    pub(crate) fn instruction(&mut self, instruction: Instruction) -> Vec<String> {
        let terms = self.printer.terms;
        let (target, signed) = instruction.target().map_or((String::new(), true), |target| {
            (self.printer.name(target).to_owned(), terms[target].ty.scalar.is_signed())
        });
        match instruction {
            Instruction::Assign(_, value) => {
                self.lines([(value, signed)], |[value]| format!("{target} = {value};"))
            }
            Instruction::Store { index, value, .. } => {
                let index = match terms[index] {
                    Node::Extend { value, .. } | Node::Extract { value, low: 0, .. } => value,
                    _ => index,
                };
                self.lines([(index, false), (value, signed)], |[index, value]| {
                    format!("{target}[{index}] = {value};")
                })
            }
            Instruction::Havoc(..) => vec![format!("{target} = nondet();")],
            Instruction::Assume(holds) => {
                self.condition(holds, |holds| format!("assume({holds});"))
            }
            Instruction::Check(check, holds) => {
                let name = self.checks[check].clone();
                self.condition(holds, |holds| format!("check {name} ({holds});"))
            }
        }
    }

    pub(crate) fn condition(
        &mut self,
        condition: Term,
        line: impl FnOnce(String) -> String,
    ) -> Vec<String> {
        self.lines([(condition, true)], |[condition]| line(condition))
    }

    fn lines<const N: usize>(
        &mut self,
        roots: [(Term, bool); N],
        line: impl FnOnce([String; N]) -> String,
    ) -> Vec<String> {
        let group = self.printer.group(roots, Inline::LISTING);
        let texts = roots.map(|(root, signed)| self.printer.text(&group, root, signed).text);
        group.lets().chain([line(texts)]).collect()
    }
}

impl Instruction {
    /// Its `lines` as rows of a picture, in which checks and inputs stand out.
    pub(crate) fn rows(self, lines: Vec<String>) -> impl Iterator<Item = Row> {
        lines.into_iter().map(move |line| match self {
            Self::Check(..) => Row::Marked(Role::Check, line),
            Self::Havoc(..) | Self::Assume(_) => Row::Marked(Role::Input, line),
            Self::Assign(..) | Self::Store { .. } => Row::Code(line),
        })
    }
}

pub(super) struct Writer<'a> {
    program: &'a Program,
    code: Code<'a>,
    labels: PrimaryMap<Label, String>,
    /// The source line that the margin showed last.
    line: u32,
}

impl<'a> Writer<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let mut code = Code::new(&program.terms, &program.origins);
        let labels =
            program.labels.values().map(|name| code.printer.names.identifier(name)).collect();
        Self { program, code, labels, line: 0 }
    }

    /// The lines of a statement up to its first block, without the brace.
    pub(super) fn head(&mut self, statement: &Statement) -> Vec<String> {
        match &statement.kind {
            Kind::Do(instruction) => self.code.instruction(*instruction),
            Kind::If { condition, then, otherwise } => {
                let word = if then.is_empty() && !otherwise.is_empty() { "unless" } else { "if" };
                self.code.condition(*condition, |condition| format!("{word} ({condition})"))
            }
            Kind::Loop(_) => vec!["loop".to_owned()],
            Kind::Label(label) => vec![format!("{}:", self.labels[*label])],
            Kind::Goto(label) => vec![format!("goto {};", self.labels[*label])],
            Kind::Halt => vec!["halt;".to_owned()],
            Kind::Quantify(quantify) => {
                let Quantify { quantifier, result, index, low, high, .. } = **quantify;
                let [result, index] = [result, index].map(|v| self.code.printer.name(v).to_owned());
                self.code.lines([(low, true), (high, true)], |[low, high]| {
                    format!("{result} = {} ({index}) [{low} .. {high}]", quantifier.name())
                })
            }
        }
    }

    /// The lines that end the body of a quantifier.
    pub(super) fn yields(&mut self, quantify: &Quantify) -> Vec<String> {
        self.code.condition(quantify.value, |value| format!("yield {value};"))
    }

    fn block(&mut self, f: &mut Formatter<'_>, block: &[Statement], depth: usize) -> fmt::Result {
        for statement in block {
            let mut lines = self.head(statement);
            if let (Some(last), Some(_)) = (lines.last_mut(), statement.blocks().next()) {
                last.push_str(" {");
            }
            let line = self.program.origins.sources.line(statement.span);
            let is_new = std::mem::replace(&mut self.line, line) != line;
            f.write_str(&listing::mark(f.alternate(), Some(statement.span)))?;
            write_lines(f, is_new.then_some(line), depth, &lines)?;
            for (position, inner) in
                statement.blocks().filter(|inner| !inner.is_empty()).enumerate()
            {
                if position > 0 {
                    write_lines(f, None, depth, &["} else {"])?;
                }
                self.block(f, inner, depth + 1)?;
            }
            if let Kind::Quantify(quantify) = &statement.kind {
                write_lines(f, None, depth + 1, &self.yields(quantify))?;
            }
            if statement.blocks().next().is_some() {
                write_lines(f, None, depth, &["}"])?;
            }
        }
        Ok(())
    }
}

pub(crate) fn write_lines(
    f: &mut Formatter<'_>,
    mut margin: Option<u32>,
    depth: usize,
    lines: &[impl Display],
) -> fmt::Result {
    lines.iter().try_for_each(|line| {
        let margin = margin.take().map_or(String::new(), |line| line.to_string());
        writeln!(f, "{margin:>4} | {}{line}", indentation(depth))
    })
}
