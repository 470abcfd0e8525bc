//! A closure's unions in order, and its locals in reduced form.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::describer::Describer;
use crate::eval::{Derivation, Rewrite};
use crate::outcome::Trace;
use crate::solver::closure::convert::Originals;
use crate::solver::closure::extract::ids;
use crate::solver::closure::language::Node;
use crate::solver::closure::proof_log::Reason;
use crate::solver::extensions::inference::{Deduction, Inference, Rule};
use crate::solver::search::run::Run;
use crate::term::{Shape, TermId, Terms};
use crate::theory::Problem;

pub(crate) fn trace(run: &Run, problem: &Problem, terms: &mut Terms, consistent: bool) -> Trace {
    let (graph, mut originals, mut trace) = (&run.graph, Originals::default(), Trace::default());
    let mut evaluated = FxHashSet::default();
    for (&(first, second), reason) in
        graph.analysis.log.iter().flat_map(|log| log.edges.iter().zip(&log.reasons))
    {
        let rule = match *reason {
            Reason::Congruence => "congruence".to_owned(),
            Reason::Local(position) => problem.cite_local(position as usize),
            Reason::Evaluation((call, _)) => {
                if let Some(shortcuts) = &graph.analysis.shortcuts {
                    evaluation(
                        &mut trace,
                        &mut evaluated,
                        &shortcuts.derivation,
                        problem,
                        terms,
                        call,
                    );
                }
                continue;
            }
            Reason::Assumption(_) => "assumption".to_owned(),
            Reason::Decomposition { .. } => "decomposition".to_owned(),
            Reason::Axiom { family, position, .. } => {
                problem.cite_axiom(&problem.theory.families()[&family].equations[position as usize])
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

/// Adds the steps from `call` to its value, less those of the terms that are `done`.
fn evaluation(
    trace: &mut Trace,
    done: &mut FxHashSet<TermId>,
    derivation: &Derivation,
    problem: &Problem,
    terms: &Terms,
    call: TermId,
) {
    let mut walk = derivation.walk(terms, call);
    while let Some(visit) = walk.next(|term| done.contains(&term)) {
        let rule = match (visit.rewrite, terms.shape(visit.term)) {
            _ if !done.insert(visit.term) => continue,
            (Rewrite::Children, _) => continue,
            (Rewrite::Axiom(position), Shape::Call(family, _)) => {
                problem.cite_axiom(&problem.theory.families()[&family].equations[position as usize])
            }
            (Rewrite::Local { position, .. }, _) => problem.cite_local(position as usize),
            _ => "arithmetic".to_owned(),
        };
        trace.steps.push((rule, (visit.term, visit.next)));
    }
}
