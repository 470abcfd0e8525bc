//! Declarations and types as they were written, with their names resolved.
//!
//! A written type is a term in which a family or synonym may be a leaf like any other name, and
//! reserved constructors stand for `::`, `@`, `forall` and `=>`.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::error::Origin;
use crate::term::{Atom, Pair, Shape, TermId, Terms, post_order};
use crate::theory;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeclaredIn {
    File,
    RuleSet,
    /// GHC has accepted it, so what famsat cannot follow is left out, and is no error.
    Haskell {
        has_poly_kinds: bool,
    },
}

impl DeclaredIn {
    pub fn is_haskell(self) -> bool {
        matches!(self, Self::Haskell { .. })
    }

    pub(crate) fn has_poly_kinds(self) -> bool {
        self != Self::Haskell { has_poly_kinds: false }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Binder {
    pub variable: TermId,
    pub kind: Option<TermId>,
}

impl Binder {
    /// Reads `a`, `(a :: k)` or `{a}`. Returns whether it is in braces too.
    pub(super) fn read(terms: &Terms, written: TermId) -> (Self, bool) {
        let inner = arguments::<1>(terms, written, TermId::INFERRED).map(|[inner]| inner);
        let written = inner.unwrap_or(written);
        let binder = match arguments(terms, written, TermId::ANNOTATION) {
            Some([variable, kind]) => Self { variable, kind: Some(kind) },
            None => Self { variable: written, kind: None },
        };
        (binder, inner.is_some())
    }

    pub fn write(self, terms: &mut Terms) -> TermId {
        self.kind.map_or(self.variable, |kind| annotate(terms, self.variable, kind))
    }
}

#[derive(Clone, Debug)]
pub enum Role {
    Data,
    DataFamily,
    Class,
    /// A promoted data constructor, which has only a signature.
    Constructor,
    /// A synonym, with its right side if that could be read.
    Synonym(Option<TermId>),
    Family {
        is_closed: bool,
        injective: Vec<usize>,
    },
}

/// A field, a method or a superclass: a type whose only use here is that it has to be well kinded.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub written: TermId,
    /// False for a constructor of a GADT, whose variables are its own.
    pub is_scoped: bool,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: TermId,
    pub role: Role,
    pub binders: Vec<Binder>,
    /// The binders written `@k`, each with the number of visible ones before it.
    pub invisible: Vec<(usize, Binder)>,
    pub result: Option<TermId>,
    /// The whole kind.
    pub signature: Option<TermId>,
    /// The class that a family is associated with.
    pub class: Option<TermId>,
    pub mentions: Vec<Mention>,
    /// The constructors of a data type, if all are known.
    pub constructors: Option<Vec<TermId>>,
    /// Whether some part that bears on its kind could not be read.
    pub is_partial: bool,
    /// Whether it compares, and so is at `Nat` unless something says otherwise.
    pub is_comparison: bool,
    pub origin: Origin,
    pub source: DeclaredIn,
}

impl Declaration {
    pub fn new(name: TermId, role: Role, origin: Origin, source: DeclaredIn) -> Self {
        Self {
            name,
            role,
            binders: Vec::new(),
            invisible: Vec::new(),
            result: None,
            signature: None,
            class: None,
            mentions: Vec::new(),
            constructors: None,
            is_partial: false,
            is_comparison: false,
            origin,
            source,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Equation {
    pub sides: Pair,
    /// The variables that its `forall` binds.
    pub binders: Vec<TermId>,
    /// The closed family that it belongs to.
    pub within: Option<TermId>,
    /// The head of the class instance that it stands in, with `forall` and context.
    pub instance: Option<TermId>,
    /// Why it must never fire, if it must not.
    pub left_out: Option<Arc<str>>,
    pub origin: Origin,
    pub source: DeclaredIn,
}

impl Equation {
    pub fn new(sides: Pair, origin: Origin, source: DeclaredIn) -> Self {
        Self {
            sides,
            binders: Vec::new(),
            within: None,
            instance: None,
            left_out: None,
            origin,
            source,
        }
    }
}

/// Where a class instance gets the equations that it does not state.
#[derive(Clone, Copy, Debug)]
pub enum Strategy {
    Defaults,
    /// From the instance for this type.
    Via(TermId),
    /// From the instance for what the newtype wraps.
    Newtype,
}

#[derive(Clone, Debug)]
pub struct Instance {
    /// With `forall` and context. In a deriving clause it lacks the last argument.
    pub head: TermId,
    /// For a deriving clause, the declared type with all its parameters.
    pub subject: Option<TermId>,
    pub strategy: Strategy,
    /// The families that it has equations for.
    pub stated: Vec<TermId>,
    pub origin: Origin,
    pub source: DeclaredIn,
}

#[derive(Clone, Debug)]
pub enum Item {
    Equation(Equation),
    Lemma(Equation),
    Instance(Instance),
    Statement(Statement),
    /// An equation of this family that could not be read, and why not.
    Unread(TermId, Origin, Arc<str>),
    /// This open family, or those of this class, may have further equations, for this reason.
    Incomplete(TermId, Arc<str>),
}

/// Declarations that may mention each other, and those of earlier batches.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub declarations: Vec<Declaration>,
    /// Their order gives each equation its position.
    pub items: Vec<Item>,
    /// For an associated family, its default equation; `None` if that could not be read.
    pub defaults: Vec<(TermId, Option<Pair>)>,
    /// Each newtype with its parameters, and what it wraps.
    pub newtypes: Vec<Pair>,
}

/// A local or a wanted.
#[derive(Clone, Debug)]
pub struct Statement {
    pub left: TermId,
    /// `None` for a constraint.
    pub right: Option<TermId>,
    /// The variables that a local's `forall` binds.
    pub binders: Vec<TermId>,
    pub is_wanted: bool,
    pub has_metas: bool,
    /// The line that reports name.
    pub line: u32,
    pub origin: Origin,
    /// Set if the wanted is a theorem.
    pub theorem: Option<Box<Theorem>>,
}

impl Statement {
    /// One of the equations that it comes to, as the solver takes it.
    pub(crate) fn posed(&self, terms: &Terms, sides: Pair) -> theory::Statement {
        theory::Statement {
            sides,
            line: self.line,
            label: self.origin.label.clone(),
            has_metas: self.has_metas && terms.holds_meta([sides.0, sides.1]),
            is_theorem: self.theorem.is_some(),
        }
    }
}

/// Two sides, or a constraint.
pub type Claim = (TermId, Option<TermId>);

#[derive(Clone, Debug, Default)]
pub struct Theorem {
    pub binders: Vec<TermId>,
    pub premises: Vec<Claim>,
}

pub fn annotate(terms: &mut Terms, term: TermId, kind: TermId) -> TermId {
    terms.apply(TermId::ANNOTATION, &[term, kind])
}

pub fn star(terms: &mut Terms) -> TermId {
    terms.app(TermId::TYPE, TermId::LIFTED_REP)
}

/// The binders of a head as arguments, in the order in which they are written.
pub(crate) fn parameters(
    terms: &mut Terms,
    binders: &[Binder],
    invisible: &[(usize, Binder)],
) -> Vec<TermId> {
    let mut all: Vec<TermId> = binders.iter().map(|binder| binder.write(terms)).collect();
    for &(position, binder) in invisible.iter().rev() {
        let written = binder.write(terms);
        all.insert(position, terms.app(TermId::KIND_ARGUMENT, written));
    }
    all
}

pub fn quantify(terms: &mut Terms, binders: &[TermId], body: TermId) -> TermId {
    let binders = terms.apply(TermId::UNIT, binders);
    terms.apply(TermId::FORALL, &[binders, body])
}

/// The arguments of `term`, if it applies `head` to exactly this many.
pub fn arguments<const N: usize>(terms: &Terms, term: TermId, head: TermId) -> Option<[TermId; N]> {
    let (found, arguments) = terms.spine(term);
    if found != head {
        return None;
    }
    arguments[..].try_into().ok()
}

/// The type without the annotations around it.
pub(crate) fn unannotated(terms: &Terms, mut term: TermId) -> TermId {
    while let Some([inner, _]) = arguments(terms, term, TermId::ANNOTATION) {
        term = inner;
    }
    term
}

/// The name that a type applies, and its arguments other than kinds.
pub fn application(terms: &Terms, term: TermId) -> (TermId, Vec<TermId>) {
    let (head, mut shown) = terms.spine(unannotated(terms, term));
    shown.retain(|&mut argument| arguments::<1>(terms, argument, TermId::KIND_ARGUMENT).is_none());
    match terms.shape(head) {
        Shape::Call(family, own) => (family, [own, &shown].concat()),
        _ => (head, shown.into_vec()),
    }
}

/// A type with its quantifiers and contexts moved to the front.
#[derive(Default)]
pub struct Prenex {
    /// The bound variables, each with whether it is written in braces.
    pub quantified: Vec<(Binder, bool)>,
    /// For each of those, the number of parameters before it.
    pub positions: Vec<usize>,
    pub contexts: Vec<TermId>,
    /// The parameters, if arrows were followed; those of `forall a ->` have a name.
    pub parameters: Vec<(Option<TermId>, Option<TermId>)>,
}

impl Prenex {
    /// Returns what is left too.
    pub fn of(terms: &Terms, mut rest: TermId, follows_arrows: bool) -> (Self, TermId) {
        let mut prenex = Self::default();
        loop {
            let (head, arguments) = terms.spine(rest);
            let [first, second] = arguments[..] else { return (prenex, rest) };
            let binders =
                || terms.spine(first).1.into_iter().map(|binder| Binder::read(terms, binder));
            match head {
                TermId::FORALL => {
                    prenex.quantified.extend(binders());
                    prenex.positions.resize(prenex.quantified.len(), prenex.parameters.len());
                }
                TermId::CONTEXT => prenex.contexts.push(first),
                TermId::VISIBLE_FORALL if follows_arrows => prenex
                    .parameters
                    .extend(binders().map(|(binder, _)| (Some(binder.variable), binder.kind))),
                TermId::ARROW | TermId::LINEAR_ARROW if follows_arrows => {
                    prenex.parameters.push((None, Some(first)))
                }
                _ => return (prenex, rest),
            }
            rest = second;
        }
    }

    /// Whether it binds a name twice, so that moving its quantifiers has changed its meaning.
    pub(super) fn shadows(&self) -> bool {
        let quantified = self.quantified.iter().map(|(binder, _)| binder.variable);
        let mut seen = FxHashSet::default();
        !quantified
            .chain(self.parameters.iter().filter_map(|&(name, _)| name))
            .all(|name| seen.insert(name))
    }

    /// `body` under the same quantifiers and contexts.
    pub fn around(&self, terms: &mut Terms, body: TermId) -> TermId {
        let body = self
            .contexts
            .iter()
            .fold(body, |body, &context| terms.apply(TermId::CONTEXT, &[context, body]));
        let binders: Vec<TermId> =
            self.quantified.iter().map(|(binder, _)| binder.write(terms)).collect();
        if binders.is_empty() { body } else { quantify(terms, &binders, body) }
    }
}

/// The variables of these types in the order in which `@` fills them: left to right, but each after
/// those of its kind.
pub(super) fn variables(terms: &Terms, roots: impl IntoIterator<Item = TermId>) -> Vec<TermId> {
    let order = post_order(roots, |term, out| match arguments(terms, term, TermId::ANNOTATION) {
        Some([inner, kind]) => out.extend([kind, inner]),
        None => out.extend_from_slice(terms.children(term)),
    });
    order.into_iter().flatten().filter(|&term| terms.is_atom(term, Atom::Var)).collect()
}
