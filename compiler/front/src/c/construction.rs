//! Constructors: choosing one, running it, and what it does before its body.

use super::C;
use super::call::Arguments;
use super::function::RoutineId;
use super::names::{Meaning, Path};
use super::order::Order;
use super::overload::{Failure, candidates};
use super::plan::{Entry, Plan};
use super::special::CONSTRUCTORS;
use super::types::{Kind, Ty};
use super::value::{Category, Facts};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// The forms of initialisation: `= a`, `(a)`, `= {a}` and `{a}`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Copy,
    Direct,
    CopyList,
    DirectList,
}

impl Form {
    /// That of an expression, a list or `Arguments`.
    pub(super) fn of(node: &SyntaxNode) -> Self {
        let is_direct = |parent: SyntaxNode| match parent.kind() {
            SyntaxKind::Initialiser => parent.tokens().next().is_none(),
            kind => kind == SyntaxKind::MemberInitialiser,
        };
        match node.kind() {
            SyntaxKind::Arguments => Self::Direct,
            SyntaxKind::InitialiserList if node.parent().is_some_and(is_direct) => Self::DirectList,
            SyntaxKind::InitialiserList => Self::CopyList,
            _ => Self::Copy,
        }
    }

    pub(super) fn is_list(self) -> bool {
        matches!(self, Self::CopyList | Self::DirectList)
    }
}

impl C {
    /// `T(a, b)` or `T{a, b}`
    pub(super) fn construction(&mut self, node: &SyntaxNode) -> ExprId {
        let (named, list) = (node.child(0), node.child(1).child(0));
        // The parser takes a member function for the type of the same name, until it is declared.
        if let Some(name) =
            named.find(SyntaxKind::Reference).filter(|_| Form::of(&list) == Form::Direct)
            && !matches!(self.look_up(&Path::of(&name))[..], [] | [Meaning::Type(_), ..])
        {
            return self.call_with(name, &list, node);
        }
        let ty = self.specifiers(&named).ty;
        self.functional_cast(ty, &list, self.span(node))
    }

    /// A `ty` of the `Arguments` or the `InitialiserList` that `list` is.
    pub(super) fn functional_cast(&mut self, ty: Ty, list: &SyntaxNode, span: Span) -> ExprId {
        match &list.children().collect::<Vec<_>>()[..] {
            [] if ty.kind == Kind::Void => self.after(Vec::new(), None, span),
            [only] if Form::of(list) == Form::Direct => {
                let operand = self.operand(only);
                self.cast_explicitly(operand, ty, "(", span)
            }
            _ => {
                let plan = self.plan_from(ty, list);
                let value = self.prvalue(plan, span);
                self.through_result(value)
            }
        }
    }

    /// How an object of the class `ty` is initialised from `arguments`.
    pub(super) fn construct(
        &mut self,
        ty: Ty,
        arguments: Vec<ExprId>,
        form: Form,
        span: Span,
    ) -> Entry {
        let record = ty.record().expect("only a class has constructors");
        match arguments[..] {
            _ if self.unmodelled(ty).is_some() => return Entry::Value(self.constant(0, ty, span)),
            _ if !self.classes[record].is_complete => {
                let message = format!("`{}` is not complete here", self.type_name(ty));
                return Entry::Value(self.builder.error(span, message));
            }
            [only] if self.is_prvalue(only) && self.type_of(only).kind == ty.kind => {
                let plan = self.temporaries.plan(only).cloned();
                return plan.map_or(Entry::Value(only), |plan| Entry::Nested(plan.into()));
            }
            _ => {}
        }
        self.effects += 1;
        let is_copy = matches!(arguments[..], [only] if self.is_related(self.type_of(only), ty));
        let form = if is_copy && form == Form::CopyList { Form::Copy } else { form };
        let entry = match self.choose_constructor(record, &arguments, form) {
            Ok(routine) => self.use_constructor(record, routine, arguments, form, span),
            Err(Failure::NotViable) if form == Form::Copy => Err(self.mismatch(arguments[0], ty)),
            Err(failure) => {
                Err(self.report_failure(failure, &self.builder.program[record].name.clone(), span))
            }
        };
        entry.unwrap_or_else(|stop| Entry::Value(self.stop_as(stop, ty)))
    }

    pub(super) fn choose_constructor(
        &mut self,
        record: RecordId,
        arguments: &[ExprId],
        form: Form,
    ) -> Result<RoutineId, Failure> {
        let constructors = self.special_members(record, CONSTRUCTORS);
        let mut all = candidates(&constructors, None, arguments);
        let ty = Ty::of(Kind::Record(record));
        let is_other_list = |one| self.is_list(one) && self.related_element(one, ty).is_none();
        let is_nested_list = form.is_list() && matches!(*arguments, [only] if is_other_list(only));
        all.retain(|one| {
            !(form == Form::Copy && self.functions.all[one.routine].is_explicit
                || arguments.len() == 1 && self.is_inherited_copy(one.routine, record)
                || is_nested_list && self.copies(one.routine)
                || constructors.iter().any(|&other| self.hides(other, one.routine)))
        });
        // An implicit conversion goes through one constructor at most.
        let is_conversion = form == Form::Copy && !self.is_related(self.type_of(arguments[0]), ty);
        Ok(self.best(all, !is_conversion)?.routine)
    }

    /// The local `value` as an xvalue, if a constructor of `result` takes just that.
    pub(super) fn move_if_possible(&mut self, value: ExprId, result: Ty) -> ExprId {
        let (ty, Some(record)) = (self.type_of(value), result.record()) else { return value };
        self.with_category(value, Category::Xvalue);
        let moves = self.choose_constructor(record, &[value], Form::Copy).is_ok_and(|routine| {
            let parameters = &self.functions.all[routine].signature.parameters;
            let first = parameters.first().copied().unwrap_or_default();
            matches!(first.kind, Kind::Reference { is_rvalue: true, .. })
                && self.types.referent(first).is_some_and(|referent| referent.kind == ty.kind)
        });
        self.with_category(value, if moves { Category::Xvalue } else { Category::Lvalue })
    }

    /// Constructs the object at `place`, which has no effects.
    pub(super) fn run_constructor(
        &mut self,
        place: ExprId,
        routine: RoutineId,
        arguments: Arguments,
    ) -> Vec<StmtId> {
        let (known, span) = (&self.functions.all[routine], self.span_of(place));
        if known.class != self.type_of(place).record() {
            let object = self.copy(place);
            let base = self.field_at(object, 0, span);
            let inherited = self.run_constructor(base, routine, arguments);
            return [inherited, self.initialise_members(place, 1, Vec::new())].concat();
        } else if known.is_defaulted {
            return self.initialise_members(place, 0, Vec::new());
        }
        let values = [vec![self.address(place)], arguments.values].concat();
        let call = ExprKind::Call(Callee::Function(self.function_of(routine)), values);
        let call = self.make(call, Ty::VOID, arguments.span);
        [arguments.setup, vec![self.builder.evaluate(call)]].concat()
    }

    /// What a constructor does before its body, as the `Function` node says.
    pub(super) fn construct_members(
        &mut self,
        routine: RoutineId,
        node: &SyntaxNode,
    ) -> Vec<StmtId> {
        let known = &self.functions.all[routine];
        let is_own = |&record: &RecordId| {
            self.special_members(record, CONSTRUCTORS).contains(&Meaning::Function(routine))
        };
        let Some((record, object)) = known.class.filter(is_own).zip(self.this_object(known.span))
        else {
            return Vec::new();
        };
        let class = self.classes[record].clone();
        let mut given: Vec<Option<Plan>> = vec![None; class.members.len()];
        for entry in node.find_all(SyntaxKind::MemberInitialiser) {
            let (path, span) = (Path::of(&entry.child(0)), self.span(&entry));
            let named = self.within(self.context, |c| c.look_up(&path));
            let position = match (class.positions.get(&path.last), &named[..]) {
                (Some(&position), _) if class.members[position as usize].name.is_empty() => {
                    let name = "initialisers for the members of anonymous unions";
                    let refused = self.unsupported(name, Ty::VOID, span);
                    return vec![self.builder.evaluate(refused)];
                }
                (Some(&position), _) => position as usize,
                (_, &[Meaning::Type(ty)]) if ty.record() == Some(record) => {
                    let plan = self.plan_from(ty, &entry.child(1));
                    let statements = self.carry_out(plan, object, false);
                    return self.full_statements(statements);
                }
                (_, [Meaning::Type(ty)]) if class.base.is_some() && ty.record() == class.base => 0,
                _ => {
                    self.error(
                        &entry,
                        format!("`{}` is not a member of this class itself", path.last),
                    );
                    continue;
                }
            };
            given[position] = Some(self.plan_from(class.members[position].ty, &entry.child(1)));
        }
        self.initialise_members(object, 0, given)
    }

    /// Gives the member at `position` of `object` its default.
    pub(super) fn default_member(&mut self, object: ExprId, position: u32) -> Vec<StmtId> {
        let facts = self.facts(object);
        let member =
            facts.ty.record().map(|record| &self.classes[record].members[position as usize]);
        let Some((ty, (context, default))) =
            member.and_then(|member| Some((member.ty, member.default.clone()?)))
        else {
            return Vec::new();
        };
        self.with_facts(object, Facts { ty: Ty::of(facts.ty.kind), ..facts });
        let address = self.address(object);
        let (this, declaration) = self.hold(address);
        self.builder.program.variables[this].name = "this".into();
        let statements = self.expand_default(context, &default, |c| {
            c.local.this = Some(this);
            let (plan, span) = (c.plan_from(ty, &default.child(0)), c.span(&default));
            let object = c.this_object(span).expect("`this` has just been set");
            let place = c.field_at(object, position, span);
            c.carry_out(plan, place, false)
        });
        [vec![declaration], statements.unwrap_or_default()].concat()
    }

    /// Whether the constructor `own` keeps one of a base class from being inherited.
    fn hides(&self, own: Meaning, inherited: RoutineId) -> bool {
        let inherited = &self.functions.all[inherited];
        own.routine().map(|own| &self.functions.all[own]).is_some_and(|own| {
            let mut bases = own.class.into_iter().flat_map(|class| self.lineage(class).skip(1));
            own.signature == inherited.signature && bases.any(|base| Some(base) == inherited.class)
        })
    }

    /// Whether `record` inherits `routine`, and that takes a part of a `record` by reference.
    fn is_inherited_copy(&self, routine: RoutineId, record: RecordId) -> bool {
        let known = &self.functions.all[routine];
        let taken =
            known.signature.parameters.first().and_then(|&ty| self.types.referent(ty)?.record());
        let mut between = self.lineage(record).take_while(|&class| Some(class) != known.class);
        between.any(|class| Some(class) == taken)
    }

    fn use_constructor(
        &mut self,
        record: RecordId,
        routine: RoutineId,
        arguments: Vec<ExprId>,
        form: Form,
        span: Span,
    ) -> Result<Entry, ExprId> {
        self.check_access(Some(record), CONSTRUCTORS, Meaning::Function(routine), span);
        self.require_callable(routine, span)?;
        let known = self.functions.all[routine].clone();
        if form == Form::CopyList && known.is_explicit {
            let message = format!("`{}` is `explicit`, so a list cannot call it here", known.name);
            return Err(self.builder.error(span, message));
        } else if let (true, &[source]) = (known.is_defaulted, &arguments[..]) {
            let source = self.copied_part(source, record);
            return Ok(Entry::Value(self.value(source)));
        }
        for (&argument, &ty) in
            arguments.iter().zip(&known.signature.parameters).filter(|_| form.is_list())
        {
            self.check_narrowing(argument, self.types.referent(ty).unwrap_or(ty));
        }
        let order = if form.is_list() { Order::Forwards } else { Order::Open };
        let arguments = self.with_defaults(routine, arguments);
        Ok(Entry::Construct(
            routine,
            self.pass(&known.signature, None, &arguments, order, self.reads_rest(routine), span)?,
        ))
    }

    /// Initialises the members from the `first` on, each as `given` says or else by default.
    fn initialise_members(
        &mut self,
        object: ExprId,
        first: usize,
        mut given: Vec<Option<Plan>>,
    ) -> Vec<StmtId> {
        let Some(record) = self.type_of(object).record() else { return Vec::new() };
        let (class, span) = (self.classes[record].clone(), self.span_of(object));
        let has_choice = class.is_union && given.iter().any(Option::is_some);
        let mut statements = Vec::new();
        for (position, member) in class.members.iter().enumerate().skip(first) {
            let (object, given) =
                (self.copy(object), given.get_mut(position).and_then(Option::take));
            let own = match given {
                None if member.default.is_some() && !has_choice => {
                    self.default_member(object, position as u32)
                }
                None if class.is_union => continue,
                _ => {
                    let space = class.space.unwrap_or(self.context.space);
                    let plan = given.unwrap_or_else(|| {
                        self.in_space(space, |c| {
                            c.default_plan(member.ty, false, Form::Direct, span)
                        })
                    });
                    let place = self.field_at(object, position as u32, span);
                    self.carry_out(plan, place, false)
                }
            };
            statements.extend(self.full_statements(own));
        }
        statements
    }
}
