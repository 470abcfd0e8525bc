//! Whether one family is shown to loop.

use famsat_kernel::totality::dependency::groups;
use famsat_kernel::totality::system::{System, Uncovered};

use super::axioms::work_limit;
use super::proofs::strategy::{Outcome, decide};
use crate::outcome::Settings;
use crate::term::{Pair, TermId, Terms};
use crate::theory::{Family, Theory};

/// A call, and the one that it leads to and that goes on in the same way. The loop runs through the
/// family `name`, or through one that it calls and is called by. `terms` extends the theory's arena.
pub(crate) fn find_loop(
    theory: &Theory,
    terms: &mut Terms,
    name: TermId,
    settings: &Settings,
) -> Option<Pair> {
    let reachable = theory.reachable([name].into_iter().collect());
    let families: Vec<&Family> = reachable.iter().filter_map(|&name| theory.family(name)).collect();
    let system = &mut System::new(theory, terms, Uncovered::Stuck, &settings.interrupt);
    let group = groups(system, &families)
        .into_iter()
        .find(|group| group.iter().any(|dependency| dependency.from == name))?;
    system.meter.limit = work_limit(settings);
    match decide(system, &group) {
        Outcome::Loops(found) => Some((found.terms[0], found.again)),
        Outcome::Proved(_) | Outcome::Open(_) => None,
    }
}
