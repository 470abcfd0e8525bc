//! Marks the open families that may have instances where famsat cannot see them, and the modules that
//! may have whole families there.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::module::Module;
use super::names::Names;
use super::order;
use crate::error::{FileName, Origin};
use crate::kinds::written::{self, Batch, DeclaredIn, Item, Role};
use crate::lex::lexer::{Lexer, Token};
use crate::limits::Interrupt;
use crate::parse::declaration::Declaration;
use crate::resolve::definitions::Definitions;
use crate::resolve::scope::{Entity, Scope};
use crate::resolve::sets::{Set, Sets};
use crate::term::{Atom, TermId};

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

/// Gives each module that may have equations for no known family an incomplete family to stand for them.
/// No text can name it. It keeps a claim about all families from passing over those.
pub(super) fn declare_rest(modules: &[Module], batch: &mut Batch, definitions: &mut Definitions) {
    let terms = &mut definitions.builder.terms;
    let is_family = |name: TermId| {
        terms.is_atom(name, Atom::Family) && !definitions.unread.unknown.contains_key(&name)
    };
    let lines = batch.items.iter().filter_map(|item| match item {
        Item::Equation(equation) if is_family(written::application(terms, equation.sides.0).0) => {
            Some((equation.origin.file, equation.origin.line))
        }
        _ => None,
    });
    let read: FxHashSet<(FileName, u32)> = lines.collect();
    for module in modules {
        let Some(why) = why_more(module, &read) else { continue };
        let name =
            terms.atom(Atom::Family, &format!("the rest of {}{}", module.name, module.suffix));
        let role = Role::Family { is_closed: false, injective: Vec::new() };
        let source = DeclaredIn::Haskell { has_poly_kinds: false };
        let origin = Origin::at(module.unit.file, 1, 1);
        batch.declarations.push(written::Declaration::new(name, role, origin, source));
        batch.items.push(Item::Incomplete(name, why));
    }
}

/// Why the module may have equations beside those that were `read`, if it may.
fn why_more(module: &Module, read: &FxHashSet<(FileName, u32)>) -> Option<Arc<str>> {
    let has_equations = |text: &str| text.contains("type") || text.contains("deriving");
    if let Some(generator) = &module.generator {
        return Some(format!("{generator} may make one").into());
    } else if let Some((_, why)) = module.unread.iter().find(|(text, _)| has_equations(text)) {
        return Some(Arc::clone(why));
    }
    let unit = &module.unit;
    let instances = unit.declarations.iter().flat_map(|declaration| match declaration {
        Declaration::Axiom(span) => std::slice::from_ref(span),
        Declaration::Instance(instance) => &instance.equations,
        _ => &[],
    });
    let is_read = |token: &Token| read.contains(&(unit.file, token.line));
    let lost = instances.map(|span| unit.slice(span)).find(|tokens| !tokens.iter().any(is_read))?;
    let place = format!("{}:{}", unit.file, lost.first()?.line);
    Some(format!("the one at {place} is left out, since it or its family was not read").into())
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
