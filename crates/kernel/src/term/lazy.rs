//! Templates that are flattened when they are first used.
//!
//! A large type that many right sides share, as a synonym's may be, would otherwise be copied into each.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Pair, Part, Template, TermId, Terms, post_order};

/// Up to this many parts, a copy costs less than sharing.
pub const FEW_PARTS: usize = 64;

/// The terms that may be worth sharing, each with its parts once an equation has used it.
#[derive(Debug, Default)]
pub struct SharedTerms(FxHashMap<TermId, Option<Arc<Template>>>);

impl SharedTerms {
    pub fn offer(&mut self, term: TermId) {
        self.0.entry(term).or_default();
    }

    /// Sound: only a term without variables and calls is kept whole, so an outline has all of those.
    fn parts(&mut self, terms: &Terms, term: TermId) -> Option<Arc<Template>> {
        if let Some(known) = self.0.get(&term)? {
            return Some(Arc::clone(known));
        }
        let template = Arc::new(Template::new(terms, term, term));
        let is_closed = |part: &Part| matches!(part, Part::Constant(_) | Part::App(_));
        if template.parts.len() <= FEW_PARTS || !template.parts.iter().all(is_closed) {
            self.0.remove(&term);
            return None;
        }
        self.0.insert(term, Some(Arc::clone(&template)));
        Some(template)
    }
}

/// It dereferences to the template that [`Template::new`] makes.
#[derive(Clone, Debug)]
pub struct LazyTemplate {
    /// The same, but that each shared term of the right side is one constant.
    outline: Arc<Template>,
    folded: Option<Arc<Folded>>,
}

#[derive(Debug)]
struct Folded {
    shared: FxHashMap<TermId, Arc<Template>>,
    whole: OnceLock<Arc<Template>>,
}

impl From<Template> for LazyTemplate {
    fn from(template: Template) -> Self {
        Self { outline: Arc::new(template), folded: None }
    }
}

impl LazyTemplate {
    pub fn new(terms: &Terms, (left, right): Pair, offered: &mut SharedTerms) -> Self {
        if offered.0.is_empty() {
            return Template::new(terms, left, right).into();
        }
        let patterns: FxHashSet<TermId> = terms.subterms([left]).into_iter().collect();
        let mut shared = FxHashMap::default();
        let sources = post_order([left, right], |term, children| {
            match if patterns.contains(&term) { None } else { offered.parts(terms, term) } {
                Some(parts) => _ = shared.insert(term, parts),
                None => children.extend_from_slice(terms.children(term)),
            }
        });
        let is_whole = |term| shared.contains_key(&term);
        let outline =
            Arc::new(Template::of(terms, &sources.unwrap_or_default(), (left, right), is_whole));
        let folded =
            (!shared.is_empty()).then(|| Arc::new(Folded { shared, whole: OnceLock::new() }));
        Self { outline, folded }
    }

    #[inline]
    pub fn outline(&self) -> &Arc<Template> {
        &self.outline
    }

    /// The outline with the parts of each shared term in its place, and no part twice.
    #[cold]
    fn unfold(&self, shared: &FxHashMap<TermId, Arc<Template>>) -> Template {
        let (mut parts, mut sources) = (Vec::new(), Vec::new());
        let mut positions: FxHashMap<TermId, u32> = FxHashMap::default();
        for (position, source) in self.outline.sources.iter().enumerate() {
            let (owner, range) = match shared.get(source) {
                Some(whole) => (whole, 0..whole.parts.len()),
                None => (&self.outline, position..position + 1),
            };
            for (part, &source) in owner.parts[range.clone()].iter().zip(&owner.sources[range]) {
                if positions.contains_key(&source) {
                    continue;
                }
                let moved = |&child: &u32| positions[&owner.sources[child as usize]];
                parts.push(match part {
                    Part::App(pair) => Part::App(pair.each_ref().map(moved)),
                    Part::Call(family, arguments) => {
                        Part::Call(*family, arguments.iter().map(moved).collect())
                    }
                    leaf => leaf.clone(),
                });
                positions.insert(source, sources.len() as u32);
                sources.push(source);
            }
        }
        let right = positions[&self.outline.sources[self.outline.right]] as usize;
        Template { parts: parts.into(), sources: sources.into(), right, ..*self.outline }
    }
}

impl Deref for LazyTemplate {
    type Target = Arc<Template>;

    #[inline]
    fn deref(&self) -> &Arc<Template> {
        match &self.folded {
            None => &self.outline,
            Some(folded) => folded.whole.get_or_init(|| Arc::new(self.unfold(&folded.shared))),
        }
    }
}
