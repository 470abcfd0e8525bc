//! Evaluation on terms, which keeps every step for a proof.
//!
//! It goes where the machine has been, and leaves for later the arguments that the machine put off.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::givens::{Given, Givens};
use super::select::step;
use crate::eval::compile::tree::read_arguments;
use crate::limits::Interrupt;
use crate::term::{Pair, Shape, TermId, Terms};
use crate::theory::Theory;

/// How one term leads to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rewrite {
    /// Each child that differs has been replaced by its normal form.
    Children,
    /// The equation at this position.
    Axiom(u32),
    Builtin,
    Local {
        position: u32,
        is_reversed: bool,
    },
}

#[derive(Clone, Copy, Debug, Default)]
enum State {
    #[default]
    New,
    /// On the stack, waiting for the normal form of the term that it leads to.
    Pending(Rewrite, TermId),
    Normal,
    Reduced {
        rewrite: Rewrite,
        next: TermId,
        normal: TermId,
    },
}

/// For each term that was met, its step towards its normal form.
#[derive(Debug, Default)]
pub(crate) struct Derivation(Vec<State>);

/// What a derivation may use.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub theory: &'a Theory,
    pub givens: &'a Givens,
    /// For a family, the positions of the arguments that wait until a pattern reads them.
    pub lazy: &'a FxHashMap<TermId, Vec<usize>>,
}

struct Reducer<'a> {
    rules: Rules<'a>,
    terms: &'a mut Terms,
    derivation: Derivation,
    stack: Vec<TermId>,
    /// The terms that the arena may come to hold.
    limit: usize,
    interrupt: &'a Interrupt,
}

impl Derivation {
    /// Also returns those of `calls` that could be reduced in the room and the time, each with its normal form.
    pub(crate) fn new(
        rules: Rules<'_>,
        terms: &mut Terms,
        calls: &[TermId],
        room: usize,
        interrupt: &Interrupt,
    ) -> (Self, Vec<Pair>) {
        let limit = terms.len().saturating_add(room);
        let (derivation, stack) = Default::default();
        let mut reducer = Reducer { rules, terms, derivation, stack, limit, interrupt };
        let results =
            calls.iter().map_while(|&call| Some((call, reducer.normalise(call)?))).collect();
        (reducer.derivation, results)
    }

    fn state(&self, term: TermId) -> State {
        self.0.get(term.index()).copied().unwrap_or_default()
    }

    fn set(&mut self, term: TermId, state: State) {
        if self.0.len() <= term.index() {
            self.0.resize(term.index() + 1, State::New);
        }
        self.0[term.index()] = state;
    }

    fn normal(&self, term: TermId) -> Option<TermId> {
        match self.state(term) {
            State::Normal => Some(term),
            State::Reduced { normal, .. } => Some(normal),
            _ => None,
        }
    }

    /// Visits the terms that take a step as `root` is reduced: each before those that it leads to, and after.
    pub fn walk<'a>(&'a self, terms: &'a Terms, root: TermId) -> Walk<'a> {
        Walk { derivation: self, terms, stack: vec![(root, false)] }
    }
}

pub(crate) struct Visit {
    pub term: TermId,
    pub rewrite: Rewrite,
    pub next: TermId,
    pub is_leaving: bool,
}

pub(crate) struct Walk<'a> {
    derivation: &'a Derivation,
    terms: &'a Terms,
    stack: Vec<(TermId, bool)>,
}

impl Walk<'_> {
    /// It enters no term that `is_done`.
    pub fn next(&mut self, is_done: impl Fn(TermId) -> bool) -> Option<Visit> {
        loop {
            let (term, is_leaving) = self.stack.pop()?;
            let State::Reduced { rewrite, next, .. } = self.derivation.state(term) else {
                continue;
            };
            if !is_leaving {
                if is_done(term) {
                    continue;
                }
                self.stack.extend([(term, true), (next, false)]);
                let pairs = self.terms.children(term).iter().zip(self.terms.children(next)).rev();
                let changed = pairs.filter(|(old, new)| rewrite == Rewrite::Children && old != new);
                self.stack.extend(changed.map(|(&old, _)| (old, false)));
            }
            return Some(Visit { term, rewrite, next, is_leaving });
        }
    }
}

impl Reducer<'_> {
    fn normalise(&mut self, root: TermId) -> Option<TermId> {
        self.stack.push(root);
        for tick in 0.. {
            let Some(&term) = self.stack.last() else { break };
            if self.terms.len().max(self.stack.len()) > self.limit || self.interrupt.is_due_at(tick)
            {
                return None;
            }
            match self.derivation.state(term) {
                State::New => self.advance(term),
                State::Pending(rewrite, next) => {
                    // A term that leads back to itself has none.
                    let normal = self.derivation.normal(next)?;
                    self.derivation.set(term, State::Reduced { rewrite, next, normal });
                }
                _ => _ = self.stack.pop(),
            }
        }
        self.derivation.normal(root)
    }

    fn lead(&mut self, term: TermId, rewrite: Rewrite, next: TermId) {
        self.derivation.set(term, State::Pending(rewrite, next));
        self.stack.push(next);
    }

    /// Replaces the `chosen` children by their normal forms, or asks for those. Returns false if they are normal.
    fn normalise_children(&mut self, term: TermId, chosen: impl Fn(usize) -> bool) -> bool {
        let height = self.stack.len();
        let mut children: SmallVec<[TermId; 4]> = self.terms.children(term).into();
        for (_, child) in
            children.iter_mut().enumerate().rev().filter(|&(position, _)| chosen(position))
        {
            match self.derivation.normal(*child) {
                Some(normal) => *child = normal,
                None => self.stack.push(*child),
            }
        }
        if self.stack.len() == height && children[..] != *self.terms.children(term) {
            let next = self.terms.rebuild(term, &children);
            self.lead(term, Rewrite::Children, next);
        }
        self.stack.len() > height
    }

    fn advance(&mut self, term: TermId) {
        let family = match self.terms.shape(term) {
            Shape::Call(name, _) => self.rules.theory.family(name),
            _ => None,
        };
        let lazy = family
            .and_then(|family| self.rules.lazy.get(&family.name))
            .map_or(&[][..], Vec::as_slice);
        if self.normalise_children(term, |position| !lazy.contains(&position)) {
            return;
        } else if let Some((rewrite, next)) = self.reduce(term) {
            return self.lead(term, rewrite, next);
        }
        if !lazy.is_empty() {
            for position in family.into_iter().flat_map(read_arguments) {
                if self.normalise_children(term, |other| other == position) {
                    return;
                }
            }
        }
        match self.rules.givens.rules.get(&term) {
            Some(&Given { value, local: position, is_reversed }) => {
                self.lead(term, Rewrite::Local { position, is_reversed }, value)
            }
            None => self.derivation.set(term, State::Normal),
        }
    }

    fn reduce(&mut self, call: TermId) -> Option<(Rewrite, TermId)> {
        let (equation, result) = step(self.rules.theory, self.terms, call)?;
        let Some(position) = equation else {
            self.limit = self.limit.saturating_sub(self.terms.text(result).len() / 16);
            return Some((Rewrite::Builtin, result));
        };
        Some((Rewrite::Axiom(position as u32), result))
    }
}
