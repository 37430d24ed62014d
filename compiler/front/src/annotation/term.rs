//! From the terms of annotations to `ast`. Every integer operation is exact.
//!
//! A label is pushed down to the reads of variables and of memory, so that an argument of
//! `P{Pre}(a, i + 1)` keeps the value that it has at the call.

use super::definition::Definition;
use super::memory::{Extent, InvalidRead};
use super::tree::{self, AS_POINTER, Kind, OPEN_END, Term, TypeName};
use super::{Gap, Host, Sight, Understood, gap};
use crate::common::Builder;
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The most terms that one clause expands to, and how deep.
const MOST_TERMS: usize = 200_000;
const DEEPEST: usize = 4_000;

/// A snapshot, or `None` for the present.
pub(super) type Moment = Option<SnapshotId>;

/// What the names in a term mean.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub(super) names: BTreeMap<String, Binding>,
    pub(super) labels: BTreeMap<String, Moment>,
    pub(super) now: Moment,
    pub(super) sight: Sight,
    pub(super) has_result: bool,
    /// Whether the term is only ever checked and never assumed, and if so, whether it is wanted true.
    pub(super) goal: Option<bool>,
    /// A definition that is being folded, and the variable that holds its last value.
    pub(super) recursion: Option<(Rc<Definition>, VariableId)>,
    /// The definitions in whose bodies the term lies.
    pub(super) expanding: Vec<Rc<Definition>>,
}

#[derive(Clone)]
pub(super) enum Binding {
    /// The same at every moment.
    Logical(VariableId),
    /// A parameter of the function. With a snapshot, it means the value there.
    Formal(VariableId, Moment),
    /// An argument or a `\let`, and whether it is declared `integer`.
    Argument(Term, Rc<Scope>, bool),
}

pub(super) struct Terms<'h, H> {
    pub(super) host: &'h mut H,
    /// The `\valid` ranges that have been met.
    pub(super) extents: Vec<Extent>,
    /// Whether the term must hold for the whole clause to, and whether it lies under a binder.
    pub(super) is_conjunct: bool,
    pub(super) is_bound: bool,
    /// Whether an `integer` without bounds may stand for a few small ones, and if one has.
    pub(super) may_sample: bool,
    pub(super) has_sampled: bool,
    pub(super) has_recursion: bool,
    pub(super) invalid_read: InvalidRead,
    /// How often the present state has been read.
    pub(super) present_reads: usize,
    /// An array is a value, but is lowered to its address. So its elements are read at this moment.
    pub(super) arrays: FxHashMap<ExprId, Moment>,
    count: usize,
    depth: usize,
}

impl Scope {
    /// One in which only globals are known.
    pub(super) fn global() -> Self {
        Self { sight: Sight { is_global: true, ..Sight::default() }, ..Self::default() }
    }

    pub(super) fn with(&self, name: &str, binding: Binding) -> Self {
        let mut scope = self.clone();
        scope.names.insert(name.into(), binding);
        scope
    }

    pub(super) fn with_goal(&self, goal: Option<bool>) -> Self {
        Self { goal, ..self.clone() }
    }

    pub(super) fn at(&self, label: &str, span: Span) -> Understood<Self> {
        match self.labels.get(label) {
            Some(&now) => Ok(Self { now, ..self.clone() }),
            None => gap(span, format!("the label `{label}` here")),
        }
    }
}

impl<'h, H: Host> Terms<'h, H> {
    pub(super) fn new(host: &'h mut H) -> Self {
        Self {
            host,
            extents: Vec::new(),
            is_conjunct: true,
            is_bound: false,
            may_sample: false,
            has_sampled: false,
            has_recursion: false,
            invalid_read: InvalidRead::Faults,
            present_reads: 0,
            arrays: FxHashMap::default(),
            count: 0,
            depth: 0,
        }
    }

    pub(super) fn b(&mut self) -> &mut Builder {
        self.host.builder()
    }

    /// The condition that `build` gives, at `span`, or else a refusal of what it did not understand.
    pub(super) fn clause(
        &mut self,
        span: Span,
        build: impl FnOnce(&mut Self) -> Understood<ExprId>,
    ) -> ExprId {
        (self.count, self.depth, self.is_conjunct, self.is_bound) = (0, 0, true, false);
        match build(self) {
            Ok(holds) => {
                let truth = self.b().bool();
                self.b().expression(ExprKind::Then(Vec::new(), Some(holds)), truth, span)
            }
            Err(Gap { span, what, .. }) => self.predicate(ExprKind::Unsupported(what), span),
        }
    }

    pub(super) fn condition(&mut self, term: &Term, scope: &Scope) -> Understood<ExprId> {
        let (value, truth) = (self.value(term, scope)?, self.b().bool());
        if self.is_fractional(value) {
            let zero = self.number(0, term.span);
            self.fractional_binary(BinaryOp::NotEqual, [value, zero], term.span)
        } else if self.ty(value).is_scalar() {
            Ok(self.b().cast(value, truth))
        } else {
            gap(term.span, "this as a condition")
        }
    }

    pub(super) fn integer(&mut self, term: &Term, scope: &Scope) -> Understood<ExprId> {
        let value = self.operand(term, scope)?;
        self.exact(value)
    }

    /// A term whose truth says nothing of the clause's.
    pub(super) fn operand(&mut self, term: &Term, scope: &Scope) -> Understood<ExprId> {
        let outer = std::mem::replace(&mut self.is_conjunct, false);
        let value = if scope.goal.is_some() {
            self.value(term, &scope.with_goal(None))
        } else {
            self.value(term, scope)
        };
        self.is_conjunct = outer;
        value
    }

    /// It has the type of the variable or the element, where it is one.
    pub(super) fn value(&mut self, term: &Term, scope: &Scope) -> Understood<ExprId> {
        self.depth += 1;
        if !self.spend() || self.depth > DEEPEST {
            return gap(term.span, "definitions that expand so far");
        }
        let mut value = self.value_here(term, scope);
        let is_stored = matches!(
            term.kind,
            Kind::Index(..) | Kind::Member(..) | Kind::Unary("*", _)
        ) || matches!(&term.kind, Kind::Name(name) if !matches!(scope.names.get(name), Some(Binding::Argument(..))) && !self.is_logic_constant(name, scope, term.span));
        if is_stored && value.as_ref().is_ok_and(|&value| self.is_enclosure(value)) {
            value = gap(term.span, "an `unsigned __int128` in an annotation");
        }
        self.depth -= 1;
        value
    }

    /// Counts one more term of the clause, and says whether it may have so many.
    pub(super) fn spend(&mut self) -> bool {
        self.count += 1;
        self.count <= MOST_TERMS
    }

    fn value_here(&mut self, term: &Term, scope: &Scope) -> Understood<ExprId> {
        let span = term.span;
        Ok(match &term.kind {
            &Kind::Number(value) => self.number(value, span),
            Kind::Real(digits) => self.real_numeral(digits, span),
            Kind::Name(name) => return self.name(name, term, scope),
            Kind::Unary("*", _) | Kind::Index(..) | Kind::Member(..) => {
                return self.read(term, scope);
            }
            Kind::Unary("&", place) => {
                let place =
                    self.place(place, scope)?.ok_or(Gap::new(span, "the address of this"))?;
                self.address(place)
            }
            Kind::Unary("!", operand) => {
                let operand = self.side(operand, &scope.with_goal(scope.goal.map(|goal| !goal)))?;
                self.not(operand)
            }
            Kind::Unary(AS_POINTER, operand) => {
                let value = self.operand(operand, scope)?;
                self.decayed(value)
            }
            Kind::Unary("sizeof", operand) => return self.size(operand, scope),
            Kind::Type(_) => return gap(span, "a type here"),
            Kind::Refusal(what) => {
                let exact = self.b().exact();
                self.b().expression(ExprKind::Unsupported(what.clone()), exact, span)
            }
            Kind::Unary(symbol, operand) => {
                let operand = self.operand(operand, scope)?;
                let operator = match (*symbol, self.is_fractional(operand)) {
                    ("+", true) => return Ok(operand),
                    ("+", false) => return self.exact(operand),
                    ("-", true) => return self.fractional_negation(operand),
                    ("-", false) => UnaryOp::Negate,
                    _ => UnaryOp::Complement,
                };
                let (operand, exact) = (self.exact(operand)?, self.b().exact());
                self.b().expression(ExprKind::Unary(operator, operand), exact, span)
            }
            Kind::Binary(operator, left, right) => {
                return self.binary(operator, [left, right], scope, span);
            }
            Kind::Conditional(condition, then, otherwise) => {
                let condition = self.side(condition, &scope.with_goal(None))?;
                let arms = [self.operand(then, scope)?, self.operand(otherwise, scope)?];
                let [then, otherwise] = self.alike(arms, false)?;
                self.choose(condition, then, otherwise)
            }
            Kind::Let(name, value, body) => {
                let binding = Binding::Argument(value.clone(), Rc::new(scope.clone()), false);
                return self.value(body, &scope.with(name, binding));
            }
            Kind::Cast(ty, operand) => return self.cast(ty, operand, scope),
            Kind::Binder(..) => return self.binder(term, scope),
            Kind::Call(function, labels, arguments) => {
                return self.call(function, labels, arguments, scope, span);
            }
        })
    }

    /// A condition that need not hold for the clause to.
    pub(super) fn side(&mut self, term: &Term, scope: &Scope) -> Understood<ExprId> {
        let outer = std::mem::replace(&mut self.is_conjunct, false);
        let holds = self.condition(term, scope);
        self.is_conjunct = outer;
        holds
    }

    fn name(&mut self, name: &str, term: &Term, scope: &Scope) -> Understood<ExprId> {
        let span = term.span;
        match (scope.names.get(name), name) {
            (Some(Binding::Argument(term, outer, is_exact)), _) => {
                let value = self.value(term, &outer.with_goal(scope.goal))?;
                return if *is_exact { self.exact(value) } else { Ok(value) };
            }
            (Some(&Binding::Logical(variable)), _) => return Ok(self.b().place(variable, span)),
            (Some(Binding::Formal(..)), _) => {}
            (None, "\\true" | "true") => return Ok(self.truth(true, span)),
            (None, "\\false" | "false") => return Ok(self.truth(false, span)),
            (None, "\\null") => return Ok(self.null(span)),
            (None, "null") if self.b().annotations.is_jml => return Ok(self.null(span)),
            (None, "\\result") if scope.has_result => {
                let function = self.b().frame.function.expect("a result is a function's");
                let ty = self.b().program[function].result;
                return Ok(self.b().expression(ExprKind::Result, ty, span));
            }
            (None, OPEN_END) => return gap(span, "a range without an end here"),
            (None, _) if name.starts_with('\\') => return gap(span, format!("`{name}` here")),
            (None, _) if self.is_logic_constant(name, scope, span) => {
                return self.call(term, &[], &[], scope, span);
            }
            (None, _) => {}
        }
        self.read(term, scope)
    }

    pub(super) fn type_named(&mut self, name: &TypeName, span: Span) -> Understood<TypeId> {
        let base = match &name.words[..] {
            [word] if word == "integer" || word == "\\bigint" => Some(self.b().exact()),
            [word] if word == "boolean" || word == "_Bool" => Some(self.b().bool()),
            _ => self.host.type_named(name),
        };
        let base = base.ok_or_else(|| {
            Gap::new(span, format!("the type `{}` in an annotation", name.words.join(" ")))
        })?;
        Ok((0..name.pointers).fold(base, |ty, _| self.b().ty(Type::Pointer(ty))))
    }

    /// `build`'s value at `moment`. The `operands` keep the values that they have by their own labels.
    pub(super) fn at_moment(
        &mut self,
        moment: Moment,
        operands: impl FnOnce(&mut Self) -> Understood<Vec<ExprId>>,
        build: impl FnOnce(&mut Self, Vec<ExprId>) -> Understood<ExprId>,
    ) -> Understood<ExprId> {
        let before = self.present_reads;
        let operands = operands(self)?;
        self.look_back(moment, before, operands, build)
    }

    /// The same, for `operands` that are lowered already. `before` is what `present_reads` was.
    pub(super) fn look_back(
        &mut self,
        moment: Moment,
        before: usize,
        mut operands: Vec<ExprId>,
        build: impl FnOnce(&mut Self, Vec<ExprId>) -> Understood<ExprId>,
    ) -> Understood<ExprId> {
        let mut steps = Vec::new();
        self.present_reads += usize::from(moment.is_none());
        let must_hold = moment.is_some() && self.present_reads > before;
        // What is declared after a snapshot keeps its present value within `Old`.
        for operand in operands.iter_mut().filter(|_| must_hold) {
            let held = self.hold(*operand, &mut steps);
            *operand = self.place_of(held);
        }
        let value = build(self, operands)?;
        let Expr { ty, span, .. } = self.b().program[value];
        if let Type::Array(..) = self.b().program[ty] {
            let array = self.after(steps, value);
            self.arrays.insert(array, moment);
            return Ok(array);
        }
        let Some(snapshot) = moment else { return Ok(value) };
        let old = self.b().expression(ExprKind::Old(snapshot, value), ty, span);
        Ok(self.after(steps, old))
    }

    /// The condition `left operator right`, on terms.
    pub(super) fn relate(
        &mut self,
        operator: &'static str,
        left: &Term,
        right: &Term,
        scope: &Scope,
    ) -> Understood<ExprId> {
        self.side(&tree::binary(operator, left, right), scope)
    }
}

/// The least and the greatest value.
pub(super) fn limits(IntegerType { bits, signed, .. }: IntegerType) -> (i128, i128) {
    let least = if signed { -1 << (bits - 1) } else { 0 };
    (least, least + ((1 << bits) - 1))
}
