//! Fills in the kinds of a certificate that an earlier release wrote without them, and today's names for its types.
//!
//! Its steps are taken as a skeleton. Every type is an unknown, found by unifying what each step must
//! conclude with what its rule gives, from the claims down. None of this is trusted: the result goes
//! to the checker like any other certificate.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::renumber::{moved, renumbered};
use super::unknowns::{Unknown, Unknowns};
use super::{Certificate, Claim, Step, Type};
use crate::term::{Atom, Layout, OWN_MARK, Shape, Template, TermId, post_order};
use crate::theory::{Builtin, Problem};

/// A step may be needed at several kinds, so each use gets a copy, unless that makes more steps than this
/// beyond a share for each of the old ones.
const MAX_COPIES: usize = 1_000_000;
const COPIES_PER_STEP: usize = 16;

/// An open family now, with an equation for each kind of literal. It was built in.
const COMPARE: &str = "Data.Type.Ord.Compare";

const OUTCOMES: [&str; 5] = ["True", "False", "LT", "EQ", "GT"];

type Goal = (Unknown, Unknown);

/// A new step. At the end its premises and its types are filled in, each from left to right.
struct Draft {
    step: Step,
    premises: Vec<usize>,
    types: Vec<Unknown>,
}

struct Migration<'a> {
    old: &'a Certificate,
    problem: &'a Problem,
    /// The kinds that the old steps lack.
    added: &'a Layout,
    unknowns: Unknowns,
    drafts: Vec<Option<Draft>>,
    /// Old steps that are yet to be copied, each with its goal and the place of the copy.
    agenda: Vec<(u32, Goal, usize)>,
    /// Once the copies have run out, the one copy of each old step.
    shared: FxHashMap<u32, (Goal, usize)>,
    /// The old types that steps of version 2 state outright, with unknowns for their kinds.
    lifted: BTreeMap<u32, Unknown>,
}

/// Earlier releases gave a file's own `Symbol` or `<=` the name of the built-in one. `None` if the
/// problem declares nothing of the sort.
pub(super) fn with_own_names(old: &Certificate, problem: &Problem) -> Option<Certificate> {
    let mut new = old.clone();
    let inductive = new.induction.iter_mut().flat_map(|induction| &mut induction.types);
    for entry in new.types.iter_mut().chain(inductive) {
        if let Type::Con(name) = entry
            && problem.terms.find(Shape::Atom(Atom::Con, &format!("{name}{OWN_MARK}"))).is_some()
        {
            name.push_str(OWN_MARK);
        }
    }
    (new != *old).then_some(new)
}

/// `added` is plain for a certificate that has its kinds, but whose types may have other names now.
pub(super) fn migrate(old: &Certificate, problem: &Problem, added: &Layout) -> Option<Certificate> {
    let mut migration = Migration {
        old,
        problem,
        added,
        unknowns: Unknowns::new(&problem.terms),
        drafts: Vec::new(),
        agenda: Vec::new(),
        shared: FxHashMap::default(),
        lifted: BTreeMap::new(),
    };
    let mut claims = Vec::new();
    for claim in &old.proved {
        let wanted = problem.wanteds.get(claim.wanted as usize)?;
        let values = migration.unknowns.fresh_for(problem.metas(wanted));
        let goal = migration.unknowns.substituted(wanted.sides, &values);
        claims.push((claim.wanted, migration.copy(claim.step, goal)?, values));
    }
    let mut contradiction = None;
    if let Some(found) = old.contradiction {
        let goal = migration.fresh();
        contradiction = Some((found, migration.copy(found.step(), goal)?));
    }
    let mut new = Certificate::new(problem);
    new.induction.clone_from(&old.induction);
    migration.lifted.values().for_each(|&lifted| migration.unknowns.borrow_kinds(lifted));
    // A unification variable that the proof leaves free stands for itself.
    for &(meta, value) in claims.iter().flat_map(|(_, _, values)| values) {
        let itself = migration.unknowns.known(meta);
        migration.unknowns.unify(&[(value, itself)]);
    }
    let positions = migration.write(&mut new)?;
    for (wanted, root, values) in claims {
        let value = |(meta, value): (TermId, Unknown)| {
            let position = migration.unknowns.write(value, &mut new.types)?;
            Some((problem.terms.text(meta).to_owned(), position))
        };
        let substitution = values.into_iter().map(value).collect::<Option<_>>()?;
        new.proved.push(Claim::new(wanted, positions[root], substitution));
    }
    new.contradiction = contradiction.map(|(found, root)| moved(found, positions[root]));
    Some(new)
}

impl Migration<'_> {
    /// Returns the place of the copy.
    fn copy(&mut self, root: u32, goal: Goal) -> Option<usize> {
        let first = self.premise(root, goal)?;
        while let Some((position, goal, place)) = self.agenda.pop() {
            let step = self.old.steps.get(position as usize)?;
            if step.premises().any(|premise| premise >= position) {
                return None;
            }
            let height = self.agenda.len();
            self.drafts[place] = Some(self.draft(step, goal)?);
            // From left to right, so that each step finds its left side known.
            self.agenda[height..].reverse();
        }
        Some(first)
    }

    fn premise(&mut self, position: u32, goal: Goal) -> Option<usize> {
        if self.drafts.len() > MAX_COPIES + COPIES_PER_STEP * self.old.steps.len() {
            let &mut (known, place) =
                self.shared.entry(position).or_insert((goal, self.drafts.len()));
            if place < self.drafts.len() {
                return self.concludes(known, goal).map(|()| place);
            }
        }
        self.drafts.push(None);
        self.agenda.push((position, goal, self.drafts.len() - 1));
        Some(self.drafts.len() - 1)
    }

    fn add(&mut self, step: Step, premises: Vec<usize>, types: Vec<Unknown>) -> usize {
        self.drafts.push(Some(Draft { step, premises, types }));
        self.drafts.len() - 1
    }

    fn concludes(&mut self, goal: Goal, sides: Goal) -> Option<()> {
        self.unknowns.unify(&[(goal.0, sides.0), (goal.1, sides.1)]).then_some(())
    }

    fn fresh(&mut self) -> Goal {
        (self.unknowns.fresh(), self.unknowns.fresh())
    }

    /// Two applications, with the kinds of their arguments if there are any.
    fn applications(&mut self, functions: Goal, kinds: Goal, arguments: Goal) -> Goal {
        let mut apply = |mut function: Unknown, kind: Unknown, argument: Unknown| {
            if self.added.is_kinded() {
                function = self.unknowns.app(function, kind);
            }
            self.unknowns.app(function, argument)
        };
        (apply(functions.0, kinds.0, arguments.0), apply(functions.1, kinds.1, arguments.1))
    }

    /// The family that an old entry names.
    fn family(&self, position: u32) -> Option<TermId> {
        let Type::Family(name) = self.old.types.get(position as usize)? else { return None };
        let find = |name: &str| self.problem.terms.find(Shape::Atom(Atom::Family, name));
        if *name == Builtin::Compare.full_name() {
            find(COMPARE).or(find(name))
        } else {
            find(name)
        }
    }

    fn draft(&mut self, step: &Step, goal: Goal) -> Option<Draft> {
        let layout = self.added;
        let mut premises = Vec::new();
        let mut types = Vec::new();
        let mut step = step.clone();
        match step {
            Step::Refl(_) => {
                self.concludes(goal, (goal.1, goal.0))?;
                types.push(goal.0);
            }
            Step::Sym(inner) => premises.push(self.premise(inner, (goal.1, goal.0))?),
            Step::Trans(first, second) => {
                let middle = self.unknowns.fresh();
                premises = vec![
                    self.premise(first, (goal.0, middle))?,
                    self.premise(second, (middle, goal.1))?,
                ];
            }
            Step::App(function, argument) => {
                let [functions, (kind, _), arguments] = [(); 3].map(|()| self.fresh());
                let sides = self.applications(functions, (kind, kind), arguments);
                self.concludes(goal, sides)?;
                premises =
                    vec![self.premise(function, functions)?, self.premise(argument, arguments)?];
                if layout.is_kinded() {
                    let same = self.add(Step::Refl(0), Vec::new(), vec![kind]);
                    premises[0] = self.add(Step::App(0, 0), vec![premises[0], same], Vec::new());
                }
            }
            Step::Left(whole) | Step::Right(whole) => {
                let [other, kinds] = [(); 2].map(|()| self.fresh());
                let is_left = matches!(step, Step::Left(_));
                let sides = if is_left {
                    self.applications(goal, kinds, other)
                } else {
                    self.applications(other, kinds, goal)
                };
                premises.push(self.premise(whole, sides)?);
                if is_left && layout.is_kinded() {
                    premises[0] = self.add(Step::Left(0), vec![premises[0]], Vec::new());
                }
            }
            Step::Call(family, ref mut shown) => {
                let name = self.unknowns.family(goal).or(self.family(family))?;
                let mut arguments: Vec<Goal> = Vec::new();
                for _ in 0..layout.kinds(name) {
                    let kind = self.unknowns.fresh();
                    arguments.push((kind, kind));
                    premises.push(self.add(Step::Refl(0), Vec::new(), vec![kind]));
                }
                for &premise in &*shown {
                    let argument = *arguments.push_mut(self.fresh());
                    premises.push(self.premise(premise, argument)?);
                }
                let sides = self.calls(name, &arguments);
                self.concludes(goal, sides)?;
                types.push(self.unknowns.known(name));
                shown.resize(premises.len(), 0);
            }
            Step::Local(position) => {
                let local = self.problem.locals.get(position as usize)?;
                let sides = self.unknowns.substituted(local.sides, &[]);
                self.concludes(goal, sides)?;
            }
            Step::Axiom(family, position, _) => {
                (step, types) = self.axiom(self.family(family)?, position as usize, goal)?
            }
            Step::Lemma(position, _) => (step, types) = self.lemma(position as usize, goal)?,
            Step::Injective(premise, ref mut position) => {
                let family = self.problem.theory.family(self.family_of(premise)?)?;
                *position += layout.kinds(family.name) as u32;
                let mut arguments: Vec<Goal> = (0..family.arity).map(|_| self.fresh()).collect();
                *arguments.get_mut(*position as usize)? = goal;
                let sides = self.calls(family.name, &arguments);
                premises.push(self.premise(premise, sides)?);
            }
            Step::Eval(call, value)
                if let Some(name) = self.unknowns.family((goal.0, goal.0))
                    && self.problem.terms.text(name) == COMPARE =>
            {
                premises = self.comparison(name, call, value, goal)?.into();
                step = Step::Trans(0, 0);
            }
            Step::Eval(call, value) => {
                let sides = self.evaluation(call, value, self.unknowns.family((goal.0, goal.0)))?;
                self.concludes(goal, sides)?;
                types = vec![goal.0, goal.1];
            }
            Step::Invert(premise, position) => {
                let (other, total) = self.fresh();
                let operands = if position == 0 { [goal.0, other] } else { [other, goal.0] };
                let sum = self.unknowns.call(Builtin::Add.name(), operands.into());
                premises.push(self.premise(premise, (sum, total))?);
            }
            _ => return self.restate(&step, goal),
        }
        Some(Draft { step, premises, types })
    }

    /// A step of version 2 keeps its types, and its premises conclude what they will.
    fn restate(&mut self, step: &Step, goal: Goal) -> Option<Draft> {
        let (mut types, mut premises) = (Vec::new(), Vec::new());
        let mut step = renumbered(step, |at| *types.push_mut(at), |at| *premises.push_mut(at));
        let mut types: Vec<Unknown> =
            types.into_iter().map(|at| self.lift(at)).collect::<Option<_>>()?;
        let mut goals: Vec<Goal> = premises.iter().map(|_| self.fresh()).collect();
        match step {
            Step::Assume(..) | Step::Absurd(..) | Step::Arithmetic(_) => {
                self.concludes(goal, (types[0], types[1]))?;
            }
            Step::Cases(..) => goals.fill(goal),
            Step::Pack(..) => {
                let holds = self.unknowns.call(Builtin::Holds.name(), vec![types[0]]);
                self.concludes(goal, (holds, goal.1))?;
            }
            Step::Apart(_, position, ref mut values, _) => {
                let name = self.unknowns.family((goal.0, goal.0))?;
                types = self.axiom(name, position as usize, goal)?.1;
                values.resize(types.len() - 1, 0);
            }
            _ => {}
        }
        let premises = premises.into_iter().zip(goals).map(|(at, goal)| self.premise(at, goal));
        Some(Draft { step, premises: premises.collect::<Option<_>>()?, types })
    }

    /// The old type at this position, with an unknown for each kind.
    fn lift(&mut self, root: u32) -> Option<Unknown> {
        let parts = |position: u32, out: &mut Vec<u32>| match self.old.types.get(position as usize)
        {
            _ if self.lifted.contains_key(&position) => {}
            Some(&Type::App(function, argument)) => out.extend([function, argument]),
            Some(Type::Call(_, arguments)) => out.extend(arguments),
            _ => {}
        };
        for position in post_order([root], parts).ok()? {
            let lifted = match self.old.types.get(position as usize)? {
                _ if self.lifted.contains_key(&position) => continue,
                Type::App(function, argument) => {
                    let [function, argument] = [function, argument].map(|at| self.lifted[at]);
                    let kinds = self.fresh();
                    self.applications((function, function), kinds, (argument, argument)).0
                }
                Type::Call(family, shown) => {
                    let name = self.family(*family)?;
                    let kinds = 0..self.added.kinds(name);
                    let mut arguments: Vec<Unknown> =
                        kinds.map(|_| self.unknowns.fresh()).collect();
                    arguments.extend(shown.iter().map(|at| self.lifted[at]));
                    self.unknowns.call(name, arguments)
                }
                leaf => leaf.leaf().map(|(atom, text)| self.unknowns.atom(atom, text))?,
            };
            self.lifted.insert(position, lifted);
        }
        Some(self.lifted[&root])
    }

    fn calls(&mut self, name: TermId, arguments: &[Goal]) -> Goal {
        let (left, right) = arguments.iter().copied().unzip();
        (self.unknowns.call(name, left), self.unknowns.call(name, right))
    }

    /// The family that the old step's left side applies, if its first rule shows that.
    fn family_of(&self, mut position: u32) -> Option<TermId> {
        let mut is_reversed = false;
        for _ in 0..self.old.steps.len() {
            match *self.old.steps.get(position as usize)? {
                Step::Sym(inner) => (position, is_reversed) = (inner, !is_reversed),
                Step::Trans(first, second) => position = if is_reversed { second } else { first },
                Step::Call(family, _) => return self.family(family),
                Step::Axiom(family, ..) if !is_reversed => return self.family(family),
                Step::Local(local) => {
                    let (left, right) = self.problem.locals.get(local as usize)?.sides;
                    let Shape::Call(name, _) =
                        self.problem.terms.shape(if is_reversed { right } else { left })
                    else {
                        break;
                    };
                    return Some(name);
                }
                _ => break,
            }
        }
        let mut injective = self.problem.reachable_families().into_iter();
        injective.find(|&name| {
            self.problem.theory.family(name).is_some_and(|family| !family.injective.is_empty())
        })
    }

    /// The values at which the equation concludes the goal, if there are any.
    fn instance(&mut self, template: &Template, goal: Goal) -> Option<Vec<Unknown>> {
        let values = self.unknowns.fresh_for(template.variable_terms());
        let sides = (template.sources[template.left], template.sources[template.right]);
        let sides = self.unknowns.substituted(sides, &values);
        self.concludes(goal, sides).map(|()| values.into_iter().map(|(_, value)| value).collect())
    }

    /// More equations are read now, so the one that is cited may have moved.
    fn axiom(&mut self, name: TermId, cited: usize, goal: Goal) -> Option<(Step, Vec<Unknown>)> {
        let equations = &self.problem.theory.family(name)?.equations;
        let cited = cited.min(equations.len());
        let positions = (cited..equations.len()).chain(0..cited);
        positions.filter(|&at| equations[at].left_out().is_none()).find_map(|position| {
            let mut types = self.instance(&equations[position].template, goal)?;
            let step = Step::Axiom(0, position as u32, vec![0; types.len()]);
            types.insert(0, self.unknowns.known(name));
            Some((step, types))
        })
    }

    /// An instance whose patterns were unread was a lemma, and may be an axiom now.
    fn lemma(&mut self, cited: usize, goal: Goal) -> Option<(Step, Vec<Unknown>)> {
        let lemmas = &self.problem.theory.lemmas();
        let mut positions = (0..lemmas.len().min(cited + 1)).rev().chain(cited + 1..lemmas.len());
        let lemma = positions.find_map(|position| {
            let types = self.instance(&lemmas[position].equation.template, goal)?;
            Some((Step::Lemma(position as u32, vec![0; types.len()]), types))
        });
        lemma.or_else(|| self.axiom(self.unknowns.family((goal.0, goal.0))?, 0, goal))
    }

    /// The equation of `Compare` for the kind of the literals, and then the evaluation.
    fn comparison(
        &mut self,
        name: TermId,
        call: u32,
        value: u32,
        goal: Goal,
    ) -> Option<[usize; 2]> {
        let Type::Call(_, operands) = self.old.types.get(call as usize)? else { return None };
        let (position, builtin) = match self.old.types.get(*operands.first()? as usize)? {
            Type::Nat(_) => (0, Builtin::CmpNat),
            Type::Symbol(_) => (1, Builtin::CmpSymbol),
            _ => (2, Builtin::CmpChar),
        };
        let evaluated = self.evaluation(call, value, Some(builtin.name()))?;
        self.concludes((goal.1, goal.1), (evaluated.1, evaluated.1))?;
        let (axiom, types) = self.axiom(name, position, (goal.0, evaluated.0))?;
        let unfolding = self.add(axiom, Vec::new(), types);
        Some([unfolding, self.add(Step::Eval(0, 0), Vec::new(), vec![evaluated.0, evaluated.1])])
    }

    /// Literals and outcomes are as they were. `builtin` is the family that the goal has, if it has one.
    fn evaluation(&mut self, call: u32, value: u32, builtin: Option<TermId>) -> Option<Goal> {
        let Type::Call(family, operands) = self.old.types.get(call as usize)? else { return None };
        let mut images: FxHashMap<u32, Unknown> = FxHashMap::default();
        let mut parts = Vec::new();
        for &position in operands.iter().chain([&value]) {
            let image = match self.old.types.get(position as usize)?.leaf() {
                Some((Atom::Con, name)) if !OUTCOMES.contains(&name) => self.unknowns.fresh(),
                Some((atom, text)) if atom.is_constant() => self.unknowns.atom(atom, text),
                _ => self.unknowns.fresh(),
            };
            parts.push(*images.entry(position).or_insert(image));
        }
        let value = parts.pop()?;
        Some((self.unknowns.call(builtin.or(self.family(*family))?, parts), value))
    }

    /// Puts the drafts in order. Returns the position of each.
    fn write(&mut self, new: &mut Certificate) -> Option<Vec<u32>> {
        let drafts: Vec<Draft> =
            std::mem::take(&mut self.drafts).into_iter().collect::<Option<_>>()?;
        let order =
            post_order(0..drafts.len(), |place, out| out.extend(&drafts[place].premises)).ok()?;
        let mut positions = vec![0; drafts.len()];
        for place in order {
            let Draft { step, premises, types } = &drafts[place];
            let types = types.iter().map(|&part| self.unknowns.write(part, &mut new.types));
            let mut types = types.collect::<Option<Vec<u32>>>()?.into_iter();
            let mut premises = premises.iter().map(|&premise| positions[premise]);
            let step = renumbered(
                step,
                |at| types.next().unwrap_or(at),
                |at| premises.next().unwrap_or(at),
            );
            positions[place] = new.steps.len() as u32;
            new.steps.push(step);
        }
        Some(positions)
    }
}
