//! What is left to do once types are elaborated: open kinds get values, and all becomes terms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::inference::{Inference, Mismatch};
use super::signature::{Traits, UnknownKind};
use super::types::Ty;
use super::usage::{Usage, Variety};
use crate::limits::MAX_SYNONYM_TERMS;
use crate::term::{Atom, Erasure, Names, Pair, Printer, TermId, Terms};

impl Inference<'_> {
    /// Gives each undeclared name whose use leaves its kind open the kind of another use, or else `Type`.
    /// In a pattern, the kinds of its arguments stay open.
    pub fn default_strangers(&mut self, keeps_arguments_open: bool) {
        let mut habits: FxHashMap<TermId, Ty> = FxHashMap::default();
        let strangers = std::mem::take(&mut self.strangers);
        for stranger in &strangers {
            if stranger.has_arguments || self.types.as_free(stranger.kind).is_none() {
                habits.entry(stranger.name).or_insert(stranger.kind);
            }
        }
        for settles_arguments in
            [false, true].into_iter().take(2 - usize::from(keeps_arguments_open))
        {
            for stranger in strangers.iter().rev() {
                let is_unread = self.types.terms.is_atom(stranger.name, Atom::Family);
                let open = if settles_arguments { stranger.kind } else { stranger.applied.kind };
                let is_open = settles_arguments || self.types.as_free(open).is_some();
                if !is_open || is_unread && stranger.has_arguments {
                    continue;
                }
                let learned = self
                    .types
                    .signature
                    .habits
                    .get(&stranger.name)
                    .map(|&kind| self.types.term(kind));
                if let Some(habit) = learned.or(habits.get(&stranger.name).copied()) {
                    self.types.unify(stranger.kind, habit);
                }
                if !is_unread && (settles_arguments || self.types.as_free(open).is_some()) {
                    for free in self.types.frees([open]) {
                        let star = self.types.star();
                        self.types.unify(free, star);
                    }
                }
            }
        }
        self.strangers = strangers;
    }

    /// Makes the kind of each unread type that is still open a function of that type, so that it is the
    /// same wherever the type is written.
    pub fn name_unread_kinds(&mut self, unknown: &mut Vec<UnknownKind>) {
        for stranger in self.strangers.iter().rev() {
            if self.types.terms.is_atom(stranger.name, Atom::Family)
                && self.types.as_free(stranger.applied.kind).is_some()
            {
                let label = format!("of {}", self.types.terms.text(stranger.name));
                let name = self.types.terms.generated(Atom::Family, label);
                let kind = self.types.call(name, &[stranger.applied.term]);
                self.types.unify(stranger.applied.kind, kind);
                unknown.push(UnknownKind { name, culprit: Some(stranger.name) });
            }
        }
    }

    /// The kind that is taken where nothing says otherwise.
    pub fn default_kind(&self, traits: Traits) -> TermId {
        let basics = self.types.signature.basics;
        if traits.is_numeric { basics.natural } else { basics.star }
    }

    /// A kind that equals no other. `label` tells it from them.
    pub fn unknown_kind(
        &mut self,
        label: String,
        traits: Traits,
        unknown: &mut Vec<UnknownKind>,
    ) -> TermId {
        let name = self.types.terms.generated(Atom::Family, label);
        unknown.push(UnknownKind { name, culprit: traits.doubted_by });
        self.types.terms.call(name, &[])
    }

    /// Gives each free type in `roots` the value that `decide` has for it, if any.
    pub fn settle(
        &mut self,
        roots: impl IntoIterator<Item = Ty>,
        mut decide: impl FnMut(&mut Self, usize, Traits) -> Option<TermId>,
    ) {
        for (position, free) in self.types.frees(roots).into_iter().enumerate() {
            if let Some((_, traits)) = self.types.as_free(free)
                && let Some(value) = decide(self, position, traits)
            {
                self.types.assign(free, value);
            }
        }
    }

    /// The finished term.
    pub fn finish(&mut self, ty: Ty) -> TermId {
        let term = self.types.export(ty);
        let signature = self.types.signature;
        signature.basics.specialise(self.types.terms, &signature.layout, term)
    }

    /// The kinds that undeclared names were seen to have, with `Type` for each variable.
    pub fn habits(&mut self) -> Vec<Pair> {
        let star = self.types.signature.basics.star;
        let mut seen = FxHashSet::default();
        let mut habits = Vec::new();
        for stranger in &self.strangers {
            let is_unread = self.types.terms.is_atom(stranger.name, Atom::Family);
            if self.types.signature.habits.contains_key(&stranger.name)
                || is_unread && stranger.has_arguments
                || !seen.insert(stranger.name)
            {
                continue;
            }
            let kind = self.types.export(stranger.kind);
            let terms = &mut *self.types.terms;
            let parts = terms.subterms([kind]);
            let is_known =
                !parts.iter().any(|&part| terms.is_call(part) || terms.is_atom(part, Atom::Var));
            if is_known || !is_unread {
                let close = |terms: &mut Terms, part: TermId| {
                    terms.is_atom(part, Atom::Var).then_some(star)
                };
                habits.push((stranger.name, terms.rewrite(kind, close)));
            }
        }
        habits
    }

    /// `Type` applies `TYPE` to a representation, so a pattern `f a` can see that kind of argument in it.
    pub fn note_sorts(&mut self, term: TermId) {
        if self
            .types
            .signature
            .layout
            .shown_subterms(self.types.terms, term)
            .contains(&TermId::TYPE)
        {
            self.usage.domains = self.usage.domains.join(Variety::One(TermId::RUNTIME_REP));
        }
    }

    /// What the elaborated types do with kinds. `is_own` tells the kind variables of an equation.
    pub fn usage(&mut self, is_own: Option<&dyn Fn(TermId) -> bool>) -> Usage {
        let mut variety = |kinds: &[Ty]| {
            let mut variety = Variety::None;
            for &kind in kinds {
                let kind = self.types.export(kind);
                let terms = &self.types.terms;
                variety = variety.join(match is_own {
                    _ if variety == Variety::Several => break,
                    _ if variety == Variety::One(kind) => continue,
                    Some(is_own) if terms.is_atom(kind, Atom::Var) && is_own(kind) => continue,
                    Some(_)
                        if terms
                            .subterms([kind])
                            .iter()
                            .any(|&part| terms.is_atom(part, Atom::Var)) =>
                    {
                        Variety::Several
                    }
                    _ => Variety::One(kind),
                });
            }
            variety
        };
        let mut usage = Usage {
            passed: variety(&self.passed),
            domains: variety(&self.domains),
            ..Usage::default()
        };
        usage.add(self.usage);
        usage.coarse.unlifted |= self.types.met_unlifted;
        let constraint = self.types.signature.basics.constraint;
        usage.coarse.constraint_as_kind |=
            self.passed.iter().any(|&kind| self.types.export(kind) == constraint);
        usage
    }

    /// Why the types could not be elaborated at all, if they could not.
    pub fn fault(&mut self, names: &Names) -> Option<String> {
        if self.types.is_exhausted() {
            return Some(format!(
                "this is too large: inferring its kinds passes the limit on work, or expanding synonyms builds more than {MAX_SYNONYM_TERMS} terms, the limit"
            ));
        }
        let (name, words) = self.unsaturated.take()?;
        let what =
            if self.types.signature.synonyms.contains_key(&name) { "synonym" } else { "family" };
        Some(format!("the {what} `{}` {words}", Printer::new(self.types.terms, names).name(name)))
    }

    pub fn describe(&mut self, Mismatch { found, expected }: Mismatch, names: &Names) -> String {
        let parts = [found.term, found.kind, expected].map(|ty| self.types.export(ty));
        let printer =
            Printer::new(self.types.terms, names).with_layout(&self.types.signature.layout);
        let [term, kind, needed] = parts.map(|part| printer.brief(part));
        // A file's own `Bool` is spelt like the built-in one.
        let another = if kind == needed { "another " } else { "" };
        if found.term == found.kind {
            format!("the kind `{kind}` is written where {another}`{needed}` is needed")
        } else {
            format!("`{term}` has the kind `{kind}`, where {another}`{needed}` is needed")
        }
    }
}
