//! Counts how famsat's verdicts compare with those that follow from a real tool.

use crate::Ran;

pub struct Tally {
    /// The cases to compare.
    goal: u64,
    cases: u64,
    wanteds: usize,
    /// The cases with an `unknown` where the tool has an answer.
    unknown: u64,
}

impl Tally {
    /// The environment variable may ask for more than a few dozen cases.
    pub fn new(variable: &str) -> Self {
        let goal = std::env::var(variable).map_or(40, |count| count.parse().unwrap());
        Self { goal, cases: 0, wanteds: 0, unknown: 0 }
    }

    pub fn has_room(&self) -> bool {
        self.cases < self.goal
    }

    pub fn is_done(&self, seeds: u64) -> bool {
        assert!(seeds <= 200 + 5 * self.cases, "the tool rejects nearly every case");
        !self.has_room()
    }

    /// Any other verdict than the expected one or `unknown` is a fault.
    pub fn compare(&mut self, ran: &Ran, wanteds: &[(String, &str)], case: &str) {
        let verdicts = ran.verdicts();
        let found: Vec<&str> = verdicts.split(' ').collect();
        assert_eq!(found.len(), wanteds.len(), "{case}\n{}{}", ran.stdout, ran.stderr);
        let mut is_unknown = false;
        for (found, (wanted, expected)) in found.into_iter().zip(wanteds) {
            assert!([expected, "unknown"].contains(&found), "{case}\n{wanted} is {found}");
            is_unknown |= found != *expected;
        }
        if is_unknown {
            println!("unknown: {}", ran.stderr.lines().next().unwrap_or_default());
        }
        self.cases += 1;
        self.wanteds += wanteds.len();
        self.unknown += u64::from(is_unknown);
    }

    pub fn report(&self) {
        let Self { cases, wanteds, unknown, .. } = *self;
        println!("{cases} cases with {wanteds} wanteds: none wrong, {unknown} with an unknown");
        assert!(20 * unknown <= cases);
    }
}
