//! The kernel's terms, with what it takes to show and measure them.

mod erasure;
mod measure;
mod print;

pub use erasure::Erasure;
pub use famsat_kernel::term::{
    Atom, Layout, Pair, Part, Shape, Template, TermId, Terms, post_order,
};
pub use measure::Measures;
pub use print::quote;
pub use print::{ELIDED, Names, OWN_MARK, Printer, is_operator_char};
