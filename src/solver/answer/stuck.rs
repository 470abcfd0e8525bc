//! Why a wanted is stuck: the applications in its way, and what each waits for.

use egg::{Id, Language};
use indexmap::IndexSet;

use super::describer::Describer;
use crate::cause::{Cause, Citation};
use crate::solver::closure::decompose::{open_pairs, unify};
use crate::solver::closure::graph::{Closure, Ids};
use crate::solver::closure::matching::{Obstacle, is_clearly_apart, obstacle};
use crate::term::{Atom, Erasure, Pair, Template, TermId};
use crate::theory::{Builtin, Family, FamilyKind, Matching};

/// The most causes given for one wanted.
const MAX_CAUSES: usize = 6;

/// A family may have far more equations than are worth trying for a message.
const MAX_TRIED: usize = 64;

/// Bytes after which the message of a `TypeError` is cut.
const MAX_MESSAGE: usize = 2000;

/// An equation that does not fire.
struct Miss {
    position: usize,
    obstacle: Obstacle,
    /// Whether it never can.
    is_apart: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Distance {
    Blocked,
    Waiting,
    /// It has the right constructors, but repeats a variable where the application differs.
    Unequal,
    Far,
}

impl Miss {
    fn distance(&self) -> Distance {
        match self.obstacle {
            Obstacle::NotApart { .. } => Distance::Blocked,
            _ if !self.is_apart => Distance::Waiting,
            Obstacle::NeedsEqual(..) => Distance::Unequal,
            _ => Distance::Far,
        }
    }
}

impl Describer<'_> {
    /// The applications that keep these pairs open, then those that they wait for.
    pub fn stuck(&mut self, open: &[Ids], near_misses: bool) -> Vec<Cause<TermId>> {
        let sides = open.iter().take(MAX_CAUSES).flat_map(|&(left, right)| [left, right]);
        let mut classes: IndexSet<Id> = sides.collect();
        let mut causes = Vec::new();
        let mut next = 0;
        while causes.len() < MAX_CAUSES
            && next < MAX_TRIED
            && let Some(&class) = classes.get_index(next)
        {
            next += 1;
            let Some(node) = self.stuck_member(class) else { continue };
            let Some(family) = self.family(node) else { continue };
            let mut awaited = Vec::new();
            let count = if near_misses { MAX_CAUSES } else { 1 };
            for cause in self.why_stuck(family, node, count, &mut awaited) {
                if !causes.contains(&cause) {
                    causes.push(cause);
                }
            }
            classes.extend(awaited.into_iter().map(|class| self.graph.find(class)));
        }
        if causes.is_empty()
            && let Some(&(left, right)) = open.first()
        {
            causes.push(Cause::Unrelated { left: self.term(left), right: self.term(right) });
        }
        causes
    }

    fn stuck_member(&mut self, class: Id) -> Option<Id> {
        let graph = self.graph;
        if graph.head(class).is_some() {
            return None;
        }
        self.members(class).iter().copied().find(|&node| {
            graph.id_to_node(node).family().is_some() && graph.analysis.fired(node).is_none()
        })
    }

    /// Up to `count` causes, the nearest miss first.
    fn why_stuck(
        &mut self,
        family: &Family,
        node: Id,
        count: usize,
        awaited: &mut Vec<Id>,
    ) -> Vec<Cause<TermId>> {
        let graph = self.graph;
        let application = self.application(node);
        let name = self.printer().name(family.name).to_owned();
        let arguments = graph.id_to_node(node).children();
        if let FamilyKind::Builtin(builtin) = family.kind {
            return Vec::from_iter(self.why_builtin_stuck(builtin, node, awaited));
        } else if family.equations.is_empty() {
            return vec![Cause::NoAxioms { application, family: name }];
        }
        if let Some(cause) = self.other_kind(family, application) {
            return vec![cause];
        }
        let mut is_all = true;
        let indexed = family.index.matching(arguments, |id| graph.symbol(id), |_| is_all = false);
        is_all = is_all && indexed.len() <= MAX_TRIED || family.equations.len() <= MAX_TRIED;
        let indexed = indexed.into_iter().take(MAX_TRIED).map(|position| position as usize);
        let positions: IndexSet<usize> =
            indexed.chain(0..family.equations.len().min(MAX_TRIED)).collect();
        let miss = |position: usize| {
            let obstacle = obstacle(graph, family, position, arguments)?;
            let is_apart = is_clearly_apart(graph, &family.equations[position].template, arguments);
            Some(Miss { position, obstacle, is_apart })
        };
        let mut misses: Vec<Miss> = positions.into_iter().filter_map(miss).collect();
        misses.sort_by_key(|miss| (miss.distance(), miss.position));
        let never = is_all && misses.iter().all(|miss| miss.is_apart);
        if count == 1 && misses.first().is_none_or(|miss| miss.distance() == Distance::Far) {
            return vec![Cause::NoMatch { application, family: name, never }];
        }
        misses.truncate(count);
        let describe = |miss: Miss| {
            if !miss.is_apart {
                awaited.extend(miss.obstacle.classes());
            }
            self.miss(family, node, miss, never)
        };
        misses.into_iter().map(describe).collect()
    }

    /// An equation that matches but for a kind that is known.
    fn other_kind(&mut self, family: &Family, application: TermId) -> Option<Cause<TermId>> {
        let layout =
            Some(self.graph.analysis.theory.layout()).filter(|layout| layout.is_kinded())?;
        let terms = &mut *self.terms;
        let shown = layout.erase(terms, application);
        let mut found = None;
        for (position, equation) in family.equations.iter().enumerate().take(MAX_TRIED) {
            let left = equation.sides().0;
            let patterns = layout.erase(terms, left);
            if equation.template.match_left(terms, application).is_some() {
                return None;
            } else if found.is_none()
                && Template::new(terms, patterns, patterns).match_left(terms, shown).is_some()
            {
                let differ = |(pattern, kind): Pair| {
                    Template::new(terms, pattern, pattern).match_left(terms, kind).is_none()
                };
                found = layout
                    .kind_difference(terms, (left, application), differ)
                    .map(|(_, kinds)| (position, kinds));
            }
        }
        let (position, (pattern, found)) = found?;
        Some(Cause::OtherKind {
            application,
            equation: Citation::axiom(family, position),
            pattern,
            found,
        })
    }

    fn miss(&mut self, family: &Family, node: Id, miss: Miss, never: bool) -> Cause<TermId> {
        let Miss { position, obstacle, .. } = miss;
        let graph = self.graph;
        let application = self.application(node);
        let equation = Citation::axiom(family, position);
        let sources = &family.equations[position].template.sources;
        match obstacle {
            Obstacle::NotApart { earlier, .. } => {
                Cause::Blocked { application, equation, earlier: Citation::axiom(family, earlier) }
            }
            Obstacle::NeedsHead { class, part } => {
                let kinds = graph.analysis.theory.layout().kinds(family.name);
                let arguments = &graph.id_to_node(node).children()[kinds..];
                let argument = arguments.iter().position(|&argument| graph.same(argument, class));
                Cause::Waits {
                    application,
                    argument,
                    on: self.term(class),
                    pattern: sources[part],
                    equation,
                }
            }
            Obstacle::NeedsEqual(first, second) => {
                // With `F (x : xs) (x : ys)`, the part that repeats is `(:) x`.
                let parts = open_pairs(graph, (first.min(second), first.max(second)));
                let clash = parts.iter().find(|&&pair| unify(graph, pair, |_, _| {}).is_err());
                let (left, right) = clash.or(parts.first()).copied().unwrap_or((first, second));
                Cause::NeedsEqual {
                    application,
                    left: self.term(left),
                    right: self.term(right),
                    never,
                    equation,
                }
            }
            Obstacle::Clash { class, part } => Cause::Mismatch {
                application,
                equation,
                pattern: sources[part],
                found: self.term(class),
            },
        }
    }

    /// Why a built-in call does not reduce. A sum of variables gets no cause, since it is no fault in itself.
    fn why_builtin_stuck(
        &mut self,
        builtin: Builtin,
        node: Id,
        awaited: &mut Vec<Id>,
    ) -> Option<Cause<TermId>> {
        let graph = self.graph;
        let arguments = graph.id_to_node(node).children();
        let unknown = arguments.iter().position(|&argument| graph.head(argument).is_none());
        if unknown.is_some() && builtin.is_numeric() {
            awaited.extend(arguments);
            return None;
        }
        let application = self.application(node);
        Some(match (builtin, unknown) {
            (Builtin::TypeError, _) => {
                let message = self.term(arguments[0]);
                Cause::TypeError { application, message: self.error_message(message) }
            }
            (Builtin::Holds, _) => {
                awaited.push(arguments[0]);
                Cause::NotGiven { constraint: self.term(arguments[0]) }
            }
            (_, Some(_)) if builtin.is_comparison() => {
                awaited.extend(arguments);
                Cause::Undecided { application }
            }
            (_, Some(argument)) => {
                awaited.push(arguments[argument]);
                Cause::NeedsLiteral { application, argument, on: self.term(arguments[argument]) }
            }
            (_, None) => Cause::Undefined { application },
        })
    }

    /// The text of GHC's `ErrorMessage`, on one line.
    pub fn error_message(&self, message: TermId) -> String {
        let mut text = String::new();
        let mut stack = vec![(message, "")];
        while text.len() < MAX_MESSAGE
            && let Some((part, separator)) = stack.pop()
        {
            text.push_str(separator);
            let (head, arguments) = self.graph.analysis.theory.layout().spine(self.terms, part);
            match (self.terms.text(head).trim_start_matches("'GHC.TypeLits."), &arguments[..]) {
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
