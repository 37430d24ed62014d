//! Declarations, at the top level, in classes and among statements.

use super::C;
use super::names::{Meaning, Path};
use super::specifier::{Declared, Specifiers, declared_name};
use super::types::{Kind, Ty};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::StmtId;

impl C {
    /// Anything outside a function.
    pub(super) fn item(&mut self, node: &SyntaxNode) {
        match node.kind() {
            SyntaxKind::Function => self.function_definition(node),
            SyntaxKind::Linkage => node.children().for_each(|item| self.item(&item)),
            SyntaxKind::Namespace => self.namespace(node),
            SyntaxKind::Template => self.template(node),
            SyntaxKind::Skipped if node.token().text().contains("asm") => {
                self.refuse_program("assembly code outside functions", self.span(node));
            }
            _ => _ = self.declaration(node),
        }
    }

    /// Gives what has to run where a declaration stands.
    pub(super) fn declaration(&mut self, node: &SyntaxNode) -> Vec<StmtId> {
        match node.kind() {
            SyntaxKind::Declaration => return self.declarators(node),
            SyntaxKind::Assert => self.static_assertion(node),
            SyntaxKind::Using => self.using(node),
            SyntaxKind::Empty | SyntaxKind::Skipped => {}
            _ => _ = self.error(node, "this cannot stand inside a function"),
        }
        Vec::new()
    }

    /// A declarator, which after a qualified name sees the names of that scope.
    pub(super) fn qualified_declarator(&mut self, of: &Specifiers, node: &SyntaxNode) -> Declared {
        let name = self.is_cpp().then(|| declared_name(node)).flatten();
        let owner = name.and_then(|name| self.owner(&Path::of(&name)).ok());
        self.in_space(owner.unwrap_or(self.context.space), |c| c.declarator(of, node))
    }

    /// Declares what the `Declarator` `node` names, and gives what has to run where it stands.
    pub(super) fn declare(
        &mut self,
        specifiers: &Specifiers,
        declared: Declared,
        node: &SyntaxNode,
    ) -> Vec<StmtId> {
        if let Some(refused) = self.structured_binding(node) {
            return self.run_once(vec![refused], self.span(node));
        }
        let Some(name) = declared.name.clone() else {
            self.error(node, "this declares nothing");
            return Vec::new();
        };
        if let Some(refusal) = declared.attributes.refusal_of_program {
            self.refuse_program(refusal, self.span(&name));
        }
        if specifiers.is_typedef {
            let is_realigned = declared
                .attributes
                .alignment
                .is_some_and(|alignment| alignment != self.alignment_of(declared.ty));
            let ty = if is_realigned { Ty::unmodelled("aligned typedefs") } else { declared.ty };
            if let Some(record) = ty.record().filter(|_| !self.is_cpp()) {
                self.classes[record].is_transparent |= declared.attributes.is_transparent;
            }
            self.name_anonymous_type(ty, &name);
            self.bind(&name.to_string(), Meaning::Type(ty), &name);
        } else if declared.ty.is_function() {
            self.declare_function(specifiers, &declared, node, &name);
        } else {
            return self.declare_variable(specifiers, declared, node, &name);
        }
        Vec::new()
    }

    fn declarators(&mut self, node: &SyntaxNode) -> Vec<StmtId> {
        let setup = self.local.setup.len();
        let (specifiers, mut statements) = (self.specifiers(&node.child(0)), Vec::new());
        let is_nameless = |class: SyntaxNode| class.find(SyntaxKind::Reference).is_none();
        if let Some(record) =
            specifiers.ty.record().filter(|_| self.is_cpp() && node.children().count() == 1)
            && node.child(0).find(SyntaxKind::Class).is_some_and(is_nameless)
        {
            let names = self.classes[record].positions.keys().cloned().collect();
            self.bind_refused(names, "anonymous unions outside a class", node);
        }
        for declarator in node.find_all(SyntaxKind::Declarator) {
            let declared = self.qualified_declarator(&specifiers, &declarator);
            statements.extend(self.local.setup.drain(setup..));
            statements.extend(self.declare(&specifiers, declared, &declarator));
        }
        statements
    }

    /// Binds the names in `[a, b]`, if the `Declarator` `node` has that, and gives its refusal.
    pub(super) fn structured_binding(&mut self, node: &SyntaxNode) -> Option<StmtId> {
        let (bindings, refusal) = (node.find(SyntaxKind::Bindings)?, "structured bindings");
        let names = bindings.tokens().filter(|token| token.kind() == SyntaxKind::Name);
        self.bind_refused(names.map(|name| name.text().into()).collect(), refusal, node);
        let refused = self.unsupported(refusal, Ty::VOID, self.span(&bindings));
        Some(self.builder.evaluate(refused))
    }

    /// The first alias of a type without a name is what its overloads link by.
    pub(super) fn name_anonymous_type(&mut self, ty: Ty, name: &SyntaxNode) {
        let (known, end) = match ty.kind {
            Kind::Record(record) if self.units.len() == 1 || self.is_cpp() => {
                (&mut self.builder.program.records[record].name, "")
            }
            Kind::Enumeration(space) => (&mut self.spaces[space].prefix, "::"),
            _ => return,
        };
        if let Some(around) =
            known.strip_suffix(end).filter(|rest| rest.is_empty() || rest.ends_with("::"))
        {
            *known = format!("{around}{name}{end}");
        }
    }

    fn bind_refused(&mut self, names: Vec<String>, refusal: &'static str, node: &SyntaxNode) {
        let meaning = Meaning::Unsupported(refusal, Ty::unmodelled(refusal));
        names.iter().for_each(|name| self.bind(name, meaning, node));
    }

    /// One that depends on what is not modelled cannot change a run, and is let pass.
    fn static_assertion(&mut self, node: &SyntaxNode) {
        let mut arguments = node.child(0).children();
        let Some(condition) = arguments.next() else {
            self.error(node, "a static assertion needs a condition");
            return;
        };
        if self.constant_expression(&condition) == Some(0) {
            let message = arguments.next().unwrap_or(condition);
            self.error(node, format!("this static assertion fails: {message}"));
        }
    }
}
