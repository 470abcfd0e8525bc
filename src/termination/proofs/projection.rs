//! The subterm criterion: one measure for each family, which no call raises and some call lowers.

use famsat_kernel::totality::size_change::{Change, Graph};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::term::TermId;

/// Choices tried, beyond a few for each family.
const MAX_CHOICES: usize = 2000;

/// For each family, the position of its measure.
pub(crate) type Projection = IndexMap<TermId, usize, FxBuildHasher>;

/// How the call changes the measure; `None` if one of its families has none.
pub(crate) fn projected(projection: &Projection, call: &Graph) -> Option<Change> {
    call.changes.get(*projection.get(&call.from)?)?.get(*projection.get(&call.to)?).copied()
}

pub(crate) fn find_projection(calls: &[Graph]) -> Option<Projection> {
    let mut touching: IndexMap<TermId, Vec<&Graph>, FxBuildHasher> = IndexMap::default();
    let mut counts = Projection::default();
    for call in calls {
        counts.insert(call.from, call.changes.len());
        touching.entry(call.from).or_default().push(call);
        touching.entry(call.to).or_default().push(call);
    }
    let mut chosen = Projection::default();
    let mut next = 0;
    for _ in 0..MAX_CHOICES + 8 * touching.len() {
        match touching.get_index(chosen.len()) {
            None if calls.iter().any(|call| projected(&chosen, call) == Some(Change::Smaller)) => {
                return Some(chosen);
            }
            Some((&family, own)) if next < *counts.get(&family)? => {
                chosen.insert(family, next);
                if own.iter().all(|call| projected(&chosen, call) != Some(Change::Unknown)) {
                    next = 0;
                    continue;
                }
            }
            _ => {}
        }
        next = chosen.pop()?.1 + 1;
    }
    None
}
