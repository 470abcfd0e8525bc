//! Reads one type into a term, resolving names, fixities and synonyms on the way.
//!
//! This is an operator-precedence parser whose stacks are on the heap, so nesting costs no call stack.

use super::application::{Applications, Operand, Parsed, Synonym};
use super::naming::Naming;
use crate::error::Diagnostic;
use crate::lex::desugar::{Desugaring, Dialect};
use crate::lex::lexer::{Kind, SourceText, Token, group_length};
use crate::resolve::scope::{Associativity, Fixity, Scope};
use crate::term::{TermId, Terms};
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
    /// Whether it stands beside an operator whose fixity is not known, so that its operands are a guess.
    is_guessed: bool,
    function: Operand,
    left: Operand,
}

/// An open bracket.
struct Frame {
    open: Token,
    is_promoted: bool,
    /// What the bracketed type will be an argument of.
    function: Option<Operand>,
    operators: usize,
    elements: usize,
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
    pub naming: Naming,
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
            naming: Naming::default(),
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
        let Some(dialect) = self.dialect else {
            return self.read(tokens, beside);
        };
        let desugaring = Desugaring { source: self.source, scope: self.scope, dialect };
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
                Kind::Operator if current.is_some() && self.is_elision(token, after) => {
                    Operand::Term(self.elided(token))
                }
                Kind::Lower if !ticked => Operand::Term(self.leaf(token)?),
                Kind::Upper => self.name(token, ticked)?.0,
                Kind::OpenParen | Kind::OpenBracket => {
                    let is_promoted =
                        ticked || self.dialect.is_some_and(|dialect| dialect.promotes_brackets);
                    match self.bracketed_name(token, ticked, is_promoted, after)? {
                        Some((operand, length)) => {
                            used += length;
                            operand
                        }
                        None => {
                            let (operators, elements) = (self.operators.len(), self.elements.len());
                            self.frames.push(Frame {
                                open: token,
                                is_promoted,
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

    fn missing_type(&self, beside: Token) -> Diagnostic {
        self.source
            .fault(beside, format!("a type is missing beside `{}`", self.source.excerpt(beside)))
    }

    /// Reads `[]`, `()`, `(,)` or `(+)`; returns it with the number of tokens after `open`.
    #[inline]
    fn bracketed_name(
        &mut self,
        open: Token,
        ticked: bool,
        is_promoted: bool,
        after: &[Token],
    ) -> Parsed<Option<(Operand, usize)>> {
        let kind = |at: usize| after.get(at).map(|token| token.kind);
        let term = |term: TermId, length: usize| Ok(Some((Operand::Term(term), length)));
        match (open.kind, kind(0)) {
            (Kind::OpenBracket, Some(Kind::CloseBracket)) => {
                term(if is_promoted { TermId::NIL } else { TermId::LIST }, 1)
            }
            (Kind::OpenParen, Some(Kind::CloseParen)) => {
                term(self.promoted(TermId::UNIT, is_promoted), 1)
            }
            (Kind::OpenParen, Some(Kind::Comma)) => {
                let commas = after.iter().take_while(|token| token.kind == Kind::Comma).count();
                let constructor = self.terms.tuple_constructor(commas + 1);
                if kind(commas) == Some(Kind::CloseParen) {
                    term(self.promoted(constructor, is_promoted), commas + 1)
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
        if let (Kind::FatArrow, Operand::Term(context)) = (token.kind, left) {
            left = Operand::Term(self.unpromoted(context));
        }
        let declared = if token.kind != Kind::Forall {
            self.scope.fixities.get(self.source.spelling(token)).copied()
        } else {
            None
        };
        let is_relation =
            declared.is_none() && fixity == Fixity::DEFAULT && self.is_relation(function);
        let fixity = declared.unwrap_or(fixity);
        let floor = self.frames.last().map_or(0, |frame| frame.operators);
        let mut operator =
            Operator { token, fixity, is_relation, is_guessed: false, function, left };
        if let Some(previous) = self.operators[floor..].last()
            && (previous.is_guessed && fixity.precedence >= 0
                || self.may_regroup(previous, &operator))
        {
            if self.is_haskell() {
                let [first, second] = [previous.token, token].map(|sign| self.source.excerpt(sign));
                let message =
                    format!("famsat cannot tell which of `{first}` and `{second}` binds tighter");
                return Err(self.source.fault(token, message));
            }
            operator.is_guessed = true;
            let run = self.operators[floor..].iter_mut().rev();
            let run =
                run.take_while(|earlier| earlier.fixity.precedence >= 0 && !earlier.is_guessed);
            run.for_each(|earlier| earlier.is_guessed = true);
        }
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
            operator.left = self.reduce(operator.left)?;
        }
        self.operators.push(operator);
        Ok(after)
    }

    /// Whether the fixity of one of two neighbours is not known. Arrows and `::` bind looser than any operator.
    fn may_regroup(&self, first: &Operator, second: &Operator) -> bool {
        let is_unknown = |operator: &Operator| {
            matches!(operator.function, Operand::Term(name) if self.naming.is_unread(name))
                && !self.scope.fixities.contains_key(self.source.spelling(operator.token))
        };
        first.fixity.precedence >= 0
            && second.fixity.precedence >= 0
            && (is_unknown(first) || is_unknown(second))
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
            || self.is_haskell()
            || self.mode == Mode::Definition && operators.iter().any(is_arithmetic);
        operators.map(
            |(fixity, is_relation)| if is_relation && is_loose { Fixity::EQUALITY } else { fixity },
        )
    }

    fn reduce(&mut self, right: Operand) -> Parsed<Operand> {
        let Some(mut operator) = self.operators.pop() else { return Ok(right) };
        if operator.is_guessed {
            operator.function = Operand::Term(self.unknown_grouping(operator.token));
        }
        let section = self.applications.apply(self.terms, operator.function, operator.left)?;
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
        let Some(Frame { open, is_promoted, function, elements, .. }) = self.frames.pop() else {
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
            let constructor = self.promoted(constructor, is_promoted);
            self.terms.apply(constructor, &self.elements[elements..])
        } else if width == 1 && !is_promoted {
            self.terms.app(TermId::LIST, last)
        } else {
            self.terms.list(&self.elements[elements..])
        };
        self.elements.truncate(elements);
        Ok((function, Operand::Term(term)))
    }
}
