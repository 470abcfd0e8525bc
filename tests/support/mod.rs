//! What the tests and the benchmarks share. Each uses a part of it, and so declares it `pub`.

pub mod conjectures;
pub mod ghc;
pub mod kinded;
pub mod meaning;
pub mod numeric;
pub mod oracles;
pub mod programs;
pub mod random;
pub mod stress;
pub mod workloads;

/// Every problem of an `.eqs` text.
pub fn problems(text: &str) -> impl Iterator<Item = famsat::Problem> + '_ {
    famsat::Reader::new(text.as_bytes(), "test.eqs", &[])
        .map(|problem| problem.unwrap_or_else(|error| panic!("{error}")))
}

pub fn problem(text: &str) -> famsat::Problem {
    problems(text).next().expect("every text has a problem")
}
