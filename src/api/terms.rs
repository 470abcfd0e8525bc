//! Building terms without text, and taking them apart.

use crate::error::{Error, counted};
use crate::kinds::written;
use crate::limits::MAX_LITERAL;
use crate::syntax::Prelude;
use crate::term::{Atom, Pair, Shape, TermId, Terms};
use crate::theory::Builtin;

/// A type. One made for a theory serves in all its problems; one made for a problem serves in that
/// problem and its outcomes. Equal types from one problem are equal `Term`s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term(Result<(TermId, u32), Flaw>);

/// Why a term could not be built. The error is returned where the term is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Flaw {
    Foreign,
    TooFewArguments(u32),
    BadLiteral,
}

impl Term {
    pub(super) fn new(terms: &Terms, id: TermId) -> Self {
        Self(terms.stamp_of(id).map(|stamp| (id, stamp)).ok_or(Flaw::Foreign))
    }

    fn check(self, terms: &Terms) -> Result<TermId, Flaw> {
        self.0.and_then(
            |(id, stamp)| {
                if terms.stamp_of(id) == Some(stamp) { Ok(id) } else { Err(Flaw::Foreign) }
            },
        )
    }

    pub(super) fn id(self, terms: &Terms) -> Result<TermId, Error> {
        self.check(terms).map_err(|flaw| {
            Error::unplaced(match flaw {
                Flaw::Foreign => {
                    "a term or family was made for another theory or problem".to_owned()
                }
                Flaw::TooFewArguments(arity) => format!(
                    "a family that needs {} was given fewer",
                    counted(arity as usize, "argument")
                ),
                Flaw::BadLiteral => format!(
                    "a literal is longer than {MAX_LITERAL} bytes, or a number is not in decimal"
                ),
            })
        })
    }
}

/// Both sides, and whether they hold a unification variable.
pub(super) fn sides(terms: &Terms, left: Term, right: Term) -> Result<(Pair, bool), Error> {
    let sides = (left.id(terms)?, right.id(terms)?);
    Ok((sides, terms.holds_meta([sides.0, sides.1])))
}

/// A type family of some theory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Family {
    pub(super) name: Term,
    pub(super) arity: usize,
}

/// The top of a [`Term`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View<'a> {
    /// A constructor. The list type is `[]`, the empty list `'[]`, cons `:`, and a pair `(,)`.
    Con(&'a str),
    /// A variable.
    Var(&'a str),
    /// A unification variable, without its `?`.
    Meta(&'a str),
    /// A natural number, in decimal.
    Nat(&'a str),
    /// A symbol.
    Symbol(&'a str),
    /// A character.
    Char(char),
    /// A function and its argument: `Either a b` is `Either a` applied to `b`.
    App(Term, Term),
    /// A family, by name, applied to exactly its arity.
    Call(&'a str, Vec<Term>),
}

impl<'a> View<'a> {
    pub(super) fn of(
        terms: &'a Terms,
        name: impl Fn(TermId) -> &'a str,
        term: Term,
    ) -> Option<Self> {
        let id = term.check(terms).ok()?;
        Some(match terms.shape(id) {
            Shape::Atom(Atom::Con, _) => Self::Con(name(id)),
            Shape::Atom(Atom::Var, text) => Self::Var(text),
            Shape::Atom(Atom::Meta, text) => Self::Meta(text),
            Shape::Atom(Atom::Nat, text) => Self::Nat(text),
            Shape::Atom(Atom::Symbol, text) => Self::Symbol(text),
            Shape::Atom(Atom::Char, text) => Self::Char(text.chars().next()?),
            Shape::Atom(Atom::Family, _) => return None,
            Shape::App(function, argument) => {
                Self::App(Term::new(terms, function), Term::new(terms, argument))
            }
            Shape::Call(family, arguments) => Self::Call(
                name(family),
                arguments.iter().map(|&argument| Term::new(terms, argument)).collect(),
            ),
        })
    }
}

/// Makes terms for one theory or problem. No method fails: a term that cannot be built, such as a
/// family with too few arguments, gives an error when it is used in an axiom, local or wanted.
#[derive(Debug)]
pub struct TermBuilder<'a> {
    pub(super) terms: &'a mut Terms,
    /// Where the names that text declared are looked up.
    pub(super) prelude: Option<&'a Prelude>,
    /// Set once a kind is stated.
    pub(super) has_kinds: &'a mut bool,
}

impl TermBuilder<'_> {
    fn build(
        &mut self,
        parts: &[Term],
        make: impl FnOnce(&mut Terms, &[TermId]) -> TermId,
    ) -> Term {
        match parts
            .iter()
            .map(|part| part.check(self.terms))
            .collect::<Result<smallvec::SmallVec<[TermId; 4]>, Flaw>>()
        {
            Ok(ids) => {
                let id = make(self.terms, &ids);
                Term::new(self.terms, id)
            }
            Err(flaw) => Term(Err(flaw)),
        }
    }

    fn atom(&mut self, atom: Atom, text: &str) -> Term {
        self.build(&[], |terms, _| terms.atom(atom, text))
    }

    /// A constructor. See [`View::Con`] for the names of the built-in ones; the arrow is `->`. Where
    /// Haskell is imported, a tick in front selects the data constructor of a type's name.
    pub fn con(&mut self, name: &str) -> Term {
        match self.prelude.and_then(|prelude| prelude.constructor(name)) {
            Some(declared) => Term::new(self.terms, declared),
            None => self.atom(Atom::Con, name),
        }
    }

    /// A variable: quantified in an axiom or lemma, rigid in a local or wanted.
    pub fn var(&mut self, name: &str) -> Term {
        self.atom(Atom::Var, name)
    }

    /// A unification variable, for a wanted.
    pub fn meta(&mut self, name: &str) -> Term {
        self.atom(Atom::Meta, name)
    }

    /// A natural number, from anything that displays as one in decimal.
    pub fn nat(&mut self, value: impl std::fmt::Display) -> Term {
        let digits = value.to_string();
        if !(1..=MAX_LITERAL).contains(&digits.len())
            || !digits.bytes().all(|byte| byte.is_ascii_digit())
        {
            return Term(Err(Flaw::BadLiteral));
        }
        self.atom(Atom::Nat, &digits[digits.find(|c| c != '0').unwrap_or(digits.len() - 1)..])
    }

    /// A symbol.
    pub fn symbol(&mut self, text: &str) -> Term {
        if text.len() > MAX_LITERAL {
            Term(Err(Flaw::BadLiteral))
        } else {
            self.atom(Atom::Symbol, text)
        }
    }

    /// A character.
    pub fn char(&mut self, value: char) -> Term {
        self.atom(Atom::Char, value.encode_utf8(&mut [0; 4]))
    }

    /// `function` applied to each of `arguments` in turn.
    pub fn app(&mut self, function: Term, arguments: &[Term]) -> Term {
        arguments.iter().fold(function, |function, &argument| {
            self.build(&[function, argument], |terms, ids| terms.app(ids[0], ids[1]))
        })
    }

    /// A family applied to at least its arity of arguments.
    pub fn call(&mut self, family: Family, arguments: &[Term]) -> Term {
        let Some((own, extra)) = arguments.split_at_checked(family.arity) else {
            return Term(Err(Flaw::TooFewArguments(family.arity as u32)));
        };
        let call = match family.name.check(self.terms) {
            Ok(name) => self.build(own, |terms, ids| terms.call(name, ids)),
            Err(flaw) => Term(Err(flaw)),
        };
        self.app(call, extra)
    }

    /// `(term :: kind)`. A kind is a type like any other: `Type` and `Constraint` are constructors, and a
    /// variable stands for any kind. What is handed back has no kinds in it.
    pub fn annotated(&mut self, term: Term, kind: Term) -> Term {
        *self.has_kinds = true;
        self.build(&[term, kind], |terms, ids| written::annotate(terms, ids[0], ids[1]))
    }

    /// The two sides that state `low <= high`, for a local or a wanted.
    ///
    /// ```
    /// use famsat::{Options, Theory, Verdict};
    ///
    /// let mut problem = Theory::parse("")?.problem();
    /// let mut t = problem.terms();
    /// let [m, n, one] = [t.var("m"), t.var("n"), t.nat(1)];
    /// let (given, wanted) = (t.less_than(m, n), t.at_most(one, n));
    /// problem.local(given.0, given.1)?;
    /// problem.wanted(wanted.0, wanted.1)?;
    /// assert_eq!(problem.solve(&Options::new()).answers()[0].verdict(), Verdict::Proved);
    /// # Ok::<(), famsat::Error>(())
    /// ```
    pub fn at_most(&mut self, low: Term, high: Term) -> (Term, Term) {
        self.equation(Builtin::AtMost, &[low, high], TermId::TRUE)
    }

    /// The two sides that state `low < high`.
    pub fn less_than(&mut self, low: Term, high: Term) -> (Term, Term) {
        self.equation(Builtin::AtMost, &[high, low], TermId::FALSE)
    }

    /// The two sides that state a constraint: a class such as `Show a`, or whatever reduces to a tuple
    /// of constraints or to an application of the constructor `~`, `<=`, `<`, `>=` or `>`.
    pub fn constraint(&mut self, constraint: Term) -> (Term, Term) {
        self.equation(Builtin::Holds, &[constraint], TermId::TRUE)
    }

    fn equation(&mut self, builtin: Builtin, arguments: &[Term], value: TermId) -> (Term, Term) {
        (
            self.build(arguments, |terms, ids| terms.call(builtin.name(), ids)),
            Term::new(self.terms, value),
        )
    }

    /// The type-level list `'[a, b, c]`.
    pub fn list(&mut self, elements: &[Term]) -> Term {
        self.build(elements, Terms::list)
    }
}
