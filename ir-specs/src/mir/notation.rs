//! How the expressions of `mir` are written: as in C, with a word for what C has no sign for.

use super::*;
use crate::ast::notation::binary;
use crate::names::UniqueNames;
use crate::term::notation::Precedence::{self, *};
use crate::value::Scalar;
use crate::word::Word;
use cranelift_entity::{EntitySet, SecondaryMap};

/// A part with several users and more nodes than this gets a name, which keeps the text linear.
const LONGEST_REPEATED: u32 = 16;

pub(super) struct Notation<'a> {
    pub(super) program: &'a Program,
    pub(super) registers: PrimaryMap<Register, String>,
    pub(super) sites: PrimaryMap<SiteId, String>,
    pub(super) functions: PrimaryMap<FunctionId, String>,
    pub(super) labels: PrimaryMap<Label, String>,
    is_named: EntitySet<Expr>,
    is_defined: EntitySet<Expr>,
    /// The definitions of names that the next line needs.
    pub(super) lets: Vec<String>,
}

impl<'a> Notation<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let mut users = SecondaryMap::<Expr, u32>::new();
        let used = program.used_expressions().flat_map(|one| program[one].node.operands());
        let roots = program.statements().flat_map(|statement| statement.kind.expressions());
        used.copied().chain(roots).for_each(|one| users[one] += 1);
        let (mut sizes, mut is_named) = (SecondaryMap::<Expr, u32>::new(), EntitySet::new());
        for (id, expression) in &program.expressions {
            let parts = expression.node.operands().into_iter().map(|&operand| sizes[operand]);
            sizes[id] = parts.fold(1, u32::saturating_add);
            if users[id] > 1 && sizes[id] > LONGEST_REPEATED {
                is_named.insert(id);
                sizes[id] = 1;
            }
        }
        let (mut registers, mut names) = (PrimaryMap::new(), UniqueNames::default());
        program.registers.keys().for_each(|_| _ = registers.push(String::new()));
        for register in program.functions.keys().flat_map(|one| program.registers_of(one)) {
            if registers[register].is_empty() {
                registers[register] = names.identifier(&program[register].name);
            }
        }
        Self {
            program,
            registers,
            sites: program.site_names(),
            functions: program.function_names(),
            labels: identifiers(program.labels.values()),
            is_named,
            is_defined: EntitySet::new(),
            lets: Vec::new(),
        }
    }

    pub(super) fn text(&mut self, expression: Expr) -> String {
        self.operand(expression, Assignment)
    }

    pub(super) fn list(&mut self, expressions: &[Expr]) -> String {
        expressions.iter().map(|&one| self.text(one)).collect::<Vec<_>>().join(", ")
    }

    fn operand(&mut self, expression: Expr, least: Precedence) -> String {
        if !self.is_named.contains(expression) {
            let (text, precedence) = self.node(expression, "");
            return if precedence < least { format!("({text})") } else { text };
        }
        if self.is_defined.insert(expression) {
            let definition = self.node(expression, "").0;
            self.lets.push(format!("let {expression} = {definition};"));
        }
        expression.to_string()
    }

    /// `mark` follows the operator.
    fn node(&mut self, expression: Expr, mark: &str) -> (String, Precedence) {
        let Expression { ref node, ty, .. } = self.program[expression];
        let truth = |one: Expr| match (&self.program[one].node, ty) {
            (&Node::Constant(value), Type::BOOL) => Some(value != 0),
            _ => None,
        };
        let (word, arguments) = match *node {
            Node::Constant(_) if ty == Type::Pointer => return ("null".into(), Atom),
            Node::Constant(value) if ty == Type::BOOL => return ((value != 0).to_string(), Atom),
            Node::Constant(value) if let Some(format) = ty.scalar().and_then(Scalar::format) => {
                return (format.show(Word::from_signed(format.width(), value)), Prefix);
            }
            Node::Constant(value) => return (value.to_string(), Prefix),
            Node::MaxSize => return ("MAXSIZE".into(), Atom),
            Node::IsEntry => return ("IS_ENTRY".into(), Atom),
            Node::Register(register) => return (self.registers[register].clone(), Atom),
            Node::Static(site) => return (format!("@{}", self.sites[site]), Atom),
            Node::Unary(operator, value) => {
                let sign = match operator {
                    UnaryOp::Negate => "-",
                    UnaryOp::Complement => "~",
                    UnaryOp::Not => "!",
                };
                return (format!("{sign}{mark}{}", self.operand(value, Atom)), Prefix);
            }
            Node::Binary(operator, left, right) => {
                let (sign, precedence) = binary(operator);
                return self.infix(left, &format!("{sign}{mark}"), right, precedence);
            }
            Node::Select(left, right, otherwise) if truth(otherwise) == Some(false) => {
                return self.infix(left, "&&", right, And);
            }
            Node::Select(left, right, otherwise) if truth(otherwise) == Some(true) => {
                return self.infix(left, "->", right, Implies);
            }
            Node::Select(left, then, right) if truth(then) == Some(true) => {
                return self.infix(left, "||", right, Or);
            }
            Node::Select(condition, then, otherwise) => {
                let [condition, then] = [condition, then].map(|one| self.operand(one, Implies));
                let otherwise = self.operand(otherwise, Conditional);
                return (format!("{condition} ? {then} : {otherwise}"), Conditional);
            }
            Node::Convert(value) if ty == Type::Exact && self.program[value].ty.is_integer() => {
                return (self.operand(value, Prefix), Prefix);
            }
            Node::Convert(value) => {
                return (format!("({ty}{mark}){}", self.operand(value, Prefix)), Prefix);
            }
            Node::View(pointer, layout) => {
                let name = self.program.layout_name(layout);
                return (format!("({name}*){}", self.operand(pointer, Prefix)), Prefix);
            }
            Node::Partial { operation, .. } => return self.node(operation, "?"),
            Node::AddressOf(ref place) => return (format!("&{}", self.place(place)), Prefix),
            Node::Load(ref place, _) => return (self.access(place), Prefix),
            Node::Offset(pointer, count, stride) => {
                let (pointer, count) = (self.operand(pointer, Sum), self.operand(count, Product));
                return (format!("{pointer} + {count} * {stride}b"), Sum);
            }
            Node::Distance(to, from, stride) => {
                return (format!("({}) / {stride}b", self.infix(to, "-", from, Sum).0), Product);
            }
            Node::Overflows(operator, left, right) => {
                let (sign, precedence) = binary(operator);
                ("overflows", self.infix(left, sign, right, precedence).0)
            }
            Node::Within { index, length, .. } => ("within?", self.list(&[index, length])),
            Node::SameAddress(one, other) => ("same_address", self.list(&[one, other])),
            Node::SameObject(one, other) => ("same_object", self.list(&[one, other])),
            Node::Start(pointer) => ("start", self.text(pointer)),
            Node::Has(Property::Recent(epoch), pointer) => {
                ("is_recent", format!("{}, {epoch}", self.text(pointer)))
            }
            Node::Size(pointer, unit) => ("size", format!("{}, {unit}b", self.text(pointer))),
            Node::Extent(pointer, at) => ("extent", format!("{}, {at}", self.text(pointer))),
            Node::Has(Property::Data, pointer) => ("is_data", self.text(pointer)),
            Node::Has(Property::Code, pointer) => ("is_code", self.text(pointer)),
            Node::Has(Property::Alive, pointer) => ("is_alive", self.text(pointer)),
            Node::Has(Property::ReadOnly, pointer) => ("is_read_only", self.text(pointer)),
            Node::Has(Property::Foreign(allocator), pointer) => {
                ("is_foreign", format!("{}, {allocator:?}", self.text(pointer)))
            }
            Node::Has(Property::Class(class), pointer) => {
                ("is_of_class", format!("{}, {class}", self.text(pointer)))
            }
            Node::Has(Property::Aligned(bytes), pointer) => {
                ("is_aligned", format!("{}, {bytes}b", self.text(pointer)))
            }
            Node::Has(Property::Block, pointer) => ("is_block", self.text(pointer)),
            Node::Inside(ref place, bytes) => {
                ("inside", format!("{}, {}", self.place(place), self.text(bytes)))
            }
            Node::Old(snapshot, value) => {
                let value = self.text(value);
                ("old", format!("{}, {value}", self.registers[snapshot]))
            }
        };
        (format!("{word}({arguments})"), Atom)
    }

    fn infix(
        &mut self,
        left: Expr,
        sign: &str,
        right: Expr,
        own: Precedence,
    ) -> (String, Precedence) {
        let groups_left = !matches!(own, Implies | Comparison);
        let mut text = self.operand(left, if groups_left { own } else { own.tighter() });
        text += &format!(" {sign} {}", self.operand(right, own.tighter()));
        (text, own)
    }

    /// A place, with what is known about the access to it.
    pub(super) fn access(&mut self, place: &Place) -> String {
        let text = self.place(place);
        match place.safety {
            Safety::Trusted => text,
            Safety::Indexes | Safety::Unknown => text + "?",
            Safety::If(condition) => format!("only_if({}, {text})", self.text(condition)),
        }
    }

    fn place(&mut self, place: &Place) -> String {
        let mut text = format!("[{}]", self.text(place.base));
        for &step in &place.path {
            text += &match step {
                Step::Field(record, position) => {
                    match &*self.program.field(record, position).name {
                        "" => format!(".{position}"),
                        name => format!(".{}", UniqueNames::default().identifier(name)),
                    }
                }
                Step::Index { index, scale: None, .. } => format!("[{}]", self.text(index)),
                Step::Index { index, scale: Some(scale), .. } => {
                    format!("[{}]", self.infix(index, "*", scale, Product).0)
                }
            };
        }
        text
    }
}

fn identifiers<'a, K: cranelift_entity::EntityRef>(
    wanted: impl Iterator<Item = &'a String>,
) -> PrimaryMap<K, String> {
    let mut names = UniqueNames::default();
    wanted.map(|name| names.identifier(name)).collect()
}

/// The names in dumps, which are unique and safe in every format.
impl Program {
    #[doc(hidden)]
    pub fn site_names(&self) -> PrimaryMap<SiteId, String> {
        identifiers(self.sites.values().map(|site| &site.name))
    }

    #[doc(hidden)]
    pub fn function_names(&self) -> PrimaryMap<FunctionId, String> {
        identifiers(self.functions.values().map(|function| &function.name))
    }

    #[doc(hidden)]
    pub fn layout_name(&self, layout: LayoutId) -> String {
        match &self[layout] {
            Layout::Integer { scalar, .. } => scalar.to_string(),
            Layout::Pointer => Type::Pointer.to_string(),
            Layout::Opaque { bytes } => format!("bytes{bytes}"),
            Layout::Array(element, length) => format!("{}[{length}]", self.layout_name(*element)),
            Layout::Record { name, .. } if name.is_empty() => layout.to_string(),
            Layout::Record { name, .. } => UniqueNames::default().identifier(name),
        }
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Scalar(scalar) => scalar.fmt(f),
            Self::Exact => f.write_str("exact"),
            Self::Pointer => f.write_str("ptr"),
            Self::Snapshot => f.write_str("snapshot"),
        }
    }
}
