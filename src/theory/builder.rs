//! Collects families, axioms and lemmas, and refuses the ill-formed ones.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::injectivity::{Check, fails_on_stuck_types};
use super::unify::{Calls, Unifier};
use super::{
    Builtin, Cache, Equation, Family, FamilyKind, Index, Lemma, Quantified, Source, Theory,
};
use crate::error::{Diagnostic, Origin, suggestion};
use crate::limits::{Interrupt, MAX_LEMMA_SYMBOLS};
use crate::term::{Atom, Names, Pair, Part, Printer, Shape, Template, TermId, Terms};

/// How far an equation can be taken at its word.
#[derive(Clone, Debug)]
pub(crate) enum Provenance {
    Stated,
    /// GHC has accepted it, so a conflict shows that famsat has misread something. Both are then left out.
    Imported,
    /// It never fires, for this reason, but it still blocks later equations of a closed family.
    LeftOut(Arc<str>),
}

#[derive(Debug)]
pub(crate) struct Builder {
    pub terms: Terms,
    pub names: Arc<Names>,
    pub constructors: Arc<FxHashSet<TermId>>,
    pub warnings: Vec<Diagnostic>,
    pub interrupt: Interrupt,
    families: IndexMap<TermId, Arc<Family>, FxBuildHasher>,
    lemmas: Vec<Arc<Lemma>>,
    inherits_unchecked: bool,
    /// Whether an annotation was taken back, on which that of another family may rest.
    has_forgotten: bool,
}

impl Builder {
    /// Starts with the built-in families.
    pub fn new() -> Self {
        let mut builder = Self {
            terms: Terms::new(),
            names: Arc::default(),
            constructors: Arc::default(),
            warnings: Vec::new(),
            interrupt: Interrupt::default(),
            families: IndexMap::default(),
            lemmas: Vec::new(),
            inherits_unchecked: false,
            has_forgotten: false,
        };
        let origin = Origin::api();
        for (builtin, _) in Builtin::ALL {
            let name = builder.terms.atom(Atom::Family, &builtin.full_name());
            builder.declare(
                name,
                builtin.arity(),
                FamilyKind::Builtin(builtin),
                Vec::new(),
                origin.clone(),
            );
        }
        builder
    }

    /// Starts with all of `theory`, sharing each family until it gets another axiom.
    pub fn extending(theory: &Theory) -> Self {
        Self {
            terms: Terms::over(&theory.terms),
            names: Arc::clone(&theory.names),
            constructors: Arc::clone(&theory.constructors),
            warnings: Vec::new(),
            interrupt: Interrupt::default(),
            families: theory.families.clone(),
            lemmas: theory.lemmas.clone(),
            inherits_unchecked: theory.unchecked,
            has_forgotten: false,
        }
    }

    pub fn family(&self, name: TermId) -> Option<&Family> {
        self.families.get(&name).map(Arc::as_ref)
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::new(&self.terms, &self.names)
    }

    /// The caller sees to it that `name` is new.
    pub fn declare(
        &mut self,
        name: TermId,
        arity: usize,
        kind: FamilyKind,
        injective: Vec<usize>,
        origin: Origin,
    ) {
        let (equations, index, results) = (Vec::new(), Index::default(), Index::default());
        let family = Family {
            name,
            arity,
            kind,
            annotated: injective.clone(),
            injective,
            equations,
            index,
            results,
            incomplete: None,
            origin,
        };
        self.families.insert(name, Arc::new(family));
    }

    pub fn mark_constructor(&mut self, name: TermId) {
        if !self.constructors.contains(&name) {
            Arc::make_mut(&mut self.constructors).insert(name);
        }
    }

    pub fn mark_incomplete(&mut self, name: TermId, reason: &str) {
        if let Some(family) = self.families.get_mut(&name) {
            Arc::make_mut(family).incomplete.get_or_insert_with(|| reason.into());
        }
    }

    /// Adds an axiom of an open family, or the next equation of the closed family `within`.
    pub fn equation(
        &mut self,
        (left, right): Pair,
        origin: Origin,
        within: Option<TermId>,
        provenance: Provenance,
    ) -> Result<(), Diagnostic> {
        let template = Template::new(&self.terms, left, right);
        let name =
            self.validate(&template, within).map_err(|message| origin.diagnostic(message))?;
        // On the right, only a name with arguments is suspected of being a family.
        let applied: SmallVec<[u32; 8]> = template
            .parts
            .iter()
            .filter_map(
                |part| if let Part::App([function, _]) = part { Some(*function) } else { None },
            )
            .take(32)
            .collect();
        for (position, part) in template.parts.iter().enumerate() {
            if let Part::Constant(constructor) = part
                && (position < template.left || !applied.contains(&(position as u32)))
            {
                self.mark_constructor(*constructor);
            }
        }
        let template = Arc::new(template);
        let mut equation = Equation {
            template,
            origin,
            blockers: Vec::new(),
            provenance,
            compiled: Cache::default(),
        };
        let family = Arc::make_mut(&mut self.families[&name]);
        let position = family.equations.len() as u32;
        // Once the time is gone the theory is marked unchecked, and nothing is concluded from it.
        let overlapping = match self.interrupt.is_due() {
            true => Default::default(),
            false => family.index.overlapping(&self.terms, self.terms.children(left)),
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
                    let (first, second) = (other.origin.clone(), equation.origin.clone());
                    self.warnings.push(leave_out_for(other, &second));
                    self.warnings.push(leave_out_for(&mut equation, &first));
                }
                _ => {
                    let place = match unifier.resolve(&mut self.terms, (left, true)) {
                        Some(instance) => {
                            format!("`{}`", Printer::new(&self.terms, &self.names).brief(instance))
                        }
                        None => "an infinite type".to_owned(),
                    };
                    let other = other.origin.cite(equation.origin.file);
                    let message = format!(
                        "this axiom conflicts with the axiom {other}: they overlap at {place} and disagree"
                    );
                    return Err(equation.origin.diagnostic(message));
                }
            }
        }
        family.index.insert(&self.terms, self.terms.children(left), position);
        if !family.annotated.is_empty() {
            family.results.insert(&self.terms, &[right], position);
        }
        family.equations.push(equation);
        Ok(())
    }

    /// The family that the equation belongs to.
    fn validate(&self, template: &Template, within: Option<TermId>) -> Result<TermId, String> {
        let printer = self.printer();
        let left = template.sources[template.left];
        let (head, extra) = self.names.layout.spine(&self.terms, left);
        let Some(family) = (match self.terms.shape(head) {
            Shape::Call(name, _) => self.family(name),
            _ => None,
        }) else {
            let head = printer.brief(head);
            let hint = suggestion(&head, self.families.keys().map(|&name| printer.name(name)));
            return Err(format!(
                "the left side of an axiom must apply a declared family, and `{head}` is none{hint}"
            ));
        };
        let name = printer.name(family.name);
        match (family.kind, within) {
            (_, Some(owner)) if owner != family.name => {
                return Err(format!(
                    "an equation of `{}` cannot define `{name}`",
                    printer.name(owner)
                ));
            }
            (FamilyKind::Builtin(builtin), _) if builtin != Builtin::Compare => {
                return Err(format!("`{name}` is built in and takes no axioms; state a lemma"));
            }
            (FamilyKind::Closed, None) => {
                return Err(format!("`{name}` is a closed family and takes no further axioms"));
            }
            _ if !extra.is_empty() => {
                let arity = family.arity - self.names.layout.kinds(family.name);
                let given = arity + extra.len();
                return Err(format!(
                    "`{name}` has arity {arity}, but this axiom gives it {given} arguments"
                ));
            }
            _ => {}
        }
        for (position, part) in template.parts.iter().enumerate() {
            let shown = || printer.brief(template.sources[position]);
            match part {
                Part::Call(..) if position < template.left => {
                    return Err(format!(
                        "a pattern may not apply a family, as `{}` does; state a lemma instead",
                        shown()
                    ));
                }
                Part::Var(_) if position > template.left => {
                    let bound = template.variable_terms().map(|variable| self.terms.text(variable));
                    let hint = suggestion(&shown(), bound);
                    return Err(format!(
                        "the variable `{}` is not bound by the left side{hint}",
                        shown()
                    ));
                }
                _ => {}
            }
        }
        Ok(family.name)
    }

    pub fn lemma(&mut self, sides: Pair, origin: Origin, source: Source) -> Result<(), Diagnostic> {
        self.law(sides, origin, source, |_| true)
    }

    pub fn quantified_local(&mut self, local: Quantified) -> Result<(), Diagnostic> {
        self.law(local.sides, local.origin, Source::Local, |variable| {
            local.variables.contains(&variable)
        })
    }

    /// An instance is used from left to right, and any other in each direction that can be matched.
    fn law(
        &mut self,
        (left, right): Pair,
        origin: Origin,
        source: Source,
        is_quantified: impl Fn(TermId) -> bool,
    ) -> Result<(), Diagnostic> {
        let template = Template::new(&self.terms, left, right);
        let variables =
            (0..template.parts.len()).filter(|&part| matches!(template.parts[part], Part::Var(_)));
        let (quantified, rigid): (Vec<usize>, Vec<usize>) =
            variables.partition(|&part| is_quantified(template.sources[part]));
        let usable = |side: usize| {
            let counts = template.occurrences(side);
            !matches!(template.parts[side], Part::Var(_))
                && quantified.iter().all(|&part| counts[part] > 0)
        };
        let (forward, backward) =
            (usable(template.left), source != Source::Instance && usable(template.right));
        if !forward && !backward {
            let what = if source == Source::Local { "local" } else { "lemma" };
            let message = format!(
                "this {what} can be used in neither direction: one side must be more than a variable, and hold every variable that is quantified"
            );
            return Err(origin.diagnostic(message));
        }
        let too_large = |side: TermId| self.terms.measure(side).0 > MAX_LEMMA_SYMBOLS;
        if forward && too_large(left) || backward && too_large(right) {
            return Err(origin.diagnostic(format!(
                "a side of this lemma has more than {MAX_LEMMA_SYMBOLS} symbols, the limit"
            )));
        }
        let (template, provenance) = (Arc::new(template), Provenance::Stated);
        let equation = Equation {
            template,
            origin,
            blockers: Vec::new(),
            provenance,
            compiled: Cache::default(),
        };
        self.lemmas.push(Arc::new(Lemma { equation, forward, backward, source, rigid }));
        Ok(())
    }

    /// Takes back each annotation that the equations violate, and returns the faults.
    pub fn forget_unconfirmed_injectivity(&mut self) -> Vec<(TermId, Diagnostic)> {
        let mut all = Vec::new();
        // To forget one family's injectivity may undo another's.
        loop {
            let mut faults = self.injectivity_faults();
            if faults.is_empty() {
                return all;
            }
            for (name, _) in &faults {
                let family = Arc::make_mut(&mut self.families[name]);
                family.annotated.clear();
                family.injective.clear();
            }
            self.has_forgotten = true;
            all.append(&mut faults);
        }
    }

    /// Each family whose equations violate its injectivity annotation, with the faults.
    fn injectivity_faults(&mut self) -> Vec<(TermId, Diagnostic)> {
        self.check_injectivity(|family| &family.annotated, is_changed)
    }

    /// Checks the `chosen` families, with each family taken to be injective in its `positions`.
    fn check_injectivity(
        &mut self,
        positions: fn(&Family) -> &[usize],
        chosen: fn(&Arc<Family>) -> bool,
    ) -> Vec<(TermId, Diagnostic)> {
        let families = &self.families;
        let injective_positions =
            &|name: TermId| families.get(&name).map_or(&[][..], |family| positions(family));
        let mut check = Check {
            terms: &mut self.terms,
            names: &self.names,
            injective_positions,
            interrupt: &self.interrupt,
        };
        families
            .values()
            .filter(|family| !positions(family).is_empty() && chosen(family))
            .flat_map(|family| check.family(family).into_iter().map(|fault| (family.name, fault)))
            .collect()
    }

    /// Keeps proofs from using an annotation that fails on stuck types, or that rests on one which does.
    fn withdraw_injectivity(&mut self) {
        let mut has_withdrawn = self.has_forgotten;
        for family in self.families.values_mut().filter(|family| !family.annotated.is_empty()) {
            if is_changed(family) && family.equations.iter().any(fails_on_stuck_types) {
                Arc::make_mut(family).injective.clear();
            }
            has_withdrawn |= family.injective.is_empty();
        }
        while has_withdrawn {
            let faults = self.check_injectivity(|family| &family.injective, |_| true);
            has_withdrawn = !faults.is_empty();
            for (name, _) in faults {
                Arc::make_mut(&mut self.families[&name]).injective.clear();
            }
        }
    }

    /// The theory, whose injectivity annotations hold unless `faults` gains an entry.
    pub fn finish(mut self, faults: &mut Vec<Diagnostic>) -> Theory {
        faults.extend(self.injectivity_faults().into_iter().map(|(_, fault)| fault));
        self.seal()
    }

    /// The theory, for a caller that knows its annotations to hold.
    pub fn seal(mut self) -> Theory {
        self.withdraw_injectivity();
        let families = &self.families;
        let forgets = |name: TermId| {
            families.get(&name).is_none_or(|family| family.injective.len() < family.arity)
        };
        let mut injective =
            families.values().filter(|family| !family.injective.is_empty()).peekable();
        let has_injective = injective.peek().is_some();
        let has_loose_injective = injective.flat_map(|family| &family.equations).any(|equation| {
            let template = &equation.template;
            template.parts[template.left + 1..]
                .iter()
                .any(|part| matches!(part, Part::Call(name, _) if forgets(*name)))
        });
        let Self {
            terms,
            families,
            lemmas,
            names,
            constructors,
            interrupt,
            inherits_unchecked,
            ..
        } = self;
        Theory {
            terms: Arc::new(terms),
            has_injective,
            has_loose_injective,
            families,
            lemmas,
            names,
            constructors,
            compiled_lemmas: Cache::default(),
            is_elaborated: false,
            unchecked: inherits_unchecked || interrupt.is_due(),
        }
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

fn leave_out_for(equation: &mut Equation, rival: &Origin) -> Diagnostic {
    let reason = format!(
        "as famsat reads it, it conflicts with the equation {}",
        rival.cite(equation.origin.file)
    );
    let warning =
        equation.origin.diagnostic(format!("this equation is left out: {reason}")).about(&reason);
    equation.provenance = Provenance::LeftOut(reason.into());
    warning
}
