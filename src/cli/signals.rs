//! Ends the command on SIGINT, SIGTERM or SIGHUP.
//!
//! The main thread gets a moment to finish its line and say how far it came. Blocked or not, the
//! process then removes its temporary files and dies by the signal, so that a shell stops its loop.

use std::sync::OnceLock;
use std::time::Duration;

use super::output::remove_temporary_files;

const GRACE: Duration = Duration::from_millis(300);

static RECEIVED: OnceLock<system::Signal> = OnceLock::new();

/// To be called before any thread starts.
pub(super) fn watch() {
    system::on_signal(|signal| {
        RECEIVED.get_or_init(|| signal);
        std::thread::sleep(GRACE);
        die_if_received();
    });
}

pub(super) fn was_received() -> bool {
    RECEIVED.get().is_some()
}

pub(super) fn die_if_received() {
    if let Some(&signal) = RECEIVED.get() {
        remove_temporary_files(|| system::die_by(signal));
    }
}

/// The signals are blocked and waited for, so their default actions stay in place.
#[cfg(unix)]
mod system {
    use nix::sys::signal::{SigSet, raise};

    pub use nix::sys::signal::Signal;

    pub fn on_signal(react: fn(Signal)) {
        let ignored = ignored();
        let signals = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP].into_iter();
        let signals: SigSet =
            signals.filter(|&signal| ignored >> (signal as u32 - 1) & 1 == 0).collect();
        let wait = move || signals.wait().map(react);
        if signals.thread_block().is_ok() && std::thread::Builder::new().spawn(wait).is_err() {
            let _ = signals.thread_unblock();
        }
    }

    /// A bit for each signal that the parent left ignored, as `nohup` and `&` do. Linux delivers such
    /// a signal if it is waited for; the other systems discard it, and need no list.
    fn ignored() -> u64 {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
        mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0)
    }

    pub fn die_by(signal: Signal) {
        let _ = SigSet::from(signal).thread_unblock().and_then(|()| raise(signal));
        // The first process of a container is not killed by its own signal.
        std::process::exit(128 + signal as i32);
    }
}

#[cfg(not(unix))]
mod system {
    pub type Signal = ();

    pub fn on_signal(react: fn(Signal)) {
        // Without the handler, Ctrl-C still ends the process.
        let _ = ctrlc::set_handler(move || react(()));
    }

    pub fn die_by((): Signal) {
        std::process::exit(130);
    }
}
