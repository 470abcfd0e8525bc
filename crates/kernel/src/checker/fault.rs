//! Why a certificate is not accepted. The terms are those of the checker's arena.

use crate::term::{Pair, TermId};

pub type Checked<T> = Result<T, Fault>;

/// Something that a certificate refers to by its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Type,
    Step,
    Row,
    Premise,
    Local,
    Lemma,
    Law,
    Wanted,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The fault lies in this item of the certificate.
    In(Item, u32, Box<Fault>),
    /// It lies in the proofs by induction.
    InInduction(Box<Fault>),
    /// It lies in the equation at this position of a family that a proof by induction rests on.
    InEquation(TermId, usize, Box<Fault>),
    /// There is no such item, or it does not come earlier.
    Missing(Item, u32),
    UncheckedTheory,

    // The table of types.
    /// The entry at this position is cited as a family, but names none.
    NotAFamily(u32),
    Undeclared(TermId),
    /// A family, and the number of arguments that it takes.
    Arity(TermId, usize),
    /// A literal is too long, or is not in its one spelling.
    MalformedLiteral,

    // Steps.
    /// The second equation does not start where the first ends.
    BrokenChain(Pair, Pair),
    NotApplications(Pair),
    /// The family has no equation at this position, or it is left out.
    NoEquation(TermId, usize),
    VariableCount {
        expected: usize,
        found: usize,
    },
    /// The call might match the left side of an earlier equation.
    NotApart {
        call: TermId,
        earlier: TermId,
    },
    NotQuantified(TermId),
    NotInjective(Pair, usize),
    NoDistinction(Pair),
    DifferentSides(Pair),
    /// A call, and what it does not evaluate to.
    WrongValue(TermId, TermId),
    NotInvertible(Pair, usize),
    NoComparison(TermId),
    CasesDisagree(Pair, Pair),
    NoPart(Pair, usize),
    NotTheParts(TermId),
    NoClash(Pair),
    NoCycle(Pair),

    // Calculations.
    TooLarge,
    MalformedWeight,
    NegativeWeight,
    NoSupposition(u32),
    NotAbsurd,
    NotOpposites,
    /// No law of arithmetic has this name, with so many variables and guards.
    NoSuchLaw(Box<str>),
    UnshownGuard(Box<str>, usize),
    OpenSupposition,
    /// The last row does not imply this equation, or there is no row.
    NotImplied(Pair),

    // Claims.
    WrongConclusion {
        proved: Pair,
        wanted: Pair,
    },
    NotAUnificationVariable(TermId),
    OpenAssumption(Pair),

    // Kinds.
    /// A term, and a kind that it is not known to have.
    WrongKind(TermId, TermId),
    UnknownKind(TermId),
    NoFiniteValue(TermId),
    /// The proof takes the calls of this family for values of its kind, and also uses that they are not.
    LeavesKind(TermId),
    /// A contradiction rests on a law, which holds only in the models whose types are finite values.
    RestsOnLaw,
    /// Not all equations of this family were read.
    Unread(TermId),
    /// The recursion in the equation at this position of a family is not shown to end.
    NotTotal(TermId, usize),

    // Induction.
    NoInduction,
    NotFresh(TermId),
    UnlistedVariable(TermId),
    MissingCase,
    ExtraCase,
    NotTheCases(TermId),
    /// The kind of another variable mentions the one that is split.
    KindDependsOn(TermId),
    NotSmaller,
    WrongPremises,
    /// The rule may not stand in a proof by induction, or in a counterexample.
    MisplacedRule,
    /// The law does not state the theorem that it is claimed for.
    OtherStatement,
    NoValue(TermId),
    /// The values satisfy this conclusion, or violate this premise.
    NoCounterexample(Pair),
}

impl Fault {
    pub(super) fn within(self, item: Item, position: usize) -> Self {
        Self::In(item, position as u32, Box::new(self))
    }
}

pub(super) fn require(condition: bool, fault: Fault) -> Checked<()> {
    if condition { Ok(()) } else { Err(fault) }
}
