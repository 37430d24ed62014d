//! The state that a C function with a contract is verified from.
//!
//! Globals are arbitrary. A pointer has exactly the elements that `\valid` gives it.

use super::memory::{Extent, Range};
use super::parser::{self, Kind, Term};
use super::term::{Binding, Scope, Terms};
use super::{Gap, Host, Understood, gap, reach};
use crate::common;
use indexmap::IndexMap;
use ir_specs::ast::*;
use ir_specs::source::Span;

/// A pointer, and the variables that hold the first element and the number that it must have.
pub(super) struct Region {
    pub(super) extent: Extent,
    pub(super) first: VariableId,
    pub(super) count: VariableId,
    /// Whether the count is a number, and so may exceed `MAXSIZE`.
    pub(super) is_fixed: bool,
}

pub(super) struct Launch<'h, H> {
    pub(super) terms: Terms<'h, H>,
    pub(super) steps: Vec<StmtId>,
    pub(super) globals: Vec<VariableId>,
    /// Whether the code can tell pointers apart other than by writing.
    pub(super) compares: bool,
    pub(super) writes: bool,
    /// The text of the pointers that a precondition keeps wholly apart.
    pub(super) separated: Vec<Vec<String>>,
    pub(super) span: Span,
}

/// Gives `function` a launcher that makes `globals` arbitrary, if it has an annotation for a contract.
pub(crate) fn add_launcher(host: &mut impl Host, function: FunctionId, globals: &[VariableId]) {
    let builder = host.builder();
    let Some(finished) = builder.annotations.finished.get(&function).cloned() else { return };
    let Function { name, span, parameters, result, .. } = builder.program[function].clone();
    let (name, void) = (format!("<start {name}>"), builder.void());
    let blank = Function {
        name,
        span,
        parameters: Vec::new(),
        result: void,
        body: None,
        postconditions: Vec::new(),
        has_contract: false,
    };
    let launcher = builder.program.functions.push(blank);
    builder.program.launchers.insert(function, launcher);
    let (first_statement, first_expression) =
        (builder.program.statements.len(), builder.program.expressions.len());
    let compares = compares_pointers(&builder.program, function);
    let writes = reach::writes_memory(&builder.program, function);
    common::statement::function_body(host, launcher, span, |host| {
        let forget =
            |&global| host.builder().statement(StmtKind::Declare(global, Initial::Arbitrary), span);
        let (steps, globals) = (globals.iter().map(forget).collect(), globals.to_vec());
        let (terms, separated) = (Terms::new(host), Vec::new());
        let mut launch = Launch { terms, steps, globals, compares, writes, separated, span };
        let variables: Vec<VariableId> =
            parameters.iter().map(|&parameter| launch.argument(launcher, parameter)).collect();
        if let Err(gap) = launch.allocate(&finished.requirements, &variables) {
            let refusal = launch.terms.clause(span, |_| Err(gap));
            launch.steps.push(launch.terms.b().evaluate(refusal));
        }
        let arguments =
            variables.into_iter().map(|variable| launch.terms.place_of(variable)).collect();
        let call = launch.terms.b().expression(
            ExprKind::Call(Callee::Function(function), arguments),
            result,
            span,
        );
        launch.steps.push(launch.terms.b().evaluate(call));
        launch.steps
    });
    // A trace then shows this in few steps. A refusal and an assumption keep their spans, and so does
    // a place, whose text names the object that it is given.
    let program = &mut host.builder().program;
    for value in program.expressions.values_mut().skip(first_expression) {
        let stays = value.kind.is_place() || matches!(value.kind, ExprKind::Unsupported(_));
        value.span = if stays { value.span } else { span };
    }
    for statement in program.statements.values_mut().skip(first_statement) {
        statement.span =
            if let StmtKind::Assume(_) = statement.kind { statement.span } else { span };
    }
}

impl<H: Host> Launch<'_, H> {
    /// A pointer is invalid until `\valid` says otherwise, and all else is a parameter of the launcher.
    fn argument(&mut self, launcher: FunctionId, parameter: VariableId) -> VariableId {
        let builder = self.terms.b();
        let Variable { name, ty, span, alignment, .. } = builder.program[parameter].clone();
        let variable = builder.variable(&name, ty, span);
        builder.program.variables[variable].alignment = alignment;
        match builder.program[ty] {
            Type::Pointer(_) => {
                self.steps.push(builder.statement(StmtKind::Declare(variable, Initial::Zero), span))
            }
            _ => builder.program.functions[launcher].parameters.push(variable),
        }
        variable
    }

    fn allocate(
        &mut self,
        requirements: &[(Term, Vec<String>, bool)],
        variables: &[VariableId],
    ) -> Understood<()> {
        let mut pointers: IndexMap<String, Vec<Extent>> = IndexMap::new();
        for (holds, names, is_certain) in requirements {
            let names = names
                .iter()
                .cloned()
                .zip(variables.iter().map(|&variable| Binding::Formal(variable, None)))
                .collect();
            let labels = ["Pre", "Here", "Old"].map(|label| (label.to_owned(), None)).into();
            let scope = Scope { names, labels, is_global: true, ..Scope::default() };
            self.terms.clause(holds.span, |terms| terms.condition(holds, &scope));
            for extent in std::mem::take(&mut self.terms.extents) {
                if extent.is_bound {
                    return gap(
                        extent.range.base.span,
                        "`\\valid` under a quantifier, at the start of a run",
                    );
                }
                let is_certain = extent.is_certain && *is_certain;
                if let Some(key) = self.key(&extent.range.base, &extent.range.scope)? {
                    pointers.entry(key).or_default().push(Extent { is_certain, ..extent });
                }
            }
            for conjunct in holds.conjuncts().iter().filter(|_| *is_certain) {
                if let Kind::Call(function, _, sets) = &conjunct.kind
                    && function.is("\\separated")
                {
                    self.separated.push(
                        sets.iter()
                            .map(|set| spelling(&Range::of(set, &scope), &self.terms.b().program))
                            .collect(),
                    );
                }
            }
        }
        // What a pointer is stored in must exist first, and its path is shorter.
        let depth = |key: &str| key.matches('*').count();
        for level in 0..=pointers.keys().map(|key| depth(key)).max().unwrap_or(0) {
            let mut groups: IndexMap<TypeId, Vec<Region>> = IndexMap::new();
            for (_, extents) in pointers.iter().filter(|(key, _)| depth(key) == level) {
                let (region, pointer) = (self.measure(extents)?, self.pointer(&extents[0])?);
                groups.entry(self.terms.b().program[pointer].ty).or_default().push(region);
            }
            groups.iter().try_for_each(|(&ty, regions)| self.lay_out(ty, regions))?;
        }
        Ok(())
    }

    /// What tells one pointer from another; `None` for an array or an address, which needs no object.
    fn key(&mut self, base: &Term, scope: &Scope) -> Understood<Option<String>> {
        let Some(place) =
            self.terms.place(base, scope)?.filter(|&place| self.terms.is_pointer(place))
        else {
            let value = self.terms.operand(base, scope)?;
            let is_address = matches!(self.terms.b().program[value].kind, ExprKind::AddressOf(_))
                || !self.terms.is_pointer(value);
            return if is_address {
                Ok(None)
            } else {
                gap(base.span, "`\\valid` of this pointer, at the start of a run")
            };
        };
        let program = &self.terms.b().program;
        let parts = program
            .descendants(Child::Expression(place))
            .filter_map(|part| if let Child::Expression(part) = part { Some(part) } else { None });
        Ok(Some(
            parts
                .map(|part| match program[part].kind {
                    ExprKind::Variable(variable) => variable.to_string(),
                    ExprKind::Field(_, position) => format!(".{position}"),
                    ExprKind::Constant(value) => format!("[{value}]"),
                    ExprKind::Deref(_) => "*".into(),
                    _ => String::new(),
                })
                .collect(),
        ))
    }

    pub(super) fn pointer(&mut self, Extent { range, .. }: &Extent) -> Understood<ExprId> {
        self.terms
            .place(&range.base, &range.scope)?
            .ok_or(Gap(range.base.span, "this as a pointer".into()))
    }

    /// The least range that covers all the `extents` of one pointer.
    fn measure(&mut self, extents: &[Extent]) -> Understood<Region> {
        let [first, count] = self.within_bounds(&extents[0].range)?;
        for Extent { range, .. } in &extents[1..] {
            let ([low, more], terms) = (self.within_bounds(range)?, &mut self.terms);
            let variables = [("first", first), ("count", count), ("low", low), ("more", more)];
            for (test, target, value) in [
                ("count == 0", first, "low"),
                ("more > 0 && low < first", count, "count + first - low"),
                ("more > 0 && low < first", first, "low"),
                ("more > 0 && first + count < low + more", count, "low + more - first"),
            ] {
                let [test, value] =
                    [test, value].map(|text| formula(terms, text, &variables, self.span));
                let place = terms.place_of(target);
                let update = terms.store(place, value?);
                self.steps.push(terms.when(test?, vec![update]));
            }
        }
        let is_fixed =
            extents.iter().all(|extent| matches!(extent.range.count().kind, Kind::Number(_)));
        if !is_fixed && extents.len() > 1 {
            let count = self.terms.place_of(count);
            self.assume_small(count, extents[0].range.base.span);
        }
        let is_certain = extents.iter().any(|extent| extent.is_certain);
        Ok(Region { extent: Extent { is_certain, ..extents[0].clone() }, first, count, is_fixed })
    }

    /// The first element of `range` and their number, which `MAXSIZE` limits unless they are numbers.
    fn within_bounds(&mut self, range: &Range) -> Understood<[VariableId; 2]> {
        let (count, span) = (range.count(), range.base.span);
        let [zero, back] = [Kind::Number(0), Kind::Unary("-", range.low.clone())]
            .map(|kind| parser::node(kind, span));
        let is_empty = parser::binary("<=", &count, &zero);
        let unless_empty = |term: &Term| match term.kind {
            Kind::Number(0..) => term.clone(),
            _ => {
                parser::node(Kind::Conditional(is_empty.clone(), zero.clone(), term.clone()), span)
            }
        };
        for (given, limited) in [(&count, &count), (&range.low, &range.low), (&range.low, &back)] {
            if !matches!(given.kind, Kind::Number(_)) {
                let value = self.terms.integer(&unless_empty(limited), &range.scope)?;
                self.assume_small(value, span);
            }
        }
        let [first, count] =
            [&range.low, &count].map(|term| self.terms.integer(&unless_empty(term), &range.scope));
        Ok([first?, count?].map(|value| self.terms.hold(value, &mut self.steps)))
    }

    fn assume_small(&mut self, value: ExprId, span: Span) {
        let exact = self.terms.b().exact();
        let most = self.terms.b().expression(ExprKind::MaxSize, exact, span);
        let fits = self.terms.compute(BinaryOp::LessEqual, value, most);
        self.steps.push(self.terms.b().statement(StmtKind::Assume(fits), span));
    }
}

/// The term `text`, over `variables`.
pub(super) fn formula(
    terms: &mut Terms<impl Host>,
    text: &str,
    variables: &[(&str, VariableId)],
    span: Span,
) -> Understood<ExprId> {
    let names =
        variables.iter().map(|&(name, variable)| (name.to_owned(), Binding::Logical(variable)));
    terms
        .operand(&parser::parse(text, span)?, &Scope { names: names.collect(), ..Scope::default() })
}

/// A range as the user wrote it.
pub(super) fn spelling(range: &Range, program: &Program) -> String {
    let text = |term: &Term| match term.kind {
        Kind::Number(value) => value.to_string(),
        _ => program.sources.text(term.span).split_whitespace().collect(),
    };
    [&range.base, &range.low, &range.high].map(text).join(" ")
}

fn compares_pointers(program: &Program, function: FunctionId) -> bool {
    let is_pointer = |value: ExprId| matches!(program.type_of(value), Type::Pointer(_));
    reach::parts(program, function).0.into_iter().any(|part| match part {
        Child::Expression(value) => match program[value].kind {
            ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, left, right) => {
                // `assigns` compares a pointer with its old self.
                is_pointer(left) && !matches!(program[right].kind, ExprKind::Old(..))
            }
            ExprKind::Convert(operand) => is_pointer(operand) && !is_pointer(value),
            _ => false,
        },
        Child::Statement(_) => false,
    })
}
