//! Says in words why a wanted is not proved.

use egg::{Id, Language};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::suggestion;
use crate::limits::MAX_LITERAL;
use crate::solver::closure::convert::{Originals, build};
use crate::solver::closure::decompose::{Refutation, constructor};
use crate::solver::closure::extract::{Extraction, Groups, Preference, ids};
use crate::solver::closure::graph::{Closure, Gap, Graph};
use crate::solver::closure::language::Node;
use crate::solver::closure::matching::{Obstacle, obstacle};
use crate::solver::extensions::lemmas::Lemmas;
use crate::solver::search::rounds::Contradiction;
use crate::term::{Atom, Pair, Printer, Shape, TermId, Terms};
use crate::theory::{Builtin, Equation, Family, FamilyKind, Problem};

/// The most reasons given for one wanted.
const MAX_REASONS: usize = 6;

/// Names that nobody needs to be told are constructors.
const FAMILIAR: [&str; 22] = [
    "Int", "Integer", "Word", "Float", "Double", "Char", "Bool", "String", "Maybe", "Just",
    "Nothing", "Either", "Left", "Right", "IO", "Type", "Nat", "Natural", "Symbol", "Ordering",
    "Proxy", "Void",
];

/// The terms chosen for the classes of one e-graph.
pub(crate) struct Choices {
    best: Extraction,
    smallest: Option<Extraction>,
    members: Groups,
}

impl Choices {
    pub fn new(graph: &Graph, terms: &Terms) -> Self {
        Self {
            best: Extraction::new(graph, terms, Preference::BEST),
            smallest: None,
            members: Groups::members(graph),
        }
    }
}

/// Turns classes into terms and sentences.
pub(crate) struct Describer<'a> {
    pub graph: &'a Graph,
    pub problem: &'a Problem,
    pub terms: &'a mut Terms,
    /// Best terms larger than this come from an unfinished unfolding, and say nothing.
    pub size_limit: u64,
    pub choices: &'a mut Choices,
}

impl Describer<'_> {
    fn printer(&self) -> Printer<'_> {
        self.problem.theory.printer(self.terms)
    }

    pub fn is_showable(&self, term: TermId) -> bool {
        let measures = self.terms.measure(term);
        Printer::fits(measures) && measures.0 <= self.size_limit
    }

    pub fn term(&mut self, class: Id) -> TermId {
        let best = self.choices.best.best(self.graph, self.terms, class);
        if self.is_showable(best) {
            return best;
        }
        self.choices
            .smallest
            .get_or_insert_with(|| Extraction::new(self.graph, self.terms, Preference::SMALLEST))
            .term(self.graph, self.terms, class)
    }

    /// The node with the best terms for its children.
    pub fn application(&mut self, node: Id) -> TermId {
        let node = self.graph.id_to_node(node);
        let mut children: Vec<TermId> = node
            .children()
            .iter()
            .map(|&child| self.choices.best.term(self.graph, self.terms, child))
            .collect();
        for (term, &child) in children.iter_mut().zip(node.children()) {
            if !self.is_showable(*term) {
                *term = self.term(child);
            }
        }
        build(self.terms, node, &children)
    }

    pub fn show(&mut self, class: Id) -> String {
        let term = self.term(class);
        self.printer().brief(term)
    }

    fn show_application(&mut self, node: Id) -> String {
        let term = self.application(node);
        self.printer().brief(term)
    }

    fn show_equation(&self, equation: &Equation) -> String {
        format!(
            "{}, `{}`",
            equation.origin.cite(self.problem.file),
            self.printer().brief_equation(equation.sides())
        )
    }

    pub fn refutation(&mut self, refutation: Refutation, open: &[(Id, Id)]) -> String {
        let heads = |&(left, right): &(Id, Id)| {
            Some((constructor(self.graph, left)?, constructor(self.graph, right)?))
        };
        match refutation {
            Refutation::Clash(first, second) => match open
                .iter()
                .filter_map(heads)
                .chain(heads(&(first, second)))
                .find(|(a, b)| a != b)
            {
                Some((left, right)) => describe_clash(self.printer(), self.terms, left, right),
                None => format!(
                    "`{}` cannot equal `{}`: a constructor is never an application",
                    self.show(first),
                    self.show(second)
                ),
            },
            Refutation::Occurs(inner, outer) => format!(
                "`{}` would have to contain itself, as `{}`",
                self.show(inner),
                self.show(outer)
            ),
            Refutation::Assumption => {
                "assuming it leads to a contradiction, whatever its unification variables stand for"
                    .to_owned()
            }
        }
    }

    pub fn gap(&mut self, node: Id, gap: Gap) -> String {
        let shown = self.show_application(node);
        let family =
            self.graph.id_to_node(node).family().and_then(|name| self.problem.theory.family(name));
        match (gap, family) {
            (Gap::TooLarge, _) => format!(
                "the value of `{shown}` would be longer than {MAX_LITERAL} digits or bytes, the limit"
            ),
            (Gap::LeftOut(position), Some(family)) => {
                let equation = &family.equations[position];
                let (place, why) = (
                    equation.origin.cite(self.problem.file),
                    equation.left_out().unwrap_or_default(),
                );
                format!("`{shown}` might reduce by the equation {place}, which is left out: {why}")
            }
            (Gap::Incomplete, Some(family)) => {
                format!(
                    "`{shown}` might reduce by an equation that was not read: {}",
                    family.incomplete.as_deref().unwrap_or_default()
                )
            }
            _ => format!(
                "`{shown}` is declared where famsat could not read it, so it might be any type"
            ),
        }
    }

    /// The applications that keep these pairs open, then those that they wait for.
    pub fn stuck(&mut self, open: &[(Id, Id)], near_misses: bool) -> Vec<String> {
        let mut classes: IndexSet<Id> =
            open.iter().take(MAX_REASONS).flat_map(|&(left, right)| [left, right]).collect();
        let (mut reasons, mut next) = (IndexSet::new(), 0);
        while let (true, Some(&class)) = (reasons.len() < MAX_REASONS, classes.get_index(next)) {
            next += 1;
            let is_stuck = |&&node: &&Id| {
                self.graph.id_to_node(node).family().is_some()
                    && self.graph.analysis.fired(node).is_none()
            };
            let Some(&node) = self
                .choices
                .members
                .get(class)
                .iter()
                .find(is_stuck)
                .filter(|_| self.graph.head(class).is_none())
            else {
                continue;
            };
            let Some(family) = self
                .graph
                .id_to_node(node)
                .family()
                .and_then(|name| self.problem.theory.family(name))
            else {
                continue;
            };
            let mut awaited = Vec::new();
            let whys = self.why_stuck(
                family,
                node,
                if near_misses { MAX_REASONS } else { 1 },
                &mut awaited,
            );
            let shown = self.show_application(node);
            reasons.extend(whys.into_iter().map(|why| format!("`{shown}` is stuck: {why}")));
            classes.extend(awaited.into_iter().map(|class| self.graph.find(class)));
        }
        if let (true, Some(&(left, right))) = (reasons.is_empty(), open.first()) {
            reasons.insert(format!(
                "no local or axiom makes `{}` equal to `{}`",
                self.show(left),
                self.show(right)
            ));
        }
        reasons.into_iter().collect()
    }

    /// Up to `count` reasons, the nearest miss first.
    fn why_stuck(
        &mut self,
        family: &Family,
        node: Id,
        count: usize,
        awaited: &mut Vec<Id>,
    ) -> Vec<String> {
        /// A family may have far more equations than are worth trying for a message.
        const TRIED: usize = 64;
        let (graph, name) = (self.graph, self.printer().name(family.name).to_owned());
        let arguments = graph.id_to_node(node).children();
        if let FamilyKind::Builtin(builtin) = family.kind {
            return vec![self.why_builtin_stuck(builtin, arguments, awaited)];
        } else if family.equations.is_empty() {
            return vec![format!("`{name}` has no axioms, and no local gives its value")];
        }
        let indexed = family
            .index
            .matching(arguments, |id| graph.symbol(id), |_| {})
            .into_iter()
            .map(|position| position as usize);
        let positions: IndexSet<usize> =
            indexed.take(TRIED).chain(0..family.equations.len().min(TRIED)).collect();
        let mut misses: Vec<(usize, Obstacle)> = positions
            .into_iter()
            .filter_map(|at| Some((at, obstacle(graph, family, at, arguments)?)))
            .collect();
        misses.sort_by_key(|(at, obstacle)| match obstacle {
            Obstacle::NotApart { .. } => (0, *at),
            Obstacle::NeedsHead { .. } | Obstacle::NeedsEqual(..) => (1, *at),
            Obstacle::Clash { .. } => (2, *at),
        });
        if count == 1 && matches!(misses.first(), None | Some((_, Obstacle::Clash { .. }))) {
            return vec![format!("no equation of `{name}` matches it")];
        }
        let describe = |(position, obstacle): (usize, Obstacle)| {
            let equation = &family.equations[position];
            let (shown, sources) = (self.show_equation(equation), &equation.template.sources);
            awaited.extend(obstacle.classes());
            match obstacle {
                Obstacle::NotApart { earlier, unknowns } => {
                    awaited.extend(unknowns);
                    let earlier = self.show_equation(&family.equations[earlier]);
                    format!(
                        "the equation {shown}, matches, but the earlier one {earlier}, is in the way: it might match too"
                    )
                }
                Obstacle::NeedsHead { class, part } => {
                    let role = arguments.iter().position(|&argument| graph.same(argument, class));
                    let role =
                        role.map_or_else(String::new, |at| format!("its argument {}, ", at + 1));
                    format!(
                        "it waits for {role}`{}`: the equation {shown}, needs `{}` there",
                        self.show(class),
                        self.printer().brief(sources[part])
                    )
                }
                Obstacle::NeedsEqual(a, b) => format!(
                    "the equation {shown}, needs `{}` and `{}` to be equal",
                    self.show(a),
                    self.show(b)
                ),
                Obstacle::Clash { class, part } => {
                    let pattern = self.printer().brief(sources[part]);
                    format!(
                        "the equation {shown}, has `{pattern}` where this has `{}`",
                        self.show(class)
                    )
                }
            }
        };
        misses.into_iter().take(count).map(describe).collect()
    }

    fn why_builtin_stuck(
        &mut self,
        builtin: Builtin,
        arguments: &[Id],
        awaited: &mut Vec<Id>,
    ) -> String {
        if builtin == Builtin::TypeError {
            let message = self.term(arguments[0]);
            return format!("it is a custom type error: {}", self.error_message(message));
        }
        match arguments.iter().find(|&&argument| self.graph.head(argument).is_none()) {
            Some(&unknown) => {
                awaited.push(unknown);
                format!("it waits for `{}` to be a literal", self.show(unknown))
            }
            None => "it has no value on these arguments".to_owned(),
        }
    }

    /// The text of GHC's `ErrorMessage`, on one line.
    fn error_message(&self, message: TermId) -> String {
        let (mut text, mut stack) = (String::new(), vec![(message, "")]);
        while let (true, Some((part, separator))) = (text.len() < 2000, stack.pop()) {
            text.push_str(separator);
            let (head, arguments) = self.terms.spine(part);
            match (self.terms.text(head), &arguments[..]) {
                (":<>:", &[first, second]) => stack.extend([(second, ""), (first, "")]),
                (":$$:", &[first, second]) => stack.extend([(second, " / "), (first, "")]),
                ("Text", &[symbol]) if self.terms.is_atom(symbol, Atom::Symbol) => {
                    text.push_str(self.terms.text(symbol))
                }
                ("ShowType", &[shown]) => text.push_str(&self.printer().brief(shown)),
                _ => text.push_str(&self.printer().brief(part)),
            }
        }
        text
    }
}

fn describe_clash(
    printer: Printer<'_>,
    terms: &Terms,
    (first, length1): (TermId, usize),
    (second, length2): (TermId, usize),
) -> String {
    let (a, b) = (printer.brief(first), printer.brief(second));
    if first == second {
        format!("`{a}` is applied to {length1} arguments on one side and to {length2} on the other")
    } else if terms.is_atom(first, Atom::Con) || terms.is_atom(second, Atom::Con) {
        format!("`{a}` and `{b}` are different constructors")
    } else {
        format!("`{a}` and `{b}` are different literals")
    }
}

/// The contradiction in words, and the two terms that it is about.
pub(crate) fn contradiction(
    graph: &Graph,
    problem: &Problem,
    terms: &mut Terms,
    contradiction: &Contradiction,
) -> (String, Pair) {
    let mut originals = Originals::default();
    match *contradiction {
        Contradiction::Clash(first, second) => {
            let pair = (originals.term(graph, terms, first), originals.term(graph, terms, second));
            let equation = problem.theory.printer(terms).brief_equation(pair);
            let why =
                if [first, second].iter().any(|&id| matches!(graph.id_to_node(id), Node::App(_))) {
                    "a constructor is never an application".to_owned()
                } else {
                    describe_clash(problem.theory.printer(terms), terms, (pair.0, 0), (pair.1, 0))
                };
            (format!("the axioms and locals give `{equation}`, but {why}"), pair)
        }
        Contradiction::Cycle(ref cycle) => {
            let (head, position) = cycle[cycle.len() - 1];
            let inner = originals.term(graph, terms, graph.id_to_node(head).children()[position]);
            let outer = cycle.iter().rev().fold(inner, |inside, &(head, position)| {
                let mut children = [inside; 2];
                children[1 - position] =
                    originals.term(graph, terms, graph.id_to_node(head).children()[1 - position]);
                terms.app(children[0], children[1])
            });
            let equation = problem.theory.printer(terms).brief_equation((inner, outer));
            (
                format!("the axioms and locals give `{equation}`, but no type contains itself"),
                (inner, outer),
            )
        }
    }
}

/// For each head of these equations that may be a family whose declaration is missing, a hint.
pub(crate) fn undeclared_constructors(
    problem: &Problem,
    terms: &Terms,
    equations: &[Pair],
) -> Vec<String> {
    let (theory, printer) = (&problem.theory, problem.theory.printer(terms));
    let mut seen = FxHashSet::default();
    let heads = equations
        .iter()
        .take(MAX_REASONS)
        .flat_map(|&(left, right)| [left, right])
        .map(|side| terms.spine(side).0);
    let hint = |head: TermId| {
        let Shape::Atom(Atom::Con, name) = terms.shape(head) else { return None };
        let known = head <= TermId::GT
            || name.starts_with('(')
            || FAMILIAR.contains(&name)
            || theory.constructors.contains(&head);
        (!known && seen.insert(head)).then(|| {
            let near = suggestion(name, theory.families.keys().map(|&family| printer.name(family)));
            format!(
                "`{}` was taken as a constructor, because no family of that name is declared{near}",
                printer.name(head)
            )
        })
    };
    heads.filter_map(hint).take(2).collect()
}

/// The axioms and lemmas that did the most, as the tail of a sentence.
pub(crate) fn busiest(graph: &Graph, problem: &Problem) -> String {
    let lemma_unions =
        graph.analysis.extensions.get::<Lemmas>().map_or(&[][..], |lemmas| &lemmas.unions);
    let mut counts: FxHashMap<(TermId, usize), usize> = FxHashMap::default();
    let firing = |id: Id| graph.id_to_node(id).family().zip(graph.analysis.fired(id));
    for rule in
        ids(graph).rev().filter_map(firing).take(graph.analysis.budget.work.steps.div_ceil(2))
    {
        *counts.entry(rule).or_default() += 1;
    }
    let axioms = counts.into_iter().filter_map(|((family, position), count)| {
        let equation = problem.theory.family(family)?.equations.get(position)?;
        Some((count, problem.cite_axiom(equation), equation))
    });
    let lemmas = lemma_unions
        .iter()
        .enumerate()
        .map(|(at, &count)| (count, problem.cite_lemma(at), &problem.theory.lemmas[at].equation));
    let mut rules: Vec<_> = axioms.chain(lemmas).filter(|(count, ..)| *count > 0).collect();
    rules.sort_by(|a, b| (b.0, &a.1).cmp(&(a.0, &b.1)));
    let shown: Vec<String> = rules
        .iter()
        .take(3)
        .map(|(_, cited, equation)| {
            format!("the {cited}, `{}`", problem.printer().brief_equation(equation.sides()))
        })
        .collect();
    if shown.is_empty() { String::new() } else { format!("; still firing: {}", shown.join("; ")) }
}
