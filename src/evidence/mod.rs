//! Certificates, and their checker.
//!
//! A [`Certificate`] is a list of [`Step`]s in the style of System FC's coercions. Each concludes an
//! equation from earlier steps, so proofs share their parts. [`Certificate::verify`] replays the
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

pub(crate) mod arithmetic;
mod cases;
mod certificate;
mod checker;
pub(crate) mod induction;
mod literals;
mod migration;
mod rejection;
mod renumber;
mod replay;
mod table;
mod unknowns;
mod usage;

pub use arithmetic::Calculation;
pub(crate) use arithmetic::{Row, Summand};
pub use certificate::{Certificate, Claim, Contradiction, Step, Type};
pub use rejection::Rejection;
#[cfg(feature = "cli")]
pub(crate) use replay::Replay;
pub(crate) use replay::replay;
pub(crate) use table::Table;
