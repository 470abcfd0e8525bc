//! The kinds of what is built in.

use crate::term::{Atom, Layout, Shape, TermId, Terms};
use crate::theory::{Builtin, constraint};

/// Kinded terms that inference needs at every turn.
#[derive(Clone, Copy, Debug)]
pub(super) struct Basics {
    pub star: TermId,
    pub constraint: TermId,
    pub natural: TermId,
    pub symbol: TermId,
    pub character: TermId,
    /// `[a]` read as the list of one type. It never reaches a theory.
    pub singleton: TermId,
}

impl Basics {
    /// `natural` names the kind of numbers.
    pub fn new(terms: &mut Terms, natural: &str) -> Self {
        let mut sort = |rep: TermId| terms.apply(TermId::TYPE, &[TermId::RUNTIME_REP, rep]);
        let [star, constraint] = [TermId::LIFTED_REP, TermId::CONSTRAINT_REP].map(&mut sort);
        let [natural, symbol, character, singleton] =
            [natural, "Symbol", "Char", " '[_]"].map(|name| terms.atom(Atom::Con, name));
        Self { star, constraint, natural, symbol, character, singleton }
    }

    /// What an undeclared `Type`, `Constraint` or `Nat` means.
    pub fn alias(&self, name: &str) -> Option<TermId> {
        match name {
            "Type" => Some(self.star),
            "Constraint" => Some(self.constraint),
            "Nat" => Some(self.natural),
            _ => None,
        }
    }

    pub fn list(&self, terms: &mut Terms, element: TermId) -> TermId {
        terms.apply(TermId::LIST, &[self.star, element])
    }

    pub fn arrows(&self, terms: &mut Terms, parameters: &[TermId], result: TermId) -> TermId {
        let arrow = |rest: TermId, &parameter: &TermId| {
            terms.apply(TermId::ARROW, &[self.star, parameter, self.star, rest])
        };
        parameters.iter().rev().fold(result, arrow)
    }

    pub fn compares(&self, terms: &Terms, name: TermId) -> bool {
        Builtin::named(name).is_some_and(Builtin::is_comparison)
            || constraint::is_compound(terms, name, 2) && !terms.text(name).starts_with('~')
    }

    pub fn constructors(&self, terms: &mut Terms) -> Vec<(TermId, TermId)> {
        let [j, k] = ["j", "k"].map(|name| terms.atom(Atom::Var, name));
        let [truth, order] = ["Bool", "Ordering"].map(|name| terms.atom(Atom::Con, name));
        let [equal, alike] = ["~", "~~"].map(|name| terms.atom(Atom::Con, name));
        let orders = ["<=", "<", ">=", ">"].map(|name| terms.atom(Atom::Con, name));
        let Self { star, constraint, .. } = *self;
        let list = self.list(terms, k);
        let table: [(&[TermId], &[TermId], TermId); 12] = [
            (&[TermId::LIST], &[star], star),
            (&[TermId::NIL], &[], list),
            (&[TermId::CONS], &[k, list], list),
            (&[self.singleton], &[k], list),
            (&[TermId::ARROW, TermId::LINEAR_ARROW], &[star, star], star),
            (&[TermId::TYPE], &[TermId::RUNTIME_REP], star),
            (&[TermId::LIFTED_REP, TermId::CONSTRAINT_REP], &[], TermId::RUNTIME_REP),
            (&[TermId::TRUE, TermId::FALSE], &[], truth),
            (&[TermId::LT, TermId::EQ, TermId::GT], &[], order),
            (
                &[TermId::RUNTIME_REP, self.natural, self.symbol, self.character, truth, order],
                &[],
                star,
            ),
            (&[&orders[..], &[equal]].concat(), &[k, k], constraint),
            (&[alike], &[j, k], constraint),
        ];
        let mut kinds = Vec::new();
        for (names, parameters, result) in table {
            let kind = self.arrows(terms, parameters, result);
            kinds.extend(names.iter().map(|&name| (name, kind)));
        }
        kinds
    }

    pub fn families(&self, terms: &mut Terms) -> Vec<(Builtin, TermId)> {
        let k = terms.atom(Atom::Var, "k");
        let [truth, order, message] = ["Bool", "Ordering", "GHC.TypeLits.ErrorMessage"]
            .map(|name| terms.atom(Atom::Con, name));
        let Self { natural, symbol, character, .. } = *self;
        let kind = |(builtin, _): (Builtin, &str)| {
            let (first, last, result) = match builtin {
                Builtin::CmpNat => (natural, natural, order),
                Builtin::AtMost => (k, k, truth),
                Builtin::Compare => (k, k, order),
                Builtin::CmpSymbol => (symbol, symbol, order),
                Builtin::AppendSymbol | Builtin::SymbolTail => (symbol, symbol, symbol),
                Builtin::TypeError => (message, message, k),
                Builtin::Holds => (self.constraint, self.constraint, truth),
                Builtin::CmpChar => (character, character, order),
                Builtin::ConsSymbol => (character, symbol, symbol),
                Builtin::CharToNat => (character, character, natural),
                Builtin::NatToChar => (natural, natural, character),
                Builtin::SymbolHead => (symbol, symbol, character),
                _ => (natural, natural, natural),
            };
            (builtin, self.arrows(terms, &[first, last][..builtin.arity()], result))
        };
        Builtin::ALL.map(kind).into()
    }

    /// The term with base's `Compare` and `<=?` replaced by built-in families, where the kind allows.
    pub fn specialise(&self, terms: &mut Terms, layout: &Layout, root: TermId) -> TermId {
        let find = |name: &str| {
            terms.find(Shape::Atom(Atom::Family, name)).filter(|&family| layout.kinds(family) == 1)
        };
        let Some(compare) = find("Data.Type.Ord.Compare") else { return root };
        let choose = find("Data.Type.Ord.OrdCond");
        let comparisons = [
            (self.natural, Builtin::CmpNat),
            (self.symbol, Builtin::CmpSymbol),
            (self.character, Builtin::CmpChar),
        ];
        terms.rewrite(root, |terms, term| {
            let (builtin, operands) = match terms.shape(term) {
                Shape::Call(name, &[kind, a, b]) if name == compare => {
                    (comparisons.into_iter().find(|&(own, _)| own == kind)?.1, [a, b])
                }
                Shape::Call(name, &[_, order, TermId::TRUE, TermId::TRUE, TermId::FALSE])
                    if Some(name) == choose =>
                {
                    let (comparison, operands) = Builtin::applied(terms, order)?;
                    let are_literals = comparison != Builtin::TypeError
                        && operands.iter().all(|&operand| terms.is_rigid(operand));
                    if comparison != Builtin::CmpNat && !are_literals {
                        return None;
                    }
                    (Builtin::AtMost, operands)
                }
                _ => return None,
            };
            Some(builtin.call(terms, operands))
        })
    }
}
