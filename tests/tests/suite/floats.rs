//! The circuits of floating point agree with rustc_apfloat, and C's floating point with the hardware
//! and glibc. `PSQC_FLOAT_CASES=N` sets how many operands each circuit is tried on. From 65,536 on, that
//! is every pair of the format of 8 bits.

use driver::database::{self, Build, Database};
use fastrand::Rng;
use ir_specs::float::{Format, Function, Operation, Rounding};
use ir_specs::mir::{self, BinaryOp, Ending, Input, InputId, Kind, Machine, Node, Scope, Type};
use ir_specs::stack::with_large_stack;
use ir_specs::value::Scalar;
use ir_specs::word::Word;
use passes::registry::{self, Transform};
use passes::settings::Settings;
use psqc_tests::command::{Scratch, run};
use std::process::Command;

const MODE: Scalar = Scalar::Unsigned(8);

#[test]
fn circuits_give_what_rustc_apfloat_does() {
    use BinaryOp::*;
    let cases = count_of_cases();
    let floats = [8, 32, 64, 80].map(Scalar::Float);
    let integers = [8, 32, 64, 128].map(|width| [Scalar::Signed(width), Scalar::Unsigned(width)]);
    let empty = empty_program();
    for own in floats {
        let check = |operation, from, count, to| {
            // The circuit of a remainder is a loop over the difference of the exponents.
            let is_slow = operation == Operation::Binary(Remainder) && own.width() > 32;
            let cases = if is_slow { cases / 40 } else { cases };
            compare(empty.clone(), Signature { operation, from, count, to }, cases);
        };
        for operator in [Add, Subtract, Multiply, Divide, Remainder] {
            check(Operation::Binary(operator), own, 2, own);
        }
        for operator in [Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual] {
            check(Operation::Binary(operator), own, 2, Scalar::Bool);
        }
        check(Operation::SquareRoot, own, 1, own);
        check(Operation::Round, own, 1, own);
        if own.width() <= 64 {
            check(Operation::MultiplyAdd, own, 3, own);
        }
        for other in floats.into_iter().chain(integers.concat()) {
            check(Operation::Convert, own, 1, other);
            check(Operation::Convert, other, 1, own);
        }
    }
}

#[test]
fn the_bounds_of_each_function_hold_of_this_machines_library() {
    let (cases, empty) = (count_of_cases(), empty_program());
    for (&function, own) in Function::ELEMENTARY
        .iter()
        .flat_map(|one| [32, 64].map(|width| (one, Scalar::Float(width))))
    {
        let (operation, count) = (Operation::Library(function), function.arity());
        compare(empty.clone(), Signature { operation, from: own, count, to: own }, cases);
    }
}

fn count_of_cases() -> u32 {
    std::env::var("PSQC_FLOAT_CASES").map_or(400, |count| count.parse().unwrap())
}

#[derive(Clone, Copy, Debug)]
struct Signature {
    operation: Operation,
    from: Scalar,
    count: usize,
    to: Scalar,
}

/// Gives a circuit its operands, its mode and the result that it should have, case after case.
struct Cases {
    signature: Signature,
    random: Rng,
    left: u32,
    is_exhaustive: bool,
    case: Vec<Word>,
    given: usize,
}

impl mir::Oracle for Cases {
    fn value(&mut self, _: InputId, _: Type) -> Option<i128> {
        if self.given == self.case.len() {
            let Signature { operation, from, count, to } = self.signature;
            (self.left, self.given) = (self.left.checked_sub(1)?, 0);
            self.case = operands(&mut self.random, from, count);
            if self.is_exhaustive {
                let bytes = self.left.to_le_bytes().into_iter().take(2);
                self.case
                    .iter_mut()
                    .zip(bytes)
                    .for_each(|(own, byte)| *own = Word::new(8, byte.into()));
            }
            let mode = self.left % Rounding::ALL.len() as u32;
            let result = operation.apply(from, &self.case, to, Rounding::at(mode.into()));
            self.case.extend([Word::new(MODE.width(), mode.into()), result]);
        }
        self.given += 1;
        Some(self.case[self.given - 1].unsigned() as i128)
    }

    fn bytes(&mut self, _: InputId) -> Option<mir::Bytes> {
        None
    }
}

fn compare(mut program: mir::Program, signature: Signature, cases: u32) {
    let Signature { operation, from, count, to } = signature;
    let span = program.functions[program.start].span;
    let input = program.inputs.push(Input { name: "case".into(), span, is_undefined: false });
    let mut body = Vec::new();
    let mut arbitrary = |scalar| {
        let register = program.temporary("given", Type::Scalar(scalar), Scope::Block(0));
        body.push(Kind::Havoc(register, input).at(span));
        program.read(register, span)
    };
    let operands = (0..count).map(|_| arbitrary(from)).collect();
    let (rounding, wanted) = (Some(arbitrary(MODE)), arbitrary(to));
    let into = program.temporary("result", Type::Scalar(to), Scope::Block(0));
    let result = program.read(into, span);
    let is_right = program.add(Node::Binary(BinaryOp::Equal, result, wanted), Type::BOOL, span);
    body.push(Kind::Float(mir::Float { operation, into, operands, rounding }.into()).at(span));
    body.push(Kind::Assume(is_right).at(span));
    program.functions[program.start].body = vec![Kind::Loop(body).at(span)];

    let pass = registry::all().into_iter().find(|pass| pass.name == "floats").unwrap();
    let Transform::Mir { run, .. } = pass.transform else { panic!("it is a pass on `mir`") };
    run(&mut program, &Settings::default());
    assert_eq!(program.find(&[mir::Construct::Floats]), None);
    let is_exhaustive = from.width() == 8 && cases >= 1 << 16;
    let left =
        if is_exhaustive { (Rounding::ALL.len() as u32) << (8 * count.min(2)) } else { cases };
    let random = Rng::with_seed(from.width().into());
    let mut oracle = Cases { signature, random, left, is_exhaustive, case: Vec::new(), given: 0 };
    let ending = Machine::new(&program, 1, &mut oracle).run(u64::MAX);
    assert_eq!(ending, Some(Ending::CutShort), "{signature:?} on {:x?}", oracle.case);
}

fn empty_program() -> mir::Program {
    let (db, text) = (Database::default(), "int main(void) {}".to_owned());
    let project = driver::input::from_texts(&db, vec![("a.c".into(), text)], Default::default());
    let compiled = database::mir(&db, Build::new(&db, project.unwrap(), Settings::default()));
    (**compiled.program.as_ref().unwrap()).clone()
}

/// Mostly at the edges, and often near each other, so that digits cancel and results are ties.
fn operands(random: &mut Rng, scalar: Scalar, count: usize) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    for _ in 0..count {
        let mut digits = |width: u32| {
            let few = random.u128(..) >> random.u32(..128) << random.u32(..width);
            Word::new(width, [0, !0, few, !few, random.u128(..)][random.usize(..5)]).unsigned()
        };
        let bits = match (scalar.format(), words.last()) {
            (None, _) => digits(scalar.width()),
            (Some(format), last) => {
                let (fraction, any) = (digits(format.precision - 1), digits(format.exponent_bits));
                let near = last.map_or(format.bias() as u128, |last| {
                    last.unsigned() >> format.stored_digits()
                });
                let reach = [1, i128::from(format.precision) + 3][random.usize(..2)];
                let near = near.wrapping_add_signed(random.i128(-reach..=reach));
                number(
                    format,
                    random.bool(),
                    if random.u8(..3) == 0 { any } else { near },
                    fraction,
                )
            }
        };
        words.push(Word::new(scalar.width(), bits));
    }
    words
}

fn number(format: Format, is_negative: bool, exponent: u128, fraction: u128) -> u128 {
    let exponent = Word::new(format.exponent_bits, exponent).unsigned();
    let leading =
        u128::from(format.stores_leading_digit() && exponent != 0) << (format.precision - 1);
    let sign = if is_negative { format.sign_bit() } else { 0 };
    sign | exponent << format.stored_digits() | leading | fraction
}

/// `x`, `y` and `z` are operands of the type `T`, and `F` gives the function for that type.
const EXPRESSIONS: &str = "x + y; x - y; x * y; x / y; -x; !x; x < y; x <= y; x == y; x != y; x && y; x ? y : 1
    x += y; x *= 3; x++; (float)x; (double)x; (long double)x; (_Bool)x; x + 0.1; x * 0x1.8p-3f; x / 3.3L
    SMALL ? (int)x : 0; SMALL ? (unsigned long)F(fabs)(x) : 0; (T)*(long *)bytes; (T)*(unsigned long *)bytes
    F(sqrt)(x); F(fabs)(x); F(floor)(x); F(ceil)(x); F(trunc)(x); F(round)(x); F(rint)(x); F(nearbyint)(x)
    F(copysign)(x, y); F(fdim)(x, y); SMALL && F(fabs)(y) > 1e-9 ? F(fmod)(x, y) : 0
    SMALL && F(fabs)(y) > 1e-9 ? F(remainder)(x, y) + 0x1p-200 : 0; F(remainder)(at, 2) + 2
    x < y || x > y ? F(fmin)(x, y) + F(fmax)(x, y) : 0; SMALL ? F(lround)(x) : 0; SMALL ? F(llrint)(x) : 0
    F(modf)(x, &z); (F(modf)(x, &z), z); isnan(x) != 0; isinf(x); isfinite(x) != 0; isnormal(x) != 0
    signbit(x) != 0; fpclassify(x); isgreaterequal(x, y); islessgreater(x, y); isunordered(x, y)";

/// Those that have no model for `long double`.
const NARROW: &str =
    "F(fma)(x, y, z); F(frexp)(x, &power); (F(frexp)(x, &power), power); F(ldexp)(x, power)
    F(nextafter)(x, y); F(logb)(x); F(ilogb)(x)";

#[test]
fn c_gives_what_the_hardware_and_glibc_do() {
    let rounds = u64::from(count_of_cases() / 4000).max(1);
    let types = [("float", "##f", 32), ("double", "", 64), ("long double", "##l", 80)];
    for (seed, (ty, suffix, width)) in (0..rounds).flat_map(|seed| types.map(|own| (seed, own))) {
        let narrow = if width < 80 { NARROW } else { "" };
        let expressions = [EXPRESSIONS, narrow].into_iter().flat_map(|all| all.split([';', '\n']));
        let body: String = expressions
            .filter(|text| !text.trim().is_empty())
            .map(|text| format!("x = given[at][0].value; SEE({text});\n"))
            .collect();
        let mut random = Rng::with_seed(seed);
        let rows = (0..24).map(|_| operands(&mut random, Scalar::Float(width), 3));
        let row = |words: Vec<Word>| {
            let halves = |word: &Word| {
                format!("{{{{{}u, {}u}}}},", word.unsigned() as u64, word.unsigned() >> 64)
            };
            format!("{{{}}},", words.iter().map(halves).collect::<String>())
        };
        let rows: String = rows.map(row).collect();
        let program = |see: &str| {
            format!(
                "#include <fenv.h>\n#include <math.h>\n#include <stdio.h>\n#define F(name) name{suffix}
                 #define SMALL (x > -2e9 && x < 2e9)
                 #define SEE(value) {{ union {{ long double wide; unsigned long bits[2]; }} u = {{ value }}; \\
                     see(u.wide != u.wide ? 1 : u.bits[0] + (u.bits[1] & 65535) * 7919) }}
                 {see}\ntypedef {ty} T;
                 static union {{ unsigned long bits[2]; T value; }} given[24][3] = {{ {rows} }};
                 int main(void) {{ for (int at = 0; at < 24; at++) {{
                     fesetround((at & 3) << 10);
                     T x, y = given[at][1].value, z = given[at][2].value;
                     unsigned long *bytes = given[at][1].bits;
                     int power = at * at * (at & 4 ? -2 : 1);\n{body} }} }}"
            )
        };
        let scratch = Scratch::default();
        let real = scratch.write("real.c", program("#define see(n) printf(\"%luu,\", n);"));
        let flags = ["-w", "-fno-builtin", "-frounding-math", "-lm", "-o", "real"];
        run(Command::new("gcc").arg(real).args(flags).current_dir(scratch.directory())).success();
        let seen = run(&mut Command::new(scratch.directory().join("real"))).success();
        let model = program(&format!(
            "static unsigned long seen[] = {{ {seen} }}, count;
             #define see(n) if ((n) != seen[count++]) reach_error();"
        ));
        let (ending, _) = with_large_stack(|| {
            psqc_tests::stages::ending("model.c", &model, Settings::default()).unwrap()
        });
        if let Ending::Failed(check) = &ending {
            panic!("seed {seed}, {ty}: {check:?}");
        }
        assert_eq!(ending, Ending::Finished);
    }
}
