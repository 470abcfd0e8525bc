//! Whether the arguments of a recursive call shrink or grow, on the face of its equation.

use famsat_kernel::totality::calls::Call;
use famsat_kernel::totality::size_change::Change;

use crate::term::{Part, Template};

/// Past this many parts, an axiom's sizes are compared by subterms alone.
const MAX_COUNTED_PARTS: usize = 2000;

/// How the parts `after` compare with the parts `before` in total size, whatever the variables are.
fn compare(template: &Template, before: &[u32], after: &[u32]) -> Change {
    if template.parts.len() > MAX_COUNTED_PARTS {
        return match (before, after) {
            _ if before == after => Change::NoLarger,
            ([outer], [inner]) if template.parts[*outer as usize].children().contains(inner) => {
                Change::Smaller
            }
            _ => Change::Unknown,
        };
    }
    let totals = |roots: &[u32]| {
        let add = |sums: Vec<u64>, &root: &u32| {
            sums.iter()
                .zip(template.occurrences(root as usize))
                .map(|(sum, count)| sum.saturating_add(count))
                .collect()
        };
        roots.iter().fold(vec![0; template.parts.len()], add)
    };
    let (mut size_before, mut size_after) = (0u64, 0u64);
    for (part, (old, new)) in
        template.parts.iter().zip(totals(before).into_iter().zip(totals(after)))
    {
        match part {
            _ if new == u64::MAX => return Change::Unknown,
            Part::Call(..) if new > 0 => return Change::Unknown,
            Part::Var(_) if new > old => return Change::Unknown,
            _ => {
                (size_before, size_after) =
                    (size_before.saturating_add(old), size_after.saturating_add(new))
            }
        }
    }
    match size_after.cmp(&size_before) {
        std::cmp::Ordering::Less => Change::Smaller,
        std::cmp::Ordering::Equal if size_after < u64::MAX => Change::NoLarger,
        _ => Change::Unknown,
    }
}

fn arguments<'a>(call: &Call<'a>) -> &'a [u32] {
    call.equation.template.parts[call.part].children()
}

/// GHC's conditions: no family in the arguments, fewer symbols, and no variable more often.
pub(crate) fn is_decreasing(call: &Call<'_>) -> bool {
    compare(&call.equation.template, call.equation.template.patterns(), arguments(call))
        == Change::Smaller
}

/// The reverse: constructors alone around every variable of the patterns, and more of them.
pub(crate) fn is_growing(call: &Call<'_>) -> bool {
    let template = &call.equation.template;
    let counts = template.occurrences(call.part);
    template.parts[..call.part]
        .iter()
        .zip(counts)
        .all(|(part, count)| count == 0 || !matches!(part, Part::Call(..)))
        && compare(template, arguments(call), template.patterns()) == Change::Smaller
}
