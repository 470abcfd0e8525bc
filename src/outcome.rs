//! What every engine is given, and what it returns.

use std::fmt;
use std::hash::Hash;

use rustc_hash::FxHashSet;

use crate::cause::{Cause, Witness};
use crate::evidence::Certificate;
use crate::limits::Interrupt;
use crate::term::{Pair, TermId, Terms};
use crate::theory::Problem;

/// The answer for one wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// It follows from the axioms and locals.
    Proved,
    /// It contradicts the axioms and locals.
    Refuted,
    /// The closure is complete, and the wanted is not in it.
    Stuck,
    /// A limit was reached first, or an equation that might matter had to be left out.
    Unknown,
    /// The axioms and locals contradict each other.
    Inconsistent,
}

impl Verdict {
    pub(crate) const ALL: [Self; 5] =
        [Self::Proved, Self::Refuted, Self::Stuck, Self::Unknown, Self::Inconsistent];

    /// The word that the command prints, such as `"proved"`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Refuted => "refuted",
            Self::Stuck => "stuck",
            Self::Unknown => "unknown",
            Self::Inconsistent => "inconsistent",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// How solving a problem ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The closure is complete.
    Saturated,
    /// The axioms and locals contradict each other.
    Inconsistent,
    /// Every wanted was decided while the closure was still growing.
    Stopped,
    /// A limit was reached, solving was cancelled, or the closure was shown to be infinite.
    Limit,
}

impl Status {
    /// The word that the command prints, such as `"saturated"`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Saturated => "saturated",
            Self::Inconsistent => "inconsistent",
            Self::Stopped => "stopped",
            Self::Limit => "limit",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// How much to say of a wanted that is not proved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Detail {
    Verdicts,
    /// Also residuals and reasons.
    #[default]
    Reasons,
    /// Also how far each side reduces, and the axioms that nearly match.
    NearMisses,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub max_nodes: Option<usize>,
    pub saturate: bool,
    pub interrupt: Interrupt,
    pub detail: Detail,
    pub evidence: bool,
    /// Stop as soon as the closure is known to be infinite, whatever the other settings say.
    pub stop_on_divergence: bool,
    /// The question is about the closure of the whole problem, so no wanted gets one of its own.
    pub one_closure: bool,
    pub trace: bool,
    pub growth: bool,
}

impl Settings {
    /// The limit for a problem of `input` distinct terms.
    pub fn node_limit(&self, input: usize) -> usize {
        // Ids are 32 bits wide.
        self.max_nodes.unwrap_or(1_000_000 + 10 * input).min(1 << 31)
    }

    /// The steps that a closure of `input` distinct terms may take once every wanted is decided.
    pub fn grace(input: usize) -> usize {
        1000 + 8 * input
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub verdict: Verdict,
    pub residual: Vec<Pair>,
    /// Each unification variable that the wanted forces, with its value.
    pub substitution: Vec<Pair>,
    pub causes: Vec<Cause<TermId>>,
    /// Values of its variables for which the wanted fails.
    pub counterexample: Vec<Pair>,
    /// About the values of the substitution.
    pub notes: Vec<Cause<TermId>>,
    /// What the two sides reduce to, if near misses were asked for.
    pub reduced: Option<Pair>,
    /// The positions of the lemmas that the proof assumes.
    pub lemmas: Vec<usize>,
    /// The theorems that its proof uses, by their positions among the wanteds.
    pub theorems: Vec<usize>,
}

impl Finding {
    pub fn new(verdict: Verdict) -> Self {
        Self {
            verdict,
            residual: Vec::new(),
            substitution: Vec::new(),
            causes: Vec::new(),
            counterexample: Vec::new(),
            notes: Vec::new(),
            reduced: None,
            lemmas: Vec::new(),
            theorems: Vec::new(),
        }
    }

    /// A finding that the wanted is proved, with the same values for its unification variables.
    pub fn proved(&self) -> Self {
        Self {
            substitution: self.substitution.clone(),
            notes: self.notes.clone(),
            ..Self::new(Verdict::Proved)
        }
    }

    /// A wanted that is left as it was.
    pub fn unreduced(verdict: Verdict, sides: Pair, cause: Option<Cause<TermId>>) -> Self {
        Self { residual: vec![sides], causes: cause.into_iter().collect(), ..Self::new(verdict) }
    }
}

/// Locals that contradict the axioms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Conflict {
    pub locals: Vec<usize>,
    pub minimal: bool,
}

/// Each step with its rule, and the locals at the end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub steps: Vec<(String, Pair)>,
    pub locals: Vec<Pair>,
}

impl Trace {
    /// Adds what another closure of the problem shows, less what is here already.
    pub fn extend(&mut self, other: Self) {
        fn add<T: Eq + Hash>(list: &mut Vec<T>, mut more: Vec<T>) {
            let known: FxHashSet<&T> = list.iter().collect();
            more.retain(|item| !known.contains(item));
            list.append(&mut more);
        }
        add(&mut self.steps, other.steps);
        add(&mut self.locals, other.locals);
    }
}

/// The work that an engine did. Unlike time, it is the same on every machine.
#[derive(Clone, Debug, Default)]
pub(crate) struct Work {
    pub steps: usize,
    /// The most e-nodes, equations or constraints held at once.
    pub peak: usize,
    /// The most cells that the evaluator held at once.
    pub cells: usize,
    /// Pairs of steps and size, if they were asked for.
    pub growth: Option<Vec<(usize, usize)>>,
}

impl Work {
    pub fn new(settings: &Settings) -> Self {
        Self { growth: settings.growth.then(Vec::new), ..Self::default() }
    }

    #[inline]
    pub fn step(&mut self, size: usize) {
        self.steps += 1;
        self.peak = self.peak.max(size);
        if let Some(growth) = &mut self.growth {
            growth.push((self.steps, size));
        }
    }
}

#[derive(Debug)]
pub(crate) struct Solution {
    /// Extends the problem's arena.
    pub terms: Terms,
    pub status: Status,
    pub findings: Vec<Finding>,
    pub work: Work,
    /// Which limit was reached, or what the contradiction is.
    pub cause: Option<Cause<TermId>>,
    pub conflict: Option<Conflict>,
    pub witness: Option<Box<Witness<TermId>>>,
    pub certificate: Option<Certificate>,
    pub trace: Option<Trace>,
}

impl Solution {
    pub fn new(terms: Terms, status: Status, findings: Vec<Finding>, work: Work) -> Self {
        Self {
            terms,
            status,
            findings,
            work,
            cause: None,
            conflict: None,
            witness: None,
            certificate: None,
            trace: None,
        }
    }

    /// Every wanted gets the same verdict, for one cause.
    pub fn undecided(
        problem: &Problem,
        terms: Terms,
        status: Status,
        cause: Cause<TermId>,
        work: Work,
    ) -> Self {
        let verdict =
            if status == Status::Inconsistent { Verdict::Inconsistent } else { Verdict::Unknown };
        let findings = problem
            .wanteds
            .iter()
            .map(|wanted| Finding::unreduced(verdict, wanted.sides, Some(cause.clone())))
            .collect();
        Self { cause: Some(cause), ..Self::new(terms, status, findings, work) }
    }
}
