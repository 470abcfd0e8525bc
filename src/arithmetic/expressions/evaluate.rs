//! The numeric families on literals.

use dashu_int::UBig;
use dashu_int::ops::{BitTest, Gcd};

use crate::limits::MAX_POWER_BITS;
use crate::theory::Builtin;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Undefined {
    /// The operands are outside the family's domain.
    Unspecified,
    TooLarge,
}

/// A family of one argument takes `a`.
pub(crate) fn evaluate(builtin: Builtin, a: &UBig, b: &UBig) -> Result<UBig, Undefined> {
    let has_logarithm = *a > UBig::ONE && !b.is_zero();
    Ok(match builtin {
        Builtin::Add => a + b,
        Builtin::Subtract if b <= a => a - b,
        Builtin::Multiply => a * b,
        Builtin::Power => power(a, b).ok_or(Undefined::TooLarge)?,
        Builtin::Div if !b.is_zero() => a / b,
        Builtin::Mod if !b.is_zero() => a % b,
        Builtin::DivRU if !b.is_zero() => (a + b - 1u8) / b,
        Builtin::Log2 if !a.is_zero() => (a.bit_len() - 1).into(),
        Builtin::FLog if has_logarithm => b.ilog(a).into(),
        Builtin::CLog if has_logarithm && b.is_one() => UBig::ZERO,
        Builtin::CLog if has_logarithm => ((b - 1u8).ilog(a) + 1).into(),
        Builtin::Max => a.max(b).clone(),
        Builtin::Min => a.min(b).clone(),
        Builtin::Gcd if a.is_zero() => b.clone(),
        Builtin::Gcd => a.gcd(b),
        Builtin::Lcm if a.is_zero() => UBig::ZERO,
        Builtin::Lcm => a / a.gcd(b) * b,
        _ => return Err(Undefined::Unspecified),
    })
}

fn power(base: &UBig, exponent: &UBig) -> Option<UBig> {
    if *base <= UBig::ONE {
        return Some(if exponent.is_zero() { UBig::ONE } else { base.clone() });
    }
    let exponent = usize::try_from(exponent).ok()?;
    ((base.bit_len() - 1).checked_mul(exponent)? <= MAX_POWER_BITS).then(|| base.pow(exponent))
}
