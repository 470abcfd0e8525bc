//! Marks the open families that may have instances where famsat cannot see them.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::module::Module;
use super::names::Names;
use crate::kinds::written::Item;
use crate::lex::lexer::Lexer;
use crate::parse::declaration::Declaration;
use crate::resolve::scope::{Entity, Scope};
use crate::term::TermId;

pub(super) fn marks(modules: &[Module], names: &Names) -> Vec<Item> {
    let mut marks = Vec::new();
    let open: Vec<Vec<TermId>> = modules
        .iter()
        .zip(&names.declared)
        .map(|(module, own)| open_families(module, own))
        .collect();
    let all_open: FxHashSet<TermId> = open.iter().flatten().copied().collect();
    for (at, module) in modules.iter().enumerate() {
        for (text, why) in &module.unread {
            let words = Lexer::new(text, 0..text.len(), 1)
                .map(|token| &text[token.start as usize..token.end as usize]);
            let may_instantiate =
                ["type", "instance", "deriving"].iter().any(|word| text.contains(word));
            if may_instantiate {
                for binding in words.filter_map(|word| names.scopes[at].types.get(word)) {
                    match binding.entity {
                        Entity::Family { name, .. } if !all_open.contains(&name) => {}
                        Entity::Family { name, .. } | Entity::Constructor(name) => {
                            marks.push(Item::Incomplete(name, Arc::clone(why)))
                        }
                        _ => {}
                    }
                }
            }
        }
        if let Some(generator) = &module.generator {
            let why: Arc<str> = format!("{generator} may make one").into();
            let seen = open
                .iter()
                .zip(reach(modules, at))
                .filter(|&(_, is_seen)| is_seen)
                .flat_map(|(families, _)| families);
            marks.extend(seen.map(|&family| Item::Incomplete(family, Arc::clone(&why))));
        }
    }
    for (owner, families) in open.iter().enumerate().filter(|(_, families)| !families.is_empty()) {
        if let Some(missing) = missing_above(modules, owner) {
            let why: Arc<str> =
                format!("the module `{missing}` was not found, and may have one").into();
            marks.extend(families.iter().map(|&family| Item::Incomplete(family, Arc::clone(&why))));
        }
    }
    marks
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

/// For each module, whether it is the one at `start` or imported by it, however indirectly.
fn reach(modules: &[Module], start: usize) -> Vec<bool> {
    let mut is_reached = vec![false; modules.len()];
    let mut stack = vec![start];
    while let Some(at) = stack.pop() {
        if !std::mem::replace(&mut is_reached[at], true) {
            stack.extend(modules[at].imports.iter().filter_map(|import| import.target));
        }
    }
    is_reached
}

/// A missing module that may import the one at `owner`. None does that the owner itself imports, nor
/// one of a package that its package depends on.
fn missing_above(modules: &[Module], owner: usize) -> Option<&str> {
    let is_reached = reach(modules, owner);
    let is_below = |&at: &usize| {
        is_reached[at]
            || modules[at].package.is_some() && modules[at].package == modules[owner].package
    };
    let missing = |at: usize| {
        modules[at]
            .imports
            .iter()
            .filter(|import| import.target.is_none())
            .map(|import| &*import.module)
    };
    let below: FxHashSet<&str> = (0..modules.len()).filter(is_below).flat_map(missing).collect();
    (0..modules.len()).flat_map(missing).find(|name| !below.contains(name))
}
