//! Invents the lemmas that a stuck case needs.

pub(crate) mod conjectures;
pub(crate) mod generalise;
pub(crate) mod homomorphisms;
pub(crate) mod synthesis;
