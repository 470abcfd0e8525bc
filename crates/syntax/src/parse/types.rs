//! Reads one type into a term, resolving names, fixities and synonyms on the way.
//!
//! This is an operator-precedence parser whose stacks are on the heap, so nesting costs no call stack.

use super::application::{Applications, Operand, Parsed, Synonym};
use crate::error::Diagnostic;
use crate::lex::desugar::Desugaring;
use crate::lex::lexer::{Kind, SourceText, Token, group_length};
use crate::resolve::scope::{Associativity, Entity, Fixity, Scope};
use crate::term::{Atom, Names, Shape, TermId, Terms};
use crate::theory::constraint;

/// Where the type stands, which decides the variables that it may hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Local,
    Wanted,
    /// An axiom, lemma, synonym or kind.
    Definition,
}

struct Operator {
    token: Token,
    fixity: Fixity,
    /// Whether it is `<=` or the like, with no fixity of its own.
    is_relation: bool,
    function: Operand,
    left: Operand,
}

/// An open bracket.
struct Frame {
    open: Token,
    ticked: bool,
    /// What the bracketed type will be an argument of.
    function: Option<Operand>,
    operators: usize,
    elements: usize,
}

/// How to read [written](crate::kinds::written) types, whose kinds are yet to be inferred.
#[derive(Clone, Copy, Default)]
pub(crate) struct Dialect {
    pub is_haskell: bool,
    pub star_is_type: bool,
}

pub(crate) struct TypeParser<'a> {
    pub source: SourceText<'a>,
    pub terms: &'a mut Terms,
    pub mode: Mode,
    pub saw_meta: bool,
    /// Whether a constraint is being read.
    pub in_constraint: bool,
    /// `None` for terms as the solver takes them, with families saturated and synonyms expanded.
    pub dialect: Option<Dialect>,
    /// The names from unread modules that were met, each as it was spelt.
    pub unread: Vec<(TermId, Token)>,
    pub applications: Applications<'a>,
    pub scope: &'a Scope,
    frames: Vec<Frame>,
    operators: Vec<Operator>,
    elements: Vec<TermId>,
}

impl<'a> TypeParser<'a> {
    pub fn new(
        source: SourceText<'a>,
        scope: &'a Scope,
        synonyms: &'a [Synonym],
        terms: &'a mut Terms,
    ) -> Self {
        let (frames, operators, elements) = (Vec::with_capacity(8), Vec::new(), Vec::new());
        let mode = Mode::Definition;
        Self {
            source,
            terms,
            mode,
            saw_meta: false,
            in_constraint: false,
            dialect: None,
            unread: Vec::new(),
            applications: Applications::new(source, synonyms),
            scope,
            frames,
            operators,
            elements,
        }
    }

    /// Reads all of `tokens`. If there are none, the fault is placed at `beside`.
    #[inline]
    pub fn parse(&mut self, tokens: &[Token], beside: Token) -> Parsed<TermId> {
        let Some(Dialect { is_haskell, star_is_type }) = self.dialect else {
            return self.read(tokens, beside);
        };
        let desugaring =
            Desugaring { source: self.source, scope: self.scope, is_haskell, star_is_type };
        self.read(&desugaring.desugar(tokens), beside)
    }

    fn read(&mut self, tokens: &[Token], beside: Token) -> Parsed<TermId> {
        self.frames.clear();
        self.operators.clear();
        self.elements.clear();
        self.applications.clear();
        // The application that is being read.
        let mut current: Option<Operand> = None;
        let mut rest = tokens;
        while let Some(&first) = rest.first() {
            let ticked = first.kind == Kind::Tick;
            rest = &rest[usize::from(ticked)..];
            let &[token, ref after @ ..] = rest else { return Err(self.missing_type(first)) };
            let mut used = 1;
            let operand = match token.kind {
                Kind::Lower if !ticked => Operand::Term(self.leaf(token)?),
                Kind::Upper => self.name(token, ticked)?.0,
                Kind::OpenParen | Kind::OpenBracket => {
                    match self.bracketed_name(token, ticked, after)? {
                        Some((operand, length)) => {
                            used += length;
                            operand
                        }
                        None => {
                            let (operators, elements) = (self.operators.len(), self.elements.len());
                            self.frames.push(Frame {
                                open: token,
                                ticked,
                                function: current.take(),
                                operators,
                                elements,
                            });
                            rest = after;
                            continue;
                        }
                    }
                }
                Kind::Operator
                | Kind::Arrow
                | Kind::Tilde
                | Kind::Backtick
                | Kind::Colons
                | Kind::FatArrow
                | Kind::Forall
                | Kind::VisibleForall
                | Kind::LinearArrow => {
                    let left =
                        current.take().ok_or_else(|| self.source.unexpected(token, "a type"))?;
                    rest = self.infix(left, token, ticked, after)?;
                    continue;
                }
                _ if ticked => {
                    return Err(self
                        .source
                        .unexpected(token, "a constructor or a bracket after the tick"));
                }
                Kind::CloseParen | Kind::CloseBracket => {
                    let last =
                        current.take().ok_or_else(|| self.source.unexpected(token, "a type"))?;
                    let group;
                    (current, group) = self.close(last, token)?;
                    group
                }
                Kind::Comma | Kind::At => {
                    let last =
                        current.take().ok_or_else(|| self.source.unexpected(token, "a type"))?;
                    (current, rest) = self.punctuation(last, token, after)?;
                    continue;
                }
                _ => Operand::Term(self.leaf(token)?),
            };
            current = Some(match current {
                Some(function) => self.applications.apply(self.terms, function, operand)?,
                None => operand,
            });
            rest = &rest[used..];
        }
        if let Some(frame) = self.frames.last() {
            return Err(self.source.fault(
                frame.open,
                format!("this `{}` is never closed", self.source.spelling(frame.open)),
            ));
        }
        let last =
            current.ok_or_else(|| self.missing_type(tokens.last().copied().unwrap_or(beside)))?;
        let whole = self.reduce_all(last)?;
        self.applications.force(self.terms, whole)
    }

    /// Records how each unread name was spelt, and why it is unread. An `.eqs` file has the last word.
    pub fn note_unread(&mut self, names: &mut Names) {
        for (name, token) in self.unread.drain(..) {
            if !names.unknown.contains_key(&name)
                || !self.dialect.is_some_and(|dialect| dialect.is_haskell)
            {
                names.spellings.insert(name, self.source.spelling(token).into());
            }
            names
                .unknown
                .entry(name)
                .or_insert_with(|| self.scope.why_unread(self.terms.text(name)).into());
        }
    }

    fn missing_type(&self, beside: Token) -> Diagnostic {
        self.source
            .fault(beside, format!("a type is missing beside `{}`", self.source.excerpt(beside)))
    }

    /// Where kinds are inferred, a tick makes another constructor, if there is one of that name.
    fn promoted(&mut self, constructor: TermId, ticked: bool) -> TermId {
        if !ticked || self.dialect.is_none() {
            return constructor;
        }
        let name = format!("'{}", self.terms.text(constructor));
        match name.starts_with("'(") {
            true => self.terms.atom(Atom::Con, &name),
            false => self.terms.find(Shape::Atom(Atom::Con, &name)).unwrap_or(constructor),
        }
    }

    #[inline]
    fn name(&mut self, token: Token, ticked: bool) -> Parsed<(Operand, Fixity)> {
        let straightened;
        let mut text = self.source.spelling(token);
        if !text.is_ascii() {
            straightened = text.replace('’', "'");
            text = &straightened;
        }
        let (entity, fixity) = match (token.kind, text) {
            (Kind::Arrow, _) => return Ok((Operand::Term(TermId::ARROW), Fixity::ARROW)),
            (Kind::Operator, ":") => return Ok((Operand::Term(TermId::CONS), Fixity::CONS)),
            (Kind::Tilde, _) => {
                return Ok((Operand::Term(self.terms.atom(Atom::Con, "~")), Fixity::EQUALITY));
            }
            (Kind::Lower, _) => return Ok((Operand::Term(self.leaf(token)?), Fixity::DEFAULT)),
            (Kind::Upper | Kind::Operator, _) => match self.scope.lookup(text, ticked) {
                None => match self.scope.unbound(text, ticked, self.terms) {
                    Entity::Constructor(name) => {
                        return Ok((Operand::Term(self.promoted(name, ticked)), Fixity::DEFAULT));
                    }
                    unread => (unread, Fixity::DEFAULT),
                },
                Some(binding) => match &binding.rival {
                    None => (binding.entity, binding.fixity),
                    Some(rival) => {
                        let message = format!(
                            "`{text}` is ambiguous: write `{}` or `{rival}`",
                            binding.full_name
                        );
                        return Err(self.source.fault(token, message));
                    }
                },
            },
            _ => return self.reserved(token),
        };
        let operand = match entity {
            Entity::Constructor(constructor) => Operand::Term(constructor),
            _ if self.dialect.is_some() => {
                let name = self.applications.name(entity);
                self.unread.extend(matches!(entity, Entity::Unread(_)).then_some((name, token)));
                Operand::Term(name)
            }
            _ => self.applications.begin(self.terms, entity, token)?,
        };
        Ok((operand, fixity))
    }

    /// An operator that only a written type has.
    #[cold]
    fn reserved(&self, token: Token) -> Parsed<(Operand, Fixity)> {
        let (name, fixity) = match token.kind {
            _ if self.dialect.is_none() => return Err(self.source.unexpected(token, "a type")),
            Kind::Colons => (TermId::ANNOTATION, Fixity { precedence: -2, ..Fixity::ARROW }),
            Kind::FatArrow => (TermId::CONTEXT, Fixity::ARROW),
            Kind::Forall => (TermId::FORALL, Fixity::ARROW),
            Kind::VisibleForall => (TermId::VISIBLE_FORALL, Fixity::ARROW),
            _ => (TermId::LINEAR_ARROW, Fixity::ARROW),
        };
        Ok((Operand::Term(name), fixity))
    }

    /// Reads `[]`, `()`, `(,)` or `(+)`; returns it with the number of tokens after `open`.
    #[inline]
    fn bracketed_name(
        &mut self,
        open: Token,
        ticked: bool,
        after: &[Token],
    ) -> Parsed<Option<(Operand, usize)>> {
        let kind = |at: usize| after.get(at).map(|token| token.kind);
        let term = |term: TermId, length: usize| Ok(Some((Operand::Term(term), length)));
        match (open.kind, kind(0)) {
            (Kind::OpenBracket, Some(Kind::CloseBracket)) => {
                term(if ticked { TermId::NIL } else { TermId::LIST }, 1)
            }
            (Kind::OpenParen, Some(Kind::CloseParen)) => {
                term(self.promoted(TermId::UNIT, ticked), 1)
            }
            (Kind::OpenParen, Some(Kind::Comma)) => {
                let commas = after.iter().take_while(|token| token.kind == Kind::Comma).count();
                let constructor = self.terms.tuple_constructor(commas + 1);
                if kind(commas) == Some(Kind::CloseParen) {
                    term(self.promoted(constructor, ticked), commas + 1)
                } else {
                    Ok(None)
                }
            }
            (
                Kind::OpenParen,
                Some(Kind::Tick | Kind::Operator | Kind::Arrow | Kind::LinearArrow | Kind::Tilde),
            ) => {
                let at = usize::from(kind(0) == Some(Kind::Tick));
                match (kind(at), kind(at + 1)) {
                    (
                        Some(Kind::Operator | Kind::Arrow | Kind::LinearArrow | Kind::Tilde),
                        Some(Kind::CloseParen),
                    ) => Ok(Some((self.name(after[at], ticked || at > 0)?.0, at + 2))),
                    _ => Ok(None),
                }
            }
            _ => Ok(None),
        }
    }

    fn infix<'t>(
        &mut self,
        mut left: Operand,
        mut token: Token,
        mut ticked: bool,
        mut after: &'t [Token],
    ) -> Parsed<&'t [Token]> {
        if token.kind == Kind::Backtick {
            if let [Token { kind: Kind::Tick, .. }, rest @ ..] = after {
                (ticked, after) = (true, rest);
            }
            let [
                name @ Token { kind: Kind::Upper | Kind::Lower, .. },
                Token { kind: Kind::Backtick, .. },
                rest @ ..,
            ] = after
            else {
                return Err(self.source.fault(token, "expected a name between two backticks"));
            };
            (token, after) = (*name, rest);
        }
        let (function, fixity) = self.name(token, ticked)?;
        let declared = if token.kind != Kind::Forall {
            self.scope.fixities.get(self.source.spelling(token)).copied()
        } else {
            None
        };
        let is_relation =
            declared.is_none() && fixity == Fixity::DEFAULT && self.is_relation(function);
        let fixity = declared.unwrap_or(fixity);
        let floor = self.frames.last().map_or(0, |frame| frame.operators);
        while let Some(previous) = self.operators[floor..].last() {
            let [before, fixity] = match (previous.is_relation, is_relation) {
                (false, false) => [previous.fixity, fixity],
                _ => self.beside_relation([
                    (previous.fixity, previous.is_relation),
                    (fixity, is_relation),
                ]),
            };
            if before.precedence == fixity.precedence
                && (before != fixity || fixity.associativity == Associativity::None)
            {
                let (first, second) =
                    (self.source.excerpt(previous.token), self.source.excerpt(token));
                let message = format!(
                    "`{first}` and `{second}` have the same precedence and do not associate; add brackets"
                );
                return Err(self.source.fault(token, message));
            }
            if before.precedence < fixity.precedence
                || before == fixity && fixity.associativity == Associativity::Right
            {
                break;
            }
            left = self.reduce(left)?;
        }
        self.operators.push(Operator { token, fixity, is_relation, function, left });
        Ok(after)
    }

    fn is_relation(&self, operator: Operand) -> bool {
        matches!(operator, Operand::Term(name) if constraint::is_compound(self.terms, name, 2))
    }

    /// `<=` is an ordinary constructor of the default fixity, except in a constraint, and beside
    /// arithmetic in a definition, which may be of one. There it binds as loosely as in Haskell.
    fn beside_relation(&self, operators: [(Fixity, bool); 2]) -> [Fixity; 2] {
        let is_arithmetic = |&(fixity, is_relation): &(Fixity, bool)| {
            !is_relation && (6..=8).contains(&fixity.precedence)
        };
        let is_loose = self.in_constraint
            || self.dialect.is_some_and(|dialect| dialect.is_haskell)
            || self.mode == Mode::Definition && operators.iter().any(is_arithmetic);
        operators.map(
            |(fixity, is_relation)| if is_relation && is_loose { Fixity::EQUALITY } else { fixity },
        )
    }

    fn reduce(&mut self, right: Operand) -> Parsed<Operand> {
        let Some(Operator { function, left, .. }) = self.operators.pop() else { return Ok(right) };
        let section = self.applications.apply(self.terms, function, left)?;
        self.applications.apply(self.terms, section, right)
    }

    /// Applies the operators since the last open bracket.
    #[inline]
    fn reduce_all(&mut self, mut right: Operand) -> Parsed<Operand> {
        while self.operators.len() > self.frames.last().map_or(0, |frame| frame.operators) {
            right = self.reduce(right)?;
        }
        Ok(right)
    }

    /// Reads `,` after `last`, or skips `@kind` in a problem that states no other kind.
    fn punctuation<'t>(
        &mut self,
        last: Operand,
        token: Token,
        after: &'t [Token],
    ) -> Parsed<(Option<Operand>, &'t [Token])> {
        if token.kind == Kind::At {
            let tick = usize::from(after.first().is_some_and(|token| token.kind == Kind::Tick));
            after.get(tick).ok_or_else(|| self.missing_type(token))?;
            return Ok((Some(last), &after[tick + group_length(&after[tick..])..]));
        }
        let whole = self.reduce_all(last)?;
        let whole = self.applications.force(self.terms, whole)?;
        if self.frames.is_empty() {
            return Err(self.source.unexpected(token, "the end of the type"));
        }
        self.elements.push(whole);
        Ok((None, after))
    }

    /// Ends a bracket: returns the function before it, and its content.
    #[inline]
    fn close(&mut self, last: Operand, close: Token) -> Parsed<(Option<Operand>, Operand)> {
        let last = self.reduce_all(last)?;
        let Some(Frame { open, ticked, function, elements, .. }) = self.frames.pop() else {
            return Err(self
                .source
                .fault(close, format!("this `{}` closes nothing", self.source.spelling(close))));
        };
        let round = open.kind == Kind::OpenParen;
        if round != (close.kind == Kind::CloseParen) {
            return Err(self.source.unexpected(close, if round { "`)`" } else { "`]`" }));
        }
        if round && self.elements.len() == elements {
            return Ok((function, last));
        }
        let last = self.applications.force(self.terms, last)?;
        self.elements.push(last);
        let width = self.elements.len() - elements;
        let term = if round {
            let constructor = self.terms.tuple_constructor(width);
            let constructor = self.promoted(constructor, ticked);
            self.terms.apply(constructor, &self.elements[elements..])
        } else if width == 1 && !ticked {
            self.terms.app(TermId::LIST, last)
        } else {
            self.terms.list(&self.elements[elements..])
        };
        self.elements.truncate(elements);
        Ok((function, Operand::Term(term)))
    }
}
