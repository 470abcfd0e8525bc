//! Places in a term.

use famsat_kernel::totality::guard::TermList;
use rustc_hash::FxHashSet;

use crate::term::{TermId, Terms};

/// The child to take at each level.
pub(crate) type Path = Vec<u32>;

pub(crate) fn subterm_at(terms: &Terms, root: TermId, path: &[u32]) -> Option<TermId> {
    path.iter().try_fold(root, |term, &child| terms.children(term).get(child as usize).copied())
}

pub(crate) fn replace_at(
    terms: &mut Terms,
    root: TermId,
    path: &[u32],
    new: TermId,
) -> Option<TermId> {
    let mut parents = vec![root];
    for &child in path {
        parents.push(subterm_at(terms, *parents.last()?, &[child])?);
    }
    Some(path.iter().zip(parents).rfold(new, |inner, (&child, parent)| {
        let mut children = TermList::from(terms.children(parent));
        children[child as usize] = inner;
        terms.rebuild(parent, &children)
    }))
}

/// The first place of `target`, if it occurs.
pub(crate) fn path_to(terms: &Terms, root: TermId, target: TermId) -> Option<Path> {
    let mut seen = FxHashSet::default();
    let mut stack = vec![(root, 0)];
    loop {
        let (term, next) = stack.last_mut()?;
        if *term == target {
            stack.pop();
            return Some(stack.into_iter().map(|(_, next)| next - 1).collect());
        }
        *next += 1;
        match terms.children(*term).get(*next as usize - 1) {
            Some(&child) if child >= target && seen.insert(child) => stack.push((child, 0)),
            Some(_) => {}
            None => _ = stack.pop(),
        }
    }
}
