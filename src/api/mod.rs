//! The public types. They wrap the internal ones, so that those can change.

mod options;
mod outcome;
mod problem;
mod reader;
mod scope;
mod terms;
mod theory;

pub use options::{Engine, Options};
pub use outcome::{Answer, Outcome};
#[cfg(feature = "cli")]
pub(crate) use problem::analyse_termination;
pub use problem::{Problem, Termination};
pub use reader::Reader;
pub use scope::Scope;
pub use terms::{Family, Term, TermBuilder, View};
pub use theory::{Theory, TheoryBuilder};
