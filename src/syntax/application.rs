//! Application while a type is read: a family or synonym gathers arguments until it has its arity.

use smallvec::SmallVec;

use super::lexer::Token;
use super::scope::Entity;
use super::types::{Parsed, TypeParser};
use crate::error::counted;
use crate::limits::MAX_SYNONYM_TERMS;
use crate::term::TermId;

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Term(TermId),
    /// A position in `TypeParser::partials`.
    Partial(u32),
}

/// A family or synonym that has not had all its arguments.
pub(super) struct Partial {
    entity: Entity,
    name: Token,
    arguments: SmallVec<[TermId; 4]>,
}

impl TypeParser<'_> {
    /// A name with no arguments yet.
    #[inline]
    pub(super) fn begin(&mut self, entity: Entity, name: Token) -> Parsed<Operand> {
        self.partials.push(Partial { entity, name, arguments: SmallVec::new() });
        self.saturate(self.partials.len() - 1)
    }

    #[inline]
    pub(super) fn apply(&mut self, function: Operand, argument: Operand) -> Parsed<Operand> {
        let argument = self.force(argument)?;
        match function {
            Operand::Term(function) => Ok(Operand::Term(self.terms.app(function, argument))),
            Operand::Partial(position) => {
                self.partials[position as usize].arguments.push(argument);
                self.saturate(position as usize)
            }
        }
    }

    #[inline]
    fn saturate(&mut self, position: usize) -> Parsed<Operand> {
        let Partial { entity, arguments, .. } = &self.partials[position];
        let term = match *entity {
            Entity::Family { name, arity } if arity == arguments.len() => {
                self.terms.call(name, arguments)
            }
            Entity::Synonym(synonym) if self.synonyms[synonym].arity == arguments.len() => {
                self.expand(synonym, position)?
            }
            _ => return Ok(Operand::Partial(position as u32)),
        };
        if position + 1 == self.partials.len() {
            self.partials.pop();
        }
        Ok(Operand::Term(term))
    }

    fn expand(&mut self, synonym: usize, position: usize) -> Parsed<TermId> {
        /// The part of each expansion that does not count towards the limit.
        const FREE_SHARE: usize = 16;
        let (synonym, Partial { name, arguments, .. }) =
            (&self.synonyms[synonym], &self.partials[position]);
        let Some(body) = &synonym.body else { return Ok(self.terms.call(synonym.name, arguments)) };
        if arguments.is_empty() {
            return Ok(body.sources[body.right]);
        }
        self.expansion += body.parts.len().saturating_sub(FREE_SHARE);
        if self.expansion > MAX_SYNONYM_TERMS {
            return Err(self.source.fault(
                *name,
                format!("expanding synonyms builds more than {MAX_SYNONYM_TERMS} terms, the limit"),
            ));
        }
        Ok(body.instantiate(self.terms, arguments).1)
    }

    /// The operand as a type, now that it gets no more arguments.
    #[inline]
    pub(super) fn force(&mut self, operand: Operand) -> Parsed<TermId> {
        match operand {
            Operand::Term(term) => Ok(term),
            Operand::Partial(position) => self.force_partial(position as usize),
        }
    }

    #[cold]
    fn force_partial(&mut self, position: usize) -> Parsed<TermId> {
        let Partial { entity, name, arguments } = &self.partials[position];
        let (what, arity) = match *entity {
            // Its arity is unknown, so every argument counts as one that does not decompose.
            Entity::Unread(name) | Entity::Constructor(name) => {
                return Ok(self.terms.call(name, arguments));
            }
            Entity::Family { arity, .. } => ("family", arity),
            Entity::Synonym(synonym) => ("synonym", self.synonyms[synonym].arity),
        };
        let (shown, needed) = (self.source.excerpt(*name), counted(arity, "argument"));
        Err(self.source.fault(
            *name,
            format!(
                "the {what} `{shown}` has arity {arity}: it needs {needed}, but has {}",
                arguments.len()
            ),
        ))
    }
}
