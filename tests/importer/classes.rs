//! Classes with associated families, and their written and derived instances.

use crate::base::{BOOL, CONSTRAINT, PROXY, SHOW, TYPE};
use crate::generator::{CLASSES, Class, FAMILIES, Fact, Generator, OPERATORS, TYPES};
use crate::terms::Place;
use crate::types::Parameter::Visible;
use crate::types::{Name, Namespace, Sort, Symbol, Type};

/// The left side of an associated equation, in which the family is never qualified.
fn left_side(family: Name, arguments: &[String]) -> String {
    match arguments {
        [left, right] if family.is_operator() => format!("{left} {} {right}", family.text),
        _ => format!("{} {}", family.binder(), arguments.join(" ")),
    }
}

impl Generator {
    /// The class's type, and a new variable for each further parameter.
    fn arguments(&mut self, family: &Symbol, member: &Type) -> Vec<Type> {
        let further = family.visible_kinds().into_iter().skip(1);
        [member.clone()].into_iter().chain(further.map(|kind| self.new_variable(kind))).collect()
    }

    fn associated_equation(&mut self, family: &Symbol, member: &Type) -> Option<String> {
        let known = self.variables.len();
        let arguments = self.arguments(family, member);
        let texts: Vec<String> = arguments.iter().map(|argument| self.atom(argument)).collect();
        let right = self.right_side(family, family.name.of(arguments), &TYPE.alone());
        self.variables.truncate(known);
        let right = right?;
        // In a class, `type F a = (x :: K)` would declare a family and name its result.
        let keyword =
            if right.starts_with("(x") || self.chance(30) { "type instance" } else { "type" };
        Some(format!("\n  {keyword} {} = {right}", left_side(family.name, &texts)))
    }

    fn associated_family(&mut self, class: Name) -> Option<(Symbol, String)> {
        let (pool, sort) = match self.rng.u32(..8) {
            0 => (TYPES, Sort::DataFamily),
            1 | 2 => (OPERATORS, Sort::Defined),
            _ => (FAMILIES, Sort::Defined),
        };
        let name = class.child(Namespace::Type, self.fresh(pool)?.text);
        self.bind(name);
        let mut family = Symbol::new(name, sort, vec![Visible(TYPE.alone())], TYPE.alone());
        if sort == Sort::DataFamily {
            return Some((family, format!("\n  data {} a", name.text)));
        }
        let mut binders = vec!["a".to_owned()];
        if name.is_operator() || self.chance(35) {
            let kind = self.pick(&[TYPE, BOOL]).alone();
            binders.push(format!("(b :: {})", self.text(&kind)));
            family.parameters.push(Visible(kind));
        }
        family.result = self.kind();
        let result = self.text(&family.result);
        Some((family, format!("\n  type {} :: {result}", left_side(name, &binders))))
    }

    pub fn class(&mut self) -> Option<()> {
        let name = self.fresh(CLASSES)?;
        self.bind(name);
        let mut text = format!("class {} (a :: {}) where", name.text, self.text(&TYPE.alone()));
        let (mut families, known) = (Vec::new(), self.facts.len());
        for _ in 0..2 {
            let Some((family, line)) = self.associated_family(name) else { continue };
            text += &line;
            if family.is_reducible() && self.chance(60) {
                self.variables.clear();
                let member = self.new_variable(&TYPE.alone());
                text += &self.associated_equation(&family, &member).unwrap_or_default();
            }
            families.push(family);
        }
        self.declarations.push(text);
        let parameters = vec![Visible(TYPE.alone())];
        let symbol = Symbol::new(name, Sort::Constructor, parameters, CONSTRAINT.alone());
        families.iter().chain([&symbol]).for_each(|symbol| self.publish(symbol));
        let defaults = self.facts.split_off(known);
        self.classes.push(Class { symbol, families, defaults, members: Vec::new() });
        Some(())
    }

    fn usable_class(&mut self) -> Option<usize> {
        let is_usable = |&index: &usize| self.scope.can_spell(&[self.classes[index].symbol.name]);
        let usable: Vec<usize> = (0..self.classes.len()).filter(is_usable).collect();
        self.rng.choice(usable)
    }

    /// Records each default at the member, whether or not its instance has an equation of its own.
    fn record_defaults(&mut self, class: &Class, member: &Type) {
        for default in &class.defaults {
            let parameter = &default.variables[0].0;
            let [left, right] =
                [&default.left, &default.right].map(|it| it.replace(parameter, member));
            self.facts.push(Fact { left, right, ..default.clone() });
        }
    }

    /// The pattern with values for the current variables.
    fn example(&mut self, pattern: &Type) -> Option<Type> {
        let mut example = pattern.clone();
        for (variable, kind) in self.variables.clone() {
            let value = self.term(&kind, 0, Place::Value)?;
            example = example.replace(&variable, &self.pinned(value, &kind));
        }
        Some(example)
    }

    /// A context whose variable has the name of one in the head or in an equation.
    fn shadowing_context(&mut self) -> String {
        self.dialect.enable("QuantifiedConstraints");
        let name = format!("x{}", self.rng.usize(..=self.variables.len()));
        let variable = Type::Variable(name.clone());
        let premise = self.text(&SHOW.of([variable.clone()]));
        format!("(forall {name}. {premise} => {}) => ", self.text(&SHOW.of([PROXY.of([variable])])))
    }

    pub fn class_instance(&mut self) -> Option<()> {
        let index = self.usable_class()?;
        let class = self.classes[index].clone();
        self.variables.clear();
        let member = self.term(&TYPE.alone(), 1, Place::Pattern)?;
        self.claim(&class.symbol, &member)?;
        let example = self.example(&member)?;
        let context = if self.chance(35) { self.shadowing_context() } else { String::new() };
        let head = self.text(&class.symbol.name.of([member.clone()]));
        let mut text = format!("instance {context}{head} where");
        for family in &class.families {
            if !self.scope.can_spell(&family.names()) || self.chance(25) {
                continue;
            }
            if family.is_reducible() {
                text += &self.associated_equation(family, &member).unwrap_or_default();
            } else {
                let head = format!("{} {}", family.name.text, self.atom(&member));
                let declaration =
                    self.generic_declaration("", &head, &family.name.of([member.clone()]));
                text += &format!("\n  {}", declaration.replace('\n', "\n  "));
            }
        }
        self.declarations.push(text);
        self.record_defaults(&class, &example);
        self.classes[index].members.push(example);
        Some(())
    }

    /// A newtype whose instance comes from a member's, or from the defaults.
    pub fn derived_instance(&mut self) -> Option<()> {
        let index = self.usable_class()?;
        let class = self.classes[index].clone();
        let member = self.rng.choice(&class.members)?.clone();
        let can_spell = self.scope.can_spell(&member.names()) && !member.has_linear_arrow();
        if !can_spell || !class.families.iter().all(Symbol::is_reducible) {
            return None;
        }
        let name = self.fresh(TYPES)?;
        self.bind(name);
        let (class_text, member_text) = (self.prefix(class.symbol.name), self.atom(&member));
        let (strategy, extension) = self.pick(&[
            ("", "GeneralizedNewtypeDeriving"),
            ("newtype ", "GeneralizedNewtypeDeriving"),
            ("anyclass ", "DeriveAnyClass"),
            ("via ", "DerivingVia"),
        ]);
        self.dialect.enable(extension);
        if !strategy.is_empty() {
            self.dialect.enable("DerivingStrategies");
        }
        let is_via = strategy == "via ";
        let field = if is_via { self.atom(&BOOL.alone()) } else { member_text.clone() };
        let deriving = if self.chance(35) {
            self.dialect.enable("StandaloneDeriving");
            let via = if is_via { format!("{member_text} ") } else { String::new() };
            format!("\nderiving {strategy}{via}instance {class_text} {}", self.prefix(name))
        } else if is_via {
            format!(" deriving {class_text} via {member_text}")
        } else {
            format!(" deriving {strategy}({class_text})")
        };
        let constructor = self.unique("Mk");
        self.declarations.push(format!("newtype {} = {constructor} {field}{deriving}", name.text));
        self.claim(&class.symbol, &name.alone());
        self.publish(&Symbol::new(name, Sort::Constructor, Vec::new(), TYPE.alone()));
        self.record_defaults(&class, &name.alone());
        for family in &class.families {
            self.variables.clear();
            let left = family.name.of(self.arguments(family, &name.alone()));
            self.record(left.clone(), left.replace(&name.alone(), &member), family.result.clone());
        }
        self.classes[index].members.push(name.alone());
        Some(())
    }
}
