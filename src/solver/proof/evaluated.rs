//! The steps for what the evaluator has done.

use rustc_hash::FxHashMap;

use crate::eval::{Derivation, Rewrite};
use crate::evidence::{Step, Table, push_step};
use crate::term::{Shape, TermId, Terms};
use crate::theory::Theory;

/// For each term, the step that equates it with its normal form, and the one that equates it with itself.
#[derive(Default)]
pub(super) struct Evaluated {
    reductions: FxHashMap<TermId, u32>,
    reflexivities: FxHashMap<TermId, u32>,
}

impl Evaluated {
    /// Returns the step that takes `root` to its normal form, unless it is normal.
    pub fn write(
        &mut self,
        derivation: &Derivation,
        theory: &Theory,
        terms: &Terms,
        table: &mut Table<'_>,
        steps: &mut Vec<Step>,
        root: TermId,
    ) -> Option<u32> {
        let mut walk = derivation.walk(terms, root);
        while let Some(visit) = walk.next(|term| self.reductions.contains_key(&term)) {
            if !visit.is_leaving {
                continue;
            }
            let step = match (visit.rewrite, terms.shape(visit.term)) {
                (Rewrite::Children, shape) => {
                    let pairs = terms.children(visit.term).iter().zip(terms.children(visit.next));
                    let premise = |(&old, &new): (&TermId, &TermId)| match old == new {
                        true => *self.reflexivities.entry(old).or_insert_with(|| {
                            push_step(steps, Step::Refl(table.term(terms, old)))
                        }),
                        false => self.reductions[&old],
                    };
                    let premises: Vec<u32> = pairs.map(premise).collect();
                    match shape {
                        Shape::Call(family, _) => Step::Call(table.term(terms, family), premises),
                        _ => Step::App(premises[0], premises[1]),
                    }
                }
                (Rewrite::Axiom(position), Shape::Call(family, _)) => {
                    let template = &theory.family(family)?.equations[position as usize].template;
                    let values = template.match_left(terms, visit.term)?;
                    let values = values.into_iter().map(|value| table.term(terms, value)).collect();
                    Step::Axiom(table.term(terms, family), position, values)
                }
                (Rewrite::Local { position, is_reversed: false }, _) => Step::Local(position),
                (Rewrite::Local { position, .. }, _) => {
                    Step::Sym(push_step(steps, Step::Local(position)))
                }
                _ => Step::Eval(table.term(terms, visit.term), table.term(terms, visit.next)),
            };
            let first = push_step(steps, step);
            let whole = self
                .reductions
                .get(&visit.next)
                .map_or(first, |&rest| push_step(steps, Step::Trans(first, rest)));
            self.reductions.insert(visit.term, whole);
        }
        self.reductions.get(&root).copied()
    }
}
