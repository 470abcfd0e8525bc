//! Random types of a given kind.

use crate::base::{ARITHMETIC, CONSTRAINT, LIST, NAT, PROXY, SYMBOL, TUPLE2, TYPE, arrow};
use crate::generator::Generator;
use crate::types::{Form, Parameter, Sort, Symbol, Type, k};

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Pattern,
    RightSide,
    /// Without variables or families.
    Value,
    Wanted,
}

impl Generator {
    pub fn new_variable(&mut self, kind: &Type) -> Type {
        let variable = Type::Variable(format!("x{}", self.variables.len()));
        self.variables.push((variable.clone(), kind.clone()));
        variable
    }

    fn variable(&mut self, kind: &Type, place: Place) -> Option<Type> {
        let fitting = self.variables.iter().filter(|variable| variable.1 == *kind);
        let known: Vec<Type> = fitting.map(|variable| variable.0.clone()).collect();
        match place {
            Place::Value => None,
            Place::RightSide => self.rng.choice(known),
            Place::Pattern if !known.is_empty() && self.chance(15) => self.rng.choice(known),
            Place::Pattern => Some(self.new_variable(kind)),
            Place::Wanted => Some(self.new_variable(kind).annotated(kind)),
        }
    }

    /// Annotates the term if its kind may not show.
    pub fn pinned(&mut self, term: Type, kind: &Type) -> Type {
        let is_vague = matches!(term, Type::Variable(_) | Type::Node(Form::Apply, _))
            || !kind.parts().is_empty()
            || *kind == CONSTRAINT.alone();
        if is_vague || self.chance(10) { term.annotated(kind) } else { term }
    }

    /// The symbol with all its arguments, where `k` is `at`.
    pub fn call(&mut self, symbol: &Symbol, at: &Type, depth: usize, place: Place) -> Option<Type> {
        let mut arguments = Vec::new();
        for parameter in &symbol.parameters {
            match parameter {
                Parameter::Dependent if place == Place::RightSide && at.contains(&k()) => {
                    return None;
                }
                Parameter::Dependent => arguments.push(at.clone()),
                // The kind of `Proxy` is inferred in GHC 9.10, and so cannot be given.
                Parameter::Invisible if symbol.name == PROXY => {}
                Parameter::Invisible => {
                    let is_allowed = place == Place::Pattern || !at.contains(&k());
                    if is_allowed && self.chance(30) {
                        arguments.push(Form::KindArgument.of([at.clone()]));
                    }
                }
                Parameter::Visible(kind) if kind.contains(&k()) => {
                    let argument = self.term(&kind.at(at), depth, place)?;
                    arguments.push(self.pinned(argument, &kind.at(at)));
                }
                Parameter::Visible(kind) => arguments.push(self.term(kind, depth, place)?),
            }
        }
        Some(symbol.name.of(arguments))
    }

    /// A call of a family or else of a constructor, which may lack its last argument.
    fn named(&mut self, kind: &Type, depth: usize, place: Place, is_family: bool) -> Option<Type> {
        let mut kinds = vec![self.kind(), kind.clone()];
        kinds.extend(kind.parts().first().cloned());
        let mut choices = Vec::new();
        for symbol in &self.usable {
            if is_family && Some(symbol.name) == self.defined {
                break;
            }
            if symbol.is_reducible() != is_family {
                continue;
            }
            let mut symbol = symbol.clone();
            if matches!(kind, Type::Node(Form::Arrow, _)) && !is_family {
                let Some(Parameter::Visible(last)) = symbol.parameters.pop() else { continue };
                symbol.result = arrow(last, symbol.result);
            }
            let is_too_deep = depth == 0 && !symbol.visible_kinds().is_empty();
            if !is_too_deep && let Some(at) = kinds.iter().find(|at| symbol.result.at(at) == *kind)
            {
                choices.push((symbol, at));
            }
        }
        let (symbol, at) = self.rng.choice(choices)?;
        self.call(&symbol, at, depth.saturating_sub(1), place)
    }

    /// Operators on literals alone, since famsat knows more arithmetic than GHC.
    fn arithmetic(&mut self) -> Type {
        let chain = Form::Chain(self.pick(&ARITHMETIC), self.pick(&ARITHMETIC));
        chain.of([(); 3].map(|()| Type::number(self.rng.usize(1..3))))
    }

    fn of_form(&mut self, form: Form, kinds: &[Type], depth: usize, place: Place) -> Option<Type> {
        let parts = kinds.iter().map(|kind| self.term(kind, depth.saturating_sub(1), place));
        Some(form.of(parts.collect::<Option<Vec<_>>>()?))
    }

    fn constructed(&mut self, kind: &Type, depth: usize, place: Place) -> Option<Type> {
        let Type::Node(form, parts) = kind else { return None };
        let may_reduce = matches!(place, Place::RightSide | Place::Wanted);
        match *form {
            Form::Call(NAT) if may_reduce && self.chance(20) => Some(self.arithmetic()),
            Form::Call(NAT) => Some(Type::number(self.rng.usize(..3))),
            Form::Call(SYMBOL) => Some(Type::symbol(self.pick(&["a", "b"]))),
            Form::Call(TUPLE2) => self.of_form(Form::PromotedTuple, parts, depth, place),
            Form::Call(LIST) if depth > 0 && self.chance(40) => {
                self.of_form(Form::Cons, &[parts[0].clone(), kind.clone()], depth, place)
            }
            Form::Call(LIST) => {
                let elements = vec![parts[0].clone(); self.rng.usize(..3)];
                let list = self.of_form(Form::PromotedList, &elements, depth, place)?;
                if parts[0] != CONSTRAINT.alone() {
                    return Some(list);
                }
                // In a list, GHC takes `()` for a `Type` whatever kind it expects.
                Some(
                    Form::PromotedList
                        .of(list.parts().iter().map(|it| it.clone().annotated(&parts[0]))),
                )
            }
            Form::Call(TYPE) if depth > 0 && self.chance(12) => {
                let is_linear = self.dialect.has("LinearTypes") && self.rng.bool();
                let form = if is_linear { Form::LinearArrow } else { Form::Arrow };
                // A variable beside an arrow could have any representation.
                let mut side = || self.term(kind, depth - 1, place).map(|it| self.pinned(it, kind));
                Some(form.of([side()?, side()?]))
            }
            Form::Call(TYPE) if place == Place::Pattern && self.chance(8) => {
                let function = self.new_variable(&arrow(kind.clone(), kind.clone()));
                Some(Form::Apply.of([function, self.new_variable(kind).annotated(kind)]))
            }
            _ => self.named(kind, depth, place, false),
        }
    }

    pub fn term(&mut self, kind: &Type, depth: usize, place: Place) -> Option<Type> {
        let (variables, families) = match place {
            Place::Pattern if depth == 0 => (60, 0),
            Place::Pattern => (25, 0),
            Place::RightSide => (45, 20),
            Place::Value => (0, 0),
            Place::Wanted => (3, 5),
        };
        let chosen = if self.chance(variables) {
            self.variable(kind, place)
        } else if self.chance(families) {
            self.named(kind, depth, place, true)
        } else {
            None
        };
        let known = self.variables.len();
        chosen.or_else(|| self.constructed(kind, depth, place)).or_else(|| {
            self.variables.truncate(known);
            self.variable(kind, place)
        })
    }

    /// Claims the pattern's head for an instance of `owner`, unless it might overlap an earlier one.
    pub fn claim(&mut self, owner: &Symbol, pattern: &Type) -> Option<()> {
        let is_alias =
            |name| self.usable.iter().any(|it| it.name == name && it.sort == Sort::Alias);
        let head = match pattern.unannotated() {
            Type::Variable(_) | Type::Node(Form::Apply, _) => return None,
            Type::Node(Form::Call(name), _) if is_alias(*name) => return None,
            Type::Node(Form::PromotedList, parts) if !parts.is_empty() => Form::Cons.of([]),
            Type::Node(form, _) => form.of([]),
            literal => literal.clone(),
        };
        let instance = (owner.name, head);
        if self.instances.contains(&instance) {
            return None;
        }
        self.instances.push(instance);
        Some(())
    }
}
