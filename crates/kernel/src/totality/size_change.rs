//! The size-change principle of Lee, Jones and Ben-Amram.

use indexmap::IndexSet;

use crate::limits::Deadline;
use crate::term::TermId;

/// The closure can be exponential; past this many comparisons the answer is "not shown".
const MAX_WORK: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Change {
    Unknown,
    NoLarger,
    Smaller,
}

/// For a chain of calls, how each measure at its end compares with each measure at its start.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Graph {
    pub from: TermId,
    pub to: TermId,
    pub changes: Vec<Vec<Change>>,
}

impl Graph {
    fn then(&self, next: &Self) -> Self {
        let width = next.changes.first().map_or(0, Vec::len);
        let through = |first: Change, second: Change| {
            if first.min(second) == Change::Unknown { Change::Unknown } else { first.max(second) }
        };
        let best = |row: &[Change], end: usize| {
            row.iter().zip(&next.changes).map(|(&first, onward)| through(first, onward[end])).max()
        };
        let changes = self
            .changes
            .iter()
            .map(|row| (0..width).map(|end| best(row, end).unwrap_or(Change::Unknown)).collect())
            .collect();
        Self { from: self.from, to: next.to, changes }
    }
}

/// Whether every endless chain of these calls would shrink some argument for ever.
pub fn terminates(calls: impl Iterator<Item = Graph>, deadline: &dyn Deadline) -> bool {
    let mut closure: IndexSet<Graph> = calls.collect();
    let (single, mut next, mut work) = (closure.len(), 0, 0);
    while let Some(chain) = closure.get_index(next).cloned() {
        let shrinks =
            chain.changes.iter().enumerate().any(|(at, row)| row.get(at) == Some(&Change::Smaller));
        work += single;
        if chain.from == chain.to && !shrinks && chain.then(&chain) == chain
            || work > MAX_WORK
            || deadline.is_due_at(next)
        {
            return false;
        }
        for call in 0..single {
            if closure[call].from == chain.to {
                work += (chain.changes.len() + 2).pow(2) * closure[call].changes.len();
                closure.insert(chain.then(&closure[call]));
            }
        }
        next += 1;
    }
    true
}
