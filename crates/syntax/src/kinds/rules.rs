//! Turns synonyms, equations and lemmas into rules, or leaves them out with a reason.

use std::sync::Arc;

use famsat_kernel::term::FEW_PARTS;
use rustc_hash::FxHashSet;

use super::assemble::{NewRule, Rule, left_out_warning};
use super::elaborator::{Elaborator, kind_error};
use super::equations::{self, Elaborated, Purpose};
use super::instances;
use super::signature::{Mode, Sort, Synonym, doubt};
use super::usage::Usage;
use super::written::{self, Declaration, Equation, Item, Prenex, Role};
use crate::error::{Cite, Origin, suggestion};
use crate::term::{Atom, Erasure, Pair, Printer, Shape, Template, TermId, Terms};
use crate::theory::Source;

const POLYTYPE: &str = "it holds a type with `forall` or a context";
const UNLIFTED: &str = "it has an unlifted type where famsat does not follow levity";

fn misreading(kind_error: String) -> String {
    format!("famsat finds a kind error in it: {kind_error}")
}

/// What elaboration made of an equation.
struct Read {
    sides: Pair,
    /// For a lemma, its variables with their kinds.
    variables: Vec<Pair>,
    usage: Usage,
    /// Why it has no terms.
    fault: Option<String>,
    kind_error: Option<String>,
    /// Why its kinds cannot be known.
    doubt: Option<Arc<str>>,
}

impl Elaborator {
    fn read(&mut self, terms: &mut Terms, equation: &Equation, purpose: Purpose) -> Read {
        let mut unknown = Vec::new();
        let mut inference = self.inference(terms, equation.source);
        let Elaborated { sides, variables, usage, doubted_by } =
            equations::elaborate(&mut inference, equation, purpose, &mut unknown);
        let habits = inference.habits();
        let fault =
            inference.fault(&self.names).or(inference.met_polytype.then(|| POLYTYPE.to_owned()));
        let mismatch =
            inference.mismatch.take().map(|mismatch| inference.describe(mismatch, &self.names));
        self.signature.habits.extend(habits);
        for kind in unknown {
            let why = doubt(terms, &self.names, kind.culprit);
            self.names.unknown.insert(kind.name, why);
        }
        if fault.is_none()
            && self.reports(equation.source)
            && let Some(what) = mismatch.as_ref()
        {
            self.warnings.push(kind_error(&equation.origin, what));
        }
        let doubt = doubted_by.map(|culprit| doubt(terms, &self.names, Some(culprit)));
        Read { sides, variables, usage, fault, kind_error: mismatch, doubt }
    }

    /// A synonym that cannot be read stays an unknown type.
    pub(super) fn define_synonym(&mut self, terms: &mut Terms, declaration: &Declaration) {
        let Declaration { name, ref origin, source, .. } = *declaration;
        let Role::Synonym(Some(body)) = declaration.role else { return };
        let binders = written::parameters(terms, &declaration.binders, &declaration.invisible);
        let mut left = terms.apply(name, &binders);
        if let Some(result) = declaration
            .result
            .filter(|&result| Prenex::of(terms, result, true).0.quantified.is_empty())
        {
            left = written::annotate(terms, left, result);
        }
        let read = self.read(
            terms,
            &Equation::new((left, body), origin.clone(), source),
            Purpose::Synonym,
        );
        // GHC has accepted it, so a kind error shows that famsat has misread something.
        let misread = if source.is_haskell() { read.kind_error.map(misreading) } else { None };
        match read.fault.or(misread).map_or_else(|| self.template(terms, read.sides), Err) {
            Ok(kinded) => {
                let parts = terms.subterms([kinded.sources[kinded.right]]);
                let is_closed = |&part: &TermId| terms.is_rigid(part);
                let is_shared = terms.children(read.sides.0).is_empty()
                    && parts.len() > FEW_PARTS
                    && parts.iter().all(is_closed);
                let mut usage = read.usage;
                usage.coarse.comparison |=
                    declaration.is_comparison && terms.text(terms.spine(read.sides.1).0) == "~";
                let parameters = declaration.binders.iter().map(|binder| binder.variable).collect();
                self.signature.synonyms.insert(
                    name,
                    Synonym { kinded, parameters, written: body, usage, is_shared }.into(),
                );
            }
            Err(why) if source.is_haskell() => {
                let why =
                    format!("its definition at {}:{} is not read: {why}", origin.file, origin.line);
                self.names.unknown.insert(name, why.into());
            }
            Err(why) => self.faults.push(origin.diagnostic(why)),
        }
    }

    fn template(&self, terms: &mut Terms, (left, mut right): Pair) -> Result<Template, String> {
        let Shape::Call(name, parameters) = terms.shape(left) else {
            return Err(POLYTYPE.to_owned());
        };
        let mut parameters = parameters.to_vec();
        let mut bound = FxHashSet::default();
        for (position, parameter) in parameters.iter_mut().enumerate().rev() {
            if terms.is_atom(*parameter, Atom::Var) && bound.insert(*parameter) {
            } else if position < self.signature.layout.kinds(name) {
                *parameter = terms.atom(Atom::Var, &format!("_ {position}"));
            } else {
                return Err("this synonym names a parameter twice".to_owned());
            }
        }
        let is_unbound =
            |terms: &Terms, term: TermId| terms.is_atom(term, Atom::Var) && !bound.contains(&term);
        if terms.subterms([right]).into_iter().any(|term| is_unbound(terms, term)) {
            let shown = self.signature.layout.shown_subterms(terms, right);
            if let Some(unbound) = shown.into_iter().find(|&term| is_unbound(terms, term)) {
                let hint = suggestion(
                    terms.text(unbound),
                    parameters.iter().map(|&parameter| terms.text(parameter)),
                );
                return Err(format!(
                    "the variable `{}` is not a parameter of this synonym{hint}",
                    terms.text(unbound)
                ));
            }
            right = terms.rewrite(right, |terms, term| {
                is_unbound(terms, term).then_some(self.signature.basics.star)
            });
        }
        let left = terms.call(name, &parameters);
        Ok(if parameters.is_empty() {
            Template::constant(left, right)
        } else {
            Template::new(terms, left, right)
        })
    }

    pub(super) fn define_all(&mut self, terms: &mut Terms, items: &[Item]) {
        // They come last, so that they move no other equation from its position.
        let mut shadows = Vec::new();
        for item in items {
            self.define(terms, item, &mut shadows);
        }
        self.additions.rules.append(&mut shadows);
    }

    fn define(&mut self, terms: &mut Terms, item: &Item, shadows: &mut Vec<NewRule>) {
        match item {
            Item::Equation(equation) if equation.source.is_haskell() => {
                self.imported(terms, equation, shadows)
            }
            Item::Equation(equation) => self.stated(terms, equation, false),
            Item::Lemma(lemma) => self.stated(terms, lemma, true),
            Item::Instance(instance) => {
                for item in instances::unstated(terms, &self.signature, instance) {
                    self.define(terms, &item, shadows);
                }
            }
            // Their kinds are inferred with each problem.
            Item::Statement(_) => {}
            Item::Unread(family, origin, why) => self.unread(terms, *family, origin, why),
            Item::Incomplete(name, why) => {
                let associated = self
                    .signature
                    .classes
                    .get(name)
                    .into_iter()
                    .flatten()
                    .map(|associated| associated.family);
                self.additions
                    .incomplete
                    .extend(associated.chain([*name]).map(|family| (family, Arc::clone(why))));
            }
        }
    }

    fn stated(&mut self, terms: &mut Terms, equation: &Equation, is_lemma: bool) {
        let Read { mut sides, variables, usage, fault, kind_error, .. } =
            self.read(terms, equation, if is_lemma { Purpose::Lemma } else { Purpose::Axiom });
        if let Some(fault) = fault {
            return self.faults.push(equation.origin.diagnostic(fault));
        }
        let summary = match is_lemma {
            true => &mut self.signature.lemmas,
            false => {
                sides.0 = self.signature.layout.map_kinds(terms, sides.0, |terms, kind| {
                    Some(without_calls(terms, kind, None))
                });
                self.signature.families.entry(written::application(terms, sides.0).0).or_default()
            }
        };
        summary.add(terms, usage, [sides.0, sides.1]);
        let rule = if is_lemma {
            // One with a kind error is read as it stands, for all types.
            let is_kinded = kind_error.is_none() && self.signature.mode != Mode::Erased;
            Rule::Lemma(Source::Assumed, if is_kinded { variables } else { Vec::new() })
        } else {
            Rule::Equation(equation.within)
        };
        self.additions.rules.push(NewRule {
            sides,
            rule,
            is_haskell: false,
            origin: equation.origin.clone(),
        });
    }

    fn imported(&mut self, terms: &mut Terms, equation: &Equation, shadows: &mut Vec<NewRule>) {
        let Equation { within, ref origin, .. } = *equation;
        let family = within.unwrap_or(written::application(terms, equation.sides.0).0);
        if !self.signature.families.contains_key(&family) {
            return self.warnings.push(left_out_warning(
                origin,
                "its family is declared in a module that was not read",
            ));
        }
        let Read { sides: (mut left, right), usage, fault, kind_error, doubt, .. } =
            self.read(terms, equation, Purpose::Axiom);
        if let Some(fault) =
            fault.as_ref().filter(|&fault| fault != POLYTYPE || !terms.is_call(left))
        {
            return self.unread(terms, family, origin, fault);
        }
        let layout = &self.signature.layout;
        // A kind that the patterns force need not be matched.
        if !usage.is_explicit {
            left =
                layout.map_kinds(terms, left, |terms, kind| Some(without_calls(terms, kind, None)));
        }
        let mut widest = without_calls(terms, left, Some(left));
        let has_unread_pattern = widest != left;
        if kind_error.is_some() {
            let mut count = 0..;
            widest = layout.map_kinds(terms, widest, |terms, _| {
                Some(terms.atom(Atom::Var, &format!("_ kind {}", count.next()?)))
            });
        }
        self.signature.families.entry(family).or_default().add(terms, usage, [left, right]);
        let why = (equation.left_out.clone())
            .or(fault.map(Arc::from))
            .or(usage.coarse.unlifted.then(|| UNLIFTED.into()))
            .or(kind_error.map(|what| misreading(what).into()))
            .or(doubt.map(|why| format!("a kind in it cannot be known: {why}").into()));
        let new = |sides: Pair, rule: Rule| NewRule {
            sides,
            rule,
            is_haskell: true,
            origin: origin.clone(),
        };
        let unread_pattern = has_unread_pattern.then(|| self.unread_pattern(terms, left));
        match (why, unread_pattern) {
            (None, None) => self.additions.rules.push(new((left, right), Rule::Equation(within))),
            // It holds of the unknown type as written, and a lemma can match that.
            (None, Some(why)) if within.is_none() => {
                self.additions
                    .rules
                    .push(new((left, right), Rule::Lemma(Source::Instance, Vec::new())));
                shadows.push(new((widest, TermId::UNIT), Rule::LeftOut(None, why)));
            }
            (Some(why), _) | (None, Some(why)) => {
                self.warnings.push(left_out_warning(origin, &why));
                self.additions.rules.push(new((widest, TermId::UNIT), Rule::LeftOut(within, why)));
            }
        }
    }

    fn unread_pattern(&self, terms: &Terms, left: TermId) -> Arc<str> {
        let inner = terms.subterms(terms.children(left).iter().copied());
        let name = inner
            .into_iter()
            .find(|&term| terms.is_call(term))
            .map_or(left, |call| written::application(terms, call).0);
        let why = self.names.unknown.get(&name).map_or("a pattern may apply no family", |why| why);
        format!("it matches on `{}`, and {why}", Printer::new(terms, &self.names).name(name)).into()
    }

    /// An equation of which nothing is known. In a closed family it blocks all later ones.
    fn unread(&mut self, terms: &mut Terms, family: TermId, origin: &Origin, why: &str) {
        self.warnings.push(left_out_warning(origin, why));
        let is_closed =
            self.additions.families.iter().any(|new| new.name == family && new.is_closed);
        match self
            .signature
            .schemes
            .get(&family)
            .map(|scheme| (scheme.sort, scheme.variables.len()))
        {
            Some((Sort::Saturated(arity), kinds)) if is_closed => {
                let wildcards: Vec<TermId> = (0..kinds + arity)
                    .map(|at| terms.atom(Atom::Var, &format!("_ {at}")))
                    .collect();
                let sides = (terms.call(family, &wildcards), TermId::UNIT);
                let rule = Rule::LeftOut(Some(family), why.into());
                self.additions.rules.push(NewRule {
                    sides,
                    rule,
                    is_haskell: true,
                    origin: origin.clone(),
                });
            }
            _ => {
                let why = format!("the one at {}:{} is left out: {why}", origin.file, origin.line);
                self.additions.incomplete.push((family, why.into()));
            }
        }
    }
}

/// `root` with a wildcard for each family application but `except`.
fn without_calls(terms: &mut Terms, root: TermId, except: Option<TermId>) -> TermId {
    let mut calls = terms.subterms([root]);
    calls.retain(|&term| terms.is_call(term) && Some(term) != except);
    let wildcard = |call: TermId| (call, terms.atom(Atom::Var, &format!("_ t{}", call.index())));
    let wildcards: Vec<Pair> = calls.into_iter().map(wildcard).collect();
    terms.substitute((root, TermId::UNIT), &wildcards).0
}
