//! The trusted part of famsat. A certified verdict is true if this crate is right, and if the
//! [`Problem`](checker::Problem) that it is given says what the user wrote.
//!
//! famsat's page `docs/meaning.md` says what a true equation is. Each rule here has a comment that
//! starts with "Sound:" and gives the reason that it holds in that meaning.
//!
//! | module | job |
//! |---|---|
//! | [`term`] | hash-consed terms |
//! | [`theory`] | families whose equations agree, lemmas, and kinds |
//! | [`certificate`] | the steps of a proof, as data |
//! | [`checker`] | replays those steps |
//! | [`totality`] | whether families are functions on finite values |

pub mod certificate;
pub mod checker;
pub mod limits;
pub mod term;
pub mod theory;
pub mod totality;
