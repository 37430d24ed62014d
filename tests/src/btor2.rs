//! A simulator of Btor2 that shares no arithmetic with psqc, and checks the sort of every line.

use std::collections::{BTreeMap, HashMap};

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Word { width: u32, bits: u128 },
    Array { index_width: u32, width: u32, fill: u128, cells: BTreeMap<u128, u128> },
}

/// The name of the first `bad` property that rises within `steps` steps. `input(n, at)` is element
/// `at` of the `n`th input, in every step.
pub fn simulate(text: &str, steps: u64, input: impl Fn(usize, u32) -> u128) -> Option<String> {
    let lines = text.lines().filter(|line| !line.starts_with(';'));
    let lines: Vec<Vec<&str>> = lines.map(|line| line.split(' ').collect()).collect();
    let mut states: HashMap<&str, Value> = HashMap::new();
    for _ in 0..steps {
        // A sort stands as its zero.
        let (mut values, mut next) = (HashMap::<&str, Value>::new(), HashMap::new());
        let mut inputs = 0..;
        for line in &lines {
            let of = |field: usize| values[line[field]].clone();
            let value = match line[1..] {
                ["sort", "bitvec", width] => word(width.parse().unwrap(), 0),
                ["sort", "array", ..] => {
                    let (index_width, width) = (of(3).word().0, of(4).word().0);
                    Value::Array { index_width, width, fill: 0, cells: BTreeMap::new() }
                }
                ["bad", _, name] if of(2) == word(1, 1) => return Some(name.to_owned()),
                ["bad", ..] => continue,
                ["state", ..] => states.get(line[0]).cloned().unwrap_or_else(|| of(2)),
                ["init", _, state, _] if !states.contains_key(state) => {
                    let initial = of(2).holding(of(4).word().1, |_| None);
                    values.insert(state, initial);
                    continue;
                }
                ["init", ..] => continue,
                ["next", _, state, _] => {
                    assert!(of(3).sort() == of(2) && of(4).sort() == of(2), "{line:?}");
                    next.insert(state, of(4));
                    continue;
                }
                ["input", ..] => {
                    let number = inputs.next().unwrap();
                    of(2).holding(input(number, 0), |at| Some(input(number, at)))
                }
                _ => {
                    let value = evaluate(line, of);
                    assert_eq!(value.sort(), of(2), "{line:?}");
                    value
                }
            };
            assert!(values.insert(line[0], value).is_none(), "{line:?}");
        }
        states = next;
    }
    None
}

fn evaluate(line: &[&str], of: impl Fn(usize) -> Value) -> Value {
    let number = |field: usize| line[field].parse::<u32>().unwrap();
    match line[1] {
        "const" => word(line[3].len() as u32, u128::from_str_radix(line[3], 2).unwrap()),
        "not" => word(of(3).word().0, !of(3).word().1),
        "uext" => word(of(3).word().0 + number(4), of(3).word().1),
        "sext" => word(of(3).word().0 + number(4), of(3).signed() as u128),
        "slice" => {
            assert!(number(4) < of(3).word().0, "{line:?}");
            word(number(4) - number(5) + 1, of(3).word().1 >> number(5))
        }
        "concat" => {
            let ((high_width, high), (low_width, low)) = (of(3).word(), of(4).word());
            word(high_width + low_width, high << low_width | low)
        }
        "ite" => of(if of(3) == word(1, 1) { 4 } else { 5 }),
        "read" | "write" => {
            let Value::Array { index_width, width, fill, mut cells } = of(3) else {
                panic!("{line:?}")
            };
            let index = of(4).word();
            assert_eq!(index.0, index_width, "{line:?}");
            if line[1] == "read" {
                return word(width, *cells.get(&index.1).unwrap_or(&fill));
            }
            cells.insert(index.1, of(5).word().1);
            Value::Array { index_width, width, fill, cells }
        }
        operator => binary(operator, &of(3), &of(4)),
    }
}

fn binary(operator: &str, left: &Value, right: &Value) -> Value {
    assert_eq!(left.sort(), right.sort(), "{operator}");
    let ((width, a), b, x, y) = (left.word(), right.word().1, left.signed(), right.signed());
    let truth = |holds: bool| word(1, holds.into());
    let overflows = |exact: i128| truth(word(width, exact as u128).signed() != exact);
    let shift = b.min(128) as u32;
    let bits = match operator {
        "eq" => return truth(a == b),
        "ult" => return truth(a < b),
        "slt" => return truth(x < y),
        "saddo" => return overflows(x + y),
        "ssubo" => return overflows(x - y),
        "smulo" => return overflows(x * y),
        "and" => a & b,
        "or" => a | b,
        "xor" => a ^ b,
        "add" => a.wrapping_add(b),
        "sub" => a.wrapping_sub(b),
        "mul" => a.wrapping_mul(b),
        "udiv" => a.checked_div(b).unwrap_or(u128::MAX),
        "urem" => a.checked_rem(b).unwrap_or(a),
        "sdiv" => x.checked_div(y).unwrap_or(if x < 0 { 1 } else { -1 }) as u128,
        "srem" => x.checked_rem(y).unwrap_or(x) as u128,
        "sll" => a.unbounded_shl(shift),
        "srl" => a.unbounded_shr(shift),
        "sra" => x.unbounded_shr(shift) as u128,
        _ => panic!("`{operator}` is not Btor2"),
    };
    word(width, bits)
}

fn word(width: u32, bits: u128) -> Value {
    Value::Word { width, bits: bits & u128::MAX >> (128 - width) }
}

impl Value {
    fn word(&self) -> (u32, u128) {
        let Value::Word { width, bits } = *self else { panic!("an array stands for a word") };
        (width, bits)
    }

    fn signed(&self) -> i128 {
        let (width, bits) = self.word();
        (bits << (128 - width)) as i128 >> (128 - width)
    }

    fn sort(&self) -> Value {
        self.holding(0, |_| None)
    }

    /// A value of this sort: `bits`, apart from the elements that `element` gives.
    fn holding(&self, bits: u128, element: impl Fn(u32) -> Option<u128>) -> Value {
        match *self {
            Value::Word { width, .. } => word(width, bits),
            Value::Array { index_width, width, .. } => {
                let cells = (0..1 << index_width).map_while(|at| Some((at.into(), element(at)?)));
                Value::Array { index_width, width, fill: bits, cells: cells.collect() }
            }
        }
    }
}
