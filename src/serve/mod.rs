//! Answers the GHC plugin's problems, one after another. `docs/protocol.md` has the lines.

mod certified;
mod declarations;
mod discharge;
mod guess;
mod loops;
mod prefix;
mod reasons;
mod reply;
mod session;

pub(crate) use self::session::Session;

/// The number rises with any change that an older plugin would misread.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Protocol {
    First = 1,
    Second = 2,
}
