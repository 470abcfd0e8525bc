//! What one name means.

use std::sync::Arc;

use crate::term::{TermId, is_operator_char};
use crate::theory::Builtin;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fixity {
    pub associativity: Associativity,
    pub precedence: i8,
}

impl Fixity {
    pub const DEFAULT: Self = Self { associativity: Associativity::Left, precedence: 9 };
    pub const CONS: Self = Self { associativity: Associativity::Right, precedence: 5 };
    pub const ARROW: Self = Self { associativity: Associativity::Right, precedence: -1 };
    pub const EQUALITY: Self = Self { associativity: Associativity::None, precedence: 4 };

    fn of(builtin: Builtin) -> Self {
        let (associativity, precedence) = match builtin {
            Builtin::Add | Builtin::Subtract => (Associativity::Left, 6),
            Builtin::Multiply | Builtin::Div | Builtin::Mod => (Associativity::Left, 7),
            Builtin::Power => (Associativity::Right, 8),
            Builtin::AtMost => return Self::EQUALITY,
            _ => return Self::DEFAULT,
        };
        Self { associativity, precedence }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entity {
    Constructor(TermId),
    Family {
        name: TermId,
        arity: usize,
    },
    /// A position in the table of synonyms.
    Synonym(usize),
    /// Declared where it could not be read: it stands for some type, and nothing more is known.
    Unread(TermId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Binding {
    pub entity: Entity,
    pub fixity: Fixity,
    /// The name that means this entity in every scope.
    pub full_name: Arc<str>,
    /// The full name of another entity that has the same claim to the spelling.
    pub rival: Option<Arc<str>>,
    /// Whether it is a family of kind `Constraint`.
    pub is_constraint: bool,
}

impl Binding {
    pub fn new(entity: Entity, full_name: &str) -> Self {
        Self {
            entity,
            fixity: Fixity::DEFAULT,
            full_name: full_name.into(),
            rival: None,
            is_constraint: false,
        }
    }
}

/// `A.B.c` as its qualifier and the rest.
pub(crate) fn split_qualifier(name: &str) -> (Option<&str>, &str) {
    let mut start = 0;
    while name[start..].starts_with(char::is_uppercase) {
        match name[start..].find(is_operator_char) {
            Some(dot) if start + dot + 1 < name.len() => start += dot + 1,
            _ => break,
        }
    }
    (start.checked_sub(1).map(|dot| &name[..dot]), &name[start..])
}

/// The built-in families, by their short names.
pub(crate) fn builtins() -> impl Iterator<Item = (Builtin, &'static str, Binding)> {
    Builtin::ALL.into_iter().map(|(builtin, short)| {
        let full_name = builtin.full_name();
        let entity = Entity::Family { name: builtin.name(), arity: builtin.arity() };
        (
            builtin,
            short,
            Binding { fixity: Fixity::of(builtin), ..Binding::new(entity, &full_name) },
        )
    })
}
