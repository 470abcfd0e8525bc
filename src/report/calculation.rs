//! The rows of a calculation, as a person would write them down.

use std::borrow::Borrow;

use famsat_kernel::checker::arithmetic::laws::Law;
use famsat_kernel::checker::arithmetic::{Normaliser, Statement, check};

use crate::arithmetic::Polynomial;
use crate::evidence::{Calculation, Replay, Row, Summand};
use crate::term::{TermId, Terms};
use crate::theory::{Builtin, Relation, Sign, Theory};

pub(super) enum Ground {
    /// The step of the certificate that gives it.
    Step(u32),
    Words(String),
}

pub(super) struct Line {
    /// The suppositions in force.
    pub depth: usize,
    /// "(a) 1 <= n".
    pub text: String,
    pub ground: Ground,
}

struct Sheet<'a> {
    theory: &'a Theory,
    terms: &'a mut Terms,
    rows: Vec<Row<TermId>>,
    statements: Vec<Statement>,
    /// Empty for a row that only says that a natural is not negative, which goes without saying.
    labels: Vec<String>,
}

/// `None` if the calculation does not hold.
pub(super) fn lines(
    theory: &Theory,
    replay: &mut Replay,
    calculation: &Calculation,
) -> Option<Vec<Line>> {
    let Replay { terms, types, conclusions, .. } = replay;
    let premise = |&step: &u32| Relation::of(theory, terms, conclusions[step as usize]);
    let premises: Vec<Relation> = calculation.premises.iter().map(premise).collect();
    let rows: Vec<Row<TermId>> =
        calculation.rows.iter().map(|row| row.map(|position| types[position as usize])).collect();
    let conclusion =
        (types[calculation.conclusion.0 as usize], types[calculation.conclusion.1 as usize]);
    let conclusion = Relation::of(theory, terms, conclusion);
    let statements = check(terms, &mut Normaliser::default(), &premises, &rows, conclusion).ok()?;
    let mut sheet = Sheet { theory, terms, rows, statements, labels: Vec::new() };
    let mut lines = Vec::new();
    let mut depth = 0;
    for position in 0..sheet.rows.len() {
        let row = sheet.rows[position].clone();
        if let Row::Natural(_) = row {
            sheet.labels.push(String::new());
            continue;
        }
        let (relation, ground) = match row {
            Row::Premise(premise) => {
                (premises[premise as usize], Ground::Step(calculation.premises[premise as usize]))
            }
            _ => (sheet.relation(position)?, Ground::Words(sheet.ground(position))),
        };
        sheet.labels.push(label(lines.len()));
        depth += usize::from(matches!(row, Row::Suppose(..)));
        depth -= usize::from(matches!(row, Row::Negate(..)));
        let text = format!("{} {}", sheet.labels[position], sheet.show(relation));
        lines.push(Line { depth, text, ground });
    }
    Some(lines)
}

/// ", given (a) and (b)", unless there is nothing to cite.
pub(super) fn given<T: Borrow<str>>(cited: &[T]) -> String {
    if cited.is_empty() { String::new() } else { format!(", given {}", cited.join(" and ")) }
}

/// "(a)" to "(z)", then "(a2)".
fn label(number: usize) -> String {
    let letter = char::from(b'a' + (number % 26) as u8);
    if number < 26 { format!("({letter})") } else { format!("({letter}{})", number / 26 + 1) }
}

impl Sheet<'_> {
    fn show(&self, Relation { left, sign, right }: Relation) -> String {
        let sign = match sign {
            Sign::Equal => "=",
            Sign::AtMost => "<=",
            Sign::Less => "<",
        };
        format!("{} {sign} {}", self.sum(left), self.sum(right))
    }

    /// With no brackets around its summands and their factors, which the printer would put.
    fn sum(&self, term: TermId) -> String {
        /// The summands or factors that are written out.
        const MAX_PARTS: usize = 24;
        let parts = |mut term: TermId, operator: Builtin| {
            let mut parts = Vec::new();
            while let Some((_, [rest, last])) = Builtin::applied(self.terms, term)
                .filter(|found| found.0 == operator && parts.len() < MAX_PARTS)
            {
                parts.push(last);
                term = rest;
            }
            parts.into_iter().chain([term]).rev()
        };
        let printer = self.theory.printer(self.terms);
        let factor = |factor: TermId| match Builtin::applied(self.terms, factor) {
            Some((Builtin::Add | Builtin::Subtract, _)) => format!("({})", printer.brief(factor)),
            _ => printer.brief(factor),
        };
        let summand = |summand: TermId| {
            parts(summand, Builtin::Multiply).map(factor).collect::<Vec<_>>().join(" * ")
        };
        parts(term, Builtin::Add).map(summand).collect::<Vec<_>>().join(" + ")
    }

    fn relation(&mut self, position: usize) -> Option<Relation> {
        if let Row::Law(name, values, _) = &self.rows[position] {
            return Some(Law::named(name)?.instance(self.terms, values)?.conclusion);
        }
        let statement = &self.statements[position];
        let constant = statement.polynomial.constant_term();
        let is_strict =
            !statement.is_equation && constant == (-1).into() && statement.polynomial.0.len() > 1;
        // A strict inequality is written without the 1 that makes it so.
        let shown = statement.polynomial.0.iter().filter(|term| !is_strict || !term.0.is_empty());
        let terms =
            shown.map(|(atoms, weight)| Some((atoms[..].into(), weight.to_string().parse().ok()?)));
        let polynomial: Polynomial = terms.collect::<Option<_>>()?;
        let [right, left] = polynomial.sides().map(|side| side.to_term(self.terms));
        let sign = match (statement.is_equation, is_strict) {
            (true, _) => Sign::Equal,
            (_, true) => Sign::Less,
            _ => Sign::AtMost,
        };
        Some(Relation::new(left, sign, right))
    }

    fn cite(&self, row: u32) -> &str {
        match self.labels[row as usize].as_str() {
            "" => "no natural being negative",
            label => label,
        }
    }

    fn ground(&self, position: usize) -> String {
        let words = match &self.rows[position] {
            Row::Suppose(..) => "suppose".to_owned(),
            Row::Negate(supposed, _) => format!("as {} is impossible", self.cite(*supposed)),
            Row::Law(name, _, guards) => {
                let mut guards: Vec<&str> =
                    guards.iter().flatten().map(|&guard| self.cite(guard)).collect();
                guards.dedup();
                let given = given(&guards);
                match Law::named(name) {
                    Some(Law::Function(_)) => format!("as `{name}` is a function{given}"),
                    _ => format!("by the law `{name}`{given}"),
                }
            }
            Row::Sum(summands) if summands.is_empty() => "by multiplying out".to_owned(),
            Row::Sum(summands) => self.combination(summands),
            Row::Product(first, second) => {
                format!("by {} * {}", self.cite(*first), self.cite(*second))
            }
            Row::Divide(row) => format!("by dividing {} in whole numbers", self.cite(*row)),
            Row::Both(first, second) => {
                format!("by {} and {}", self.cite(*first), self.cite(*second))
            }
            _ => String::new(),
        };
        if self.statements[position].is_absurd() { words + ", which is absurd" } else { words }
    }

    fn combination(&self, summands: &[Summand<TermId>]) -> String {
        /// The rows that are named.
        const MAX_NAMED: usize = 12;
        let mut text = String::new();
        let named = summands.iter().filter(|summand| !self.labels[summand.row as usize].is_empty());
        for Summand { row, weight, factor } in named.clone().take(MAX_NAMED) {
            let magnitude = weight.trim_start_matches('-');
            text += match (text.is_empty(), magnitude == weight) {
                (true, true) => "",
                (true, false) => "-",
                (false, true) => " + ",
                (false, false) => " - ",
            };
            if magnitude != "1" {
                text.extend([magnitude, " * "]);
            }
            text.extend(factor.map(|factor| self.sum(factor) + " * "));
            text += self.cite(*row);
        }
        match named.count() {
            0 => "as no natural is negative".to_owned(),
            count => format!("by {text}{}", if count > MAX_NAMED { " + ..." } else { "" }),
        }
    }
}
