//! The text form of `ast`: C-like in every language, with each conversion written out but
//! those to the integers of specifications, which change no value.

use super::notation::operator;
use super::*;
use crate::float::Operation;
use crate::listing::{self, indentation, on_one_line};
use crate::names::UniqueNames;
use crate::term::notation::Precedence;
use crate::value::Scalar;
use crate::word::Word;
use std::fmt::{self, Display, Formatter};

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut writer = Writer { has_marks: f.alternate(), ..Writer::new(self) };
        writer.put(format_args!("// ast of {}", listing::first_file(&self.sources)));
        self.records.values().for_each(|record| writer.record(record));
        if self.script.is_none() && !self.startup.is_empty() {
            writer.put("\n\nstartup ");
            writer.block(&self.startup, None);
        }
        self.functions.values().for_each(|function| writer.function(function));
        writeln!(f, "{}", writer.text)
    }
}

impl Program {
    /// `ty` as the text form writes it.
    pub fn show_type(&self, ty: TypeId) -> String {
        Writer::new(self).part(|writer| writer.ty(ty))
    }
}

pub(super) struct Writer<'a> {
    program: &'a Program,
    text: String,
    depth: usize,
    has_marks: bool,
    pub(super) variables: PrimaryMap<VariableId, String>,
    labels: PrimaryMap<LabelId, String>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        // A local needs to differ only from the globals and from the other locals of its function.
        let globals = program.variables.values().filter(|variable| variable.owner.is_none());
        let globals: rustc_hash::FxHashSet<&str> = globals.map(|global| &*global.name).collect();
        let mut scopes = rustc_hash::FxHashMap::<Option<FunctionId>, UniqueNames>::default();
        let variables = program.variables.values().map(|Variable { name, owner, .. }| {
            let scope = owner.filter(|_| !globals.contains(&**name));
            scopes.entry(scope).or_default().identifier(name)
        });
        let mut names = UniqueNames::default();
        let labels = program.labels.values().map(|label| names.identifier(label)).collect();
        let variables = variables.collect();
        Self { program, text: String::new(), depth: 0, has_marks: false, variables, labels }
    }

    /// The text that `write` gives by itself.
    pub(super) fn part(&mut self, write: impl FnOnce(&mut Self)) -> String {
        write(self);
        std::mem::take(&mut self.text).trim().to_owned()
    }

    fn record(&mut self, record: &Record) {
        let name = on_one_line(&record.name);
        self.put(format_args!("\n\nstruct {name} {{  // {} bytes", record.bytes));
        for field in &record.fields {
            self.put("\n  ");
            self.ty(field.ty);
            self.put(format_args!(" {};  // at {}", on_one_line(&field.name), field.offset));
            if let Some(BitField { low, width }) = field.bit_field {
                self.put(format_args!(", {width} bits from bit {low}"));
            }
        }
        self.put("\n}");
    }

    fn function(&mut self, function: &Function) {
        self.put("\n\n");
        self.mark(function.span);
        self.signature(function);
        match function.body {
            Some(body) => {
                self.put(" ");
                self.body(body);
            }
            None => self.put(";"),
        }
        for &clause in &function.postconditions {
            self.put("\n");
            self.mark(self.program[clause].span);
            self.around("@post { ", clause, " }");
        }
    }

    fn mark(&mut self, span: Span) {
        self.text += &listing::mark(self.has_marks, Some(span));
    }

    pub(super) fn signature(&mut self, function: &Function) {
        self.ty(function.result);
        self.put(format_args!(" {}(", on_one_line(&function.name)));
        for (position, &parameter) in function.parameters.iter().enumerate() {
            self.put(if position > 0 { ", " } else { "" });
            self.declaration(parameter);
        }
        self.put(")");
    }

    pub(super) fn declaration(&mut self, variable: VariableId) {
        self.ty(self.program[variable].ty);
        self.text += " ";
        self.text += &self.variables[variable];
    }

    pub(super) fn ty(&mut self, ty: TypeId) {
        let program = self.program;
        match &program[ty] {
            Type::Void => self.put("void"),
            Type::Bool => self.put("bool"),
            Type::Integer(integer) => self.put(Scalar::integer(integer.bits, integer.signed)),
            Type::Float(float) => self.put(Scalar::Float(float.bits)),
            Type::Word => self.put("int"),
            Type::Exact => self.put("exact"),
            Type::Pointer(target) => {
                self.ty(*target);
                self.put("*");
            }
            Type::Array(..) => {
                let (mut element, mut lengths) = (ty, Vec::new());
                while let Type::Array(inner, length) = program[element] {
                    lengths.push(length);
                    element = inner;
                }
                self.ty(element);
                for length in lengths {
                    match length {
                        Length::Fixed(length) => self.put(format_args!("[{length}]")),
                        Length::Computed(length) => self.around("[", length, "]"),
                        Length::Open => self.put("[]"),
                    }
                }
            }
            Type::Record(record) => self.put(on_one_line(&program[*record].name)),
            Type::Function => self.put("function"),
            Type::Unmodelled { name, .. } => self.put(on_one_line(name)),
        }
    }

    /// A statement in braces.
    fn body(&mut self, statement: StmtId) {
        match &self.program[statement].kind {
            StmtKind::Scope(parts) => self.block(parts, None),
            _ => self.block(&[statement], None),
        }
    }

    fn block(&mut self, statements: &[StmtId], value: Option<ExprId>) {
        self.put("{");
        self.depth += 1;
        statements.iter().for_each(|&statement| self.statement(statement));
        if let Some(value) = value {
            self.new_line();
            self.around("", value, "");
        }
        self.depth -= 1;
        self.new_line();
        self.put("}");
    }

    /// Begins a line of its own, and does not end it.
    pub(super) fn statement(&mut self, statement: StmtId) {
        let kind = &self.program[statement].kind;
        if !matches!(kind, StmtKind::Sequence(_)) {
            self.new_line();
            self.mark(self.program[statement].span);
        }
        match kind {
            StmtKind::Declare(variable, initial) => {
                self.declaration(*variable);
                match *initial {
                    Initial::Arbitrary => self.put(";"),
                    Initial::Zero => self.put(" = {0};"),
                    Initial::Value(value) => self.around(" = ", value, ";"),
                }
            }
            StmtKind::Evaluate(value) => self.around("", *value, ";"),
            StmtKind::Sequence(parts) => parts.iter().for_each(|&part| self.statement(part)),
            StmtKind::Scope(parts) => self.block(parts, None),
            StmtKind::If { condition, then, otherwise } => {
                self.around("if (", *condition, ") ");
                self.body(*then);
                if let Some(otherwise) = otherwise {
                    self.put(" else ");
                    self.body(*otherwise);
                }
            }
            StmtKind::Loop(repeat) => self.repeat(repeat),
            StmtKind::Switch { value, cases, default } => {
                self.around("switch (", *value, ") { ");
                for &Case { low, high, label } in cases {
                    let values =
                        if low == high { low.to_string() } else { format!("{low} .. {high}") };
                    self.text += &format!("{values}: goto {}; ", self.labels[label]);
                }
                self.text += &format!("default: goto {}; }}", self.labels[*default]);
            }
            StmtKind::Label(label) => self.text += &format!("{}:", self.labels[*label]),
            StmtKind::Goto(label) => self.text += &format!("goto {};", self.labels[*label]),
            StmtKind::Return(None) => self.put("return;"),
            StmtKind::Return(Some(value)) => self.around("return ", *value, ";"),
            StmtKind::Assume(condition) => self.around("assume(", *condition, ");"),
            StmtKind::Check { kind, condition, .. } => {
                self.around(&format!("check {} (", kind.name()), *condition, ");")
            }
            StmtKind::Require(clause) => self.around("@pre { ", *clause, " }"),
            StmtKind::Ensure(clause) => self.around("@post { ", *clause, " }"),
            StmtKind::Snapshot(snapshot) => self.put(format_args!("{snapshot};")),
            StmtKind::Halt => self.put("halt;"),
            StmtKind::Summary(effects) => {
                self.put("summary ");
                self.statement(*effects);
            }
            StmtKind::Assigns(frame) => self.assigns(frame),
        }
    }

    fn assigns(&mut self, frame: &Assigns) {
        self.put("assigns {");
        for &variable in &frame.variables {
            self.put(" ");
            self.declaration(variable);
            self.put(";");
        }
        let ranges = frame.ranges.iter().map(|range| (" bytes", &range[..]));
        let blocks = frame.blocks.iter().map(|block| (" frees", std::slice::from_ref(block)));
        for (word, operands) in ranges.chain(blocks) {
            self.arguments(word, operands);
            self.put(";");
        }
        self.put(" } ");
        self.statement(frame.body);
    }

    fn repeat(&mut self, repeat: &Loop) {
        for &invariant in &repeat.invariants {
            self.around("@invariant { ", invariant, " }");
            self.new_line();
        }
        match repeat.condition {
            Some(condition) if repeat.tests_first => self.around("while (", condition, ") "),
            Some(_) => self.put("do "),
            None => self.put("loop "),
        }
        self.body(repeat.body);
        if let Some(step) = repeat.step {
            self.put(" step ");
            self.body(step);
        }
        if let Some(condition) = repeat.condition.filter(|_| !repeat.tests_first) {
            self.around(" while (", condition, ");");
        }
    }

    pub(super) fn around(&mut self, before: &str, expression: ExprId, after: &str) {
        self.put(before);
        self.expression(expression, Precedence::Assignment);
        self.put(after);
    }

    /// In parentheses if it binds less tightly than `context`.
    fn expression(&mut self, expression: ExprId, context: Precedence) {
        use Precedence::{Assignment, Atom, Implies, Prefix};
        let program = self.program;
        let Expr { kind, ty, .. } = &program[expression];
        if let (ExprKind::Convert(operand), Type::Exact) = (kind, &program[*ty]) {
            return self.expression(*operand, context);
        }
        let (symbol, precedence) = operator(kind);
        self.put(if precedence < context { "(" } else { "" });
        match *kind {
            ExprKind::Constant(value) => match program[*ty] {
                Type::Bool => self.put(value != 0),
                Type::Pointer(_) => self.put("null"),
                Type::Float(float) => {
                    self.put(Scalar::Float(float.bits).show(Word::from_signed(float.bits, value)))
                }
                _ => self.put(value),
            },
            ExprKind::MaxSize | ExprKind::Current | ExprKind::Result | ExprKind::Arbitrary(_) => {
                self.put(symbol)
            }
            ExprKind::Variable(variable) => self.text += &self.variables[variable],
            ExprKind::FunctionAddress(function) => self.put(on_one_line(&program[function].name)),
            ExprKind::Index(array, index) => {
                self.expression(array, Atom);
                self.around("[", index, "]");
            }
            ExprKind::Field(record, position) => {
                self.expression(record, Atom);
                self.put(format_args!(".{}", program.field_name(record, position)));
            }
            ExprKind::Deref(operand)
            | ExprKind::AddressOf(operand)
            | ExprKind::Unary(_, operand) => {
                self.put(symbol);
                self.expression(operand, if symbol == "-" { Atom } else { Prefix });
            }
            ExprKind::Convert(operand) => {
                self.put("(");
                self.ty(*ty);
                self.put(")");
                self.expression(operand, Prefix);
            }
            ExprKind::Offset(left, right)
            | ExprKind::Distance(left, right)
            | ExprKind::Binary(_, left, right)
            | ExprKind::Logical(_, left, right)
            | ExprKind::Assign { place: left, value: right, .. } => {
                let (left_context, right_context) = match precedence {
                    Assignment | Implies => (precedence.tighter(), precedence),
                    Precedence::Comparison => (precedence.tighter(), precedence.tighter()),
                    _ => (precedence, precedence.tighter()),
                };
                self.expression(left, left_context);
                self.put(format_args!(" {symbol} "));
                self.expression(right, right_context);
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                self.expression(condition, Implies);
                self.put(" ? ");
                self.expression(then, Implies);
                self.put(" : ");
                self.expression(otherwise, precedence);
            }
            ExprKind::Call(callee, ref arguments) => {
                match callee {
                    Callee::Function(function) => self.put(on_one_line(&program[function].name)),
                    Callee::Pointer(pointer) => self.expression(pointer, Atom),
                }
                self.arguments("", arguments);
            }
            ExprKind::Then(ref statements, value) => {
                self.put("(");
                self.block(statements, value);
                self.put(")");
            }
            ExprKind::Float { operation: Operation::Convert, ref operands, rounding } => {
                self.put(format_args!("{symbol}<"));
                self.ty(*ty);
                self.arguments(">", &[operands, rounding.as_slice()].concat());
            }
            ExprKind::Float { ref operands, rounding, .. } => {
                self.arguments(symbol, &[operands, rounding.as_slice()].concat())
            }
            ExprKind::Allocate { count: operand, .. } | ExprKind::Reinterpret(operand) => {
                self.put(format_args!("{symbol}<"));
                self.ty(*ty);
                self.arguments(">", &[operand]);
            }
            ExprKind::IsOf(pointer, target) => {
                self.put(format_args!("{symbol}<"));
                self.ty(target);
                self.arguments(">", &[pointer]);
            }
            ExprKind::Outgrown => self.arguments(symbol, &[]),
            ExprKind::Length(operand)
            | ExprKind::Free(operand)
            | ExprKind::Delete { pointer: operand, .. }
            | ExprKind::Writable(operand)
            | ExprKind::Start(operand)
            | ExprKind::HavocBytes { to: operand, bytes: None }
            | ExprKind::Old(_, operand) => self.arguments(symbol, &[operand]),
            ExprKind::Valid(first, second)
            | ExprKind::Accessible(first, second)
            | ExprKind::HavocBytes { to: first, bytes: Some(second) }
            | ExprKind::SameObject(first, second) => self.arguments(symbol, &[first, second]),
            ExprKind::CopyBytes { to, from: source, bytes, .. }
            | ExprKind::FillBytes { to, value: source, bytes } => {
                self.arguments(symbol, &[to, source, bytes])
            }
            ExprKind::Quantified { index, low, high, body, .. } => {
                self.put(format_args!("{symbol} ("));
                self.declaration(index);
                self.around(") [", low, " .. ");
                self.around("", high, "]");
                self.around(" { ", body, " }");
            }
            ExprKind::Unsupported(ref what) => self.put(format_args!("{symbol}({what:?})")),
        }
        self.put(if precedence < context { ")" } else { "" });
    }

    fn arguments(&mut self, callee: &str, arguments: &[ExprId]) {
        self.put(format_args!("{callee}("));
        for (position, &argument) in arguments.iter().enumerate() {
            self.around(if position > 0 { ", " } else { "" }, argument, "");
        }
        self.put(")");
    }

    fn new_line(&mut self) {
        self.put(format_args!("\n{}", indentation(self.depth)));
    }

    fn put(&mut self, text: impl Display) {
        self.text += &text.to_string();
    }
}

impl Program {
    /// The name of a field of the record that `record` gives, or else its position.
    pub fn field_name(&self, record: ExprId, position: u32) -> String {
        let field = match self.type_of(record) {
            Type::Record(record) => self[*record].fields.get(position as usize),
            _ => None,
        };
        let named = field.filter(|field| !field.name.is_empty());
        named.map_or(position.to_string(), |field| on_one_line(&field.name))
    }
}
