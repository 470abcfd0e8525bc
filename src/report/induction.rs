//! A proof by induction as a textbook has it: the lemmas first, and then each case.

use std::collections::BTreeSet;

use famsat_kernel::certificate::{Case, Induction};
use famsat_kernel::checker::induction::{alternative, field_kinds};

use super::law::{condition, implication};
use super::style::push_line;
use super::writer::{Setting, Writer};
use crate::evidence::{Replay, Step, cited_laws};
use crate::term::{Pair, TermId};
use crate::theory::{Law, apartness};

pub(super) struct Textbook<'a> {
    pub setting: Setting<'a>,
    pub induction: &'a Induction,
    pub replay: &'a mut Replay,
    pub laws: &'a [Law],
    /// The positions of the laws whose proofs have been written out.
    pub written: &'a mut Vec<usize>,
}

impl Textbook<'_> {
    /// `None` if the time runs out.
    pub fn write(&mut self, out: &mut String, wanted: usize) -> Option<()> {
        let induction = self.induction;
        if let Some(counterexample) =
            induction.refuted.iter().find(|found| found.wanted as usize == wanted)
        {
            for &side in &counterexample.sides[..2] {
                if !matches!(induction.steps[side as usize], Step::Refl(_)) {
                    let mut writer = Writer::new(self.setting, &induction.steps, self.replay, side);
                    writer.whole(out, side, "    ")?;
                }
            }
            return Some(());
        }
        let Some(&(_, root)) = induction.proved.iter().find(|claim| claim.0 as usize == wanted)
        else {
            return Some(());
        };
        let lemmas = self.lemmas_behind(root as usize);
        for &lemma in &lemmas {
            let Law { premises, conclusion, .. } = &self.laws[lemma];
            let law = implication(premises, *conclusion, |sides| self.show(sides));
            push_line!(out, "    {}: {law}", self.setting.law_name(lemma));
            self.cases(out, lemma, "      ")?;
        }
        if !lemmas.is_empty() {
            push_line!(out, "    the proof itself:");
        }
        self.written.extend(&lemmas);
        self.cases(out, root as usize, if lemmas.is_empty() { "    " } else { "      " })
    }

    fn show(&self, sides: Pair) -> String {
        condition(&self.replay.terms, self.setting.theory.printer(&self.replay.terms), sides)
    }

    fn steps_of(&self, law: usize) -> &[Step] {
        let end = |law: usize| match self.induction.laws[law].cases.last() {
            Some(&Case::Leaf(last)) => last as usize + 1,
            _ => 0,
        };
        &self.induction.steps[law.checked_sub(1).map_or(0, end)..end(law)]
    }

    /// The laws behind `root` that are no wanted's own law, and have not been written out.
    fn lemmas_behind(&self, root: usize) -> BTreeSet<usize> {
        let is_new = |law: usize| {
            !self.written.contains(&law)
                && self.induction.proved.iter().all(|claim| claim.1 as usize != law)
        };
        let mut found = BTreeSet::new();
        let mut stack = vec![root];
        while let Some(law) = stack.pop() {
            let cited = cited_laws(self.steps_of(law)).into_iter();
            stack.extend(cited.filter(|&law| is_new(law) && found.insert(law)));
        }
        found
    }

    fn cases(&mut self, out: &mut String, law: usize, indent: &str) -> Option<()> {
        let proof = &self.induction.laws[law];
        if self.steps_of(law).iter().any(|step| matches!(step, Step::Hypothesis(..))) {
            let variable = self.laws[law].variables[*proof.measure.first()? as usize].0;
            push_line!(out, "{indent}by induction on {}", self.replay.terms.text(variable));
        }
        let setting = Setting { premises: Some(proof.premises.len()), ..self.setting };
        let mut open: Vec<(Option<Pair>, String)> = vec![(None, indent.to_owned())];
        for case in &proof.cases {
            let (heading, mut indent) = open.pop()?;
            if let Some(heading) = heading {
                push_line!(out, "{indent}case {}:", self.show(heading));
                indent += "  ";
            }
            match case {
                Case::Leaf(last) => {
                    _ = Writer::new(setting, &self.induction.steps, self.replay, *last)
                        .whole(out, *last, &indent)?
                }
                _ => {
                    let headings = self.headings(case)?.into_iter().rev();
                    open.extend(headings.map(|heading| (Some(heading), indent.clone())));
                }
            }
        }
        Some(())
    }

    fn headings(&mut self, case: &Case<u32, u32>) -> Option<Vec<Pair>> {
        let Replay { terms, types, .. } = &mut *self.replay;
        let at = |position: &u32| types[*position as usize];
        match case {
            Case::Split(term, kind, fields) => {
                let alternatives =
                    field_kinds(&self.setting.problem.goals.as_ref()?.kinds, terms, at(kind))?;
                let heading = |(constructor, fields): (_, &Vec<u32>)| {
                    let fields: Vec<TermId> = fields.iter().map(at).collect();
                    (at(term), alternative(terms, constructor, &fields))
                };
                Some(alternatives.iter().zip(fields).map(heading).collect())
            }
            Case::Compare(left, right) => {
                Some(vec![(at(left), at(right)), apartness(terms, (at(left), at(right)))])
            }
            Case::Leaf(_) => None,
        }
    }
}
