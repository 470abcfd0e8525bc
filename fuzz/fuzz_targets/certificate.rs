//! No certificate crashes the checker, or proves one of these wanteds, none of which follows.
#![no_main]

use std::sync::LazyLock;

use famsat::evidence::Certificate;
use famsat::{Problem, Theory};

static PROBLEM: LazyLock<Problem> = LazyLock::new(|| {
    let sample = include_str!("../../tests/compatibility/sample.eqs");
    let theory = Theory::parse(&sample[..sample.find("\nproblem").unwrap()]).unwrap();
    let statements = "lemma x + y = y + x
        local S Int = Int, m a = Maybe b, 2 + k = 6, Tag p = Int
        wanted S [Int] = [Bool], Same a c = False, k = 3, (?x, ?x) = (Int, Bool), a = c";
    theory.parse_problem(statements).unwrap()
});

libfuzzer_sys::fuzz_target!(|line: &str| {
    if let Ok(covered) = Certificate::from_json(line).and_then(|found| found.verify(&PROBLEM)) {
        assert!(!covered.contains(&true));
    }
});
