//! Values that a wanted suggests but does not force, as `?n := n` in `d * ?n = d * n`.

use crate::term::{Atom, Pair, Shape, TermId, Terms};
use crate::theory::Builtin;

const MAX_UNIFIERS: usize = 8;
const MAX_STEPS: usize = 2000;

#[derive(Clone)]
struct Attempt {
    open: Vec<Pair>,
    bound: Vec<Pair>,
}

impl Attempt {
    /// No value holds a variable that is bound, so the values can be filled in at once.
    fn bind(&mut self, terms: &Terms, meta: TermId, value: TermId) {
        let parts = terms.subterms([value]);
        let mentioned = terms.subterms(self.bound.iter().map(|&(_, value)| value));
        let is_taken = |&(other, _): &Pair| other == meta || parts.contains(&other);
        if !parts.contains(&meta) && !mentioned.contains(&meta) && !self.bound.iter().any(is_taken)
        {
            self.bound.push((meta, value));
        }
    }
}

/// Lays the sides over each other, through constructors and arithmetic but no other family. Where they
/// differ otherwise, that is left to the proof.
pub(super) fn unifiers(terms: &Terms, sides: Pair) -> Vec<Vec<Pair>> {
    let mut found: Vec<Vec<Pair>> = Vec::new();
    let mut attempts = vec![Attempt { open: vec![sides], bound: Vec::new() }];
    for _ in 0..MAX_STEPS {
        let Some(mut attempt) = attempts.pop() else { break };
        if found.len() >= MAX_UNIFIERS {
            break;
        }
        let Some((left, right)) = attempt.open.pop() else {
            if !attempt.bound.is_empty() && !found.contains(&attempt.bound) {
                found.push(attempt.bound);
            }
            continue;
        };
        match (terms.shape(left), terms.shape(right)) {
            _ if left == right => {}
            (Shape::Atom(Atom::Meta, _), _) => attempt.bind(terms, left, right),
            (_, Shape::Atom(Atom::Meta, _)) => attempt.bind(terms, right, left),
            (Shape::App(f, a), Shape::App(g, b)) => attempt.open.extend([(a, b), (f, g)]),
            _ => {
                if let Some((operation, [a, b])) = Builtin::applied(terms, left)
                    && let Some((other, [x, y])) = Builtin::applied(terms, right)
                    && operation == other
                    && operation.is_numeric()
                {
                    if matches!(operation, Builtin::Add | Builtin::Multiply) {
                        let mut swapped = attempt.clone();
                        swapped.open.extend([(b, x), (a, y)]);
                        attempts.push(swapped);
                    }
                    attempt.open.extend([(b, y), (a, x)]);
                }
            }
        }
        attempts.push(attempt);
    }
    found
}
