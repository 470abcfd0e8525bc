//! The kinds of all that is declared.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::basics::Basics;
use super::usage::{Summary, Usage};
use crate::term::{Atom, Layout, Names, Pair, Printer, Template, TermId, Terms};

/// How much kinds count in a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    /// Nothing states a kind, so they are inferred only to be erased.
    Erased,
    /// Some kind is stated, and `'X` is `X`.
    Annotated,
    /// Haskell is imported.
    Haskell,
}

/// What is known of a kind that is still open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Traits {
    /// It stands for a variable that was written, and so can be another variable and nothing else.
    pub is_named: bool,
    pub is_wildcard: bool,
    /// It is compared, and so is `Nat` by default.
    pub is_numeric: bool,
    /// A name that was not read, and might fix it.
    pub doubted_by: Option<TermId>,
    /// Whether such a name stands in a pattern, where any type that matches has the right kind.
    pub is_doubted_in_pattern: bool,
}

impl Traits {
    pub fn join(self, other: Self) -> Self {
        Self {
            is_named: self.is_named || other.is_named,
            is_wildcard: self.is_wildcard || other.is_wildcard,
            is_numeric: self.is_numeric || other.is_numeric,
            doubted_by: self.doubted_by.or(other.doubted_by),
            is_doubted_in_pattern: self.is_doubted_in_pattern || other.is_doubted_in_pattern,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Constructor,
    /// A family or a synonym, of this arity.
    Saturated(usize),
    /// A built-in family of this arity, which is not told its kinds.
    Builtin(usize),
}

/// An invisible parameter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    pub name: TermId,
    /// Whether `@` fills it.
    pub is_specified: bool,
    /// Whether the kind does not mention it, so that a constructor has to.
    pub is_phantom: bool,
    /// The number of visible parameters before its `forall`.
    pub position: usize,
    pub traits: Traits,
}

#[derive(Debug)]
pub(super) struct Scheme {
    pub sort: Sort,
    pub variables: Vec<Variable>,
    /// The visible parameters that kinds may mention, each with its position.
    pub dependent: Vec<(usize, TermId)>,
    /// From the variables, and then the dependent parameters, to the kind.
    pub template: Template,
    /// Whether a constructor is applied to something that is no argument of an arrow in its kind.
    pub is_dependent: bool,
}

impl Scheme {
    pub fn new(
        terms: &mut Terms,
        sort: Sort,
        variables: Vec<Variable>,
        dependent: Vec<(usize, TermId)>,
        kind: TermId,
    ) -> Self {
        let is_dependent = sort == Sort::Constructor
            && (variables.iter().any(|variable| variable.is_phantom || variable.position > 0)
                || !dependent.is_empty()
                    && terms
                        .variables([kind])
                        .iter()
                        .any(|used| dependent.iter().any(|(_, name)| name == used)));
        let template = Template::constant(kind, kind);
        let mut scheme = Self { sort, variables, dependent, template, is_dependent };
        let names: Vec<TermId> = scheme.names().collect();
        if !names.is_empty() {
            let left = terms.call(TermId::UNIT, &names);
            scheme.template = Template::new(terms, left, kind);
        }
        scheme
    }

    pub fn kind(&self) -> TermId {
        self.template.sources[self.template.right]
    }

    pub fn names(&self) -> impl Iterator<Item = TermId> {
        let variables = self.variables.iter().map(|variable| variable.name);
        variables.chain(self.dependent.iter().map(|&(_, name)| name))
    }
}

#[derive(Debug)]
pub(super) struct Synonym {
    pub kinded: Template,
    /// The parameters and the right side as written, for a use that passes a synonym unsaturated.
    pub parameters: Vec<TermId>,
    pub written: TermId,
    pub usage: Usage,
    /// Whether it is one large type without variables or calls. It then stays a call on the right side of an
    /// equation until the theory is built, so that nothing walks it again for each use.
    pub is_shared: bool,
}

impl Synonym {
    /// The right side as written, with these arguments. `None` if they are too few, or if it names kind
    /// variables, which written arguments do not fill.
    pub fn expand(&self, terms: &mut Terms, arguments: &[TermId]) -> Option<TermId> {
        let (own, extra) = arguments.split_at_checked(self.parameters.len())?;
        if !terms.variables([self.written]).iter().all(|used| self.parameters.contains(used)) {
            return None;
        }
        let substitution: Vec<Pair> =
            self.parameters.iter().copied().zip(own.iter().copied()).collect();
        let (body, _) = terms.substitute((self.written, TermId::UNIT), &substitution);
        Some(terms.apply(body, extra))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Associated {
    pub family: TermId,
    /// For each parameter of the family, the position of the class's parameter that it is.
    pub class_parameters: Vec<Option<usize>>,
}

/// A family that stands for a kind which cannot be known.
#[derive(Clone, Copy, Debug)]
pub(super) struct UnknownKind {
    pub name: TermId,
    /// The name that it depends on; `None` if nothing determines it.
    pub culprit: Option<TermId>,
}

/// Why a kind that depends on `culprit` cannot be known.
pub(super) fn doubt(terms: &Terms, names: &Names, culprit: Option<TermId>) -> Arc<str> {
    let Some(culprit) = culprit else { return "nothing determines it".into() };
    let name = Printer::new(terms, names).name(culprit);
    match names.unknown.get(&culprit) {
        Some(why) => format!("it depends on `{name}`, and {why}"),
        None if culprit == TermId::FORALL => "it is itself polymorphic".to_owned(),
        None => format!("it depends on `{name}`, which famsat does not follow in kinds"),
    }
    .into()
}

#[derive(Clone, Debug)]
pub(super) struct Signature {
    pub mode: Mode,
    pub basics: Basics,
    pub layout: Layout,
    pub schemes: FxHashMap<TermId, Arc<Scheme>>,
    /// The synonyms that could be read. Any other is an unknown type.
    pub synonyms: FxHashMap<TermId, Arc<Synonym>>,
    /// For a name that is a type and a data constructor, each reading to the other.
    pub puns: FxHashMap<TermId, TermId>,
    /// For an undeclared name, the kind of its first use that shows one.
    pub habits: FxHashMap<TermId, TermId>,
    pub classes: FxHashMap<TermId, Vec<Associated>>,
    pub defaults: FxHashMap<TermId, Option<Pair>>,
    /// By their constructors: the newtypes with their parameters, and what each wraps.
    pub newtypes: FxHashMap<TermId, Vec<Pair>>,
    /// For each declared type, its constructors, if it is a data type of which all are known.
    pub data: FxHashMap<TermId, Option<Vec<TermId>>>,
    pub families: FxHashMap<TermId, Summary>,
    pub lemmas: Summary,
}

impl Signature {
    pub fn new(terms: &mut Terms, mode: Mode, natural: &str) -> Self {
        let basics = Basics::new(terms, natural);
        let scheme = |terms: &mut Terms, (name, sort, kind): (TermId, Sort, TermId)| {
            let traits = Traits { is_numeric: basics.compares(terms, name), ..Traits::default() };
            let names =
                terms.subterms([kind]).into_iter().filter(|&term| terms.is_atom(term, Atom::Var));
            let variables = names
                .map(|name| Variable {
                    name,
                    is_specified: true,
                    is_phantom: false,
                    position: 0,
                    traits,
                })
                .collect();
            (name, Arc::new(Scheme::new(terms, sort, variables, Vec::new(), kind)))
        };
        let constructors = basics
            .constructors(terms)
            .into_iter()
            .map(|(name, kind)| (name, Sort::Constructor, kind));
        let families = basics
            .families(terms)
            .into_iter()
            .map(|(builtin, kind)| (builtin.name(), Sort::Builtin(builtin.arity()), kind));
        let schemes = constructors.chain(families).map(|entry| scheme(terms, entry)).collect();
        Self {
            mode,
            basics,
            layout: Layout::kinded(),
            schemes,
            synonyms: FxHashMap::default(),
            puns: FxHashMap::default(),
            habits: FxHashMap::default(),
            classes: FxHashMap::default(),
            defaults: FxHashMap::default(),
            newtypes: FxHashMap::default(),
            data: FxHashMap::default(),
            families: FxHashMap::default(),
            lemmas: Summary::default(),
        }
    }
}
