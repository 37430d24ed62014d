//! What psqc knows of Java's library: the classes in `library.java`, and the methods that cannot
//! be written there.

use super::Java;
use super::class::ClassId;
use super::place::Place;
use super::types::{Fit, Sort};
use crate::common::Checker;
use crate::syntax::SyntaxNode;
use ir_specs::ast::*;
use ir_specs::source::Span;

/// The other classes of `java.lang`, which need no import.
pub(super) const UNMODELLED_CLASSES: &str = "
    Appendable AutoCloseable CharSequence Class ClassLoader ClassValue Cloneable Comparable
    InheritableThreadLocal Iterable Module Number Package Process ProcessBuilder Readable
    Record Runnable Runtime SecurityManager StackTraceElement StrictMath StringBuffer StringBuilder
    Thread ThreadGroup ThreadLocal Void AbstractMethodError ClassCircularityError ClassFormatError
    EnumConstantNotPresentException ExceptionInInitializerError IllegalAccessError
    IllegalAccessException IllegalCallerException IllegalMonitorStateException
    IllegalThreadStateException IncompatibleClassChangeError InstantiationError
    InstantiationException InternalError LinkageError NoClassDefFoundError NoSuchFieldError
    NoSuchFieldException NoSuchMethodError NoSuchMethodException OutOfMemoryError
    SecurityException StackOverflowError ThreadDeath TypeNotPresentException UnknownError
    UnsatisfiedLinkError VerifyError VirtualMachineError ClassNotFoundException
    ReflectiveOperationException";

pub(super) fn root() -> SyntaxNode {
    let parse = super::grammar::parse_text(include_str!("library.java"));
    debug_assert_eq!(parse.errors, []);
    parse.root()
}

impl Java {
    /// A call of a static method of `class` that psqc has built in.
    pub(super) fn built_in(
        &mut self,
        class: ClassId,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        if self.classes[class].is_enum && name == "values" && arguments.is_empty() {
            let (element, constants) = (self.class_type(class), self.enum_constants(class, span));
            let ty = self.builder.ty(Type::Pointer(element));
            return Some(self.array_of(ty, constants, span));
        }
        let owner =
            Some(self.classes[class].name.clone()).filter(|_| !self.classes.is_users(class))?;
        let are_integers = arguments.iter().all(|&value| self.sort_of(value) == Sort::Integer);
        Some(match (&owner[..], name, arguments) {
            _ if let Some(spoilt) = self.spoilt(arguments) => spoilt,
            ("Verifier", "assume", &[condition]) => {
                let truth = self.builder.bool();
                let condition = self.convert(condition, truth);
                self.builder.perform(StmtKind::Assume(condition), span)
            }
            ("Verifier", _, []) => self.nondet(name, span)?,
            ("System", "exit", &[status]) => {
                let steps =
                    vec![self.discard(status), self.builder.statement(StmtKind::Halt, span)];
                self.builder.perform(StmtKind::Sequence(steps), span)
            }
            ("System", "printCauses", []) if !self.classes.is_users(self.context.class) => {
                self.print_causes(span)
            }
            ("Math", "abs", &[value]) if are_integers => {
                let ty = self.arithmetic(arguments);
                let value = self.retype(value, ty);
                let (steps, [value]) = self.settle([value]);
                let (is_negative, copy) =
                    (self.compare(BinaryOp::Less, value, 0), self.copy(value));
                let negated =
                    self.builder.expression(ExprKind::Unary(UnaryOp::Negate, copy), ty, span);
                let result = self.conditional(is_negative, [negated, value], false, span);
                self.not_constant(steps, result, span)
            }
            ("Math", "min" | "max", &[left, right]) if are_integers => {
                let ty = self.arithmetic(arguments);
                let operands = [left, right].map(|side| self.retype(side, ty));
                let (steps, operands) = self.settle(operands);
                let [left, right] = operands.map(|side| self.copy(side));
                let is_left =
                    self.binary(if name == "min" { "<=" } else { ">=" }, left, right, span);
                let result = self.conditional(is_left, operands, false, span);
                self.not_constant(steps, result, span)
            }
            (.., &[value])
                if let Some(result) = self.floating_method(&owner, name, value, span) =>
            {
                result
            }
            ("Arrays" | "System", ..) => self.array_method(class, name, arguments, span)?,
            _ => return None,
        })
    }

    /// Adds the steps of a constructor of the library, which keeps nothing of its arguments, and
    /// gives a new object. `this` is given where a constructor of the user's calls it.
    pub(super) fn library_construction(
        &mut self,
        steps: &mut Vec<StmtId>,
        class: ClassId,
        this: Option<ExprId>,
        mut arguments: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        let name = self.classes[class].name.clone();
        match (&name[..], &arguments[..]) {
            _ if self.classes.is_opaque(class) => {
                return self.unsupported(&format!("the class `{name}`"), span);
            }
            ("Object" | "Enum" | "String", []) => {}
            ("String", &[text]) if self.is_string(text) => {
                steps.extend(self.non_null(text, span).0)
            }
            _ if self.classes.inherits(class, self.classes.library("Throwable")) => {
                steps.extend(self.exception_constructor(class, this, &mut arguments, span))
            }
            _ => return self.unsupported(&format!("this constructor of `{name}`"), span),
        }
        self.allocate(class, span)
    }

    fn nondet(&mut self, name: &str, span: Span) -> Option<ExprId> {
        let ty = match name.strip_prefix("nondet")? {
            "Boolean" => self.builder.bool(),
            "Byte" => self.integer_type(1, true),
            "Short" => self.integer_type(2, true),
            "Char" => self.integer_type(2, false),
            "Int" => self.int(),
            "Long" => self.integer_type(8, true),
            "Float" => self.floating_type(4),
            "Double" => self.floating_type(8),
            "String" => return Some(self.allocate(self.classes.library("String"), span)),
            _ => return None,
        };
        Some(self.builder.expression(ExprKind::Arbitrary(format!("{name}()")), ty, span))
    }

    /// Like [`Java::after`], for the result of a method, which is never a constant expression.
    fn not_constant(&mut self, steps: Vec<StmtId>, value: ExprId, span: Span) -> ExprId {
        self.builder.expression(ExprKind::Then(steps, Some(value)), self.type_of(value), span)
    }

    /// A method of the library whose `T` is the element type of its first argument.
    fn array_method(
        &mut self,
        class: ClassId,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let Sort::Array(element) = self.sort_of(*arguments.first()?) else { return None };
        if let Some(unusable) = self.unusable(element, span) {
            return Some(unusable);
        }
        let method = *self.classes[class].methods.get(name)?.first()?;
        let types = self.signature_with(method, Some(element)).parameters;
        let fits =
            |(&value, &ty): (&ExprId, &TypeId)| self.fit(self.type_of(value), ty) == Fit::Yes;
        if types.len() != arguments.len() || !arguments.iter().zip(&types).all(fits) {
            return None;
        }
        let mut arguments: Vec<ExprId> =
            arguments.iter().zip(types).map(|(&value, ty)| self.convert(value, ty)).collect();
        let mut steps = Vec::new();
        // To copy references, the JDK asks for the class of the array before it looks at the length.
        if name == "copyOf" && self.sort(element).is_reference() {
            steps = self.settle_all(&mut arguments);
            self.guard_null(&mut steps, arguments[0], span);
        }
        let function = self.function_for(method, Some(element), span)?;
        let call = self.invoke(function, arguments, false, span);
        Some(self.after(steps, call, span))
    }

    /// The constants of an enum, in their order.
    pub(super) fn enum_constants(&mut self, class: ClassId, span: Span) -> Vec<ExprId> {
        let mut fields: Vec<_> = self.classes[class].fields.values().copied().collect();
        fields.retain(|&field| self.classes[field].is_enum_constant());
        fields.into_iter().map(|field| self.read(Place::Static(Vec::new(), field), span)).collect()
    }
}
