//! The kernel's terms, with what it takes to show and measure them.

mod erasure;
mod measure;
mod print;

pub(crate) use erasure::Erasure;
pub(crate) use famsat_kernel::term::{
    Atom, Layout, Pair, Part, Shape, Template, TermId, Terms, post_order,
};
pub(crate) use measure::Measures;
#[cfg(feature = "cli")]
pub(crate) use print::quote;
pub(crate) use print::{Names, OWN_MARK, Printer, is_operator_char};
