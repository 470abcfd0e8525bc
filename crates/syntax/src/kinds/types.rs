//! Kinded types with gaps in them, and their unification.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::signature::{Signature, Traits};
use crate::limits::{Interrupt, MAX_KIND_WORK, MAX_SYNONYM_TERMS, Meter};
use crate::term::{Atom, Part, Shape, Template, TermId, Terms};

/// The work that a node counts as, so that the limit bounds memory too.
const WORK_PER_NODE: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Ty(u32);

#[derive(Clone, Copy, Debug)]
enum Node {
    Free(Traits),
    Link(Ty),
    /// A type that is yet to be elaborated. Unlike a free one, it is never unified.
    Hole,
    Term(TermId),
    App(Ty, Ty),
    /// A family or synonym, with a range of `Types::arguments`.
    Call(TermId, u32, u32),
}

enum View {
    Free(Traits),
    Atom(TermId),
    App(Ty, Ty),
    /// It might be anything, and this name is why.
    Opaque(TermId),
}

pub(super) struct Types<'a> {
    pub terms: &'a mut Terms,
    pub signature: &'a Signature,
    /// Whether patterns are being elaborated.
    pub in_pattern: bool,
    /// Whether an unlifted kind was taken for `Type`.
    pub met_unlifted: bool,
    /// Whether shared synonyms are exported as calls.
    pub keeps_shared: bool,
    nodes: Vec<Node>,
    arguments: Vec<Ty>,
    /// What each node was before it was bound.
    trail: Vec<(Ty, Node)>,
    /// For each node, the last walk that saw it.
    seen: Vec<u32>,
    walks: u32,
    images: FxHashMap<Ty, TermId>,
    meter: Meter<&'a Interrupt>,
    /// Terms built by expanding synonyms, beyond the free share of each use.
    expansion: usize,
}

impl<'a> Types<'a> {
    pub fn new(terms: &'a mut Terms, signature: &'a Signature, interrupt: &'a Interrupt) -> Self {
        Self {
            terms,
            signature,
            in_pattern: false,
            met_unlifted: false,
            keeps_shared: false,
            nodes: Vec::new(),
            arguments: Vec::new(),
            trail: Vec::new(),
            seen: Vec::new(),
            walks: 0,
            images: FxHashMap::default(),
            meter: Meter::new(interrupt, MAX_KIND_WORK),
            expansion: 0,
        }
    }

    /// Counts one step. Returns whether work may go on.
    pub fn step(&mut self) -> bool {
        self.meter.spend(1);
        !self.is_exhausted()
    }

    pub fn is_exhausted(&self) -> bool {
        self.meter.is_exhausted() || self.expansion > MAX_SYNONYM_TERMS
    }

    fn add(&mut self, node: Node) -> Ty {
        self.meter.spend(WORK_PER_NODE);
        self.nodes.push(node);
        Ty(self.nodes.len() as u32 - 1)
    }

    fn node(&self, ty: Ty) -> Node {
        self.nodes[ty.0 as usize]
    }

    fn set(&mut self, ty: Ty, node: Node) {
        self.trail.push((ty, std::mem::replace(&mut self.nodes[ty.0 as usize], node)));
    }

    pub fn free(&mut self, mut traits: Traits) -> Ty {
        traits.is_doubted_in_pattern = traits.doubted_by.is_some() && self.in_pattern;
        self.add(Node::Free(traits))
    }

    pub fn fresh(&mut self) -> Ty {
        self.free(Traits::default())
    }

    /// A kind that depends on `name`, which was not read.
    pub fn doubtful(&mut self, name: TermId) -> Ty {
        self.free(Traits { doubted_by: Some(name), ..Traits::default() })
    }

    pub fn hole(&mut self) -> Ty {
        self.add(Node::Hole)
    }

    pub fn fill(&mut self, hole: Ty, value: Ty) {
        self.nodes[hole.0 as usize] = Node::Link(value);
    }

    pub fn term(&mut self, term: TermId) -> Ty {
        self.add(Node::Term(term))
    }

    pub fn star(&mut self) -> Ty {
        self.term(self.signature.basics.star)
    }

    /// `function` applied to an `argument` of this `kind`.
    pub fn apply(&mut self, function: Ty, kind: Ty, argument: Ty) -> Ty {
        let half = self.add(Node::App(function, kind));
        self.add(Node::App(half, argument))
    }

    pub fn call(&mut self, name: TermId, arguments: &[Ty]) -> Ty {
        let start = self.arguments.len() as u32;
        self.arguments.extend_from_slice(arguments);
        self.add(Node::Call(name, start, self.arguments.len() as u32))
    }

    pub fn arrows(&mut self, parameters: &[Ty], result: Ty) -> Ty {
        let [arrow, star] = [self.term(TermId::ARROW), self.star()];
        parameters.iter().rev().fold(result, |rest, &parameter| {
            let section = self.apply(arrow, star, parameter);
            self.apply(section, star, rest)
        })
    }

    /// The right side of the template, with `values` for its first variables.
    pub fn instantiate(&mut self, template: &Template, values: &[Ty]) -> Ty {
        let mut built: SmallVec<[Option<Ty>; 32]> = SmallVec::with_capacity(template.parts.len());
        for (position, part) in template.parts.iter().enumerate() {
            let is_open = position != template.left
                && part.children().iter().any(|&child| built[child as usize].is_some());
            let needed = if is_open { part.children() } else { &[] };
            let children: SmallVec<[Ty; 4]> = needed
                .iter()
                .map(|&child| {
                    built[child as usize]
                        .unwrap_or_else(|| self.term(template.sources[child as usize]))
                })
                .collect();
            built.push(match part {
                Part::Var(number) => values.get(*number as usize).copied(),
                Part::App(_) if is_open => Some(self.add(Node::App(children[0], children[1]))),
                Part::Call(name, _) if is_open => Some(self.call(*name, &children)),
                _ => None,
            });
        }
        built[template.right].unwrap_or_else(|| self.term(template.sources[template.right]))
    }

    fn find(&self, mut ty: Ty) -> Ty {
        while let Node::Link(next) = self.node(ty) {
            ty = next;
        }
        ty
    }

    /// The type, with any synonym at its top expanded.
    fn resolve(&mut self, ty: Ty) -> Ty {
        let mut root = self.find(ty);
        while let Node::Call(name, start, end) = self.node(root)
            && let Some(synonym) = self.signature.synonyms.get(&name)
        {
            let values: SmallVec<[Ty; 4]> = self.arguments[start as usize..end as usize].into();
            let expansion = self.instantiate(&synonym.kinded, &values);
            self.fill(root, expansion);
            root = self.find(expansion);
        }
        root
    }

    /// `root` is resolved.
    fn view(&mut self, root: Ty) -> View {
        match self.node(root) {
            Node::Free(traits) => View::Free(traits),
            Node::App(function, argument) => View::App(function, argument),
            Node::Call(name, ..) => View::Opaque(name),
            Node::Hole | Node::Link(_) => View::Opaque(TermId::UNIT),
            Node::Term(term) => match self.terms.shape(term) {
                Shape::App(function, argument) => {
                    View::App(self.term(function), self.term(argument))
                }
                Shape::Call(name, _) => View::Opaque(name),
                Shape::Atom(Atom::Meta, _) => View::Opaque(term),
                Shape::Atom(..) => View::Atom(term),
            },
        }
    }

    /// If the type is free, its root and what is known of it.
    pub fn as_free(&mut self, ty: Ty) -> Option<(Ty, Traits)> {
        let root = self.resolve(ty);
        if let Node::Free(traits) = self.node(root) { Some((root, traits)) } else { None }
    }

    /// The parameter and the result of a function's kind; `None` if it is no such kind.
    pub fn split(&mut self, kind: Ty) -> Option<(Ty, Ty)> {
        let [parameter, result] = [self.fresh(), self.fresh()];
        let arrow = self.arrows(&[parameter], result);
        self.unify(arrow, kind).then_some((parameter, result))
    }

    /// The free types in `roots`, from left to right.
    pub fn frees(&mut self, roots: impl IntoIterator<Item = Ty>) -> Vec<Ty> {
        self.walks += 1;
        self.seen.resize(self.nodes.len(), 0);
        let mut found = Vec::new();
        let mut stack: SmallVec<[Ty; 16]> = roots.into_iter().collect();
        stack.reverse();
        while let Some(ty) = stack.pop() {
            let root = self.find(ty);
            self.meter.spend(1);
            if std::mem::replace(&mut self.seen[root.0 as usize], self.walks) == self.walks {
                continue;
            }
            match self.node(root) {
                Node::Free(_) => found.push(root),
                Node::App(function, argument) => stack.extend([argument, function]),
                Node::Call(_, start, end) => {
                    stack.extend(self.arguments[start as usize..end as usize].iter().rev().copied())
                }
                _ => {}
            }
        }
        found
    }

    /// Gives a free type its final value.
    pub fn assign(&mut self, free: Ty, value: TermId) {
        self.nodes[free.0 as usize] = Node::Term(value);
    }

    /// Notes that `name`, which was not read, might fix what is free in these types.
    pub fn doubt(&mut self, types: &[Ty], name: TermId) {
        let frees = self.frees(types.iter().copied());
        let doubt = Traits {
            doubted_by: Some(name),
            is_doubted_in_pattern: self.in_pattern,
            ..Traits::default()
        };
        self.spread(&frees, doubt);
    }

    fn spread(&mut self, frees: &[Ty], more: Traits) {
        for &free in frees {
            if let Node::Free(traits) = self.node(free) {
                self.set(free, Node::Free(traits.join(more)));
            }
        }
    }

    fn bind(&mut self, free: Ty, traits: Traits, value: Ty) -> bool {
        if !matches!(self.node(value), Node::Term(_)) {
            let inside = self.frees([value]);
            if inside.contains(&free) {
                return false;
            } else if traits.doubted_by.is_some() {
                self.spread(&inside, Traits { is_wildcard: false, is_numeric: false, ..traits });
            }
        }
        self.set(free, Node::Link(value));
        true
    }

    /// Makes the types equal, as far as that can be told. Changes nothing if they clash.
    pub fn unify(&mut self, first: Ty, second: Ty) -> bool {
        let mark = self.trail.len();
        let fits = self.unify_partly(first, second);
        if !fits {
            self.undo(mark);
        }
        fits
    }

    /// Whether [`unify`](Self::unify) would succeed.
    pub fn fits(&mut self, first: Ty, second: Ty) -> bool {
        let mark = self.trail.len();
        let fits = self.unify_partly(first, second);
        self.undo(mark);
        fits
    }

    /// Gives the same kinds to the arguments that would be equal if the two types were.
    pub fn align(&mut self, first: Ty, second: Ty) {
        let mut pairs = vec![[first, second]];
        while let Some(pair) = pairs.pop()
            && self.step()
        {
            if let [Some(own), Some(other)] = pair.map(|side| self.application(side)) {
                self.unify(own[1], other[1]);
                pairs.extend([[own[0], other[0]], [own[2], other[2]]]);
            }
        }
    }

    /// What [`apply`](Self::apply) was given.
    fn application(&mut self, ty: Ty) -> Option<[Ty; 3]> {
        let root = self.find(ty);
        let Node::App(half, argument) = self.node(root) else { return None };
        let half = self.find(half);
        let Node::App(function, kind) = self.node(half) else { return None };
        Some([function, kind, argument])
    }

    fn undo(&mut self, mark: usize) {
        for (ty, node) in self.trail.drain(mark..).rev() {
            self.nodes[ty.0 as usize] = node;
        }
    }

    fn unify_partly(&mut self, first: Ty, second: Ty) -> bool {
        let mut pairs: SmallVec<[(Ty, Ty); 8]> = smallvec::smallvec![(first, second)];
        while let Some((a, b)) = pairs.pop() {
            let [a, b] = [self.resolve(a), self.resolve(b)];
            if a == b
                || matches!((self.node(a), self.node(b)), (Node::Term(x), Node::Term(y)) if x == y)
            {
                continue;
            }
            let fits = match (self.view(a), self.view(b)) {
                (View::Free(x), View::Free(y)) => {
                    // The older stays the root, which keeps the chains of a long list short.
                    self.set(a.min(b), Node::Free(x.join(y)));
                    self.set(a.max(b), Node::Link(a.min(b)));
                    true
                }
                (View::Free(traits), _) if !traits.is_named => self.bind(a, traits, b),
                (_, View::Free(traits)) if !traits.is_named => self.bind(b, traits, a),
                (View::Opaque(name), _) | (_, View::Opaque(name)) => {
                    self.doubt(&[a, b], name);
                    true
                }
                (View::App(f, x), View::App(g, y)) => {
                    pairs.extend([(x, y), (f, g)]);
                    true
                }
                // Levity is not followed: `->` takes unlifted types too.
                (View::Atom(TermId::LIFTED_REP), View::Atom(other))
                | (View::Atom(other), View::Atom(TermId::LIFTED_REP)) => {
                    self.met_unlifted |= other.blurred() != TermId::LIFTED_REP;
                    other != TermId::CONSTRAINT_REP
                }
                (View::Atom(x), View::Atom(y)) => x == y,
                _ => false,
            };
            if !fits || !self.step() {
                return false;
            }
        }
        true
    }

    /// The type as a term, with its synonyms expanded. Nothing in it may be bound afterwards.
    pub fn export(&mut self, ty: Ty) -> TermId {
        let mut stack = vec![self.find(ty)];
        while let Some(&top) = stack.last() {
            let children: SmallVec<[Ty; 4]> = match self.node(top) {
                _ if self.images.contains_key(&top) => {
                    stack.pop();
                    continue;
                }
                Node::App(function, argument) => {
                    smallvec::smallvec![self.find(function), self.find(argument)]
                }
                Node::Call(_, start, end) => self.arguments[start as usize..end as usize]
                    .iter()
                    .map(|&child| self.find(child))
                    .collect(),
                _ => SmallVec::new(),
            };
            let height = stack.len();
            stack.extend(children.iter().filter(|child| !self.images.contains_key(child)));
            if stack.len() == height {
                let children: SmallVec<[TermId; 4]> =
                    children.iter().map(|child| self.images[child]).collect();
                let image = self.build(top, &children);
                self.images.insert(top, image);
            }
        }
        self.images[&self.find(ty)]
    }

    fn build(&mut self, ty: Ty, children: &[TermId]) -> TermId {
        /// The part of each expansion that does not count towards the limit.
        const FREE_SHARE: usize = 64;
        let basics = self.signature.basics;
        match self.node(ty) {
            Node::Term(term) => term,
            Node::App(..) => match self.terms.shape(children[0]) {
                Shape::App(function, kind) if function == basics.singleton => {
                    let list = basics.list(self.terms, kind);
                    self.terms.apply(TermId::CONS, &[kind, children[1], list, TermId::NIL])
                }
                _ => self.terms.app(children[0], children[1]),
            },
            Node::Call(name, ..) => match self.signature.synonyms.get(&name) {
                Some(synonym) if synonym.is_shared && self.keeps_shared => {
                    self.terms.call(name, children)
                }
                Some(synonym) if self.expansion <= MAX_SYNONYM_TERMS => {
                    self.expansion += synonym.kinded.parts.len().saturating_sub(FREE_SHARE);
                    synonym.kinded.instantiate(self.terms, children).1
                }
                _ => self.terms.call(name, children),
            },
            _ => self.terms.generated(Atom::Var, ty.0),
        }
    }
}
