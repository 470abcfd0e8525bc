//! Every entity of the Haskell modules, listed once. What a module exports or sees is a set of positions
//! in this list, so an import copies no names.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::binding::{Binding, Entity};
use super::sets::{Set, Sets};
use crate::term::TermId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Type,
    Constructor,
}

impl Namespace {
    pub const BOTH: [Self; 2] = [Self::Type, Self::Constructor];
}

/// From a bare name to positions, in ascending order.
#[derive(Debug, Default)]
pub(crate) struct Index([FxHashMap<Arc<str>, SmallVec<[usize; 2]>>; 2]);

impl Index {
    pub fn get(&self, namespace: Namespace, name: &str) -> &[usize] {
        self.0[namespace as usize].get(name).map_or(&[], |positions| positions)
    }

    pub fn push(&mut self, namespace: Namespace, name: &Arc<str>, position: usize) {
        self.0[namespace as usize].entry(Arc::clone(name)).or_default().push(position);
    }
}

#[derive(Debug)]
pub(crate) struct Entry {
    pub namespace: Namespace,
    pub name: Arc<str>,
    pub binding: Binding,
    /// The binding where the name is ambiguous, for each entry of that name as the rival.
    contested: OnceLock<Box<[OnceLock<Box<Binding>>]>>,
}

impl Entry {
    pub fn is_unread(&self) -> bool {
        matches!(self.binding.entity, Entity::Unread(_))
    }
}

#[derive(Debug, Default)]
pub(crate) struct Catalogue {
    pub entries: Vec<Entry>,
    pub index: Index,
    /// The position of each family of a class, by its bare name.
    pub classes: FxHashMap<TermId, FxHashMap<Arc<str>, usize>>,
}

impl Catalogue {
    /// Returns the position of the new entry.
    pub fn add(&mut self, namespace: Namespace, name: Arc<str>, binding: Binding) -> usize {
        self.index.push(namespace, &name, self.entries.len());
        self.entries.push(Entry { namespace, name, binding, contested: OnceLock::new() });
        self.entries.len() - 1
    }

    /// The members of `set` that have this bare name.
    pub fn named(
        &self,
        sets: &Sets,
        set: Set,
        namespace: Namespace,
        name: &str,
    ) -> impl Iterator<Item = usize> {
        sets.among(set, self.index.get(namespace, name))
    }

    /// The entry that the bare name means in `set`, and its rival if it is ambiguous. An unread entry
    /// is no rival, since it may be the very same entity.
    pub fn find(
        &self,
        sets: &Sets,
        set: Set,
        namespace: Namespace,
        name: &str,
    ) -> Option<(usize, Option<usize>)> {
        let named = || self.named(sets, set, namespace, name);
        let mut read = named().filter(|&at| !self.entries[at].is_unread());
        let first = read.next().or_else(|| named().next())?;
        let entity = self.entries[first].binding.entity;
        Some((first, read.find(|&other| self.entries[other].binding.entity != entity)))
    }

    /// The binding for what [`find`](Self::find) gave.
    pub fn binding(&self, (position, rival): (usize, Option<usize>)) -> &Binding {
        let entry = &self.entries[position];
        let Some(rival) = rival else { return &entry.binding };
        let namesakes = self.index.get(entry.namespace, &entry.name);
        let slots = entry.contested.get_or_init(|| vec![OnceLock::new(); namesakes.len()].into());
        slots[namesakes.partition_point(|&other| other < rival)].get_or_init(|| {
            let rival = Some(Arc::clone(&self.entries[rival].binding.full_name));
            Box::new(Binding { rival, ..entry.binding.clone() })
        })
    }
}
