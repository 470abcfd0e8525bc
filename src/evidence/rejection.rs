//! Why a certificate is not accepted.

use std::fmt;

/// Why a certificate is not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    message: String,
    step: Option<usize>,
}

impl Rejection {
    pub(crate) fn new(message: String) -> Self {
        Self { message, step: None }
    }

    pub(super) fn at(step: usize, message: String) -> Self {
        Self { message, step: Some(step) }
    }

    /// The position of the first bad step, if the fault lies in a step.
    pub fn step(&self) -> Option<usize> {
        self.step
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.step {
            Some(step) => write!(f, "step {step}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Rejection {}
