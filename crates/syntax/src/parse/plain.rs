//! Reads a *plain* equation straight from the text: one line of names and round brackets, with one `=`.
//!
//! Programs that pose problems in bulk write little else. This reader gives up on any other token and
//! on every fault, and the [full one](super::types) then reads the rest of the problem. Both make the
//! same terms in the same order.

use std::mem::replace;
use std::ops::Range;

use crate::lex::lexer::{Kind, PlainTokens};
use crate::resolve::scope::{Entity, Scope};
use crate::term::{Atom, Pair, TermId, Terms};

/// The names whose meanings are remembered. A problem repeats a few, and a look-up would search the
/// scope and every layer of the arena.
const RECENT: usize = 32;

/// What has been read since the last open bracket.
#[derive(Clone, Copy)]
enum Operand {
    Nothing,
    Term(TermId),
    /// It lacks arguments; see `PlainReader::calls`.
    Family(TermId),
}

#[derive(Clone, Copy)]
struct Meaning {
    name: TermId,
    /// 0 for a variable or a constructor.
    arity: u32,
}

pub(crate) struct PlainReader<'a> {
    text: &'a str,
    scope: &'a Scope,
    /// Names of up to eight bytes, packed. No name packs to 0.
    recent: [(u64, Meaning); RECENT],
    /// What precedes each open bracket.
    outer: Vec<Operand>,
    /// For each family that lacks arguments, the range of `arguments` that they will fill.
    calls: Vec<Range<usize>>,
    arguments: Vec<TermId>,
}

impl<'a> PlainReader<'a> {
    pub fn new(text: &'a str, scope: &'a Scope) -> Self {
        Self {
            text,
            scope,
            recent: [(0, Meaning { name: TermId::LIST, arity: 0 }); RECENT],
            outer: Vec::with_capacity(16),
            calls: Vec::new(),
            arguments: Vec::new(),
        }
    }

    /// Reads all of `tokens`. Once it has given up, the reader is of no more use.
    #[inline(never)]
    pub fn equation(&mut self, tokens: &mut PlainTokens<'_>, terms: &mut Terms) -> Option<Pair> {
        let mut left = None;
        let mut current = Operand::Nothing;
        for token in tokens {
            let argument = match token.kind {
                Kind::OpenParen => {
                    self.outer.push(replace(&mut current, Operand::Nothing));
                    continue;
                }
                Kind::CloseParen => replace(&mut current, self.outer.pop()?).term()?,
                Kind::Equals if left.is_none() && self.outer.is_empty() => {
                    left = Some(replace(&mut current, Operand::Nothing).term()?);
                    continue;
                }
                Kind::Equals => return None,
                _ => {
                    match (self.meaning(token.start as usize..token.end as usize, terms)?, current)
                    {
                        (Meaning { name, arity: 0 }, _) => name,
                        (Meaning { name, arity }, Operand::Nothing) => {
                            let first = self.arguments.len();
                            self.calls.push(first..first + arity as usize);
                            current = Operand::Family(name);
                            continue;
                        }
                        _ => return None,
                    }
                }
            };
            current = self.apply(current, argument, terms);
        }
        let right = current.term();
        if self.outer.is_empty() { left.zip(right) } else { None }
    }

    #[inline(always)]
    fn apply(&mut self, function: Operand, argument: TermId, terms: &mut Terms) -> Operand {
        match function {
            Operand::Nothing => Operand::Term(argument),
            Operand::Term(function) => Operand::Term(terms.app(function, argument)),
            Operand::Family(family) => {
                self.arguments.push(argument);
                let count = self.arguments.len();
                let Some(own) = self.calls.pop_if(|own| own.end == count) else { return function };
                let call = terms.call(family, &self.arguments[own.start..]);
                self.arguments.truncate(own.start);
                Operand::Term(call)
            }
        }
    }

    #[inline(always)]
    fn meaning(&mut self, span: Range<usize>, terms: &mut Terms) -> Option<Meaning> {
        let pack = |key: u64, &byte: &u8| key << 8 | u64::from(byte);
        let key = match self.text.as_bytes()[span.clone()] {
            [only] => u64::from(only),
            ref name if name.len() <= 8 => name.iter().fold(0, pack),
            _ => return self.look_up(span, terms),
        };
        let slot =
            (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - RECENT.ilog2())) as usize;
        if self.recent[slot].0 != key {
            self.recent[slot] = (key, self.look_up(span, terms)?);
        }
        Some(self.recent[slot].1)
    }

    /// `None` unless the name is that of a variable, a constructor or a family with arguments.
    #[inline(never)]
    fn look_up(&self, span: Range<usize>, terms: &mut Terms) -> Option<Meaning> {
        let text = &self.text[span];
        if text.starts_with(|first: char| first.is_ascii_lowercase()) {
            return (text != "forall")
                .then(|| Meaning { name: terms.atom(Atom::Var, text), arity: 0 });
        }
        let entity = match self.scope.lookup(text, false) {
            Some(binding) => binding.rival.is_none().then_some(binding.entity)?,
            None => self.scope.undeclared(text, terms),
        };
        match entity {
            Entity::Constructor(name) => Some(Meaning { name, arity: 0 }),
            Entity::Family { name, arity: arity @ 1.. } => {
                Some(Meaning { name, arity: arity.try_into().ok()? })
            }
            _ => None,
        }
    }
}

impl Operand {
    fn term(self) -> Option<TermId> {
        match self {
            Self::Term(term) => Some(term),
            _ => None,
        }
    }
}
