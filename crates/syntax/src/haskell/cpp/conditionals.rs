//! The conditionals that are open at a line, and so whether the line counts.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Branch {
    Taken,
    /// The first that might be taken. Its text stays in the module.
    Assumed,
    /// A later one that might be taken.
    Possible,
    Skipped,
}

struct Conditional {
    start: u32,
    /// Whether an earlier condition surely holds.
    is_settled: bool,
    is_undecided: bool,
    has_else: bool,
    outer: Branch,
    /// With what those around it add.
    branch: Branch,
}

#[derive(Default)]
pub(super) struct Conditionals {
    open: Vec<Conditional>,
    /// Where the outermost undecided one starts.
    pub undecided: Option<u32>,
}

impl Conditionals {
    pub fn branch(&self) -> Branch {
        self.open.last().map_or(Branch::Taken, |last| last.branch)
    }

    /// Where the innermost one starts.
    pub fn innermost(&self) -> Option<u32> {
        self.open.last().map(|last| last.start)
    }

    pub fn open(&mut self, start: u32) {
        let outer = self.branch();
        let is_settled = outer == Branch::Skipped;
        let (is_undecided, has_else, branch) = (false, false, Branch::Skipped);
        self.open.push(Conditional { start, is_settled, is_undecided, has_else, outer, branch });
    }

    /// Whether the condition of the next branch matters.
    pub fn needs_condition(&self) -> bool {
        self.open.last().is_some_and(|last| !last.is_settled)
    }

    /// Starts a branch whose condition has this value. Returns whether one may start here.
    pub fn enter(&mut self, value: Option<bool>, is_else: bool) -> bool {
        let Some(last) = self.open.last_mut().filter(|last| !last.has_else) else { return false };
        let value = if last.is_settled { Some(false) } else { value };
        let own = match value {
            Some(false) => Branch::Skipped,
            _ if last.is_undecided => Branch::Possible,
            Some(true) => Branch::Taken,
            None => Branch::Assumed,
        };
        last.branch = own.max(last.outer);
        last.is_settled |= value == Some(true);
        last.is_undecided |= value.is_none();
        last.has_else = is_else;
        if value.is_none() {
            self.undecided.get_or_insert(last.start);
        }
        true
    }

    /// Ends the innermost one before the line `end`. Gives its lines if it is the outermost undecided one.
    pub fn close(&mut self, end: u32) -> Option<Range<u32>> {
        let last = self.open.pop()?;
        self.undecided.take_if(|start| *start == last.start).map(|start| start..end)
    }
}
