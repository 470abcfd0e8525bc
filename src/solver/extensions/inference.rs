//! What the extensions note in the proof log.

use std::sync::Arc;

use egg::Id;

use crate::solver::closure::proof_log::Reason;

#[derive(Debug)]
pub(crate) enum Inference {
    /// The arguments at `position` of two applications in one class.
    Injectivity {
        first: Id,
        second: Id,
        position: u32,
    },
    /// `slots` is where the ids for the parts of the template start in the log's slots.
    Lemma {
        position: u32,
        slots: u32,
    },
    Evaluation {
        operands: [Id; 2],
    },
    /// The operand of `sum` at `position` is the literal `known`, and the sum is the literal `total`.
    Inversion {
        sum: Id,
        known: Id,
        total: Id,
        position: u32,
    },
}

impl Inference {
    pub fn of(reason: &Reason) -> Option<&Self> {
        match reason {
            Reason::Extension(inference) => inference.downcast_ref(),
            _ => None,
        }
    }
}

impl From<Inference> for Reason {
    fn from(inference: Inference) -> Self {
        Self::Extension(Arc::new(inference))
    }
}
