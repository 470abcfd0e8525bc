//! Counts over a whole run.

use crate::error::counted;
use crate::outcome::Verdict;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub problems: usize,
    /// How many wanteds have each verdict, in the order of `Verdict::ALL`.
    verdicts: [usize; 5],
    pub wanteds: usize,
    /// Problems with bad input.
    pub errors: usize,
    /// What a command counts against a problem: a rejected certificate, a contradiction between engines.
    pub failures: usize,
    /// What a command notes without failing: a wanted without a certificate, an incomplete engine.
    pub remarks: usize,
}

impl Tally {
    pub fn count(&mut self, verdict: Verdict) {
        self.verdicts[verdict as usize] += 1;
    }

    pub fn of(&self, verdict: Verdict) -> usize {
        self.verdicts[verdict as usize]
    }

    pub fn add(&mut self, other: &Self) {
        self.verdicts.iter_mut().zip(other.verdicts).for_each(|(count, more)| *count += more);
        self.problems += other.problems;
        self.wanteds += other.wanteds;
        self.errors += other.errors;
        self.failures += other.failures;
        self.remarks += other.remarks;
    }

    /// "2 proved", "1 stuck". With `every`, also the counts that are 0.
    pub fn counts(&self, every: bool) -> Vec<String> {
        let shown = Verdict::ALL.into_iter().filter(|&verdict| every || self.of(verdict) > 0);
        shown.map(|verdict| format!("{} {verdict}", self.of(verdict))).collect()
    }

    /// "3 wanteds in 1 problem: 2 proved, 1 stuck".
    pub fn sentence(&self, every: bool) -> String {
        let mut counts = self.counts(every);
        if every || self.errors > 0 {
            counts.push(format!("{} with errors", counted(self.errors, "problem")));
        }
        let colon = if counts.is_empty() { "" } else { ": " };
        let [wanteds, problems] =
            [counted(self.wanteds, "wanted"), counted(self.problems, "problem")];
        format!("{wanteds} in {problems}{colon}{}", counts.join(", "))
    }
}
