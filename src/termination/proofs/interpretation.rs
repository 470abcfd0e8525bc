//! Linear interpretations over vectors of naturals, and their check by plain arithmetic.
//!
//! Each dependency must not raise the first component, and the *usable* rules, those of the calls that
//! count towards it, must not raise any. A stuck call counts nothing, so getting stuck raises none.

use std::collections::BTreeMap;

use famsat_kernel::totality::dependency::Dependency;
use famsat_kernel::totality::guard::TermList;
use famsat_kernel::totality::system::System;
use famsat_kernel::totality::unfold::fitting;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::term::{Atom, Pair, Shape, TermId};
use crate::theory::{Builtin, FamilyKind};

/// Distinct subterms of the dependencies and of all the rules that they lead to.
const MAX_TERMS: usize = 4000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Operator {
    /// The measure of a family's calls.
    Measure(TermId),
    Family(TermId),
    /// A constructor, applied to this many arguments.
    Constructor(TermId, usize),
    /// Any literal.
    Literal,
    /// Where a pattern or a right side applies what is no constructor, every application is this.
    Application,
}

/// A matrix for each argument, row by row, and a vector.
#[derive(Clone, Debug)]
pub(crate) struct Function<N> {
    pub matrices: Vec<Vec<N>>,
    pub constant: Vec<N>,
    /// Taken off the result of a family in each component, as far as 0.
    pub decrement: N,
}

#[derive(Clone, Debug)]
pub(crate) struct Interpretation {
    pub dimension: usize,
    pub functions: BTreeMap<Operator, Function<u64>>,
}

/// A matrix for each variable, and a vector.
#[derive(Clone)]
pub(crate) struct Form<N> {
    pub variables: BTreeMap<TermId, Vec<N>>,
    pub constant: Vec<N>,
}

pub(crate) enum Node {
    Variable,
    Stuck,
    Applies(Operator, TermList),
}

/// All that an interpretation of one component is about.
pub(crate) struct Obligations {
    /// For each dependency, the measure of its two calls with their arguments.
    pub dependencies: Vec<[(Operator, TermList); 2]>,
    pub rules: IndexSet<Pair, FxBuildHasher>,
    /// For each call on a right side, the positions of the rules that might reduce it.
    pub candidates: FxHashMap<TermId, Vec<usize>>,
    /// The subterms, each after its arguments.
    pub nodes: Vec<(TermId, Node)>,
}

/// Those of a built-in family only say what sort of thing it gives.
fn rules_for(system: &mut System<'_>, call: TermId) -> Vec<Pair> {
    let Shape::Call(name, arguments) = system.terms.shape(call) else { return Vec::new() };
    let Some(family) = system.theory.family(name) else { return Vec::new() };
    let equations = fitting(system.terms, family, arguments).into_iter();
    let mut rules: Vec<Pair> =
        equations.map(|(position, _)| family.equations[position].sides()).collect();
    if let FamilyKind::Builtin(builtin) = family.kind {
        let mut results: Vec<TermId> =
            (0..family.arity).map(|number| system.variable(number)).collect();
        let left = system.terms.call(name, &results);
        results.push(system.literal(0));
        if builtin.is_comparison() || matches!(builtin, Builtin::CmpSymbol | Builtin::CmpChar) {
            results = builtin.outcomes().to_vec();
        }
        rules.extend(results.into_iter().map(|result| (left, result)));
    }
    rules
}

impl Obligations {
    pub fn new(system: &mut System<'_>, component: &[Dependency]) -> Option<Self> {
        let sides = |dependency: &Dependency| {
            let [patterns, arguments] = dependency.measured(system);
            [
                (Operator::Measure(dependency.from), patterns),
                (Operator::Measure(dependency.to), arguments),
            ]
        };
        let dependencies: Vec<[(Operator, TermList); 2]> = component.iter().map(sides).collect();
        let mut roots: Vec<TermId> =
            dependencies.iter().flatten().flat_map(|side| side.1.clone()).collect();
        let mut rules = IndexSet::default();
        let mut candidates = FxHashMap::default();
        let mut seen = FxHashSet::default();
        let mut stack = roots.clone();
        while let Some(term) = stack.pop() {
            if seen.len() + rules.len() > MAX_TERMS {
                return None;
            } else if seen.insert(term) {
                stack.extend(system.terms.children(term));
                let own = rules_for(system, term);
                stack.extend(own.iter().map(|rule| rule.1));
                candidates
                    .insert(term, own.into_iter().map(|rule| rules.insert_full(rule).0).collect());
            }
        }
        roots.extend(rules.iter().flat_map(|&(left, right)| [left, right]));
        let terms = &*system.terms;
        let all = terms.subterms(roots.iter().copied());
        system.meter.spend(all.len());
        let is_curried = all.iter().any(|&term| matches!(terms.shape(term), Shape::App(function, _) if !terms.is_rigid(function) || function == system.stuck));
        let node = |term: TermId| match terms.shape(term) {
            _ if term == system.stuck => Node::Stuck,
            Shape::Atom(Atom::Nat | Atom::Symbol | Atom::Char, _) => {
                Node::Applies(Operator::Literal, TermList::new())
            }
            Shape::Atom(atom, _) if !atom.is_constant() => Node::Variable,
            Shape::Call(family, arguments) => {
                Node::Applies(Operator::Family(family), arguments.into())
            }
            Shape::App(..) if is_curried => {
                Node::Applies(Operator::Application, terms.children(term).into())
            }
            _ => {
                let (head, arguments) = terms.spine(term);
                Node::Applies(Operator::Constructor(head, arguments.len()), arguments)
            }
        };
        let children = |term: TermId, out: &mut Vec<TermId>| {
            if let Node::Applies(_, arguments) = node(term) {
                out.extend(arguments);
            }
        };
        if all.len() > MAX_TERMS {
            return None;
        }
        let order = crate::term::post_order(roots, children).ok()?;
        let nodes = order.into_iter().map(|term| (term, node(term))).collect();
        Some(Self { dependencies, rules, candidates, nodes })
    }
}

impl Interpretation {
    /// Adds the product of a square matrix and `right` to `sum`.
    fn add_product(&self, sum: &mut [u64], matrix: &[u64], right: &[u64]) -> Option<()> {
        let columns = right.len() / self.dimension;
        for (at, entry) in sum.iter_mut().enumerate() {
            for inner in 0..self.dimension {
                let factor = *matrix.get(at / columns * self.dimension + inner)?;
                *entry = entry
                    .checked_add(factor.checked_mul(right[inner * columns + at % columns])?)?;
            }
        }
        Some(())
    }

    /// Before the decrement.
    fn apply(
        &self,
        operator: Operator,
        arguments: &[TermId],
        forms: &FxHashMap<TermId, Form<u64>>,
    ) -> Option<Form<u64>> {
        let function = self.functions.get(&operator)?;
        let mut form = Form { variables: BTreeMap::new(), constant: function.constant.clone() };
        for (position, argument) in arguments.iter().enumerate() {
            let matrix = function.matrices.get(position)?;
            self.add_product(&mut form.constant, matrix, &forms[argument].constant)?;
            for (&variable, factors) in &forms[argument].variables {
                let sum = form.variables.entry(variable).or_insert_with(|| vec![0; factors.len()]);
                self.add_product(sum, matrix, factors)?;
            }
        }
        Some(form)
    }

    /// An upper bound on the value of each term, which is exact if it has no calls.
    fn forms(&self, obligations: &Obligations) -> Option<FxHashMap<TermId, Form<u64>>> {
        let size = self.dimension;
        let mut forms = FxHashMap::default();
        for (term, node) in &obligations.nodes {
            let mut form = Form { variables: BTreeMap::new(), constant: vec![0; size] };
            match node {
                Node::Stuck => {}
                Node::Variable => {
                    _ = form.variables.insert(
                        *term,
                        (0..size * size).map(|at| u64::from(at / size == at % size)).collect(),
                    )
                }
                Node::Applies(operator, arguments) => {
                    form = self.apply(*operator, arguments, &forms)?;
                    let decrement = if let Operator::Family(_) = operator {
                        self.functions[operator].decrement
                    } else {
                        0
                    };
                    form.constant
                        .iter_mut()
                        .for_each(|entry| *entry = entry.saturating_sub(decrement));
                }
            }
            forms.insert(*term, form);
        }
        Some(forms)
    }

    /// Whether `large` exceeds `small` by `margin` in the first `rows` components, whatever the variables are.
    fn exceeds(&self, large: &Form<u64>, small: &Form<u64>, margin: u64, rows: usize) -> bool {
        let covers = |(variable, factors): (&TermId, &Vec<u64>)| {
            (0..rows * self.dimension)
                .all(|at| large.variables.get(variable).map_or(0, |own| own[at]) >= factors[at])
        };
        (0..rows).all(|row| large.constant[row].checked_sub(margin) >= Some(small.constant[row]))
            && small.variables.iter().all(covers)
    }

    /// For each dependency, whether it lowers the measure. `None` if anything may raise it.
    pub fn check(&self, obligations: &Obligations) -> Option<Vec<bool>> {
        let forms = self.forms(obligations)?;
        let nodes: FxHashMap<TermId, &Node> =
            obligations.nodes.iter().map(|(term, node)| (*term, node)).collect();
        let counted = |operator: Operator, arguments: &[TermId]| -> TermList {
            let matrices = self.functions[&operator].matrices.iter().zip(arguments);
            matrices
                .filter(|(matrix, _)| matrix.iter().any(|&entry| entry > 0))
                .map(|(_, &argument)| argument)
                .collect()
        };
        let mut lowers = Vec::new();
        let mut stack = Vec::new();
        for [from, to] in &obligations.dependencies {
            let before = self.apply(from.0, &from.1, &forms)?;
            let after = self.apply(to.0, &to.1, &forms)?;
            lowers.push(
                self.exceeds(&before, &after, 0, 1).then(|| self.exceeds(&before, &after, 1, 1))?,
            );
            stack.extend(counted(to.0, &to.1));
        }
        let mut seen = FxHashSet::default();
        while let Some(term) = stack.pop() {
            let Node::Applies(operator, arguments) = nodes[&term] else { continue };
            if !seen.insert(term) {
                continue;
            }
            stack.extend(counted(*operator, arguments));
            for &rule in obligations.candidates.get(&term)? {
                let (left, right) = obligations.rules[rule];
                let Node::Applies(_, patterns) = nodes[&left] else { return None };
                let result = &forms[&right];
                let is_zero = result
                    .variables
                    .values()
                    .flatten()
                    .chain(&result.constant)
                    .all(|&entry| entry == 0);
                let decrement = self.functions[operator].decrement;
                if !is_zero
                    && !self.exceeds(
                        &self.apply(*operator, patterns, &forms)?,
                        result,
                        decrement,
                        self.dimension,
                    )
                {
                    return None;
                }
                stack.push(right);
            }
        }
        Some(lowers)
    }
}
