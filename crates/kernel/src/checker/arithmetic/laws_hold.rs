//! Tries every law on all small values, with what is unspecified at several.

use num_integer::Integer;

use super::laws::TABLE;
use crate::term::{Atom, Shape, TermId, Terms};
use crate::theory::{Builtin, Relation, Sign};

/// `None` on overflow.
fn value(terms: &Terms, term: TermId, unspecified: u128) -> Option<u128> {
    if let Shape::Atom(_, digits) = terms.shape(term) {
        return digits.parse().ok();
    }
    let (builtin, operands) = Builtin::applied(terms, term).unwrap();
    let [a, b] = operands.map(|operand| value(terms, operand, unspecified));
    let (a, b) = (a?, b?);
    Some(match builtin {
        Builtin::Add => a.checked_add(b)?,
        Builtin::Multiply => a.checked_mul(b)?,
        Builtin::Power => a.checked_pow(b.try_into().ok()?)?,
        Builtin::Subtract if b <= a => a - b,
        Builtin::Div if b > 0 => a / b,
        Builtin::Mod if b > 0 => a % b,
        Builtin::DivRU if b > 0 => a.div_ceil(b),
        Builtin::Log2 if a > 0 => a.ilog2().into(),
        Builtin::FLog if a > 1 && b > 0 => b.ilog(a).into(),
        Builtin::CLog if a > 1 && b > 0 => (0..).find(|&power| a.pow(power) >= b)?.into(),
        Builtin::Max => a.max(b),
        Builtin::Min => a.min(b),
        Builtin::Gcd => a.gcd(&b),
        Builtin::Lcm => a.lcm(&b),
        _ => unspecified,
    })
}

fn holds(terms: &Terms, relation: Relation, unspecified: u128) -> Option<bool> {
    let left = value(terms, relation.left, unspecified)?;
    let right = value(terms, relation.right, unspecified)?;
    Some(match relation.sign {
        Sign::Equal => left == right,
        Sign::AtMost => left <= right,
        Sign::Less => left < right,
    })
}

#[test]
fn every_law_holds_of_small_values() {
    for (law, name, _) in TABLE {
        let mut terms = Terms::new();
        let literals: Vec<TermId> =
            (0..70).map(|n| terms.atom(Atom::Nat, &n.to_string())).collect();
        let count = (1..6).find(|&count| law.instance(&mut terms, &literals[..count]).is_some());
        let count = count.unwrap() as u32;
        let base: usize = [70, 40, 12, 7, 6][count as usize - 1];
        let mut tried = 0;
        for code in 0..base.pow(count) {
            let digits = (0..count).map(|place| code / base.pow(place) % base);
            let values: Vec<TermId> = digits.clone().map(|digit| literals[digit]).collect();
            let instance = law.instance(&mut terms, &values).unwrap();
            for unspecified in [0, 1, 7] {
                let is_true = |&guard: &Relation| holds(&terms, guard, unspecified) == Some(true);
                if instance.guards.iter().all(is_true)
                    && let Some(holds) = holds(&terms, instance.conclusion, unspecified)
                {
                    assert!(holds, "{name} fails at {:?}", digits.collect::<Vec<_>>());
                    tried += 1;
                }
            }
        }
        assert!(tried >= 100, "{name} was tried {tried} times");
    }
}
