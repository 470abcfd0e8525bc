//! Finds lemmas in a stuck closure: two of its terms that agree in every test.

use famsat_kernel::checker::induction::alternative;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::generalise::{Conjecture, generalise};
use crate::eval::Value;
use crate::induction::cases::closure::Closure;
use crate::induction::context::ProofContext;
use crate::induction::testing::tester::{Test, Tester};
use crate::term::{Atom, Pair, TermId};
use crate::theory::{Builtin, kept_apart};

const FORMS: usize = 5;
const TESTS: usize = 12;
/// The pairs that are generalised.
const MAX_PAIRS: usize = 16;

/// What a premise, and failing to close the case, count for beside a conjecture's size.
const PREMISE: u32 = 3;
const OPEN: u32 = 5;

/// A term's kind, and its value in each test.
type Behaviour = (Option<TermId>, Vec<Option<Value>>);

pub(crate) struct Candidate {
    pub conjecture: Conjecture,
    /// Whether it makes a form of one side equal to one of the other.
    pub closes: bool,
    rank: u32,
}

/// The likeliest first.
pub(crate) fn candidates(
    context: &mut ProofContext<'_>,
    tester: &mut Tester,
    closure: &mut Closure<'_>,
) -> Vec<Candidate> {
    tester.tidy(context);
    let rules = closure.facts.rules.values().filter(|rule| context.terms.is_call(rule.left));
    let premises: Vec<Pair> = rules.map(|rule| rule.sides()).collect();
    let tests = tester.meeting(context, &premises, TESTS);
    let mut found = Vec::new();
    if tests.is_empty() {
        for (others, denial) in denials(context, &premises) {
            let general = generalise(context, tester, &others, denial);
            found.extend(general.map(|conjecture| (conjecture, true)));
        }
    } else {
        let forms = [0, 1].map(|side| closure.simplest(context, side, FORMS));
        let mut pairs = agreeing(context, tester, closure, &forms, &tests);
        pairs.retain(|&(first, second)| {
            let is_known = forms.iter().any(|side| side.contains(&first) && side.contains(&second));
            !is_known && closure.rewrites(context, first).iter().all(|fact| fact.right != second)
        });
        let mut pairs: Vec<(Pair, bool)> =
            pairs.into_iter().map(|pair| (pair, closes(context, closure, &forms, pair))).collect();
        pairs.sort_by_cached_key(|&((first, second), closes)| {
            (context.size(first) + context.size(second)) * if closes { 1 } else { 2 }
        });
        for (pair, closes) in pairs.into_iter().take(MAX_PAIRS) {
            let general = generalise(context, tester, &premises, pair);
            found.extend(general.map(|conjecture| (conjecture, closes)));
        }
    }
    let rank = |(conjecture, closes): (Conjecture, bool)| {
        let law = &conjecture.law;
        let rank = context.size_of_law(law)
            + PREMISE * law.premises.len() as u32
            + if closes { 0 } else { OPEN };
        Candidate { conjecture, closes, rank }
    };
    let mut candidates: Vec<Candidate> = found.into_iter().map(rank).collect();
    candidates.sort_by_key(|candidate| candidate.rank);
    let mut seen = FxHashSet::default();
    candidates.retain(|candidate| seen.insert(candidate.conjecture.law.clone()));
    candidates
}

/// For premises that no test meets: each one's other outcomes, with the rest.
fn denials(context: &mut ProofContext<'_>, premises: &[Pair]) -> Vec<(Vec<Pair>, Pair)> {
    let mut found = Vec::new();
    for (position, &(call, value)) in premises.iter().enumerate().rev() {
        let others = [&premises[..position], &premises[position + 1..]].concat();
        let outcomes =
            context.kind(call).and_then(|kind| context.alternatives(kind)).unwrap_or_default();
        let outcomes = outcomes.iter().filter(|outcome| outcome.1.is_empty() && outcome.0 != value);
        found.extend(outcomes.map(|outcome| (others.clone(), (call, outcome.0))));
        if let Some((left, right)) = kept_apart(&context.terms, call) {
            // Apartness is assumed in both directions.
            let is_kept = |other: &Pair| kept_apart(&context.terms, other.0) != Some((right, left));
            found.push((others.into_iter().filter(is_kept).collect(), (left, right)));
        }
    }
    found
}

/// The call with one constructor in it taken off, and that with a constructor around it: `S (Add m n)` for `Add m (S n)`.
fn ripples(context: &mut ProofContext<'_>, call: TermId, kind: TermId) -> Vec<TermId> {
    let mut found = Vec::new();
    let mut wrappers = context.shown([(call, None)]);
    wrappers.retain(|&(term, _)| context.terms.is_rigid(term));
    for (wrapper, wrapped) in wrappers {
        for (core, _) in context.typed_parts(wrapper).into_iter().filter(|part| part.1 == wrapped) {
            let bare = context.substitute(call, &[(wrapper, core)]);
            found.push(bare);
            if wrapped == Some(kind) {
                found.push(context.substitute(wrapper, &[(core, bare)]));
            }
            let alternatives = context.alternatives(kind).unwrap_or_default();
            for successor in alternatives.iter().filter(|(_, fields)| fields[..] == [kind]) {
                found.push(alternative(&mut context.terms, successor, &[bare]));
            }
        }
    }
    found
}

fn agreeing(
    context: &mut ProofContext<'_>,
    tester: &mut Tester,
    closure: &mut Closure<'_>,
    forms: &[Vec<TermId>; 2],
    tests: &[Test],
) -> Vec<Pair> {
    let kind = context.kind_of_sides(closure.goal);
    let wishes = closure.wishes.iter().flat_map(|&(left, right)| [(left, None), (right, None)]);
    let mut pool = context.shown(forms.iter().flatten().map(|&form| (form, kind)).chain(wishes));
    for (term, _) in pool.clone() {
        if let Some((Builtin::Subtract, [whole, part])) = Builtin::applied(&context.terms, term) {
            let guard = Builtin::AtMost.call(&mut context.terms, [part, whole]);
            pool.push((guard, context.kind(guard)));
        }
    }
    let present = pool.len();
    for (term, kind) in pool.clone() {
        let Some(kind) = kind else { continue };
        if !context.terms.is_call(term) {
            continue;
        }
        let alternatives = context.alternatives(kind).unwrap_or_default();
        let constants = alternatives.iter().filter(|(_, fields)| fields.is_empty());
        pool.extend(constants.map(|&(constant, _)| (constant, Some(kind))));
        if context.size(term) <= 8 {
            for ripple in ripples(context, term, kind) {
                pool.push((closure.facts.normal(context, ripple).right, Some(kind)));
            }
        }
    }
    let mut classes: IndexMap<Behaviour, Vec<TermId>, FxBuildHasher> = IndexMap::default();
    for &(term, kind) in &pool {
        let values = tests.iter().map(|&test| tester.value(context, term, test)).collect();
        let class = classes.entry((kind, values)).or_default();
        if !class.contains(&term) {
            class.push(term);
        }
    }
    let class_of = |term: TermId| classes.values().position(|class| class.contains(&term));
    // Equal heads on equal parts say no more than the parts do.
    let follows_from_parts = |context: &mut ProofContext<'_>, first: TermId, second: TermId| {
        let [these, those] = [first, second].map(|term| context.parts(term));
        let agree = |(&a, &b)| a == b || class_of(a).is_some() && class_of(a) == class_of(b);
        these.len() == those.len()
            && !these.is_empty()
            && context.with_parts(first, &those) == second
            && these.iter().zip(&those).all(agree)
    };
    let is_present = |term: TermId| pool[..present].iter().any(|typed| typed.0 == term);
    let mut pairs = Vec::new();
    for class in classes.values() {
        for (position, &first) in class.iter().enumerate().filter(|&(_, &term)| is_present(term)) {
            for &second in &class[position + 1..] {
                let has_unknown = [first, second].iter().any(|&term| {
                    context.terms.is_call(term) || context.terms.is_atom(term, Atom::Var)
                });
                if has_unknown && !follows_from_parts(context, first, second) {
                    pairs.push((first, second));
                }
            }
        }
    }
    pairs
}

fn closes(
    context: &mut ProofContext<'_>,
    closure: &mut Closure<'_>,
    forms: &[Vec<TermId>; 2],
    (first, second): Pair,
) -> bool {
    if closure.wishes.iter().any(|&wish| wish == (first, second) || wish == (second, first)) {
        return true;
    }
    [(first, second), (second, first)].into_iter().any(|replacement| {
        let [left, right]: [Vec<TermId>; 2] = forms.each_ref().map(|side| {
            let changed = |&form: &TermId| {
                if !context.occurs(replacement.0, form) {
                    return None;
                }
                let changed = context.substitute(form, &[replacement]);
                Some(closure.facts.normal(context, changed).right)
            };
            side.iter().filter_map(changed).collect()
        });
        left.iter().any(|form| closure.forms[1].contains_key(form) || right.contains(form))
            || right.iter().any(|form| closure.forms[0].contains_key(form))
    })
}
