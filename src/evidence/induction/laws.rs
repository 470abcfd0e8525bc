//! Instances of the laws that a certificate has proved, and of the hypothesis.

use super::decrease::decreases;
use super::kinding::{Context, Kinding, Role};
use crate::evidence::checker::{Checked, Checker};
use crate::term::{Pair, TermId};
use crate::theory::Law;

/// The law that is being proved, and the values of its variables in the current case.
pub(super) struct Hypothesis {
    pub law: Law,
    pub measure: Vec<u32>,
    pub values: Vec<TermId>,
}

pub(in crate::evidence) struct Laws<'a> {
    pub proved: Vec<Law>,
    pub(super) kinding: Kinding<'a>,
    pub(super) context: Context,
    pub(super) hypothesis: Option<Hypothesis>,
}

impl Checker<'_> {
    /// The law at this position, or else the hypothesis.
    pub fn law(
        &mut self,
        position: Option<u32>,
        values: &[u32],
        premises: &[u32],
    ) -> Checked<Pair> {
        let values = self.types_at(values)?;
        let premises: Vec<Pair> =
            premises.iter().map(|&premise| self.premise(premise)).collect::<Checked<_>>()?;
        let laws = self.laws.as_deref_mut().filter(|_| self.theory.layout().is_kinded());
        let Laws { proved, kinding, context, hypothesis } =
            laws.ok_or("nothing is proved by induction")?;
        let law = match (position, &*hypothesis) {
            (Some(position), _) => proved
                .get(position as usize)
                .ok_or_else(|| format!("there is no earlier law {position}"))?,
            (None, Some(own)) if decreases(&self.terms, &own.measure, &own.values, &values) => {
                &own.law
            }
            (None, _) => {
                return Err("the hypothesis does not hold of these values, which are not smaller"
                    .to_owned());
            }
        };
        if values.len() != law.variables.len() {
            return Err(format!(
                "the law has {} variables, not {}",
                law.variables.len(),
                values.len()
            ));
        }
        let substitution = law.substitution(&values);
        for &variable in &law.variables {
            let typed = self.terms.substitute(variable, &substitution);
            kinding.check(&mut self.terms, context, Role::Term, typed)?;
        }
        if !law
            .premises
            .iter()
            .map(|&premise| self.terms.substitute(premise, &substitution))
            .eq(premises)
        {
            return Err("the premises are not those of the law".to_owned());
        }
        Ok(self.terms.substitute(law.conclusion, &substitution))
    }
}
