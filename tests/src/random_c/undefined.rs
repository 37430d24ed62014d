//! Small C programs that go to the edge of what is defined, and at random one step further.
//!
//! The generator does not say which do: a sanitiser has to. Every name at the top level starts with
//! `$`, and the program is the function `$run`.

use crate::pick;
use fastrand::Rng;

const LIBRARY: &str = "\
typedef unsigned long size_t;
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *), exit(int);
void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t), *memchr(const void *, int, size_t);
int memcmp(const void *, const void *, size_t), strcmp(const char *, const char *);
char *strcpy(char *, const char *), *strncpy(char *, const char *, size_t);
char *strcat(char *, const char *), *strchr(const char *, int);
size_t strlen(const char *);
int printf(const char *, ...), puts(const char *), abs(int);
long $sink;
long $same(long value) { return value; }
";

/// Each integer type with its size.
const TYPES: [(&str, i64); 5] =
    [("char", 1), ("short", 2), ("int", 4), ("unsigned", 4), ("long", 8)];

pub fn program(seed: u64) -> String {
    let random = Rng::with_seed(seed);
    let mut writer = Writer { random, globals: String::new(), names: 0, is_bold: false };
    let parts = writer.random.usize(1..4);
    let bold = writer.random.usize(..=parts);
    let body: String =
        (0..parts).map(|part| writer.part(part == bold || bold == 0 && part == 1)).collect();
    format!("{LIBRARY}{}void $run(void) {{\n{body}}}\n", writer.globals)
}

struct Writer {
    random: Rng,
    globals: String,
    names: usize,
    /// Whether the present part may go too far.
    is_bold: bool,
}

/// Zeroed elements that `p` points to.
struct Buffer {
    before: String,
    /// What names the array itself, where something does.
    array: String,
    after: &'static str,
}

impl Writer {
    fn part(&mut self, is_bold: bool) -> String {
        self.is_bold = is_bold;
        let kinds = [
            Self::access,
            Self::access,
            Self::arithmetic,
            Self::shift,
            Self::lifetime,
            Self::bytes,
            Self::string,
            Self::representation,
            Self::pointers,
            Self::leak,
            Self::statement,
        ];
        let text = pick(&mut self.random, &kinds)(self);
        match self.random.u8(..4) {
            0 => {
                let name = self.name();
                self.globals += &format!("void {name}(void) {{ {text} }}\n");
                format!("  {name}();\n")
            }
            1 => format!("  for (int round = 0; round < 2; round++) {{ {text} }}\n"),
            _ => format!("  {{ {text} }}\n"),
        }
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("$n{}", self.names)
    }

    /// One of `safe`, or in a bold part one of `risky`.
    fn either<'t>(&mut self, safe: &[&'t str], risky: &[&'t str]) -> &'t str {
        pick(&mut self.random, if self.is_bold { risky } else { safe })
    }

    /// A number from `low` to `high`, or in a bold part most often one just outside.
    fn within(&mut self, low: i64, high: i64) -> String {
        let value = match self.random.u8(..5) {
            0 if self.is_bold => low - 1,
            1..4 if self.is_bold => high + self.random.i64(1..3),
            0 => low,
            1 | 2 => high,
            _ => self.random.i64(low..=high),
        };
        format!("$same({value})")
    }

    fn buffer(&mut self, ty: &str, length: i64) -> Buffer {
        let (name, mut after) = (self.name(), "");
        let (declaration, array) = match self.random.u8(..7) {
            0 => {
                self.globals += &format!("{ty} {name}[{length}];\n");
                (format!("memset({name}, 0, sizeof {name});"), name)
            }
            1 => (format!("struct {{ {ty} a[{length}]; long next; }} s = {{ 0 }};"), "s.a".into()),
            2 => (format!("{ty} m[2][{length}] = {{ 0 }};"), format!("m[{}]", self.random.u8(..2))),
            3 => (format!("{ty} v[$same({length})]; memset(v, 0, sizeof v);"), "v".into()),
            4 | 5 => {
                after = "free(h);";
                (format!("{ty} *h = calloc({length}, sizeof *h); if (!h) exit(0);"), "h".into())
            }
            _ => (format!("{ty} a[{length}] = {{ 0 }};"), "a".into()),
        };
        Buffer { before: format!("{declaration} {ty} *p = {array};"), array, after }
    }

    fn access(&mut self) -> String {
        let ((ty, _), length) = (pick(&mut self.random, &TYPES), self.random.i64(2..7));
        let (Buffer { before, array, after }, index) =
            (self.buffer(ty, length), self.within(0, length - 1));
        let access = match self.random.u8(..6) {
            0 => format!("{array}[{index}] = 1;"),
            1 => format!("$sink = {array}[{index}];"),
            2 => format!("p[{index}]++;"),
            3 => format!("for (long i = 0; i <= {index}; i++) $sink ^= *p++;"),
            4 => format!("{ty} *q = &{array}[{length} - 1]; $sink = *(q - {index});"),
            _ => {
                let name = self.name();
                self.globals += &format!("void {name}({ty} *to, long at) {{ to[at] = 2; }}\n");
                format!("{name}(p, {index});")
            }
        };
        format!("{before} {access} {after}")
    }

    fn arithmetic(&mut self) -> String {
        let (ty, most) =
            pick(&mut self.random, &[("int", "2147483647"), ("long", "9223372036854775807")]);
        let (step, away) = (self.within(0, 3), self.either(&["1", "2"], &["0", "0", "1"]));
        let operation = match self.random.u8(..9) {
            0 => format!("x = most - 3; x += ({ty}){step};"),
            1 => format!("x = least + 3; x = x - ({ty}){step};"),
            2 => format!("x = most / 3; x = x * ({ty}){step};"),
            3 => format!("x = least + {away}; x = -x;"),
            4 => format!("x = least + {away}; x /= ({ty})$same(-1);"),
            5 => format!("x = least + {away}; x %= ({ty})$same(-1);"),
            6 => format!("x = most - {away}; x++;"),
            7 => {
                format!("x = 7; x = x {} ({ty})$same({away});", pick(&mut self.random, &["/", "%"]))
            }
            _ => format!("unsigned short u = $same({away} ? 9 : 65535); x = u * u;"),
        };
        format!("{ty} most = $same({most}), least = -most - 1, x; {operation} $sink = x;")
    }

    fn shift(&mut self) -> String {
        let (ty, bytes) = pick(&mut self.random, &TYPES);
        let bits = 8 * bytes.max(4);
        let (value, sign, count) = match self.random.u8(..3) {
            0 => ("5", ">>", self.within(0, bits - 1)),
            1 => ("3", "<<", self.within(0, bits - 3)),
            _ => (self.either(&["1"], &["-1"]), "<<", "2".into()),
        };
        format!("{ty} x = $same({value}); $sink = x {sign} {count};")
    }

    fn lifetime(&mut self) -> String {
        let new = "int *p = malloc(8); if (!p) exit(0); p[0] = p[1] = 1;";
        let name = self.name();
        self.globals += &format!("void {name}(int **to) {{ int own = 1; if (to) *to = &own; }}\n");
        let safe = [
            "$sink = *p; free(p);",
            "free(p); p = 0; free(p);",
            "int *q = realloc(p, 16); if (q) p = q; $sink = p[1]; free(p);",
            "int *q; { int inner = 1; q = &inner; $sink = *q; } free(p);",
            "CALL(0); free(p);",
        ];
        let risky = [
            "free(p); $sink = *p;",
            "int *q = p + 1; free(p); *q = 2;",
            "int *q = p; free(p); free(q);",
            "free(p + $same(1));",
            "int local = 0, *q = &local; free(p); free(q);",
            "int *q = realloc(p, 16); if (!q) exit(0); $sink = p[1]; free(q);",
            "int *q = realloc(p, 4); if (!q) exit(0); $sink = q[1]; free(q);",
            "int *q; { int inner = 1; q = &inner; } $sink = *q; free(p);",
            "int *q; CALL(&q); $sink = *q; free(p);",
            "free(p); p = 0; $sink = *p;",
        ];
        format!("{new} {}", self.either(&safe, &risky).replace("CALL", &name))
    }

    fn bytes(&mut self) -> String {
        let length = self.random.i64(4..9);
        let (Buffer { before, after, .. }, count) =
            (self.buffer("char", length), self.within(1, length));
        let call = match self.random.u8(..7) {
            0 => format!("memset(p, 1, {count});"),
            1 => format!("memcpy(p, other, {count});"),
            2 => format!("memmove(other, p, {count});"),
            3 => format!("$sink = memcmp(p, other, {count});"),
            4 => format!("$sink = memchr(p, 1, {count}) != 0;"),
            5 => format!("memcpy(p + {}, p, $same(2));", self.either(&["2"], &["1"])),
            _ => format!("char *q = {}; memcpy(other, q, $same(0));", self.either(&["p"], &["0"])),
        };
        format!("char other[16] = {{ 0 }}; {before} {call} {after}")
    }

    fn string(&mut self) -> String {
        let length = self.random.i64(4..9);
        let (Buffer { before, after, .. }, count) =
            (self.buffer("char", length), self.within(1, length - 1));
        let fill = format!("for (long i = 0; i < {count} && i < {length}; i++) p[i] = 'x';");
        let call = match self.random.u8(..11) {
            0 => format!("strcpy(p, text + 12 - {count});"),
            1 => format!("strncpy(p, text, {count} + 1);"),
            2 => format!("p[0] = 'x'; strcat(p, text + 13 - {count});"),
            3 => format!("{fill} $sink = strlen(p);"),
            4 => format!("{fill} printf(\"<%s>\", p);"),
            5 => format!("{fill} puts(p);"),
            6 => format!("{fill} $sink = strchr(p, 'y') != 0;"),
            7 => format!("{fill} $sink = strcmp(p, \"xxxxxxxxxxxx\");"),
            8 => format!("p[0] = p[1] = 'x'; strcpy({}, p + 1);", self.either(&["text"], &["p"])),
            9 => {
                format!("char *q = {}; q[$same(0)] = 'y';", self.either(&["text"], &["\"fixed\""]))
            }
            _ => {
                let (name, qualifier) = (self.name(), self.either(&[""], &["const"]));
                self.globals += &format!("{qualifier} char {name}[2] = \"a\";\n");
                format!("char *q = (char *){name}; *q = 'b';")
            }
        };
        format!("char text[] = \"abcdefghijkl\"; {before} {call} {after}")
    }

    fn representation(&mut self) -> String {
        let (ty, bytes) = pick(&mut self.random, &TYPES[1..]);
        let offset =
            bytes * self.random.i64(0..2) + i64::from(self.is_bold) * self.random.i64(1..bytes);
        let byte = self.either(&["0", "1"], &["2", "3", "128"]);
        match self.random.u8(..5) {
            0 => format!("long a[4] = {{ 0 }}; $sink = *({ty} *)((char *)a + $same({offset}));"),
            1 => format!(
                "long a[4] = {{ 0 }}; struct {{ {ty} x; }} *s = (void *)((char *)a + {offset}); s->x = 1;"
            ),
            2 => format!(
                "struct __attribute__((packed)) {{ char c[{}]; {ty} x; }} __attribute__((aligned(8))) s = {{ 0 }}; \
                 {ty} *p = &s.x; $sink = *p;",
                offset + 8
            ),
            3 => format!("_Bool b[1]; memset(b, $same({byte}), 1); $sink = b[0];"),
            _ => format!(
                "union {{ _Bool b; unsigned char c; }} u; u.c = $same({byte}); $sink = u.b;"
            ),
        }
    }

    fn pointers(&mut self) -> String {
        let Buffer { before, after, .. } = self.buffer("int", 4);
        let safe = ["$sink = p + 4 - p;", "$sink = p < p + 3;", "p += $same(4); $sink = p != 0;"];
        let risky = [
            "$sink = p - q;",
            "$sink = p < q;",
            "p += $same(0x1fffffffffffffff); $sink = p != 0;",
            "p -= $same(1L << 60); $sink = p != 0;",
            "q = 0; q += $same(-1); $sink = q != 0;",
            "struct { int a, b; } *none = 0; q = &none->b; $sink = q != 0;",
        ];
        format!(
            "int other[2] = {{ 0 }}, *q = other; {before} {} {after}",
            self.either(&safe, &risky)
        )
    }

    fn leak(&mut self) -> String {
        let safe = ["free(*p); free(p);", "void *q = *p; free(p); free(q);"];
        let risky = [
            "free(p);",
            "*p = 0; free(p);",
            "free(*p); p = 0;",
            "*p = calloc(1, 1); free(*p); free(p);",
        ];
        let new = "void **p = calloc(1, sizeof *p); if (!p) exit(0); *p = calloc(1, 24);";
        format!("{new} {}", self.either(&safe, &risky))
    }

    fn statement(&mut self) -> String {
        let (length, name) = (self.either(&["1", "3"], &["0", "-1"]), self.name());
        match self.random.u8(..4) {
            0 => format!("int v[$same({length})]; $sink = sizeof v;"),
            1 => format!("if ($same({length}) < 1) __builtin_unreachable();"),
            2 => format!("$sink = abs((int)$same({length} < 1 ? -2147483647 - 1 : -5));"),
            _ => {
                self.globals += &format!("void {name}(void) {{}}\n");
                format!("void (*f)(void) = $same({length}) < 1 ? 0 : {name}; f();")
            }
        }
    }
}
