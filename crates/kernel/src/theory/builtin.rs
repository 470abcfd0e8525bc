//! The families that need no declaration.

use crate::term::{Shape, TermId, Terms};

/// The family that turns a constraint `c` into the equation `Holds c = True`, which is printed as `c`.
pub const HOLDS: &str = "Std.Constraint.Holds";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Add,
    Subtract,
    Multiply,
    Power,
    Div,
    Mod,
    Log2,
    CmpNat,
    AtMost,
    CmpSymbol,
    AppendSymbol,
    /// `Data.Type.Ord.Compare`, which takes further instances.
    Compare,
    /// Never reduces.
    TypeError,
    Max,
    Min,
    DivRU,
    FLog,
    CLog,
    Gcd,
    Lcm,
    /// Of a constraint, `True` where it holds. It is how a constraint becomes an equation.
    Holds,
    CmpChar,
    ConsSymbol,
    CharToNat,
    NatToChar,
    /// The first character of a symbol. `UnconsSymbol` is defined by this and the next.
    SymbolHead,
    SymbolTail,
}

impl Builtin {
    /// The built-in families with their short names, in the order of the variants.
    pub const ALL: [(Self, &str); 27] = [
        (Self::Add, "+"),
        (Self::Subtract, "-"),
        (Self::Multiply, "*"),
        (Self::Power, "^"),
        (Self::Div, "Div"),
        (Self::Mod, "Mod"),
        (Self::Log2, "Log2"),
        (Self::CmpNat, "CmpNat"),
        (Self::AtMost, "<=?"),
        (Self::CmpSymbol, "CmpSymbol"),
        (Self::AppendSymbol, "AppendSymbol"),
        (Self::Compare, "Compare"),
        (Self::TypeError, "TypeError"),
        (Self::Max, "Max"),
        (Self::Min, "Min"),
        (Self::DivRU, "DivRU"),
        (Self::FLog, "FLog"),
        (Self::CLog, "CLog"),
        (Self::Gcd, "GCD"),
        (Self::Lcm, "LCM"),
        (Self::Holds, "Holds"),
        (Self::CmpChar, "CmpChar"),
        (Self::ConsSymbol, "ConsSymbol"),
        (Self::CharToNat, "CharToNat"),
        (Self::NatToChar, "NatToChar"),
        (Self::SymbolHead, "SymbolHead"),
        (Self::SymbolTail, "SymbolTail"),
    ];

    /// Qualified, to keep it apart from a user's family.
    pub fn full_name(self) -> String {
        let module = match self {
            Self::Holds => return HOLDS.to_owned(),
            _ if self.is_in_std_nat() => "Std.Nat",
            _ => "GHC.TypeLits",
        };
        [module, ".", Self::ALL[self as usize].1].concat()
    }

    /// Every theory declares them first, so the name is the same term in all.
    #[inline]
    pub fn name(self) -> TermId {
        TermId::after_preloaded(self as usize)
    }

    #[inline]
    pub fn named(name: TermId) -> Option<Self> {
        let position = name.index().checked_sub(Self::Add.name().index())?;
        Self::ALL.get(position).map(|&(builtin, _)| builtin)
    }

    /// The family that `term` applies, and its operands. A single one is given twice.
    #[inline]
    pub fn applied(terms: &Terms, term: TermId) -> Option<(Self, [TermId; 2])> {
        let Shape::Call(name, arguments) = terms.shape(term) else { return None };
        Some((Self::named(name)?, [*arguments.first()?, *arguments.last()?]))
    }

    pub fn call(self, terms: &mut Terms, operands: [TermId; 2]) -> TermId {
        terms.call(self.name(), &operands[..self.arity()])
    }

    pub fn is_in_std_nat(self) -> bool {
        matches!(
            self,
            Self::Max | Self::Min | Self::DivRU | Self::FLog | Self::CLog | Self::Gcd | Self::Lcm
        )
    }

    /// Whether its short name is in scope only through an import.
    pub fn needs_import(self) -> bool {
        self as usize >= Self::Compare as usize
    }

    pub fn is_on_characters(self) -> bool {
        self as usize >= Self::CmpChar as usize
    }

    /// Whether it takes naturals to a natural.
    pub fn is_numeric(self) -> bool {
        self as usize <= Self::Log2 as usize || self.is_in_std_nat()
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Self::AtMost | Self::CmpNat | Self::Compare)
    }

    /// What a comparison may give.
    pub fn outcomes(self) -> &'static [TermId] {
        match self {
            Self::AtMost => &[TermId::TRUE, TermId::FALSE],
            _ => &[TermId::LT, TermId::EQ, TermId::GT],
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Log2 | Self::TypeError | Self::Holds => 1,
            _ if self as usize >= Self::CharToNat as usize => 1,
            _ => 2,
        }
    }
}
