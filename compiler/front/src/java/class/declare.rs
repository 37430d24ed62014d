//! Entering a class and its members in the table.

use super::{
    CONSTRUCTOR, Class, ClassId, DeclaredField, FieldId, Form, Method, MethodId, Visibility,
    has_modifier,
};
use crate::java::Java;
use crate::java::generic::Ty;
use crate::java::imports::Unit;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::source::Span;

impl Java {
    /// The classes of one of the user's files.
    pub(in crate::java) fn declare_unit(&mut self, unit: Unit, root: &SyntaxNode) {
        unit.enter(&mut self.builder);
        self.classes.units.push(unit);
        for node in root.find_all(SyntaxKind::Class) {
            let class = self.declare(&node, self.classes.units.len() - 1, None);
            let Class { name, span, .. } = &self.classes[class];
            let (name, span) = (name.clone(), *span);
            let path =
                [&self.classes.unit(class).package[..], std::slice::from_ref(&name)].concat();
            if self.classes.outermost.insert(path, class).is_some() {
                self.declared_twice(&name, span);
            }
        }
    }

    /// A class with a name, and those nested in it.
    pub(in crate::java) fn declare(
        &mut self,
        node: &SyntaxNode,
        unit: usize,
        outer: Option<ClassId>,
    ) -> ClassId {
        let token = node.tokens().filter(|token| token.kind() == SyntaxKind::Name).last();
        let token = token.expect("a class has a name");
        let form = match node.token().text() {
            "class" => Form::Class,
            "enum" => Form::Enum,
            "record" => Form::Record,
            _ => Form::Interface,
        };
        let name = match outer {
            Some(outer) => format!("{}.{token}", self.classes[outer].name),
            None => token.to_string(),
        };
        let class = Class::new(name, self.builder.token_span(&token), form, unit);
        let is_local = node
            .parent()
            .is_some_and(|parent| !matches!(parent.kind(), SyntaxKind::Class | SyntaxKind::File));
        let is_inner = form == Form::Class
            && !has_modifier(node, "static")
            && outer.is_some_and(|outer| match is_local {
                true => self.context.this.is_some(),
                false => !self.classes[outer].is_interface(),
            });
        let is_local = is_local || outer.is_some_and(|outer| self.classes[outer].is_local);
        self.declare_body(Class { outer, is_local, ..class }, node, is_inner)
    }

    /// Enters `class`, with the members in `node`.
    pub(super) fn declare_body(
        &mut self,
        class: Class,
        node: &SyntaxNode,
        is_inner: bool,
    ) -> ClassId {
        let (outer, is_abstract) =
            (class.outer, class.is_abstract || has_modifier(node, "abstract"));
        let class = self.classes.all.push(Class { node: Some(node.clone()), is_abstract, ..class });
        if let Some(outer) = outer.filter(|_| is_inner) {
            let ty = Ty::Plain(self.class_type(outer));
            self.classes[class].outer_instance = Some(self.add_field(class, "outer this", ty));
        }
        for member in node.children() {
            self.declare_member(class, &member);
        }
        self.add_implicit_members(class);
        class
    }

    /// A field that no code names.
    pub(in crate::java) fn add_field(&mut self, class: ClassId, name: &str, ty: Ty) -> FieldId {
        let field = self.declare_field(class, name, None, false);
        (self.classes[field].ty, self.classes[field].is_final) = (Some(ty), true);
        field
    }

    pub(super) fn declare_method(
        &mut self,
        class: ClassId,
        name: &str,
        node: Option<&SyntaxNode>,
    ) -> MethodId {
        // The short constructor of a record has the record's parameters.
        let list = node.and_then(|node| node.find(SyntaxKind::Parameters));
        let list = list.or_else(|| self.classes[class].node.as_ref()?.find(SyntaxKind::Parameters));
        let method = self.classes.methods.push(Method {
            class,
            name: name.into(),
            node: node.cloned(),
            parameters: list.iter().flat_map(SyntaxNode::children).collect(),
            is_generated: false,
            visibility: node.map_or(Visibility::Public, |node| self.visibility(class, node)),
            is_static: node.is_some_and(|node| has_modifier(node, "static")),
            is_called_as_super: false,
            signature: None,
            function: None,
        });
        self.classes[class].methods.entry(name.into()).or_default().push(method);
        method
    }

    fn declare_member(&mut self, class: ClassId, member: &SyntaxNode) {
        let declarators = match (member.kind(), member.name()) {
            (SyntaxKind::Class, _) => {
                let nested = self.declare(member, self.classes[class].unit, Some(class));
                let name = self.classes[nested].simple_name().to_owned();
                if self.classes[class].nested.insert(name.clone(), nested).is_some() {
                    self.declared_twice(&name, self.classes[nested].span);
                }
                return;
            }
            (SyntaxKind::Function, Some(name)) => {
                let (owner, is_constructor) =
                    (&self.classes[class], member.find(SyntaxKind::Type).is_none());
                let has_parameters = member.find(SyntaxKind::Parameters).is_some()
                    || is_constructor && owner.form == Form::Record;
                if is_constructor && owner.simple_name() != name.text() || !has_parameters {
                    let span = self.builder.token_span(&name);
                    self.builder.error(span, "a method needs a type and parameters");
                    return;
                }
                let name = if is_constructor { CONSTRUCTOR } else { name.text() };
                self.declare_method(class, name, Some(member));
                return;
            }
            (SyntaxKind::EnumConstant, _) => vec![member.clone()],
            (SyntaxKind::Parameters, _) => member.children().collect(),
            _ => member.find_all(SyntaxKind::Declarator).collect(),
        };
        let is_shared =
            self.classes[class].is_interface() || member.kind() == SyntaxKind::EnumConstant;
        let is_component = member.kind() == SyntaxKind::Parameters;
        for declarator in declarators {
            let name = declarator.name().expect("a field has a name");
            if self.classes[class].fields.contains_key(name.text()) {
                self.declared_twice(name.text(), self.builder.token_span(&name));
            }
            let is_static = is_shared || has_modifier(member, "static");
            let field = self.declare_field(class, name.text(), Some(declarator), is_static);
            self.classes[field].is_final =
                is_shared || is_component || has_modifier(member, "final");
            if !is_component {
                self.classes[field].visibility = self.visibility(class, member);
            }
        }
    }

    fn declare_field(
        &mut self,
        class: ClassId,
        name: &str,
        node: Option<SyntaxNode>,
        is_static: bool,
    ) -> FieldId {
        let last =
            self.classes[class].fields.last().map_or(0, |(_, &last)| self.classes[last].position);
        let field = self.classes.fields.push(DeclaredField {
            class,
            name: name.into(),
            node,
            ty: None,
            visibility: Visibility::Private,
            is_static,
            is_final: false,
            is_reassigned: false,
            position: last + u32::from(!is_static),
            variable: None,
            constant: None,
        });
        self.classes[class].fields.insert(name.into(), field);
        field
    }

    fn visibility(&self, class: ClassId, member: &SyntaxNode) -> Visibility {
        let is_public = self.classes[class].is_interface()
            || member.kind() == SyntaxKind::EnumConstant
            || ["public", "protected"].iter().any(|word| has_modifier(member, word));
        match is_public {
            _ if has_modifier(member, "private") => Visibility::Private,
            true => Visibility::Public,
            false => Visibility::Package,
        }
    }

    fn declared_twice(&mut self, name: &str, span: Span) {
        self.builder.error(span, format!("`{name}` is declared twice"));
    }
}
