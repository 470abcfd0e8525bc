//! Drives the checker forwards with random steps, at any types, and evaluates all that it concludes.

use std::collections::HashMap;

use famsat_kernel::certificate::{Contradiction, Induction, Step, Type};
use famsat_kernel::checker::{Checker, Problem};
use famsat_kernel::term::{Atom, Pair, Shape, TermId};
use fastrand::Rng;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::model::Model;

/// Larger terms are not used again, so that they stay quick to evaluate.
const MAX_SYMBOLS: u64 = 80;

pub struct Driver<'a> {
    problem: &'a Problem<'a>,
    checker: Checker<'a>,
    models: Vec<Model<'a>>,
    rng: Rng,
    /// The number of entries in the table, and the entry of each term that steps may use.
    entries: u32,
    positions: HashMap<TermId, u32>,
    pool: Vec<TermId>,
    /// How much of the pool comes from the problem itself.
    stated: usize,
    /// For each law, how many variables and premises it has.
    laws: Vec<(usize, usize)>,
    pub steps: Vec<Step>,
    conclusions: Vec<Pair>,
    /// For each step, a bit for each model in which it and all that it rests on are true.
    true_in: Vec<u32>,
    /// The steps with small conclusions, in all and by their left sides.
    usable: Vec<u32>,
    starting_with: HashMap<TermId, u32>,
}

/// The same, but for one of its numbers.
pub fn spoilt<T: Serialize + DeserializeOwned>(rng: &mut Rng, whole: &T, bound: u32) -> Option<T> {
    fn numbers<'a>(value: &'a mut Value, found: &mut Vec<&'a mut Value>) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| numbers(item, found)),
            Value::Object(fields) => fields.values_mut().for_each(|item| numbers(item, found)),
            Value::Number(_) => found.push(value),
            _ => {}
        }
    }
    let (mut json, mut found) = (serde_json::to_value(whole).ok()?, Vec::new());
    numbers(&mut json, &mut found);
    let number = rng.choice(found)?;
    let near = (number.as_u64()? as u32 + rng.u32(..5)).saturating_sub(2);
    *number = if rng.bool() { near } else { rng.u32(..=bound) }.into();
    serde_json::from_value(json).ok()
}

impl<'a> Driver<'a> {
    /// Starts from these laws and types. `None` if the checker refuses the laws.
    pub fn new(
        problem: &'a Problem<'a>,
        models: Vec<Model<'a>>,
        induction: Option<&Induction>,
        types: &[Type],
        seed: u64,
    ) -> Option<Self> {
        let mut checker = Checker::new(problem);
        induction.map(|induction| checker.induction(induction)).transpose().ok()?;
        let laws = induction.iter().flat_map(|induction| &induction.laws);
        let mut driver = Self {
            problem,
            checker,
            models,
            rng: Rng::with_seed(seed),
            entries: 0,
            positions: HashMap::new(),
            pool: Vec::new(),
            stated: 0,
            laws: laws.map(|law| (law.variables.len(), law.premises.len())).collect(),
            steps: Vec::new(),
            conclusions: Vec::new(),
            true_in: Vec::new(),
            usable: Vec::new(),
            starting_with: HashMap::new(),
        };
        types.iter().for_each(|entry| _ = driver.add(entry.clone()));
        let sides = problem.locals.iter().chain(problem.wanteds.iter().flatten());
        sides.for_each(|&(left, right)| _ = [left, right].map(|side| driver.entry(side)));
        driver.stated = driver.pool.len();
        Some(driver)
    }

    fn add(&mut self, entry: Type) -> u32 {
        self.checker.read_types(&[entry]).unwrap();
        self.entries += 1;
        self.entries - 1
    }

    /// The position of a term in the table. It and its parts join the pool.
    fn entry(&mut self, term: TermId) -> u32 {
        if let Some(&position) = self.positions.get(&term) {
            return position;
        }
        let children = self.checker.terms().children(term).to_vec();
        let parts: Vec<u32> = children.into_iter().map(|child| self.entry(child)).collect();
        let entry = match self.checker.terms().shape(term) {
            Shape::App(..) => Type::App(parts[0], parts[1]),
            Shape::Call(name, _) => Type::Call(self.entry(name), parts),
            Shape::Atom(Atom::Family, name) => Type::Family(name.to_owned()),
            Shape::Atom(Atom::Var, name) => Type::Var(name.to_owned()),
            Shape::Atom(Atom::Nat, digits) => Type::Nat(digits.to_owned()),
            Shape::Atom(Atom::Symbol, text) => Type::Symbol(text.to_owned()),
            Shape::Atom(_, name) => Type::Con(name.to_owned()),
        };
        if !matches!(entry, Type::Family(_)) {
            self.pool.push(term);
        }
        let position = self.add(entry);
        self.positions.insert(term, position);
        position
    }

    fn term(&mut self) -> TermId {
        let end = if self.rng.bool() { self.stated } else { self.pool.len() };
        self.pool[self.rng.usize(..end)]
    }

    fn ty(&mut self) -> u32 {
        let term = self.term();
        self.entry(term)
    }

    fn types(&mut self, count: usize) -> Vec<u32> {
        (0..count).map(|_| self.ty()).collect()
    }

    /// Recent steps are likelier, so that chains grow.
    fn premise(&mut self) -> u32 {
        let start = if self.rng.bool() { self.usable.len().saturating_sub(6) } else { 0 };
        self.rng.choice(&self.usable[start..]).copied().unwrap_or(0)
    }

    fn premises(&mut self, count: usize) -> Vec<u32> {
        (0..count).map(|_| self.premise()).collect()
    }

    /// A step that is well formed, but takes no care to be right.
    pub fn propose(&mut self) -> Option<Step> {
        let theory = self.problem.theory;
        let premise = self.premise();
        let position = self.rng.u32(..2);
        let declared = theory.families().values().filter(|own| !own.equations.is_empty());
        let family = self.rng.choice(declared.collect::<Vec<_>>())?;
        Some(match self.rng.usize(..24) {
            0 => Step::Refl(self.ty()),
            1 => Step::Sym(premise),
            2 | 3 => {
                let middle = self.conclusions.get(premise as usize)?.1;
                Step::Trans(premise, *self.starting_with.get(&middle)?)
            }
            4 => Step::App(premise, self.premise()),
            5 => {
                let any = self.rng.choice(theory.families().values())?;
                Step::Call(self.entry(any.name), self.premises(any.arity))
            }
            6 => [Step::Left(premise), Step::Right(premise)][position as usize].clone(),
            7 => Step::Local(self.rng.u32(..self.problem.locals.len() as u32)),
            8..=10 => {
                let equation = self.rng.usize(..family.equations.len());
                let values = self.types(family.equations[equation].template.variables);
                let (name, witnesses) = (self.entry(family.name), self.premises(position as usize));
                Step::Apart(name, equation as u32, values, witnesses)
            }
            11 | 12 => {
                let (at, lemma) = self.rng.choice(theory.lemmas().iter().enumerate())?;
                Step::Lemma(at as u32, self.types(lemma.equation.template.variables))
            }
            13 => Step::Injective(premise, position),
            14 => Step::Eval(self.ty(), self.ty()),
            15 => self.rng.choice([Step::Invert, Step::Strip, Step::Unpack])?(premise, position),
            16 => {
                let found = self.rng.choice([Contradiction::Clash, Contradiction::Cycle])?;
                Step::Absurd(found(premise), self.ty(), self.ty())
            }
            17 => match self.rng.usize(..4) {
                0 => Step::Assume(self.ty(), self.ty()),
                1 => Step::Irreflexive(premise),
                _ => Step::Cases(self.ty(), premise, premise),
            },
            18..=20 => {
                let (law, &(values, premises)) = self.rng.choice(self.laws.iter().enumerate())?;
                Step::Theorem(law as u32, self.types(values), self.premises(premises))
            }
            // The solver's steps come first, and a near miss of one is the best way to the rarer rules.
            _ => {
                let end = self.steps.len().min(self.rng.usize(1..100));
                let step = self.rng.choice(&self.steps[..end])?;
                spoilt(&mut self.rng, step, self.entries)?
            }
        })
    }

    /// Returns whether the checker accepts the step. It is an error if that holds in no model.
    pub fn take(&mut self, step: Step) -> Result<bool, String> {
        let Ok(sides) = self.checker.take(&step) else { return Ok(false) };
        let position = self.steps.len() as u32;
        let terms = self.checker.terms();
        let is_small = terms.measure(sides.0).0.max(terms.measure(sides.1).0) <= MAX_SYMBOLS;
        let mut true_in = u32::MAX >> (32 - self.models.len());
        if self.checker.outright(position).is_ok() {
            step.premises().for_each(|premise| true_in &= self.true_in[premise as usize]);
            for (bit, model) in self.models.iter_mut().enumerate().filter(|_| is_small) {
                true_in &= !(u32::from(model.holds(terms, sides) == Some(false)) << bit);
            }
        }
        if true_in == 0 {
            let [left, right] = [sides.0, sides.1].map(|side| self.show(side));
            return Err(format!("step {position}, {step:?}, concludes {left} = {right}"));
        }
        if is_small {
            self.usable.push(position);
            self.starting_with.insert(sides.0, position);
            _ = [sides.0, sides.1].map(|side| self.entry(side));
        }
        self.steps.push(step);
        self.conclusions.push(sides);
        self.true_in.push(true_in);
        Ok(true)
    }

    fn show(&self, term: TermId) -> String {
        let terms = self.checker.terms();
        let parts: Vec<String> = terms.children(term).iter().map(|&part| self.show(part)).collect();
        match terms.shape(term) {
            Shape::Atom(_, text) => text.to_owned(),
            Shape::App(..) => format!("({})", parts.join(" ")),
            Shape::Call(name, _) => format!("{}[{}]", terms.text(name), parts.join(", ")),
        }
    }
}
