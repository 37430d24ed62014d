//! Seeded random PSQ programs that use the whole language at small widths.
//!
//! Loops are counted and each call passes on less fuel, so nearly every run ends. Most operations are
//! made safe, so that a run gets far before a check fails.

use fastrand::Rng;

/// The globals of every program, whose final values show what a run has computed.
pub const GLOBALS: [&str; 5] = ["g0", "g1", "g2", "row", "grid"];
/// Every array has at least this many elements in each dimension.
pub const ARRAY_SIZE: u64 = 3;

const FUNCTIONS: usize = 3;

pub fn program(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let mut generator = Generator {
        may_recur: random.bool(),
        random,
        scope: Scope::default(),
        names: 0,
        function: 0,
        in_loop: false,
        clause: None,
    };
    let mut text =
        "int g0 = 1; int g1; int row[4]; int grid[3][3]; int g2 = row[0] ^ grid[0][0];\n"
            .to_owned();
    for function in (0..=FUNCTIONS).rev() {
        text += &generator.function(function);
    }
    text
}

struct Generator {
    random: Rng,
    may_recur: bool,
    scope: Scope,
    names: u32,
    /// Zero for `main`.
    function: usize,
    in_loop: bool,
    clause: Option<Clause>,
}

#[derive(Clone, Default)]
struct Scope {
    variables: Vec<String>,
    /// What can be read but not assigned.
    counters: Vec<String>,
    rows: Vec<String>,
    grids: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Clause {
    Pre,
    /// One that may use `old`.
    Later,
}

impl Generator {
    fn function(&mut self, function: usize) -> String {
        self.function = function;
        let names = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        self.scope = Scope {
            variables: names(&["g0", "g1", "x", "y"]),
            counters: names(&["fuel"]),
            rows: names(&["row", "a", "b"]),
            grids: names(&["grid", "m"]),
        };
        let parameters = "int x, int y, int a[], int b[], int m[][]";
        let head = match function {
            0 => format!("int main({parameters})"),
            _ => format!("int f{function}(int fuel, {parameters})"),
        };
        let pre = self.contract("@pre c", Clause::Pre);
        let start = match function {
            0 => "int fuel = 3;".to_owned(),
            _ => format!("if (fuel <= 0) return {};", self.leaf()),
        };
        let outer = self.scope.clone();
        let (body, result) = (self.statements(2), self.integer(2));
        self.scope = outer;
        self.scope.counters = vec!["rv".into()];
        let post = self.contract("@post c", Clause::Later);
        format!("{head} {{\n{pre}\n{start}\n{body}return {result};\n{post}\n}}\n")
    }

    fn contract(&mut self, head: &str, clause: Clause) -> String {
        if !self.chance(3) {
            return String::new();
        }
        let counters = self.scope.counters.clone();
        self.scope.counters.retain(|counter| clause != Clause::Pre || counter != "fuel");
        self.clause = Some(clause);
        let clauses: Vec<String> = (0..self.random.u8(1..3)).map(|_| self.likely()).collect();
        (self.clause, self.scope.counters) = (None, counters);
        format!("{head} {{ {} }}", clauses.join("; "))
    }

    fn statements(&mut self, depth: u32) -> String {
        (0..self.random.u8(1..5)).map(|_| self.statement(depth) + "\n").collect()
    }

    fn block(&mut self, depth: u32) -> String {
        let outer = self.scope.clone();
        let statements = self.statements(depth - 1);
        self.scope = outer;
        format!("{{\n{statements}}}")
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.random.u8(..if depth == 0 { 10 } else { 15 }) {
            0 | 1 => {
                let value =
                    if self.chance(4) { String::new() } else { format!(" = {}", self.integer(2)) };
                let name = self.fresh("v");
                self.scope.variables.push(name.clone());
                format!("int {name}{value};")
            }
            2 => {
                let name = self.fresh("r");
                let rest =
                    self.pick(&["[3]", "[4] = {1, 2}", "[MAXSIZE]", "[3 + (g0 & 1)]", "[3][4]"]);
                let arrays =
                    if rest == "[3][4]" { &mut self.scope.grids } else { &mut self.scope.rows };
                arrays.push(name.clone());
                format!("int {name}{rest};")
            }
            3 => format!("{}({});", self.pick(&["assert", "assert", "assume"]), self.likely()),
            4 if self.in_loop => {
                format!("if ({}) {};", self.condition(1), self.pick(&["break", "continue"]))
            }
            4 => format!("if ({}) return {};", self.condition(1), self.integer(1)),
            5 => format!("{};", self.call(1)),
            6..10 => format!("{};", self.assignment(2)),
            10 | 11 => format!("if ({}) {}", self.condition(2), self.block(depth)),
            12 => format!(
                "if ({}) {} else {}",
                self.condition(2),
                self.block(depth),
                self.block(depth)
            ),
            _ => self.repetition(depth),
        }
    }

    fn repetition(&mut self, depth: u32) -> String {
        let (counter, rounds) = (self.fresh("i"), self.random.u8(1..4));
        let invariant = self.contract("@invariant", Clause::Later);
        self.scope.counters.push(counter.clone());
        let also = if self.chance(3) { format!(" && {}", self.likely()) } else { String::new() };
        let was_in_loop = std::mem::replace(&mut self.in_loop, true);
        let body = self.block(depth);
        self.in_loop = was_in_loop;
        self.scope.counters.pop();
        match self.random.u8(..3) {
            0 => format!(
                "int {counter} = 0; {invariant} do {body} while (++{counter} < {rounds}{also});"
            ),
            1 => format!(
                "int {counter} = -1; {invariant} while (++{counter} < {rounds}{also}) {body}"
            ),
            _ => format!(
                "{invariant} for (int {counter} = 0; {counter} < {rounds}{also}; {counter}++) {body}"
            ),
        }
    }

    fn assignment(&mut self, depth: u32) -> String {
        let place = if self.random.bool() {
            self.element(depth)
        } else {
            self.name(|scope| &scope.variables)
        };
        match self.random.u8(..8) {
            0 => format!("{place}{}", self.pick(&["++", "--"])),
            1 => format!("{}{place}", self.pick(&["++", "--"])),
            _ => format!(
                "{place} {} {}",
                self.pick(&["=", "=", "=", "+=", "-=", "^=", "&="]),
                self.integer(depth)
            ),
        }
    }

    fn call(&mut self, depth: u32) -> String {
        // A clause calls only later functions, since it runs even when there is no fuel.
        let first = if self.may_recur && self.clause.is_none() { 1 } else { self.function + 1 };
        if first > FUNCTIONS {
            return self.leaf();
        }
        let callee = self.random.usize(first..=FUNCTIONS);
        let fuel = if self.clause.is_some() { self.pick(&["0", "0", "1"]) } else { "fuel - 1" };
        let (x, y) = (self.integer(depth), self.integer(0));
        let (a, b, m) = (self.row(), self.row(), self.name(|scope| &scope.grids));
        format!("f{callee}({fuel}, {x}, {y}, {a}, {b}, {m})")
    }

    fn row(&mut self) -> String {
        if self.chance(4) {
            format!("{}[{}]", self.name(|scope| &scope.grids), self.index(0))
        } else {
            self.name(|scope| &scope.rows)
        }
    }

    fn element(&mut self, depth: u32) -> String {
        format!("{}[{}]", self.row(), self.index(depth.saturating_sub(1)))
    }

    fn index(&mut self, depth: u32) -> String {
        match self.random.u8(..20) {
            0 => self.integer(depth),
            1..8 => self.random.u8(..3).to_string(),
            _ => format!("({} & {})", self.integer(depth), self.random.u8(1..3)),
        }
    }

    fn integer(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf() };
        match self.random.u8(..20) {
            0..5 => {
                let operator = self.pick(&["+", "+", "-", "-", "*", "&", "|", "^"]);
                format!("({} {operator} {})", self.integer(depth), self.integer(depth))
            }
            5 => format!(
                "({} {} ({} | {}))",
                self.integer(depth),
                self.pick(&["/", "%"]),
                self.integer(depth),
                self.pick(&["0", "1", "2"])
            ),
            6 => {
                format!("({} {} {})", self.integer(depth), self.pick(&["<<", ">>"]), self.index(0))
            }
            7 => format!("({}({}))", self.pick(&["-", "~"]), self.integer(depth)),
            8 => format!(
                "({} ? {} : {})",
                self.condition(depth),
                self.integer(depth),
                self.integer(depth)
            ),
            9..12 => self.element(depth),
            12 | 13 => self.call(depth),
            14 => self.quantifier("count", depth),
            15 => self.quantifier("sum", depth),
            16 | 17 if self.clause.is_none() => format!("({})", self.assignment(depth)),
            16..19 if self.clause == Some(Clause::Later) => {
                self.clause = Some(Clause::Pre);
                let then = self.integer(depth + 1);
                self.clause = Some(Clause::Later);
                format!("old({then})")
            }
            18 => "nondet()".into(),
            _ => self.leaf(),
        }
    }

    fn leaf(&mut self) -> String {
        match self.random.u8(..8) {
            0 | 1 => format!("({})", self.random.i8(-2..5)),
            2 | 3 if !self.scope.counters.is_empty() => self.name(|scope| &scope.counters),
            _ => self.name(|scope| &scope.variables),
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        match (self.random.u8(..8), depth.checked_sub(1)) {
            (0..3, Some(depth)) => {
                format!(
                    "({} {} {})",
                    self.condition(depth),
                    self.pick(&["&&", "||", "->"]),
                    self.condition(depth)
                )
            }
            (3, Some(depth)) => {
                let fold = self.pick(&["forall", "exists"]);
                format!("({}{})", self.pick(&["", "!"]), self.quantifier(fold, depth))
            }
            _ => {
                let relation = self.pick(&["<", "<=", "==", "!=", ">", ">="]);
                format!("({} {relation} {})", self.integer(depth), self.integer(depth))
            }
        }
    }

    /// A condition that mostly holds.
    fn likely(&mut self) -> String {
        format!("({} || {} != {})", self.condition(2), self.integer(2), self.random.u8(..4))
    }

    fn quantifier(&mut self, fold: &str, depth: u32) -> String {
        let (low, high) =
            (self.index(0), format!("{} - {}", self.index(0), self.pick(&["0", "0", "1"])));
        let index = self.fresh("k");
        self.scope.counters.push(index.clone());
        let own = format!("{}[{index}]", self.name(|scope| &scope.rows));
        let term = if self.random.bool() { own } else { self.integer(depth) };
        let body =
            if fold == "sum" { term } else { format!("{term} != 1 && {}", self.condition(depth)) };
        self.scope.counters.pop();
        format!("({fold} (int {index}) [{low} .. {high}] {{ {body} }})")
    }

    fn name(&mut self, names: impl Fn(&Scope) -> &Vec<String>) -> String {
        let names = names(&self.scope);
        names[self.random.usize(..names.len())].clone()
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn chance(&mut self, one_in: u8) -> bool {
        self.random.u8(..one_in) == 0
    }
}
