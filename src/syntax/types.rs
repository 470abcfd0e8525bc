//! Reads one type into a term, resolving names, fixities and synonyms on the way.
//!
//! This is an operator-precedence parser whose stacks are on the heap, so nesting costs no call stack.

use super::application::{Applications, Operand, Parsed, Synonym};
use super::lexer::{Kind, Source, Token, group_length, top_level};
use super::literal::{natural, unquote};
use super::scope::{Associativity, Entity, Fixity, Scope};
use crate::error::Diagnostic;
use crate::term::{Atom, TermId, Terms};
use crate::theory::constraint;

/// Where the type stands, which decides the variables that it may hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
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

/// What a Haskell type says of kinds, which the term leaves out.
#[derive(Default)]
pub(super) struct KindNotes {
    pub annotations: Vec<(TermId, Vec<Token>)>,
    /// The constructors written with a tick, which tells `'Proxy` from the type `Proxy`.
    pub ticked: Vec<TermId>,
    /// Whether a kind other than a variable is applied with `@`.
    pub applies_kind: bool,
}

pub(super) struct TypeParser<'a> {
    pub source: Source<'a>,
    pub terms: &'a mut Terms,
    pub mode: Mode,
    pub saw_meta: bool,
    /// Whether a constraint is being read.
    pub in_constraint: bool,
    /// Kept for Haskell alone.
    pub kind_notes: Option<KindNotes>,
    pub applications: Applications<'a>,
    pub scope: &'a Scope,
    frames: Vec<Frame>,
    operators: Vec<Operator>,
    elements: Vec<TermId>,
}

impl<'a> TypeParser<'a> {
    pub fn new(
        source: Source<'a>,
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
            kind_notes: None,
            applications: Applications::new(source, synonyms),
            scope,
            frames,
            operators,
            elements,
        }
    }

    /// Reads all of `tokens`. If there are none, the fault is placed at `beside`.
    pub fn parse(&mut self, tokens: &[Token], beside: Token) -> Parsed<TermId> {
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
                Kind::Operator if current.is_none() && self.is_star(token) => {
                    Operand::Term(self.terms.atom(Atom::Con, "Type"))
                }
                Kind::Operator | Kind::Arrow | Kind::Tilde | Kind::Backtick => {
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
                Kind::Comma | Kind::Colons | Kind::At => {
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

    fn note_tick(&mut self, constructor: TermId, ticked: bool) -> TermId {
        if let (true, Some(notes)) = (ticked, &mut self.kind_notes) {
            notes.ticked.push(constructor);
        }
        constructor
    }

    fn is_star(&self, token: Token) -> bool {
        self.kind_notes.is_some() && matches!(self.source.spelling(token), "*" | "★")
    }

    #[inline]
    fn leaf(&mut self, token: Token) -> Parsed<TermId> {
        let (source, text) = (self.source, self.source.spelling(token));
        let refuse = |message: &str| Err(source.fault(token, message));
        // Pasted text may have a curly prime.
        let variable = |terms: &mut Terms, atom: Atom, text: &str| match text.is_ascii() {
            true => terms.atom(atom, text),
            false => terms.atom(atom, &text.replace('’', "'")),
        };
        match (token.kind, text) {
            (Kind::Lower, "_") if self.mode == Mode::Definition => {
                Ok(self.terms.atom(Atom::Var, &format!("_ {}", token.start)))
            }
            (Kind::Lower, "_") => refuse(
                "`_` may stand only in a pattern; name a variable, or write `?a` in a wanted",
            ),
            (Kind::Lower, "forall" | "∀") => {
                refuse("`forall` may stand only at the start of an axiom, a lemma or a local")
            }
            (Kind::Lower, _) => Ok(variable(self.terms, Atom::Var, text)),
            (Kind::Meta, _) if self.mode == Mode::Wanted => {
                self.saw_meta = true;
                Ok(variable(self.terms, Atom::Meta, &text[1..]))
            }
            (Kind::Meta, _) => refuse("a unification variable may stand only in a wanted"),
            (Kind::Number, _) => natural(text)
                .map(|digits| self.terms.atom(Atom::Nat, &digits))
                .map_err(|fault| source.fault(token, fault)),
            (Kind::Symbol | Kind::Character, _) => match unquote(text)
                .map_err(|fault| source.fault(token, fault))?
            {
                value if token.kind == Kind::Symbol => Ok(self.terms.atom(Atom::Symbol, &value)),
                value if value.chars().count() == 1 => Ok(self.terms.atom(Atom::Char, &value)),
                _ => refuse("a character literal holds exactly one character"),
            },
            _ => Err(source.unexpected(token, "a type")),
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
            _ => match self.scope.lookup(text, ticked) {
                None => (self.scope.undeclared(text, self.terms), Fixity::DEFAULT),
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
        };
        let operand = match entity {
            Entity::Constructor(constructor) => Operand::Term(self.note_tick(constructor, ticked)),
            _ => self.applications.begin(self.terms, entity, token)?,
        };
        Ok((operand, fixity))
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
                term(self.note_tick(TermId::UNIT, ticked), 1)
            }
            (Kind::OpenParen, Some(Kind::Comma)) => {
                let commas = after.iter().take_while(|token| token.kind == Kind::Comma).count();
                let constructor = self.terms.tuple_constructor(commas + 1);
                if kind(commas) == Some(Kind::CloseParen) {
                    term(self.note_tick(constructor, ticked), commas + 1)
                } else {
                    Ok(None)
                }
            }
            (Kind::OpenParen, Some(Kind::Tick | Kind::Operator | Kind::Arrow | Kind::Tilde)) => {
                let at = usize::from(kind(0) == Some(Kind::Tick));
                match (kind(at), kind(at + 1)) {
                    (Some(Kind::Operator | Kind::Arrow | Kind::Tilde), Some(Kind::CloseParen)) => {
                        Ok(Some((self.name(after[at], ticked || at > 0)?.0, at + 2)))
                    }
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
        let declared = self.scope.fixities.get(self.source.spelling(token)).copied();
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

    /// Reads `,`, `:: kind` or `@kind` after `last`.
    fn punctuation<'t>(
        &mut self,
        last: Operand,
        token: Token,
        after: &'t [Token],
    ) -> Parsed<(Option<Operand>, &'t [Token])> {
        if token.kind == Kind::At {
            let tick = usize::from(after.first().is_some_and(|token| token.kind == Kind::Tick));
            let first = after.get(tick).ok_or_else(|| self.missing_type(token))?;
            if let Some(notes) = &mut self.kind_notes {
                notes.applies_kind |= first.kind != Kind::Lower;
            }
            return Ok((Some(last), &after[tick + group_length(&after[tick..])..]));
        }
        let whole = self.reduce_all(last)?;
        let whole = self.applications.force(self.terms, whole)?;
        if token.kind == Kind::Comma {
            if self.frames.is_empty() {
                return Err(self.source.unexpected(token, "the end of the type"));
            }
            self.elements.push(whole);
            return Ok((None, after));
        }
        let mut depth = 0;
        let ends = |&(_, token): &(usize, Token)| {
            depth += token.kind.nesting();
            depth < 0 || depth == 0 && matches!(token.kind, Kind::Comma | Kind::Equals)
        };
        let length = top_level(after).find(ends).map_or(after.len(), |(at, _)| at);
        if length == 0 {
            return Err(self.missing_type(token));
        }
        if let Some(notes) = &mut self.kind_notes {
            notes.annotations.push((whole, after[..length].to_vec()));
        }
        Ok((Some(Operand::Term(whole)), &after[length..]))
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
        let term = match &self.elements[elements..] {
            all if round => {
                let constructor = self.terms.tuple_constructor(all.len());
                self.terms.apply(constructor, all)
            }
            &[element] if !ticked => self.terms.app(TermId::LIST, element),
            all => self.terms.list(all),
        };
        self.elements.truncate(elements);
        if round && ticked {
            self.note_tick(self.terms.spine(term).0, true);
        }
        Ok((function, Operand::Term(term)))
    }
}
