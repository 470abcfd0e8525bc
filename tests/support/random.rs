//! Seeded random problems, over so few names that locals and axioms often meet.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Features {
    NoAxioms,
    OpenFamilies,
    /// Closed families whose calls shrink, and no locals.
    ClosedFamilies,
    Everything,
}

pub type Equation = (String, String);

#[derive(Clone, Debug)]
pub struct Random {
    pub declarations: Vec<String>,
    pub locals: Vec<Equation>,
    pub wanteds: Vec<Equation>,
}

pub const FAMILIES: [(&str, usize); 3] = [("F", 1), ("G", 1), ("H", 2)];
pub const INJECTIVE: [&str; 3] = [
    "type family I a = r | r -> a",
    "type family I a = r | r -> a\naxiom I A = B\naxiom I [x] = [I x]",
    "type family I a = r | r -> a where { I A = B; I B = A; I x = x }",
];
pub const LEMMAS: [&str; 6] = [
    "H x y = H y x",
    "H (H x y) z = H x (H y z)",
    "F (F x) = x",
    "x + y = y + x",
    "G (F x) = F (G x)",
    "H x A = x",
];

/// Adds each axiom that conflicts with none before it.
pub fn add_compatible(declarations: &mut Vec<String>, axioms: Vec<String>) {
    for axiom in axioms {
        declarations.push(axiom);
        if famsat::Theory::parse(&declarations.join("\n")).is_err() {
            declarations.pop();
        }
    }
}

/// The sides of the axioms and lemmas, each in brackets.
pub fn equations_of(declarations: &[String]) -> Vec<Equation> {
    let parts = declarations.iter().flat_map(|text| text.split(['{', ';', '}']));
    parts
        .filter(|text| !text.contains(['|', '\n']))
        .map(|text| text.trim().trim_start_matches("axiom").trim_start_matches("lemma"))
        .filter_map(|text| text.split_once(" = "))
        .map(|(left, right)| (format!("({left})"), format!("({right})")))
        .collect()
}

struct Generator {
    rng: Rng,
    features: Features,
}

impl Generator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn call(&mut self, depth: usize, variables: &[&str]) -> String {
        let (name, arity) = self.pick(&FAMILIES);
        format!(
            "({name} {})",
            (0..arity).map(|_| self.term(depth, variables, true)).collect::<Vec<_>>().join(" ")
        )
    }

    fn term(&mut self, depth: usize, variables: &[&str], calls: bool) -> String {
        let everything = self.features == Features::Everything;
        let choice = self.rng.u32(..if depth == 0 { 7 } else { 20 });
        let mut inner = || self.term(depth - 1, variables, calls);
        match choice {
            0..=4 if !variables.is_empty() => self.pick(variables).to_owned(),
            0..=6 if everything => self.pick(&["A", "B", "0", "1", "2", "True"]).to_owned(),
            0..=6 => self.pick(&["A", "B"]).to_owned(),
            7..=8 => format!("[{}]", inner()),
            9 => format!("(P {} {})", inner(), inner()),
            10 => format!("({} {})", inner(), inner()),
            11 if everything && calls => format!(
                "({1} {0} {2})",
                ["+", "+", "*", "-", "<=?"][depth * 7 % 5],
                inner(),
                inner()
            ),
            12 if everything && calls => format!("(I {})", inner()),
            13 if everything && calls => format!("({} + {})", inner(), inner()),
            _ if calls => self.call(depth - 1, variables),
            _ => format!("[{}]", inner()),
        }
    }

    fn equation(&mut self, position: usize) -> String {
        let (name, arity) = FAMILIES[position];
        let patterns: Vec<String> = (0..arity)
            .map(|_| self.rng.usize(..3))
            .collect::<Vec<_>>()
            .into_iter()
            .map(|depth| self.term(depth, &["x", "y"], false))
            .collect();
        let left = format!("{name} {}", patterns.join(" "));
        let bound: Vec<&str> =
            ["x", "y"].into_iter().filter(|variable| left.contains(variable)).collect();
        let right = match self.features {
            // A call to an earlier family alone, so that GHC's reduction ends.
            Features::ClosedFamilies if position > 0 && self.rng.bool() => {
                format!("F {}", self.term(1, &bound, false))
            }
            features => self.term(2, &bound, features != Features::ClosedFamilies),
        };
        format!("{left} = {right}")
    }

    fn declarations(&mut self) -> Vec<String> {
        let mut declarations = Vec::new();
        if self.features == Features::Everything {
            declarations.push(self.pick(&INJECTIVE).to_owned());
        }
        let mut axioms = Vec::new();
        for (position, (name, arity)) in FAMILIES.into_iter().enumerate() {
            let head = format!("type family {name} {}", ["a", "a b"][arity - 1]);
            let count = if self.features == Features::NoAxioms { 0 } else { self.rng.usize(..4) };
            let is_closed = self.features == Features::ClosedFamilies
                || self.features == Features::Everything && self.rng.bool();
            let equations: Vec<String> =
                (0..count + usize::from(is_closed)).map(|_| self.equation(position)).collect();
            if is_closed {
                declarations.push(format!("{head} where {{ {} }}", equations.join("; ")));
            } else {
                declarations.push(head);
                axioms.extend(equations.into_iter().map(|equation| format!("axiom {equation}")));
            }
        }
        add_compatible(&mut declarations, axioms);
        if self.features == Features::Everything && self.rng.u32(..4) == 0 {
            declarations.extend((0..2).map(|_| format!("lemma {}", self.pick(&LEMMAS))));
        }
        declarations
    }

    fn wanted(&mut self, locals: &[Equation], declarations: &[String]) -> Equation {
        let variables: &[&str] = if self.features == Features::Everything && self.rng.u32(..4) == 0
        {
            &["a", "b", "?u", "?v"]
        } else {
            &["a", "b", "c"]
        };
        let equations = equations_of(declarations);
        let (left, right) = match self.rng.u32(..4) {
            0 if !locals.is_empty() => self.pick(locals),
            1 | 2 if !equations.is_empty() => {
                let (mut left, mut right) = self.pick(&equations);
                for variable in ["x", "y", "z"] {
                    let value = self.term(1, variables, true);
                    (left, right) =
                        (left.replace(variable, &value), right.replace(variable, &value));
                }
                (left, right)
            }
            _ => return (self.term(2, variables, true), self.term(1, variables, true)),
        };
        match self.rng.u32(..4) {
            0 => (format!("F {left}"), format!("F {right}")),
            1 => (
                format!("H {left} {}", self.term(1, variables, true)),
                format!("H {right} {}", self.term(0, variables, true)),
            ),
            _ => (left, right),
        }
    }
}

impl Random {
    pub fn new(seed: u64, features: Features) -> Self {
        let mut generator = Generator { rng: Rng::with_seed(seed), features };
        let (declarations, variables) = (generator.declarations(), ["a", "b", "c"]);
        let count = if features == Features::ClosedFamilies { 0 } else { generator.rng.usize(..6) };
        let local = |_| {
            let left = if generator.rng.u32(..4) == 0 {
                generator.term(2, &variables, true)
            } else {
                generator.call(1, &variables)
            };
            (left, generator.term(1, &variables, true))
        };
        let locals: Vec<Equation> = (0..count).map(local).collect();
        let wanteds = (0..5).map(|_| generator.wanted(&locals, &declarations)).collect();
        Self { declarations, locals, wanteds }
    }

    pub fn text(&self) -> String {
        let statements = [("local", &self.locals), ("wanted", &self.wanteds)];
        let statements = statements.into_iter().flat_map(|(keyword, equations)| {
            equations.iter().map(move |(left, right)| format!("{keyword} {left} = {right}"))
        });
        self.declarations.iter().cloned().chain(statements).map(|line| line + "\n").collect()
    }

    pub fn problem(&self) -> famsat::Problem {
        let text = self.text();
        famsat::Theory::parse("")
            .and_then(|theory| theory.parse_problem(&text))
            .unwrap_or_else(|error| panic!("{error}\n{text}"))
    }
}
