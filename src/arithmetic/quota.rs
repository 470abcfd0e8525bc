//! Counts the work of one search.

/// The search is given up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exhausted;

/// Work is passed on to the problem's budget in portions of this size.
const PORTION: usize = 1024;

/// What one question may do. It is passed on in portions to the problem's own meter, which reads the clock.
/// A unit is about one operation on one monomial.
pub(crate) struct Quota<'a> {
    /// What the present search may still do.
    allowance: usize,
    unreported: usize,
    /// Charges the problem's budget, and says whether work may go on.
    report: &'a mut dyn FnMut(usize) -> bool,
    is_stopped: bool,
}

impl<'a> Quota<'a> {
    pub fn new(report: &'a mut dyn FnMut(usize) -> bool) -> Self {
        Self { allowance: 0, unreported: 0, report, is_stopped: false }
    }

    /// Starts a search.
    pub(super) fn allow(&mut self, units: usize) {
        self.allowance = units;
    }

    #[inline]
    pub(super) fn spend(&mut self, units: usize) -> Result<(), Exhausted> {
        self.unreported += units.min(self.allowance);
        if self.unreported >= PORTION {
            self.is_stopped |= !(self.report)(std::mem::take(&mut self.unreported));
        }
        self.allowance = self.allowance.saturating_sub(units);
        if self.allowance == 0 || self.is_stopped { Err(Exhausted) } else { Ok(()) }
    }
}

impl Drop for Quota<'_> {
    fn drop(&mut self) {
        (self.report)(self.unreported);
    }
}
