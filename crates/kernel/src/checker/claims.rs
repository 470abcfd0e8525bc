//! Checks a whole certificate, and what it claims of the wanteds.

use rustc_hash::FxHashSet;

use super::fault::{Checked, Fault, Item, require};
use super::{Checker, Derivation, Problem};
use crate::certificate::{Certificate, Claim, Contradiction};
use crate::term::{Atom, Pair, TermId, Terms};
use crate::theory::{Builtin, Goal, Law};

/// What a certificate shows of one wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Certified {
    /// The wanted follows.
    Proved,
    /// It is a theorem, and has a counterexample.
    Refuted,
    /// The problem's axioms, lemmas and locals contradict each other.
    Inconsistent,
    /// The certificate says nothing of it.
    Nothing,
}

pub struct Accepted {
    /// The certificate's terms, in an arena that extends the problem's.
    pub terms: Terms,
    pub derivation: Derivation,
    /// The derivation of the proofs by induction, with the laws that they prove.
    pub induction: Option<(Derivation, Vec<Law>)>,
    /// What is certified of each wanted.
    pub wanteds: Vec<Certified>,
}

pub struct Rejected {
    /// The arena of the terms that the fault names.
    pub terms: Terms,
    pub fault: Fault,
}

/// The one entry point that a verdict rests on.
pub fn check(
    certificate: Certificate<'_>,
    problem: &Problem<'_>,
) -> Result<Accepted, Box<Rejected>> {
    let mut checker = Checker::new(problem);
    let mut wanteds = vec![Certified::Nothing; problem.wanteds.len()];
    let outcome = checker.replay(certificate, &mut wanteds);
    let Checker { terms, derivation, laws, .. } = checker;
    match outcome {
        Ok(inductive) => {
            let induction = inductive.map(|own| (own, laws.proved));
            Ok(Accepted { terms, derivation, induction, wanteds })
        }
        Err(fault) => Err(Box::new(Rejected { terms, fault })),
    }
}

impl<'a> Checker<'a> {
    /// Returns the derivation of the proofs by induction.
    fn replay(
        &mut self,
        certificate: Certificate<'_>,
        wanteds: &mut [Certified],
    ) -> Checked<Option<Derivation>> {
        require(!self.theory.unchecked, Fault::UncheckedTheory)?;
        let mut inductive = None;
        if let Some(induction) = certificate.induction {
            let checked = self.induction(induction);
            inductive = Some(checked.map_err(|fault| Fault::InInduction(Box::new(fault)))?);
            for counterexample in &induction.refuted {
                wanteds[counterexample.wanted as usize] = Certified::Refuted;
            }
            for &(wanted, _) in &induction.proved {
                wanteds[wanted as usize] = Certified::Proved;
            }
        }
        self.terms.reserve(certificate.types.len() + certificate.steps.len());
        self.derivation.conclusions.reserve(certificate.steps.len());
        self.read_types(certificate.types)?;
        for (position, step) in certificate.steps.iter().enumerate() {
            self.take(step).map_err(|fault| fault.within(Item::Step, position))?;
        }
        for claim in certificate.proved {
            self.claim(claim).map_err(|fault| fault.within(Item::Step, claim.step as usize))?;
            wanteds[claim.wanted as usize] = Certified::Proved;
        }
        if let Some(contradiction) = certificate.contradiction {
            let checked = self.inconsistency(contradiction);
            checked.map_err(|fault| fault.within(Item::Step, contradiction.step() as usize))?;
            wanteds.fill(Certified::Inconsistent);
        }
        Ok(inductive)
    }

    /// Sound: the step concludes the wanted letter for letter, with a type for each unification variable.
    pub fn claim(&mut self, claim: &Claim) -> Checked<()> {
        let sides = self.problem.wanteds.get(claim.wanted as usize).copied().flatten();
        let sides = sides.ok_or(Fault::Missing(Item::Wanted, claim.wanted))?;
        let mut substitution = Vec::new();
        if !claim.substitution.is_empty() {
            let parts = FxHashSet::<TermId>::from_iter(self.terms.subterms([sides.0, sides.1]));
            for (name, &value) in &claim.substitution {
                let variable = self.terms.atom(Atom::Meta, name);
                require(parts.contains(&variable), Fault::NotAUnificationVariable(variable))?;
                substitution.push((variable, self.type_at(value)?));
            }
        }
        let wanted = self.terms.substitute(sides, &substitution);
        let proved = self.premise(claim.step)?;
        require(proved == wanted, Fault::WrongConclusion { proved, wanted })?;
        self.check_bindings(claim.wanted as usize, sides, &substitution)?;
        let goal = self.goal(claim.wanted as usize);
        let names = goal.map(|goal| [&goal.variables[..], &goal.undeclared].concat());
        self.assumptions.discharge(claim.step, &names.unwrap_or_default())
    }

    fn goal(&self, wanted: usize) -> Option<&'a Goal> {
        self.problem.kinded?.1.wanteds.get(wanted)
    }

    /// The variables of a wanted that no local has, each with its kind.
    fn variables_of(&self, wanted: usize) -> &'a [Pair] {
        self.goal(wanted).map_or(&[], |goal| &goal.variables)
    }

    /// Checks that a unification variable of a closed kind is given a type of that kind. One that is a
    /// whole side needs no check, since it equals the other side.
    fn check_bindings(&mut self, wanted: usize, sides: Pair, substitution: &[Pair]) -> Checked<()> {
        let Some(((_, goals), role)) = self.problem.kinded.zip(self.role_of_types()) else {
            return Ok(());
        };
        if !goals.is_exact || substitution.is_empty() {
            return Ok(());
        }
        for &variable in self.variables_of(wanted) {
            let (value, kind) = self.terms.substitute(variable, substitution);
            let is_side = variable.0 == sides.0 || variable.0 == sides.1;
            let is_unfinished = self.terms.holds_meta([value, kind])
                || self.terms.families([value]).any(|name| name == Builtin::TypeError.name());
            if !is_side && !is_unfinished && goals.kinds.is_closed(&self.terms, kind) {
                self.check_kind(role, (value, kind))?;
            }
        }
        Ok(())
    }

    /// Sound: the step holds in every model, and in none.
    pub fn inconsistency(&self, contradiction: Contradiction) -> Checked<()> {
        self.contradiction(contradiction)?;
        self.outright(contradiction.step())?;
        require(!self.assumptions.rests_on_law(contradiction.step()), Fault::RestsOnLaw)
    }

    /// Fails unless the step holds in every model, where the variables have the kinds of some one wanted.
    pub fn outright(&self, position: u32) -> Checked<()> {
        let holds_for =
            |wanted: usize| self.assumptions.discharge(position, self.variables_of(wanted));
        if (1..self.problem.wanteds.len()).any(|wanted| holds_for(wanted).is_ok()) {
            return Ok(());
        }
        holds_for(0)
    }
}
