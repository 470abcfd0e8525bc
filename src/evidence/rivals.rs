//! Keeps a proof from playing off two equations that only kinds keep apart.
//!
//! With `F (a :: k) (b :: k)`, GHC accepts both `F 'True b = Int` and `F a 'LT = Bool`, since no
//! well-kinded type fits both. A certificate has no kinds, and could use each at `F 'True 'LT`. So a
//! proof may use both only if, for one of them, no instance that it uses could ever fit the other.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::certificate::Step;
use crate::term::{Atom, Pair, Shape, TermId, Terms};
use crate::theory::{Problem, is_apart};

/// A family, an equation that a proof uses, and a rival that the instance might fit.
type Encroachment = (TermId, u32, u32);

/// For each step, whether its proof has two equations encroach on each other.
pub(super) fn abuses(
    problem: &Problem,
    terms: &mut Terms,
    steps: &[Step],
    conclusions: &[Pair],
) -> Vec<bool> {
    let locals = problem.locals.iter().flat_map(|local| [local.sides.0, local.sides.1]);
    let constrained: FxHashSet<TermId> = terms.subterms(locals).into_iter().collect();
    let mut uses: Vec<Rc<BTreeSet<Encroachment>>> = Vec::with_capacity(steps.len());
    for (step, &(left, _)) in steps.iter().zip(conclusions) {
        let mut own = Rc::new(BTreeSet::new());
        if let Step::Axiom(_, position, _) | Step::Apart(_, position, ..) = *step {
            own = Rc::new(encroachments(problem, terms, &constrained, left, position));
        }
        for premise in step.premises().map(|premise| &uses[premise as usize]) {
            if own.is_empty() {
                own = Rc::clone(premise);
            } else if !premise.is_subset(&own) {
                Rc::make_mut(&mut own).extend(premise.iter());
            }
        }
        uses.push(own);
    }
    let is_mutual = |used: &Rc<BTreeSet<Encroachment>>| {
        used.iter().any(|&(family, own, rival)| used.contains(&(family, rival, own)))
    };
    uses.iter().map(is_mutual).collect()
}

/// `instance` is the left side of an instance of the equation at `position`.
fn encroachments(
    problem: &Problem,
    terms: &mut Terms,
    constrained: &FxHashSet<TermId>,
    instance: TermId,
    position: u32,
) -> BTreeSet<Encroachment> {
    let family = match terms.shape(instance) {
        Shape::Call(name, _) => problem.theory.family(name),
        _ => None,
    };
    let Some(family) =
        family.filter(|family| !family.equations[position as usize].rivals.is_empty())
    else {
        return BTreeSet::new();
    };
    // A variable that no local mentions can never be shown to be anything, so it counts as a new constructor.
    let mut free = terms.subterms([instance]);
    free.retain(|term| {
        !terms.is_rigid(*term) && !terms.is_call(*term) && !constrained.contains(term)
    });
    let constructor =
        |variable: TermId| (variable, terms.atom(Atom::Con, &format!(" {}", variable.index())));
    let frozen: Vec<Pair> = free.into_iter().map(constructor).collect();
    let (instance, _) = terms.substitute((instance, instance), &frozen);
    let might_fit = |&&rival: &&u32| {
        let patterns = terms.children(family.equations[rival as usize].sides().0);
        !is_apart(terms, patterns, terms.children(instance), &[])
    };
    let rivals = family.equations[position as usize].rivals.iter().filter(might_fit);
    rivals.map(|&rival| (family.name, position, rival)).collect()
}
