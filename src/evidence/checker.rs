//! Replays a certificate against a problem, with one function for each rule.

use std::fmt;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Certificate, Claim, Contradiction, Step, Type, arithmetic, rivals};
use crate::limits::MAX_LITERAL;
use crate::term::{Atom, Pair, Shape, Template, TermId, Terms};
use crate::theory::{Builtin, Family, FamilyKind, Problem, Symbol, is_apart};

/// Why a certificate is not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    message: String,
    step: Option<usize>,
}

impl Rejection {
    pub(crate) fn new(message: String) -> Self {
        Self { message, step: None }
    }

    /// The position of the first bad step, if the fault lies in a step.
    pub fn step(&self) -> Option<usize> {
        self.step
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.step {
            Some(step) => write!(f, "step {step}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Rejection {}

type Checked<T> = Result<T, String>;

/// A certificate that was accepted.
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only `explain` reads the terms"))]
pub(crate) struct Replay {
    pub terms: Terms,
    /// The term for each entry in the table of types.
    pub types: Vec<TermId>,
    /// The equation that each step concludes.
    pub conclusions: Vec<Pair>,
    /// For each wanted, whether it is proved or its problem shown inconsistent.
    pub covered: Vec<bool>,
}

/// Checks the steps, but not what is claimed of them.
fn check_steps<'a>(
    certificate: &Certificate,
    problem: &'a Problem,
) -> Result<Checker<'a>, Rejection> {
    certificate.check_version()?;
    if problem.theory.unchecked {
        return Err(Rejection::new("the problem's axioms were not checked in time".to_owned()));
    }
    let mut terms = Terms::over(&problem.terms);
    terms.reserve(certificate.types.len() + certificate.steps.len());
    let (types, conclusions) =
        (Vec::with_capacity(certificate.types.len()), Vec::with_capacity(certificate.steps.len()));
    let mut checker = Checker { problem, terms, types, conclusions };
    for (position, entry) in certificate.types.iter().enumerate() {
        let term = checker
            .entry(entry)
            .map_err(|fault| Rejection::new(format!("type {position}: {fault}")))?;
        checker.types.push(term);
    }
    for (position, step) in certificate.steps.iter().enumerate() {
        let conclusion =
            checker.step(step).map_err(|message| Rejection { message, step: Some(position) })?;
        checker.conclusions.push(conclusion);
    }
    Ok(checker)
}

/// For each step, whether it [plays off rivals](rivals); `None` if a step is wrong.
pub(crate) fn abused_steps(certificate: &Certificate, problem: &Problem) -> Option<Vec<bool>> {
    let mut checker = check_steps(certificate, problem).ok()?;
    Some(rivals::abuses(problem, &mut checker.terms, &certificate.steps, &checker.conclusions))
}

pub(crate) fn replay(certificate: &Certificate, problem: &Problem) -> Result<Replay, Rejection> {
    let mut checker = check_steps(certificate, problem)?;
    let mut covered = vec![certificate.contradiction.is_some(); problem.wanteds.len()];
    for claim in &certificate.proved {
        checker
            .claim(claim)
            .map_err(|message| Rejection { message, step: Some(claim.step as usize) })?;
        covered[claim.wanted as usize] = true;
    }
    if let Some(contradiction) = certificate.contradiction {
        checker
            .contradiction(contradiction)
            .map_err(|message| Rejection { message, step: Some(contradiction.step() as usize) })?;
    }
    if problem.theory.has_rivals {
        let abuses =
            rivals::abuses(problem, &mut checker.terms, &certificate.steps, &checker.conclusions);
        let claims = certificate.proved.iter().map(|claim| claim.step);
        let mut roots = claims.chain(certificate.contradiction.map(Contradiction::step));
        if let Some(root) = roots.find(|&root| abuses[root as usize]) {
            let message = "it rests on two equations that only kinds keep apart, each at a type that might fit the other";
            return Err(Rejection { message: message.to_owned(), step: Some(root as usize) });
        }
    }
    Ok(Replay {
        terms: checker.terms,
        types: checker.types,
        conclusions: checker.conclusions,
        covered,
    })
}

struct Checker<'a> {
    problem: &'a Problem,
    terms: Terms,
    types: Vec<TermId>,
    conclusions: Vec<Pair>,
}

impl<'a> Checker<'a> {
    fn show(&self, term: TermId) -> String {
        self.problem.theory.printer(&self.terms).brief(term)
    }

    fn show_equation(&self, equation: Pair) -> String {
        self.problem.theory.printer(&self.terms).brief_equation(equation)
    }

    fn premise(&self, position: u32) -> Checked<Pair> {
        self.conclusions
            .get(position as usize)
            .copied()
            .ok_or_else(|| format!("there is no earlier step {position}"))
    }

    fn type_at(&self, position: u32) -> Checked<TermId> {
        let term = self
            .types
            .get(position as usize)
            .filter(|&&term| !self.terms.is_atom(term, Atom::Family));
        term.copied().ok_or_else(|| format!("there is no earlier type {position}"))
    }

    fn types_at(&self, positions: &[u32]) -> Checked<SmallVec<[TermId; 4]>> {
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
        self.problem
            .theory
            .family(name)
            .ok_or_else(|| format!("the problem declares no family `{}`", self.show(name)))
    }

    /// A name that the problem does not declare is a function of which nothing is known.
    fn call(&mut self, name: TermId, arguments: &[TermId]) -> Checked<TermId> {
        match self.problem.theory.family(name) {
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
                self.axiom(self.family(self.name_at(family)?)?, position as usize, values)
            }
            Step::Lemma(position, ref values) => self.lemma(position as usize, values),
            Step::Injective(premise, position) => {
                self.injectivity(self.premise(premise)?, position as usize)
            }
            Step::Eval(call, value) => self.evaluation(self.type_at(call)?, self.type_at(value)?),
            Step::Invert(premise, position) => {
                self.inversion(self.premise(premise)?, position as usize)
            }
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
        self.problem
            .locals
            .get(position)
            .map(|local| local.sides)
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

    fn axiom(&mut self, family: &Family, position: usize, values: &[u32]) -> Checked<Pair> {
        let equation =
            family.equations.get(position).filter(|equation| equation.left_out().is_none());
        let equation = equation.ok_or_else(|| {
            format!("`{}` has no usable equation {position}", self.show(family.name))
        })?;
        let instance = self.instance(&equation.template, values)?;
        let terms = &self.terms;
        let arguments = terms.children(instance.0);
        let left_side = |earlier: u32| family.equations[earlier as usize].sides().0;
        let might_fit =
            |earlier: u32| !is_apart(terms, terms.children(left_side(earlier)), arguments);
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
            .problem
            .theory
            .lemmas
            .get(position)
            .ok_or_else(|| format!("the problem has no lemma {position}"))?;
        self.instance(&lemma.equation.template, values)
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

    fn builtin(&self, term: TermId) -> Option<(Builtin, &[TermId])> {
        let Shape::Call(name, arguments) = self.terms.shape(term) else { return None };
        let FamilyKind::Builtin(builtin) = self.problem.theory.family(name)?.kind else {
            return None;
        };
        Some((builtin, arguments))
    }

    fn evaluation(&self, call: TermId, value: TermId) -> Checked<Pair> {
        match self.builtin(call) {
            Some((builtin, arguments))
                if arithmetic::holds(&self.terms, builtin, arguments, value) =>
            {
                Ok((call, value))
            }
            _ => Err(format!("`{}` does not evaluate to `{}`", self.show(call), self.show(value))),
        }
    }

    fn inversion(&mut self, premise: Pair, position: usize) -> Checked<Pair> {
        let solved = match self.builtin(premise.0) {
            Some((Builtin::Add, operands)) if position < 2 => {
                let numbers = arithmetic::natural(&self.terms, premise.1)
                    .zip(arithmetic::natural(&self.terms, operands[1 - position]));
                numbers
                    .filter(|(total, known)| known <= total)
                    .map(|(total, known)| (operands[position], total - known))
            }
            _ => None,
        };
        let (unknown, value) = solved.ok_or_else(|| {
            format!("`{}` cannot be solved for operand {position}", self.show_equation(premise))
        })?;
        Ok((unknown, self.terms.atom(Atom::Nat, &value.to_string())))
    }

    fn claim(&mut self, claim: &Claim) -> Checked<()> {
        let wanted = self
            .problem
            .wanteds
            .get(claim.wanted as usize)
            .ok_or_else(|| format!("the problem has no wanted {}", claim.wanted))?;
        let mut substitution = Vec::new();
        let variables: FxHashSet<TermId> = match claim.substitution.is_empty() {
            true => FxHashSet::default(),
            false => self.problem.metas(wanted).into_iter().collect(),
        };
        for (name, &value) in &claim.substitution {
            let variable = self.terms.atom(Atom::Meta, name);
            if !variables.contains(&variable) {
                return Err(format!("the wanted has no `{}`", self.show(variable)));
            }
            substitution.push((variable, self.type_at(value)?));
        }
        let (wanted, proved) =
            (self.terms.substitute(wanted.sides, &substitution), self.premise(claim.step)?);
        if proved != wanted {
            return Err(format!(
                "it proves `{}`, but the wanted is `{}`",
                self.show_equation(proved),
                self.show_equation(wanted)
            ));
        }
        Ok(())
    }

    fn contradiction(&self, contradiction: Contradiction) -> Checked<()> {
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
