//! Evaluates terms on sample values, to tell conjectures that are worth a proof.
//!
//! A variable has the same value in each numbered test, so that a term's values can be kept.

use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::samples::Samples;
use crate::eval::{Calculator, Value};
use crate::induction::context::{ProofContext, TermList};
use crate::term::{Atom, Pair, Shape, TermId, Terms};
use crate::theory::kept_apart;
use crate::theory::kinds::instance_of;

/// A conjecture has passed when it has held in this many tests, or in all those of these that meet its premises.
const ENOUGH: usize = 40;
/// What meets a premise is mostly trivial, so a conjecture with one needs more.
const ENOUGH_WITH_PREMISES: usize = 120;
const TESTS: u32 = 320;
const FEWEST: usize = 4;

/// The sizes of the values in successive tests.
const BUDGETS: [u32; 8] = [3, 2, 1, 4, 2, 3, 1, 5];
const POOL: usize = 32;

const MAX_DEPTH: usize = 300;
const MAX_INSTANCES: usize = 48;

/// The steps that count as one unit of work.
const STEPS_PER_UNIT: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    Numbered(u32),
    /// The variables have the values that the tester was given.
    Given,
}

pub(crate) struct Tester {
    pub calculator: Calculator,
    arena: Arc<Terms>,
    pub samples: Samples,
    /// Calls, with nothing but their kinds filled in, whose uncovered cases stand for arbitrary values.
    pub instances: Vec<TermId>,
    pub given: Vec<Pair>,
    /// The steps for one call.
    patience: usize,
    pools: FxHashMap<(TermId, u32), Rc<[TermId]>>,
    values: FxHashMap<(TermId, Test), Option<Value>>,
    constants: FxHashMap<TermId, Value>,
    depth: usize,
}

/// The kind with `Type` for each variable.
pub(crate) fn ground(context: &mut ProofContext<'_>, kind: TermId) -> TermId {
    let star = context.goals.kinds.star;
    context.terms.rewrite(kind, |terms, term| terms.is_atom(term, Atom::Var).then_some(star))
}

/// A call of each family that the roots lead to, at each of its kinds, with `()` for the other arguments.
pub(crate) fn instances(context: &mut ProofContext<'_>, roots: Vec<TermId>) -> Vec<TermId> {
    let theory = context.theory;
    let blank = |terms: &mut Terms, call: TermId| {
        let Shape::Call(name, arguments) = terms.shape(call) else { return None };
        let mut arguments = TermList::from(arguments);
        arguments[theory.layout().kinds(name)..].fill(TermId::UNIT);
        let call = terms.call(name, &arguments);
        theory.family(name).is_some().then_some(call)
    };
    let blanks = |terms: &mut Terms, roots: Vec<TermId>| -> Vec<TermId> {
        terms.subterms(roots).into_iter().filter_map(|term| blank(terms, term)).collect()
    };
    let terms = &mut context.terms;
    let mut found: IndexSet<TermId, FxBuildHasher> = blanks(terms, roots).into_iter().collect();
    let mut next = 0;
    while next < MAX_INSTANCES
        && let Some(&call) = found.get_index(next)
    {
        next += 1;
        let Shape::Call(name, _) = terms.shape(call) else { continue };
        for equation in theory.families()[&name].equations.iter().take(MAX_INSTANCES) {
            let (left, right) = equation.sides();
            if let Some(kinds) = blank(terms, left).and_then(|left| instance_of(terms, left, call))
            {
                let right = terms.substitute((right, TermId::UNIT), &kinds).0;
                found.extend(blanks(terms, vec![right]));
            }
        }
    }
    found.into_iter().take(MAX_INSTANCES).collect()
}

impl Tester {
    /// `arena` holds the equations.
    pub fn new(
        context: &mut ProofContext<'_>,
        arena: &Arc<Terms>,
        instances: Vec<TermId>,
        patience: usize,
    ) -> Self {
        let (samples, given, pools, values, constants) = Default::default();
        let calculator = Calculator::new(&context.goals.theory, arena);
        let mut tester = Self {
            calculator,
            arena: Arc::clone(arena),
            samples,
            instances,
            given,
            patience,
            pools,
            values,
            constants,
            depth: 0,
        };
        tester.choose(context);
        tester
    }

    fn choose(&mut self, context: &mut ProofContext<'_>) {
        for call in self.instances.clone() {
            let Some(kind) = context.kind(call).map(|kind| ground(context, kind)) else { continue };
            let Some((name, kinds)) = self.head(context, call) else { continue };
            let values = self.samples.smallest(context, kind, 3).into_iter();
            let values: Vec<Value> =
                values.filter_map(|(value, _)| self.constant(context, value)).collect();
            self.calculator.choose(name, &kinds, &values);
        }
    }

    /// Makes room, if that is due. No value may be held across it.
    pub fn tidy(&mut self, context: &mut ProofContext<'_>) {
        if self.calculator.is_full() {
            self.calculator = Calculator::new(&context.goals.theory, &self.arena);
            self.values.clear();
            self.constants.clear();
            self.choose(context);
        }
    }

    /// The family of a call, and its kinds.
    pub fn head(
        &mut self,
        context: &mut ProofContext<'_>,
        call: TermId,
    ) -> Option<(TermId, SmallVec<[Value; 8]>)> {
        let Shape::Call(name, arguments) = context.terms.shape(call) else { return None };
        let kinds = TermList::from(&arguments[..context.theory.layout().kinds(name)]);
        Some((name, self.constants(context, &kinds)?))
    }

    pub fn constants(
        &mut self,
        context: &mut ProofContext<'_>,
        terms: &[TermId],
    ) -> Option<SmallVec<[Value; 8]>> {
        terms.iter().map(|&term| self.constant(context, term)).collect()
    }

    /// The value of a sample, or of a kind.
    pub fn constant(&mut self, context: &mut ProofContext<'_>, term: TermId) -> Option<Value> {
        if let Some(&known) = self.constants.get(&term) {
            return Some(known);
        }
        for part in context.terms.subterms([term]) {
            context.meter.spend(1);
            let value = match context.terms.shape(part) {
                _ if self.constants.contains_key(&part) => continue,
                Shape::Atom(Atom::Var, _) => self.constant(context, context.goals.kinds.star)?,
                Shape::Atom(atom, text) if atom.is_constant() => {
                    self.calculator.constant(atom, text)
                }
                Shape::App(function, argument) => {
                    self.calculator.apply(self.constants[&function], &[self.constants[&argument]])
                }
                _ => return None,
            };
            self.constants.insert(part, value);
        }
        Some(self.constants[&term])
    }

    pub fn call(
        &mut self,
        context: &mut ProofContext<'_>,
        family: TermId,
        arguments: &[Value],
    ) -> Option<Value> {
        let before = self.calculator.steps();
        let value = self.calculator.call(family, arguments, self.patience);
        context.meter.spend(1 + (self.calculator.steps() - before) / STEPS_PER_UNIT);
        value
    }

    fn sample(
        &mut self,
        context: &mut ProofContext<'_>,
        variable: TermId,
        test: u32,
    ) -> Option<TermId> {
        let key = (context.kind_of_variable(variable), BUDGETS[test as usize % BUDGETS.len()]);
        let samples = &mut self.samples;
        let pool = self.pools.entry(key).or_insert_with(|| {
            let kind = ground(context, key.0);
            let rng = &mut Rng::with_seed(key.1.into());
            let mut draw = |_| {
                let budget = rng.u32(..=key.1).max(rng.u32(..=key.1));
                samples.random(context, rng, kind, budget, 0)
            };
            (0..POOL).filter_map(&mut draw).collect()
        });
        // Seeds that differ in few bits start alike, so each part is scrambled first.
        let [by_variable, by_test] =
            [variable.index() as u64, !u64::from(test)].map(|seed| Rng::with_seed(seed).u64(..));
        let mut rng = Rng::with_seed(by_variable ^ by_test);
        pool.get(rng.u32(..POOL as u32) as usize).copied()
    }

    /// `None` if it takes too long.
    pub fn value(
        &mut self,
        context: &mut ProofContext<'_>,
        term: TermId,
        test: Test,
    ) -> Option<Value> {
        if let Some(&known) = self.values.get(&(term, test)) {
            return known;
        }
        context.meter.spend(2);
        self.depth += 1;
        let value = if self.depth < MAX_DEPTH { self.evaluate(context, term, test) } else { None };
        self.depth -= 1;
        if test != Test::Given {
            self.values.insert((term, test), value);
        }
        value
    }

    fn evaluate(
        &mut self,
        context: &mut ProofContext<'_>,
        term: TermId,
        test: Test,
    ) -> Option<Value> {
        if let Some((left, right)) = kept_apart(&context.terms, term) {
            let is_apart = !self.agree(context, (left, right), test)?;
            return self.constant(context, if is_apart { TermId::TRUE } else { TermId::FALSE });
        }
        match context.terms.shape(term) {
            Shape::Atom(Atom::Var, _) => {
                let sample = match test {
                    Test::Numbered(number) => self.sample(context, term, number)?,
                    Test::Given => self.given.iter().find(|given| given.0 == term)?.1,
                };
                self.constant(context, sample)
            }
            Shape::Atom(..) => self.constant(context, term),
            Shape::App(..) => {
                let (head, all) = context.terms.spine(term);
                let function = self.value(context, head, test)?;
                let of = |(position, part): (usize, TermId)| {
                    if position % 2 == 0 {
                        self.constant(context, part)
                    } else {
                        self.value(context, part, test)
                    }
                };
                let arguments: SmallVec<[Value; 8]> =
                    all.into_iter().enumerate().map(of).collect::<Option<_>>()?;
                Some(self.calculator.apply(function, &arguments))
            }
            Shape::Call(..) => {
                let (name, mut arguments) = self.head(context, term)?;
                for part in context.parts(term) {
                    arguments.push(self.value(context, part, test)?);
                }
                self.call(context, name, &arguments)
            }
        }
    }

    fn agree(&mut self, context: &mut ProofContext<'_>, sides: Pair, test: Test) -> Option<bool> {
        Some(self.value(context, sides.0, test)? == self.value(context, sides.1, test)?)
    }

    fn meets(&mut self, context: &mut ProofContext<'_>, premises: &[Pair], test: Test) -> bool {
        premises.iter().all(|&premise| self.agree(context, premise, test) == Some(true))
    }

    /// The first tests in which the premises hold.
    pub fn meeting(
        &mut self,
        context: &mut ProofContext<'_>,
        premises: &[Pair],
        count: usize,
    ) -> Vec<Test> {
        let tests = (0..TESTS).map(Test::Numbered);
        tests.filter(|&test| self.meets(context, premises, test)).take(count).collect()
    }

    pub fn confirms(
        &mut self,
        context: &mut ProofContext<'_>,
        premises: &[Pair],
        sides: Pair,
    ) -> bool {
        let mut passed = 0;
        let mut slow = 0;
        let enough = if premises.is_empty() { ENOUGH } else { ENOUGH_WITH_PREMISES };
        for test in (0..TESTS).map(Test::Numbered) {
            if context.meter.is_exhausted() {
                return false;
            } else if passed == enough || slow == ENOUGH {
                break;
            } else if self.meets(context, premises, test) {
                match self.agree(context, sides, test) {
                    Some(true) => passed += 1,
                    Some(false) => return false,
                    None => slow += 1,
                }
            }
        }
        passed >= FEWEST
    }
}
