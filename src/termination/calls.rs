//! The recursive calls in axioms, and whether their arguments shrink.

use rustc_hash::FxHashMap;

use super::size_change::{self, Change, Graph};
use crate::term::{Part, Template, TermId};
use crate::theory::{Equation, Family, Problem};

/// Past this many parts, an axiom's sizes are compared by subterms alone.
const MAX_COUNTED_PARTS: usize = 2000;

pub(super) struct Call<'a> {
    from: usize,
    to: usize,
    pub equation: &'a Equation,
    /// The position of the call in the equation's template.
    pub part: usize,
}

/// The calls that lie on a cycle, grouped by a number for their cycle of families.
pub(super) fn recursive<'a>(families: &[&'a Family]) -> Vec<(usize, Call<'a>)> {
    let positions: FxHashMap<TermId, usize> =
        families.iter().map(|family| family.name).zip(0..).collect();
    let mut calls = Vec::new();
    for (from, family) in families.iter().enumerate() {
        for equation in family.equations.iter().filter(|equation| equation.left_out().is_none()) {
            let (template, counts) =
                (&equation.template, equation.template.occurrences(equation.template.right));
            for (part, callee) in
                template.parts.iter().enumerate().filter(|&(part, _)| counts[part] > 0)
            {
                let Part::Call(callee, _) = callee else { continue };
                calls.extend(positions.get(callee).map(|&to| Call { from, to, equation, part }));
            }
        }
    }
    let component = components(families.len(), &calls);
    calls.retain(|call| component[call.from] == component[call.to]);
    calls.sort_by_key(|call| component[call.from]);
    calls.into_iter().map(|call| (component[call.from], call)).collect()
}

/// The criterion that the axioms of `families` meet, or the axiom that meets none.
pub(super) fn criterion(problem: &Problem, families: &[&Family]) -> Result<&'static str, String> {
    let (calls, mut needs_size_change) = (recursive(families), false);
    for group in calls.chunk_by(|a, b| a.0 == b.0) {
        let Some((_, offender)) = group.iter().find(|(_, call)| !call.is_decreasing()) else {
            continue;
        };
        if !size_change::terminates(group.iter().map(|(_, call)| call.graph())) {
            let shown = problem.printer().brief_equation(offender.equation.sides());
            return Err(format!(
                "the {}, `{shown}`, is not known to make progress",
                problem.cite_axiom(offender.equation)
            ));
        }
        needs_size_change = true;
    }
    Ok(match (calls.is_empty(), needs_size_change) {
        (true, _) => "no axiom is recursive",
        (_, true) => "every cycle of calls shrinks some argument (size-change termination)",
        _ => "every recursive call is smaller than its left side (GHC's conditions)",
    })
}

/// The strongly connected component of each family, by Kosaraju's algorithm.
fn components(count: usize, calls: &[Call<'_>]) -> Vec<usize> {
    let (mut callees, mut callers) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for call in calls {
        callees[call.from].push(call.to);
        callers[call.to].push(call.from);
    }
    let (mut finished, mut seen) = (Vec::new(), vec![false; count]);
    let mut stack: Vec<(usize, bool)> = (0..count).map(|family| (family, false)).collect();
    while let Some((family, leaving)) = stack.pop() {
        if leaving {
            finished.push(family);
        } else if !std::mem::replace(&mut seen[family], true) {
            stack.push((family, true));
            stack.extend(callees[family].iter().map(|&callee| (callee, false)));
        }
    }
    let mut component = vec![usize::MAX; count];
    let mut stack: Vec<(usize, usize)> =
        finished.into_iter().map(|family| (family, family)).collect();
    while let Some((family, root)) = stack.pop() {
        if component[family] == usize::MAX {
            component[family] = root;
            stack.extend(callers[family].iter().map(|&caller| (caller, root)));
        }
    }
    component
}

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

impl Call<'_> {
    fn arguments(&self) -> &[u32] {
        self.equation.template.parts[self.part].children()
    }

    /// GHC's conditions: no family in the arguments, fewer symbols, and no variable more often.
    fn is_decreasing(&self) -> bool {
        compare(&self.equation.template, self.equation.template.patterns(), self.arguments())
            == Change::Smaller
    }

    /// The reverse: constructors alone around every variable of the patterns, and more of them.
    pub fn is_growing(&self) -> bool {
        let template = &self.equation.template;
        let counts = template.occurrences(self.part);
        template.parts[..self.part]
            .iter()
            .zip(counts)
            .all(|(part, count)| count == 0 || !matches!(part, Part::Call(..)))
            && compare(template, self.arguments(), template.patterns()) == Change::Smaller
    }

    fn graph(&self) -> Graph {
        let template = &self.equation.template;
        let row = |&pattern: &u32| {
            self.arguments()
                .iter()
                .map(|&argument| compare(template, &[pattern], &[argument]))
                .collect()
        };
        Graph {
            from: self.from,
            to: self.to,
            changes: template.patterns().iter().map(row).collect(),
        }
    }
}
