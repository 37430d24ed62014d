//! The table of classes and their members.

mod declare;
mod generated;
mod hierarchy;
mod local;

use super::generic::{Ty, TypeVariable};
use super::imports::Unit;
use super::initialise::Initialiser;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use cranelift_entity::{PrimaryMap, entity_impl};
use indexmap::IndexMap;
use ir_specs::ast::{ExprId, FunctionId, RecordId, TypeId, VariableId};
use ir_specs::source::Span;
use local::Capture;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ClassId(u32);
entity_impl!(ClassId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FieldId(u32);
entity_impl!(FieldId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct MethodId(u32);
entity_impl!(MethodId);

/// The class that is loaded first.
pub(super) const OBJECT: ClassId = ClassId(0);

/// The name under which a class keeps its constructors.
pub(super) const CONSTRUCTOR: &str = "<init>";

#[derive(Default)]
pub(super) struct Classes {
    pub(super) all: PrimaryMap<ClassId, Class>,
    pub(super) fields: PrimaryMap<FieldId, DeclaredField>,
    pub(super) methods: PrimaryMap<MethodId, Method>,
    /// The library comes first.
    pub(super) units: Vec<Unit>,
    /// The user's outermost classes, by package and name.
    pub(super) outermost: FxHashMap<Vec<String>, ClassId>,
    /// The outermost classes of the library that have been loaded.
    pub(super) loaded: FxHashMap<String, ClassId>,
    /// The classes that are known by name alone.
    pub(super) opaque: FxHashMap<String, ClassId>,
    /// What a virtual call of a method runs on an object of a class, once that has been asked.
    pub(super) implementations: FxHashMap<(ClassId, MethodId), MethodId>,
    /// Whether the user names a subclass of `IllegalFormatException`, once that has been asked.
    pub(super) names_format_exception: OnceCell<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Class,
    Interface,
    Enum,
    Record,
    Anonymous,
    /// Its objects run this function for the one abstract method of their interface.
    Lambda(FunctionId),
    /// Known by name alone. No run has an object of one.
    Opaque,
}

pub(super) struct Class {
    /// With the classes around it, and without its package.
    pub(super) name: String,
    pub(super) span: Span,
    pub(super) form: Form,
    pub(super) node: Option<SyntaxNode>,
    unit: usize,
    pub(super) outer: Option<ClassId>,
    /// The field of an inner class that holds the object around it.
    pub(super) outer_instance: Option<FieldId>,
    pub(super) is_abstract: bool,
    /// Whether it is declared in code, or in a class that is.
    pub(super) is_local: bool,
    /// The local classes that are in scope where it is declared.
    pub(super) scope: Vec<(String, ClassId)>,
    captures: Vec<Capture>,
    pub(super) nested: FxHashMap<String, ClassId>,
    pub(super) fields: IndexMap<String, FieldId>,
    pub(super) methods: IndexMap<String, Vec<MethodId>>,
    /// The class itself, then its superclasses, then its interfaces. Empty until it is linked.
    pub(super) ancestors: Vec<ClassId>,
    /// How many of `ancestors` are the class and its superclasses.
    lineage: usize,
    /// What it extends and implements, with their type arguments, once that has been asked for.
    pub(super) supertypes: Option<Vec<Ty>>,
    /// The classes of which an entry can be given an object of this type.
    pub(super) instances: Vec<ClassId>,
    pub(super) record: Option<RecordId>,
    /// What initialises the class at its first use, unless that is done before the run.
    pub(super) initialiser: Option<Initialiser>,
    /// What runs the initialisers of instance fields, in a class of the user's.
    pub(super) field_initialiser: Option<FunctionId>,
}

pub(super) struct DeclaredField {
    pub(super) class: ClassId,
    pub(super) name: String,
    /// A `Declarator`, an `EnumConstant`, or a record's `Parameter`. `None` if psqc has added it.
    pub(super) node: Option<SyntaxNode>,
    /// Once it has been asked for.
    pub(super) ty: Option<Ty>,
    pub(super) visibility: Visibility,
    pub(super) is_static: bool,
    pub(super) is_final: bool,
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
    pub(super) parameters: Vec<SyntaxNode>,
    /// Whether `node` is text that psqc has written, as for the accessor of a record.
    pub(super) is_generated: bool,
    pub(super) visibility: Visibility,
    pub(super) is_static: bool,
    pub(super) is_called_as_super: bool,
    /// Once it has been asked for.
    pub(super) signature: Option<Rc<Signature>>,
    /// Only a method of the user's has one for all its calls.
    pub(super) function: Option<FunctionId>,
}

pub(super) struct Signature {
    /// Erased, as is `result`.
    pub(super) parameters: Vec<TypeId>,
    pub(super) result: TypeId,
    pub(super) is_variadic: bool,
    pub(super) variables: Vec<TypeVariable>,
    pub(super) generic_parameters: Vec<Ty>,
    pub(super) generic_result: Ty,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Visibility {
    Private,
    Package,
    /// Also `protected`.
    Public,
}

/// Whether a declaration has the modifier or the annotation `word`.
pub(super) fn has_modifier(node: &SyntaxNode, word: &str) -> bool {
    let modifiers = node.first_child().filter(|first| first.kind() == SyntaxKind::Modifiers);
    modifiers.is_some_and(|modifiers| modifiers.tokens().any(|token| token.text() == word))
}

impl Classes {
    /// The class called `name` that is known by that alone.
    pub(super) fn opaque(&mut self, name: &str) -> ClassId {
        if let Some(&class) = self.opaque.get(name) {
            return class;
        }
        let class = self.all.push(Class::new(name.into(), self[OBJECT].span, Form::Opaque, 0));
        (self[class].ancestors, self[class].lineage) = (vec![class, OBJECT], 2);
        self.opaque.insert(name.into(), class);
        class
    }

    pub(super) fn unit(&self, class: ClassId) -> &Unit {
        &self.units[self[class].unit]
    }

    pub(super) fn is_users(&self, class: ClassId) -> bool {
        self[class].unit != 0
    }

    /// Whether `class` is the one of the library that is called `name`.
    pub(super) fn is(&self, class: ClassId, name: &str) -> bool {
        self[class].name == name && !self.is_users(class) && !self.is_opaque(class)
    }

    /// Whether it is that class, or a subtype of it.
    pub(super) fn descends_from(&self, class: ClassId, name: &str) -> bool {
        self[class].ancestors.iter().any(|&ancestor| self.is(ancestor, name))
    }

    pub(super) fn users(&self) -> Vec<ClassId> {
        self.all.keys().filter(|&class| self.is_users(class)).collect()
    }

    pub(super) fn is_opaque(&self, class: ClassId) -> bool {
        self[class].form == Form::Opaque
    }

    /// Whether the class may have members and supertypes that are not in the table.
    pub(super) fn is_open(&self, class: ClassId) -> bool {
        self[class].ancestors.iter().any(|&other| other != OBJECT && !self.is_users(other))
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

    /// Whether code in `user` sees a member of `owner`. The library is one package.
    pub(super) fn sees(&self, user: ClassId, owner: ClassId, visibility: Visibility) -> bool {
        match visibility {
            Visibility::Private => self.enclosing(user).last() == self.enclosing(owner).last(),
            Visibility::Package => self.unit(user).package == self.unit(owner).package,
            Visibility::Public => true,
        }
    }
}

impl Class {
    fn new(name: String, span: Span, form: Form, unit: usize) -> Self {
        Self {
            name,
            span,
            form,
            node: None,
            unit,
            outer: None,
            outer_instance: None,
            is_abstract: form == Form::Interface,
            is_local: false,
            scope: Vec::new(),
            captures: Vec::new(),
            nested: FxHashMap::default(),
            fields: IndexMap::new(),
            methods: IndexMap::new(),
            ancestors: Vec::new(),
            lineage: 0,
            supertypes: None,
            instances: Vec::new(),
            record: None,
            initialiser: None,
            field_initialiser: None,
        }
    }

    pub(super) fn is_interface(&self) -> bool {
        self.form == Form::Interface
    }

    pub(super) fn is_enum(&self) -> bool {
        self.form == Form::Enum
    }

    pub(super) fn has_modifier(&self, word: &str) -> bool {
        self.node.as_ref().is_some_and(|node| has_modifier(node, word))
    }

    pub(super) fn is_final(&self) -> bool {
        self.form == Form::Record || self.has_modifier("final")
    }

    pub(super) fn simple_name(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }
}

impl DeclaredField {
    pub(super) fn is_enum_constant(&self) -> bool {
        self.node.as_ref().is_some_and(|node| node.kind() == SyntaxKind::EnumConstant)
    }

    /// What starts with its modifiers. An outer instance has none.
    pub(super) fn declaration(&self) -> Option<SyntaxNode> {
        let node = self.node.as_ref()?;
        match node.kind() {
            SyntaxKind::Declarator => node.parent(),
            kind => (kind == SyntaxKind::Parameter).then(|| node.clone()),
        }
    }
}

impl Method {
    /// Whether a call of it may run an override.
    pub(super) fn is_virtual(&self) -> bool {
        !self.is_static && self.name != CONSTRUCTOR && self.visibility != Visibility::Private
    }

    pub(super) fn has_modifier(&self, word: &str) -> bool {
        self.node.as_ref().is_some_and(|node| has_modifier(node, word))
    }

    /// A default constructor counts as having one.
    pub(super) fn has_body(&self) -> bool {
        self.node.as_ref().is_none_or(|node| node.find(SyntaxKind::Block).is_some())
    }

    pub(super) fn is_abstract(&self) -> bool {
        !self.has_body() && !self.has_modifier("native")
    }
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
