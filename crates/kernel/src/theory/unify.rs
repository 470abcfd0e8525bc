//! Unification that allows infinite types, for overlap, apartness and the injectivity check.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::term::{Atom, Pair, Shape, TermId, Terms, post_order};

/// A term of the first (`false`) or the second equation: the two share no variable.
pub type Sided = (TermId, bool);

/// How to treat a family application.
#[derive(Clone, Copy)]
pub enum Calls<'a> {
    /// As a variable, and equal applications as the same variable.
    Variables,
    /// Likewise, and constants fit if they are equal once [blurred](TermId::blurred).
    Apartness,
    /// As fitting anything. Two of one family agree in the arguments that this names.
    Injective(&'a dyn Fn(TermId) -> &'a [usize]),
}

#[derive(Default)]
pub struct Unifier {
    links: FxHashMap<Sided, Sided>,
}

impl Unifier {
    pub fn find(&mut self, start: Sided) -> Sided {
        let mut root = start;
        while let Some(&next) = self.links.get(&root) {
            root = next;
        }
        let mut at = start;
        while at != root {
            at = self.links.insert(at, root).unwrap_or(root);
        }
        root
    }

    /// Unifies terms of the first equation with terms of the second, or meets a clash.
    pub fn unify(
        terms: &Terms,
        first: &[TermId],
        second: &[TermId],
        calls: Calls<'_>,
    ) -> Option<Self> {
        let mut unifier = Self::default();
        let mut todo: Vec<(Sided, Sided)> =
            first.iter().zip(second).map(|(&a, &b)| ((a, false), (b, true))).collect();
        let mut compared = rustc_hash::FxHashSet::default();
        while let Some((a, b)) = todo.pop() {
            let (a, b) = (unifier.find(a), unifier.find(b));
            let is_variable = |term: TermId| match calls {
                Calls::Variables | Calls::Apartness => !terms.is_rigid(term),
                Calls::Injective(_) => terms.is_atom(term, Atom::Var),
            };
            if a == b {
                continue;
            } else if is_variable(b.0) {
                unifier.links.insert(b, a);
                continue;
            } else if is_variable(a.0) {
                unifier.links.insert(a, b);
                continue;
            }
            match (terms.shape(a.0), terms.shape(b.0), calls) {
                (Shape::App(f, x), Shape::App(g, y), _) => {
                    // Under a family the two may still differ, so only exact unification may merge them.
                    let is_new = match calls {
                        Calls::Variables | Calls::Apartness => unifier.links.insert(b, a).is_none(),
                        Calls::Injective(_) => compared.insert((a, b)),
                    };
                    if is_new {
                        todo.extend([((x, a.1), (y, b.1)), ((f, a.1), (g, b.1))]);
                    }
                }
                (Shape::Call(f, xs), Shape::Call(g, ys), Calls::Injective(positions)) if f == g => {
                    if compared.insert((a, b)) {
                        todo.extend(positions(f).iter().map(|&at| ((xs[at], a.1), (ys[at], b.1))));
                    }
                }
                (Shape::Call(..), _, _) | (_, Shape::Call(..), _) => {}
                (.., Calls::Apartness) if a.0.blurred() == b.0.blurred() => {}
                _ if a.0 == b.0 => {}
                _ => return None,
            }
        }
        Some(unifier)
    }

    /// The term under the unifier; `None` if it is infinite.
    pub fn resolve(&mut self, terms: &mut Terms, root: Sided) -> Option<TermId> {
        let root = self.find(root);
        let order = post_order([root], |(term, side), out| {
            out.extend(terms.children(term).iter().map(|&child| self.find((child, side))));
        });
        let mut images: FxHashMap<Sided, TermId> = FxHashMap::default();
        for (term, side) in order.ok()? {
            let image = if terms.is_atom(term, Atom::Var) {
                rename(terms, (term, side))
            } else {
                let children: SmallVec<[TermId; 4]> = terms
                    .children(term)
                    .iter()
                    .map(|&child| images[&self.find((child, side))])
                    .collect();
                terms.rebuild(term, &children)
            };
            images.insert((term, side), image);
        }
        images.get(&root).copied()
    }

    /// Whether a term of the first equation and one of the second become the same finite term.
    pub fn identifies(&mut self, terms: &mut Terms, first: TermId, second: TermId) -> bool {
        let image = self.resolve(terms, (first, false));
        image.is_some() && image == self.resolve(terms, (second, true))
    }
}

/// A name that tells the variable from every other of both equations. Those of the second all end in
/// `′`, and none of the first does, even if the API gave it such a name.
fn rename(terms: &mut Terms, (variable, is_second): Sided) -> TermId {
    let name = terms.text(variable);
    let mark = match is_second {
        true => '′',
        false if name.ends_with(['′', '″']) => '″',
        false => return variable,
    };
    terms.atom(Atom::Var, &format!("{name}{mark}"))
}

/// Whether no values of the variables and stuck applications in `arguments`, not even infinite
/// ones, make them fit `patterns`. The sides of each pair in `distinct` are known to differ.
pub fn is_apart(
    terms: &Terms,
    patterns: &[TermId],
    arguments: &[TermId],
    distinct: &[Pair],
) -> bool {
    let Some(mut unifier) = Unifier::unify(terms, patterns, arguments, Calls::Apartness) else {
        return true;
    };
    distinct.iter().any(|&(left, right)| {
        let [first, second] = [left, right].map(|term| unifier.find((term, true)));
        first == second
            || first.0 == second.0 && terms.atom_kind(first.0).is_some_and(Atom::is_constant)
    })
}
