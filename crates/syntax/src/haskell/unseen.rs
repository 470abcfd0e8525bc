//! Marks the open families that may have instances where famsat cannot see them.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::module::Module;
use super::names::Names;
use super::order;
use crate::kinds::written::Item;
use crate::lex::lexer::Lexer;
use crate::limits::Interrupt;
use crate::parse::declaration::Declaration;
use crate::resolve::scope::{Entity, Scope};
use crate::resolve::sets::{Set, Sets};
use crate::term::TermId;

pub(super) fn marks(modules: &[Module], names: &Names, interrupt: &Interrupt) -> Vec<Item> {
    let mut marks = Vec::new();
    let open: Vec<Vec<TermId>> = modules
        .iter()
        .zip(&names.declared)
        .map(|(module, own)| open_families(module, own))
        .collect();
    let all_open: FxHashSet<TermId> = open.iter().flatten().copied().collect();
    // A family keeps only its first reason, so no module is marked for a second splice.
    let mut is_marked = vec![false; modules.len()];
    for (at, (module, scope)) in modules.iter().zip(&names.scopes).enumerate() {
        for (text, why) in &module.unread {
            let named = instantiable(text, scope, &all_open);
            marks.extend(named.into_iter().map(|name| Item::Incomplete(name, Arc::clone(why))));
        }
        if let Some(generator) = &module.generator {
            let why: Arc<str> = format!("{generator} may make one").into();
            let seen = reach(modules, at, &mut is_marked).into_iter().flat_map(|at| &open[at]);
            marks.extend(seen.map(|&family| Item::Incomplete(family, Arc::clone(&why))));
        }
    }
    for (families, missing) in open.iter().zip(missing_above(modules, interrupt)) {
        if let Some(missing) = missing {
            let why: Arc<str> =
                format!("the module `{missing}` was not found, and may have one").into();
            marks.extend(families.iter().map(|&family| Item::Incomplete(family, Arc::clone(&why))));
        }
    }
    marks
}

/// The open families and the classes that unread text may give an instance.
fn instantiable(text: &str, scope: &Scope, open: &FxHashSet<TermId>) -> Vec<TermId> {
    if !["type", "instance", "deriving"].iter().any(|word| text.contains(word)) {
        return Vec::new();
    }
    let words = Lexer::new(text, 0..text.len(), 1)
        .map(|token| &text[token.start as usize..token.end as usize]);
    let named = words.filter_map(|word| match scope.type_named(word)?.entity {
        Entity::Family { name, .. } if open.contains(&name) => Some(name),
        Entity::Constructor(name) => Some(name),
        _ => None,
    });
    named.collect()
}

fn open_families(module: &Module, own: &Scope) -> Vec<TermId> {
    let open = module.unit.declarations.iter().filter_map(|declaration| match declaration {
        Declaration::Family(family) if family.equations.is_none() => {
            own.types.get(&*module.unit.name(family.head.name))
        }
        _ => None,
    });
    // Of GHC's open families, this is the one whose equations are all known.
    let compare = if module.is_library { own.types.get("Compare") } else { None };
    open.chain(compare)
        .filter_map(|binding| {
            if let Entity::Family { name, .. } = binding.entity { Some(name) } else { None }
        })
        .collect()
}

/// The module at `start` and all that it imports, however indirectly, less those reached before.
fn reach(modules: &[Module], start: usize, is_reached: &mut [bool]) -> Vec<usize> {
    let (mut found, mut stack) = (Vec::new(), vec![start]);
    while let Some(at) = stack.pop() {
        if !std::mem::replace(&mut is_reached[at], true) {
            found.push(at);
            stack.extend(order::targets(&modules[at]));
        }
    }
    found
}

/// For each module, a missing one that may import it. None does that the module itself imports, nor
/// one of a package that its package depends on.
fn missing_above<'m>(modules: &'m [Module], interrupt: &Interrupt) -> Vec<Option<&'m str>> {
    let (mut sets, mut missing) = (Sets::default(), IndexSet::<&str>::new());
    let mut packages: FxHashMap<_, Set> = FxHashMap::default();
    let mut below = Vec::new();
    for module in modules {
        let own = module.imports.iter().filter(|import| import.target.is_none());
        let own = sets.of(own.map(|import| missing.insert_full(&import.module).0));
        below.push(own);
        if let Some(package) = module.package {
            let shared = packages.entry(package).or_default();
            *shared = sets.union(*shared, own);
        }
    }
    order::settle(modules, interrupt, |at| {
        let grown =
            order::targets(&modules[at]).fold(below[at], |all, next| sets.union(all, below[next]));
        std::mem::replace(&mut below[at], grown) != grown
    });
    let all = sets.of(0..missing.len());
    let first_above = |(module, below): (&Module, Set)| {
        let beside = module.package.map_or(Set::EMPTY, |package| packages[&package]);
        let foreign = sets.difference(all, beside);
        let above = sets.difference(foreign, below);
        sets.members(above).next().map(|position| missing[position])
    };
    modules.iter().zip(below).map(first_above).collect()
}
