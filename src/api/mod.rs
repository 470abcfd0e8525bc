//! The public types. They wrap the internal ones, so that those can change.

mod kinded;
mod options;
mod outcome;
mod problem;
mod reader;
mod scope;
mod termination;
mod terms;
mod theory;

pub use options::{Engine, Options};
pub use outcome::{Answer, Outcome};
pub use problem::Problem;
pub use reader::Reader;
pub use scope::Scope;
pub(crate) use termination::analyse_termination;
pub use termination::{AxiomTermination, Termination};
pub use terms::{Family, Term, TermBuilder, View};
pub use theory::{Theory, TheoryBuilder};
