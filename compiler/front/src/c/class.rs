//! Structs, unions and classes: their tags and members, and which are the same across files.

use super::access::{Access, friends_in};
use super::attribute::Attributes;
use super::function::RoutineId;
use super::layout::Request;
use super::names::{self, Meaning, Path, SpaceId};
use super::recovery::words_of;
use super::special::Traits;
use super::specifier::Specifiers;
use super::types::{Kind, Ty};
use super::{C, Context};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::{Record, RecordId};
use rustc_hash::FxHashMap;

/// What C and C++ know about a record beyond its `ast`.
#[derive(Clone, Default)]
pub(super) struct Class {
    pub(super) is_union: bool,
    /// Whether it has the attribute `transparent_union`.
    pub(super) is_transparent: bool,
    pub(super) is_complete: bool,
    pub(super) alignment: u64,
    /// In the order of the record's fields.
    pub(super) members: Vec<Member>,
    /// For each name, the member that has it or, being anonymous, holds it.
    pub(super) positions: FxHashMap<String, u32>,
    /// It is the first member.
    pub(super) base: Option<RecordId>,
    pub(super) base_access: Access,
    pub(super) friends: Vec<String>,
    /// The name of what it has that is not modelled.
    pub(super) refusal: Option<&'static str>,
    /// Where its members are bound in C++, as the latest file that defines it has them.
    pub(super) space: Option<SpaceId>,
    pub(super) destructor: Option<RoutineId>,
    pub(super) is_aggregate: bool,
    pub(super) traits: Traits,
    /// Where GCC starts to place the members of a class that is derived from it.
    pub(super) data_bytes: u64,
}

#[derive(Clone)]
pub(super) struct Member {
    pub(super) name: String,
    pub(super) ty: Ty,
    pub(super) bits: Option<u32>,
    pub(super) is_mutable: bool,
    /// An `Initialiser` node.
    pub(super) default: Option<(Context, SyntaxNode)>,
}

impl Class {
    pub(super) fn has_layout(&self) -> bool {
        self.is_complete && self.refusal.is_none()
    }
}

impl C {
    /// A `Class` node.
    pub(super) fn record_specifier(&mut self, node: &SyntaxNode) -> Ty {
        let members = node.find(SyntaxKind::Members);
        let mut path = node.find(SyntaxKind::Reference).map(|name| Path::of(&name));
        let name = path.as_ref().map_or(String::new(), |path| path.last.clone());
        let stands_alone = node.ancestors().nth(2).is_some_and(|declaration| {
            declaration.kind() == SyntaxKind::Declaration && declaration.children().count() == 1
        });
        let is_declared_here = members.is_some() || stands_alone;
        let known = path.as_mut().and_then(|path| {
            path.last = names::tag(&name);
            match is_declared_here && path.owners.is_empty() {
                true => self.bound_here(&path.last),
                false => self.look_up(path).pop(),
            }
        });
        let record = match known {
            Some(Meaning::Type(ty)) if ty.record().is_none() => return ty,
            Some(Meaning::Type(Ty { kind: Kind::Record(record), .. })) => record,
            _ => {
                let record = self.new_record(&name, members.as_ref());
                let around = self.namespace_of(self.context.space);
                let home = if is_declared_here { self.context.space } else { around };
                self.in_space(home, |c| c.bind_tag(&name, Ty::of(Kind::Record(record)), node));
                record
            }
        };
        let Some(members) = members else { return Ty::of(Kind::Record(record)) };
        let owner = path.and_then(|path| self.owner(&path).ok()).unwrap_or(self.context.space);
        Ty::of(Kind::Record(
            self.in_space(owner, |c| c.define_record(record, &name, node, &members)),
        ))
    }

    /// Binds a tag, which in C++ is also a type's name unless something else has that.
    pub(super) fn bind_tag(&mut self, name: &str, ty: Ty, node: &SyntaxNode) {
        if name.is_empty() {
            return;
        }
        self.bind(&names::tag(name), Meaning::Type(ty), node);
        if self.is_cpp() && matches!(self.bound_here(name), None | Some(Meaning::Type(_))) {
            self.bind(name, Meaning::Type(ty), node);
        }
    }

    /// Notes the records that the present unit defines outside functions.
    pub(super) fn note_record_texts(&mut self) {
        let mut walk = self.unit().parse.root().preorder();
        while let Some(event) = walk.next() {
            let rowan::WalkEvent::Enter(node) = event else { continue };
            match (node.kind(), node.find(SyntaxKind::Reference), node.find(SyntaxKind::Members)) {
                (SyntaxKind::Block, ..) => walk.skip_subtree(),
                (SyntaxKind::Class, Some(name), Some(members)) => {
                    let texts = &mut self.units[self.context.unit].record_texts;
                    texts.insert(Path::of(&name).last, text_of(&members));
                }
                _ => {}
            }
        }
    }

    /// How many steps of inheritance lead from `derived` up to `base`.
    pub(super) fn distance_to_base(&self, derived: Ty, base: Ty) -> Option<usize> {
        self.lineage(derived.record()?).position(|record| Some(record) == base.record())
    }

    /// `record` and then its bases.
    pub(super) fn lineage(&self, record: RecordId) -> impl Iterator<Item = RecordId> + '_ {
        std::iter::successors(Some(record), |&record| self.classes[record].base)
    }

    /// A record of another file is the same one if it has the same name and, as far as both files
    /// say, the same text.
    fn new_record(&mut self, name: &str, members: Option<&SyntaxNode>) -> RecordId {
        let space = &self.spaces[self.context.space];
        let qualified = format!("{}{name}", space.prefix);
        let is_shared = self.units.len() > 1 && self.local.depth == 0 && !space.is_internal;
        let text = || members.map(text_of).or_else(|| self.unit().record_texts.get(name).cloned());
        let text = is_shared.then(text).flatten();
        let fresh = self.builder.program.records.next_key();
        if is_shared {
            let namesakes = self.shared_records.entry(qualified.clone()).or_default();
            let is_same =
                |known: &Option<String>| known.is_none() || text.is_none() || *known == text;
            if let Some((known, record)) = namesakes.iter_mut().find(|(known, _)| is_same(known)) {
                *known = known.take().or(text);
                return *record;
            }
            namesakes.push((text, fresh));
        }
        self.builder.program.records.push(Record {
            name: qualified,
            bytes: 0,
            alignment: None,
            fields: Vec::new(),
        })
    }

    /// Gives the record, which is another if it has no name and differs from its twin.
    fn define_record(
        &mut self,
        mut record: RecordId,
        name: &str,
        node: &SyntaxNode,
        members: &SyntaxNode,
    ) -> RecordId {
        let earlier = self.classes[record]
            .is_complete
            .then(|| (self.classes[record].clone(), self.builder.program[record].clone()));
        self.classes[record] = Class {
            is_union: node.token().text() == "union",
            is_aggregate: true,
            ..Class::default()
        };
        let mut requests: Vec<Request> = self.base_class(record, node).into_iter().collect();
        if !self.is_cpp() {
            self.members(record, members, &mut requests);
        } else {
            let space = self.new_space(name);
            let base = self.classes[record].base.and_then(|base| self.classes[base].space);
            self.spaces[space].used.extend(base.map(|base| (0, base)));
            self.spaces[space].is_internal |= self.local.depth > 0;
            (self.spaces[space].record, self.classes[record].space) = (Some(record), Some(space));
            self.bind_in(space, name, Meaning::Type(Ty::of(Kind::Record(record))), node);
            self.spaces[space].depth = self.local.depth;
            self.spaces[space].access = Access::of(node).unwrap_or_default();
            self.in_space(space, |c| c.members(record, members, &mut requests));
            self.spaces[space].access = Access::Public;
        }
        let mut attributes = Attributes::default();
        self.read_attributes(node, &mut attributes);
        self.classes[record].is_transparent = attributes.is_transparent && !self.is_cpp();
        self.lay_out(record, requests, &attributes, node);
        self.index_members(record);
        self.complete_class(record, node);

        let Some((class, layout)) = earlier else { return record };
        let is_same = self.units.len() > 1 && layout == self.builder.program[record];
        if !is_same && name.is_empty() {
            let own = std::mem::replace(&mut self.builder.program.records[record], layout);
            let class = std::mem::replace(&mut self.classes[record], class);
            record = self.builder.program.records.push(own);
            self.classes[record] = class;
        } else if !is_same {
            // What has been checked relies on the first layout, and no record may hold itself.
            (self.classes[record], self.builder.program.records[record]) = (class, layout);
            self.conflict(node, format!("`{name}` is defined twice"));
        } else if !self.is_cpp() {
            // A file of C++ needs the implicit members that it has declared.
            self.classes[record] = class;
        }
        record
    }

    fn base_class(&mut self, record: RecordId, node: &SyntaxNode) -> Option<Request> {
        let bases = node.find(SyntaxKind::Supertypes)?;
        let ty = self.named_type(&bases.first_child()?);
        let class = &mut self.classes[record];
        if bases.children().count() > 1 || bases.tokens().any(|word| word.text() == "virtual") {
            class.refusal = Some("multiple and virtual inheritance");
        }
        class.base_access = Access::of(&bases).or(Access::of(node)).unwrap_or_default();
        class.is_aggregate = class.base_access == Access::Public;
        let member =
            Member { name: String::new(), ty, bits: None, is_mutable: false, default: None };
        self.classes[record].base = ty.record().filter(|&base| self.classes[base].is_complete);
        Some(Request { member, attributes: Attributes::default(), node: bases })
    }

    fn members(&mut self, record: RecordId, members: &SyntaxNode, requests: &mut Vec<Request>) {
        if self.is_cpp() && self.first_syntax_error(members, false).is_some() {
            self.classes[record].refusal = Some("classes with members that psqc cannot parse");
            return;
        }
        let is_local = self.is_cpp() && self.local.depth > 0;
        for item in members.children() {
            if self.is_cpp() {
                self.classes[record].friends.extend(friends_in(&item));
            }
            let specifiers = match item.kind() {
                SyntaxKind::Empty if let Some(access) = Access::of(&item) => {
                    self.spaces[self.context.space].access = access;
                    continue;
                }
                SyntaxKind::Declaration => self.specifiers(&item.child(0)),
                SyntaxKind::Function if is_local || !self.is_cpp() => {
                    self.classes[record].refusal = Some("member functions of a local class");
                    continue;
                }
                _ => {
                    self.item(&item);
                    continue;
                }
            };
            let inner = item.child(0).find(SyntaxKind::Class);
            let is_anonymous =
                inner.is_some_and(|inner| inner.find(SyntaxKind::Reference).is_none());
            if is_anonymous && item.children().count() == 1 {
                let (name, ty) = (String::new(), specifiers.ty);
                let member = Member { name, ty, bits: None, is_mutable: false, default: None };
                let attributes = specifiers.attributes.clone();
                requests.push(Request { member, attributes, node: item.clone() });
            }
            for declarator in item.find_all(SyntaxKind::Declarator) {
                requests.extend(self.member(record, &specifiers, &declarator));
            }
        }
    }

    /// Declares a member, and gives it if it takes up room in the record.
    fn member(&mut self, record: RecordId, of: &Specifiers, node: &SyntaxNode) -> Option<Request> {
        let setup = self.local.setup.len();
        let declared = self.declarator(of, node);
        if self.local.setup.drain(setup..).next().is_some() {
            self.classes[record].refusal = Some("members of variable length");
        }
        if of.is_typedef || of.is_static || declared.ty.is_function() {
            match self.is_cpp() {
                true if self.local.depth == 0 || of.is_typedef => {
                    _ = self.declare(of, declared, node)
                }
                true => self.classes[record].refusal = Some("member functions of a local class"),
                false => _ = self.error(node, "a member must be a variable"),
            }
            return None;
        }
        let name = declared.name.as_ref().map_or(String::new(), ToString::to_string);
        let bits = node.find(SyntaxKind::BitWidth).map(|width| {
            let bits = self.constant_expression(&width.child(0));
            bits.and_then(|bits| u32::try_from(bits).ok()).unwrap_or(u32::MAX)
        });
        if let Some(space) = self.classes[record].space {
            self.bind_in(space, &name, Meaning::Field(record), node);
            self.classes[record].is_aggregate &= self.spaces[space].access == Access::Public;
        }
        let default = node.find(SyntaxKind::Initialiser).map(|default| (self.context, default));
        if default
            .as_ref()
            .is_some_and(|(_, default)| self.local.depth > 0 && mentions_names(default))
        {
            self.classes[record].refusal = Some("computed defaults in a local class");
        }
        let member = Member { name, ty: declared.ty, bits, is_mutable: of.is_mutable, default };
        Some(Request { member, attributes: declared.attributes, node: node.clone() })
    }

    fn index_members(&mut self, record: RecordId) {
        let mut class = std::mem::take(&mut self.classes[record]);
        for (position, member) in (0..).zip(&class.members) {
            let inner = self.types.innermost(member.ty).record().map(|inner| &self.classes[inner]);
            if !member.name.is_empty() {
                class.positions.insert(member.name.clone(), position);
            } else if position > 0 || class.base.is_none() {
                let held = inner.into_iter().flat_map(|inner| inner.positions.keys());
                class.positions.extend(held.map(|name| (name.clone(), position)));
            }
        }
        if let (Some(space), Some(at)) = (class.space, self.unit().parse.root().first_child()) {
            for name in class.positions.keys() {
                self.bind_in(space, name, Meaning::Field(record), &at);
            }
        }
        self.classes[record] = class;
    }
}

fn mentions_names(node: &SyntaxNode) -> bool {
    let mut names = node.descendants().filter(|part| part.kind() == SyntaxKind::Reference);
    names.any(|name| !["true", "false", "nullptr"].contains(&name.token().text()))
}

pub(super) fn text_of(node: &SyntaxNode) -> String {
    words_of(node).map(|token| format!("{token} ")).collect()
}
