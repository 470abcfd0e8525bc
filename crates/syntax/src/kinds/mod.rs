//! Kind inference, as GHC does it: from [written] declarations to a theory whose kinds are invisible
//! arguments (see [`Layout`](crate::term::Layout)). The solver knows nothing of kinds.
//!
//! `groups` infers the kind of each declaration, and `equations`, `instances` and `statements`
//! elaborate with those kinds. `assemble` builds the theory twice, with kinds and without, and `usage`
//! says which of the two a problem needs.

mod assemble;
mod basics;
mod choice;
mod coarse;
mod elaborator;
mod equations;
mod groups;
mod inference;
mod instances;
mod rules;
mod settle;
mod signature;
mod statements;
mod table;
mod theories;
mod types;
mod usage;
pub mod written;

pub use elaborator::Elaborator;
pub use signature::Mode;
pub use table::FAMILIAR;
pub use theories::Theories;
