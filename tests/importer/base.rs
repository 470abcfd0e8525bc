//! The part of GHC's libraries that the programs use.

use crate::types::Parameter::{Invisible, Visible};
use crate::types::{Form, Name, Namespace, Sort, Symbol, Type, k};

pub const TYPE: Name = Name::new("Data.Kind", "Type");
pub const CONSTRAINT: Name = Name::new("Data.Kind", "Constraint");
pub const PROXY: Name = Name::new("Data.Proxy", "Proxy");
pub const LIST: Name = Name::new("Data.List", "List");

const INT: Name = Name::new("Prelude", "Int");
pub const BOOL: Name = Name::new("Prelude", "Bool");
pub const MAYBE: Name = Name::new("Prelude", "Maybe");
pub const SHOW: Name = Name::new("Prelude", "Show");
const EQUALS: Name = Name::new("Prelude", "~");

pub const NAT: Name = Name::new("GHC.TypeLits", "Nat");
pub const SYMBOL: Name = Name::new("GHC.TypeLits", "Symbol");
pub const ARITHMETIC: [Name; 3] = [
    Name::new("GHC.TypeLits", "+"),
    Name::new("GHC.TypeLits", "*"),
    Name::new("GHC.TypeLits", "Div"),
];

const TUPLES: &str = "Data.Tuple.Experimental";
pub const UNIT: Name = Name::new(TUPLES, "Unit");
const SOLO: Name = Name::new(TUPLES, "Solo");
pub const TUPLE2: Name = Name::new(TUPLES, "Tuple2");
pub const CUNIT: Name = Name::new(TUPLES, "CUnit");
pub const CTUPLE2: Name = Name::new(TUPLES, "CTuple2");

pub const fn generics(text: &'static str) -> Name {
    Name::new("GHC.Generics", text)
}

/// The kinds of the metadata of `GHC.Generics`, with their constructors.
const METADATA: [(&str, &[&str]); 5] = [
    ("FixityI", &["PrefixI", "InfixI"]),
    ("Associativity", &["LeftAssociative", "RightAssociative", "NotAssociative"]),
    ("SourceUnpackedness", &["NoSourceUnpackedness", "SourceNoUnpack", "SourceUnpack"]),
    ("SourceStrictness", &["NoSourceStrictness", "SourceLazy", "SourceStrict"]),
    ("DecidedStrictness", &["DecidedLazy", "DecidedStrict", "DecidedUnpack"]),
];

pub const MODULES: [&str; 6] =
    ["Data.Kind", "Data.Proxy", "Data.List", "GHC.TypeLits", TUPLES, "GHC.Generics"];

/// A constructor of the kind.
pub const fn promoted(kind: Name, text: &'static str) -> Name {
    kind.child(Namespace::Data, text)
}

pub fn boolean(value: bool) -> Type {
    promoted(BOOL, if value { "True" } else { "False" }).alone()
}

pub fn arrow(argument: Type, result: Type) -> Type {
    Form::Arrow.of([argument, result])
}

pub fn symbols() -> Vec<Symbol> {
    let constructor =
        |name, parameters, result| Symbol::new(name, Sort::Constructor, parameters, result);
    let plain = |name, argument: Name, count, result: Name| {
        constructor(name, vec![Visible(argument.alone()); count], result.alone())
    };
    let mut symbols = vec![
        constructor(PROXY, vec![Invisible, Visible(k())], TYPE.alone()),
        constructor(promoted(MAYBE, "Nothing"), vec![Invisible], MAYBE.of([k()])),
        constructor(promoted(MAYBE, "Just"), vec![Invisible, Visible(k())], MAYBE.of([k()])),
        plain(TUPLE2, TYPE, 2, TYPE),
        plain(SHOW, TYPE, 1, CONSTRAINT),
        plain(EQUALS, TYPE, 2, CONSTRAINT),
        plain(CUNIT, CONSTRAINT, 0, CONSTRAINT),
        plain(CTUPLE2, CONSTRAINT, 2, CONSTRAINT),
    ];
    symbols.extend([INT, BOOL, UNIT, TYPE].map(|name| plain(name, TYPE, 0, TYPE)));
    symbols.extend([MAYBE, LIST, SOLO].map(|name| plain(name, TYPE, 1, TYPE)));
    symbols.extend(["True", "False"].map(|text| plain(promoted(BOOL, text), TYPE, 0, BOOL)));
    for (kind, constructors) in METADATA {
        let constants = constructors.iter().filter(|&&text| text != "InfixI");
        let kind = generics(kind);
        symbols.extend(constants.map(|text| plain(promoted(kind, text), TYPE, 0, kind)));
    }
    symbols
}

/// The names of the module that a program may use, or declare again.
pub fn exports(module: &str) -> Vec<Name> {
    let mut names: Vec<Name> = symbols().iter().flat_map(Symbol::names).collect();
    names.extend([NAT, SYMBOL, promoted(generics("FixityI"), "InfixI")]);
    names.extend(ARITHMETIC);
    names.extend(["Generic", "Generic1", "Rep", "Rep1", ":+:"].map(generics));
    names.retain(|name| name.module == module);
    names
}
