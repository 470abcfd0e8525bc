//! The kinds of families and constructors, and the values of data kinds.
//!
//! A kind is *closed* if its values are known: `Nat`, and each data kind that has a finite one. Of any
//! other kind nothing is assumed but that it has some value.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Builtin;
use crate::term::{Pair, Shape, Template, TermId, Terms};

/// The kinds that are looked into for a finite value of one.
const MAX_FIELD_KINDS: usize = 256;

#[derive(Clone, Debug)]
pub struct Signature {
    /// The kind variables. Those of a family stand in the order of its kind arguments.
    pub variables: Vec<TermId>,
    /// The arguments that show and that the kind mentions, each by its position.
    pub dependent: Vec<(usize, TermId)>,
    pub kind: TermId,
}

/// A constructor, and the kinds of its fields.
pub type Alternative = (TermId, SmallVec<[TermId; 4]>);

#[derive(Clone, Debug)]
pub struct Kinds {
    pub star: TermId,
    pub natural: TermId,
    pub symbol: TermId,
    pub character: TermId,
    pub families: FxHashMap<TermId, Signature>,
    /// A name that is a type and a data constructor has two kinds.
    pub constructors: FxHashMap<TermId, Vec<TermId>>,
    /// For each data type, all its constructors with their kinds.
    pub data: IndexMap<TermId, Vec<Pair>, FxBuildHasher>,
    /// The data types that have no finite value, or have one only for some parameters, as `Fix`.
    pub maybe_empty: FxHashSet<TermId>,
}

/// The first `count` parameters of a kind, as far as it shows them, and what is left.
pub fn parameters(
    terms: &Terms,
    mut kind: TermId,
    count: usize,
) -> (SmallVec<[TermId; 4]>, TermId) {
    let mut parameters = SmallVec::new();
    while parameters.len() < count
        && let (TermId::ARROW, arguments) = terms.spine(kind)
        && let [_, parameter, _, rest] = arguments[..]
    {
        parameters.push(parameter);
        kind = rest;
    }
    (parameters, kind)
}

/// The value of each variable, if `specific` is an instance of `general`.
pub fn instance_of(terms: &Terms, general: TermId, specific: TermId) -> Option<Vec<Pair>> {
    let template = Template::new(terms, general, general);
    Some(template.variable_terms().zip(template.match_left(terms, specific)?).collect())
}

/// The kind with `sole` for each of its variables.
pub fn at_sole_kind(terms: &mut Terms, kind: TermId, sole: TermId) -> TermId {
    let variables = terms.variables([kind]);
    terms.replace(kind, |part| variables.contains(&part).then_some(sole))
}

/// A function applied to fields, each with its kind.
pub fn construct(
    terms: &mut Terms,
    function: TermId,
    fields: impl IntoIterator<Item = Pair>,
) -> TermId {
    fields
        .into_iter()
        .fold(function, |function, (kind, field)| terms.apply(function, &[kind, field]))
}

impl Kinds {
    pub fn arrows(&self, terms: &mut Terms, parameters: &[TermId], result: TermId) -> TermId {
        parameters.iter().rfold(result, |rest, &parameter| {
            terms.apply(TermId::ARROW, &[self.star, parameter, self.star, rest])
        })
    }

    /// As [`of_any_call`](Self::of_any_call), unless the kind depends on an argument. Induction could not
    /// split that.
    pub fn of_call(
        &self,
        terms: &mut Terms,
        call: TermId,
    ) -> Option<(SmallVec<[TermId; 4]>, TermId)> {
        let Shape::Call(name, _) = terms.shape(call) else { return None };
        self.families.get(&name)?.dependent.is_empty().then(|| self.of_any_call(terms, call))?
    }

    /// The kinds of a call's arguments that show, and of its result. Comparisons are taken to be of numbers.
    pub fn of_any_call(
        &self,
        terms: &mut Terms,
        call: TermId,
    ) -> Option<(SmallVec<[TermId; 4]>, TermId)> {
        let Shape::Call(name, arguments) = terms.shape(call) else { return None };
        if name == Builtin::TypeError.name() {
            return None;
        }
        let Signature { variables, dependent, kind } = self.families.get(&name)?;
        let (values, shown): (Vec<TermId>, usize) = match Builtin::named(name) {
            Some(_) => (vec![self.natural; variables.len()], arguments.len()),
            None => (arguments.get(..variables.len())?.to_vec(), arguments.len() - variables.len()),
        };
        let mut substitution: Vec<Pair> = variables.iter().copied().zip(values).collect();
        for &(position, variable) in dependent {
            substitution.push((variable, *arguments.get(variables.len() + position)?));
        }
        let kind = terms.substitute((*kind, TermId::UNIT), &substitution).0;
        Some(parameters(terms, kind, shown)).filter(|found| found.0.len() == shown)
    }

    /// As [`of_any_call`](Self::of_any_call), for a call without kind arguments, which are all `sole`.
    pub fn of_erased(
        &self,
        terms: &mut Terms,
        call: TermId,
        sole: TermId,
    ) -> Option<(SmallVec<[TermId; 4]>, TermId)> {
        let Shape::Call(name, shown) = terms.shape(call) else { return None };
        let count = match Builtin::named(name) {
            Some(_) => 0,
            None => self.families.get(&name)?.variables.len(),
        };
        let arguments = [&vec![sole; count], shown].concat();
        let kinded = terms.call(name, &arguments);
        self.of_any_call(terms, kinded)
    }

    /// All that a value of a closed data kind can be; `None` for any other kind.
    pub fn alternatives(&self, terms: &mut Terms, kind: TermId) -> Option<Vec<Alternative>> {
        let may_be_empty = self.maybe_empty.contains(&terms.spine(kind).0);
        if may_be_empty && !self.has_finite_value(terms, kind) {
            return None;
        }
        self.constructors_at(terms, kind)
    }

    fn constructors_at(&self, terms: &mut Terms, kind: TermId) -> Option<Vec<Alternative>> {
        let alternative = |terms: &mut Terms, &(constructor, own): &Pair| {
            let (fields, result) = parameters(terms, own, usize::MAX);
            let values = instance_of(terms, result, kind)?;
            Some((
                constructor,
                fields
                    .iter()
                    .map(|&field| terms.substitute((field, TermId::UNIT), &values).0)
                    .collect(),
            ))
        };
        self.data
            .get(&terms.spine(kind).0)?
            .iter()
            .map(|constructor| alternative(terms, constructor))
            .collect()
    }

    pub fn is_closed(&self, terms: &Terms, kind: TermId) -> bool {
        kind == self.natural || self.data.contains_key(&terms.spine(kind).0)
    }

    /// Forgets the data kinds that have an index or a hidden variable, and notes those that may be empty.
    pub fn keep_closed(&mut self, terms: &mut Terms) {
        self.data.retain(|&name, constructors| {
            !constructors.is_empty()
                && constructors.iter().all(|&(_, kind)| is_plain(terms, name, kind))
        });
        for (&name, constructors) in &self.data {
            let generic = parameters(terms, constructors[0].1, usize::MAX).1;
            if !self.has_finite_value(terms, generic) {
                self.maybe_empty.insert(name);
            }
        }
    }

    /// Whether the kind has a finite value, whatever its variables stand for.
    fn has_finite_value(&self, terms: &mut Terms, kind: TermId) -> bool {
        let mut reached: IndexMap<TermId, Vec<SmallVec<[TermId; 4]>>, FxBuildHasher> =
            IndexMap::default();
        let mut queue = VecDeque::from([kind]);
        while reached.len() < MAX_FIELD_KINDS
            && let Some(next) = queue.pop_front()
        {
            if !reached.contains_key(&next) {
                let ways = self.ways_to_build(terms, next);
                queue.extend(ways.iter().flatten());
                reached.insert(next, ways);
            }
        }
        let mut inhabited = FxHashSet::default();
        loop {
            let before = inhabited.len();
            for (&own, ways) in reached.iter().rev() {
                if ways.iter().any(|needed| needed.iter().all(|part| inhabited.contains(part))) {
                    inhabited.insert(own);
                }
            }
            if inhabited.len() == before {
                return inhabited.contains(&kind);
            }
        }
    }

    /// For each way to build a value of the kind, the kinds of which that takes values.
    fn ways_to_build(&self, terms: &mut Terms, kind: TermId) -> Vec<SmallVec<[TermId; 4]>> {
        let (head, arguments) = terms.spine(kind);
        if self.data.contains_key(&head) {
            let alternatives = self.constructors_at(terms, kind).unwrap_or_default();
            alternatives.into_iter().map(|(_, fields)| fields).collect()
        } else if terms.is_rigid(head) {
            vec![SmallVec::new()]
        } else {
            // In `f (Fix f)`, the variable may stand for a data type that holds its argument.
            vec![arguments.into_iter().skip(1).step_by(2).collect()]
        }
    }
}

/// Whether a constructor of this kind makes a value of the data type for all its parameters, from those alone.
fn is_plain(terms: &Terms, data: TermId, kind: TermId) -> bool {
    let result = parameters(terms, kind, usize::MAX).1;
    let (head, arguments) = terms.spine(result);
    let shown: Vec<TermId> = arguments.into_iter().skip(1).step_by(2).collect();
    let bound = terms.variables([result]);
    head == data
        && terms.variables(shown.iter().copied()) == shown
        && terms.variables([kind]).iter().all(|variable| bound.contains(variable))
        && !terms.holds_call([kind])
}
