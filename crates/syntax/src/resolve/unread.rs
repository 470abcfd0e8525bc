//! The names that may come from what was not read, and the full names that they get.
//!
//! Two uses have one full name only if they must be one entity. They are if they have the same bare name and
//! the same possible sources, since GHC rejects a use that is ambiguous.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::binding::split_qualifier;
use super::catalogue::{Index, Namespace};
use super::sets::{Set, Sets};

/// The routes that are followed for one name. With more, its full name has a number in place of the rest.
const MAX_ROUTES: usize = 100;
/// The sources that a message names.
const MAX_NAMED: usize = 3;
/// Stands for the sources that a full name leaves out.
const OTHERS: &str = "Others'";

/// Why the names of a module are unknown. The likeliest source of a name comes first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gap {
    Missing,
    /// One of GHC's, of which a later version has more names.
    Library,
    /// It was read but for this, as in "the splice at M.hs:3".
    Text(Arc<str>),
}

/// Positions of routes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Routes {
    /// Those that bring one name each.
    pub listed: Set,
    pub open: Set,
}

impl Routes {
    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub fn union(self, other: Self, sets: &mut Sets) -> Self {
        Self {
            listed: sets.union(self.listed, other.listed),
            open: sets.union(self.open, other.open),
        }
    }
}

/// A way by which unread names reach a scope.
#[derive(Debug)]
pub(crate) enum Route {
    /// Any name, from the module that is so called.
    Source(Arc<str>),
    /// The one name under which it is in the index.
    Listed(Routes),
    Hiding(Routes, FxHashSet<Arc<str>>),
    /// Some of the names, such as the children of a type. The label tells such choices apart.
    Part(Routes, Arc<str>),
}

#[derive(Debug, Default)]
pub(crate) struct Unread {
    pub routes: Vec<Route>,
    pub index: Index,
    pub gaps: FxHashMap<Arc<str>, Gap>,
    /// Each missing module with a name that an import of it lists.
    pub listed: FxHashSet<(Arc<str>, Arc<str>)>,
}

/// A module, and the label of the part of it that is seen.
type Source<'a> = (&'a str, Option<&'a str>);

impl Unread {
    /// The sources of a bare name, sorted, and whether these are all.
    fn sources(
        &self,
        sets: &Sets,
        routes: Routes,
        name: &str,
        ticked: bool,
    ) -> (Vec<Source<'_>>, bool) {
        let namespaces = &Namespace::BOTH[usize::from(ticked)..];
        let (mut sources, mut seen) = (Vec::new(), FxHashSet::default());
        let mut stack = vec![(routes, None)];
        while let Some((routes, label)) = stack.pop() {
            let listed = namespaces
                .iter()
                .flat_map(|&namespace| sets.among(routes.listed, self.index.get(namespace, name)));
            for position in listed.chain(sets.members(routes.open)) {
                if seen.len() >= MAX_ROUTES {
                    return (sources, false);
                } else if !seen.insert((position, label)) {
                    continue;
                }
                match &self.routes[position] {
                    Route::Source(module) => sources.push((&**module, label)),
                    Route::Hiding(_, hidden) if hidden.contains(name) => {}
                    Route::Listed(from) | Route::Hiding(from, _) => stack.push((*from, label)),
                    Route::Part(from, own) => stack.push((*from, label.or(Some(&**own)))),
                }
            }
        }
        sources.sort_unstable();
        sources.dedup_by(|later, first| later == first || *first == (later.0, None));
        (sources, true)
    }

    /// The bare name, qualified by its sources, if it has one.
    pub fn full_name(
        &self,
        sets: &Sets,
        routes: Routes,
        name: &str,
        ticked: bool,
    ) -> Option<String> {
        let (sources, is_whole) = self.sources(sets, routes, name, ticked);
        let mut parts: Vec<&str> = Vec::new();
        let others = format!("{OTHERS}{}'{}", routes.listed.0, routes.open.0);
        if !is_whole {
            parts.extend(sources.iter().take(MAX_NAMED).map(|source| source.0));
            parts.push(&others);
        } else if sources.first()?.0 == sources.last()?.0 {
            parts.push(sources[0].0);
        } else {
            parts.extend(
                sources.iter().flat_map(|&(module, label)| [Some(module), label]).flatten(),
            );
        }
        Some(format!("{}.{}{name}", parts.join("."), if ticked { "'" } else { "" }))
    }

    /// The longest name of an unread module that `text` starts with.
    pub fn leading_module(&self, text: &str) -> Option<(&Arc<str>, &Gap)> {
        /// No module's name has more parts.
        const MAX_PARTS: usize = 16;
        let ends = text.match_indices('.').map(|(end, _)| end).take(MAX_PARTS);
        ends.filter_map(|end| self.gaps.get_key_value(&text[..end])).last()
    }

    /// Where the entity of this full name may come from.
    pub fn why(&self, full_name: &str) -> Option<String> {
        let name = split_qualifier(full_name).1;
        let mut rest = &full_name[..full_name.len() - name.len()];
        let (name, mut sources) = (Arc::from(name.trim_start_matches('\'')), Vec::new());
        while let Some(dot) = rest.find('.') {
            let found = self.leading_module(rest);
            rest = &rest[found.map_or(dot, |(module, _)| module.len()) + 1..];
            if let Some((module, gap)) = found {
                // A module that lists the name is the likeliest.
                let is_listed = self.listed.contains(&(Arc::clone(module), Arc::clone(&name)));
                sources.push((!is_listed, gap, module));
            }
        }
        sources.sort_unstable();
        sources.dedup();
        let describe = |(_, gap, module): &(bool, &Gap, &Arc<str>)| match gap {
            Gap::Missing => format!("the module `{module}`, which was not found"),
            Gap::Library => format!("a version of `{module}` that famsat does not know"),
            Gap::Text(what) => what.to_string(),
        };
        let mut named: Vec<String> = sources.iter().take(MAX_NAMED).map(describe).collect();
        if full_name.contains(OTHERS) {
            named.push("one of many more modules that were not read".to_owned());
        } else if sources.len() > MAX_NAMED {
            named.push(format!("{} more", sources.len() - MAX_NAMED));
        }
        (!named.is_empty()).then(|| format!("it may come from {}", named.join(", or ")))
    }
}
