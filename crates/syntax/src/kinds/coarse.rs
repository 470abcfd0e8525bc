//! Where famsat's terms are coarser than GHC's types, so that a pattern might match what it does not match in GHC.
//!
//! Each equation and each problem notes which such types it has, and each family which of them its patterns could
//! confuse. Where the two meet, the family gives `unknown`.

use std::sync::Arc;

use crate::term::{Atom, Shape, TermId, Terms};
use crate::theory::{FamilyKind, Theory};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Coarse {
    /// A constructor with an argument that its kind depends on. For GHC, that is no application.
    pub dependent: bool,
    /// An unlifted type where a lifted one is needed, as beside an arrow. GHC's arrow also takes representations.
    pub unlifted: bool,
    /// `a <= b` or the like, which is an equation here and since GHC 9.4 an `Assert`.
    pub comparison: bool,
    pub tuple_of_types: bool,
    /// It has the constructor of a tuple of types.
    pub tuple_of_constraints: bool,
    /// Only this lets one pattern meet both sorts of tuple.
    pub constraint_as_kind: bool,
}

impl Coarse {
    pub fn add(&mut self, other: Self) {
        self.dependent |= other.dependent;
        self.unlifted |= other.unlifted;
        self.comparison |= other.comparison;
        self.tuple_of_types |= other.tuple_of_types;
        self.tuple_of_constraints |= other.tuple_of_constraints;
        self.constraint_as_kind |= other.constraint_as_kind;
    }

    fn has_both_tuples(self) -> bool {
        self.tuple_of_types && self.tuple_of_constraints && self.constraint_as_kind
    }

    /// The theory, less what it cannot be trusted to say of these families. `erased` is the same without kinds.
    pub fn restrict(
        self,
        theory: &Arc<Theory>,
        erased: &Theory,
        families: &[TermId],
        takes_constraint: impl Fn(TermId) -> bool,
    ) -> Arc<Theory> {
        let mut theory = Arc::clone(theory);
        if !(self.dependent || self.unlifted || self.comparison || self.has_both_tuples()) {
            return theory;
        }
        for family in families.iter().filter_map(|&name| erased.family(name)) {
            let left_sides = family.equations.iter().map(|equation| equation.sides().0);
            let patterns = Patterns::of(&erased.terms, left_sides);
            let confusion = if self.dependent && patterns.application {
                "a constructor with an argument that its kind depends on"
            } else if self.unlifted && (patterns.application || patterns.arrow) {
                "a function of an unlifted type"
            } else if self.comparison
                && (patterns.equality || patterns.tuple && takes_constraint(family.name))
            {
                "a comparison, which GHC's versions define differently"
            } else {
                let repeats =
                    family.equations.iter().any(|own| !own.template.outline().is_left_linear());
                if self.has_both_tuples()
                    && family.kind == FamilyKind::Closed
                    && (patterns.tuple || repeats)
                {
                    let why = "famsat does not find a tuple of constraints apart from a tuple of types, as GHC does";
                    Arc::make_mut(&mut theory).mark_incomplete(family.name, why);
                }
                continue;
            };
            let theory = Arc::make_mut(&mut theory);
            theory.forget_equations(family.name);
            theory.mark_incomplete(
                family.name,
                &format!("famsat cannot tell whether its patterns match {confusion}"),
            );
        }
        theory
    }
}

/// What some left sides hold.
#[derive(Default)]
struct Patterns {
    /// As in `f a`.
    application: bool,
    arrow: bool,
    equality: bool,
    tuple: bool,
}

impl Patterns {
    fn of(terms: &Terms, left_sides: impl Iterator<Item = TermId>) -> Self {
        let mut patterns = Self::default();
        for part in terms.subterms(left_sides) {
            match terms.shape(part) {
                Shape::App(function, _) => {
                    patterns.application |= terms.is_atom(function, Atom::Var)
                }
                Shape::Atom(Atom::Con, name) => {
                    patterns.arrow |= [TermId::ARROW, TermId::LINEAR_ARROW].contains(&part);
                    patterns.equality |= name == "~";
                    patterns.tuple |= name.starts_with('(');
                }
                _ => {}
            }
        }
        patterns
    }
}
