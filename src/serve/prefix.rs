//! Writes terms in a form that needs no brackets, fixities or escapes to read.

use crate::term::{Atom, Erasure, Shape, TermId, Terms};
use crate::theory::Theory;

/// Kinds that the theory has inferred are left out.
pub(super) fn prefix(theory: &Theory, terms: &Terms, root: TermId) -> String {
    let printer = theory.printer(terms);
    let codes = |text: &str| {
        let codes: Vec<String> = text.chars().map(|c| u32::from(c).to_string()).collect();
        codes.join(",")
    };
    let mut words = Vec::new();
    let mut stack = vec![root];
    while let Some(term) = stack.pop() {
        if let (TermId::TYPE, arguments) = theory.layout().spine(terms, term)
            && let [TermId::LIFTED_REP | TermId::CONSTRAINT_REP] = arguments[..]
        {
            words.push(printer.full(term));
            continue;
        }
        let [_, shown] = theory.layout().children(terms, term);
        words.push(match terms.shape(term) {
            Shape::App(..) => "@".to_owned(),
            Shape::Call(name, _) => format!("#{} {}", shown.len(), printer.name(name)),
            Shape::Atom(Atom::Symbol, text) => format!("\"{}", codes(text)),
            Shape::Atom(Atom::Char, text) => format!("%{}", codes(text)),
            Shape::Atom(_, text) => text.replace(' ', "_"),
        });
        stack.extend(shown.into_iter().rev());
    }
    words.join(" ")
}
