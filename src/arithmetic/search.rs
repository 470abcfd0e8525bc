//! Looks for a contradiction or a solution, mending the linear solution step by step.

use std::rc::Rc;

use dashu_int::UBig;
use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expressions::model::Model;
use super::expressions::polynomial::Polynomial;
use super::ledger::{Claim, Deriver, FactId, Multiple, Proof};
use super::linear::branch::{Branch, BranchFact, Stop, combine};
use super::nonlinear::instances::{Application, Instances};
use super::nonlinear::products::{Bound, Factor, Products};
use super::quota::Exhausted;
use crate::term::TermId;

/// Suppositions in force at once.
const MAX_DEPTH: u32 = 40;

/// The times in a row that products are added before a split gets its turn.
const MAX_PRODUCT_TURNS: usize = 6;

/// The cuts between two splits on a fraction.
const CUTS_PER_SPLIT: usize = 3;

#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    Proved(Proof),
    /// Values for which the facts hold, and the claim does not.
    Fails(Model),
    GaveUp,
}

struct Instance {
    guards: Vec<Claim>,
    conclusion: Claim,
}

#[derive(Clone, Default)]
pub(super) struct Case {
    pub branch: Branch,
    applied: Vec<Application>,
    /// What has been supposed or shown, as it was asked for.
    known: Vec<FactId>,
    depth: u32,
    product_turns: usize,
    cuts: usize,
}

/// What one step of mending has come to.
enum Step {
    Added,
    /// It needs this to be at least 0, which does not follow at once.
    Split(Polynomial),
}

type Mended = Result<Option<Step>, Stop>;

pub(super) struct ModelSearch<'a, 'b> {
    pub deriver: Deriver<'a, 'b>,
    /// What a solution has to satisfy.
    required: Vec<FactId>,
    /// The atoms that the question had.
    given: FxHashSet<TermId>,
    instances: FxHashMap<Application, Rc<Instance>>,
}

impl<'a, 'b> ModelSearch<'a, 'b> {
    pub fn new(deriver: Deriver<'a, 'b>, required: Vec<FactId>) -> Self {
        Self { deriver, required, given: FxHashSet::default(), instances: FxHashMap::default() }
    }

    /// The case that holds the required facts alone.
    pub fn start(&mut self) -> Result<Case, Stop> {
        let mut case = Case::default();
        // Equations first, so that fewer facts are rewritten.
        self.required.sort_by_key(|&fact| !self.deriver.ledger[fact].is_equation);
        for position in 0..self.required.len() {
            self.add(&mut case, self.required[position])?;
        }
        Ok(case)
    }

    /// Shows that `polynomial` is at least 0, by refuting the opposite. `Ok(Err)` is a solution of that.
    pub fn show(
        &mut self,
        case: &Case,
        polynomial: &Polynomial,
    ) -> Result<Result<FactId, Model>, Stop> {
        let supposed = self.deriver.ledger.suppose(polynomial.complement(), case.depth);
        self.required.push(supposed);
        let ending = self.within(case, supposed, Self::refute);
        self.required.pop();
        match ending {
            Err(Stop::Absurd(absurd)) => self.withdraw(supposed, absurd).map(Ok),
            other => other.map(Err),
        }
    }

    /// Ends with the fact that makes the case absurd, or else gives a solution of it.
    pub fn refute(&mut self, case: &mut Case) -> Result<Model, Stop> {
        self.given = case.branch.atoms.iter().copied().collect();
        self.explore(case)
    }

    fn add(&mut self, case: &mut Case, fact: FactId) -> Result<(), Stop> {
        case.known.push(fact);
        case.branch.add(&mut self.deriver, BranchFact { fact, is_product: false })
    }

    /// Runs `work` on the case with one more supposition.
    fn within<T>(
        &mut self,
        case: &Case,
        supposed: FactId,
        work: impl FnOnce(&mut Self, &mut Case) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let mut inner = Case { depth: case.depth + 1, product_turns: 0, ..case.clone() };
        let cost = (inner.branch.entries.len() + inner.branch.atoms.len()) / 2;
        self.deriver.context.quota.spend(cost)?;
        self.add(&mut inner, supposed)?;
        work(self, &mut inner)
    }

    /// The opposite of the supposition. If the absurdity does not even rest on it, the whole case is absurd.
    fn withdraw(&mut self, supposed: FactId, absurd: FactId) -> Result<FactId, Stop> {
        if !self.deriver.ledger.rests_on(absurd, supposed) {
            return Err(Stop::Absurd(absurd));
        }
        Ok(self.deriver.negate(supposed, absurd)?)
    }

    fn explore(&mut self, case: &mut Case) -> Result<Model, Stop> {
        loop {
            case.branch.solve(&mut self.deriver)?;
            if let Some(model) = self.real_solution(&case.branch)? {
                return Ok(model);
            }
            let Step::Split(polynomial) = self.mend(case)?.ok_or(Stop::Exhausted)? else {
                continue;
            };
            if case.depth >= MAX_DEPTH {
                return Err(Stop::Exhausted);
            }
            let supposed = self.deriver.ledger.suppose(polynomial, case.depth);
            let ending = self.within(case, supposed, Self::explore);
            let Err(Stop::Absurd(absurd)) = ending else { return ending };
            let opposite = self.withdraw(supposed, absurd)?;
            self.add(case, opposite)?;
            case.product_turns = 0;
        }
    }

    /// Takes the free atoms from the linear solution, and works out the rest.
    fn real_solution(&mut self, branch: &Branch) -> Result<Option<Model>, Exhausted> {
        let context = &mut *self.deriver.context;
        context.quota.spend(4 * branch.atoms.len())?;
        let mut model = Model::default();
        for (atom, value) in branch.atom_values() {
            model.choose(context.terms, atom, UBig::try_from(value.ceil()).unwrap_or_default());
        }
        for &fact in self.required.iter().rev() {
            let fact = &self.deriver.ledger[fact];
            context.quota.spend(fact.polynomial.size())?;
            let value = model.evaluate(context.terms, &fact.polynomial);
            if !value.is_some_and(|value| value.is_zero() || !fact.is_equation && value > 0.into())
            {
                return Ok(None);
            }
        }
        Ok(Some(model))
    }

    /// Rules out the present solution. The ways that hold for all values come before those that rule out little else.
    fn mend(&mut self, case: &mut Case) -> Mended {
        let ways: [fn(&mut Self, &mut Case) -> Mended; 9] = [
            Self::define,
            |search, case| search.bound_operations(case, false),
            |search, case| search.multiply(case, false),
            |search, case| search.bound_factors(case, false),
            |search, case| search.multiply(case, true),
            Self::round,
            Self::resort,
            |search, case| search.bound_operations(case, true),
            |search, case| search.bound_factors(case, true),
        ];
        ways.into_iter().find_map(|way| way(self, case).transpose()).transpose()
    }

    fn define(&mut self, case: &mut Case) -> Mended {
        let applications = Instances::new(self.deriver.context, &case.branch).definitions()?;
        self.apply_some(case, applications, false)
    }

    fn bound_operations(&mut self, case: &mut Case, exact: bool) -> Mended {
        let applications = Instances::new(self.deriver.context, &case.branch).bounds(exact)?;
        self.apply_some(case, applications, true)
    }

    fn resort(&mut self, case: &mut Case) -> Mended {
        let instances = Instances::new(self.deriver.context, &case.branch);
        let applications = instances.last_resorts(|atom| self.given.contains(&atom))?;
        self.apply_some(case, applications, false)
    }

    /// Applies the laws whose guards hold in the solution and follow at once. Failing that, it asks for a guard.
    fn apply_some(
        &mut self,
        case: &mut Case,
        mut applications: Vec<Application>,
        only_broken: bool,
    ) -> Mended {
        applications.retain(|application| !case.applied.contains(application));
        let mut wanted = Vec::new();
        for application in applications {
            let instance = self.instance(&application)?;
            if self.all_hold(&case.branch, &instance.guards)? {
                let holds = self.all_hold(&case.branch, [&instance.conclusion])?;
                if !holds || !only_broken {
                    wanted.push((holds, application, instance));
                }
            }
        }
        wanted.sort_by_key(|entry| entry.0);
        let mut step = None;
        for (_, application, instance) in wanted {
            match self.apply(case, application, &instance)? {
                Step::Added => step = Some(Step::Added),
                split => step = step.or(Some(split)),
            }
        }
        Ok(step)
    }

    /// Whether the claims hold in the branch's solution.
    fn all_hold<'c>(
        &mut self,
        branch: &Branch,
        claims: impl IntoIterator<Item = &'c Claim>,
    ) -> Result<bool, Exhausted> {
        for claim in claims {
            let value =
                branch.linear_value(&branch.reduced(self.deriver.context, &claim.polynomial)?);
            if value < RBig::ZERO || claim.is_equation && !value.is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn instance(&mut self, application: &Application) -> Result<Rc<Instance>, Exhausted> {
        if let Some(known) = self.instances.get(application) {
            return Ok(Rc::clone(known));
        }
        let context = &mut *self.deriver.context;
        context.quota.spend(32)?;
        let stated =
            application.law.instance(context.terms, &application.values).ok_or(Exhausted)?;
        let mut claim = |relation| Claim::of(context, relation);
        let guards = stated.guards.into_iter().map(&mut claim).collect::<Result<_, Exhausted>>()?;
        let instance = Rc::new(Instance { guards, conclusion: claim(stated.conclusion)? });
        self.instances.insert(application.clone(), Rc::clone(&instance));
        Ok(instance)
    }

    fn apply(
        &mut self,
        case: &mut Case,
        application: Application,
        instance: &Instance,
    ) -> Result<Step, Stop> {
        let mut guards = Vec::new();
        for guard @ Claim { polynomial, is_equation } in &instance.guards {
            if guard.is_evident() {
                guards.push(None);
                continue;
            }
            let mut facts = Vec::new();
            for side in
                [polynomial.clone()].into_iter().chain(is_equation.then(|| polynomial.negated()))
            {
                let Some(fact) = self.follows(case, &side)? else { return Ok(Step::Split(side)) };
                facts.push(fact);
            }
            guards.push(
                facts.into_iter().reduce(|first, second| self.deriver.ledger.both(first, second)),
            );
        }
        let conclusion = instance.conclusion.clone();
        let fact =
            self.deriver.ledger.law(application.law, &application.values, guards, conclusion);
        case.applied.push(application);
        self.add(case, fact).map(|()| Step::Added)
    }

    /// A fact that `polynomial` is at least 0, if linear reasoning gives that.
    fn follows(
        &mut self,
        case: &mut Case,
        polynomial: &Polynomial,
    ) -> Result<Option<FactId>, Stop> {
        let ledger = &self.deriver.ledger;
        if let Some(&known) =
            case.known.iter().find(|&&fact| *ledger[fact].polynomial == *polynomial)
        {
            return Ok(Some(known));
        }
        let supposed = self.deriver.ledger.suppose(polynomial.complement(), case.depth);
        let solve = |search: &mut Self, inner: &mut Case| inner.branch.solve(&mut search.deriver);
        let ending = self.within(case, supposed, solve);
        let Err(Stop::Absurd(absurd)) = ending else { return ending.map(|()| None) };
        let fact = self.withdraw(supposed, absurd)?;
        let fact = self.deriver.weaken(fact, polynomial)?;
        case.known.push(fact);
        Ok(Some(fact))
    }

    /// With `may_invent`, a product may bring new monomials.
    fn multiply(&mut self, case: &mut Case, may_invent: bool) -> Mended {
        if case.product_turns >= MAX_PRODUCT_TURNS {
            return Ok(None);
        }
        let Some(products) = Products::new(&self.deriver, &case.branch) else { return Ok(None) };
        let (broken, inventions) = products.broken(&mut self.deriver)?;
        if broken.is_empty() || inventions > 0 && !may_invent {
            return Ok(None);
        }
        case.product_turns += 1;
        for (fact, factor) in broken {
            self.add_product(case, fact, factor)?;
        }
        Ok(Some(Step::Added))
    }

    fn add_product(&mut self, case: &mut Case, fact: FactId, factor: Factor) -> Result<(), Stop> {
        let fact = match factor {
            Factor::Monomial(factor) => {
                self.deriver.sum(vec![Multiple { factor, ..Multiple::new(fact, 1) }])?
            }
            Factor::Fact(other) => self.deriver.product(fact, other)?,
        };
        case.branch.add(&mut self.deriver, BranchFact { fact, is_product: true })
    }

    fn bound_factors(&mut self, case: &mut Case, exact: bool) -> Mended {
        let Some(products) = Products::new(&self.deriver, &case.branch) else { return Ok(None) };
        let mut step = None;
        for Bound { polynomial, factor } in
            products.bounds(&mut self.deriver, exact)?.into_iter().take(8)
        {
            let Some(fact) = self.follows(case, &polynomial)? else {
                step = step.or(Some(Step::Split(polynomial)));
                continue;
            };
            self.add(case, fact)?;
            self.add_product(case, fact, Factor::Monomial(factor))?;
            return Ok(Some(Step::Added));
        }
        Ok(step)
    }

    /// Rules out a solution that is no integer.
    fn round(&mut self, case: &mut Case) -> Mended {
        let Some(cut) = case.branch.tableau.cut() else { return Ok(None) };
        case.cuts += 1;
        let tableau = &case.branch.tableau;
        let values =
            tableau.monomials().filter_map(|monomial| Some((monomial, tableau.value(monomial)?)));
        let fraction = values
            .filter(|(_, value)| !value.denominator().is_one())
            .min_by_key(|(monomial, value)| (monomial.len(), value.clone()));
        if case.cuts.is_multiple_of(CUTS_PER_SPLIT + 1)
            && let Some((monomial, value)) = fraction
        {
            let below = Polynomial::constant(value.floor()).minus(&Polynomial::monomial(monomial));
            return Ok(Some(Step::Split(below)));
        }
        let fact = combine(&mut self.deriver, cut)?;
        let fact = self.deriver.ledger.divide(fact);
        case.branch.add(&mut self.deriver, BranchFact { fact, is_product: true })?;
        Ok(Some(Step::Added))
    }
}
