//! Types with unknown parts, and their unification, for [migration](super::migration).

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Type, table};
use crate::term::{Atom, Pair, Shape, TermId, Terms, post_order};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Unknown(usize);

#[derive(Clone)]
enum Node {
    Free,
    Link(Unknown),
    Leaf(TermId),
    App(Unknown, Unknown),
    Call(TermId, Vec<Unknown>),
}

pub(super) struct Unknowns {
    terms: Terms,
    nodes: Vec<Node>,
    known: FxHashMap<TermId, Unknown>,
    /// The position of each in the certificate's table.
    written: FxHashMap<Unknown, u32>,
}

impl Unknowns {
    pub fn new(terms: &Arc<Terms>) -> Self {
        Self {
            terms: Terms::over(terms),
            nodes: Vec::new(),
            known: FxHashMap::default(),
            written: FxHashMap::default(),
        }
    }

    fn add(&mut self, node: Node) -> Unknown {
        self.nodes.push(node);
        Unknown(self.nodes.len() - 1)
    }

    pub fn fresh(&mut self) -> Unknown {
        self.add(Node::Free)
    }

    /// Pairs each variable with a new unknown.
    pub fn fresh_for(
        &mut self,
        variables: impl IntoIterator<Item = TermId>,
    ) -> Vec<(TermId, Unknown)> {
        variables.into_iter().map(|variable| (variable, self.fresh())).collect()
    }

    pub fn app(&mut self, function: Unknown, argument: Unknown) -> Unknown {
        self.add(Node::App(function, argument))
    }

    pub fn call(&mut self, name: TermId, arguments: Vec<Unknown>) -> Unknown {
        self.add(Node::Call(name, arguments))
    }

    pub fn atom(&mut self, atom: Atom, text: &str) -> Unknown {
        let leaf = self.terms.atom(atom, text);
        self.known(leaf)
    }

    pub fn known(&mut self, leaf: TermId) -> Unknown {
        self.add(Node::Leaf(leaf))
    }

    /// Both sides, with these unknowns for some leaves.
    pub fn substituted(
        &mut self,
        (left, right): Pair,
        values: &[(TermId, Unknown)],
    ) -> (Unknown, Unknown) {
        if let (true, Some(&first), Some(&second)) =
            (values.is_empty(), self.known.get(&left), self.known.get(&right))
        {
            return (first, second);
        }
        let mut open: FxHashMap<TermId, Unknown> = values.iter().copied().collect();
        for term in self.terms.subterms([left, right]) {
            let is_open = self.terms.children(term).iter().any(|child| open.contains_key(child));
            if open.contains_key(&term) || !is_open && self.known.contains_key(&term) {
                continue;
            }
            let image = |child: &TermId| *open.get(child).unwrap_or_else(|| &self.known[child]);
            let node = match self.terms.shape(term) {
                Shape::Atom(..) => Node::Leaf(term),
                Shape::App(function, argument) => Node::App(image(&function), image(&argument)),
                Shape::Call(name, arguments) => {
                    Node::Call(name, arguments.iter().map(image).collect())
                }
            };
            let image = self.add(node);
            if is_open { &mut open } else { &mut self.known }.insert(term, image);
        }
        [left, right].map(|side| *open.get(&side).unwrap_or_else(|| &self.known[&side])).into()
    }

    fn find(&self, mut unknown: Unknown) -> Unknown {
        while let Node::Link(next) = self.nodes[unknown.0] {
            unknown = next;
        }
        unknown
    }

    /// The family that either side is known to apply.
    pub fn family(&self, (left, right): (Unknown, Unknown)) -> Option<TermId> {
        [left, right].into_iter().find_map(|side| match self.nodes[self.find(side).0] {
            Node::Call(name, _) => Some(name),
            _ => None,
        })
    }

    /// Changes nothing if the pairs clash. A type that comes to contain itself cannot be written.
    pub fn unify(&mut self, pairs: &[(Unknown, Unknown)]) -> bool {
        let mut pairs = pairs.to_vec();
        let mut trail: Vec<(Unknown, Node)> = Vec::new();
        while let Some((a, b)) = pairs.pop() {
            let (older, newer) = (self.find(a), self.find(b));
            let (older, newer) = if older.0 < newer.0 { (older, newer) } else { (newer, older) };
            let (from, to) = match (&self.nodes[newer.0], &self.nodes[older.0]) {
                _ if older == newer => continue,
                (Node::Free, _) => (newer, older),
                (_, Node::Free) => (older, newer),
                (Node::Leaf(x), Node::Leaf(y)) if x == y => continue,
                (&Node::App(f, x), &Node::App(g, y)) => {
                    pairs.extend([(f, g), (x, y)]);
                    (newer, older)
                }
                (Node::Call(f, xs), Node::Call(g, ys)) if f == g && xs.len() == ys.len() => {
                    pairs.extend(xs.iter().copied().zip(ys.iter().copied()));
                    (newer, older)
                }
                _ => {
                    while let Some((unknown, node)) = trail.pop() {
                        self.nodes[unknown.0] = node;
                    }
                    return false;
                }
            };
            trail.push((from, std::mem::replace(&mut self.nodes[from.0], Node::Link(to))));
        }
        true
    }

    /// Gives a call or an application the kinds of the problem's first such term that reads alike.
    pub fn borrow_kinds(&mut self, lifted: Unknown) {
        if let Node::App(..) | Node::Call(..) = self.nodes[lifted.0] {
            let known: BTreeMap<TermId, Unknown> = self.known.clone().into_iter().collect();
            known.into_values().any(|other| self.unify(&[(lifted, other)]));
        }
    }

    /// Adds the type to a certificate's table, and returns its position. What is still free may be anything.
    pub fn write(&mut self, root: Unknown, table: &mut Vec<Type>) -> Option<u32> {
        let root = self.find(root);
        let children = |unknown: Unknown, out: &mut Vec<Unknown>| match &self.nodes[unknown.0] {
            _ if self.written.contains_key(&unknown) => {}
            &Node::App(function, argument) => {
                out.extend([self.find(function), self.find(argument)])
            }
            Node::Call(_, arguments) => {
                out.extend(arguments.iter().map(|&argument| self.find(argument)))
            }
            _ => {}
        };
        for unknown in post_order([root], children).ok()? {
            let position = |child: &Unknown| self.written[&self.find(*child)];
            let entry = match &self.nodes[unknown.0] {
                _ if self.written.contains_key(&unknown) => continue,
                &Node::Leaf(leaf) => table::leaf_entry(&self.terms, leaf),
                Node::App(function, argument) => Type::App(position(function), position(argument)),
                Node::Call(name, arguments) => {
                    table.push(Type::Family(self.terms.text(*name).to_owned()));
                    Type::Call(table.len() as u32 - 1, arguments.iter().map(position).collect())
                }
                _ => Type::Con("()".to_owned()),
            };
            table.push(entry);
            self.written.insert(unknown, table.len() as u32 - 1);
        }
        Some(self.written[&root])
    }
}
