//! The part of a program that treats padded records as bytes: it copies, moves, fills, compares
//! and reads them, whole or from any offset.
//!
//! Every byte has a known value from the start, and keeps one. No byte belongs to an address, so
//! all of them can go into the checksum.

use super::{number_below, some_of};
use crate::pick;
use fastrand::Rng;

const NARROW: [(&str, usize); 5] =
    [("_Bool", 1), ("_Bool", 1), ("char", 1), ("unsigned char", 1), ("short", 2)];
const WIDE: [(&str, usize); 4] = [("int", 4), ("unsigned", 4), ("long", 8), ("unsigned long", 8)];

type Statement = fn(&mut Writer) -> String;

const STATEMENTS: [Statement; 11] = [
    Writer::copy_record,
    Writer::assign_record,
    Writer::fill_record,
    Writer::compare_records,
    Writer::copy_member,
    Writer::copy_range,
    Writer::shift_rows,
    Writer::shift_record,
    Writer::fill_range,
    Writer::compare_ranges,
    Writer::touch_byte,
];

/// Defines `void $bytes(void)`.
pub(super) fn part(random: &mut Rng) -> String {
    let inner = Shape::record(random, "struct $inner", None);
    let record = Shape::record(random, "struct $padded", Some(&inner));
    let globals = inner.definition + &record.definition;
    let mut writer = Writer::new(random.fork(), record, globals);
    let statements = some_of(random, &STATEMENTS);
    for _ in 0..random.usize(8..20) {
        let statement = match random.u8(..4) {
            0 => writer.write_scalar(),
            1 => writer.read_scalar(),
            _ => pick(random, &statements)(&mut writer),
        };
        writer.body += &format!("{statement}\n");
    }
    writer.finish()
}

/// A type, laid out as on x86-64.
#[derive(Clone)]
struct Shape {
    name: &'static str,
    definition: String,
    bytes: usize,
    alignment: usize,
    /// The way to each scalar in it, such as `.m2[1].m0`, with its type and size.
    scalars: Vec<(String, &'static str, usize)>,
}

impl Shape {
    fn scalar((name, bytes): (&'static str, usize)) -> Self {
        let scalars = vec![(String::new(), name, bytes)];
        Self { name, definition: String::new(), bytes, alignment: bytes, scalars }
    }

    /// Its narrow first member and wide second one leave padding between them.
    fn record(random: &mut Rng, name: &'static str, nested: Option<&Self>) -> Self {
        let mut members = vec![(Self::scalar(pick(random, &NARROW)), 1)];
        members.push((Self::scalar(pick(random, &WIDE)), 1));
        for _ in 0..random.usize(..3) {
            let scalar = pick(random, &[&NARROW[..], &WIDE[..]].concat());
            members.push((Self::scalar(scalar), pick(random, &[1, 1, 2, 3])));
        }
        if let Some(nested) = nested.filter(|_| random.u8(..3) > 0) {
            let position = random.usize(2..=members.len());
            members.insert(position, (nested.clone(), pick(random, &[1, 1, 2])));
        }
        let (mut text, mut end, mut alignment, mut scalars) = (String::new(), 0_usize, 1, vec![]);
        for (number, (member, count)) in members.into_iter().enumerate() {
            let index = |index| if count > 1 { format!("[{index}]") } else { String::new() };
            text += &format!(" {} m{number}{};", member.name, index(count));
            end = end.next_multiple_of(member.alignment) + count * member.bytes;
            alignment = member.alignment.max(alignment);
            for element in (0..count).map(index) {
                let within = member.scalars.iter();
                scalars
                    .extend(within.map(|(way, ty, bytes)| {
                        (format!(".m{number}{element}{way}"), *ty, *bytes)
                    }));
            }
        }
        let (definition, bytes) =
            (format!("{name} {{{text} }};\n"), end.next_multiple_of(alignment));
        Self { name, definition, bytes, alignment, scalars }
    }
}

#[derive(Clone)]
struct Object {
    /// A pointer to its start, of the type that it was declared with.
    start: String,
    bytes: usize,
    /// How many records it holds. A buffer holds none.
    records: usize,
}

struct Writer {
    random: Rng,
    record: Shape,
    /// A lone record, two arrays of records, and a buffer, in that order.
    objects: Vec<Object>,
    /// Whether a `_Bool` may by now hold a byte other than 0 or 1.
    is_scrambled: bool,
    globals: String,
    body: String,
    /// What frees the blocks.
    ending: String,
}

impl Writer {
    fn new(random: Rng, record: Shape, globals: String) -> Self {
        let (objects, body, ending) = Default::default();
        let mut writer =
            Self { random, record, objects, is_scrambled: false, globals, body, ending };
        for (name, records) in [("lone", 1), ("rows", 3), ("spare", 2)] {
            writer.declare_records(name, records);
        }
        let bytes = 2 * writer.record.bytes + writer.random.usize(1..8);
        writer.globals += &format!("unsigned char $buffer[{bytes}];\n");
        writer.body += &format!("for (int i = 0; i < {bytes}; i++) $buffer[i] = i * 37 + $sum;\n");
        writer.objects.push(Object { start: "$buffer".into(), bytes, records: 0 });
        writer
    }

    /// As a global, a local, a block or a member of a union.
    fn declare_records(&mut self, name: &str, records: usize) {
        let bytes = records * self.record.bytes;
        let (length, address) =
            if records > 1 { (format!("[{records}]"), "") } else { (String::new(), "&") };
        let start = match self.random.u8(..6) {
            0 | 1 => {
                self.globals += &format!("struct $padded ${name}{length};\n");
                format!("({address}${name})")
            }
            2 | 3 => {
                self.body += &format!("struct $padded {name}{length};\n");
                format!("({address}{name})")
            }
            4 => {
                self.body +=
                    &format!("struct $padded *{name} = malloc({records} * sizeof *{name});\n");
                self.ending += &format!("free({name});\n");
                name.into()
            }
            _ => {
                self.body += &format!(
                    "union {{ char text[{bytes}]; struct $padded all{length}; }} {name};\n"
                );
                format!("({address}{name}.all)")
            }
        };
        self.body += &format!("memset({start}, {}, {bytes});\n", self.random.u8(..2));
        self.objects.push(Object { start, bytes, records });
    }

    fn finish(mut self) -> String {
        // A program that never looks at single bytes leaves the model free to keep members apart.
        let reads_bytes = self.random.u8(..4) > 0;
        for Object { start, bytes, records } in self.objects.clone() {
            if reads_bytes || records == 0 {
                self.body += &format!(
                    "for (int i = 0; i < {bytes}; i++) $mix(((unsigned char *){start})[i]);\n"
                );
            }
            if records > 0 {
                let reads = self.read_members(&format!("{start}[i]"));
                self.body += &format!("for (int i = 0; i < {records}; i++) {{ {reads} }}\n");
            }
        }
        format!("{}void $bytes(void) {{\n{}{}}}\n", self.globals, self.body, self.ending)
    }

    fn write_scalar(&mut self) -> String {
        let (place, ..) = self.scalar();
        format!("{place} = $sum >> {};", self.random.u8(..64))
    }

    fn read_scalar(&mut self) -> String {
        let (place, ty, _) = self.scalar();
        self.read(&place, ty)
    }

    fn copy_record(&mut self) -> String {
        // Only `memmove` may copy a record onto itself.
        let (function, [to, from]) = match self.random.bool() {
            true => ("memcpy", self.records_apart()),
            false => ("memmove", [(); 2].map(|()| self.any_record())),
        };
        format!("{function}(&{to}, &{from}, sizeof(struct $padded));")
    }

    /// An assignment leaves the target's padding unspecified, so that is then written again.
    fn assign_record(&mut self) -> String {
        let [to, from] = self.records_apart();
        let (before, after) = (self.read_members("(*from)"), self.read_members("(*to)"));
        let mend = pick(&mut self.random, &["memcpy(to, from", "memset(to, 0"]);
        format!(
            "{{ struct $padded *to = &{to}, *from = &{from};\n\
             {before}\n*to = *from;\n{after}\n{mend}, sizeof *to); }}"
        )
    }

    fn fill_record(&mut self) -> String {
        format!("memset(&{}, {}, sizeof(struct $padded));", self.any_record(), self.filler())
    }

    fn compare_records(&mut self) -> String {
        let [left, right] = [(); 2].map(|()| self.any_record());
        mix_order(&format!("&{left}, &{right}, sizeof(struct $padded)"))
    }

    /// Between one scalar of a record and the buffer.
    fn copy_member(&mut self) -> String {
        let ((place, _, bytes), buffer) = (self.scalar(), self.objects[3].clone());
        let at = self.range_in(&buffer, bytes);
        if self.random.bool() {
            return format!("memcpy({at}, &{place}, {bytes});");
        }
        self.is_scrambled = true;
        format!("memcpy(&{place}, {at}, {bytes});")
    }

    fn copy_range(&mut self) -> String {
        let ([to, from], length) = self.ranges_apart();
        self.is_scrambled = true;
        match self.random.u8(..4) {
            0 => format!("$copy({to}, {from}, {length});"),
            1 => format!("memmove({to}, {from}, {length});"),
            _ => format!("memcpy({to}, {from}, {length});"),
        }
    }

    /// Within an array, by a distance that puts each member's bytes into other members.
    fn shift_rows(&mut self) -> String {
        let (rows, each) = (self.objects[self.random.usize(1..3)].clone(), self.record.bytes);
        let distance = each * self.random.usize(..rows.records - 1) + self.random.usize(1..each);
        self.shift(&rows.start, rows.bytes, distance)
    }

    fn shift_record(&mut self) -> String {
        let (start, bytes) = (format!("&{}", self.any_record()), self.record.bytes);
        let distance = self.random.usize(1..bytes / 2);
        self.shift(&start, bytes, distance)
    }

    fn shift(&mut self, start: &str, bytes: usize, distance: usize) -> String {
        let mut ends = [start.to_owned(), format!("(char *){start} + {distance}")];
        self.random.shuffle(&mut ends);
        self.is_scrambled = true;
        format!("memmove({}, {});", ends.join(", "), self.length(bytes - distance))
    }

    fn fill_range(&mut self) -> String {
        let object = self.objects[self.random.usize(..self.objects.len())].clone();
        let most = self.random.usize(1..=object.bytes);
        let (start, length) = (self.range_in(&object, most), self.length(most));
        format!("memset({start}, {}, {length});", self.filler())
    }

    fn compare_ranges(&mut self) -> String {
        let ([left, right], length) = self.ranges_apart();
        mix_order(&format!("{left}, {right}, {length}"))
    }

    fn touch_byte(&mut self) -> String {
        let (record, at) = (self.any_record(), number_below(&mut self.random, self.record.bytes));
        let byte = format!("((unsigned char *)&{record})[{at}]");
        if self.random.bool() {
            return format!("$mix({byte});");
        }
        self.is_scrambled = true;
        format!("{byte} {} $sum >> 11;", pick(&mut self.random, &["=", "^=", "+="]))
    }

    fn read_members(&self, record: &str) -> String {
        let scalars = self.record.scalars.iter();
        scalars.map(|(way, ty, _)| self.read(&format!("{record}{way}"), ty)).collect()
    }

    fn read(&self, place: &str, ty: &str) -> String {
        if ty == "_Bool" && self.is_scrambled {
            return format!(
                "{{ _Bool *flag = &{place}; *(unsigned char *)flag &= 1; $mix(*flag); }}"
            );
        }
        format!("$mix({place});")
    }

    fn scalar(&mut self) -> (String, &'static str, usize) {
        let record = self.any_record();
        let (way, ty, bytes) = &self.record.scalars[self.random.usize(..self.record.scalars.len())];
        (record + way, ty, *bytes)
    }

    fn any_record(&mut self) -> String {
        let object = self.random.usize(..3);
        self.record_in(object)
    }

    fn records_apart(&mut self) -> [String; 2] {
        self.two_of(3).map(|object| self.record_in(object))
    }

    fn record_in(&mut self, object: usize) -> String {
        let Object { start, records, .. } = &self.objects[object];
        format!("{start}[{}]", number_below(&mut self.random, *records))
    }

    /// Pointers into two objects, and a length that both have room for.
    fn ranges_apart(&mut self) -> ([String; 2], String) {
        let objects = self.two_of(self.objects.len()).map(|object| self.objects[object].clone());
        let any = self.random.usize(1..=objects[0].bytes.min(objects[1].bytes));
        let most = pick(&mut self.random, &[any, self.record.bytes]);
        (objects.map(|object| self.range_in(&object, most)), self.length(most))
    }

    /// A pointer with at least `room` bytes after it.
    fn range_in(&mut self, Object { start, bytes, records }: &Object, room: usize) -> String {
        if *records > 0 && self.random.bool() {
            let choices = (bytes - room) / self.record.bytes + 1;
            return format!("{start} + {}", number_below(&mut self.random, choices));
        }
        format!("(unsigned char *){start} + {}", number_below(&mut self.random, bytes - room + 1))
    }

    fn length(&mut self, most: usize) -> String {
        match self.random.u8(..3) {
            0 => number_below(&mut self.random, most + 1),
            _ => most.to_string(),
        }
    }

    fn filler(&mut self) -> &'static str {
        let filler = pick(&mut self.random, &["0", "1", "0xa5", "-1", "0x102", "$sum % 251"]);
        self.is_scrambled |= !["0", "1"].contains(&filler);
        filler
    }

    fn two_of(&mut self, count: usize) -> [usize; 2] {
        let first = self.random.usize(..count);
        [first, (first + self.random.usize(1..count)) % count]
    }
}

/// Only the sign of `memcmp` is specified.
fn mix_order(arguments: &str) -> String {
    format!("{{ int order = memcmp({arguments}); $mix((order > 0) - (order < 0)); }}")
}
