//! Elaborates a written type against the kind that it must have. Its stack is on the heap.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::choice::{Choice, Reading, tuple_width};
use super::signature::{Mode, Scheme, Sort, Traits};
use super::types::{Ty, Types};
use super::usage::Usage;
use super::written::{self, Binder};
use crate::error::counted;
use crate::term::{Atom, Shape, TermId};
use crate::theory::constraint;

#[derive(Clone, Copy)]
pub(super) struct Typed {
    pub term: Ty,
    pub kind: Ty,
}

/// A name at one use, with a value for each of its scheme's [names](Scheme::names).
pub(super) struct Use {
    pub name: TermId,
    pub values: SmallVec<[Ty; 4]>,
}

/// A use of a name that has no scheme.
pub(super) struct Stranger {
    pub name: TermId,
    pub kind: Ty,
    /// The name with its arguments.
    pub applied: Typed,
    pub has_arguments: bool,
}

pub(super) struct Mismatch {
    pub found: Typed,
    pub expected: Ty,
}

enum Task {
    /// Elaborates a written type into a hole.
    Check(TermId, Typed),
    /// Unifies a type with what a hole has been filled with, by the choices from this one on.
    Equate(Ty, Ty, usize),
    /// Ends the scope of a bound variable, and gives its name the meaning that it had before.
    Unbind(TermId, Option<Typed>),
}

/// What is written after `@`, with the number of visible arguments before it.
type KindArgument = (usize, TermId);

/// The function of an application.
struct Head {
    name: TermId,
    kind: Ty,
    form: Form,
    /// The parameters that kinds may mention, each with its position.
    dependent: SmallVec<[(usize, Ty); 2]>,
}

enum Form {
    Term(Ty),
    /// A family, with its kind arguments and its arity.
    Call(SmallVec<[Ty; 4]>, usize),
}

pub(super) struct Inference<'a> {
    pub types: Types<'a>,
    pub variables: FxHashMap<TermId, Typed>,
    /// The variables, in the order in which they were met.
    pub introduced: Vec<TermId>,
    /// Whether two written variables may turn out to be one, as in declarations that mention each other.
    pub has_flexible_variables: bool,
    pub supplies_ticks: bool,
    /// The declarations whose kinds are being inferred.
    pub pending: FxHashMap<TermId, (Ty, Sort)>,
    pub choices: Vec<Choice>,
    pub uses: Vec<Use>,
    pub passed: Vec<Ty>,
    pub domains: Vec<Ty>,
    pub strangers: Vec<Stranger>,
    /// Its flags, and what synonyms add.
    pub usage: Usage,
    /// Whether a `forall` or a context was met inside a type.
    pub met_polytype: bool,
    pub mismatch: Option<Mismatch>,
    /// A name that lacks arguments, and the words for that.
    pub unsaturated: Option<(TermId, String)>,
    tasks: Vec<Task>,
}

impl<'a> Inference<'a> {
    pub fn new(types: Types<'a>, supplies_ticks: bool) -> Self {
        Self {
            types,
            variables: FxHashMap::default(),
            introduced: Vec::new(),
            has_flexible_variables: false,
            supplies_ticks,
            pending: FxHashMap::default(),
            choices: Vec::new(),
            uses: Vec::new(),
            passed: Vec::new(),
            domains: Vec::new(),
            strangers: Vec::new(),
            usage: Usage::default(),
            met_polytype: false,
            mismatch: None,
            unsaturated: None,
            tasks: Vec::new(),
        }
    }

    pub fn check(&mut self, written: TermId, kind: Ty) -> Ty {
        let term = self.types.hole();
        self.tasks.push(Task::Check(written, Typed { term, kind }));
        while let Some(task) = self.tasks.pop() {
            match task {
                _ if !self.types.step() => self.tasks.clear(),
                Task::Check(written, expected) => self.visit(written, expected),
                Task::Unbind(name, Some(outer)) => _ = self.variables.insert(name, outer),
                Task::Unbind(name, None) => _ = self.variables.remove(&name),
                Task::Equate(ty, hole, first_choice) => {
                    self.choose_from(first_choice);
                    self.expect(Typed { term: hole, kind: hole }, ty);
                }
            }
        }
        term
    }

    pub fn infer(&mut self, written: TermId) -> Typed {
        let kind = self.types.fresh();
        Typed { term: self.check(written, kind), kind }
    }

    pub fn kind(&mut self, written: TermId) -> Ty {
        let first_choice = self.choices.len();
        let star = self.types.star();
        let kind = self.check(written, star);
        self.choose_from(first_choice);
        kind
    }

    pub fn expect(&mut self, found: Typed, expected: Ty) {
        if !self.types.unify(found.kind, expected) {
            self.mismatch.get_or_insert(Mismatch { found, expected });
            self.usage.is_loose = true;
        }
    }

    pub fn variable(&mut self, name: TermId) -> Typed {
        self.variables.get(&name).copied().unwrap_or_else(|| self.introduce(name))
    }

    /// Gives the name a new meaning.
    pub fn introduce(&mut self, name: TermId) -> Typed {
        let term = match self.types.terms.text(name).starts_with("_ ") {
            true => self.types.free(Traits { is_wildcard: true, ..Traits::default() }),
            false if self.has_flexible_variables => {
                self.types.free(Traits { is_named: true, ..Traits::default() })
            }
            false => self.types.term(name),
        };
        let variable = Typed { term, kind: self.types.fresh() };
        self.variables.insert(name, variable);
        self.introduced.push(name);
        variable
    }

    /// Settles the choices from this one on: first those that kinds force, then the innermost.
    pub fn choose_from(&mut self, first: usize) {
        /// One choice may force the next. Past this many passes, the first reading that fits is taken.
        const MAX_PASSES: usize = 4;
        let mut open = self.choices.split_off(first.min(self.choices.len()));
        for _ in 0..MAX_PASSES {
            let before = open.len();
            open = open.into_iter().rev().filter_map(|choice| self.choose(choice, false)).collect();
            if open.len() == before {
                break;
            }
        }
        open.sort_by_key(|choice| std::cmp::Reverse(choice.hole));
        open.into_iter().for_each(|choice| _ = self.choose(choice, true));
    }

    /// Returns the choice if it is still open.
    fn choose(&mut self, mut choice: Choice, must: bool) -> Option<Choice> {
        choice.narrow(&mut self.types);
        if choice.readings.len() > 1 && !must {
            return Some(choice);
        }
        let is_plain = |reading: &Reading| matches!(reading, Reading::Tuple(..));
        self.usage.is_loose |= choice.readings.len() > 1 && !choice.readings.iter().all(is_plain);
        if let Reading::Tuple(_, part) = choice.readings[0] {
            let is_constraint = part == self.types.signature.basics.constraint;
            self.usage.coarse.tuple_of_constraints |= is_constraint;
            self.usage.coarse.tuple_of_types |= !is_constraint;
        }
        let chosen = choice.readings[0].instantiate(&mut self.types);
        let scheme = self.types.signature.schemes.get(&chosen.name);
        self.usage.coarse.dependent |= scheme.is_some_and(|scheme| scheme.is_dependent);
        let term = self.constructor(chosen.name);
        self.types.fill(choice.hole, term);
        self.expect(Typed { term, kind: chosen.kind }, choice.kind);
        self.passed.extend(chosen.passed);
        None
    }

    fn constructor(&mut self, name: TermId) -> Ty {
        let name = self.types.signature.in_terms(self.types.terms, name);
        self.types.term(name)
    }

    /// Queues a written type. Returns where it will stand.
    fn defer(&mut self, written: TermId, kind: Ty) -> Ty {
        let term = self.types.hole();
        self.tasks.push(Task::Check(written, Typed { term, kind }));
        term
    }

    /// Queues a written type that `known` has to equal.
    fn defer_as(&mut self, written: TermId, expected: Typed, known: Ty) {
        self.tasks.push(Task::Equate(known, expected.term, self.choices.len()));
        self.tasks.push(Task::Check(written, expected));
    }

    fn visit(&mut self, written: TermId, expected: Typed) {
        let (mut name, mut arguments) = self.types.terms.spine(written);
        if let Shape::Call(family, own) = self.types.terms.shape(name) {
            arguments.insert_from_slice(0, own);
            name = family;
        }
        match (name, &arguments[..]) {
            (TermId::TYPE, [TermId::LIFTED_REP]) => {
                let star = self.types.star();
                self.types.fill(expected.term, star);
                self.expect(Typed { term: star, kind: star }, expected.kind);
            }
            (TermId::FORALL | TermId::VISIBLE_FORALL | TermId::CONTEXT, &[first, body]) => {
                self.polytype(name, first, body, expected)
            }
            (TermId::ANNOTATION, &[inner, annotation, ref rest @ ..]) => {
                self.usage.is_explicit = true;
                self.usage.applies_variable |= !rest.is_empty();
                let [term, kind] = [self.types.hole(), self.types.fresh()];
                self.apply(
                    Head { name, kind, form: Form::Term(term), dependent: SmallVec::new() },
                    rest,
                    expected,
                );
                self.tasks.push(Task::Check(inner, Typed { term, kind }));
                let written_kind = Typed { term: self.types.hole(), kind: self.types.star() };
                self.defer_as(annotation, written_kind, kind);
            }
            _ if let Some(expansion) = self.expand_liberally(name, &arguments) => {
                self.tasks.push(Task::Check(expansion, expected))
            }
            _ => self.application(name, &arguments, expected),
        }
    }

    /// It has no term. As a kind, it is one that cannot be known.
    fn polytype(&mut self, quantifier: TermId, first: TermId, body: TermId, expected: Typed) {
        self.met_polytype = true;
        let unknown = self.types.doubtful(TermId::FORALL);
        self.types.fill(expected.term, unknown);
        if quantifier == TermId::CONTEXT {
            let kind = self.types.term(self.types.signature.basics.constraint);
            self.defer(body, expected.kind);
            self.defer(first, kind);
            return;
        }
        let binders = self.types.terms.spine(first).1.into_iter();
        let binders: Vec<Binder> =
            binders.map(|written| Binder::read(self.types.terms, written).0).collect();
        for binder in &binders {
            self.tasks
                .push(Task::Unbind(binder.variable, self.variables.get(&binder.variable).copied()));
        }
        self.defer(body, expected.kind);
        for binder in binders {
            let variable = self.introduce(binder.variable);
            let annotated = binder.write(self.types.terms);
            self.defer(annotated, variable.kind);
        }
    }

    /// The right side of a synonym with its arguments filled in, if one of those lacks arguments itself.
    fn expand_liberally(&mut self, name: TermId, arguments: &[TermId]) -> Option<TermId> {
        let signature = self.types.signature;
        let synonym = signature.synonyms.get(&name)?;
        let own = arguments.get(..synonym.parameters.len())?;
        let terms = &mut *self.types.terms;
        let lacks_arguments = |&argument: &TermId| {
            let (head, given) = written::application(terms, argument);
            let sort = signature.schemes.get(&head).map(|scheme| scheme.sort);
            matches!(sort, Some(Sort::Saturated(arity) | Sort::Builtin(arity)) if given.len() < arity)
        };
        if own.iter().any(lacks_arguments) { synonym.expand(terms, arguments) } else { None }
    }

    fn application(&mut self, name: TermId, arguments: &[TermId], expected: Typed) {
        let mut kinds: SmallVec<[KindArgument; 2]> = SmallVec::new();
        let mut shown: SmallVec<[TermId; 4]> = SmallVec::new();
        for &argument in arguments {
            match self.types.terms.shape(argument) {
                Shape::App(TermId::KIND_ARGUMENT, kind) => kinds.push((shown.len(), kind)),
                _ => shown.push(argument),
            }
        }
        let signature = self.types.signature;
        let basics = signature.basics;
        let plain = |term: Ty, kind: Ty| Head {
            name,
            kind,
            form: Form::Term(term),
            dependent: SmallVec::new(),
        };
        let constant =
            |types: &mut Types<'_>, kind: TermId| plain(types.term(name), types.term(kind));
        let mut given = SmallVec::<[(TermId, Ty); 2]>::new();
        let head = match self.types.terms.atom_kind(name) {
            Some(Atom::Nat) => constant(&mut self.types, basics.natural),
            Some(Atom::Symbol) => constant(&mut self.types, basics.symbol),
            Some(Atom::Char) => constant(&mut self.types, basics.character),
            Some(Atom::Var | Atom::Meta) => {
                self.usage.applies_variable |= !shown.is_empty();
                let variable = self.variable(name);
                plain(variable.term, variable.kind)
            }
            _ if let Some(&(kind, sort)) = self.pending.get(&name) => match sort {
                Sort::Constructor => plain(self.constructor(name), kind),
                Sort::Saturated(arity) | Sort::Builtin(arity) => {
                    Head { form: Form::Call(SmallVec::new(), arity), ..plain(kind, kind) }
                }
            },
            _ if kinds.is_empty()
                && let Some(readings) = self.readings(name, shown.len()) =>
            {
                let choice = Choice { readings, kind: self.types.fresh(), hole: self.types.hole() };
                self.apply(plain(choice.hole, choice.kind), &shown, expected);
                let open = self.choose(choice, false);
                return self.choices.extend(open);
            }
            // Of the tuples, only the promoted one takes kinds.
            _ if let Some(width) = tuple_width(self.types.terms.text(name)) => {
                let tuple = Reading::PromotedTuple(width).instantiate(&mut self.types);
                given.extend(kinds.iter().map(|&(_, kind)| kind).zip(tuple.passed.clone()));
                self.passed.extend(tuple.passed);
                plain(self.constructor(tuple.name), tuple.kind)
            }
            _ if let Some(scheme) = signature.schemes.get(&name) => {
                self.instantiate(name, scheme, &kinds, &mut given)
            }
            _ if let Some(alias) = basics.alias(self.types.terms.text(name)) => {
                plain(self.types.term(alias), self.types.star())
            }
            // What `@` gives an unknown type tells its uses apart, like any other argument.
            Some(Atom::Family) if !kinds.is_empty() => {
                let all: SmallVec<[TermId; 4]> =
                    kinds.iter().map(|&(_, kind)| kind).chain(shown).collect();
                return self.stranger(name, &all, expected);
            }
            _ => {
                self.met_polytype |= !kinds.is_empty() && !self.supplies_ticks;
                return self.stranger(name, &shown, expected);
            }
        };
        // GHC has accepted it, so a kind that fills no variable is for a quantifier that famsat does not follow.
        self.met_polytype |=
            given.len() < kinds.len() && !self.supplies_ticks && !self.pending.contains_key(&name);
        self.apply(head, &shown, expected);
        for (written, value) in given {
            self.usage.is_explicit = true;
            let argument = Typed { term: self.types.hole(), kind: self.types.fresh() };
            self.defer_as(written, argument, value);
        }
    }

    fn readings(&self, name: TermId, arguments: usize) -> Option<SmallVec<[Reading; 3]>> {
        let signature = self.types.signature;
        if name == TermId::LIST && self.supplies_ticks && signature.mode == Mode::Haskell {
            let promoted = if arguments == 0 { TermId::NIL } else { signature.basics.singleton };
            return Some(smallvec![Reading::Named(name), Reading::Named(promoted)]);
        }
        Reading::all(&self.types, name, self.supplies_ticks)
    }

    /// `given` gets each of the written `kinds` with the variable that it fills.
    fn instantiate(
        &mut self,
        name: TermId,
        scheme: &Scheme,
        kinds: &[KindArgument],
        given: &mut SmallVec<[(TermId, Ty); 2]>,
    ) -> Head {
        let hidden: SmallVec<[Ty; 4]> =
            scheme.variables.iter().map(|variable| self.types.free(variable.traits)).collect();
        let dependent: SmallVec<[(usize, Ty); 2]> =
            scheme.dependent.iter().map(|&(position, _)| (position, self.types.fresh())).collect();
        let values: SmallVec<[Ty; 4]> =
            hidden.iter().copied().chain(dependent.iter().map(|&(_, value)| value)).collect();
        let kind = self.types.instantiate(&scheme.template, &values);
        let variables = || scheme.variables.iter().zip(hidden.iter().copied());
        // Some variables of base are specified only in later versions.
        let takes_all =
            kinds.len() > variables().filter(|(variable, _)| variable.is_specified).count();
        let mut fillable: SmallVec<[_; 4]> =
            variables().filter(|(variable, _)| variable.is_specified || takes_all).collect();
        for &(position, kind) in kinds {
            let next = fillable.iter().position(|(variable, _)| variable.position == position);
            // An `.eqs` file may write a kind out of its place.
            let next = next.or((self.supplies_ticks && !fillable.is_empty()).then_some(0));
            given.extend(next.map(|next| (kind, fillable.remove(next).1)));
        }
        self.usage.coarse.dependent |= scheme.is_dependent;
        if !matches!(scheme.sort, Sort::Builtin(_))
            && !constraint::is_compound(self.types.terms, name, 2)
        {
            self.passed.extend(hidden.iter().copied());
        }
        if let Some(synonym) = self.types.signature.synonyms.get(&name) {
            self.usage.add(synonym.usage);
        }
        let form = match scheme.sort {
            Sort::Builtin(arity) => Form::Call(SmallVec::new(), arity),
            Sort::Saturated(arity) => Form::Call(hidden.clone(), arity),
            Sort::Constructor => {
                let phantoms = variables().filter(|(variable, _)| variable.is_phantom);
                Form::Term(phantoms.fold(self.constructor(name), |function, (_, value)| {
                    let star = self.types.star();
                    self.types.apply(function, star, value)
                }))
            }
        };
        if !values.is_empty() {
            self.uses.push(Use { name, values });
        }
        Head { name, kind, form, dependent }
    }

    /// An undeclared constructor, or a name that was not read. Each use has a kind of its own.
    fn stranger(&mut self, name: TermId, arguments: &[TermId], expected: Typed) {
        let (kind, form) = match self.types.terms.is_atom(name, Atom::Family) {
            true => (self.types.doubtful(name), Form::Call(SmallVec::new(), arguments.len())),
            false => (self.types.fresh(), Form::Term(self.types.term(name))),
        };
        let first_domain = self.domains.len();
        self.apply(Head { name, kind, form, dependent: SmallVec::new() }, arguments, expected);
        self.passed.extend_from_slice(&self.domains[first_domain..]);
        self.usage.is_loose = true;
        self.strangers.push(Stranger {
            name,
            kind,
            applied: expected,
            has_arguments: !arguments.is_empty(),
        });
    }

    fn apply(&mut self, head: Head, arguments: &[TermId], expected: Typed) {
        let mut kind = head.kind;
        let mut slots: SmallVec<[Typed; 4]> = SmallVec::new();
        let mut has_excess = false;
        for _ in arguments {
            let parameter;
            (parameter, kind) = self.types.split(kind).unwrap_or_else(|| {
                has_excess = true;
                (self.types.fresh(), self.types.fresh())
            });
            slots.push(Typed { term: self.types.hole(), kind: parameter });
        }
        let (function, applied) = match head.form {
            Form::Term(term) => (term, &slots[..]),
            Form::Call(mut own, arity) => {
                let (taken, extra) = slots.split_at(arity.min(slots.len()));
                own.extend(taken.iter().map(|slot| slot.term));
                self.usage.applies_variable |= !extra.is_empty();
                if taken.len() < arity {
                    let words = format!(
                        "has arity {arity}: it needs {}, but has {}",
                        counted(arity, "argument"),
                        taken.len()
                    );
                    self.unsaturated.get_or_insert((head.name, words));
                    own.extend((taken.len()..arity).map(|_| self.types.hole()));
                }
                (self.types.call(head.name, &own), extra)
            }
        };
        self.domains.extend(applied.iter().map(|slot| slot.kind));
        let term = applied
            .iter()
            .fold(function, |function, slot| self.types.apply(function, slot.kind, slot.term));
        self.types.fill(expected.term, term);
        if has_excess {
            let parameters: SmallVec<[Ty; 4]> = slots.iter().map(|slot| slot.kind).collect();
            let needed = self.types.arrows(&parameters, expected.kind);
            let name = self.types.term(head.name);
            self.expect(Typed { term: name, kind: head.kind }, needed);
        }
        self.expect(Typed { term, kind }, expected.kind);
        for (position, (&written, &slot)) in arguments.iter().zip(&slots).enumerate().rev() {
            match head.dependent.iter().find(|&&(own, _)| own == position) {
                Some(&(_, value)) => self.defer_as(written, slot, value),
                None => self.tasks.push(Task::Check(written, slot)),
            }
        }
    }
}
