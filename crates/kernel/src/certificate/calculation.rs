//! A calculation as a value.

use std::convert::Infallible;

use serde::{Deserialize, Serialize};

/// Shows an equation or a comparison of naturals from others.
///
/// Each row states `p = 0` or `p >= 0` of a polynomial `p`, whose unknowns are the types that are no
/// sums, products or literals. The last row must imply the conclusion, or be absurd. The JSON has the rows.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Calculation {
    /// The two types that it concludes to be equal.
    #[doc(hidden)]
    pub conclusion: (u32, u32),
    /// The steps that its rows refer to.
    #[doc(hidden)]
    pub premises: Vec<u32>,
    /// The rows, each after those that it uses.
    #[doc(hidden)]
    pub rows: Vec<Row>,
}

/// One row of a [`Calculation`]. A `T` is a type; other numbers are positions of earlier rows.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Row<T = u32> {
    /// What the premise at this position of the calculation says of numbers.
    Premise(u32),
    /// `t >= 0`.
    Natural(T),
    /// Supposes `s <= t`, until a [`Negate`](Self::Negate) withdraws that.
    Suppose(T, T),
    /// From a supposition `p >= 0` and an absurd row, concludes `-p - 1 >= 0`.
    Negate(u32, u32),
    /// A law by name, a type for each of its variables, and a row for each of its guards that is not evident.
    Law(String, Vec<T>, Vec<Option<u32>>),
    /// A sum of multiples of rows.
    Sum(Vec<Summand<T>>),
    /// The product of two rows.
    Product(u32, u32),
    /// A row divided by the greatest common divisor of its unknowns' coefficients, and rounded.
    Divide(u32),
    /// From `p >= 0` and `-p >= 0`, concludes `p = 0`.
    Both(u32, u32),
}

/// A row, times a weight, times perhaps a type.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summand<T = u32> {
    /// The position of the row.
    pub row: u32,
    /// An integer in decimal, which is negative only if the row is an equation.
    pub weight: String,
    /// A further factor.
    #[serde(default = "Option::default", skip_serializing_if = "Option::is_none")]
    pub factor: Option<T>,
}

impl<T: Copy> Row<T> {
    /// The row with each of its types converted.
    pub fn map<U>(&self, mut convert: impl FnMut(T) -> U) -> Row<U> {
        let Ok(row) = self.try_map(|term| Ok::<U, Infallible>(convert(term)));
        row
    }

    pub fn try_map<U, E>(&self, mut convert: impl FnMut(T) -> Result<U, E>) -> Result<Row<U>, E> {
        Ok(match *self {
            Self::Premise(position) => Row::Premise(position),
            Self::Natural(term) => Row::Natural(convert(term)?),
            Self::Suppose(left, right) => Row::Suppose(convert(left)?, convert(right)?),
            Self::Negate(supposed, absurd) => Row::Negate(supposed, absurd),
            Self::Law(ref name, ref values, ref guards) => {
                let values = values.iter().copied().map(convert).collect::<Result<_, E>>()?;
                Row::Law(name.clone(), values, guards.clone())
            }
            Self::Sum(ref summands) => {
                let map = |summand: &Summand<T>| {
                    let factor = summand.factor.map(&mut convert).transpose()?;
                    Ok(Summand { row: summand.row, weight: summand.weight.clone(), factor })
                };
                Row::Sum(summands.iter().map(map).collect::<Result<_, E>>()?)
            }
            Self::Product(first, second) => Row::Product(first, second),
            Self::Divide(row) => Row::Divide(row),
            Self::Both(first, second) => Row::Both(first, second),
        })
    }
}
