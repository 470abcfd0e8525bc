//! A term that reduces for ever, and the check that it does.
//!
//! A step that holds with variables holds for all their values, so a term that leads to an instance of
//! itself does so again and again.
//!
//! # Counting upwards
//! Linear patterns cannot tell apart the numbers beyond their literals, and `+` and `*` keep a number
//! beyond them. With such steps alone, one large number may come back as another. Calls that are equal in
//! one round may then differ in the next, so no step may be apart from an earlier equation for that reason.
//!
//! # Invariants
//! A round may *assume* that some calls reduce to given values. It can then be repeated if the assumptions of the
//! next round follow from those of this one, and they hold at the start. `IsNat x = True` lets `F True x` lead to
//! `F (IsNat (S x)) (S x)` and so to `F True (S x)`, although no term ever leads to an instance of itself.

use famsat_kernel::totality::system::System;

use super::path::{Path, path_to, replace_at, subterm_at};
use crate::eval::step;
use crate::term::{Atom, Pair, Shape, TermId};
use crate::theory::kinds::instance_of;
use crate::theory::{Builtin, Family};

#[derive(Clone, Debug)]
pub(crate) struct Loop {
    /// The terms of the reduction. Each is one step from the last.
    pub terms: Vec<TermId>,
    /// The call in the last from which it goes on.
    pub again: TermId,
    /// The family and the position of the first equation that fires on the way to it.
    pub equation: (TermId, usize),
    /// The families that are called on the way.
    pub families: Vec<TermId>,
    pub sequel: Sequel,
}

/// Why the reduction goes on.
#[derive(Clone, Debug)]
pub(crate) enum Sequel {
    Instance,
    CountsUpwards,
    /// The first term of `round` leads to the second wherever each call has its value.
    Invariant {
        round: Pair,
        assumed: Vec<Pair>,
    },
}

/// A step at a place, or the value that the call there is assumed to have.
#[derive(Clone)]
pub(crate) struct Move {
    pub path: Path,
    pub assumed: Option<TermId>,
}

/// The steps within which an assumption must be borne out.
const MAX_STEPS: usize = 200;

/// The least number, from 2, that is above all literals in the patterns.
pub(crate) fn first_large<'a>(
    system: &System<'_>,
    families: impl Iterator<Item = &'a Family>,
) -> Option<u64> {
    let templates =
        families.flat_map(|family| &family.equations).map(|equation| &equation.template);
    let mut literals = templates
        .flat_map(|template| &template.sources[..template.left])
        .filter(|&&term| system.terms.is_atom(term, Atom::Nat));
    literals.try_fold(2, |large: u64, &literal| {
        Some(large.max(system.number(literal)?.checked_add(1)?))
    })
}

/// The same term, with `large` for every number that is larger.
pub(crate) fn blurred(system: &mut System<'_>, root: TermId, large: u64) -> TermId {
    let literal = system.literal(large);
    system.terms.rewrite(root, |terms, term| {
        (terms.is_atom(term, Atom::Nat)
            && terms.text(term).parse().map_or(true, |number: u64| number >= large))
        .then_some(literal)
    })
}

/// Moves, as they turn out on one term.
pub(crate) struct Replay {
    terms: Vec<TermId>,
    /// The family of each step with its equation, and whether the step is on the way to the focus.
    steps: Vec<(TermId, Option<usize>, bool)>,
    /// Each call that an equation reduces, with the position of that equation.
    redexes: Vec<(TermId, usize)>,
    pub assumed: Vec<Pair>,
    again: TermId,
}

/// Makes the moves from `start`, and finds the call that goes on at `focus`.
pub(crate) fn replay(
    system: &mut System<'_>,
    start: TermId,
    moves: &[Move],
    focus: &[u32],
) -> Option<Replay> {
    let (steps, redexes, assumed) = Default::default();
    let mut replay = Replay { terms: vec![start], steps, redexes, assumed, again: start };
    for Move { path, assumed } in moves {
        let whole = *replay.terms.last()?;
        let redex = subterm_at(system.terms, whole, path)?;
        let Shape::Call(name, _) = system.terms.shape(redex) else { return None };
        let result = match *assumed {
            Some(value) => {
                replay.assumed.push((redex, value));
                value
            }
            None => {
                let (position, result) = step(system.theory, system.terms, redex)?;
                replay.steps.push((name, position, focus.starts_with(path)));
                replay.redexes.extend(position.map(|position| (redex, position)));
                result
            }
        };
        replay.terms.push(replace_at(system.terms, whole, path, result)?);
    }
    replay.again = subterm_at(system.terms, *replay.terms.last()?, focus)?;
    Some(replay)
}

/// The places at which to reduce `call`, innermost first, so that it comes to `value`.
fn evaluation(
    system: &mut System<'_>,
    (mut call, value): Pair,
    assumed: &[Pair],
) -> Option<Vec<Path>> {
    let mut paths = Vec::new();
    while call != value {
        let all = Some(system.terms.subterms([call]))
            .filter(|all| all.len().max(paths.len()) < MAX_STEPS)?;
        system.meter.spend(all.len());
        let (redex, result) = all.into_iter().find_map(|term| {
            let known = assumed.iter().copied().find(|assumption| assumption.0 == term);
            known.or_else(|| Some((term, step(system.theory, system.terms, term)?.1)))
        })?;
        paths.push(path_to(system.terms, call, redex)?);
        call = replace_at(system.terms, call, paths.last()?, result)?;
    }
    Some(paths)
}

/// Whether the kernel's rule for closed families lets the equation at `position` reduce the call.
fn may_fire(system: &System<'_>, call: TermId, position: usize) -> bool {
    let Shape::Call(name, arguments) = system.terms.shape(call) else { return false };
    let family = system.theory.family(name);
    family.is_some_and(|family| family.blocker(system.terms, position, arguments, &[]).is_none())
}

/// The call with a variable of its own for each occurrence of an inner call that holds a number.
/// `None` if it has too many.
fn with_unrelated_calls(system: &mut System<'_>, mut call: TermId) -> Option<TermId> {
    for count in 0..MAX_STEPS {
        let terms = &*system.terms;
        let holds_number = |inner: &TermId| {
            terms.is_call(*inner)
                && terms.subterms([*inner]).iter().any(|&part| terms.is_atom(part, Atom::Nat))
        };
        let inner = terms.subterms(terms.children(call).iter().copied());
        let Some(found) = inner.into_iter().rfind(holds_number) else { return Some(call) };
        let path = path_to(terms, call, found)?;
        let variable = system.terms.generated(Atom::Var, format!("call {count}"));
        call = replace_at(system.terms, call, &path, variable)?;
    }
    None
}

impl Replay {
    /// Whether it ends in an instance of its start, where its assumptions hold again.
    pub fn repeats(&self, system: &mut System<'_>) -> bool {
        instance_of(system.terms, self.terms[0], self.again).is_some_and(|round| {
            self.assumed.iter().all(|&assumption| {
                let next = system.terms.substitute(assumption, &round);
                evaluation(system, next, &self.assumed).is_some()
            })
        })
    }

    fn counts_upwards(&self, system: &mut System<'_>) -> Option<()> {
        let theory = system.theory;
        let used: Vec<&Family> =
            self.steps.iter().map(|step| theory.family(step.0)).collect::<Option<_>>()?;
        let is_blind = |family: &&Family| match Builtin::named(family.name) {
            Some(builtin) => matches!(builtin, Builtin::Add | Builtin::Multiply),
            None => family.equations.iter().all(|equation| equation.template.is_left_linear()),
        };
        if !used.iter().all(is_blind) || !self.assumed.is_empty() {
            return None;
        }
        let large = first_large(system, used.iter().copied())?;
        for &(redex, position) in &self.redexes {
            let widest = with_unrelated_calls(system, redex)?;
            may_fire(system, widest, position).then_some(())?;
        }
        let [general, specific] =
            [self.terms[0], self.again].map(|term| blurred(system, term, large));
        instance_of(system.terms, general, specific).map(drop)
    }

    fn into_loop(self, system: &System<'_>, sequel: Sequel) -> Option<Loop> {
        if !self.redexes.iter().all(|&(redex, position)| may_fire(system, redex, position)) {
            return None;
        }
        let on_the_way = || {
            self.steps
                .iter()
                .filter_map(|&(name, position, counts)| Some((name, position.filter(|_| counts)?)))
        };
        let equation = on_the_way().next()?;
        let families = on_the_way().map(|(name, _)| name).collect();
        Some(Loop { terms: self.terms, again: self.again, equation, families, sequel })
    }
}

/// Checks that the moves from `start` can be repeated for ever. Their assumptions must hold of `first`, an instance of it.
pub(crate) fn check(
    system: &mut System<'_>,
    start: TermId,
    first: TermId,
    moves: &[Move],
    focus: &[u32],
) -> Option<Loop> {
    let general = replay(system, start, moves, focus)?;
    if !general.repeats(system) {
        general.counts_upwards(system)?;
        return general.into_loop(system, Sequel::CountsUpwards);
    } else if general.assumed.is_empty() {
        return general.into_loop(system, Sequel::Instance);
    }
    let values = instance_of(system.terms, start, first)?;
    let mut assumed = general.assumed.iter();
    let mut steps = Vec::new();
    for own in moves {
        let mut paths = vec![Path::new()];
        if own.assumed.is_some() {
            let claim = system.terms.substitute(*assumed.next()?, &values);
            paths = evaluation(system, claim, &[])?;
        }
        steps.extend(
            paths.iter().map(|path| Move { path: [&own.path[..], path].concat(), assumed: None }),
        );
    }
    let sequel = Sequel::Invariant { round: (start, general.again), assumed: general.assumed };
    replay(system, first, &steps, focus)?.into_loop(system, sequel)
}
