//! What names stand for: in blocks, and in the spaces of files, namespaces and classes.

use super::C;
use super::access::Access;
use super::function::RoutineId;
use super::types::{Kind, Ty};
use super::unmodelled::{LIBRARY, TEMPLATES};
use super::variable::GlobalId;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::{ExprId, RecordId, VariableId};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SpaceId(u32);
cranelift_entity::entity_impl!(SpaceId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Variable(VariableId),
    Global(GlobalId),
    Function(RoutineId),
    /// In a block, the functions that a space of their own has under this name.
    Overloads(SpaceId),
    Constant(i128, Ty),
    Type(Ty),
    Namespace(SpaceId),
    /// A member of `this`.
    Field(RecordId),
    /// A value that is not modelled, by the name of what it is.
    Unsupported(&'static str, Ty),
}

impl Meaning {
    pub(super) fn routine(self) -> Option<RoutineId> {
        if let Self::Function(routine) = self { Some(routine) } else { None }
    }

    /// Whether a name can have others like it.
    pub(super) fn is_overloadable(self) -> bool {
        matches!(self, Self::Function(_) | Self::Unsupported(TEMPLATES, _))
    }
}

struct Binding {
    meaning: Meaning,
    /// The offset of its declaration, since C++ sees only those before a use.
    since: u32,
    access: Access,
}

/// The top level of a file, a namespace, a class or an enumeration.
#[derive(Default)]
pub(super) struct Space {
    names: FxHashMap<String, Vec<Binding>>,
    pub(super) parent: Option<SpaceId>,
    /// Such as `outer::inner::`.
    pub(super) prefix: String,
    /// A base class, or the namespaces of `using namespace`, each with its offset.
    pub(super) used: Vec<(u32, SpaceId)>,
    /// The inline namespaces in it, whose names are as good as its own.
    pub(super) inlined: Vec<SpaceId>,
    /// For a class, how many blocks lie around it.
    pub(super) depth: usize,
    /// For a class, that of the members that are declared next.
    pub(super) access: Access,
    pub(super) record: Option<RecordId>,
    pub(super) enumeration: Option<super::enumeration::Enumeration>,
    /// Whether what it declares is hidden from other files.
    pub(super) is_internal: bool,
}

/// A `Reference` node, taken apart.
pub(super) struct Path {
    /// What stands before each `::`, which for a `::` at the start is empty.
    pub(super) owners: Vec<String>,
    pub(super) last: String,
    pub(super) is_template: bool,
    pub(super) offset: u32,
}

impl Path {
    pub(super) fn of(node: &SyntaxNode) -> Self {
        let (owners, offset) = (Vec::new(), node.text_range().start().into());
        let mut path = Self { owners, last: String::new(), is_template: false, offset };
        let mut is_operator = false;
        for token in node.tokens() {
            match token.text() {
                "::" if !is_operator => path.owners.push(std::mem::take(&mut path.last)),
                "<" | "decltype" if !is_operator => {
                    path.is_template = true;
                    break;
                }
                text => {
                    if is_operator && token.kind() != SyntaxKind::Punctuation {
                        path.last.push(' ');
                    }
                    is_operator |= text == "operator";
                    path.last.push_str(text);
                }
            }
        }
        path
    }

    /// A name without qualifiers, as if it stood at `node`.
    pub(super) fn plain(name: &str, node: &SyntaxNode) -> Self {
        let offset = node.text_range().start().into();
        Self { owners: Vec::new(), last: name.into(), is_template: false, offset }
    }
}

/// The name under which the tag of a record or an enumeration is bound.
pub(super) fn tag(name: &str) -> String {
    format!("tag {name}")
}

impl C {
    /// All that `path` stands for. Only overloaded functions are several.
    pub(super) fn look_up(&self, path: &Path) -> Vec<Meaning> {
        if path.is_template {
            return vec![Meaning::Type(Ty::unmodelled(TEMPLATES))];
        }
        if path.owners.is_empty() {
            return self.look_up_name(&path.last, path.offset);
        }
        let space = match self.owner(path) {
            Ok(space) => space,
            Err(unmodelled) => return unmodelled.map(Meaning::Type).into_iter().collect(),
        };
        let found = self.look_up_in(space, &path.last, path.offset);
        if !found.is_empty() || self.spaces[space].prefix != "std::" {
            return found;
        }
        // The bundled headers declare the C library outside `std`.
        let mut found = self.look_up_in(self.unit().root, &path.last, path.offset);
        found.retain(|meaning| match meaning {
            Meaning::Function(_) => super::preprocess::declares_function(&path.last),
            _ => matches!(meaning, Meaning::Type(_)),
        });
        match path.last.as_str() {
            _ if !found.is_empty() => found,
            "nullptr_t" => vec![Meaning::Type(Ty::of(Kind::Null))],
            _ => vec![Meaning::Type(Ty::unmodelled(LIBRARY))],
        }
    }

    /// The space that the qualifiers of `path` name, or else the unmodelled type that they do.
    pub(super) fn owner(&self, path: &Path) -> Result<SpaceId, Option<Ty>> {
        let mut space = None;
        for name in &path.owners {
            let find = |name: &str| match space {
                None if name.is_empty() => vec![Meaning::Namespace(self.unit().root)],
                None => self.look_up_name(name, path.offset),
                Some(space) => self.look_up_in(space, name, path.offset),
            };
            // A variable does not hide a class before `::`.
            let is_scope =
                |meaning: &Meaning| matches!(meaning, Meaning::Namespace(_) | Meaning::Type(_));
            let found = find(name).into_iter().find(is_scope).or_else(|| find(&tag(name)).pop());
            space = Some(match found {
                Some(Meaning::Namespace(space)) => space,
                Some(Meaning::Type(ty)) => match ty.kind {
                    Kind::Record(record) => self.classes[record].space.ok_or(None)?,
                    Kind::Enumeration(space) => space,
                    _ => return Err(self.unmodelled(ty).map(Ty::unmodelled)),
                },
                _ => return Err((path.owners[0] == "std").then_some(Ty::unmodelled(LIBRARY))),
            });
        }
        Ok(space.unwrap_or(self.context.space))
    }

    /// What `name` means in `space` itself, or else in those that it uses.
    pub(super) fn look_up_in(&self, space: SpaceId, name: &str, offset: u32) -> Vec<Meaning> {
        let mut found = Vec::new();
        let is_class = self.spaces[space].record.is_some();
        for (position, space) in self.with_used(&[space], offset).into_iter().enumerate() {
            if !found.is_empty() && (is_class || position == 1) {
                break;
            }
            self.add_meanings(space, name, offset, &mut found);
        }
        found
    }

    /// Binds `name` in the innermost scope. A function of C++ joins its overloads.
    pub(super) fn bind(&mut self, name: &str, meaning: Meaning, node: &SyntaxNode) {
        let earlier = if self.is_in_block() {
            self.local.names.bind(name, meaning)
        } else {
            self.bind_in(self.context.space, name, meaning, node)
        };
        let is_value = |meaning| !matches!(meaning, Meaning::Type(_));
        let is_twice = earlier.is_some_and(|earlier| {
            earlier != meaning
                && (is_value(earlier) && is_value(meaning) || self.clash(earlier, meaning))
        });
        if is_twice {
            self.conflict(node, format!("`{name}` is declared twice in this scope"));
        }
    }

    /// Binds functions of C++ in the innermost block, beside those that it has under that name.
    pub(super) fn bind_overloads(&mut self, name: &str, meanings: &[Meaning], node: &SyntaxNode) {
        let (space, earlier) = (self.new_space(""), self.bound_here(name));
        let earlier = earlier.map_or(Vec::new(), |earlier| self.expanded(earlier, name));
        for &meaning in earlier.iter().chain(meanings) {
            self.bind_in(space, name, meaning, node);
        }
        self.local.names.bind(name, Meaning::Overloads(space));
    }

    /// Gives the meaning that this one replaces.
    pub(super) fn bind_in(
        &mut self,
        space: SpaceId,
        name: &str,
        meaning: Meaning,
        node: &SyntaxNode,
    ) -> Option<Meaning> {
        let (is_cpp, space) = (self.is_cpp(), &mut self.spaces[space]);
        let is_ordered = is_cpp && space.record.is_none() && space.enumeration.is_none();
        let since = if is_ordered { node.text_range().start().into() } else { 0 };
        let bindings = space.names.entry(name.into()).or_default();
        if bindings.iter().any(|known| known.meaning == meaning) {
            return None;
        }
        let overloads = is_cpp && meaning.is_overloadable();
        let earlier = bindings.pop_if(|earlier| !(overloads && earlier.meaning.is_overloadable()));
        bindings.push(Binding { meaning, since, access: space.access });
        earlier.map(|earlier| earlier.meaning)
    }

    /// What `name` means in the innermost scope itself.
    pub(super) fn bound_here(&self, name: &str) -> Option<Meaning> {
        match self.is_in_block() {
            true => self.local.names.get_innermost(name).copied(),
            false => self.bound_in(self.context.space, name).pop(),
        }
    }

    /// All that `space` itself has under `name`, wherever that is declared.
    pub(super) fn bound_in(&self, space: SpaceId, name: &str) -> Vec<Meaning> {
        self.spaces[space]
            .names
            .get(name)
            .into_iter()
            .flatten()
            .map(|known| known.meaning)
            .collect()
    }

    /// The access of a member of `class`, if that has the member itself or by `using`.
    pub(super) fn access_in(
        &self,
        class: RecordId,
        name: &str,
        meaning: Meaning,
    ) -> Option<Access> {
        let mut bindings = self.spaces[self.classes[class].space?].names.get(name)?.iter();
        bindings.find(|known| known.meaning == meaning).map(|known| known.access)
    }

    /// Whether the innermost scope is a block.
    pub(super) fn is_in_block(&self) -> bool {
        self.local.depth > self.spaces[self.context.space].depth
    }

    /// Whether `using namespace std` is in force.
    pub(super) fn uses_library(&self, offset: u32) -> bool {
        let around =
            self.outwards(self.context.space).chain(self.local.used_spaces.iter().copied());
        let mut all = self.with_used(&around.collect::<Vec<_>>(), offset).into_iter();
        all.any(|space| self.spaces[space].prefix == "std::")
    }

    /// A space inside the present one.
    pub(super) fn new_space(&mut self, name: &str) -> SpaceId {
        let (parent, outer) = (Some(self.context.space), &self.spaces[self.context.space]);
        let (prefix, is_internal) = (format!("{}{name}::", outer.prefix), outer.is_internal);
        self.spaces.push(Space { parent, prefix, is_internal, ..Space::default() })
    }

    /// Runs `check` with `space` as the scope, keeping the locals.
    pub(super) fn in_space<T>(&mut self, space: SpaceId, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context.space, space);
        let result = check(self);
        self.context.space = outer;
        result
    }

    /// `space` and those around it.
    pub(super) fn outwards(&self, space: SpaceId) -> impl Iterator<Item = SpaceId> + '_ {
        std::iter::successors(Some(space), |&space| self.spaces[space].parent)
    }

    /// The namespace in which `space` lies, or which it is.
    pub(super) fn namespace_of(&self, space: SpaceId) -> SpaceId {
        self.outwards(space).find(|&space| self.spaces[space].record.is_none()).unwrap_or(space)
    }

    pub(super) fn undeclared(&mut self, node: &SyntaxNode) -> ExprId {
        let mut error = self.local.names.unknown(&node.to_string(), self.span(node));
        if self.uses_library(node.text_range().start().into()) {
            error.message += &format!(", and psqc does not model it if it is of {LIBRARY}");
        }
        self.builder.diagnostics.push(error);
        self.builder.erroneous(self.span(node))
    }

    /// Whether one name cannot have both meanings, of which one is a type.
    fn clash(&self, earlier: Meaning, later: Meaning) -> bool {
        match (earlier, later) {
            (Meaning::Type(earlier), Meaning::Type(later)) => {
                self.unmodelled(earlier).is_none() && !self.are_compatible(earlier, later)
            }
            _ => !self.is_cpp(),
        }
    }

    fn look_up_name(&self, name: &str, offset: u32) -> Vec<Meaning> {
        let local_classes =
            self.outwards(self.context.space).take_while(|&space| self.spaces[space].depth > 0);
        let mut members = local_classes.map(|space| self.look_up_in(space, name, offset));
        if let Some(found) = members.find(|found| !found.is_empty()) {
            return found;
        } else if let Some(&meaning) = self.local.names.get(name) {
            return self.expanded(meaning, name);
        }
        let (mut found, mut used) = (Vec::new(), self.with_used(&self.local.used_spaces, offset));
        for space in self.outwards(self.context.space) {
            if self.spaces[space].record.is_some() {
                found = self.look_up_in(space, name, offset);
            } else {
                self.add_meanings(space, name, offset, &mut found);
                if !self.spaces[space].used.is_empty() {
                    used.extend(self.with_used(&[space], offset).into_iter().skip(1));
                }
                // The names of a used namespace count as those of the nearest around it and the use.
                for &used in &used {
                    if self.outwards(used).any(|outer| outer == space) {
                        self.add_meanings(used, name, offset, &mut found);
                    }
                }
            }
            if !found.is_empty() {
                break;
            }
        }
        found
    }

    fn expanded(&self, meaning: Meaning, name: &str) -> Vec<Meaning> {
        if let Meaning::Overloads(space) = meaning {
            self.bound_in(space, name)
        } else {
            vec![meaning]
        }
    }

    /// `spaces`, and then all that they use.
    fn with_used(&self, spaces: &[SpaceId], offset: u32) -> Vec<SpaceId> {
        let (mut all, mut next) = (spaces.to_vec(), 0);
        while let Some(&space) = all.get(next) {
            for &(since, used) in &self.spaces[space].used {
                if since <= offset && !all.contains(&used) {
                    all.push(used);
                }
            }
            next += 1;
        }
        all
    }

    /// Adds what `space` and its inline namespaces have under `name` before `offset`.
    pub(super) fn add_meanings(
        &self,
        space: SpaceId,
        name: &str,
        offset: u32,
        found: &mut Vec<Meaning>,
    ) {
        for &Binding { since, meaning, .. } in
            self.spaces[space].names.get(name).into_iter().flatten()
        {
            if since <= offset && !found.contains(&meaning) {
                found.push(meaning);
            }
        }
        self.spaces[space]
            .inlined
            .iter()
            .for_each(|&inner| self.add_meanings(inner, name, offset, found));
    }
}
