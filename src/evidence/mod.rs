//! Certificates, and their checker.
//!
//! A [`Certificate`] is a list of [`Step`]s in the style of System FC's coercions. Each concludes an
//! equation from earlier steps, so proofs share their parts. [`Certificate::check`] replays the
//! steps against a problem. It uses neither the solver nor egg, and takes the axioms, locals and
//! wanteds from the problem alone. `docs/evidence.md` gives the rules and the JSON form.
//!
//! ```
//! use famsat::{Options, Theory, evidence::Certificate};
//!
//! let theory = Theory::parse("type family F a\ntype instance F [a] = a")?;
//! let problem = theory.parse_problem("local b = [Int]\nwanted F b = Int")?;
//! let outcome = problem.solve(&Options::new().evidence(true));
//! let line = outcome.certificate().expect("evidence was asked for").to_json();
//!
//! let certificate = Certificate::from_json(&line)?;
//! assert_eq!(certificate.verify(&problem)?, [true]);
//! assert!(certificate.verify(&theory.parse_problem("wanted F b = Int")?).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod certificate;
mod migration;
mod prune;
mod rejection;
mod renumber;
mod replay;
mod table;
mod unknowns;
mod usage;

pub use certificate::Certificate;
pub use famsat_kernel::certificate::{Calculation, Claim, Contradiction, Step, Type};
pub(crate) use famsat_kernel::certificate::{Row, Summand};
pub use famsat_kernel::checker::Certified;
pub(crate) use prune::prune;
pub use rejection::Rejection;
pub(crate) use rejection::describe;
pub(crate) use renumber::renumbered;
pub(crate) use replay::{Replay, replay};
pub(crate) use table::{Table, leaf_entry, push_step};
pub(crate) use usage::{cited_laws, cited_lemmas};
