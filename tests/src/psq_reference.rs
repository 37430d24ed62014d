//! What a PSQ program means, straight from its `ast`: the reference for lowering.
//!
//! It shares no code with lowering. Variables are boxes, calls recurse, and integers are `i128`.

use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use passes::settings::Settings;
use std::collections::HashMap;

/// What a bad read, division or shift gives when its check is off.
pub const UNDEFINED: i128 = 1;

const MOST_FRAMES: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// With the elements of each global, by its name.
    Finished(Vec<(String, Vec<i128>)>),
    Blocked,
    Failed(CheckKind, Span),
    OutOfFuel,
}

/// Runs `main`. `input` gives an element of an arbitrary value from the value's name.
pub fn run(program: &Program, settings: &Settings, input: &dyn Fn(&str, usize) -> i128) -> Ending {
    let frames = vec![Frame::default()];
    let mut machine = Machine {
        program,
        settings,
        input,
        memory: Vec::new(),
        frames,
        currents: Vec::new(),
        fuel: 20_000,
    };
    let main = program.main.expect("the program has a `main`");
    let mut whole = || {
        program.startup.iter().try_for_each(|&statement| machine.statement(statement))?;
        let arguments: Result<_, _> =
            program[main].parameters.iter().map(|&one| machine.create(one, true)).collect();
        machine.activate(main, arguments?)
    };
    if let Err(Stop::End(ending)) = whole() {
        return ending;
    }
    let globals = machine.frames[0].variables.iter().map(|(&variable, place)| {
        (
            program[variable].name.clone(),
            machine.memory[place.start..][..place.lengths.iter().product()].to_vec(),
        )
    });
    let mut globals: Vec<_> = globals.collect();
    globals.sort();
    Ending::Finished(globals)
}

struct Machine<'a> {
    program: &'a Program,
    settings: &'a Settings,
    input: &'a dyn Fn(&str, usize) -> i128,
    memory: Vec<i128>,
    /// The globals, and then each activation.
    frames: Vec<Frame>,
    currents: Vec<i128>,
    fuel: u32,
}

#[derive(Default)]
struct Frame {
    variables: HashMap<VariableId, Place>,
    snapshot: Vec<i128>,
    result: i128,
}

#[derive(Clone)]
struct Place {
    start: usize,
    lengths: Vec<usize>,
    is_valid: bool,
}

enum Stop {
    Jump(LabelId),
    Return,
    End(Ending),
}

impl Machine<'_> {
    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("there are globals")
    }

    fn is_on(&self, kind: CheckKind) -> bool {
        self.settings.checks.is_on(kind, Language::Psq)
    }

    /// Gives `holds`, unless that ends the run.
    fn check(&self, kind: CheckKind, span: Span, holds: bool) -> Result<bool, Stop> {
        if !holds && self.is_on(kind) {
            Err(Stop::End(Ending::Failed(kind, span)))
        } else {
            Ok(holds)
        }
    }

    fn clause(&mut self, kind: CheckKind, clause: ExprId) -> Result<(), Stop> {
        let holds = !self.is_on(kind) || self.value(clause)? != 0;
        self.check(kind, self.program[clause].span, holds).map(drop)
    }

    fn create(&mut self, variable: VariableId, is_arbitrary: bool) -> Result<Place, Stop> {
        let (mut ty, mut lengths) = (self.program[variable].ty, Vec::new());
        while let Type::Array(element, length) = self.program[ty] {
            ty = element;
            lengths.push(match length {
                Length::Fixed(length) => length as usize,
                Length::Computed(length) => self.value(length)? as usize,
                Length::Open => self.settings.array_size as usize,
            });
        }
        let (start, name) = (self.memory.len(), &self.program[variable].name);
        let elements = (0..lengths.iter().product())
            .map(|at| if is_arbitrary { (self.input)(name, at) } else { 0 });
        self.memory.extend(elements.collect::<Vec<_>>());
        Ok(Place { start, lengths, is_valid: true })
    }

    fn boxed(&mut self, value: i128) -> Place {
        self.memory.push(value);
        Place { start: self.memory.len() - 1, lengths: Vec::new(), is_valid: true }
    }

    fn bind(&mut self, variable: VariableId, place: Place) {
        let owner = if self.program[variable].owner.is_some() { self.frames.len() - 1 } else { 0 };
        self.frames[owner].variables.insert(variable, place);
    }

    fn activate(&mut self, function: FunctionId, arguments: Vec<Place>) -> Result<i128, Stop> {
        let Function { ref parameters, body, ref postconditions, .. } = self.program[function];
        if self.frames.len() > MOST_FRAMES {
            return Err(Stop::End(Ending::OutOfFuel));
        }
        let variables = parameters.iter().copied().zip(arguments).collect();
        self.frames.push(Frame { variables, ..Frame::default() });
        match self.statement(body.expect("PSQ defines every function")) {
            Ok(()) | Err(Stop::Return) => {}
            Err(stop) => return Err(stop),
        }
        postconditions.iter().try_for_each(|&clause| self.clause(CheckKind::Post, clause))?;
        Ok(self.frames.pop().expect("it was pushed").result)
    }

    fn statement(&mut self, statement: StmtId) -> Result<(), Stop> {
        let Stmt { ref kind, span } = self.program[statement];
        self.fuel = self.fuel.checked_sub(1).ok_or(Stop::End(Ending::OutOfFuel))?;
        match *kind {
            StmtKind::Declare(variable, initial) => {
                let place = self.create(variable, initial == Initial::Arbitrary)?;
                self.bind(variable, place.clone());
                if let Initial::Value(value) = initial {
                    self.memory[place.start] = self.value(value)?;
                }
            }
            StmtKind::Evaluate(expression) => _ = self.value(expression)?,
            StmtKind::Sequence(ref parts) | StmtKind::Scope(ref parts) => self.statements(parts)?,
            StmtKind::If { condition, then, otherwise } => {
                let arm = if self.value(condition)? != 0 { Some(then) } else { otherwise };
                self.statements(arm.as_slice())?;
            }
            StmtKind::Loop(Loop { ref invariants, condition, tests_first, body, step }) => loop {
                let fails = |this: &mut Self| {
                    condition.map_or(Ok(false), |test| Ok(this.value(test)? == 0))
                };
                invariants
                    .iter()
                    .try_for_each(|&clause| self.clause(CheckKind::Invariant, clause))?;
                if tests_first && fails(self)? {
                    break;
                }
                self.statement(body)?;
                self.statements(step.as_slice())?;
                if !tests_first && fails(self)? {
                    break;
                }
            },
            StmtKind::Label(_) => {}
            StmtKind::Goto(label) => return Err(Stop::Jump(label)),
            StmtKind::Return(value) => {
                self.frame().result = value.map_or(Ok(0), |value| self.value(value))?;
                return Err(Stop::Return);
            }
            StmtKind::Require(clause) if self.frames.len() > 2 => {
                self.clause(CheckKind::Pre, clause)?
            }
            StmtKind::Assume(condition) | StmtKind::Require(condition) => {
                if self.value(condition)? == 0 {
                    return Err(Stop::End(Ending::Blocked));
                }
            }
            StmtKind::Check { kind, condition, .. } => {
                let holds = self.value(condition)? != 0;
                self.check(kind, span, holds)?;
            }
            StmtKind::Snapshot(_) => self.frame().snapshot = self.memory.clone(),
            ref other => panic!("the generator writes no {other:?}"),
        }
        Ok(())
    }

    /// PSQ jumps only forwards, to a label in an enclosing list.
    fn statements(&mut self, parts: &[StmtId]) -> Result<(), Stop> {
        let mut sought = None;
        for &part in parts {
            match sought {
                Some(label) => {
                    sought = sought.filter(|_| self.program[part].kind != StmtKind::Label(label))
                }
                None => match self.statement(part) {
                    Err(Stop::Jump(label)) => sought = Some(label),
                    other => other?,
                },
            }
        }
        sought.map_or(Ok(()), |label| Err(Stop::Jump(label)))
    }

    fn place(&mut self, place: ExprId) -> Result<Place, Stop> {
        match self.program[place].kind {
            ExprKind::Variable(variable) => {
                let own = self.frame().variables.get(&variable).cloned();
                Ok(own.unwrap_or_else(|| self.frames[0].variables[&variable].clone()))
            }
            ExprKind::Index(array, index) => {
                let (Place { start, mut lengths, is_valid }, index) =
                    (self.place(array)?, self.value(index)?);
                let is_inside = (0..lengths.remove(0) as i128).contains(&index);
                let is_valid =
                    self.check(CheckKind::Bounds, self.program[place].span, is_inside)? && is_valid;
                let skipped =
                    if is_valid { index as usize * lengths.iter().product::<usize>() } else { 0 };
                Ok(Place { start: start + skipped, lengths, is_valid })
            }
            _ => self.value(place).map(|value| self.boxed(value)),
        }
    }

    fn read(&self, place: &Place) -> i128 {
        if place.is_valid { self.memory[place.start] } else { UNDEFINED }
    }

    /// `value` as a `ty`. `is_checked` says whether it is an overflow if it does not fit.
    fn fitted(&self, value: i128, ty: TypeId, span: Span, is_checked: bool) -> Result<i128, Stop> {
        let spare = 128 - self.settings.width;
        let fitted = match self.program[ty] {
            Type::Word => value << spare >> spare,
            Type::Bool => return Ok((value != 0).into()),
            _ => value,
        };
        self.check(CheckKind::Overflow, span, !is_checked || fitted == value)?;
        Ok(fitted)
    }

    fn value(&mut self, expression: ExprId) -> Result<i128, Stop> {
        let Expr { ref kind, ty, span } = self.program[expression];
        let value = match *kind {
            ExprKind::Constant(value) => value,
            ExprKind::MaxSize => self.settings.array_size.into(),
            ExprKind::Arbitrary(ref name) => (self.input)(name, 0),
            ExprKind::Variable(_) | ExprKind::Index(..) => {
                self.place(expression).map(|place| self.read(&place))?
            }
            ExprKind::Unary(UnaryOp::Negate, operand) => -self.value(operand)?,
            ExprKind::Unary(UnaryOp::Complement, operand) => !self.value(operand)?,
            ExprKind::Unary(UnaryOp::Not, operand) => 1 - self.value(operand)?,
            ExprKind::Binary(operator, left, right) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                self.binary(operator, left, right, ty, span)?
            }
            ExprKind::Logical(operator, left, right) => match (operator, self.value(left)?) {
                (LogicalOp::And, 0) => 0,
                (LogicalOp::Or, 1) | (LogicalOp::Implies, 0) => 1,
                _ => self.value(right)?,
            },
            ExprKind::Conditional(condition, then, otherwise) => {
                let arm = if self.value(condition)? != 0 { then } else { otherwise };
                self.value(arm)?
            }
            ExprKind::Convert(operand) => self.value(operand)?,
            ExprKind::Assign { place, value, yields_old } => {
                let place = self.place(place)?;
                self.currents.push(self.read(&place));
                let (new, old) = (self.value(value)?, self.currents.pop().expect("it was pushed"));
                if place.is_valid {
                    self.memory[place.start] = new;
                }
                if yields_old { old } else { new }
            }
            ExprKind::Current => *self.currents.last().expect("it is inside an assignment"),
            ExprKind::Call(Callee::Function(function), ref arguments) => {
                let pass = |&argument: &ExprId| match self.program.type_of(argument) {
                    Type::Array(..) => self.place(argument),
                    _ => self.value(argument).map(|value| self.boxed(value)),
                };
                let arguments = arguments.iter().map(pass).collect::<Result<_, _>>()?;
                self.activate(function, arguments)?
            }
            ExprKind::Then(ref statements, value) => {
                self.statements(statements)?;
                value.map_or(Ok(0), |value| self.value(value))?
            }
            ExprKind::Result => self.frame().result,
            ExprKind::Old(_, operand) => {
                let (present, then) = (self.memory.clone(), self.frame().snapshot.clone());
                self.memory[..then.len()].copy_from_slice(&then);
                let value = self.value(operand)?;
                self.memory = present;
                value
            }
            ExprKind::Quantified { fold, index, low, high, body } => {
                let mut total = (fold == Fold::Forall).into();
                for position in self.value(low)?..=self.value(high)? {
                    let place = self.boxed(position);
                    self.bind(index, place);
                    match (fold, self.value(body)?) {
                        (Fold::Forall, 0) => return Ok(0),
                        (Fold::Exists, 1) => return Ok(1),
                        (Fold::Count | Fold::Sum, term) => total += term,
                        _ => {}
                    }
                }
                total
            }
            ref other => panic!("PSQ has no {other:?}"),
        };
        self.fitted(value, ty, span, true)
    }

    fn binary(
        &self,
        operator: BinaryOp,
        left: i128,
        right: i128,
        ty: TypeId,
        span: Span,
    ) -> Result<i128, Stop> {
        use BinaryOp::*;
        let counts =
            if self.program[ty] == Type::Word { self.settings.width.into() } else { i128::MAX };
        Ok(match operator {
            Divide | Remainder if !self.check(CheckKind::DivZero, span, right != 0)? => UNDEFINED,
            ShiftLeft | ShiftRight
                if !self.check(CheckKind::Shift, span, (0..counts).contains(&right))? =>
            {
                UNDEFINED
            }
            Add => left + right,
            Subtract => left - right,
            Multiply => left * right,
            Divide => left / right,
            Remainder => self.fitted(left / right, ty, span, true).map(|_| left % right)?,
            And => left & right,
            Or => left | right,
            Xor => left ^ right,
            ShiftLeft => self.fitted(left << right.min(64), ty, span, false)?,
            ShiftRight => left >> right.min(127),
            Equal => (left == right).into(),
            NotEqual => (left != right).into(),
            Less => (left < right).into(),
            LessEqual => (left <= right).into(),
            Greater => (left > right).into(),
            GreaterEqual => (left >= right).into(),
        })
    }
}
