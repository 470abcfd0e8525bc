//! The locals as a store of constraint handling rules.
//!
//! Each family application is flattened to a constraint `F xs = v` over family-free terms, and each
//! local becomes a unification. The functional-dependency rule *replaces* two constraints with the
//! same arguments by one and unifies their results; an axiom replaces a constraint by its right side.
//! The store is inconsistent when a unification fails.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::machine::{Machine, Stop, is_open, open_findings};
use crate::outcome::{Finding, Settings, Solution, Status, Verdict};
use crate::term::{Atom, Pair, TermId, Terms, post_order};
use crate::theory::Problem;

type Map = IndexMap<TermId, TermId, FxBuildHasher>;

/// `root` with each variable of the acyclic `map` replaced, again and again; and the terms visited.
fn expand(terms: &mut Terms, root: TermId, map: &Map) -> (TermId, usize) {
    let order = post_order([root], |term, out| {
        out.extend(map.get(&term).into_iter().chain(terms.children(term)))
    });
    let mut images: FxHashMap<TermId, TermId> = FxHashMap::default();
    for term in order.unwrap_or_default() {
        let children: SmallVec<[TermId; 4]> =
            terms.children(term).iter().map(|child| images[child]).collect();
        let image =
            map.get(&term).map_or_else(|| terms.rebuild(term, &children), |value| images[value]);
        images.insert(term, image);
    }
    (images.get(&root).copied().unwrap_or(root), images.len())
}

#[derive(Default)]
struct Store {
    bindings: Map,
    /// From an application, with its arguments resolved, to its result.
    constraints: Map,
    /// The constraints that hold a variable.
    occurrences: FxHashMap<TermId, Vec<TermId>>,
    /// Constraints that are new, or in which a variable was bound.
    active: VecDeque<Pair>,
    /// The application that each fresh variable was made for, which holds older variables alone.
    meanings: Map,
}

impl Store {
    fn resolve(&self, machine: &mut Machine<'_>, root: TermId) -> Result<TermId, Stop> {
        let (resolved, visited) = expand(&mut machine.terms, root, &self.bindings);
        machine.spend(visited).map(|()| resolved)
    }

    /// Replaces each family application by a fresh variable and a constraint.
    fn flatten(&mut self, machine: &mut Machine<'_>, root: TermId) -> Result<TermId, Stop> {
        let mut images: FxHashMap<TermId, TermId> = FxHashMap::default();
        for term in machine.terms.subterms([root]) {
            machine.spend(1)?;
            let children: SmallVec<[TermId; 4]> =
                machine.terms.children(term).iter().map(|child| images[child]).collect();
            let mut image = machine.terms.rebuild(term, &children);
            if machine.terms.is_call(term) {
                let fresh = machine.terms.atom(Atom::Var, &format!("#{}", self.meanings.len() + 1));
                self.meanings.insert(fresh, term);
                self.active.push_back((std::mem::replace(&mut image, fresh), fresh));
            }
            images.insert(term, image);
        }
        Ok(images[&root])
    }

    fn flatten_sides(&mut self, machine: &mut Machine<'_>, sides: Pair) -> Result<Pair, Stop> {
        Ok((self.flatten(machine, sides.0)?, self.flatten(machine, sides.1)?))
    }

    fn walk(&self, mut term: TermId) -> TermId {
        while let Some(&value) = self.bindings.get(&term) {
            term = value;
        }
        term
    }

    fn unify(&mut self, machine: &mut Machine<'_>, equation: Pair) -> Result<(), Stop> {
        let mut todo = vec![equation];
        while let Some((left, right)) = todo.pop() {
            machine.spend(1)?;
            let (left, right) = (self.walk(left), self.walk(right));
            // The newer variable goes, so that the problem's own variables stay.
            let (variable, value) =
                match (machine.terms.is_rigid(left), machine.terms.is_rigid(right)) {
                    _ if left == right => continue,
                    (false, false) => (left.max(right), left.min(right)),
                    (false, true) => (left, right),
                    (true, false) => (right, left),
                    (true, true) if machine.is_absurd((left, right)) => {
                        return Err(Stop::Contradiction((left, right)));
                    }
                    (true, true) => {
                        todo.extend(machine.decompose((left, right)));
                        continue;
                    }
                };
            let resolved = self.resolve(machine, value)?;
            if machine.terms.occurs_rigidly(variable, resolved) {
                return Err(Stop::Contradiction((variable, resolved)));
            }
            self.bindings.insert(variable, resolved);
            for call in self.occurrences.remove(&variable).unwrap_or_default() {
                self.active
                    .extend(self.constraints.swap_remove(&call).map(|result| (call, result)));
            }
        }
        Ok(())
    }

    fn activate(&mut self, machine: &mut Machine<'_>, (call, result): Pair) -> Result<(), Stop> {
        let (call, problem) = (self.resolve(machine, call)?, machine.problem);
        machine.size = self.constraints.len() + self.bindings.len() + self.active.len() + 1;
        if let Some(&other) = self.constraints.get(&call) {
            machine.step(|| "functional dependency".to_owned(), (result, other));
            return self.unify(machine, (result, other));
        }
        if let Some((axiom, value)) = machine.reduce(call) {
            machine.step(|| problem.cite_axiom(axiom), (call, value));
            let value = self.flatten(machine, value)?;
            return self.unify(machine, (result, value));
        }
        machine.step(|| "constraint".to_owned(), (call, result));
        self.constraints.insert(call, result);
        for term in machine.terms.subterms([call]) {
            if term != call && !machine.terms.is_rigid(term) {
                self.occurrences.entry(term).or_default().push(call);
            }
        }
        Ok(())
    }

    fn judge(&self, machine: &mut Machine<'_>, (left, right): Pair) -> Result<Finding, Stop> {
        let resolved = (self.resolve(machine, left)?, self.resolve(machine, right)?);
        let parts = machine.decompose(resolved);
        let verdict = match parts.iter().any(|&part| machine.is_absurd(part)) {
            true => Verdict::Refuted,
            false if parts.is_empty() => Verdict::Proved,
            false => Verdict::Stuck,
        };
        Ok(Finding { residual: parts, ..Finding::new(verdict) })
    }
}

pub(crate) fn solve(problem: &Problem, settings: &Settings) -> Solution {
    let (mut machine, mut store) = (Machine::new(problem, settings), Store::default());
    let mut findings = open_findings(problem);
    let mut ending = run(&mut machine, &mut store, &mut findings);
    let residuals = findings.iter_mut().flat_map(|finding| &mut finding.residual);
    let contradiction = match &mut ending {
        Err(Stop::Contradiction(equation)) => Some(equation),
        _ => None,
    };
    for side in residuals.chain(contradiction).flat_map(|(left, right)| [left, right]) {
        *side = expand(&mut machine.terms, *side, &store.meanings).0;
    }
    let mut locals = Vec::new();
    if settings.trace && ending.is_ok() {
        let solved =
            store.bindings.iter().filter(|(variable, _)| !store.meanings.contains_key(*variable));
        for (&left, &right) in solved.chain(&store.constraints) {
            locals.extend(store.resolve(&mut machine, right).ok().map(|right| (left, right)));
        }
    }
    machine.finish(ending, findings, locals)
}

fn run(
    machine: &mut Machine<'_>,
    store: &mut Store,
    findings: &mut [Finding],
) -> Result<Status, Stop> {
    let problem = machine.problem;
    for (position, local) in problem.locals.iter().enumerate() {
        let flat = store.flatten_sides(machine, local.sides)?;
        machine.size = store.bindings.len() + store.active.len();
        machine.step(|| problem.cite_local(position), flat);
        store.unify(machine, flat)?;
    }
    let mut goals = Vec::new();
    for wanted in &problem.wanteds {
        goals.push(store.flatten_sides(machine, wanted.sides)?);
    }
    // The store may never settle, so the wanteds are looked at after each turn, each twice as long.
    let (mut turn, mut in_grace) = (machine.input + 8, false);
    loop {
        for _ in 0..turn {
            let Some(constraint) = store.active.pop_front() else { break };
            store.activate(machine, constraint)?;
        }
        for (&goal, finding) in goals.iter().zip(findings.iter_mut()).filter(|pair| is_open(pair.1))
        {
            *finding = store.judge(machine, goal)?;
        }
        if store.active.is_empty() {
            return Ok(Status::Saturated);
        } else if in_grace {
            return Ok(Status::Stopped);
        }
        in_grace = !machine.settings.saturate && !findings.iter().any(is_open);
        turn = if in_grace { Settings::grace(machine.input) } else { 2 * turn };
    }
}
