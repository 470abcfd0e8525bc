//! The rules of a certificate. Each concludes an equation that is true in every model of the problem
//! in which its premises are.

use smallvec::SmallVec;

use super::assumptions::Assumption;
use super::fault::{Checked, Fault, Item, require};
use super::kinding::Role;
use super::{Checker, arithmetic, literals};
use crate::certificate::{Calculation, Contradiction, Row, Step};
use crate::term::{Pair, Part, Shape, Template, TermId};
use crate::theory::kinds::at_sole_kind;
use crate::theory::{Builtin, Family, Relation, constraint, kept_apart};

impl<'a> Checker<'a> {
    pub(super) fn conclude(&mut self, step: &Step) -> Checked<Pair> {
        match *step {
            // Sound: an equation says that its sides have the same value, which is an equivalence.
            Step::Refl(term) => self.pair_at((term, term)),
            Step::Sym(premise) => self.premise(premise).map(|(left, right)| (right, left)),
            Step::Trans(first, second) => transitivity(self.premise(first)?, self.premise(second)?),
            Step::App(function, argument) => {
                Ok(self.application(self.premise(function)?, self.premise(argument)?))
            }
            Step::Call(family, ref premises) => self.congruence(self.name_at(family)?, premises),
            Step::Left(premise) => self.decomposition(self.premise(premise)?, 0),
            Step::Right(premise) => self.decomposition(self.premise(premise)?, 1),
            Step::Local(position) => self.local(position),
            Step::Axiom(family, position, ref values) => self.axiom(family, position, values, &[]),
            Step::Apart(family, position, ref values, ref premises) => {
                self.axiom(family, position, values, premises)
            }
            Step::Lemma(position, ref values) => self.lemma(position, values),
            Step::Injective(premise, position) => {
                self.injectivity(self.premise(premise)?, position as usize)
            }
            Step::Eval(call, value) => self.evaluation(self.pair_at((call, value))?),
            Step::Invert(premise, position) => {
                self.inversion(Builtin::Add, self.premise(premise)?, position as usize)
            }
            Step::Strip(premise, position) => {
                self.inversion(Builtin::AppendSymbol, self.premise(premise)?, position as usize)
            }
            Step::Arithmetic(ref calculation) => self.calculation(calculation),
            // Sound: all that rests on this step is marked, and no claim may bear the mark.
            Step::Assume(left, right) => {
                let sides = self.pair_at((left, right))?;
                self.assumptions.note(Assumption::Equation(sides));
                Ok(sides)
            }
            Step::Cases(comparison, first, second) => {
                self.cases(self.type_at(comparison)?, self.premise(first)?, self.premise(second)?)
            }
            // Sound: there is no model in which the premise is true.
            Step::Absurd(contradiction, left, right) => {
                self.contradiction(contradiction)?;
                self.pair_at((left, right))
            }
            Step::Unpack(premise, position) => {
                self.unpacking(self.premise(premise)?, position as usize)
            }
            Step::Pack(constraint, ref premises) => {
                self.packing(self.type_at(constraint)?, self.premises(premises)?)
            }
            Step::Theorem(law, ref values, ref premises) => self.theorem(law, values, premises),
            Step::Hypothesis(ref values, ref premises) => self.hypothesis(values, premises),
            // Sound: no value differs from itself, so the premise is true in no model.
            Step::Irreflexive(premise) => match self.distinction(premise)? {
                (left, right) if left == right => Ok((TermId::TRUE, TermId::FALSE)),
                sides => Err(Fault::DifferentSides(sides)),
            },
        }
    }

    fn family(&self, name: TermId) -> Checked<&'a Family> {
        self.theory.family(name).ok_or(Fault::Undeclared(name))
    }

    /// Sound: the value of an application is built from the values of its two parts.
    fn application(&mut self, function: Pair, argument: Pair) -> Pair {
        (self.terms.app(function.0, argument.0), self.terms.app(function.1, argument.1))
    }

    /// Sound: a family is a function, also where it is stuck.
    fn congruence(&mut self, name: TermId, premises: &[u32]) -> Checked<Pair> {
        let (left, right): (SmallVec<[TermId; 4]>, SmallVec<[TermId; 4]>) =
            premises.iter().map(|&premise| self.premise(premise)).collect::<Checked<_>>()?;
        Ok((self.call(name, &left)?, self.call(name, &right)?))
    }

    /// Sound: values are trees, and equal trees have equal parts. A call is no application.
    fn decomposition(&self, premise: Pair, position: usize) -> Checked<Pair> {
        match (self.terms.shape(premise.0), self.terms.shape(premise.1)) {
            (Shape::App(f, x), Shape::App(g, y)) => Ok([(f, g), (x, y)][position]),
            _ => Err(Fault::NotApplications(premise)),
        }
    }

    /// Sound: a model of the problem meets its locals. A law does not see them, but only its own premises.
    fn local(&self, position: u32) -> Checked<Pair> {
        let locals = self.laws.leaf.as_ref().map_or(&self.problem.locals, |leaf| &leaf.locals);
        locals.get(position as usize).copied().ok_or(Fault::Missing(Item::Local, position))
    }

    fn instance(&mut self, template: &Template, values: &[TermId]) -> Checked<Pair> {
        let (expected, found) = (template.variables, values.len());
        require(expected == found, Fault::VariableCount { expected, found })?;
        Ok(template.instantiate(&mut self.terms, values))
    }

    /// Sound: a family meets an equation at all values that no earlier, incompatible equation matches.
    /// Apartness shows that none does, whatever the variables and the calls in the arguments stand for.
    fn axiom(
        &mut self,
        family: u32,
        position: u32,
        values: &[u32],
        premises: &[u32],
    ) -> Checked<Pair> {
        let distinct = premises.iter().map(|&premise| self.distinction(premise));
        let distinct: Vec<Pair> = distinct.collect::<Checked<_>>()?;
        let (family, position) = (self.family(self.name_at(family)?)?, position as usize);
        let equation = family
            .equations
            .get(position)
            .filter(|equation| equation.left_out().is_none())
            .ok_or(Fault::NoEquation(family.name, position))?;
        let (call, result) = self.instance(&equation.template, &self.types_at(values)?)?;
        if self.kinding.is_some() && equation.raises() {
            self.assumptions.note(Assumption::LeavesKind(family.name));
        }
        match family.blocker(&self.terms, position, self.terms.children(call), &distinct) {
            Some(earlier) => Err(Fault::NotApart { call, earlier: earlier.sides().0 }),
            None => Ok((call, result)),
        }
    }

    /// Two types that the premise shows to differ.
    ///
    /// Sound: nothing is greater than itself. The other form is assumed only by a comparison in a law.
    fn distinction(&self, premise: u32) -> Checked<Pair> {
        let (left, right) = self.premise(premise)?;
        let sides = match (Builtin::applied(&self.terms, left), right) {
            (Some((Builtin::AtMost, operands)), TermId::FALSE) => Some(operands.into()),
            (_, TermId::TRUE) if self.laws.leaf.is_some() => kept_apart(&self.terms, left),
            _ => None,
        };
        sides.ok_or(Fault::NoDistinction((left, right)))
    }

    /// Sound: a model meets each lemma at all types of its quantified variables' kinds.
    fn lemma(&mut self, position: u32, values: &[u32]) -> Checked<Pair> {
        let lemmas = self.theory.lemmas();
        let lemma = lemmas.get(position as usize).ok_or(Fault::Missing(Item::Lemma, position))?;
        let template = &lemma.equation.template;
        let values = self.types_at(values)?;
        let instance = self.instance(template, &values)?;
        for &part in &lemma.rigid {
            let variable = template.sources[part];
            if let Part::Var(number) = template.parts[part] {
                require(values[number as usize] == variable, Fault::NotQuantified(variable))?;
            }
        }
        let substitution: Vec<Pair> = template.variable_terms().zip(values).collect();
        self.check_kinds(&lemma.kinds, &substitution)?;
        Ok(instance)
    }

    /// Checks that the type for each of the `variables` is of its kind.
    fn check_kinds(&mut self, variables: &[Pair], substitution: &[Pair]) -> Checked<()> {
        let Some(role) = self.role_of_types() else {
            // Erased terms do not show which of several kinds they have.
            let unchecked = self.problem.kinded.and(variables.first());
            return unchecked.map_or(Ok(()), |&(variable, _)| Err(Fault::UnknownKind(variable)));
        };
        for &variable in variables {
            let (value, mut kind) = self.terms.substitute(variable, substitution);
            if let Role::Type { sole_kind: Some(sole) } = role {
                kind = at_sole_kind(&mut self.terms, variable.1, sole);
            }
            self.check_kind(role, (value, kind))?;
        }
        Ok(())
    }

    /// Sound: in a model the family is injective. The builder has confirmed that its equations allow
    /// this, with a value of its own for each stuck call.
    fn injectivity(&mut self, premise: Pair, position: usize) -> Checked<Pair> {
        let (name, arguments) = match (self.terms.shape(premise.0), self.terms.shape(premise.1)) {
            (Shape::Call(f, xs), Shape::Call(g, ys))
                if f == g && self.family(f)?.injective.contains(&position) =>
            {
                (f, (xs[position], ys[position]))
            }
            _ => return Err(Fault::NotInjective(premise, position)),
        };
        if !self.laws.proved.is_empty() {
            for family in self.theory.reachable([name].into_iter().collect()) {
                self.assumptions.note(Assumption::LeavesKind(family));
            }
        }
        Ok(arguments)
    }

    /// Sound: the built-in families have their usual values on literals, and their usual units.
    fn evaluation(&self, (call, value): Pair) -> Checked<Pair> {
        let holds = |(builtin, operands)| literals::holds(&self.terms, builtin, operands, value);
        require(
            Builtin::applied(&self.terms, call).is_some_and(holds),
            Fault::WrongValue(call, value),
        )?;
        Ok((call, value))
    }

    /// Sound: adding a number and appending a symbol are injective.
    fn inversion(&mut self, builtin: Builtin, premise: Pair, position: usize) -> Checked<Pair> {
        let solved = Builtin::applied(&self.terms, premise.0)
            .filter(|found| found.0 == builtin)
            .and_then(|_| literals::invert(&mut self.terms, premise.0, premise.1, position));
        solved.ok_or(Fault::NotInvertible(premise, position))
    }

    /// Sound: each value counts as a number of its own, so equal numbers are equal values.
    fn calculation(&mut self, calculation: &Calculation) -> Checked<Pair> {
        let relation = |equation: Pair| Relation::of(self.theory, &self.terms, equation);
        let premises: Vec<Relation> =
            self.premises(&calculation.premises)?.into_iter().map(relation).collect();
        let conclusion = self.pair_at(calculation.conclusion)?;
        let claimed = relation(conclusion);
        let rows = calculation.rows.iter().map(|row| row.try_map(|term| self.type_at(term)));
        let rows: Vec<Row<TermId>> = rows.collect::<Checked<_>>()?;
        arithmetic::check(&mut self.terms, &mut self.normaliser, &premises, &rows, claimed)?;
        Ok(conclusion)
    }

    /// Sound: a comparison of numbers is `True` or `False`.
    fn cases(&self, comparison: TermId, first: Pair, second: Pair) -> Checked<Pair> {
        match Relation::comparison(self.theory, &self.terms, comparison) {
            Some((Builtin::AtMost, _)) if first == second => Ok(first),
            Some((Builtin::AtMost, _)) => Err(Fault::CasesDisagree(first, second)),
            _ => Err(Fault::NoComparison(comparison)),
        }
    }

    /// Sound: a tuple, an equality or a comparison holds exactly if each of its equations does.
    fn unpacking(&mut self, premise: Pair, position: usize) -> Checked<Pair> {
        constraint::held(&self.terms, premise)
            .and_then(|whole| constraint::unpack(&mut self.terms, self.theory.layout(), whole))
            .and_then(|parts| parts.get(position).copied())
            .ok_or(Fault::NoPart(premise, position))
    }

    /// Sound: this is the other direction of [`unpacking`](Self::unpacking).
    fn packing(&mut self, whole: TermId, premises: Vec<Pair>) -> Checked<Pair> {
        let parts = constraint::unpack(&mut self.terms, self.theory.layout(), whole);
        require(parts == Some(premises), Fault::NotTheParts(whole))?;
        Ok(constraint::holds(&mut self.terms, whole))
    }

    /// Sound: different leaves are different values, a leaf is no application, and a finite tree is no
    /// part of itself.
    pub(super) fn contradiction(&self, contradiction: Contradiction) -> Checked<()> {
        let sides @ (left, right) = self.premise(contradiction.step())?;
        let is_application = |term: TermId| matches!(self.terms.shape(term), Shape::App(..));
        match contradiction {
            Contradiction::Clash(_) => {
                let are_rigid = self.terms.is_rigid(left) && self.terms.is_rigid(right);
                let may_agree = left == right || is_application(left) && is_application(right);
                require(are_rigid && !may_agree, Fault::NoClash(sides))
            }
            Contradiction::Cycle(_) => {
                require(self.terms.occurs_rigidly(left, right), Fault::NoCycle(sides))
            }
        }
    }
}

fn transitivity(first: Pair, second: Pair) -> Checked<Pair> {
    require(first.1 == second.0, Fault::BrokenChain(first, second))?;
    Ok((first.0, second.1))
}
