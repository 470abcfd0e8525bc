//! Which arguments a family may do without, by Mycroft's strictness analysis.
//!
//! A *question* is whether a family can have a value when only some of its arguments do. Every answer
//! starts as no, and the equations are read until none changes. So in `T n b = If (n == 0) b (T (n - 1) b)`,
//! `b` is needed, although each branch of `If` is not.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::term::{Part, Template, TermId};
use crate::theory::{FamilyKind, Theory};

/// Later arguments are always needed.
const MAX_POSITIONS: usize = 64;

/// Parts of equations read for one argument, past which it is taken to be needed.
const MAX_WORK: usize = 1 << 20;

/// A family, and a bit for each argument that has no value.
type Question = (TermId, u64);

#[derive(Debug, Default)]
pub(crate) struct Demand {
    answers: IndexMap<Question, bool, FxBuildHasher>,
    /// The parts that have been read.
    pub work: usize,
}

impl Demand {
    pub fn may_drop(&mut self, theory: &Theory, family: TermId, position: usize) -> bool {
        if position >= MAX_POSITIONS {
            return false;
        }
        let question = (family, 1 << position);
        let settled = self.answers.len();
        let limit = self.work + MAX_WORK;
        self.ask(question);
        let mut has_changed = self.answers.len() > settled;
        while has_changed && self.work < limit {
            let asked = self.answers.len();
            has_changed = false;
            for at in (settled..asked).rev() {
                let Some((&open, false)) = self.answers.get_index(at) else { continue };
                if self.can_have_value(theory, open) {
                    self.answers[at] = true;
                    has_changed = true;
                }
            }
            has_changed |= self.answers.len() > asked;
        }
        self.ask(question)
    }

    fn ask(&mut self, question: Question) -> bool {
        question.1 == 0 || *self.answers.entry(question).or_insert(false)
    }

    fn can_have_value(&mut self, theory: &Theory, (name, missing): Question) -> bool {
        let family =
            theory.family(name).filter(|family| !matches!(family.kind, FamilyKind::Builtin(_)));
        let equations = family.iter().flat_map(|family| &family.equations);
        equations
            .filter(|equation| equation.left_out().is_none())
            .any(|equation| self.gives_value(&equation.template, missing))
    }

    fn gives_value(&mut self, template: &Template, missing: u64) -> bool {
        self.work += 1;
        let absent = || {
            let patterns = template.patterns().iter().take(MAX_POSITIONS).enumerate();
            patterns
                .filter(|(position, _)| missing >> position & 1 == 1)
                .map(|(_, &part)| part as usize)
        };
        if absent().any(|part| is_read(template, part)) {
            return false;
        }
        self.work += template.parts.len();
        let mut has_value = vec![true; template.parts.len()];
        absent().for_each(|part| has_value[part] = false);
        for (at, part) in template.parts.iter().enumerate() {
            let children = part.children().iter().enumerate();
            let mut lacking = children.filter(|&(_, &child)| !has_value[child as usize]);
            has_value[at] = match part {
                Part::Var(_) | Part::Constant(_) => continue,
                Part::App(_) => lacking.next().is_none(),
                Part::Call(family, _) => lacking
                    .try_fold(0, |bits: u64, (position, _)| {
                        Some(bits | 1u64.checked_shl(position as u32)?)
                    })
                    .is_some_and(|bits| self.ask((*family, bits))),
            };
        }
        has_value[template.right]
    }
}

/// Whether matching looks at the argument that has this part for its pattern.
pub(crate) fn is_read(template: &Template, part: usize) -> bool {
    let children = template.parts[..=template.left].iter().flat_map(Part::children);
    !matches!(template.parts[part], Part::Var(_))
        || children.filter(|&&child| child as usize == part).count() > 1
}
