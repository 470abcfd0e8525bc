//! A discrimination tree: from a list of terms to the equations whose patterns might unify with it.
//! Validation must see every overlap, and a family may have too many equations to try each pair.
//!
//! A key is the patterns' symbols in prefix order, with every variable a wildcard. The tree may
//! return too many equations, as it ignores repeated variables and cuts long keys, never too few.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::term::{Shape, TermId, Terms};

/// Sharing can make a pattern exponentially long.
const MAX_KEY: usize = 4096;
pub const ROOT: u32 = 0;

/// The top of a term, as far as a pattern can tell.
#[derive(Clone, Copy, Debug)]
pub enum Symbol<T> {
    Constant(TermId),
    App(T, T),
    Unknown,
}

impl<T> Symbol<T> {
    pub fn map<U>(self, convert: impl Fn(T) -> U) -> Symbol<U> {
        match self {
            Self::Constant(constant) => Symbol::Constant(constant),
            Self::App(function, argument) => Symbol::App(convert(function), convert(argument)),
            Self::Unknown => Symbol::Unknown,
        }
    }
}

impl Symbol<TermId> {
    #[inline]
    pub fn of(terms: &Terms, term: TermId) -> Self {
        match terms.shape(term) {
            Shape::Atom(atom, _) if atom.is_constant() => Self::Constant(term),
            Shape::App(function, argument) => Self::App(function, argument),
            _ => Self::Unknown,
        }
    }
}

/// No edge leads to the root, so `ROOT` stands for a missing edge.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub app: u32,
    pub wildcard: u32,
    constants: SmallVec<[u32; 4]>,
    /// The equations whose keys end in this state.
    pub equations: SmallVec<[u32; 4]>,
}

impl State {
    /// Whether the way on depends on the term.
    #[inline]
    pub fn reads_term(&self) -> bool {
        self.app != ROOT || !self.constants.is_empty()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Index {
    states: Vec<State>,
    edges: FxHashMap<(u32, TermId), u32>,
}

/// Stacks of terms still to visit, which share their tails so that a search can branch.
pub struct Agenda<T>(pub SmallVec<[(T, Option<u32>); 16]>);

impl<T: Copy> Agenda<T> {
    #[inline(always)]
    pub fn push_all(&mut self, terms: &[T], mut rest: Option<u32>) -> Option<u32> {
        for &term in terms.iter().rev() {
            self.0.push((term, rest));
            rest = Some(self.0.len() as u32 - 1);
        }
        rest
    }
}

impl Index {
    pub fn insert(&mut self, terms: &Terms, patterns: &[TermId], equation: u32) {
        let mut key: SmallVec<[Symbol<TermId>; 16]> = SmallVec::new();
        let mut stack: SmallVec<[TermId; 16]> = patterns.iter().rev().copied().collect();
        while let (true, Some(term)) = (key.len() < MAX_KEY, stack.pop()) {
            let symbol = Symbol::of(terms, term);
            if let Symbol::App(function, argument) = symbol {
                stack.extend([argument, function]);
            }
            key.push(symbol);
        }
        while matches!(key.last(), Some(Symbol::Unknown)) {
            key.pop();
        }
        if self.states.is_empty() {
            self.states.push(State::default());
        }
        let mut at = ROOT;
        for symbol in key {
            let fresh = self.states.len() as u32;
            let state = &mut self.states[at as usize];
            let edge = match symbol {
                Symbol::App(..) => &mut state.app,
                Symbol::Unknown => &mut state.wildcard,
                Symbol::Constant(constant) => {
                    self.edges.entry((at, constant.blurred())).or_insert_with(|| {
                        state.constants.push(fresh);
                        ROOT
                    })
                }
            };
            if *edge == ROOT {
                *edge = fresh;
            }
            at = *edge;
            if at == fresh {
                self.states.push(State::default());
            }
        }
        self.states[at as usize].equations.push(equation);
    }

    /// The equations whose patterns might unify with `patterns`, in order.
    pub fn overlapping(&self, terms: &Terms, patterns: &[TermId]) -> SmallVec<[u32; 4]> {
        self.unifying(patterns, |term| Symbol::of(terms, term))
    }

    /// The equations whose patterns might fit `arguments`, whatever their unknown parts are, in order.
    pub fn unifying<T: Copy>(
        &self,
        arguments: &[T],
        mut symbol: impl FnMut(T) -> Symbol<T>,
    ) -> SmallVec<[u32; 4]> {
        let mut found: SmallVec<[u32; 4]> = SmallVec::new();
        if self.states.is_empty() {
            return found;
        }
        let mut agenda = Agenda(SmallVec::new());
        // The last field counts the patterns in the tree that an unknown term still has to swallow.
        let mut branches: SmallVec<[(u32, Option<u32>, u32); 8]> = SmallVec::new();
        branches.push((ROOT, agenda.push_all(arguments, None), 0));
        while let Some((at, todo, skip)) = branches.pop() {
            let state = &self.states[at as usize];
            state.equations.iter().for_each(|&equation| found.push(equation));
            let mut follow = |edge: u32, todo: Option<u32>, skip: u32| {
                if edge != ROOT {
                    branches.push((edge, todo, skip));
                }
            };
            let mut swallow = |todo: Option<u32>, skip: u32| {
                follow(state.wildcard, todo, skip);
                follow(state.app, todo, skip + 2);
                state.constants.iter().for_each(|&edge| follow(edge, todo, skip));
            };
            if skip > 0 {
                swallow(todo, skip - 1);
                continue;
            }
            let Some((term, rest)) = todo.map(|top| agenda.0[top as usize]) else { continue };
            if !state.reads_term() {
                follow(state.wildcard, rest, 0);
                continue;
            }
            match symbol(term) {
                Symbol::Unknown => {
                    swallow(rest, 0);
                    continue;
                }
                Symbol::Constant(constant) => follow(self.edge(at, constant), rest, 0),
                Symbol::App(function, argument) => {
                    follow(state.app, agenda.push_all(&[function, argument], rest), 0)
                }
            }
            follow(state.wildcard, rest, 0);
        }
        found.sort_unstable();
        found
    }

    /// They are numbered from [`ROOT`]. A tree without equations has none.
    #[inline]
    pub fn states(&self) -> &[State] {
        &self.states
    }

    #[inline]
    pub fn edge(&self, from: u32, constant: TermId) -> u32 {
        self.edges.get(&(from, constant.blurred())).map_or(ROOT, |&to| to)
    }
}
