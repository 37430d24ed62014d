//! How objects of C++ come to be: constructors, the defaults of members, temporaries and `new`.

use super::C;
use super::function::RoutineId;
use super::initialiser::{Entry, Plan};
use super::names::{Meaning, Path};
use super::overload::Candidate;
use super::specifier::Specifiers;
use super::types::{Extent, Kind, Ty};
use super::value::Facts;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// Whether `name` is of an operator that a compiler calls where psqc does not look for one.
pub(super) fn is_hidden_operator(name: &str) -> bool {
    let symbol = name.strip_prefix("operator").unwrap_or_default();
    ["->", ",", "&&", "||", " "].iter().any(|start| symbol.starts_with(start))
}

impl C {
    /// Whether `name` is that of a constructor or the destructor of `class`.
    pub(super) fn is_special_member(&self, class: RecordId, name: &str) -> bool {
        name.starts_with('~') || self.builder.program[class].name.rsplit("::").next() == Some(name)
    }

    pub(super) fn add_member_function(
        &mut self,
        record: RecordId,
        routine: RoutineId,
        specifiers: &Specifiers,
        name: &SyntaxNode,
    ) {
        let (text, known) = (Path::of(name).last, &self.functions.all[routine]);
        let first =
            known.signature.parameters.first().map(|&ty| self.types.referent(ty).unwrap_or(ty));
        let is_constructor = self.is_special_member(record, &text) && !text.starts_with('~');
        let copies =
            (is_constructor || text == "operator=") && first.and_then(Ty::record) == Some(record);
        let is_provided = !known.is_defaulted && !known.is_deleted;
        let class = &mut self.classes[record];
        match text.as_str() {
            _ if specifiers.is_virtual => class.refusal = Some("virtual functions"),
            _ if copies && is_provided => {
                class.refusal = Some("copy constructors and copy assignments")
            }
            _ if is_hidden_operator(&text) => {
                class.refusal =
                    Some("classes that overload conversions, allocation, `->`, `,`, `&&` or `||`");
            }
            _ if is_constructor
                && name
                    .parent()
                    .is_some_and(|all| all.to_string().contains("initializer_list")) =>
            {
                class.refusal = Some("`std::initializer_list`");
            }
            _ if copies => {}
            _ if is_constructor => class.constructors.push(routine),
            _ if text.starts_with('~') => class.destructor = is_provided.then_some(routine),
            _ => self.bind(&text, Meaning::Function(routine), name),
        }
    }

    pub(super) fn needs_construction(&self, ty: Ty) -> bool {
        self.types
            .innermost(ty)
            .record()
            .is_some_and(|record| self.classes[record].needs_construction)
    }

    /// Whether `node` is `()` or `{}` for a class whose default constructor is the compiler's.
    pub(super) fn is_value_initialised(&self, ty: Ty, node: &SyntaxNode) -> bool {
        let mut constructors =
            ty.record().into_iter().flat_map(|record| &self.classes[record].constructors);
        let list = if node.kind() == SyntaxKind::Construction {
            node.child(1).child(0)
        } else {
            node.clone()
        };
        list.first_child().is_none()
            && constructors.any(|&routine| self.functions.all[routine].is_defaulted)
    }

    /// Constructs the object at `place`, which has no effects.
    pub(super) fn construct(&mut self, place: ExprId, arguments: Vec<ExprId>) -> Vec<StmtId> {
        let (ty, span) = (Ty::of(self.type_of(place).kind), self.span_of(place));
        self.with_facts(place, Facts { ty, ..self.facts(place) });
        if ty.is_array() {
            return self
                .for_each_element(place, false, |c, element| c.construct(element, Vec::new()));
        }
        let Some(record) = ty.record() else { return Vec::new() };
        let constructors = self.classes[record].constructors.clone();
        let is_defaulted =
            constructors.iter().any(|&routine| self.functions.all[routine].is_defaulted);
        let effect = match arguments[..] {
            [] if constructors.is_empty() || is_defaulted => {
                return self.initialise_members(place, record, None);
            }
            [source]
                if constructors.is_empty()
                    || self.distance_to_base(self.type_of(source), ty).is_some() =>
            {
                let value = self.implicitly(source, ty);
                self.builder.assign(place, value, span)
            }
            _ if constructors.is_empty() => {
                self.builder.error(span, format!("`{}` has no constructor", self.type_name(ty)))
            }
            _ => {
                let candidate = |routine| Candidate {
                    routine,
                    object: Some(place),
                    arguments: arguments.clone(),
                };
                self.call_candidate(constructors.into_iter().map(candidate).collect(), span)
            }
        };
        vec![self.builder.evaluate(effect)]
    }

    /// What a constructor does before its body, as the `Function` node says.
    pub(super) fn construct_members(
        &mut self,
        routine: RoutineId,
        node: &SyntaxNode,
    ) -> Vec<StmtId> {
        let known = &self.functions.all[routine];
        let own =
            known.receiver.filter(|&record| self.classes[record].constructors.contains(&routine));
        match (own, self.this_object(known.span)) {
            (Some(record), Some(object)) => self.initialise_members(object, record, Some(node)),
            _ => Vec::new(),
        }
    }

    /// Gives the member at `position` of `object` its default.
    pub(super) fn default_member(&mut self, object: ExprId, position: u32) -> Vec<StmtId> {
        let member = self
            .type_of(object)
            .record()
            .map(|record| &self.classes[record].members[position as usize]);
        let Some((ty, (context, default))) =
            member.and_then(|member| Some((member.ty, member.default.clone()?)))
        else {
            return Vec::new();
        };
        let address = self.address(object);
        let (this, declaration) = self.hold(address);
        let statements = self.within(context, |c| {
            c.local.this = Some(this);
            let (plan, span) = (c.plan_from(ty, &default.child(0)), c.span(&default));
            let object = c.this_object(span).expect("`this` has just been set");
            let place = c.field_at(object, position, span);
            c.initialise_place(place, plan)
        });
        [vec![declaration], statements].concat()
    }

    /// Adds entries for the parts that a list leaves out, where zero is not their value.
    pub(super) fn construct_the_rest(&mut self, plan: &mut Plan, path: &mut Vec<u64>, ty: Ty) {
        if plan.entries.contains_key(path) || !self.needs_construction(ty) {
            return;
        }
        let first = plan.entries.range(path.clone()..).next();
        if !first.is_some_and(|(known, _)| known.starts_with(path)) {
            plan.entries.insert(path.clone(), Entry::Construct(Vec::new()));
            return;
        }
        let class = ty.record().map(|record| self.classes[record].clone());
        for position in (0..).take_while(|_| !class.as_ref().is_some_and(|class| class.is_union)) {
            let Some(part) = self.part_type(ty, position, false) else { break };
            path.push(position);
            let is_given = plan
                .entries
                .range(path.clone()..)
                .next()
                .is_some_and(|(known, _)| known.starts_with(path));
            if !is_given
                && class
                    .as_ref()
                    .is_some_and(|class| class.members[position as usize].default.is_some())
            {
                plan.entries.insert(path.clone(), Entry::Default);
            } else {
                self.construct_the_rest(plan, path, part);
            }
            path.pop();
        }
    }

    /// `T(a, b)` or `T{a, b}`
    pub(super) fn construction(&mut self, node: &SyntaxNode) -> ExprId {
        let (ty, list) = (self.specifiers(&node.child(0)).ty, node.child(1).child(0));
        match list
            .first_child()
            .filter(|only| only.next_sibling().is_none() && ty.record().is_none())
        {
            Some(only) => {
                let value = self.operand(&only);
                let value = self.cast(value, ty);
                self.through_reference(value)
            }
            None => self.operand_for(&list, ty),
        }
    }

    /// An expression, or a list in braces that makes a temporary of type `ty`.
    pub(super) fn operand_for(&mut self, node: &SyntaxNode, ty: Ty) -> ExprId {
        if !matches!(node.kind(), SyntaxKind::InitialiserList | SyntaxKind::Arguments) {
            return self.operand(node);
        }
        let plan = self.plan_from(self.types.referent(ty).unwrap_or(ty), node);
        self.temporary(plan, self.span(node))
    }

    /// `value` made into the class `ty` by one of its constructors.
    pub(super) fn converting_construction(&mut self, value: ExprId, ty: Ty) -> ExprId {
        let mut plan = Plan::zero(ty);
        plan.is_zeroed = false;
        plan.entries.insert(Vec::new(), Entry::Construct(vec![value]));
        self.temporary(plan, self.span_of(value))
    }

    pub(super) fn new_expression(&mut self, node: &SyntaxNode) -> ExprId {
        let (span, dimensions): (_, Vec<SyntaxNode>) =
            (self.span(node), node.find_all(SyntaxKind::Dimension).collect());
        let mut ty = self.type_of_name(&node.find(SyntaxKind::TypeName).expect("`new` has a type"));
        for inner in dimensions.iter().skip(1).rev() {
            ty = self.array_type(ty, inner);
        }
        let (pointer, initialiser) = (self.types.pointer(ty), node.find(SyntaxKind::Initialiser));
        let is_array = !dimensions.is_empty();
        self.effects += 1;
        let refusal = match self.unmodelled(ty) {
            _ if node.find(SyntaxKind::Skipped).is_some() => Some("placement `new`"),
            None if is_array && self.needs_destruction(ty) => {
                Some("`new[]` of objects with destructors")
            }
            None if self.size_of(ty).is_none() || ty == Ty::VOID => {
                Some("`new` of a type without a size")
            }
            other => other,
        };
        if let Some(name) = refusal {
            return self.unsupported(name, pointer, span);
        }
        let count = match dimensions.first().map(SyntaxNode::first_child) {
            Some(Some(length)) => self.integer_operand(&length),
            Some(None) => return self.error(node, "`new[]` needs a length"),
            None => self.constant(1, Ty::INT, span),
        };
        let (length, count) = (self.constant_value(count), self.cast(count, self.size_type()));
        let has_values =
            initialiser.as_ref().is_some_and(|list| list.child(0).first_child().is_some());
        let whole = match length.and_then(|length| u64::try_from(length).ok()) {
            Some(length) if is_array => self.types.array(ty, Extent::Fixed(length)),
            None if has_values || self.needs_construction(ty) => {
                return self.unsupported(
                    "the initialisation of `new[]` of a computed length",
                    pointer,
                    span,
                );
            }
            _ => ty,
        };
        let plan = self.plan(whole, initialiser.as_ref(), node);
        let allocation =
            ExprKind::Allocate { count, zeroed: plan.is_zeroed, lifetime: Lifetime::Heap };
        let allocation = self.make(allocation, pointer, span);
        if plan.entries.is_empty() || length.is_none() {
            return allocation;
        }
        let to_whole = self.types.pointer(whole);
        let address = self.retype(allocation, to_whole);
        let (held, declaration) = self.hold(address);
        let [address, result] = [(); 2].map(|()| self.variable(held, span));
        let object = self.dereference(address, span);
        let statements = [vec![declaration], self.carry_out(plan, object)].concat();
        let result = self.cast(result, pointer);
        self.after(statements, Some(result), span)
    }

    /// A loop that runs what `each` makes of an element of `array`, a place without effects.
    pub(super) fn for_each_element(
        &mut self,
        array: ExprId,
        backwards: bool,
        each: impl FnOnce(&mut Self, ExprId) -> Vec<StmtId>,
    ) -> Vec<StmtId> {
        let (span, size) = (self.span_of(array), self.size_type());
        let Kind::Array(_, Extent::Fixed(length)) = self.type_of(array).kind else {
            let refused =
                self.unsupported("objects in an array of variable length", Ty::VOID, span);
            return vec![self.builder.evaluate(refused)];
        };
        let first = self.constant(if backwards { length.max(1) - 1 } else { 0 }.into(), size, span);
        let (counter, declaration) = self.hold(first);
        let [index, tested, stepped, before] = [(); 4].map(|()| self.variable(counter, span));
        let element = self.element(array, index, span);
        let body = StmtKind::Scope(each(self, element));
        let [length, one] = [length.into(), 1].map(|value| self.constant(value, size, span));
        // Counting down ends where the counter wraps.
        let next = self.builder.binary(
            if backwards { BinaryOp::Subtract } else { BinaryOp::Add },
            before,
            one,
            span,
        );
        let step = self.builder.assign(stepped, next, span);
        let repeat = Loop {
            invariants: Vec::new(),
            condition: Some(self.builder.binary(BinaryOp::Less, tested, length, span)),
            tests_first: true,
            body: self.builder.statement(body, span),
            step: Some(self.builder.evaluate(step)),
        };
        vec![declaration, self.builder.statement(StmtKind::Loop(repeat), span)]
    }

    fn temporary(&mut self, plan: Plan, span: Span) -> ExprId {
        if self.needs_destruction(plan.ty) || plan.ty.is_array() || plan.ty == Ty::VOID {
            return self.unsupported(
                "temporary arrays, and temporaries with destructors",
                plan.ty,
                span,
            );
        }
        let variable = self.hidden_variable("temporary", plan.ty, span);
        let statements = self.initialise(variable, plan, span);
        let value = self.variable(variable, span);
        self.after(statements, Some(value), span)
    }

    /// Initialises each member as a constructor's `Function` node says, or else by default.
    fn initialise_members(
        &mut self,
        object: ExprId,
        record: RecordId,
        constructor: Option<&SyntaxNode>,
    ) -> Vec<StmtId> {
        let (class, span) = (self.classes[record].clone(), self.span_of(object));
        let mut given: Vec<Option<SyntaxNode>> = vec![None; class.members.len()];
        for entry in
            constructor.into_iter().flat_map(|node| node.find_all(SyntaxKind::MemberInitialiser))
        {
            let path = Path::of(&entry.child(0));
            let position = match (class.positions.get(&path.last), &self.look_up(&path)[..]) {
                (Some(&position), _) if !class.members[position as usize].name.is_empty() => {
                    position as usize
                }
                (_, [Meaning::Type(ty)]) if ty.record() == Some(record) => {
                    let plan = self.plan_from(*ty, &entry.child(1));
                    return self.carry_out(plan, object);
                }
                (_, [Meaning::Type(ty)])
                    if ty.record().is_some() && ty.record() == class.base && !given.is_empty() =>
                {
                    0
                }
                _ => {
                    self.error(
                        &entry,
                        format!("`{}` is not a member of this class itself", path.last),
                    );
                    continue;
                }
            };
            given[position] = Some(entry.child(1));
        }
        let has_choice = class.is_union && given.iter().any(Option::is_some);
        let mut statements = Vec::new();
        for ((position, member), given) in (0..).zip(&class.members).zip(given) {
            let object = self.copy(object);
            if given.is_none() && member.default.is_some() && !has_choice {
                statements.extend(self.default_member(object, position));
                continue;
            }
            let place = self.field_at(object, position, span);
            if let Some(given) = given {
                let plan = self.plan_from(member.ty, &given);
                statements.extend(self.initialise_place(place, plan));
            } else if self.needs_construction(member.ty) && !class.is_union {
                statements.extend(self.construct(place, Vec::new()));
            }
        }
        statements
    }

    /// Carries out `plan` on a place without effects that may hold anything.
    fn initialise_place(&mut self, place: ExprId, plan: Plan) -> Vec<StmtId> {
        let (span, mut statements) = (self.span_of(place), Vec::new());
        if plan.is_zeroed && !matches!(plan.entries.get(&[][..]), Some(Entry::Value(_))) {
            let whole = self.copy(place);
            let (to, value) = (self.address(whole), self.constant(0, Ty::INT, span));
            let bytes = self.size_expression(plan.ty, span);
            let zeroing = self.make(ExprKind::FillBytes { to, value, bytes }, Ty::VOID, span);
            statements.push(self.builder.evaluate(zeroing));
        }
        statements.extend(self.carry_out(plan, place));
        statements
    }
}
