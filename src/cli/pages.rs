//! Keeps huge pages for the runs that gain by them.
//!
//! The allocator asks for them, which makes a large e-graph about a quarter faster. But each must be
//! cleared whole, which costs a small run more time and memory than all the rest of it.

use std::sync::atomic::{AtomicBool, Ordering};

/// The size of a large problem, in bytes of text.
const LARGE_PROBLEM: usize = 128 << 10;

/// The size of a large process, in kilobytes.
const LARGE_PROCESS: i64 = 40 << 10;

static ARE_WITHHELD: AtomicBool = AtomicBool::new(false);

pub(super) fn withhold() {
    ARE_WITHHELD.store(system::withhold(), Ordering::Relaxed);
}

/// Gives them back if a problem of this many bytes, or the process, is large.
pub(super) fn review(problem: usize) {
    if ARE_WITHHELD.load(Ordering::Relaxed)
        && (problem >= LARGE_PROBLEM || system::peak_memory() >= LARGE_PROCESS)
    {
        ARE_WITHHELD.store(false, Ordering::Relaxed);
        system::allow();
    }
}

#[cfg(target_os = "linux")]
mod system {
    use nix::sys::prctl::{get_thp_disable, set_thp_disable};
    use nix::sys::resource::{UsageWho, getrusage};

    /// Returns false if the user has turned them off already.
    pub fn withhold() -> bool {
        get_thp_disable() == Ok(false) && set_thp_disable(true).is_ok()
    }

    pub fn allow() {
        let _ = set_thp_disable(false);
    }

    #[allow(clippy::useless_conversion, reason = "the field is narrower on some targets")]
    pub fn peak_memory() -> i64 {
        getrusage(UsageWho::RUSAGE_SELF).map_or(0, |usage| usage.max_rss().into())
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    pub fn withhold() -> bool {
        false
    }

    pub fn allow() {}

    pub fn peak_memory() -> i64 {
        0
    }
}
