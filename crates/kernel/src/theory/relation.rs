//! What an equation says of numbers.

use super::{Builtin, Theory};
use crate::term::{Atom, Pair, Shape, TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Equal,
    AtMost,
    Less,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Relation {
    pub left: TermId,
    pub sign: Sign,
    pub right: TermId,
}

impl Relation {
    pub fn new(left: TermId, sign: Sign, right: TermId) -> Self {
        Self { left, sign, right }
    }

    /// A comparison with its outcome is an order between the operands. Any other equation stays one.
    pub fn of(theory: &Theory, terms: &Terms, (left, right): Pair) -> Self {
        let Some((comparison, [a, b])) = Self::comparison(theory, terms, left) else {
            return Self::new(left, Sign::Equal, right);
        };
        match (comparison == Builtin::AtMost, right) {
            (true, TermId::TRUE) => Self::new(a, Sign::AtMost, b),
            (true, TermId::FALSE) | (false, TermId::GT) => Self::new(b, Sign::Less, a),
            (false, TermId::LT) => Self::new(a, Sign::Less, b),
            (false, TermId::EQ) => Self::new(a, Sign::Equal, b),
            _ => Self::new(left, Sign::Equal, right),
        }
    }

    /// The family and the operands, if `term` compares by an order that arithmetic knows.
    ///
    /// Symbols and characters are totally ordered too, and nothing more can be said of them without a
    /// numeric operation. But an instance of `Compare` may be any order, so where there is one, an
    /// operand must be a number on its face.
    pub fn comparison(
        theory: &Theory,
        terms: &Terms,
        term: TermId,
    ) -> Option<(Builtin, [TermId; 2])> {
        let (builtin, operands) =
            Builtin::applied(terms, term).filter(|found| found.0.is_comparison())?;
        let is_data = |&operand: &TermId| {
            matches!(terms.shape(operand), Shape::App(..) | Shape::Atom(Atom::Con, _))
        };
        let has_instances = theory
            .family(Builtin::Compare.name())
            .is_some_and(|family| !family.equations.is_empty());
        let is_known = builtin == Builtin::CmpNat
            || operands.iter().any(|&operand| is_number(terms, operand))
            || !has_instances && !operands.iter().any(is_data);
        is_known.then_some((builtin, operands))
    }

    /// The equation that states it.
    pub fn equation(self, terms: &mut Terms) -> Pair {
        match self.sign {
            Sign::Equal => (self.left, self.right),
            Sign::AtMost => (Builtin::AtMost.call(terms, [self.left, self.right]), TermId::TRUE),
            Sign::Less => (Builtin::AtMost.call(terms, [self.right, self.left]), TermId::FALSE),
        }
    }
}

/// Whether the term is a literal natural or a numeric operation.
fn is_number(terms: &Terms, term: TermId) -> bool {
    terms.is_atom(term, Atom::Nat)
        || Builtin::applied(terms, term).is_some_and(|found| found.0.is_numeric())
}
