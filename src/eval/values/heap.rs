//! Hash-consed values in one vector, and a copying collector.
//!
//! A node is its label, a link, and its fields.
//!
//! # Links
//! Most new nodes are the first to hold their newest field. So a node's link is the first node that has
//! it as its newest field, and only later ones go in the hash table. Building a list then hashes nothing.
//!
//! # Records
//! A suspension or a memo has a result and a note before its arguments. Both change, so it is not shared.

use hashbrown::HashTable;
use smallvec::SmallVec;

use super::labels::{Label, Labels, Meaning};

/// The place of a node or a small number, shifted past a tag of two bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Value(pub u32);

/// Nothing in it is unknown, so it is apart from every other such value.
const GROUND: u32 = 0;
const OPEN: u32 = 1;
const RECORD: u32 = 2;
const SMALL: u32 = 3;

const LINK: usize = 1;
const FIELDS: usize = 2;
/// The result and the note.
pub(crate) const RECORD_FIELDS: usize = 2;

/// In place of the label of a node that has been copied. No label has this tag.
const MOVED: Value = Value(2);

/// Places are 30 bits wide.
pub(crate) const MAX_WORDS: usize = 1 << 29;

impl Value {
    /// A node that every heap starts with, so that a stack of zeros holds values.
    pub const NONE: Self = Self(0);
    pub const SMALL_LIMIT: u32 = 1 << 30;

    /// Modulo the limit.
    #[inline]
    pub fn small(number: u32) -> Self {
        Self(number << 2 | SMALL)
    }

    #[inline]
    pub fn as_small(self) -> Option<u32> {
        (self.0 & 3 == SMALL).then_some(self.0 >> 2)
    }

    #[inline]
    pub fn is_ground(self) -> bool {
        matches!(self.0 & 3, GROUND | SMALL)
    }

    #[inline]
    pub fn is_record(self) -> bool {
        self.0 & 3 == RECORD
    }

    #[inline]
    fn place(self) -> usize {
        self.0 as usize >> 2
    }
}

#[derive(Debug)]
pub(crate) struct Heap {
    pub labels: Labels,
    words: Vec<Value>,
    /// The number of nodes.
    pub count: usize,
    shared: HashTable<Value>,
    memos: HashTable<(u32, Value)>,
    /// The memos, oldest first.
    remembered: Vec<Value>,
}

#[inline(always)]
fn hash(label: Label, fields: &[Value]) -> u32 {
    let mix = |sum: u64, field: &Value| {
        (sum.rotate_left(26) ^ u64::from(field.0)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    (fields.iter().fold(mix(0, &Value(label.0)), mix) >> 32) as u32
}

/// The table reads both ends of a hash.
#[inline(always)]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// The newest field that is a node, and the tag of a node with these fields.
#[inline(always)]
fn survey(label: Label, fields: &[Value]) -> (Value, u32) {
    let mut newest = Value::NONE;
    let mut is_open = label.is_opaque();
    for &field in fields {
        newest = newest.max(if field.0 & 3 == SMALL { Value::NONE } else { field });
        is_open |= field.0 & 3 == OPEN;
    }
    (newest, if is_open { OPEN } else { GROUND })
}

#[inline(always)]
fn holds(words: &[Value], node: Value, start: usize, label: Label, fields: &[Value]) -> bool {
    let place = node.place();
    let stored = || &words[place + start..][..fields.len()];
    words[place].0 == label.0 && stored().iter().zip(fields).all(|(a, b)| a == b)
}

impl Heap {
    pub fn new() -> Self {
        let mut labels = Labels::default();
        labels.label(Meaning::Number, 0);
        Self {
            labels,
            words: vec![Value::NONE; FIELDS],
            count: 0,
            shared: HashTable::new(),
            memos: HashTable::new(),
            remembered: Vec::new(),
        }
    }

    pub fn words(&self) -> usize {
        self.words.len()
    }

    /// The label of a node, or a small number itself. No two are the same.
    #[inline(always)]
    pub fn key(&self, value: Value) -> u32 {
        if value.0 & 3 == SMALL { value.0 } else { self.words[value.place()].0 }
    }

    /// `None` for a small number.
    pub fn meaning(&self, value: Value) -> Option<Meaning> {
        value.as_small().is_none().then(|| self.labels.meaning(Label(self.key(value))))
    }

    /// The first `count` fields of a node.
    #[inline(always)]
    pub fn first_fields(&self, node: Value, count: usize) -> &[Value] {
        &self.words[node.place() + FIELDS..][..count]
    }

    pub fn fields(&self, value: Value) -> &[Value] {
        match value.as_small() {
            Some(_) => &[],
            None => self.first_fields(value, self.labels.fields(Label(self.key(value)))),
        }
    }

    /// The result and the note.
    #[inline(always)]
    pub fn record(&mut self, record: Value) -> &mut [Value] {
        &mut self.words[record.place() + FIELDS..][..RECORD_FIELDS]
    }

    #[inline(always)]
    fn push(&mut self, label: Label, fields: &[Value], tag: u32) -> Value {
        let node = Value((self.words.len() as u32) << 2 | tag);
        let head = [Value(label.0), Value::NONE];
        match *fields {
            [only] => self.words.extend_from_slice(&[head[0], head[1], only]),
            [first, second] => self.words.extend_from_slice(&[head[0], head[1], first, second]),
            _ => self.words.extend(head.iter().chain(fields)),
        }
        self.count += 1;
        node
    }

    #[inline(always)]
    pub fn make(&mut self, label: Label, fields: &[Value]) -> Value {
        let (newest, tag) = survey(label, fields);
        if newest != Value::NONE {
            let link = self.words[newest.place() + LINK];
            if link == Value::NONE {
                let node = self.push(label, fields, tag);
                self.words[newest.place() + LINK] = node;
                return node;
            } else if holds(&self.words, link, FIELDS, label, fields) {
                return link;
            }
        }
        self.make_shared(label, fields, tag)
    }

    #[inline(never)]
    fn make_shared(&mut self, label: Label, fields: &[Value], tag: u32) -> Value {
        let hash = hash(label, fields);
        let is_same = |&node: &Value| holds(&self.words, node, FIELDS, label, fields);
        if let Some(&node) = self.shared.find(widen(hash), is_same) {
            return node;
        }
        let node = self.push(label, fields, tag);
        self.share(hash, node);
        node
    }

    fn share(&mut self, own_hash: u32, node: Value) {
        let Self { labels, words, shared, .. } = self;
        shared.insert_unique(widen(own_hash), node, |other| {
            let label = Label(words[other.place()].0);
            widen(hash(label, &words[other.place() + FIELDS..][..labels.fields(label)]))
        });
    }

    pub fn node(&mut self, meaning: Meaning, fields: &[Value]) -> Value {
        let label = self.labels.label(meaning, fields.len());
        self.make(label, fields)
    }

    pub fn apply(&mut self, function: Value, arguments: &[Value]) -> Value {
        match self.meaning(function) {
            Some(meaning @ Meaning::Constructor(_)) => {
                let fields: SmallVec<[Value; 8]> =
                    self.fields(function).iter().chain(arguments).copied().collect();
                self.node(meaning, &fields)
            }
            _ => arguments.iter().fold(function, |inner, &argument| {
                self.node(Meaning::Application, &[inner, argument])
            }),
        }
    }

    /// The function and the argument of an application.
    pub fn split(&mut self, value: Value) -> Option<[Value; 2]> {
        let mut fields: SmallVec<[Value; 8]> = self.fields(value).into();
        let argument = fields.pop()?;
        match self.meaning(value)? {
            Meaning::Application => Some([fields.pop()?, argument]),
            meaning => Some([self.node(meaning, &fields), argument]),
        }
    }

    #[inline]
    pub fn new_record(&mut self, label: Label, arguments: &[Value]) -> Value {
        let record = self.push(label, &[Value::NONE; RECORD_FIELDS], RECORD);
        self.words.extend(arguments.iter().copied());
        record
    }

    /// The memo of a call, which is made if there is none.
    #[inline(never)]
    pub fn memo(&mut self, label: Label, arguments: &[Value]) -> Value {
        let hash = hash(label, arguments);
        let is_same = |&(other, memo): &(u32, Value)| {
            other == hash && holds(&self.words, memo, FIELDS + RECORD_FIELDS, label, arguments)
        };
        if let Some(&(_, memo)) = self.memos.find(widen(hash), is_same) {
            return memo;
        }
        let memo = self.new_record(label, arguments);
        self.remember(hash, memo);
        memo
    }

    fn remember(&mut self, hash: u32, memo: Value) {
        self.memos.insert_unique(widen(hash), (hash, memo), |entry| widen(entry.0));
        self.remembered.push(memo);
    }
}

/// Copies what is kept to a new heap.
pub(crate) struct Collector<'a> {
    heap: &'a mut Heap,
    old: Vec<Value>,
    /// The nodes before this place have had their fields copied too.
    scanned: usize,
}

impl<'a> Collector<'a> {
    pub fn new(heap: &'a mut Heap) -> Self {
        let old = std::mem::replace(&mut heap.words, vec![Value::NONE; FIELDS]);
        heap.count = 0;
        heap.shared.clear();
        heap.memos.clear();
        Self { heap, old, scanned: FIELDS }
    }

    pub fn keep(&mut self, values: &mut [Value]) {
        for value in values {
            *value = self.copy(*value);
        }
    }

    #[inline]
    fn copy(&mut self, value: Value) -> Value {
        if value.0 & 3 == SMALL || value == Value::NONE {
            return value;
        }
        let place = value.place();
        if self.old[place] != MOVED {
            let label = Label(self.old[place].0);
            let fields = &self.old[place + FIELDS..][..self.heap.labels.fields(label)];
            self.old[place + LINK] = self.heap.push(label, fields, value.0 & 3);
            self.old[place] = MOVED;
        }
        self.old[place + LINK]
    }

    /// Copies all that the kept values hold. Returns the number of nodes.
    pub fn scan(&mut self) -> usize {
        while self.scanned < self.heap.words.len() {
            let place = self.scanned;
            let label = Label(self.heap.words[place].0);
            self.scanned += FIELDS + self.heap.labels.fields(label);
            for at in place + FIELDS..self.scanned {
                self.heap.words[at] = self.copy(self.heap.words[at]);
            }
            if matches!(self.heap.labels.meaning(label), Meaning::Suspension(_) | Meaning::Memo(_))
            {
                continue;
            }
            let fields = &self.heap.words[place + FIELDS..self.scanned];
            let (newest, tag) = survey(label, fields);
            let node = Value((place as u32) << 2 | tag);
            if newest != Value::NONE && self.heap.words[newest.place() + LINK] == Value::NONE {
                self.heap.words[newest.place() + LINK] = node;
            } else {
                self.heap.share(hash(label, fields), node);
            }
        }
        self.heap.count
    }

    /// Ends by keeping the newest memos of the functions that are `worthwhile`, in about `room` nodes.
    pub fn keep_memos(mut self, room: usize, worthwhile: impl Fn(u32) -> bool) {
        let limit = self.scan() + room;
        let mut kept = Vec::new();
        for memo in std::mem::take(&mut self.heap.remembered).into_iter().rev() {
            let first = self.old[memo.place()];
            let is_kept = first == MOVED
                || self.heap.count < limit
                    && matches!(self.heap.labels.meaning(Label(first.0)), Meaning::Memo(function) if worthwhile(function));
            if is_kept {
                kept.push(self.copy(memo));
                self.scan();
            }
        }
        for memo in kept.into_iter().rev() {
            let label = Label(self.heap.key(memo));
            self.heap.remember(hash(label, &self.heap.fields(memo)[RECORD_FIELDS..]), memo);
        }
    }
}
