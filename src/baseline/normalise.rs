//! The naive algorithm's axiom step: rewrites a term with the axioms and the solved variables.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::machine::{Machine, Stop};
use crate::term::{Pair, TermId};

#[derive(Default)]
pub(super) struct Normaliser {
    substitution: FxHashMap<TermId, TermId>,
    normal: FxHashMap<TermId, TermId>,
}

enum Task {
    Visit(TermId),
    /// Its children are normal.
    Reduce(TermId),
    /// The first has the normal form of the second.
    Follow(TermId, TermId),
}

impl Normaliser {
    pub fn bind(&mut self, variable: TermId, value: TermId) {
        self.substitution.insert(variable, value);
        self.normal = FxHashMap::default();
    }

    pub fn substitution(&self) -> Vec<Pair> {
        let mut pairs: Vec<Pair> =
            self.substitution.iter().map(|(&variable, &value)| (variable, value)).collect();
        pairs.sort_unstable();
        pairs
    }

    pub fn pair(&mut self, machine: &mut Machine<'_>, (left, right): Pair) -> Result<Pair, Stop> {
        Ok((self.term(machine, left)?, self.term(machine, right)?))
    }

    /// Innermost first. A term that reduces to one holding itself is left as it is there.
    pub fn term(&mut self, machine: &mut Machine<'_>, root: TermId) -> Result<TermId, Stop> {
        let (mut tasks, mut open) = (vec![Task::Visit(root)], FxHashSet::default());
        while let Some(task) = tasks.pop() {
            machine.spend(1)?;
            match task {
                Task::Visit(term) if self.normal.contains_key(&term) => {}
                Task::Visit(term) if !open.insert(term) => {
                    machine.incomplete.get_or_insert_with(|| {
                        "the axioms rewrite a term for ever, so it has no normal form".to_owned()
                    });
                    self.normal.insert(term, term);
                }
                Task::Visit(term) => {
                    tasks.push(Task::Reduce(term));
                    tasks.extend(
                        machine.terms.children(term).iter().map(|&child| Task::Visit(child)),
                    );
                }
                Task::Reduce(term) => {
                    let children =
                        machine.terms.children(term).iter().map(|child| self.normal[child]);
                    let children: SmallVec<[TermId; 4]> = children.collect();
                    let rebuilt = machine.terms.rebuild(term, &children);
                    let next = self.substitution.get(&rebuilt).copied().or_else(|| {
                        let ((axiom, result), problem) =
                            (machine.reduce(rebuilt)?, machine.problem);
                        machine.step(|| problem.cite_axiom(axiom), (rebuilt, result));
                        Some(result)
                    });
                    match next {
                        Some(next) => tasks.extend([Task::Follow(term, next), Task::Visit(next)]),
                        None => self.normal.extend([(term, rebuilt), (rebuilt, rebuilt)]),
                    }
                }
                Task::Follow(term, next) => _ = self.normal.insert(term, self.normal[&next]),
            }
        }
        Ok(self.normal[&root])
    }
}
