//! What the nodes of the heap stand for.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::term::{Atom, TermId};

/// The position of a meaning, shifted past two bits. The lower is set if patterns cannot see into the node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label(pub u32);

impl Label {
    #[inline]
    pub fn is_opaque(self) -> bool {
        self.0 & 1 == 1
    }

    fn position(self) -> usize {
        self.0 as usize >> 2
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Leaf {
    /// A term of the problem.
    Term(TermId),
    /// A literal that is no term of the problem, by its position among the texts.
    Text(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    /// The fields are all its arguments.
    Constructor(Leaf),
    /// The fields are digits: see `numbers`.
    Number,
    Unknown(Leaf),
    /// An application of something other than a constructor.
    Application,
    Stuck(TermId),
    /// A call of this function that is put off. It and the next are *records*.
    Suspension(u32),
    Memo(u32),
}

/// Bytes of a text that count as one live term.
const BYTES_PER_TERM: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct Labels {
    /// The meaning of each label, with its number of fields.
    meanings: IndexSet<(Meaning, usize), FxBuildHasher>,
    texts: IndexSet<(Atom, Box<str>), FxBuildHasher>,
    /// What the texts weigh, in terms. They are never freed.
    pub weight: usize,
}

impl Labels {
    pub fn label(&mut self, meaning: Meaning, fields: usize) -> Label {
        let is_opaque = !matches!(meaning, Meaning::Constructor(_) | Meaning::Number);
        Label((self.meanings.insert_full((meaning, fields)).0 as u32) << 2 | u32::from(is_opaque))
    }

    #[inline]
    pub fn meaning(&self, label: Label) -> Meaning {
        self.meanings[label.position()].0
    }

    #[inline]
    pub fn fields(&self, label: Label) -> usize {
        self.meanings[label.position()].1
    }

    pub fn leaf(&mut self, atom: Atom, text: &str) -> Leaf {
        let (position, is_new) = self.texts.insert_full((atom, text.into()));
        self.weight += usize::from(is_new) * (1 + text.len() / BYTES_PER_TERM);
        Leaf::Text(position as u32)
    }

    pub fn text(&self, position: u32) -> (Atom, &str) {
        let (atom, text) = &self.texts[position as usize];
        (*atom, text)
    }
}
