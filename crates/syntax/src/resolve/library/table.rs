//! The table of GHC's libraries, in `libraries/`.
//!
//! A row is `module`, the name of a module, and the keys of what it exports; or else a key, that of its
//! type or class, its fixity, its kind, and for a synonym or family its declarations. A key is the name
//! with the module that defines it, and a tick if it is a data constructor. Tabs part the fields.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::resolve::scope::{Associativity, Fixity};

const GENERATED: &str = include_str!("../../../libraries/ghc.tsv");
const LATER: &str = include_str!("../../../libraries/later.tsv");

#[derive(Clone, Copy)]
pub(super) struct TableLine {
    pub key: &'static str,
    pub parent: &'static str,
    pub fixity: Fixity,
    /// Empty if famsat has no words for it.
    pub kind: &'static str,
    pub declarations: &'static str,
}

#[derive(Default)]
struct Table {
    modules: FxHashMap<&'static str, Vec<&'static str>>,
    entities: FxHashMap<&'static str, &'static str>,
}

/// The names that GHC 9.8 and 9.10 gave to tuples, as rows of synonyms.
static TUPLES: LazyLock<String> = LazyLock::new(|| {
    const MAX_WIDTH: usize = 64;
    let mut rows = String::new();
    let sorts = [
        ("GHC.Tuple.Tuple", "*", TUPLE_MODULES),
        ("GHC.Classes.CTuple", "GHC.Types.Constraint", CONSTRAINT_MODULES),
    ];
    for (stem, kind, modules) in sorts {
        let (mut keys, mut arrows) = (Vec::new(), format!("{kind} -> {kind}"));
        for width in 2..=MAX_WIDTH {
            let key = keys.push_mut(format!("{stem}{width}"));
            arrows.insert_str(0, &format!("{kind} -> "));
            rows += &format!("{key}\t\t\t{arrows}\ttype {key} = ({})\n", ",".repeat(width - 1));
        }
        for module in modules {
            rows += &format!("module\t{module}\t{}\n", keys.join(" "));
        }
    }
    rows
});
const TUPLE_MODULES: [&str; 3] = ["GHC.Tuple", "Data.Tuple.Experimental", "Prelude.Experimental"];
const CONSTRAINT_MODULES: [&str; 3] =
    ["GHC.Classes", "Data.Tuple.Experimental", "Prelude.Experimental"];

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    let lines = [GENERATED, LATER, TUPLES.as_str()].into_iter().flat_map(str::lines);
    for line in lines.filter(|line| !line.starts_with("--")) {
        match line.split_once('\t').unwrap_or((line, "")) {
            ("module", rest) => {
                let (name, keys) = rest.split_once('\t').unwrap_or((rest, ""));
                table.modules.entry(name).or_default().push(keys);
            }
            (key, rest) => _ = table.entities.insert(key, rest),
        }
    }
    table
});

pub(super) fn row(key: &str) -> Option<TableLine> {
    let (&key, rest) = TABLE.entities.get_key_value(key)?;
    let mut fields = rest.splitn(4, '\t');
    let [parent, fixity, kind, declarations] = [(); 4].map(|()| fields.next().unwrap_or_default());
    let associativity = match fixity.chars().next() {
        Some('r') => Associativity::Right,
        Some('n') => Associativity::None,
        _ => Associativity::Left,
    };
    let precedence =
        fixity.get(1..).and_then(|level| level.parse().ok()).unwrap_or(Fixity::DEFAULT.precedence);
    Some(TableLine {
        key,
        parent,
        fixity: Fixity { associativity, precedence },
        kind,
        declarations,
    })
}

/// What the module exports, if it is one of GHC's.
pub(super) fn exports(module: &str) -> Option<impl Iterator<Item = TableLine> + use<>> {
    Some(TABLE.modules.get(module)?.iter().flat_map(|keys| keys.split(' ')).filter_map(row))
}
