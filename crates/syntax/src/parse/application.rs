//! Application while a type is read: a family or synonym gathers arguments until it has its arity.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::error::{Diagnostic, counted};
use crate::lex::lexer::{SourceText, Token};
use crate::limits::MAX_SYNONYM_TERMS;
use crate::resolve::scope::Entity;
use crate::term::{Template, TermId, Terms};

pub(crate) type Parsed<T> = Result<T, Diagnostic>;

#[derive(Clone, Debug)]
pub(crate) struct Synonym {
    pub name: TermId,
    pub arity: usize,
    /// `None` if it could not be read; a use is then an unknown type.
    pub body: Option<Arc<Template>>,
}

pub(crate) fn name_of(entity: Entity, synonyms: &[Synonym]) -> TermId {
    match entity {
        Entity::Constructor(name) | Entity::Family { name, .. } | Entity::Unread(name) => name,
        Entity::Synonym(position) => synonyms[position].name,
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Operand {
    Term(TermId),
    /// A position in `Applications::partials`.
    Partial(u32),
}

/// A family or synonym that has not had all its arguments.
struct Partial {
    entity: Entity,
    name: Token,
    arguments: SmallVec<[TermId; 4]>,
}

pub(crate) struct Applications<'a> {
    source: SourceText<'a>,
    synonyms: &'a [Synonym],
    partials: Vec<Partial>,
    /// Terms built by expanding synonyms, beyond the free share of each use.
    pub expansion: usize,
}

impl<'a> Applications<'a> {
    pub fn new(source: SourceText<'a>, synonyms: &'a [Synonym]) -> Self {
        Self { source, synonyms, partials: Vec::with_capacity(8), expansion: 0 }
    }

    /// Forgets what a faulty type left unfinished.
    pub fn clear(&mut self) {
        self.partials.clear();
    }

    pub fn name(&self, entity: Entity) -> TermId {
        name_of(entity, self.synonyms)
    }

    /// A name with no arguments yet.
    #[inline]
    pub fn begin(&mut self, terms: &mut Terms, entity: Entity, name: Token) -> Parsed<Operand> {
        self.partials.push(Partial { entity, name, arguments: SmallVec::new() });
        self.saturate(terms, self.partials.len() - 1)
    }

    #[inline]
    pub fn apply(
        &mut self,
        terms: &mut Terms,
        function: Operand,
        argument: Operand,
    ) -> Parsed<Operand> {
        let argument = self.force(terms, argument)?;
        match function {
            Operand::Term(function) => Ok(Operand::Term(terms.app(function, argument))),
            Operand::Partial(position) => {
                self.partials[position as usize].arguments.push(argument);
                self.saturate(terms, position as usize)
            }
        }
    }

    #[inline]
    fn saturate(&mut self, terms: &mut Terms, position: usize) -> Parsed<Operand> {
        let Partial { entity, arguments, .. } = &self.partials[position];
        let term = match *entity {
            Entity::Family { name, arity } if arity == arguments.len() => {
                terms.call(name, arguments)
            }
            Entity::Synonym(synonym) if self.synonyms[synonym].arity == arguments.len() => {
                self.expand(terms, synonym, position)?
            }
            _ => return Ok(Operand::Partial(position as u32)),
        };
        if position + 1 == self.partials.len() {
            self.partials.pop();
        }
        Ok(Operand::Term(term))
    }

    fn expand(&mut self, terms: &mut Terms, synonym: usize, position: usize) -> Parsed<TermId> {
        /// The part of each expansion that does not count towards the limit.
        const FREE_SHARE: usize = 16;
        let (synonym, Partial { name, arguments, .. }) =
            (&self.synonyms[synonym], &self.partials[position]);
        let Some(body) = &synonym.body else { return Ok(terms.call(synonym.name, arguments)) };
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
        Ok(body.instantiate(terms, arguments).1)
    }

    /// The operand as a type, now that it gets no more arguments.
    #[inline]
    pub fn force(&mut self, terms: &mut Terms, operand: Operand) -> Parsed<TermId> {
        match operand {
            Operand::Term(term) => Ok(term),
            Operand::Partial(position) => self.force_partial(terms, position as usize),
        }
    }

    #[cold]
    fn force_partial(&mut self, terms: &mut Terms, position: usize) -> Parsed<TermId> {
        let Partial { entity, name, arguments } = &self.partials[position];
        let (what, arity) = match *entity {
            Entity::Unread(name) | Entity::Constructor(name) => {
                return Ok(terms.apply(name, arguments));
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
