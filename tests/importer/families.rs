//! Type families outside classes, their equations, and synonyms.

use crate::base::{CONSTRAINT, TYPE};
use crate::generator::{FAMILIES, Generator};
use crate::terms::Place;
use crate::types::{Form, Parameter, Sort, Symbol, Type, k};

fn is_kind_argument(argument: &Type) -> bool {
    matches!(argument, Type::Node(Form::KindArgument, _))
}

impl Generator {
    /// Drops the annotations that name `k`, which may not be bound, and the given share of the others.
    /// Those that tell a constraint tuple from a plain one stay.
    fn loosened(&mut self, term: &Type, percent: u32) -> Type {
        term.rewrite(&mut |part| match &part {
            Type::Node(Form::Annotated, parts)
                if parts[1].contains(&k())
                    || (!parts[1].contains(&CONSTRAINT.alone()) && self.chance(percent)) =>
            {
                parts[0].clone()
            }
            _ => part,
        })
    }

    /// The text of a right side for `left`, which is recorded as a fact.
    pub fn right_side(&mut self, family: &Symbol, left: Type, at: &Type) -> Option<String> {
        let kind = family.result.at(at);
        self.defined = Some(family.name);
        let right = self.term(&kind, 1, Place::RightSide);
        self.defined = None;
        let right = self.pinned(right?, &kind);
        self.record(left, right.clone(), kind);
        let right = self.loosened(&right, 0);
        Some(self.text(&right))
    }

    /// Unless `is_indexed`, the equation must not give or show a kind.
    fn equation(&mut self, family: &Symbol, is_indexed: bool) -> Option<String> {
        let may_be_general = family.is_polykinded() && self.dialect.has("PolyKinds");
        let is_general = may_be_general && (!is_indexed || self.chance(30));
        let at = if is_general { k() } else { self.kind() };
        self.variables.clear();
        let mut arguments = self.call(family, &at, 1, Place::Pattern)?.parts().to_vec();
        if !is_indexed {
            arguments.retain(|argument| !is_kind_argument(argument));
        }
        if family.sort == Sort::OpenFamily {
            let skipped = usize::from(family.parameters[0] == Parameter::Dependent);
            self.claim(family, arguments[skipped..].iter().find(|it| !is_kind_argument(it))?)?;
        }
        let left = family.name.of(arguments);
        let written = self.loosened(&left, 50);
        if written.contains(&k()) {
            self.variables.push((k(), TYPE.alone()));
        }
        let right = self.right_side(family, left, &at)?;
        Some(format!("{} = {right}", self.text(&written)))
    }

    pub fn closed_family(&mut self) -> Option<()> {
        let family = self.new_symbol(FAMILIES, Sort::Defined, None)?;
        let head = self.head(&family);
        let mut text = format!("type family {}", head.text);
        if !head.has_signature {
            text += &format!(" :: {}", self.text(&family.result));
        }
        text += " where";
        let is_indexed = head.has_signature || self.dialect.has("CUSKs");
        for _ in 0..self.rng.usize(2..5) {
            if let Some(equation) = self.equation(&family, is_indexed) {
                text += &format!("\n  {equation}");
            }
        }
        self.declarations.push(text);
        self.publish(&family);
        Some(())
    }

    pub fn open_family(&mut self) -> Option<()> {
        let family = self.new_symbol(FAMILIES, Sort::OpenFamily, None)?;
        let (head, result) = (self.head(&family), self.text(&family.result));
        let annotation = if head.has_signature { String::new() } else { format!(" :: {result}") };
        self.declarations.push(format!("type family {}{annotation}", head.text));
        self.publish(&family);
        Some(())
    }

    pub fn family_instance(&mut self) -> Option<()> {
        let family = self.usable_symbol(|symbol| symbol.sort == Sort::OpenFamily)?;
        let equation = self.equation(&family, true)?;
        self.declarations.push(format!("type instance {equation}"));
        Some(())
    }

    pub fn synonym(&mut self) -> Option<()> {
        let synonym = self.new_symbol(FAMILIES, Sort::Defined, Some(TYPE.alone()))?;
        let head = self.head(&synonym);
        let mut variables = self.variables.iter().filter(|variable| variable.0 != k());
        let arguments = synonym.parameters.iter().map(|parameter| match parameter {
            Parameter::Visible(_) => variables.next().unwrap().0.clone(),
            Parameter::Invisible => Form::KindArgument.of([k()]),
            Parameter::Dependent => k(),
        });
        let left = synonym.name.of(arguments);
        let right = self.right_side(&synonym, left, &k());
        let right = right.unwrap_or_else(|| self.text(&TYPE.alone()));
        self.declarations.push(format!("type {} = {right}", head.text));
        self.publish(&synonym);
        Some(())
    }
}
