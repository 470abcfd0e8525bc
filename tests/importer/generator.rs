//! The state that the parts of the generator share.

use fastrand::Rng;

use crate::base;
use crate::dialect::Dialect;
use crate::scope::Scope;
use crate::types::{Fixity, Form, Name, Namespace, Symbol, Type};

/// The few names from which every module takes its own. Some are also names of GHC's libraries.
pub type Pool = (Namespace, &'static [&'static str]);

pub const TYPES: Pool =
    (Namespace::Type, &["T", "U", "Box", "Tag", "Wrap", "Hue", "Cell", "Row", "Maybe", "Unit"]);
pub const FAMILIES: Pool =
    (Namespace::Type, &["F", "G", "H", "Item", "Size", "Key", "Sort", "Pick", "Div", "Rep"]);
pub const CLASSES: Pool = (Namespace::Type, &["Store", "Sized"]);
pub const OPERATORS: Pool = (Namespace::Type, &["@", "%", "*", "+", "!", ".", "<+>", ":+:"]);
pub const CONSTANTS: Pool = (Namespace::Data, &["Red", "Blue", "Hue", "Tag", "True"]);
pub const TYPE_CONSTANTS: Pool = (Namespace::Type, &["Red", "Blue", "Now"]);
pub const PAIR_TYPES: Pool = (Namespace::Type, &[":%", ":&"]);

/// An equation that is likely to hold, from which wanteds are made.
#[derive(Clone)]
pub struct Fact {
    pub left: Type,
    pub right: Type,
    pub kind: Type,
    /// With their kinds.
    pub variables: Vec<(Type, Type)>,
}

#[derive(Clone)]
pub struct Class {
    pub symbol: Symbol,
    /// The first parameter of each is the class's.
    pub families: Vec<Symbol>,
    /// The facts of the families' defaults.
    pub defaults: Vec<Fact>,
    /// Types that have an instance.
    pub members: Vec<Type>,
}

pub struct Generator {
    pub rng: Rng,
    /// Those of the whole program, in the order of their declarations.
    pub symbols: Vec<Symbol>,
    pub classes: Vec<Class>,
    pub kinds: Vec<Type>,
    pub facts: Vec<Fact>,
    /// Each class or open family with the head of an instance. No pair repeats, so none overlap.
    pub instances: Vec<(Name, Type)>,
    /// How many constructors and fields have a name of their own.
    pub serial: usize,

    pub dialect: Dialect,
    pub scope: Scope,
    /// The symbols that the current module can spell.
    pub usable: Vec<Symbol>,
    pub declarations: Vec<String>,

    /// The variables of the current equation, with their kinds.
    pub variables: Vec<(Type, Type)>,
    /// The family of the current equation. Only earlier ones are called, so that reduction ends.
    pub defined: Option<Name>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        use base::{BOOL, CONSTRAINT, LIST, MAYBE, NAT, SYMBOL, TUPLE2, TYPE};
        let mut rng = Rng::with_seed(seed);
        let mut kinds = vec![
            SYMBOL.alone(),
            CONSTRAINT.alone(),
            LIST.of([TYPE.alone()]),
            LIST.of([BOOL.alone()]),
            MAYBE.of([NAT.alone()]),
            TUPLE2.of([BOOL.alone(), TYPE.alone()]),
            Form::Arrow.of([TYPE.alone(), TYPE.alone()]),
        ];
        rng.shuffle(&mut kinds);
        kinds.truncate(3);
        kinds.extend([TYPE, TYPE, TYPE, BOOL, NAT].map(Name::alone));
        Self {
            rng,
            symbols: base::symbols(),
            classes: Vec::new(),
            kinds,
            facts: Vec::new(),
            instances: Vec::new(),
            serial: 0,
            dialect: Dialect::default(),
            scope: Scope::default(),
            usable: Vec::new(),
            declarations: Vec::new(),
            variables: Vec::new(),
            defined: None,
        }
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    pub fn kind(&mut self) -> Type {
        loop {
            let kind = self.kinds[self.rng.usize(..self.kinds.len())].clone();
            if self.scope.can_spell(&kind.names()) {
                return kind;
            }
        }
    }

    pub fn usable_symbol(&mut self, fits: impl Fn(&Symbol) -> bool) -> Option<Symbol> {
        let fitting: Vec<&Symbol> = self.usable.iter().filter(|symbol| fits(symbol)).collect();
        self.rng.choice(fitting).cloned()
    }

    /// Takes a reserved name, if the pool has one left. It is in scope once it is bound.
    pub fn fresh(&mut self, (namespace, texts): Pool) -> Option<Name> {
        let is_in_pool =
            |entry: &(Namespace, &str)| entry.0 == namespace && texts.contains(&entry.1);
        let index = self.scope.reserved.iter().position(is_in_pool)?;
        let (_, text) = self.scope.reserved.remove(index);
        Some(Name { namespace, ..Name::new(self.scope.module, text) })
    }

    /// A name for a constructor or field that no type mentions.
    pub fn unique(&mut self, stem: &str) -> String {
        self.serial += 1;
        format!("{stem}{}", self.serial)
    }

    pub fn bind(&mut self, name: Name) {
        self.scope.add("", name);
        self.scope.add(self.scope.module, name);
    }

    /// Lets later types use the symbol.
    pub fn publish(&mut self, symbol: &Symbol) {
        self.symbols.push(symbol.clone());
        self.usable.push(symbol.clone());
    }

    /// Declares a random fixity. The namespace is `type `, `data ` or empty.
    pub fn declare_fixity(&mut self, namespace: &str, name: &str) -> Fixity {
        let (precedence, keyword) =
            (self.rng.u32(3..10), self.pick(&["infixl", "infixr", "infix"]));
        if !namespace.is_empty() {
            self.dialect.enable("ExplicitNamespaces");
        }
        let is_word = name.starts_with(char::is_alphabetic);
        let operator = if is_word { format!("`{name}`") } else { name.to_owned() };
        self.declarations.push(format!("{keyword} {precedence} {namespace}{operator}"));
        (precedence, keyword)
    }

    pub fn record(&mut self, left: Type, right: Type, kind: Type) {
        self.facts.push(Fact { left, right, kind, variables: self.variables.clone() });
    }
}
