//! Tells the kinds in a term from the rest, in order to hide, drop or compare them.

use famsat_kernel::term::{Layout, Pair, Shape, TermId, Terms, post_order};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub trait Erasure {
    fn is_kinded(&self) -> bool;

    /// The number of kind arguments of a family.
    fn kinds(&self, family: TermId) -> usize;

    /// How many arguments show in a chain of this many applications.
    fn shown(&self, applications: usize) -> usize {
        if self.is_kinded() { applications / 2 } else { applications }
    }

    /// An application that is only to be shown, so that its kinds do not matter.
    fn apply(&self, terms: &mut Terms, head: TermId, arguments: &[TermId]) -> TermId {
        let kind = self.is_kinded().then_some(TermId::INFERRED);
        let all: SmallVec<[TermId; 4]> =
            arguments.iter().flat_map(|&argument| kind.into_iter().chain([argument])).collect();
        terms.apply(head, &all)
    }

    /// The children of a term that are kinds, and the others.
    fn children(&self, terms: &Terms, term: TermId) -> [SmallVec<[TermId; 4]>; 2] {
        match terms.shape(term) {
            Shape::Call(family, arguments) => {
                let (kinds, shown) = arguments.split_at(self.kinds(family).min(arguments.len()));
                [kinds.into(), shown.into()]
            }
            Shape::App(inner, argument) if self.is_kinded() => match terms.shape(inner) {
                Shape::App(function, kind) => [[kind][..].into(), [function, argument][..].into()],
                // Half an application, which decomposition leaves.
                _ => [[argument][..].into(), [inner][..].into()],
            },
            _ => [SmallVec::new(), terms.children(term).into()],
        }
    }

    /// The distinct subterms of `root` that are in no kind, children first.
    fn shown_subterms(&self, terms: &Terms, root: TermId) -> Vec<TermId> {
        let shown = |term: TermId, out: &mut Vec<TermId>| {
            out.extend_from_slice(&self.children(terms, term)[1])
        };
        post_order([root], shown).unwrap_or_default()
    }

    /// The term without its kinds.
    fn erase(&self, terms: &mut Terms, root: TermId) -> TermId {
        self.map_kinds(terms, root, |_, _| None)
    }

    /// The term with each kind replaced, or dropped for `None`.
    fn map_kinds(
        &self,
        terms: &mut Terms,
        root: TermId,
        mut replace: impl FnMut(&mut Terms, TermId) -> Option<TermId>,
    ) -> TermId {
        if !self.is_kinded() {
            return root;
        }
        let mut images: FxHashMap<TermId, TermId> = FxHashMap::default();
        for term in self.shown_subterms(terms, root) {
            let [kinds, shown] = self.children(terms, term);
            let mut children: SmallVec<[TermId; 4]> =
                kinds.into_iter().filter_map(|kind| replace(terms, kind)).collect();
            let kept = children.len();
            children.extend(shown.iter().map(|child| images[child]));
            let image = match terms.shape(term) {
                Shape::App(..) => {
                    let function = children.remove(kept);
                    terms.apply(function, &children)
                }
                _ => terms.rebuild(term, &children),
            };
            images.insert(term, image);
        }
        images[&root]
    }

    /// The first subterms in like places whose kinds are `different`, with those kinds.
    fn kind_difference(
        &self,
        terms: &Terms,
        sides: Pair,
        different: impl Fn(Pair) -> bool,
    ) -> Option<(Pair, Pair)> {
        let mut seen = FxHashSet::default();
        let mut stack = vec![sides];
        while let Some((left, right)) = stack.pop() {
            if left == right || !seen.insert((left, right)) {
                continue;
            }
            let [own, other] = [left, right].map(|side| self.children(terms, side));
            let pairs = |part: usize| own[part].iter().copied().zip(other[part].iter().copied());
            match pairs(0).find(|&kinds| different(kinds)) {
                Some(kinds) => return Some(((left, right), kinds)),
                None => stack.extend(pairs(1).rev()),
            }
        }
        None
    }
}

impl Erasure for Layout {
    fn is_kinded(&self) -> bool {
        Layout::is_kinded(self)
    }

    fn kinds(&self, family: TermId) -> usize {
        Layout::kinds(self, family)
    }
}
