//! Collects families, equations and lemmas, and refuses those that no function could meet.

use std::sync::Arc;

use super::builtin::Builtin;
use super::family::{Equation, Family, FamilyKind, Lemma, Origin, Provenance};
use super::injectivity::{Check, NotInjective, fails_on_stuck_types};
use super::unify::{Calls, Unifier};
use super::{Families, Theory};
use crate::limits::Deadline;
use crate::term::{Atom, Layout, Part, Shape, TermId, Terms};

/// Why an equation is refused.
#[derive(Debug)]
pub enum Invalid {
    /// The left side is not a declared family applied to exactly its arity.
    NotACall(TermId),
    /// An equation of the closed family `owner` is about another.
    OtherFamily {
        owner: TermId,
        family: TermId,
    },
    BuiltIn(TermId),
    /// An axiom is added to a closed family.
    Closed(TermId),
    CallInPattern(TermId),
    /// The right side has a variable that the left side lacks.
    Unbound(TermId),
    Conflict(Conflict),
}

/// An earlier equation of an open family, which overlaps with a new one and disagrees with it.
#[derive(Debug)]
pub struct Conflict {
    pub earlier: Origin,
    /// The call that both match; `None` if it is infinite.
    pub overlap: Option<TermId>,
}

#[derive(Debug)]
pub struct Builder {
    pub terms: Terms,
    families: Families,
    lemmas: Vec<Arc<Lemma>>,
    unchecked: bool,
    /// Whether the annotations have been checked against all the equations so far.
    is_confirmed: bool,
}

impl Default for Builder {
    /// Starts with the built-in families.
    fn default() -> Self {
        let (families, lemmas, unchecked, is_confirmed) = Default::default();
        let terms = Terms::new();
        let mut builder = Self { terms, families, lemmas, unchecked, is_confirmed };
        let origin = Origin::api();
        for (builtin, _) in Builtin::ALL {
            let name = builder.terms.atom(Atom::Family, &builtin.full_name());
            let kind = FamilyKind::Builtin(builtin);
            builder.declare(name, builtin.arity(), kind, Vec::new(), origin.clone());
        }
        builder
    }
}

impl Builder {
    /// Starts with all of `theory`, sharing each family until it gets another equation.
    pub fn extending(theory: &Theory) -> Self {
        Self {
            terms: Terms::over(&theory.terms),
            families: theory.families.clone(),
            lemmas: theory.lemmas.clone(),
            unchecked: theory.unchecked,
            is_confirmed: false,
        }
    }

    pub fn families(&self) -> &Families {
        &self.families
    }

    pub fn family(&self, name: TermId) -> Option<&Family> {
        self.families.get(&name).map(Arc::as_ref)
    }

    /// The family replaces any earlier one of its name.
    pub fn declare(
        &mut self,
        name: TermId,
        arity: usize,
        kind: FamilyKind,
        injective: Vec<usize>,
        origin: Origin,
    ) {
        self.is_confirmed = false;
        let bare = Family::new(name, arity, kind, origin);
        let family = Family { annotated: injective.clone(), injective, ..bare };
        self.families.insert(name, Arc::new(family));
    }

    pub fn mark_incomplete(&mut self, name: TermId, reason: &str) {
        if let Some(family) = self.families.get_mut(&name) {
            Arc::make_mut(family).incomplete.get_or_insert_with(|| reason.into());
        }
    }

    /// A lemma is an assumption, so there is nothing to validate.
    pub fn assume(&mut self, lemma: Lemma) {
        self.lemmas.push(Arc::new(lemma));
    }

    /// Adds an axiom of an open family, or the next equation of the closed family `within`.
    ///
    /// Two imported axioms that conflict are both left out. `excuse` gets each of them with its rival,
    /// and gives the reason to record.
    ///
    /// Sound: patterns hold no calls, and equations that can fire on the same call agree. So no call
    /// has two results.
    pub fn equation(
        &mut self,
        mut equation: Equation,
        within: Option<TermId>,
        deadline: &dyn Deadline,
        mut excuse: impl FnMut(&Origin, &Origin) -> Arc<str>,
    ) -> Result<(), Invalid> {
        let name = self.validate(&equation, within)?;
        let (left, right) = equation.sides();
        let family = Arc::make_mut(&mut self.families[&name]);
        self.is_confirmed = false;
        self.unchecked |= deadline.is_due();
        // In an open family, an equation that never fires conflicts with none and blocks none.
        let overlapping = if self.unchecked || within.is_none() && equation.left_out().is_some() {
            Default::default()
        } else {
            family.index.overlapping(&self.terms, self.terms.children(left))
        };
        for earlier in overlapping {
            let other = &mut family.equations[earlier as usize];
            let Some(mut unifier) =
                disagreement(&mut self.terms, other, &equation, within.is_some())
            else {
                continue;
            };
            match (&other.provenance, &equation.provenance) {
                _ if within.is_some() => equation.blockers.push(earlier),
                (Provenance::LeftOut(_), _) | (_, Provenance::LeftOut(_)) => {}
                (Provenance::Imported, Provenance::Imported) => {
                    other.provenance = Provenance::LeftOut(excuse(&other.origin, &equation.origin));
                    equation.provenance =
                        Provenance::LeftOut(excuse(&equation.origin, &other.origin));
                }
                _ => {
                    let overlap = unifier.resolve(&mut self.terms, (left, true));
                    let earlier = other.origin.clone();
                    return Err(Invalid::Conflict(Conflict { earlier, overlap }));
                }
            }
        }
        let position = family.equations.len() as u32;
        family.index.insert(&self.terms, self.terms.children(left), position);
        if !family.annotated.is_empty() {
            family.results.insert(&self.terms, &[right], position);
        }
        family.equations.push(equation);
        Ok(())
    }

    /// Returns the family that the equation belongs to.
    fn validate(&self, equation: &Equation, within: Option<TermId>) -> Result<TermId, Invalid> {
        let left = equation.sides().0;
        let Shape::Call(name, patterns) = self.terms.shape(left) else {
            return Err(Invalid::NotACall(left));
        };
        let family = self.family(name).filter(|family| family.arity == patterns.len());
        match (family.ok_or(Invalid::NotACall(left))?.kind, within) {
            (_, Some(owner)) if owner != name => {
                return Err(Invalid::OtherFamily { owner, family: name });
            }
            (FamilyKind::Builtin(builtin), _) if builtin != Builtin::Compare => {
                return Err(Invalid::BuiltIn(name));
            }
            (FamilyKind::Closed, None) => return Err(Invalid::Closed(name)),
            _ => {}
        }
        let template = equation.template.outline();
        for (position, (part, &term)) in template.parts.iter().zip(&template.sources).enumerate() {
            match part {
                Part::Call(..) if position < template.left => {
                    return Err(Invalid::CallInPattern(term));
                }
                Part::Var(_) if position > template.left => return Err(Invalid::Unbound(term)),
                _ => {}
            }
        }
        Ok(name)
    }

    /// Takes back each injectivity annotation that the equations violate, and says why. One that fails
    /// on stuck types alone stays as it was written, but no proof may use it.
    pub fn confirm_injectivity(&mut self, deadline: &dyn Deadline) -> Vec<NotInjective> {
        let mut all = Vec::new();
        // To forget one family's injectivity may undo another's.
        while !self.is_confirmed {
            let mut faults = self.check_injectivity(|own| &own.annotated, is_changed, deadline);
            for fault in &faults {
                let family = Arc::make_mut(&mut self.families[&fault.family]);
                family.annotated.clear();
                family.injective.clear();
            }
            if faults.is_empty() {
                self.withdraw_injectivity(!all.is_empty(), deadline);
                self.is_confirmed = true;
            }
            all.append(&mut faults);
        }
        all
    }

    /// Checks the `chosen` families, with each family taken to be injective in its `positions`.
    fn check_injectivity(
        &mut self,
        positions: fn(&Family) -> &[usize],
        chosen: fn(&Arc<Family>) -> bool,
        deadline: &dyn Deadline,
    ) -> Vec<NotInjective> {
        let families = &self.families;
        let injective_positions =
            &|name: TermId| families.get(&name).map_or(&[][..], |family| positions(family));
        let mut check = Check { terms: &mut self.terms, injective_positions, deadline };
        families
            .values()
            .filter(|family| !positions(family).is_empty() && chosen(family))
            .flat_map(|family| check.family(family))
            .collect()
    }

    /// Keeps proofs from using an annotation that fails on stuck types, or rests on one that is gone.
    fn withdraw_injectivity(&mut self, mut has_withdrawn: bool, deadline: &dyn Deadline) {
        for family in self.families.values_mut().filter(|family| !family.annotated.is_empty()) {
            if is_changed(family) && family.equations.iter().any(fails_on_stuck_types) {
                Arc::make_mut(family).injective.clear();
            }
            has_withdrawn |= family.injective.is_empty();
        }
        while has_withdrawn {
            let faults = self.check_injectivity(|family| &family.injective, |_| true, deadline);
            has_withdrawn = !faults.is_empty();
            for fault in faults {
                Arc::make_mut(&mut self.families[&fault.family]).injective.clear();
            }
        }
    }

    pub fn finish(mut self, layout: Layout, deadline: &dyn Deadline) -> Theory {
        self.confirm_injectivity(deadline);
        let Self { terms, families, lemmas, unchecked, .. } = self;
        let unchecked = unchecked || deadline.is_due();
        Theory { terms: Arc::new(terms), families, lemmas, layout, unchecked, is_elaborated: false }
    }
}

/// A family that is still shared was checked with the theory that it came from.
fn is_changed(family: &Arc<Family>) -> bool {
    Arc::strong_count(family) == 1
}

/// The unifier of two equations that overlap without agreeing. As in GHC, equations of a closed
/// family that overlap only at an infinite type never agree.
fn disagreement(
    terms: &mut Terms,
    first: &Equation,
    second: &Equation,
    closed: bool,
) -> Option<Unifier> {
    let ((left1, right1), (left2, right2)) = (first.sides(), second.sides());
    let calls = if closed { Calls::Apartness } else { Calls::Variables };
    let mut unifier = Unifier::unify(terms, terms.children(left1), terms.children(left2), calls)?;
    let agree = first.left_out().is_none()
        && unifier.identifies(terms, right1, right2)
        && (!closed || unifier.resolve(terms, (left1, false)).is_some());
    (!agree).then_some(unifier)
}
