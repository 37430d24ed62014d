//! What a caller could hand to an entry that has no launcher: any length, null, pointers that share
//! an object, and globals that have changed. Each is ruled out by an assumption, unless that is lifted.

use super::Translator;
use super::expression::Operand;
use super::survey::parts;
use super::types::alignment;
use super::variable::Home;
use ir_specs::assumption::Assumption;
use ir_specs::ast::{self, Child, ExprKind, FunctionId, TypeId, VariableId};
use ir_specs::mir::*;
use ir_specs::source::Span;
use ir_specs::value::{MAX_LENGTH, Scalar};
use rustc_hash::FxHashSet;

/// An object that an argument could lead into.
struct Candidate {
    variable: VariableId,
    /// What it holds.
    ty: TypeId,
    start: Expr,
}

impl Translator<'_> {
    /// `MAXSIZE`, as an exact integer.
    pub(super) fn max_size(&mut self, span: Span) -> Expr {
        let message = "arrays have as many elements as `--array-size` gives them";
        if self.assumes(Assumption::ArraySize, span, message) {
            return self.out.mir.add(Node::MaxSize, Type::Exact, span);
        }
        let (mir, ty) = (&mut self.out.mir, Type::Scalar(Scalar::Signed(self.settings.width)));
        let register =
            *self.known.max_size.get_or_insert_with(|| mir.temporary("MAXSIZE", ty, Scope::Global));
        let size = mir.read(register, span);
        mir.convert(size, Type::Exact)
    }

    /// Has a run start by choosing `MAXSIZE`, if that is open and the program uses it.
    pub(super) fn choose_max_size(&mut self) {
        let Some(register) = self.known.max_size else { return };
        let start = self.out.mir.start;
        let span = self.out.mir[start].span;
        let (input, mir) = (self.out.input("MAXSIZE", span), &mut self.out.mir);
        let size = mir.read(register, span);
        let size = mir.convert(size, Type::Exact);
        let is_positive = mir.with_constant(BinaryOp::Greater, size, 0);
        let fits = mir.with_constant(BinaryOp::LessEqual, size, MAX_LENGTH.into());
        let steps = [Kind::Havoc(register, input), Kind::Assume(mir.and(is_positive, fits))];
        mir.functions[start].body.splice(..0, steps.map(|kind| kind.at(span)));
    }

    /// Whether the pointer or array `parameter` of `entry` may be other than an object of its own.
    pub(super) fn is_open_input(&mut self, entry: FunctionId, parameter: VariableId) -> bool {
        let ast::Variable { ty, span, .. } = self.ast[parameter];
        let rival = |&other: &VariableId| other != parameter && self.ast[other].ty == ty;
        let (applies, message) = match self.ast[ty] {
            ast::Type::Array(..) => (
                self.ast[entry].parameters.iter().chain(&self.survey.globals).any(rival),
                "the entry's arrays are distinct",
            ),
            _ => (true, "each pointer of the entry leads to a whole array of its own"),
        };
        applies
            && !self.rules.is_guarded
            && self.survey.mentioned.contains(&parameter)
            && !self.assumes(Assumption::SimpleInputs, span, message)
    }

    /// From one element to `most`.
    pub(super) fn any_length(&mut self, name: &str, most: Expr, span: Span) -> Expr {
        let ty = Type::Scalar(Scalar::Signed(self.settings.width));
        let length = self.out.arbitrary(&format!("the length of {name}"), ty, span);
        let mir = &mut self.out.mir;
        let length = mir.convert(length, Type::Exact);
        let is_positive = mir.with_constant(BinaryOp::Greater, length, 0);
        let fits = mir.binary(BinaryOp::LessEqual, length, most);
        let is_length = mir.and(is_positive, fits);
        self.out.emit(Kind::Assume(is_length));
        // This changes nothing, but tells the layout how much room the object needs.
        self.out.mir.select(fits, length, most)
    }

    /// Lets each of the open `arguments` be null, or lead into the object of another or a global.
    pub(super) fn loosen(&mut self, entry: FunctionId, arguments: &mut [Operand]) {
        let parameters = &self.ast[entry].parameters;
        let (mut candidates, mut open) = (Vec::new(), Vec::new());
        for (at, &variable) in parameters.iter().enumerate() {
            if let (Some(ty), &Operand::Value(start)) = (self.target_type(variable), &arguments[at])
                && self.is_open_input(entry, variable)
            {
                open.push((at, ty));
                candidates.push(Candidate { variable, ty, start });
            }
        }
        for &variable in self.survey.globals.iter().filter(|_| !open.is_empty()) {
            let ast::Variable { ty, span, is_read_only, .. } = self.ast[variable];
            if let (Home::Object(site, pointer), false) = (self.home(variable), is_read_only) {
                candidates.push(Candidate {
                    variable,
                    ty,
                    start: self.start_of(site, pointer, span),
                });
            }
        }
        for (at, ty) in open {
            let Operand::Value(own) = arguments[at] else { continue };
            arguments[at] = Operand::Value(self.any_pointer(parameters[at], ty, own, &candidates));
        }
    }

    fn target_type(&self, parameter: VariableId) -> Option<TypeId> {
        match self.ast[self.ast[parameter].ty] {
            ast::Type::Pointer(target) if self.ast[target] != ast::Type::Function => Some(target),
            ast::Type::Array(..) => Some(self.ast[parameter].ty),
            _ => None,
        }
    }

    fn any_pointer(
        &mut self,
        parameter: VariableId,
        target: TypeId,
        own: Expr,
        candidates: &[Candidate],
    ) -> Expr {
        let ast::Variable { ref name, ty, span, .. } = self.ast[parameter];
        let is_whole = matches!(self.ast[ty], ast::Type::Array(..));
        let chosen = self.out.mir.temporary(name, Type::Pointer, Scope::Block(0));
        self.out.emit(Kind::Assign(chosen, own));
        for other in candidates.iter().filter(|other| other.variable != parameter) {
            if if is_whole { other.ty == target } else { self.may_alias(other.ty, target) } {
                let choice = format!("{name} leads into {}", self.ast[other.variable].name);
                let is_chosen = self.out.arbitrary(&choice, Type::BOOL, span);
                self.when(is_chosen, |this| {
                    let pointer = if is_whole {
                        other.start
                    } else {
                        this.anywhere_in(other.start, target, span)
                    };
                    this.out.emit(Kind::Assign(chosen, pointer));
                });
            }
        }
        if !is_whole && !self.ast.references.contains(&parameter) {
            let is_null = self.out.arbitrary(&format!("{name} is null"), Type::BOOL, span);
            let null = self.out.mir.constant(0, Type::Pointer, span);
            self.when(is_null, |this| this.out.emit(Kind::Assign(chosen, null)));
        }
        self.note_inner_pointers(target, span);
        self.out.mir.read(chosen, span)
    }

    /// Notes an input of type `ty`, if it holds pointers.
    pub(super) fn note_inner_pointers(&mut self, ty: TypeId, span: Span) {
        if self.ast.holds_pointers(ty) && !self.rules.is_guarded {
            let message = "the pointers inside the entry's inputs lead into no other input";
            self.rely(Assumption::SimpleInputs, span, message);
        }
    }

    /// A pointer to an `element` at any aligned place in the object at `start`.
    fn anywhere_in(&mut self, start: Expr, element: TypeId, span: Span) -> Expr {
        let (stride, layout) = (alignment(self.ast, element), self.element_layout(element));
        let ty = Type::Scalar(Scalar::Signed(self.settings.width));
        let (steps, mir) = (self.out.arbitrary("the offset", ty, span), &mut self.out.mir);
        let pointer = mir.add(Node::Offset(start, steps, stride), Type::Pointer, span);
        let bytes = mir.constant(mir.bytes(layout), Type::Exact, span);
        let place = Place::at(pointer, layout, Safety::Trusted, span);
        let is_inside = mir.add(Node::Inside(place.into(), bytes), Type::BOOL, span);
        self.out.emit(Kind::Assume(is_inside));
        pointer
    }

    /// Lets earlier calls have changed the globals that `entry` can see.
    pub(super) fn age_globals(&mut self, entry: FunctionId) {
        let is_first = [self.ast.main, self.ast.script].contains(&Some(entry));
        if is_first || self.rules.is_guarded || self.survey.launchers.contains(&entry) {
            return;
        }
        for global in self.changeable_globals() {
            let ast::Variable { span, is_read_only, .. } = self.ast[global];
            let message = "the globals are as they were initialised";
            if !is_read_only
                && !self.assumes(Assumption::FreshGlobals, span, message)
                && !self.forget(global)
            {
                let message = "the globals that hold pointers are as they were initialised";
                self.rely(Assumption::FreshGlobals, span, message);
            }
        }
    }

    /// Those of the user's that a function mentions, and that can change.
    pub(super) fn changeable_globals(&mut self) -> Vec<VariableId> {
        let changeable =
            self.known.changeable.get_or_insert_with(|| changeable_variables(self.ast));
        self.survey.globals.iter().copied().filter(|one| changeable.contains(one)).collect()
    }
}

/// Those that some function assigns or passes on, or that code elsewhere can name.
fn changeable_variables(program: &ast::Program) -> FxHashSet<VariableId> {
    let all = program.functions.keys().map(Some).chain([None]);
    let all = all.flat_map(|body| parts(program, body).map(move |part| (body, part)));
    let places = all.flat_map(|(body, part)| match part {
        Child::Expression(value) => match program[value].kind {
            ExprKind::Assign { place, .. } if body.is_some() => vec![place],
            ExprKind::AddressOf(place) => vec![place],
            ExprKind::Call(_, ref arguments) => {
                let is_array =
                    |&one: &ast::ExprId| matches!(program.type_of(one), ast::Type::Array(..));
                arguments.iter().copied().filter(is_array).collect()
            }
            _ => Vec::new(),
        },
        Child::Statement(_) => Vec::new(),
    });
    let roots = places.filter_map(|place| super::effects::operands_of(program, place).0);
    roots.chain(program.external.iter().copied()).collect()
}
