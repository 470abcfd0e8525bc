//! The rules of a certificate, with one function for each.

use smallvec::SmallVec;

use super::arithmetic::{self, Calculation, Normaliser, Row};
use super::cases::Assumptions;
use super::certificate::{Contradiction, Step, Type};
use super::induction::Laws;
use super::literals;
use crate::limits::MAX_LITERAL;
use crate::term::{Atom, Pair, Part, Shape, Template, TermId, Terms};
use crate::theory::{
    Builtin, Family, Problem, Relation, Symbol, Theory, constraint, is_apart, kept_apart,
};

pub(super) type Checked<T> = Result<T, String>;

pub(super) struct Checker<'a> {
    pub problem: &'a Problem,
    /// The problem's, or in a proof by induction the one with kinds.
    pub theory: &'a Theory,
    pub terms: Terms,
    pub types: Vec<TermId>,
    pub conclusions: Vec<Pair>,
    pub assumptions: Assumptions,
    normaliser: Normaliser,
    /// Set if the certificate has proofs by induction.
    pub laws: Option<Box<Laws<'a>>>,
    /// In a case of such a proof, its locals and its first step.
    pub case: Option<(Vec<Pair>, u32)>,
}

impl<'a> Checker<'a> {
    /// `terms` extends the problem's arena.
    pub fn new(problem: &'a Problem, theory: &'a Theory, terms: Terms) -> Self {
        let (types, conclusions, assumptions, normaliser) = Default::default();
        Self {
            problem,
            theory,
            terms,
            types,
            conclusions,
            assumptions,
            normaliser,
            laws: None,
            case: None,
        }
    }

    pub fn read_types(&mut self, types: &[Type]) -> Checked<()> {
        self.types.reserve(types.len());
        for (position, entry) in types.iter().enumerate() {
            let term = self.entry(entry).map_err(|fault| format!("type {position}: {fault}"))?;
            self.types.push(term);
        }
        Ok(())
    }

    /// Checks the next step, and notes what it concludes.
    #[inline]
    pub fn take(&mut self, step: &Step) -> Checked<()> {
        let conclusion = self.step(step)?;
        self.assumptions.add(self.conclusions.len() as u32, step, conclusion, &self.types);
        self.conclusions.push(conclusion);
        Ok(())
    }

    pub fn show(&self, term: TermId) -> String {
        self.theory.printer(&self.terms).brief(term)
    }

    pub fn show_equation(&self, equation: Pair) -> String {
        self.theory.printer(&self.terms).brief_equation(equation)
    }

    pub fn premise(&self, position: u32) -> Checked<Pair> {
        self.conclusions
            .get(position as usize)
            .filter(|_| self.case.as_ref().is_none_or(|case| position >= case.1))
            .copied()
            .ok_or_else(|| format!("there is no earlier step {position}"))
    }

    pub fn type_at(&self, position: u32) -> Checked<TermId> {
        let term = self
            .types
            .get(position as usize)
            .filter(|&&term| !self.terms.is_atom(term, Atom::Family));
        term.copied().ok_or_else(|| format!("there is no earlier type {position}"))
    }

    pub fn types_at(&self, positions: &[u32]) -> Checked<SmallVec<[TermId; 4]>> {
        positions.iter().map(|&position| self.type_at(position)).collect()
    }

    fn name_at(&self, position: u32) -> Checked<TermId> {
        let name = self
            .types
            .get(position as usize)
            .filter(|&&term| self.terms.is_atom(term, Atom::Family));
        name.copied().ok_or_else(|| format!("type {position} is not the name of a family"))
    }

    fn family(&self, name: TermId) -> Checked<&'a Family> {
        self.theory
            .family(name)
            .ok_or_else(|| format!("the problem declares no family `{}`", self.show(name)))
    }

    /// A name that the problem does not declare is a function of which nothing is known.
    fn call(&mut self, name: TermId, arguments: &[TermId]) -> Checked<TermId> {
        match self.theory.family(name) {
            Some(family) if family.arity != arguments.len() => {
                Err(format!("`{}` has arity {}", self.show(name), family.arity))
            }
            _ => Ok(self.terms.call(name, arguments)),
        }
    }

    fn entry(&mut self, entry: &Type) -> Checked<TermId> {
        let (atom, text) = match entry {
            Type::App(function, argument) => {
                return Ok(self.terms.app(self.type_at(*function)?, self.type_at(*argument)?));
            }
            Type::Call(family, arguments) => {
                return self.call(self.name_at(*family)?, &self.types_at(arguments)?);
            }
            Type::Con(text) => (Atom::Con, text),
            Type::Var(text) => (Atom::Var, text),
            Type::Meta(text) => (Atom::Meta, text),
            Type::Symbol(text) if text.len() > MAX_LITERAL => {
                return Err(format!("a symbol has at most {MAX_LITERAL} bytes"));
            }
            Type::Char(text) if text.chars().count() != 1 => {
                return Err("a character literal holds exactly one character".to_owned());
            }
            Type::Symbol(text) => (Atom::Symbol, text),
            Type::Char(text) => (Atom::Char, text),
            Type::Family(text) => (Atom::Family, text),
            // Two spellings of one number would be two different literals.
            Type::Nat(text)
                if text != "0" && text.starts_with('0')
                    || !text.bytes().all(|byte| byte.is_ascii_digit()) =>
            {
                return Err("a number must be in decimal, without leading zeros".to_owned());
            }
            Type::Nat(text) if text.is_empty() || text.len() > MAX_LITERAL => {
                return Err(format!("a number has 1 to {MAX_LITERAL} digits"));
            }
            Type::Nat(text) => (Atom::Nat, text),
        };
        Ok(self.terms.atom(atom, text))
    }

    fn step(&mut self, step: &Step) -> Checked<Pair> {
        match *step {
            Step::Refl(position) => self.type_at(position).map(|term| (term, term)),
            Step::Sym(premise) => self.premise(premise).map(|(left, right)| (right, left)),
            Step::Trans(first, second) => {
                self.transitivity(self.premise(first)?, self.premise(second)?)
            }
            Step::App(function, argument) => {
                Ok(self.application(self.premise(function)?, self.premise(argument)?))
            }
            Step::Call(family, ref premises) => self.congruence(self.name_at(family)?, premises),
            Step::Left(premise) => self.decomposition(self.premise(premise)?, 0),
            Step::Right(premise) => self.decomposition(self.premise(premise)?, 1),
            Step::Local(position) => self.local(position as usize),
            Step::Axiom(family, position, ref values) => {
                self.axiom(self.family(self.name_at(family)?)?, position as usize, values, &[])
            }
            Step::Lemma(position, ref values) => self.lemma(position as usize, values),
            Step::Injective(premise, position) => {
                self.injectivity(self.premise(premise)?, position as usize)
            }
            Step::Eval(call, value) => self.evaluation(self.type_at(call)?, self.type_at(value)?),
            Step::Invert(premise, position) => {
                self.inversion(Builtin::Add, self.premise(premise)?, position as usize)
            }
            Step::Strip(premise, position) => {
                self.inversion(Builtin::AppendSymbol, self.premise(premise)?, position as usize)
            }
            Step::Arithmetic(ref calculation) => self.calculation(calculation),
            Step::Apart(family, position, ref values, ref premises) => {
                let distinct: Vec<Pair> = premises
                    .iter()
                    .map(|&premise| self.distinction(premise))
                    .collect::<Checked<_>>()?;
                self.axiom(
                    self.family(self.name_at(family)?)?,
                    position as usize,
                    values,
                    &distinct,
                )
            }
            Step::Assume(left, right) => Ok((self.type_at(left)?, self.type_at(right)?)),
            Step::Cases(comparison, first, second) => {
                self.cases(self.type_at(comparison)?, self.premise(first)?, self.premise(second)?)
            }
            Step::Absurd(contradiction, left, right) => {
                self.contradiction(contradiction)?;
                Ok((self.type_at(left)?, self.type_at(right)?))
            }
            Step::Unpack(premise, position) => {
                self.unpacking(self.premise(premise)?, position as usize)
            }
            Step::Pack(constraint, ref premises) => {
                self.packing(self.type_at(constraint)?, premises)
            }
            Step::Theorem(law, ref values, ref premises) => self.law(Some(law), values, premises),
            Step::Hypothesis(ref values, ref premises) => self.law(None, values, premises),
            Step::Irreflexive(premise) => match self.distinction(premise)? {
                (left, right) if left == right => Ok((TermId::TRUE, TermId::FALSE)),
                sides => {
                    Err(format!("the sides of `{}` are not the same", self.show_equation(sides)))
                }
            },
        }
    }

    fn transitivity(&self, first: Pair, second: Pair) -> Checked<Pair> {
        if first.1 != second.0 {
            return Err(format!(
                "`{}` does not continue `{}`",
                self.show_equation(second),
                self.show_equation(first)
            ));
        }
        Ok((first.0, second.1))
    }

    fn application(&mut self, function: Pair, argument: Pair) -> Pair {
        (self.terms.app(function.0, argument.0), self.terms.app(function.1, argument.1))
    }

    fn congruence(&mut self, name: TermId, premises: &[u32]) -> Checked<Pair> {
        let (mut left, mut right) =
            (SmallVec::<[TermId; 4]>::new(), SmallVec::<[TermId; 4]>::new());
        for &premise in premises {
            let (from, to) = self.premise(premise)?;
            left.push(from);
            right.push(to);
        }
        Ok((self.call(name, &left)?, self.call(name, &right)?))
    }

    fn decomposition(&self, premise: Pair, position: usize) -> Checked<Pair> {
        match (self.terms.shape(premise.0), self.terms.shape(premise.1)) {
            (Shape::App(f, x), Shape::App(g, y)) => Ok([(f, g), (x, y)][position]),
            _ => Err(format!(
                "`{}` does not equate two applications, so it cannot be decomposed",
                self.show_equation(premise)
            )),
        }
    }

    fn local(&self, position: usize) -> Checked<Pair> {
        let own = || Some(self.problem.locals.get(position)?.sides);
        self.case
            .as_ref()
            .map_or_else(own, |case| case.0.get(position).copied())
            .ok_or_else(|| format!("the problem has no local {position}"))
    }

    fn instance(&mut self, template: &Template, values: &[u32]) -> Checked<Pair> {
        if values.len() != template.variables {
            return Err(format!(
                "the equation has {} variables, not {}",
                template.variables,
                values.len()
            ));
        }
        let values = self.types_at(values)?;
        Ok(template.instantiate(&mut self.terms, &values))
    }

    fn axiom(
        &mut self,
        family: &Family,
        position: usize,
        values: &[u32],
        distinct: &[Pair],
    ) -> Checked<Pair> {
        let equation =
            family.equations.get(position).filter(|equation| equation.left_out().is_none());
        let equation = equation.ok_or_else(|| {
            format!("`{}` has no usable equation {position}", self.show(family.name))
        })?;
        let instance = self.instance(&equation.template, values)?;
        let terms = &self.terms;
        let arguments = terms.children(instance.0);
        let left_side = |earlier: u32| family.equations[earlier as usize].sides().0;
        let might_fit = |earlier: u32| {
            !is_apart(terms, terms.children(left_side(earlier)), arguments, distinct)
        };
        for &earlier in
            family.blockers(position, arguments, |term| Symbol::of(terms, term), might_fit).iter()
        {
            if might_fit(earlier) {
                let patterns = left_side(earlier);
                return Err(format!(
                    "`{}` is not apart from the earlier equation for `{}`",
                    self.show(instance.0),
                    self.show(patterns)
                ));
            }
        }
        Ok(instance)
    }

    fn lemma(&mut self, position: usize, values: &[u32]) -> Checked<Pair> {
        let lemma = self
            .theory
            .lemmas
            .get(position)
            .ok_or_else(|| format!("the problem has no lemma {position}"))?;
        let template = &lemma.equation.template;
        let instance = self.instance(template, values)?;
        for &part in &lemma.rigid {
            if let Part::Var(number) = template.parts[part]
                && self.type_at(values[number as usize])? != template.sources[part]
            {
                return Err(format!("`{}` is not quantified", self.show(template.sources[part])));
            }
        }
        Ok(instance)
    }

    fn injectivity(&self, premise: Pair, position: usize) -> Checked<Pair> {
        match (self.terms.shape(premise.0), self.terms.shape(premise.1)) {
            (Shape::Call(f, xs), Shape::Call(g, ys))
                if f == g && self.family(f)?.injective.contains(&position) =>
            {
                Ok((xs[position], ys[position]))
            }
            _ => Err(format!(
                "`{}` is not about one family that is injective in argument {position}",
                self.show_equation(premise)
            )),
        }
    }

    /// Nothing is greater than itself, whatever its kind.
    fn distinction(&self, premise: u32) -> Checked<Pair> {
        let (left, right) = self.premise(premise)?;
        match Builtin::applied(&self.terms, left) {
            Some((Builtin::AtMost, operands)) if right == TermId::FALSE => Ok(operands.into()),
            _ if let Some(sides) = kept_apart(&self.terms, left)
                .filter(|_| right == TermId::TRUE && self.case.is_some()) =>
            {
                Ok(sides)
            }
            _ => Err(format!(
                "`{}` does not show two types to differ",
                self.show_equation((left, right))
            )),
        }
    }

    fn evaluation(&self, call: TermId, value: TermId) -> Checked<Pair> {
        match Builtin::applied(&self.terms, call) {
            Some((builtin, operands))
                if literals::holds(&self.terms, builtin, &operands, value) =>
            {
                Ok((call, value))
            }
            _ => Err(format!("`{}` does not evaluate to `{}`", self.show(call), self.show(value))),
        }
    }

    fn inversion(&mut self, builtin: Builtin, premise: Pair, position: usize) -> Checked<Pair> {
        let solved = Builtin::applied(&self.terms, premise.0)
            .filter(|found| found.0 == builtin)
            .and_then(|_| literals::invert(&mut self.terms, premise.0, premise.1, position));
        solved.ok_or_else(|| {
            format!("`{}` cannot be solved for operand {position}", self.show_equation(premise))
        })
    }

    fn calculation(&mut self, calculation: &Calculation) -> Checked<Pair> {
        let relation = |equation: Pair| Relation::of(self.theory, &self.terms, equation);
        let premises =
            calculation.premises.iter().map(|&premise| self.premise(premise).map(relation));
        let premises: Vec<Relation> = premises.collect::<Checked<_>>()?;
        let conclusion =
            (self.type_at(calculation.conclusion.0)?, self.type_at(calculation.conclusion.1)?);
        let claimed = relation(conclusion);
        let mut fault = None;
        let mut term = |position: u32| {
            self.type_at(position).map_err(|error| fault = Some(error)).unwrap_or(TermId::UNIT)
        };
        let rows: Vec<Row<TermId>> =
            calculation.rows.iter().map(|row| row.map(&mut term)).collect();
        fault.map_or(Ok(()), Err)?;
        arithmetic::check(&mut self.terms, &mut self.normaliser, &premises, &rows, claimed)?;
        Ok(conclusion)
    }

    fn cases(&self, comparison: TermId, first: Pair, second: Pair) -> Checked<Pair> {
        match Relation::comparison(self.theory, &self.terms, comparison) {
            Some((Builtin::AtMost, _)) if first == second => Ok(first),
            Some((Builtin::AtMost, _)) => Err(format!(
                "one case gives `{}`, and the other `{}`",
                self.show_equation(first),
                self.show_equation(second)
            )),
            _ => Err(format!("`{}` is no comparison of numbers", self.show(comparison))),
        }
    }

    fn unpacking(&mut self, premise: Pair, position: usize) -> Checked<Pair> {
        let parts = constraint::held(&self.terms, premise)
            .and_then(|whole| constraint::unpack(&mut self.terms, self.theory.layout(), whole));
        parts
            .and_then(|parts| parts.get(position).copied())
            .ok_or_else(|| format!("`{}` has no part {position}", self.show_equation(premise)))
    }

    fn packing(&mut self, whole: TermId, premises: &[u32]) -> Checked<Pair> {
        let proved: Vec<Pair> =
            premises.iter().map(|&premise| self.premise(premise)).collect::<Checked<_>>()?;
        if constraint::unpack(&mut self.terms, self.theory.layout(), whole) != Some(proved) {
            return Err(format!("the premises are not the parts of `{}`", self.show(whole)));
        }
        Ok(constraint::holds(&mut self.terms, whole))
    }

    /// Fails if the step at `position` holds in some cases only.
    pub fn outright(&self, position: u32) -> Checked<()> {
        let open = self.assumptions.any(position);
        open.map_or(Ok(()), |assumed| {
            Err(format!("it still assumes `{}`", self.show_equation(assumed)))
        })
    }

    pub fn contradiction(&self, contradiction: Contradiction) -> Checked<()> {
        let (left, right) = self.premise(contradiction.step())?;
        let is_application = |term: TermId| matches!(self.terms.shape(term), Shape::App(..));
        let (holds, what) = match contradiction {
            Contradiction::Clash(_) => {
                let rigid = self.terms.is_rigid(left) && self.terms.is_rigid(right);
                (
                    rigid && left != right && !(is_application(left) && is_application(right)),
                    "clash of constructors",
                )
            }
            Contradiction::Cycle(_) => {
                (self.terms.occurs_rigidly(left, right), "cycle through constructors")
            }
        };
        if holds {
            Ok(())
        } else {
            Err(format!("`{}` is no {what}", self.show_equation((left, right))))
        }
    }
}
