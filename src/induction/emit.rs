//! Writes laws and counterexamples into a certificate.

use std::collections::BTreeSet;
use std::rc::Rc;

use famsat_kernel::certificate::{Case, Counterexample, Induction, Proof};

use super::context::ProofContext;
use super::names::Names;
use super::search::Proved;
use super::testing::refute::Refutation;
use crate::evidence::{Step, Table, cited_laws, renumbered};
use crate::term::{Pair, TermId};

pub(super) fn steps_of(proved: &Proved) -> impl Iterator<Item = &Step> {
    proved.cases.iter().flat_map(|case| if let Case::Leaf(steps) = case { &steps[..] } else { &[] })
}

/// The positions of these laws, and of all that they rest on. It does not look into those that are `final`.
pub(super) fn support(
    proved: &[Rc<Proved>],
    roots: impl IntoIterator<Item = usize>,
    is_final: impl Fn(usize) -> bool,
) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    let mut stack = Vec::from_iter(roots);
    while let Some(position) = stack.pop() {
        if found.insert(position) && !is_final(position) {
            stack.extend(cited_laws(steps_of(&proved[position])));
        }
    }
    found
}

/// Where a proved law stands in a certificate that lists the laws in this `order`.
pub(super) fn listed(order: &[usize], law: usize) -> u32 {
    order.partition_point(|&other| other < law) as u32
}

/// Adds steps whose types are ids of terms. `order` has the laws as the certificate lists them. Returns the position of the last.
pub(super) fn add_steps(
    all: &mut Vec<Step>,
    steps: &[Step],
    order: &[usize],
    mut ty: impl FnMut(TermId) -> u32,
) -> u32 {
    let first = all.len() as u32;
    for step in steps {
        let mut step =
            renumbered(step, |term| ty(TermId::from_index(term)), |premise| first + premise);
        if let Step::Theorem(law, ..) = &mut step {
            *law = listed(order, *law as usize);
        }
        all.push(step);
    }
    all.len() as u32 - 1
}

/// `claims` pairs a wanted with its law. Returns the positions of the laws that are listed too.
pub(super) fn emit(
    context: &mut ProofContext<'_>,
    proved: &[Rc<Proved>],
    claims: &[(usize, usize)],
    refuted: &[(usize, Refutation)],
) -> (Induction, Vec<usize>) {
    let order = Vec::from_iter(support(proved, claims.iter().map(|claim| claim.1), |_| false));
    let mut induction =
        Induction { of_wanteds: context.goals.by_induction, ..Induction::default() };
    let mut table = Table::new(&mut induction.types);
    for Proved { law, measure, cases } in order.iter().map(|&position| &*proved[position]) {
        let mut names = Names::new(context, law);
        let mut ty = |term: TermId| {
            let named = names.term(context, term);
            table.term(&context.terms, named)
        };
        let mut pairs = |all: &[Pair]| {
            all.iter().map(|&(left, right)| (ty(left), ty(right))).collect::<Vec<(u32, u32)>>()
        };
        let [variables, premises, conclusion] =
            [&law.variables[..], &law.premises, &[law.conclusion]].map(&mut pairs);
        let case = |case: &Case<TermId, Vec<Step>>| match case {
            Case::Split(term, kind, fields) => Case::Split(
                ty(*term),
                ty(*kind),
                fields.iter().map(|row| row.iter().map(|&field| ty(field)).collect()).collect(),
            ),
            Case::Compare(left, right) => Case::Compare(ty(*left), ty(*right)),
            Case::Leaf(steps) => {
                Case::Leaf(add_steps(&mut induction.steps, steps, &order, &mut ty))
            }
        };
        let cases = cases.iter().map(case).collect();
        let (conclusion, measure) = (conclusion[0], measure.clone());
        induction.laws.push(Proof { variables, premises, conclusion, measure, cases });
    }
    induction.proved =
        claims.iter().map(|&(wanted, law)| (wanted as u32, listed(&order, law))).collect();
    for (wanted, Refutation { values, sides, .. }) in refuted {
        let mut ty = |term: TermId| table.term(&context.terms, term);
        let add = |steps: &Vec<Step>| add_steps(&mut induction.steps, steps, &order, &mut ty);
        let sides = sides.iter().map(add).collect();
        let values = table.substitution(&context.terms, values);
        induction.refuted.push(Counterexample { wanted: *wanted as u32, values, sides });
    }
    (induction, order)
}
