//! A problem in Haskell: one `Refl` for each wanted, which GHC accepts if it can prove it.
//!
//! famsat ignores kinds, so every type gets the kind `Type`, with a data type for application.

use super::export::{Notation, Signature};
use super::style::push_line;
use crate::error::{Cite, Diagnostic};
use crate::term::{Atom, Shape, TermId, quote};
use crate::theory::{Builtin, FamilyKind, Problem};

/// What all problems of a module share. The built-in families work on wrapped literals.
pub(crate) const HEADER: &str = "\
{-# LANGUAGE AllowAmbiguousTypes, DataKinds, GADTs, NoStarIsType, RankNTypes, TypeFamilies, TypeFamilyDependencies, TypeOperators, UndecidableInstances #-}
{-# OPTIONS_GHC -w -freduction-depth=10000 -fconstraint-solver-iterations=0 #-}
module Exported where
import Data.Kind (Type)
import Data.Type.Equality ((:~:) (Refl))
import GHC.TypeLits
import Prelude (Bool (..), Ordering (..))

data f :@ x
data N (n :: Nat)
data S (s :: Symbol)
data Ch (code :: Nat)
data B (b :: Bool)
data O (o :: Ordering)
type family AtMost (o :: Ordering) where { AtMost 'GT = B 'False; AtMost o = B 'True }
";

/// The equations of a built-in family, for the name `F`.
fn builtin_equations(builtin: Builtin) -> Option<&'static str> {
    Some(match builtin {
        Builtin::Add => "F (N 0) b = b; F a (N 0) = a; F (N a) (N b) = N (a + b)",
        Builtin::Subtract => "F a (N 0) = a; F (N a) (N b) = N (a - b)",
        Builtin::Multiply => {
            "F (N 0) b = N 0; F a (N 0) = N 0; F (N 1) b = b; F a (N 1) = a; F (N a) (N b) = N (a * b)"
        }
        Builtin::Power => {
            "F a (N 0) = N 1; F a (N 1) = a; F (N 1) b = N 1; F (N a) (N b) = N (a ^ b)"
        }
        Builtin::Div => "F a (N 1) = a; F (N a) (N b) = N (Div a b)",
        Builtin::Mod => "F a (N 1) = N 0; F (N a) (N b) = N (Mod a b)",
        Builtin::Log2 => "F (N a) = N (Log2 a)",
        Builtin::CmpNat => "F a a = O 'EQ; F (N a) (N b) = O (CmpNat a b)",
        Builtin::AtMost => {
            "F a a = B 'True; F (N 0) b = B 'True; F (N a) (N b) = B (a <=? b); \
             F (S a) (S b) = AtMost (CmpSymbol a b); F (Ch a) (Ch b) = B (a <=? b)"
        }
        Builtin::CmpSymbol => "F a a = O 'EQ; F (S a) (S b) = O (CmpSymbol a b)",
        Builtin::AppendSymbol => {
            "F (S \"\") b = b; F a (S \"\") = a; F (S a) (S b) = S (AppendSymbol a b)"
        }
        Builtin::TypeError => "",
        _ => return None,
    })
}

struct Haskell<'a> {
    signature: &'a Signature<'a>,
    /// Keeps the names of one problem apart from another's.
    number: usize,
}

impl Haskell<'_> {
    /// The spelling of a constant that the header provides.
    fn wrapped(&self, leaf: TermId) -> Option<String> {
        match self.signature.problem.terms.shape(leaf) {
            Shape::Atom(Atom::Nat, digits) => Some(format!("(N {digits})")),
            Shape::Atom(Atom::Char, text) => {
                Some(format!("(Ch {})", u32::from(text.chars().next()?)))
            }
            Shape::Atom(Atom::Symbol, text) => {
                let mut quoted = String::new();
                quote(&mut quoted, text, '"');
                let ascii = |c: char| {
                    if c.is_ascii() { c.to_string() } else { format!("\\{}\\&", u32::from(c)) }
                };
                Some(format!("(S {})", String::from_iter(quoted.chars().map(ascii))))
            }
            Shape::Atom(_, name) if (TermId::TRUE..=TermId::FALSE).contains(&leaf) => {
                Some(format!("(B '{name})"))
            }
            Shape::Atom(_, name) if (TermId::LT..=TermId::GT).contains(&leaf) => {
                Some(format!("(O '{name})"))
            }
            _ => None,
        }
    }
}

impl Notation for Haskell<'_> {
    const APPLICATION: [&'static str; 3] = ["(", " :@ ", ")"];

    fn leaf(&self, leaf: TermId) -> String {
        match self.signature.problem.terms.is_atom(leaf, Atom::Var) {
            true => format!("v_{}", self.signature.identifier(leaf)),
            false => self
                .wrapped(leaf)
                .unwrap_or_else(|| format!("C{}_{}", self.number, self.signature.identifier(leaf))),
        }
    }

    fn family(&self, name: TermId, arity: usize) -> String {
        format!("F{}_{}_{arity}", self.number, self.signature.identifier(name))
    }
}

/// The declarations for the problem that has this `number` in its module.
pub(crate) fn render(problem: &Problem, number: usize) -> Result<String, Diagnostic> {
    let signature = &Signature::new(problem, "Haskell")?;
    if let Some(lemma) = problem.theory.lemmas().first() {
        return Err(lemma.equation.origin.diagnostic("Haskell cannot express a lemma"));
    }
    let (notation, printer, mut out) =
        (&Haskell { signature, number }, problem.printer(), "\n".to_owned());
    push_line!(out, "-- problem {}", problem.name);
    for &constant in
        signature.constants.iter().filter(|&&constant| notation.wrapped(constant).is_none())
    {
        push_line!(out, "data {}", notation.leaf(constant));
    }
    for &(name, arity) in &signature.families {
        let (family, symbol) = (problem.theory.family(name), notation.family(name, arity));
        let parameters: String =
            (0..arity).map(|position| format!(" (x{position} :: Type)")).collect();
        let injective = family.iter().flat_map(|family| &family.injective);
        let determined: String = injective.map(|position| format!(" x{position}")).collect();
        let result = if determined.is_empty() {
            " :: Type".to_owned()
        } else {
            format!(" = (r :: Type) | r ->{determined}")
        };
        let kind = family.map_or(FamilyKind::Open, |family| family.kind);
        let (opening, lead) =
            if kind == FamilyKind::Open { ("", "type instance ") } else { (" where", "  ") };
        push_line!(out, "type family {symbol}{parameters}{result}{opening}");
        if let FamilyKind::Builtin(builtin) = kind {
            let Some(equations) = builtin_equations(builtin) else {
                let name = printer.name(name);
                let message = format!("Haskell export cannot express the built-in family `{name}`");
                return Err(signature.refuse(message));
            };
            for equation in equations.split("; ").filter_map(|text| text.strip_prefix('F')) {
                push_line!(out, "  {symbol}{equation}");
            }
        }
        for equation in family.iter().flat_map(|family| &family.equations) {
            let (left, right) = signature.sides(notation, equation.sides());
            let left =
                left.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(&left);
            push_line!(out, "{lead}{left} = {right}");
        }
    }
    let binder = |&variable: &TermId| format!(" ({} :: Type)", notation.leaf(variable));
    let variables: String = signature.variables.iter().map(binder).collect();
    let locals = problem.locals.iter().map(|local| signature.sides(notation, local.sides));
    let context: String = locals.map(|(left, right)| format!("({left} ~ {right}) => ")).collect();
    for (position, wanted) in problem.wanteds.iter().enumerate() {
        let (left, right) = signature.sides(notation, wanted.sides);
        push_line!(out, "-- line {}: {}", wanted.line, printer.brief_equation(wanted.sides));
        let name = format!("wanted{number}_{position}");
        push_line!(out, "{name} :: forall{variables} . {context}{left} :~: {right}");
        push_line!(out, "{name} = Refl");
    }
    Ok(out)
}
