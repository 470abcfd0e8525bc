//! The arena of a search, the kinds of its terms, and its budget.

use std::rc::Rc;

use famsat_kernel::checker::induction::field_kinds;
use famsat_kernel::term::BottomUp;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::cases::numbers::Numbers;
use crate::eval::read_arguments;
use crate::limits::{Interrupt, Meter};
use crate::term::{Atom, Pair, Shape, TermId, Terms};
use crate::theory::kinds::Alternative;
use crate::theory::{Builtin, Goals, Law, Theory};

/// The parts of a sum that are looked through for literals.
const MAX_SUMMANDS: usize = 200;

/// Starts the name of each variable that the search makes. No text can spell it.
const MADE: char = '″';

pub(super) type TermList = SmallVec<[TermId; 4]>;

/// A term, and its kind if that is known.
pub(super) type Typed = (TermId, Option<TermId>);

/// Both sides of each equation.
pub(super) fn sides_of(equations: &[Pair]) -> impl Iterator<Item = TermId> {
    equations.iter().flat_map(|&(left, right)| [left, right])
}

pub(super) struct ProofContext<'a> {
    pub goals: &'a Goals,
    pub theory: &'a Theory,
    pub terms: Terms,
    /// The kind of each variable.
    pub variables: FxHashMap<TermId, TermId>,
    /// In units of about one term looked at.
    pub meter: Meter<&'a Interrupt>,
    pub numbers: Numbers,
    memo: Memo,
}

/// What the context's methods have worked out before.
#[derive(Default)]
struct Memo {
    made: FxHashMap<(TermId, usize), TermId>,
    sizes: FxHashMap<TermId, u32>,
    calls: FxHashMap<TermId, Option<(TermList, TermId)>>,
    alternatives: FxHashMap<TermId, Option<Rc<[Alternative]>>>,
    read: FxHashMap<TermId, Rc<[usize]>>,
}

impl<'a> ProofContext<'a> {
    pub fn new(goals: &'a Goals, terms: Terms, interrupt: &'a Interrupt) -> Self {
        let mut meter = Meter::new(interrupt, 0);
        // A small search may end before the meter would first read the clock.
        meter.has_time();
        let numbers = Numbers::new(&goals.theory);
        let (variables, memo) = Default::default();
        Self { goals, theory: &goals.theory, terms, variables, meter, numbers, memo }
    }

    /// The variable of this kind with this number.
    pub fn numbered(&mut self, kind: TermId, number: usize) -> TermId {
        let Self { memo, terms, variables, .. } = self;
        *memo.made.entry((kind, number)).or_insert_with(|| {
            let variable = terms.atom(Atom::Var, &format!("{MADE}{} {number}", kind.index()));
            variables.insert(variable, kind);
            variable
        })
    }

    pub fn is_made(&self, variable: TermId) -> bool {
        self.terms.is_atom(variable, Atom::Var) && self.terms.text(variable).starts_with(MADE)
    }

    /// A variable of this kind that is not among `taken`, to which it is added.
    pub fn fresh(&mut self, kind: TermId, taken: &mut Vec<TermId>) -> TermId {
        let mut number = 0;
        while taken.contains(&self.numbered(kind, number)) {
            number += 1;
        }
        *taken.push_mut(self.numbered(kind, number))
    }

    pub fn kind_of_variable(&self, variable: TermId) -> TermId {
        self.variables.get(&variable).copied().unwrap_or(self.goals.kinds.star)
    }

    pub fn law(&self, premises: Vec<Pair>, conclusion: Pair) -> Law {
        Law::new(&self.terms, premises, conclusion, |variable| self.kind_of_variable(variable))
    }

    /// The kinds of the arguments that show, and of the result.
    pub fn signature(&mut self, call: TermId) -> Option<&(TermList, TermId)> {
        let Self { memo, goals, terms, .. } = self;
        memo.calls.entry(call).or_insert_with(|| goals.kinds.of_call(terms, call)).as_ref()
    }

    /// The kind of a variable, a number or a call. A constructor's kind cannot be read off its term.
    pub fn kind(&mut self, term: TermId) -> Option<TermId> {
        match self.terms.shape(term) {
            Shape::Atom(Atom::Var, _) => Some(self.kind_of_variable(term)),
            Shape::Atom(Atom::Nat, _) => Some(self.goals.kinds.natural),
            Shape::Call(..) => self.signature(term).map(|signature| signature.1),
            _ => None,
        }
    }

    pub fn kind_of_sides(&mut self, (left, right): Pair) -> Option<TermId> {
        self.kind(left).or_else(|| self.kind(right))
    }

    pub fn alternatives(&mut self, kind: TermId) -> Option<Rc<[Alternative]>> {
        let Self { memo, goals, terms, .. } = self;
        let find = || field_kinds(&goals.kinds, terms, kind).map(Rc::from);
        memo.alternatives.entry(kind).or_insert_with(find).clone()
    }

    /// Whether it has alternatives, and a split on it cannot go on for ever.
    pub fn is_flat(&mut self, kind: TermId) -> bool {
        self.alternatives(kind).is_some_and(|all| {
            all.len() == 1 || all.iter().all(|alternative| alternative.1.is_empty())
        })
    }

    /// The positions of the arguments that the family's patterns look at.
    pub fn read_positions(&mut self, name: TermId) -> Rc<[usize]> {
        let family = self.theory.family(name);
        Rc::clone(self.memo.read.entry(name).or_insert_with(|| match family {
            Some(family) if Builtin::named(name).is_none() => read_arguments(family).collect(),
            _ => [0, 1].into(),
        }))
    }

    /// The children that are no kinds, through a whole chain of applications.
    pub fn parts(&self, term: TermId) -> TermList {
        match self.terms.shape(term) {
            Shape::Call(name, arguments) => {
                arguments[self.theory.layout().kinds(name).min(arguments.len())..].into()
            }
            Shape::App(..) => {
                let (head, mut arguments) = self.theory.layout().spine(&self.terms, term);
                if !self.terms.is_rigid(head) {
                    arguments.insert(0, head);
                }
                arguments
            }
            Shape::Atom(..) => TermList::new(),
        }
    }

    /// The [`parts`](Self::parts), with their kinds.
    pub fn typed_parts(&mut self, term: TermId) -> SmallVec<[Typed; 4]> {
        let parts = self.parts(term);
        let kinds: TermList = match self.terms.is_call(term) {
            true => self.signature(term).map(|signature| signature.0.clone()).unwrap_or_default(),
            false => self.terms.spine(term).1.into_iter().step_by(2).collect(),
        };
        let unknown = parts.len().saturating_sub(kinds.len());
        let kinds = std::iter::repeat_n(None, unknown).chain(kinds.into_iter().map(Some));
        parts
            .into_iter()
            .zip(kinds)
            .map(|(part, kind)| (part, kind.or_else(|| self.kind(part))))
            .collect()
    }

    /// `term` with other [`parts`](Self::parts).
    pub fn with_parts(&mut self, term: TermId, parts: &[TermId]) -> TermId {
        let (head, mut all) = match self.terms.spine(term) {
            _ if self.terms.is_call(term) => (None, self.terms.children(term).into()),
            (head, all) => (Some(head), all),
        };
        let mut rest = parts.iter().rev();
        let stride = if head.is_some() { 2 } else { 1 };
        all.iter_mut().rev().step_by(stride).zip(&mut rest).for_each(|(old, &new)| *old = new);
        match head {
            Some(head) => self.terms.apply(rest.next().copied().unwrap_or(head), &all),
            None => self.terms.rebuild(term, &all),
        }
    }

    /// The parts in which two terms differ, below the constructors that they share.
    pub fn differences(&mut self, sides: Pair) -> Vec<Pair> {
        let mut found = Vec::new();
        let mut stack = vec![sides];
        while let Some((left, right)) = stack.pop() {
            self.meter.spend(1);
            let [these, those] = [left, right].map(|side| self.parts(side));
            let is_alike = self.terms.is_rigid(self.terms.spine(left).0)
                && these.len() == those.len()
                && self.with_parts(left, &those) == right;
            if is_alike {
                stack.extend(these.into_iter().zip(those).rev().filter(|(a, b)| a != b));
            } else if !found.contains(&(left, right)) {
                found.push((left, right));
            }
        }
        found
    }

    /// The distinct subterms that are no kinds, each after those within it.
    pub fn shown(&mut self, roots: impl IntoIterator<Item = Typed>) -> Vec<Typed> {
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        for root in roots {
            let mut stack = vec![(root, false)];
            while let Some(((term, kind), is_leaving)) = stack.pop() {
                if is_leaving {
                    found.push((term, kind.or_else(|| self.kind(term))));
                } else if seen.insert(term) {
                    stack.push(((term, kind), true));
                    stack
                        .extend(self.typed_parts(term).into_iter().rev().map(|part| (part, false)));
                }
            }
        }
        self.meter.spend(2 * found.len());
        found
    }

    /// The terms that [`shown`](Self::shown) lists, for roots whose kinds are not known.
    pub fn subterms(&mut self, roots: impl IntoIterator<Item = TermId>) -> Vec<TermId> {
        let typed = self.shown(roots.into_iter().map(|root| (root, None)));
        typed.into_iter().map(|(term, _)| term).collect()
    }

    /// The number of symbols in a term, not counting its kinds.
    pub fn size(&mut self, root: TermId) -> u32 {
        let mut walk = BottomUp::new(root);
        while let Some(term) =
            walk.next(|term| self.memo.sizes.contains_key(&term), |term| self.parts(term))
        {
            let parts = self.parts(term);
            let size =
                parts.iter().fold(1, |sum: u32, part| sum.saturating_add(self.memo.sizes[part]));
            self.memo.sizes.insert(term, size.min(1 << 20));
        }
        self.memo.sizes[&root]
    }

    pub fn size_of_law(&mut self, law: &Law) -> u32 {
        law.sides().map(|side| self.size(side)).sum()
    }

    pub fn substitute(&mut self, term: TermId, substitution: &[Pair]) -> TermId {
        let size = self.size(term).min(1000);
        self.meter.spend(4 * size as usize);
        self.terms.replace(term, |part| Some(substitution.iter().find(|pair| pair.0 == part)?.1))
    }

    pub fn substitute_sides(&mut self, (left, right): Pair, substitution: &[Pair]) -> Pair {
        (self.substitute(left, substitution), self.substitute(right, substitution))
    }

    pub fn substitute_all(&mut self, equations: &[Pair], substitution: &[Pair]) -> Vec<Pair> {
        equations.iter().map(|&sides| self.substitute_sides(sides, substitution)).collect()
    }

    pub fn occurs(&self, inner: TermId, outer: TermId) -> bool {
        inner <= outer && self.terms.subterms([outer]).contains(&inner)
    }

    /// `(a + 1) + (b + 2)` is `a + b` and 3.
    pub fn offset(&mut self, term: TermId) -> (TermId, u64) {
        let mut literals = 0;
        let mut rest = None;
        let mut stack: TermList = smallvec::smallvec![term];
        for _ in 0..MAX_SUMMANDS {
            let Some(part) = stack.pop() else {
                return rest.map_or((term, 0), |rest| (rest, literals));
            };
            if let Some((Builtin::Add, [first, second])) = Builtin::applied(&self.terms, part) {
                stack.extend([second, first]);
            } else if self.terms.is_atom(part, Atom::Nat)
                && let Ok(literal) = self.terms.text(part).parse::<u32>()
            {
                literals += u64::from(literal);
            } else {
                let add = |rest: TermId| Builtin::Add.call(&mut self.terms, [rest, part]);
                rest = Some(rest.map_or(part, add));
            }
        }
        (term, 0)
    }
}
