//! Bounds on what a certificate may make the checker compute, and the means to end work early.

/// The most digits in a number, or bytes in a symbol, whether it is written or computed.
pub const MAX_LITERAL: usize = 100_000;
/// The most bits in a power that is worth computing. A decimal digit is worth less than four.
pub const MAX_POWER_BITS: usize = 4 * MAX_LITERAL;
/// The largest literal exponent with which a power of a polynomial is multiplied out.
pub const MAX_EXPANDED_EXPONENT: usize = 256;

/// Tells a long computation to give up. What it was to show then counts as not shown.
pub trait Deadline {
    /// Once it is true, it stays true.
    fn is_due(&self) -> bool;

    /// For hot loops, this asks on one `tick` in 1024.
    fn is_due_at(&self, tick: usize) -> bool {
        tick % 1024 == 1023 && self.is_due()
    }
}

/// A deadline that never comes.
pub struct Never;

impl Deadline for Never {
    fn is_due(&self) -> bool {
        false
    }
}

impl<D: Deadline + ?Sized> Deadline for &D {
    fn is_due(&self) -> bool {
        (**self).is_due()
    }
}

/// The deadline is looked at once in this much work.
const CLOCK_PERIOD: usize = 1024;

/// Counts work against a limit, and looks at the deadline as the count grows.
///
/// Every search counts with one, so none can heed its limit and forget the time.
#[derive(Clone, Debug, Default)]
pub struct Meter<D> {
    pub deadline: D,
    pub limit: usize,
    spent: usize,
    /// The work at which the deadline was last looked at.
    watched: usize,
    is_late: bool,
}

impl<D: Deadline> Meter<D> {
    pub fn new(deadline: D, limit: usize) -> Self {
        Self { deadline, limit, spent: 0, watched: 0, is_late: false }
    }

    #[inline]
    pub fn spend(&mut self, work: usize) {
        self.spent += work;
        if self.spent - self.watched >= CLOCK_PERIOD {
            self.has_time();
        }
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    /// The work that the limit still allows.
    pub fn room(&self) -> usize {
        self.limit.saturating_sub(self.spent)
    }

    /// Moves the limit so that this much more work may be done.
    pub fn allow(&mut self, work: usize) {
        self.limit = self.spent.saturating_add(work);
    }

    /// Looks at the deadline now.
    pub fn has_time(&mut self) -> bool {
        self.watched = self.spent;
        self.is_late = self.deadline.is_due();
        !self.is_late
    }

    #[inline]
    pub fn is_exhausted(&self) -> bool {
        self.spent >= self.limit || self.is_late
    }
}
