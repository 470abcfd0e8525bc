//! The signatures of new symbols, and the heads of their declarations.

use crate::base::{LIST, MAYBE, TYPE};
use crate::generator::{Generator, OPERATORS, Pool};
use crate::types::Parameter::{Dependent, Invisible, Visible};
use crate::types::{Sort, Symbol, Type, k};

pub struct Head {
    /// The name and its parameters.
    pub text: String,
    /// Whether a standalone signature gives its kind.
    pub has_signature: bool,
}

impl Generator {
    /// A new symbol, in scope but not yet published. One with two parameters may be an operator.
    pub fn new_symbol(&mut self, pool: Pool, sort: Sort, result: Option<Type>) -> Option<Symbol> {
        let shape = self.pick(&[k(), k(), k(), LIST.of([k()]), MAYBE.of([k()])]);
        let (first, second) = (Visible(self.kind()), Visible(self.kind()));
        let parameters = match self.rng.u32(..if self.dialect.has("PolyKinds") { 9 } else { 4 }) {
            0 | 1 => vec![first],
            2 => vec![first, second],
            3 => vec![Visible(TYPE.alone()); 2],
            4 | 5 => vec![Invisible, Visible(shape)],
            6 => vec![Invisible, Visible(shape), Visible(k())],
            7 => vec![first, Invisible, Visible(shape)],
            _ => vec![Dependent, Visible(shape)],
        };
        let result = result.unwrap_or_else(|| {
            if parameters.contains(&Invisible) && self.chance(25) { k() } else { self.kind() }
        });
        let is_operator = parameters.len() > 1 && self.chance(40);
        let name = self.fresh(if is_operator { OPERATORS } else { pool })?;
        self.bind(name);
        Some(Symbol::new(name, sort, parameters, result))
    }

    fn declare_signature(&mut self, symbol: &Symbol) {
        let mut text = format!("type {} :: ", symbol.name.binder());
        for parameter in &symbol.parameters {
            text += &match parameter {
                Visible(kind) => format!("{} -> ", self.operand(kind)),
                Invisible => "forall k. ".to_owned(),
                Dependent => "forall k -> ".to_owned(),
            };
        }
        text += &self.text(&symbol.result);
        self.dialect.enable("StandaloneKindSignatures");
        self.dialect.enable("RankNTypes");
        self.declarations.push(text);
    }

    /// Its parameters become the current variables.
    pub fn head(&mut self, symbol: &Symbol) -> Head {
        let needs_signature = symbol.parameters.iter().skip(1).any(|it| *it == Invisible);
        let has_signature = needs_signature || self.rng.bool();
        if has_signature {
            self.declare_signature(symbol);
        }
        // Only then is a parameter without an annotation sure to be a `Type`.
        let defaults = !self.dialect.has("PolyKinds") && !self.dialect.has("CUSKs");
        self.variables.clear();
        let mut binders = Vec::new();
        for parameter in &symbol.parameters {
            match parameter {
                Visible(kind) => {
                    let variable = self.new_variable(kind);
                    let is_bare = has_signature || (defaults && *kind == TYPE.alone());
                    binders.push(self.atom(&if is_bare {
                        variable
                    } else {
                        variable.annotated(kind)
                    }));
                }
                Invisible if has_signature && self.rng.bool() => {
                    self.dialect.enable("TypeAbstractions");
                    self.variables.push((k(), TYPE.alone()));
                    binders.push("@k".to_owned());
                }
                Invisible => {}
                Dependent => {
                    self.variables.push((k(), TYPE.alone()));
                    binders.push(self.atom(&k().annotated(&TYPE.alone())));
                }
            }
        }
        let text = match &binders[..] {
            [left, right] if symbol.name.is_operator() && !binders.contains(&"@k".to_owned()) => {
                format!("{left} {} {right}", symbol.name.text)
            }
            _ => format!("{} {}", symbol.name.binder(), binders.join(" ")),
        };
        Head { text, has_signature }
    }
}
