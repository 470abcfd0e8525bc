//! Decides type-family equalities: given axioms and local assumptions, do the wanted equations
//! follow, and if not, what is left of them?
//!
//! Build a [`Theory`] once. It is `Send + Sync` and cheap to clone. Then pose any number of
//! [`Problem`]s against it, and read each [`Outcome`].
//!
//! # From text
//!
//! ```
//! use famsat::{Options, Theory, Verdict};
//!
//! let theory = Theory::parse("type family S a\naxiom forall a. S [a] = [S a]")?;
//! let problem = theory.parse_problem(
//!     "local S Int = Int
//!      wanted S [[Int]] = [[Int]]
//!      wanted (Int, S [a]) = (Int, [b])",
//! )?;
//! let outcome = problem.solve(&Options::new());
//! let [first, second] = outcome.answers() else { unreachable!() };
//! assert_eq!(first.verdict(), Verdict::Proved);
//! assert_eq!(second.verdict(), Verdict::Stuck);
//! let (left, right) = second.residual()[0];
//! assert_eq!([outcome.show(left), outcome.show(right)], ["S a", "b"]);
//! # Ok::<(), famsat::Error>(())
//! ```
//!
//! # From terms
//!
//! ```
//! use famsat::{Options, Theory, Verdict, View};
//!
//! let mut builder = Theory::builder();
//! let elem = builder.open_family("Elem", 1, &[])?;
//! let mut t = builder.terms();
//! let (list, a) = (t.con("[]"), t.var("a"));
//! let list_of_a = t.app(list, &[a]);
//! let left = t.call(elem, &[list_of_a]);
//! builder.axiom(left, a)?;
//! let theory = builder.build()?;
//!
//! let mut problem = theory.problem();
//! let mut t = problem.terms();
//! let (c, int, unknown) = (t.var("c"), t.con("Int"), t.meta("x"));
//! let (ints, elem_of_c) = (t.app(list, &[int]), t.call(elem, &[c]));
//! problem.local(c, ints)?;
//! problem.wanted(elem_of_c, unknown)?;
//!
//! let outcome = problem.solve(&Options::new());
//! let answer = &outcome.answers()[0];
//! assert_eq!(answer.verdict(), Verdict::Proved);
//! assert_eq!(answer.substitution(), [(unknown, int)]);
//! assert_eq!(outcome.view(int), Some(View::Con("Int")));
//! # Ok::<(), famsat::Error>(())
//! ```
//!
//! [`Scope`] nests locals as a type checker does, [`Answer::causes`] says why a wanted is not proved,
//! [`Reader`] streams the problems of an `.eqs` file, and [`evidence`] has the proofs.
//!
//! # Features
//!
//! `cli` builds the command, and is on by default. Without it the library needs no C compiler.

#![warn(missing_docs)]
// Reports and the plugin's protocol build without the command, which is their only caller.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod arithmetic;
mod baseline;
mod cause;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod eval;
pub mod evidence;
mod induction;
mod outcome;
mod report;
mod serve;
mod solver;
mod termination;

use famsat_syntax::{self as syntax, error, kinds, limits, term, theory};

pub use api::{
    Answer, AxiomTermination, Engine, Family, Options, Outcome, Problem, Reader, Scope, Term,
    TermBuilder, Termination, Theory, TheoryBuilder, View,
};
pub use cause::{Cause, Citation, Role, Witness};
pub use error::{Diagnostic, Error};
pub use limits::{Cancel, Limit};
pub use outcome::{Status, Verdict};
