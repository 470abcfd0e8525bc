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
    /// The proof of each wanted that holds.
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

fn without_equations(problem: &Problem, families: &[TermId]) -> Problem {
    let mut problem = problem.clone();
    let theory = Arc::make_mut(&mut problem.theory);
    families.iter().for_each(|&name| theory.forget_equations(name));
    problem
}

fn attempt(problem: &Problem) -> (Terms, Vec<Option<Proof>>) {
    let mut terms = Terms::over(&problem.terms);
    let mut proofs = vec![None; problem.wanteds.len()];
    // The two sorts of wanted have different limits.
    let (flexible, rigid): (Vec<usize>, Vec<usize>) =
        (0..proofs.len()).partition(|&wanted| problem.wanteds[wanted].has_metas);
    if flexible.is_empty() {
        return certified(problem);
    }
    for positions in [&rigid, &flexible].into_iter().filter(|positions| !positions.is_empty()) {
        let wanteds = positions.iter().map(|&wanted| problem.wanteds[wanted].clone()).collect();
        let found;
        (terms, found) = certified(&posing(problem, wanteds, terms));
        positions.iter().zip(found).for_each(|(&wanted, proof)| proofs[wanted] = proof);
    }
    // What is forced may settle the rest, so a guess waits until nothing is.
    if proofs.iter().flatten().all(|proof| proof.bindings.is_empty()) {
        for wanted in flexible {
            if proofs[wanted].is_none() {
                proofs[wanted] = guessed(problem, &problem.wanteds[wanted], &mut terms);
            }
        }
    }
    (terms, proofs)
}

/// The problem with other wanteds, whose terms are in this extension of its arena.
fn posing(problem: &Problem, wanteds: Vec<Statement>, terms: Terms) -> Problem {
    Problem { terms: Arc::new(terms), ..problem.with_statements(problem.locals.clone(), wanteds) }
}

/// The proof of the wanted under the first syntactic unifier that gives one.
fn guessed(problem: &Problem, wanted: &Statement, terms: &mut Terms) -> Option<Proof> {
    let prove = |bindings: Vec<Pair>| {
        let filled = Statement::unplaced(terms.substitute(wanted.sides, &bindings));
        let proof = certified(&posing(problem, vec![filled], terms.clone())).1.pop()??;
        Some(Proof { bindings, ..proof })
    };
    unifiers(&problem.terms, wanted.sides).into_iter().find_map(prove)
}
