//! Strategies that build problems part by part, so that a failure shrinks to a small one.
//! They use so few names that locals and axioms often meet.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::Union;

use crate::support::random::{
    Equation, FAMILIES, Features, INJECTIVE, LEMMAS, Random, add_compatible, equations_of,
};

type Names = &'static [&'static str];

const RIGID: Names = &["a", "b", "c"];
const FLEXIBLE: Names = &["a", "b", "?u", "?v"];
const BOUND: Names = &["x", "y"];

/// Which types may be made.
#[derive(Clone, Copy)]
struct Grammar {
    features: Features,
    variables: Names,
    has_calls: bool,
}

impl Grammar {
    /// A union shrinks to its earlier forms, so the simplest stand first.
    fn term(self, depth: usize) -> BoxedStrategy<String> {
        let is_everything = self.features == Features::Everything;
        let constants: Names =
            if is_everything { &["A", "B", "0", "1", "2", "True"] } else { &["A", "B"] };
        let leaf = prop_oneof![2 => select(constants), 5 => select(self.variables)];
        let mut forms = vec![(7, leaf.prop_map(str::to_owned).boxed())];
        if depth > 0 {
            let inner = self.term(depth - 1);
            let mut templates = vec!["[#]", "[#]", "(P # %)", "(# %)"];
            if self.has_calls {
                forms.push((6, call(inner.clone())));
            }
            if self.has_calls && is_everything {
                templates.extend(["(I #)", "(# + %)", "(# + %)", "(# * %)", "(# <=? %)"]);
            }
            let fill =
                |(form, a, b): (&str, String, String)| form.replace('#', &a).replace('%', &b);
            forms.push((7, (select(templates), inner.clone(), inner).prop_map(fill).boxed()));
        }
        Union::new_weighted(forms).boxed()
    }
}

fn call(argument: BoxedStrategy<String>) -> BoxedStrategy<String> {
    let write = |((name, arity), arguments): ((&str, usize), [String; 2])| {
        format!("({name} {})", arguments[..arity].join(" "))
    };
    (select(&FAMILIES[..]), [argument.clone(), argument]).prop_map(write).boxed()
}

/// An equation of the family at this position.
fn axiom(features: Features, position: usize) -> impl Strategy<Value = String> {
    let (name, arity) = FAMILIES[position];
    let pattern = Grammar { features, variables: BOUND, has_calls: false };
    let right = match features {
        // A call to an earlier family alone, so that reduction ends.
        Features::ClosedFamilies if position > 0 => {
            let earlier = pattern.term(1).prop_map(|argument| format!("F {argument}"));
            prop_oneof![pattern.term(2), earlier].boxed()
        }
        Features::ClosedFamilies => pattern.term(2),
        _ => Grammar { has_calls: true, ..pattern }.term(2),
    };
    let patterns = vec(prop_oneof![pattern.term(0), pattern.term(1), pattern.term(2)], arity);
    (patterns, right).prop_map(move |(patterns, right)| {
        let left = format!("{name} {}", patterns.join(" "));
        let unbound = BOUND.iter().filter(|&variable| !left.contains(variable));
        let right = unbound.fold(right, |right, variable| right.replace(variable, "A"));
        format!("{left} = {right}")
    })
}

fn declarations(features: Features) -> impl Strategy<Value = Vec<String>> {
    let is_everything = features == Features::Everything;
    let most = if features == Features::NoAxioms { 0 } else { 3 };
    let families =
        [0, 1, 2].map(|position| (any::<bool>(), vec(axiom(features, position), 0..=most)));
    let lemmas = prop_oneof![3 => Just(Vec::new()), 1 => vec(select(&LEMMAS[..]), 1..=2)];
    (families, select(&INJECTIVE[..]), lemmas).prop_map(move |(families, injective, lemmas)| {
        let (mut declarations, mut axioms) = (Vec::new(), Vec::new());
        if is_everything {
            declarations.push(injective.to_owned());
        }
        for ((name, arity), (may_close, equations)) in FAMILIES.into_iter().zip(families) {
            let head = format!("type family {name} {}", ["a", "a b"][arity - 1]);
            if features == Features::ClosedFamilies || is_everything && may_close {
                declarations.push(format!("{head} where {{ {} }}", equations.join("; ")));
            } else {
                declarations.push(head);
                axioms.extend(equations.iter().map(|equation| format!("axiom {equation}")));
            }
        }
        add_compatible(&mut declarations, axioms);
        if is_everything {
            declarations.extend(lemmas.iter().map(|lemma| format!("lemma {lemma}")));
        }
        declarations
    })
}

/// A wanted, before the locals and axioms that it may be made from are known.
#[derive(Clone, Debug)]
enum Wanted {
    Unrelated(String, String),
    Local(Index),
    /// An axiom or a lemma at these types.
    Instance(Index, [String; 3]),
    /// Both sides become arguments of a call.
    Under(Box<Wanted>, Option<(String, String)>),
}

impl Wanted {
    fn strategy(grammar: Grammar) -> BoxedStrategy<Self> {
        let term = grammar.term(1);
        let related = prop_oneof![
            1 => any::<Index>().prop_map(Self::Local),
            2 => (any::<Index>(), [term.clone(), term.clone(), term.clone()])
                .prop_map(|(index, values)| Self::Instance(index, values)),
        ]
        .boxed();
        let others = proptest::option::of((term.clone(), grammar.term(0)));
        prop_oneof![
            2 => (grammar.term(2), term).prop_map(|(left, right)| Self::Unrelated(left, right)),
            3 => related.clone(),
            3 => (related, others).prop_map(|(inner, others)| Self::Under(inner.into(), others)),
        ]
        .boxed()
    }

    fn write(self, locals: &[Equation], equations: &[Equation]) -> Equation {
        match self {
            Self::Unrelated(left, right) => (left, right),
            Self::Local(index) if !locals.is_empty() => index.get(locals).clone(),
            Self::Instance(index, [x, y, z]) if !equations.is_empty() => {
                let (left, right) = index.get(equations);
                let fill = |side: &str| side.replace('x', &x).replace('y', &y).replace('z', &z);
                (fill(left), fill(right))
            }
            Self::Local(_) | Self::Instance(..) => ("(F a)".to_owned(), "b".to_owned()),
            Self::Under(inner, others) => match (inner.write(locals, equations), others) {
                ((left, right), None) => (format!("F {left}"), format!("F {right}")),
                ((left, right), Some((a, b))) => {
                    (format!("H {left} {a}"), format!("H {right} {b}"))
                }
            },
        }
    }
}

pub fn problems(features: Features) -> impl Strategy<Value = Random> {
    let rigid = Grammar { features, variables: RIGID, has_calls: true };
    let variables = if features == Features::Everything { FLEXIBLE } else { RIGID };
    let local = (prop_oneof![1 => rigid.term(2), 3 => call(rigid.term(1))], rigid.term(1));
    let most = if features == Features::ClosedFamilies { 0 } else { 5 };
    let wanted = prop_oneof![
        3 => Wanted::strategy(rigid),
        1 => Wanted::strategy(Grammar { variables, ..rigid }),
    ];
    (declarations(features), vec(local, 0..=most), vec(wanted, 1..=6)).prop_map(
        |(declarations, locals, wanteds)| {
            let equations = equations_of(&declarations);
            let wanteds = wanteds.into_iter().map(|wanted| wanted.write(&locals, &equations));
            Random { wanteds: wanteds.collect(), declarations, locals }
        },
    )
}

#[test]
fn a_failure_shrinks_to_one_wanted_and_few_locals() {
    use proptest::test_runner::{TestError, TestRunner};

    let outcome = TestRunner::deterministic().run(&problems(Features::Everything), |random| {
        prop_assert!(random.locals.len() < 2 || !random.text().contains("(P "));
        Ok(())
    });
    let Err(TestError::Fail(_, smallest)) = outcome else { panic!("no problem fails") };
    assert_eq!((smallest.locals.len(), smallest.wanteds.len()), (2, 1), "{}", smallest.text());
}
