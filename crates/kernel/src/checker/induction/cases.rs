//! Checks the cases of one law.

use super::laws::{Hypothesis, Leaf};
use super::sequent::{Sequent, alternative, field_kinds};
use crate::certificate::{Case, Proof, Step};
use crate::checker::Checker;
use crate::checker::assumptions::discharge;
use crate::checker::fault::{Checked, Fault, Item, require};
use crate::checker::kinding::{Context, Role};
use crate::limits::Never;
use crate::term::{Atom, Pair, TermId};
use crate::theory::{Law, Relation};

impl Checker<'_> {
    /// Checks a law, whose steps are the next ones.
    pub(super) fn prove(&mut self, proof: &Proof, steps: &[Step]) -> Checked<()> {
        let (law, context) = self.read_law(proof)?;
        let mut open = vec![(Sequent::new(&law), context)];
        for case in &proof.cases {
            let sequent;
            (sequent, self.laws.context) = open.pop().ok_or(Fault::ExtraCase)?;
            match *case {
                Case::Split(term, kind, ref fields) => {
                    let cases = self.split(&sequent, self.pair_at((term, kind))?, fields)?;
                    open.extend(cases.into_iter().rev());
                }
                // Sound: two values are the same or they are not.
                Case::Compare(left, right) => {
                    let sides = self.pair_at((left, right))?;
                    self.require_listed(&self.laws.context, [sides.0, sides.1])?;
                    let cases = sequent.compared(&mut self.terms, sides).into_iter().rev();
                    open.extend(cases.map(|case| (case, self.laws.context.clone())));
                }
                Case::Leaf(last) => {
                    let Sequent { values, locals, goal: wanted } = sequent;
                    let measure = proof.measure.clone();
                    let hypothesis = Hypothesis { law: law.clone(), measure, values };
                    self.leaf(locals, Some(hypothesis), steps, last, Self::keep_to_finite_values)?;
                    let proved = self.premise(last)?;
                    require(proved == wanted, Fault::WrongConclusion { proved, wanted })?;
                    self.assumptions.discharge(last, &[])?;
                }
            }
        }
        let assumed = std::mem::take(&mut self.assumptions.of_law);
        discharge(&assumed, &[])?;
        self.assumptions.pending.clear();
        self.laws.assumptions.push(assumed);
        self.laws.proved.push(law);
        require(open.is_empty(), Fault::MissingCase)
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
        self.require_listed(&context, law.sides().chain(context.values().copied()))?;
        Ok((law, context))
    }

    /// Adds a new variable to the context.
    fn introduce(&mut self, context: &mut Context, (variable, kind): Pair) -> Checked<()> {
        let is_new = context.insert(variable, kind).is_none();
        require(is_new && self.terms.is_atom(variable, Atom::Var), Fault::NotFresh(variable))?;
        self.kinding.as_mut().ok_or(Fault::NoInduction)?.assume_values(&mut self.terms, kind)
    }

    /// A variable that the context lacks could be taken for a new one by a later split.
    fn require_listed(
        &self,
        context: &Context,
        roots: impl IntoIterator<Item = TermId>,
    ) -> Checked<()> {
        let is_unlisted = |term: &TermId| {
            matches!(self.terms.atom_kind(*term), Some(Atom::Var | Atom::Meta))
                && !context.contains_key(term)
        };
        let unlisted = self.terms.subterms(roots).into_iter().find(is_unlisted);
        unlisted.map_or(Ok(()), |variable| Err(Fault::UnlistedVariable(variable)))
    }

    /// Sound: the term has a value of a closed kind, and each such value is one of the kind's
    /// constructors applied to values of the fields' kinds.
    fn split(
        &mut self,
        sequent: &Sequent,
        (term, kind): Pair,
        fields: &[Vec<u32>],
    ) -> Checked<Vec<(Sequent, Context)>> {
        self.require_listed(&self.laws.context, [term, kind])?;
        self.check_kind(Role::Term, (term, kind))?;
        let kinds = &self.problem.kinded.ok_or(Fault::NoInduction)?.1.kinds;
        let alternatives = field_kinds(kinds, &mut self.terms, kind)
            .filter(|all| all.iter().map(|own| own.1.len()).eq(fields.iter().map(Vec::len)))
            .ok_or(Fault::NotTheCases(kind))?;
        let in_kinds = self.terms.variables(self.laws.context.values().copied());
        require(!in_kinds.contains(&term), Fault::KindDependsOn(term))?;
        let mut cases = Vec::new();
        for (own, fields) in alternatives.iter().zip(fields) {
            let fields = self.types_at(fields)?;
            let mut context = self.laws.context.clone();
            for (&field, &kind) in fields.iter().zip(&own.1) {
                self.introduce(&mut context, (field, kind))?;
            }
            let value = alternative(&mut self.terms, own, &fields);
            cases.push((sequent.with(&mut self.terms, term, value), context));
        }
        Ok(cases)
    }

    /// Checks the steps up to `last`, which know these locals and no earlier step.
    pub(super) fn leaf(
        &mut self,
        locals: Vec<Pair>,
        hypothesis: Option<Hypothesis>,
        steps: &[Step],
        last: u32,
        allow: fn(&mut Self, &Step, Pair) -> Checked<()>,
    ) -> Checked<()> {
        let first = self.derivation.conclusions.len();
        self.laws.leaf = Some(Leaf { locals, first_step: first as u32, hypothesis });
        let own = steps.get(first..=last as usize).ok_or(Fault::Missing(Item::Step, last))?;
        for (step, position) in own.iter().zip(first..) {
            self.take(step)
                .and_then(|conclusion| allow(self, step, conclusion))
                .map_err(|fault| fault.within(Item::Step, position))?;
        }
        Ok(())
    }

    /// Refuses a step that might not hold where every family is a function on finite values, and the
    /// numbers are the literals alone.
    fn keep_to_finite_values(&mut self, step: &Step, conclusion: Pair) -> Checked<()> {
        match *step {
            Step::Axiom(family, ..) | Step::Apart(family, ..) => {
                let name = self.name_at(family)?;
                let kinding = self.kinding.as_mut().ok_or(Fault::NoInduction)?;
                kinding.admit(&mut self.terms, [name], &Never)
            }
            // Such a local is about variables that are not the law's.
            Step::Lemma(position, _) => {
                let is_general = self.theory.lemmas()[position as usize].rigid.is_empty();
                require(is_general, Fault::MisplacedRule)
            }
            Step::Injective(..) | Step::Strip(..) | Step::Unpack(..) | Step::Pack(..) => {
                Err(Fault::MisplacedRule)
            }
            _ => {
                let natural = self.problem.kinded.ok_or(Fault::NoInduction)?.1.kinds.natural;
                let mut numbers = self.numbers(step, conclusion)?.into_iter();
                numbers.try_for_each(|number| self.check_kind(Role::Term, (number, natural)))
            }
        }
    }

    /// The terms that a step takes for numbers.
    fn numbers(&self, step: &Step, conclusion: Pair) -> Checked<Vec<TermId>> {
        let mut numbers = Vec::new();
        match *step {
            Step::Arithmetic(ref calculation) => {
                let mut equations = self.premises(&calculation.premises)?;
                let absurd = [(TermId::TRUE, TermId::FALSE), (TermId::FALSE, TermId::TRUE)];
                if !absurd.contains(&conclusion) {
                    equations.push(conclusion);
                }
                for equation in equations {
                    let relation = Relation::of(self.theory, &self.terms, equation);
                    numbers.extend([relation.left, relation.right]);
                }
                for row in &calculation.rows {
                    row.try_map(|term| self.type_at(term).map(|number| numbers.push(number)))?;
                }
            }
            Step::Cases(comparison, ..) => {
                numbers.extend(self.terms.children(self.type_at(comparison)?));
            }
            Step::Invert(premise, _) => numbers.push(self.premise(premise)?.0),
            _ => {}
        }
        Ok(numbers)
    }
}
