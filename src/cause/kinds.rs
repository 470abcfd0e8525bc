//! The causes.

use serde::Serialize;

use super::citation::{Citation, Witness};
use crate::limits::Limit;

/// Why a wanted is not proved. Its types are `T`s: [`Term`](crate::Term)s in an
/// [`Answer`](crate::Answer), and whatever [`map`](Self::map) makes of them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause<T> {
    /// Two different constructors or literals would have to be equal.
    #[non_exhaustive]
    Clash {
        /// The one on the left.
        left: T,
        /// The one on the right.
        right: T,
        /// Whether both are literals.
        literals: bool,
    },
    /// One constructor would have to take two numbers of arguments.
    #[non_exhaustive]
    Arity {
        /// The constructor.
        constructor: T,
        /// Its arguments on the left.
        left: usize,
        /// Its arguments on the right.
        right: usize,
    },
    /// A constructor would have to equal an application.
    #[non_exhaustive]
    NotAnApplication {
        /// The one on the left.
        left: T,
        /// The one on the right.
        right: T,
    },
    /// A type would have to contain itself.
    #[non_exhaustive]
    Occurs {
        /// The type.
        inner: T,
        /// What it would have to equal.
        outer: T,
    },
    /// Assuming the wanted gives a contradiction.
    AssumptionContradicts,
    /// The axioms and locals give an equation that cannot hold.
    #[non_exhaustive]
    Inconsistent {
        /// Its left side.
        left: T,
        /// Its right side.
        right: T,
        /// Why it cannot, if the engine says.
        because: Option<Box<Cause<T>>>,
    },
    /// The wanted's equations between numbers have no solution together with the locals.
    NoSolution,
    /// The wanted would be proved with these further locals.
    #[non_exhaustive]
    MissingGuards {
        /// Constraints of the form `a <= b`.
        guards: Vec<T>,
    },
    /// Arithmetic does not show how a comparison comes out.
    #[non_exhaustive]
    Undecided {
        /// The comparison.
        application: T,
    },
    /// No local constraint is equal to a wanted one. Instances are not searched.
    #[non_exhaustive]
    NotGiven {
        /// The wanted one.
        constraint: T,
    },
    /// An application waits for a type to show a constructor.
    #[non_exhaustive]
    Waits {
        /// The application.
        application: T,
        /// The position, from 0, of the argument that is the type, if one is.
        argument: Option<usize>,
        /// The type.
        on: T,
        /// What the equation needs there.
        pattern: T,
        /// The equation.
        equation: Citation<T>,
    },
    /// An equation repeats a variable, and the types in its places are not known to be equal.
    #[non_exhaustive]
    NeedsEqual {
        /// The application.
        application: T,
        /// A part in which the first type differs.
        left: T,
        /// That part of the second.
        right: T,
        /// Whether they cannot be equal, and no other equation can ever match either.
        never: bool,
        /// The equation.
        equation: Citation<T>,
    },
    /// An equation of a closed family matches, but an earlier one might match too.
    #[non_exhaustive]
    Blocked {
        /// The application.
        application: T,
        /// The equation.
        equation: Citation<T>,
        /// The earlier one.
        earlier: Citation<T>,
    },
    /// An equation has one constructor where the application has another.
    #[non_exhaustive]
    Mismatch {
        /// The application.
        application: T,
        /// The equation.
        equation: Citation<T>,
        /// What the equation has.
        pattern: T,
        /// What the application has.
        found: T,
    },
    /// No equation of the family matches.
    #[non_exhaustive]
    NoMatch {
        /// The application.
        application: T,
        /// The name of its family.
        family: String,
        /// Whether none ever can, whatever the unknown types stand for.
        never: bool,
    },
    /// The family has no equations.
    #[non_exhaustive]
    NoAxioms {
        /// The application.
        application: T,
        /// The name of its family.
        family: String,
    },
    /// A built-in family waits for an argument to be a literal.
    #[non_exhaustive]
    NeedsLiteral {
        /// The application.
        application: T,
        /// The position of the argument, from 0.
        argument: usize,
        /// The argument.
        on: T,
    },
    /// A built-in family has no value on these arguments, as in `3 - 5`.
    #[non_exhaustive]
    Undefined {
        /// The application.
        application: T,
    },
    /// The application is GHC's `TypeError`.
    #[non_exhaustive]
    TypeError {
        /// The application.
        application: T,
        /// Its text, on one line.
        message: String,
    },
    /// Nothing is stuck, and nothing makes two types equal.
    #[non_exhaustive]
    Unrelated {
        /// The one on the left.
        left: T,
        /// The one on the right.
        right: T,
    },
    /// A name that may be meant as a family is not declared as one.
    #[non_exhaustive]
    TakenAsConstructor {
        /// The name.
        name: String,
        /// A family that is spelt much like it.
        suggestion: Option<String>,
    },
    /// The value of an application would be too long a literal.
    #[non_exhaustive]
    TooLarge {
        /// The application.
        application: T,
    },
    /// An application might reduce by an equation that had to be left out.
    #[non_exhaustive]
    LeftOut {
        /// The application.
        application: T,
        /// The equation.
        equation: Citation<T>,
        /// Why it is left out.
        why: String,
    },
    /// An application might reduce by an equation that was not read.
    #[non_exhaustive]
    NotRead {
        /// The application.
        application: T,
        /// Where such an equation might be.
        why: String,
    },
    /// A name is declared where it could not be read.
    #[non_exhaustive]
    Opaque {
        /// The application.
        application: T,
        /// Why it could not.
        why: String,
    },
    /// A kind that matters cannot be known.
    #[non_exhaustive]
    UnknownKind {
        /// Which, and why not.
        why: String,
    },
    /// An equation would match, but it holds at another kind.
    #[non_exhaustive]
    OtherKind {
        /// The application.
        application: T,
        /// The equation.
        equation: Citation<T>,
        /// The kind in the equation.
        pattern: T,
        /// The kind in the application.
        found: T,
    },
    /// A rigid variable is spelt as GHC spells a unification variable.
    #[non_exhaustive]
    SpeltLikeMeta {
        /// Its name.
        name: String,
    },
    /// What was left out or not read might determine the unification variables. The next cause names it.
    Undetermined,
    /// A limit was reached first.
    #[non_exhaustive]
    Limit {
        /// Which.
        limit: Limit,
        /// The axioms and lemmas that did the most.
        firing: Vec<Citation<T>>,
        /// Set if no limit would do.
        witness: Option<Box<Witness<T>>>,
    },
    /// The closure is infinite, so it was not unfolded further.
    #[non_exhaustive]
    Infinite {
        /// What repeats.
        witness: Option<Box<Witness<T>>>,
    },
    /// The value of a unification variable is right, but not fully reduced.
    #[non_exhaustive]
    Unfinished {
        /// The variable.
        variable: T,
        /// The limit that cut it short, or what was not read and might reduce it.
        because: Box<Cause<T>>,
    },
    /// A proof by induction would rest on a family that may not terminate, or on what is not well kinded.
    #[non_exhaustive]
    NoInduction {
        /// Which, and why.
        why: String,
    },
    /// Induction did not close a case. The residual is what is left of it.
    #[non_exhaustive]
    CaseLeft {
        /// The equations that make it up.
        case: Vec<(T, T)>,
    },
    /// A law that passed every test and would close that case, but was not proved.
    #[non_exhaustive]
    Conjecture {
        /// Its premises.
        premises: Vec<(T, T)>,
        /// Its left side.
        left: T,
        /// Its right side.
        right: T,
    },
    /// A proof was found, but it uses a lemma at a type that is not known to have the lemma's kind.
    #[non_exhaustive]
    IllKinded {
        /// Which type, and which kind.
        why: String,
    },
    /// A baseline engine cannot decide the problem.
    #[non_exhaustive]
    Unsupported {
        /// What it lacks.
        why: String,
    },
}

impl<T> Cause<T> {
    /// The same cause with each type converted, say to text or to a type checker's own types.
    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> Cause<U> {
        self.convert(&convert)
    }

    fn convert<U>(&self, convert: &impl Fn(&T) -> U) -> Cause<U> {
        let pairs = |all: &[(T, T)]| {
            all.iter().map(|(left, right)| (convert(left), convert(right))).collect()
        };
        match self {
            Self::NoInduction { why } => Cause::NoInduction { why: why.clone() },
            Self::CaseLeft { case } => Cause::CaseLeft { case: pairs(case) },
            Self::Conjecture { premises, left, right } => Cause::Conjecture {
                premises: pairs(premises),
                left: convert(left),
                right: convert(right),
            },
            Self::Clash { left, right, literals } => {
                Cause::Clash { left: convert(left), right: convert(right), literals: *literals }
            }
            Self::Arity { constructor, left, right } => {
                Cause::Arity { constructor: convert(constructor), left: *left, right: *right }
            }
            Self::NotAnApplication { left, right } => {
                Cause::NotAnApplication { left: convert(left), right: convert(right) }
            }
            Self::Occurs { inner, outer } => {
                Cause::Occurs { inner: convert(inner), outer: convert(outer) }
            }
            Self::AssumptionContradicts => Cause::AssumptionContradicts,
            Self::Inconsistent { left, right, because } => Cause::Inconsistent {
                left: convert(left),
                right: convert(right),
                because: because.as_ref().map(|cause| Box::new(cause.convert(convert))),
            },
            Self::Waits { application, argument, on, pattern, equation } => Cause::Waits {
                application: convert(application),
                argument: *argument,
                on: convert(on),
                pattern: convert(pattern),
                equation: equation.map(convert),
            },
            Self::NeedsEqual { application, left, right, never, equation } => Cause::NeedsEqual {
                never: *never,
                application: convert(application),
                left: convert(left),
                right: convert(right),
                equation: equation.map(convert),
            },
            Self::Blocked { application, equation, earlier } => Cause::Blocked {
                application: convert(application),
                equation: equation.map(convert),
                earlier: earlier.map(convert),
            },
            Self::Mismatch { application, equation, pattern, found } => Cause::Mismatch {
                application: convert(application),
                equation: equation.map(convert),
                pattern: convert(pattern),
                found: convert(found),
            },
            Self::NoMatch { application, family, never } => Cause::NoMatch {
                never: *never,
                application: convert(application),
                family: family.clone(),
            },
            Self::NoAxioms { application, family } => {
                Cause::NoAxioms { application: convert(application), family: family.clone() }
            }
            Self::NeedsLiteral { application, argument, on } => Cause::NeedsLiteral {
                application: convert(application),
                argument: *argument,
                on: convert(on),
            },
            Self::Undefined { application } => {
                Cause::Undefined { application: convert(application) }
            }
            Self::TypeError { application, message } => {
                Cause::TypeError { application: convert(application), message: message.clone() }
            }
            Self::Unrelated { left, right } => {
                Cause::Unrelated { left: convert(left), right: convert(right) }
            }
            Self::TakenAsConstructor { name, suggestion } => {
                Cause::TakenAsConstructor { name: name.clone(), suggestion: suggestion.clone() }
            }
            Self::TooLarge { application } => Cause::TooLarge { application: convert(application) },
            Self::LeftOut { application, equation, why } => Cause::LeftOut {
                application: convert(application),
                equation: equation.map(convert),
                why: why.clone(),
            },
            Self::NotRead { application, why } => {
                Cause::NotRead { application: convert(application), why: why.clone() }
            }
            Self::Opaque { application, why } => {
                Cause::Opaque { application: convert(application), why: why.clone() }
            }
            Self::UnknownKind { why } => Cause::UnknownKind { why: why.clone() },
            Self::OtherKind { application, equation, pattern, found } => Cause::OtherKind {
                application: convert(application),
                equation: equation.map(convert),
                pattern: convert(pattern),
                found: convert(found),
            },
            Self::SpeltLikeMeta { name } => Cause::SpeltLikeMeta { name: name.clone() },
            Self::NoSolution => Cause::NoSolution,
            Self::MissingGuards { guards } => {
                Cause::MissingGuards { guards: guards.iter().map(convert).collect() }
            }
            Self::Undecided { application } => {
                Cause::Undecided { application: convert(application) }
            }
            Self::NotGiven { constraint } => Cause::NotGiven { constraint: convert(constraint) },
            Self::Undetermined => Cause::Undetermined,
            Self::Limit { limit, firing, witness } => Cause::Limit {
                limit: *limit,
                firing: firing.iter().map(|rule| rule.map(convert)).collect(),
                witness: witness.as_ref().map(|witness| Box::new(witness.map(convert))),
            },
            Self::Infinite { witness } => Cause::Infinite {
                witness: witness.as_ref().map(|witness| Box::new(witness.map(convert))),
            },
            Self::Unfinished { variable, because } => Cause::Unfinished {
                variable: convert(variable),
                because: Box::new(because.convert(convert)),
            },
            Self::IllKinded { why } => Cause::IllKinded { why: why.clone() },
            Self::Unsupported { why } => Cause::Unsupported { why: why.clone() },
        }
    }

    /// What was left out or not read, in the words of the warning about it.
    pub(crate) fn omission(&self) -> Option<&str> {
        match self {
            Self::LeftOut { why, .. }
            | Self::NotRead { why, .. }
            | Self::Opaque { why, .. }
            | Self::UnknownKind { why } => Some(why),
            Self::Unfinished { because, .. } => because.omission(),
            _ => None,
        }
    }

    /// Whether a larger share of the node limit might have helped.
    pub(crate) fn lacked_room(&self) -> bool {
        matches!(self, Self::Limit { limit: Limit::Nodes(_) | Limit::Effort(_), .. })
    }

    /// A limit, with nothing known of what used it up.
    pub(crate) fn limit(limit: Limit) -> Self {
        Self::Limit { limit, firing: Vec::new(), witness: None }
    }
}
