//! The instances of laws that are worth trying for the atoms of a branch.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use famsat_kernel::checker::arithmetic::laws::Law;
use smallvec::SmallVec;

use crate::arithmetic::expressions::normal::{Context, operation};
use crate::arithmetic::expressions::polynomial::{Polynomial, gcd, literal};
use crate::arithmetic::linear::branch::Branch;
use crate::arithmetic::quota::Exhausted;
use crate::limits::MAX_EXPANDED_EXPONENT;
use crate::term::TermId;
use crate::theory::Builtin;

/// The primes that are split off a literal base are below this.
const MAX_PRIME: u32 = 1000;

/// A law, and a term for each of its variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Application {
    pub law: Law,
    pub values: SmallVec<[TermId; 5]>,
}

#[derive(Clone, Copy)]
struct Operation {
    atom: TermId,
    builtin: Builtin,
    operands: [TermId; 2],
}

pub(crate) struct Instances<'a, 'b> {
    context: &'a mut Context<'b>,
    branch: &'a Branch,
    operations: Vec<Operation>,
    found: Vec<Application>,
}

type Found = Result<Vec<Application>, Exhausted>;

impl<'a, 'b> Instances<'a, 'b> {
    pub fn new(context: &'a mut Context<'b>, branch: &'a Branch) -> Self {
        let read = |&atom: &TermId| {
            let (builtin, operands) = operation(context.terms, atom)?;
            Some(Operation { atom, builtin, operands })
        };
        let operations = branch.atoms.iter().filter_map(read).collect();
        Self { context, branch, operations, found: Vec::new() }
    }

    fn push(&mut self, law: Law, values: &[TermId]) {
        self.found.push(Application { law, values: values.into() });
    }

    fn number(&mut self, value: impl Into<IBig>) -> TermId {
        literal(self.context.terms, &value.into())
    }

    fn term(&mut self, polynomial: &Polynomial) -> TermId {
        polynomial.to_term(self.context.terms)
    }

    fn reduced(&mut self, term: TermId) -> Result<Polynomial, Exhausted> {
        let polynomial = self.context.polynomial(term)?;
        self.branch.reduced(self.context, &polynomial)
    }

    /// The value in the branch's solution, rounded down.
    fn value(&mut self, term: TermId) -> Result<IBig, Exhausted> {
        Ok(self.branch.linear_value(&self.reduced(term)?).floor())
    }

    /// The laws that define each operation. They are used wherever their guards hold.
    pub fn definitions(mut self) -> Found {
        for Operation { builtin, operands, .. } in std::mem::take(&mut self.operations) {
            let laws: &[Law] = match builtin {
                Builtin::Subtract => &[Law::Subtract],
                Builtin::Div | Builtin::Mod => &[Law::Euclid, Law::Remainder],
                Builtin::DivRU => &[Law::RoundUp, Law::RoundUpLeast],
                Builtin::Max => &[Law::MaxLeft, Law::MaxRight],
                Builtin::Min => &[Law::MinLeft, Law::MinRight],
                Builtin::Log2 => &[Law::Log2],
                Builtin::FLog => &[Law::FloorLog, Law::FloorLogGreatest],
                Builtin::CLog => &[Law::CeilingLog, Law::CeilingLogLeast],
                Builtin::Lcm => &[Law::GcdLcm],
                Builtin::Power => {
                    self.take_power_apart(operands)?;
                    &[]
                }
                _ => &[],
            };
            laws.iter().for_each(|&law| self.push(law, &operands[..builtin.arity()]));
        }
        Ok(self.found)
    }

    /// One step towards powers of one prime or atom, with one monomial for an exponent.
    fn take_power_apart(&mut self, [base, exponent]: [TermId; 2]) -> Result<(), Exhausted> {
        let mut power = self.reduced(exponent)?;
        let written = self.context.polynomial(exponent)?;
        if !power.is_natural() && written.terms().len() == 1 && written.terms()[0].1.is_one() {
            let [whole, rest] = power.sides().map(|side| self.term(&side));
            self.push(Law::PowerSum, &[base, whole, exponent, rest]);
        }
        if !power.is_natural() {
            power = (*written).clone();
        }
        match power.terms() {
            [first, _, ..] => {
                let first = Polynomial::from_iter([first.clone()]);
                let [x, y] = [power.minus(&first), first].map(|part| self.term(&part));
                self.push(Law::PowerSum, &[base, exponent, x, y]);
            }
            [(monomial, count)]
                if !monomial.is_empty()
                    && !count.is_one()
                    && *count <= MAX_EXPANDED_EXPONENT.into() =>
            {
                let x = self.term(&Polynomial::monomial(monomial));
                let y = self.number(count.clone());
                self.push(Law::PowerProduct, &[base, exponent, x, y]);
            }
            _ => {
                let plain = self.term(&power);
                self.take_base_apart([base, exponent], plain)?;
            }
        }
        Ok(())
    }

    /// `plain` is the exponent in its simplest form.
    fn take_base_apart(
        &mut self,
        [base, exponent]: [TermId; 2],
        plain: TermId,
    ) -> Result<(), Exhausted> {
        let mut factors = self.reduced(base)?;
        let written = self.context.polynomial(base)?;
        if !factors.is_natural() || factors.terms().len() > 1 && written.terms().len() == 1 {
            factors = (*written).clone();
        }
        let plain_base = self.term(&factors);
        if [plain_base, plain] != [base, exponent] {
            self.push(Law::Function(Builtin::Power), &[base, exponent, plain_base, plain]);
        } else if let Some(first) = first_factor(&factors) {
            let (monomial, weight) = &first.terms()[0];
            let rest = factors.cofactor(monomial).divided(weight);
            let [x, y] = [first, rest].map(|factor| self.term(&factor));
            self.push(Law::PowerFactors, &[base, exponent, x, y]);
        } else if let Some((Builtin::Power, [inner, times])) = operation(self.context.terms, base) {
            let product = Builtin::Multiply.call(self.context.terms, [times, exponent]);
            self.push(Law::PowerProduct, &[inner, product, times, exponent]);
        }
        Ok(())
    }

    /// What bounds each operation, and how two compare. They are used where the solution breaks them.
    /// With `exact`, they go by the solution's own values, of which there may be no end.
    pub fn bounds(mut self, exact: bool) -> Found {
        let operations = std::mem::take(&mut self.operations);
        self.context.quota.spend(operations.len().pow(2) / 4)?;
        for &operation in &operations {
            self.bound(operation, exact)?;
        }
        for (position, &first) in operations.iter().enumerate() {
            for &second in
                operations[..position].iter().filter(|second| second.builtin == first.builtin)
            {
                self.compare(first, second, exact)?;
            }
        }
        Ok(self.found)
    }

    fn bound(&mut self, operation: Operation, exact: bool) -> Result<(), Exhausted> {
        let Operation { builtin, operands: [a, b], .. } = operation;
        if exact {
            let [x, y] = [self.value(a)?, self.value(b)?].map(|value| self.number(value));
            if builtin == Builtin::Power && self.value(b)? <= MAX_EXPANDED_EXPONENT.into() {
                self.step(a, b, None, 0)?;
                self.push(Law::PowerBases, &[x, a, b, b]);
                self.push(Law::PowerBases, &[a, x, b, b]);
            } else if builtin == Builtin::Gcd {
                self.push(Law::Function(builtin), &[a, b, x, y]);
            }
            return Ok(());
        }
        match builtin {
            Builtin::Power => {
                let [zero, one] = [0, 1].map(|value| self.number(value));
                self.push(Law::PowerAbove, &[a, b, zero, zero]);
                self.push(Law::PowerZero, &[a, b]);
                self.push(Law::Function(builtin), &[a, b, a, zero]);
                self.push(Law::PowerGrows, &[a, b]);
                self.push(Law::PowerAbove, &[a, b, zero, one]);
                self.push(Law::PowerBases, &[a, one, b, b]);
                self.push(Law::PowerBelow, &[a, b, zero, one]);
            }
            Builtin::Gcd => {
                self.push(Law::GcdPositive, &[a, b]);
                self.push(Law::GcdBound, &[a, b]);
                self.push(Law::GcdZero, &[a, b]);
            }
            Builtin::Lcm => self.push(Law::LcmZero, &[a, b]),
            _ => {}
        }
        Ok(())
    }

    fn compare(
        &mut self,
        first: Operation,
        second: Operation,
        exact: bool,
    ) -> Result<(), Exhausted> {
        let [a, x] = first.operands;
        let [b, y] = second.operands;
        if first.builtin == Builtin::Power && a == b {
            self.step(a, x, Some(y), if exact { 0 } else { 2 })?;
            self.step(a, y, Some(x), if exact { 0 } else { 2 })?;
        } else if first.builtin == Builtin::Power && !exact {
            for law in [Law::PowerBases, Law::PowerBasesStrict] {
                self.push(law, &[a, b, x, y]);
                self.push(law, &[b, a, y, x]);
            }
        }
        if !exact && self.value(first.atom)? != self.value(second.atom)? {
            self.push(Law::Function(first.builtin), &[a, x, b, y]);
        }
        Ok(())
    }

    /// Compares `base ^ high` with `base ^ low`, by the gap between the exponents: by each below `tries`,
    /// or with no tries by the one in the solution.
    fn step(
        &mut self,
        base: TermId,
        high: TermId,
        low: Option<TermId>,
        tries: u8,
    ) -> Result<(), Exhausted> {
        let low = low.unwrap_or_else(|| self.number(0));
        let exact = self.value(high)? - self.value(low)?;
        let gaps = (0..tries).map(IBig::from).chain((tries == 0).then_some(exact));
        for gap in gaps.filter(|gap| (IBig::ZERO..=MAX_EXPANDED_EXPONENT.into()).contains(gap)) {
            let gap = self.number(gap);
            self.push(Law::PowerAbove, &[base, high, low, gap]);
            self.push(Law::PowerBelow, &[base, high, low, gap]);
        }
        Ok(())
    }

    /// Laws that bring new atoms, for when nothing else helps. `given` says which atoms the question had.
    pub fn last_resorts(mut self, given: impl Fn(TermId) -> bool) -> Found {
        let operations = std::mem::take(&mut self.operations);
        for &Operation { atom, builtin, operands: [a, b] } in &operations {
            match builtin {
                Builtin::Gcd => {
                    self.push(Law::GcdSwap, &[a, b]);
                    self.euclid_step(a, b)?;
                }
                Builtin::Power if given(atom) => {
                    let one = self.number(1);
                    let lower = Builtin::Subtract.call(self.context.terms, [b, one]);
                    if self.value(b)? > IBig::ZERO {
                        self.push(Law::Subtract, &[b, one]);
                        self.push(Law::PowerSum, &[a, b, lower, one]);
                    }
                }
                _ => {}
            }
        }
        for divisor in operations.iter().filter(|operation| operation.builtin == Builtin::Gcd) {
            self.push(Law::GcdDivides, &divisor.operands);
        }
        Ok(self.found)
    }

    /// Takes a common factor out of `GCD a b`, or multiples of `b` out of `a`.
    fn euclid_step(&mut self, a: TermId, b: TermId) -> Result<(), Exhausted> {
        let [first, second] = [self.reduced(a)?, self.reduced(b)?];
        let Some((lead, weight)) = second.terms().last() else {
            return Ok(());
        };
        if !first.is_natural() || !second.is_natural() {
            return Ok(());
        }
        let times = first.cofactor(lead).divided(weight);
        let rest = first.minus(&self.context.multiply(&times, &second)?);
        if !times.terms().is_empty() && rest.is_natural() {
            let [k, r] = [times, rest].map(|part| self.term(&part));
            self.push(Law::GcdStep, &[a, b, k, r]);
            return Ok(());
        }
        let all = || first.terms().iter().chain(second.terms());
        let divisor = gcd(all().map(|term| &term.1));
        let shared = lead.iter().find(|atom| all().all(|term| term.0.contains(atom)));
        let factor: &[TermId] = shared.map_or(&[], std::slice::from_ref);
        if shared.is_some() || !divisor.is_one() {
            let divided = |whole: &Polynomial| whole.cofactor(factor).divided(&divisor);
            let common = Polynomial::from_iter([(factor.into(), divisor.clone())]);
            let [k, x, y] =
                [common, divided(&first), divided(&second)].map(|part| self.term(&part));
            self.push(Law::GcdFactor, &[a, b, k, x, y]);
        }
        Ok(())
    }
}

/// A prime or an atom that divides every term, and is not the whole.
fn first_factor(polynomial: &Polynomial) -> Option<Polynomial> {
    let terms = polynomial.terms();
    let content = gcd(terms.iter().map(|term| &term.1));
    let is_small = content.bit_len() <= 64;
    let prime = (2..MAX_PRIME)
        .take_while(|&prime| is_small && content >= prime.into())
        .find(|&prime| (&content % IBig::from(prime)).is_zero());
    let atom =
        || terms.first()?.0.iter().find(|atom| terms.iter().all(|term| term.0.contains(atom)));
    let factor =
        prime.map(Polynomial::constant).or_else(|| Some(Polynomial::monomial(&[*atom()?])));
    factor.filter(|factor| factor != polynomial)
}
