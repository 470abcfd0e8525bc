//! The laws that a calculation may cite. They are all that the checker believes of the numeric
//! families beyond their values, and the tests try each on every small instance.
//!
//! A law's variables are counted in the order of the alphabet. Its text is part of the format.

use std::iter::Peekable;
use std::str::SplitWhitespace;

use crate::term::{Atom, TermId, Terms};
use crate::theory::{Builtin, Relation, Sign};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Law {
    Subtract,
    Euclid,
    Remainder,
    RoundUp,
    RoundUpLeast,
    MaxLeft,
    MaxRight,
    MinLeft,
    MinRight,
    PowerSum,
    PowerProduct,
    PowerFactors,
    PowerZero,
    PowerGrows,
    PowerAbove,
    PowerBelow,
    PowerBases,
    PowerBasesStrict,
    Log2,
    FloorLog,
    FloorLogGreatest,
    CeilingLog,
    CeilingLogLeast,
    GcdPositive,
    GcdBound,
    GcdSwap,
    GcdZero,
    GcdDivides,
    GcdStep,
    GcdFactor,
    GcdLcm,
    LcmZero,
    /// A numeric family is a function, also outside its domain.
    Function(Builtin),
}

#[rustfmt::skip]
pub(super) const TABLE: [(Law, &str, &str); 32] = [
    (Law::Subtract, "subtract", "b <= a => a = a - b + b"),
    (Law::Euclid, "euclid", "1 <= d => a = d * Div a d + Mod a d"),
    (Law::Remainder, "remainder", "1 <= d => Mod a d < d"),
    (Law::RoundUp, "round-up", "1 <= d => a <= d * DivRU a d"),
    (Law::RoundUpLeast, "round-up-least", "1 <= d => d * DivRU a d < a + d"),
    (Law::MaxLeft, "max-left", "b <= a => Max a b = a"),
    (Law::MaxRight, "max-right", "a <= b => Max a b = b"),
    (Law::MinLeft, "min-left", "a <= b => Min a b = a"),
    (Law::MinRight, "min-right", "b <= a => Min a b = b"),
    (Law::PowerSum, "power-sum", "e = x + y => b ^ e = b ^ x * b ^ y"),
    (Law::PowerProduct, "power-product", "e = x * y => b ^ e = (b ^ x) ^ y"),
    (Law::PowerFactors, "power-factors", "b = x * y => b ^ e = x ^ e * y ^ e"),
    (Law::PowerZero, "power-of-zero", "b <= 0, 1 <= e => b ^ e = 0"),
    (Law::PowerGrows, "power-grows", "2 <= b => e < b ^ e"),
    (Law::PowerAbove, "power-above", "1 <= b, x + y <= e => b ^ x * b ^ y <= b ^ e"),
    (Law::PowerBelow, "power-below", "1 <= b, e <= x + y => b ^ e <= b ^ x * b ^ y"),
    (Law::PowerBases, "power-bases", "a <= b, 1 <= b, x <= y => a ^ x <= b ^ y"),
    (Law::PowerBasesStrict, "power-bases-strict", "a < b, x <= y, 1 <= y, 2 <= b => a ^ x < b ^ y"),
    (Law::Log2, "log2", "1 <= n => Log2 n = FLog 2 n"),
    (Law::FloorLog, "floor-log", "2 <= b, 1 <= n => b ^ FLog b n <= n"),
    (Law::FloorLogGreatest, "floor-log-greatest", "2 <= b, 1 <= n => n < b * b ^ FLog b n"),
    (Law::CeilingLog, "ceiling-log", "2 <= b, 1 <= n => n <= b ^ CLog b n"),
    (Law::CeilingLogLeast, "ceiling-log-least", "2 <= b, 1 <= n => b ^ CLog b n < b * n"),
    (Law::GcdPositive, "gcd-positive", "1 <= a + b => 1 <= GCD a b"),
    (Law::GcdBound, "gcd-bound", "1 <= a => GCD a b <= a"),
    (Law::GcdSwap, "gcd-swap", "GCD a b = GCD b a"),
    (Law::GcdZero, "gcd-zero", "b <= 0 => GCD a b = a"),
    (Law::GcdDivides, "gcd-divides", "a = GCD a b * Div a (GCD a b)"),
    (Law::GcdStep, "gcd-step", "a = k * b + r => GCD a b = GCD b r"),
    (Law::GcdFactor, "gcd-factor", "a = k * x, b = k * y => GCD a b = k * GCD x y"),
    (Law::GcdLcm, "gcd-lcm", "GCD a b * LCM a b = a * b"),
    (Law::LcmZero, "lcm-zero", "a * b <= 0 => LCM a b = 0"),
];

pub struct Instance {
    pub guards: Vec<Relation>,
    pub conclusion: Relation,
}

impl Law {
    /// For `Function`, the short name of the family.
    pub fn name(self) -> &'static str {
        match self {
            Self::Function(builtin) => Builtin::ALL[builtin as usize].1,
            _ => TABLE.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1),
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        let listed = TABLE.iter().find(|entry| entry.1 == name).map(|entry| entry.0);
        listed.or_else(|| numeric(name).map(Self::Function))
    }

    /// `None` unless there is a value for each variable.
    pub fn instance(self, terms: &mut Terms, values: &[TermId]) -> Option<Instance> {
        if let Self::Function(builtin) = self {
            let &[a, b, x, y] = values else { return None };
            let guards = vec![Relation::new(a, Sign::Equal, x), Relation::new(b, Sign::Equal, y)];
            let [left, right] = [[a, b], [x, y]].map(|operands| builtin.call(terms, operands));
            return Some(Instance { guards, conclusion: Relation::new(left, Sign::Equal, right) });
        }
        let text = TABLE.iter().find(|entry| entry.0 == self)?.2;
        let spaced = text.replace('(', "( ").replace(')', " )").replace(',', " ,");
        let mut variables: Vec<&str> =
            spaced.split(' ').filter(|word| word.starts_with(char::is_lowercase)).collect();
        variables.sort_unstable();
        variables.dedup();
        if variables.len() != values.len() {
            return None;
        }
        let words = spaced.split_whitespace().peekable();
        let mut reader = Reader { words, variables, values, terms };
        let mut guards = vec![reader.relation()?];
        while reader.words.next().is_some() {
            guards.push(reader.relation()?);
        }
        let conclusion = guards.pop()?;
        Some(Instance { guards, conclusion })
    }
}

fn numeric(name: &str) -> Option<Builtin> {
    let found =
        Builtin::ALL.into_iter().find(|&(builtin, short)| short == name && builtin.is_numeric());
    found.map(|(builtin, _)| builtin)
}

/// Reads the text of a law, with its variables filled in.
struct Reader<'a> {
    words: Peekable<SplitWhitespace<'a>>,
    variables: Vec<&'a str>,
    values: &'a [TermId],
    terms: &'a mut Terms,
}

impl Reader<'_> {
    /// The operators, from the loosest to the tightest.
    const OPERATORS: [&'static [&'static str]; 3] = [&["+", "-"], &["*"], &["^"]];

    fn relation(&mut self) -> Option<Relation> {
        let left = self.expression(0)?;
        let sign = match self.words.next()? {
            "=" => Sign::Equal,
            "<=" => Sign::AtMost,
            _ => Sign::Less,
        };
        Some(Relation::new(left, sign, self.expression(0)?))
    }

    fn expression(&mut self, level: usize) -> Option<TermId> {
        let Some(operators) = Self::OPERATORS.get(level) else { return self.operand() };
        let mut left = self.expression(level + 1)?;
        while let Some(operator) = self.words.next_if(|word| operators.contains(word)) {
            let right = self.expression(level + 1)?;
            left = numeric(operator)?.call(self.terms, [left, right]);
        }
        Some(left)
    }

    fn operand(&mut self) -> Option<TermId> {
        let word = self.words.next()?;
        if word == "(" {
            let inside = self.expression(0)?;
            self.words.next().map(|_| inside)
        } else if let Some(builtin) = numeric(word) {
            let first = self.operand()?;
            let second = if builtin.arity() == 2 { self.operand()? } else { first };
            Some(builtin.call(self.terms, [first, second]))
        } else if let Ok(position) = self.variables.binary_search(&word) {
            Some(self.values[position])
        } else {
            Some(self.terms.atom(Atom::Nat, word))
        }
    }
}
