//! Seeded conjectures that are true or nearly so, and an interpreter that tries them on all small values.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt;

use famsat::evidence::Certificate;
use famsat::{Options, Verdict};
use fastrand::Rng;

/// A name, the sorts of its parameters and its result, and its equations. `N` is `Peano`, `L` a list of those, `I` is `Nat`.
const LIBRARY: [(&str, &str, &str); 19] = [
    ("Z", "N", ""),
    ("S", "NN", ""),
    ("Nil", "L", ""),
    ("Cons", "NLL", ""),
    ("True", "B", ""),
    ("False", "B", ""),
    ("Plus", "NNN", "Z n = n; (S m) n = S (Plus m n)"),
    ("Minus", "NNN", "m Z = m; Z n = Z; (S m) (S n) = Minus m n"),
    ("Leq", "NNB", "Z n = True; m Z = False; (S m) (S n) = Leq m n"),
    ("Or", "BBB", "True b = True; False b = b"),
    ("Pick", "BLLL", "True a b = a; False a b = b"),
    ("Append", "LLL", "Nil ys = ys; (Cons x xs) ys = Cons x (Append xs ys)"),
    ("Onto", "LLL", "Nil ys = ys; (Cons x xs) ys = Onto xs (Cons x ys)"),
    ("Take", "NLL", "(S n) (Cons x xs) = Cons x (Take n xs); n xs = Nil"),
    ("Elem", "NLB", "x Nil = False; x (Cons x xs) = True; x (Cons y xs) = Elem x xs"),
    ("Last", "LN", "(Cons x Nil) = x; (Cons x (Cons y ys)) = Last (Cons y ys)"),
    ("Count", "LI", "Nil = 0; (Cons x xs) = Sum 1 (Count xs)"),
    ("Copies", "INL", "0 x = Nil; i x = Cons x (Copies (Less i 1) x)"),
    ("Sum", "III", ""),
];

const VARIABLES: [(&str, char); 6] =
    [("m", 'N'), ("n", 'N'), ("xs", 'L'), ("ys", 'L'), ("b", 'B'), ("i", 'I')];

/// The choices of what an uncovered call stands for.
const VARIANTS: usize = 3;
const FUEL: usize = 3000;
/// The symbols that a search for a counterexample may copy. A few families make huge values of small ones.
const MAX_COPIED: usize = 20_000_000;

#[derive(Clone, PartialEq)]
struct Term(String, Vec<Term>);

type Equation = (Term, Term);
type Values = Vec<(String, Term)>;

fn parse(text: &str) -> Term {
    let mut open: Vec<Vec<Term>> = vec![Vec::new()];
    for word in format!("({text})").replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        let term = match word {
            "(" => {
                open.push(Vec::new());
                continue;
            }
            ")" => {
                let mut parts = open.pop().unwrap();
                let Term(head, own) = parts.remove(0);
                Term(head, [own, parts].concat())
            }
            _ => Term(word.to_owned(), Vec::new()),
        };
        open.last_mut().unwrap().push(term);
    }
    open[0].remove(0)
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.0.as_str(), &self.1[..]) {
            ("Sum", [a, b]) => write!(f, "({a} + {b})"),
            ("Less", [a, b]) => write!(f, "({a} - {b})"),
            (head, []) => write!(f, "{head}"),
            (head, parts) => write!(
                f,
                "({head}{})",
                parts.iter().map(|part| format!(" {part}")).collect::<String>()
            ),
        }
    }
}

impl Term {
    fn has(&self, name: &str) -> bool {
        self.0 == name || self.1.iter().any(|part| part.has(name))
    }

    fn size(&self) -> usize {
        1 + self.1.iter().map(Self::size).sum::<usize>()
    }

    fn matches(&self, value: &Self, bound: &mut Values) -> bool {
        if !self.0.starts_with(char::is_lowercase) {
            return self.0 == value.0
                && self.1.iter().zip(&value.1).all(|(part, own)| part.matches(own, bound));
        }
        bound.push((self.0.clone(), value.clone()));
        bound.iter().all(|(name, earlier)| *name != self.0 || earlier == value)
    }
}

fn kind(sort: char) -> &'static str {
    ["Peano", "(List Peano)", "Bool", "Nat"]["NLBI".find(sort).unwrap()]
}

/// The smallest first.
fn small_values(sort: char) -> Vec<Term> {
    let numbers = ["Z", "S Z", "S (S Z)", "S (S (S Z))"].map(parse);
    let mut lists = vec![parse("Nil")];
    for position in 0..13 {
        let longer = numbers[..3]
            .iter()
            .map(|head| Term("Cons".to_owned(), vec![head.clone(), lists[position].clone()]));
        lists.extend(longer.collect::<Vec<Term>>());
    }
    match sort {
        'N' => numbers.to_vec(),
        'L' => lists,
        'B' => ["False", "True"].map(parse).to_vec(),
        _ => ["0", "1", "2", "3"].map(parse).to_vec(),
    }
}

#[derive(Clone, Default)]
pub struct Conjecture {
    signatures: Vec<(String, String)>,
    equations: HashMap<String, Vec<Equation>>,
    /// The premises, and then the conclusion.
    claims: Vec<Equation>,
    copied: Cell<usize>,
}

impl Conjecture {
    pub fn new(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let mut conjecture = Self::default();
        for (name, sorts, equations) in LIBRARY {
            let equations = equations.split("; ").filter_map(|equation| equation.split_once(" = "));
            let equations: Vec<Equation> = equations
                .map(|(left, right)| (parse(&format!("{name} {left}")), parse(right)))
                .collect();
            conjecture
                .equations
                .extend((!equations.is_empty()).then(|| (name.to_owned(), equations)));
            conjecture.signatures.push((name.to_owned(), sorts.to_owned()));
        }
        conjecture.invent(rng);
        if rng.u32(..4) == 0 {
            let premise = conjecture.term(rng, 'B', 2, &VARIABLES);
            conjecture.claims.push((premise, parse(["True", "False"][rng.usize(..2)])));
        }
        let conclusion = conjecture.likely_equation(rng);
        conjecture.claims.push(conclusion);
        conjecture
    }

    /// A family `F` by recursion on its first argument, which may lack its base case.
    fn invent(&mut self, rng: &mut Rng) {
        let [subject, other, result] = ["NL", "NLB", "NLBI"]
            .map(|sorts| rng.choice(sorts.chars().collect::<Vec<char>>()).unwrap());
        let (base, step) = if subject == 'N' { ("Z", "S r") } else { ("Nil", "Cons h r") };
        let changed = self.term(rng, other, 1, &[("a", other)]);
        let recursion = Term("F".to_owned(), vec![parse("r"), changed]).to_string();
        let mut leaves =
            vec![("a", other), ("r", subject), (&recursion, result), (&recursion, result)];
        leaves.extend((subject == 'L').then_some(("h", 'N')));
        let mut equations =
            vec![(parse(&format!("F ({step}) a")), self.term(rng, result, 2, &leaves))];
        if rng.u32(..6) > 0 {
            equations
                .push((parse(&format!("F {base} a")), self.term(rng, result, 1, &leaves[..1])));
        }
        self.equations.insert("F".to_owned(), equations);
        self.signatures
            .extend(vec![("F".to_owned(), String::from_iter([subject, other, result])); 3]);
    }

    fn term(&self, rng: &mut Rng, sort: char, depth: usize, leaves: &[(&str, char)]) -> Term {
        let fitting: Vec<&str> =
            leaves.iter().filter(|leaf| leaf.1 == sort).map(|leaf| leaf.0).collect();
        if depth == 0 || rng.u32(..4) == 0 {
            return rng
                .choice(fitting)
                .map_or_else(|| small_values(sort).swap_remove(rng.usize(..2)), parse);
        }
        let heads: Vec<&(String, String)> =
            self.signatures.iter().filter(|own| own.1.ends_with(sort)).collect();
        let (name, sorts) = rng.choice(heads).unwrap();
        Term(
            name.clone(),
            sorts[..sorts.len() - 1]
                .chars()
                .map(|own| self.term(rng, own, depth - 1, leaves))
                .collect(),
        )
    }

    /// Two terms that agree in a few tests.
    fn likely_equation(&self, rng: &mut Rng) -> Equation {
        let sort = rng.choice(['N', 'L', 'L', 'B', 'I']).unwrap();
        let pools = VARIABLES.map(|(name, sort)| (name, small_values(sort)));
        let mut draw = |_| {
            pools
                .iter()
                .map(|(name, pool)| (name.to_string(), rng.choice(pool).unwrap().clone()))
                .collect()
        };
        let mut tests: Vec<Values> = (0..24).map(&mut draw).collect();
        tests.retain(|values| {
            self.claims.iter().all(|premise| self.agree(premise, values, 0) == Some(true))
        });
        tests.truncate(rng.usize(2..12));
        let mut pool: Vec<(Term, Vec<Option<Term>>)> = Vec::new();
        loop {
            let term = self.term(rng, sort, 3, &VARIABLES);
            let results: Vec<Option<Term>> =
                tests.iter().map(|values| self.value(&term, values, 0, &mut { FUEL })).collect();
            // A constant agrees with too much.
            let is_telling = results.windows(2).any(|pair| pair[0] != pair[1]) && term.1.len() > 1
                || pool.len() > 150;
            if let Some((other, _)) =
                pool.iter().find(|own| is_telling && own.0 != term && own.1 == results)
            {
                return (term, other.clone());
            }
            pool.push((term, results));
        }
    }

    fn value(
        &self,
        term: &Term,
        values: &Values,
        variant: usize,
        fuel: &mut usize,
    ) -> Option<Term> {
        *fuel = fuel.checked_sub(1)?;
        if let Some((_, value)) = values.iter().find(|own| own.0 == term.0) {
            self.copied.set(self.copied.get() + value.size());
            return Some(value.clone());
        }
        let parts: Vec<Term> = term
            .1
            .iter()
            .map(|part| self.value(part, values, variant, fuel))
            .collect::<Option<_>>()?;
        let number = |position: usize| parts[position].0.parse::<u64>().unwrap();
        let call = match term.0.as_str() {
            "Sum" => return Some(parse(&number(0).checked_add(number(1))?.to_string())),
            "Less" => return Some(parse(&(number(0) - number(1)).to_string())),
            _ => Term(term.0.clone(), parts),
        };
        let Some(equations) = self.equations.get(&call.0) else { return Some(call) };
        for (left, right) in equations {
            let mut bound = Values::new();
            if left.matches(&call, &mut bound) {
                return self.value(right, &bound, variant, fuel);
            }
        }
        let sort = self.signatures.iter().find(|own| own.0 == call.0)?.1.chars().last()?;
        small_values(sort).into_iter().cycle().nth(variant)
    }

    fn agree(&self, (left, right): &Equation, values: &Values, variant: usize) -> Option<bool> {
        let [left, right] =
            [left, right].map(|side| self.value(side, values, variant, &mut { FUEL }));
        Some(left? == right?)
    }

    fn fails(&self, values: &Values, variant: usize) -> bool {
        let (conclusion, premises) = self.claims.split_last().unwrap();
        premises.iter().all(|premise| self.agree(premise, values, variant) == Some(true))
            && self.agree(conclusion, values, variant) == Some(false)
    }

    fn mentions(&self, name: &str) -> bool {
        self.claims.iter().any(|(left, right)| left.has(name) || right.has(name))
    }

    fn has_counterexample(&self) -> bool {
        let variables: Vec<(&str, char)> =
            VARIABLES.into_iter().filter(|own| self.mentions(own.0)).collect();
        // With many variables, lists have up to two elements and not three.
        let most = if variables.len() > 2 { 13 } else { usize::MAX };
        let pools: Vec<Vec<Term>> = variables
            .iter()
            .map(|own| small_values(own.1).into_iter().take(most).collect())
            .collect();
        let variants = if self.mentions("F") || self.mentions("Last") { VARIANTS } else { 1 };
        self.copied.set(0);
        let all = 0..pools.iter().map(Vec::len).product();
        all.take_while(|_| self.copied.get() < MAX_COPIED).any(|mut number: usize| {
            let mut next = |(variable, pool): (&(&str, char), &Vec<Term>)| {
                let value = pool[number % pool.len()].clone();
                number /= pool.len();
                (variable.0.to_owned(), value)
            };
            let values: Values = variables.iter().zip(&pools).map(&mut next).collect();
            (0..variants).any(|variant| self.fails(&values, variant))
        })
    }

    pub fn text(&self) -> String {
        let show = |(left, right): &Equation| format!("{left} = {right}");
        let mut text = "data Peano = Z | S Peano\ndata List a = Nil | Cons a (List a)\n".to_owned();
        for (name, sorts) in &self.signatures[..=LIBRARY.len()] {
            let Some(equations) = self.equations.get(name) else { continue };
            let kinds: Vec<&str> = sorts.chars().map(kind).collect();
            let equations: Vec<String> = equations.iter().map(show).collect();
            let parameters = &" p q r"[..2 * (kinds.len() - 1)];
            text += &format!(
                "type {name} :: {}\ntype family {name}{parameters} where {{ {} }}\n",
                kinds.join(" -> "),
                equations.join("; ")
            );
        }
        let binders = VARIABLES.map(|(name, sort)| format!("({name} :: {})", kind(sort))).join(" ");
        text + &format!(
            "theorem forall {binders}. {}\n",
            self.claims.iter().map(show).collect::<Vec<String>>().join(" => ")
        )
    }

    /// The same, with one right side of an equation or of the conclusion changed.
    fn neighbour(&self, rng: &mut Rng) -> Self {
        let mut changed = self.clone();
        let used: Vec<&(String, String)> = self
            .signatures
            .iter()
            .filter(|own| self.mentions(&own.0) && self.equations.contains_key(&own.0))
            .collect();
        match rng.choice(used).filter(|_| rng.bool()) {
            Some((name, sorts)) => {
                let equation = rng.choice(changed.equations.get_mut(name).unwrap()).unwrap();
                equation.1 =
                    small_values(sorts.chars().last().unwrap()).swap_remove(rng.usize(..2));
            }
            None if changed.claims.len() > 1 => drop(changed.claims.remove(0)),
            None => {
                changed.claims[0].1 = Term(
                    self.claims[0].1.0.clone(),
                    self.claims[0].1.1.iter().rev().cloned().collect(),
                )
            }
        }
        changed
    }

    /// A proof has no small counterexample, and its certificate, whole or corrupted, fits no neighbour that has one.
    pub fn check(&self, seed: u64) -> Result<Verdict, String> {
        let problem = super::problem(&self.text());
        let outcome = problem.solve(&Options::new().max_nodes(20_000).evidence(true));
        let answer = &outcome.answers()[0];
        let certificate = outcome.certificate().ok_or("no certificate")?;
        if certificate.verify(&problem).map_err(|rejection| rejection.to_string())?
            != [answer.verdict() == Verdict::Proved]
        {
            return Err(format!("the certificate disagrees with {}", answer.verdict()));
        }
        let values = answer
            .counterexample()
            .iter()
            .map(|&(name, value)| (outcome.show(name), parse(&outcome.show(value))));
        match answer.verdict() {
            Verdict::Proved if self.has_counterexample() => {
                Err("it is proved, and has a counterexample".to_owned())
            }
            Verdict::Proved => self
                .check_neighbour(certificate, &mut Rng::with_seed(seed))
                .map(|()| Verdict::Proved),
            Verdict::Refuted if !self.fails(&values.collect(), 0) => {
                Err("its counterexample is none".to_owned())
            }
            verdict => Ok(verdict),
        }
    }

    fn check_neighbour(&self, certificate: &Certificate, rng: &mut Rng) -> Result<(), String> {
        let neighbour = self.neighbour(rng);
        let problem = super::problem(&neighbour.text());
        let json = certificate.to_json().into_bytes();
        let digits: Vec<usize> = (0..json.len()).filter(|&at| json[at].is_ascii_digit()).collect();
        let is_accepted = |changes: usize| {
            let mut changed = json.clone();
            (0..changes)
                .for_each(|_| changed[digits[rng.usize(..digits.len())]] = rng.digit(10) as u8);
            let changed = Certificate::from_json(str::from_utf8(&changed).unwrap());
            changed
                .and_then(|changed| changed.verify(&problem))
                .is_ok_and(|covered| covered == [true])
        };
        match [0, 1, 1, 1, 1, 2, 2, 3].into_iter().any(is_accepted)
            && neighbour.has_counterexample()
        {
            true => Err(format!("its certificate proves what is false:\n{}", neighbour.text())),
            false => Ok(()),
        }
    }
}
