//! The stated limits (see `docs/limits.md`), and the means to end work early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use famsat_kernel::limits::Deadline;
pub use famsat_kernel::limits::{MAX_EXPANDED_EXPONENT, MAX_LITERAL, MAX_POWER_BITS, Meter};
use web_time::Instant;

/// Brackets open at once.
pub const MAX_NESTING: usize = 1_000_000;
/// Tokens in one statement.
pub const MAX_STATEMENT_TOKENS: usize = 16_000_000;
/// Bytes in one problem, in what precedes a file's first problem, or in one imported file.
pub const MAX_TEXT_BYTES: usize = 256 << 20;
/// Bits of a number that can surely be written as a literal.
pub const MAX_LITERAL_BITS: usize = 3 * MAX_LITERAL;
/// Length of a chain of imports.
pub const MAX_IMPORT_DEPTH: usize = 1_000;
/// Terms that expanding synonyms may build, beyond a share for each use.
pub const MAX_SYNONYM_TERMS: usize = 5_000_000;
/// Steps of inferring the kinds of one declaration, equation or problem.
pub const MAX_KIND_WORK: usize = 200_000_000;
/// Symbols on one side of a lemma. The matcher recurses on this.
pub const MAX_LEMMA_SYMBOLS: u64 = 300;
/// Errors reported for one problem.
pub const MAX_ERRORS: usize = 100;
/// The largest set of contradicting locals that is made minimal.
pub const MAX_MINIMISED_LOCALS: usize = 64;

/// Ends solving from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not yet raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every solve that was given this flag return soon, with what is undecided `unknown`.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What ended a search early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Limit {
    /// This many e-nodes.
    Nodes(usize),
    /// The searching that this many e-nodes allow.
    Effort(usize),
    /// This many terms of a baseline engine, or the work that they allow.
    Terms(usize),
    /// The time limit.
    Time,
    /// [`Cancel::cancel`] was called.
    Cancelled,
}

/// The limit in words, with the flag that raises it.
pub fn describe(limit: Limit) -> String {
    let what = match limit {
        Limit::Time => return "the time limit passed; raise it with --timeout".to_owned(),
        Limit::Cancelled => return "solving was cancelled".to_owned(),
        Limit::Nodes(nodes) => format!("the limit of {nodes} e-nodes was reached"),
        Limit::Effort(nodes) => {
            format!("the search used up the work that {nodes} e-nodes allow")
        }
        Limit::Terms(terms) => {
            format!("the limit of {terms} terms, or of the work that they allow, was reached")
        }
    };
    format!("{what}; raise it with --max-nodes")
}

/// The deadline and the cancel flag of one problem.
#[derive(Clone, Debug, Default)]
pub struct Interrupt {
    pub deadline: Option<Instant>,
    pub cancel: Option<Cancel>,
}

impl Interrupt {
    pub fn reached(&self) -> Option<Limit> {
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return Some(Limit::Cancelled);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Limit::Time)
    }

    pub fn is_due(&self) -> bool {
        self.reached().is_some()
    }

    /// For hot loops, this reads the clock only now and then.
    pub fn is_due_at(&self, tick: usize) -> bool {
        Deadline::is_due_at(self, tick)
    }
}

impl Deadline for Interrupt {
    fn is_due(&self) -> bool {
        Interrupt::is_due(self)
    }
}
