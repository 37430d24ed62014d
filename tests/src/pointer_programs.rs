//! Small random C programs with pointers, a heap, recursion and ACSL contracts.
//!
//! Only two numbers are arbitrary, so all runs can be tried. Most steps are safe for most inputs.

use crate::pick;
use fastrand::Rng;

const HEAD: &str = "void *malloc(unsigned long); void free(void *); void reach_error(void);
int __VERIFIER_nondet_int(void);
struct node { int key; struct node *next; };
int g = 0;
struct node *push(struct node *rest, int key) {
  struct node *n = malloc(sizeof *n); n->key = key; n->next = rest; return n;
}
int length(struct node *n) { if (!n) return 0; return 1 + length(n->next); }
void clear(struct node *n) { if (n) { clear(n->next); free(n); } }
void fill(int *p, int n, int v) { if (n > 0) { *p = v; fill(p + 1, n - 1, v); } }
";

pub fn pointer_program(random: &mut Rng) -> String {
    let promise =
        pick(random, &["*p == \\old(*q)", "*q == \\old(*p)", "\\result == *p", "g == \\old(g)"]);
    let body = pick(random, &["int t = *p; *p = *q; *q = t;", "*p ^= *q; *q ^= *p; *p ^= *q;"]);
    let steps: Vec<String> = (0..random.u8(2..7)).map(|_| statement(random, 2)).collect();
    format!(
        "{HEAD}/*@ requires \\valid(p) && \\valid(q); ensures {promise}; */
int swap(int *p, int *q) {{ {body} return *p; }}
int main(void) {{
  int x = __VERIFIER_nondet_int(); int y = __VERIFIER_nondet_int();
  int a[3] = {{0, 1, 2}}; int *p = &x; int *q = a; struct node *list = 0;
  {}
  if ({} == {} && {}) reach_error();
  {}
  return 0;
}}
",
        steps.join("\n  "),
        number(random),
        random.i8(-4..5),
        condition(random),
        pick(random, &["clear(list);", "clear(list);", ""]),
    )
}

fn number(random: &mut Rng) -> &'static str {
    pick(
        random,
        &[
            "x",
            "y",
            "g",
            "*p",
            "*q",
            "a[1]",
            "a[x & 1]",
            "1",
            "2",
            "(y & 3)",
            "length(list)",
            "(*p ^ *q)",
        ],
    )
}

fn condition(random: &mut Rng) -> String {
    match random.u8(..6) {
        0 => pick(random, &["p == q", "p != &g", "list", "!list", "list && list->key > 0"]).into(),
        _ => format!(
            "{} {} {}",
            number(random),
            pick(random, &["<", "<=", "==", "!="]),
            number(random)
        ),
    }
}

fn statement(random: &mut Rng, depth: u32) -> String {
    let (pointer, value) = (pick(random, &["p", "q"]), number(random));
    match random.u8(..if depth == 0 { 12 } else { 17 }) {
        0 | 1 => format!(
            "{pointer} = {};",
            pick(random, &["&x", "&y", "&g", "a", "a + 2", "&a[y & 1]", "p", "q"])
        ),
        2 | 3 => {
            format!("{} = {value};", pick(random, &["*p", "*q", "g", "x", "a[y & 1]", "a[2]"]))
        }
        4 | 5 => format!("list = push(list, {value});"),
        6 => "if (list) { struct node *n = list; list = n->next; free(n); }".into(),
        7 => format!("if (list) {pointer} = &list->key;"),
        8 => "swap(p, q);".into(),
        9 => format!("fill(a, {}, {value});", pick(random, &["3", "x & 3", "y & 1", "x % 5"])),
        10 => {
            pick(random, &["g++;", "q++;", "x = y / 2;", "y = x % 3;", "if (list) list->next = 0;"])
                .into()
        }
        11 => format!("for (struct node *n = list; n; n = n->next) n->key ^= {value};"),
        12..15 => format!(
            "if ({}) {{ {} }} else {{ {} }}",
            condition(random),
            statement(random, depth - 1),
            statement(random, 0)
        ),
        _ => format!(
            "for (int i = 0; i < {}; i++) {{ {} }}",
            pick(random, &["2", "(y & 3)"]),
            statement(random, 0)
        ),
    }
}
