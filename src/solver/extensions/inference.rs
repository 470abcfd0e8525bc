//! What the extensions note in the proof log.

use std::sync::Arc;

use egg::Id;

use crate::evidence::Row;
use crate::solver::closure::convert::add_pair;
use crate::solver::closure::graph::{Closure, Graph};
use crate::solver::closure::proof_log::Reason;
use crate::term::{Pair, TermId};

#[derive(Debug)]
pub(crate) enum Inference {
    /// The arguments at `position` of two applications in one class.
    Injectivity {
        first: Id,
        second: Id,
        position: u32,
    },
    /// `slots` is where the ids for the parts of the template start in the log's slots.
    Lemma {
        position: u32,
        slots: u32,
    },
    Evaluation {
        operands: [Id; 2],
    },
    /// A rule on whole terms, all of which have been added to the e-graph.
    Terms(Deduction),
    /// The operand of `sum` at `position` is the literal `known`, and the sum, of numbers or of
    /// symbols, is the literal `total`.
    Inversion {
        sum: Id,
        known: Id,
        total: Id,
        position: u32,
    },
}

#[derive(Debug)]
pub(crate) struct Deduction {
    pub rule: Rule,
    pub premises: Vec<Pair>,
    pub conclusion: Pair,
}

#[derive(Debug)]
pub(crate) enum Rule {
    Arithmetic(Vec<Row<TermId>>),
    /// The position of the part.
    Unpack(u32),
    /// The constraint.
    Pack(TermId),
}

impl Deduction {
    /// Adds its terms. An e-graph that is not clean might not find those that it has.
    pub fn load(&self, graph: &mut Graph) {
        for &equation in self.premises.iter().chain([&self.conclusion]) {
            add_pair(graph, equation);
        }
    }

    /// Draws the conclusion, if it is new and the premises hold. It must have been loaded.
    pub fn apply(self, graph: &mut Graph) -> bool {
        let mut holds = |equation: Pair| {
            let (left, right) = add_pair(graph, equation);
            graph.same(left, right)
        };
        if holds(self.conclusion) || !self.premises.iter().copied().all(holds) {
            return false;
        }
        let (left, right) = add_pair(graph, self.conclusion);
        let nodes = graph.nodes().len();
        graph.analysis.budget.step(nodes)
            && graph.unite(left, right, |_| Inference::Terms(self).into())
    }
}

impl Inference {
    pub fn of(reason: &Reason) -> Option<&Self> {
        match reason {
            Reason::Extension(inference) => inference.downcast_ref(),
            _ => None,
        }
    }
}

impl From<Inference> for Reason {
    fn from(inference: Inference) -> Self {
        Self::Extension(Arc::new(inference))
    }
}
