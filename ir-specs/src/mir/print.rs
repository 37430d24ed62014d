//! The text form of `mir`, with source lines in the margin.

use super::notation::Notation;
use super::*;
use crate::core::print::write_lines;
use crate::listing;
use std::fmt::{self, Display, Formatter};

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "// {}", self.title())?;
        let mut notation = Notation::new(self);
        let mut heading: Vec<String> = self.sites.keys().map(|site| notation.site(site)).collect();
        let is_used_global = |&one: &Register| {
            self[one].scope == Scope::Global && !notation.registers[one].is_empty()
        };
        let globals = self.registers.keys().filter(is_used_global);
        heading.extend(globals.map(|global| format!("{};", notation.declaration(global))));
        if !heading.is_empty() {
            writeln!(f, "\n{}", heading.join("\n"))?;
        }
        for (id, function) in &self.functions {
            let mark = listing::mark(f.alternate(), Some(function.span));
            writeln!(f, "\n{mark}{} {{", notation.signature(id))?;
            let is_local = |one: &Register| {
                self[*one].scope != Scope::Global
                    && !function.parameters.contains(one)
                    && function.result != Some(*one)
            };
            let locals = self.registers_of(id).into_iter().filter(is_local);
            let locals: Vec<_> =
                locals.map(|one| format!("{};", notation.declaration(one))).collect();
            write_lines(f, None, 0, &locals)?;
            notation.block(f, &function.body, 0, &mut 0)?;
            writeln!(f, "}}")?;
        }
        Ok(())
    }
}

impl Program {
    pub(super) fn title(&self) -> String {
        format!("mir of {}, at width {}", listing::first_file(&self.sources), self.width)
    }
}

impl Notation<'_> {
    fn site(&mut self, id: SiteId) -> String {
        let site = &self.program[id];
        let element = site.element.map_or("bytes".into(), |one| self.program.layout_name(one));
        let what = match &site.lifetime {
            Lifetime::Static(extents) => format!("static {element}{}", self.extents(extents)),
            Lifetime::Code => "code".into(),
            Lifetime::Frame(_) => format!("frame {element}"),
            Lifetime::Temporary => format!("temporary {element}"),
            Lifetime::Heap => format!("heap {element}"),
            Lifetime::Forever if site.is_growing => format!("growing {element}"),
            Lifetime::Forever => format!("lasting {element}"),
        };
        let census =
            site.census.as_ref().filter(|census| !census.births.is_empty()).map(|census| {
                let births = census.births.iter().try_fold(0u64, |all, &one| all.checked_add(one?));
                let count = births.map_or("any number".into(), |count| format!("at most {count}"));
                format!("  // {count}{}", if census.escapes { ", escapes" } else { "" })
            });
        let access = if site.is_read_only { "read-only " } else { "" };
        let class = site.class.map(|class| format!(" of class {class}")).unwrap_or_default();
        format!("site {}: {access}{what}{class};{}", self.sites[id], census.unwrap_or_default())
    }

    fn extents(&mut self, extents: &[Expr]) -> String {
        extents.iter().map(|&extent| format!("[{}]", self.text(extent))).collect()
    }

    fn declaration(&self, register: Register) -> String {
        format!("{} {}", self.program[register].ty, self.registers[register])
    }

    pub(super) fn signature(&self, id: FunctionId) -> String {
        let function = &self.program[id];
        let parameters: Vec<_> =
            function.parameters.iter().map(|&one| self.declaration(one)).collect();
        let result = function.result.map(|result| format!(" -> {}", self.declaration(result)));
        format!(
            "fn {}({}){}",
            self.functions[id],
            parameters.join(", "),
            result.unwrap_or_default()
        )
    }

    /// The lines of a statement up to its first block, without the brace.
    pub(super) fn head(&mut self, statement: &Statement) -> Vec<String> {
        let line = self.line(&statement.kind);
        self.after_lets(line)
    }

    /// The lines that end the last block of a statement.
    pub(super) fn tail(&mut self, statement: &Statement) -> Vec<String> {
        let line = match &statement.kind {
            Kind::Quantify(quantify) => format!("yield {};", self.text(quantify.value)),
            Kind::Clause(clause) if !clause.setup.is_empty() => {
                format!("yield {};", self.text(clause.holds))
            }
            _ => return Vec::new(),
        };
        self.after_lets(line)
    }

    fn after_lets(&mut self, line: String) -> Vec<String> {
        self.lets.drain(..).chain([line]).collect()
    }

    /// The blocks of a statement that are shown, each with the words that lead to it.
    pub(super) fn blocks<'s>(&self, kind: &'s Kind) -> Vec<(String, &'s [Statement])> {
        let headings = match kind {
            Kind::If { then, otherwise, .. } if otherwise.is_empty() || then.is_empty() => {
                return vec![("then".into(), if then.is_empty() { otherwise } else { then })];
            }
            Kind::If { .. } => vec!["then".into(), "else".into()],
            Kind::Clause(clause) if clause.setup.is_empty() => Vec::new(),
            Kind::Dispatch(dispatch) => {
                let arms =
                    dispatch.arms.iter().map(|(site, _)| format!("case @{}", self.sites[*site]));
                arms.chain(["else".into()]).collect()
            }
            _ => vec!["body".into()],
        };
        headings.into_iter().zip(kind.blocks().into_iter().map(|block| &block[..])).collect()
    }

    fn line(&mut self, kind: &Kind) -> String {
        let program = self.program;
        let target = kind.written().next().map(|target| format!("{} = ", self.registers[target]));
        let line = match *kind {
            Kind::Assign(_, value) | Kind::Evaluate(value) => format!("{};", self.text(value)),
            Kind::Havoc(..) => "nondet();".into(),
            Kind::Float(ref float) => {
                let operands = [&float.operands, float.rounding.as_slice()].concat();
                format!("{}({});", float.operation.name(), self.list(&operands))
            }
            Kind::Assume(holds) => format!("assume({});", self.text(holds)),
            Kind::Check { ref check, holds, .. } => {
                format!("check {} ({});", check.event.name(), self.text(holds))
            }
            Kind::If { condition, ref then, ref otherwise } => {
                let word = if then.is_empty() && !otherwise.is_empty() { "unless" } else { "if" };
                format!("{word} ({})", self.text(condition))
            }
            Kind::Loop(_) => "loop".into(),
            Kind::Label(label) => format!("{}:", self.labels[label]),
            Kind::Goto(label) => format!("goto {};", self.labels[label]),
            Kind::Halt => "halt;".into(),
            Kind::Quantify(ref quantify) => {
                let [low, high] = [quantify.low, quantify.high].map(|bound| self.text(bound));
                let index = &self.registers[quantify.index];
                format!("{} ({index}) [{low} .. {high}]", quantify.fold.name())
            }
            Kind::Call(ref call) => {
                let arguments = self.list(&call.arguments);
                let entry = if call.is_entry { "entry " } else { "" };
                format!("{entry}{}({arguments});", self.functions[call.function])
            }
            Kind::Dispatch(ref dispatch) => format!("dispatch ({})", self.text(dispatch.pointer)),
            Kind::Push(register, depth) => {
                let depth = self.text(depth);
                format!("push({}, {depth});", self.registers[register])
            }
            Kind::Pop(_, depth) => format!("pop({});", self.text(depth)),
            Kind::Enter(ref name, _) => format!("// enter {}", listing::on_one_line(name)),
            Kind::Leave => "// leave".into(),
            Kind::Allocate(ref allocate) => {
                let extents = self.extents(&allocate.extents);
                let site = &self.sites[allocate.site];
                format!("allocate({site}{extents}, {});", allocate.contents)
            }
            Kind::Reset(pointer, contents) => format!("reset({}, {contents});", self.text(pointer)),
            Kind::Overwrite(pointer, _) => format!("overwrite({});", self.text(pointer)),
            Kind::Epoch(epoch) => format!("epoch({epoch});"),
            Kind::Release(pointer) => format!("release({});", self.text(pointer)),
            Kind::ReleaseAll(site, _) => format!("release_all({});", self.sites[site]),
            Kind::Free { pointer, is_partial, .. } => {
                format!("free{}({});", if is_partial { "?" } else { "" }, self.text(pointer))
            }
            Kind::Store(ref place, value) => {
                format!("{} = {};", self.access(place), self.text(value))
            }
            Kind::Copy(ref transfer, ref from, _) => {
                let (to, from) = (self.access(&transfer.to), self.access(from));
                format!("copy({to}, {from}, {});", self.text(transfer.bytes))
            }
            Kind::Fill(ref transfer, byte) => {
                format!(
                    "fill({}, {});",
                    self.access(&transfer.to),
                    self.list(&[byte, transfer.bytes])
                )
            }
            Kind::FindLeaks(ref search) => format!("find_leaks({});", self.list(&search.roots)),
            Kind::Clause(ref clause) => {
                let word = match clause.kind {
                    ClauseKind::Requires => "requires",
                    ClauseKind::Ensures => "ensures",
                    ClauseKind::Invariant => "invariant",
                };
                match clause.setup.is_empty() {
                    true => format!("{word} ({});", self.text(clause.holds)),
                    false => word.into(),
                }
            }
            Kind::Summarise(_) => "summary".into(),
            Kind::Snapshot(_, ref kept) => {
                let kept: Vec<&str> = kept.iter().map(|&one| &*self.registers[one]).collect();
                format!("snapshot({});", kept.join(", "))
            }
            Kind::Past(snapshot, _) => format!("old ({})", self.registers[snapshot]),
            Kind::Warn { span, ref message, .. } => {
                format!("// line {}: {}", program.sources.line(span), listing::on_one_line(message))
            }
        };
        target.unwrap_or_default() + &line
    }

    /// `margin` is the source line that was shown last.
    fn block(
        &mut self,
        f: &mut Formatter<'_>,
        block: &[Statement],
        depth: usize,
        margin: &mut u32,
    ) -> fmt::Result {
        for statement in block {
            let (mut lines, blocks) = (self.head(statement), self.blocks(&statement.kind));
            let is_dispatch = matches!(statement.kind, Kind::Dispatch(_));
            if let (Some(last), Some((heading, _))) = (lines.last_mut(), blocks.first()) {
                *last += &if is_dispatch { format!(" {heading} {{") } else { " {".into() };
            }
            let line = self.program.sources.line(statement.span);
            f.write_str(&listing::mark(f.alternate(), Some(statement.span)))?;
            write_lines(
                f,
                (std::mem::replace(margin, line) != line).then_some(line),
                depth,
                &lines,
            )?;
            for (position, (heading, inner)) in blocks.iter().enumerate() {
                if position > 0 {
                    write_lines(f, None, depth, &[format!("}} {heading} {{")])?;
                }
                self.block(f, inner, depth + 1, margin)?;
            }
            write_lines(f, None, depth + 1, &self.tail(statement))?;
            if !blocks.is_empty() {
                write_lines(f, None, depth, &["}"])?;
            }
        }
        Ok(())
    }
}

impl Display for Contents {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Zero => "zero",
            Self::Arbitrary(_) => "nondet",
            Self::Unset => "unset",
        })
    }
}
