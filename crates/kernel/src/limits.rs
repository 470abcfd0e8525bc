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
