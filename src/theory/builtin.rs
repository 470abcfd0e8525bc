//! The families that need no declaration.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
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
}

impl Builtin {
    /// The module that qualifies their names, to keep them apart from a user's.
    pub const MODULE: &str = "GHC.TypeLits";

    pub const ALL: [(Self, &str); 13] = [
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
    ];

    /// Whether it is in scope only through a Haskell module.
    pub fn needs_import(self) -> bool {
        matches!(self, Self::Compare | Self::TypeError)
    }

    pub fn arity(self) -> usize {
        if matches!(self, Self::Log2 | Self::TypeError) { 1 } else { 2 }
    }
}
