//! Sizes of terms, remembered, so that many questions about one large term cost as much as one.

use rustc_hash::FxHashMap;

use super::{Atom, Printer, Shape, TermId, Terms};

#[derive(Clone, Copy)]
struct Measure {
    /// When written out (saturating).
    symbols: u64,
    /// No more than its distinct subterms.
    distinct: usize,
    has_meta: bool,
}

#[derive(Default)]
pub struct Measures {
    known: FxHashMap<TermId, Measure>,
    /// Whether each term fits, where the bound on its distinct subterms does not tell.
    counted: FxHashMap<TermId, bool>,
}

impl Measures {
    /// Whether the term is printed whole, in no more than `limit` symbols.
    pub fn fits(&mut self, terms: &Terms, term: TermId, limit: u64) -> bool {
        let Measure { symbols, distinct, .. } = self.of(terms, term);
        symbols <= limit
            && (Printer::fits((symbols, distinct))
                || Printer::fits((symbols, terms.len()))
                    && *self
                        .counted
                        .entry(term)
                        .or_insert_with(|| Printer::fits(terms.measure(term))))
    }

    pub fn has_meta(&mut self, terms: &Terms, term: TermId) -> bool {
        self.of(terms, term).has_meta
    }

    fn of(&mut self, terms: &Terms, root: TermId) -> Measure {
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            if !self.known.contains_key(&term) {
                let height = stack.len();
                let children = terms.children(term);
                stack.extend(children.iter().filter(|child| !self.known.contains_key(child)));
                if stack.len() > height {
                    continue;
                }
                let symbols = u64::from(!matches!(terms.shape(term), Shape::App(..)));
                let own =
                    Measure { symbols, distinct: 1, has_meta: terms.is_atom(term, Atom::Meta) };
                let whole =
                    children.iter().map(|child| self.known[child]).fold(own, |sum, child| {
                        Measure {
                            symbols: sum.symbols.saturating_add(child.symbols),
                            distinct: sum.distinct.max(child.distinct + 1),
                            has_meta: sum.has_meta || child.has_meta,
                        }
                    });
                self.known.insert(term, whole);
            }
            stack.pop();
        }
        self.known[&root]
    }
}
