//! Looks for an interpretation with a SAT solver.

use std::collections::BTreeMap;

use batsat::Lit;
use famsat_kernel::totality::system::System;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::circuit::{Circuit, Number};
use super::interpretation::{Form, Function, Interpretation, Node, Obligations, Operator};
use crate::term::TermId;

/// The interpretations to choose from.
#[derive(Clone, Copy)]
pub(crate) struct Space {
    pub dimension: usize,
    pub factor_bits: usize,
    pub constant_bits: usize,
    pub decrement_bits: usize,
    /// The bits of any intermediate result.
    pub width: usize,
    /// The conflicts after which the SAT solver gives up.
    pub conflicts: usize,
}

struct Encoder<'a> {
    space: Space,
    circuit: Circuit<'a>,
    functions: BTreeMap<Operator, Function<Number>>,
    forms: FxHashMap<TermId, Form<Number>>,
    /// Whether each term counts towards some dependency's measure.
    counts: FxHashMap<TermId, Lit>,
}

impl Encoder<'_> {
    fn function(&mut self, operator: Operator, arity: usize) -> Function<Number> {
        let Self { space, circuit, functions, .. } = self;
        let size = space.dimension;
        let rows = if let Operator::Measure(_) = operator { 1 } else { size };
        let decrement_bits =
            if let Operator::Family(_) = operator { space.decrement_bits } else { 0 };
        let mut unknowns = |columns: usize, bits: usize| -> Vec<Number> {
            (0..size * columns)
                .map(|at| circuit.unknown(if at / columns < rows { bits } else { 0 }))
                .collect()
        };
        let fresh = || Function {
            matrices: (0..arity).map(|_| unknowns(size, space.factor_bits)).collect(),
            constant: unknowns(1, space.constant_bits),
            decrement: unknowns(1, decrement_bits).swap_remove(0),
        };
        functions.entry(operator).or_insert_with(fresh).clone()
    }

    /// Before the decrement.
    fn apply(&mut self, operator: Operator, arguments: &[TermId]) -> Form<Number> {
        let function = self.function(operator, arguments.len());
        let Self { space: Space { dimension, .. }, circuit, forms, .. } = self;
        let mut add_product = |sum: &mut [Number], matrix: &[Number], right: &[Number]| {
            let columns = right.len() / *dimension;
            for (at, entry) in sum.iter_mut().enumerate() {
                for inner in 0..*dimension {
                    let product = circuit.multiply(
                        &matrix[at / columns * *dimension + inner],
                        &right[inner * columns + at % columns],
                    );
                    *entry = circuit.add(entry, &product);
                }
            }
        };
        let mut form = Form { variables: BTreeMap::new(), constant: function.constant };
        for (matrix, argument) in function.matrices.iter().zip(arguments) {
            add_product(&mut form.constant, matrix, &forms[argument].constant);
            for (&variable, factors) in &forms[argument].variables {
                add_product(
                    form.variables
                        .entry(variable)
                        .or_insert_with(|| vec![Number::new(); factors.len()]),
                    matrix,
                    factors,
                );
            }
        }
        form
    }

    fn add_node(&mut self, term: TermId, node: &Node) {
        let size = self.space.dimension;
        let mut form = Form { variables: BTreeMap::new(), constant: vec![Number::new(); size] };
        let counts = self.circuit.bit();
        match node {
            Node::Stuck => {}
            Node::Variable => {
                let entry = |at: usize| {
                    if at / size == at % size {
                        smallvec![self.circuit.truth]
                    } else {
                        Number::new()
                    }
                };
                form.variables.insert(term, (0..size * size).map(entry).collect());
            }
            Node::Applies(operator, arguments) => {
                form = self.apply(*operator, arguments);
                self.pass_on(counts, *operator, arguments);
                let decrement = &self.functions[operator].decrement;
                if !decrement.is_empty() {
                    for entry in form.constant.iter_mut() {
                        let rest = self.circuit.unknown(entry.len());
                        let whole = self.circuit.add(&rest, decrement);
                        let is_bound = self.circuit.exceeds(&whole, entry, true);
                        self.circuit.require(&[is_bound]);
                        *entry = rest;
                    }
                }
            }
        }
        self.forms.insert(term, form);
        self.counts.insert(term, counts);
    }

    /// If an application `counts`, so does each argument whose matrix is not zero.
    fn pass_on(&mut self, counts: Lit, operator: Operator, arguments: &[TermId]) {
        for (matrix, argument) in self.functions[&operator].matrices.iter().zip(arguments) {
            let is_read = self.circuit.any(matrix.iter().flatten().copied());
            self.circuit.require(&[!counts, !is_read, self.counts[argument]]);
        }
    }

    fn require_at_least(
        &mut self,
        condition: Lit,
        large: &Form<Number>,
        small: &Form<Number>,
        margin: &[Lit],
    ) {
        for (own, other) in large.constant.iter().zip(&small.constant) {
            let least = self.circuit.add(other, margin);
            let holds = self.circuit.exceeds(own, &least, true);
            self.circuit.require(&[!condition, holds]);
        }
        for (variable, factors) in &small.variables {
            for (at, factor) in factors.iter().enumerate() {
                let own = large.variables.get(variable).map_or(&[][..], |own| &own[at]);
                let holds = self.circuit.exceeds(own, factor, true);
                self.circuit.require(&[!condition, holds]);
            }
        }
    }

    fn add_rules(&mut self, obligations: &Obligations) {
        let nodes: FxHashMap<TermId, &Node> =
            obligations.nodes.iter().map(|(term, node)| (*term, node)).collect();
        let mut usable = Vec::new();
        for (left, right) in &obligations.rules {
            let is_usable = self.circuit.bit();
            usable.push(is_usable);
            self.circuit.require(&[!is_usable, self.counts[right]]);
            let Node::Applies(operator, patterns) = nodes[left] else { continue };
            let before = self.apply(*operator, patterns);
            let after = self.forms[right].clone();
            let decrement = self.functions[operator].decrement.clone();
            let mut condition = is_usable;
            if !decrement.is_empty() {
                let is_positive = self.circuit.any(
                    after.variables.values().flatten().chain(&after.constant).flatten().copied(),
                );
                condition = self.circuit.and(is_usable, is_positive);
            }
            self.require_at_least(condition, &before, &after, &decrement);
        }
        for (term, _) in &obligations.nodes {
            for &rule in obligations.candidates.get(term).into_iter().flatten() {
                self.circuit.require(&[!self.counts[term], usable[rule]]);
            }
        }
    }

    fn add_dependencies(&mut self, obligations: &Obligations) {
        let truth = self.circuit.truth;
        let mut lowers = Vec::new();
        for [from, to] in &obligations.dependencies {
            let before = self.apply(from.0, &from.1);
            let after = self.apply(to.0, &to.1);
            self.pass_on(truth, to.0, &to.1);
            self.require_at_least(truth, &before, &after, &[]);
            lowers.push(self.circuit.exceeds(&before.constant[0], &after.constant[0], false));
        }
        self.circuit.require(&lowers);
    }

    fn solution(&self) -> Interpretation {
        let values = |numbers: &Vec<Number>| {
            numbers.iter().map(|number| self.circuit.value(number)).collect()
        };
        let read = |(&operator, function): (&Operator, &Function<Number>)| {
            let matrices = function.matrices.iter().map(values).collect();
            (
                operator,
                Function {
                    matrices,
                    constant: values(&function.constant),
                    decrement: self.circuit.value(&function.decrement),
                },
            )
        };
        Interpretation {
            dimension: self.space.dimension,
            functions: self.functions.iter().map(read).collect(),
        }
    }
}

pub(crate) fn find_interpretation(
    system: &mut System<'_>,
    obligations: &Obligations,
    space: Space,
) -> Option<Interpretation> {
    let room = system.meter.limit.checked_sub(system.meter.spent())?;
    let circuit = Circuit::new(space.width, space.conflicts.min(room / 32), system.meter.deadline);
    let mut encoder = Encoder {
        space,
        circuit,
        functions: BTreeMap::new(),
        forms: FxHashMap::default(),
        counts: FxHashMap::default(),
    };
    let mut is_solved = obligations.nodes.iter().all(|(term, node)| {
        encoder.add_node(*term, node);
        encoder.circuit.work() < room / 4 && !system.meter.deadline.is_due()
    });
    if is_solved {
        encoder.add_rules(obligations);
        encoder.add_dependencies(obligations);
        is_solved = encoder.circuit.solve();
    }
    system.meter.spend(encoder.circuit.work());
    is_solved.then(|| encoder.solution())
}
