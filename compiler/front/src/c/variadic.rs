//! The arguments for `...`, and `va_list`.
//!
//! A caller puts them into an array of slots, which ends with an empty one, and passes its address
//! as a hidden last argument. The first pointer in a `va_list` leads to the next slot.

use super::C;
use super::class::{Class, Member};
use super::expansion::Bindings;
use super::function::RoutineId;
use super::plan::{Entry, Plan};
use super::recovery::words_of;
use super::types::{Extent, Kind, Rank, Sign, Ty};
use super::value::Literal;
use crate::syntax::{NodeExt, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// What a slot holds. Each is also the position of its field, which follows the field `kind`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Narrow = 1,
    Wide,
    Pointer,
    /// The address of a copy, if the type is modelled. The field `wide` says which type it is.
    Boxed,
}

const FIELDS: [&str; 5] = ["kind", "narrow", "wide", "pointer", "boxed"];
const WIDE: Ty = Ty::integer(Rank::LongLong, Sign::Unsigned);

#[derive(Clone, Copy)]
pub(super) struct Records {
    slot: Ty,
    /// It holds the address of the first slot. As a record of its own it fits no other parameter.
    rest: Ty,
}

/// Whether the `Function` node looks at the arguments for its `...`.
pub(super) fn starts_a_list(function: &SyntaxNode) -> bool {
    words_of(function).any(|token| token.text() == "__builtin_va_start")
}

impl C {
    /// `va_list`. As in the System V ABI it is an array under LP64, and a pointer under ILP32.
    pub(super) fn list_type(&mut self) -> Ty {
        let cursor = self.types.pointer(Ty::VOID);
        match self.types.model.pointer_bytes {
            4 => cursor,
            _ => self.types.array(cursor, Extent::Fixed(3)),
        }
    }

    /// Whether `routine` has the hidden parameter.
    pub(super) fn reads_rest(&self, routine: RoutineId) -> bool {
        self.functions.all[routine].definition.as_ref().is_some_and(|own| own.reads_rest)
    }

    /// The type of the hidden parameter.
    pub(super) fn rest_type(&mut self) -> Ty {
        self.variadic_records().rest
    }

    /// The hidden argument that stands for `arguments`, once `statements` have run.
    pub(super) fn pack(
        &mut self,
        arguments: &[ExprId],
        statements: &mut Vec<StmtId>,
        span: Span,
    ) -> ExprId {
        let Records { slot, rest } = self.variadic_records();
        let mut plan =
            Plan::zero(self.types.array(slot, Extent::Fixed(arguments.len() as u64 + 1)));
        for (position, &argument) in (0..).zip(arguments) {
            for (field, value) in self.slot_fields(argument, statements) {
                let ty = self.part_type(slot, field, false).expect("a slot has that field");
                plan.entries.insert(vec![position, field], Entry::Value(self.cast(value, ty)));
            }
        }
        let slots = self.hidden_variable("arguments", plan.ty, span);
        statements.extend(self.initialise(slots, plan, span));
        let (slots, mut plan) = (self.variable(slots, span), Plan::zero(rest));
        plan.entries.insert(vec![0], Entry::Value(self.value(slots)));
        let hidden = self.hidden_variable("rest", rest, span);
        statements.extend(self.initialise(hidden, plan, span));
        self.variable(hidden, span)
    }

    /// `va_start`, `va_copy` or `va_end`.
    pub(super) fn list_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let (text, source) = match (name, arguments) {
            ("__builtin_va_start", [_] | [_, _]) => {
                let Some(rest) = self.local.rest else {
                    return Some(self.builder.error(span, "this function has no `...`"));
                };
                let message =
                    "each `va_list` is started, handed on and ended as the language demands";
                self.note_unchecked(span, message);
                let rest = self.variable(rest, span);
                ("*list = source;", self.field_at(rest, 0, span))
            }
            ("__builtin_va_copy", &[_, source]) => ("*list = *source;", self.cursor_of(source)),
            ("__builtin_va_end", [_]) => ("*list = source;", self.constant(0, Ty::INT, span)),
            _ => return None,
        };
        let values = &[("list", self.cursor_of(arguments[0])), ("source", source)];
        Some(self.expand(text, Bindings { values, types: &[] }, Ty::VOID, span))
    }

    /// `va_arg(list, type)`
    pub(super) fn next_argument(&mut self, node: &SyntaxNode) -> ExprId {
        let (list, span) = (self.operand(&node.child(0)), self.span(node));
        let ty = Ty::of(self.type_of_name(&node.child(1)).kind);
        self.effects += 1;
        if let Some(name) = self.unmodelled(ty) {
            return self.unsupported(name, ty, span);
        } else if !self.is_plain_argument(ty) {
            return self.unsupported("`va_arg` of this type", ty, span);
        }
        let content = self.content(ty);
        let mut fits = format!("slot->kind == {}", content as u8);
        let mut value = format!("(T)slot->{}", FIELDS[content as usize]);
        if content == Content::Boxed {
            fits += &format!(" && slot->wide == {}ull", self.type_number(ty));
            value = "*(T *)slot->boxed".into();
        } else {
            let message = "`va_arg` gives an argument of another sign, or another type of pointer, \
                           as a cast does";
            self.note_unchecked(span, message);
        }
        // Where the checks are off, the value is that of a bad read.
        let text = format!(
            r#"Slot *slot = *list;
            __psqc_require_bounds(slot->kind, "the call has no further argument");
            _Bool fits = {fits};
            __psqc_require_bounds(fits, "the argument has another type");
            *list = slot + !!slot->kind;
            T none[1] = {{}}; fits ? {value} : none[1];"#
        );
        let values = &[("list", self.cursor_of(list))];
        let types = &[("Slot", self.variadic_records().slot), ("T", ty)];
        self.expand(&text, Bindings { values, types }, ty, span)
    }

    /// No arbitrary value stands for the arguments of a caller, so such a function is no entry.
    pub(super) fn refuse_variadic_entries(&mut self) {
        for routine in self.functions.all.keys() {
            let known = &self.functions.all[routine];
            let is_own = known.definition.as_ref().is_some_and(|own| own.context.site.is_none());
            let Some(function) = known.function.filter(|_| is_own && self.reads_rest(routine))
            else {
                continue;
            };
            let span = known.span;
            let refused =
                self.unsupported("the arguments for the `...` of an entry", Ty::VOID, span);
            let (body, result) = (Some(self.builder.evaluate(refused)), self.builder.void());
            let launcher = self.builder.program.functions.push(Function {
                name: "<arguments>".into(),
                span,
                parameters: Vec::new(),
                result,
                body,
                postconditions: Vec::new(),
                has_contract: false,
                is_hidden: false,
            });
            self.builder.program.launchers.insert(function, launcher);
        }
    }

    /// The values that the slot of `argument` has once `statements` have run, by their positions.
    fn slot_fields(
        &mut self,
        argument: ExprId,
        statements: &mut Vec<StmtId>,
    ) -> Vec<(u64, ExprId)> {
        let (span, untyped) = (self.span_of(argument), self.types.pointer(Ty::VOID));
        let is_null = self.facts(argument).literal == Some(Literal::Zero)
            && self.builder.program.sources.text(span) == "NULL";
        let value = if is_null { self.cast(argument, untyped) } else { self.promote(argument) };
        let value =
            if self.type_of(value) == Ty::FLOAT { self.cast(value, Ty::DOUBLE) } else { value };
        let ty = self.type_of(value);
        let content = self.content(ty);
        let mut fields = vec![(0, self.constant(content as i128, WIDE, span))];
        if content != Content::Boxed {
            fields.push((content as u64, self.hold_operand(value, statements)));
            return fields;
        }
        let number = self.type_number(ty);
        fields.push((Content::Wide as u64, self.constant(number.into(), WIDE, span)));
        if self.is_plain_argument(ty) {
            let (copy, declaration) = self.hold(value);
            statements.push(declaration);
            let copy = self.variable(copy, span);
            fields.push((content as u64, self.address(copy)));
        } else {
            statements.extend(self.discard(&[value]));
        }
        fields
    }

    fn content(&self, ty: Ty) -> Content {
        match self.size_of(ty).filter(|_| ty.is_integer()) {
            _ if ty.is_pointer() => Content::Pointer,
            bytes if bytes == self.size_of(Ty::INT) => Content::Narrow,
            bytes if bytes == self.size_of(WIDE) => Content::Wide,
            _ => Content::Boxed,
        }
    }

    fn type_number(&mut self, ty: Ty) -> u32 {
        self.lower_type(ty).as_u32()
    }

    /// Whether a value of type `ty` is copied with its bytes.
    fn is_plain_argument(&self, ty: Ty) -> bool {
        let traits = self.traits(ty);
        let is_record = ty.record().is_some() && self.size_of(ty).is_some();
        ty.is_scalar() || is_record && !traits.needs_construction && !traits.needs_destruction
    }

    /// The address of the pointer in a `va_list`, which is given as itself or by its address.
    fn cursor_of(&mut self, list: ExprId) -> ExprId {
        let (ty, untyped) = (self.type_of(list), self.types.pointer(Ty::VOID));
        let (own, cursor) = (self.list_type(), self.types.pointer(untyped));
        let decayed = self.types.decayed(ty);
        match self.types.pointee(decayed).map(|to| self.types.innermost(to).kind) {
            _ if ty.kind == own.kind && !own.is_array() && self.is_lvalue(list) => {
                self.address(list)
            }
            Some(kind) if kind == untyped.kind => self.cast(list, cursor),
            _ if self.unmodelled(ty).is_some() => list,
            _ => self.builder.error(self.span_of(list), "this is no `va_list`"),
        }
    }

    fn variadic_records(&mut self) -> Records {
        if let Some(records) = self.functions.variadic {
            return records;
        }
        let rank = if self.types.model.bits(Rank::Char) < 8 { Rank::Long } else { Rank::Char };
        let (kind, untyped) = (Ty::integer(rank, Sign::Unsigned), self.types.pointer(Ty::VOID));
        let types = [kind, Ty::UNSIGNED, WIDE, untyped, untyped];
        let slot = self.built_in_record("argument", FIELDS.into_iter().zip(types));
        let first = self.types.pointer(slot);
        let rest = self.built_in_record("arguments", [("first", first)].into_iter());
        *self.functions.variadic.insert(Records { slot, rest })
    }

    fn built_in_record<'n>(
        &mut self,
        name: &str,
        members: impl Iterator<Item = (&'n str, Ty)>,
    ) -> Ty {
        let mut class = Class { is_complete: true, is_aggregate: true, ..Class::default() };
        let (mut fields, mut end) = (Vec::new(), 0_u64);
        for (position, (name, ty)) in (0..).zip(members) {
            let offset = end.next_multiple_of(self.alignment_of(ty));
            end = offset + self.size_of(ty).expect("a scalar has a size");
            class.alignment = class.alignment.max(self.alignment_of(ty));
            class.positions.insert(name.into(), position);
            class.members.push(Member {
                name: name.into(),
                ty,
                bits: None,
                is_mutable: false,
                default: None,
            });
            fields.push(Field {
                name: name.into(),
                ty: self.lower_type(ty),
                offset,
                bit_field: None,
            });
        }
        let record = self.builder.program.records.push(Record {
            name: format!("__va_{name}"),
            bytes: end.next_multiple_of(class.alignment),
            alignment: Some(class.alignment),
            fields,
        });
        self.classes[record] = class;
        Ty::of(Kind::Record(record))
    }
}
