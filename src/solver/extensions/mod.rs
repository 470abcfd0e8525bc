//! Reasoning beyond the axioms. Each kind has its own state, and knows nothing of the others.

pub(crate) mod inference;
mod injectivity;
pub(crate) mod lemmas;
mod literals;

use super::closure::extension::{Extension, Extensions};
use crate::theory::Theory;

/// Those that a problem of this theory may need.
pub(crate) fn for_theory(theory: &Theory) -> Extensions {
    let mut extensions: Vec<Box<dyn Extension>> = Vec::new();
    if !theory.lemmas.is_empty() {
        extensions.push(Box::new(lemmas::Lemmas::default()));
    }
    if theory.has_injective {
        extensions.push(Box::new(injectivity::Injectivity::default()));
    }
    extensions.push(Box::new(literals::Literals));
    Extensions(extensions)
}

/// Whether a term that one wanted mentions may help to decide another: lemmas are instantiated at
/// the terms that are there, and preimages guessed from them.
pub(crate) fn read_every_term(theory: &Theory) -> bool {
    !theory.lemmas.is_empty() || theory.has_loose_injective
}
