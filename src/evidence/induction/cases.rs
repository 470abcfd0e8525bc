//! Checks the cases of one law.

use super::format::{Case, Proof};
use super::kinding::{Context, Role};
use super::laws::{Hypothesis, Laws};
use super::sequent::{Sequent, alternative, field_kinds};
use crate::evidence::Step;
use crate::evidence::checker::{Checked, Checker};
use crate::term::{Atom, Pair, TermId, Terms};
use crate::theory::{Law, Relation};

impl<'a> Checker<'a> {
    pub(super) fn laws(&mut self) -> Checked<(&mut Laws<'a>, &mut Terms)> {
        Ok((self.laws.as_deref_mut().ok_or("nothing is proved by induction")?, &mut self.terms))
    }

    fn pair_at(&self, (left, right): (u32, u32)) -> Checked<Pair> {
        Ok((self.type_at(left)?, self.type_at(right)?))
    }

    /// Adds a new variable to the context.
    fn introduce(&mut self, context: &mut Context, (variable, kind): Pair) -> Checked<()> {
        if !self.terms.is_atom(variable, Atom::Var) || context.insert(variable, kind).is_some() {
            return Err(format!("`{}` is no new variable", self.show(variable)));
        }
        let (laws, terms) = self.laws()?;
        laws.kinding.assume_values(terms, kind)
    }

    fn read_law(&mut self, proof: &Proof) -> Checked<(Law, Context)> {
        let pairs = |all: &[(u32, u32)]| {
            all.iter().map(|&pair| self.pair_at(pair)).collect::<Checked<Vec<Pair>>>()
        };
        let law = Law {
            variables: pairs(&proof.variables)?,
            premises: pairs(&proof.premises)?,
            conclusion: self.pair_at(proof.conclusion)?,
        };
        let mut context = Context::default();
        law.variables.iter().try_for_each(|&variable| self.introduce(&mut context, variable))?;
        let roots = || law.sides().chain(law.variables.iter().map(|&(_, kind)| kind));
        if self.terms.holds_meta(roots())
            || self.terms.variables(roots()).iter().any(|variable| !context.contains_key(variable))
        {
            return Err("it has a variable that is not listed".to_owned());
        }
        Ok((law, context))
    }

    /// Checks a law, whose steps are the next ones.
    pub(super) fn prove(&mut self, proof: &Proof, steps: &[Step]) -> Checked<()> {
        let (law, context) = self.read_law(proof)?;
        let mut open = vec![(Sequent::new(&law), context)];
        for case in &proof.cases {
            let (sequent, mut context) = open.pop().ok_or("it has a case too many")?;
            match case {
                Case::Split(term, kind, fields) => {
                    let typed = self.pair_at((*term, *kind))?;
                    open.extend(
                        self.split(&sequent, &mut context, typed, fields)?.into_iter().rev(),
                    );
                }
                Case::Compare(left, right) => {
                    let sides = self.pair_at((*left, *right))?;
                    self.require_known(&context, [sides.0, sides.1])?;
                    open.extend(
                        sequent
                            .compared(&mut self.terms, sides)
                            .into_iter()
                            .rev()
                            .map(|own| (own, context.clone())),
                    );
                }
                Case::Leaf(last) => {
                    let (laws, _) = self.laws()?;
                    laws.context = context;
                    laws.hypothesis = Some(Hypothesis {
                        law: law.clone(),
                        measure: proof.measure.clone(),
                        values: sequent.values,
                    });
                    self.leaf(sequent.locals, steps, *last, Self::keep_to_model)?;
                    self.require(*last, sequent.goal)?;
                }
            }
        }
        let (laws, _) = self.laws()?;
        laws.hypothesis = None;
        laws.proved.push(law);
        if open.is_empty() { Ok(()) } else { Err("a case is missing".to_owned()) }
    }

    /// So that a later split cannot take one of its variables for new.
    fn require_known(&self, context: &Context, roots: [TermId; 2]) -> Checked<()> {
        let stranger = self
            .terms
            .variables(roots)
            .into_iter()
            .find(|variable| !context.contains_key(variable));
        stranger.map_or(Ok(()), |variable| {
            Err(format!("the case has no variable `{}`", self.show(variable)))
        })
    }

    fn split(
        &mut self,
        sequent: &Sequent,
        context: &mut Context,
        (term, kind): Pair,
        fields: &[Vec<u32>],
    ) -> Checked<Vec<(Sequent, Context)>> {
        self.require_known(context, [term, kind])?;
        let (laws, terms) = self.laws()?;
        laws.kinding.check(terms, context, Role::Term, (term, kind))?;
        let alternatives = field_kinds(&laws.kinding.goals.kinds, terms, kind).filter(|all| {
            all.iter().map(|alternative| alternative.1.len()).eq(fields.iter().map(Vec::len))
        });
        let alternatives = alternatives
            .ok_or_else(|| format!("these are not the cases of `{}`", self.show(kind)))?;
        if self.terms.variables(context.values().copied()).contains(&term) {
            return Err(format!("a kind depends on `{}`", self.show(term)));
        }
        let mut cases = Vec::new();
        for (own, fields) in alternatives.iter().zip(fields) {
            let fields = self.types_at(fields)?;
            let mut context = context.clone();
            fields
                .iter()
                .zip(&own.1)
                .try_for_each(|(&field, &kind)| self.introduce(&mut context, (field, kind)))?;
            let value = alternative(&mut self.terms, own, &fields);
            cases.push((sequent.with(&mut self.terms, term, value), context));
        }
        Ok(cases)
    }

    /// Checks the steps up to `last`, which know these locals and no earlier step.
    pub(super) fn leaf(
        &mut self,
        locals: Vec<Pair>,
        steps: &[Step],
        last: u32,
        allow: fn(&mut Self, &Step, Pair) -> Checked<()>,
    ) -> Checked<()> {
        let first = self.conclusions.len();
        self.case = Some((locals, first as u32));
        let own =
            steps.get(first..=last as usize).ok_or_else(|| format!("there is no step {last}"))?;
        for (step, position) in own.iter().zip(first..) {
            self.take(step)
                .and_then(|()| allow(self, step, self.conclusions[position]))
                .map_err(|fault| format!("step {position}: {fault}"))?;
        }
        Ok(())
    }

    fn require(&self, step: u32, goal: Pair) -> Checked<()> {
        let proved = self.premise(step)?;
        if proved != goal {
            return Err(format!(
                "step {step} proves `{}`, but the case is `{}`",
                self.show_equation(proved),
                self.show_equation(goal)
            ));
        }
        self.outright(step)
    }

    /// Refuses a step that might not hold of finite values.
    fn keep_to_model(&mut self, step: &Step, conclusion: Pair) -> Checked<()> {
        let operands = |checker: &Self, equation: Pair| {
            let Relation { left, right, .. } =
                Relation::of(checker.theory, &checker.terms, equation);
            [left, right]
        };
        let mut numbers: Vec<TermId> = Vec::new();
        match step {
            Step::Axiom(..) | Step::Apart(..) => {
                let (laws, terms) = self.laws()?;
                // Its arguments need no values, since nothing is assumed of a family that is not unfolded.
                let family = terms
                    .rebuild(conclusion.0, &vec![TermId::UNIT; terms.children(conclusion.0).len()]);
                return laws.kinding.admit(terms, [family]);
            }
            Step::Arithmetic(calculation) => {
                let premises =
                    calculation.premises.iter().map(|&premise| self.conclusions[premise as usize]);
                let is_absurd = |sides: &Pair| {
                    [(TermId::TRUE, TermId::FALSE), (TermId::FALSE, TermId::TRUE)].contains(sides)
                };
                numbers.extend(
                    premises
                        .chain(Some(conclusion).filter(|sides| !is_absurd(sides)))
                        .flat_map(|sides| operands(self, sides)),
                );
                calculation
                    .rows
                    .iter()
                    .for_each(|row| _ = row.map(|term| numbers.push(self.types[term as usize])));
            }
            Step::Cases(comparison, ..) => {
                numbers.extend(self.terms.children(self.types[*comparison as usize]))
            }
            Step::Invert(premise, _) => numbers.push(self.conclusions[*premise as usize].0),
            Step::Lemma(position, _)
                if !self.theory.lemmas[*position as usize].rigid.is_empty() =>
            {
                return Err("this local is about variables that are not the law's".to_owned());
            }
            Step::Injective(..) | Step::Strip(..) | Step::Unpack(..) | Step::Pack(..) => {
                return Err("this rule has no place in a proof by induction".to_owned());
            }
            _ => {}
        }
        let (Laws { kinding, context, .. }, terms) = self.laws()?;
        let natural = kinding.goals.kinds.natural;
        numbers
            .into_iter()
            .try_for_each(|number| kinding.check(terms, context, Role::Term, (number, natural)))
    }
}
