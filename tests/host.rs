//! What a program that embeds famsat must not notice. A logger is global, so this is a process of its own.

use std::sync::Mutex;

use famsat::{Options, Theory};

/// A host's logger, which stamps each record with the clock that egg uses too.
struct Stamps(Mutex<Vec<quanta::Instant>>);

impl log::Log for Stamps {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, _: &log::Record<'_>) {
        self.0.lock().unwrap().push(quanta::Instant::now());
    }

    fn flush(&self) {}
}

#[test]
fn the_host_s_clock_runs_during_a_solve() {
    static STAMPS: Stamps = Stamps(Mutex::new(Vec::new()));
    log::set_logger(&STAMPS).unwrap();
    log::set_max_level(log::LevelFilter::Info);
    let problem = Theory::parse("").unwrap().parse_problem("local a = b\nwanted b = a").unwrap();
    let before = quanta::Instant::now();
    problem.solve(&Options::new());
    let stamps = STAMPS.0.lock().unwrap();
    assert!(!stamps.is_empty() && stamps.iter().all(|&stamp| stamp >= before));
}
