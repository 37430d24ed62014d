//! Btor2, from the netlist: words stay words, and arrays stay arrays.
//!
//! A narrowed register is a state of its narrower sort. An array has just enough index bits for
//! its length. Each check is a `bad` property.

use cranelift_entity::SecondaryMap;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::names::UniqueNames;
use ir_specs::netlist::Program;
use ir_specs::term::{INDEX_WIDTH, Node, Sort, Term, Var};
use ir_specs::word::{Operator, Word};
use rustc_hash::FxHashMap;

/// The number of a line.
type Id = u64;

pub(super) fn write(program: &Program) -> Result<String, Diagnostic> {
    let terms = &program.terms;
    let mut writer = Writer {
        program,
        text: format!("; {}\n", program.origins.bounds),
        last: 0,
        shared: FxHashMap::default(),
        variables: FxHashMap::default(),
        values: SecondaryMap::new(),
    };
    let mut names = UniqueNames::default();
    let mut symbol = |variable: Var| names.identifier(&terms[variable].name);
    let states: Vec<(Id, Id)> = program
        .registers
        .keys()
        .map(|&register| writer.state(register, &symbol(register)))
        .collect();
    for input in program.inputs.values() {
        let sort = writer.sort(terms[input.variable].ty.sort());
        let id = writer.line(&format!("input {sort} {}", symbol(input.variable)));
        writer.variables.insert(input.variable, id);
    }
    for term in terms.cone(program.registers.values().chain(program.outputs.values()).copied()) {
        writer.values[term] = writer.term(term)?;
    }
    for ((register, &next), (sort, state)) in program.registers.iter().zip(states) {
        let next = writer.stored(*register, writer.values[next]);
        writer.line(&format!("next {sort} {state} {next}"));
    }
    let checks = program.origins.check_names();
    for (&check, &output) in &program.outputs {
        writer.line(&format!("bad {} {}", writer.values[output], checks[check]));
    }
    if program.outputs.is_empty() {
        let never = writer.constant(false.into());
        writer.line(&format!("bad {never} never"));
    }
    Ok(writer.text)
}

struct Writer<'a> {
    program: &'a Program,
    text: String,
    last: Id,
    /// The lines that need to be written only once.
    shared: FxHashMap<String, Id>,
    /// The value of each input and register, at its own width.
    variables: FxHashMap<Var, Id>,
    values: SecondaryMap<Term, Id>,
}

impl Writer<'_> {
    /// Declares a register that resets to zero, and gives its sort and its state.
    fn state(&mut self, register: Var, symbol: &str) -> (Id, Id) {
        let own = self.program.terms[register].ty.sort();
        // Btor2 cannot extend all the elements of an array, so a memory keeps its own sort.
        let narrowed = self.program.narrowed.get(&register).filter(|_| !own.is_array());
        let stored = narrowed.map_or(own, |scalar| Sort::Bits(scalar.width()));
        let (sort, zero) = (self.sort(stored), self.constant(Word::zero(stored.width())));
        let state = self.line(&format!("state {sort} {symbol}"));
        self.line(&format!("init {sort} {state} {zero}"));
        let value = narrowed.map_or(state, |scalar| {
            self.extend(state, scalar.width(), own.width(), scalar.is_signed())
        });
        self.variables.insert(register, value);
        (sort, state)
    }

    /// The bits of `value` that `register` keeps.
    fn stored(&mut self, register: Var, value: Id) -> Id {
        match self.program.narrowed.get(&register) {
            Some(scalar) if !self.program.terms[register].ty.is_array() => {
                self.slice(value, 0, scalar.width())
            }
            _ => value,
        }
    }

    fn term(&mut self, term: Term) -> Result<Id, Diagnostic> {
        let terms = &self.program.terms;
        let operands: Vec<Id> =
            terms[term].operands().map(|operand| self.values[operand]).collect();
        let sort = terms.sort(term);
        Ok(match terms[term] {
            Node::Constant(word) => self.constant(word),
            Node::Variable(variable) => self.variables[&variable],
            Node::Not(_) => self.apply("not", sort, &operands),
            Node::Binary(operator, ..) => self.apply(keyword(operator), sort, &operands),
            Node::Select(..) => self.apply("ite", sort, &operands),
            Node::Extend { value, width, signed } => {
                self.extend(operands[0], terms.width(value), width, signed)
            }
            Node::Extract { low, width, .. } => self.slice(operands[0], low, width),
            Node::Read(array, _) => {
                let index = self.slice(operands[1], 0, index_width(terms.sort(array)));
                self.apply("read", sort, &[operands[0], index])
            }
            Node::Write(..) => {
                let index = self.slice(operands[1], 0, index_width(sort));
                self.apply("write", sort, &[operands[0], index, operands[2]])
            }
            Node::Fill { value, .. } => self.fill(sort, value)?,
            Node::Quantified { .. } => return Err(inexpressible("a quantifier")),
        })
    }

    /// Btor2 has a constant array only as the initial value of a state, which then never changes.
    fn fill(&mut self, sort: Sort, value: Term) -> Result<Id, Diagnostic> {
        const MOST_WRITES: u64 = 1 << 16;
        let is_constant = self.program.terms.as_constant(value).is_some();
        let (array_sort, value) = (self.sort(sort), self.values[value]);
        let initial = if is_constant { value } else { self.constant(Word::zero(sort.width())) };
        let state = self.line(&format!("state {array_sort}"));
        self.line(&format!("init {array_sort} {state} {initial}"));
        self.line(&format!("next {array_sort} {state} {state}"));
        match sort.length() {
            _ if is_constant => Ok(state),
            length @ ..=MOST_WRITES => Ok((0..length).fold(state, |array, position| {
                let index = self.constant(Word::new(index_width(sort), position.into()));
                self.apply("write", sort, &[array, index, value])
            })),
            _ => Err(inexpressible("filling a large array with a value that is not constant")),
        }
    }

    fn extend(&mut self, value: Id, from: u32, to: u32, signed: bool) -> Id {
        let keyword = if signed { "sext" } else { "uext" };
        self.apply(keyword, Sort::Bits(to), &[value, (to - from).into()])
    }

    fn slice(&mut self, value: Id, low: u32, width: u32) -> Id {
        self.apply("slice", Sort::Bits(width), &[value, (low + width - 1).into(), low.into()])
    }

    fn constant(&mut self, word: Word) -> Id {
        let (sort, width) = (self.sort(Sort::Bits(word.width())), word.width() as usize);
        self.shared_line(format!("const {sort} {:0width$b}", word.unsigned()))
    }

    fn apply(&mut self, keyword: &str, sort: Sort, arguments: &[u64]) -> Id {
        let arguments: Vec<String> = arguments.iter().map(u64::to_string).collect();
        let sort = self.sort(sort);
        self.shared_line(format!("{keyword} {sort} {}", arguments.join(" ")))
    }

    fn sort(&mut self, sort: Sort) -> Id {
        let word = self.shared_line(format!("sort bitvec {}", sort.width()));
        if !sort.is_array() {
            return word;
        }
        let index = self.sort(Sort::Bits(index_width(sort)));
        self.shared_line(format!("sort array {index} {word}"))
    }

    fn shared_line(&mut self, line: String) -> Id {
        if let Some(&id) = self.shared.get(&line) {
            return id;
        }
        let id = self.line(&line);
        self.shared.insert(line, id);
        id
    }

    fn line(&mut self, line: &str) -> Id {
        self.last += 1;
        self.text += &format!("{} {line}\n", self.last);
        self.last
    }
}

fn index_width(array: Sort) -> u32 {
    array.length().next_power_of_two().ilog2().clamp(1, INDEX_WIDTH)
}

fn inexpressible(what: &str) -> Diagnostic {
    Diagnostic::error(None, format!("Btor2 cannot express {what}"))
}

fn keyword(operator: Operator) -> &'static str {
    match operator {
        Operator::And => "and",
        Operator::Or => "or",
        Operator::Xor => "xor",
        Operator::Add => "add",
        Operator::Subtract => "sub",
        Operator::Multiply => "mul",
        Operator::UnsignedDivide => "udiv",
        Operator::SignedDivide => "sdiv",
        Operator::UnsignedRemainder => "urem",
        Operator::SignedRemainder => "srem",
        Operator::ShiftLeft => "sll",
        Operator::UnsignedShiftRight => "srl",
        Operator::SignedShiftRight => "sra",
        Operator::Equal => "eq",
        Operator::UnsignedLess => "ult",
        Operator::SignedLess => "slt",
        Operator::AddOverflows => "saddo",
        Operator::SubtractOverflows => "ssubo",
        Operator::MultiplyOverflows => "smulo",
        Operator::Concat => "concat",
    }
}
