//! Why a wanted is not proved, as data. `wording` is the one place where that becomes English.

mod citation;
mod kinds;
mod wording;

pub use citation::{Citation, Role, Witness};
pub use kinds::Cause;
pub(crate) use wording::Wording;
