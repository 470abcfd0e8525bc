//! Reasoning beyond the axioms. Each kind has its own state, and knows nothing of the others.

pub(crate) mod arithmetic;
mod constraints;
pub(crate) mod inference;
mod injectivity;
pub(crate) mod lemmas;
mod literals;

use super::closure::extension::{Extension, Extensions};
use crate::theory::Theory;

/// The extensions that a problem of this theory may need.
pub(crate) fn for_theory(theory: &Theory) -> Extensions {
    let mut extensions: Vec<Box<dyn Extension>> = Vec::with_capacity(5);
    if !theory.lemmas().is_empty() {
        extensions.push(Box::new(lemmas::Lemmas::default()));
    }
    if theory.has_injective {
        extensions.push(Box::new(injectivity::Injectivity::new(theory)));
    }
    extensions.push(Box::new(literals::Literals::default()));
    extensions.push(Box::new(constraints::Constraints::default()));
    extensions.push(Box::new(arithmetic::Arithmetic::default()));
    Extensions(extensions)
}
