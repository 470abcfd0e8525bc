//! The certificate as a value, and as a line of JSON.

use famsat_kernel::certificate::{self as kernel, Claim, Contradiction, Induction, Step, Type};
use famsat_kernel::theory::HOLDS;
use serde::{Deserialize, Serialize};

use super::rejection::Rejection;
use crate::theory::{Builtin, Problem};

/// The newest format. A certificate that needs nothing of it is written in version 1.
const VERSION: u32 = 2;

/// The proofs for one problem.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Certificate {
    version: u32,
    /// The file of the problem.
    pub file: String,
    /// The name of the problem.
    pub problem: String,
    /// The line of its `problem` statement; 0 if it has none.
    pub line: u32,
    /// The types that the steps mention.
    pub types: Vec<Type>,
    /// The steps, each after its premises.
    pub steps: Vec<Step>,
    /// A claim for each wanted that is proved.
    pub proved: Vec<Claim>,
    /// Set if the problem is inconsistent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub contradiction: Option<Contradiction>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) induction: Option<Box<Induction>>,
}

impl Certificate {
    /// A certificate that proves nothing yet.
    pub(crate) fn new(problem: &Problem) -> Self {
        Self {
            version: if problem.theory.layout().is_kinded() { VERSION } else { 1 },
            file: problem.file.to_string(),
            problem: problem.name.clone(),
            line: problem.line,
            types: Vec::new(),
            steps: Vec::new(),
            proved: Vec::new(),
            contradiction: None,
            induction: None,
        }
    }

    /// What the kernel checks.
    pub(super) fn proofs(&self) -> kernel::Certificate<'_> {
        kernel::Certificate {
            types: &self.types,
            steps: &self.steps,
            proved: &self.proved,
            contradiction: self.contradiction,
            induction: self.induction.as_deref(),
        }
    }

    /// Whether it was made for a problem that is read [by induction](crate::Problem::by_induction), and
    /// verifies against no other.
    pub fn is_by_induction(&self) -> bool {
        self.induction.as_ref().is_some_and(|induction| induction.of_wanteds)
    }

    /// Whether it claims nothing.
    pub(crate) fn is_empty(&self) -> bool {
        let is_used = |part: &Induction| !part.proved.is_empty() || !part.refuted.is_empty();
        let has_theorems = self.induction.as_deref().is_some_and(is_used);
        self.contradiction.is_none() && self.proved.is_empty() && !has_theorems
    }

    /// One line of JSON, without a line break.
    pub fn to_json(&self) -> String {
        // Nothing in a certificate can fail to serialise.
        serde_json::to_string(self).unwrap_or_default()
    }

    /// Reads what [`to_json`](Self::to_json) wrote, in this or an earlier release.
    pub fn from_json(line: &str) -> Result<Self, Rejection> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        match serde_json::from_str::<Self>(line) {
            Ok(certificate) => certificate.check_version().map(|()| certificate),
            Err(error) => {
                serde_json::from_str::<Versioned>(line)
                    .map_or(Ok(()), |found| check_version(found.version))?;
                Err(Rejection::new(format!("it is not a certificate: {error}")))
            }
        }
    }

    /// One may be deserialised without [`from_json`](Self::from_json).
    pub(super) fn check_version(&self) -> Result<(), Rejection> {
        check_version(self.version)
    }

    /// Raises the version if the steps need that.
    pub(crate) fn settle_version(&mut self) {
        let is_new_family = |name: &str| {
            let short = name.strip_prefix("GHC.TypeLits.");
            let mut builtins = Builtin::ALL.into_iter();
            name.starts_with("Std.Nat.")
                || name == HOLDS
                || builtins.any(|(builtin, name)| builtin.is_on_characters() && short == Some(name))
        };
        let has_new_family =
            |entry: &Type| matches!(entry, Type::Family(name) if is_new_family(name));
        let is_new = |step: &Step| {
            matches!(
                step,
                Step::Arithmetic(_)
                    | Step::Apart(..)
                    | Step::Assume(..)
                    | Step::Cases(..)
                    | Step::Absurd(..)
                    | Step::Unpack(..)
                    | Step::Pack(..)
                    | Step::Strip(..)
            )
        };
        if self.induction.is_some()
            || self.steps.iter().any(is_new)
            || self.types.iter().any(has_new_family)
        {
            self.version = VERSION;
        }
    }
}

fn check_version(version: u32) -> Result<(), Rejection> {
    if (1..=VERSION).contains(&version) {
        return Ok(());
    }
    Err(Rejection::new(format!(
        "its format is version {version}, and this famsat reads versions 1 to {VERSION}"
    )))
}
