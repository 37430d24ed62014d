//! Andersen's analysis: the objects that each variable, field and result may refer to.
//!
//! It tells objects apart as the model of memory does: those of the user's classes by class, and
//! all others by the expression that allocates them.

use crate::java::Java;
use crate::java::class::{ClassId, OBJECT};
use crate::java::types::Sort;
use cranelift_entity::{PrimaryMap, entity_impl};
use indexmap::{IndexMap, IndexSet};
use ir_specs::ast::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::VecDeque;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct NodeId(u32);
entity_impl!(NodeId);

/// A position in [`PointsTo::objects`].
pub(super) type ObjectId = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Origin {
    Class(ClassId),
    Expression(ExprId),
    Global(VariableId),
    /// An array that the lowering gives an entry, or a row of it.
    Input(TypeId),
}

pub(super) struct Object {
    /// That of a reference to it.
    pub(super) ty: TypeId,
    /// Whether any of its fields may be read, and whether its identity hash may.
    pub(super) is_read: bool,
    pub(super) is_hashed: bool,
    pub(super) is_compared: bool,
    /// The calls of lazy methods on it, which wait for it to be read.
    pub(super) waiting: Vec<ExprId>,
}

/// A part of an object.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Field(ClassId, u32),
    Element,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Holder {
    Variable(VariableId),
    Result(FunctionId),
    Part(ObjectId, Part),
    Thrown,
    /// It holds every object.
    All,
}

/// What is done with each object of a node.
#[derive(Clone, Copy)]
pub(super) enum Use {
    FlowsTo(NodeId),
    /// Into a node, if the part is a reference.
    Load(Part, Option<NodeId>),
    Store(Part, NodeId, TypeId),
    Compare,
    /// It is an operand that decides this query.
    Decides(ExprId),
}

struct Node {
    /// Only objects of this type get in.
    ty: TypeId,
    objects: IndexSet<ObjectId, FxBuildHasher>,
    uses: Vec<Use>,
}

#[derive(Default)]
pub(super) struct PointsTo {
    pub(super) objects: IndexMap<Origin, Object, FxBuildHasher>,
    /// The expressions that have been walked, each with its node if it has one.
    pub(super) values: FxHashMap<ExprId, Option<NodeId>>,
    nodes: PrimaryMap<NodeId, Node>,
    holders: FxHashMap<Holder, NodeId>,
    /// The uses that have yet to be applied to an object.
    pending: VecDeque<(Use, ObjectId)>,
}

impl PointsTo {
    pub(super) fn node(&mut self, ty: TypeId) -> NodeId {
        self.nodes.push(Node { ty, objects: IndexSet::default(), uses: Vec::new() })
    }

    /// The node of `holder`, which has the type `ty`.
    pub(super) fn held(&mut self, holder: Holder, ty: TypeId) -> NodeId {
        let node = self.holders.get(&holder).copied().unwrap_or_else(|| self.node(ty));
        self.holders.insert(holder, node);
        node
    }

    pub(super) fn add_use(&mut self, node: Option<NodeId>, new: Use) {
        if let Some(node) = node {
            self.nodes[node].uses.push(new);
            self.pending.extend(self.nodes[node].objects.iter().map(|&object| (new, object)));
        }
    }

    pub(super) fn connect(&mut self, from: Option<NodeId>, to: Option<NodeId>) {
        to.into_iter().for_each(|to| self.add_use(from, Use::FlowsTo(to)));
    }

    pub(super) fn put(&mut self, object: ObjectId, node: NodeId) {
        self.pending.push_back((Use::FlowsTo(node), object));
    }

    pub(super) fn objects_in(&self, node: Option<NodeId>) -> impl Iterator<Item = ObjectId> {
        node.into_iter().flat_map(|node| self.nodes[node].objects.iter().copied())
    }

    /// The types of those objects, each once.
    pub(super) fn types_in(&self, node: Option<NodeId>) -> Vec<TypeId> {
        let types: IndexSet<TypeId> =
            self.objects_in(node).map(|object| self.objects[object].ty).collect();
        types.into_iter().collect()
    }
}

impl Java {
    /// The object from `origin`, which a reference of type `ty` leads to.
    pub(super) fn abstract_object(&mut self, origin: Origin, ty: TypeId) -> ObjectId {
        let (anything, pointers) = (self.class_type(OBJECT), &mut self.flow.pointers);
        pointers.objects.get_index_of(&origin).unwrap_or_else(|| {
            let object = Object {
                ty,
                is_read: false,
                is_hashed: false,
                is_compared: false,
                waiting: Vec::new(),
            };
            let (object, all) = (
                pointers.objects.insert_full(origin, object).0,
                pointers.held(Holder::All, anything),
            );
            pointers.put(object, all);
            object
        })
    }

    /// The node of a `part` of `object`. An element has the type that the array was made with.
    pub(super) fn part_node(&mut self, object: ObjectId, part: Part, ty: TypeId) -> NodeId {
        let ty = if part == Part::Element {
            self.element_type(self.flow.pointers.objects[object].ty)
        } else {
            ty
        };
        self.flow.pointers.held(Holder::Part(object, part), ty)
    }

    /// Applies one use, and says whether there was one.
    pub(super) fn propagate(&mut self) -> bool {
        let Some((next, object)) = self.flow.pointers.pending.pop_front() else { return false };
        match next {
            Use::FlowsTo(node) => {
                let (from, to) =
                    (self.flow.pointers.objects[object].ty, self.flow.pointers.nodes[node].ty);
                let (fits, pointers) = (self.may_be_subtype(from, to), &mut self.flow.pointers);
                if fits && pointers.nodes[node].objects.insert(object) {
                    pointers
                        .pending
                        .extend(pointers.nodes[node].uses.iter().map(|&one| (one, object)));
                }
            }
            Use::Load(part, into) => {
                if let Part::Field(class, _) = part {
                    self.note_read(object, class);
                }
                let from = into
                    .map(|into| self.part_node(object, part, self.flow.pointers.nodes[into].ty));
                self.flow.pointers.connect(from, into);
            }
            Use::Store(part, from, ty) => {
                let into = self.part_node(object, part, ty);
                self.flow.pointers.connect(Some(from), Some(into));
            }
            Use::Compare => self.flow.pointers.objects[object].is_compared = true,
            Use::Decides(query) => self.bind_for(query, object),
        }
        true
    }

    /// The classes of the objects whose identity hashes may be read.
    pub(in crate::java) fn hashed_classes(&self) -> Vec<ClassId> {
        let hashed = self.flow.pointers.objects.values().filter(|object| object.is_hashed);
        hashed
            .filter_map(|object| {
                if let Sort::Class(class) = self.sort(object.ty) { Some(class) } else { None }
            })
            .collect()
    }

    /// A field that `class` declares is read from `object`.
    fn note_read(&mut self, object: ObjectId, class: ClassId) {
        let pointers = &mut self.flow.pointers;
        let (&origin, own) = pointers.objects.get_index_mut(object).expect("it has been made");
        own.is_hashed |= class == OBJECT;
        if std::mem::replace(&mut own.is_read, true) {
            return;
        }
        pointers.pending.extend(
            std::mem::take(&mut own.waiting).into_iter().map(|call| (Use::Decides(call), object)),
        );
        if let Origin::Global(global) = origin {
            // So that all of it is one step of a trace.
            let span = self.classes[self.classes.users()[0]].span;
            let string = self.library("String");
            let steps = self.within(string, span, |java| java.fill_constant(global, span));
            self.add_to_startup(0, steps);
        }
    }
}
