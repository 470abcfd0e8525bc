//! GHC's own libraries: the names in each module, and the declarations behind those that are used.

mod table;

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use self::table::TableLine;
use super::scope::{Binding, Entity, Scope, builtins, split_qualifier};
use crate::term::{Atom, Terms};

/// The constructors that an `.eqs` file means by their short names, without an import.
const FAMILIAR: &str = "GHC.Types.Int GHC.Num.Integer.Integer GHC.Types.Word GHC.Types.Float GHC.Types.Double \
    GHC.Types.Char GHC.Types.Bool 'GHC.Types.True 'GHC.Types.False GHC.Types.Ordering 'GHC.Types.LT 'GHC.Types.EQ \
    'GHC.Types.GT GHC.Maybe.Maybe 'GHC.Maybe.Just 'GHC.Maybe.Nothing Data.Either.Either 'Data.Either.Left \
    'Data.Either.Right GHC.Types.IO GHC.Types.Symbol GHC.Num.Natural.Natural Data.Proxy.Proxy 'Data.Proxy.Proxy \
    Data.Void.Void GHC.Base.NonEmpty 'GHC.Base.:| GHC.Real.Ratio Data.Functor.Identity.Identity \
    'Data.Functor.Identity.Identity Data.Functor.Const.Const 'Data.Functor.Const.Const GHC.Int.Int8 GHC.Int.Int16 \
    GHC.Int.Int32 GHC.Int.Int64 GHC.Word.Word8 GHC.Word.Word16 GHC.Word.Word32 GHC.Word.Word64 GHC.Classes.Eq \
    GHC.Classes.Ord GHC.Show.Show GHC.Read.Read GHC.Num.Num GHC.Base.Semigroup GHC.Base.Monoid GHC.Base.Functor \
    GHC.Base.Applicative GHC.Base.Monad GHC.TypeNats.KnownNat GHC.TypeLits.KnownSymbol GHC.Types.~~";

const PACKAGES: &str = "array base binary bytestring containers deepseq directory exceptions filepath ghc-bignum \
    ghc-internal ghc-prim haskeline mtl parsec pretty process stm template-haskell text time transformers unix xhtml";

/// The kind of numbers until GHC 9.2 made it a synonym.
const OLD_NAT: &str = "GHC.Types.Nat";

/// Whether this is one of GHC's packages, perhaps with its version.
pub(crate) fn is_package(name: &str) -> bool {
    let name =
        name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.').trim_end_matches('-');
    PACKAGES.split(' ').any(|package| package == name)
}

pub(crate) fn is_module(name: &str) -> bool {
    table::exports(name).is_some()
}

/// Whether this is a module of GHC's libraries, in the table or of a later version.
pub(crate) fn may_be_module(name: &str) -> bool {
    is_module(name) || name.starts_with("GHC.") || ["Data.Enum", "Data.Bounded"].contains(&name)
}

/// For a family or synonym of base that is often meant without an import, a module that has it.
pub(crate) fn home(name: &str) -> Option<&'static str> {
    Some(match name {
        "String" | "ShowS" | "ReadS" | "FilePath" | "Rational" | "IOError" => "Prelude",
        "If" | "Not" | "&&" | "||" => "Data.Type.Bool",
        "==" => "Data.Type.Equality",
        "Compare" | "OrdCond" | "Max" | "Min" | "<?" | ">?" | ">=?" => "Data.Type.Ord",
        "TypeError" | "CmpChar" | "ConsSymbol" | "UnconsSymbol" | "CharToNat" | "NatToChar" => {
            "GHC.TypeLits"
        }
        "Assert" => "GHC.TypeError",
        "Rep" | "Rep1" | "Rec0" => "GHC.Generics",
        "CLog" | "FLog" | "DivRU" | "GCD" | "LCM" => "std.nat",
        _ => return None,
    })
}

/// Whether a name means the same with no import as with one.
pub(crate) fn is_familiar(name: &str) -> bool {
    ["Type", "Constraint", "Nat"].contains(&name)
        || FAMILIAR.split(' ').any(|key| split_qualifier(key.trim_start_matches('\'')).1 == name)
}

/// The constructors of the Prelude that need no import.
pub(crate) fn prelude() -> impl Iterator<Item = &'static str> {
    let rows = table::exports("Prelude").into_iter().flatten();
    rows.filter(|row| row.is_familiar()).map(TableLine::short_name)
}

/// The type and the data constructor that a qualified name stands for.
fn rows(name: &str) -> impl Iterator<Item = TableLine> {
    let (module, short) = split_qualifier(name);
    let exported = module
        .and_then(table::exports)
        .into_iter()
        .flatten()
        .filter(move |row| row.short_name() == short);
    // Since GHC 9.10, most of base is defined in modules of another package.
    let defined = name
        .strip_prefix("GHC.Internal.")
        .map_or_else(|| vec![name.to_owned()], |rest| vec![rest.to_owned(), format!("GHC.{rest}")]);
    let defined = defined
        .into_iter()
        .flat_map(|key| [table::row(&format!("'{key}")), table::row(&key)])
        .flatten();
    exported.chain(defined)
}

pub(crate) fn has_name(qualified: &str) -> bool {
    rows(qualified).next().is_some()
}

impl TableLine {
    fn is_promoted(self) -> bool {
        self.key.starts_with('\'')
    }

    fn name(self) -> &'static str {
        self.key.trim_start_matches('\'')
    }

    fn short_name(self) -> &'static str {
        split_qualifier(self.name()).1
    }

    fn is_familiar(self) -> bool {
        static KEYS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| FAMILIAR.split(' ').collect());
        KEYS.contains(self.key)
    }

    /// Its name in terms and certificates.
    fn full_name(self) -> Cow<'static, str> {
        match self.is_familiar() {
            true if self.is_promoted() && table::row(self.name()).is_some() => {
                format!("'{}", self.short_name()).into()
            }
            true => self.short_name().into(),
            false => self.key.into(),
        }
    }
}

/// An entity that has to be declared.
pub(crate) struct LibraryEntity {
    pub key: &'static str,
    pub binding: Binding,
    pub kind: &'static str,
    /// Parted by tabs.
    pub declarations: &'static str,
}

/// The entities that have been asked for.
pub(crate) struct Library {
    has_old_nat: bool,
    entries: IndexMap<&'static str, LibraryEntity>,
}

impl Library {
    pub fn new(terms: &mut Terms, has_old_nat: bool) -> Self {
        let mut library = Self { has_old_nat, entries: IndexMap::new() };
        FAMILIAR.split(' ').filter_map(table::row).for_each(|row| _ = library.binding(terms, row));
        library
    }

    /// The name of the kind of numbers.
    pub fn natural(&self) -> &'static str {
        if self.has_old_nat { OLD_NAT } else { "Natural" }
    }

    fn binding(&mut self, terms: &mut Terms, mut row: TableLine) -> Binding {
        if let Some(entry) = self.entries.get(row.key) {
            return entry.binding.clone();
        } else if row.key == OLD_NAT && self.has_old_nat {
            row.declarations = "";
        }
        let may_be_builtin = row.key.starts_with("GHC.TypeLits.")
            || row.key.starts_with("GHC.TypeNats.") && row.short_name() != "<=?";
        let builtin = may_be_builtin
            .then(|| builtins().find(|&(_, short, _)| short == row.short_name()))
            .flatten();
        let full_name = row.full_name();
        let binding = match builtin {
            Some((_, _, binding)) => binding,
            None if row.declarations.is_empty() => {
                Binding::new(Entity::Constructor(terms.atom(Atom::Con, &full_name)), &full_name)
            }
            None => {
                let entity = Entity::Family {
                    name: terms.atom(Atom::Family, &full_name),
                    arity: arity(row.declarations),
                };
                Binding {
                    is_constraint: row.kind.ends_with("Constraint"),
                    ..Binding::new(entity, &full_name)
                }
            }
        };
        let binding = Binding { fixity: row.fixity, ..binding };
        self.entries.insert(
            row.key,
            LibraryEntity {
                key: row.key,
                binding: binding.clone(),
                kind: row.kind,
                declarations: row.declarations,
            },
        );
        binding
    }

    fn bind(&mut self, terms: &mut Terms, row: TableLine, spelling: &str, scope: &mut Scope) {
        let table = if row.is_promoted() { &mut scope.promoted } else { &mut scope.types };
        table.insert(spelling.into(), self.binding(terms, row));
    }

    /// What a module exports, by short name. `parents` gets the full name of each child's type or class.
    pub fn exports(
        &mut self,
        terms: &mut Terms,
        module: &str,
        parents: &mut impl Extend<(Arc<str>, Arc<str>)>,
    ) -> Scope {
        let mut scope = Scope::default();
        for row in table::exports(module).into_iter().flatten() {
            self.bind(terms, row, row.short_name(), &mut scope);
            parents.extend(
                table::row(row.parent)
                    .map(|parent| (row.full_name().into(), parent.full_name().into())),
            );
        }
        scope
    }

    /// Brings a qualified name into `scope`.
    pub fn qualify(&mut self, terms: &mut Terms, name: &str, scope: &mut Scope) {
        rows(name).for_each(|row| self.bind(terms, row, name, scope));
    }

    /// The entities with all that they mention, and the scope of their declarations.
    pub fn close(&mut self, terms: &mut Terms) -> (Vec<LibraryEntity>, Scope) {
        let mut scope = Scope::default();
        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some((_, &LibraryEntity { key, kind, declarations, .. })) =
            self.entries.get_index(next)
        {
            next += 1;
            let words = [key, kind, declarations]
                .into_iter()
                .flat_map(|text| text.split([' ', '\t', ',', ';', ')']));
            let keys = words
                .map(|word| word.trim_start_matches("'(").trim_start_matches('('))
                .filter(|&word| seen.insert(word));
            for row in keys.filter_map(table::row).collect::<Vec<TableLine>>() {
                self.bind(terms, row, row.name(), &mut scope);
            }
        }
        (std::mem::take(&mut self.entries).into_values().collect(), scope)
    }
}

/// The number of parameters in `type F a b = ..` or `type family F a b ..`.
fn arity(declarations: &str) -> usize {
    let words = declarations
        .split([' ', '\t'])
        .skip(1)
        .take_while(|word| !["where", "=", "type"].contains(word));
    words.filter(|&word| word.starts_with(char::is_lowercase) && word != "family").count()
}
