//! Unification of classes on the side, without changing the e-graph. It allows infinite types.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::theory::Symbol;

pub(crate) struct Unifier<K> {
    links: FxHashMap<K, K>,
    /// The unknowns that were made equal to applications, with those applications.
    pub bindings: Vec<(K, K)>,
}

impl<K> Default for Unifier<K> {
    fn default() -> Self {
        Self { links: FxHashMap::default(), bindings: Vec::new() }
    }
}

impl<K: Copy + Eq + Hash> Unifier<K> {
    pub fn find(&mut self, mut key: K) -> K {
        while let Some(&parent) = self.links.get(&key) {
            let Some(&grandparent) = self.links.get(&parent) else { return parent };
            self.links.insert(key, grandparent);
            key = grandparent;
        }
        key
    }

    /// The keys that have been made equal to another, and are no roots.
    pub fn linked(&self) -> impl Iterator<Item = K> {
        self.links.keys().copied()
    }

    /// Makes each pair equal, or returns two keys that clash. `implied` may add to the pairs.
    pub fn unify(
        &mut self,
        mut pairs: Vec<(K, K)>,
        mut symbol: impl FnMut(K) -> Symbol<K>,
        mut implied: impl FnMut(K, K, &mut Vec<(K, K)>),
    ) -> Result<(), (K, K)> {
        pairs.reverse();
        while let Some((left, right)) = pairs.pop() {
            let (first, second) = (self.find(left), self.find(right));
            if first == second {
                continue;
            }
            let (from, to) = match (symbol(first), symbol(second)) {
                (Symbol::Unknown, Symbol::App(..)) => *self.bindings.push_mut((first, second)),
                (Symbol::App(..), Symbol::Unknown) => *self.bindings.push_mut((second, first)),
                (Symbol::Unknown, _) => (first, second),
                (_, Symbol::Unknown) => (second, first),
                (Symbol::Constant(a), Symbol::Constant(b)) if a == b => (first, second),
                (Symbol::App(f, x), Symbol::App(g, y)) => {
                    pairs.extend([(x, y), (f, g)]);
                    (first, second)
                }
                _ => return Err((first, second)),
            };
            self.links.insert(from, to);
            implied(left, right, &mut pairs);
        }
        Ok(())
    }
}
