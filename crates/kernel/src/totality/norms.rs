//! Sizes of arguments, and how a dependency changes them.

use rustc_hash::FxHashMap;

use super::dependency::Dependency;
use super::guard::{Guard, Test, excludes, is_value};
use super::size_change::{Change, Graph};
use super::system::{System, Uncovered};
use crate::term::{Atom, Shape, TermId};
use crate::theory::Builtin;

/// A family with more arguments is measured as a whole, and has no gaps.
const MAX_ARGUMENTS: usize = 32;
const MAX_GAP_ARGUMENTS: usize = 8;

/// `n - k` is shown to be defined by trying each number below `k`, if there are no more than this.
const MAX_SUBTRAHEND: u64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Norm {
    /// The number of symbols.
    Symbols,
    /// Likewise, but the literal `n` counts `n + 1` and a stuck call nothing. So `n - 1` is less than any `n` that is not stuck.
    Values,
    /// How far a number is below another. A stuck `a + 1` counts one more than `a`, and anything else nothing.
    Gaps,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Argument(usize),
    All,
    /// Without an upper argument, up to the largest literal of the equations.
    Gap {
        lower: usize,
        upper: Option<usize>,
    },
}

impl Norm {
    pub const ALL: [Self; 3] = [Self::Symbols, Self::Values, Self::Gaps];

    pub fn measures(self, arity: usize) -> Vec<Measure> {
        let arguments = |limit: usize| 0..if arity <= limit { arity } else { 0 };
        if self != Self::Gaps {
            return arguments(MAX_ARGUMENTS).map(Measure::Argument).chain([Measure::All]).collect();
        }
        let gap = |lower: usize, upper: usize| Measure::Gap {
            lower,
            upper: (upper != lower).then_some(upper),
        };
        arguments(MAX_GAP_ARGUMENTS)
            .flat_map(|lower| (0..arity).map(move |upper| gap(lower, upper)))
            .collect()
    }

    /// Whether it can show anything that the symbols do not.
    pub fn suits(self, system: &System<'_>, dependencies: &[Dependency]) -> bool {
        let mut guards = dependencies.iter().flat_map(|dependency| &dependency.guards);
        match self {
            Self::Symbols => true,
            Self::Values => {
                let arguments =
                    dependencies.iter().flat_map(|dependency| dependency.arguments.iter().copied());
                let is_numeric = |term: TermId| {
                    system.terms.is_atom(term, Atom::Nat)
                        || Builtin::applied(system.terms, term).is_some()
                };
                system.terms.subterms(arguments).into_iter().any(is_numeric)
                    || guards.any(|guard| guard.test == Test::Stuck)
            }
            Self::Gaps => guards.any(|guard| matches!(guard.test, Test::AtMost | Test::Less)),
        }
    }
}

/// A constant plus multiples of the variables' sizes.
#[derive(Default)]
struct Size {
    constant: i128,
    variables: FxHashMap<TermId, i128>,
}

/// An upper bound on the size of the terms together. For patterns it is exact.
fn size(system: &mut System<'_>, norm: Norm, guards: &[Guard], roots: &[TermId]) -> Option<Size> {
    const MAX_COUNT: i128 = 1 << 40;
    let mut size = Size::default();
    let mut counts: FxHashMap<TermId, i128> = FxHashMap::default();
    roots.iter().for_each(|&root| *counts.entry(root).or_default() += 1);
    for term in system.terms.subterms(roots.iter().copied()).into_iter().rev() {
        system.meter.spend(1);
        let Some(&count) = counts.get(&term) else { continue };
        let (own, inner) = match (system.terms.shape(term), norm) {
            _ if count > MAX_COUNT => return None,
            (Shape::Atom(Atom::Var, _), _) => {
                size.variables.insert(term, count);
                (i128::from(norm == Norm::Symbols), [None; 2])
            }
            (Shape::Atom(Atom::Nat, _), Norm::Values) => {
                (i128::from(system.number(term)?) + 1, [None; 2])
            }
            (Shape::Atom(..), _) => {
                (i128::from(norm == Norm::Symbols || term != system.stuck), [None; 2])
            }
            (Shape::App(function, argument), _) => (1, [Some(function), Some(argument)]),
            (Shape::Call(..), Norm::Values) => {
                let (operand, is_less) = bounding_operand(system, guards, term)?;
                (-i128::from(is_less), [Some(operand), None])
            }
            (Shape::Call(..), _) => return None,
        };
        size.constant += count * own;
        inner.into_iter().flatten().for_each(|child| *counts.entry(child).or_default() += count);
    }
    Some(size)
}

/// An operand that a built-in call is no larger than, and whether it is smaller.
fn bounding_operand(
    system: &mut System<'_>,
    guards: &[Guard],
    call: TermId,
) -> Option<(TermId, bool)> {
    let (builtin, [first, second]) = Builtin::applied(system.terms, call)?;
    let is_stuck_outside = system.uncovered == Uncovered::Stuck;
    let subtrahend = system.number(second).filter(|&number| number <= MAX_SUBTRAHEND);
    let [first_is_value, second_is_value] =
        [first, second].map(|operand| is_value(system, guards, operand));
    let mut is_never = |term: TermId, number: u64| {
        let literal = system.literal(number);
        excludes(system, guards, term, literal)
    };
    let is_ordered = |guard: &Guard| {
        matches!(guard.test, Test::AtMost | Test::Less) && guard.terms[..] == [second, first]
    };
    let (is_defined, operand, is_less) = match builtin {
        Builtin::Subtract => {
            let is_defined = guards.iter().any(is_ordered)
                || subtrahend
                    .is_some_and(|subtrahend| (0..subtrahend).all(|below| is_never(first, below)));
            (is_defined, first, first_is_value && is_never(second, 0))
        }
        Builtin::Div => (
            is_never(second, 0),
            first,
            first_is_value && is_never(first, 0) && is_never(second, 1),
        ),
        Builtin::Mod => (is_never(second, 0), second, second_is_value),
        Builtin::Log2 => (is_never(first, 0), first, first_is_value),
        _ => return None,
    };
    (is_defined || is_stuck_outside).then_some((operand, is_less))
}

fn compare(before: Option<&Size>, after: Option<&Size>) -> Change {
    let Some((before, after)) = before.zip(after) else { return Change::Unknown };
    let is_covered = |(variable, count): (&TermId, &i128)| {
        before.variables.get(variable).is_some_and(|old| old >= count)
    };
    match before.constant - after.constant {
        _ if !after.variables.iter().all(is_covered) => Change::Unknown,
        1.. => Change::Smaller,
        0 => Change::NoLarger,
        _ => Change::Unknown,
    }
}

/// What a literal adds to `base` in `term`.
fn excess(system: &System<'_>, base: TermId, term: TermId) -> Option<u64> {
    match Builtin::applied(system.terms, term) {
        _ if term == base => Some(0),
        Some((Builtin::Add, [own, other] | [other, own])) if own == base => system.number(other),
        _ => None,
    }
}

fn compare_gaps(
    system: &System<'_>,
    dependency: &Dependency,
    before: Measure,
    after: Measure,
) -> Option<Change> {
    let Dependency { patterns, arguments, guards, .. } = dependency;
    let (Measure::Gap { lower, upper }, Measure::Gap { lower: next_lower, upper: next_upper }) =
        (before, after)
    else {
        return None;
    };
    let bound = upper.map(|position| patterns[position]);
    if bound != next_upper.map(|position| arguments[position]) {
        return None;
    }
    let rise = excess(system, patterns[lower], arguments[next_lower])?;
    let is_bounded = guards.iter().any(|guard| {
        matches!(guard.test, Test::AtMost | Test::Less)
            && excess(system, patterns[lower], guard.terms[0]).is_some()
            && bound
                .map_or(system.number(guard.terms[1]).is_some(), |bound| bound == guard.terms[1])
    });
    Some(if rise > 0 && is_bounded { Change::Smaller } else { Change::NoLarger })
}

/// Rows and columns are in the order of [`Norm::measures`].
pub fn changes(system: &mut System<'_>, norm: Norm, dependency: &Dependency) -> Graph {
    let rows = dependency.measured(system);
    let changes = if norm == Norm::Gaps {
        let [before, after] = rows.map(|row| norm.measures(row.len()));
        let change = |old: Measure, new: Measure| {
            compare_gaps(system, dependency, old, new).unwrap_or(Change::Unknown)
        };
        before.iter().map(|&old| after.iter().map(|&new| change(old, new)).collect()).collect()
    } else {
        let [before, after]: [Vec<Option<Size>>; 2] = rows.map(|row| {
            let of = |measure: Measure| match measure {
                Measure::Argument(position) => {
                    size(system, norm, &dependency.guards, &[row[position]])
                }
                _ => size(system, norm, &dependency.guards, &row),
            };
            norm.measures(row.len()).into_iter().map(of).collect()
        });
        before
            .iter()
            .map(|old| after.iter().map(|new| compare(old.as_ref(), new.as_ref())).collect())
            .collect()
    };
    Graph { from: dependency.from, to: dependency.to, changes }
}
