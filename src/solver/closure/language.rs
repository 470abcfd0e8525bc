//! The e-nodes.

use egg::{Id, Language};

use crate::term::{Atom, Part, TermId, Terms};

/// Sixteen bytes, and on the heap only for a family of more than two arguments.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Node {
    /// A constructor or a literal.
    Constant(TermId),
    Variable(TermId),
    App([Id; 2]),
    Call1(TermId, [Id; 1]),
    Call2(TermId, [Id; 2]),
    Call(Box<(TermId, usize, Box<[Id]>)>),
}

impl Node {
    #[inline]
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
    #[inline]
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

impl std::hash::Hash for Node {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        let (name, _) = self.discriminant();
        state.write_usize(name.index());
        self.children().iter().for_each(|&child| state.write_usize(child.into()));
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
