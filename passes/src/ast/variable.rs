//! Where each variable is kept, and the start and the end of its life.

use super::Translator;
use super::carriers::Holder;
use super::expression::Operand;
use super::outline::{Declaration, WHOLE_BODY};
use super::place::Target;
use super::types::alignment;
use ir_specs::ast::{self, Initial, Length, TypeId, VariableId};
use ir_specs::mir::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

#[derive(Clone, Copy)]
pub(super) enum Home {
    Register(Register),
    /// An object of the site, and the register that points to it unless it is static.
    Object(SiteId, Option<Register>),
    /// Its type has no values that psqc models, or it is an object that nothing mentions.
    Nowhere,
}

impl Translator<'_> {
    pub(super) fn home(&mut self, variable: VariableId) -> Home {
        if let Some(&known) = self.known.variables.get(&variable) {
            return known;
        }
        let ast::Variable { ref name, ty, span, owner, is_hidden, is_read_only, alignment } =
            self.ast[variable];
        let scope = match (owner, self.frame.outline.declaration(variable)) {
            (None, _) => Scope::Global,
            (_, Some(declaration)) if !declaration.is_lasting => Scope::Block(declaration.depth),
            _ => Scope::Block(0),
        };
        let home = if !self.survey.is_in_memory(variable) {
            let declared = (!is_hidden).then_some(span);
            self.holder_type(Holder::Variable(variable), ty).map_or(Home::Nowhere, |ty| {
                let variable = Variable { name: name.clone(), ty, declared, scope };
                Home::Register(self.out.mir.registers.push(variable))
            })
        } else if self.survey.mentioned.contains(&variable) {
            let lengths = self.peel(ty).0.into_iter();
            let extents: Option<_> =
                lengths.map(|length| self.closed_length(length, span)).collect();
            let lifetime = match (scope, extents) {
                (Scope::Global, Some(extents)) => Lifetime::Static(extents),
                (Scope::Global, None) => Lifetime::Forever,
                _ => Lifetime::Frame(scope),
            };
            let pointer = (!matches!(lifetime, Lifetime::Static(_)))
                .then(|| self.out.mir.temporary(format!("{name}.instance"), Type::Pointer, scope));
            let site = self.site(name, span, lifetime, ty);
            let alignment = alignment.unwrap_or(site.alignment);
            Home::Object(
                self.add_site(Site { is_hidden, is_read_only, alignment, ..site }),
                pointer,
            )
        } else {
            Home::Nowhere
        };
        self.known.variables.insert(variable, home);
        home
    }

    pub(super) fn holder_type(&self, holder: Holder, ty: TypeId) -> Option<Type> {
        let is_carrier = self.survey.carriers.contains(holder);
        self.register_type(ty).map(|own| if is_carrier { Type::Pointer } else { own })
    }

    /// A site for visible variables of type `ty`.
    pub(super) fn site(&mut self, name: &str, span: Span, lifetime: Lifetime, ty: TypeId) -> Site {
        let element = self.peel(ty).1;
        Site {
            name: name.into(),
            span,
            is_hidden: false,
            lifetime,
            element: Some(self.element_layout(ty)),
            is_block: false,
            is_typed: self.rules.is_type_safe,
            is_read_only: false,
            allocator: Allocator::Malloc,
            class: self.survey.tested.contains(&element).then(|| element.as_u32()),
            is_growing: false,
            alignment: alignment(self.ast, ty),
            population: None,
            census: None,
        }
    }

    pub(super) fn add_site(&mut self, site: Site) -> SiteId {
        let alignment = site.alignment.min(1 << (self.out.mir.pointer_bits() - 2));
        self.out.mir.sites.push(Site { alignment, ..site })
    }

    /// A record that lives throughout this activation.
    pub(super) fn temporary(
        &mut self,
        name: &str,
        ty: TypeId,
        span: Span,
        is_hidden: bool,
    ) -> Place {
        let site = self.site(name, span, Lifetime::Temporary, ty);
        let site = self.add_site(Site { is_hidden, ..site });
        let into =
            self.out.mir.temporary(format!("{name}.instance"), Type::Pointer, Scope::Block(0));
        let (extents, contents) = (Vec::new(), Contents::Unset);
        self.frame
            .prologue
            .push(Kind::Allocate(Allocate { into, site, extents, contents, depth: None }.into()));
        let pointer = self.out.mir.read(into, span);
        self.frame.epilogue.push(Kind::Release(pointer));
        Place::at(pointer, self.layout(ty), Safety::Trusted, span)
    }

    /// The start of an object that a variable is.
    pub(super) fn start_of(&mut self, site: SiteId, pointer: Option<Register>, span: Span) -> Expr {
        let node = pointer.map_or(Node::Static(site), Node::Register);
        self.out.mir.add(node, Type::Pointer, span)
    }

    pub(super) fn declare(&mut self, variable: VariableId, initial: Initial) {
        let ast::Variable { ref name, ty, span, is_hidden, owner, .. } = self.ast[variable];
        let is_local = owner.is_some() && !is_hidden;
        let is_unset =
            initial == Initial::Arbitrary || self.frame.outline.self_referring.contains(&variable);
        let home = self.home(variable);
        let target = match home {
            Home::Nowhere => {
                // A length is checked even if nothing uses the array.
                if !self.rules.is_type_safe {
                    self.peel(ty).0.into_iter().for_each(|length| _ = self.extent(length, span));
                }
                Target::Nowhere
            }
            Home::Register(register) => {
                self.frame.declared[register] = self.out.clock;
                if is_unset {
                    let input = self.set_arbitrary(register, ty);
                    input.into_iter().filter(|_| is_local).for_each(|input| self.note_unset(input));
                } else if initial == Initial::Zero {
                    let zero = self.out.mir.constant(0, self.out.mir[register].ty, span);
                    self.out.emit(Kind::Assign(register, zero));
                }
                Target::Register(register)
            }
            Home::Object(site, pointer) => {
                let contents = match initial {
                    _ if is_unset => {
                        let span = if is_hidden { self.out.span } else { span };
                        let input = self.out.input(name, span);
                        is_local.then(|| self.note_unset(input));
                        Contents::Arbitrary(input)
                    }
                    Initial::Zero => Contents::Zero,
                    _ => Contents::Unset,
                };
                let start = self.start_of(site, pointer, span);
                if pointer.is_some() && !self.is_hoisted(variable) {
                    self.begin(variable, contents);
                } else if contents != Contents::Unset {
                    self.out.emit(Kind::Reset(start, contents));
                }
                let layout = self.element_layout(ty);
                Target::Memory(Place::at(start, layout, Safety::Trusted, span), None)
            }
        };
        if let (Initial::Value(value), &Target::Register(register)) = (initial, &target)
            && matches!(&self.ast[value].kind, ast::ExprKind::Arbitrary(own) if own == name)
        {
            self.set_arbitrary(register, ty);
        } else if let Initial::Value(value) = initial {
            let operand = self.value(value);
            self.name_allocation(value, name);
            self.write(target, operand, ty);
        }
        if let Home::Register(register) = home {
            self.frame.note_root(&self.out.mir, register);
        }
    }

    /// Says that what `input` gives is no value to the program.
    pub(super) fn note_unset(&mut self, input: InputId) {
        if self.can_be_undefined() {
            self.unset.variables.insert(input);
        }
    }

    /// Gives a variable that lives already an arbitrary value.
    pub(super) fn overwrite(&mut self, variable: VariableId) {
        let ast::Variable { ref name, ty, span, .. } = self.ast[variable];
        match self.home(variable) {
            Home::Register(register) => _ = self.set_arbitrary(register, ty),
            Home::Object(site, pointer) => {
                let (start, input) =
                    (self.start_of(site, pointer, span), self.out.input(name, span));
                self.out.emit(Kind::Overwrite(start, input));
            }
            Home::Nowhere => {}
        }
    }

    /// Gives the register of a variable of type `ty` the value that it has when it is given none.
    /// That is the input's, unless it has to be converted.
    pub(super) fn set_arbitrary(&mut self, register: Register, ty: TypeId) -> Option<InputId> {
        let Variable { name, ty: own, declared, .. } = self.out.mir[register].clone();
        let span = declared.unwrap_or(self.out.span);
        if self.register_type(ty) != Some(own)
            || own == Type::Pointer && self.rules.assigns_before_use
        {
            let value = self.arbitrary(&name, ty, span);
            self.write(Target::Register(register), value, ty);
            return None;
        }
        let input = self.out.input(name, span);
        self.out.emit(Kind::Havoc(register, input));
        Some(input)
    }

    /// Whether its object is made at the start of its scope, and not by its declaration.
    fn is_hoisted(&mut self, variable: VariableId) -> bool {
        let is_early = |own: &Declaration| own.is_irregular || own.is_read_early;
        let ast::Variable { ty, span, .. } = self.ast[variable];
        self.frame.outline.declaration(variable).is_some_and(is_early)
            && self.peel(ty).0.into_iter().all(|length| self.closed_length(length, span).is_some())
    }

    /// The hoisted variables that are in memory, by the start of the scope that they live in.
    pub(super) fn find_hoisted(&mut self) {
        for index in 0..self.frame.outline.declarations.len() {
            let Declaration { variable, ref scope, is_lasting, .. } =
                self.frame.outline.declarations[index];
            let scope = if is_lasting { WHOLE_BODY } else { scope.clone() };
            if self.survey.is_in_memory(variable) && self.is_hoisted(variable) {
                self.frame.hoisted.entry(scope.start).or_default().push((scope.end, variable));
            }
        }
    }

    pub(super) fn begin_hoisted(&mut self, scope: u32) {
        for (_, variable) in self.frame.hoisted.get(&scope).cloned().unwrap_or_default() {
            self.begin(variable, Contents::Unset);
        }
    }

    /// Makes the object of a variable.
    pub(super) fn begin(&mut self, variable: VariableId, contents: Contents) {
        let Home::Object(site, Some(into)) = self.home(variable) else { return };
        let ast::Variable { ty, span, owner, .. } = self.ast[variable];
        let extents = self.peel(ty).0.into_iter().map(|length| self.extent(length, span));
        let extents: Vec<Expr> = extents.collect();
        self.note_size(site, &extents);
        self.out
            .emit(Kind::Allocate(Allocate { into, site, extents, contents, depth: None }.into()));
        let pointer = self.out.mir.read(into, span);
        let declaration = self.frame.outline.declaration(variable);
        let is_whole_body = |own: &Declaration| own.is_irregular && own.scope == WHOLE_BODY;
        if declaration.is_some_and(|own| !own.is_lasting && !is_whole_body(own)) {
            self.frame.living.push((variable, pointer));
        } else if owner.is_some() && self.frame.released.insert(site) {
            self.frame.epilogue.push(Kind::Release(pointer));
        }
    }

    pub(super) fn extent(&mut self, length: Length, span: Span) -> Expr {
        let computed = match (self.closed_length(length, span), length) {
            (Some(closed), _) => return closed,
            (None, Length::Computed(computed)) => computed,
            (None, _) => return self.max_size(span),
        };
        let mut length = self.exact(computed);
        self.out.settle([&mut length]);
        // SV-COMP's memory safety is about accesses alone.
        let is_zero_wrong = !self.rules.is_type_safe && self.settings.checks.only.is_none();
        let is_natural =
            self.out.mir.with_constant(BinaryOp::GreaterEqual, length, is_zero_wrong.into());
        if self.out.is_on(CheckKind::Bounds) {
            let message = match is_zero_wrong {
                true => "the length of the array is not positive",
                false => "the length of the array is negative",
            };
            self.out.require(CheckKind::Bounds, span, message, is_natural);
            return length;
        }
        let none = self.out.mir.constant(0, Type::Exact, span);
        self.out.mir.select(is_natural, length, none)
    }

    /// Releases the living objects, latest first, that do not live on at the position `to`.
    pub(super) fn end_lives(&mut self, first: usize, to: Option<u32>) {
        if !self.out.is_reached() {
            return;
        }
        for index in (first..self.frame.living.len()).rev() {
            let (variable, pointer) = self.frame.living[index];
            let is_hoisted = self.is_hoisted(variable);
            let lives_on =
                self.frame.outline.declaration(variable).zip(to).is_some_and(|(own, to)| {
                    if is_hoisted { own.scope.contains(&to) } else { own.is_in_force_at(to) }
                });
            if !lives_on {
                self.out.emit(Kind::Release(pointer));
            }
        }
    }

    /// A fresh arbitrary value, which counterexamples call `name`.
    pub(super) fn arbitrary(&mut self, name: &str, ty: TypeId, span: Span) -> Operand {
        match self.register_type(ty) {
            Some(Type::Pointer) if self.rules.assigns_before_use => self.zero(ty),
            Some(Type::Exact) => self.zero(ty),
            Some(own) => Operand::Value(self.out.arbitrary(name, own, span)),
            None if self.is_record(ty) => {
                let record = self.temporary("copy", ty, span, true);
                let contents = Contents::Arbitrary(self.out.input(name, span));
                self.out.emit(Kind::Reset(record.base, contents));
                Operand::Record(record)
            }
            None => Operand::Void,
        }
    }
}
