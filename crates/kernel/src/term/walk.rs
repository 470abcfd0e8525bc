//! Walks over terms, with explicit stacks.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Atom, Pair, Shape, TermId, Terms};

/// All that `roots` lead to, each once and children first; or else a key that lies on a cycle.
pub fn post_order<K: Copy + Eq + Hash>(
    roots: impl IntoIterator<Item = K>,
    mut children: impl FnMut(K, &mut Vec<K>),
) -> Result<Vec<K>, K> {
    let mut finished: FxHashMap<K, bool> = FxHashMap::default();
    let (mut order, mut stack, mut found) = (Vec::new(), Vec::new(), Vec::new());
    for root in roots {
        stack.push((root, false));
        while let Some((key, leaving)) = stack.pop() {
            match finished.entry(key) {
                Entry::Occupied(mut entry) if leaving => {
                    entry.insert(true);
                    order.push(key);
                }
                Entry::Occupied(entry) if *entry.get() => {}
                Entry::Occupied(_) => return Err(key),
                Entry::Vacant(entry) => {
                    entry.insert(false);
                    stack.push((key, true));
                    children(key, &mut found);
                    stack.extend(found.drain(..).rev().map(|child| (child, false)));
                }
            }
        }
    }
    Ok(order)
}

/// A walk that fills a memo table. It yields each key that the table lacks, after that key's parts.
pub struct BottomUp<K>(SmallVec<[K; 16]>);

impl<K: Copy> BottomUp<K> {
    pub fn new(root: K) -> Self {
        Self(smallvec::smallvec![root])
    }

    /// The caller must make each key done before it asks for the next. The last part comes first.
    #[inline]
    pub fn next<I: IntoIterator<Item = K>>(
        &mut self,
        is_done: impl Fn(K) -> bool,
        parts: impl Fn(K) -> I,
    ) -> Option<K> {
        while let Some(&key) = self.0.last() {
            if is_done(key) {
                self.0.pop();
                continue;
            }
            let height = self.0.len();
            self.0.extend(parts(key).into_iter().filter(|&part| !is_done(part)));
            if self.0.len() == height {
                return self.0.pop();
            }
        }
        None
    }
}

impl Terms {
    /// The distinct subterms of `roots`, left to right and children first.
    pub fn subterms(&self, roots: impl IntoIterator<Item = TermId>) -> Vec<TermId> {
        /// Up to this many, scanning beats hashing.
        const FEW: usize = 24;
        let mut order: Vec<TermId> = Vec::with_capacity(FEW);
        let mut many: FxHashSet<TermId> = FxHashSet::default();
        let mut stack: SmallVec<[(TermId, bool); FEW]> = SmallVec::new();
        for root in roots {
            stack.push((root, false));
            while let Some((term, leaving)) = stack.pop() {
                if leaving {
                    if order.len() >= FEW {
                        many.insert(term);
                    }
                    order.push(term);
                } else if !order[..order.len().min(FEW)].contains(&term) && !many.contains(&term) {
                    stack.push((term, true));
                    stack.extend(self.children(term).iter().rev().map(|&child| (child, false)));
                }
            }
        }
        order
    }

    /// The distinct subterms of `roots`, in the order of their ids. It takes a pass over the whole arena.
    pub fn sweep(&self, roots: impl IntoIterator<Item = TermId>) -> impl Iterator<Item = TermId> {
        let mut is_reached = vec![false; self.len()];
        roots.into_iter().for_each(|root| is_reached[root.index()] = true);
        let all = (0..self.len() as u32).map(TermId);
        for term in all.clone().rev() {
            if is_reached[term.index()] {
                self.children(term).iter().for_each(|child| is_reached[child.index()] = true);
            }
        }
        all.filter(move |term| is_reached[term.index()])
    }

    /// `root` with each outermost subterm that `replacement` knows replaced.
    pub fn replace(
        &mut self,
        root: TermId,
        replacement: impl Fn(TermId) -> Option<TermId>,
    ) -> TermId {
        let mut images: FxHashMap<TermId, TermId> = FxHashMap::default();
        for term in self.subterms([root]) {
            let image = replacement(term).unwrap_or_else(|| {
                let children: SmallVec<[TermId; 4]> =
                    self.children(term).iter().map(|child| images[child]).collect();
                if children[..] == *self.children(term) {
                    term
                } else {
                    self.rebuild(term, &children)
                }
            });
            images.insert(term, image);
        }
        images[&root]
    }

    /// `root` with each subterm that `rewrite` knows replaced, from the inside out.
    pub fn rewrite(
        &mut self,
        root: TermId,
        mut rewrite: impl FnMut(&mut Self, TermId) -> Option<TermId>,
    ) -> TermId {
        let mut images: FxHashMap<TermId, TermId> = FxHashMap::default();
        for term in self.subterms([root]) {
            let children: SmallVec<[TermId; 4]> =
                self.children(term).iter().map(|child| images[child]).collect();
            let rebuilt = if children[..] == *self.children(term) {
                term
            } else {
                self.rebuild(term, &children)
            };
            images.insert(term, rewrite(self, rebuilt).unwrap_or(rebuilt));
        }
        images[&root]
    }

    /// Both sides with each variable of `substitution` replaced by its value.
    pub fn substitute(&mut self, sides: Pair, substitution: &[Pair]) -> Pair {
        if substitution.is_empty() {
            return sides;
        }
        let values: FxHashMap<TermId, TermId> = substitution.iter().copied().collect();
        let mut fill = |side: TermId| self.replace(side, |term| values.get(&term).copied());
        (fill(sides.0), fill(sides.1))
    }

    /// The symbols that `root` has when written out (saturating), and its distinct subterms.
    pub fn measure(&self, root: TermId) -> (u64, usize) {
        let mut sizes: FxHashMap<TermId, u64> = FxHashMap::default();
        for term in self.subterms([root]) {
            let own = u64::from(!matches!(self.shape(term), Shape::App(..)));
            let size =
                self.children(term).iter().fold(own, |sum, child| sum.saturating_add(sizes[child]));
            sizes.insert(term, size);
        }
        (sizes[&root], sizes.len())
    }

    /// Whether `inner` is a proper subterm of `outer`, under applications alone.
    pub fn occurs_rigidly(&self, inner: TermId, outer: TermId) -> bool {
        let mut seen = FxHashSet::default();
        let mut stack = vec![outer];
        while let Some(term) = stack.pop() {
            if let Shape::App(function, argument) = self.shape(term) {
                if function == inner || argument == inner {
                    return true;
                }
                stack.extend(
                    [function, argument]
                        .into_iter()
                        .filter(|&child| child > inner && seen.insert(child)),
                );
            }
        }
        false
    }

    /// Whether a unification variable occurs in any of `roots`.
    pub fn holds_meta(&self, roots: impl IntoIterator<Item = TermId>) -> bool {
        self.has_metas()
            && self.subterms(roots).into_iter().any(|term| self.is_atom(term, Atom::Meta))
    }

    /// Whether a family is applied in any of `roots`.
    pub fn holds_call(&self, roots: impl IntoIterator<Item = TermId>) -> bool {
        self.subterms(roots).into_iter().any(|term| self.is_call(term))
    }

    /// The family of each distinct call in `roots`.
    pub fn families(
        &self,
        roots: impl IntoIterator<Item = TermId>,
    ) -> impl Iterator<Item = TermId> {
        self.subterms(roots).into_iter().filter_map(|term| match self.shape(term) {
            Shape::Call(family, _) => Some(family),
            _ => None,
        })
    }

    /// The distinct variables of `roots`, from left to right.
    pub fn variables(&self, roots: impl IntoIterator<Item = TermId>) -> Vec<TermId> {
        let mut found = self.subterms(roots);
        found.retain(|&term| self.is_atom(term, Atom::Var));
        found
    }

    /// The head of a chain of applications, and its arguments.
    pub fn spine(&self, mut term: TermId) -> (TermId, SmallVec<[TermId; 4]>) {
        let mut arguments = SmallVec::new();
        while let Shape::App(function, argument) = self.shape(term) {
            arguments.push(argument);
            term = function;
        }
        arguments.reverse();
        (term, arguments)
    }
}
