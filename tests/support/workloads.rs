//! The benchmark inputs. Every wanted in them follows.

use std::fmt::{self, Display};

use fastrand::Rng;

/// A head and its arguments. A lower-case head is a variable.
#[derive(Clone)]
pub struct Term(pub String, pub Vec<Term>);

pub type Equation = (Term, Term);

pub struct Workload {
    pub families: Vec<(&'static str, usize)>,
    pub axioms: Vec<Equation>,
    /// The locals and the wanteds of each problem.
    pub problems: Vec<(Vec<Equation>, Vec<Equation>)>,
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.1.is_empty() {
            return f.write_str(&self.0);
        }
        write!(f, "({}", self.0)?;
        self.1.iter().try_for_each(|argument| write!(f, " {argument}"))?;
        f.write_str(")")
    }
}

fn leaf(name: impl Display) -> Term {
    Term(name.to_string(), Vec::new())
}

fn numbered(prefix: &str, number: usize) -> Term {
    leaf(format_args!("{prefix}{number}"))
}

fn one(head: impl Display, argument: Term) -> Term {
    Term(head.to_string(), vec![argument])
}

fn two(head: &str, first: Term, second: Term) -> Term {
    Term(head.to_owned(), vec![first, second])
}

fn scramble(mut equations: Vec<Equation>, rng: &mut Rng) -> Vec<Equation> {
    rng.shuffle(&mut equations);
    equations
        .into_iter()
        .map(|(left, right)| if rng.bool() { (left, right) } else { (right, left) })
        .collect()
}

/// Two chains of `size / 2` links, whose starts are equal and whose ends are wanted equal.
fn twin_chains(
    size: usize,
    arity: usize,
    rng: &mut Rng,
    link: impl Fn(&str, usize) -> Equation,
) -> Workload {
    let ends = |at: usize| (numbered("x", at), numbered("y", at));
    let mut locals: Vec<Equation> =
        (0..size / 2).flat_map(|at| [link("x", at), link("y", at)]).collect();
    locals.push(ends(0));
    Workload {
        families: vec![("F", arity)],
        axioms: Vec::new(),
        problems: vec![(scramble(locals, rng), vec![ends(size / 2)])],
    }
}

fn ladder(size: usize, rng: &mut Rng) -> Workload {
    let walk = |from: Term| one("Walk", one("Next", from));
    let rungs = (0..size)
        .map(|at| (one("Next", numbered("x", at)), one("L", numbered("x", at + 1))))
        .collect();
    Workload {
        families: vec![("Walk", 1), ("Next", 1)],
        axioms: vec![(one("Walk", one("L", leaf("a"))), walk(leaf("a")))],
        problems: vec![(scramble(rungs, rng), vec![(walk(leaf("x0")), walk(numbered("x", size)))])],
    }
}

fn reverse(size: usize) -> Workload {
    let [nil, x, a, b] = ["Nil", "x", "a", "b"].map(|name| move || leaf(name));
    let list = |order: &mut dyn Iterator<Item = usize>| {
        order.fold(nil(), |tail, at| two("Cons", numbered("e", at), tail))
    };
    Workload {
        families: vec![("App", 2), ("Rev", 1)],
        axioms: vec![
            (two("App", nil(), b()), b()),
            (two("App", two("Cons", x(), a()), b()), two("Cons", x(), two("App", a(), b()))),
            (one("Rev", nil()), nil()),
            (
                one("Rev", two("Cons", x(), a())),
                two("App", one("Rev", a()), two("Cons", x(), nil())),
            ),
        ],
        problems: vec![(
            Vec::new(),
            vec![(one("Rev", list(&mut (0..size))), list(&mut (0..size).rev()))],
        )],
    }
}

fn instances(size: usize, rng: &mut Rng) -> Workload {
    let next: Vec<usize> = (0..size).map(|_| rng.usize(..size)).collect();
    let k = |at: usize, argument: Term| one(format_args!("K{at}"), argument);
    let wanteds = (0..size).map(|at| {
        (one("Rep", one("Rep", k(at, leaf("x")))), k(next[next[at]], one("L", one("L", leaf("x")))))
    });
    Workload {
        families: vec![("Rep", 1)],
        axioms: (0..size)
            .map(|at| (one("Rep", k(at, leaf("a"))), k(next[at], one("L", leaf("a")))))
            .collect(),
        problems: vec![(Vec::new(), wanteds.collect())],
    }
}

fn commutes(family: &str, constructor: &str) -> Equation {
    (one(family, one(constructor, leaf("a"))), one(constructor, one(family, leaf("a"))))
}

fn batch(size: usize, rng: &mut Rng) -> Workload {
    let problem = |_| {
        let base = leaf(["Int", "Bool", "Char", "x", "y"][rng.usize(..5)]);
        let wrapped = (0..rng.usize(1..=5))
            .fold(base.clone(), |inner, _| one(if rng.bool() { "L" } else { "M" }, inner));
        let agree = |term: &Term| (one("T", term.clone()), one("S", term.clone()));
        let mut locals =
            vec![(one("T", base.clone()), base.clone()), agree(&wrapped), agree(&base)];
        locals.extend((0..rng.usize(..=4)).map(|at| {
            (two("U", numbered("u", at), base.clone()), one("M", numbered("u", at + 1)))
        }));
        (scramble(locals, rng), vec![(one("T", wrapped.clone()), wrapped)])
    };
    Workload {
        families: vec![("S", 1), ("T", 1), ("U", 2)],
        axioms: vec![commutes("S", "L"), commutes("S", "M")],
        problems: (0..size).map(problem).collect(),
    }
}

fn loopy(size: usize, rng: &mut Rng) -> Workload {
    let unfolding = |depth: usize| {
        (
            leaf("x"),
            ["F", "L"]
                .into_iter()
                .fold(leaf("x"), |core, head| (0..depth).fold(core, |inner, _| one(head, inner))),
        )
    };
    let problems =
        (0..size).map(|_| (vec![unfolding(1)], vec![unfolding(rng.usize(1..=4))])).collect();
    Workload { families: vec![("F", 1)], axioms: vec![commutes("F", "L")], problems }
}

impl Workload {
    pub fn new(name: &str, size: usize) -> Self {
        let rng = &mut Rng::with_seed(1);
        match name {
            "congruence" => twin_chains(size, 2, rng, |v, at| {
                (two("F", numbered(v, at), numbered(v, at / 2)), numbered(v, at + 1))
            }),
            "cascade" => twin_chains(size, 1, rng, |v, at| {
                (one("F", numbered(v, at)), one("L", numbered(v, at + 1)))
            }),
            "ladder" => ladder(size, rng),
            "reverse" => reverse(size),
            "instances" => instances(size, rng),
            "batch" => batch(size, rng),
            "loopy" => loopy(size, rng),
            _ => panic!("there is no workload {name}"),
        }
    }

    /// The families and axioms, which read the same in `.eqs` and in Haskell.
    pub fn declarations(&self) -> String {
        let families = self
            .families
            .iter()
            .map(|(name, arity)| format!("type family {name} {}\n", ["a", "a b"][arity - 1]));
        let axioms = self.axioms.iter().map(|(left, right)| {
            let left = left.to_string();
            format!("type instance {} = {right}\n", &left[1..left.len() - 1])
        });
        families.chain(axioms).collect()
    }

    pub fn eqs(&self) -> String {
        let mut text = self.declarations();
        for (number, (locals, wanteds)) in self.problems.iter().enumerate() {
            text += &format!("problem p{number}\n");
            text.extend(locals.iter().map(|(left, right)| format!("local {left} = {right}\n")));
            text.extend(wanteds.iter().map(|(left, right)| format!("wanted {left} = {right}\n")));
        }
        text
    }
}
