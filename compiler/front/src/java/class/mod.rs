//! The table of classes and their members.

mod hierarchy;

use super::imports::Unit;
use super::initialise::Initialiser;
use crate::common::Builder;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use cranelift_entity::{PrimaryMap, entity_impl};
use indexmap::IndexMap;
use ir_specs::ast::{ExprId, FunctionId, RecordId, TypeId, VariableId};
use ir_specs::source::{FileId, Span};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ClassId(u32);
entity_impl!(ClassId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FieldId(u32);
entity_impl!(FieldId);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct MethodId(u32);
entity_impl!(MethodId);

/// The name under which a class keeps its constructors.
pub(super) const CONSTRUCTOR: &str = "<init>";

#[derive(Default)]
pub(super) struct Classes {
    pub(super) all: PrimaryMap<ClassId, Class>,
    pub(super) fields: PrimaryMap<FieldId, DeclaredField>,
    pub(super) methods: PrimaryMap<MethodId, Method>,
    /// The library comes first.
    units: Vec<Unit>,
    /// The user's outermost classes, by package and name.
    pub(super) outermost: FxHashMap<Vec<String>, ClassId>,
    /// The classes of the library, and those that are known by name alone.
    pub(super) foreign: FxHashMap<String, ClassId>,
    /// How many bits hold any tag.
    pub(super) tag_bits: u32,
    /// Whether the user has anonymous or local classes, which are not in the table.
    has_unlisted: bool,
}

pub(super) struct Class {
    /// With the classes around it, and without its package.
    pub(super) name: String,
    pub(super) span: Span,
    /// `None` for a class that is known by name alone. No run has an object of one.
    pub(super) node: Option<SyntaxNode>,
    unit: usize,
    pub(super) outer: Option<ClassId>,
    /// The field of an inner class that holds the object around it.
    pub(super) outer_instance: Option<FieldId>,
    pub(super) is_interface: bool,
    pub(super) is_enum: bool,
    pub(super) is_abstract: bool,
    pub(super) nested: FxHashMap<String, ClassId>,
    pub(super) fields: IndexMap<String, FieldId>,
    pub(super) methods: FxHashMap<String, Vec<MethodId>>,
    /// The class itself, then its superclasses, then its interfaces. Empty until it is linked.
    pub(super) ancestors: Vec<ClassId>,
    /// How many of `ancestors` are the class and its superclasses.
    lineage: usize,
    /// The classes of the objects that a reference of this type can point to.
    pub(super) instances: Vec<ClassId>,
    /// Not zero. Those of a class and its subclasses lie in a row.
    pub(super) tag: u32,
    pub(super) record: Option<RecordId>,
    /// What initialises the class at its first use, unless that is done before the run.
    pub(super) initialiser: Option<Initialiser>,
    /// What runs the initialisers of instance fields.
    pub(super) field_initialiser: Option<FunctionId>,
}

pub(super) struct DeclaredField {
    pub(super) class: ClassId,
    pub(super) name: String,
    /// A `Declarator` or an `EnumConstant`; `None` for an outer instance.
    pub(super) node: Option<SyntaxNode>,
    pub(super) visibility: Visibility,
    pub(super) is_static: bool,
    pub(super) is_final: bool,
    /// Whether any code reads it.
    pub(super) is_read: bool,
    /// Whether any code assigns it once its class or its object is initialised.
    pub(super) is_reassigned: bool,
    /// Its place in the record, where the superclass is the first.
    pub(super) position: u32,
    pub(super) variable: Option<VariableId>,
    /// Once it has been asked for: its value, if it is a constant.
    pub(super) constant: Option<Option<ExprId>>,
}

pub(super) struct Method {
    pub(super) class: ClassId,
    pub(super) name: String,
    /// `None` for a default constructor.
    pub(super) node: Option<SyntaxNode>,
    pub(super) visibility: Visibility,
    pub(super) is_static: bool,
    pub(super) is_called_as_super: bool,
    /// Once it has been asked for.
    pub(super) signature: Option<Signature>,
    pub(super) function: Option<FunctionId>,
}

#[derive(Clone)]
pub(super) struct Signature {
    pub(super) parameters: Vec<TypeId>,
    pub(super) result: TypeId,
    pub(super) is_variadic: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Visibility {
    Private,
    Package,
    /// Also `protected`.
    Public,
}

/// Whether a declaration has the modifier `word`.
pub(super) fn has_modifier(node: &SyntaxNode, word: &str) -> bool {
    let modifiers = node.first_child().filter(|first| first.kind() == SyntaxKind::Modifiers);
    modifiers.is_some_and(|modifiers| modifiers.tokens().any(|token| token.text() == word))
}

impl Classes {
    pub(super) fn collect(builder: &mut Builder, roots: &[(FileId, SyntaxNode)]) -> Self {
        let mut classes = Self { units: vec![Unit::default()], ..Self::default() };
        builder.locate = Box::new(|_| Span(FileId::from_u32(0), 0, 0));
        for node in super::library::root().children() {
            let class = classes.declare(builder, &node, None);
            classes.foreign.insert(classes[class].name.clone(), class);
        }
        for (file, root) in roots {
            builder.enter_file(*file);
            classes.units.push(Unit::new(Some(*file), root));
            for node in root.find_all(SyntaxKind::Class) {
                let class = classes.declare(builder, &node, None);
                let mut path = classes.unit(class).package.clone();
                path.push(classes[class].name.clone());
                if classes.outermost.insert(path, class).is_some() {
                    twice(builder, classes[class].span, &classes[class].name);
                }
            }
        }
        let declared = classes.users_syntax().filter(|node| node.kind() == SyntaxKind::Class);
        let listed = classes.all.keys().filter(|&class| classes.is_users(class));
        classes.has_unlisted = declared.count() > listed.count();
        classes
    }

    pub(super) fn library(&self, name: &str) -> ClassId {
        self.foreign[name]
    }

    /// The class of the library that is called `name`, or else one that is known by name alone.
    pub(super) fn foreign(&mut self, name: &str) -> ClassId {
        if let Some(&class) = self.foreign.get(name) {
            return class;
        }
        let object = self.library("Object");
        let class = self.all.push(Class::new(name.into(), self[object].span, 0, None));
        (self[class].ancestors, self[class].lineage) = (vec![class, object], 2);
        self.foreign.insert(name.into(), class);
        class
    }

    pub(super) fn unit(&self, class: ClassId) -> &Unit {
        &self.units[self[class].unit]
    }

    pub(super) fn is_users(&self, class: ClassId) -> bool {
        self[class].unit != 0
    }

    pub(super) fn users(&self) -> Vec<ClassId> {
        self.all.keys().filter(|&class| self.is_users(class)).collect()
    }

    pub(super) fn is_opaque(&self, class: ClassId) -> bool {
        self[class].node.is_none()
    }

    /// Whether the class may have members and supertypes that are not in the table.
    pub(super) fn is_open(&self, class: ClassId) -> bool {
        let object = self.library("Object");
        self[class].ancestors.iter().any(|&other| other != object && !self.is_users(other))
    }

    pub(super) fn inherits(&self, class: ClassId, ancestor: ClassId) -> bool {
        self[class].ancestors.contains(&ancestor)
    }

    /// The class and its superclasses, up to `Object`.
    pub(super) fn lineage(&self, class: ClassId) -> &[ClassId] {
        &self[class].ancestors[..self[class].lineage]
    }

    pub(super) fn superclass(&self, class: ClassId) -> Option<ClassId> {
        self.lineage(class).get(1).copied()
    }

    /// Every node in the user's classes.
    pub(super) fn users_syntax(&self) -> impl Iterator<Item = SyntaxNode> {
        let outermost = self.outermost.values().filter_map(|&class| self[class].node.as_ref());
        outermost.flat_map(SyntaxNode::descendants)
    }

    /// The class and those around it, from the inside.
    pub(super) fn enclosing(&self, class: ClassId) -> Vec<ClassId> {
        std::iter::successors(Some(class), |&class| self[class].outer).collect()
    }

    /// Whether code in `user` sees a member of `owner`.
    pub(super) fn sees(&self, user: ClassId, owner: ClassId, visibility: Visibility) -> bool {
        match visibility {
            Visibility::Private => self.enclosing(user).last() == self.enclosing(owner).last(),
            Visibility::Package => self.unit(user).package == self.unit(owner).package,
            Visibility::Public => true,
        }
    }

    fn declare(
        &mut self,
        builder: &mut Builder,
        node: &SyntaxNode,
        outer: Option<ClassId>,
    ) -> ClassId {
        let token = node.tokens().filter(|token| token.kind() == SyntaxKind::Name).last();
        let token = token.expect("a class has a name");
        let name = outer.map_or(token.to_string(), |outer| format!("{}.{token}", self[outer].name));
        let (span, unit) = (builder.token_span(&token), self.units.len() - 1);
        let class = self.all.push(Class::new(name, span, unit, outer));
        if outer.is_some_and(|outer| self[outer].nested.insert(token.to_string(), class).is_some())
        {
            twice(builder, span, token.text());
        }
        let keyword = node.token();
        if keyword.text() == "record" {
            return class;
        }
        self[class].node = Some(node.clone());
        self[class].is_enum = keyword.text() == "enum";
        self[class].is_interface = keyword.text().ends_with("interface");
        self[class].is_abstract = self[class].is_interface || has_modifier(node, "abstract");
        if keyword.text() == "class"
            && !has_modifier(node, "static")
            && outer.is_some_and(|outer| !self[outer].is_interface)
        {
            self[class].outer_instance = Some(self.declare_field(class, "outer this", None));
        }
        for member in node.children() {
            self.declare_member(builder, class, &member);
        }
        if !self[class].is_interface && !self[class].methods.contains_key(CONSTRUCTOR) {
            self.declare_method(class, CONSTRUCTOR, None);
        }
        let mut position = 0;
        for &field in self.all[class].fields.values() {
            position += u32::from(!self.fields[field].is_static);
            self.fields[field].position = position;
        }
        class
    }

    fn declare_member(&mut self, builder: &mut Builder, class: ClassId, member: &SyntaxNode) {
        let declarators = match (member.kind(), member.name()) {
            (SyntaxKind::Class, _) => {
                self.declare(builder, member, Some(class));
                return;
            }
            (SyntaxKind::Function, Some(name)) => {
                let is_constructor = member.find(SyntaxKind::Type).is_none();
                let is_namesake = self[class].name.rsplit('.').next() == Some(name.text());
                if is_constructor && !is_namesake || member.find(SyntaxKind::Parameters).is_none() {
                    builder
                        .error(builder.token_span(&name), "a method needs a type and parameters");
                    return;
                }
                let name = if is_constructor { CONSTRUCTOR } else { name.text() };
                return self.declare_method(class, name, Some(member));
            }
            (SyntaxKind::EnumConstant, _) => vec![member.clone()],
            _ => member.find_all(SyntaxKind::Declarator).collect(),
        };
        for declarator in declarators {
            let name = declarator.name().expect("a field has a name");
            if self[class].fields.contains_key(name.text()) {
                twice(builder, builder.token_span(&name), name.text());
            }
            let field = self.declare_field(class, name.text(), Some(declarator));
            let is_shared = self[class].is_interface || member.kind() == SyntaxKind::EnumConstant;
            self[field].is_static = is_shared || has_modifier(member, "static");
            self[field].is_final = is_shared || has_modifier(member, "final");
            self[field].visibility = self.visibility(class, member);
        }
    }

    fn declare_field(&mut self, class: ClassId, name: &str, node: Option<SyntaxNode>) -> FieldId {
        let field = self.fields.push(DeclaredField {
            class,
            name: name.into(),
            node,
            visibility: Visibility::Private,
            is_static: false,
            is_final: false,
            is_read: false,
            is_reassigned: false,
            position: 0,
            variable: None,
            constant: None,
        });
        self[class].fields.insert(name.into(), field);
        field
    }

    fn declare_method(&mut self, class: ClassId, name: &str, node: Option<&SyntaxNode>) {
        let method = self.methods.push(Method {
            class,
            name: name.into(),
            node: node.cloned(),
            visibility: node.map_or(Visibility::Public, |node| self.visibility(class, node)),
            is_static: node.is_some_and(|node| has_modifier(node, "static")),
            is_called_as_super: false,
            signature: None,
            function: None,
        });
        self[class].methods.entry(name.into()).or_default().push(method);
    }

    fn visibility(&self, class: ClassId, member: &SyntaxNode) -> Visibility {
        let is_public = self[class].is_interface
            || !self.is_users(class)
            || member.kind() == SyntaxKind::EnumConstant
            || ["public", "protected"].iter().any(|word| has_modifier(member, word));
        match is_public {
            _ if has_modifier(member, "private") => Visibility::Private,
            true => Visibility::Public,
            false => Visibility::Package,
        }
    }
}

impl Class {
    fn new(name: String, span: Span, unit: usize, outer: Option<ClassId>) -> Self {
        Self {
            name,
            span,
            node: None,
            unit,
            outer,
            outer_instance: None,
            is_interface: false,
            is_enum: false,
            is_abstract: false,
            nested: FxHashMap::default(),
            fields: IndexMap::new(),
            methods: FxHashMap::default(),
            ancestors: Vec::new(),
            lineage: 0,
            instances: Vec::new(),
            tag: 0,
            record: None,
            initialiser: None,
            field_initialiser: None,
        }
    }
}

impl DeclaredField {
    pub(super) fn is_enum_constant(&self) -> bool {
        self.node.as_ref().is_some_and(|node| node.kind() == SyntaxKind::EnumConstant)
    }

    /// What starts with its modifiers. An outer instance has none.
    pub(super) fn declaration(&self) -> Option<SyntaxNode> {
        self.node.as_ref().filter(|_| !self.is_enum_constant())?.parent()
    }
}

impl Method {
    /// Whether it never runs on an object whose class overrides it.
    pub(super) fn is_only_virtual(&self) -> bool {
        self.name != CONSTRUCTOR
            && self.visibility != Visibility::Private
            && !self.is_called_as_super
    }
}

fn twice(builder: &mut Builder, span: Span, name: &str) {
    builder.error(span, format!("`{name}` is declared twice"));
}

macro_rules! index_by {
    ($($id:ty => $table:ident: $item:ty,)*) => {$(
        impl std::ops::Index<$id> for Classes {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$table[id]
            }
        }

        impl std::ops::IndexMut<$id> for Classes {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$table[id]
            }
        }
    )*};
}

index_by! {
    ClassId => all: Class,
    FieldId => fields: DeclaredField,
    MethodId => methods: Method,
}
