//! Data types that serve as kinds, patterns and operators.

use crate::base::{PROXY, TYPE};
use crate::generator::{
    CONSTANTS, FAMILIES, Generator, OPERATORS, PAIR_TYPES, TYPE_CONSTANTS, TYPES,
};
use crate::terms::Place;
use crate::types::Parameter::Visible;
use crate::types::{Form, Name, Namespace, Sort, Symbol, Type};

fn binary(name: Name) -> Symbol {
    Symbol::new(name, Sort::Constructor, vec![Visible(TYPE.alone()); 2], TYPE.alone())
}

impl Generator {
    /// A kind of constants, by `data` or `type data`.
    pub fn enumeration(&mut self) -> Option<()> {
        let kind = self.fresh(TYPES)?;
        self.bind(kind);
        let (keyword, pool) = self.pick(&[("data", CONSTANTS), ("type data", TYPE_CONSTANTS)]);
        if keyword != "data" {
            self.dialect.enable("TypeData");
        }
        let mut text = format!("{keyword} {}", kind.text);
        for separator in ["=", "|", "|"] {
            let Some(constant) = self.fresh(pool) else { break };
            let constant = kind.child(constant.namespace, constant.text);
            self.bind(constant);
            self.publish(&Symbol::new(constant, Sort::Constructor, Vec::new(), kind.alone()));
            text += &format!(" {separator} {}", constant.text);
        }
        self.declarations.push(text);
        self.publish(&Symbol::new(kind, Sort::Constructor, Vec::new(), TYPE.alone()));
        self.kinds.push(kind.alone());
        Some(())
    }

    pub fn empty_type(&mut self) -> Option<()> {
        let symbol = self.new_symbol(TYPES, Sort::Constructor, Some(TYPE.alone()))?;
        let head = self.head(&symbol);
        self.declarations.push(format!("data {}", head.text));
        self.publish(&symbol);
        Some(())
    }

    pub fn data_family(&mut self) -> Option<()> {
        let name = self.fresh(TYPES)?;
        self.bind(name);
        self.declarations.push(format!("data family {} a", name.text));
        self.publish(&Symbol::new(
            name,
            Sort::DataFamily,
            vec![Visible(TYPE.alone())],
            TYPE.alone(),
        ));
        Some(())
    }

    pub fn operator(&mut self) -> Option<()> {
        let mut symbol = binary(self.fresh(OPERATORS)?);
        self.bind(symbol.name);
        if self.chance(85) {
            let namespace = self.pick(&["", "type "]);
            symbol.fixity = self.declare_fixity(namespace, symbol.name.text);
        }
        let head = self.head(&symbol);
        self.declarations.push(format!("data {}", head.text));
        self.publish(&symbol);
        Some(())
    }

    /// `data a :% b = a :% b`, where the two operators may have different fixities.
    pub fn punned_operator(&mut self) -> Option<()> {
        let mut symbol = binary(self.fresh(PAIR_TYPES)?);
        let text = symbol.name.text;
        self.scope.reserved.retain(|entry| entry.1 != text);
        let parameters = vec![Visible(TYPE.alone()); 2];
        let result = symbol.name.of([TYPE.alone(), TYPE.alone()]);
        let name = symbol.name.child(Namespace::Data, text);
        let mut constructor = Symbol::new(name, Sort::Constructor, parameters, result);
        if self.chance(30) {
            symbol.fixity = self.declare_fixity("", text);
            constructor.fixity = symbol.fixity;
        } else {
            for (namespace, declared) in [("type ", &mut symbol), ("data ", &mut constructor)] {
                if self.chance(75) {
                    declared.fixity = self.declare_fixity(namespace, text);
                }
            }
        }
        self.declarations.push(format!("data a {text} b = a {text} b"));
        for declared in [symbol, constructor] {
            self.bind(declared.name);
            self.publish(&declared);
        }
        Some(())
    }

    /// A chain of operators as a `Type`, and one of the two ways to group it.
    fn chain(&mut self) -> Option<(Type, Type)> {
        let namespace = self.pick(&[Namespace::Type, Namespace::Type, Namespace::Data]);
        let is_binary = |symbol: &Symbol| {
            let is_on_types = symbol.parameters == vec![Visible(TYPE.alone()); 2];
            let gives_operand = symbol.result == TYPE.alone() || namespace == Namespace::Data;
            let is_operator = symbol.name.is_operator() && symbol.name.namespace == namespace;
            is_on_types && gives_operand && is_operator && !symbol.is_reducible()
        };
        let (first, second) = (self.usable_symbol(is_binary)?, self.usable_symbol(is_binary)?);
        let associates = first.fixity.1 == second.fixity.1 && first.fixity.1 != "infix";
        if first.fixity.0 == second.fixity.0 && !associates {
            return None;
        }
        let mut operand = || self.term(&TYPE.alone(), 0, Place::Value);
        let [a, b, c] = [operand()?, operand()?, operand()?];
        let chain = Form::Chain(first.name, second.name).of([a.clone(), b.clone(), c.clone()]);
        let grouped = if self.rng.bool() {
            second.name.of([first.name.of([a, b]), c])
        } else {
            first.name.of([a, second.name.of([b, c])])
        };
        Some(match namespace {
            Namespace::Type => (chain, grouped),
            Namespace::Data => (PROXY.of([chain]), PROXY.of([grouped])),
        })
    }

    /// A synonym for a chain of operators, whose grouping shows their fixities.
    pub fn chain_synonym(&mut self) -> Option<()> {
        let (chain, grouped) = self.chain()?;
        let name = self.fresh(FAMILIES)?;
        self.bind(name);
        let text = self.text(&chain);
        self.declarations.push(format!("type {} = {text}", name.text));
        self.publish(&Symbol::new(name, Sort::Alias, Vec::new(), TYPE.alone()));
        self.variables.clear();
        self.record(name.alone(), grouped.clone(), TYPE.alone());
        self.record(chain, grouped, TYPE.alone());
        Some(())
    }
}
