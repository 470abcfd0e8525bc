//! Lets the theorems that are proved serve a problem's other wanteds.
//!
//! A theorem holds of values, so a wanted gains by it only if the checker finds that each instance has one.

use std::sync::Arc;

use super::emit::{add_steps, listed};
use super::prover::Prover;
use crate::error::Origin;
use crate::evidence::{Certificate, Claim, Step, Table, cited_laws, cited_lemmas, prune};
use crate::outcome::{Finding, Settings, Verdict};
use crate::solver::{self, Base};
use crate::term::{Pair, Terms};
use crate::theory::{Builder, Problem, Source};

/// The share of a theorem's work that one wanted gets.
const SHARE: usize = 256;

/// What is known so far.
pub(super) struct Served {
    pub findings: Vec<Finding>,
    /// It has the laws, and the proofs that use them.
    pub certificate: Certificate,
    /// The position among those proved of each law that the certificate lists.
    pub order: Vec<usize>,
}

impl Served {
    /// Tries the open wanteds again, if any theorem is proved.
    pub fn new(prover: &mut Prover<'_>, findings: Vec<Finding>) -> Self {
        let (induction, order) = prover.emit();
        let mut served = Self { findings, certificate: prover.certificate(induction), order };
        if !prover.claims.is_empty() {
            served.saturate(prover);
            served.deduce(prover);
        }
        served
    }

    /// The wanteds that are not decided, and whose families are fit for a theorem.
    fn open(&self, prover: &mut Prover<'_>) -> Vec<usize> {
        let goals = prover.context.goals;
        let is_open = |&wanted: &usize| {
            !goals.wanteds[wanted].is_theorem
                && matches!(self.findings[wanted].verdict, Verdict::Stuck | Verdict::Unknown)
        };
        (0..self.findings.len())
            .filter(is_open)
            .filter(|&wanted| prover.admit(&[goals.wanteds[wanted].conclusion]).is_ok())
            .collect()
    }

    /// Takes the proofs and their findings, as far as the checker does.
    fn take(
        &mut self,
        prover: &Prover<'_>,
        proofs: Certificate,
        mut findings: Vec<(usize, Finding)>,
    ) {
        let mut both = self.certificate.clone();
        both.append(proofs);
        if findings.is_empty() {
            return;
        }
        let Some(pruned) = prune(&mut both, prover.problem) else { return };
        findings.retain(|(wanted, _)| pruned.wanteds.iter().all(|refused| refused.0 != *wanted));
        for (wanted, mut finding) in findings {
            let claim = both.proved.iter().find(|claim| claim.wanted as usize == wanted);
            let steps = || claim.iter().flat_map(|claim| both.support(claim.step));
            finding.lemmas = Vec::from_iter(cited_lemmas(steps()));
            prover.credit(&mut finding, cited_laws(steps()).iter().map(|&law| self.order[law]));
            self.findings[wanted] = finding;
        }
        self.certificate = both;
    }

    /// For the theorems with premises, which the solver cannot take as lemmas.
    fn deduce(&mut self, prover: &mut Prover<'_>) {
        let goals = prover.context.goals;
        let mut proofs = Certificate::new(prover.problem);
        let mut findings = Vec::new();
        let mut table = Table::new(&mut proofs.types);
        let mut open = self.open(prover);
        open.retain(|&wanted| !prover.problem.wanteds[wanted].has_metas);
        for wanted in open {
            let (law, _) = prover.pose(&goals.wanteds[wanted], goals.locals.clone());
            let share = prover.work_limit() / SHARE;
            prover.context.meter.allow(share);
            if let Some(steps) = prover.search(&law).deduce(&law, &self.order) {
                let step = add_steps(&mut proofs.steps, &steps, &self.order, |term| {
                    table.term(&prover.context.terms, term)
                });
                proofs.proved.push(Claim::new(wanted as u32, step, Default::default()));
                findings.push((wanted, Finding::new(Verdict::Proved)));
            }
        }
        self.take(prover, proofs, findings);
    }

    /// Solves the open wanteds again, with the theorems without premises as lemmas.
    fn saturate(&mut self, prover: &mut Prover<'_>) {
        let open = self.open(prover);
        let problem = prover.problem;
        let theorems = prover.claims.iter().filter(|&&(wanted, law)| {
            problem.wanteds[wanted].is_theorem && prover.proved[law].law.premises.is_empty()
        });
        let mut laws: Vec<usize> = theorems.map(|claim| claim.1).collect();
        if open.is_empty() || laws.is_empty() {
            return;
        }
        let settings = Settings { evidence: true, ..prover.settings.clone() };
        let proved = &prover.proved;
        let arena =
            Arc::new(std::mem::replace(&mut prover.context.terms, Terms::over(&problem.terms)));
        let mut builder = Builder::extending(&problem.theory);
        builder.terms = Terms::over(&arena);
        laws.retain(|&law| {
            builder.lemma(proved[law].law.conclusion, Origin::api(), Source::Assumed).is_ok()
        });
        let theory = builder.seal_elaborated(&arena);
        let wanteds = open.iter().map(|&wanted| problem.wanteds[wanted].clone()).collect();
        let again = Problem {
            theory: Arc::clone(&theory),
            terms: arena,
            ..problem.with_statements(problem.locals.clone(), wanteds)
        };
        let solution = solver::solve(&again, &settings, &Base::default()).0;
        prover.context.terms = solution.terms;
        prover.context.meter.spend(solution.work.steps);
        let Some(mut proofs) = solution.certificate.filter(|found| found.contradiction.is_none())
        else {
            return;
        };
        for claim in &mut proofs.proved {
            claim.wanted = open[claim.wanted as usize] as u32;
        }
        let mut table = Table::new(&mut proofs.types);
        for step in &mut proofs.steps {
            if let Step::Lemma(position, values) = &*step
                && let Some(&law) = (*position as usize)
                    .checked_sub(problem.theory.lemmas().len())
                    .and_then(|at| laws.get(at))
            {
                let template = &theory.lemmas()[*position as usize].equation.template;
                let value = |&(variable, _): &Pair| match template
                    .variable_terms()
                    .position(|other| other == variable)
                {
                    Some(at) => values[at],
                    None => table.term(&prover.context.terms, variable),
                };
                let values = proved[law].law.variables.iter().map(value).collect();
                *step = Step::Theorem(listed(&self.order, law), values, Vec::new());
            }
        }
        let mut findings: Vec<(usize, Finding)> = open.into_iter().zip(solution.findings).collect();
        findings.retain(|(_, finding)| finding.verdict == Verdict::Proved);
        self.take(prover, proofs, findings);
    }
}
