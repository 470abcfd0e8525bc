//! Why a wanted is stuck: the applications in its way, and what each waits for.

use egg::{Id, Language};
use indexmap::IndexSet;

use super::describer::Describer;
use crate::cause::{Cause, Citation};
use crate::solver::closure::graph::{Closure, Ids};
use crate::solver::closure::matching::{Obstacle, obstacle};
use crate::term::{Atom, TermId};
use crate::theory::{Builtin, Family, FamilyKind};

/// The most causes given for one wanted.
const MAX_CAUSES: usize = 6;

/// A family may have far more equations than are worth trying for a message.
const MAX_TRIED: usize = 64;

/// Bytes after which the message of a `TypeError` is cut.
const MAX_MESSAGE: usize = 2000;

impl Describer<'_> {
    /// The applications that keep these pairs open, then those that they wait for.
    pub fn stuck(&mut self, open: &[Ids], near_misses: bool) -> Vec<Cause<TermId>> {
        let sides = open.iter().take(MAX_CAUSES).flat_map(|&(left, right)| [left, right]);
        let mut classes: IndexSet<Id> = sides.collect();
        let mut causes = Vec::new();
        let mut next = 0;
        while causes.len() < MAX_CAUSES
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
            return vec![self.why_builtin_stuck(builtin, node, awaited)];
        } else if family.equations.is_empty() {
            return vec![Cause::NoAxioms { application, family: name }];
        }
        let indexed = family.index.matching(arguments, |id| graph.symbol(id), |_| {});
        let indexed = indexed.into_iter().take(MAX_TRIED).map(|position| position as usize);
        let positions: IndexSet<usize> =
            indexed.chain(0..family.equations.len().min(MAX_TRIED)).collect();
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
            return vec![Cause::NoMatch { application, family: name }];
        }
        misses.truncate(count);
        let describe = |(position, obstacle): (usize, Obstacle)| {
            awaited.extend(obstacle.classes());
            self.miss(family, node, position, obstacle)
        };
        misses.into_iter().map(describe).collect()
    }

    fn miss(
        &mut self,
        family: &Family,
        node: Id,
        position: usize,
        obstacle: Obstacle,
    ) -> Cause<TermId> {
        let graph = self.graph;
        let application = self.application(node);
        let equation = Citation::axiom(family, position);
        let sources = &family.equations[position].template.sources;
        match obstacle {
            Obstacle::NotApart { earlier, .. } => {
                Cause::Blocked { application, equation, earlier: Citation::axiom(family, earlier) }
            }
            Obstacle::NeedsHead { class, part } => {
                let arguments = graph.id_to_node(node).children();
                let argument = arguments.iter().position(|&argument| graph.same(argument, class));
                Cause::Waits {
                    application,
                    argument,
                    on: self.term(class),
                    pattern: sources[part],
                    equation,
                }
            }
            Obstacle::NeedsEqual(left, right) => Cause::NeedsEqual {
                application,
                left: self.term(left),
                right: self.term(right),
                equation,
            },
            Obstacle::Clash { class, part } => Cause::Mismatch {
                application,
                equation,
                pattern: sources[part],
                found: self.term(class),
            },
        }
    }

    fn why_builtin_stuck(
        &mut self,
        builtin: Builtin,
        node: Id,
        awaited: &mut Vec<Id>,
    ) -> Cause<TermId> {
        let application = self.application(node);
        let arguments = self.graph.id_to_node(node).children();
        if builtin == Builtin::TypeError {
            let message = self.term(arguments[0]);
            return Cause::TypeError { application, message: self.error_message(message) };
        }
        match arguments.iter().position(|&argument| self.graph.head(argument).is_none()) {
            Some(argument) => {
                awaited.push(arguments[argument]);
                Cause::NeedsLiteral { application, argument, on: self.term(arguments[argument]) }
            }
            None => Cause::Undefined { application },
        }
    }

    /// The text of GHC's `ErrorMessage`, on one line.
    pub fn error_message(&self, message: TermId) -> String {
        let mut text = String::new();
        let mut stack = vec![(message, "")];
        while text.len() < MAX_MESSAGE
            && let Some((part, separator)) = stack.pop()
        {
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
