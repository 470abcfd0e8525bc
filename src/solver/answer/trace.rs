//! A closure's unions in order, and its locals in reduced form.

use indexmap::IndexSet;

use super::describer::Describer;
use crate::outcome::Trace;
use crate::solver::closure::convert::Originals;
use crate::solver::closure::extract::ids;
use crate::solver::closure::language::Node;
use crate::solver::closure::proof_log::Reason;
use crate::solver::extensions::inference::{Deduction, Inference, Rule};
use crate::solver::search::run::Run;
use crate::term::Terms;
use crate::theory::Problem;

pub(crate) fn trace(run: &Run, problem: &Problem, terms: &mut Terms, consistent: bool) -> Trace {
    let (graph, mut originals, mut trace) = (&run.graph, Originals::default(), Trace::default());
    for (&(first, second), reason) in
        graph.analysis.log.iter().flat_map(|log| log.edges.iter().zip(&log.reasons))
    {
        let rule = match *reason {
            Reason::Congruence => "congruence".to_owned(),
            Reason::Local(position) => problem.cite_local(position as usize),
            Reason::Assumption(_) => "assumption".to_owned(),
            Reason::Decomposition { .. } => "decomposition".to_owned(),
            Reason::Axiom { family, position, .. } => {
                problem.cite_axiom(&problem.theory.families[&family].equations[position as usize])
            }
            Reason::Extension(_) => match Inference::of(reason) {
                Some(Inference::Injectivity { .. }) => "injectivity".to_owned(),
                Some(Inference::Lemma { position, .. }) => problem.cite_lemma(*position as usize),
                Some(Inference::Terms(Deduction {
                    rule: Rule::Pack(_) | Rule::Unpack(_), ..
                })) => "constraint".to_owned(),
                _ => "arithmetic".to_owned(),
            },
        };
        trace.steps.push((
            rule,
            (originals.term(graph, terms, first), originals.term(graph, terms, second)),
        ));
    }
    if consistent {
        // What has reduced follows from the axioms, and constructors follow by congruence.
        let mut describer = Describer::new(graph, terms, run.size_limit());
        let defined = ids(graph).filter(|&id| {
            !matches!(graph.id_to_node(id), Node::App(_) | Node::Constant(_))
                && graph.analysis.fired(id).is_none()
        });
        let equations: IndexSet<_> =
            defined.map(|id| (describer.application(id), describer.term(id))).collect();
        trace.locals = equations.into_iter().filter(|(left, right)| left != right).collect();
    }
    trace
}
