//! From `cfg` to the machine's code. Every variable and every term has a register of its own.

use super::{Code, Operation, Register, Slow, Spare, Start, store};
use cranelift_entity::SecondaryMap;
use ir_specs::cfg::{BlockId, Edge, Program};
use ir_specs::core::Instruction;
use ir_specs::term::{Node, Sort, Term, Terms, Var};
use ir_specs::word::{Operator, Word};
use rustc_hash::FxHashMap;

/// `None` if the program has a quantifier, or an array of words wider than a register.
pub(super) fn compile(program: &Program) -> Option<Code> {
    let mut compiler = Compiler {
        terms: &program.terms,
        code: Code {
            operations: vec![],
            initial_words: vec![],
            memories: 0,
            slow: vec![],
            starts: vec![],
        },
        variables: SecondaryMap::new(),
        temporaries: SecondaryMap::new(),
        constants: FxHashMap::default(),
        labels: Vec::new(),
    };
    let live = passes::cfg::live_at_steps(program);
    let order = program.reverse_postorder();
    let labels: FxHashMap<BlockId, Label> =
        order.iter().map(|&block| (block, compiler.label())).collect();
    for (position, &id) in order.iter().enumerate() {
        let (block, next) = (&program.graph[id], order.get(position + 1).map(|next| labels[next]));
        compiler.place(labels[&id]);
        if block.starts_step {
            compiler.start_step(id, &live[&id])?;
        }
        for &(instruction, _) in &block.instructions {
            compiler.instruction(instruction)?;
        }
        let target = |edge| program.successor(id, edge).map(|target| labels[&target]);
        let last = match (block.branch, target(Edge::True).zip(target(Edge::False))) {
            (Some((condition, _)), Some((then, otherwise))) => {
                let on = next != Some(then);
                let (taken, other) = if on { (then, otherwise) } else { (otherwise, then) };
                compiler.branch(condition, on, taken, &mut { SHORT_CIRCUITS })?;
                Some(other)
            }
            _ => target(Edge::Always),
        };
        if last != next || last.is_none() {
            compiler.emit(last.map_or(Operation::Finish, Operation::Jump));
        }
    }
    Some(compiler.finish())
}

/// How many `&&` and `||` of one condition become branches. It bounds the recursion, and the copies
/// of operands that they share.
const SHORT_CIRCUITS: u32 = 64;

/// An index into [`Compiler::labels`], which a branch holds until the code is finished.
type Label = u32;

struct Compiler<'a> {
    terms: &'a Terms,
    code: Code,
    variables: SecondaryMap<Var, Option<Register>>,
    temporaries: SecondaryMap<Term, Option<Register>>,
    constants: FxHashMap<Word, Register>,
    labels: Vec<u32>,
}

impl Compiler<'_> {
    fn start_step(&mut self, block: BlockId, live: &[Var]) -> Option<()> {
        let (at, variables) = (self.code.operations.len(), live.to_vec());
        let mut start = Start { at, words: vec![], memories: vec![], block, variables };
        for &variable in live {
            let register = self.variable(variable)?;
            match self.terms[variable].ty.sort() {
                Sort::Bits(width) => start.words.extend(register..register + width.div_ceil(64)),
                Sort::Array { .. } => start.memories.push(register),
            }
        }
        self.emit(Operation::Step(self.code.starts.len() as u32));
        self.code.starts.push(start);
        Some(())
    }

    fn instruction(&mut self, instruction: Instruction) -> Option<()> {
        let operation = match instruction {
            Instruction::Assign(variable, value) => {
                let target = self.variable(variable)?;
                let (sort, node) = (self.terms.sort(value), self.terms[value]);
                if node.operands().next().is_some() && !sort.is_array() {
                    self.evaluate(node.operands())?;
                    return self.compute(value, target);
                }
                if let Node::Fill { value, .. } = node {
                    Operation::Fill(target, self.value(value)?)
                } else {
                    let value = self.value(value)?;
                    if sort.width() > 64 {
                        self.emit(Operation::Copy(target + 1, value + 1));
                    }
                    (if sort.is_array() { Operation::CopyMemory } else { Operation::Copy })(
                        target, value,
                    )
                }
            }
            Instruction::Store { array, index, value } => {
                self.evaluate([index, value])?;
                Operation::Store(
                    self.variable(array)?,
                    self.register(index)?,
                    self.register(value)?,
                )
            }
            Instruction::Havoc(variable, input) => match self.terms[variable].ty.sort() {
                Sort::Bits(width) => Operation::Havoc(self.variable(variable)?, input, width as u8),
                sort => {
                    Operation::HavocMemory(self.variable(variable)?, input, spare(sort.width()))
                }
            },
            Instruction::Assume(condition) => return self.end_unless(condition, Operation::Block),
            Instruction::Check(check, condition) => {
                return self.end_unless(condition, Operation::Fail(check));
            }
        };
        self.emit(operation);
        Some(())
    }

    fn end_unless(&mut self, condition: Term, end: Operation) -> Option<()> {
        let passed = self.label();
        self.branch(condition, true, passed, &mut { SHORT_CIRCUITS })?;
        self.emit(end);
        self.place(passed);
        Some(())
    }

    /// Jumps to `target` if `condition` is `on`, and otherwise falls through.
    fn branch(&mut self, condition: Term, on: bool, target: Label, budget: &mut u32) -> Option<()> {
        let operation = match self.terms[condition] {
            Node::Not(operand) if *budget > 0 => {
                *budget -= 1;
                return self.branch(operand, !on, target, budget);
            }
            Node::Binary(operator @ (Operator::And | Operator::Or), left, right) if *budget > 0 => {
                *budget -= 1;
                let (deciding, skip) = (operator == Operator::Or, self.label());
                self.branch(left, deciding, if on == deciding { target } else { skip }, budget)?;
                self.branch(right, on, target, budget)?;
                self.place(skip);
                return Some(());
            }
            Node::Binary(
                operator @ (Operator::Equal | Operator::UnsignedLess | Operator::SignedLess),
                left,
                right,
            ) if self.terms.width(left) <= 64 => {
                self.evaluate([left, right])?;
                let (a, b) = (self.register(left)?, self.register(right)?);
                match operator {
                    Operator::Equal => Operation::BranchEqual(target, a, b, on),
                    Operator::UnsignedLess => Operation::BranchUnsignedLess(target, a, b, on),
                    _ => {
                        Operation::BranchSignedLess(target, a, b, on, spare(self.terms.width(left)))
                    }
                }
            }
            _ => Operation::BranchEqual(
                target,
                self.value(condition)?,
                self.constant(true.into()),
                on,
            ),
        };
        self.emit(operation);
        Some(())
    }

    fn value(&mut self, term: Term) -> Option<Register> {
        self.evaluate([term])?;
        self.register(term)
    }

    fn evaluate(&mut self, roots: impl IntoIterator<Item = Term>) -> Option<()> {
        self.terms.cone(roots).into_iter().try_for_each(|term| {
            let target = self.register(term)?;
            self.compute(term, target)
        })
    }

    /// Puts `term` into `target`, once its operands are in their registers.
    fn compute(&mut self, term: Term, target: Register) -> Option<()> {
        use Operation::*;
        let (terms, node) = (self.terms, self.terms[term]);
        let operands = node.operands().map(|term| Some((self.register(term)?, terms.width(term))));
        let operands: Vec<(Register, u32)> = operands.collect::<Option<_>>()?;
        let [a, b, c] = [0, 1, 2].map(|at| operands.get(at).map_or(0, |&(register, _)| register));
        let width = terms.width(term);
        let shift = |left: u32, right: u32, is_signed: bool| {
            let (left, right) = (left as u8, right as u8);
            Some(Shift { target, value: a, left, right, is_signed, spare: spare(width) })
        };
        let fast = match node {
            Node::Constant(_) | Node::Variable(_) => return Some(()),
            Node::Quantified { .. } => return None,
            _ if width > 64 || operands.iter().any(|&(_, width)| width > 64) => None,
            Node::Read(..) => Some(Read(target, a, b)),
            Node::Fill { .. } => Some(Fill(target, a)),
            Node::Write(..) => {
                self.emit(CopyMemory(target, a));
                Some(Store(target, b, c))
            }
            Node::Select(..) if terms.sort(term).is_array() => {
                let (otherwise, end, zero) =
                    (self.label(), self.label(), self.constant(false.into()));
                self.code.operations.extend([
                    BranchEqual(otherwise, a, zero, true),
                    CopyMemory(target, b),
                    Jump(end),
                ]);
                self.place(otherwise);
                self.emit(CopyMemory(target, c));
                self.place(end);
                return Some(());
            }
            Node::Select(..) => Some(Select(target, a, b, c)),
            Node::Not(_) => Some(Xor(target, a, self.constant(!Word::zero(width)))),
            Node::Extend { value, signed, .. } => {
                shift(64 - terms.width(value), 64 - terms.width(value), signed)
            }
            Node::Extract { low, .. } => shift(0, low, false),
            Node::Binary(operator, left, right) => {
                let (s, constant) = (spare(terms.width(left)), terms.as_constant(right));
                let is_divisor = constant.is_some_and(|word| !word.is_zero());
                let distance = constant.map(Word::unsigned).filter(|&bits| bits < width.into());
                match (operator, distance.map(|bits| bits as u32)) {
                    (Operator::And, _) => Some(And(target, a, b)),
                    (Operator::Or, _) => Some(Or(target, a, b)),
                    (Operator::Xor, _) => Some(Xor(target, a, b)),
                    (Operator::Add, _) => Some(Add(target, a, b, s)),
                    (Operator::Subtract, _) => Some(Subtract(target, a, b, s)),
                    (Operator::Multiply, _) => Some(Multiply(target, a, b, s)),
                    (Operator::Equal, _) => Some(Equal(target, a, b)),
                    (Operator::UnsignedLess, _) => Some(UnsignedLess(target, a, b)),
                    (Operator::SignedLess, _) => Some(SignedLess(target, a, b, s)),
                    (Operator::AddOverflows, _) => Some(AddOverflows(target, a, b, s)),
                    (Operator::SubtractOverflows, _) => Some(SubtractOverflows(target, a, b, s)),
                    (Operator::UnsignedDivide, _) if is_divisor => {
                        Some(UnsignedDivide(target, a, b))
                    }
                    (Operator::UnsignedRemainder, _) if is_divisor => {
                        Some(UnsignedRemainder(target, a, b))
                    }
                    (Operator::SignedDivide, _) if is_divisor => {
                        Some(SignedDivide(target, a, b, s))
                    }
                    (Operator::SignedRemainder, _) if is_divisor => {
                        Some(SignedRemainder(target, a, b, s))
                    }
                    (Operator::ShiftLeft, Some(bits)) => shift(bits, 0, false),
                    (Operator::UnsignedShiftRight, Some(bits)) => shift(0, bits, false),
                    (Operator::SignedShiftRight, Some(bits)) => {
                        shift(64 - width, 64 - width + bits, true)
                    }
                    _ => None,
                }
            }
        };
        if fast.is_none() {
            self.code.slow.push(self::Slow { node, target: (target, width), operands });
        }
        self.emit(fast.unwrap_or_else(|| Slow(self.code.slow.len() as u32 - 1)));
        Some(())
    }

    fn register(&mut self, term: Term) -> Option<Register> {
        match self.terms[term] {
            Node::Constant(word) => Some(self.constant(word)),
            Node::Variable(variable) => self.variable(variable),
            _ => self.temporaries[term].or_else(|| {
                self.temporaries[term] = self.allocate(self.terms.sort(term));
                self.temporaries[term]
            }),
        }
    }

    fn variable(&mut self, variable: Var) -> Option<Register> {
        if self.variables[variable].is_none() {
            self.variables[variable] = self.allocate(self.terms[variable].ty.sort());
        }
        self.variables[variable]
    }

    fn constant(&mut self, word: Word) -> Register {
        let words = &mut self.code.initial_words;
        *self.constants.entry(word).or_insert_with(|| {
            let register = grow(words, word.width());
            store(words, register, word);
            register
        })
    }

    fn allocate(&mut self, sort: Sort) -> Option<Register> {
        match sort {
            Sort::Bits(width) => Some(grow(&mut self.code.initial_words, width)),
            Sort::Array { width: 65.., .. } => None,
            Sort::Array { .. } => {
                self.code.memories += 1;
                Some(self.code.memories as Register - 1)
            }
        }
    }

    fn emit(&mut self, operation: Operation) {
        self.code.operations.push(operation);
    }

    fn label(&mut self) -> Label {
        self.labels.push(0);
        self.labels.len() as Label - 1
    }

    fn place(&mut self, label: Label) {
        self.labels[label as usize] = self.code.operations.len() as u32;
    }

    fn finish(mut self) -> Code {
        use Operation::*;
        for operation in &mut self.code.operations {
            if let Jump(to)
            | BranchEqual(to, ..)
            | BranchUnsignedLess(to, ..)
            | BranchSignedLess(to, ..) = operation
            {
                *to = self.labels[*to as usize];
            }
        }
        self.code
    }
}

/// Adds the registers for a word of `width` bits.
fn grow(words: &mut Vec<u64>, width: u32) -> Register {
    let register = words.len();
    words.resize(register + width.div_ceil(64) as usize, 0);
    register as Register
}

fn spare(width: u32) -> Spare {
    64u32.saturating_sub(width) as Spare
}
