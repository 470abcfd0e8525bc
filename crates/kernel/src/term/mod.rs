//! Hash-consed terms in an arena: equal terms have equal ids.
//!
//! Arenas are layered. A problem's arena extends its theory's, which it shares and never changes,
//! so an id keeps its meaning in every layer above its own. A child's id is below its parent's.
//! No walk recurses, and every walk visits a shared subterm once.

mod layout;
mod lazy;
mod template;
mod walk;

use std::hash::BuildHasher;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

pub use self::layout::Layout;
pub use self::lazy::{FEW_PARTS, LazyTemplate, SharedTerms};
pub use self::template::{Part, Template};
pub use self::walk::{BottomUp, post_order};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(u32);

/// The two sides of an equation.
pub type Pair = (TermId, TermId);

/// The constructors that every arena starts with, in the order of their ids.
const PRELOADED: [&str; 21] = [
    "[]",
    "'[]",
    ":",
    "->",
    "()",
    "True",
    "False",
    "LT",
    "EQ",
    "GT",
    "GHC.Prim.TYPE",
    "GHC.Types.RuntimeRep",
    "'GHC.Types.LiftedRep",
    "'GHC.Types.ConstraintRep",
    "%1 ->",
    " ::",
    " @",
    " forall .",
    " forall ->",
    " =>",
    " {}",
];

impl TermId {
    pub const LIST: Self = Self(0);
    pub const NIL: Self = Self(1);
    pub const CONS: Self = Self(2);
    pub const ARROW: Self = Self(3);
    pub const UNIT: Self = Self(4);
    pub const TRUE: Self = Self(5);
    pub const FALSE: Self = Self(6);
    pub const LT: Self = Self(7);
    pub const EQ: Self = Self(8);
    pub const GT: Self = Self(9);
    /// Where kinds count, `Type` is `TYPE LiftedRep` and `Constraint` is `TYPE ConstraintRep`.
    pub const TYPE: Self = Self(10);
    pub const RUNTIME_REP: Self = Self(11);
    pub const LIFTED_REP: Self = Self(12);
    pub const CONSTRAINT_REP: Self = Self(13);
    pub const LINEAR_ARROW: Self = Self(14);
    /// This and the rest stand only in types as they were written, before kinds are inferred.
    pub const ANNOTATION: Self = Self(15);
    pub const KIND_ARGUMENT: Self = Self(16);
    pub const FORALL: Self = Self(17);
    pub const VISIBLE_FORALL: Self = Self(18);
    pub const CONTEXT: Self = Self(19);
    pub const INFERRED: Self = Self(20);

    /// The constant as apartness sees it. As in GHC, `Constraint` is not apart from `Type`.
    #[inline]
    pub fn blurred(self) -> Self {
        if self == Self::CONSTRAINT_REP { Self::LIFTED_REP } else { self }
    }

    /// The id of a term that is among the first to be added to a new arena.
    #[inline]
    pub fn after_preloaded(position: usize) -> Self {
        Self((PRELOADED.len() + position) as u32)
    }

    #[inline]
    pub fn from_index(index: u32) -> Self {
        Self(index)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What kind of thing a leaf's text names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    Con,
    /// In decimal, without leading zeros.
    Nat,
    Symbol,
    Char,
    /// Rigid in a local or wanted, quantified in an axiom or lemma.
    Var,
    Meta,
    /// Not a type by itself: the name in a [`Shape::Call`].
    Family,
}

impl Atom {
    /// Whether the leaf is distinct from every other such leaf and from every application.
    #[inline]
    pub fn is_constant(self) -> bool {
        self <= Self::Char
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape<'a> {
    Atom(Atom, &'a str),
    /// Curried application, which is injective.
    App(TermId, TermId),
    /// A family applied to exactly its arity.
    Call(TermId, &'a [TermId]),
}

#[derive(Clone, Copy, Debug)]
enum Node {
    Atom {
        atom: Atom,
        start: u32,
        end: u32,
    },
    App([TermId; 2]),
    /// A range of `links`: the name, then the arguments.
    Call {
        start: u32,
        end: u32,
    },
}

#[derive(Clone, Debug)]
pub struct Terms {
    base: Option<Arc<Terms>>,
    /// The first id of this layer.
    first: u32,
    /// Tells layers apart, so that the API can refuse a term from elsewhere.
    stamp: u32,
    has_metas: bool,
    nodes: Vec<Node>,
    text: String,
    links: Vec<TermId>,
    /// The key is kept beside the id, so that most look-ups and all growth read no term.
    table: HashTable<(Key, TermId)>,
}

/// A short name, an application or a call with one argument, exactly; of any other term, a hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Key([u32; 2]);

impl Key {
    /// The top bits tell the four sorts of key apart.
    const NAME: u64 = 1 << 62;
    const CALL: u64 = 2 << 62;
    const HASHED: u64 = 3 << 62;

    #[inline(always)]
    fn of(shape: Shape<'_>) -> Self {
        let wide = match shape {
            Shape::Atom(atom, text) if text.len() < 8 => {
                let bytes = text.bytes().fold(0, |packed, byte| packed << 8 | u64::from(byte));
                Self::NAME | (atom as u64) << 59 | (text.len() as u64) << 56 | bytes
            }
            Shape::App(function, argument) if function.0 < 1 << 30 => {
                u64::from(function.0) << 32 | u64::from(argument.0)
            }
            Shape::Call(family, &[argument]) if family.0 < 1 << 30 => {
                Self::CALL | u64::from(family.0) << 32 | u64::from(argument.0)
            }
            _ => Self::HASHED | FxBuildHasher.hash_one(shape),
        };
        Self([wide as u32, (wide >> 32) as u32])
    }

    fn wide(self) -> u64 {
        u64::from(self.0[1]) << 32 | u64::from(self.0[0])
    }

    #[inline]
    fn hash(self) -> u64 {
        let product = u128::from(self.wide()) * 0x9E37_79B9_7F4A_7C15;
        product as u64 ^ (product >> 64) as u64
    }
}

impl Default for Terms {
    fn default() -> Self {
        Self::new()
    }
}

impl Terms {
    pub fn new() -> Self {
        let mut terms = Self::layer(None);
        for name in PRELOADED {
            terms.atom(Atom::Con, name);
        }
        terms
    }

    pub fn over(base: &Arc<Terms>) -> Self {
        Self::layer(Some(Arc::clone(base)))
    }

    fn layer(base: Option<Arc<Terms>>) -> Self {
        static STAMPS: AtomicU32 = AtomicU32::new(0);
        Self {
            first: base.as_ref().map_or(0, |base| base.len() as u32),
            base,
            stamp: STAMPS.fetch_add(1, Ordering::Relaxed),
            has_metas: false,
            nodes: Vec::new(),
            text: String::new(),
            links: Vec::new(),
            table: HashTable::new(),
        }
    }

    /// Moves the terms of `upper`, the layer right over `lower`, into `lower`. They keep their ids.
    pub fn absorb(lower: &mut Arc<Terms>, mut upper: Terms) {
        upper.base = None;
        let ids = upper.first..upper.len() as u32;
        for term in ids.map(TermId) {
            Arc::make_mut(lower).intern(upper.shape(term));
        }
    }

    /// Makes room for about `count` more terms.
    pub fn reserve(&mut self, count: usize) {
        self.nodes.reserve(count);
        self.links.reserve(count);
        self.text.reserve(count);
        self.table.reserve(count, |(key, _)| key.hash());
    }

    /// Makes room for the terms that this many bytes of statements are likely to hold.
    pub fn reserve_for_text(&mut self, bytes: usize) {
        self.reserve((bytes / 12).clamp(24, 1 << 22));
    }

    /// The number of terms, those of lower layers included.
    #[expect(clippy::len_without_is_empty, reason = "every arena has the preloaded terms")]
    #[inline]
    pub fn len(&self) -> usize {
        self.first as usize + self.nodes.len()
    }

    /// The number of terms in lower layers.
    pub fn inherited(&self) -> usize {
        self.first as usize
    }

    #[inline]
    fn owner(&self, term: TermId) -> &Terms {
        let mut layer = self;
        while let (true, Some(base)) = (term.0 < layer.first, &layer.base) {
            layer = base;
        }
        layer
    }

    /// Whether `other` is this layer or one below it.
    pub fn extends(&self, other: &Terms) -> bool {
        self.layers().any(|layer| layer.stamp == other.stamp)
    }

    /// The names of the constructors that this layer adds.
    pub fn new_constructors(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().filter_map(|node| match *node {
            Node::Atom { atom: Atom::Con, start, end } => {
                Some(&self.text[start as usize..end as usize])
            }
            _ => None,
        })
    }

    pub fn has_metas(&self) -> bool {
        self.layers().any(|layer| layer.has_metas)
    }

    fn layers(&self) -> impl Iterator<Item = &Terms> {
        std::iter::successors(Some(self), |layer| layer.base.as_deref())
    }

    /// The stamp of the layer that holds `term`, if any does.
    pub fn stamp_of(&self, term: TermId) -> Option<u32> {
        (term.index() < self.len()).then(|| self.owner(term).stamp)
    }

    #[inline(always)]
    pub fn shape(&self, term: TermId) -> Shape<'_> {
        let layer = self.owner(term);
        match layer.nodes[(term.0 - layer.first) as usize] {
            Node::Atom { atom, start, end } => {
                Shape::Atom(atom, &layer.text[start as usize..end as usize])
            }
            Node::App([function, argument]) => Shape::App(function, argument),
            Node::Call { start, end } => Shape::Call(
                layer.links[start as usize],
                &layer.links[start as usize + 1..end as usize],
            ),
        }
    }

    #[inline]
    pub fn children(&self, term: TermId) -> &[TermId] {
        let layer = self.owner(term);
        match &layer.nodes[(term.0 - layer.first) as usize] {
            Node::Atom { .. } => &[],
            Node::App(pair) => pair,
            Node::Call { start, end } => &layer.links[*start as usize + 1..*end as usize],
        }
    }

    /// The text of a leaf; empty for any other term.
    #[inline]
    pub fn text(&self, term: TermId) -> &str {
        match self.shape(term) {
            Shape::Atom(_, text) => text,
            _ => "",
        }
    }

    /// What kind of leaf the term is, without reading its text.
    #[inline]
    pub fn atom_kind(&self, term: TermId) -> Option<Atom> {
        let layer = self.owner(term);
        match layer.nodes[(term.0 - layer.first) as usize] {
            Node::Atom { atom, .. } => Some(atom),
            _ => None,
        }
    }

    #[inline]
    pub fn is_atom(&self, term: TermId, kind: Atom) -> bool {
        self.atom_kind(term) == Some(kind)
    }

    /// A variable for a kind that was not written. No text can spell it.
    pub fn generated(&mut self, atom: Atom, label: impl std::fmt::Display) -> TermId {
        self.atom(atom, &format!("k′{label}"))
    }

    pub fn is_generated(&self, term: TermId) -> bool {
        self.text(term).starts_with("k′")
    }

    #[inline]
    pub fn is_call(&self, term: TermId) -> bool {
        matches!(self.shape(term), Shape::Call(..))
    }

    /// Whether the term is a constructor, a literal or an application.
    #[inline]
    pub fn is_rigid(&self, term: TermId) -> bool {
        match self.shape(term) {
            Shape::Atom(atom, _) => atom.is_constant(),
            Shape::App(..) => true,
            Shape::Call(..) => false,
        }
    }

    pub fn find(&self, shape: Shape<'_>) -> Option<TermId> {
        self.find_keyed(shape, Key::of(shape))
    }

    #[inline(always)]
    fn find_keyed(&self, shape: Shape<'_>, key: Key) -> Option<TermId> {
        let newest_child = match shape {
            Shape::Atom(..) => 0,
            Shape::App(function, argument) => function.0.max(argument.0),
            Shape::Call(family, arguments) => {
                arguments.iter().fold(family.0, |newest, term| newest.max(term.0))
            }
        };
        let mut layer = self;
        loop {
            let same = |&(other, term): &(Key, TermId)| {
                other == key && (key.wide() < Key::HASHED || layer.shape(term) == shape)
            };
            if let Some(&(_, term)) = layer.table.find(key.hash(), same) {
                return Some(term);
            }
            if newest_child >= layer.first {
                return None;
            }
            layer = layer.base.as_deref()?;
        }
    }

    #[inline(always)]
    fn intern(&mut self, shape: Shape<'_>) -> TermId {
        let key = Key::of(shape);
        if let Some(term) = self.find_keyed(shape, key) {
            return term;
        }
        let term = TermId(self.len() as u32);
        self.nodes.push(match shape {
            Shape::Atom(atom, text) => {
                let start = self.text.len() as u32;
                self.text.push_str(text);
                self.has_metas |= atom == Atom::Meta;
                Node::Atom { atom, start, end: self.text.len() as u32 }
            }
            Shape::App(function, argument) => Node::App([function, argument]),
            Shape::Call(family, arguments) => {
                let start = self.links.len() as u32;
                self.links.push(family);
                self.links.extend_from_slice(arguments);
                Node::Call { start, end: self.links.len() as u32 }
            }
        });
        self.table.insert_unique(key.hash(), (key, term), |(key, _)| key.hash());
        term
    }

    pub fn atom(&mut self, atom: Atom, text: &str) -> TermId {
        self.intern(Shape::Atom(atom, text))
    }

    pub fn app(&mut self, function: TermId, argument: TermId) -> TermId {
        self.intern(Shape::App(function, argument))
    }

    pub fn call(&mut self, family: TermId, arguments: &[TermId]) -> TermId {
        self.intern(Shape::Call(family, arguments))
    }

    pub fn apply(&mut self, function: TermId, arguments: &[TermId]) -> TermId {
        arguments.iter().fold(function, |function, &argument| self.app(function, argument))
    }

    /// `'[a, b, c]`.
    pub fn list(&mut self, elements: &[TermId]) -> TermId {
        elements
            .iter()
            .rev()
            .fold(TermId::NIL, |tail, &head| self.apply(TermId::CONS, &[head, tail]))
    }

    /// `(,,)` for a width of 3.
    pub fn tuple_constructor(&mut self, width: usize) -> TermId {
        self.atom(Atom::Con, &format!("({})", ",".repeat(width.saturating_sub(1))))
    }

    /// `term` with other children.
    pub fn rebuild(&mut self, term: TermId, children: &[TermId]) -> TermId {
        match self.shape(term) {
            Shape::Atom(..) => term,
            Shape::App(..) => self.app(children[0], children[1]),
            Shape::Call(family, _) => self.call(family, children),
        }
    }
}
