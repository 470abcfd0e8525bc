//! The e-graph as arithmetic sees it: one term for each class, and the facts among those terms.

use egg::{Id, Language};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::apartness;
use crate::solver::closure::convert::build;
use crate::solver::closure::decompose::open_pairs;
use crate::solver::closure::extract::{Extraction, Preference, ids};
use crate::solver::closure::gaps::unfinished;
use crate::solver::closure::graph::{Closure, Graph, Ids};
use crate::solver::closure::language::Node;
use crate::solver::closure::matching::{Partner, conditions};
use crate::term::{Atom, Pair, TermId, Terms};
use crate::theory::{Builtin, Relation, Symbol};

/// The equations of a family whose patterns are looked at for numbers.
const MAX_EQUATIONS: usize = 16;

type Set<T> = IndexSet<T, FxBuildHasher>;

/// Whether the operands of `node` are what they will be, short of further unions.
pub(super) fn is_settled(graph: &Graph, unfinished: &FxHashSet<Id>, node: Id) -> bool {
    !unfinished.contains(&graph.find(node))
        && !graph.id_to_node(node).any(|child| unfinished.contains(&graph.find(child)))
}

fn is_outcome(terms: &Terms, comparison: TermId, value: TermId) -> bool {
    Builtin::applied(terms, comparison).is_some_and(|found| found.0.outcomes().contains(&value))
}

pub(super) struct Operation {
    pub node: Id,
    pub term: TermId,
}

pub(super) struct OpenGoal {
    pub classes: Ids,
    /// What is left of it, in all and among numbers.
    pub open: Vec<Ids>,
    pub equations: Vec<Pair>,
}

pub(super) struct View<'a> {
    pub graph: &'a Graph,
    extraction: Extraction,
    numeric: Set<Id>,
    pub facts: Vec<Pair>,
    pub operations: Vec<Operation>,
    /// The comparisons whose outcome is not known.
    pub comparisons: Vec<Operation>,
    pub goals: Vec<OpenGoal>,
    /// The numbers that stand in one place, by the family and position; `None` is under a constructor.
    pub shared: IndexMap<Option<(TermId, usize)>, Set<TermId>, FxBuildHasher>,
    /// The equations between numbers that a stuck application waits for, each with that application.
    pub awaited: Vec<(Id, Pair)>,
    /// The awaited equations whose failure would let an axiom fire.
    pub blocking: Set<Pair>,
}

impl<'a> View<'a> {
    /// `nodes` are the symbolic operations and comparisons.
    pub fn new(graph: &'a Graph, terms: &mut Terms, nodes: &[Id], goals: &[Ids]) -> Self {
        let mut view = Self {
            graph,
            extraction: Extraction::new(graph, terms, Preference::VALUE),
            numeric: Set::default(),
            facts: Vec::new(),
            operations: Vec::new(),
            comparisons: Vec::new(),
            goals: Vec::new(),
            shared: IndexMap::default(),
            awaited: Vec::new(),
            blocking: Set::default(),
        };
        let unfinished = unfinished(graph);
        let mut seen = FxHashSet::default();
        for &node in nodes.iter().filter(|&&node| is_settled(graph, &unfinished, node)) {
            let children: Vec<TermId> =
                graph.children(node).iter().map(|&child| view.term(terms, child)).collect();
            let term = build(terms, graph.id_to_node(node), &children);
            if seen.insert(term) {
                view.read(terms, Operation { node, term });
            }
        }
        view.find_shared(terms);
        view.find_awaited(terms);
        for &classes in goals {
            let open = open_pairs(graph, classes);
            let equations = open
                .iter()
                .filter_map(|&(left, right)| view.equation(terms, left, Partner::Class(right)))
                .collect();
            view.goals.push(OpenGoal { classes, open, equations });
        }
        view
    }

    fn term(&mut self, terms: &mut Terms, class: Id) -> TermId {
        self.extraction.term(self.graph, terms, class)
    }

    fn read(&mut self, terms: &mut Terms, operation: Operation) {
        let graph = self.graph;
        let Operation { node, term } = operation;
        let is_comparison =
            Builtin::applied(terms, term).is_some_and(|found| found.0.is_comparison());
        if is_comparison && Relation::comparison(&graph.analysis.theory, terms, term).is_none() {
            return;
        }
        self.numeric.extend(graph.child_classes(node));
        match graph.symbol(node) {
            Symbol::Constant(outcome) if is_comparison && is_outcome(terms, term, outcome) => {
                self.facts.push((term, outcome))
            }
            _ if is_comparison => self.comparisons.push(operation),
            _ => {
                self.numeric.insert(graph.find(node));
                let chosen = self.term(terms, node);
                if chosen != term {
                    self.facts.push((term, chosen));
                }
                self.operations.push(operation);
            }
        }
    }

    fn is_number(&self, terms: &Terms, class: Id) -> bool {
        match self.graph.symbol(class) {
            Symbol::Constant(constant) => terms.is_atom(constant, Atom::Nat),
            Symbol::App(..) => false,
            Symbol::Unknown => self.numeric.contains(&self.graph.find(class)),
        }
    }

    /// The terms of both, if they are numbers: one that is known to be, and one that may be.
    fn equation(&mut self, terms: &mut Terms, class: Id, partner: Partner) -> Option<Pair> {
        let may_be_number =
            |class: Id| self.is_number(terms, class) || self.graph.head(class).is_none();
        let other = match partner {
            Partner::Constant(constant) => {
                terms.is_atom(constant, Atom::Nat).then_some(constant)?
            }
            Partner::Class(other) => {
                let is_numeric = self.is_number(terms, class) && may_be_number(other)
                    || self.is_number(terms, other) && may_be_number(class);
                is_numeric.then(|| self.term(terms, other))?
            }
        };
        Some((self.term(terms, class), other))
    }

    fn find_shared(&mut self, terms: &mut Terms) {
        let graph = self.graph;
        for id in ids(graph).filter(|&id| graph.is_unreduced(id)) {
            let node = graph.id_to_node(id);
            let builtin = node.family().and_then(Builtin::named);
            if builtin.is_some_and(|builtin| builtin.is_numeric() || builtin.is_comparison()) {
                continue;
            }
            for (position, &child) in node.children().iter().enumerate() {
                if self.is_number(terms, child) || self.numeric.contains(&graph.find(child)) {
                    let term = self.term(terms, child);
                    let place = node.family().map(|family| (family, position));
                    self.shared.entry(place).or_default().insert(term);
                }
            }
        }
    }

    fn find_awaited(&mut self, terms: &mut Terms) {
        let graph = self.graph;
        for (node, family) in apartness::stuck(graph, &graph.analysis.theory) {
            let arguments = graph.children(node);
            let equations = family.equations.iter().take(MAX_EQUATIONS);
            let all =
                equations.filter_map(|equation| conditions(graph, &equation.template, arguments));
            for (class, partner) in all.flatten() {
                if apartness::witness(graph, (class, partner)).is_none()
                    && let Some(equation) = self.equation(terms, class, partner)
                {
                    self.awaited.push((node, equation));
                }
            }
            for earlier in
                apartness::blocked(graph, family, node).into_iter().flat_map(|found| found.1)
            {
                if earlier.iter().all(|&condition| apartness::witness(graph, condition).is_none()) {
                    for (class, partner) in earlier {
                        let equation = self.equation(terms, class, partner);
                        self.blocking.extend(equation);
                    }
                }
            }
        }
    }

    /// The operands that are constructors or applications. One is a contradiction if its value is forced.
    pub fn misfits(&mut self, terms: &mut Terms) -> Vec<TermId> {
        let mut classes = self.numeric.clone();
        classes.retain(|&class| !self.is_number(terms, class));
        classes.into_iter().map(|class| self.term(terms, class)).collect()
    }

    /// Whether an operand is also taken or given by a family on symbols or characters.
    pub fn orders_text(&self) -> bool {
        let is_operand = |class: &Id| self.numeric.contains(&self.graph.find(*class));
        ids(self.graph).any(|id| {
            let node = self.graph.id_to_node(id);
            match node.family().and_then(Builtin::named) {
                Some(Builtin::NatToChar) => is_operand(&id),
                Some(Builtin::CharToNat) => node.children().iter().any(is_operand),
                Some(builtin)
                    if builtin.is_on_characters()
                        || matches!(builtin, Builtin::AppendSymbol | Builtin::CmpSymbol) =>
                {
                    is_operand(&id) || node.children().iter().any(is_operand)
                }
                _ => false,
            }
        })
    }

    /// The variables of this `kind` that are numbers, each with the term of its class.
    pub fn variables(&mut self, terms: &mut Terms, kind: Atom) -> Vec<Pair> {
        let graph = self.graph;
        let mut variables = Vec::new();
        for id in ids(graph) {
            let is_beside_number = || {
                self.goals.iter().flat_map(|goal| &goal.open).any(|&(left, right)| {
                    graph.same(id, left) && self.is_number(terms, right)
                        || graph.same(id, right) && self.is_number(terms, left)
                })
            };
            if let Node::Variable(variable) = *graph.id_to_node(id)
                && terms.is_atom(variable, kind)
                && (self.is_number(terms, id)
                    || self.goals.len() == 1 && graph.head(id).is_none() && is_beside_number())
            {
                variables.push((variable, self.term(terms, id)));
            }
        }
        variables
    }
}
