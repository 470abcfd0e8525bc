//! The e-nodes.

use std::hash::{Hash, Hasher};

use egg::{Id, Language};

use crate::term::{Atom, Part, TermId, Terms};

/// Sixteen bytes, and on the heap only for a family of more than two arguments.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Node {
    /// A constructor or a literal.
    Constant(TermId),
    Variable(TermId),
    App([Id; 2]),
    Call1(TermId, [Id; 1]),
    Call2(TermId, [Id; 2]),
    Call(Box<Wide>),
}

/// A family, its arity and its arguments.
type Wide = (TermId, usize, Box<[Id]>);

impl Node {
    #[inline(always)]
    pub fn call(family: TermId, mut arguments: impl ExactSizeIterator<Item = Id>) -> Self {
        let arity = arguments.len();
        let mut next = || arguments.next().unwrap_or_default();
        match arity {
            1 => Self::Call1(family, [next()]),
            2 => Self::Call2(family, [next(), next()]),
            _ => Self::Call(Box::new((family, arity, arguments.collect()))),
        }
    }

    /// The node for a part of a template, given the ids of its children; `None` for a variable.
    #[inline(always)]
    pub fn of(part: &Part, ids: &[Id]) -> Option<Self> {
        let id = |&child: &u32| ids[child as usize];
        match part {
            Part::Var(_) => None,
            Part::Constant(constant) => Some(Self::Constant(*constant)),
            Part::App([function, argument]) => Some(Self::App([id(function), id(argument)])),
            Part::Call(family, arguments) => Some(Self::call(*family, arguments.iter().map(id))),
        }
    }

    pub fn is_meta(&self, terms: &Terms) -> bool {
        matches!(self, Self::Variable(leaf) if terms.is_atom(*leaf, Atom::Meta))
    }

    #[inline]
    pub fn family(&self) -> Option<TermId> {
        match self {
            Self::Call1(family, _) | Self::Call2(family, _) => Some(*family),
            Self::Call(call) => Some(call.0),
            _ => None,
        }
    }
}

/// egg clones and hashes each node several times, so the common cases are kept inline.
impl Clone for Node {
    #[inline(always)]
    fn clone(&self) -> Self {
        #[cold]
        #[inline(never)]
        fn clone_wide(call: &Wide) -> Box<Wide> {
            Box::new(call.clone())
        }
        match *self {
            Self::Constant(leaf) => Self::Constant(leaf),
            Self::Variable(leaf) => Self::Variable(leaf),
            Self::App(children) => Self::App(children),
            Self::Call1(family, children) => Self::Call1(family, children),
            Self::Call2(family, children) => Self::Call2(family, children),
            Self::Call(ref call) => Self::Call(clone_wide(call)),
        }
    }
}

impl Hash for Node {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match *self {
            Self::Constant(leaf) | Self::Variable(leaf) => leaf.hash(state),
            Self::App([function, argument]) => (function, argument).hash(state),
            Self::Call1(family, [argument]) => (argument, family, 1u8).hash(state),
            Self::Call2(family, [first, second]) => (family, first, second).hash(state),
            Self::Call(ref call) => call.hash(state),
        }
    }
}

impl Language for Node {
    /// The name and the number of children. No name that takes children is `LIST`.
    type Discriminant = (TermId, usize);

    #[inline]
    fn discriminant(&self) -> Self::Discriminant {
        match self {
            Self::Constant(leaf) | Self::Variable(leaf) => (*leaf, 0),
            Self::App(_) => (TermId::LIST, 2),
            Self::Call1(family, _) => (*family, 1),
            Self::Call2(family, _) => (*family, 2),
            Self::Call(call) => (call.0, call.1),
        }
    }

    fn matches(&self, other: &Self) -> bool {
        self.discriminant() == other.discriminant()
    }

    #[inline]
    fn children(&self) -> &[Id] {
        match self {
            Self::Constant(_) | Self::Variable(_) => &[],
            Self::App(children) | Self::Call2(_, children) => children,
            Self::Call1(_, children) => children,
            Self::Call(call) => &call.2,
        }
    }

    #[inline]
    fn children_mut(&mut self) -> &mut [Id] {
        match self {
            Self::Constant(_) | Self::Variable(_) => &mut [],
            Self::App(children) | Self::Call2(_, children) => children,
            Self::Call1(_, children) => children,
            Self::Call(call) => &mut call.2,
        }
    }
}
