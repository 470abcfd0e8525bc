//! Tells whether GHC selects an equation by kind, which famsat cannot do.
//!
//! First the kinds of the patterns are inferred from the patterns alone. Any kind variable still free
//! is one that a matching type may have at any kind. Then the annotations and the right side are
//! added. If they fix such a variable, or tie two together, the equation holds at fewer kinds than its
//! patterns match: `MEmpty = '[]` fixes the kind of `MEmpty`, whereas `'[] <> ys = ys` fixes nothing new.

use rustc_hash::{FxHashMap, FxHashSet};

use super::schemes::Schemes;
use crate::term::{Atom, Pair, Shape, TermId, Terms};

#[derive(Clone, Copy)]
enum Kind {
    Free,
    Link(usize),
    Named(TermId),
    App(usize, usize),
    /// Some one kind, of which nothing else is known.
    Fixed,
}

pub(super) struct Equation<'a> {
    pub sides: Pair,
    /// Types, each with the kind written beside it.
    pub annotations: &'a [Pair],
    pub ticked: &'a [TermId],
    /// The context of the class instance that the equation stands in.
    pub context: Option<TermId>,
}

struct Inference<'a> {
    terms: &'a Terms,
    schemes: &'a Schemes,
    ticked: &'a [TermId],
    kinds: Vec<Kind>,
    variables: FxHashMap<TermId, usize>,
    /// The kind of each occurrence of each type, for the annotations.
    occurrences: FxHashMap<TermId, Vec<usize>>,
    /// What is undetermined is taken as fixed in a pattern, and as no constraint on the right.
    in_patterns: bool,
}

/// `None` if the equation is selected by kind. Otherwise the head of the kind at which its patterns
/// fix each kind variable of the family.
pub(super) fn check(
    terms: &Terms,
    schemes: &Schemes,
    equation: &Equation<'_>,
) -> Option<Vec<Option<TermId>>> {
    let (kinds, variables, occurrences) = Default::default();
    let mut inference = Inference {
        terms,
        schemes,
        ticked: equation.ticked,
        kinds,
        variables,
        occurrences,
        in_patterns: true,
    };
    let (left, right) = equation.sides;
    let arguments: Vec<usize> =
        terms.children(left).iter().map(|&pattern| inference.infer(pattern)).collect();
    let mut family_variables = Vec::new();
    let result = inference.call(left, &arguments, &mut family_variables);
    let heads =
        family_variables.into_iter().map(|(_, variable)| inference.head(variable)).collect();
    let free: Vec<usize> = (0..inference.kinds.len())
        .filter(|&kind| matches!(inference.kinds[kind], Kind::Free))
        .collect();

    inference.in_patterns = false;
    let value = inference.infer(right);
    inference.unify(result, value);
    if let Some(context) = equation.context {
        inference.infer(context);
    }
    inference.in_patterns = true;
    let mut written = Vec::new();
    for &(term, kind) in equation.annotations {
        let kind = inference.instantiate(kind, &mut written);
        let own = (term == left).then_some(result);
        for occurrence in
            inference.occurrences.get(&term).cloned().unwrap_or_default().into_iter().chain(own)
        {
            inference.unify(occurrence, kind);
        }
    }
    let mut distinct = FxHashSet::default();
    free.into_iter()
        .map(|kind| inference.find(kind))
        .all(|root| matches!(inference.kinds[root], Kind::Free) && distinct.insert(root))
        .then_some(heads)
}

impl Inference<'_> {
    fn add(&mut self, kind: Kind) -> usize {
        self.kinds.push(kind);
        self.kinds.len() - 1
    }

    fn undetermined(&mut self) -> usize {
        self.add(if self.in_patterns { Kind::Fixed } else { Kind::Free })
    }

    fn named(&mut self, name: &str) -> usize {
        self.add(self.terms.find(Shape::Atom(Atom::Con, name)).map_or(Kind::Fixed, Kind::Named))
    }

    fn applied(&mut self, constructor: TermId, arguments: &[usize]) -> usize {
        let head = self.add(Kind::Named(constructor));
        arguments.iter().fold(head, |function, &argument| self.add(Kind::App(function, argument)))
    }

    fn arrows(&mut self, parameters: &[usize], result: usize) -> usize {
        parameters
            .iter()
            .rev()
            .fold(result, |rest, &parameter| self.applied(TermId::ARROW, &[parameter, rest]))
    }

    fn find(&self, mut kind: usize) -> usize {
        while let Kind::Link(next) = self.kinds[kind] {
            kind = next;
        }
        kind
    }

    fn head(&self, mut kind: usize) -> Option<TermId> {
        for _ in 0..self.kinds.len() {
            match self.kinds[self.find(kind)] {
                Kind::App(function, _) => kind = function,
                Kind::Named(name) => return Some(name),
                _ => break,
            }
        }
        None
    }

    /// A mismatch is ignored: GHC accepted the module, so it only shows a gap in what famsat knows.
    fn unify(&mut self, first: usize, second: usize) {
        let mut todo = vec![(first, second)];
        while let Some((a, b)) = todo.pop() {
            let (a, b) = (self.find(a), self.find(b));
            let (old, new) = (a.min(b), a.max(b));
            match (self.kinds[old], self.kinds[new]) {
                _ if old == new => {}
                (_, Kind::Free) => self.kinds[new] = Kind::Link(old),
                (Kind::Free, _) => self.kinds[old] = Kind::Link(new),
                (Kind::App(f, x), Kind::App(g, y)) => {
                    self.kinds[new] = Kind::Link(old);
                    todo.extend([(f, g), (x, y)]);
                }
                _ => {}
            }
        }
    }

    fn instantiate(&mut self, scheme: TermId, variables: &mut Vec<(TermId, usize)>) -> usize {
        let mut built: FxHashMap<TermId, usize> = FxHashMap::default();
        for term in self.terms.subterms([scheme]) {
            let kind = match self.terms.shape(term) {
                Shape::Atom(Atom::Var, _) => {
                    match variables.iter().find(|(variable, _)| *variable == term) {
                        Some(&(_, kind)) => kind,
                        None => variables.push_mut((term, self.add(Kind::Free))).1,
                    }
                }
                Shape::Atom(..) => self.add(Kind::Named(term)),
                Shape::App(function, argument) => {
                    self.add(Kind::App(built[&function], built[&argument]))
                }
                Shape::Call(..) => self.undetermined(),
            };
            built.insert(term, kind);
        }
        built[&scheme]
    }

    fn apply(&mut self, function: usize, argument: usize) -> usize {
        if let Kind::Fixed = self.kinds[self.find(function)] {
            let parameter = self.undetermined();
            self.unify(argument, parameter);
            return self.add(Kind::Fixed);
        }
        let result = self.add(Kind::Free);
        let expected = self.arrows(&[argument], result);
        self.unify(function, expected);
        result
    }

    fn call(
        &mut self,
        term: TermId,
        arguments: &[usize],
        variables: &mut Vec<(TermId, usize)>,
    ) -> usize {
        let scheme = if let Shape::Call(family, _) = self.terms.shape(term) {
            self.schemes.get(&(family, false))
        } else {
            None
        };
        let family = match scheme {
            Some(&scheme) => self.instantiate(scheme, variables),
            None => self.add(Kind::Fixed),
        };
        arguments.iter().fold(family, |function, &argument| self.apply(function, argument))
    }

    fn constructor(&mut self, name: TermId, text: &str) -> usize {
        let ticked = self.ticked.contains(&name);
        if let Some(&scheme) =
            self.schemes.get(&(name, ticked)).or(self.schemes.get(&(name, !ticked)))
        {
            return self.instantiate(scheme, &mut Vec::new());
        }
        let is_tuple = text.starts_with("(,");
        let width = match name {
            TermId::LIST => 1,
            TermId::ARROW => 2,
            TermId::UNIT => 0,
            TermId::NIL | TermId::CONS => {
                let element = self.add(Kind::Free);
                let list = self.applied(TermId::LIST, &[element]);
                return if name == TermId::NIL {
                    list
                } else {
                    self.arrows(&[element, list], list)
                };
            }
            _ if is_tuple => text.len() - 1,
            _ => return self.add(Kind::Fixed),
        };
        let promoted = ticked && (is_tuple || name == TermId::UNIT);
        let parameters: Vec<usize> = (0..width)
            .map(|_| if promoted { self.add(Kind::Free) } else { self.named("Type") })
            .collect();
        let result = if promoted { self.applied(name, &parameters) } else { self.named("Type") };
        self.arrows(&parameters, result)
    }

    /// A name has a fresh kind at each occurrence; a variable has one kind.
    fn leaf(&mut self, term: TermId) -> usize {
        let kind = match self.terms.shape(term) {
            Shape::Atom(Atom::Con, text) => self.constructor(term, text),
            Shape::Atom(Atom::Nat, _) => self.named("Natural"),
            Shape::Atom(Atom::Symbol, _) => self.named("Symbol"),
            Shape::Atom(Atom::Char, _) => self.named("Char"),
            Shape::Atom(..) => match self.variables.get(&term) {
                Some(&kind) => return kind,
                None => {
                    let kind = self.add(Kind::Free);
                    *self.variables.entry(term).or_insert(kind)
                }
            },
            _ => self.call(term, &[], &mut Vec::new()),
        };
        self.occurrences.entry(term).or_default().push(kind);
        kind
    }

    fn infer(&mut self, root: TermId) -> usize {
        let (terms, mut inferred) = (self.terms, FxHashMap::<TermId, usize>::default());
        for term in
            terms.subterms([root]).into_iter().filter(|&term| !terms.children(term).is_empty())
        {
            let children: Vec<usize> = terms
                .children(term)
                .iter()
                .map(|child| inferred.get(child).copied().unwrap_or_else(|| self.leaf(*child)))
                .collect();
            let kind = if terms.is_call(term) {
                self.call(term, &children, &mut Vec::new())
            } else {
                self.apply(children[0], children[1])
            };
            inferred.insert(term, kind);
            self.occurrences.entry(term).or_default().push(kind);
        }
        inferred.get(&root).copied().unwrap_or_else(|| self.leaf(root))
    }
}
