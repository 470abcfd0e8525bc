//! Seeded random arithmetic, and an oracle that tries small values. It shares no code with famsat.

use famsat::Verdict;
use fastrand::Rng;
use proptest::collection::vec;
use proptest::prelude::{Strategy, prop_oneof};
use proptest::sample::select;

use super::oracles::verified;
use super::random::Random;

const VARIABLES: [&str; 3] = ["p", "q", "r"];
const OPERATORS: [&str; 17] = [
    "+", "+", "*", "*", "-", "^", "Div", "Mod", "Log2", "Max", "Min", "DivRU", "FLog", "CLog",
    "GCD", "LCM", "F",
];

#[derive(Clone, Debug)]
enum Number {
    Literal(u128),
    Variable(usize),
    Apply(&'static str, Box<[Number; 2]>),
}

/// Values for the variables, and a choice of all that is unspecified.
#[derive(Clone, Copy, Debug)]
struct World {
    values: [u128; 3],
    choice: u64,
}

impl World {
    fn all(largest: u128, choices: u64) -> impl Iterator<Item = Self> {
        let base = largest + 1;
        (0..base.pow(3)).flat_map(move |code| {
            let values = [code % base, code / base % base, code / base / base];
            (0..choices).map(move |choice| Self { values, choice })
        })
    }

    fn unspecified(self, operator: &str, a: u128, b: u128) -> u128 {
        let name: u64 = operator.bytes().map(u64::from).sum();
        let seed =
            (a as u64).wrapping_mul(1009) ^ (b as u64) << 20 ^ name << 40 ^ self.choice << 56;
        if self.choice < 2 { self.choice.into() } else { Rng::with_seed(seed).u128(..12) }
    }

    /// `None` on overflow.
    fn apply(self, operator: &str, a: u128, b: u128) -> Option<u128> {
        let gcd = |mut a: u128, mut b: u128| {
            while b > 0 {
                (a, b) = (b, a % b);
            }
            a
        };
        Some(match operator {
            "+" => a.checked_add(b)?,
            "*" => a.checked_mul(b)?,
            "^" => a.checked_pow(b.try_into().ok()?)?,
            "-" if b <= a => a - b,
            "Div" if b > 0 => a / b,
            "Mod" if b > 0 => a % b,
            "DivRU" if b > 0 => a.div_ceil(b),
            "Log2" if a > 0 => a.ilog2().into(),
            "FLog" if a > 1 && b > 0 => b.ilog(a).into(),
            "CLog" if a > 1 && b > 0 => {
                (0..).find(|&e| a.checked_pow(e).is_none_or(|power| power >= b))?.into()
            }
            "Max" => a.max(b),
            "Min" => a.min(b),
            "GCD" => gcd(a, b),
            "LCM" => a.checked_mul(b)? / gcd(a, b).max(1),
            "Log2" | "F" => self.unspecified(operator, a, 0),
            _ => self.unspecified(operator, a, b),
        })
    }
}

impl Number {
    fn new(rng: &mut Rng, depth: usize, is_linear: bool) -> Self {
        if depth == 0 || rng.usize(..5) == 0 {
            let is_literal = rng.usize(..3) == 0;
            return if is_literal {
                Self::Literal(rng.u128(..5))
            } else {
                Self::Variable(rng.usize(..3))
            };
        }
        let linear = ["+", "+", "+", "*", "*", "-", "Div", "Mod", "Max", "Min", "F"];
        let operators: &[&str] = if is_linear { &linear } else { &OPERATORS };
        let operator = operators[rng.usize(..operators.len())];
        let mut operands = [(); 2].map(|()| Self::new(rng, depth - 1, is_linear));
        let literal = Self::Literal(rng.u128(2..6));
        match operator {
            "*" | "Div" | "Mod" if is_linear || rng.bool() => operands[1] = literal,
            "^" | "FLog" | "CLog" if rng.bool() => operands[0] = literal,
            _ => {}
        }
        Self::Apply(operator, operands.into())
    }

    fn strategy(depth: u32) -> impl Strategy<Value = Self> + Clone {
        let leaf = prop_oneof![1 => (0..5u128).prop_map(Self::Literal), 2 => (0..3usize).prop_map(Self::Variable)];
        leaf.prop_recursive(depth, 12, 2, |inner| {
            let operand = prop_oneof![1 => (2..6u128).prop_map(Self::Literal), 3 => inner];
            (select(&OPERATORS[..]), [operand.clone(), operand])
                .prop_map(|(operator, operands)| Self::Apply(operator, operands.into()))
        })
    }

    fn text(&self) -> String {
        match self {
            Self::Literal(value) => value.to_string(),
            Self::Variable(position) => VARIABLES[*position].to_owned(),
            Self::Apply(operator, operands) => {
                match (*operator, operands.each_ref().map(Self::text)) {
                    ("Log2" | "F", [a, _]) => format!("({operator} {a})"),
                    ("+" | "-" | "*" | "^", [a, b]) => format!("({a} {operator} {b})"),
                    (_, [a, b]) => format!("({operator} {a} {b})"),
                }
            }
        }
    }

    fn value(&self, world: World) -> Option<u128> {
        match self {
            Self::Literal(value) => Some(*value),
            Self::Variable(position) => Some(world.values[*position]),
            Self::Apply(operator, operands) => {
                world.apply(operator, operands[0].value(world)?, operands[1].value(world)?)
            }
        }
    }
}

#[derive(Clone, Debug)]
struct Claim(Number, &'static str, Number);

impl Claim {
    fn new(rng: &mut Rng, depth: usize, is_linear: bool) -> Self {
        let [left, right] = [(); 2].map(|()| {
            let depth = rng.usize(depth / 2..=depth);
            Number::new(rng, depth, is_linear)
        });
        Self(left, ["=", "=", "<=", "<"][rng.usize(..4)], right)
    }

    fn strategy(depth: u32) -> impl Strategy<Value = Self> {
        let number = Number::strategy(depth);
        (number.clone(), select(&["=", "=", "<=", "<"][..]), number)
            .prop_map(|(left, relation, right)| Self(left, relation, right))
    }

    fn equation(&self) -> (String, String) {
        let (left, right) = (self.0.text(), self.2.text());
        match self.1 {
            "=" => (left, right),
            "<=" => (format!("({left} <=? {right})"), "True".to_owned()),
            _ => (format!("CmpNat {left} {right}"), "LT".to_owned()),
        }
    }

    fn is_plausible(&self, worlds: &[World]) -> bool {
        worlds.iter().all(|&world| self.holds(world) == Some(true))
            && self.0.text() != self.2.text()
    }

    fn holds(&self, world: World) -> Option<bool> {
        let (left, right) = (self.0.value(world)?, self.2.value(world)?);
        Some(match self.1 {
            "=" => left == right,
            "<=" => left <= right,
            _ => left < right,
        })
    }
}

#[derive(Clone, Debug)]
pub struct Numeric {
    locals: Vec<Claim>,
    wanted: Claim,
}

impl Numeric {
    /// Most wanteds hold for the very smallest values, and so are true or nearly true.
    pub fn new(seed: u64, is_linear: bool) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let locals = (0..rng.usize(..4))
            .map(|_| Claim::new(rng, 1 + seed as usize % 2, is_linear))
            .collect();
        let mut numeric = Self { locals, wanted: Claim::new(rng, 2, is_linear) };
        let worlds: Vec<World> = World::all(2, 1).filter(|&world| numeric.allows(world)).collect();
        for _ in 0..[0, 40, 400, 400][rng.usize(..4)] {
            if numeric.wanted.is_plausible(&worlds) {
                break;
            }
            let depth = rng.usize(2..4);
            let Claim(left, _, right) = Claim::new(rng, depth, is_linear);
            numeric.wanted = Claim(left, numeric.wanted.1, right);
        }
        numeric
    }

    /// Of some claims, the wanted is the first that holds for the very smallest values, if any does.
    pub fn strategy() -> impl Strategy<Value = Self> {
        (vec(Claim::strategy(2), 0..4), vec(Claim::strategy(3), 1..40)).prop_map(
            |(locals, claims)| {
                let first = Self { locals, wanted: claims[0].clone() };
                let worlds: Vec<World> =
                    World::all(2, 1).filter(|&world| first.allows(world)).collect();
                let plausible = claims.into_iter().find(|claim| claim.is_plausible(&worlds));
                Self { wanted: plausible.unwrap_or(first.wanted), locals: first.locals }
            },
        )
    }

    pub fn random(&self) -> Random {
        Random {
            declarations: vec!["import std.nat".to_owned(), "type family F n".to_owned()],
            locals: self.locals.iter().map(Claim::equation).collect(),
            wanteds: vec![self.wanted.equation()],
        }
    }

    fn allows(&self, world: World) -> bool {
        self.locals.iter().all(|local| local.holds(world) == Some(true))
    }

    /// The verdict, unless the checker or some values contradict it or its counterexample.
    pub fn check(&self) -> Result<Verdict, String> {
        let outcome = verified(&self.random())?;
        let answer = &outcome.answers()[0];
        let verdict = answer.verdict();
        let is_against = |&world: &World| {
            self.allows(world)
                && match verdict {
                    Verdict::Proved => self.wanted.holds(world) == Some(false),
                    Verdict::Refuted => self.wanted.holds(world) == Some(true),
                    _ => verdict == Verdict::Inconsistent,
                }
        };
        if let Some(world) = World::all(5, 4).find(is_against) {
            return Err(format!("it is {verdict}, but not in {world:?}"));
        }
        let mut values = [0; 3];
        for &(variable, value) in answer.counterexample() {
            let position = VARIABLES.iter().position(|name| *name == outcome.show(variable));
            let (Some(position), Ok(value)) = (position, outcome.show(value).parse()) else {
                return Ok(verdict);
            };
            values[position] = value;
        }
        let mut worlds = (0..4).map(|choice| World { values, choice });
        let has_values = !answer.counterexample().is_empty();
        match worlds.find(|&world| self.allows(world) && self.wanted.holds(world) == Some(true)) {
            Some(world) if has_values => Err(format!("it holds in its counterexample, {world:?}")),
            _ => Ok(verdict),
        }
    }
}
