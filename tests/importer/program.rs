//! A whole program: some modules, a last one that imports them, and wanteds in its scope.

use crate::base::TYPE;
use crate::dialect::Dialect;
use crate::generator::{
    CLASSES, CONSTANTS, FAMILIES, Fact, Generator, OPERATORS, PAIR_TYPES, TYPE_CONSTANTS, TYPES,
};
use crate::generic::{OBSERVE, observers};
use crate::interfaces::Interface;
use crate::scope::{Qualifier, Scope};
use crate::terms::Place;
use crate::types::{Name, Namespace, Sort, Symbol, Type, k};

const LIBRARIES: [&str; 3] = ["A", "Deep.B", "Deep.B.C"];
/// A module that GHC is given and famsat is not.
pub const ABSENT: &str = "Absent";

type Declare = fn(&mut Generator) -> Option<()>;

/// Each sort of declaration, with the attempts at it and the chance of each. Later ones use earlier ones.
const DECLARATIONS: [(Declare, usize, u32); 16] = [
    (Generator::enumeration, 1, 80),
    (Generator::empty_type, 2, 60),
    (Generator::operator, 2, 60),
    (Generator::punned_operator, 1, 50),
    (Generator::data_family, 1, 30),
    (Generator::chain_synonym, 2, 60),
    (Generator::open_family, 1, 80),
    (Generator::class, 1, 75),
    (Generator::closed_family, 2, 85),
    (Generator::synonym, 1, 50),
    (Generator::generic_type, 1, 60),
    (Generator::generic_functor, 1, 8),
    (Generator::data_instance, 1, 50),
    (Generator::family_instance, 7, 80),
    (Generator::class_instance, 5, 80),
    (Generator::derived_instance, 3, 70),
];

#[derive(Hash)]
pub struct Program {
    /// Each module's name and text, but for `Top`.
    pub modules: Vec<(&'static str, String)>,
    /// The text of `Top`, in whose scope the wanteds are.
    pub top: String,
    pub wanteds: Vec<(String, String)>,
}

impl Generator {
    fn start_module(&mut self, module: &'static str, dialect: Dialect) {
        let mut reserved = Vec::new();
        for (namespace, texts) in
            [TYPES, FAMILIES, CLASSES, OPERATORS, CONSTANTS, TYPE_CONSTANTS, PAIR_TYPES]
        {
            for &text in texts {
                let is_star = text == "*" && dialect.has("StarIsType");
                if !is_star && self.chance(70) {
                    reserved.push((namespace, text));
                }
            }
        }
        // A punned operator declares its name in both namespaces.
        reserved.extend(PAIR_TYPES.1.iter().map(|&text| (Namespace::Data, text)));
        self.rng.shuffle(&mut reserved);
        self.scope = Scope::new(module, reserved);
        self.dialect = dialect;
    }

    /// The imports, and the qualifiers that they give to the program's own modules.
    fn imports(&mut self, interfaces: &[Interface]) -> (String, Vec<Qualifier>) {
        let (mut text, mut aliases) = (self.import_libraries(), Vec::new());
        for interface in interfaces {
            for _ in 0..self.rng.usize(1..3) {
                let (import, alias) = self.import_somehow(interface);
                text += &import;
                aliases.push(alias);
            }
        }
        (text, aliases)
    }

    fn body(&mut self) -> String {
        self.usable = self.symbols.clone();
        self.usable.retain(|symbol| self.scope.can_spell(&symbol.names()));
        for (declare, attempts, percent) in DECLARATIONS {
            for _ in 0..attempts {
                if self.chance(percent) {
                    declare(self);
                }
            }
        }
        self.scope.reserved.clear();
        let mut declarations = std::mem::take(&mut self.declarations);
        self.rng.shuffle(&mut declarations);
        declarations.join("\n") + "\n"
    }

    fn library(&mut self, module: &'static str, earlier: &[Interface]) -> (String, Interface) {
        let dialect = Dialect::random(&mut self.rng);
        self.start_module(module, dialect);
        let (imports, aliases) = self.imports(earlier);
        let mut body = self.body();
        // A splice in a later module would make GHC generate code for the earlier ones.
        if earlier.is_empty() && self.chance(3) {
            self.dialect.enable("TemplateHaskell");
            body += "$(return [])\n";
        }
        let (list, exports) = self.export_list(&aliases);
        let text =
            format!("{}module {module}{list} where\n{imports}{body}", self.dialect.pragmas());
        (text, Interface { module, exports })
    }

    fn top(&mut self, interfaces: &[Interface]) -> String {
        let dialect = Dialect::of_queries(&mut self.rng);
        self.start_module("Top", dialect);
        let (mut imports, _) = self.imports(interfaces);
        for interface in interfaces.iter().chain([&observers()]) {
            imports += &self.import_qualified(interface);
        }
        if self.chance(4) {
            let name = Name::new(ABSENT, "T");
            imports += &self.import_qualified(&Interface { module: ABSENT, exports: vec![name] });
            let kind = TYPE.alone();
            self.symbols.push(Symbol::new(name, Sort::Alias, Vec::new(), kind));
        }
        let body = self.body();
        let pragmas = self.dialect.pragmas();
        format!(
            "{pragmas}module Top where\nimport Data.Type.Equality ((:~:) (..))\n{imports}{body}"
        )
    }

    /// The sides of the fact, with types for its variables, and their kind.
    fn instantiate(&mut self, fact: &Fact) -> Option<[Type; 3]> {
        let at = self.kind();
        let mut parts = [&fact.left, &fact.right, &fact.kind].map(|part| part.at(&at));
        // The wanted's own variables must not take the names of the fact's.
        self.variables = vec![(k(), k()); fact.variables.len()];
        for (variable, kind) in fact.variables.iter().filter(|variable| variable.0 != k()) {
            let (kind, depth) = (kind.at(&at), self.rng.usize(..2));
            if !self.scope.can_spell(&kind.names()) {
                return None;
            }
            let value = self.term(&kind, depth, Place::Wanted)?;
            let value = self.pinned(value, &kind);
            parts = parts.map(|part| part.replace(variable, &value));
        }
        Some(parts)
    }

    fn random_call(&mut self) -> Option<[Type; 3]> {
        self.variables.clear();
        let (family, at) = (self.usable_symbol(Symbol::is_reducible)?, self.kind());
        let (left, kind) = (self.call(&family, &at, 1, Place::Wanted)?, family.result.at(&at));
        Some([left, self.term(&kind, 0, Place::Wanted)?, kind])
    }

    /// A fact, a fact with another right side, or any call of a family.
    fn wanted(&mut self) -> Option<(String, String)> {
        let fact = self.rng.choice(&self.facts)?.clone();
        let [left, mut right, kind] =
            if self.chance(15) { self.random_call()? } else { self.instantiate(&fact)? };
        if ![&left, &right, &kind].iter().all(|part| self.scope.can_spell(&part.names())) {
            return None;
        }
        if self.chance(25) {
            right = self.term(&kind, 0, Place::Wanted)?;
        }
        let (left, right) = (self.pinned(left, &kind), self.pinned(right, &kind));
        Some((self.text(&left), self.text(&right)))
    }
}

impl Program {
    pub fn new(seed: u64, wanteds: usize) -> Self {
        let mut generator = Generator::new(seed);
        let absent = format!("module {ABSENT} where\ntype T = Int\n");
        let mut modules = vec![("Observe", OBSERVE.to_owned()), (ABSENT, absent)];
        let mut interfaces = Vec::new();
        for module in LIBRARIES {
            let (text, interface) = generator.library(module, &interfaces);
            modules.push((module, text));
            interfaces.push(interface);
        }
        let top = generator.top(&interfaces);
        let attempts = (0..10 * wanteds).filter_map(|_| generator.wanted());
        Self { modules, top, wanteds: attempts.take(wanteds).collect() }
    }
}
