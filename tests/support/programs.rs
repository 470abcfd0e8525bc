//! Seeded random programs on numbers, long enough to need the evaluator, with an interpreter for them.

use std::collections::HashMap;

use fastrand::Rng;

const MODULUS: u64 = 1009;
const FUNCTIONS: usize = 3;

const HELPERS: &str = "import std.bool
type family First p where First (Two a b) = a
type family Pick a b c d where { Pick a a c d = c; Pick a b c d = d }
type family Grow a where Grow a = (Grow [a], Grow (Maybe a))
";

enum Expression {
    Variable(usize),
    Number(u64),
    /// `Mod (3 * a + b) MODULUS`.
    Mix(Box<[Expression; 2]>),
    IfAtMost(Box<[Expression; 4]>),
    IfSameParity(Box<[Expression; 4]>),
    First(Box<[Expression; 2]>),
    BesideLoop(Box<Expression>),
    /// With the counter less one.
    Call(usize, Box<[Expression; 2]>),
}

use Expression::*;

/// `calls` is how many more the body may make.
fn expression(rng: &mut Rng, depth: usize, calls: &mut usize) -> Expression {
    let choice = rng.u32(..if depth == 0 { 4 } else { 16 });
    let function = rng.usize(..FUNCTIONS);
    let is_call = choice >= 10 && *calls > 0;
    *calls -= usize::from(is_call);
    match choice {
        0 => return Number(rng.u64(..MODULUS)),
        1..=3 => return Variable(rng.usize(..3)),
        _ => {}
    }
    let mut inner = |_| expression(rng, depth - 1, calls);
    match choice {
        _ if is_call => Call(function, Box::new(std::array::from_fn(inner))),
        4 | 5 => IfAtMost(Box::new(std::array::from_fn(inner))),
        6 => IfSameParity(Box::new(std::array::from_fn(inner))),
        7 => First(Box::new(std::array::from_fn(inner))),
        8 => BesideLoop(Box::new(inner(0))),
        _ => Mix(Box::new(std::array::from_fn(inner))),
    }
}

fn show(expression: &Expression) -> String {
    let fill = |form: &str, parts: &[Expression]| {
        parts.iter().fold(form.to_owned(), |text, part| text.replacen('#', &show(part), 1))
    };
    match expression {
        Variable(number) => ["n", "a", "b"][*number].to_owned(),
        Number(number) => number.to_string(),
        Mix(parts) => fill(&format!("(Mod (3 * # + #) {MODULUS})"), &parts[..]),
        IfAtMost(parts) => fill("(If (# <=? #) # #)", &parts[..]),
        IfSameParity(parts) => fill("(Pick (Mod # 2) (Mod # 2) # #)", &parts[..]),
        First(parts) => fill("(First (Two # #))", &parts[..]),
        BesideLoop(inner) => format!("(If True {} (Grow n))", show(inner)),
        Call(function, parts) => fill(&format!("(F{function} (n - 1) # #)"), &parts[..]),
    }
}

pub struct Program {
    /// For each function, its body at 0 and elsewhere.
    bodies: Vec<[Expression; 2]>,
    memo: HashMap<(usize, [u64; 3]), u64>,
}

impl Program {
    pub fn new(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let bodies = (0..FUNCTIONS)
            .map(|_| [expression(rng, 1, &mut 0), expression(rng, 3, &mut 3)])
            .collect();
        Self { bodies, memo: HashMap::new() }
    }

    pub fn declarations(&self) -> String {
        let family = |(number, [base, step]): (usize, &[Expression; 2])| {
            let base = show(base).replace(" n", " 0").replace("(n", "(0");
            let base = if base == "n" { "0" } else { &base };
            format!(
                "type family F{number} n a b where\n  F{number} 0 a b = {base}\n  F{number} n a b = {}\n",
                show(step)
            )
        };
        HELPERS.to_owned() + &self.bodies.iter().enumerate().map(family).collect::<String>()
    }

    pub fn call(&mut self, function: usize, arguments: [u64; 3]) -> u64 {
        let mut memo = std::mem::take(&mut self.memo);
        let value = self.apply(function, arguments, &mut memo);
        self.memo = memo;
        value
    }

    fn apply(
        &self,
        function: usize,
        arguments: [u64; 3],
        memo: &mut HashMap<(usize, [u64; 3]), u64>,
    ) -> u64 {
        if let Some(&value) = memo.get(&(function, arguments)) {
            return value;
        }
        let value =
            self.value(&self.bodies[function][usize::from(arguments[0] > 0)], arguments, memo);
        memo.insert((function, arguments), value);
        value
    }

    fn value(
        &self,
        expression: &Expression,
        arguments: [u64; 3],
        memo: &mut HashMap<(usize, [u64; 3]), u64>,
    ) -> u64 {
        let mut value = |inner: &Expression| self.value(inner, arguments, memo);
        match expression {
            Variable(number) => arguments[*number],
            Number(number) => *number,
            Mix(parts) => (3 * value(&parts[0]) + value(&parts[1])) % MODULUS,
            IfAtMost(parts) => {
                let holds = value(&parts[0]) <= value(&parts[1]);
                value(&parts[if holds { 2 } else { 3 }])
            }
            IfSameParity(parts) => {
                let holds = value(&parts[0]) % 2 == value(&parts[1]) % 2;
                value(&parts[if holds { 2 } else { 3 }])
            }
            First(parts) => value(&parts[0]),
            BesideLoop(inner) => value(inner),
            Call(function, parts) => {
                let arguments = [arguments[0] - 1, value(&parts[0]), value(&parts[1])];
                self.apply(*function, arguments, memo)
            }
        }
    }
}
