//! Names that can be read in several ways, of which kinds allow one: `(a, b)` may be a type, a
//! constraint or, with a tick supplied, a pair.

use smallvec::{SmallVec, smallvec};

use super::signature::{Mode, Traits};
use super::types::{Ty, Types};
use crate::term::{Atom, TermId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Named(TermId),
    /// A tuple of this width whose parts, like itself, have this kind.
    Tuple(usize, TermId),
    PromotedTuple(usize),
}

/// A reading at one use.
pub(super) struct Instantiated {
    pub name: TermId,
    pub kind: Ty,
    /// The kinds that it is passed.
    pub passed: SmallVec<[Ty; 4]>,
}

pub(super) struct Choice {
    /// The one that is meant if several are well kinded comes first.
    pub readings: SmallVec<[Reading; 3]>,
    pub kind: Ty,
    /// Where the constructor goes.
    pub hole: Ty,
}

/// The width of the tuple that a name stands for.
pub(super) fn tuple_width(name: &str) -> Option<usize> {
    let commas = name.trim_start_matches('\'').strip_prefix('(')?.strip_suffix(')')?;
    commas.bytes().all(|byte| byte == b',').then(|| commas.len() + usize::from(!commas.is_empty()))
}

impl Reading {
    /// The ways in which a constructor can be read, or `None` for an ordinary one.
    pub fn all(
        types: &Types<'_>,
        name: TermId,
        supplies_ticks: bool,
    ) -> Option<SmallVec<[Self; 3]>> {
        let signature = types.signature;
        let has_ticks = signature.mode == Mode::Haskell;
        let text = types.terms.text(name);
        let is_ticked = text.starts_with('\'');
        let may_switch = !has_ticks || supplies_ticks && !is_ticked;
        if let Some(width) = tuple_width(text) {
            let mut readings: SmallVec<[Self; 3]> = smallvec![
                Self::Tuple(width, signature.basics.star),
                Self::Tuple(width, signature.basics.constraint),
                Self::PromotedTuple(width),
            ];
            readings.rotate_right(usize::from(is_ticked));
            readings.truncate(if may_switch { 3 } else { 2 - usize::from(is_ticked) });
            return Some(readings);
        }
        let other = signature
            .puns
            .get(&name)
            .filter(|other| may_switch && signature.schemes.contains_key(other));
        other.map(|&other| smallvec![Self::Named(name), Self::Named(other)])
    }

    pub fn instantiate(self, types: &mut Types<'_>) -> Instantiated {
        let tuple = |types: &mut Types<'_>, width: usize| match width {
            0 => TermId::UNIT,
            _ => types.terms.tuple_constructor(width),
        };
        match self {
            Self::Named(name) => {
                let Some(scheme) = types.signature.schemes.get(&name) else {
                    return Instantiated { name, kind: types.fresh(), passed: SmallVec::new() };
                };
                let passed: SmallVec<[Ty; 4]> =
                    scheme.names().map(|_| types.free(Traits::default())).collect();
                Instantiated { name, kind: types.instantiate(&scheme.template, &passed), passed }
            }
            Self::Tuple(width, part) => {
                let part = types.term(part);
                let kind = types.arrows(&vec![part; width], part);
                Instantiated { name: tuple(types, width), kind, passed: SmallVec::new() }
            }
            Self::PromotedTuple(width) => {
                let passed: SmallVec<[Ty; 4]> = (0..width).map(|_| types.fresh()).collect();
                let plain = tuple(types, width);
                let [constructor, star] = [types.term(plain), types.star()];
                let result = passed
                    .iter()
                    .fold(constructor, |function, &part| types.apply(function, star, part));
                let name = format!("'{}", types.terms.text(plain));
                Instantiated {
                    name: types.terms.atom(Atom::Con, &name),
                    kind: types.arrows(&passed, result),
                    passed,
                }
            }
        }
    }
}

impl Choice {
    /// Drops the readings that are ill kinded by now, unless all are.
    pub fn narrow(&mut self, types: &mut Types<'_>) {
        let first = self.readings[0];
        self.readings.retain(|reading| {
            let kind = reading.instantiate(types).kind;
            types.fits(kind, self.kind)
        });
        if self.readings.is_empty() {
            self.readings.push(first);
        }
    }
}
