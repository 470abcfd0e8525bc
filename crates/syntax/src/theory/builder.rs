//! Hands families, axioms and lemmas to the kernel's builder, and words what it refuses.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use famsat_kernel::term::{LazyTemplate, SharedTerms};
use famsat_kernel::theory::{self as kernel, Conflict, Invalid, NotInjective, Violation};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Equation, Lemma, Provenance, Source, Theory, directions};
use crate::error::{Cite, Diagnostic, Origin, suggestion};
use crate::limits::{Interrupt, MAX_LEMMA_SYMBOLS};
use crate::term::{Names, Pair, Part, Printer, Shape, Template, TermId, Terms};

#[derive(Debug, Default)]
pub struct Builder {
    pub kernel: kernel::Builder,
    pub names: Arc<Names>,
    pub constructors: Arc<FxHashSet<TermId>>,
    pub warnings: Vec<Diagnostic>,
    pub interrupt: Interrupt,
    /// The right sides of synonyms without parameters.
    pub(crate) shared: SharedTerms,
}

impl Deref for Builder {
    type Target = kernel::Builder;

    fn deref(&self) -> &kernel::Builder {
        &self.kernel
    }
}

impl DerefMut for Builder {
    fn deref_mut(&mut self) -> &mut kernel::Builder {
        &mut self.kernel
    }
}

impl Builder {
    pub fn extending(theory: &Theory) -> Self {
        Self {
            kernel: kernel::Builder::extending(theory),
            names: Arc::clone(&theory.names),
            constructors: Arc::clone(&theory.constructors),
            warnings: Vec::new(),
            interrupt: Interrupt::default(),
            shared: SharedTerms::default(),
        }
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::new(&self.terms, &self.names)
    }

    pub fn mark_constructor(&mut self, name: TermId) {
        if !self.constructors.contains(&name) {
            Arc::make_mut(&mut self.constructors).insert(name);
        }
    }

    /// Adds an axiom of an open family, or the next equation of the closed family `within`.
    pub fn equation(
        &mut self,
        sides: Pair,
        origin: Origin,
        within: Option<TermId>,
        provenance: Provenance,
    ) -> Result<(), Diagnostic> {
        let template = LazyTemplate::new(&self.kernel.terms, sides, &mut self.shared);
        let equation = Equation::new(template, origin.clone(), provenance);
        let template = Arc::clone(equation.template.outline());
        let excuse = |own: &Origin, rival: &Origin| {
            let rival = rival.cite(own.file);
            let reason = format!("as famsat reads it, it conflicts with the equation {rival}");
            let warning = own.diagnostic(format!("this equation is left out: {reason}"));
            self.warnings.push(warning.about(&reason));
            reason.into()
        };
        let added = self.kernel.equation(equation, within, &self.interrupt, excuse);
        added.map_err(|invalid| origin.diagnostic(self.explain(invalid, &template, &origin)))?;
        self.mark_constructors(&template);
        Ok(())
    }

    /// On the right, a name with arguments may be a family whose declaration was forgotten.
    fn mark_constructors(&mut self, template: &Template) {
        let function = |part: &Part| match part {
            Part::App([function, _]) => Some(*function),
            _ => None,
        };
        let applied: SmallVec<[u32; 8]> =
            template.parts.iter().filter_map(function).take(32).collect();
        for (position, part) in template.parts.iter().enumerate() {
            if let Part::Constant(constructor) = part
                && (position < template.left || !applied.contains(&(position as u32)))
            {
                self.mark_constructor(*constructor);
            }
        }
    }

    fn explain(&self, invalid: Invalid, template: &Template, origin: &Origin) -> String {
        let printer = self.printer();
        match invalid {
            Invalid::NotACall(left) => self.explain_left_side(left),
            Invalid::OtherFamily { owner, family } => {
                let [owner, name] = [owner, family].map(|name| printer.name(name));
                format!("an equation of `{owner}` cannot define `{name}`")
            }
            Invalid::BuiltIn(name) => {
                format!("`{}` is built in and takes no axioms; state a lemma", printer.name(name))
            }
            Invalid::Closed(name) => {
                format!("`{}` is a closed family and takes no further axioms", printer.name(name))
            }
            Invalid::CallInPattern(call) => format!(
                "a pattern may not apply a family, as `{}` does; state a lemma instead",
                printer.brief(call)
            ),
            Invalid::Unbound(variable) => {
                let name = printer.brief(variable);
                let bound = template.variable_terms().map(|variable| self.terms.text(variable));
                let hint = suggestion(&name, bound);
                format!("the variable `{name}` is not bound by the left side{hint}")
            }
            Invalid::Conflict(Conflict { earlier, overlap }) => {
                let place = match overlap {
                    Some(call) => format!("`{}`", printer.brief(call)),
                    None => "an infinite type".to_owned(),
                };
                let other = earlier.cite(origin.file);
                format!(
                    "this axiom conflicts with the axiom {other}: they overlap at {place} and disagree"
                )
            }
        }
    }

    fn explain_left_side(&self, left: TermId) -> String {
        let printer = self.printer();
        let (head, extra) = self.names.layout.spine(&self.terms, left);
        if let Shape::Call(name, _) = self.terms.shape(head)
            && let Some(family) = self.family(name)
        {
            let arity = family.arity - self.names.layout.kinds(name);
            let (name, given) = (printer.name(name), arity + extra.len());
            return format!(
                "`{name}` has arity {arity}, but this axiom gives it {given} arguments"
            );
        }
        let head = printer.brief(head);
        let hint = suggestion(&head, self.families().keys().map(|&name| printer.name(name)));
        format!(
            "the left side of an axiom must apply a declared family, and `{head}` is none{hint}"
        )
    }

    /// A lemma that holds of all types.
    pub fn lemma(&mut self, sides: Pair, origin: Origin, source: Source) -> Result<(), Diagnostic> {
        self.assume_usable(sides, origin, source, Vec::new(), |_| true)
    }

    /// A local that holds for all values of these variables.
    pub fn quantified_local(
        &mut self,
        sides: Pair,
        origin: Origin,
        variables: &[TermId],
    ) -> Result<(), Diagnostic> {
        self.assume_usable(sides, origin, Source::Local, Vec::new(), |variable| {
            variables.contains(&variable)
        })
    }

    /// Refuses a lemma that the solver could not use. `kinds` has the variables that range over one kind.
    pub fn assume_usable(
        &mut self,
        (left, right): Pair,
        origin: Origin,
        source: Source,
        mut kinds: Vec<Pair>,
        is_quantified: impl Fn(TermId) -> bool,
    ) -> Result<(), Diagnostic> {
        let template = Template::new(&self.terms, left, right);
        let is_rigid = |&part: &usize| {
            matches!(template.parts[part], Part::Var(_)) && !is_quantified(template.sources[part])
        };
        let rigid = (0..template.parts.len()).filter(is_rigid).collect();
        kinds.retain(|(variable, _)| template.sources.contains(variable));
        let equation = Equation::new(template.into(), origin.clone(), Provenance::Stated);
        let lemma = Lemma { equation, source, rigid, kinds };
        let [forward, backward] = directions(&lemma);
        if !forward && !backward {
            let what = if source == Source::Local { "local" } else { "lemma" };
            return Err(origin.diagnostic(format!(
                "this {what} can be used in neither direction: one side must be more than a variable, and hold every variable that is quantified"
            )));
        }
        let too_large = |side: TermId| self.terms.measure(side).0 > MAX_LEMMA_SYMBOLS;
        if forward && too_large(left) || backward && too_large(right) {
            return Err(origin.diagnostic(format!(
                "a side of this lemma has more than {MAX_LEMMA_SYMBOLS} symbols, the limit"
            )));
        }
        self.assume(lemma);
        Ok(())
    }

    /// Takes back each annotation that the equations violate, and returns its family with the fault.
    pub fn forget_unconfirmed_injectivity(&mut self) -> Vec<(TermId, Diagnostic)> {
        let faults = self.kernel.confirm_injectivity(&self.interrupt);
        faults.into_iter().map(|fault| (fault.family, self.explain_violation(fault))).collect()
    }

    fn explain_violation(&self, fault: NotInjective) -> Diagnostic {
        let printer = self.printer();
        let equations = &self.families()[&fault.family].equations;
        let origin = &equations[fault.position].origin;
        let why = match fault.violation {
            Violation::Call => "its right side is a family application".to_owned(),
            Violation::BareVariable => {
                "its right side is a bare variable, but its patterns are not all variables".into()
            }
            Violation::Loses(variable) => {
                format!("its right side does not determine `{}`", printer.brief(variable))
            }
            Violation::Collides(rival) if rival == fault.position => {
                "it gives one result for different arguments".to_owned()
            }
            Violation::Collides(rival) => format!(
                "it and the equation {} can give one result for different arguments",
                equations[rival].origin.cite(origin.file)
            ),
        };
        let name = printer.name(fault.family);
        origin.diagnostic(format!("this equation violates the injectivity of `{name}`: {why}"))
    }

    /// The theory, with a fault for each equation that violates an injectivity annotation.
    pub fn finish(mut self, faults: &mut Vec<Diagnostic>) -> Theory {
        faults.extend(self.forget_unconfirmed_injectivity().into_iter().map(|(_, fault)| fault));
        self.seal()
    }

    /// [Seals](Self::seal) a theory whose kinds were inferred, and whose terms are all in `arena`.
    pub fn seal_elaborated(self, arena: &Arc<Terms>) -> Arc<Theory> {
        let mut theory = self.seal();
        theory.terms = Arc::clone(arena);
        theory.is_elaborated = true;
        Arc::new(theory)
    }

    /// The theory, without the annotations that are violated.
    pub fn seal(self) -> Theory {
        let validated = self.kernel.finish(self.names.layout.clone(), &self.interrupt);
        Theory::new(validated, self.names, self.constructors)
    }
}
