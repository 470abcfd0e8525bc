//! The e-graph, its worklist and the axioms.

mod agenda;
pub(crate) mod aliases;
#[cfg(test)]
mod assumptions;
mod containment;
pub(crate) mod convert;
pub(crate) mod cycle;
pub(crate) mod decompose;
pub(crate) mod extension;
pub(crate) mod extract;
pub(crate) mod gaps;
pub(crate) mod graph;
pub(crate) mod language;
pub(crate) mod loaded;
pub(crate) mod matching;
pub(crate) mod proof_log;
pub(crate) mod rule;
pub(crate) mod shortcuts;
pub(crate) mod unifier;
pub(crate) mod worklist;
