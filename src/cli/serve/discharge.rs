//! What a compiler may be told: only what the checker has accepted, and what rests on no loop.

use std::borrow::Cow;
use std::sync::Arc;

use super::certified::{Proof, certified};
use super::guess::unifiers;
use super::loops::Loops;
use crate::term::{Pair, TermId, Terms};
use crate::theory::{Problem, Statement};

pub(super) struct Discharged {
    /// Extends the problem's arena.
    pub terms: Terms,
    /// One for each wanted that holds.
    pub proofs: Vec<Option<Proof>>,
    /// The looping families whose equations some proof had to do without.
    pub looping: Vec<TermId>,
}

pub(super) fn discharge(problem: &Problem, loops: &mut Loops) -> Discharged {
    let theory = &problem.theory;
    let mut problem = Cow::Borrowed(problem);
    let mut looping = Vec::new();
    loop {
        let (terms, mut proofs) = attempt(&problem);
        let mut used: Vec<TermId> =
            proofs.iter().flatten().flat_map(|proof| proof.families.clone()).collect();
        used.sort_unstable();
        used.dedup();
        used.retain(|&family| loops.contains(theory, family));
        looping.extend(&used);
        if used.is_empty() {
            return Discharged { terms, proofs, looping };
        }
        // Induction has a theory of its own, from which the equations cannot be taken.
        if problem.goals.is_some() {
            proofs.fill(None);
            return Discharged { terms, proofs, looping };
        }
        problem = Cow::Owned(without_equations(&problem, &used));
    }
}

pub(super) fn without_equations(problem: &Problem, families: &[TermId]) -> Problem {
    let mut problem = problem.clone();
    let theory = Arc::make_mut(&mut problem.theory);
    for name in families {
        theory.families[name] = Arc::new(theory.families[name].without_equations());
    }
    problem
}

fn attempt(problem: &Problem) -> (Terms, Vec<Option<Proof>>) {
    let (mut terms, mut proofs) = certified(problem);
    // What is forced may settle the rest, so a guess waits until nothing is.
    if proofs.iter().flatten().all(|proof| proof.bindings.is_empty()) {
        for (wanted, proof) in problem.wanteds.iter().zip(&mut proofs) {
            if wanted.has_metas && proof.is_none() {
                *proof = guessed(problem, wanted, &mut terms);
            }
        }
    }
    (terms, proofs)
}

/// The proof of the wanted under the first syntactic unifier that gives one.
fn guessed(problem: &Problem, wanted: &Statement, terms: &mut Terms) -> Option<Proof> {
    let prove = |bindings: Vec<Pair>| {
        let filled = Statement::unplaced(terms.substitute(wanted.sides, &bindings));
        let mut instance = problem.with_statements(problem.locals.clone(), vec![filled]);
        instance.terms = Arc::new(terms.clone());
        let proof = certified(&instance).1.pop()??;
        Some(Proof { bindings, ..proof })
    };
    unifiers(&problem.terms, wanted.sides).into_iter().find_map(prove)
}
