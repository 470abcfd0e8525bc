//! Axioms as `egg::Rewrite`s.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use egg::{
    Applier, Id, Language, PatternAst, Rewrite, SearchMatches, Searcher, Subst, Symbol, Var,
};
use smallvec::SmallVec;

use super::graph::{Closure, Graph, State};
use super::language::Node;
use super::matching::{bind, blockers, is_apart, is_clearly_apart, unset_slots};
use super::proof_log::{Reason, Unfolding};
use crate::term::{Part, Template, TermId};
use crate::theory::Family;

/// All rewrites share one name, because egg never frees a name.
static NAME: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("axiom"));

/// The rewrite for an equation, built once for all problems; `None` if the equation is left out.
#[inline]
pub(crate) fn rewrite(family: &Family, position: usize) -> Option<&Rewrite<Node, State>> {
    family.equations[position].compiled.get(|| compile(family, position, *NAME))
}

pub(crate) fn compile(
    family: &Family,
    position: usize,
    name: Symbol,
) -> Option<Rewrite<Node, State>> {
    let equation = &family.equations[position];
    if equation.left_out().is_some() {
        return None;
    }
    let template = Arc::clone(&equation.template);
    // The right side reuses what the patterns matched, so `x : xs` on both sides is not built again.
    let built = template.parts[template.left + 1..].iter().flat_map(Part::children).copied();
    let mut inputs: SmallVec<[u32; 4]> = built
        .chain([template.right as u32])
        .filter(|&part| (part as usize) < template.left)
        .collect();
    inputs.sort_unstable();
    inputs.dedup();
    let is_blocked = !equation.blockers.is_empty();
    let axiom =
        Axiom { family: family.name, position: position as u32, template, inputs, is_blocked };
    // `new` boxes each half apart; with many axioms, sharing one box is worth the memory.
    let (mut rewrite, shared) =
        (Rewrite::new(name, axiom.clone(), axiom.clone()).ok()?, Arc::new(axiom));
    (rewrite.searcher, rewrite.applier) = (shared.clone(), shared);
    Some(rewrite)
}

#[derive(Clone)]
struct Axiom {
    family: TermId,
    position: u32,
    template: Arc<Template>,
    /// The parts of the left side that the right side uses. Each is the egg variable of its number.
    inputs: SmallVec<[u32; 4]>,
    /// Whether it has blockers.
    is_blocked: bool,
}

impl Axiom {
    #[inline]
    fn search_node(&self, graph: &Graph, node: &Node) -> Option<Subst> {
        if node.family() != Some(self.family) {
            return None;
        }
        let slots = &mut unset_slots(&self.template)[..];
        bind(graph, &self.template, node.children(), slots).ok()?;
        if self.is_blocked {
            let family = graph.analysis.theory.family(self.family)?;
            let (position, arguments) = (self.position as usize, node.children());
            let is_apart = |&earlier: &u32| {
                is_clearly_apart(graph, &family.equations[earlier as usize].template, arguments)
            };
            if !blockers(graph, family, position, arguments, &mut Vec::new()).iter().all(is_apart) {
                return None;
            }
        }
        let mut subst = Subst::default();
        for &part in &self.inputs {
            subst.insert(Var::from_u32(part), slots[part as usize]);
        }
        Some(subst)
    }
}

/// The values of the variables, unfolded far enough for a checker to see the apartness.
/// `None` if that meets a cycle of constructors, which the cycle check will report.
fn unfold(
    graph: &Graph,
    family: &Family,
    position: usize,
    node: Id,
    slots: &[Id],
    witnesses: &[Id],
) -> Option<Box<Unfolding>> {
    let template = &family.equations[position].template;
    let arguments = graph.children(node);
    let mut opened: Vec<Id> =
        witnesses.iter().flat_map(|&node| graph.child_classes(node)).collect();
    let mut values = Vec::new();
    for &earlier in blockers(graph, family, position, arguments, &mut opened).iter() {
        is_apart(graph, &family.equations[earlier as usize].template, arguments, &mut opened);
    }
    for (part, &id) in template.parts[..template.left].iter().zip(slots) {
        if matches!(part, Part::Var(_)) { &mut values } else { &mut opened }.push(graph.find(id));
    }
    Unfolding::new(graph, &values, witnesses, &opened.into_iter().collect()).map(Box::new)
}

/// Fires an equation that matches `node`. Each earlier one must be apart from it, or else need the
/// two arguments of one of the `witnesses` to be equal, which that witness's value rules out.
pub(crate) fn fire_with_witnesses(
    graph: &mut Graph,
    family: &Family,
    position: usize,
    node: Id,
    witnesses: &[Id],
) {
    let template = &*family.equations[position].template;
    let slots = &mut unset_slots(template)[..];
    if bind(graph, template, graph.children(node), slots).is_ok()
        && let Some(unfolding) = unfold(graph, family, position, node, slots, witnesses)
        && graph.analysis.begin_firing(node, position)
    {
        conclude(graph, (family.name, position as u32), template, node, slots, Some(unfolding));
    }
}

/// Adds the right side of an equation, and unites it with `node`. Returns whether they were different.
#[inline(always)]
fn conclude(
    graph: &mut Graph,
    (family, position): (TermId, u32),
    template: &Template,
    node: Id,
    slots: &mut [Id],
    unfolding: Option<Box<Unfolding>>,
) -> bool {
    slots[template.left] = node;
    add_parts(graph, template, template.left + 1..slots.len(), slots);
    graph.unite(node, slots[template.right], |log| Reason::Axiom {
        family,
        position,
        slots: log.keep(slots),
        unfolding,
    })
}

/// Adds these parts of a template, whose variables are in `slots` already.
#[inline]
pub(crate) fn add_parts(
    graph: &mut Graph,
    template: &Template,
    parts: Range<usize>,
    slots: &mut [Id],
) {
    for position in parts {
        if let Some(node) = Node::of(&template.parts[position], slots) {
            slots[position] = graph.add_uncanonical(node);
        }
    }
}

impl Searcher<Node, State> for Axiom {
    /// Tries only the e-node that `id` was made for: a class may hold a long chain of reductions.
    fn search_eclass_with_limit(
        &self,
        graph: &Graph,
        id: Id,
        _: usize,
    ) -> Option<SearchMatches<'_, Node>> {
        let subst = self.search_node(graph, graph.id_to_node(id))?;
        Some(SearchMatches { eclass: id, substs: vec![subst], ast: None })
    }

    fn search_with_limit(&self, graph: &Graph, limit: usize) -> Vec<SearchMatches<'_, Node>> {
        let classes = graph.classes_for_op(&(self.family, self.template.patterns().len()));
        let matches = classes.into_iter().flatten().map(|eclass| {
            let substs =
                graph[eclass].iter().filter_map(|node| self.search_node(graph, node)).collect();
            SearchMatches { eclass, substs, ast: None }
        });
        matches.filter(|found| !found.substs.is_empty()).take(limit).collect()
    }

    fn vars(&self) -> Vec<Var> {
        self.inputs.iter().map(|&part| Var::from_u32(part)).collect()
    }
}

impl Applier<Node, State> for Axiom {
    fn apply_one(
        &self,
        graph: &mut Graph,
        node: Id,
        subst: &Subst,
        _: Option<&PatternAst<Node>>,
        _: Symbol,
    ) -> Vec<Id> {
        let template = &*self.template;
        let slots = &mut unset_slots(template)[..];
        let mut unfolding = None;
        if graph.analysis.log.is_some() {
            // A proof needs every head that was matched, not only the inputs.
            let arguments = graph.children(node);
            let Some(family) = graph.analysis.theory.family(self.family) else { return Vec::new() };
            if bind(graph, template, arguments, slots).is_err() {
                return Vec::new();
            } else if self.is_blocked {
                unfolding = unfold(graph, family, self.position as usize, node, slots, &[]);
                if unfolding.is_none() {
                    return Vec::new();
                }
            }
        } else {
            self.inputs.iter().for_each(|&part| slots[part as usize] = subst[Var::from_u32(part)]);
        }
        let changed =
            conclude(graph, (self.family, self.position), template, node, slots, unfolding);
        // Only egg's `Runner` reads the list, and only it needs the class lists too.
        if changed && graph.analysis.keeps_class_nodes { vec![node] } else { Vec::new() }
    }
}
