//! The questions of one round.
//!
//! Most are never asked: a claim that fails in a known solution of the facts does not follow from them.
//! A question that fails gives a further solution, which spares further questions.

use std::hash::BuildHasher;
use std::sync::Arc;

use dashu_int::UBig;
use egg::Id;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::suggestions::Suggestions;
use super::view::View;
use crate::arithmetic::{Context, Model, Outcome, Proof, System, candidates};
use crate::solver::closure::graph::Ids;
use crate::solver::extensions::inference::{Deduction, Rule};
use crate::term::{Atom, Pair, TermId};
use crate::theory::{Builtin, Relation, Sign};

/// The solutions that are kept.
const MAX_MODELS: usize = 16;

/// The questions that may be given up in one round, before the rest are not asked.
const MAX_GIVEN_UP: usize = 4;

/// What has been asked in vain, by a hash of the question: a solution, or `None` if it was given up.
/// Two questions with one hash would cost a proof, and never give a false one.
pub(super) type Failures = FxHashMap<u64, Option<Arc<Model>>>;

pub(super) struct Consequence {
    pub deduction: Deduction,
    /// The comparison whose outcome it gives.
    pub decides: Option<Id>,
}

pub(super) struct Inquiry<'a, 'b> {
    view: View<'a>,
    context: Context<'b>,
    system: System,
    failures: &'a mut Failures,
    /// Solutions of all the facts, unless none was found. The first is that of the facts alone.
    models: Vec<Model>,
    given_up: usize,
    consequences: Vec<Consequence>,
    refuted: Vec<Ids>,
    /// The numbers that are equal in the first solution, but were not shown to be.
    coincidences: Vec<Pair>,
}

impl<'a, 'b> Inquiry<'a, 'b> {
    pub fn new(view: View<'a>, mut context: Context<'b>, failures: &'a mut Failures) -> Self {
        let theory = &view.graph.analysis.theory;
        let relations: Vec<Relation> =
            view.facts.iter().map(|&fact| Relation::of(theory, context.terms, fact)).collect();
        let system = System::new(&mut context, &relations, view.graph.nodes().len());
        Self {
            view,
            context,
            system,
            failures,
            models: Vec::new(),
            given_up: 0,
            consequences: Vec::new(),
            refuted: Vec::new(),
            coincidences: Vec::new(),
        }
    }

    fn ask_all(&mut self) {
        if !self.solve_facts() {
            return;
        }
        let wanted: Vec<Pair> =
            self.view.goals.iter().flat_map(|goal| goal.equations.clone()).collect();
        wanted.into_iter().for_each(|equation| _ = self.prove(equation));
        self.decide_comparisons();
        self.serve_families();
        self.merge_shared();
        self.view.misfits(self.context.terms).into_iter().for_each(|misfit| _ = self.pin(misfit));
        self.bind_variables();
        if self.consequences.is_empty() {
            self.refute_goals();
        }
    }

    pub fn run(mut self) -> (Vec<Consequence>, Suggestions) {
        self.ask_all();
        if !self.consequences.is_empty() || self.view.goals.is_empty() {
            return (self.consequences, Suggestions::default());
        }
        let Self { mut view, context, models, coincidences, refuted, .. } = self;
        (Vec::new(), Suggestions::new(&mut view, context.terms, models, &coincidences, refuted))
    }

    /// `Err` holds a solution, if one was found.
    fn ask(
        &mut self,
        positions: &[usize],
        further: &[Relation],
        claim: Option<Relation>,
    ) -> Result<Proof, Option<Arc<Model>>> {
        let facts: Vec<Pair> =
            positions.iter().map(|&position| self.view.facts[position]).collect();
        let question = FxBuildHasher.hash_one((facts, further, claim));
        if let Some(failure) = self.failures.get(&question) {
            self.given_up += usize::from(failure.is_none());
            return Err(failure.clone());
        } else if self.given_up >= MAX_GIVEN_UP {
            return Err(None);
        }
        let failure = match self.system.ask(&mut self.context, positions, further, claim) {
            Outcome::Proved(proof) => return Ok(proof),
            Outcome::Fails(model) => Some(Arc::new(model)),
            Outcome::GaveUp => None,
        };
        self.given_up += usize::from(failure.is_none());
        self.failures.insert(question, failure.clone());
        Err(failure)
    }

    fn found(&mut self, proof: Proof, conclusion: Pair) {
        let premises = proof.premises.iter().map(|&position| self.view.facts[position]).collect();
        let deduction = Deduction { rule: Rule::Arithmetic(proof.rows), premises, conclusion };
        self.consequences.push(Consequence { deduction, decides: None });
    }

    /// Finds a solution of the facts. Returns false if they are absurd.
    fn solve_facts(&mut self) -> bool {
        let mut whole = Some(Model::default());
        for part in self.system.parts().to_vec() {
            match self.ask(&part, &[], None) {
                Ok(proof) => {
                    let [zero, one] =
                        ["0", "1"].map(|digits| self.context.terms.atom(Atom::Nat, digits));
                    self.found(proof, (zero, one));
                    return false;
                }
                Err(Some(model)) => {
                    whole.iter_mut().for_each(|whole| whole.overlay(self.context.terms, &model))
                }
                Err(None) => whole = None,
            }
        }
        self.models.extend(whole);
        true
    }

    fn relation(&self, equation: Pair) -> Relation {
        Relation::of(&self.view.graph.analysis.theory, self.context.terms, equation)
    }

    /// Returns whether the equation follows.
    fn prove(&mut self, equation: Pair) -> bool {
        let claim = self.relation(equation);
        if !self.context.charge(self.models.len())
            || self.models.iter_mut().any(|model| model.refutes(self.context.terms, claim))
        {
            return false;
        }
        let Some(positions) = self.system.bearing(&mut self.context, &[claim]) else {
            return false;
        };
        match self.ask(&positions, &[], Some(claim)) {
            Ok(proof) => {
                self.found(proof, equation);
                return true;
            }
            Err(Some(partial)) if let Some(first) = self.models.first() => {
                let mut model = Model::default();
                self.context.charge(first.size());
                model.overlay(self.context.terms, first);
                model.overlay(self.context.terms, &partial);
                if self.models.len() == MAX_MODELS {
                    self.models.remove(MAX_MODELS / 2);
                }
                self.models.push(model);
            }
            Err(_) => {}
        }
        false
    }

    fn decide_comparisons(&mut self) {
        for position in 0..self.view.comparisons.len() {
            let comparison = &self.view.comparisons[position];
            let (node, term) = (comparison.node, comparison.term);
            let applied = Builtin::applied(self.context.terms, term);
            let outcomes = applied.map_or(&[][..], |found| found.0.outcomes());
            if outcomes.iter().any(|&outcome| self.prove((term, outcome)))
                && let Some(consequence) = self.consequences.last_mut()
            {
                consequence.decides = Some(node);
            }
        }
    }

    /// Shows that a number is the one that a pattern needs, or that it is not.
    fn serve_families(&mut self) {
        let mut awaited: Vec<Pair> =
            self.view.awaited.iter().map(|&(_, equation)| equation).collect();
        awaited.sort_unstable();
        awaited.dedup();
        awaited.into_iter().for_each(|equation| _ = self.prove(equation));
        for (a, b) in std::mem::take(&mut self.view.blocking) {
            let [below, above] = [(a, b), (b, a)].map(|(low, high)| {
                Relation::new(low, Sign::Less, high).equation(self.context.terms)
            });
            let _ = self.prove(below) || self.prove(above);
        }
    }

    /// Equates the numbers that stand in one place, and pins each argument of a family that has equations.
    fn merge_shared(&mut self) {
        for (place, numbers) in std::mem::take(&mut self.view.shared) {
            let theory = &self.view.graph.analysis.theory;
            let has_equations = place
                .and_then(|(name, _)| theory.family(name))
                .is_some_and(|family| !family.equations.is_empty());
            let mut alike: IndexMap<_, Vec<TermId>, FxBuildHasher> = IndexMap::default();
            for number in numbers {
                if has_equations && self.pin(number) {
                    continue;
                }
                let value = self.first_value(number);
                let distinct = alike.entry(value).or_default();
                if !distinct.iter().any(|&other| self.prove((number, other))) {
                    if place.is_some() {
                        self.coincidences.extend(distinct.first().map(|&other| (number, other)));
                    }
                    distinct.push(number);
                }
            }
        }
    }

    /// The value of a number in the first solution.
    fn first_value(&mut self, number: TermId) -> Option<UBig> {
        self.models.first_mut()?.value(self.context.terms, number)
    }

    /// Equates the number with a literal, if it can have only one value.
    fn pin(&mut self, number: TermId) -> bool {
        let value = self.first_value(number);
        let terms = &mut *self.context.terms;
        let literal = value.map(|value| terms.atom(Atom::Nat, &value.to_string()));
        let digits = literal.map_or(0, |literal| terms.text(literal).len());
        self.context.charge(digits)
            && literal.is_some_and(|literal| literal != number && self.prove((number, literal)))
    }

    /// In a closure that assumes a wanted, solves for its unification variables.
    fn bind_variables(&mut self) {
        let terms = &mut *self.context.terms;
        if !terms.has_metas() {
            return;
        }
        let mut unbound = self.view.variables(terms, Atom::Meta);
        unbound.retain(|(variable, value)| variable == value);
        let facts = self.view.facts.iter().map(|&fact| self.relation(fact));
        let equations = facts.filter(|fact| fact.sign == Sign::Equal);
        let mut equations: Vec<Pair> = equations.map(|fact| (fact.left, fact.right)).collect();
        equations.retain(|&(left, right)| self.context.terms.holds_meta([left, right]));
        if unbound.iter().any(|&(meta, _)| self.system.constrains(meta) && self.pin(meta)) {
            return;
        }
        // One at a time, since each value may simplify the next.
        let mut guesses = candidates(&mut self.context, &equations).into_iter();
        let _ = guesses.any(|guess| unbound.contains(&(guess.0, guess.0)) && self.prove(guess));
    }

    fn refute_goals(&mut self) {
        for position in 0..self.view.goals.len() {
            let goal = &self.view.goals[position];
            let classes = goal.classes;
            let assumed: Vec<Relation> =
                goal.equations.iter().map(|&equation| self.relation(equation)).collect();
            let terms = &*self.context.terms;
            let is_possible = |model: &mut Model| {
                assumed.iter().all(|&relation| model.satisfies(terms, relation))
            };
            if !assumed.is_empty()
                && !self.models.iter_mut().any(is_possible)
                && let Some(positions) = self.system.bearing(&mut self.context, &assumed)
                && self.ask(&positions, &assumed, None).is_ok()
            {
                self.refuted.push(classes);
            }
        }
    }
}
