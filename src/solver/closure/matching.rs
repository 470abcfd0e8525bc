//! Patterns against classes: whether they match, and whether they are apart.
//!
//! Both read heads alone (see "One head" in [`closure`](super::graph)), so they work on an
//! e-graph that still awaits `rebuild`.

use std::borrow::Cow;

use egg::Id;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::{Closure, Graph};
use super::language::Node;
use super::unifier::Unifier;
use crate::term::{Part, Template, TermId};
use crate::theory::{Family, Symbol};

/// An id for each part of a template.
pub(crate) type Slots = SmallVec<[Id; 16]>;

/// What keeps an equation from firing.
#[derive(Clone, Debug)]
pub(crate) enum Obstacle {
    /// This class has another constructor than this part of the pattern.
    Clash {
        class: Id,
        part: usize,
    },
    NeedsHead {
        class: Id,
        part: usize,
    },
    NeedsEqual(Id, Id),
    /// An earlier equation may yet match, depending on these classes.
    NotApart {
        earlier: usize,
        unknowns: Vec<Id>,
        /// How many classes it took to see that.
        read: usize,
    },
}

impl Obstacle {
    /// The classes to wait on.
    pub fn classes(&self) -> SmallVec<[Id; 2]> {
        match *self {
            Self::NeedsHead { class, .. } => smallvec::smallvec![class],
            Self::NeedsEqual(first, second) => smallvec::smallvec![first, second],
            Self::NotApart { ref unknowns, .. } => unknowns[..].into(),
            Self::Clash { .. } => SmallVec::new(),
        }
    }
}

pub(crate) fn unset() -> Id {
    Id::from(u32::MAX as usize)
}

#[inline(always)]
pub(crate) fn unset_slots(template: &Template) -> Slots {
    match template.parts.len() {
        count @ ..=16 => Slots::from_buf_and_len([unset(); 16], count),
        count => Slots::from_elem(unset(), count),
    }
}

/// Matches the patterns. A variable's slot gets what it is bound to, any other the head that fits it.
/// The slots must be unset.
#[inline]
pub(crate) fn bind(
    graph: &Graph,
    template: &Template,
    arguments: &[Id],
    slots: &mut [Id],
) -> Result<(), Obstacle> {
    let mut blocked = None;
    let assign =
        |slots: &mut [Id], blocked: &mut Option<Obstacle>, patterns: &[u32], classes: &[Id]| {
            for (&part, &class) in patterns.iter().zip(classes) {
                let slot = &mut slots[part as usize];
                if *slot == unset() {
                    *slot = class;
                } else if !graph.same(*slot, class) {
                    blocked.get_or_insert(Obstacle::NeedsEqual(*slot, class));
                }
            }
        };
    assign(slots, &mut blocked, template.patterns(), arguments);
    for part in (0..template.left).rev() {
        let (pattern, class) = (&template.parts[part], slots[part]);
        if class == unset() || matches!(pattern, Part::Var(_)) {
            continue;
        }
        let Some(head) = graph.head(class) else {
            blocked.get_or_insert(Obstacle::NeedsHead { class, part });
            continue;
        };
        slots[part] = head;
        match (pattern, graph.id_to_node(head)) {
            (Part::Constant(wanted), Node::Constant(found)) if wanted == found => {}
            (Part::App(patterns), Node::App(classes)) => {
                assign(slots, &mut blocked, patterns, classes)
            }
            _ => return Err(Obstacle::Clash { class, part }),
        }
    }
    blocked.map_or(Ok(()), Err)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Part(u32),
    Class(Id),
}

impl Key {
    fn symbol(self, graph: &Graph, template: &Template) -> Symbol<Self> {
        match self {
            Self::Part(part) => match template.parts[part as usize] {
                Part::Constant(constant) => Symbol::Constant(constant),
                Part::App([function, argument]) => {
                    Symbol::App(Self::Part(function), Self::Part(argument))
                }
                _ => Symbol::Unknown,
            },
            Self::Class(id) => graph.symbol(id).map(|child| Self::Class(graph.find(child))),
        }
    }
}

/// Unifies the patterns with `arguments`; `None` if they are apart. `seen` gets every class that the
/// answer depends on.
fn unify(
    graph: &Graph,
    template: &Template,
    arguments: &[Id],
    seen: &mut Vec<Id>,
) -> Option<Unifier<Key>> {
    let before = seen.len();
    let class = |id: Id| Key::Class(graph.find(id));
    let symbol = |key: Key| {
        if let Key::Class(id) = key {
            seen.push(id);
        }
        match key.symbol(graph, template) {
            Symbol::Constant(constant) => Symbol::Constant(constant.blurred()),
            other => other,
        }
    };
    let pairs =
        template.patterns().iter().zip(arguments).map(|(&part, &id)| (Key::Part(part), class(id)));
    let mut unifier = Unifier::default();
    let outcome = unifier.unify(pairs.collect(), symbol, |_, _, _| {});
    graph.analysis.budget.note_reads(seen.len() - before);
    outcome.ok().map(|()| unifier)
}

/// Whether the patterns cannot fit `arguments`, whatever the classes without heads stand for.
/// `seen` gets every class that the answer depends on.
pub(crate) fn is_apart(
    graph: &Graph,
    template: &Template,
    arguments: &[Id],
    seen: &mut Vec<Id>,
) -> bool {
    unify(graph, template, arguments, seen).is_none()
}

/// What a class without a head would have to equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Partner {
    Class(Id),
    Constant(TermId),
}

/// Some of what it would take for the patterns to fit `arguments`; `None` if they are apart.
pub(crate) fn conditions(
    graph: &Graph,
    template: &Template,
    arguments: &[Id],
) -> Option<Vec<(Id, Partner)>> {
    let mut seen = Vec::new();
    let mut unifier = unify(graph, template, arguments, &mut seen)?;
    let mut firsts: FxHashMap<Key, Id> = FxHashMap::default();
    seen.retain(|&class| graph.head(class).is_none());
    seen.sort_unstable();
    seen.dedup();
    let condition = |class: Id| {
        let root = unifier.find(Key::Class(class));
        match root.symbol(graph, template) {
            Symbol::Constant(constant) => Some((class, Partner::Constant(constant))),
            Symbol::Unknown => {
                let first = *firsts.entry(root).or_insert(class);
                (first != class).then_some((class, Partner::Class(first)))
            }
            Symbol::App(..) => None,
        }
    };
    Some(seen.into_iter().filter_map(condition).collect())
}

/// [`is_apart`], for a caller that needs no reasons.
#[inline]
pub(crate) fn is_clearly_apart(graph: &Graph, template: &Template, arguments: &[Id]) -> bool {
    match bind(graph, template, arguments, &mut unset_slots(template)) {
        Ok(()) => false,
        Err(Obstacle::Clash { part, .. })
            if template.sources[part].blurred() != TermId::LIFTED_REP =>
        {
            true
        }
        Err(_) => is_apart(graph, template, arguments, &mut Vec::new()),
    }
}

/// The blockers of the equation at `position` that might fit `arguments`; the index shows that the
/// others are apart. `seen` gets the classes that it read.
#[inline]
pub(crate) fn blockers<'a>(
    graph: &Graph,
    family: &'a Family,
    position: usize,
    arguments: &[Id],
    seen: &mut Vec<Id>,
) -> Cow<'a, [u32]> {
    let might_fit = |earlier: u32| {
        !is_clearly_apart(graph, &family.equations[earlier as usize].template, arguments)
    };
    let symbol = |id: Id| {
        seen.push(graph.find(id));
        graph.symbol(id)
    };
    family.blockers(position, arguments, symbol, might_fit)
}

/// What keeps the equation at `position` from firing on `arguments`, if anything does.
pub(crate) fn obstacle(
    graph: &Graph,
    family: &Family,
    position: usize,
    arguments: &[Id],
) -> Option<Obstacle> {
    let template = &family.equations[position].template;
    bind(graph, template, arguments, &mut unset_slots(template)).err().or_else(|| {
        let blockers = blockers(graph, family, position, arguments, &mut Vec::new());
        blockers.iter().map(|&earlier| earlier as usize).find_map(|earlier| {
            let mut unknowns = Vec::new();
            let apart =
                is_apart(graph, &family.equations[earlier].template, arguments, &mut unknowns);
            let read = unknowns.len();
            unknowns.retain(|&class| graph.head(class).is_none());
            (!apart).then_some(Obstacle::NotApart { earlier, unknowns, read })
        })
    })
}
