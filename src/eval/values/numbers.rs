//! Naturals as values. A large one is a node whose fields are its digits, three bytes to each.

use std::cmp::Ordering;

use dashu_int::UBig;
use smallvec::SmallVec;

use super::heap::{Heap, Value};
use super::labels::Meaning;
use crate::term::TermId;
use crate::theory::Builtin;

const DIGIT_BYTES: usize = 3;

impl Heap {
    pub fn number(&mut self, number: &UBig) -> Value {
        if let Some(small) = u32::try_from(number).ok().filter(|&small| small < Value::SMALL_LIMIT)
        {
            return Value::small(small);
        }
        let digit = |bytes: &[u8]| bytes.iter().rfold(0, |sum, &byte| sum << 8 | u32::from(byte));
        let digits: SmallVec<[Value; 8]> =
            number.to_le_bytes().chunks(DIGIT_BYTES).map(digit).map(Value::small).collect();
        self.node(Meaning::Number, &digits)
    }

    pub fn as_number(&self, value: Value) -> Option<UBig> {
        if let Some(small) = value.as_small() {
            return Some(small.into());
        }
        let digits = (self.meaning(value)? == Meaning::Number).then(|| self.fields(value))?;
        let bytes: SmallVec<[u8; 24]> = digits
            .iter()
            .filter_map(|digit| digit.as_small())
            .flat_map(|digit| digit.to_le_bytes().into_iter().take(DIGIT_BYTES))
            .collect();
        Some(UBig::from_le_bytes(&bytes))
    }
}

/// The constants that every program starts with, in the order of [`outcome`].
pub(crate) const OUTCOMES: [TermId; 5] =
    [TermId::FALSE, TermId::TRUE, TermId::LT, TermId::EQ, TermId::GT];

/// The position among the constants of what a comparison gives.
#[inline]
pub(crate) fn outcome(comparison: Builtin, order: Ordering) -> usize {
    match comparison {
        Builtin::AtMost => usize::from(order.is_le()),
        _ => (3 + order as isize) as usize,
    }
}

/// The common families, where the operands and the value are small.
#[inline]
pub(crate) fn on_small(
    builtin: Builtin,
    operands: [Value; 2],
    constants: &[Value],
) -> Option<Value> {
    let (a, b) = (operands[0].as_small()?, operands[1].as_small()?);
    let value = match builtin {
        Builtin::Add => a + b,
        Builtin::Subtract => a.checked_sub(b)?,
        Builtin::Multiply => a.checked_mul(b)?,
        Builtin::Div => a.checked_div(b)?,
        Builtin::Mod => a.checked_rem(b)?,
        _ if builtin.is_comparison() => return Some(constants[outcome(builtin, a.cmp(&b))]),
        _ => return None,
    };
    (value < Value::SMALL_LIMIT).then(|| Value::small(value))
}
