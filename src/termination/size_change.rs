//! The size-change principle of Lee, Jones and Ben-Amram.

use indexmap::IndexSet;

/// The closure can be exponential; past this many compositions the answer is "not shown".
const MAX_COMPOSITIONS: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Change {
    Unknown,
    NoLarger,
    Smaller,
}

/// For a chain of calls, how each argument at its end compares with each argument at its start.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Graph {
    pub from: usize,
    pub to: usize,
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
pub(super) fn terminates(calls: impl Iterator<Item = Graph>) -> bool {
    let mut closure: IndexSet<Graph> = calls.collect();
    let (single, mut next, mut compositions) = (closure.len(), 0, 0);
    while let Some(chain) = closure.get_index(next).cloned() {
        let shrinks =
            chain.changes.iter().enumerate().any(|(at, row)| row.get(at) == Some(&Change::Smaller));
        compositions += single;
        if chain.from == chain.to && !shrinks && chain.then(&chain) == chain
            || compositions > MAX_COMPOSITIONS
        {
            return false;
        }
        for call in 0..single {
            if closure[call].from == chain.to {
                closure.insert(chain.then(&closure[call]));
            }
        }
        next += 1;
    }
    true
}
