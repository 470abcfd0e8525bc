//! The part of a certificate that is about finite values. It has a table of types and a list of steps of its own.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Step, Type};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Induction {
    /// Whether the variables of all wanteds range over finite values, and not only those of theorems.
    pub of_wanteds: bool,
    pub types: Vec<Type>,
    /// Those of each leaf in turn, and then those of each counterexample.
    pub steps: Vec<Step>,
    /// The proof of each law may use the laws before it.
    pub laws: Vec<Proof>,
    /// The position of a wanted, and that of the law that it follows from.
    pub proved: Vec<(u32, u32)>,
    pub refuted: Vec<Counterexample>,
}

/// A law with its cases.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proof {
    /// The law's variables, each with its kind.
    pub variables: Vec<(u32, u32)>,
    pub premises: Vec<(u32, u32)>,
    pub conclusion: (u32, u32),
    /// The positions of the variables whose sizes fall, in lexicographic order.
    pub measure: Vec<u32>,
    /// A tree, each case before those within it.
    pub cases: Vec<Case<u32, u32>>,
}

/// A `T` is a type, and an `L` the proof of a leaf.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Case<T, L> {
    /// A term, its kind, and for each constructor a new variable for each field. Those of `Nat` are `0` and `n + 1`.
    /// A variable is replaced by each; any other term is assumed to equal it.
    Split(T, T, Vec<Vec<T>>),
    /// The two types are equal, or else each is apart from the other.
    Compare(T, T),
    /// A case that is not split further. In a certificate, this is the last step of its proof.
    Leaf(L),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counterexample {
    pub wanted: u32,
    pub values: BTreeMap<String, u32>,
    /// For each side of the conclusion and then of each premise, the step that evaluates it.
    pub sides: Vec<u32>,
}
