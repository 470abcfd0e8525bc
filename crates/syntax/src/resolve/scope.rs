//! What each upper-case name and operator means in one file.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Atom, Layout, Pair, Shape, TermId, Terms, is_operator_char};
use crate::theory::{Builtin, constraint};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fixity {
    pub associativity: Associativity,
    pub precedence: i8,
}

impl Fixity {
    pub const DEFAULT: Self = Self { associativity: Associativity::Left, precedence: 9 };
    pub const CONS: Self = Self { associativity: Associativity::Right, precedence: 5 };
    pub const ARROW: Self = Self { associativity: Associativity::Right, precedence: -1 };
    pub const EQUALITY: Self = Self { associativity: Associativity::None, precedence: 4 };

    fn of(builtin: Builtin) -> Self {
        let (associativity, precedence) = match builtin {
            Builtin::Add | Builtin::Subtract => (Associativity::Left, 6),
            Builtin::Multiply | Builtin::Div | Builtin::Mod => (Associativity::Left, 7),
            Builtin::Power => (Associativity::Right, 8),
            Builtin::AtMost => return Self::EQUALITY,
            _ => return Self::DEFAULT,
        };
        Self { associativity, precedence }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entity {
    Constructor(TermId),
    Family {
        name: TermId,
        arity: usize,
    },
    /// A position in the table of synonyms.
    Synonym(usize),
    /// Declared where it could not be read: it stands for some type, and nothing more is known.
    Unread(TermId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Binding {
    pub entity: Entity,
    pub fixity: Fixity,
    /// The name that means this entity in every scope.
    pub full_name: Arc<str>,
    /// The full name of another entity that has the same claim to the spelling.
    pub rival: Option<Arc<str>>,
    /// Whether it is a family of kind `Constraint`.
    pub is_constraint: bool,
}

impl Binding {
    pub fn new(entity: Entity, full_name: &str) -> Self {
        Self {
            entity,
            fixity: Fixity::DEFAULT,
            full_name: full_name.into(),
            rival: None,
            is_constraint: false,
        }
    }
}

/// An import of a module that was not read, which may bring any name that it does not rule out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct UnreadImport {
    pub module: Arc<str>,
    /// False if it was read, but has a splice or a macro that may declare anything.
    pub is_missing: bool,
    pub qualifier: Arc<str>,
    pub unqualified: bool,
    pub only: Option<FxHashSet<Arc<str>>>,
    pub hidden: FxHashSet<Arc<str>>,
}

impl UnreadImport {
    pub fn may_bring(&self, qualifier: Option<&str>, name: &str) -> bool {
        qualifier.map_or(self.unqualified, |qualifier| *self.qualifier == *qualifier)
            && self.only.as_ref().is_none_or(|only| only.contains(name))
            && !self.hidden.contains(name)
    }
}

pub(crate) type Table = FxHashMap<Arc<str>, Binding>;

/// Gives `name` a meaning, or makes it ambiguous if it has another.
pub(crate) fn bind(table: &mut Table, name: Arc<str>, binding: &Binding) {
    let existing = table.entry(name).or_insert_with(|| binding.clone());
    if existing.entity != binding.entity {
        existing.rival = Some(Arc::clone(&binding.full_name));
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    pub types: Table,
    /// Haskell's data constructors, which a tick selects.
    pub promoted: Table,
    /// Fixity declarations, which need no declared name.
    pub fixities: FxHashMap<Arc<str>, Fixity>,
    pub unread: Vec<UnreadImport>,
}

/// What is in scope in each imported Haskell module, and every full name.
#[derive(Default)]
pub(crate) struct ModuleScopes {
    /// For each module, what it imports and then what it declares.
    pub each: Vec<[Scope; 2]>,
    pub full_names: Scope,
}

/// `A.B.c` as its qualifier and the rest.
pub(crate) fn split_qualifier(name: &str) -> (Option<&str>, &str) {
    let mut start = 0;
    while name[start..].starts_with(char::is_uppercase) {
        match name[start..].find(is_operator_char) {
            Some(dot) if start + dot + 1 < name.len() => start += dot + 1,
            _ => break,
        }
    }
    (start.checked_sub(1).map(|dot| &name[..dot]), &name[start..])
}

/// The built-in families, by their short names.
pub(crate) fn builtins() -> impl Iterator<Item = (Builtin, &'static str, Binding)> {
    Builtin::ALL.into_iter().map(|(builtin, short)| {
        let full_name = builtin.full_name();
        let entity = Entity::Family { name: builtin.name(), arity: builtin.arity() };
        (
            builtin,
            short,
            Binding { fixity: Fixity::of(builtin), ..Binding::new(entity, &full_name) },
        )
    })
}

impl Scope {
    pub fn with_builtins() -> Self {
        let mut scope = Self::default();
        for (builtin, short, binding) in builtins() {
            if !builtin.needs_import() {
                scope.types.insert(short.into(), binding.clone());
            }
            scope.types.insert(Arc::clone(&binding.full_name), binding);
        }
        scope
    }

    /// Adds the names of `other`, which hide those that are here.
    pub fn overlay(&mut self, other: &Self) {
        self.types.extend(other.types.clone());
        self.promoted.extend(other.promoted.clone());
        self.unread.extend_from_slice(&other.unread);
    }

    /// Adds the names of `other`. One that is here with another meaning becomes ambiguous.
    pub fn merge(&mut self, other: &Self) {
        for (table, more) in
            [(&mut self.types, &other.types), (&mut self.promoted, &other.promoted)]
        {
            more.iter().for_each(|(name, binding)| bind(table, Arc::clone(name), binding));
        }
        self.unread.extend_from_slice(&other.unread);
    }

    #[inline]
    pub fn lookup(&self, name: &str, ticked: bool) -> Option<&Binding> {
        let (first, second) =
            if ticked { (&self.promoted, &self.types) } else { (&self.types, &self.promoted) };
        first.get(name).or_else(|| if second.is_empty() { None } else { second.get(name) })
    }

    /// The equations that a constraint comes to; `None` if a part of it is no constraint.
    pub fn equations(
        &self,
        terms: &mut Terms,
        layout: &Layout,
        whole: TermId,
    ) -> Option<Vec<Pair>> {
        let equations = constraint::equations(terms, layout, whole);
        let mut held = equations.iter().filter_map(|&equation| constraint::held(terms, equation));
        held.all(|held| self.may_be_constraint(terms, held)).then_some(equations)
    }

    fn may_be_constraint(&self, terms: &Terms, term: TermId) -> bool {
        let (head, arguments) = terms.spine(term);
        match terms.shape(head) {
            Shape::Atom(Atom::Con, _) => head > TermId::GT || term == TermId::UNIT,
            Shape::Atom(Atom::Var | Atom::Meta, _) => !arguments.is_empty(),
            // One that was not read might be.
            Shape::Call(name, _) => self.types.get(terms.text(name)).is_none_or(|binding| {
                binding.is_constraint || !matches!(binding.entity, Entity::Family { .. })
            }),
            _ => false,
        }
    }

    /// The meaning of a name that has no binding.
    pub fn undeclared(&self, name: &str, terms: &mut Terms) -> Entity {
        match self.unread_name(name) {
            Some(full_name) => Entity::Unread(terms.atom(Atom::Family, &full_name)),
            None => Entity::Constructor(terms.atom(Atom::Con, name)),
        }
    }

    /// The name, qualified by every unread module that it may come from, if there is one.
    pub fn unread_name(&self, name: &str) -> Option<String> {
        if self.unread.is_empty() || name == ":" {
            return None;
        }
        let (qualifier, short) = split_qualifier(name);
        let mut modules: Vec<&str> = self
            .unread
            .iter()
            .filter(|import| import.may_bring(qualifier, short))
            .map(|import| &*import.module)
            .collect();
        modules.sort_unstable();
        modules.dedup();
        if modules.is_empty() {
            let is_full = |import: &UnreadImport| {
                name.strip_prefix(&*import.module).is_some_and(|rest| rest.starts_with('.'))
            };
            return self.unread.iter().any(is_full).then(|| name.to_owned());
        }
        Some(format!("{}.{short}", modules.join(".")))
    }

    /// Why nothing is known of the unread type of this full name.
    pub fn why_unread(&self, full_name: &str) -> String {
        /// The modules that are named.
        const MAX_NAMED: usize = 3;
        let (qualifier, short) = split_qualifier(full_name);
        let modules = format!(".{}.", qualifier.unwrap_or_default());
        let mut sources: Vec<&UnreadImport> = self
            .unread
            .iter()
            .filter(|import| modules.contains(&format!(".{}.", import.module)))
            .collect();
        // A module that lists the name is the likeliest.
        sources.sort_by_key(|import| {
            (
                import.only.as_ref().is_none_or(|only| !only.contains(short)),
                !import.is_missing,
                Arc::clone(&import.module),
            )
        });
        sources.dedup_by(|a, b| a.module == b.module);
        let describe = |import: &&UnreadImport| match import.is_missing {
            true => format!("the module `{}`, which was not found", import.module),
            false => format!("a splice or macro in `{}`", import.module),
        };
        let named: Vec<String> = sources.iter().take(MAX_NAMED).map(describe).collect();
        match sources.len() {
            0 => format!("it comes from `{}`, which was not read", qualifier.unwrap_or_default()),
            count if count > MAX_NAMED => {
                format!("it may come from {}, or {} more", named.join(", or "), count - MAX_NAMED)
            }
            _ => format!("it may come from {}", named.join(", or ")),
        }
    }

    /// The shortest spelling of each entity that has a shorter one than its full name.
    pub fn short_names(&self, terms: &Terms) -> FxHashMap<TermId, Box<str>> {
        let mut names: FxHashMap<TermId, Box<str>> = FxHashMap::default();
        let spellings = self.types.iter().map(|entry| (entry, false));
        for ((spelling, binding), ticked) in
            spellings.chain(self.promoted.iter().map(|entry| (entry, true)))
        {
            let name = match binding.entity {
                Entity::Constructor(name) | Entity::Family { name, .. } | Entity::Unread(name) => {
                    name
                }
                Entity::Synonym(_)
                    if let Some(name) =
                        terms.find(Shape::Atom(Atom::Family, &binding.full_name)) =>
                {
                    name
                }
                Entity::Synonym(_) => continue,
            };
            let shadowed = ticked
                && self.types.get(spelling).is_some_and(|other| other.entity != binding.entity);
            let spelling = if shadowed { format!("'{spelling}") } else { spelling.to_string() };
            let best = names.get(&name).map_or(terms.text(name), |best| best);
            if binding.rival.is_none() && (spelling.len(), spelling.as_str()) < (best.len(), best) {
                names.insert(name, spelling.into());
            }
        }
        names
    }
}
