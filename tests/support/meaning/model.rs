//! One model of a problem, as `docs/meaning.md` describes them.
//!
//! It reads the kernel's terms and equations as data, and uses none of the kernel's reasoning: no
//! matching, no apartness, no arithmetic and no kinds.

use std::collections::HashMap;
use std::rc::Rc;

use famsat_kernel::checker::Problem;
use famsat_kernel::term::{Atom, Pair, Shape, TermId, Terms};
use famsat_kernel::theory::Theory;
use num_bigint::BigUint;

use super::world::World;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Tree {
    Constructor(String),
    Number(BigUint),
    Symbol(String),
    App(Value, Value),
    /// A value that nothing else names: that of a free variable or of a stuck call.
    Alien(String, Vec<Value>),
}

type Value = Rc<Tree>;

/// The calls that one equation may take. A model whose families loop exists, but is not computed.
const FUEL: usize = 150;

pub struct Model<'a> {
    theory: &'a Theory,
    world: &'a World,
    /// The two-faced families that keep to their kinds here.
    keeping: Vec<&'static str>,
    /// What has been chosen for variables and for uncovered calls.
    chosen: HashMap<Tree, Value>,
    /// The number that each other value counts as, and back.
    codes: HashMap<Value, BigUint>,
    coded: HashMap<BigUint, Value>,
    rng: fastrand::Rng,
    fuel: usize,
}

fn truth(holds: bool) -> Value {
    Rc::new(Tree::Constructor(if holds { "True" } else { "False" }.to_owned()))
}

impl<'a> Model<'a> {
    /// One for each way to read the two-faced families. In the first, none keeps to its kind.
    pub fn all(world: &'a World, problem: &Problem<'a>, seed: u64) -> Vec<Self> {
        let model = |mask: usize| {
            let faces = world.two_faced.iter().enumerate();
            let mut model = Self {
                theory: problem.theory,
                world,
                keeping: faces.filter(|(bit, _)| mask >> bit & 1 == 1).map(|own| *own.1).collect(),
                chosen: HashMap::new(),
                codes: HashMap::new(),
                coded: HashMap::new(),
                rng: fastrand::Rng::with_seed(seed),
                fuel: 0,
            };
            problem.locals.iter().for_each(|&local| model.define(problem.terms, local));
            model
        };
        (0..1 << world.two_faced.len()).map(model).collect()
    }

    /// Each local of a world defines a variable or an uncovered call.
    fn define(&mut self, terms: &Terms, (left, right): Pair) {
        self.fuel = FUEL;
        let mut value = |term: TermId| self.value(terms, term, None).unwrap();
        let key = match terms.shape(left) {
            Shape::Call(name, arguments) => {
                let arguments = arguments.iter().copied().map(&mut value).collect();
                Tree::Alien(terms.text(name).to_owned(), arguments)
            }
            _ => Tree::Alien(terms.text(left).to_owned(), Vec::new()),
        };
        let value = value(right);
        self.chosen.insert(key, value);
    }

    /// `None` if a side is too long to compute.
    pub fn holds(&mut self, terms: &Terms, (left, right): Pair) -> Option<bool> {
        self.fuel = FUEL;
        Some(self.value(terms, left, None)? == self.value(terms, right, None)?)
    }

    /// The variables of an equation are `bound`; any others are the problem's.
    fn value(
        &mut self,
        terms: &Terms,
        term: TermId,
        bound: Option<&HashMap<TermId, Value>>,
    ) -> Option<Value> {
        Some(match terms.shape(term) {
            Shape::Atom(Atom::Var | Atom::Meta, name) => match bound {
                Some(bound) => bound[&term].clone(),
                None => self.choose(name, Vec::new()),
            },
            Shape::Atom(Atom::Nat, digits) => self.of_number(digits.parse().unwrap()),
            Shape::Atom(Atom::Symbol, text) => Rc::new(Tree::Symbol(text.to_owned())),
            Shape::Atom(_, name) => Rc::new(Tree::Constructor(name.to_owned())),
            Shape::App(function, argument) => {
                let function = self.value(terms, function, bound)?;
                Rc::new(Tree::App(function, self.value(terms, argument, bound)?))
            }
            Shape::Call(name, arguments) => {
                let arguments = arguments.iter().map(|&own| self.value(terms, own, bound));
                let arguments = arguments.collect::<Option<_>>()?;
                self.call(terms, name, arguments)?
            }
        })
    }

    /// The first equation that matches gives the result.
    fn call(&mut self, terms: &Terms, family: TermId, arguments: Vec<Value>) -> Option<Value> {
        self.fuel = self.fuel.checked_sub(1)?;
        let name = terms.text(family);
        if let Some(short) = name.strip_prefix("GHC.TypeLits.").or(name.strip_prefix("Std.Nat.")) {
            return self.built_in(short, arguments);
        } else if name.ends_with(".Holds") {
            return self.constraint(&arguments[0]).map(truth);
        }
        let theory = self.theory;
        for equation in theory.family(family).into_iter().flat_map(|own| &own.equations) {
            let (left, right) = equation.sides();
            let mut bound = HashMap::new();
            let mut patterns = terms.children(left).iter().zip(&arguments);
            if patterns.all(|(&pattern, value)| self.matches(terms, pattern, value, &mut bound)) {
                let raises = matches!(terms.shape(right), Shape::Call(own, _) if terms.text(own).ends_with("TypeError"));
                if raises && self.keeping.contains(&name) {
                    break;
                }
                return self.value(terms, right, Some(&bound));
            }
        }
        Some(self.choose(name, arguments))
    }

    fn matches(
        &mut self,
        terms: &Terms,
        pattern: TermId,
        value: &Value,
        bound: &mut HashMap<TermId, Value>,
    ) -> bool {
        match (terms.shape(pattern), &**value) {
            (Shape::Atom(Atom::Var, _), _) => {
                bound.entry(pattern).or_insert(value.clone()) == value
            }
            (Shape::App(f, x), Tree::App(g, y)) => {
                self.matches(terms, f, g, bound) && self.matches(terms, x, y, bound)
            }
            (Shape::App(..), _) => false,
            _ => self.value(terms, pattern, None).as_ref() == Some(value),
        }
    }

    /// Some value of the right kind if the world names any, and else one of its own.
    fn choose(&mut self, name: &str, arguments: Vec<Value>) -> Value {
        let key = Tree::Alien(name.to_owned(), arguments);
        if let Some(known) = self.chosen.get(&key) {
            return known.clone();
        }
        let leaves_kind = self.world.two_faced.contains(&name) && !self.keeping.contains(&name);
        let value = match self.world.defaults.iter().find(|own| own.0 == name) {
            Some((_, samples)) if !leaves_kind => {
                let sample = samples[self.rng.usize(..samples.len())];
                self.choose(sample, Vec::new())
            }
            _ => Rc::new(key.clone()),
        };
        self.chosen.insert(key, value.clone());
        value
    }

    /// Whether a constraint holds. Of a class that is not given, that is left open.
    fn constraint(&mut self, whole: &Value) -> Option<bool> {
        let (mut head, mut parts) = (whole, Vec::new());
        while let Tree::App(function, argument) = &**head {
            parts.insert(0, argument);
            head = function;
        }
        if self.theory.layout().is_kinded() {
            parts = parts.into_iter().skip(1).step_by(2).collect();
        }
        let Tree::Constructor(name) = &**head else { return None };
        match (name.as_str(), &parts[..]) {
            ("(,)", [a, b]) => Some(self.constraint(a)? && self.constraint(b)?),
            ("~", [a, b]) => Some(a == b),
            ("<=", [a, b]) | (">=", [b, a]) => Some(self.number(a)? <= self.number(b)?),
            _ => {
                let given = Tree::Alien("Std.Constraint.Holds".to_owned(), vec![whole.clone()]);
                self.chosen.contains_key(&given).then_some(true)
            }
        }
    }

    /// Other values count as numbers far beyond the literals, and symbols do so in their order.
    fn number(&mut self, value: &Value) -> Option<BigUint> {
        let code = match &**value {
            Tree::Number(number) => return Some(number.clone()),
            _ if self.codes.contains_key(value) => return Some(self.codes[value].clone()),
            Tree::Symbol(text) if text.len() > 8 => return None,
            Tree::Symbol(text) => {
                let padded = [text.as_bytes(), &[0; 8][text.len()..]].concat();
                ((BigUint::from_bytes_be(&padded) + 1u8) << 128u8) + self.rng.u128(..)
            }
            _ => self.rng.u128(1 << 100..).into(),
        };
        self.codes.insert(value.clone(), code.clone());
        self.coded.insert(code.clone(), value.clone());
        Some(code)
    }

    fn of_number(&self, number: BigUint) -> Value {
        self.coded.get(&number).cloned().unwrap_or_else(|| Rc::new(Tree::Number(number)))
    }

    fn built_in(&mut self, name: &str, arguments: Vec<Value>) -> Option<Value> {
        let (x, y) = (arguments.first()?, arguments.last()?);
        match (name, &**x, &**y) {
            ("AppendSymbol", Tree::Symbol(a), Tree::Symbol(b)) => {
                return Some(Rc::new(Tree::Symbol(format!("{a}{b}"))));
            }
            ("AppendSymbol", Tree::Symbol(a), _) if a.is_empty() => return Some(y.clone()),
            ("AppendSymbol", _, Tree::Symbol(b)) if b.is_empty() => return Some(x.clone()),
            ("AppendSymbol" | "TypeError", ..) => return Some(self.choose(name, arguments)),
            _ => {}
        }
        let (a, b) = (self.number(x)?, self.number(y)?);
        let number = match name {
            "<=?" => return Some(truth(a <= b)),
            "CmpNat" => {
                let order = ["LT", "EQ", "GT"][usize::from(a >= b) + usize::from(a > b)];
                return Some(Rc::new(Tree::Constructor(order.to_owned())));
            }
            "Max" => a.max(b),
            "Min" => a.min(b),
            "+" => a + b,
            "*" if a.bits() + b.bits() < 2000 => a * b,
            "-" if b <= a => a - b,
            "Div" if b.bits() > 0 => a / b,
            "Mod" if b.bits() > 0 => a % b,
            // Outside its domain, an operation gives some number.
            "-" | "Div" | "Mod" => (a + b * 2u8 + name.len()) % 5u8,
            _ => return None,
        };
        Some(self.of_number(number))
    }
}
