//! The part of a program that keeps addresses as bytes and as integers, and uses them again.
//!
//! Between statements each pointer of a `$link` is valid, its `word` is the address of a link with
//! a tag in the low three bits, and each of `$slots` is the address of an `unsigned` with a tag in
//! the low two. The checksum takes in tags and what addresses lead to, and never an address.

use super::{number_below, some_of};
use crate::pick;
use fastrand::Rng;

/// In a statement, `CELL` is the address of an `unsigned`, `LINK` a link and `SLOT` a slot. `STEP`
/// is a function, `TAG` is below 4, and `AT` is below 8. `COPY` copies between different objects.
const STATEMENTS: [&str; 19] = [
    "LINK.cell = CELL; LINK.next = &LINK; LINK.step = STEP;",
    "{ int i = TAG & 1; COPY(&$links[i], &$links[!i], sizeof *$links); }",
    "{ unsigned *from = CELL, *to; COPY(&to, &from, sizeof to); *to += 3; LINK.cell = to; }",
    "{ unsigned char *at = $wire + AT; COPY(at, &LINK.cell, 8); COPY(&LINK.cell, at, 8); }",
    "{ unsigned char *at = $wire + AT; COPY(at, &LINK.step, 8); COPY(&LINK.step, at, 8); }",
    "{ int at = AT; COPY($wire + at, &LINK, sizeof *$links); COPY(&LINK, $wire + at, sizeof *$links); }",
    "{ int from = AT, to = AT; COPY($wire + from, &LINK, sizeof *$links);\n\
       memmove($wire + to, $wire + from, sizeof *$links); COPY(&LINK, $wire + to, sizeof *$links); }",
    "{ unsigned *from = CELL, *to; int cut = AT;\n\
       COPY((char *)&to + cut, (char *)&from + cut, 8 - cut); COPY(&to, &from, cut); *to ^= 9; }",
    "{ unsigned *from = CELL, *to; unsigned char *in = (unsigned char *)&from, *out = (unsigned char *)&to;\n\
       for (int i = 0; i < 8; i++) $wire[7 - i] = ~in[i];\n\
       for (int i = 0; i < 8; i++) out[i] = ~$wire[7 - i];\n\
       $mix(++*to); }",
    "{ unsigned *cell = CELL; COPY(&SLOT, &cell, sizeof cell); }",
    "{ $uintptr_t address = SLOT & ~3ul; COPY(&LINK.cell, &address, sizeof address); }",
    "SLOT = ($uintptr_t)CELL; *(unsigned *)(SLOT & -4) += 5;",
    "SLOT = ($uintptr_t)CELL | TAG;",
    "SLOT ^= TAG; $mix(SLOT % 4);",
    "{ $uintptr_t slot = SLOT; LINK.cell = (unsigned *)(slot - (slot & 3)); $mix(slot & 3); }",
    "$mix((unsigned *)(SLOT >> 2 << 2) == CELL);",
    "LINK.word = ($uintptr_t)&LINK + AT; LINK.next = (struct $link *)(LINK.word & ~7ul);",
    "{ unsigned *tagged = (unsigned *)(($uintptr_t)&LINK | 4);\n\
       $mix(($uintptr_t)tagged & 7); LINK.next = (struct $link *)(($uintptr_t)tagged ^ 4); }",
    "{ $uintptr_t known = ($uintptr_t)CELL, both = known ^ SLOT; SLOT = both ^ known; }",
];

const USES: [&str; 3] = [
    "*LINK.cell += 7;",
    "$mix(*LINK.next->cell);",
    "{ unsigned *cell = CELL; *cell = LINK.step(*cell); }",
];

/// Defines `void $addresses(void)`.
pub(super) fn part(random: &mut Rng) -> String {
    let mut members = [
        "char kind;",
        "unsigned *cell;",
        "_Bool is_set;",
        "struct $link *next;",
        "$uintptr_t word;",
        "unsigned (*step)(unsigned);",
    ];
    random.shuffle(&mut members);
    let (members, statements) = (members.join(" "), some_of(random, &STATEMENTS));
    let mut body = String::new();
    for _ in 0..random.usize(4..12) {
        body += &format!("{}\n{}\n", pick(random, &statements), pick(random, &USES));
    }
    let body = filled_in(random, &body);
    format!(
        "typedef unsigned long $uintptr_t;\n\
         struct $link {{ {members} }} $links[2];\n\
         unsigned $cells[4] = {{ 1, 2, 3, 4 }};\n\
         $uintptr_t $slots[3];\n\
         unsigned char $wire[sizeof(struct $link) + 8];\n\
         unsigned $double(unsigned x) {{ return 2 * x + 1; }}\n\
         unsigned $square(unsigned x) {{ return x * x + 2; }}\n\
         void $pass(void *to, const void *from, unsigned long n) {{ memmove(to, from, n); }}\n\
         void $addresses(void) {{\n\
         unsigned near = 5, *far = malloc(2 * sizeof *far);\n\
         struct {{ char kind; unsigned count; }} holder = {{ 6, 7 }};\n\
         far[0] = 8, far[1] = 9;\n\
         for (int i = 0; i < 3; i++) $slots[i] = ($uintptr_t)&$cells[i];\n\
         for (int i = 0; i < 2; i++) {{\n\
         $links[i].kind = i, $links[i].is_set = !i, $links[i].word = ($uintptr_t)&$links[i];\n\
         $links[i].cell = far + i, $links[i].next = $links + !i, $links[i].step = $double;\n}}\n\
         {body}\
         for (int i = 0; i < 3; i++) $mix($slots[i] & 3), $mix(*(unsigned *)($slots[i] & ~3ul));\n\
         for (int i = 0; i < 2; i++) {{\n\
         $mix($links[i].kind), $mix($links[i].is_set), $mix($links[i].next - $links);\n\
         $mix($links[i].step(*$links[i].cell)), $mix($links[i].word & 7), $mix(far[i]);\n\
         $mix(((struct $link *)($links[i].word & ~7ul))->kind);\n}}\n\
         for (int i = 0; i < 4; i++) $mix($cells[i]);\n\
         $mix(near), $mix(holder.count);\nfree(far);\n}}\n"
    )
}

/// `text` with a choice of its own in the place of each word in capitals.
fn filled_in(random: &mut Rng, text: &str) -> String {
    let pieces = text.as_bytes().chunk_by(|a, b| a.is_ascii_uppercase() == b.is_ascii_uppercase());
    let filled = pieces.map(|piece| match piece {
        b"CELL" => match random.u8(..4) {
            0 => format!("&$cells[{}]", number_below(random, 4)),
            1 => format!("(far + {})", number_below(random, 2)),
            2 => pick(random, &["&near", "&holder.count"]).into(),
            _ => format!("$links[{}].cell", number_below(random, 2)),
        },
        b"LINK" => format!("$links[{}]", number_below(random, 2)),
        b"SLOT" => format!("$slots[{}]", number_below(random, 3)),
        b"STEP" => pick(random, &["$double", "$square"]).into(),
        b"TAG" => number_below(random, 4),
        b"AT" => number_below(random, 8),
        b"COPY" => pick(random, &["memcpy", "memmove", "$copy", "$pass"]).into(),
        _ => String::from_utf8_lossy(piece).into_owned(),
    });
    filled.collect()
}
