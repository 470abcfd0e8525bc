//! What the kernel is told of kinds.

use rustc_hash::FxHashMap;

use super::signature::{Mode, Scheme, Signature, Sort};
use crate::term::{Atom, Pair, TermId, Terms};
use crate::theory::{Kinds, kinds};

/// The data types that need no declaration, with their constructors.
pub const FAMILIAR: [(&str, &[&str]); 6] = [
    ("[]", &["'[]", ":"]),
    ("Bool", &["False", "True"]),
    ("Ordering", &["LT", "EQ", "GT"]),
    ("Maybe", &["Nothing", "Just"]),
    ("Either", &["Left", "Right"]),
    ("NonEmpty", &[":|"]),
];

const MAX_TUPLE: usize = 8;

/// Whether its kind says all that there is to know of its arguments.
fn is_simple(scheme: &Scheme) -> bool {
    scheme.dependent.is_empty()
        && (scheme.sort != Sort::Constructor
            || scheme.variables.iter().all(|variable| !variable.is_phantom))
}

impl Signature {
    /// A constructor as terms have it.
    pub fn in_terms(&self, terms: &mut Terms, name: TermId) -> TermId {
        let ignores_ticks = self.mode != Mode::Haskell && name > TermId::INFERRED;
        let plain =
            terms.text(name).strip_prefix('\'').filter(|rest| ignores_ticks && !rest.contains('.'));
        plain.map(str::to_owned).map_or(name, |plain| terms.atom(Atom::Con, &plain))
    }

    /// Whether the [table](Self::table) has every name, and no kind in it needs reducing.
    pub fn has_plain_kinds(&self, terms: &Terms) -> bool {
        self.schemes.values().all(|scheme| is_simple(scheme))
            && !terms.holds_call(self.schemes.values().map(|scheme| scheme.kind()))
    }

    pub fn table(&self, terms: &mut Terms) -> Kinds {
        let basics = self.basics;
        let mut table = Kinds {
            star: basics.star,
            natural: basics.natural,
            symbol: basics.symbol,
            character: basics.character,
            families: FxHashMap::default(),
            constructors: FxHashMap::default(),
            data: Default::default(),
            maybe_empty: Default::default(),
        };
        let mut schemes: Vec<(TermId, &Scheme)> =
            self.schemes.iter().map(|(&name, scheme)| (name, &**scheme)).collect();
        schemes.sort_unstable_by_key(|&(name, _)| name);
        for (name, scheme) in schemes {
            let kind = scheme.kind();
            if scheme.sort != Sort::Constructor {
                let variables = scheme.variables.iter().map(|variable| variable.name).collect();
                let dependent = scheme.dependent.clone();
                table.families.insert(name, kinds::Signature { variables, dependent, kind });
            } else if is_simple(scheme) {
                table.constructors.entry(self.in_terms(terms, name)).or_default().push(kind);
            }
        }
        for (name, constructors) in self.data_types(terms) {
            let described = |&constructor: &TermId| {
                let scheme = self.schemes.get(&constructor).filter(|scheme| is_simple(scheme))?;
                Some((self.in_terms(terms, constructor), scheme.kind()))
            };
            let all: Option<Vec<Pair>> = constructors.iter().map(described).collect();
            table.data.extend(all.map(|all| (name, all)));
        }
        (0..=MAX_TUPLE)
            .filter(|&width| width != 1)
            .for_each(|width| self.add_tuple(terms, &mut table, width));
        table.keep_closed(terms);
        table
    }

    fn data_types(&self, terms: &mut Terms) -> Vec<(TermId, Vec<TermId>)> {
        let mut all = self.data.clone();
        for (name, constructors) in FAMILIAR {
            let mut atom = |name: &str| terms.atom(Atom::Con, name);
            all.entry(atom(name))
                .or_insert_with(|| Some(constructors.iter().copied().map(atom).collect()));
        }
        let mut known: Vec<(TermId, Vec<TermId>)> = all
            .into_iter()
            .filter_map(|(name, constructors)| Some((name, constructors?)))
            .collect();
        known.sort_unstable();
        known
    }

    fn add_tuple(&self, terms: &mut Terms, table: &mut Kinds, width: usize) {
        let star = table.star;
        let tuple = if width == 0 { TermId::UNIT } else { terms.tuple_constructor(width) };
        let promoted = terms.atom(Atom::Con, &format!("'{}", terms.text(tuple)));
        let promoted = self.in_terms(terms, promoted);
        let parts: Vec<TermId> =
            (0..width).map(|position| terms.generated(Atom::Var, position)).collect();
        let result = kinds::construct(terms, tuple, parts.iter().map(|&part| (star, part)));
        let [of_type, of_value] = [(&vec![star; width], star), (&parts, result)]
            .map(|(parameters, result)| table.arrows(terms, parameters, result));
        table.constructors.entry(tuple).or_default().push(of_type);
        table.constructors.entry(promoted).or_default().push(of_value);
        table.data.insert(tuple, vec![(promoted, of_value)]);
    }
}
